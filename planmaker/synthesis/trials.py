"""The synthesis as a function of numbers: from a point in the space of the unknowns to its errors.

The origin of that space is the guesses. A step of 1 multiplies an unknown by e, or, if it may be
negative, adds about its own size. So distance there is what "nearest to the guesses" means.
"""

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from planmaker.frozen import frozen
from planmaker.model import Given, Mechanism
from planmaker.motion.linkage import Linkage
from planmaker.motion.solvers.bodies import size_of
from planmaker.motion.state import Numbers
from planmaker.structure.assur import analyse
from planmaker.synthesis.requirements import Requirement, requirements
from planmaker.synthesis.trial_motion import TrialMotion, exact_motion, trial_motion
from planmaker.wording import Refusal

Build = Callable[[Mapping[str, float]], Mechanism | None]
"""The mechanism at these values of the unknowns; None if they give no shapes, as a negative length does."""

_LEAST_LENGTH_STEP = 0.1
"""Of the mechanism's size: the unit of a signed length whose guess is smaller, or zero."""
_ANGLE_STEPS = (0.5, 1.0)
"""Radians: the least and the greatest unit of an angle, whose guess says nothing of how far off it is."""
_FOLLOWING_COST = 3
"""In plain trials: the cost of one in which a group has no closed form."""


@frozen
class Trial:
    point: Numbers
    motion: TrialMotion
    requirements: Sequence[Requirement]
    """Empty where the chain does not close."""
    errors: Numbers

    @property
    def measurable(self) -> bool:
        """Whether the chain closes and has every quantity that the conditions are about."""
        return self.motion.closes and bool(np.isfinite(self.errors).all())

    @property
    def worst(self) -> float:
        """The largest error; infinite if the trial cannot be measured."""
        return float(np.abs(self.errors).max()) if self.measurable else math.inf


class Trials:
    """Tries values of the unknowns, and counts the work. `rough` is the mechanism at any values at all."""

    def __init__(self, guesses: Mapping[str, Given], build: Build, rough: Mechanism) -> None:
        self.guesses, self.rough, self._build = guesses, rough, build
        self.structure = analyse(rough)
        self.size = size_of(rough)
        self.full_turn = not rough.drives[0].slides
        """Whether the first drive must go round."""
        self.spent = 0
        self._units = {name: self._unit(name, guess) for name, guess in guesses.items()}
        closed_form = all(group.role == "driving" or group.kind for group in self.structure.groups)
        self._cost = 1 if closed_form else _FOLLOWING_COST

    def values(self, point: Numbers) -> dict[str, float]:
        """The unknowns' values at a point of their space, in the file's units."""
        return {
            name: guess.value + unit * step if (unit := self._units[name]) else guess.value * math.exp(step)
            for (name, guess), step in zip(self.guesses.items(), point.tolist(), strict=True)
        }

    def half_turns(self) -> Numbers:
        """For each unknown that is an angle, the step that turns it by 180°; infinity for the others."""
        return np.array(
            [
                math.pi / guess.size / unit if guess.measure == "angle" and unit else math.inf
                for guess, unit in zip(self.guesses.values(), self._units.values(), strict=True)
            ]
        )

    def at(self, point: Numbers, near: Trial | None = None) -> Trial | None:
        """A quick trial at a point, in the assembly of `near` or the file's; None for impossible values."""
        self.spent += self._cost if near else 2 * self._cost
        mechanism = self._build(self.values(point))
        if mechanism is None:
            return None
        motion = trial_motion(mechanism, self.structure, self.full_turn, near.motion if near else None)
        return self._trial(point, motion)

    def exactly_at(self, point: Numbers, final: bool = True) -> Trial | None:
        """A trial with the motion that the results will have. None if the crank must turn and cannot."""
        self.spent += 3 * self._cost
        mechanism = self._build(self.values(point))
        try:
            linkage = Linkage(mechanism, self.structure) if mechanism else None
        except Refusal:
            return None
        if linkage is None or (self.full_turn and not linkage.travel.full):
            return None
        return self._trial(point, exact_motion(linkage, final))

    def _trial(self, point: Numbers, motion: TrialMotion) -> Trial:
        """The trial of a motion: its requirements measured, with their errors."""
        with np.errstate(all="ignore"):
            found = requirements(motion, self.size) if motion.closes else []
        return Trial(point, motion, found, np.array([each.error for each in found]))

    def _unit(self, name: str, guess: Given) -> float | None:
        """What a step of 1 adds to an unknown; None for one that cannot change its sign."""
        if guess.measure == "angle":
            least, greatest = _ANGLE_STEPS
            return min(max(abs(guess.value * guess.size), least), greatest) / guess.size
        negated = {other: each.value for other, each in self.guesses.items()} | {name: -guess.value}
        if guess.value and self._build(negated) is None:
            return None
        least = _LEAST_LENGTH_STEP * self.size / guess.size if guess.measure == "length" else 0.0
        return max(abs(guess.value), least) or 1.0
