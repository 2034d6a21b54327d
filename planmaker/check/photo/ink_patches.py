"""The ink about one place of a figure: what a line or a mark would gain there, and where that gain peaks.

A gain is in mm². It grows with ink that nothing else accounts for, and falls with blank paper. Ink that is
accounted for counts neither way, so half an arrowhead is enough where a neighbouring line hides the other.
"""

from collections.abc import Iterable
from typing import NamedTuple

import cv2
import numpy as np

from planmaker.check.photo.picture_file import Pixels
from planmaker.check.photo.point_marks import MarkSamples
from planmaker.check.photo.strokes import InkedArea, StudentPen

PATCH_MM, SEARCH_MM = 11, 5
"""From the middle of a patch to its side, and to the side of the square in which a point is looked for."""
_PER_MM, _PIXELS_IN_STEP = 8, 2
_STEPS = np.linspace(-SEARCH_MM, SEARCH_MM, 2 * SEARCH_MM * _PER_MM // _PIXELS_IN_STEP + 1)
GRID = _STEPS + 1j * _STEPS[:, None]
"""The places that are tried for a point, from the middle of a patch."""
_EDGE_MM = 0.42
"""The width over which the picture blurs a line's edge."""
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
        known = np.clip(0.5 + (pen.width / 2 - self._distances(drawn, side)) / _EDGE_MM, 0, 1)
        known = np.maximum(known, _letters(dark, known))
        free, square = 1 - known, np.ones((3, 3), np.uint8)
        self._spare = free * np.maximum(dark - known, 0)
        self._marks = 2 * free * (dark - known - _FAINT_MARK * free)
        # The dilations make up for the steps of the grid.
        self._near = cv2.dilate(dark, square)
        lines = cv2.GaussianBlur(free * (2 * dark - 1 - known), (0, 0), pen.width * _PER_MM / 4)
        self._lines = cv2.dilate(lines, square) - _GAP_COST * np.maximum(_BLANK - self._near, 0)
        self._lines *= pen.width

    def _distances(self, polylines: Iterable[Pixels], side: int) -> Pixels:
        """From each pixel to the nearest polyline, in mm. They are drawn twice as finely, in sixteenths."""
        blank = np.full((2 * side, 2 * side), 255, np.uint8)
        fine = [((each - self._corner) * 32 * _PER_MM).view(float).astype(np.int32) for each in polylines]
        cv2.polylines(blank, [each.reshape(-1, 2) for each in fine], False, 0, 1, cv2.LINE_8, 4)
        return cv2.distanceTransform(blank, cv2.DIST_L2, 3)[::2, ::2] / np.float32(2 * _PER_MM)

    def _sampled(self, image: Pixels, places: Pixels) -> Pixels:
        """An image of this patch at a table of places, which are in mm of the sheet."""
        table = ((places - self._corner) * _PER_MM).astype(np.complex64)[..., None].view(np.float32)
        return np.asarray(cv2.remap(image, table, None, cv2.INTER_LINEAR))

    def is_inked(self) -> Pixels:
        """For each place of `GRID`, whether there is ink at it or just beside it."""
        edge = (PATCH_MM - SEARCH_MM) * _PER_MM
        return np.asarray(self._near[edge:-edge:_PIXELS_IN_STEP, edge:-edge:_PIXELS_IN_STEP] > _BLANK)

    def line_gains(self, places: Pixels) -> Pixels:
        """The gain in each mm of lines, each given as a row of places at even steps along it."""
        return np.asarray(self._sampled(self._lines, places).mean(axis=1))

    def mark_gains(self, mark: MarkSamples, points: Pixels, turns: Pixels | complex = 1) -> Pixels:
        """The gain of each sample of a mark, in a row for each of a column of points."""
        inked = self._sampled(self._marks, points + mark.inked * turns)
        return np.asarray((inked - self._sampled(self._spare, points + mark.blank * turns)) * mark.areas)

    def overdrawn_gains(self, mark: MarkSamples, points: Pixels, turns: Pixels | complex = 1) -> Pixels:
        """The gain of each sample of a mark from ink darker than a line, as where it is drawn over one."""
        return np.asarray(self._sampled(self._overdrawn, points + mark.inked * turns) * mark.areas)


def _letters(dark: Pixels, known: Pixels) -> Pixels:
    """The darkness of those blots of a patch that stand apart from the plan, and zero elsewhere."""
    labels: Pixels = cv2.connectedComponents((dark > _LETTER_DARKNESS).astype(np.uint8))[1]
    is_apart = np.ones(labels.max() + 1, np.uint8)
    for joined in (0, labels[known > 0.5], labels[[0, -1]], labels[:, [0, -1]]):
        is_apart[joined] = 0
    return np.asarray(cv2.dilate(is_apart[labels], np.ones((3, 3), np.uint8)) * np.minimum(2 * dark, 1))


def peak_above(gains: Pixels, start: int) -> GainPeak:
    """The peak of gains on `GRID` that a place, given by its flat index, lies under."""
    for _ in range(3):
        start = int(np.argmax(np.where(np.abs(GRID - GRID.flat[start]) < _CLIMB_MM, gains, -np.inf)))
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
