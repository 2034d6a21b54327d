"""Figures placed by the edges of their ink."""

import random
from itertools import combinations

import numpy as np
import pytest

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Polyline, Text
from planmaker.drawing.layout.contours import RECTANGLE, contour_of
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.nesting import Cutout, Nester
from planmaker.drawing.layout.paper import Paper
from planmaker.drawing.layout.slicing import Slicer, Tile
from planmaker.drawing.text.typeface import typeface
from planmaker.geometry import Box


def stroke(*points: complex) -> Figure:
    return Figure((Polyline(points),), Box.around(points))


def cutout(figure: Figure, tie="none") -> Cutout:
    return Cutout(((figure.size, contour_of(figure, typeface())),), tie)


def test_a_contour_follows_a_slanting_line_and_covers_text():
    line = contour_of(stroke(0j, 200 + 100j), typeface())
    assert line.tops[50] == pytest.approx(0.44, abs=0.02) and line.bottoms[50] == pytest.approx(
        0.56, abs=0.02
    )
    marks = (Polyline((0j, 200 + 100j)), Text(5 + 90j, "a heading", 5))
    assert contour_of(Figure(marks, Box(0j, 200 + 100j)), typeface()).tops[3:15].max() < 0.05


def test_a_table_takes_the_empty_corner_of_a_figure_where_rows_have_no_room():
    room, bracket, table = FreeArea.of(Paper("A3")), stroke(0j, 200j, 380 + 200j), 250 + 120j
    assert not Slicer(room).fits([Tile((bracket.size,)), Tile((table,))])
    first, second = Nester(room).slots([cutout(bracket), Cutout(((table, RECTANGLE),), "none")])
    assert all(map(first.cell.holds, second.cell.corners[2:]))


def test_nothing_is_put_inside_a_closed_figure():
    ring = stroke(0j, 200j, 380 + 200j, 380, 0j)
    assert not Nester(FreeArea.of(Paper("A3"))).fits(
        [cutout(ring), Cutout(((250 + 120j, RECTANGLE),), "none")]
    )


@pytest.mark.parametrize("format", ["A4", "A3", "A1"])
def test_nested_figures_stay_apart_in_the_field_and_in_order(format):
    paper, chance = Paper(format), random.Random(format)
    for _ in range(3):
        nester, figures = Nester(FreeArea.of(paper)), []
        while True:
            corners = (complex(chance.random(), chance.random()) * paper.width / 3 for _ in range(3))
            figures.append(stroke(*corners))
            if not nester.fits(list(map(cutout, figures))):
                break
        cells = [slot.cell for slot in nester.slots(list(map(cutout, figures[:-1])))]
        inks = []
        for figure, cell in zip(figures, cells, strict=False):
            first, middle, last = (point + cell.low - figure.box.low for point in figure.marks[0].points)
            inks.append(np.concatenate([np.linspace(first, middle, 150), np.linspace(middle, last, 150)]))
        assert len(inks) > 2
        for at in np.concatenate(inks):
            assert paper.field.holds(at) and not any(box.holds(at) for box in paper.taken)
        assert all(abs(one[:, None] - other).min() > 4 for one, other in combinations(inks, 2))
        for one, other in combinations(cells, 2):
            assert other.high.imag < one.high.imag or other.centre.real > one.centre.real
