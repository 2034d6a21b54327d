"""Whole sheets: what is on them, at what scale, and whether it can be read."""

import json
from dataclasses import replace
from functools import cache
from pathlib import Path

import pytest

from planmaker.drawing.canvas.marks import Line, Sheet, Tag, Text
from planmaker.drawing.canvas.scale_factors import coarser, finer
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.forces.polygons import drawn_sides, has_figure
from planmaker.drawing.figures.forces.stage_writing import balance_lines
from planmaker.drawing.figures.plans.rate_plans import plan_figure, shown_nodes
from planmaker.drawing.figures.vector_diagram import VectorDiagram, Vertex, vector_figure
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.layout.paper import Paper
from planmaker.drawing.sheet_set import Drawing, compose, compose_assemblies
from planmaker.geometry import unit
from planmaker.model import Scales
from planmaker.output.dxf import dxf_bytes
from planmaker.output.pdf import pdf_bytes
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.solution import Solution, solve
from planmaker.plans.steps import Balance
from planmaker.plans.verify import powers
from planmaker.reading.mechanism_file import load, parse
from planmaker.structure.assur import analyse
from planmaker.wording import Span, plain
from tests.support.linkages import sample_text
from tests.support.random_mechanisms import random_mechanism
from tests.support.readback import dxf_segments, has_segment, pdf_segments
from tools import survey

EXACT = Path(__file__).parents[1] / "data" / "exact"
TURN = '[positions]\ncount = 6\nstart = "F right"\nfirst = 1\nanalyse = [5]\n'


@cache
def drawn(name: str, format: str = "A3") -> tuple[Solution, Drawing]:
    solution = solve(load(name))
    return solution, compose(solution, format, "en")


def from_text(text: str, angle: float | None = None, format: str = "A3") -> Drawing:
    return compose(solve(parse(text), angle), format, "en")


def words(marks) -> str:
    """All the text, without spaces."""
    return (
        "".join(mark.text for mark in marks if isinstance(mark, Text)).replace(" ", "").replace("\u00a0", "")
    )


def kinds(drawing: Drawing, sheet: int) -> set[str]:
    return {name.kind for name, (index, _) in drawing.places.items() if index == sheet}


def vectors(name: str, solution: Solution):
    """Each vector's figure, tail and value in SI. Those of points come from the independent solver."""
    points = json.loads((EXACT / f"{name}.json").read_text())["points"]
    for position in solution.positions:
        construction = position.construction
        for plan in (construction.velocity, construction.acceleration):
            subject, shown = Subject(plan.kind, position.name), shown_nodes(plan)
            yield from ((subject, 0j, complex(*point[plan.kind])) for point in points.values())
            for arrow in plan.arrows:
                if arrow.tail in shown and arrow.tip in shown:
                    yield subject, shown[arrow.tail], shown[arrow.tip] - shown[arrow.tail]
        for number, stage in enumerate(construction.forces):
            for part, polygon in enumerate(map(summed, stage.polygons)):
                for side, _ in drawn_sides(polygon) if has_figure(polygon) else ():
                    yield Subject("polygon", position.name, number, part), side.tail, side.force.vector


@pytest.mark.parametrize("name", sorted(path.stem for path in EXACT.glob("*.json")))
def test_every_vector_is_in_the_files_at_its_value_over_the_scale(name):
    solution, drawing = drawn(name)
    pdf = pdf_bytes(drawing.sheets)
    in_dxf = cache(lambda sheet: dxf_segments(dxf_bytes(drawing.sheets[sheet])))
    in_pdf = cache(lambda sheet: pdf_segments(pdf, sheet))
    found = 0
    for subject, tail, value in vectors(name, solution):
        (sheet, origin), scale = drawing.places[subject], drawing.scales[subject]
        start, end = origin + tail / scale, origin + (tail + value) / scale
        if abs(end - start) > 0.05:
            assert has_segment(in_dxf(sheet), start, end, 0.005), subject
            assert has_segment(in_pdf(sheet), start, end, 0.02), subject
            found += 1
    assert found >= 6
    stated = [scale for name, scale in drawing.scales.items() if name.kind != "structure"]
    assert all(finer(coarser(scale)) == scale for scale in stated)
    assert not drawing.notices
    assert not list(survey.misplaced(drawing, Paper("A3")))
    assert not [*survey.disordered(drawing), *survey.needlessly_parted(drawing, Paper("A3"))]
    assert len(drawing.sheets) <= survey.most_sheets(solution, drawing, "A3")
    # A loaded group of class III, its leads, its equations and its polygon are more than A3 holds.
    assert name == "class-three" or not list(survey.parted(drawing))


@pytest.mark.parametrize(
    ("name", "angle", "format"), [("six-bar", None, "A4"), ("class-three", None, "A4"), ("shaper", 90, "A3")]
)
def test_sheets_are_legible(name, angle, format):
    assert survey.faults(compose(solve(load(name), angle), format, "ru"), format) == []


def test_a_random_mechanism_is_legible():
    ((_, solution),) = survey.cases([], 0, 1)
    assert survey.faults(compose(solution, "A4", "ru"), "A4") == []


def test_the_survey_sees_text_on_a_line_and_on_text():
    text = Text(10 + 10j, "AB", 3.5)
    assert survey.touching(Sheet(40, 30, (text, Line(5 + 12j, 30 + 12j)))) == [text.at]
    assert survey.touching(Sheet(40, 30, (text, text.moved(1)))) == [text.at + 1]
    assert survey.touching(Sheet(40, 30, (text, Line(5 + 9j, 30 + 9j)))) == []


def test_after_its_structure_the_six_bar_has_the_course_s_model_a4_sheet():
    _, drawing = drawn("six-bar", "A4")
    assert kinds(drawing, 0) == {"structure"}
    assert kinds(drawing, 1) == {"mechanism", "velocity", "acceleration", "results"}
    assert [drawing.scales[Subject(kind, "0")] for kind in ("mechanism", "velocity", "acceleration")] == [
        0.004,
        0.04,
        0.4,
    ]
    assert {scale for name, scale in drawing.scales.items() if name.kind == "polygon"} == {10}


def test_groups_go_last_first_each_on_the_sheet_of_its_polygon():
    _, drawing = drawn("six-bar")
    groups = [name for name in drawing.figures if name.kind == "group"]
    headings = ["Groupoflinks4,5", "Groupoflinks2,3", "Drivinglink1"]
    assert all(
        title in words(drawing.figures[name].marks) for name, title in zip(groups, headings, strict=True)
    )
    assert all(drawing.places[name][0] == drawing.places[name._replace(kind="polygon")][0] for name in groups)


def test_a_given_scale_is_kept_unless_it_cannot_fit():
    scales = Scales(velocity=0.033, acceleration=0.01)
    drawing = compose(solve(replace(load("six-bar"), scales=scales)), "A4", "en")
    assert drawing.scales[Subject("velocity", "0")] == 0.033
    assert drawing.scales[Subject("acceleration", "0")] == 0.2
    (notice,) = drawing.notices
    assert notice.place == "scales.acceleration"
    assert "0.01" in notice.text("en") and "0.2" in notice.text("en")


@pytest.mark.parametrize("format", ["A2", "A1"])
def test_larger_paper_gives_larger_figures_on_fewer_sheets(format):
    small, large = drawn("four-bar", "A4")[1], drawn("four-bar", format)[1]
    assert len(large.sheets) < len(small.sheets)
    assert large.scales[Subject("mechanism", "0")] < small.scales[Subject("mechanism", "0")]
    assert not list(survey.misplaced(large, Paper(format)))


def test_the_same_input_gives_the_same_bytes():
    first, second = drawn("shaper")[1], compose(solve(load("shaper")), "A3", "en")
    assert pdf_bytes(first.sheets) == pdf_bytes(second.sheets)
    assert dxf_bytes(first.sheets[0]) == dxf_bytes(second.sheets[0])


def test_a_turn_has_all_velocity_plans_at_one_scale_and_the_rest_for_the_analysed():
    drawing = from_text(sample_text("six-bar") + TURN)
    velocities = {name.position: scale for name, scale in drawing.scales.items() if name.kind == "velocity"}
    assert list(velocities) == list("123456")
    assert len(set(velocities.values())) == 1
    assert {name.position for name in drawing.figures if name.kind in ("acceleration", "polygon")} == {"5"}
    assert "H=0.1384m" in words(drawing.figures[Subject("positions")].marks)
    assert "20.9320.9260.9200.9140.980.9" in words(drawing.figures[Subject("turn-results")].marks)
    assert "pv,a,d,c,e,f,s4" in words(drawing.figures[Subject("velocity", "1")].marks)


def test_of_very_many_positions_only_some_are_superposed():
    drawing = from_text(sample_text("scotch-yoke") + "[positions]\ncount = 36\nanalyse = []\n")
    assert "Positionsshown:18of36" in words(drawing.figures[Subject("positions")].marks)
    assert sum(name.kind == "velocity" for name in drawing.figures) == 36


def test_every_point_and_vector_is_named_and_tagged_with_its_step():
    solution, _ = drawn("four-bar")
    plan = solution.positions[0].construction.acceleration
    marks = plan_figure(Style(solution.mechanism, "en"), plan, 0.05).marks
    named = {(mark.tag.name, mark.tag.step) for mark in marks if isinstance(mark, Text) and mark.tag}
    assert {(arrow.symbol.name, arrow.step) for arrow in plan.arrows} <= named
    assert {node.name for node in plan.nodes} <= {name for name, _ in named}
    assert all(mark.tag for mark in marks if mark.layer == "acceleration")


def test_a_vector_with_no_room_for_a_label_is_named_by_its_points_alone():
    marks = drawn("six-bar")[1].figures[Subject("acceleration", "0")].marks
    assert "Vectors" not in words(marks) and "→" not in words(marks)
    assert {"p", "e"} <= {mark.tag.name for mark in marks if isinstance(mark, Text) and mark.tag}


def test_a_far_special_point_is_pointed_to_and_does_not_shrink_the_plan():
    solution = solve(parse(random_mechanism(1, ["IV"], loaded=False)))
    plan, drawing = solution.positions[0].construction.velocity, compose(solution, "A3", "en")
    figure, scale = drawing.figures[Subject("velocity", "0")], drawing.scales[Subject("velocity", "0")]
    (far,) = set(plan.nodes) - set(shown_nodes(plan))
    assert abs(plan.nodes[far]) / scale > 300
    pointers = [mark for mark in figure.marks if isinstance(mark, Line) and mark.pen == "dashed"]
    assert pointers
    for line in pointers:
        assert unit(line.end - line.start) == pytest.approx(unit(plan.nodes[far] / scale - line.start))
    assert "offtheplan" in words(figure.marks)


def test_details_give_way_before_a_plan_outgrows_the_sheet():
    corners = [*(complex(k % 5, k // 5) * 2.2 for k in range(25)), 120 + 90j, 120 + 45j, 120 + 0j]
    net = VectorDiagram([Vertex((Span("b", str(index)),), at, Tag()) for index, at in enumerate(corners)])
    style = Style(load("four-bar"), "en")
    wide, narrow = (vector_figure(style, net, "velocity", 1, widest) for widest in (800, 175))
    assert wide.box.width > 175
    assert narrow.box.width <= 175 and narrow.box.height <= 190
    assert any(mark.layer == "detail" for mark in narrow.marks)


def test_a_plan_at_rest_is_a_point():
    figure = from_text(sample_text("six-bar").replace("rpm = -140", "omega = 0")).figures[
        Subject("velocity", "0")
    ]
    assert "shrinkstoapoint" in words(figure.marks)
    assert not any(isinstance(mark, Line) and mark.tag and abs(mark.start) < 0.1 for mark in figure.marks)


def test_the_sheet_says_what_is_special():
    assert "Thereisnoload" in words(mark for sheet in drawn("ten-link")[1].sheets for mark in sheet.marks)
    assert Subject("coriolis", "0") in drawn("shaper")[1].figures
    assert "misclosureis0N" in words(mark for sheet in drawn("class-four")[1].sheets for mark in sheet.marks)
    loaded = (
        sample_text("double-parallelogram") + '\n[[load]]\nlink = 2\nat = "B"\nforce = 100\ndirection = 30\n'
    )
    text = words(mark for sheet in from_text(loaded).sheets for mark in sheet.marks)
    assert "staticallyindeterminate" in text
    assert "W=1;redundantconstraintsintheplaneq=1" in text
    folded = from_text(loaded, 0)
    assert Subject("folded", "0") in folded.figures
    assert "solvedtogether" in words(folded.figures[Subject("velocity", "0")].marks)


def test_an_equation_of_moments_is_written_with_its_result():
    solution, _ = drawn("six-bar")
    style = Style(solution.mechanism, "en")
    stage = solution.positions[0].construction.forces[-1]
    balance = next(step for step in stage.steps if isinstance(step, Balance))
    written = " ".join(" ".join(map(plain, balance_lines(style, stage, balance, set()))).split())
    assert written.endswith("ΣM_A(1) = −M_b + R21·h_R21 = 0, whence M_b = 637.5·0.05081 = 32.39 N·m.")


def test_arms_come_before_their_equations_and_an_unloaded_link_is_told_in_words():
    written = words(drawn("six-bar")[1].figures[Subject("moments", "0", 1)].marks)
    arms = written.index("Arms:")
    assert written.index("Σ") > written.index("m.", arms) > arms
    whole = words(mark for sheet in drawn("ten-link")[1].sheets for mark in sheet.marks)
    assert "nootherforcehasamoment" in whole


@pytest.mark.parametrize("name", ["six-bar", "slider-drive", "offset-slot"])
def test_the_powers_cancel(name):
    position = drawn(name)[0].positions[0]
    driving, taken = powers(position.state, position.construction)
    assert abs(driving) > 1
    assert taken == pytest.approx(-driving)


def test_assemblies_stand_at_one_scale_with_their_lines():
    mechanism = load("four-bar")
    drawing = compose_assemblies(mechanism, analyse(mechanism), "A3", "en")
    texts = [words(figure.marks) for figure in drawing.figures.values()]
    assert len(texts) == 2
    assert len(set(drawing.scales.values())) == 1
    assert sum("chosen" in text for text in texts) == 1
    assert all("[assembly]C=" in text for text in texts)
