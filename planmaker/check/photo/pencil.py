"""Tells pencil and ink from the paper, its shadows and its printed ruling."""

import cv2
import numpy as np

from planmaker.check.photo.picture_file import Pixels

_WIDEST_MARK_MM = 4
"""Anything dark that is wider is a shadow or an object."""
_RULING_RUN_MM = 7
"""Printed ruling runs along the paper's sides for at least this long."""
_RULED_SHARE = 0.6
"""Paper is ruled if level lines pass through this share of its centimetre squares."""
_RULING_MARGIN = 1.4
"""Ruling is up to so many times darker than its usual darkness."""
_REPEATED_SHARE = 0.9
"""Paper is squared if this share of its ruling repeats after a centimetre."""
_KEPT_IN_RED = 0.7
"""The least share of its darkness that pencil, or blue or black ink, has in red light."""
_FAINTEST = 14
"""Out of 255: the least darkness of a line."""
_NOISE_MARGIN = 4.5
"""In standard deviations of the paper's grain."""
_ERASED_SHARE = 0.26
"""A line fainter than this share of the usual pencil has been rubbed out."""


def box(width: float, height: float | None = None) -> Pixels:
    """A rectangular structuring element with odd sides."""
    return np.ones((int(width if height is None else height) | 1, int(width) | 1), np.uint8)


def darkness(grey: Pixels, widest: float) -> Pixels:
    """How much darker each pixel is than the paper about it, from 0 to 255, whatever the light."""
    smooth = cv2.GaussianBlur(grey, (0, 0), 0.8)
    paper = cv2.blur(cv2.morphologyEx(smooth, cv2.MORPH_CLOSE, box(widest)), (3, 3))
    dark = 255 - cv2.divide(smooth, np.maximum(paper, 24), scale=255)
    dark[paper < 24] = 0
    return cv2.subtract(dark, np.full_like(dark, np.median(dark[::5, ::5])))


def noise_floor(dark: Pixels) -> float:
    """The darkness that the paper's grain does not reach."""
    # The median is at zero, and the grain's quartile lies at two thirds of its deviation.
    return max(_FAINTEST, _NOISE_MARGIN * 1.5 * float(np.percentile(dark[::5, ::5], 72)))


def pencil_of(pixels: Pixels, pixels_per_mm: float) -> tuple[Pixels, float]:
    """The darkness of what was drawn on a straightened picture, and the least darkness of a line."""
    widest = _WIDEST_MARK_MM * pixels_per_mm
    dark = darkness(cv2.cvtColor(pixels, cv2.COLOR_RGB2GRAY), widest)
    floor = 0.0
    if _is_ruled(dark, pixels_per_mm):
        red, blue = (darkness(cv2.extractChannel(pixels, index), widest) for index in (0, 2))
        channels = (_without_ruling(each, pixels_per_mm) for each in (red, blue))
        dark, ruling = max(channels, key=lambda each: _usual(each[0], _FAINTEST) / (each[1] + _FAINTEST))
        # The red line of a margin is faint in red light. So is a red pen, which must be kept.
        if _usual(common := np.minimum(dark, red), _FAINTEST) > _KEPT_IN_RED * _usual(dark, _FAINTEST):
            dark = common
        floor = 0.4 * ruling
    floor = max(floor, noise_floor(dark))
    return dark, max(floor, _ERASED_SHARE * _usual(dark, floor))


def _usual(dark: Pixels, floor: float) -> float:
    """The darkness along the middle of a usual line. The margins are left out, with any frame."""
    height, width = dark.shape
    inner = dark[height // 9 : -height // 9 : 2, width // 9 : -width // 9 : 2]
    marks = inner[inner > 1.5 * floor]
    return float(np.percentile(marks, 75)) if marks.size else 0.0


def _runs(dark: Pixels, pixels_per_mm: float, upright: bool) -> Pixels:
    """What is left of the darkness in long level, or upright, runs."""
    length = _RULING_RUN_MM * pixels_per_mm
    run, across = (box(1, length), box(3, 1)) if upright else (box(length, 1), box(1, 3))
    evened = cv2.blur(cv2.dilate(dark, across), (1, 5) if upright else (5, 1))
    return cv2.morphologyEx(evened, cv2.MORPH_OPEN, run)


def _cell_peaks(runs: Pixels, pixels_per_mm: float) -> Pixels:
    """The greatest value in each centimetre square."""
    side = round(10 * pixels_per_mm)
    rows, columns = runs.shape[0] // side, runs.shape[1] // side
    cells = runs[: rows * side, : columns * side].reshape(rows, side, columns, side)
    return np.asarray(cells.max(axis=1).max(axis=2))


def _is_ruled(dark: Pixels, pixels_per_mm: float) -> bool:
    """Whether printed lines, level or upright, cover most of the paper."""
    peaks = (_cell_peaks(_runs(dark, pixels_per_mm, upright), pixels_per_mm) for upright in (False, True))
    return any(each.size and np.mean(each > 0.6 * _FAINTEST) > _RULED_SHARE for each in peaks)


def _repeated(runs: Pixels, pixels_per_mm: float, upright: bool) -> Pixels:
    """Those runs that have another a centimetre aside, as squares do; or all, on paper ruled otherwise.

    Faint pencil that runs nearly along the ruling is thus kept.
    """
    step, across = round(10 * pixels_per_mm), box(5, 1) if upright else box(1, 5)
    beside = cv2.dilate(cv2.max(*(np.roll(runs, side * step, int(upright)) for side in (1, -1))), across)
    repeated = cv2.min(runs, cv2.add(beside, beside))
    return repeated if cv2.sumElems(repeated)[0] > _REPEATED_SHARE * cv2.sumElems(runs)[0] else runs


def _without_ruling(dark: Pixels, pixels_per_mm: float) -> tuple[Pixels, float]:
    """The darkness less the ruling's, and the ruling's own. A run that is darker than ruling is pencil."""
    left, darkest = dark, 0.0
    for upright in (False, True):
        runs = _runs(dark, pixels_per_mm, upright)
        usual = float(np.percentile(_cell_peaks(runs, pixels_per_mm), 65))
        pencil = cv2.dilate((runs > _RULING_MARGIN * usual + _FAINTEST / 3).astype(np.uint8), box(3))
        runs[pencil > 0] = 0
        runs = _repeated(runs, pixels_per_mm, upright)
        left, darkest = cv2.subtract(left, runs), max(darkest, usual)
    return left, darkest
