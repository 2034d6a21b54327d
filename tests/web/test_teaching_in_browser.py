"""The teacher's screen, in Chromium: a table of variants to its key, and a folder of works to its summary."""

import math
from io import BytesIO
from zipfile import ZipFile

import pypdfium2
import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import parse
from planmaker.web.app import create_app
from planmaker.web.launch_file import LaunchFile
from tests.support.drawings import Habits, Student
from tests.support.web.browsing import drop

TASK = """
[given]
l1 = 0.1
n = 300
[frame]
O = [0, 0]
[link.1]
OA = "l1"
[link.2]
AB = 0.4
[link.3]
slides = { point = "B", through = "O" }
[[drive]]
link = 1
angle = 60
rpm = "n"
"""
TABLE = "ФИО;l1, мм;Вариант\nИванов И.;100;1\n<b>Петров</b>;120;2\nЯшин;450;3\n* Размеры по осям"


@pytest.fixture
def teacher(page, site, tmp_path):
    (tmp_path / "task.toml").write_text(TASK, encoding="utf-8")
    site.app = create_app(LaunchFile(str(tmp_path / "task.toml")), "en")
    page.goto("/")
    page.locator('nav [href="#teacher"]').click()
    page.locator(".teacher .drop").wait_for()
    return page


def downloaded(page, button):
    with page.expect_download() as saved:
        page.get_by_role("button", name=button).click()
    return BytesIO(saved.value.path().read_bytes())


def rows_of(book):
    header, *rows = load_workbook(book).worksheets[0].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_a_table_gives_the_key_and_a_misspelt_one_is_refused(teacher):
    drop(teacher, {"table.csv": TABLE.replace("l1", "l11").encode()})
    expect(teacher.locator(".error")).to_contain_text("Did you mean")
    expect(teacher.get_by_role("button", name="Download the key")).to_be_disabled()
    drop(teacher, {"table.csv": TABLE.encode("cp1251")})
    expect(teacher.locator("tbody tr")).to_have_count(3)
    expect(teacher.locator("tr.partial")).to_contain_text("cannot make a full turn")
    expect(teacher.locator("tbody")).to_contain_text("<b>Петров</b>")
    teacher.reload()
    first, _, third = rows_of(downloaded(teacher, "Download the key"))
    assert (first["ФИО"], first["V_A, m/s"]) == ("Иванов И.", pytest.approx(math.pi))
    assert "cannot make a full turn" in third["Outcome of the run"]


def test_a_folder_gives_the_summary_with_each_work_against_its_own_variant(teacher, tmp_path):
    works = {
        "Иванов.toml": b"V_A = 3.14",
        "вар 2.toml": b"V_A = 36",
        "лист 2.dxf": Student(Habits()).sheet(solve(parse(TASK, given={"l1": 0.12})))[0],
        "без имени.toml": b"V_A = 3.14",
        "Thumbs.db": b"",
        "old/1.toml": b"V_A = 1",
    }
    (tmp_path / "class/old").mkdir(parents=True)
    for name, data in works.items():
        (tmp_path / "class" / name).write_bytes(data)
    drop(teacher, {"table.csv": TABLE.encode()})
    expect(teacher.locator("tbody tr")).to_have_count(3)
    with teacher.expect_file_chooser() as chooser:
        teacher.get_by_role("button", name="Choose a folder").click()
    chooser.value.set_files(tmp_path / "class")
    totals = "Works with no mistakes: 2; checked in part: 0; with mistakes: 1; not checked: 1."
    expect(teacher.locator(".desk h2")).to_have_text(totals)
    expect(teacher.locator(".notice")).to_have_text("Subfolders are not searched: old.")
    teacher.get_by_role("button", name="вар 2.toml").click()
    expect(teacher.locator(".mistake")).to_contain_text("rad/s")
    assert downloaded(teacher, "The marked sheet (PDF)").read(5) == b"%PDF-"
    rows = rows_of(downloaded(teacher, "Download the summary"))
    assert [(row["Variant"], row["Wrong"]) for row in rows] == [(None, None), ("2", 1), ("1", 0), ("2", 0)]
    assert len(ZipFile(downloaded(teacher, "The summary and marked sheets")).namelist()) == 4


def test_each_variant_that_is_solved_gets_its_own_sheets(teacher):
    drop(teacher, {"table.csv": "Вариант;l1, мм\n1;100\n2;900\n3;125".encode()})
    archive = ZipFile(downloaded(teacher, "Sheets of all variants"))
    assert archive.namelist() == ["Variant 1 (sheets).pdf", "Variant 3 (sheets).pdf"]
    expect(teacher.locator(".desk .error")).to_contain_text("Variant 2 is left out")
    with teacher.expect_download() as saved:
        teacher.locator("tbody button").last.click()
    for pdf in (archive.read("Variant 3 (sheets).pdf"), saved.value.path().read_bytes()):
        words = " ".join(page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf))
        assert "Variant 3" in words and f"{0.125 * 10 * math.pi:.4g}" in words
