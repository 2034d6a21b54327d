"""The numbers of the note, held against the solution. Its arithmetic is redone in tests/note."""

import re
from dataclasses import replace
from functools import cache

import pytest

from planmaker.drawing.layout.panels import Subject
from planmaker.note.compose import compose_note
from planmaker.note.document import Formula, Marked, Table, atom, flat
from planmaker.note.writers.html import blocks_html
from planmaker.note.writers.omml import line_xml
from planmaker.note.writers.typeset import set_math
from tests.support.notes import lines_of, text_note
from tests.support.printed.figure_reader import NUMBER, SYMBOL, rounds, shows, value_of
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
in_russian = pytest.mark.parametrize("sample", [name for name in CASES if CASES[name][1] == "ru"])


@cache
def note_of(sample):
    return compose_note(*case(sample), CASES[sample][1])


def tables_of(note):
    return [[list(map(flat, row)) for row in block.rows] for block in note.blocks if isinstance(block, Table)]


def prose_of(note):
    lines = lines_of(block for block in note.blocks if not isinstance(block, Table))
    return " ; ".join(lines)


def columns_with(note, caption):
    """The columns of each table that has such a row, by the rows' captions."""
    for table in tables_of(note):
        captions, *columns = zip(*table, strict=True)
        if caption in captions:
            yield [dict(zip(captions, column, strict=True)) for column in columns]


@each_sample
def test_every_stated_value_is_the_solution_s(sample):
    (solution, _), language = case(sample), CASES[sample][1]
    position = analysed(solution)
    text = prose_of(note_of(sample))
    text = re.sub(rf"{SYMBOL} = {NUMBER} \S+ (при φ|\(положение)", "", text)  # The peaks, in other positions.
    assert len(check_statements(text, true_values(solution, position, language), fewest=2)) > 35


@each_sample
def test_the_tables_give_every_result_with_its_sign(sample):
    (solution, _), language = case(sample), CASES[sample][1]
    position = analysed(solution)
    seen = check_tables(tables_of(note_of(sample)), solution, language, arrows=False, fewest=2)
    # The balancing load of a single position is in no table: its worked line gives it.
    seen |= {(position.name, spelt(solution, q.symbol, language)) for q in position.construction.balancing}
    assert {(position.name, symbol) for symbol in results_of(solution, position, language)} <= seen
    if solution.turn:
        wanted = ("V_{F}", "ε_{2}", "R_{12}", "M_{ур}")
        assert {(each.name, symbol) for each in solution.positions for symbol in wanted} <= seen


@in_russian
def test_the_links_drawn_lengths_are_at_the_sheets_scale(sample):
    solution, drawing = case(sample)
    points = analysed(solution).state.points
    kind = "positions" if solution.turn else "mechanism"
    scale = next(scale for subject, scale in drawing.scales.items() if subject.kind == kind)
    row = "На чертеже, мм" if sample != "six-bar-turn" else "На листе 1, мм"  # Too large for a page.
    columns = [column for table in columns_with(note_of(sample), row) for column in table]
    assert len(columns) > 5
    for column in columns:
        first, second = re.findall(r"[A-Z]\d*", column["Размер"])
        length = abs(points[first].position - points[second].position)
        assert shows(column[row], length / scale, 1), column


@in_russian
def test_the_forces_segments_are_at_their_figure_s_scale_and_another_on_the_sheet_is_stated(sample):
    solution, drawing = case(sample)
    values, text = true_values(solution, analysed(solution), "ru"), prose_of(note_of(sample))
    polygons = sorted((s for s in drawing.scales if s.kind == "polygon"), key=lambda s: (s.stage, s.part))
    scale = rf"μ_\{{F\}} = ({NUMBER}) Н/мм"
    figures = re.findall(rf"построен на рисунке \d+ \((?:[^;]*?{scale})?[^;]* ; Рисунок[^;]*?{scale}", text)
    for subject, (other, own) in zip(polygons, figures, strict=True):
        assert value_of(other or own) == drawing.scales[subject]
    for (_, own), columns in zip(figures, columns_with(note_of(sample), "Длина, мм"), strict=True):
        for column in columns:
            length, printed = values[column["Сила"]] / value_of(own), column["Длина, мм"]
            assert length < 0.05 if printed.startswith("<") else shows(printed, length, 1), column


@each_sample
def test_the_polygons_equations_are_underlined(sample):
    (solution, _), language = case(sample), CASES[sample][1]
    rows = [row for block in note_of(sample).blocks if isinstance(block, Formula) for row in block.rows]
    written = [[(flat((t.name,)), t.underlines) for t in row if isinstance(t, Marked)] for row in rows]
    for polygon in (p for stage in analysed(solution).construction.forces for p in stage.polygons):
        unknown = 1 if sum(not side.known for side in polygon.sides) == 2 else 0
        terms = [
            (spelt(solution, s.force.symbol, language), 2 if s.known else unknown) for s in polygon.sides
        ]
        assert terms in written


@in_russian
def test_the_conclusions_name_the_most_loaded_pair(sample):
    heaviest = max(abs(reaction.force) for reaction in analysed(case(sample)[0]).equilibrium.reactions)
    printed = re.search(
        rf"[Нн]аиболее нагружена пара [^:]*: {SYMBOL} = ({NUMBER})", prose_of(note_of(sample))
    )
    assert rounds(printed[1], heaviest)


def test_plans_too_large_for_the_page_are_redrawn_at_the_one_scale_that_the_text_derives():
    solution, drawing = case("six-bar-turn")
    large = {Subject("positions"): 0.0005, Subject("mechanism", analysed(solution).name): 0.0005}
    text = prose_of(compose_note(solution, replace(drawing, scales={**drawing.scales, **large}), "ru"))
    shown = re.findall(rf"механизма(?: \(пол[^)]*\))?, μ_\{{l\}} = ({NUMBER})", text)
    derived = re.search(rf"\(AB\)\) = \S+ = ({NUMBER})", text)[1]
    assert shown == [derived] * 2
    assert value_of(derived) > 0.0005
    assert text.count("при μ_{l} = 0,0005 м/мм)") == 2


def test_the_conclusions_name_the_greatest_values_of_the_turn():
    solution, _ = case("six-bar-turn")
    values = {each.name: true_values(solution, each, "ru") for each in solution.positions}
    peaks = re.findall(
        rf"({SYMBOL}) = ({NUMBER}) \S+ \(положение (\S+?)\)", prose_of(note_of("six-bar-turn"))
    )
    assert len(peaks) >= 3
    for symbol, number, position in peaks:
        assert shows(number, abs(values[position][symbol]))
        assert shows(number, max(abs(each[symbol]) for each in values.values()))


def test_powers_that_do_not_cancel_are_printed_with_their_gap():
    solution, driving, taken = with_doubled_load()
    text = prose_of(text_note(solution))
    left = re.search(rf"ΣN = [^=]*= ({NUMBER}) Вт", text)
    assert value_of(left[1]) == pytest.approx(driving + taken, rel=0.005)
    assert "силовой расчёт не подтверждён" in text[left.end() :]


def test_a_polygon_that_does_not_close_is_printed_with_its_misclosure():
    solution, gap = with_open_polygon()
    printed = re.findall(rf"[Нн]евязк[^;]*?({NUMBER}) Н", prose_of(text_note(solution)))
    assert any(shows(number, gap) for number in printed)


def test_the_given_data_are_the_file_s():
    note = note_of("six-bar")
    rows = [row for table in tables_of(note) for row in table]
    assert ["2", "20", "S_{2}", "1"] in rows and ["4", "15", "S_{4}", "1,5"] in rows
    assert ["x, м", "0", "0,19"] in rows
    for symbol, value in (("n_{1}", "140"), ("g", "10"), ("φ_{1}", "140,9")):
        assert value in re.findall(rf"\b{re.escape(symbol)} = ({NUMBER})", prose_of(note)), symbol
    assert set(re.findall(rf"n_\{{1\}} = ({NUMBER})", prose_of(note))) == {"140"}


@pytest.mark.parametrize("count", [0, 1, 2])
def test_each_writer_draws_every_underline(count):
    term = (Marked(atom("name", "V"), count, ()),)
    assert len(set_math(term, 5.0).rules) == count
    assert line_xml(term).count('<m:pos m:val="bot"/>') == count
    assert blocks_html([Formula((term,))]).count('accentunder="true"') == count
