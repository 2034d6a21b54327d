"""The numbers, signs and arrows on the sheets, read from their marks and held against the solution."""

import math
import re

import pytest

from planmaker.drawing.canvas.marks import Arc, Line, Solid, Text
from planmaker.drawing.figures.vector_diagram import DETAIL_LAYER
from planmaker.drawing.sheet_set import compose
from planmaker.geometry import cross, dot, unit
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.steps import Balance, Force
from planmaker.plans.symbols import Symbol
from tests.support.printed.figure_reader import (
    NUMBER,
    SYMBOL,
    arrow_sense,
    equation_columns,
    labels,
    shows,
    tables,
    text_in,
    value_of,
)
from tests.support.printed.true_values import (
    CASES,
    analysed,
    case,
    check_statements,
    check_tables,
    results_of,
    spelt,
    true_values,
    with_doubled_load,
    with_open_polygon,
)

each_sample = pytest.mark.parametrize("sample", CASES)


def all_text(drawing):
    return " ".join(text_in(sheet.marks) for sheet in drawing.sheets)


def all_tables(drawing):
    return [table for sheet in drawing.sheets for table in tables(sheet.marks)]


def scale_factors(figure):
    """Those of the enlarged details, and the figure's own: the smaller factor is the larger picture."""
    return sorted(value_of(text) for text in re.findall(rf"μ_\{{\w\}} = ({NUMBER})", text_in(figure.marks)))


def is_drawn(polygon):
    """Two equal and opposite forces are told in a sentence."""
    return sum(bool(side.force.vector) for side in polygon.sides) > 2


def as_written(position, symbol):
    """A guide's couple is written as its reaction times an arm, if the figure shows that arm."""
    moved = {arm.force.symbol for stage in position.construction.forces for arm in stage.arms}
    shown = {couple.symbol for stage in position.construction.forces for couple in stage.couples}
    reaction = symbol._replace(kind="R")
    return reaction if symbol.kind == "MR" and reaction in moved and symbol not in shown else symbol


def written_polygons(sample):
    """Each force polygon's sides, those of its single links after them, and its scale and printed columns."""
    solution, drawing = case(sample)
    for number, stage in enumerate(analysed(solution).construction.forces):
        subjects = [each for each in drawing.figures if each.kind == "polygon" and each.stage == number]
        polygons = filter(is_drawn, map(summed, stage.polygons))
        for subject, polygon in zip(sorted(subjects, key=lambda s: s.part), polygons, strict=True):
            sides = [(p, side) for p in filter(is_drawn, (polygon, *polygon.inner)) for side in p.sides]
            columns = list(equation_columns(drawing.figures[subject].marks))
            names = [spelt(solution, side.force.symbol, CASES[sample][1]) for _, side in sides]
            assert [column.symbol for column in columns] == names
            for (owner, side), column in zip(sides, columns, strict=True):
                yield owner, side, drawing.scales[subject], column


@each_sample
def test_every_figure_s_words_are_on_its_sheet(sample):
    _, drawing = case(sample)
    printed = [{(m.text, m.at) for m in sheet.marks if isinstance(m, Text)} for sheet in drawing.sheets]
    for subject, figure in drawing.figures.items():
        sheet, shift = drawing.places[subject]
        assert {(m.text, m.at + shift) for m in figure.marks if isinstance(m, Text)} <= printed[sheet]


@each_sample
def test_under_each_force_stand_its_newtons_and_its_millimetres(sample):
    solution, drawing = case(sample)
    values = true_values(solution, analysed(solution), CASES[sample][1])
    columns = list(written_polygons(sample))
    opposite_pairs = re.findall(rf"{SYMBOL} = −{SYMBOL};", all_text(drawing))
    assert len(columns) + 2 * len(opposite_pairs) > 15
    for _, _, scale, column in columns:
        assert shows(column.newtons, values[column.symbol]), column
        assert shows(column.millimetres, values[column.symbol] / scale, 1), column
        assert len(column.segment) == (2 if values[column.symbol] else 0), column


@each_sample
def test_a_known_force_is_underlined_twice_and_a_known_direction_once(sample):
    counts = set()
    for polygon, side, _, column in written_polygons(sample):
        two_magnitudes = sum(not each.known for each in polygon.sides) == 2
        assert column.underlines == (2 if side.known else 1 if two_magnitudes else 0), column
        assert column.direction or column.underlines != 1, column
        counts.add(column.underlines)
    assert counts == {0, 1, 2}


@each_sample
def test_the_direction_under_a_force_is_true(sample):
    points = analysed(case(sample)[0]).state.points
    checked = 0
    for _, side, _, column in written_polygons(sample):
        ends = re.findall(r"[A-Z]\d*", re.sub("[_{}]", "", column.direction))
        if len(ends) == 2:
            line = unit(points[ends[1]].position - points[ends[0]].position)
            off = (cross if column.direction[0] == "∥" else dot)(line, side.force.vector)
            assert abs(off) < 1e-6, column
            checked += 1
    assert checked


@each_sample
def test_the_tables_give_every_result_with_its_sense(sample):
    (solution, drawing), language = case(sample), CASES[sample][1]
    position = analysed(solution)
    seen = check_tables(all_tables(drawing), solution, language, arrows=True)
    assert {(position.name, symbol) for symbol in results_of(solution, position, language)} <= seen
    if solution.turn:
        wanted = ("φ_{1}", "V_{F}", "a_{F}", "ω_{2}", "ε_{2}")
        assert {(each.name, symbol) for each in solution.positions for symbol in wanted} <= seen


@each_sample
def test_arms_and_the_results_of_equations_are_stated_truly(sample):
    (solution, drawing), language = case(sample), CASES[sample][1]
    position = analysed(solution)
    stated = check_statements(all_text(drawing), true_values(solution, position, language))
    balances = [s for stage in position.construction.forces for s in stage.steps if isinstance(s, Balance)]
    arms = [share.arm.symbol for step in balances for share in step.known if share.arm]
    found = [step.unknown.load.symbol for step in balances if step.known]
    wanted = [
        each if each == as_written(position, each) else Symbol("h", (as_written(position, each), ""))
        for each in found
    ]
    wanted += [arm for arm in arms if arm.kind == "h"]
    assert {spelt(solution, symbol, language) for symbol in wanted} <= stated


@each_sample
def test_each_moment_is_written_with_the_sign_of_its_turning(sample):
    (solution, drawing), language = case(sample), CASES[sample][1]
    built = analysed(solution).construction
    written = [
        {
            load: -1 if sign == "−" else 1
            for sign, load in re.findall(rf"(?:^|(?<= ))([+−]?) ?({SYMBOL})", terms)
        }
        for terms in re.findall(r"Σ ?M_\{\w+\}\([\d, ]+\) = ([^=]*?) = 0", all_text(drawing))
    ]
    steps = [
        s for stage in built.forces for s in stage.steps if isinstance(s, Balance) and s.about and s.known
    ]
    assert steps
    for step in steps:
        signs = {}
        for share in (step.unknown, *step.known):
            load = share.load
            is_force = isinstance(load, Force)
            moment = cross(load.position - share.arm.about, load.vector) if is_force else load.value
            symbol = as_written(analysed(solution), load.symbol)
            signs[spelt(solution, symbol, language)] = math.copysign(1, moment)
        assert signs in written


@each_sample
def test_curved_arrows_turn_as_the_links_and_the_couples_do(sample):
    solution, drawing = case(sample)
    seen = set()
    for subject, figure in drawing.figures.items():
        position = next((each for each in solution.positions if each.name == subject.position), None)
        values = {s.name: v for s, v in position.construction.values.items() if s.turns} if position else {}
        heads = {m.tag: m for m in figure.marks if isinstance(m, Solid) and m.tag}
        for arc in figure.marks:
            if isinstance(arc, Arc) and arc.tag in heads and arc.tag.name in values:
                assert arrow_sense(arc, heads[arc.tag]) * values[arc.tag.name].real > 0, (subject, arc.tag)
                seen.add(arc.tag.name.rstrip("0123456789"))
    assert {"omega", "eps", "Mi", "M"} <= seen


@each_sample
def test_each_heading_states_the_scale_of_its_figure(sample):
    _, drawing = case(sample)
    stated = set()
    for subject, scale in drawing.scales.items():
        if subject.kind in (
            "mechanism",
            "positions",
            "velocity",
            "acceleration",
            "group",
            "polygon",
            "lever",
        ):
            if factors := scale_factors(drawing.figures[subject]):
                assert factors[-1] == pytest.approx(scale), subject
                stated.add(subject.kind)
            else:  # A series has one heading for all its figures.
                sheet = drawing.sheets[drawing.places[subject][0]]
                assert pytest.approx(scale) in scale_factors(sheet), subject
    assert {"acceleration", "polygon", "lever"} <= stated


def test_an_enlarged_detail_states_its_own_scale():
    solution = case("class-three")[0]
    drawing = compose(solution, "A2", "ru")  # On A3 there is no room for the detail.
    sizes = {symbol.name: abs(value) for symbol, value in analysed(solution).construction.values.items()}
    detailed = 0
    for subject, figure in drawing.figures.items():
        lines = [m for m in figure.marks if isinstance(m, Line) and m.layer == DETAIL_LAYER and m.head_mm]
        # A vector that the rim cuts short gives too large a factor, so the least is that of a whole one.
        factors = [sizes[m.tag.name] / abs(m.end - m.start) for m in lines if m.tag and m.tag.name in sizes]
        if factors:
            assert min(factors) == pytest.approx(scale_factors(figure)[0]), subject
            detailed += 1
    assert detailed


def test_the_stroke_and_its_angles_are_those_of_the_turn():
    solution, drawing = case("six-bar-turn")
    text, turn = all_text(drawing), solution.to_dict()["turn"]
    for symbol, value, places in (
        ("H", turn["stroke"], None),
        ("φ_{пр.х}", turn["working_angle"], 2),
        ("φ_{об.х}", turn["idle_angle"], 2),
        ("K", turn["working_angle"] / turn["idle_angle"], None),
    ):
        printed = re.findall(rf"{re.escape(symbol)} = ({NUMBER})", text)
        assert printed and all(shows(number, value, places) for number in printed), symbol


def test_the_lever_names_the_sense_of_the_balancing_moment():
    assert re.findall(r"Н·м, (по|против) часовой", all_text(case("six-bar")[1]))[0] == "по"
    assert re.findall(r"N·m, (counter-|)clockwise", all_text(case("shaper")[1]))[0] == "counter-"


def test_powers_that_do_not_cancel_are_printed_with_their_gap():
    solution, driving, taken = with_doubled_load()
    heads, cells = next(t for t in all_tables(compose(solution, "A3", "ru")) if "Невязка, %" in t[0])
    row = dict(zip(heads, cells, strict=True))
    assert shows(row["Мощность привода, Вт"], driving)
    assert shows(row["Мощность нагрузок, Вт"], taken)
    assert shows(row["Невязка, %"], 100 * (driving + taken) / taken, 2)


def test_a_polygon_that_does_not_close_is_printed_with_its_misclosure():
    solution, gap = with_open_polygon()
    text = all_text(compose(solution, "A3", "ru"))
    printed = re.search(rf"невязка ({NUMBER}) Н; по модулю 25 %, по направлению 36,87°", text)
    assert printed and shows(printed[1], gap, 2)


def test_the_reader_takes_indices_for_parts_of_their_symbols():
    _, drawing = case("six-bar")
    assert "R_{34}^{τ}" in {each.text for sheet in drawing.sheets for each in labels(sheet.marks)}


def test_each_sheet_has_its_number_and_the_count_of_sheets():
    _, drawing = case("six-bar")
    for number, sheet in enumerate(drawing.sheets, 1):
        words = labels(sheet.marks)
        count = next(each for each in words if each.text == "Листов")
        row = sorted((w for w in words if abs(w.level - count.level) < 2), key=lambda each: each.left)
        assert [each.text for each in row][-4:] == ["Лист", str(number), "Листов", str(len(drawing.sheets))]


def test_the_structure_is_captioned_with_its_classes_and_orders():
    text = all_text(case("class-three")[1])
    assert re.findall(r"класс (\w+), порядок (\d)", text) == [("III", "3")]
    assert "= 3·5 − 2·7 − 0 = 1" in text


def test_the_numbers_on_a_diagram_s_axis_are_their_heights_times_its_scale_factor():
    _, drawing = case("six-bar-turn")
    checked = 0
    for figure in (f for subject, f in drawing.figures.items() if subject.kind in ("motion", "balancing")):
        lines = [mark for mark in figure.marks if isinstance(mark, Line) and mark.tag]
        zeros = {line.start.imag for line in lines if line.tag.name == "abscissa"}
        numbers = [each for each in labels(figure.marks) if re.fullmatch(NUMBER, each.text)]
        factors = scale_factors(figure)
        for tick in (
            line.end for line in lines if line.tag.name == "tick" and line.start.real != line.end.real
        ):
            label = min(numbers, key=lambda n: abs(complex(n.right, n.level + n.height / 2) - tick))
            heights = [(tick.imag - zero) * factor for zero in zeros for factor in factors]
            assert pytest.approx(value_of(label.text), abs=1e-9) in heights, label
            checked += 1
    assert checked >= 10
