"""Finds each label a place where it touches nothing and plainly belongs to what it names.

All of a label's candidate places are measured at once against all that is near. A label stands beside
its subject only if it is clear of everything and nearer to that subject than to any rival of the same
kind. Otherwise it goes on the shelf of a leader, which crosses no text and as few lines as it can.

Points are lettered first, then lines from the shortest up. If a leader finds itself walled in by text,
the placing starts again with that label first; if it still does, it goes to a column outside the figure.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, get_args

import numpy as np

from planmaker.drawing.clearance import (
    Floats,
    Points,
    Shape,
    Shapes,
    crossings,
    distances_to,
    gaps,
    inside,
    room_round,
    segment,
)
from planmaker.drawing.hatching import without
from planmaker.geometry import Box, unit

Kind = Literal["point", "line", "leader"]

CLEARANCE_MM = 0.55
"""From a label's ink to any other ink."""
TEXT_PADDING = 1.2 + 0.25j
"""Further room between texts, so that two labels do not read as one."""
NEARER_MM = 0.6
"""By how much a label with no leader is nearer to its subject than to any rival."""
SHORTEST_LINE_MM = 3.0
"""A shorter line is always labelled on a leader."""
SHELF_GAP_MM = 0.75
SHELF_OVERHANG_MM = 0.8
IN_LINE_MM = 0.5
LEADER_PEN_MM = 0.125

_AROUND = np.tile(np.exp(1j * np.radians(np.arange(0, 360, 15) + 1e-6)), 4)
_AWAY_MM = np.repeat([0.0, 0.7, 1.6, 2.8], 24)
_SHARES = np.linspace(0.08, 0.92, 15)
_SLOPES = np.exp(1j * np.radians([q + a for q in (0, 90, 180, 270) for a in (18, 32, 45, 58, 72)]))
_LEADER_LENGTHS_MM = (
    (5.0, 7.5, 10.0, 13.5),
    (17.0, 21.0, 26.0, 32.0),
    (40.0, 50.0, 65.0, 85.0, 120.0, 200.0),
)
_CROSSING_COST = 7.0
_WAYS_TRIED = 40


class Scene(NamedTuple):
    lines: Sequence[Shape]
    rivals: Sequence[Shape]
    """Lines that a label could be taken to name, besides those that have labels."""
    texts: Sequence[Box]
    blocks: Sequence[Sequence[complex]]
    """Polygons in which no label may stand."""


@dataclass(frozen=True)
class Request:
    """A label of `size` (width, height) for a point, a line's two ends, or a leader's choice of anchors."""

    kind: Kind
    size: complex
    subject: tuple[complex, ...]
    radius: float = 0.0
    """Of the mark at a point, or half the width of a line."""
    toward: complex = 0j
    at: float = 0.5
    dearest: float = math.inf
    """The label is given up rather than put on a leader that costs more: its length in mm, with more
    for each line crossed and for any doubt about what it points at."""


@dataclass(frozen=True)
class Place:
    box: Box
    leader: tuple[complex, ...] = ()
    """The anchor, then the near and the far end of the shelf."""


class _Ways(NamedTuple):
    """Where leaders may start, in which directions, and what each start costs."""

    starts: Points
    slopes: Points
    costs: Floats


def place(requests: Sequence[Request], scene: Scene) -> list[Place | None]:
    """A place for each request, clear of all that is in the scene; None only for one that may be given up."""
    points, lines, leaders = (
        [i for i, r in enumerate(requests) if r.kind == kind] for kind in get_args(Kind)
    )
    lines.sort(key=lambda index: round(abs(requests[index].subject[1] - requests[index].subject[0]), 6))
    led = sorted(lines, key=lambda index: -requests[index].dearest) + leaders
    urgent: list[int] = []
    fanned: list[int] = []
    while True:
        board = _Board(requests, scene)
        places: dict[int, Place | None] = {}
        places.update(zip(fanned, board.fan([requests[index] for index in fanned]), strict=True))
        for beside, leading in (([], urgent), (points, points), (lines, led)):
            for index in beside:
                places[index] = places.get(index) or board.beside(requests[index])
            for index in leading:
                places[index] = places.get(index) or board.on_leader(requests[index])
        walled = [i for i, found in places.items() if not found and requests[i].dearest == math.inf]
        if not walled:
            return [places[index] for index in range(len(requests))]
        fanned += [index for index in walled if index in urgent]
        urgent += [index for index in walled if index not in urgent]


class _Board:
    """One attempt at placing all the labels."""

    def __init__(self, requests: Sequence[Request], scene: Scene) -> None:
        lines, rivals, texts, blocks = scene
        self.ink = Shapes(lines, 3 * len(requests) + len(texts))
        self.texts = Shapes([], 2 * len(requests) + len(texts))
        for box in texts:
            self._take(box)
        self.blocks = [(Box.around(block), np.array(block, complex)) for block in blocks]
        self.points = np.array([r.subject[0] for r in requests if r.kind == "point"], complex)
        named = [segment(r.subject[0], r.subject[1], r.radius) for r in requests if r.kind == "line"]
        self.named = Shapes([*named, *rivals]).rows
        self.middle = complex(self.ink.rows[: len(lines), 0].mean()) if lines else 0j

    def beside(self, request: Request) -> Place | None:
        found = self._beside_point(request) if request.kind == "point" else self._beside_line(request)
        if found is None:
            return None
        box = Box(found - request.size / 2, found + request.size / 2)
        self._take(box)
        return Place(box)

    def _take(self, box: Box) -> None:
        half = (box.high - box.low) / 2
        self.ink.add(Shape(box.centre, 0j, half + TEXT_PADDING))
        self.texts.add(Shape(box.centre, 0j, half))

    def _best(self, centres: Points, cost: Floats) -> int | None:
        """The cheapest candidate that is not inside a block."""
        for index in np.argsort(cost.round(6), kind="stable").tolist():
            if cost[index] == np.inf:
                break
            centre = complex(centres[index])
            if not any(box.holds(centre) and inside(centres[index], block)[0] for box, block in self.blocks):
                return int(index)
        return None

    def _beside_point(self, request: Request) -> complex | None:
        point, half = request.subject[0], request.size / 2
        gap = _AWAY_MM + (request.radius + CLEARANCE_MM + 0.2)
        reach = np.minimum((half.real + gap) / np.abs(_AROUND.real), (half.imag + gap) / np.abs(_AROUND.imag))
        centres = point + _AROUND * reach
        rows = self.ink.near(point, request.size + (request.radius + 5.5) * (1 + 1j))
        room = room_round(centres, half, rows)
        free = room >= CLEARANCE_MM
        if not free.any():
            return None
        centres, room, reach, around = centres[free], room[free], reach[free], _AROUND[free]
        distances = distances_to(centres, half, self.points[:, None])
        mine = np.abs(self.points - point) < 1e-9
        own = distances[mine][0]
        lead = distances[~mine].min(axis=0, initial=np.inf) - own
        start = around * (request.radius + 0.5)
        hidden = crossings(point + start, around * reach - start, rows)
        wanted = request.toward or 0.8 * unit(point - self.middle) + 0.1j
        cost = own + 0.08 * reach - 0.9 * np.minimum(room, 1.4) - (around * wanted.conjugate()).real
        cost += 2.5 * hidden + 0.8 * np.maximum(3 - lead, 0)
        cost[(lead < NEARER_MM + 0.25 * (own - request.radius)) | (hidden > 1)] = np.inf
        best = self._best(centres, cost)
        return None if best is None else complex(centres[best])

    def _own_stretch(self, request: Request) -> tuple[Floats, Points]:
        """The shares of a line's length at which it may be named, and the lines that could be taken for it.

        Where named lines overlap, a stretch belongs to the shortest of them. A label that may be given
        up is then offered only the stretch that ends at its own arrowhead.
        """
        start, end = request.subject
        length, along = abs(end - start), unit(end - start)
        middles, halves = (self.named[:, 0] - start) / along, self.named[:, 1] / along
        lengths = 2 * np.abs(halves)
        drift = np.abs(middles.imag) + np.abs(halves.imag)
        normal = halves.conj() / (lengths / 2 + 1e-12)
        back = np.maximum(np.abs((middles * normal).imag), np.abs(((middles - length) * normal).imag))
        in_line = np.where(lengths <= length, drift, back) < IN_LINE_MM
        stretches = [(0.0, length)]
        for other in np.flatnonzero(in_line & (lengths < length - 1e-6)).tolist():
            middle, half = middles[other].real, lengths[other] / 2
            stretches = without(stretches, middle - half, middle + half)
        shared = np.minimum(middles.real + lengths / 2, length) - np.maximum(middles.real - lengths / 2, 0)
        if request.dearest < math.inf and (in_line & (shared > 1)).sum() > 1:
            stretches = [(max(a, b - 0.55 * length), b) for a, b in stretches if b > length - IN_LINE_MM]
        shares = [(a + (b - a) * _SHARES) / length for a, b in stretches if b - a > 0.5]
        return np.concatenate(shares) if shares else np.empty(0), self.named[~in_line]

    def _beside_line(self, request: Request) -> complex | None:
        start, end = request.subject
        run, half = end - start, request.size / 2
        if abs(run) < SHORTEST_LINE_MM:
            return None
        shares, rivals = self._own_stretch(request)
        if not len(shares) or (shares[-1] - shares[0]) * abs(run) < 0.8 * SHORTEST_LINE_MM:
            return None
        normal = 1j * unit(run)
        lean = abs(normal.real) + abs(normal.imag)
        extent = half.real * abs(normal.real) + half.imag * abs(normal.imag)
        own = np.array([0.1, 0.1, 0.6, 0.6]) + CLEARANCE_MM
        sides = np.array([1, -1, 1, -1])
        away = normal * sides * (extent + (own + request.radius) * lean)
        centres = (start + run * shares + away[:, None]).ravel()
        own = np.repeat(own, len(shares))
        room = room_round(centres, half, self.ink.rows[: self.ink.count])
        lead = room_round(centres, half, rivals) - own
        wanted = request.toward or 0.3 * unit((start + end) / 2 - self.middle) + 0.1j
        facing = sides * (normal * wanted.conjugate()).real
        cost = (4 * np.abs(shares - request.at) - facing[:, None]).ravel()
        cost += 1.5 * own + 0.9 * np.maximum(4 - lead, 0) + 3 * np.maximum(own - room, 0)
        texts = self.texts.rows[: self.texts.count]
        cost += 0.35 * np.maximum(4.5 - room_round(centres, half - 0.6j * half.imag, texts), 0)
        cost[(room < CLEARANCE_MM) | (lead < NEARER_MM)] = np.inf
        best = self._best(centres, cost)
        return None if best is None else complex(centres[best])

    def _anchors(self, request: Request) -> tuple[Points, Floats]:
        """Where a leader may start, and what each start costs: more, the more it could be mistaken."""
        if request.kind != "line":
            return np.array(request.subject, complex), 0.3 * np.arange(len(request.subject))
        start, end = request.subject
        length = abs(end - start)
        shares, rivals = self._own_stretch(request)
        if length < SHORTEST_LINE_MM:
            shares = np.array([0.5])
        elif len(shares):
            shares = shares[1::3]
        else:
            shares = np.array([1 - 1.5 / length])
            rivals = self.named
        anchors = start + (end - start) * shares
        doubt = np.maximum(min(1.7, length / 3) - room_round(anchors, 0j, rivals), 0)
        return anchors, 9 * doubt + 3 * np.abs(shares - 0.5)

    def on_leader(self, request: Request) -> Place | None:
        ways = self._ways(request)
        best: tuple[float, Place] | None = None
        for lengths in _LEADER_LENGTHS_MM:
            if min(best[0] if best else math.inf, request.dearest) < lengths[0] + ways.costs.min() + 2:
                break
            found = self._try_leaders(request, ways, lengths)
            if found and (best is None or found[0] < best[0]):
                best = found
        return self._lead(best[1]) if best and best[0] <= request.dearest else None

    def _lead(self, place: Place) -> Place:
        anchor, knee, far = place.leader
        self._take(place.box)
        self.texts.add(Shape((knee + far) / 2, 0j, abs(far - knee) / 2 + 0.2 + 0.2j))
        self.ink.add(segment(anchor, knee, LEADER_PEN_MM))
        self.ink.add(segment(knee, far, LEADER_PEN_MM))
        return place

    def _try_leaders(
        self, request: Request, ways: _Ways, lengths: Sequence[float]
    ) -> tuple[float, Place] | None:
        starts, slopes, cost = (np.tile(part, len(lengths)) for part in ways)
        reach = np.repeat(lengths, len(ways.starts))
        runs = slopes * reach
        half = request.size / 2 + complex(SHELF_OVERHANG_MM, SHELF_GAP_MM / 2)
        centres = starts + runs + np.sign(runs.real) * half.real + 1j * half.imag
        rows = self._near(ways.starts, 2 * half + (lengths[-1] + 2) * (1 + 1j))
        room = room_round(centres, half, rows)
        cost += reach - 1.5 * np.minimum(room, 2)
        free = np.flatnonzero((room >= CLEARANCE_MM + 0.2) & (cost <= request.dearest))
        if not len(free):
            return None
        starts, runs, slopes, centres, cost = (part[free] for part in (starts, runs, slopes, centres, cost))
        cost += _CROSSING_COST * crossings(starts + 0.7 * slopes, runs - 0.7 * slopes, rows)
        middles, texts = starts + runs / 2, self.texts.rows[: self.texts.count]
        # A leader that runs over a named point seems to belong to it.
        others = self.points[(self.points != request.subject[0]) | (request.kind != "point"), None]
        grazing = gaps(others - (middles + slopes / 2), runs / 2, np.array(0j))
        cost += 12 * np.maximum(1.2 - grazing.min(axis=0, initial=np.inf), 0)
        passing = gaps(texts[:, :1] - middles, runs / 2, texts[:, 2:]).min(axis=0, initial=np.inf)
        cost[passing < CLEARANCE_MM + LEADER_PEN_MM] = np.inf
        best = self._best(centres, cost)
        if best is None:
            return None
        return float(cost[best]), _shelved(request.size, complex(starts[best]), complex(runs[best]))

    def _ways(self, request: Request) -> _Ways:
        """The most promising ways for a leader to set out. One that hugs a line seems to be part of it."""
        anchors, doubt = self._anchors(request)
        slopes = np.tile(_SLOPES, len(anchors))
        starts = np.repeat(anchors, len(_SLOPES)) + slopes * (
            request.radius if request.kind == "point" else 0
        )
        rows = self._near(anchors, (request.radius + 10) * (1 + 1j))
        outward = request.toward or 0.5 * unit(anchors[0] - self.middle)
        cost = np.repeat(doubt, len(_SLOPES)) - 2 * (slopes * outward.conjugate()).real
        cost += 9 * np.maximum(1.3 - room_round(starts + 2.5 * slopes, 0j, rows), 0)
        if len(cost) <= _WAYS_TRIED:
            return _Ways(starts, slopes, cost)
        promise = cost + _CROSSING_COST * crossings(starts + 0.7 * slopes, 7 * slopes, rows)
        promise -= 2 * np.minimum(room_round(starts + 7 * slopes, 0j, rows), 3)
        kept = np.argsort(promise.round(6), kind="stable")[:_WAYS_TRIED]
        return _Ways(starts[kept], slopes[kept], cost[kept])

    def _near(self, points: Points, reach: complex) -> Points:
        low, high = (
            complex(points.real.min(), points.imag.min()),
            complex(points.real.max(), points.imag.max()),
        )
        return self.ink.near((low + high) / 2, (high - low) / 2 + reach)

    def fan(self, requests: Sequence[Request]) -> list[Place]:
        """A column to the right of everything. Its leaders keep left of it, so they cross no label."""
        if not requests:
            return []
        anchors = [complex(points[doubt.argmin()]) for points, doubt in map(self._anchors, requests)]
        rows = self.ink.rows[: self.ink.count]
        edge = (rows[:, 0].real + np.abs(rows[:, 1].real) + rows[:, 2].real).max(
            initial=Box.around(anchors).high.real
        )
        pitch = max(request.size.imag for request in requests) + 2.5
        foot = complex(
            edge + 6 + pitch * len(requests) / 3, Box.around(anchors).centre.imag - pitch * len(requests) / 2
        )
        ranks = np.argsort(np.argsort([anchor.imag for anchor in anchors], kind="stable")).tolist()
        return [
            self._lead(_shelved(request.size, anchor, foot + 1j * pitch * rank - anchor))
            for request, anchor, rank in zip(requests, anchors, ranks, strict=True)
        ]


def _shelved(size: complex, start: complex, run: complex) -> Place:
    knee = start + run
    far = knee + (size.real + 2 * SHELF_OVERHANG_MM) * (1 if run.real > 0 else -1)
    low = complex(min(knee.real, far.real) + SHELF_OVERHANG_MM, knee.imag + SHELF_GAP_MM)
    return Place(Box(low, low + size), (start, knee, far))
