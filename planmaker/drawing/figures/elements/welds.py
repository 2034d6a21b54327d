"""The marks that show a link to be one piece: welds in its corners, and half rings at its hinges."""

import cmath
import math
from collections.abc import Iterable
from itertools import combinations

from planmaker.drawing.canvas.marks import Mark, Pen, Tag
from planmaker.drawing.figures.elements.hidden_lines import edges
from planmaker.drawing.figures.elements.link_shapes import TOUCH_MM, LinkShape, Segment, nearest
from planmaker.drawing.figures.elements.pair_symbols import gusset, ring, weld
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.geometry import Ray, crossing, dot, unit

_STRAIGHT = math.pi - SYMBOLS.same_angle


def arms(segments: Iterable[Segment], point: complex) -> list[complex]:
    """The vectors along which some segments leave a point."""
    return [
        end - point
        for segment in segments
        if abs(nearest(segment, point) - point) < 2 * TOUCH_MM
        for end in segment
        if abs(end - point) > 4 * TOUCH_MM
    ]


def welds(body: LinkShape, neighbours: Iterable[LinkShape], pen: Pen) -> list[Mark]:
    """A link's welds and half rings. A half ring goes on the side that the `neighbours` leave free."""
    pose, tag = body.pose, Tag(link=body.link.number)
    hosts = [*edges(body.plate), *edges(() if body.is_piston else body.block), *body.walls]
    hosts += [
        (track.at(s), track.at(s + step))
        for track, low, high in body.curves
        for s in [track.place(end).real for bar in body.bars for end in bar]
        for step in (-2, 2)
        if low - TOUCH_MM <= s + step <= high + TOUCH_MM
    ]
    hinges = {name: pose.points[name] for name in pose.hinges_of(body.link.number)}
    marks: list[Mark] = []
    for name, hinge in hinges.items():
        gaps = _gaps(arms(body.bars, hinge), arms(hosts, hinge))
        others = [bar for other in neighbours if other is not body for bar in other.bars + edges(other.plate)]
        busy = [unit(arm) for arm in arms(others, hinge)]
        if len(gaps) > 1 and min(angle for angle, _, _ in gaps) > _STRAIGHT:
            lean = sum(busy, -1j if name in pose.pivots else SYMBOLS.ring_bias)
            gaps = [min(gaps, key=lambda gap: dot(unit(gap[1]) * 1j, lean))]
        else:
            gaps = [gap for gap in gaps if gap[0] < _STRAIGHT] or [
                gap for gap in gaps if gap[0] < math.pi + SYMBOLS.same_angle
            ]
        for angle, a, b in gaps:
            crossed = any(cmath.phase(arm / a) % math.tau < angle for arm in busy)
            marks.append(
                ring(hinge, a, b, pen, tag) if crossed or pen != "main" else gusset(hinge, a, b, tag)
            )
    if pen == "main":
        for corner in _corners(body.bars, list(hinges.values())):
            gaps = _gaps(arms(body.bars, corner), arms(hosts, corner))
            marks += [weld(corner, a, b, tag) for angle, a, b in gaps if angle < _STRAIGHT]
    return marks


def _gaps(bars: list[complex], hosts: list[complex]) -> list[tuple[float, complex, complex]]:
    """Each counter-clockwise angle between neighbouring arms, with those two arms; at least one is a bar."""
    if not bars or len(bars) + len(hosts) < 2:
        return []
    around = sorted(bars + hosts, key=cmath.phase)
    gaps = [(cmath.phase(b / a) % math.tau, a, b) for a, b in edges(around) if a in bars or b in bars]
    return [gap for gap in gaps if SYMBOLS.same_angle < gap[0] < math.tau - SYMBOLS.same_angle]


def _corners(bars: list[Segment], hinges: list[complex]) -> list[complex]:
    """The points where bars end or cross, away from the hinges."""
    places = [end for bar in bars for end in bar]
    for (a, b), (c, d) in combinations(bars, 2):
        if (meeting := crossing(Ray(a, b - a), Ray(c, d - c))) is not None:
            places.append(meeting)
    corners: list[complex] = []
    for place in places:
        if all(abs(place - known) > 4 * TOUCH_MM for known in hinges + corners):
            corners.append(place)
    return corners
