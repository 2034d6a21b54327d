"""The panels of the tables of velocities and accelerations."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from planmaker.drawing.canvas.figure import Figure, attached
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM
from planmaker.drawing.figures.result_tables import kinematic_tables, turn_tables
from planmaker.drawing.layout.panels import LINE_GAP_MM, Panel, PanelMaker, Subject, analysed, redrawn
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.drawing.text.ruled_tables import Table, TableEntry
from planmaker.motion.turn import Turn
from planmaker.plans.solution import Solution
from planmaker.wording import Phrase, joined, phrase, plain

_KINDS = ("velocities", "accelerations")
_EQUALS, _SENSES = "\u00a0=\u00a0", {0: "", 1: "\u00a0↺", -1: "\u00a0↻"}
_MOST_EQUAL = 2  # symbols in one caption; more would make the first column too wide
_FEW_POSITIONS = 4  # a value that is repeated only so many times keeps its row
_REMARK_MM = 110.0  # the least width of the sentence under a table
_SENSE_CHARACTERS, _CHARACTER_WIDTH = 2, 0.7
"""The room for the arc that shows a sense, and that of a character in heights of the text."""


def position_table_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panels of the tables of velocities and accelerations at each analysed position."""
    for position in analysed(solution):
        title = maker.titled("sheets.kinematic_results", position.name)
        tables = kinematic_tables(maker.style, position.construction)
        yield from maker.tabled(Subject("results", position.name), title, tables, "kinematics", "group")


def turn_table_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panels of the tables of velocities and accelerations over all positions of a turn."""
    if solution.turn:
        tables = turn_tables(maker.style, solution)
        columns = _distinct_columns(solution, solution.turn, tables)
        shortened = [_shortened(maker, _columns_merged(table, columns)) for table in tables]
        across, remarks = [table for table, _ in shortened], [remark for _, remark in shortened]
        down: list[Table] = [list(zip(*table, strict=True)) for table in across]
        usual, turned = sorted((across, down), key=partial(_area, maker))
        forms = ((usual, LABEL_MM), (usual, SMALL_MM), (turned, LABEL_MM))
        drawn = (_table_parts(maker, own, remarks, height) for own, height in forms)
        for stage, (kind, full, small, other) in enumerate(zip(_KINDS, *drawn, strict=True)):
            subject, title = Subject("turn-results", stage=stage), maker.style.say(f"sheets.turn_{kind}")
            # A table is lettered small rather than cut.
            whole = [parts for parts in (full, other, small) if len(parts) == 1]
            parts = whole[0] if whole else small if len(small) < len(full) else full
            first, *rest = maker.fixed(subject, title, parts, "kinematics", "group" if stage else "near")
            tighter = None
            for (figure,) in reversed(whole[1:]):
                tighter = replace(redrawn(first, figure), small=tighter)
            first = replace(first, small=tighter)
            yield from (first, *rest)


def _table_parts(
    maker: PanelMaker, tables: Sequence[Table], remarks: Sequence[Sequence[Phrase]], height: float
) -> Iterator[list[Figure]]:
    """The parts of each table, with its remark under the last."""
    for (*first, last), remark in zip(maker.tables(tables, height), remarks, strict=True):
        words = paragraphs(maker.style, remark, max(last.box.width, _REMARK_MM), height, "centre")
        yield [*first, attached(last, words, -1j, LINE_GAP_MM)]


def _area(maker: PanelMaker, tables: Sequence[Table]) -> float:
    """About the paper that tables take, counted in characters. One too wide for the sheet counts double."""
    area = 0.0
    for table in tables:
        width = sum(
            max(len(plain(entry.words)) + _SENSE_CHARACTERS * abs(entry.sense) for entry in column) + 2
            for column in zip(*table, strict=True)
        )
        cut = width * _CHARACTER_WIDTH * maker.text_height > maker.room.box.width
        area += width * len(table) * (2 if cut else 1)
    return area


def _shortened(maker: PanelMaker, table: Table) -> tuple[Table, list[Phrase]]:
    """The table with equal rows made one, under a caption such as ω₂ = ω₃, and without the rows that have one
    value throughout; and a sentence that gives what the captions leave out."""
    equal: dict[tuple[Phrase, tuple[TableEntry, ...]], list[Phrase]] = {}
    for caption, *cells in table[1:]:
        unit = phrase(plain(caption.words[1:2]).removeprefix(", "), caption.words[2:])
        equal.setdefault((unit, tuple(cells)), []).append(caption.words[:1])
    varies = any(len(set(cells)) > 1 for _, cells in equal)
    rows, facts = [table[0]], []
    for (unit, own), symbols in equal.items():
        if varies and len(own) > _FEW_POSITIONS and len(set(own)) == 1:
            value = phrase(own[0].words, "\u00a0", unit, _SENSES[own[0].sense])
            facts.append(joined(_EQUALS, [*symbols, value]))
            continue
        named = symbols if len(symbols) <= _MOST_EQUAL else symbols[:1]
        rows.append([TableEntry(phrase(joined(" = ", named), ", ", unit)), *own])
        if named != symbols:
            facts.append(joined(_EQUALS, symbols))
    return rows, [maker.style.say("layout.in_all_positions", values=joined("; ", facts))] if facts else []


def _distinct_columns(solution: Solution, turn: Turn, tables: Sequence[Table]) -> list[list[int]]:
    """The tables' columns, with those together whose positions share a velocity plan and every value."""
    column = {position.name: index for index, position in enumerate(solution.positions, 1)}
    shared = [sorted(column[each] for each in (name, *same)) for name, same in turn.distinct_plans.items()]
    # Above the values stand the positions' numbers, and in the first table the drive's position.
    values = [*tables[0][2:], *tables[1][1:]]
    if any(row[index] != row[run[0]] for row in values for run in shared for index in run):
        shared = [[index] for index in column.values()]
    return [[0], *sorted(shared)]


def _columns_merged(table: Table, columns: Sequence[Sequence[int]]) -> Table:
    """Each run of columns as one. A cell lists what differs in them: the numbers and the crank's angles."""

    def cell(entries: Sequence[TableEntry]) -> TableEntry:
        first, *others = dict.fromkeys(entries)
        return replace(first, words=joined("; ", [each.words for each in entries])) if others else first

    return [[cell([row[index] for index in run]) for run in columns] for row in table]
