"""The work A and the reduced inertia J over the cycle: Wittenbauer's curve, and its tangents.

With the constant inertia J₁, the energy equation is (J₁ + J)·ω²/2 = T₀ + A. So the points of the curve at
which the crank has the speed ω lie on the line A − J·ω²/2 = J₁·ω²/2 − T₀, and the lines of the greatest and
the least speed touch the curve from above and from below.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from planmaker.dynamics.reduction import reduced, reduced_moment
from planmaker.motion.cycle import Cycle
from planmaker.motion.state import Numbers

_STEPS_A_TURN = 360
_PEAKS = 4
"""So many of the highest samples' peaks are looked at closely, since two peaks may be nearly level."""
_ZOOMS = 2
_ZOOM_POINTS = 33
"""Two zooms make a step of 1° into 0.004°, which finds a smooth peak's height to about 1e-9."""
_NO_WORK = 1e-9
"""Work below this share of all that is given and taken in a cycle is the integral's round-off."""


class Tangency(NamedTuple):
    """Where a line of one speed touches the curve."""

    omega: float
    turned: float
    work: float
    inertia: float

    @property
    def intercept(self) -> float:
        """A − J·ω²/2: where the line cuts the axis of A."""
        return self.work - self.inertia * self.omega**2 / 2


class EnergyCurve:
    """Holds samples of the curve, and adds more round each point of tangency that is asked for."""

    def __init__(self, cycle: Cycle) -> None:
        self.cycle = cycle
        self._integral = cycle.integral(partial(reduced_moment, cycle.linkage))
        self._noise = _NO_WORK * self._integral.gross
        self.moment = -self._integral.mean if abs(self._integral.total) > self._noise else 0.0
        """The constant moment that makes the cycle's work zero; positive if it drives."""
        self._turned, self._work, self._inertia = np.empty((3, 0))
        self._add(cycle.samples(_STEPS_A_TURN * cycle.turns))

    def work(self, turned: Numbers) -> Numbers:
        """The work of the loads, the weights and the constant moment since the first position."""
        work = self._integral.up_to(turned) + self.moment * turned
        return np.where(np.abs(work) <= self._noise, 0.0, work)

    @property
    def least_inertia(self) -> float:
        return float(self._inertia.min())

    def tangents(self, above: float, below: float, exact: bool = True) -> tuple[Tangency, Tangency]:
        """Two points of tangency: of the line of one speed from above, and of another's from below.

        If not `exact`, they are found among the samples that there are.
        """
        return self._touching(above, 1, exact), self._touching(below, -1, exact)

    def _touching(self, omega: float, side: int, exact: bool) -> Tangency:
        """Where the line of a speed touches the curve from above (`side` 1) or from below (−1)."""

        def heights() -> Numbers:
            return side * (self._work - self._inertia * omega**2 / 2)

        for _ in range(_ZOOMS if exact else 0):
            padded = np.pad(heights(), 1, constant_values=-np.inf)
            peaks = np.flatnonzero((padded[1:-1] >= padded[:-2]) & (padded[1:-1] > padded[2:]))
            peaks = peaks[np.argsort(-padded[1:-1][peaks])[:_PEAKS]]
            lows, highs = (self._turned.take(peaks + step, mode="clip") for step in (-1, 1))
            self._add(np.linspace(lows, highs, _ZOOM_POINTS + 1)[1:-1].ravel())
        best = int(heights().argmax())
        return Tangency(omega, self._turned.item(best), self._work.item(best), self._inertia.item(best))

    def _add(self, turned: Numbers) -> None:
        """Adds samples of the curve at these angles turned, keeping all in order."""
        inertia = reduced(self.cycle.linkage, self.cycle.positions(turned)).inertia
        self._turned, kept = np.unique(np.append(self._turned, turned), return_index=True)
        self._work = np.append(self._work, self.work(turned))[kept]
        self._inertia = np.append(self._inertia, inertia)[kept]
