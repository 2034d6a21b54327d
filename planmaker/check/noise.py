"""The small errors of an honest drawing, and how each carries through the construction.

Every point that is marked and every side that is laid off may be out by half the tolerance in millimetres,
along and across; so may a moment's arm. A length is read off to a quarter of it, and a worked value is
rounded. A replay with one such error put in gives its effect on all that follows. The plans reach
the forces only through the inertia loads, so the two halves are replayed apart and joined by the chain rule.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from planmaker.check.claims import Claim
from planmaker.check.departures import Changed, Departure, Mislaid, Passed, Posed
from planmaker.check.outline import ACCELERATION, FORCE, Outline, Place, phase_of
from planmaker.check.replay import Departures, Replay, Replayer, up_to
from planmaker.check.targets import Probe
from planmaker.geometry import dot, unit
from planmaker.motion.state import Vectors
from planmaker.plans.scene import ROUND_OFF
from planmaker.plans.steps import Balance, Equations, Force, Polygon, Product, Similarity, Step
from planmaker.plans.symbols import Spot, Symbol

DRAWN = 0.5 / math.sqrt(3)
"""The standard deviation of a drawn point's coordinate, in tolerances."""
READ = DRAWN / 2
ROUNDED = 0.003
"""Of a worked value, as a share of it."""
_NUDGE = 1e-6
_Nudge = tuple[Departure, float]
"""A very small error, and its size."""


@dataclass(frozen=True, eq=False)
class Source:
    """One independent error. Its deviation is `share` of the value, or else so many mm at a scale."""

    symbol: Symbol
    place: Place
    direction: complex
    measure: str
    """The scale at which it is made; empty for a rounding."""
    size: float
    """The deviation, to be multiplied by the scale and the tolerance; a rounding's is in SI."""
    hidden: bool = False
    polygon: tuple[int, ...] | None = None
    lengthwise: bool = False
    """It is made along the quantity itself, and so turns with it."""

    def departure(self, shift: complex) -> Departure:
        if self.polygon:
            return Mislaid(FORCE, self.polygon, self.symbol, shift=shift)
        return Changed(self.place.phase, (self.symbol,), shift=shift, hidden=self.hidden)


@dataclass(frozen=True)
class _Block:
    """Errors whose effects are found together."""

    nudges: Sequence[_Nudge]
    first: bool = False
    """They are made before the departures."""
    exact: dict[object, Vectors] = field(default_factory=dict)
    """The slopes that have been found on the exact construction."""


def _bearing(departures: Departures) -> tuple[Departures, Departures, Departures]:
    """Those that change how errors carry: through the plans, from the inertia loads, and among the forces.

    The forces are linear in the loads, so a wrong load leaves the other errors' effects as they were.
    """
    statics = tuple(each for each in departures if each.phase == FORCE or isinstance(each, Posed))
    linking = tuple(each for each in statics if isinstance(each, Posed | Passed | Mislaid))
    return up_to(ACCELERATION, departures), statics, linking


def _of_arms(step: Balance) -> float:
    """The deviation that a moment equation's arms give to its unknown."""
    forces = [share.load.magnitude for share in step.known if share.arm]
    return DRAWN * math.hypot(*forces) / step.unknown.lever if step.unknown.lever else 0.0


class Noise:
    def __init__(self, outline: Outline, replayer: Replayer) -> None:
        self.outline, self._replayer = outline, replayer
        found: dict[object, Source] = {}
        for phase, stages in enumerate(outline.stages):
            for step in (step for stage in stages for step in stage.steps):
                for source in self._of_step(step):
                    key = source.symbol, source.direction, source.measure, source.polygon, phase
                    found.setdefault(key, source)
        self.sources: list[Source] = list(found.values())
        self._largest: dict[str, float] = {}
        for symbol, value in outline.values.items():
            self._largest[symbol.measure] = max(self._largest.get(symbol.measure, 0.0), abs(value))
        loads = [
            Source(symbol, outline.places[symbol], axis, "", 0.0)
            for symbol in outline.values
            for axis in {"Fi": (1, 1j), "Mi": (1,)}.get(symbol.kind, ())
        ]
        self._inertia: dict[object, Probe] = {
            (each.symbol, each.direction): partial(self._load, each) for each in loads
        }
        self._of_loads = _Block([self._nudge(load) for load in loads], first=True)
        self._of_plans, self._of_forces = self._blocks(self.sources)

    def _nudge(self, source: Source) -> _Nudge:
        step = _NUDGE * (self._largest[source.symbol.measure] or 1.0)
        return source.departure(step * source.direction), step

    def _blocks(self, sources: Sequence[Source]) -> tuple[_Block, _Block]:
        """Of the plans, and of the forces."""
        plans = [self._nudge(source) for source in sources if source.place.phase < FORCE]
        return _Block(plans), _Block([self._nudge(source) for source in sources[len(plans) :]])

    def _posed(self, replay: Replay) -> Iterator[Source]:
        """In another pose the errors of lengths turn, and those of roundings and arms change in size."""
        steps = (step for stage in replay.phase(FORCE).forces for step in stage.steps)
        arms = {step.unknown.load.symbol: _of_arms(step) for step in steps if isinstance(step, Balance)}
        for source in self.sources:
            if source.lengthwise and (value := replay.value(source.symbol)):
                sizes = {"": ROUNDED * abs(value), "length": arms.get(source.symbol, source.size)}
                yield replace(
                    source, direction=unit(value) * sizes.get(source.measure, source.size) / source.size
                )
            else:
                yield source

    def _load(self, load: Source, replay: Replay) -> complex:
        """An inertia moment, or one coordinate of an inertia force, as the acceleration plan gives it."""
        link = self.outline.mechanism.links[int(str(load.symbol.index[0]))]
        values = replay.phase(ACCELERATION).board.values
        if load.symbol.kind == "Mi":
            return -link.inertia * values.get(Symbol("eps", load.symbol.index), 0.0)
        return -link.mass * dot(values.get(Symbol("a", (Spot(link.centre or ""),)), 0j), load.direction)

    def slopes(self, departures: Departures, claims: Sequence[Claim]) -> Vectors:
        """Claims × sources: how each claim changes with each error."""
        plans: dict[object, Probe] = {}
        forces: dict[object, Probe] = {}
        keys = [(claim.name, claim.target.own, claim.target.place.rank) for claim in claims]
        for key, claim in zip(keys, claims, strict=True):
            (forces if claim.target.place.phase == FORCE else plans)[key] = claim.target.read
        inertia = self._inertia if forces else {}
        on_plans, on_loads, on_forces = _bearing(departures)
        of_plans, of_forces = self._of_plans, self._of_forces
        if forces and any(isinstance(each, Posed) for each in departures):
            of_plans, of_forces = self._blocks(list(self._posed(self._replayer(*departures))))
        found = self._rows(on_plans, of_plans, {**plans, **inertia})
        loads = np.array([found[key].real for key in inertia])
        loads = loads.reshape(len(inertia), len(self._of_plans.nudges))
        by_loads = self._rows(on_loads, self._of_loads, forces)
        for name, row in self._rows(on_forces, of_forces, forces).items():
            found[name] = np.r_[by_loads[name] @ loads, row]
        slopes = np.zeros((len(claims), len(self.sources)), complex)
        for index, key in enumerate(keys):
            slopes[index, : len(found[key])] = found[key]
        return slopes

    def effort(self, departures: Departures) -> int:
        """About how many quantities `slopes` works out anew."""
        sizes, (on_plans, *others) = self.outline.sizes, _bearing(departures)
        first = min((each.phase for each in on_plans), default=FORCE if departures else 0)
        total = sum(sum(sizes[max(nudge.phase, first) : FORCE]) for nudge, _ in self._of_plans.nudges)
        for block, bearing in zip((self._of_loads, self._of_forces), others, strict=True):
            total += sizes[FORCE] * len(block.nudges) * bool(bearing or not departures)
        return total

    def _rows(
        self, departures: Departures, block: _Block, probes: Mapping[object, Probe]
    ) -> dict[object, Vectors]:
        known, nudges = {} if departures else block.exact, block.nudges
        missing = {key: probe for key, probe in probes.items() if key not in known}

        def read(*made: Departure) -> Vectors:
            replay = self._replayer(*made)
            return np.array([probe(replay) for probe in missing.values()], complex)

        if missing:
            base = read(*departures)
            sizeable = np.abs(base) > ROUND_OFF * np.abs(base).max()
            slopes = np.zeros((len(missing), len(nudges)), complex)
            for column, (nudge, step) in enumerate(nudges):
                moved = (read(nudge, *departures) if block.first else read(*departures, nudge)) - base
                # A nudge that changes the construction's form, or turns a sense over, has no slope.
                jumps = (np.abs(moved) > 0.05 * np.abs(base)) & sizeable
                slopes[:, column] = np.where(jumps, 0, moved) / step
            known |= zip(missing, slopes, strict=True)
        return {key: known[key] for key in probes}

    def _of_step(self, step: Step) -> Iterator[Source]:
        places, values = self.outline.places, self.outline.values
        match step:
            case Product(result, factors) if factors and result.value and result.symbol.kind != "h":
                value = values[result.symbol]
                yield Source(
                    result.symbol,
                    places[result.symbol],
                    unit(value),
                    "",
                    ROUNDED * abs(value),
                    lengthwise=True,
                )
            case Similarity():
                yield from self._drawn(step.symbol)
            case Equations():
                yield from self._of_equations(step)
            case Balance(unknown=unknown) if step.about:
                symbol = unknown.load.symbol
                direction = unknown.load.direction if isinstance(unknown.load, Force) else 1
                if symbol in places and (size := _of_arms(step)):
                    yield Source(symbol, places[symbol], direction, "length", size, lengthwise=True)
            case Polygon() if step.misclosure is None:
                yield from self._of_polygon(step)

    def _drawn(self, symbol: Symbol, hidden: bool = False) -> Iterator[Source]:
        if place := self.outline.places.get(symbol):
            yield from (Source(symbol, place, axis, place.plan, DRAWN, hidden) for axis in (1, 1j))

    def _of_equations(self, step: Equations) -> Iterator[Source]:
        terms = [term for route in step.routes for term in route.terms]
        for term in terms:
            if term.known and term.vector and term.end != step.target:
                yield from self._drawn(term.symbol, hidden=True)
        if terms and step.method != "close":
            # A point that is one worked vector from the pole has that value, however it is drawn.
            worked = (
                step.method == "lay"
                and len(terms) == 1
                and not self.outline.plans[phase_of(step.symbol)].nodes[terms[0].start]
            )
            yield from self._drawn(step.symbol, hidden=worked)
        for term in terms:
            if not term.known and term.symbol != step.symbol:
                place = self.outline.places[term.symbol]
                yield Source(term.symbol, place, term.direction, place.plan, READ, lengthwise=True)

    def _of_polygon(self, polygon: Polygon) -> Iterator[Source]:
        places = self.outline.places
        sought = [side for each in (polygon, *polygon.inner) for side in each.sides if not side.known]
        place = places[sought[0].force.symbol]
        for side in polygon.sides:
            if side.known:
                for axis in (1, 1j):
                    yield Source(side.force.symbol, place, axis, "force", DRAWN, polygon=polygon.links)
        for side in (*sought, *(side for side, _ in polygon.resultants)):
            if not side.force.symbol.part:
                yield from self._drawn(side.force.symbol)
