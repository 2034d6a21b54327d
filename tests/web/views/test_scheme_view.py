"""The lettered scheme, and the gallery's pictures."""

import re

import pytest

from planmaker.reading.mechanism_file import parse
from planmaker.resources import machine_names
from planmaker.synthesis import root_search
from planmaker.web.forms.assignment_form import assignment_form
from planmaker.web.named_files import read
from planmaker.web.views import gallery
from planmaker.web.views.scheme_view import scheme


@pytest.mark.parametrize("name", machine_names())
def test_every_length_and_angle_that_shapes_a_machine_is_lettered(name):
    text = gallery.sample_text(name)
    tags = re.findall(r'<text[^>]*data-name="= ([^"]*)"', scheme(text, "ru", 176 + 141j)["picture"]["svg"])
    rows, mechanism = assignment_form(text, "ru")["given"], read(text)
    dimensions = {
        row["name"]
        for row in rows
        if row["shapes"] and mechanism.given_names[row["name"]].measure in ("length", "angle")
    }
    assert dimensions and all(row["about"] for row in rows)
    assert {*dimensions, *mechanism.found} <= {name for tag in tags for name in tag.split()}


def test_the_gallery_runs_no_synthesis(monkeypatch):
    monkeypatch.delattr(root_search, "synthesise")
    gallery._sample.cache_clear()
    assert {card["name"] for card in gallery.samples("ru", "machines")} == set(machine_names())
    with pytest.raises(ImportError):
        parse(gallery.sample_text("pump"))


@pytest.mark.parametrize("name", machine_names())
def test_each_point_of_a_machines_frame_is_a_pivot_or_a_support(name):
    frame, *moving = read(gallery.sample_text(name)).links.values()
    seen = {
        point for link in moving for point in (*link.points, *(link.slide.supports if link.slide else ()))
    }
    assert set(frame.points) <= seen
