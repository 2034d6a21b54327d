"""Finds each label a place where it touches nothing and plainly belongs to what it names.

All of a label's candidate places are measured at once against the ink that is near; the finer tests are
then made one candidate at a time, cheapest first, until none that is left can win. A label stands beside
its subject only if it is clear of everything and nearer to that subject than to any rival of the same
kind. Otherwise it goes on the shelf of a leader, which crosses no text and as few lines as it can.

Lines marked early are named first, then points, then the other lines from the shortest up. If a leader finds
itself walled in by text, the placing starts again with that label first; if it still does, it goes to a
column outside the figure.
"""

import math
from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import NamedTuple, get_args

import numpy as np

from planmaker.drawing.canvas.clearance import (
    Floats,
    Obstacles,
    PaddedSegment,
    PaddedSegments,
    Points,
    distance,
    gap,
    inside,
    segment,
)
from planmaker.drawing.canvas.hatching import without
from planmaker.drawing.canvas.label_requests import Kind, LabelPlace, LabelScene, Request
from planmaker.drawing.settings.labels import LABELS
from planmaker.geometry import Box, dot, unit

CLEARANCE_MM = 0.55
"""From a label's ink to any other ink."""
TEXT_PADDING = 1.2 + 0.25j
"""Further room between texts, so that two labels do not read as one."""
NEARER_MM = 0.6
"""By how much a label with no leader is nearer to its subject than to any rival."""
SHORTEST_LINE_MM = 3.0
"""A shorter line is always labelled on a leader."""
SHELF_GAP_MM = 0.75  # from a leader's shelf up to its text
SHELF_OVERHANG_MM = 0.8  # of the shelf past each end of its text
IN_LINE_MM = 0.5
LEADER_PEN_MM = 0.125  # half the width of a thin line

_AROUND = np.tile(np.exp(1j * np.radians(np.arange(0, 360, 15) + 1e-6)), 4)
_AWAY_MM = np.repeat([0.0, 0.7, 1.6, 2.8], 24)  # four rings of places round a point, 24 on each
_SHARES = np.linspace(0.08, 0.92, 15)  # places along a line, clear of its ends
_SIDES = np.array([[1], [-1], [1], [-1]])
_ASIDE_MM = np.array([[0.1], [0.1], [0.6], [0.6]]) + CLEARANCE_MM  # two distances on each side of a line
_SLOPES = np.exp(1j * np.radians([q + a for q in (0, 90, 180, 270) for a in (18, 32, 45, 58, 72)]))
_LEADER_LENGTHS_MM = (  # short, middling and long; longer ones are tried only if they could win
    (5.0, 7.5, 10.0, 13.5),
    (17.0, 21.0, 26.0, 32.0),
    (40.0, 50.0, 65.0, 85.0, 120.0, 200.0),
)
_ACROSS_MM = 2.0
"""A label that stands further off than this may not have a line between it and its point."""
_WAYS_TRIED = 28
_APART_MM = 0.2
"""With less room than this between it and a rival, a leader's end could be on either."""


class _LeaderStarts(NamedTuple):
    """Where leaders may start, in which directions, and what each start costs."""

    starts: Points
    slopes: Points
    costs: Floats
    crossing_costs: Floats
    """The cost of the lines that even the shortest leader crosses."""


def place(requests: Sequence[Request], scene: LabelScene) -> list[LabelPlace | None]:
    """A place for each request, clear of all that is in the scene; None only for one that may be given up."""
    points, lines, leaders = (
        [i for i, r in enumerate(requests) if r.kind == kind] for kind in get_args(Kind)
    )
    lines.sort(key=lambda index: round(abs(requests[index].subject[1] - requests[index].subject[0]), 6))
    led = sorted(lines, key=lambda index: -requests[index].dearest) + leaders
    early = [index for index in lines if requests[index].early]
    urgent: list[int] = []
    in_column: list[int] = []
    while True:
        attempt = _Attempt(requests, scene)
        places: dict[int, LabelPlace | None] = {}
        places.update(zip(in_column, attempt.column([requests[index] for index in in_column]), strict=True))
        for beside, leading in (([], urgent), (early, early), (points, points), (lines, led)):
            for index in beside:
                places[index] = places.get(index) or attempt.beside(requests[index])
            for index in leading:
                places[index] = places.get(index) or attempt.on_leader(requests[index])
        walled = [i for i, found in places.items() if not found and requests[i].dearest == math.inf]
        if not walled:
            return [places[index] for index in range(len(requests))]
        in_column += [index for index in walled if index in urgent]
        urgent += [index for index in walled if index not in urgent]


@lru_cache(maxsize=512)
def _ring(half: complex, radius: float) -> tuple[Points, Floats, Floats]:
    """A label's candidate places round a point at 0: their centres, distances from the point, and costs."""
    away = _AWAY_MM + (radius + CLEARANCE_MM + LABELS.spare_mm)
    reach = np.minimum((half.real + away) / np.abs(_AROUND.real), (half.imag + away) / np.abs(_AROUND.imag))
    offsets = _AROUND * reach
    own = np.hypot(np.maximum(abs(offsets.real) - half.real, 0), np.maximum(abs(offsets.imag) - half.imag, 0))
    return offsets, own, own + LABELS.centre_cost * reach


class _Attempt:
    """One attempt at placing all the labels."""

    def __init__(self, requests: Sequence[Request], scene: LabelScene) -> None:
        self.ink = PaddedSegments(scene.lines, 3 * len(requests) + len(scene.texts))
        self.texts: list[PaddedSegment] = []
        for box in scene.texts:
            self._occupy(box)
        self.areas = [
            (box.centre, abs(box.high - box.centre), polygon, cost)
            for polygons, cost in ((scene.blocks, math.inf), (scene.hatched, LABELS.hatching_cost))
            for polygon, box in zip(polygons, map(Box.around, polygons), strict=True)
        ]
        self.faint = PaddedSegments(scene.faint) if scene.faint else None
        self.points = [r.subject[0] for r in requests if r.kind == "point"]
        self.points += [rival.middle for rival in scene.rivals if not rival.half]
        self.trails = [point for r in requests for point in r.trail]
        named = [segment(r.subject[0], r.subject[1], r.radius) for r in requests if r.kind == "line"]
        self.named = PaddedSegments([*named, *scene.rivals])
        self.leaders: list[PaddedSegment] = []
        self.stretches: dict[Request, tuple[Floats, list[int]]] = {}
        self.middle = sum(line.middle for line in scene.lines) / max(len(scene.lines), 1)

    def beside(self, request: Request) -> LabelPlace | None:
        """Takes the best place for a label with no leader; None if there is none."""
        if request.kind == "line":
            found = self._beside_line(request)
        else:
            found = self._beside_point(request, request.subject[0], request.toward)
            if found is None and (trail := request.trail):
                found = self._beside_point(request, trail[-1], 2 * unit(trail[-1] - trail[-2]))
        if found is None:
            return None
        box = Box(found - request.size / 2, found + request.size / 2)
        self._occupy(box)
        return LabelPlace(box)

    def _occupy(self, box: Box) -> None:
        """Keeps later labels clear of a text's box."""
        half = (box.high - box.low) / 2
        self.ink.add(PaddedSegment(box.low + half, 0j, half + TEXT_PADDING))
        self.texts.append(PaddedSegment(box.low + half, 0j, half))

    def _best(
        self, centres: Points, half: complex, cost: Floats, more: Callable[[int, complex], float], care: float
    ) -> tuple[float, int] | None:
        """The least total cost of a label's candidate places, and that one's index; None if none will do.

        To `cost` are added the slow test `more`, and `care` times the cost of the lines that are hidden.
        """
        if self.faint:
            hidden = (self.faint.gaps(centres, half) < CLEARANCE_MM).sum(axis=0)
            cost = cost + care * LABELS.faint_cost * hidden
        cost, least, best = cost.round(6), math.inf, None
        for index in cost.argsort(kind="stable").tolist():
            if (total := cost.item(index)) >= least:
                break
            centre = centres.item(index)
            for middle, radius, polygon, price in self.areas:
                if abs(centre - middle) < radius and inside(centre, polygon):
                    total += care * price
            if total < least and (total := total + more(index, centre)) < least - 1e-6:
                least, best = total, index
        return None if best is None else (least, best)

    def _beside_point(self, request: Request, point: complex, toward: complex) -> complex | None:
        """The centre of the best place round a point, if possible on the side `toward`."""
        half = request.size / 2
        offsets, own, cost = _ring(half, request.radius)
        reach = request.size + (request.radius + LABELS.point_search_mm) * (1 + 1j)
        ink = self.ink.near(point, reach)
        room = ink.room(point + offsets, half)
        free = (room >= CLEARANCE_MM).nonzero()[0]
        if not len(free):
            return None
        offsets, own, around = offsets[free], own[free], _AROUND[free]
        start = around * (request.radius + 0.5)
        hidden = ink.crossings(point + start, offsets - start)
        wanted = toward or LABELS.point_outward_gain * unit(point - self.middle) + LABELS.upward_gain
        cost = (
            cost[free]
            - LABELS.room_gain * np.minimum(room[free], LABELS.ample_room_mm)
            - (around * wanted.conjugate()).real
        )
        cost += LABELS.behind_line_cost * hidden
        cost[hidden > (_AWAY_MM[free] < _ACROSS_MM)] = np.inf
        rivals = [
            other
            for other in (self.points + self.trails if request.trail else self.points)
            if 1e-9 < abs(other - point) < abs(reach) + 6 and other not in request.subject + request.trail
        ]

        def doubt(index: int, centre: complex) -> float:
            """The cost of a place from which the label could be taken to name another point."""
            mine: float = own.item(index)
            lead = min([distance(other - centre, half) for other in rivals], default=math.inf) - mine
            if lead < NEARER_MM + LABELS.lead_growth * (mine - request.radius):
                return math.inf
            return LABELS.point_rival_cost * max(LABELS.point_lead_mm - lead, 0)

        best = self._best(point + offsets, half, cost, doubt, LABELS.point_hiding_share)
        return None if best is None else point + complex(offsets[best[1]])

    def _own_stretch(self, request: Request) -> tuple[Floats, list[int]]:
        """The shares of a line's length at which it may be named, and the lines that could be taken for it.

        Where named lines overlap, a stretch belongs to the shortest of them. A label that may be given
        up is then offered only the stretch that ends at its own arrowhead.
        """
        if request in self.stretches:
            return self.stretches[request]
        start, end = request.subject
        length, back = abs(end - start), unit(end - start).conjugate()
        stretches, rivals, sharing = [(0.0, length)], [], 0
        for index, (middle, half, _) in enumerate(self.named.shapes):
            middle, half, size = (middle - start) * back, half * back, abs(half)
            if 2 * size <= length:
                drift = abs(middle.imag) + abs(half.imag)
            else:
                drift = max(abs((middle / half).imag), abs(((middle - length) / half).imag)) * size
            if drift >= IN_LINE_MM:
                rivals.append(index)
                continue
            low, high = middle.real - size, middle.real + size
            sharing += min(high, length) - max(low, 0) > min(SHORTEST_LINE_MM, LABELS.overlap_share * length)
            if 2 * size < length - 1e-6:
                stretches = without(stretches, low, high)
        if request.dearest < math.inf and sharing > 1:
            stretches = [
                (max(a, b - LABELS.head_share * length), b) for a, b in stretches if b > length - IN_LINE_MM
            ]
        shares = [a / length + (b - a) / length * _SHARES for a, b in stretches if b - a > 0.5]
        self.stretches[request] = np.concatenate(shares) if shares else np.empty(0), rivals
        return self.stretches[request]

    def _beside_line(self, request: Request) -> complex | None:
        """The centre of the best place along a line, on either side of it."""
        start, end = request.subject
        run, half = end - start, request.size / 2
        if abs(run) < SHORTEST_LINE_MM:
            return None
        shares, others = self._own_stretch(request)
        if not len(shares) or (shares[-1] - shares[0]) * abs(run) < LABELS.least_stretch * SHORTEST_LINE_MM:
            return None
        along = unit(run)
        normal, lean = 1j * along, abs(along.real) + abs(along.imag)
        corner = complex(math.copysign(half.real, normal.real), math.copysign(half.imag, normal.imag))
        # Beside a sloping line it is the label's nearest corner, not its middle, that shows what it names.
        slid = dot(along, corner) * min(LABELS.most_slide, 3 * abs(along.real * along.imag))
        away = dot(normal, corner) + (_ASIDE_MM + request.radius) * lean
        centres = (start + run * shares + _SIDES * (normal * away + along * slid)).ravel()
        reach = complex(abs(run.real), abs(run.imag)) / 2 + 2 * request.size + LABELS.line_search_mm
        room = self.ink.near(start + run / 2, reach).room(centres, half).reshape(4, -1)
        if room.max() < CLEARANCE_MM:
            return None
        rivals = self.named.only(others)
        lead = rivals.room(centres, half).reshape(4, -1) - _ASIDE_MM
        astray = away / lean - request.radius - rivals.room(centres).reshape(4, -1)
        outward = LABELS.line_outward_gain * unit(start + run / 2 - self.middle) + LABELS.upward_gain
        side_cost = LABELS.aside_cost * _ASIDE_MM - _SIDES * dot(normal, request.toward or outward)
        cost = LABELS.off_place_cost * abs(shares - request.at) + side_cost
        cost += LABELS.line_rival_cost * np.maximum(LABELS.line_lead_mm - lead, 0)
        cost += LABELS.tight_cost * np.maximum(_ASIDE_MM - room, 0)
        cost += np.maximum(astray + 1, 0)
        cost[(room < CLEARANCE_MM) | (lead < NEARER_MM) | (astray > 1)] = np.inf
        slim = half - LABELS.stacking_slack * half.imag

        def crowding(_: int, centre: complex) -> float:
            """The cost of a place so near another text that the two could be read as one."""
            near = [
                gap(middle - centre, 0j, size + slim)
                for middle, _, size in self.texts
                if abs(middle - centre) < size.real + half.real + 8
            ]
            return LABELS.text_near_cost * max(LABELS.text_apart_mm - min(near, default=math.inf), 0)

        best = self._best(centres, half, cost.ravel(), crowding, LABELS.line_hiding_share)
        return None if best is None else complex(centres[best[1]])

    def _anchors(self, request: Request) -> tuple[Points, Floats]:
        """Where a leader may start, and what each start costs: more, the more it could be mistaken."""
        if request.kind != "line":
            anchors = np.array(request.trail[:-1] or request.subject, complex)
            return anchors, LABELS.later_anchor_cost * np.arange(len(anchors))
        start, end = request.subject
        length = abs(end - start)
        shares, others = self._own_stretch(request)
        rivals = self.named.only(others)
        if length < SHORTEST_LINE_MM:
            shares = np.array([0.5])
        elif len(shares):
            shares = shares[1::3]
        else:
            shares, rivals = np.array([1 - LABELS.on_head_mm / length]), self.named
        anchors = start + (end - start) * shares
        room = rivals.room(anchors)
        cost = LABELS.shared_start_cost * np.maximum(min(LABELS.anchor_room_mm, length / 3) - room, 0)
        cost += LABELS.off_middle_cost * abs(shares - 0.5)
        cost += 2 * LABELS.crossing_cost * np.maximum(min(room.max(), LABELS.least_anchor_room_mm) - room, 0)
        for middle, half, _ in self.leaders:
            if abs(middle - start) < abs(half) + length:
                cost += [
                    LABELS.crossing_cost if gap(middle - at, half, 0j) < 1 else 0 for at in anchors.tolist()
                ]
        if request.dearest < math.inf:
            cost[room < min(_APART_MM, length / 3 - 0.5)] += request.dearest
        return anchors, cost

    def on_leader(self, request: Request) -> LabelPlace | None:
        """Takes the best place for a label on a leader; None if every one is blocked or too costly."""
        anchors, doubt = self._anchors(request)
        box = Box.around(anchors.tolist())
        middle = box.centre
        spread = box.high - middle + request.radius * (1 + 1j)
        ink = self.ink.near(middle, spread + LABELS.start_search_mm * (1 + 1j))
        ways = self._starts(request, anchors, doubt, ink)
        best: tuple[float, LabelPlace] | None = None
        for lengths in _LEADER_LENGTHS_MM:
            bound = best[0] if best else request.dearest
            hopeful = ways.costs + ways.crossing_costs < bound - lengths[0] - 2
            if not hopeful.any():
                break
            if not hopeful.all():
                ways = _LeaderStarts(*[part[hopeful] for part in ways])
            reach = spread + request.size + (lengths[-1] + LABELS.shelf_search_mm) * (1 + 1j)
            best = self._try_leaders(request, ways, lengths, bound, self.ink.near(middle, reach)) or best
        return self._occupy_leader(best[1]) if best else None

    def _occupy_leader(self, place: LabelPlace) -> LabelPlace:
        """Keeps later labels clear of a placed label and its leader, and returns that same place."""
        anchor, knee, far = place.leader
        self._occupy(place.box)
        self.texts.append(
            PaddedSegment((knee + far) / 2, 0j, abs(far - knee) / 2 + LABELS.spare_mm * (1 + 1j))
        )
        self.leaders.append(segment(anchor, knee, LEADER_PEN_MM))
        self.ink.add(self.leaders[-1])
        self.ink.add(segment(knee, far, LEADER_PEN_MM))
        return place

    def _try_leaders(
        self, request: Request, ways: _LeaderStarts, lengths: Sequence[float], bound: float, ink: Obstacles
    ) -> tuple[float, LabelPlace] | None:
        """The cost and place of the best leader of these lengths; None if none costs under `bound`."""
        reach = np.array(lengths)[:, None]
        half = request.size / 2 + complex(SHELF_OVERHANG_MM, SHELF_GAP_MM / 2)
        runs = (ways.slopes * reach).ravel()
        shelves = ways.starts + np.sign(ways.slopes.real) * half.real + 1j * half.imag
        centres = (shelves + ways.slopes * reach).ravel()
        room = ink.room(centres, half)
        cost = (ways.costs + reach).ravel() - LABELS.shelf_room_gain * np.minimum(room, 2)
        free = ((room >= CLEARANCE_MM + LABELS.spare_mm) & (cost < bound)).nonzero()[0]
        if not len(free):
            return None
        way = free % len(ways.starts)
        starts, slopes, runs = ways.starts[way], ways.slopes[way], runs[free]
        cost = cost[free] + LABELS.crossing_cost * _crossed(request, ink, starts, slopes, abs(runs))
        cost[cost >= bound] = np.inf
        others = [point for point in self.points if point != request.subject[0] or request.kind != "point"]

        def passing(index: int, _: complex) -> float:
            """A leader's cost for running close to a named point; infinite if it crosses a text."""
            run = runs.item(index) / 2
            middle, far = starts.item(index) + run, abs(run) + 3
            for centre, _, size in self.texts:
                offset = centre - middle
                if abs(offset) < far + abs(size) and gap(offset, run, size) < CLEARANCE_MM + LEADER_PEN_MM:
                    return math.inf
            middle += unit(run) / 2
            grazes = [gap(point - middle, run, 0j) for point in others if abs(point - middle) < far]
            return LABELS.graze_cost * max(LABELS.graze_mm - min(grazes, default=math.inf), 0)

        best = self._best(centres[free], half, cost, passing, 1.0)
        if best is None or best[0] >= bound:
            return None
        return best[0], _shelved(request.size, starts.item(best[1]), runs.item(best[1]))

    def _starts(self, request: Request, anchors: Points, doubt: Floats, ink: Obstacles) -> _LeaderStarts:
        """The most promising ways for a leader to set out. One that hugs a line seems to be part of it."""
        rim = request.radius if request.kind == "point" and not request.trail else 0
        starts = (anchors[:, None] + _SLOPES * rim).ravel()
        slopes = np.concatenate([_SLOPES] * len(anchors))
        outward = request.toward or 0.5 * unit(anchors.item(0) - self.middle)
        cost = (doubt[:, None] - 2 * (_SLOPES * outward.conjugate()).real).ravel()
        room = ink.room(starts + LABELS.hug_probe_mm * slopes)
        cost += LABELS.shared_start_cost * np.maximum(LABELS.hug_mm - room, 0)
        if len(cost) > 2 * _WAYS_TRIED:
            kept = cost.round(6).argsort(kind="stable")[: 2 * _WAYS_TRIED]
            starts, slopes, cost = starts[kept], slopes[kept], cost[kept]
        crossing_costs = LABELS.crossing_cost * _crossed(
            request, ink, starts, slopes, _LEADER_LENGTHS_MM[0][0]
        )
        if len(cost) <= _WAYS_TRIED:
            return _LeaderStarts(starts, slopes, cost, crossing_costs)
        promise = cost + crossing_costs - 2 * np.minimum(ink.room(starts + 7 * slopes), 3)
        kept = promise.round(6).argsort(kind="stable")[:_WAYS_TRIED]
        return _LeaderStarts(starts[kept], slopes[kept], cost[kept], crossing_costs[kept])

    def column(self, requests: Sequence[Request]) -> list[LabelPlace]:
        """Places labels on leaders in a column to the right of everything, as the last resort.

        The leaders keep left of the column, so they cross none of its labels.
        """
        if not requests:
            return []
        anchors = [complex(points[doubt.argmin()]) for points, doubt in map(self._anchors, requests)]
        rights = [middle.real + abs(half.real) + padding.real for middle, half, padding in self.ink.shapes]
        edge = max(rights, default=Box.around(anchors).high.real)
        pitch = max(request.size.imag for request in requests) + LABELS.column_gap_mm
        foot = complex(
            edge + 6 + pitch * len(requests) / 3, Box.around(anchors).centre.imag - pitch * len(requests) / 2
        )
        ranks = np.argsort(np.argsort([anchor.imag for anchor in anchors], kind="stable")).tolist()
        return [
            self._occupy_leader(_shelved(request.size, anchor, foot + 1j * pitch * rank - anchor))
            for request, anchor, rank in zip(requests, anchors, ranks, strict=True)
        ]


def _crossed(
    request: Request, ink: Obstacles, starts: Points, slopes: Points, lengths: Floats | float
) -> Floats:
    """How many lines leaders cross once clear of their own mark, which on a short line is its arrowhead."""
    is_long_line = request.kind == "line" and abs(request.subject[1] - request.subject[0]) > 15
    clear = LABELS.line_start_mm if is_long_line else LABELS.mark_start_mm
    return ink.crossings(starts + clear * slopes, (lengths - clear) * slopes)


def _shelved(size: complex, start: complex, run: complex) -> LabelPlace:
    """The place of a label of this size on the shelf of a leader that goes from `start` along `run`."""
    knee = start + run
    far = knee + (size.real + 2 * SHELF_OVERHANG_MM) * (1 if run.real > 0 else -1)
    low = complex(min(knee.real, far.real) + SHELF_OVERHANG_MM, knee.imag + SHELF_GAP_MM)
    return LabelPlace(Box(low, low + size), (start, knee, far))
