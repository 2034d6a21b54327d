"""One group's forces while they are being found: the loads, the equations and the reactions so far.

An unknown is a Force with a line of action and no vector yet. Moments or projections give one
unknown; a polygon gives two magnitudes, or one whole vector.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, pairwise

from planmaker.frozen import frozen
from planmaker.geometry import Ray, cross, dot, unit
from planmaker.plans.forces.polygon_order import tip_to_tail
from planmaker.plans.hand import Hand, Value
from planmaker.plans.scene import ROUND_OFF, SHALLOW_SINE, Degenerate, Scene, meeting
from planmaker.plans.steps import (
    Arm,
    Balance,
    Couple,
    Force,
    ForceStage,
    Load,
    Polygon,
    Product,
    Quantity,
    Share,
    Side,
    Step,
)
from planmaker.plans.symbols import Bearing, Part, Spot, Symbol
from planmaker.structure.groups import Group, Pair

FURTHEST_SHIFT = 0.5
"""In sizes of the mechanism. A guide's reaction that acts further out is shown as a force and a couple."""


@frozen
class Wrench:
    """All that one link of a pair puts on the other: the reaction, its couple, and a drive's force."""

    force: Force
    couple: Couple | None = None
    drive: Force | None = None

    def on(self, link: int) -> "Wrench":
        """The same action as `link` feels it: reversed if that is the pair's other link."""
        if link == self.force.link:
            return self
        couple = self.couple and Couple(self.couple.symbol.reversed, -self.couple.value, link)
        return Wrench(self.force.reversed(link), couple, self.drive and self.drive.reversed(link))


@dataclass
class ForceResults:
    """The values and reactions found so far, as the analysis goes from the last group to the first."""

    scene: Scene
    hand: Hand
    values: dict[Symbol, complex | float]
    wrenches: dict[Pair, Wrench] = field(default_factory=dict)
    balancing: dict[int, Quantity] = field(default_factory=dict)
    negligible: float = 0.0
    """A force below this is round-off."""

    def settle(self, symbol: Symbol, value: Value) -> Value:
        """Records and returns a force or a moment, zeroed if it is round-off and passed through the Hand."""
        size = self.scene.size if symbol.measure == "moment" else 1.0
        self.values[symbol] = settled = self.hand.found(
            symbol, value if abs(value) > self.negligible * size else 0 * value
        )
        return settled

    def on(self, pair: Pair, link: int) -> Wrench:
        """What a solved pair puts on one of its two links."""
        return self.wrenches[pair].on(link)

    def new_arm(self, force: Symbol, length: float) -> Symbol:
        """Records an arm and returns its symbol, named after its force; further arms of it get primes."""
        names = (Symbol("h", (force, "″" * (earlier // 2) + "′" * (earlier % 2))) for earlier in count())
        symbol = next(name for name in names if name not in self.values)
        self.values[symbol] = length
        return symbol


class GroupEquilibrium:
    def __init__(self, results: ForceResults, group: Group) -> None:
        self.results = results
        self.scene = results.scene
        self.group = group
        self.loads: list[Load] = []
        """The given loads, and the later groups' reactions."""
        self.shown: list[Load] = []
        """The outer reactions and the balancing load, for the figure."""
        self.steps: list[Step] = []
        self.arms: list[Arm] = []

    def apply(self, *loads: Load | None) -> None:
        """Puts known loads on the group. Those that vanish are left out."""
        for load in filter(None, loads):
            force = load.magnitude if isinstance(load, Force) else load.magnitude / self.scene.size
            self.results.negligible = max(self.results.negligible, ROUND_OFF * force)
            if load.magnitude:
                self.loads.append(load)

    def loads_on(self, links: Sequence[int]) -> list[Force]:
        """The known forces on some links, link by link."""
        return [force for link in links for force in _forces(self.loads) if force.link == link]

    def unknown(
        self, pair: Pair, link: int, at: Spot, direction: complex, bearing: Bearing | None, part: Part = ""
    ) -> Force:
        """A pair's unknown reaction on `link`, or a part of it: a zero force with its line of action."""
        symbol = Symbol("R", (pair.other(link), link), part)
        return Force(symbol, 0j, link, self.scene.place(at), direction, at.point, bearing)

    def guide_force(self, pair: Pair, link: int, through: Spot) -> Force:
        """A straight guide's unknown reaction, moved to a point; `guide_couple` makes up for the move."""
        along, _ = self.scene.sliding_line(pair, through.point)
        return self.unknown(pair, link, through, 1j * along, self.scene.guide_bearing(pair, across=True))

    def guide_couple(self, links: tuple[int, ...], force: Force, others: Sequence[Load] = ()) -> Couple:
        """The couple that goes with a guide's reaction, from the links' moments about that force's point."""
        assert force.point
        symbol = force.symbol._replace(kind="MR", part="")
        return self.couple_by_moments(links, Spot(force.point), symbol, force.link, others)

    def solved(self, unknown: Force, vector: complex) -> Force:
        """Records an unknown force's value, and returns the force with it."""
        vector = self.results.settle(unknown.symbol, complex(vector))
        return replace(unknown, vector=vector, direction=unit(vector) if vector else unknown.direction)

    def force_by_moments(
        self, links: tuple[int, ...], about: Spot, unknown: Force, others: Sequence[Load] = ()
    ) -> Force:
        """Finds a force from the links' moments about a point. `others` are reactions already found."""
        lever = cross(unknown.position - self.scene.place(about), unknown.direction)
        if abs(lever) < SHALLOW_SINE * 1e-2 * self.scene.size:
            raise Degenerate
        known = self._moments(links, about, others)
        force = self.solved(unknown, -_total(known) / lever * unknown.direction)
        self.steps.append(Balance(links, about, None, known, self._moment(force, about)))
        return force

    def couple_by_moments(
        self, links: tuple[int, ...], about: Spot, symbol: Symbol, link: int, others: Sequence[Load] = ()
    ) -> Couple:
        """Finds a couple on `link` from the links' moments about a point."""
        known = self._moments(links, about, others)
        couple = Couple(symbol, self.results.settle(symbol, -_total(known)), link)
        if known or symbol.kind == "M":
            self.steps.append(Balance(links, about, None, known, _couple_share(couple)))
        return couple

    def force_by_projection(self, links: tuple[int, ...], unknown: Force) -> Force:
        """Finds a force by projecting on its own line, to which the links' other unknowns are square."""
        shares = [(f, dot(f.direction, unknown.direction)) for f in self._known(links, ())]
        known = tuple(Share(f, _sign(cosine), abs(cosine)) for f, cosine in shares if abs(cosine) > ROUND_OFF)
        force = self.solved(unknown, -_total(known) * unknown.direction)
        own = Share(force, _sign(dot(force.direction, unknown.direction)), 1.0)
        self.steps.append(Balance(links, None, unknown.bearing, known, own))
        return force

    def polygon(self, links: tuple[int, ...], forces: list[Force], *unknowns: Force) -> Polygon:
        """The closed polygon of `forces`, with its `unknowns` solved: two magnitudes, one vector, or none."""
        forces = [f for f in self.results.hand.in_polygon(links, forces) if f.vector or f in unknowns]
        gap = -sum((force.vector for force in forces), 0j)
        vectors = [gap] * len(unknowns)
        if len(unknowns) == 2:
            corner = meeting(Ray(0j, unknowns[0].direction), Ray(gap, unknowns[1].direction))
            vectors = [corner, gap - corner]
        found = dict(zip(unknowns, map(self.solved, unknowns, vectors), strict=True))
        sides = tip_to_tail([Side(found.get(force, force), 0j, force not in found) for force in forces], 0j)
        resultants = tuple(
            (Side(self.joined(first.force, second.force), first.tail, False), (first.force, second.force))
            for first, second in pairwise(sides)
            if first.force.symbol.part
            and first.force.symbol.part != second.force.symbol.part != ""
            and first.force.symbol.index == second.force.symbol.index
        )
        misclosure = None if unknowns else (-gap if abs(gap) > 1e3 * self.results.negligible else 0j)
        return Polygon(links, sides, resultants, (), misclosure)

    def joined(self, *parts: Force) -> Force:
        """The full reaction from its parts."""
        whole = replace(parts[0], symbol=parts[0].symbol._replace(part=""), bearing=None)
        return self.solved(whole, sum(part.vector for part in parts))

    def with_inner(self, polygon: Polygon, links: tuple[int, ...], unknown: Force) -> tuple[Polygon, Force]:
        """The polygon with an inner reaction added, and that reaction: it closes the sides on `links`."""
        summed = {part: side for side, parts in polygon.resultants for part in parts}
        run = [side for side in polygon.sides if side.force.link in links]
        sides = list(dict.fromkeys(replace(summed.get(side.force, side), known=True) for side in run))
        start, end = (run[0].tail, run[-1].tail + run[-1].force.vector) if run else (0j, 0j)
        force = self.solved(unknown, start - end)
        inner = Polygon(links, (*sides, Side(force, end, False)))
        return replace(polygon, inner=(*polygon.inner, inner)), force

    def keep(self, pair: Pair, force: Force, couple: Couple | None = None, *, show: bool = False) -> None:
        """Records a pair's reaction. A guide's couple moves the force to its true point of application.

        With `show`, the figure shows it there, with the distance.
        """
        couple = couple if couple and couple.value else None
        if couple and force.vector:
            shift = couple.value / abs(force.vector)
            arm = Quantity(self.results.new_arm(force.symbol, abs(shift)), abs(shift))
            moment, size = Quantity(couple.symbol, couple.value), Quantity(force.symbol, force.magnitude)
            self.steps.append(Product(arm, ((moment, 1), (size, -1))))
            if abs(shift) <= FURTHEST_SHIFT * self.scene.size:
                origin = force.position
                force = replace(force, position=origin - 1j * shift * force.direction, point=None)
                couple = None
                if show:
                    self.arms.append(Arm(arm.symbol, origin, force.position, force))
        self.results.wrenches[pair] = Wrench(force, couple)
        if show:
            self.shown += filter(None, (force, couple))

    def keep_balancing(self, load: Load) -> None:
        """Records and shows a crank's balancing moment, or the force that stands for it."""
        value = load.magnitude if isinstance(load, Force) else load.value
        self.results.balancing[load.link] = Quantity(load.symbol, value)
        self.shown.append(load)

    def keep_push(self, pair: Pair, push: Force) -> None:
        """Records a driven slide's balancing force: that on the slider, positive along the guide."""
        slider = self.scene.slider(pair)
        along = self.scene.state.slides[slider].direction * (1 if push.link == slider else -1)
        self.results.balancing[slider] = Quantity(push.symbol, dot(push.vector, along))

    def stage(self) -> ForceStage:
        """The finished analysis, with the arms of only those forces that its figure shows."""
        forces, couples = _forces(self.loads + self.shown), _couples(self.loads + self.shown)
        drawn = {force.symbol for force in forces}
        arms = tuple(arm for arm in self.arms if arm.force.symbol in drawn)
        return ForceStage(self.group, tuple(self.steps), forces, couples, arms)

    def _known(self, links: tuple[int, ...], others: Sequence[Load]) -> list[Force]:
        """The forces that enter a scalar equation: the links' own, and those among `others`."""
        found = [force for force in _forces(others) if force.vector]
        return self.results.hand.in_moments(links, self.loads_on(links) + found)

    def _moments(self, links: tuple[int, ...], about: Spot, others: Sequence[Load]) -> tuple[Share, ...]:
        """The known terms of an equation of moments. A force through the point has none."""
        centre = self.scene.place(about)
        forces, least = self._known(links, others), ROUND_OFF * self.scene.size
        turning = [force for force in forces if abs(cross(force.position - centre, force.direction)) > least]
        own = [load for load in self.loads if load.link in links]
        couples = self.results.hand.in_moments(links, [c for c in _couples([*own, *others]) if c.value])
        return (*(self._moment(force, about) for force in turning), *map(_couple_share, couples))

    def _moment(self, force: Force, about: Spot) -> Share:
        """A force's moment about a point. Its arm is a link's length, an earlier arm, or a new one."""
        centre = self.scene.place(about)
        lever = cross(force.position - centre, force.direction)
        foot = Ray(force.position, force.direction).foot(centre)
        if force.point and not self.scene.apart(foot, force.position):
            arm = Arm(self.scene.length(about, Spot(force.point)), centre, force.position, force)
        else:
            own = (old for old in self.arms if old.force.symbol == force.symbol)
            earlier = next((old for old in own if not self.scene.apart(old.about, centre)), None)
            symbol = earlier.symbol if earlier else self.results.new_arm(force.symbol, abs(lever))
            arm = Arm(symbol, centre, foot, force)
            if not earlier:
                self.arms.append(arm)
        return Share(force, _sign(lever), abs(lever), arm)


def _forces(loads: Iterable[Load]) -> tuple[Force, ...]:
    """Those of the loads that are forces."""
    return tuple(load for load in loads if isinstance(load, Force))


def _couples(loads: Iterable[Load]) -> tuple[Couple, ...]:
    """Those of the loads that are couples."""
    return tuple(load for load in loads if isinstance(load, Couple))


def _sign(value: float) -> int:
    """1 for a positive value or zero, −1 for a negative one."""
    return 1 if value >= 0 else -1


def _couple_share(couple: Couple) -> Share:
    """A couple as an addend of an equation of moments."""
    return Share(couple, _sign(couple.value), 1.0)


def _total(shares: Iterable[Share]) -> float:
    """The signed sum of an equation's addends."""
    return float(sum(share.sign * share.load.magnitude * share.lever for share in shares))
