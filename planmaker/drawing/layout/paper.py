"""A sheet of paper with its frame, title block, corner box and 100 mm check line."""

import math
from collections.abc import Iterator
from dataclasses import field, replace
from functools import lru_cache
from typing import Literal

from planmaker.drawing.canvas.figure import stamped
from planmaker.drawing.canvas.marks import Line, Mark, Polyline, Text
from planmaker.drawing.canvas.style import SMALL_MM
from planmaker.drawing.layout.paper_template import Cell, RuledBox, paper_template
from planmaker.drawing.text.lettering import Lettering
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.model import SheetOptions
from planmaker.wording import Fault, Language, Message, Refusal, phrase, plain

CHECK_LINE_MM = 100
_LEAST_ROOM_MM = 50
_PADDING = 0.7 + 0.55j
"""From a cell's edge to its text: half a thick line, and clear paper."""
_TITLE_MARGIN_MM = 2.3  # further room round the title, the largest text of the block
_SIZES = (7, 5, 3.5, 3, 2.5)  # heights of lettering, tried from the largest
_TINY_SIZES = (2.2, 2, 1.8, 1.5, 1.2)  # below the standard, but better than cutting a text short
_SQUEEZE, _LAST_SQUEEZE = 0.85, 0.7  # letters are narrowed a little at any size, and more at the smallest
_SUBTITLE = 0.7  # of the title's height: the next standard size down
_CLEAR_MM = 0.3  # between lines' ink, and before a text that is set to the left
_CHECK_TICK_MM, _CHECK_TEXT_MM = 1.5, 1.8  # half a tick of the check line, and the offset of its words
_LINE_PITCH = 1.5  # in heights of a capital: close, since cells are low
_LONGEST_TEXT = 1000


@frozen(kw_only=True)
class TitleBlock:
    """What is written in the title block. What is left out stays blank."""

    title: str = ""
    subtitle: str = ""
    """What this sheet shows; it stands under the title."""
    designation: str = ""
    options: SheetOptions = field(default_factory=SheetOptions)
    """The texts of `[sheet]` that have no field here: the student, the supervisor and the like."""
    sheet: int | None = None
    sheets: int | None = None
    scale: str = ""


class Paper:
    """Form 1 is for drawings, 2 and 2a for a text's first and later pages, and `none` is the bare frame."""

    def __init__(
        self, format: str, template: str | None = None, form: Literal["1", "2", "2a", "none"] = "1"
    ) -> None:
        layout = paper_template(template)
        if format not in layout.formats:
            raise Refusal(Fault(Message("paper.unknown_format", format=format, known=list(layout.formats))))
        size = layout.formats[format]
        self.format = format
        self.width, self.height = size.real, size.imag
        self.field = Box(layout.low_margin, size - layout.high_margin)
        """Inside the frame."""
        self._check_line = layout.check_line if form == "1" else None
        self._forms: list[tuple[complex, RuledBox]] = []
        if form != "none":
            block = layout.forms[form]
            self._forms.append((self.field.corners[1] - block.size.real, block))
        if form == "1":
            self._forms.append((self.field.corners[3] - 1j * layout.corner.size.imag, layout.corner))
        self._forms = [(at, box) for at, box in self._forms if box.size.real and box.size.imag]
        self.taken = tuple(Box(at, at + box.size) for at, box in self._forms)
        """The title block, then the corner box."""
        widest = max([_LEAST_ROOM_MM, *(box.width for box in self.taken)])
        if (
            widest > self.field.width
            or self.field.height - sum(box.height for box in self.taken) < _LEAST_ROOM_MM
        ):
            raise Refusal(Fault(Message("paper.template_no_room", format=format), template or ""))

    def marks(self, lettering: Lettering, language: Language, titles: TitleBlock) -> tuple[Mark, ...]:
        """The marks of a sheet's frame, its filled-in title block and corner box, and any check line."""
        marks: list[Mark] = [Polyline(self.field.corners, "main", closed=True)]
        for (at, form), box in zip(self._forms, self.taken, strict=True):
            marks += self._outline(box)
            marks += stamped(form.lines, at, "frame", None)
            own_group = any(cell.source == "field" and cell.content == "group" for cell in form.cells)
            for cell in form.cells:
                paragraphs = _paragraphs(cell, language, titles, own_group)
                marks += stamped(_filled(lettering, cell, tuple(paragraphs)), at, "frame", None)
        if self._check_line is not None:
            marks += _check_line(lettering, language, self._check_line)
        return tuple(stamped(marks, 0j, "frame", None))

    def _outline(self, box: Box) -> Iterator[Line]:
        """The sides of a box that the frame does not already draw."""
        inside = self.field.grown(-1e-6)
        for start, end in zip(box.corners, (*box.corners[1:], box.low), strict=True):
            if inside.holds((start + end) / 2):
                yield Line(start, end, "main")


def _check_line(lettering: Lettering, language: Language, foot: complex) -> list[Mark]:
    """The marks of the upright line of known length, with its words, by which a print is checked."""
    top = foot + 1j * CHECK_LINE_MM
    words = Message("paper.check_line").phrase(language)
    start = foot - _CHECK_TEXT_MM + 0.5j * (CHECK_LINE_MM - lettering.set(words, SMALL_MM).advance)
    ticks = [Line(end - _CHECK_TICK_MM, end + _CHECK_TICK_MM) for end in (foot, top)]
    return [Line(foot, top), *ticks, Text(start, plain(words), SMALL_MM, math.pi / 2)]


def _paragraphs(
    cell: Cell, language: Language, titles: TitleBlock, own_group: bool
) -> list[tuple[str, float]]:
    """A cell's texts, each with its share of the cell's height of letters."""
    if cell.source == "caption":
        return [(Message(f"paper.caption_{cell.content}").text(language), 1)]
    if cell.source == "text":
        return [(cell.content, 1)]
    value = getattr(titles if hasattr(titles, cell.content) else titles.options, cell.content)
    paragraphs = [("" if value is None else str(value), 1.0)]
    if cell.content == "title":
        paragraphs.append((titles.subtitle, _SUBTITLE))
    if cell.content == "organisation" and not own_group:
        paragraphs.append((titles.options.group, 1))
    return paragraphs


@lru_cache(maxsize=256)
def _filled(lettering: Lettering, cell: Cell, texts_and_shares: tuple[tuple[str, float], ...]) -> list[Text]:
    """A cell's text marks, as large as fit: wrapped, then squeezed, then smaller, and at last cut short."""
    padding = _PADDING + (_TITLE_MARGIN_MM if cell.content == "title" else 0)
    room = Box(cell.box.low + padding, cell.box.high - padding)
    paragraphs = [(text[:_LONGEST_TEXT], share) for text, share in texts_and_shares if text.strip()]
    sizes = [cell.height, *(size for size in _SIZES if size < cell.height)]
    trials = [(size, squeeze) for size in sizes for squeeze in (1, _SQUEEZE)] + [(sizes[-1], _LAST_SQUEEZE)]
    trials += [(size, _LAST_SQUEEZE) for size in _TINY_SIZES if size < sizes[-1]]
    while paragraphs:
        for size, squeeze in trials:
            texts = _stacked(lettering, paragraphs, size, squeeze, room, cell.left, size == trials[-1][0])
            if texts is not None:
                return [_turned(text, room.centre) for text in texts] if cell.turned else texts
        trials = trials[-1:]
        longest = max(len(text) for text, _ in paragraphs)
        kept = longest * 4 // 5 - 1
        paragraphs = [
            (text[:kept] + "…" if len(text) > kept + 1 else text, share)
            for text, share in paragraphs
            if kept > 0
        ]
    return []


def _stacked(
    lettering: Lettering,
    paragraphs: list[tuple[str, float]],
    size: float,
    squeeze: float,
    room: Box,
    left: bool,
    cut_words: bool,
) -> list[Text] | None:
    """Lines centred in the room, or None if they do not fit it."""
    texts: list[Text] = []
    level = bottom = top = 0.0
    for text, share in paragraphs:
        height = max(size * share, min(size, _SIZES[-1]))
        lines = lettering.wrap(phrase(text), height, room.width / squeeze)
        if not cut_words and " ".join(map(plain, lines)).split() != text.split():
            return None
        for line in lines:
            box = lettering.set(line, height).box
            if texts:
                level = min(level - _LINE_PITCH * texts[-1].height, bottom - _CLEAR_MM - box.high.imag)
            level -= 0 if texts else height
            top, bottom = max(top, level + box.high.imag), level + min(box.low.imag, 0)
            if top - bottom > room.height or box.width * squeeze > room.width:
                return None
            spare = room.width - box.width * squeeze
            x = room.low.real + (min(spare, _CLEAR_MM) if left else spare / 2) - box.low.real * squeeze
            texts.append(
                Text(complex(x, level), lettering.typeface.readable(plain(line)), height, 0, squeeze)
            )
    lift = min(max(room.centre.imag - level / 2, room.low.imag - bottom), room.high.imag - top)
    return [text.moved(1j * lift) for text in texts]


def _turned(text: Text, centre: complex) -> Text:
    """A text turned upside down about a centre."""
    return replace(text, at=2 * centre - text.at, angle=math.pi)
