"""The diagrams of motion with the construction that gives them: chords, poles and rays."""

from itertools import pairwise

import numpy as np

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Circle, Line, Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.diagrams.chart_figure import abscissa_length, graph_sketch, over_abscissa
from planmaker.drawing.figures.diagrams.chord_method import ChordDiagrams
from planmaker.drawing.figures.diagrams.pole_rays import MeanLevel, finished, put_pole, put_rays
from planmaker.geometry import Box
from planmaker.motion.state import Vectors
from planmaker.wording import Span

_MIDDLE_MM = 0.7  # the radius of the ring at an interval's middle: it shows round the curve
_SAME_PLACE = 1e-6  # of the cycle: an interval that ends this near to a position ends at it


def pole_names(row: int) -> tuple[Span, Span]:
    """The symbols of the pole of the second or the third graph, and of its distance."""
    return Span("P", str(row)), Span("H", str(row))


def chord_outline(chords: ChordDiagrams, scale: float) -> Box:
    """The box of the curves and the poles, without the gaps between the graphs."""
    scales = chords.scales(scale)
    height = sum(size / each for size, each in zip(chords.chart.ranges, scales.ordinates, strict=True))
    return Box(complex(-max(scales.poles)), complex(abscissa_length(chords.cycle) / scale, height))


def chord_figure(style: Style, chords: ChordDiagrams, scale: float) -> Figure:
    """The figure of three graphs, each after the first found from the one before by chords.

    The chord and the ray of the interval n are tagged `chord n` and `ray n`, counting from 1.
    """
    cycle, scales, graphs = chords.cycle, chords.scales(scale), []
    xs = np.linspace(0, abscissa_length(cycle) / scale, chords.intervals + 1)
    for row, own in enumerate(scales.ordinates):
        sketch = graph_sketch(style, cycle, chords.chart, row, complex(scale, own), far_ticks=row > 0)
        construction: list[Mark] = []
        if row < len(chords.chord_ends):
            construction += _put_chords(
                sketch, chords, np.asarray(xs + 1j * chords.chord_ends[row] / own, complex)
            )
        if row:
            heights, pole = (chords.means[row - 1] / own).tolist(), scales.poles[row - 1]
            levels = [
                MeanLevel(str(number), complex(left, height), complex(right, height))
                for number, ((left, right), height) in enumerate(zip(pairwise(xs), heights, strict=True), 1)
            ]
            construction += put_rays(sketch, pole, levels)
            put_pole(sketch, pole, max(heights), *pole_names(row))
            sketch.add(*(Circle((start + end) / 2, _MIDDLE_MM, "thin") for _, start, end in levels))
        graphs.append(finished(sketch, construction))
    remark = style.say("chords.remark", count=str(chords.intervals))
    return over_abscissa(style, cycle, graphs, (*chords.chart.remarks, remark), scale)


def _put_chords(sketch: Sketch, chords: ChordDiagrams, points: Vectors) -> list[Mark]:
    """Draws the chords. Returns the ordinates of their ends, where no position has drawn one."""
    for number, (start, end) in enumerate(pairwise(points.tolist()), 1):
        sketch.line(start, end, tag=Tag(f"chord {number}"))
    apart = np.abs(chords.ends[:, None] - list(chords.cycle.stops.values())).min(axis=1)
    between = points[1:-1][apart[1:-1] > _SAME_PLACE * chords.cycle.length]
    return [Line(complex(point.real), point) for point in between.tolist() if point.imag]
