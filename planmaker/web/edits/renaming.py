"""Gives a point another name wherever the text mentions it, so that the letters match an assignment's."""

import re
from typing import Any

from planmaker.reading.key_names import shape_key
from planmaker.reading.keys import KEYS
from planmaker.reading.sections.links import point_key
from planmaker.reading.syntax.spelling import point_names
from planmaker.reading.syntax.toml_tree import tidy
from planmaker.web.edits.text_values import Place, TextValues, key_at, strings_in
from planmaker.web.edits.value_edits import edit
from planmaker.web.replies import refusal

_STRING = r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'"""
_TOKENS = re.compile(rf"""#[^\n]*|"{{3}}[\s\S]*?"{{3}}|'{{3}}[\s\S]*?'{{3}}|{_STRING}|[\w-]+""")
_MARKER = "marker"


def rename(text: str, old: str, typed: str) -> str:
    """The text with the point `old` called as typed. Refuses a name that is taken or is no point's."""
    new, stated = point_key(typed), TextValues(text)
    if new is None:
        raise refusal("bad_point_name")
    if new == old:
        return text
    if any(new in names for names in stated.points.values()):
        raise refusal("point_taken", name=new)
    changes = [
        (place, renamed)
        for place, value in strings_in(stated.values)
        if (renamed := _renamed_value(place, value, old, new)) != value
    ]
    for number, link in stated.links.items():
        if old == f"S{number}" and old in stated.points[number] and "centre" not in link:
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

    def tables(source: str) -> list[dict[str, Any]]:
        """The tables of the frame, of the assembly and of each link in a text."""
        stated = TextValues(source)
        return [stated.table("frame"), stated.table("assembly"), *stated.links.values()]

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
