"""From the library's pictures to the downloaded project, in Chromium."""

from io import BytesIO
from zipfile import ZipFile

import pypdfium2
import pytest
from playwright.sync_api import expect

from planmaker.reading.mechanism_file import parse
from planmaker.resources import machine_names
from planmaker.web.app import create_app
from tests.support.web.browsing import field


@pytest.fixture
def press(page, site):
    site.app = create_app(language="ru")
    page.goto("/")
    cards = page.locator(".machines .card")
    expect(cards).to_have_count(len(machine_names()) + 1)
    expect(cards.last).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Кривошипный пресс").click()
    page.locator(".found").wait_for()


def kept_text(page):
    return page.evaluate("JSON.parse(localStorage.planmaker).doc.text")


def test_a_machine_is_chosen_filled_in_and_downloaded_in_five_clicks(page, press):
    expect(page.locator("textarea")).to_have_count(0)
    expect(page.locator(".ink text.lit")).to_have_text(["H"])
    for value in ("0,24", "4,5", "2,5 см", "80", "35", "100", "55000", "60", "1/12", "150", "Иванова"):
        page.keyboard.type(value)
        page.keyboard.press("Enter")
    for name in ("против часовой", "8", "A1"):
        page.locator("footer").get_by_role("button", name=name).click()
    with page.expect_download(timeout=180_000) as download:
        page.get_by_role("button", name="Скачать всё").click()

    archive, stem = ZipFile(BytesIO(download.value.path().read_bytes())), "Кривошипный пресс"
    assert download.value.suggested_filename == f"{stem} (проект).zip"
    ends = (" (листы).pdf", " (лист 1).dxf", " (записка).pdf", " (записка).docx", " (таблицы).xlsx", ".toml")
    assert {stem + end for end in ends} <= set(archive.namelist())
    saved = parse(archive.read(f"{stem}.toml"))
    assert [saved.given[name] for name in ("H", "e", "F", "h")] == pytest.approx([240, 25, 55_000, 60])
    assert (saved.drives[0].rate > 0, saved.positions.count) == (True, 8)
    sheet = pypdfium2.PdfDocument(archive.read(f"{stem} (листы).pdf"))[0]
    assert "Иванова" in sheet.get_textpage().get_text_range()
    assert max(sheet.get_size()) == pytest.approx(841 / 25.4 * 72, abs=1)


def wait_for_text(page, words):
    page.wait_for_function("words => JSON.parse(localStorage.planmaker).doc.text.includes(words)", arg=words)


def test_the_unit_follows_the_number_unless_either_unit_might_be_meant(page, press):
    typed = [("H", "0,32", "0.32 м"), ("H", "310", "310 мм"), ("H", "1", "1 м"), ("e", "4", "4 мм")]
    for name, number, written in [
        *typed,
        ("F", "3", "3 кН"),
        ("F", "19 000", "19 000 Н"),
        ("F", "90", "90 кН"),
    ]:
        field(page, f"given.{name}").fill(number)
        page.keyboard.press("Enter")
        wait_for_text(page, f'{name} = "{written}"')
    expect(page.locator(".doubt")).to_have_count(0)


def test_a_slip_of_unit_is_shown_alone_at_its_field_and_fixed_by_a_click(page, press):
    stroke = page.locator('.given[data-key="H"]')
    stroke.get_by_role("button", name="мм").click()
    expect(page.locator(".doubt")).to_have_count(0)
    with page.expect_response(lambda reply: "scheme" in reply.url and "0.24 мм" in reply.request.post_data):
        page.keyboard.type("0,24")
        page.keyboard.press("Enter")
    expect(page.locator(".desk")).to_have_attribute("aria-busy", "false")
    expect(stroke.locator(".doubt")).to_contain_text("необычно мало")
    expect(page.locator(".messages > *")).to_have_count(0)
    stroke.get_by_role("button", name="Исправить на 0,24 м").click()
    wait_for_text(page, 'H = "0.24 м"')

    field(page, "given.F").fill("5*10^4")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Исправить на 5*10^4 Н").click()
    wait_for_text(page, 'F = "5*10^4 Н"')

    field(page, "given.m3").fill("9000")
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Так в задании").click()
    expect(page.locator(".doubt")).to_have_count(0)
    wait_for_text(page, 'm3 = "9000 кг"')


def test_a_stray_zero_is_asked_about_at_its_field_and_before_the_download(page, press):
    for name, typed in (("n1", "850"), ("lambda", "45")):
        field(page, f"given.{name}").fill(typed)
        page.keyboard.press("Enter")
        expect(page.locator(f'.given[data-key="{name}"] .doubt')).to_contain_text("необычно много")
    page.get_by_role("button", name="Скачать всё").click()
    expect(page.locator("dialog")).to_contain_text("Частота вращения кривошипа: 850 об/мин")
    page.get_by_role("button", name="Вернуться и проверить").click()
    expect(field(page, "given.lambda")).to_be_focused()


def test_the_builder_counts_the_angle_as_the_assignment_does(page, press):
    from_x = page.locator(".derived").inner_text().split("= ")[1].rstrip(".")
    page.locator('nav [href="#mechanism"]').click()
    angle = page.locator(".transport .value input")
    expect(angle).to_have_value("140")
    expect(page.locator(".transport small")).to_contain_text(from_x)
    angle.fill("60")
    expect(page.locator('.stops [aria-pressed="true"]')).to_have_text("2")


def test_a_mistyped_value_is_marked_and_its_unit_is_not_lost(page, press):
    force = field(page, "given.F")
    force.fill("45ю")
    expect(force).to_have_attribute("aria-invalid", "true")
    force.fill("45")
    expect(page.locator(".messages .error")).to_have_count(0)
    assert parse(kept_text(page)).given["F"] == 45_000
    page.get_by_label("Единица величины F").get_by_role("button", name="Н", exact=True).click()
    page.get_by_role("button", name="Так в задании").click()
    wait_for_text(page, "45 Н")

    for typed in ("210 мм", "210 м", "210 ", "220"):
        field(page, "given.H").fill(typed)
    wait_for_text(page, "220 мм")

    field(page, "given.lambda").fill("0,6")
    field(page, "given.m2").fill("41")
    expect(field(page, "given.lambda")).to_have_attribute("aria-invalid", "true")
    expect(page.locator(".messages .error")).to_contain_text("Проверьте данные задания")


def test_of_the_keystrokes_that_wait_only_the_latest_is_sent(page, press):
    held = []
    page.route("**/api/edit*", lambda route: held.append(route))
    try:
        page.get_by_label("Ваша фамилия").press_sequentially("Константинопольский")
        assert len(held) == 1
        with page.expect_request("**/api/edit*") as second:
            held[0].continue_()
        assert second.value.post_data_json["changes"] == [[["sheet", "student"], "Константинопольский"]]
    finally:
        page.unroute("**/api/edit*")
