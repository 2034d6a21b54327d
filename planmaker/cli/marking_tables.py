"""The results of `check` in a terminal: one work's tables and mistakes, or a row for each work."""

from shutil import get_terminal_size
from textwrap import fill

from planmaker.check.marking import Item, Marking
from planmaker.check.report.item_texts import item_text
from planmaker.check.report.verdict import caveats, tally
from planmaker.cli.console import Console
from planmaker.jobs.check_job import Checked
from planmaker.jobs.summary import Summary
from planmaker.wording import plain


def print_summary(console: Console, summary: Summary) -> None:
    header, *rows = (
        ["" if cell is None else str(cell) for cell in row] for row in summary.table(console.language)
    )
    console.table("", header, rows)
    console.result("\n" + console.words("batch.totals", **summary.totals))
    if partial := [work.name for work in summary.works if work.partial]:
        console.result(_wrapped(console.words("batch.partial", names=partial)))


def print_work(console: Console, work: Checked) -> None:
    """Prints a work's tables and then its mistakes, so that those stay on the screen.

    Among several positions, one with no mistakes gets a line and no tables.
    """
    words, language = console.words, console.language
    markings = [marking for marking in work.markings if marking.items]
    if not markings:
        return
    for marking in sorted(markings, key=lambda marking: bool(marking.mistakes)):
        if markings[1:] and not marking.mistakes:
            console.result(work.in_position(marking, tally(marking)).text(language))
        else:
            _print_tables(console, marking)
    console.result("\n" + tally(*markings).text(language))
    mistakes = [(marking, mistake) for marking in markings for mistake in marking.mistakes]
    for index, (marking, mistake) in enumerate(mistakes, 1):
        heading = words("check.mistake", number=index, title=work.in_position(marking, mistake.title))
        console.result(f"\n{heading}\n{_wrapped(plain(mistake.messages[language]))}")
    for caveat in caveats(*work.markings):
        console.result("\n" + _wrapped(caveat.text(language)))


def _print_tables(console: Console, marking: Marking) -> None:
    """Prints one position's marked answers, with a table for each plan."""
    columns = ("name", "given", "expected", "unit", "off", "verdict")
    header = [console.words(f"check.column_{name}") for name in columns]
    console.result(marking.assumed.text(console.language))
    for plan in dict.fromkeys(item.plan for item in marking.items):
        rows = [_row(console, marking, item) for item in marking.items if item.plan == plan]
        console.table(console.words(f"check.table_{plan}"), header, rows)
    if any(item.form == "point" for item in marking.items):
        console.result(_wrapped(console.words("check.vectors_are")))


def _wrapped(text: str) -> str:
    """A text broken into lines of the terminal's width."""
    return fill(text, max(min(get_terminal_size().columns, 100) - 1, 40), break_on_hyphens=False)


def _row(console: Console, marking: Marking, item: Item) -> list[str]:
    """The cells of one marked answer: its name, given and right values, unit, difference and verdict."""
    label, given, expected, difference = item_text(marking, item, console.language)
    unit, verdict = item.unit.text(console.language), console.words(f"check.verdict_{item.verdict}")
    return [plain(label), given, expected, unit, difference, verdict]
