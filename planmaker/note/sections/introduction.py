"""What stands round the note's sections: its title page, its introduction and its list of sources."""

from planmaker.drawing.figures.diagrams.charts import asked_diagrams
from planmaker.note.builder import NoteBuilder, source_reference
from planmaker.note.document import Paragraph, TitlePage, printable, reference, text
from planmaker.note.sentences import Sentences

_BLANK = "_" * 40


def title_page(texts: Sentences) -> TitlePage:
    """The title page's lines. What the file does not state is left as a line to fill in by hand."""
    mechanism = texts.style.mechanism
    options = mechanism.sheet
    student = texts.plain("note.student_of", group=options.group or _BLANK[:8])
    designation, code = printable(options.designation).strip(), texts.plain("note_given.note_code")
    numbers = [texts.plain("title_page.assignment", number=options.assignment)] if options.assignment else []
    numbers += [texts.plain("note_given.variant", variant=options.variant)] if options.variant else []
    city = options.city or texts.plain("note.blank_city", blank=_BLANK[:16])
    return TitlePage(
        organisation=printable(options.organisation).strip()
        or texts.plain("note.blank_organisation", blank=_BLANK),
        kind=texts.plain("note.explanatory_note"),
        subject=texts.plain("title_page.project" if options.work == "project" else "note.subject"),
        title=printable(mechanism.title).strip() or texts.plain("sheets.untitled"),
        variant=". ".join(numbers),
        designation=designation if not designation or designation.endswith(code) else f"{designation} {code}",
        signatures=(
            (student, printable(options.student) or _BLANK[:22]),
            (texts.plain("note.supervisor"), printable(options.supervisor) or _BLANK[:22]),
        ),
        imprint=printable(f"{city} {options.year or '20___'}"),
    )


def write_introduction(note: NoteBuilder) -> None:
    """Adds the introduction: the machine's purpose, the aims, the method and the precision."""
    texts, mechanism = note.texts, note.mechanism
    note.heading(1, texts.plain("note_given.introduction"), numbered=False)
    for paragraph in mechanism.purpose.split("\n\n"):
        if words := " ".join(paragraph.split()):
            note.add(Paragraph(text(words if words.endswith((".", "!", "?", "…")) else f"{words}.")))
    title = " ".join(mechanism.title.split())
    area = "title_page" if mechanism.sheet.work == "project" else "note_given"
    note.paragraph(
        texts.say(f"{area}.subject_{'titled' if title else 'untitled'}", title=title),
        texts.say("note_given.aim_forces" if mechanism.loaded else "note_given.aim"),
        texts.say("note_given.aim_synthesis") if mechanism.conditions else (),
        texts.say("note_given.aim_dynamics") if note.solution.dynamics else (),
    )
    own = source_reference(range(1, len(note.sources) + 1))  # No standard work has been cited yet.
    method = texts.say("note_given.method", source=note.cite("sources.artobolevsky", "sources.zinoviev"))
    note.paragraph(method, texts.say("note_given.own_sources", source=own) if own else ())
    count = note.figures.sheet_count
    note.paragraph(
        texts.say("note_given.sheets", count=texts.counted("sheets", count)) if count else (),
        texts.say("note_given.precision"),
        texts.say("note_given.precision_of_turn") if note.solution.turn else (),
        texts.say("note_given.diagram_scales") if asked_diagrams(note.solution) else (),
    )


def write_sources(note: NoteBuilder) -> None:
    note.heading(1, note.texts.plain("note.sources"), numbered=False)
    for number, entry in enumerate(note.sources, 1):
        note.add(Paragraph((*reference("source", str(number)), *text(f".\u00a0{entry}"))))
