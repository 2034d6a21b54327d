"""The note's section on the dynamics and the flywheel. The page shows the same steps."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

from planmaker.drawing.figures.dynamics.dynamics_panels import MOST_SHEETS, dynamics_graphs, page_graphs
from planmaker.drawing.figures.dynamics.sheet_columns import headed_flywheel
from planmaker.drawing.layout.panels import Subject
from planmaker.dynamics.reduction import settled_sum
from planmaker.motion.state import Numbers
from planmaker.note.arithmetic import PI, Addend, Factor, constant, product, segment, signed, stated, worked
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import (
    TEXT_WIDTH_MM,
    Fraction,
    Math,
    Words,
    atom,
    composed,
    equated,
    listed,
    name,
    raised,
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

_PAGE_MM = WHOLE_PAGE - (4 + 8j)  # a longer caption takes a second line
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
    top = Factor((*composed("|{}", name(symbol)), atom("sign", Span("|", "max"))), greatest)
    ordinate = segment(name("y", "max"), greatest / scale, -1)
    return product(context.texts, factor.name, scale, f"{measure}_scale", top, ordinate)


def _cycle_angle(context: DynamicsContext) -> Factor:
    """The angle of one cycle, 2π or 4π, as a formula's factor."""
    cycle = context.running.cycle
    return Factor(composed(f"{2 * cycle.turns}π"), cycle.length, constant=True)


def _angle_scale(context: DynamicsContext, length: float) -> Math:
    """The line that gives μ_φ for an axis of this length in mm."""
    cycle, axis = _cycle_angle(context), segment(context.term(Span("L"), "length", "mm"), length, -1)
    angle = context.scale("φ", cycle.value / length)
    return product(context.texts, angle.name, angle.value, "angle_scale", cycle, axis)


def _work_step(context: DynamicsContext) -> None:
    """Writes the step on the graphs of moment, work and energy, and the cycle's balancing constant moment."""
    texts, names, running = context.texts, context.names, context.running
    scales, curves = context.graphs.scales, context.graphs.curves
    cycle, abscissa = _cycle_angle(context), _angle_scale(context, scales.rooms.length)
    angle, moment = context.scale("φ", scales.angle), context.scale("M", scales.moment)
    ordinate = _scale_from_ordinate(context, "M", "moment", scales.moment, curves.moment)
    context.work("moment_scales", abscissa, ordinate, moment=names.moment)
    pole, work = segment(name("H", "P"), scales.pole), context.scale("A", scales.work)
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
        found, watts = stated(texts, steady, "moment"), texts.equals(power, running.power, "power")
        context.note.findings.append(texts.say(f"note_dynamics.found_{role}", moment=found, power=watts))
    else:
        context.work("no_moment")
    both = composed("{} = {} + {}", *map(name, (names.energy, names.variable_work, names.constant_work)))
    line = _scale_from_ordinate(context, "ΔT", "work", scales.energy, curves.energy)
    context.work("energy", line, sum=both)
    energies, steady_work = context.values.work, running.moment * curves.turned[list(curves.stops.values())]
    rows = {names.variable_work: settled_sum(energies, -steady_work), names.constant_work: steady_work}
    rows[names.energy] = energies
    context.table("works", [(symbol, "work", row) for symbol, row in rows.items()])


def _inertia_step(context: DynamicsContext) -> None:
    """Writes the step on the reduced moment of inertia and the scale of its graph."""
    reduced_inertia_step(context)
    if (values := context.graphs.curves.inertia).any():
        line = _scale_from_ordinate(context, "J", "inertia", context.graphs.scales.inertia, values)
        context.work("inertia_scale", line, inertia=context.names.inertia)
    scales, names = context.graphs.scales, context.names
    if scales.energy_angle != scales.angle:
        line = _angle_scale(context, scales.rooms.energy_length)
        context.work("shorter_axis", line, energy=names.energy, inertia=names.inertia)


def _speed_step(context: DynamicsContext) -> None:
    """Writes the step on the crank's true speed and acceleration, their graphs, and the check of δ."""
    texts, names, running = context.texts, context.names, context.running
    if not running.delta:
        context.work("even")
        return
    curves, scales, values = context.graphs.curves, context.graphs.scales, context.values
    symbol = names.constant_inertia if running.flywheel_inertia else names.present
    carried = Factor(name(symbol), running.carried)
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
    key = "true_forces" if running.asked.true_speed else "mean_forces"
    context.work(key, inertia=stated(texts, carried, "inertia"))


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
        least, most = stated(texts, bottom, "omega"), stated(texts, top, "omega")
        context.work("within_limits", low=low, high=high, least=least, most=most)
        return
    actual = name("δ", texts.plain("note_dynamics.index_actual"))
    spread = [Addend((top,)), Addend((bottom,), -1)]
    context.work("delta_check", worked(texts, actual, running.delta, "", spread, mean_speed(context)))


def _first_energy(context: DynamicsContext, carried: Factor) -> Words:
    """Finds T₀ from the graphs' ordinates where the crank is fastest, and returns its symbol."""
    texts, scales, fastest = context.texts, context.graphs.scales, context.running.extremes[0]
    first, change = context.term(Span("T", "0"), "first", "work"), name("ΔT", "e")
    top = Factor(name(context.names.omega_max), fastest.omega, 2)
    whole = Factor(name("J", "e"), carried.value + fastest.inertia)
    lines, parts = [], [Addend((carried,))]
    if fastest.work:
        ordinate = segment(name("y", "T"), abs(fastest.work) / scales.energy)
        energy = Addend((ordinate, context.scale("T", scales.energy)), 1 if fastest.work > 0 else -1)
        lines.append(worked(texts, change, fastest.work, "work", [energy]))
    if fastest.inertia:
        ordinate = segment(name("y", "J"), fastest.inertia / scales.inertia)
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
    energy, moment, steady = name(names.energy), name(names.moment), name(names.constant_moment)
    omega, epsilon = Factor(name(names.omega), here.omega.item(), 2), name(names.epsilon)
    half = Factor(texts.number(0.5), 0.5, constant=True)
    squared, sense = raised(omega.name, "2"), 1 if running.moment >= 0 else -1
    net = composed("{} + {}" if sense > 0 else "{} − {}", moment, steady)
    net = composed("{} − {}·{}·{}", net, half.name, slope, squared)
    context.work(
        "motion",
        equated(squared, (Fraction(composed("2·({} + {})", first, energy), whole.name),)),
        equated(epsilon, (Fraction(net, whole.name),)),
    )
    parts = [Addend((carried,)), signed(name(names.inertia), here.reduced.inertia.item())]
    two = constant(2)
    energies = [signed(first, running.first_energy, two), signed(energy, here.work.item(), two)]
    moments = [signed(moment, here.reduced.moment.item()), signed(steady, abs(running.moment), sense=sense)]
    change, scales = here.reduced.inertia_slope.item(), context.graphs.scales
    moments.append(signed(slope, change, half, omega, sense=-1))
    tangent = Factor(tangent_of(texts, Span("β", "J")), abs(change) * scales.energy_angle / scales.inertia)
    factors = tangent, context.scale("J", scales.inertia), context.scale("φ", scales.energy_angle, -1)
    from_tangent = [Addend(factors, 1 if change > 0 else -1)]
    context.work(
        "motion_here",
        worked(texts, slope, change, "inertia", from_tangent) if change else texts.equals(slope, 0),
        worked(texts, whole.name, whole.value, "inertia", parts),
        worked(texts, squared, omega.value**2, "omega_squared", energies, whole),
        stated(texts, omega, "omega"),
        worked(texts, epsilon, here.epsilon.item(), "epsilon", moments, whole),
        when=context.note.when(context.position),
        angle=texts.equals(name("β", "J"), math.degrees(math.atan(tangent.value)), "degree"),
    )


class DynamicsStep(NamedTuple):
    name: str
    """Its heading is the wording `note_dynamics.NAME_step`."""
    write: Callable[[DynamicsContext], None]


STEPS = (
    DynamicsStep("moment", reduced_moment_step),
    DynamicsStep("work", _work_step),
    DynamicsStep("inertia", _inertia_step),
    DynamicsStep("constant", constant_inertia_step),
    DynamicsStep("flywheel", flywheel_step),
    DynamicsStep("speed", _speed_step),
)


def dynamics_context(note: NoteBuilder, position: Position) -> DynamicsContext:
    """A `DynamicsContext` for the graphs as they are drawn on the sheets."""
    solution, running = note.solution, note.solution.dynamics
    assert running
    graphs = dynamics_graphs(note.texts.style, note.figures.sheets_room, solution, running)
    return DynamicsContext(note, graphs, position)


def write_dynamics(note: NoteBuilder, position: Position) -> None:
    """Adds the section, if the file has one. The text works with graphs that are drawn for the page."""
    if note.solution.dynamics is None:
        return
    texts = note.texts
    parts = page_graphs(texts.style, _PAGE_MM, note.solution, note.solution.dynamics)
    context = DynamicsContext(note, parts.graphs, position)
    mean = mean_speed(context)
    note.heading(1, texts.plain("note_dynamics.title"))
    drive = context.running.cycle.linkage.mechanism.drives[0]
    note.tell(
        "note_dynamics.task",
        mean=stated(texts, mean, "omega"),
        delta=texts.equals_given(context.term(Span("δ"), "delta"), context.running.asked.delta, ""),
        source=note.cite("sources.artobolevsky"),
    )
    if drive.rpm and context.running.asked.true_speed:  # Otherwise the velocity plan has derived it.
        rpm = Factor(texts.symbol(Symbol("rpm", (drive.link,))), abs(drive.rpm))
        line = product(texts, mean.name, mean.value, "omega", PI, rpm, constant(30, -1))
        context.work("mean_from_rpm", line)
    if drive.rate < 0:
        note.tell("note_dynamics.signs_differ")
    _refer_to_sheets(context)
    wheel = headed_flywheel(parts.graphs, _FLYWHEEL_MM)
    figures = {"work": parts.works, "constant": parts.energies, "flywheel": wheel, "speed": parts.speeds}
    for step in STEPS:
        note.heading(2, texts.plain(f"note_dynamics.{step.name}_step"))
        if step is STEPS[0]:
            _varying_loads(note, position)
        # A tall figure is brought in first, so that its own subsection's text can fill the page before it.
        if step.name == "flywheel":
            step.write(context)
        if step.name in figures and figures[step.name].marks:
            note.picture(figures[step.name], f"note_dynamics.{step.name}_figure")
        if step.name != "flywheel":
            step.write(context)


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
    places = (note.figures.sheet(Subject("dynamics", part=part)) for part in range(MOST_SHEETS))
    if not (sheets := [text(str(sheet)) for sheet in sorted(set(filter(None, places)))]):
        return
    ours = context.graphs.scales
    theirs = dynamics_graphs(texts.style, note.figures.sheets_room, note.solution, context.running).scales
    factors = [
        stated(texts, context.scale(index, getattr(theirs, field)), f"{measure}_scale")
        for index, field, measure in _SHEET_FACTORS
        if getattr(theirs, field) != getattr(ours, field)
    ]
    where = texts.say("note.on_sheets" if sheets[1:] else "note.on_sheet", sheet=texts.series(sheets))
    context.work("other_scales" if factors else "on_sheet", where=where, factors=listed(factors, "; "))
