"""The slow files of a job, as parts for a second process. Each imports its writer only where it is run."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from collections.abc import Sequence

    from planmaker.drawing.canvas.marks import Sheet
    from planmaker.model import SheetOptions
    from planmaker.note.document import Document
    from planmaker.plans.solution import Solution
    from planmaker.wording import Language

PDF_WRITER = "planmaker.output.pdf"
REPORT_WRITERS = ("openpyxl", "planmaker.note.results_workbook", PDF_WRITER, "planmaker.note.writers.word")
"""In the order in which a report needs them."""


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
