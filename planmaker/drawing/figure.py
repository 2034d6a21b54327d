"""A finished piece of drawing, and the ways of setting several together."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal

from planmaker.drawing.marks import Mark
from planmaker.geometry import Box

Align = Literal["left", "centre", "right"]
SHARE: dict[Align, float] = {"left": 0.0, "centre": 0.5, "right": 1.0}


@dataclass(frozen=True)
class Figure:
    """Marks in mm, and the box round all their ink."""

    marks: tuple[Mark, ...] = field(repr=False)
    box: Box

    def moved(self, shift: complex) -> "Figure":
        if not shift:
            return self
        return Figure(tuple([mark.moved(shift) for mark in self.marks]), self.box.moved(shift))


def merged(figures: Iterable[Figure]) -> Figure:
    """Figures as one, each where it is."""
    parts = [figure for figure in figures if figure.marks]
    corners = [corner for part in parts for corner in (part.box.low, part.box.high)]
    return Figure(tuple([mark for part in parts for mark in part.marks]), Box.around(corners))


def stacked(figures: Iterable[Figure], gap: float, align: Align = "centre") -> Figure:
    """Figures one under another. The one with most marks stays where it is."""
    parts = [figure for figure in figures if figure.marks]
    shifts, top = [], 0.0
    for part in parts:
        box = part.box
        shifts.append(complex(-box.low.real - SHARE[align] * box.width, top - box.high.imag))
        top -= box.height + gap
    pairs = list(zip(parts, shifts, strict=True))
    still = max(pairs, key=lambda pair: len(pair[0].marks))[1] if pairs else 0
    return merged(part.moved(shift - still) for part, shift in pairs)
