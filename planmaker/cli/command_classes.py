"""What the commands are built from: click's classes, speaking the user's language."""

from collections.abc import Callable, Sequence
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


class OneOf(click.ParamType):  # type: ignore[type-arg]  # not generic in click 8.2
    """A word from a list; or several, with commas."""

    name = "word"

    def __init__(self, words: Sequence[str], several: bool = False) -> None:
        self.words, self.several = words, several

    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return ("," if self.several else "|").join(self.words)

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        """The listed word, or words, that were typed; refuses any other."""
        return (several_of if self.several else one_of)(_name(param), value, self.words)


class Number(click.ParamType):  # type: ignore[type-arg]  # not generic in click 8.2
    """A number within bounds, with a decimal point or a comma."""

    name = "number"

    def __init__(self, low: float, high: float, whole: bool = False) -> None:
        self.low, self.high, self.whole = low, high, whole

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> float:
        """The number that was typed; refuses one out of bounds, or a text that is no number."""
        text = str(value).strip().rstrip("°%").replace(",", ".").replace("−", "-").replace("–", "-")
        try:
            number = int(text) if self.whole else float(text)
            if self.low <= number <= self.high:
                return number
        except ValueError:
            pass
        key = "cli.not_whole" if self.whole else "cli.not_number"
        raise refusal(key, option=_name(param), value=value, low=float(self.low), high=float(self.high))


def _name(parameter: click.Parameter | None) -> str:
    """An option as it is typed in full, such as `--output`."""
    return parameter.opts[-1] if parameter else ""


FILE = click.Argument(["file"])
OUTPUT = click.Option(["-o", "--output"], metavar="DIR")
FORMAT = click.Option(["--format", "paper"], type=OneOf(FORMATS))
ANGLE = click.Option(["--angle"], type=Number(-3600, 3600), metavar="DEG")
JSON = click.Option(["--json", "as_json"], is_flag=True)
TO = click.Option(["--to"], type=OneOf(KINDS, several=True), default="pdf,dxf")
DXF_TEXT = click.Option(["--dxf-text"], type=OneOf(("text", "strokes")), default="text")
LANG = click.Option(["--lang"], type=OneOf(LANGUAGES), expose_value=False)
HELP = click.Option(["-h", "--help"], is_flag=True, expose_value=False)


def help_text(console: Console, command: Command) -> str:
    """The page of `planmaker COMMAND --help`: its usage, description and options."""
    context = click.Context(click.Command(command.name))
    page = click.HelpFormatter()
    arguments = [p.make_metavar(context) for p in command.parameters if isinstance(p, click.Argument)]
    usage = " ".join([*arguments, console.words("cli.options_word")])
    page.write_usage(f"planmaker {command.name}", usage, console.words("cli.usage") + " ")
    page.write_paragraph()
    page.write_text(command.help(console, command.name))
    with page.section(console.words("cli.options")):
        page.write_dl(
            [
                (
                    ", ".join(option.opts) + ("" if option.is_flag else " " + option.make_metavar(context)),
                    command.help(console, f"option_{option.name}"),
                )
                for option in (*command.parameters, LANG, HELP)
                if isinstance(option, click.Option)
            ]
        )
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
        raise refusal("cli.missing", name=_name(error.param).upper(), command=command.name) from None
    except click.BadOptionUsage as error:
        raise refusal("cli.option_usage", option=error.option_name, command=command.name) from None
    except click.UsageError:
        raise refusal("cli.extra_words", command=command.name) from None
