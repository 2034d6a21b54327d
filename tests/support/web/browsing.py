"""What a user does on the page, for the tests in a browser."""

import re
from base64 import b64encode

from playwright.sync_api import expect


def open_text(page, text, name="work.toml", by_assignment=False):
    """Opens it in the builder. A file with an assignment's table shows that table first."""
    with page.expect_file_chooser() as chooser:
        page.get_by_role("button", name="Open", exact=True).click()
    data = text if isinstance(text, bytes) else text.encode()
    chooser.value.set_files({"name": name, "mimeType": "text/plain", "buffer": data})
    if by_assignment:
        page.locator("div.given").first.wait_for()
        page.locator('nav [href="#mechanism"]').click()
    page.locator(".handle").wait_for()


def unfold(page, section):
    heading = page.locator(f'.section[data-key="{section}"] > .heading')
    if heading.get_attribute("aria-expanded") != "true":
        heading.click()


def field(page, place):
    return page.locator(f'[name="{place}"]')


def fill(page, section, values):
    """Types into the fields of a form, or chooses from its lists, by their keys within the section."""
    unfold(page, section)
    for key, value in values.items():
        control = field(page, key if key == "gravity" else f"{section}.{key}")
        if control.evaluate("node => node.tagName") == "SELECT":
            control.select_option(value)
        else:
            control.fill(value)


def on_screen(page, figure, place):
    """Where a point of a figure's drawing is in the window."""
    return page.locator(f'[data-figure="{figure}"] > svg').evaluate(
        """(svg, [x, y]) => {
            const place = new DOMPoint(x, y).matrixTransform(svg.getScreenCTM());
            return [place.x, place.y];
        }""",
        [place.real, place.imag],
    )


def written(page, words):
    """Waits until the builder's text has these words, and returns it."""
    expect(page.locator("textarea")).to_have_value(re.compile(re.escape(words)))
    return page.locator("textarea").input_value()


def drop(page, files):
    """Drops files, given as bytes by name, on the window."""
    page.evaluate(
        """(files) => {
            const dataTransfer = new DataTransfer();
            for (const [name, data] of files)
                dataTransfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
            dispatchEvent(new DragEvent("drop", { dataTransfer }));
        }""",
        [[name, b64encode(data).decode()] for name, data in files.items()],
    )
