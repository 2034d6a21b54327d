"""The structural figure, measured on its marks."""

import pytest

from planmaker.drawing.canvas.marks import Text
from planmaker.drawing.figures.mechanism.structure_figure import StructureScheme
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.sheet_set import compose
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load
from planmaker.resources import SAMPLES
from tests.support.drawing.linkage_marks import (
    hinge_circles,
    solved,
    style_for,
    touches,
)


def words(figure):
    return " ".join(mark.text for mark in figure.marks if isinstance(mark, Text))


@pytest.mark.parametrize("width", [120, 175, 380])
def test_the_groups_stand_apart_within_the_width(width):
    solution = solved("ten-link")
    figure = StructureScheme(solution, solution.positions[0]).figure(style_for(solution), 0.008, width)
    estimate = StructureScheme(solution, solution.positions[0]).outline(0.008, width)
    assert figure.box.width <= width
    assert estimate.width <= width
    assert estimate.height == pytest.approx(figure.box.height, rel=0.35)
    assert sum(hinge.tag.name == "F" for hinge in hinge_circles(figure)) == 2
    assert (words(figure).count("ВВВ"), words(figure).count("ВВП")) == (3, 1)


def test_a_redundant_link_is_named_as_such():
    solution = solved("double-parallelogram")
    figure = StructureScheme(solution, solution.positions[0]).figure(style_for(solution), 0.008)
    assert "звено 4 избыточная связь" in words(figure)
    assert touches(figure) == []


def test_the_structural_figure_does_not_dwarf_a_mechanism_plan_at_a_given_scale():
    drawing = compose(solve(load("six-bar")), "A3", "ru")
    structure, mechanism = (drawing.figures[s].box for s in (Subject("structure"), Subject("mechanism", "0")))
    assert structure.height < 1.3 * mechanism.height


def test_a_short_crank_is_drawn_long_enough_to_read_and_the_class_is_stated():
    solution = solve(load(SAMPLES / "machines" / "jaw-crusher.toml"))
    scheme = StructureScheme(solution, solution.positions[0])
    figure = scheme.figure(style_for(solution), scheme.largest / 40)
    pivot, pin = (next(c.centre for c in hinge_circles(figure) if c.tag.name == name) for name in "OA")
    assert abs(pin - pivot) > 13
    assert "Механизм II класса" in words(figure)
