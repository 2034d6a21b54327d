"""TOML as people type it, read into a tree in which every value knows its line."""

import re
import tomllib
from collections.abc import Collection
from typing import Any

from planmaker.frozen import frozen
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, together
from planmaker.reading.keys import REPEATED
from planmaker.reading.syntax.scanner import Address, Scanner
from planmaker.reading.syntax.text_files import check_size, decode, plain_lines
from planmaker.wording import Fault


@frozen
class TomlNode:
    value: "dict[str, TomlNode] | list[TomlNode] | str | int | float | bool | None"
    """None where the value could not be read, which is among the document's faults. A date is its text."""
    line: int | None = None
    text: str = ""
    """A string's contents, or any other single value as it was typed: `1.10` stays `1.10`."""
    damaged: bool = False
    """Whether a line of this table could not be read, so that a key it lacks may have been there."""
    comment: str = ""
    """Of a single value: the comment at the end of its line."""


@frozen
class TomlTree:
    root: TomlNode
    faults: tuple[Fault, ...]
    """Lines that could not be read. The caller adds its own faults to these, and refuses if there are any."""
    strict: str
    """The text as valid TOML."""


def read_document(source: str | bytes, file: str = "", lists: Collection[str] = ()) -> TomlTree:
    """The TOML tree of a text or bytes, with its faults. For tables in `lists`, `[x]` means `[[x]]`."""
    data = source if isinstance(source, bytes) else source.encode("utf-8", "replace")
    check_size(data, limits.TEXT_BYTES, file)
    text = decode(data, file) if isinstance(source, bytes) else plain_lines(data.decode("utf-8"))
    scanner = Scanner(text, file, lists)
    if scanner.tables_uncertain:
        raise together(scanner.faults)
    strict = "".join(scanner.copy)
    try:
        values = tomllib.loads(strict)
    except tomllib.TOMLDecodeError as error:
        found = re.search(r"at line (\d+), column \d+\)$", str(error))
        origins = scanner.origins[int(found[1]) - 1 :] if found else []
        line = origins[0] if origins else text.rstrip().count("\n") + 1
        raise together([*scanner.faults, *refusal(say("clash"), file, line).faults]) from None
    return TomlTree(_node(values, (), scanner), tuple(scanner.faults), strict)


def tidy(text: str | bytes, file: str = "") -> str:
    """A mechanism file as strictly valid TOML, with the same meaning, comments and spelling of keys."""
    document = read_document(text, file, REPEATED)
    if document.faults:
        raise together(document.faults)
    return document.strict


def _node(value: Any, address: Address, scanner: Scanner) -> TomlNode:
    """A value from `tomllib`, with the line, spelling and comment that the scanner noted for it."""
    line, comment = scanner.lines.get(address), scanner.comments.get(address, "")
    if address in scanner.unreadable:
        return TomlNode(None, line)
    match value:
        case dict():
            entries = {key: _node(item, (*address, key), scanner) for key, item in value.items()}
            return TomlNode(entries, line, damaged=address in scanner.damaged)
        case list():
            return TomlNode(
                [_node(item, (*address, index), scanner) for index, item in enumerate(value)], line
            )
        case str():
            return TomlNode(value, line, value, comment=comment)
    typed = scanner.unquoted[address]
    return TomlNode(value if isinstance(value, int | float) else typed, line, typed, comment=comment)
