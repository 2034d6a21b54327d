"""The plan of the mechanism in one position, and the figures that are that plan with something added."""

from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import combinations, pairwise

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.elements.fixed_supports import supports
from planmaker.drawing.figures.elements.guide_axes import axis_span, landmarks, put_axes
from planmaker.drawing.figures.elements.hidden_lines import visible
from planmaker.drawing.figures.elements.link_shapes import Segment
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace, trace
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.elements.point_letters import letter_points, number_links
from planmaker.drawing.figures.elements.rotation_arrows import put_rates
from planmaker.drawing.figures.mechanism.assur_points import put_special, special_lines, special_points
from planmaker.drawing.figures.mechanism.link_picture import LAYER, LinkPicture
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of, sweep_of
from planmaker.drawing.figures.mechanism.point_paths import crank_paths, traced_points
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.geometry import Box, unit
from planmaker.motion.state import State
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Equations
from planmaker.plans.symbols import Bearing, PlanKind, Speller, Spot, Symbol
from planmaker.structure.groups import Structure
from planmaker.wording import Phrase, phrase

_OVERLAP_MM = 6.0  # a shorter overlap of two links is within their hinge's symbols
_ONE_LINE_MM = 1.2  # two main lines this near have no paper between them worth the name
_LABELS_MM = 9.0
"""About how far labels and supports stand out from the links."""


def mechanism_figure(
    style: Style,
    solution: Solution,
    position: Position,
    scale: float,
    covered: Iterable[Sequence[complex]] = (),
) -> Figure:
    """The mechanism plan of one position, lettered and numbered, with the arrows of its rates.

    Labels and arrows keep off the polygons `covered`, over which the page draws marks of its own.
    """
    picture, sketch = LinkPicture(pose_of(solution, position.state, scale)), Sketch(style, LAYER)
    occupied = OccupiedSpace(picture.marks)
    for polygon in covered:
        sketch.block(polygon)
        occupied.add_segments(pairwise([*polygon, polygon[0]]))
    _put_plan(sketch, picture, occupied)
    paths = visible(crank_paths(solution, picture.pose), picture.hiding)
    sketch.add(*paths)
    occupied.add(paths)
    steps = position.construction.velocity.steps
    routes = [route for step in steps if isinstance(step, Equations) for route in step.routes]
    bearings = [term.bearing for route in routes for term in route.terms if term.bearing]
    for special in special_points(steps):
        occupied.add(put_special(sketch, picture, special, bearings))
    put_rates(sketch, picture, occupied, [special.position / scale for special in special_points(steps)])
    return picture.finish(sketch)


def explanations(style: Style, solution: Solution, position: Position, scale: float) -> list[Phrase]:
    """Small print for what a plan cannot show: overlapping links, and what some points are."""
    picture, speller = LinkPicture(pose_of(solution, position.state, scale)), style.speller
    pose, lines = picture.pose, [*shared_guides(style, solution), *load_points(style)]
    longest = {
        number: max(body.bars, key=lambda bar: abs(bar[1] - bar[0]))
        for number, body in picture.bodies.items()
        if body.bars
    }
    for (first, one), (second, other) in combinations(longest.items(), 2):
        guided = first in pose.riders(second) or second in pose.riders(first)
        if not guided and _overlap(one, other) > _OVERLAP_MM:
            lines.append(style.say("linkage.in_line", first=speller.link(first), second=speller.link(second)))
    for number, body in picture.bodies.items():
        for name in body.link.points:
            if (hinge := pose.hiding_hinge(name)) and hinge not in body.link.points:
                names = {"point": speller.point(name), "hinge": speller.point(hinge)}
                lines.append(style.say("linkage.hidden", link=speller.link(number), **names))
    for special in special_points(position.construction.velocity.steps):
        line, meeting = (_line_name(speller, bearing) for _, bearing in special.lines[:2])
        lines.append(
            style.say("linkage.special", point=speller.point(special.name), first=line, second=meeting)
        )
    return lines


def _line_name(speller: Speller, bearing: Bearing) -> Phrase:
    """A line by its two points, or else by its direction."""
    named = bearing.relation == "along" and bearing.guide is None
    return phrase(*map(speller.point, bearing.points)) if named else speller.bearing(bearing)


def load_points(style: Style) -> list[Phrase]:
    """A sentence for each point that is there only because a load acts at it."""
    links = style.mechanism.links.values()
    uses = Counter(
        name for link in links for name in (*link.points, link.centre, link.slide and link.slide.point)
    )
    names = dict.fromkeys(load.at for load in style.mechanism.loads if load.at and uses[load.at] == 1)
    return [style.say("linkage.load_point", point=style.speller.point(name)) for name in names]


def shared_guides(style: Style, solution: Solution) -> list[Phrase]:
    """A sentence for each two sliders that seem to run through each other, as an in-line engine's do."""
    pose, lines = pose_of(solution, solution.positions[0].state, 1.0), []
    strokes = {
        style.speller.link(slider): (track.at(track.low), track.at(track.high))
        for slider, track in pose.tracks.items()
        if slider in pose.rail_sides and track.high > track.low
    }
    for (first, (start, end)), (second, other) in combinations(strokes.items(), 2):
        middle = (sum(other) / 2 - start) / (end - start)
        if (
            0 < middle.real < 1
            and not round(middle.imag, 6)
            and not round(((other[1] - other[0]) / (end - start)).imag, 6)
        ):
            lines.append(style.say("linkage.one_behind", first=first, second=second))
    return lines


def _overlap(first: Segment, second: Segment) -> float:
    """The length over which two bars print as one line."""
    along = unit(first[1] - first[0])
    ends = [(end - first[0]) / along for end in second]
    if max(abs(end.imag) for end in ends) > _ONE_LINE_MM:
        return 0.0
    low, high = sorted(end.real for end in ends)
    return min(high, abs(first[1] - first[0])) - max(low, 0.0)


def mechanism_extent(solution: Solution, position: Position, scale: float) -> Box:
    """About the box that `mechanism_figure` will have, without drawing it."""
    picture = LinkPicture(pose_of(solution, position.state, scale))
    points = [*_extent(picture).corners, *_path_corners(solution, picture.pose)]
    for special in special_points(position.construction.velocity.steps):
        points += Box.around(end for _, end in special_lines(picture, special)).grown(6).corners
    return Box.around(points)


def positions_extent(solution: Solution, scale: float) -> Box:
    """About the box of the superposed positions, without drawing them."""
    poses = [pose_of(solution, position.state, scale) for position in solution.positions]
    boxes = [bare_extent(solution, p.state, scale) for p in solution.positions if p.analysed][:3]
    places = Box.around(pose.points[name] for pose in poses for name in traced_points(pose))
    corners = [corner for box in (*boxes, places.grown(_LABELS_MM)) for corner in box.corners]
    return Box.around([*corners, *_path_corners(solution, poses[0])])


def bare_figure(
    style: Style, solution: Solution, state: State, scale: float, numbered: bool = True
) -> Figure:
    """The mechanism with no arrows, for a small picture or a frame of an animation.

    The supports face as they do in the stated position, so that they stand still from frame to frame.
    """
    picture, sketch = LinkPicture(pose_of(solution, state, scale)), Sketch(style, LAYER)
    stated = LinkPicture(pose_of(solution, sweep_of(solution.linkage).stated, scale))
    _put_plan(sketch, picture, OccupiedSpace(stated.marks), numbered=numbered, lettered=False)
    sketch.add(*visible(crank_paths(solution, picture.pose), picture.hiding))
    return picture.finish(sketch)


def bare_extent(solution: Solution, state: State, scale: float) -> Box:
    """About the box that `bare_figure` will have, without drawing it."""
    picture = LinkPicture(pose_of(solution, state, scale))
    return Box.around([*_extent(picture).corners, *_path_corners(solution, picture.pose)])


def assembly_figure(style: Style, structure: Structure, state: State, scale: float) -> Figure:
    """The figure of one assembly, its links in the order of the groups; nothing is known of its motion."""
    links = tuple(link for group in structure.groups for link in group.links)
    picture, sketch = LinkPicture(PaperPose(style.mechanism, state, scale), links), Sketch(style, LAYER)
    _put_plan(sketch, picture, OccupiedSpace(picture.marks), lettered=False)
    return picture.finish(sketch)


def assembly_extent(style: Style, state: State, scale: float) -> Box:
    """About the box that `assembly_figure` will have, without drawing it."""
    return _extent(LinkPicture(PaperPose(style.mechanism, state, scale)))


def vectors_at_points_figure(
    style: Style, solution: Solution, position: Position, kind: PlanKind, scale: float, vector_scale: float
) -> Figure:
    """The mechanism in thin lines, with each point's vector laid off from the point's exact centre."""
    picture, sketch = LinkPicture(pose_of(solution, position.state, scale), pen="thin"), Sketch(style, kind)
    occupied = OccupiedSpace(picture.marks)
    for name, (tail, tip) in _vectors(picture.pose, kind, vector_scale).items():
        symbol = Symbol("V" if kind == "velocity" else "a", (Spot(name),))
        sketch.arrow(tail, tip, "main", Tag(symbol.name))
        words = phrase(style.speller.symbol(symbol, bar=True))
        sketch.label_line(words, tail, tip, at=PANELS.point_vector_label_at, tag=Tag(symbol.name))
        occupied.reserve(tail, tip)
    _put_plan(sketch, picture, occupied, numbered=False, lettered=False)
    return picture.finish(sketch)


def vectors_at_points_extent(
    solution: Solution, position: Position, kind: PlanKind, scale: float, vector_scale: float
) -> Box:
    """About the box that `vectors_at_points_figure` will have, without drawing it."""
    picture = LinkPicture(pose_of(solution, position.state, scale))
    tips = [Box(tip, tip).grown(6) for _, tip in _vectors(picture.pose, kind, vector_scale).values()]
    return Box.around(corner for box in (_extent(picture), *tips) for corner in box.corners)


def _vectors(pose: PaperPose, kind: PlanKind, vector_scale: float) -> dict[str, tuple[complex, complex]]:
    """The tail and the tip on paper of each moving point's velocity or acceleration, unless it is zero."""
    runs = {name: getattr(pose.state.points[name], kind) / vector_scale for name in pose.names(pose.moving)}
    return {
        name: (pose.points[name], pose.points[name] + run) for name, run in runs.items() if abs(run) > 1e-6
    }


def _put_plan(
    sketch: Sketch,
    picture: LinkPicture,
    occupied: OccupiedSpace,
    *,
    numbered: bool = True,
    lettered: bool = True,
) -> None:
    """Draws the links on their supports, which face away from `occupied`. `lettered` is for the guides."""
    frame = supports(picture, occupied)
    picture.put(sketch, frame.grounds)
    frame.put(sketch)
    letter_points(sketch, picture)
    occupied.add(put_axes(sketch, picture, frame.grounds, lettered=picture.pose.slides if lettered else ()))
    if numbered:
        number_links(sketch, picture, frame)


def _extent(picture: LinkPicture) -> Box:
    """The box round the links, their labels and the axes of their guides."""
    pose = picture.pose
    points = [*picture.extent.grown(_LABELS_MM).corners, *[pose.points[name] for name in landmarks(picture)]]
    for slider, track in pose.tracks.items():
        low, high = axis_span(picture, slider)
        points += Box.around([pose.centre_of(slider)[0]]).grown(6).corners if track.radius else ()
        points += Box.around(track.at(low + (high - low) * k / 8) for k in range(9)).grown(4).corners
    return Box.around(points)


def _path_corners(solution: Solution, pose: PaperPose) -> list[complex]:
    """Points along the paths of the crank's pins."""
    return [point for path in crank_paths(solution, pose) for point in trace(path)]
