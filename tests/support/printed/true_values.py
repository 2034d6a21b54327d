"""What each printed symbol must equal, and checks of tables and statements against that."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from itertools import product

from planmaker import load, solve
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.sheet_set import Drawing, compose
from planmaker.geometry import dot
from planmaker.jobs.report_job import with_lever
from planmaker.note.document import flat, name
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Polygon
from planmaker.plans.symbols import Spot, Symbol
from tests.support.printed.figure_reader import (
    CLOCKWISE,
    COUNTER_CLOCKWISE,
    NUMBER,
    SYMBOL,
    rounds,
    shows,
    value_of,
)

CASES = {
    "six-bar": ("A4", "ru"),
    "shaper": ("A3", "en"),
    "class-three": ("A3", "ru"),
    "six-bar-turn": ("A1", "ru"),
}
"""Samples with their paper and language: hinges, a slot, enlarged details, and a whole turn."""
_LEVER_AGREEMENT = 1e-3
"""The lever's result is worked from the rounded numbers printed before it."""
_TURNING = "ωεM"
_SI_UNIT = r"(?:м|m|Н|N|рад|rad|кг|kg)(?![мm])"


@cache
def case(sample: str) -> tuple[Solution, Drawing]:
    solution = with_lever(solve(load(sample)))
    return solution, compose(solution, *CASES[sample])


def analysed(solution: Solution) -> Position:
    return next(position for position in solution.positions if position.analysed)


def spelt(solution: Solution, symbol: Symbol, language: str = "ru") -> str:
    return flat(name(Style(solution.mechanism, language).speller.symbol(symbol)))


def true_values(solution: Solution, position: Position, language: str) -> dict[str, float]:
    """Magnitudes by printed symbol; what turns keeps its sign.

    They come from the analytic solution and the given data. Only what exists in the graphical method
    alone, such as components and relative rates, comes from the construction.
    """
    state, built = position.state, position.construction
    values = dict(built.values)
    values |= {symbol.reversed: values[symbol] for symbol in list(values) if symbol.kind == "R"}
    for point, motion in state.points.items():
        values[Symbol("V", (Spot(point),))] = motion.velocity
        values[Symbol("a", (Spot(point),))] = motion.acceleration
    for number, link in solution.mechanism.links.items():
        turning = state.links[number]
        values |= {Symbol("omega", (number,)): turning.omega, Symbol("eps", (number,)): turning.epsilon}
        values[Symbol("m", (number,))] = link.mass
        values[Symbol("Mi", (number,))] = -link.inertia * turning.epsilon
    for reaction in position.equilibrium.reactions:
        symbol = Symbol("R", reaction.pair.links)
        values[symbol] = values[symbol.reversed] = reaction.force
    for stage in built.forces:
        values |= {arm.symbol: _distance_to_line(arm.about, arm.force) for arm in stage.arms}
    values[built.balancing[0].symbol] = position.equilibrium.balancing[state.drives[0].link]
    named = {spelt(solution, symbol, language): value for symbol, value in values.items()}
    return {text: value.real if text[0] in _TURNING else abs(value) for text, value in named.items()}


def _distance_to_line(point: complex, force) -> float:
    return abs(dot(1j * force.direction, force.position - point))


def results_of(solution: Solution, position: Position, language: str) -> set[str]:
    """The symbols that a set of tables must give: the moving points, the links and the reactions."""
    state = position.state
    moving = [point for point, motion in state.points.items() if motion.velocity]
    symbols = [Symbol(kind, (Spot(point),)) for point in moving for kind in ("V", "a")]
    symbols += [Symbol(kind, (link,)) for link in state.links if link for kind in ("omega", "eps")]
    symbols += [Symbol("R", reaction.pair.links) for reaction in position.equilibrium.reactions]
    symbols += [found.symbol for found in position.construction.balancing]
    return {spelt(solution, symbol, language) for symbol in symbols}


def check_statements(text: str, values: dict[str, float], fewest: int = 4) -> set[str]:
    """Checks each `symbol = … = number unit` in SI units, and returns the symbols.

    A number is good to four figures, or is a true rounding with at least `fewest`.
    """
    chain = rf"(?<![\w·/Σ(\[])({SYMBOL}) = ((?:(?![,.] )[^=;:])*? = )*?({NUMBER}) {_SI_UNIT}"
    stated = set()
    for match in re.finditer(chain, text):
        symbol, number = match[1], match[3].lstrip("−")
        if symbol in values:
            size = abs(values[symbol])
            by_lever = re.match(r"M_\{(\w+)\} = F_\{\1\}|F_\{(ур|b)\} = \(", match[0])
            near = by_lever and math.isclose(value_of(number), size, rel_tol=_LEVER_AGREEMENT)
            assert near or _is_good(number, size, fewest), (match[0], size)
            stated.add(symbol)
    return stated


def _is_good(printed: str, value: float, fewest: int) -> bool:
    figures = len(re.sub(r"\D", "", printed).lstrip("0"))
    return shows(printed, value) or (fewest <= figures and fewest < 4 and rounds(printed, value))


def check_tables(
    tables: Iterable[list[list[str]]], solution: Solution, language: str, arrows: bool, fewest: int = 4
) -> set[tuple[str, str]]:
    """Checks each cell that a symbol heads, and returns the positions' names with those symbols.

    A sense is shown by `arrows`, or else by a minus for clockwise.
    """
    values = {each.name: true_values(solution, each, language) for each in solution.positions}
    for each in solution.positions:
        values[each.name]["φ_{1}"] = math.degrees(each.state.drives[0].position) % 360
    seen = set()
    for table in tables:
        for position, symbol, cell in _cells(table, analysed(solution).name):
            if symbol not in values[position] or not re.search(r"\d", cell):
                continue
            value = values[position][symbol]
            if arrows and symbol[0] in _TURNING and cell != "0":
                assert cell[-1] == (COUNTER_CLOCKWISE if value > 0 else CLOCKWISE), (position, symbol)
                cell, value = cell[:-1], abs(value)
            if symbol[0] in "Va" and not arrows:
                cell = cell.lstrip("−")  # The table of a diagram's points gives projections.
            if table[0][0] in ("Положение", "Position"):
                # All positions share the decimals that give the largest value four figures.
                largest = max(abs(each.get(symbol, 0)) for each in values.values())
                places = max(0, 3 - math.floor(math.log10(largest))) if largest else 9
                assert shows(cell, value, 2 if symbol[0] == "φ" else places), (position, symbol, cell, value)
            else:
                assert _is_good(cell, value, fewest), (position, symbol, cell, value)
            seen.add((position, symbol))
    # A table may give R₂₃ under the name R₃₂, as its polygon does.
    mutual = [Symbol("R", pair.links) for pair in solution.structure.pairs]
    names = {spelt(solution, each.reversed, language): spelt(solution, each, language) for each in mutual}
    return seen | {(position, names[symbol]) for position, symbol in seen if symbol in names}


def _cells(table: list[list[str]], position: str) -> Iterator[tuple[str, str, str]]:
    """Each cell with its position and its symbol, whichever way round the table stands."""
    for grid in (table, list(zip(*table, strict=True))):
        corner, *heads = grid[0]
        by_position = corner in ("Положение", "Position")
        for caption, *cells in grid:
            if not re.fullmatch(rf"{SYMBOL}(?: = {SYMBOL})*(?:, .*)?", caption):
                continue
            symbols = caption.split(", ")[0].split(" = ")
            for symbol, (head, cell) in product(symbols, zip(heads, cells, strict=True)):
                if by_position:
                    yield head, symbol, cell
                elif ", " in caption and (len(grid[0]) > 2 or not re.match(SYMBOL + ", ", corner)):
                    yield position, _indexed(symbol, re.sub("[_{}]", "", head)), cell
                elif head.startswith(("Момент в паре", "Pair's moment")):
                    yield position, "M" + symbol[1:], cell
                elif len(cells) == 1 or corner in ("Реакция", "Reaction"):
                    yield position, symbol, cell


def _indexed(symbol: str, index: str) -> str:
    """`a^{n}` and `CB` give `a_{CB}^{n}`; `F_{i}` and `2` give `F_{i2}`."""
    letter, sub, sup = re.fullmatch(r"(.)(?:_\{(.*?)\})?(.*)", symbol).groups("")
    return f"{letter}_{{{sub}{index}}}{sup}"


def with_stages(solution: Solution, change) -> Solution:
    """A single position's solution with `change` applied to each force stage, and not verified again."""
    (position,) = solution.positions
    built = replace(position.construction, forces=tuple(map(change, position.construction.forces)))
    return replace(solution, positions=(replace(position, construction=built),))


def with_doubled_load() -> tuple[Solution, float, float]:
    """The six-bar with P doubled after solving, and the powers of its drive and of its loads."""

    def doubled(stage):
        forces = [replace(f, vector=2 * f.vector) if f.symbol.kind == "P" else f for f in stage.forces]
        return replace(stage, forces=tuple(forces))

    solution = solve(load("six-bar"))
    data = solution.to_dict()["positions"][0]
    driving = data["balancing"]["1"] * data["links"]["1"]["omega"]
    return with_stages(solution, doubled), driving, -driving - 250 * data["points"]["F"]["velocity"][0]


def with_open_polygon() -> tuple[Solution, float]:
    """The class IV sample with a gap in each checking polygon, and the first gap in newtons.

    The gap is three quarters of the last force and square to it, so the force that would close the
    polygon is 25 % larger, and turned by 36.87°.
    """
    gaps = []

    def opened(step):
        if not isinstance(step, Polygon) or step.misclosure is None:
            return step
        gaps.append(0.75j * next(s.force.vector for s in reversed(step.sides) if s.force.magnitude > 1e-6))
        return replace(step, misclosure=gaps[-1])

    spoilt = with_stages(solve(load("class-four")), lambda s: replace(s, steps=tuple(map(opened, s.steps))))
    return spoilt, abs(gaps[0])
