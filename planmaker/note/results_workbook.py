"""All the results as a spreadsheet: a row for each position and a column for each quantity, in SI units.

Vectors are given as magnitudes and as x and y; ω, ε and moments are signed, counter-clockwise positive.
A cell is empty where a quantity does not exist in that position, or statics does not fix it.
"""

import cmath
import math
from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.diagrams.chart_figure import abscissa_length
from planmaker.drawing.figures.diagrams.charts import abscissa_ordinate, asked_diagrams
from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.drawing.figures.diagrams.plots import charts_of
from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.model import FRAME
from planmaker.motion.period import cycle_turns
from planmaker.note.dynamics_cells import dynamics_columns, dynamics_summary
from planmaker.output.spreadsheet import Cell, Page, csv_bytes, xlsx_bytes
from planmaker.plans.forces.group_loads import load_symbols
from planmaker.plans.implied_rates import with_every_rate
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import SpecialPoint
from planmaker.plans.symbols import Kind, Spot, Symbol
from planmaker.wording import Language, Message, Phrase, Span, plain

Entries = Iterator[tuple[str, Cell]]
"""Headers, each with its value in one position."""

_CYCLE_STEPS = 120
_NOISE = 1e-12


def workbook_bytes(solution: Solution, language: Language) -> bytes:
    """The contents of an XLSX file with all the results."""
    return xlsx_bytes(list(_pages(solution, language).values()))


def csv_files(solution: Solution, language: Language) -> dict[str, bytes]:
    """A file for each page of the workbook, by name: STEM-velocities.csv and so on."""
    pages = _pages(solution, language)
    return {f"{solution.mechanism.name}-{key}.csv": csv_bytes(page.rows) for key, page in pages.items()}


def _pages(solution: Solution, language: Language) -> dict[str, Page]:
    """The workbook's pages, by the name that ends each one's CSV file."""
    style, positions = Style(solution.mechanism, language), with_every_rate(solution.positions)
    tables = {
        "summary": list(_summary(style, solution)),
        "positions": _table(style, solution, [_places(style, each) for each in positions]),
        "velocities": _table(style, solution, [_rates(style, each, "V", "omega") for each in positions]),
        "accelerations": _table(style, solution, [_rates(style, each, "a", "eps") for each in positions]),
    }
    if solution.mechanism.loaded:
        tables["forces"] = _table(style, solution, [_forces(style, each) for each in positions])
    if solution.dynamics:
        tables |= _dynamics(style, solution, solution.dynamics)
    if asked_diagrams(solution):
        tables["diagrams"] = _diagrams(style, solution)
    return {key: Page(_said(style, key), rows) for key, rows in tables.items()}


def _said(style: Style, key: str, **arguments: object) -> str:
    """The wording `workbook.KEY` as plain text."""
    return plain(style.say(f"workbook.{key}", **arguments))


def _header(symbol: Span, unit: Phrase) -> str:
    """A column's header as plain text: the symbol, a comma and the unit."""
    return ", ".join(filter(None, [plain((symbol,)), plain(unit)]))


def _table(style: Style, solution: Solution, entries: Iterable[Entries]) -> list[list[Cell]]:
    """The header row and a row for each position, which begins with its name and the first drive's place."""
    drive = style.mechanism.drives[0]
    link = style.speller.link(drive.link)
    turns = cycle_turns(solution.linkage) if solution.linkage.travel.full else 1
    rows: list[Mapping[str, Cell]] = []
    for position, found in zip(solution.positions, entries, strict=True):
        place = position.state.drives[0].position
        if drive.slides:
            where = _header(Span("s", link), style.say("units.length")), place
        else:
            where = _header(Span("φ", link), style.say("diagrams.degrees")), _degrees(place, turns)
        rows.append(dict([(_said(style, "position"), position.name), where, *found, where]))
    headers: list[str] = list(dict.fromkeys(header for row in rows for header in row))
    return [[*headers], *([row.get(header) for header in headers] for row in rows)]


def _degrees(angle: float, turns: int = 1) -> float:
    """An angle in radians as degrees within so many turns."""
    return round(math.degrees(angle), 10) % (360 * turns)


def _vector(style: Style, symbol: Symbol, vector: complex | None) -> Entries:
    """Yields the header and value of a vector's magnitude, x and y."""
    letter, unit = style.speller.symbol(symbol), style.say(symbol.unit.key)
    yield _header(letter, unit), None if vector is None else abs(vector)
    for axis, along in (("x", 1), ("y", 1j)):
        part = None if vector is None else _denoised((vector / along).real, abs(vector))
        yield _header(Span(f"{plain((letter,))} ({axis})"), unit), part


def _denoised(value: float, beside: float) -> float:
    """The value, or zero if it is only round-off `beside` a larger one."""
    return value if abs(value) > _NOISE * beside else 0.0


def _scalar(style: Style, symbol: Symbol, value: float | None) -> tuple[str, Cell]:
    """A quantity's column header, with its value."""
    return _header(style.speller.symbol(symbol), style.say(symbol.unit.key)), value


def _places(style: Style, position: Position) -> Entries:
    """Yields the header and value of each point's coordinates, link's angle and slider's travel."""
    state, metres = position.state, style.say("units.length")
    size = max(abs(point.position) for point in state.points.values())
    for name, point in state.points.items():
        yield _header(Span("x", name), metres), _denoised(point.position.real, size)
        yield _header(Span("y", name), metres), _denoised(point.position.imag, size)
    for number, link in sorted(state.links.items()):
        if number != FRAME:
            header = _header(Span("φ", str(number)), style.say("diagrams.degrees"))
            yield header, _degrees(cmath.phase(link.axis))
    for number, slide in sorted(state.slides.items()):
        yield _header(Span("s", str(number)), metres), _denoised(slide.s, size)


def _found(style: Style, position: Position, kinds: Iterable[Kind]) -> Entries:
    """Yields headers and values of these kinds, but not of Assur points, which differ between positions."""
    built = position.construction
    special = {step.name for step in built.velocity.steps if isinstance(step, SpecialPoint)}
    for kind in kinds:
        symbols = [symbol for symbol in built.values if symbol.kind == kind]
        for symbol in sorted(symbols, key=lambda symbol: () if symbol.spots else symbol.index):
            if not any(spot.point in special for spot in symbol.spots) and symbol.index != (FRAME,):
                value = built.values[symbol]
                yield _scalar(style, symbol, value.real if symbol.turns else abs(value))


def _rates(style: Style, position: Position, linear: Kind, angular: Kind) -> Entries:
    """Yields the header and value of each velocity, or each acceleration, of the points and the links."""
    values, fixed = position.construction.values, style.mechanism.links[FRAME].points
    for name in position.state.points:
        if name not in fixed:
            symbol = Symbol(linear, (Spot(name),))
            yield from _vector(style, symbol, complex(values.get(symbol, 0j)))
    yield from _found(style, position, (angular, linear))


def _forces(style: Style, position: Position) -> Entries:
    """Yields the header and value of each balancing load, applied load and reaction in a position."""
    balance, mechanism = position.equilibrium, style.mechanism
    assert balance
    for drive in mechanism.drives:
        index = (drive.link,) if len(mechanism.drives) > 1 else ()
        yield _scalar(style, Symbol("Fb" if drive.slides else "M", index), balance.balancing[drive.link])
        if balance.balancing_force is not None and drive is mechanism.drives[0]:
            yield from _vector(style, Symbol("Fb", index), balance.balancing_force)
    for load in balance.loads:
        force, moment = load_symbols(mechanism, load.index)
        if load.pressure is not None:
            symbol = style.speller.pressure(mechanism.loads[load.index].link)
            yield _header(symbol, style.say("units.pressure")), load.pressure
        if load.force is not None:
            yield from _vector(style, force, load.force)
        if load.moment is not None:
            yield _scalar(style, moment, load.moment)
    yield from _found(style, position, ("G", "Fi", "Mi"))
    size = max(abs(reaction.force) for reaction in balance.reactions)
    for reaction in balance.reactions:
        fixed, links = reaction.determinate and not balance.folded, reaction.pair.links
        yield from _vector(style, Symbol("R", links), reaction.force if fixed else None)
        if reaction.pair.slider is not None:
            yield _scalar(style, Symbol("MR", links), _denoised(reaction.moment, size) if fixed else None)
    if all(reaction.determinate for reaction in balance.reactions):
        values = position.construction.values
        parts = [symbol for symbol in values if symbol.kind == "R" and symbol.part]
        yield from (_scalar(style, symbol, abs(values[symbol])) for symbol in parts)


def _diagrams(style: Style, solution: Solution) -> list[list[Cell]]:
    """The rows of the sheets' curves, at even steps and at the loads' breakpoints, for one's own charts."""
    cycle = cycle_of(solution)
    shares = cycle.samples(_CYCLE_STEPS * cycle.turns) / cycle.length
    columns = {_header(*abscissa_ordinate(style)): (shares * abscissa_length(cycle)).round(10)}
    for diagram in asked_diagrams(solution):
        for chart in charts_of(style, solution, cycle, diagram):
            for ordinate, row in zip(chart.ordinates, chart.samples.values, strict=True):
                columns[_header(*ordinate)] = np.interp(shares * cycle.length, chart.samples.abscissae, row)
    return [[*columns], *np.array(list(columns.values())).T.tolist()]


def _dynamics(style: Style, solution: Solution, running: SteadyRunning) -> dict[str, list[list[Cell]]]:
    """The rows of two pages on the dynamics: the numbered positions, and curves for one's own charts."""
    places = np.array([position.state.drives[0].position for position in solution.positions])
    columns, cycle = dynamics_columns(style, running, places), running.cycle
    entries = [zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True)]
    turned = cycle.samples(_CYCLE_STEPS * cycle.turns)
    curves = {_header(*abscissa_ordinate(style)): np.degrees(turned).round(10).tolist()}
    curves |= dynamics_columns(style, running, cycle.positions(turned))
    return {
        "dynamics": _table(style, solution, entries),
        "dynamics_curves": [[*curves], *map(list, zip(*curves.values(), strict=True))],
    }


def _summary(style: Style, solution: Solution) -> Iterator[list[Cell]]:
    """Yields the summary page's rows, each a name and a value: structure, stroke, dynamics, given data."""
    mechanism, structure = solution.mechanism, solution.structure
    entries: dict[str, Cell] = {
        "quantity": _said(style, "value"),
        "title": mechanism.title or mechanism.name,
        "formula": style.speller.formula(structure),
        "links": structure.moving_links,
        "pairs": len(structure.pairs),
        "mobility": structure.mobility,
    }
    if stroke := solution.turn and solution.turn.stroke:
        entries |= stroke.reported
        if stroke.working_angle and stroke.idle_angle and stroke.ratio:
            entries["working"] = math.degrees(stroke.working_angle)
            entries |= {"idle": math.degrees(stroke.idle_angle), "ratio": stroke.ratio}
    yield from ([_said(style, key), value] for key, value in entries.items())
    if solution.dynamics:
        for heading, value in dynamics_summary(solution.dynamics, style.language).items():
            yield [heading, value]
    for name, given in mechanism.given.items():
        yield [_said(style, "given", name=name), given]
    for name, found in mechanism.found.items():
        yield [Message("synthesis.found_name", name=name).text(style.language), found.value]
    yield [_said(style, "signs"), _said(style, "signs_are")]
    if mechanism.loaded:
        yield [_said(style, "blanks"), _said(style, "blanks_are")]
