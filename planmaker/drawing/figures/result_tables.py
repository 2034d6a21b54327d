"""What the tables of results hold."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.text.ruled_tables import BLANK, Table, TableEntry
from planmaker.model import FRAME
from planmaker.motion.stroke import Stroke
from planmaker.motion.turn import Turn
from planmaker.plans.forces.ram_supports import SUPPORT_PARTS
from planmaker.plans.implied_rates import turning_radii, with_implied_rates, with_parts
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Construction, Quantity, SpecialPoint
from planmaker.plans.symbols import Kind, Part, Spot, Symbol
from planmaker.plans.verify import powers
from planmaker.wording import Phrase, Span, decimals, joined, number, phrase, plain, row_of_numbers

_FEW_POINTS = 10
_ANGLE_FIGURES = 6  # Enough for an angle's hundredths, as the note gives them.
_POINT_ROWS: tuple[tuple[Kind, Part], ...] = (
    ("V", ""),
    ("a", "n"),
    ("a", "t"),
    ("a", "k"),
    ("a", "r"),
    ("a", ""),
)
_RATES: tuple[tuple[Kind, Kind], ...] = (("V", "omega"), ("a", "eps"))


def value_entry(style: Style, symbol: Symbol, value: complex | float | None) -> TableEntry:
    """The table entry of a magnitude, with the sense of a thing that turns; a blank for None."""
    if value is None:
        return BLANK
    words = phrase(number(abs(value), style.language))
    if value and symbol.turns:
        return TableEntry(words, 1 if value.real > 0 else -1)
    return TableEntry(words)


def _row(style: Style, symbol: Symbol, values: Sequence[complex | float | None]) -> list[TableEntry]:
    """The entries of one quantity in several positions, with the same decimals in each."""
    cells = row_of_numbers([abs(value or 0) for value in values], style.language)
    return [
        BLANK if value is None else replace(value_entry(style, symbol, value), words=phrase(cell))
        for value, cell in zip(values, cells, strict=True)
    ]


def caption_entry(style: Style, symbol: Symbol) -> TableEntry:
    """The entry that heads a row or column: a symbol and its unit."""
    return TableEntry(phrase(style.speller.symbol(symbol), ", ", symbol.unit.phrase(style.language)))


def _grid(
    style: Style,
    corner: str,
    columns: Mapping[tuple[Spot | int | str, ...], Phrase],
    rows: Iterable[tuple[Kind, Part]],
    values: Mapping[Symbol, complex | float],
) -> Table:
    """A table with kinds of quantity down and their indices across, without empty rows and columns."""
    found = {(kind, part): {i: values.get(Symbol(kind, i, part)) for i in columns} for kind, part in rows}
    kept = [index for index in columns if any(row[index] is not None for row in found.values())]
    table = [[TableEntry(style.say(corner)), *(TableEntry(columns[index]) for index in kept)]]
    for (kind, part), row in found.items():
        symbol = Symbol(kind, (), part)
        if any(value is not None for value in row.values()):
            table.append(
                [caption_entry(style, symbol), *(value_entry(style, symbol, row[index]) for index in kept)]
            )
    return table


def _point_indices(construction: Construction) -> list[tuple[Spot, ...]]:
    """The points, then the pairs of points, whose motion the plans show; not those of Assur's points."""
    special = {step.name for step in construction.velocity.steps if isinstance(step, SpecialPoint)}
    arrows = (*construction.velocity.arrows, *construction.acceleration.arrows)
    indices = dict.fromkeys(arrow.symbol.spots for arrow in arrows if arrow.symbol.kind != "da")
    return sorted((spots for spots in indices if not any(spot.point in special for spot in spots)), key=len)


def _links(style: Style) -> dict[tuple[Spot | int | str, ...], Phrase]:
    """The columns' headings for the moving links, by the index that their symbols have."""
    return {(link,): phrase(style.speller.link(link)) for link in style.mechanism.links if link != FRAME}


def kinematic_tables(style: Style, construction: Construction) -> list[Table]:
    """One position's tables of rates: the points (with relative motions, if few), and last the links."""
    found = construction.values
    indices = [s for s in _point_indices(construction) if Symbol("V", s) in found or Symbol("a", s) in found]
    radii = turning_radii(style.mechanism, construction, indices)
    values = with_parts(with_implied_rates(construction, indices), radii)
    runs = [indices] if len(indices) <= _FEW_POINTS else [list(run) for _, run in groupby(indices, len)]
    tables = [
        _grid(
            style,
            "sheets.points",
            {s: phrase(*map(style.speller.point, s)) for s in run},
            _POINT_ROWS,
            values,
        )
        for run in runs
    ]
    return [*tables, _grid(style, "sheets.link", _links(style), (("omega", ""), ("eps", "")), values)]


def force_tables(style: Style, position: Position) -> list[Table]:
    """One position's three tables: the links' loads, the reactions, and the balancing loads."""
    construction = position.construction
    values = dict(construction.values)
    values |= {Symbol("m", (n,)): link.mass for n, link in style.mechanism.links.items() if link.mass}
    rows: list[tuple[Kind, Part]] = [("m", ""), ("G", ""), ("Fi", ""), ("Mi", "")]
    known = [symbol for symbol in values if (symbol.kind, symbol.part) in rows]
    loaded = {symbol.index for symbol in known if values[symbol]} or {symbol.index for symbol in known}
    links = {index: name for index, name in _links(style).items() if index in loaded}
    # A link that has a column has a value in every row, if only a zero.
    zeros = {Symbol(row.kind, column.index): 0.0 for row in known for column in known}
    loads = _grid(style, "sheets.link", links, rows, zeros | values)
    reactions = _reactions(style, position)
    names = [TableEntry(phrase(style.speller.symbol(symbol))) for symbol in reactions]
    in_pairs = [
        [TableEntry(style.say("sheets.reaction")), *names],
        [TableEntry(style.say("sheets.newtons")), *reactions.values()],
    ]
    moments = [pair_moment(construction, symbol) for symbol in reactions]
    if any(moments):
        cells = [value_entry(style, Symbol("MR"), moment) for moment in moments]
        in_pairs.append([TableEntry(style.say("forces.pair_moment")), *cells])
    return [loads, in_pairs, _balancing_table(style, position)]


def pair_moment(construction: Construction, reaction: Symbol) -> float | None:
    """The moment that goes with a straight guide's reaction, on the same link; None for any other."""
    couple, values = reaction._replace(kind="MR"), construction.values
    if couple in values:
        return values[couple].real
    return -values[couple.reversed].real if couple.reversed in values else None


def _reactions(style: Style, position: Position) -> dict[Symbol, TableEntry]:
    """The entry of each reaction's magnitude, by its symbol.

    One that statics cannot decide is starred: it is the value for the case that the sheet states.
    """
    assert position.equilibrium
    entries, values = {}, position.construction.values
    for found, exact in zip(position.construction.reactions, position.equilibrium.reactions, strict=True):
        symbol, opposite = Symbol("R", found.pair.links), Symbol("R", found.pair.links[::-1])
        # Of the two equal and opposite reactions, the one that the plans find.
        shown = opposite if symbol not in values and opposite in values else symbol
        entries[shown] = TableEntry(
            phrase(value_entry(style, symbol, found.force).words, "" if exact.determinate else "*")
        )
        for part, (_, force) in zip(SUPPORT_PARTS, exact.supports if exact.determinate else (), strict=False):
            entries[symbol._replace(part=part)] = value_entry(style, symbol, force)
    return entries


def _balancing(style: Style, quantity: Quantity) -> TableEntry:
    """The entry of a balancing load: a moment with its sense, or a force with a minus if it acts backward."""
    entry = value_entry(style, quantity.symbol, quantity.value)
    backward = quantity.value < 0 and quantity.symbol.kind == "Fb" and entry.words != phrase("0")
    return TableEntry(phrase("−", entry.words)) if backward else entry


def _balancing_table(style: Style, position: Position) -> Table:
    """The table of the balancing loads, with the check by power: given, taken, and the gap in per cent."""
    found = position.construction.balancing
    driving, taken = (round(power, 9) for power in powers(position.state, position.construction))
    gap = 100 * abs(driving + taken) / max(abs(driving), abs(taken), 1e-3)
    names = "driving", "taken", "gap"
    if driving < 0:  # The loads drive the mechanism, as in an engine, and the crank gives their power up.
        names, driving = ("given_up", "taken", "gap"), -driving
    captions = [TableEntry(style.say(f"sheets.power_{name}")) for name in names]
    numbers = *(number(power, style.language) for power in (driving, taken)), decimals(gap, style.language, 2)
    values = [*(_balancing(style, each) for each in found), *(TableEntry(phrase(text)) for text in numbers)]
    return [[*(caption_entry(style, quantity.symbol) for quantity in found), *captions], values]


def turn_tables(style: Style, solution: Solution) -> list[Table]:
    """Two tables, of velocities and of accelerations of the points and links, a column to a position."""
    positions, turns = solution.positions, solution.turn.turns if solution.turn else 1
    head = [
        TableEntry(style.say("sheets.position")),
        *(TableEntry(phrase(position.name)) for position in positions),
    ]
    drive = positions[0].state.drives[0]
    letter, unit = ("s", style.say("units.length")) if drive.slides else ("φ", phrase("°"))
    where = [TableEntry(phrase(Span(letter, style.speller.link(drive.link)), ", ", unit))]
    places = [position.state.drives[0].position for position in positions]
    if drive.slides:
        cells = row_of_numbers([round(place, 12) for place in places], style.language)
    else:
        angles = [round(math.degrees(place), 2) % (360 * turns) for place in places]
        cells = row_of_numbers(angles, style.language, _ANGLE_FIGURES)
    where += [TableEntry(phrase(cell)) for cell in cells]
    indices = dict.fromkeys(
        spots for position in positions for spots in _point_indices(position.construction)
    )
    columns = [with_implied_rates(p.construction, indices, p.state) for p in positions]
    tables: list[Table] = []
    for linear, angular in _RATES:
        symbols = [Symbol(linear, spots) for spots in indices if linear == "V" or len(spots) == 1]
        symbols += [Symbol(angular, index) for index in _links(style)]
        rows = [
            [caption_entry(style, symbol), *_row(style, symbol, [values.get(symbol) for values in columns])]
            for symbol in symbols
            if any(position.construction.values.get(symbol) for position in positions)
        ]
        tables.append([head, *rows] if tables else [head, where, *rows])
    return tables


def working_way(style: Style, stroke: Stroke) -> Phrase:
    """A sentence that says which way a working stroke runs."""
    gauge = stroke.gauge
    if stroke.angular or not gauge.point:
        return style.say("cycle.link_works", link=style.speller.link(gauge.link), way=stroke.way)
    return style.say("cycle.point_works", point=style.speller.point(gauge.point), way=stroke.way)


def stroke_lines(style: Style, turn: Turn) -> list[Phrase]:
    """The output's stroke and which way it works, the crank's angles over both strokes, and their ratio."""

    def degrees(angle: float) -> str:
        return decimals(math.degrees(angle), style.language, 2)

    lines, stroke = [], turn.stroke
    if stroke and stroke.angular:
        link = style.speller.link(stroke.gauge.link)
        lines.append(style.say("sheets.swing", link=link, angle=degrees(stroke.length)))
    elif stroke and stroke.gauge.point:
        lines.append(
            style.say("sheets.stroke", point=style.speller.point(stroke.gauge.point), length=stroke.length)
        )
    if stroke:
        lines.append(style.say("cycle.working_way", way=stroke.way))
    if stroke and stroke.working_angle and stroke.idle_angle and stroke.ratio:
        parts = [
            phrase(Span("φ", plain(style.say(f"sheets.{name}_index"))), f" = {degrees(angle)}°")
            for name, angle in (("working", stroke.working_angle), ("idle", stroke.idle_angle))
        ]
        lines.append(joined("; ", [*parts, f"K = {number(stroke.ratio, style.language)}"]))
    if turn.turns > 1:
        lines.append(style.say("cycle.turns", turns=turn.turns))
    return lines
