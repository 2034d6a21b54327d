"""The method's three relations: two points of one link, a point on a guide, and similarity.

Each is written once, for both plans. On a velocity plan it gives one term; on an acceleration plan
also the normal and Coriolis terms, which it works out from the finished velocity plan.
"""

import math
from dataclasses import replace
from itertools import combinations

from planmaker.geometry import cross, dot, unit
from planmaker.model import FRAME
from planmaker.plans.rates.plan_builder import Piece, PlanBuilder, TermChain
from planmaker.plans.scene import Degenerate
from planmaker.plans.steps import CoriolisRule, Corner, Product, Quantity, Similarity, Total
from planmaker.plans.symbols import Bearing, Spot, Symbol
from planmaker.structure.groups import Pair


def turning(builder: PlanBuilder, link: int, base: Spot, target: Spot, *, unknown: bool = False) -> TermChain:
    """The terms of one point's rotation about another. `unknown` leaves the last one's magnitude open."""
    scene = builder.scene
    arm = scene.place(target) - scene.place(base)
    if link in scene.translating or not scene.apart(arm, 0):
        return TermChain(base, ())
    length = Quantity(scene.length(base, target), abs(arm))
    symbol = builder.symbol(target, base, part="t" if builder.velocities else "")
    across = Bearing("across", length.symbol.spots)
    pieces = [normal(builder, link, base, target)] if builder.velocities else []

    def find_rate(vector: complex) -> None:
        """Records the link's ω or ε from its solved relative vector, unless that is known already."""
        if link not in builder.rates:
            rate = builder.settle_rate(link, math.copysign(abs(vector) / abs(arm), cross(arm, vector)))
            builder.steps.append(Product(rate, ((Quantity(symbol, abs(vector)), 1), (length, -1))))

    if unknown or link not in builder.rates:
        pieces.append(Piece(symbol, None, 1j * unit(arm), across, link, then=find_rate))
    elif builder.rates[link] or not pieces:
        is_fixed = base.link is None and base.point in scene.mechanism.links[FRAME].points
        if is_fixed and not builder.velocities:
            symbol = builder.symbol(target)
        vector = worked_out(
            builder, symbol, 1j * builder.rates[link] * arm, (builder.rate(link), 1), (length, 1)
        )
        pieces.append(Piece(symbol, vector, 1j * unit(arm), across, link))
        if len(symbol.index) == 1:
            return TermChain(None, tuple(pieces))
    return TermChain(base, tuple(pieces), builder.symbol(target, base) if len(pieces) > 1 else None)


def normal(builder: PlanBuilder, link: int, base: Spot, target: Spot) -> Piece:
    """The term of a point's normal acceleration aⁿ = ω²l, directed toward the base."""
    assert builder.velocities
    arm = builder.scene.place(target) - builder.scene.place(base)
    omega = builder.velocities.rate(link)
    symbol = builder.symbol(target, base, part="n")
    length = Quantity(builder.scene.length(base, target), abs(arm))
    vector = worked_out(builder, symbol, -(omega.value**2) * arm, (omega, 2), (length, 1))
    toward = Bearing("toward", (Spot(target.point), Spot(base.point)))
    return Piece(symbol, vector, -unit(arm), toward, link, ("n", str(link)))


def worked_out(
    builder: PlanBuilder,
    symbol: Symbol,
    vector: complex,
    *factors: tuple[Quantity, int],
    coefficient: float = 1.0,
) -> complex:
    """Returns a vector, and records it with its formula's step unless an earlier step has it."""
    if symbol not in builder.values:
        magnitude = abs(builder.settle(symbol, vector))
        builder.steps.append(Product(Quantity(symbol, magnitude), factors, coefficient))
    return builder.settle(symbol, vector)


def sliding(builder: PlanBuilder, pair: Pair, source: int, point: str) -> TermChain:
    """The terms across a sliding pair, from link `source`'s point at `point` to the other link's.

    A straight guide carries either link on the other alike. A curved one does not, so from the block
    to the guide the block's own relative terms are subtracted.
    """
    scene = builder.scene
    slider, guide, curved = scene.slider(pair), scene.slide(pair).on, not scene.is_straight(pair)
    subtracted = curved and source == slider
    carrier = guide if subtracted else source
    moving = pair.other(carrier)
    spots = _sliding_spots(builder, point, moving, carrier)
    tangent, bearing = scene.sliding_line(pair, point)
    tangent *= 1 if moving == slider else -1
    centre = scene.pivot(pair)
    radius = abs(scene.places[point] - scene.place(centre)) if centre else 1.0
    gearing = radius / (scene.slide(pair).radius or 1.0)
    pieces = []
    if builder.velocities:
        velocity = builder.velocities.sliding[slider] * gearing * tangent
        speed = Quantity(builder.velocities.symbol(*spots), abs(velocity))
        if guide not in scene.translating:
            pieces.append(_coriolis(builder, spots, guide, speed, velocity, tangent))
        if centre:
            symbol = builder.symbol(*spots, part="n")
            inward = unit(scene.place(centre) - scene.places[point])
            on_guide = point == pair.point
            rho = Quantity(
                Symbol("rho", (slider,)) if on_guide else scene.length(centre, Spot(point)), radius
            )
            vector = worked_out(builder, symbol, inward * speed.value**2 / radius, (speed, 2), (rho, -1))
            toward = Bearing("toward", (Spot(point), centre))
            pieces.append(Piece(symbol, vector, inward, toward, moving, ("n", str(slider))))
    symbol = sliding_symbol(builder, pair, spots)

    def find_sliding(vector: complex) -> None:
        """Records the rate of sliding, from the solved vector along the guide."""
        builder.sliding[slider] = dot(vector, tangent) / gearing

    if scene.is_driven(pair):
        drive = scene.drives[slider]
        given = (drive.acceleration if builder.velocities else drive.rate) * gearing * tangent
        find_sliding(worked_out(builder, symbol, given))
    if slider in builder.sliding:
        vector = builder.settle(symbol, builder.sliding[slider] * gearing * tangent)
        pieces.append(Piece(symbol, vector, tangent, bearing, moving))
    else:
        pieces.append(Piece(symbol, None, tangent, bearing, moving, then=find_sliding))
    start = None if source == FRAME else scene.own(point, source)
    return TermChain(start, tuple(replace(piece, subtracted=subtracted) for piece in pieces))


def _sliding_spots(builder: PlanBuilder, point: str, moving: int, carrier: int) -> tuple[Spot, ...]:
    """The points that index a sliding term: B, BB₄ or A₃A₂."""
    own = builder.scene.own(point, moving)
    return (own,) if carrier == FRAME else (own, Spot(point, carrier))


def sliding_symbol(builder: PlanBuilder, pair: Pair, spots: tuple[Spot, ...] = ()) -> Symbol:
    """The symbol of the term along a guide; on a fixed straight one, of the point's whole motion.

    Without `spots`, it is that of the slider's own point on the guide.
    """
    spots = spots or _sliding_spots(
        builder, pair.point, builder.scene.slider(pair), builder.scene.slide(pair).on
    )
    if not builder.velocities or (len(spots) == 1 and builder.scene.is_straight(pair)):
        return builder.symbol(*spots)
    return builder.symbol(*spots, part="r" if len(spots) > 1 else "t")


def _coriolis(
    builder: PlanBuilder,
    spots: tuple[Spot, ...],
    guide: int,
    speed: Quantity,
    velocity: complex,
    tangent: complex,
) -> Piece:
    """The Coriolis term aᵏ = 2ωV: the sliding velocity turned 90° the way of the guide's ω."""
    assert builder.velocities
    omega = builder.velocities.rate(guide)
    symbol = builder.symbol(*spots, part="k")
    fresh = symbol not in builder.values
    vector = worked_out(builder, symbol, 2j * omega.value * velocity, (omega, 1), (speed, 1), coefficient=2.0)
    if fresh and vector:
        builder.steps.append(CoriolisRule(symbol, vector, speed.symbol, velocity, omega))
    return Piece(symbol, vector, 1j * tangent, None, guide, ("k", ""))


def share_rates(builder: PlanBuilder, pairs: tuple[Pair, ...]) -> None:
    """Carries ω or ε across sliding pairs: unchanged on a straight guide, plus V/ρ on a curved one."""
    scene = builder.scene
    slides = [pair for pair in pairs if pair.slider is not None]
    for pair in slides * len(slides):
        known = [link for link in pair.links if link in builder.rates]
        radius = scene.slide(pair).radius
        if len(known) != 1 or (radius and pair.slider not in builder.sliding):
            continue
        source, link = known[0], pair.other(known[0])
        addends: list[tuple[Quantity, Quantity | None]]
        addends, value = [] if source == FRAME else [(builder.rate(source), None)], builder.rates[source]
        if radius:
            along = builder.sliding[scene.slider(pair)] * (1 if link == pair.slider else -1)
            rho = Quantity(Symbol("rho", (scene.slider(pair),)), radius)
            addends.append((Quantity(sliding_symbol(builder, pair), along), rho))
            value += along / radius
        builder.steps.append(Total(builder.settle_rate(link, value), tuple(addends)))


def known_spots(builder: PlanBuilder, link: int) -> list[Spot]:
    """A link's points that are on the plan, in the order found."""
    points = builder.scene.mechanism.links[link].points
    return [
        spot
        for spot in builder.images
        if spot.link == link
        or link in builder.owners.get(spot, ())
        or (spot.link is None and spot.point in points)
    ]


def locate(builder: PlanBuilder, link: int, spot: Spot) -> None:
    """Puts a further point of a solved link on the plan: by similarity if it has two there already."""
    if spot in builder.images:
        return
    scene = builder.scene
    if link == FRAME:
        builder.put(spot, 0j, FRAME)
        return
    known = known_spots(builder, link)
    same = [other for other in known if not scene.apart(scene.place(other), scene.place(spot))]
    bases = [pair for pair in combinations(known, 2) if scene.apart(*map(scene.place, pair))]
    if same or not bases or link in scene.translating:
        if not known or link not in builder.rates:
            raise Degenerate
        builder.lay(spot, link, turning(builder, link, (same or known)[0], spot))
        return
    stated = set(scene.mechanism.links[link].bases.get(spot.point, ()))

    def preference(base: tuple[Spot, Spot]) -> tuple[bool, bool, bool]:
        """A sort key for a base: the file's own first, then one with no special point, then one in line."""
        names = {corner.point for corner in base}
        return (
            names != stated,
            bool(names & set(scene.special.values())),
            not _in_line(_shape(builder, base, spot)),
        )

    base = min(bases, key=preference)
    shape = _shape(builder, base, spot)
    first, second = (builder.at(corner) for corner in base)
    builder.put(spot, first + builder.hand.similar(builder.symbol(spot), shape) * (second - first), link)
    one, other, found = (Corner(s, builder.images[s], scene.place(s), builder.at(s)) for s in (*base, spot))
    builder.steps.append(Similarity(builder.symbol(spot), link, one, other, found, _in_line(shape)))


def _shape(builder: PlanBuilder, base: tuple[Spot, Spot], spot: Spot) -> complex:
    """Where a point lies on a link whose two `base` points are taken as 0 and 1."""
    first, second = map(builder.scene.place, base)
    return (builder.scene.place(spot) - first) / (second - first)


def _in_line(shape: complex) -> bool:
    """Whether a point with this `_shape` is on the line of its two base points."""
    return abs(shape.imag) < 1e-7


def complete(builder: PlanBuilder, link: int) -> None:
    """Puts all of a solved link's named points on the plan, its joints first."""
    joints = {pair.point for pair in builder.scene.structure.pairs}
    for name in sorted(builder.scene.mechanism.links[link].points, key=lambda name: name not in joints):
        locate(builder, link, Spot(name))


def entering(builder: PlanBuilder, pair: Pair, link: int, point: str) -> TermChain:
    """The terms that lead across a pair, from its solved link to `link`'s point at `point`."""
    source = pair.other(link)
    if pair.slider is None:
        locate(builder, source, Spot(pair.point))
        return turning(builder, link, Spot(pair.point), builder.scene.own(point, link))
    if source != FRAME:
        locate(builder, source, builder.scene.own(point, source))
    return sliding(builder, pair, source, point)
