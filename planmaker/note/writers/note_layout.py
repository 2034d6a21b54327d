"""The note broken into lines and pages, once for both the PDF and the Word file."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Literal

from planmaker.frozen import frozen
from planmaker.model import SheetOptions
from planmaker.note.document import (
    Block,
    Document,
    Formula,
    Heading,
    Legend,
    Numbered,
    Paragraph,
    Picture,
    Table,
    flat,
)
from planmaker.note.writers.front_pages import contents_boxes, cover_lines
from planmaker.note.writers.line_boxes import (
    FormulaRow,
    LineBox,
    formula_rows,
    heading_box,
    legend_boxes,
    paragraph_boxes,
    picture_box,
)
from planmaker.note.writers.page_breaks import MOST_BLANK, Page, Pages, Passage, filled
from planmaker.note.writers.page_frames import PageFrames
from planmaker.note.writers.table_boxes import Band, bands_of, cut_band

_CLOSER_MM = (0.0, 0.25, -0.25, 0.5, -0.5, 0.75, -0.75)  # tried in turn; the last are 9 % of the pitch
_WORD_DEPTHS_MM = (-3.0, 10.0)  # how much more than ours a page of Word's may hold
_THIN = 0.3  # the share below which a section's last page looks blank
_BLANK_WEIGHT, _STRAY_WEIGHT, _PAGE_WEIGHT, _HEADING_WEIGHT = 2.5, 0.6, 0.7, 0.3
"""Of a blank page, a strayed figure, any page, and a heading that Word may move to another page; against 1
for a section that may take another number of pages there."""


@frozen
class SetBlock:
    """A block with its boxes, and with its rows if it is a formula or its bands if it is a table."""

    block: Block
    boxes: Sequence[LineBox]
    rows: Sequence[FormulaRow] = ()
    bands: Sequence[Band] = ()
    closer: float = 0.0
    """By how much the lines of a text stand closer than usual."""


class NoteLayout:
    def __init__(self, document: Document, options: SheetOptions) -> None:
        self.document, self.font = document, options.font
        self.frames = PageFrames(document, options)
        first, later = self.frames.text_area("2").height, self.frames.text_area("2a").height
        sections = [_paged(blocks, later) for blocks in _sections(document.blocks)]
        body = [page for pages, _ in sections for page in pages]
        self.blocks = [part for _, parts in sections for part in parts]
        """In the order of the pages, where text may have passed a figure or a table."""
        self.continued = {
            id(page[2][1])
            for page in body
            if page[2:] and any(box is page[0][1] for box in page[2][1].overleaf)
        }
        """The identities of the rows' boxes with which tables go on overleaf."""
        self.cover = cover_lines(document.cover, self.frames.text_area("none").height)

        def numbered(start: int) -> dict[Heading, int]:
            pages = enumerate(body, start)
            return {box.heading: number for number, page in pages for _, box in page if box.heading}

        def contents(start: int) -> list[Page]:
            return Pages([Passage(list(contents_boxes(document, numbered(start))))], first, later).pages

        start = len(contents(0)) + 2
        self.heading_pages = numbered(start)
        cover = [(line.top, LineBox(line.content)) for line in self.cover]
        self.pages: list[Page] = [cover, *contents(start), *body]


def _sections(blocks: Sequence[Block]) -> list[Sequence[Block]]:
    """The blocks cut into sections at each heading of the first level."""
    starts = {index for index, block in enumerate(blocks) if isinstance(block, Heading) and block.level == 1}
    return [blocks[start:end] for start, end in pairwise(sorted({0, *starts, len(blocks)}))]


def _paged(blocks: Sequence[Block], depth: float) -> tuple[list[Page], list[SetBlock]]:
    """A section's pages, and its blocks in their order there.

    The pitch of its lines is changed a little if that mends a fault of the pages, or if Word, which breaks a
    few lines otherwise, might give it another number of pages and so falsify the rest of the contents.
    """
    parts, passages = _passages(_with_end_kept([_set(block) for block in blocks], depth))
    best = (math.inf, 0.0, Pages((), depth, depth))
    for closer in _CLOSER_MM:
        paged = Pages(passages, depth, depth, closer)
        faults = _faults(paged, set(passages), depth) + _PAGE_WEIGHT * len(paged.pages)
        if faults < best[0]:
            others = (Pages(passages, depth + more, depth + more, closer) for more in _WORD_DEPTHS_MM)
            faults += sum(_drift(paged, other) for other in others)
        if faults < best[0]:
            best = faults, closer, paged
        ends_well = filled(paged.pages[-1]) > depth / 2 or not paged.pages[1:]
        if faults == _PAGE_WEIGHT * len(paged.pages) and ends_well:
            break
    _, closer, paged = best
    return paged.pages, [replace(part, closer=closer) for passage in paged.order for part in parts[passage]]


def _drift(paged: Pages, other: Pages) -> float:
    """A penalty for how wrong one paging's contents are for another: in its length, and in its headings."""

    def listed(pages: Pages) -> set[tuple[Heading, int]]:
        boxes = ((box, number) for number, page in enumerate(pages.pages) for _, box in page)
        return {(box.heading, number) for box, number in boxes if box.heading and box.heading.level == 2}

    moved = len(listed(paged) - listed(other))
    return (1 if len(other.pages) != len(paged.pages) else 0) + _HEADING_WEIGHT * min(moved, 3)


def _with_end_kept(section: list[SetBlock], depth: float) -> list[SetBlock]:
    """Keeps a section's closing text on one page, so that its last page is not left with a few lines."""
    start, height = len(section), 0.0
    while start and height < _THIN * depth and not isinstance(section[start - 1].block, Table | Picture):
        start -= 1
        height += sum(box.content.height for box in section[start].boxes)
    return [*section[:start], *map(_kept, section[start:-1]), *section[max(start, len(section) - 1) :]]


def _kept(part: SetBlock) -> SetBlock:
    """The block whole on one page with the start of the next."""
    return replace(part, boxes=[replace(box, keep=True) for box in part.boxes])


def _faults(paged: Pages, whole: set[Passage], depth: float) -> float:
    """A penalty for what a reader would mind: blank pages most, then strayed figures and cut tables."""
    *shares, last = (filled(page) / depth for page in paged.pages)
    thin = _BLANK_WEIGHT * (1 - last / _THIN / 2) if shares and last < _THIN else 0.0
    blank = sum(_BLANK_WEIGHT * (1 - share) for share in shares if share < 1 - MOST_BLANK)
    return thin + blank + _STRAY_WEIGHT * (paged.strays + len(set(paged.order) - whole))


def _passages(section: Sequence[SetBlock]) -> tuple[dict[Passage, list[SetBlock]], list[Passage]]:
    """The blocks of each passage, cut tables included, and the section's passages in order."""
    found: dict[Passage, list[SetBlock]] = {}
    passages: list[Passage] = []
    parts: list[SetBlock] = []
    for part, following in zip(section, [*(each.block for each in section[1:]), None], strict=True):
        block = part.block
        leads_on = isinstance(block, Paragraph) and flat(block.words).endswith(":")
        if leads_on and following and not _floats(following):
            # The whole paragraph goes with its formula, since LibreOffice will not part it.
            part = _kept(part)
        elif isinstance(following, Legend):
            part = replace(part, boxes=[*part.boxes[:-1], replace(part.boxes[-1], keep=True)])
        parts.append(part)
        is_tied = part.boxes[-1].keep or (isinstance(following, Formula) and not _floats(block))
        if following and not _floats(following) and is_tied:
            continue
        cut = None
        if len(part.bands) == 1 and (band := cut_band(part.bands[0])):
            cut = Passage(band.boxes)
            found[cut] = [replace(part, boxes=band.boxes, bands=[band])]
        boxes = [box for each in parts for box in each.boxes]
        passages.append(Passage(boxes, _floats(block), _opens(parts[0].block, following), cut))
        found[passages[-1]], parts = parts, []
    return found, passages


def _opens(first: Block, following: Block | None) -> Literal["subsection", "topic"] | None:
    """What a passage opens: `subsection`, `topic` (another heading, a figure or a table), or None."""
    if isinstance(first, Heading):
        return "subsection" if first.level == 2 else "topic"
    return "topic" if following and _floats(following) else None


def _set(block: Block) -> SetBlock:
    """Breaks a block into its line boxes."""
    match block:
        case Heading():
            return SetBlock(block, [heading_box(block)])
        case Paragraph():
            return SetBlock(block, paragraph_boxes(block))
        case Legend():
            return SetBlock(block, legend_boxes(block))
        case Formula():
            rows = formula_rows(block)
            return SetBlock(block, [row.box for row in rows], rows=rows)
        case Table():
            bands = bands_of(block)
            return SetBlock(block, [box for band in bands for box in band.boxes], bands=bands)
    return SetBlock(block, [picture_box(block)])


def _floats(block: Block) -> Numbered | None:
    """`table` or `figure` for a block that text may pass; None for any other."""
    return "table" if isinstance(block, Table) else "figure" if isinstance(block, Picture) else None
