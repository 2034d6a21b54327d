"""The construction as plain data: the ordered steps of the method, in SI units.

The figures, the note, the checker and the page only read these. Vectors are exact; a figure divides
them by its scale factor.
"""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal

from planmaker.frozen import frozen
from planmaker.motion.state import Reaction
from planmaker.plans.symbols import Bearing, Node, PlanKind, Spot, Symbol
from planmaker.structure.groups import Group


@frozen
class Quantity:
    """A magnitude; but ω, ε and moments are signed, counter-clockwise positive."""

    symbol: Symbol
    value: float


@frozen
class Product:
    """|result| = coefficient × the product of |factor| ** power. With no factors the result is given."""

    result: Quantity
    factors: tuple[tuple[Quantity, int], ...] = ()
    coefficient: float = 1.0
    """1, 2 in a Coriolis acceleration, or π/30 from rev/min."""


@frozen
class Total:
    """result = the sum of signed addends; each is a quantity, or one over another (V/ρ).

    A single addend states an equality, such as a block's ω with its guide's. Where the result is a
    magnitude, the signs are chosen so that it comes out positive.
    """

    result: Quantity
    addends: tuple[tuple[Quantity, Quantity | None], ...]


# Velocities and accelerations


@frozen
class Term:
    """One vector of an equation, laid off from node `start` to node `end`."""

    symbol: Symbol
    vector: complex
    start: Node
    end: Node
    known: bool
    """Known in full beforehand (underlined twice), or in direction only (once)."""
    direction: complex
    """A unit vector along its line of action, even where the vector vanishes."""
    bearing: Bearing | None
    link: int
    """The link that it belongs to."""
    subtracted: bool = False
    """It enters with a minus, so that the arrow runs from `end` to `start`."""


@frozen
class Route:
    """The right side of one vector equation: a known vector, then the terms, tip to tail."""

    start: Node
    symbol: Symbol | None
    """The known vector from the pole to `start`; None where the equation begins at the pole itself."""
    terms: tuple[Term, ...]


@frozen
class Equations:
    """Vector equations for one point of a plan.

    `lay`: one route, every term known; with no terms, the point coincides with the start.
    `cross`: two routes, each ending in a term known in direction, whose lines cross at the point.
    `close`: the point is already there, and the one route's last term is what joins up to it.
    """

    method: Literal["lay", "cross", "close"]
    symbol: Symbol
    target: Node
    value: complex
    routes: tuple[Route, ...]


@frozen
class Corner:
    spot: Spot
    node: Node
    position: complex
    """On the mechanism."""
    value: complex
    """On the plan."""


@frozen
class Similarity:
    """A link's further point, from the figure on the plan that is similar to the link."""

    symbol: Symbol
    link: int
    first: Corner
    second: Corner
    found: Corner
    in_line: bool


@frozen
class SpecialPoint:
    """An Assur point, or the point S of a class IV group: where two lines of the mechanism meet."""

    name: str
    position: complex
    links: tuple[int, ...]
    """The links whose point it is taken to be."""
    lines: tuple[tuple[complex, Bearing], ...]
    """For each line, the mechanism's point from which it is extended, and its direction."""


Reason = Literal["no_special_point", "large_group", "inner_drive", "redundant", "folded"]


@frozen
class Together:
    """The group's equations were solved as one system; the steps that follow lay off and close the result."""

    reason: Reason
    found: tuple[Quantity, ...]


@frozen
class CoriolisRule:
    """The relative velocity, turned 90° the way of ω, gives the Coriolis acceleration's direction."""

    symbol: Symbol
    vector: complex
    velocity_symbol: Symbol
    velocity: complex
    omega: Quantity


# Forces


@frozen
class Force:
    symbol: Symbol
    vector: complex
    link: int
    """The link that it acts on."""
    position: complex
    direction: complex
    """A unit vector along its line of action. It has the vector's own sense, unless that vanishes."""
    point: str | None = None
    """The named point at `position`, if there is one."""
    bearing: Bearing | None = None

    @property
    def magnitude(self) -> float:
        return abs(self.vector)

    def reversed(self, link: int) -> "Force":
        """The equal and opposite force, on `link`."""
        return replace(
            self, symbol=self.symbol.reversed, vector=-self.vector, direction=-self.direction, link=link
        )


@frozen
class Couple:
    symbol: Symbol
    value: float
    link: int

    @property
    def magnitude(self) -> float:
        return abs(self.value)


Load = Force | Couple


@frozen
class Arm:
    """A moment arm: the perpendicular from `about` to a force's line of action, at `foot`."""

    symbol: Symbol
    """`h` with its force; or `l` or `rho`, where the arm is a length of the link and needs no dimension."""
    about: complex
    foot: complex
    force: Force

    @property
    def length(self) -> float:
        return abs(self.foot - self.about)


@frozen
class Share:
    """One addend of a scalar equation of equilibrium: sign × |load| × lever."""

    load: Load
    sign: int
    lever: float
    """The arm's length; in a projection, the cosine of the acute angle to the axis; 1 for a couple."""
    arm: Arm | None = None


@frozen
class Balance:
    """Moments about a point, or projections on an axis, which sum to zero and give one unknown.

    Loads with no share are left out. The unknown is written with the sense in which it truly acts.
    """

    links: tuple[int, ...]
    about: Spot | None
    along: Bearing | None
    known: tuple[Share, ...]
    unknown: Share


@frozen
class Side:
    """A force on a polygon, from `tail` to `tail + force.vector`."""

    force: Force
    tail: complex
    known: bool = True


@frozen
class Polygon:
    """The forces on some links, tip to tail in the order of the equation; they close.

    The unknowns are two magnitudes (first and last), one whole vector (last), or none in a check.
    """

    links: tuple[int, ...]
    sides: tuple[Side, ...]
    resultants: tuple[tuple[Side, tuple[Force, ...]], ...] = ()
    """Full reactions drawn on it, each with the components that it sums."""
    inner: tuple["Polygon", ...] = ()
    """Single links' equations that are read off this same figure; only their last side is new on it."""
    misclosure: complex | None = None
    """In a check, what is left over."""
    sums: tuple[tuple[Force, tuple[Force, ...]], ...] = ()
    """Sides that each stand for a link's opposed loads on one line, with those loads, the largest first."""


Step = Product | Total | Equations | Similarity | SpecialPoint | Together | CoriolisRule | Balance | Polygon


@frozen
class Stage:
    """The steps for one group."""

    group: Group
    steps: tuple[Step, ...]


@frozen
class Arrow:
    symbol: Symbol
    tail: Node
    tip: Node
    role: Literal["absolute", "relative", "component"]
    """From the pole; the whole of one point's motion about another; or a part (n, τ, k, r)."""
    link: int
    step: int
    """The index, in `Plan.steps`, of the step that draws it."""


@frozen
class Plan:
    """A velocity or acceleration plan: its steps, and everything that they put on the paper."""

    kind: PlanKind
    stages: tuple[Stage, ...]
    nodes: Mapping[Node, complex]
    """In the order found, the pole first. Fixed points are here too, at zero."""
    images: Mapping[Spot, Node]
    arrows: tuple[Arrow, ...]
    """Every vector once under each of its names: V_C and V_CD are two arrows on one segment."""

    @property
    def steps(self) -> tuple[Step, ...]:
        return tuple(step for stage in self.stages for step in stage.steps)


@frozen
class ForceStage(Stage):
    """A group's force analysis, with all that the figure of the loaded group shows."""

    forces: tuple[Force, ...]
    """The loads, and the outer reactions as the equations use them: split into parts where they are."""
    couples: tuple[Couple, ...]
    arms: tuple[Arm, ...]
    """Those to be dimensioned."""

    @property
    def loads(self) -> tuple[Load, ...]:
        return (*self.forces, *self.couples)

    @property
    def polygons(self) -> tuple[Polygon, ...]:
        return tuple(step for step in self.steps if isinstance(step, Polygon))


@frozen
class LeverLoad:
    """A force moved to its point's image on the velocity plan turned 90° counter-clockwise.

    Positions and arms on the lever are in m/s. Its moment about the pole is `sign` × |force| × `arm`.
    """

    symbol: Symbol
    vector: complex
    node: Node
    position: complex
    arm: float
    sign: int
    couple: tuple[Quantity, Quantity] | None = None
    """For one of the two forces that replace a couple: that couple, and the distance between them."""

    @property
    def moment(self) -> float:
        """The moment about the pole, counter-clockwise positive: the load's power."""
        return self.sign * abs(self.vector) * self.arm


@frozen
class Lever:
    """Zhukovsky's lever: the first drive's balancing load from moments about the pole."""

    plan: Plan
    """Before it is turned."""
    possible: bool
    """The plan is not the true one, but that of the first drive alone moving at a unit rate."""
    nodes: Mapping[Node, complex]
    """Turned; with an extra point for a couple on a link that has only one of its own."""
    loads: tuple[LeverLoad, ...]
    balancing: LeverLoad
    """The unknown force, in the sense in which it truly acts."""
    opposite: Node | None
    """Where its equal and opposite force acts, if that point moves; `balancing.arm` is then the pair's."""
    result: Quantity
    """The balancing moment (that force × `crank`), or the force itself where `crank` is None."""
    crank: Quantity | None
    by_groups: float
    """What the groups' equilibrium gave. It has the sign of `result` if and only if it has its sense."""


@frozen
class Construction:
    velocity: Plan
    acceleration: Plan
    forces: tuple[ForceStage, ...]
    """Last group first. Empty where nothing loads the mechanism, or where it lies folded."""
    values: Mapping[Symbol, complex | float]
    """Everything found, in order: vectors as complex, and ω, ε, moments and arms as float."""
    spots: Mapping[Spot, complex]
    """Where on the mechanism each point of the plans is, special points included."""
    reactions: tuple[Reaction, ...] = ()
    """What the force stages come to, in the order of `Structure.pairs`."""
    balancing: tuple[Quantity, ...] = ()
    """For each drive: its moment, its signed force along the guide, or a balancing force's magnitude."""
    lever: Lever | None = None
    """The check of the first balancing load. No later step uses it, so the checker's replays go without."""
    supports: tuple[ForceStage, ...] = ()
    """For each ram on two supports, the reaction of each. The checker's replays go without these too."""

    def steps(self) -> Iterator[Step]:
        """Every step in order: velocities, accelerations, forces."""
        for stage in (*self.velocity.stages, *self.acceleration.stages, *self.forces):
            yield from stage.steps
