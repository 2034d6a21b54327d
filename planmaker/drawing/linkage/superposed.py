"""All the positions of a turn on one frame, numbered at the joints, with the paths and the stroke."""

import cmath
import math
from dataclasses import replace

from planmaker.drawing.figure import Figure
from planmaker.drawing.linkage.axes import put_axes
from planmaker.drawing.linkage.clutter import Clutter
from planmaker.drawing.linkage.covers import Cover, visible
from planmaker.drawing.linkage.dimensions import Dimension, put_angle, put_dimension
from planmaker.drawing.linkage.frame import supports
from planmaker.drawing.linkage.naming import letter_points, mark_radius, number_links
from planmaker.drawing.linkage.paths import crank_paths, crank_pins, point_paths, traced_points
from planmaker.drawing.linkage.picture import LAYER, Picture
from planmaker.drawing.linkage.pose import Pose
from planmaker.drawing.linkage.sweep import pose_of, sweep_of
from planmaker.drawing.linkage.turning import put_turn
from planmaker.drawing.marks import Arc, Mark, Tag
from planmaker.drawing.sketch import SAME_PLACE_MM, Sketch
from planmaker.drawing.style import Style
from planmaker.geometry import dot
from planmaker.motion.stroke import Stroke, ends_of
from planmaker.plans.solution import Solution
from planmaker.plans.symbols import Symbol
from planmaker.wording import Span, decimals, phrase

_MOST_LABELS = 60
"""With more joints and positions than this, only the crank pin and the output are numbered throughout."""


def superposed_figure(style: Style, solution: Solution, scale: float) -> Figure:
    positions = solution.positions
    bold = [index for index, position in enumerate(positions) if position.analysed]
    bold = bold if 0 < len(bold) < len(positions) else [0]
    order = [*bold, *[index for index in range(len(positions)) if index not in bold]]
    poses = _poses(solution, scale)
    pictures = [Picture(poses[index], pen="main" if index in bold else "thin") for index in order]
    first, sketch = pictures[0], Sketch(style, LAYER)
    marks, covers = _overlaid(pictures)
    clutter = Clutter(marks)
    frame = supports(first, clutter)
    paths = [*crank_paths(solution, first.pose), *point_paths(solution, first.pose)]
    sketch.add(*marks, *visible(paths, [*covers, *first.blocks.values()]))
    replace(frame, marks=visible(frame.marks, covers)).put(sketch)
    for picture in pictures[: len(bold)]:
        picture.fill(sketch, covers)
    clutter.add([*paths, *put_axes(sketch, first, [*frame.grounds, *covers], lettered=False)])
    stroke = solution.turn.stroke if solution.turn else None
    joints = [name for name in traced_points(first.pose) if name in first.pose.hinges]
    chief = [
        name for name in joints if name in crank_pins(first.pose) or (stroke and name == stroke.gauge.point)
    ]
    letter_points(sketch, first, [name for name in first.radii if name not in joints])
    for index, picture in sorted(zip(order, pictures, strict=True), key=lambda pair: pair[0]):
        everywhere = index in bold or len(joints) * len(positions) <= _MOST_LABELS
        for name in joints if everywhere else chief or joints[:1]:
            words = phrase(_numbered(style.speller.point(name), positions[index].name))
            sketch.label_point(
                words, picture.pose.points[name], tag=Tag(name), radius=mark_radius(picture, name)
            )
    drive = first.pose.state.drives[0]
    if drive.rate and not drive.slides:
        omega = Symbol("omega", (drive.link,))
        words, tag = phrase(style.speller.symbol(omega)), Tag(omega.name, drive.link)
        put_turn(sketch, first, clutter, words, drive.rate, "thin", tag)
    if stroke:
        _put_stroke(sketch, solution, first.pose, stroke, clutter, covers)
    number_links(sketch, first, frame)
    return sketch.finish()


def _poses(solution: Solution, scale: float) -> list[Pose]:
    """On guides that reach every one of the positions."""
    strokes = {}
    for slider, (low, high) in sweep_of(solution.linkage).strokes.items():
        tracks = [pose_of(solution, position.state, 1.0).tracks[slider] for position in solution.positions]
        strokes[slider] = min(low, *[t.low for t in tracks]), max(high, *[t.high for t in tracks])
    return [Pose(solution.mechanism, position.state, scale, strokes) for position in solution.positions]


def _overlaid(pictures: list[Picture]) -> tuple[list[Mark], list[Cover]]:
    """Each picture lies under those before it, and no line runs through a hinge of any."""
    traced = traced_points(pictures[0].pose)
    points: list[Mark] = []
    covers: list[Cover] = []
    for picture in pictures:
        names = [name for name in picture.radii if picture.pen == "main" or name in traced]
        places = picture.pose.points
        fresh = [name for name in names if all(abs(places[name] - c.centre) > SAME_PLACE_MM for c in covers)]
        points += visible(
            [mark for mark in picture.point_marks if mark.tag and mark.tag.name in fresh], covers
        )
        covers += [cover for cover in picture.covers if cover.centre in [places[name] for name in fresh]]
    lines: list[Mark] = []
    blocks: list[Cover] = []
    for picture in pictures:
        lines += visible(picture.link_marks, [*covers, *blocks])
        blocks += picture.blocks.values() if picture.pen == "main" else ()
    return lines + points, covers


def _numbered(point: Span, position: str) -> Span:
    return Span(point.text, f"{point.sub}({position})" if point.sub else position)


def _put_stroke(
    sketch: Sketch, solution: Solution, pose: Pose, stroke: Stroke, clutter: Clutter, covers: list[Cover]
) -> None:
    gauge, style, tag = stroke.gauge, sketch.style, Tag("H", stroke.gauge.link)
    pivots = [pose.points[name] for name in pose.hinges_of(gauge.link) if name in pose.pivots]
    if gauge.point and gauge.direction:
        begin, end = (point / pose.scale for point in ends_of(solution.linkage, stroke, gauge.point))
        level = begin + gauge.direction * dot(gauge.direction, end - begin)
        words = style.say("linkage.stroke", length=stroke.length)
        put_dimension(sketch, clutter, covers, Dimension(begin, level, end), words, tag)
    elif pivots:
        name = gauge.point or max(
            pose.names((gauge.link,)), key=lambda name: abs(pose.points[name] - pivots[0])
        )
        ends = [point / pose.scale - pivots[0] for point in ends_of(solution.linkage, stroke, name)]
        least = ends[stroke.values[0] > stroke.values[1]]
        words = style.say("linkage.swing", degrees=decimals(math.degrees(stroke.length), style.language, 1))
        if abs(least) > 1:
            put_angle(
                sketch,
                clutter,
                covers,
                Arc(pivots[0], abs(least), cmath.phase(least), cmath.phase(least) + stroke.length, tag=tag),
                words,
            )
