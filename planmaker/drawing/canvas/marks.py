"""What every writer is given: a few primitives, in mm of paper with y up."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import field, replace
from typing import Literal, Self

from planmaker.frozen import frozen

Pen = Literal["main", "thin", "axis", "dashed"]

WIDTHS_MM: dict[Pen, float] = {"main": 0.6, "thin": 0.25, "axis": 0.25, "dashed": 0.25}  # GOST 2.303
DASHES_MM: dict[Pen, tuple[float, ...]] = {  # dashes and gaps in turn
    "main": (),
    "thin": (),
    "axis": (8, 1.5, 0.5, 1.5),
    "dashed": (3, 1.2),
}


@frozen
class Tag:
    """What a mark stands for, so that the page can point at it and a test can find it."""

    name: str = ""
    """A symbol's, point's or node's name."""
    link: int | None = None
    step: int | None = None
    """The index of the step that draws it, within its plan or its force stage."""


@frozen(kw_only=True)
class _Mark:
    layer: str = ""
    """The kind of figure: `mechanism`, `velocity`, `acceleration`, `forces`, `frame`, …"""
    tag: Tag | None = None
    alert: bool = False
    """Drawn in red; only on a marked copy of a student's work."""


@frozen
class Line(_Mark):
    start: complex
    end: complex
    pen: Pen = "thin"
    head_mm: float = 0.0
    """For a vector: this much at its end lies under the arrowhead, where a wide pen must not blunt the
    tip. The line itself always runs from the exact tail to the exact tip."""

    def moved(self, shift: complex) -> Self:
        return replace(self, start=self.start + shift, end=self.end + shift)


@frozen
class Polyline(_Mark):
    points: tuple[complex, ...]
    pen: Pen = "thin"
    closed: bool = False

    def moved(self, shift: complex) -> Self:
        return replace(self, points=tuple(point + shift for point in self.points))


@frozen
class Solid(_Mark):
    """A filled convex polygon, with no outline."""

    points: tuple[complex, ...]

    def moved(self, shift: complex) -> Self:
        return replace(self, points=tuple(point + shift for point in self.points))


@frozen
class Circle(_Mark):
    centre: complex
    radius: float
    pen: Pen = "thin"
    start, end = 0.0, cmath.tau  # As an arc.

    def moved(self, shift: complex) -> Self:
        return replace(self, centre=self.centre + shift)


@frozen
class Arc(_Mark):
    """Counter-clockwise from `start` to `end`, in radians, with end > start."""

    centre: complex
    radius: float
    start: float
    end: float
    pen: Pen = "thin"

    def moved(self, shift: complex) -> Self:
        return replace(self, centre=self.centre + shift)


@frozen
class Text(_Mark):
    """One run of characters from the left end of its baseline. An index is a Text of its own."""

    at: complex
    text: str
    height: float
    """Of a capital letter."""
    angle: float = 0.0
    squeeze: float = 1.0
    """The factor on its natural width."""

    def moved(self, shift: complex) -> Self:
        return replace(self, at=self.at + shift)


Mark = Line | Polyline | Solid | Circle | Arc | Text


def path_of(mark: Mark, chords: Callable[[float, float], int]) -> Sequence[complex]:
    """The points that a mark runs through; none for a text. An arc is cut into `chords(angle, radius)`."""
    match mark:
        case Line():
            return mark.start, mark.end
        case Polyline(closed=False):
            return mark.points
        case Polyline() | Solid():
            return mark.points + mark.points[:1]
        case Text():
            return ()
    sweep = mark.end - mark.start
    count = chords(sweep, mark.radius)
    return [mark.centre + cmath.rect(mark.radius, mark.start + sweep * k / count) for k in range(count + 1)]


@frozen
class Sheet:
    """A page. The origin is its lower left corner."""

    width: float
    height: float
    marks: tuple[Mark, ...] = field(repr=False)
    font: str | None = None
    """The path of the user's TrueType file, if the text is not in our own lettering."""
