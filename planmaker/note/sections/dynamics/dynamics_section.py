"""The note's section on the dynamics and the flywheel. The page shows the same steps."""

import math
from collections.abc import Callable
from dataclasses import replace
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
from planmaker.note.arithmetic import PI, Addend, Factor, constant, product, segment, stated, worked
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import (
    EQUALS,
    TEXT_WIDTH_MM,
    ZERO,
    Fraction,
    Math,
    Words,
    atom,
    listed,
    name,
    operator,
    raised,
    sign,
    text,
)
from planmaker.note.page_figures import WHOLE_PAGE
from planmaker.note.sections.dynamics.dynamics_flywheel import (
    constant_inertia_step,
    flywheel_step,
    mean_speed,
    stated_scale,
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
    context: DynamicsContext, index: str, measure: str, scale: float, values: list[float]
) -> Math:
    """A scale factor as the greatest value over the ordinate that shows it."""
    greatest = max(map(abs, values))
    factor = context.scale(index, scale)
    if not greatest:
        return stated_scale(context, factor, f"{measure}_scale")
    top = Factor(
        (
            *sign("|"),
            *name("ΔT" if index == "T" else "Δω" if index == "ω" else index),
            atom("sign", Span("|", "max")),
        ),
        greatest,
    )
    ordinate = segment(name(Span("y", "max")), greatest / scale, -1)
    return product(context.texts, factor.name, scale, f"{measure}_scale", top, ordinate)


def _work_step(context: DynamicsContext) -> None:
    note, texts, names, running = context.note, context.texts, context.names, context.running
    scales, curves = context.graphs.scales, context.graphs.curves
    cycle = Factor(
        (atom("number", str(2 * running.cycle.turns)), *PI.name), running.cycle.length, constant=True
    )
    length = segment(texts.term(Span("L"), "note_dynamics.is_length", "mm"), scales.rooms.length, -1)
    angle, moment = context.scale("φ", scales.angle), context.scale("M", scales.moment)
    note.tell("note_dynamics.moment_scales", moment=name(names.moment))
    note.formula(
        product(texts, angle.name, angle.value, "angle_scale", cycle, length),
        _scale_from_ordinate(context, "M", "moment", scales.moment, curves.moment.tolist()),
    )
    pole, work = segment(name(Span("H", "P")), scales.pole), context.scale("A", scales.work)
    note.tell(
        "note_dynamics.integration",
        work=name(names.variable_work),
        pole=(*pole.name, *EQUALS, *texts.amount(pole.value, "mm")),
    )
    note.formula(product(texts, work.name, work.value, "work_scale", moment, angle, pole))
    if running.moment:
        size, role = abs(running.moment), "motor" if running.moment > 0 else "engine"
        last = segment(
            texts.term(Span("y", "A"), "note_dynamics.is_last", "mm"), size * cycle.value / work.value
        )
        steady = Factor(name(names.constant_moment), size)
        power = texts.term(Span("N"), "note_dynamics.is_power", "power")
        note.tell(f"note_dynamics.{role}_moment")
        note.formula(
            product(texts, steady.name, size, "moment", last, work, replace(cycle, power=-1)),
            product(texts, power, running.power, "power", steady, mean_speed(context)),
        )
        found = {
            "moment": (*steady.name, *EQUALS, *texts.amount(size, "moment")),
            "power": (*power, *EQUALS, *texts.amount(running.power, "power")),
        }
        note.findings.append(texts.say(f"note_dynamics.found_{role}", **found))
    else:
        note.tell("note_dynamics.no_moment")
    both = (*name(names.variable_work), *operator("+"), *name(names.constant_work))
    note.tell("note_dynamics.energy", sum=(*name(names.energy), *EQUALS, *both))
    note.formula(_scale_from_ordinate(context, "T", "work", scales.energy, curves.energy.tolist()))
    energies = context.values.work
    steady_work = running.moment * curves.turned[list(curves.stops.values())]
    rows = (
        (names.variable_work, settled_sum(energies, -steady_work)),
        (names.constant_work, steady_work),
        (names.energy, energies),
    )
    context.table("works", [(symbol, "work", row) for symbol, row in rows])


def _inertia_step(context: DynamicsContext) -> None:
    reduced_inertia_step(context)
    if context.graphs.curves.inertia.any():
        context.note.tell("note_dynamics.inertia_scale", inertia=name(context.names.inertia))
        values = context.graphs.curves.inertia.tolist()
        context.note.formula(
            _scale_from_ordinate(context, "J", "inertia", context.graphs.scales.inertia, values)
        )


def _speed_step(context: DynamicsContext) -> None:
    note, texts, names, running = context.note, context.texts, context.names, context.running
    if not running.delta:
        note.tell("note_dynamics.even")
        return
    (fastest, slowest), here, curves, scales = (
        running.extremes,
        context.here,
        context.graphs.curves,
        context.graphs.scales,
    )

    def term(words: Words, value: float, *more: Factor, sense: int = 1) -> Addend:
        """A signed value is written by its magnitude, with its sign in front of the term."""
        shown = (*sign("|"), *words, *sign("|")) if value < 0 else words
        return Addend((*more[:1], Factor(shown, abs(value)), *more[1:]), -sense if value < 0 else sense)

    symbol = name(names.constant_inertia if running.flywheel_inertia else names.present)
    whole = Factor(
        texts.term(Span("J"), "note_dynamics.is_whole", "inertia"),
        running.carried + here.reduced.inertia.item(),
    )
    first = texts.term(Span("T", "0"), "note_dynamics.is_first", "work")
    top = Factor(name(names.omega_max), fastest.omega, 2)
    at_top = Factor(name(Span("J", "e")), running.carried + fastest.inertia)
    note.tell("note_dynamics.first_energy", speed=(*top.name, *EQUALS, *texts.amount(top.value, "omega")))
    terms = [Addend((at_top, top, constant(2, -1))), term(name(Span("ΔT", "e")), fastest.work, sense=-1)]
    note.formula(
        *_at_fastest(context, Factor(symbol, running.carried), at_top),
        worked(texts, first, running.first_energy, "work", terms),
    )

    omega, epsilon = here.omega.item(), here.epsilon.item()
    slope = texts.term(replace(names.inertia, text="J′"), "note_dynamics.is_slope", "inertia")
    parts = [
        Addend((Factor(symbol, running.carried),)),
        term(name(names.inertia), here.reduced.inertia.item()),
    ]
    energies = [
        term(first, running.first_energy, constant(2)),
        term(name(names.energy), here.work.item(), constant(2)),
    ]
    half = Factor(texts.number(0.5), 0.5, constant=True)
    moments = [
        term(name(names.moment), here.reduced.moment.item()),
        Addend(
            (Factor(name(names.constant_moment), abs(running.moment)),), int(math.copysign(1, running.moment))
        ),
        term(slope, here.reduced.inertia_slope.item(), half, Factor(name(names.omega), omega, 2), sense=-1),
    ]
    squared = raised(name(names.omega), "2")
    note.tell("note_dynamics.motion")
    note.formula(
        (
            *squared,
            *EQUALS,
            Fraction(
                (atom("number", "2"), *sign("·("), *first, *operator("+"), *name(names.energy), *sign(")")),
                whole.name,
            ),
        ),
        (*name(names.epsilon), *EQUALS, _equation_of_motion(context, slope, squared, whole.name)),
    )
    note.tell("note_dynamics.motion_here", when=note.when(context.position))
    note.formula(
        *_slope_from_tangent(context, slope),
        worked(texts, whole.name, whole.value, "inertia", parts),
        worked(texts, squared, omega**2, "omega_squared", energies, whole),
        (*name(names.omega), *EQUALS, *texts.amount(omega, "omega")),
        worked(texts, name(names.epsilon), epsilon, "epsilon", moments, whole),
    )
    values = context.values
    rows = [(replace(names.inertia, text="J′"), "inertia", values.reduced.inertia_slope)]
    context.table(
        "speeds", [*rows, (names.omega, "omega", values.omega), (names.epsilon, "epsilon", values.epsilon)]
    )
    note.tell("note_dynamics.speed_scales", mean=mean_speed(context).name)
    note.formula(
        _scale_from_ordinate(context, "ω", "omega", scales.omega, curves.omega_change.tolist()),
        _scale_from_ordinate(context, "ε", "epsilon", scales.epsilon, curves.epsilon.tolist()),
    )
    speeds = [term(top.name, fastest.omega), term(name(names.omega_min), slowest.omega, sense=-1)]
    note.tell("note_dynamics.delta_check")
    note.formula(worked(texts, name("δ"), running.delta, "", speeds, mean_speed(context)))
    key = "true_forces" if running.asked.true_speed else "mean_forces"
    note.tell(f"note_dynamics.{key}", inertia=(*symbol, *EQUALS, *texts.amount(running.carried, "inertia")))


def _at_fastest(context: DynamicsContext, carried: Factor, whole: Factor) -> list[Math]:
    """The change of energy and the whole inertia where the crank is fastest, from the graphs' ordinates."""
    texts, scales, fastest = context.texts, context.graphs.scales, context.running.extremes[0]
    lines = []
    if fastest.work:
        ordinate = segment(name(Span("y", "T")), abs(fastest.work) / scales.energy)
        energy = Addend((ordinate, context.scale("T", scales.energy)), 1 if fastest.work > 0 else -1)
        lines.append(worked(texts, name(Span("ΔT", "e")), fastest.work, "work", [energy]))
    parts = [Addend((carried,))]
    if fastest.inertia:
        ordinate = segment(name(Span("y", "J")), fastest.inertia / scales.inertia)
        parts.append(Addend((ordinate, context.scale("J", scales.inertia))))
    return [*lines, worked(texts, whole.name, whole.value, "inertia", parts)]


def _slope_from_tangent(context: DynamicsContext, slope: Words) -> list[Math]:
    texts, scales, value = context.texts, context.graphs.scales, context.here.reduced.inertia_slope.item()
    if not value:
        return [(*slope, *EQUALS, *ZERO)]
    tangent = (*sign(texts.plain("dynamics.tan") + "\u00a0"), *name(Span("β", "J")))
    factors = (
        Factor(tangent, abs(value) * scales.angle / scales.inertia),
        context.scale("J", scales.inertia),
        context.scale("φ", scales.angle, -1),
    )
    return [worked(texts, slope, value, "inertia", [Addend(factors, 1 if value > 0 else -1)])]


def _equation_of_motion(context: DynamicsContext, slope: Words, squared: Words, whole: Words) -> Fraction:
    names = context.names
    top = (
        *name(names.moment),
        *operator("+" if context.running.moment >= 0 else "−"),
        *name(names.constant_moment),
    )
    top += (*operator("−"), *context.texts.number(0.5), *sign("·"), *slope, *sign("·"), *squared)
    return Fraction(top, whole)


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
    """For the graphs as they are drawn in a `room`; by default, on the sheets."""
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
        delta=texts.term(Span("δ"), "note_dynamics.is_delta")
        + EQUALS
        + texts.given(context.running.asked.delta),
        source=note.cite("sources.artobolevsky"),
    )
    if drive.rpm and context.running.asked.true_speed:  # Otherwise the velocity plan has derived it.
        rpm = Factor(texts.symbol(Symbol("rpm", (drive.link,))), abs(drive.rpm))
        note.tell("note_dynamics.mean_from_rpm")
        note.formula(product(texts, mean.name, mean.value, "omega", PI, rpm, constant(30, -1)))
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
        step.write(context)
        if step.figure and figures[step.figure].marks:
            note.picture(figures[step.figure], f"note_dynamics.{step.name}_figure")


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
