"""Follows one assembly as the first drive moves, so that any position can then be computed directly.

The groups are followed in the formula's order, each within the range that the earlier ones leave.
A closed-form group needs only its sign. Its margin is scanned: where it turns negative the range ends,
and where it just touches zero the group is folded, and the smooth way on has the other sign. Any other
group is stepped along by prediction and correction, and the steps are kept to start Newton's method from.

At a fold the formulas for the rates are 0/0, and near it they lose their digits. The motion itself is
smooth there, so within a narrow window it is interpolated from exact values on both sides.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from planmaker.motion.solvers.bodies import DEAD, Body, Moving, Placement, Values, ground
from planmaker.motion.solvers.chain import Chain, Rates
from planmaker.motion.solvers.continuation import Track, trace
from planmaker.motion.solvers.newton import Newton
from planmaker.motion.state import Numbers

WINDOW = 0.01
"""Half the width of the window round a fold, in the chain's unit."""
_NODES = WINDOW * np.array([-3, -2.5, -2, -1.5, -1, 1, 1.5, 2, 2.5, 3])
"""The positions on both sides of a fold from which its window is interpolated."""
_ZERO_MARGIN = 1e-10
"""A least margin within this of zero is a fold."""
_SMALL_MARGIN = 2e-3
"""One below this, a transmission angle of about 2.5°, gets a notice."""
_SCAN_STEP = math.radians(1)
_OVERRUN = 0.11
"""Radians followed past both ends of a period, so that a fold there has room for its window."""
_TURNS = (1, 2, 4, 8)
"""The periods that are tried, in turns. Each group that folds may double the period."""


@dataclass
class Branch:
    """One group's assembly along the path."""

    seed: Values
    folds: list[float] = field(default_factory=list)
    flips: list[float] = field(default_factory=list)
    """The folds at which the sign changes."""
    near_folds: list[float] = field(default_factory=list)
    """Where the group only just misses folding, and so turns back sharply."""
    track: Track | None = None

    def seed_at(self, positions: Numbers, base: float) -> Values:
        """What places the group at each position: its tracked coordinates, or its sign after any flips."""
        if self.track:
            return self.track.at(positions)
        sign = self.seed
        for flip in self.flips:
            sign = np.where((positions > flip) == (base > flip), sign, -sign)
        return sign


class Limit(NamedTuple):
    position: float
    group: int | None = None
    """The index of the group that can go no further; None where the path was just not followed on."""


class Pose(NamedTuple):
    bodies: dict[int, Body]
    margins: list[Values]
    """By group; 1 within the window round a fold."""


class AssemblyPath:
    """The assembly that `seeds` give at the position `base`, for as many groups as there are seeds."""

    def __init__(self, chain: Chain, base: float, seeds: Sequence[Values]) -> None:
        self.chain = chain
        self.base = base
        self.period: float | None = None
        """The crank's angle after which the motion repeats, if it goes round."""
        self.branches: list[Branch] = []
        self.low = self.high = Limit(base)
        with np.errstate(all="ignore"):
            if chain.drive.slides:
                self._follow(seeds, chain.size * (2 + len(chain.mechanism.links)) + abs(base))
                return
            for turns in _TURNS:
                self._follow(seeds, math.pi * turns + _OVERRUN)
                self.period = self._period(turns)
                if self.period or self.has_two_ends:
                    return

    def pose(self, positions: Numbers, rates: Rates | None = None) -> Pose:
        """The links and the groups' margins at positions within the range; by default at the unit rate."""
        if self.period and any(branch.folds or branch.track for branch in self.branches):
            positions = self.near_base(positions)
        count = len(positions)
        folds = [fold for branch in self.branches for fold in branch.folds]
        near_fold = any((np.abs(positions - fold) < WINDOW * self.chain.unit).any() for fold in folds)
        if near_fold:
            positions = np.concatenate([positions, *(fold + _NODES * self.chain.unit for fold in folds)])
        inputs = self.chain.inputs(positions, rates)
        bodies, margins = ground(), []
        nodes = count
        with np.errstate(all="ignore"):
            for solver, branch in zip(self.chain.solvers, self.branches, strict=False):
                placement = solver.place(bodies, inputs, branch.seed_at(positions, self.base))
                for fold in branch.folds if near_fold else ():
                    placement = self._interpolated(placement, (positions - fold) / self.chain.unit, nodes)
                    nodes += len(_NODES)
                bodies.update(placement.bodies)
                margins.append(placement.margin)
        if not near_fold:
            return Pose(bodies, margins)

        def asked(values: Values) -> Values:
            return values[:count] if np.ndim(values) else values

        return Pose({link: body.mapped(asked) for link, body in bodies.items()}, list(map(asked, margins)))

    def near_base(self, positions: Numbers) -> Numbers:
        """The same positions, less the whole periods that part them from the base."""
        return (
            positions - self.period * np.rint((positions - self.base) / self.period)
            if self.period
            else positions
        )

    def point(self, link: int, name: str, positions: Numbers) -> Moving:
        """A link's named point, with its derivatives by the first drive's position, as whole arrays."""
        with np.errstate(all="ignore"):
            parts = self.pose(positions).bodies[link].at(self.chain.mechanism.links[link].points[name])
        return Moving(*(np.broadcast_to(part, positions.shape) for part in parts))

    @property
    def has_two_ends(self) -> bool:
        """Whether a group stops the drive each way, rather than the path just not being followed on."""
        return self.low.group is not None and self.high.group is not None

    def _interpolated(self, placement: Placement, offsets: Numbers, first_node: int) -> Placement:
        """The placement interpolated across a fold; unchanged if another drive's rate makes a dead point."""
        nodes = slice(first_node, first_node + len(_NODES))
        if not self._smooth(placement, nodes):
            return placement
        inside = np.abs(offsets) < WINDOW
        weights = _lagrange_weights(offsets[inside], _NODES)

        def interpolate(values: Values) -> Values:
            if not np.ndim(values):
                return values
            values = values.copy()
            values[inside] = weights @ values[nodes]
            return values

        bodies = {link: body.mapped(interpolate) for link, body in placement.bodies.items()}
        return Placement(bodies, np.where(inside, 1.0, placement.margin))

    def _smooth(self, placement: Placement, nodes: slice) -> bool:
        """Whether the motion is smooth across a fold: the two inner nodes interpolate from the others."""
        for body in placement.bodies.values():
            point = body.at(0j)
            size = self.chain.size
            for values in (point.position / size, body.axis, point.velocity / size, body.omega):
                if np.ndim(values):
                    known = values[nodes]
                    for node in (4, 5):
                        guess = _lagrange_weights(
                            _NODES[node : node + 1], np.delete(_NODES, node)
                        ) @ np.delete(known, node)
                        if not abs(guess[0] - known[node]) <= 1e-3 * np.abs(known).max() + 1e-6:
                            return False
        return True

    def _follow(self, seeds: Sequence[Values], span: float) -> None:
        """Follows each group in turn over `span` to both sides of the base, narrowing the limits."""
        self.branches = []
        self.low, self.high = Limit(self.base - span), Limit(self.base + span)
        steps = min(math.ceil(span / (_SCAN_STEP * self.chain.unit)), 4000)
        grid = self.base + np.arange(-steps, steps + 1) * (span / steps)
        known, inputs = ground(), self.chain.inputs(grid)
        for index, (solver, seed) in enumerate(zip(self.chain.solvers, seeds, strict=False)):
            branch = Branch(seed)
            limits = self.low, self.high
            if isinstance(solver, Newton):
                self._step_along(solver, branch, index)
            else:
                placement = solver.place(known, inputs, seed)
                known.update(placement.bodies)
                if np.ndim(placement.margin):
                    self._scan(branch, index, grid, placement.margin)
            self.branches.append(branch)
            if branch.folds or branch.track or limits != (self.low, self.high):
                inner = grid[(grid > self.low.position) & (grid < self.high.position)]
                grid = np.concatenate([[self.low.position], inner, [self.high.position]])
                known, inputs = self.pose(grid).bodies, self.chain.inputs(grid)

    def _step_along(self, solver: Newton, branch: Branch, index: int) -> None:
        """Follows a group that has no closed form, and records its track, folds and limits."""

        def given(position: float) -> tuple[dict[int, Body], Values]:
            positions = np.array([position])
            return self.pose(positions).bodies, self.chain.inputs(positions)

        ends = self.low.position, self.high.position
        branch.track, folds = trace(solver, given, branch.seed, self.base, ends, self.chain.unit)
        first, last = branch.track.positions[[0, -1]].tolist()
        near = 1e-7 * self.chain.unit
        self.low = Limit(first, index if first > ends[0] + near else self.low.group)
        self.high = Limit(last, index if last < ends[1] - near else self.high.group)
        branch.folds = [fold for fold in folds if self._window_fits(fold)]

    def _window_fits(self, fold: float) -> bool:
        """Whether all the nodes from which a fold is interpolated lie within the limits."""
        room = _NODES[-1] * self.chain.unit
        return bool(self.low.position < fold - room and fold + room < self.high.position)

    def _place(self, index: int, positions: Numbers, seed: Values) -> Placement:
        """The placement of the group with this index, on the groups that have been followed already."""
        return self.chain.solvers[index].place(
            self.pose(positions).bodies, self.chain.inputs(positions), seed
        )

    def _scan(self, branch: Branch, index: int, grid: Numbers, margins: Numbers) -> None:
        """Finds a closed-form group's folds and the ends of its range, from its margins on a grid.

        It searches wherever the margin is not positive, or dips so sharply that it might not be.
        """
        suspect = ~(margins > _ZERO_MARGIN)
        middle = margins[1:-1]
        suspect[1:-1] |= (
            (middle <= margins[:-2])
            & (middle * (1 + 1e-9) < margins[2:])
            & ((middle < _SMALL_MARGIN) | (3 * middle < margins[:-2] + margins[2:]))
        )
        if not suspect.any():
            return

        def margin(positions: Numbers) -> Values:
            return np.nan_to_num(self._place(index, positions, 1.0).margin, nan=-1.0)

        suspects = np.flatnonzero(suspect)
        for sample in suspects[np.argsort(np.abs(grid[suspects] - self.base), kind="stable")].tolist():
            position, least = float(grid[sample]), margins[sample]
            if not self.low.position <= position <= self.high.position:
                continue
            if least >= -_ZERO_MARGIN:
                position, least = _minimum(
                    margin, grid[max(sample - 1, 0)], grid[min(sample + 1, len(grid) - 1)]
                )
            if _ZERO_MARGIN < least < _SMALL_MARGIN:
                branch.near_folds.append(position)
            if least > _ZERO_MARGIN or any(
                abs(position - fold) < WINDOW * self.chain.unit for fold in branch.folds
            ):
                continue
            if least >= -_ZERO_MARGIN and self._records_fold(branch, index, position):
                continue
            if not least >= -_ZERO_MARGIN:
                inward = grid[grid < position].max() if position > self.base else grid[grid > position].min()
                start = self.base if (inward - self.base) * (position - self.base) < 0 else inward
                position = last_true(lambda positions: margin(positions) > -DEAD / 100, start, position)
            if position > self.base:
                self.high = min(self.high, Limit(position, index), key=lambda limit: limit.position)
            else:
                self.low = max(self.low, Limit(position, index), key=lambda limit: limit.position)

    def _records_fold(self, branch: Branch, index: int, fold: float) -> bool:
        """Records a fold, and returns True, if the group goes smoothly through it with either sign."""
        if not self._window_fits(fold):
            return False
        nodes = fold + _NODES * self.chain.unit
        for flips in ([*branch.flips, fold], branch.flips):
            seed = Branch(branch.seed, flips=flips).seed_at(nodes, self.base)
            if self._smooth(self._place(index, nodes, seed), slice(None)):
                branch.folds.append(fold)
                branch.flips = flips
                return True
        return False

    def _period(self, most: int) -> float | None:
        """The angle of the fewest whole turns, up to `most`, after which all links are as before."""
        for turns in range(1, most + 1):
            ends = self.base + math.pi * turns * np.array([-1.0, 1.0])
            if ends[0] < self.low.position or ends[1] > self.high.position:
                break
            if not any(branch.flips or branch.track for branch in self.branches) or all(
                not np.ndim(values) or abs(values[1] - values[0]) < 1e-5 * (1 + abs(values[0]))
                for body in self.pose(ends).bodies.values()
                for values in (body.point.position / self.chain.size, body.axis, body.omega)
            ):
                return math.tau * turns
        return None


def last_true(holds: Callable[[Numbers], Values], inside: float, outside: float) -> float:
    """The last position, going from `inside` to `outside`, at which `holds` is still true."""
    for _ in range(8):
        positions = np.linspace(inside, outside, 65)
        fails = ~holds(positions)
        fails[0], fails[-1] = False, True
        first = int(fails.argmax())
        inside, outside = positions[first - 1], positions[first]
    return float(inside)


def _minimum(function: Callable[[Numbers], Values], low: float, high: float) -> tuple[float, float]:
    """Where a function is least between two positions, and its value there, by ever finer grids."""
    for _ in range(5):
        positions = np.linspace(low, high, 65)
        values = function(positions)
        best = int(values.argmin())
        low, high = positions[max(best - 1, 0)], positions[min(best + 1, 64)]
    return float(positions[best]), float(values[best])


def _lagrange_weights(offsets: Numbers, nodes: Numbers) -> Numbers:
    """Lagrange's weights of the nodes, a row for each offset."""
    itself = np.eye(len(nodes), dtype=bool)
    apart = np.where(itself, 1.0, nodes[:, None] - nodes)
    weights: Numbers = np.where(itself, 1.0, (offsets[:, None, None] - nodes) / apart).prod(axis=2)
    return weights
