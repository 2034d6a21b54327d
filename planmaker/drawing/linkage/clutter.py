"""What is already on the paper, so that a symbol with a choice of places takes the emptiest."""

import cmath
import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planmaker.drawing.marks import Arc, Circle, Line, Mark, Polyline, Solid


def trace(mark: Mark) -> Sequence[complex]:
    """Points that a mark runs through, close enough to be joined by straight lines."""
    match mark:
        case Line():
            return mark.start, mark.end
        case Polyline():
            return mark.points + mark.points[: mark.closed]
        case Solid():
            return mark.points + mark.points[:1]
        case Arc():
            return arc_points(mark.centre, mark.radius, mark.start, mark.end)
        case Circle():
            return arc_points(mark.centre, mark.radius, 0, math.tau)
    return ()


def arc_points(centre: complex, radius: float, start: float, end: float) -> list[complex]:
    count = min(48, math.ceil(abs(end - start) * math.sqrt(radius) / 2) + 1)
    return [centre + cmath.rect(radius, start + (end - start) * k / count) for k in range(count + 1)]


class Clutter:
    def __init__(self, marks: Iterable[Mark] = ()) -> None:
        self._segments: list[tuple[complex, complex]] = []
        self.add(marks)

    def add(self, marks: Iterable[Mark]) -> None:
        for mark in marks:
            self._segments += pairwise(trace(mark))

    def reserve(self, start: complex, end: complex) -> None:
        """Keeps later symbols away from a place where a label is likely to go."""
        self._segments.append((start, end))

    def crowding(self, points: ArrayLike, reach: float) -> NDArray[np.float64]:
        """For each point, 1 on a line, falling to 0 at `reach` mm from the nearest one."""
        places = np.asarray(points, dtype=complex)
        if not self._segments:
            return np.zeros(places.shape)
        start, end = np.array(self._segments).T
        length = np.abs(end - start)
        back = np.where(length > 0, (end - start).conj(), 1) / np.where(length > 0, length, 1)
        local = (places[..., None] - start) * back
        beyond = local.real - np.clip(local.real, 0, length)
        distance = np.sqrt((beyond**2 + local.imag**2).min(axis=-1))
        return np.asarray(np.maximum(0, 1 - distance / reach))

    def emptiest(self, choices: ArrayLike, reach: float, costs: ArrayLike = 0) -> int:
        """Which row of points lies clearest, with each row's own cost added."""
        return int(np.argmin(np.round(self.crowding(choices, reach).sum(axis=-1) + np.asarray(costs), 6)))
