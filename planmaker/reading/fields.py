"""Typed values out of a document's tables, with every fault collected and none told twice.

A getter returns None both for a key that is absent and for one whose value is at fault. Whoever gets None
skips the checks that depend on it; the file is refused at the end if anything was reported. A key is not
called missing where an unknown key or an unreadable line may have been meant for it.
"""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, TypeVar

from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.key_names import KeyNames
from planmaker.reading.keys import KEYS, SIDE_WORDS, Key
from planmaker.reading.number_fields import NumberField
from planmaker.reading.syntax.spelling import folded, point_names
from planmaker.reading.syntax.text_files import is_file
from planmaker.reading.syntax.toml_tree import TomlNode
from planmaker.wording import Message

T = TypeVar("T")
Word = TypeVar("Word", bound=str)
FreeNames = Callable[[str], str | None]

FLAGS = {"true": ("yes", "да", "1"), "false": ("no", "нет", "0")}


class Field(NumberField):
    """One key's value, read as a number, a word, point names, a path or a table."""

    def items(self, limit: float = math.inf) -> list["Field"]:
        """The items of a list; any other value is a list of one."""
        if not isinstance(self.node.value, list):
            return [self]
        if len(self.node.value) > limit:
            raise refusal(say("too_many", limit=limit))
        return [
            Field(self.reading, f"{self.place}.{index}", self.key, node)
            for index, node in enumerate(self.node.value)
        ]

    def text(self) -> str:
        """A single value as it was typed; a list or a table is refused."""
        if isinstance(self.node.value, dict | list):
            raise refusal(say("no_text"))
        return self.typed

    def word(self, options: Iterable[Word] | Mapping[Word, tuple[str, ...]]) -> Word:
        """The option that the value spells. A mapping gives each option's other spellings."""
        word = find_word(self.typed, options)
        if word is None:
            raise refusal(say("bad_word", text=shown(self.typed or "…"), names=list(options)))
        return word

    def symbol(self) -> str:
        """The value as a notation's letter, with any index after an underscore; anything else is refused."""
        text = self.text().strip()
        short = len(text) <= limits.SYMBOL_CHARACTERS
        if not (short and text.isprintable() and re.fullmatch(r"[^\s_]+(_[^\s_]+)?", text)):
            raise refusal(say("bad_symbol", limit=limits.SYMBOL_CHARACTERS))
        return text

    def points(self, *counts: int) -> tuple[str, ...]:
        """The distinct points that the value names, as `BC` does; `counts` says how many it may."""
        names = point_names(self.typed)
        if len(names) not in counts or len(set(names)) < len(names):
            raise refusal(say("bad_points" if 2 in counts else "bad_point", text=shown(self.typed or "…")))
        return names

    def point(self) -> str:
        """The name of the one point that the value names."""
        return self.points(1)[0]

    def pair(self) -> tuple["Field", "Field"]:
        """The two items of `[x, y]`, `[x; y]` or `(x; y)`."""
        items = self.items()
        if isinstance(self.node.value, str):
            inside = self.typed[1:-1] if re.fullmatch(r"\(.*\)|\[.*\]", self.typed) else self.typed
            parts = inside.split(";" if ";" in inside else ", ")
            items = [Field(self.reading, self.place, self.key, TomlNode(x, self.node.line, x)) for x in parts]
        if len(items) != 2:
            raise refusal(say("commas_in_list" if len(items) > 2 else "no_pair"))
        return items[0], items[1]

    def position(self) -> complex:
        """The coordinates `[x, y]`, in metres."""
        x, y = self.pair()
        return complex(x.number("length"), y.number("length"))

    def path(self) -> Path:
        """An existing file, named from the mechanism file's folder."""
        text = self.text()
        if self.reading.find is None:
            raise refusal(say("no_paths"))
        path = self.reading.find(text.replace("\\", "/"))
        if not is_file(path):
            raise refusal(say("no_named_file", path=shown(text)))
        self.reading.inputs.append(str(path.resolve()))
        return path.resolve()

    def section(self, kind: str, free: FreeNames | None = None) -> "Section":
        """The value as a table with the keys of `kind`, and any names that `free` accepts and respells."""
        value = self.node.value
        node = value[0] if isinstance(value, list) and len(value) == 1 else self.node
        kept, failures = self.reading.kept.sections if self.reading.kept else {}, self.reading.failures
        section = kept.get(self.place) or Section(self, node, kind, free)
        if self.reading.failures == failures:
            kept[self.place] = section
        return section


READERS: Mapping[str, Callable[[Field, Key], object]] = {
    "number": lambda entry, key: entry.number(key.measure),
    "positive": lambda entry, key: entry.positive(key.measure),
    "not_negative": lambda entry, key: entry.not_negative(key.measure),
    "whole": lambda entry, key: entry.whole(*key.range),
    "text": lambda entry, key: entry.text(),
    "symbol": lambda entry, key: entry.symbol(),
    "path": lambda entry, key: str(entry.path()),
    "flag": lambda entry, key: entry.word(FLAGS) == "true",
    "side": lambda entry, key: entry.word(SIDE_WORDS),
    "word": lambda entry, key: entry.word(key.word_spellings),
    "words": lambda entry, key: (*dict.fromkeys(item.word(key.word_spellings) for item in entry.items()),),
    "table": lambda entry, key: entry.section(key.name),
}
"""How to read a key of each `type`."""


class Section:
    """A table whose keys have been recognised."""

    def __init__(self, whole: Field, table: TomlNode, kind: str, free: FreeNames | None) -> None:
        if not isinstance(entries := table.value, dict):
            raise refusal(say("no_table"))
        self.whole, self.reading, self.damaged = whole, whole.reading, table.damaged
        self.fields: dict[str, Field] = {}
        self._kind, self._known, self._free = kind, KEYS.get(kind, {}), free
        self._names = KeyNames(kind, whole.place, entries)
        self._meant: set[str] = set()
        for spelling, node in entries.items():
            typed = spelling[: limits.NAME_CHARACTERS]
            key = self._names.key(typed) or (free(typed) if free else None)
            if key is None:
                self._unknown(typed, node)
                continue
            if key in self.fields and (merged := _merged(self.fields[key].node, node, kind == "top")):
                node = merged
            elif key in self.fields:
                self._stray(typed, node).fault(say("twice", key=shown(key), line=self.fields[key].node.line))
                continue
            self.fields[key] = Field(self.reading, f"{whole.place}.{key}".lstrip("."), key, node)

    def __contains__(self, key: str) -> bool:
        return key in self.fields

    def free_fields(self) -> Iterator[Field]:
        """The entries whose keys are the user's own names: points, lengths, given values."""
        return (entry for key, entry in self.fields.items() if key not in self._known)

    def get(self, key: str, read: Callable[[Field], T]) -> T | None:
        """A key's value by `read`; None if it is absent, or is at fault, which is then reported."""
        return self.fields[key].attempt(read) if key in self.fields else None

    def need(self, key: str, read: Callable[[Field], T]) -> T | None:
        """A key's value by `read`, or None; an absent key is reported, once."""
        if not self.require(say(f"missing_{self._kind}_{key}", words=list(self._known[key].words)), key):
            self._meant.add(key)
        return self.get(key, read)

    def read(self, key: str, reader: Callable[[Field], object] | None = None) -> Any:
        """A key's value, read by `reader` or as its type says. A required key is reported if absent."""
        declared = self._known[key]
        if reader is None:
            by_type = READERS[declared.type]
            return self.read(key, lambda entry: by_type(entry, declared))
        return self.need(key, reader) if declared.required else self.get(key, reader)

    def values(self, **readers: Callable[[Field], object]) -> dict[str, Any]:
        """The sound values of all the table's keys, as arguments for its class in the model.

        `readers` are for the keys of type `custom`; leaving one out is a KeyError.
        """
        found = {key: self.read(key, readers.get(key)) for key in self._known}
        return {key: value for key, value in found.items() if value is not None}

    def number(self, key: str) -> float:
        """The value of a key declared as a number; zero if it is absent or at fault."""
        return self.read(key) or 0.0

    def mistyped(self, *keys: str) -> bool:
        """Whether an unknown key or an unreadable line, already reported, may be one of these keys."""
        return self.damaged or not self._meant.isdisjoint(keys)

    def require(self, message: Message, *keys: str) -> bool:
        """Whether the table has any of the keys. If it has none, the message is reported."""
        if any(key in self.fields for key in keys):
            return True
        self.reading.failures += 1
        if not self.mistyped(*keys):
            self.whole.fault(message)
        return False

    def forbid(self, message: Message, *keys: str) -> bool:
        """Whether any of these keys is present. The first that is gets the message as a fault."""
        present = [self.fields[key] for key in keys if key in self.fields]
        if present:
            present[0].fault(message)
        return bool(present)

    def exclusive(self, *keys: str) -> None:
        """Reports a table that has more than one of these keys."""
        present = [key for key in self.fields if key in keys]
        if len(present) > 1:
            self.fields[present[1]].fault(say("either_or", other=present[0]))

    def tables(self, key: str, limit: int) -> list["Section"]:
        """The tables of `[[key]]`."""
        items = self.get(key, lambda entry: entry.items(limit)) or []
        wholes = [Field(self.reading, f"{key}.{n}", f"[[{key}]]", item.node) for n, item in enumerate(items)]
        return [section for whole in wholes if (section := whole.attempt(lambda entry: entry.section(key)))]

    def _stray(self, typed: str, node: TomlNode) -> Field:
        """A field for an entry that the table does not keep, so that a fault can point at it."""
        return Field(self.reading, f"{self.whole.place}.{typed}".lstrip("."), "", node)

    def _unknown(self, typed: str, node: TomlNode) -> None:
        """Reports an unknown key with advice, and notes which key it may have been meant for."""
        if len(self.reading.faults) > limits.FAULTS:
            self.damaged = True
            return
        listing = f"keys_of_{self._kind}" if self._free or self._kind == "link" else "allowed"
        advice, near = self._names.advice(typed, say(listing, names=list(self._known)))
        self._meant.add(near or "")
        self.damaged |= near is None and (self._kind != "top" or isinstance(node.value, dict | list))
        self._stray(typed, node).fault(say("unknown_key", key=shown(typed), advice=advice))


def find_word(text: str, options: Iterable[Word] | Mapping[Word, tuple[str, ...]]) -> Word | None:
    """The option that a text spells. A mapping gives each option's other spellings, as a tuple."""
    others = options if isinstance(options, Mapping) else dict.fromkeys(options, ())
    if any(isinstance(spellings, str) for spellings in others.values()):
        raise TypeError("Other spellings must be a tuple; a string would be matched letter by letter.")
    wanted = folded(text).removesuffix(".")
    return next((word for word in others if wanted in map(folded, (word, *others[word]))), None)


def _merged(first: TomlNode, second: TomlNode, allowed: bool) -> TomlNode | None:
    """Two spellings of a table as one node, as `[LINK.2]` with `[link.1]`; None if they cannot be joined."""
    match first.value, second.value:
        case list(one), list(two) if allowed:
            return TomlNode(sorted([*one, *two], key=lambda item: item.line or 0), first.line)
        case dict(one), dict(two) if allowed and one.keys().isdisjoint(two):
            return TomlNode({**one, **two}, first.line, damaged=first.damaged or second.damaged)
    return None
