import math

import pytest
from pytest import approx

from planmaker.model import Given
from planmaker.reading.syntax.formulas import evaluate
from planmaker.reading.syntax.numbers import amount, converted
from planmaker.reading.syntax.spelling import folded, nearest, point_names
from tests.support.reading import cause, refused

NAMES = {"l1": Given(30.0), "m": Given(2.0), "λ": Given(0.25), "c": Given(4.0)}


def quantity(text, measure, names=NAMES, units="m"):
    return converted(amount(text, names), measure, units)


@pytest.mark.parametrize(
    ("text", "measure", "value"),
    [
        (",5", "mass", 0.5),
        ("− 1 234 567,5", "force", -1234567.5),
        ("1,400.5", "force", 1400.5),
        ("1.400,5", "force", 1400.5),
        ("1,400", "force", 1.4),
        ("1,5Е3", "force", 1500),
        ("1,5×10³ кH", "force", 1.5e6),
        ("2 кгс", "force", 19.6133),
        ("4*l1", "length", 0.12),
        ("L1 см", "length", 0.3),
        ("2 m", "length", 2),
        ("2*m", "length", 0.004),
        ("l1 - m", "length", 0.028),
        ("2 in", "length", 0.0508),
        ("l1/λ*sin(l1°)", "length", 0.06),
        ("m*l1²/12", "inertia", 150),
        ("5 кг*м^2", "inertia", 5),
        ("25 Нм", "moment", 25),
        ("0,4 МПа", "pressure", 4e5),
        ("12 с⁻¹", "omega", 12),
        ("12 1/с", "omega", 12),
        ("12/c", "omega", 3),
        ("30 об/мин", "omega", math.pi),
        ("pi рад/с", "rpm", 30),
        ("140", "rpm", 140),
        ("3 рад/с2", "epsilon", 3),
        ("-22°30′", "angle", -math.pi / 8),
        ("π/3 рад", "angle", math.pi / 3),
        ("0,4 м·с⁻²/мм", "acceleration_scale", 0.4),
        ("½", "share", 0.5),
        ("-2^2", "share", -4),
        ("2^3^2", "share", 512),
        ("2**-1", "share", 0.5),
    ],
)
def test_quantities(text, measure, value):
    assert quantity(text, measure, NAMES, "mm") == approx(value, rel=1e-14)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("9^9^9^9", "too_large"),
        ("1e400", "not_finite"),
        ("1e200*1e200 - 1e200*1e200", "too_large"),
        ("(-8)^(1/3)", "no_result"),
        ("1,2,3", "not_arithmetic"),
        ("1 2", "not_arithmetic"),
        ("1/2π", "not_arithmetic"),
        ("2 l1", "not_arithmetic"),
        ("90° + 30°", "wrong_unit"),
        ("l1.real", "not_arithmetic"),
        ("abs(1)", "not_arithmetic"),
        ("sin(*l1)", "not_arithmetic"),
        ("()", "not_arithmetic"),
        ("7 // 2", "not_arithmetic"),
        ("2m", "unit_or_name"),
        ("2 фута", "unknown_unit"),
        ("2*t", "unknown_name"),
        ("2024-05-01", "is_date"),
        ("01.май", "is_date"),
        ("-" * 200 + "1", "deep_formula"),
        ("1+" * 300 + "1", "long_formula"),
    ],
    ids=lambda value: value[:20],
)
def test_what_is_no_number(text, expected):
    assert [cause(fault) for fault in refused(quantity, text, "length", NAMES)] == [expected]


@pytest.mark.parametrize(
    "text",
    [
        "m*t^3 - t/(1 + t^2)", "sin(pi*t)*exp(-t)", "sqrt(1 + cos(t)^2)", "tg(t^2) + ln(2*t)", "t^t",
        "asin(t^2) + 2*acos(t/2) + atan(3*t)",
    ],
)  # fmt: skip
def test_a_laws_derivatives_agree_with_differences(text):
    step = 1e-4
    before, now, after = (evaluate(text, NAMES, 0.7 + shift) for shift in (-step, 0, step))
    assert now.rate == approx((after.value - before.value) / (2 * step), rel=1e-6)
    assert now.acceleration == approx((after.value - 2 * now.value + before.value) / step**2, rel=1e-5)


def test_a_polynomial_at_time_zero():
    assert evaluate("sqrt(0) + t^0 + 2*t^1 + 3*t² + t^3", {}, 0)[:3] == (1, 2, 6)


def test_spelling():
    assert point_names("о₁А") == ("O1", "A")
    assert point_names("АБ") == ()
    assert folded("Оther  Extreme") == "other_extreme"
    assert nearest("omgea", ["omega", "angle"]) == "omega"
    assert nearest("colour", ["omega", "angle"]) is None
