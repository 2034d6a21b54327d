"""The diagrams of loads that vary: over the stroke, with both its branches, or over the crank's angle.

A diagram over a straight stroke can stand beside that stroke on the figure of the positions. It is then
laid along the guide at the figure's own scale, and moved out square to it until it is clear of the links.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from planmaker.drawing.canvas.figure import Figure, merged
from planmaker.drawing.canvas.marks import Line, Polyline, Solid, Tag, Text
from planmaker.drawing.canvas.scale_factors import fitting
from planmaker.drawing.canvas.sketch import Sketch, dot_mark
from planmaker.drawing.canvas.style import SMALL_MM, Style
from planmaker.drawing.figures.diagrams.charts import Chart, Ordinate
from planmaker.drawing.figures.diagrams.cycle_samples import bounds, sampled, value_range
from planmaker.drawing.figures.diagrams.graph_axes import (
    LAYER,
    OVERRUN_MM,
    TICK_MM,
    Axis,
    caption,
    curve,
    factor,
    write_beside,
)
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.figures.elements.hollows import ink_points, text_box
from planmaker.drawing.figures.result_tables import working_way
from planmaker.drawing.layout.panels import span
from planmaker.drawing.settings.graphs import GRAPHS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.frozen import frozen
from planmaker.geometry import Box, dot, unit
from planmaker.model import FRAME, Load, Profile
from planmaker.motion.cycle import Cycle
from planmaker.motion.load_values import (
    load_direction,
    load_stroke,
    load_values,
    over_stroke,
    stroke_numbers,
    stroke_rows,
)
from planmaker.motion.solvers.bodies import dots
from planmaker.motion.state import Numbers, Vectors, ascending
from planmaker.motion.stroke import ends_of, fixed_guide
from planmaker.plans.forces.group_loads import load_symbols
from planmaker.plans.solution import Solution
from planmaker.wording import Phrase, Span, phrase

_MEGA = 1e6  # pressures are plotted in MPa
_SLIGHT = 0.15  # of the greatest value: one that is smaller gets no tick
_SIDE_STEP = 1e-8
"""A table is read this far to each side of its rows, which finds its steps."""
_GAP_MM = 5.0  # between a diagram and the mechanism, or its own scale
_HEADING_WIDTHS_MM = 66.0, 46.0  # of the heading over a diagram that is beside its stroke, and at its side
_HEADING_GAP_MM = 3.5
_TOPMOST_COST = 1.15  # a heading over the whole figure counts as so much more paper
_TIE_START_MM = 4.0  # the line from an end of the stroke begins clear of the slider
_SLANT = 0.25  # the sine of about 15°
_STROKE_END = Tag("stroke end")
_TOWARD_STROKE = -0.5  # a heading is not put on a side of its diagram that faces the stroke more than this
_HEAD = 2.2, -1.8 + 0.95j, -1.8 - 0.95j
"""Wider than a vector's, to show on a main line."""
_ONE_LABEL_MM = 1.3  # positions whose dots overlap share a label
_NUMBER_MM = 3.5
"""The least length of stroke for each numbered position."""

_Place = Literal["apart", "beside", "under"]
"""Of a diagram: a figure of its own; by its stroke, rising away from it; or under it, rising toward it."""


@frozen
class Varying:
    """The force, pressure or moment of `Mechanism.loads[index]`."""

    index: int
    load: Load
    size: float | Profile
    is_moment: bool
    name: Span
    ordinate: Ordinate
    divisor: float = 1.0
    """From SI to the ordinate's unit."""

    @property
    def over_angle(self) -> bool:
        """Whether it is a table over the crank's angle, rather than over the stroke."""
        return isinstance(self.size, Profile) and not self.size.by_stroke


@frozen
class StrokeDiagram:
    """A load over the strokes of its cycle. Its points are the share of the stroke + 1j × the value."""

    varying: Varying
    branches: tuple[Vectors, ...]
    """The two or four strokes of the cycle, from a working one, each in the order of the motion."""
    stops: Mapping[str, complex]
    length: float
    """In metres, or in degrees for a swing."""
    abscissa: Ordinate
    ends: tuple[complex, complex] | None
    """Where the point of a straight stroke begins and ends."""
    way: Phrase
    """A sentence that says which way the working stroke runs."""
    analysed: frozenset[str]
    """The positions that are marked even where there is no room for all."""

    def scale(self, height: float) -> float:
        """The standard factor at which the values fit this height in mm."""
        return fitting(1j * value_range(np.concatenate(self.branches).imag), 1 + 1j * height)


def varying_loads(style: Style) -> Iterator[Varying]:
    """Each force, pressure or moment that is not the same all through the cycle."""
    for index, load in enumerate(style.mechanism.loads):
        for size, symbol in zip((load.force, load.moment), load_symbols(style.mechanism, index), strict=True):
            if size is not None and (isinstance(size, Profile) or load.only):
                name, is_moment = style.speller.symbol(symbol), symbol.kind == "Mp"
                found = Varying(
                    index, load, size, is_moment, name, Ordinate(name, style.say(symbol.unit.key))
                )
                if load.bore and not is_moment:
                    ordinate = Ordinate(style.speller.pressure(load.link), style.say("diagrams.megapascals"))
                    found = replace(found, ordinate=ordinate, divisor=_MEGA)
                yield found


def load_title(style: Style, varying: Varying) -> Phrase:
    """The title of a load's diagram, by whether it is a force, a pressure or a moment."""
    kind = "moment" if varying.is_moment else "pressure" if varying.load.bore else "force"
    return style.say(f"diagrams.load_{kind}", symbol=varying.ordinate.symbol)


def load_remarks(style: Style, varying: Varying) -> tuple[Phrase, ...]:
    """For a pressure, the line that says how the force follows from it."""
    bore = None if varying.is_moment else varying.load.bore
    if bore is None:
        return ()
    return (style.say("diagrams.bore", force=varying.name, pressure=varying.ordinate.symbol, bore=bore),)


def stroke_remarks(style: Style, diagram: StrokeDiagram) -> tuple[Phrase, ...]:
    """The load's remarks; and the value of a suction, which is too slight to be read off its diagram."""
    varying, values = diagram.varying, np.concatenate(diagram.branches).imag
    slight = varying.divisor == _MEGA and 0 < -values.min() < _SLIGHT * values.max()
    least = style.say("diagrams.suction", pressure=varying.ordinate.symbol, value=float(values.min()))
    return (*load_remarks(style, varying), *([least] if slight else []))


def angle_chart(style: Style, solution: Solution, cycle: Cycle, varying: Varying) -> Chart:
    """The chart of a load over the crank's angle."""
    linkage = solution.linkage

    def measure(positions: Numbers) -> Numbers:
        motion = linkage.motion(positions)
        found = load_values(linkage, motion, varying.index)
        if varying.is_moment or found.pressure is not None:
            return np.array([(found.moment if varying.is_moment else found.pressure) / varying.divisor])
        return np.array([dots(load_direction(varying.load, motion), found.force)])

    samples = sampled(cycle, measure, np.zeros(1))
    return Chart(load_title(style, varying), (varying.ordinate,), samples, load_remarks(style, varying))


def stroke_diagram(style: Style, solution: Solution, varying: Varying) -> StrokeDiagram:
    """A load's values along each of its strokes, with the solution's positions on them."""
    linkage, size = solution.linkage, varying.size
    stroke = load_stroke(linkage, varying.index)

    def points(shares: Numbers, number: object) -> Vectors:
        values = over_stroke(varying.load, size, stroke, shares, number)
        return np.asarray(shares + 1j * values / varying.divisor)

    tables = stroke_rows(size, stroke) if isinstance(size, Profile) else ((), ())
    shares = np.array([0.0, 1.0, *(x for rows in tables for x, _ in rows)])
    shares = ascending(np.clip(np.concatenate([shares - _SIDE_STEP, shares + _SIDE_STEP]), 0, 1))
    positions = np.array([position.state.drives[0].position for position in solution.positions])
    stops = points(*stroke_numbers(linkage, varying.index, positions)).tolist()
    gauge, ends = stroke.gauge, None
    guide = fixed_guide(linkage, gauge.link)
    if gauge.on != FRAME:
        abscissa = Ordinate(Span("s", f"{gauge.link}{gauge.on}"), style.say("units.length"))
    elif gauge.direction and (name := guide.point if guide else gauge.point):
        begin, end = ends_of(linkage, stroke, name)
        ends = begin, begin + gauge.direction * dot(gauge.direction, end - begin)
        point = style.speller.point(name)
        abscissa = Ordinate(Span("s", point.text + point.sub), style.say("units.length"))
    else:
        abscissa = Ordinate(Span("Δψ", str(gauge.link)), style.say("diagrams.degrees"))
    return StrokeDiagram(
        varying,
        tuple(points(shares[::-1] if number % 2 else shares, number) for number in range(len(tables))),
        dict(zip((position.name for position in solution.positions), stops, strict=True)),
        math.degrees(stroke.length) if stroke.angular else stroke.length,
        abscissa,
        ends,
        working_way(style, stroke),
        frozenset(position.name for position in solution.positions if position.analysed),
    )


def stroke_figure(style: Style, diagram: StrokeDiagram, height: float, scale: float) -> Figure:
    """The diagram as a figure of its own, with the working stroke running to the right from 0."""
    return _drawn(style, diagram, Axis(0j, 1, scale), Axis(0j, 1j, diagram.scale(height)), where="apart")


def stroke_factors(style: Style, diagram: StrokeDiagram, height: float, scale: float | None) -> list[Phrase]:
    """The diagram's scale factors. With no `scale`, the abscissa is at that of the mechanism."""
    factors = [factor(style, diagram.varying.ordinate, diagram.scale(height), whole=True)]
    return factors + ([factor(style, diagram.abscissa, scale)] if scale else [])


def beside_stroke(
    style: Style, figure: Figure, diagram: StrokeDiagram, height: float, scale: float, own_scale: float
) -> Figure:
    """A figure of the mechanism with the diagram added, on whichever side of the stroke takes less paper.

    The mechanism is at `scale` and the diagram's abscissa at `own_scale`; lines join the ends of the two.
    """
    assert diagram.ends
    begin, end = (point / scale for point in diagram.ends)
    along, taken = unit(end - begin), ink_points(style, figure.marks)
    enlarged, half = own_scale != scale, along * diagram.length / own_scale / 2
    first, last = (begin + end) / 2 - half, (begin + end) / 2 + half
    factors = stroke_factors(style, diagram, height, own_scale if enlarged else None)
    title = [load_title(style, diagram.varying), *factors]
    over, aside = (paragraphs(style, title, width, align="centre") for width in _HEADING_WIDTHS_MM)

    choices = []
    for outward in (1j * along, -1j * along):
        where: _Place = "beside" if outward.imag > GRAPHS.downward else "under"
        up = Axis(first, outward if where == "beside" else -outward, diagram.scale(height))
        graph = _drawn(style, diagram, Axis(first, along, own_scale), up, where)
        lines = Box.around(ink_points(style, [m for m in graph.marks if not isinstance(m, Text)]).tolist())
        own = ink_points(style, graph.marks)
        own = own if _slants(along) else np.append(own, _outline(style, lines))
        for side, heading in ((1j, over), (-1j, over), (1, aside), (-1, aside)):
            if dot(outward, side) < _TOWARD_STROKE or (side == -1j and outward.imag >= _TOWARD_STROKE):
                continue
            place = lines.centre - heading.box.centre
            corners = _outline(style, heading.box.moved(place))
            place += side * _clearing(own / side, corners / side, dot(side, lines.centre), _HEADING_GAP_MM)
            points = np.append(own, _outline(style, heading.box.moved(place)))
            start = dot(outward, begin) + (abs(first - begin) if enlarged else 0.0)
            shift = outward * _clearing(taken / outward, points / outward, start, _GAP_MM)
            size = span([*figure.box.corners, *Box.around(points.tolist()).moved(shift).corners])
            area = size.real * size.imag * (1 + abs(shift) / GRAPHS.far_shift_mm)
            # Straight under the figure's own heading, this one would read as more of it.
            topmost = heading.box.moved(place + shift).high.imag > figure.box.high.imag and side == 1j
            choices.append((area * (_TOPMOST_COST if topmost else 1), shift, graph, heading.moved(place)))
    _, shift, graph, heading = min(choices, key=lambda choice: round(choice[0]))
    whole = merged([figure, merged([graph, heading]).moved(shift)])
    gaps = [
        Occluder.polygon(text_box(style, m).grown(GRAPHS.tie_gap_mm).corners)
        for m in whole.marks
        if isinstance(m, Text)
    ]
    # The lines end at the diagram's nearer side; its own uprights carry them on.
    way = unit(shift)
    uprights = [mark for mark in graph.marks if isinstance(mark, Line) and mark.tag == _STROKE_END]
    near = min(0.0, *(dot(way, at - first) for line in uprights for at in (line.start, line.end)))
    ties = [
        Line(at + way * _TIE_START_MM, to + shift + way * near, layer=LAYER, tag=Tag("stroke"))
        for at, to in ((begin, first), (end, last))
    ]
    return Figure((*whole.marks, *visible(ties, gaps)), whole.box)


def _slants(along: complex) -> bool:
    """Whether a direction is far from both level and upright."""
    return min(abs(along.real), abs(along.imag)) > _SLANT


def _outline(style: Style, box: Box) -> Vectors:
    """Points round a box, a few mm apart."""
    return ink_points(style, [Polyline(box.corners, closed=True)])


def _clearing(taken: Vectors, own: Vectors, start: float, gap: float) -> float:
    """How far some points must move along x to be clear beyond others, and beyond x = `start`."""
    bands = np.arange(own.imag.min(), own.imag.max() + _GAP_MM, _GAP_MM)[:, None]
    fronts = np.where(np.abs(taken.imag - bands) < _GAP_MM, taken.real, start).max(axis=1)
    backs = np.where(np.abs(own.imag - bands) < _GAP_MM, own.real, np.inf).min(axis=1)
    return float((fronts - backs).max() + gap)


def _drawn(style: Style, diagram: StrokeDiagram, across: Axis, up: Axis, where: _Place) -> Figure:
    """The diagram on these axes. One that stands apart has a scale of the stroke under it."""
    sketch, length = Sketch(style, LAYER), diagram.length / across.scale

    def placed(points: Vectors) -> Vectors:
        return across.origin + across.along * length * points.real + up.along * points.imag / up.scale

    loop = np.concatenate([*diagram.branches, diagram.branches[0][:1]])
    low, high = bounds(loop.imag)
    ticks = up.ticks(style, low, high, GRAPHS.tick_overrun)
    scale = replace(up, origin=up.origin - across.along * _GAP_MM)
    top, bottom = scale.at(max(high, *ticks)) + up.along * OVERRUN_MM, scale.at(min(low, *ticks))
    right = across.at(diagram.length) + across.along * OVERRUN_MM
    sketch.arrow(bottom, top)
    sketch.arrow(scale.origin, right, tag=Tag("abscissa"))
    scale.graduate(sketch, ticks, -across.along)
    words = caption(diagram.varying.ordinate)
    if where == "under":  # The caption stands outside, clear of the lines from the stroke.
        write_beside(sketch, words, top - across.along * TICK_MM, -across.along)
    else:
        sketch.label_point(words, top, toward=up.along - across.along)
    sketch.add(curve(placed(loop), Tag(diagram.varying.name.text, diagram.varying.load.link)))
    if where == "apart":
        under = replace(across, origin=across.origin + 1j * (bottom.imag - 8))
        sketch.arrow(under.origin, complex(right.real, under.origin.imag))
        under.graduate(sketch, under.ticks(style, 0, diagram.length), -1j)
        write_beside(sketch, caption(diagram.abscissa), complex(right.real, under.origin.imag), 1)
    else:
        sketch.label_point(phrase(diagram.abscissa.symbol), right, toward=across.along)
        for share in (0, 1):
            # They close the diagram, so that no writing is set inside it; a slanting one has no hollow.
            values = loop.imag[loop.real == share] if _slants(across.along) else loop.imag
            foot, head = placed(share + 1j * np.array(bounds(values))).tolist()
            sketch.line(foot, head, "axis", _STROKE_END)
    stops = placed(np.array(list(diagram.stops.values())))
    if diagram.branches[2:] or not np.allclose(diagram.branches[0], diagram.branches[1][::-1]):
        taken = stops
        for branch in diagram.branches:
            arrow = _direction_arrow(placed(branch), np.abs(np.diff(branch.real)) > 4 * _SIDE_STEP, taken)
            sketch.add(arrow)
            taken = np.append(taken, arrow.points)
    every = math.ceil(len(stops) * _NUMBER_MM / length / GRAPHS.number_sides)
    middle = complex(placed(np.array([0.5 + 0.5j * (low + high)]))[0])
    marked = {*[name for name in diagram.stops if "′" not in name or every == 1][::every]}
    marked |= diagram.analysed if len(diagram.analysed) < len(stops) else set()
    labelled: list[complex] = []
    for (name, stop), at in zip(diagram.stops.items(), stops.tolist(), strict=True):
        if name not in marked:
            continue
        tag = Tag(name, diagram.varying.load.link)
        if stop.imag:
            sketch.line(across.at(stop.real * diagram.length), at, tag=tag)
        sketch.add(dot_mark(at, GRAPHS.dot_mm, tag))
        if len(stops) > 1:
            side = up.along * (1 if dot(up.along, at - middle) >= 0 else -1)
            labelled.append(next((other for other in labelled if abs(other - at) < _ONE_LABEL_MM), at))
            sketch.label_point(
                phrase(name), labelled[-1], tag=tag, radius=GRAPHS.dot_mm, toward=side, height=SMALL_MM
            )
    return sketch.finish()


def _direction_arrow(branch: Vectors, travels: NDArray[np.bool_], stops: Vectors) -> Solid:
    """An arrowhead on a branch, where it `travels` rather than steps, away from corners and positions."""
    shares = np.linspace(GRAPHS.head_from, GRAPHS.head_to, 7)[:, None]
    runs = np.diff(branch)
    places = branch[:-1] + runs * shares
    clear = np.abs(places[..., None] - stops).min(axis=-1)
    room = np.where(
        travels,
        np.minimum(
            GRAPHS.head_floor_mm + clear,
            GRAPHS.corner_leniency * np.abs(runs) * np.minimum(shares, 1 - shares),
        ),
        0,
    )
    share, index = np.unravel_index(room.round(6).argmax(), room.shape)
    along = unit(complex(runs[index]))
    return Solid(tuple(complex(places[share, index]) + along * corner for corner in _HEAD), tag=Tag("way"))
