"""The results of `solve` in a terminal: the sheets' own tables, with a row for each point or link."""

from planmaker.cli.console import Console
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.dynamics_results import cycle_table, result_lines, stations
from planmaker.drawing.figures.mechanism.structure_panels import mobility_lines
from planmaker.drawing.figures.result_tables import (
    force_tables,
    kinematic_tables,
    stroke_lines,
    turn_tables,
    working_way,
)
from planmaker.drawing.text.ruled_tables import Table, TableEntry
from planmaker.motion.load_values import follows_stroke, load_stroke
from planmaker.plans.solution import Position, Solution
from planmaker.wording import Phrase, number, plain

_FOUND_FIGURES = 6


def print_results(console: Console, solution: Solution) -> None:
    """Prints what `solve` shows: the structure, the strokes, the dynamics and each analysed position."""
    style, structure = Style(solution.mechanism, console.language), solution.structure
    if solution.mechanism.title:
        console.result(solution.mechanism.title + "\n")
    if found := solution.mechanism.found:
        values = (
            f"{name} = {number(each.value, console.language, _FOUND_FIGURES)}" for name, each in found.items()
        )
        console.result(console.words("synthesis.found_values", values="; ".join(values)))
    for line in mobility_lines(style, structure):
        console.result(plain(line))
    console.result(
        console.words("cli.formula", formula=style.speller.group(structure.formula), rank=structure.rank)
    )
    strokes = stroke_lines(style, solution.turn) if solution.turn else []
    for line in (*strokes, *_loads_working_ways(style, solution)):
        console.result(plain(line))
    if solution.turn:
        _print(console, *turn_tables(style, solution))
    if running := solution.dynamics:
        console.result("\n" + console.words("dynamics.title"))
        for line in result_lines(style, running):
            console.result(plain(line))
        _print(console, cycle_table(style, running, stations(solution, running)))
    for position in solution.positions:
        if position.analysed:
            if solution.turn:
                console.result("\n" + console.words("cli.position", name=position.name))
            _print_position(console, style, position)


def _loads_working_ways(style: Style, solution: Solution) -> list[Phrase]:
    """Which way each load that depends on a stroke works, unless the output's stroke has said it."""
    loads, output = enumerate(solution.mechanism.loads), solution.turn and solution.turn.stroke
    strokes = [load_stroke(solution.linkage, index) for index, load in loads if follows_stroke(load)]
    ways = dict.fromkeys(working_way(style, stroke) for stroke in strokes)
    return [way for way in ways if not (output and way == working_way(style, output))]


def _print_position(console: Console, style: Style, position: Position) -> None:
    """Prints one position's tables of rates and forces, and a remark if reactions are not determined."""
    _print(console, *kinematic_tables(style, position.construction))
    if position.construction.forces:
        _print(console, *force_tables(style, position))
    balance = position.equilibrium
    if balance and balance.folded:
        console.result("\n" + console.words("sheets.folded"))
    elif balance and not all(reaction.determinate for reaction in balance.reactions):
        console.result("\n" + console.words("sheets.indeterminate"))


def _print(console: Console, *tables: Table) -> None:
    """Prints tables, each with its longer side going down, since a terminal is narrow."""
    for table in tables:
        lines = list(zip(*table, strict=True)) if len(table[0]) > len(table) else table
        header, *rows = [[_text(console, entry) for entry in line] for line in lines]
        if len(header) > 1:
            console.table("", header, rows)


def _text(console: Console, entry: TableEntry) -> str:
    """A table's entry as text. A sense is in words, since Windows' console fonts have no circular arrows."""
    sense = {0: "", 1: " " + console.words("cli.ccw"), -1: " " + console.words("cli.cw")}
    return plain(entry.words) + sense[entry.sense]
