"""The teacher's commands: every variant of a table, and the summary of a folder of answers."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from planmaker.cli.console import Console
from planmaker.cli.parts import DXF_TEXT, FILE, FORMAT, OUTPUT, TO, Command
from planmaker.jobs.options import Format, Options

if TYPE_CHECKING:
    from planmaker.jobs.checking import Assignment

SOME_FAILED = 1


def batch(
    console: Console,
    file: str,
    table: str,
    output: str | None,
    paper: Format | None,
    to: tuple[str, ...],
    dxf_text: str,
    report: bool,
) -> int:
    from planmaker.jobs.batch import run_batch

    options = Options(paper, console.chosen, to, dxf_text == "strokes")
    with console.progress(console.words("batch.drawing")) as progress:
        done = run_batch(file, table, output, options, report, progress)
    console.notices(done.notices)
    console.errors(done.failures)
    for path in (*done.folders, done.key):
        console.result(str(path))
    console.remark(console.words("batch.done", count=len(done.folders), total=done.total))
    return SOME_FAILED if done.failures else 0


def summarise(
    console: Console, assignment: "Assignment", folder: Path, as_json: bool, output: str | None
) -> int:
    from planmaker.jobs.summary import check_folder

    with console.progress(console.words("batch.checking")) as progress:
        summary = check_folder(assignment, folder, console.language, output is not None, progress)
    language = assignment.options.language_for(assignment.mechanism)
    paths = summary.write(Path(output), language) if output is not None else []
    console.notices([*summary.notices, *(notice for work in summary.works for notice in work.notices)])
    console.errors(fault for work in summary.works for fault in work.faults)
    if as_json:
        console.json(summary.to_dict())
    else:
        header, *rows = (
            ["" if cell is None else str(cell) for cell in row] for row in summary.table(console.language)
        )
        console.table("", header, rows)
        console.result("\n" + console.words("batch.totals", **summary.totals))
    list_files(console, paths, as_json)
    return 0 if summary.totals["right"] == len(summary.works) else SOME_FAILED


def list_files(console: Console, paths: list[Path], as_json: bool) -> None:
    """Beside JSON they go to standard error."""
    for path in paths:
        (console.remark if as_json else console.result)(str(path))


REPORT = click.Option(["--report"], is_flag=True)
COMMANDS = (
    Command(
        "batch", batch, (FILE, click.Argument(["table"]), OUTPUT, FORMAT, TO, DXF_TEXT, REPORT), area="batch"
    ),
)
