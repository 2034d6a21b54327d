"""Building, watching and stepping through a mechanism, in Chromium."""

import re

import pypdfium2
import pytest
from playwright.sync_api import expect

import planmaker
from planmaker.reading.mechanism_file import parse
from planmaker.web.app import create_app
from planmaker.web.launch_file import LaunchFile
from planmaker.web.views.gallery import sample_text
from tests.support.web.browsing import field, fill, on_screen, open_text, unfold


def source(page):
    return page.locator("textarea")


def holding(words):
    return re.compile(re.escape(words))


def add_group(page, kind, point, first_link):
    page.get_by_role("button", name="Add a group").click()
    page.locator(f'[data-kind="{kind}"]').click()
    page.locator(f'.target[data-point="{point}"]').click()
    page.locator(f'.section[data-key="link.{first_link}"] .body').wait_for()


def test_the_six_bar_is_built_from_nothing_and_its_pdf_has_the_right_values(page):
    page.goto("/")
    page.get_by_role("button", name="Build from nothing").click()
    page.get_by_role("button", name="Add a crank").click()
    fill(page, "link.1", {"AB": "0,1", "centre": "A", "mass": "10"})
    add_group(page, "RRR", "B", 2)
    fill(page, "frame", {"D.0": "0.19", "D.1": "0"})
    fill(page, "link.2", {"BC": "200 mm", "mass": "20", "inertia": "1"})
    fill(page, "link.3", {"DC": "0.14"})
    page.locator('[data-key="link.3"]').get_by_role("button", name="Point on the link").click()
    fill(page, "link.3", {"E.at": "0.1"})
    add_group(page, "RRP", "E", 4)
    fill(page, "link.4", {"EF": "0.15", "mass": "15", "inertia": "1.5", "S4.fraction": "1/3"})
    fill(page, "link.5", {"slides.offset": "", "mass": "40"})
    fill(page, "drive", {"0.angle": "140.899", "0.rpm": "-140"})
    unfold(page, "load")
    page.get_by_role("button", name="Force", exact=True).click()
    fill(page, "load", {"0.force": "250", "0.way": "left", "gravity": "10"})
    expect(source(page)).to_have_value(holding("gravity = 10"))
    expect(page.locator(".tree .formula")).to_have_text("I(0,1) → II(2,3) → II(4,5)")

    built = planmaker.solve(parse(source(page).input_value())).positions[0]
    sample = planmaker.solve(planmaker.load("six-bar")).positions[0]
    assert built.construction.values == pytest.approx(sample.construction.values)

    page.get_by_role("link", name="Download").click()
    with page.expect_download() as download:
        page.locator('[data-kind="pdf"]').click()
    assert download.value.suggested_filename == "mechanism (sheets).pdf"
    pdf = pypdfium2.PdfDocument(download.value.path().read_bytes())
    words = " ".join(sheet.get_textpage().get_text_range() for sheet in pdf)
    assert {"1.254", "637.5", "350.7", "630.4", "32.39"} <= set(re.findall(r"\d+\.\d+", words))


def test_the_shapers_acceleration_plan_grows_one_line_at_a_time(page, open_sample):
    open_sample("shaper", "steps")
    page.get_by_role("button", name="Accelerations").click()
    expect(page.locator(".chips [aria-current]")).to_have_text("ε1")
    plan = planmaker.solve(planmaker.load("shaper")).positions[0].construction.acceleration
    lines = page.locator('[data-figure="plan"] line[data-name]:not(.later)')
    drawn, told, rays = [], [], 0
    assert not lines.count()
    while True:
        names = lines.evaluate_all("lines => lines.map((line) => line.dataset.name)")
        assert set(drawn) <= set(names)
        drawn += [name for name in dict.fromkeys(names) if name not in drawn]
        told.append(page.locator(".words").inner_text())
        rays = max(rays, page.locator(".ray").count())
        if f"Step {len(plan.steps)} of" in page.locator(".steps .buttons").inner_text():
            break
        page.keyboard.press("ArrowRight")
    wanted = ["a_A", "ak_A3A2", "an_A3O2", "a_A3", "a_B", "an_CB", "a_C"]
    assert [name for name in drawn if name in wanted] == wanted
    assert rays == 2
    assert len(set(told)) == len(plan.steps)
    assert any("Coriolis" in words and "2.992" in words for words in told)
    page.keyboard.press("ArrowRight")
    expect(page.get_by_role("button", name="Forces")).to_have_attribute("aria-pressed", "true")


def test_forms_and_text_stay_in_step_and_a_fault_leaves_the_picture(page, open_sample):
    title = "<img src=x onerror=alert(1)> Насос"
    text = re.sub("title = .*", f"TITLE = «{title}»", sample_text("six-bar"))
    open_sample("tangent")
    open_text(page, text.replace("BC = 0.2", "ВС = 0,2  # шатун").encode("cp1251"))
    expect(page.locator(".tree h2")).to_have_text(title)
    fill(page, "link.2", {"BC": "0.21"})
    expect(source(page)).to_have_value(holding("= 0.21  # шатун"))
    page.get_by_role("button", name="Show the text").click()
    source(page).fill(source(page).input_value().replace("mass = 20", "mass = 25"))
    expect(field(page, "link.2.mass")).to_have_value("25")
    field(page, "link.2.inertia").fill("-1")
    expect(field(page, "link.2.inertia")).to_have_attribute("aria-invalid", "true")
    field(page, "link.2.inertia").fill("1")
    expect(page.locator(".error")).to_have_count(0)

    field(page, "link.2.BC").fill("2")
    expect(field(page, "link.2.BC")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".messages .error")).to_contain_text("cannot close")
    expect(page.locator('[data-figure="velocity"] line[data-name="V_CB"]').first).to_be_visible()
    page.reload()
    expect(page.locator('.stale [data-figure="velocity"] line[data-name="V_CB"]').first).to_be_visible()
    page.keyboard.press("Control+z")
    expect(field(page, "link.2.BC")).to_have_value("0.21")
    expect(page.locator(".error")).to_have_count(0)

    page.get_by_role("button", name="Flip").last.click()
    expect(source(page)).to_have_value(holding('F = "left"'))
    page.get_by_role("button", name="Undo").click()
    expect(source(page)).to_have_value(holding('F = "right"'))
    fill(page, "given", {"": "m2"})
    page.keyboard.press("Enter")
    expect(field(page, "given.m2")).to_be_focused()
    with page.expect_download() as download:
        page.keyboard.press("Control+s")
    assert download.value.path().read_text(encoding="utf-8") == source(page).input_value()


def test_pointing_dragging_playing_and_graphs(page, open_sample):
    open_sample("six-bar")
    page.wait_for_load_state("networkidle")
    vector = page.locator('[data-figure="velocity"] line[data-name="V_FE"]').first
    middle = [sum(float(vector.get_attribute(axis + end)) for end in "12") / 2 for axis in "xy"]
    page.mouse.move(*on_screen(page, "velocity", complex(*middle)))
    expect(page.locator(".tip")).to_have_text("VFE = 0.5824 m/s")
    lit = page.locator('[data-figure="mechanism"] .lit').evaluate_all("all => all.map((m) => m.dataset.link)")
    assert set(lit) == {"4"}

    handle, angle = page.locator(".handle"), page.locator(".transport .value input")
    pin = complex(float(handle.get_attribute("cx")), float(handle.get_attribute("cy")))
    views = set()
    page.mouse.move(*on_screen(page, "mechanism", pin))
    page.mouse.down()
    for way, degrees in ((-1j, 90), (1, 0), (1j, 270)):
        page.mouse.move(*on_screen(page, "mechanism", (way + 0.03j * way**3 * way.real) * abs(pin)))
        expect(angle).to_have_value(
            re.compile(rf"^({'|'.join(str((degrees + n) % 360) for n in range(-3, 4))})\b")
        )
        views.add(
            tuple(
                page.locator(".stage .pane > svg").evaluate_all(
                    "all => all.map((s) => s.getAttribute('viewBox'))"
                )
            )
        )
    page.mouse.up()
    assert len(views) == 1
    page.get_by_role("button", name="Use this position").click()
    expect(source(page)).to_have_value(re.compile(r"angle = 2[67]\d"))

    before = angle.input_value()
    page.get_by_role("button", name="Play").click()
    expect(angle).not_to_have_value(before)
    page.get_by_role("link", name="Graphs").click()
    page.locator("tbody tr").nth(3).hover()  # Clockwise from the stated 270°, to about 180°.
    page.get_by_label("Show").select_option("B")
    expect(page.locator(".legend").nth(1)).to_have_text(re.compile(r"VB = 1\.466VBx = .*VBy = 1\.46"))


def test_a_file_on_the_command_line_does_not_replace_unsaved_work_unasked(page, open_sample, site, tmp_path):
    open_sample("tangent")
    page.get_by_role("button", name="Show the text").click()
    source(page).fill(source(page).input_value() + "# my own remark\n")
    path = tmp_path / "задание.toml"
    path.write_text(sample_text("shaper"), encoding="utf-8")
    site.app = create_app(LaunchFile(str(path)), "en")
    page.reload()
    page.get_by_role("button", name="Keep my work").click()
    expect(source(page)).to_have_value(holding("# my own remark"))

    site.app = create_app(LaunchFile(str(path)), "en")
    page.reload()
    page.get_by_role("button", name="Open without saving").click()
    fill(page, "link.4", {"BC": "0.25"})
    page.keyboard.press("Control+s")
    expect(page.locator("#toast")).to_have_text("задание.toml is saved.")
    assert path.read_text(encoding="utf-8") == sample_text("shaper").replace("BC = 0.2", "BC = 0.25")

    page.get_by_role("button", name="Русский").click()
    expect(field(page, "link.4.BC")).to_have_value("0,25")
    fill(page, "drive", {"0.angle": "20,125"})
    expect(source(page)).to_have_value(holding("angle = 20.125"))
    for _ in range(3):
        page.get_by_role("button", name="Отменить").click()
    expect(source(page)).to_have_value(holding("# my own remark"))


def test_the_graphs_table_and_the_steps_keep_their_places_apart(page, open_sample):
    open_sample("slider-crank", "steps")
    page.get_by_role("button", name="Next").click()
    page.locator('nav [href="#graphs"]').click()
    expect(page.locator(".graphs tbody tr")).to_have_count(13)
