"""The sheets as files: STEM.pdf with all of them, and STEM-1.dxf, STEM-2.dxf, … one a sheet."""

import re
import zlib
from collections import UserDict
from collections.abc import Mapping, MutableMapping
from functools import partial
from pathlib import Path

from planmaker.drawing.canvas.marks import Sheet
from planmaker.drawing.layout.stored_pages import UNPACKED_SHEETS
from planmaker.drawing.sheet_set import Drawing, compose, compose_assemblies
from planmaker.frozen import frozen
from planmaker.jobs.file_makers import sheets_pdf
from planmaker.jobs.options import KINDS, Options
from planmaker.jobs.progress import share
from planmaker.jobs.second_process import ALONE, SecondProcess
from planmaker.model import Mechanism
from planmaker.output.files import numbered_sheets, write_all
from planmaker.plans.solution import Progress, Solution
from planmaker.structure.assur import analyse
from planmaker.wording import Fault, Message


@frozen
class Job:
    """Finished files, still in memory, so that a refusal on the way leaves nothing behind."""

    files: Mapping[str, bytes]
    notices: tuple[Fault, ...]
    inputs: tuple[str, ...]
    stale: re.Pattern[str] | None = None
    """The sheets that only an earlier, longer run can have written. They are removed."""
    namesakes: tuple[str, ...] = ()
    """These same sheets in every kind of file. One that this job does not write is left, with a notice."""

    def leftovers(self, folder: Path) -> tuple[Fault, ...]:
        """A notice of the folder's older sheets in kinds of file that this job does not write."""
        old = [name for name in self.namesakes if name not in self.files and (folder / name).is_file()]
        return (Fault(Message("cli.leftovers", names=old), str(folder)),) if old else ()

    def write(self, folder: Path) -> list[Path]:
        """Writes all the files or none, and gives their paths."""
        return write_all(folder, self.files, inputs=self.inputs, stale=self.stale)


class _Compressed(UserDict[str, bytes]):
    """Files of a long set, which are held compressed until they are written."""

    def __setitem__(self, name: str, content: bytes) -> None:
        self.data[name] = zlib.compress(content, 1)

    def __getitem__(self, name: str) -> bytes:
        return zlib.decompress(self.data[name])


def sheets_job(
    solution: Solution, options: Options, progress: Progress | None = None, other: SecondProcess = ALONE
) -> Job:
    """Composes the sheets and makes their files."""
    mechanism = solution.mechanism
    paper, language = options.paper_for(mechanism), options.language_for(mechanism)
    drawing = compose(solution, paper, language, share(progress, 0, 60))
    return drawing_job(
        mechanism, mechanism.name, drawing, options, solution.notices, share(progress, 60, 100), other
    )


def assemblies_job(mechanism: Mechanism, options: Options) -> Job:
    """The files of the sheets that show each way to assemble the mechanism."""
    paper, language = options.paper_for(mechanism), options.language_for(mechanism)
    drawing = compose_assemblies(mechanism, analyse(mechanism), paper, language)
    return drawing_job(mechanism, f"{mechanism.name}-assemblies", drawing, options, mechanism.source.notices)


def drawing_job(
    mechanism: Mechanism,
    stem: str,
    drawing: Drawing,
    options: Options,
    notices: tuple[Fault, ...],
    progress: Progress | None = None,
    other: SecondProcess = ALONE,
) -> Job:
    """The files of composed sheets. The PDF is made in the `other` process, and the rest meanwhile."""
    long = is_long(drawing)
    sheets = drawing.sheets if long else list(drawing.sheets)
    files: MutableMapping[str, bytes] = _Compressed() if long else {}
    if "pdf" in options.to:
        files[f"{stem}.pdf"] = b""  # It is listed first.
        pdf = (ALONE if long else other).start(partial(sheets_pdf, sheets, mechanism.title))
    kinds = [kind for kind in options.to if kind != "pdf"]
    for number, sheet in enumerate(sheets, 1):
        files.update({f"{stem}-{number}.{kind}": _sheet_bytes(sheet, kind, options) for kind in kinds})
        if progress:
            progress(number, len(drawing.sheets))
    if "pdf" in options.to:
        files[f"{stem}.pdf"] = pdf()
    numbers = range(1, len(drawing.sheets) + 1)
    namesakes = (f"{stem}.pdf", *(f"{stem}-{n}.{kind}" for n in numbers for kind in KINDS if kind != "pdf"))
    stale = numbered_sheets(stem, after=len(drawing.sheets))
    return Job(files, (*notices, *drawing.notices), mechanism.source.inputs, stale, namesakes)


def is_long(drawing: Drawing) -> bool:
    """Whether a set is too large to be held in memory whole, or copied to another process."""
    return len(drawing.sheets) > UNPACKED_SHEETS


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
