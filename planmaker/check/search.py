"""Looks for the cheapest set of mistakes whose replay explains a student's claims.

An explanation costs what its mistakes do, plus the misfit of the claims; a claim that it leaves failing is
paid for as a slip of the pen. It is extended at its first failing claim, by every suspect that mends that
claim and spoils none before it. Only the most promising few are extended further.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from planmaker.check.departures import Departure
from planmaker.check.guesses import Guesser
from planmaker.check.judge import Judge, Judged
from planmaker.check.outline import Outline
from planmaker.check.replay import Departures
from planmaker.check.suspects import UNEXPLAINED, Suspect
from planmaker.motion.state import Numbers, Vectors
from planmaker.plans.scene import Degenerate

Suspects = tuple[Suspect, ...]

_EXTENSIONS = 8
_CHEAPEST_MISTAKE = 4.0
_PAIRS = 4
_RESHAPED = 2
_CLOSE = 5.0
_SCREEN = 5.0
"""In standard deviations: a replay that is further from a claim cannot pass it."""


@dataclass(frozen=True, eq=False)
class Explanation:
    suspects: Suspects
    predicted: Vectors
    judged: Judged
    conceded: int = 0
    """So many of the first failures are taken as slips of the pen."""

    @property
    def prior(self) -> float:
        return sum(suspect.cost for suspect in self.suspects)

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
        """All that were tried, the cheapest first."""
        pool, waiting, best = {frozenset(root.suspects): root}, [root], root
        for turn in range(_EXTENSIONS):
            waiting = [
                each for each in waiting if each.next_failure is not None and each.bound(best) < best.cost
            ]
            if not waiting:
                break
            parent = _promising(waiting, best, turn)
            waiting.remove(parent)
            for child in self._extended(parent):
                if pool.setdefault(frozenset(child.suspects), child) is child:
                    waiting.append(child)
            waiting.append(replace(parent, conceded=parent.conceded + 1))
            best = min(pool.values(), key=lambda each: each.cost)
        return sorted(pool.values(), key=lambda each: each.cost)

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
        judge = self.judge
        index = parent.next_failure
        if index is None:
            return
        effects = self._effects(parent.suspects, parent.suspects)
        spread = judge.spread(effects)
        place = judge.claims[index].target.place

        def replayed(departure: Departure) -> Vectors:
            return self._written(parent.suspects, judge.read((*departures_of(parent.suspects), departure)))

        stray = parent.judged.costs.item(index)
        guesser = Guesser(self.outline, judge, parent.predicted, effects, spread, index, stray, replayed)
        made = {(each.cause, each.subject) for each in parent.suspects}
        known = [
            each
            for each in self.catalogue
            if (each.cause, each.subject) not in made
            and (each.place.rank <= place.rank or each.place.group is place.group)
            and each.place.phase <= place.phase
        ]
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

    def _children(
        self, parent: Explanation, additions: Sequence[Suspects], spread: Numbers
    ) -> list[Explanation]:
        """A mistake changes how honest errors carry through what follows it. That is slow to work out, so
        it is done only for the likeliest of the known mistakes, and only where it could matter."""
        children = []
        for added in additions:
            with suppress(Degenerate):
                children.append(self.explain((*parent.suspects, *added), parent.suspects))

        def roughly(child: Explanation) -> float:
            return child.prior + float(np.log1p((self.judge.misses(child.predicted) / spread) ** 2 / 2).sum())

        named = [
            each
            for each in children
            if each.suspects[-1].cause != UNEXPLAINED and each.suspects[-1].departures
        ]
        for child in sorted(named, key=roughly)[:_RESHAPED]:
            cheapest = min(children, key=lambda each: each.cost)
            if cheapest.suspects[-1].cause != UNEXPLAINED and not cheapest.judged.failed:
                break
            if roughly(child) < min(map(roughly, children)) + _CLOSE:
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


def _promising(waiting: list[Explanation], best: Explanation, turn: int) -> Explanation:
    """By turns, the cheapest as it stands and the one that could come out cheapest."""
    return min(waiting, key=lambda each: each.cost if turn % 2 else each.bound(best))
