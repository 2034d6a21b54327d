"""The mechanism and its two plans at one position: what the page shows while one types, drags or plays.

The mechanism is always framed for its whole motion. At rest each plan fills its pane. While the
mechanism moves, each plan keeps the one scale and view that hold it through the whole motion.
Link numbers and the arcs of ω and ε take a third of the time, so they wait until moving or typing stops.
While one types, the vectors' names wait too, and so do the overlays: loads, stroke, positions and grips.
No force is shown, so no force polygon is constructed.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import lru_cache

from planmaker.drawing.canvas.scale_factors import fitting, scale_phrase
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.mechanism.mechanism_plan import bare_extent, bare_figure, mechanism_figure
from planmaker.drawing.figures.plans.rate_plans import plan_extent, plan_figure
from planmaker.drawing.figures.vector_diagram import DETAIL_LAYER
from planmaker.drawing.layout.panels import span
from planmaker.geometry import Box, unit
from planmaker.model import FRAME
from planmaker.motion.state import State
from planmaker.motion.statics import equilibrium
from planmaker.plans.construction import construct
from planmaker.plans.solution import Position
from planmaker.plans.steps import Plan
from planmaker.plans.verify import verify
from planmaker.web import replies
from planmaker.web.replies import Json, picture, spans, spot
from planmaker.web.solved_text import SolvedText, solved_text
from planmaker.web.views.grips import grips
from planmaker.web.views.load_marks import LoadMarks
from planmaker.wording import Language, Span

_USUAL_ROOM_MM = 110 + 80j
_LABELS_MM = 8.0
_MOVING_LABELS_MM = 13.0
_LEAST_ROOM_MM = 25.0
_STOP_NUMBER_MM = 3.6
"""From the crank's circle out to a position's number."""
_LEAST_NUMBERED_CRANK_MM = 6.0
_OVERFLOW = 1.2
"""A figure so many times its pane is drawn at a smaller scale, or its letters would shrink with it."""
_GIVEN_SCALES = 0.9, 1.7
"""Between these multiples of the scale that fills a pane, the file's own is used instead."""


def redraw(
    text: str,
    language: Language = "ru",
    at: float | None = None,
    moving: bool = False,
    rooms: Mapping[str, complex] | None = None,
    typing: bool = False,
    held: float | None = None,
) -> Json:
    """The JSON of the live pictures of the mechanism and both plans, with their readings and notices.

    `at` is the first drive's position in degrees or the file's unit; `rooms` the panes' sizes in mm.
    `held` is the mechanism's scale while a pivot or a guide is dragged, so that it stays under the pointer.
    """
    solved = solved_text(text)
    style, linkage = Style(solved.mechanism, language), solved.linkage
    state = linkage.state(solved.analysed if at is None else at * solved.drive_unit)
    built = construct(solved.mechanism, linkage.structure, state, None)
    room, quick = defaultdict(lambda: _USUAL_ROOM_MM, rooms or {}), moving or typing
    verify(solved.mechanism, state, None, built)
    if solved.mechanism.loaded and not quick:
        equilibrium(linkage, state)  # For its refusals, which belong at the loads' fields.
    position = Position("0", state, None, built, True)
    return {
        "mechanism": _mechanism(solved, style, position, room["mechanism"], held, quick, typing and not held),
        "velocity": _plan(solved, style, built.velocity, room["velocity"], moving, typing),
        "acceleration": _plan(solved, style, built.acceleration, room["acceleration"], moving, typing),
        "readings": {} if quick else replies.readings(style, built.values.items()),
        "drive": _drive(solved, style, state),
        "notices": replies.faults(solved.without_positions.notices, language),
    }


def _scale(solved: SolvedText, measure: str, extent: complex, room: complex) -> float:
    """The standard scale at which `extent` fills a pane; or the file's own, if it is near that."""
    clear = [max(side - 2 * _LABELS_MM, _LEAST_ROOM_MM) for side in (room.real, room.imag)]
    scale = fitting(extent, complex(*clear))
    given: float | None = getattr(solved.mechanism.scales, measure)
    return given if given and _GIVEN_SCALES[0] <= given / scale <= _GIVEN_SCALES[1] else scale


@lru_cache(maxsize=4)
def _framing(solved: SolvedText, room: complex) -> tuple[float, Box]:
    """The mechanism's scale, and the box in mm that holds its whole motion and its guides."""
    swept = solved.swept

    def framed(extent: complex) -> tuple[float, Box]:
        """The scale at which this extent fits the pane, and the box of the whole motion at that scale."""
        scale = _scale(solved, "length", extent, room)
        paths = Box(swept.low / scale, swept.high / scale).grown(_LABELS_MM)
        drawn = bare_extent(solved.without_positions, solved.sweep.stated, scale)
        return scale, Box.around([*paths.corners, *drawn.corners])

    scale, box = framed(swept.high - swept.low)
    if box.width > _OVERFLOW * room.real or box.height > _OVERFLOW * room.imag:
        return framed(span(box.grown(-_LABELS_MM).corners) * scale)
    return scale, box


def _mechanism(
    solved: SolvedText,
    style: Style,
    position: Position,
    room: complex,
    held: float | None,
    quick: bool,
    draft: bool,
) -> Json:
    """The mechanism's picture, `quick` without numbers and arcs. A `draft` keeps the page's last overlays."""
    state, (scale, box) = position.state, _framing(solved, room)
    scale, corners, covered = held or scale, list(box.corners), list[Sequence[complex]]()
    overlays: Json = {"grips": [], "stops": [], "loads": [], "stroke": None, "draft": True}
    if not draft:
        marks, stops = LoadMarks(solved, style, state, scale), _stops(solved, scale)
        numbers = [complex(*stop["label"]).conjugate() for stop in stops if stop["label"]]
        covered = [*marks.covered, *(Box(at, at).grown(_STOP_NUMBER_MM / 3).corners for at in numbers)]
        corners += _load_corners(solved, scale)
        overlays = {
            "grips": grips(solved, state, scale),
            "stops": stops,
            "loads": marks.loads,
            "stroke": marks.stroke,
        }
    if quick:
        figure = bare_figure(style, solved.without_positions, state, scale, numbered=False)
    else:
        figure = mechanism_figure(style, solved.without_positions, position, scale, covered)
        corners += figure.box.grown(1).corners
    fixed = solved.mechanism.links[FRAME].points
    return picture(figure.marks, Box.around(corners)) | {
        "scale": spans(scale_phrase(style, "length", scale)),
        "points": [
            {"name": name, "at": spot(point.position / scale), "fixed": name in fixed}
            for name, point in state.points.items()
        ],
        "handle": _handle(solved, state, scale),
        "factor": scale,
        **overlays,
    }


@lru_cache(maxsize=4)
def _load_corners(solved: SolvedText, scale: float) -> list[complex]:
    """The corners, in mm, of the stroke's and the loads' arrows through the motion, for the view to hold."""
    style, motion = Style(solved.mechanism, "ru"), solved.sampled_motion
    states = [motion.at(index) for index in range(0, len(motion.positions), 2)]
    covered = (polygon for state in states for polygon in LoadMarks(solved, style, state, scale).covered)
    return [corner for polygon in covered for corner in polygon]


@lru_cache(maxsize=4)
def _stops(solved: SolvedText, scale: float) -> list[Json]:
    """Where the crank's pin is in each numbered position, and its number if there is room for it.

    Positions that are whole turns apart share the first one's mark.
    """
    found: dict[complex, Json] = {}
    for one in solved.numbered:
        handle = _handle(solved, solved.linkage.state(one.position), scale)
        if handle and "centre" in handle:
            at, centre = complex(*handle["at"]), complex(*handle["centre"])
            label = at + unit(at - centre) * _STOP_NUMBER_MM
            roomy = one.name.isdecimal() and abs(at - centre) > _LEAST_NUMBERED_CRANK_MM
            stop = {"name": one.name, "at": handle["at"], "label": roomy and [label.real, label.imag]}
            found.setdefault(at, stop)
    return list(found.values())


def _handle(solved: SolvedText, state: State, scale: float) -> Json | None:
    """Where the first driven link is dragged: round a `centre`, or by `step` mm for a unit of its travel."""
    link, fixed = solved.mechanism.links[solved.drive.link], solved.mechanism.links[FRAME].points
    if solved.drive.slides and link.slide:
        step = state.slides[link.number].direction * solved.drive_unit / scale
        return {"at": spot(state.points[link.slide.point].position / scale), "step": [step.real, -step.imag]}
    pivot = next((fixed[name] for name in link.points if name in fixed), None)
    places = [state.points[name].position for name in link.points if name not in fixed]
    if pivot is None or not places:
        return None
    return {"at": spot(places[0] / scale), "centre": spot(pivot / scale)}


def _plan(solved: SolvedText, style: Style, plan: Plan, room: complex, moving: bool, typing: bool) -> Json:
    """The picture of a velocity or an acceleration plan, with its scale factor."""
    extent = span(solved.plan_bounds[plan.kind].corners) if moving else plan_extent(plan)
    scale = _scale(solved, plan.kind, extent, room)
    figure = plan_figure(style, plan, scale, series=typing)
    if moving:
        # Details and remarks come and go from frame to frame, and would only flicker.
        marks = [mark for mark in figure.marks if mark.tag and mark.tag.name and mark.layer != DETAIL_LAYER]
        view = Box.around(corner / scale for corner in solved.plan_bounds[plan.kind].corners)
        drawn = picture(marks, view.grown(_MOVING_LABELS_MM))
    else:
        drawn = picture(figure.marks, figure.box.grown(2))
    return drawn | {"scale": spans(scale_phrase(style, plan.kind, scale)) if extent else []}


def drive_axis(solved: SolvedText, style: Style) -> Json:
    """The first drive's symbol and unit."""
    slides = solved.drive.slides
    return {
        "symbol": spans(Span("s" if slides else "φ", style.speller.link(solved.drive.link))),
        "unit": spans(style.say(f"web.unit_{solved.mechanism.units}") if slides else "°"),
    }


def stops_of(solved: SolvedText) -> list[Json]:
    """The numbered positions, each with how far the drive has moved from the beginning of its cycle."""
    turned = {name: stop / solved.drive_unit for name, stop in solved.cycle.stops.items()}
    return [
        {"name": one.name, "turned": turned[one.name], "analysed": one.analysed} for one in solved.numbered
    ]


def _drive(solved: SolvedText, style: Style, state: State) -> Json:
    """The JSON for the first drive's slider. `extreme` is the angle that the file counts from, if not +x."""
    (low, high), turned, sense = solved.range, solved.drive.turned, solved.linkage.sense
    places = {"at": state.drives[0].position, "stated": solved.drive.position, "low": low, "high": high}
    return {
        **{name: value / solved.drive_unit for name, value in places.items()},
        **drive_axis(solved, style),
        "slides": solved.drive.slides,
        "full": solved.linkage.travel.full,
        "sense": sense,
        "start": solved.cycle.start / solved.drive_unit,
        "stops": stops_of(solved),
        "extreme": None if turned is None else math.degrees(solved.drive.position - sense * turned),
    }
