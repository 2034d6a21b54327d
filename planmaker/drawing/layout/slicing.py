"""Arranges rectangles on one sheet by straight cuts that keep their order.

The sheet is cut in two, across or down, and so is each part, until every rectangle has a cell. Earlier ones
go to the left or the top, so the sheet reads in rows and columns. The title block is the last rectangle,
which puts it in the lower right cell. For each run of rectangles the smallest boxes that can hold it are
found once, by merging those of its two parts (Stockmeyer's method for slicing floorplans).
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import Tie
from planmaker.drawing.layout.spacing import GAP, Arrangement, Slot, joined, spread
from planmaker.geometry import Box

_EXACT_MM = 1e-6
_DISTINCT = 0.011  # a wider box is worth keeping only if it is lower by this share of the sheet
_MOST_DENSE = 0.93  # no arrangement of several figures covers more of a sheet
_EASY_GAP_MM = 20.0  # up to this much more than the least gap does not look like a hole
_TRIED = (5, 3, 2, 2)
"""How many of the likeliest cuts are followed to the end, at each depth. Deeper, only one is."""
_BONDS: dict[Tie, int] = {"note": 2, "pair": 1, "group": 1}
"""A run is cut at its weakest bonds first. So a group is one block with its writing and its polygons."""

# What is untidy, in shares of a sheet left empty.
_PARTING: dict[Tie, float] = {"sequel": 0.015, "group": 0.02, "pair": 0.05}  # a long cut before a figure
_COLUMN_FIRST = 0.012  # the reader must go down and then up again
_NOTE_ASIDE = 0.05  # writing beside its figure and not under it
_NOTE_APART = 0.1  # writing that heads a row or column of other figures, and is not centred on its own
_LATER_SHAPE, _MOST_RANKED = 0.01, 8  # each of the first so many steps down a tile's list of shapes

Sizes = list[tuple[float, float]]
"""Widths rising, each with the least height that goes with it. Gaps are included."""
Run = tuple[int, ...]


class Tile(NamedTuple):
    """A rectangle to be placed."""

    shapes: tuple[complex, ...]
    """The sizes that it can take, the preferred first."""
    tie: Tie = "none"
    alone: bool = False
    """Whether it can also take a whole sheet, round the title block."""
    claim: complex = 1 + 1j
    """As `Arrangement.claim`."""

    @property
    def area(self) -> float:
        """The area of its smallest shape, with the gap round it."""
        return min(map(padded_area, self.shapes))


def padded_area(size: complex) -> float:
    """The area that a figure of this size takes with the gap to its neighbours."""
    return (size.real + GAP.real) * (size.imag + GAP.imag)


class Slicer:
    """Tells whether tiles fit a sheet, and where. It remembers runs, since most trials differ in one tile."""

    def __init__(self, room: FreeArea, in_blocks: bool) -> None:
        """Unless they are kept `in_blocks`, figures that belong together only follow one another."""
        self.room = room
        self._size = room.box.high - room.box.low + GAP + 1j * room.headroom
        self._note_may_head = not (in_blocks or room.large)
        self._bonds: dict[Tie, int] = _BONDS if in_blocks else {"note": 1}
        self._tiles: list[Tile] = []
        self._areas: list[float] = []
        self._numbers: dict[Tile, int] = {}
        self._known: dict[Run, Sizes] = {}
        self._title_block: Run = ()
        if room.corner:
            self._title_block = (0,)
            self._tiles.append(Tile((room.corner - GAP,), claim=0j))
            self._areas.append(self._tiles[0].area)
            width, height = room.corner.real, room.corner.imag
            self._known[0,] = [(min(width, self._size.real), height)]

    def fits(self, tiles: Sequence[Tile]) -> bool:
        """Whether the tiles fit one sheet in their order, in rows and columns."""
        return (len(tiles) == 1 and tiles[0].alone) or bool(self._sizes(self._run(self._raised(tiles))))

    def slots(self, tiles: Sequence[Tile]) -> list[Slot]:
        """The tidiest places for tiles that fit. If they can, all stand below the corner box."""
        box, run, drop = self.room.box, self._run(tiles), 0.0
        if all(height > box.height + GAP.imag for _, height in self._sizes(run)):
            run, drop = self._run(self._raised(tiles)), self.room.headroom
        if not self._sizes(run):
            return [Slot(box, None)]
        _, whole = self._tree(run, self._size.real, box.height + GAP.imag + drop, 0)
        (cell, shape), *rest = spread(whole, Box(box.low, box.high + 1j * drop))
        beside, shape = divmod(shape or 0, len(tiles[0].shapes))
        cell = (
            Box(cell.low + self.room.corner_box_width, cell.high)
            if beside
            else Box(cell.low, cell.high - 1j * drop)
        )
        return [Slot(cell, shape), *rest]

    def _raised(self, tiles: Sequence[Tile]) -> list[Tile]:
        """The tiles with the corner box made part of the first, above it or to its left, so that the figures
        may rise beside it."""
        first, width, rise = tiles[0], self.room.corner_box_width, self.room.headroom
        under = [complex(max(size.real, width), size.imag + rise) for size in first.shapes]
        beside = [complex(size.real + width, max(size.imag, rise)) for size in first.shapes]
        return [Tile((*under, *beside), *first[1:]), *tiles[1:]]

    def _run(self, tiles: Sequence[Tile]) -> Run:
        """The numbers by which these tiles are remembered, and last the title block's."""
        for tile in tiles:
            if tile not in self._numbers:
                self._numbers[tile] = len(self._tiles)
                self._tiles.append(tile)
                self._areas.append(tile.area)
        return (*map(self._numbers.__getitem__, tiles), *self._title_block)

    def _area(self, run: Run) -> float:
        return sum(map(self._areas.__getitem__, run))

    def _cuts(self, run: Run) -> list[int]:
        """Where a run may be cut: at its weakest bonds, after its first figure if the rest begins with that
        figure's writing, and before the title block."""
        count = len(run) - 1 if run[-1:] == self._title_block else len(run)
        bonds = [self._bonds.get(self._tiles[number].tie, 0) for number in run[1:count]]
        weakest = min(bonds, default=0)
        cuts = [cut for cut, bond in enumerate(bonds, 1) if bond == weakest]
        if self._note_may_head and bonds and bonds[0] > weakest:
            cuts.insert(0, 1)
        return cuts + list(range(count, len(run)))

    def _sizes(self, run: Run) -> Sizes:
        """The least widths and heights that a run of tiles can take on the sheet; none if it cannot fit."""
        if (known := self._known.get(run)) is not None:
            return known
        width, height = self._size.real + _EXACT_MM, self._size.imag + _EXACT_MM
        found: Sizes = []
        if len(run) == 1:
            found = [(size.real + GAP.real, size.imag + GAP.imag) for size in self._tiles[run[0]].shapes]
        elif len(run) < 4 or self._area(run) <= _MOST_DENSE * width * height:
            for cut in self._cuts(run):
                if (first := self._sizes(run[:cut])) and (second := self._sizes(run[cut:])):
                    _add_beside(found, first, second, width)
                    _add_under(found, first, second, height)
        kept: Sizes = []
        for size in sorted(found):
            if size[0] <= width and size[1] <= height:
                kept.append(size)
                height = size[1] - (_DISTINCT * self._size.imag if len(run) > 1 else _EXACT_MM)
        self._known[run] = kept
        return kept

    def _tree(self, run: Run, width: float, height: float, depth: int) -> tuple[float, Arrangement]:
        """The untidiness and the tree of the best arrangement found for a run, in a cell that can hold it."""
        if len(run) == 1:
            return self._leaf(run, width, height)
        options = []
        for _, cost, cut, across, length in sorted(self._splits(run, width, height))[
            : _TRIED[depth] if depth < len(_TRIED) else 1
        ]:
            cells = (
                ((length, height), (width - length, height))
                if across
                else ((width, length), (width, height - length))
            )
            first_cost, first = self._tree(run[:cut], *cells[0], depth + 1)
            second_cost, second = self._tree(run[cut:], *cells[1], depth + 1)
            if second.tie == "note" and second.parts:
                cost += _NOTE_APART
            if across and first.parts and not first.across and first.parts[1].tie != "note":
                cost += _COLUMN_FIRST + (_PARTING["sequel"] if second.tie == "sequel" else 0.0)
            options.append((cost + first_cost + second_cost, joined(first, second, across)))
        return min(options, key=lambda option: option[0])

    def _splits(
        self, run: Run, width: float, height: float
    ) -> Iterator[tuple[float, float, int, bool, float]]:
        """The cuts that leave both parts room: how likely each is to be good, its own untidiness, its
        place in the run, whether the parts stand side by side, and the first part's width or height."""
        for cut in self._cuts(run):
            parts, tie = (self._sizes(run[:cut]), self._sizes(run[cut:])), self._tiles[run[cut]].tie
            share = self._area(run[:cut]) / self._area(run)
            for across, whole, other in ((False, height, width), (True, width, height)):
                first, second = (_least(part, across, other) for part in parts)
                if first + second > whole + _EXACT_MM:
                    continue
                fair = whole if run[cut:] == self._title_block else whole * share
                length = min(max(fair, first), whole - second)
                cost = _PARTING.get(tie, 0.0) if len(run) > 3 else 0.0
                cost += _NOTE_ASIDE if across and tie == "note" else 0.0
                uneven = abs(length - whole * share) * other / self.room.area
                yield cost + uneven, cost, cut, across, length

    def _leaf(self, run: Run, width: float, height: float) -> tuple[float, Arrangement]:
        """The untidiness and the arrangement of a single tile, in the shape that best fills a cell."""
        tile, options = self._tiles[run[0]], []
        title_block = run == self._title_block
        sizes = [complex(*self._known[run][0])] if title_block else [size + GAP for size in tile.shapes]
        for index, size in enumerate(sizes):
            if size.real <= width + 2 * _EXACT_MM and size.imag <= height + 2 * _EXACT_MM:
                used = min(width, size.real + _EASY_GAP_MM) * min(height, size.imag + _EASY_GAP_MM)
                cost = (width * height - used) / self.room.area + _LATER_SHAPE * min(index, _MOST_RANKED)
                options.append((cost, Arrangement(size, tile.tie, tile.claim, shape=index)))
        return min(options, key=lambda option: option[0])


def _add_beside(found: Sizes, first: Sizes, second: Sizes, widest: float) -> None:
    """Adds to `found` the sizes of two parts side by side, up to the width `widest`.

    Only widening the taller of the two can make the row lower.
    """
    i = j = 0
    while i < len(first) and j < len(second):
        (first_width, first_height), (second_width, second_height) = first[i], second[j]
        if first_width + second_width > widest:
            return
        if first_height > second_height:
            found.append((first_width + second_width, first_height))
            i += 1
        else:
            found.append((first_width + second_width, second_height))
            j += 1


def _add_under(found: Sizes, first: Sizes, second: Sizes, tallest: float) -> None:
    """Adds to `found` the sizes of two parts one under the other, up to the height `tallest`."""
    i, j = len(first) - 1, len(second) - 1
    while i >= 0 and j >= 0:
        (first_width, first_height), (second_width, second_height) = first[i], second[j]
        if first_height + second_height > tallest:
            return
        if first_width > second_width:
            found.append((first_width, first_height + second_height))
            i -= 1
        else:
            found.append((second_width, first_height + second_height))
            j -= 1


def _least(sizes: Sizes, across: bool, other: float) -> float:
    """The least width for a height, or the least height for a width."""
    other += _EXACT_MM
    if across:
        return next((width for width, height in sizes if height <= other), math.inf)
    return next((height for width, height in reversed(sizes) if width <= other), math.inf)
