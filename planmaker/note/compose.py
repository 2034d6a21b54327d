"""Writes the whole note, part by part."""

from collections.abc import Callable
from functools import partial

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.layout.panels import Topic
from planmaker.drawing.sheet_set import Drawing
from planmaker.motion.output_stroke import output_stroke
from planmaker.motion.stroke import Stroke
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Document
from planmaker.note.page_figures import Figures
from planmaker.note.sections.conclusion import write_conclusion
from planmaker.note.sections.diagram_tables import write_diagram_table
from planmaker.note.sections.dynamics.dynamics_section import write_dynamics
from planmaker.note.sections.forces_section import write_statics
from planmaker.note.sections.given.given_data import write_given
from planmaker.note.sections.introduction import title_page, write_introduction, write_sources
from planmaker.note.sections.kinematics_section import write_kinematics
from planmaker.note.sections.structure_section import write_structure
from planmaker.note.sections.synthesis.synthesis_section import write_synthesis
from planmaker.note.sentences import Sentences
from planmaker.plans.solution import Position, Progress, Solution
from planmaker.wording import Language

MOST_WORKED = 3
"""Where more positions than this are analysed, the note works through one and tabulates the rest."""


def compose_note(
    solution: Solution, drawing: Drawing, language: Language, progress: Progress | None = None
) -> Document:
    """Writes the note. The lengths of segments in its text are at the scales of `drawing`'s sheets."""
    texts = Sentences(Style(solution.mechanism, language))
    note = NoteBuilder(texts, solution, Figures(texts.style, solution, drawing))
    positions, stroke = _worked_through(solution), reported_stroke(solution)
    sections: list[tuple[Callable[[], None], Topic | None]] = [
        (lambda: write_introduction(note), None),
        (lambda: write_given(note, stroke), None),
        (lambda: write_structure(note), "structure"),
        (lambda: write_synthesis(note), "synthesis"),
        (lambda: write_kinematics(note, positions, stroke), "kinematics"),
        (lambda: write_dynamics(note, positions[0]), None),
        (lambda: write_statics(note, positions) if solution.mechanism.loaded else None, "forces"),
        (lambda: write_conclusion(note, positions, stroke), None),
        (lambda: write_sources(note), None),
    ]
    for done, (write, topic) in enumerate(sections, 1):
        write()
        if topic:
            note.closing_figures(topic, partial(write_diagram_table, note))
        if progress:
            progress(done, len(sections))
    return Document(language, title_page(texts), texts.plain("note.contents"), tuple(note.blocks))


def _worked_through(solution: Solution) -> list[Position]:
    """The positions to explain step by step: those analysed or, of many, the one with the fewest zeros."""
    analysed = [position for position in solution.positions if position.analysed]
    if 0 < len(analysed) <= MOST_WORKED:
        return analysed
    return [max(analysed or solution.positions, key=lambda p: sum(map(bool, p.construction.values.values())))]


def reported_stroke(solution: Solution) -> Stroke | None:
    """The output's stroke. A single position's note gives it too, if one crank goes round."""
    if solution.turn:
        return solution.turn.stroke
    one_crank = len(solution.mechanism.drives) == 1 and solution.linkage.travel.full
    return output_stroke(solution.linkage) if one_crank else None
