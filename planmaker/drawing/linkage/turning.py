"""Curved arrows for a link's ω, ε and couples, and straight ones beside a driven slider."""

import cmath
import math
from dataclasses import replace

import numpy as np

from planmaker.drawing.linkage.clutter import Clutter
from planmaker.drawing.linkage.covers import edges, visible
from planmaker.drawing.linkage.picture import Picture
from planmaker.drawing.linkage.pose import Pose
from planmaker.drawing.marks import Arc, Line, Pen, Tag
from planmaker.drawing.sketch import HEADS_MM, Sketch, arrowhead
from planmaker.model import FRAME
from planmaker.plans.symbols import Kind, Part, Spot, Symbol
from planmaker.wording import Phrase, joined, phrase

_RATES: tuple[tuple[str, Kind], ...] = (("omega", "omega"), ("epsilon", "eps"))
_ROUND_OFF = 1e-9
_HALF_MM = 6.0
_BEND_MM = 14.0
"""The radius of an arc across a link that has no fixed pivot near: tight enough to show its sense."""
_SHARES = (0.45, 0.6, 0.33, 0.72, 0.22, 0.84)
_SAMPLES = np.array([-1, -0.75, -0.5, 0.5, 0.75, 1, 1.4, 1.8])
"""Along an arc, in half lengths: not where it crosses its own link, and on to where its label goes."""


def put_rates(sketch: Sketch, picture: Picture, clutter: Clutter) -> None:
    """Every ω and ε that is not zero, and the driven sliders' V and a.

    Links that a straight guide joins turn as one, and share their arcs.
    """
    pose, speller = picture.pose, sketch.style.speller
    links = pose.state.links
    speed = max(abs(link.omega) for link in links.values())
    floors = {"omega": speed, "epsilon": max(speed**2, *[abs(link.epsilon) for link in links.values()])}
    for number in picture.links:
        if number in pose.slides and pose.tracks[number].radius is None:
            continue
        for field, kind in _RATES:
            if abs(value := getattr(links[number], field)) > _ROUND_OFF * floors[field]:
                names = [
                    speller.symbol(Symbol(kind, (link,))) for link in sorted(_turning_with(pose, number))
                ]
                tag = Tag(Symbol(kind, (number,)).name, number)
                put_turn(sketch, picture, clutter, joined("=", names), value, "thin", tag)
    for drive in pose.state.drives:
        if drive.slides:
            slide = pose.slides[drive.link]
            index = (Spot(slide.point), Spot(slide.point, slide.on))[: 1 + (slide.on != FRAME)]
            part: Part = "r" if slide.on != FRAME else "" if slide.radius is None else "t"
            for symbol, value in (
                (Symbol("V", index), drive.rate),
                (Symbol("a", index, part), drive.acceleration),
            ):
                if value:
                    words = phrase(speller.symbol(symbol, bar=True))
                    _put_shift(sketch, picture, clutter, words, value, Tag(symbol.name, drive.link))


def _turning_with(pose: Pose, link: int) -> list[int]:
    riders = [rider for rider in pose.riders(link) if pose.tracks[rider].radius is None]
    return [link, *[other for rider in riders for other in _turning_with(pose, rider)]]


def put_turn(
    sketch: Sketch, picture: Picture, clutter: Clutter, words: Phrase, value: float, pen: Pen, tag: Tag
) -> None:
    """An arc on the link of `tag`, counter-clockwise for a positive `value`."""
    sense = 1 if value > 0 else -1
    choices = _places(picture, tag.link or 0)
    centres, arms, costs = (np.array(column) for column in zip(*choices, strict=True))
    turns = np.exp(1j * sense * _HALF_MM * _SAMPLES / np.abs(arms)[:, None])
    middles = centres + arms
    joints = np.array([picture.pose.points[name] for name in picture.radii])
    costs = costs + 2 * np.maximum(0, 1 - np.abs(middles[:, None] - joints).min(axis=1) / 7)
    centre, arm, _ = choices[clutter.emptiest(centres[:, None] + arms[:, None] * turns, 4.0, costs)]
    radius, middle = cmath.polar(arm)
    half, head = _HALF_MM / radius, HEADS_MM[pen].real / radius
    tip, neck = (centre + cmath.rect(radius, middle + sense * angle) for angle in (half, half - head))
    start, end = sorted((middle - sense * half, middle + sense * (half - 0.8 * head)))
    arc, point = Arc(centre, radius, start, end, pen, tag=tag), arrowhead(tip, tip - neck, pen)
    sketch.add(*visible([arc], picture.discs), replace(point, tag=tag))
    sketch.label_point(words, tip, tag=tag, toward=tip - neck)
    clutter.add([arc])
    clutter.reserve(neck, tip + (tip - neck) * 1.6)


def _places(picture: Picture, link: int) -> list[tuple[complex, complex, float]]:
    """Each is a centre, the vector from it to the arc's middle, and how poor a place that is."""
    pose, body = picture.pose, picture.bodies[link]
    hinges = sorted(pose.hinges_of(link), key=lambda name: name not in pose.pivots)
    root = pose.points[hinges[0] if hinges else next(iter(body.link.points))]
    pivoted = bool(hinges) and hinges[0] in pose.pivots
    places = []
    for segment in [*body.bars, *edges(body.plate)]:
        start, end = sorted(segment, key=lambda point: abs(point - root))
        for rank, share in enumerate(_SHARES):
            arm = (end - start) * share
            if abs(end - start) < 10 or (abs(arm) < 6.5 and abs(start - root) < 1):
                continue
            true = abs(start - root) < 1 and abs(arm) < (30 if pivoted else _BEND_MM)
            bend = arm if true else arm / abs(arm) * _BEND_MM
            places.append((start + arm - bend, bend, 0.08 * rank + 0.3 * (abs(start - root) > 1)))
    for track, low, high in body.curves:
        for share in _SHARES:
            s = low + (high - low) * share
            places.append((track.at(s) - track.tangent(s) * _BEND_MM, track.tangent(s) * _BEND_MM, 0.6))
    for tube in body.tubes:
        along = (tube.corners[1] - tube.corners[0]) / abs(tube.corners[1] - tube.corners[0])
        along *= math.copysign(1, ((tube.centre - root) / along).real)
        places += [
            (tube.centre + along * (k * tube.radius - _BEND_MM), along * _BEND_MM, 0) for k in (-0.5, 0, 0.5)
        ]
    hub = picture.blocks[link].centre if body.block else root
    round_hub = 0.4 if body.block else 1.2 if pivoted else 3.0
    places += [
        (hub, cmath.rect(radius, math.pi * (k + 2) / 4), round_hub + 0.06 * radius)
        for radius in (8.5, 13.0, 17.5)
        for k in range(8)
    ]
    return places


def _put_shift(
    sketch: Sketch, picture: Picture, clutter: Clutter, words: Phrase, value: float, tag: Tag
) -> None:
    """An arrow beside the slider of `tag`, forward along its guide for a positive `value`."""
    slider = tag.link or 0
    track, fitting = picture.pose.tracks[slider], picture.fittings[slider]
    s = fitting.seat if fitting.size else track.now
    along = track.tangent(s) * math.copysign(1, value)
    starts = [
        (track.at(s + ahead, side * away) - along * _HALF_MM, 0.15 * away + 0.05 * abs(ahead))
        for away in (6.5, 9.5, 13.0, 16.5)
        for side in (1, -1)
        for ahead in (0, 10, -10)
    ]
    rows = np.array([start for start, _ in starts])[:, None] + along * np.linspace(0, 3 * _HALF_MM, 9)
    tail = starts[clutter.emptiest(rows, 4.0, [cost for _, cost in starts])][0]
    tip = tail + along * 2 * _HALF_MM
    sketch.arrow(tail, tip, "thin", tag)
    sketch.label_point(words, tip, tag=tag, toward=along)
    clutter.add([Line(tail, tip + along * 5)])
