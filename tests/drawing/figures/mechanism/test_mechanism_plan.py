"""The mechanism plan, measured on its marks."""

import math
import re
from collections import Counter

import numpy as np
import pytest

from planmaker.drawing.canvas.marks import Arc, Circle, Line, Polyline, Solid, Text
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.figures.mechanism import mechanism_plan
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of
from planmaker.drawing.figures.mechanism.stated_dimensions import given_lines
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.sheet_set import compose
from planmaker.geometry import cross, dot
from planmaker.motion.linkage import assemblies
from planmaker.plans.solution import solve
from planmaker.plans.steps import SpecialPoint
from planmaker.reading.mechanism_file import parse
from planmaker.resources import SAMPLES, sample_names
from planmaker.wording import plain
from tests.support.drawing.linkage_marks import (
    hinge_circles,
    ink,
    inside_hinges,
    plan_of,
    scale_for,
    solved,
    style_for,
    tagged,
    touches,
)
from tests.support.drawing.odd_linkages import ODD
from tests.support.linkages import sample_text

NEARLY_PARALLEL_RODS = """
units = "mm"
[frame]
O1 = [0.0, 0.0]
O2 = [3.4, -318.5]
[link.1]
O1A = 62.8
[link.2]
AB = 37.6
D = { on = "AB", at = -133.7, offset = -30.1 }
[link.3]
BC = 387.6
[link.4]
O2C = 106.6
E = { on = "O2C", at = -101.8, offset = -60.7 }
[link.5]
DE = 358.3
[[drive]]
link = 1
angle = 30.55
omega = -15
epsilon = -26
[assembly]
A = [54.1, 31.9]
B = [91.2, 25.7]
C = [100.8, -361.7]
D = [-82.7, 24.3]
E = [-114.3, -332.6]
"""
EVERY = [*sample_names(), *ODD, *range(8)]


def body_marks(figure, link):
    """A link's own outline, without its arrows and its number."""
    return [m for m in tagged(figure, Line | Polyline | Arc, link=link, name="") if m.pen == "main"]


def arrows(figure, name):
    return [line for line in tagged(figure, Line, name=name) if line.head_mm]


def texts(figure):
    return [mark.text for mark in figure.marks if isinstance(mark, Text)]


@pytest.mark.parametrize("name", EVERY)
def test_hinges_are_open_circles_on_their_exact_centres(name):
    solution, scale, figure = plan_of(name)
    points = solution.positions[0].state.points
    joints = {pair.point for pair in solution.structure.pairs if pair.slider is None}
    assert {c.tag.name: c.centre for c in hinge_circles(figure)} == {
        j: points[j].position / scale for j in joints
    }
    assert inside_hinges(figure) == []


@pytest.mark.parametrize("angle", [0, 180, 215, 270])
@pytest.mark.parametrize("name", ["six-bar", "ten-link"])
def test_no_path_arrow_or_leader_enters_a_hinge_in_any_position(name, angle):
    assert inside_hinges(plan_of(name, angle)[2]) == []


@pytest.mark.parametrize("name", EVERY)
def test_each_link_is_one_body_that_reaches_its_points(name):
    solution, scale, figure = plan_of(name)
    mechanism, points = solution.mechanism, solution.positions[0].state.points
    circles = [ink(m) for m in tagged(figure, Circle) if m.radius < 1.5]
    for number, link in list(mechanism.links.items())[1:]:
        own = [
            ink(m, 0.5)
            for m in tagged(figure, Line | Polyline | Arc, link=number, name="")
            if m.pen == "main"
        ]
        riders = [
            other.slide for other in mechanism.links.values() if other.slide and other.slide.on == number
        ]
        pins = {slide.point for slide in [*riders, link.slide] if slide}
        blocks = [
            other.number for other in mechanism.links.values() if other.slide and other.slide.point in pins
        ]
        over = [ink(m, 0.5) for block in blocks for m in body_marks(figure, block) if isinstance(m, Polyline)]
        parts, reached = own + over + circles, [0]
        for index in reached:
            reached += [
                other
                for other, part in enumerate(parts)
                if other not in reached and np.abs(parts[index][:, None] - part).min() < 1.3
            ]
        assert set(range(len(own))) <= set(reached), number
        everything = np.concatenate(own + over)
        for point in (
            set(link.points) - {link.centre} - {slide.anchors[0] for slide in riders if slide.radius}
        ):
            assert np.abs(everything - points[point].position / scale).min() < 4, (number, point)


@pytest.mark.parametrize("name", EVERY)
def test_every_link_is_numbered_and_every_moving_point_lettered(name):
    solution, _, figure = plan_of(name)
    for number, link in solution.mechanism.links.items():
        assert str(number) in [text.text for text in tagged(figure, Text, link=number, name="")]
        for point in link.points if number else ():
            assert point[0] in "".join(text.text for text in tagged(figure, Text, name=point))


@pytest.mark.parametrize("name", EVERY)
def test_arcs_show_the_sense_of_each_rate_that_is_not_zero(name):
    solution, scale, figure = plan_of(name)
    points, frame = solution.positions[0].state.points, solution.mechanism.links[0].points
    for number, link in solution.mechanism.links.items():
        state = solution.positions[0].state.links[number]
        for kind, value in (("omega", state.omega), ("eps", state.epsilon)):
            arcs, heads = (tagged(figure, mark, name=f"{kind}{number}") for mark in (Arc, Solid))
            if abs(value) < 1e-7 or (link.slide and link.slide.radius is None):
                assert not arcs
                continue
            if not arcs:  # It shares the arc of ω, and is lettered there.
                assert tagged(figure, Text, name=f"eps{number}")
                arcs, heads = (tagged(figure, mark, name=f"omega{number}") for mark in (Arc, Solid))
            tip, *base = heads[0].points
            # A block on a straight guide turns with it, so the block's fixed pivot serves for both.
            links = solution.mechanism.links.values()
            blocks = [b for b in links if b.slide and b.slide.on == number and b.slide.radius is None]
            pivots = [
                points[p].position / scale for each in (link, *blocks) for p in each.points if p in frame
            ]
            centres = [points[link.centre].position / scale] if link.centre else []
            for about in (arcs[0].centre, *pivots, *centres):
                assert cross(tip - about, tip - sum(base) / 2) * value > 0
            if pivots:
                assert arcs[0].centre == pytest.approx(pivots[0])
            else:
                assert max(arc.end for arc in arcs) - min(arc.start for arc in arcs) >= math.radians(120)


@pytest.mark.parametrize("name", ["six-bar", "four-bar", "slider-drive", "offset-slot", "class-three"])
def test_an_arc_about_a_pivot_crosses_its_link_or_the_line_that_prolongs_it(name):
    solution = solved(name)
    figure = mechanism_plan.mechanism_figure(style_for(solution), solution, solution.positions[0], 0.004)
    frame = solution.mechanism.links[0].points
    for number, link in list(solution.mechanism.links.items())[1:]:
        driven = any(drive.link == number for drive in solution.mechanism.drives)
        short_crank = driven and max(map(abs, link.points.values())) / 0.004 < 20
        if set(link.points) & set(frame) and not short_crank:
            lines = [m for m in figure.marks if isinstance(m, Line) and m.pen == "thin" and not m.tag]
            own = np.concatenate([ink(mark) for mark in [*body_marks(figure, number), *lines]])
            for arc in [
                *tagged(figure, Arc, name=f"omega{number}"),
                *tagged(figure, Arc, name=f"eps{number}"),
            ]:
                assert np.abs(ink(arc)[:, None] - own).min() < 0.3


@pytest.mark.parametrize(
    "name", ["six-bar", "v-engine", "class-three", "class-three-slider", "class-four", "three-drives"]
)
def test_arcs_keep_off_each_other_and_off_other_links_and_their_labels_out_of_hatching(name):
    solution = solved(name)
    scale = {"class-four": 0.001, "three-drives": 0.01}.get(name, 0.004)
    figure = mechanism_plan.mechanism_figure(style_for(solution), solution, solution.positions[0], scale)
    arcs = [m for m in figure.marks if isinstance(m, Arc) and m.tag.name.startswith(("omega", "eps"))]
    for arc in arcs:
        others = [each for each in arcs if each.tag != arc.tag]
        others += [
            mark
            for link in solution.mechanism.links
            if link not in (0, arc.tag.link)
            for mark in body_marks(figure, link)
        ]
        assert np.abs(ink(arc)[:, None] - np.concatenate([ink(each) for each in others])).min() > 1, arc.tag


@pytest.mark.parametrize("name", ["four-bar", "class-three-slider", "ten-link"])
def test_a_plate_s_arcs_stand_outside_its_hatching(name):
    solution, scale, figure = plan_of(name)
    for link, body in LinkPicture(pose_of(solution, solution.positions[0].state, scale)).bodies.items():
        for arc in tagged(figure, Arc, name=f"omega{link}") + tagged(figure, Arc, name=f"eps{link}"):
            assert not (body.plate and any(map(Occluder.polygon(body.plate).holds, ink(arc))))


@pytest.mark.parametrize("name", ["four-bar", "tangent", "rocking-cylinder", "moving-guide"])
def test_an_arc_far_from_its_pivot_is_long_enough_to_look_curved(name):
    arcs = [m for m in plan_of(name)[2].marks if isinstance(m, Arc) and m.tag.name.startswith(("om", "eps"))]
    assert (
        min(arc.radius * (1 - math.cos((arc.end - arc.start) / 2)) for arc in arcs) > 0.8
    )  # without the head


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("scotch-yoke", "звена 3 равен 75°"),
        ("class-three-slider", "= 0,06727 м"),
        ("shaper", "От C до K: 0,15 м вдоль направляющей, 0,08 м поперёк"),
        ("curved-guide", "ρ3 = "),
        ("three-drives", "0,3 м от O2"),
    ],
)
def test_every_dimension_that_the_solution_depends_on_is_stated(name, said):
    lines = given_lines(style_for(solved(name)), solved(name).positions[0].state)
    assert said in " ".join(map(plain, lines)).replace("\u00a0", " ").replace("_", "")


def test_a_point_that_only_locates_a_guide_is_not_lettered():
    assert "K" not in texts(plan_of("class-three-slider")[2])


def test_the_angle_and_the_lengths_are_stated():
    solution = solved("four-bar", 30)
    line, frame = given_lines(style_for(solution), solution.positions[0].state)
    angle, *lengths = plain(line).replace(",", ".").split("; ")
    assert angle.split() == ["φ1", "=", "30°"]
    points = solution.positions[0].state.points
    for symbol, _, value, _ in map(str.split, lengths):
        first, second = (points[name].position for name in re.findall(r"[A-Z]\d*", symbol))
        assert float(value) == pytest.approx(abs(first - second), rel=1e-3)
    assert len(lengths) >= 4
    run = points["D"].position - points["A"].position
    stated = re.findall(r"=\s(\S+)", plain(frame).replace(",", ".").replace("−", "-"))
    assert list(map(float, stated)) == pytest.approx([run.real, run.imag])


def test_the_offset_of_a_fixed_guide_is_stated():
    solution = solved("slider-crank")
    symbol, _, value, _ = plain(given_lines(style_for(solution), None)[1]).split()[-4:]
    offset = solution.positions[0].state.points["B"].position.imag
    assert (symbol, float(value.replace(",", ".").replace("−", "-"))) == ("y_B", pytest.approx(offset))


def test_a_number_points_where_its_link_lies_on_no_other():
    solution, scale, figure = plan_of("scotch-yoke", 180)
    (leader,) = [line for line in tagged(figure, Polyline, link=3, name="") if line.pen == "thin"]
    pin, at = solution.positions[0].state.points["A"].position / scale, leader.points[0]
    assert abs(at) + abs(at - pin) > abs(pin) + 0.1


def test_a_block_shares_the_arc_of_its_guide():
    figure = plan_of("shaper")[2]
    assert "".join(text.text for text in tagged(figure, Text, name="omega3")) == "ω2=ω3"


@pytest.mark.parametrize("name", EVERY)
def test_the_estimate_is_near_the_figure(name):
    solution, scale, figure = plan_of(name)
    estimate = mechanism_plan.mechanism_extent(solution, solution.positions[0], scale)
    assert estimate.width == pytest.approx(figure.box.width, abs=25)
    assert estimate.height == pytest.approx(figure.box.height, abs=25)


@pytest.mark.parametrize("name", ["six-bar", "shaper", "ten-link", "class-three", "driven-cylinder", 3])
def test_no_text_touches_a_line(name):
    assert touches(plan_of(name)[2]) == []


@pytest.mark.parametrize(
    ("name", "slider"),
    [
        ("slider-crank", 3),
        ("v-engine", 5),
        ("shaper", 5),
        ("scotch-yoke", 2),
        ("offset-slot", 2),
        ("fixed-arc", 3),
    ],
)
def test_a_guide_covers_the_whole_stroke(name, slider):
    solution, scale, figure = plan_of(name)
    slide, state = solution.mechanism.links[slider].slide, solution.positions[0].state
    guide = np.concatenate([ink(mark) for mark in body_marks(figure, slide.on)])
    motion = solution.linkage.motion(np.linspace(0, math.tau, 50))
    owner = motion.links[slide.on]
    local = (motion.points[slide.point].position - owner.origin.position) / owner.axis
    now = state.points[slide.point].position / scale
    for place in state.links[slide.on].place(local) / scale:
        assert np.abs(guide - place).min() < 3 or abs(place - now) < 6


def test_an_endless_stroke_gets_a_guide_of_the_mechanisms_size():
    figure = plan_of("tangent")[2]
    assert max(figure.box.width, figure.box.height) < 200


def test_a_yokes_stem_never_leaves_its_bush():
    solution, scale, _ = plan_of("scotch-yoke")
    for angle in np.radians([0, 15, 90, 165, 195, 345]):
        figure = mechanism_plan.bare_figure(
            style_for(solution), solution, solution.linkage.state(angle), scale
        )
        level = [m for m in tagged(figure, Line) if m.pen == "main" and abs((m.end - m.start).imag) < 1e-6]
        bush = [x.real for m in level if m.tag.link == 0 and abs(m.start.imag) < 2 for x in (m.start, m.end)]
        stem = [x.real for m in level if m.tag.link == 3 for x in (m.start, m.end)]
        assert len(bush) == 4
        assert min(stem) + 5 < min(bush) < max(bush) < max(stem)


def test_a_tool_hangs_on_the_rams_stem_and_not_on_its_slot():
    solution, scale, figure = plan_of("slotted-ram")
    tool = solution.positions[0].state.points["K"].position / scale
    (arm,) = [bar for bar in body_marks(figure, 5) if np.abs(ink(bar) - tool).min() < 0.01]
    assert (arm.end - arm.start) * scale == pytest.approx(-0.05j)


@pytest.mark.parametrize(("angle", "arm"), [(10, 0.11 * math.sin(math.radians(10))), (140, 0.11)])
def test_a_rockers_further_hinge_is_on_a_lug_or_on_an_arm_of_its_own(angle, arm):
    text = ODD["bell-crank"].replace("angle = 140", f"angle = {angle}").replace("DE = 200", "DE = 330")
    solution = solve(parse(text))
    figure = mechanism_plan.mechanism_figure(style_for(solution), solution, solution.positions[0], 0.001)
    shortest = min(abs(bar.end - bar.start) for bar in body_marks(figure, 3) if isinstance(bar, Line))
    assert shortest == pytest.approx(arm / 0.001, abs=3)


def test_a_block_is_ten_by_five_along_its_guide_and_hides_the_bar():
    solution, scale, figure = plan_of("shaper")
    state = solution.positions[0].state
    (block,) = body_marks(figure, 2)
    pin, along = state.points["A"].position / scale, state.slides[2].direction
    corners = [(corner - pin) / along for corner in block.points]
    assert corners == pytest.approx([-5 - 2.5j, 5 - 2.5j, 5 + 2.5j, -5 + 2.5j])
    assert min(np.abs(ink(bar) - pin).min() for bar in body_marks(figure, 3)) == pytest.approx(5)


def test_a_tilted_slider_keeps_its_block_along_the_guide():
    solution, _, figure = plan_of("bell-crank")
    (block,) = [mark for mark in body_marks(figure, 5) if isinstance(mark, Polyline)]
    side = block.points[1] - block.points[0]
    assert side == pytest.approx(10 * solution.positions[0].state.slides[5].direction)


@pytest.mark.parametrize(("angle", "side"), [(90, -1), (270, 1)])
def test_a_pivot_turns_away_from_its_link(angle, side):
    figure = plan_of("slider-crank", angle)[2]
    legs = [m for m in body_marks(figure, 0) if isinstance(m, Line) and abs(m.start) < 1.5]
    assert [np.sign(leg.end.imag) for leg in legs] == [side, side]


def test_only_triangles_are_hatched_and_a_centre_of_mass_makes_none():
    def hatched(figure, link):
        return sum(mark.pen == "thin" for mark in tagged(figure, Line, link=link, name="")) > 5

    assert hatched(plan_of("four-bar")[2], 2)
    text = sample_text("slider-crank").replace("fraction = 0.35", "fraction = 0.35, offset = 30")
    solution = solve(parse(text))
    figure = mechanism_plan.mechanism_figure(style_for(solution), solution, solution.positions[0], 0.002)
    assert not hatched(figure, 2)
    assert len(body_marks(figure, 2)) == 1
    assert len(tagged(figure, Solid, name="S2")) == 2


def test_a_hinge_in_mid_link_has_a_half_ring():
    solution, scale, figure = plan_of("six-bar")
    (ring,) = tagged(figure, Arc, link=3, name="")
    assert ring.centre == solution.positions[0].state.points["E"].position / scale
    assert ring.end - ring.start == pytest.approx(math.pi)


def test_a_point_that_only_locates_a_guide_is_no_pivot():
    solution, scale, figure = plan_of("class-three-slider")
    at = solution.positions[0].state.points["K"].position / scale
    assert all(np.abs(ink(mark) - at).min() > 10 for mark in body_marks(figure, 0))


def test_a_guide_is_lettered_only_where_no_two_points_name_it():
    assert texts(plan_of("slider-crank")[2]).count("x") == 2
    assert "x" not in texts(plan_of("rocking-cylinder")[2])


def test_a_curved_guide_shows_its_centre_and_radius():
    solution, scale, figure = plan_of("curved-guide")
    centre = solution.positions[0].state.points["O3"].position / scale
    for arc in tagged(figure, Arc, link=4, name=""):
        assert (arc.centre, arc.radius) == pytest.approx((centre, 0.17 / scale))
    assert tagged(figure, Line, name="rho3")[0].start == pytest.approx(centre)


def test_a_cylinders_piston_stays_in_its_barrel():
    solution, scale, _ = plan_of("driven-cylinder")
    for s in (0.15, 0.32, 0.48):
        state = solution.linkage.state(s)
        figure = mechanism_plan.bare_figure(style_for(solution), solution, state, scale)
        along = state.slides[2].direction
        (piston,) = [mark for mark in body_marks(figure, 2) if isinstance(mark, Polyline)]
        walls = [end / along for m in body_marks(figure, 1) for end in ink(m) if abs((end / along).imag) > 3]
        for corner in piston.points:
            assert min(w.real for w in walls) < dot(along, corner) < max(w.real for w in walls) < s / scale


def test_a_driven_slider_has_its_velocity_beside_it():
    (arrow,) = arrows(plan_of("slider-drive")[2], "V_A")
    assert arrow.end - arrow.start == pytest.approx(-12)


def test_an_assur_point_is_marked_where_it_lies():
    solution, scale, figure = plan_of("class-three")
    (special,) = [s for s in solution.positions[0].construction.velocity.steps if isinstance(s, SpecialPoint)]
    (mark,) = tagged(figure, Solid, name=special.name)
    assert np.mean(mark.points) == pytest.approx(special.position / scale)


def test_a_far_special_point_is_only_pointed_at():
    solution = solve(parse(NEARLY_PARALLEL_RODS))
    position, scale = solution.positions[0], scale_for(solution)
    (special,) = [step for step in position.construction.velocity.steps if isinstance(step, SpecialPoint)]
    figure = mechanism_plan.mechanism_figure(style_for(solution), solution, position, scale)
    assert not figure.box.holds(special.position / scale)
    pointers = tagged(figure, Line, name=special.name)
    assert len(pointers) == 2
    for line in pointers:
        turn = (special.position / scale - line.start) / (line.end - line.start)
        assert turn == pytest.approx(abs(turn))


def test_the_supports_of_the_bare_figure_stand_still():
    solution, scale, _ = plan_of("four-bar")
    figures = [
        mechanism_plan.bare_figure(style_for(solution), solution, solution.linkage.state(a), scale)
        for a in (1, 4.7)
    ]
    assert Counter(body_marks(figures[0], 0)) == Counter(body_marks(figures[1], 0))
    assert "ω" not in texts(figures[0])


def test_vectors_at_points_are_to_scale():
    solution, scale, _ = plan_of("six-bar")
    position = solution.positions[0]
    figure = mechanism_plan.vectors_at_points_figure(
        style_for(solution), solution, position, "acceleration", scale, 0.5
    )
    for name in ("B", "C", "E", "F", "S2", "S4"):
        (line,), point = arrows(figure, f"a_{name}"), position.state.points[name]
        assert (line.start, line.end - line.start) == pytest.approx(
            (point.position / scale, point.acceleration / 0.5)
        )
    assert not tagged(figure, Line, name="a_D")


def test_each_assembly_is_drawn_in_its_own_place():
    solution = solved("six-bar")
    found = assemblies(solution.mechanism, solution.structure)
    figures = [
        mechanism_plan.assembly_figure(style_for(solution), solution.structure, one.state, 0.004)
        for one in found
    ]
    places = [tagged(figure, Circle, name="F")[0].centre for figure in figures]
    assert places == [one.state.points["F"].position / 0.004 for one in found]


def test_a_cover_cuts_lines_and_circles():
    left, right = visible([Line(-5, 5)], [Occluder(1, 2)])
    assert (left.end, right.start) == pytest.approx((-1, 3))
    square = Occluder.polygon([9 - 1j, 11 - 1j, 11 + 1j, 9 + 1j])
    (arc,) = visible([Circle(0, 10)], [square])
    assert np.abs(ink(arc) - 10).min() == pytest.approx(1, abs=0.25)
    assert visible([edge := Line(8 + 1j, 12 + 1j)], [square]) == [edge]


def test_a_plan_is_not_squeezed_until_its_arcs_run_together():
    assert compose(solved("three-drives"), "A3", "ru").scales[Subject("mechanism", "0")] <= 0.01


def test_a_slot_s_offset_and_an_angle_in_the_second_turn_are_stated():
    said = " ".join(map(plain, given_lines(style_for(solved("offset-slot")), None)))
    assert "0,045" in said
    engine = solve(parse((SAMPLES / "machines" / "engine-opposed.toml").read_text("utf-8")))
    position = next(position for position in engine.positions if position.analysed)
    assert "680°" in plain(given_lines(style_for(engine), position.state)[0])
