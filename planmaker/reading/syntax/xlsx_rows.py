"""The first sheet of an XLSX workbook that holds a table, as text."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import Any
from xml.etree import ElementTree

from planmaker.reading import limits
from planmaker.reading.faults import refusal, say
from planmaker.reading.syntax.number_signs import raised
from planmaker.reading.syntax.units import find_unit
from planmaker.wording import Refusal

_Cells = dict[tuple[int, int], Any]
_ELEMENTS = 5 * limits.TABLE_CELLS
"""The most XML elements in a workbook: each cell may also have a value, a formula and a shared string."""
_PLACES_WALKED = 2 * limits.TABLE_LINES
"""The most rows and cells that are visited, counting the empty ones between those that are stored."""


def sheet_rows(data: bytes, file: str) -> list[tuple[int, list[str]]]:
    """Each row's number and cells. A formula gives the value that was saved with it."""
    try:
        # On some damaged styles openpyxl prints before it raises.
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            return _rows(data, file)
    except Refusal:
        raise
    except Exception:
        # On a damaged file, zipfile, the XML parser and openpyxl raise errors of nearly every type.
        raise refusal(say("bad_workbook"), file) from None


def _rows(data: bytes, file: str) -> list[tuple[int, list[str]]]:
    """The rows of the first sheet that holds a table; failing that, of the first that holds anything."""
    parts = _checked_parts(data, file)
    has_formulas = any(re.search(rb"[<:]f[ />]", _searchable(xml)) for xml in parts.values())
    data = _zipped({name: _with_powers(xml) for name, xml in parts.items()})
    formulas = _sheets(data, file, saved_values=False)
    sparse: list[tuple[int, list[str]]] = []
    for cells in _sheets(data, file, saved_values=True):
        for place, cell in next(formulas).items() if has_formulas else ():
            if cell.data_type == "f" and place not in cells:
                raise refusal(say("unsaved_formula", cell=cell.coordinate), file, cell.row)
        rows: dict[int, list[str]] = {}
        for (number, column), cell in cells.items():
            row = rows.setdefault(number, [])
            row += [""] * (column - 1 - len(row)) + [_text(cell.value, cell.number_format)]
        widths = [sum(bool(text.strip()) for text in row) for row in rows.values()]
        if sum(width > 1 for width in widths) > 1:
            return list(rows.items())
        if any(widths) and not sparse:
            sparse = list(rows.items())
    return sparse


def _checked_parts(data: bytes, file: str) -> dict[str, bytes]:
    """The files inside a workbook, by name. Refuses what must not reach openpyxl."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        parts = archive.infolist()
        unpacked = sum(part.file_size for part in parts)
        if len(parts) > limits.XLSX_PARTS or unpacked > limits.XLSX_UNPACKED_BYTES:
            raise refusal(say("big_workbook", megabytes=limits.XLSX_UNPACKED_BYTES // 2**20), file)
        if not any(part.filename.startswith("xl/") for part in parts):
            raise refusal(say("not_workbook"), file)
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise refusal(say("bad_workbook"), file)
        # A part may hold more than it declares; reading a stated size never unpacks the rest.
        contents = {part.filename: archive.open(part).read(part.file_size + 1) for part in parts}
    markup = _searchable(b"\n".join(contents.values()))
    if b"<!ENTITY" in markup:
        raise refusal(say("bad_workbook"), file)
    if markup.count(b"<") - markup.count(b"</") > _ELEMENTS:
        raise big_table(file)
    return contents


def _searchable(xml: bytes) -> bytes:
    """XML without zero bytes, so that its tags are found in UTF-16 too."""
    return xml.replace(b"\0", b"")


def _with_powers(xml: bytes) -> bytes:
    """A part with superscript characters for the raised digits in its strings, since their fonts are lost."""
    if not re.search(rb"[<:](is|si)[ >]", _searchable(xml)) or b"superscript" not in _searchable(xml):
        return xml
    root = ElementTree.fromstring(xml)
    for run in root.iterfind(".//{*}r"):
        is_raised = run.find("{*}rPr/{*}vertAlign[@val='superscript']") is not None
        for text in run.iterfind("{*}t"):
            if is_raised and re.fullmatch(r"[-+−–0-9 ]+", text.text or ""):
                text.text = raised(text.text or "")
    return bytes(ElementTree.tostring(root))


def _zipped(parts: dict[str, bytes]) -> bytes:
    """A workbook's parts as an archive again."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return packed.getvalue()


def _sheets(data: bytes, file: str, saved_values: bool) -> Iterator[_Cells]:
    """The cells that hold something, by row and column, for each visible sheet."""
    from openpyxl import load_workbook

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=saved_values, keep_links=False)
    walked = 0
    for sheet in book.worksheets:
        if sheet.sheet_state != "visible":
            continue
        sheet.reset_dimensions()
        cells: _Cells = {}
        for row in sheet.iter_rows():
            walked += 1 + len(row)
            filled = [cell for cell in row if cell.value is not None or cell.data_type == "str"]
            cells.update(((cell.row, cell.column), cell) for cell in filled)
            if walked > _PLACES_WALKED or len(cells) > limits.TABLE_CELLS:
                raise big_table(file)
        yield cells


def big_table(file: str) -> Refusal:
    """The refusal of a table that is past the limits."""
    message = say("big_table", rows=limits.TABLE_ROWS, columns=limits.TABLE_COLUMNS, cells=limits.TABLE_CELLS)
    return refusal(message, file)


def _text(value: object, number_format: str | None) -> str:
    """A cell as the sheet shows it, but with all its digits."""
    match value:
        case None:
            return ""
        case datetime.date():
            return f"{value:%d.%m.%Y}"
        case int() if re.fullmatch("00+", number_format or ""):
            return f"{value:0{len(number_format or '')}}"
        case bool():
            return str(value)
        case int() | float():
            return _with_shown_unit(value, (number_format or "").partition(";")[0])
    return str(value)


def _with_shown_unit(value: float, number_format: str) -> str:
    """A number as text, with the unit that its cell's format shows, as `0" мм"` does, or 0.35 as 35%."""
    digits = f"{value:.15g}" if isinstance(value, float) else str(value)
    suffix = re.split(r'[0#?](?=(?:[^"]*"[^"]*")*[^"]*$)', number_format)[-1]
    if suffix.strip() == "%":
        return f"{value * 100:.15g}%"
    unit = re.sub(r'["\\]', "", suffix).strip()
    return f"{digits} {unit}" if find_unit(unit) else digits
