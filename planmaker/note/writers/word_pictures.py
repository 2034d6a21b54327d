"""A figure as a black and white picture for the Word file.

It is drawn by Pillow, which the PDF writer has already loaded: importing matplotlib's Agg, as `output.png`
does, takes longer than drawing all the figures of a note.
"""

import cmath
import math
import struct
import zlib
from collections.abc import Iterator, Sequence
from itertools import cycle, pairwise

import numpy as np
from PIL import Image, ImageDraw

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import WIDTHS_MM, Mark, Solid, Text, path_of
from planmaker.drawing.text.typeface import typeface
from planmaker.geometry import Box
from planmaker.output.pens import MM_PER_INCH, dashes

DPI = 450  # without greys, coarser steps would show in print
MARGIN_MM = 0.3  # half a thick line
_PER_MM = DPI / MM_PER_INCH
_CHORD_ERROR_MM = 0.01  # between an arc and the chords that stand for it
_INK, _PAPER = 0, 255
_SMOOTH = 0.3  # radians; a path that bends less at a point needs no round joint there


def figure_pngs(figures: Sequence[Figure], font: str | None) -> list[bytes]:
    """Each figure, with `MARGIN_MM` round it, as the bytes of a PNG."""
    return [picture_png(figure.marks, figure.box.grown(MARGIN_MM), font) for figure in figures]


def picture_png(marks: Sequence[Mark], box: Box, font: str | None) -> bytes:
    """The bytes of a PNG of what the marks draw within a box of the paper, at its true size."""
    canvas = _Canvas(box)
    for mark in marks:
        if isinstance(mark, Text):
            for width, traces in typeface(font).geometry(mark):
                if not width:
                    canvas.fill(traces)
                    continue
                for trace in traces:
                    canvas.stroke(trace, width)
        elif isinstance(mark, Solid):
            canvas.fill([mark.points])
        else:
            for dash in _dashed(path_of(mark, _chords), dashes(mark)):
                canvas.stroke(dash, WIDTHS_MM[mark.pen])
    return _bilevel_png(canvas.image)


def _bilevel_png(image: Image.Image) -> bytes:
    """An image as the bytes of a one-bit PNG. Pillow's own writer takes three times as long to pack it."""
    rows = np.packbits(np.asarray(image), axis=1)
    unfiltered = np.pad(rows, ((0, 0), (1, 0)))  # Each row opens with its kind of filter, 0.
    per_metre = round(1000 * _PER_MM)
    chunks = {
        b"IHDR": struct.pack(">2I5B", *image.size, 1, 0, 0, 0, 0),
        b"pHYs": struct.pack(">2IB", per_metre, per_metre, 1),
        b"IDAT": zlib.compress(unfiltered.tobytes(), 1),
        b"IEND": b"",
    }
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in chunks.items()
    )


class _Canvas:
    """A picture of a box of the paper, drawn on in the paper's millimetres."""

    def __init__(self, box: Box) -> None:
        width, height = (max(1, round(side * _PER_MM)) for side in (box.width, box.height))
        self.image = Image.new("L", (width, height), _PAPER)
        self._draw, self._left, self._top = ImageDraw.Draw(self.image), box.low.real, box.high.imag

    def _pixels(self, points: Sequence[complex]) -> list[tuple[int, int]]:
        """The column and row of the pixel under each point of the paper."""
        return [(int((p.real - self._left) * _PER_MM), int((self._top - p.imag) * _PER_MM)) for p in points]

    def stroke(self, points: Sequence[complex], width: float) -> None:
        """Draws a line through the points with a round pen, `width` mm wide."""
        pixels, across = self._pixels(points), max(1, round(width * _PER_MM))
        self._draw.line(pixels, _INK, across)
        near, far = (across - 1) // 2, across // 2
        steps = [0j, *(end - start for start, end in pairwise(points)), 0j]
        for (x, y), (before, after) in zip(pixels, pairwise(steps), strict=False):
            if not (before and after) or abs(cmath.phase(after / before)) > _SMOOTH:
                self._draw.ellipse((x - near, y - near, x + far, y + far), _INK)

    def fill(self, outlines: Sequence[Sequence[complex]]) -> None:
        """Fills outlines with ink. One that runs against the largest is a hole in it, as in the letter O."""
        by_size = sorted((each for each in outlines if len(each) > 2), key=lambda each: -abs(_area(each)))
        for outline in by_size:
            hole = _area(outline) * _area(by_size[0]) < 0
            self._draw.polygon(self._pixels(outline), _PAPER if hole else _INK)


def _area(outline: Sequence[complex]) -> float:
    """An outline's signed area: positive if it runs counter-clockwise."""
    return sum((start.conjugate() * end).imag for start, end in pairwise((*outline, outline[0]))) / 2


def _chords(angle: float, radius: float) -> int:
    """How many chords stand for an arc."""
    return 1 + int(angle * math.sqrt(radius / (8 * _CHORD_ERROR_MM)))


def _dashed(path: Sequence[complex], pattern: Sequence[float]) -> Iterator[Sequence[complex]]:
    """The inked pieces of a path. The pattern is the lengths of ink and gap in turn."""
    if not (pattern and path):
        yield path
        return
    lengths = cycle(pattern)
    piece, left, inked = [path[0]], next(lengths), True
    for end in path[1:]:
        while (length := abs(end - piece[-1])) > left:
            cut = piece[-1] + (end - piece[-1]) * left / length
            if inked:
                yield [*piece, cut]
            piece, left, inked = [cut], next(lengths), not inked
        piece.append(end)
        left -= length
    if inked:
        yield piece
