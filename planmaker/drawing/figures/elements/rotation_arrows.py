"""Curved arrows for a link's ω, ε and couples, and straight ones beside a driven slider.

A reader takes an arrow's sense about the link's fixed pivot, about its centre of mass, or from the arc's
own bend, so all three must agree. A link on a fixed pivot has its arcs centred there. Any other link's are
small, and bend away from its centre: across its bar, or outside a side of its plate. Those, and every couple,
go at least a third of the way round. A link's ω and ε are placed together; where there is room for
one arc only, and they have one sense, they share it.
"""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planmaker.drawing.canvas.marks import Arc, Line, Pen, Tag
from planmaker.drawing.canvas.sketch import HEADS_MM, Sketch, arrowhead
from planmaker.drawing.figures.elements.dimensions import OVERRUN_MM
from planmaker.drawing.figures.elements.hidden_lines import edges, visible
from planmaker.drawing.figures.elements.link_shapes import LinkShape, nearest
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace, trace
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.settings.placing import PLACING
from planmaker.geometry import unit
from planmaker.model import FRAME
from planmaker.motion.state import Vectors
from planmaker.plans.symbols import Kind, Part, Spot, Symbol
from planmaker.wording import Phrase, joined, phrase

_RATES: tuple[tuple[str, Kind], ...] = (("omega", "omega"), ("epsilon", "eps"))
_ROUND_OFF = 1e-9
_HALF_MM = 6.0  # half the length of an arrow
_ROUND = math.radians(125)  # the angle of an arc round a centre, without its head
_SHARES = (0.62, 0.74, 0.56, 0.68, 0.8, 0.87, 0.5, 0.44, 0.38, 0.32, 0.26)
"""Places along a link from its pivot, the best first."""
_BOW_MM = 1.3  # an arc that rises less above its chord looks like a straight arrow
_SMALL_RADII_MM = (6.0, 4.5)  # of an arc across a link that has no fixed pivot, the better first
_LONG_LINK_MM = 110.0  # on a longer link those arcs grow with it, to twice the size
_OFF_SIDE_MM = 0.5  # from a plate's side out to the hub of an arc over it
_STEP_MM = 2.0  # between the places tried for it
_PAIRED = 20  # so many of the best places for ω are tried with as many for ε
_SIDES = 16  # the directions in which an arc may stand from its centre
_PAST_END_MM = 4.5  # an arc for which the link has no room crosses its axis this far beyond its end
_SAMPLES = np.linspace(-1, 1, 9)
"""Along an arc, in half lengths from its middle."""
_LABEL_MM = np.array([2.4, 4.8])  # on past the tip, where the label goes
_TRAIL = (0.45, -0.45, -0.75, -1.0)  # where a label's leader may start, in half lengths from the middle
_ROUND_TRAIL = (0.45, 0.0, -0.45, 0.6)  # on a long arc, the label stays on the half with the head
_OFF_CENTRE = 0.55  # of its half, by which an arc may be slid round so that it stands to one side of its link
_HEAD = slice(7, 9)
"""Those of the samples that lie under the arrowhead."""


def put_rates(
    sketch: Sketch, picture: LinkPicture, occupied: OccupiedSpace, marked: Iterable[complex]
) -> None:
    """Draws every ω and ε that is not zero, and the driven sliders' V and a, away from `marked` points.

    Links that a straight guide joins turn as one, and share their arcs.
    """
    pose, speller = picture.pose, sketch.style.speller
    links = pose.state.links
    speed = max(abs(link.omega) for link in links.values())
    floors = {"omega": speed, "epsilon": max(speed**2, *[abs(link.epsilon) for link in links.values()])}
    earlier = [np.full(len(_SAMPLES) + len(_LABEL_MM), point) for point in marked]
    # Links on pivots, and then short ones, have the fewest places, so they choose first.
    for number in sorted(picture.links, key=lambda n: (_pivot(pose, n) is None, picture.bodies[n].length)):
        if number in pose.slides and pose.tracks[number].radius is None:
            continue
        turns, together = [], sorted(_turning_with(pose, number))
        for field, kind in _RATES:
            if abs(value := getattr(links[number], field)) > _ROUND_OFF * floors[field]:
                words = joined("=", [speller.symbol(Symbol(kind, (link,))) for link in together])
                turns.append(_Turn(words, value, "thin", Tag(Symbol(kind, (number,)).name, number)))
        earlier += _put_turns(sketch, picture, occupied, turns, earlier=earlier) if turns else []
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


def _pivot(pose: PaperPose, link: int) -> complex | None:
    """The fixed pivot of a link, or of a block that turns with it."""
    return next((each for each in map(pose.pivot_of, _turning_with(pose, link)) if each is not None), None)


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
    """Where an arc may stand."""

    hub: complex
    arm: complex
    """From its centre, the hub, to the arc's middle."""
    cost: float
    half: float
    """Half the arc's length."""
    across: complex = math.inf
    """Where it crosses its own link, if it does."""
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
    outside: float | None = None,
) -> None:
    """Draws an arc arrow on the link of `tag`, counter-clockwise if `value` > 0; a couple's round `about`.

    With `outside`, it stands anywhere on a circle of that radius round the link's fixed pivot.
    """
    turn, pivot = _Turn(words, value, pen, tag), picture.pose.pivot_of(tag.link or 0)
    if outside is None or pivot is None:
        _put_turns(sketch, picture, occupied, [turn], about)
        return
    places = _round_circle(pivot, outside)
    rows = _sampled(places, turn.sense)[0]
    place = places[occupied.emptiest(rows, PLACING.joint_reach, [place.cost for place in places])]
    _draw(sketch, picture, occupied, [turn], place)


def _put_turns(
    sketch: Sketch,
    picture: LinkPicture,
    occupied: OccupiedSpace,
    turns: Sequence[_Turn],
    about: complex | None = None,
    earlier: Sequence[Vectors] = (),
) -> list[Vectors]:
    """Draws a link's arc, or two at the cheapest places, away from `earlier` ones. Returns their samples."""
    body, pen = picture.bodies[turns[0].tag.link or 0], turns[0].pen
    pivot, centre = turning_points(picture, body.link.number)
    if about is not None:
        places = _round(about, pen, abs(centre - about))
    else:
        pivot = _pivot(picture.pose, body.link.number)
        places = _about_centre(body, centre, pen) if pivot is None else _about_pivot(body, pivot, pen)
    _, arms, own, _, across, _ = np.array(places).T
    if about is not None and pivot is None:
        joints = [abs(picture.pose.points[name] - centre) for name in picture.radii]
        free = min((distance for distance in joints if distance > 1), default=math.inf)
        own += PLACING.past_joint_cost * np.maximum(0, np.abs(arms) + PLACING.joint_reach - free)
    unmarked = about is None and pivot is not None and body.link.centre not in picture.radii
    about_centre = PLACING.near_pivot_cost if unmarked else PLACING.misread_cost
    costs, samples = {}, {}
    for sense in {turn.sense for turn in turns}:
        rows, radials = _sampled(places, sense)
        samples[sense] = rows.copy()
        cost = own.real + np.where(_misleads(rows, radials, centre), about_centre, 0)
        if pivot is not None:
            cost += np.where(_misleads(rows, radials, pivot), PLACING.misread_cost, 0)
        cost += _clutter(picture, body, occupied, rows, earlier)
        # Crossing its own link is no fault in an arc, so there the samples are moved further off.
        shaft = rows[:, : _HEAD.start]
        away = np.abs(shaft - across[:, None])
        farthest = np.take_along_axis(shaft, away.argmax(axis=1)[:, None], axis=1)
        np.copyto(shaft, farthest, where=away < PLACING.arc_reach)
        costs[sense] = (cost + occupied.crowding(rows, PLACING.arc_reach).sum(axis=1)).round(6)
    best = [costs[turn.sense].argsort(kind="stable")[:_PAIRED] for turn in turns]
    total = costs[turns[0].sense][best[0]]
    alone = total.item(0)
    if turns[1:]:
        first, second = (samples[turn.sense][own] for turn, own in zip(turns, best, strict=True))
        total = total[:, None] + costs[turns[1].sense][best[1]] + _running_together(first, second)
        total += PLACING.parted_cost * np.abs(first.mean(axis=1)[:, None] - second.mean(axis=1))
        if turns[0].sense == turns[1].sense and total.min() > 2 * alone + PLACING.shared_arc_cost:
            _draw(sketch, picture, occupied, turns, places[best[0][0]])
            return [samples[turns[0].sense][best[0][0]]]
    chosen = np.unravel_index(total.round(6).argmin(), total.shape)
    indices = [own[index] for own, index in zip(best, chosen, strict=True)]
    for turn, index in zip(turns, indices, strict=True):
        _draw(sketch, picture, occupied, [turn], places[index])
    return [samples[turn.sense][index] for turn, index in zip(turns, indices, strict=True)]


def _sampled(places: Sequence[_Place], sense: int) -> tuple[Vectors, Vectors]:
    """For each arc, points from its tail to its tip and on to its label; and the radii to the arc's own."""
    hubs, arms, _, halves, *_ = np.array(places).T[:, :, None]
    radials = arms * np.exp(1j * sense * halves * _SAMPLES / np.abs(arms))
    tips = radials[:, -1:]
    labels = tips + _label_side(tips, sense, halves.real / np.abs(arms)) * _LABEL_MM
    return hubs + np.hstack([radials, labels]), radials


def _label_side(radius: Vectors, sense: int, half_angle: ArrayLike) -> Vectors:
    """Where an arc's label stands from the tip at the end of `radius`: ahead, and outside a sharp bend."""
    return np.asarray(radius / np.abs(radius) * np.exp(1j * sense * (math.pi - np.asarray(half_angle)) / 2))


def _running_together(first: Vectors, second: Vectors) -> NDArray[np.float64]:
    """The cost of each two sampled arcs for coming near each other, or for labels that could be swapped."""
    gaps = np.abs(first[:, None, :, None] - second[:, None, :])
    costs = PLACING.hidden_head_cost * np.maximum(0, 1 - gaps.min(axis=(2, 3)) / PLACING.arcs_apart_mm)
    costs += PLACING.near_head_cost * np.maximum(0, 1 - gaps[:, :, -2, -2] / PLACING.heads_apart_mm)
    return np.asarray(costs)


def _draw(
    sketch: Sketch, picture: LinkPicture, occupied: OccupiedSpace, turns: Sequence[_Turn], place: _Place
) -> None:
    """Draws an arc, and labels it with the names of these turns, which have one sense."""
    (_, _, pen, tag), sense, hub = turns[0], turns[0].sense, place.hub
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
    toward = complex(_label_side(np.array(tip - hub), sense, half))
    for turn in turns:
        sketch.label_point(turn.words, tip, tag=turn.tag, toward=toward, trail=trail)
    sketch.lane(*trace(Arc(hub, radius, middle - half, middle + half)))
    occupied.add([arc])
    occupied.reserve(tip, tip + toward * _LABEL_MM[-1])


def _misleads(rows: Vectors, radials: Vectors, point: complex) -> NDArray[np.bool_]:
    """Whether each arc points, anywhere along it, the other way about a point."""
    levers = ((rows[:, : len(_SAMPLES)] - point) * radials.conj()).real / np.abs(radials)
    return np.asarray(levers.min(axis=1) < PLACING.least_lever_mm)


def _clutter(
    picture: LinkPicture, body: LinkShape, occupied: OccupiedSpace, rows: Vectors, earlier: Sequence[Vectors]
) -> NDArray[np.float64]:
    """The cost of each arc for lying on joints, other links, arcs or hatching, or hiding its head."""
    joints = np.array([picture.pose.points[name] for name in picture.radii])
    middles = rows[:, len(_SAMPLES) // 2]
    near = np.maximum(0, 1 - np.abs(middles[:, None] - joints).min(axis=1) / PLACING.joint_reach)
    others = OccupiedSpace()
    for other in (each for each in picture.bodies.values() if each is not body):
        others.add_segments([*other.bars, *edges(other.plate), *edges(other.block)])
    hidden = np.abs(rows[:, _HEAD, None] - joints).min(axis=(1, 2)) < PLACING.on_joint_mm
    costs = PLACING.arc_near_cost * near + np.where(hidden, PLACING.hidden_head_cost, 0)
    costs += PLACING.other_link_cost * others.crowding(
        rows[:, : len(_SAMPLES)], PLACING.other_link_reach
    ).max(axis=1)
    costs += PLACING.head_on_line_cost * occupied.crowding(rows[:, _HEAD], PLACING.on_joint_mm).max(axis=1)
    near_by = [arc for arc in earlier if np.abs(middles - arc[0]).min() < PLACING.furthest_arc_mm]
    if near_by:
        costs += _running_together(rows, np.array(near_by)).sum(axis=1)
    for plate in (each.plate for each in picture.bodies.values() if each.plate):
        inside = np.all([((rows - a) / (b - a)).imag > 0 for a, b in edges(plate)], axis=0)
        costs += PLACING.on_plate_cost * inside.sum(axis=1)
    return np.asarray(costs)


def turning_points(picture: LinkPicture, link: int) -> tuple[complex | None, complex]:
    """A link's fixed pivot, if it has one, and its centre: that of mass, else the middle of what is drawn."""
    pose, body, pivot = picture.pose, picture.bodies[link], picture.pose.pivot_of(link)
    if body.link.centre in picture.radii:
        return pivot, pose.points[body.link.centre]
    ends = [end for bar in body.bars for end in bar] + [*body.plate] or [*body.block]
    ends += [track.at(s) for track, low, high in body.curves for s in (low, high)]
    ends = ends or [pose.points[name] for name in body.link.points]
    return pivot, sum(ends) / len(ends)


def _third_of_circle(hub: complex, arm: complex, cost: float, pen: Pen) -> _Place:
    """The place of an arc that goes a third of the way round its hub."""
    return _Place(hub, arm, cost, (abs(arm) * _ROUND + PLACING.arc_under_head * HEADS_MM[pen].real) / 2)


def _round(hub: complex, pen: Pen, beyond: float = 0.0, cost: float = 0.0) -> list[_Place]:
    """Candidate arcs all round a point; some pass outside a point `beyond` mm off."""
    radii = [*PLACING.hub_radii_mm, *([beyond + PLACING.hub_radii_mm[0]] if beyond else [])]
    return [
        _third_of_circle(
            hub,
            1j * cmath.rect(radius, math.tau * step / _SIDES),
            cost + PLACING.hub_radius_cost * radius,
            pen,
        )
        for radius in radii
        for step in range(_SIDES)
    ]


def _bowed(radius: float) -> float:
    """Half the length of an arc of this radius that is plainly curved."""
    return max(_HALF_MM, math.sqrt(2 * radius * _BOW_MM))


def _round_circle(pivot: complex, radius: float, cost: float = 0.0) -> list[_Place]:
    """Candidate short arcs all round a circle, the upper ones first."""
    sides = [1j * cmath.rect(1, math.pi * step / _SIDES) for step in range(2 * _SIDES)]
    return [
        _Place(pivot, side * radius, cost + PLACING.below_cost * (1 - side.imag), _bowed(radius))
        for side in sides
    ]


def _about_centre(body: LinkShape, centre: complex, pen: Pen) -> list[_Place]:
    """Candidate arcs of a link with no fixed pivot: across its bars, outside its plate, round its centre."""
    places = _round(centre, pen, cost=PLACING.off_bar_cost)
    growth = min(max(body.length / _LONG_LINK_MM, 1), 2)
    for bar in body.bars:
        foot = nearest(bar, centre)
        for run in (end - foot for end in bar):
            fars = np.arange(
                _SMALL_RADII_MM[0], min(abs(run) / growth, PLACING.furthest_arc_mm), _STEP_MM
            ).tolist()
            for far, radius in product(fars, _SMALL_RADII_MM):
                cost = PLACING.from_centre_cost * abs(far - PLACING.best_from_centre_mm)
                cost += PLACING.tight_cost * (_SMALL_RADII_MM[0] - radius)
                at, arm = foot + unit(run) * far * growth, unit(run) * radius * growth
                places.append(_third_of_circle(at - arm, arm, cost, pen)._replace(across=at))
    for start, end in edges(body.plate):
        along, foot, radius = unit(end - start), nearest((start, end), centre), _SMALL_RADII_MM[0]
        for shift in _STEP_MM * np.arange(-6, 7):
            hub = nearest((start, end), foot + along * shift) - 1j * along * _OFF_SIDE_MM
            places.append(
                _third_of_circle(hub, -1j * along * radius, PLACING.from_centre_cost * abs(shift), pen)
            )
    return places


def _about_pivot(body: LinkShape, pivot: complex, pen: Pen) -> list[_Place]:
    """Candidate arcs about a fixed pivot: across its link or axis; as a last resort, round or outside it."""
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
    places = []
    for at, cost, half in spots:
        arm, bowed = at - pivot, _bowed(abs(at - pivot))
        if bowed > max(half, _HALF_MM):
            places.append(_Place(pivot, arm, cost, bowed, at))
            cost += PLACING.straight_cost * (1 - half / bowed)
        places.append(_Place(pivot, arm, cost, half, at))
    places = [place for place in places if abs(place.arm) > PLACING.least_radius_mm]
    places += [
        place._replace(
            arm=place.arm * cmath.rect(1, slid * place.half / abs(place.arm)),
            cost=place.cost + PLACING.one_sided_cost,
        )
        for place in places
        for slid in (_OFF_CENTRE, -_OFF_CENTRE)
    ]
    run = max((end - pivot for bar in body.bars for end in bar), key=abs, default=0j)
    for past in (_PAST_END_MM, 2 * _PAST_END_MM, 3 * _PAST_END_MM) if run else ():
        cost = PLACING.outside_cost * past / _PAST_END_MM
        places.append(_Place(pivot, run + unit(run) * past, cost, _bowed(abs(run) + past), extension=past))
    driven = any(drive.link == body.link.number for drive in body.pose.state.drives)
    if driven and 0 < abs(run) < PLACING.short_link_mm:
        places += _round_circle(pivot, abs(run) + _PAST_END_MM, PLACING.round_crank_cost)
    return places + _round(pivot, pen, cost=2 * PLACING.outside_cost)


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
