"""What the large sheet of dynamics and the small ones are both put together from."""

import math
from collections.abc import Sequence

from planmaker.drawing.canvas.figure import NOTHING, Figure, merged, stacked
from planmaker.drawing.canvas.scale_factors import scale_phrase
from planmaker.drawing.canvas.style import HEADING_MM, Style
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves
from planmaker.drawing.figures.dynamics.dynamics_results import cycle_table
from planmaker.drawing.figures.dynamics.flywheel_sketch import flywheel_figure, flywheel_scale
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.drawing.text.ruled_tables import aligned_figures
from planmaker.geometry import Box

GAP_MM = 5.0  # the least between two figures
MOST_DRAWINGS = 12  # of one sheet, each with smaller graphs, until it fits
WRITING_MM = 32.5  # over and under one graph, at least: its heading, factors, arrowhead and numbers
BESIDE_MM = 22.0  # to both sides of a graph: its numbers, arrowhead and letter
SEGMENT_MM = 38.0  # to both sides of Mertsalov's graph, with the dimension (ab)
LENGTHS_MM = (60, 72, 90, 96, 108, 120, 144, 180, 216, 240, 288, 360)
"""Of the axis of φ: each parts evenly in twelve."""
_WHEEL_TITLE_MM = 80.0  # the heading over a narrower sketch is not wrapped
_LEAST_WHEEL_MM = 45.0  # the least height of the flywheel's sketch with its dimensions


def axis_length(room: float) -> float:
    """The longest usual axis of φ that fits so many mm."""
    return float(max((length for length in LENGTHS_MM if length <= room), default=LENGTHS_MM[0]))


def column(figures: Sequence[Figure], height: float = 0.0) -> Figure:
    """Figures one under another from the level 0, each with its own x, spread over `height` if any."""
    figures = [figure for figure in figures if figure.marks]
    spare = height - sum(figure.box.height for figure in figures)
    gap, level, placed = max(GAP_MM, spare / max(len(figures), 1)), 0.0, []
    for figure in figures:
        placed.append(figure.moved(1j * (level - figure.box.high.imag)))
        level -= figure.box.height + gap
    return merged(placed)


def centred(figure: Figure, x: float) -> Figure:
    """A figure moved sideways so that its middle is at x."""
    return figure.moved(x - figure.box.centre.real)


def hung(figure: Figure, box: Box) -> Figure:
    """A figure moved to the middle of a box's top."""
    return centred(figure, box.centre.real).moved(1j * (box.high.imag - figure.box.high.imag))


def value_table(
    style: Style, curves: CycleCurves, width: float, height: float, heading: float = HEADING_MM
) -> Figure:
    """The table of values by position under its heading, in parts no wider than `width`."""
    table = cycle_table(style, curves.running, curves.places, short=True)
    (parts,) = aligned_figures(style, [table], complex(width, math.inf), height)
    return stacked([paragraphs(style, [style.say("dynamics.by_position")], width, heading), *parts], 2)


def headed_flywheel(graphs: DynamicsGraphs, room: complex) -> Figure:
    """The flywheel's sketch under its heading, scaled to a room; an empty figure if none is needed."""
    running = graphs.curves.running
    if running.flywheel is None:
        return NOTHING
    wheel = running.flywheel.wheel(running.asked.flywheel.shape)
    scale = flywheel_scale(
        wheel, complex(room.real, max(room.imag - 2 * sum(graphs.lettering), _LEAST_WHEEL_MM))
    )
    figure, factors = (
        flywheel_figure(graphs.style, wheel, scale),
        [scale_phrase(graphs.style, "length", scale)],
    )
    return graphs.headed(figure, "flywheel_sketch", factors, _WHEEL_TITLE_MM)
