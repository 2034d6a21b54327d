"""The panels of the diagrams, of the loads and of the lever, sized for the sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from planmaker.drawing.figure import Figure, attached, stacked
from planmaker.drawing.panels import Desk, Panel, Ruler, Subject, Topic, span
from planmaker.drawing.scales import coarser, finer, fitting
from planmaker.drawing.style import SMALL_MM, Style
from planmaker.drawing.turn.charts import Chart, asked_diagrams, balancing_chart, motion_charts
from planmaker.drawing.turn.curves import Cycle, cycle_of
from planmaker.drawing.turn.graphs import abscissa_length, chart_figure
from planmaker.drawing.turn.hodograph import hodograph_figure, hodograph_tips, reaction_chart
from planmaker.drawing.turn.lever import lever_extent, lever_figure
from planmaker.drawing.turn.lever_words import lever_scale_phrase, lever_words
from planmaker.drawing.turn.loads import (
    StrokeDiagram,
    angle_chart,
    beside_stroke,
    load_remarks,
    load_title,
    stroke_diagram,
    stroke_factors,
    stroke_figure,
    varying_loads,
)
from planmaker.drawing.writing import paragraphs
from planmaker.geometry import unit
from planmaker.model import Diagram
from planmaker.plans.lever import lever
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Construction, Lever
from planmaker.plans.symbols import Symbol
from planmaker.wording import Phrase, phrase

_WRITING_MM = 120.0
_CHART_MM = 185.0
_HEADING_MM = 17.0
"""Of two lines."""
_LOWEST_GRAPH_MM = 12.0
_SHORTEST_STROKE_MM = 24.0
"""Along a shorter stroke a load's diagram could not be read, so it gets a figure and a scale of its own."""
_GOOD_STROKE_MM = 45.0
"""The mechanism is enlarged until the stroke is this long, if the sheet allows."""
_MOST_BESIDE = 4


def _chart_panel(desk: Desk, cycle: Cycle, chart: Chart, subject: Subject, topic: Topic) -> Panel:
    """It starts at the usual width, and may grow to half of a large sheet's."""
    room, length = desk.room.clear, abscissa_length(cycle)
    start = fitting(length, min(room.real - 28, _CHART_MM) + 1j)
    finest = min(start, length / (room.real / 2.1))
    return Panel(
        subject,
        chart.title,
        partial(_fitted_chart, desk, cycle, chart),
        Ruler("abscissa", start, finest, 1.3 * start, stated=False),
        length * complex(1, _aspect(chart)),
        topic=topic,
    )


def _aspect(chart: Chart) -> float:
    """The curves' joint height, in lengths of the abscissa."""
    return 0.15 + 0.22 * len(chart.ordinates)


def _fitted_chart(desk: Desk, cycle: Cycle, chart: Chart, scale: float) -> Figure:
    """With lower graphs, if the chart would run off the sheet."""
    height = _aspect(chart) * max(abscissa_length(cycle) / scale, _CHART_MM)
    while True:
        figure = chart_figure(desk.style, cycle, chart, height, scale)
        if desk.room.holds(figure.size + 1j * _HEADING_MM) or height < _LOWEST_GRAPH_MM * len(
            chart.ordinates
        ):
            return figure
        height *= 0.88


def charts_of(style: Style, solution: Solution, cycle: Cycle, diagram: Diagram) -> list[Chart]:
    """None for a reaction that statics does not fix."""
    if isinstance(diagram.of, tuple):
        chart = reaction_chart(style, solution, cycle, diagram.of)
        return [chart] if chart else []
    if diagram.show == "balancing":
        return [balancing_chart(style, solution, cycle)]
    return motion_charts(style, solution, cycle, diagram)


def motion_panels(desk: Desk, solution: Solution) -> Iterator[Panel]:
    return _diagram_panels(desk, solution, ("motion", "analogues"), "kinematics")


def force_diagram_panels(desk: Desk, solution: Solution) -> Iterator[Panel]:
    return _diagram_panels(desk, solution, ("balancing", "hodograph"), "forces")


def _diagram_panels(desk: Desk, solution: Solution, shows: Sequence[str], topic: Topic) -> Iterator[Panel]:
    """A panel's subject is what it shows, with the diagram's place in the file as `stage`."""
    style = desk.style
    for place, diagram in enumerate(asked_diagrams(solution)):
        if diagram.show not in shows:
            continue
        cycle, subject = cycle_of(solution), Subject(diagram.show, stage=place)
        charts = charts_of(style, solution, cycle, diagram)
        if isinstance(diagram.of, tuple) and not charts:
            words = style.say("diagrams.no_hodograph", symbol=style.speller.symbol(Symbol("R", diagram.of)))
            yield from desk.fixed(subject, (), [paragraphs(style, [words], _WRITING_MM)], topic, "near")
        for part, chart in enumerate(charts):
            if diagram.show == "hodograph" and len(chart.ordinates) == 2:
                extent = span([0j, *hodograph_tips(chart).tolist()])
                draw = partial(hodograph_figure, style, chart)
                yield Panel(subject, chart.title, draw, desk.ruler("force", extent, 1.4), extent, topic=topic)
            else:
                yield _chart_panel(desk, cycle, chart, subject._replace(part=part), topic)


def with_loads(desk: Desk, solution: Solution, mechanism: Panel) -> Iterator[Panel]:
    """The mechanism's panel, with the loads' diagrams beside their strokes or else after it."""
    style, height = desk.style, 0.55 * desk.usual
    beside: list[StrokeDiagram] = []
    apart = []
    for part, varying in enumerate(varying_loads(style)):
        subject = Subject("load", part=part)
        if varying.over_angle:
            cycle = cycle_of(solution)
            chart = angle_chart(style, solution, cycle, varying)
            apart.append(_chart_panel(desk, cycle, chart, subject, "kinematics"))
            continue
        diagram = stroke_diagram(style, solution, varying)
        if solution.turn and (ruler := _ruler_beside(desk, mechanism, [*beside, diagram], height)):
            beside.append(diagram)
            mechanism = replace(mechanism, ruler=ruler)
        else:
            apart.append(_stroke_panel(desk, diagram, subject))
    if beside:
        lines = [
            phrase(load_title(style, each.varying), ": ", stroke_factors(style, each, height, None))
            for each in beside
        ]
        remarks = [words for each in beside for words in load_remarks(style, each.varying)]
        written = [paragraphs(style, lines, _WRITING_MM + 30, align="centre"), _small(style, remarks)]
        mechanism = replace(
            mechanism,
            draw=partial(_with_diagrams, style, mechanism, beside, height),
            below=stacked([mechanism.below, *written], 2.0),
        )
    yield mechanism
    yield from apart


def _with_diagrams(
    style: Style, mechanism: Panel, diagrams: Sequence[StrokeDiagram], height: float, scale: float
) -> Figure:
    figure = mechanism.draw(scale)
    for diagram in diagrams:
        figure = beside_stroke(style, figure, diagram, height, scale)
    return figure


def _ruler_beside(
    desk: Desk, mechanism: Panel, diagrams: Sequence[StrokeDiagram], height: float
) -> Ruler | None:
    """The scales at which the last diagram's stroke is long enough, if the sheet has room for them all."""
    ruler, last = mechanism.ruler, diagrams[-1]
    if not (ruler and last.ends) or len(diagrams) > _MOST_BESIDE:
        return None
    runs = [unit(end - begin) for begin, end in filter(None, (each.ends for each in diagrams))]
    growth = complex(max(abs(run.imag) for run in runs), max(abs(run.real) for run in runs)) * (height + 10)

    def fits(scale: float) -> bool:
        return desk.room.holds(mechanism.extent / scale + growth + complex(22, 48 + 8 * len(diagrams)))

    scale, coarsest = ruler.start, last.length / _GOOD_STROKE_MM
    while scale > coarsest and not ruler.given and fits(finer(scale)):
        scale = finer(scale)
    while not (ruler.given or fits(scale)) and last.length / scale > _SHORTEST_STROKE_MM:
        scale = coarser(scale)
    if last.length / scale < _SHORTEST_STROKE_MM or not fits(scale):
        return None
    return replace(ruler, start=scale, coarsest=min(ruler.coarsest, coarsest))


def _small(style: Style, texts: Sequence[Phrase]) -> Figure:
    return paragraphs(style, texts, _WRITING_MM, SMALL_MM, "centre")


def _stroke_panel(desk: Desk, diagram: StrokeDiagram, subject: Subject) -> Panel:
    style, height = desk.style, 0.6 * desk.usual
    scale = fitting(diagram.length, 1.5 * desk.usual + 1j)
    return Panel(
        subject,
        load_title(style, diagram.varying),
        partial(stroke_figure, style, diagram, height),
        Ruler("abscissa", scale, scale, scale, stated=False),
        complex(diagram.length),
        "near",
        above=lambda scale: paragraphs(style, [stroke_factors(style, diagram, height, scale)], _WRITING_MM),
        below=_small(style, [style.say("diagrams.stroke_from"), *load_remarks(style, diagram.varying)]),
    )


def lever_panels(desk: Desk, solution: Solution, position: Position) -> Iterator[Panel]:
    style, built = desk.style, position.construction
    wanted = solution.turn or "lever" in style.mechanism.sheet.extras
    if found := wanted and lever(solution.mechanism, solution.structure, position.state, built):
        extent = lever_extent(found)
        start, finest, coarsest = (fitting(extent, desk.usual * k * (1.4 + 1.3j)) for k in (1.35, 1.8, 1.1))
        yield Panel(
            Subject("lever", position.name),
            desk.titled("diagrams.lever", position.name),
            partial(_worked_lever, desk, found, built),
            Ruler("velocity", start, finest, coarsest, stated=False),
            extent,
            topic="forces",
            above=lambda scale: paragraphs(style, [lever_scale_phrase(style, scale)], _WRITING_MM),
        )


def _worked_lever(desk: Desk, found: Lever, built: Construction, scale: float) -> Figure:
    """The writing goes under the lever, or beside it on a wide sheet that is too low for both."""
    style, figure = desk.style, lever_figure(desk.style, found, built, scale)
    words = lever_words(style, found, built, scale)

    def writing(width: float) -> Figure:
        lines = [paragraphs(style, [line], width, desk.text_height) for line in words.lines]
        return stacked([*lines, paragraphs(style, words.remarks, width, SMALL_MM)], 2.2, "left")

    under = attached(figure, writing(min(max(figure.box.width, 150), desk.text_width)), -1j, 4)
    if desk.room.holds(under.size + 20j) or figure.box.width + _WRITING_MM + 8 > desk.room.box.width:
        return under
    return attached(figure, writing(min(desk.room.box.width - figure.box.width - 8, 160)), 1, 8)
