"""The numbered positions, the stroke, loads over the stroke, the balancing force, and the sweep."""

import math
from dataclasses import replace

import numpy as np
import pytest

from planmaker.model import Balancing, Extreme, Load, Positions, Profile
from planmaker.motion.linkage import Linkage
from planmaker.motion.load_values import load_stroke, load_values
from planmaker.motion.statics import equilibrium
from planmaker.motion.sweep import sweep
from planmaker.motion.turn import turn
from planmaker.reading.mechanism_file import load, parse
from planmaker.structure.assur import analyse
from planmaker.wording import Refusal
from tests.support.linkages import four_bar, sample_text
from tests.support.power import power_residual

pytestmark = pytest.mark.filterwarnings("error")
CENTRAL = parse(sample_text("slider-crank").replace(", offset = -25", ""))


def changed(mechanism, **changes):
    mechanism = replace(load(mechanism) if isinstance(mechanism, str) else mechanism, **changes)
    return Linkage(mechanism, analyse(mechanism))


def test_six_bar_starts_at_its_extreme():
    linkage = changed("six-bar", positions=Positions(6, Extreme("F", "right"), first=1, other_extreme=True))
    found = turn(linkage)
    assert [one.name for one in found.positions] == ["1", "2", "3", "3′", "4", "5", "6"]
    assert math.degrees(found.positions[0].position) == pytest.approx(20.899, abs=1e-3)
    (fifth,) = [one for one in found.positions if one.analysed]
    assert (fifth.name, math.degrees(fifth.position)) == ("5", pytest.approx(140.899, abs=1e-3))
    ends = [linkage.state(one.position) for one in found.positions if one.extreme]
    assert [state.points["F"].velocity for state in ends] == [0, 0]
    assert found.stroke.length == pytest.approx(
        abs(ends[0].points["F"].position - ends[1].points["F"].position)
    )


def test_shapers_stroke_and_ratio():
    found = turn(changed("shaper"))
    swing = 2 * math.asin(0.12 / 0.35)
    assert (found.output, found.positions) == ("C", ())
    assert found.stroke.length == pytest.approx(2 * 0.65 * 0.12 / 0.35)
    assert found.stroke.ratio == pytest.approx((math.pi + swing) / (math.pi - swing))
    rocker = turn(changed("shaper", positions=Positions(8, output="B"))).stroke
    assert (rocker.angular, rocker.length) == (True, pytest.approx(swing))


def test_an_extreme_that_is_numbered_already_is_not_added_or_analysed():
    found = turn(changed(CENTRAL, positions=Positions(12, Extreme("B", "right"), other_extreme=True)))
    assert [one.position for one in found.positions] == pytest.approx(np.radians(np.arange(0, 360, 30)))
    assert [one.name for one in found.positions if one.extreme] == ["0", "6"]
    assert [one.name for one in found.positions if one.analysed] == ["1"]


@pytest.mark.parametrize(
    ("positions", "words"),
    [
        (Positions(6, analyse=(6,)), "numbered from 0 to 5"),
        (Positions(6, Extreme("B", "above")), "no extreme"),
    ],
)
def test_positions_that_do_not_exist_are_refused(positions, words):
    with pytest.raises(Refusal, match=words):
        turn(changed(CENTRAL, positions=positions))


@pytest.mark.parametrize("name", ["slider-drive", "tangent", "curved-guide"])
def test_limited_drive_gets_positions_inside_its_range(name):
    linkage = changed(name, positions=Positions(8, other_extreme=True))
    found = turn(linkage)
    places = np.array([one.position for one in found.positions])
    assert found.travel.low < places.min() < places.max() < found.travel.high
    assert (np.diff(places) * linkage.sense > 0).all()
    assert [one.position for one in found.positions if one.analysed] == [linkage.mechanism.drives[0].position]
    assert "only from" in found.notices[0].text("en")
    linkage.motion(places)


@pytest.mark.parametrize(("x", "notices"), [("0.2598", 2), ('"0.3*sqrt(3)/2"', 0)])
def test_parallelogram_with_a_rounded_length_gets_a_notice(x, notices):
    text = four_bar(0.1, 0.3, 0.1, 7, 60).replace("[7, 0]", f"[{x}, 0.15]")
    found = turn(changed(parse(text), positions=Positions(12)))
    assert (len(found.notices), found.travel.full) == (notices, not notices)
    assert not notices or "nearly folds" in found.notices[-1].text("en")


def test_no_stroke_and_no_positions_is_no_turn():
    assert turn(changed(parse(four_bar(0.3, 0.35, 0.32, 0.1, 60)))) is None


def forces(degrees, positions=None, **keys):
    linkage = changed(CENTRAL, loads=(Load(3, at="B", **keys),), positions=positions)
    return load_values(linkage, linkage.motion(np.radians(degrees)), 0).force.real


def test_working_stroke_is_stated_or_starts_the_turn_or_is_resisted():
    keys = {"force": 100.0, "direction": 0.0, "only": "working"}
    from_left = Positions(6, Extreme("B", "left"))
    assert forces([90, 270], **keys).tolist() == [100, 0]
    assert forces([90, 270], from_left, **keys).tolist() == [0, 100]
    assert forces([90, 270], from_left, working_from="right", **keys).tolist() == [100, 0]
    assert forces([90, 270], **keys | {"only": "idle"}).tolist() == [0, 100]


def test_pressure_over_the_stroke_with_its_own_way_back():
    table = Profile("stroke", ((0.0, 0.0), (1.0, 1e5)), back=((0.0, 2e5), (1.0, 0.0)))
    share = (0.33 - math.sqrt(0.26**2 - 0.07**2)) / 0.14
    found = forces([90, 270], force=table, direction=0.0, bore=0.1, working_from="right")
    assert found == pytest.approx(math.pi * 0.05**2 * np.array([1e5 * share, 2e5 * (1 - share)]))


def test_table_over_the_angle_repeats():
    table = Profile("angle", tuple((math.radians(x), y) for x, y in ((0, 0.0), (120, 60.0), (240, 30.0))))
    assert forces([60, 420, -60], force=table, direction=0.0) == pytest.approx([30, 30, 15])


def test_force_against_motion_vanishes_at_the_extremes():
    assert forces([0, 90, 180, 270], force=100.0) == pytest.approx([0, 100, 0, -100], abs=1e-12)


def test_moment_follows_the_swing_and_a_crank_has_none():
    linkage = changed(
        "four-bar", loads=(Load(3, moment=-5.0, only="working"), Load(1, moment=1.0, only="idle"))
    )
    stroke = load_stroke(linkage, 0)
    assert stroke.values[1] > stroke.values[0]
    motion = linkage.motion(np.radians(np.arange(0, 360, 10)))
    assert (
        load_values(linkage, motion, 0).moment.tolist() == np.where(motion.links[3].omega > 0, -5, 0).tolist()
    )
    with pytest.raises(Refusal, match="has none"):
        equilibrium(linkage, linkage.state())


@pytest.mark.parametrize("direction", [None, 0.3])
def test_balancing_force_has_the_balancing_moment_and_loads_the_pivot(direction):
    plain, linkage = changed("six-bar"), changed("six-bar", balancing=Balancing("B", direction))
    state = linkage.state()
    by_moment, found = equilibrium(plain, state), equilibrium(linkage, state)
    arm = state.points["B"].position
    assert (arm.conjugate() * found.balancing_force).imag == pytest.approx(by_moment.balancing[1])
    assert found.reactions[0].force + found.balancing_force == pytest.approx(by_moment.reactions[0].force)
    assert power_residual(linkage, state, found) < 1e-12
    assert power_residual(plain, state, replace(by_moment, balancing={1: 30.0})) > 0.1


@pytest.mark.parametrize("balancing", [Balancing("B", math.radians(140.899)), Balancing("A")])
def test_balancing_force_through_the_pivot_is_refused(balancing):
    linkage = changed("six-bar", balancing=balancing)
    with pytest.raises(Refusal, match="passes through"):
        equilibrium(linkage, linkage.state())


@pytest.mark.parametrize(
    ("name", "count"),
    [("six-bar", 9000), ("shaper", 2049), ("double-parallelogram", 12), ("class-three", 1)],
)
def test_sweep_is_the_motion_at_even_steps(name, count):
    linkage = changed(name)
    found = sweep(linkage.mechanism, count)
    stated = math.degrees(linkage.mechanism.drives[0].position)
    np.testing.assert_allclose(found.angles, stated + linkage.sense * 360 * np.arange(count) / count)
    motion = linkage.motion(np.radians(found.angles))
    for key, point in motion.points.items():
        ours = [part[key] @ [1, 1j] for part in (found.positions, found.velocities, found.accelerations)]
        np.testing.assert_allclose(ours, [point.position, point.velocity, point.acceleration], atol=1e-6)
    for key, link in motion.links.items():
        np.testing.assert_allclose(
            [found.omega[key], found.epsilon[key]], [link.omega, link.epsilon], atol=1e-6
        )


@pytest.mark.parametrize("angle", [0.37, 100.37, 200.37])
def test_a_dense_sweep_follows_a_parallelogram_through_folds_that_fall_between_its_positions(angle):
    pin = 3 + np.exp(1j * math.radians(angle))
    text = four_bar(1, 3, 1, 3, angle, f"[assembly]\nC = [{pin.real}, {pin.imag}]")
    np.testing.assert_allclose(sweep(parse(text), 3600).omega[3], 10, atol=1e-5)


def test_a_dense_sweep_refuses_a_crank_that_jams_between_two_of_its_positions():
    with pytest.raises(Refusal, match="cannot go round"):
        sweep(parse(four_bar(1, 2.5, 1.499999, 3, 90.5)), 360)


@pytest.mark.parametrize(
    ("name", "count"), [("tangent", 12), ("tangent", 361), ("slider-drive", 720), ("six-bar", 0)]
)
def test_sweep_needs_a_whole_turn_and_a_count(name, count):
    with pytest.raises(Refusal, match=r"cannot go round|1 or more"):
        sweep(load(name), count)
