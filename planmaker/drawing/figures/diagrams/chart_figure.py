"""A chart as a figure: its graphs one under another, with the positions' ordinates, over one scale."""

import math
from collections.abc import Iterator, Sequence
from operator import truediv

import numpy as np

from planmaker.drawing.canvas.figure import Figure, attached, merged
from planmaker.drawing.canvas.marks import Tag
from planmaker.drawing.canvas.scale_factors import finer, fitting
from planmaker.drawing.canvas.sketch import Sketch, dot_mark
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.diagrams.charts import Chart, Ordinate, abscissa_ordinate, runs_steadily
from planmaker.drawing.figures.diagrams.cycle_samples import bounds
from planmaker.drawing.figures.diagrams.graph_axes import (
    LAYER,
    OVERRUN_MM,
    Axis,
    caption,
    curve,
    factor,
    multiples,
    scale_lettering,
    write_beside,
)
from planmaker.drawing.settings.graphs import GRAPHS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.motion.cycle import Cycle
from planmaker.wording import Phrase, Span, decimals, joined, number, phrase, plain

FACTOR_FIGURES = 4  # of a scale factor that follows from others
_TALLEST = 1.4
"""No graph of a chart is taller than this many even shares of its height."""
_MOST_STEPS = 3  # by which one graph's factor is made finer than its even share asks
_NUMBER_MM = 6.0
"""The room along the axis for a position's number."""
_NUMBERS_ABOVE_MM = 4.0  # kept above the axis for the numbers of a curve that dips below it
_DEGREE_STEPS = (1, 2, 5, 10, 15, 30, 45, 90, 180, 360, 720, 1440, 2880)


def abscissa_length(cycle: Cycle) -> float:
    """The cycle's length in the units of the abscissa's scale factor: degrees, or metres."""
    return cycle.length if cycle.slides else math.degrees(cycle.length)


def ordinate_scales(chart: Chart, height: float, lowest: float, most: float) -> list[float]:
    """Standard factors at which the curves together are about `height` high, and none is much the highest.

    One whose greatest ordinate is under `lowest` mm is enlarged, as long as the sum is within `most`.
    """
    ranges, peaks = chart.ranges, np.abs(chart.samples.values).max(axis=1)
    scales = [fitting(1j * size, 1 + 1j * height / len(ranges)) for size in ranges]
    for _ in range(_MOST_STEPS):
        for row in sorted(range(len(ranges)), key=lambda row: ranges[row] / scales[row]):
            own, taller = ranges[row] / scales[row], ranges[row] / finer(scales[row])
            total = sum(map(truediv, ranges, scales)) - own + taller
            wanted = total <= height and taller <= _TALLEST * height / len(ranges)
            if own and (wanted or (peaks[row] / scales[row] < lowest and total <= most)):
                scales[row] = finer(scales[row])
    return scales


def chart_figure(
    style: Style, cycle: Cycle, chart: Chart, ordinates: Sequence[float], scale: float
) -> Figure:
    """A chart drawn from x = 0, with a factor for each graph's `ordinates` and the abscissa's `scale`.

    An ordinate's tag holds the position's name, and its graph as `step`.
    """
    parts = [
        graph_sketch(style, cycle, chart, row, complex(scale, own)).finish()
        for row, own in enumerate(ordinates)
    ]
    return over_abscissa(style, cycle, parts, chart.remarks, scale)


def over_abscissa(
    style: Style, cycle: Cycle, graphs: Sequence[Figure], remarks: Sequence[Phrase], scale: float
) -> Figure:
    """The graphs one under another, and then the abscissa with its scale factors and the remarks."""
    figure, *others = [*graphs, _abscissa(style, cycle, scale)]
    for part in others:
        figure = merged(
            [figure, part.moved(1j * (figure.box.low.imag - GRAPHS.graph_gap_mm - part.box.high.imag))]
        )
    room = max(figure.box.width, GRAPHS.least_text_mm)
    factors = paragraphs(style, [joined("; ", _abscissa_factors(style, cycle, scale))], room, align="centre")
    small = scale_lettering(abscissa_length(cycle) / scale)
    said = joined(" ", filter(None, [_origin(style, cycle), *remarks]))
    return attached(
        attached(figure, factors, -1j, 3), paragraphs(style, [said], room, small, "centre"), -1j, 2
    )


def graph_sketch(
    style: Style, cycle: Cycle, chart: Chart, row: int, scales: complex, far_ticks: bool = False
) -> Sketch:
    """The unfinished sketch of a chart's row, at the `scales` of x and y; `far_ticks` go on the right."""
    xs, scale = chart.samples.abscissae * (abscissa_length(cycle) / scales.real / cycle.length), scales.imag
    sketch, ordinate, values = Sketch(style, LAYER), chart.ordinates[row], chart.samples.values[row]
    points, upward = xs + 1j * values / scale, Axis(0j, 1j, scale, scale_lettering(xs[-1]))
    low, high = bounds(values)
    ticks = upward.ticks(style, low, high, GRAPHS.tick_overrun)
    top = upward.at(max(high, *ticks, _NUMBERS_ABOVE_MM * scale if low < 0 else 0.0)) + 1j * OVERRUN_MM
    right = complex(xs[-1] + OVERRUN_MM)
    sketch.arrow(upward.at(min(low, *ticks)) - GRAPHS.axis_foot, top)
    sketch.arrow(0j, right, tag=Tag("abscissa", step=row))
    if far_ticks:
        far = Axis(complex(xs[-1]), 1j, scale, upward.numbers)
        sketch.line(far.at(min(low, *ticks)), far.at(max(high, *ticks)))
        far.graduate(sketch, filter(None, ticks), 1)
    else:
        upward.graduate(sketch, ticks, -1)
    words = phrase(caption(ordinate), "     ", factor(style, ordinate, scale, FACTOR_FIGURES))
    if not values.any():
        words = phrase(ordinate.symbol, " = 0")
    write_beside(sketch, words, top + GRAPHS.caption_aside_mm - 1j, 1)
    at, side = (right, 1 + 0j) if far_ticks else (right - 2 + GRAPHS.symbol_lift, 1j)
    write_beside(sketch, phrase(abscissa_ordinate(style).symbol), at, side)
    sketch.add(curve(points, Tag(plain((ordinate.symbol,)), step=row)))
    stops = [(name, complex(points[column])) for name, column in chart.samples.stops.items()]
    if cycle.closed and len(stops) > 1:
        stops.append((stops[0][0], complex(points[-1])))
    pitch = xs[-1] / max(len(stops) - 1, 1)
    every = math.ceil(_NUMBER_MM / pitch)
    for index, (name, at) in enumerate(stops):
        foot, tag = complex(at.real), Tag(name, step=row)
        if at != foot:
            sketch.line(foot, at, tag=tag)
        if pitch > 2:
            sketch.add(dot_mark(at, GRAPHS.dot_mm, tag))
        if len(stops) > 1 and index % every == 0:
            near = points[np.abs(xs - at.real) < 3].imag
            side = -1j if near.max() >= -near.min() else 1j
            height = LABEL_MM if pitch > GRAPHS.roomy_numbers * _NUMBER_MM else SMALL_MM
            sketch.label_point(
                phrase(name), foot, tag=tag, toward=side if at.real else side + 1, height=height
            )
    return sketch


def _abscissa(style: Style, cycle: Cycle, scale: float) -> Figure:
    """The graduated scale under the graphs."""
    sketch, length = Sketch(style, LAYER), abscissa_length(cycle)
    axis = Axis(0j, 1, scale, scale_lettering(length / scale))
    step = next((step for step in _DEGREE_STEPS if step / scale >= 4 * axis.numbers), _DEGREE_STEPS[-1])
    tip, words = axis.at(length) + OVERRUN_MM, caption(abscissa_ordinate(style))
    sketch.arrow(0j, tip)
    axis.graduate(sketch, axis.ticks(style, 0, length) if cycle.slides else multiples(step, 0, length), -1j)
    box = style.lettering.set(words, LABEL_MM).box
    sketch.write(words, tip + 1 - box.high.real + 1j * (GRAPHS.caption_aside_mm - box.low.imag))
    return sketch.finish()


def _abscissa_factors(style: Style, cycle: Cycle, scale: float) -> Iterator[Phrase]:
    """The abscissa's scale factor; and that of time, if the drive's rate is steady."""
    drive, words = style.mechanism.drives[0], factor(style, abscissa_ordinate(style), scale, whole=True)
    if not cycle.slides:
        scale = math.radians(scale)
        in_radians = f" = {number(scale, style.language)}\u00a0"
        words = phrase(words, in_radians, style.say("units.angle"), "/", style.say("units.mm"))
    yield words
    if runs_steadily(cycle.linkage):
        yield factor(
            style, Ordinate(Span("t"), style.say("units.time")), scale / abs(drive.rate), FACTOR_FIGURES
        )


def _origin(style: Style, cycle: Cycle) -> Phrase:
    """The sentence that says from where, and which way, the abscissa is measured."""
    link = style.speller.link(style.mechanism.drives[0].link)
    if cycle.slides:
        start = decimals(cycle.start, style.language, 4)
        return style.say(
            "diagrams.travel_from", symbol=abscissa_ordinate(style).symbol, link=link, start=start
        )
    start = decimals(round(math.degrees(cycle.start), 2) % (360 * cycle.turns), style.language, 2)
    words = style.say("diagrams.angle_from", link=link, symbol=Span("φ", link), start=start)
    return words if cycle.closed else phrase(words, " ", style.say("diagrams.not_round"))
