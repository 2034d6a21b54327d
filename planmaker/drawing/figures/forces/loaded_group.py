"""A group taken out of the mechanism, with every load on it and every moment arm dimensioned.

A group that is solved through a special point has too many arms for one figure. It keeps those about that
point, and each lead is drawn apart, with the arms of its own equation.
"""

import cmath
import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise, product

from planmaker.drawing.canvas.figure import Figure, attached
from planmaker.drawing.canvas.marks import Circle, Mark, Tag
from planmaker.drawing.canvas.scale_factors import finer, scale_phrase
from planmaker.drawing.canvas.sketch import SAME_PLACE_MM, Sketch
from planmaker.drawing.canvas.style import SMALL_MM, Style
from planmaker.drawing.figures.elements.dimensions import Dimension
from planmaker.drawing.figures.elements.force_arrows import force_rows, put_forces
from planmaker.drawing.figures.elements.guide_axes import axis_span, put_axes
from planmaker.drawing.figures.elements.hidden_lines import Occluder, edges, visible
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace, trace
from planmaker.drawing.figures.elements.pair_symbols import DOT_RADIUS, spot
from planmaker.drawing.figures.elements.paper_pose import SHORTENED_MM
from planmaker.drawing.figures.elements.point_letters import letter_points, number_links
from planmaker.drawing.figures.elements.rotation_arrows import put_turn, turning_points
from planmaker.drawing.figures.forces.force_equations import link_list
from planmaker.drawing.figures.forces.moment_arms import put_arms
from planmaker.drawing.figures.forces.polygons import with_notes
from planmaker.drawing.figures.mechanism.assur_points import put_special, special_lines, special_points
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of
from planmaker.drawing.layout.panels import span
from planmaker.drawing.settings.forces import GROUP
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box, Ray, cross, dot, unit
from planmaker.plans.scene import ROUND_OFF
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Arm, Balance, Couple, Force, ForceStage
from planmaker.plans.symbols import Symbol
from planmaker.structure.groups import Group
from planmaker.wording import Phrase, phrase


def loaded_group_figure(
    style: Style,
    solution: Solution,
    position: Position,
    stage: ForceStage,
    scale: float,
    note_mm: float = SMALL_MM,
) -> Figure:
    """A group's figure under its loads: as one body, or link by link if links or forces would merge.

    A short rod is drawn apart too; if it has no room for its loads, enlarged, under its own scale factor.
    """
    side, (rod, length) = overlaid(solution, position, stage), short_rod(solution, position, stage)
    is_cramped = 0 < length / scale < GROUP.shortest_rod_mm
    if not (side or 0 < length / scale < GROUP.enlarged_rod_mm):
        figure, notes = _free_body(style, solution, position, free_bodies(stage)[0], scale)
        return with_notes(style, figure, notes, height=note_mm)
    figures, notes = [], [style.say("forces.overlaid", links=link_list(style, stage.group.links))]
    # An enlarged rod comes last, so that its scale factor does not stand right under the heading's.
    for body in sorted(_links_apart(position, stage), key=lambda own: is_cramped and rod in own.group.links):
        own = finer(length / GROUP.enlarged_rod_mm) if is_cramped and body.group.links == (rod,) else scale
        figure, more = _free_body(style, solution, position, body, own)
        if own != scale:
            name = style.say("forces.enlarged_link", link=style.speller.link(rod))
            caption = paragraphs(style, [name, scale_phrase(style, "length", own)], math.inf, align="centre")
            figure = attached(figure, caption, 1j, GROUP.caption_gap_mm)
        figures.append(figure)
        notes += more
    first, second = figures
    side = side or (-1j if max(f.box.width for f in figures) > max(f.box.height for f in figures) else 1)
    whole = attached(first, second, side, GROUP.apart_gap_mm)
    return with_notes(style, whole, list(dict.fromkeys(notes)), height=note_mm)


def short_rod(solution: Solution, position: Position, stage: ForceStage) -> tuple[int, float]:
    """The number and the length of a loaded rod that the link hinged to it dwarfs; else zeros."""
    group, points = stage.group, position.state.points
    if not _is_hinged_pair(group):
        return 0, 0.0
    sizes = {
        link: abs(span(points[name].position for name in solution.mechanism.links[link].points))
        for link in group.links
    }
    rod, other = sorted(sizes, key=sizes.__getitem__)
    is_rod = not solution.mechanism.links[rod].slide and any(arm.force.link == rod for arm in stage.arms)
    return (rod, sizes[rod]) if is_rod and sizes[rod] < GROUP.short_rod * sizes[other] else (0, 0.0)


def has_one_scale(solution: Solution, position: Position, stage: ForceStage) -> bool:
    """Whether all of a group's arms are sure to be drawn at the scale of its own figure."""
    return not (free_bodies(stage)[1:] or short_rod(solution, position, stage)[1])


def _is_hinged_pair(group: Group) -> bool:
    """Whether a group is two links with a hinge between them."""
    return len(group.links) == 2 and len(group.inner) == 1 and group.inner[0].slider is None


def overlaid(solution: Solution, position: Position, stage: ForceStage) -> complex:
    """The side on which the second of two hinged links is drawn apart; 0 if they are drawn together.

    They are parted if they are two blocks on one pin, if one lies along the other, or if opposed loads at
    their hinge run along one of them.
    """
    group = stage.group
    if not _is_hinged_pair(group):
        return 0j
    pose = pose_of(solution, position.state, position.state.size / GROUP.usual_mechanism_mm)
    picture = LinkPicture(pose, group.links)
    if len({pose.slides[link].point for link in picture.blocks}) < len(picture.blocks):
        return 1
    first, second = (body.bars for body in picture.bodies.values())
    hinge = pose.points[group.inner[0].point]
    loads = [
        force.direction for force in stage.forces if force.point == group.inner[0].point and force.vector
    ]
    opposed = [one for one, other in product(loads, loads) if abs(one + other) < ROUND_OFF]
    arrows = [(hinge, hinge + GROUP.apart_reach_mm * direction) for direction in opposed]
    for one, other in (*product(first, second), *product(arrows, first + second)):
        (tail, tip), (start, end) = sorted((one, other), key=lambda bar: abs(bar[1] - bar[0]))
        ends = [(point - start) / unit(end - start) for point in (tail, tip)]
        is_beside = 0 < sum(ends).real / 2 < abs(end - start)
        if is_beside and max(abs(each.imag) for each in ends) < min(GROUP.overlaid_mm, abs(tip - tail) / 4):
            return -1j if abs((end - start).real) > abs((end - start).imag) else 1
    return 0j


def _links_apart(position: Position, stage: ForceStage) -> Iterator[ForceStage]:
    """Each link of a hinged pair of links, with its own loads and the reaction in that hinge."""
    (hinge,) = stage.group.inner
    vector = next(each.force for each in position.construction.reactions if each.pair == hinge)
    at = position.state.points[hinge.point].position
    on_second = Force(Symbol("R", hinge.links), vector, hinge.links[1], at, unit(vector), hinge.point)
    for inner in (on_second.reversed(hinge.links[0]), on_second):
        yield ForceStage(
            replace(stage.group, links=(inner.link,)),
            (),
            (*(force for force in stage.forces if force.link == inner.link), inner),
            tuple(couple for couple in stage.couples if couple.link == inner.link),
            tuple(arm for arm in stage.arms if arm.force.link == inner.link),
        )


def free_bodies(stage: ForceStage) -> list[ForceStage]:
    """What is drawn for a stage: the whole group, and then each lead that is drawn apart."""
    specials = {special.name for special in special_points(stage.steps)}
    own: dict[tuple[int, ...], list[Balance]] = {}
    kept: set[Arm] = set()
    for step in stage.steps:
        if isinstance(step, Balance) and step.about:
            if specials and step.about.point not in specials and _arms(stage, [step]):
                own.setdefault(step.links, []).append(step)
            else:
                kept.update(_arms(stage, [step]))
    leads = [_lead(stage, links, balances) for links, balances in own.items()]
    moved = {arm for lead in leads for arm in lead.arms} - kept
    return [replace(stage, arms=tuple(arm for arm in stage.arms if arm not in moved)), *leads]


def lead_links(stage: ForceStage) -> list[int]:
    """The links that are drawn again apart from their group."""
    return sorted(link for lead in free_bodies(stage)[1:] for link in lead.group.links)


def _arms(stage: ForceStage, balances: list[Balance]) -> tuple[Arm, ...]:
    """Those of a stage's moment arms that these equations use."""
    used = {share.arm.symbol for step in balances for share in (step.unknown, *step.known) if share.arm}
    return tuple(arm for arm in stage.arms if arm.symbol in used)


def _lead(stage: ForceStage, links: tuple[int, ...], balances: list[Balance]) -> ForceStage:
    """Some links of a group on their own, with the reactions in the hinges that joined them to the rest."""
    loads = [*stage.loads, *(step.unknown.load for step in balances)]
    forces = {load.symbol: load for load in loads if isinstance(load, Force) and load.link in links}
    hinges = [set(pair.links) for pair in stage.group.inner if pair.slider is None]
    for polygon in (
        each for whole in stage.polygons for each in (whole, *whole.inner) if each.links == links
    ):
        for force in (side.force for side in polygon.sides if set(side.force.symbol.index) in hinges):
            across = forces.get(force.symbol._replace(part="t"))
            if across:
                symbol, along = force.symbol._replace(part="n"), force.vector - across.vector
                force = replace(force, symbol=symbol, vector=along, direction=unit(along))
            forces.setdefault(force.symbol, force)
    couples = tuple(couple for couple in stage.couples if couple.link in links)
    group = replace(stage.group, links=links)
    return ForceStage(group, (), tuple(forces.values()), couples, _arms(stage, balances))


def _couple_centre(picture: LinkPicture, couple: Couple, placed: list[tuple[Force, complex]]) -> complex:
    """The centre of a couple's arc: a guide's is where its reaction is drawn, and that of inertia is the
    link's centre of mass. Any other is at the link's fixed pivot, if it has one."""
    pivot, centre = turning_points(picture, couple.link)
    if couple.symbol.kind == "MR":
        return next((at for force, at in placed if force.symbol == couple.symbol._replace(kind="R")), centre)
    is_central = couple.symbol.kind == "Mi" and picture.bodies[couple.link].link.centre
    return centre if pivot is None or is_central else pivot


def _free_body(
    style: Style, solution: Solution, position: Position, stage: ForceStage, scale: float
) -> tuple[Figure, list[Phrase]]:
    """The figure of some links with their loads and arms, and the remarks that are to stand under it."""
    picture = LinkPicture(pose_of(solution, position.state, scale), stage.group.links)
    sketch, speller = Sketch(style, "forces"), style.speller
    letter_points(sketch, picture)
    occupied = OccupiedSpace(picture.marks)
    forces = [force for force in stage.forces if force.vector]
    placed = [(force, _drawn_at(picture, force)) for force in forces]
    arrows, breaks, is_aside = put_forces(sketch, picture, occupied, placed, _arrow_length(picture))
    sketch.add(*visible(picture.link_marks, breaks), *picture.point_marks)
    _hatch_plates(sketch, picture, placed)
    bearings = [force.bearing for force in stage.forces if force.bearing]
    guides = [bearing.guide for bearing in bearings if bearing.guide]
    occupied.add(put_axes(sketch, picture, apart=True, lettered=guides, arrows=arrows))
    sketch.add(*visible(_axes_to_reactions(picture, forces), picture.hiding))
    _mark_pins(sketch, picture, forces)
    for special in special_points(stage.steps):
        occupied.add(put_special(sketch, picture, special, bearings))
    for couple in stage.couples:
        if couple.value:
            words, tag = phrase(speller.symbol(couple.symbol)), Tag(couple.symbol.name, couple.link)
            centre = _couple_centre(picture, couple, placed)
            put_turn(sketch, picture, occupied, words, couple.value, "main", tag, centre)
    arms = [(arm.symbol, dimension) for arm, dimension in _dimensions(picture, stage)]
    notes = [*_long_rows(style, placed), *put_arms(sketch, occupied, picture.occluders, arms, arrows)]
    notes += [style.say("forces.aside")] if is_aside else []
    number_links(sketch, picture)
    return picture.finish(sketch), notes


def _hatch_plates(sketch: Sketch, picture: LinkPicture, placed: list[tuple[Force, complex]]) -> None:
    """Hatches the plates; one with a force inside it only at its corners, or the force would be lost."""
    holes = [trace(Circle(disc.centre, disc.radius + SYMBOLS.hatch_gap)) for disc in picture.occluders]
    loaded = []
    for link, body in picture.bodies.items():
        if body.plate and any(Occluder.polygon(body.plate).holds(at) for _, at in placed):
            loaded.append(Occluder.polygon(body.plate))
            for (before, corner), (_, after) in pairwise([*edges(body.plate), edges(body.plate)[0]]):
                reach = min(GROUP.corner_mm, abs(before - corner) / 3, abs(after - corner) / 3)
                first, second = (corner + reach * unit(end - corner) for end in (before, after))
                angle, pitch = cmath.phase(second - first), GROUP.corner_pitch_mm
                sketch.hatch(
                    (first, corner, second), angle=angle, spacing=pitch, holes=holes, tag=Tag(link=link)
                )
    picture.fill(sketch, loaded)


def _arrow_length(picture: LinkPicture) -> float:
    """The length in mm of a force's arrow. It is not to scale, but grows with the links, up to a point."""
    shortest, longest = GROUP.arrow_mm
    return min(max(GROUP.arrow_share * abs(picture.extent.high - picture.extent.low), shortest), longest)


def _long_rows(style: Style, placed: list[tuple[Force, complex]]) -> Iterator[Phrase]:
    """Says where three or more forces act that follow each other, since the last is drawn far from there."""
    for _, row in force_rows(placed):
        if row[2:] and row[0].point:
            names = [style.speller.symbol(force.symbol, bar=True) for force in row]
            yield style.say("forces.one_point", forces=names, point=style.speller.point(row[0].point))


def loaded_group_extent(solution: Solution, position: Position, whole: ForceStage, scale: float) -> Box:
    """About the box that `loaded_group_figure` will have, without drawing it."""
    stage = free_bodies(whole)[0]
    picture = LinkPicture(pose_of(solution, position.state, scale), stage.group.links)
    points = [*picture.extent.grown(8).corners]
    for force in stage.forces:
        at, run = _drawn_at(picture, force), unit(force.vector) * (GROUP.arrow_mm[0] + 2)
        points += Box.around((at - run, at + run)).grown(6).corners if force.vector else ()
    for special in special_points(stage.steps):
        points += Box.around(end for _, end in special_lines(picture, special)).grown(6).corners
    for _, dimension in _dimensions(picture, stage):
        points += Box.around((dimension.start, dimension.end)).grown(4).corners
    return Box.around(points)


def _guide_of(picture: LinkPicture, force: Force) -> int | None:
    """The number of the sliding link, if a force is a straight guide's reaction; else None."""
    pose = picture.pose
    for slider, track in pose.tracks.items() if force.symbol.kind == "R" else ():
        square = track.radius is None and abs(dot(track.direction, unit(force.vector))) < 1e-6
        if square and set(force.symbol.index) == {slider, pose.slides[slider].on}:
            return slider
    return None


def _drawn_at(picture: LinkPicture, force: Force) -> complex:
    """Where a force is drawn. A guide's reaction is on the guide, and nearer if it acts very far off."""
    pose, point = picture.pose, force.position / picture.pose.scale
    if (slider := _guide_of(picture, force)) is not None:
        track = pose.tracks[slider]
        point, home = track.ray.foot(point), track.at(track.now)
        near = pose.vicinity.holds(point) or picture.extent.grown(SHORTENED_MM).holds(point)
        return point if near else home + unit(point - home) * SHORTENED_MM
    for slider, track in pose.tracks.items():
        if (
            track.radius
            and abs(track.origin - point) < 1e-6
            and pose.slides[slider].anchors[0] not in picture.radii
        ):
            return pose.centre_of(slider)[0]
    return point


def _mark_pins(sketch: Sketch, picture: LinkPicture, forces: list[Force]) -> None:
    """Marks and letters the place on a guide where a support, or a block of another group, presses."""
    pose = picture.pose
    for force in forces:
        if (slider := _guide_of(picture, force)) is not None:
            slide = pose.slides[slider]
            name = force.point if force.point and force.point in slide.supports else slide.point
            at = pose.points[name]
            if name not in picture.radii and abs(_drawn_at(picture, force) - at) < SAME_PLACE_MM:
                sketch.add(*visible([spot(at, Tag(name))], picture.discs))
                sketch.label_point(
                    phrase(sketch.style.speller.point(name)), at, tag=Tag(name), radius=DOT_RADIUS
                )


def _axes_to_reactions(picture: LinkPicture, forces: list[Force]) -> Iterator[Mark]:
    """The lines that carry a guide's axis on to a reaction that acts beyond its drawn end."""
    for force in forces:
        if (slider := _guide_of(picture, force)) is not None:
            track, (low, high) = picture.pose.tracks[slider], axis_span(picture, slider, apart=True)
            s = track.place(_drawn_at(picture, force)).real
            for start, end in ((s - 3, low), (high, s + 3)):
                if start < end:
                    yield track.stretch(start, end, "axis", Tag(link=picture.pose.slides[slider].on))


def _dimensions(picture: LinkPicture, stage: ForceStage) -> Iterator[tuple[Arm, Dimension]]:
    """Each moment arm that is not zero, with its dimension on paper; shortened if an end is far off."""
    pose, scale = picture.pose, picture.pose.scale
    centres = [pose.centre_of(slider)[0] for slider, track in pose.tracks.items() if track.radius]
    for arm in stage.arms:
        if not arm.force.vector or not arm.length:
            continue
        about, foot = arm.about / scale, arm.foot / scale
        source = _drawn_at(picture, arm.force)
        if not pose.vicinity.holds(about) and all(abs(about - at) > 1e-6 for at in centres):
            length = min(SHORTENED_MM, abs(about - foot))
            yield arm, Dimension(source + unit(about - foot) * length, source, source, open=True)
        elif abs(cross(unit(arm.force.vector), source - foot)) > GROUP.off_line_mm:
            yield arm, Dimension(about, Ray(source, arm.force.vector).foot(about), source, broken=True)
        else:
            yield arm, Dimension(about, foot, source)
