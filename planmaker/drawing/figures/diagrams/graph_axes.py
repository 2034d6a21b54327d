"""Graduated axes, scale factors and curves: what all the diagrams are made of."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from planmaker.drawing.canvas.marks import Polyline, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.diagrams.charts import Ordinate
from planmaker.drawing.figures.forces.force_equations import NO_BREAK
from planmaker.drawing.settings.graphs import GRAPHS
from planmaker.frozen import frozen
from planmaker.motion.state import Vectors
from planmaker.wording import Phrase, Span, number, phrase, plain

LAYER = "diagrams"
TICK_MM = 1.2  # visible, yet clearly no ordinate
OVERRUN_MM = 7.0
"""How far an axis runs past the curve, for its arrowhead."""
_LONG_MM = 200.0  # the scales of a longer graph are numbered full size
_FLAT_MM = 0.004  # a sample this near to the chord is dropped; no ruler could tell
_ASTRIDE_MM = 3.0  # a caption in two lines begins this far before its axis's tip
_ROUND = (1, 2, 5, 10)


@frozen
class Axis:
    """A value v lies at `origin` + `along` × v / `scale`, in mm."""

    origin: complex
    along: complex
    scale: float
    numbers: float = SMALL_MM
    """The height of its numbers."""

    def at(self, value: float) -> complex:
        """The point on paper at which a value lies."""
        return self.origin + self.along * value / self.scale

    def ticks(
        self, style: Style, low: float, high: float, overrun: float = 0.0, sparse: float = 1.0
    ) -> list[float]:
        """Round values from `low` to `high`, or `overrun` of a step past them, whose numbers stand apart."""
        scale, largest = sparse * self.scale * self.numbers / SMALL_MM, max(high, -low)
        step = round_step(max(GRAPHS.least_tick_mm * scale, largest / GRAPHS.most_ticks))
        while True:
            texts = [number(-value, style.language, 7) for value in multiples(step, 0, largest + step)[-2:]]
            width = max(style.lettering.set(phrase(text), SMALL_MM).box.width for text in texts)
            pitch = self.along * step / scale
            if abs(pitch.real) > width + 2 or abs(pitch.imag) > 2 * SMALL_MM:
                return multiples(step, low - overrun * step, high + overrun * step)
            step = round_step(GRAPHS.next_step * step)

    def graduate(self, sketch: Sketch, values: Iterable[float], side: complex) -> None:
        """Draws a tick at each value, with its number on one `side` of the axis."""
        for value in values:
            at, words = self.at(value), phrase(number(value, sketch.style.language, 7))
            sketch.line(at, at + side * TICK_MM, tag=Tag("tick"))
            write_beside(sketch, words, at + side * TICK_MM, side, self.numbers)


def round_step(least: float) -> float:
    """The smallest of {1, 2, 5} × 10ⁿ that is at least `least`."""
    power = math.floor(math.log10(least))
    return next(step for digit in _ROUND if (step := float(f"{digit}e{power}")) >= least * (1 - 1e-9))


def multiples(step: float, low: float, high: float) -> list[float]:
    """The whole multiples of a step between two values."""
    return [index * step for index in range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)]


def scale_lettering(length: float) -> float:
    """The height of the numbers on the scales of a graph whose abscissa has this length."""
    return LABEL_MM if length > _LONG_MM else SMALL_MM


def write_beside(sketch: Sketch, words: Phrase, at: complex, side: complex, height: float = LABEL_MM) -> None:
    """Writes upright text on one `side` of a point, just clear of it."""
    box = sketch.style.lettering.set(words, height).box
    reach = GRAPHS.text_gap_mm + (abs(side.real) * box.width + abs(side.imag) * box.height) / 2
    sketch.write(words, at + side * reach - box.centre, height)


def write_astride(sketch: Sketch, words: Phrase, tip: complex) -> None:
    """Writes a caption at the end of a level axis in little width: the symbol over it, the unit under it."""
    symbol, first, *rest = words
    unit = phrase(replace(first, text=first.text.removeprefix(", ")), *rest)
    for line, side in ((phrase(symbol), 1j), (unit, -1j)):
        box = sketch.style.lettering.set(line, LABEL_MM).box
        write_beside(sketch, line, tip + box.width / 2 - _ASTRIDE_MM + side * GRAPHS.text_gap_mm, side)


def caption(ordinate: Ordinate) -> Phrase:
    """What is written at an axis: the quantity's symbol and its unit."""
    return phrase(ordinate.symbol, ", ", ordinate.unit) if ordinate.unit else phrase(ordinate.symbol)


def factor(style: Style, ordinate: Ordinate, scale: float, digits: int = 9, whole: bool = False) -> Phrase:
    """The phrase of an ordinate's scale factor, such as μ_s = 0,002 м/мм. `whole` is as for `factor_name`."""
    value = number(scale, style.language, digits) + ("" if plain(ordinate.unit) == "°" else NO_BREAK)
    name = factor_name(style, ordinate, whole)
    return phrase(name, f"{NO_BREAK}={NO_BREAK}{value}", factor_unit(style, ordinate))


def factor_name(style: Style, ordinate: Ordinate, whole: bool = False) -> Span:
    """A scale factor's symbol, μ indexed by the ordinate's letter and primes; with `whole`, its index too."""
    symbol = ordinate.symbol
    whole = whole or symbol.text == "φ"  # A bare φ is the crank's angle, along the abscissa.
    index = ("v" if symbol.text == "V" else symbol.text) + (symbol.sub if whole else "")
    return Span(style.mechanism.notation.scale, index)


def factor_unit(style: Style, ordinate: Ordinate) -> Phrase:
    """The unit of an ordinate's scale factor, such as (м/с)/мм."""
    unit, text = ordinate.unit, plain(ordinate.unit)
    per_mm = phrase("(", unit, ")") if "/" in text or "·" in text else unit
    return phrase(per_mm, "/", style.say("units.mm")) if unit else phrase(style.say("units.mm"), "⁻¹")


def curve(points: Vectors, tag: Tag) -> Polyline:
    """A main line through the points, less those that lie on the straight between their neighbours."""
    kept = np.zeros(len(points), bool)
    kept[[0, -1]] = True
    while len(corners := np.flatnonzero(kept)) < len(points):
        # Between each two kept points, keep the one furthest from their chord, unless even it is near.
        run = np.minimum(kept.cumsum(), len(corners) - 1) - 1
        chords, offsets = np.diff(points[corners])[run], points - points[corners[run]]
        shares = (offsets * chords.conjugate()).real / np.where(chords == 0, 1, np.abs(chords) ** 2)
        misses = np.abs(offsets - shares.clip(0, 1) * chords)
        worst = np.flatnonzero(
            (misses > _FLAT_MM) & (misses == np.maximum.reduceat(misses, corners[:-1])[run])
        )
        if not len(worst):
            break
        kept[worst[np.diff(run[worst], prepend=-1) > 0]] = True
    return Polyline(tuple(points[kept].tolist()), "main", tag=tag)
