"""A drawing's lines as a net, and the point of it that each label names.

All lengths here are in heights of a label, so nothing depends on the drawing's units. Arrowheads are taken
off and their shafts run on to the tips; leaders are taken off and remembered. A label then goes to the
cheapest place near it: the cost is its distance, plus a penalty that is the smaller the more plainly the
place is a point (a dot or a tip, a corner, a crossing, a loose end).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from planmaker.check.cad_file import say
from planmaker.check.cad_ink import Ink, Segment
from planmaker.check.cad_text import Run
from planmaker.geometry import Box, Ray, cross, crossing, dot, unit
from planmaker.reading.faults import refusal

SNAP = 0.09
"""Closer than this, two ends are one: 0.3 mm beside letters of 3.5."""
DOT = 0.45
"""The largest radius of a circle that marks a point."""
_REACH = 2.6
_LONGEST_HEAD = 2.6
_PENALTIES = {"mark": 0.0, "corner": 0.15, "tee": 0.4, "crossing": 0.45, "end": 0.9}
_UNDOTTED = 0.9
"""The further penalty of a place with no dot, on a drawing that dots its points."""
_TAKEN = 0.35
_MOST_WORK = 3_000_000
"""In lines looked at. A full sheet takes a hundredth of this."""


def distance(point: complex, segment: Segment) -> float:
    start, end = segment
    along = unit(end - start)
    return abs(start + along * min(max(dot(along, point - start), 0), abs(end - start)) - point)


def gap(box: Box, point: complex) -> float:
    low, high = box.low - point, point - box.high
    return abs(complex(max(low.real, high.real, 0), max(low.imag, high.imag, 0)))


def meeting(first: Segment, second: Segment) -> complex | None:
    at = crossing(Ray(first[0], first[1] - first[0]), Ray(second[0], second[1] - second[0]))
    return at if at is not None and max(distance(at, first), distance(at, second)) < SNAP else None


class Lines:
    """Segments that can be looked up by place, and changed or taken away. A dot is one of no length."""

    def __init__(self, segments: Iterable[Segment]) -> None:
        self.all = list(segments)
        ends = np.array(self.all, complex).reshape(-1, 2)
        x, y = ends.real, ends.imag
        self._bounds = np.array([x.min(1), y.min(1), -x.max(1), -y.max(1)])
        self._work = 0

    def within(self, box: Box) -> list[int]:
        left, bottom, right, top = self._bounds
        meets = (left <= box.high.real) & (right <= -box.low.real)
        found = np.flatnonzero(meets & (bottom <= box.high.imag) & (top <= -box.low.imag))
        self.spend(len(found) + 10 + len(self.all) // 400)
        return list(found.tolist())

    def spend(self, work: int) -> None:
        self._work += work
        if self._work > _MOST_WORK:
            raise refusal(say("too_dense"))

    def through(self, point: complex, reach: float = SNAP) -> list[int]:
        near = self.within(Box(point, point).grown(reach))
        return [index for index in near if distance(point, self.all[index]) < reach]

    def leaving(self, point: complex, reach: float = SNAP) -> dict[int, complex]:
        """The segments that end at a point, each with its other end."""
        near = self.within(Box(point, point).grown(reach))
        pairs = ((index, way) for index in near for way in (self.all[index], self.all[index][::-1]))
        return {index: far for index, (end, far) in pairs if abs(end - point) < reach}

    def put(self, index: int, segment: Segment) -> None:
        self.all[index], box = segment, Box.around(segment)
        self._bounds[:, index] = box.low.real, box.low.imag, -box.high.real, -box.high.imag

    def remove(self, *indices: int) -> None:
        self._bounds[:, list(indices)] = np.inf


@dataclass(frozen=True)
class Label:
    names: tuple[str, ...]
    run: Run
    pole: bool


class Net:
    def __init__(self, ink: Ink, labels: Sequence[Label], others: Sequence[Run]) -> None:
        self.labels, named = labels, Ink()
        for run in others:
            named.pointer(run.leader)
        segments = (each for each in ink.segments + named.segments if abs(each[1] - each[0]) > 1e-6)
        self.lines = Lines(dict.fromkeys(segments))
        self.dots = Lines(dict.fromkeys((centre, centre) for centre, radius in ink.circles if radius <= DOT))
        heads = [*ink.heads, *named.heads, *self._open_heads()]
        for head in heads:
            self._run_on(*head)
        for centre, radius in ink.circles:
            if SNAP < radius <= DOT:
                self._run_in(centre, radius)
        self._pointed = {
            label: next(iter(label.run.leader), None) or self._leader(label.run) for label in labels
        }
        for run in others:
            if len(run.text) < 40:
                self._leader(run)
        self.tips = Lines((tip, tip) for base, tip in heads if self._shafts(base, tip, SNAP))

    def _open_heads(self) -> Iterator[Segment]:
        """Arrowheads drawn in lines: two equal barbs with a shaft between them, and perhaps a base."""
        barbs: defaultdict[tuple[int, int], list[tuple[int, complex, complex]]] = defaultdict(list)
        for index, segment in enumerate(self.lines.all):
            if 0.25 < abs(segment[1] - segment[0]) < _LONGEST_HEAD:
                for tip, far in (segment, segment[::-1]):
                    barbs[round(tip.real * 50), round(tip.imag * 50)].append((index, tip, far))
        for bunch in barbs.values():
            for (first, tip, left), (second, _, right) in combinations(bunch[:12], 2):
                side, base = abs(left - tip), (left + right) / 2
                if abs(abs(right - tip) - side) > 0.05 * side or not 0.1 < abs(left - right) / side < 1.05:
                    continue
                if self._shafts(base, tip, abs(tip - base) + SNAP):
                    closing = [
                        i for i, far in self.lines.leaving(left, 0.02).items() if abs(far - right) < 0.02
                    ]
                    self.lines.remove(first, second, *closing)
                    yield base, tip

    def _shafts(self, base: complex, tip: complex, short_by: float) -> list[tuple[int, complex, complex]]:
        """The lines that come up an arrowhead's axis to within `short_by` of its tip, tail first."""
        along, found = unit(tip - base), []
        for index in self.lines.through(tip, short_by):
            tail, end = sorted(self.lines.all[index], key=lambda point: dot(along, point))
            in_line = abs(cross(along, unit(end - tail))) < 0.06 and abs(cross(along, end - tip)) < SNAP
            if in_line and dot(along, tail - base) < SNAP:
                found.append((index, tail, end))
        return found

    def _run_on(self, base: complex, tip: complex) -> None:
        """A shaft that stops under its arrowhead, where no other line ends, is run on to the tip."""
        shafts = self._shafts(base, tip, abs(tip - base) + SNAP)
        for index, tail, end in shafts:
            alone = len(self.lines.leaving(end, SNAP / 4)) == 1 and not self.dots.through(end)
            exact = abs(end - base) < SNAP / 4 and not self.dots.through(end)
            if dot(tip - base, tip - end) > 0 and (exact or (alone and len(shafts) == 1)):
                self.lines.put(index, (tail, tip))

    def _run_in(self, centre: complex, radius: float) -> None:
        """Lines that stop at the rim of a point's circle are run on to its centre."""
        for index, far in self.lines.leaving(centre, radius + SNAP / 2).items():
            start, end = self.lines.all[index]
            if abs(cross(unit(end - start), centre - start)) < SNAP and abs(far - centre) > radius + SNAP:
                self.lines.put(index, (far, centre))

    def _leader(self, run: Run) -> complex | None:
        """Takes away the leader whose shelf lies under a text or beside it, and gives what it points at."""
        lines, box = self.lines, run.box
        for shelf in lines.within(box.grown(1.0)):
            for loose, elbow in (lines.all[shelf], lines.all[shelf][::-1]):
                near, far = ((point - run.at) / run.along for point in (loose, elbow))
                if abs(near.imag - far.imag) > 0.02 or not _is_shelf(run.ink, near, far):
                    continue
                onward = lines.leaving(elbow, SNAP / 4)
                onward.pop(shelf, None)
                bare = not self.dots.through(elbow, SNAP / 4) and not self.dots.through(loose, SNAP / 4)
                if len(onward) == 1 and bare and len(lines.leaving(loose, SNAP / 4)) == 1:
                    index, target = onward.popitem()
                    lines.remove(shelf, index)
                    return target
        return None

    def places(self, box: Box, reach: float) -> list[tuple[complex, str]]:
        """The places near a box that may be points, each with its sort. The plainest come first."""
        window, lines = box.grown(reach), self.lines
        found = [(marks.all[i][0], "mark") for marks in (self.dots, self.tips) for i in marks.within(window)]
        near = [lines.all[index] for index in lines.within(window)]
        lines.spend(3 * len(near) ** 2 + len(found) ** 2)
        for end, far in (way for segment in near for way in (segment, segment[::-1])):
            if window.holds(end):
                touching = [other for other in near if distance(end, other) < SNAP]
                ending = [other for other in touching if min(abs(end - other[0]), abs(end - other[1])) < SNAP]
                if len(touching) > 1:
                    found.append((end, "corner" if len(ending) > 1 else "tee"))
                elif len(lines.through(far)) > 1:
                    found.append((end, "end"))
        crossings = (meeting(first, second) for first, second in combinations(near, 2))
        found += [(at, "crossing") for at in crossings if at is not None and window.holds(at)]
        return sorted(found, key=lambda place: _PENALTIES[place[1]])

    def pins(self) -> dict[Label, complex]:
        """Where each label's point is. A label with nothing near it is left out."""
        pins = {label: self.snapped(at) for label, at in self._pointed.items() if at is not None}
        free = [label for label in self._pointed if label not in pins]
        dotted = sum(bool(self.dots.within(label.run.box.grown(1.3))) for label in free) > 0.6 * len(free)
        costs = {label: found for label in free if (found := self._costs(label, dotted))}
        while costs:
            label = min(costs, key=lambda label: costs[label][0][0])
            _, at, sort = costs.pop(label)[0]
            pins[label] = self._followed(at, pins.values()) if sort == "end" and not label.pole else at
            self.lines.spend(len(costs))
            for other, options in costs.items():
                if gap(other.run.box, at) < _REACH + SNAP:
                    options[:] = [(c + _TAKEN * (abs(p - at) < SNAP), p, s) for c, p, s in options]
                    options.sort(key=lambda option: option[0])
        return pins

    def _costs(self, label: Label, dotted: bool) -> list[tuple[float, complex, str]]:
        box, options = label.run.box, []
        seen: list[complex] = []
        for at, sort in self.places(box, _REACH):
            if gap(box, at) > _REACH or (sort != "mark" and any(abs(at - other) < SNAP for other in seen)):
                continue
            seen.append(at)
            cost = (
                gap(box, at) + _PENALTIES[sort] + _UNDOTTED * (dotted and not self.dots.through(at, SNAP / 4))
            )
            if not label.pole:
                options.append((cost, at, sort))
            elif self.lines.through(at):
                options.append((cost - 0.1 * min(len(self.lines.leaving(at)), 4), at, sort))
        return sorted(options, key=lambda option: option[0])

    def _followed(self, end: complex, taken: Iterable[complex]) -> complex:
        """A loose end is that of a leader with no shelf, if its line comes from a point with no name."""
        root = next(iter(self.lines.leaving(end).values()))
        named = any(abs(root - other) < SNAP for other in taken)
        beside = any(label.pole and gap(label.run.box, root) < _REACH for label in self._pointed)
        return end if named or beside else self.snapped(root)

    def snapped(self, point: complex, reach: float = 3 * SNAP) -> complex:
        """The plainest place within reach of a point, or the point itself."""
        places = self.places(Box(point, point), reach)
        costs = [(abs(at - point) + _PENALTIES[sort] * reach * 2, at) for at, sort in places]
        return min(costs, key=lambda pair: pair[0])[1] if costs else point


def _is_shelf(ink: Box, loose: complex, elbow: complex) -> bool:
    """In the text's own coordinates."""
    left, right = sorted((loose.real, elbow.real))
    if ink.low.imag - 0.65 < loose.imag < 0.05 and left < ink.centre.real < right:
        return 0.6 * ink.width < right - left < 1.4 * ink.width + 2.5
    toward = (loose.real - elbow.real) * (ink.centre.real - loose.real) > 0
    return toward and -0.4 < loose.imag < 1.1 and gap(ink, loose) < 0.9 and right - left < 3
