"""Every figure, in reading order. An entry here puts it on the sheets, on the page and in the note."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import partial
from heapq import merge
from itertools import repeat
from typing import NamedTuple

from planmaker.drawing.figures.diagrams.diagram_panels import diagram_panels
from planmaker.drawing.figures.diagrams.plots import PLOTS
from planmaker.drawing.figures.diagrams.stroke_order import stroke_order_panels
from planmaker.drawing.figures.forces.force_panels import force_panels
from planmaker.drawing.figures.forces.lever_panels import lever_panels
from planmaker.drawing.figures.mechanism.mechanism_panels import (
    analysed_position_panels,
    positions_panels,
    single_position_panels,
    vectors_at_points_panels,
)
from planmaker.drawing.figures.mechanism.structure_panels import structure_panels
from planmaker.drawing.figures.plans.plan_panels import acceleration_panels, velocity_panels
from planmaker.drawing.figures.table_panels import position_table_panels, turn_table_panels
from planmaker.drawing.layout.panels import Panel, PanelMaker, analysed
from planmaker.plans.solution import Position, Solution

PanelSource = Callable[[PanelMaker, Solution], Iterable[Panel]]


class FigureEntry(NamedTuple):
    name: str
    """What a user calls it. Several entries may share a name."""
    panels: PanelSource
    """It gives none where the file has nothing for the figure."""
    sentences: Mapping[str, str] | None = None
    """By the kind of a panel's subject, the wording that brings it into the note at the end of the section
    on its topic. Without them, that section's own text must place the panels or retell them."""
    subsection: str | None = None
    """The wording of a heading over them in the note. The paragraph under it is the same key + `_method`."""


def _at_analysed(source: Callable[[PanelMaker, Solution, Position], Iterable[Panel]]) -> PanelSource:
    """A source of panels that gives those of `source` for each analysed position in turn."""
    return lambda maker, solution: (
        panel for position in analysed(solution) for panel in source(maker, solution, position)
    )


def _synthesis_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panels of the synthesis, if the file sets conditions for one.

    This figure and the next are imported only for a file that has them, since that is slow.
    """
    if solution.mechanism.conditions:
        from planmaker.drawing.figures.mechanism.synthesis_figure import synthesis_panels

        yield from synthesis_panels(maker, solution)


def _dynamics_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panels of the dynamics, if the solution has any."""
    if solution.dynamics:
        from planmaker.drawing.figures.dynamics.dynamics_panels import dynamics_panels

        yield from dynamics_panels(maker, solution)


_SENTENCES = {kind: plot.sentence for kind, plot in PLOTS.items()}

CONTENTS: tuple[tuple[FigureEntry, ...], ...] = (
    (FigureEntry("structure", structure_panels),),
    (FigureEntry("synthesis", _synthesis_panels),),
    (FigureEntry("positions", positions_panels),),
    (FigureEntry("tables", stroke_order_panels),),
    (FigureEntry("mechanism", single_position_panels),),
    (FigureEntry("mechanism", analysed_position_panels),),
    (FigureEntry("velocities", velocity_panels),),
    (FigureEntry("accelerations", acceleration_panels),),
    (FigureEntry("tables", position_table_panels),),
    (FigureEntry("tables", turn_table_panels),),
    (FigureEntry("diagrams", partial(diagram_panels, topic="kinematics"), _SENTENCES, "note.diagrams"),),
    (FigureEntry("mechanism", vectors_at_points_panels),),
    (FigureEntry("dynamics", _dynamics_panels),),
    (
        FigureEntry("forces", _at_analysed(force_panels)),
        FigureEntry("lever", _at_analysed(lever_panels)),
    ),
    (FigureEntry("balancing", partial(diagram_panels, topic="forces"), _SENTENCES),),
)
"""Entries in one bracket take turns: the panels of all for one position, then those for the next."""


def all_panels(maker: PanelMaker, solution: Solution) -> Iterator[tuple[FigureEntry, Panel]]:
    """Each panel with the entry that gave it, in reading order. Each is made only when it is reached."""
    ranks = {position.name: rank for rank, position in enumerate(solution.positions)}
    for entries in CONTENTS:
        found = [zip(repeat(entry), entry.panels(maker, solution)) for entry in entries]
        yield from merge(*found, key=lambda pair: ranks.get(pair[1].subject.position, 0))
