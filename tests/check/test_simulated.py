"""A quick seeded part of tools/measure_checker.py."""

import random

import pytest

from planmaker import load
from planmaker.check.marking import Marker
from planmaker.plans.solution import solve
from planmaker.reading.mechanism import parse
from tests.support import students
from tests.support.random_mechanisms import random_mechanism


@pytest.mark.parametrize("groups", [("RRR",), ("RPR",), ("RRP", "RPP")])
def test_honest_works_on_random_mechanisms_pass(groups):
    marker, chance = Marker(solve(parse(random_mechanism(7, groups)))), random.Random(7)
    for share in (1, 1, 1, 0.3, 0.3, 0.3):
        answers, _ = students.work(marker.solution, chance, share=share)
        marking = marker.mark(answers)
        assert any(item.given != pytest.approx(item.expected, rel=1e-3) for item in marking.items)
        assert not marking.mistakes


def test_causes_are_named_through_the_noise():
    marker, chance = Marker(solve(load("offset-slot"))), random.Random(7)
    possible = students.blunders(marker.solution, chance)
    for cause in ("wrong-assembly", "coriolis-reversed", "normal-reversed", "wrong-scale", "unexplained"):
        answers, _ = students.work(marker.solution, chance, possible[cause][:1])
        assert [mistake.cause for mistake in marker.mark(answers).mistakes] == [cause]
