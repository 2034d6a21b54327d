"""Chooses the language and the command, and runs it."""

import gc
import os
import sys
from itertools import pairwise

from planmaker.cli import check, draw, serve, start
from planmaker.cli.command_classes import HELP, help_text, overview, parse, refusal
from planmaker.cli.console import Console, system_language
from planmaker.jobs.options import Options
from planmaker.wording import LANGUAGES, Language

COMMANDS = (*start.COMMANDS, *draw.COMMANDS, *check.COMMANDS, draw.BATCH, *serve.COMMANDS)

_OBJECTS_BETWEEN_COLLECTIONS = 500_000
"""More than a course project's sheets keep alive, and about 50 MB if they were all garbage."""


def main() -> None:
    """The entry point of `planmaker`: runs the command line and exits with its status."""
    # The matrices are tiny, so a pool of threads only costs its start; and most objects live to the end,
    # so looking for garbage often, and once more on the way out, finds none.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    status = run(sys.argv[1:])
    gc.freeze()
    sys.exit(status)


def run(arguments: list[str]) -> int:
    """Runs a command line, and gives its exit status."""
    chosen = _chosen_language(arguments)
    console = Console(chosen or system_language(), chosen)
    return console.exit_status(lambda: _dispatch(console, arguments))


def _chosen_language(arguments: list[str]) -> Language | None:
    """The language of --lang, or None. It is found before parsing, so complaints are in it too."""
    words = [word.lower() for argument in arguments for word in argument.split("=", 1)]
    typed = [value for option, value in pairwise(words) if option == "--lang"]
    return next((language for language in LANGUAGES if typed[-1:] == [language]), None)


def _dispatch(console: Console, arguments: list[str]) -> int:
    """Prints help or the version, or runs the command that the arguments name."""
    first = "".join(arguments[:1])
    leading = 2 if first == "--lang" else 1 if first.startswith("--lang=") else 0
    name, *rest = [*(arguments[leading:] or ["--help"]), *arguments[:leading]]
    commands = {command.name: command for command in COMMANDS}
    if name in HELP.opts:
        console.result(overview(console, COMMANDS))
    elif name == "--version":
        from importlib.metadata import version

        console.result(f"planmaker {version('planmaker')}")
    elif name.lower() not in commands:
        from difflib import get_close_matches

        near = get_close_matches(name.lower(), commands, 1) or list(commands)
        raise refusal("cli.unknown_command", name=name, near=near)
    elif set(rest) & set(HELP.opts):
        console.result(help_text(console, commands[name.lower()]))
    else:
        command = commands[name.lower()]
        given = parse(command, rest)
        if "to" in given:
            strokes = given.pop("dxf_text") == "strokes"
            given["options"] = Options(given.pop("paper"), console.chosen, given.pop("to"), strokes)
        return command.run(console, **given) or 0
    return 0
