"""Arranges rectangles on sheets in reading order: rows from the top, each of columns from the left.

Of all the ways to cut a run of items into rows, the tidiest that fits is found by dynamic programming; the
cuts between sheets likewise, by a cost that counts sheets, emptiness and broken ties. What is left
over on a sheet is then shared out evenly between its rows and columns.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from typing import Literal, NamedTuple

from planmaker.drawing.paper import Paper
from planmaker.geometry import Box

Tie = Literal["none", "near", "series", "group", "pair", "note"]
"""How an item holds to the one before it: not at all; better on one sheet; as the next in a row of
like figures; as part of one block; as the second half of a pair that is read together; or as the
writing under it."""

GAP_MM = 5.0
"""The least, between figures one above another; side by side they keep further apart."""
_ASIDE_MM = 3.0
_MARGIN_MM = 3.0
_BREAK_COST: dict[Tie, float] = {
    "none": 0.0,
    "near": 0.45,
    "series": 0.2,
    "group": 0.4,
    "pair": 2.0,
    "note": 3.0,
}
"""In sheets."""
BLOCK: tuple[Tie, ...] = ("group", "pair", "note")
_WIDER_GAPS_MM = (12.0, 22.0, 36.0, 56.0, 85.0)
_STACKED, _RUN_ON, _NOTE_ASTRAY = 0.25, 0.5, 1.0
"""Untidiness: a figure under another within a row, a block that runs on, writing beside its figure."""
_UNTIDY_COST = 0.3
_BREAKS_TRIED = 8


class Item(NamedTuple):
    size: complex
    tie: Tie = "none"


class _Column(NamedTuple):
    first: int
    end: int
    width: float
    height: float


_Row = tuple[_Column, ...]


class _Layout(NamedTuple):
    untidy: float
    depth: float
    rows: tuple[_Row, ...]


@dataclass(frozen=True)
class Room:
    """The part of a sheet that figures may take: a box, less the title block that stands in it."""

    box: Box
    taken: tuple[Box, ...]

    @staticmethod
    def of(paper: Paper) -> "Room":
        """The rows begin below whatever stands in the upper half, so that their headings line up."""
        field = paper.field
        upper = [box for box in paper.taken if box.low.imag > field.centre.imag]
        top = min([field.high.imag, *(box.low.imag for box in upper)])
        box = Box(field.low, complex(field.high.real, top)).grown(-_MARGIN_MM)
        return Room(box, tuple(box.grown(_MARGIN_MM) for box in paper.taken if box not in upper))

    def floor(self, left: float, right: float) -> float:
        floor = self.box.low.imag
        for box in self.taken:
            if box.low.real < right and left < box.high.real:
                floor = max(floor, box.high.imag)
        return floor

    def share(self, size: complex) -> float:
        """The part of the room that an item fills, with the gaps round it."""
        area = self.box.width * self.box.height - sum(box.width * box.height for box in self.taken)
        return (size.real + 8) * (size.imag + 8) / area

    def holds(self, size: complex) -> bool:
        left = self.box.low.real
        return size.real <= self.box.width and size.imag <= self.box.high.imag - self.floor(
            left, left + size.real
        )

    @property
    def clear(self) -> complex:
        """The size of the part above the title block."""
        return complex(self.box.width, self.box.high.imag - self.floor(self.box.low.real, self.box.high.real))


def untidiness(items: Sequence[Item], room: Room, gap: float = GAP_MM) -> float:
    """Of the best arrangement on one sheet: 0 for plain rows, and infinite if there is none."""
    found = _layouts(items, room, gap).get(len(items))
    return found.untidy if found else math.inf


def paginate(items: Sequence[Item], room: Room) -> list[range]:
    """The items of each sheet. Every item must fit a sheet by itself."""
    filled = [0.0, *accumulate(room.share(item.size) for item in items)]
    best: dict[int, tuple[float, list[range]]] = {0: (0.0, [])}
    for start in range(len(items)):
        if start not in best or (items[start].tie == "note" and max(best) > start):
            continue
        cost, sheets = best[start]
        layouts = _layouts(items[start:], room, GAP_MM)
        for count in sorted(filter(None, layouts))[-_BREAKS_TRIED:]:
            end = start + count
            total = cost + 1 + 0.9 * (1 - filled[end] + filled[start]) ** 2
            total += _UNTIDY_COST * layouts[count].untidy + (
                _BREAK_COST[items[end].tie] if items[end:] else 0
            )
            if end not in best or total < best[end][0]:
                best[end] = total, [*sheets, range(start, end)]
        if not start and len(items) in layouts and layouts[len(items)].untidy < 2:
            return [range(len(items))]
    return best[len(items)][1]


def spread(items: Sequence[Item], room: Room) -> list[complex]:
    """The lower left corner of each of one sheet's items."""
    tidiest = _layouts(items, room, GAP_MM)[len(items)]
    for gap in _WIDER_GAPS_MM:
        wider = _layouts(items, room, gap).get(len(items))
        if wider is None or wider.untidy > tidiest.untidy + 1e-9:
            break
        tidiest = wider
    rows = [tuple(_tightened(items, column) for column in row) for row in tidiest.rows]
    heights = [max(column.height for column in row) for row in rows]
    slack = room.box.height - sum(heights) - GAP_MM * (len(rows) - 1)
    above = slack - (room.box.height - room.clear.imag)
    if above >= 8 * len(rows) or room.floor(room.box.low.real, room.box.centre.real / 2) > room.box.low.imag:
        slack = max(above, 0)
    for share in range(20, -1, -1):
        extra = slack / (len(rows) + 0.3) * share / 20
        corners: list[complex] = []
        top = room.box.high.imag - 0.35 * extra
        for row, aligned, height in zip(rows, _aligned(rows), heights, strict=True):
            corners += _spread_row(items, row, aligned, top, room)
            top -= height + GAP_MM + extra
        if len(corners) == len(items):
            break
    return corners


def _tightened(items: Sequence[Item], column: _Column) -> _Column:
    heights = [item.size.imag + GAP_MM for item in items[column.first : column.end]]
    return column._replace(height=sum(heights) - GAP_MM)


def _layouts(items: Sequence[Item], room: Room, gap: float) -> dict[int, _Layout]:
    """For each count of the first items that fits one sheet, its tidiest rows.

    On the way, the least deep rows are kept as well, since they leave most room for what follows.
    """
    tidiest = {0: _Layout(0.0, 0.0, ())}
    shallowest = dict(tidiest)
    for start in range(len(items)):
        if start > max(tidiest):
            break
        heights = [item.size.imag for item in items[start : start + 6]]
        stacks = [first + gap + second for first, second in pairwise(heights)]
        limits = sorted({0.0, max(heights), *stacks[:4], room.box.height})
        for untidy, depth, rows in dict.fromkeys(
            best[start] for best in (tidiest, shallowest) if start in best
        ):
            for limit in limits:
                for row, height, faults in _rows(items, start, room, room.box.high.imag - depth, limit, gap):
                    end, longer = row[-1].end, _Layout(untidy + faults, depth + height + gap, (*rows, row))
                    if end not in tidiest or longer[:2] < tidiest[end][:2]:
                        tidiest[end] = longer
                    if end not in shallowest or longer[1::-1] < shallowest[end][1::-1]:
                        shallowest[end] = longer
    return tidiest


def _rows(
    items: Sequence[Item], start: int, room: Room, top: float, limit: float, gap: float
) -> Iterator[tuple[_Row, float, float]]:
    """Ever longer rows from `start`, stacked up to a height of `limit`, with their height and untidiness.

    A block that begins in the middle of a row must end in it.
    """
    row: _Row = ()
    left, edge, height = room.box.low.real, room.box.high.real, 0.0
    one_block, untidy = True, _RUN_ON * (items[start].tie in BLOCK)
    for index in range(start, len(items)):
        size, tie = items[index]
        bound = index + 1 < len(items) and items[index + 1].tie in BLOCK
        one_block = one_block and (index == start or tie in BLOCK)
        column = None
        if row and (tie in BLOCK or (tie != "series" and not bound and items[index - 1].tie not in BLOCK)):
            last = row[-1]
            width, deep = (
                max(last.width, size.real),
                last.height + (GAP_MM if tie == "note" else gap) + size.imag,
            )
            low_enough = deep <= limit + 1e-6 or (tie == "note" and limit > 0)
            if low_enough and left + width <= edge and top - deep >= room.floor(left, left + width):
                row, column = row[:-1], _Column(last.first, index + 1, width, deep)
                untidy += _STACKED * (tie != "note")
        if column is None:
            left += row[-1].width + gap + _ASIDE_MM if row else 0
            if left + size.real > edge or top - size.imag < room.floor(left, left + size.real):
                return
            column = _Column(index, index + 1, size.real, size.imag)
            untidy += _NOTE_ASTRAY * (tie == "note")
        row, height = (*row, column), max(height, column.height)
        if one_block or not bound:
            yield row, height, untidy


def _aligned(rows: Sequence[_Row]) -> Iterator[list[float]]:
    """For each row, the widths that would line its columns up with those of like rows next to it."""
    for _, run in groupby(rows, len):
        alike = list(run)
        widths = [max(column.width for column in columns) for columns in zip(*alike, strict=True)]
        yield from [widths] * len(alike)


def _spread_row(
    items: Sequence[Item], row: _Row, aligned: list[float], top: float, room: Room
) -> list[complex]:
    """The row's corners, or none if it cannot stand at this height."""
    own, gap = [column.width for column in row], GAP_MM + _ASIDE_MM
    left, right = room.box.low.real, room.box.high.real
    edges = [right, *(box.low.real for box in room.taken)]
    trials = [(widths, edge, 0.7) for edge in edges for widths in (aligned, own)]
    tight = left + sum(own) + gap * (len(row) - 1)
    trials += [(own, tight + (right - tight) * share, 0.0) for share in (0.6, 0.3, 0.0)]
    for widths, edge, margin in trials:
        slack = edge - left - sum(widths) - gap * (len(row) - 1)
        extra = slack / (len(row) - 1 + 2 * margin or 1)
        starts = accumulate((width + gap + extra for width in widths), initial=left + margin * extra)
        middles = [start + width / 2 for start, width in zip(starts, widths, strict=False)]
        spare = [
            top
            - column.height
            - room.floor(middle - column.width / 2 + 1e-6, middle + column.width / 2 - 1e-6)
            for column, middle in zip(row, middles, strict=True)
        ]
        if slack >= -1e-6 and min(spare) >= -1e-6:
            height = max(column.height for column in row)
            return [
                corner
                for column, middle, below in zip(row, middles, spare, strict=True)
                for corner in _stack(items, column, complex(middle, top), min(below, height - column.height))
            ]
    return []


def _stack(items: Sequence[Item], column: _Column, top: complex, spare: float) -> Iterator[complex]:
    extra = min(spare / (column.end - column.first), 4 * GAP_MM)
    for index in range(column.first, column.end):
        size, tie = items[index]
        if index > column.first:
            top -= 1j * (GAP_MM if tie == "note" else GAP_MM + extra)
        top -= 1j * size.imag
        yield top - size.real / 2
