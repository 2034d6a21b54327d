import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import planmaker as api
from planmaker.cli.main import COMMANDS
from planmaker.resources import SAMPLES
from tests.support.readback import gdal_entities

DATA = Path(__file__).parents[1] / "data"
ROOT = Path(__file__).parents[2]


def names_in(folder):
    return sorted(path.name for path in Path(folder).iterdir())


def test_draw_writes_one_pdf_and_a_dxf_for_each_sheet(planmaker):
    ended = planmaker("draw", "six-bar")
    sheets = len(names_in("six-bar")) - 1
    assert ended.status == 0
    assert names_in("six-bar") == [*(f"six-bar-{n}.dxf" for n in range(1, sheets + 1)), "six-bar.pdf"]
    assert sorted(Path(line).name for line in ended.out.splitlines()) == names_in("six-bar")


def test_a_shorter_run_leaves_no_sheet_of_a_longer_one(planmaker):
    planmaker("draw", "slider-crank", "-o", "мои листы", "--format", "а4", "--to", "pdf,dxf,svg")
    Path("мои листы/notes.txt").write_text("mine")
    ended = planmaker("draw", "slider-crank", "-o", "мои листы", "--format", "A1")
    written = [Path(line).name for line in ended.out.splitlines()]
    assert names_in("мои листы") == sorted([*written, "notes.txt", "slider-crank-1.svg"])
    assert "slider-crank-1.svg" in ended.err


def test_solve_gives_the_contracts_json(planmaker):
    found = json.loads(planmaker("solve", "six-bar", "--json").out)
    exact = json.loads((DATA / "exact" / "six-bar.json").read_text())
    wanted = {
        "moving_links": 5,
        "lower_pairs": 7,
        "mobility": 1,
        "class": 2,
        "formula": "I(0,1) → II(2,3) → II(4,5)",
    }
    (position,) = found["positions"]
    assert found["format"] == 1
    assert wanted.items() <= found["structure"].items()
    assert all(
        position[key].keys() == exact[key].keys() for key in ("points", "links", "slides", "balancing")
    )
    assert all(reaction.keys() == exact["reactions"][0].keys() for reaction in position["reactions"])
    assert position["points"]["C"]["velocity"] == pytest.approx(exact["points"]["C"]["velocity"])
    assert found == api.solve(api.load("six-bar")).to_dict()


def test_an_angle_turns_the_crank(planmaker):
    (position,) = json.loads(planmaker("solve", "six-bar", "--json", "--angle", "-90,0").out)["positions"]
    assert position["points"]["B"]["position"] == pytest.approx([0, -0.1])


def test_the_sixth_of_a_turn_from_the_extreme_is_the_sample(planmaker):
    found = json.loads(planmaker("solve", "six-bar-turn", "--json").out)
    exact = json.loads((DATA / "exact" / "six-bar.json").read_text())
    assert [position["name"] for position in found["positions"]] == list("123456")
    assert found["turn"]["drive"]["1"] == pytest.approx(20.899, abs=5e-4)
    assert found["positions"][4]["balancing"] == pytest.approx(exact["balancing"], rel=1e-4)


@pytest.mark.parametrize(("language", "wanted"), [("ru", "32,39 по ч. с."), ("en", "32.39 cw")])
def test_solve_prints_tables(planmaker, language, wanted):
    assert wanted in planmaker("solve", "six-bar", "--lang", language).out


def test_new_lists_copies_and_never_overwrites(planmaker):
    assert "shaper" in planmaker("new").out
    assert planmaker("new", "shaper", "мой").status == 0
    assert Path("мой.toml").read_bytes() == (SAMPLES / "shaper.toml").read_bytes()
    ended = planmaker("new", "six-bar", "мой.toml")
    assert (ended.status, "already exists" in ended.err) == (2, True)
    assert Path("мой.toml").read_bytes() == (SAMPLES / "shaper.toml").read_bytes()


@pytest.mark.parametrize("path", sorted((DATA / "typed").iterdir()), ids=lambda path: path.stem)
def test_a_typed_file_gives_the_clean_files_results(planmaker, path):
    (found,) = json.loads(planmaker("solve", path, "--json").out)["positions"]
    exact = json.loads((DATA / "exact" / "slider-crank.json").read_text())
    assert found["balancing"] == pytest.approx(exact["balancing"])
    assert found["points"]["S2"]["acceleration"] == pytest.approx(exact["points"]["S2"]["acceleration"])


@pytest.mark.parametrize("path", sorted((DATA / "refused").iterdir()), ids=lambda path: path.stem)
def test_a_refused_file_leaves_nothing_behind(planmaker, path):
    ended = planmaker("draw", path)
    assert (ended.status, ended.out, names_in(".")) == (2, "", [])
    assert f"{path.name}, line " in ended.err


@pytest.mark.parametrize(
    ("arguments", "wanted"),
    [
        (["drow"], "draw"),
        (["draw"], "FILE is missing"),
        (["draw", "six-bar", "--formt", "A4"], "--format"),
        (["draw", "six-bar", "--format", "A5"], "A4, A3, A2, A1"),
        (["draw", "six-bar", "--angle", "nan"], "Give a number"),
        (["draw", "six-bar", "--angle"], "lacks its value"),
        (["draw", "my", "file.toml"], "quotes"),
        (["solve", "slider-drive", "--angle", "5"], "slides"),
        (["--lang", "ru", "new", "sixbar"], "Возможно, вам нужен: six-bar"),
    ],
)
def test_a_wrong_command_is_told_the_mend(planmaker, arguments, wanted):
    ended = planmaker(*arguments)
    assert (ended.status, ended.out) == (2, "")
    assert wanted in ended.err


@pytest.mark.parametrize("command", COMMANDS, ids=lambda command: command.name)
def test_every_command_has_help_in_both_languages(planmaker, command):
    assert planmaker(command.name, "--help").out.startswith(f"Usage: planmaker {command.name}")
    assert planmaker(command.name, "-h", "--lang=ru").out.startswith(f"Вызов: planmaker {command.name}")


def python(*arguments, **environment):
    environment = os.environ | {"PYTHONPATH": str(ROOT)} | environment
    return subprocess.run([sys.executable, *arguments], env=environment, capture_output=True, check=True)


@pytest.mark.parametrize(("page", "wanted"), [("cp866", "Звено"), ("cp1251", "Звено"), ("cp1252", "Zveno")])
def test_piped_output_survives_a_windows_code_page(page, wanted):
    text = python("-m", "planmaker", "solve", "shaper", "--lang", "ru", PYTHONIOENCODING=page).stdout.decode(
        page
    )
    assert wanted in text
    assert "omega" in text
    assert "?" not in text


def test_json_in_a_code_page_is_still_exact():
    text = python("-m", "planmaker", "solve", "shaper", "--json", PYTHONIOENCODING="cp866").stdout
    assert "→" in json.loads(text.decode("ascii"))["structure"]["formula"]


def test_help_imports_no_heavy_library():
    lines = python("-X", "importtime", "-m", "planmaker", "--help").stderr.decode().splitlines()
    imported = {line.rpartition("|")[2].strip().partition(".")[0] for line in lines}
    heavy = {
        "numpy",
        "reportlab",
        "ezdxf",
        "matplotlib",
        "docx",
        "openpyxl",
        "flask",
        "rich",
        "fontTools",
        "PIL",
    }
    assert "click" in imported
    assert not imported & heavy


def test_the_python_functions(tmp_path):
    mechanism = api.load(SAMPLES / "scotch-yoke.toml")
    paths = api.draw(mechanism, tmp_path / "out", format="a4", to="pdf", lang="en")
    assert [path.read_bytes()[:4] for path in paths] == [b"%PDF"]
    assert api.sweep(mechanism, 4).positions["A"].shape == (4, 2)
    with pytest.raises(api.Refusal, match="pdf, dxf"):
        api.draw(mechanism, tmp_path, to="dwg")


def test_a_blank_form_is_for_the_position_asked_for_and_always_the_same(planmaker):
    planmaker("check", "six-bar-turn", "--blank", "--position", "3")
    assert 'position = "3"' in Path("six-bar-turn-answers.toml").read_text("utf-8")
    for name in ("first.xlsx", "second.xlsx"):
        planmaker("check", "six-bar", name, "--blank")
    assert Path("first.xlsx").read_bytes() == Path("second.xlsx").read_bytes()


@pytest.mark.parametrize("name", ["six-bar", "shaper", "class-four"])
def test_gdal_reads_every_sheet_with_its_russian(planmaker, name):
    paths = planmaker("draw", name, "--to", "dxf").out.splitlines()
    sheets = [{row["Text"] for row in gdal_entities(Path(path))} for path in paths]
    assert all("Разраб." in texts for texts in sheets)
    assert "План скоростей" in sheets[0]
