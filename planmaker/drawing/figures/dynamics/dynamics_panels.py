"""The panels of the dynamics: one whole sheet on A1 and A2, and four parts on smaller paper."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from planmaker.drawing.canvas.figure import NOTHING, Figure, attached, merged, stacked
from planmaker.drawing.canvas.scale_factors import scale_phrase
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves, cycle_curves
from planmaker.drawing.figures.dynamics.dynamics_results import cycle_table, result_lines, stations
from planmaker.drawing.figures.dynamics.flywheel_sketch import flywheel_figure, flywheel_scale
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.figures.dynamics.graph_rooms import (
    block_width,
    graph_rooms,
    middle_width,
    part_sizes,
    speed_height,
)
from planmaker.drawing.figures.dynamics.graph_scales import graph_scales
from planmaker.drawing.figures.dynamics.sheet_formulas import construction_lines
from planmaker.drawing.figures.dynamics.wittenbauer_figure import projected_figure, wittenbauer_figure
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject, constant
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.drawing.text.ruled_tables import aligned_figures
from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.plans.solution import Solution
from planmaker.wording import Language

_GAP_MM = 5.0  # the least between two figures
_TRIES = 4
_LOWER = 0.85  # the share of its room for curves that a part keeps when it is too tall
_HEADING_MM = 18.0  # over the flywheel
_LEAST_WHEEL_MM = 45.0  # the least height of the flywheel's sketch with its dimensions
_TABLE_SHARE = 0.18  # of a large sheet's height, at most
_WHEEL_SHARE = 0.36  # of a large sheet's third column, at most
_FULL_TEXT_MM = 190.0  # a narrower column of a large sheet is lettered small

PARTS = ("work-graphs", "energy-curve", "speed-graphs", "flywheel")
"""The kinds of subject on small paper, in their order."""


def dynamics_graphs(
    style: Style, room: FreeArea, solution: Solution, running: SteadyRunning
) -> DynamicsGraphs:
    """The graphs at the scales that they have in a room."""
    return _drawn(cycle_curves(running, stations(solution, running)), room, style.language)[0]


def dynamics_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panels of the dynamics, if any: one that fills a large sheet, or several for small paper."""
    if running := solution.dynamics:
        room, curves = maker.room, cycle_curves(running, stations(solution, running))
        figures = _drawn(curves, room, maker.style.language)[1]
        for kind, figure in zip(("dynamics",) if room.large else PARTS, figures, strict=True):
            yield Panel(Subject(kind), (), constant(figure), topic="dynamics", whole_sheet=room.large)


@lru_cache(maxsize=4)
def _drawn(curves: CycleCurves, room: FreeArea, language: Language) -> tuple[DynamicsGraphs, list[Figure]]:
    """The graphs with their figures, kept because the note and the page ask for the same again."""
    running, (tall, low) = curves.running, part_sizes(room)
    style = Style(running.cycle.linkage.mechanism, language)
    mertsalov = running.asked.method == "mertsalov"
    table = _table(style, curves, middle_width(room, mertsalov) if room.large else tall.real)
    if room.large and table.box.height > _TABLE_SHARE * room.box.height:
        table = NOTHING  # Over the curve of energy it would squeeze that.
    rooms = graph_rooms(room, mertsalov, table.box.height)
    if room.large:
        graphs = DynamicsGraphs(style, curves, graph_scales(curves, rooms), large=True)
        conclusion = _conclusion(graphs, room)
        rooms = rooms._replace(speed_height=speed_height(room, conclusion.box.height + _GAP_MM))
        graphs = replace(graphs, scales=graph_scales(curves, rooms))
        return graphs, [_sheet(graphs, room, table, conclusion)]
    # Leaders and dimensions take room that is known only once they are placed, so a part may have to shrink.
    for _ in range(_TRIES):
        graphs = DynamicsGraphs(style, curves, graph_scales(curves, rooms), large=False)
        works = _column([graphs.moments(), graphs.works(), graphs.energy()], tall.imag - _GAP_MM)
        energies = _column([graphs.inertia(), energy_figure(graphs)])
        if works.box.height > tall.imag:
            rooms = rooms._replace(work_height=_LOWER * rooms.work_height)
        if energies.box.height > low.imag and (place := rooms.energy_curve):
            rooms = rooms._replace(energy_curve=complex(place.real, _LOWER * place.imag))
        if rooms is graphs.scales.rooms:
            break
    speeds = speed_figure(graphs)
    tabled = attached(speeds, table, -1j, _GAP_MM)
    words = [*construction_lines(graphs), *result_lines(style, running, sketched=True)]
    text = paragraphs(style, words, low.real, PanelMaker(style, room).text_height)
    flywheel = stacked([headed_flywheel(graphs, low - 1j * (text.box.height + 2 * _GAP_MM)), text], _GAP_MM)
    return graphs, [works, energies, tabled if tabled.box.height < tall.imag else speeds, flywheel]


def energy_figure(graphs: DynamicsGraphs) -> Figure:
    """Wittenbauer's curve or Mertsalov's graph, by the file's method."""
    return (
        graphs.mertsalov()
        if graphs.curves.running.asked.method == "mertsalov"
        else wittenbauer_figure(graphs)
    )


def speed_figure(graphs: DynamicsGraphs) -> Figure:
    """The graphs of ω and ε, one under the other."""
    return _column([graphs.omega(), graphs.epsilon()])


def headed_flywheel(graphs: DynamicsGraphs, room: complex) -> Figure:
    """The flywheel's sketch under its heading, scaled to a room; an empty figure if none is needed."""
    running = graphs.curves.running
    if running.flywheel is None:
        return NOTHING
    wheel = running.flywheel.wheel(running.asked.flywheel.shape)
    scale = flywheel_scale(wheel, complex(room.real, max(room.imag - _HEADING_MM, _LEAST_WHEEL_MM)))
    figure = flywheel_figure(graphs.style, wheel, scale)
    return graphs.headed(figure, "flywheel_sketch", [scale_phrase(graphs.style, "length", scale)])


def _column(figures: Sequence[Figure], height: float = 0.0) -> Figure:
    """Figures one under another from the level 0, each with its own x, spread over `height` if any."""
    figures = [figure for figure in figures if figure.marks]
    spare = height - sum(figure.box.height for figure in figures)
    gap, level, placed = max(_GAP_MM, spare / len(figures)), 0.0, []
    for figure in figures:
        placed.append(figure.moved(1j * (level - figure.box.high.imag)))
        level -= figure.box.height + gap
    return merged(placed)


def _table(
    style: Style, curves: CycleCurves, width: float, height: float = SMALL_MM, upright: bool = False
) -> Figure:
    """The table of values by position, in parts no wider than `width`; if `upright`, a row for each."""
    table = cycle_table(style, curves.running, curves.places)
    table = list(zip(*table, strict=True)) if upright else table
    (parts,) = aligned_figures(style, [table], complex(width, math.inf), height)
    return stacked([paragraphs(style, [style.say("dynamics.by_position")], width), *parts], 2)


def _largest_table(graphs: DynamicsGraphs, small: Figure, room: complex) -> Figure:
    """The table of values in full lettering, or else in small, if the room holds that; else as given."""
    tables = (_table(graphs.style, graphs.curves, room.real, height) for height in (LABEL_MM, SMALL_MM))
    return next((table for table in tables if table.box.height + _GAP_MM < room.imag), small)


def _conclusion(graphs: DynamicsGraphs, room: FreeArea) -> Figure:
    """The foot of a large sheet's third column: the flywheel, over the lines that lead to it from (ab)."""
    style = graphs.style
    width = max(graphs.scales.rooms.length + 4 * _GAP_MM, block_width(room) - 2 * _GAP_MM)
    words = [*construction_lines(graphs), *result_lines(style, graphs.curves.running, sketched=True)]
    text = paragraphs(style, words, width, LABEL_MM if width > _FULL_TEXT_MM else SMALL_MM)
    return stacked([headed_flywheel(graphs, complex(width, _WHEEL_SHARE * room.clear.imag)), text], _GAP_MM)


def _centred(figure: Figure, x: float) -> Figure:
    """A figure moved sideways so that its middle is at x."""
    return figure.moved(x - figure.box.centre.real)


def _sheet(graphs: DynamicsGraphs, room: FreeArea, table: Figure, conclusion: Figure) -> Figure:
    """The whole large sheet of the dynamics as one figure of three columns, in the sheet's coordinates."""
    box, rooms, speeds = room.box, graphs.scales.rooms, [graphs.omega(), graphs.epsilon()]
    third = _column([*speeds, _centred(conclusion, merged(speeds).box.centre.real)], room.clear.imag)
    third = third.moved(box.high - third.box.high)

    upper = [graphs.moments(), graphs.works()]
    if rooms.energy_curve:
        first = _column([*upper, graphs.energy()], box.height)
        first = first.moved(box.corners[3] - first.box.corners[3])
        left, right = first.box.high.real, min(third.box.low.real, box.high.real - block_width(room))
        own = [graphs.inertia(), graphs.mertsalov()]
        depth = box.height - sum(figure.box.height + _GAP_MM for figure in own)
        table = _largest_table(graphs, table, complex(right - left - 2 * _GAP_MM, depth))
        second = _column([_centred(table, merged(own).box.centre.real), *own], box.height)
        return merged([first, _centred(second, (left + right) / 2).moved(1j * box.high.imag), third])

    projected, free_above = projected_figure(graphs)
    left, right = merged([*upper, projected]).box.low.real, projected.box.high.real
    slack = max(0.0, min(third.box.low.real, box.high.real - block_width(room)) - box.low.real - right + left)
    # A table that is too long for the middle column stands upright under the pole, if there is room.
    upright = NOTHING if table.marks else _table(graphs.style, graphs.curves, math.inf, upright=True)
    indent = upright.box.width + _GAP_MM - (merged([upper[1], projected]).box.low.real - left)
    if indent > slack or upright.box.height > box.height / 2:
        upright, indent = NOTHING, 0.0
    shift = complex(box.low.real + max(slack / 3, indent) - left, box.low.imag - projected.box.low.imag)
    first = _column(upper, box.high.imag - shift.imag - free_above).moved(complex(shift.real, box.high.imag))
    between = first.box.high.real + _GAP_MM, third.box.low.real - _GAP_MM
    width, depth = between[1] - between[0], box.high.imag - projected.box.high.imag - shift.imag
    table = NOTHING if upright.marks else _largest_table(graphs, table, complex(width, depth))
    level = (box.high.imag + projected.box.high.imag + shift.imag) / 2
    table = table.moved(complex(sum(between) / 2, level) - table.box.centre)
    return merged([first, projected.moved(shift), table, upright.moved(box.low - upright.box.low), third])
