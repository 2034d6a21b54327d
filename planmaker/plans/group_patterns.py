"""Recognises the groups that the course has a construction for, and finds their special points.

Velocities, accelerations and forces all start from these, so that they use one special point.
"""

from contextlib import suppress
from itertools import combinations, count

from planmaker.frozen import frozen
from planmaker.geometry import Ray, unit
from planmaker.plans.scene import Degenerate, Scene, meeting
from planmaker.plans.steps import Reason, SpecialPoint
from planmaker.plans.symbols import Bearing, Spot
from planmaker.structure.groups import Group, Pair

FURTHEST_SPECIAL_POINT = 200
"""In sizes of the mechanism. Beyond it the lines that should meet there are as good as parallel."""


@frozen
class Lead:
    """What lies between an outer pair and an inner one: a link, or two joined by a driven slide."""

    outer: Pair
    inner: Pair
    links: tuple[int, ...]
    driven: Pair | None = None

    @property
    def end(self) -> int:
        """The number of the lead's link that is at the inner pair."""
        return next(link for link in self.inner.links if link in self.links)


@frozen
class Dyad:
    leads: tuple[Lead, Lead]


@frozen
class Triad:
    """A class III group. The first two leads meet at the Assur point."""

    base: int
    leads: tuple[Lead, Lead, Lead]
    special: SpecialPoint


@frozen
class Rod:
    link: int
    ends: tuple[Pair, Pair]
    """Its hinges with the first and the second ternary link."""

    @property
    def spots(self) -> tuple[Spot, Spot]:
        return Spot(self.ends[0].point), Spot(self.ends[1].point)


@frozen
class Tetrad:
    """A class IV group of order 2: two ternary links on outer hinges, joined by two rods."""

    outer: tuple[Pair, Pair]
    rods: tuple[Rod, Rod]
    special: SpecialPoint


def shape_of(scene: Scene, group: Group) -> Dyad | Triad | Tetrad:
    """A group as a `Dyad`, a `Triad` or a `Tetrad`. Raises Degenerate for any other."""
    if group.role == "assur" and group.rank == 2:
        return _dyad(scene, group)
    if group.role == "assur" and len(group.links) == 4 and not group.driven:
        if group.order == 3:
            return _triad(scene, group)
        if group.order == 2:
            return _tetrad(scene, group)
    raise Degenerate


def reason_without_shape(group: Group) -> Reason:
    """The word that says why a group's equations have to be solved together, such as `redundant`."""
    if group.role == "redundant":
        return "redundant"
    if group.driven:
        return "inner_drive"
    if len(group.links) > 4:
        return "large_group"
    return "folded" if group.rank == 2 else "no_special_point"


def lead_point(lead: Lead, base: int) -> Spot:
    """The base's point that a lead holds: their hinge, or the point under the lead's outer hinge."""
    if lead.inner.slider is None:
        return Spot(lead.inner.point)
    if lead.outer.slider is None:
        return Spot(lead.outer.point, base)
    raise Degenerate


def _dyad(scene: Scene, group: Group) -> Dyad:
    """The two leads of a class II group. A cylinder and its rod make one lead."""
    cylinders = [pair for pair in group.inner if scene.is_driven(pair)]
    free = [pair for pair in group.inner if pair not in cylinders]
    if len(free) != 1 or group.order != 2 or len(cylinders) != len(group.driven):
        raise Degenerate
    leads = []
    for outer in group.outer:
        cylinder = next((pair for pair in cylinders if outer.links[1] in pair.links), None)
        leads.append(Lead(outer, free[0], cylinder.links if cylinder else outer.links[1:], cylinder))
    if sorted(leads[0].links + leads[1].links) != sorted(group.links):
        raise Degenerate
    return Dyad((leads[0], leads[1]))


def _triad(scene: Scene, group: Group) -> Triad:
    """The base and the leads of a class III group, with the Assur point that suits the sheet best."""
    bases = set(group.links) - {pair.links[1] for pair in group.outer}
    if len(bases) != 1 or not all(bases.issubset(pair.links) for pair in group.inner):
        raise Degenerate
    base = bases.pop()
    leads = [
        Lead(outer, inner, outer.links[1:])
        for outer in group.outer
        for inner in group.inner
        if outer.links[1] in inner.links
    ]
    lines = {lead: _lead_line(scene, lead, base) for lead in leads}
    rays, points = [ray for ray, _ in lines.values()], {}
    for two in combinations(leads, 2):
        with suppress(Degenerate):
            points[two] = meeting(lines[two[0]][0], lines[two[1]][0])
    if not points:
        raise Degenerate
    (first, second), point = min(points.items(), key=lambda each: _awkwardness(scene, base, each[1], rays))
    third = next(lead for lead in leads if lead not in (first, second))
    names = (f"S{n}" if n == 1 else f"Q{n - 1}" for n in count(1))
    extended = tuple((lines[lead][0].through, lines[lead][1]) for lead in (first, second))
    special = SpecialPoint(scene.name_special(group, point, names), point, (base,), extended)
    return Triad(base, (first, second, third), special)


def _lead_line(scene: Scene, lead: Lead, base: int) -> tuple[Ray, Bearing]:
    """The line along which a lead holds the base: through its hinges, or square to its guide."""
    point = Spot(lead_point(lead, base).point)
    pair = lead.outer if lead.inner.slider is None else lead.inner
    pivot = scene.pivot(pair)
    if pivot is None:
        normal = 1j * scene.sliding_line(pair, point.point)[0]
        return Ray(scene.place(point), normal), scene.guide_bearing(pair, across=True)
    along = unit(scene.place(point) - scene.place(pivot))
    return Ray(scene.place(point), along), Bearing("along", (pivot, point))


def _awkwardness(scene: Scene, base: int, point: complex, lines: list[Ray]) -> float:
    """A penalty for an Assur point that would stretch the three plans, or crowd another point."""
    own = scene.state.links[base].under(point)
    others = scene.state.points.values()
    furthest = max(abs(point - line.through) for line in lines) / scene.size
    nearest = min(abs(point - other.position) for other in others) / scene.size
    return max(
        2 * furthest,
        0.04 / max(nearest, 1e-3),
        abs(own.velocity) / (max(abs(other.velocity) for other in others) or 1),
        abs(own.acceleration) / (max(abs(other.acceleration) for other in others) or 1),
    )


def _tetrad(scene: Scene, group: Group) -> Tetrad:
    """The ternary links and the rods of a class IV group, with the point S where the rods meet."""
    ternary = [pair.links[1] for pair in group.outer]
    joining = {frozenset(pair.links): pair for pair in group.inner}
    if any(pair.slider is not None for pair in group.pairs) or ternary[0] == ternary[1]:
        raise Degenerate
    rods = []
    for link in sorted(set(group.links) - set(ternary)):
        first, second = (joining.get(frozenset((link, other))) for other in ternary)
        if first is None or second is None:
            raise Degenerate
        rods.append(Rod(link, (first, second)))
    ends = [[scene.places[pair.point] for pair in rod.ends] for rod in rods]
    point = meeting(*(Ray(start, end - start) for start, end in ends))
    pivots = [scene.places[pair.point] for pair in group.outer]
    if abs(point - pivots[0]) > FURTHEST_SPECIAL_POINT * scene.size or not all(
        scene.apart(point, pivot) for pivot in pivots
    ):
        raise Degenerate
    meeting(*(Ray(pivot, point - pivot) for pivot in pivots))  # S must be off the line AD.
    # The two links' points at S are written S2 and S4, so centres of mass must not have those names.
    letters = [letter for letter in "SQTWUZ" if not any(f"{letter}{n}" in scene.places for n in ternary)]
    names = (name for n in count() for name in (letters if n == 0 else [f"Q{n}"]))
    nearest = [min(places, key=lambda end: abs(end - point)) for places in ends]
    bearings = [Bearing("along", rod.spots) for rod in rods]
    lines = tuple(zip(nearest, bearings, strict=True))
    special = SpecialPoint(scene.name_special(group, point, names), point, tuple(ternary), lines)
    return Tetrad((group.outer[0], group.outer[1]), (rods[0], rods[1]), special)
