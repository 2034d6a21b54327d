"""What a student's answers tell about the small errors of their drawing: a Kalman filter.

The errors are independent and normal, in units of their usual deviations. Their covariance is kept as a
diagonal less an outer product for each measurement, so that an answer costs one pass over those before it.
"""

import math

import numpy as np

from planmaker.motion.state import Numbers

_ROWS_AN_ANSWER = 2
"""An answer measures at most two coordinates."""


class ErrorEstimate:
    def __init__(self, earlier: "ErrorEstimate | None", priors: Numbers, answers: int) -> None:
        """The earlier estimate, widened to more errors, and with room for so many more answers."""
        self._used: int = earlier._used if earlier else 0
        self.errors = np.zeros(len(priors))
        self.priors = priors
        """The errors' variances before any answer."""
        self._rows = np.empty((self._used + _ROWS_AN_ANSWER * answers, len(priors)))
        if earlier:
            known, used = len(earlier.errors), self._used
            self.errors[:known], self.priors[:known] = earlier.errors, earlier.priors
            self._rows[:used, :known], self._rows[:used, known:] = earlier._rows[:used], 0

    def variances(self, slopes: Numbers) -> Numbers:
        """The variances of several quantities, each given by a row of its slopes by the errors."""
        learnt = np.square(slopes @ self._rows[: self._used].T).sum(axis=1)
        found: Numbers = np.maximum(np.square(slopes) @ self.priors - learnt, 0)
        return found

    def covariances(self, slopes: Numbers) -> Numbers:
        """The covariance of each error with a quantity, or with each of several, given by its slopes."""
        rows = self._rows[: self._used]
        found: Numbers = slopes * self.priors - slopes.dot(rows.T).dot(rows)
        return found

    def learn(self, slopes: Numbers, miss: float, read_variance: float) -> None:
        """Takes in a measurement of one quantity, which is `miss` from its present estimate."""
        covariances = self.covariances(slopes)
        variance = max(float(covariances.dot(slopes)), 0.0) + read_variance
        self.errors = self.errors + covariances * (miss / variance)
        self._rows[self._used] = covariances / math.sqrt(variance)
        self._used += 1
