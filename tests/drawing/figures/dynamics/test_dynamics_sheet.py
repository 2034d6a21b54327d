"""The sheet of dynamics is a true construction: it can be measured, and it stays on the paper."""

import io
import json
import math
import re
from itertools import combinations

import ezdxf
import pytest
from pytest import approx

from planmaker.drawing.canvas.marks import Circle, Line, Polyline, Sheet, Text
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.dynamics_panels import dynamics_graphs, dynamics_panels
from planmaker.drawing.figures.dynamics.graph_rooms import part_sizes
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import PanelMaker
from planmaker.drawing.layout.paper import Paper
from planmaker.geometry import Box, cross, unit
from planmaker.output.dxf import dxf_bytes
from planmaker.resources import SAMPLES
from tests.dynamics.machines import ASSIGNMENTS, assignment, slider_crank, solved
from tests.support.drawing.linkage_marks import touches

MERTSALOV = slider_crank('delta = 0.05\nmethod = "mertsalov"')
IDLING = slider_crank(load="", omega=60)
"""Its links' energy is far more than the work, so that the tangents meet the axis off the sheet."""


def drawn(text, paper="A1", language="en"):
    solution, room = solved(text), FreeArea.of(Paper(paper, None))
    style = Style(solution.mechanism, language)
    figures = [panel.draw(1) for panel in dynamics_panels(PanelMaker(style, room, True), solution)]
    return figures, dynamics_graphs(style, room, solution, solution.dynamics).scales, room


def tagged(figures, kind):
    return {m.tag.name: m for figure in figures for m in figure.marks if isinstance(m, kind) and m.tag}


@pytest.mark.parametrize("paper", ["A1", "A3"])
def test_ordinates_rays_and_the_segment_measure_true(paper):
    text = assignment("yoke-shaper")
    (figures, scales, _), found = drawn(text, paper), solved(text).to_dict()
    lines, position = tagged(figures, Line), found["positions"][3]
    measured = {
        "M_red 3": (scales.moment, position["reduced_moment"]),
        "ΔT 3": (scales.energy, position["energy_change"]),
        "J_red 3": (scales.inertia, position["reduced_inertia"]),
        "ε1 3": (scales.epsilon, position["true_epsilon"]),
        "ω1 3": (scales.omega, abs(position["true_omega"]) - solved(text).dynamics.omega),
        "ab": (scales.curve_energy, found["dynamics"]["inertia"] * 0.05 * solved(text).dynamics.omega ** 2),
        "pole distance": (scales.moment * math.tau / scales.rooms.length, scales.work),
    }
    for name, (scale, value) in measured.items():
        assert abs(lines[name].end - lines[name].start) * scale == approx(abs(value))
    for name in map(str, range(12)):
        ray, chord = (lines[f"{kind} {name}"] for kind in ("ray", "chord"))
        assert cross(unit(ray.end - ray.start), unit(chord.end - chord.start)) == approx(0, abs=1e-9)


@pytest.mark.parametrize("text", [slider_crank(), IDLING], ids=["near", "far"])
def test_the_tangents_touch_the_curve_and_give_the_inertia(text):
    figures, scales, _ = drawn(text)
    lines, curve, running = (
        tagged(figures, Line),
        tagged(figures, Polyline)["energy curve"],
        solved(text).dynamics,
    )
    axis = (
        curve.points[0].real
        - solved(text).to_dict()["positions"][0]["reduced_inertia"] / scales.curve_inertia
    )
    cuts = []
    for name, side in (("tangent max", 1), ("tangent min", -1)):
        start, way = lines[name].start, unit(lines[name].end - lines[name].start)
        assert max(side * cross(way, point - start) for point in curve.points) == approx(0, abs=0.1)
        cuts.append(start.imag + (axis - start.real) * way.imag / way.real)
    assert (cuts[0] - cuts[1]) * scales.curve_energy / (0.05 * running.omega**2) == approx(running.needed)
    assert ("d" in tagged(figures, Circle)) == (text == IDLING)


@pytest.mark.parametrize("paper", ["A1", "A2", "A4"])
@pytest.mark.parametrize("text", [MERTSALOV, IDLING], ids=["mertsalov", "idling"])
def test_it_fits_the_paper_and_no_two_texts_share_a_place(text, paper):
    figures, _, room = drawn(text, paper)
    for figure in figures:
        texts = [mark for mark in figure.marks if isinstance(mark, Text) and mark.height >= 2.5]
        assert all(abs(one.at - other.at) > 0.5 for one, other in combinations(texts, 2))
        if room.large:
            assert all(room.box.grown(0.01).overlaps(Box(c, c)) for c in figure.box.corners)
            assert not any(block.overlaps(Box(t.at, t.at)) for block in room.taken for t in texts)
        else:
            assert room.holds(figure.size)


def test_the_projected_curve_s_heading_stands_over_it():
    (figure,), _, _ = drawn(slider_crank())
    curve = Box.around(tagged([figure], Polyline)["energy curve"].points)
    headings = [m for m in figure.marks if isinstance(m, Text) and m.text.startswith("Wittenbauer")]
    assert any(0 < each.at.imag - curve.high.imag < 60 and each.height == 5 for each in headings)


def test_the_reference_moment_is_the_length_of_a_line_in_the_dxf():
    (figure,), scales, _ = drawn(assignment("yoke-shaper"))
    foot = tagged([figure], Line)["M_red 3"].start
    document = ezdxf.read(
        io.StringIO(dxf_bytes(Sheet(841, 594, figure.marks)).decode("cp1251"), newline=None)
    )
    lines = [(complex(*e.dxf.start.vec2), complex(*e.dxf.end.vec2)) for e in document.query("LINE")]
    ordinates = [abs(end - start) * scales.moment for start, end in lines if abs(start - foot) < 1e-3]
    reference = json.loads((ASSIGNMENTS / "yoke-shaper.json").read_text("utf-8"))["position"]
    assert approx(abs(reference["reduced_moment"]), rel=5e-4) in ordinates


def test_the_pole_distance_is_lettered_clear_of_its_line():
    figures, _, _ = drawn(assignment("opposed-engine"), "A3")
    assert touches(figures[0]) == []


def test_a_pole_distance_lettered_outside_its_dimension_does_not_push_the_graphs_off_the_sheet():
    figures, _, room = drawn((SAMPLES / "machines" / "engine-opposed.toml").read_text("utf-8"), "A3", "ru")
    tall, _ = part_sizes(room)
    assert figures[0].box.width <= tall.real and figures[0].box.height <= tall.imag


def words(figures):
    texts = (mark.text for figure in figures for mark in figure.marks if isinstance(mark, Text))
    return " ".join(texts).replace("\u00a0", " ")


@pytest.mark.parametrize("paper", ["A1", "A3"])
@pytest.mark.parametrize("text", [MERTSALOV, IDLING], ids=["mertsalov", "wittenbauer"])
def test_all_graphs_have_one_factor_of_the_angle_and_the_table_is_there(text, paper):
    said = words(drawn(text, paper)[0])
    factors = re.findall(r"φ +=\s(\S+) rad/mm", said)
    assert len(factors) >= 6 and len(set(factors)) == 1
    assert "Values by position" in said


def test_on_small_paper_the_graph_of_moments_is_the_tallest_and_has_no_curve_that_merges_with_another():
    figures, _, _ = drawn((SAMPLES / "machines" / "engine-v.toml").read_text("utf-8"), "A3")
    lines = [mark for mark in figures[0].marks if isinstance(mark, Polyline) and len(mark.points) > 3]
    heights = {line.tag.name: Box.around(line.points).height for line in lines}
    assert max(heights, key=heights.get).startswith("M_red") and heights["M_red"] > 55
    assert "M_red(G)" not in heights


def test_the_long_table_of_an_engine_does_not_push_the_graphs_off_a2():
    (figure,), _, room = drawn((SAMPLES / "machines" / "engine-v.toml").read_text("utf-8"), "A2", "ru")
    assert all(room.box.grown(0.01).holds(corner) for corner in figure.box.corners)
