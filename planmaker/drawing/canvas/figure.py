"""A finished piece of drawing, and the ways of setting several together."""

from collections.abc import Iterable
from dataclasses import field, replace
from typing import Literal

from planmaker.drawing.canvas.marks import Arc, Circle, Line, Mark, Tag, Text, remade
from planmaker.frozen import frozen
from planmaker.geometry import Box

Align = Literal["left", "centre", "right"]
SHARE: dict[Align, float] = {"left": 0.0, "centre": 0.5, "right": 1.0}
SIZE_UP = 10 / 7
"""The ratio of 5 to 3.5, and about that of any standard height of letters to the one below it."""
_NEXT_HEIGHT = {2.5: 3.5, 3.5: 5.0, 5.0: 7.0}


@frozen
class Figure:
    """Marks in mm, and the box round all their ink."""

    marks: tuple[Mark, ...] = field(repr=False)
    box: Box

    @property
    def size(self) -> complex:
        """The width, and the height as the imaginary part."""
        return self.box.high - self.box.low

    def moved(self, shift: complex) -> "Figure":
        marks = [remade(mark, shift, mark.layer, mark.tag) for mark in self.marks]
        return Figure(tuple(marks), self.box.moved(shift))


NOTHING = Figure((), Box(0j, 0j))


def stamped(marks: Iterable[Mark], shift: complex, layer: str, tag: Tag | None) -> list[Mark]:
    """Marks moved, put on a layer and tagged."""
    return [remade(mark, shift, layer, tag) for mark in marks]


def one_size_up(figure: Figure) -> Figure:
    """A figure on which nothing is measured, enlarged about 0 to the next standard height of letters."""

    def enlarged(mark: Mark) -> Mark:
        match mark:
            case Text():
                height = _NEXT_HEIGHT.get(mark.height, SIZE_UP * mark.height)
                return replace(mark, at=SIZE_UP * mark.at, height=height)
            case Line():
                return replace(mark, start=SIZE_UP * mark.start, end=SIZE_UP * mark.end)
            case Circle() | Arc():
                return replace(mark, centre=SIZE_UP * mark.centre, radius=SIZE_UP * mark.radius)
        return replace(mark, points=tuple(SIZE_UP * point for point in mark.points))

    box = Box(SIZE_UP * figure.box.low, SIZE_UP * figure.box.high)
    return Figure(tuple(map(enlarged, figure.marks)), box)


def merged(figures: Iterable[Figure]) -> Figure:
    """Figures as one, each where it is."""
    parts = [figure for figure in figures if figure.marks]
    corners = [corner for part in parts for corner in (part.box.low, part.box.high)]
    return Figure(tuple([mark for part in parts for mark in part.marks]), Box.around(corners))


def attached(figure: Figure, other: Figure, side: complex, gap: float, align: Align = "centre") -> Figure:
    """A figure, unmoved, with another above it (`side` 1j), below it (-1j) or to its right (1)."""
    if not (figure.marks and other.marks):
        return figure if figure.marks else other
    box, new = figure.box, other.box
    if side.real:
        low = complex(box.high.real + gap, box.centre.imag - new.height / 2)
    else:
        bottom = box.high.imag + gap if side.imag > 0 else box.low.imag - gap - new.height
        low = complex(box.low.real + SHARE[align] * (box.width - new.width), bottom)
    return merged([figure, other.moved(low - new.low)])


def stacked(figures: Iterable[Figure], gap: float, align: Align = "centre") -> Figure:
    """Figures one under another; the first stays where it is."""
    stack = NOTHING
    for figure in figures:
        stack = attached(stack, figure, -1j, gap, align)
    return stack


def abreast(figures: Iterable[Figure], gap: float, width: float) -> list[Figure]:
    """Figures in as few rows of at most `width` as their order allows, with their tops level."""
    rows: list[Figure] = []
    for figure in figures:
        if rows and rows[-1].box.width + gap + figure.box.width <= width:
            rows[-1] = merged([rows[-1], figure.moved(rows[-1].box.high + gap - figure.box.corners[3])])
        else:
            rows.append(figure)
    return rows
