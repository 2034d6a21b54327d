"""The marked sheet: the verdict, each mistake ringed on its figure and explained, and the answers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import PureWindowsPath

from planmaker.check.answers.answers_file import Answers
from planmaker.check.marking import Item, Marking
from planmaker.check.report.item_texts import item_text
from planmaker.check.report.marked_figures import (
    Comparison,
    Numbered,
    compared_mechanism,
    compared_plan,
    compared_polygon,
    concerned_polygon,
)
from planmaker.check.report.overlay import framed, polygon_title
from planmaker.check.report.verdict import caveats, tally
from planmaker.drawing.canvas.figure import Figure, stacked
from planmaker.drawing.canvas.marks import Line, Sheet, Text
from planmaker.drawing.canvas.scale_factors import fitting, least
from planmaker.drawing.canvas.style import SMALL_MM, Style
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panel_layout import Layout
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule, Subject
from planmaker.drawing.layout.paper import Paper
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.drawing.text.ruled_tables import TableEntry, table_figures
from planmaker.plans.solution import Solution
from planmaker.plans.steps import Polygon
from planmaker.plans.symbols import Symbol
from planmaker.wording import Language, Phrase, phrase, plain

_FIGURE_MM = 145 + 120j
_LARGEST_MM = 165 + 165j
_MANY_POINTS = 14
_TEXT_MM = 170.0
_MOST_NOTICES = 8
_ROWS = 24


def marked_sheets(
    solution: Solution, answers: Answers, marking: Marking, format: str, language: Language
) -> tuple[Sheet, ...]:
    """The sheets of one position's marking."""
    paper = Paper(format)
    maker = PanelMaker(Style(solution.mechanism, language), FreeArea.of(paper), solution.turn is not None)
    style, mistakes = maker.style, list(enumerate(marking.mistakes, 1))
    figures = sorted(_figures(maker, marking, mistakes), key=lambda figure: not figure[2].rings)
    ringed = {number for _, _, comparison in figures for number in comparison.rings}
    verdict, tables = _verdict(maker, marking, mistakes, ringed), list(_tables(maker, marking))
    drawn = [_panel(maker, answers, mistakes, part, *figure) for part, figure in enumerate(figures)]
    pages = Layout(maker, [*verdict, *drawn, *tables]).sheets()
    if len(pages[0]) == 1:
        # The first figure needs a sheet to itself, so the tables keep the verdict company.
        pages = Layout(maker, [*verdict, *tables, *drawn]).sheets()
    whose = [PureWindowsPath(answers.file).stem]
    if answers.variant:
        whose.append(plain(style.say("batch.variant_named", name=answers.variant)))
    subtitle = plain(style.say("cad.marked"))
    return framed(style, [(paper, page) for page in pages], subtitle, ". ".join(filter(None, whose)))


def explained(style: Style, mistakes: Numbered) -> list[Figure]:
    """A figure of text for each mistake: its numbered heading over its explanation."""
    figures = []
    for index, mistake in mistakes:
        heading = paragraphs(style, [style.say("check.mistake", number=index, title=mistake.title)], _TEXT_MM)
        words = paragraphs(style, [mistake.messages[style.language]], _TEXT_MM)
        red = replace(heading, marks=tuple(replace(mark, alert=True) for mark in heading.marks))
        figures.append(stacked([red, words], 2.0, "left"))
    return figures


def _verdict(maker: PanelMaker, marking: Marking, mistakes: Numbered, ringed: set[int]) -> list[Panel]:
    """The panels of text with the verdict, what could not be checked, and the mistakes no figure shows."""
    style = maker.style
    lines = [
        said.phrase(style.language)
        for said in (marking.assumed, tally(marking), *caveats(marking))
        if marking.items
    ]
    notices = [notice.message.phrase(style.language) for notice in marking.notices[:_MOST_NOTICES]]
    if any(item.form == "point" for item in marking.items):
        notices.append(style.say("check.vectors_are"))
    parts = [
        paragraphs(style, lines, _TEXT_MM),
        paragraphs(style, notices, _TEXT_MM, SMALL_MM),
        *explained(style, [(index, mistake) for index, mistake in mistakes if index not in ringed]),
    ]
    title = maker.titled("cad.marked", marking.position.name)
    return maker.fixed(
        Subject("verdict"), title, [part for part in parts if part.marks], "kinematics", "none"
    )


def _figures(
    maker: PanelMaker, marking: Marking, mistakes: Numbered
) -> Iterator[tuple[str, Phrase, Comparison]]:
    """Yields the measure, heading and comparison of each plan, polygon or mechanism that is to be shown."""
    style, name, built = maker.style, marking.position.name, marking.position.construction

    def on(plan: str) -> Numbered:
        return [(index, mistake) for index, mistake in mistakes if mistake.plan == plan]

    if on("mechanism"):
        title = maker.titled("sheets.mechanism", marking.assigned.name)
        yield "length", title, compared_mechanism(style, marking, on("mechanism"))
    for plan in (built.velocity, built.acceleration):
        items = [item for item in marking.items if item.plan == plan.kind]
        wanted = on(plan.kind) or any(item.verdict != "right" or item.form == "point" for item in items)
        if wanted or (items and not mistakes):
            comparison = compared_plan(style, marking, plan, on(plan.kind))
            if comparison.extent:
                yield plan.kind, maker.titled(f"sheets.{plan.kind}", name), comparison
    polygons: dict[tuple[Polygon, Polygon], dict[int, Symbol]] = {}
    for index, mistake in on("force"):
        if found := concerned_polygon(marking, mistake):
            polygons.setdefault(found[:2], {})[index] = found[2]
    for (right, own), ringed in polygons.items():
        yield "force", polygon_title(maker, right, name), compared_polygon(style, right, own, ringed)


def _panel(
    maker: PanelMaker,
    answers: Answers,
    mistakes: Numbered,
    part: int,
    measure: str,
    title: Phrase,
    drawn: Comparison,
) -> Panel:
    """The panel of one comparison at a scale that fits, over its legend and the mistakes that it rings."""
    style = maker.style
    key = "legend_drawn" if measure in answers.points else "legend_replayed"
    legend = style.say(f"cad.{key if drawn.differs else 'legend_right'}")
    own = [(index, mistake) for index, mistake in mistakes if index in drawn.rings]
    below = stacked([paragraphs(style, [legend], _TEXT_MM, SMALL_MM), *explained(style, own)], 3.0, "left")
    scale = fitting(drawn.extent, _LARGEST_MM if len(drawn.points) > _MANY_POINTS else _FIGURE_MM)
    rule = ScaleRule(measure, scale, least(drawn.extent, _LARGEST_MM), scale)
    draw = partial(drawn.figure, style, "forces" if measure == "force" else measure)
    return Panel(Subject("marked", part=part), title, draw, rule, drawn.extent, below=below)


def _tables(maker: PanelMaker, marking: Marking) -> Iterator[Panel]:
    """Yields panels of the answers beside the right values, a table for each plan."""
    style, items = maker.style, marking.items
    header = [
        TableEntry(style.say(f"check.column_{name}"))
        for name in ("name", "given", "expected", "unit", "verdict")
    ]
    for plan in dict.fromkeys(item.plan for item in items):
        own = [item for item in items if item.plan == plan]
        for start in range(0, len(own), _ROWS):
            some = own[start : start + _ROWS]
            table = [header, *(_row(style, marking, item) for item in some)]
            parts = table_figures(style, table, complex(maker.room.box.width, 1000), maker.text_height)
            figures = [_wrong_rows_red(part, some) for part in parts]
            title = style.say(f"check.table_{plan}")
            yield from maker.fixed(Subject(plan, part=start), title, figures, "kinematics", "none")


def _row(style: Style, marking: Marking, item: Item) -> list[TableEntry]:
    """One answer's cells: name, given and right values, unit and verdict."""
    text, unit = item_text(marking, item, style.language), item.unit.phrase(style.language)
    cells = text.label, text.given, text.expected, unit, style.say(f"check.verdict_{item.verdict}")
    return [TableEntry(phrase(words)) for words in cells]


def _wrong_rows_red(table: Figure, items: Sequence[Item]) -> Figure:
    """The table with its wrong answers' text in red. A row's text lies between two horizontal rules."""
    rules = [m.start.imag for m in table.marks if isinstance(m, Line) and m.start.imag == m.end.imag]

    def wrong(text: Text) -> bool:
        row = sum(level > text.at.imag for level in rules)
        return row > 0 and items[row - 1].verdict == "wrong"

    marks = (replace(mark, alert=wrong(mark)) if isinstance(mark, Text) else mark for mark in table.marks)
    return replace(table, marks=tuple(marks))
