"""The printed squares of an exercise book or of graph paper, which show the perspective and the size."""

import math

import cv2
import numpy as np

from planmaker.check.photo.pencil import darkness
from planmaker.check.photo.picture_file import Pixels

_SHORTEST_PIECE = 9
"""In pixels."""
_LEAST_PIECES = 120
"""Of each of the two families of lines."""
_ANGLE_GATES = (10, 6, 3, 2, 1.5)
"""In degrees: how closely a piece must aim at its family's vanishing point, round by round."""
_RULING_DARKNESS = 16
"""Darker marks count for no more, so that pencil does not outweigh the ruling."""
_SHORTEST_PERIOD = 7
_LEAST_REPEAT = 0.3
"""The correlation of the ruling with itself one square on."""
_FINER_REPEAT = 0.1
"""Every other line of graph paper is heavier. Half a step on, the correlation has this share left."""


def squaring(grey: Pixels) -> Pixels | None:
    """The homography that makes the ruling level and upright, and keeps the picture's middle in place."""
    dark = darkness(grey, 9)
    lifted = cv2.convertScaleAbs(dark, alpha=200 / max(10.0, float(np.percentile(dark[::3, ::3], 95))))
    found = cv2.createLineSegmentDetector().detect(lifted)[0]
    if found is None:
        return None
    half, middle = max(grey.shape) / 2, complex(*grey.shape[::-1]) / 2
    starts, ends = (found.reshape(-1, 2, 2) @ np.array([1, 1j]) - middle).T / half
    long = np.abs(ends - starts) * half > _SHORTEST_PIECE
    centres, pieces = (starts + ends)[long] / 2, (ends - starts)[long]
    turn = np.exp(0.25j * np.angle((pieces**4 / np.abs(pieces) ** 3).sum()))
    across, down = (_vanishing_point(centres, pieces, along) for along in (turn, 1j * turn))
    if across is None or down is None:
        return None
    centred = np.array([[1, 0, -middle.real], [0, 1, -middle.imag], [0, 0, half]])
    return np.asarray(np.linalg.inv(np.column_stack([across, down, [0, 0, 1]]) @ centred) @ centred)


def _vanishing_point(centres: Pixels, pieces: Pixels, along: complex) -> Pixels | None:
    """Where the ruling's lines of one direction meet, or None: homogeneous, the first two a unit vector."""
    point, lengths = np.array([along.real, along.imag, 0.0]), np.abs(pieces)
    lines = np.column_stack([-pieces.imag, pieces.real, (np.conj(centres) * pieces).imag])
    for gate in _ANGLE_GATES:
        own = np.abs(lines @ point) < math.radians(gate) * lengths
        if own.sum() < _LEAST_PIECES:
            return None
        point = np.linalg.eigh(lines[own].T @ lines[own])[1][:, 0]
        point = point / (point[0] * along.real + point[1] * along.imag)
    return np.asarray(point / math.hypot(point[0], point[1]))


def square_sides(grey: Pixels) -> tuple[float, float] | None:
    """The width and height of a square in pixels, on a picture whose ruling is level and upright."""
    height, width = grey.shape
    dark = darkness(grey[height // 8 : -height // 8, width // 8 : -width // 8], 9)
    across, down = _period(dark), _period(dark.T)
    return (across, down) if across and down and 0.7 < across / down < 1.4 else None


def _period(dark: Pixels) -> float | None:
    """The step of the upright lines. Bands are taken apart, since a curled page bends the lines."""
    profiles = np.array(
        [band.mean(axis=0) for band in np.array_split(np.minimum(dark, _RULING_DARKNESS), 12)]
    )
    profiles -= cv2.blur(profiles, (61, 1))
    count = profiles.shape[1]
    power = (np.abs(np.fft.rfft(profiles, 8 * count)) ** 2).sum(axis=0)
    repeat = np.fft.irfft(power)[: count // 5]
    if len(repeat) < 2 * _SHORTEST_PERIOD or repeat[0] < 4 * count:
        return None
    repeat = cv2.GaussianBlur(repeat[None], (0, 0), 1, borderType=cv2.BORDER_REFLECT_101)[0]
    lags = np.arange(_SHORTEST_PERIOD, len(repeat) - 1)
    peaks = lags[(repeat[lags] > repeat[lags - 1]) & (repeat[lags] >= repeat[lags + 1])]
    if not len(peaks) or repeat[peaks].max() < _LEAST_REPEAT * repeat[0]:
        return None
    rough = peaks[repeat[peaks] > 0.6 * repeat[peaks].max()][0]
    if repeat[round(rough / 2)] > _FINER_REPEAT * repeat[rough] and rough >= 2 * _SHORTEST_PERIOD:
        rough /= 2
    low, high = int(8 * count / (rough + 1)), int(8 * count / (rough - 1)) + 1
    return float(8 * count / (low + np.argmax(power[low:high])))
