"""The constant inertia that keeps the crank's speed within δ, and the speed that the crank then has.

docs/ru/dynamics.md has the method. Speeds are magnitudes; moments and ε are positive the way that the crank
turns.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planmaker.dynamics.energy_curve import EnergyCurve, Tangency
from planmaker.dynamics.flywheel import Flywheel, sized_flywheel
from planmaker.dynamics.reduction import Reduced, crank_inertia, reduced, settled_sum
from planmaker.frozen import frozen
from planmaker.model import Dynamics
from planmaker.motion.cycle import Cycle
from planmaker.motion.state import Numbers
from planmaker.wording import Message, Refusal

_GREATEST_DELTA = 2.0
"""At this δ the least speed is zero."""
_BISECTIONS = 60
_EVEN = 1e-9
"""A smaller δ is round-off: the crank turns evenly."""


def place_of(key: str) -> str:
    """The dotted place of a key of `[dynamics]`. Spelt out, it would pass for a key of the wording."""
    return f"dynamics.{key}"


class ConstantInertia(NamedTuple):
    """What turns with the crank before any flywheel is added, reduced to it."""

    crank: float
    stated: float
    motor: float


class CycleValues(NamedTuple):
    """The steady running at some positions of the crank, as arrays with an entry for each."""

    reduced: Reduced
    work: Numbers
    """Of all the forces since the first position: the change ΔT of the kinetic energy."""
    omega: Numbers
    epsilon: Numbers


@frozen
class SteadyRunning:
    asked: Dynamics
    curve: EnergyCurve
    omega: float
    """The mean of the greatest speed and the least."""
    present: ConstantInertia
    wittenbauer: tuple[Tangency, Tangency]
    """The tangents of the greatest and the least speed that δ allows."""
    mertsalov: tuple[Tangency, Tangency]
    """The greatest and the least of ΔT₁ = A − J·ω²/2, at the mean speed."""

    @property
    def cycle(self) -> Cycle:
        return self.curve.cycle

    @property
    def moment(self) -> float:
        """The constant moment on the crank: positive from a motor, negative from what an engine drives."""
        return self.curve.moment

    @property
    def power(self) -> float:
        """The mean power of the motor, or that which an engine gives."""
        return abs(self.moment) * self.omega

    @property
    def tangents(self) -> tuple[Tangency, Tangency]:
        """The energy curve's upper and lower points of tangency, by the file's method."""
        return self.mertsalov if self.asked.method == "mertsalov" else self.wittenbauer

    def inertia_by(self, tangents: tuple[Tangency, Tangency]) -> float:
        """The constant inertia that these two tangents ask for; zero if the links' own is enough."""
        upper, lower = tangents
        return max(0.0, (upper.intercept - lower.intercept) / (self.asked.delta * self.omega**2))

    @property
    def needed(self) -> float:
        """The constant inertia that the file's method asks for."""
        return self.inertia_by(self.tangents)

    @property
    def carried(self) -> float:
        """The constant inertia with which the machine runs: what is needed, or more if it has more."""
        return max(self.needed, sum(self.present))

    @property
    def flywheel_inertia(self) -> float:
        """The flywheel's moment of inertia, reduced to the crank; zero if none is needed."""
        return self.carried - sum(self.present)

    @property
    def flywheel(self) -> Flywheel | None:
        """The wheel to be added; None if the machine has enough inertia without one."""
        if not self.flywheel_inertia:
            return None
        return sized_flywheel(self.flywheel_inertia, self.omega, self.asked.flywheel)

    @cached_property
    def extremes(self) -> tuple[Tangency, Tangency]:
        """Where the crank is fastest and slowest, with the inertia that it carries."""
        if self.asked.method == "wittenbauer" and self.flywheel_inertia:
            return self.wittenbauer
        # The first search only adds samples near the extremes, from which the second gets δ exactly.
        self.curve.tangents(*_speeds(self.omega, self._delta_among_samples()))
        return self.curve.tangents(*_speeds(self.omega, self._delta_among_samples()), exact=False)

    @property
    def delta(self) -> float:
        """The coefficient of speed fluctuation δ that the machine really has."""
        fastest, slowest = self.extremes
        return (fastest.omega - slowest.omega) / self.omega

    @property
    def first_energy(self) -> float:
        """T₀: the kinetic energy in the first position."""
        fastest = self.extremes[0]
        return self.carried * fastest.omega**2 / 2 - fastest.intercept

    def at(self, positions: Numbers) -> CycleValues:
        """The reduced values, the work and the true speed at some angles of the crank."""
        cycle = self.cycle
        found = reduced(cycle.linkage, positions)
        work = self.curve.work(cycle.sense * (positions - cycle.start) % cycle.length)
        if not self.delta:
            return CycleValues(found, work, np.full_like(work, self.omega), np.zeros_like(work))
        inertia = self.carried + found.inertia
        squared = 2 * (self.first_energy + work) / inertia
        excess = settled_sum(
            found.moment, np.full_like(work, self.moment), -found.inertia_slope * squared / 2
        )
        return CycleValues(found, work, np.sqrt(squared), excess / inertia)

    def true_rates(self, positions: Numbers) -> tuple[Numbers, Numbers]:
        """The crank's ω and ε, counter-clockwise positive."""
        values = self.at(positions)
        return self.cycle.sense * values.omega, self.cycle.sense * values.epsilon + 0.0

    def _delta_among_samples(self) -> float:
        """The δ for which Wittenbauer's tangents ask for just the inertia that is carried."""

        def too_small(delta: float) -> bool:
            upper, lower = self.curve.tangents(*_speeds(self.omega, delta), exact=False)
            return upper.intercept - lower.intercept > self.carried * delta * self.omega**2

        if not too_small(_EVEN):
            return 0.0
        low, high = _EVEN, _GREATEST_DELTA
        if too_small(high):
            source = self.cycle.linkage.mechanism.source
            raise Refusal(source.fault(place_of("delta"), Message("dynamics.stalls")))
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if too_small(middle) else (low, middle)
        return high


def _speeds(omega: float, delta: float) -> tuple[float, float]:
    """The greatest and the least speed for a mean speed and a δ."""
    return omega * (1 + delta / 2), omega * (1 - delta / 2)


def steady_running(cycle: Cycle, asked: Dynamics) -> SteadyRunning:
    """A machine's steady running: the energy curve of its cycle, with the tangents of both methods."""
    curve, omega = EnergyCurve(cycle), abs(cycle.linkage.chain.drive.rate)
    motor = asked.motor.inertia * (asked.motor.rpm * math.pi / 30 / omega) ** 2 if asked.motor else 0.0
    present = ConstantInertia(crank_inertia(cycle.linkage), asked.inertia, motor)
    wittenbauer, mertsalov = (curve.tangents(*_speeds(omega, delta)) for delta in (asked.delta, 0.0))
    return SteadyRunning(asked, curve, omega, present, wittenbauer, mertsalov)
