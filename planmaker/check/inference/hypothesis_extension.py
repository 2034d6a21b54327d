"""Extends a hypothesis at its first failing claim, by each suspect or pair that puts that claim right."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from planmaker.check.inference.hypotheses import (
    Hypothesis,
    HypothesisTester,
    Suspects,
    perturbations_of,
)
from planmaker.check.inference.replay_score import ReplayScorer
from planmaker.check.mistakes.suspects import ASSEMBLY, UNEXPLAINED, Suspect
from planmaker.check.replay.perturbations import LineTurned, StateChanged
from planmaker.motion.state import Numbers, Vectors
from planmaker.plans.scene import Degenerate

_PAIRS, _REPLAYED_PAIRS = 8, 3
"""How many pairs of mistakes are scored: of those whose effects add, and of those whose effects do not."""
_MOST_REPLAYS = 80
"""How many of the latter are replayed to choose from, those nearest each other in the construction."""
_REFINED = 3
"""How many of the known mistakes are scored again, each with its own error sensitivities."""
_RIVAL = 3.0
"""A hypothesis that costs no more than this above the cheapest may yet overtake it."""
_FAR_BEHIND = 8.0
"""In rough cost: an addition that is so far behind one that explains every claim is not scored."""


def extensions(tester: HypothesisTester, parent: Hypothesis) -> Iterator[Hypothesis]:
    """The hypotheses with one or two more mistakes, in which no claim fails anew up to the failing one."""
    index = parent.next_failure
    if index is None:
        return
    fitter = tester.fitter(parent, index)
    spread, known = fitter.spread, tester.known(parent, index)
    harmless, additions = dict[Suspect, Vectors](), list[Suspects]()
    # Two mistakes in one group can cancel in its first claims, each of which either alone would spoil.
    places = [(claim.target.place.phase, claim.target.place.stage) for claim in tester.scorer.claims]
    first = places.index(places[index])
    needed = [each for each in range(first, index) if each not in parent.score.failed] + [index]
    for suspect in (*known, *fitter.suspects()):
        predicted = tester.screened(parent, (suspect,), first, spread)
        if predicted is None or predicted[index] == parent.predicted[index]:
            continue
        if suspect in known:
            harmless[suspect] = predicted
        if tester.is_near(parent, predicted, spread)[needed].all():
            additions.append((suspect,))
    additions += _added_pairs(tester.scorer, parent, list(harmless.items()), spread)
    children = _children(tester, parent, additions, spread)
    if not children or min(children, key=lambda each: each.cost).suspects[-1].cause == UNEXPLAINED:
        pairs = _replayed_pairs(tester, parent, list(harmless), index, spread)
        children += _children(tester, parent, [each for each in pairs if each not in additions], spread)
    for child in children:
        before = {failure for failure in child.score.failed if failure <= index}
        if before <= set(parent.score.failed[: parent.slips]):
            yield replace(child, slips=len(before))


def _children(
    tester: HypothesisTester, parent: Hypothesis, additions: Sequence[Suspects], spread: Numbers
) -> list[Hypothesis]:
    """The hypotheses with each addition, scored with the parent's sensitivities, a few with their own.

    They are taken by their rough costs. Once known mistakes explain all, those far behind are dropped.
    """
    rough, children, limit = dict[Suspects, float](), list[Hypothesis](), math.inf
    for suspects in ((*parent.suspects, *added) for added in additions):
        with suppress(Degenerate):
            rough[suspects] = tester.rough_cost(suspects, spread)
    for suspects in sorted(rough, key=rough.__getitem__):
        if rough[suspects] > limit:
            break
        with suppress(Degenerate):
            children.append(tester.test(suspects, parent.suspects))
            if children[-1].is_complete:
                limit = min(limit, rough[suspects] + _FAR_BEHIND)
    named = [
        each
        for each in children
        if each.suspects[-1].cause != UNEXPLAINED and each.suspects[-1].perturbations
    ]
    # One mistake is tried before two, of which the second may only be standing in for drawing error.
    named.sort(key=lambda each: len(each.suspects))
    for child in named[:_REFINED]:
        if _is_settled(children, named[0]):
            break
        with suppress(Degenerate):
            children[children.index(child)] = tester.test(child.suspects)
    return children


def _is_settled(children: Sequence[Hypothesis], closest: Hypothesis) -> bool:
    """Whether the mistakes that come closest to the claims explain them all, and no others are as cheap."""
    cheapest = min(children, key=lambda each: each.cost)
    near = [each for each in children if each.cost < cheapest.cost + _RIVAL]
    causes = {each.causes for each in (closest, *near)}
    return len(causes) == 1 and not cheapest.score.failed


def _added_pairs(
    scorer: ReplayScorer, parent: Hypothesis, singles: Sequence[tuple[Suspect, Vectors]], spread: Numbers
) -> Iterator[Suspects]:
    """Yields the likeliest pairs of mistakes that first show in one claim, found by adding their effects."""
    if len(singles) < 2:
        return
    changes = np.array([predicted for _, predicted in singles]) - parent.predicted
    first, second = np.triu_indices(len(singles), 1)
    where = np.flatnonzero(np.abs(changes).max(axis=0))
    moved = parent.predicted[where] + changes[:, where][first] + changes[:, where][second]
    priors, misfits = np.array([suspect.cost for suspect, _ in singles]), scorer.misfit(moved, spread, where)
    for best in np.argsort(misfits + priors[first] + priors[second])[:_PAIRS]:
        pair = singles[first[best]][0], singles[second[best]][0]
        if _are_compatible(*pair):
            yield pair


def _replayed_pairs(
    tester: HypothesisTester, parent: Hypothesis, singles: Sequence[Suspect], index: int, spread: Numbers
) -> list[Suspects]:
    """The best pairs of mistakes with a turned line or another assembly, which alters the second's effect."""
    scorer, misfits = tester.scorer, dict[Suspects, float]()
    pairs = [
        pair
        for pair in combinations(singles, 2)
        if any(isinstance(each, LineTurned | StateChanged) for each in perturbations_of(pair))
        and _are_compatible(*pair)
    ]
    pairs.sort(key=lambda pair: abs(pair[0].place.rank - pair[1].place.rank))
    for pair in pairs[:_MOST_REPLAYS]:
        predicted = None if scorer.is_spent() else tester.screened(parent, pair, index, spread)
        if predicted is not None and tester.is_near(parent, predicted, spread)[index]:
            misfits[pair] = float(scorer.misfit(predicted, spread)) + pair[0].cost + pair[1].cost
    return sorted(misfits, key=lambda pair: misfits[pair])[:_REPLAYED_PAIRS]


def _are_compatible(first: Suspect, second: Suspect) -> bool:
    """Whether both can be made: a vector can be reversed and drawn from the pole, but not also left out."""
    if first.cause == second.cause == ASSEMBLY:
        return False
    return first.subject != second.subject or [first.cause, second.cause].count("relative-from-pole") == 1
