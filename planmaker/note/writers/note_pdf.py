"""The note as a PDF: a title page, the contents on form 2, and the text on form 2a."""

from typing import Any

from reportlab.pdfbase.pdfmetrics import getFont
from reportlab.pdfgen.canvas import Canvas

from planmaker.note.document import Heading
from planmaker.note.writers.line_boxes import SIZE_MM
from planmaker.note.writers.note_layout import NoteLayout
from planmaker.note.writers.page_frames import PAGE_NUMBER_MM, form_of
from planmaker.note.writers.typeset import Typeset, lettered, main_font
from planmaker.output.pdf import canvas_bytes, draw_marks, new_canvas
from planmaker.output.pens import POINTS_PER_MM
from planmaker.plans.solution import Progress


def note_pdf(layout: NoteLayout, progress: Progress | None = None) -> bytes:
    """The contents of the note's PDF file."""
    document, frames, count = layout.document, layout.frames, len(layout.pages)
    canvas = new_canvas(f"{document.cover.title}. {document.cover.kind}", main_font(), document.language)
    canvas.setPageSize((frames.size.real * POINTS_PER_MM, frames.size.imag * POINTS_PER_MM))
    typist = _Typist(canvas)
    for number, page in enumerate(layout.pages, 1):
        marks, area = list(frames.marks(number, count)), frames.text_area(form_of(number))
        for depth, box in page:
            at = complex(area.low.real, area.high.imag - depth)
            typist.draw(box.content, at)
            if box.figure:
                marks += box.figure.moved(at).marks
            if box.upward:
                typist.draw_upward(box.upward[1], at + box.upward[0])
            if box.heading and box.heading.level <= 2:
                _bookmark(canvas, box.heading, at.imag + box.content.rise)
        if number > 1 and not frames.framed:
            folio = lettered(str(number), SIZE_MM)
            typist.draw(folio, complex(area.centre.real - folio.width / 2, PAGE_NUMBER_MM + folio.drop))
        draw_marks(canvas, marks, layout.font)
        canvas.showPage()
        if progress:
            progress(number, count)
    return canvas_bytes(canvas, layout.font)


def _bookmark(canvas: Canvas, heading: Heading, top: float) -> None:
    """Adds a heading to the PDF's outline, pointing at height `top` in mm on this page."""
    canvas.bookmarkHorizontalAbsolute(heading.title, top * POINTS_PER_MM)
    canvas.addOutlineEntry(heading.title, heading.title, heading.level - 1)


class _Typist:
    """Draws set text by PDF operators, since reportlab's text objects are several times slower."""

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._encoded: dict[tuple[str, str, float], str] = {}

    def draw(self, content: Typeset, at: complex) -> None:
        """Draws a typeset piece's letters and rules at a place on the page, in mm."""
        code, lines = ["BT"], []
        for origin, piece in content.pieces(at):
            for own, characters, font, size in piece.own_letters:
                place, key = (origin + own) * POINTS_PER_MM, (characters, font, size)
                shown = self._encoded.get(key) or self._encoded.setdefault(key, self._operators(*key))
                code.append(f"1 0 0 1 {place.real:.2f} {place.imag:.2f} Tm {shown}")
            for rule in piece.own_rules:
                points = ((origin + point) * POINTS_PER_MM for point in rule.points)
                start, *rest = (f"{point.real:.2f} {point.imag:.2f}" for point in points)
                lines.append(f"{rule.width * POINTS_PER_MM:.2f} w {start} m {' l '.join(rest)} l S")
        self._canvas.addLiteral("\n".join([*code, "ET", *lines]))

    def draw_upward(self, content: Typeset, at: complex) -> None:
        """Draws a typeset piece turned by 90°, so that it reads upwards."""
        place = at * POINTS_PER_MM
        self._canvas.addLiteral(f"q 0 1 -1 0 {place.real:.2f} {place.imag:.2f} cm")
        self.draw(content, 0j)
        self._canvas.addLiteral("Q")

    def _operators(self, characters: str, font: str, size: float) -> str:
        """The PDF operators that select a font and show some characters in it."""
        face: Any = getFont(font)
        file = self._canvas._doc  # It keeps the subsets of each font.
        return " ".join(
            f"{face.getSubsetInternalName(subset, file)} {size * POINTS_PER_MM:.2f} Tf <{codes.hex()}> Tj"
            for subset, codes in face.splitString(characters, file)
        )
