"""`[scales]`, `[sheet]` and `[notation]`: how the results are to look."""

import re
from dataclasses import replace
from pathlib import Path

from planmaker.model import Notation, Scales, SheetOptions
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.keys import KEYS
from planmaker.reading.number_fields import Reading
from planmaker.reading.syntax.spelling import advice
from planmaker.reading.syntax.text_files import read_bytes
from planmaker.reading.syntax.toml_tree import read_document
from planmaker.resources import TEMPLATES
from planmaker.wording import Refusal

_PRESETS = TEMPLATES / "notation"


def read_scales(top: Section) -> Scales:
    """The scale factors of `[scales]`; the defaults if there is no such table."""
    table = top.read("scales")
    return Scales(**table.values()) if table else Scales()


def read_sheet(top: Section) -> SheetOptions:
    """The options of `[sheet]`; the defaults if there is no such table."""
    table = top.read("sheet")
    return SheetOptions(**table.values(contents=_contents)) if table else SheetOptions()


def _contents(entry: Field) -> tuple[tuple[str, ...], ...]:
    """A list of names for each sheet. A plain list of names is one sheet."""
    names = KEYS["sheet"]["contents"].word_spellings
    nested = any(isinstance(item.node.value, list) for item in entry.items())
    lists = entry.items() if nested else [entry]
    sheets = [[item.word(names) for item in sheet.items()] for sheet in lists]
    if len(sheets) > limits.SHEETS_LISTED:
        raise refusal(say("too_many_sheets", limit=limits.SHEETS_LISTED))
    return tuple(tuple(dict.fromkeys(sheet)) for sheet in sheets if sheet)


def preset_names() -> list[str]:
    """The names of the built-in notations."""
    return sorted(path.stem for path in _PRESETS.glob("*.toml"))


def read_notation(top: Section) -> Notation:
    """The letters of `[notation]`, laid over those of its preset."""
    table = top.read("notation")
    if table is None:
        return Notation()
    letters = table.values(preset=_preset_path)
    path = letters.pop("preset", None)
    return replace(_preset(path, top.reading) if path else Notation(), **letters)


def _preset_path(entry: Field) -> Path:
    """The file of a built-in notation that is named, or else the user's own file."""
    text, names = entry.text(), preset_names()
    if name := find_word(text, names):
        return _PRESETS / f"{name}.toml"
    if not re.search(r"[./\\]", text):
        raise refusal(say("no_preset", name=shown(text), advice=advice(text, names)))
    return entry.path()


def _preset(path: Path, outer: Reading) -> Notation:
    """The notation in a preset's file, which has the keys of `[notation]` with or without that header."""
    try:
        document = read_document(read_bytes(path, limits.TEXT_BYTES), str(path))
    except Refusal as error:
        outer.faults += error.faults
        return Notation()
    outer.faults += document.faults
    root, reading = document.root, Reading(str(path), faults=outer.faults)
    if isinstance(root.value, dict) and [find_word(key, ["notation"]) for key in root.value] == ["notation"]:
        (root,) = root.value.values()
    table = Field(reading, "notation", "", root).attempt(lambda entry: entry.section("notation"))
    if table is None:
        return Notation()
    table.forbid(say("preset_in_preset"), "preset")
    return Notation(**table.values(preset=lambda entry: None))
