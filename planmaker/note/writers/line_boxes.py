"""Text, formulas and figures as line boxes: strips as wide as the text, which no page break may cut.

The sizes and gaps here are those of the Word file's styles too, so that its pages are the PDF's.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import field, replace
from itertools import accumulate

from planmaker.drawing.canvas.figure import Figure
from planmaker.frozen import frozen
from planmaker.note.document import (
    TEXT_WIDTH_MM,
    TURNED_CAPTION_MM,
    Formula,
    Heading,
    Legend,
    Math,
    Paragraph,
    Picture,
    text,
)
from planmaker.note.writers.typeset import Rule, Typeset, broken, lettered, overlaid, set_math, text_lines
from planmaker.output.pens import POINTS_PER_MM

SIZE_MM = 14 / POINTS_PER_MM
INDENT_MM = 12.5
SINGLE_PITCH = 1.15  # of Times New Roman, in sizes of type
PITCH = 1.5 * SINGLE_PITCH
HEADINGS = {1: (16 / POINTS_PER_MM, 0.0, 4.0), 2: (SIZE_MM, 5.0, 3.0), 3: (SIZE_MM, 3.0, 1.0)}
"""By level: the size of type, and the gaps over and under the heading."""
LEGEND_INDENT_MM = 8.0  # the width of «где» and a space
NUMBER_MM = 14.0  # the room for a formula's number
FIGURE_GAPS_MM = (4.0, 2.0, 5.0)  # over a figure, between it and its caption, and under that
_FORMULA_LEADING_MM = 3.4
_EQUATION_WIDTH = 1.1  # how much wider Word's Cambria Math is than our type
_WHOLE_BLOCK_MM = 55.0  # a lower block of formulas is never parted from its number
_BRACE_MM = 4.0
_SMALLEST_MM = 2.0  # the size of type below which a formula that cannot be broken is not reduced


@frozen
class LineBox:
    content: Typeset
    """From the left margin."""
    before: float = 0.0
    after: float = 0.0
    """Of the gap after one box and the gap before the next, the larger counts. A page's top has none."""
    keep: bool = False
    """Whether it must share a page with the next."""
    running: bool = False
    """Whether it is a line of running text, whose pitch a section may adjust."""
    heading: Heading | None = None
    figure: Figure | None = field(default=None, repr=False)
    """In the coordinates of `content`."""
    upward: tuple[complex, Typeset] | None = None
    """A turned figure's caption, which reads upwards, after the place of its origin in `content`."""
    overleaf: tuple["LineBox", ...] = ()
    """What is repeated over it if it begins a page: a table's head."""


@frozen
class FormulaRow:
    """One formula of a block, or a whole system, broken into lines."""

    lines: Sequence[Math]
    size: float
    number: str
    indent: float
    """The margin that balances the number's room, unless the lines need it."""
    box: LineBox


def shifted(content: Typeset, x: float) -> Typeset:
    """A typeset piece moved `x` mm to the right."""
    return overlaid(x + content.width, [(complex(x), content)]) if x else content


def centred(content: Typeset) -> Typeset:
    """A typeset piece moved to the middle of the text's width."""
    return shifted(content, (TEXT_WIDTH_MM - content.width) / 2)


def leaded(line: Typeset, size: float = SIZE_MM, pitch: float = PITCH) -> Typeset:
    """A line with the room that sets it at an even pitch."""
    half = (pitch - 1) / 2
    return replace(line, rise=max(line.rise, (0.74 + half) * size), drop=max(line.drop, (0.26 + half) * size))


def stack(lines: Sequence[Typeset]) -> Typeset:
    """Lines one under another, hanging from the baseline."""
    tops = accumulate((line.height for line in lines), initial=0.0)
    parts = [(-1j * (top + line.rise), line) for top, line in zip(tops, lines, strict=False)]
    return overlaid(max((line.width for line in lines), default=0.0), parts)


def _indented(lines: Sequence[Typeset], size: float = SIZE_MM) -> list[Typeset]:
    """The lines at an even pitch, with the first one indented."""
    return [leaded(shifted(line, 0 if index else INDENT_MM), size) for index, line in enumerate(lines)]


def heading_box(heading: Heading) -> LineBox:
    """A heading's line box. One without a number, such as the introduction's, stands in the middle."""
    (size, before, after), words = HEADINGS[heading.level], text(heading.title)
    if heading.number:
        lines = _indented(text_lines(words, size, TEXT_WIDTH_MM, INDENT_MM, "bold"), size)
    else:
        lines = [leaded(centred(line), size) for line in text_lines(words, size, TEXT_WIDTH_MM, shape="bold")]
    return LineBox(stack(lines), before, after, keep=True, heading=heading)


def paragraph_boxes(paragraph: Paragraph) -> list[LineBox]:
    """A line box for each justified line of a paragraph. Its first two and last two lines stay together."""
    lines = _indented(text_lines(paragraph.words, SIZE_MM, TEXT_WIDTH_MM, INDENT_MM, justify=True))
    last = len(lines) - 1
    return [
        LineBox(line, keep=index < last and index in (0, last - 1), running=True)
        for index, line in enumerate(lines)
    ]


def formula_rows(formula: Formula) -> list[FormulaRow]:
    """A block of formulas typeset row by row, or a system as one row. Its number stands beside the last."""
    rows = [formula.rows] if formula.system else [(row,) for row in formula.rows]
    *upper, last = (_formula_row(formula, row, formula.number if row is rows[-1] else "") for row in rows)
    if sum(row.box.content.height for row in (*upper, last)) <= _WHOLE_BLOCK_MM:
        upper = [replace(row, box=replace(row.box, keep=True)) for row in upper]
    return [*upper, last]


def _formula_row(formula: Formula, rows: Sequence[Math], number: str) -> FormulaRow:
    """Breaks a formula to the text's width, in smaller type if it cannot be broken enough."""
    margin, brace = NUMBER_MM if formula.number else 0.0, _BRACE_MM if formula.system else 0.0
    room, size = (TEXT_WIDTH_MM - margin - brace) / _EQUATION_WIDTH, SIZE_MM
    while True:
        lines = [line for row in rows for line in broken(row, size, room)]
        parts = [_spaced_out(set_math(line, size)) for line in lines]
        widest = max(part.width for part in parts)
        if widest <= room or size <= _SMALLEST_MM:
            break
        size -= 1 / POINTS_PER_MM
    indent = margin if widest <= room - margin else 0.0
    if formula.system:
        body = stack(parts)
        parts = [overlaid(body.width + brace, [(brace, body)], [_brace(body.height)])]
    content = stack([shifted(part, (TEXT_WIDTH_MM + indent - margin - part.width) / 2) for part in parts])
    if number:
        label = lettered(f"({number})", SIZE_MM)
        place = complex(TEXT_WIDTH_MM - label.width, -content.height / 2 - SIZE_MM / 4)
        content = overlaid(TEXT_WIDTH_MM, [(0j, content), (place, label)])
    return FormulaRow(lines, size, number, indent, LineBox(content))


def _spaced_out(line: Typeset) -> Typeset:
    """A formula's line with more room above and below it."""
    half = _FORMULA_LEADING_MM / 2
    return leaded(replace(line, rise=line.rise + half, drop=line.drop + half))


def legend_boxes(legend: Legend) -> list[LineBox]:
    """A line box for each line of a formula's legend, all but the first indented."""
    width = TEXT_WIDTH_MM - LEGEND_INDENT_MM
    return [
        LineBox(leaded(shifted(line, LEGEND_INDENT_MM if index or part else 0)), running=True)
        for index, words in enumerate(legend.lines)
        for part, line in enumerate(text_lines(words, SIZE_MM, width, 0 if index else -LEGEND_INDENT_MM))
    ]


def _brace(height: float) -> Rule:
    """A system's left brace of this height, as one line: four quarter circles joined by straight parts."""
    radius = 1.3

    def quarter(centre: complex, start: float, turn: int) -> list[complex]:
        return [centre + cmath.rect(radius, math.pi * (start + turn * step / 12)) for step in range(7)]

    upper = quarter(complex(2 * radius, -radius), 0.5, 1) + quarter(1j * (radius - height / 2), 0, -1)
    return Rule((*upper, *(point.conjugate() - 1j * height for point in reversed(upper))), 0.25)


def turned_height(picture: Picture) -> float:
    """The height of a turned figure with its caption, which has at least the text's width to run along."""
    return max(picture.figure.box.height, TEXT_WIDTH_MM)


def _turned_picture_box(picture: Picture) -> LineBox:
    """A turned figure's line box. The caption is on the right: under it on a page turned clockwise."""
    box, (before, between, after), height = picture.figure.box, FIGURE_GAPS_MM, turned_height(picture)
    lines = text_lines(picture.caption, SIZE_MM, height)
    caption = stack([leaded(shifted(x, (height - x.width) / 2), SIZE_MM, SINGLE_PITCH) for x in lines])
    left = (TEXT_WIDTH_MM - box.width - TURNED_CAPTION_MM) / 2
    figure = picture.figure.moved(complex(left, -(height + box.height) / 2) - box.low)
    origin = complex(left + box.width + between, -height)
    return LineBox(Typeset(drop=height), before, after, figure=figure, upward=(origin, caption))


def picture_box(picture: Picture) -> LineBox:
    """The line box of a centred figure with its caption."""
    if picture.turned:
        return _turned_picture_box(picture)
    box, (before, between, after) = picture.figure.box, FIGURE_GAPS_MM
    lines = text_lines(picture.caption, SIZE_MM, TEXT_WIDTH_MM)
    caption = [leaded(centred(line), SIZE_MM, SINGLE_PITCH) for line in lines]
    corner = complex((TEXT_WIDTH_MM - box.width) / 2, -box.height)
    content = stack([Typeset(drop=box.height + between), *caption])
    return LineBox(content, before, after, figure=picture.figure.moved(corner - box.low))
