"""The command that draws every variant of a table."""

import click

from planmaker.cli.command_classes import DXF_TEXT, FILE, FORMAT, OUTPUT, TO, Command
from planmaker.cli.console import Console
from planmaker.jobs.options import Options

SOME_FAILED = 1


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


REPORT = click.Option(["--report"], is_flag=True)
COMMANDS = (
    Command(
        "batch", batch, (FILE, click.Argument(["table"]), OUTPUT, FORMAT, TO, DXF_TEXT, REPORT), area="batch"
    ),
)
