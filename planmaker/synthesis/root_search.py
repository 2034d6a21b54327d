"""Looks for the solutions from many starts round the guesses, and takes the nearest."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

import numpy as np

from planmaker.model import Given, Mechanism
from planmaker.motion.linkage import Linkage
from planmaker.motion.solvers.newton import even_fractions
from planmaker.motion.state import Numbers
from planmaker.synthesis import explanations
from planmaker.synthesis.descent import MET, SAME_ROOT, along_valley, closed, descend, jacobian, polished
from planmaker.synthesis.nearest_miss import nearest_miss
from planmaker.synthesis.trial_motion import needs_whole_travel
from planmaker.synthesis.trials import Build, Trial, Trials
from planmaker.wording import Fault, Refusal

_EFFORT_FOR_OTHERS = 100
"""Trials after which the search ends if it has a solution. Work is counted, not timed, so results repeat."""
_EFFORT = 1000
"""Trials after which it ends without one."""
_STARTS = 120
_APPROACHES = 2
"""From how many of the best starts an unmet requirement is approached step by step."""
_SPREADS = (0.9, 0.9, 0.9, 1.8)
"""How far the starts lie from the guesses, in turn: mostly up to a factor of 2.5, and some up to 6."""
_NEAR = 1.0
"""A solution with an unknown further than this from its guess is probably not the one that was meant."""
_NEARLY_MET = 0.01
"""A descent that stalls with errors under this may be in a valley that leads to a root."""
_SINGULAR = 2e-6
"""A singular value of the Jacobian under this is zero, as far as differences can tell."""


@dataclass
class _Findings:
    roots: list[Trial] = field(default_factory=list)
    """Nearest to the guesses first."""
    misses: list[tuple[Trial, Trial]] = field(default_factory=list)
    """Where each other descent began and ended."""
    nearest: Trial | None = None
    """Without a root: a mechanism that misses only one requirement, by as little as was found."""
    unmeasurable: Trial | None = None
    """A mechanism that closes, but lacks a quantity that a condition is about."""
    free: Numbers | None = None
    """A direction in which the unknowns can move from a root with the conditions still met."""


def synthesise(
    guesses: Mapping[str, Given], build: Build, rough: Mechanism
) -> tuple[dict[str, float], list[Fault]]:
    """The unknowns' values, and notices. `rough` is the mechanism at any values, for its structure."""
    trials = Trials(guesses, build, rough)
    findings = _search(trials)
    notices = []
    if not findings.roots and findings.free is None and trials.full_turn and not needs_whole_travel(rough):
        trials.full_turn, trials.spent = False, 0
        rocking = _search(trials)
        if rocking.roots and not _drive_rocks(trials):
            raise Refusal(explanations.crank_stops(trials, rocking.roots[0]))
        trials.full_turn = not rocking.roots
        if rocking.roots:
            findings = rocking
            notices.append(explanations.drive_rocks(trials))
    if findings.roots:
        best, *others = findings.roots
        return trials.values(best.point), notices + explanations.other_solutions(trials, best, others)
    if findings.free is not None:
        raise Refusal(explanations.undetermined(trials, findings.free))
    if findings.nearest and findings.nearest.worst > MET:
        raise Refusal(explanations.unreachable(trials, findings.nearest))
    if findings.misses:
        raise Refusal(explanations.incompatible(trials, findings.misses[0][1]))
    raise Refusal(explanations.no_motion(trials, findings.unmeasurable))


def _search(trials: Trials) -> _Findings:
    """The roots found from start after start until the effort is spent; with none, the nearest miss."""
    findings = _Findings()
    for start in _starts(len(trials.guesses)):
        near = findings.roots and np.abs(findings.roots[0].point).max() < _NEAR
        settled = near or findings.free is not None
        if trials.spent > (_EFFORT_FOR_OTHERS if settled else _EFFORT / 2 if findings.roots else _EFFORT):
            break
        trial = closed(trials, start)
        if trial and trial.measurable:
            _descend_from(trials, trial, findings)
        elif trial:
            findings.unmeasurable = trial
    if findings.misses and not findings.roots and findings.free is None:
        findings.misses.sort(key=lambda miss: np.linalg.norm(miss[1].errors))
        starts = [findings.misses[0][1], *(start for start, _ in findings.misses[:_APPROACHES])]
        findings.nearest = nearest_miss(trials, starts)
        if findings.nearest and findings.nearest.worst < SAME_ROOT:
            _descend_from(trials, findings.nearest, findings)
    return findings


def _starts(count: int) -> Iterator[Numbers]:
    """The guesses themselves, and then points spread evenly round them."""
    yield np.zeros(count)
    for index, shares in enumerate(even_fractions(_STARTS, count)):
        yield (2 * shares - 1) * _SPREADS[index % len(_SPREADS)]


def _descend_from(trials: Trials, start: Trial, findings: _Findings, may_reassemble: bool = True) -> None:
    """Descends from a start, and records the new root, the free direction or the miss that it ends in."""
    known = [root.point for root in findings.roots]
    end = descend(trials, start, known)
    if not known and MET <= end.worst < _NEARLY_MET:
        end = along_valley(trials, end)
    end = _within_half_turn(trials, end)
    if any(np.linalg.norm(end.point - root) < SAME_ROOT for root in known):
        return
    slopes = jacobian(trials, end) if end.worst < MET else None
    if slopes is None:
        findings.misses.append((start, end))
        return
    slopes = slopes[: len(end.errors)]
    if root := polished(trials, end, slopes):
        _, singular_values, directions = np.linalg.svd(slopes)
        if singular_values[-1] < _SINGULAR:
            findings.free = directions[-1]
        else:
            findings.roots = sorted([*findings.roots, root], key=lambda each: np.linalg.norm(each.point))
    elif may_reassemble and (again := trials.at(end.point)) and MET < again.worst < np.inf:
        # Here the hints choose another assembly.
        _descend_from(trials, again, findings, may_reassemble=False)


def _within_half_turn(trials: Trials, root: Trial) -> Trial:
    """The same solution with its angles within 180° of their guesses."""
    half_turns = trials.half_turns()
    beyond = np.abs(root.point) > half_turns
    if root.worst >= MET or not beyond.any():
        return root
    point = root.point.copy()
    point[beyond] = (point[beyond] + half_turns[beyond]) % (2 * half_turns[beyond]) - half_turns[beyond]
    turned = trials.at(point, root)
    return turned if turned and turned.worst < MET else root


def _drive_rocks(trials: Trials) -> bool:
    """Whether the guesses describe a mechanism whose first drive is a rocker."""
    try:
        return not Linkage(trials.rough, trials.structure).travel.full
    except Refusal:
        return False
