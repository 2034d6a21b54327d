"""A trial mechanism placed at many positions of its first drive, quickly, even if it does not close."""

import math

import numpy as np

from planmaker.frozen import frozen
from planmaker.model import Mechanism
from planmaker.motion.assembly import Assembler, AssemblyFailure
from planmaker.motion.linkage import Linkage
from planmaker.motion.solvers.bodies import Bodies, Values, ground
from planmaker.motion.solvers.chain import Chain
from planmaker.motion.solvers.newton import Newton
from planmaker.motion.state import Numbers
from planmaker.structure.groups import Structure
from planmaker.wording import Refusal

_COARSE, _FINE = 120, 1440
"""Samples in a turn while searching, and for the result. Extremes are interpolated between them."""
_FINEST = 30_000
_FINE_BY_NEWTON = 480
"""For a group with no closed form, whose samples cost a hundred times as much."""
_FIRST_SAMPLE = 0.0137
"""Radians past the stated position, so that no sample falls on a fold at a round angle."""
_TOUCHING = 1e-9
"""A margin within this of zero is a fold, and no failure to close."""
_NEAR_FOLD = 1e-3
"""Under this margin a group may fold between two samples, so its assembly must be followed."""


@frozen
class TrialMotion:
    """The links at `count` even steps over the travel, and then at the positions that `passes` name."""

    chain: Chain
    positions: Numbers
    count: int
    periodic: bool
    bodies: Bodies
    margins: Numbers
    """Each group's least margin. The first negative one cannot close, and those after it are 1."""
    seeds: list[Values] | None = None
    """What places a slightly different mechanism in the same assembly."""

    @property
    def closes(self) -> bool:
        """Whether every group closes at all the positions."""
        return bool(self.margins.min() >= 0)


def trial_motion(
    mechanism: Mechanism, structure: Structure, full_turn: bool, near: TrialMotion | None = None
) -> TrialMotion:
    """The motion in the assembly of `near`, or else in that which the file's hints choose."""
    chain = Chain(mechanism, structure)
    if not full_turn and needs_whole_travel(mechanism):
        return _followed(chain, full_turn)
    if near and near.seeds is not None:
        grid = near.positions[: near.count] if full_turn else _span(chain)
        return _placed(chain, grid, full_turn, near.seeds)
    if not chain.has_closed_form:
        return _followed(chain, full_turn)
    grid = _turn(chain, math.tau, _COARSE) if full_turn else _span(chain)
    motion = _placed(chain, grid, full_turn, _signs(chain))
    return _followed(chain, full_turn) if 0 <= motion.margins.min() < _NEAR_FOLD else motion


def exact_motion(linkage: Linkage, final: bool = True) -> TrialMotion:
    """A linkage's motion, finely sampled along the same path that the final results follow.

    Beside a dead point the extremes are sharp, and a `final` result takes many more samples there.
    """
    closed_form = linkage.chain.has_closed_form
    motion = _along(linkage, linkage.travel.full, _FINE if closed_form else _FINE_BY_NEWTON)
    is_sharp = motion.periodic and closed_form and motion.margins.min() < _NEAR_FOLD
    return _along(linkage, True, _FINEST) if final and is_sharp else motion


def needs_whole_travel(mechanism: Mechanism) -> bool:
    """Whether any condition is about more than single positions."""
    return any(
        value is not None
        for each in mechanism.conditions
        for value in (each.stroke, each.swing, each.extremes, each.ratio, each.pressure_angle)
    )


def _signs(chain: Chain) -> list[Values]:
    """The dyads' assemblies by the hints, as far as the chain closes at its stated position."""
    outcome = Assembler(chain).choose()
    route = outcome.route if isinstance(outcome, AssemblyFailure) else outcome
    return [choice.taken.seed for choice in route] + [1.0] * (len(chain.solvers) - len(route))


def _turn(chain: Chain, period: float, per_turn: int) -> Numbers:
    """Even steps over a period, beginning just past the stated position."""
    count = per_turn * round(period / math.tau)
    return chain.drive.position + _FIRST_SAMPLE + np.arange(count) * (period / count)


def _passed(chain: Chain, periodic: bool) -> Numbers:
    """The first drive's positions in all `passes`; for a rocker, those nearest to the stated one."""
    positions: Numbers = np.array([at for each in chain.mechanism.conditions for at, _ in each.passes])
    if periodic or chain.drive.slides:
        return positions
    turns: Numbers = np.rint((positions - chain.drive.position) / math.tau)
    return positions - math.tau * turns


def _span(chain: Chain) -> Numbers:
    """Even positions of the first drive that span the stated one and all those in `passes`."""
    needed = np.append(_passed(chain, periodic=False), chain.drive.position)
    return np.linspace(needed.min(), needed.max(), _COARSE)


def _placed(chain: Chain, grid: Numbers, periodic: bool, seeds: list[Values]) -> TrialMotion:
    """The groups placed from their seeds on a grid and at the passed positions, until one fails."""
    positions = np.concatenate([grid, _passed(chain, periodic)])
    inputs, bodies, margins, reached = chain.inputs(positions), ground(), np.ones(len(seeds)), list(seeds)
    with np.errstate(all="ignore"):
        for index, (solver, seed) in enumerate(zip(chain.solvers, seeds, strict=True)):
            if isinstance(solver, Newton):
                placement, coordinates, _ = solver.step(bodies, inputs, seed, iterations=8)
                reached[index] = coordinates.position
            else:
                placement = solver.place(bodies, inputs, seed)
            bodies.update(placement.bodies)
            margins[index] = _straightened(float(np.min(placement.margin)))
            if margins[index] < 0:
                break
    return TrialMotion(chain, positions, len(grid), periodic, bodies, margins, reached)


def _straightened(margin: float) -> float:
    """The margin 1 − |cos μ| from sin² μ: nearer to linear in the lengths, which suits Newton's method."""
    if not math.isfinite(margin):
        return -1.0
    return 0.0 if abs(margin) < _TOUCHING else 1 - math.sqrt(1 - min(margin, 1.0))


def _followed(chain: Chain, full_turn: bool) -> TrialMotion:
    """The motion along the assembly's path. What is missing of the travel counts as a negative margin."""
    # `Linkage` would refuse too, but only after a long search for the advice in its message.
    assembler = Assembler(chain)
    outcome = assembler.choose()
    if isinstance(outcome, AssemblyFailure) and not outcome.singular:
        # It is short of the whole travel, and of its gap too.
        return _short_by(chain, 1 + max(assembler.gap_after(outcome.route) or 0.0, 0.0) / chain.size)
    try:
        assembled = None if isinstance(outcome, AssemblyFailure) else (assembler, outcome)
        linkage = Linkage(chain.mechanism, chain.structure, assembled)
    except Refusal:
        return _short_by(chain, 1)
    travel = linkage.travel
    if travel.full:
        return _along(linkage, full_turn, _COARSE)
    if full_turn:
        return _short_by(chain, 1 - (travel.high - travel.low) / math.tau)
    needed = _span(chain)
    missing = max(travel.low - needed[0], needed[-1] - travel.high)
    return _short_by(chain, missing / chain.unit) if missing > 0 else _along(linkage, False, _COARSE)


def _short_by(chain: Chain, share: float) -> TrialMotion:
    """A motion with no positions, for a chain that lacks this share of the travel that is needed."""
    margins = np.ones(len(chain.solvers))
    margins[0] = -max(share, _NEAR_FOLD)
    return TrialMotion(chain, np.empty(0), 0, False, {}, margins)


def _along(linkage: Linkage, periodic: bool, per_turn: int) -> TrialMotion:
    """A linkage's motion, sampled along its path with so many steps to a turn or to a limited travel."""
    chain, path, travel = linkage.chain, linkage.path, linkage.travel
    if periodic:
        grid = _turn(chain, travel.high - travel.low, per_turn)
    elif needs_whole_travel(chain.mechanism):
        grid = np.linspace(travel.low, travel.high, per_turn)
    else:
        grid = _span(chain)
    positions = np.concatenate([grid, _passed(chain, periodic)])
    bodies, by_group = path.pose(positions)
    margins = np.array([_straightened(float(np.min(margin))) for margin in by_group])
    if not path.period and np.all((travel.low <= positions) & (positions <= travel.high)):
        margins = np.maximum(margins, 0.0)  # The travel ends at dead points.
    elif not path.period:
        margins[0] = -_NEAR_FOLD
    seeds = [branch.seed_at(path.near_base(positions), path.base) for branch in path.branches]
    return TrialMotion(chain, positions, len(grid), periodic, bodies, margins, seeds)
