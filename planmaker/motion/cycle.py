"""The cycle: the first drive's way from its first position until the motion and the loads repeat.

A place in it is given as `turned`: how far the drive has moved from the first position, the way that it
moves, in radians or metres. So `turned` runs from 0 to the cycle's length whichever way a crank turns.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import field
from functools import cached_property, partial

import numpy as np

from planmaker.frozen import frozen
from planmaker.motion.breakpoints import load_breakpoints
from planmaker.motion.linkage import Linkage
from planmaker.motion.load_values import load_values
from planmaker.motion.period import cycle_turns, first_position, wrapped
from planmaker.motion.quadrature import Integral
from planmaker.motion.solvers.bodies import dots
from planmaker.motion.state import Numbers, ascending

BESIDE = 1e-6
"""How far to each side of a breakpoint its two values are read, in the chain's unit.

It is outside the round-off within which a position counts as being at a row or at an extreme.
"""
_SAME = 1e-9
"""Breakpoints nearer than this, in the chain's unit, are one."""
_INTEGRATION_STEP = math.radians(6)
"""The longest interval with which an integral starts, in the chain's unit."""


@frozen
class Cycle:
    linkage: Linkage
    start: float
    """The first drive's position where `turned` is 0."""
    length: float
    closed: bool
    """False for a part of the travel of a drive that cannot go round."""
    stops: Mapping[str, float] = field(default_factory=dict)
    """How far the drive has turned at each numbered position, by name."""

    @property
    def sense(self) -> int:
        """+1 or -1: the way that the first drive moves."""
        return self.linkage.sense

    @property
    def slides(self) -> bool:
        """Whether the first drive is a slider, so that `turned` is in metres."""
        return self.linkage.chain.drive.slides

    @property
    def turns(self) -> int:
        """The crank's turns in the cycle; 1 if it does not go round."""
        return round(self.length / math.tau) if self.closed else 1

    def positions(self, turned: Numbers) -> Numbers:
        """The first drive's positions after it has `turned` so far from the cycle's start."""
        return self.start + self.sense * turned

    def turned(self, position: float) -> float:
        """How far the drive has turned from the cycle's start to a position, within one cycle."""
        way = self.sense * (position - self.start)
        return wrapped(way, self.length) if self.closed else way

    @cached_property
    def breakpoints(self) -> Numbers:
        """How far the drive has turned where some load jumps or has a corner; ascending, without the ends."""
        low, high = sorted((self.start, self.start + self.sense * self.length))
        turned = np.sort(self.sense * (load_breakpoints(self.linkage, low, high) - self.start))
        same = _SAME * self.linkage.chain.unit
        return turned[(np.diff(turned, prepend=0.0) > same) & (turned < self.length - same)]

    def samples(self, steps: int) -> Numbers:
        """Ascending values of `turned`: even steps, and those `near_breakpoints` so no load is missed."""
        return ascending(np.linspace(0, self.length, steps + 1), self.near_breakpoints(self.length / steps))

    def near_breakpoints(self, step: float) -> Numbers:
        """Values of `turned` just beside every breakpoint, and midway between those under two steps apart."""
        points, beside = self.breakpoints, BESIDE * self.linkage.chain.unit
        edges = np.concatenate([[0.0], points, [self.length]])
        middles = ((edges[:-1] + edges[1:]) / 2)[np.diff(edges) < 2 * step]
        ends = [beside, self.length - beside] if len(points) else []
        found = np.concatenate([points - beside, points + beside, middles, ends])
        return found[(found > 0) & (found < self.length)]

    def integral(self, function: Callable[[Numbers], Numbers]) -> Integral:
        """The integral by `turned` of a function of the drive's positions, split at every breakpoint."""
        steps = math.ceil(self.length / (_INTEGRATION_STEP * self.linkage.chain.unit))
        edges = ascending(np.linspace(0, self.length, steps + 1), self.breakpoints)
        return Integral(partial(self._at_turned, function), edges)

    def _at_turned(self, function: Callable[[Numbers], Numbers], turned: Numbers) -> Numbers:
        """The values of a function of the drive's positions, after the drive has `turned` so far."""
        return function(self.positions(turned))

    def work(self, loads: Sequence[int] | None = None) -> Integral:
        """The `Integral` of the work in joules of the loads with these indices (default: all); no weights."""
        return self.integral(lambda positions: reduced_load(self.linkage, positions, loads))


def whole_cycle(linkage: Linkage, start: float | None = None) -> Cycle:
    """The cycle of a crank that goes round, by default from the file's first position."""
    start = first_position(linkage) if start is None else start
    return Cycle(linkage, start, math.tau * cycle_turns(linkage), closed=True)


def reduced_load(linkage: Linkage, positions: Numbers, loads: Sequence[int] | None = None) -> Numbers:
    """The work of the loads with these indices, by default all, for a unit of `turned`.

    For a crank it is their reduced moment, positive where they drive it. The weights are not in it.
    """
    rates = [(linkage.sense * rate, 0.0) for rate, _ in linkage.chain.unit_rates()]
    motion, total = linkage.motion(positions, rates), np.zeros(len(positions))
    # A force against the motion is zero while the drive is at rest.
    actual = motion if linkage.chain.drive.rate else linkage.motion(positions)
    for index in range(len(linkage.mechanism.loads)) if loads is None else loads:
        load, values = linkage.mechanism.loads[index], load_values(linkage, actual, index)
        if values.force is not None and load.at:
            total += dots(values.force, motion.points[load.at].velocity)
        if values.moment is not None:
            total += values.moment * motion.links[load.link].omega
    return total
