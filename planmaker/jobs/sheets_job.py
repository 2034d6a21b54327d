"""The sheets as files: STEM.pdf with all of them, and STEM-1.dxf, STEM-2.dxf, … one a sheet."""

import re
from collections.abc import Mapping
from pathlib import Path

from planmaker.drawing.sheet_set import Drawing, compose, compose_assemblies
from planmaker.frozen import frozen
from planmaker.jobs.file_makers import sheet_files
from planmaker.jobs.options import KINDS, Options
from planmaker.jobs.second_process import ALONE, SecondProcess
from planmaker.model import Mechanism
from planmaker.output.files import numbered_sheets, write_all
from planmaker.plans.solution import Progress, Solution, share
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


def sheets_job(
    solution: Solution, options: Options, progress: Progress | None = None, other: SecondProcess = ALONE
) -> Job:
    """Composes the sheets and makes their files."""
    mechanism = solution.mechanism
    paper, language = options.paper_for(mechanism), options.language_for(mechanism)
    drawing = compose(solution, paper, language, share(progress, 0, 60))
    writing = share(progress, 60, 100)
    files = sheet_files(mechanism.name, mechanism.title, drawing.sheets, options, writing, other)
    return drawing_job(mechanism, mechanism.name, drawing, files, solution.notices)


def assemblies_job(mechanism: Mechanism, options: Options) -> Job:
    """The files of the sheets that show each way to assemble the mechanism."""
    paper, language = options.paper_for(mechanism), options.language_for(mechanism)
    drawing = compose_assemblies(mechanism, analyse(mechanism), paper, language)
    stem = f"{mechanism.name}-assemblies"
    files = sheet_files(stem, mechanism.title, drawing.sheets, options)
    return drawing_job(mechanism, stem, drawing, files, mechanism.source.notices)


def drawing_job(
    mechanism: Mechanism, stem: str, drawing: Drawing, files: Mapping[str, bytes], notices: tuple[Fault, ...]
) -> Job:
    """The job that writes the files of composed sheets, and clears away those of an earlier, longer set."""
    numbers = range(1, len(drawing.sheets) + 1)
    namesakes = (f"{stem}.pdf", *(f"{stem}-{n}.{kind}" for n in numbers for kind in KINDS if kind != "pdf"))
    stale = numbered_sheets(stem, after=len(drawing.sheets))
    return Job(files, (*notices, *drawing.notices), mechanism.source.inputs, stale, namesakes)
