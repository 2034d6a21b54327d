"""Our own lettering, read from templates/lettering/strokes.toml, whose first lines give its notation.

A rounded corner is an arc tangent to both of its sides. Each arc is cut into short parabolas, which stay
parabolas when the letter is sloped and which TrueType stores as they are.
"""

import cmath
import math
from itertools import pairwise
from typing import NamedTuple

from planmaker.drawing.text.glyphs import Glyph, Trace
from planmaker.geometry import Box, unit
from planmaker.resources import TEMPLATES, template

PEN = 0.1
"""The grid's step and the pen's width, in heights of a capital."""
_SIDE = 1.5
"""From a letter's edge to the pen's centre, in steps: half the pen and half the space between letters."""
_SPACE = 4.5  # the width of a space, in the units of the strokes
_DOT = (0, 0.3, 0.3 + 0.3j, 0.3j)
"""The pen goes round this for a dot, since a mere touch is lost in print."""
_LONGEST_TURN = math.pi / 6


class GlyphCurve(NamedTuple):
    """A parabola, or a straight line if it has no control point."""

    start: complex
    control: complex | None
    end: complex


Stroke = list[GlyphCurve]


class StrokeFace:
    """The lettering as a font. Its TrueType file is built from the same strokes."""

    path = TEMPLATES / "lettering" / "planmaker-b.ttf"
    family = "Planmaker B"
    em = 1.4  # the font's size in heights of a capital
    slant = math.tan(math.radians(15))  # how far a stem leans to the right over a height of 1

    def __init__(self) -> None:
        tables = template("lettering/strokes")
        self._entries: dict[str, str] = {
            key: text for table in tables.values() for key, text in table.items()
        }
        self._upright = tables["upright"]
        self.groups = {name: "".join(table) for name, table in tables.items() if name != "parts"}
        """The characters, by script."""

    def has(self, character: str) -> bool:
        """Whether our lettering has a character."""
        return character == " " or character in self._entries

    def glyph(self, character: str) -> Glyph:
        """A character's advance and the pen's paths, for capitals 1 high."""
        advance, strokes = self.drawn(character)
        return Glyph(advance, tuple(map(_trace, strokes)), PEN)

    def drawn(self, character: str) -> tuple[float, list[Stroke]]:
        """A character's advance and its sloped strokes, in heights of a capital."""
        if character == " ":
            return _SPACE * PEN, []
        strokes = self._strokes(character, 0)
        slant = 0 if character in self._upright else self.slant
        # An upright sign gets the width that it takes up between sloped neighbours.
        box = Box.around(
            point - (self.slant - slant) * (point.imag + 0.5)
            for stroke in strokes
            for point in _trace(stroke)
        )

        def sloped(point: complex) -> complex:
            point += complex(_SIDE - box.low.real, 0.5)
            return (point + slant * point.imag) * PEN

        return round(box.width + 2 * _SIDE, 1) * PEN, [
            [GlyphCurve(sloped(a), None if b is None else sloped(b), sloped(c)) for a, b, c in stroke]
            for stroke in strokes
        ]

    def _strokes(self, name: str, shift: complex) -> list[Stroke]:
        """The upright strokes of a character or a shared part, moved by `shift`."""
        strokes = []
        for text in self._entries[name].split("; "):
            if text.startswith("="):
                other, _, moved = text[1:].partition("@")
                strokes += self._strokes(other, shift + _point(moved or "0,0"))
            else:
                corners = [word.partition("r") for word in text.removesuffix(" z").split()]
                points = [shift + _point(point) for point, _, _ in corners]
                strokes.append(_rounded(points, [float(r or 0) for _, _, r in corners], text.endswith("z")))
        return strokes


def _point(text: str) -> complex:
    """The point that a text `x,y` states."""
    x, y = text.split(",")
    return complex(float(x), float(y))


def _rounded(points: list[complex], radii: list[float], closed: bool) -> Stroke:
    """The stroke through these points, with each corner rounded to its radius."""
    count = len(points)
    if count == 1:
        return _rounded([points[0] + corner for corner in _DOT], [0] * len(_DOT), closed=True)
    sides = [points[(i + 1) % count] - points[i] for i in range(count)]
    turns = [cmath.phase(sides[i] / sides[i - 1]) if radii[i] else 0 for i in range(count)]
    wanted = [radius * math.tan(abs(turn) / 2) for radius, turn in zip(radii, turns, strict=True)]
    # Two arcs that want more of a side than there is share it in proportion.
    shares = [min(1, abs(sides[i]) / (wanted[i] + wanted[(i + 1) % count] or 1e-9)) for i in range(count)]
    stroke: Stroke = []
    reached = first = points[0]
    for i, corner in enumerate(points):
        back = wanted[i] * min(shares[i - 1], shares[i])
        entry = corner - back * unit(sides[i - 1])
        if i == 0:
            first = entry
        elif abs(entry - reached) > 1e-6:
            stroke.append(GlyphCurve(reached, None, entry))
        stroke += _arc(entry, unit(sides[i - 1]), back, turns[i]) if back else []
        reached = corner + back * unit(sides[i])
    if closed and abs(first - reached) > 1e-6:
        stroke.append(GlyphCurve(reached, None, first))
    return stroke


def _arc(start: complex, heading: complex, back: float, turn: float) -> Stroke:
    """The arc that turns by `turn` round a corner `back` ahead of its start."""
    count = math.ceil(abs(turn) / _LONGEST_TURN - 1e-9)
    handle = back * math.tan(turn / count / 2) / math.tan(turn / 2)
    headings = [heading * cmath.rect(1, turn * step / count) for step in range(count + 1)]
    pieces = []
    for before, after in pairwise(headings):
        pieces.append(GlyphCurve(start, start + handle * before, start + handle * (before + after)))
        start = pieces[-1].end
    return pieces


def _trace(stroke: Stroke) -> Trace:
    """A stroke as points, close enough to be joined by straight lines."""
    points = [stroke[0].start]
    for start, control, end in stroke:
        points += [end] if control is None else [(start + 2 * control + end) / 4, end]
    return tuple(points)
