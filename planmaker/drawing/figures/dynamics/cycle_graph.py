"""One graph over the crank's angle: its axes, its numbered positions and its curves."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from operator import itemgetter

import numpy as np

from planmaker.drawing.canvas.marks import Line, Mark, Pen, Tag
from planmaker.drawing.canvas.sketch import Sketch, dot_mark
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
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves
from planmaker.drawing.settings.graphs import GRAPHS
from planmaker.frozen import frozen
from planmaker.motion.state import Numbers, Vectors
from planmaker.wording import Phrase, Span, phrase, plain

LAYER = "dynamics"
_NUMBER_MM = 4.9  # the room along the axis for a position's number
_ROOMY_MM = 9.0  # with this much room a number is lettered full size
_FOOT_MM = 1.5  # the positions' lines run this far past the lowest curve
_SECOND_ROW_MM = 4.5  # a number that has no room in the row stands this much further out
_DISTINCT_MM = 3.0  # a curve that is nowhere further than this from another only thickens it
_LEAST_PARTED_MM = 50.0  # a lower graph has no room for the names of its parts
_PARTED_PITCH_MM = 7.0  # nor has one whose ordinates are closer than this
_NAMED_BETWEEN = 0.15, 0.85  # of a straight line's length: clear of the axes
_LINE_LABEL_MM = 12.0  # a line is named from above, unless the curve is there within this
_ANCHORS = 8  # places on a curve from which its leader may start
_THINNED = 4  # anchors are taken from every so many mm of the axis


@frozen
class CycleGraph:
    """The axis of φ runs from `origin` the way of `along`, and the ordinates to the left of it."""

    sketch: Sketch
    curves: CycleCurves
    length: float
    scale: float
    origin: complex = 0j
    along: complex = 1

    @property
    def up(self) -> complex:
        """The direction of positive ordinates."""
        return 1j * self.along

    @property
    def angle_scale(self) -> float:
        """μ_φ, in radians per mm."""
        return self.curves.running.cycle.length / self.length

    def at(self, turned: float, value: float) -> complex:
        """The point on paper for a value at an angle."""
        return self.origin + self.along * complex(turned / self.angle_scale, value / self.scale)

    def points(self, values: Numbers) -> Vectors:
        """The points on paper for a value at each sampled angle."""
        return self.origin + self.along * (self.curves.turned / self.angle_scale + 1j * values / self.scale)

    @cached_property
    def stops(self) -> list[tuple[str, int]]:
        """The name and sample index of each position with room for its number; the first again at the end."""
        stops = list(self.curves.stops.items())
        even = [stop for stop in stops if not stop[0].endswith("′")]
        kept = even[:: math.ceil(_NUMBER_MM * len(even) / self.length)]
        extremes = [stop for stop in stops if stop not in even]
        return [*sorted(kept + extremes, key=itemgetter(1)), (stops[0][0], len(self.curves.turned) - 1)]

    def _axes(self, caption: Phrase, low: float, high: float, far_ticks: bool) -> None:
        """Draws both axes, for values from `low` to `high`; with `far_ticks`, numbered at the far end."""
        sketch, upward = self.sketch, Axis(self.origin, self.up, self.scale, scale_lettering(self.length))
        top, end = upward.at(high) + self.up * OVERRUN_MM, self.origin + self.along * self.length
        sketch.arrow(upward.at(low) - self.up * _FOOT_MM, top, tag=Tag("ordinate"))
        ticks = upward.ticks(sketch.style, low, high)
        if far_ticks:
            sketch.line(end + upward.at(low) - self.origin, end + upward.at(high) - self.origin)
            replace(upward, origin=end).graduate(sketch, filter(None, ticks), self.along)
        else:
            upward.graduate(sketch, ticks, -self.along)
        tip = end + self.along * OVERRUN_MM
        sketch.arrow(self.origin, tip, tag=Tag("abscissa"))
        write_beside(sketch, phrase("φ"), tip, self.along)
        if self.along.real:
            write_beside(sketch, caption, top - 1j + GRAPHS.caption_aside_mm, 1)
        else:
            write_astride(sketch, caption, top)

    def plot(
        self,
        caption: Phrase,
        symbol: Span,
        values: Numbers,
        *others: Numbers | float,
        far_ticks: bool = False,
    ) -> list[Mark]:
        """Draws axes that also hold the `others`, and the chief curve with an ordinate at each position.

        Returns the lines that lead from the ordinates to their numbers.
        """
        low, high = bounds(values, *others)
        self._axes(caption, low, high, far_ticks)
        sketch, name, points, guides = self.sketch, plain((symbol,)), self.points(values), []
        sketch.add(curve(points, Tag(name)))
        height = LABEL_MM if self.length / len(self.stops) >= _ROOMY_MM else SMALL_MM
        for stop, column in self.stops:
            turned, tip, tag = self.curves.turned.item(column), points.item(column), Tag(f"{name} {stop}")
            foot, end = self.at(turned, 0), self.at(turned, low) - self.up * _FOOT_MM
            if values[column]:
                sketch.line(foot, tip, tag=tag)
            sketch.add(dot_mark(tip, GRAPHS.dot_mm, tag))
            if stop.endswith("′"):
                end -= self.up * _SECOND_ROW_MM
            guides.append(Line(tip if values[column] < 0 else foot, end))
            write_beside(sketch, phrase(stop), end, -self.up, height)
        return list(guides)

    def distinct(
        self, total: Numbers, parts: Sequence[tuple[Phrase, Numbers]]
    ) -> list[tuple[Phrase, Numbers]]:
        """Those parts of a total whose curves could be told from both its curve and the axis."""
        least = _DISTINCT_MM * self.scale
        dense = self.length / len(self.curves.stops) < _PARTED_PITCH_MM
        if dense or np.ptp(np.append(total, 0)) < _LEAST_PARTED_MM * self.scale:
            return []
        return [
            (name, row) for name, row in parts if min(np.abs(row).max(), np.abs(row - total).max()) > least
        ]

    def named_curves(self, total: tuple[Span, Numbers], parts: Sequence[tuple[Phrase, Numbers]]) -> None:
        """Draws a total's distinct parts as thin curves, and names each and the total on a clear leader."""
        parts = self.distinct(total[1], parts)
        rows = [total[1], *(values for _, values in parts)]
        for index, (words, values) in enumerate([(phrase(total[0]), total[1]), *parts]):
            points, tag = self.points(values), Tag(plain(words))
            if index:
                self.sketch.add(replace(curve(points, tag), pen="thin"))
            others = np.array([np.zeros_like(values), *rows[:index], *rows[index + 1 :]])
            places = np.arange(_THINNED, self.length, _THINNED) * self.angle_scale
            columns = np.searchsorted(self.curves.turned, places)
            apart = np.abs(others - values).min(axis=0)
            # One anchor in each stretch of the axis: neighbouring ones would all be walled in together.
            clearest = [part[apart[part].argmax()] for part in np.array_split(columns, _ANCHORS)]
            clearest.sort(key=lambda column: -apart[column])
            distinct = [column for column in clearest if apart[column] >= apart[clearest[0]] / 2]
            self.sketch.label_leader(words, points[distinct].tolist(), tag=tag)

    def straight(self, words: Phrase, first: float, last: float, pen: Pen, values: Numbers) -> None:
        """Draws a line over the cycle from one value to another, named far from the curve of `values`."""
        length, tag = self.curves.running.cycle.length, Tag(plain(words))
        start, end = self.at(0, first), self.at(length, last)
        shares = np.linspace(*_NAMED_BETWEEN, 2 * _ANCHORS)
        above = first + (last - first) * shares - np.interp(shares * length, self.curves.turned, values)
        best = int(np.abs(above).argmax())
        self.sketch.line(start, end, pen, tag)
        if pen == "thin":  # It could be taken for a line of the construction, so its name is on a leader.
            furthest = shares[np.argsort(-np.abs(above), kind="stable")[:_ANCHORS]]
            self.sketch.label_leader(words, (start + (end - start) * furthest).tolist(), tag=tag)
            return
        under = -_LINE_LABEL_MM < above[best] / self.scale < 0
        self.sketch.label_line(
            words, start, end, tag=tag, at=shares.item(best), toward=-self.up if under else self.up
        )
