"""The dimensions on superposed positions: the output's stroke or swing, the crank's angles, its sense."""

import cmath
import math

from planmaker.drawing.canvas.marks import Arc, Line, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.figures.elements.dimensions import Dimension, put_angles, put_dimension
from planmaker.drawing.figures.elements.hidden_lines import Occluder
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.elements.rotation_arrows import put_turn
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.geometry import dot
from planmaker.motion.stroke import Stroke, ends_of
from planmaker.plans.solution import Solution
from planmaker.plans.symbols import Symbol
from planmaker.wording import Span, decimals, phrase, plain

_BARE_CRANK_MM = 14.0  # a crank with no pin, such as a slotted one, is measured this far along its axis
_PAST_RING_MM = 4.0  # from the ring of angles to the arc of ω
_STUB_MM = 1.0  # of an extension line inside the ring, which is never broken
_ROOMY_CRANK_MM = 38.0
"""A crank this long has the ring inside its circle, where it crosses fewer links, unless a pivot is there."""
_INNER_RING = 0.42  # of the crank's length: clear of the support


class CrankAngles:
    """The crank's angles over the working and the idle stroke, on a ring inside its circle or round it."""

    def __init__(self, solution: Solution, pose: PaperPose, outside: float) -> None:
        """The ring has the radius `outside`, unless there is room for it inside."""
        self.swings: dict[str, Arc] = {}
        self.rays: list[Line] = []
        """From the crank's circle out to the ring. The caller draws them, broken round the pins' names."""
        self.reach = outside
        """The radius beyond which the paper round the crank is free."""
        drive, pivot, stroke = pose.state.drives[0], pose.crank_pivot, solution.turn and solution.turn.stroke
        if pivot is None or not stroke:
            return
        working, idle = stroke.working_angle, stroke.idle_angle
        if not (working and idle and stroke.ratio and math.isclose(working + idle, math.tau)):
            return
        crank = pose.crank or cmath.rect(_BARE_CRANK_MM, drive.position)
        begin, end = (cmath.phase(crank) + place - drive.position for place in (stroke.begin, stroke.end))
        if solution.linkage.sense < 0:
            begin, end = end, begin
        alone = not any(0 < abs(pose.points[name] - pivot) < abs(crank) for name in pose.pivots)
        own, self._radius = abs(crank), _INNER_RING * abs(crank)
        if not alone or abs(crank) < _ROOMY_CRANK_MM:
            self._radius = max(outside, abs(crank) + _PAST_RING_MM)
            own, self.reach = self._radius - _STUB_MM, self._radius + _PAST_RING_MM
            self.rays = [
                Line(pivot + cmath.rect(abs(crank), at), pivot + cmath.rect(own, at)) for at in (begin, end)
            ]
        for name, start, angle in (("working", begin, working), ("idle", end, idle)):
            self.swings[name] = Arc(pivot, own, start, start + angle, tag=Tag(name, drive.link))

    def put(self, sketch: Sketch, occupied: OccupiedSpace, occluders: list[Occluder]) -> None:
        """Draws the ring, and keeps the arc of ω from its arrowheads and its names."""
        named = {}
        for name, swing in self.swings.items():
            named[phrase(Span("φ", plain(sketch.style.say(f"sheets.{name}_index"))))] = swing
            for side in (cmath.rect(1, swing.start), cmath.rect(1, (swing.start + swing.end) / 2)):
                near = swing.centre + side * self._radius
                occupied.reserve(near, near + side * 2 * _PAST_RING_MM)
        if named:
            put_angles(sketch, occupied, occluders, named, self._radius)


def put_drive_sense(sketch: Sketch, picture: LinkPicture, occupied: OccupiedSpace, radius: float) -> None:
    """Draws the arc of the driving link's ω: round a crank's circle at this radius, where no link is."""
    drive = picture.pose.state.drives[0]
    if drive.slides or not drive.rate:
        return
    omega = Symbol("omega", (drive.link,))
    words, tag = phrase(sketch.style.speller.symbol(omega)), Tag(omega.name, drive.link)
    put_turn(
        sketch,
        picture,
        occupied,
        words,
        drive.rate,
        "thin",
        tag,
        outside=radius if picture.pose.crank else None,
    )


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
    if gauge.point and gauge.direction:
        begin, end = (point / pose.scale for point in ends_of(solution.linkage, stroke, gauge.point))
        level = begin + gauge.direction * dot(gauge.direction, end - begin)
        words = style.say("linkage.stroke", length=stroke.length)
        put_dimension(sketch, occupied, occluders, Dimension(begin, level, end), words, tag)
    elif (pivot := pose.pivot_of(gauge.link)) is not None:
        name = gauge.point or max(pose.names((gauge.link,)), key=lambda name: abs(pose.points[name] - pivot))
        ends = [point / pose.scale - pivot for point in ends_of(solution.linkage, stroke, name)]
        radius, start = cmath.polar(ends[stroke.values[0] > stroke.values[1]])
        words = style.say("linkage.swing", degrees=decimals(math.degrees(stroke.length), style.language, 2))
        if radius > 1:
            swing = Arc(pivot, radius, start, start + stroke.length, tag=tag)
            put_angles(sketch, occupied, occluders, {words: swing})
