"""Which key a typed name means, and what to advise when it means none.

Students copy an assignment's symbols: `m2`, `J_S2`, `ω1`, `l_AB`. A symbol is read as the key that lists it
among its `spellings`, with or without the number of the table's own link. In a link, a name that can be a
point or a length is always that.
"""

import re
from collections.abc import Iterator, Mapping

from planmaker.reading.faults import say, shown
from planmaker.reading.keys import KEYS, SIDE_WORDS, TABLES, TOP_VALUES, Key
from planmaker.reading.syntax.spelling import folded, latin, nearest, plain_signs, point_names
from planmaker.reading.syntax.toml_tree import TomlNode
from planmaker.wording import Message

Entries = Mapping[str, TomlNode]

_HOMES = ("link", "drive", "load", "slides")
"""The tables in which a stray key most likely belongs, in that order. The others are tried after them."""
_LENGTH = re.compile("l|r|len|length|size|длина|размер|r_?[a-z][0-9]*[a-z]", re.IGNORECASE)
_NOT_POINTS = "LMPR"
"""Capitals which, given a number in a link, are more likely a length, a moment or a force than a point."""


def shape_key(typed: str) -> str | None:
    """The point or length that a link's key names, as `AB` for `l_AB`; None if it names neither."""
    names = point_names(typed)
    if len(names) == 3 and names[0] == "L":
        return "".join(names[1:])
    return "".join(names) if len(names) in (1, 2) and typed not in ("on", "at") else None


class KeyNames:
    """The names in one table of a file. `kind` is its name in templates/keys.toml, and `place` is dotted."""

    def __init__(self, kind: str, place: str, entries: Entries) -> None:
        self.kind, self.entries, self.keys = kind, entries, KEYS.get(kind, {})
        self.link = place.rpartition(".")[2] if kind == "link" else ""
        """The number of the link that the table is about."""
        if kind in ("drive", "load"):
            links = (node.text for typed, node in entries.items() if _spells(typed, self.keys["link"]))
            self.link = next(links, "")

    def key(self, typed: str) -> str | None:
        """The declared key, or the link's point or length, that a name stands for."""
        if word := next((word for word in (typed, folded(typed)) if word in self.keys), None):
            return word
        stem, index = _indexed(typed)
        fits = index in ("", self.link)
        key = next((name for name, key in self.keys.items() if fits and _spells(stem, key)), None)
        if self.kind != "link":
            return key
        shape = shape_key(typed)
        if shape and not ((key or self._is_symbol(typed)) and self._cannot_be_geometry(typed)):
            return shape
        return key

    def advice(self, typed: str, otherwise: Message) -> tuple[Message, str | None]:
        """What to write in place of an unknown key, and the key of this table that it was meant for."""
        (stem, index), node = _indexed(typed), self.entries.get(typed, TomlNode(None))
        value = _quoted(node)
        if self.kind == "top" and folded(stem) in ("link", "links") and index:
            return say("did_you_mean", name=f"[link.{index}]"), "link"
        if any(_spells(typed, key) for key in TOP_VALUES.values()):
            return say("belongs_on_top"), typed
        own = next((key for key in self.keys.values() if _resembles(stem, key)), None)
        if own and own.header:
            return say("did_you_mean", name=_header(own.name, index)), own.name
        if self.kind == "link" and re.fullmatch("[IJ][A-Z]", "".join(point_names(stem))) and not own:
            return say("inertia_about_centre"), "inertia"
        if own and _spells(stem, own) and self.link:
            return say("other_links_key", link=index, own=self.link, line=f"{own.name} = {value}"), own.name
        if not own and self.kind in ("link", "top", "drive", "frame") and _is_length(typed):
            pair = "".join(point_names(typed)[1:]) if len(point_names(typed)) == 3 else ""
            usual = "OA" if "1" in (self.link, index) else "AB"
            return say("name_the_ends", line=f"{pair or usual} = {value}"), None
        home = next(self._homes(stem, node), None)
        elsewhere = home and {"other": f"{home[1].name} = {value}", "table": _header(home[0], index)}
        if own and elsewhere and len(stem) == 1:
            return say("write_either", line=f"{own.name} = {value}", **elsewhere), own.name
        if own:
            return say("write_line", line=f"{own.name} = {value}"), own.name
        near = nearest(typed, self.keys)
        if elsewhere:
            return say("write_in", **elsewhere), near
        return (say("did_you_mean", name=near) if near else otherwise), near

    def _homes(self, stem: str, node: TomlNode) -> Iterator[tuple[str, Key]]:
        """The keys of other tables that a name spells. Those that take its value as a word come first."""
        kinds = [kind for kind in dict.fromkeys([*_HOMES, *KEYS]) if kind not in ("top", self.kind)]
        found = [(kind, key) for kind in kinds for key in KEYS[kind].values() if _spells(stem, key)]
        for kind, key in found:
            words = [each for word, others in key.word_spellings.items() for each in (word, *others)]
            if folded(node.text) in map(folded, words):
                yield kind, key
        yield from sorted(found, key=lambda pair: bool(pair[1].words))

    def _is_symbol(self, typed: str) -> bool:
        """Whether a name that has the form of a point or a length looks like some quantity's symbol."""
        stem, names = _indexed(typed)[0], point_names(typed)
        if len(names) == 3:
            return False
        if len(names) == 2 and names[0] in ("I", "J", "L"):
            return True
        if stem.isupper():
            return stem in _NOT_POINTS
        kinds = (*_HOMES, "top")
        return _is_length(typed) or any(
            _resembles(stem, key) for kind in kinds for key in KEYS[kind].values()
        )

    def _cannot_be_geometry(self, typed: str) -> bool:
        """Whether the link could not be built if this entry were a point or a length.

        A point needs a table or a side. The start of a length must be used again, unless it is the
        link's first length and nothing else has to be found from both its ends.
        """
        names, node = point_names(typed), self.entries.get(typed, TomlNode(None))
        if len(names) == 1:
            first_word = folded(node.text).partition("_")[0]
            sides = [word for side in SIDE_WORDS for word in (side, *SIDE_WORDS[side])]
            return not isinstance(node.value, dict | None) and first_word not in map(folded, sides)
        if typed in ("Is", "Js"):
            return True
        mentions = list(self._mentions(typed))
        if any(names[0] in mention for mention in mentions):
            return False
        first = next(
            key for key in self.entries if key == typed or len(point_names(shape_key(key) or "")) == 2
        )
        further = any(name not in names for mention in mentions for name in mention)
        return first != typed or (further and names[1:] not in self._starts())

    def _mentions(self, skipped: str) -> Iterator[tuple[str, ...]]:
        """The points that the link's other entries name."""
        yield from self._starts()
        for typed, node in self.entries.items():
            if typed != skipped:
                yield point_names(shape_key(typed) or "")
            if folded(typed) == "pivot" or len(point_names(typed)) == 1:
                yield point_names(node.text.rpartition(" ")[2])
            if folded(typed) == "slides":
                yield _points_at(node, "point")

    def _starts(self) -> list[tuple[str, ...]]:
        """The points from which the link's further points are laid off."""
        return [_points_at(node, "on") for typed, node in self.entries.items() if shape_key(typed)]


def _points_at(table: TomlNode, key: str) -> tuple[str, ...]:
    """The points that a key of an inline table names; none if the key is absent."""
    entries = table.value if isinstance(table.value, dict) else {}
    return next((point_names(node.text) for typed, node in entries.items() if folded(typed) == key), ())


def _indexed(typed: str) -> tuple[str, str]:
    """A symbol and the number after it: `J_S` and `2` of `J_S₂`."""
    text = plain_signs(typed)
    stem = text.rstrip("0123456789")
    return stem.rstrip("_ "), text[len(stem) :]


def _spells(stem: str, key: Key) -> bool:
    """Whether a name is one of a key's spellings. Case matters in a single letter only: m is not M."""
    names = (key.name, *key.spellings)
    return latin(stem) in map(latin, names) if len(stem) == 1 else _squeezed(stem) in map(_squeezed, names)


def _resembles(stem: str, key: Key) -> bool:
    """Whether a name is a key's spelling in any case, or one for which that key is suggested."""
    return _squeezed(stem) in map(_squeezed, (key.name, *key.spellings, *key.guesses))


def _squeezed(text: str) -> str:
    """A name for comparing, with no case and no underscores."""
    return folded(text).replace("_", "")


def _is_length(typed: str) -> bool:
    """Whether a name looks like a textbook's symbol for a length: `l2`, `r`, `l_AB`."""
    names = point_names(typed)
    return bool(_LENGTH.fullmatch(_indexed(typed)[0])) or (len(names) in (2, 3) and names[0] == "L")


def _quoted(node: TomlNode) -> str:
    """A value as the line in a message shows it."""
    return f'"{shown(node.text)}"' if isinstance(node.value, str) else shown(node.text) or "…"


def _header(kind: str, index: str) -> str:
    """How a file opens a table of this kind, with `index` for a link's number."""
    return TABLES[kind].header.replace("N", index or "N")
