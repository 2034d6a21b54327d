"""A mechanism's text as plain tables, lists and strings, for the forms to show and the edits to consult.

A place is a path of keys and indices, spelt as in `Fault.place`. The text may spell a key in any way
that the reader accepts: `Mass`, `center`, or `ВС` in Cyrillic.
"""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import Any

from planmaker.reading.fields import find_word
from planmaker.reading.key_names import KeyNames, shape_key
from planmaker.reading.keys import KEYS, REPEATED, Key
from planmaker.reading.sections.links import point_key
from planmaker.reading.syntax.formulas import find_name, names_in
from planmaker.reading.syntax.numbers import split_unit
from planmaker.reading.syntax.spelling import point_names
from planmaker.reading.syntax.toml_tree import TomlNode, read_document

Place = tuple[str | int, ...]


class TextValues:
    """The values of any readable text, each as it was typed. It need not be a sound mechanism."""

    def __init__(self, text: str) -> None:
        self.values: Mapping[str, Any] = _values(text)
        self.units = find_word(str(self.values.get("units")), KEYS["top"]["units"].word_spellings) or "m"
        numbers = [key for key in self.table("link") if re.fullmatch("[1-9][0-9]?", key)]
        self.links = {int(key): self.table("link", key) for key in numbers}
        """The table of each moving link, by its number."""
        self.points = {0: [name for name in self.table("frame") if point_key(name)]}
        """The points of each link, the frame included."""
        for number, link in self.links.items():
            keys = [key for key in link if key not in KEYS["link"] and shape_key(key)]
            origins = [link.get("pivot"), self.at(("link", str(number), "slides", "point"))]
            own = [origin for origin in origins if isinstance(origin, str) and point_key(origin)]
            keys = [*(key for key in lengths_in(link) if key in keys), *own, *keys]
            self.points[number] = list(dict.fromkeys(name for key in keys for name in point_names(key)))

    def at(self, place: Place) -> Any:
        """The string, list or table at a place; None if the text has none."""
        value: Any = self.values
        for step in place:
            try:
                value = None if isinstance(value, str) else value[step]
            except (LookupError, TypeError):
                return None
        return value

    def table(self, *place: str) -> dict[str, Any]:
        """The table at a place; an empty one if the text has none there."""
        found = self.at(place)
        return found if isinstance(found, dict) else {}

    def tables(self, key: str) -> list[dict[str, Any]]:
        """The tables of `[[key]]`, with an empty one for each item that is not a table."""
        found = self.values.get(key)
        return [each if isinstance(each, dict) else {} for each in found] if isinstance(found, list) else []

    def names_used(self, value: Any) -> list[str]:
        """The names of `[given]` and `[find]` in a value, or anywhere within a list or a table."""
        known = [*self.table("given"), *self.table("find")]
        words = (word for _, text in strings_in(value) for word in names_in(split_unit(text)[0]))
        return list(dict.fromkeys(name for word in words if (name := find_name(word, known))))


def lengths_in(link: Mapping[str, Any]) -> list[str]:
    """The keys of a link's table that are lengths, such as `AB`."""
    return [key for key in link if key not in KEYS["link"] and len(point_names(key)) == 2]


def strings_in(value: Any, place: Place = ()) -> Iterator[tuple[Place, str]]:
    """Each single value within a table or a list that is at `place`, with its own place."""
    if isinstance(value, str):
        yield place, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from strings_in(item, (*place, key))


def dotted(place: Place) -> str:
    """A place as faults and fields spell it: `link.2.AB`."""
    return ".".join(map(str, place))


def keys_at(table: Place) -> Mapping[str, Key]:
    """The declared keys of the table at a place."""
    return KEYS.get(_kind(table), {})


def key_at(place: Place) -> Key | None:
    """The declaration of the key at a place; None for a point, a length or another free name."""
    return keys_at(place[:-1]).get(str(place[-1]))


def spellings(table: Place, entries: Mapping[str, TomlNode]) -> dict[str, str]:
    """How the text spells each key of the table at a place, by the reader's name for it."""
    names = KeyNames(_kind(table), dotted(table), entries)
    read = point_key if table in (("frame",), ("assembly",)) else names.key
    return {read(typed) or typed: typed for typed in entries}


def _kind(table: Place) -> str:
    """The name under which templates/keys.toml declares the table at a place."""
    match table:
        case ():
            return "top"
        case ("link",):
            return "links"
        case ("link", _, part):
            return "slides" if part == "slides" else "point"
        case ("load", _, _):
            return "profile"
        case ("dynamics", part):
            return str(part)
    return str(table[0])


@lru_cache(maxsize=8)
def _values(text: str) -> Any:
    """A whole text as plain values. Cached, so the result must not be changed."""
    return _plain(read_document(text, "", REPEATED).root, ())


def _plain(node: TomlNode, place: Place) -> Any:
    """A node as plain tables, lists and strings, with the reader's spelling of keys."""
    match node.value:
        case dict(entries):
            keys = spellings(place, entries)
            return {key: _plain(entries[typed], (*place, key)) for key, typed in keys.items()}
        case list(items):
            return [_plain(item, (*place, index)) for index, item in enumerate(items)]
    return node.text
