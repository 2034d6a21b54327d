"""The dynamics one step at a time: the note's own words, each beside its graph."""

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.dynamics_panels import energy_figure
from planmaker.drawing.figures.dynamics.sheet_columns import headed_flywheel
from planmaker.drawing.sheet_set import Drawing
from planmaker.note.builder import NoteBuilder
from planmaker.note.page_figures import Figures
from planmaker.note.sections.dynamics.dynamics_section import STEPS, dynamics_context
from planmaker.note.sentences import Sentences
from planmaker.note.writers.html import blocks_html
from planmaker.plans.solution import Position, Solution
from planmaker.web import replies
from planmaker.web.replies import Json, spans

_FLYWHEEL_MM = 180 + 150j


def dynamics_steps(
    style: Style, solution: Solution, position: Position, drawing: Drawing
) -> tuple[list[Json], list[Json]]:
    """The JSON of the flywheel calculation's steps, and of the figures that they refer to by index."""
    note = NoteBuilder(Sentences(style), solution, Figures(style, solution, drawing))
    context = dynamics_context(note, position)
    graphs, names = context.graphs, context.names
    moments, inertia = graphs.moments(), graphs.inertia()
    shown = {
        "moment": (names.moment, [moments]),
        "work": (names.energy, [graphs.works(), moments]),
        "inertia": (names.inertia, [inertia]),
        "constant": (names.constant_inertia, [energy_figure(graphs), graphs.energy()]),
        "flywheel": (names.flywheel, [headed_flywheel(graphs, _FLYWHEEL_MM)]),
        "speed": (names.omega, [graphs.omega(), graphs.epsilon()]),
    }
    steps: list[Json] = []
    pictures: list[Json] = []
    for index, step in enumerate(STEPS):
        written, (symbol, figures) = len(note.blocks), shown[step.name]
        step.write(context)
        own = [replies.picture(figure.marks, figure.box.grown(3)) for figure in figures if figure.marks]
        drawn, beside, *_ = [*range(len(pictures), len(pictures) + len(own)), None, None]
        pictures += own
        steps.append(
            {
                "group": "",
                "title": spans(symbol),
                "name": "",
                "html": blocks_html(note.blocks[written:]),
                "index": index,
                "beside": beside,
                "drawn": drawn,
                "strokes": [],
                "links": [],
            }
        )
    return steps, pictures
