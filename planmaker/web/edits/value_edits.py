"""Changes single values in a mechanism's text, and leaves its comments, order and spelling alone."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import tomlkit
from tomlkit.items import AoT, InlineTable, Item, Table, Whitespace

from planmaker.reading.keys import REPEATED
from planmaker.reading.syntax.spelling import plain_signs
from planmaker.reading.syntax.toml_tree import read_document, tidy
from planmaker.web.edits.text_values import Place, dotted, key_at, spellings
from planmaker.web.replies import refusal

Change = tuple[Place, Any]
"""A value is what was typed, or a number, list or mapping; None removes the key."""
REPEAT = {"repeat": True}
"""As the value for an item of a list: puts in a copy of it, and keeps the list's layout and comments."""

_NUMBER = re.compile(r"-?(?:0|[1-9][0-9]{0,14})(?:[.,][0-9]+)?")
_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2},[0-9]{3}")


def edit(text: str, changes: Iterable[Change]) -> str:
    """The text with the changes made. One with an unreadable line is refused, lest that line be lost."""
    strict = tidy(text) if text.strip() else ""
    for place, value in changes:
        document = tomlkit.parse(strict if strict.endswith("\n") or not strict else strict + "\n")
        try:
            _change(document, read_document(strict, "", REPEATED).root, (), place, value)
        except (LookupError, TypeError, ValueError, AttributeError):
            raise refusal("cannot_edit", place=dotted(place)) from None
        strict = _with_blank_lines(document.as_string(), strict)
    return strict


def _change(holder: Any, node: Any, reached: Place, rest: Place, value: Any) -> None:
    """Sets the value at the place `rest`, in place; None removes it.

    `holder` and `node` are the part of the text at `reached`, as tomlkit and as the reader see it.
    """
    step, here = rest[0], (*reached, rest[0])
    key = step if isinstance(step, int) else spellings(reached, node.value).get(step, step)
    if key not in (range(len(holder)) if isinstance(key, int) else holder):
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
