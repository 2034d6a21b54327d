import math
import os
import re
import subprocess
import sys
from base64 import b64decode
from io import BytesIO
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pypdfium2 as pdfium
import pytest
from fontTools.ttLib import TTFont
from PIL import Image, ImageFilter

from planmaker.drawing.canvas.marks import Arc, Circle, Line, Polyline, Sheet, Solid, Tag, Text
from planmaker.drawing.text.stroke_font import StrokeFace
from planmaker.geometry import Box
from planmaker.output.dxf import dxf_bytes
from planmaker.output.pdf import pdf_bytes
from planmaker.output.pens import dashes
from planmaker.output.png import figure_image, png_bytes
from planmaker.output.svg import svg_text
from tests.support import readback as back
from tools.specimens import import_test_sheet, specimen_files

TAIL, TIP = 10.123 + 10.456j, 77.789 + 31.012j
MARKS = (
    Line(TAIL, TIP, "main", 3, layer="velocity", tag=Tag('V_"B"', 2, 0)),
    Line(5 + 45j, 95 + 45j, "axis"),
    Polyline((80 + 5j, 95 + 5j, 95 + 20j), "dashed", closed=True),
    Solid((60 + 5j, 70 + 5j, 72 + 10j, 65 + 14j, 58 + 10j), alert=True),
    Circle(20 + 30j, 6, "main"),
    Arc(40 + 30j, 8, -1, 2),
    Text(10 + 50j, "План ω² −5 äß", 5, squeeze=0.8),
    Text(90 + 22j, "Скорость", 2.5, math.pi / 2),
)
SHEET = Sheet(100, 60, MARKS)
SVG = "{http://www.w3.org/2000/svg}"


def only(*marks):
    return Sheet(100, 60, marks)


def assert_same_picture(first, second):
    inks = [pixels[:600, :1000].min(axis=2) < 150 for pixels in (first, second)]
    for ink, other in (inks, inks[::-1]):
        near = np.array(Image.fromarray(other.astype(np.uint8)).filter(ImageFilter.MaxFilter(5)), bool)
        assert ink.any() and not (ink & ~near).any()


def test_pdf_has_true_pages_exact_lines_and_searchable_text():
    content = pdf_bytes([SHEET, Sheet(420, 297, ())], "Насос (1)")
    document = pdfium.PdfDocument(content)
    assert np.array([page.get_size() for page in document]) * back.MM_PER_POINT == pytest.approx(
        np.array([(100, 60), (420, 297)]), abs=1e-3
    )
    assert document.get_metadata_value("Title") == "Насос (1)"
    assert back.has_segment(back.pdf_segments(content), TAIL, TIP, 0.001)
    assert "План ω² −5 äß" in back.pdf_text(content)
    assert content.count(b"/FontFile2") == content.count(b"/BaseFont") == 2


def test_every_own_character_can_be_copied_from_the_pdf():
    characters = "".join(StrokeFace().groups.values())
    assert back.pdf_text(pdf_bytes([Sheet(900, 20, (Text(5 + 5j, characters, 2.5),))])) == characters


@pytest.mark.parametrize("pen", ["main", "dashed"])
def test_a_pen_stops_under_the_arrowhead(pen):
    content = pdf_bytes([only(Line(10 + 10j, 50 + 10j, pen, head_mm=4))])
    assert back.has_segment(back.pdf_segments(content), 10 + 10j, 50 + 10j)
    assert 46 < back.ink_box(back.pdf_pixels(content, 20), 20).high.real < 46.4


@pytest.mark.parametrize("length", [0.5, 9, 14, 23.7, 100])
def test_a_centre_line_starts_and_ends_on_a_long_dash(length):
    pattern = dashes(Line(0, length, "axis"))
    assert not pattern or length % sum(pattern) == pytest.approx(pattern[0])
    assert pattern or length < 14


def test_png_shows_what_the_pdf_shows_with_alerts_in_red():
    content = png_bytes(SHEET, dpi=254)
    pictures = back.png_pixels(content), back.pdf_pixels(pdf_bytes([SHEET]), 10)
    assert_same_picture(*pictures)
    assert Image.open(BytesIO(content)).info["dpi"] == pytest.approx((254, 254))
    for picture in pictures:
        assert picture[510, 650] == pytest.approx((217, 0, 0), abs=1)


def test_a_figure_is_cropped_to_its_box():
    box = Box(10 + 20j, 30 + 40j)
    ink = back.ink_box(np.array(figure_image([Circle(18 + 30j, 5)], box, dpi=508)), 20)
    assert abs(ink.centre - (8 + 10j)) < 0.06 and ink.width == pytest.approx(10.25, abs=0.1)


def test_svg_has_exact_tagged_lines_and_the_fonts_for_its_text():
    root = ElementTree.fromstring(svg_text(SHEET))
    assert list(map(float, root.get("viewBox").split())) == [0, -SHEET.height, SHEET.width, SHEET.height]
    line = root.find(SVG + "line").attrib
    assert (line["data-name"], line["data-link"], line["data-step"]) == ('V_"B"', "2", "0")
    assert complex(float(line["x2"]), -float(line["y2"])) == TIP
    text = "".join(root.find(SVG + "text").itertext())
    fonts = re.findall(r"base64,([^)]+)", root.find(SVG + "style").text)
    assert text == "План ω² −5 äß"
    assert set(map(ord, text)) <= {
        code for font in fonts for code in TTFont(BytesIO(b64decode(font))).getBestCmap()
    }


def test_markup_stays_text_in_svg():
    text = "</text><b>&amp; ]]> \x01"
    root = ElementTree.fromstring(svg_text(only(Text(5j, text, 3, tag=Tag(text)))))
    assert root.find(SVG + "text").text == text[:-1] + " "


def test_dxf_keeps_to_the_kompas_profile():
    document = back.dxf_document(dxf_bytes(SHEET))
    auditor = document.audit()
    assert not auditor.errors and not auditor.fixes
    header = [document.header[name] for name in ("$ACADVER", "$DWGCODEPAGE", "$INSUNITS", "$MEASUREMENT")]
    assert header == ["AC1015", "ANSI_1251", 4, 1]
    assert [*document.header["$EXTMIN"], *document.header["$EXTMAX"]] == [5, 5, 0, 95, 55, 0]
    space = document.modelspace()
    assert {entity.dxftype() for entity in space} == {"LINE", "LWPOLYLINE", "SOLID", "CIRCLE", "ARC", "TEXT"}
    assert all(e.dxf.layer in document.layers and e.dxf.linetype in document.linetypes for e in space)
    assert (space[0].dxf.layer, space[0].dxf.linetype, space[0].dxf.lineweight) == (
        "velocity",
        "K5LT_BASIC",
        60,
    )
    assert {entity.dxf.color for entity in space.query("SOLID")} == {1}


def test_dxf_handles_are_unique_and_below_the_seed():
    lines = dxf_bytes(SHEET).decode("cp1251").splitlines()
    seed, *handles = [
        int(value, 16) for code, value in zip(lines[::2], lines[1::2], strict=True) if code == "  5"
    ]
    assert len(set(handles)) == len(handles) and max(handles) < seed


def test_dxf_geometry_is_exact():
    content = dxf_bytes(SHEET)
    space = back.dxf_document(content).modelspace()
    assert back.has_segment(back.dxf_segments(content), TAIL, TIP, 1e-6)
    circle, arc, text = space.query("CIRCLE")[0].dxf, space.query("ARC")[0].dxf, space.query("TEXT")[1].dxf
    assert (circle.center, circle.radius) == ((20, 30, 0), 6)
    assert (arc.start_angle, arc.end_angle) == pytest.approx((360 - math.degrees(1), math.degrees(2)))
    assert (text.insert, text.height, text.rotation) == ((90, 22, 0), 2.5, 90)
    ink = back.ink_box(back.pdf_pixels(pdf_bytes([only(MARKS[-1])]), 10), 10)
    assert text.align_point.y == pytest.approx(ink.high.imag, abs=0.5)


def test_dxf_strokes_lie_where_the_pdf_prints_the_text():
    sheet = only(*MARKS[-2:])
    space = back.dxf_document(dxf_bytes(sheet, strokes=True)).modelspace()
    assert {entity.dxftype() for entity in space} == {"LWPOLYLINE"}
    redrawn = only(*(Polyline(tuple(complex(*point) for point in line.get_points("xy"))) for line in space))
    assert_same_picture(*(back.pdf_pixels(pdf_bytes([each]), 10) for each in (sheet, redrawn)))


@pytest.mark.parametrize(
    "text",
    ["50%%d %%%c %%u", r"a\Pb\U+0041\\", "x^J^2^ y", "a\n  0\nEOF", "ω" * 300, "ω²×Ўї"],
    ids=lambda text: repr(text[:9]),
)
def test_users_text_stays_text_in_dxf(text, tmp_path):
    content = dxf_bytes(only(Text(5j, text, 2.5)))
    wanted = "".join(text.split())
    assert "".join(back.dxf_texts(content)).replace(" ", "") == wanted
    assert max(map(len, content.splitlines())) <= 255
    (tmp_path / "t.dxf").write_bytes(content)
    assert "".join(row["Text"] for row in back.gdal_entities(tmp_path / "t.dxf")).replace(" ", "") == wanted


def test_dxf_draws_the_arrows_that_cad_fonts_lack():
    content = dxf_bytes(only(Text(5j, "C→B ↺", 3.5)))
    assert back.dxf_texts(content) == ["C", "B"]
    assert len(back.dxf_document(content).modelspace().query("LWPOLYLINE")) == 4


def test_gdal_reads_the_import_test(tmp_path):
    (tmp_path / "t.dxf").write_bytes(dxf_bytes(import_test_sheet("ru")))
    rows = back.gdal_entities(tmp_path / "t.dxf")
    assert {"Разраб.", "αβγδεζηθικλμνξοπρςστυφχψω"} <= {row["Text"] for row in rows}
    assert {row["Linetype"] for row in rows} == {"K5LT_BASIC", "K5LT_THIN", "K5LT_AXLED", "K5LT_DASHED"}
    assert "LINESTRING Z (14 20 0,14 120 0)" in {row["WKT"] for row in rows}


def test_the_import_test_is_legible_in_english():
    assert back.pdf_touches(pdf_bytes([import_test_sheet("en")])) == []


def test_the_import_test_in_the_docs_is_current():
    docs = Path(__file__).parents[2] / "docs"
    for name, content in specimen_files().items():
        kept = (docs / name).read_bytes()
        if name.endswith(".dxf"):
            assert back.dxf_segments(kept) == back.dxf_segments(content)
            assert back.dxf_texts(kept) == back.dxf_texts(content)


def test_separate_runs_give_the_same_bytes():
    code = (
        "from hashlib import md5; from planmaker.drawing.canvas.marks import Sheet, Text;"
        "from planmaker.output import dxf, pdf, svg; s = Sheet(9, 9, (Text(0, 'Jäß', 3, layer='a'),));"
        "print(md5(pdf.pdf_bytes([s]) + dxf.dxf_bytes(s) + svg.svg_text(s).encode()).hexdigest())"
    )
    runs = [
        subprocess.check_output([sys.executable, "-c", code], env=os.environ | {"PYTHONHASHSEED": seed})
        for seed in "14"
    ]
    assert runs[0] == runs[1]


def test_dxf_writes_a_minus_and_a_dash_in_ascii():
    content = dxf_bytes(Sheet(60, 20, (Text(5 + 5j, "−5 x–x —", 3.5),)))
    assert back.dxf_texts(content) == ["-5 x-x -"]
