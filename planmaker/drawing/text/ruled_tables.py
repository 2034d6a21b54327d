"""Ruled tables. One that is too wide is cut into bands of columns, and one too long into lengths of rows;
each part repeats the first row and the first column."""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from planmaker.drawing.canvas.figure import Figure, stamped
from planmaker.drawing.canvas.marks import WIDTHS_MM, Arc, Line, Mark, Pen, Polyline
from planmaker.drawing.canvas.sketch import arrowhead
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.settings.plans import PLANS
from planmaker.drawing.text.paragraphs import lettered
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.wording import Phrase, phrase

LAYER = "tables"
_PADDING = 1.5 + 1.0j  # in mm, at each side of a cell + above and below
_SPARE_MM = 1.6
"""What a column's padding may give up, so that a table need not be cut."""
_SENSE_WIDTH = 1.5
"""The room for the arc that shows a sense, in heights of the text."""
_SENSE_RADIUS = 0.44  # in the same heights; a larger arc touches the rules of its row


@frozen
class TableEntry:
    words: Phrase
    sense: int = 0
    """1 or -1 adds an arrow that turns counter-clockwise or clockwise."""


Table = Sequence[Sequence[TableEntry]]
"""Rows of equal length."""


BLANK = TableEntry(phrase("–"))


@frozen
class _Part:
    """A table, or a piece of one, measured."""

    table: Table
    widths: Sequence[float]
    rows: Sequence[tuple[float, float]]
    """The height of each, and the depth of its baseline."""

    def only(self, rows: Sequence[int], columns: Sequence[int]) -> "_Part":
        """Those rows and columns, less any that would hold nothing but dashes."""
        table = self.table
        rows = [r for r in rows if not r or any(table[r][c] != BLANK for c in columns[1:])]
        columns = [c for c in columns if not c or any(table[r][c] != BLANK for r in rows[1:])]
        return _Part(
            [[table[row][column] for column in columns] for row in rows],
            [self.widths[column] for column in columns],
            [self.rows[row] for row in rows],
        )


def table_figures(style: Style, table: Table, room: complex, height: float) -> list[Figure]:
    """The table in as few parts as fit a room of that width and height, lettered `height` high."""
    return [_ruled(style, part, height) for part in _parts(style, table, room, height)]


def aligned_figures(
    style: Style, tables: Sequence[Table], room: complex, height: float
) -> list[list[Figure]]:
    """The parts of each table, all of one width, and with even columns where that width allows."""
    cut = [_parts(style, table, room, height) for table in tables]
    total = max((sum(part.widths) for parts in cut for part in parts), default=0.0)
    first = max((part.widths[0] for parts in cut for part in parts), default=0.0)

    def widened(part: _Part) -> _Part:
        own = first if first + sum(part.widths[1:]) <= total else part.widths[0]
        return _Part(part.table, [own, *_levelled(part.widths[1:], total - own)], part.rows)

    return [[_ruled(style, widened(part), height) for part in parts] for parts in cut]


def _levelled(widths: Sequence[float], total: float) -> list[float]:
    """The columns' widths, with the narrowest widened alike until the sum is `total`."""
    widest = sorted(widths, reverse=True)
    level = min((total - sum(widest[:count])) / (len(widths) - count) for count in range(len(widths)))
    return [max(width, level) for width in widths]


def _parts(style: Style, table: Table, room: complex, height: float) -> list[_Part]:
    """Measures a table, and cuts it into the fewest parts that each fit the room."""
    inks = [[style.lettering.set(entry.words, height).box for entry in row] for row in table]
    padding, arc = 2 * _PADDING.real * max(1, height / 3), _SENSE_WIDTH * height
    needed = [
        [ink.width + (arc if entry.sense else 0) + padding for entry, ink in zip(*row, strict=True)]
        for row in zip(table, inks, strict=True)
    ]
    widths = [max(*column, 3 * height) for column in zip(*needed, strict=True)]
    excess = (sum(widths) + 2 * WIDTHS_MM["main"] - room.real) / len(widths)
    if 0 < excess <= _SPARE_MM:
        widths = [width - excess for width in widths]
    rises = [max(height, *(ink.high.imag for ink in row)) for row in inks]
    drops = [max(0.0, *(-ink.low.imag for ink in row)) for row in inks]
    heights = [
        max(rise + drop + 2 * _PADDING.imag, 2 * height) for rise, drop in zip(rises, drops, strict=True)
    ]
    baselines = [(full + rise - drop) / 2 for full, rise, drop in zip(heights, rises, drops, strict=True)]
    pen = WIDTHS_MM["main"]
    whole = _Part(table, widths, list(zip(heights, baselines, strict=True)))
    parts = [
        whole.only(rows, columns)
        for columns in _runs(widths, room.real - pen)
        for rows in _runs(heights, room.imag - pen)
    ]
    return [part for part in parts if part.table[1:]]


def _runs(sizes: Sequence[float], room: float) -> Iterator[list[int]]:
    """The indices of rows or columns in the fewest, evenest runs that fit, each led by the heading's 0."""
    others = len(sizes) - 1
    for count in range(1, others + 1):
        cuts = [1 + math.ceil(others * part / count) for part in range(count + 1)]
        runs = [[0, *range(cuts[part], cuts[part + 1])] for part in range(count)]
        if count == others or all(sum(sizes[index] for index in run) <= room for run in runs):
            yield from runs
            return


def _ruled(style: Style, part: _Part, height: float) -> Figure:
    """Draws a part of a table: its frame, rules and entries."""
    table, widths, rows = part.table, part.widths, part.rows
    xs = [0.0, *accumulate(widths)]
    ys = [0.0, *accumulate(-full for full, _ in rows)]
    box = Box(1j * ys[-1], complex(xs[-1]))
    pens: dict[bool, Pen] = {True: "main", False: "thin"}
    marks: list[Mark] = [Polyline(box.corners, "main", closed=True, layer=LAYER)]
    marks += [Line(complex(x), complex(x, ys[-1]), pens[x == xs[1]], layer=LAYER) for x in xs[1:-1]]
    marks += [Line(1j * y, complex(xs[-1], y), pens[y == ys[1]], layer=LAYER) for y in ys[1:-1]]
    for row, y, (full, baseline) in zip(table, ys, rows, strict=False):
        for entry, x, width in zip(row, xs, widths, strict=False):
            arc = _SENSE_WIDTH * height if entry.sense else 0
            text = lettered(
                style, entry.words, complex(x + (width - arc) / 2, y - baseline), height, "centre"
            )
            marks += text.marks
            if entry.sense:
                centre = complex(text.box.high.real + PLANS.sense_centre * arc, y - full / 2)
                marks += _sense(centre, _SENSE_RADIUS * height, entry.sense)
    return Figure(tuple(marks), box.grown(WIDTHS_MM["main"] / 2))


def _sense(centre: complex, radius: float, sense: int) -> list[Mark]:
    """The marks of the small curved arrow that shows a sense of rotation: an arc over the top, and a head."""
    neck, tail = math.pi / 2 + sense * PLANS.sense_neck, math.pi / 2 - sense * PLANS.sense_tail
    base = centre + cmath.rect(radius, neck)
    run = PLANS.sense_head * radius * cmath.rect(1, neck + sense * 2.0)
    arc = Arc(centre, radius, min(neck, tail), max(neck, tail))
    return stamped([arc, arrowhead(base + run, run, "main", abs(run))], 0j, LAYER, None)
