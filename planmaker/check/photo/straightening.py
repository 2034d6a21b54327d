"""Takes the perspective out of a picture of a sheet, and finds how large its millimetre is.

The shape comes from the paper's edges, else from printed squares, else from the drawn frame; a close-up with
none of these is left as it is. The size is known only from the user, the squares, the frame's margins or a
scanner. The paper's proportions never give it, since all the A formats share theirs.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from planmaker.check.photo.pencil import box, darkness, noise_floor
from planmaker.check.photo.picture_file import DecodedPicture, Pixels
from planmaker.check.photo.sheet_outline import (
    Curl,
    curled_sheet,
    frame_corners,
    mapped,
    onto_rectangle,
    paper_outline,
    seen_aspect,
)
from planmaker.check.photo.squares import square_sides, squaring
from planmaker.frozen import frozen

LONG_SIDES_MM = {"A4": 297, "A3": 420, "A2": 594, "A1": 841}
_BOOK_SIDE_MM, _BOOK_ASPECT = 205, 205 / 170
"""Of a page of an exercise book."""
_PAPER_ASPECTS = (math.sqrt(2), _BOOK_ASPECT)
_FRAME_ASPECTS = (287 / 185, 395 / 287, 410 / 272, 816 / 584)
_ASPECT_SLACK, _SAME_ASPECT = 0.07, 0.025
"""A shape within this share of a standard one is taken for it: if it is seen at a slant, and if square on."""
_MARGINS_MM, _BINDING_MM = 35, 15
"""The four margins of a frame together, by GOST 2.301; and how much wider the left one is."""
_FRAME_ZONE, _EDGE_PIXELS = 0.09, 3
"""A frame is looked for within this share of the sheet from its edge, and no nearer than that."""
_SQUARE_MM = 5
_LETTER_MM, _USUAL_SIDE_MM = 3.3, 270
"""The usual height of handwriting and length of a sheet, from which an unknown size is guessed."""
_SIDES_MM = (150, 594)
"""The least and the greatest length of a sheet that is guessed."""
_FEW_LETTERS, _MANY_LETTERS = 5, 130
_TRUST_IN_FEW, _TRUST_IN_MANY = 0.3, 0.7
"""The weight of the handwriting in the guess."""
_SURVEY_SIDE, _LONGEST_SIDE = 1300, 3800
"""In pixels: of the copy on which the paper is looked for, and of the straightened picture at most."""
_PIXELS_PER_MM, _MESH = 6, 6
"""Of the straightened picture; and the pixels in a step of the mesh on which it is warped."""


@frozen
class Straightened:
    pixels: Pixels
    pixels_per_mm: float
    is_measured: bool
    """Whether `pixels_per_mm` is known, and not guessed."""
    is_square: bool
    """Whether edges, ruling or a frame were found, so that only quarter turns remain unknown."""


@frozen
class _View:
    """A part of the picture, seen square on."""

    matrix: Pixels
    size: complex
    curl: Curl | None = None

    def scaled(self, across: float, down: float) -> "_View":
        """The view stretched by these factors across and down."""
        size = complex(self.size.real * across, self.size.imag * down)
        return _View(np.diag([across, down, 1]) @ self.matrix, size, self.curl)

    @property
    def longest(self) -> float:
        return max(self.size.real, self.size.imag)

    def of(self, pixels: Pixels) -> Pixels:
        """The view's own pixels. Their places are worked out on a coarse mesh."""
        size = round(self.size.real), round(self.size.imag)
        x, y = ((np.arange(side // _MESH + 1) + 0.5) / (side // _MESH + 1) for side in size)
        mesh = x + 1j * y[:, None]
        seen = self.curl.seen_at(mesh) if self.curl else mesh
        places = mapped(np.linalg.inv(self.matrix), (seen.real * size[0] + 1j * seen.imag * size[1]).ravel())
        table = cv2.resize(places.astype(np.complex64).view(np.float32).reshape(*mesh.shape, 2), size)
        return cv2.remap(pixels, table[..., 0], table[..., 1], cv2.INTER_LINEAR, None, cv2.BORDER_REPLICATE)


def _resized(pixels: Pixels, factor: float) -> Pixels:
    """A picture with both its sides multiplied by a factor."""
    return cv2.resize(pixels, None, fx=factor, fy=factor, interpolation=cv2.INTER_AREA)


def straightened(picture: DecodedPicture, paper: str | None = None) -> Straightened:
    """The picture of a sheet without its perspective, with its pixels in a millimetre.

    `paper` is the sheet's format, if the user states it. What the picture itself shows comes first.
    """
    reduction = min(1.0, _SURVEY_SIDE / max(picture.pixels.shape))
    small = _resized(picture.pixels, reduction)
    grey = cv2.cvtColor(small, cv2.COLOR_RGB2GRAY)
    stated = picture.pixels_per_mm and picture.pixels_per_mm * reduction
    view, per_mm, is_square = _surveyed(small, grey, stated, paper)
    known, per_mm = per_mm is not None, per_mm or _guessed_size(view.of(grey))
    zoom = min(_PIXELS_PER_MM / per_mm, _LONGEST_SIDE / view.longest)
    view = view.scaled(zoom, zoom)
    # Warping alone would skip pixels, and break thin lines.
    kept = min(1.0, zoom * reduction * 1.25)
    source = _resized(picture.pixels, kept) if kept < 0.8 else picture.pixels
    back = small.shape[1] / source.shape[1]
    pixels = replace(view, matrix=view.matrix @ np.diag([back, back, 1])).of(source)
    return Straightened(pixels, per_mm * zoom, known, is_square)


def _surveyed(
    small: Pixels, grey: Pixels, stated: float | None, paper: str | None
) -> tuple[_View, float | None, bool]:
    """The view of the sheet, its pixels in a millimetre if that is known, and whether it is square."""
    whole = _View(np.eye(3), complex(*grey.shape[::-1]))
    view: _View | None
    if outline := paper_outline(small):
        corners, curl = curled_sheet(*outline, whole.size)
        view = replace(_rectangle(corners, whole.size, _PAPER_ASPECTS), curl=curl)
    else:
        view = _by_ruling(grey, whole)
    if view and (sides := square_sides(sheet := view.of(grey))):
        return view.scaled(1, sides[0] / sides[1]), sides[0] / _SQUARE_MM, True
    if view and outline:
        long_side = _by_margins(sheet) or _scanned_side(whole, stated, view.longest)
        long_side = long_side or _stated_side(view, paper)
        return view, long_side and view.longest / long_side, True
    long_side = _scanned_side(whole, stated, whole.longest) or _stated_side(whole, paper)
    per_mm = long_side and whole.longest / long_side
    if (frame := frame_corners(grey)) is None:
        return whole, per_mm, False
    view = _rectangle(frame, whole.size, _FRAME_ASPECTS)
    if paper and not _scanned_side(whole, stated, whole.longest):
        per_mm = (view.size.real + view.size.imag) / (LONG_SIDES_MM[paper] * (1 + 0.5**0.5) - _MARGINS_MM)
    elif not per_mm and _is_a_format(whole):
        # A scan ends where the paper does.
        left, top, right, bottom = mapped(view.matrix, _side_middles(whole.size))
        margins = [-left.real, -top.imag, (right - view.size).real, (bottom - view.size).imag]
        per_mm = (long_side := _format_of(margins, whole.longest)) and whole.longest / long_side
    margin = 0.015 * view.longest
    shifted = np.array([[1, 0, margin], [0, 1, margin], [0, 0, 1]]) @ view.matrix
    return _View(shifted, view.size + 2 * margin * (1 + 1j)), per_mm, True


def _side_middles(size: complex) -> Pixels:
    """The middles of the left, top, right and bottom sides of a rectangle at the origin."""
    return np.asarray(size / 2 + np.array([-size.real, -1j * size.imag, size.real, 1j * size.imag]) / 2)


def _is_a_format(view: _View) -> bool:
    """Whether it has the shape that A4, A3 and the rest share."""
    return abs(view.longest / min(view.size.real, view.size.imag) / math.sqrt(2) - 1) < _SAME_ASPECT


def _stated_side(view: _View, paper: str | None) -> float | None:
    """The long side in mm of the format that the user states; None unless the sheet has a format's shape."""
    return LONG_SIDES_MM[paper] if paper and _is_a_format(view) else None


def _rectangle(corners: Pixels, size: complex, standard: tuple[float, ...]) -> _View:
    """The view of a rectangle with these corners. A shape near a `standard` one is taken for it."""
    aspect, sides = seen_aspect(corners, size), np.abs(np.roll(corners, -1) - corners)
    nearest = min(
        (each**power for each in standard for power in (1, -1)), key=lambda each: abs(each / aspect - 1)
    )
    is_slanted = max(abs(sides[0] / sides[2] - 1), abs(sides[1] / sides[3] - 1)) > 0.005
    if is_slanted and abs(nearest / aspect - 1) < _ASPECT_SLACK:
        aspect = nearest
    height = math.sqrt((sides[0] + sides[2]) * (sides[1] + sides[3]) / 4 / aspect)
    return _View(onto_rectangle(corners, aspect * height, height), complex(aspect * height, height))


def _by_ruling(grey: Pixels, whole: _View) -> _View | None:
    """The whole picture with its printed squares set level; None if it has none."""
    matrix = squaring(grey)
    if matrix is None:
        return None
    view = bounded(matrix, whole.size)
    return _View(*view) if abs(view[1]) < 2 * abs(whole.size) else None


def bounded(matrix: Pixels, size: complex) -> tuple[Pixels, complex]:
    """A homography shifted so that all of a picture of this size stays in view, and the view's size."""
    corners = mapped(matrix, np.array([0, size.real, size, 1j * size.imag]))
    shift = np.array([[1, 0, -corners.real.min()], [0, 1, -corners.imag.min()], [0, 0, 1]])
    return shift @ matrix, complex(np.ptp(corners.real), np.ptp(corners.imag))


def _format_near(long_side: float, slack: float) -> int | None:
    """The long side in mm of the A format that is within a share of this one, if any."""
    return next((side for side in LONG_SIDES_MM.values() if abs(long_side / side - 1) < slack), None)


def _scanned_side(whole: _View, stated: float | None, long_side: float) -> float | None:
    """A sheet's long side in mm by the file's resolution, or None.

    The resolution is believed only if the picture and the sheet then have a standard size.
    """
    if stated and _format_near(whole.longest / stated, 0.06) and _format_near(long_side / stated, 0.03):
        return long_side / stated
    return None


def _by_margins(sheet: Pixels) -> int | None:
    """The long side in mm of a sheet with a standard frame: one margin of 20 mm and three of 5."""
    dark, longest, margins = darkness(sheet, 9), max(sheet.shape), []
    for turns in range(4):
        strip = np.ascontiguousarray(np.rot90(dark, turns)[: round(_FRAME_ZONE * longest)])
        # A frame's line runs along most of its side. The paper's own edge is dark too, and is passed over.
        profile = np.percentile(cv2.dilate(strip, box(1, 3)), 30, axis=1)[_EDGE_PIXELS:]
        if profile.max() < noise_floor(dark):
            return None
        margins.append(_EDGE_PIXELS + np.flatnonzero(profile > 0.7 * profile.max())[:3].mean())
    return _format_of(margins, longest)


def _format_of(margins: Sequence[float], longest: float) -> int | None:
    """The long side in mm of a sheet, from that side and a frame's margins in pixels, if they are standard.

    The margins go round the sheet. Those across it less those along it are the binding's width, even if the
    paper's edge is seen a little inside or the scan is shifted.
    """
    *narrow, wide = sorted(margins)
    is_standard = narrow[-1] < 2 * narrow[0] and 2.8 < wide / np.mean(narrow) < 6
    binding = abs(sum(margins[::2]) - sum(margins[1::2]))
    return _format_near(_BINDING_MM * longest / binding, 0.15) if is_standard else None


def _guessed_size(sheet: Pixels) -> float:
    """Pixels in a millimetre, between those of a usual sheet and those that the handwriting suggests."""
    dark, longest = darkness(sheet, 11), int(max(sheet.shape))
    level = max(1.5 * noise_floor(dark), 0.45 * float(np.percentile(dark[::2, ::2], 99.7)))
    stats = cv2.connectedComponentsWithStats((dark > level).astype(np.uint8))[2][1:]
    long, short = stats[:, 2:4].max(axis=1), stats[:, 2:4].min(axis=1)
    letters = long[(short > 3) & (long < 3 * short) & (long < longest / 12) & (stats[:, 4] > 2 * long)]
    is_book = abs(longest / min(sheet.shape) / _BOOK_ASPECT - 1) < _SAME_ASPECT
    usual = _BOOK_SIDE_MM if is_book else _USUAL_SIDE_MM
    if len(letters) < _FEW_LETTERS:
        return longest / usual
    by_letters = _LETTER_MM * longest / float(np.percentile(letters, 65))
    trust = _TRUST_IN_MANY if len(letters) > _MANY_LETTERS and by_letters > usual else _TRUST_IN_FEW
    return longest / float(np.clip(usual * (by_letters / usual) ** trust, *_SIDES_MM))
