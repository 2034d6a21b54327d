"""Glyphs as ink, and the fonts that they come from. Lengths are in heights of a capital."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from io import BytesIO
from itertools import pairwise
from pathlib import Path
from typing import Any

from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.reading.syntax.text_files import read_bytes
from planmaker.wording import Fault, Message, Refusal

Trace = tuple[complex, ...]

LARGEST_FONT_MB = 50
_CURVE_STEPS = 6
_USUAL_CAPITAL = 0.7  # of the em, for a font that has no capital to measure


@frozen(eq=False)
class Glyph:
    advance: float
    traces: tuple[Trace, ...]
    """The paths of a round pen; with no pen, the closed outlines of the ink."""
    pen: float = 0.0

    @cached_property
    def box(self) -> Box:
        return Box.around(point for trace in self.traces for point in trace).grown(self.pen / 2)

    def extent(self, slant: float, low: float = -math.inf, high: float = math.inf) -> tuple[float, float]:
        """How far left and right the ink between two levels reaches, carried along the slope to the
        baseline. With no ink there it is (∞, −∞)."""
        radius = self.pen / 2
        low, high = low - radius, high + radius
        points = [point for trace in self.traces for point in trace if low <= point.imag <= high]
        points += [
            start + (end - start) * (level - start.imag) / (end.imag - start.imag)
            for level in (low, high)
            if math.isfinite(level)
            for trace in self.traces
            for start, end in pairwise(trace)
            if (start.imag < level) != (end.imag < level)
        ]
        xs = [point.real - slant * point.imag for point in points]
        return min(xs, default=math.inf) - radius, max(xs, default=-math.inf) + radius


class TrueTypeFace:
    """A font file: the user's, or DejaVu."""

    def __init__(self, path: Path) -> None:
        import logging

        from fontTools.ttLib import TTFont

        # Its remarks on oddities in a working font would reach the user's terminal.
        logging.getLogger("fontTools").setLevel(logging.CRITICAL)
        self.path = path
        with refusing("font_missing", path):
            content = read_bytes(path, LARGEST_FONT_MB << 20)
        with refusing("font_unreadable", path):
            font = TTFont(BytesIO(content), fontNumber=0)
            self._names: dict[int, str] = dict(font.getBestCmap())
            self._shapes = font.getGlyphSet()
            capital = next((self._names[ord(c)] for c in "HНE1" if ord(c) in self._names), None)
            units = font["head"].unitsPerEm
            shapes = font["glyf"]
            self._capital: float = shapes[capital].yMax if capital else _USUAL_CAPITAL * units
            self.em: float = units / self._capital  # the font size at which a capital is 1 high
            self.slant: float = math.tan(math.radians(-font["post"].italicAngle))
            self.family: str = font["name"].getBestFullName() or path.stem

    def has(self, character: str) -> bool:
        """Whether the font has a glyph for a character."""
        return ord(character) in self._names

    def glyph(self, character: str) -> Glyph:
        """A character's advance and outlines, for capitals 1 high. A damaged font is refused."""
        with refusing("font_unreadable", self.path):
            shape = self._shapes[self._names[ord(character)]]
            outlines = _flattened(shape, self._shapes)
        traces = tuple(tuple(point / self._capital for point in outline) for outline in outlines)
        return Glyph(shape.width / self._capital, traces)


@contextmanager
def refusing(key: str, font: Path) -> Iterator[None]:
    """Turns any error into a refusal of the font: a damaged one can make a library raise anything."""
    try:
        yield
    except Exception as error:
        raise Refusal(Fault(Message(f"paper.{key}", limit=LARGEST_FONT_MB), str(font))) from error


def _flattened(shape: Any, shapes: Any) -> list[list[complex]]:
    """A TrueType glyph's contours as closed polygons."""
    from fontTools.pens.basePen import BasePen

    outlines: list[list[complex]] = []

    class Pen(BasePen):  # type: ignore[misc]
        def _moveTo(self, point: tuple[float, float]) -> None:
            outlines.append([complex(*point)])

        def _lineTo(self, point: tuple[float, float]) -> None:
            outlines[-1].append(complex(*point))

        def _qCurveToOne(self, control: tuple[float, float], end: tuple[float, float]) -> None:
            a, b, c = outlines[-1][-1], complex(*control), complex(*end)
            shares = [step / _CURVE_STEPS for step in range(1, _CURVE_STEPS + 1)]
            outlines[-1] += [a * (1 - t) ** 2 + 2 * b * t * (1 - t) + c * t**2 for t in shares]

    shape.draw(Pen(shapes))
    return [[*outline, outline[0]] for outline in outlines if len(outline) > 2]
