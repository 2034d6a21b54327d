"""The upper and lower edges of a figure's ink, by which a neighbour may enter its empty corners."""

import cmath
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Mark, Text, path_of
from planmaker.drawing.text.typeface import Typeface
from planmaker.frozen import frozen

Floats = NDArray[np.float64]

_STRIP_MM = 2.0  # the width of the upright strips in which the edges are found
_CLEAR = 6 + 3j
"""Paper, in mm, that is kept round ink inside the figure's box, on top of the gap between figures."""
_ARC_CHORDS = 12
_TEXT_DROP, _TEXT_RISE = 0.4, 1.3  # tails and accents, in heights of a capital


@frozen(eq=False)
class Contour:
    """For equal upright strips from left to right, where the figure begins and ends, in shares of its
    height from the top. So it serves for the same figure at a nearby scale too."""

    tops: Floats
    bottoms: Floats

    @property
    def share(self) -> float:
        """The share of its box that the figure takes."""
        return float((self.bottoms - self.tops).mean())

    def within(self, edges: Floats) -> tuple[Floats, Floats]:
        """The highest top and the lowest bottom between each two of these shares of the width."""
        strips = np.clip((edges * len(self.tops)).astype(int), 0, len(self.tops) - 1)
        first, last = strips[:-1], strips[1:]
        tops = np.minimum(np.minimum.reduceat(self.tops, first), self.tops[last])
        return tops, np.maximum(np.maximum.reduceat(self.bottoms, first), self.bottoms[last])


RECTANGLE = Contour(np.zeros(1), np.ones(1))


def contour_of(figure: Figure, typeface: Typeface) -> Contour:
    """A figure's upper and lower edges. All between the highest and lowest ink of a strip counts as taken."""
    box = figure.box
    if not (figure.marks and box.width and box.height):
        return RECTANGLE
    ends = np.array([line for mark in figure.marks for line in _lines(mark, typeface)]) - box.corners[3]
    starts, runs = ends[:, 0], ends[:, 1] - ends[:, 0]
    counts = (2 * np.abs(runs.real) / _STRIP_MM).astype(int) + 2
    line = np.repeat(np.arange(len(counts)), counts)
    along = (np.arange(len(line)) - (counts.cumsum() - counts)[line]) / (counts - 1)[line]
    points = starts[line] + along * runs[line]

    count, reach = int(box.width / _STRIP_MM) + 1, round(_CLEAR.real / _STRIP_MM)
    strips = np.clip((points.real / box.width * count).astype(int), 0, count - 1) + reach
    tops, bottoms = np.full(count + 2 * reach, np.inf), np.full(count + 2 * reach, -np.inf)
    np.minimum.at(tops, strips, -points.imag - _CLEAR.imag)
    np.maximum.at(bottoms, strips, -points.imag + _CLEAR.imag)
    near = np.arange(count)[:, None] + np.arange(2 * reach + 1)
    tops, bottoms = tops[near].min(axis=1), bottoms[near].max(axis=1)
    # A blank strip between two parts of the figure is not free either.
    inked = np.flatnonzero(np.isfinite(tops))
    tops, bottoms = (np.interp(np.arange(count), inked, edge[inked]) for edge in (tops, bottoms))
    return Contour(np.clip(tops / box.height, 0, 1), np.clip(bottoms / box.height, 0, 1))


def _lines(mark: Mark, typeface: Typeface) -> Iterator[tuple[complex, complex]]:
    """Straight lines that run along a mark, or round it."""
    if isinstance(mark, Text):
        turn, width = cmath.rect(mark.height, mark.angle), typeface.advance(mark.text) * mark.squeeze
        for level in (-_TEXT_DROP * 1j, _TEXT_RISE * 1j):
            yield mark.at + turn * level, mark.at + turn * (level + width)
    else:
        yield from pairwise(path_of(mark, lambda *_: _ARC_CHORDS))
