"""Turns the cheapest hypothesis into mistakes, each with the claims that it makes wrong."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from planmaker.check.answers.claims import Claim
from planmaker.check.inference.borderline_mistakes import NOTICEABLE
from planmaker.check.inference.hypotheses import Hypothesis, HypothesisTester
from planmaker.check.inference.replay_score import ReplayScorer
from planmaker.check.mistakes.suspects import UNEXPLAINED, Suspect
from planmaker.frozen import frozen
from planmaker.plans.scene import Degenerate
from planmaker.plans.steps import Equations

_SURE = 0.5
"""The share of all the hypotheses' likelihood that a cause needs in order to be named."""
_TIED, _ALL_KNOWN = 0.25, 0.9
"""The first share is enough where known causes together have the second."""
_CORROBORATED = 4
"""In a work of fewer claims, one number fits some known mistake by chance unless the fit is a close one."""
_WORTH_A_MENTION = 0.12
"""The share from which another cause is listed in the message."""


@frozen
class Finding:
    suspect: Suspect
    wrong: tuple[int, ...]
    """The claims in which it first shows."""
    affected: tuple[int, ...] = ()
    """All the claims that it puts out."""
    rivals: tuple[Suspect, ...] = ()
    """Other known mistakes that would explain those claims too."""


def findings(tester: HypothesisTester, root: Hypothesis, pool: Sequence[Hypothesis]) -> list[Finding]:
    """The mistakes of `pool[0]`, in the order of the construction. `root` is the faultless hypothesis."""
    best, claims = pool[0], tester.scorer.claims
    off, slips = set(root.score.failed), set(best.score.failed)
    alike = defaultdict[object, list[int]](list)
    for index in sorted(off & slips):
        alike[claims[index].target.own or index].append(index)
    found = [Finding(_unexplained(claims[indices[0]]), tuple(indices)) for indices in alike.values()]
    for suspect in best.suspects:
        try:
            without = tester.test(tuple(each for each in best.suspects if each is not suspect), ())
        except Degenerate:
            without = root
        affected = _affected(tester.scorer, root, without, best)
        if affected:
            # Among many stray numbers, one alone fits some known mistake by chance.
            by_chance = len(affected) < 2 <= len(alike)
            found.append(_finding(suspect, affected, claims, pool, by_chance))
    if off and not found:
        found.append(Finding(_unexplained(claims[min(off)]), (min(off),)))
    return _merged(sorted(found, key=lambda each: (min(each.wrong), each.suspect.place.rank)))


def _merged(found: Sequence[Finding]) -> list[Finding]:
    """The findings, with neighbours that are one mistake joined."""
    merged: list[Finding] = []
    for finding in found:
        if merged and _are_one((last := merged[-1]).suspect, finding.suspect):
            merged[-1] = replace(
                last, wrong=last.wrong + finding.wrong, affected=last.affected + finding.affected
            )
        else:
            merged.append(finding)
    return merged


def _are_one(first: Suspect, second: Suspect) -> bool:
    """Whether two findings are one mistake: the same cause and subject, or both unexplained in one step."""
    one_step = isinstance(first.place.step, Equations) and first.place.step is second.place.step
    return _key(first) == _key(second) or (one_step and first.cause == second.cause == UNEXPLAINED)


def _affected(scorer: ReplayScorer, root: Hypothesis, without: Hypothesis, best: Hypothesis) -> list[int]:
    """The indices of claims past the plain tolerance that fail without a mistake, or that it moves far."""
    past = {*root.score.failed, *root.score.borderline} - set(best.score.failed)
    moved = scorer.apart(without.predicted, best.predicted) / scorer.allowed(without.predicted)
    mended = (index for index in without.score.borderline if moved[index] > NOTICEABLE / 2)
    return sorted(past.intersection((*without.score.failed, *mended)))


def _unexplained(claim: Claim) -> Suspect:
    """A mistake of no known cause in a claim."""
    return Suspect(UNEXPLAINED, claim.target.symbol or claim.name, claim.target.place, wording=UNEXPLAINED)


def _finding(
    suspect: Suspect,
    affected: list[int],
    claims: Sequence[Claim],
    pool: Sequence[Hypothesis],
    by_chance: bool,
) -> Finding:
    """A suspect as a finding, under its own cause only if that is likely enough beside its rivals."""
    first = claims[affected[0]]
    rivals, shares = _rivals(suspect, pool)
    known = sum(share for cause, share in shares.items() if cause != UNEXPLAINED)
    needed = _TIED if known >= _ALL_KNOWN else _SURE
    by_chance |= len(affected) < 2 and len(claims) < _CORROBORATED and known < _ALL_KNOWN
    if suspect.cause == UNEXPLAINED or by_chance or shares[suspect.cause] < needed:
        named = _unexplained(first)
    else:
        named, rivals = suspect, [each for each in rivals if _key(each) != _key(suspect)]
    swapped = suspect.arguments.get("claims")
    if isinstance(swapped, tuple):
        wrong = [index for index in affected if claims[index] in swapped]
    elif suspect.scaled[0] and not suspect.perturbations:
        wrong = [index for index in affected if index in suspect.scaled[0]]
    elif first.target.symbol == named.subject or first.target.place.step is None:
        wrong = [index for index in affected if claims[index].target.place.rank == first.target.place.rank]
        wrong = [index for index in wrong if claims[index].target.own == first.target.own]
    else:
        wrong = [index for index in affected if claims[index].target.place.step is first.target.place.step]
    return Finding(named, tuple(wrong or affected[:1]), tuple(affected), tuple(rivals))


def _key(suspect: Suspect) -> tuple[str, object]:
    """A suspect's cause and subject, which two share if they are one mistake made in different ways."""
    return suspect.cause, suspect.subject


def _rivals(suspect: Suspect, pool: Sequence[Hypothesis]) -> tuple[list[Suspect], dict[str, float]]:
    """The likely mistakes that other hypotheses have in this one's place, and each cause's probability."""
    best = pool[0]
    others = {_key(each) for each in best.suspects if each is not suspect}
    # A hypothesis that does without it, and fails no more claims, has already been decided against.
    pool = [
        each
        for each in pool
        if len(each.score.failed) > len(best.score.failed) or not set(map(_key, each.suspects)) <= others
    ] or [best]
    weights = [math.exp(best.cost - each.cost) for each in pool]
    causes, keys = defaultdict[str, float](float), defaultdict[tuple[str, object], float](float)
    examples: dict[tuple[str, object], Suspect] = {}
    for hypothesis, weight in zip(pool, weights, strict=True):
        same = [each for each in hypothesis.suspects if _key(each) == _key(suspect)]
        stead = same or [each for each in hypothesis.suspects if _key(each) not in others]
        for cause in {each.cause for each in stead}:
            causes[cause] += weight / sum(weights)
        for each in stead[:1]:
            keys[_key(each)] += weight / sum(weights)
            examples.setdefault(_key(each), each)
    likely = sorted(keys, key=lambda key: -keys[key])
    mentioned = [examples[key] for key in likely if keys[key] >= _WORTH_A_MENTION and key[0] != UNEXPLAINED]
    return mentioned, causes
