"""All that is handed in: the sheets, the note as PDF and Word, and the workbook."""

from dataclasses import replace
from functools import partial

from planmaker.drawing.sheet_set import compose
from planmaker.jobs.file_makers import sheet_files
from planmaker.jobs.options import Options
from planmaker.jobs.second_process import ALONE, SecondProcess
from planmaker.jobs.sheets_job import Job, drawing_job
from planmaker.motion.output_stroke import ratio_notices
from planmaker.note.compose import compose_note, reported_stroke
from planmaker.note.results_workbook import csv_files, workbook_bytes
from planmaker.note.writers.note_layout import NoteLayout
from planmaker.note.writers.note_pdf import note_pdf
from planmaker.note.writers.word import note_docx
from planmaker.note.writers.word_pictures import figure_pngs
from planmaker.plans.solution import Progress, Solution, share


def report_job(
    solution: Solution,
    options: Options,
    csv: bool = False,
    progress: Progress | None = None,
    other: SecondProcess = ALONE,
) -> Job:
    """Makes all the files of `report`. Its sheets have Zhukovsky's lever wherever there are forces."""
    solution = with_lever(solution)
    mechanism, stem = solution.mechanism, solution.mechanism.name
    language = options.language_for(mechanism)
    book = other.start(partial(workbook_bytes, solution, language))
    drawing = compose(solution, options.paper_for(mechanism), language, share(progress, 0, 30))
    other = other if isinstance(drawing.sheets, tuple) else ALONE  # A long set is made on demand, here.
    writing = share(progress, 90, 100) if other is ALONE else None
    sheets = other.start(partial(sheet_files, stem, mechanism.title, drawing.sheets, options, writing))
    note = compose_note(solution, drawing, language, share(progress, 30, 55))
    pngs = other.start(partial(figure_pngs, note.figures, mechanism.sheet.font))
    notices = solution.notices
    if solution.turn is None:  # The note gives K even then.
        notices += tuple(ratio_notices(solution.linkage, reported_stroke(solution)))
    layout = NoteLayout(note, mechanism.sheet)
    files = {
        f"{stem}-note.pdf": note_pdf(layout, share(progress, 55, 75)),
        f"{stem}-note.docx": note_docx(layout, share(progress, 75, 90), pngs()),
        f"{stem}.xlsx": book(),
        **(csv_files(solution, language) if csv else {}),
    }
    job = drawing_job(mechanism, stem, drawing, sheets(), notices)
    return replace(job, files={**job.files, **files})


def with_lever(solution: Solution) -> Solution:
    """The same solution, with Zhukovsky's lever among the figures that its file asks for."""
    sheet = solution.mechanism.sheet
    sheet = replace(sheet, extras=tuple(dict.fromkeys((*sheet.extras, "lever"))))
    return replace(solution, mechanism=replace(solution.mechanism, sheet=sheet))
