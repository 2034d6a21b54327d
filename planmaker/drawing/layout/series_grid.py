"""Like figures under one heading, in rows that are read from left to right."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, product
from typing import NamedTuple

from planmaker.drawing.canvas.figure import SIZE_UP
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import Tie
from planmaker.drawing.layout.slicing import Tile
from planmaker.frozen import frozen
from planmaker.geometry import Box

_HEADING = 110 + 16j  # the most that a series' heading takes with its scale factor and a gap, in mm
_GAP = 5 + 3j  # the least between cells
_MOST_STRETCHED = 1.4  # by spare room; further apart, the figures would not read as a series
_BESIDE_CORNER_MM = 300.0  # on a narrower sheet the heading would run into the corner box
_ROW_GAPS_MM = (25.0, 16.0, 8.0, _GAP.imag)  # tried in turn on a sheet of its own
_MOST_INTERLOCKED = 14  # twelve positions and two extreme ones; a longer series would be hard to follow so
_MOST_IN_COLUMN = 4  # so few figures may always stand one under another
_LEAST_DROP_MM = 25.0  # a row begins at least so far below the top of the last
_WIDTH_STEP_MM = 20  # between the widths at which rows are wrapped
_CLAIM = 4 + 4j  # on spare room, a grid counts as so many figures across and down


class GridShape(NamedTuple):
    """The middle of each cell's top edge, from the top left of all; and their width and height together."""

    tops: Sequence[complex]
    size: complex


@frozen
class SeriesGrid:
    """The ways to set out figures of given sizes."""

    cells: tuple[complex, ...]
    room: FreeArea
    squeeze: int = 0
    """At 0 the columns are plumb; at 1 each row may have its own; at 2 a tall figure may also reach down
    between those of the next row. The tops in a row are always level."""
    large_heading: bool = False

    @cached_property
    def shapes(self) -> list[GridShape]:
        """The grids of different widths: first those with plumb columns, best with a full last row."""
        count = len(self.cells)
        counts = {math.ceil(count / rows) for rows in range(1, count + 1)}
        # On wide paper a long series in one column is no grid.
        most_rows = count if self.room.box.width < _BESIDE_CORNER_MM else max(_MOST_IN_COLUMN, count * 2 // 3)
        columns = (each for each in counts if count <= most_rows * each)
        shapes = [self._plumb(each) for each in sorted(columns, key=lambda each: (-count % each, -each))]
        widths = range(round(self.room.box.width), round(self._heading.real), -_WIDTH_STEP_MM)
        wrappings = dict.fromkeys(_wrapped(self.cells, width) for width in widths if self.squeeze)
        return shapes + [
            self._ragged(rows, apart)
            for apart in self._row_kinds
            for rows in wrappings
            if len(rows) <= most_rows
        ]

    def size(self, shape: GridShape) -> complex:
        """The width and height of one of the grids, with its heading."""
        return complex(max(shape.size.real, self._heading.real), shape.size.imag + self._heading.imag)

    def tops(self, shape: GridShape, box: Box) -> list[complex]:
        """The middle of each cell's top edge, when the grid is spread over a box."""
        across = min(box.width / shape.size.real, _MOST_STRETCHED)
        down = min((box.height - self._heading.imag) / shape.size.imag, _MOST_STRETCHED)
        left, top = box.centre.real - across * shape.size.real / 2, box.high.imag - self._heading.imag
        return [complex(left + across * at.real, top + down * at.imag) for at in shape.tops]

    @cached_property
    def sheet_box(self) -> Box:
        """The box on a sheet of its own. The heading is central, so it may rise beside the corner box."""
        box = self.room.box
        return Box(box.low, box.high + (0 if box.width < _BESIDE_CORNER_MM else 1j * self.room.headroom))

    def sheet_tops(self) -> list[complex]:
        """The same as `tops` on a sheet of its own, where a short row may stand beside the title block.
        Nothing if it does not fit even so."""
        box = self.sheet_box
        for shape in map(self._plumb, range(2, len(self.cells))):
            if (size := self.size(shape)).real <= box.width and size.imag <= box.height:
                snug = Box(box.corners[3] - 1j * size.imag, box.corners[3] + size.real)
                for tops in (self.tops(shape, box), self.tops(shape, snug)):
                    if all(map(self._is_clear, tops, self.cells)):
                        return tops
        if sum(cell.real * cell.imag for cell in self.cells) < self.room.area:
            for apart in self._row_kinds:
                if self._flowed([], apart, _GAP.imag):
                    return next(filter(None, (self._flowed([], apart, gap) for gap in _ROW_GAPS_MM)))
        return []

    @property
    def _heading(self) -> complex:
        return _HEADING * (SIZE_UP if self.large_heading else 1)

    @property
    def _row_kinds(self) -> tuple[bool, ...]:
        """For each kind of row with its own columns that is allowed, whether it is wholly below the last."""
        return (True, False)[: min(self.squeeze, 2 if len(self.cells) <= _MOST_INTERLOCKED else 1)]

    def _plumb(self, columns: int) -> GridShape:
        """The grid of so many columns that line up."""
        widths = [max(cell.real for cell in self.cells[column::columns]) for column in range(columns)]
        rows = math.ceil(len(self.cells) / columns)
        return self._stacked([widths] * rows, _row_width(widths), apart=True)

    def _ragged(self, counts: Sequence[int], apart: bool) -> GridShape:
        """The grid of rows of so many cells each, with their own columns."""
        widths = iter([cell.real for cell in self.cells])
        rows = [[next(widths) for _ in range(count)] for count in counts]
        return self._stacked(rows, max(map(_row_width, rows)), apart)

    def _stacked(self, rows: Sequence[Sequence[float]], width: float, apart: bool) -> GridShape:
        """The grid of rows whose places have these widths, each row spread over the whole `width`."""
        tops: list[complex] = []
        for row in rows:
            tops += self._next_row(tops, _middles(row, 0, width), 0, apart, _GAP.imag)
        depth = max(cell.imag - top.imag for top, cell in zip(tops, self.cells, strict=True))
        return GridShape(tops, complex(width, depth))

    def _next_row(
        self, tops: Sequence[complex], middles: Sequence[float], ceiling: float, apart: bool, gap: float
    ) -> list[complex]:
        """The tops of the cells that follow those at `tops`, as high as they can stand at these middles."""
        row = list(zip(middles, self.cells[len(tops) :], strict=False))
        bottoms = [
            at.imag - size.imag - gap
            for at, size in zip(tops, self.cells, strict=False)
            if apart or any(2 * abs(at.real - x) < size.real + cell.real + 2 * _GAP.real for x, cell in row)
        ]
        top = min([*bottoms, tops[-1].imag - _LEAST_DROP_MM if tops and not apart else ceiling])
        return [complex(middle, top) for middle, _ in row]

    def _flowed(self, tops: list[complex], apart: bool, gap: float) -> list[complex]:
        """These tops and those of the remaining cells, in full rows over a sheet of their own; or nothing.

        A row that would meet the title block keeps to its left.
        """
        box, rest = self.sheet_box, self.cells[len(tops) :]
        if not rest:
            return tops
        put_off = (0, 1) if len(self.cells) <= _MOST_INTERLOCKED else (0,)
        rooms = list(product(put_off, (box.width, box.width - self.room.corner.real)))
        if tops and not apart:  # One figure may make a row, at the left under a short one.
            rooms.append((0, min(rest[0].real, box.width)))
        for fewer, width in rooms:
            widths = [cell.real for cell in rest[: _wrapped(rest, width)[0] - fewer]]
            if widths and _row_width(widths) <= width:
                middles = _middles(widths, box.low.real, width)
                row = self._next_row(tops, middles, box.high.imag - self._heading.imag, apart, gap)
                if all(map(self._is_clear, row, rest)) and (found := self._flowed(tops + row, apart, gap)):
                    return found
        return []

    def _is_clear(self, top: complex, cell: complex) -> bool:
        """Whether a cell in this place is above the frame and the title block."""
        return top.imag - cell.imag >= self.room.floor(top.real - cell.real / 2, top.real + cell.real / 2)


@lru_cache(maxsize=512)
def grid_tile(grid: SeriesGrid, tie: Tie) -> Tile:
    """A series as one rectangle, in each shape that its grid may take."""
    sizes = tuple(map(grid.size, grid.shapes))
    return Tile(sizes, tie, not any(map(grid.room.holds, sizes)) and bool(grid.sheet_tops()), _CLAIM)


def _wrapped(cells: Sequence[complex], width: float) -> tuple[int, ...]:
    """How many cells each row has, if it takes as many as this width holds, and at least one."""
    counts, free = [0], width
    for cell in cells:
        if counts[-1] and cell.real > free:
            counts, free = [*counts, 0], width
        counts[-1] += 1
        free -= cell.real + _GAP.real
    return tuple(counts)


def _row_width(widths: Sequence[float]) -> float:
    return sum(widths) + _GAP.real * (len(widths) - 1)


def _middles(widths: Sequence[float], left: float, room: float) -> list[float]:
    """The middles of a row's places, which share the spare room equally."""
    added = (room - _row_width(widths)) / len(widths)
    lefts = accumulate((width + _GAP.real + added for width in widths), initial=left + added / 2)
    return [at + width / 2 for at, width in zip(lefts, widths, strict=False)]
