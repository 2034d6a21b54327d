"""Scales, the packing of rectangles, and ruled tables."""

import random
from itertools import combinations

import pytest

from planmaker.drawing.marks import Text
from planmaker.drawing.packing import Item, Room, paginate, spread
from planmaker.drawing.paper import Paper
from planmaker.drawing.scales import coarser, finer, fitting
from planmaker.drawing.style import Style
from planmaker.drawing.tables import Entry, table_figures
from planmaker.geometry import Box
from planmaker.reading.mechanism import load
from planmaker.wording import phrase


def test_scales_step_through_the_standard_series():
    series = [0.01, 0.02, 0.025, 0.04, 0.05, 0.1, 0.2]
    assert [coarser(scale) for scale in series[:-1]] == series[1:]
    assert [finer(scale) for scale in series[1:]] == series[:-1]
    assert (finer(0.03), coarser(0.03)) == (0.025, 0.04)


def test_the_finest_scale_that_fits_is_taken():
    assert fitting(0.4 + 0.1j, 100 + 100j) == 0.004
    assert fitting(0.1 + 0.41j, 100 + 100j) == 0.005


@pytest.mark.parametrize("format", ["A4", "A3", "A2", "A1"])
def test_items_stay_in_the_field_and_apart(format):
    paper, chance = Paper(format), random.Random(format)
    room, ties = Room.of(paper), ["none", "near", "series", "group", "pair", "note"]
    items = [
        Item(complex(chance.uniform(20, 175), chance.uniform(10, 200)), chance.choice(ties))
        for _ in range(60)
    ]
    sheets = paginate(items, room)
    assert [index for sheet in sheets for index in sheet] == list(range(60))
    for sheet in sheets:
        own = [items[index] for index in sheet]
        boxes = [Box(low, low + item.size) for item, low in zip(own, spread(own, room), strict=True)]
        assert all(paper.field.holds(corner) for box in boxes for corner in box.grown(2).corners)
        assert not any(box.grown(2).overlaps(taken) for box in boxes for taken in paper.taken)
        assert not any(first.grown(4).overlaps(second) for first, second in combinations(boxes, 2))


def test_like_items_make_an_even_grid_in_reading_order():
    corners = spread([Item(100 + 70j, "series")] * 6, Room.of(Paper("A3")))
    assert corners[1] - corners[0] == pytest.approx(corners[2] - corners[1])
    assert (corners[1] - corners[0]).real > 100
    assert [corners[k + 3].real - corners[k].real for k in range(3)] == pytest.approx([0, 0, 0])
    assert corners[3].imag < corners[0].imag - 70


def test_a_pair_moves_to_the_next_sheet_together():
    items = [Item(170 + 100j), Item(170 + 90j), Item(170 + 90j, "pair")]
    assert paginate(items, Room.of(Paper("A4"))) == [range(1), range(1, 3)]


def test_a_large_table_splits_and_repeats_its_headings():
    table = [[Entry(phrase(f"r{row}c{column}")) for column in range(15)] for row in range(30)]
    parts = table_figures(Style(load("four-bar"), "en"), table, 120 + 100j, 3.5)
    texts = [[mark.text for mark in part.marks if isinstance(mark, Text)] for part in parts]
    assert all(part.box.width <= 120 and part.box.height <= 100 for part in parts)
    assert all(own[0] == "r0c0" for own in texts)
    body = sorted(
        text for own in texts for text in own if not text.startswith("r0c") and not text.endswith("c0")
    )
    assert body == sorted(f"r{row}c{column}" for row in range(1, 30) for column in range(1, 15))
