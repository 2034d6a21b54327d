"""Finds the entries of an answers file, in TOML or in a table laid out in any of the usual ways."""

import re
from collections.abc import Iterator, Sequence

from planmaker.check.entries import HEADINGS, MEASURES, SECTIONS, Entry, say, scale_measure, split_sense
from planmaker.reading.document import Node, read_document
from planmaker.reading.faults import say as reading
from planmaker.reading.faults import shown
from planmaker.reading.fields import find_word
from planmaker.reading.numbers import find_unit
from planmaker.reading.spelling import advice, folded, plain_signs
from planmaker.reading.tables import Row, parse_table
from planmaker.wording import Fault

_UNFILLED = re.compile(r"^[^\n=#]*=[ \t]*(?:#.*)?$", re.MULTILINE)
_BARE_KEY = re.compile(r"""^([ \t]*)([^\s=#"'\[{][^\n=#"\\\[]{0,40}?)[ \t]*=""", re.MULTILINE)
_SPACED_HEADING = re.compile(r"^[ \t]*\[ ?(\w+(?: \w+)+) ?\]", re.MULTILINE)
_VALUE_COLUMN = {"value": ("answer", "значение", "ответ", "результат", "result")}
_DASHES = ("-", "?", "...")


def toml_entries(text: str, file: str, faults: list[Fault]) -> Iterator[Entry]:
    """Names are quoted first, so that any signs may stand in them: a^n_CB, k′, R1,12."""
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


def _single(section: str, name: str, node: Node, file: str, faults: list[Fault]) -> Iterator[Entry]:
    if isinstance(node.value, dict | list):
        faults.append(Fault(reading("about", key=shown(name), message=reading("no_number")), file, node.line))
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
    """A row for each answer, with its section before it or in a row above; or names above their numbers."""
    rows = parse_table(data, file, titles=True)
    section, column, started = "", None, False
    skipped = None
    for row, below in zip(rows, [*rows[1:], None], strict=True):
        cells = row.cells
        if row is skipped:
            continue
        if below and _stands_over(row, below):
            skipped = below
            for name, text in zip(cells, below.cells, strict=True):
                if name and _is_number(text) | bool(find_word(name, HEADINGS)):
                    yield Entry(*_placed(_split_unit(name)[0], section), _with_unit(name, text), below.number)
            continue
        filled = [index for index, cell in enumerate(cells) if cell]
        numbers = any(_is_number(cells[index]) for index in filled[1:])
        headed = next((index for index in filled[1:] if find_word(cells[index], _VALUE_COLUMN)), None)
        if headed is not None and not numbers:
            column, started = headed, True
            continue
        named = find_word(cells[filled[0]].strip("[]:"), SECTIONS)
        if named and not (filled[1:] and _is_number(cells[filled[1]])):
            section, filled = named, filled[1:]
        if not filled:
            continue
        name = cells[filled[0]]
        started |= numbers or bool(find_word(name, HEADINGS) and filled[1:] and len(filled) == 2)
        if started and (text := _value(cells, filled, column)):
            yield Entry(*_placed(_split_unit(name)[0], section), _with_unit(name, text), row.number)


def _stands_over(row: Row, below: Row) -> bool:
    names = [cell for cell in row.cells if cell]
    first = next(cell for cell in below.cells if cell)
    across = sum(_is_number(cell) for cell in below.cells)
    if any(map(_is_number, names)) or any(find_word(name, _VALUE_COLUMN) for name in names[1:]):
        return False
    return across > 1 or (across == 1 and _is_number(first) and not below.cells[1:2] > ("",))


def _value(cells: Sequence[str], filled: Sequence[int], column: int | None) -> str:
    """A row's value, with the unit and the sense of rotation from the cells beside it."""
    others = [cells[index] for index in filled[1:] if index != column]
    units = [cell for cell in others if find_unit(cell) and not _is_plain_number(cell)]
    senses = [cell for cell in others if split_sense(cell)[0] == ""]
    rest = [cell for cell in others if cell not in (*units, *senses)]
    text = cells[column] if column is not None else next(filter(_is_number, rest), "".join(rest[:1]))
    if not text or plain_signs(text) in _DASHES:
        return ""
    number, sense = split_sense(text)
    unit = units[:1] if _is_plain_number(number) else []
    return " ".join([number, *unit, text[len(number) :] if sense else "".join(senses[:1])]).strip()


def _split_unit(name: str) -> tuple[str, str]:
    """`V_B, м/с` is a name and its unit."""
    found = re.fullmatch(r"(.{1,40}?)(?:, ?(.{1,20})| [(\[](.{1,20})[)\]])", name)
    unit = (found[2] or found[3]) if found else ""
    return (found[1], unit) if found and find_unit(unit) else (name, "")


def _with_unit(name: str, text: str) -> str:
    return f"{text} {_split_unit(name)[1]}" if _is_plain_number(text) else text


def _is_number(cell: str) -> bool:
    return bool(re.match(r"[-+]? ?[.,]?[0-9]", plain_signs(cell[:20]))) and not find_unit(cell)


def _is_plain_number(cell: str) -> bool:
    return bool(re.fullmatch(r"[-+0-9., eE]+", plain_signs(cell[:40])))
