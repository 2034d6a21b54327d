"""Looks for the cheapest set of mistakes whose replay explains a student's claims.

An explanation costs what its mistakes do, plus the misfit of the claims; a claim that it leaves failing is
paid for as a slip of the pen. It is extended at its first failing claim, by every suspect that mends that
claim and spoils none before it. Only the most promising few are extended further.

The cheapest is then tried with one known mistake more, at a claim that is past the plain tolerance but passes
on what it may have inherited: several such claims can together show a mistake that none shows alone.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from planmaker.check.departures import Departure
from planmaker.check.guesses import Guesser
from planmaker.check.judge import MOST_EFFORT, Judge, Judged
from planmaker.check.outline import Outline
from planmaker.check.replay import Departures
from planmaker.check.suspects import UNEXPLAINED, Suspect
from planmaker.motion.state import Numbers, Vectors
from planmaker.plans.scene import Degenerate

Suspects = tuple[Suspect, ...]

MENDED = 0.7
"""A mistake accounts for a doubted claim if it leaves no more than this share of its miss."""
_EXTENSIONS = 8
_PATIENCE = 1.5
"""So much more effort is spent while some claim is still not accounted for."""
_CHEAPEST_MISTAKE = 4.0
_PAIRS = 4
_RESHAPED = 3
_SLACK = 0.1
"""The share of what a mistake does to a claim by which it may magnify the honest error there."""
_CLOSE = 5.0
_MISSHAPEN = 15.0
"""What the true explanation may lose by being judged with its parent's honest errors."""
_RIVAL = 3.0
_DOUBTFUL = 1.5
"""In standard deviations: a claim that is nearer than this raises no doubt."""
_CREDIT = 1.5
"""A mistake costs so much less where it accounts for a claim that is past the plain tolerance anyway; but so
much more after another mistake, whose effect on the honest errors is known only roughly."""
_SCREEN = 5.0
"""In standard deviations: a replay that is further from a claim cannot pass it."""


@dataclass(frozen=True, eq=False)
class Explanation:
    suspects: Suspects
    predicted: Vectors
    judged: Judged
    conceded: int = 0
    """So many of the first failures are taken as slips of the pen."""
    credit: float = 0.0

    @property
    def prior(self) -> float:
        return sum(suspect.cost for suspect in self.suspects) - self.credit

    @property
    def causes(self) -> tuple[str, ...]:
        return tuple(sorted(suspect.cause for suspect in self.suspects))

    @property
    def cost(self) -> float:
        return self.prior + float(self.judged.costs.sum())

    @property
    def next_failure(self) -> int | None:
        return next(iter(self.judged.failed[self.conceded :]), None)

    def bound(self, best: "Explanation") -> float:
        """About the least that an extension of it can cost, if the rest then fits as well as in `best`."""
        index = self.next_failure
        rest = best.judged.costs.copy()
        rest[list(best.judged.failed)] = 0.5
        return self.prior + float(self.judged.costs[:index].sum() + rest[index:].sum()) + _CHEAPEST_MISTAKE


def departures_of(suspects: Sequence[Suspect]) -> Departures:
    return tuple(departure for suspect in suspects for departure in suspect.departures)


class Search:
    def __init__(self, outline: Outline, judge: Judge, catalogue: Sequence[Suspect]) -> None:
        self.outline, self.judge, self.catalogue = outline, judge, catalogue

    def explanations(self, root: Explanation) -> list[Explanation]:
        """All that were tried, the best first."""
        pool, waiting, best = {frozenset(root.suspects): root}, [root], root
        for turn in range(_EXTENSIONS):
            waiting = [
                each for each in waiting if each.next_failure is not None and each.bound(best) < best.cost
            ]
            if not waiting or self._is_spent(best, turn):
                break
            parent = _promising(waiting, best, turn)
            waiting.remove(parent)
            parent = pool[frozenset(parent.suspects)] = self._reshaped(parent)
            for child in self._extended(parent):
                if pool.setdefault(frozenset(child.suspects), child) is child:
                    waiting.append(child)
            waiting.append(replace(parent, conceded=parent.conceded + 1))
            best = min(pool.values(), key=lambda each: each.cost)
        whole = frozenset(best.suspects)
        for key in [whole - {suspect} for suspect in best.suspects] + [whole] * bool(best.judged.doubted):
            if key in pool:
                pool[key] = min(self._reshaped(pool[key]), pool[key], key=lambda each: each.cost)
        for child in self._doubted(min(pool.values(), key=lambda each: each.cost)):
            pool.setdefault(frozenset(child.suspects), child)
        return _ranked(pool.values())

    def _reshaped(self, explanation: Explanation) -> Explanation:
        """Judged with its own honest errors, so that no further mistake is named in their stead."""
        if explanation.suspects:
            with suppress(Degenerate):
                return replace(self.explain(explanation.suspects), conceded=explanation.conceded)
        return explanation

    def _is_spent(self, best: Explanation, turn: int) -> bool:
        """However large the mechanism, one mistake is looked for, and a second if claims are left failing."""
        least_turns, patience = (2, _PATIENCE) if best.judged.failed else (1, 1.0)
        return turn >= least_turns and self.judge.effort > patience * MOST_EFFORT

    def explain(self, suspects: Suspects, shaped_by: Suspects | None = None) -> Explanation:
        predicted = self._written(suspects, self.judge.read(departures_of(suspects)))
        effects = self._effects(suspects if shaped_by is None else shaped_by, suspects)
        return Explanation(suspects, predicted, self.judge.judge(predicted, effects))

    def _effects(self, shaped_by: Suspects, suspects: Suspects) -> Vectors:
        effects = self.judge.effects(
            departures_of([each for each in shaped_by if each.cause != UNEXPLAINED])
        ).copy()
        for suspect in suspects:
            columns, factor = suspect.loosened
            effects[:, list(columns)] *= factor
        return self._written(suspects, effects)

    def _written(self, suspects: Suspects, predicted: Vectors) -> Vectors:
        """Changes, in place, the rows of the claims that are written down otherwise than found."""
        for suspect in suspects:
            indices, factor = suspect.stretch
            predicted[list(indices)] *= factor
            predicted[list(suspect.swap)] = predicted[list(suspect.swap[::-1])]
        return predicted

    def _extended(self, parent: Explanation) -> Iterator[Explanation]:
        index = parent.next_failure
        if index is None:
            return
        guesser = self._guesser(parent, index)
        spread, known = guesser.spread, self._known(parent, index)
        harmless, additions = [], list[Suspects]()
        for suspect in (*known, *guesser.suspects()):
            predicted = self._screened(parent, suspect, index, spread)
            if predicted is None:
                continue
            if suspect in known:
                harmless.append((suspect, predicted))
            if self._is_near(parent, predicted, spread)[index]:
                additions.append((suspect,))
        for child in self._children(parent, [*additions, *self._pairs(parent, harmless, spread)], spread):
            before = {failure for failure in child.judged.failed if failure <= index}
            if before <= set(parent.judged.failed[: parent.conceded]):
                yield replace(child, conceded=len(before))

    def _guesser(self, parent: Explanation, index: int) -> Guesser:
        judge, effects = self.judge, self._effects(parent.suspects, parent.suspects)

        def replayed(departure: Departure) -> Vectors:
            return self._written(parent.suspects, judge.read((*departures_of(parent.suspects), departure)))

        spread, stray = judge.spread(effects), parent.judged.costs.item(index)
        return Guesser(self.outline, judge, parent.predicted, effects, spread, index, stray, replayed)

    def _known(self, parent: Explanation, index: int) -> list[Suspect]:
        """The further known mistakes that come early enough to show in a claim."""
        place = self.judge.claims[index].target.place
        made = {(each.cause, each.subject) for each in parent.suspects}
        return [
            each
            for each in self.catalogue
            if (each.cause, each.subject) not in made
            and (each.place.rank <= place.rank or each.place.group is place.group)
            and each.place.phase <= place.phase
        ]

    def _doubted(self, parent: Explanation) -> Iterator[Explanation]:
        judge = self.judge
        if not parent.judged.doubted or (parent.suspects and judge.effort > MOST_EFFORT):
            return
        spread = judge.spread(self._effects(parent.suspects, parent.suspects))
        misses = judge.misses(parent.predicted)
        index = max(parent.judged.doubted, key=lambda each: misses[each] / spread[each])
        if misses[index] < _DOUBTFUL * spread[index]:
            return
        for suspect in (*self._known(parent, index), *self._guesser(parent, index).swaps()):
            predicted = self._screened(parent, suspect, index, spread)
            if predicted is None or judge.misses(predicted)[index] > MENDED * misses[index]:
                continue
            with suppress(Degenerate):
                child = self.explain((*parent.suspects, suspect), parent.suspects)
                if set(child.judged.failed) <= set(parent.judged.failed):
                    yield replace(child, credit=-_CREDIT if parent.suspects else _CREDIT)

    def _children(
        self, parent: Explanation, additions: Sequence[Suspects], spread: Numbers
    ) -> list[Explanation]:
        """A mistake changes how honest errors carry through what follows it. That is slow to work out, so
        it is done only for the likeliest of the known mistakes, and only where it could matter."""
        children = []
        for added in additions:
            with suppress(Degenerate):
                children.append(self.explain((*parent.suspects, *added), parent.suspects))

        def roughly(child: Explanation, slack: float = 0.0) -> float:
            room = np.hypot(spread, slack * np.abs(child.predicted - parent.predicted))
            return child.prior + float(np.log1p((self.judge.misses(child.predicted) / room) ** 2 / 2).sum())

        closest = min(map(roughly, children), default=0.0)
        cheapest = min((each.cost for each in children), default=0.0)
        named = [
            each
            for each in children
            if each.suspects[-1].cause != UNEXPLAINED
            and each.suspects[-1].departures
            and (roughly(each, _SLACK) < closest + _CLOSE or each.cost < cheapest + _MISSHAPEN)
        ]
        # One mistake is tried before two, of which the second may only be standing in for honest error.
        named.sort(key=lambda each: (len(each.suspects), roughly(each)))
        for child in named[:_RESHAPED]:
            if _is_settled(children, named[0]):
                break
            with suppress(Degenerate):
                children[children.index(child)] = self.explain(child.suspects)
        return children

    def _is_near(self, parent: Explanation, predicted: Vectors, spread: Numbers) -> NDArray[np.bool_]:
        """The further a suspect moves a claim, the less the parent's honest errors say about it."""
        judge = self.judge
        room = np.maximum(_SCREEN * spread, 1.5 * judge.allowed(predicted))
        return judge.misses(predicted) <= np.maximum(room, 0.35 * judge.misses(parent.predicted))

    def _screened(self, parent: Explanation, suspect: Suspect, index: int, spread: Numbers) -> Vectors | None:
        """The claims as far as the failing phase with a suspect added, unless it spoils an earlier one."""
        judge, suspects = self.judge, (*parent.suspects, suspect)
        departures, raw = departures_of(suspects), parent.predicted.copy()
        predicted, passing = raw, np.ones(len(raw), bool)
        passing[list(parent.judged.failed)] = False
        start = 0
        for phase in range(judge.phases[index] + 1):
            stop = int(np.searchsorted(judge.phases, phase, "right"))
            try:
                raw[start:stop] = judge.read(departures, start, stop)
            except Degenerate:
                return None
            predicted = self._written(suspects, raw.copy())
            predicted[stop:] = parent.predicted[stop:]
            earlier = slice(start, min(stop, index))
            if (passing[earlier] & ~self._is_near(parent, predicted, spread)[earlier]).any():
                return None
            start = stop
        return predicted if predicted[index] != parent.predicted[index] else None

    def _pairs(
        self, parent: Explanation, singles: Sequence[tuple[Suspect, Vectors]], spread: Numbers
    ) -> Iterator[Suspects]:
        """Two mistakes that first show in one claim, chosen by adding their effects."""
        if len(singles) < 2:
            return
        changes = np.array([predicted for _, predicted in singles]) - parent.predicted
        where = np.flatnonzero(np.abs(changes).max(axis=0))
        first, second = np.triu_indices(len(singles), 1)
        moved = parent.predicted[where] + changes[:, where][first] + changes[:, where][second]
        priors = np.array([suspect.cost for suspect, _ in singles])
        misfits = np.minimum((self.judge.misses(moved, where) / spread[where]) ** 2 / 2, 10).sum(axis=1)
        for best in np.argsort(misfits + priors[first] + priors[second])[:_PAIRS]:
            pair = singles[first[best]][0], singles[second[best]][0]
            if pair[0].subject != pair[1].subject:
                yield pair


def _ranked(pool: Iterable[Explanation]) -> list[Explanation]:
    """By cost; but where known causes tie, the one that fits in more ways comes first."""
    ranked = sorted(pool, key=lambda each: each.cost)
    named = [
        each for each in ranked if each.causes and UNEXPLAINED not in each.causes and not each.judged.failed
    ]
    if ranked[0] not in named:
        return ranked
    weights = defaultdict[tuple[str, ...], float](float)
    for each in named:
        weights[each.causes] += math.exp(ranked[0].cost - each.cost)
    best = max(named, key=lambda each: weights[each.causes])
    return [best, *(each for each in ranked if each is not best)]


def _is_settled(children: Sequence[Explanation], closest: Explanation) -> bool:
    """Whether the mistakes that come closest to the claims explain them all, and no others are as cheap."""
    cheapest = min(children, key=lambda each: each.cost)
    near = [each for each in children if each.cost < cheapest.cost + _RIVAL]
    causes = {each.causes for each in (closest, *near)}
    return len(causes) == 1 and not cheapest.judged.failed


def _promising(waiting: list[Explanation], best: Explanation, turn: int) -> Explanation:
    """By turns, the cheapest as it stands and the one that could come out cheapest."""
    return min(waiting, key=lambda each: each.cost if turn % 2 else each.bound(best))
