"""The panels of the dynamics, each a whole sheet: one on A1 and A2, two on A3 and four on A4."""

from collections.abc import Iterator
from functools import lru_cache

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves, cycle_curves
from planmaker.drawing.figures.dynamics.dynamics_results import stations
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.figures.dynamics.large_sheet import large_sheet
from planmaker.drawing.figures.dynamics.small_sheets import Parts, graph_parts, small_sheets
from planmaker.drawing.figures.dynamics.wittenbauer_figure import wittenbauer_figure
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject, constant
from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.geometry import Box
from planmaker.plans.solution import Solution
from planmaker.wording import Language

MOST_SHEETS = 4
_SPEEDS_SHARE = 0.75  # of a page, for ω and ε: nothing is constructed on them


def dynamics_graphs(
    style: Style, room: FreeArea, solution: Solution, running: SteadyRunning
) -> DynamicsGraphs:
    """The graphs at the scales that they have on sheets with this room."""
    return _drawn(cycle_curves(running, stations(solution, running)), room, style.language)[0]


def dynamics_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panels of the dynamics, if any. Their subjects are numbered by `part`."""
    if running := solution.dynamics:
        curves = cycle_curves(running, stations(solution, running))
        for part, figure in enumerate(_drawn(curves, maker.room, maker.style.language)[1]):
            yield Panel(
                Subject("dynamics", part=part), (), constant(figure), topic="dynamics", whole_sheet=True
            )


def page_graphs(style: Style, size: complex, solution: Solution, running: SteadyRunning) -> Parts:
    """The graphs in three figures, each for a page of this size."""
    page, speeds = Box(0j, size), Box(0j, complex(size.real, _SPEEDS_SHARE * size.imag))
    return graph_parts(style, cycle_curves(running, stations(solution, running)), FreeArea(page, ()), speeds)


@lru_cache(maxsize=4)
def _drawn(curves: CycleCurves, room: FreeArea, language: Language) -> tuple[DynamicsGraphs, list[Figure]]:
    """The graphs with their sheets, kept because the note and the page ask for the same again."""
    style = Style(curves.running.cycle.linkage.mechanism, language)
    return (large_sheet if room.large else small_sheets)(style, curves, room)


def energy_figure(graphs: DynamicsGraphs) -> Figure:
    """Wittenbauer's curve or Mertsalov's graph, by the file's method."""
    mertsalov = graphs.curves.running.asked.method == "mertsalov"
    return graphs.mertsalov() if mertsalov else wittenbauer_figure(graphs)
