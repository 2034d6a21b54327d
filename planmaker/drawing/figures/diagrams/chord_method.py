"""Graphical differentiation by chords, in numbers: what a draughtsman with exact instruments would get.

A chord's slope is the mean rate over its interval, and is plotted at the middle of it. A smooth curve through
those points is the rate, and the chords of that curve give the next. So the curves differ from the exact
ones by the method's own error, and by nothing else.
"""

import math
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planmaker.drawing.canvas.scale_factors import fitting
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.diagrams.chart_figure import abscissa_length
from planmaker.drawing.figures.diagrams.charts import Chart, motion_charts, shows_analogues
from planmaker.frozen import frozen
from planmaker.model import Diagram
from planmaker.motion.cycle import Cycle
from planmaker.motion.state import Numbers
from planmaker.plans.solution import Solution

CLOSE_PER_CENT = 5.0  # the difference from the plans that is usually accepted of a graphical method
NEAR_ZERO = 0.1
"""Below this share of its greatest value, a quantity's difference is taken of that greatest value."""
_USUAL_INTERVALS = 12  # in a turn, where there are no positions to go by
_FEWEST_INTERVALS, _MOST_INTERVALS = 8, 36  # in a turn: fewer are too rough, and more rays run together
_GRAPH_HEIGHT = 0.225  # of each graph, in lengths of one turn on the abscissa
_SHORT_MM = 180.0  # a graph over a shorter abscissa is no lower
_FARTHEST_POLE = 0.2  # in lengths of the abscissa
_POLE_STEP_MM = 5  # a pole distance is a multiple of this
_ROUND_OFF = 1e-7  # a rate below this share of the displacement's range over the cycle's length is zero


class ChordScales(NamedTuple):
    ordinates: tuple[float, float, float]
    """The first is standard. Each of the others follows from the one before and a pole distance."""
    poles: tuple[float, float]
    """The pole distances in mm."""


@frozen
class ChordDiagrams:
    cycle: Cycle
    exact: Chart
    """The displacement with its true rates."""
    displacements: Numbers
    """At the ends of the equal intervals."""
    rate: float | None
    """The drive's speed, if the derivatives are by time."""
    angular: bool
    """Whether the displacement is an angle, which is plotted in degrees and differentiated in radians."""

    @property
    def intervals(self) -> int:
        return len(self.displacements) - 1

    @property
    def ends(self) -> Numbers:
        """The abscissae of the ends of the equal intervals."""
        return np.linspace(0, self.cycle.length, self.intervals + 1)

    @property
    def _units(self) -> tuple[float, float]:
        """What turns the slope of each of the first two graphs, by the abscissa, into the next quantity."""
        rate = self.rate or 1.0
        return math.radians(rate) if self.angular else rate, rate

    def _slopes(self, row: int, values: Numbers) -> Numbers:
        """The slope of each chord of the graph `row`, in the units of the next graph."""
        rises = np.diff(values)
        rises[np.abs(rises) < _ROUND_OFF * np.abs(values).max()] = 0
        return rises * (self._units[row] * self.intervals / self.cycle.length)

    def _smooth(self, means: Numbers, at: Numbers) -> Numbers:
        """The values at some abscissae of the spline through the `means` at the intervals' middles."""
        values = spline(means, at * (self.intervals / self.cycle.length) - 0.5, self.cycle.closed)
        return np.where(np.abs(values) > _ROUND_OFF * np.abs(means).max(), values, 0.0)

    @cached_property
    def chord_ends(self) -> tuple[Numbers, Numbers]:
        """The first two curves at the ends of the intervals."""
        return self.displacements, self._smooth(self._slopes(0, self.displacements), self.ends)

    @cached_property
    def means(self) -> list[Numbers]:
        """What the chords of the first two curves give: the next quantity at the intervals' middles."""
        return [self._slopes(row, values) for row, values in enumerate(self.chord_ends)]

    @cached_property
    def chart(self) -> Chart:
        """The exact displacement, and the two curves that the chords give."""
        samples = self.exact.samples
        values = np.array([samples.values[0], *(self._smooth(row, samples.abscissae) for row in self.means)])
        return replace(self.exact, samples=replace(samples, values=values))

    @property
    def is_close(self) -> bool:
        """Whether both constructed curves are within the accepted difference at every position."""
        columns = list(self.exact.samples.stops.values())
        exact, drawn = (chart.samples.values[1:, columns] for chart in (self.exact, self.chart))
        greatest = np.abs(exact).max(axis=1, keepdims=True)
        bases = np.where(np.abs(exact) < NEAR_ZERO * greatest, greatest, np.abs(exact))
        return bool((100 * np.abs(drawn - exact) <= CLOSE_PER_CENT * bases).all())

    def scales(self, abscissa_scale: float) -> ChordScales:
        """The ordinates' factors and pole distances. Each pole is as far as its graph's height allows."""
        width = abscissa_length(self.cycle) / abscissa_scale
        height = _GRAPH_HEIGHT * max(width / self.cycle.turns, _SHORT_MM)
        scales, poles = [fitting(1j * self.chart.ranges[0], 1 + 1j * height)], []
        for unit, size in zip(self._units, self.chart.ranges[1:], strict=True):
            at_unit_pole = scales[-1] * unit * width / self.cycle.length
            farthest = min(height * at_unit_pole / size if size else math.inf, _FARTHEST_POLE * width)
            poles.append(float(_POLE_STEP_MM * max(round(farthest / _POLE_STEP_MM), 1)))
            scales.append(at_unit_pole / poles[-1])
        return ChordScales((scales[0], scales[1], scales[2]), (poles[0], poles[1]))


def chord_diagrams(style: Style, solution: Solution, cycle: Cycle, diagram: Diagram) -> list[ChordDiagrams]:
    """The graphical differentiation by chords of each coordinate of the diagram's subject.

    Unless the file gives the intervals, they are the fewest that bring the diagrams close to the plans.
    """
    rate = None if shows_analogues(solution.linkage, diagram) else abs(solution.mechanism.drives[0].rate)
    charts, found = motion_charts(style, solution, cycle, diagram), []
    for count in [diagram.intervals] if diagram.intervals else _divisions(cycle):
        ends = np.linspace(0, cycle.length, count + 1).tolist()
        divided = replace(cycle, stops={str(index): end for index, end in enumerate(ends)})
        found = [
            ChordDiagrams(
                cycle,
                exact,
                at_ends.samples.values[0, list(at_ends.samples.stops.values())],
                rate,
                angular=exact.ordinates[0].unit == style.say("diagrams.degrees"),
            )
            for exact, at_ends in zip(charts, motion_charts(style, solution, divided, diagram), strict=True)
        ]
        if all(each.is_close for each in found):
            break
    return found


def _divisions(cycle: Cycle) -> list[int]:
    """The numbers of intervals to try: those between the numbered positions, divided ever more finely."""
    numbered = [stop for name, stop in cycle.stops.items() if name.isdigit()]
    count = round(cycle.length / abs(numbered[1] - numbered[0])) if numbered[1:] else 0
    count = count or _USUAL_INTERVALS * cycle.turns
    fewest, most = _FEWEST_INTERVALS * cycle.turns, _MOST_INTERVALS * cycle.turns
    return [each for each in range(count, most + 1, count) if each >= fewest] or [most]


def spline(values: Numbers, at: Numbers, closed: bool) -> Numbers:
    """The cubic spline through values at 0, 1, 2, …: the line that a flexible ruler takes.

    It is periodic if `closed`. Otherwise its end pieces are parabolas, which also carry it past the ends.
    """
    count, same = len(values), np.eye(len(values))
    neighbours = np.roll(same, 1, axis=1) + np.roll(same, -1, axis=1)
    matrix, bending = 4 * same + neighbours, 6 * (neighbours - 2 * same) @ values
    if not closed:
        matrix[[0, -1]], bending[[0, -1]] = same[[0, -1]] - same[[1, -2]], 0
    bends = np.linalg.solve(matrix, bending)
    piece = np.floor(at).astype(int) if closed else np.clip(np.floor(at).astype(int), 0, count - 2)
    ends = (piece % count, 1 - (at - piece)), ((piece + 1) % count, at - piece)
    first, second = (share * values[end] + (share**3 - share) * bends[end] / 6 for end, share in ends)
    return np.asarray(first + second)
