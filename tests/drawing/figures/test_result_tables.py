"""The tables of results."""

import pytest

from planmaker.drawing.figures.result_tables import force_tables
from planmaker.drawing.text.ruled_tables import BLANK
from planmaker.plans.verify import powers
from planmaker.wording import plain
from tests.support.drawing.linkage_marks import solved, style_for


@pytest.mark.parametrize(
    ("name", "caption"), [("v-engine", "Отдаваемая мощность, Вт"), ("six-bar", "Мощность привода, Вт")]
)
def test_an_engine_delivers_its_power_and_a_machine_takes_it_from_the_drive(name, caption):
    solution = solved(name)
    position = solution.positions[0]
    captions, values = force_tables(style_for(solution), position)[-1]
    table = {plain(head.words): plain(value.words) for head, value in zip(captions, values, strict=True)}
    driving, _ = powers(position.state, position.construction)
    assert float(table[caption].replace(",", ".")) == pytest.approx(abs(driving), rel=1e-3)


@pytest.mark.parametrize("name", ["scotch-yoke", "tangent", "six-bar"])
def test_the_moments_in_sliding_pairs_are_among_the_results_if_there_are_any(name):
    solution = solved(name)
    position = solution.positions[0]
    names, _, *rest = force_tables(style_for(solution), position)[1]
    assert bool(rest) == (name != "six-bar")
    for row in rest:
        for head, cell, exact in zip(names[1:], row[1:], position.equilibrium.reactions, strict=True):
            if exact.pair.slider is None:
                assert cell == BLANK
                continue
            way = 1 if plain(head.words).endswith("".join(map(str, exact.pair.links))) else -1
            printed = cell.sense * float(plain(cell.words).replace(",", "."))
            assert printed == pytest.approx(way * exact.moment, rel=1e-3, abs=1e-9)
