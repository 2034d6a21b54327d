"""An assignment's symbols as keys: read where they have one meaning, else answered with the line to write."""

import math
from pathlib import Path

import pytest

from planmaker.reading.mechanism_file import load, parse
from planmaker.web.edits.renaming import rename
from planmaker.web.edits.text_values import TextValues
from planmaker.web.edits.value_edits import edit
from tests.support.reading import cause, refused

FAULTS = Path(__file__).parents[1] / "data" / "faults"
ROD = 'AB = 240\nS2 = { on = "AB", at = 84 }'
TURNING = "angle = 50\nrpm = 140"
PUSHED = 'force = 100\nat = "B"\ndirection = 180'


def text(top="", crank="OA = 60", rod=ROD, slider="", drive=TURNING, load=PUSHED, end=""):
    return (
        f'units = "mm"\n{top}\n[frame]\nO = [0, 0]\n[link.1]\n{crank}\n[link.2]\n{rod}\n[link.3]\n{slider}\n'
        f'slides = {{ point = "B", through = "O" }}\n[[drive]]\nlink = 1\n{drive}\n'
        f"[[load]]\nlink = 3\n{load}\n{end}"
    )


def notices(mechanism):
    return [cause(notice) for notice in mechanism.source.notices]


@pytest.mark.parametrize(
    ("part", "plain", "symbols"),
    [
        ("crank", "OA = 60", "l_OA lOA L_OA LOA l_ОА ℓ_OA"),
        ("rod", f"mass = 2\n{ROD}", "m m2 m_2 m₂ м2 масса Масса mass2"),
        ("rod", f"weight = 20\n{ROD}", "G G2 G_2 вес"),
        ("rod", f"inertia = 0.02\n{ROD}", "J J2 I2 Js Is JS J_S2 Js2 Is2 JS2 I_S2 J_s₂"),
        ("slider", "inertia = 0.02", "J_S3 J3"),
        ("drive", "rpm = 140\nangle = 50", "n n1 n_1 n₁ обороты"),
        ("drive", "omega = 14\nangle = 50", "ω ω1 ω₁ w w1 omega1 Omega_1"),
        ("drive", f"epsilon = 5\n{TURNING}", "ε ε1 ϵ1 eps eps1"),
        ("drive", "angle = 50\nrpm = 140", "φ φ1 ϕ1 ф1 phi1 fi1 угол"),
        ("drive", f'sense = "cw"\n{TURNING}', "direction направление rotation"),
        ("load", PUSHED, "F P Р F3 Q Fпс P_пс Fс сила"),
        ("load", "moment = 5", "M М M3 Mc Мс момент"),
        ("top", "gravity = 10", "g"),
    ],
)
def test_a_symbol_is_read_as_its_key(part, plain, symbols):
    expected = parse(text(**{part: plain}))
    for symbol in symbols.split():
        assert parse(text(**{part: symbol + plain[plain.index(" = ") :]})) == expected, symbol


@pytest.mark.parametrize(
    ("parts", "words"),
    [
        ({"crank": "l = 60"}, "OA = 60"),
        ({"crank": "r = 60"}, "OA = 60"),
        ({"crank": "L1 = 60"}, "OA = 60"),
        ({"rod": 'длина = "24 см"'}, 'AB = "24 см"'),
        ({"rod": f"{ROD}\nm3 = 2"}, "index is 3, but this table is about link 2"),
        ({"rod": f"{ROD}\nJ_S3 = 2"}, "write inertia = 2"),
        ({"rod": f"{ROD}\nM2 = 2"}, "mass = 2 here, or moment = 2 in [[load]]"),
        ({"rod": f"{ROD}\nP2 = 2"}, "weight = 2 here, or force = 2 in [[load]]"),
        ({"rod": f"{ROD}\nMc = 2"}, "moment = 2 in [[load]]"),
        ({"crank": "OA = 60\nJ_O = 2"}, "about the centre of mass"),
        ({"crank": "OA = 60\nn1 = 140"}, "rpm = 140 in [[drive]]"),
        ({"crank": "OA = 60\nω1 = 14"}, "omega = 14 in [[drive]]"),
        ({"crank": "OA = 60\nangle = 50"}, "angle = 50 in [[drive]]"),
        ({"crank": 'OA = 60\ndirection = "cw"'}, 'sense = "cw" in [[drive]]'),
        ({"crank": "OA = 60\ng = 10"}, "top of the file"),
        ({"top": "m2 = 2"}, "mass = 2 in [link.2]"),
        ({"top": "G2 = 20"}, "weight = 20 in [link.2]"),
        ({"top": "l_BC = 20"}, "BC = 20"),
        ({"drive": "angle = 50\nn2 = 140"}, "write rpm = 140"),
        ({"drive": f"{TURNING}\ne1 = 5"}, "epsilon = 5"),
        ({"drive": f"{TURNING}\nm1 = 5"}, "mass = 5 in [link.1]"),
        ({"drive": f"{TURNING}\ndirection = 180"}, "ccw, cw"),
        ({"drive": 'law = "t"\nsense = "cw"'}, "does not go with law"),
        ({"rod": f"{ROD}\nm2 = 2\nG2 = 20"}, "mass is given too"),
        ({"rod": f"{ROD}\nl_AB = 240"}, "AB is already on line"),
        ({"rod": 'AB = 240\nAC = 200\nBC = 100\nC = "left of AB"\nAS2 = 84'}, "S2 on the link is not fixed"),
        ({"rod": 'AB = 240\nC = { on = "AB", at = 300 }\nBS2 = 40'}, "S2 on the link is not fixed"),
    ],
)
def test_a_symbol_with_no_single_meaning_gets_the_line_to_write(parts, words):
    (fault,) = refused(parse, text(**parts))
    assert words in fault.text("en")


@pytest.mark.parametrize(
    ("rod", "points"),
    [
        ('AB = 240\nM2 = { on = "AB", at = 10 }\ng2 = { on = "AB", at = 20 }', {"M2": 10, "G2": 20}),
        ('AB = 240\nAJ = 100\nBJ = 140\nS2 = { on = "AB", at = 84 }\nJ_S2 = 16', {"J": 100, "S2": 84}),
        ('JS2 = 10\nA = { on = "S2", at = 5 }\nB = { on = "A", at = 240 }', {"J": 0, "A": 15}),
        ('LA = 10\nB = { on = "LA", at = 250 }', {"L": 0, "A": 10}),
        ('AB = 240\nAM = 100\nBM = 140\nm = "left of AB"', {"M": 100}),
    ],
)
def test_a_name_that_can_be_a_point_or_a_length_stays_one(rod, points):
    link = parse(text(rod=rod)).links[2]
    assert (link.mass, link.inertia) == (0, 0)
    assert {name: link.points[name] * 1000 for name in points} == pytest.approx(points)


@pytest.mark.parametrize("rod", ["AB = 240\nl_AS2 = 84", "AB = 240\nS2B = 156", "AS2 = 84\nAB = 240"])
def test_a_centre_needs_one_distance_on_a_straight_link(rod):
    assert parse(text(rod=rod)).links[2].points == pytest.approx({"A": 0, "B": 0.24, "S2": 0.084})


@pytest.mark.parametrize(("top", "mass"), [("", 10), ("gravity = 0", 10), ("gravity = 10", 9.81)])
def test_a_weight_is_divided_by_gravity(top, mass):
    assert parse(text(top, slider="weight = 98.1")).links[3].mass == pytest.approx(mass)


@pytest.mark.parametrize(
    ("lines", "rate", "expected"),
    [
        ('omega = 14\nsense = "cw"', -14, []),
        ('omega = -14\nsense = "по часовой стрелке"', -14, []),
        ('omega = 14\nsense = "ccw"', 14, []),
        ('omega = -14\nsense = "ccw"', 14, ["slip_sense"]),
        ('omega = 14\nsense = "cw"\nepsilon = 3', -14, ["slip_slowing"]),
    ],
)
def test_with_a_sense_the_speed_is_a_magnitude(lines, rate, expected):
    mechanism = parse(text(drive=f"angle = 50\n{lines}"))
    assert (mechanism.drives[0].rate, notices(mechanism)) == (rate, expected)


def test_the_files_that_students_wrote():
    assert load(FAULTS / "centre-as-AS2.toml").links[2].points["S2"] == pytest.approx(0.084)
    assert load(FAULTS / "inertia-as-JS2.toml").links[2].inertia == 0.02
    assert load(FAULTS / "length-as-l_AB.toml").links[2].points["B"] == pytest.approx(0.24)
    assert load(FAULTS / "direction-key-sent-to-load.toml").drives[0].rate == pytest.approx(-14 * math.pi / 3)
    (fault,) = refused(load, FAULTS / "length-key-sent-to-scales.toml")
    assert "OA = 60" in fault.text("ru")
    (notice,) = load(FAULTS / "crank-named-from-pin.toml").source.notices
    assert "runs from A to O, so A is at 230°" in notice.text("en")


def test_the_page_edits_and_renames_through_symbols():
    written = text(rod="l_AB = 240\nAS2 = 84\nm2 = 2\nJ_S2 = 0.02", drive='"φ1" = 50\nn1 = 140')
    assert list(TextValues(written).links[2]) == ["AB", "AS2", "mass", "inertia"]
    changed = edit(written, [(("link", "2", "mass"), "3"), (("drive", 0, "angle"), "70")])
    assert changed == written.replace("m2 = 2", "m2 = 3").replace("= 50", "= 70")
    link = parse(rename(rename(written, "B", "C"), "S2", "K")).links[2]
    assert (list(link.points), link.centre, link.inertia) == (["A", "C", "K"], "K", 0.02)
