"""The dimensions on superposed positions: the output's stroke or swing, and the crank's two angles."""

import cmath
import math
from collections.abc import Sequence

from planmaker.drawing.canvas.marks import Arc, Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.figures.elements.dimensions import Dimension, put_angles, put_dimension
from planmaker.drawing.figures.elements.hidden_lines import Occluder
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace, trace
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.mechanism.point_paths import crank_pins, crank_pivot
from planmaker.geometry import dot
from planmaker.motion.stroke import Stroke, ends_of
from planmaker.plans.solution import Solution
from planmaker.wording import Span, decimals, phrase, plain

_BARE_CRANK_MM = 14.0  # a crank with no pin, such as a slotted one, is measured this far along its axis
_PAST_PINS_MM = 9.0  # the least room between the crank's circle and the ring of angles round it
_FURTHEST_MM = 15.0  # and the most: the ring is rather broken at a number that stands further out
_PAST_NUMBERS_MM = 2.0  # and between the positions' numbers and that ring
_ROOMY_CRANK_MM = 38.0
"""A crank this long has the ring inside its circle, where it crosses fewer links, unless a pivot is there."""
_INNER_RING = 0.42  # of the crank's length: clear of the support and of the arc of ω


def put_crank_angles(
    sketch: Sketch,
    solution: Solution,
    pose: PaperPose,
    stroke: Stroke,
    occupied: OccupiedSpace,
    occluders: list[Occluder],
    numbers: Sequence[Mark],
    around: Sequence[Mark],
) -> None:
    """Dimensions the crank's angles over the working and the idle stroke, clear of its pin's `numbers`.

    The ring also passes outside the marks `around`, which number a second circle of hinges.
    """
    drive, style = pose.state.drives[0], sketch.style
    pivot = crank_pivot(pose)
    working, idle = stroke.working_angle, stroke.idle_angle
    if pivot is None or not (working and idle and stroke.ratio and math.isclose(working + idle, math.tau)):
        return
    crank = max((pose.points[name] - pivot for name in crank_pins(pose)), key=abs, default=None)
    crank = crank or cmath.rect(_BARE_CRANK_MM, drive.position)
    begin, end = (cmath.phase(crank) + place - drive.position for place in (stroke.begin, stroke.end))
    if solution.linkage.sense < 0:
        begin, end = end, begin
    swings = {}
    for name, start, angle in (("working", begin, working), ("idle", end, idle)):
        symbol = Span("φ", plain(style.say(f"sheets.{name}_index")))
        swings[phrase(symbol)] = Arc(pivot, abs(crank), start, start + angle, tag=Tag(name, drive.link))
    reach = max((abs(point - pivot) for mark in numbers for point in trace(mark)), default=0.0)
    outside = min(max(abs(crank) + _PAST_PINS_MM, reach + _PAST_NUMBERS_MM), abs(crank) + _FURTHEST_MM)
    outside = max([outside, *(abs(at - pivot) + _PAST_NUMBERS_MM for mark in around for at in trace(mark))])
    alone = not any(0 < abs(pose.points[name] - pivot) < abs(crank) for name in pose.pivots)
    radius = _INNER_RING * abs(crank) if alone and abs(crank) >= _ROOMY_CRANK_MM else outside
    put_angles(sketch, occupied, occluders, swings, radius)


def put_stroke(
    sketch: Sketch,
    solution: Solution,
    pose: PaperPose,
    stroke: Stroke,
    occupied: OccupiedSpace,
    occluders: list[Occluder],
) -> None:
    """Dimensions the stroke H of a sliding output, or the swing ψ of a rocking one."""
    gauge, style, tag = stroke.gauge, sketch.style, Tag("H", stroke.gauge.link)
    pivots = [pose.points[name] for name in pose.hinges_of(gauge.link) if name in pose.pivots]
    if gauge.point and gauge.direction:
        begin, end = (point / pose.scale for point in ends_of(solution.linkage, stroke, gauge.point))
        level = begin + gauge.direction * dot(gauge.direction, end - begin)
        words = style.say("linkage.stroke", length=stroke.length)
        put_dimension(sketch, occupied, occluders, Dimension(begin, level, end), words, tag)
    elif pivots:
        name = gauge.point or max(
            pose.names((gauge.link,)), key=lambda name: abs(pose.points[name] - pivots[0])
        )
        ends = [point / pose.scale - pivots[0] for point in ends_of(solution.linkage, stroke, name)]
        least = ends[stroke.values[0] > stroke.values[1]]
        words = style.say("linkage.swing", degrees=decimals(math.degrees(stroke.length), style.language, 2))
        if abs(least) > 1:
            swing = Arc(
                pivots[0], abs(least), cmath.phase(least), cmath.phase(least) + stroke.length, tag=tag
            )
            put_angles(sketch, occupied, occluders, {words: swing})
