"""Gives a point another name wherever the text mentions it, so that the letters match an assignment's."""

import re
from collections.abc import Mapping
from typing import Any

from planmaker.reading.key_names import shape_key
from planmaker.reading.keys import KEYS
from planmaker.reading.sections.links import point_key
from planmaker.reading.syntax.spelling import point_names
from planmaker.reading.syntax.toml_tree import tidy
from planmaker.web.edits.value_edits import Place, edit, key_at, strings_in, values_of
from planmaker.web.replies import refusal

_STRING = r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""
_TOKENS = re.compile(rf"""#[^\n]*|"{{3}}[\s\S]*?"{{3}}|'{{3}}[\s\S]*?'{{3}}|{_STRING}|[\w-]+""")
_MARKER = "marker"


def points_in(values: Mapping[str, Any]) -> dict[int, list[str]]:
    """The points of each link, the frame included, in a text that may not yet be a mechanism."""
    found = {0: [name for name in table_at(values, "frame") if point_key(name)]}
    for number, link in links_in(values).items():
        keys = [key for key in link if key not in KEYS["link"] and shape_key(key)]
        origins = [link.get("pivot"), table_at(link, "slides").get("point")]
        own = [origin for origin in origins if isinstance(origin, str) and point_key(origin)]
        keys = [*(key for key in lengths_in(link) if key in keys), *own, *keys]
        found[number] = list(dict.fromkeys(name for key in keys for name in point_names(key)))
    return found


def table_at(values: Mapping[str, Any], key: str) -> dict[str, Any]:
    """The table under a key; an empty one if the key is absent or holds something else."""
    found = values.get(key)
    return found if isinstance(found, dict) else {}


def tables_at(values: Mapping[str, Any], key: str) -> list[dict[str, Any]]:
    """The tables of `[[key]]`, with an empty one for each item that is not a table."""
    found = values.get(key)
    return [each if isinstance(each, dict) else {} for each in found] if isinstance(found, list) else []


def links_in(values: Mapping[str, Any]) -> dict[int, dict[str, Any]]:
    """The table of each moving link, by the link's number."""
    links = table_at(values, "link")
    return {int(key): table_at(links, key) for key in links if re.fullmatch("[1-9][0-9]?", key)}


def lengths_in(link: Mapping[str, Any]) -> list[str]:
    """The keys of a link's table that are lengths, such as `AB`."""
    return [key for key in link if key not in KEYS["link"] and len(point_names(key)) == 2]


def rename(text: str, old: str, typed: str) -> str:
    """The text with the point `old` called as typed. Refuses a name that is taken or is no point's."""
    new, values = point_key(typed), values_of(text)
    if new is None:
        raise refusal("bad_point_name")
    if new == old:
        return text
    if any(new in names for names in points_in(values).values()):
        raise refusal("point_taken", name=new)
    changes = [
        (place, renamed)
        for place, value in strings_in(values)
        if (renamed := _renamed_value(place, value, old, new)) != value
    ]
    for number, link in links_in(values).items():
        if old == f"S{number}" and old in points_in(values)[number] and "centre" not in link:
            changes.append((("link", str(number), "centre"), new))
    return _renamed_keys(edit(tidy(text), changes), old, new)


def _swapped(word: str, old: str, new: str) -> str:
    """A name of a point or a segment, with the point `old` in it replaced by `new`."""
    names = point_names(word)
    return "".join(new if name == old else name for name in names) if old in names else word


def _renamed_value(place: Place, value: str, old: str, new: str) -> str:
    """A value with the point renamed, if the key at its place is one that names points."""
    if (key := key_at(place)) and key.names_points:
        return _swapped(value, old, new)
    words = value.split()
    if len(words) > 1 and place == ("positions", "start"):
        return " ".join([_swapped(words[0], old, new), *words[1:]])
    if len(words) > 1 and len(place) == 3 and place[0] == "link" and point_key(str(place[2])):
        return " ".join([*words[:-1], _swapped(words[-1], old, new)])
    return value


def _renamed_keys(text: str, old: str, new: str) -> str:
    """The text with a point renamed in the keys of its tables.

    To learn whether a word is a key of the frame, the assembly or a link, and how the reader takes it,
    the text is read again with a marker in the word's place.
    """

    def tables(source: str) -> list[list[str]]:
        """The keys of the frame, of the assembly and of each link in a text."""
        values = values_of(source)
        found = (table_at(values, "frame"), table_at(values, "assembly"), *links_in(values).values())
        return [list(table) for table in found]

    def swap(token: re.Match[str]) -> str:
        """A word with the point renamed, if it is a key that names a point or a length; else unchanged."""
        if old in point_names(token[0].strip("\"'")) and re.match(r"\s*[=.\]]", text[token.end() :]):
            marked = tables(f"{text[: token.start()]}{_MARKER}{text[token.end() :]}")
            for keys, marked_keys in zip(original, marked, strict=False):
                for key, marked_key in zip(keys, marked_keys, strict=False):
                    if marked_key == _MARKER and key not in KEYS["link"] and shape_key(key):
                        return _swapped(key, old, new)
        return token[0]

    original = tables(text)
    return _TOKENS.sub(swap, text)
