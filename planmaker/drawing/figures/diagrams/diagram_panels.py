"""The panels of the diagrams over the cycle, sized for the sheet."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache, partial
from operator import truediv

from planmaker.drawing.canvas.scale_factors import SERIES, coarser, fitting
from planmaker.drawing.figures.diagrams.chart_figure import abscissa_length, chart_figure, ordinate_scales
from planmaker.drawing.figures.diagrams.charts import Chart, asked_diagrams
from planmaker.drawing.figures.diagrams.chord_figure import chord_figure, chord_outline
from planmaker.drawing.figures.diagrams.chord_method import ChordDiagrams, chord_diagrams
from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.drawing.figures.diagrams.hodograph import hodograph_figure, hodograph_tips
from planmaker.drawing.figures.diagrams.plots import PLOTS, charts_of
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule, Subject, Topic, span
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box
from planmaker.motion.cycle import Cycle
from planmaker.plans.solution import Solution
from planmaker.plans.symbols import Symbol

WRITING_MM = 120.0  # the width to which remarks under a diagram are wrapped
_CHART_MM = 185.0  # the usual length of an abscissa: a turn at 2°/mm
_SHORT_CHART_MM = 140.0  # a shorter chart is no lower
_HEADING_MM = 17.0
"""The height of a heading of two lines."""
_INTERVAL_MM = 7.5  # an interval of this width shows its chord and its middle
_POLE_NAME_MM = 8.0  # the room for a pole's letter
_SHORTEST_CHORDS_MM = 70.0  # over a shorter abscissa the chords could not be told from the curve
_MEASURED_MM, _MEASURED_LARGE_MM = 27.0, 33.0  # the ordinate that a graph needs to be measured; on A2 and A1
_TIGHT = 0.82  # and this share of it, where that saves a sheet
_HIGHEST_GRAPH_MM = 115.0  # a higher one would dwarf the plans
_DEGREE_FACTORS = (1.0, 1.25, 1.5, 2.0, 2.5, 3.0, 4.0, 5.0)  # each makes 30° a whole or a half mm
_LOWEST_GRAPH_MM = 12.0  # a lower graph has no room for its ticks


def diagram_panels(maker: PanelMaker, solution: Solution, topic: Topic) -> Iterator[Panel]:
    """The panels of one topic's diagrams. A subject is the kind, with its place in the file as `stage`."""
    style = maker.style
    for place, diagram in enumerate(asked_diagrams(solution)):
        plot = PLOTS[diagram.show]
        if plot.topic != topic:
            continue
        cycle, subject = cycle_of(solution), Subject(diagram.show, stage=place)
        if diagram.method == "chords":
            for part, chords in enumerate(chord_diagrams(style, solution, cycle, diagram)):
                yield _chord_panel(maker, chords, subject._replace(part=part), topic)
            continue
        charts = charts_of(style, solution, cycle, diagram)
        if not charts:
            reaction = style.speller.symbol(Symbol("R", diagram.of)) if isinstance(diagram.of, tuple) else ""
            words = style.say(f"diagrams.no_{diagram.show}", symbol=reaction)
            yield from maker.fixed(subject, (), [paragraphs(style, [words], WRITING_MM)], topic, "near")
        for part, chart in enumerate(charts):
            if plot.as_path and len(chart.ordinates) == 2:
                extent = span([0j, *hodograph_tips(chart).tolist()])
                draw = partial(hodograph_figure, style, chart)
                yield Panel(
                    subject,
                    chart.title,
                    draw,
                    maker.scale_rule("force", extent, PANELS.hodograph_size),
                    extent,
                    topic=topic,
                )
            else:
                yield chart_panel(maker, cycle, chart, subject._replace(part=part), topic)


def _chord_panel(maker: PanelMaker, chords: ChordDiagrams, subject: Subject, topic: Topic) -> Panel:
    """The panel of three graphs that are differentiated by chords.

    It has one shape at each scale, so the note can tell the pole distances from the scale alone.
    """
    length, outline = abscissa_length(chords.cycle), partial(chord_outline, chords)
    margin = PANELS.chart_margin + PANELS.graph_margin * len(chords.chart.ranges) + _POLE_NAME_MM
    room = maker.room.clear - margin - 1j * _HEADING_MM
    scales = [fitting(length, PANELS.chart_most * _CHART_MM + 1j)]
    while length / coarser(scales[-1]) >= _SHORTEST_CHORDS_MM:
        scales.append(coarser(scales[-1]))
    fit = [each for each in scales if outline(each).width <= room.real and outline(each).height <= room.imag]
    finest = (fit or scales[-1:])[0]
    start = max(finest, fitting(length, max(_CHART_MM, _INTERVAL_MM * chords.intervals) + 1j))
    rule = ScaleRule("abscissa", start, finest, PANELS.chart_least * start, stated=False)
    extent = (outline(start).high - outline(start).low) * start
    draw = partial(chord_figure, maker.style, chords)
    return Panel(subject, chords.chart.title, draw, rule, extent, topic=topic, outline=outline, margin=margin)


def chart_panel(maker: PanelMaker, cycle: Cycle, chart: Chart, subject: Subject, topic: Topic) -> Panel:
    """A chart's panel. It starts at the usual width, and may grow to twice that."""
    room, length = maker.room.clear, abscissa_length(cycle)
    start = fitting(length, min(room.real - 28, _CHART_MM) + 1j)
    finest = min(start, length / min(room.real - 25, PANELS.chart_most * _CHART_MM))
    rule = ScaleRule(
        "abscissa",
        start,
        finest,
        PANELS.chart_least * start,
        stated=False,
        priority=PANELS.chart_priority,
        series=_DEGREE_FACTORS if cycle.closed else SERIES,
    )
    graphs = len(chart.ordinates)
    aspect, margin = PANELS.chart_base_height + PANELS.graph_height * graphs, PANELS.chart_margin
    margin += PANELS.graph_margin * graphs
    measured = _MEASURED_LARGE_MM if maker.room.large else _MEASURED_MM

    def panel(stretch: float, lowest: float = measured) -> Panel:
        @cache
        def ordinates(scale: float) -> list[float]:
            beside_block = length / scale + margin.real < room.real - maker.room.corner.real
            depth = (maker.room.box.height if beside_block else room.imag) - _HEADING_MM - margin.imag
            most = min(max(depth, _LOWEST_GRAPH_MM * graphs), max(_HIGHEST_GRAPH_MM * graphs, _CHART_MM))
            wanted = stretch * aspect * max(length / scale, _SHORT_CHART_MM)
            return ordinate_scales(chart, min(wanted, most), lowest, most)

        return Panel(
            subject,
            chart.title,
            lambda scale: chart_figure(maker.style, cycle, chart, ordinates(scale), scale),
            rule,
            length * complex(1, aspect),
            topic=topic,
            outline=lambda scale: Box(
                0j, complex(length / scale, sum(map(truediv, chart.ranges, ordinates(scale))))
            ),
            margin=margin,
        )

    # The taller shapes are given up only where room is short, and then the usual one.
    *tall, low = [panel(stretch) for stretch in PANELS.chart_stretches]
    usual = panel(1)
    least = replace(usual, others=[*tall, low, panel(PANELS.chart_lowest, _TIGHT * measured)])
    return replace(tall[0], others=tall[1:], small=replace(usual, others=tall, small=least))
