"""Decides which way up a sheet is, and which of its figures is which plan."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from planmaker.check.drawn_work import KINDS
from planmaker.check.inference.other_position import degrees_apart
from planmaker.check.photo.junctions import PencilFigure
from planmaker.check.photo.matching import FigureMatcher, Match
from planmaker.check.photo.patterns import MECHANISM, Origin, Pattern, PatternMaker
from planmaker.check.photo.picture_file import Pixels
from planmaker.frozen import frozen
from planmaker.plans.solution import Solution

_SIDEWAYS, _UPSIDE_DOWN, _ASKEW = 2.0, 3.0, 3.0
"""What such a turn of the picture costs. Each is less than a mistake, which must not be blamed instead."""
_TURNS_TRIED, _TRIALS_MATCHED = 2, 5
_HOPELESS_TURN = 60
"""A turn whose rough score is this far behind the best is not tried. It is worth about two plans."""
_LEAST_SCORE = 12.0
_LEAST_EXPLAINED, _LEAST_EXPLAINED_IF_WRONG, _WHOLE = 0.3, 0.62, 0.85
"""Shares of a figure's strokes. A pattern that accuses must account for most of them."""
_LEAST_FOUND_IF_WRONG, _MOST_POINTS = 0.65, 0.85
"""Shares of a pattern's points."""
_MOST_STROKES = 0.75
"""A match that explains this share of its strokes, and has `_MOST_POINTS`, ends the search."""
_ALL_STROKES = 0.88
"""A match that explains this share leaves nothing for a mistake to explain."""
_HALF_RIGHT_TRIED = 4
"""So many matches of right plans have their points tried elsewhere."""
_IN_SERIES, _APART = 5.0, 8.0
"""What a plan gains by having the scale of its series, or loses by not; and what a figure loses by being at
another crank angle than the first one."""
_SERIES, _FULL_SERIES = 4, 12
"""So many plans at numbered positions show that the numbers are kept to; and so many are a whole turn."""
_STRONGEST_TRIALS, _LISTED_TRIALS, _RIGHT_TRIALS = 1500, 400, 3
"""Of a figure: the trials that vote for a turn, that may be matched, and that each right pattern gets."""
_MOST_MISFIT, _MOST_BEHIND = 8, 15
"""A trial is not matched if its turn costs more than the first, or it is behind the best by the second."""
_SMALLEST_PLAN_MM = 16
_MARKED_END = 0.7
"""The strength of a junction with an arrowhead or a corner, which the end of a bare line does not reach."""
_SAME_ANGLE, _SAME_SCALE = 7, 0.06
"""In degrees, and as a share."""


@frozen
class _Slack:
    spread: float
    """The share of a length by which its end may be misplaced."""
    turn: float
    """In degrees: the deviation of a figure's turn from the sheet's."""
    step: int
    """In degrees, between the turns of the sheet that are tried."""


_SQUARE, _UNKNOWN_VIEW = _Slack(0.02, 1.8, 90), _Slack(0.032, 3.2, 3)


@frozen
class Recognised:
    turn: float
    """In radians: how the sheet is turned on the picture."""
    matches: Sequence[Match]
    score: float
    matchers: Sequence[FigureMatcher]

    @property
    def plans(self) -> list[Match]:
        """The matches without that of the mechanism."""
        return [match for match in self.matches if match.pattern.kind != MECHANISM]

    def rivals(self, match: Match) -> list[Pattern]:
        """What else a plan may be. The lines of other plans must not be taken for it."""
        if sum(other.figure is match.figure for other in self.matches) > 1:
            return []
        return list(next(each for each in self.matchers if each.figure is match.figure).rivals(match))


def recognised(
    figures: Sequence[PencilFigure], solution: Solution, wanted: str | None, is_square: bool
) -> Recognised:
    """The sheet's turn, and which figure is which plan. Patterns are added until all are explained."""
    slack = _SQUARE if is_square else _UNKNOWN_VIEW
    maker, matchers = PatternMaker(solution, wanted), [FigureMatcher(each, slack.spread) for each in figures]

    full_series = min(_FULL_SERIES, len(solution.positions)) if solution.turn else _FULL_SERIES

    def with_also(patterns: list[Pattern]) -> Recognised:
        for matcher in matchers:
            matcher.screen(patterns)
        options = (_at_turn(matchers, turn, slack, solution) for turn in _likely_turns(matchers, slack))
        return max(options, key=lambda option: option.score)

    def is_settled(found: Recognised) -> bool:
        kinds = Counter(match.pattern.kind for match in found.plans)
        is_full = kinds["velocity"] >= full_series or list(kinds.values()) == [1] * len(KINDS)
        return is_full and all(map(_is_whole, found.plans))

    # 1. The right plans.
    best = with_also(maker.right())
    clear = [match for match in best.plans if _is_clear(match)]
    if not figures or (is_settled(best) and clear == best.plans):
        return best
    # 2. One known mistake.
    settled = {each.name for match in clear if (each := match.pattern.origin.numbered)}
    best = with_also(list(maker.with_mistakes(settled)))
    # 3. Another crank angle.
    if not is_settled(best) and sum(bool(match.pattern.origin.numbered) for match in best.plans) < _SERIES:
        best = with_also(list(maker.at_other_angles()))
    # 4. A finer angle, a second mistake, or a point that is moved for no known cause.
    wrong = list({match.pattern.origin: 0 for match in best.plans if not match.pattern.origin.is_right})[:2]
    more = [each for origin in wrong if not origin.numbered for each in maker.at_angles_near(origin)]
    if not is_settled(best):
        more += [pattern for origin in wrong for pattern in maker.with_one_more(origin)]
    for match in _half_right(matchers, best, slack, is_settled(best)):
        more += maker.with_moved_point(match.pattern, match.other_places())
    return with_also(more) if more else best


def _is_whole(match: Match) -> bool:
    """Whether a match has nearly all its points, and accounts for most of its strokes."""
    return match.found_share >= _MOST_POINTS and match.explained > _MOST_STROKES and not match.lost


def _is_clear(match: Match) -> bool:
    """Whether a match is so good that no pattern with a mistake could be better by its cost."""
    return match.found_share == 1 and match.explained > _ALL_STROKES


def _half_right(
    matchers: Sequence[FigureMatcher], found: Recognised, slack: _Slack, is_settled: bool
) -> list[Match]:
    """The best matches of right plans with those figures that are not yet explained."""
    explained = [
        match.figure
        for match in found.matches
        if match.explained > _ALL_STROKES and not match.lost and (is_settled or match.pattern.origin.numbered)
    ]
    if is_settled:
        matchers = [each for each in matchers if any(each.figure is match.figure for match in found.plans)]
    scores = {
        match: _score(match, found.turn, slack)
        for matcher in matchers
        if matcher.figure not in explained
        for match in _shortlist(matcher, found.turn, slack)
        if match.pattern.origin.is_right and match.pattern.kind != MECHANISM and _is_large(match)
    }
    cranks = {(match.pattern, match.junctions[:2]): match for match in sorted(scores, key=scores.__getitem__)}
    return sorted(cranks.values(), key=scores.__getitem__, reverse=True)[:_HALF_RIGHT_TRIED]


def _is_large(match: Match) -> bool:
    """Whether a match is larger than a chance fit to letters or arrowheads."""
    return bool(abs(match.similarity) * np.abs(match.pattern.points).max() >= _SMALLEST_PLAN_MM)


def _score(match: Match, turn: float, slack: _Slack) -> float:
    """A match's score on a sheet that is turned so."""
    return match.score - float(_misfit(np.angle(match.similarity), turn, slack))


def _misfit(turns: Pixels | float, turn: float, slack: _Slack) -> Pixels:
    """What it costs figures to be turned otherwise than the sheet. Turns are in radians."""
    return np.asarray((np.degrees(np.angle(np.exp(1j * (turns - turn)))) / slack.turn) ** 2 / 2)


def _turn_cost(turn: float) -> float:
    """What it costs that the picture is turned so, in radians."""
    quarters, rest = divmod(math.degrees(turn) + 45, 90)
    return (0, _SIDEWAYS, _UPSIDE_DOWN, _SIDEWAYS)[int(quarters) % 4] + min(_ASKEW, ((rest - 45) / 10) ** 2)


def _likely_turns(matchers: Sequence[FigureMatcher], slack: _Slack) -> Iterator[float]:
    """The sheet's turns worth trying, in radians. The nearest to upright is among them, unless hopeless."""
    totals = {}
    strong = [(each, np.argsort(-each.scores)[:_STRONGEST_TRIALS]) for each in matchers]
    for degrees in range(0, 360, slack.step):
        turn = math.radians(degrees)
        bests = ((each.scores[n] - _misfit(each.turns[n], turn, slack)).max(initial=0) for each, n in strong)
        totals[degrees] = sum(max(0, best - _LEAST_SCORE) for best in bests) - _turn_cost(turn)
    chosen = [max((each for each in totals if degrees_apart(each, 0) < 20), key=totals.__getitem__)]
    for degrees in sorted(totals, key=totals.__getitem__, reverse=True):
        if len(chosen) <= _TURNS_TRIED and all(degrees_apart(degrees, other) > 10 for other in chosen):
            chosen.append(degrees)
    return (math.radians(each) for each in chosen if totals[each] > max(totals.values()) - _HOPELESS_TURN)


def _shortlist(matcher: FigureMatcher, turn: float, slack: _Slack) -> Iterator[Match]:
    """The best few matches of each kind of figure, and of each right pattern that is not far behind."""
    misfits = _misfit(matcher.turns, turn, slack)
    scores = matcher.scores - misfits
    trials = np.flatnonzero(misfits < _MOST_MISFIT)
    counts, best = Counter[object](), dict[str, float]()
    for trial in trials[np.argsort(-scores[trials])][:_LISTED_TRIALS].tolist():
        pattern = matcher.patterns[matcher.numbers[trial]]
        is_ahead = scores[trial] > max(
            best.setdefault(pattern.kind, scores[trial]) - _MOST_BEHIND, _LEAST_SCORE / 2
        )
        is_spared = pattern.origin.is_right and (is_ahead or not pattern.origin.cost)
        if (is_ahead and counts[pattern.kind] < _TRIALS_MATCHED) or (
            is_spared and counts[pattern] < _RIGHT_TRIALS
        ):
            counts.update((pattern.kind, pattern))
            yield matcher.match(trial)


def _at_turn(matchers: Sequence[FigureMatcher], turn: float, slack: _Slack, solution: Solution) -> Recognised:
    """What is recognised at one turn: the matches, best first, each taken if it agrees with those before."""
    scores = {
        match: _score(match, turn, slack) for each in matchers for match in _shortlist(each, turn, slack)
    }
    taken: list[Match] = []
    total = -_turn_cost(turn)
    while scores and (score := scores.pop(match := max(scores, key=scores.__getitem__))) > _LEAST_SCORE:
        if _is_credible(match, taken, solution.turn is not None):
            for other in scores:
                scores[other] += _support(match, other, taken, solution.turn is not None)
            taken.append(match)
            total += score - _LEAST_SCORE / 2
    return Recognised(turn, taken, total, matchers)


def _support(match: Match, other: Match, taken: Sequence[Match], has_turn: bool) -> float:
    """What taking one match, after those already taken, adds to the score of another."""
    origin, its, support = match.pattern.origin, other.pattern.origin, 0.0
    # A mistake that shows in several figures is paid for once.
    if _is_one_work(origin, its) and not any(_is_one_work(origin, each.pattern.origin) for each in taken):
        support += min(origin.cost, its.cost)
    if not (taken or has_turn or its.numbered) and degrees_apart(origin.angle, its.angle) > _SAME_ANGLE:
        support -= _APART
    if other.pattern.kind == match.pattern.kind and _is_in_series(match, taken) is None:
        support += _IN_SERIES if _is_in_series(other, [match]) else -_IN_SERIES
    return support


def _is_one_work(first: Origin, second: Origin) -> bool:
    """Whether the second has the mistakes of the first, at the same crank angle."""
    is_beside = degrees_apart(first.angle, second.angle) < _SAME_ANGLE
    return is_beside and not first.is_right and set(first.perturbations) <= set(second.perturbations)


def _scale(match: Match) -> float:
    """The scale factor that a matched figure is drawn to, in SI for each mm."""
    return match.pattern.pin_length / abs(match.similarity)


def _is_credible(match: Match, taken: Sequence[Match], has_turn: bool) -> bool:
    """Whether a match can be taken beside those that are. Only a turn has several plans of a kind."""
    kind, origin = match.pattern.kind, match.pattern.origin
    alike = [other for other in taken if other.pattern.kind == kind]
    if not _is_large(match) or (alike and (not has_turn or kind == MECHANISM)):
        return False
    if any(degrees_apart(origin.angle, other.pattern.origin.angle) < 1 for other in alike):
        return False
    if beside := [other for other in taken if other.figure is match.figure]:
        if all(not match.used & other.used for other in beside):
            return _stands_alone(match, taken, has_turn) and match.explained > _LEAST_EXPLAINED_IF_WRONG
        # The plans of a turn are often drawn from one pole.
        own = match.used - {junction for other in beside for junction in other.used}
        at_pole = any(other.junctions[0] == match.junctions[0] for other in beside if other in alike)
        is_own = match.junctions[1] in own and match.found_share >= _LEAST_FOUND_IF_WRONG
        return at_pole and is_own and origin.is_right and bool(_is_in_series(match, taken))
    return _stands_alone(match, taken, has_turn)


def _is_in_series(match: Match, taken: Sequence[Match]) -> bool | None:
    """Whether it has the scale of the plans of its kind that are taken; None if there are none."""
    alike = [other for other in taken if other.pattern.kind == match.pattern.kind]
    return abs(_scale(match) / _scale(alike[0]) - 1) < _SAME_SCALE if alike else None


def _stands_alone(match: Match, taken: Sequence[Match], has_turn: bool) -> bool:
    """Whether there is evidence enough for a match. One that would accuse the student needs more."""
    origin, in_series = match.pattern.origin, _is_in_series(match, taken)
    if len(match.used) < 3:
        # A plan at a dead position may be a single line, and so may anything else.
        is_marked = match.figure.strengths[list(match.used)].max() >= _MARKED_END
        is_likely = in_series or (is_marked and _is_whole(match) and not origin.cost)
        return origin.is_right and match.explained > _WHOLE and is_likely
    if origin.is_right:
        # With many points unread, the few that are named may be other corners of the figure.
        least = _LEAST_EXPLAINED if match.found_share >= _LEAST_FOUND_IF_WRONG else _MOST_STROKES
        return match.explained > least or (match.found_share == 1 and len(match.used) > 3)
    others = [other.pattern.origin.angle for other in taken if other.pattern.kind != MECHANISM]
    agrees = has_turn or all(degrees_apart(origin.angle, angle) < _SAME_ANGLE for angle in others)
    return (
        agrees
        and in_series is not False
        and match.explained > (_WHOLE if origin.has_moved_point else _LEAST_EXPLAINED_IF_WRONG)
        and 2 * len(match.used) > len(match.junctions)
        and match.found_share >= _LEAST_FOUND_IF_WRONG
    )
