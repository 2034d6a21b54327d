"""Where figures and tables come to stand."""

from io import BytesIO
from zipfile import ZipFile

import pytest

from planmaker.drawing.canvas.figure import Figure
from planmaker.geometry import Box
from planmaker.model import SheetOptions
from planmaker.note.document import (
    Document,
    Formula,
    Heading,
    Legend,
    Paragraph,
    Picture,
    Table,
    TitlePage,
    name,
    text,
)
from planmaker.note.writers.note_layout import NoteLayout
from planmaker.note.writers.page_breaks import filled
from planmaker.note.writers.table_boxes import bands_of
from planmaker.note.writers.word import note_docx

SENTENCE = Paragraph(text("A line."))
WORKING = [Paragraph(text("word " * 40 + "thus:")), Formula((name("a"),) * 2), Legend((text("where a"),))]


def laid_out(*blocks):
    cover = TitlePage("", "", "", "", "", "", (), "")
    return NoteLayout(Document("en", cover, "Contents", (Heading(1, "1", "One"), *blocks)), SheetOptions())


def picture(height):
    return Picture(Figure((), Box(0j, complex(100, height))), text("Figure"))


def table(rows, columns, cell="−123,4"):
    cells = tuple((text(f"r{row}"), *[text(cell)] * columns) for row in range(rows))
    return Table(text("caption"), cells, text("continued"))


def words(page):
    return [run.text for _, box in page for run in box.content.letters]


@pytest.mark.parametrize("height", [120, 180, 235])
@pytest.mark.parametrize("lines", [14, 20, 27])
def test_text_passes_a_figure_which_then_stands_between_sentences(height, lines):
    figure = picture(height)
    layout = laid_out(*[SENTENCE] * lines, figure, Heading(2, "1.1", "Next"), *WORKING * 12)
    order = [part.block for part in layout.blocks]
    assert order[order.index(figure) - 1] in (SENTENCE, WORKING[-1])
    assert any(box.figure for _, box in layout.pages[3])
    assert all(page[-1][0] + page[-1][1].content.drop > 168 for page in layout.pages[2:-1])


@pytest.mark.parametrize("lines", range(12, 30, 3))
def test_a_table_stays_in_its_subsection_and_leaves_no_page_half_blank(lines):
    rows, heading = table(20, 2), Heading(2, "1.1", "Next")
    layout = laid_out(*[SENTENCE] * lines, rows, heading, *WORKING * 6)
    order = [part.block for part in layout.blocks]
    assert order.index(rows) < order.index(heading)
    assert all(filled(page) > 168 for page in layout.pages[2:-1])


@pytest.mark.parametrize("lines", range(120, 130))
def test_a_section_does_not_end_on_a_nearly_empty_page(lines):
    assert filled(laid_out(*[SENTENCE] * lines).pages[-1]) > 80


@pytest.mark.parametrize("lines", range(20, 32))
def test_a_legend_begins_on_its_formula_s_page(lines):
    assert all(words(page)[0] != "where" for page in laid_out(*[SENTENCE] * lines, *WORKING).pages[2:])


def test_a_turned_figure_s_caption_is_turned_with_it():
    layout = laid_out(Picture(Figure((), Box(0j, 100 + 200j)), text("Figure"), turned=True))
    box = layout.pages[-1][-1][1]
    origin, caption = box.upward
    assert not box.content.letters and [run.text for run in caption.letters] == ["Figure"]
    assert box.figure.box.high.real < origin.real < 172 - caption.height
    assert b'w:val="btLr"' in ZipFile(BytesIO(note_docx(layout))).read("word/document.xml")


def test_a_figure_never_leaves_its_section():
    figure, later = picture(200), Heading(1, "2", "Two")
    layout = laid_out(*[SENTENCE] * 15, figure, later, SENTENCE)
    assert [part.block for part in layout.blocks][-3:] == [figure, later, SENTENCE]
    assert layout.heading_pages[later] == 5


def test_a_table_that_a_page_can_hold_is_not_cut():
    first, second, *_ = laid_out(*[SENTENCE] * 16, table(15, 3), *[SENTENCE] * 24).pages[2:]
    assert len(first) > 22
    assert [word for word in words(second) if word.startswith("r")] == [f"r{row}" for row in range(15)]


def test_a_long_table_repeats_its_head():
    pages = [words(page) for page in laid_out(table(80, 1)).pages[2:]]
    assert len(pages) == 3
    assert all(page[:2] == ["continued", "r0"] for page in pages[1:])
    assert sum(page.count("−123,4") - 1 for page in pages) == 79


@pytest.mark.parametrize(
    ("rows", "columns", "shapes"), [(15, 12, [(15, 13)]), (6, 24, [(25, 6)]), (18, 24, [(18, 13), (18, 13)])]
)
def test_a_wide_table_is_set_smaller_or_turned_before_it_is_cut(rows, columns, shapes):
    assert [(len(band.rows), len(band.rows[0])) for band in bands_of(table(rows, columns))] == shapes


def test_word_cuts_a_table_where_the_pdf_does_and_says_that_it_goes_on():
    layout = laid_out(table(40, 1))
    body = ZipFile(BytesIO(note_docx(layout))).read("word/document.xml").decode()
    first = next(word for word in words(layout.pages[3])[3:] if word.startswith("r"))
    assert body.partition(">continued<")[2].split(">r")[2].startswith(f"{first[1:]}<")
