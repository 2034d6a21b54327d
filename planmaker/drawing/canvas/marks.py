"""What every writer is given: a few primitives, in mm of paper with y up."""

import cmath
from collections.abc import Callable, Sequence
from dataclasses import field, replace
from typing import Literal, Self, cast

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

    def moved(self, shift: complex) -> Self:
        return cast(Self, remade(cast(Mark, self), shift, self.layer, self.tag))


@frozen
class Line(_Mark):
    start: complex
    end: complex
    pen: Pen = "thin"
    head_mm: float = 0.0
    """For a vector: this much at its end lies under the arrowhead, where a wide pen must not blunt the
    tip. The line itself always runs from the exact tail to the exact tip."""


@frozen
class Polyline(_Mark):
    points: tuple[complex, ...]
    pen: Pen = "thin"
    closed: bool = False


@frozen
class Solid(_Mark):
    """A filled convex polygon, with no outline."""

    points: tuple[complex, ...]


@frozen
class Circle(_Mark):
    centre: complex
    radius: float
    pen: Pen = "thin"
    start, end = 0.0, cmath.tau  # As an arc.


@frozen
class Arc(_Mark):
    """Counter-clockwise from `start` to `end`, in radians, with end > start."""

    centre: complex
    radius: float
    start: float
    end: float
    pen: Pen = "thin"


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


Mark = Line | Polyline | Solid | Circle | Arc | Text


def remade(mark: Mark, shift: complex, layer: str, tag: Tag | None) -> Mark:
    """A mark's copy, moved, with a new layer and tag. Common kinds are built directly: `replace` is slow."""
    if isinstance(mark, Text):
        at, alert = mark.at + shift, mark.alert
        return Text(at, mark.text, mark.height, mark.angle, mark.squeeze, layer=layer, tag=tag, alert=alert)
    if isinstance(mark, Line):
        start, end = mark.start + shift, mark.end + shift
        return Line(start, end, mark.pen, mark.head_mm, layer=layer, tag=tag, alert=mark.alert)
    if isinstance(mark, Solid):
        return Solid(tuple([point + shift for point in mark.points]), layer=layer, tag=tag, alert=mark.alert)
    if not shift:
        return mark if (layer, tag) == (mark.layer, mark.tag) else replace(mark, layer=layer, tag=tag)
    if isinstance(mark, Polyline):
        return replace(mark, points=tuple([point + shift for point in mark.points]), layer=layer, tag=tag)
    return replace(mark, centre=mark.centre + shift, layer=layer, tag=tag)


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
