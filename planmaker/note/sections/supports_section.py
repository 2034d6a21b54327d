"""The reactions of a ram's two supports, worked out in the note."""

from planmaker.drawing.layout.panels import Subject
from planmaker.note.builder import NoteBuilder
from planmaker.note.steps.step_context import StepContext
from planmaker.note.steps.step_texts import stage_explanations
from planmaker.plans.solution import Position
from planmaker.structure.groups import Group


def write_supports(note: NoteBuilder, context: StepContext, position: Position, group: Group) -> None:
    """Shares a guide's reaction between the two supports of each ram in a group."""
    texts = note.texts
    for ram in position.construction.supports:
        if ram.group.name != group.name or not any(load.magnitude for load in ram.loads):
            continue
        (link,), (one, other) = ram.group.links, ram.forces[-2:]
        note.tell(
            "supports.method",
            link=texts.link(link),
            first=texts.point(one.point or ""),
            second=texts.point(other.point or ""),
            whole=texts.vector(one.symbol._replace(part="")),
            one=texts.vector(one.symbol),
            other=texts.vector(other.symbol),
        )
        subject = Subject("supports", position.name, part=link)
        note.figure(subject, "supports.figure")
        for told in stage_explanations(
            context, ram, [], note.figures.scale(subject, complex(position.state.size))
        ):
            note.add(*told.blocks)
