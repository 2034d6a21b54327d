"""The report's files, read back."""

import re
from dataclasses import replace
from functools import cache
from io import BytesIO
from zipfile import ZipFile

import docx
import numpy as np
import pypdfium2 as pdfium
import pytest
from docx.oxml.ns import qn
from PIL import Image, ImageFilter

from planmaker import load
from planmaker.cli.main import run
from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Line
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.sheet_set import compose
from planmaker.geometry import Box
from planmaker.jobs.report_job import with_lever
from planmaker.model import SheetOptions
from planmaker.note.compose import compose_note
from planmaker.note.document import (
    TEXT_WIDTH_MM,
    Formula,
    Heading,
    Paragraph,
    Picture,
    Table,
    flat,
    name,
    signed_sum,
)
from planmaker.note.page_figures import WHOLE_PAGE, Figures
from planmaker.note.writers.html import blocks_html
from planmaker.note.writers.note_layout import NoteLayout
from planmaker.note.writers.note_pdf import note_pdf
from planmaker.note.writers.omml import words_xml
from planmaker.note.writers.typeset import broken, set_math
from planmaker.note.writers.word import note_docx
from planmaker.note.writers.word_pictures import DPI, picture_png
from planmaker.output.png import figure_image
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import parse
from planmaker.wording import Span
from tests.support.linkages import sample_text
from tests.support.notes import lines_of, text_note
from tools.legibility import touches

SCHEMA_ORDER = {
    "pPr": "pStyle keepNext keepLines pageBreakBefore widowControl tabs spacing ind jc outlineLvl rPr sectPr",
    "rPr": "rFonts b i noProof sz szCs vertAlign nor sty",
    "tblPr": "tblStyle tblW jc tblLayout tblCellMar",
    "tcPr": "tcW vAlign",
    "f": "num den",
    "sSubSup": "e sub sup",
    "bar": "barPr e",
    "limLow": "e lim",
}


@cache
def written():
    """A mechanism whose given scale of lengths suits an A2 sheet, but not a page."""
    text = sample_text("slider-crank") + "\n[scales]\nlength = 0.001\n"
    solution = with_lever(solve(parse(text)))
    drawing = compose(solution, "A2", "ru")
    return solution, drawing, compose_note(solution, drawing, "ru")


@cache
def layout():
    solution, _, note = written()
    return NoteLayout(note, solution.mechanism.sheet)


@cache
def pdf() -> bytes:
    return note_pdf(layout())


@cache
def word() -> bytes:
    return note_docx(layout())


def fields(element):
    """Each field's code and result, but for the table of contents, which holds other fields."""
    for code in element.iter(qn("w:instrText")):
        if not code.text.startswith(" TOC"):
            yield code.text.split(), code.getparent().getnext().getnext().findtext(qn("w:t"))


def header_texts(header):
    return [each.text for each in header._element.iter(qn("w:t")) if each.text]


def page_texts(content: bytes) -> list[str]:
    return [" ".join(page.get_textpage().get_text_range().split()) for page in pdfium.PdfDocument(content)]


def test_segments_are_at_the_sheets_scale():
    solution, drawing, note = written()
    pin = abs(solution.positions[0].state.points["A"].velocity) / drawing.scales[Subject("velocity", "0")]
    stated = re.search(r"\(p_\{v\}a\) = ([\d,]+) мм", "\n".join(lines_of(note.blocks)))[1]
    assert float(stated.replace(",", ".")) == pytest.approx(pin, rel=1e-3)


@pytest.mark.parametrize(("scale", "shown"), [(0.005, 0.005), (0.00125, 0.004)])
def test_a_figure_keeps_its_sheet_s_scale_or_is_drawn_again_as_large_as_a_page_allows(scale, shown):
    solution, drawing, _ = written()
    subject = Subject("mechanism", "0")
    figures = Figures(
        Style(solution.mechanism, "ru"), solution, replace(drawing, scales={subject: scale}, pages=())
    )
    fitted = figures.fitted(figures.panels[subject])
    assert figures.scale(subject) == fitted.scale == shown
    pin = solution.positions[0].state.points["B"].position / shown
    assert min(abs(mark.centre - pin) for mark in fitted.figure.marks if hasattr(mark, "centre")) < 1e-6


@pytest.mark.parametrize(
    ("kind", "height", "turned"),
    [("positions", 120, True), ("positions", 40, False), ("velocity", 120, False)],
)
def test_a_wide_figure_is_turned_only_if_it_then_fills_its_page_and_has_no_directions(kind, height, turned):
    solution, drawing, _ = written()
    subject, extent = Subject(kind, "0"), complex(200, height)
    figures = Figures(
        Style(solution.mechanism, "ru"), solution, replace(drawing, scales={subject: 1.0}, pages=())
    )
    panel = replace(
        figures.panels[Subject("velocity", "0")],
        subject=subject,
        extent=extent,
        draw=lambda scale: Figure((Line(0j, extent / scale, "thin"),), Box(0j, extent / scale)),
    )
    fitted = figures.fitted(panel)
    assert (fitted.turned, fitted.scale) == (turned, 1.0 if turned else 1.5)


def test_figures_and_tables_are_numbered_and_referred_to_beforehand():
    blocks = written()[2].blocks
    lines = "\n".join(lines_of(blocks))
    pictures = [block for block in blocks if isinstance(block, Picture)]
    assert any("Рычаг Жуковского" in flat(picture.caption) for picture in pictures)
    assert all(
        p.figure.box.width <= WHOLE_PAGE.real and p.figure.box.height <= WHOLE_PAGE.imag for p in pictures
    )
    for caption, reference in (("Рисунок", "рисунке"), ("Таблица", "таблиц.й?")):
        found = list(re.finditer(rf"^{caption} (\d+) ", lines, re.MULTILINE))
        assert [int(match[1]) for match in found] == list(range(1, len(found) + 1)) != []
        assert all(re.search(rf"{reference} {m[1]}\b", lines[: m.start()]) for m in found)


def test_the_contents_give_the_true_pages():
    pages = page_texts(pdf())
    assert "ПОЯСНИТЕЛЬНАЯ ЗАПИСКА" in pages[0]
    for heading in written()[2].headings:
        title = " ".join(heading.title.split())
        number = re.search(rf"{re.escape(title)}[. ]+(\d+)", pages[1])[1]
        assert title in pages[int(number) - 1]


def test_pages_are_a4_and_no_text_touches_a_line():
    document = pdfium.PdfDocument(pdf())
    assert {tuple(round(side * 25.4 / 72) for side in page.get_size()) for page in document} == {(210, 297)}
    for index in (1, 6, len(document) - 4):
        assert touches(document[index]) == []


def test_nothing_leaves_the_text_area_no_heading_ends_a_page_and_sections_begin_one():
    pages = NoteLayout(text_note(solve(load("ten-link"))), SheetOptions()).pages[2:]
    for page in pages:
        assert not page[-1][1].keep
        assert not any(box.heading and box.heading.level == 1 for _, box in page[1:])
        assert all(
            box.content.width <= TEXT_WIDTH_MM + 0.01 and at + box.content.drop <= 258.01 for at, box in page
        )


def test_a_long_formula_is_broken_with_its_sign_repeated():
    lines = broken(signed_sum([(1, name("R"))] * 60), 4.5, 100)
    assert len(lines) > 2
    assert all(flat(line).endswith("+ ") for line in lines[:-1])
    assert all(flat(line).startswith(" +") for line in lines[1:])
    assert sum(flat(line).count("R") for line in lines) == 60


def test_word_has_real_headings_tables_equations_and_pictures():
    blocks, file = written()[2].blocks, docx.Document(BytesIO(word()))
    headings = [
        (int(p.style.name[-1]), p.text) for p in file.paragraphs if p.style.name.startswith("Heading")
    ]
    assert headings == [(b.level, b.title) for b in blocks if isinstance(b, Heading)]
    ruled = [table for table in file.tables if table._tbl.tblStyle_val == "TableGrid"]
    assert len(ruled) == sum(isinstance(block, Table) for block in blocks)
    assert len(file.inline_shapes) == sum(isinstance(block, Picture) for block in blocks)
    body = file.element.body
    assert len(body.findall(f".//{qn('m:oMathPara')}")) >= sum(isinstance(b, Formula) for b in blocks)
    assert body.xpath("//m:bar[m:barPr/m:pos/@m:val='bot']/m:e/m:bar[m:barPr/m:pos/@m:val='bot']")
    assert file.styles.element.xpath("//w:rPrDefault//w:rFonts/@w:ascii") == ["Times New Roman"]
    assert file.styles.element.xpath("//w:rPrDefault//w:sz/@w:val") == ["28"]
    letters = pdfium.PdfDocument(pdf())[2].get_textpage()
    assert pdfium.raw.FPDFText_GetFontSize(letters, 100) == pytest.approx(14)
    assert set(file.styles.element.xpath("//w:lang/@w:val")) == {"ru-RU"}


def test_word_counts_captions_and_formulas_and_refers_to_them_by_fields():
    body = docx.Document(BytesIO(word())).element.body
    found = list(fields(body))
    blocks = written()[2].blocks
    counts = {
        "Рисунок": sum(isinstance(block, Picture) for block in blocks),
        "Таблица": sum(isinstance(b, Table) and flat(b.caption).startswith("Таблица") for b in blocks),
        "Формула": sum(isinstance(block, Formula) and bool(block.number) for block in blocks),
    }
    for name_, count in counts.items():
        assert [int(shown) for code, shown in found if code[:2] == ["SEQ", name_]] == [*range(1, count + 1)]
    references = [(code[1], shown) for code, shown in found if code[0] == "REF"]
    assert len(references) >= counts["Рисунок"] + counts["Таблица"] > 0
    for bookmark, shown in references:
        assert body.xpath(f"//w:bookmarkStart[@w:name='{bookmark}']/following::w:t[1]/text()") == [shown]


def test_word_s_contents_already_have_the_pages():
    found = fields(docx.Document(BytesIO(word())).element.body)
    shown = [number for code, number in found if code[0] == "PAGEREF"]
    assert shown == re.findall(r"\.{3} ?(\d+)", page_texts(pdf())[1]) != []


def test_word_has_the_title_blocks_and_a_key_takes_them_off_both_files():
    section = docx.Document(BytesIO(word())).sections[1]
    assert {"Разраб.", "Листов"} < set(header_texts(section.first_page_header))
    assert [code for code, _ in fields(section.first_page_header._element)] == [["PAGE"], ["NUMPAGES"]]
    assert [code for code, _ in fields(section.header._element)] == [["PAGE"]]
    assert "№ докум." in page_texts(pdf())[2]

    options = parse(sample_text("slider-crank") + "\n[sheet]\nnote_frame = false\n").sheet
    plain = NoteLayout(written()[2], options)
    section = docx.Document(BytesIO(note_docx(plain))).sections[1]
    assert not section.header._element.xpath("//w:pict")
    assert [code for code, _ in fields(section.footer._element)] == [["PAGE"]]
    third = page_texts(note_pdf(plain))[2]
    assert "№ докум." not in third
    assert third.endswith(" 3")


def test_word_s_pictures_have_the_ink_of_the_sheets_own_renderer():
    for picture in [block for block in written()[2].blocks if isinstance(block, Picture)][:3]:
        marks, box = picture.figure.marks, picture.figure.box.grown(1)
        images = Image.open(BytesIO(picture_png(marks, box, None))), figure_image(marks, box, DPI)
        ours, theirs = (image.convert("L") for image in images)
        for one, other in ((ours, theirs), (theirs, ours)):
            near = np.array(other.filter(ImageFilter.MinFilter(5))) < 200  # Within 0.1 mm.
            assert near[np.array(one) < 100].all()


def test_a_second_level_index_is_smaller_and_lower_in_every_format():
    symbol = name(Span("V", "S2"))
    letter, index, second = set_math(symbol, 5.0).letters
    assert letter.size > index.size > second.size
    assert letter.at.imag > index.at.imag > second.at.imag
    assert re.search("<m:sub><m:sSub><m:e>.*>S<.*<m:sub>.*>2<", words_xml(symbol))
    assert re.search("<msub>.*>V<.*<msub>.*>S<.*>2<.*</msub></msub>", blocks_html([Paragraph(symbol)]))


def test_word_s_elements_are_in_the_schema_s_order():
    seen = set()
    for element in docx.Document(BytesIO(word())).element.iter():
        tag, *children = (each.tag.partition("}")[2] for each in (element, *element))
        if tag in SCHEMA_ORDER:
            seen.add(tag)
            assert children == sorted(children, key=SCHEMA_ORDER[tag].split().index)
    assert seen == set(SCHEMA_ORDER)


def test_users_text_stays_text_and_the_bytes_repeat():
    title = "<w:p> & *x* {y} \\u0001\\n" + "Ш" * 300
    source = re.sub(r'title = ".*"', lambda _: f'title = "{title}"', sample_text("scotch-yoke"))
    solution = solve(parse(source + '\n[sheet]\nstudent = "Әли \\u0007<b>"\n'))
    note = NoteLayout(text_note(solution), solution.mechanism.sheet)
    content, printed = note_docx(note), note_pdf(note)
    cover = " ".join(paragraph.text for paragraph in docx.Document(BytesIO(content)).paragraphs[:8])
    for shown in (" ".join(cover.split()), page_texts(printed)[0]):
        assert "<w:p> & *x* {y}" in shown
        assert "Әли <b>" in shown
    assert content == note_docx(note)
    assert printed == note_pdf(note)
    assert max(member.date_time[0] for member in ZipFile(BytesIO(content)).infolist()) <= 2000


def test_a_frame_too_narrow_for_the_text_gives_way(tmp_path):
    (tmp_path / "paper.toml").write_text("[frame]\nleft = 30\nright = 10\ntop = 5\nbottom = 5\n")
    solution, _, note = written()
    options = replace(solution.mechanism.sheet, template=str(tmp_path / "paper.toml"))
    assert note_pdf(NoteLayout(note, options)) == pdf()


def test_the_command_writes_everything(tmp_path):
    assert run(["report", "scotch-yoke", "-o", str(tmp_path), "--to", "pdf", "--csv", "--lang", "en"]) == 0
    names = {path.name for path in tmp_path.iterdir()}
    assert {f"scotch-yoke{end}" for end in (".pdf", "-note.pdf", "-note.docx", ".xlsx")} < names
    assert any(name.endswith(".csv") for name in names)
    for file in ("scotch-yoke.pdf", "scotch-yoke-note.pdf"):
        assert "Zhukovsky" in " ".join(page_texts((tmp_path / file).read_bytes()))
