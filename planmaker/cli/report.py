"""The command that writes the whole coursework."""

from functools import partial

import click

from planmaker import load
from planmaker.cli.command_classes import ANGLE, DXF_TEXT, FILE, FORMAT, OUTPUT, TO, Command
from planmaker.cli.console import Console
from planmaker.cli.draw import deliver
from planmaker.jobs.file_makers import REPORT_WRITERS
from planmaker.jobs.options import Options
from planmaker.jobs.progress import share
from planmaker.jobs.second_process import second_process
from planmaker.model import Format


def report(
    console: Console,
    file: str,
    output: str | None,
    paper: Format | None,
    to: tuple[str, ...],
    angle: float | None,
    dxf_text: str,
    csv: bool,
) -> None:
    with (
        second_process() as other,
        console.progress(console.words("note.reporting")) as progress,
    ):
        loaded = other.start(partial(load, file))
        other.prepare(*REPORT_WRITERS)
        from planmaker.jobs.report_job import report_job
        from planmaker.plans.solution import solve

        mechanism = loaded()
        options = Options(paper, console.chosen, to, dxf_text == "strokes")
        solution = solve(mechanism, angle, share(progress, 0, 10))
        job = report_job(solution, options, csv, share(progress, 10, 100), other)
    deliver(console, job, output or mechanism.name)


CSV = click.Option(["--csv"], is_flag=True)
COMMANDS = (Command("report", report, (FILE, OUTPUT, FORMAT, TO, ANGLE, DXF_TEXT, CSV), area="note"),)
