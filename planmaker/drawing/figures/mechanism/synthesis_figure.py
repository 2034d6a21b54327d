"""The mechanism in the positions that its conditions are about, with H, ψ, θ and e dimensioned."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Arc, Line, Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.elements.dimensions import Dimension, put_angles, put_dimension
from planmaker.drawing.figures.elements.fixed_supports import supports
from planmaker.drawing.figures.elements.guide_axes import put_axes
from planmaker.drawing.figures.elements.hidden_lines import visible
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.elements.point_letters import letter_points, mark_radius, number_links
from planmaker.drawing.figures.mechanism.link_picture import LAYER, LinkPicture
from planmaker.drawing.figures.mechanism.mechanism_plan import bare_extent
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of
from planmaker.drawing.figures.mechanism.point_paths import crank_paths
from planmaker.drawing.figures.mechanism.stated_dimensions import given_lines
from planmaker.drawing.figures.mechanism.stroke_dimensions import put_drive_sense
from planmaker.drawing.figures.mechanism.structure_figure import bare_mechanism
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box, dot, unit
from planmaker.model import FRAME
from planmaker.motion.state import State
from planmaker.plans.solution import Solution
from planmaker.synthesis.outcome import ShownPositions, outcome_of, shown_positions
from planmaker.synthesis.standard_schemes import Scheme, scheme_of
from planmaker.wording import Phrase, Span, decimals, phrase

_MARGIN_MM = 36 + 30j  # about what the labels and the dimensions add to the width and the height
_SIZE = 1.6
"""In usual sizes of a plan. Two positions and their dimensions need more room than one."""
_LEAST_ANGLE = math.radians(0.05)
"""A smaller θ would print as zero, and is not dimensioned."""
_LEAST_MM = 0.5  # a shorter offset or radius is not dimensioned
_OVERLAP_AT = 0.7
"""Where along the rod θ is dimensioned, as a share of the way to its far end."""
_PAST_CRANK_MM = 5.0  # from the crank's circle to the arc of its ω
_TEXT_MM = 130.0  # the width of the lines under the figure


class _Positions(NamedTuple):
    shown: ShownPositions
    states: Sequence[State]
    scheme: Scheme | None


def synthesis_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """A panel for each set of positions: the two extremes, or those that a link must pass."""
    if not solution.mechanism.conditions:
        return
    style, linkage = maker.style, solution.linkage
    bare = Style(bare_mechanism(solution.mechanism), style.language)
    for part, shown in enumerate(shown_positions(linkage, outcome_of(linkage))):
        scheme = scheme_of(solution.mechanism, solution.structure, shown.links[0])
        positions = _Positions(shown, [linkage.state(at) for at in shown.positions], scheme)
        extent = maker.measured(partial(_extent, solution, positions.states), positions.states[0])
        yield Panel(
            Subject("synthesis", part=part),
            style.say("synthesis_note.extremes_title" if shown.extreme else "synthesis_note.passes_title"),
            partial(_figure, style, solution, positions),
            maker.scale_rule("length", extent, _SIZE),
            extent,
            topic="synthesis",
            margin=_MARGIN_MM,
            below=paragraphs(
                style,
                [*_lines(style, positions), *given_lines(bare, None)],
                min(_TEXT_MM, maker.text_width),
                align="centre",
            ),
        )


def _extent(solution: Solution, states: Sequence[State], scale: float) -> Box:
    """About the box round the mechanism in all these states, without drawing it."""
    return Box.around(corner for state in states for corner in bare_extent(solution, state, scale).corners)


def _degrees(style: Style, angle: float) -> str:
    """An angle in radians as text in degrees, to two decimals."""
    return decimals(math.degrees(angle), style.language, 2)


def _lines(style: Style, positions: _Positions) -> list[Phrase]:
    """What is written under the figure: θ from K, or the coordinates of each position."""
    shown, lines = positions.shown, []
    if shown.extreme and shown.overlap is not None and shown.overlap > _LEAST_ANGLE:
        ratio = (math.pi + shown.overlap) / (math.pi - shown.overlap)
        lines.append(
            style.say("synthesis_note.theta_line", ratio=ratio, theta=_degrees(style, shown.overlap))
        )
    for mark, state in zip(shown.marks, positions.states, strict=True) if not shown.extreme else ():
        coordinates = [_coordinate(style, state, link) for link in (state.drives[0].link, *shown.links)]
        lines.append(style.say("synthesis_note.position_line", name=mark, coordinates=coordinates))
    return lines


def _coordinate(style: Style, state: State, link: int) -> Phrase:
    """The words for a link's place: its travel on a fixed guide, or else its angle."""
    slide, drive, index = style.mechanism.links[link].slide, state.drives[0], style.speller.link(link)
    if drive.slides if link == drive.link else slide and slide.on == FRAME and slide.radius is None:
        return style.say("synthesis_note.length_is", symbol=Span("s", index), length=state.slides[link].s)
    angle = round(math.degrees(cmath.phase(state.links[link].axis)), 2) % 360
    return style.say(
        "synthesis_note.angle_is", symbol=Span("φ", index), degrees=decimals(angle, style.language, 2)
    )


def _figure(style: Style, solution: Solution, positions: _Positions, scale: float) -> Figure:
    """The figure of the synthesis: the first position in main lines, and the others in thin ones."""
    sketch, bare = Sketch(style, LAYER), bare_mechanism(solution.mechanism)
    pictures = [
        LinkPicture(
            replace(pose_of(solution, state, scale), mechanism=bare, unabridged=solution.mechanism),
            pen="thin" if index else "main",
        )
        for index, state in enumerate(positions.states)
    ]
    first, hinges = pictures[0], [disc for picture in pictures for disc in picture.discs]
    others = [
        disc for disc in hinges if all(abs(disc.centre - own.centre) > _LEAST_MM for own in first.discs)
    ]
    marks = [*visible(first.link_marks, others), *first.point_marks]
    for picture in pictures[1:]:
        joints = [m for m in picture.point_marks if m.tag and m.tag.name in _moving_joints(picture)]
        # A ram's stem would only run on along the first one.
        stems = [n for n, fitting in picture.fittings.items() if fitting.form == "sleeve"]
        links = [m for m in picture.link_marks if not any(_along_guide(picture, n, m) for n in stems)]
        links += [
            track.stretch(track.low, track.high, "thin", Tag(link=slider))
            for slider, track in picture.pose.tracks.items()
            if slider in stems
        ]
        marks += visible([*visible(links, others), *joints], first.hiding)
    occupied = OccupiedSpace(marks)
    frame = supports(first, occupied)
    paths = visible(crank_paths(solution, first.pose), [*hinges, *first.hiding, *frame.grounds])
    sketch.add(*marks, *paths)
    first.fill(sketch, frame.grounds)
    frame.put(sketch)
    occupied.add([*paths, *frame.marks, *put_axes(sketch, first, [*frame.grounds, *hinges])])
    _letter(sketch, pictures, positions.shown.marks)
    if positions.shown.extreme:
        dimensions = _Dimensioner(sketch, occupied, pictures, positions)
        dimensions.put_ranges()
        dimensions.put_overlap()
        dimensions.put_offset()
    put_drive_sense(sketch, first, occupied, abs(first.pose.crank) + _PAST_CRANK_MM)
    number_links(sketch, first, frame, others=hinges)
    return first.finish(sketch, hinges)


def _along_guide(picture: LinkPicture, slider: int, mark: Mark) -> bool:
    """Whether a mark is a line of a slider that lies along its stem."""
    if not (isinstance(mark, Line) and mark.tag and mark.tag.link == slider):
        return False
    track = picture.pose.tracks[slider]
    return all(abs(track.place(end).imag) < _LEAST_MM for end in (mark.start, mark.end))


def _moving_joints(picture: LinkPicture) -> list[str]:
    """The hinges and sliding points that are not on the frame."""
    pose = picture.pose
    joints = {*pose.hinges, *(slide.point for slide in pose.slides.values())}
    return [name for name in picture.radii if name in joints and name not in pose.pivots]


def _letter(sketch: Sketch, pictures: Sequence[LinkPicture], marks: Sequence[str]) -> None:
    """Names the joints in every position, with its prime or its number."""
    joints = _moving_joints(pictures[0])
    letter_points(sketch, pictures[0], [name for name in pictures[0].radii if name not in joints])
    for name in joints:
        letter = sketch.style.speller.point(name)
        middle = sum(picture.pose.points[name] for picture in pictures) / len(pictures)
        for picture, mark in zip(pictures, marks, strict=True):
            index = f"{letter.sub}({mark})" if letter.sub else mark
            marked = (
                replace(letter, sub=index) if mark.isdecimal() else replace(letter, text=letter.text + mark)
            )
            at = picture.pose.points[name]
            sketch.label_point(
                phrase(marked), at, tag=Tag(name), radius=mark_radius(picture, name), toward=at - middle
            )


class _Dimensioner:
    """Dimensions the two extreme positions."""

    def __init__(
        self, sketch: Sketch, occupied: OccupiedSpace, pictures: Sequence[LinkPicture], positions: _Positions
    ) -> None:
        self.sketch, self.style, self.occupied = sketch, sketch.style, occupied
        self.shown, self.scheme = positions.shown, positions.scheme
        self.poses = [picture.pose for picture in pictures]
        self.hinges = [disc for picture in pictures for disc in picture.discs]

    def put_ranges(self) -> None:
        """Dimensions the stroke H of each slider, and the swing ψ of each rocker, between these extremes."""
        pose, scheme = self.poses[0], self.scheme
        rockers = [scheme.link] if scheme and scheme.kind in ("swinging_slot", "crank_rocker") else []
        for link in dict.fromkeys([*self.shown.links, *rockers]):
            if link in pose.riders(FRAME) and pose.slides[link].radius is None:
                start, end = self._places(pose.slides[link].point)
                words = self.style.say("linkage.stroke", length=abs(end - start) * pose.scale)
                stroke = Dimension(start, end, end)
                put_dimension(self.sketch, self.occupied, self.hinges, stroke, words, Tag("H", link))
            elif (pivot := pose.pivot_of(link)) is not None:
                self._swing(link, pivot)

    def put_overlap(self) -> None:
        """Dimensions θ, from the crank in one position to its line in the other, on the driven side."""
        pose, overlap = self.poses[0], self.shown.overlap
        crank, centre, scheme = pose.state.drives[0].link, pose.crank_pivot, self.scheme
        if centre is None or not (overlap and overlap > _LEAST_ANGLE and pose.crank_pins):
            return
        pin = scheme.ends["r"][1] if scheme else pose.crank_pins[0]
        first, second = (at - centre for at in self._places(pin))
        radius = abs(first)
        if scheme and "l" in scheme.ends:  # The crank and the rod are in line, so θ is between the rods.
            first, second = (at - centre for at in self._places(scheme.ends["l"][1]))
            radius = _OVERLAP_AT * min(abs(first), abs(second))
        else:
            second = -second
            self.sketch.add(*visible([Line(centre, centre + second)], self.hinges))
        turn = cmath.phase(second / first)
        start = cmath.phase(first) + min(turn, 0)
        if math.isclose(abs(turn), overlap, abs_tol=_LEAST_ANGLE):
            self._angle(Arc(centre, radius, start, start + overlap, tag=Tag("θ", crank)), "θ")

    def put_offset(self) -> None:
        """Dimensions the offset e of a slider-crank's guide from the crank's pivot, if it has one."""
        pose, scheme = self.poses[0], self.scheme
        if not (scheme and scheme.kind == "slider_crank" and scheme.lengths["e"] / pose.scale > _LEAST_MM):
            return
        centre, along = pose.points[scheme.ends["r"][0]], pose.tracks[scheme.link].direction
        pin = min(self._places(scheme.ends["l"][1]), key=lambda at: abs(at - centre))
        foot = pin + along * dot(along, centre - pin)
        words = self.style.say("synthesis_note.length_is", symbol="e", length=scheme.lengths["e"])
        tag = Tag("e", scheme.link)
        put_dimension(self.sketch, self.occupied, self.hinges, Dimension(centre, foot, pin), words, tag)

    def _places(self, point: str) -> list[complex]:
        """Where a point is in each of the positions."""
        return [pose.points[point] for pose in self.poses]

    def _swing(self, link: int, pivot: complex) -> None:
        """Dimensions ψ, the angle between a rocker's two extreme positions."""
        pose = self.poses[0]
        on_link = [*pose.names((link,)), *(pose.slides[rider].point for rider in pose.riders(link))]
        tip = max(on_link, key=lambda name: abs(pose.points[name] - pivot))
        arm = pose.points[tip] - pivot
        turn = self.shown.ranges.get(link)
        if turn is None:
            first, second = (each.state.links[link].axis for each in self.poses)
            turn = cmath.phase(second / first)
        if abs(arm) > _LEAST_MM:
            start = cmath.phase(unit(arm)) + min(turn, 0)
            self._angle(Arc(pivot, abs(arm), start, start + abs(turn), tag=Tag("ψ", link)), "ψ")

    def _angle(self, arc: Arc, symbol: str) -> None:
        """Draws the dimension of an arc's angle, with its symbol and its size in degrees."""
        degrees = _degrees(self.style, arc.end - arc.start)
        words = self.style.say("synthesis_note.angle_is", symbol=symbol, degrees=degrees)
        put_angles(self.sketch, self.occupied, self.hinges, {words: arc})
