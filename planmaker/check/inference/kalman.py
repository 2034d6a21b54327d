"""What a student's answers tell about the small errors of their drawing: a Kalman filter.

The errors are independent and normal, in units of their usual deviations. Their covariance is kept as a
diagonal and a signed outer product for each change, so that an answer costs one pass over those before it.
"""

import math

import numpy as np

from planmaker.motion.state import Numbers

_ROWS_AN_ANSWER = 4
"""An answer measures at most two coordinates, and may first widen the variance of each."""
_MOST_WIDENED = 30
"""Beyond so many times its variance, the errors that a quantity needs would be absurd."""


class ErrorEstimate:
    def __init__(self, earlier: "ErrorEstimate | None", priors: Numbers, answers: int) -> None:
        """The earlier estimate, widened to more errors, and with room for so many more answers."""
        self._used: int = earlier._used if earlier else 0
        self.errors = np.zeros(len(priors))
        self.priors = priors
        """The errors' variances before any answer."""
        self._rows = np.empty((self._used + _ROWS_AN_ANSWER * answers, len(priors)))
        self._signs = np.empty(len(self._rows))
        if earlier:
            known, used = len(earlier.errors), self._used
            self.errors[:known], self.priors[:known] = earlier.errors, earlier.priors
            self._rows[:used, :known], self._rows[:used, known:] = earlier._rows[:used], 0
            self._signs[:used] = earlier._signs[:used]

    def variances(self, slopes: Numbers) -> Numbers:
        """The variances of several quantities, each given by a row of its slopes by the errors."""
        learnt = np.square(slopes @ self._rows[: self._used].T) @ self._signs[: self._used]
        found: Numbers = np.maximum(np.square(slopes) @ self.priors + learnt, 0)
        return found

    def covariances(self, slopes: Numbers) -> Numbers:
        """The covariance of each error with a quantity, or with each of several, given by its slopes."""
        rows = self._rows[: self._used]
        found: Numbers = slopes * self.priors + (slopes.dot(rows.T) * self._signs[: self._used]).dot(rows)
        return found

    def learn(self, slopes: Numbers, miss: float, read_variance: float) -> None:
        """Takes in a measurement of one quantity, which is `miss` from its present estimate."""
        covariances = self.covariances(slopes)
        variance = max(float(covariances.dot(slopes)), 0.0) + read_variance
        self.errors = self.errors + covariances * (miss / variance)
        self._add(covariances / math.sqrt(variance), -1)

    def widen(self, slopes: Numbers, variance: float) -> None:
        """Adds to a quantity's variance, by way of the errors that are likeliest to move it."""
        covariances = self.covariances(slopes)
        if (own := float(covariances.dot(slopes))) > 0:
            self._add(covariances * (math.sqrt(min(variance, _MOST_WIDENED * own)) / own), 1)

    def _add(self, row: Numbers, sign: int) -> None:
        """Adds a row's outer product to the covariance, or takes it away."""
        self._rows[self._used], self._signs[self._used] = row, sign
        self._used += 1
