"""The straight strokes on a straightened picture, gathered into the figures that they touch in."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np

from planmaker.check.photo.pencil import box
from planmaker.check.photo.picture_file import Pixels
from planmaker.check.photo.sheet_outline import fitted_line
from planmaker.frozen import frozen

SHORTEST_STROKE_MM = 5.5
"""Anything shorter may be the barb of an arrow, or a part of a letter."""
_SMALLEST_FIGURE_MM = 14
_GAP_MM = 1.5
"""The longest break in one stroke."""
_BAND_MM = 0.33
"""How far the middle of a ruled line strays from straight."""
_RIDGE_BLUR_MM = 0.2
_ALONG = math.cos(2 * math.radians(14))
"""The cosine of twice the angle by which a piece of a line may turn from the whole."""
_MOST_FIGURES, _MOST_SEEDS = 60, 500
_TABLE_STROKES, _TABLE_SQUARENESS, _TABLE_TURN = 7, 0.975, math.radians(10)
_FRAME_SHARE, _FRAME_ZONE = 0.7, 0.13
"""A frame's line runs along this share of the sheet, within that share of its edge."""


class PencilStroke(NamedTuple):
    """In mm, x right and y down."""

    start: complex
    end: complex

    @property
    def length(self) -> float:
        return abs(self.end - self.start)


class StudentPen(NamedTuple):
    width: float
    """Of a line as the picture shows it, in mm."""
    level: float
    """The darkness from which a pixel is wholly inked."""


@frozen
class InkedArea:
    """One figure's part of the picture."""

    dark: Pixels
    distance: Pixels
    """From each pixel to the figure's nearest ink, in mm."""
    corner: complex
    """In pixels of the whole picture."""
    pixels_per_mm: float

    def to_ink(self, points: Pixels) -> Pixels:
        """The distance in mm from each point to the figure's nearest ink."""
        at = points * self.pixels_per_mm - self.corner
        height, width = self.distance.shape
        rows = np.minimum(np.maximum(at.imag + 0.5, 0), height - 1).astype(int)
        return np.asarray(
            self.distance[rows, np.minimum(np.maximum(at.real + 0.5, 0), width - 1).astype(int)]
        )

    def part(self, corner: complex, pixels_per_mm: float, side: int) -> Pixels:
        """The darkness of a square with this upper left corner, at another resolution."""
        zoom, origin = self.pixels_per_mm / pixels_per_mm, corner * self.pixels_per_mm - self.corner
        matrix = np.array([[zoom, 0, origin.real], [0, zoom, origin.imag]])
        return cv2.warpAffine(self.dark, matrix, (side, side), flags=cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP)

    def derivatives(self, rows: Pixels, columns: Pixels, blur: float, step: int) -> tuple[Pixels, ...]:
        """Of the blurred darkness at these pixels: the gradient, fxx + fyy, and fxx − fyy + 2i·fxy."""
        smooth = cv2.GaussianBlur(self.dark.astype(np.float32), (0, 0), blur)

        def at(right: int, down: int) -> Pixels:
            return np.asarray(smooth[rows + step * down, columns + step * right])

        xx, yy = at(1, 0) + at(-1, 0) - 2 * at(0, 0), at(0, 1) + at(0, -1) - 2 * at(0, 0)
        xy = (at(1, 1) + at(-1, -1) - at(1, -1) - at(-1, 1)) / 4
        return (at(1, 0) - at(-1, 0) + 1j * (at(0, 1) - at(0, -1))) / 2, xx + yy, xx - yy + 2j * xy

    def darkness_at(self, points: Pixels) -> Pixels:
        """The darkness at a table of points in mm, interpolated between pixels."""
        at = points * self.pixels_per_mm - self.corner
        x, y = at.real.astype(np.float32), at.imag.astype(np.float32)
        return cv2.remap(self.dark, x, y, cv2.INTER_LINEAR).astype(float)


def inked_figures(
    dark: Pixels, floor: float, pixels_per_mm: float
) -> Iterator[tuple[InkedArea, list[PencilStroke]]]:
    """Each group of touching lines that is larger than a letter, the largest first."""
    ink = (dark > floor).astype(np.uint8)
    _erase_frame(ink, pixels_per_mm)
    _, labels, stats, _ = cv2.connectedComponentsWithStats(
        cv2.dilate(ink, box(0.7 * _GAP_MM * pixels_per_mm))
    )
    sizes = np.hypot(stats[:, 2], stats[:, 3]) / pixels_per_mm
    large = [label for label in np.argsort(-sizes) if label and sizes[label] > _SMALLEST_FIGURE_MM]
    margin = round(2 * pixels_per_mm)
    for label in large[:_MOST_FIGURES]:
        x, y, width, height = stats[label, :4]
        left, top = max(0, x - margin), max(0, y - margin)
        part = np.s_[top : y + height + margin, left : x + width + margin]
        own = ink[part] & (labels[part] == label)
        distance = cv2.distanceTransform(1 - own, cv2.DIST_L2, 3) / np.float32(pixels_per_mm)
        area = InkedArea(np.ascontiguousarray(dark[part]), distance, complex(left, top), pixels_per_mm)
        if (strokes := _strokes(area, own)) and not _is_table(strokes):
            yield area, strokes


def pen_of(area: InkedArea, strokes: Sequence[PencilStroke]) -> StudentPen:
    """The width and darkness of a figure's usual line. Overdrawn vectors are wider, so the thinner count."""
    aside, cuts = np.linspace(-1, 1, 21), []
    for start, end in strokes:
        steps = np.arange(1, abs(end - start), 2)[:, None]
        cuts.append(area.darkness_at(start + (end - start) / abs(end - start) * (steps + 1j * aside)))
    dark = np.vstack(cuts)
    peaks = dark[:, np.abs(aside) < _BAND_MM].max(axis=1)
    level = float(np.percentile(peaks, 60))
    plain = peaks > 0.7 * level
    widths = (dark[plain] / peaks[plain, None]).sum(axis=1) * (aside[1] - aside[0])
    return StudentPen(
        round(float(np.percentile(widths, 35)), 2), 0.85 * float(np.percentile(peaks[plain], 35))
    )


def _is_table(strokes: list[PencilStroke]) -> bool:
    """Whether many strokes all run in two directions that are square to each other, as a title block's do."""
    vectors = np.array([stroke.end - stroke.start for stroke in strokes])
    alike, square = (abs(np.average((vectors / abs(vectors)) ** n, weights=abs(vectors))) for n in (2, 4))
    is_level = abs(np.angle(np.sum(vectors**4 / abs(vectors) ** 3))) < 4 * _TABLE_TURN
    return bool(len(strokes) >= _TABLE_STROKES and square > _TABLE_SQUARENESS > alike and is_level)


def _erase_frame(ink: Pixels, pixels_per_mm: float) -> None:
    """Rubs out the frame, the margin's line and the paper's edge, which would join the figures into one."""
    reach = round(0.8 * pixels_per_mm)
    wide, before = cv2.dilate(ink, box(2 * reach)), ink.copy()
    for lines, spread in ((ink, wide), (ink.T, wide.T)):
        near_edge = np.abs(np.linspace(-0.5, 0.5, len(lines))) > 0.5 - _FRAME_ZONE
        lines[near_edge & (spread.mean(axis=1) > _FRAME_SHARE)] = 0
    # A line that crosses the margin keeps its ink there.
    ink |= before & cv2.dilate(ink, box(4 * reach))
    ink[:reach] = ink[-reach:] = ink[:, :reach] = ink[:, -reach:] = 0


def _ridges(area: InkedArea, ink: Pixels) -> tuple[Pixels, Pixels]:
    """Points along the middles of the lines, in pixels; and the square of each one's unit direction."""
    blur = max(1.0, _RIDGE_BLUR_MM * area.pixels_per_mm)
    rows, columns = (index + 1 for index in np.nonzero(ink[1:-1, 1:-1]))
    gradient, laplacian, squared = area.derivatives(rows, columns, blur, 1)
    normal = 1j * np.exp(0.5j * np.angle(squared))
    curvature = np.minimum((laplacian - np.abs(squared)) / 2, -1e-6)
    offset = -(gradient * normal.conj()).real / curvature
    on_ridge = np.abs(offset) < 0.7
    return (columns + 1j * rows + offset * normal)[on_ridge], -(normal[on_ridge] ** 2)


def _strokes(area: InkedArea, ink: Pixels) -> list[PencilStroke]:
    """A figure's straight strokes: its ridges' Hough pieces, each grown along its ink, longest first."""
    points, directions = _ridges(area, ink)
    per_mm, ridge_map = area.pixels_per_mm, np.zeros_like(ink)
    ridge_map[
        np.rint(points.imag).astype(int) % len(ink), np.rint(points.real).astype(int) % ink.shape[1]
    ] = 1
    least = 0.7 * SHORTEST_STROKE_MM * per_mm
    found = cv2.HoughLinesP(ridge_map, 1.5, math.pi / 180, int(0.6 * least), None, least, 0.7 * per_mm)
    if found is None:
        return []
    seeds = (found.reshape(-1, 2, 2) @ np.array([1, 1j]) + area.corner) / per_mm
    points, strokes = (points + area.corner) / per_mm, []
    for start, end in sorted(seeds, key=lambda seed: -abs(seed[1] - seed[0]))[:_MOST_SEEDS]:
        if grown := _grown(area, PencilStroke(start, end), points, directions):
            stroke, used = grown
            strokes.append(stroke)
            points, directions = points[~used], directions[~used]
    return strokes


def _grown(
    area: InkedArea, stroke: PencilStroke, points: Pixels, directions: Pixels
) -> tuple[PencilStroke, Pixels] | None:
    """A stroke refitted and run along its ink until it stays, with a mask of its ridge points; or None."""
    for attempt in range(6):
        along = (stroke.end - stroke.start) / stroke.length
        local = (points - stroke.start) * along.conjugate()
        beside = (np.abs(local.real - stroke.length / 2) < stroke.length / 2) & (
            (directions * along.conjugate() ** 2).real > _ALONG
        )
        own = beside & (np.abs(local.imag) < _BAND_MM)
        if own.sum() < 0.5 * SHORTEST_STROKE_MM * area.pixels_per_mm:
            return None
        last, stroke = stroke, _inked_run(area, points[own])
        if stroke.length < SHORTEST_STROKE_MM:
            return None
        if attempt and abs(stroke.length - last.length) < _BAND_MM:
            break
    # A chance line through letters or arrowheads has few ridge points of its own.
    is_own = own.sum() > min(0.5 * stroke.length, 2 * SHORTEST_STROKE_MM) * area.pixels_per_mm
    return (stroke, beside & (np.abs(local.imag) < 1.3 * _BAND_MM)) if is_own else None


def _inked_run(area: InkedArea, points: Pixels) -> PencilStroke:
    """The unbroken run of ink, along the points' line, that holds most of them."""
    through, along = fitted_line(points)
    reach = math.hypot(*area.dark.shape) / area.pixels_per_mm
    steps = np.arange(-reach, reach, 1 / area.pixels_per_mm)
    inked = steps[area.to_ink(through + along * steps) < 0.6 * _BAND_MM]
    if not len(inked):
        return PencilStroke(through, through)
    breaks = np.flatnonzero(np.diff(inked) > 0.7 * _GAP_MM)
    starts, ends = inked[np.r_[0, breaks + 1]], inked[np.r_[breaks, -1]]
    places = np.sort(((points - through) * along.conjugate()).real)
    best = np.argmax(np.searchsorted(places, ends) - np.searchsorted(places, starts))
    return PencilStroke(
        through + along * (starts[best] + _BAND_MM), through + along * (ends[best] - _BAND_MM)
    )
