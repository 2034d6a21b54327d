"""The corners of the paper or of its frame, the rectangle that they show, and the paper's curl."""

import math
from itertools import combinations
from typing import NamedTuple

import cv2
import numpy as np
from numpy.polynomial import Polynomial

from planmaker.check.photo.pencil import box, darkness, noise_floor
from planmaker.check.photo.picture_file import Pixels
from planmaker.frozen import frozen

_LEAST_PAPER, _LEAST_FRAME = 0.15, 0.3
"""Shares of the picture's area."""
_EDGE_STEPS = (10, 5, 20)
"""Changes of brightness, in per cent across a few pixels, that are tried in turn as the paper's edge."""
_SIDE_SLACK = 0.012
"""How far a curled side may bow, as a share of its length."""
_SIDE_SHARE = 0.6
"""So much of each side must be seen."""
_USUAL_FOCUS = 0.85
"""A telephone's focal length, in longer sides of its picture."""
_GATES = (0.025, 0.008, 0.004)
"""Round by round, how far a point of the outline may be from its side's curve, as a share of the sheet."""
_DEGREE = 3
_SEEN_SHARE, _STRETCHES = 0.85, 20
"""A side is taken for straight unless this share of so many stretches of it is seen."""


class Outline(NamedTuple):
    corners: Pixels
    """Clockwise from the upper left."""
    points: Pixels


def paper_outline(pixels: Pixels) -> Outline | None:
    """The paper's corners and edge; None unless a light four-sided sheet lies wholly in the picture.

    A shadow changes the brightness slowly and an edge quickly, so the picture is cut up along quick changes.
    """
    plain = cv2.medianBlur(cv2.morphologyEx(pixels, cv2.MORPH_CLOSE, box(7)), 5)
    logarithm = cv2.LUT(plain, (np.log1p(np.arange(256) / 16) * 90).astype(np.uint8))
    change = np.maximum.reduce(cv2.split(cv2.morphologyEx(logarithm, cv2.MORPH_GRADIENT, box(3))))
    grey = cv2.cvtColor(plain, cv2.COLOR_RGB2GRAY)
    bright = cv2.threshold(grey, 0, 1, cv2.THRESH_OTSU)[1]
    for smooth in (*((change < 0.8 * step).astype(np.uint8) for step in _EDGE_STEPS), bright):
        smooth = cv2.morphologyEx(smooth, cv2.MORPH_OPEN, box(5))
        _, labels, stats, _ = cv2.connectedComponentsWithStats(smooth, connectivity=4)
        large = 1 + np.flatnonzero(stats[1:, cv2.CC_STAT_AREA] > _LEAST_PAPER * grey.size)
        for label in sorted(large, key=lambda each: -grey[labels == each].mean())[:1]:
            if found := _outline(cv2.dilate((labels == label).astype(np.uint8), box(3)), _LEAST_PAPER):
                return found
    return None


def frame_corners(grey: Pixels) -> Pixels | None:
    """The corners of the innermost line that runs right round the sheet."""
    dark = darkness(grey, 9)
    lines = (dark > max(noise_floor(dark), 0.4 * np.percentile(dark[::2, ::2], 99.5))).astype(np.uint8)
    count, labels, stats, _ = cv2.connectedComponentsWithStats(
        cv2.morphologyEx(lines, cv2.MORPH_CLOSE, box(3))
    )
    areas = stats[:, cv2.CC_STAT_WIDTH] * stats[:, cv2.CC_STAT_HEIGHT]
    for label in sorted((n for n in range(1, count) if areas[n] > _LEAST_FRAME * grey.size), key=areas.item):
        found = _outline((labels == label).astype(np.uint8), _LEAST_FRAME)
        if found and _is_nearly_square(found.corners):
            return found.corners
    return None


def _is_nearly_square(corners: Pixels) -> bool:
    """Whether the angles are such as a photo makes of right angles. A plan's own outline seldom has them."""
    sides = np.roll(corners, -1) - corners
    return bool(np.all(np.abs(np.angle(np.roll(sides, -1) / sides) - math.pi / 2) < math.radians(14)))


def _outline(region: Pixels, least: float) -> Outline | None:
    """A region's outline with four fitted corners, or None. A corner may be torn, covered or out of view."""
    outlines, _ = cv2.findContours(region, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_NONE)
    outline = max(outlines, key=len)
    points = outline[:, 0, 0] + 1j * outline[:, 0, 1]
    height, width = region.shape
    inside = (np.abs(points.real - width / 2) < width / 2 - 3) & (
        np.abs(points.imag - height / 2) < height / 2 - 3
    )
    points = points[inside]
    rough = cv2.approxPolyDP(outline, 0.006 * max(height, width), True)[:, 0] @ np.array([1, 1j])
    sides = []
    for start, end in sorted(zip(rough, np.roll(rough, -1), strict=True), key=lambda s: -abs(s[1] - s[0]))[
        :10
    ]:
        through, along = start, (end - start) / (abs(end - start) or 1)
        for _ in range(3):
            near = np.abs(((points - through) * np.conj(along)).imag) < _SIDE_SLACK * max(height, width) / 2
            if near.sum() < 0.12 * min(height, width):
                break
            through, along = fitted_line(points[near])
        else:
            sides.append((through, along))
            points = points[~near]
    seen = (outline[:, 0] @ np.array([1, 1j]))[inside]
    quadrangles = (_quadrangle(list(four), seen) for four in combinations(sides[:6], 4))
    large = [each for each in quadrangles if each is not None and _area(each) > least * region.size]
    return Outline(max(large, key=_area), seen) if large else None


def fitted_line(points: Pixels) -> tuple[complex, complex]:
    """The least-squares line: a point of it, and a unit vector along it."""
    centre = points.mean()
    return complex(centre), complex(np.exp(0.5j * np.angle(((points - centre) ** 2).sum())))


def _area(corners: Pixels) -> float:
    """The area of a polygon whose corners go clockwise on the picture."""
    return float((np.conj(corners) * np.roll(corners, -1)).imag.sum() / 2)


def _quadrangle(sides: list[tuple[complex, complex]], outline: Pixels) -> Pixels | None:
    """The corners of four lines, each a point and a unit vector; None unless the outline follows them."""
    centre = sum(through for through, _ in sides) / 4
    sides.sort(key=lambda side: np.angle(side[0] - centre))
    through, along = np.array(sides).T
    sines = (np.conj(along) * np.roll(along, 1)).imag
    if np.abs(sines).min() < 0.7:
        return None
    corners = through + along * (np.conj(np.roll(through, 1) - through) * np.roll(along, 1)).imag / sines
    for start, end in zip(corners, np.roll(corners, -1), strict=True):
        local = (outline - start) / (end - start)
        on_side = local.real[(np.abs(local.imag) < _SIDE_SLACK) & (local.real > 0) & (local.real < 1)]
        if len(np.unique((on_side * 40).astype(int))) < 40 * _SIDE_SHARE:
            return None
    # The side that points most nearly to the right is the top.
    top = np.argmin(np.abs(np.angle(np.roll(corners, -1) - corners)))
    return np.asarray(np.roll(corners, -top))


def mapped(matrix: Pixels, points: Pixels) -> Pixels:
    """Complex points through a homography."""
    x, y, weight = matrix @ np.array([points.real, points.imag, np.ones(len(points))])
    return np.asarray((x + 1j * y) / weight)


def onto_rectangle(corners: Pixels, width: float, height: float) -> Pixels:
    """The homography that takes four corners to those of an upright rectangle at the origin."""
    source = np.column_stack([corners.real, corners.imag]).astype(np.float32)
    target = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    return cv2.getPerspectiveTransform(source, target)


def seen_aspect(corners: Pixels, size: complex) -> float:
    """A rectangle's width over its height, from its corners in a picture of this size.

    The camera looks at the picture's middle. Its focal length is the one that makes the sides meet squarely,
    drawn towards the usual one where the perspective is too slight to tell.
    """
    sides = np.linalg.inv(onto_rectangle((corners - size / 2) / max(size.real, size.imag), 1, 1))[:, :2]
    focus = _USUAL_FOCUS * np.exp(np.linspace(-0.7, 1.2, 60))
    across, down = (
        np.column_stack([np.tile(side[:2], (len(focus), 1)), side[2] * focus]) for side in sides.T
    )
    widths, heights = np.linalg.norm(across, axis=1), np.linalg.norm(down, axis=1)
    cosines = (across * down).sum(axis=1) / widths / heights
    best = np.argmin((cosines / 0.01) ** 2 + (np.log(focus / _USUAL_FOCUS) / 0.3) ** 2)
    return float(widths[best] / heights[best])


@frozen
class Curl:
    """In the unit square that the sheet's corners are brought to."""

    bows: tuple[Polynomial, ...]
    """How far the top and bottom sides lie below their chords, and the left and right ones to the right."""
    foot: complex
    """The point under the camera."""

    def seen_at(self, places: Pixels) -> Pixels:
        """Where these points of the flat sheet are seen."""
        x, y = places.real, places.imag
        top, bottom, left, right = (bow(along) for bow, along in zip(self.bows, (x, x, y, y), strict=True))
        across = left + (right - left) * x + (bottom - top) * (x - self.foot.real)
        down = top + (bottom - top) * y + (right - left) * (y - self.foot.imag)
        return np.asarray(places + across + 1j * down)


def curled_sheet(corners: Pixels, outline: Pixels, size: complex) -> tuple[Pixels, Curl]:
    """The corners where the bowed sides meet, and the curl. `size` is the picture's.

    Paper that rises by a share `k` of the camera's height is seen `k` times further from the point under the
    camera. Two opposite edges lie at different distances from there, so their bows give `k`.
    """
    matrix = onto_rectangle(corners, 1, 1)
    top, bottom, left, right = _bows(mapped(matrix, outline))
    shifts = [
        left(0) + 1j * top(0),
        right(0) + 1j * top(1),
        right(1) + 1j * bottom(1),
        left(1) + 1j * bottom(0),
    ]
    corners = mapped(np.linalg.inv(matrix), np.array([0, 1, 1 + 1j, 1j]) + shifts)
    bows = tuple(bow - Polynomial([bow(0), bow(1) - bow(0)]) for bow in (top, bottom, left, right))
    to_rays = onto_rectangle((corners - size / 2) / (_USUAL_FOCUS * max(size.real, size.imag)), 1, 1)
    x, y, weight = to_rays @ np.cross(*np.linalg.inv(to_rays).T[:2])
    return corners, Curl(bows, complex(x, y) / weight)


def _bows(outline: Pixels) -> list[Polynomial]:
    """The polynomial curves of the top, bottom, left and right sides of an outline about the unit square."""
    x, y = outline.real, outline.imag
    return [_bow(along, aside) for along, aside in ((x, y), (x, y - 1), (y, x), (y, x - 1))]


def _bow(along: Pixels, aside: Pixels) -> Polynomial:
    """The curve of one side through the points of the outline that belong to it."""
    bow = Polynomial([0])
    for gate in _GATES:
        own = (np.abs(aside - bow(along)) < gate) & (np.abs(along - 0.5) < 0.5 - _GATES[0])
        if len(np.unique((along[own] * _STRETCHES).astype(int))) < _SEEN_SHARE * _STRETCHES:
            return Polynomial([0])
        bow = Polynomial(np.polynomial.polynomial.polyfit(along[own], aside[own], _DEGREE))
    return bow
