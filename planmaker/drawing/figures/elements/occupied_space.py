"""What is already on the paper, so that a symbol with a choice of places takes the emptiest."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planmaker.drawing.canvas.marks import Mark, Solid, path_of
from planmaker.geometry import unit


def trace(mark: Mark) -> Sequence[complex]:
    """Points that a mark runs through, close enough to be joined by straight lines."""
    return path_of(mark, lambda angle, radius: min(48, math.ceil(abs(angle) * math.sqrt(radius) / 2) + 1))


class OccupiedSpace:
    def __init__(self, marks: Iterable[Mark] = ()) -> None:
        self._rows = np.empty((0, 3), complex)
        """For each segment its middle, the turn that lays it along x, and half its length."""
        self.add(marks)

    def add(self, marks: Iterable[Mark]) -> None:
        """Adds marks as segments. A filled mark is small, and counts as a point."""
        traces = [mark.points[:1] * 2 if isinstance(mark, Solid) else trace(mark) for mark in marks]
        self.add_segments(segment for run in traces for segment in pairwise(run))

    def add_segments(self, segments: Iterable[tuple[complex, complex]]) -> None:
        rows = [((a + b) / 2, unit(b - a).conjugate(), abs(b - a) / 2) for a, b in segments]
        if rows:
            self._rows = np.concatenate([self._rows, rows])

    def reserve(self, start: complex, end: complex) -> None:
        """Keeps later symbols away from a place where a label is likely to go."""
        self.add_segments([(start, end)])

    def crowding(self, points: ArrayLike, reach: float) -> NDArray[np.float64]:
        """For each point, 1 on a line, falling to 0 at `reach` mm from the nearest one."""
        places = np.asarray(points, dtype=complex)
        centre, rows = places.sum() / places.size, self._rows
        near = np.abs(rows[:, 0] - centre) < rows[:, 2].real + np.abs(places - centre).max() + reach
        middle, turn, half = rows[near].T
        local = (places.ravel() - middle[:, None]) * turn[:, None]
        squares = np.maximum(np.abs(local.real) - half.real[:, None], 0) ** 2 + local.imag**2
        distance = np.sqrt(squares.min(axis=0, initial=reach**2)).reshape(places.shape)
        return np.asarray(np.maximum(0, 1 - distance / reach))

    def crossings(self, starts: NDArray[np.complex128], run: complex) -> NDArray[np.intp]:
        """How many lines each of some parallel segments crosses."""
        middle, turn, half = self._rows.T[:, :, None]
        first, step = (starts - middle) * turn, run * turn
        cut = (first.imag * (first.imag + step.imag) < -1e-9) & (
            np.abs(first.real * step.imag - first.imag * step.real) <= half.real * np.abs(step.imag)
        )
        return np.asarray(cut.sum(axis=0))

    def emptiest(self, choices: ArrayLike, reach: float, costs: ArrayLike = 0) -> int:
        """The index of the row of points that lies clearest of the lines, with its own cost added."""
        return int(np.argmin(np.round(self.crowding(choices, reach).sum(axis=-1) + np.asarray(costs), 6)))
