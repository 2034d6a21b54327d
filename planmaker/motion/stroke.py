"""The stroke of a point or a link: its two extreme positions, found exactly, and its working part.

A stroke is measured by a *gauge*: a point's coordinate along a direction, or a link's angle. Its extremes
are the greatest and the least of its values where its derivative by the first drive changes sign.
"""

import cmath
import math
from dataclasses import replace
from functools import partial

import numpy as np

from planmaker.frozen import frozen
from planmaker.geometry import dot
from planmaker.model import FRAME, SIDES, Extreme, Side, Slide
from planmaker.motion.linkage import Linkage
from planmaker.motion.solvers.assembly_path import last_true
from planmaker.motion.solvers.bodies import Moving, Values, dots, joint_of
from planmaker.motion.standstill import exact_extreme
from planmaker.motion.state import Numbers
from planmaker.wording import Message

_SAMPLES = 720
"""In a turn, or in a limited travel."""
_AT_EXTREME = 1e-7
"""A position within this many radians of an extreme is at it, and counts as working."""
AS_TYPED = math.radians(0.051)
"""A position within this of an angle that was typed to 0.1° is taken to be that angle."""
_ONE_EXTREME = math.radians(1)
"""Equal extremes nearer than this are one flat extreme, found twice."""
_TIE = 1e-4
"""Of two speeds that differ by less than this share, that of the working stroke counts as the greater."""
WIDEST_SWING = math.radians(340)
"""A link that turns through more than this is taken to go round."""
_OBLIQUE = math.sin(math.radians(15))
"""A stroke further than this from both the horizontal and the vertical is described by both."""


@frozen
class Gauge:
    """The coordinate of a link's `point` along `direction`; with no direction, the link's angle."""

    link: int
    point: str | None = None
    direction: complex | None = None
    middle: complex = 1 + 0j
    """The axis from which an angle is measured."""
    on: int = FRAME
    """The link in whose axes `direction` is given and the coordinate is taken."""

    def read(self, linkage: Linkage, positions: Numbers) -> Moving:
        """The gauge's readings, and their derivatives by the first drive's position."""
        bodies = linkage.path.pose(positions).bodies
        body = bodies[self.link]
        with np.errstate(all="ignore"):
            if self.point is None or self.direction is None:
                parts = [np.angle(body.axis * self.middle.conjugate()), body.omega, body.epsilon]
            else:
                point = body.at(linkage.mechanism.links[self.link].points[self.point])
                parts = [dots(self.direction, part) for part in point]
                if self.on != FRAME:
                    parts = _projected(point, bodies[self.on].at(0j), bodies[self.on].at(self.direction))
        return Moving(*(np.broadcast_to(part, positions.shape) for part in parts))


def _projected(point: Moving, origin: Moving, tip: Moving) -> list[Values]:
    """A point's coordinate along the moving unit vector from `origin` to `tip`, and its two derivatives."""
    arm, axis = ([part - base for part, base in zip(end, origin, strict=True)] for end in (point, tip))
    return [
        dots(arm[0], axis[0]),
        dots(arm[1], axis[0]) + dots(arm[0], axis[1]),
        dots(arm[2], axis[0]) + 2 * dots(arm[1], axis[1]) + dots(arm[0], axis[2]),
    ]


@frozen
class Stroke:
    """`begin` and `end` are the first drive's positions at the two ends of the working stroke."""

    gauge: Gauge
    begin: float
    end: float
    values: tuple[float, float]
    """The gauge's readings there."""
    working_angle: float | None
    """How far the crank turns in the working stroke, if it goes round."""
    period: float | None = None
    """How far it turns in both strokes: one turn, or two in a change-point chain."""
    reaches_end_twice: bool = False
    """Whether an extreme recurs within the period, as past a toggle. Then the angles are not unique."""

    @property
    def angular(self) -> bool:
        """Whether it is a swing, in radians, rather than a travel in metres."""
        return self.gauge.direction is None

    @property
    def ends(self) -> Numbers:
        """The first drive's positions at the beginning and the end of the working stroke."""
        return np.array([self.begin, self.end])

    @property
    def rise(self) -> float:
        """The change of the gauge's reading in the working stroke."""
        return self.values[1] - self.values[0]

    @property
    def way(self) -> Message:
        """Which way the working stroke runs, in words: "to the left", "clockwise"."""
        if self.gauge.direction is None:
            return Message("cycle.way_ccw" if self.rise > 0 else "cycle.way_cw")
        if self.gauge.on != FRAME:
            return Message("loads.way_forward" if self.rise > 0 else "loads.way_back", link=self.gauge.on)
        along = self.gauge.direction * math.copysign(1, self.rise)
        horizontal = Message("cycle.way_right" if along.real > 0 else "cycle.way_left")
        vertical = Message("cycle.way_up" if along.imag > 0 else "cycle.way_down")
        if min(abs(along.real), abs(along.imag)) > _OBLIQUE:
            return Message("cycle.way_oblique", vertical=vertical, horizontal=horizontal)
        return horizontal if abs(along.real) > abs(along.imag) else vertical

    @property
    def length(self) -> float:
        """From end to end: in metres, or in radians for a swing."""
        return abs(self.rise)

    @property
    def reported(self) -> dict[str, float]:
        """The length as the results name it: a `stroke` in metres, or a `swing` in degrees."""
        return {"swing": math.degrees(self.length)} if self.angular else {"stroke": self.length}

    @property
    def idle_angle(self) -> float | None:
        """How far the crank turns in the idle stroke, if it goes round."""
        return None if self.working_angle is None or self.period is None else self.period - self.working_angle

    @property
    def ratio(self) -> float | None:
        """The working angle over the idle one: the coefficient K of the mean speeds."""
        if self.reaches_end_twice or not (self.working_angle and self.idle_angle):
            return None
        return self.working_angle / self.idle_angle

    def reversed(self) -> "Stroke":
        """The same stroke with its other half as the working one."""
        return replace(
            self, begin=self.end, end=self.begin, values=self.values[::-1], working_angle=self.idle_angle
        )

    def progress(self, linkage: Linkage, positions: Numbers) -> tuple[Numbers, Values]:
        """The share of the stroke from its beginning, and whether it is the working one (ends included)."""
        inside = positions if linkage.travel.full else linkage.within_travel(positions)
        value, slope, _ = self.gauge.read(linkage, inside)
        share = np.clip(np.round((value - self.values[0]) / self.rise, 12), 0, 1)
        if self.working_angle is None or self.period is None:
            return share, slope * linkage.sense / self.rise >= -_AT_EXTREME
        turned = (linkage.sense * (positions - self.begin) + _AT_EXTREME) % self.period
        return share, turned <= self.working_angle + 2 * _AT_EXTREME

    def turns_since(self, linkage: Linkage, first: float, positions: Numbers) -> Numbers:
        """How many working strokes have begun since the first one at or after the position `first`."""
        ahead = (linkage.sense * (self.begin - first) + AS_TYPED) % math.tau - AS_TYPED
        begin = first + linkage.sense * ahead
        return np.floor((linkage.sense * (positions - begin) + _AT_EXTREME) / math.tau)


def travel_samples(linkage: Linkage) -> Numbers:
    """Positions close together over the whole travel, or over the whole period of the motion."""
    travel = linkage.travel
    if not travel.full:
        return np.linspace(travel.low, travel.high, _SAMPLES + 1)
    period = travel.high - travel.low
    first = travel.low if linkage.sense > 0 else travel.low - period
    return np.linspace(first, first + period, _SAMPLES * round(period / math.tau) + 1)


def gauge_of(linkage: Linkage, link: int, point: str | None, along: complex | None = None) -> Gauge:
    """The gauge that measures the stroke of a point, or with no point of a link.

    A slider is measured along its fixed guide and a rocker by its angle. Any other point is measured
    `along` a direction, by default that in which its path is longest.
    """
    links = linkage.mechanism.links
    holders = [link, *(other for other in links if point in links[other].points and other != link)]
    for holder in holders:
        if guide := fixed_guide(linkage, holder):
            return Gauge(holder, point or guide.point, guide.direction)
    bodies = linkage.path.pose(travel_samples(linkage)[1:-1]).bodies
    for rocker in [holder for holder in holders if point is None or pivots_on_frame(linkage, holder)]:
        angles = np.unwrap(np.atleast_1d(np.angle(bodies[rocker].axis)))
        if point is None or np.ptp(angles) < WIDEST_SWING:
            return Gauge(rocker, point, middle=cmath.rect(1, (angles.min() + angles.max()) / 2))
    if along is None and point is not None:
        path = np.atleast_1d(bodies[link].at(links[link].points[point]).position)
        spread = complex(((path - path.mean()) ** 2).mean())
        along = cmath.rect(1, cmath.phase(spread) / 2) if abs(spread) > 1e-2 * np.var(path) else 1 + 0j
    return Gauge(link, point, along)


def fixed_guide(linkage: Linkage, link: int) -> Slide | None:
    """A link's sliding pair, if its guide is straight and on the frame."""
    slide = linkage.mechanism.links[link].slide
    return slide if slide and slide.on == FRAME and slide.radius is None else None


def _fixed_pivot(linkage: Linkage, link: int) -> complex | None:
    """A link's hinge on the frame, or the centre of its fixed circular guide, in the link's own axes."""
    pairs = (pair for pair in linkage.structure.pairs if pair.links == (FRAME, link))
    joints = (joint_of(linkage.mechanism, pair) for pair in pairs)
    return next((joint.ends(link)[0].point for joint in joints if not joint.straight), None)


def pivots_on_frame(linkage: Linkage, link: int) -> bool:
    """Whether a link turns about a fixed point: a hinge, or the centre of a circular guide."""
    return _fixed_pivot(linkage, link) is not None


def far_point(linkage: Linkage, link: int) -> str | None:
    """The point of a link that is furthest from its fixed pivot, or else from its origin."""
    pivot = _fixed_pivot(linkage, link)
    points = {name: local for name, local in linkage.mechanism.links[link].points.items() if local != pivot}
    return max(points, key=lambda name: abs(points[name] - (pivot or 0j)), default=None)


def _extreme(linkage: Linkage, gauge: Gauge, sign: int) -> tuple[list[float], float]:
    """The positions at which sign × the gauge is greatest, and the gauge's value there."""
    grid = travel_samples(linkage)
    if linkage.travel.full:
        grid = np.append(grid, 2 * grid[-1] - grid[-2]) - (grid[1] - grid[0]) / 3
    value, slope, _ = gauge.read(linkage, grid)
    rising = sign * slope > 0
    peaks = np.flatnonzero(rising[:-1] & ~rising[1:])
    peaks = peaks[np.argsort(-sign * value[peaks], kind="stable")[:4]]
    read, steepest = partial(gauge.read, linkage), float(np.nanmax(np.abs(slope[1:-1])))
    found = [
        last_true(lambda positions: sign * read(positions).velocity > 0, grid[peak], grid[peak + 1])
        for peak in sorted(peaks)
    ]
    found = [exact_extreme(linkage, read, position, steepest) for position in found]
    if not (linkage.travel.full and found):
        found += [float(grid[0]), float(grid[-1])]
    values = gauge.read(linkage, np.array(found)).position
    best = np.flatnonzero(sign * values >= (sign * values).max() - 1e-12).tolist()
    return [found[index] for index in best], float(values[best[0]])


def extreme_position(linkage: Linkage, extreme: Extreme) -> float | None:
    """Where the first drive is when a point lies furthest to one side; None if it never moves that way."""
    gauge = Gauge(linkage.chain.owners[extreme.point], extreme.point, complex(SIDES[extreme.side]))
    if np.ptp(gauge.read(linkage, travel_samples(linkage)).position) < 1e-9 * linkage.chain.size:
        return None
    return _extreme(linkage, gauge, 1)[0][0]


def fastest_position(linkage: Linkage, stroke: Stroke, working: bool) -> float:
    """The first drive's position where a stroke's gauge changes fastest; if asked, on the working half."""

    def gaining(positions: Numbers) -> Values:
        """Whether the gauge's speed grows with the drive's position, at each of these."""
        _, slopes, bends = stroke.gauge.read(linkage, positions)
        return slopes * bends > 0

    grid = travel_samples(linkage)
    speeds = stroke.gauge.read(linkage, grid).velocity * math.copysign(1, linkage.sense * stroke.rise)
    best = int(np.nan_to_num(speeds if working else np.abs(speeds) + _TIE * speeds).argmax())
    low, high = grid[best] + (grid[1] - grid[0]) * np.array([-1, 1])
    if not linkage.travel.full and best in (0, len(grid) - 1):
        return float(grid[best])
    return last_true(gaining, low, high)


def find_stroke(linkage: Linkage, gauge: Gauge) -> Stroke | None:
    """The stroke between a gauge's two extremes, with the slower half as the working one.

    None if the link stands still, goes round, or goes off without end.
    """
    if not (linkage.path.period or linkage.chain.drive.limits or linkage.path.has_two_ends):
        return None
    values = gauge.read(linkage, travel_samples(linkage)).position
    size = linkage.chain.size
    least, most = (1e-9, WIDEST_SWING) if gauge.direction is None else (1e-9 * size, 1e3 * size)
    if not (np.isfinite(values).all() and least < np.ptp(values) < most):
        return None
    (begins, low), (ends, high) = _extreme(linkage, gauge, -1), _extreme(linkage, gauge, 1)
    begin, end = begins[0], ends[0]
    stroke = Stroke(gauge, begin, end, (low, high), None)
    if not linkage.travel.full:
        return stroke if linkage.sense * (end - begin) > 0 else stroke.reversed()
    period = _repeats_after(values)
    turned = linkage.sense * (end - begin) % period
    twice = any(
        abs(math.remainder(other - first, period)) > _ONE_EXTREME
        for first, *others in (begins, ends)
        for other in others
    )
    stroke = replace(stroke, working_angle=turned, period=period, reaches_end_twice=twice)
    return stroke if turned > period / 2 - _AT_EXTREME else stroke.reversed()


def _repeats_after(values: Numbers) -> float:
    """The fewest whole turns, in radians, after which values at the `travel_samples` repeat.

    A link may repeat sooner than the chain does, if the group that takes two turns does not drive it.
    """
    turns = (len(values) - 1) // _SAMPLES
    for fewer in range(1, turns):
        shift = fewer * _SAMPLES
        if np.abs(values[shift:] - values[:-shift]).max() < 1e-6 * np.ptp(values):
            return math.tau * fewer
    return math.tau * turns


def ends_of(linkage: Linkage, stroke: Stroke, point: str) -> tuple[complex, complex]:
    """Where a point is at the beginning and at the end of the working stroke."""
    begin, end = linkage.path.point(linkage.chain.owners[point], point, stroke.ends).position
    return complex(begin), complex(end)


def beginning_at(linkage: Linkage, stroke: Stroke, point: str, side: Side) -> Stroke | None:
    """The stroke whose working half begins with a point to one side; None if both ends are level."""
    begin, end = ends_of(linkage, stroke, point)
    lead = dot(SIDES[side], begin - end)
    if abs(lead) < 1e-9 * linkage.chain.size:
        return None
    return stroke if lead > 0 else stroke.reversed()
