"""Arranges figures on one sheet by their contours, so that each may enter the empty corners of the others.

The sheet is divided into upright strips, each used from the top down to some depth. The figures are put in
reading order, each pushed up until it meets those before it. Of all the ways to place the first few, those
that use up the least paper are followed on (a beam search). At the end the spare room is shared out.
"""

import math
from collections.abc import Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from planmaker.drawing.layout.contours import Contour, Floats
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import Tie
from planmaker.drawing.layout.slicing import GAP, Slot
from planmaker.geometry import Box

_STRIPS = 130  # across a sheet of any size
_BEAM = 40  # so many ways are followed
_STEP_MM = 2.0  # a place is tried where the figure stands so much higher than it would next to it
_ROW_SHARE = 0.8  # a figure to the left of an earlier one begins below this share of it, as a new row
_KEPT_ROW_SHARE = 0.5  # and stays below this share when the spare room is shared out
_FURTHEST_MM: dict[Tie, float] = {"note": 8.0, "pair": 25.0, "group": 40.0}
"""From a figure with such a tie to the one before it."""
_OVERHANG_MM = 15.0  # writing is under its figure, or else beside it and no further inside its box
_WIDER_GAP_MM = 5.0  # added above a figure that is not writing, on a large sheet
_DISTANCE_COST_MM = 25.0  # of paper, for each mm between a figure and the block before it
_LATER_SHAPE_MM2 = 400.0  # for each step down a figure's list of shapes
_LARGER_SHAPES = (0.95, 0.0)  # the shares of its own area that a figure is let off, to favour a large shape
_FAR_MM = 1e6  # beyond any sheet
_EVENING_ROUNDS = 4
_LEVEL_MM = 25.0  # headings that are nearer than this to one level are brought to it


class Cutout(NamedTuple):
    """A figure to be placed."""

    shapes: tuple[tuple[complex, Contour], ...]
    """The sizes that it can take with their contours, the preferred first."""
    tie: Tie


class _Shape(NamedTuple):
    """A figure's edges over the strips that it takes, in mm down from its top, with the gap below it."""

    tops: Floats
    bottoms: Floats
    deepest: Floats
    """For each first strip, how deep its top may be, clear of the frame and the title block."""
    height: float


class _Ways(NamedTuple):
    """Placings of the first few figures, one to a row."""

    used: Floats
    """The depth to which each strip is taken."""
    block: Floats
    """The left, right, top and bottom of the last figure with its writing."""
    head: Floats
    """The top of the last figure that began a subject. On a large sheet none that follows it is higher."""
    cost: Floats
    places: Floats
    """For each figure its first strip, the depth of its top, and the index of its shape."""


class Nester:
    """Tells whether cutouts fit a sheet, and where. It remembers runs, since most trials begin alike."""

    def __init__(self, room: FreeArea) -> None:
        self._room, self._strip = room, (room.box.width + GAP.real) / _STRIPS
        self._corner = complex(room.box.low.real - GAP.real / 2, room.box.high.imag + room.headroom)
        lefts = self._corner.real + self._strip * np.arange(_STRIPS)
        floors = [room.floor(left, left + self._strip - GAP.real / 2) for left in lefts]
        self._floor = self._corner.imag - np.array(floors) + GAP.imag
        self._ceiling = np.where(lefts < room.box.low.real + room.corner_box_width, room.headroom, 0.0)
        self._shapes: dict[tuple[complex, Contour], _Shape | None] = {}
        self._known: dict[tuple[tuple[Cutout, ...], float], _Ways | None] = {}

    def fits(self, cutouts: Sequence[Cutout]) -> bool:
        """Whether some placing of these cutouts on one sheet is found."""
        return self._ways(tuple(cutouts), 0.0) is not None

    def slots(self, cutouts: Sequence[Cutout]) -> list[Slot]:
        """The best places for cutouts that fit."""
        ways = next(filter(None, (self._ways(tuple(cutouts), share) for share in _LARGER_SHAPES)))
        strips, depths, chosen = ways.places[0].T
        own = [cutout.shapes[int(index)] for cutout, index in zip(cutouts, chosen, strict=True)]
        shapes = [shape for each in own if (shape := self._shape(*each))]
        sheet = _NestedSheet(shapes, strips.astype(int), depths.copy(), self._ceiling, self._floor)
        sheet.even_out([cutout.tie for cutout in cutouts])
        slots = []
        for (size, _), shape, strip, depth, index in zip(
            own, shapes, sheet.strips, sheet.depths, chosen, strict=True
        ):
            top = self._corner + complex(self._strip * (strip + len(shape.tops) / 2), -depth)
            slots.append(Slot(Box(top - size.real / 2 - 1j * size.imag, top + size.real / 2), int(index)))
        return slots

    def _shape(self, size: complex, contour: Contour) -> _Shape | None:
        """A figure's edges over the sheet's strips; None if no place on the sheet holds it."""
        if (size, contour) not in self._shapes:
            count, shape = math.ceil((size.real + GAP.real) / self._strip - 1e-9), None
            if count <= _STRIPS:
                edges = 0.5 + (np.arange(count + 1) - count / 2) * self._strip / max(size.real, 1)
                tops, bottoms = (size.imag * edge for edge in contour.within(edges))
                bottoms += GAP.imag
                tops[count // 2] = 0  # where a heading stands, by which the figures' order is read
                deepest = (sliding_window_view(self._floor, count) - bottoms).min(axis=1)
                shape = _Shape(tops, bottoms, deepest, size.imag) if deepest.max() >= 0 else None
            self._shapes[size, contour] = shape
        return self._shapes[size, contour]

    def _ways(self, cutouts: tuple[Cutout, ...], let_off: float) -> _Ways | None:
        """The best placings of these cutouts, the best first; None if none was found."""
        if not cutouts:
            return _Ways(self._ceiling[None], np.zeros((1, 4)), np.zeros(1), np.zeros(1), np.zeros((1, 0, 3)))
        if (cutouts, let_off) not in self._known:
            before, cutout, found = self._ways(cutouts[:-1], let_off), cutouts[-1], []
            for index, each in enumerate(cutout.shapes if before else ()):
                if before and (shape := self._shape(*each)):
                    cost = (
                        index * _LATER_SHAPE_MM2 - let_off * self._strip * (shape.bottoms - shape.tops).sum()
                    )
                    if added := self._added(before, shape, cutout.tie, index, cost):
                        found.append(added)
            ways = _Ways(*map(np.concatenate, zip(*found, strict=True))) if found else None
            if ways:
                scores = ways.cost + self._strip * ways.used.sum(axis=1)
                best = np.unique(scores.round(), return_index=True)[1][:_BEAM]
                ways = _Ways(*(column[best] for column in ways)) if len(best) else None
            self._known[cutouts, let_off] = ways
        return self._known[cutouts, let_off]

    def _added(self, ways: _Ways, shape: _Shape, tie: Tie, index: int, cost: float) -> _Ways | None:
        """Each way with the shape added, at each place where it would lie in a corner or under its block."""
        count, first = len(shape.tops), not ways.places.shape[1]
        depths = np.maximum(_resting(ways.used, shape.tops), 0)
        if tie != "note" and self._room.large and not first:
            depths[depths > 0] += _WIDER_GAP_MM
        if tie != "none" and self._room.large:
            depths = np.maximum(depths, ways.head[:, None])
        allowed = depths <= shape.deepest
        if not allowed.any():
            return None
        left, right, top, bottom = ways.block.T[:, :, None]
        lefts = self._strip * np.arange(depths.shape[1])
        width = self._strip * count
        aside = np.maximum(np.maximum(left - lefts - width, lefts - right), 0)
        apart = aside + np.maximum(np.maximum(top - depths - shape.height, depths - bottom - GAP.imag), 0)
        if first:
            allowed[:, 1:] = False
        elif tie in _FURTHEST_MM:
            allowed &= (apart <= _FURTHEST_MM[tie]) & (depths >= top) & (lefts + width / 2 >= left)
        if tie == "note" and not first:
            under = (depths >= (top + bottom) / 2) & (lefts + width / 2 <= right)
            allowed &= under | (lefts >= right - _OVERHANG_MM)
        padded = np.full((len(depths), depths.shape[1] + 2), _FAR_MM)
        np.copyto(padded[:, 1:-1], depths, where=allowed)
        rise = np.maximum(padded[:, :-2], padded[:, 2:]) - depths
        cornered = (rise > _STEP_MM) | ((np.minimum(padded[:, :-2], padded[:, 2:]) >= depths) & (rise > 0))
        way, strip = np.nonzero(allowed & cornered)

        depth, rows = depths[way, strip], np.arange(len(way))[:, None]
        used = ways.used[way]
        used[rows, strip[:, None] + np.arange(count)] = depth[:, None] + shape.bottoms
        new_row = depth + (0 if tie == "note" else _ROW_SHARE * shape.height)
        used = np.where(np.arange(_STRIPS) < strip[:, None], np.maximum(used, new_row[:, None]), used)
        block = np.column_stack([lefts[strip], lefts[strip] + width, depth, depth + shape.height])
        if tie == "note" and not first:
            block[:, ::2] = np.minimum(block[:, ::2], ways.block[way, ::2])
            block[:, 1::2] = np.maximum(block[:, 1::2], ways.block[way, 1::2])
        costs = ways.cost[way] + cost + (0 if tie == "none" else _DISTANCE_COST_MM * apart[way, strip])
        place = np.column_stack([strip, depth, np.full(len(way), index)])
        head = depth if tie in ("none", "series") or first else ways.head[way]
        return _Ways(used, block, head, costs, np.concatenate([ways.places[way], place[:, None]], axis=1))


def _resting(used: Floats, tops: Floats) -> Floats:
    """For each way and first strip, the least depth at which a figure with this upper edge lies clear."""
    ways, places = len(used), used.shape[1] - len(tops) + 1
    deepest = [used.T.ravel()]  # By strip and way, the deepest over 1, 2, 4, … strips from there on.
    depths = np.full(ways * places, -np.inf)
    first = 0
    for top, level in groupby(tops.tolist()):
        count = len(list(level))
        power = count.bit_length() - 1
        while len(deepest) <= power:
            reach = ways << (len(deepest) - 1)
            deepest.append(np.maximum(deepest[-1][:-reach], deepest[-1][reach:]))
        for strip in {first, first + count - (1 << power)}:  # Two such spans cover a level stretch.
            np.maximum(depths, deepest[power][ways * strip : ways * (strip + places)] - top, out=depths)
        first += count
    return depths.reshape(places, ways).T


class _NestedSheet:
    """Figures in their places, which can be moved as far as their neighbours allow."""

    def __init__(
        self,
        shapes: Sequence[_Shape],
        strips: NDArray[np.int_],
        depths: Floats,
        ceiling: Floats,
        floor: Floats,
    ) -> None:
        self.strips, self.depths = strips, depths
        self._middles = np.array([len(shape.tops) / 2 for shape in shapes])
        self._rows = np.array([_KEPT_ROW_SHARE * shape.height for shape in shapes])
        # A row for each figure, and two more for what is above and below the sheet's free area.
        self._tops, self._bottoms = np.full((2, len(shapes) + 2, _STRIPS), np.nan)
        for row, (shape, strip, depth) in enumerate(zip(shapes, strips, depths, strict=True)):
            own = row, slice(strip, strip + len(shape.tops))
            self._tops[own], self._bottoms[own] = depth + shape.tops, depth + shape.bottoms
        self._tops[-2], self._bottoms[-2] = -_FAR_MM, ceiling
        self._tops[-1], self._bottoms[-1] = floor, _FAR_MM

    def even_out(self, ties: Sequence[Tie]) -> None:
        """Moves each figure, with its writing, to the middle of its free room, and then levels headings."""
        units: list[list[int]] = []
        for index, tie in enumerate(ties):
            if tie == "note" and units:
                units[-1].append(index)
            else:
                units.append([index])
        first_row = {unit[0] for unit in units if self.depths[unit[0]] <= self._bottoms[-2].max()}
        for unit in units:
            for index in unit[1:]:
                self._centre_under(index, unit[0])
        for _ in range(_EVENING_ROUNDS):
            for unit in reversed(units):
                left, right = self._sideways(unit, -1), self._sideways(unit, 1)
                self._move(unit, int((right - left) / 2), 0.0)
                up, down = self._upright(unit)
                if unit[0] not in first_row:
                    self._move(unit, 0, (down - up) / 2 if ties[unit[0]] != "pair" else (down - 2 * up) / 3)
        for number, unit in enumerate(units):
            up, down = self._upright(unit)
            steps = [self.depths[other[0]] - self.depths[unit[0]] for other in units[:number]]
            near = [step for step in steps if -min(up, _LEVEL_MM) <= step <= min(down, _LEVEL_MM)]
            self._move(unit, 0, min(near, key=abs, default=0.0))

    def _centre_under(self, writing: int, figure: int) -> None:
        """Brings writing as near to the middle of its figure as there is room."""
        off = round(
            self.strips[figure] + self._middles[figure] - self.strips[writing] - self._middles[writing]
        )
        way = 1 if off > 0 else -1
        self._move([writing], way * min(abs(off), self._sideways([writing], way)), 0.0)

    def _move(self, unit: list[int], strips: int, down: float) -> None:
        """Moves some figures, or half as far if that keeps the reading order, or else not at all."""
        if not (strips or down):
            return
        before = self._disorder(self.strips, self.depths) + 1e-6
        for right, lower in ((strips, down), (int(strips / 2), down / 2)):
            moved, depths = self.strips.copy(), self.depths.copy()
            moved[unit] += right
            depths[unit] += lower
            if (self._disorder(moved, depths) <= before).all():
                self.strips, self.depths = moved, depths
                for edges in (self._tops, self._bottoms):
                    edges[unit] = np.roll(edges[unit], right, axis=1) + lower
                return

    def _disorder(self, strips: NDArray[np.int_], depths: Floats) -> Floats:
        """For each two figures, by how many mm the later is too high: if it is to the left of the earlier it
        should be in a lower row, and if they share a column it should be under it."""
        middles = strips + self._middles
        shared = abs(middles - middles[:, None]) < np.maximum(self._middles, self._middles[:, None])
        needed = np.where(middles <= middles[:, None], self._rows[:, None], np.where(shared, 0.0, -_FAR_MM))
        return np.triu(np.maximum(depths[:, None] + needed - depths, 0), 1)

    def _others(self, unit: list[int]) -> tuple[Floats, Floats]:
        """The upper and the lower edges of all but these figures, the sheet's own among them."""
        return np.delete(self._tops, unit, axis=0), np.delete(self._bottoms, unit, axis=0)

    def _upright(self, unit: list[int]) -> tuple[float, float]:
        """How far some figures can move up, and down, in mm."""
        tops, bottoms = self._others(unit)
        above, below = self._tops[unit, None] - bottoms, tops - self._bottoms[unit, None]
        return float(above[above > -1e-6].min()), float(below[below > -1e-6].min())

    def _sideways(self, unit: list[int], way: int) -> int:
        """How many strips some figures can move to the left (-1) or the right (1)."""
        tops, bottoms = self._others(unit)
        taken = np.flatnonzero(~np.isnan(self._tops[unit]).all(axis=0))
        own_tops = self._tops[unit][:, None, None, taken] + 1e-6
        own_bottoms = self._bottoms[unit][:, None, None, taken] - 1e-6
        most = int(taken[0] if way < 0 else _STRIPS - 1 - taken[-1])
        moved = taken + way * np.arange(1, most + 1)[:, None]
        level = (tops < np.nanmax(own_bottoms)).any(axis=1) & (bottoms > np.nanmin(own_tops)).any(axis=1)
        meets = (own_tops < bottoms[level][:, moved]) & (tops[level][:, moved] < own_bottoms)
        return int(np.append(meets.any(axis=(0, 1, 3)), True).argmax())
