"""Finds the entries of an answers file, in TOML or in a table laid out in any of the usual ways."""

import re
from collections.abc import Iterator, Mapping, Sequence

from planmaker.check.answers.entry_words import (
    HEADINGS,
    MEASURES,
    SECTIONS,
    Entry,
    about,
    say,
    scale_measure,
    split_sense,
)
from planmaker.reading.faults import say as reading
from planmaker.reading.faults import shown
from planmaker.reading.fields import find_word
from planmaker.reading.syntax.numbers import with_unit
from planmaker.reading.syntax.spelling import advice, folded, plain_signs
from planmaker.reading.syntax.table_files import Row, parse_table
from planmaker.reading.syntax.toml_tree import TomlNode, read_document
from planmaker.reading.syntax.units import find_unit
from planmaker.wording import Fault

_UNFILLED = re.compile(r"^[^\n=#]*=[ \t]*(?:#.*)?$", re.MULTILINE)
_BARE_KEY = re.compile(r"""^([ \t]*)([^\s=#"'\[{][^\n=#"\\\[]{0,40}?)[ \t]*=""", re.MULTILINE)
_SPACED_HEADING = re.compile(r"^[ \t]*\[ ?(\w+(?: \w+)+) ?\]", re.MULTILINE)
_COLUMNS = {
    "section": ("раздел", "plan", "план"),
    "name": ("имя", "quantity", "величина", "обозначение"),
    "value": ("answer", "значение", "ответ", "результат", "result"),
}
_DASHES = ("-", "?", "...")


def toml_entries(text: str, file: str, faults: list[Fault]) -> Iterator[Entry]:
    """The entries of a TOML file. Keys are quoted first, so that a^n_CB, k′ and R1,12 can be keys."""
    text = _SPACED_HEADING.sub(r'["\1"]', _UNFILLED.sub("", text))
    document = read_document(_BARE_KEY.sub(r'\1"\2" =', text), file)
    faults += document.faults
    assert isinstance(document.root.value, dict)
    for key, node in document.root.value.items():
        if not isinstance(node.value, dict | list):
            if "tolerance" in folded(key) or "допуск" in key.lower():
                faults.append(Fault(say("own_tolerance"), file, node.line))
            else:
                yield from _single(*_placed(key, ""), node, file, faults)
        elif (section := find_word(key, SECTIONS)) and isinstance(node.value, dict):
            for name, item in node.value.items():
                yield from _single(*_placed(name, section), item, file, faults)
        else:
            mend = say("own_tolerance") if "tolerance" in folded(key) else advice(key, SECTIONS)
            faults.append(Fault(reading("unknown_key", key=shown(key), advice=mend), file, node.line))


def _single(section: str, name: str, node: TomlNode, file: str, faults: list[Fault]) -> Iterator[Entry]:
    """The entry of one TOML key; a table or a list in its place is added to `faults`."""
    if isinstance(node.value, dict | list):
        faults.append(Fault(about(name, reading("no_number")), file, node.line))
    elif node.value is not None:
        yield Entry(section, name, node.text, node.line or 1)


def _placed(name: str, section: str) -> tuple[str, str]:
    """The section that a name belongs to, whichever it stands in, and the name without a section's prefix."""
    if heading := find_word(name, HEADINGS):
        return "", heading
    prefix, _, rest = name.replace(":", ".").partition(".")
    if rest.strip() and (named := find_word(prefix, SECTIONS)):
        return named, rest.strip()
    is_scale = section not in MEASURES or name.startswith(("μ", "µ"))  # On a plan, ka is a segment.
    return "scales" if is_scale and scale_measure(name, bare=not section) else section or "values", name


def table_entries(data: bytes, file: str) -> Iterator[Entry]:
    """Yields the entries of a CSV or XLSX table, which may be laid out in several ways.

    A row for each answer, with its section before it or in a row above; or names above their numbers.
    """
    rows = parse_table(data, file, titles=True)
    section, started, skipped = "", False, None
    columns: dict[str, int] = {}
    for row, below in zip(rows, [*rows[1:], None], strict=True):
        if row is skipped:
            continue
        if header := _header(row):
            columns, started = header, True
        elif below and not columns and _stands_over(row, below):
            skipped = below
            for name, text in zip(row.cells, below.cells, strict=True):
                is_title = name == row.cells[0] and not (_is_number(text) or find_word(name, HEADINGS))
                if name and _is_filled(text) and not is_title:
                    yield _entry(section, name, text, below)
        else:
            named, filled = _section_of(row.cells, columns)
            section = named or section
            name = row.cells[filled[0]] if filled else ""
            started |= any(_is_number(row.cells[index]) for index in filled[1:])
            started |= len(filled) == 2 and bool(find_word(name, HEADINGS))
            if started and filled and (text := _value(row.cells, filled, columns.get("value"))):
                yield _entry(section, name, text, row)


def _entry(section: str, name: str, text: str, row: Row) -> Entry:
    """The entry of a name and its cell, with any unit moved from the name to the number."""
    name, unit = _split_unit(name)
    number, _ = split_sense(text)
    return Entry(*_placed(name, section), with_unit(number, unit) + text[len(number) :], row.number)


def _header(row: Row) -> dict[str, int]:
    """The index of each column that a header row names; empty if the row is an answer or names no values."""
    found = {find_word(cell, _COLUMNS) or "": index for index, cell in enumerate(row.cells) if cell}
    first = next(index for index, cell in enumerate(row.cells) if cell)
    is_header = "value" in found and (found["value"] > first or "name" in found)
    return found if is_header and not any(map(_is_number, row.cells)) else {}


def _section_of(cells: Sequence[str], columns: Mapping[str, int]) -> tuple[str | None, list[int]]:
    """The section that a row opens, and its other filled cells, that of the name first."""
    filled = [index for index, cell in enumerate(cells) if cell]
    at = columns.get("section", filled[0]) if len(filled) > 1 else filled[0]
    named = find_word(cells[at].strip("[]:"), SECTIONS)
    if "section" not in columns and filled[1:] and _is_number(cells[filled[1]]):
        named = None
    if named:
        filled.remove(at)
    return named, sorted(filled, key=lambda index: index != columns.get("name"))


def _is_filled(text: str) -> bool:
    """Whether a cell has more than a dash or a question mark."""
    return bool(text) and plain_signs(text) not in _DASHES


def _stands_over(row: Row, below: Row) -> bool:
    """Whether a row is names, and the next is their numbers."""
    names = [cell for cell in row.cells if cell]
    first = next(cell for cell in below.cells if cell)
    across = sum(_is_number(cell) for cell in below.cells)
    if any(map(_is_number, names)):
        return False
    return across > 1 or (across == 1 and _is_number(first) and len(names) == 1)


def _value(cells: Sequence[str], filled: Sequence[int], column: int | None) -> str:
    """A row's value, with the unit and the sense of rotation from the cells beside it."""
    others = [cells[index] for index in filled[1:] if index != column]
    units = [cell for cell in others if find_unit(cell) and not _is_plain_number(cell)]
    senses = [cell for cell in others if split_sense(cell)[0] == ""]
    rest = [cell for cell in others if cell not in (*units, *senses)]
    text = cells[column] if column is not None else next(filter(_is_number, rest), "".join(rest[:1]))
    if not _is_filled(text):
        return ""
    number, sense = split_sense(text)
    number_and_unit = with_unit(number, "".join(units[:1]))
    return " ".join([number_and_unit, text[len(number) :].strip() if sense else "".join(senses[:1])]).strip()


def _split_unit(name: str) -> tuple[str, str]:
    """Splits a text such as `V_B, м/с` into the name and its unit; the unit is empty if there is none."""
    found = re.fullmatch(r"(.{1,40}?)(?:, ?(.{1,20})| [(\[](.{1,20})[)\]])", name)
    unit = (found[2] or found[3]) if found else ""
    return (found[1], unit) if found and find_unit(unit) else (name, "")


def _is_number(cell: str) -> bool:
    """Whether a cell begins as a number does, and is not a unit such as `1/с`."""
    return bool(re.match(r"[-+]? ?[.,]?[0-9]", plain_signs(cell[:20]))) and not find_unit(cell)


def _is_plain_number(cell: str) -> bool:
    """Whether a cell has nothing but a number."""
    return bool(re.fullmatch(r"[-+0-9., eE]+", plain_signs(cell[:40])))
