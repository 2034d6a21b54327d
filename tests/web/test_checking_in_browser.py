"""Checking a photo, a drawing and typed values, in Chromium."""

import random
import re
from io import BytesIO

import pytest
from PIL import Image
from playwright.sync_api import expect

import planmaker
from planmaker.jobs.options import Options
from planmaker.jobs.sheets_job import sheets_job
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import parse
from planmaker.web.views.gallery import sample_text
from tests.support.pictures.photographed_works import photographed, photographed_series, some_blunder
from tests.support.web.browsing import drop, field, on_screen


def solved(name):
    return planmaker.solve(planmaker.load(name))


def sent_by(page, act):
    """The plans that the page sends to be checked after an action, once the verdict is in."""
    with page.expect_response("**/api/check*", timeout=120_000) as reply:
        act()
    expect(page.locator(".verdict:not(.stale) :is(h2, .error)")).to_be_visible()
    plans = reply.value.request.post_data_json["photo"]["pages"][0]["plans"]
    return {
        (plan["kind"], plan["position"]): {name: complex(*at) for name, at in plan["points"].items()}
        for plan in plans
    }


def drag(page, start, end):
    page.mouse.move(*on_screen(page, "photo", start))
    page.mouse.down()
    page.mouse.move(*on_screen(page, "photo", end), steps=3)
    page.mouse.up()


def test_a_dropped_photo_is_marked_and_its_points_can_be_moved_removed_and_placed(page, open_sample):
    solution = solved("shaper")
    blunder = some_blunder(solution, random.Random(1), "coriolis-reversed")
    work = photographed(solution, 1, [blunder], "framed A3", "photo")
    open_sample("shaper")
    found = sent_by(page, lambda: drop(page, {"IMG_1.jpg": work.data}))["velocity", ""]
    expect(page.locator(".mistake")).to_have_attribute("data-cause", "coriolis-reversed")
    expect(page.locator(".ring")).to_have_count(1)
    expect(page.locator(".difference")).to_contain_text("points backwards")
    expect(page.locator('[data-item="velocity.b"]')).to_contain_text(re.compile(r"pb, mm[\d.]+ \(\d+°\)"))

    # A point stays where it is put, though the ink is near.
    moved = sent_by(page, lambda: drag(page, found["c"], found["c"] + 8j))["velocity", ""]
    assert moved == pytest.approx(found | {"c": found["c"] + 8j}, abs=1.5)
    assert sent_by(page, page.reload)["velocity", ""] == moved
    sent_by(page, lambda: drag(page, moved["c"], found["c"] + 90j))
    expect(page.locator('[data-point="velocity.c"]')).to_have_class("cross active")
    expect(page.locator('[data-item="velocity.c"]')).to_have_class("wrong")

    assert "c" not in sent_by(page, lambda: page.keyboard.press("Delete"))["velocity", ""]
    expect(page.locator(".verdict")).to_contain_text("neither right nor wrong: c.")
    page.locator(".chips .unread").click()
    sent_by(page, lambda: page.mouse.click(*on_screen(page, "photo", found["c"])))
    expect(page.locator('[data-item="velocity.c"]')).to_have_class("right")

    with page.expect_download() as saved:
        page.get_by_role("button", name="The marked sheet (PDF)").click()
    assert saved.value.suggested_filename == "IMG_1 (marked).pdf"
    assert b"/DCTDecode" in saved.value.path().read_bytes()


def test_a_photo_of_many_plans_gets_one_summary_and_another_position_is_read_afresh(page, open_sample):
    work = photographed_series(solved("six-bar-turn"), 2, longest=2400)
    open_sample("six-bar-turn", "check")
    found = sent_by(page, lambda: drop(page, {"sheet.jpg": work.data}))
    assert len(found) == 6
    expect(page.locator(".verdict")).to_contain_text("Positions checked: 6; with mistakes: 0.")
    page.locator(".verdict .chips").get_by_role("button", name="2", exact=True).click()
    own = found["velocity", "2"]
    sent_by(page, lambda: drag(page, own["c"], own["c"] + 60j))
    expect(page.locator(".verdict .chips .wrong")).to_have_text("2")
    expect(page.locator(".mistake h3")).to_contain_text("Position 2")

    sent_by(page, lambda: field(page, "position").select_option("2"))
    expect(page.locator('[data-item="velocity.c"]')).to_have_class("right")


def test_a_plan_that_is_not_found_is_placed_by_hand_on_the_turned_photo(page, open_sample):
    blank = BytesIO()
    Image.new("RGB", (900, 1200), "white").save(blank, "PNG")
    nodes = solved("six-bar").positions[0].construction.velocity.nodes
    open_sample("six-bar", "check")
    sent_by(page, lambda: drop(page, {"faint.png": blank.getvalue()}))
    expect(page.locator(".verdict .error")).to_contain_text("place the points yourself")
    sent_by(page, page.get_by_role("button", name="Turn the photo").click)
    width, height = (int(page.locator("image").get_attribute(side)) for side in ("width", "height"))
    assert width > height
    page.get_by_role("button", name="Add a velocity plan").click()
    scale = 0.4 * height / max(map(abs, nodes.values()))
    places = {node.name: complex(width, height) / 2 + scale * at.conjugate() for node, at in nodes.items()}
    names = page.locator(".side .chips button").evaluate_all("chips => chips.map(chip => chip.dataset.key)")
    for name in names:
        page.mouse.click(*on_screen(page, "photo", places[name]))
    expect(page.locator(".verdict tr.right")).to_have_count(len(names) - 1)
    expect(page.locator(".verdict h2")).to_have_text("No mistakes in the part that was checked")


def test_typed_checking_starts_with_a_dozen_fields_and_hides_no_answer(page, open_sample):
    open_sample("six-bar", "check")
    page.get_by_role("button", name="Values").click()
    expect(page.locator(".blanks input")).to_have_count(12)
    page.get_by_role("button", name="Show all").click()
    field(page, "velocity.pc").fill("31,3")
    page.get_by_role("button", name="Show the main fields only").click()
    expect(page.locator(".blanks input")).to_have_count(13)
    for key, value in {"values.V_B": "1.47", "values.omega2": "twelve"}.items():
        field(page, key).fill(value)
    page.keyboard.press("Enter")
    expect(field(page, "values.omega2")).to_have_attribute("aria-invalid", "true")
    field(page, "values.omega2").fill("12")
    page.keyboard.press("Enter")
    expect(page.locator(".field.wrong input")).to_have_attribute("name", "values.omega2")
    expect(page.locator(".field.right")).to_have_count(2)
    expect(page.locator('[data-item="values.omega2"]')).to_contain_text("2.409")

    # The drawing is at a scale of its own, which has to be read from it.
    rescaled = solve(parse(re.sub("velocity = .*", "velocity = 0.025", sample_text("six-bar"))))
    assert rescaled.mechanism.scales.velocity == 0.025
    drop(page, {"лист.dxf": sheets_job(rescaled, Options(to=("dxf",))).files["mechanism-1.dxf"]})
    expect(page.locator('[data-item="velocity.b"]')).to_have_class("right")
    expect(page.locator(".verdict h2")).to_have_text("No mistakes found")
    expect(page.locator('[data-figure="sheet"] .ink')).to_be_visible()


def test_each_position_keeps_its_own_typed_values(page, open_sample):
    open_sample("six-bar-turn", "check")
    page.get_by_role("button", name="Values").click()
    field(page, "values.V_B").fill("1,47")
    first = field(page, "position").input_value()
    field(page, "position").select_option("2")
    expect(field(page, "values.V_B")).to_have_value("")
    expect(page.get_by_role("button", name="Check", exact=True)).to_be_disabled()
    field(page, "position").select_option(first)
    expect(field(page, "values.V_B")).to_have_value("1,47")
