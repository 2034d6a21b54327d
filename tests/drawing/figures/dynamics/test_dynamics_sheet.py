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
from planmaker.drawing.figures.elements.hollows import text_box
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


def machine(name):
    return (SAMPLES / "machines" / f"{name}.toml").read_text("utf-8")


COMPRESSOR, ENGINE = machine("compressor-two-stage"), machine("engine-v")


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
        "ab": (scales.energy, found["dynamics"]["inertia"] * 0.05 * solved(text).dynamics.omega ** 2),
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
    axis = curve.points[0].real - solved(text).to_dict()["positions"][0]["reduced_inertia"] / scales.inertia
    cuts = []
    for name, side in (("tangent max", 1), ("tangent min", -1)):
        start, way = lines[name].start, unit(lines[name].end - lines[name].start)
        assert max(side * cross(way, point - start) for point in curve.points) == approx(0, abs=0.1)
        cuts.append(start.imag + (axis - start.real) * way.imag / way.real)
    assert (cuts[0] - cuts[1]) * scales.energy / (0.05 * running.omega**2) == approx(running.needed)
    assert ("d" in tagged(figures, Circle)) == (text == IDLING)


@pytest.mark.parametrize("paper", ["A1", "A2", "A3", "A4"])
@pytest.mark.parametrize("text", [MERTSALOV, IDLING, ENGINE], ids=["mertsalov", "idling", "engine"])
def test_it_fits_the_paper_and_no_two_texts_share_a_place(text, paper):
    sheets, _, _ = drawn(text, paper, "ru")
    frame = Paper(paper, None)
    assert len(sheets) == {"A3": 2, "A4": 4}.get(paper, 1)
    for figure in sheets:
        texts = [mark for mark in figure.marks if isinstance(mark, Text) and mark.height >= 2.5]
        assert all(abs(one.at - other.at) > 0.5 for one, other in combinations(texts, 2))
        assert all(frame.field.holds(corner) for corner in figure.box.corners)
        ends = [end for mark in figure.marks if isinstance(mark, Line) for end in (mark.start, mark.end)]
        assert not any(box.holds(at) for box in frame.taken for at in [*ends, *(t.at for t in texts)])


@pytest.mark.parametrize("paper", ["A1", "A2", "A3", "A4"])
def test_wittenbauer_s_curve_is_projected_from_the_two_graphs_past_no_heading(paper):
    sheets, _, _ = drawn(COMPRESSOR, paper)
    (sheet,) = [each for each in sheets if "energy curve" in tagged([each], Polyline)]
    dots = tagged([sheet], Circle)
    for name in map(str, range(12)):
        assert dots[f"energy curve {name}"].centre.imag == approx(dots[f"ΔT {name}"].centre.imag)
        assert dots[f"energy curve {name}"].centre.real == approx(dots[f"J_red {name}"].centre.real)
    lines = [m for m in sheet.marks if isinstance(m, Line) and m.tag and m.tag.name.startswith("projection")]
    band = Box.around(
        end for line in lines if line.start.real == approx(line.end.real) for end in (line.start, line.end)
    )
    style = Style(solved(COMPRESSOR).mechanism, "en")
    headings = [
        text_box(style, m) for m in sheet.marks if isinstance(m, Text) and m.height >= 5 and not m.angle
    ]
    assert len(lines) >= 12 and not any(band.overlaps(box) for box in headings)


@pytest.mark.parametrize("text", [COMPRESSOR, ENGINE], ids=["compressor", "engine"])
def test_on_a3_every_graph_is_high_enough_to_measure(text):
    sheets, scales, _ = drawn(text, "A3")
    lines = [m for sheet in sheets for m in sheet.marks if isinstance(m, Polyline) and len(m.points) > 3]
    curves = {line.tag.name: Box.around(line.points) for line in lines if line.tag}
    assert min(curves[name].height for name in ("M_red", "ΔT", "ω1", "ε1")) > 45
    assert curves["J_red"].width > 20 and scales.energy <= scales.work


@pytest.mark.parametrize("paper", ["A1", "A3"])
def test_the_factors_of_the_ordinates_are_standard(paper):
    _, scales, _ = drawn(COMPRESSOR, paper)
    for name in ("moment", "work", "energy", "inertia", "omega", "epsilon"):
        assert f"{getattr(scales, name):.2e}"[:4] in ("1.00", "2.00", "2.50", "4.00", "5.00")


def test_flat_tangents_are_steepened_and_given_by_their_legs():
    text = machine("toggle-press")
    sheets, scales, _ = drawn(text)
    assert scales.slope(solved(text).dynamics.wittenbauer[1]) > math.tan(math.radians(2))
    assert "laid off by legs" in words(sheets) and "laid off by legs" not in words(drawn(COMPRESSOR)[0])


@pytest.mark.parametrize("paper", ["A1", "A3"])
def test_a_narrow_curve_draws_neither_the_table_nor_its_heading_over_a_neighbour(paper):
    weightless = re.sub(r"\n(mass|inertia|S2) = .*", "", slider_crank())
    for sheet in drawn(weightless, paper, "ru")[0]:
        assert touches(sheet) == []


def test_the_names_of_the_parts_of_j_keep_off_its_heading():
    sheets, _, _ = drawn(machine("engine-in-line"), "A3", "ru")
    assert touches(sheets[0]) == []


def test_no_dashes_lie_on_an_axis():
    (sheet,), _, _ = drawn(machine("shaper-rotating-slot"))
    lines = [mark for mark in sheet.marks if isinstance(mark, Line)]
    axes = [line for line in lines if line.tag and line.tag.name in ("abscissa", "ordinate")]
    for dashed in (line for line in lines if line.pen == "dashed"):
        box = Box.around([dashed.start, dashed.end])
        for axis in (
            each for each in axes if abs(cross(unit(each.end - each.start), dashed.end - dashed.start)) < 1e-6
        ):
            assert not Box.around([axis.start, axis.end]).grown(0.5).overlaps(box)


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


def words(figures):
    texts = (mark.text for figure in figures for mark in figure.marks if isinstance(mark, Text))
    return " ".join(texts).replace("\u00a0", " ")


@pytest.mark.parametrize("paper", ["A1", "A3"])
@pytest.mark.parametrize("text", [MERTSALOV, IDLING], ids=["mertsalov", "wittenbauer"])
def test_linked_graphs_share_the_factor_of_the_angle_and_the_table_is_there(text, paper):
    sheets = drawn(text, paper)[0]
    factors = re.findall(r"= (\S+) rad/mm", words(sheets))
    moment, work, energy, inertia, *_, omega, epsilon = factors
    assert moment == work and energy == inertia and omega == epsilon
    assert paper == "A3" or len(set(factors)) == 1
    assert "Values by position" in words(sheets)


def test_on_small_paper_the_graph_of_moments_is_the_tallest_and_has_no_curve_that_merges_with_another():
    figures, _, _ = drawn(ENGINE, "A3")
    lines = [mark for mark in figures[0].marks if isinstance(mark, Polyline) and len(mark.points) > 3]
    heights = {line.tag.name: Box.around(line.points).height for line in lines}
    assert max(heights, key=heights.get).startswith("M_red") and heights["M_red"] > 55
    assert "M_red(G)" not in heights
