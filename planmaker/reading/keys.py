"""The tables and keys of a mechanism file, as templates/keys.toml declares them."""

from collections.abc import Mapping, Sequence
from dataclasses import field
from typing import Any

from planmaker.frozen import frozen
from planmaker.model import Side
from planmaker.resources import template
from planmaker.wording import LANGUAGES, Language

FORMAT = 1

Translations = Mapping[Language, str]


@frozen
class KeyChoice:
    """One of the values that a key may take."""

    label: Translations
    spellings: Sequence[str] = ()
    of: str = ""
    """What a diagram of this kind plots: a `subject` (a point or a link), a `pair` of links, or nothing."""


@frozen
class Key:
    name: str
    type: str
    """How its value is read: one of `fields.READERS`, or `custom` if its section brings a reader."""
    label: Translations
    about: Translations
    """Its description in the reference, in Markdown."""
    example: str = ""
    """A value in TOML, for the reference, for messages, and for the test that the key has an effect."""
    measure: str = ""
    """The kind of quantity, which decides the units: `length`, `angle`, `mass`, `force_scale`."""
    range: Sequence[int] = ()
    """The least and the greatest value of a whole number."""
    words: Mapping[str, KeyChoice] = field(default_factory=dict)
    names_points: bool = False
    """Its value may be a point or a segment, and so follows when the page renames a point."""
    required: bool = False
    default: Translations | None = None
    """What the reference and an empty field show. The value itself is the model's default."""
    spellings: Sequence[str] = ()
    """Other names that are read as this key; `key_names` says how they are matched."""
    guesses: Sequence[str] = ()
    """Other names for which this key is suggested, but not read."""
    row: str = ""
    """The row of the page's forms that gets a field for it. Without one, a form builds the field itself."""
    text_only: bool = False
    """The page has no field for it."""
    symbol: str = ""
    """Labels its field in place of `label`. What follows an underscore is the index."""
    columns: int = 0
    """The width of its field, in sixths of the form, if not the usual one."""
    header: str = ""
    """For a table, how the file opens it: `[sheet]`, `[[load]]`, `slides = { … }`."""

    @property
    def word_spellings(self) -> dict[str, tuple[str, ...]]:
        """Each value that the key may take, with its other spellings."""
        return {name: tuple(word.spellings) for name, word in self.words.items()}


def _key(name: str, declared: Mapping[str, Any]) -> Key:
    """A `Key` from its entry in templates/keys.toml."""
    attributes = {attribute: value for attribute, value in declared.items() if attribute != "keys"}
    if isinstance(default := declared.get("default"), str):
        attributes["default"] = dict.fromkeys(LANGUAGES, default)
    attributes["words"] = {
        word: KeyChoice(**{"label": dict.fromkeys(LANGUAGES, word), **more})
        for word, more in declared.get("words", {}).items()
    }
    return Key(name, **attributes)


TABLES = {name: _key(name, {"type": "table", **table}) for name, table in template("keys").items()}
KEYS = {
    name: {key: _key(key, declared) for key, declared in table.get("keys", {}).items()}
    for name, table in template("keys").items()
}
"""The keys of each table. Those of `top` include the tables that have a header in square brackets."""
TOP_VALUES = dict(KEYS["top"])
KEYS["top"] |= {name: table for name, table in TABLES.items() if table.header.startswith("[")}
REPEATED = tuple(name for name, table in TABLES.items() if table.header.startswith("[["))

SIDE_WORDS: Mapping[Side, tuple[str, ...]] = {
    "above": ("up", "top", "выше", "сверху", "вверху", "вверх"),
    "below": ("down", "bottom", "ниже", "снизу", "внизу", "вниз"),
    "left": ("слева", "левее", "влево"),
    "right": ("справа", "правее", "вправо"),
}
