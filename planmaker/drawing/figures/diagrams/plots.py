"""How each kind of `[[diagram]]` is plotted; `templates/keys.toml` lists the kinds for the reader."""

from collections.abc import Callable, Mapping
from typing import Literal, NamedTuple

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.diagrams.charts import Chart, balancing_chart, motion_charts
from planmaker.drawing.figures.diagrams.hodograph import reaction_charts
from planmaker.model import Diagram
from planmaker.motion.cycle import Cycle
from planmaker.plans.solution import Solution


class Plot(NamedTuple):
    charts: Callable[[Style, Solution, Cycle, Diagram], list[Chart]]
    """If it gives none, the sheet says why in the words of `diagrams.no_KIND`."""
    topic: Literal["kinematics", "forces"]
    """The part of the sheets, and the section of the note, in which it stands."""
    sentence: str
    """The wording that brings it into the note."""
    as_path: bool = False
    """Whether a chart of two rows is the x and y of a force, drawn as the path of its tip."""


def _balancing(style: Style, solution: Solution, cycle: Cycle, _: Diagram) -> list[Chart]:
    """The chart of the balancing load, as a list of one."""
    return [balancing_chart(style, solution, cycle)]


PLOTS: Mapping[str, Plot] = {
    "motion": Plot(motion_charts, "kinematics", "note.diagram"),
    "analogues": Plot(motion_charts, "kinematics", "note.diagram"),
    "balancing": Plot(_balancing, "forces", "note.balancing_diagram"),
    "hodograph": Plot(reaction_charts, "forces", "note.hodograph_diagram", as_path=True),
}


def charts_of(style: Style, solution: Solution, cycle: Cycle, diagram: Diagram) -> list[Chart]:
    """The charts that a diagram of the file asks for, by its kind."""
    return PLOTS[diagram.show].charts(style, solution, cycle, diagram)
