"""The commands that write sheets: draw and assemblies."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from planmaker import load
from planmaker.cli.command_classes import ANGLE, DXF_TEXT, FILE, FORMAT, OUTPUT, TO, Command
from planmaker.cli.console import Console
from planmaker.jobs.file_makers import PDF_WRITER
from planmaker.jobs.options import Options
from planmaker.jobs.progress import share
from planmaker.jobs.second_process import second_process
from planmaker.model import Format

if TYPE_CHECKING:
    from planmaker.jobs.sheets_job import Job


def deliver(console: Console, job: "Job", folder: str) -> None:
    """Writes a job's files, and lists them."""
    paths = job.write(Path(folder))
    console.notices([*job.notices, *job.leftovers(Path(folder))])
    for path in paths:
        console.result(str(path))


def draw(
    console: Console,
    file: str,
    output: str | None,
    paper: Format | None,
    to: tuple[str, ...],
    angle: float | None,
    dxf_text: str,
) -> None:
    with second_process() as other, console.progress(console.words("cli.drawing")) as progress:
        loaded = other.start(partial(load, file))
        other.prepare(PDF_WRITER)
        from planmaker.jobs.sheets_job import sheets_job
        from planmaker.plans.solution import solve

        mechanism = loaded()
        options = Options(paper, console.chosen, to, dxf_text == "strokes")
        solution = solve(mechanism, angle, share(progress, 0, 15))
        job = sheets_job(solution, options, share(progress, 15, 100), other)
    deliver(console, job, output or mechanism.name)


def assemblies(
    console: Console, file: str, output: str | None, paper: Format | None, to: tuple[str, ...], dxf_text: str
) -> None:
    """The command that draws each way in which the mechanism can be assembled."""
    from planmaker.jobs.sheets_job import assemblies_job

    mechanism = load(file)
    options = Options(paper, console.chosen, to, dxf_text == "strokes")
    deliver(console, assemblies_job(mechanism, options), output or mechanism.name)


COMMANDS = (
    Command("draw", draw, (FILE, OUTPUT, FORMAT, TO, ANGLE, DXF_TEXT)),
    Command("assemblies", assemblies, (FILE, OUTPUT, FORMAT, TO, DXF_TEXT)),
)
