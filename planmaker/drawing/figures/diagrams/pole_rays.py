"""A pole with its rays, by which a graph is integrated or differentiated, and their construction lines."""

from collections.abc import Sequence
from typing import NamedTuple

from planmaker.drawing.canvas.figure import Figure, merged, stamped
from planmaker.drawing.canvas.marks import Line, Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch, dot_mark
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.diagrams.graph_axes import write_beside
from planmaker.drawing.figures.elements.dimensions import put_size
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.geometry import cross, unit
from planmaker.wording import Phrase, Span, decimals, phrase

_TEXT_GAP_MM = 0.7  # construction lines are broken this far from a text
_SAME_LINE_MM = 0.8  # two parallel lines that are closer print as one
_OVER_RAYS_MM = 3.0  # from the highest ray's end to the dimension of the pole distance


class MeanLevel(NamedTuple):
    """A graph's mean over one interval: a level line from `start` to `end`, in mm."""

    name: str
    start: complex
    end: complex


def put_rays(sketch: Sketch, distance: float, levels: Sequence[MeanLevel]) -> list[Mark]:
    """Draws a ray from the pole, `distance` mm left of the origin, to each level on the ordinate axis.

    Returns the levels, and the lines that carry them to the axis.
    """
    for name, start, _ in levels:
        sketch.line(complex(-distance), 1j * start.imag, tag=Tag(f"ray {name}"))
    carried = [Line(1j * start.imag, start, "dashed") for _, start, _ in levels if _apart(start.imag)]
    return [
        *(Line(start, end) for _, start, end in levels if _apart(start.imag)),
        *without_repeats(carried),
    ]


def _apart(distance: float) -> bool:
    """Whether two parallel lines this many mm apart would print as two."""
    return abs(distance) >= _SAME_LINE_MM


def pole_distance(style: Style, distance: float, name: Span) -> Phrase:
    """The words H = 38,2 мм."""
    return phrase(name, " = ", decimals(distance, style.language, 1), " ", style.say("units.mm"))


def put_pole(
    sketch: Sketch, distance: float, highest: float, name: Span, distance_name: Span, stated: bool = True
) -> None:
    """The pole, and the dimension of its distance over the `highest` end of a ray, `stated` or only named."""
    pole, style = complex(-distance), sketch.style
    sketch.line(pole, 0j, tag=Tag("pole distance"))
    sketch.add(dot_mark(pole, tag=Tag("pole")))
    write_beside(sketch, phrase(name), pole - 1, -1)
    words = pole_distance(style, distance, distance_name) if stated else phrase(distance_name)
    put_size(sketch, pole, 0j, 1j * (max(highest, 0) + _OVER_RAYS_MM), words)


def finished(sketch: Sketch, construction: Sequence[Mark]) -> Figure:
    """The figure with its construction lines, which labels avoid if they can and which break at texts."""
    sketch.spare(construction)
    figure = sketch.finish()
    gaps = [Occluder.polygon(box.grown(_TEXT_GAP_MM).corners) for box in sketch.texts]
    lines = [
        part for mark in visible(construction, gaps) for part in stamped([mark], 0j, sketch.layer, mark.tag)
    ]
    return merged([figure, Figure(tuple(lines), figure.box)])


def without_repeats(lines: Sequence[Line]) -> list[Line]:
    """Of level or upright lines that would run over one another, the longest; so dashes stay dashes."""
    kept: list[Line] = []
    for line in sorted(lines, key=lambda line: -abs(line.end - line.start)):
        way = unit(line.end - line.start)
        if line.start != line.end and not any(
            not any(_apart(cross(way, end - line.start)) for end in (other.start, other.end))
            for other in kept
        ):
            kept.append(line)
    return kept
