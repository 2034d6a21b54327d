"""A CSV or XLSX table as rows of text, whichever way it was saved."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.syntax.spelling import INVISIBLE, SOFT_HYPHEN, plain_signs
from planmaker.reading.syntax.text_files import (
    OLD_OFFICE_SIGNATURE,
    ZIP_SIGNATURE,
    check_size,
    decode,
)
from planmaker.reading.syntax.xlsx_rows import big_table, sheet_rows

_DELIMITERS = "\t;|,"
_DECLARED_DELIMITER = re.compile(r'"?sep=([^\s"]|\t)"?[^\w\n]*$', re.IGNORECASE | re.MULTILINE)
_END_MARK = "\0"
_SNIFFED_CHARACTERS = 20_000
_PADDING = f" \t\n\u00a0\u202f{INVISIBLE}"


class Row(NamedTuple):
    number: int
    """As a spreadsheet shows it, from 1."""
    cells: tuple[str, ...]
    """Trimmed, and as many in every row. `numbers.amount` reads them."""


def parse_table(data: bytes, file: str = "", *, titles: bool = False) -> list[Row]:
    """The rows that hold something, from the header on; with `titles`, also those above it.

    The contents tell the format, not the name. Empty columns to the left and right are dropped.
    """
    if data.startswith(OLD_OFFICE_SIGNATURE):
        raise refusal(say("old_excel"), file)
    check_size(data, limits.TABLE_BYTES, file)
    delimiter = ""
    if data.startswith(ZIP_SIGNATURE):
        rows = _nonempty_rows(sheet_rows(data, file), file)
    else:
        text = decode(data, file)
        if declared := _DECLARED_DELIMITER.match(text):
            text = text[declared.end() :]
        delimiter = declared[1] if declared else _delimiter(text)
        rows = _nonempty_rows(_csv_rows(text, delimiter, file), file)
    if not rows:
        raise refusal(say("empty_table"), file)
    start = _header_index(rows)
    if delimiter == ",":
        _check_decimal_commas(rows[start:], file)
    return _equal_width_rows(_without_thousands_signs(rows if titles else rows[start:], delimiter, file))


def _delimiter(text: str) -> str:
    """The CSV delimiter: the first that is in at least half as many lines as the commonest one.

    The comma is tried last, since it may be a decimal comma.
    """
    lines = re.sub(r'"[^"]*"', "", text[:_SNIFFED_CHARACTERS]).split("\n")
    counts = {sign: sum(sign in line.strip(" \t") for line in lines) for sign in _DELIMITERS}
    return next(sign for sign, count in counts.items() if 2 * count >= max(counts.values()))


def _csv_rows(text: str, delimiter: str, file: str) -> Iterator[tuple[int, Sequence[str]]]:
    """Each row's number and cells. A line is appended as an end mark; a quote left open swallows it."""
    reader = csv.reader(io.StringIO(f"{text}\n{_END_MARK}"), delimiter=delimiter, skipinitialspace=True)
    number = 1
    with suppress(csv.Error):
        for cells in reader:
            if cells == [_END_MARK]:
                return
            if cells and cells[-1].endswith(_END_MARK):
                break
            yield number, cells
            number += 1
    raise refusal(say("bad_csv"), file, number)


def _nonempty_rows(lines: Iterable[tuple[int, Sequence[str]]], file: str) -> list[Row]:
    """The rows that hold something, trimmed. Refuses a table that is past the limits."""
    rows: list[Row] = []
    size = 0
    for number, line in lines:
        if number > limits.TABLE_LINES:
            raise big_table(file)
        if not any(line):
            continue
        cells = [_trimmed(cell) for cell in line]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append(Row(number, tuple(cells)))
        size += len(cells)
        if len(rows) > limits.TABLE_ROWS or len(cells) > limits.TABLE_COLUMNS or size > limits.TABLE_CELLS:
            raise big_table(file)
    return rows


def _trimmed(cell: str) -> str:
    """A cell without its padding. A soft hyphen before the first digit stays: it may have been a minus."""
    text = cell.strip(_PADDING)
    return SOFT_HYPHEN + text if text[:1].isdigit() and SOFT_HYPHEN + text in cell else text


def _has_values(row: Row) -> bool:
    """Whether a number stands after the row's first filled cell."""
    filled = [cell for cell in row.cells if cell]
    return any(re.match(r"[-+]? ?[.,]?[0-9]", plain_signs(cell[:20])) for cell in filled[1:])


def _header_index(rows: Sequence[Row]) -> int:
    """The index of the headings: the longest row above the first values. Sparse titles are skipped."""
    widths = [sum(map(bool, row.cells)) for row in rows]
    common = Counter(width for width in widths if width > 1)
    if not common:
        return 0
    usual = max(common, key=lambda width: (common[width], width))
    start = next(index for index, width in enumerate(widths) if width > 1 and 2 * width >= usual)
    values = next((index for index in range(start, len(rows)) if _has_values(rows[index])), start)
    headings = [index for index in range(start, values) if widths[index] > 1]
    return max(headings, key=lambda index: len(rows[index].cells), default=start)


def _check_decimal_commas(rows: Sequence[Row], file: str) -> None:
    """Refuses a comma-separated row that a decimal comma has made wider than the header."""
    for row in rows[1:]:
        split = any(re.fullmatch(r"[-+]?\d+,\d+", f"{a},{b}") for a, b in pairwise(row.cells))
        if split and len(row.cells) > len(rows[0].cells):
            raise refusal(say("commas_in_row"), file, row.number)


def _without_thousands_signs(rows: list[Row], delimiter: str, file: str) -> list[Row]:
    """The rows without commas or points between thousands, if a cell such as `1,400.5` shows them so.

    Otherwise `2,500` stays two and a half; but a comma-separated table with decimal points is refused for it.
    """
    cells = [cell for row in rows for cell in row.cells]
    for group, decimal in ((",", "."), (".", ",")):
        thousands = re.compile(rf"[-+−]?[1-9][0-9]{{0,2}}(?:[{group}][0-9]{{3}})+")
        if any(re.fullmatch(rf"{thousands.pattern}[{decimal}][0-9]+", cell) for cell in cells):
            plain = {cell: cell.replace(group, "") for cell in cells if thousands.fullmatch(cell)}
            return [Row(n, (name, *(plain.get(x, x) for x in values))) for n, (name, *values) in rows]
        if group == delimiter and any(re.fullmatch(r"-?[0-9]+\.[0-9]+", cell) for cell in cells):
            for row in rows:
                if doubtful := next(filter(thousands.fullmatch, row.cells[1:]), None):
                    raise refusal(say("thousands_or_decimal", text=shown(doubtful)), file, row.number)
    return rows


def _equal_width_rows(rows: Sequence[Row]) -> list[Row]:
    """The rows without the empty columns on the left, and padded to one width."""
    left = min(next(index for index, cell in enumerate(row.cells) if cell) for row in rows)
    right = max(len(row.cells) for row in rows)
    return [Row(row.number, row.cells[left:] + ("",) * (right - len(row.cells))) for row in rows]
