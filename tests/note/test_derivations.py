"""A reader can tell from the page where each number came from, and finds every part that a note must have."""

import re
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest

from planmaker.motion.statics import equilibria
from planmaker.note.document import Formula, Heading, Legend, Paragraph, Picture, Table, flat
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import parse
from tests.support.linkages import sample_text
from tests.support.notes import lines_of, sums_of, text_note
from tests.support.printed.figure_reader import NUMBER, value_of

SLIDER_CRANK = """
[frame]
O = [0, 0]
[link.1]
OA = 0.1
[link.2]
AB = 0.4
[link.3]
slides = { point = "B", through = "O" }
[[drive]]
link = 1
angle = 90
omega = 10
[assembly]
B = "right"
"""


def pushed(table, more=""):
    load = '[[load]]\nname = "P"\nlink = 3\nat = "B"\ndirection = 0\n'
    return f"{SLIDER_CRANK}{load}force = {{ {table} }}\n{more}"


@cache
def note_of(text, language="ru"):
    return text_note(solve(parse(text)), language)


def text_of(text):
    return "\n".join(lines_of(note_of(text).blocks)).replace("\u00a0", " ")


def test_the_introduction_has_the_purpose_and_every_source_is_cited():
    text = text_of('purpose = "Насос качает воду"\nsources = ["Задания. — 40 с.", " "]\n' + SLIDER_CRANK)
    assert text.startswith("Введение\nНасос качает воду.\n")
    assert "\n1 Исходные данные\n" in text
    body, sources = text.split("Список использованных источников\n")
    assert sources.startswith("1. Задания. — 40 с.\n2. Артоболевский")
    cited = {n for group in re.findall(r"\[([\d, ]+)\]", body) for n in group.split(", ")}
    assert cited == set(re.findall(r"^(\d)\. ", sources, re.MULTILINE)) == {"1", "2", "3"}


@pytest.mark.parametrize("typed", ["ТММ 01.00", "ТММ 01.00 ПЗ"])
def test_the_title_page_has_variant_city_year_and_the_document_s_code(typed):
    sheet = f'[sheet]\ndesignation = "{typed}"\nvariant = "7"\ncity = "Омск"\nyear = "2031"\n'
    cover = note_of(SLIDER_CRANK + sheet).cover
    assert (cover.designation, cover.variant, cover.imprint) == ("ТММ 01.00 ПЗ", "Вариант 7", "Омск 2031")


def test_the_assignment_s_quantities_keep_their_comments_and_units():
    given = '[given]\nl1 = "100 мм"  # кривошип\nlambda = 4\nl2 = "lambda*l1"  # шатун\n'
    text = text_of(given + SLIDER_CRANK.replace("0.4", '"l2"'))
    assert "l_{1} | 100 мм | кривошип" in text
    assert re.search(r"l_\{2\} \| λ·l_\{1\} = 0,4( м)? \| шатун", text)
    assert "Рисунок 1 — Кинематическая схема механизма" in text


def test_a_bare_name_has_the_unit_and_the_meaning_of_its_key_and_a_formula_is_worked_out():
    given = 'units = "mm"\n[given]\nr = 100\nlambda = 4\nw = 10\n'
    used = SLIDER_CRANK.replace("0.1", '"r"').replace("0.4", '"lambda*r"').replace("= 10", '= "w"')
    text = text_of(given + used)
    assert "r | 100 мм | длина OA звена 1" in text
    assert "w | 10 рад/с" in text
    assert "длина AB звена 2 | λ·r | 400 мм" in text


def test_a_share_is_of_the_segment_that_the_file_names():
    assert "расстояние CS_{3} на звене 3 в долях CB | k/2 | 0,7" in text_of(sample_text("press"))


def test_a_negative_load_is_said_to_act_against_its_stated_direction():
    assert "действует против направления" in text_of(pushed('over = "stroke", rows = [[0, 0], [1, -80]]'))
    assert "действует против направления" not in text_of(pushed('over = "stroke", rows = [[0, 0], [1, 80]]'))


def with_flywheel(more=""):
    text = pushed('over = "angle", rows = [[0, 0], [90, 900], [180, 0], [360, 0]]')
    text = text.replace("omega = 10", "rpm = -100").replace("angle = 90", "angle = 50")
    text = text.replace("[link.3]", "[link.3]\nmass = 5")
    return f"{text}[positions]\ncount = 8\nanalyse = [2]\n[dynamics]\ndelta = 0.05\n{more}"


def test_the_true_speed_is_derived_and_never_called_given_or_steady():
    source = with_flywheel("true_speed = true\n")
    text, sums = text_of(source), sums_of(note_of(source).blocks)
    assert not re.search(r"скорость звена 1 задана|вращается равномерно", text)
    assert {"ω_{ср}", "ΔT_{e}", "J_{e}", "J′_{пр}"} <= {each.name for each in sums}
    assert [each.line for each in sums if not each.recomputes] == []
    assert not re.search(r"M_\{ур\} = \S+ Н·м (при|\(положение)", text)


def test_a_plan_s_point_n1_is_not_explained_as_the_crank_s_speed():
    blocks = note_of(with_flywheel("true_speed = true\n")).blocks
    lines = [flat(line) for block in blocks if isinstance(block, Legend) for line in block.lines]
    assert any("(p_{a}n_{1})" in flat(row) for b in blocks if isinstance(b, Formula) for row in b.rows)
    assert lines and not any("частота" in line for line in lines)


def test_an_even_speed_is_called_an_assumption_where_the_dynamics_follow():
    assert "считаем, что кривошип вращается равномерно" in text_of(with_flywheel())


def test_a_second_turn_that_repeats_the_first_is_not_tabulated_again():
    table = (
        'over = "stroke", strokes = [[[0, 1], [1, 1]], [[0, 9], [1, 1]], [[0, 90], [1, 9]], [[0, 2], [1, 2]]]'
    )
    blocks = note_of(pushed(table, "[positions]\ncount = 8\n")).blocks
    tables = [block for block in blocks if isinstance(block, Table)]
    heads = {flat(table.caption).partition("— ")[2]: len(table.rows[0]) - 1 for table in tables}
    assert heads["Скорости во всех положениях механизма"] == 4
    assert heads["Реакции и уравновешивающая нагрузка по положениям"] == 8


@pytest.mark.parametrize(
    ("point", "said"),
    [
        ('{ on = "AB", at = 0.1, offset = -0.1 }', "угол BAK равен 45° и отложен от AB по часовой стрелке"),
        ('{ on = "AB", at = -0.1 }', "на продолжении отрезка AB за точку A"),
        ('{ on = "AB", at = 0.5 }', "на продолжении отрезка AB за точку B"),
    ],
)
def test_a_link_s_shape_is_given_whole(point, said):
    assert said in text_of(SLIDER_CRANK.replace("AB = 0.4", f"AB = 0.4\nK = {point}"))


def test_extreme_positions_are_constructed_by_their_own_rule():
    text = text_of(SLIDER_CRANK)
    assert "OB′ = l_{AB} + l_{OA} = 0,4 + 0,1 = 0,5 м" in text
    assert "OB″ = l_{AB} − l_{OA} = 0,4 − 0,1 = 0,3 м" in text
    assert text_of(sample_text("shaper")).count("перпендикулярен направляющей на звене 3") == 2
    assert "последовательными приближениями" in text_of(sample_text("class-three"))


def test_the_plans_scale_factors_follow_from_the_crank():
    sums = {each.name: each for each in sums_of(note_of(SLIDER_CRANK).blocks)}
    assert sums["μ_{v}"].operands[0] == ("V_{A}", 1)
    assert sums["μ_{a}"].operands[0] == ("a_{AO}^{n}", 10)
    assert "ω_{1} = const, поэтому ε_{1} = 0" in text_of(SLIDER_CRANK)


@pytest.mark.parametrize(
    ("table", "said"),
    [
        # At 90° the slider is 0.5 − √0.15 = 0.1127 m from the right-hand end of its 0.2 m stroke.
        ('over = "stroke", rows = [[0, 0], [0.5, 100], [1, 300]]', "·(0,5635 − 0,5)/(1 − 0,5) = 125,4 Н"),
        ('over = "travel", rows = [[0, 0], [0.2, 400]]', "·(0,1127 − 0)/(0,2 − 0) = 225,4 Н"),
        ('over = "stroke", rows = [[0.1, 70], [0.9, 70]]', "нагрузка постоянна: P = 70 Н"),
        ('over = "stroke", rows = [[0, 70], [0.2, 90]]', "вне участка, заданного таблицей"),
        (
            'over = "angle", rows = [[0, -50], [120, 150], [360, 0]]',
            "(150 + 50)·(90 − 0)/(120 − 0) = 100",
        ),
        ('over = "angle", rows = [[0, 0], [90, 60], [360, 0]]', "прямо из таблицы"),
    ],
)
def test_a_load_is_read_off_its_table(table, said):
    assert said in text_of(pushed(table))


def test_a_second_load_with_the_same_table_refers_to_the_first():
    text = text_of(sample_text("compressor"))
    assert len(re.findall(r"Таблица \d+ — Нагрузка", text)) == 1
    assert "по тому же закону, что и P_{3}" in text


def test_each_power_follows_from_its_row():
    rows = next(b.rows for b in note_of(sample_text("six-bar")).blocks if "Мощности" in next(lines_of([b])))
    assert len(rows) > 6
    for _, *cells in rows[1:]:
        size, speed, angle, watts = (value_of(re.match(NUMBER, flat(cell))[0]) for cell in cells)
        assert size * speed * np.cos(np.radians(angle)) == pytest.approx(watts, abs=0.051)


def test_the_conclusion_finds_a_peak_between_the_positions():
    peak = 'over = "angle", rows = [[0, 0], [100, 0], [105, 5000], [110, 0], [360, 0]]'
    text = pushed(peak, "[positions]\ncount = 4\n")
    linkage = solve(parse(text)).linkage
    moment = abs(equilibria(linkage, linkage.motion(np.radians([105.0]))).balancing[1][0])
    printed = re.search(rf"M_\{{ур\}} = ({NUMBER}) Н·м при φ_\{{1\}} = 105°", text_of(text))
    assert value_of(printed[1]) == pytest.approx(moment, abs=0.05)
    assert "M_{ур} = 0 (положение" in text_of(text)


@pytest.mark.parametrize(("count", "said"), [(4, "на 4 равные части"), (12, "на 12 равных частей")])
def test_a_count_agrees_with_its_noun(count, said):
    assert said in text_of(f"{SLIDER_CRANK}[positions]\ncount = {count}\n")


@pytest.mark.parametrize("sample", ["shaper", "compressor", "class-four"])
def test_formulas_and_tables_are_numbered_and_no_sentence_is_broken(sample):
    blocks = note_of(sample_text(sample)).blocks
    numbers = [block.number for block in blocks if isinstance(block, Formula) and block.number]
    assert numbers == [str(number) for number in range(1, len(numbers) + 1)] and len(numbers) > 40
    assert all(block.caption for block in blocks if isinstance(block, Table))
    meanings = [flat(line).partition("— ")[2] for b in blocks if isinstance(b, Legend) for line in b.lines]
    assert len(set(meanings)) == len(meanings) > 8
    for before, block in pairwise(blocks):
        if isinstance(block, Legend):
            assert flat(before.rows[-1]).endswith(",") and flat(block.lines[0]).startswith("где ")
        if isinstance(block, Picture | Table | Heading) and isinstance(before, Paragraph):
            assert flat(before.words).rstrip().endswith(".")


@pytest.mark.parametrize("sample", ["shaper", "compressor", "six-bar-turn"])
def test_numbers_are_written_as_a_person_would(sample):
    text = text_of(sample_text(sample))
    assert not re.search(r"[1-9]\d*,\d{3,}( мм|°)", text)
    assert not re.search(r"(?<![\d,])0,0*[1-9]\d{4,}", text)
    for each in sums_of(note_of(sample_text(sample)).blocks):
        drawn = [value for name, value in each.operands if name[0] in "([" and value >= 1]
        assert all(value == round(value, 2) for value in drawn), each.line


def assignment(stem):
    return (Path(__file__).parents[1] / "data" / "assignments" / f"{stem}.toml").read_text("utf-8")


def machine(stem):
    return (Path(__file__).parents[2] / "samples" / "machines" / f"{stem}.toml").read_text("utf-8")


@pytest.mark.parametrize(
    "expected",
    [
        "угловая скорость звена 1 | −2·π·K/(K + 1)·V/H | −6,109 рад/с",
        "угол звена 3 в одном крайнем положении | 90 − g_{0}·180/π | 77,63°",
        "g_{0} | arcsin(H/(2·l_{CD})) = 0,216 рад",
        "H | 0,3 м | ход звена 5",
        "V | 0,5 м/с",
        "l_{OC} | 0,3 м | расстояние между точками O и C",
        "β = −48,36° (угол наклона линии OC)",
        "ψ′ = 77,63°",
        "совпал с постоянным моментом 38,2 Н·м",
        "Это среднее значение",
        "под углом 90°. Отложив от неё угол γ против часовой стрелки",
        "угол наклона линии CO: 131,64°",
        "950 об/мин",
        "где l — расстояние точки от этой оси",
    ],
)
def test_speeds_and_conditions_are_traced_to_the_assignment(expected):
    assert expected in text_of(assignment("yoke-shaper"))


def test_a_negated_name_is_worked_out_and_a_compound_hinge_is_explained():
    text = text_of(machine("toggle-press"))
    assert "абсцисса точки O | −a | −700 мм" in text
    assert "Шарнир B сложный: он соединяет звенья 2, 3 и 4" in text


@pytest.mark.parametrize(
    "source", [machine("toggle-press"), assignment("yoke-shaper"), machine("engine-in-line")]
)
def test_a_length_or_a_force_has_one_spelling_from_the_synthesis_to_the_lever(source):
    spellings = {}
    for each in sums_of(note_of(source).blocks):
        assert each.recomputes, each.line
        for symbol, value in (*each.operands, (each.name, each.result)):
            if re.match(r"(l|M|F|G|R)_", symbol):
                spellings.setdefault(symbol, set()).add(abs(value))
    assert len(spellings) > 20
    assert {symbol: values for symbol, values in spellings.items() if len(values) > 1} == {}


def test_the_crank_on_paper_is_spelled_alike_in_its_sentence_and_its_formula():
    text = text_of(SLIDER_CRANK.replace("OA = 0.1", "OA = 0.06827"))
    said, used = re.search(r"отрезком \(OA\) = ([\d,]+) мм.*\n.* = \D*0,06827\D+([\d,]+)", text).groups()
    assert said == used


def test_a_hinged_four_bar_has_no_word_of_sliders_or_guides():
    assert not re.search("ползун|направляющ", text_of(assignment("three-positions")))


def test_the_conclusion_names_each_of_the_equal_greatest_reactions():
    assert re.search(
        r"Наиболее нагружены пары .* R_\{01\} = R_\{12\} = \d",
        text_of(sample_text("shaper")).replace(" = R_{23}", ""),
    )


def test_a_flywheel_s_diameter_recomputes():
    number = r"([\d,]+)"
    found = re.search(
        rf"\(32·{number}/\(π·{number}·{number}\)\)\^\{{1/5\}} = {number}", text_of(with_flywheel())
    )
    inertia, density, width, diameter = map(value_of, found.groups())
    assert (32 * inertia / (np.pi * density * width)) ** 0.2 == pytest.approx(diameter, rel=3e-4)


def test_the_title_page_leaves_lines_for_what_the_file_does_not_state():
    cover = note_of(SLIDER_CRANK).cover
    assert re.fullmatch(r"г\. _+ 20_+", cover.imprint)
    assert re.fullmatch(r"Студент группы _+", cover.signatures[0][0])


def test_an_indicator_diagram_is_one_table_whichever_stroke_a_cylinder_begins_with():
    text = text_of(assignment("opposed-engine"))
    assert len(re.findall(r"Таблица \d+ — Нагрузка", text)) == 1
    assert "Выпуск | 0,0880 | – | – |" in text


def test_a_step_in_a_table_of_two_strokes_keeps_both_its_values():
    text = text_of(
        pushed('over = "stroke", rows = [[0, 1], [0.5, 1], [0.5, 7], [1, 7]], back = [[0, 2], [1, 3]]')
    )
    assert "0 | 0,5 | 0,5 | 1,0\nРабочий ход | 1 | 1 | 7 | 7\nХолостой ход | 2 | – | – | 3" in text


def test_a_load_is_worked_out_once_where_it_is_first_needed():
    text = text_of(with_flywheel())
    assert text.count("по её диаграмме") == 1
    assert text.index("по её диаграмме") < text.index("Мощность приведённого момента")


def test_a_ratio_keeps_the_assignment_s_name_in_the_synthesis():
    given = '[given]\nlambda = 4\n[find]\nr = 0.12\n[[condition]]\nof = "B"\nstroke = 0.2\nratio = 1.1\n'
    source = (
        SLIDER_CRANK.replace("0.1", '"r"')
        .replace("0.4", '"lambda*r"')
        .replace('"O" }', '"O", offset = "e" }')
    )
    text = text_of(
        given.replace("[[", "e = 0.1\n[[").replace("lambda", "nu") + source.replace("lambda", "nu")
    )
    assert "ν = l_{AB}/l_{OA} = 4" in text


def test_one_of_a_kind_is_never_spoken_of_in_the_plural():
    text = text_of(sample_text("hydraulic-boom"))
    assert not re.search("группу за группой|Отсоединяя группы|в порядке, обратном|Заданные нагрузки", text)
    assert "Момент заменяем парой" in text_of(
        SLIDER_CRANK.replace("90", "50") + "[[load]]\nlink = 2\nmoment = 5\n"
    )


def test_points_that_move_alike_share_a_line_and_a_row():
    text = text_of(assignment("yoke-shaper"))
    assert "V_{E} = V_{S5} = V_{T} = V_{D5} = " in text
    assert "V_{D5}, V_{E}, V_{S5}, V_{T}, м/с | 0 | " in text


def test_a_given_weight_is_not_derived_from_the_mass_that_came_from_it():
    text = text_of(machine("shaper-yoke"))
    assert "Сила тяжести звена 5 задана" in text
    assert "G_{5} = m_{5}·g" not in text


def test_no_legend_explains_a_symbol_that_was_met_before():
    blocks, met = note_of(with_flywheel()).blocks, ""
    for before, block in pairwise(blocks):
        for line in block.lines if isinstance(block, Legend) else ():
            symbol = flat(line).removeprefix("где ").partition(" —")[0]
            assert "_" not in symbol or symbol not in met, symbol
        met += "" if isinstance(before, Table) else " ".join(lines_of([before]))


@pytest.mark.parametrize(
    "typed", ["2×50 мм", "1,5·10² мм", "1 500", "−b/2", "3 1/2", "15°30′", "√(b²)", "5 %"]
)
def test_a_given_value_may_be_typed_with_any_signs_that_the_file_takes(typed):
    assert "\na | " in text_of(f'[given]\nb = 4\na = "{typed}"\n{SLIDER_CRANK}')


def test_the_conclusion_finds_the_cycle_s_greatest_reaction_between_the_positions():
    text = pushed(
        'over = "angle", rows = [[0, 0], [100, 0], [105, 5000], [110, 0], [360, 0]]',
        "[positions]\ncount = 4\n",
    )
    printed = re.search(rf"Наибольшая за цикл реакция .* = ({NUMBER}) Н при φ_\{{1\}} = 105°", text_of(text))
    # A massless rod carries P/cos β, where sin β = (0.1/0.4)·sin 105°.
    assert value_of(printed[1]) == pytest.approx(
        5000 / np.sqrt(1 - (np.sin(np.radians(105)) / 4) ** 2), abs=0.5
    )


def test_the_lever_is_compared_with_the_balancing_moment_as_it_was_printed():
    for source in (assignment("opposed-engine"), sample_text("ten-link")):
        sums = {each.name: each for each in sums_of(note_of(source).blocks)}
        assert f"было получено M_{{ур}} = {sums['M_{ур}'].printed.replace('.', ',')} " in text_of(source)
        ours, theirs = (sums[each].printed.partition(".")[2] for each in ("M_{ур}^{*}", "M_{ур}"))
        assert len(ours) <= len(theirs) or len(sums["M_{ур}"].printed) > 4


def test_a_lone_symbol_on_the_right_is_explained():
    assert "где J_{п} — заданный приведённый момент" in text_of(with_flywheel("inertia = 0.1\n"))


def test_the_speeds_are_checked_against_the_limits_and_not_the_limits_against_themselves():
    assert "не выходят за допускаемые пределы" in text_of(with_flywheel())
    assert "δ_{ф}" not in text_of(with_flywheel())
    assert "δ_{ф}" in text_of(with_flywheel('method = "mertsalov"\n'))


def test_the_biquadratic_and_the_pressure_angle_are_written_out():
    text = text_of(machine("crank-press"))
    assert "(4·λ^{2}·l_{OA}^{4})/(H^{2})" in text
    assert "α_{max} = arcsin((l_{OA} + e)/l_{AB})" in text
    assert "α_{max} = arcsin(|" in text_of(assignment("rocker-extremes"))


def test_a_balancing_force_is_tied_to_its_moment_and_no_absent_sign_is_explained():
    text = text_of(sample_text("press"))
    assert "даёт уравновешивающий момент M_{ур}" in text
    assert "знак «минус» у момента" not in text


def test_no_stroke_is_called_the_working_one_unless_a_load_tells_it():
    engine = text_of(sample_text("v-engine"))
    assert not re.search("рабоче(го|м) ход|холост|р\\.х}", engine.replace("пр.х", ""))
    assert "условно назовём один из них прямым" in engine
    assert "На рабочем ходу" in text_of(pushed('over = "stroke", rows = [[0, 0], [1, 80]]'))


def test_groups_on_one_crank_are_said_to_be_parallel():
    assert "присоединены параллельно" in text_of(sample_text("v-engine"))
    assert "присоединены параллельно" not in text_of(sample_text("six-bar"))


def test_an_extreme_position_s_angle_is_worked_out():
    assert "∠COA = arccos(l_{OA}/l_{OC}) = arccos(0,075/0,24) = 71,79°" in text_of(
        sample_text("rocking-cylinder")
    )


def test_a_plain_sum_is_never_a_unit_out_and_the_peaks_are_found_before_the_conclusion():
    source = machine("pump")
    for each in sums_of(note_of(source).blocks):
        if each.name in ("J", "J_{e}"):
            assert abs(each.redone - each.result) <= 0.51 * each.last_place, each.line
    body, _, conclusion = text_of(source).partition("\nЗаключение\n")
    peaks = re.findall(r"\S+ = [\d,]+ \S+ при φ_\{1\} = [\d,]+°", conclusion)
    assert len(peaks) == 4 and all(peak in body for peak in peaks)


def test_a_crank_that_a_slider_drives_is_no_rocker_and_absent_tables_are_not_spoken_of():
    text = text_of(sample_text("slider-drive"))
    assert "3 | кривошип | вращательное" in text
    assert not re.search("по всем положениям|Диаграммы в записке", text)
