"""Distances from many upright boxes to many lines at once, for the label placer.

Every obstacle is a segment with some padding; a text is a segment of no length, padded to its box. The
gap between an upright box and such a shape has a closed form, by the three axes that could part them.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Points = NDArray[Any]
"""Of complex numbers."""


class Shape(NamedTuple):
    """A segment by its middle and half its length, padded by so much in x (real) and y (imaginary)."""

    middle: complex
    half: complex
    padding: complex


def segment(start: complex, end: complex, radius: float) -> Shape:
    return Shape((start + end) / 2, (end - start) / 2, complex(radius, radius))


def gaps(offset: Points, half: Points, padding: Points) -> Floats:
    """How far a box of half-size `padding` can grow before it meets a segment whose middle is at `offset`.

    Never more than the true distance between them. The arguments broadcast.
    """
    run, rise, wide, high = np.abs(half.real), np.abs(half.imag), padding.real, padding.imag
    weight = 1 / (run + rise + 1e-12)
    across = np.abs((offset * (half.conj() * weight)).imag) - (wide * rise + high * run) * weight
    upright = np.maximum(np.abs(offset.real) - (run + wide), np.abs(offset.imag) - (rise + high))
    return np.asarray(np.maximum(upright, across))


class Shapes:
    """A growing set of shapes, as rows of one array."""

    def __init__(self, shapes: Sequence[Shape], spare: int = 0) -> None:
        self.rows = np.empty((len(shapes) + spare, 3), complex)
        self.count = len(shapes)
        if shapes:
            self.rows[: self.count] = shapes

    def add(self, shape: Shape) -> None:
        self.rows[self.count] = shape
        self.count += 1

    def near(self, centre: complex, reach: complex) -> Points:
        rows = self.rows[: self.count]
        return rows[gaps(rows[:, 0] - centre, rows[:, 1], rows[:, 2] + reach) < 1e-9]


def room_round(centres: Points, half_size: complex, rows: Points) -> Floats:
    """For boxes at each centre, the gap to the nearest shape."""
    if not len(rows):
        return np.full(len(centres), np.inf)
    return np.asarray(gaps(rows[:, :1] - centres, rows[:, 1:2], rows[:, 2:] + half_size).min(axis=0))


def distances_to(centres: Points, half_size: complex, points: Points) -> Floats:
    """From boxes to points. The arguments broadcast."""
    offset = centres - points
    wide, high = np.abs(offset.real) - half_size.real, np.abs(offset.imag) - half_size.imag
    return np.asarray(np.hypot(np.maximum(wide, 0), np.maximum(high, 0)))


def crossings(starts: Points, runs: Points, rows: Points) -> Floats:
    """How many of the shapes each path from `starts` along `runs` crosses."""
    offset, half = rows[:, :1] - starts, rows[:, 1:2]
    sine = (runs.conj() * half).imag + 1e-12
    on_path, on_shape = (offset.conj() * half).imag / sine, (offset.conj() * runs).imag / sine
    return np.asarray(((np.abs(on_path - 0.5) < 0.5) & (np.abs(on_shape) <= 1)).sum(axis=0))


def inside(points: Points, polygon: Points) -> NDArray[np.bool_]:
    first = polygon[:, None] - points
    second = np.roll(first, 1, axis=0)
    cut = ((first.imag > 0) != (second.imag > 0)) & (((first.conj() * second).imag > 0) == (second.imag > 0))
    return np.asarray(cut.sum(axis=0) % 2 == 1)
