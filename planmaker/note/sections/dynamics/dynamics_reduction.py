"""The note's first steps of the dynamics: the reduced moment and inertia, worked from one velocity plan."""

import math
from itertools import compress

import numpy as np

from planmaker.drawing.figures.dynamics.dynamics_results import heading, moment_parts, stations, values_at
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.geometry import dot, unit
from planmaker.motion.state import Numbers
from planmaker.note.arithmetic import Addend, Factor, stated, worked
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Fraction, Math, Words, composed, equated, name, text
from planmaker.note.sentences import Argument, prose
from planmaker.plans.forces.group_loads import load_symbols
from planmaker.plans.solution import Position
from planmaker.plans.symbols import Spot, Symbol
from planmaker.wording import Phrase, Span

_SQUARE = 1e-9
"""A smaller cosine is round-off: the force is square to the velocity."""


class DynamicsContext:
    """What the steps of the dynamics write from: its graphs, and the position that is worked through."""

    def __init__(self, note: NoteBuilder, graphs: DynamicsGraphs, position: Position) -> None:
        self.note, self.texts, self.graphs, self.position = note, note.texts, graphs, position
        self.running, self.names = graphs.curves.running, graphs.names
        self.places = stations(note.solution, self.running)
        """The positions that the tables have."""
        self.values = values_at(self.running, self.places)
        """The values of the dynamics in those positions."""
        self.here = self.running.at(np.array([position.state.drives[0].position]))
        """Its values in the position that is worked through."""

    def work(self, key: str, /, *rows: Math, **arguments: Argument) -> None:
        """Adds a sentence of this section's wording, and the formulas that it leads to, if any."""
        self.note.work(f"note_dynamics.{key}", *rows, **arguments)

    def term(self, symbol: Span, key: str, measure: str = "") -> Words:
        """A symbol that the wording `is_KEY` explains."""
        return self.texts.term(symbol, f"note_dynamics.is_{key}", measure)

    def scale(self, index: str, value: float, power: int = 1) -> Factor:
        """The scale factor μ with an index."""
        self.texts.spelling.take_as_typed(value)
        return Factor(name(self.note.mechanism.notation.scale, index), value, power)

    def table(self, key: str, rows: list[tuple[Span | Phrase, str, Numbers]], one_turn: bool = False) -> None:
        """Adds a table with a column for each position, from each row's symbol, unit and values.

        With `one_turn`, it leaves out the positions that only repeat the motion of earlier ones.
        """
        texts, turn = self.texts, self.note.solution.turn
        kept = [not (one_turn and turn) or place in turn.distinct_plans for place in self.places]
        head = [texts.say("sheets.position"), *map(text, compress(self.places, kept))]
        body = [
            [prose(heading(symbol, measure, texts.language)), *texts.row(values[kept].tolist())]
            for symbol, measure, values in rows
        ]
        self.note.table(f"note_dynamics.{key}", [head, *body])


def _crank_speed(context: DynamicsContext) -> Factor:
    """The crank's angular speed in the worked position, as a formula's factor."""
    drive = context.position.state.drives[0]
    return Factor(context.texts.symbol(Symbol("omega", (drive.link,))), abs(drive.rate))


def _velocity(context: DynamicsContext, point: str, power: int = 1) -> Factor:
    """A point's speed in the worked position, as a formula's factor."""
    speed = abs(context.position.state.points[point].velocity)
    return Factor(context.texts.symbol(Symbol("V", (Spot(point),))), speed, power)


def _turning(context: DynamicsContext, link: int, power: int = 1) -> Factor:
    """A link's angular speed in the worked position, as a formula's factor."""
    omega = abs(context.position.state.links[link].omega)
    return Factor(context.texts.symbol(Symbol("omega", (link,))), omega, power)


def _forces(context: DynamicsContext) -> list[tuple[Symbol, complex, str]]:
    """The loads' forces and the weights in the worked position, each with its point."""
    mechanism, balance = context.note.mechanism, context.position.equilibrium
    assert balance
    forces = [
        (load_symbols(mechanism, load.index)[0], load.force, load.at)
        for load in balance.loads
        if load.force and load.at
    ]
    return forces + [
        (Symbol("G", (link.number,)), -1j * link.mass * mechanism.gravity, link.centre)
        for link in mechanism.links.values()
        if link.mass and link.centre and mechanism.gravity
    ]


def reduced_moment_step(context: DynamicsContext) -> None:
    """Writes the reduced moment in the worked position, from the loads' powers, and its table."""
    note, texts, state, crank = context.note, context.texts, context.position.state, _crank_speed(context)
    moment = context.term(context.names.moment, "moment", "moment")
    alpha = context.term(Span("α"), "alpha")
    powers = composed("ΣF·{}·cos\u00a0{} + Σ(±M·ω)", name(note.mechanism.notation.velocity), alpha)
    context.work("moment_method", equated(moment, (Fraction(powers, crank.name),)))
    rows: list[list[Words]] = []
    addends = []
    for symbol, force, point in _forces(context):
        velocity = state.points[point].velocity
        cosine = dot(unit(force), unit(velocity)) if velocity else 0.0
        if abs(cosine) > _SQUARE:
            angle = name("α", str(len(rows) + 1))
            degrees = texts.equals(angle, math.degrees(math.acos(max(-1.0, min(1.0, cosine)))), "degree")
            speed, size = _velocity(context, point), Factor(texts.symbol(symbol), abs(force))
            rows.append([texts.stated(symbol, force), stated(texts, speed, "velocity"), degrees])
            factor = Factor(composed("|cos\u00a0{}|", angle), abs(cosine))
            addends.append(Addend((size, speed, factor), int(math.copysign(1, cosine))))
    assert context.position.equilibrium
    for load in context.position.equilibrium.loads:
        if power := (load.moment or 0.0) * state.links[load.link].omega:
            symbol = load_symbols(note.mechanism, load.index)[1]
            couple = Factor(texts.symbol(symbol), abs(load.moment or 0.0))
            addends.append(Addend((couple, _turning(context, load.link)), int(math.copysign(1, power))))
    if rows:
        head = [texts.say(f"note_dynamics.column_{key}") for key in ("force", "velocity", "angle")]
        note.table("note_dynamics.powers", [head, *rows], when=note.when(context.position))
    value = context.here.reduced.moment.item()
    line = worked(texts, moment, value, "moment", addends, crank) if addends else texts.equals(moment, 0)
    context.work("moment_here" if addends else "no_power", line, when=note.when(context.position))
    found = context.values.reduced
    parts = moment_parts(texts.style, context.names, found.loads, found.weights)
    shown = [(words, "moment", row) for words, row in parts if parts[1:]]
    context.table("moments", [*shown, (context.names.moment, "moment", found.moment)])


def reduced_inertia_step(context: DynamicsContext) -> None:
    """Writes the reduced inertia in the worked position, from the links' energies, and its table."""
    note, texts, names, crank = context.note, context.texts, context.names, _crank_speed(context)
    inertia = context.term(names.inertia, "inertia", "inertia")
    addends = []
    for number in context.here.reduced.links:
        link = note.mechanism.links[number]
        if link.mass and link.centre:
            mass = Factor(texts.symbol(Symbol("m", (number,))), link.mass)
            addends.append(Addend((mass, _velocity(context, link.centre, 2))))
        if link.inertia and number not in note.scene.translating:
            own = Factor(texts.symbol(Symbol("I", (number,))), link.inertia)
            addends.append(Addend((own, _turning(context, number, 2))))
    if not addends:
        note.tell("note_dynamics.no_links", inertia=inertia)
        return
    addends = [Addend((*addend.factors, crank**-2)) for addend in addends]
    line = worked(texts, inertia, context.here.reduced.inertia.item(), "inertia", addends)
    context.work("inertia_method", line, when=note.when(context.position))
    found = context.values.reduced
    parts = [(names.link_inertia(link), row) for link, row in found.links.items()]
    shown = [*(parts if len(parts) > 1 else ()), (names.inertia, found.inertia)]
    context.table("inertias", [(symbol, "inertia", row) for symbol, row in shown], one_turn=True)
