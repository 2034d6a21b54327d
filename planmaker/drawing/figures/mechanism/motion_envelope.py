"""What a drawing needs to know of the whole motion: the sliders' strokes and the points' paths.

Where some stroke is far longer than the mechanism, or has no end, only the part of the motion round the
stated position counts, in which no slider strays by more than a third of the mechanism's size.
"""

import math
from collections.abc import Mapping
from itertools import permutations
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from planmaker.drawing.figures.elements.paper_pose import PaperPose, Strokes
from planmaker.frozen import frozen
from planmaker.geometry import Box, dot, unit
from planmaker.model import FRAME, Mechanism
from planmaker.motion.linkage import Linkage
from planmaker.motion.state import State
from planmaker.plans.solution import Solution

_STEPS = 180
_LONGEST_STROKE = 2.0
_STRAY = 0.33
"""Both in sizes of the mechanism."""
_ROD_LEAN = 0.025  # a rod at a smaller sine to its guide stays between the rail and the axis
_FLAT_ROD = 0.15  # a rod that is usually at a smaller sine to its ram would merge with the stem
_UP_AND_LEFT = -0.1 + 1j  # the side that has no rail, unless a rod decides
_SAME_WAY = 0.99  # the cosine between two rails' sides that count as one
_PAST_LIMIT = 1.01  # a sliding drive is swept a little further, so that an endless stroke is seen to be one


@frozen
class MotionEnvelope:
    stated: State
    strokes: Strokes
    paths: Mapping[str, NDArray[np.complex128]]
    low: float
    high: float
    """The first drive's range over which the paths run."""
    closed: bool
    flat_rods: Mapping[int, complex]
    """See `PaperPose`."""


_KNOWN: WeakKeyDictionary[Linkage, MotionEnvelope] = WeakKeyDictionary()


def pose_of(solution: Solution, state: State, scale: float) -> PaperPose:
    """A state on paper, with guides long enough for the whole motion."""
    sweep = sweep_of(solution.linkage)
    return PaperPose(solution.mechanism, state, scale, sweep.strokes, _rail_sides(solution), sweep.flat_rods)


def _rail_sides(solution: Solution) -> dict[int, int]:
    """The side of each straight fixed guide on which its rail is drawn, the same in every figure.

    It is underneath, or else on the right; but not where the rod is in the analysed position. Two sliders on
    one line, as in an engine whose cylinders stand one behind the other, take opposite sides.
    """
    sweep, listed = sweep_of(solution.linkage), sorted(solution.positions, key=lambda each: not each.analysed)
    points = (listed[0].state if listed else sweep.stated).points  # The page's live picture lists none.
    links, strokes = solution.mechanism.links, sweep.strokes
    sides: dict[int, int] = {}
    rails: list[tuple[complex, complex]] = []
    for number, link in links.items():
        if not (slide := link.slide) or slide.on != FRAME or slide.radius is not None:
            continue
        pin, left, (low, high) = points[slide.point].position, 1j * slide.direction, strokes[number]
        rods = [other for other in links.values() if other is not link and slide.point in other.points]
        lean = (
            dot(left, unit(run))
            if (run := sum(points[name].position - pin for rod in rods for name in rod.points))
            else 0
        )
        side = -1 if (lean if abs(lean) > _ROD_LEAN else dot(left, _UP_AND_LEFT)) > 0 else 1
        middle = slide.origin + slide.direction * (low + high) / 2
        if any(
            abs(middle - at) < (high - low) / 2 and dot(left * side, way) > _SAME_WAY for at, way in rails
        ):
            side = -side
        sides[number] = side
        rails.append((middle, left * side))
    return sides


def sweep_of(linkage: Linkage) -> MotionEnvelope:
    """A linkage's strokes and paths, worked out once."""
    if linkage not in _KNOWN:
        _KNOWN[linkage] = _sweep(linkage)
    return _KNOWN[linkage]


def _sweep(linkage: Linkage) -> MotionEnvelope:
    """The sliders' strokes and the points' paths over the drive's travel, cut where a slider runs far off."""
    stated, travel = linkage.state(), linkage.travel
    box = Box.around(point.position for point in stated.points.values())
    drive = stated.drives[0]
    size = abs(box.high - box.low) or abs(drive.position) or 1.0
    turns = travel.full and not drive.slides
    if turns:
        period = travel.high - travel.low
        low, high = drive.position - period / 2, drive.position + period / 2
    else:
        limit = (_LONGEST_STROKE * _PAST_LIMIT * size) if drive.slides else math.tau
        low, high = max(travel.low, drive.position - limit), min(travel.high, drive.position + limit)
        low, high = low + (high - low) * 1e-5, high - (high - low) * 1e-5
    positions = np.linspace(low, high, _STEPS * (round((high - low) / math.tau) if turns else 1) + 1)
    here = int(np.abs(positions - drive.position).argmin())
    motion = linkage.motion(positions)
    travels = {}
    for slider, slide in motion.slides.items():
        radius = getattr(linkage.mechanism.links[slider].slide, "radius", None)
        travels[slider] = np.unwrap(slide.s, period=math.tau * radius) if radius else slide.s
    stray = np.zeros(len(positions), bool)
    for slider, s in travels.items():
        if stated.slides[slider].centre is None and not np.ptp(s) <= _LONGEST_STROKE * size:
            stray |= ~(np.abs(s - stated.slides[slider].s) <= _STRAY * size)
    stray[here] = False
    first = here - int(np.argmax(np.append(stray[here::-1], True))) + 1
    kept = slice(first, here + int(np.argmax(np.append(stray[here:], True))))
    paths = {name: point.position[kept] for name, point in motion.points.items()}
    return MotionEnvelope(
        stated,
        {slider: (float(s[kept].min()), float(s[kept].max())) for slider, s in travels.items()},
        paths,
        float(positions[kept][0]),
        float(positions[kept][-1]),
        turns and not stray.any(),
        _flat_rods(linkage.mechanism, paths),
    )


def _flat_rods(mechanism: Mechanism, paths: Mapping[str, NDArray[np.complex128]]) -> dict[int, complex]:
    """The reach of each rod that is hinged on the stem of a ram with two supports, and stays close to it."""
    found = {}
    for ram, rod in permutations(mechanism.links.values(), 2):
        if ram.slide and ram.slide.supports and ram.slide.point in rod.points:
            pin = paths[ram.slide.point]
            far = max(rod.points, key=lambda name: abs(paths[name][0] - pin[0]))
            runs = (paths[far] - pin) / ram.slide.direction
            if np.median(np.abs(runs.imag)) < _FLAT_ROD * abs(runs[0]):
                found[ram.number] = complex(max(runs.real, key=abs), np.abs(runs.imag).max())
    return found
