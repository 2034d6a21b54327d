"""The note's section on the dynamics and the flywheel. The page shows the same steps."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from planmaker.drawing.figures.dynamics.dynamics_panels import (
    PARTS,
    dynamics_graphs,
    dynamics_panels,
    headed_flywheel,
    speed_figure,
)
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import PanelMaker, Subject
from planmaker.dynamics.reduction import settled_sum
from planmaker.geometry import Box
from planmaker.motion.state import Numbers
from planmaker.note.arithmetic import PI, Addend, Factor, constant, product, segment, signed, stated, worked
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import (
    EQUALS,
    TEXT_WIDTH_MM,
    Fraction,
    Math,
    Words,
    atom,
    composed,
    listed,
    name,
    raised,
    sign,
    text,
)
from planmaker.note.page_figures import WHOLE_PAGE
from planmaker.note.sections.dynamics.dynamics_flywheel import (
    constant_inertia_step,
    flywheel_step,
    mean_speed,
    tangent_of,
)
from planmaker.note.sections.dynamics.dynamics_reduction import (
    DynamicsContext,
    reduced_inertia_step,
    reduced_moment_step,
)
from planmaker.note.steps.load_steps import load_blocks
from planmaker.plans.solution import Position
from planmaker.plans.symbols import Symbol
from planmaker.wording import Span

_MARGIN_MM = 4 + 8j  # by which labels may take the graphs past their room
_PAGE = FreeArea(Box(0j, WHOLE_PAGE - _MARGIN_MM), ())
_SHEET_FACTORS = (
    ("φ", "angle", "angle"),
    ("M", "moment", "moment"),
    ("A", "work", "work"),
    ("T", "energy", "work"),
    ("J", "inertia", "inertia"),
)
"""Of the main graphs: each scale factor's index, its field of `GraphScales`, and its measure."""
_FLYWHEEL_MM = complex(TEXT_WIDTH_MM - 1, 110)


def _scale_from_ordinate(
    context: DynamicsContext, symbol: str, measure: str, scale: float, values: Numbers
) -> Math:
    """The line that gives a scale factor as the greatest value over the ordinate that shows it."""
    greatest, factor = float(abs(values).max()), context.scale(symbol[-1], scale)
    if not greatest:
        return stated(context.texts, factor, f"{measure}_scale")
    top = Factor((*sign("|"), *name(symbol), atom("sign", Span("|", "max"))), greatest)
    ordinate = segment(name(Span("y", "max")), greatest / scale, -1)
    return product(context.texts, factor.name, scale, f"{measure}_scale", top, ordinate)


def _work_step(context: DynamicsContext) -> None:
    """Writes the step on the graphs of moment, work and energy, and the cycle's balancing constant moment."""
    texts, names, running = context.texts, context.names, context.running
    scales, curves = context.graphs.scales, context.graphs.curves
    cycle = Factor(composed(f"{2 * running.cycle.turns}π"), running.cycle.length, constant=True)
    length = segment(context.term(Span("L"), "length", "mm"), scales.rooms.length, -1)
    angle, moment = context.scale("φ", scales.angle), context.scale("M", scales.moment)
    abscissa = product(texts, angle.name, angle.value, "angle_scale", cycle, length)
    ordinate = _scale_from_ordinate(context, "M", "moment", scales.moment, curves.moment)
    context.work("moment_scales", abscissa, ordinate, moment=names.moment)
    pole, work = segment(name(Span("H", "P")), scales.pole), context.scale("A", scales.work)
    line = product(texts, work.name, work.value, "work_scale", moment, angle, pole)
    context.work("integration", line, work=names.variable_work, pole=stated(texts, pole, "mm"))
    if running.moment:
        size, role = abs(running.moment), "motor" if running.moment > 0 else "engine"
        last = segment(context.term(Span("y", "A"), "last", "mm"), size * cycle.value / work.value)
        steady, power = Factor(name(names.constant_moment), size), context.term(Span("N"), "power", "power")
        context.work(
            f"{role}_moment",
            product(texts, steady.name, size, "moment", last, work, cycle**-1),
            product(texts, power, running.power, "power", steady, mean_speed(context)),
        )
        found = {
            "moment": stated(texts, steady, "moment"),
            "power": texts.equals(power, running.power, "power"),
        }
        context.note.findings.append(texts.say(f"note_dynamics.found_{role}", **found))
    else:
        context.work("no_moment")
    both = composed("{} = {} + {}", *map(name, (names.energy, names.variable_work, names.constant_work)))
    context.work(
        "energy", _scale_from_ordinate(context, "ΔT", "work", scales.energy, curves.energy), sum=both
    )
    energies = context.values.work
    steady_work = running.moment * curves.turned[list(curves.stops.values())]
    rows = {names.variable_work: settled_sum(energies, -steady_work), names.constant_work: steady_work}
    context.table(
        "works", [(symbol, "work", row) for symbol, row in (*rows.items(), (names.energy, energies))]
    )


def _inertia_step(context: DynamicsContext) -> None:
    """Writes the step on the reduced moment of inertia and the scale of its graph."""
    reduced_inertia_step(context)
    if (values := context.graphs.curves.inertia).any():
        line = _scale_from_ordinate(context, "J", "inertia", context.graphs.scales.inertia, values)
        context.work("inertia_scale", line, inertia=context.names.inertia)


def _speed_step(context: DynamicsContext) -> None:
    """Writes the step on the crank's true speed and acceleration, their graphs, and the check of δ."""
    texts, names, running = context.texts, context.names, context.running
    if not running.delta:
        context.work("even")
        return
    curves, scales, values = context.graphs.curves, context.graphs.scales, context.values
    carried = Factor(
        name(names.constant_inertia if running.flywheel_inertia else names.present), running.carried
    )
    slope = replace(names.inertia, text="J′")
    _motion_here(context, carried, _first_energy(context, carried), context.term(slope, "slope", "inertia"))
    rates = (names.omega, "omega", values.omega), (names.epsilon, "epsilon", values.epsilon)
    context.table("speeds", [(slope, "inertia", values.reduced.inertia_slope), *rates])
    context.work(
        "speed_scales",
        _scale_from_ordinate(context, "Δω", "omega", scales.omega, curves.omega_change),
        _scale_from_ordinate(context, "ε", "epsilon", scales.epsilon, curves.epsilon),
        mean=mean_speed(context).name,
    )
    _check_delta(context)
    context.work(
        "true_forces" if running.asked.true_speed else "mean_forces",
        inertia=stated(texts, carried, "inertia"),
    )


def _check_delta(context: DynamicsContext) -> None:
    """Writes the check of the coefficient of speed fluctuation δ.

    Wittenbauer's extreme speeds come from δ itself, so the tabulated ones are held against them.
    """
    texts, names, running = context.texts, context.names, context.running
    fastest, slowest = running.extremes
    top, bottom = Factor(name(names.omega_max), fastest.omega), Factor(name(names.omega_min), slowest.omega)
    if running.asked.method == "wittenbauer" and running.flywheel_inertia:
        speeds = context.values.omega.tolist()
        cells = texts.row(speeds)
        low, high = (cells[speeds.index(end(speeds))] + texts.unit("omega") for end in (min, max))
        context.work(
            "within_limits",
            low=low,
            high=high,
            least=stated(texts, bottom, "omega"),
            most=stated(texts, top, "omega"),
        )
        return
    actual = name(Span("δ", texts.plain("note_dynamics.index_actual")))
    line = worked(
        texts, actual, running.delta, "", [Addend((top,)), Addend((bottom,), -1)], mean_speed(context)
    )
    context.work("delta_check", line)


def _first_energy(context: DynamicsContext, carried: Factor) -> Words:
    """Finds T₀ from the graphs' ordinates where the crank is fastest, and returns its symbol."""
    texts, scales, fastest = context.texts, context.graphs.scales, context.running.extremes[0]
    first, change = context.term(Span("T", "0"), "first", "work"), name(Span("ΔT", "e"))
    top = Factor(name(context.names.omega_max), fastest.omega, 2)
    whole = Factor(name(Span("J", "e")), carried.value + fastest.inertia)
    lines, parts = [], [Addend((carried,))]
    if fastest.work:
        ordinate = segment(name(Span("y", "T")), abs(fastest.work) / scales.energy)
        energy = Addend((ordinate, context.scale("T", scales.energy)), 1 if fastest.work > 0 else -1)
        lines.append(worked(texts, change, fastest.work, "work", [energy]))
    if fastest.inertia:
        ordinate = segment(name(Span("y", "J")), fastest.inertia / scales.inertia)
        parts.append(Addend((ordinate, context.scale("J", scales.inertia))))
    lines.append(worked(texts, whole.name, whole.value, "inertia", parts))
    terms = [Addend((whole, top, constant(2, -1))), signed(change, fastest.work, sense=-1)]
    lines.append(worked(texts, first, context.running.first_energy, "work", terms))
    turned = texts.equals(name("φ"), round(math.degrees(fastest.turned), 1), "degree")
    context.work("first_energy", *lines, speed=stated(texts, top, "omega"), angle=turned)
    return first


def _motion_here(context: DynamicsContext, carried: Factor, first: Words, slope: Words) -> None:
    """Writes the equations of energy and of motion, and then their numbers in the worked position."""
    texts, names, running, here = context.texts, context.names, context.running, context.here
    whole = Factor(context.term(Span("J"), "whole", "inertia"), carried.value + here.reduced.inertia.item())
    energy, moment, steady, epsilon = map(
        name, (names.energy, names.moment, names.constant_moment, names.epsilon)
    )
    omega = Factor(name(names.omega), here.omega.item(), 2)
    half = Factor(texts.number(0.5), 0.5, constant=True)
    squared, sense = raised(omega.name, "2"), 1 if running.moment >= 0 else -1
    net = composed("{} + {}" if sense > 0 else "{} − {}", moment, steady)
    context.work(
        "motion",
        (*squared, *EQUALS, Fraction(composed("2·({} + {})", first, energy), whole.name)),
        (*epsilon, *EQUALS, Fraction(composed("{} − {}·{}·{}", net, half.name, slope, squared), whole.name)),
    )
    parts = [Addend((carried,)), signed(name(names.inertia), here.reduced.inertia.item())]
    energies = [
        signed(first, running.first_energy, constant(2)),
        signed(energy, here.work.item(), constant(2)),
    ]
    moments = [signed(moment, here.reduced.moment.item()), signed(steady, abs(running.moment), sense=sense)]
    moments.append(signed(slope, here.reduced.inertia_slope.item(), half, omega, sense=-1))
    scales = context.graphs.scales
    steep = math.degrees(math.atan(abs(here.reduced.inertia_slope.item()) * scales.angle / scales.inertia))
    context.work(
        "motion_here",
        _slope_from_tangent(context, slope),
        worked(texts, whole.name, whole.value, "inertia", parts),
        worked(texts, squared, omega.value**2, "omega_squared", energies, whole),
        stated(texts, omega, "omega"),
        worked(texts, epsilon, here.epsilon.item(), "epsilon", moments, whole),
        when=context.note.when(context.position),
        angle=texts.equals(name(Span("β", "J")), steep, "degree"),
    )


def _slope_from_tangent(context: DynamicsContext, slope: Words) -> Math:
    """The line that gives dJ/dφ in the worked position, from the tangent to the graph of J."""
    texts, scales, value = context.texts, context.graphs.scales, context.here.reduced.inertia_slope.item()
    if not value:
        return texts.equals(slope, 0)
    tangent = Factor(tangent_of(texts, Span("β", "J")), abs(value) * scales.angle / scales.inertia)
    factors = tangent, context.scale("J", scales.inertia), context.scale("φ", scales.angle, -1)
    return worked(texts, slope, value, "inertia", [Addend(factors, 1 if value > 0 else -1)])


class DynamicsStep(NamedTuple):
    name: str
    """Its heading is the wording `note_dynamics.NAME_step`."""
    write: Callable[[DynamicsContext], None]
    figure: str | None = None
    """The kind of panel that the note shows after it."""


_WORKS, _CURVE, _SPEEDS, _FLYWHEEL = PARTS
STEPS = (
    DynamicsStep("moment", reduced_moment_step),
    DynamicsStep("work", _work_step, _WORKS),
    DynamicsStep("inertia", _inertia_step),
    DynamicsStep("constant", constant_inertia_step, _CURVE),
    DynamicsStep("flywheel", flywheel_step, _FLYWHEEL),
    DynamicsStep("speed", _speed_step, _SPEEDS),
)


def dynamics_context(note: NoteBuilder, position: Position, room: FreeArea | None = None) -> DynamicsContext:
    """A `DynamicsContext` for the graphs as they are drawn in a `room`; by default, on the sheets."""
    solution, running = note.solution, note.solution.dynamics
    assert running
    graphs = dynamics_graphs(note.texts.style, room or note.figures.sheets_room, solution, running)
    return DynamicsContext(note, graphs, position)


def write_dynamics(note: NoteBuilder, position: Position) -> None:
    """Adds the section, if the file has one. The text works with graphs that are drawn for the page."""
    if note.solution.dynamics is None:
        return
    texts, context = note.texts, dynamics_context(note, position, _PAGE)
    mean = mean_speed(context)
    note.heading(1, texts.plain("note_dynamics.title"))
    drive = context.running.cycle.linkage.mechanism.drives[0]
    note.tell(
        "note_dynamics.task",
        mean=stated(texts, mean, "omega"),
        delta=context.term(Span("δ"), "delta") + EQUALS + texts.given(context.running.asked.delta),
        source=note.cite("sources.artobolevsky"),
    )
    if drive.rpm and context.running.asked.true_speed:  # Otherwise the velocity plan has derived it.
        rpm = Factor(texts.symbol(Symbol("rpm", (drive.link,))), abs(drive.rpm))
        context.work(
            "mean_from_rpm", product(texts, mean.name, mean.value, "omega", PI, rpm, constant(30, -1))
        )
    if drive.rate < 0:
        note.tell("note_dynamics.signs_differ")
    _refer_to_sheets(context)
    # The sheets' parts with the flywheel and the speeds have words and a table that the note gives itself.
    figures = {
        each.subject.kind: each.draw(1)
        for each in dynamics_panels(PanelMaker(texts.style, _PAGE), note.solution)
    }
    figures |= {
        _FLYWHEEL: headed_flywheel(context.graphs, _FLYWHEEL_MM),
        _SPEEDS: speed_figure(context.graphs),
    }
    for step in STEPS:
        note.heading(2, texts.plain(f"note_dynamics.{step.name}_step"))
        if step is STEPS[0]:
            _varying_loads(note, position)
        # A tall figure is brought in first, so that its own subsection's text can fill the page before it.
        parts: list[Callable[[], None]] = [partial(step.write, context)]
        if step.figure and figures[step.figure].marks:
            picture = partial(note.picture, figures[step.figure], f"note_dynamics.{step.name}_figure")
            parts.insert(1 if step.figure == _FLYWHEEL else 0, picture)
        for write in parts:
            write()


def _varying_loads(note: NoteBuilder, position: Position) -> None:
    """Reads the loads off their diagrams here, where they are first needed."""
    assert position.equilibrium
    context = note.step_context(position)
    loads = position.equilibrium.loads
    if blocks := [block for load in loads for block in load_blocks(context, load, note.load_tables)]:
        note.tell("note_dynamics.loads_first", when=note.when(position))
        note.add(*blocks)


def _refer_to_sheets(context: DynamicsContext) -> None:
    """Names the sheets that have the same graphs, and their scale factors where those differ."""
    note, texts = context.note, context.texts
    places = (note.figures.sheet(Subject(kind)) for kind in ("dynamics", *PARTS))
    if not (sheets := [text(str(sheet)) for sheet in sorted(set(filter(None, places)))]):
        return
    ours, theirs = context.graphs.scales, dynamics_context(note, context.position).graphs.scales
    factors = [
        stated(texts, context.scale(index, getattr(theirs, field)), f"{measure}_scale")
        for index, field, measure in _SHEET_FACTORS
        if getattr(theirs, field) != getattr(ours, field)
    ]
    where = texts.say("note.on_sheets" if sheets[1:] else "note.on_sheet", sheet=texts.series(sheets))
    note.tell(
        "note_dynamics.other_scales" if factors else "note_dynamics.on_sheet",
        where=where,
        factors=listed(factors, "; "),
    )
