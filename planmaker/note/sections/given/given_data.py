"""The note's first section: what the mechanism file gives."""

from planmaker.drawing.figures.mechanism.mechanism_plan import bare_figure
from planmaker.geometry import Box
from planmaker.model import FRAME
from planmaker.motion.stroke import Stroke
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import FIGURE_HEIGHT_MM, TEXT_WIDTH_MM, Words, text
from planmaker.note.sections.given.given_drives import write_drive
from planmaker.note.sections.given.given_loads import write_loads
from planmaker.note.sections.given.given_masses import write_masses
from planmaker.note.sections.given.given_names import write_assignment
from planmaker.note.sections.given.given_numbers import bearing
from planmaker.note.sections.given.given_shapes import write_shapes
from planmaker.note.sections.given.worked_sizes import write_worked_sizes
from planmaker.note.sections.synthesis.synthesis_section import refer_to_synthesis
from planmaker.note.steps.step_context import dimensions
from planmaker.plans.symbols import Spot, Symbol

_SCHEME_MM = 135 + 110j
"""The room for the mechanism's own points in its scheme; supports and letters stand outside it."""
_SCHEME_TRIES = (1.0, 1.25, 1.6, 2.2)
"""By how much the scheme is reduced, in turn, until it fits the page."""


def link_lengths(note: NoteBuilder) -> list[tuple[int, Symbol, float]]:
    """Each size of the moving links: its link, its symbol and its length."""
    return [
        (number, note.scene.length(Spot(first), Spot(second)), abs(link.points[second] - link.points[first]))
        for number, link in note.mechanism.links.items()
        if number != FRAME
        for first, second in dimensions(note.mechanism, number)
    ]


def write_given(note: NoteBuilder, stroke: Stroke | None) -> None:
    """Adds the section of given data: the scheme, sizes, drives, masses and loads."""
    texts, mechanism = note.texts, note.mechanism
    note.heading(1, texts.plain("note.given"))
    _scheme(note)
    write_assignment(note, stroke)
    refer_to_synthesis(note)
    write_worked_sizes(note)
    _geometry(note)
    for drive in mechanism.drives:
        write_drive(note, drive)
    write_masses(note)
    write_loads(note)
    _dynamics(note)
    if wanted := mechanism.balancing:
        way = texts.say("note.square_to_crank")
        if wanted.direction is not None:
            way = texts.say("note.line_at_angle", angle=bearing(texts, wanted.direction))
        note.tell("note.balancing_force", point=texts.point(wanted.at), way=way)


def _geometry(note: NoteBuilder) -> None:
    """Adds the tables of fixed points and of sizes, then the links' shapes and guides in words."""
    texts, links = note.texts, note.mechanism.links

    def figure(value: float) -> Words:
        return texts.given(round(value, 9))

    fixed = [
        (texts.point(point), figure(at.real), figure(at.imag)) for point, at in links[FRAME].points.items()
    ]
    if fixed:
        head = texts.say("note.point"), texts.say("note.x"), texts.say("note.y")
        note.table("note.frame", list(zip(head, *fixed, strict=True)), frame=texts.link(FRAME))
    sizes = [
        (text(texts.link(n)), texts.symbol(symbol), figure(size)) for n, symbol, size in link_lengths(note)
    ]
    if sizes:
        head = texts.say("sheets.link"), texts.say("note.dimension"), texts.say("note.metres")
        note.table("note.lengths", list(zip(head, *sizes, strict=True)))
    write_shapes(note)


def _scheme(note: NoteBuilder) -> None:
    """Adds a picture of the mechanism as an assignment shows it: to no stated scale, with no results."""
    solution = note.solution
    state = next((p for p in solution.positions if p.analysed), solution.positions[0]).state
    box = Box.around(point.position for point in state.points.values())
    scale = max(box.width / _SCHEME_MM.real, box.height / _SCHEME_MM.imag) or note.length_scale
    for reduction in _SCHEME_TRIES:
        figure = bare_figure(note.texts.style, solution, state, scale * reduction)
        if figure.size.real < TEXT_WIDTH_MM - 1 and figure.size.imag < FIGURE_HEIGHT_MM:
            note.picture(figure, "note_given.scheme")
            return


def _dynamics(note: NoteBuilder) -> None:
    """Adds a paragraph on what is given for the flywheel, if the file asks for one."""
    texts, asked = note.texts, note.mechanism.dynamics
    if asked is None:
        return
    said = [texts.say("note_given.allowed_delta", delta=texts.given(asked.delta))]
    if asked.motor:
        rpm, inertia = texts.given(asked.motor.rpm, "rpm"), texts.given(asked.motor.inertia, "inertia")
        said.append(texts.say("note_given.motor", rpm=rpm, inertia=inertia))
    if asked.inertia:
        said.append(texts.say("note_given.other_inertia", inertia=texts.given(asked.inertia, "inertia")))
    note.paragraph(*said)
