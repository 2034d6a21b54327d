"""Sets a table: which way up it stands, its size of type, its columns' widths and its rows."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate

from planmaker.frozen import frozen
from planmaker.note.document import TEXT_WIDTH_MM, Table, Words
from planmaker.note.writers.line_boxes import SINGLE_PITCH, SIZE_MM, LineBox, centred, leaded, shifted, stack
from planmaker.note.writers.typeset import Rule, Typeset, natural_width, overlaid, text_lines, typeset_words
from planmaker.output.pens import POINTS_PER_MM

TABLE_GAP_MM = 3.0  # under a table
CAPTION_GAPS_MM = (3.0, 1.5)  # over and under its caption
CELL_PITCH = 1.4  # in sizes of type: room for a bar over a symbol and an index under it
_SIZES = tuple(points / POINTS_PER_MM for points in (12, 11, 10))
_PADDING_MM = 1.1  # at each side of a cell's text
_LEAST_ROW_MM = 8.0  # GOST 2.105
_LONGEST_WORD_MM = 60.0  # a longer one is cut
_PAGE_ROWS = 28  # about as many as a page holds
_LEAST_PART = 4  # the fewest rows on each side of a cut
_HEAD_PEN_MM, _PEN_MM = 0.4, 0.18

Rows = Sequence[Sequence[Words]]


@frozen
class Band:
    """The columns of a table that stand side by side. All bands repeat its first column."""

    caption: Words
    rows: Rows
    widths: Sequence[float]
    size: float
    boxes: Sequence[LineBox]


def bands_of(table: Table) -> list[Band]:
    """The table in as few pieces as can be: in smaller type, or with its rows as columns, if that helps."""
    upright = table.rows
    ways: list[Rows] = [upright] if table.prose else [upright, list(zip(*upright, strict=True))]
    choices = []
    for rows in ways:
        ems = [_ems(column) for column in zip(*rows, strict=True)]
        for size in _SIZES:
            groups = _groups(ems, size)
            choices.append((len(groups) * math.ceil(len(rows) / _PAGE_ROWS), rows, ems, size, groups))
        if min(choice[0] for choice in choices) == 1:
            break
    _, rows, ems, size, groups = min(choices, key=lambda choice: choice[0])
    bands: list[Band] = []
    for group in groups:
        widths = _widths([ems[column] for column in group], size)
        cells = [[row[column] for column in group] for row in rows]
        bands.append(_band(table, table.continued if bands else table.caption, cells, widths, size))
    return bands


def cut_band(band: Band) -> Band | None:
    """The same band, free to run on over a page's end; None if it has too few rows for that."""
    first = len(band.boxes) - len(band.rows) + _LEAST_PART
    free = range(first, len(band.boxes) - _LEAST_PART)
    boxes = [replace(box, keep=False) if index in free else box for index, box in enumerate(band.boxes)]
    return replace(band, boxes=boxes) if free else None


def _ems(column: Sequence[Words]) -> tuple[float, float]:
    """The widths of a column's longest word and of its longest text, in type of size 1."""
    size = _SIZES[0]  # Most tables are then set in it, from the same words.
    cells = [typeset_words(cell, size) for cell in column]
    return (
        max((natural_width(word, size) for cell in cells for word in cell), default=0.0) / size,
        max(0.0, *(natural_width([part for word in cell for part in word], size) for cell in cells)) / size,
    )


def _least(ems: tuple[float, float], size: float) -> float:
    """The width of a column in which no word is cut."""
    return min(_LONGEST_WORD_MM, ems[0] * size) + 2 * _PADDING_MM


def _groups(ems: Sequence[tuple[float, float]], size: float) -> list[list[int]]:
    """The columns of each of the fewest equal bands in which no word is cut."""
    least = [_least(each, size) for each in ems]
    others = range(1, len(ems))
    for count in others:
        width = math.ceil(len(others) / count)
        groups = [[0, *others[start : start + width]] for start in range(0, len(others), width)]
        if all(sum(least[column] for column in group) <= TEXT_WIDTH_MM for group in groups):
            return groups
    return [list(range(len(ems)))]


def _widths(ems: Sequence[tuple[float, float]], size: float) -> list[float]:
    """The columns' widths. Cells wrap only if they must; the table is as wide as the text."""
    least = [_least(each, size) for each in ems]
    most = [longest * size + 2 * _PADDING_MM for _, longest in ems]
    if sum(most) <= TEXT_WIDTH_MM:
        spare = (TEXT_WIDTH_MM - sum(most)) / len(most)
        return [width + spare for width in most]
    share = (TEXT_WIDTH_MM - sum(least)) / (sum(most) - sum(least))
    return [low + share * (high - low) for low, high in zip(least, most, strict=True)]


def _row(
    cells: Sequence[Words], widths: Sequence[float], size: float, prose: Sequence[int], pen: float
) -> Typeset:
    """A table's row typeset with its rules, the lower one `pen` wide. Cells are centred unless `prose`."""
    stacks = []
    for column, (cell, width) in enumerate(zip(cells, widths, strict=True)):
        lines = text_lines(cell, size, width - 2 * _PADDING_MM + 0.01)
        lines = [
            shifted(line, _PADDING_MM if column in prose else (width - line.width) / 2) for line in lines
        ]
        stacks.append(stack([leaded(line, size, CELL_PITCH) for line in lines]))
    height = max(_LEAST_ROW_MM, max(cell.height for cell in stacks) + 1.0)
    xs = list(accumulate(widths, initial=0.0))
    rules = [Rule((complex(x), complex(x, -height))) for x in xs]
    rules += [Rule((0j, complex(xs[-1]))), Rule((-1j * height, complex(xs[-1], -height)), pen)]
    parts = [(complex(x, (cell.height - height) / 2), cell) for x, cell in zip(xs, stacks, strict=False)]
    return centred(replace(overlaid(xs[-1], parts, rules), rise=0.0, drop=height))


def _caption(words: Words) -> LineBox:
    """The line box of a table's caption, which stays on the page of the next box."""
    lines = [leaded(line, SIZE_MM, SINGLE_PITCH) for line in text_lines(words, SIZE_MM, TEXT_WIDTH_MM)]
    return LineBox(stack(lines), *CAPTION_GAPS_MM, keep=True)


def _band(table: Table, caption: Words, rows: Rows, widths: Sequence[float], size: float) -> Band:
    """A band of these rows, with the line boxes of its caption and of each row.

    A band that a page can hold is never cut. A longer one repeats its head on each page.
    """
    head = LineBox(_row(rows[0], widths, size, (), _HEAD_PEN_MM), keep=True)
    body = [_row(row, widths, size, table.prose, _PEN_MM) for row in rows[1:]]
    height, last = head.content.height + sum(row.height for row in body), len(body) - 1
    whole = height <= _PAGE_ROWS * _LEAST_ROW_MM
    overleaf = (_caption(table.continued), head)
    boxes = [_caption(caption), head]
    boxes += [
        LineBox(row, keep=whole or index in (0, last - 1), overleaf=overleaf)
        for index, row in enumerate(body)
    ]
    boxes[-1] = replace(boxes[-1], keep=False, after=TABLE_GAP_MM)
    return Band(caption, rows, widths, size, boxes)
