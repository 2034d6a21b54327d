"""What the commands are built from: click's classes, speaking the user's language."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import click

from planmaker.cli.console import Console
from planmaker.frozen import frozen
from planmaker.jobs.options import FORMATS, KINDS, one_of, several_of
from planmaker.resources import template
from planmaker.wording import LANGUAGES, Fault, Message, Refusal


@frozen
class Command:
    """A command. Its help is `AREA.NAME` in the wording, and an option's `option_NAME` there or in `cli`.

    `run` takes the console and the parameters by name, and returns the exit status if it is not 0.
    FORMAT, TO and DXF_TEXT reach a command that has all three as one parameter, `options`.
    """

    name: str
    run: Callable[..., int | None]
    parameters: Sequence[click.Parameter]
    area: str = "cli"

    def help(self, console: Console, key: str) -> str:
        """The help text under a key: from this command's own area of the wording, else the common one."""
        return console.words(f"{self.area if key in template(f'wording/{self.area}') else 'cli'}.{key}")


def refusal(key: str, /, **arguments: object) -> Refusal:
    """A refusal with the one message under this key of the wording."""
    return Refusal(Fault(Message(key, **arguments)))


def word_option(*names: str, words: Sequence[str], several: bool = False, **settings: Any) -> click.Option:
    """An option that takes one of `words`, or `several` with commas, and refuses any other."""

    def read(_: click.Context, option: click.Parameter, typed: str | None) -> object:
        return None if typed is None else (several_of if several else one_of)(option.opts[-1], typed, words)

    return click.Option(names, callback=read, metavar=("," if several else "|").join(words), **settings)


def number_option(name: str, low: float, high: float, whole: bool = False, **settings: Any) -> click.Option:
    """An option that takes a number within bounds, with a decimal point or a comma, and refuses any other."""

    def read(_: click.Context, option: click.Parameter, typed: str | None) -> float | None:
        if typed is None:
            return None
        text = typed.strip().rstrip("°%").replace(",", ".").replace("−", "-").replace("–", "-")
        with suppress(ValueError):
            if low <= (number := int(text) if whole else float(text)) <= high:
                return number
        key = "cli.not_whole" if whole else "cli.not_number"
        raise refusal(key, option=name, value=typed, low=float(low), high=float(high))

    return click.Option([name], type=str, callback=read, **settings)


FILE = click.Argument(["file"])
OUTPUT = click.Option(["-o", "--output"], metavar="DIR")
FORMAT = word_option("--format", "paper", words=FORMATS)
ANGLE = number_option("--angle", -3600, 3600, metavar="DEG")
JSON = click.Option(["--json", "as_json"], is_flag=True)
TO = word_option("--to", words=KINDS, several=True, default="pdf,dxf")
DXF_TEXT = word_option("--dxf-text", words=("text", "strokes"), default="text")
LANG = word_option("--lang", words=LANGUAGES, expose_value=False)
HELP = click.Option(["-h", "--help"], is_flag=True, expose_value=False)


def help_text(console: Console, command: Command) -> str:
    """The page of `planmaker COMMAND --help`: its usage, description and options."""
    context = click.Context(click.Command(command.name))
    arguments = [p.make_metavar(context) for p in command.parameters if isinstance(p, click.Argument)]
    usage = " ".join([*arguments, console.words("cli.options_word")])
    rows = []
    for option in (*command.parameters, LANG, HELP):
        if isinstance(option, click.Option):
            value = "" if option.is_flag else " " + option.make_metavar(context)
            rows.append((", ".join(option.opts) + value, command.help(console, f"option_{option.name}")))
    page = click.HelpFormatter()
    page.write_usage(f"planmaker {command.name}", usage, console.words("cli.usage") + " ")
    page.write_paragraph()
    page.write_text(command.help(console, command.name))
    with page.section(console.words("cli.options")):
        page.write_dl(rows)
    return page.getvalue().rstrip()


def overview(console: Console, commands: Sequence[Command]) -> str:
    """The page of `planmaker --help`: each command with a line about it."""
    page = click.HelpFormatter()
    page.write_usage("planmaker", console.words("cli.command_word"), console.words("cli.usage") + " ")
    page.write_paragraph()
    page.write_text(console.words("cli.about"))
    with page.section(console.words("cli.commands")):
        page.write_dl([(c.name, c.help(console, c.name).partition("\n")[0]) for c in commands])
    page.write_paragraph()
    page.write_text(console.words("cli.first_step"))
    return page.getvalue().rstrip()


def parse(command: Command, arguments: list[str]) -> dict[str, Any]:
    """A command's parameters by name. click's own complaints are put into the user's words."""
    parser = click.Command(command.name, params=[*command.parameters, LANG], add_help_option=False)
    try:
        return parser.make_context(command.name, list(arguments)).params
    except click.NoSuchOption as error:
        key = "cli.unknown_option_near" if error.possibilities else "cli.unknown_option"
        raise refusal(key, option=error.option_name, near=error.possibilities, command=command.name) from None
    except click.MissingParameter as error:
        name = error.param.opts[-1].upper() if error.param else ""
        raise refusal("cli.missing", name=name, command=command.name) from None
    except click.BadOptionUsage as error:
        raise refusal("cli.option_usage", option=error.option_name, command=command.name) from None
    except click.UsageError:
        raise refusal("cli.extra_words", command=command.name) from None
