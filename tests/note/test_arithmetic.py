"""Redoes every printed line of the note from its printed numbers."""

import math
import re
from decimal import Decimal
from functools import cache

import pytest

from planmaker import load
from planmaker.drawing.canvas.style import Style
from planmaker.note.arithmetic import Addend, Factor, worked
from planmaker.note.document import Document, Formula, Heading, flat, name
from planmaker.note.sentences import Sentences
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import parse
from planmaker.resources import sample_names
from tests.support.notes import lines_of, sum_in, sums_of, text_note
from tests.support.random_mechanisms import DRIVEN, DYADS, HIGHER, random_mechanism

SPECIAL_POSITIONS = [
    ("slider-crank", 0),
    ("slider-crank", 90),
    ("shaper", 90),
    ("scotch-yoke", 0),
    ("double-parallelogram", 0),
    ("v-engine", 45),
]


@cache
def sample_note(sample: str, angle: float | None = None) -> Document:
    return text_note(solve(load(sample), angle))


def assert_arithmetic(note: Document) -> None:
    sums = sums_of(note.blocks)
    assert len(sums) >= 8
    for each in sums:
        assert each.recomputes, each.line
    formulas = lines_of(block for block in note.blocks if isinstance(block, Formula))
    unread = [
        line for line in formulas if re.search(r"= [(−]*[\d,]+[)·^ ].*[=≈] ", line) and not sum_in(line)
    ]
    assert not unread
    assert not any("≈" in line for line in formulas)


def last_place(value: float) -> float:
    return 10.0 ** Decimal(str(value)).normalize().as_tuple().exponent


def assert_one_value_for_a_symbol(note: Document) -> None:
    """A number that is substituted is the one printed for that symbol before, or rounds to it."""
    printed: dict[str, float] = {}
    compared = 0
    for block in note.blocks:
        if isinstance(block, Heading) and block.level == 2:
            printed = {symbol: value for symbol, value in printed.items() if symbol[0] not in "([μ"}
        for each in sums_of([block]):
            for symbol, value in each.operands:
                if symbol.startswith("cos"):
                    assert value == pytest.approx(math.cos(math.radians(float(symbol[4:-1]))), abs=1e-4)
                elif symbol[0] not in "[μ":
                    compared += symbol in printed
                    before = printed.setdefault(symbol, value)
                    assert value == pytest.approx(before, abs=0.55 * max(map(last_place, (before, value)))), (
                        each.line
                    )
            printed[each.name] = each.result
    assert compared >= 3


@pytest.mark.parametrize(
    ("sample", "angle"), [*((name, None) for name in sample_names()), *SPECIAL_POSITIONS]
)
def test_samples(sample, angle):
    assert_arithmetic(sample_note(sample, angle))
    assert_one_value_for_a_symbol(sample_note(sample, angle))


@pytest.mark.parametrize(("seed", "group"), list(enumerate([*DYADS, *HIGHER, *DRIVEN])))
def test_random_mechanisms_of_every_kind_of_group(seed, group):
    note = text_note(solve(parse(random_mechanism(seed, [group, DYADS[seed % 3]]))), ("ru", "en")[seed % 2])
    assert_arithmetic(note)
    assert_one_value_for_a_symbol(note)


def test_a_point_off_a_curved_guide_has_a_radius_of_its_own():
    text = random_mechanism(243, pool=[*DYADS, *HIGHER, *DRIVEN])
    assert_one_value_for_a_symbol(text_note(solve(parse(text))))


def test_the_published_example_comes_out():
    results = {each.name: each.result for each in sums_of(sample_note("six-bar").blocks)}
    assert results["ω_{2}"] == 2.409
    assert results["R_{12}"] == 637.5
    assert results["M_{ур}"] == pytest.approx(32.39, abs=0.011)


def test_operands_get_more_figures_only_where_moments_cancel_beyond_two_figures():
    texts = Sentences(Style(load("four-bar"), "en"))

    def line(first: float, second: float) -> str:
        addends = [Addend((Factor(name("a"), first),)), Addend((Factor(name("b"), second),), -1)]
        return flat(worked(texts, name("M"), first - second, "moment", addends))

    assert line(812.34567, 111.11111) == "M = a − b = 812.3 − 111.1 = 701.2 N·m"
    assert line(812.34567, 803.16111) == "M = a − b = 812.35 − 803.2 = 9.2 N·m"
    assert line(812.34567, 812.11111) == "M = a − b = 812.346 − 812.111 = 0.23 N·m"


def test_a_result_has_only_the_figures_that_its_operands_give_and_keeps_that_spelling():
    texts, exact = Sentences(Style(load("four-bar"), "en")), 7.654321**2 * 0.108156
    omega, crank = Factor(name("ω"), 7.654321, 2), Factor(name("l"), 0.108156)
    line = flat(worked(texts, name("a"), exact, "acceleration", [Addend((omega, crank))]))
    assert line == "a = ω^{2}·l = 7.654^{2}·0.1082 = 6.34 m/s²"
    assert flat(texts.number(exact)) == "6.34"
    assert sum_in(line).recomputes
    assert not sum_in(line.replace("6.34", "6.36")).recomputes


def test_a_plain_sum_comes_out_exactly():
    texts = Sentences(Style(load("four-bar"), "en"))
    addends = [Addend((Factor(name("a"), 63.966),)), Addend((Factor(name("b"), 53.044),), -1)]
    assert flat(worked(texts, name("J"), 63.966 - 53.044, "", addends)) == "J = a − b = 63.97 − 53.04 = 10.9"


def test_the_reader_notices_a_wrong_digit():
    wrong = sum_in("ω_{2} = (V_{CB})/(l_{BC}) = (0,4819)/(0,2) = 2,419 рад/с.")
    assert abs(wrong.redone - wrong.result) > 1.5 * wrong.last_place
    assert wrong.operands == [("V_{CB}", 0.4819), ("l_{BC}", 0.2)]


def test_a_result_of_two_figures_comes_out_exactly():
    texts = Sentences(Style(load("four-bar"), "en"))
    products = [Addend((Factor(name("a"), 1400), Factor(name("b"), 0.124283)))]
    products.append(Addend((Factor(name("c"), 1814.53), Factor(name("d"), 0.095823)), -1))
    line = sum_in(flat(worked(texts, name("M"), 1400 * 0.124283 - 1814.53 * 0.095823, "moment", products)))
    assert round(line.redone, 2) == line.result == 0.12
