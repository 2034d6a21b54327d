"""Tables of variants as teachers keep them."""

import pytest

from planmaker.reading.mechanism_file import parse
from planmaker.reading.variants import matching, parse_variants
from planmaker.wording import Refusal

TASK = """
[given]
l1 = 0.1
l2 = 0.4
n1 = 300
[frame]
O = [0, 0]
[link.1]
OA = "l1"
[link.2]
AB = "l2"
[link.3]
slides = { point = "B", through = "O" }
[[drive]]
link = 1
angle = 60
rpm = "n1"
"""


def variants_in(table):
    return parse_variants(table.encode(), "table.csv", parse(TASK))


@pytest.mark.parametrize(
    "table",
    [
        "Вариант;ФИО;Группа;l1, мм;n1;Примечание\n1;Иванов И. И.;101;60;200;\n2;Петров;101;70;250;пересдача",
        "n1;ФИО;l1, мм;№ варианта\n200;Иванов;60;1\n250;Петров;70;2",
        "№ п/п;Студент;Вар.;l1 (см);n1\n7;Иванов;1;6;200\n8;Петров;2;7;250",
        "ФИО;l1;n1;Вариант\n;мм;об/мин;\nИванов;60;200;1\nПетров;70;250;2",
        "Вариант;Длина кривошипа l1, мм;Частота вращения n1\n1;60;200\n2;70;250",
        "Вариант;l1, мм;n1\n1;60;200\n2;70;250\n* Для чётных вариантов вращение по часовой стрелке",
        "Вариант;l1, мм;n1\n1;60;200\n2;70;250\nПримечание:;размеры даны по осям шарниров",
        "Вариант;l1, мм;n1\nПервая подгруппа\n1;60;200\n2;70;250\n;Массами звеньев можно пренебречь всюду",
        "Параметр;Обозначение;Ед.;1;2\nДлина кривошипа;l1;мм;60;70\nЧастота вращения;n₁;об/мин;200;250",
        "Параметр;Обозначение;1;2\nДлина кривошипа, мм;l1;60;70\nЧастота вращения, об/мин;n1;200;250",
        "Обозначение;Наименование;Размерность;1;2;Примечание\nl1;OA;см;6;7;по осям\nn1;Частота;—;200;250;",
        "№;Параметр;Ед. изм.;Обозначение;1;2\n1;Кривошип;мм;l1;60;70\n2;Частота;об/мин;n1;200;250",
        "Таблица 3\nПараметр;Обозначение;Ед.;Варианты;\n;;;1;2\nРазмеры звеньев\nШатун;l2;мм;400;400\n"
        "Кривошип;l1;»;60;70\nЧастота;n1;об/мин;200;250\nМодуль колёс;m;мм;4;5\nПримечание. Без сил",
        "Вариант;l1, мм;n1\n---;;\n1;60;200\n2;70;250\nИтого:;130;450",
        "Величина;1;2\nФИО;Иванов;Петров\nl1, мм;60;70\nn1;200;250",
    ],
)
def test_every_layout_gives_the_same_two_variants(table):
    found = {each.name: parse(TASK, given=each.given).given for each in variants_in(table)}
    assert found == {
        "1": pytest.approx({"l1": 0.06, "l2": 0.4, "n1": 200}),
        "2": pytest.approx({"l1": 0.07, "l2": 0.4, "n1": 250}),
    }


@pytest.mark.parametrize(
    "heading", ["l11", "I1", "11", "ll", "1l", "l_1, мм", "l", "n", "l3", "Длина кривошипа l11, мм"]
)
def test_a_likely_misspelling_is_refused(heading):
    with pytest.raises(Refusal) as refused:
        variants_in(f"Вариант;ФИО;{heading};l2\n1;Иванов;60;0,4")
    assert "Did you mean" in refused.value.faults[0].text("en")


def test_a_misspelling_or_an_unknown_unit_is_refused_in_a_handbook_too():
    for row, words in (("l11;мм", "Did you mean"), ("l1;вершок", "“вершок” of l1 is not known")):
        with pytest.raises(Refusal) as refused:
            variants_in(f"Параметр;Обозначение;Ед.;1\nКривошип;{row};60\nЧастота;n1;об/мин;200")
        assert words in refused.value.faults[0].text("en")


def test_a_preposition_or_a_point_in_a_heading_is_not_a_name():
    task = parse(TASK.replace("l2", "b"))
    (variant,) = parse_variants("Вариант;l1;Ход в мм\n1;0,06;120".encode(), "", task)
    assert variant.given == {"l1": "0,06"}
    with pytest.raises(Refusal, match="Did you mean b"):
        parse_variants("Вариант;l1;Путь точки B\n1;0,06;7".encode(), "", task)


def test_what_is_not_used_is_kept_and_said():
    (variant,) = variants_in(
        "Вариант;ФИО;Группа;l1;Масса ползуна\n1;Иванов;101;0,06;12\nВсюду принять n1 = 90"
    )
    assert variant.remarks == {"ФИО": "Иванов", "Группа": "101", "Масса ползуна": "12"}
    unused, footnote = (notice.text("en") for notice in variant.table_notices)
    assert unused.endswith("Масса ползуна.")
    assert "line 3" in footnote


def test_a_name_alone_is_a_variant_with_the_files_values():
    found = variants_in("Студент;l1\nИванов Иван Иванович;0,06\nПетров Пётр Петрович;\n3;")
    assert [each.given for each in found] == [{"l1": "0,06"}, {}, {}]


def test_a_surname_tells_the_variant_unless_a_number_disagrees():
    variants = variants_in("Вариант;ФИО;l1\n1;Иванов И.;0,06\n2;Петров П.;0,07\n2;Яшин Я.;0,07")
    for text, names in {
        "петров лист": ["2"],
        "2": ["2"],
        "Иванов вар 2": ["2"],
        "Яшин 1": ["1", "2"],
    }.items():
        assert [each.name for each in matching(variants, text)] == names


def test_a_greek_heading_gives_the_name_that_spells_it_out():
    task = parse(
        TASK.replace("l2 = 0.4", "lambda = 4\nphi1 = 60\nl2 = 'λ*l1'").replace("= 60\nrpm", "= 'phi1'\nrpm")
    )
    (variant,) = parse_variants("Вариант;λ;ϕ₁, °\n1;5;40".encode(), "table.csv", task)
    assert (task.given["l2"], dict(variant.given)) == (pytest.approx(0.4), {"lambda": "5", "phi1": "40 °"})
