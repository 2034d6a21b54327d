"""Wittenbauer's curve of ΔT against J, with its two tangents: alone, or projected from the two graphs."""

import cmath
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from planmaker.drawing.canvas.figure import Figure, merged
from planmaker.drawing.canvas.marks import Arc, Line, Tag, Text
from planmaker.drawing.canvas.sketch import SAME_PLACE_MM, Sketch, dot_mark
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM
from planmaker.drawing.figures.diagrams.cycle_samples import bounds
from planmaker.drawing.figures.diagrams.graph_axes import (
    OVERRUN_MM,
    Axis,
    curve,
    scale_lettering,
    write_astride,
    write_beside,
)
from planmaker.drawing.figures.diagrams.pole_rays import finished, without_repeats
from planmaker.drawing.figures.dynamics.cycle_graph import LAYER, CycleGraph
from planmaker.drawing.figures.dynamics.dynamics_results import heading
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.figures.dynamics.graph_scales import inertia_intercept, meets_energy_axis
from planmaker.drawing.settings.graphs import GRAPHS
from planmaker.dynamics.energy_curve import Tangency
from planmaker.geometry import Box
from planmaker.motion.state import Vectors
from planmaker.wording import Phrase, Span, phrase

BESIDE_CURVE_MM = {1j: 33.0, -1j: 17.0}
"""From the end of the axis of φ under ΔT to the curve's own axis, by the side on which J stands. Over the
curve, the numbers of J have the graphs of M and A beside them."""
_OVER_CURVE_MM = 17.0  # between the curve's figure and the end of the turned graph over it
_UNDER_CURVE_MM = 10.0  # and the start of one under it
_PAST_TOUCH_MM = 8.0  # a tangent runs this far past the curve
_ARC_MM = 16.0  # the radius of the arc of ψ
_LEAST_RISE_MM = 4.0  # of the arc of ψ, if the curve is wide enough for that
_PAST_ARC_MM = 3.0  # the level line from which ψ is measured runs this far past the arc
_ON_AXIS_MM = 1.3  # a point this near to an axis is projected by that axis
_SCALE_GAP_MM = 3.0  # between the curve's lines and its graduated scales
_SPARSE = 1.7  # those scales are numbered so many times more thinly, to leave room for the axes' captions
_MOST_NUMBERS = 16  # more positions are numbered small, and only where no long leader is needed
_ROOMY_MM = 90.0  # on a lower curve the numbers are small too
_DEAREST_MM = 16.0  # the worst leader that such a number may have
_GAP_MM = 5.0  # round a heading; half of it over its own figure
_TITLE = 19.5  # in its own heights: the heading over a narrower figure is not wrapped
_HEADING_PAST_MM = 14.0  # the heading over ΔT may be this much longer than the axis
_TITLE_LENGTH_MM = 93.0  # along a shorter axis J has a short title
_SIDE_HEADING = 10.0  # in its own heights: the width of a heading at the curve's side


class Projection(NamedTuple):
    """The graphs of ΔT and J with Wittenbauer's curve, and the corner that they leave free."""

    figure: Figure
    corner: complex
    """The free corner's innermost point: beside the graph of J, and over or under that of ΔT."""


class _Construction(NamedTuple):
    """The projected curve and its two graphs, before they have headings."""

    draw: Callable[[], Figure]
    energy: CycleGraph
    inertia: CycleGraph
    box: Box
    """Round the curve's lines."""
    left: float
    """The left side of the positions' numbers along J."""


def wittenbauer_figure(graphs: DynamicsGraphs) -> Figure:
    """Wittenbauer's curve with its tangents, as a headed figure of its own."""
    sketch = Sketch(graphs.style, LAYER)
    _put_curve(graphs, sketch, 0j, -1j)
    return graphs.headed(sketch.finish(), "wittenbauer_curve", _factors(graphs))


def projected_figure(graphs: DynamicsGraphs, side: complex) -> Projection:
    """The graph of ΔT from 0, the curve to its right, and the graph of J, turned clockwise.

    That stands over the curve (`side` 1j) or under it (-1j). No heading is in the way of the lines of
    projection: over the curve there is no place for its own, and under it none for that of J.
    """
    sketch, curves, scales = Sketch(graphs.style, LAYER), graphs.curves, graphs.scales
    length, over = scales.rooms.energy_length, side.imag > 0
    origin = complex(length + BESIDE_CURVE_MM[side])
    points, box = _put_curve(graphs, sketch, origin, -side)
    level = box.high.imag + _OVER_CURVE_MM + length if over else box.low.imag - _UNDER_CURVE_MM
    energy = CycleGraph(sketch, curves, length, scales.energy)
    inertia = CycleGraph(sketch, curves, length, scales.inertia, origin + 1j * level, -1j)
    lines, written = graphs.put_energy(energy), len(sketch.texts)
    lines += graphs.put_inertia(inertia, far_ticks=not over)
    left = min(text.low.real for text in sketch.texts[written:])
    # No leader may go out past those numbers, where a heading or another graph will stand.
    sketch.block(Box(complex(left - _OVER_CURVE_MM, level - length), complex(left, level)).corners)
    projections = [
        Line(source.item(column), points.item(column), "dashed", tag=Tag(f"projection {name}"))
        for name, column in energy.stops[:-1]
        for source in (energy.points(curves.energy), inertia.points(curves.inertia))
        if min(abs(source[column].imag), abs(source[column].real - origin.real)) > _ON_AXIS_MM
    ]
    draw = partial(finished, sketch, [*lines, *without_repeats(projections)])
    return (_headed_over if over else _headed_under)(graphs, _Construction(draw, energy, inertia, box, left))


def _headed_over(graphs: DynamicsGraphs, parts: _Construction) -> Projection:
    """The construction with J over the curve, whose heading then stands at its upper right corner."""
    draw, energy, inertia, box, left = parts
    height, curves = graphs.lettering[0], graphs.curves
    of_curve = graphs.heading("wittenbauer_curve", _factors(graphs), _SIDE_HEADING * height)
    # Its foot is clear of the scale of ΔT, and its side of the last line of projection.
    last = inertia.at(0, float(curves.inertia.max())).real
    of_curve = of_curve.moved(complex(last + 2 * _GAP_MM, box.high.imag) - of_curve.box.low)
    energy.sketch.block(of_curve.box.corners)
    figure = draw()
    of_energy = graphs.heading(
        "energy", graphs.factors(energy, "T", "work"), energy.length + _HEADING_PAST_MM
    )
    peak = energy.at(curves.running.cycle.length / 2, bounds(curves.energy)[1])
    of_energy = _standing(of_energy, peak + 1j * (OVERRUN_MM + _GAP_MM))
    of_inertia = graphs.heading(
        "inertias", graphs.factors(inertia, "J", "inertia"), max(box.width, _TITLE * height)
    )
    middle = max(box.centre.real, left + of_inertia.box.width / 2)
    of_inertia = _standing(of_inertia, complex(middle, figure.box.high.imag + _GAP_MM / 2))
    return Projection(
        merged([figure, of_energy, of_inertia, of_curve]), complex(left, of_energy.box.high.imag)
    )


def _headed_under(graphs: DynamicsGraphs, parts: _Construction) -> Projection:
    """The construction with J under the curve. The heading of J then reads upward, beside its axis."""
    draw, energy, inertia, box, left = parts
    figure, length = draw(), energy.length
    top, width = figure.box.high.imag + _GAP_MM / 2, max(box.width, min(length, _TITLE * graphs.lettering[0]))
    of_energy = graphs.heading("energy_short", graphs.factors(energy, "T", "work"), length + _HEADING_PAST_MM)
    of_energy = _standing(of_energy, complex(length / 2 - _GAP_MM, top))
    of_curve = graphs.heading("wittenbauer_curve", _factors(graphs), width)
    middle = max(box.centre.real + _GAP_MM / 2, of_energy.box.high.real + _GAP_MM + of_curve.box.width / 2)
    of_curve = _standing(of_curve, complex(middle, top))
    of_inertia = _upright(
        graphs.heading(
            "inertias" if length > _TITLE_LENGTH_MM else "inertias_short",
            graphs.factors(inertia, "J", "inertia"),
            length,
        )
    )
    end = complex(left - _GAP_MM / 2, inertia.origin.imag - (length - of_inertia.box.height) / 2)
    of_inertia = of_inertia.moved(end - of_inertia.box.high)
    foot = energy.at(0, bounds(graphs.curves.energy)[0]).imag - _OVER_CURVE_MM
    corner = complex(of_inertia.box.low.real, min(inertia.origin.imag, foot))
    return Projection(merged([figure, of_energy, of_inertia, of_curve]), corner)


def _standing(figure: Figure, foot: complex) -> Figure:
    """A figure moved so that the middle of its lower side is at a point."""
    return figure.moved(foot - complex(figure.box.centre.real, figure.box.low.imag))


def _upright(words: Figure) -> Figure:
    """Some lines of text, turned to read upward."""
    texts = [replace(mark, at=1j * mark.at, angle=math.pi / 2) for mark in words.marks if type(mark) is Text]
    return Figure(tuple(texts), Box.around(1j * corner for corner in words.box.corners))


def _factors(graphs: DynamicsGraphs) -> list[Phrase]:
    """The words of the two scale factors of Wittenbauer's curve, μ_T and μ_J."""
    scales = graphs.scales
    return [graphs.factor("T", "work", scales.energy), graphs.factor("J", "inertia", scales.inertia)]


def _put_curve(graphs: DynamicsGraphs, sketch: Sketch, origin: complex, free: complex) -> tuple[Vectors, Box]:
    """Draws Wittenbauer's curve, axes and tangents. Returns its points, and the box round its lines.

    The scale of J runs along the `free` side, 1j or -1j, which no line of projection crosses.
    """
    curves, scales, names, language = graphs.curves, graphs.scales, graphs.names, graphs.style.language
    points: Vectors = origin + curves.inertia / scales.inertia + 1j * curves.energy / scales.energy
    sketch.add(curve(points, Tag("energy curve")))
    marked = [origin, *points.tolist()]
    for tangent, bound, letters in zip(curves.running.wittenbauer, ("max", "min"), ("ac", "bd"), strict=True):
        marked += _put_tangent(graphs, sketch, origin, tangent, Span("ψ", bound), letters)
    upper, lower = (origin + 1j * each.intercept / scales.energy for each in curves.running.wittenbauer)
    if all(meets_energy_axis(curves, each) for each in curves.running.wittenbauer):
        sketch.line(upper, lower, "main", Tag("ab"))
    box = Box.around(marked).grown(_SCALE_GAP_MM)
    _put_scales(graphs, sketch, origin, box, free)
    top = complex(origin.real, box.high.imag + OVERRUN_MM)
    right = complex(box.high.real + OVERRUN_MM, origin.imag)
    sketch.arrow(complex(origin.real, box.low.imag), top, tag=Tag("ordinate"))
    sketch.arrow(origin, right, tag=Tag("abscissa"))
    caption = heading(names.energy, "work", language)
    write_beside(sketch, caption, top - 1j - GRAPHS.caption_aside_mm, -1)
    write_astride(sketch, heading(names.inertia, "inertia", language), right)
    if abs(points.item(0) - origin) < SAME_PLACE_MM:  # One label, "O, 0", would read as a number.
        write_beside(sketch, phrase("O"), origin - GRAPHS.dot_mm, -1)
    else:
        sketch.label_point(phrase("O"), origin, toward=-1)
    stops = CycleGraph(sketch, curves, scales.rooms.energy_length, 1).stops[:-1]
    many = len(stops) > _MOST_NUMBERS
    height = LABEL_MM if box.height > _ROOMY_MM and not many else SMALL_MM
    for name, column in stops:
        tip, tag = points.item(column), Tag(f"energy curve {name}")
        sketch.add(dot_mark(tip, GRAPHS.dot_mm, tag))
        sketch.label_point(
            phrase(name), tip, tag=tag, height=height, dearest=_DEAREST_MM if many else math.inf
        )
    return points, Box(box.low, complex(box.high.real, top.imag))


def _put_scales(graphs: DynamicsGraphs, sketch: Sketch, origin: complex, box: Box, free: complex) -> None:
    """Graduates the right side of the curve's box in ΔT, and its `free` side in J."""
    scales, level = graphs.scales, (box.high if free.imag > 0 else box.low).imag
    numbers = scale_lettering(scales.rooms.energy_length)
    energy = Axis(complex(box.high.real, origin.imag), 1j, scales.energy, numbers)
    inertia = Axis(complex(origin.real, level), 1, scales.inertia, numbers)
    for axis, side in ((energy, 1), (inertia, free)):
        low, high = (((end - axis.origin) / axis.along).real * axis.scale for end in (box.low, box.high))
        low = low if axis is energy else 0.0
        sketch.line(axis.at(low), axis.at(high))
        axis.graduate(sketch, filter(None, axis.ticks(graphs.style, low, high, sparse=_SPARSE)), side)


def _put_tangent(
    graphs: DynamicsGraphs, sketch: Sketch, origin: complex, tangent: Tangency, angle: Span, letters: str
) -> list[complex]:
    """Draws a tangent from the axis of ΔT or, if that is too far, through that of J. Returns its ends."""
    scales = graphs.scales
    psi = math.atan(scales.slope(tangent))
    along = cmath.rect(1, psi)
    # A flat tangent has a wide arc, so that its angle can be seen.
    widest = float(graphs.curves.inertia.max()) / scales.inertia - 2 * _PAST_TOUCH_MM
    radius = max(_ARC_MM, min(_LEAST_RISE_MM / psi, widest))
    base = radius + _PAST_ARC_MM
    touch = origin + complex(tangent.inertia / scales.inertia, tangent.work / scales.energy)
    if meets_energy_axis(graphs.curves, tangent):
        letter, mark = letters[0], origin + 1j * tangent.intercept / scales.energy
        start, reach = mark, abs(touch - mark)
        sketch.line(mark, mark + base)
    else:
        letter, mark = letters[1], origin + inertia_intercept(tangent) / scales.inertia
        ahead = ((touch - mark) / along).real
        start, reach = mark + along * min(0.0, ahead - _PAST_TOUCH_MM), max(0.0, ahead)
    end = mark + along * max(reach + _PAST_TOUCH_MM, base)
    sketch.line(start, end, tag=Tag(f"tangent {angle.sub}"))
    sketch.add(dot_mark(mark, GRAPHS.dot_mm, Tag(letter)), Arc(mark, radius, 0, psi))
    sketch.label_point(phrase(letter), mark, tag=Tag(letter), toward=-1 if letter in "ab" else -1j)
    sketch.label_point(phrase(angle), mark + cmath.rect(radius, psi / 2), toward=cmath.rect(1, psi / 2))
    return [start, end, mark + base]
