"""The mechanism and its two plans at one position: what the page shows while one types, drags or plays.

The mechanism is always framed for its whole motion. At rest each plan fills its pane. While the
mechanism moves, each plan keeps the one scale and view that hold it through the whole motion.
Link numbers and the arcs of ω and ε take a third of the time, so they wait until moving or typing stops.
"""

from collections.abc import Mapping

from planmaker.drawing.linkage.plan import bare_extent, bare_figure, mechanism_figure
from planmaker.drawing.net import DETAIL_LAYER
from planmaker.drawing.panels import span
from planmaker.drawing.rates import plan_extent, plan_figure
from planmaker.drawing.scales import fitting, scale_phrase
from planmaker.drawing.style import Style
from planmaker.geometry import Box
from planmaker.model import FRAME
from planmaker.motion.state import State
from planmaker.plans.solution import Position, position
from planmaker.plans.steps import Plan
from planmaker.web import replies
from planmaker.web.replies import Json, picture, spans, spot
from planmaker.web.work import Work, work_of
from planmaker.wording import Language, Span

_USUAL_ROOM_MM = 110 + 80j
_LABELS_MM = 8.0
_LEAST_ROOM_MM = 25.0
_GIVEN_SCALES = 0.9, 1.7
"""Between these multiples of the scale that fills a pane, the file's own is used instead."""


def redraw(
    text: str,
    language: Language = "ru",
    at: float | None = None,
    moving: bool = False,
    rooms: Mapping[str, complex] | None = None,
    typing: bool = False,
) -> Json:
    """`at` is the first drive's position in degrees or the file's unit; `rooms` the panes' sizes in mm."""
    work = work_of(text)
    style, linkage = Style(work.mechanism, language), work.linkage
    solved = position(linkage, linkage.state(None if at is None else at * work.drive_unit))
    built, room = solved.construction, rooms or {}
    return {
        "mechanism": _mechanism(work, style, solved, moving or typing, room.get("mechanism", _USUAL_ROOM_MM)),
        **{
            plan.kind: _plan(work, style, plan, moving, room.get(plan.kind, _USUAL_ROOM_MM))
            for plan in (built.velocity, built.acceleration)
        },
        "readings": {} if moving else replies.readings(style, built.values.items()),
        "drive": _drive(work, style, solved.state),
        "notices": replies.faults(work.bare.notices, language),
    }


def _scale(style: Style, measure: str, extent: complex, room: complex) -> float:
    clear = [max(side - 2 * _LABELS_MM, _LEAST_ROOM_MM) for side in (room.real, room.imag)]
    scale = fitting(extent, complex(*clear))
    given: float | None = getattr(style.mechanism.scales, measure)
    return given if given and _GIVEN_SCALES[0] <= given / scale <= _GIVEN_SCALES[1] else scale


def _mechanism(work: Work, style: Style, solved: Position, bare: bool, room: complex) -> Json:
    state, motion = solved.state, work.glimpses
    paths = [place for point in motion.points.values() for place in point.position.tolist()]
    stated = work.linkage.state()
    scale = _scale(style, "length", span([*paths, *(p.position for p in stated.points.values())]), room)
    swept = Box.around(place / scale for place in paths).grown(_LABELS_MM)
    corners = [*swept.corners, *bare_extent(work.bare, stated, scale).corners]
    if bare:
        figure = bare_figure(style, work.bare, state, scale, numbered=False)
    else:
        figure = mechanism_figure(style, work.bare, solved, scale)
        corners += figure.box.grown(1).corners
    fixed = work.mechanism.links[FRAME].points
    return picture(figure.marks, Box.around(corners)) | {
        "scale": spans(scale_phrase(style, "length", scale)),
        "points": [
            {"name": name, "at": spot(point.position / scale), "fixed": name in fixed}
            for name, point in state.points.items()
        ],
        "handle": _handle(work, state, scale),
    }


def _handle(work: Work, state: State, scale: float) -> Json | None:
    """Where the first driven link is dragged: round a `centre`, or by `step` mm for a unit of its travel."""
    link, fixed = work.mechanism.links[work.drive.link], work.mechanism.links[FRAME].points
    if work.drive.slides and link.slide:
        step = state.slides[link.number].direction * work.drive_unit / scale
        return {"at": spot(state.points[link.slide.point].position / scale), "step": [step.real, -step.imag]}
    pivot = next((fixed[name] for name in link.points if name in fixed), None)
    places = [state.points[name].position for name in link.points if name not in fixed]
    if pivot is None or not places:
        return None
    return {"at": spot(places[0] / scale), "centre": spot(pivot / scale)}


def _plan(work: Work, style: Style, plan: Plan, moving: bool, room: complex) -> Json:
    extent = span(work.spreads[plan.kind].corners) if moving else plan_extent(plan)
    scale = _scale(style, plan.kind, extent, room)
    figure = plan_figure(style, plan, scale)
    if moving:
        # Details and remarks come and go from frame to frame, and would only flicker.
        marks = [mark for mark in figure.marks if mark.tag and mark.layer != DETAIL_LAYER]
        view = Box.around(corner / scale for corner in work.spreads[plan.kind].corners).grown(_LABELS_MM)
        drawn = picture(marks, view)
    else:
        drawn = picture(figure.marks, figure.box.grown(2))
    return drawn | {"scale": spans(scale_phrase(style, plan.kind, scale)) if extent else []}


def drive_axis(work: Work, style: Style) -> Json:
    """The first drive's symbol and unit."""
    slides = work.drive.slides
    return {
        "symbol": spans(Span("s" if slides else "φ", style.speller.link(work.drive.link))),
        "unit": spans(style.say(f"web.unit_{work.mechanism.units}") if slides else "°"),
    }


def _drive(work: Work, style: Style, state: State) -> Json:
    low, high = work.range
    places = {"at": state.drives[0].position, "stated": work.drive.position, "low": low, "high": high}
    return {
        **{name: value / work.drive_unit for name, value in places.items()},
        **drive_axis(work, style),
        "slides": work.drive.slides,
        "full": work.linkage.travel.full,
        "sense": work.linkage.sense,
    }
