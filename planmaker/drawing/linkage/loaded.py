"""A group taken out of the mechanism, with every load on it and every moment arm dimensioned."""

from collections.abc import Iterator

from planmaker.drawing.figure import Figure
from planmaker.drawing.linkage.arrows import ARROW_MM, put_force
from planmaker.drawing.linkage.axes import put_axes
from planmaker.drawing.linkage.clutter import Clutter
from planmaker.drawing.linkage.dimensions import Dimension, put_dimension
from planmaker.drawing.linkage.naming import letter_points, number_links
from planmaker.drawing.linkage.picture import Picture
from planmaker.drawing.linkage.pose import SHORTENED_MM
from planmaker.drawing.linkage.special import put_special, special_lines, special_points
from planmaker.drawing.linkage.sweep import pose_of
from planmaker.drawing.linkage.turning import put_turn
from planmaker.drawing.marks import Tag
from planmaker.drawing.sketch import Sketch
from planmaker.drawing.style import Style
from planmaker.geometry import Box, Ray, unit
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Arm, ForceStage
from planmaker.wording import phrase


def loaded_group_figure(
    style: Style, solution: Solution, position: Position, stage: ForceStage, scale: float
) -> Figure:
    picture = Picture(pose_of(solution, position.state, scale), stage.group.links)
    sketch, speller = Sketch(style, "forces"), style.speller
    picture.put(sketch)
    letter_points(sketch, picture)
    clutter = Clutter(picture.marks)
    forces = [force for force in stage.forces if force.vector]
    for force in sorted(forces, key=lambda force: not force.symbol.part):
        put_force(sketch, picture, clutter, force, _within_reach(picture, force.position / scale))
    clutter.add(put_axes(sketch, picture, apart=True))
    bearings = [force.bearing for force in stage.forces if force.bearing]
    for special in special_points(stage.steps):
        clutter.add(put_special(sketch, picture, special, bearings))
    for couple in stage.couples:
        if couple.value:
            words, tag = phrase(speller.symbol(couple.symbol)), Tag(couple.symbol.name, couple.link)
            put_turn(sketch, picture, clutter, words, couple.value, "main", tag)
    for arm, dimension in sorted(_dimensions(picture, stage), key=lambda item: item[0].length):
        words, tag = phrase(speller.symbol(arm.symbol)), Tag(arm.symbol.name, arm.force.link)
        put_dimension(sketch, clutter, picture.covers, dimension, words, tag)
    number_links(sketch, picture)
    return picture.finish(sketch)


def loaded_group_extent(solution: Solution, position: Position, stage: ForceStage, scale: float) -> Box:
    """About the box that the figure will have, without drawing it."""
    picture = Picture(pose_of(solution, position.state, scale), stage.group.links)
    points = [*picture.extent.grown(8).corners]
    for force in stage.forces:
        at, run = _within_reach(picture, force.position / scale), unit(force.vector) * (ARROW_MM + 2)
        points += Box.around((at - run, at + run)).grown(6).corners if force.vector else ()
    for special in special_points(stage.steps):
        points += Box.around(end for _, end in special_lines(picture, special)).grown(6).corners
    for _, dimension in _dimensions(picture, stage):
        points += Box.around((dimension.start, dimension.end)).grown(4).corners
    return Box.around(points)


def _within_reach(picture: Picture, point: complex) -> complex:
    """A guide's reaction that acts far along it, or at a far centre of curvature, is drawn nearer."""
    pose, reach = picture.pose, picture.extent.grown(SHORTENED_MM)
    sliders = [slider for slider, slide in pose.slides.items() if {slider, slide.on} & {*picture.links}]
    for slider in sliders:
        if pose.tracks[slider].radius and abs(pose.tracks[slider].origin - point) < 1e-6:
            return pose.centre_of(slider)[0]
    if reach.holds(point) or not sliders:
        return point
    track = min((pose.tracks[slider] for slider in sliders), key=lambda track: abs(track.place(point).imag))
    home = track.at(track.now)
    return home + unit(point - home) * SHORTENED_MM


def _dimensions(picture: Picture, stage: ForceStage) -> Iterator[tuple[Arm, Dimension]]:
    pose, scale = picture.pose, picture.pose.scale
    centres = [pose.centre_of(slider)[0] for slider, track in pose.tracks.items() if track.radius]
    for arm in stage.arms:
        if not arm.force.vector or not arm.length:
            continue
        about, foot, true = (point / scale for point in (arm.about, arm.foot, arm.force.position))
        source = _within_reach(picture, true)
        if not pose.vicinity.holds(about) and all(abs(about - at) > 1e-6 for at in centres):
            length = min(SHORTENED_MM, abs(about - foot))
            yield arm, Dimension(source + unit(about - foot) * length, source, source, open=True)
        elif source != true:
            yield arm, Dimension(about, Ray(source, arm.force.vector).foot(about), source, broken=True)
        else:
            yield arm, Dimension(about, foot, source)
