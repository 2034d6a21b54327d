"""The commands that a user starts with: new and solve."""

import os
import tomllib
from pathlib import Path

import click

from planmaker import load
from planmaker.cli.command_classes import ANGLE, FILE, JSON, Command, refusal
from planmaker.cli.console import Console
from planmaker.reading.syntax.file_names import with_default_extension
from planmaker.resources import machine_names, sample_names, sample_paths


def new(console: Console, sample: str | None, file: str | None) -> None:
    """The command that copies a sample to a new file, or lists the samples if none is named."""
    paths = sample_paths()
    names = list(paths)
    if sample is None:
        head = console.words("cli.sample"), console.words("cli.sample_title")
        for key, listed in (("machines", machine_names()), ("examples", sample_names())):
            rows = [(name, tomllib.loads(paths[name].read_text("utf-8")).get("title", "")) for name in listed]
            console.table(console.words(f"library.{key}"), head, rows)
        console.result("\n" + console.words("cli.new_hint"))
        return
    name = sample.lower().removesuffix(".toml")
    if name not in names:
        from difflib import get_close_matches

        raise refusal("cli.unknown_sample", name=sample, near=get_close_matches(name, names) or names)
    target = Path(file or name)
    if file and os.path.isdir(target):
        target /= name
    target = with_default_extension(target, ".toml")
    if os.path.lexists(target):
        raise refusal("cli.exists", path=str(target), sample=name)
    from planmaker.output.files import write_all

    write_all(target.parent, {target.name: paths[name].read_bytes()})
    console.result(str(target))
    console.remark(console.words("cli.new_done", path=str(target)))


def solve(console: Console, file: str, as_json: bool, angle: float | None) -> None:
    """The command that solves a mechanism and prints the results, as tables or as JSON."""
    mechanism = load(file)
    from planmaker.plans import solution

    with console.progress(console.words("cli.solving")) as progress:
        solved = solution.solve(mechanism, angle, progress)
    console.notices(solved.notices)
    if as_json:
        console.json(solved.to_dict())
    else:
        from planmaker.cli.solve_tables import print_results

        print_results(console, solved)


COMMANDS = (
    Command(
        "new", new, (click.Argument(["sample"], required=False), click.Argument(["file"], required=False))
    ),
    Command("solve", solve, (FILE, JSON, ANGLE)),
)
