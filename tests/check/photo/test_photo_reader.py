"""The reader of photos on generated works, whose true points are known."""

import random
from dataclasses import replace
from pathlib import Path

import pytest

from planmaker import load
from planmaker.check.answers.position_names import chosen_position
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.marking import Marker
from planmaker.check.photo.found_plans import photo_answers, photo_tolerances
from planmaker.check.photo.photo_reader import read_photo
from planmaker.check.report.verdict import is_partial
from planmaker.model import Scales
from planmaker.plans.solution import solve
from tests.support.pictures.camera import saved, shot
from tests.support.pictures.pencil_sheets import PencilSheet
from tests.support.pictures.photographed_works import (
    misplaced_point,
    photographed,
    photographed_series,
    some_blunder,
    twelve_positions,
)
from tests.support.students import blunders
from tools.measure_photos import generated, outcome

FOUR_BAR = Path(__file__).parents[2] / "data" / "photos" / "four-bar-1.toml"
SMALL = 1700


def marked(solution, reading, factors=None):
    found, marker = photo_answers(reading, solution, None, "", factors), Marker(solution)
    return [marker.mark(each, photo_tolerances(Tolerances())) for each in found]


def causes(markings):
    return [mistake.cause for marking in markings for mistake in marking.mistakes]


@pytest.mark.parametrize(
    ("paper", "view"),
    [("framed A4", "photo"), ("squared", "close-up"), ("plain A4", "close-up"), ("lined", "scan")],
)
def test_correct_work_passes(paper, view):
    solution = solve(load("slider-crank"), 50)
    work = photographed(solution, 1, paper=paper, view=view, longest=SMALL)
    (marking,) = marked(solution, read_photo(work.data, "", solution))
    assert marking.mistakes == ()
    assert {item.name for item in marking.items} >= {"velocity.b", "acceleration.b", "acceleration.n2"}


@pytest.mark.parametrize("cause", ["coriolis-omitted", "normal-reversed", "other-position"])
def test_a_mistake_is_named(cause):
    solution = solve(load("shaper"), 20)
    work = photographed(
        solution, 2, [some_blunder(solution, random.Random(1), cause)], "framed A4", "photo", SMALL
    )
    assert causes(marked(solution, read_photo(work.data, "", solution))) == [cause]


def test_twelve_plans_get_their_positions():
    solution = twelve_positions()
    work = photographed_series(solution, 3, view="scan", longest=2600)
    reading = read_photo(work.data, "", solution)
    assert {(plan.kind, plan.position) for plan in reading.pages[0].plans} == set(work.points)
    assert causes(marked(solution, reading)) == []


def velocity_plan_with(change):
    """A scanned velocity plan with 70 mm to the crank's vector, changed at its point `e`."""
    solution, chance = solve(load(FOUR_BAR)), random.Random(4)
    plan, sheet = solution.positions[0].construction.velocity, PencilSheet("framed A4", "liner", chance)
    scale = 1.32 / 70
    places = sheet.plan(
        change(plan, next(node for node in plan.nodes if node.name == "e"), scale), scale, 70 + 170j
    )
    reading = read_photo(saved(shot(sheet, "scan", chance, SMALL)), "", solution, paper="A4")
    return solution, reading, places, Scales(velocity=scale)


@pytest.mark.parametrize("shift", [2.5, 25])
def test_a_point_is_where_the_ink_puts_it(shift):
    def moved(plan, node, scale):
        sides = [
            replace(plan.arrows[0], tail=other, tip=node) for other in plan.nodes if other.name in ("b", "c")
        ]
        nodes = {**plan.nodes, node: plan.nodes[node] + shift * scale}
        return replace(plan, nodes=nodes, arrows=(*plan.arrows, *sides))

    solution, reading, places, factors = velocity_plan_with(moved)
    page = reading.pages[0]
    points = page.plans[0].points
    assert abs((points["e"] - points["p"]) / page.pixels_per_mm - (places["e"] - places["p"])) < 1
    assert bool(causes(marked(solution, reading, factors))) == (shift > 10)


def test_a_point_that_is_not_drawn_is_unread_and_neither_right_nor_wrong():
    def without(plan, node, scale):
        arrows = tuple(arrow for arrow in plan.arrows if node not in (arrow.tail, arrow.tip))
        return replace(plan, arrows=arrows, nodes={n: at for n, at in plan.nodes.items() if n != node})

    solution, reading, _, factors = velocity_plan_with(without)
    (marking,) = marked(solution, reading, factors)
    assert reading.pages[0].plans[0].unread == ["e"]
    assert [(item.name, item.verdict) for item in marking.items] == [
        ("velocity.b", "right"),
        ("velocity.c", "right"),
    ]
    assert is_partial(marking) and "photo.unread" in [notice.message.key for notice in marking.notices]


def slid_along_its_vector(shift):
    """The reading of a scan on which the rocker's centre of mass is so many mm nearer to the pole."""
    solution, chance = solve(load("four-bar")), random.Random(4)
    plan, sheet = solution.positions[0].construction.velocity, PencilSheet("plain A4", "ballpoint", chance)
    sheet.heads, sheet.dots, sheet.has_sides = "open", "", False
    node = next(node for node in plan.nodes if node.name == "s3")
    scale = max(map(abs, plan.nodes.values())) / 80
    if shift is None:
        plan = replace(plan, arrows=tuple(arrow for arrow in plan.arrows if arrow.tip != node))
    else:
        at = plan.nodes[node]
        plan = replace(plan, nodes={**plan.nodes, node: at * (1 - shift * scale / abs(at))})
    places = sheet.plan(plan, scale, 105 + 150j)
    page = read_photo(saved(shot(sheet, "scan", chance, SMALL)), "", solution, paper="A4").pages[0]
    points = {
        name: (at - page.plans[0].points["p"]) / page.pixels_per_mm
        for name, at in page.plans[0].points.items()
    }
    return points, places["s3"] - places["p"]


@pytest.mark.parametrize("shift", [0, 1.5])
def test_a_point_in_the_middle_of_a_line_is_read_at_its_arrowhead(shift):
    points, drawn = slid_along_its_vector(shift)
    assert abs(points["s3"] - drawn) < 0.7


@pytest.mark.parametrize("shift", [None, 7])
def test_a_bare_line_does_not_give_a_point_its_right_place(shift):
    points, drawn = slid_along_its_vector(shift)
    assert "s3" not in points or (shift and abs(points["s3"] - drawn) < 0.7)


@pytest.mark.parametrize("kinds", [("velocity",), ("velocity", "acceleration")])
def test_an_a5_page_entered_as_a4_is_not_accused_of_its_scale(kinds):
    solution = solve(load("slider-crank"), 50)
    work = photographed(solution, 1, paper="plain A5", view="photo", longest=SMALL, kinds=kinds)
    (marking,) = marked(solution, read_photo(work.data, "", solution, paper="A4"), work.scales)
    assert marking.mistakes == () and is_partial(marking)
    assert "photo.other_paper" in [notice.message.key for notice in marking.notices]


def test_a_point_moved_for_no_known_cause_is_found_with_those_that_follow_it():
    solution = solve(load(FOUR_BAR))
    made = [some_blunder(solution, random.Random(1), "unexplained")]
    work = photographed(solution, 2, made, "plain A4", "scan", SMALL)
    reading = read_photo(work.data, "", solution)
    assert [plan.unread for plan in reading.pages[0].plans] == [[], []]
    (marking,) = marked(solution, reading)
    assert [mistake.symbol for mistake in marking.mistakes] == [made[0].symbol]


def test_a_small_mistake_near_the_pole_is_told_from_the_right_plan_by_its_ink():
    solution = twelve_positions()
    # The slider is on the other side, which moves f by 7 mm among five arrowheads.
    options = blunders(solution, random.Random(1))["wrong-assembly"]
    joint = chosen_position(solution).state.points["C"].position
    made = [each for each in options if abs(each.amount.points["C"].position - joint) < 1e-9]
    work = photographed_series(solution, 3, made, view="scan", longest=2600)
    assert causes(marked(solution, read_photo(work.data, "", solution))) == ["wrong-assembly"]


@pytest.mark.parametrize("seed", [2, 3, 4])
def test_a_scale_that_nobody_typed_is_not_blamed(seed):
    solution = solve(load("tangent"), 56)
    work = photographed(
        solution, seed, [misplaced_point(solution, random.Random(seed))], "plain A4", "scan", SMALL
    )
    assert set(causes(marked(solution, read_photo(work.data, "", solution)))) == {"unexplained"}


@pytest.mark.parametrize(
    ("seed", "expected"),
    [
        pytest.param(70061, ["similarity-mirrored"], id="two lines cross at the right place"),
        pytest.param(70035, ["similarity-mirrored"], id="only its arrowhead shows the point"),
        pytest.param(70164, [], id="spare ink beside another point is no mark"),
        pytest.param(70159, ["coriolis-omitted"], id="a point is found once its neighbour is"),
    ],
)
def test_a_point_with_no_sure_peak_at_first_is_read_where_it_is_drawn(seed, expected):
    _, solution, _, work = generated(seed)
    assert outcome(solution, work) == (expected, [])
