"""The superposed positions, measured on their marks."""

import cmath
import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from planmaker.drawing.canvas.marks import Arc, Circle, Line, Polyline, Solid, Text
from planmaker.drawing.figures.elements.hollows import ink_points, text_box
from planmaker.drawing.figures.elements.link_shapes import nearest
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.figures.mechanism.mechanism_panels import analysed_position_panels, positions_panels
from planmaker.drawing.figures.mechanism.mechanism_plan import explanations, positions_extent
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of
from planmaker.drawing.figures.mechanism.position_labels import spread
from planmaker.drawing.figures.mechanism.superposed import positions_figure
from planmaker.drawing.figures.mechanism.synthesis_figure import synthesis_panels
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import PanelMaker
from planmaker.drawing.layout.paper import Paper
from planmaker.geometry import cross, dot
from planmaker.model import Positions
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load, parse
from planmaker.resources import SAMPLES
from planmaker.wording import plain
from tests.support.drawing.linkage_marks import (
    scale_for,
    style_for,
    tagged,
    touches,
)


@cache
def turn_of(name, count):
    solution = solve(replace(load(name), positions=Positions(count, analyse=(2,))))
    scale = scale_for(solution, 170)
    return solution, scale, positions_figure(style_for(solution), solution, scale)


@pytest.mark.parametrize(("name", "pin"), [("six-bar", "B"), ("shaper", "A"), ("four-bar", "B")])
def test_every_position_is_numbered_at_the_crank_pin_and_the_analysed_one_is_bold(name, pin):
    solution, scale, figure = turn_of(name, 8)
    labels = [text.text for text in tagged(figure, Text, name=pin)]
    for position in solution.positions:
        at = position.state.points[pin].position / scale
        (circle,) = [c for c in tagged(figure, Circle | Arc, name=pin, link=None) if c.centre == at][:1]
        assert circle.pen == ("main" if position.name == "2" else "thin")
        assert position.name in labels
    assert touches(figure) == []
    assert positions_extent(solution, scale).width == pytest.approx(figure.box.width, abs=30)


def test_the_stroke_and_the_swing_are_dimensioned_exactly():
    _, scale, figure = turn_of("slider-crank", 6)
    first, second = (head.points[0] for head in tagged(figure, Solid, name="H"))
    stroke = math.sqrt(0.33**2 - 0.025**2) - math.sqrt(0.19**2 - 0.025**2)
    assert abs(first - second) * scale == pytest.approx(stroke)
    solution, scale, figure = turn_of("four-bar", 8)
    pivot = solution.positions[0].state.points["D"].position / scale
    first, second = (head.points[0] - pivot for head in tagged(figure, Solid, name="H"))
    assert cmath.phase(second / first) == pytest.approx(solution.turn.stroke.length)


def test_a_path_that_is_run_there_and_back_is_drawn_once():
    solution, scale, figure = turn_of("four-bar", 8)
    path = [line for line in tagged(figure, Polyline, name="C") if line.pen == "axis"]
    length = sum(np.abs(np.diff(line.points)).sum() for line in path)
    assert 0.6 < length * scale / (0.18 * solution.turn.stroke.length) < 1.001


def test_crowded_names_are_spread_no_further_than_they_need():
    assert spread([0, 1, 2, 20], [4, 4, 4]) == pytest.approx([-3, 1, 5, 20])


def test_a_sliders_positions_are_named_in_a_row_in_the_order_of_their_places():
    solution, _, figure = turn_of("slider-crank", 12)
    names = sorted((t for t in tagged(figure, Text, name="B") if t.text != "B"), key=lambda t: t.at.real)
    places = {position.name: position.state.points["B"].position.real for position in solution.positions}
    order = [[places[number] for number in text.text.split(",")] for text in names]
    assert sum(map(len, order)) == 12
    assert order == sorted(order)
    assert np.ptp([text.at.imag for text in names]) < 1


def test_a_cranks_free_end_is_traced_and_numbered():
    text = "[frame]\nO = [0, 0]\n[link.1]\nOA = 0.1\n[[drive]]\nlink = 1\nangle = 30\nomega = 10\n"
    solution = solve(replace(parse(text), positions=Positions(6, analyse=(2,))))
    figure = positions_figure(style_for(solution), solution, 0.002)
    assert {text.text for text in tagged(figure, Text, name="A")} == {"A", *"012345"}
    assert tagged(figure, Arc | Circle, name="A", link=0)[0].radius == pytest.approx(50)


@pytest.mark.parametrize(("name", "pivot", "pin"), [("six-bar", "A", "B"), ("shaper", "O1", "A")])
def test_the_working_and_idle_angles_are_on_the_crank_circle(name, pivot, pin):
    solution, scale, figure = turn_of(name, 8)
    stroke, centre = solution.turn.stroke, solution.positions[0].state.points[pivot].position / scale
    for key, angle in (("working", stroke.working_angle), ("idle", stroke.idle_angle)):
        first, second = (head.points[0] - centre for head in tagged(figure, Solid, name=key))
        assert cmath.phase(second / first) % math.tau == pytest.approx(angle)
        halfway = cmath.phase(first) + angle / 2
        state = solution.positions[0].state
        lead = cmath.phase(state.points[pin].position / scale - centre) - state.drives[0].position
        point = solution.linkage.state(halfway - lead).points[stroke.gauge.point]
        assert (dot(point.velocity, stroke.gauge.direction) * stroke.rise > 0) == (key == "working")


@cache
def machine(name):
    return solve(load(SAMPLES / "machines" / f"{name}.toml"))


def positions_panel(name):
    solution = machine(name)
    return next(positions_panels(PanelMaker(style_for(solution), FreeArea.of(Paper("A1")), True), solution))


def words(figure):
    return " ".join(mark.text for mark in figure.marks if isinstance(mark, Text)).replace("\u00a0", " ")


def test_the_rule_of_numbering_is_stated_and_the_swing_has_one_value():
    panel = positions_panel("jaw-crusher")
    assert "номер положения" in words(panel.below)
    assert "5,94°" in words(panel.below) and "5,94°" in words(panel.draw(0.004))


@pytest.mark.parametrize(("scale", "enlarged"), [(0.01, 0.0025), (0.004, None)])
def test_a_crank_too_small_for_its_numbers_is_drawn_again_enlarged(scale, enlarged):
    figure = positions_panel("jaw-crusher").draw(scale)
    numbers = [text for text in tagged(figure, Text, name="A") if text.text != "A"]
    layer = "detail" if enlarged else "mechanism"
    assert {each for text in numbers if text.layer == layer for each in text.text.split(",")} == {
        *"01234567",
        "2′",
        "4′",
    }
    (pivot,) = [circle.centre for circle in tagged(figure, Circle, name="O") if circle.layer == layer]
    for pin in [circle for circle in tagged(figure, Circle, name="A", link=None) if circle.layer == layer]:
        assert abs(pin.centre - pivot) * (enlarged or scale) == pytest.approx(0.06)
    assert touches(figure) == []


def test_a_ram_s_tool_is_drawn_in_the_analysed_position_only():
    solution = machine("shaper-yoke")
    figure = positions_figure(style_for(solution), solution, 0.004)
    pins = [position.state.points["C"].position.real / 0.004 for position in solution.positions]
    for line in [line for line in tagged(figure, Line, link=5, name="") if line.pen == "thin"]:
        assert min(abs(line.start.real - x) + abs(line.end.real - x) for x in pins) < 1e-6


def test_a_load_s_diagram_has_its_heading_and_factor_with_it_and_stands_by_its_stroke():
    figure = positions_panel("compressor-two-stage").draw(0.002)
    assert words(figure).count("МПа/мм") == 2
    assert max(abs(tie.end - tie.start) for tie in tagged(figure, Line, name="stroke")) < 80


def test_the_column_of_lengths_stands_close_to_the_links_and_clear_of_them():
    panel, style = positions_panel("toggle-press"), style_for(machine("toggle-press"))
    bare, written = panel.draw(0.004), panel.others[0].draw(0.004)
    ink, column = ink_points(style, bare.marks), ink_points(style, written.marks[len(bare.marks) :])
    assert 3 < np.abs(ink[:, None] - column).min() < 25
    assert written.box.width < bare.box.width + 20


def test_an_analysed_position_states_its_angle_from_the_first_as_the_assignment_does():
    solution = machine("slotter")
    maker = PanelMaker(style_for(solution), FreeArea.of(Paper("A1")), True)
    assert "повёрнуто на 80° от положения 0" in words(next(analysed_position_panels(maker, solution)).below)


def test_a_second_turn_is_not_numbered_again_and_the_rule_says_so():
    panel = positions_panel("engine-v")
    numbers = {text.text for text in tagged(panel.draw(0.002), Text, name="A")}
    assert numbers == {"A", "1′", *map(str, range(12))}
    assert "12 совпадает с 0" in words(panel.below)


def test_a_load_over_a_stroke_too_short_to_read_gets_a_figure_of_its_own():
    solution = machine("toggle-press")
    maker = PanelMaker(style_for(solution), FreeArea.of(Paper("A3")), True)
    assert [panel.subject.kind for panel in positions_panels(maker, solution)] == ["positions", "load"]


@cache
def flat_shaper():
    """A shaper whose rod lies along the ram, with the ram's centre just behind the rod's far hinge."""
    return machine("shaper-swinging-slot")


def test_a_ram_s_stem_is_on_its_guide_in_both_bushes_and_goes_round_a_rod_that_lies_along_it():
    for position in flat_shaper().positions:
        picture = LinkPicture(pose_of(flat_shaper(), position.state, 0.004))
        points, bars = picture.pose.points, picture.bodies[5].bars
        gaps = {name: min(abs(nearest(bar, points[name]) - points[name]) for bar in bars) for name in points}
        assert gaps["D"] < 0.01 and min(gaps["C"], gaps["S4"]) > 5
        assert max(gaps["M"], gaps["N"]) < 0.01


def test_a_ram_with_a_slanting_rod_has_a_straight_stem():
    text = (SAMPLES / "machines" / "shaper-swinging-slot.toml").read_text("utf-8")
    solution = solve(parse(text.replace("l3*(1 + cos(pi/2*(K - 1)/(K + 1)))/2", "1.09*l3")))
    assert len(LinkPicture(pose_of(solution, solution.positions[0].state, 0.004)).bodies[5].bars) == 2


@pytest.mark.parametrize(
    ("name", "place", "said"),
    [
        (None, "1′", "за шарниром C"),
        ("jaw-crusher", "1", "K\u00a0— точка приложения"),
        ("crank-press", "0", "Звенья 1 и 2"),
        ("crank-press", "3", ""),
    ],
)
def test_overlapping_links_and_hidden_or_loaded_points_are_explained(name, place, said):
    solution = machine(name) if name else flat_shaper()
    position = next(position for position in solution.positions if position.name == place)
    lines = " ".join(map(plain, explanations(style_for(solution), solution, position, 0.004)))
    assert said in lines and bool(said) == bool(lines)


@pytest.mark.parametrize(
    ("name", "scale", "hinges"),
    [
        ("shaper-swinging-slot", 0.005, "ACD"),
        ("toggle-press", 0.004, "ABD"),
        ("engine-opposed", 0.001, "ABCD"),
        ("slotter", 0.0025, "ACD"),
        ("shaper-yoke", 0.004, "ACD"),
    ],
)
def test_every_hinge_is_lettered_in_every_position_in_one_notation(name, scale, hinges):
    figure = positions_panel(name).draw(scale)
    for hinge in hinges:
        texts = [text.text for text in tagged(figure, Text, name=hinge)]
        assert texts[::2] == [hinge] * len(texts[1::2])
        assert {each for index in texts[1::2] for each in index.split(",")} == set(
            machine(name).turn.distinct
        )
    assert touches(figure) == []


def test_a_name_with_no_leader_is_nearest_to_its_own_crank_pin():
    solution, style = machine("toggle-press"), style_for(machine("toggle-press"))
    figure = positions_panel("toggle-press").draw(0.004)
    pins = {position.name: position.state.points["A"].position / 0.004 for position in solution.positions}
    shelves = [line.points[1] for line in tagged(figure, Polyline, name="A", link=None)]
    texts = tagged(figure, Text, name="A")
    for letter, index in zip(texts[::2], texts[1::2], strict=True):
        middle = (text_box(style, letter).centre + text_box(style, index).centre) / 2
        if all(abs(knee - middle) > 6 for knee in shelves):
            assert min(pins, key=lambda name: abs(pins[name] - middle)) in index.text.split(",")


def test_the_extreme_positions_have_their_links_numbered_and_the_crank_s_sense():
    solution = machine("conveyor")
    maker = PanelMaker(style_for(solution), FreeArea.of(Paper("A1")), True)
    figure = next(synthesis_panels(maker, solution)).draw(0.005)
    assert all(tagged(figure, Text, link=link, name="") for link in range(6))
    tip, *base = tagged(figure, Solid, name="omega1")[0].points
    state = solution.positions[0].state
    assert cross(tip - state.points["O"].position / 0.005, tip - base[0]) * state.links[1].omega > 0


@pytest.mark.parametrize("name", ["shaper-yoke", "crank-press"])
def test_the_guide_is_on_the_same_side_in_the_synthesis_and_in_the_positions(name):
    solution = machine(name)
    maker = PanelMaker(style_for(solution), FreeArea.of(Paper("A1")), True)
    rails = []
    for panel in (next(synthesis_panels(maker, solution)), positions_panel(name)):
        lines = [line for line in tagged(panel.draw(0.004), Line, link=0) if line.pen == "main"]
        rails.append(min((line.start + line.end).real / 2 for line in lines if abs(line.start.imag) > 60))
    assert rails[0] == pytest.approx(rails[1], abs=1)


def test_cylinders_that_stand_one_behind_the_other_are_said_to():
    assert "параллельных плоскостях" in words(positions_panel("engine-in-line").below)
    assert "параллельных плоскостях" not in words(positions_panel("engine-v").below)


def test_a_rotating_slot_s_pin_is_lettered_in_every_position_and_the_crank_has_no_spokes():
    panel, solution = positions_panel("shaper-rotating-slot"), machine("shaper-rotating-slot")
    figure = panel.draw(0.004)
    indices = {text.text for text in tagged(figure, Text, name="C")}
    assert indices == {"C", *(position.name for position in solution.positions)}
    assert all(line.pen == "main" for line in tagged(figure, Line, link=1, name=""))
    assert panel.rule.readable < 0.004


def test_an_extreme_position_that_has_no_number_is_drawn_and_named():
    solution = solve(load("six-bar-turn"))
    panel = next(positions_panels(PanelMaker(style_for(solution), FreeArea.of(Paper("A2")), True), solution))
    figure, stroke = panel.draw(0.002), solution.turn.stroke
    pins = [circle.centre for circle in tagged(figure, Circle | Arc, name="B", link=None)]
    for end in (stroke.begin, stroke.end):
        assert pytest.approx(solution.linkage.state(end).points["B"].position / 0.002, abs=1e-3) in pins
    assert "н" in [text.text for text in tagged(figure, Text, name="B")] and "«н»" in words(panel.below)


@pytest.mark.parametrize(("name", "crank", "least_mm"), [("conveyor", 0.1467, 20), ("engine-v", 0.0475, 30)])
def test_on_a1_the_crank_is_asked_to_be_long_enough_for_its_rods(name, crank, least_mm):
    assert crank / positions_panel(name).rule.readable >= least_mm - 0.1
