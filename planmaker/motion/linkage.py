"""A mechanism put together in one assembly: its positions, velocities and accelerations."""

import math
from collections.abc import Callable, Sequence
from copy import copy
from functools import cached_property
from itertools import islice

import numpy as np

from planmaker.frozen import frozen
from planmaker.model import Mechanism
from planmaker.motion import refusals
from planmaker.motion.assembly import Assembler, AssemblyFailure, Choice
from planmaker.motion.record import record
from planmaker.motion.solvers.assembly_path import WINDOW, AssemblyPath
from planmaker.motion.solvers.bodies import DEAD, Bodies, Values, ground
from planmaker.motion.solvers.chain import Chain, Rates
from planmaker.motion.state import Motion, Numbers, State, Travel
from planmaker.structure.groups import Structure
from planmaker.wording import Fault, Refusal

MOST_ASSEMBLIES = 64
_CLEAR_OF_FOLDS = 1e-4
"""With a smaller margin the rates lose digits, and must be interpolated along the path."""
_CLEAR_STEPS = 4
"""A margin that is this many times its greatest step from zero does not reach zero between two positions."""
_TRIAL_MOVE = 0.02
"""In the chain's unit: enough for a redundant link that does not fit to show it."""

SpeedLaw = Callable[[Numbers], tuple[Numbers, Numbers]]
"""The only drive's rate and acceleration at each of some positions."""


class Linkage:
    """Assembled by the file's hints at the stated position, and followed continuously from there."""

    def __init__(
        self,
        mechanism: Mechanism,
        structure: Structure,
        assembled: tuple[Assembler, list[Choice]] | None = None,
    ) -> None:
        self.mechanism = mechanism
        self.structure = structure
        self.speed_law: SpeedLaw | None = None
        """Takes the place of the stated rates."""
        self._assembler, self._route = assembled or _assemble(Chain(mechanism, structure))
        self.chain = self._assembler.chain
        self._seeds = [choice.taken.seed for choice in self._route]
        if any(group.role == "redundant" for group in structure.groups):
            self._refuse_if_locked()

    def changed(self, mechanism: Mechanism, speed_law: SpeedLaw | None) -> "Linkage":
        """A copy of the linkage in the same assembly, with other masses or another law of its speed."""
        other = copy(self)
        other.mechanism, other.speed_law = mechanism, speed_law
        return other

    @cached_property
    def notices(self) -> tuple[Fault, ...]:
        """A notice for each choice of assembly that the file left open."""
        assembler, found = self._assembler, []
        for index, choice in enumerate(self._route):
            name = self.chain.groups[index].name
            others = [
                "; ".join(lines)
                for option in choice.open
                if (lines := assembler.lines(option, choice.options))
                and assembler.closes_after(self._route[:index], option)
            ]
            if others:
                key = "motion.assembly_chosen" if len(others) == 1 else "motion.assembly_chosen_of_many"
                taken = "; ".join(assembler.lines(choice.taken, choice.options))
                found.append(
                    self.chain.fault("assembly", key, group=name, taken=taken, others=" | ".join(others))
                )
        return tuple(found)

    @cached_property
    def path(self) -> AssemblyPath:
        """The chosen assembly, followed as far as the first drive can move."""
        return AssemblyPath(self.chain, self._assembler.base, self._seeds)

    @property
    def travel(self) -> Travel:
        """The first drive's range: its stated limits, one period of the motion, or between dead points."""
        stated = self.chain.drive.position
        if limits := self.chain.drive.limits:
            self.within_travel(np.array(limits))
            return Travel(False, *limits)
        if self.path.period:
            return Travel(True, stated, stated + self.path.period)
        return Travel(False, self.path.low.position, self.path.high.position)

    @property
    def sense(self) -> int:
        """+1 or -1: the way that the first drive moves, or is about to move."""
        return -1 if (self.chain.drive.rate or self.chain.drive.acceleration) < 0 else 1

    @property
    def rates(self) -> Rates:
        """Each drive's stated rate and acceleration."""
        return [(drive.rate, drive.acceleration) for drive in self.mechanism.drives]

    def state(self, position: float | None = None) -> State:
        """The solution with the first drive at `position`, in radians or metres; by default as stated."""
        return self.motion(np.array([self.chain.drive.position if position is None else position])).at(0)

    def motion(self, positions: Numbers, rates: Rates | None = None) -> Motion:
        """The solution at many positions of the first drive; by default at the drives' own rates."""
        positions = np.asarray(positions, float)
        if self.speed_law and not rates:
            return self.analogues(positions).driven_at(*self.speed_law(positions))
        rates = rates or self.rates
        return record(self.chain, positions, rates, self.bodies(positions, rates))

    def analogues(self, positions: Numbers) -> Motion:
        """The motion whose rates are derivatives by the first drive's position."""
        return self.motion(positions, self.chain.unit_rates())

    def bodies(self, positions: Numbers, rates: Rates) -> Bodies:
        """The links in motion at these positions. Refuses a position out of reach, and a dead point."""
        if self._is_stated_position(positions):
            return self._placed(self.chain.inputs(positions[0], rates))[0]
        path = self.path
        bodies, margins = path.pose(positions if path.period else self.within_travel(positions), rates)
        for index, margin in enumerate(margins):
            if not np.min(margin, initial=1.0) > DEAD:
                raise refusals.dead_point(self.chain, index, float(positions[np.argmin(margin)]), path)
        return bodies

    def bodies_clear_of_limits(self, positions: Numbers, rates: Rates) -> Bodies | None:
        """The links at closely spaced positions, found without following the path; None if it is needed.

        The positions must go on from the stated one, or from others that were clear. They are clear if no
        group's margin changes from one to the next by enough to hide a fold or a dead point.
        """
        if not self.chain.has_closed_form or self._assembler.shift:
            return None
        bodies, margins = self._placed(self.chain.inputs(positions, rates))
        for margin in margins:
            step = np.abs(margin[1:] - margin[:-1]).max(initial=0.0) if np.ndim(margin) else 0.0
            if not np.min(margin) > max(_CLEAR_STEPS * step, _CLEAR_OF_FOLDS):
                return None
        return bodies

    def within_travel(self, positions: Numbers) -> Numbers:
        """The same positions, less any whole turns that put them outside a limited range."""
        low, high = self.path.low, self.path.high
        slack = 1e-7 * self.chain.unit
        moved = positions
        if not self.chain.drive.slides:
            turns = np.rint((positions - (low.position + high.position) / 2) / math.tau)
            outside = (positions < low.position - slack) | (positions > high.position + slack)
            moved = np.where(outside, positions - math.tau * turns, positions)
        for limit, beyond in ((low, low.position - moved), (high, moved - high.position)):
            if (beyond > 0).any():
                worst = float(positions[beyond.argmax()])
                if (beyond > slack).any():
                    raise refusals.out_of_reach(self.path, worst, limit)
                if limit.group is not None:
                    raise refusals.dead_point(self.chain, limit.group, worst, self.path)
        return moved

    def _is_stated_position(self, positions: Numbers) -> bool:
        """Whether only the stated position is asked for, clear of folds, so that no path need be followed."""
        return (
            len(positions) == 1
            and positions[0] == self._assembler.base
            and all(choice.taken.margin > _CLEAR_OF_FOLDS for choice in self._route)
        )

    def _placed(self, inputs: Values) -> tuple[Bodies, list[Values]]:
        """The links and each group's margin in the stated assembly, with no path followed."""
        bodies, margins = ground(), []
        with np.errstate(all="ignore"):
            for solver, seed in zip(self.chain.solvers, self._seeds, strict=True):
                placement = solver.place(bodies, inputs, seed)
                bodies.update(placement.bodies)
                margins.append(placement.margin)
        return bodies, margins

    def _refuse_if_locked(self) -> None:
        """Refuses a chain whose redundant links stop fitting whichever way a drive is moved."""
        for drive in self.mechanism.drives:
            blockers = []
            for move in (_TRIAL_MOVE, -_TRIAL_MOVE):
                inputs = dict(self._assembler.inputs)
                moved = inputs[drive.link].position + move * self.chain.unit_of(drive)
                inputs[drive.link] = inputs[drive.link]._replace(position=moved)
                margins = self._placed(inputs)[1]
                blockers += [index for index, margin in enumerate(margins) if not np.all(margin >= 0)][:1]
            redundant = [index for index in blockers if self.structure.groups[index].role == "redundant"]
            if len(blockers) == 2 and redundant:
                raise refusals.locked(self.chain, redundant[0])


def _assemble(chain: Chain) -> tuple[Assembler, list[Choice]]:
    """The assembler and its choices at the stated position; at a fold, the best fit just beside it."""
    assembler = Assembler(chain)
    outcome = assembler.choose()
    if not isinstance(outcome, AssemblyFailure):
        return assembler, outcome
    if not outcome.singular:
        raise refusals.cannot_close(assembler, outcome.route)
    beside = [Assembler(chain, side * WINDOW * chain.unit) for side in (1, -1)]
    found = [(near, route) for near in beside if not isinstance(route := near.choose(), AssemblyFailure)]
    if not found:
        raise refusals.dead_point(chain, len(outcome.route), chain.drive.position)
    return min(found, key=lambda way: round(way[0].cost(_points(way[1])) / (0.01 * chain.size)))


def _points(route: Sequence[Choice]) -> dict[str, complex]:
    """Where a route puts each moving point."""
    return {name: point for choice in route for name, point in choice.taken.points.items()}


@frozen
class Assembly:
    state: State
    lines: tuple[str, ...]
    """What to write under `[assembly]` to select it."""
    chosen: bool
    """Whether it is the one that the file selects."""


def assemblies(mechanism: Mechanism, structure: Structure) -> list[Assembly]:
    """The assemblies at the stated position, up to `MOST_ASSEMBLIES`, that differ in some named point."""
    chain = Chain(mechanism, structure)
    try:
        assembler, chosen = _assemble(chain)
        routes = [chosen]
    except Refusal:
        assembler, routes = Assembler(chain), []
        if next(assembler.routes(), None) is None:
            raise
    has_choice = bool(routes)
    routes += islice(Assembler(chain, assembler.shift).routes(), MOST_ASSEMBLIES)
    found: list[Assembly] = []
    seen: list[dict[str, complex]] = []
    failure = None
    for index, route in enumerate(routes):
        points = _points(route)
        if any(
            all(abs(points[name] - other[name]) <= assembler.tolerance for name in points) for other in seen
        ):
            continue
        seen.append(points)
        try:
            state = Linkage(mechanism, structure, (assembler, route)).state()
        except Refusal as refusal:
            failure = failure or refusal
            continue
        found.append(Assembly(state, assembler.route_lines(route), has_choice and index == 0))
    if failure and not found:
        raise failure
    return found[:MOST_ASSEMBLIES]
