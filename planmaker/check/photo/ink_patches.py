"""The ink about one place of a figure: what a line or a mark would gain there, and where that gain peaks.

A gain is in mm². It grows with ink that nothing else accounts for, and falls with blank paper. Ink that is
accounted for counts neither way, so half an arrowhead is enough where a neighbouring line hides the other.
"""

import cmath
import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import cv2
import numpy as np

from planmaker.check.photo.picture_file import Pixels
from planmaker.check.photo.strokes import InkedArea, StudentPen

PATCH_MM, SEARCH_MM = 11, 5
"""From the middle of a patch to its side, and to the side of the square in which a point is looked for."""
_PER_MM, _PIXELS_IN_STEP = 8, 2
_STEPS = np.linspace(-SEARCH_MM, SEARCH_MM, 2 * SEARCH_MM * _PER_MM // _PIXELS_IN_STEP + 1)
GRID = _STEPS + 1j * _STEPS[:, None]
"""The places that are tried for a point, from the middle of a patch."""
_BLANK, _GAP_COST = 0.35, 4.0
"""Paper with less than this share of the pen's darkness is blank; a line that crosses it loses that much."""
_LETTER_DARKNESS = 0.45
"""The share of the pen's darkness at which a letter parts from a line beside it, and no line breaks."""
_FAINT_MARK = 0.25
"""The share of the pen's darkness from which a mark gains. Marks are often drawn more lightly than lines."""
_TOP, _CLIMB_MM = 0.2, 0.7
"""Places within this gain of a peak are its top; and a peak is the highest place within this distance."""
_WIDEST_TOP_MM = 2.0
"""A top that reaches further from its middle is a ridge, and no peak."""
_RIVALS_MM = (2.3, 3.3)
"""A peak is compared with its rivals, the places that are so far from it."""
_IS_RIVAL = (_RIVALS_MM[0] < np.abs(GRID)) & (np.abs(GRID) < _RIVALS_MM[1])
_DEEPEST = 4.0
"""A rival that gains less than the peak by more than this, or has no ink, counts as so much less."""
_BARB_SHARES = np.linspace(0.3, 0.95, 5)
_RING_TURNS = np.exp(2j * math.pi * np.arange(11) / 10)
_CLEARANCE = 1.2
"""In widths of the pen: how far outside a mark the paper should be blank. Round a letter it is not."""


class MarkSamples(NamedTuple):
    """Places about a point at 0, in mm. An arrowhead's shaft runs along the positive axis."""

    inked: Pixels
    blank: Pixels
    """One beside each inked place."""
    areas: Pixels
    """In mm²: the ink that each inked place stands for."""


class Arrowhead(NamedTuple):
    length: float
    """In mm."""
    angle: float
    """In radians, from the shaft to a barb."""

    def barbs(self) -> Pixels:
        """The far ends of the two barbs, for a tip at 0 and a shaft along the positive axis."""
        return np.array([cmath.rect(self.length, side * self.angle) for side in (-1, 1)])


class PointMarks(NamedTuple):
    """What shows a point of a plan. One hand draws all its arrowheads alike, and its dots or rings."""

    head: Arrowhead | None = None
    radius: float = 0.0
    """In mm, of the ring round a point; a dot is a small ring. Zero for none."""


ARROWHEADS = [
    Arrowhead(length, math.radians(degrees))
    for length in (1.6, 2.1, 2.6, 3.2, 3.9, 4.7, 5.7)
    for degrees in (8, 11, 14, 17, 21, 26, 32)
    if length > 2 or degrees < 20
]
RADII_MM = (0.25, 0.35, 0.45, 0.6, 0.75, 0.95, 1.2)


@lru_cache(maxsize=256)
def head_samples(head: Arrowhead, width: float) -> MarkSamples:
    """The places at which to sample an arrowhead that is drawn with a pen of this width.

    Near the tip a barb overlaps the shaft, and adds less ink.
    """
    places = (head.barbs()[:, None] * _BARB_SHARES).ravel()
    step = head.length * (_BARB_SHARES[1] - _BARB_SHARES[0])
    beside = places + 1j * np.sign(places.imag) * _CLEARANCE * width
    return MarkSamples(places, beside, np.minimum(np.abs(places.imag), width) * step)


def ring(radius: float) -> Pixels:
    """The points of a closed polyline that stands for a circle about 0."""
    return radius * _RING_TURNS


def ring_samples(radius: float, width: float) -> MarkSamples:
    """The places at which to sample a ring that is drawn with a pen of this width."""
    places = ring(radius)[1:]
    areas = np.full(len(places), 2 * math.pi * radius * min(width, radius) / len(places))
    return MarkSamples(places, ring(radius + _CLEARANCE * width)[1:], areas)


class GainPeak(NamedTuple):
    at: complex
    rise: float
    """Its gain over its rivals, taken two opposite ones at a time, so that a mere slope has none."""
    lead: float
    """Its gain over its best rival."""


class InkPatch:
    def __init__(self, area: InkedArea, pen: StudentPen, centre: complex, drawn: Iterable[Pixels]) -> None:
        """`drawn` are the polylines whose ink is accounted for."""
        self.centre, self._corner = centre, centre - PATCH_MM * (1 + 1j)
        side = 2 * PATCH_MM * _PER_MM + 1
        pressed = area.part(self._corner, _PER_MM, side) / np.float32(pen.level)
        dark, self._overdrawn = np.minimum(pressed, 1), np.clip(pressed - 1, 0, 1)
        known = covered(drawn, pen.width, self._corner, _PER_MM, dark.shape)
        known = np.maximum(known, _letters(dark, known))
        free, square = 1 - known, np.ones((3, 3), np.uint8)
        self._spare = free * np.maximum(dark - known, 0)
        self._marks = 2 * free * (dark - known - _FAINT_MARK * free)
        # The dilations make up for the steps of the grid.
        self._near = cv2.dilate(dark, square)
        lines = cv2.GaussianBlur(free * (2 * dark - 1 - known), (0, 0), pen.width * _PER_MM / 4)
        self._lines = cv2.dilate(lines, square) - _GAP_COST * np.maximum(_BLANK - self._near, 0)
        self._lines *= pen.width

    def _sampled(self, image: Pixels, places: Pixels) -> Pixels:
        """An image of this patch at a table of places, which are in mm of the sheet."""
        table = ((places - self._corner) * _PER_MM).astype(np.complex64)[..., None].view(np.float32)
        return np.asarray(cv2.remap(image, table, None, cv2.INTER_LINEAR))

    def is_inked(self) -> Pixels:
        """For each place of `GRID`, whether there is ink at it or just beside it."""
        edge = (PATCH_MM - SEARCH_MM) * _PER_MM
        return np.asarray(self._near[edge:-edge:_PIXELS_IN_STEP, edge:-edge:_PIXELS_IN_STEP] > _BLANK)

    def line_gains(self, places: Pixels, sharing: Pixels) -> Pixels:
        """The gain in each mm of lines, each a row of places at even steps. So many lines share the ink."""
        gains = self._sampled(self._lines, places)
        return np.asarray(np.minimum(gains, gains / sharing).mean(axis=1))

    def mark_gains(self, mark: MarkSamples, points: Pixels, turns: Pixels | complex = 1) -> Pixels:
        """The gain of each sample of a mark, in a row for each of a column of points."""
        inked = self._sampled(self._marks, points + mark.inked * turns)
        return np.asarray((inked - self._sampled(self._spare, points + mark.blank * turns)) * mark.areas)

    def likeness(self, mark: MarkSamples, points: Pixels, turns: Pixels | complex = 1) -> float:
        """How like a mark the spare ink is at the best of a column of points, up to 1.

        Its worse half counts, and any ink just outside it counts against it, so that a letter is unlike it.
        """
        inked = self._sampled(self._spare, points + mark.inked * turns) * mark.areas
        outside = self._sampled(self._spare, points + mark.blank * turns).max(axis=1)
        halves = inked.reshape(len(points), 2, -1).sum(axis=2).min(axis=1) / (mark.areas.sum() / 2)
        return float((halves - outside).max())

    def overdrawn_gains(self, mark: MarkSamples, points: Pixels, turns: Pixels | complex = 1) -> Pixels:
        """The gain of each sample of a mark from ink darker than a line, as where it is drawn over one."""
        return np.asarray(self._sampled(self._overdrawn, points + mark.inked * turns) * mark.areas)


def covered(
    polylines: Iterable[Pixels], width: float, corner: complex, per_mm: float, shape: tuple[int, ...]
) -> Pixels:
    """How much of each pixel of a picture these polylines cover, if they are so many mm wide and blurred."""
    fine = np.zeros((2 * shape[0], 2 * shape[1]), np.uint8)
    sixteenths = [((each - corner) * 32 * per_mm + 8 + 8j).view(float).astype(np.int32) for each in polylines]
    thickness = max(1, round(2 * per_mm * width - 1))
    cv2.polylines(fine, [each.reshape(-1, 2) for each in sixteenths], False, 255, thickness, cv2.LINE_8, 4)
    return cv2.blur(cv2.resize(fine, shape[::-1], interpolation=cv2.INTER_AREA), (3, 3)) / np.float32(255)


def _letters(dark: Pixels, known: Pixels) -> Pixels:
    """The darkness of those blots of a patch that stand apart from the plan, and zero elsewhere."""
    labels: Pixels = cv2.connectedComponents((dark > _LETTER_DARKNESS).astype(np.uint8))[1]
    is_apart = np.ones(labels.max() + 1, np.uint8)
    for joined in (0, labels[known > 0.5], labels[[0, -1]], labels[:, [0, -1]]):
        is_apart[joined] = 0
    return np.asarray(cv2.dilate(is_apart.take(labels), np.ones((3, 3), np.uint8)) * np.minimum(2 * dark, 1))


def peak_above(gains: Pixels, start: int) -> GainPeak:
    """The peak of gains on `GRID` that a place, given by its flat index, lies under."""
    for _ in range(3):
        last, start = (
            start,
            int(np.argmax(np.where(np.abs(GRID - GRID.flat[start]) < _CLIMB_MM, gains, -np.inf))),
        )
        if start == last:
            break
    drops, (row, column), side = gains.flat[start] - gains, divmod(start, len(gains)), len(gains)
    labels = cv2.connectedComponents((drops < _TOP).astype(np.uint8))[1]
    top = labels == labels.flat[start]
    around = np.pad(np.minimum(drops, _DEEPEST), side // 2, "edge")
    rivals = np.where(_IS_RIVAL, around[row : row + side, column : column + side], 2 * _DEEPEST)
    rivals = cv2.erode(rivals, np.ones((5, 5), np.uint8))
    at = complex(np.average(GRID[top], weights=_TOP - drops[top]))
    if np.abs(GRID[top] - at).max() > _WIDEST_TOP_MM:
        return GainPeak(at, 0, 0)
    return GainPeak(at, float((rivals + rivals[::-1, ::-1]).min() / 2), float(rivals.min()))
