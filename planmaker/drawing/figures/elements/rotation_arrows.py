"""Curved arrows for a link's ω, ε and couples, and straight ones beside a driven slider.

A reader takes an arrow's sense about the link's fixed pivot, about its centre of mass, or from the arc's
own bend, so all three must agree. A link on a fixed pivot has its arcs centred there. Any other arc, and
every couple, goes at least a third of the way round its centre. A link's ω and ε are placed together: one
behind the other across the link, or on opposite sides of one circle.
"""

import cmath
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from planmaker.drawing.canvas.marks import Arc, Line, Pen, Tag
from planmaker.drawing.canvas.sketch import HEADS_MM, Sketch, arrowhead
from planmaker.drawing.figures.elements.dimensions import OVERRUN_MM
from planmaker.drawing.figures.elements.hidden_lines import Occluder, edges, visible
from planmaker.drawing.figures.elements.link_shapes import LinkShape, nearest
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace, trace
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.settings.placing import PLACING
from planmaker.geometry import unit
from planmaker.model import FRAME
from planmaker.plans.symbols import Kind, Part, Spot, Symbol
from planmaker.wording import Phrase, joined, phrase

_RATES: tuple[tuple[str, Kind], ...] = (("omega", "omega"), ("epsilon", "eps"))
_ROUND_OFF = 1e-9
_HALF_MM = 6.0  # half the length of an arrow
_ROUND = math.radians(125)  # the angle of an arc round a centre, without its head
_SHARES = (
    0.62,
    0.74,
    0.56,
    0.68,
    0.8,
    0.87,
    0.5,
    0.38,
    0.26,
)  # places along a link from its pivot, the best first
_SIDES = 16  # the directions in which an arc may stand from its centre
_PAST_END_MM = 4.5  # an arc for which the link has no room crosses its axis this far beyond its end
_SAMPLES = np.linspace(-1, 1, 9)
"""Along an arc, in half lengths from its middle."""
_LABEL_MM = np.array([2.4, 4.8])  # on past the tip, where the label goes
_TRAIL = (0.45, -0.45, -0.75, -1.0)  # where a label's leader may start, in half lengths from the middle
_ROUND_TRAIL = (0.45, 0.0, -0.45, 0.6)  # on a long arc, the label stays on the half with the head
_MIDDLE = slice(3, 6)  # those of the samples that lie where an arc crosses its link
_HEAD = slice(7, 9)
"""Those of the samples that lie under the arrowhead."""


def put_rates(sketch: Sketch, picture: LinkPicture, occupied: OccupiedSpace) -> None:
    """Draws every ω and ε that is not zero, and the driven sliders' V and a.

    Links that a straight guide joins turn as one, and share their arcs.
    """
    pose, speller = picture.pose, sketch.style.speller
    links = pose.state.links
    speed = max(abs(link.omega) for link in links.values())
    floors = {"omega": speed, "epsilon": max(speed**2, *[abs(link.epsilon) for link in links.values()])}
    heads: list[complex] = []
    for number in picture.links:
        if number in pose.slides and pose.tracks[number].radius is None:
            continue
        turns = []
        for field, kind in _RATES:
            if abs(value := getattr(links[number], field)) > _ROUND_OFF * floors[field]:
                names = [
                    speller.symbol(Symbol(kind, (link,))) for link in sorted(_turning_with(pose, number))
                ]
                turns.append(
                    _Turn(joined("=", names), value, "thin", Tag(Symbol(kind, (number,)).name, number))
                )
        heads += _put_turns(sketch, picture, occupied, turns, heads=heads) if turns else []
    for drive in pose.state.drives:
        if drive.slides:
            slide = pose.slides[drive.link]
            index = (Spot(slide.point), Spot(slide.point, slide.on))[: 1 if slide.on == FRAME else 2]
            part: Part = "r" if slide.on != FRAME else "" if slide.radius is None else "t"
            for symbol, value in (
                (Symbol("V", index), drive.rate),
                (Symbol("a", index, part), drive.acceleration),
            ):
                if value:
                    words = phrase(speller.symbol(symbol, bar=True))
                    _put_shift(sketch, picture, occupied, words, value, Tag(symbol.name, drive.link))


def _turning_with(pose: PaperPose, link: int) -> list[int]:
    """A link and those that ride on its straight guides, which all turn as one."""
    riders = [rider for rider in pose.riders(link) if pose.tracks[rider].radius is None]
    return [link, *[other for rider in riders for other in _turning_with(pose, rider)]]


class _Turn(NamedTuple):
    words: Phrase
    value: float
    pen: Pen
    tag: Tag

    @property
    def sense(self) -> int:
        return 1 if self.value > 0 else -1


class _Place(NamedTuple):
    """Where an arc may stand about its centre."""

    arm: complex
    """From the centre to the arc's middle."""
    cost: float
    half: float
    """Half the arc's length."""
    across: bool = False
    """Its middle lies on its own link."""
    extension: float = 0.0
    """The length of the thin line that prolongs the link to it."""


def put_turn(
    sketch: Sketch,
    picture: LinkPicture,
    occupied: OccupiedSpace,
    words: Phrase,
    value: float,
    pen: Pen,
    tag: Tag,
    about: complex | None = None,
) -> None:
    """Draws an arc arrow on the link of `tag`, counter-clockwise if `value` > 0; a couple's round `about`."""
    _put_turns(sketch, picture, occupied, [_Turn(words, value, pen, tag)], about)


def _put_turns(
    sketch: Sketch,
    picture: LinkPicture,
    occupied: OccupiedSpace,
    turns: Sequence[_Turn],
    about: complex | None = None,
    heads: Sequence[complex] = (),
) -> list[complex]:
    """Draws a link's arc, or two at the cheapest places, away from earlier `heads`. Returns their heads."""
    body, pen = picture.bodies[turns[0].tag.link or 0], turns[0].pen
    pivot, centre = turning_points(picture, body.link.number)
    if about is not None:
        hub, places = about, _round(pen, abs(centre - about))
    else:
        pivots = (turning_points(picture, link)[0] for link in _turning_with(picture.pose, body.link.number))
        pivot = next((each for each in pivots if each is not None), None)
        if pivot is None and body.link.centre not in picture.radii:
            centre = _clear_of_joints(picture, body, centre)
        hub = centre if pivot is None else pivot
        places = _round_centre(body, hub, pen) if pivot is None else _about_pivot(body, hub, pen)
    arms, own, halves, across, _ = np.array(places).T
    if pivot is None:
        joints = [abs(picture.pose.points[name] - centre) for name in picture.radii]
        free = min((distance for distance in joints if distance > 1), default=math.inf)
        own += PLACING.past_joint_cost * np.maximum(0, np.abs(arms) + PLACING.joint_reach - free)
    along = np.hstack([halves[:, None] * _SAMPLES, halves[:, None] + _LABEL_MM])
    unmarked = about is None and pivot is not None and body.link.centre not in picture.radii
    about_centre = PLACING.near_pivot_cost if unmarked else PLACING.misread_cost
    costs = {}
    for sense in {turn.sense for turn in turns}:
        radials = arms[:, None] * np.exp(1j * sense * along / np.abs(arms)[:, None])
        rows = hub + radials
        cost = own.real + np.where(_misleads(rows, radials, centre), about_centre, 0)
        if pivot is not None:
            cost += np.where(_misleads(rows, radials, pivot), PLACING.misread_cost, 0)
        cost += _clutter(picture, body, occupied, rows, heads)
        # Crossing its own link is no fault in an arc, so there the samples are moved to its tail.
        rows[across.real > 0, _MIDDLE] = rows[across.real > 0, :1]
        costs[sense] = cost + occupied.crowding(rows, PLACING.arc_reach).sum(axis=1)
    total = costs[turns[0].sense]
    if turns[1:]:
        total = total[:, None] + costs[turns[1].sense] + _pairing(arms, halves.real, pivot is None)
    facing = pivot is None and len({turn.sense for turn in turns}) > 1
    chosen = np.unravel_index(total.round(6).argmin(), total.shape)
    return [
        _draw(sketch, picture, occupied, turn, hub, places[index], facing)
        for turn, index in zip(turns, chosen, strict=True)
    ]


def _pairing(
    arms: NDArray[np.complex128], halves: NDArray[np.float64], opposite: bool
) -> NDArray[np.float64]:
    """The cost of each two arcs about one centre for running side by side, or for not being `opposite`."""
    radii, angles = np.abs(arms), halves / np.abs(arms)
    abreast = np.abs(np.angle(arms[:, None] / arms)) < angles[:, None] + angles
    near = np.maximum(0, 1 - np.abs(radii[:, None] - radii) / PLACING.arcs_apart_mm)
    costs = np.where(abreast, PLACING.hidden_head_cost * near, 0)
    return (
        costs + np.where(np.abs(arms[:, None] + arms) > 1, PLACING.unmatched_cost, 0) if opposite else costs
    )


def _draw(
    sketch: Sketch,
    picture: LinkPicture,
    occupied: OccupiedSpace,
    turn: _Turn,
    hub: complex,
    place: _Place,
    facing: bool,
) -> complex:
    """Draws and labels an arc, and returns the tip of its head.

    If its head is `facing` another, the label stands by its side, since between the two it could be either's.
    """
    (words, _, pen, tag), sense = turn, turn.sense
    radius, middle = cmath.polar(place.arm)
    half, head = place.half / radius, HEADS_MM[pen].real / radius
    tip, neck = (hub + cmath.rect(radius, middle + sense * angle) for angle in (half, half - head))
    start, end = sorted((middle - sense * half, middle + sense * (half - PLACING.arc_under_head * head)))
    arc = Arc(hub, radius, start, end, pen, tag=tag)
    sketch.add(*visible([arc], picture.discs), replace(arrowhead(tip, tip - neck, pen), tag=tag))
    if place.extension:
        tail, end_of_line = (
            hub + cmath.rect(radius + past, middle) for past in (-place.extension, OVERRUN_MM)
        )
        sketch.add(*visible([Line(tail, end_of_line)], picture.hiding))
    shares = _ROUND_TRAIL if 2 * half > _ROUND else _TRAIL
    trail = [hub + cmath.rect(radius, middle + sense * half * share) for share in shares]
    at, toward = (trail[0], trail[0] - hub) if facing else (tip, tip - neck)
    sketch.label_point(words, at, tag=tag, toward=toward, trail=trail)
    sketch.lane(*trace(Arc(hub, radius, middle - half, middle + half)))
    occupied.add([arc])
    occupied.reserve(neck, tip + (tip - neck) * 2)
    return tip


def _misleads(
    rows: NDArray[np.complex128], radials: NDArray[np.complex128], point: complex
) -> NDArray[np.bool_]:
    """Whether each arc points, anywhere along it, the other way about a point."""
    levers = ((rows - point) * radials.conj()).real / np.abs(radials)
    return np.asarray(levers[:, : len(_SAMPLES)].min(axis=1) < PLACING.least_lever_mm)


def _clutter(
    picture: LinkPicture,
    body: LinkShape,
    occupied: OccupiedSpace,
    rows: NDArray[np.complex128],
    heads: Sequence[complex],
) -> NDArray[np.float64]:
    """The cost of each arc for lying on joints, other links or hatching, or hiding its head."""
    joints = np.array([picture.pose.points[name] for name in picture.radii])
    middles, tips = rows[:, len(_SAMPLES) // 2], rows[:, len(_SAMPLES) - 1]
    near = np.maximum(0, 1 - np.abs(middles[:, None] - joints).min(axis=1) / PLACING.joint_reach)
    others = picture.others(body.link.number).crowding(rows[:, : len(_SAMPLES)], PLACING.other_link_reach)
    hidden = np.abs(rows[:, _HEAD, None] - joints).min(axis=(1, 2)) < PLACING.on_joint_mm
    apart = np.abs(tips[:, None] - np.array(heads)).min(axis=1, initial=PLACING.heads_apart_mm)
    costs = PLACING.arc_near_cost * near + np.where(hidden, PLACING.hidden_head_cost, 0)
    costs += PLACING.other_link_cost * others.max(axis=1)
    costs += PLACING.head_on_line_cost * occupied.crowding(rows[:, _HEAD], PLACING.on_joint_mm).max(axis=1)
    costs += PLACING.near_head_cost * (1 - apart / PLACING.heads_apart_mm)
    if body.plate:
        plate = Occluder.polygon(body.plate)
        costs += [PLACING.on_plate_cost if plate.holds(label) else 0 for label in rows[:, -2].tolist()]
    return np.asarray(costs)


def turning_points(picture: LinkPicture, link: int) -> tuple[complex | None, complex]:
    """A link's fixed pivot, if it has one, and its centre: that of mass, else the middle of what is drawn."""
    pose, body = picture.pose, picture.bodies[link]
    pivot = next((pose.points[name] for name in pose.hinges_of(link) if name in pose.pivots), None)
    if body.link.centre in picture.radii:
        return pivot, pose.points[body.link.centre]
    ends = [end for bar in body.bars for end in bar] + [*body.plate] or [*body.block]
    ends += [track.at(s) for track, low, high in body.curves for s in (low, high)]
    ends = ends or [pose.points[name] for name in body.link.points]
    return pivot, sum(ends) / len(ends)


def _clear_of_joints(picture: LinkPicture, body: LinkShape, middle: complex) -> complex:
    """The middle of a link; or, if a joint is there, the middle of the half of its bar that is clearer."""

    def room(at: complex) -> float:
        return min(abs(picture.pose.points[name] - at) for name in picture.radii)

    if len(body.bars) != 1 or room(middle) > PLACING.joint_reach:
        return middle
    return max((middle, *((middle + end) / 2 for end in body.bars[0])), key=lambda at: round(room(at), 6))


def _round(pen: Pen, beyond: float = 0.0, first: complex = 1j) -> list[_Place]:
    """Candidate arcs all round a point, from the side `first`; some pass outside a point `beyond` mm off."""
    radii = [*PLACING.hub_radii_mm, *([beyond + PLACING.hub_radii_mm[0]] if beyond else [])]
    return [
        _Place(
            first * cmath.rect(radius, math.tau * step / _SIDES),
            PLACING.hub_radius_cost * radius,
            (radius * _ROUND + PLACING.arc_under_head * HEADS_MM[pen].real) / 2,
        )
        for radius in radii
        for step in range(_SIDES)
    ]


def _round_centre(body: LinkShape, centre: complex, pen: Pen) -> list[_Place]:
    """Candidate arcs round the centre of a link with no fixed pivot. Two of each size cross its bar."""
    bar = next((bar for bar in body.bars if abs(nearest(bar, centre) - centre) < 1), None)
    return [
        place._replace(
            cost=PLACING.off_radius_cost * abs(abs(place.arm) - PLACING.best_radius_mm),
            across=bar is not None and index % (_SIDES // 2) == 0,
        )
        for index, place in enumerate(_round(pen, first=unit(bar[1] - bar[0]) if bar else 1j))
    ]


def _about_pivot(body: LinkShape, pivot: complex, pen: Pen) -> list[_Place]:
    """Candidate arcs about a fixed pivot: short ones across its link or axis; as a last resort, round."""
    spots: list[tuple[complex, float, float]] = []
    for segment in [*body.bars, *edges(body.plate)]:
        start, end = sorted(segment, key=lambda point: abs(point - pivot))
        half = min(_HALF_MM, PLACING.short_arc_mm + PLACING.arc_growth * abs(end - start))
        cost = 0.0 if abs(start - pivot) < 1 else PLACING.unrooted_cost
        for rank, share in enumerate(_SHARES):
            spots.append((start + (end - start) * share, cost + PLACING.off_middle_cost * rank, half))
    for track, low, high in body.curves:
        spots += [
            (track.at(low + (high - low) * share), PLACING.on_curve_cost, _HALF_MM) for share in _SHARES
        ]
    for tube in body.tubes:
        along = unit(tube.corners[1] - tube.corners[0]) * tube.radius
        spots += [(tube.centre + along * k / 4, 0.0, PLACING.tube_span * _HALF_MM) for k in range(-3, 4)]
    places = [_Place(at - pivot, cost, half, across=True) for at, cost, half in spots]
    run = max((end - pivot for bar in body.bars for end in bar), key=abs, default=0j)
    for past in (_PAST_END_MM, 2 * _PAST_END_MM, 3 * _PAST_END_MM) if run else ():
        cost = PLACING.outside_cost * past / _PAST_END_MM
        places.append(_Place(run + unit(run) * past, cost, _HALF_MM, extension=past))
    places = [place for place in places if abs(place.arm) > PLACING.least_radius_mm]
    return places + [place._replace(cost=place.cost + 2 * PLACING.outside_cost) for place in _round(pen)]


def _put_shift(
    sketch: Sketch, picture: LinkPicture, occupied: OccupiedSpace, words: Phrase, value: float, tag: Tag
) -> None:
    """Draws a labelled arrow beside the slider of `tag`, forward along its guide if `value` > 0."""
    slider = tag.link or 0
    track, fitting = picture.pose.tracks[slider], picture.fittings[slider]
    s = fitting.seat if fitting.size else track.now
    along = track.tangent(s) * math.copysign(1, value)
    starts = [
        (
            track.at(s + ahead, side * away) - along * _HALF_MM,
            PLACING.slider_aside_cost * away + PLACING.slider_ahead_cost * abs(ahead),
        )
        for away in PLACING.slider_aside_mm
        for side in (1, -1)
        for ahead in (0, 10, -10)
    ]
    rows = np.array([start for start, _ in starts])[:, None] + along * np.linspace(0, 3 * _HALF_MM, 9)
    tail = starts[occupied.emptiest(rows, PLACING.slider_reach, [cost for _, cost in starts])][0]
    tip = tail + along * 2 * _HALF_MM
    sketch.arrow(tail, tip, "thin", tag)
    sketch.label_point(words, tip, tag=tag, toward=along, trail=[(tail + tip) / 2, tail])
    occupied.add([Line(tail, tip + along * 5)])
