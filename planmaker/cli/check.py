"""The command that marks a student's work."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

import click

from planmaker import load
from planmaker.check.tolerances import Tolerances
from planmaker.cli.batch import list_files, summarise
from planmaker.cli.console import Console
from planmaker.cli.parts import ANGLE, FILE, FORMAT, JSON, OUTPUT, Command, Number, refusal
from planmaker.cli.sheets import deliver
from planmaker.jobs.options import Format, Options
from planmaker.wording import decimals, number, plain

if TYPE_CHECKING:
    from planmaker.check.marking import Item, Marking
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
) -> int:
    mechanism = load(file)
    from planmaker.jobs.checking import Assignment, check_work, overlay_job
    from planmaker.plans.solution import solve
    from planmaker.reading.variants import read_variants

    if blank:
        _write_blank(console, solve(mechanism, angle), answers, output)
        return 0
    options = Options(paper, console.chosen)
    if answers is None and overlay:
        deliver(console, overlay_job(solve(mechanism, angle), position, options), output or mechanism.name)
        return 0
    if answers is None:
        raise refusal("check.no_answers", file=file)
    variants, tolerances = (
        read_variants(table, mechanism) if table else None,
        Tolerances(tolerance, tolerance_mm),
    )
    assignment = Assignment(mechanism, angle, position, tolerances, options, variants, by_name=bool(table))
    if os.path.isdir(answers):
        if overlay:
            raise refusal("batch.overlay_of_folder")
        return summarise(console, assignment, Path(answers), as_json, output)
    work = check_work(assignment, answers)
    solution, marking = work.solution, work.marking
    paths = work.write(Path(output or mechanism.name), options, marked=output is not None, overlay=overlay)
    console.notices((*solution.notices, *marking.notices))
    if as_json:
        console.json(marking.to_dict(console.language))
    else:
        print_marking(console, marking, solution.turn is not None)
    list_files(console, paths, as_json)
    return MISTAKES_FOUND if marking.mistakes else 0


def _write_blank(console: Console, solution: "Solution", name: str | None, output: str | None) -> None:
    """The form's name may be given as ANSWERS or with -o, which otherwise names its folder."""
    from planmaker.check.blank import FORMATS, blank_form
    from planmaker.output.files import write_all

    target = Path(output or "") / (name or "")
    if target.suffix[1:].lower() not in FORMATS and (name is None or target.is_dir()):
        target /= f"{solution.mechanism.name}-answers.toml"
    target = target if target.suffix else target.with_suffix(".toml")
    kind = target.suffix[1:].lower()
    if kind not in FORMATS:
        raise refusal("check.form_format", path=str(target))
    if target.exists() or target.is_symlink():
        raise refusal("check.form_exists", path=str(target))
    write_all(target.parent, {target.name: blank_form(solution, kind, console.language)})
    console.notices(solution.notices)
    console.result(str(target))


def print_marking(console: Console, marking: "Marking", several: bool) -> None:
    """The table first, so that the mistakes stay on the screen."""
    words, language = console.words, console.language
    if not marking.items:
        return
    header = [
        words(f"check.column_{name}") for name in ("name", "given", "expected", "unit", "off", "verdict")
    ]
    if several:
        console.result(words("check.position", name=marking.position.name))
    for plan in dict.fromkeys(item.plan for item in marking.items):
        rows = [_row(console, item) for item in marking.items if item.plan == plan]
        console.table(words(f"check.table_{plan}"), header, rows)
    counts = {v: sum(item.verdict == v for item in marking.items) for v in ("right", "wrong", "carried")}
    console.result("\n" + words("check.counts" if marking.mistakes else "check.all_right", **counts))
    for index, mistake in enumerate(marking.mistakes, 1):
        heading = words("check.mistake", number=index, title=mistake.title)
        console.result(f"\n{heading}\n{_wrapped(plain(mistake.messages[language]))}")


def _wrapped(text: str) -> str:
    from shutil import get_terminal_size
    from textwrap import fill

    return fill(text, max(min(get_terminal_size().columns, 100) - 1, 40), break_on_hyphens=False)


def _row(console: Console, item: "Item") -> list[str]:
    language = console.language

    def shown(value: complex) -> str:
        if item.form == "point":
            return f"({decimals(value.real, language, 1)}; {decimals(value.imag, language, 1)})"
        return number(value.real, language)

    miss = item.given - item.expected
    if item.form == "point":
        off = f"{decimals(abs(miss), language, 1)} {item.unit.text(language)}"
    elif item.expected:
        share = 100 * (miss / item.expected).real
        off = f"{'+' * (share >= 0.05)}{decimals(share, language, 1)} %"
    else:
        off = ""
    name, verdict = plain(item.labels[language]), console.words(f"check.verdict_{item.verdict}")
    return [name, shown(item.given), shown(item.expected), item.unit.text(language), off, verdict]


_DEFAULT = Tolerances()
COMMANDS = (
    Command(
        "check",
        check,
        (
            FILE,
            click.Argument(["answers"], required=False),
            JSON,
            OUTPUT,
            ANGLE,
            click.Option(["--blank"], is_flag=True),
            click.Option(["--tolerance"], type=Number(0, 50), default=_DEFAULT.percent, metavar="PERCENT"),
            click.Option(["--tolerance-mm"], type=Number(0, 20), default=_DEFAULT.mm, metavar="MM"),
            click.Option(["--overlay"], is_flag=True),
            click.Option(["--table"], metavar="TABLE"),
            click.Option(["--position"], metavar="NAME"),
            FORMAT,
        ),
        area="check",
    ),
)
