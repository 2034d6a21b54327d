"""Diagrams over the cycle and over the stroke: a measured ordinate times the printed factor is the value."""

import math
import re
from functools import partial

import numpy as np
import pytest

from planmaker.drawing.canvas.marks import Circle, Line, Polyline, Sheet, Solid
from planmaker.drawing.figures.diagrams.charts import asked_diagrams
from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.drawing.figures.diagrams.diagram_panels import diagram_panels
from planmaker.drawing.figures.diagrams.plots import charts_of
from planmaker.drawing.figures.forces.lever_panels import lever_panels
from planmaker.drawing.figures.mechanism.mechanism_panels import positions_panels
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.sheet_set import compose
from planmaker.output.dxf import dxf_bytes
from planmaker.output.pdf import pdf_bytes
from planmaker.wording import Refusal
from tests.support.readback import dxf_segments, has_segment, pdf_touches
from tests.support.turns import drawn, maker_for, solved, text_of

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")
motion_panels = partial(diagram_panels, topic="kinematics")
force_diagram_panels = partial(diagram_panels, topic="forces")
SIX = "[positions]\ncount = 6\n"


def diagram(show, of=None):
    return f'[[diagram]]\nshow = "{show}"\n' + (f"of = {of!r}\n" if of is not None else "")


def figures(solution, source, paper="A3"):
    maker = maker_for(solution, paper)
    return [drawn(maker, panel) for panel in source(maker, solution)]


def charts(solution):
    style, cycle = maker_for(solution).style, cycle_of(solution)
    return [chart for each in asked_diagrams(solution) for chart in charts_of(style, solution, cycle, each)]


def printed(figure, index):
    return float(re.search(rf"μ{index}=([\d.]+)", text_of(figure))[1])


def ordinates(figure, row):
    lines = [mark for mark in figure.marks if isinstance(mark, Line) and mark.tag and mark.tag.step == row]
    return {line.tag.name: line for line in lines[::-1] if line.tag.name != "abscissa"}


def main_curves(figure):
    marks = [mark for mark in figure.marks if isinstance(mark, Polyline) and mark.layer == "diagrams"]
    return [np.array(mark.points) for mark in marks if mark.pen == "main"]


@pytest.mark.parametrize("paper", ["A4", "A3", "A1"])
def test_ordinates_times_the_printed_factors_are_the_values(paper):
    solution = solved("six-bar-turn")
    (figure,) = figures(solution, motion_panels, paper)
    left = solution.positions[0].state.points["F"].position.real - solution.turn.stroke.length
    for number, position in enumerate(solution.positions[1:], 1):
        point = position.state.points["F"]
        values = point.position.real - left, point.velocity.real, point.acceleration.real
        for row, (index, value) in enumerate(zip("sva", values, strict=True)):
            line, factor = ordinates(figure, row)[position.name], printed(figure, index)
            assert (line.end - line.start) * factor == pytest.approx(1j * value)
            assert f"{factor:e}"[:3] in ("1.0", "2.0", "2.5", "4.0", "5.0")
            assert line.start.real * printed(figure, "φ") == pytest.approx(60 * number)
            assert line.start.real * printed(figure, "t") == pytest.approx(number / 14, rel=1e-3)


def test_the_dxf_has_the_same_ordinates():
    solution = solved("six-bar-turn")
    drawing, subject = compose(solution, "A1", "en"), Subject("balancing", stage=1)
    figure, (sheet, shift) = drawing.figures[subject], drawing.places[subject]
    segments = dxf_segments(dxf_bytes(drawing.sheets[sheet]))
    for number, position in enumerate(solution.positions):
        foot = shift + 60 * number / printed(figure, "φ")
        tip = foot + 1j * position.equilibrium.balancing[1] / printed(figure, "M")
        assert has_segment(segments, foot, tip, 1e-4)


def test_the_curve_is_true_between_the_positions():
    solution = solved("six-bar-turn")
    (figure,) = figures(solution, motion_panels)
    points = main_curves(figure)[2] - ordinates(figure, 2)["2"].start.imag * 1j
    turned = np.linspace(0, 360, 1001)
    start = solution.positions[0].state.drives[0].position
    exact = solution.linkage.motion(start - np.radians(turned)).points["F"].acceleration.real
    heights = np.interp(turned / printed(figure, "φ"), points.real, points.imag)
    assert np.abs(heights - exact / printed(figure, "a")).max() < 0.05


def test_a_load_that_switches_makes_upright_steps():
    (figure,) = figures(solved("slotting-machine"), force_diagram_panels)
    runs = np.diff(main_curves(figure)[0])
    steps = runs[np.abs(runs.imag) > 100 * np.abs(runs.real)]
    assert len(steps) == 2
    assert np.abs(steps.real).max() < 0.01 and np.abs(steps.imag).min() > 5


def test_the_mean_moment_does_the_work_of_the_load():
    (figure,) = figures(solved("slotting-machine"), force_diagram_panels)
    mean = float(re.search(r"cycle:−([\d.]+)", text_of(figure))[1])
    assert mean == pytest.approx(2000 * 0.9 * 0.2 / math.tau, abs=0.5)


@pytest.mark.parametrize(
    ("name", "of"), [("six-bar", "F"), ("six-bar", 3), ("four-bar", "E"), ("hydraulic-boom", 3)]
)
def test_analogues_are_the_slopes_of_the_curves_above_them(name, of):
    for chart in charts(solved(name, diagram("analogues", of))):
        x, (place, first, second) = chart.samples.abscissae, chart.samples.values
        place = np.radians(place) if isinstance(of, int) else place
        for curve, slope in ((place, first), (first, second)):
            gained = np.cumsum(np.diff(x) * (slope[1:] + slope[:-1]) / 2)
            assert gained == pytest.approx(curve[1:] - curve[0], abs=2e-3 * np.ptp(curve))


def test_a_point_with_a_curved_path_gets_its_coordinates_and_magnitudes():
    solution = solved("six-bar-turn", diagram("motion", "S2"))
    (chart,) = charts(solution)
    point = solution.positions[4].state.points["S2"]
    expected = point.position.real, point.position.imag, abs(point.velocity), abs(point.acceleration)
    assert chart.samples.values[:, chart.samples.stops["5"]] == pytest.approx(expected)


def test_constant_and_zero_curves():
    solution = solved("six-bar-turn", diagram("motion", 1))
    (figure,) = figures(solution, motion_panels)
    angle, omega, epsilon = main_curves(figure)
    assert (angle[-1] - angle[0]).imag * printed(figure, "ψ") == pytest.approx(-360)
    assert np.ptp(omega.imag) == np.ptp(epsilon.imag) == 0
    assert "ε1=0" in text_of(figure)


def test_a_crank_that_cannot_go_round_is_drawn_between_its_positions():
    solution = solved("six-bar", SIX, ("AB = 0.1\n", "AB = 0.16\n"), ("angle = 140.899", "angle = 90"))
    assert not solution.turn.travel.full
    (chart,) = charts(solution)[:1]
    assert list(chart.samples.stops.values())[::5] == [0, len(chart.samples.abscissae) - 1]
    assert np.isfinite(chart.samples.values).all()
    assert "cannotgoround" in text_of(figures(solution, motion_panels)[0])


@pytest.mark.parametrize(
    ("name", "more", "shown"),
    [
        ("six-bar", "", []),
        ("six-bar", SIX, ["motion", "balancing"]),
        ("six-bar", SIX + diagram("analogues"), ["analogues"]),
    ],
)
def test_which_diagrams_are_drawn(name, more, shown):
    assert [each.show for each in asked_diagrams(solved(name, more))] == shown


@pytest.mark.parametrize(("links", "sign"), [([1, 2], 1), ([2, 1], -1)])
def test_the_rays_of_a_hodograph_are_the_reactions(links, sign):
    solution = solved("six-bar-turn", diagram("hodograph", links))
    (figure,) = figures(solution, force_diagram_panels)
    rays = {mark.tag.name: mark for mark in figure.marks if isinstance(mark, Line) and mark.tag}
    for position in solution.positions:
        force = next(r.force for r in position.equilibrium.reactions if r.pair.links == (1, 2))
        assert rays[position.name].end * printed(figure, "F") == pytest.approx(sign * force)


def test_a_guide_s_reaction_gets_a_graph():
    solution = solved("six-bar-turn", diagram("hodograph", [0, 5]))
    (chart,) = charts(solution)
    force = next(r.force for r in solution.positions[4].equilibrium.reactions if r.pair.links == (0, 5))
    assert chart.samples.values[:, chart.samples.stops["5"]] == pytest.approx([force.imag])


def test_an_indeterminate_reaction_gets_a_sentence():
    solution = solved(
        "double-parallelogram", "[[load]]\nlink = 2\nmoment = 5\n" + diagram("hodograph", [1, 2])
    )
    assert "staticsdoesnotfix" in text_of(figures(solution, force_diagram_panels)[0])


def test_links_of_a_compound_hinge_that_form_no_pair_are_refused():
    with pytest.raises(Refusal, match=r"line \d+.*\[1, 2\]"):
        charts(solved("v-engine", diagram("hodograph", [2, 4])))


def test_an_indicator_diagram_stands_over_the_stroke():
    solution = solved("compressor")
    drawing = compose(solution, "A1", "en")
    figure, scale = drawing.figures[Subject("positions")], drawing.scales[Subject("positions")]
    marks = [mark for mark in figure.marks if mark.layer == "diagrams" and mark.tag]
    dots = {m.tag.name: m.centre for m in marks if isinstance(m, Circle) and m.tag.link == 3}
    for position in solution.positions:
        at = dots[position.name]
        assert at.real * scale == pytest.approx(position.state.points["B"].position.real)
        pressure = (at - dots["0"]).imag * printed(figure, "pg3") * 1e6
        assert pressure == pytest.approx(position.equilibrium.loads[0].pressure, abs=1)
    heads = [m.points for m in marks if isinstance(m, Solid) and m.tag.name == "way"]
    assert [np.sign((tip - (a + b) / 2).real) for tip, a, b in heads] == [1, -1, -1, 1]


@pytest.mark.parametrize(
    ("size", "unit", "least"),
    [
        ('{ over = "stroke", rows = [[0, -10], [1, -50]] }\nonly = "working"', "Mc3", -50),
        ('{ over = "angle", rows = [[0, 5], [90, 5], [90, -20], [360, 5]] }', "M", -20),
    ],
)
def test_a_tabulated_moment_gets_a_figure_of_its_own(size, unit, least):
    solution = solved("six-bar", f"[[load]]\nlink = 3\nmoment = {size}")
    figure = compose(solution, "A1", "en").figures[Subject("load")]
    assert main_curves(figure)[0].imag.min() * printed(figure, unit) == pytest.approx(least, rel=1e-3)


def test_a_load_s_diagram_never_squeezes_its_stroke_past_reading():
    solution = solved("press")
    drawing = compose(solution, "A4", "ru")
    assert solution.turn.stroke.length / drawing.scales[Subject("positions")] >= 24


def test_even_the_tightest_chart_can_be_measured():
    solution = solved("press")
    (panel,) = motion_panels(maker_for(solution), solution)
    figure = panel.small.small.others[-1].draw(panel.rule.coarsest)
    axes = [m.start.imag for m in figure.marks if isinstance(m, Line) and m.tag and m.tag.name == "abscissa"]
    peaks = [np.abs(points.imag - axis).max() for points, axis in zip(main_curves(figure), axes, strict=True)]
    assert len(peaks) == 3 and min(peaks) > 22


def test_on_a1_the_diagram_of_a_short_stroke_stands_enlarged_beside_its_slider():
    solution = solved("machines/toggle-press")
    (panel,) = positions_panels(maker_for(solution, "A1"), solution)
    figure, stroke = panel.draw(0.005), solution.turn.stroke.length
    ties = [m for m in figure.marks if isinstance(m, Line) and m.tag and m.tag.name == "stroke"]
    uprights = [m for m in figure.marks if isinstance(m, Line) and m.tag and m.tag.name == "stroke end"]
    assert abs(uprights[0].start - uprights[1].start) * printed(figure, "s") == pytest.approx(stroke)
    assert all(min(abs(tie.end - each.start) for tie in ties) < 1e-6 for each in uprights)


@pytest.mark.parametrize("name", ["compressor", "slotting-machine"])
def test_no_text_touches_a_line(name):
    solution = solved(name)
    maker = maker_for(solution, "A4", "ru")
    position = next(position for position in solution.positions if position.analysed)
    panels = [*motion_panels(maker, solution), *force_diagram_panels(maker, solution)]
    for panel in (*panels, *lever_panels(maker, solution, position)):
        figure = drawn(maker, panel)
        figure = figure.moved(2 + 2j - figure.box.low)
        assert not pdf_touches(pdf_bytes([Sheet(figure.box.width + 4, figure.box.height + 4, figure.marks)]))
