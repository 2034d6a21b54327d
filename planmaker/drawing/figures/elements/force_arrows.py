"""Forces on a loaded group. An arrow has a conventional length, and shows place and direction.

Forces that act at one point and in one direction follow each other along their line, all the same way, so
that no two arrows read as a dimension. They start from the point or end at it. Where both ways lie along a
link, they step a little aside, tied to the point by a thin line. They keep off the other named points, at
which they would seem to be applied.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planmaker.drawing.canvas.marks import Line, Tag
from planmaker.drawing.canvas.sketch import SAME_PLACE_MM, Sketch
from planmaker.drawing.figures.elements.hidden_lines import Occluder, uncovered, visible
from planmaker.drawing.figures.elements.link_shapes import Segment
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.settings.placing import PLACING
from planmaker.geometry import dot, unit
from planmaker.plans.steps import Force
from planmaker.wording import phrase

_ASIDE_MM = 2.4  # the step between parallel arrows, so that their heads stay apart
_HEAD_GAP_MM = 1.6  # a link is broken so far round a head that would be lost in it
_ONE_WAY = 0.998  # the cosine of 3.6°: a row of such arrows still looks straight
_ON_POINT_COST = 5.0  # for passing over another named point, where the force would seem to act
_AGAINST_COST = 6.0  # for coming in along the line by which another force leaves the point
_PROLONGS_COST = 12.0  # for a row that comes in where it would prolong a link: worse than a step aside
_INWARD_LOAD_COST = 1.5  # a load is expected to start at its point,
_INWARD_REACTION_COST = 0.35  # while a reaction may as well come from outside the group
_ASIDE_COSTS = {0: 0.0, 1: 9.5, -1: 9.5, 2: 12.0, -2: 12.0}
"""By the number of steps off the line of action. A step pays only within about 3° of a link; at a wider
angle it would be as large as the force's arm."""
_CLEAR_MM = 2.6  # an arrow is tested from here on, since all ways are crowded at the joint, and this widely
_RIM_GAP_MM = 0.1  # between a hinge and an arrow
_LABEL_AT = 0.9  # near the far end, away from the crowded joint


class _Way(NamedTuple):
    side: int
    """From the point (1) or to it (−1)."""
    steps: int
    """To the left of the line of action."""


class PlacedForces(NamedTuple):
    arrows: list[Segment]
    """The near and the far end of each."""
    breaks: list[Occluder]
    """Where a link must be broken to show a head."""
    is_aside: bool
    """Whether any arrow is off its line of action."""


_WAYS = [_Way(side, steps) for steps in _ASIDE_COSTS for side in (1, -1)]


def put_forces(
    sketch: Sketch,
    picture: LinkPicture,
    occupied: OccupiedSpace,
    forces: Sequence[tuple[Force, complex]],
    length: float,
) -> PlacedForces:
    """Draws and labels forces, each given with its point on paper, and returns where the arrows went."""
    arrows, breaks, is_aside = [], [], False
    for at, row in force_rows(forces):
        usual = _INWARD_REACTION_COST if row[0].symbol.kind == "R" else _INWARD_LOAD_COST
        inward_cost = _AGAINST_COST if _is_opposed(row[0], at, forces) else usual
        inward_cost += _PROLONGS_COST if row[1:] and _prolongs_bar(picture, row[0], at) else 0
        options = [_arrows(picture, row, at, way, length) for way in _WAYS]
        best = _clearest(picture, occupied, at, options, inward_cost)
        if _WAYS[best].steps:
            is_aside = True
            tie = Line(at, options[best][0][0], tag=Tag(row[0].symbol.name, row[0].link))
            sketch.add(*visible([tie], picture.occluders))
        for force, (near, far) in zip(row, options[best], strict=True):
            occupied.reserve(near, far + (far - near) * _CLEAR_MM / length)
            arrows.append(_put_arrow(sketch, picture, force, at, (near, far), _WAYS[best].side))
            if _WAYS[best] == _Way(1, 0):
                breaks.append(Occluder(arrows[-1][1], _HEAD_GAP_MM))
    return PlacedForces(arrows, breaks, is_aside)


def force_rows(forces: Sequence[tuple[Force, complex]]) -> list[tuple[complex, list[Force]]]:
    """The forces in rows that are drawn tip to tail, each row with the point that it starts from.

    The forces that follow each other from one point. A reaction keeps apart, if the far side is free.
    """
    rows: list[tuple[complex, list[Force]]] = []
    for force, at in sorted(forces, key=lambda each: (not each[0].symbol.part, each[0].symbol.kind == "R")):
        row = next((own for place, own in rows if _leaves(own[0], place, at, force.direction)), None)
        is_reaction = row and "R" in (force.symbol.kind, row[0].symbol.kind)
        if row is None or (is_reaction and not _is_opposed(force, at, forces)):
            rows.append((at, row := []))
        row.append(force)
    return rows


def _is_opposed(force: Force, at: complex, forces: Sequence[tuple[Force, complex]]) -> bool:
    """Whether another force at the same point acts the opposite way."""
    return any(_leaves(other, place, at, -force.direction) for other, place in forces)


def _prolongs_bar(picture: LinkPicture, force: Force, at: complex) -> bool:
    """Whether a force comes in along a bar at its bare end, so that its shaft would read as more of it."""
    bars = [bar for body in picture.bodies.values() for each in body.bars for bar in (each, each[::-1])]
    is_bare = not any(mark.holds(at) for mark in (*picture.discs, *picture.blocks.values()))
    return is_bare and any(_leaves(force, at, start, unit(end - start)) for start, end in bars)


def _leaves(force: Force, place: complex, at: complex, direction: complex) -> bool:
    """Whether a force that is applied at `place` points from the point `at` in about a direction."""
    return abs(place - at) < SAME_PLACE_MM and dot(force.direction, direction) > _ONE_WAY


def _arrows(
    picture: LinkPicture, row: Sequence[Force], at: complex, way: _Way, length: float
) -> list[Segment]:
    """The near and the far end of each force of a row, if it is drawn one way."""
    marks = [mark.radius + _RIM_GAP_MM for mark in picture.occluders if abs(mark.centre - at) < SAME_PLACE_MM]
    near = max(marks, default=0.0)
    far = near + length + (PLACING.past_block_mm if any(b.holds(at) for b in picture.blocks.values()) else 0)
    ends, aside = [], 1j * way.steps * _ASIDE_MM
    for force in row:
        outward = way.side * unit(force.vector)
        ends.append((at + outward * (near + aside), at + outward * (far + aside)))
        near, far = far, far + length
    return ends


def _clearest(
    picture: LinkPicture,
    occupied: OccupiedSpace,
    at: complex,
    options: list[list[Segment]],
    inward_cost: float,
) -> int:
    """The index of the best of `_WAYS` for a row of arrows, given their ends for each."""
    nears, fars = np.array([(ends[0][0], ends[-1][1]) for ends in options]).T
    lengths = np.abs(fars - nears)
    outward = (fars - nears) / lengths
    costs = np.array([_ASIDE_COSTS[way.steps] + (inward_cost if way.side < 0 else 0) for way in _WAYS])
    points = [picture.pose.points[name] for name in picture.radii]
    others = np.array([point for point in points if abs(point - at) > 4], complex)
    local = (others[:, None] - nears) / outward
    passed = (abs(local.imag) < PLACING.over_point_mm) & (local.real > 0) & (local.real < lengths + 2)
    costs += np.where(passed.any(axis=0), _ON_POINT_COST, 0)
    samples = nears[:, None] + outward[:, None] * np.linspace(_CLEAR_MM, lengths[0] + 4, 14)
    return occupied.emptiest(samples, _CLEAR_MM, costs)


def _put_arrow(
    sketch: Sketch, picture: LinkPicture, force: Force, at: complex, ends: Segment, side: int
) -> Segment:
    """Draws and labels a force's arrow, and returns its ends. If hinges cut it, its longest stretch stays."""
    tag = Tag(force.symbol.name, force.link)
    near, far = max(uncovered(*ends, picture.discs), key=lambda part: abs(part[1] - part[0]))
    tail, tip = (near, far)[::side]
    sketch.arrow(tail, tip, "thin" if force.symbol.part in ("n", "t") else "main", tag)
    sketch.lane(at, near, far)
    words = phrase(sketch.style.speller.symbol(force.symbol, bar=True))
    sketch.label_line(words, near, far, at=_LABEL_AT, tag=tag)
    return near, far
