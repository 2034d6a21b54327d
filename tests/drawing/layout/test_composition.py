"""How figures are dealt out onto sheets: their order, their pairs, and the use of the room."""

from dataclasses import replace
from functools import cache

import pytest

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Line, Sheet, Text
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.layout.paper import Paper
from planmaker.drawing.sheet_set import Drawing, compose
from planmaker.geometry import Box
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load, parse
from tests.support.linkages import sample_text
from tests.support.random_mechanisms import random_mechanism
from tests.support.turns import solved, text_of
from tools import survey


@cache
def drawn(name: str, format: str) -> Drawing:
    return compose(solved(name), format, "en")


def sheets_of(drawing: Drawing, *kinds: str) -> set[int]:
    return {index for name, (index, _) in drawing.places.items() if name.kind in kinds}


def with_sheet(name: str, more: str, format: str = "A3") -> Drawing:
    return compose(solve(parse(sample_text(name) + more)), format, "en")


def kinds_on(page) -> list[str]:
    return list(dict.fromkeys(each.panel.subject.kind for each in page))


@pytest.mark.parametrize(
    ("name", "format", "most"),
    [
        ("six-bar", "A4", 5),
        ("v-engine", "A4", 5),
        ("shaper", "A3", 3),
        ("ten-link", "A3", 4),
        ("compressor", "A3", 6),
        ("six-bar-turn", "A3", 6),
        ("slotting-machine", "A1", 2),
    ],
)
def test_pairs_stay_together_and_in_order_on_few_full_sheets(name, format, most):
    drawing = drawn(name, format)
    assert [*survey.disordered(drawing), *survey.parted(drawing), *survey.mixed_scales(drawing)] == []
    assert len(drawing.sheets) <= most
    assert drawing.pages[0][0].panel.subject.kind == "structure"
    fills = [survey.fill(sheet) for sheet in drawing.sheets]
    assert sum(fills) / len(fills) > 0.55
    assert min(fills) > survey.SHEET_FILL


def test_a_group_is_parted_from_its_polygon_only_if_together_they_are_more_than_a_sheet():
    drawing = drawn("hydraulic-boom", "A4")
    assert survey.layout_faults(drawing, "A4") == [] and len(drawing.sheets) <= 5
    assert min(map(survey.fill, drawing.sheets)) > survey.SHEET_FILL


def test_the_survey_sees_a_parted_pair_a_wrong_order_and_two_scales():
    drawing = drawn("shaper", "A3")
    polygon = Subject("polygon", "0")
    assert list(survey.parted(replace(drawing, places={**drawing.places, polygon: (0, 0j)}))) == [polygon]
    found = " ".join(survey.disordered(replace(drawing, pages=[page[::-1] for page in drawing.pages[::-1]])))
    assert "stands before" in found and "course's order" in found
    page = [replace(each, scale=index) for index, each in enumerate(drawing.pages[1])]
    assert list(survey.mixed_scales(replace(drawing, pages=[page])))


def test_the_survey_sees_ink_that_meets_and_allows_boxes_that_only_overlap():
    drawing = drawn("four-bar", "A3")
    model, diagonal = drawing.pages[0][0], Figure((Line(0j, 100 + 100j),), Box(0j, 100 + 100j))

    def found(apart: complex) -> list[str]:
        page = [replace(model, figure=diagonal, shift=50 + 100j + step) for step in (0, apart)]
        return list(survey.misplaced(replace(drawing, pages=[page]), Paper("A3")))

    assert found(20) == [] and len(found(2)) == 1


def test_the_survey_tells_a_conflict_of_rules_from_a_miss():
    solution, drawing = solved("compressor"), drawn("compressor", "A3")
    short = next(each for each in survey.misses(solution, drawing, "A3", [1.0]) if "velocity" in each.words)
    assert "at 73 mm the series would not be one grid" in short.conflict
    solution, drawing = solved("four-bar"), drawn("four-bar", "A3")
    shrunk = [[replace(each, scale=each.scale and 4 * each.scale) for each in page] for page in drawing.pages]
    found = list(survey.misses(solution, replace(drawing, pages=shrunk), "A3", [0.4] * len(shrunk)))
    assert {each.measure for each in found if not each.conflict} == {
        "set fill",
        "sheet fill",
        "crank's velocity",
        "crank's acceleration",
    }


def test_a_sparse_large_sheet_is_lettered_one_size_up_and_a_smaller_format_is_advised():
    drawing = drawn("four-bar", "A1")
    (notice,) = drawing.notices
    assert notice.place == "sheet.format" and "smaller format" in notice.text("en")
    heights = {
        mark.height for mark in drawing.figures[Subject("results", "0")].marks if isinstance(mark, Text)
    }
    assert {7, 5} <= heights and not {3.5, 2.5} & heights
    assert not drawn("four-bar", "A2").notices


def test_the_positions_stay_readable_on_a_crowded_a1():
    drawing = compose(solve(load("shaper-swinging-slot")), "A1", "en")
    assert len(drawing.sheets) == 3
    assert {scale for name, scale in drawing.scales.items() if name.kind in ("positions", "group")} <= {
        0.004,
        0.005,
    }


def test_a_class_three_group_has_its_polygon_on_its_sheet():
    drawing = drawn("class-three", "A3")
    assert len(drawing.sheets) <= 3 and not list(survey.parted(drawing))


def test_no_figure_outgrows_a_given_scale_on_a_roomy_sheet():
    drawing = drawn("six-bar", "A3")
    assert not drawing.notices
    assert {scale for name, scale in drawing.scales.items() if name.kind == "group"} == {0.004}


def test_a_set_is_finished_where_the_drawn_figures_deny_their_estimates():
    drawing = compose(solve(load("compressor-two-stage")), "A4", "ru")
    assert not drawing.notices and not list(survey.misplaced(drawing, Paper("A4")))


def test_the_results_follow_the_lever():
    kinds = kinds_on(drawn("slotting-machine", "A1").pages[1])
    assert kinds.index("group") < kinds.index("lever") < kinds.index("force-results")


def test_the_survey_s_fill_is_the_share_of_the_field_near_ink():
    line = Line(100 + 150j, 300 + 150j)
    field = 391 * 283 - 185 * 55 - 70 * 14
    assert survey.fill(Sheet(420, 297, (line,))) == pytest.approx(230 * 30 / field, rel=0.05)


def test_a_series_has_one_heading_one_factor_and_numbered_plans():
    drawing = drawn("slotting-machine", "A1")
    words = text_of(drawing.sheets[0])
    assert words.count("Velocityplan") == words.count("Velocityplans") == 1
    plans = {name.position: figure for name, figure in drawing.figures.items() if name.kind == "velocity"}
    assert all(
        f"Position{name[0]}" in text_of(plan) and "μ" not in text_of(plan) for name, plan in plans.items()
    )
    pin = abs(solved("slotting-machine").positions[0].state.points["A"].velocity)
    assert 50 <= pin / drawing.scales[Subject("velocity", "0")] <= 100


def test_the_force_sheet_opens_with_the_mechanism_and_acceleration_plans():
    first, second = drawn("slotting-machine", "A1").pages
    assert kinds_on(second)[:2] == ["mechanism", "acceleration"]
    assert len({each.scale for each in (*first, *second) if each.panel.subject.kind == "acceleration"}) == 1


def test_polygons_of_like_size_on_a_sheet_share_a_scale():
    drawing = drawn("compressor", "A1")
    assert len({scale for name, scale in drawing.scales.items() if name.kind == "polygon"}) == 1


def test_the_sheets_hold_what_the_file_lists_in_its_order():
    drawing = with_sheet(
        "four-bar",
        '[sheet]\ncontents = [["velocities", "structure"], ["lever", "velocities", "positions"]]\n',
    )
    assert list(map(kinds_on, drawing.pages)) == [
        ["velocity", "structure"],
        ["lever", "lever-equation", "velocity"],
    ]
    assert drawing.pages[0][0].scale == drawing.pages[1][-1].scale
    (notice,) = drawing.notices
    assert notice.place == "sheet.contents" and "“positions”" in notice.text("en")


def test_a_list_too_long_for_a_sheet_runs_on_with_a_notice():
    drawing = with_sheet("four-bar", '[sheet]\ncontents = ["structure", "mechanism", "forces"]\n', "A4")
    (notice,) = drawing.notices
    assert (
        f"take {len(drawing.sheets)}" in notice.text("en") and Subject("force-results", "0") in drawing.places
    )


def test_only_the_named_positions_get_velocity_plans():
    drawing = with_sheet("slider-crank", "[positions]\ncount = 8\nvelocities = [2, 7]\n")
    assert [name.position for name in drawing.places if name.kind == "velocity"] == ["2", "7"]


def test_a1_has_the_kinematics_on_one_sheet_and_the_forces_on_the_next():
    drawing = drawn("slotting-machine", "A1")
    assert sheets_of(drawing, "structure", "positions", "velocity", "turn-results", "motion") == {0}
    assert sheets_of(drawing, "group", "polygon", "lever", "balancing") == {1}
    first, second = ([m.text for m in sheet.marks if isinstance(m, Text)] for sheet in drawing.sheets)
    assert "Force analysis" in second and "Force analysis" not in first


def test_a_turn_s_two_tables_are_whole_alike_and_have_their_own_headings():
    drawing = drawn("slotting-machine", "A3")
    first, second = (figure for name, figure in drawing.figures.items() if name.kind == "turn-results")
    assert "Velocitiesbyposition" in text_of(first) and "Accelerationsbyposition" in text_of(second)
    assert first.box.width == pytest.approx(second.box.width)


@pytest.mark.parametrize(("name", "least", "taken"), [("slotting-machine", 45, 2), ("press", 50, 1)])
def test_a_series_takes_more_room_rather_than_have_a_short_crank_s_vector(name, least, taken):
    drawing, pin = drawn(name, "A3"), abs(solved(name).positions[0].state.points["A"].velocity)
    assert pin / drawing.scales[Subject("velocity", "0")] >= least
    assert len(drawing.sheets) <= 6 and len(sheets_of(drawing, "velocity")) <= taken


def test_equal_rows_of_a_turn_s_table_stand_once():
    table = text_of(drawn("slotting-machine", "A3").figures[Subject("turn-results")])
    assert "ω2=ω3,rad/s" in table and table.count("ω") == 4
    assert "ω1" in table.partition("Inallpositions")[2] and table.count("ω1") == 1


def test_the_two_turns_of_an_engine_share_their_columns_and_the_structure_is_smaller_than_the_positions():
    drawing = compose(solve(load("engine-v")), "A1", "en")
    table = [mark.text for mark in drawing.figures[Subject("turn-results")].marks if isinstance(mark, Text)]
    assert {"0; 12", "1; 13"} <= set(table) and "12" not in table
    assert drawing.scales[Subject("structure")] > drawing.scales[Subject("positions")]


def test_a_long_name_of_a_load_is_given_once_and_costs_no_figure():
    name = "Cutting force " * 15
    drawing = compose(solve(parse(sample_text("six-bar").replace('"P"', f'"{name}"'))), "A4", "en")
    assert not drawing.notices
    assert sum("Cuttingforce" in text_of(figure) for figure in drawing.figures.values()) == 1
    assert "P5:Cuttingforce" in text_of(drawing.figures[Subject("moments", "0")])


def test_many_groups_are_shown_in_several_structural_figures():
    solution = solve(parse(random_mechanism(3, ["RRR"] * 10, loaded=False)))
    drawing = compose(solution, "A4", "en")
    parts = [text_of(figure) for name, figure in drawing.figures.items() if name.kind == "structure"]
    assert not drawing.notices and len(parts) == 2
    assert sum(part.count("order2") for part in parts) == 10
    assert ["→" in part for part in parts] == [False, True]


def test_a_long_title_keeps_clear_of_its_cell_s_sides():
    sheet = compose(solve(replace(load("four-bar"), title="Механизм долбёжного станка")), "A3", "ru").sheets[
        0
    ]
    lines = [mark for mark in sheet.marks if isinstance(mark, Text) and "Механизм" in mark.text]
    lines = [line for line in lines if line.layer == "frame"]
    assert lines and all(line.at.real > sheet.width - 5 - 120 + 2.5 for line in lines)


def test_a_polygon_whose_details_grow_as_it_shrinks_is_not_left_out():
    *_, (_, solution) = survey.cases([], 0, 6)
    assert not compose(solution, "A4", "ru").notices
