"""Changes single values in a mechanism's text, and leaves its comments, order and spelling alone.

A place is a path of keys and indices, spelt as in `Fault.place`. The text may spell a key in any way
that the reader accepts: `Mass`, `center`, or `ВС` in Cyrillic.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from typing import Any

import tomlkit
from tomlkit.items import AoT, InlineTable, Item, Table, Whitespace

from planmaker.reading.fields import find_word
from planmaker.reading.key_names import KeyNames
from planmaker.reading.keys import KEYS, REPEATED, Key
from planmaker.reading.sections.links import point_key
from planmaker.reading.syntax.spelling import plain_signs
from planmaker.reading.syntax.toml_tree import TomlNode, read_document, tidy
from planmaker.web.replies import refusal

Place = tuple[str | int, ...]
Change = tuple[Place, Any]
"""A value is what was typed, or a number, list or mapping; None removes the key."""
REPEAT = {"repeat": True}
"""As the value for an item of a list: puts in a copy of it, and keeps the list's layout and comments."""

_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:[.,][0-9]+)?")
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")


def keys_at(table: Place) -> Mapping[str, Key]:
    """The declared keys of the table at a place."""
    return KEYS.get(_kind(table), {})


def key_at(place: Place) -> Key | None:
    """The declaration of the key at a place; None for a point, a length or another free name."""
    return keys_at(place[:-1]).get(str(place[-1]))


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


def _spellings(table: Place, entries: Mapping[str, TomlNode]) -> dict[str, str]:
    """How the text spells each key of the table at a place, by the reader's name for it."""
    names = KeyNames(_kind(table), ".".join(map(str, table)), entries)
    read = point_key if table in (("frame",), ("assembly",)) else names.key
    return {read(typed) or typed: typed for typed in entries}


@lru_cache(maxsize=8)
def values_of(text: str) -> dict[str, Any]:
    """The text's tables and lists under the reader's spelling of keys, with each value as it was typed.

    Cached, so the result must not be changed.
    """
    values: dict[str, Any] = _typed(read_document(text, "", REPEATED).root, ())
    return values


def value_at(values: Mapping[str, Any], place: Place) -> Any:
    """What `values_of` has at a place, or None."""
    value: Any = values
    for step in place:
        try:
            value = None if isinstance(value, str) else value[step]
        except (LookupError, TypeError):
            return None
    return value


def strings_in(value: Any, place: Place = ()) -> Iterator[tuple[Place, str]]:
    """Each single value within a part of `values_of`, with its place; the part itself is at `place`."""
    if isinstance(value, str):
        yield place, value
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from strings_in(item, (*place, key))


def units_in(values: Mapping[str, Any]) -> str:
    """The file's unit of length; metres if it states none that is known."""
    return find_word(str(values.get("units", "")), KEYS["top"]["units"].word_spellings) or "m"


def _typed(node: TomlNode, place: Place) -> Any:
    """A node as plain tables, lists and strings, with the reader's spelling of keys."""
    match node.value:
        case dict(entries):
            return {
                key: _typed(entries[typed], (*place, key))
                for key, typed in _spellings(place, entries).items()
            }
        case list(items):
            return [_typed(item, (*place, index)) for index, item in enumerate(items)]
    return node.text


def edit(text: str, changes: Iterable[Change]) -> str:
    """The text with the changes made. One with an unreadable line is refused, lest that line be lost."""
    strict = tidy(text) if text.strip() else ""
    for place, value in changes:
        document = tomlkit.parse(strict if strict.endswith("\n") or not strict else strict + "\n")
        try:
            _change(document, read_document(strict, "", REPEATED).root, (), place, value)
        except (LookupError, TypeError, ValueError, AttributeError):
            raise refusal("cannot_edit", place=".".join(map(str, place))) from None
        strict = _with_blank_lines(document.as_string(), strict)
    return strict


def _change(holder: Any, node: Any, reached: Place, rest: Place, value: Any) -> None:
    """Sets the value at the place `rest`, in place; None removes it.

    `holder` and `node` are the part of the text at `reached`, as tomlkit and as the reader see it.
    """
    step, here = rest[0], (*reached, rest[0])
    if isinstance(step, int):
        key: str | int = step
        present = step < len(holder)
    else:
        key = _spellings(reached, node.value).get(step, step)
        present = key in holder
    if not present:
        if value is not None:
            _add(holder, key, _item(here, _nested(rest[1:], value)))
    elif rest[1:]:
        _change(holder[key], node.value[key], here, rest[1:], value)
        if isinstance(holder[key], InlineTable):
            holder[key] = _inline({k.as_string().strip(): v for k, v in holder[key].value.body if k})
        if not holder[key] and len(here) == 1:
            del holder[key]
    elif value is None:
        del holder[key]
    elif value == REPEAT:
        holder.insert(key, tomlkit.value(holder[key].as_string()))
    else:
        holder[key] = _item(here, value)


def _nested(place: Place, value: Any) -> Any:
    """The value, wrapped in the tables and lists that lead to it along a place."""
    for step in reversed(place):
        value = [value] if isinstance(step, int) else {step: value}
    return value


def _add(holder: Any, key: str | int, item: Item) -> None:
    """Appends an item to a list, or a key to a table."""
    if isinstance(key, int):
        holder.append(item)
        return
    # Comments after a table's last blank line are about the next table, and stay after the new key.
    body = holder.value.body if isinstance(holder, Table) else []
    last = max((index for index, (name, _) in enumerate(body) if name), default=-1)
    blanks = [index for index in range(last + 1, len(body)) if isinstance(body[index][1], Whitespace)]
    tail = body[blanks[0] :] if blanks else []
    del body[len(body) - len(tail) :]
    holder[key] = item
    body += tail


def _item(place: Place, value: Any) -> Item:
    """A value as TOML. Top-level tables, links and repeated tables get headers; deeper ones are inline."""
    if isinstance(value, Mapping):
        items = {key: _item((*place, key), each) for key, each in value.items()}
        if len(place) > (2 if place[0] in ("link", *REPEATED) else 1):
            return _inline({tomlkit.key(key).as_string(): item for key, item in items.items()})
        table = tomlkit.table(place == ("link",))
        table.update(items)
        return table
    if isinstance(value, list):
        parts: list[Any] = [_item((*place, index), each) for index, each in enumerate(value)]
        if len(place) == 1:
            return AoT(parts)
        return tomlkit.value(f"[{', '.join(part.as_string() for part in parts)}]")
    if isinstance(value, float):
        value = f"{round(value, 9) + 0.0:.9f}".rstrip("0").rstrip(".")
    if isinstance(value, str) and not _is_text(place):
        digits = plain_signs(value)
        if place == ("positions", "extra") and len(extras := re.split(r" *(?:;|, ) *", value.strip())) > 1:
            return _item(place, extras)
        listed = place in (("positions", "analyse"), ("positions", "velocities"))
        if listed and re.fullmatch(r"[0-9]{1,3}(?:[,; ]+[0-9]{1,3})*", digits):
            return _item(place, [int(each) for each in re.findall("[0-9]+", digits)])
        if _NUMBER.fullmatch(digits) and not _THOUSANDS.fullmatch(digits):
            return tomlkit.value(digits.replace(",", "."))
    item: Item = tomlkit.item(value)
    return item


def _is_text(place: Place) -> bool:
    """Whether the value is text even where it looks like a number."""
    key = key_at(place)
    return key is not None and (key.type in ("text", "symbol", "word", "path") or key.name == "law")


def _inline(items: Mapping[str, Item]) -> Item:
    """An inline table of these items, spaced as the samples are."""
    pairs = ", ".join(f"{key} = {item.as_string()}" for key, item in items.items())
    return tomlkit.value(f"{{ {pairs} }}" if pairs else "{}")


def _with_blank_lines(text: str, before: str) -> str:
    """One blank line before each header, if a header came or went."""
    header = re.compile(r"^\[\[?[\w.]+\]", re.MULTILINE)
    if header.findall(text) == header.findall(before) or '"""' in text or "'''" in text:
        return text
    text = re.sub(r"^([^#\n].*\n)(?=\[\[?[\w.]+\])", r"\1\n", text, flags=re.MULTILINE)
    return re.sub(r"\n{3,}", "\n\n", text).strip("\n") + "\n"
