"""What an answer can be about: a quantity of the construction, or one that follows from its plans."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from functools import cached_property
from itertools import permutations

from planmaker.check.replay.construction_index import (
    ACCELERATION,
    FORCE,
    VELOCITY,
    ConstructionIndex,
    StepPlace,
    phase_of,
)
from planmaker.check.replay.replayer import Replay
from planmaker.frozen import frozen
from planmaker.geometry import cross, dot, unit
from planmaker.model import FRAME
from planmaker.plans.construction import pair_reaction
from planmaker.plans.forces.ram_supports import SUPPORT_PARTS
from planmaker.plans.steps import Balance
from planmaker.plans.symbols import Kind, Node, Part, Spot, Symbol
from planmaker.structure.groups import Pair

Probe = Callable[[Replay], complex]


@frozen(eq=False)
class Target:
    symbol: Symbol | None
    """As it is named; None for a segment that is no vector of the construction."""
    read: Probe
    place: StepPlace
    own: Symbol | None = None
    """The construction's quantity that it is, if it is one."""
    nodes: tuple[Node, ...] = ()
    """The two ends of a segment, or a point."""


class Targets:
    def __init__(self, reference: ConstructionIndex) -> None:
        self.reference = reference

    def own(self, symbol: Symbol, named: Symbol | None = None) -> Target:
        """The target for a quantity that the construction finds, perhaps `named` with indices reversed."""
        place = self.reference.places[symbol]
        return Target(named or symbol, lambda replay: replay.value(symbol), place, symbol)

    def _after(self, phase: int, symbols: Iterable[Symbol | None]) -> StepPlace:
        """The place in the construction of the last of these quantities, or of the phase's start."""
        places = self.reference.places
        opening = next((each for each in places.values() if each.phase == phase), next(iter(places.values())))
        return max([opening, *(places[each] for each in symbols if each in places)], key=lambda p: p.rank)

    def total(self, symbol: Symbol) -> Target:
        """The target for a sum of loads that a force polygon draws as one side, such as F_Σ5."""
        loads = [load.symbol for load in self.reference.sums[symbol]]
        # A later group's reaction is kept under the reversed name, and so points the other way.
        signs = dict((each, 1) if each in self.reference.values else (each.reversed, -1) for each in loads)

        def read(replay: Replay) -> complex:
            return sum(sign * replay.value(each) for each, sign in signs.items())

        return Target(symbol, read, self._after(FORCE, signs))

    def either_order(self, symbol: Symbol) -> Target | None:
        """The target for the construction's quantity with these indices in either order, or None."""
        found = next((each for each in (symbol, symbol.reversed) if each in self.reference.values), None)
        return self.own(found, symbol) if found else None

    # Segments and points of the plans

    def point(self, phase: int, node: Node) -> Target:
        """The target for a point of the velocity or acceleration plan, read as a vector from the pole."""
        maker = self.reference.node_symbols[phase].get(node)
        place = self._after(phase, [maker])
        return Target(maker, lambda replay: replay.node(phase, node), place, maker, (node,))

    def segment(self, phase: int, first: Node, second: Node) -> Target:
        """The target for the vector between two points of a plan, with the quantity it shows, if any."""
        reference = self.reference
        ends = {reference.at_pole(phase, first), reference.at_pole(phase, second)}
        arrows = [
            arrow
            for arrow in reference.plans[phase].arrows
            if {reference.at_pole(phase, arrow.tail), reference.at_pole(phase, arrow.tip)} == ends
        ]
        arrows.sort(key=lambda arrow: ({arrow.tail, arrow.tip} != {first, second}, arrow.role != "absolute"))
        symbol = arrows[0].symbol if arrows else None
        place = self._after(phase, [symbol, *map(reference.node_symbols[phase].get, ends)])

        def read(replay: Replay) -> complex:
            return replay.node(phase, second) - replay.node(phase, first)

        return Target(symbol, read, place, symbol, (first, second))

    # Velocities and accelerations

    @cached_property
    def _vectors(self) -> dict[tuple[Kind, Part, frozenset[Spot]], Symbol]:
        """The construction's velocities and accelerations, by kind, part and unordered points."""
        return {
            (symbol.kind, symbol.part, frozenset(map(self.reference.plain, symbol.spots))): symbol
            for symbol in self.reference.values
            if symbol.spots
        }

    def vector(self, kind: Kind, part: Part, typed: tuple[Spot, ...]) -> Target | None:
        """The target for V or a, or a part of it, of one point or of one about another; or None."""
        reference, spots = self.reference, tuple(map(self.reference.plain, typed))
        if len(set(spots)) < len(spots):
            return None
        together = len(spots) == 2 and spots[0].point == spots[1].point
        parts: list[Part] = [part]
        if kind == "V":
            parts = [""] if part in ("", "r", "t") else []
        elif together and part in ("", "t"):
            parts.append("r")
        for each in parts:
            if found := self._vectors.get((kind, each, frozenset(spots))):
                backward = len(spots) == 2 and reference.plain(found.spots[0]) != spots[0]
                return self.own(found, found.reversed if backward else found)
        if not parts or kind == "da":
            return None
        if len(spots) < 2:
            return self._of_point(kind, parts[0], spots)
        moving = tuple(spot for spot in spots if not reference.is_fixed(spot))
        links = reference.links_at(spots[0]) & reference.links_at(spots[1])
        if len(moving) == 1 and ((links and not parts[0]) or (together and part != "k")):
            return self.vector(kind, "" if part == "r" else parts[0], moving)
        if together:
            return self._between(kind, spots) if kind == "V" else None
        return self._on_link(Symbol(kind, spots, parts[0]), min(links)) if links else None

    def _of_point(self, kind: Kind, part: Part, spots: tuple[Spot, ...]) -> Target | None:
        """The target for a vector named by one point or none, as `an_B`; None without a sole meaning."""
        reference = self.reference
        if not part:
            return self._between(kind, spots) if spots else None
        having = [
            s for (k, p, ends), s in self._vectors.items() if (k, p) == (kind, part) and ends >= set(spots)
        ]
        if part in ("k", "r") or not spots:
            if len(having) == 1:
                return self.own(having[0])
            return self.vector(kind, "", spots) if part == "r" and not having else None
        for link in sorted(reference.links_at(spots[0]) - {FRAME}):
            for name in reference.mechanism.links[link].points:
                if reference.is_fixed(Spot(name)):
                    return self.vector(kind, part, (spots[0], Spot(name)))
        leading = [symbol for symbol in having if reference.plain(symbol.spots[0]) == spots[0]]
        return self.own(leading[0]) if len(leading) == 1 else None

    def _on_link(self, symbol: Symbol, link: int) -> Target | None:
        """The target for a relative vector of two points of a link, or its normal or tangential part."""
        if not symbol.part:
            return self._between(symbol.kind, symbol.spots)
        if symbol.part not in ("n", "t"):
            return None
        length = abs(self.reference.where(symbol.spots[0]) - self.reference.where(symbol.spots[1]))
        rate, power = (Symbol("omega", (link,)), 2) if symbol.part == "n" else (Symbol("eps", (link,)), 1)
        place = self._after(ACCELERATION, [rate])
        return Target(symbol, lambda replay: replay.value(rate) ** power * length, place)

    def _between(self, kind: Kind, spots: tuple[Spot, ...]) -> Target:
        """The target for the velocity or acceleration of one point, or its difference between two."""
        phase = phase_of(Symbol(kind))
        ends = [self._motion(phase, spot) for spot in spots]
        place = self._after(phase, [symbol for _, symbol in ends])
        (first, _), (second, _) = [*ends, (lambda replay: 0j, None)][:2]
        return Target(Symbol(kind, spots), lambda replay: first(replay) - second(replay), place)

    def _motion(self, phase: int, spot: Spot) -> tuple[Probe, Symbol | None]:
        """How to read a point's velocity or acceleration, and the last quantity that it needs."""
        reference = self.reference
        images = reference.plans[phase].images
        if node := images.get(spot):
            return (lambda replay: replay.node(phase, node)), reference.node_symbols[phase].get(node)
        link = min(reference.links_at(spot))
        if link == FRAME:
            return (lambda replay: 0j), None
        base = next(Spot(name) for name in reference.mechanism.links[link].points)
        omega, eps = Symbol("omega", (link,)), Symbol("eps", (link,))

        def under(replay: Replay) -> complex:
            places = replay.scene.places
            arm = places.get(spot.point, 0j) - places[base.point]
            turn = 1j * replay.value(omega)
            factor = turn if phase == VELOCITY else turn**2 + 1j * replay.value(eps)
            return replay.node(phase, images[base]) + factor * arm

        return under, omega if phase == VELOCITY else eps

    # Forces

    def of_link(self, kind: Kind, link: int) -> Target | None:
        """The target for a link's ω, ε, weight or inertia load, or None; a load that it lacks is zero."""
        symbol = Symbol(kind, (link,))
        if symbol in self.reference.values:
            return self.own(symbol)
        if link == FRAME or phase_of(symbol) != FORCE or not self.reference.stages[FORCE]:
            return None
        return Target(symbol, lambda replay: 0j, self._after(FORCE, []))

    def pin_owner(self, first: int, second: int) -> int | None:
        """The link that bears the pin of a compound hinge at which these two meet without a pair."""
        hinges = [pair for pair in self.reference.structure.pairs if pair.slider is None]
        for one, other in permutations(hinges, 2) if first != second else ():
            if one.point == other.point and (one.links[1], other.links[1]) == (first, second):
                return one.links[0]
        return None

    def reaction(self, symbol: Symbol, hung: Mapping[int, int]) -> Target | None:
        """The target for a reaction or its part; None if there is no such reaction.

        `hung` maps a link to the one that the work hinges it on, where that is not the link that bears
        the compound hinge's pin.
        """
        first, second = (int(str(item)) for item in symbol.index)
        if (owner := self.pin_owner(first, second)) is not None:
            link = first if hung.get(first) == second else second
            found = self.reaction(Symbol(symbol.kind, (owner, link), symbol.part), {})
            return found and replace(found, symbol=symbol)
        whole = self.either_order(symbol._replace(part=""))
        if whole is None or whole.own is None:
            return None
        if symbol.part:
            pair = next(p for p in self.reference.structure.pairs if set(p.links) == {first, second})
            if symbol.part in SUPPORT_PARTS:
                return self._support(symbol, whole.own, pair)
            return self.either_order(symbol) or self._component(symbol, whole.own, pair)
        riders = [
            (link, owner)
            for link, host in hung.items()
            if host in (first, second) and (owner := self.pin_owner(link, host)) in (first, second)
        ]
        if not riders:
            return whole
        owner = riders[0][1]
        links = [first + second - owner, *(link for link, _ in riders)]
        shares = [Symbol("R", (owner, link)) for link in links]

        def total(replay: Replay) -> complex:
            return sum((replay.value(share) - replay.value(share.reversed) for share in shares), 0j)

        return Target(symbol, total, self._after(FORCE, [*shares, *(share.reversed for share in shares)]))

    def _support(self, symbol: Symbol, whole: Symbol, pair: Pair) -> Target | None:
        """The target for the share of a guide's reaction at one of a slider's two supports, or None."""
        reference = self.reference
        slide = reference.mechanism.links[pair.slider].slide if pair.slider else None
        if not (slide and slide.supports):
            return None
        own, other = slide.supports if symbol.part == SUPPORT_PARTS[0] else slide.supports[::-1]

        def share(replay: Replay) -> complex:
            results, places = replay.phase(FORCE).results, replay.scene.places
            assert results
            found = pair_reaction(results, pair)
            moment = found.moment + cross(places[pair.point] - places[other], found.force)
            return 1j * moment / (places[own] - places[other]).conjugate()

        place = self._after(FORCE, [whole, Symbol("MR", whole.index), Symbol("h", whole.index)])
        return Target(symbol, share, place)

    def _component(self, symbol: Symbol, whole: Symbol, pair: Pair) -> Target | None:
        """The target for a reaction's part that the construction does without, or None.

        The part lies along the line of a link's two joints, or across it.
        """
        reference = self.reference
        other: Part = "t" if symbol.part == "n" else "n"
        if (rest := self.either_order(whole._replace(part=other))) or pair.slider is not None:
            share = 1.0 if symbol.part == "n" else 0.0
            return Target(
                symbol,
                lambda replay: share * (replay.value(whole) - (rest.read(replay) if rest else 0)),
                reference.places[whole],
            )
        group = next(group for group in reference.structure.groups if pair in group.pairs)
        link = pair.links[1] if pair in group.outer else symbol.index[1]
        ends = [each.point for each in group.pairs if link in each.links and each.point != pair.point]
        ends += [name for name in reference.mechanism.links[int(str(link))].points if name != pair.point]
        if not ends or symbol.part not in ("n", "t"):
            return None

        def projection(replay: Replay) -> complex:
            along = unit(replay.scene.places[ends[0]] - replay.scene.places[pair.point])
            axis = along if symbol.part == "n" else 1j * along
            return dot(replay.value(whole), axis) * axis

        return Target(symbol, projection, reference.places[whole])

    def balancing(self, kind: Kind, link: int | None) -> Target | None:
        """The target for the balancing moment or force, or None. A crank's arm turns one into the other."""
        reference = self.reference
        loads = zip(reference.position.state.drives, reference.construction.balancing, strict=False)
        drive, load = next(((d, b.symbol) for d, b in loads if link in (None, d.link)), (None, None))
        if drive is None or load is None:
            return None
        if load.kind == kind or drive.slides:
            return self.own(load)
        place = reference.places[load]
        if kind == "M":
            if not isinstance(place.step, Balance) or place.step.about is None:
                return None
            about, at = place.step.about.point, reference.mechanism.balancing
            assert at

            def moment(replay: Replay) -> complex:
                arm = replay.scene.places[at.at] - replay.scene.places[about]
                return (arm.conjugate() * replay.value(load)).imag

            return Target(Symbol(kind, load.index), moment, place)
        length = self.crank_length(drive.link)
        return Target(Symbol(kind, load.index), lambda replay: replay.value(load) / length, place)

    def crank_length(self, link: int) -> float:
        """The arm of the balancing force: from a link's pivot to its furthest joint."""
        reference = self.reference
        joints = [
            reference.where(Spot(pair.point)) for pair in reference.structure.pairs if link in pair.links
        ]
        return max(abs(joint - joints[0]) for joint in joints) or reference.span(link)
