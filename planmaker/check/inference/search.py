"""Looks for the hypothesis, a set of mistakes, whose replay explains a student's claims at least cost.

It is a best-first search: each step extends the most promising hypothesis at its first failing claim. The
best of all is then tried with one small mistake more.
"""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace

from planmaker.check.inference.borderline_mistakes import borderline_hypotheses
from planmaker.check.inference.hypotheses import Hypothesis, HypothesisTester
from planmaker.check.inference.hypothesis_extension import extensions
from planmaker.check.mistakes.suspects import UNEXPLAINED

_MOST_STEPS = 8
_MOST_REFINED = 5
"""How many hypotheses are scored again at the end, each with its own error sensitivities."""
_ROUGH_LOSS = 60.0
"""The most that the true hypothesis is taken to lose by being scored with its parent's sensitivities."""


class Search:
    def __init__(self, tester: HypothesisTester, root: Hypothesis) -> None:
        """`root` is the hypothesis that the work has no mistake."""
        self._tester, self._steps = tester, 0
        self._tried = {frozenset(root.suspects): root}
        self._waiting = [root]

    def first_step(self) -> Hypothesis:
        """The best hypothesis after only the first failing claim has been looked into."""
        self._extend(1)
        return self._best

    def finish(self) -> list[Hypothesis]:
        """All the hypotheses that were tried, the best first."""
        self._extend(_MOST_STEPS)
        self._refine_best()
        for child in borderline_hypotheses(self._tester, self._best):
            known = self._tried.get(frozenset(child.suspects), child)
            self._tried[frozenset(child.suspects)] = replace(known, credit=max(child.credit, known.credit))
        self._refine_best()
        return _ranked(self._tried.values())

    @property
    def _best(self) -> Hypothesis:
        return min(self._tried.values(), key=lambda each: each.cost)

    def _extend(self, steps: int) -> None:
        """Extends hypotheses until `steps` are made in all, none can do better, or the effort is spent."""
        while self._steps < steps:
            best = self._best
            waiting = [each for each in self._waiting if each.next_failure is not None]
            self._waiting = waiting = [each for each in waiting if each.bound(best) < best.cost]
            # However large the mechanism, one mistake is looked for, and a second if claims still fail.
            is_spent = self._steps >= (2 if best.score.failed else 1) and self._tester.scorer.is_spent()
            if not waiting or is_spent:
                return
            parent = min(waiting, key=lambda each: each.bound(best))
            waiting.remove(parent)
            for child in extensions(self._tester, parent):
                if self._tried.setdefault(frozenset(child.suspects), child) is child:
                    waiting.append(child)
            waiting.append(replace(parent, slips=parent.slips + 1))
            self._steps += 1

    def _refine_best(self) -> None:
        """Refines the best hypothesis; and while that leaves claims unexplained, its rivals that may not."""
        for _ in range(_MOST_REFINED):
            best = self._best
            rivals = [
                each
                for each in self._tried.values()
                if not each.refined and (each is best or _could_overtake(each, best))
            ]
            if rivals:
                chosen = min(rivals, key=lambda each: each.cost)
                self._tried[frozenset(chosen.suspects)] = self._tester.refined(chosen)


def _could_overtake(rival: Hypothesis, best: Hypothesis) -> bool:
    """Whether known mistakes might beat an incomplete best hypothesis, once they are refined."""
    if best.is_complete or UNEXPLAINED in rival.causes:
        return False
    return len(rival.suspects) <= len(best.suspects) + 1 and rival.cost < best.cost + _ROUGH_LOSS


def _ranked(pool: Iterable[Hypothesis]) -> list[Hypothesis]:
    """The hypotheses by cost; but known causes that fit in several ways lead if their sum is likelier."""
    ranked = sorted(pool, key=lambda each: each.cost)
    first = ranked[0]
    named = [
        each
        for each in ranked
        if UNEXPLAINED not in each.causes and set(each.score.failed) <= set(first.score.failed)
    ]
    weights = defaultdict[tuple[str, ...], float](float)
    for each in named:
        weights[each.causes] += math.exp(first.cost - each.cost)
    best = max(named, key=lambda each: weights[each.causes], default=first)
    if weights[best.causes] < 1:
        return ranked
    return [best, *(each for each in ranked if each is not best)]
