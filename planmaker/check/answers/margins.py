"""A work's claims as arrays, with how far from a prediction each may be."""

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from planmaker.check.answers.claims import Claim
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.replay.drawing_errors import DRAWN, READ, ROUNDED
from planmaker.motion.state import Numbers, Vectors

Indices = slice | NDArray[np.intp]

_POINT_TOLERANCES = 3.0
"""The most that a point may be out, in tolerances in mm, however far from the pole it is."""
_SCREEN_DEVIATIONS, _SCREEN_TOLERANCES = 5.0, 1.5
"""A prediction that is further than both of these from a claim cannot pass it, and is not scored."""


class Margins:
    def __init__(self, claims: Sequence[Claim], tolerances: Tolerances) -> None:
        self.claims = claims
        self.given = np.array([claim.given for claim in claims], complex)
        self.points = np.array([claim.form == "point" for claim in claims], bool)
        self.unsigned = ~self.points & ~np.array([claim.signed for claim in claims], bool)
        self.phases = np.array([claim.target.place.phase for claim in claims], int)
        self.floor = tolerances.mm * np.array([claim.millimetre for claim in claims])
        """The tolerance in millimetres, in each claim's own unit."""
        self.rounding = np.array([claim.rounding for claim in claims])
        self._least = np.maximum(self.floor, self.rounding + self.floor / 2)
        """A value of few digits is right if it is the rounding of what an honest drawing gives."""
        self.strictness = min(tolerances.percent / Tolerances.percent, 1.0)
        """The share of the usual rounding that is allowed: less than 1 under a tighter percentage."""
        self._share = tolerances.percent / 100 * np.array([2 if claim.squared else 1 for claim in claims])
        self._cap = np.where(self.points, _POINT_TOLERANCES * self.floor, np.inf)

    def of_phase(self, phase: int) -> range:
        """The indices of the claims on the velocities, the accelerations or the forces."""
        return range(*np.searchsorted(self.phases, [phase, phase + 1]).tolist())

    def misses(self, predicted: Vectors, where: Indices = slice(None)) -> Numbers:
        """How far each claim is from a prediction; the last axis runs over the claims."""
        found: Numbers = np.abs(
            self.given[where] - np.where(self.unsigned[where], np.abs(predicted), predicted)
        )
        return found

    def misfit(self, predicted: Vectors, spread: Numbers, where: Indices = slice(None)) -> Numbers:
        """A rough cost of each prediction, in which a claim that is far out weighs little."""
        found: Numbers = np.log1p((self.misses(predicted, where) / spread[where]) ** 2 / 2).sum(axis=-1)
        return found

    def apart(self, first: Vectors, second: Vectors) -> Numbers:
        """How far two predictions are from each other, as the claims would show it."""
        found: Numbers = np.abs(np.where(self.unsigned, np.abs(first) - np.abs(second), first - second))
        return found

    def allowed(self, predicted: Vectors) -> Numbers:
        """Each claim's tolerance about a prediction, in SI, with no error inherited from earlier steps."""
        found: Numbers = np.maximum(np.minimum(self._share * np.abs(predicted), self._cap), self._least)
        return found

    def room(self, predicted: Vectors, spread: Numbers) -> Numbers:
        """How far each claim may be from a prediction and still perhaps pass, given its deviation."""
        found: Numbers = np.maximum(_SCREEN_DEVIATIONS * spread, _SCREEN_TOLERANCES * self.allowed(predicted))
        return found

    def band(self, index: int, expected: float, variance: float, width: float) -> float:
        """The tolerance of a claim that inherits some error, of which `width` deviations are allowed."""
        floor = self.floor.item(index)
        inherited = max(variance - (DRAWN * floor) ** 2, 0.0)
        share = min(self._share.item(index) * expected, self._cap.item(index))
        return max(share, math.sqrt(self._least.item(index) ** 2 + width**2 * inherited))

    def written(self, read: float = READ, rounded: float = ROUNDED) -> Numbers:
        """The variance of reading each claim off and writing it down."""
        rounding = np.where(self.points, 0, self.strictness * rounded * np.abs(self.given))
        found: Numbers = (read * self.floor) ** 2 + np.maximum(rounding**2, self.rounding**2 / 3) + 1e-60
        return found

    def spread(self, effects: Vectors) -> Numbers:
        """The standard deviation of each claim in an honest work, whatever the other claims are."""
        found: Numbers = np.sqrt((np.abs(effects) ** 2).sum(axis=1) + self.written(DRAWN, 2 * ROUNDED))
        return found
