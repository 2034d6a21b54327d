"""The graphs of the sheet of dynamics, each under its heading and scale factors, with its origin at 0."""

import math
from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise

from planmaker.drawing.canvas.figure import Figure, attached
from planmaker.drawing.canvas.marks import Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import HEADING_MM, LABEL_MM, Style
from planmaker.drawing.figures.diagrams.charts import Ordinate
from planmaker.drawing.figures.diagrams.graph_axes import factor, write_beside
from planmaker.drawing.figures.diagrams.pole_rays import (
    MeanLevel,
    finished,
    pole_distance,
    put_pole,
    put_rays,
)
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves
from planmaker.drawing.figures.dynamics.cycle_graph import LAYER, CycleGraph
from planmaker.drawing.figures.dynamics.dynamics_results import DynamicsSymbols, heading, moment_parts
from planmaker.drawing.figures.dynamics.graph_scales import GraphScales
from planmaker.drawing.figures.elements.dimensions import put_size
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.frozen import frozen
from planmaker.wording import Phrase, Span, decimals, phrase

_LINE_GAP_MM = 2.0  # between a heading, its factors and its graph
_STATED_POLE_MM = 35.0  # a shorter pole distance has no room for its value, which goes under the heading
_ANGLE_FIGURES = 4
_POLE_DISTANCE = Span("H", "P")
_SEGMENT_ASIDE_MM = 22.0  # from the end of Mertsalov's graph to the dimension (ab)


@frozen
class DynamicsGraphs:
    style: Style
    curves: CycleCurves
    scales: GraphScales
    lettering: tuple[float, float] = (HEADING_MM, LABEL_MM)
    """The heights of headings, and of the scale factors under them."""

    @cached_property
    def names(self) -> DynamicsSymbols:
        return DynamicsSymbols(self.style, self.curves.running)

    def factor(self, letter: str, unit: str, scale: float) -> Phrase:
        """The words of one scale factor, such as μ_M = 10 (Н·м)/мм."""
        ordinate = Ordinate(Span(letter), self.style.say(f"units.{unit}"))
        return factor(self.style, ordinate, scale, _ANGLE_FIGURES)

    def heading(self, key: str, factors: Sequence[Phrase], width: float) -> Figure:
        """A title over its scale factors."""
        large, small = self.lettering
        title = paragraphs(self.style, [self.style.say(f"dynamics.{key}")], width, large, "centre")
        lines = [factors[0]]
        for each in factors[1:]:
            longer = phrase(lines[-1], ";  ", each)
            fits = self.style.lettering.set(longer, small).advance <= width
            lines[-1:] = [longer] if fits else [lines[-1], each]
        under = paragraphs(self.style, lines, math.inf, small, "centre")
        return attached(title, under, -1j, _LINE_GAP_MM)

    def headed(self, figure: Figure, key: str, factors: Sequence[Phrase], least: float = 0.0) -> Figure:
        """A figure with its heading over it, wrapped to the figure's width or to the `least`."""
        return attached(figure, self.heading(key, factors, max(figure.box.width, least)), 1j, _LINE_GAP_MM)

    def graph(self, scale: float, length: float) -> CycleGraph:
        """An empty graph over the cycle, with this factor for its ordinates and this length in mm."""
        return CycleGraph(Sketch(self.style, LAYER), self.curves, length, scale)

    def factors(self, graph: CycleGraph, letter: str, unit: str) -> list[Phrase]:
        """A graph's two scale factors: of its ordinates, and of φ, with the cycle over the axis's length."""
        source = f" ({2 * self.curves.running.cycle.turns}π/{graph.length:g})"
        angle = phrase(self.factor("φ", "angle", graph.angle_scale), source)
        return [self.factor(letter, unit, graph.scale), angle]

    def _caption(self, symbol: Span, unit: str) -> Phrase:
        return heading(symbol, unit, self.style.language)

    def _done(
        self, graph: CycleGraph, lines: Sequence[Mark], key: str, letter: str, unit: str, *more: Phrase
    ) -> Figure:
        """A graph with its construction `lines`, under a heading that has its factors and any `more`."""
        return self.headed(finished(graph.sketch, lines), key, [*self.factors(graph, letter, unit), *more])

    def moments(self) -> Figure:
        """The headed graph of the reduced moment M with its parts, and the rays that integrate it."""
        curves, names, constant = self.curves, self.names, self.curves.running.moment
        graph = self.graph(self.scales.moment, self.scales.rooms.length)
        caption, others = self._caption(Span("M"), "moment"), (curves.weights, *curves.loads)
        guides = graph.plot(
            caption, names.moment, curves.moment, *others, constant, -constant, far_ticks=True
        )
        parts = moment_parts(self.style, names, curves.loads, curves.weights)
        graph.named_curves((names.moment, curves.moment), parts)
        if constant:
            graph.straight(phrase(names.constant_moment), constant, constant, "main", curves.moment)
            graph.straight(phrase("−", names.constant_moment), -constant, -constant, "thin", curves.moment)
        stated = self.scales.pole >= _STATED_POLE_MM
        pole = [] if stated else [pole_distance(self.style, self.scales.pole, _POLE_DISTANCE)]
        return self._done(graph, guides + self._integration(graph, stated), "moments", "M", "moment", *pole)

    def _integration(self, graph: CycleGraph, stated: bool) -> list[Mark]:
        """Draws the pole and its rays. Returns the lines that carry each interval's mean to the axis."""
        sketch, pole, levels = graph.sketch, self.scales.pole, []
        turned, work = self.curves.turned, self.curves.variable_work
        for (name, first), (_, last) in pairwise(graph.stops):
            mean = float((work[last] - work[first]) / (turned[last] - turned[first]))
            levels.append(MeanLevel(name, graph.at(turned[first], mean), graph.at(turned[last], mean)))
        construction, ends = put_rays(sketch, pole, levels), [level.start for level in levels]
        if constant := self.curves.running.moment:
            ends.append(graph.at(0, -constant))
            sketch.line(complex(-pole), ends[-1], "thin", Tag("closing ray"))
            ends.append(graph.at(0, constant))  # The dimension must not seem to run on into this line.
        put_pole(sketch, pole, max(end.imag for end in ends), Span("P"), _POLE_DISTANCE, stated)
        return construction

    def works(self) -> Figure:
        """The graph of work: M's integral by chords parallel to the rays, and the constant moment's work."""
        curves, names, work = self.curves, self.names, self.curves.variable_work
        graph = self.graph(self.scales.work, self.scales.rooms.length)
        guides = graph.plot(self._caption(Span("A"), "work"), names.variable_work, work)
        graph.named_curves((names.variable_work, work), [])
        points = graph.points(work).tolist()
        for (name, first), (_, last) in pairwise(graph.stops):
            graph.sketch.line(points[first], points[last], tag=Tag(f"chord {name}"))
        if curves.running.moment:
            graph.straight(phrase("−", names.constant_work), 0, work.item(-1), "main", work)
        return self._done(graph, guides, "works", "A", "work")

    def put_energy(self, graph: CycleGraph) -> list[Mark]:
        """Plots ΔT on a graph, and returns its construction lines."""
        return graph.plot(self._caption(self.names.energy, "work"), self.names.energy, self.curves.energy)

    def energy(self) -> Figure:
        """The graph of ΔT."""
        graph = self.graph(self.scales.energy, self.scales.rooms.energy_length)
        return self._done(graph, self.put_energy(graph), "energy", "T", "work")

    def put_inertia(self, graph: CycleGraph, far_ticks: bool = False) -> list[Mark]:
        """Plots J with the links' shares on a graph, and returns its construction lines."""
        curves, names, caption = self.curves, self.names, self._caption(self.names.inertia, "inertia")
        guides = graph.plot(caption, names.inertia, curves.inertia, far_ticks=far_ticks)
        parts = [(phrase(names.link_inertia(link)), row) for link, row in curves.links.items() if row.any()]
        if graph.distinct(curves.inertia, parts):
            graph.named_curves((names.inertia, curves.inertia), parts)
        return guides

    def inertia(self) -> Figure:
        """The graph of the reduced inertia J."""
        graph = self.graph(self.scales.inertia, self.scales.rooms.energy_length)
        return self._done(graph, self.put_inertia(graph), "inertias", "J", "inertia")

    def mertsalov(self) -> Figure:
        """Mertsalov's graph: ΔT₁, the two curves whose difference it is, and level tangents (ab) apart."""
        curves, names, tangents = self.curves, self.names, self.curves.running.mertsalov
        graph = self.graph(self.scales.energy, self.scales.rooms.energy_length)
        caption, others = self._caption(Span("T"), "work"), (curves.energy, curves.links_energy)
        guides = graph.plot(caption, names.constant_energy, curves.constant_energy, *others)
        parts = [(phrase(names.energy), curves.energy), (phrase(names.links_energy), curves.links_energy)]
        graph.named_curves((names.constant_energy, curves.constant_energy), parts)
        touches = [graph.at(tangent.turned, tangent.intercept) for tangent in tangents]
        ends = [complex(graph.length + _SEGMENT_ASIDE_MM, touch.imag) for touch in touches]
        length = decimals(self.scales.segment(tangents), self.style.language, 1)
        words = phrase(f"ab = {length} ", self.style.say("units.mm"))
        if ends[0] != ends[1]:
            put_size(graph.sketch, touches[1], touches[0], ends[0].real, words, upright=True)
            for letter, end, side in zip("ab", ends, (1j, -1j), strict=True):
                write_beside(graph.sketch, phrase(letter), end, side)
        return self._done(graph, guides, "mertsalov_graph", "T", "work")

    def omega(self) -> Figure:
        """The headed graph of the crank's speed, measured from an axis at the mean speed."""
        names, running, change = self.names, self.curves.running, self.curves.omega_change
        graph = self.graph(self.scales.omega, self.scales.rooms.speed_length)
        guides = graph.plot(
            phrase(names.omega, " − ", self._caption(names.mean_omega, "omega")), names.omega, change
        )
        for symbol, extreme in zip((names.omega_max, names.omega_min), running.extremes, strict=True):
            if level := extreme.omega - running.omega:
                graph.straight(phrase(symbol), level, level, "dashed", change)
        mean = self.style.say("dynamics.mean_speed", symbol=names.mean_omega, omega=running.omega)
        return self._done(graph, guides, "omega", "ω", "omega", mean)

    def epsilon(self) -> Figure:
        """The graph of the crank's angular acceleration."""
        graph, symbol = self.graph(self.scales.epsilon, self.scales.rooms.speed_length), self.names.epsilon
        guides = graph.plot(self._caption(symbol, "epsilon"), symbol, self.curves.epsilon)
        return self._done(graph, guides, "epsilon", "ε", "epsilon")
