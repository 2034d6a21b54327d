"""Like figures in rows and columns, under one heading."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate

from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import Tie
from planmaker.drawing.layout.slicing import Tile
from planmaker.geometry import Box

HEADING_SIZE = 110 + 13j
"""Of a series' heading with its scale factor, in mm, at the most."""
_GAP = 5 + 3j  # the least between cells
_MOST_ADDED_MM = 30.0  # to a gap, from spare room; further apart, the figures would not read as a series
_BESIDE_CORNER_MM = 300.0  # on a narrower sheet the heading would run into the corner box
_SPREADS = (1.0, 0.6, 0.3, 0.0)  # the shares of spare room that are tried, to clear the title block
_MOST_IN_COLUMNS = 14  # twelve positions and two extreme ones; a longer series is read only in rows

Widths = list[list[float]]
"""For each row, the widths of its places. The last row may leave some empty."""


@lru_cache(maxsize=512)
def grid_tile(cells: tuple[complex, ...], tie: Tie, room: FreeArea, ragged: bool) -> Tile:
    """A series of figures of these sizes as one rectangle, in each shape that its grid may take."""
    sizes = tuple(grid_size(cells, rows) for rows in grid_shapes(cells, ragged))
    return Tile(sizes, tie, not any(map(room.holds, sizes)) and bool(sheet_grid_tops(cells, room, ragged)))


def grid_shapes(cells: Sequence[complex], ragged: bool) -> list[Widths]:
    """The grids of different numbers of rows: first those whose columns line up, best with a full last row;
    then, if they may be `ragged`, the narrowest in which each row has its own columns."""
    count = len(cells)
    counts = {math.ceil(count / rows) for rows in range(1, count + 1)}
    columns = sorted(counts, key=lambda columns: (-count % columns, -columns))
    aligned = [_aligned(cells, each) for each in columns]
    return aligned + [_narrowest(cells, len(rows)) for rows in aligned if ragged and 1 < len(rows) < count]


def grid_size(cells: Sequence[complex], rows: Widths) -> complex:
    """The width and height of a series' grid, with its heading."""
    return complex(max(*map(_row_width, rows), HEADING_SIZE.real), _depth(_heights(cells, rows)))


def grid_tops(cells: Sequence[complex], rows: Widths, room: Box) -> list[complex]:
    """The middle of the top edge of each cell."""
    return _tops(cells, rows, room, 1.0)


def sheet_grid_tops(cells: Sequence[complex], room: FreeArea, ragged: bool) -> list[complex]:
    """The middle of the top edge of each cell, for a series that has a sheet to itself.

    A short last row may stand beside the title block. In a `ragged` grid each row may have its own columns,
    or the series may run down columns. Nothing if it does not fit even so.
    """
    box = sheet_grid_box(room)
    for rows in (
        *(_aligned(cells, columns) for columns in range(2, len(cells))),
        *(_flowing(cells, box.width) if ragged else ()),
    ):
        if _row_width(rows[0]) <= box.width and _depth(_heights(cells, rows)) <= box.height:
            for share in _SPREADS:
                tops = _tops(cells, rows, box, share)
                if all(
                    top.imag - size.imag >= room.floor(top.real - size.real / 2, top.real + size.real / 2)
                    for top, size in zip(tops, cells, strict=True)
                ):
                    return tops
    return _tops_in_columns(cells, room) if ragged and len(cells) <= _MOST_IN_COLUMNS else []


def _tops_in_columns(cells: Sequence[complex], room: FreeArea) -> list[complex]:
    """The cells' top middles, in columns from the left as deep as the room allows; none if they overflow."""
    box = sheet_grid_box(room)
    top = box.high.imag - HEADING_SIZE.imag - _GAP.imag

    def spare_depth(column: Sequence[complex], left: float) -> float:
        floor = room.floor(left, left + max(cell.real for cell in column))
        return top - floor - sum(cell.imag for cell in column) - _GAP.imag * (len(column) - 1)

    def filled(gap: float) -> list[tuple[float, list[complex]]]:
        """Each column's left side and cells; nothing if they do not fit with this gap between columns."""
        columns: list[tuple[float, list[complex]]] = [(box.low.real, [])]
        for cell in cells:
            left, column = columns[-1]
            if column and spare_depth([*column, cell], left) < 0:
                left, column = left + max(each.real for each in column) + gap, []
                columns.append((left, column))
            column.append(cell)
            if left + cell.real > box.high.real or spare_depth(column, left) < 0:
                return []
        return columns

    tops = []
    for left, column in next(filter(None, (filled(_GAP.real + s * _MOST_ADDED_MM) for s in _SPREADS)), []):
        down = _GAP.imag + min(spare_depth(column, left) / len(column), _MOST_ADDED_MM)
        at = complex(left + max(cell.real for cell in column) / 2, top)
        for cell in column:
            tops.append(at)
            at -= 1j * (cell.imag + down)
    return tops


def sheet_grid_box(room: FreeArea) -> Box:
    """The box for a series on a sheet of its own. Its heading is central, so may rise by the corner box."""
    rise = 0.0 if room.box.width < _BESIDE_CORNER_MM else min(room.headroom, HEADING_SIZE.imag)
    return Box(room.box.low, room.box.high + 1j * rise)


def _aligned(cells: Sequence[complex], columns: int) -> Widths:
    """The cells' widths row by row, in a grid whose columns line up."""
    widths = [max(cell.real for cell in cells[column::columns]) for column in range(columns)]
    return [widths] * math.ceil(len(cells) / columns)


def _wrapped(cells: Sequence[complex], width: float) -> Widths:
    """The cells' widths in rows that each take as many as this width holds, and at least one."""
    rows: Widths = [[]]
    for cell in cells:
        if rows[-1] and _row_width([*rows[-1], cell.real]) > width:
            rows.append([])
        rows[-1].append(cell.real)
    return rows


def _narrowest(cells: Sequence[complex], most_rows: int) -> Widths:
    """The cells' widths row by row, wrapped about as narrowly as `most_rows` allows."""
    width = _row_width([cell.real for cell in cells]) / most_rows
    while len(rows := _wrapped(cells, width)) > most_rows:
        width += _GAP.real
    return rows


def _flowing(cells: Sequence[complex], width: float) -> Iterator[Widths]:
    """Full rows, if they fit the width. The last keeps to the left, clear of the title block."""
    rows = _wrapped(cells, width)
    if max(map(_row_width, rows)) <= width:
        rows[-1].append(max(width - _row_width(rows[-1]) - _GAP.real, 0))
        yield rows


def _row_width(widths: Sequence[float]) -> float:
    return sum(widths) + _GAP.real * (len(widths) - 1)


def _heights(cells: Sequence[complex], rows: Widths) -> list[float]:
    """The height of each row: that of its tallest cell."""
    starts = accumulate(map(len, rows), initial=0)
    return [
        max(cell.imag for cell in cells[at : at + len(row)]) for at, row in zip(starts, rows, strict=False)
    ]


def _depth(heights: Sequence[float]) -> float:
    """The height of a grid with rows of these heights, with its heading and gaps."""
    return HEADING_SIZE.imag + sum(heights) + _GAP.imag * len(heights)


def _tops(cells: Sequence[complex], rows: Widths, room: Box, share: float) -> list[complex]:
    """The middle of the top edge of each cell of a grid in a room.

    With this share of the spare room added to the gaps, and as much of the rest to the left margin.
    """
    heights, tops = _heights(cells, rows), []
    down = _GAP.imag + share * min((room.height - _depth(heights)) / len(heights), _MOST_ADDED_MM)
    top = room.high.imag - HEADING_SIZE.imag - _GAP.imag
    for widths, height in zip(rows, heights, strict=True):
        spare = room.width - _row_width(widths)
        added = min(spare / len(widths), _MOST_ADDED_MM)
        left = room.low.real + share * (spare - added * (len(widths) - 1)) / 2
        for width in widths:
            tops.append(complex(left + width / 2, top))
            left += width + _GAP.real + share * added
        top -= height + down
    return tops[: len(cells)]
