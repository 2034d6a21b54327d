"""What the page lays over the live mechanism, and what it shows of a figure at each step."""

import re

import pytest

from planmaker.geometry import dot
from planmaker.web.edits.value_edits import edit
from planmaker.web.solved_text import solved_text
from planmaker.web.views.gallery import sample_text
from planmaker.web.views.redraw import redraw
from planmaker.web.views.step_view import steps


@pytest.mark.parametrize("name", ["slotting-machine", "crank-press", "engine-v", "compressor-two-stage"])
def test_a_forces_label_is_clear_of_its_line_of_action(name):
    loads = redraw(sample_text(name), moving=True)["mechanism"]["loads"]
    assert loads
    for load in loads:
        tail, tip, label = (complex(*load[key]) for key in ("tail", "tip", "at"))
        across = 1j * (tip - tail) / abs(tip - tail)
        offsets = [dot(across, label + complex(x, y) - tail) for x in (-11, 11) for y in (-2, 2)]
        assert min(offsets) > 3 or max(offsets) < -3


@pytest.mark.parametrize("name", ["shaper", "offset-slot", "moving-guide"])
def test_the_grip_of_a_moving_guide_goes_the_way_it_is_pulled(name):
    text = sample_text(name)
    number = next(n for n, link in solved_text(text).mechanism.links.items() if link.slide and link.slide.on)

    def grip_in(text, held=None):
        drawn = redraw(text, moving=True, held=held)["mechanism"]
        return next(grip for grip in drawn["grips"] if grip["name"] == str(number)), drawn["factor"]

    before, scale = grip_in(text)
    (offset,) = before["numbers"]
    gain = complex(*offset["gain"])
    moved = edit(text, [(tuple(offset["place"]), offset["number"] + abs(gain))])
    shift = complex(*grip_in(moved, scale)[0]["at"]) - complex(*before["at"])
    assert 0.3 < dot(gain / abs(gain), shift) < 1.2


def test_an_enlarged_detail_appears_with_its_first_point():
    shown = steps(solved_text(sample_text("slotter")), "ru", None, "acceleration")
    svg = shown["figures"][shown["steps"][0]["drawn"]]["svg"]
    marks = re.findall(r'<(\w+)([^>]*data-layer="detail"[^>]*)>', svg)
    when = [(kind, "data-name" in rest, int(re.search(r'data-step="(\d+)', rest)[1])) for kind, rest in marks]
    rim = min(step for kind, named, step in when if kind == "circle" and not named)
    assert rim == min(step for kind, named, step in when if kind == "text" and named) > 0
