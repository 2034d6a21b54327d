"""The title page and the contents."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from planmaker.frozen import frozen
from planmaker.note.document import TEXT_WIDTH_MM, Document, Heading, TitlePage, text
from planmaker.note.writers.line_boxes import (
    SINGLE_PITCH,
    SIZE_MM,
    LineBox,
    centred,
    heading_box,
    leaded,
    shifted,
    stack,
)
from planmaker.note.writers.typeset import Rule, Typeset, lettered, overlaid, text_lines
from planmaker.output.pens import POINTS_PER_MM

COVER_MARGIN_MM = 6.0
SIGNATURE_MM = (74.0, 103.0, 106.0)  # where the line for a signature begins and ends, and the name begins
CONTENTS_PITCH = 1.3  # in sizes of type: close, so that a whole project's headings fit one page
CONTENTS_INDENT_MM = 6.0  # of each further level
_PAGE_COLUMN_MM = 8.0  # kept free of the contents' titles


@frozen
class CoverLine:
    """Centred words of the title page or, with a `signer`, a role with a line to sign on."""

    top: float
    """Under the top of the text."""
    words: str
    size: float
    content: Typeset
    bold: bool = False
    signer: str | None = None


def cover_lines(cover: TitlePage, depth: float) -> list[CoverLine]:
    """The title page's lines, typeset and placed down a text area of this depth in mm."""

    def line(top: float, bottom: float, words: str, points: int, bold: bool = False) -> CoverLine:
        """Between two shares of the page's depth, in type made small enough to keep there."""
        size, shape = points / POINTS_PER_MM, "bold" if bold else "upright"
        lines = text_lines(text(words), size, TEXT_WIDTH_MM - 2 * COVER_MARGIN_MM, shape=shape)
        content = stack([leaded(centred(each), size, SINGLE_PITCH) for each in lines])
        if content.height > (bottom - top) * depth and points > 1:
            return line(top, bottom, words, points - 1, bold)
        return CoverLine(top * depth, words, size, content, bold)

    lines = [
        line(0.02, 0.25, cover.organisation, 14),
        line(0.29, 0.34, cover.kind.upper(), 20, bold=True),
        line(0.34, 0.41, cover.subject, 14),
        line(0.42, 0.53, cover.title, 18, bold=True),
        line(0.53, 0.57, cover.variant, 14),
        line(0.57, 0.66, cover.designation, 16),
        *(
            CoverLine((0.70 + 0.08 * index) * depth, role, SIZE_MM, _signature(role, name), signer=name)
            for index, (role, name) in enumerate(cover.signatures)
        ),
        line(0.93, 0.98, cover.imprint, 14),
    ]
    return [each for each in lines if each.words.strip()]


def _signature(role: str, name: str) -> Typeset:
    """A row of the title page: a role, a line to sign on, and a name. Each wraps, to three lines at most."""
    start, end, named = SIGNATURE_MM
    columns = []
    for words, left, right in ((role, COVER_MARGIN_MM, start), (name, named, TEXT_WIDTH_MM)):
        lines = text_lines(text(words), SIZE_MM, right - left)[:3]
        columns.append((complex(left), stack([leaded(line, SIZE_MM, SINGLE_PITCH) for line in lines])))
    return overlaid(TEXT_WIDTH_MM, columns, [Rule((complex(start, -SIZE_MM), complex(end, -SIZE_MM)))])


def contents_boxes(document: Document, pages: Mapping[Heading, int]) -> Iterator[LineBox]:
    """Yields the line boxes of the contents: its heading, then each entry with dots and its page number."""
    yield replace(heading_box(Heading(1, "", document.contents)), heading=None)  # It gets no bookmark.
    dot = lettered(".", SIZE_MM)
    for heading in document.headings:
        indent = CONTENTS_INDENT_MM * (heading.level - 1)
        room = TEXT_WIDTH_MM - _PAGE_COLUMN_MM - indent
        *lines, last = (shifted(line, indent) for line in text_lines(text(heading.title), SIZE_MM, room))
        number = lettered(str(pages[heading]), SIZE_MM)
        end = TEXT_WIDTH_MM - number.width
        dots = lettered("." * int((end - last.width) / dot.width - 1), SIZE_MM)
        ends = [(complex(end - dots.width - dot.width / 2), dots), (complex(end), number)]
        last = overlaid(TEXT_WIDTH_MM, [(0j, last), *ends])
        yield LineBox(stack([leaded(line, pitch=CONTENTS_PITCH) for line in (*lines, last)]))
