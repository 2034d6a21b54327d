"""Traces recognised plans over the ink, to find just where each of their points is drawn.

A plan is drawn again, with the student's pen and marks. One point at a time is lifted off with its lines and
arrowheads, and tried at every place nearby. It is read where its gain has a clear peak, and is unread if the
ink suits other places as well. The pattern says where to look and which peak is meant; it never moves one.
"""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from planmaker.check.photo.ink_patches import GRID, PATCH_MM, SEARCH_MM, GainPeak, InkPatch, peak_above
from planmaker.check.photo.matching import UNMATCHED, Match, PlanPlaces
from planmaker.check.photo.picture_file import Pixels
from planmaker.check.photo.point_marks import (
    ARROWHEADS,
    RADII_MM,
    MarkSamples,
    PointMarks,
    head_samples,
    ring,
    ring_samples,
)

_NO_LINE, _NO_MARK = -1.0, -0.35
"""The least gain of a line and of a mark, since a student may leave out either."""
_USUAL_MARK, _RING_SPILL = 0.12, 0.3
"""A kind of mark is the student's if it gains this much at the average point; a bare corner gains less. An
arrowhead must gain that much more beside a ring, whose blurred edge it may be made of."""
_FAINT_PEAK, _SURE_PEAK = (0.4, -1.1), (2.5, 1.5)
"""The least rise and lead of a peak: where the pattern has its point, though a letter beside it may gain
more; and elsewhere, since that may accuse the student."""
_NEAR_MM, _NO_ODDS = 1.8, 0.035
"""A distance, and a share of a vector, that are well within the tolerance of a photo."""
_CROWD_OFF = 1.25
"""In a crowd, a point is read no further from the pattern's place than so many of those."""
_NEARNESSES = (0.25, 1.0, 0.0)
"""The gain that a peak forfeits for each squared deviation from the pattern's place, in three tries."""
_MOST_PATCHES, _PLANS_FOR_MARKS = 3, 4
"""The patches that one point is looked for in; and the plans of a sheet that its marks are learnt from."""
_SAME_POINT_MM, _BLOT_MM, _HEAD_MM, _CROWD_MM = 1.2, 1.7, 3.0, 6.0
"""Points so close are drawn as one; may make one blot; may share an arrowhead; have their marks tangled."""
_CROWDED_WEIGHT, _BASE_WEIGHT, _NEIGHBOUR_MM = 0.3, 0.05, 8
"""In foretelling a point, another weighs 1 / (its distance + so many mm)². The weight of one in a crowd is
multiplied by the first number, and that of a base of similarity has the second added."""
_POINT_ERROR_MM, _LINE_ERROR = 0.9, 0.015
"""The deviation of a foretold place, and its growth with the distance from the nearest point that is read."""
_BOW_MM, _BOW_SHARE = 0.3, 0.005
"""How far the middle of a line may stray, by the hand and by the curl of the paper."""
_DRAWN_DARKNESS, _DRAWN_SHARE = 0.3, 0.7
"""A line is drawn if it has this share of the pen's darkness along that share of its length."""
_MARK_SLACK_MM = 0.4
"""How far a mark may be from a point that was placed by its lines alone."""
_ROUND_END = 0.6
"""In widths of the pen: how far a line's ink reaches beyond its point."""
_LONGEST_HEAD = 0.7
"""As a share of its vector."""
_ALONG = (np.arange(20) + 0.5) / 20


def traced(matches: Sequence[Match]) -> list[PlanPlaces]:
    """For each plan of one sheet, the points that are read."""
    if not matches:
        return []
    width = min(match.figure.pen.width for match in matches)
    poles = Counter((match.figure, match.junctions[0]) for match in matches)
    tracings = [_Tracing(match, width, poles[match.figure, match.junctions[0]] > 1) for match in matches]
    for tracing in tracings:
        tracing.settle(PointMarks(), tracing.read)
    marks = _marks_of(tracings)
    for tracing in tracings:
        tracing.settle(marks, tracing.own)
        tracing.settle(marks, tracing.crowded | (tracing.own - tracing.read))
    return [tracing.points() for tracing in tracings]


def _marks_of(tracings: Sequence["_Tracing"]) -> PointMarks:
    """The marks that gain most. The plainer kind is found first, lest the other be made of its ink."""
    marks = PointMarks()
    for _ in range(2):
        tables = zip(*(tracing.gains_of_marks(marks) for tracing in tracings[:_PLANS_FOR_MARKS]), strict=True)
        heads, rings = (np.sum(each, axis=0) for each in tables)
        if not marks.head and heads.max() > (0 if marks.radius else max(rings.max(), 0)):
            marks = marks._replace(head=ARROWHEADS[heads.argmax()])
        elif not marks.radius and rings.max() > 0:
            marks = marks._replace(radius=RADII_MM[rings.argmax()])
        else:
            break
    return marks


def _bowed(start: Pixels, end: Pixels, bow: Pixels | float, shares: Pixels) -> Pixels:
    """Places along a line whose middle strays to one side by `bow` times its length."""
    return np.asarray(start + (end - start) * (shares + 4j * bow * shares * (1 - shares)))


def _head_turn(shaft: Pixels, length: float) -> Pixels:
    """The unit vector from a tip along its shaft; less for a vector too short for a whole head."""
    return np.asarray(shaft / np.maximum(np.abs(shaft), length / _LONGEST_HEAD))


def _best_gains(patch: InkPatch, kinds: Sequence[MarkSamples], turn: complex = 1) -> Pixels:
    """What each kind of mark gains beyond the usual, at its best place by the middle of a patch."""
    points = patch.centre + GRID[np.abs(GRID) < _MARK_SLACK_MM][:, None]
    gains = patch.mark_gains(MarkSamples(*map(np.concatenate, zip(*kinds, strict=True))), points, turn)
    best = gains.reshape(len(points), len(kinds), -1).sum(axis=2).max(axis=0)
    return np.asarray(np.maximum(best, _NO_MARK) - _USUAL_MARK)


class _Tracing:
    """One plan as it is traced so far. A point is an index of its pattern."""

    def __init__(self, match: Match, width: float, shares_pole: bool) -> None:
        self.match, self.area, self.pen = match, match.figure.area, match.figure.pen._replace(width=width)
        pattern, self.shape = match.pattern, match.pattern.points * match.similarity
        gaps = np.abs(self.shape[:, None] - self.shape)
        self.same = list(range(len(gaps)))
        """For each point, the first of those that coincide with it."""
        for index in range(2, len(gaps)):
            self.same[index] = self.same[int(np.argmax(gaps[index] < _SAME_POINT_MM))]
        self.own = set(self.same)
        self.crowded = {index for index in self.own if np.sum(gaps[index, list(self.own)] < _CROWD_MM) > 1}
        lines = {(self.same[tail], self.same[tip]) for tail, tip in (*pattern.edges, *pattern.sides)}
        self.bows = dict.fromkeys(sorted(line for line in lines if line[0] != line[1]), 0.0)
        """By the tail and the tip of each line."""
        self.drawn: list[tuple[int, int]] = []
        """The lines that the student did not leave out."""
        self.fixed = {0} if shares_pole else set()
        """A pole of many plans stays at its junction, which all their lines give."""
        self.crowded -= self.fixed
        self.places = match.places.copy()
        self.read = {index for index in self.own if match.junctions[index] != UNMATCHED}
        # Junctions in a crowd of arrowheads are easily misnamed, so the search there starts afresh.
        self.places[list(self.crowded)] = [self._foretold(index)[0] for index in self.crowded]
        self.read -= self.crowded - {0, 1}

    def _foretold(self, index: int) -> tuple[complex, float]:
        """Where the pattern has a point, judging by its neighbours as drawn; and the deviation in mm."""
        others = sorted(self.read - {index})
        if len(others) < 2:
            return self.places[index], _NEAR_MM
        shape, drawn = self.shape[others] - self.shape[index], self.places[others]
        weights = 1 / (_NEIGHBOUR_MM + np.abs(shape)) ** 2
        if (
            len(base := {self.same[each] for each in self.match.pattern.bases.get(index, ())} & self.read)
            == 2
        ):
            weights += [_BASE_WEIGHT if other in base else 0 for other in others]
        weights *= [_CROWDED_WEIGHT if other in self.crowded else 1 for other in others]
        weights /= weights.sum()
        middle, centre = weights @ shape, weights @ drawn
        # Points that lie close together say little of the size and the turn, which then stay as they are.
        spread = weights @ np.abs(shape - middle) ** 2 + _CROWD_MM**2
        turn = (np.vdot(shape - middle, weights * (drawn - centre)) + _CROWD_MM**2) / spread
        return centre - turn * middle, _POINT_ERROR_MM + _LINE_ERROR * np.abs(shape).min()

    def _fit_lines(self) -> None:
        """Finds how each line bows, and whether it is drawn at all."""
        tries, self.drawn = np.linspace(-1, 1, 13), []
        for line in self.bows:
            tail, tip = self.places[list(line)]
            bows = tries * (_BOW_MM / max(abs(tip - tail), 2 * PATCH_MM) + _BOW_SHARE)
            dark = self.area.darkness_at(_bowed(tail, tip, bows[:, None], _ALONG)) / self.pen.level
            best = np.argmax(np.minimum(dark, 1).sum(axis=1) - tries**2 / 2)
            self.bows[line] = bows[best]
            if np.mean(dark[best] > _DRAWN_DARKNESS) > _DRAWN_SHARE:
                self.drawn.append(line)

    def _polylines(self, marks: PointMarks, without: int | None = None) -> Iterator[Pixels]:
        """Yields the polylines of the plan as it is traced, less one point with its lines and marks."""
        places, shares = self.places, np.linspace(0, 1, 9)
        barbs = np.insert(marks.head.barbs(), 1, 0) if marks.head else None
        for tail, tip in self.drawn:
            if without not in (tail, tip):
                yield _bowed(places[tail], places[tip], self.bows[tail, tip], shares)
            if marks.head and without != tip:
                yield places[tip] + barbs * _head_turn(places[tail] - places[tip], marks.head.length)
        for index in self.own - {without} if marks.radius else ():
            yield places[index] + ring(marks.radius)

    def gains_of_marks(self, known: PointMarks) -> tuple[Pixels, Pixels]:
        """What each of `ARROWHEADS` and of `RADII_MM` would gain on this plan, beside the known marks."""
        self._fit_lines()
        heads, rings = np.zeros(len(ARROWHEADS)), np.zeros(len(RADII_MM))
        head_kinds = [head_samples(head, self.pen.width) for head in ARROWHEADS]
        ring_kinds = [ring_samples(radius, self.pen.width) for radius in RADII_MM]
        for index in self.read:
            patch = InkPatch(self.area, self.pen, self.places[index], self._polylines(known))
            rings += _best_gains(patch, ring_kinds)
            for tail, tip in () if known.head else self.drawn:
                if tip == index and abs(shaft := self.places[tail] - self.places[tip]) > _CROWD_MM:
                    heads += _best_gains(patch, head_kinds, shaft / abs(shaft))
                    heads -= _RING_SPILL if known.radius else 0
        return heads, rings

    def _gains(self, index: int, centre: complex, marks: PointMarks, is_buried: bool = False) -> Pixels:
        """The gain of a point at each place of `GRID` about a centre; minus infinity on blank paper.

        If the point is buried in other lines, its own lines gain nothing, and its marks show as darker ink.
        """
        patch = InkPatch(self.area, self.pen, centre, self._polylines(marks, index))

        def mark_gain(mark: MarkSamples, turns: Pixels | complex = 1) -> Pixels:
            gains = patch.mark_gains(mark, tried, turns)
            return np.asarray(
                (gains + patch.overdrawn_gains(mark, tried, turns) if is_buried else gains).sum(axis=1)
            )

        found, is_inked = np.full(GRID.shape, -np.inf), patch.is_inked()
        if not is_inked.any():
            return found
        tried, total = centre + GRID[is_inked][:, None], np.zeros(is_inked.sum())
        for (tail, tip), bow in self.bows.items():
            if index not in (tail, tip):
                continue
            other = self.places[tail if index == tip else tip]
            # Wherever the point is tried, its line counts as far as the same place at the patch's edge.
            spans = np.maximum(np.abs(other - tried), _SAME_POINT_MM / 2)
            lengths = np.maximum(spans - max(abs(other - centre) - PATCH_MM, 0), 0)
            beyond = _ROUND_END * self.pen.width
            shares = ((lengths + beyond) * _ALONG - beyond) / spans
            along = _bowed(tried, other, bow if index == tail else -bow, shares)
            line = patch.line_gains(along) * (lengths[:, 0] + beyond)
            total += np.clip(line, _NO_LINE, 0 if is_buried else None)
            if marks.head and index == tip:
                turns = _head_turn(other - tried, marks.head.length)
                head = mark_gain(head_samples(marks.head, self.pen.width), turns)
                head = np.maximum(head * np.abs(turns[:, 0]) ** 2, _NO_MARK)
                total += np.where(line > _NO_LINE, head, _NO_MARK)
        if marks.radius:
            dot = mark_gain(ring_samples(marks.radius, self.pen.width))
            total += np.maximum(dot, 2 * _NO_MARK)
        found[is_inked] = total
        return found

    def settle(self, marks: PointMarks, indices: set[int]) -> None:
        """Moves each of these points in turn to its peak. The pole and the crank's pin are never unread."""
        self._fit_lines()
        # A point that is laid off from others goes after them.
        for index in sorted(
            indices - self.fixed, key=lambda index: (index in self.match.pattern.bases, index)
        ):
            foretold, deviation = self._foretold(index)
            peaks = self._peaks(index, marks, foretold, deviation)
            if peak := next((each for each in peaks if self._is_clear(index, each, foretold)), None):
                self.places[index] = peak.at
                self.read.add(index)
            elif index > 1:
                self.places[index] = foretold
                self.read.discard(index)

    def _is_clear(self, index: int, peak: GainPeak, foretold: complex) -> bool:
        """Whether a peak is clear enough to be read as the point. In a crowd, a far one is a neighbour's."""
        off = abs(peak.at - foretold) / max(_NEAR_MM, _NO_ODDS * abs(foretold - self.places[0]))
        if index > 1 and {0, index} <= self.crowded and abs(self.shape[index]) < 3 * _CROWD_MM:
            # The errors of two tangled points add up in the short vector between them.
            off = max(off, _CROWD_OFF * abs(peak.at - self.places[0] - self.shape[index]) / _NEAR_MM)
        rise, lead = _FAINT_PEAK if off < 1 else _SURE_PEAK
        return peak.rise > rise and peak.lead > lead and (off < _CROWD_OFF or index not in self.crowded)

    def _peaks(
        self, index: int, marks: PointMarks, foretold: complex, deviation: float
    ) -> Iterator[GainPeak]:
        """The peaks that may be a point's, the likeliest first."""
        centres = [foretold]
        if abs(self.places[index] - foretold) > _NEAR_MM:
            centres.append(self.places[index])
        for centre in centres:
            gains = self._gains(index, centre, marks)
            for nearness in _NEARNESSES if np.isfinite(gains).any() else ():
                peak = peak_above(gains, int(np.argmax(gains - nearness * np.abs(GRID / deviation) ** 2)))
                if abs(peak.at) < SEARCH_MM / 2:
                    yield peak._replace(at=centre + peak.at)
                elif len(centres) < _MOST_PATCHES and abs(centre + peak.at - centres[-1]) > _NEAR_MM:
                    # Not all of its rivals are in view.
                    centres.append(centre + peak.at)
        if marks != PointMarks() and np.isfinite(gains := self._gains(index, foretold, marks, True)).any():
            peak = peak_above(gains, int(np.argmax(gains - np.abs(GRID / deviation) ** 2)))
            if abs(peak.at) < _NEAR_MM:
                yield peak._replace(at=foretold + peak.at)

    def points(self) -> PlanPlaces:
        """The places in mm of the points that are read, by name.

        One with no peak is in a neighbour's blot, if that makes no odds to it.
        """
        found, read = {}, sorted(self.read)
        for index, name in enumerate(self.match.pattern.names):
            gaps = np.abs(self.shape[read] - self.shape[index])
            if self.same[index] in self.read:
                found[name] = complex(self.places[self.same[index]])
            elif gaps.min() < np.clip(_NO_ODDS * abs(self.shape[index]), _BLOT_MM, _HEAD_MM):
                found[name] = complex(self.places[read[int(gaps.argmin())]])
        return found
