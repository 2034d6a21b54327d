"""The results of the dynamics as symbols, sentences and a table, for the terminal, the sheet and the note."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.text.ruled_tables import Table, TableEntry
from planmaker.dynamics.flywheel import Wheel
from planmaker.dynamics.steady_running import CycleValues, SteadyRunning
from planmaker.motion.state import Numbers
from planmaker.plans.forces.group_loads import load_symbols
from planmaker.plans.solution import Solution
from planmaker.wording import (
    Language,
    Message,
    Phrase,
    Span,
    decimals,
    joined,
    number,
    phrase,
    row_of_numbers,
)

Stations = Mapping[str, float]
"""The crank's angle at each numbered position, by name, in the order of the motion."""

_STATIONS_A_TURN = 12
_SMALL_NUMBER = 0.1  # a smaller one has zeros after the comma, which would widen every column


class DynamicsSymbols:
    """The symbols of the dynamics, whose indices are words of the language."""

    def __init__(self, style: Style, running: SteadyRunning) -> None:
        def indexed(letter: str, key: str) -> Span:
            return Span(letter, Message(f"dynamics.index_{key}").text(style.language))

        crank = style.speller.link(running.cycle.linkage.chain.drive.link)
        constant, variable = ("driving", "resisting") if running.moment >= 0 else ("resisting", "driving")
        self.moment, self.inertia = indexed("M", "reduced"), indexed("J", "reduced")
        self.constant_moment = indexed("M", constant)
        self.constant_work, self.variable_work = indexed("A", constant), indexed("A", variable)
        self.energy, self.constant_energy, self.links_energy = Span("ΔT"), Span("ΔT", "I"), Span("T", "II")
        self.constant_inertia, self.flywheel = Span("J", "I"), indexed("J", "flywheel")
        self.present = Span("J", "0")
        self.mean_omega = indexed("ω", "mean")
        self.omega, self.epsilon = Span("ω", crank), Span("ε", crank)
        self.omega_max, self.omega_min = Span("ω", "max"), Span("ω", "min")
        self._link = style.speller.link

    def link_inertia(self, link: int) -> Span:
        """The symbol of one link's share of the reduced inertia."""
        return Span("J", self.inertia.sub + self._link(link))


def moment_parts(
    style: Style, names: DynamicsSymbols, loads: Sequence[Numbers], weights: Numbers
) -> list[tuple[Phrase, Numbers]]:
    """The reduced moments of the loads and of the weights, named as M(F); without those that are zero."""
    causes = [joined(", ", load_names(style, index)) for index in range(len(loads))]
    parts = zip([*causes, phrase("G")], [*loads, weights], strict=True)
    return [(phrase(names.moment, "(", cause, ")"), row) for cause, row in parts if row.any()]


def load_names(style: Style, index: int) -> list[Span]:
    """The symbols of a load's force and of its moment, for those that it has."""
    load, symbols = style.mechanism.loads[index], load_symbols(style.mechanism, index)
    sizes = zip(symbols, (load.force, load.moment), strict=True)
    return [style.speller.symbol(symbol) for symbol, size in sizes if size is not None]


def stations(solution: Solution, running: SteadyRunning) -> Stations:
    """The crank's angle by position's name: the solution's, or, if it has only one, twelve a turn from it."""
    if solution.turn:
        return {position.name: position.state.drives[0].position for position in solution.positions}
    cycle = running.cycle
    turned = np.linspace(0, cycle.length, _STATIONS_A_TURN * cycle.turns, endpoint=False)
    return {str(index): place for index, place in enumerate(cycle.positions(turned).tolist())}


def values_at(running: SteadyRunning, places: Stations) -> CycleValues:
    """The quantities of the dynamics at the numbered positions."""
    return running.at(np.array(list(places.values())))


def cycle_columns(names: DynamicsSymbols, values: CycleValues) -> list[tuple[Span, str, Numbers]]:
    """The chief quantities, each with its symbol and the name of its unit."""
    return [
        (names.moment, "moment", values.reduced.moment),
        (names.energy, "work", values.work),
        (names.inertia, "inertia", values.reduced.inertia),
        (names.omega, "omega", values.omega),
        (names.epsilon, "epsilon", values.epsilon),
    ]


def heading(symbol: Span | Phrase, unit: str, language: Language) -> Phrase:
    """A symbol with its unit, for an axis or a row of a table."""
    return phrase(symbol, ", ", Message(f"units.{unit}").phrase(language))


def cycle_table(style: Style, running: SteadyRunning, places: Stations, short: bool = False) -> Table:
    """The table of φ and the chief quantities of the dynamics, with a column for each position.

    In a `short` one, a row of small numbers is given in thousandths.
    """
    language = style.language
    turned = [math.degrees(running.cycle.turned(place)) for place in places.values()]
    rows = [
        [style.say("sheets.position"), *map(phrase, places)],
        [phrase("φ, °"), *(phrase(decimals(angle, language, 1)) for angle in turned)],
    ]
    for symbol, unit, row in cycle_columns(DynamicsSymbols(style, running), values_at(running, places)):
        small = short and 0 < np.abs(row).max() < _SMALL_NUMBER
        name, values = (
            (phrase(symbol, "·", Span("10", "", "3")), 1000 * row) if small else (phrase(symbol), row)
        )
        rows.append([heading(name, unit, language), *map(phrase, row_of_numbers(values.tolist(), language))])
    return [[TableEntry(words) for words in row] for row in rows]


def result_lines(style: Style, running: SteadyRunning) -> list[Phrase]:
    """The sentences that state the constant moment, the inertia, the flywheel and the speeds."""
    names, flywheel, (fastest, slowest) = DynamicsSymbols(style, running), running.flywheel, running.extremes
    role = "motor" if running.moment >= 0 else "engine"
    lines = [
        style.say(
            f"dynamics.{role}_moment",
            symbol=names.constant_moment,
            moment=abs(running.moment),
            power=running.power,
        ),
        style.say(
            "dynamics.inertia_needed" if any(running.present) else "dynamics.all_needed",
            method=Message(f"dynamics.{running.asked.method}"),
            symbol=names.constant_inertia,
            needed=running.needed,
            present=sum(running.present),
        ),
    ]
    if flywheel is None:
        lines.append(style.say("dynamics.not_needed", delta=running.delta, allowed=running.asked.delta))
    else:
        lines.append(
            style.say("dynamics.flywheel_is", symbol=names.flywheel, inertia=running.flywheel_inertia)
        )
        if rpm := running.asked.flywheel.rpm:
            lines.append(style.say("dynamics.on_shaft", rpm=rpm, inertia=flywheel.inertia))
        lines += [wheel_line(style, wheel) for wheel in (flywheel.disc, flywheel.rim)]
    speeds = {"fastest": fastest.omega, "slowest": slowest.omega, "delta": running.delta}
    lines.append(style.say("dynamics.speeds", most=names.omega_max, least=names.omega_min, **speeds))
    return [*lines, style.say("dynamics.signs")]


def millimetres(length: float, language: Language) -> str:
    """A flywheel's dimension in metres as text in mm, to three figures or to a whole millimetre."""
    return number(1000 * length, language, 3)


def wheel_line(style: Style, wheel: Wheel) -> Phrase:
    """The sentence that gives a flywheel's dimensions and mass."""
    sizes = {"outer": wheel.diameter, "inner": wheel.inner_diameter, "width": wheel.width}
    texts = {name: millimetres(size, style.language) for name, size in sizes.items()}
    return style.say(f"dynamics.as_{wheel.shape}", mass=number(wheel.mass, style.language, 3), **texts)
