"""What the sheets, the note, the workbook, `solve` and the page say of the cycle and the working stroke."""

import io
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.diagrams.charts import balancing_chart
from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.drawing.figures.plans.plan_panels import velocity_panels
from planmaker.drawing.figures.result_tables import kinematic_tables, stroke_lines, turn_tables
from planmaker.note.results_workbook import workbook_bytes
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import parse
from planmaker.web.solved_text import SolvedText
from planmaker.web.views.graph_view import graphs
from planmaker.wording import plain
from tests.support.notes import lines_of, text_note
from tests.support.turns import maker_for, solved

FAULTS = Path(__file__).parents[1] / "data" / "faults"


def source(name, *changes):
    text = (FAULTS / f"{name}.toml").read_text(encoding="utf-8")
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    return text


def solution_of(name, *changes):
    return solve(parse(source(name, *changes)))


def english(solution):
    return Style(solution.mechanism, "en")


def rows_of(table):
    return {plain(row[0].words): [plain(entry.words) for entry in row[1:]] for row in table}


def note_of(solution):
    return "\n".join(lines_of(text_note(solution, "en").blocks)).replace("\u00a0", " ")


def columns_of(solution, page):
    sheet = openpyxl.load_workbook(io.BytesIO(workbook_bytes(solution, "en")))[page]
    return {column[0]: column[1:] for column in sheet.iter_cols(values_only=True)}


@pytest.mark.parametrize("name", ["short-load-lost", "mean-rounded-away"])
def test_short_load_is_in_the_diagram_its_mean_the_workbook_and_the_page(name):
    solution = solution_of(name)
    chart = balancing_chart(english(solution), solution, cycle_of(solution))
    assert plain(chart.remarks[-1]) == "Mean over the cycle: 31.8\u00a0N·m."
    columns = list(columns_of(solution, "Diagrams").values())
    page = graphs(SolvedText(source(name)), "en", "forces")
    for degrees, moments in (
        (np.degrees(chart.samples.abscissae), chart.samples.values[0]),
        (columns[0], columns[-1]),
        (page["axis"]["values"], page["charts"][0]["curves"][0]["values"]),
    ):
        assert np.trapezoid(moments, np.radians(degrees)) == pytest.approx(1e5 * 0.01 * 0.2, rel=1e-3)
    assert [page["axis"]["values"][index] for index in page["even"]] == pytest.approx(range(361))


@pytest.mark.parametrize(
    ("change", "mean"),
    [
        (("rpm = 60", "rpm = -60"), "−31.8"),
        (("100000", "0.01"), "0.00000318"),
        (('only = "working"', ""), "0"),
    ],
)
def test_mean_has_its_own_figures_and_sign(change, mean):
    solution = solution_of("short-load-lost", change)
    chart = balancing_chart(english(solution), solution, cycle_of(solution))
    assert plain(chart.remarks[-1]) == f"Mean over the cycle: {mean}\u00a0N·m."


def test_second_turn_is_in_every_result():
    solution = solution_of("second-turn-lost", ("start = 0", "start = 0\nanalyse = [13]"))
    data, angles = solution.to_dict(), list(range(0, 720, 30))
    assert (data["turn"]["turns"], data["turn"]["range"]) == (2, pytest.approx([30, 750]))
    assert list(data["turn"]["drive"].values()) == pytest.approx(angles)
    assert [i for i, each in enumerate(data["positions"]) if each["balancing"]["1"]] == [13, 14, 15, 16, 17]
    assert rows_of(turn_tables(english(solution), solution)[0])["φ1, °"] == list(map(str, angles))
    assert columns_of(solution, "Positions")["φ1, °"] == pytest.approx(angles)
    note = note_of(solution)
    assert "turned through 720°" in note
    page = graphs(SolvedText(source("second-turn-lost")), "en", "forces")
    assert page["axis"]["values"][-1] == pytest.approx(720)
    assert cycle_of(solution).length == 2 * math.tau


def test_positions_a_turn_apart_share_a_velocity_plan():
    solution = solution_of("second-turn-lost", ("count = 24", "count = 6\nanalyse = [4]"))
    titles = [plain(panel.title) for panel in velocity_panels(maker_for(solution), solution)]
    assert [title[-5:-1] for title in titles] == ["0, 3", "2, 5", "4, 1"]


def test_kite_has_no_swing_and_no_ratio_anywhere():
    solution = solution_of("kite-false-swing")
    assert not {"swing", "ratio"} & solution.to_dict()["turn"].keys()
    said = note_of(solution) + "".join(map(plain, stroke_lines(english(solution), solution.turn)))
    assert "swing" not in said.lower()
    assert "time ratio" not in said


def test_change_point_chain_divides_two_turns_between_its_strokes():
    solution = solution_of("change-point-false-swing")
    assert solution.to_dict()["turn"]["swing"] == pytest.approx(187.645, abs=1e-3)
    assert rows_of(turn_tables(english(solution), solution)[0])["φ1, °"][-2:] == ["360", "390"]
    assert "720°−419.9°=300.1°" in note_of(solution).replace(" ", "")


def test_folded_position_has_every_rate():
    solution = solution_of("parallelogram-dash")
    assert rows_of(turn_tables(english(solution), solution)[0])["V_CD, m/s"] == ["0.4"] * 12
    assert columns_of(solution, "Velocities")["V_CD, m/s"] == pytest.approx([0.4] * 12)
    points = rows_of(kinematic_tables(english(solution), solution.positions[4].construction)[0])
    assert dict(zip(points["Points"], points["a, m/s²"], strict=True)) == {"B": "4", "C": "4", "CB": "0"}
    assert (points["an, m/s²"][0], points["aτ, m/s²"][0]) == ("4", "0")


def test_small_values_keep_their_figures_in_tables():
    solution = solution_of("parallelogram-dash", ("omega = 10", "omega = 0.001234"))
    accelerations = rows_of(turn_tables(english(solution), solution)[1])
    assert accelerations["a_B, m/s²"] == ["0.00000006091"] * 12


def test_working_direction_is_said_on_the_sheet_in_the_note_and_in_the_json():
    solution = solved("six-bar-turn")
    lines = "\n".join(map(plain, stroke_lines(english(solution), solution.turn)))
    assert "runs to the right" in lines
    assert "K = 1.321" in lines
    assert "moves to the right" in note_of(solution)
    assert solution.to_dict()["turn"]["working_direction"] == [1, 0]


def test_force_on_both_strokes_gets_its_notice_at_a_single_position_too():
    mechanism = parse(source("force-on-both-strokes"))
    for angle in (None, 40):
        assert ['only = "working"' in each.text("en") for each in solve(mechanism, angle).notices] == [True]


def test_accelerating_crank_has_no_greatest_values():
    assert "greatest magnitudes" in note_of(solution_of("short-load-lost"))
    solution = solution_of("short-load-lost", ("rpm = 60", "rpm = 60\nepsilon = 5"))
    assert "greatest magnitudes" not in note_of(solution)
    assert "Mean" not in plain(balancing_chart(english(solution), solution, cycle_of(solution)).remarks[-1])
