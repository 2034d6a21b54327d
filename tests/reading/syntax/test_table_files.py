import datetime
import io
import re

import pytest
from openpyxl import load_workbook

from planmaker.reading import limits
from planmaker.reading.syntax.numbers import amount
from planmaker.reading.syntax.table_files import parse_table
from tests.support.mutations import unzipped, workbook, zipped
from tests.support.reading import cause, refused

SHEET = "xl/worksheets/sheet1.xml"
HEADER = ["вариант", "l1", "P"]


def values(data):
    header, *rows = parse_table(data)
    assert list(header.cells) == HEADER
    return [(row.cells[0], *(amount(cell).number for cell in row.cells[1:])) for row in rows]


def with_sheet(data, pattern, new):
    parts = unzipped(data)
    changed, count = re.subn(pattern, new, parts[SHEET])
    assert count
    return zipped({**parts, SHEET: changed})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1251", "cp866"])
@pytest.mark.parametrize(
    "text",
    [
        "вариант,l1,P\n01,0.1,1400.5\n2а,0.12,2500",
        'вариант, l1, P\r\n01, "0,1", "1400,5"\r\n2а, "0,12", 2500\r\n',
        "вариант;l1;P\n01;0,1;1 400,5\n;;\n\n2а;0,12;2500;\n",
        "вариант\tl1\tP\n01\t0,1\t1400,5\n2а\t0,12\t2,5e3",
        "sep=|\nвариант|l1|P\n01|0,1|1400,5\n2а|0,12|2500",
        "Задание 3, часть 1\n\n;Группа;М-21\n;вариант;l1;P\n;01;0,1;1400,5\n;2а;0,12;2500",
        "Задание, часть первая\nвариант,l1,P\n01,0.1,1400.5\n2а,0.12,2500",
        "вариант;l1;P\n01;0.1;1,400.5\n2а;0.12;2,500",
        "вариант;l1;P\n01;0,1;1.400,5\n2а;0,12;2.500",
    ],
)
def test_csv_in_every_form(text, encoding):
    assert values(text.encode(encoding)) == [("01", 0.1, 1400.5), ("2а", 0.12, 2500)]


def test_a_workbook_keeps_its_row_numbers_whatever_its_name(tmp_path):
    path = tmp_path / "table.csv"
    path.write_bytes(workbook([["Задание"], [], HEADER, [1, 0.1 + 0.2, " 1 400 "], [], [2, "0,12"]]))
    assert parse_table(path.read_bytes()) == [
        (3, tuple(HEADER)),
        (4, ("1", "0.3", "1 400")),
        (6, ("2", "0,12", "")),
    ]
    assert parse_table(path.read_bytes(), titles=True)[0] == (1, ("Задание", "", ""))


def test_a_table_with_no_header_loses_no_row():
    assert [row.cells[0] for row in parse_table("pb;36,65\npc;31,35;мм\npe;22".encode())] == [
        "pb",
        "pc",
        "pe",
    ]


def test_a_cover_sheet_is_passed_over():
    book, stream = load_workbook(io.BytesIO(workbook([HEADER, [1, 2, 3]]))), io.BytesIO()
    book.create_sheet("Титул", 0)["A1"] = "Задание"
    book.save(stream)
    assert values(stream.getvalue()) == [("1", 2, 3)]


def test_a_formula_gives_its_saved_value():
    data = workbook([HEADER, [1, "=1/8", 3]])
    (fault,) = refused(parse_table, data)
    assert (cause(fault), fault.line, fault.message.arguments["cell"]) == ("unsaved_formula", 2, "B2")
    assert values(with_sheet(data, "<v ?/>|<v></v>", "<v>0.125</v>")) == [("1", 0.125, 3)]


def test_a_number_that_excel_made_a_date_is_not_read_as_a_number():
    (_, row) = parse_table(workbook([HEADER, [1, datetime.date(2024, 5, 1), 3]]))
    assert [cause(fault) for fault in refused(amount, row.cells[1])] == ["is_date"]


@pytest.mark.parametrize(
    ("make", "expected", "line"),
    [
        (lambda: b" ;\n\n", "empty_table", None),
        (lambda: b"name,l1\n1,5\n2,0,12", "commas_in_row", 3),
        (lambda: b'name,l1,P\n1,0.5,"2,500"', "thousands_or_decimal", 2),
        (lambda: b'name;l1\n"a;1\nb;2', "bad_csv", 2),
        (lambda: b"a;1\n" * (limits.TABLE_ROWS + 1), "big_table", None),
        (lambda: b"1;" * (limits.TABLE_COLUMNS + 1), "big_table", None),
        (lambda: b"1" * (limits.TABLE_BYTES + 1), "too_big", None),
        (lambda: b"\xd0\xcf\x11\xe0", "old_excel", None),
        (lambda: zipped({"word/document.xml": ""}), "not_workbook", None),
        (lambda: workbook([HEADER])[:-50], "bad_workbook", None),
        (lambda: zipped({SHEET: " " * (limits.XLSX_UNPACKED_BYTES + 1)}), "big_workbook", None),
        (lambda: with_sheet(workbook([HEADER]), "^", '<!DOCTYPE a [<!ENTITY b "c">]>'), "bad_workbook", None),
        (lambda: with_sheet(workbook([HEADER]), 'r="C1"', 'r="XFD1"'), "big_table", None),
    ],
)
def test_refused_tables(make, expected, line):
    (fault,) = refused(parse_table, make(), "t")
    assert (cause(fault), fault.file, fault.line) == (expected, "t", line)


@pytest.mark.parametrize(
    ("value", "number_format", "text"),
    [(0.35, "0%", "35%"), (60, '0" мм"', "60 мм"), (22.5, "0.0\\°", "22.5 °"), (1400, "#,##0.00", "1400")],
)
def test_a_unit_that_a_cells_format_shows_is_read(value, number_format, text):
    book, saved = load_workbook(io.BytesIO(workbook([HEADER, [1, value, 2]]))), io.BytesIO()
    book.active["B2"].number_format = number_format
    book.save(saved)
    assert parse_table(saved.getvalue())[1].cells[1] == text


@pytest.mark.parametrize(("base", "raised", "text"), [("2·10", "-2", "2·10⁻²"), ("50", "0", "50⁰")])
def test_a_superscript_in_a_cell_stays_one(base, raised, text):
    runs = f'<r><t>{base}</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>{raised}</t></r>'
    parts = unzipped(with_sheet(workbook([HEADER, [1, 77, 2]]), 't="n"><v>77<', 't="s"><v>0<'))
    schemas = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{schemas}"><si>{runs}</si></sst>'
    kind = "application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    declared = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{kind}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace("</Types>", declared)
    assert parse_table(zipped(parts))[1].cells[1] == text


def test_a_superscript_in_an_inline_string_stays_one():
    runs = '<r><t>2·10</t></r><r><rPr><vertAlign val="superscript"/></rPr><t>-2</t></r>'
    data = with_sheet(workbook([HEADER, [1, 77, 2]]), 't="n"><v>77</v>', f't="inlineStr"><is>{runs}</is>')
    assert parse_table(data)[1].cells[1] == "2·10⁻²"
