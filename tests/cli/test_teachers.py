"""Variants: batch, its key, and checking a folder of works."""

import json
import math
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from openpyxl import load_workbook

from planmaker.jobs import workers
from planmaker.jobs.batch_job import distinct_names
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load
from planmaker.reading.variants import Variant, matching, read_variants
from planmaker.resources import SAMPLES
from tests.support.drawings import Habits, Student

TASK = """
[given]
l1 = 0.1
l2 = 0.4
n = 300
[frame]
O = [0, 0]
[link.1]
OA = "l1"
[link.2]
AB = "l2"
[link.3]
slides = { point = "B", through = "O" }
[[drive]]
link = 1
angle = 60
rpm = "n"
"""


@pytest.fixture
def task(planmaker, monkeypatch):
    """The mechanism's file and a table of two variants. Work is done in this process."""
    monkeypatch.setattr(workers, "cores", lambda: 1)
    write("task.toml", TASK)
    write("table.csv", "Вариант;l1, мм;n\n1;100;300\n2;120;\n")


def write(name, text):
    Path(name).parent.mkdir(exist_ok=True)
    Path(name).write_text(text, encoding="utf-8")


def rows_of(path):
    header, *rows = load_workbook(path).worksheets[0].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def tree(folder):
    return sorted(path.relative_to(folder).as_posix() for path in Path(folder).rglob("*") if path.is_file())


def test_spawned_workers_draw_every_variant_and_go_past_one_that_fails(planmaker, task, monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 2)
    write("table.csv", "Вариант;l1, мм;n\n=1+1;120;\nкороткий;900;300\n..;50,5;60\n")
    status, _, err = planmaker(
        "batch", "task.toml", "table.csv", "-o", "мой курс", "--to", "pdf", "--lang", "en"
    )
    assert status == 1
    assert "table.csv, line 3: variant “короткий”" in err
    assert tree("мой курс") == ["=1+1/task.pdf", "_/task.pdf", "key.xlsx"]
    first, failed, last = rows_of("мой курс/key.xlsx")
    assert (first["Variant"], first["l1"], first["l2"], last["Variant"]) == ("=1+1", 0.12, 0.4, "..")
    assert first["V_A, m/s"] == pytest.approx(0.12 * 10 * math.pi)
    assert last["V_A, m/s"] == pytest.approx(0.0505 * 2 * math.pi)
    assert failed["Outcome of the run"].startswith("FAILED")
    assert (failed["l1"], failed["V_A, m/s"]) == (0.9, None)
    assert load_workbook("мой курс/key.xlsx").worksheets[0]["A2"].data_type == "s"


def test_sheets_of_an_earlier_run_are_not_left_as_this_ones(planmaker, task):
    assert planmaker("batch", "task.toml", "table.csv").status == 0
    write("task/1/notes.txt", "the teacher's own")
    write("table.csv", "Вариант;l1\n1;9\n")
    status, _, err = planmaker("batch", "task.toml", "table.csv")
    assert status == 1
    assert tree("task/1") == ["notes.txt"]
    assert "key.xlsx does not cover them: 2." in err


def test_report_adds_the_note(planmaker, task):
    write("table.csv", "Вариант;l1\nA;0.1\n")
    assert planmaker("batch", "task.toml", "table.csv", "--report", "--to", "pdf").status == 0
    assert tree("task/A") == ["task-note.docx", "task-note.pdf", "task.pdf", "task.xlsx"]


@pytest.mark.parametrize(
    ("table", "words"),
    [
        ("Вариант;l11;n\n1;2;3\n", "“l11” is not a value of [given]. Did you mean"),
        ("Вариант;l1;L1\n1;2;3\n", "Two columns give l1"),
        ("l1;n\n0,1;3\n", "must hold the variants' names"),
        ("Вариант;l1\n", "has no variants"),
    ],
)
def test_a_bad_table_is_refused_before_anything_is_written(planmaker, task, table, words):
    write("table.csv", table)
    status, _, err = planmaker("batch", "task.toml", "table.csv")
    assert (status, words in err, Path("task").exists()) == (2, True, False)


def test_the_key_keeps_the_remarks_and_warns_of_a_crank_that_cannot_turn(planmaker, task):
    write("table.csv", "ФИО;l1;Вариант;Примечание\nИванов;0,1;1;\nПетров;0,45;2;пересдача\n* Длины в метрах")
    status, _, err = planmaker("batch", "task.toml", "table.csv", "--to", "svg", "--lang", "en")
    assert (status, "variant “2”: WARNING" in err, "line 4: the row" in err) == (0, True, True)
    first, second = rows_of("task/key.xlsx")
    assert (first["ФИО"], first["Outcome of the run"], second["Примечание"]) == (
        "Иванов",
        "drawn",
        "пересдача",
    )
    # The rod reaches the guide while 0.45·sin φ is under 0.4.
    assert "link 1 cannot make a full turn" in second["Outcome of the run"]
    assert "62.7" in second["Outcome of the run"]
    assert read_variants("task/key.xlsx", load("task.toml"))[1].remarks["ФИО"] == "Петров"


def test_variants_may_stand_in_columns(task):
    write("table.csv", "Величина;1;2\nl1, мм;100;0,2 м\nn;300;\n")
    found = read_variants("table.csv", load("task.toml"))
    assert [load("task.toml", each.given).given for each in found] == [
        {"l1": 0.1, "l2": 0.4, "n": 300},
        {"l1": 0.2, "l2": 0.4, "n": 300},
    ]


def test_the_sample_table_goes_with_its_sample():
    variants = read_variants(SAMPLES / "variants.csv", load("swinging-conveyor"))
    strokes = {solve(load("swinging-conveyor", each.given)).turn.stroke.length for each in variants[::4]}
    assert len(strokes) == 3


def test_folder_names_are_legal_and_distinct():
    names = distinct_names(
        ["a/b", "a_b", "A_B", "..", ".", "KEY.xlsx", "con", "x" * 99, "x" * 98], ["key.xlsx"]
    )
    assert names[:7] == ["a_b (3)", "a_b", "A_B (2)", "_", "_ (2)", "KEY.xlsx (2)", "_con"]
    assert names[7] != names[8]


@pytest.mark.parametrize(
    ("text", "found"),
    [
        ("7", ["7"]),
        ("Иванов_07", ["7"]),
        ("МТ-12 Петров вар7", ["7"]),
        ("12-7", ["7", "12"]),
        ("сидоров", ["Сидоров"]),
        ("3", ["Вариант 3"]),
        ("77", []),
    ],
)
def test_a_name_tells_its_variant(text, found):
    variants = [Variant(name, {}, "", 1) for name in ("7", "12", "Сидоров", "Вариант 3")]
    assert [variant.name for variant in matching(variants, text)] == found


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C is sent to a process group")
def test_ctrl_c_leaves_whole_folders_and_no_traceback(task):
    write("table.csv", "Вариант;n\n" + "".join(f"{number};{number}\n" for number in range(1, 900)))
    command = [sys.executable, "-m", "planmaker", "batch", "task.toml", "table.csv", "--to", "pdf,svg"]
    with subprocess.Popen(
        command,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A shell's background job inherits SIGINT as ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as run:
        assert "%" in run.stderr.readline()
        os.killpg(run.pid, signal.SIGINT)
        assert "Traceback" not in run.stderr.read()
    assert run.returncode == 130
    [contents] = {tuple(tree(folder)) for folder in Path("task").iterdir()}
    assert {"task.pdf", "task-1.svg"} <= set(contents)


@pytest.fixture
def works(task):
    write("works/Иванов 1.toml", "V_A = 3.14")
    write("works/Петров 1.toml", "variant = 2\nV_A = 3.14")
    write("works/Сидоров 9.toml", "V_A = 3.14")
    write("works/broken 1.dxf", "not a drawing")
    write("works/scan.jpg", "")
    data, _ = Student(Habits()).sheet(solve(load("task.toml", {"l1": 0.12})))
    Path("works/Яшин 2.dxf").write_bytes(data)


def outcomes(out):
    return [(work["file"], work["variant"], work["status"]) for work in json.loads(out)["works"]]


OUTCOMES = [
    ("broken 1.dxf", None, "unchecked"),
    ("scan.jpg", None, "unchecked"),
    ("Иванов 1.toml", "1", "right"),
    ("Петров 1.toml", "2", "wrong"),
    ("Сидоров 9.toml", None, "unchecked"),
    ("Яшин 2.dxf", "2", "right"),
]


def test_each_work_in_a_folder_is_checked_against_its_own_variant(planmaker, works, monkeypatch):
    monkeypatch.setattr(workers, "cores", lambda: 2)
    status, out, err = planmaker(
        "check", "task.toml", "works", "--table", "table.csv", "--json", "-o", "marks"
    )
    assert (status, outcomes(out)) == (1, OUTCOMES)
    assert "scan.jpg" in err
    assert tree("marks") == [
        "summary.xlsx",
        *(f"{name}-marked.pdf" for name in ("Иванов 1", "Петров 1", "Яшин 2")),
    ]
    assert [row["Неверно"] for row in rows_of("marks/summary.xlsx")] == [None, None, 0, 1, None, 0]


def test_the_table_is_found_beside_the_file_or_in_the_key(planmaker, works):
    out = planmaker("check", "task.toml", "works").out
    assert "no mistakes: 2; checked in part: 0; with mistakes: 1; not checked: 3" in out
    write("other.csv", "Вариант;l1\n1;0,2\n")
    assert "several tables" in planmaker("check", "task.toml", "works").err
    planmaker("batch", "task.toml", "table.csv", "--to", "pdf")
    Path("other.csv").unlink()
    Path("table.csv").unlink()
    assert outcomes(planmaker("check", "task.toml", "works", "--json").out) == OUTCOMES


def test_one_work_gets_its_variant_its_marked_sheet_and_its_overlay(planmaker, works):
    status, out, _ = planmaker(
        "check", "task.toml", "works/Петров 1.toml", "--overlay", "-o", "out", "--json"
    )
    assert (status, json.loads(out)["items"][0]["expected"]) == (1, pytest.approx(1.2 * math.pi))
    assert tree("out") == ["task-overlay.pdf", "Петров 1-marked.pdf"]
    assert planmaker("check", "task.toml", "--overlay").status == 0
    assert tree("task") == ["task-overlay.pdf"]


def test_the_summary_names_mistakes_by_the_sheets_symbols(planmaker, task):
    write("works/a.toml", "omega1 = 300")
    out = planmaker("check", "task.toml", "works", "-o", "marks").out
    assert "(ω1)" in out and "omega1" not in out
    assert rows_of("marks/summary.xlsx")[0]["Ошибки"].endswith("(ω1)")


def test_a_drawing_that_is_recognised_in_part_is_not_called_right(planmaker, task):
    Path("works").mkdir()
    solution, student = solve(load("task.toml")), Student(Habits())
    plan = solution.positions[0].construction.velocity
    student.plan(plan, {node: at / 0.05 for node, at in plan.nodes.items()}, 0.05, 0j)
    Path("works/half.dxf").write_bytes(student.saved())
    Path("works/whole.dxf").write_bytes(Student(Habits()).sheet(solution)[0])
    for name, partial in (("works/half.dxf", True), ("works/whole.dxf", False)):
        status, out, _ = planmaker("check", "task.toml", name)
        assert status == 0
        assert out.split("\n\n")[-1].startswith("The check is partial" if partial else "No mistakes.")
        assert json.loads(planmaker("check", "task.toml", name, "--json").out)["partial"] == partial
    status, out, _ = planmaker("check", "task.toml", "works")
    assert status == 0 and "no mistakes: 1; checked in part: 1;" in out
    assert out.endswith("half.dxf.\n")
    out = planmaker("check", "task.toml", "works", "--json").out
    assert outcomes(out) == [("half.dxf", None, "partial"), ("whole.dxf", None, "right")]


def test_a_file_of_another_kind_gets_a_row_and_does_not_change_the_exit_status(planmaker, task):
    write("works/a.toml", "V_A = 3.14")
    write("works/a.docx", "")
    status, out, _ = planmaker("check", "task.toml", "works", "--json", "-o", "marks")
    assert (status, outcomes(out)) == (0, [("a.docx", None, "unchecked"), ("a.toml", None, "right")])
    assert tree("marks") == ["a-marked.pdf", "summary.xlsx"]


def test_a_work_that_fits_another_variant_better_is_told_so(planmaker, task):
    write("works/slip 1.toml", "V_A = 5\na_A = 7\nomega1 = 31.4")
    Path("works/copy 1.dxf").write_bytes(Student(Habits()).sheet(solve(load("task.toml", {"l1": 0.12})))[0])
    works = json.loads(planmaker("check", "task.toml", "works", "--json").out)["works"]
    assert [(work["status"], work["better_variant"]) for work in works] == [("wrong", "2"), ("wrong", None)]
    assert "looks like variant 2" in " ".join(planmaker("check", "task.toml", "works").out.split())
    out = planmaker("check", "task.toml", "works/copy 1.dxf", "--table", "table.csv").out
    assert out.split("\n\n")[-1].startswith("The answers fit variant 2 better than variant 1")


def test_every_position_of_a_sheet_counts_in_its_verdict(planmaker):
    solution, student = solve(load("six-bar-turn")), Student(Habits(leaders="lines"))
    for cell, position in enumerate(solution.positions[:2]):
        plan = position.construction.velocity
        places = {node: at / 0.02 + (8 * cell if node.name == "c" else 0) for node, at in plan.nodes.items()}
        student.plan(plan, places, 0.02, 250 * cell, f" (пол. {position.name})")
    Path("sheet.dxf").write_bytes(student.saved())
    status, out, _ = planmaker("check", "six-bar-turn", "sheet.dxf", "--json", "-o", "marks")
    result = json.loads(out)
    assert (status, result["positions"], result["partial"]) == (1, ["1", "2"], True)
    assert [mistake["position"] for mistake in result["mistakes"]] == ["2"]
    assert tree("marks") == ["sheet-marked.pdf"]
    assert planmaker("check", "six-bar-turn", "sheet.dxf", "--position", "1").status == 0


def test_a_variant_that_differs_in_a_few_answers_is_found_if_it_fits_them_all(planmaker, task):
    write("near.csv", "variant,l1,l2\n1,0.1,0.46\n2,0.1,0.4\n")
    right = {
        each.name: value for each, value in solve(load("task.toml")).positions[0].construction.values.items()
    }
    names = ("omega1", "V_A", "a_A", "an_AO", "V_B", "V_BA", "at_BA", "a_BA", "omega2", "eps2")
    write("1.toml", "".join(f"{name} = {abs(right[name]):.4g}\n" for name in names))
    result = json.loads(planmaker("check", "task.toml", "1.toml", "--table", "near.csv", "--json").out)
    assert sum(item["verdict"] != "right" for item in result["items"]) == 2
    assert (result["status"], result["better_variant"]) == ("wrong", "2")


def test_a_work_with_nothing_in_it_has_no_mistakes_but_is_not_right(planmaker, task):
    write("empty.toml", "[values]\n")
    result = json.loads(planmaker("check", "task.toml", "empty.toml", "--json").out)
    assert (result["status"], result["mistakes"]) == ("unchecked", [])
