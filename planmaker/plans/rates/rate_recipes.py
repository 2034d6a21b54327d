"""The velocity and acceleration plans, group by group. One recipe for each kind of group serves both."""

import math
from dataclasses import replace
from functools import partial

from planmaker.geometry import dot, unit
from planmaker.plans.group_patterns import Dyad, Lead, Tetrad, Triad, lead_point, shape_of
from planmaker.plans.hand import Hand
from planmaker.plans.rates.plan_builder import Piece, PlanBuilder, TermChain
from planmaker.plans.rates.relations import complete, entering, locate, normal, share_rates, sliding, turning
from planmaker.plans.rates.simultaneous_rates import rates_together
from planmaker.plans.scene import Degenerate, Scene
from planmaker.plans.steps import Product, Quantity, Stage, Total
from planmaker.plans.symbols import Bearing, Spot, Symbol
from planmaker.structure.groups import Group


def draw_plan(scene: Scene, hand: Hand, velocities: PlanBuilder | None = None) -> PlanBuilder:
    """The builder with the finished velocity plan; or, given that one, with the acceleration plan."""
    builder = PlanBuilder(scene, hand, velocities)
    for group in scene.structure.groups:
        first = len(builder.steps)
        if not builder.attempt(partial(_by_recipe, builder, group)):
            rates_together(builder, group)
        builder.stages.append(Stage(group, tuple(builder.steps[first:])))
    builder.values.update({builder.rate_symbol(link): 0.0 for link in sorted(scene.translating)[1:]})
    return builder


def _by_recipe(builder: PlanBuilder, group: Group) -> None:
    """Constructs a group as the course does. Raises Degenerate if it has no recipe in this position."""
    if group.role == "driving":
        _driving(builder, group)
    else:
        match shape_of(builder.scene, group):
            case Dyad() as dyad:
                _dyad(builder, dyad)
            case Triad() as triad:
                _triad(builder, triad)
            case Tetrad() as tetrad:
                _tetrad(builder, tetrad)
    share_rates(builder, group.pairs)
    for link in group.links:
        complete(builder, link)


def _driving(builder: PlanBuilder, group: Group) -> None:
    """Starts a driven link: a slider's point is laid off, and a crank gets its given ω or ε."""
    (link,), (pair,) = group.links, group.outer
    if builder.scene.is_driven(pair):
        builder.lay(builder.scene.own(pair.point, link), link, entering(builder, pair, link, pair.point))
        return
    if pair.slider is not None:
        raise Degenerate
    locate(builder, pair.links[0], Spot(pair.point))
    drive = builder.scene.drives[link]
    rate = builder.settle_rate(link, drive.acceleration if builder.velocities else drive.rate)
    if drive.rpm is None or builder.velocities:
        builder.steps.append(Product(rate))
    else:
        rpm = Quantity(Symbol("rpm", (link,)), abs(drive.rpm))
        builder.steps.append(Product(rate, ((rpm, 1),), math.pi / 30))


def _dyad(builder: PlanBuilder, dyad: Dyad) -> None:
    """Solves a class II group for its inner hinge or, with an inner guide, for the point under a pin."""
    first, second = dyad.leads
    inner = first.inner
    if inner.slider is None:
        if first.outer.slider is not None:
            first, second = second, first
        paths = [_along(builder, lead, inner.point) for lead in (first, second)]
        builder.cross(Spot(inner.point), second.end, *paths)
        return
    pinned = [lead for lead in dyad.leads if lead.outer.slider is None and lead.outer.links[1] == lead.end]
    if not pinned:
        raise Degenerate
    block = min(pinned, key=lambda lead: lead.end != inner.slider)
    slotted = second if block is first else first
    pin = block.outer.point
    if pin in builder.scene.mechanism.links[slotted.end].points or block.driven:
        raise Degenerate
    locate(builder, block.outer.links[0], Spot(pin))
    paths = [sliding(builder, inner, block.end, pin), _along(builder, slotted, pin)]
    builder.cross(Spot(pin, slotted.end), slotted.end, *paths)


def _along(builder: PlanBuilder, lead: Lead, point: str) -> TermChain:
    """The terms from a lead's outer pair to `point` of its far link, with a cylinder's sliding if any."""
    near = lead.outer.links[1]
    path = entering(builder, lead.outer, near, point)
    if lead.driven is None or near == lead.end:
        return path
    stroke = sliding(builder, lead.driven, near, point).pieces
    return TermChain(path.start, path.pieces[:-1] + stroke + path.pieces[-1:])


def _triad(builder: PlanBuilder, triad: Triad) -> None:
    """Solves a class III group: Assur's point from two leads, then the third lead's point, then the rest."""
    base, special = triad.base, Spot(triad.special.name)
    builder.steps.append(triad.special)
    builder.owners[special] = (base,)
    first, second, third = triad.leads
    builder.cross(special, base, *(_extended(builder, lead, base, special) for lead in (first, second)))
    held = lead_point(third, base)
    builder.cross(held, base, turning(builder, base, special, held), _to_base(builder, third, base))

    def from_held(lead: Lead) -> None:
        """Puts a lead's point of the base on the plan, from the third lead's point and its own outer pair."""
        spot = lead_point(lead, base)
        about_held = turning(builder, base, held, spot, unknown=True)
        builder.cross(spot, base, about_held, _to_base(builder, lead, base))

    remaining = [second] if builder.attempt(lambda: from_held(first)) else [first, second]
    for lead in remaining:
        locate(builder, base, lead_point(lead, base))
        builder.close(lead_point(lead, base), _to_base(builder, lead, base))


def _to_base(builder: PlanBuilder, lead: Lead, base: int) -> TermChain:
    """The terms from a lead's outer pair to the point of the base that it holds."""
    point = lead_point(lead, base).point
    if lead.inner.slider is None:
        return entering(builder, lead.outer, lead.end, point)
    locate(builder, lead.outer.links[0], Spot(point))
    return sliding(builder, lead.inner, lead.end, point)


def _extended(builder: PlanBuilder, lead: Lead, base: int, special: Spot) -> TermChain:
    """A lead's terms, continued to the Assur point. The two unknown ones are parallel and count as one."""
    path, held = _to_base(builder, lead, base), lead_point(lead, base)
    if not path.pieces:
        raise Degenerate
    known, last = list(path.pieces[:-1]), replace(path.pieces[-1], link=base, then=None, subtracted=False)
    origin = path.start or Spot(held.point, lead.outer.links[0])
    if not builder.velocities:
        symbol = builder.symbol(special, origin) if path.start else builder.symbol(special)
        return TermChain(path.start, (replace(last, symbol=symbol),))
    onward = normal(builder, base, held, special)
    if lead.outer.slider is None and lead.inner.slider is None:
        symbol = builder.symbol(special, origin, part="n")
        known = [_summed(builder, symbol, [(known[0], 1), (onward, 1)], (origin, held), lead.end)]
    else:
        known.append(replace(onward, bend=("n", str(lead.end))))
    symbol = builder.symbol(special, origin, part="t")
    primed = [replace(piece, bend=(piece.bend[0] + "′", piece.bend[1])) for piece in known]
    return TermChain(path.start, (*primed, replace(last, symbol=symbol)))


def _summed(
    builder: PlanBuilder, symbol: Symbol, parts: list[tuple[Piece, int]], line: tuple[Spot, Spot], link: int
) -> Piece:
    """One term that is the sum of normal terms along one line of the mechanism; the step is recorded."""
    along = unit(builder.scene.place(line[1]) - builder.scene.place(line[0]))
    shares = [(piece.symbol, sign * dot(piece.vector or 0j, along)) for piece, sign in parts]
    total = sum(share for _, share in shares)
    sense = 1 if total >= 0 else -1
    vector = builder.settle(symbol, total * along)
    addends = tuple((Quantity(name, sense * share), None) for name, share in shares)
    builder.steps.append(Total(Quantity(symbol, abs(vector)), addends))
    return Piece(symbol, vector, sense * along, Bearing("toward", line[::sense]), link, ("n", str(link)))


def _tetrad(builder: PlanBuilder, tetrad: Tetrad) -> None:
    """Solves a class IV group from S, where the ternary links' velocities are equal and Δa is known."""
    builder.steps.append(tetrad.special)
    links, name = tetrad.special.links, tetrad.special.name
    pivots = [Spot(pair.point) for pair in tetrad.outer]
    for pair, pivot in zip(tetrad.outer, pivots, strict=True):
        locate(builder, pair.links[0], pivot)
    if builder.velocities:
        own = [Spot(name, link) for link in links]
        gap = _difference(builder, tetrad, own)
        first = turning(builder, links[0], pivots[0], own[0]).pieces
        paths = TermChain(pivots[0], (first[0], gap, first[1])), turning(builder, links[1], pivots[1], own[1])
        builder.cross(own[1], links[1], *paths)
        builder.lay(own[0], links[0], TermChain(own[1], (replace(gap, subtracted=True),)))
    else:
        special = Spot(name)
        builder.owners[special] = links
        builder.cross(
            special, links[1], *(turning(builder, *each, special) for each in zip(links, pivots, strict=True))
        )
    for link in links:
        complete(builder, link)
    for rod in tetrad.rods:
        start, end = rod.spots
        builder.close(end, turning(builder, rod.link, start, end))


def _difference(builder: PlanBuilder, tetrad: Tetrad, own: list[Spot]) -> Piece:
    """The term Δa = a(S₄) − a(S₂), built at the pole from its projections on the two rods."""
    links = tetrad.special.links
    paths = []
    for rod in tetrad.rods:
        start, end = rod.spots
        parts = [
            (normal(builder, rod.link, start, end), 1),
            (normal(builder, links[1], end, own[1]), 1),
            (normal(builder, links[0], start, own[0]), -1),
        ]
        known = _summed(builder, Symbol("da", (end, start), "n"), parts, (start, end), rod.link)
        across = Bearing("across", (start, end))
        unknown = Piece(Symbol("da", (end, start), "t"), None, 1j * known.direction, across, rod.link)
        paths.append(TermChain(None, (replace(known, bend=("n′", str(rod.link))), unknown)))
    symbol = Symbol("da", (Spot(tetrad.special.name),))
    vector = builder.settle(symbol, builder.meeting(*paths))
    node = builder.bend("δ", "", vector)
    builder.from_pole(symbol, node, links[1])
    builder.record("cross", symbol, node, *paths)
    return Piece(symbol, vector, unit(vector), None, links[1], ("δ′", ""))
