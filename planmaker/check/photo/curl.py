"""The curl of a sheet, from the bow of its four edges.

Paper that rises by a share `k` of the camera's height is seen moved away from the point under the camera, by
`k` times its distance from there. Two opposite edges lie at different distances, so their bows give `k`.
"""

import numpy as np
from numpy.polynomial import Polynomial

from planmaker.check.photo.picture_file import Pixels
from planmaker.check.photo.sheet_outline import USUAL_FOCUS, mapped, onto_rectangle
from planmaker.frozen import frozen

_GATES = (0.025, 0.008, 0.004)
"""Round by round, how far a point of the outline may be from its side's curve, as a share of the sheet."""
_DEGREE = 3
_SEEN_SHARE, _STRETCHES = 0.85, 20
"""A side is taken for straight unless this share of so many stretches of it is seen."""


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
    """The corners where the bowed sides meet, and the curl. `size` is the picture's."""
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
    to_rays = onto_rectangle((corners - size / 2) / (USUAL_FOCUS * max(size.real, size.imag)), 1, 1)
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
