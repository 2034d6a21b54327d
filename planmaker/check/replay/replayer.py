"""The construction run again with perturbations put in.

A phase is run only when something is read from it, and is shared by all the replays that agree up to it.
"""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any

from planmaker.check.replay.construction_index import (
    ACCELERATION,
    FORCE,
    VELOCITY,
    ConstructionIndex,
    phase_of,
)
from planmaker.check.replay.perturbations import Changed, Perturbation, Shifted, StateChanged
from planmaker.frozen import frozen
from planmaker.geometry import unit
from planmaker.motion.state import AppliedLoad, State
from planmaker.plans.forces.force_recipes import force_stages
from planmaker.plans.forces.group_equilibrium import ForceResults
from planmaker.plans.hand import Hand, Value
from planmaker.plans.rates.plan_builder import PlanBuilder
from planmaker.plans.rates.rate_recipes import draw_plan
from planmaker.plans.scene import Scene
from planmaker.plans.steps import ForceStage
from planmaker.plans.symbols import Node, Symbol

Perturbations = tuple[Perturbation, ...]
_KEPT_PHASES, _KEPT_TRANSIENT = 900, 250


def _in_turn(hook: str) -> Callable[..., Any]:
    """A method that passes a hook's value, its last argument, through that hook of each perturbation."""

    def method(self: "_PerturbedHand", *arguments: Any) -> Any:
        for perturbation in self.perturbations:
            arguments = *arguments[:-1], getattr(perturbation, hook)(*arguments)
        return arguments[-1]

    return method


class _PerturbedHand(Hand):
    """Applies one phase's perturbations in turn, and records what is written otherwise than drawn."""

    origin, line, similar = _in_turn("origin"), _in_turn("line"), _in_turn("similar")
    in_moments, in_polygon, passed = _in_turn("in_moments"), _in_turn("in_polygon"), _in_turn("passed")

    def __init__(self, perturbations: Perturbations) -> None:
        self.perturbations = perturbations
        self._drawn = [p for p in perturbations if isinstance(p, Changed | Shifted) and p.drawn_only]
        self._worked = [p for p in perturbations if p not in self._drawn]
        self.seen: dict[Symbol, complex | float] = {}
        self.written: dict[Symbol, complex | float] = {}

    def found(self, symbol: Symbol, value: Value) -> Value:
        """A newly found value after all the perturbations, those that are only drawn last. Records it."""
        if not self.perturbations:
            return value
        for perturbation in self._worked:
            value = perturbation.changed(symbol, value, self.seen)
        for perturbation in self._drawn:
            if symbol in perturbation.symbols:
                self.written.setdefault(symbol, value)
                value = perturbation.changed(symbol, value, self.seen)
        self.seen[symbol] = value
        return value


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
        """The scene that a replay starts from: the mechanism in the student's assembly, at their rates."""
        state, poses = self._scene.state, [each for each in perturbations if isinstance(each, StateChanged)]
        if not poses:
            return self._scene
        for each in poses:
            state = each.pose(state)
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
