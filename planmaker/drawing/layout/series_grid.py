"""Like figures under one heading, in rows that are read from left to right."""

import math
from collections.abc import Sequence
from functools import cached_property, lru_cache
from itertools import accumulate, product

from planmaker.drawing.canvas.figure import SIZE_UP
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import Tie
from planmaker.drawing.layout.slicing import Tile
from planmaker.frozen import frozen
from planmaker.geometry import Box

_HEADING = 110 + 13j  # the most that a series' heading takes with its scale factor, in mm
_GAP = 5 + 3j  # the least between cells
_MOST_ADDED_MM = 30.0  # to a gap, from spare room; further apart, the figures would not read as a series
_BESIDE_CORNER_MM = 300.0  # on a narrower sheet the heading would run into the corner box
_SPREADS = (1.0, 0.6, 0.3, 0.0)  # the shares of spare room that are tried, to clear the title block
_MOST_STAGGERED = 14  # twelve positions and two extreme ones; a longer series would be hard to follow so
_CLAIM = 3 + 3j  # on spare room, a grid counts as so many figures across and down

Widths = list[list[float]]
"""For each row, the widths of its places. The last row may leave some empty."""


@frozen
class SeriesGrid:
    """The ways to set out figures of given sizes."""

    cells: tuple[complex, ...]
    room: FreeArea
    squeeze: int = 0
    """At 0 the columns are plumb; at 1 each row may have its own; at 2, on a sheet of its own, a figure may
    also rise into the room that a short one leaves above it."""
    large_print: bool = False

    @cached_property
    def shapes(self) -> list[Widths]:
        """The grids of different numbers of rows; first those with plumb columns and a full last row."""
        count = len(self.cells)
        counts = {math.ceil(count / rows) for rows in range(1, count + 1)}
        plumb = [self._plumb(each) for each in sorted(counts, key=lambda each: (-count % each, -each))]
        return plumb + [
            self._narrowest(len(rows)) for rows in plumb if self.squeeze and 1 < len(rows) < count
        ]

    def size(self, rows: Widths) -> complex:
        """The width and height of one of the grids, with its heading."""
        depth = self._heading.imag + sum(self._heights(rows)) + _GAP.imag * len(rows)
        return complex(max(*map(_row_width, rows), self._heading.real), depth)

    def tops(self, rows: Widths, box: Box, share: float = 1.0) -> list[complex]:
        """The middle of each cell's top edge in a box, with this share of the spare room put in the gaps."""
        tops, top = [], box.high.imag - self._heading.imag - _GAP.imag
        down = _GAP.imag + share * min((box.height - self.size(rows).imag) / len(rows), _MOST_ADDED_MM)
        for widths, height in zip(rows, self._heights(rows), strict=True):
            tops += [complex(middle, top) for middle in _middles(widths, box.low.real, box.width, share)]
            top -= height + down
        return tops[: len(self.cells)]

    @cached_property
    def sheet_box(self) -> Box:
        """The box on a sheet of its own. The heading is central, so it may rise beside the corner box."""
        box = self.room.box
        rise = 0.0 if box.width < _BESIDE_CORNER_MM else min(self.room.headroom, self._heading.imag)
        return Box(box.low, box.high + 1j * rise)

    def sheet_tops(self) -> list[complex]:
        """The same as `tops` on a sheet of its own, where a short row may stand beside the title block.
        Nothing if it does not fit even so."""
        box = self.sheet_box
        for rows in map(self._plumb, range(2, len(self.cells))):
            if (size := self.size(rows)).real <= box.width and size.imag <= box.height:
                for tops in (self.tops(rows, box, share) for share in _SPREADS):
                    if all(map(self._is_clear, tops, self.cells)):
                        return tops
        if not self.squeeze or sum(cell.real * cell.imag for cell in self.cells) > self.room.area:
            return []
        for level in (True, False)[: self.squeeze if len(self.cells) <= _MOST_STAGGERED else 1]:
            if self._flowed([], level, _GAP.imag):
                gaps = (_GAP.imag + share * _MOST_ADDED_MM / 2 for share in _SPREADS)
                return next(filter(None, (self._flowed([], level, gap) for gap in gaps)))
        return []

    @property
    def _heading(self) -> complex:
        return _HEADING * (SIZE_UP if self.large_print else 1)

    def _is_clear(self, top: complex, cell: complex) -> bool:
        """Whether a cell in this place is above the frame and the title block."""
        return top.imag - cell.imag >= self.room.floor(top.real - cell.real / 2, top.real + cell.real / 2)

    def _flowed(self, tops: list[complex], level: bool, gap: float) -> list[complex]:
        """These tops and those of the remaining cells, in full rows with their own columns; or nothing.

        A row that would meet the title block keeps to its left.
        """
        box, rest = self.sheet_box, self.cells[len(tops) :]
        if not rest:
            return tops
        ceiling = box.high.imag - self._heading.imag - _GAP.imag
        above = list(zip(tops, self.cells, strict=False))

        def top(middle: float, cell: complex) -> complex:
            bottoms = (
                at.imag - size.imag - gap
                for at, size in above
                if level or abs(at.real - middle) < (size.real + cell.real + _GAP.real) / 2
            )
            return complex(middle, min(bottoms, default=ceiling))

        spare_ends = (0, 1) if len(self.cells) <= _MOST_STAGGERED else (0,)
        for fewer, width in product(spare_ends, (box.width, box.width - self.room.corner.real)):
            widths = _wrapped(rest, width)[0]
            widths = widths[: len(widths) - fewer]
            if widths and _row_width(widths) <= width:
                row = list(map(top, _middles(widths, box.low.real, width, 1.0), rest))
                if all(map(self._is_clear, row, rest)) and (found := self._flowed(tops + row, level, gap)):
                    return found
        return []

    def _plumb(self, columns: int) -> Widths:
        """The cells' widths row by row, in a grid whose columns line up."""
        widths = [max(cell.real for cell in self.cells[column::columns]) for column in range(columns)]
        return [widths] * math.ceil(len(self.cells) / columns)

    def _narrowest(self, most_rows: int) -> Widths:
        """The cells' widths row by row, wrapped about as narrowly as `most_rows` allows."""
        width = _row_width([cell.real for cell in self.cells]) / most_rows
        while len(rows := _wrapped(self.cells, width)) > most_rows:
            width += _GAP.real
        return rows

    def _heights(self, rows: Widths) -> list[float]:
        """The height of each row: that of its tallest cell."""
        starts = zip(accumulate(map(len, rows), initial=0), rows, strict=False)
        return [max(cell.imag for cell in self.cells[at : at + len(row)]) for at, row in starts]


@lru_cache(maxsize=512)
def grid_tile(grid: SeriesGrid, tie: Tie) -> Tile:
    """A series as one rectangle, in each shape that its grid may take."""
    sizes = tuple(map(grid.size, grid.shapes))
    return Tile(sizes, tie, not any(map(grid.room.holds, sizes)) and bool(grid.sheet_tops()), _CLAIM)


def _wrapped(cells: Sequence[complex], width: float) -> Widths:
    """The cells' widths in rows that each take as many as this width holds, and at least one."""
    rows: Widths = [[]]
    for cell in cells:
        if rows[-1] and _row_width([*rows[-1], cell.real]) > width:
            rows.append([])
        rows[-1].append(cell.real)
    return rows


def _row_width(widths: Sequence[float]) -> float:
    return sum(widths) + _GAP.real * (len(widths) - 1)


def _middles(widths: Sequence[float], left: float, room: float, share: float) -> list[float]:
    """The middles of a row's places, with a share of the spare room put in its gaps and its left margin."""
    spare = room - _row_width(widths)
    added = min(spare / len(widths), _MOST_ADDED_MM)
    left += share * (spare - added * (len(widths) - 1)) / 2
    lefts = accumulate((width + _GAP.real + share * added for width in widths), initial=left)
    return [at + width / 2 for at, width in zip(lefts, widths, strict=False)]
