"""The shape of a link, which the file never gives: only its points and guides are known.

The body grows from the link's first length. Triangles given by their sides, and a coupler's hinges off
its axis, make one hatched plate. Then each guide, each hinge and each other point is joined to what
is already there by the shortest arm that a draughtsman would use, so the result is always one piece.
The centre of mass comes last, and off the body it hangs on a thin line.
"""

import math
from collections.abc import Iterable, Mapping
from itertools import pairwise

from planmaker.drawing.figures.elements.hidden_lines import Occluder, edges, uncovered
from planmaker.drawing.figures.elements.pair_symbols import rectangle
from planmaker.drawing.figures.elements.paper_pose import GuideLine, PaperPose
from planmaker.drawing.figures.elements.sliding_pairs import Fitting
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.geometry import cross, dot, unit

Segment = tuple[complex, complex]

TOUCH_MM = 0.02  # parts nearer than this are joined
_LOWEST_PLATE_MM = 3.0  # a flatter triangle has no room for hatching
_TUBE_GAP_MM = 1.0


def nearest(segment: Segment, point: complex) -> complex:
    """The point of a segment that is nearest to a given one."""
    start, end = segment
    along = unit(end - start)
    return start + along * min(max(dot(along, point - start), 0.0), abs(end - start))


def _off_line(segment: Segment, point: complex) -> float:
    """The distance from a point to a segment's unbounded line."""
    return abs(cross(unit(segment[1] - segment[0]), point - segment[0]))


def _hull(points: Iterable[complex]) -> tuple[complex, ...]:
    """The convex hull, counter-clockwise, by Andrew's monotone chain."""
    ordered = sorted(set(points), key=lambda point: (point.real, point.imag))
    corners: list[complex] = []
    for side in (ordered, ordered[::-1]):
        chain: list[complex] = []
        for point in side:
            while len(chain) > 1 and cross(chain[-1] - chain[-2], point - chain[-2]) <= 1e-6:
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return tuple(corners)


class LinkShape:
    """One moving link on paper."""

    def __init__(self, pose: PaperPose, number: int, fittings: Mapping[int, Fitting]) -> None:
        self.pose, self.link = pose, pose.mechanism.links[number]
        self.bars: list[Segment] = []
        self.walls: list[Segment] = []
        """Of tubes."""
        self.ties: list[Segment] = []
        """Thin lines to points that are no part of the body's outline."""
        self.curves: list[tuple[GuideLine, float, float]] = []
        self.tubes: list[Occluder] = []
        self.block: tuple[complex, ...] = ()
        self.spans: dict[int, tuple[float, float]] = {}
        """By sliding link, the ends of each guide that it carries, as drawn."""
        self._fitting = fittings.get(number)
        self.is_piston = self._fitting is not None and self._fitting.form == "tube"
        riders = pose.riders(number)
        far = [pose.slides[r].anchors[0] for r in riders if pose.tracks[r].radius and pose.centre_of(r)[1]]
        self.far = pose.curve_centres.intersection(far)
        """Centres of curvature that are too far off to draw."""
        self.plate = _hull(self._plate_corners())
        self._begin()
        for rider in riders:
            self._carry(pose.tracks[rider], fittings[rider])
        self._join_points()
        for rider in riders:
            self._finish_guide(rider, fittings[rider])
        own = [*self.tubes, Occluder.polygon(self.block)] if self.block else self.tubes
        self.bars = [part for a, b in self.bars if abs(b - a) > TOUCH_MM for part in uncovered(a, b, own)]

    @property
    def length(self) -> float:
        """The length in mm of its longest bar or side."""
        return round(max((abs(end - start) for start, end in self._solid()), default=0.0), 6)

    def _is_auxiliary(self, name: str) -> bool:
        """Whether a point is there only as the centre of mass or of a curved guide."""
        sliding = self.link.slide is not None and self.link.slide.point == name
        auxiliary = name == self.link.centre or name in self.pose.curve_centres
        return auxiliary and name not in self.pose.hinges and not sliding

    def _plate_corners(self) -> list[complex]:
        """The corners of the triangles that are drawn as a hatched plate."""
        pose, link = self.pose, self.link
        stated = {frozenset(pair) for pair in link.lengths}
        coupler = link.slide is None and pose.pivot_of(link.number) is None
        corners = []
        for name, bases in link.bases.items():
            if len(bases) < 2 or any(self._is_auxiliary(point) for point in (name, *bases)):
                continue
            a, b, apex = (pose.points[point] for point in (*bases, name))
            height = _off_line((a, b), apex)
            by_sides = all(frozenset((base, name)) in stated for base in bases)
            if height > (
                1.0 if by_sides else _LOWEST_PLATE_MM if coupler and name in pose.hinges else math.inf
            ):
                corners += [a, b, apex]
        return corners

    def _begin(self) -> None:
        """Adds the bar of the first length, and the link's own block, piston or stem."""
        points = self.pose.points
        names = self.link.lengths[0] if self.link.lengths else list(self.link.points)[:1] * 2
        start, end = (points[name] for name in names)
        if len(solid := [points[name] for name in names if name not in self.pose.curve_centres]) == 1:
            self.ties += [] if self.far.intersection(names) else [(start, end)]
            start = end = solid[0]
        if not (self._on_plate(start) and self._on_plate(end)):
            self.bars.append((start, end))
        if self._fitting:
            track, seat = self.pose.tracks[self.link.number], self._fitting.seat
            self._reach(track.at(track.now))
            self._add_stem(track, self._fitting)
            if self._fitting.size:
                self.block = rectangle(track.at(seat), track.tangent(seat), self._fitting.size)

    def _add_stem(self, track: GuideLine, fitting: Fitting) -> None:
        """Adds a slider's bar along its guide, with the bridge over a rod if it has one."""
        corners = [track.at(track.now if fitting.tail is None else fitting.tail), track.at(fitting.seat)]
        if bridge := fitting.bridge:
            low, high = sorted((track.now, track.now + bridge.real))
            over = [track.at(low), track.at(low, bridge.imag), track.at(high, bridge.imag), track.at(high)]
            corners = [corners[0], *over, track.at(max(high, fitting.seat))]
        for start, end in pairwise(corners):
            self._add(start, end)

    def _under_bridge(self, point: complex) -> bool:
        """Whether a point is level with the gap in a ram's stem, which no bar may close."""
        if not (self._fitting and self._fitting.bridge):
            return False
        track = self.pose.tracks[self.link.number]
        return 0 < (track.place(point).real - track.now) / self._fitting.bridge.real < 1

    def _carry(self, track: GuideLine, fitting: Fitting) -> None:
        """Adds a guide, with a square arm to it if it misses the body."""
        low, high = fitting.low, fitting.high
        guide = (track.at(low), track.at(high))
        ends = [end for segment in self._solid() for end in segment]
        if track.radius is None:
            root = min(ends, key=lambda end: round(abs(nearest(guide, end) - end), 6))
            foot = track.ray.foot(root)
            if not any(_meet(guide, segment) for segment in self._solid()):
                self._add(root, foot)
                self._add(foot, guide[0])
            self._add(*guide)
            return
        root = min(ends, key=lambda end: round(_from_arc(track, low, high, end), 6))
        s = track.place(root).real if abs(root - track.origin) > TOUCH_MM else (low + high) / 2
        if low - SYMBOLS.arc_extension * track.radius < s < high + SYMBOLS.arc_extension * track.radius:
            low, high = min(low, s), max(high, s)
        self.curves.append((track, low, high))
        self._add(root, track.at(min(max(s, low), high)))

    def _join_points(self) -> None:
        """Joins each point that is not yet on the body to it: hinges first, the centre last."""
        pose, link = self.pose, self.link
        for name in sorted(link.points, key=lambda name: (self._is_auxiliary(name), name not in pose.hinges)):
            point, base = pose.points[name], link.bases.get(name, ("",))[0]
            if name in self.pose.curve_centres or self._holds(point) or self._extend(point):
                continue
            if self._is_auxiliary(name):
                # A line to a point that a hinge hides would seem to join that hinge to this link.
                self.ties += [] if pose.hiding_hinge(name) else [(self._closest(point), point)]
            elif link.slide and base == link.slide.point and self._hangs_on_block(point, pose.points[base]):
                self._cranked_arm(point)
            elif name in pose.hinges and base in pose.hinges and self._branches(pose.points[base], point):
                self._add(pose.points[base], point)
            else:
                self._reach(point)

    def _branches(self, root: complex, point: complex) -> bool:
        """Whether a hinge gets an arm from `root`, as in a bell crank. Close to a bar it gets a lug."""
        return self._holds(root) and abs(self._closest(point) - point) > SYMBOLS.lug_slope * abs(point - root)

    def _hangs_on_block(self, point: complex, seat: complex) -> bool:
        """Whether a slider's point belongs on its block or stem, rather than on some nearer arm."""
        stem = self._fitting is not None and self._fitting.form == "sleeve"
        return stem or abs(self._closest(point) - seat) < 5

    def _cranked_arm(self, point: complex) -> None:
        """Adds an L-shaped arm from the block to a point. It starts square to a moving guide's bar."""
        track = self.pose.tracks[self.link.number]
        start, along = track.at(track.now), track.tangent(track.now)
        run = (point - start) / along
        threaded = self._fitting is not None and self._fitting.form == "bar"
        corner = start + along * (1j * run.imag if threaded and abs(run.real) > 4 else run.real)
        if self._fitting and self._fitting.bridge:
            self._reach(corner)
        else:
            self._add(start, corner)
        self._add(corner, point)

    def _finish_guide(self, rider: int, fitting: Fitting) -> None:
        """Notes how long a guide has grown, and gives a tube its walls."""
        track = self.pose.tracks[rider]
        if track.radius is not None:
            self.spans[rider] = next((low, high) for curve, low, high in self.curves if curve is track)
            return
        middle = track.at((fitting.low + fitting.high) / 2)
        bar = min(
            self.bars,
            key=lambda bar: abs(nearest(bar, middle) - middle) + _off_line(bar, track.at(SYMBOLS.far_along)),
        )
        low, high = self.spans[rider] = (min(ends := [track.place(end).real for end in bar]), max(ends))
        if fitting.form != "tube":
            return
        low = low if -1 in fitting.exits else fitting.low
        high = high if 1 in fitting.exits else fitting.high
        half = fitting.size.imag / 2 + _TUBE_GAP_MM
        corners = rectangle(track.at((low + high) / 2), track.direction, complex(high - low, 2 * half))
        self.tubes.append(tube := Occluder.polygon(corners))
        right, top, left, bottom = edges(corners)
        self.walls += [
            right,
            left,
            *[cap for end, cap in ((1, top), (-1, bottom)) if end not in fitting.exits],
        ]
        for name in self.pose.hinges_of(self.link.number):
            if tube.holds(point := self.pose.points[name]):
                self.walls.append((nearest(right, point), nearest(left, point)))

    def _solid(self) -> list[Segment]:
        """The bars and the plate's sides, to which an arm may be joined."""
        return [*self.bars, *edges(self.plate)]

    def _on_plate(self, point: complex) -> bool:
        """Whether a point is inside the link's hatched plate, or on its edge."""
        sides = edges(self.plate)
        return bool(sides) and all(cross(unit(b - a), point - a) > -TOUCH_MM for a, b in sides)

    def _closest(self, point: complex) -> complex:
        """The point of the body's outline that is nearest to a given one."""
        found = [nearest(segment, point) for segment in self._solid()]
        found += [track.at(min(max(track.place(point).real, low), high)) for track, low, high in self.curves]
        return min(found, key=lambda place: round(abs(place - point), 6))

    def _holds(self, point: complex) -> bool:
        """Whether a point is on the body already."""
        inside = self._on_plate(point) or (bool(self.block) and Occluder.polygon(self.block).holds(point))
        return inside or abs(self._closest(point) - point) < TOUCH_MM

    def _extend(self, point: complex) -> bool:
        """Lengthens a bar that points at `point`, and returns whether there was one."""
        bars = sorted(self.bars, key=lambda bar: round(abs(nearest(bar, point) - point), 6))
        for start, end in () if self._under_bridge(point) else bars:
            if abs(end - start) > TOUCH_MM and _off_line((start, end), point) < TOUCH_MM:
                self._add(start, point)
                return True
        return False

    def _reach(self, point: complex) -> None:
        """Makes the body reach a point, by a longer bar or by the shortest arm."""
        if not self._holds(point) and not self._extend(point):
            self._add(self._closest(point), point)

    def _add(self, start: complex, end: complex) -> None:
        """Adds a bar, merged with any that it continues."""
        if abs(end - start) < TOUCH_MM:
            return
        for bar in list(self.bars):
            in_line = max(_off_line((start, end), point) for point in bar) < TOUCH_MM
            if in_line and _meet(bar, (start, end)):
                along = end - start
                ordered = sorted((start, end, *bar), key=lambda point: dot(along, point))
                start, end = ordered[0], ordered[-1]
                self.bars.remove(bar)
        self.bars.append((start, end))


def _from_arc(track: GuideLine, low: float, high: float, point: complex) -> float:
    """The distance from a point to the part of a curved guide between two places on it."""
    return abs(track.at(min(max(track.place(point).real, low), high)) - point)


def _meet(first: Segment, second: Segment) -> bool:
    """Whether two segments touch or cross."""
    pairs = ((first, second), (second, first))
    if any(abs(nearest(one, end) - end) < TOUCH_MM for one, other in pairs for end in other):
        return True
    return all(cross(b - a, c - a) * cross(b - a, d - a) < -1e-6 for (a, b), (c, d) in pairs)
