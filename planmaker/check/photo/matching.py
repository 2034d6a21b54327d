"""Lays a pattern over a figure, and names the junctions that its points fall on.

Every line between two junctions is tried as the crank's vector, which fixes the pattern's place, size and
turn. All patterns are screened so at once. The best are then matched point by point. Scores are sums of
evidence, roughly logarithms of odds.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from planmaker.check.photo.junctions import SAME_PLACE_MM, PencilFigure
from planmaker.check.photo.patterns import Pattern
from planmaker.check.photo.picture_file import Pixels
from planmaker.frozen import frozen

_SHORTEST_CRANK_MM = 7
_MOST_CRANKS, _KEPT = 500, 3000
"""Lines of a figure that are tried as the crank's vector; and trials that are kept after screening."""
_POINT, _HIDDEN_POINT, _LOST_POINT = 3.0, -0.5, -4.0
"""The score of a point on a clear junction, of one on ink that has no junction, and of one on blank paper."""
_UNSEEN_POINT = -1.5
"""That of a point on no junction while patterns are screened, when the ink is not looked at."""
_POLE = 6.0
"""Several lines end at a pole, so a faint junction loses this much more there."""
_TWIN = 2.0
"""That of a point which falls on another, and so needs no junction of its own."""
_LINE, _HIDDEN_LINE, _LOST_LINE = 2.0, 0.7, -0.7
"""That of a line between junctions, of one that lies on ink but ends at none, and of one that is absent."""
_WHOLE_FIGURE = 14.0
"""The score for explaining all of a figure's strokes."""
_POINT_ERROR_MM, _LINE_ERROR_MM = 0.8, 0.7
"""The deviations of a drawn point and of a drawn vector, before the part that grows with size."""
_BLOT_MM = 1.5 * SAME_PLACE_MM
"""Two points of a pattern that are this close cannot be told apart in pencil."""
_ON_INK_MM, _RIVAL_SLACK_MM = 0.9, 1.1
"""How far from ink a line may be: between junctions, and where a rival pattern is only laid over them."""
OTHER_PLACE_MM = 3.0
"""Two places so far apart cannot both be taken for one point."""
_MOVED_PLACES, _MOVED_POINTS = 5, 16
"""A point of a pattern is tried at so many other junctions; and so many such moves are tried in all."""
_MAP_CELLS = 160
UNMATCHED = -1

PlanPlaces = dict[str, complex]
"""A figure's points by name, in mm of the straightened picture."""


@frozen(eq=False)
class Match:
    figure: PencilFigure
    pattern: Pattern
    junctions: tuple[int, ...]
    """For each point of the pattern, or `UNMATCHED`."""
    similarity: complex
    """Takes the pattern's vectors to the figure's."""
    score: float
    explained: float
    """The share of the strokes through its points that the pattern accounts for."""
    places: Pixels
    """Of each point: its junction; or, if it has none, where its neighbours lead one to expect it."""
    lost: tuple[int, ...]
    """The points that would lie on blank paper."""

    @property
    def used(self) -> set[int]:
        """The junctions that have got a name."""
        return set(self.junctions) - {UNMATCHED}

    @property
    def matched(self) -> PlanPlaces:
        """The points that have a junction."""
        named = zip(self.pattern.names, self.junctions, self.places.tolist(), strict=True)
        return {name: at for name, junction, at in named if junction != UNMATCHED}

    @property
    def found_share(self) -> float:
        """The share of the pattern's points that are found. One that may be hidden in ink counts half."""
        return 1 - (self.junctions.count(UNMATCHED) + len(self.lost)) / 2 / len(self.junctions)

    def other_places(self) -> list[tuple[int, complex]]:
        """The unnamed junctions that the lines of a point may lead to instead, the likeliest first.

        Each comes as the point's index and its shift in the pattern's own units.
        """
        figure, pattern, found = self.figure, self.pattern, []
        is_free = np.abs(figure.points[:, None] - figure.points[list(self.used)]).min(axis=1) > 2 * _BLOT_MM
        for index in range(2, len(self.junctions)):
            others = (sum(line) - index for line in (*pattern.edges, *pattern.sides) if index in line)
            ends = list({self.junctions[other] for other in others} - {UNMATCHED, self.junctions[index]})
            lines = figure.joined[ends].sum(axis=0) * is_free + (self.junctions[index] == UNMATCHED)
            shifts = (figure.points - self.places[index]) / self.similarity
            merits = lines + figure.strengths
            found += [
                (merits[n], index, shifts[n]) for n in np.argsort(-merits)[:_MOVED_PLACES] if lines[n] > 1
            ]
        return [
            (index, shift) for _, index, shift in sorted(found, key=lambda each: -each[0])[:_MOVED_POINTS]
        ]


class FigureMatcher:
    """One figure's trials. `spread` is the share of a length by which the picture may misplace its end."""

    def __init__(self, figure: PencilFigure, spread: float) -> None:
        self.figure, self._spread = figure, spread
        points, strengths = figure.points, figure.strengths
        lengths = np.abs(points[:, None] - points)
        # Between two corners, a freehand line will do.
        is_freehand = figure.has_lines(points[:, None], points, _ON_INK_MM)
        is_freehand &= np.minimum.outer(strengths, strengths) == 1
        poles, pins = np.nonzero((figure.joined | is_freehand) & (lengths > _SHORTEST_CRANK_MM))
        merit = np.minimum(strengths[poles], strengths[pins]) + 0.05 * (
            figure.lines[poles] + figure.lines[pins]
        )
        best = np.argsort(-merit)[:_MOST_CRANKS]
        self._poles, self._pins = poles[best], pins[best]
        self._low = complex(points.real.min(), points.imag.min())
        self._cell = max(np.ptp(points.real), np.ptp(points.imag), 1) / (_MAP_CELLS - 1)
        steps = np.arange(_MAP_CELLS, dtype=np.float32) * self._cell
        gaps = (
            (steps[:, None] - (points - self._low).real) ** 2,
            (steps[:, None] - (points - self._low).imag) ** 2,
        )
        self._nearest = np.array([(row + gaps[0] - 4 * strengths).argmin(axis=1) for row in gaps[1]])
        self.patterns: list[Pattern] = []
        self.scores, self.turns = np.zeros(0), np.zeros(0)
        self.numbers, self._cranks = np.zeros(0, int), np.zeros(0, int)
        """Of each kept trial: its rough score, its turn in radians, and its pattern's index."""
        self._matches: dict[int, Match] = {}

    def screen(self, patterns: Iterable[Pattern]) -> None:
        """Gives each pattern a rough score on each possible crank, and keeps the better trials."""
        alike = defaultdict(list)
        for pattern in patterns:
            alike[pattern.kind, pattern.names, pattern.edges].append(pattern)
        for group in alike.values() if len(self._poles) else ():
            for start in range(0, len(group), 64):
                self._screen(group[start : start + 64])

    def _screen(self, patterns: list[Pattern]) -> None:
        """Screens patterns that have the same points and lines, all at once."""
        figure, shapes = self.figure, np.array([pattern.points for pattern in patterns])
        poles = figure.points[self._poles]
        similarities = (figure.points[self._pins] - poles) / shapes[:, 1:2]
        expected = poles[:, None] + similarities[:, :, None] * shapes[:, None, :]
        cells = (expected - self._low) / self._cell
        rows, columns = (
            np.clip(each + 0.5, 0, _MAP_CELLS - 1).astype(int) for each in (cells.imag, cells.real)
        )
        nearest = self._nearest[rows, columns]
        drawn, sizes = figure.points[nearest], np.abs(shapes).max(axis=1, keepdims=True)
        errors = _POINT_ERROR_MM + self._spread * np.minimum(np.abs(similarities) * sizes, 120)
        gains = _POINT * figure.strengths[nearest] - (np.abs(drawn - expected) / errors[:, :, None]) ** 2 / 2
        found = gains > _UNSEEN_POINT
        apart = np.abs(shapes[:, :, None] - shapes[:, None, :]) > 0.025 * sizes[:, :, None]
        counted = ~np.tril(~apart, -1).any(axis=2)
        scores = np.where(counted[:, None, :], np.maximum(gains, _UNSEEN_POINT), _TWIN).sum(axis=2)
        inked = np.zeros_like(scores)
        for first, second in patterns[0].edges:
            joined = (
                figure.joined[nearest[..., first], nearest[..., second]]
                & found[..., first]
                & found[..., second]
            )
            own = (counted[:, first] & counted[:, second])[:, None]
            scores += np.where(own, np.where(joined, _LINE, _LOST_LINE), 0)
            inked += np.where(own & joined, np.abs(drawn[..., first] - drawn[..., second]), 0)
        scores += _WHOLE_FIGURE * np.minimum(inked / figure.inks.sum(), 1)
        scores -= np.array([pattern.origin.cost for pattern in patterns])[:, None]
        # A right pattern keeps all its trials, for a plan that strays from it in no known way.
        is_right = np.array([pattern.origin.is_right for pattern in patterns])[:, None]
        least = max(0.0, float(np.sort(scores, axis=None)[-_KEPT:][0]))
        numbers, cranks = np.nonzero(is_right | (scores > least))
        self.scores = np.r_[self.scores, scores[numbers, cranks]]
        self.turns = np.r_[self.turns, np.angle(similarities[numbers, cranks])]
        self.numbers = np.r_[self.numbers, numbers + len(self.patterns)]
        self._cranks = np.r_[self._cranks, cranks]
        self.patterns += patterns

    def match(self, trial: int) -> Match:
        """A kept trial, matched point by point."""
        if trial not in self._matches:
            crank = self._cranks[trial]
            pattern = self.patterns[self.numbers[trial]]
            fit = _PointMatching(self.figure, pattern, self._poles[crank], self._pins[crank], self._spread)
            self._matches[trial] = fit.result()
        return self._matches[trial]

    def rivals(self, match: Match) -> Iterator[Pattern]:
        """Yields the other patterns of a match's crank angle and crank's vector whose lines lie on ink."""
        own = match.pattern
        for pattern in self.patterns:
            if (pattern.kind, pattern.names, pattern.origin.angle) != (own.kind, own.names, own.origin.angle):
                continue
            shifts = (pattern.points - own.points) * match.similarity
            is_moved = np.abs(shifts) > OTHER_PLACE_MM
            if is_moved.any() and not is_moved[1]:
                lines = [line for line in pattern.edges if is_moved[list(line)].any()]
                tails, tips = np.array(lines, int).reshape(-1, 2).T
                places = np.array([match.places, match.places + shifts])
                was_inked, is_inked = self.figure.has_lines(
                    places[:, tails], places[:, tips], _RIVAL_SLACK_MM
                )
                if is_inked.any() and (is_inked | ~was_inked).all():
                    yield pattern


class _PointMatching:
    """Each point in turn takes the junction that suits its place and its lines best, until none changes."""

    def __init__(self, figure: PencilFigure, pattern: Pattern, pole: int, pin: int, spread: float) -> None:
        self.figure, self.pattern, self.spread = figure, pattern, spread
        count = len(pattern.names)
        self.junctions = [int(pole), int(pin), *[UNMATCHED] * (count - 2)]
        self.neighbours: list[list[int]] = [[] for _ in range(count)]
        for first, second in pattern.edges:
            self.neighbours[first].append(second)
            self.neighbours[second].append(first)
        self._lay()
        self.twins: dict[int, int] = {}
        """For a point that makes one blot with an earlier one: that one."""
        for index in range(2, count):
            gaps = np.abs(self.expected[:index] - self.expected[index])
            if gaps.min() < _BLOT_MM:
                self.twins[index] = self.twins.get(twin := int(gaps.argmin()), twin)
        for index, twin in self.twins.items():
            self.neighbours[twin] += self.neighbours[index]
        self.neighbours = [
            sorted({self.twins.get(other, other) for other in others} - {index})
            for index, others in enumerate(self.neighbours)
        ]
        self.free = [index for index in range(2, count) if index not in self.twins]

    def _lay(self) -> None:
        """Fits the pattern to the points that are matched so far."""
        own = [index for index, junction in enumerate(self.junctions) if junction != UNMATCHED]
        shape, drawn = self.pattern.points[own], self.figure.points[[self.junctions[index] for index in own]]
        middle, centre = shape.sum() / len(own), drawn.sum() / len(own)
        self.similarity = complex(
            np.vdot(shape - middle, drawn - centre) / np.vdot(shape - middle, shape - middle)
        )
        self.expected = centre + self.similarity * (self.pattern.points - middle)
        self.error = _POINT_ERROR_MM + self.spread * min(float(np.abs(self.expected - drawn[0]).max()), 120)

    def _expected(self, index: int) -> tuple[complex, float]:
        """Where a point should be, and its deviation. One found by similarity follows its base as drawn."""
        base = [self.twins.get(each, each) for each in self.pattern.bases.get(index, ())]
        if len(set(base)) == 2 and all(self.junctions[each] != UNMATCHED for each in base):
            first, second = self.figure.points[[self.junctions[each] for each in base]]
            start, end = self.expected[base]
            share = (self.expected[index] - start) / (end - start)
            error = _POINT_ERROR_MM * (abs(share) + abs(1 - share) + 0.4) + self.spread / 3 * abs(
                share * (end - start)
            )
            if error < self.error:
                return first + share * (second - first), error
        return self.expected[index], self.error

    def _gains(self, index: int, others: Iterable[int]) -> Pixels:
        """The score of one point, with its lines to these others, at each junction."""
        figure = self.figure
        place, error = self._expected(index)
        gains = _POINT * figure.strengths - (np.abs(figure.points - place) / error) ** 2 / 2
        for other in others:
            if (junction := self.junctions[other]) != UNMATCHED:
                vector = self.expected[index] - self.expected[other]
                misses = np.abs(figure.points - figure.points[junction] - vector)
                misfit = (misses / (_LINE_ERROR_MM + 1.3 * self.spread * abs(vector))) ** 2 / 2
                gains += np.where(figure.joined[junction], _LINE, _LOST_LINE) - np.minimum(
                    misfit, 1.5 * _LINE
                )
        return np.asarray(gains)

    def result(self) -> Match:
        """Assigns the points to junctions, in up to three passes, and gives the scored match."""
        for _ in range(3):
            before = list(self.junctions)
            for index in self.free:
                self.junctions[index] = UNMATCHED
                gains = self._gains(index, self.neighbours[index])
                gains[self._used()] = -np.inf
                if gains.max() > 0:
                    self.junctions[index] = int(gains.argmax())
            self._lay()
            if self.junctions == before:
                break
        return self._scored()

    def _scored(self) -> Match:
        """The match as it stands, with the evidence of its points, its lines and the ink it explains."""
        figure, pattern = self.figure, self.pattern
        firsts = [self.twins.get(index, index) for index in range(len(self.junctions))]
        junctions = tuple(self.junctions[index] for index in firsts)
        places = figure.points[list(junctions)]
        score = _TWIN * len(self.twins) - pattern.origin.cost + _POLE * (figure.strengths[junctions[0]] - 1)
        lost = []
        for index in (0, 1, *self.free):
            if junctions[index] != UNMATCHED:
                earlier = [other for other in self.neighbours[index] if other < index]
                score += self._gains(index, earlier)[junctions[index]]
                continue
            places[index], error = self._expected(index)
            is_lost = figure.area.to_ink(places[index]) > error
            score += _LOST_POINT if is_lost else _HIDDEN_POINT
            lost += [index] if is_lost else []
        places = places[firsts]
        tails, tips = np.array([*pattern.edges, *pattern.sides]).T
        is_inked = figure.has_lines(places[tails], places[tips], _ON_INK_MM)
        for (tail, tip), is_there in zip(pattern.edges, is_inked, strict=False):
            if UNMATCHED in (junctions[tail], junctions[tip]) and firsts[tail] != firsts[tip]:
                score += _HIDDEN_LINE if is_there else _LOST_LINE
        whole, explained = figure.explained(places[tails[is_inked]], places[tips[is_inked]])
        score += _WHOLE_FIGURE * (whole + explained) / 2
        lost = [index for index, first in enumerate(firsts) if first in lost]
        return Match(figure, pattern, junctions, self.similarity, score, explained, places, tuple(lost))

    def _used(self) -> list[int]:
        """The indices of the junctions that the pattern's points have taken so far."""
        return [junction for junction in self.junctions if junction != UNMATCHED]
