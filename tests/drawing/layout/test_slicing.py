"""Scales, the packing of rectangles, and ruled tables."""

import math
import random
from dataclasses import replace
from itertools import combinations, pairwise

import pytest

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Line, Text
from planmaker.drawing.canvas.scale_factors import coarser, finer, fitting
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.measuring import Measurer
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject, constant
from planmaker.drawing.layout.paper import Paper
from planmaker.drawing.layout.series_grid import SeriesGrid
from planmaker.drawing.layout.sheet_breaks import SheetLimit, paginate
from planmaker.drawing.layout.sheet_fitting import Fitter
from planmaker.drawing.layout.slicing import Slicer, Tile
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.drawing.text.ruled_tables import BLANK, TableEntry, aligned_figures, table_figures
from planmaker.geometry import Box
from planmaker.reading.mechanism_file import load
from planmaker.wording import phrase

A3 = FreeArea.of(Paper("A3"))


def test_scales_step_through_the_standard_series():
    series = [0.01, 0.02, 0.025, 0.04, 0.05, 0.1, 0.2]
    assert [coarser(scale) for scale in series[:-1]] == series[1:]
    assert [finer(scale) for scale in series[1:]] == series[:-1]
    assert (finer(0.03), coarser(0.03)) == (0.025, 0.04)


def test_the_finest_scale_that_fits_is_taken():
    assert fitting(0.4 + 0.1j, 100 + 100j) == 0.004
    assert fitting(0.1 + 0.41j, 100 + 100j) == 0.005


def tile(size: complex, tie="none") -> Tile:
    return Tile((size,), tie)


def cut(tiles, format, tight=None, topics=None, most=math.inf) -> list[range]:
    """The sheets of blank figures with the tiles' sizes, which may shrink to those of the `tight` ones."""

    def blank(index: int, size: complex, tie: str) -> Panel:
        figure = Figure((Line(0j, size),), Box(0j, size))
        topic = {"k": "kinematics", "f": "forces"}[topics[index] if topics else "k"]
        return Panel(Subject("blank", part=index), (), constant(figure), tie=tie, topic=topic)

    panels = [blank(index, each.shapes[0], each.tie) for index, each in enumerate(tiles)]
    for index, each in enumerate(tight or ()):
        panels[index] = replace(panels[index], small=blank(index, each.shapes[0], each.tie))
    maker = PanelMaker(Style(load("four-bar"), "en"), FreeArea.of(Paper(format)))
    pages, _ = paginate(Fitter(Measurer(maker), panels, {}), panels, SheetLimit(most))
    return [range(page[0].subject.part, page[-1].subject.part + 1) for page in pages]


def placed(tiles: list[Tile], format: str) -> list[Box]:
    boxes = []
    for each, (cell, shape) in zip(
        tiles, Slicer(FreeArea.of(Paper(format)), False).slots(tiles), strict=True
    ):
        size = each.shapes[shape]
        low = complex(cell.centre.real - size.real / 2, cell.high.imag - size.imag)
        boxes.append(Box(low, low + size))
    return boxes


@pytest.mark.parametrize("format", ["A4", "A3", "A2", "A1"])
def test_tiles_stay_in_the_field_apart_and_in_order(format):
    paper, chance, tiles = Paper(format), random.Random(format), []
    for _ in range(30):
        tie = chance.choice(["none", "near", "series", "sequel", "group"])
        tiles.append(tile(complex(chance.uniform(20, 175), chance.uniform(10, 120)), tie))
        if chance.random() < 0.3:
            size = complex(chance.uniform(20, 175), chance.uniform(10, 70))
            tiles.append(tile(size, chance.choice(["pair", "note"])))
    sheets = cut(tiles, format)
    assert [index for sheet in sheets for index in sheet] == list(range(len(tiles)))
    for sheet in sheets:
        own = [tiles[index] for index in sheet]
        boxes = placed(own, format)
        assert own[0].tie not in ("pair", "note")
        assert all(paper.field.holds(corner) for box in boxes for corner in box.grown(2).corners)
        title_block, corner_box = paper.taken
        assert not any(
            box.grown(1.9).overlaps(title_block) or box.grown(0.9).overlaps(corner_box) for box in boxes
        )
        for first, second in combinations(boxes, 2):
            assert second.low.real > first.high.real + 4 or second.high.imag < first.low.imag - 4


def test_short_figures_fill_the_room_beside_a_tall_one():
    tiles = [tile(150 + 250j), *[tile(100 + 90j)] * 4]
    assert cut(tiles, "A3") == [range(5)]
    tall, first, second, third, _ = placed(tiles, "A3")
    assert tall.high.imag == pytest.approx(first.high.imag) == pytest.approx(second.high.imag)
    assert third.low.real > tall.high.real and third.high.imag < first.low.imag


def test_writing_stands_right_under_its_figure():
    _, figure, writing = placed([tile(150 + 200j), tile(120 + 80j), tile(100 + 20j, "note")], "A3")
    assert writing.centre.real == pytest.approx(figure.centre.real)
    assert figure.low.imag - writing.high.imag == pytest.approx(4.5)


def test_a_pair_moves_to_the_next_sheet_together():
    assert cut([tile(170 + 100j), tile(170 + 90j), tile(170 + 90j, "pair")], "A4") == [range(1), range(1, 3)]


def test_a_tile_takes_its_other_shape_to_fit():
    _, table = placed([tile(170 + 150j), Tile((100 + 90j, 170 + 45j))], "A4")
    assert table.high - table.low == pytest.approx(170 + 45j)


def test_figures_take_their_small_forms_to_save_a_sheet():
    usual, tight = [tile(170 + 110j)] * 2, [tile(150 + 95j)] * 2
    assert cut(usual, "A4") == [range(1), range(1, 2)]
    assert cut(usual, "A4", tight, most=1) == [range(2)]


def test_a_sheet_ends_where_the_topic_does():
    tiles = [tile(170 + 60j)] * 5
    assert cut(tiles, "A4", topics="kkfff") == [range(2), range(2, 5)]
    assert cut(tiles, "A4", topics="kkkff") == [range(3), range(3, 5)]


def rows_of(shape) -> int:
    return len({top.imag for top in shape.tops})


@pytest.mark.parametrize("squeeze", [0, 1, 2])
def test_the_cells_of_every_grid_read_in_level_rows_and_stay_apart_in_its_box(squeeze):
    chance = random.Random(squeeze)
    grid = SeriesGrid(
        tuple(complex(chance.uniform(20, 120), chance.uniform(10, 110)) for _ in range(13)), A3, squeeze
    )
    for shape in grid.shapes:
        for room in (Box(0j, grid.size(shape)), Box(0j, grid.size(shape) + 90 + 40j)):
            tops = zip(grid.tops(shape, room), grid.cells, strict=True)
            boxes = [Box(top - size.real / 2 - 1j * size.imag, top + size.real / 2) for top, size in tops]
            for before, after in pairwise(grid.tops(shape, room)):
                assert after.imag < before.imag - 10 or (
                    after.imag == before.imag and after.real > before.real
                )
            assert all(room.grown(1e-6).holds(corner) for box in boxes for corner in box.corners)
            assert not any(one.grown(2.9).overlaps(other) for one, other in combinations(boxes, 2))


def test_a_grid_has_level_rows_and_plumb_columns():
    cells = [60 + 40j, 30 + 70j, 50 + 20j, 80 + 50j, 20 + 20j]
    grid = SeriesGrid(tuple(cells), A3)
    tops = grid.tops(next(each for each in grid.shapes if rows_of(each) == 2), Box(0j, 300 + 200j))
    assert len({top.imag for top in tops[:3]}) == len({top.imag for top in tops[3:]}) == 1
    assert [top.real for top in tops[3:]] == [top.real for top in tops[:2]]
    assert tops[3].imag < tops[1].imag - 70


def test_rows_with_their_own_columns_make_a_narrower_grid():
    grid = SeriesGrid((100 + 40j, 30 + 40j, 30 + 40j, 100 + 40j), A3, squeeze=1)
    widths = [grid.size(each).real for each in grid.shapes if rows_of(each) == 2]
    assert (widths[0], min(widths)) == (205, 135)


def test_a_grid_s_short_last_row_stands_beside_the_title_block():
    paper, size = Paper("A3"), 70 + 78j
    tops = SeriesGrid((size,) * 12, A3).sheet_tops()
    boxes = [Box(top - size.real / 2 - 1j * size.imag, top + size.real / 2) for top in tops]
    assert len(boxes) == 12 and not any(box.overlaps(paper.taken[0]) for box in boxes)
    assert boxes[-1].low.imag < paper.taken[0].high.imag
    assert SeriesGrid((size,) * 13, A3, squeeze=2).sheet_tops() == []


def texts(figure) -> list[str]:
    return [mark.text for mark in figure.marks if isinstance(mark, Text)]


def test_stacked_tables_are_of_one_width_and_no_part_has_a_line_of_dashes():
    wide = [[TableEntry(phrase(f"r{row}c{column}")) for column in range(9)] for row in range(3)]
    wide[2][1:5] = [BLANK] * 4
    small = [[TableEntry(phrase("x"))] * 2] * 2
    (left, right), (third,) = aligned_figures(Style(load("four-bar"), "en"), [wide, small], 90 + 99j, 3.5)
    assert [right.box.width, third.box.width] == pytest.approx([left.box.width] * 2)
    assert "r2c0" not in texts(left) and "r2c0" in texts(right)


def test_a_broken_equation_repeats_its_sign():
    figure = paragraphs(Style(load("four-bar"), "ru"), [phrase("S = 1000 − 2000 + 3000 − 4000 = −2000")], 34)
    lines = texts(figure)
    assert len(lines) > 2 and figure.box.width <= 34
    assert all(first[-1] == second[0] and second[0] in "=+−" for first, second in pairwise(lines))


def test_a_large_table_splits_and_repeats_its_headings():
    table = [[TableEntry(phrase(f"r{row}c{column}")) for column in range(15)] for row in range(30)]
    parts = table_figures(Style(load("four-bar"), "en"), table, 120 + 100j, 3.5)
    texts = [[mark.text for mark in part.marks if isinstance(mark, Text)] for part in parts]
    assert all(part.box.width <= 120 and part.box.height <= 100 for part in parts)
    assert all(own[0] == "r0c0" for own in texts)
    body = sorted(
        text for own in texts for text in own if not text.startswith("r0c") and not text.endswith("c0")
    )
    assert body == sorted(f"r{row}c{column}" for row in range(1, 30) for column in range(1, 15))
