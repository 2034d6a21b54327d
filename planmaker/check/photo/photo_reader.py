"""From the bytes of a photo or a scan to the named points of the plans on it."""

import math
from collections import Counter
from collections.abc import Mapping

import cv2
import numpy as np

from planmaker.check.photo.found_plans import PhotoPage, PhotoPlan, PhotoReading, say
from planmaker.check.photo.junctions import PencilFigure, pencil_figure
from planmaker.check.photo.matching import Match, PlanPlaces
from planmaker.check.photo.pencil import pencil_of
from planmaker.check.photo.picture_file import Pixels, pictures_in
from planmaker.check.photo.recognition import Recognised, recognised
from planmaker.check.photo.sheet_outline import mapped
from planmaker.check.photo.sheet_tracing import traced
from planmaker.check.photo.straightening import LONG_SIDES_MM, Straightened, bounded, straightened
from planmaker.check.photo.strokes import inked_figures
from planmaker.plans.solution import Solution
from planmaker.wording import Message

_LEFT_IF_SQUARE = (0.005, 0.004, 0.003, 0.002, 0.002)
_LEFT_IF_NOT = (0.15, 0.03, 0.03, 0.08, 0.08)
"""Deviations of the distortion that straightening leaves: the turn, two stretches and two slants."""
_POINT_ERROR_MM, _REWEIGHINGS = 0.7, 4
_CLOSE_UP_MM = 1.2
"""A close-up keeps some slant and curl. Its millimetre is a guess anyway, and is taken so much longer, which
widens the tolerance."""
_SAME_FORMAT = 0.07
_JPEG_QUALITY = 82


def read_photo(
    data: bytes, file: str, solution: Solution, wanted: str | None = None, paper: str | None = None
) -> PhotoReading:
    """The straightened pages of a photo or a scan, with the named points of their plans, and notices.

    `wanted` is the position that the work is for, and `paper` the sheet's format, if they are known.
    """
    pages, notices = [], list[Message]()
    for picture in pictures_in(data, file):
        sheet = straightened(picture, paper)
        del picture
        with np.errstate(all="ignore"):
            found = recognised(figures_on(sheet), solution, wanted, sheet.is_square)
        pages.append(_page(sheet, found))
        if paper and not (sheet.is_measured and _has_format(sheet, paper)):
            notices.append(say("format_ignored"))
        if found.plans and not sheet.is_square:
            notices.append(say("close_up"))
        if math.cos(found.turn) < -0.5 and {match.pattern.kind for match in found.matches} == {"velocity"}:
            notices.append(say("upside_down"))
    return PhotoReading(pages, list({notice.key: notice for notice in notices}.values()))


def figures_on(sheet: Straightened) -> list[PencilFigure]:
    """Each group of touching lines on the sheet, with its junctions."""
    inked = inked_figures(*pencil_of(sheet.pixels, sheet.pixels_per_mm), sheet.pixels_per_mm)
    return [pencil_figure(*each) for each in inked]


def _has_format(sheet: Straightened, paper: str) -> bool:
    """Whether a measured sheet is as long as the stated format."""
    return abs(int(max(sheet.pixels.shape)) / sheet.pixels_per_mm / LONG_SIDES_MM[paper] - 1) < _SAME_FORMAT


def _page(sheet: Straightened, found: Recognised) -> PhotoPage:
    """The upright picture, with the traced points of each plan in its pixels."""
    size = complex(*sheet.pixels.shape[1::-1])
    read = traced(found.plans, found.rivals)
    matrix, size = bounded(_upright(sheet, found, read, size), size)
    width, height = round(size.real), round(size.imag)
    pixels = cv2.warpPerspective(sheet.pixels, matrix, (width, height), borderValue=(255, 255, 255))
    jpeg = cv2.imencode(
        ".jpg", cv2.cvtColor(pixels, cv2.COLOR_RGB2BGR), [cv2.IMWRITE_JPEG_QUALITY, _JPEG_QUALITY]
    )[1]
    plans, counts = [], Counter(match.pattern.kind for match in found.plans)
    for match, points in read.items():
        places = mapped(matrix, np.array(list(points.values())) * sheet.pixels_per_mm)
        numbered = match.pattern.origin.numbered
        plans.append(
            PhotoPlan(
                "velocity" if match.pattern.kind == "velocity" else "acceleration",
                numbered.name if numbered and max(counts.values()) > 1 else "",
                dict(zip(points, places.tolist(), strict=True)),
                [name for name in match.pattern.names if name not in points],
            )
        )
    plans.sort(key=lambda plan: (plan.kind != "velocity", plan.position.zfill(4)))
    per_mm = sheet.pixels_per_mm * (1 if sheet.is_square or sheet.is_measured else _CLOSE_UP_MM)
    return PhotoPage(jpeg.tobytes(), width, height, per_mm, sheet.is_measured, plans)


def _upright(
    sheet: Straightened, found: Recognised, read: Mapping[Match, PlanPlaces], size: complex
) -> Pixels:
    """The homography that turns the picture upright, and takes out what distortion the figures share."""
    half, (cosine, sine) = abs(size) / 2, (math.cos(found.turn), math.sin(found.turn))
    centred = np.array([[1, 0, -size.real / 2], [0, 1, -size.imag / 2], [0, 0, half]])
    matrix = np.array([[cosine, sine, 0], [-sine, cosine, 0], [0, 0, 1]]) @ centred
    if found.plans:
        to_picture = matrix @ np.diag([sheet.pixels_per_mm, sheet.pixels_per_mm, 1])
        allowed = _LEFT_IF_SQUARE if sheet.is_square else _LEFT_IF_NOT
        error = _POINT_ERROR_MM * sheet.pixels_per_mm / half
        matched = {match: match.matched for match in found.matches if match not in found.plans}
        matrix = _distortion({**matched, **read}, to_picture, np.array(allowed), error) @ matrix
    return np.asarray(np.diag([half, half, 1]) @ matrix)


def _distortion(
    figures: Mapping[Match, PlanPlaces], to_picture: Pixels, allowed: Pixels, error: float
) -> Pixels:
    """One camera's homography for the whole picture, by least squares. It cannot move one point alone.

    Each figure is free in its place and size. Its pattern has the student's mistake in it, if it has any.
    """
    rows, misses = [np.diag(error / allowed)], [np.zeros(len(allowed))]
    for match, places in figures.items():
        own = [match.pattern.names.index(name) for name in places]
        at = mapped(to_picture, np.array(list(places.values())))
        free = np.array([np.ones(len(at)), np.full(len(at), 1j), match.pattern.points[own]]).T
        moves = np.array([1j * at, at.conj(), 1j * at.conj(), -at * at.real, -at * at.imag, -at]).T
        free, moves = (np.vstack([each.real, each.imag]) for each in (free, moves))
        left = moves - free @ np.linalg.lstsq(free, moves)[0]
        rows.append(left[:, :-1])
        misses.append(left[:, -1])
    matrix, miss = np.vstack(rows), np.concatenate(misses)
    weights = np.ones(len(miss))
    for _ in range(_REWEIGHINGS):
        # A point that is drawn or read badly must not bend the whole picture.
        fitted = np.linalg.lstsq(matrix * weights[:, None], miss * weights)[0]
        weights[len(allowed) :] = 1 / np.hypot(1, (matrix @ fitted - miss)[len(allowed) :] / error)
    turn, stretch, shear, across, down = fitted
    return np.array([[1 + stretch, shear - turn, 0], [shear + turn, 1 - stretch, 0], [across, down, 1]])
