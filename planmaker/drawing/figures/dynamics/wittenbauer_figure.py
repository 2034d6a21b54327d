"""Wittenbauer's curve of ΔT against J, with its two tangents: alone, or projected from the two graphs."""

import cmath
import math

from planmaker.drawing.canvas.figure import Figure, merged
from planmaker.drawing.canvas.marks import Arc, Line, Mark, Tag
from planmaker.drawing.canvas.sketch import SAME_PLACE_MM, Sketch, dot_mark
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM
from planmaker.drawing.figures.diagrams.graph_axes import OVERRUN_MM, curve, write_beside
from planmaker.drawing.figures.diagrams.pole_rays import finished, without_repeats
from planmaker.drawing.figures.dynamics.cycle_graph import LAYER, CycleGraph
from planmaker.drawing.figures.dynamics.dynamics_results import heading
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.figures.dynamics.graph_scales import inertia_intercept, meets_energy_axis
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.settings.graphs import GRAPHS
from planmaker.dynamics.energy_curve import Tangency
from planmaker.geometry import Box
from planmaker.motion.state import Vectors
from planmaker.wording import Phrase, Span, phrase

PROJECTION_GAP_MM = 30.0  # from the end of a graph's axis of φ to the curve that is projected from it
_PAST_TOUCH_MM = 12.0  # a tangent runs this far past the curve
_ARC_MM = 16.0  # the radius of the arc of ψ
_WIDE_ARC_MM = 30.0  # on a large sheet, for an angle that this makes no higher than the usual radius
_LEAST_RISE_MM = 3.0  # of the arc of ψ, if the curve is wide enough for that
_PAST_ARC_MM = 3.0  # the level line from which ψ is measured runs this far past the arc
_CAPTION_MM = 8.0  # over the curve, for its axis's caption and its numbers
_MOST_NUMBERS = 16  # more positions are numbered small, and only where no long leader is needed
_DEAREST_MM = 16.0  # the worst leader that such a number may have
_TITLE_GAP_MM = 1.0  # between a heading and the lines that break at it
_HEADING_GAP_MM = 3.0  # between a figure and its heading


def wittenbauer_figure(graphs: DynamicsGraphs) -> Figure:
    """Wittenbauer's curve with its tangents, as a headed figure of its own."""
    sketch = Sketch(graphs.style, LAYER)
    _put_curve(graphs, sketch, 0j)
    return graphs.headed(sketch.finish(), "wittenbauer_curve", _factors(graphs))


def projected_figure(graphs: DynamicsGraphs) -> tuple[Figure, float]:
    """The graph of ΔT from 0, the curve to its right, and over the curve the graph of J, turned clockwise.

    Returns the figure, and the level above which the place over the graph of ΔT is free.
    """
    sketch, curves, scales = Sketch(graphs.style, LAYER), graphs.curves, graphs.scales
    energy = CycleGraph(sketch, curves, scales.rooms.length, scales.energy)
    origin = complex(energy.length + PROJECTION_GAP_MM)
    points, box = _put_curve(graphs, sketch, origin)
    middle, width = box.centre.real, max(box.width, scales.rooms.inertia_height)
    title = graphs.heading("wittenbauer_curve", _factors(graphs), width)
    title = title.moved(
        complex(middle - title.box.centre.real, box.high.imag + _CAPTION_MM - title.box.low.imag)
    )
    sketch.block(title.box.corners)
    height = box.high.imag + title.box.height + PROJECTION_GAP_MM + scales.rooms.length
    inertia = CycleGraph(sketch, curves, scales.rooms.length, scales.inertia, origin + 1j * height, -1j)
    lines: list[Mark] = [*graphs.put_energy(energy), *graphs.put_inertia(inertia)]
    sources = energy.points(curves.energy), inertia.points(curves.inertia)
    projections = [
        Line(source.item(column), points.item(column), "dashed", tag=Tag(f"projection {name}"))
        for name, column in energy.stops[:-1]
        for source in sources
        if (source.item(column) - origin).imag and (source.item(column) - origin).real
    ]
    # The lines of projection come down over the curve, and break at its heading.
    gap = Occluder.polygon(title.box.grown(_TITLE_GAP_MM).corners)
    figure = finished(sketch, [*lines, *visible(without_repeats(projections), [gap])])
    over_energy = max(0.0, float(sources[0].imag.max())) + OVERRUN_MM + _HEADING_GAP_MM
    headings = [
        (
            graphs.heading("energy", graphs.factors(energy, "T", "work"), energy.length),
            energy.length / 2,
            over_energy,
        ),
        (
            graphs.heading("inertias", graphs.factors(inertia, "J", "inertia"), width),
            middle,
            figure.box.high.imag + _HEADING_GAP_MM,
        ),
    ]
    placed = [each.moved(complex(x - each.box.centre.real, y - each.box.low.imag)) for each, x, y in headings]
    return merged([figure, *placed, title]), placed[0].box.high.imag


def _factors(graphs: DynamicsGraphs) -> list[Phrase]:
    """The words of the two scale factors of Wittenbauer's curve, μ_T and μ_J."""
    scales = graphs.scales
    return [
        graphs.factor("T", "work", scales.curve_energy),
        graphs.factor("J", "inertia", scales.curve_inertia),
    ]


def _put_curve(graphs: DynamicsGraphs, sketch: Sketch, origin: complex) -> tuple[Vectors, Box]:
    """Draws Wittenbauer's curve, axes and tangents. Returns its points, and the box round its lines."""
    curves, scales, names, language = graphs.curves, graphs.scales, graphs.names, graphs.style.language
    points: Vectors = (
        origin + curves.inertia / scales.curve_inertia + 1j * curves.energy / scales.curve_energy
    )
    sketch.add(curve(points, Tag("energy curve")))
    marked = [origin, *points.tolist()]
    for tangent, bound, letters in zip(curves.running.wittenbauer, ("max", "min"), ("ac", "bd"), strict=True):
        marked += _put_tangent(graphs, sketch, origin, tangent, Span("ψ", bound), letters)
    upper, lower = (origin + 1j * each.intercept / scales.curve_energy for each in curves.running.wittenbauer)
    if all(meets_energy_axis(curves, each) for each in curves.running.wittenbauer):
        sketch.line(upper, lower, "main", Tag("ab"))
    box = Box.around(marked)
    top = complex(origin.real, box.high.imag + OVERRUN_MM)
    right = complex(box.high.real + OVERRUN_MM, origin.imag)
    sketch.arrow(complex(origin.real, box.low.imag) - GRAPHS.axis_foot, top, tag=Tag("ordinate"))
    sketch.arrow(origin, right, tag=Tag("abscissa"))
    side = -1 if origin else 1  # The lines of projection come down to the right of the axis.
    caption = heading(names.energy, "work", language)
    write_beside(sketch, caption, top - 1j + side * GRAPHS.caption_aside_mm, side, LABEL_MM)
    write_beside(sketch, heading(names.inertia, "inertia", language), right, 1, LABEL_MM)
    if abs(points.item(0) - origin) < SAME_PLACE_MM:  # One label, "O, 0", would read as a number.
        write_beside(sketch, phrase("O"), origin - GRAPHS.dot_mm, -1, LABEL_MM)
    else:
        sketch.label_point(phrase("O"), origin, toward=-1)
    stops = CycleGraph(sketch, curves, scales.rooms.length, 1).stops[:-1]
    many = len(stops) > _MOST_NUMBERS
    height, dearest = LABEL_MM if graphs.large and not many else SMALL_MM, _DEAREST_MM if many else math.inf
    for name, column in stops:
        tip, tag = points.item(column), Tag(f"energy curve {name}")
        sketch.add(dot_mark(tip, GRAPHS.dot_mm, tag))
        sketch.label_point(phrase(name), tip, tag=tag, height=height, dearest=dearest)
    return points, Box(box.low, complex(right.real, top.imag))


def _put_tangent(
    graphs: DynamicsGraphs, sketch: Sketch, origin: complex, tangent: Tangency, angle: Span, letters: str
) -> list[complex]:
    """Draws a tangent from the axis of ΔT or, if that is too far, through that of J. Returns its ends."""
    scales = graphs.scales
    psi = math.atan(scales.slope(tangent))
    along = cmath.rect(1, psi)
    radius = _WIDE_ARC_MM if graphs.large and _WIDE_ARC_MM * along.imag < _ARC_MM else _ARC_MM
    if radius * psi < _LEAST_RISE_MM:  # A flat tangent is drawn long, so that its angle can be seen.
        radius = max(
            radius,
            min(
                _LEAST_RISE_MM / psi,
                float(graphs.curves.inertia.max()) / scales.curve_inertia - _PAST_TOUCH_MM,
            ),
        )
    base = radius + _PAST_ARC_MM
    touch = origin + complex(tangent.inertia / scales.curve_inertia, tangent.work / scales.curve_energy)
    if meets_energy_axis(graphs.curves, tangent):
        letter, mark = letters[0], origin + 1j * tangent.intercept / scales.curve_energy
        start, reach = mark, abs(touch - mark)
        sketch.line(mark, mark + base)
    else:
        letter, mark = letters[1], origin + inertia_intercept(tangent) / scales.curve_inertia
        ahead = ((touch - mark) / along).real
        start, reach = mark + along * min(0.0, ahead - _PAST_TOUCH_MM), max(0.0, ahead)
    end = mark + along * max(reach + _PAST_TOUCH_MM, base)
    sketch.line(start, end, tag=Tag(f"tangent {angle.sub}"))
    sketch.add(dot_mark(mark, GRAPHS.dot_mm, Tag(letter)), Arc(mark, radius, 0, psi))
    sketch.label_point(phrase(letter), mark, tag=Tag(letter), toward=-1 if letter in "ab" else -1j)
    sketch.label_point(phrase(angle), mark + cmath.rect(radius, psi / 2), toward=cmath.rect(1, psi / 2))
    return [start, end, mark + base]
