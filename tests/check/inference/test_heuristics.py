"""For each heuristic of the inference, a case that is marked wrongly without it.

Others have theirs beside this file: borderline mistakes, pairs and the last refining in test_simulated.py,
the exact hand and the lone answer in test_textbook.py, and the misplaced point in test_carried.py.
"""

import math
import random
from dataclasses import replace
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from planmaker import load, solve
from planmaker.check.answers.answers_file import Answers
from planmaker.check.inference import borderline_mistakes, hypothesis_extension, replay_score, search
from planmaker.check.inference.phase_fit import USUAL, Fit, LinearModel, extended
from planmaker.check.marking import Marker
from planmaker.check.replay.drawing_errors import DrawingError
from planmaker.model import Scales
from planmaker.plans.symbols import Symbol
from tests.support import students
from tests.support.marking import read_answers

DATA = Path(__file__).parents[2] / "data/answers/simulated"
SCALES = Scales(0.002, 0.02, 0.2, 2.0)
WORKS = {
    "ways of making one mistake add up": ("slider-crank", "force-omitted"),
    "less credit where errors are magnified": ("shaper",),
    "a short vector's length is weighed round a circle": ("hydraulic-boom",),
    "exact plans may go with drawn polygons": ("four-bar",),
    "pairs of mistakes whose effects add": ("random-50016", "coriolis-halved", "relative-from-pole"),
    "a large mistake is screened loosely": ("shaper", "coriolis-omitted", "parallel-for-perpendicular"),
    "a phase is rerun with earlier errors; tied causes": ("random-50015", "inertia-reversed"),
    "two points are tried as misplaced, by least squares": ("hydraulic-boom", "unexplained"),
    "answers may be read roughly": ("press", "omega-from-absolute", "crank-reversed"),
    "the closest extensions are refined": ("random-50013", "reaction-not-reversed"),
    "the search goes on past a slip; one step is one mistake": ("random-50016", "unexplained"),
    "a point that is known by lengths alone is costly to move": ("four-bar", "force-twice"),
    "errors of drawing go with the true scale, not the stated one": ("hydraulic-boom", "wrong-scale"),
    "a wrong sense is cheaper than a slip, even in a small value": ("hydraulic-boom", "sense-reversed"),
    "what turns a moment over is named before its bare sense": ("shaper", "reaction-not-reversed"),
    "only known mistakes cut the scoring short": ("offset-slot", "parallel-for-perpendicular"),
    "a mistake that leaves most misses does not rule out another angle": ("random-41001", "other-position"),
    "a swap is looked for in the claim that is furthest out": ("three-drives", "values-swapped"),
    "a hugely magnified error is no evidence of a small mistake": ("random-43009",),
}
"""The mechanism, and the mistakes that were put into the work."""


@cache
def marker(name):
    return Marker(solve(load(DATA / f"{name}.toml" if name.startswith("random") else name)))


def causes(answers, name="four-bar"):
    return [mistake.cause for mistake in marker(name).mark(answers).mistakes]


def exact(*names):
    values = marker("four-bar").solution.positions[0].construction.values
    return {symbol.name: abs(value) for symbol, value in values.items() if symbol.name in names}


@pytest.mark.parametrize("heuristic", WORKS)
def test_a_work_that_needs_it(heuristic):
    name, *made = WORKS[heuristic]
    answers = read_answers(DATA / f"{name}-{made[0] if made else 'right'}.toml")
    assert sorted(causes(answers, name)) == sorted(made)


@pytest.mark.parametrize("work", ["second-pass", "refit"])
def test_a_right_work_on_an_ill_conditioned_group_needs_its_phase_fitted_again(work):
    assert not causes(read_answers(DATA / f"random-60004-{work}.toml"), "random-60004")


def test_an_unlucky_force_counts_once_and_is_not_taken_for_a_rare_mistake():
    assert not causes(read_answers(DATA / "hydraulic-boom-outlier.toml"), "hydraulic-boom")


def test_a_slip_within_the_tolerance_may_be_carried_past_it():
    slip = students.Blunder("none", Symbol("omega", (2,)), "times", 1.04)
    assert not causes(students.work(marker("four-bar").solution, random.Random(1), [slip])[0])


def test_a_value_within_the_tolerance_costs_less_than_one_outside_it():
    right = exact("omega1", "V_B", "V_C", "V_CB", "omega2", "omega3", "a_B")
    fine = replace(SCALES, velocity=0.001, acceleration=0.01)
    inside, outside = (
        marker("four-bar")
        .assess(Answers(fine, values=right | {"omega3": right["omega3"] * factor}))
        .faultless
        for factor in (1.049, 1.06)
    )
    assert outside.score.failed and not inside.score.failed
    assert inside.cost < outside.cost - 3


def test_the_allowance_is_wider_where_more_answers_could_fail_by_chance():
    work = students.work(marker("four-bar").solution, random.Random(0))[0]
    few = replace(work, segments={}, values=dict(list(work.values.items())[:5]))
    narrow, wide = (marker("four-bar").assess(each).scorer.width for each in (few, work))
    assert 2.8 < narrow < wide - 0.3 < 3.5


def test_an_answer_does_not_pin_down_a_huge_error_exactly():
    """ω2 inherits an error of ten times its size, and is given twice, with a difference of 20 %."""
    margins = (
        marker("four-bar").assess(Answers(SCALES, values={"omega2": "5.00 ccw", "w2": "6.00 ccw"})).scorer
    )
    source = DrawingError(Symbol("V"), 0, 0, 1, "velocity", 1.0)
    model = LinearModel(range(2), np.full(2, 2.0), np.full(2, 5 + 0j), np.full((2, 1), 50 + 0j), [source])
    assert not any(score.failed for score in extended(Fit(USUAL, 0.0), model, margins, 3.0).scores)


def test_among_several_stray_values_one_gets_no_cause_by_chance():
    right = exact("V_B", "V_C", "V_CB", "V_S2", "V_S3", "omega2", "omega3", "a_B", "an_CB", "an_CD", "Mi2")
    tenfold = right | {"Mi2": right["Mi2"] * 10}
    assert causes(Answers(SCALES, values=tenfold)) == ["wrong-scale"]
    strays = tenfold | {"V_S2": right["V_S2"] * 1.7, "V_S3": right["V_S3"] * 3.3}
    assert causes(Answers(SCALES, values=strays)) == ["unexplained"] * 3


def test_a_lone_value_gets_a_cause_only_from_a_close_fit():
    mistaken = exact("V_C")["V_C"] / marker("four-bar").solution.mechanism.links[2].points["C"].real
    found = [causes(Answers(SCALES, values={"omega2": mistaken * factor})) for factor in (1, 1.02)]
    assert found == [["omega-from-absolute"], ["unexplained"]]


def drawn(factor, *names):
    """Segments of the four-bar's velocity plan, at a multiple of their lengths."""
    nodes = {
        node.name: at
        for node, at in marker("four-bar").solution.positions[0].construction.velocity.nodes.items()
    }
    return Answers(
        SCALES, {"velocity": {f"p{name}": factor * abs(nodes[name]) / SCALES.velocity for name in names}}
    )


def test_two_lengths_show_a_wrong_scale_only_if_it_is_a_standard_one():
    assert [causes(drawn(factor, "b", "c")) for factor in (2, 1.43)] == [["wrong-scale"], ["unexplained"]]


def test_a_whole_plan_shows_a_wrong_scale_whatever_the_factor():
    assert causes(drawn(1.43, "b", "c", "s2")) == ["wrong-scale"]


def test_a_mistake_is_named_though_its_value_is_many_deviations_out_but_within_the_tolerance():
    right = exact("omega1", "V_B", "V_C", "V_CB", "omega3")
    mistaken = right["V_C"] / marker("four-bar").solution.mechanism.links[2].points["C"].real
    fine = replace(SCALES, velocity=0.001)
    more = exact("an_CB")["an_CB"] * (mistaken / exact("omega2")["omega2"]) ** 2
    values = right | {"omega2": mistaken * 1.04, "an_CB": more}
    assert causes(Answers(fine, values=values)) == ["omega-from-absolute"]


def test_a_second_mistake_gets_less_credit_for_a_borderline_answer_than_a_first():
    answers = read_answers(DATA / "shaper-right.toml")
    slipped = replace(answers, values={**answers.values, "omega1": 94.2})
    first, second = (
        max(each.credit for each in marker("shaper").assess(work).hypotheses) for work in (answers, slipped)
    )
    assert second == pytest.approx(first - 0.6)


def strays(*names):
    """Values of the four-bar, each out by a factor of its own."""
    values = {
        name: value * (1.3 + 0.37 * number) for number, (name, value) in enumerate(exact(*names).items())
    }
    return marker("four-bar").assess(Answers(SCALES, values=values))


def stored(name, cause):
    return marker(name).assess(read_answers(DATA / f"{name}-{cause}.toml"))


def close_fit():
    """A right work with an answer past the plain tolerance, though all are as near as could be expected."""
    boom = marker("hydraulic-boom")
    return boom.assess(students.work(boom.solution, random.Random(17), share=0.2)[0])


LIMITS = {
    "_FAR_BEHIND": (hypothesis_extension, math.inf, lambda: stored("hydraulic-boom", "wrong-scale")),
    "_RIVAL": (hypothesis_extension, math.inf, lambda: stored("four-bar", "force-twice")),
    "_MOST_REPLAYS": (hypothesis_extension, 100, lambda: strays("a_C", "eps3")),
    "_OUT_OF_RUNNING": (replay_score, math.inf, lambda: stored("four-bar", "force-twice")),
    "_POOR_FIT": (borderline_mistakes, 0, close_fit),
    "_MOST_STEPS": (
        search,
        9,
        lambda: strays("omega1", "V_B", "V_C", "V_CB", "V_S2", "V_S3", "omega2", "omega3"),
    ),
}
"""The module, a looser value, and a work on which the limit is reached."""


@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_saves_effort_and_changes_no_cause(monkeypatch, limit):
    module, looser, assess = LIMITS[limit]

    def outcome():
        work = assess()
        return {each.suspect.cause for each in work.findings}, work.scorer.effort

    named, effort = outcome()
    monkeypatch.setattr(module, limit, looser)
    named_without, effort_without = outcome()
    assert named == named_without and effort < effort_without


def test_the_search_stops_when_its_effort_is_spent(monkeypatch):
    monkeypatch.setattr(replay_score, "_MOST_EFFORT", 0)
    work = strays("omega1", "V_B", "V_C", "V_CB", "V_S2", "V_S3", "omega2", "omega3")
    assert work.findings and max(len(each.suspects) for each in work.hypotheses) <= 2
