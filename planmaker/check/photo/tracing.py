"""Traces a recognised plan over the ink, to find just where each of its points is drawn.

A plan is drawn again, with the student's pen and marks. One point at a time is lifted off with its lines and
arrowheads, and tried at every place nearby. It is read where its gain has a clear peak, and is unread if the
ink suits other places as well. The pattern says where to look and which peak is meant; it never moves one.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, tee

import numpy as np

from planmaker.check.photo.ink_patches import (
    ARROWHEADS,
    GRID,
    PATCH_MM,
    RADII_MM,
    SEARCH_MM,
    GainPeak,
    InkPatch,
    MarkSamples,
    PointMarks,
    covered,
    head_samples,
    peak_above,
    ring,
    ring_samples,
)
from planmaker.check.photo.matching import OTHER_PLACE_MM, UNMATCHED, Match, PlanPlaces
from planmaker.check.photo.patterns import Pattern
from planmaker.check.photo.picture_file import Pixels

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
_MOST_PATCHES = 3
"""The patches that one point is looked for in."""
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
_TRACE_SLACK_MM = 0.3
"""How far a traced line may lie beside its ink."""
_GAP_DARKNESS = 0.75
"""A line has a gap where it has less than this share of the pen's darkness."""
_SPARE_MARK, _SPARE_MARK_IF_OUTDONE, _SPARE_MARK_IN_CROWD = 0.65, 0.3, 0.75
"""The likeness of a mark that no letter reaches; that which is enough to doubt a second-best peak; and that
which is needed beside another point, whose own arrowheads and letter leave spare ink."""
_SERIES_STIFF_MM = 30
"""Points must be spread so far to outweigh the scale of a series in foretelling another."""
_ALONG = (np.arange(20) + 0.5) / 20


def _is_sure(peak: GainPeak) -> bool:
    """Whether a peak is so clear that it may be read against the pattern."""
    return peak.rise > _SURE_PEAK[0] and peak.lead > _SURE_PEAK[1]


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


class Tracing:
    """One plan as it is traced so far. A point is an index of its pattern."""

    def __init__(self, match: Match, width: float, in_series: complex | None, shares_pole: bool) -> None:
        self.match, self.area, self.pen = match, match.figure.area, match.figure.pen._replace(width=width)
        pattern, self.shape = match.pattern, match.pattern.points * (in_series or match.similarity)
        self.in_series = in_series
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
        self.peaks: dict[int, GainPeak] = {}
        self.doubted: set[int] = set()
        """The points that a rival has elsewhere."""
        self.moved: set[int] = set()
        """If this is a rival's tracing: the points that it has elsewhere."""

    @property
    def sure(self) -> set[int]:
        """The points that are read at a very clear peak."""
        return {index for index, peak in self.peaks.items() if _is_sure(peak)}

    @property
    def outdone(self) -> set[int]:
        """The points that are read at a peak, though a place nearby gains more."""
        return {index for index, peak in self.peaks.items() if peak.lead < 0}

    def redrawn_as(self, rival: Pattern) -> "Tracing":
        """The tracing of a rival pattern. The points that the two share stay as they are read."""
        other = Tracing(replace(self.match, pattern=rival), self.pen.width, self.in_series, False)
        shifts = np.abs(other.shape - self.shape)
        other.moved = set(np.flatnonzero(shifts > OTHER_PLACE_MM).tolist())
        other.read = {index for index in self.read & other.own if shifts[index] < _SAME_POINT_MM}
        other.places = self.places.copy()
        for index in other.own - other.read:
            other.places[index] = other._foretold(index)[0]
        return other

    def _foretold(self, index: int) -> tuple[complex, float]:
        """Where the pattern has a point, judging by its neighbours as drawn; and the deviation in mm."""
        others = sorted(self.read - {index})
        if len(others) < 2:
            return self.places[index], _NEAR_MM
        shape, drawn = self.shape[others] - self.shape[index], self.places[others]
        weights = 1 / (_NEIGHBOUR_MM + np.abs(shape)) ** 2
        base = {self.same[each] for each in self.match.pattern.bases.get(index, ())} & self.read
        if len(base) == 2:
            weights += [_BASE_WEIGHT if other in base else 0 for other in others]
        weights *= [_CROWDED_WEIGHT if other in self.crowded else 1 for other in others]
        weights /= weights.sum()
        middle, centre = weights @ shape, weights @ drawn
        # Points that lie close together say little of the size and the turn, which then stay as they are.
        stiffness = (_SERIES_STIFF_MM if self.in_series else _CROWD_MM) ** 2
        spread = weights @ np.abs(shape - middle) ** 2 + stiffness
        turn = (np.vdot(shape - middle, weights * (drawn - centre)) + stiffness) / spread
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

    def _gains(self, index: int, patch: InkPatch, marks: PointMarks, is_buried: bool = False) -> Pixels:
        """The gain of a point at each place of `GRID` in a patch; minus infinity on blank paper.

        If the point is buried in other lines, its own lines gain nothing, and its marks show as darker ink.
        """
        centre = patch.centre

        def mark_gain(mark: MarkSamples, turns: Pixels | complex = 1) -> Pixels:
            gains = patch.mark_gains(mark, tried, turns)
            return np.asarray(
                (gains + patch.overdrawn_gains(mark, tried, turns) if is_buried else gains).sum(axis=1)
            )

        found, is_inked = np.full(GRID.shape, -np.inf), patch.is_inked()
        if not is_inked.any():
            return found
        tried, total = centre + GRID[is_inked][:, None], np.zeros(is_inked.sum())
        lines = {line: bow for line, bow in self.bows.items() if index in line}
        bearings = np.angle([self.places[sum(line) - index] - centre for line in lines if line in self.drawn])
        for (tail, tip), bow in lines.items():
            other = self.places[tail if index == tip else tip]
            # Wherever the point is tried, its line counts as far as the same place at the patch's edge.
            spans = np.maximum(np.abs(other - tried), _SAME_POINT_MM / 2)
            lengths = np.maximum(spans - max(abs(other - centre) - PATCH_MM, 0), 0)
            beyond = _ROUND_END * self.pen.width
            shares = ((lengths + beyond) * _ALONG - beyond) / spans
            along = _bowed(tried, other, bow if index == tail else -bow, shares)
            # Lines that run over each other share their ink, or a bundle would gain a letter many times.
            apart = 2 * np.abs(np.sin((bearings - np.angle(other - centre)) / 2))[:, None] * PATCH_MM * _ALONG
            sharing = np.maximum(np.maximum(1 - apart / (2 * self.pen.width), 0).sum(axis=0), 1)
            line = patch.line_gains(along, sharing) * (lengths[:, 0] + beyond)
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
        for index in sorted(indices - self.fixed, key=lambda n: (n in self.match.pattern.bases, n)):
            foretold, deviation = self._foretold(index)
            peaks, again = tee(self._peaks(index, marks, foretold, deviation))
            clear = (each for each in peaks if self._is_clear(index, each, foretold))
            self.peaks.pop(index, None)
            # The pole and the pin must be somewhere, and a sure peak is likelier than the pattern's place.
            if peak := next(chain(clear, filter(_is_sure, again if index <= 1 else ())), None):
                self.places[index] = peak.at
                self.read.add(index)
                self.peaks[index] = peak
            elif index <= 1 and self.area.to_ink(self.places[index]) > _TRACE_SLACK_MM:
                self.places[index] = self.match.places[index]
            elif index > 1:
                self.places[index] = foretold
                self.read.discard(index)

    def settle_in_rounds(self, marks: PointMarks, indices: set[int]) -> None:
        """Settles these points; then the crowded and unread ones; and those still unread, as others moved."""
        self.settle(marks, indices)
        self.settle(marks, self.crowded | (self.own - self.read))
        self.settle(marks, self.own - self.read)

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
        patches = []
        for centre in centres:
            patches.append(InkPatch(self.area, self.pen, centre, self._polylines(marks, index)))
            gains = self._gains(index, patches[-1], marks)
            for nearness in _NEARNESSES if np.isfinite(gains).any() else ():
                peak = peak_above(gains, int(np.argmax(gains - nearness * np.abs(GRID / deviation) ** 2)))
                if abs(peak.at) < SEARCH_MM / 2:
                    yield peak._replace(at=centre + peak.at)
                elif len(centres) < _MOST_PATCHES and abs(centre + peak.at - centres[-1]) > _NEAR_MM:
                    # Not all of its rivals are in view.
                    centres.append(centre + peak.at)
        if marks != PointMarks() and np.isfinite(gains := self._gains(index, patches[0], marks, True)).any():
            peak = peak_above(gains, int(np.argmax(gains - np.abs(GRID / deviation) ** 2)))
            if abs(peak.at) < _NEAR_MM:
                yield peak._replace(at=foretold + peak.at)

    def misfit(self, marks: PointMarks) -> float:
        """In mm²: the figure's ink that the plan leaves unexplained, and the plan's lines on blank paper."""
        self._fit_lines()
        area, polylines = self.area, list(self._polylines(marks))
        width, corner = self.pen.width + 2 * _TRACE_SLACK_MM, area.corner / area.pixels_per_mm
        is_spare = covered(polylines, width, corner, area.pixels_per_mm, area.dark.shape) < 0.5
        spare = np.minimum(area.dark[is_spare & (area.distance == 0)] / self.pen.level, 1) ** 2
        blank = sum(
            np.abs(np.diff(line)) @ (area.to_ink((line[1:] + line[:-1]) / 2) > _TRACE_SLACK_MM)
            for line in polylines
        )
        left_out = len(self.bows) - len(self.drawn)
        return float(spare.sum() / area.pixels_per_mm**2 + blank * self.pen.width - left_out * _NO_LINE)

    def _mark_shown(self, index: int, at: complex, marks: PointMarks) -> float:
        """How like a point's arrowhead, or else its ring, the spare ink about a place is; 1 at most."""
        patch = InkPatch(self.area, self.pen, at, self._polylines(marks))
        tried = at + GRID[np.abs(GRID) < _BLOT_MM][:, None]
        if not marks.head:
            return patch.likeness(ring_samples(marks.radius, self.pen.width), tried) if marks.radius else 0
        tails = [self.places[self.same[tail]] for tail, tip in self.match.pattern.edges if tip == index]
        head = head_samples(marks.head, self.pen.width)
        return max(
            (patch.likeness(head, tried, _head_turn(tail - tried, marks.head.length)) for tail in tails),
            default=0,
        )

    def is_unbroken(self, indices: set[int]) -> bool:
        """Whether these points have lines, and with no gap such as a chance line through letters has."""
        whole: set[int] = set()
        for tail, tip in (line for line in self.drawn if indices & set(line)):
            start, end = self.places[[tail, tip]]
            shares = np.linspace(0, 1, round(abs(end - start) / _TRACE_SLACK_MM) + 5)[2:-2]
            aside = 1j * np.sign(end - start) * _TRACE_SLACK_MM * np.linspace(-1, 1, 5)[:, None]
            dark = self.area.darkness_at(_bowed(start, end, self.bows[tail, tip], shares) + aside)
            if dark.max(axis=0).min() < _GAP_DARKNESS * self.pen.level:
                return False
            whole |= {tail, tip}
        return bool(indices & whole)

    def _spare_marks(self, index: int, marks: PointMarks) -> Iterator[complex]:
        """Yields the junctions that all the lines of a point lead to, and whose marks belong to no point."""
        figure, places = self.match.figure, self.places[self.same]
        ends = places[[sum(line) - index for line in self.match.pattern.edges if index in line]]
        free = figure.points[np.abs(figure.points[:, None] - places).min(axis=1) > OTHER_PLACE_MM]
        least = _SPARE_MARK_IF_OUTDONE if index in self.outdone else _SPARE_MARK
        for at in free[figure.has_lines(free[:, None], ends, 2 * _TRACE_SLACK_MM).all(axis=1)]:
            is_crowded = np.abs(self.places[list(self.own - {index})] - at).min() < _CROWD_MM
            if self._mark_shown(index, at, marks) > (_SPARE_MARK_IN_CROWD if is_crowded else least):
                yield at

    def heed_spare_marks(self, marks: PointMarks) -> None:
        """Doubts each point that is not sure and has a spare mark, or reads it there at a sure peak."""
        weak = set(range(2, len(self.same))) - self.sure - self.doubted
        # The point with the least to show for its own place has the first claim to a mark.
        for index in sorted(
            weak, key=lambda n: (n not in self.own, self.peaks[n].rise if n in self.peaks else 0)
        ):
            for at in self._spare_marks(index, marks):
                self.doubted.add(index)
                if index in self.own and self._moves_to(index, at, marks):
                    self.doubted.remove(index)
                    break

    def _moves_to(self, index: int, at: complex, marks: PointMarks) -> bool:
        """Reads a point by a place, if it has a sure peak there on unbroken lines; says whether it has."""
        before, self.places[index] = self.places[index], at
        self._fit_lines()
        peak = next(self._peaks(index, marks, at, _POINT_ERROR_MM), None)
        if peak and _is_sure(peak) and abs(peak.at - at) < _NEAR_MM and self.is_unbroken({index}):
            self.places[index], self.peaks[index] = peak.at, peak
            self.read.add(index)
            return True
        self.places[index] = before
        self._fit_lines()
        return False

    def points(self) -> PlanPlaces:
        """The places in mm of the points that are read, by name.

        One with no peak is in a neighbour's blot, if that makes no odds to it.
        """
        found, read = {}, sorted(self.read)
        for index, name in enumerate(self.match.pattern.names):
            gaps = np.abs(self.shape[read] - self.shape[index])
            if index in self.doubted:
                continue
            if self.same[index] in self.read:
                found[name] = complex(self.places[self.same[index]])
            elif gaps.min() < np.clip(_NO_ODDS * abs(self.shape[index]), _BLOT_MM, _HEAD_MM):
                found[name] = complex(self.places[read[int(gaps.argmin())]])
        return found
