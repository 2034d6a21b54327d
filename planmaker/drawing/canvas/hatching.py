"""Hatching as separate lines: the scan lines' stretches inside a polygon, less those inside the holes."""

import cmath
import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise

from planmaker.geometry import cross

SHORTEST_MM = 0.9  # a shorter stroke would print as a speck


def hatch_lines(
    polygon: Sequence[complex], angle: float, spacing: float, holes: Iterable[Sequence[complex]]
) -> list[tuple[complex, complex]]:
    """The two ends of each line that hatches a polygon at an angle, outside its `holes`.

    The lines lie on one grid through the origin, so neighbouring polygons' hatching lines up.
    """
    turn = cmath.rect(1, angle)
    rows = _stretches(polygon, turn, spacing)
    for hole in holes:
        for row, cuts in _stretches(hole, turn, spacing).items():
            for low, high in cuts if row in rows else ():
                rows[row] = without(rows[row], low, high)
    return [
        (complex(start, (row + 0.5) * spacing) * turn, complex(end, (row + 0.5) * spacing) * turn)
        for row in sorted(rows)
        for start, end in rows[row]
        if end - start >= SHORTEST_MM
    ]


def light_spacing(polygon: Sequence[complex], least: float, most: float) -> float:
    """The spacing of a polygon's hatching: wider for a larger one, so that it never outweighs the lines."""
    area = abs(sum(cross(a, b) for a, b in pairwise([*polygon, polygon[0]]))) / 2
    return min(max(math.sqrt(area) / 8, least), most)


def without(stretches: Iterable[tuple[float, float]], low: float, high: float) -> list[tuple[float, float]]:
    """What is left of stretches of a line once the one from `low` to `high` is cut out."""
    return [
        piece
        for start, end in stretches
        for piece in ((start, min(end, low)), (max(start, high), end))
        if piece[1] > piece[0]
    ]


def _stretches(
    polygon: Sequence[complex], turn: complex, spacing: float
) -> dict[int, list[tuple[float, float]]]:
    """For each scan line by number, its stretches inside a polygon, measured along the hatching."""
    corners = [corner / turn for corner in polygon]
    crossings = defaultdict(list)
    for first, second in zip(corners, corners[1:] + corners[:1], strict=True):
        low, high = sorted((first.imag, second.imag))
        for row in range(math.ceil(low / spacing - 0.5), math.ceil(high / spacing - 0.5)):
            share = ((row + 0.5) * spacing - first.imag) / (second.imag - first.imag)
            crossings[row].append(first.real + share * (second.real - first.real))
    for xs in crossings.values():
        xs.sort()
    return {row: list(zip(xs[::2], xs[1::2], strict=True)) for row, xs in crossings.items()}
