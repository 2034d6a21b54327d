"""Changing a number that the text states by a name, with a unit, or by a formula."""

import pytest

from planmaker.reading.mechanism_file import parse
from planmaker.web.edits.stated_numbers import stated_number
from planmaker.web.edits.text_values import TextValues
from planmaker.web.edits.value_edits import edit
from tests.support.page_forms import SIX_BAR


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("0.19", "D = [0.2, 0]"),
        ("190 мм", '"200 мм"'),
        ("-a", 'a = "-20 см"'),
        ("0.38/b", '"0.38/b + 0.01"'),
        ("0.4/b - 0.01", '"0.4/b + 0"'),
    ],
)
def test_a_number_grows_where_it_is_stated_and_the_names_stay(typed, written):
    text = edit(SIX_BAR + '[given]\na = "-19 см"\nb = 2\n', [(("frame", "D", 0), typed)])
    moved = edit(text, [stated_number(TextValues(text), ("frame", "D", 0), "length").increased(0.01)])
    assert written in moved
    assert parse(moved).links[0].points["D"] == pytest.approx(0.2)
