"""The construction run again with perturbations put in.

A phase is run only when something is read from it, and is shared by all the replays that agree up to it.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache

from planmaker.check.replay.construction_index import (
    ACCELERATION,
    FORCE,
    VELOCITY,
    ConstructionIndex,
    phase_of,
)
from planmaker.check.replay.perturbations import Perturbation, StateChanged
from planmaker.frozen import frozen
from planmaker.geometry import Ray, unit
from planmaker.motion.state import AppliedLoad, State
from planmaker.plans.forces.force_recipes import force_stages
from planmaker.plans.forces.group_equilibrium import ForceResults
from planmaker.plans.hand import Acting, Hand, Value
from planmaker.plans.rates.plan_builder import PlanBuilder
from planmaker.plans.rates.rate_recipes import draw_plan
from planmaker.plans.scene import Scene
from planmaker.plans.steps import Force, ForceStage
from planmaker.plans.symbols import Node, Symbol

Perturbations = tuple[Perturbation, ...]
_KEPT_PHASES, _KEPT_TRANSIENT = 900, 250


class _PerturbedHand(Hand):
    """Applies one phase's perturbations in turn, and records what is written otherwise than drawn."""

    def __init__(self, perturbations: Perturbations) -> None:
        self.perturbations = perturbations
        self.seen: dict[Symbol, complex | float] = {}
        self.written: dict[Symbol, complex | float] = {}

    def found(self, symbol: Symbol, value: Value) -> Value:
        """A newly found value after all the perturbations, those that are only drawn last. Records it."""
        if not self.perturbations:
            return value
        for drawn_only in (False, True):
            for perturbation in self.perturbations:
                if perturbation.is_drawn_only(symbol) == drawn_only:
                    if drawn_only:
                        self.written.setdefault(symbol, value)
                    value = perturbation.changed(symbol, value, self.seen)
        self.seen[symbol] = value
        return value

    def origin(self, symbol: Symbol, point: complex) -> complex:
        """The point that a vector's line is drawn through, after each perturbation in turn."""
        for perturbation in self.perturbations:
            point = perturbation.origin(symbol, point)
        return point

    def line(self, symbol: Symbol, line: Ray) -> Ray:
        """A vector's line of action, after each perturbation in turn."""
        for perturbation in self.perturbations:
            line = perturbation.line(symbol, line)
        return line

    def similar(self, symbol: Symbol, shape: complex) -> complex:
        """The ratio that places a similar figure's point, after each perturbation in turn."""
        for perturbation in self.perturbations:
            shape = perturbation.similar(symbol, shape)
        return shape

    def in_moments(self, links: tuple[int, ...], loads: list[Acting]) -> list[Acting]:
        """The loads of a scalar equation, after each perturbation in turn."""
        for perturbation in self.perturbations:
            loads = perturbation.in_moments(links, loads)
        return loads

    def in_polygon(self, links: tuple[int, ...], forces: list[Force]) -> list[Force]:
        """The forces of a polygon, after each perturbation in turn."""
        for perturbation in self.perturbations:
            forces = perturbation.in_polygon(links, forces)
        return forces

    def passed(self, force: Force) -> Force:
        """A reaction as it is put on an earlier link, after each perturbation in turn."""
        for perturbation in self.perturbations:
            force = perturbation.passed(force)
        return force


@frozen(eq=False)
class Phase:
    values: Mapping[Symbol, complex | float]
    """As the student writes them down."""
    builder: PlanBuilder
    """This plan; for the forces, the acceleration plan."""
    forces: tuple[ForceStage, ...] = ()
    results: ForceResults | None = None


class Replay:
    """The construction with some perturbations. Reading it raises `Degenerate` if it cannot be built."""

    def __init__(self, run: Callable[[int, Perturbations], Phase], perturbations: Perturbations) -> None:
        self._run, self._perturbations = run, perturbations
        self._phases: list[Phase | None] = [None, None, None]

    def phase(self, phase: int) -> Phase:
        """One phase's results. It is run when it is first asked for."""
        found = self._phases[phase]
        if found is None:
            found = self._phases[phase] = self._run(phase, up_to(phase, self._perturbations))
        return found

    @property
    def scene(self) -> Scene:
        return self.phase(VELOCITY).builder.scene

    def value(self, symbol: Symbol) -> complex:
        """A quantity's value, zero if this replay lacks it; but Rⁿ is the whole reaction if it has no Rᵗ."""
        values = self.phase(phase_of(symbol)).values
        found = values.get(symbol)
        if found is None and symbol.kind == "R" and symbol.part == "n":
            found = values.get(symbol._replace(part=""))
        return found or 0j

    def node(self, phase: int, node: Node) -> complex:
        """A plan's point as a vector from the pole, in SI; zero for one that this replay lacks."""
        return self.phase(phase).builder.nodes.get(node, 0j)


class Replayer:
    """Makes replays, and keeps their phases. With a `state` and its `loads`, they are of another position."""

    def __init__(
        self,
        reference: ConstructionIndex,
        state: State | None = None,
        loads: Callable[[], tuple[AppliedLoad, ...]] | None = None,
    ) -> None:
        self.reference, balance = reference, reference.position.equilibrium
        self._scene = Scene(reference.mechanism, reference.structure, state or reference.position.state)
        self._exact_loads = loads or (lambda: balance.loads if balance else ())
        self._caches = [lru_cache(size)(self._run) for size in (_KEPT_PHASES, _KEPT_TRANSIENT)]

    def __call__(self, *perturbations: Perturbation) -> Replay:
        return Replay(self._cached, perturbations)

    def _cached(self, phase: int, perturbations: Perturbations) -> Phase:
        """A phase, from the cache that suits its perturbations."""
        return self._caches[any(each.transient for each in perturbations)](phase, perturbations)

    def _run(self, phase: int, perturbations: Perturbations) -> Phase:
        """Runs one phase of the construction, on the kept results of the phase before."""
        hand = _PerturbedHand(tuple(each for each in perturbations if each.phase == phase))
        if phase == VELOCITY:
            builder = draw_plan(self._posed(perturbations), hand)
            return Phase(builder.values | hand.written, builder)
        builder = self._cached(phase - 1, up_to(phase - 1, perturbations)).builder
        if phase == ACCELERATION:
            builder = draw_plan(builder.scene, hand, builder)
            return Phase(builder.values | hand.written, builder)
        assert builder.velocities and phase == FORCE
        results = ForceResults(builder.scene, hand, builder.velocities.values | builder.values)
        stages = force_stages(results, self._loads(perturbations)) if self.reference.stages[FORCE] else ()
        return Phase(results.values | hand.written, builder, stages, results)

    def _posed(self, perturbations: Perturbations) -> Scene:
        """The mechanism plan that a replay starts from, in the student's assembly and rates."""
        state = self._scene.state
        for perturbation in perturbations:
            state = perturbation.posed(state)
        if not any(isinstance(each, StateChanged) for each in perturbations):
            return self._scene
        return Scene(self.reference.mechanism, self.reference.structure, state)

    def _loads(self, perturbations: Perturbations) -> tuple[AppliedLoad, ...]:
        """The given loads. Those that act against the motion follow it into another assembly or sense."""
        loads, stated = self._exact_loads(), self.reference.mechanism.loads
        poses = tuple(each for each in perturbations if isinstance(each, StateChanged))
        if not poses:
            return loads
        velocities = self._cached(VELOCITY, poses).builder
        speeds = {spot.point: velocities.at(spot) for spot in velocities.images if spot.link is None}
        return tuple(
            replace(load, force=-abs(load.force) * unit(speeds[load.at]))
            if load.force and load.at in speeds and stated[load.index].direction is None
            else load
            for load in loads
        )


def up_to(phase: int, perturbations: Perturbations) -> Perturbations:
    """The perturbations that act in this phase or an earlier one."""
    return tuple(each for each in perturbations if each.phase <= phase)
