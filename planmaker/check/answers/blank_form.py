"""A form for a student's answers, with every line left unfilled. It gives away no result."""

from collections.abc import Iterator
from typing import NamedTuple

from planmaker.check.answers.dynamics_answers import NAMES, measure_of, symbol_of
from planmaker.check.answers.entry_words import MEASURES, say
from planmaker.check.answers.position_names import chosen_position
from planmaker.output.spreadsheet import csv_bytes, saved
from planmaker.plans.solution import Solution
from planmaker.plans.steps import Construction, Plan
from planmaker.plans.symbols import POLE, Speller, Symbol
from planmaker.wording import Language, Message, phrase, plain

FORMATS = ("toml", "csv", "xlsx")


class FormLine(NamedTuple):
    section: str
    name: str
    value: str
    unit: str
    remark: str


def form_lines(solution: Solution, language: Language, name: str | None = None) -> list[FormLine]:
    """The lines of the form, all empty but for the position's number."""
    position, speller = chosen_position(solution, name), Speller(solution.mechanism, language)
    built = position.construction

    def line(section: str, name: str, unit: str, remark: str) -> FormLine:
        return FormLine(section, name, "", Message(f"units.{unit}").text(language), remark)

    def spelt(symbol: Symbol) -> str:
        return plain(phrase(speller.symbol(symbol)))

    lines = [FormLine("", "variant", "", "", say("form_variant").text(language))]
    if solution.turn:
        lines.append(FormLine("", "position", position.name, "", say("form_position").text(language)))
    for measure in MEASURES if built.forces else MEASURES[:2]:
        lines.append(line("scales", measure, f"{measure}_scale", plain(phrase(speller.scale(measure)))))
    for plan in (built.velocity, built.acceleration):
        lines += [line(plan.kind, name, "mm", spelt(symbol)) for name, symbol in _segments(plan).items()]
    lines += [line("values", symbol.name, symbol.measure, spelt(symbol)) for symbol in _values(built)]
    for name in NAMES if solution.dynamics else ():
        lines.append(line("values", name, measure_of(name), plain((symbol_of(solution, name, language),))))
    return lines


def _segments(plan: Plan) -> dict[str, Symbol]:
    """The vector that each segment of a plan shows, by the letters at its ends."""
    moving = {arrow.tip for arrow in plan.arrows}
    found: dict[str, Symbol] = {}
    for arrow in plan.arrows:
        tail = arrow.tail if arrow.tail in moving or arrow.tail.role == "bend" else POLE
        found.setdefault(tail.name + arrow.tip.name, arrow.symbol)
    return found


def _values(built: Construction) -> Iterator[Symbol]:
    """The quantities that a student works out, without given loads, weights and arms."""
    found = {couple.symbol for stage in built.forces for couple in stage.couples}
    for symbol in built.values:
        if symbol.kind not in ("h", "P", "Mp", "G") and (symbol.kind != "MR" or symbol in found):
            yield symbol


def blank_form(solution: Solution, format: str, language: Language, position: str | None = None) -> bytes:
    """The contents of a form in one of `FORMATS`."""
    lines = form_lines(solution, language, position)
    if format == "toml":
        return _toml(lines, language).encode()
    header = [say(f"form_{column}").text(language) for column in FormLine._fields]
    rows = [header, *map(list, lines)]
    if format == "xlsx":
        return _xlsx(rows, say("form_sheet").text(language))
    return csv_bytes(rows)


def _toml(lines: list[FormLine], language: Language) -> str:
    """The form as TOML, with instructions and units in comments."""

    def comment(key: str) -> list[str]:
        return [f"# {row}" for row in say(key).text(language).split("\n")]

    rows, section = [*comment("form_how"), ""], ""
    for line in lines:
        if line.section != section:
            section = line.section
            rows += ["", *comment(f"form_of_{section}"), f"[{section}]"]
        key = line.name if line.name.isascii() and line.name.replace("_", "").isalnum() else f'"{line.name}"'
        entry = f'{key} = "{line.value}"'
        rows.append(f"{entry:<20}  # {', '.join(filter(None, (line.remark, line.unit)))}")
    return "\n".join(rows) + "\n"


def _xlsx(rows: list[list[str]], title: str) -> bytes:
    """The form as a workbook whose cells for answers are tinted."""
    from openpyxl import Workbook
    from openpyxl.styles import Font, PatternFill

    book = Workbook()
    sheet = book.active
    sheet.title, sheet.freeze_panes = title, "A2"
    for row in rows:
        sheet.append([cell or None for cell in row])
    for heading, width in zip(sheet[1], (14, 16, 16, 13, 34), strict=True):
        heading.font = Font(bold=True)
        sheet.column_dimensions[heading.column_letter].width = width
    for cell in sheet["C"][1:]:
        # As text, so that Excel does not take 2.4 for the second of April.
        cell.number_format, cell.fill = "@", PatternFill("solid", fgColor="FFF8DC")
    return saved(book)
