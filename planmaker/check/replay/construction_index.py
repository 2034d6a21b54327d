"""Where each quantity and each point of a plan is found in the exact construction."""

from collections.abc import Iterator
from functools import cached_property
from itertools import combinations

from planmaker.frozen import frozen
from planmaker.model import FRAME, Mechanism
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.solution import Position
from planmaker.plans.steps import (
    Balance,
    Equations,
    Force,
    Plan,
    Polygon,
    Product,
    Similarity,
    SpecialPoint,
    Step,
    Together,
    Total,
)
from planmaker.plans.symbols import POLE, Node, Spot, Symbol
from planmaker.structure.groups import Group, Structure

PHASE_NAMES = ("velocity", "acceleration", "force")
VELOCITY, ACCELERATION, FORCE = range(3)
"""The phases of the work, as indices of `PHASE_NAMES`."""
_PHASES = {"V": VELOCITY, "omega": VELOCITY, "a": ACCELERATION, "da": ACCELERATION, "eps": ACCELERATION}


@frozen
class StepPlace:
    rank: int
    """The quantity's number in the order in which the construction finds them."""
    phase: int
    stage: int
    """An index into the phase's stages."""
    group: Group
    step: Step | None

    @property
    def plan(self) -> str:
        return PHASE_NAMES[self.phase]


def phase_of(symbol: Symbol) -> int:
    """The phase that finds a quantity: `VELOCITY`, `ACCELERATION` or `FORCE`."""
    return _PHASES.get(symbol.kind, FORCE)


class ConstructionIndex:
    def __init__(self, mechanism: Mechanism, structure: Structure, position: Position) -> None:
        self.mechanism, self.structure, self.position = mechanism, structure, position
        self.construction = built = position.construction
        self.values = built.values
        self.plans: tuple[Plan, Plan] = built.velocity, built.acceleration
        self.stages = built.velocity.stages, built.acceleration.stages, built.forces
        self.places = self._places()
        self.sizes = [
            sum(place.phase == phase for place in self.places.values()) for phase in range(FORCE + 1)
        ]
        """How many quantities each phase finds."""

    def steps(self, phase: int) -> Iterator[Step]:
        """The steps of one phase (velocities, accelerations or forces), in order."""
        return (step for stage in self.stages[phase] for step in stage.steps)

    def _places(self) -> dict[Symbol, StepPlace]:
        """For each quantity, its rank in the construction and the step that finds it."""
        made: dict[Symbol, tuple[int, Group, Step | None]] = {}
        for stages in self.stages:
            for index, stage in enumerate(stages):
                for step in stage.steps:
                    for symbol in _results(step):
                        made.setdefault(symbol, (index, stage.group, step))
        places = {}
        last: tuple[int, Group, Step | None] = 0, self.structure.groups[0], None
        for rank, symbol in enumerate(self.values):
            last = made.get(symbol) or self._stage_without_step(symbol) or (last[0], last[1], None)
            places[symbol] = StepPlace(rank, phase_of(symbol), *last)
        return places

    def _stage_without_step(self, symbol: Symbol) -> tuple[int, Group, None] | None:
        """The stage of a quantity that no step finds: a given load, or the ω of a link that cannot turn."""
        if symbol.kind in ("P", "Mp"):
            link: object = self.mechanism.loads[int(str(symbol.index[1]))].link
        else:
            link = symbol.index[-1] if symbol.index else None
        stages = enumerate(self.stages[phase_of(symbol)])
        return next(
            ((index, stage.group, None) for index, stage in stages if link in stage.group.links), None
        )

    def links_at(self, spot: Spot) -> set[int]:
        """The links whose point this is."""
        if spot.link is not None:
            return {spot.link}
        owners = {number for number, link in self.mechanism.links.items() if spot.point in link.points}
        return owners or self._special.get(spot.point, set())

    @cached_property
    def _special(self) -> dict[str, set[int]]:
        """The links that each special (Assur) point belongs to, by its name."""
        return {step.name: set(step.links) for step in self.steps(VELOCITY) if isinstance(step, SpecialPoint)}

    def plain(self, spot: Spot) -> Spot:
        """The spot without its link, if that link has the point itself: A for A₂."""
        link = self.mechanism.links.get(-1 if spot.link is None else spot.link)
        return Spot(spot.point) if link and spot.point in link.points else spot

    def is_fixed(self, spot: Spot) -> bool:
        """Whether a point belongs to the frame."""
        return FRAME in self.links_at(spot)

    def where(self, spot: Spot) -> complex:
        """A spot's place on the mechanism plan."""
        return self.construction.spots.get(spot) or self._points[spot.point]

    @cached_property
    def _points(self) -> dict[str, complex]:
        """The place of every named point on the mechanism plan."""
        named = {name: point.position for name, point in self.position.state.points.items()}
        return {spot.point: at for spot, at in self.construction.spots.items()} | named

    def span(self, link: int) -> float:
        """The length by which a link's ω and ε are found from its plan."""
        place = self.places.get(Symbol("omega", (link,)))
        if place and isinstance(place.step, Product) and len(place.step.factors) == 2:
            return place.step.factors[1][0].value
        own = self.mechanism.links[link].points.values()
        points = own if len(own) > 1 else self._points.values()
        return max((abs(first - second) for first, second in combinations(points, 2)), default=1.0) or 1.0

    @cached_property
    def node_symbols(self) -> tuple[dict[Node, Symbol], ...]:
        """For each plan, the quantity that puts each point on it. Fixed points and the pole have none."""
        found = []
        for plan in self.plans:
            absolute = {arrow.tip: arrow.symbol for arrow in plan.arrows if arrow.role == "absolute"}
            steps = [step for step in plan.steps if isinstance(step, Equations)]
            terms = [term for step in steps for route in step.routes for term in route.terms]
            bends = {term.end: term.symbol for term in terms if term.end.role == "bend"}
            found.append(bends | absolute)
        return tuple(found)

    @cached_property
    def sums(self) -> dict[Symbol, tuple[Force, ...]]:
        """The sides such as F_Σ5, which stand on a drawn polygon for several loads on one line."""
        polygons = (summed(step) for step in self.steps(FORCE) if isinstance(step, Polygon))
        return {total.symbol: loads for polygon in polygons for total, loads in polygon.sums}

    def node_of(self, symbol: Symbol) -> Node | None:
        """Where on its plan a quantity shows: at the tip of its vector, or of the one it comes from."""
        phase = phase_of(symbol)
        if phase == FORCE:
            return None
        step = self.places[symbol].step if symbol in self.places else None
        wanted = (
            [symbol, *(factor.symbol for factor, _ in step.factors)]
            if isinstance(step, Product)
            else [symbol]
        )
        tips = (arrow.tip for each in wanted for arrow in self.plans[phase].arrows if arrow.symbol == each)
        return next(tips, None)

    def at_pole(self, phase: int, node: Node) -> Node:
        """The pole for the image of a fixed point; any other node as it is."""
        return node if node in self.node_symbols[phase] else POLE


def _results(step: Step) -> Iterator[Symbol]:
    """The quantities that a step finds."""
    match step:
        case Product() | Total():
            yield step.result.symbol
        case Similarity():
            yield step.symbol
        case Together():
            yield from (quantity.symbol for quantity in step.found)
        case Balance():
            yield step.unknown.load.symbol
        case Equations():
            yield step.symbol
            for route in step.routes:
                for term in route.terms:
                    yield from (term.symbol, Symbol(term.symbol.kind, term.symbol.index))
        case Polygon():
            yield from (side.force.symbol for side in step.sides if not side.known)
            yield from (side.force.symbol for side, _ in step.resultants)
            for inner in step.inner:
                yield from _results(inner)
