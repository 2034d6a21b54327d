"""Force polygons, measured on their marks."""

import re
from dataclasses import replace

import pytest

from planmaker.drawing.canvas.marks import Line, Text
from planmaker.drawing.figures.forces.force_equations import sum_sentences
from planmaker.drawing.figures.forces.polygons import (
    drawn_sides,
    has_figure,
    knot_of,
    polygon_extent,
    polygon_figure,
    segment_name,
    vertex_letters,
)
from planmaker.drawing.figures.forces.stage_writing import two_forces_sentence
from planmaker.drawing.sheet_set import compose
from planmaker.output.dxf import dxf_bytes
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.steps import Side
from planmaker.wording import plain
from tests.support.drawing.linkage_marks import solved, style_for, tagged, touches
from tests.support.drawings import read_dxf
from tests.support.marking import mark
from tests.support.printed.figure_reader import text_in


def polygons_of(name):
    solution = solved(name)
    stages = solution.positions[0].construction.forces
    return style_for(solution), [summed(polygon) for stage in stages for polygon in stage.polygons]


@pytest.mark.parametrize("name", ["six-bar", "shaper", "class-three", "class-four", "v-engine"])
def test_each_force_is_drawn_once_and_is_labelled_or_named_as_small(name):
    style, polygons = polygons_of(name)
    for polygon in filter(has_figure, polygons):
        scale = abs(polygon_extent(polygon)) / 130
        figure = polygon_figure(style, polygon, scale, step=0)
        sides = [side for side, _ in drawn_sides(polygon) if side.force.vector]
        ends = [(side.tail / scale, (side.tail + side.force.vector) / scale) for side in sides]
        lines = [(m.start, m.end) for m in figure.marks if isinstance(m, Line) and m.tag and m.head_mm]
        assert set(lines) <= set(ends) and len(set(lines)) == len(lines)
        small = [side for side in sides if not tagged(figure, Text, name=side.force.symbol.name)]
        assert all(side.force.magnitude / scale < 2 for side in small)
        texts = [m.text for m in figure.marks if isinstance(m, Text)]
        assert ("короче" in " ".join(texts)) == bool(small)
        assert {letter.text for letter in vertex_letters(polygon).values()} <= set(texts)
        assert touches(figure) == []


def test_the_first_known_force_runs_from_a_to_b_and_the_polygon_closes_at_a():
    _, (polygon, *_) = polygons_of("shaper")
    assert [plain(segment_name(polygon, side)) for side in polygon.sides] == ["ea", "ab", "bc", "cd", "de"]


def test_two_equal_and_opposite_forces_are_a_sentence():
    style, (*_, crank) = polygons_of("shaper")
    assert not has_figure(crank)
    assert "R01 = −R21; R01 = R21 = 3927 Н" in " ".join(plain(two_forces_sentence(style, crank)).split())


def test_a_sum_of_opposed_loads_is_one_labelled_side_and_is_worked_out():
    style, (polygon, _) = polygons_of("slider-crank")
    ((total, (load, inertia)),) = polygon.sums
    (said,) = (" ".join(plain(sentence).split()) for sentence in sum_sentences(style, polygon))
    numbers = re.search(r"F_Σ3 = P − F_i3 = (\S+) − (\S+) = (\S+) Н", said).groups()
    sizes = load.magnitude, inertia.magnitude, load.magnitude - inertia.magnitude
    assert [float(each.replace(",", ".")) for each in numbers] == pytest.approx(sizes, rel=5e-4)
    figure = polygon_figure(style, polygon, 10.0)
    assert tagged(figure, Text, name=total.symbol.name) and not tagged(figure, Line, name="P")


def test_a_label_shared_with_a_force_that_runs_the_other_way_has_a_minus():
    solution = solved("press")
    polygon = next(p for p in solution.positions if p.analysed).construction.forces[0].polygons[0]
    figure = polygon_figure(style_for(solution), summed(polygon), 100.0)
    assert "R_{34} ≈ R_{34}^{n} ≈ −R_{54}" in text_in(figure.marks)


@pytest.mark.parametrize(
    ("name", "angle"), [("slider-crank", None), ("class-three", None), ("v-engine", 100), ("shaper", 250)]
)
def test_the_checker_passes_a_sheet_with_sums_and_shared_labels(name, angle):
    solution = solved(name, angle)
    drawing, read = compose(solution, "A1", "ru"), set()
    for sheet in {sheet for subject, (sheet, _) in drawing.places.items() if subject.kind == "polygon"}:
        marking = mark(solution, read_dxf(dxf_bytes(drawing.sheets[sheet]), "", solution))
        assert {item.verdict for item in marking.items} == {"right"}
        read |= {item.symbol.name for item in marking.items if item.plan == "force"}
    assert read & {"R03", "R05"}


def test_a_force_hidden_under_a_longer_one_shares_its_label_and_names_its_segment():
    style, (polygon, *_) = polygons_of("slider-crank")
    (inner,) = polygon.inner
    tail = next(side.tail for side, _ in polygon.resultants)
    whole = polygon.resultants[0][0].force.vector
    along = replace(inner.sides[-1].force, vector=-0.9 * whole)
    hidden = replace(inner, sides=(*inner.sides[:-1], Side(along, tail + 0.9 * whole, False)))
    figure = polygon_figure(style, replace(polygon, inner=(hidden,)), abs(polygon_extent(polygon)) / 130)
    assert re.search(r"R_\{12\}.*; R_\{32\} \(\w\w\)", text_in(figure.marks))


@pytest.mark.parametrize(
    ("name", "size"), [("offset-slot", 130), ("class-three", 130), ("rocking-cylinder", 85)]
)
def test_a_knot_of_short_forces_is_drawn_again_at_the_scale_that_it_states(name, size):
    style, (polygon, *_) = polygons_of(name)
    knot, scale = knot_of(polygon), abs(polygon_extent(polygon)) / size
    figure = polygon_figure(style, polygon, scale, detail_mm=66)
    stated = float(re.search(r"μ_\{F\} = ([\d,]+)", text_in(figure.marks))[1].replace(",", "."))
    inside = [s.force for s in polygon.sides if knot.holds(s.tail) and knot.holds(s.tail + s.force.vector)]
    assert len(inside) > 1 and stated <= scale / 2
    for force in inside:
        (copy,) = (
            m for m in tagged(figure, Line, name=force.symbol.name) if m.layer == "detail" and m.head_mm
        )
        assert (copy.end - copy.start) * stated == pytest.approx(force.vector)
    texts = {m.text for m in figure.marks if isinstance(m, Text)}
    assert {letter.text for letter in vertex_letters(polygon).values()} <= texts
    assert touches(figure) == []
