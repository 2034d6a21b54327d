"""Two sheets that show the drawing tools themselves: the lettering, and a test of import into CAD."""

import math
from dataclasses import replace

from planmaker.drawing.canvas.marks import WIDTHS_MM, Arc, Circle, Line, Mark, Polyline, Sheet, Solid
from planmaker.drawing.canvas.style import HEADING_MM, LABEL_MM, SMALL_MM
from planmaker.drawing.layout.paper import CHECK_LINE_MM, Paper, TitleBlock
from planmaker.drawing.text.lettering import Lettering
from planmaker.drawing.text.stroke_font import StrokeFace
from planmaker.output.dxf import dxf_bytes
from planmaker.output.pdf import pdf_bytes
from planmaker.output.png import png_bytes
from planmaker.wording import Language, Message, Phrase, Span, phrase

_LINE_PITCH = 1.8  # in heights of a capital: room for raised and lowered indices
_EQUATION = phrase(
    Span("a", "C", bar=True), " = ", Span("a", "B", bar=True), " + ", Span("a", "CB", "n", True), " + ",
    Span("a", "CB", "τ", True), ";  ", Span("V", "CB", bar=True), " ⊥ BC;  ", Span("ω", "2", "2"), "·",
    Span("l", "BC"), ";  ", Span("ε", "3"), " ↺;  ", Span("μ", "v"), ";  ", Span("R", "12", "t", True),
)  # fmt: skip


class _Column:
    """Lines of text, one under another."""

    def __init__(self, top_left: complex, width: float) -> None:
        self.at = top_left
        self.width = width
        self.marks: list[Mark] = []

    def write(self, words: Phrase, height: float) -> None:
        """Adds a phrase under all before it, wrapped to the column's width."""
        lettering = Lettering()
        for line in lettering.wrap(words, height, self.width):
            self.at -= 1j * _LINE_PITCH * height
            self.marks += [mark.moved(self.at) for mark in lettering.set(line, height).marks]

    def draw(self, drop: float, *marks: Mark) -> None:
        """Moves down by `drop` mm, and adds marks with their origin there."""
        self.at -= 1j * drop
        self.marks += [mark.moved(self.at) for mark in marks]


def _alphabets() -> list[str]:
    """Six lines: the capitals and the small letters of our Cyrillic, Latin and Greek."""
    groups = StrokeFace().groups
    scripts = ("cyrillic", "latin", "greek")
    return [
        "".join(filter(case, groups[script])) for script in scripts for case in (str.isupper, str.islower)
    ]


def lettering_specimen() -> Sheet:
    """A sheet with every character of our lettering, and an equation at each size in use."""
    column = _Column(8 - 2j, 246)
    groups = StrokeFace().groups
    for line in (
        *_alphabets(),
        groups["digits"] + "  " + groups["upright"],
        groups["punctuation"],
        groups["signs"],
    ):
        column.write(phrase(line), 7)
    for height in (HEADING_MM, LABEL_MM, SMALL_MM):
        column.draw(2)
        column.write(phrase(_EQUATION, ";  ", Message("paper.test_units").phrase("ru")), height)
    height = 8 - column.at.imag
    return Sheet(260, height, tuple(mark.moved(1j * height) for mark in column.marks))


def import_test_sheet(language: Language) -> Sheet:
    """A sheet to try an import into CAD: every kind of mark, under words on what should be seen."""
    paper = Paper("A4")
    column = _Column(paper.field.corners[3] + 10 - 16j, paper.field.width - 20)
    groups = StrokeFace().groups

    def say(key: str, height: float = LABEL_MM) -> None:
        column.write(Message(f"paper.test_{key}").phrase(language), height)

    say("lines", HEADING_MM)
    for pen in WIDTHS_MM:
        say(pen)
        column.draw(0, Line(60 + 1.5j, 160 + 1.5j, pen))
    column.draw(3)
    say("length", HEADING_MM)
    tip = complex(CHECK_LINE_MM)
    head = Solid((tip, tip - 5 + 0.8j, tip - 5 - 0.8j))
    column.draw(7, Line(0, tip, "main", head_mm=4), head, Line(-2j, 2j), Line(tip - 2j, tip + 2j))
    column.draw(4)
    say("shapes", HEADING_MM)
    square = Polyline((60, 80, 80 + 20j, 60 + 20j), "main", closed=True)
    column.draw(25, Circle(10 + 10j, 10, "main"), Arc(40 + 5j, 10, 0, math.pi), square)
    column.draw(3)
    say("letters", HEADING_MM)
    for alphabet in _alphabets():
        column.write(phrase(alphabet), LABEL_MM)
    column.write(phrase(groups["digits"], " ", groups["signs"], groups["upright"], " №«»"), LABEL_MM)
    column.draw(3)
    say("indices", HEADING_MM)
    column.draw(2)
    column.write(_EQUATION, LABEL_MM)
    say("units")
    say("codes")
    titles = TitleBlock(title=Message("paper.test_title").text(language), sheet=1, sheets=1, scale="1:1")
    marks = [replace(mark, layer="test") for mark in column.marks]
    return Sheet(paper.width, paper.height, (*paper.marks(Lettering(), language, titles), *marks))


def specimen_files() -> dict[str, bytes]:
    """The specimen files' bytes by their paths within docs/, ready for `write_all`."""
    sheet = import_test_sheet("ru")
    return {
        "images/lettering.png": png_bytes(lettering_specimen(), dpi=150),
        "ru/kompas/import-test.pdf": pdf_bytes([sheet], "planmaker"),
        "ru/kompas/import-test.dxf": dxf_bytes(sheet),
        "ru/kompas/import-test-strokes.dxf": dxf_bytes(sheet, strokes=True),
    }
