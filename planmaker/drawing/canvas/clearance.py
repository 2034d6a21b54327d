"""Distances from many upright boxes to many lines at once, for the label placer.

Every obstacle is a segment with some padding; a text is a segment of no length, padded to its box. The
gap between an upright box and such a shape is the greatest of six linear forms of the box's centre and
size, one for each side of the three axes that could part them. Four more forms tell whether a path
crosses the segment. A shape is kept as the coefficients of its forms, so that measuring all candidates
against all shapes is one product of matrices.
"""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[Any]
Points = NDArray[Any]
"""Of complex numbers."""


class PaddedSegment(NamedTuple):
    """A segment by its middle and half its length, padded by so much in x (real) and y (imaginary)."""

    middle: complex
    half: complex
    padding: complex


def segment(start: complex, end: complex, radius: float) -> PaddedSegment:
    """A line as an obstacle, padded by `radius` on every side."""
    return PaddedSegment((start + end) / 2, (end - start) / 2, complex(radius, radius))


def gap(offset: complex, half: complex, padding: complex) -> float:
    """How far a box of half-size `padding` can grow before it meets a segment whose middle is at `offset`.

    Never more than the true distance between them.
    """
    run, rise, wide, high = abs(half.real), abs(half.imag), padding.real, padding.imag
    across = (abs((offset * half.conjugate()).imag) - wide * rise - high * run) / (run + rise + 1e-12)
    return max(abs(offset.real) - run - wide, abs(offset.imag) - rise - high, across)


def _forms(middle: Any, half: Any, padding: Any) -> list[Any]:
    """The coefficients by which `Obstacles` measures a shape, or arrays of them: ten rows of six.

    The first six rows, which make `gap`, apply to a box as (x, y, half width, half height, 0, 1). The last
    four apply to a path as (x, y, its run in x, in y, the run's moment about 0, 1), and give the side of
    the segment that each end of the path is on, and the side of the path that each end of the segment is on.
    """
    x, y, u, v = middle.real, middle.imag, half.real, half.imag
    zero, weight = 0 * x, 1 / (abs(u) + abs(v) + 1e-12)
    one, less = zero + 1, zero - 1
    wide, high = abs(u) + padding.real, abs(v) + padding.imag
    nx, ny = -v * weight, u * weight
    kx, ky, level = -abs(nx), -abs(ny), nx * x + ny * y
    pad = kx * padding.real + ky * padding.imag
    return [
        *(one, zero, less, zero, zero, -x - wide),
        *(less, zero, less, zero, zero, x - wide),
        *(zero, one, zero, less, zero, -y - high),
        *(zero, less, zero, less, zero, y - high),
        *(nx, ny, kx, ky, zero, pad - level),
        *(-nx, -ny, kx, ky, zero, pad + level),
        *(nx, ny, zero, zero, zero, -level),
        *(nx, ny, nx, ny, zero, -level),
        *(zero, zero, y - v, u - x, one, zero),
        *(zero, zero, y + v, -u - x, one, zero),
    ]


def _columns(first: Points, second: Points | complex) -> Floats:
    """Pairs of vectors, such as boxes' centres and half-sizes, as the columns that the forms apply to."""
    table = np.empty((6, len(first)))
    table[0], table[1], table[2], table[3] = first.real, first.imag, second.real, second.imag
    table[4], table[5] = 0, 1
    return table


class Obstacles:
    """Some shapes, ready for measuring."""

    def __init__(self, forms: Floats) -> None:
        self.forms = forms
        """By form, shape and coefficient."""

    def only(self, chosen: Sequence[int] | NDArray[np.intp]) -> "Obstacles":
        """The shapes with these indices."""
        return Obstacles(self.forms.take(chosen, axis=1))

    def near(self, centre: complex, reach: complex) -> "Obstacles":
        """The shapes that reach into a box of half-size `reach` round a centre."""
        box = np.array((centre.real, centre.imag, reach.real, reach.imag, 0.0, 1.0))
        return self.only((np.maximum.reduce(self.forms[:6] @ box) < 1e-9).nonzero()[0])

    def gaps(self, centres: Points, half_size: complex) -> Floats:
        """The table of gaps from each shape (a row) to a box at each centre (a column)."""
        values = self.forms[:6].reshape(-1, 6) @ _columns(centres, half_size)
        gaps: Floats = np.maximum.reduce(values.reshape(6, self.forms.shape[1], len(centres)))
        return gaps

    def room(self, centres: Points, half_size: complex = 0j) -> Floats:
        """For boxes at each centre, the gap to the nearest shape."""
        least: Floats = np.minimum.reduce(self.gaps(centres, half_size), initial=math.inf)
        return least

    def crossings(self, starts: Points, runs: Points) -> Floats:
        """How many of the shapes each path from `starts` along `runs` crosses."""
        paths = _columns(starts, runs)
        paths[4] = (starts.conj() * runs).imag
        sides = (self.forms[6:].reshape(-1, 6) @ paths).reshape(4, -1, len(starts))
        counts: Floats = np.add.reduce((sides[0] * sides[1] < -1e-9) & (sides[2] * sides[3] <= 1e-9))
        return counts


class PaddedSegments(Obstacles):
    """A set of shapes with room for `spare` more."""

    def __init__(self, shapes: Sequence[PaddedSegment], spare: int = 0) -> None:
        self.shapes = list(shapes)
        self._all = np.empty((10, len(shapes) + spare, 6))
        super().__init__(self._all[:, : len(shapes)])
        if shapes:
            columns = map(np.array, zip(*shapes, strict=True))
            self.forms[:] = np.array(_forms(*columns)).reshape(10, 6, -1).transpose(0, 2, 1)

    def add(self, shape: PaddedSegment) -> None:
        self._all[:, len(self.shapes)] = np.array(_forms(*shape)).reshape(10, 6)
        self.shapes.append(shape)
        self.forms = self._all[:, : len(self.shapes)]


def distance(offset: complex, half_size: complex) -> float:
    """The distance from a box's outline to a point at `offset` from its centre; 0 for one inside."""
    return math.hypot(max(abs(offset.real) - half_size.real, 0), max(abs(offset.imag) - half_size.imag, 0))


def inside(point: complex, polygon: Sequence[complex]) -> bool:
    """Whether a point is inside a polygon, by the even-odd rule."""
    odd, last = False, polygon[-1] - point
    for corner in polygon:
        here = corner - point
        if (here.imag > 0) != (last.imag > 0) and ((here.conjugate() * last).imag > 0) == (last.imag > 0):
            odd = not odd
        last = here
    return odd
