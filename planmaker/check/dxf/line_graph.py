"""A drawing's lines as a graph, and the point of it that each label names.

All lengths here are in heights of a label, so nothing depends on the drawing's units. Arrowheads are taken
off and their shafts run on to the tips; leaders are taken off and remembered. A label then goes to the
cheapest place near it: the cost is its distance, plus a penalty that is the smaller the more plainly the
place is a point (a dot or a tip, a corner, a crossing, a loose end).
"""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations

import numpy as np

from planmaker.check.dxf.ink import Ink, Segment
from planmaker.check.dxf.records import say
from planmaker.check.dxf.text_runs import TextRun
from planmaker.frozen import frozen
from planmaker.geometry import Box, Ray, cross, crossing, dot, unit
from planmaker.reading.faults import refusal

SNAP = 0.09
"""Closer than this, two ends are one: 0.3 mm beside letters of 3.5."""
DOT = 0.45
"""The largest radius of a circle that marks a point."""
REACH = 2.6
"""How far from its point a label may stand."""
_SNAP_REACH = 3 * SNAP  # from a leader's end to the point that it means
_SHORTEST_HEAD, _LONGEST_HEAD = 0.25, 2.6
_EXACT = 0.02
"""Ends that CAD has snapped together are closer than this."""
_MOST_BARBS = 12
_SHELF_GAP = 0.25
"""Between a text and its shelf, as a rule. It decides where labels are so close that two shelves would do."""
_PENALTIES = {"mark": 0.0, "corner": 0.15, "tee": 0.4, "crossing": 0.45, "end": 0.9}
"""Added to a label's distance from a place, by the kind of place."""
_UNDOTTED = 0.7
"""The penalty of a tip with no dot, on a drawing that dots its points; of any other place, twice this."""
_TAKEN = 0.35
"""The penalty of a place that another label already names."""
_DOUBT = 1.0
"""A place that costs less than this more than the best may be the one that is meant."""
_MOST_WORK = 3_000_000
"""In lines looked at. A full sheet takes a hundredth of this."""

_Option = tuple[float, complex, str]
"""A cost, a place, and its sort."""


def distance(point: complex, segment: Segment) -> float:
    """The distance from a point to the nearest point of a segment."""
    start, end = segment
    along = unit(end - start)
    return abs(start + along * min(max(dot(along, point - start), 0), abs(end - start)) - point)


def gap(box: Box, point: complex) -> float:
    """The distance from a point to a box; 0 inside it."""
    low, high = box.low - point, point - box.high
    return abs(complex(max(low.real, high.real, 0), max(low.imag, high.imag, 0)))


def meeting(first: Segment, second: Segment) -> complex | None:
    """The point where two segments cross or touch; None if they do not."""
    at = crossing(Ray(first[0], first[1] - first[0]), Ray(second[0], second[1] - second[0]))
    return at if at is not None and max(distance(at, first), distance(at, second)) < SNAP else None


def contact(first: Segment, second: Segment) -> str:
    """How two segments touch: at a `corner`, in a `tee` or a `crossing`; empty if they do not."""
    if any(abs(one - other) < SNAP for one in first for other in second):
        return "corner"
    if any(distance(end, line) < SNAP for ends, line in ((first, second), (second, first)) for end in ends):
        return "tee"
    return "crossing" if meeting(first, second) is not None else ""


class Lines:
    """Segments that can be looked up by place, and changed or taken away. A dot is one of no length."""

    def __init__(self, segments: Iterable[Segment]) -> None:
        self.all = list(segments)
        ends = np.array(self.all, complex).reshape(-1, 2)
        x, y = ends.real, ends.imag
        self._bounds = np.array([x.min(1), y.min(1), -x.max(1), -y.max(1)])
        self._work = 0

    def within(self, box: Box) -> list[int]:
        """The indices of the segments whose bounds meet a box."""
        left, bottom, right, top = self._bounds
        meets = (left <= box.high.real) & (right <= -box.low.real)
        found = np.flatnonzero(meets & (bottom <= box.high.imag) & (top <= -box.low.imag))
        self.spend(len(found) + 10 + len(self.all) // 400)
        return list(found.tolist())

    def spend(self, work: int) -> None:
        """Count lines looked at, and refuse a drawing that would take too long."""
        self._work += work
        if self._work > _MOST_WORK:
            raise refusal(say("too_dense"))

    def through(self, point: complex, reach: float = SNAP) -> list[int]:
        """The indices of the segments that pass within `reach` of a point."""
        near = self.within(Box(point, point).grown(reach))
        return [index for index in near if distance(point, self.all[index]) < reach]

    def leaving(self, point: complex, reach: float = SNAP) -> dict[int, complex]:
        """The segments that end at a point, each with its other end."""
        near = self.within(Box(point, point).grown(reach))
        pairs = ((index, way) for index in near for way in (self.all[index], self.all[index][::-1]))
        return {index: far for index, (end, far) in pairs if abs(end - point) < reach}

    def put(self, index: int, segment: Segment) -> None:
        """Replaces the segment at an index."""
        self.all[index], box = segment, Box.around(segment)
        self._bounds[:, index] = box.low.real, box.low.imag, -box.high.real, -box.high.imag

    def remove(self, *indices: int) -> None:
        """Hides these segments from later look-ups; the others keep their indices."""
        self._bounds[:, list(indices)] = np.inf


@frozen(eq=False)
class Label:
    """A text that holds only names of points."""

    names: tuple[str, ...]
    run: TextRun
    pole: bool

    @property
    def of_plan(self) -> bool:
        """Whether it looks like a plan's, and not like a mechanism's point, a guide's axis or an arm."""
        return self.names[0][0].islower() and not re.fullmatch(r"[xy]\d*|h\d+", self.names[0])


class LineGraph:
    """A drawing's lines without their arrowheads and leaders, its dots and arrow tips, and its labels."""

    def __init__(self, ink: Ink, labels: Sequence[Label], others: Sequence[TextRun]) -> None:
        self.labels, named = labels, Ink()
        for run in others:
            named.add_leader(run.leader)
        segments = (each for each in ink.segments + named.segments if abs(each[1] - each[0]) > 1e-6)
        self.lines = Lines(dict.fromkeys(segments))
        self.dots = Lines(dict.fromkeys((centre, centre) for centre, radius in ink.circles if radius <= DOT))
        heads = [*ink.heads, *named.heads, *self._open_heads()]
        for head in heads:
            self._extend_to_tip(*head)
        for centre, radius in ink.circles:
            if SNAP < radius <= DOT:
                self._extend_to_centre(centre, radius)
        targets = {label.run: label.run.leader[0] for label in labels if label.run.leader}
        for is_shelf in (_is_under, _is_beside):
            for run in (*(label.run for label in labels), *others):
                is_open = run not in targets and len(run.text) < 60
                if is_open and (at := self._leader(run, is_shelf)) is not None:
                    targets[run] = at
        self.leader_targets = targets
        self.tips = Lines((tip, tip) for base, tip in heads if self._shafts(base, tip, SNAP))

    def _open_heads(self) -> Iterator[Segment]:
        """Takes away and yields arrowheads drawn in lines: two equal barbs by a shaft, perhaps a base."""
        for bunch in self._short_lines_by_end():
            for (first, tip, left), (second, _, right) in combinations(bunch, 2):
                side, base = abs(left - tip), (left + right) / 2
                if abs(abs(right - tip) - side) > 0.05 * side or not 0.1 < abs(left - right) / side < 1.05:
                    continue
                if self._shafts(base, tip, abs(tip - base) + SNAP):
                    from_left = self.lines.leaving(left, _EXACT)
                    closing = [index for index, far in from_left.items() if abs(far - right) < _EXACT]
                    self.lines.remove(first, second, *closing)
                    yield base, tip

    def _short_lines_by_end(self) -> Iterator[list[tuple[int, complex, complex]]]:
        """Wherever lines as short as barbs share an end: each one's index, that end, and its other end."""
        ends = np.array(self.lines.all, complex).reshape(-1, 2)
        lengths = abs(ends[:, 1] - ends[:, 0]).repeat(2)
        short = np.flatnonzero((lengths > _SHORTEST_HEAD) & (lengths < _LONGEST_HEAD))
        _, cells, counts = np.unique((ends.ravel()[short] / _EXACT).round(), False, True, True)
        ordered = short[cells.argsort(kind="stable")]
        for stop, count in zip(counts.cumsum()[counts > 1], counts[counts > 1], strict=True):
            bunch = ordered[stop - count : stop][:_MOST_BARBS].tolist()
            yield [(end // 2, ends.item(end), ends.item(end ^ 1)) for end in bunch]

    def _shafts(self, base: complex, tip: complex, short_by: float) -> list[tuple[int, complex, complex]]:
        """The lines that come up an arrowhead's axis to within `short_by` of its tip, tail first."""
        along, found = unit(tip - base), []
        for index in self.lines.through(tip, short_by):
            tail, end = sorted(self.lines.all[index], key=lambda point: dot(along, point))
            in_line = abs(cross(along, unit(end - tail))) < 0.06 and abs(cross(along, end - tip)) < SNAP
            if in_line and dot(along, tail - base) < SNAP:
                found.append((index, tail, end))
        return found

    def _extend_to_tip(self, base: complex, tip: complex) -> None:
        """Runs a shaft on to its arrowhead's tip if it stops under the head, where no other line ends."""
        shafts = self._shafts(base, tip, abs(tip - base) + SNAP)
        for index, tail, end in shafts:
            alone = len(self.lines.leaving(end, SNAP / 4)) == 1 and not self.dots.through(end)
            exact = abs(end - base) < SNAP / 4 and not self.dots.through(end)
            if dot(tip - base, tip - end) > 0 and (exact or (alone and len(shafts) == 1)):
                self.lines.put(index, (tail, tip))

    def _extend_to_centre(self, centre: complex, radius: float) -> None:
        """Runs the lines that stop at the rim of a point's circle on to its centre."""
        for index, far in self.lines.leaving(centre, radius + SNAP / 2).items():
            start, end = self.lines.all[index]
            if abs(cross(unit(end - start), centre - start)) < SNAP and abs(far - centre) > radius + SNAP:
                self.lines.put(index, (far, centre))

    def _leader(self, run: TextRun, is_shelf: Callable[[Box, complex, complex], bool]) -> complex | None:
        """Takes away the leader whose shelf goes with a text, and gives what it points at."""
        lines, found = self.lines, []
        for shelf in lines.within(run.box.grown(1.0)):
            for loose, elbow in (lines.all[shelf], lines.all[shelf][::-1]):
                near, far = ((point - run.at) / run.along for point in (loose, elbow))
                if abs(near.imag - far.imag) > 0.02 or not is_shelf(run.ink, near, far):
                    continue
                onward = lines.leaving(elbow, SNAP / 4)
                onward.pop(shelf, None)
                bare = not self.dots.through(elbow, SNAP / 4) and not self.dots.through(loose, SNAP / 4)
                if len(onward) == 1 and bare and len(lines.leaving(loose, SNAP / 4)) == 1:
                    usual = complex(run.ink.centre.real, run.ink.low.imag - _SHELF_GAP)
                    found.append((abs((near + far) / 2 - usual), shelf, elbow, *onward.popitem()))
        if not found:
            return None
        _, shelf, elbow, index, target = min(found, key=lambda each: each[0])
        lines.remove(shelf, index)
        return self._aimed_at(target, unit(target - elbow))

    def _aimed_at(self, end: complex, along: complex) -> complex:
        """The point a leader means: the dot just ahead, at whose rim it may stop; else its own end."""
        dots = (self.dots.all[index][0] for index in self.dots.through(end, DOT + SNAP))
        ahead = [at for at in dots if distance(at, (end, end + along)) < SNAP / 9]
        return min(ahead, key=lambda at: abs(at - end), default=end)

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

    def anchors(self) -> dict[Label, list[complex]]:
        """For each label its point, and then any others that it stands nearly as close to.

        Labels choose in the order of how much better their best place is than their next.
        One with nothing near it is left out.
        """
        targets = self.leader_targets
        anchors = {each: [self._snapped(targets[each.run])] for each in self.labels if each.run in targets}
        free = [label for label in self.labels if label not in anchors]
        windows = [label.run.box.grown(1.3) for label in free if label.of_plan]
        dots = [bool(self.dots.within(window)) for window in windows if self.lines.within(window)]
        dotted = sum(dots) > 0.6 * len(dots)
        costs = {label: found for label in free if (found := self._costs(label, dotted))}
        anchors |= _anchors_at_common_offset(costs)
        costs = {label: options for label, options in costs.items() if label not in anchors}
        near = {label: [at for c, at, _ in each if c < each[0][0] + _DOUBT] for label, each in costs.items()}
        while costs:
            label = max(costs, key=lambda label: _margin(costs[label]))
            _, at, sort = costs.pop(label)[0]
            taken = (places[0] for places in anchors.values())
            pin = self._leader_root(at, taken) if sort == "end" and not label.pole else at
            anchors[label] = [pin, *near[label]]
            self.lines.spend(len(costs))
            for other, options in costs.items():
                if gap(other.run.box, at) < REACH + SNAP:
                    options[:] = [(c + _TAKEN if abs(p - at) < SNAP else c, p, s) for c, p, s in options]
                    options.sort(key=lambda option: option[0])
        return anchors

    def _costs(self, label: Label, dotted: bool) -> list[_Option]:
        """The places that a label may name, cheapest first. A pole prefers one where many lines meet."""
        box, options = label.run.box, []
        seen: list[complex] = []
        for at, sort in self.places(box, REACH):
            if gap(box, at) > REACH or (sort != "mark" and any(abs(at - other) < SNAP for other in seen)):
                continue
            seen.append(at)
            cost = gap(box, at) + _PENALTIES[sort]
            if dotted and not self.dots.through(at, SNAP / 4):
                cost += _UNDOTTED if sort == "mark" else 2 * _UNDOTTED
            if not label.pole:
                options.append((cost, at, sort))
            elif self.lines.through(at):
                options.append((cost - 0.12 * min(len(self.lines.leaving(at)), 10), at, sort))
        return sorted(options, key=lambda option: option[0])

    def _leader_root(self, end: complex, taken: Iterable[complex]) -> complex:
        """Where a label at a line's loose end points: to the line's other end, unless that has a name."""
        root = next(iter(self.lines.leaving(end).values()))
        named = any(abs(root - other) < SNAP for other in taken)
        beside = any(label.pole and gap(label.run.box, root) < REACH for label in self.labels)
        return end if named or beside else self._snapped(root)

    def _snapped(self, point: complex) -> complex:
        """The plainest place close to a point, or the point itself."""
        places = self.places(Box(point, point), _SNAP_REACH)
        costs = [(abs(at - point) + _PENALTIES[sort] * _SNAP_REACH * 2, at) for at, sort in places]
        return min(costs, key=lambda pair: pair[0])[1] if costs else point


def _margin(options: Sequence[_Option]) -> float:
    """How much more a label's second place costs than its first."""
    return options[1][0] - options[0][0] if options[1:] else REACH


def _anchors_at_common_offset(costs: Mapping[Label, Sequence[_Option]]) -> dict[Label, list[complex]]:
    """The points of labels that all stand at one offset from them, as copied labels do; else none."""
    votes: defaultdict[tuple[float, float], dict[Label, list[complex]]] = defaultdict(dict)
    small = [label for label in costs if label.of_plan]
    for label in small:
        for _, at, _ in costs[label]:
            offset = label.run.at - at + 0.003 + 0.003j
            votes[round(offset.real * 47), round(offset.imag * 47)].setdefault(label, [at])
    best = max(votes.values(), key=len, default={})
    return best if len(best) >= max(4, len(small) / 2) else {}


def _is_under(ink: Box, loose: complex, elbow: complex) -> bool:
    """Whether a level line is a shelf under a text, in the text's own coordinates."""
    left, right = sorted((loose.real, elbow.real))
    under = ink.low.imag - 0.65 < loose.imag < 0.05 and left < ink.centre.real < right
    return under and 0.6 * ink.width < right - left < 1.4 * ink.width + 2.5


def _is_beside(ink: Box, loose: complex, elbow: complex) -> bool:
    """Whether a short level line leads up to the side of a text, in the text's own coordinates."""
    toward = (loose.real - elbow.real) * (ink.centre.real - loose.real) > 0
    return toward and -0.4 < loose.imag < 1.1 and gap(ink, loose) < 0.9 and abs(loose - elbow) < 3
