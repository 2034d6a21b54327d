"""How near one requirement can come while all the others are met.

The others are met first. Then the one is asked for in steps that halve whenever one cannot be taken, which
gets much closer to a limit, and to a solution beside a dead point, than a descent to the whole aim does.
"""

from collections.abc import Sequence

import numpy as np

from planmaker.synthesis.descent import MET, descend, distance
from planmaker.synthesis.trials import Trial, Trials

_GIVING_WAY = ("pressure_angle", "ratio", "passes", "swing", "stroke", "extremes")
"""The order in which requirements are let go: first those that an assignment states least firmly."""
_REACHED = 1e-5
_SHORTEST_STEP = 2e-4
"""Of an error: about 0.01° of θ, or of a pressure angle."""
_MOST_STEPS = 30


def nearest_miss(trials: Trials, starts: Sequence[Trial]) -> Trial | None:
    """A mechanism that meets all the requirements but one, or even that; None if none is found."""
    requirements = starts[0].requirements
    for index in sorted(range(len(requirements)), key=lambda n: _GIVING_WAY.index(requirements[n].key)):
        ends = [end for start in starts if (end := _approach(trials, start, index))]
        if ends:
            return min(ends, key=lambda end: end.worst)
    return None


def _approach(trials: Trials, start: Trial, index: int) -> Trial | None:
    """A trial that meets all requirements but that with this index, and that as nearly as it can; or None."""
    aim = np.zeros(len(start.errors))
    aim[index] = np.nan
    trial = descend(trials, start, aim=aim)
    if distance(trial, aim) > _REACHED:
        return None
    # Near a dead point the extremes are too sharp for the coarse samples.
    fine = trials.exactly_at(trial.point, final=False) if trials.full_turn else None
    if fine and fine.measurable:
        trial = descend(trials, fine, aim=aim)
    step = abs(trial.errors[index]) / 2
    for _ in range(_MOST_STEPS):
        left = trial.errors[index]
        if abs(left) < MET or step < min(_SHORTEST_STEP, abs(left) / 2):
            break
        aim[index] = np.sign(left) * max(abs(left) - step, 0.0)
        further = descend(trials, trial, aim=aim)
        if distance(further, aim) < _REACHED and abs(further.errors[index]) < abs(left):
            trial = further
        else:
            step = min(step, abs(left)) / 2
    return trial
