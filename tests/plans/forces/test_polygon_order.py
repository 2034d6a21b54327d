"""The order of a polygon's terms."""

from dataclasses import replace
from itertools import pairwise

import pytest

from planmaker.plans.construction import construct
from planmaker.plans.forces.polygon_order import in_order, summed, tangle
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load


def both_orders(name):
    """Each polygon as the recipe lists it, and as it is drawn."""
    solution = solve(load(name))
    position = solution.positions[0]
    listed = construct(solution.mechanism, solution.structure, position.state, position.equilibrium)
    for before, after in zip(listed.forces, position.construction.forces, strict=True):
        yield from zip(before.polygons, after.polygons, strict=True)


def tangle_of(polygon):
    return tangle([side.force.vector for side in polygon.sides])


def test_a_chain_that_runs_back_is_tangled_by_what_it_covers():
    assert tangle([10, -4, 5j, -6 - 5j]) == pytest.approx(0.4)
    assert tangle([10, 5j, -4, -6 - 5j]) == 0


def test_the_shapers_slotted_link_no_longer_doubles_back():
    before, after = list(both_orders("shaper"))[1]
    assert tangle_of(before) > 0.5 and tangle_of(after) == 0


@pytest.mark.parametrize(
    "name", ["six-bar", "shaper", "class-three", "class-four", "scotch-yoke", "v-engine"]
)
def test_a_reordered_polygon_has_the_same_forces_tip_to_tail(name):
    for before, after in both_orders(name):
        assert {side.force for side in after.sides} == {side.force for side in before.sides}
        assert [side.known for side in after.sides] == [side.known for side in before.sides]
        assert tangle_of(after) <= tangle_of(before)
        for each in (after, *after.inner):
            for first, second in pairwise([*each.sides, *each.sides[:1]]):
                assert first.tail + first.force.vector == pytest.approx(second.tail, abs=1e-6)
        again = in_order(before, [side.force.symbol for side in after.sides])
        assert [side.force for side in again.sides] == [side.force for side in after.sides]


@pytest.mark.parametrize("name", ["slider-crank", "press", "compressor", "v-engine", "slotting-machine"])
def test_no_link_s_loads_double_back_at_any_angle_once_they_are_summed(name):
    mechanism, sums = replace(load(name), positions=None), 0
    for angle in range(10, 360, 40):
        for stage in solve(mechanism, angle).positions[0].construction.forces:
            for before in stage.polygons:
                after = summed(before)
                sums += len(after.sums)
                for total, loads in after.sums:
                    assert total.vector == pytest.approx(sum(each.vector for each in loads))
                for each in (after, *after.inner):
                    for first, second in pairwise([*each.sides, *each.sides[:1]]):
                        assert first.tail + first.force.vector == pytest.approx(second.tail, abs=1e-6)
                assert not list(doubling_loads(after)), (angle, after.links)
    assert sums


def doubling_loads(polygon):
    """Pairs of a link's loads that follow each other, visibly long, and run back along one line."""
    longest = max(side.force.magnitude for side in polygon.sides)
    seen = [side for side in polygon.sides if side.force.magnitude > 0.015 * longest]
    for first, second in pairwise(seen):
        one, other = first.force, second.force
        is_long = min(one.magnitude, other.magnitude) > 0.04 * longest
        near = abs(first.tail + one.vector - second.tail) < 0.015 * longest
        loads = first.known and second.known and one.link == other.link
        if is_long and near and loads and abs(one.direction + other.direction) < 1e-6:
            yield one, other
