"""From one starting point to a root of the conditions, without leaving the mechanisms that close.

A start that does not close is first moved until it does. Then come damped Newton steps, with the
Jacobian from differences and Broyden's updates. Each step is bent so that no group loses more than a share
of its margin, so the descent slides along the edge of the closing mechanisms instead of stopping at it.
"""

from collections.abc import Sequence

import numpy as np

from planmaker.motion.state import Numbers
from planmaker.synthesis.trials import Trial, Trials

MET = 1e-7
"""The error at which a descent has found a root; `polished` then takes it to round-off."""
SAME_ROOT = 0.03
"""Points nearer than this are one solution."""
_ROUND_OFF = 1e-12
_DIFFERENCE = 1e-7
_ROUGH_DIFFERENCE = 0.03
"""For a chain that has no motion. How far it is from closing comes of a search, and is only approximate."""
_LONGEST_STEP = 0.6
_FARTHEST = 8.0
"""From the guesses: a factor of three thousand, which is past a slip of the unit."""
_ROOMY = 0.04
"""The margin to which a group that does not close is brought: a transmission angle of 16°."""
_MARGIN_KEPT = 0.2
"""The least share of its margin that a step leaves a group."""
_MARGIN_WEIGHT = 100.0
"""Of a margin that must be kept, against an error."""
_DAMPING = 0.01
"""Times the squared errors. It shortens steps far from a root, and vanishes at one."""
_STALLED = 0.03
"""A descent ends when a step with a new Jacobian removes less than this share of the error."""
_KEEPS_JACOBIAN = 0.6
"""A step that leaves more than this share of the error calls for a new Jacobian."""
_VALLEY_STEPS = 10  # Newton's method that has not converged by then is going round a minimum
_OUT_OF_VALLEY = 0.3  # an error from which it is no better than a new start


def closed(trials: Trials, point: Numbers) -> Trial | None:
    """The trial at a point, or at one near it, whose chain closes over the travel; None if none is found."""
    trial = trials.at(point)
    for _ in range(10):
        if trial is None or trial.motion.closes:
            return trial
        margins, slopes = trial.motion.margins, jacobian(trials, trial, errors=False)
        failing = int(margins.argmin())
        if slopes is None or not np.abs(slopes[failing]).max() > _DIFFERENCE:
            return None
        lack = margins[failing : failing + 1] - _ROOMY
        step = _step(slopes[failing : failing + 1], lack, slopes[:failing], margins[:failing], damping=0.0)
        trial = trials.at(trial.point + step) or trials.at(trial.point + step / 3)
    return None


def descend(trials: Trials, trial: Trial, known: Sequence[Numbers] = (), aim: Numbers | None = None) -> Trial:
    """The trial where damped steps end: at a root, at one of the `known` roots, or at the least errors.

    `aim` is the errors to reach in place of zeros, with NaN for a requirement that is let go.
    """
    count = len(trial.errors)
    aim = np.zeros(count) if aim is None else aim
    slopes, fresh = None, False
    for _ in range(40):
        error = distance(trial, aim)
        if error < MET or any(np.linalg.norm(trial.point - root) < SAME_ROOT for root in known):
            break
        if slopes is None:
            slopes, fresh = jacobian(trials, trial), True
            if slopes is None:
                break
        held = ~np.isnan(aim)
        errors, margins = (trial.errors - aim)[held], trial.motion.margins
        step = _step(slopes[:count][held], errors, slopes[count:], margins, _DAMPING * error**2)
        better = _better(trials, trial, step, aim, tries=4 if fresh else 1)
        left = distance(better, aim) / error if better else 1.0
        if better:
            moved = better.point - trial.point
            change = _outputs(better) - _outputs(trial)
            slopes = slopes + np.outer(change - slopes @ moved, moved) / (moved @ moved)
            trial = better
        if fresh and left > 1 - _STALLED:
            break
        slopes, fresh = slopes if left < _KEEPS_JACOBIAN else None, False
    return trial


def along_valley(trials: Trials, trial: Trial) -> Trial:
    """A root reached by whole Newton steps, even uphill ones; else the trial itself.

    Where the conditions are nearly dependent, the errors form a narrow curved valley. Every useful step
    leaves its floor for a moment, so `descend`, which takes no step uphill, stalls in it.
    """
    count, current = len(trial.errors), trial
    for _ in range(_VALLEY_STEPS):
        slopes = jacobian(trials, current)
        if slopes is None:
            break
        step = _step(slopes[:count], current.errors, slopes[count:], current.motion.margins, damping=0.0)
        following = trials.at(current.point + step, current)
        if not (following and following.worst < _OUT_OF_VALLEY):
            break
        current = following
        if current.worst < MET:
            return current
    return trial


def distance(trial: Trial, aim: Numbers) -> float:
    """How far a trial's errors are from the `aim`, leaving out those whose aim is NaN."""
    return float(np.sqrt(np.nansum((trial.errors - aim) ** 2)))


def polished(trials: Trials, root: Trial, slopes: Numbers) -> Trial | None:
    """The root to full precision; None if it is not one in the file's assembly, or its crank stops."""
    best, trial = None, trials.exactly_at(root.point)
    for _ in range(6):
        if trial is None or not trial.worst < (best.worst if best else SAME_ROOT):
            break
        best = trial
        if trial.worst < _ROUND_OFF:
            break
        trial = trials.exactly_at(trial.point - np.linalg.lstsq(slopes, trial.errors, rcond=1e-6)[0])
    return best if best and best.worst < MET else None


def _outputs(trial: Trial, errors: bool = True) -> Numbers:
    """A trial's errors, if asked, followed by its groups' margins."""
    return np.concatenate([trial.errors, trial.motion.margins]) if errors else trial.motion.margins


def jacobian(trials: Trials, trial: Trial, errors: bool = True) -> Numbers | None:
    """The derivatives of the errors, if asked, and under them those of the margins."""
    columns, difference = [], _DIFFERENCE if trial.motion.count else _ROUGH_DIFFERENCE
    for axis in np.eye(len(trial.point)):
        for step in (difference, -difference):
            beside = trials.at(trial.point + step * axis, trial)
            if beside and (beside.measurable or not errors):
                columns.append((_outputs(beside, errors) - _outputs(trial, errors)) / step)
                break
        else:
            return None
    return np.array(columns).T


def _step(
    slopes: Numbers, errors: Numbers, margin_slopes: Numbers, margins: Numbers, damping: float
) -> Numbers:
    """The least-squares step, with each margin that it would use up held at the share that is kept."""
    size = slopes.shape[1]
    rows, wanted = [slopes, np.sqrt(damping) * np.eye(size)], [-errors, np.zeros(size)]
    allowed, held = (_MARGIN_KEPT - 1) * margins, np.zeros(len(margins), bool)
    while True:
        step: Numbers = np.linalg.lstsq(
            np.vstack([*rows, _MARGIN_WEIGHT * margin_slopes[held]]),
            np.concatenate([*wanted, _MARGIN_WEIGHT * allowed[held]]),
            rcond=1e-9,
        )[0]
        shortened = step / max(1.0, float(np.linalg.norm(step)) / _LONGEST_STEP)
        overdrawn = ~held & (margin_slopes @ shortened < allowed - _DIFFERENCE)
        if not overdrawn.any():
            return shortened
        held |= overdrawn


def _better(trials: Trials, trial: Trial, step: Numbers, aim: Numbers, tries: int) -> Trial | None:
    """The trial at the first of ever shorter steps that comes nearer to the aim; None if none does."""
    for attempt in range(tries):
        point = trial.point + step / 3**attempt
        other = trials.at(point, trial) if np.abs(point).max() < _FARTHEST else None
        if other and other.measurable and distance(other, aim) < distance(trial, aim):
            return other
    return None
