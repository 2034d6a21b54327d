"""A velocity or acceleration plan while it is being drawn.

A TermChain is the right side of a vector equation before it is solved: a known point, then terms tip
to tail, of which the last may be known in direction only. PlanBuilder lays a chain off, crosses two, or
closes one onto a point that is already there, and records each as a step with its arrows.
"""

from collections.abc import Callable
from typing import Literal

from planmaker.frozen import frozen
from planmaker.geometry import Ray
from planmaker.model import FRAME
from planmaker.plans.hand import Hand
from planmaker.plans.scene import ROUND_OFF, Degenerate, Scene, meeting
from planmaker.plans.steps import Arrow, Equations, Plan, Quantity, Route, Stage, Step, Term
from planmaker.plans.symbols import POLE, Bearing, Node, Part, PlanKind, Spot, Symbol


@frozen
class Piece:
    symbol: Symbol
    vector: complex | None
    """None while its magnitude is unknown."""
    direction: complex
    bearing: Bearing | None
    link: int
    bend: tuple[str, str] = ("r", "")
    """The letter and index of the point at its end, if more pieces follow."""
    subtracted: bool = False
    then: Callable[[complex], None] | None = None
    """Called with the solved vector, to derive what depends on it, such as the link's ω."""


@frozen
class TermChain:
    start: Spot | None
    """None is the pole, with no term written for it."""
    pieces: tuple[Piece, ...]
    whole: Symbol | None = None
    """The sum of the pieces, where the plan draws it: a_CB."""


class PlanBuilder:
    def __init__(self, scene: Scene, hand: Hand, velocities: "PlanBuilder | None" = None) -> None:
        """Builds a velocity plan; or, given the finished `velocities`, an acceleration plan."""
        self.scene = scene
        self.hand = hand
        self.velocities = velocities
        self.kind: PlanKind = "velocity" if velocities is None else "acceleration"
        self.nodes: dict[Node, complex] = {POLE: 0j}
        self.images: dict[Spot, Node] = {}
        self.owners: dict[Spot, tuple[int, ...]] = {}
        """The links of each special point."""
        self.values: dict[Symbol, complex | float] = {}
        self.rates: dict[int, float] = dict.fromkeys(scene.translating, 0.0)
        """Each link's ω, or its ε."""
        self.sliding: dict[int, float] = {}
        """By sliding link: the first or the second derivative of s."""
        self.steps: list[Step] = []
        self.arrows: list[Arrow] = []
        self.stages: list[Stage] = []
        points = scene.state.points.values()
        largest = max(abs(point.acceleration if velocities else point.velocity) for point in points)
        self._negligible = ROUND_OFF * largest
        self._reserved = {(name[0].lower(), name[1:]) for name in scene.state.points}

    def symbol(self, *spots: Spot, part: Part = "") -> Symbol:
        """The symbol V or a, as this plan is, of one point or of one point about another."""
        return Symbol("a" if self.velocities else "V", spots, part)

    def rate_symbol(self, link: int) -> Symbol:
        """The symbol of a link's ω on a velocity plan, or of its ε on an acceleration plan."""
        return Symbol("eps" if self.velocities else "omega", (link,))

    def rate(self, link: int) -> Quantity:
        """A link's ω or ε, as this plan is, with its symbol."""
        return Quantity(self.rate_symbol(link), self.rates[link])

    def at(self, spot: Spot) -> complex:
        """Where a point's image is on the plan."""
        return self.nodes[self.images[spot]]

    def settle(self, symbol: Symbol, vector: complex) -> complex:
        """Records and returns a vector, zeroed if round-off and passed through the Hand. The first stays."""
        if symbol not in self.values:
            self.values[symbol] = self.hand.found(symbol, 0j if abs(vector) <= self._negligible else vector)
        return complex(self.values[symbol])

    def settle_rate(self, link: int, value: float) -> Quantity:
        """Records and returns a link's ω or ε, zeroed if it is round-off and passed through the Hand."""
        small = abs(value) * self.scene.size <= self._negligible
        symbol = self.rate_symbol(link)
        self.values[symbol] = self.rates[link] = self.hand.found(symbol, 0.0 if small else float(value))
        return self.rate(link)

    def put(self, spot: Spot, value: complex, link: int) -> Node:
        """Adds and returns a point's image, with its vector from the pole, as part of the coming step."""
        index = spot.point[1:]
        if spot.link is not None:
            taken = index or (spot.point.lower(), str(spot.link)) in self._reserved
            index += f"({spot.link})" if taken else str(spot.link)
        node = self.images[spot] = self._free(Node(spot.point[0].lower(), index))
        self.nodes[node] = 0j if link == FRAME else self.settle(self.symbol(spot), value)
        if link != FRAME:
            self.from_pole(self.symbol(spot), node, link)
        return node

    def from_pole(self, symbol: Symbol, node: Node, link: int) -> None:
        """Adds the arrow from the pole to a point of the plan, as part of the coming step."""
        self.arrows.append(Arrow(symbol, POLE, node, "absolute", link, len(self.steps)))

    def bend(self, letter: str, index: str, value: complex) -> Node:
        """Adds and returns a node between two terms, such as n₂, under a name that no other has."""
        while (letter, index) in self._reserved:
            letter += "′"
        node = self._free(Node(letter, index, "bend"))
        self.nodes[node] = value
        return node

    def lay(self, target: Spot, link: int, path: TermChain) -> None:
        """Puts a point on the plan at the end of a chain whose terms are all known."""
        node = self.put(target, self._reach(path), link)
        self.record("lay", self.symbol(target), node, path)

    def cross(self, target: Spot, link: int, first: TermChain, second: TermChain) -> None:
        """Puts a point on the plan where the last terms of two chains cross."""
        node = self.put(target, self.meeting(first, second), link)
        self.record("cross", self.symbol(target), node, first, second)

    def close(self, target: Spot, path: TermChain) -> None:
        """Finds a chain's last term, which joins up to a point that is already on the plan."""
        self.record("close", self.symbol(target), self.images[target], path)

    def meeting(self, first: TermChain, second: TermChain) -> complex:
        """Where the lines of two chains' unknown last terms cross."""
        return meeting(self._line(first), self._line(second))

    def record(
        self, method: Literal["lay", "cross", "close"], symbol: Symbol, node: Node, *paths: TermChain
    ) -> None:
        """Adds the step for chains that end at `node`, then the steps that their last terms lead to."""
        routes = tuple(self._route(path, node) for path in paths)
        self.steps.append(Equations(method, symbol, node, self.nodes[node], routes))
        for path, route in zip(paths, routes, strict=True):
            if path.pieces and path.pieces[-1].then:
                path.pieces[-1].then(route.terms[-1].vector)

    def attempt(self, construction: Callable[[], None]) -> bool:
        """Runs a construction. If it raises Degenerate, undoes its steps and returns False."""
        kept = dict(self.nodes), dict(self.images), dict(self.values), dict(self.rates), dict(self.sliding)
        steps, arrows = len(self.steps), len(self.arrows)
        try:
            construction()
        except Degenerate:
            self.nodes, self.images, self.values, self.rates, self.sliding = kept
            del self.steps[steps:], self.arrows[arrows:]
            return False
        return True

    def plan(self) -> Plan:
        return Plan(self.kind, tuple(self.stages), self.nodes, self.images, tuple(self.arrows))

    def _free(self, node: Node) -> Node:
        """The node, with as many primes as make its name new."""
        taken = {other.letter + other.index for other in self.nodes if other.role != "pole"}
        while node.name in taken:
            node = Node(node.letter + "′", node.index, node.role)
        return node

    def _origin(self, path: TermChain) -> complex:
        """The point of the plan from which a chain is laid off."""
        start = self.at(path.start) if path.start else 0j
        return self.hand.origin(path.pieces[-1].symbol, start) if path.pieces else start

    def _reach(self, path: TermChain) -> complex:
        """The point of the plan that a chain's known terms lead to."""
        start = self._origin(path)
        return start + sum((piece.vector or 0j) * (-1 if piece.subtracted else 1) for piece in path.pieces)

    def _line(self, path: TermChain) -> Ray:
        """The line on which a chain ends. Raises Degenerate unless its last term is unknown."""
        if not path.pieces or path.pieces[-1].vector is not None:
            raise Degenerate
        last = path.pieces[-1]
        return self.hand.line(last.symbol, Ray(self._reach(path), last.direction))

    def _route(self, path: TermChain, target: Node) -> Route:
        """Draws a chain's terms and bends up to `target`, which fixes its unknown; returns their `Route`."""
        start = here = self.images[path.start] if path.start else POLE
        terms: list[Term] = []
        for piece in path.pieces:
            sign = -1 if piece.subtracted else 1
            tail = self.nodes[here] if terms else self._origin(path)
            if piece.vector is not None:
                vector = piece.vector
            else:
                vector = self.settle(piece.symbol, sign * (self.nodes[target] - tail))
            end = target if piece is path.pieces[-1] else self.bend(*piece.bend, tail + sign * vector)
            known = piece.vector is not None
            line = piece.direction, piece.bearing
            terms.append(Term(piece.symbol, vector, here, end, known, *line, piece.link, piece.subtracted))
            self._arrow(piece.symbol, *((end, here) if piece.subtracted else (here, end)), piece.link)
            here = end
        if path.whole:
            self.settle(path.whole, self.nodes[target] - self.nodes[start])
            self._arrow(path.whole, start, target, path.pieces[-1].link)
        return Route(start, self.symbol(path.start) if path.start else None, tuple(terms))

    def _arrow(self, symbol: Symbol, tail: Node, tip: Node, link: int) -> None:
        """Adds a relative vector or a component. An absolute one is drawn by `put`."""
        if symbol.part or len(symbol.index) > 1 or symbol.kind == "da":
            role: Literal["relative", "component"] = "component" if symbol.part else "relative"
            self.arrows.append(Arrow(symbol, tail, tip, role, link, len(self.steps)))
