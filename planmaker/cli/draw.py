"""The commands that write a mechanism's files: draw, assemblies, report, animate and batch."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import click

from planmaker import load
from planmaker.cli.command_classes import ANGLE, DXF_TEXT, FILE, FORMAT, OUTPUT, TO, Command, number_option
from planmaker.cli.console import Console
from planmaker.jobs.file_makers import prepare_report, prepare_sheets
from planmaker.jobs.options import Options
from planmaker.jobs.second_process import second_process

if TYPE_CHECKING:
    from planmaker.jobs.sheets_job import Job

SOME_FAILED = 1


def deliver(console: Console, job: "Job", folder: str) -> None:
    """Writes a job's files, and lists them."""
    paths = job.write(Path(folder))
    console.notices([*job.notices, *job.leftovers(Path(folder))])
    for path in paths:
        console.result(str(path))


def draw(console: Console, file: str, output: str | None, options: Options, angle: float | None) -> None:
    """The command that solves a mechanism and writes its sheets."""
    with second_process() as other, console.progress(console.words("cli.drawing")) as progress:
        loaded = other.start(partial(load, file))
        other.start(prepare_sheets)
        from planmaker.jobs.sheets_job import sheets_job
        from planmaker.plans.solution import share, solve

        mechanism = loaded()
        solution = solve(mechanism, angle, share(progress, 0, 15))
        job = sheets_job(solution, options, share(progress, 15, 100), other)
    deliver(console, job, output or mechanism.name)


def assemblies(console: Console, file: str, output: str | None, options: Options) -> None:
    """The command that draws each way in which the mechanism can be assembled."""
    from planmaker.jobs.sheets_job import assemblies_job

    mechanism = load(file)
    deliver(console, assemblies_job(mechanism, options), output or mechanism.name)


def report(
    console: Console, file: str, output: str | None, options: Options, angle: float | None, csv: bool
) -> None:
    """The command that writes the whole coursework."""
    with second_process() as other, console.progress(console.words("note.reporting")) as progress:
        loaded = other.start(partial(load, file))
        other.start(prepare_report)
        from planmaker.jobs.report_job import report_job
        from planmaker.plans.solution import share, solve

        mechanism = loaded()
        solution = solve(mechanism, angle, share(progress, 0, 10))
        job = report_job(solution, options, csv, share(progress, 10, 100), other)
    deliver(console, job, output or mechanism.name)


def animate(console: Console, file: str, output: str | None, frames: int) -> None:
    """The command that writes a GIF of the mechanism's cycle."""
    mechanism = load(file)
    from planmaker.jobs.animation_job import animation_job
    from planmaker.plans.solution import solve

    language = Options(language=console.chosen).language_for(mechanism)
    with console.progress(console.words("diagrams.animating")) as progress:
        job = animation_job(solve(mechanism), language, frames, progress)
    deliver(console, job, output or mechanism.name)


def batch(console: Console, file: str, table: str, output: str | None, options: Options, report: bool) -> int:
    """The command that draws every variant of a table and writes the key. Gives the exit status."""
    from planmaker.jobs.batch_job import run_batch

    with console.progress(console.words("batch.drawing")) as progress:
        done = run_batch(file, table, output, options, report, progress)
    console.notices(done.notices)
    console.errors(done.failures)
    for path in (*done.folders, done.key):
        console.result(str(path))
    console.remark(console.words("batch.done", count=len(done.folders), total=done.total))
    return SOME_FAILED if done.failures else 0


TABLE = click.Argument(["table"])
REPORT = click.Option(["--report"], is_flag=True)
CSV = click.Option(["--csv"], is_flag=True)
FRAMES = number_option("--frames", 2, 360, whole=True, default="48", metavar="N")
COMMANDS = (
    Command("draw", draw, (FILE, OUTPUT, FORMAT, TO, ANGLE, DXF_TEXT)),
    Command("assemblies", assemblies, (FILE, OUTPUT, FORMAT, TO, DXF_TEXT)),
    Command("report", report, (FILE, OUTPUT, FORMAT, TO, ANGLE, DXF_TEXT, CSV), area="note"),
    Command("animate", animate, (FILE, OUTPUT, FRAMES), area="diagrams"),
)
BATCH = Command("batch", batch, (FILE, TABLE, OUTPUT, FORMAT, TO, DXF_TEXT, REPORT), area="batch")
