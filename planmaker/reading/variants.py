"""A table of variants: for each its name, the values that replace `[given]`, and any remarks.

A variant is a row, or a column as in a handbook. The second layout is turned into the first, and read alike.
"""

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import field
from itertools import takewhile
from pathlib import Path

from planmaker.frozen import frozen
from planmaker.model import Mechanism
from planmaker.reading import limits
from planmaker.reading.faults import refusal, shown
from planmaker.reading.syntax.numbers import with_unit
from planmaker.reading.syntax.table_files import Row, parse_table
from planmaker.reading.syntax.text_files import read_bytes
from planmaker.reading.syntax.units import find_unit
from planmaker.reading.variant_headings import (
    WORDS_FOR_VARIANT,
    Headings,
    given_in,
    is_about,
    is_number,
    read_headings,
    say,
    unit_in,
    words_of,
)
from planmaker.wording import LANGUAGES, Fault

__all__ = ["Variant", "matching", "parse_variants", "read_variants", "say"]

_NO_UNIT = ("", "-", "–", "—")
_DITTO = re.compile(r'[-–—]*\s*(["»«„″]+|//|то же)\s*[-–—]*', re.IGNORECASE)
_SENTENCE_WORDS = 5
"""A lone cell with so many words is a note; a student's full name and number have fewer."""


@frozen
class Variant:
    name: str
    given: Mapping[str, str]
    """An empty cell leaves the file's own value."""
    file: str
    line: int
    remarks: Mapping[str, str] = field(default_factory=dict)
    """The cells that take no part in the calculation, such as the student's name, by their headings."""
    table_notices: Sequence[Fault] = ()
    """What the whole table holds that was not used."""

    def about(self, faults: Iterable[Fault]) -> list[Fault]:
        """Faults reworded to name the variant and point at its row of the table."""
        messages = (say("about", name=shown(self.name), message=each.message) for each in faults)
        return [Fault(message, self.file, self.line) for message in messages]


def read_variants(path: str | Path, mechanism: Mechanism) -> list[Variant]:
    """The variants of a CSV or XLSX file, whose columns are names of the mechanism's `[given]`."""
    return parse_variants(read_bytes(path, limits.TABLE_BYTES), str(path), mechanism)


def parse_variants(data: bytes, file: str, mechanism: Mechanism) -> list[Variant]:
    """The variants in a table's bytes, once its footnotes and rows of units are set aside."""
    rows, known = parse_table(data, file), mechanism.given
    if not known:
        raise refusal(say("no_given"), mechanism.source.file)
    rows = _without_result_columns(rows)
    notes = [row for row in rows[1:] if _is_footnote(row, rows, known)]
    rows = [row for row in rows if row not in notes]
    header, *body = _with_variants_in_rows(rows, known)
    headings = read_headings(header, [row for row in body if not _holds_units(row)], known, file)
    units = {at: unit for at, (_, unit) in headings.given.items()}
    for row in [row for row in body if _holds_units(row, headings, known)]:
        units |= _units_in(row, headings, file)
        body.remove(row)
    body = [row for row in body if words_of(_text(row)) or any(row.cells[at] not in _NO_UNIT for at in units)]
    if not body or not units:
        raise refusal(say("no_variants", names=list(known)), file, header.number)
    notices = [Fault(say("unused_columns", names=headings.unused), file)] if headings.unused else []
    notices += [Fault(say("footnote", text=shown(_text(row))), file, row.number) for row in notes]
    return [
        Variant(
            row.cells[headings.name] or f"#{row.number}",
            {headings.given[at][0]: with_unit(row.cells[at], units[at]) for at in units if row.cells[at]},
            file,
            row.number,
            {heading: row.cells[at] for at, heading in headings.remarks.items()},
            tuple(notices),
        )
        for row in body
    ]


def _text(row: Row) -> str:
    """A row's filled cells as one line."""
    return " ".join(filter(None, row.cells))


def _without_result_columns(rows: list[Row]) -> list[Row]:
    """The rows cut off at the column of outcomes, so that an answer key reads as a table of variants."""
    ends = [say("column_outcome").text(language) for language in LANGUAGES]
    count = len(list(takewhile(lambda cell: cell not in ends, rows[0].cells))) or 1
    return [Row(row.number, row.cells[:count]) for row in rows]


def _is_footnote(row: Row, rows: Sequence[Row], known: Collection[str]) -> bool:
    """Whether a row is a note, a subheading or a total. A name alone is a variant like the file."""
    filled = [cell for cell in row.cells if cell]
    if filled and is_about(filled[0], "total"):
        return True
    if not filled or any(map(is_number, filled[1:])) or is_number(filled[0]) or _holds_units(row):
        return False
    if filled[0].startswith(("*", "¹")) or is_about(filled[0], "footnote"):
        return len(filled) <= 2
    if filled[1:]:
        return False
    at, words = row.cells.index(filled[0]), filled[0].split()
    if len(words) >= _SENTENCE_WORDS or "=" in filled[0]:
        return True
    others = [other.cells[at] for other in rows[1:] if other.cells[at] and sum(map(bool, other.cells)) > 1]
    is_name = len(_without_word_for_variant(words_of(filled[0]))) == 1
    return not is_name and bool(others) and all(map(is_number, others)) and not given_in(filled[0], known)


def _with_variants_in_rows(rows: list[Row], known: Collection[str]) -> list[Row]:
    """The rows, transposed if the names of `[given]` run down a column: «Параметр | Ед. | 1 | 2»."""
    header, *body = rows
    counts = [sum(bool(given_in(row.cells[at], known)) for row in body) for at in range(len(header.cells))]
    if any(given_in(cell, known) for cell in header.cells[1:]) or not any(counts):
        return rows
    described = [at for at, cell in enumerate(header.cells) if is_about(cell, "description")]
    symbols = max(range(len(counts)), key=lambda at: (counts[at], at not in described))
    if not body[0].cells[symbols] and not all(header.cells[symbols + 1 :]):
        # The variants' numbers stand under one merged heading.
        cells = (lower or upper for upper, lower in zip(header.cells, body.pop(0).cells, strict=True))
        header = Row(header.number, tuple(cells))
    words = [at for at in {*range(symbols), *described} if at != symbols]
    body = [row for row in body if any(row.cells[symbols + 1 :]) or row.cells[symbols]]
    headings = ["", *(_heading(row, symbols, words, known) for row in body)]
    columns = list(zip(header.cells, *(row.cells for row in body), strict=True))
    kept = [
        cells
        for at, cells in enumerate(columns)
        if at > symbols and at not in words and not is_about(cells[0], "footnote")
    ]
    units = [cells for at, cells in enumerate(columns[:symbols]) if is_about(cells[0], "unit")]
    return [Row(header.number, tuple(cells)) for cells in (headings, *units, *kept)]


def _heading(row: Row, symbols: int, words: Sequence[int], known: Collection[str]) -> str:
    """A handbook row's symbol, with any unit that its description ends in; else the description itself."""
    symbol, descriptions = row.cells[symbols], [row.cells[at] for at in sorted(words) if row.cells[at]]
    if symbol in _NO_UNIT:
        return descriptions[-1] if descriptions else ""
    unit, given = next(filter(None, map(unit_in, descriptions)), ""), given_in(symbol, known)
    return f"{symbol}, {unit}" if unit and given and not given[1] else symbol


def _holds_units(row: Row, headings: Headings | None = None, known: Collection[str] = ()) -> bool:
    """Whether a row gives the columns' units. Before the headings are known, all its cells are judged."""
    name = row.cells[headings.name if headings else 0]
    if is_about(name, "unit"):
        return True
    own = [row.cells[at] for at in headings.given] if headings else row.cells[1:]
    cells = [cell.strip("()[]") for cell in own if cell]
    if name[:1].isdigit() or (name and any(cell in known for cell in cells)) or any(map(is_number, cells)):
        return False
    return any(map(find_unit, cells)) or (bool(cells) and {name, *cells} <= set(_NO_UNIT))


def _units_in(row: Row, headings: Headings, file: str) -> dict[int, str]:
    """The unit of each column, from a row of units. A dash is no unit, and a ditto mark the one before."""
    units, unit = {}, ""
    for at, cell in enumerate(row.cells):
        unit = unit if _DITTO.fullmatch(cell) else cell.strip("()[]")
        if at in headings.given and unit not in _NO_UNIT:
            if not find_unit(unit):
                message = say("unknown_unit", unit=shown(unit), name=headings.given[at][0])
                raise refusal(message, file, row.number)
            units[at] = unit
    return units


def matching(variants: Sequence[Variant], text: str) -> list[Variant]:
    """The variants that an answer's `variant`, or its file's name, may mean: `7`, `Иванов вар. 07`.

    Failing those, the variants of the students whose surnames are in it. Rows that are alike count once.
    """
    words = words_of(text)
    own = [(variant, _without_word_for_variant(words_of(variant.name))) for variant in variants]
    starts = [
        (v, at) for v, name in own for at in range(len(words)) if name and words[at : at + len(name)] == name
    ]
    by_surname = [variant for variant in variants if _surname(variant) in words]
    anywhere = [variant for variant, _ in starts]
    found = (
        [variant for variant in variants if variant.name == text]
        or [variant for variant, name in own if name and name == _without_word_for_variant(words)]
        or [variant for variant, at in starts if at and words[at - 1] in WORDS_FOR_VARIANT]
        or [variant for variant in by_surname if variant in anywhere]
        or [*anywhere, *by_surname]
    )
    return list({(variant.name, repr(variant.given)): variant for variant in found}.values())


def _surname(variant: Variant) -> str | None:
    """The first word of a variant's remark that names its student, for comparing; None if it has none."""
    names = (words_of(cell) for heading, cell in variant.remarks.items() if is_about(heading, "person"))
    return next((words[0] for words in names if words), None)


def _without_word_for_variant(words: list[str]) -> list[str]:
    """The words without a leading «вариант» or «№»."""
    return words[1:] if words[1:] and words[0] in WORDS_FOR_VARIANT else words
