"""The builder's traps, in Chromium: each is something that once misled a student."""

import re

import pytest
from playwright.sync_api import expect

from planmaker.reading.mechanism_file import parse
from planmaker.web.views.gallery import sample_text
from tests.support.web.browsing import field, fill, on_screen, open_text, unfold, written

STROKES = '{ over = "stroke", rows = [[0, 900], [1, 900]], back = [[0, 100], [1, 100]] }'
TWO_STROKES = (
    sample_text("six-bar").replace("force = 250", f"force = {STROKES}")
    + '[positions]\ncount = 12\nstart = "F left"\nanalyse = [2]\n'
)


@pytest.fixture
def two_strokes(page):
    page.goto("/")
    open_text(page, TWO_STROKES)


def stop(page, name):
    return page.locator(f'.stops [data-key="{name}"]')


def test_another_first_position_leaves_each_stroke_its_force(page, two_strokes):
    load, way = page.locator("g.load text"), page.locator("g.stroke title")
    expect(load).to_contain_text("900 N")
    expect(way).to_have_text("Working stroke: to the right")
    stop(page, 11).click()
    expect(load).to_contain_text("100 N")
    expect(page.locator("g.stroke.idle")).to_have_count(1)
    page.get_by_role("button", name="Go back").click()

    fill(page, "positions", {"start": "F right"})
    written(page, 'working_from = "left"')
    expect(load).to_contain_text("100 N")  # Position 2 is now on the way back.
    expect(way).to_have_text("Working stroke: to the right")
    offered = field(page, "positions.start").locator("option").all_inner_texts()[1:]
    assert offered == [f"{point} furthest {side}" for point in "FC" for side in ("left", "right")]


def test_a_numbered_position_is_chosen_for_the_sheets_and_shown_on_the_graphs(page, two_strokes):
    expect(stop(page, 2)).to_have_attribute("aria-pressed", "true")
    assert stop(page, 0).bounding_box()["x"] < stop(page, 1).bounding_box()["x"]
    stop(page, 4).click()
    page.get_by_role("button", name="Use this position").click()
    written(page, "analyse = [4]")
    page.get_by_role("link", name="Graphs").click()
    expect(page.locator("tbody tr.current td").first).to_have_text("4")
    rows = [row.locator("td").all_inner_texts() for row in page.locator("tbody tr").all()]
    assert [row[:2] for row in rows] == [[str(n), str(30 * n)] for n in range(12)]
    assert rows[0][2:4] == ["0", "0"] and float(rows[1][2]) > 0 and float(rows[1][3]) > 0


def test_an_offset_is_named_by_its_direction_and_goes_when_a_point_is_chosen(page, open_sample):
    open_sample("six-bar")
    fill(page, "link.5", {"slides.offset": "0.02"})
    label = page.locator('[data-key="link.5.slides.offset"] > span')
    expect(label).to_have_text("Offset up, m")
    through = field(page, "link.5.slides.through")
    expect(through).to_have_value("offset")
    through.focus()
    through.select_option("A")
    expect(field(page, "link.5.slides.offset")).to_have_value("")
    field(page, "link.5.slides.angle").fill("180")
    expect(label).to_have_text("Offset down, m")


def test_a_failed_assembly_marks_the_dimension_changed_last_and_no_field_moves(page, open_sample):
    open_sample("six-bar")
    unfold(page, "link.3")
    unfold(page, "link.2")

    def places():
        return [field(page, f"link.3.{key}").bounding_box() for key in ("DC", "mass")]

    field(page, "link.3.DC").fill("0.15")
    field(page, "link.2.BC").fill("2")
    field(page, "link.2.mass").fill("21")
    before = places()
    expect(page.locator(".messages .error")).to_contain_text("Link 2 · Length BC")
    assert page.locator('[aria-invalid="true"]').evaluate_all("all => all.map((f) => f.name)") == [
        "link.2.BC"
    ]
    assert places() == before

    field(page, "link.2.BC").fill("0.2")
    field(page, "link.3.mass").focus()
    before = places()
    field(page, "link.3.mass").fill("5")
    expect(field(page, "link.3.S3.fraction")).to_have_count(1)
    expect(field(page, "link.3.mass")).to_be_focused()
    assert places() == before


def test_an_emptied_field_stays_under_the_caret(page, open_sample):
    open_sample("six-bar")
    fill(page, "link.2", {"mass_as": "weight"})
    field(page, "link.2.weight").fill("")
    expect(page.locator("textarea")).not_to_have_value(re.compile("weight = 20"))
    page.wait_for_load_state("networkidle")
    page.keyboard.type("196")
    written(page, "weight = 196")


@pytest.mark.parametrize(("grip", "moved"), [("pivot D", "D"), ("guide 5", "F")])
def test_a_pivot_or_a_guide_follows_the_pointer(page, open_sample, grip, moved):
    open_sample("six-bar")
    page.wait_for_load_state("networkidle")
    square = page.locator(f'[data-grip="{grip}"]')
    start = complex(*(float(square.get_attribute(axis)) + 2.2 for axis in "xy"))
    scale = float(
        re.search(r"[\d.]+", page.locator('[data-figure="mechanism"] figcaption > span').inner_text())[0]
    )
    page.mouse.move(*on_screen(page, "mechanism", start))
    page.mouse.down()
    page.mouse.move(*on_screen(page, "mechanism", start - 4j), steps=4)
    page.mouse.up()

    def height():
        links = parse(page.locator("textarea").input_value()).links
        return (links[0].points["D"] if moved == "D" else links[5].slide.origin).imag

    for _ in range(100):
        if height() == pytest.approx(4 * scale, abs=0.6 * scale):
            break
        page.wait_for_timeout(100)
    assert height() == pytest.approx(4 * scale, abs=0.6 * scale)


def test_the_sense_is_a_toggle_the_rod_a_choice_and_a_new_force_resists(page, open_sample):
    open_sample("six-bar")
    unfold(page, "drive")
    expect(page.get_by_role("button", name="↻ clockwise")).to_have_attribute("aria-pressed", "true")
    page.get_by_role("button", name="counter-clockwise").click()
    unfold(page, "link.2")
    field(page, "link.2.inertia_as").select_option(label="a rod: ml²/12")
    unfold(page, "load")
    page.get_by_role("button", name="Force", exact=True).click()
    mechanism = parse(written(page, "against motion"))
    assert mechanism.drives[0].rpm == 140 and not mechanism.source.notices
    assert mechanism.links[2].inertia == pytest.approx(20 * 0.2**2 / 12)
    expect(page.locator("g.load")).to_have_count(2)


def test_a_length_in_the_wrong_unit_is_fixed_by_a_click(page):
    page.goto("/")
    page.get_by_role("button", name="Build from nothing").click()
    page.get_by_role("button", name="Add a crank").click()
    fill(page, "link.1", {"AB": "120"})
    page.get_by_role("button", name="Change to 120 mm").click()
    assert parse(written(page, "120 mm")).links[1].points["B"] == pytest.approx(0.12)
    expect(page.locator(".doubt")).to_have_count(0)


def test_the_loads_stay_on_the_draft_that_is_drawn_while_typing(page, open_sample):
    open_sample("six-bar")
    expect(page.locator("g.load")).to_have_count(1)
    with page.expect_response(lambda reply: "redraw" in reply.url and reply.json()["mechanism"].get("draft")):
        page.evaluate("""() => {
            window.counts = [];
            const count = () => counts.push(document.querySelectorAll("g.load").length);
            new MutationObserver(count).observe(document.body, { childList: true, subtree: true });
        }""")
        fill(page, "drive", {"0.angle": "130"})
    expect(page.locator('[data-figure="velocity"] text[data-name="V_B"]').first).to_be_attached()
    assert set(page.evaluate("counts")) == {1}
