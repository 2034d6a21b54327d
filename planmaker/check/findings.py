"""Turns the cheapest explanation into mistakes, each with the claims that it makes wrong."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from planmaker.check.claims import Claim
from planmaker.check.judge import Judge
from planmaker.check.outline import FORCE
from planmaker.check.search import MENDED, Explanation, Search, departures_of
from planmaker.check.suspects import UNEXPLAINED, Suspect
from planmaker.geometry import dot
from planmaker.plans.scene import Degenerate
from planmaker.plans.steps import Equations, Product

_SURE = 0.5
"""The share of all the explanations' likelihood that a cause needs in order to be named."""
_TIED, _ALL_KNOWN = 0.25, 0.9
"""The first share is enough where known causes together have the second, on more than one claim."""
_WORTH_A_MENTION = 0.12
_SQUARE_ENOUGH = 0.5


@dataclass(frozen=True)
class Finding:
    suspect: Suspect
    wrong: tuple[int, ...]
    """The claims in which it first shows."""
    blamed: tuple[int, ...] = ()
    """All the claims that it puts out."""
    rivals: tuple[Suspect, ...] = ()
    """Other known mistakes that would explain those claims too."""


def findings(search: Search, root: Explanation, pool: Sequence[Explanation]) -> list[Finding]:
    """In the order of the construction. `root` is the work held against the exact values."""
    best, claims = pool[0], search.judge.claims
    off, slips = set(root.judged.failed), set(best.judged.failed)
    alike = defaultdict[object, list[int]](list)
    for index in sorted(off & slips):
        alike[claims[index].target.own or index].append(index)
    found = [Finding(_unexplained(claims[indices[0]]), tuple(indices)) for indices in alike.values()]
    for suspect in best.suspects:
        try:
            without = search.explain(tuple(each for each in best.suspects if each is not suspect), ())
        except Degenerate:
            without = root
        blamed = sorted(off.intersection(without.judged.failed) - slips)
        blamed = blamed or _mended(search, root, without, best)
        if blamed and not _is_guessed_sense(search.judge, blamed[0], without):
            # Among many stray numbers, one alone fits some known mistake by chance.
            by_chance = len(blamed) < 2 <= len(alike)
            found.append(_finding(suspect, blamed, claims, pool, by_chance))
    if off and not found:
        found.append(Finding(_unexplained(claims[min(off)]), (min(off),)))
    return sorted(found, key=lambda each: (min(each.wrong), each.suspect.place.rank))


def _is_guessed_sense(judge: Judge, index: int, without: Explanation) -> bool:
    """A misplaced point can turn a relative vector toward its link's line, where it shows no sense."""
    claim, predicted = judge.claims[index], without.predicted
    place, step = claim.target.place, claim.target.place.step
    if not claim.signed or place.phase == FORCE or not isinstance(step, Product):
        return False
    if abs(claim.given + predicted[index]) > 2 * judge.allowed(predicted)[index]:
        return False
    board = judge.replayer(*departures_of(without.suspects)).phase(place.phase).board
    routes = [route for each in board.steps if isinstance(each, Equations) for route in each.routes]
    return any(
        abs(dot(term.vector, term.direction)) < _SQUARE_ENOUGH * abs(term.vector)
        for route in routes
        for term in route.terms
        if step.factors and term.symbol == step.factors[0][0].symbol
    )


def _mended(search: Search, root: Explanation, without: Explanation, best: Explanation) -> list[int]:
    """The claims past the plain tolerance that a mistake accounts for, though none fails without it."""
    before, after = search.judge.misses(without.predicted), search.judge.misses(best.predicted)
    past = {*root.judged.failed, *root.judged.doubted}
    return [
        index for index in without.judged.doubted if index in past and after[index] <= MENDED * before[index]
    ]


def _unexplained(claim: Claim) -> Suspect:
    return Suspect(UNEXPLAINED, claim.target.symbol or claim.name, claim.target.place, wording=UNEXPLAINED)


def _finding(
    suspect: Suspect, blamed: list[int], claims: Sequence[Claim], pool: Sequence[Explanation], by_chance: bool
) -> Finding:
    first = claims[blamed[0]]
    rivals, shares = _rivals(suspect, pool)
    known = sum(share for cause, share in shares.items() if cause != UNEXPLAINED)
    needed = _TIED if known >= _ALL_KNOWN and len(blamed) > 1 else _SURE
    if suspect.cause == UNEXPLAINED or by_chance or shares[suspect.cause] < needed:
        named = _unexplained(first)
    else:
        named, rivals = suspect, [each for each in rivals if _key(each) != _key(suspect)]
    swapped = suspect.arguments.get("claims")
    if isinstance(swapped, tuple):
        wrong = [index for index in blamed if claims[index] in swapped]
    elif suspect.stretch[0] and not suspect.departures:
        wrong = [index for index in blamed if index in suspect.stretch[0]]
    elif first.target.symbol == named.subject or first.target.place.step is None:
        wrong = [index for index in blamed if claims[index].target.place.rank == first.target.place.rank]
        wrong = [index for index in wrong if claims[index].target.own == first.target.own]
    else:
        wrong = [index for index in blamed if claims[index].target.place.step is first.target.place.step]
    return Finding(named, tuple(wrong or blamed[:1]), tuple(blamed), tuple(rivals))


def _key(suspect: Suspect) -> tuple[str, object]:
    return suspect.cause, suspect.subject


def _rivals(suspect: Suspect, pool: Sequence[Explanation]) -> tuple[list[Suspect], dict[str, float]]:
    """What stands in this mistake's stead in all the explanations, and each cause's share of them."""
    best = pool[0]
    others = {_key(each) for each in best.suspects if each is not suspect}
    weights = [math.exp(best.cost - each.cost) for each in pool]
    causes, keys = defaultdict[str, float](float), defaultdict[tuple[str, object], float](float)
    examples: dict[tuple[str, object], Suspect] = {}
    for explanation, weight in zip(pool, weights, strict=True):
        same = [each for each in explanation.suspects if _key(each) == _key(suspect)]
        stead = same or [each for each in explanation.suspects if _key(each) not in others]
        for cause in {each.cause for each in stead}:
            causes[cause] += weight / sum(weights)
        for each in stead[:1]:
            keys[_key(each)] += weight / sum(weights)
            examples.setdefault(_key(each), each)
    likely = sorted(keys, key=lambda key: -keys[key])
    return [
        examples[key] for key in likely if keys[key] >= _WORTH_A_MENTION and key[0] != UNEXPLAINED
    ], causes
