"""The command that marks a student's work."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from planmaker import load
from planmaker.check.answers.tolerances import Tolerances
from planmaker.cli.command_classes import ANGLE, FILE, FORMAT, JSON, OUTPUT, Command, number_option, refusal
from planmaker.cli.console import Console
from planmaker.cli.draw import deliver
from planmaker.jobs.options import Options
from planmaker.model import Format, Scales
from planmaker.reading.syntax.file_names import with_default_extension

if TYPE_CHECKING:
    from planmaker.jobs.check_job import Assignment
    from planmaker.plans.solution import Solution

MISTAKES_FOUND = 1


def check(
    console: Console,
    file: str,
    answers: str | None,
    as_json: bool,
    output: str | None,
    angle: float | None,
    blank: bool,
    tolerance: float,
    tolerance_mm: float,
    overlay: bool,
    table: str | None,
    position: str | None,
    paper: Format | None,
    mu_v: float | None,
    mu_a: float | None,
    photographed: str | None,
) -> int:
    """Marks a work or a folder of works, or writes a blank form or an overlay. Gives the exit status."""
    mechanism = load(file)
    from planmaker.jobs.check_job import Assignment, check_work, overlay_job
    from planmaker.plans.solution import solve
    from planmaker.reading.variants import read_variants

    if blank:
        _write_blank(console, solve(mechanism, angle), position, answers, output)
        return 0
    options = Options(paper, console.chosen)
    if answers is None and overlay:
        deliver(console, overlay_job(solve(mechanism, angle), position, options), output or mechanism.name)
        return 0
    if answers is None:
        raise refusal("check.no_answers", file=file)
    variants = read_variants(table, mechanism) if table else None
    tolerances = Tolerances(tolerance, tolerance_mm)
    factors = Scales(velocity=mu_v, acceleration=mu_a)
    assignment = Assignment(
        mechanism, angle, position, tolerances, options, variants, bool(table), factors, photographed
    )
    if os.path.isdir(answers):
        if overlay:
            raise refusal("batch.overlay_of_folder")
        return _check_folder(console, assignment, Path(answers), as_json, output)
    work = check_work(assignment, answers)
    paths = work.write(Path(output or mechanism.name), options, marked=output is not None, overlay=overlay)
    console.notices((*work.solution.notices, *work.notices))
    if as_json:
        console.json(work.to_dict(console.language))
    else:
        from planmaker.cli.marking_tables import print_work

        print_work(console, work)
    _list_files(console, paths, as_json)
    return MISTAKES_FOUND if work.has_mistakes else 0


def _check_folder(
    console: Console, assignment: "Assignment", folder: Path, as_json: bool, output: str | None
) -> int:
    """Marks a folder of works, prints the summary and writes any files. Gives the exit status."""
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
        from planmaker.cli.marking_tables import print_summary

        print_summary(console, summary)
    _list_files(console, paths, as_json)
    return MISTAKES_FOUND if summary.has_failures else 0


def _list_files(console: Console, paths: list[Path], as_json: bool) -> None:
    """Lists the files written; on standard error when standard output holds JSON."""
    for path in paths:
        (console.remark if as_json else console.result)(str(path))


def _write_blank(
    console: Console, solution: "Solution", position: str | None, name: str | None, output: str | None
) -> None:
    """Writes a blank answers form, named by ANSWERS or by -o, which otherwise names its folder."""
    from planmaker.check.answers.blank_form import FORMATS, blank_form
    from planmaker.output.files import write_all

    target = Path(output or "") / (name or "")
    if target.suffix[1:].lower() not in FORMATS and (name is None or os.path.isdir(target)):
        target /= f"{solution.mechanism.name}-answers.toml"
    target = with_default_extension(target, ".toml")
    kind = target.suffix[1:].lower()
    if kind not in FORMATS:
        raise refusal("check.form_format", path=str(target))
    if os.path.lexists(target):
        raise refusal("check.form_exists", path=str(target))
    write_all(target.parent, {target.name: blank_form(solution, kind, console.language, position)})
    console.notices(solution.notices)
    console.result(str(target))


_DEFAULT = Tolerances()
_FACTORS = 0.000001, 100_000
_PARAMETERS = (
    FILE,
    click.Argument(["answers"], required=False),
    JSON,
    OUTPUT,
    ANGLE,
    click.Option(["--blank"], is_flag=True),
    number_option("--tolerance", 0, 50, default=_DEFAULT.percent, metavar="PERCENT"),
    number_option("--tolerance-mm", 0, 20, default=_DEFAULT.mm, metavar="MM"),
    click.Option(["--overlay"], is_flag=True),
    click.Option(["--table"], metavar="TABLE"),
    click.Option(["--position"], metavar="NAME"),
    number_option("--mu-v", *_FACTORS, metavar="FACTOR"),
    number_option("--mu-a", *_FACTORS, metavar="FACTOR"),
    click.Option(["--paper", "photographed"], callback=FORMAT.callback, metavar=FORMAT.metavar),
    FORMAT,
)
COMMANDS = (Command("check", check, _PARAMETERS, area="check"),)
