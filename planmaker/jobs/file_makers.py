"""The slow files of a job, as parts for a second process. Each imports its writer only where it is run."""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence

    from planmaker.drawing.canvas.marks import Sheet
    from planmaker.model import SheetOptions
    from planmaker.note.document import Document
    from planmaker.plans.solution import Solution
    from planmaker.wording import Language


def prepare_sheets() -> None:
    """Imports the PDF writer and loads the lettering, for a process that would otherwise be idle."""
    from planmaker.drawing.text.stroke_font import StrokeFace
    from planmaker.drawing.text.typeface import typeface
    from planmaker.output.pdf import font_name

    font_name(StrokeFace.path)
    typeface(None).advance("".join(StrokeFace().groups.values()))


def prepare_report() -> None:
    """The same for the writers of the workbook and of the Word file, and for the note's font."""
    from planmaker.note.writers.typeset import main_font

    for module in ("openpyxl", "planmaker.note.results_workbook", "planmaker.note.writers.word"):
        import_module(module)
    prepare_sheets()
    main_font()


def sheets_pdf(sheets: Sequence[Sheet], title: str) -> bytes:
    """The sheets as the bytes of one PDF."""
    from planmaker.output.pdf import pdf_bytes

    return pdf_bytes(sheets, title)


def workbook(solution: Solution, language: Language) -> bytes:
    """The results as the bytes of an XLSX workbook."""
    from planmaker.note.results_workbook import workbook_bytes

    return workbook_bytes(solution, language)


def word_note(note: Document, sheet: SheetOptions) -> bytes:
    """The explanatory note as the bytes of a Word file."""
    from planmaker.note.writers.note_layout import NoteLayout
    from planmaker.note.writers.word import note_docx

    return note_docx(NoteLayout(note, sheet))
