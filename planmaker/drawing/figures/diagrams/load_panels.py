"""The panels of the varying loads' diagrams: beside their strokes on the mechanism, or on their own."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.scale_factors import coarser, finer, fitting
from planmaker.drawing.canvas.style import SMALL_MM
from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.drawing.figures.diagrams.diagram_panels import WRITING_MM, chart_panel
from planmaker.drawing.figures.diagrams.load_diagrams import (
    StrokeDiagram,
    angle_chart,
    beside_stroke,
    load_title,
    stroke_diagram,
    stroke_factors,
    stroke_figure,
    stroke_remarks,
    varying_loads,
)
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule, Subject
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import unit
from planmaker.plans.solution import Solution
from planmaker.wording import Phrase, joined, phrase

_SHORTEST_STROKE_MM = 30.0
"""Along a shorter stroke a load's diagram could not be read, so it gets a scale of its own.

On a large sheet it still stands beside the stroke; elsewhere it is a figure apart."""
_ENLARGED_MM = 101.0  # the greatest length of such a diagram beside its stroke
_ENLARGED_ADDS = 1.3  # of its height, to the figure: the lines to its ends need room to spread
_GOOD_STROKE_MM = 45.0
"""The mechanism is enlarged until the stroke is this long, if the sheet allows."""
_FAIR_STROKE_MM = 35.0
"""It is not squeezed below this to save a sheet."""
_MOST_SQUEEZED = 1.45  # and it may be this much smaller than it should, to keep the diagram with it
_MOST_ENLARGED = 1.3  # for a diagram's sake a mechanism must grow by one small step of the scales at most
_LEAST_HEIGHT_MM = 60.0  # the room for one that stands apart; a standard factor fills at least half of it
_LONGEST_MM = 200.0  # a diagram that stands apart grows to this length on a sparse sheet
_MOST_BESIDE = 4
_DOUBT_MM = 50 + 55j  # a figure whose estimate is this near to not fitting is drawn, to make sure
_HEADING_MM = 20.0  # with its scale factor and the gaps


Writer = Callable[[Panel, Sequence[Phrase]], Panel]
"""Gives a mechanism's panel its writing, with some further small print."""


def with_loads(maker: PanelMaker, solution: Solution, bare: Panel, written: Writer) -> Iterator[Panel]:
    """The mechanism's panel, with the loads' diagrams beside their strokes or else after it."""
    style = maker.style
    height = (PANELS.load_beside_large if maker.room.large else PANELS.load_beside_height) * maker.usual
    bare, mechanism = replace(bare, draw=cache(bare.draw)), None
    beside: list[StrokeDiagram] = []
    apart = []
    for part, varying in enumerate(varying_loads(style)):
        subject = Subject("load", part=part)
        if varying.over_angle:
            cycle = cycle_of(solution)
            chart = angle_chart(style, solution, cycle, varying)
            apart.append(chart_panel(maker, cycle, chart, subject, "kinematics"))
            continue
        diagram = stroke_diagram(style, solution, varying)
        so_far, near = replace(bare, draw=(mechanism or bare).draw), solution.turn and not maker.loads_apart
        if near and (joint := _joint_panel(maker, so_far, [*beside, diagram], height, written)):
            beside.append(diagram)
            mechanism = joint
        else:
            apart.append(_stroke_panel(maker, diagram, subject))
    yield mechanism or written(bare, ())
    yield from apart


def _joint_panel(
    maker: PanelMaker, bare: Panel, diagrams: Sequence[StrokeDiagram], height: float, written: Writer
) -> Panel | None:
    """The mechanism with the diagrams beside it; None if no scale suits both the strokes and the sheet.

    The figure of `bare` already has all the diagrams but the last.
    """
    style, rule, stroke = maker.style, bare.rule, min(each.length for each in diagrams)
    if not (rule and all(each.ends for each in diagrams)) or len(diagrams) > _MOST_BESIDE:
        return None
    readable = finer(stroke / _SHORTEST_STROKE_MM)
    short = readable * _MOST_ENLARGED < min(rule.start, rule.readable)
    if short and not maker.room.large:
        return None

    @cache
    def draw(scale: float) -> Figure:
        length, own = diagrams[-1].length, scale
        if maker.room.large and length / scale < _FAIR_STROKE_MM:
            own = fitting(length, _ENLARGED_MM + 1j)
        return beside_stroke(style, bare.draw(scale), diagrams[-1], height, scale, own)

    remarks = [words for each in diagrams for words in stroke_remarks(style, each)]
    # A diagram stands across its stroke, partly in room that the mechanism leaves free.
    ways = [unit(each.ends[1] - each.ends[0]) for each in diagrams if each.ends]
    added = height * complex(max(abs(way.imag) for way in ways), max(abs(way.real) for way in ways))
    margin = PANELS.positions_margin + (_ENLARGED_ADDS if short else PANELS.load_beside_adds) * added
    panel = written(replace(bare, draw=draw, margin=margin), remarks)
    if short:
        return panel
    writing = 1j * (panel.below.box.height + _HEADING_MM)
    scale, coarsest = rule.start, stroke / _GOOD_STROKE_MM
    while scale > coarsest and not rule.given and maker.room.holds(bare.extent / finer(scale)):
        scale = finer(scale)
    while scale > rule.readable and not rule.given:
        scale = finer(scale)
    limit = rule.start if rule.given else min(max(rule.start, rule.coarsest), _MOST_SQUEEZED * rule.readable)
    while stroke / scale >= _SHORTEST_STROKE_MM and scale <= limit:
        sizes: Iterable[complex] = [size := bare.extent / scale + margin + writing]
        if maker.room.holds(bare.extent / scale) and not maker.room.holds(size + _DOUBT_MM):
            sizes = (maker.headed(shape, shape.draw(scale), scale).size for shape in (panel, *panel.others))
        if any(map(maker.room.holds, sizes)):
            coarsest = min(rule.coarsest, stroke / _FAIR_STROKE_MM)
            rule = replace(rule, start=scale, coarsest=coarsest, readable=min(rule.readable, readable))
            return replace(panel, rule=rule, others=[replace(other, rule=rule) for other in panel.others])
        if rule.given:
            break
        scale = coarser(scale)
    return None


def _stroke_panel(maker: PanelMaker, diagram: StrokeDiagram, subject: Subject) -> Panel:
    """The panel of a diagram that stands apart from the mechanism, at a scale of its own."""
    style, height = maker.style, max(PANELS.load_height * maker.usual, _LEAST_HEIGHT_MM)
    scale = fitting(diagram.length, min(PANELS.load_length * maker.usual, _LONGEST_MM) + 1j)
    origin = phrase(style.say("diagrams.stroke_from"), " ", diagram.way)
    below = paragraphs(style, [origin, *stroke_remarks(style, diagram)], WRITING_MM, SMALL_MM, "centre")
    return Panel(
        subject,
        load_title(style, diagram.varying),
        partial(stroke_figure, style, diagram, height),
        ScaleRule("abscissa", scale, min(scale, diagram.length / _LONGEST_MM), scale, stated=False),
        complex(diagram.length),
        "near",
        above=lambda scale: paragraphs(
            style, [joined("; ", stroke_factors(style, diagram, height, scale))], WRITING_MM
        ),
        below=below,
    )
