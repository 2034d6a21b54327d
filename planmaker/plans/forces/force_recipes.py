"""The force analysis, last group first, with a recipe for each kind of group.

A lead's own equilibrium leaves its outer reaction one unknown magnitude on a known line. Two such
close a polygon; a third is first found from moments about the point where the other two meet. A
curved guide's reaction passes through its centre, so here it is a hinge at that centre.
"""

from collections.abc import Sequence
from dataclasses import replace

from planmaker.frozen import frozen
from planmaker.geometry import unit
from planmaker.motion.state import AppliedLoad
from planmaker.plans.forces.balancing_load import balance_crank, balance_slide
from planmaker.plans.forces.group_equilibrium import ForceResults, GroupEquilibrium
from planmaker.plans.forces.group_loads import loaded_group
from planmaker.plans.forces.simultaneous_forces import forces_together
from planmaker.plans.group_patterns import Dyad, Lead, Tetrad, Triad, shape_of
from planmaker.plans.scene import Degenerate
from planmaker.plans.steps import Couple, Force, ForceStage, Polygon
from planmaker.plans.symbols import Bearing, Spot
from planmaker.structure.groups import Group, Pair


def force_stages(results: ForceResults, loads: tuple[AppliedLoad, ...]) -> tuple[ForceStage, ...]:
    """A stage of the force analysis for each group, the last first. The reactions stay in `results`."""
    return tuple(_stage(results, group, loads) for group in reversed(results.scene.structure.groups))


def _stage(results: ForceResults, group: Group, loads: tuple[AppliedLoad, ...]) -> ForceStage:
    """One group's force stage: solved by its recipe or, where that breaks down, as one linear system."""
    kept = dict(results.values), dict(results.wrenches)
    try:
        _by_recipe(statics := loaded_group(results, group, loads), group)
    except Degenerate:
        results.values, results.wrenches = kept
        forces_together(statics := loaded_group(results, group, loads))
    return statics.stage()


def _by_recipe(statics: GroupEquilibrium, group: Group) -> None:
    """Solves a group as the course does. Raises Degenerate if it has no recipe in this position."""
    if group.role == "driving":
        (balance_slide if group.outer[0].slider is not None else balance_crank)(statics, group.outer[0])
        return
    match shape_of(statics.scene, group):
        case Dyad(leads):
            _dyad(statics, leads)
        case Triad() as triad:
            _triad(statics, triad)
        case Tetrad() as tetrad:
            _tetrad(statics, tetrad)


@frozen
class _LeadReaction:
    """A lead's outer reaction: the part still unknown, and the part that the lead alone gives."""

    lead: Lead
    main: Force
    across: Force | None = None
    couple: Couple | None = None
    """A guide's couple, where the group's moments need it before the force is known."""

    @property
    def parts(self) -> list[Force]:
        return [self.main, self.across] if self.across else [self.main]


def _lead_reaction(statics: GroupEquilibrium, lead: Lead) -> _LeadReaction:
    """Finds as much of a lead's outer reaction as the lead's own equilibrium gives."""
    scene, link = statics.scene, lead.outer.links[1]
    outer, inner = scene.pivot(lead.outer), scene.pivot(lead.inner)
    if outer is None:
        if inner is None:
            raise Degenerate
        return _LeadReaction(lead, statics.guide_force(lead.outer, link, inner))
    if inner is None:
        along, bearing = scene.sliding_line(lead.inner, outer.point)
        unknown = statics.unknown(lead.outer, link, outer, along, bearing, "t")
        across = statics.force_by_projection(lead.links, unknown)
        square = scene.guide_bearing(lead.inner, across=True)
        main = statics.unknown(lead.outer, link, outer, 1j * along, square, "n")
    else:
        main, unknown = _split(statics, lead.outer, link, outer, inner)
        across = statics.force_by_moments(lead.links, inner, unknown)
    if across.vector:
        return _LeadReaction(lead, main, across)
    return _LeadReaction(lead, replace(main, symbol=main.symbol._replace(part="")))


def _split(statics: GroupEquilibrium, pair: Pair, link: int, at: Spot, toward: Spot) -> tuple[Force, Force]:
    """A hinge's reaction as unknown parts along the line to another point, and square to it."""
    along = unit(statics.scene.place(toward) - statics.scene.place(at))
    line = statics.scene.length(at, toward).spots
    return (
        statics.unknown(pair, link, at, along, Bearing("along", line), "n"),
        statics.unknown(pair, link, at, 1j * along, Bearing("across", line), "t"),
    )


def _dyad(statics: GroupEquilibrium, leads: tuple[Lead, Lead]) -> None:
    """Solves a class II group: by one polygon if its inner pair turns, else as a slotted link or a yoke."""
    scene, links = statics.scene, statics.group.links
    first, second = sorted(
        leads, key=lambda lead: (scene.is_straight(lead.outer), lead.end != lead.inner.slider)
    )
    pivot = scene.pivot(second.outer)
    if not scene.is_straight(first.inner):
        near, far = _lead_reaction(statics, first), _lead_reaction(statics, second)
        _finish(statics, [near, far], near.main, far.main)
    elif pivot is not None:
        near = _lead_reaction(statics, first)
        near = replace(near, main=statics.force_by_moments(links, pivot, near.main, near.parts[1:]))
        far = _LeadReaction(second, statics.unknown(second.outer, second.outer.links[1], pivot, 1 + 0j, None))
        _finish(statics, [near, far], far.main)
    else:
        _yoke(statics, first, second)
    for lead in leads:
        if lead.driven:
            balance_slide(statics, lead.driven)


def _finish(
    statics: GroupEquilibrium, reactions: list[_LeadReaction], *unknowns: Force, base: Sequence[int] = ()
) -> None:
    """Closes the group's polygon, reads the inner reactions off it, and places the guides' reactions.

    It runs lead by lead, with the loads of a triad's `base` before the last lead's.
    """
    scene, (*earlier, last) = statics.scene, reactions
    sides = [force for each in earlier for force in (*each.parts, *statics.loads_on(each.lead.links))]
    sides += [*statics.loads_on([*base, *last.lead.links]), *last.parts[::-1]]
    polygon, inner_forces = statics.polygon(statics.group.links, sides, *unknowns), []
    for reaction in reactions if base else earlier:
        lead = reaction.lead
        at = scene.pivot(lead.inner) or Spot(reaction.main.point or lead.inner.point)
        unknown = statics.unknown(lead.inner, lead.end, at, 1j, None)
        polygon, force = statics.with_inner(polygon, lead.links, unknown)
        inner_forces.append((lead, force))
    statics.steps.append(polygon)
    for reaction in reactions:
        pair = reaction.lead.outer
        force = _whole(statics, polygon, reaction.main)
        if reaction.couple:
            statics.keep(pair, force, reaction.couple)
            statics.shown += force, reaction.couple
        elif scene.is_straight(pair):
            statics.keep(pair, force, statics.guide_couple(reaction.lead.links, force), show=True)
        else:
            statics.keep(pair, force)
            statics.shown += (_part(polygon, part) for part in reaction.parts)
    for lead, force in inner_forces:
        straight = scene.is_straight(lead.inner)
        statics.keep(lead.inner, force, statics.guide_couple(lead.links, force) if straight else None)


def _part(polygon: Polygon, force: Force) -> Force:
    """The solved value of an unknown force, from its polygon; the zero unknown if it is not there."""
    return next((side.force for side in polygon.sides if side.force.symbol == force.symbol), force)


def _whole(statics: GroupEquilibrium, polygon: Polygon, part: Force) -> Force:
    """The full reaction to which a part belongs."""
    if not part.symbol.part:
        return _part(polygon, part)
    whole = part.symbol._replace(part="")
    drawn = next((side.force for side, _ in polygon.resultants if side.force.symbol == whole), None)
    parts = [side.force for side in polygon.sides if side.force.symbol._replace(part="") == whole]
    return drawn or statics.joined(*parts or [part])


def _yoke(statics: GroupEquilibrium, block: Lead, yoke: Lead) -> None:
    """Solves an RPP group: the guides' reactions from the yoke's polygon, the pin's from the block's."""
    pin = statics.scene.pivot(block.outer)
    if pin is None:
        raise Degenerate
    slot = statics.guide_force(yoke.inner, yoke.end, pin)
    guide = statics.guide_force(yoke.outer, yoke.outer.links[1], Spot(yoke.outer.point))
    polygon = statics.polygon(yoke.links, [slot, *statics.loads_on(yoke.links), guide], slot, guide)
    on_block = _part(polygon, slot).reversed(block.end)
    hinge = statics.unknown(block.outer, block.outer.links[1], pin, 1 + 0j, None)
    second = statics.polygon(block.links, [on_block, *statics.loads_on(block.links), hinge], hinge)
    statics.steps += [polygon, second]
    hinge, guide = _part(second, hinge), _part(polygon, guide)
    statics.keep(block.outer, hinge, show=True)
    statics.keep(block.inner, on_block, statics.guide_couple(block.links, on_block))
    statics.keep(yoke.outer, guide, statics.guide_couple(statics.group.links, guide, [hinge]), show=True)


def _triad(statics: GroupEquilibrium, triad: Triad) -> None:
    """Solves a class III group: one lead's reaction from moments about the Assur point, then a polygon."""
    reactions = [_lead_reaction(statics, lead) for lead in triad.leads]
    first, second, third = reactions = [
        replace(reaction, couple=statics.guide_couple(reaction.lead.links, reaction.main))
        if statics.scene.is_straight(reaction.lead.outer)
        else reaction
        for reaction in reactions
    ]
    statics.steps.append(triad.special)
    known = [load for reaction in reactions for load in (reaction.across, reaction.couple) if load]
    found = statics.force_by_moments(statics.group.links, Spot(triad.special.name), third.main, known)
    _finish(statics, [first, replace(third, main=found), second], first.main, second.main, base=[triad.base])


def _tetrad(statics: GroupEquilibrium, tetrad: Tetrad) -> None:
    """Solves a class IV group by moments about S and five polygons, the last of which is a check."""
    special, (near, far) = Spot(tetrad.special.name), tetrad.special.links
    along, across = [], []
    for rod in tetrad.rods:
        start, end = rod.spots
        main, unknown = _split(statics, rod.ends[1], rod.link, end, start)
        along.append(main.reversed(far))
        across.append(statics.force_by_moments((rod.link,), start, unknown).reversed(far))
    statics.steps.append(tetrad.special)
    (near_main, near_across), (far_main, far_across) = (
        _split(statics, pair, pair.links[1], Spot(pair.point), special) for pair in tetrad.outer
    )
    far_across = statics.force_by_moments((far,), special, far_across, across)
    near_across = statics.force_by_moments(statics.group.links, special, near_across, [far_across])
    loads = statics.loads_on([near, *(rod.link for rod in tetrad.rods), far])
    whole = statics.polygon(
        statics.group.links, [near_main, near_across, *loads, far_across, far_main], near_main, far_main
    )
    pivots = [_whole(statics, whole, main) for main in (near_main, far_main)]
    for pair, force in zip(tetrad.outer, pivots, strict=True):
        statics.keep(pair, force)
    statics.shown += _part(whole, near_main), near_across, _part(whole, far_main), far_across
    sides = [along[0], across[0], pivots[1], *statics.loads_on([far]), across[1], along[1]]
    ternary = statics.polygon((far,), sides, *along)
    statics.steps += [whole, ternary]
    check = [pivots[0], *statics.loads_on([near])]
    for rod, main in zip(tetrad.rods, along, strict=True):
        statics.keep(rod.ends[1], _whole(statics, ternary, main))
        unknown = statics.unknown(rod.ends[0], rod.link, Spot(rod.ends[0].point), 1 + 0j, None)
        sides = [statics.results.on(rod.ends[1], rod.link).force, *statics.loads_on([rod.link]), unknown]
        polygon = statics.polygon((rod.link,), sides, unknown)
        statics.steps.append(polygon)
        statics.keep(rod.ends[0], _part(polygon, unknown))
        check.append(statics.results.on(rod.ends[0], near).force)
    statics.steps.append(statics.polygon((near,), check))
