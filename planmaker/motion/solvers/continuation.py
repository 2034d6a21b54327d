"""Steps a group that has no closed form along the first drive's travel.

Each step is predicted from the first two derivatives and corrected by Newton's method. It is taken only
if the correction is small beside the step, so the group cannot jump to another assembly; at a dead
point the steps shrink to nothing. Where the matrix changes its orientation even in a very short step,
two assemblies cross, and the group has gone through a fold.
"""

from collections.abc import Callable

import numpy as np

from planmaker.frozen import frozen
from planmaker.motion.solvers.bodies import DEAD, Bodies, Inputs, Values
from planmaker.motion.solvers.newton import Newton, Step
from planmaker.motion.state import Numbers

_LONGEST = 0.17
"""The longest step, about 10°. All steps are in the chain's unit."""
_ACROSS_FOLD = 1.3e-3
"""The longest step in which a change of orientation is taken for a fold and not for a jump."""
_SHORTEST = 1e-10
"""A step that has shrunk to this has met a dead point."""
_CORRECTION = 2e-3
"""The largest correction of a prediction that is trusted, in radians or the mechanism's sizes."""
_MOST_TRIES = 5000

KnownAt = Callable[[float], tuple[Bodies, Inputs]]
"""The earlier links and the drives at a position, with the first drive at unit rate."""


@frozen
class Track:
    """A group's coordinates and their derivatives at ascending positions."""

    positions: Numbers
    coordinates: Numbers
    slopes: Numbers

    def at(self, positions: Numbers) -> Values:
        """The group's coordinates at these positions, by Hermite's cubic between the two nearest steps."""
        if len(self.positions) == 1:
            return np.repeat(self.coordinates, len(positions), axis=0)
        after = np.clip(np.searchsorted(self.positions, positions), 1, len(self.positions) - 1)
        before = after - 1
        width = (self.positions[after] - self.positions[before])[:, None]
        share = np.clip((positions - self.positions[before])[:, None] / width, 0, 1)
        rise = self.coordinates[after] - self.coordinates[before]
        departure = (1 - share) * (width * self.slopes[before] - rise) - share * (
            width * self.slopes[after] - rise
        )
        return self.coordinates[before] + share * (rise + (1 - share) * departure)


def trace(
    solver: Newton, known_at: KnownAt, seed: Values, base: float, ends: tuple[float, float], unit: float
) -> tuple[Track, list[float]]:
    """The track from `base` toward both ends, as far as the group goes, and the folds on it."""
    steps = {base: solver.step(*known_at(base), seed)}
    folds = []
    for end in ends:
        here, length = base, _LONGEST * unit / 3
        for _ in range(_MOST_TRIES):
            if here == end or length < _SHORTEST * unit:
                break
            there = end if abs(end - here) <= length else here + float(np.copysign(length, end - here))
            last, length = steps[here], abs(there - here)
            step, correction = _advance(solver, known_at, last, there, there - here)
            crossed = correction < 1 and np.linalg.det(last.matrix[0].T @ step.matrix[0]) < 0
            if not correction < 1 or (crossed and length > _ACROSS_FOLD * unit):
                length *= 0.37
                continue
            if crossed:
                before, after = np.sqrt([last.placement.margin[0], step.placement.margin[0]])
                folds.append(float(here + (there - here) * before / (before + after)))
            steps[there], here = step, there
            length = min(length * min(1.9, 0.7 / max(correction, 1e-3) ** (1 / 3)), _LONGEST * unit)
    positions = sorted(steps)
    coordinates = np.concatenate([steps[position].coordinates.position for position in positions])
    slopes = np.concatenate([steps[position].coordinates.velocity for position in positions])
    return Track(np.array(positions), coordinates, slopes), folds


def _advance(
    solver: Newton, known_at: KnownAt, last: Step, there: float, change: float
) -> tuple[Step, float]:
    """The next step, and its correction as a share of the largest that can be trusted."""
    start, slope, curvature = last.coordinates
    guess = start + change * (slope + change / 2 * curvature)
    step = solver.step(*known_at(there), guess, iterations=6)
    if not step.placement.margin[0] > DEAD:
        return step, np.inf
    moved = np.abs(guess - start).max()
    allowed = min(_CORRECTION * (1 + moved), 0.05 * moved + 1e-3 * abs(change) + 1e-7)
    return step, float(np.abs(step.coordinates.position - guess).max() / allowed)
