"""Tables as XLSX or CSV. Numbers stay numbers, and text stays text: it is never taken for a formula."""

import csv
import math
import re
from collections.abc import Sequence
from datetime import datetime
from io import BytesIO, StringIO
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from planmaker.frozen import frozen

Cell = str | float | None
"""None, and a number that is not finite, leave the cell empty."""

_EPOCH = (2000, 1, 1, 0, 0, 0)
_NOT_XML = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_NAMES = re.compile(r"[\\/*?:\[\]'\s]+")
_LONGEST_NAME = 31
_WIDTHS = 11, 60
"""The least and the greatest width of a column, in characters."""


@frozen
class Page:
    """One worksheet. Its first row is the header; that row and the first column stay in view."""

    name: str
    rows: Sequence[Sequence[Cell]]


def xlsx_bytes(pages: Sequence[Page]) -> bytes:
    """Pages as an XLSX file. The same pages always give the same bytes."""
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for page in pages:
        name = _NOT_IN_NAMES.sub(" ", _NOT_XML.sub(" ", page.name))[:_LONGEST_NAME].strip()
        _fill(book.create_sheet(name or None), page.rows)
    return saved(book)


def saved(book: Any) -> bytes:
    """An openpyxl workbook's bytes, with no date in them."""
    from openpyxl.writer.excel import ExcelWriter

    book.properties.creator = "planmaker"
    book.properties.created = book.properties.modified = datetime(*_EPOCH)
    stream = BytesIO()
    ExcelWriter(book, ZipFile(stream, "w")).save()
    return undated_zip(stream.getvalue())


def undated_zip(content: bytes) -> bytes:
    """An Office file, compressed, without the time and the system that its members were written on."""
    stream = BytesIO()
    with ZipFile(BytesIO(content)) as source, ZipFile(stream, "w") as target:
        for name in source.namelist():
            member = ZipInfo(name, _EPOCH)
            member.create_system = 0
            target.writestr(member, source.read(name), ZIP_DEFLATED)
    return stream.getvalue()


def csv_bytes(rows: Sequence[Sequence[Cell]]) -> bytes:
    """Rows as a CSV file that Russian Excel opens: UTF-8 with a BOM, semicolons and decimal commas.

    Text that begins like a formula gets an apostrophe before it.
    """
    stream = StringIO()
    csv.writer(stream, delimiter=";").writerows([_csv_cell(cell) for cell in row] for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def _cleaned(cell: Cell) -> Cell:
    """A cell without characters that XML forbids, negative zeros, or numbers that are not finite."""
    if isinstance(cell, str):
        return _NOT_XML.sub(" ", cell)
    return float(cell) + 0.0 if cell is not None and math.isfinite(cell) else None


def _csv_cell(cell: Cell) -> str:
    """A cell as CSV text: a number with a decimal comma, or text that cannot be taken for a formula."""
    value = _cleaned(cell)
    if isinstance(value, str):
        return f"'{value}" if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return "" if value is None else f"{value:.12G}".replace(".", ",")


def _fill(sheet: Any, rows: Sequence[Sequence[Cell]]) -> None:
    """Puts rows on a worksheet, with column widths, number formats and a frozen header."""
    from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
    from openpyxl.utils import get_column_letter

    for column in range(max(map(len, rows), default=0)):
        values = [_cleaned(row[column]) if column < len(row) else None for row in rows]
        longest = max((len(value) for value in values if isinstance(value, str)), default=0)
        width = min(max(longest + 3, _WIDTHS[0]), _WIDTHS[1])
        sheet.column_dimensions[get_column_letter(column + 1)].width = width
        pattern = _number_format([value for value in values if isinstance(value, float)])
        for row, value in enumerate(values, 1):
            cell = sheet.cell(row, column + 1, value)
            if isinstance(value, str):
                cell.data_type, cell.number_format = "s", "@"
                if len(value) > width:
                    cell.alignment = Alignment(wrap_text=True, vertical="top")
            elif value is not None:
                cell.number_format = pattern
    for cell in sheet[1] if rows else ():
        cell.font, cell.fill = Font(bold=True), PatternFill("solid", fgColor="EEEEEE")
        cell.border = Border(bottom=Side("thin"))
        cell.alignment = Alignment(horizontal="center", vertical="center", wrap_text=True)
    sheet.freeze_panes = "B2"


def _number_format(numbers: Sequence[float]) -> str:
    """A column's Excel number format: one count of decimals, showing five figures of its largest number."""
    if all(number.is_integer() for number in numbers):
        return "0"
    sizes = sorted(abs(number) for number in numbers if number)
    if sizes[len(sizes) // 2] < sizes[-1] / 100:
        return "General"
    places = min(max(4 - math.floor(math.log10(sizes[-1])), 1), 8)
    return "0." + "0" * places
