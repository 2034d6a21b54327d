"""Hidden lines. A hinge or a block covers what passes behind it, and the covered part is cut away."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise

from planmaker.drawing.canvas.marks import Arc, Circle, Line, Mark, Polyline, Solid
from planmaker.frozen import frozen
from planmaker.geometry import cross, dot, unit

_SLIVER_MM = 0.02  # a shorter visible piece is dropped
_ARC_STEP_MM = 0.2  # under a thin line's width, so that the cut looks exact
_BATCH = 8
"""So many segments of a polyline are tested against the occluders together, for speed."""


@frozen
class Occluder:
    """A disc; or, with `corners`, the convex polygon within that disc, counter-clockwise."""

    centre: complex
    radius: float
    corners: tuple[complex, ...] = ()

    @staticmethod
    def polygon(corners: Sequence[complex]) -> "Occluder":
        """The occluder that hides the inside of a convex polygon."""
        centre = sum(corners) / len(corners)
        return Occluder(centre, max(abs(corner - centre) for corner in corners), tuple(corners))

    def holds(self, point: complex) -> bool:
        """Whether a point is inside; the outline itself is not."""
        if abs(point - self.centre) >= self.radius - 1e-6:
            return False
        return all(cross(b - a, point - a) > 1e-6 for a, b in edges(self.corners))

    def hides(self, start: complex, end: complex) -> tuple[float, float] | None:
        """The shares of a segment's length between which it is covered; None if it is all in view."""
        run, offset = end - start, self.centre - start
        length = abs(run)
        if not length or abs(miss := cross(run, offset) / length) >= self.radius:
            return None
        middle, half = dot(run, offset) / length**2, math.sqrt(self.radius**2 - miss**2) / length
        low, high = max(0.0, middle - half), min(1.0, middle + half)
        for a, b in edges(self.corners) if low < high else ():
            depth, rate = cross(b - a, start - a), cross(b - a, run)
            if rate > 1e-6:
                low = max(low, -depth / rate)
            elif rate < -1e-6:
                high = min(high, -depth / rate)
            elif depth <= 1e-6:
                return None
        return (low, high) if low < high else None


def edges(corners: Sequence[complex]) -> list[tuple[complex, complex]]:
    """The sides of a closed polygon."""
    return list(pairwise([*corners, *corners[:1]]))


def uncovered(start: complex, end: complex, occluders: Iterable[Occluder]) -> list[tuple[complex, complex]]:
    """The parts of a segment that stay in view."""
    middle, half, back = (start + end) / 2, abs(end - start) / 2, unit(end - start).conjugate()
    near = [
        occluder
        for occluder in occluders
        if abs((local := (occluder.centre - middle) * back).imag) < occluder.radius > abs(local.real) - half
    ]
    if not near:
        return [(start, end)]
    hidden = sorted(filter(None, [occluder.hides(start, end) for occluder in near]))
    if not hidden:
        return [(start, end)]
    parts, reached, run = [], 0.0, end - start
    for low, high in [*hidden, (1.0, 1.0)]:
        if (low - reached) * abs(run) > _SLIVER_MM:
            parts.append((start + run * reached, end if low == 1 else start + run * low))
        reached = max(reached, high)
    return parts


def visible(marks: Iterable[Mark], occluders: Sequence[Occluder]) -> list[Mark]:
    """The parts of marks that no occluder hides. A filled mark is dropped whole if a corner is hidden."""
    left: list[Mark] = []
    for mark in marks:
        match mark:
            case Line():
                parts = uncovered(mark.start, mark.end, occluders)
                whole = parts == [(mark.start, mark.end)]
                left += [mark] if whole else [replace(mark, start=a, end=b) for a, b in parts]
            case Polyline():
                left += _polyline(mark, occluders)
            case Arc() | Circle():
                left += _arc(mark, occluders)
            case Solid() if any(occluder.holds(point) for occluder in occluders for point in mark.points):
                pass
            case _:
                left.append(mark)
    return left


def _polyline(line: Polyline, occluders: Sequence[Occluder]) -> list[Polyline]:
    """The visible parts of a polyline."""
    segments = edges(line.points) if line.closed else list(pairwise(line.points))
    parts = []
    for first in range(0, len(segments), _BATCH):
        batch = segments[first : first + _BATCH]
        start = batch[0][0]
        reach = max([abs(end - start) for _, end in batch])
        near = [occluder for occluder in occluders if abs(occluder.centre - start) < occluder.radius + reach]
        parts += [part for a, b in batch for part in uncovered(a, b, near)] if near else batch
    if parts == segments:
        return [line]
    runs: list[list[complex]] = []
    for a, b in parts:
        if runs and runs[-1][-1] == a:
            runs[-1].append(b)
        else:
            runs.append([a, b])
    return [replace(line, points=tuple(run), closed=False) for run in runs]


def _arc(arc: Arc | Circle, occluders: Sequence[Occluder]) -> list[Arc | Circle]:
    """The visible parts of an arc, found by testing small steps of it near each occluder."""
    start, end, step = arc.start, arc.end, _ARC_STEP_MM / arc.radius
    hidden = []
    for occluder in occluders:
        distance, bearing = cmath.polar(occluder.centre - arc.centre)
        if abs(distance - arc.radius) >= occluder.radius - 1e-6:
            continue
        half = math.asin(occluder.radius / distance) if distance > occluder.radius else math.pi
        count = math.ceil(half / step)
        for angle in (bearing + step * k for k in range(-count, count + 1)):
            if occluder.holds(arc.centre + cmath.rect(arc.radius, angle)):
                hidden += [start + (angle - start) % math.tau + lap for lap in (-math.tau, 0, math.tau)]
    hidden = sorted(angle for angle in hidden if start - step < angle < end + step)
    if not hidden:
        return [arc]
    return [
        Arc(arc.centre, arc.radius, a + step, b - step, arc.pen, layer=arc.layer, tag=arc.tag)
        for a, b in pairwise([start - step, *hidden, end + step])
        if b - a > 3 * step
    ]
