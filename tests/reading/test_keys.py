"""Every declared key is complete: it reaches the model, the page and the reference."""

import json
import tomllib
from dataclasses import replace
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import pytest

from planmaker.drawing.canvas.marks import Text
from planmaker.drawing.sheet_set import compose
from planmaker.note.compose import compose_note
from planmaker.plans.solution import solve
from planmaker.reading.fields import READERS
from planmaker.reading.keys import KEYS, TABLES
from planmaker.reading.mechanism_file import parse
from planmaker.resources import SAMPLES, template
from planmaker.web.edits.text_values import keys_at
from planmaker.web.forms.form_tree import outline
from planmaker.wording import LANGUAGES, Refusal
from tests.support.reading import edited
from tools.build_key_reference import PAGES, reference

DATA = Path(__file__).parents[1] / "data"
FILES = [DATA / f"{name}.toml" for name in ("every-key", "stated-data", "limited-travel")]
FILES += sorted(SAMPLES.glob("*.toml"))
FILES += sorted((FILES[0].parent / "assignments").glob("*.toml"))
TEXTS = [path.read_text("utf-8") for path in FILES]
TEXTS.append(edited(new="\n[dynamics]\ndelta = 0.05\nflywheel = { width = 0.3 }\n"))
DECLARED = [(table, key) for table, keys in KEYS.items() for key in keys.values() if not key.header]
every_key = pytest.mark.parametrize(("table", "key"), DECLARED, ids=lambda each: getattr(each, "name", each))


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f'"{key}" = {toml(each)}' for key, each in value.items()) + " }"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


def model(values):
    text = "\n".join(f"{key} = {toml(value)}" for key, value in values.items())
    try:
        return replace(parse(text, find=lambda name: FILES[0]), source=None)
    except Refusal:
        return None


def places(value, place=()):
    """Of all the tables within a value."""
    if isinstance(value, dict):
        yield place
    if isinstance(value, dict | list):
        for key, each in value.items() if isinstance(value, dict) else enumerate(value):
            yield from places(each, (*place, key))


@every_key
def test_a_key_is_described(table, key):
    assert key.type in (*READERS, "custom")
    assert tomllib.loads(f"value = {key.example}")
    for texts in (key.label, key.about, TABLES[table].about, *(word.label for word in key.words.values())):
        assert all(texts[language] for language in LANGUAGES)
    assert not key.required or f"missing_{table}_{key.name}" in template("wording/reading")


@every_key
def test_a_key_reaches_the_model(table, key):
    """In some sample, the key's example gives another mechanism than another value or no value."""
    if key is KEYS["top"]["format"]:
        return  # Its one value is its default.
    example = tomllib.loads(f"value = {key.example}")["value"]
    for text in TEXTS:
        values = tomllib.loads(text)
        if TABLES[table].header == f"[{table}]":
            values.setdefault(table, {})
        for place in [place for place in places(values) if keys_at(place) is KEYS[table]]:
            holder = reduce(getitem, place, values)
            stated = dict(holder)
            holder[key.name] = example
            changed = model(values)
            del holder[key.name]
            without = model(values)
            holder.update(stated)
            if changed and (changed != without or changed != model(values)):
                return
    pytest.fail(f"{key.name} = {key.example} changes nothing in any sample")


@cache
def edited_by_the_page():
    """The keys that a field, or a choice in a field, writes."""
    found = set()

    def note(place, value=None):
        for inner in places({place[-1]: value}, tuple(place[:-1])):
            holder = reduce(getitem, inner[len(place) - 1 :], {place[-1]: value})
            found.update(id(keys_at(inner).get(name)) for name in holder)

    for text in TEXTS:
        page = outline(text, "en")
        for row in (row for section in page["bodies"] + page["task"] for row in section["rows"]):
            for field in row["fields"]:
                note(field["place"])
                for option in (field, *field.get("options", ())):
                    for change in option.get("changes", ()):
                        note(*change)
    return found


@every_key
def test_a_key_is_on_the_page_unless_it_is_text_only(table, key):
    has_own_fields = key.type == "table" or key is KEYS["profile"]["rows"]
    assert (has_own_fields or id(key) in edited_by_the_page()) != key.text_only


def test_every_text_of_the_title_block_reaches_the_sheet():
    names = [key.name for key in KEYS["sheet"].values() if key.row == "title_block"]
    text = edited(new="[sheet]\n" + "".join(f'{name} = "x{name[:8]}"\n' for name in names))
    sheet = compose(solve(parse(text)), "A3", "en").sheets[0]
    written = {mark.text for mark in sheet.marks if isinstance(mark, Text)}
    assert [name for name in names if f"x{name[:8]}" not in written] == []


def test_every_text_of_the_title_page_reaches_the_note():
    names = [key.name for key in KEYS["sheet"].values() if (key.row, key.type) == ("title_page", "text")]
    solution = solve(parse(edited(new="[sheet]\n" + "".join(f'{name} = "x{name}"\n' for name in names))))
    cover = repr(compose_note(solution, compose(solution, "A3", "en"), "en").cover)
    assert names and [name for name in names if f"x{name}" not in cover] == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_reference_is_current(language):
    assert PAGES[language].read_text("utf-8") == reference(language), "python -m tools.build_key_reference"
