"""The small errors of an honest drawing, and how each carries through the construction.

Every point that is marked and every side that is laid off may be out by half the tolerance in millimetres,
along and across; so may a moment's arm. A length is read off to a quarter of it, and a worked value is
rounded. A replay with one such error put in gives its effect on all that follows.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from planmaker.check.claims import Claim
from planmaker.check.departures import Changed, Departure, Mislaid
from planmaker.check.outline import FORCE, Outline, Place, phase_of
from planmaker.check.replay import Departures, Replayer
from planmaker.check.targets import Target
from planmaker.geometry import unit
from planmaker.motion.state import Vectors
from planmaker.plans.scene import ROUND_OFF
from planmaker.plans.steps import Balance, Equations, Force, Polygon, Product, Similarity, Step
from planmaker.plans.symbols import Symbol

DRAWN = 0.5 / math.sqrt(3)
"""The standard deviation of a drawn point's coordinate, in tolerances."""
READ = DRAWN / 2
ROUNDED = 0.003
"""Of a worked value, as a share of it."""
_NUDGE = 1e-6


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

    def departure(self, shift: complex) -> Departure:
        if self.polygon:
            return Mislaid(FORCE, self.polygon, self.symbol, shift=shift)
        return Changed(self.place.phase, (self.symbol,), shift=shift, hidden=self.hidden)


class Noise:
    def __init__(self, outline: Outline, replayer: Replayer) -> None:
        self.outline, self._replayer = outline, replayer
        self._exact_slopes: dict[object, Vectors] = {}
        found: dict[object, Source] = {}
        for phase, stages in enumerate(outline.stages):
            for step in (step for stage in stages for step in stage.steps):
                for source in self._of_step(step):
                    key = source.symbol, source.direction, source.measure, source.polygon, phase
                    found.setdefault(key, source)
        self.sources: list[Source] = list(found.values())
        largest: dict[str, float] = {}
        for symbol, value in outline.values.items():
            largest[symbol.measure] = max(largest.get(symbol.measure, 0.0), abs(value))
        self._steps = [_NUDGE * (largest[source.symbol.measure] or 1.0) for source in self.sources]
        """How far each is nudged to find its effect."""
        self._nudges = [
            s.departure(step * s.direction) for s, step in zip(self.sources, self._steps, strict=True)
        ]

    def slopes(self, departures: Departures, claims: Sequence[Claim]) -> Vectors:
        """Claims × sources: how each claim changes with each error. The exact construction's are kept."""
        known = {} if departures else self._exact_slopes
        keys = [(claim.name, claim.target.own, claim.target.place.rank) for claim in claims]
        missing = {key: claim.target for key, claim in zip(keys, claims, strict=True) if key not in known}
        if missing:
            known |= zip(missing, self._slopes(departures, list(missing.values())), strict=True)
        return np.array([known[key] for key in keys])

    def _slopes(self, departures: Departures, targets: Sequence[Target]) -> Vectors:
        replay = self._replayer(*departures)
        base = np.array([target.read(replay) for target in targets], complex)
        sizeable = np.abs(base) > ROUND_OFF * np.abs(base).max()
        slopes = np.zeros((len(targets), len(self.sources)), complex)
        for column, source in enumerate(self.sources):
            later = [row for row, target in enumerate(targets) if target.place.phase >= source.place.phase]
            nudged = self._replayer(*departures, self._nudges[column])
            moved = np.array([targets[row].read(nudged) for row in later], complex) - base[later]
            # A nudge that changes the construction's form, or turns a sense over, has no slope.
            jumps = (np.abs(moved) > 0.05 * np.abs(base[later])) & sizeable[later]
            slopes[later, column] = np.where(jumps, 0, moved) / self._steps[column]
        return slopes

    def _of_step(self, step: Step) -> Iterator[Source]:
        places, values = self.outline.places, self.outline.values
        match step:
            case Product(result, factors) if factors and result.value and result.symbol.kind != "h":
                value = values[result.symbol]
                yield Source(result.symbol, places[result.symbol], unit(value), "", ROUNDED * abs(value))
            case Similarity():
                yield from self._drawn(step.symbol)
            case Equations():
                yield from self._of_equations(step)
            case Balance(unknown=unknown) if step.about:
                forces = [share.load.magnitude for share in step.known if share.arm]
                symbol = unknown.load.symbol
                direction = unknown.load.direction if isinstance(unknown.load, Force) else 1
                if forces and symbol in places and unknown.lever:
                    size = DRAWN * math.hypot(*forces) / unknown.lever
                    yield Source(symbol, places[symbol], direction, "length", size)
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
                yield Source(term.symbol, place, term.direction, place.plan, READ)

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
