"""What is drawn inside a plan of velocities."""

import pytest

from planmaker.drawing.canvas.marks import Line, Solid, Tag, Text
from planmaker.drawing.figures.plans.rate_plans import plan_extent, plan_figure
from planmaker.drawing.figures.vector_diagram import Vector, VectorDiagram, length_inside, vector_figure
from planmaker.wording import phrase
from tests.support.drawing.linkage_marks import solved, style_for, tagged, touches

TRIANGLE = (0j, 40 + 0j, 40j)


@pytest.mark.parametrize("name", ["six-bar", "shaper", "ten-link"])
def test_a_plan_of_a_series_has_its_points_lettered_and_its_arrows_but_no_other_text(name):
    solution = solved(name)
    plan = solution.positions[0].construction.velocity
    scale = abs(plan_extent(plan)) / 90
    figure = plan_figure(style_for(solution), plan, scale, series=True)
    assert {text.tag.name for text in figure.marks if isinstance(text, Text)} == {n.name for n in plan.nodes}
    tips = [head.points[0] for head in tagged(figure, Solid)]
    for arrow in plan.arrows:
        if abs(plan.nodes[arrow.tip] - plan.nodes[arrow.tail]) / scale > 3:
            assert min(abs(tip - plan.nodes[arrow.tip] / scale) for tip in tips) < 1e-6
    assert touches(figure) == []


@pytest.mark.parametrize(
    ("start", "end", "inside"),
    [(-10 + 10j, 50 + 10j, 30), (0j, 40 + 0j, 0), (-9j, 0j, 0), (5 + 5j, 9 + 5j, 4)],
)
def test_the_length_of_a_line_inside_a_triangle(start, end, inside):
    for corners in (TRIANGLE, TRIANGLE[::-1]):
        assert length_inside(corners, start, end) == pytest.approx(inside, abs=0.01)


@pytest.mark.parametrize(("tip", "hatched"), [(40 + 0j, True), (30 + 30j, False)])
def test_a_similar_figure_is_hatched_only_if_no_vector_crosses_it(tip, hatched):
    vector = Vector(phrase("V"), 0j, tip, "main", Tag("V"))
    diagram = VectorDiagram(vectors=[vector], hatches=[(TRIANGLE, 0.5, Tag("hatch"))])
    figure = vector_figure(style_for(solved("four-bar")), diagram, "velocity", 1, 175)
    assert bool(tagged(figure, Line, name="hatch")) == hatched


@pytest.mark.parametrize(
    ("name", "said"), [("class-three", "не заштрихованы: feg"), ("class-four", "Вспомогательный вектор")]
)
def test_a_blank_similar_figure_and_an_auxiliary_vector_are_explained(name, said):
    solution = solved(name)
    plan = solution.positions[0].construction.acceleration
    figure = plan_figure(style_for(solution), plan, abs(plan_extent(plan)) / 120)
    assert said in " ".join(text.text for text in figure.marks if isinstance(text, Text))


def test_a_knot_keeps_its_detail_on_the_narrowest_sheet():
    solution = solved("class-three")
    figure = plan_figure(style_for(solution), solution.positions[0].construction.acceleration, 0.1)
    assert figure.box.width <= 175
    assert any(text.layer == "detail" for text in tagged(figure, Text, name="s3"))


def test_a_knot_is_enlarged_four_times_where_there_is_room_and_its_hinges_are_lettered_on_the_plan_too():
    solution = solved("class-three")
    figure = plan_figure(style_for(solution), solution.positions[0].construction.acceleration, 0.1, 395)
    assert "0,025" in "".join(text.text for text in figure.marks if isinstance(text, Text))
    for name in "efg":
        assert {text.layer for text in tagged(figure, Text, name=name)} == {"acceleration", "detail"}
