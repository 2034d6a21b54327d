"""Loaded groups, measured on their marks."""

import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest

from planmaker.drawing.canvas.marks import Arc, Circle, Line, Polyline, Solid, Text
from planmaker.drawing.figures.forces.loaded_group import (
    free_bodies,
    loaded_group_extent,
    loaded_group_figure,
)
from planmaker.geometry import cross, unit
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load
from tests.support.drawing.linkage_marks import (
    ink,
    inside_hinges,
    scale_for,
    solved,
    style_for,
    tagged,
    touches,
)

LOADED = [
    *("six-bar", "four-bar", "shaper", "scotch-yoke", "tangent", "v-engine", "curved-guide", "slider-drive"),
    *(
        "class-three",
        "class-three-slider",
        "class-four",
        "driven-cylinder",
        "slotted-ram",
        "bell-crank",
        1,
        2,
    ),
]


@cache
def groups_of(name, angle=None):
    solution = solved(name, angle)
    position, scale = solution.positions[0], scale_for(solution)
    return [
        (stage, scale, loaded_group_figure(style_for(solution), solution, position, stage, scale))
        for stage in position.construction.forces
    ]


def arrow_of(figure, force):
    (line,) = [m for m in tagged(figure, Line, name=force.symbol.name, link=force.link) if m.head_mm]
    return line


def words(figure):
    return " ".join(mark.text for mark in figure.marks if isinstance(mark, Text))


@pytest.mark.parametrize("name", LOADED)
def test_every_load_is_shown_in_its_true_sense_and_zero_ones_are_left_out(name):
    for stage, scale, figure in groups_of(name):
        assert inside_hinges(figure) == []
        for force in stage.forces:
            if not force.vector:
                assert not tagged(figure, Line | Text, name=force.symbol.name)
                continue
            line = arrow_of(figure, force)
            assert unit(line.end - line.start) == pytest.approx(unit(force.vector))
            assert tagged(figure, Text, name=force.symbol.name)
            if force.point:
                # A link that is drawn apart is moved, with a hinge of its own.
                hinges = [mark.centre for mark in tagged(figure, Circle, name=force.point)]
                places = hinges if hinges[1:] else [force.position / scale]
                assert min(abs(cross(unit(force.vector), line.start - at)) for at in places) < 5
        for couple in filter(lambda couple: couple.value, stage.couples):
            arcs, heads = (tagged(figure, kind, name=couple.symbol.name) for kind in (Arc, Solid))
            tip, *base = heads[0].points
            solution = solved(name)
            link, points = solution.mechanism.links[couple.link], solution.positions[0].state.points
            pivots = [point for point in link.points if point in solution.mechanism.links[0].points]
            for about in (arcs[0].centre, *(points[p].position / scale for p in (*pivots, link.centre) if p)):
                assert cross(tip - about, tip - sum(base) / 2) * couple.value > 0
            assert max(arc.end for arc in arcs) - min(arc.start for arc in arcs) >= math.radians(120)
            if hub := {"Mi": link.centre, "M": next(iter(pivots), None)}.get(couple.symbol.kind):
                assert arcs[0].centre == pytest.approx(points[hub].position / scale)


@pytest.mark.parametrize("name", LOADED)
def test_an_arm_is_dimensioned_at_its_true_length_or_plainly_cut_short(name):
    for stage, scale, figure in groups_of(name):
        for arm in free_bodies(stage)[0].arms:
            tips = [head.points[0] for head in tagged(figure, Solid, name=arm.symbol.name)]
            broken = any(len(line.points) > 3 for line in tagged(figure, Polyline, name=arm.symbol.name))
            if arm.length / scale < 1:
                assert not tips and "короче" in words(figure)
                continue
            if not tips:
                twins = [o for o in stage.arms if o is not arm and o.about == arm.about]
                assert min(abs(twin.length - arm.length) for twin in twins) / scale < 1.5
                continue
            assert tagged(figure, Text, name=arm.symbol.name)
            if len(tips) == 2 and not broken:
                assert tips[0] - tips[1] == pytest.approx((arm.foot - arm.about) / scale)
            else:
                assert tips
                assert not figure.box.holds(arm.about / scale) or arm.length / scale > 24


@pytest.mark.parametrize(
    ("name", "angle"), [("scotch-yoke", None), ("tangent", None), ("v-engine", 45), ("slider-crank", 90)]
)
def test_collinear_forces_lie_neither_on_each_other_nor_on_a_link(name, angle):
    for stage, _, figure in groups_of(name, angle):
        arrows = [ink(arrow_of(figure, force), 1) for force in stage.forces if force.vector]
        bars = [ink(mark) for mark in tagged(figure, Line, name="") if mark.pen == "main"]
        for arrow, other in [*combinations(arrows, 2), *[(arrow, bar) for arrow in arrows for bar in bars]]:
            assert np.mean(np.abs(arrow[:, None] - other).min(axis=1) < 0.6) < 0.35


def test_a_guides_reaction_is_drawn_on_the_guide():
    stage, scale, figure = groups_of("bell-crank")[0]
    state = solved("bell-crank").positions[0].state
    (reaction,) = [force for force in stage.forces if force.symbol.name == "R05"]
    line, seat = arrow_of(figure, reaction), state.points["F"].position / scale
    assert min(abs(cross(state.slides[5].direction, end - seat)) for end in (line.start, line.end)) < 1e-6
    assert cross(unit(reaction.vector), line.start - reaction.position / scale) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("name", ["six-bar", "class-three"])
def test_a_loaded_group_is_legible_and_near_its_estimate(name):
    solution = solved(name)
    for stage, scale, figure in groups_of(name):
        assert touches(figure) == []
        estimate = loaded_group_extent(solution, solution.positions[0], stage, scale)
        assert (estimate.width, estimate.height) == pytest.approx(
            (figure.box.width, figure.box.height), abs=45
        )


def stage_figure(name, index):
    solution = solved(name)
    position, scale = solution.positions[0], scale_for(solution)
    stage = position.construction.forces[index]
    return loaded_group_figure(style_for(solution), solution, position, stage, scale), position.state, scale


def test_a_guide_that_the_equations_name_is_lettered_beyond_the_forces_along_it():
    figure, _, _ = stage_figure("slider-crank", 0)
    left, right = sorted(t.at.real for t in tagged(figure, Text) if t.text == "x")
    for name in ("P", "Fi3"):
        (arrow,) = [line for line in tagged(figure, Line, name=name) if line.head_mm]
        assert left < arrow.end.real < right


def test_the_place_where_a_block_presses_on_a_crank_is_marked():
    figure, state, scale = stage_figure("tangent", -1)
    (mark,) = tagged(figure, Solid, name="A")
    assert np.mean(mark.points) == pytest.approx(state.points["A"].position / scale)


@pytest.mark.parametrize("name", ["class-three", "class-four"])
def test_leads_are_drawn_apart_in_equilibrium_and_take_their_arms_with_them(name):
    solution, (stage, scale, _) = solved(name), groups_of(name)[0]
    group, *leads = free_bodies(stage)
    assert leads and len(group.arms) < len(stage.arms)
    assert {arm for body in (group, *leads) for arm in body.arms} == set(stage.arms)
    for lead in leads:
        figure = loaded_group_figure(style_for(solution), solution, solution.positions[0], lead, scale)
        assert sum(force.vector for force in lead.forces) == pytest.approx(0, abs=1e-6)
        turning = sum(cross(force.position, force.vector) for force in lead.forces)
        assert turning + sum(couple.value for couple in lead.couples) == pytest.approx(0, abs=1e-6)
        for arm in lead.arms:
            first, second = (head.points[0] for head in tagged(figure, Solid, name=arm.symbol.name))
            assert abs(first - second) == pytest.approx(arm.length / scale)


def test_an_arm_is_named_after_its_force_and_a_second_one_has_a_prime():
    speller, stage = style_for(solved("class-three")).speller, groups_of("class-three")[0][0]
    arms = [speller.symbol(arm.symbol) for arm in stage.arms if arm.force.symbol.name == "G4"]
    assert [(arm.text, arm.sub, arm.sup) for arm in arms] == [("h", "G4", ""), ("h", "G4", "′")]


@pytest.mark.parametrize(("name", "angle"), [("tangent", None), ("slider-crank", 20), ("v-engine", 45)])
def test_forces_on_one_side_of_a_point_all_run_one_way(name, angle):
    """Two arrows back to back on one line would read as a dimension."""
    for stage, scale, figure in groups_of(name, angle):
        for first, second in combinations([force for force in stage.forces if force.vector], 2):
            if first.position == second.position and abs(first.direction + second.direction) < 1e-6:
                # A link that is drawn apart is moved, so the point is taken from the figure.
                arrows = [arrow_of(figure, force) for force in (first, second)]
                marks = [mark.centre for mark in tagged(figure, Circle, name=first.point)]
                at = min(marks or [first.position / scale], key=lambda place: abs(place - arrows[0].start))
                ends = [arrow.end - at for arrow in arrows]
                assert (ends[0] / ends[1]).real < 0


def test_a_guide_s_reaction_presses_on_the_free_side_of_its_slider():
    stage, scale, figure = groups_of("slider-crank")[0]
    weight, reaction = (next(f for f in stage.forces if f.symbol.name == name) for name in ("G3", "R03"))
    assert reaction.direction == pytest.approx(weight.direction)
    assert abs(arrow_of(figure, reaction).end - reaction.position / scale) < 2


@pytest.mark.parametrize("name", LOADED)
def test_no_extension_line_runs_over_a_force_s_arrowhead(name):
    for stage, _, figure in groups_of(name):
        extensions = [
            line for line in tagged(figure, Line, name="") if line.pen == "thin" and not line.tag.link
        ]
        for arrow in (arrow_of(figure, force) for force in stage.forces if force.vector):
            along = unit(arrow.end - arrow.start)
            for line in extensions:
                ends = [(end - arrow.end) / along for end in (line.start, line.end)]
                if max(abs(end.imag) for end in ends) < 0.3:
                    assert not min(end.real for end in ends) < -1.5 < max(end.real for end in ends)


def test_a_plate_is_not_hatched_round_the_forces_at_its_centre():
    figure, state, scale = stage_figure("class-three-slider", 0)
    hatching = [line for line in tagged(figure, Line, name="", link=3) if line.pen == "thin"]
    centre = state.points["S3"].position / scale
    assert len(hatching) > 5 and min(np.abs(ink(line) - centre).min() for line in hatching) > 8


def test_a_guide_s_couple_is_drawn_round_the_point_of_its_force():
    figure, state, scale = stage_figure("scotch-yoke", 0)
    assert tagged(figure, Arc, name="MR03")[0].centre == pytest.approx(state.points["B"].position / scale)


def test_forces_at_the_bare_end_of_a_ram_do_not_prolong_it():
    solution = solve(load("tests/data/assignments/yoke-shaper.toml"))
    position = next(position for position in solution.positions if position.analysed)
    stage = position.construction.forces[0]
    figure = loaded_group_figure(style_for(solution), solution, position, stage, 0.004)
    inertia = next(force for force in stage.forces if force.symbol.name == "Fi5")
    assert 2 < abs(arrow_of(figure, inertia).start.imag - inertia.position.imag / 0.004) < 5
