"""Force polygons: on our own sheets, and drawn as students draw them."""

import random

import pytest

from planmaker.check.drawn_work import ForceNames
from planmaker.check.dxf.polygon_sides import force_names
from planmaker.check.report.verdict import is_partial
from planmaker.drawing.sheet_set import compose
from tests.support.drawings import Habits, Student, disguised, notices, read_dxf, solution_of
from tests.support.marking import mark


def group_forces():
    """The forces on the slider-crank's group, whole reactions first and last."""
    values = solution_of("slider-crank").positions[0].construction.values
    right = {symbol.name: value for symbol, value in values.items()}
    return {name: right[name] for name in ("R12", "Fi2", "Fi3", "P", "R03")}


def marked(forces, habits=None, **captions):
    student, solution = Student(habits or Habits()), solution_of("slider-crank")
    rest = -sum(forces.values())
    student.polygon(
        forces | {"x": rest}, float(f"{max(map(abs, forces.values())) / 150:.1g}"), 0j, **captions
    )
    answers = read_dxf(student.saved(), "", solution)
    return answers, mark(solution, answers)


@pytest.mark.parametrize(("sample", "paper"), [("six-bar", "A3"), ("shaper", "A1")])
def test_our_own_polygons_pass_and_the_loaded_groups_are_passed_over(sample, paper):
    solution = solution_of(sample)
    drawing, read = compose(solution, paper, "ru"), set()
    for sheet in {sheet for subject, (sheet, _) in drawing.places.items() if subject.kind == "polygon"}:
        marking = mark(solution, read_dxf(disguised(drawing, sheet, random.Random(1)), "", solution))
        assert {item.verdict for item in marking.items} == {"right"}
        read |= {item.symbol.name for item in marking.items if item.plan == "force"}
    assert {"R05", "R03", "P"} <= read


@pytest.mark.parametrize(
    "habits", [Habits(), Habits("R12", "text", "open"), Habits(text="flat", heads="none")]
)
def test_a_correct_polygon_passes(habits):
    forces = group_forces()
    answers, marking = marked(forces, habits)
    assert set(answers.segments["force"]) == set(forces)
    assert not marking.mistakes


def test_a_wrong_side_fails():
    forces = group_forces()
    _, marking = marked(forces | {"R03": 1.5 * forces["R03"]})
    assert [item.name for item in marking.items if item.verdict != "right"] == ["force.R03"]


def test_a_wrong_factor_fails():
    _, marking = marked(group_forces(), factor="μF = {}·10^1 Н/мм")
    assert marking.mistakes and all(item.verdict != "right" for item in marking.items)


def test_an_unread_factor_leaves_only_ratios_checked():
    answers, marking = marked(group_forces(), factor="μF = ?")
    assert "scale_from_forces" in notices(answers)
    assert is_partial(marking) and not marking.mistakes


def test_a_polygon_with_no_names_on_it_makes_the_check_partial():
    solution, student = solution_of("slider-crank"), Student(Habits())
    student.polygon({"x": 60, "y": 50j, "z": -60 - 50j}, 1, 900j)
    answers = read_dxf(student.sheet(solution)[0], "", solution)
    assert set(notices(answers)) == {"no_polygons"}
    assert is_partial(mark(solution, answers))


def test_the_letter_of_a_vertex_is_not_taken_for_a_force():
    is_force = ForceNames(solution := solution_of("slider-crank"), solution.positions[0]).is_force
    assert [force_names(text, is_force) for text in ("p", "P", "R12 = -R21")] == [[], ["P"], ["R12", "R21"]]


def with_arrow(tail, tip):
    """The answers from a right polygon, whose first side is named twice, with one arrow more."""
    student, solution, forces = Student(Habits(text="flat")), solution_of("slider-crank"), group_forces()
    scale = float(f"{max(map(abs, forces.values())) / 150:.1g}")
    first = forces.pop("R12")
    student.polygon({"R12 ≈ R32": first} | forces, scale, 0j)
    student.vector(tail * first / scale, tip * first / scale)
    return read_dxf(student.saved(), "", solution)


def test_an_arrow_that_is_no_force_makes_the_check_partial():
    answers = with_arrow(0, 0.4j)
    marking = mark(solution_of("slider-crank"), answers)
    assert "stray_sides" in notices(answers)
    assert is_partial(marking) and not marking.mistakes


def test_a_side_that_is_too_long_does_not_hide_behind_a_right_one():
    answers = with_arrow(0, 1.2)
    lengths = sorted(answers.segments["force"][name] for name in ("R12", "R32"))
    assert lengths[1] == pytest.approx(1.2 * lengths[0], rel=1e-3)
    assert mark(solution_of("slider-crank"), answers).mistakes


def test_a_sum_of_loads_on_one_line_is_a_force():
    solution = solution_of("press")
    forces = ForceNames(solution, next(each for each in solution.positions if each.analysed))
    assert abs(forces.vector("FΣ5")) == pytest.approx(abs(forces.vector("R45").imag))  # The guide is upright.


def test_a_label_may_name_several_forces_and_their_segments():
    is_force = ForceNames(solution := solution_of("slider-crank"), solution.positions[0]).is_force
    assert force_names("R12 ≈ -R32; Fi3 (cd)", is_force) == ["R12", "R32", "Fi3"]


def test_a_force_that_a_detail_cuts_short_is_measured_on_the_whole_polygon():
    solution = solution_of("tangent")
    drawing = compose(solution, "A3", "ru")
    sheet = next(sheet for subject, (sheet, _) in drawing.places.items() if subject.kind == "polygon")
    answers = read_dxf(disguised(drawing, sheet, random.Random(1)), "", solution)
    assert "P" in answers.segments["force"]
    assert "cad.no_sides" not in [notice.message.key for notice in answers.notices]
