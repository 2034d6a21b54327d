"""The slow files of a job, as parts for a second process. Each imports its writer only where it is run."""

from __future__ import annotations

import zlib
from collections import UserDict
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from planmaker.jobs.second_process import ALONE, SecondProcess

if TYPE_CHECKING:
    from collections.abc import Mapping, MutableMapping, Sequence

    from planmaker.drawing.canvas.marks import Sheet
    from planmaker.jobs.options import Options
    from planmaker.plans.solution import Progress


def prepare_sheets() -> None:
    """Imports the PDF writer and loads the lettering, for a process that would otherwise be idle."""
    from planmaker.drawing.text.stroke_font import StrokeFace
    from planmaker.drawing.text.typeface import typeface
    from planmaker.output.pdf import font_name

    font_name(StrokeFace.path)
    typeface(None).advance("".join(StrokeFace().groups.values()))


def prepare_report() -> None:
    """The same for the writers of the workbook and of the Word file's pictures."""
    for module in ("openpyxl", "planmaker.note.results_workbook", "planmaker.note.writers.word_pictures"):
        import_module(module)
    prepare_sheets()


class _Compressed(UserDict[str, bytes]):
    """Files of a long set, which are held compressed until they are written."""

    def __setitem__(self, name: str, content: bytes) -> None:
        self.data[name] = zlib.compress(content)

    def __getitem__(self, name: str) -> bytes:
        return zlib.decompress(self.data[name])


def sheet_files(
    stem: str,
    title: str,
    sheets: Sequence[Sheet],
    options: Options,
    progress: Progress | None = None,
    other: SecondProcess = ALONE,
) -> Mapping[str, bytes]:
    """The sheets' files by name. The PDF is made in the `other` process, and the rest meanwhile.

    Sheets that are made on demand are too many for memory or the other process; their files are compressed.
    """
    files: MutableMapping[str, bytes] = {}
    if not isinstance(sheets, tuple):
        files, other = _Compressed(), ALONE
    if "pdf" in options.to:
        files[f"{stem}.pdf"] = b""  # It is listed first.
        pdf = other.start(partial(sheets_pdf, sheets, title))
    kinds = [kind for kind in options.to if kind != "pdf"]
    for number, sheet in enumerate(sheets, 1):
        files.update({f"{stem}-{number}.{kind}": _sheet_bytes(sheet, kind, options) for kind in kinds})
        if progress:
            progress(number, len(sheets))
    if "pdf" in options.to:
        files[f"{stem}.pdf"] = pdf()
    return files


def _sheet_bytes(sheet: Sheet, kind: str, options: Options) -> bytes:
    """One sheet as a file of a kind: dxf, svg or png."""
    if kind == "dxf":
        from planmaker.output.dxf import dxf_bytes

        return dxf_bytes(sheet, options.strokes)
    if kind == "svg":
        from planmaker.output.svg import svg_text

        return svg_text(sheet).encode()
    from planmaker.output.png import png_bytes

    return png_bytes(sheet)


def sheets_pdf(sheets: Sequence[Sheet], title: str) -> bytes:
    """The sheets as the bytes of one PDF."""
    from planmaker.output.pdf import pdf_bytes

    return pdf_bytes(sheets, title)
