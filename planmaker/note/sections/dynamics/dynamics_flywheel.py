"""The note's steps from the curve of energy to the flywheel and its size."""

from collections.abc import Callable
from dataclasses import replace

from planmaker.drawing.figures.dynamics.graph_scales import (
    inertia_intercept,
    meets_energy_axis,
    slope_degrees,
)
from planmaker.dynamics.flywheel import Flywheel
from planmaker.note.arithmetic import (
    PI,
    Addend,
    Factor,
    constant,
    product,
    segment,
    segment_of,
    signed,
    stated,
    worked,
)
from planmaker.note.document import Math, Words, composed, equated, name, raised
from planmaker.note.sections.dynamics.dynamics_reduction import DynamicsContext
from planmaker.note.sentences import Sentences
from planmaker.wording import Span


def mean_speed(context: DynamicsContext, power: int = 1) -> Factor:
    """The crank's mean angular velocity, as a formula's factor."""
    return Factor(context.term(context.names.mean_omega, "mean", "omega"), context.running.omega, power)


def tangent_of(texts: Sentences, angle: Span) -> Words:
    """The words for an angle's tangent: `tg ψ`, or `tan ψ`."""
    return composed(texts.plain("dynamics.tan") + "\u00a0{}", name(angle))


def constant_inertia_step(context: DynamicsContext) -> None:
    """Writes how the constant inertia that keeps δ follows from the segment (ab), by the file's method."""
    texts, running, scales = context.texts, context.running, context.graphs.scales
    energy = context.scale("T", scales.energy)
    delta = Factor(context.term(Span("δ"), "delta"), running.asked.delta, -1)
    ab = segment(segment_of(name("ab")), scales.segment(running.tangents))
    (_mertsalov if running.asked.method == "mertsalov" else _wittenbauer)(context, energy)
    if not running.needed:
        context.work("links_suffice")
        return
    inertia = context.term(context.names.constant_inertia, "constant_inertia", "inertia")
    line = product(texts, inertia, running.needed, "inertia", ab, energy, delta, mean_speed(context, -2))
    context.work("segment_is", line, segment=stated(texts, ab, "mm"))


def _mertsalov(context: DynamicsContext, energy: Factor) -> None:
    """Writes Mertsalov's step: the energy of the links with constant inertia, graphed at scale `energy`."""
    texts, names, values = context.texts, context.names, context.values
    work, inertia = context.here.work.item(), context.here.reduced.inertia.item()
    links = Factor(name(names.links_energy), inertia * context.running.omega**2 / 2)
    factors = Factor(name(names.inertia), inertia), mean_speed(context, 2), constant(2, -1)
    first = context.term(names.constant_energy, "constant_energy", "work")
    lines = [product(texts, links.name, links.value, "work", *factors)]
    terms = [signed(name(names.energy), work), Addend((links,), -1)]
    lines.append(worked(texts, first, work - links.value, "work", terms))
    context.work("mertsalov", *lines, when=context.note.when(context.position), links=links.name)
    energies = values.reduced.inertia * context.running.omega**2 / 2
    rows = {names.links_energy: energies, names.constant_energy: values.work - energies}
    context.table("energies", [(symbol, "work", row) for symbol, row in rows.items()])
    context.work("mertsalov_graph", symbol=first, scale=stated(texts, energy, "work_scale"))


def _wittenbauer(context: DynamicsContext, energy: Factor) -> None:
    """Writes the extreme speeds, and the tangents to the curve of energy and inertia that answer to them."""
    texts, names, scales = context.texts, context.names, context.graphs.scales
    running, inertia = context.running, context.scale("J", scales.inertia)
    mean, delta, two = mean_speed(context), Factor(name("δ"), running.asked.delta), constant(2, -1)
    speeds, slopes, angles, ordinates = [], [], [], []
    for tangent, symbol, sense, letters in zip(
        running.wittenbauer, (names.omega_max, names.omega_min), (1, -1), ("ac", "bd"), strict=True
    ):
        terms = [Addend((mean,)), Addend((delta, mean, two), sense)]
        speeds.append(worked(texts, name(symbol), tangent.omega, "omega", terms))
        psi = Span("ψ", symbol.sub)
        slope = Factor(tangent_of(texts, psi), scales.slope(tangent))
        factors = inertia, Factor(name(symbol), tangent.omega, 2), two, energy**-1
        slopes.append(product(texts, slope.name, slope.value, "", *factors))
        angles.append(texts.equals(name(psi), slope_degrees(slope.value), "degree"))
        if not meets_energy_axis(context.graphs.curves, tangent):
            cut = segment(segment_of(name(f"O{letters[1]}")), inertia_intercept(tangent) / inertia.value)
            depth, ordinate = tangent.intercept / energy.value, name("y", letters[0])
            ordinates.append(worked(texts, ordinate, depth, "mm", [Addend((cut, slope), -1)]))
    factor, other = stated(texts, energy, "work_scale"), stated(texts, inertia, "inertia_scale")
    axes = {"energy": names.energy, "inertia": names.inertia}
    context.work("wittenbauer", *speeds, energy_scale=factor, inertia_scale=other, **axes)
    context.work("slopes", *slopes)
    context.work("tangents", upper=angles[0], lower=angles[1], **axes)
    if ordinates:
        context.work("far_intercepts", *ordinates, **axes)


def flywheel_step(context: DynamicsContext) -> None:
    """Writes the step that finds the flywheel's inertia, which is what the machine lacks, and its sizes."""
    note, texts, running, names = context.note, context.texts, context.running, context.names
    present = Factor(context.term(names.present, "present", "inertia"), sum(running.present))
    if present.value:
        line = worked(texts, present.name, present.value, "inertia", _present_terms(context))
        context.work("present", line)
    flywheel, allowed = running.flywheel, texts.given(running.asked.delta)
    if flywheel is None:
        said = texts.say("note_dynamics.not_needed", delta=texts.number(running.delta), allowed=allowed)
        context.work("enough", verdict=said)
        note.findings.append(said)
        return
    inertia = Factor(context.term(names.flywheel, "flywheel", "inertia"), running.flywheel_inertia)
    terms = [Addend((Factor(name(names.constant_inertia), running.needed),)), Addend((present,), -1)]
    line = worked(texts, inertia.name, inertia.value, "inertia", terms if present.value else terms[:1])
    context.work("flywheel_adds" if present.value else "flywheel_is_all", line, inertia=inertia.name)
    size = stated(texts, inertia, "inertia")
    note.findings.append(texts.say("note_dynamics.found_flywheel", inertia=size, delta=allowed))
    if rpm := running.asked.flywheel.rpm:
        shaft = Factor(name("ω", names.flywheel.sub), flywheel.omega, -2)
        own = Factor(name(replace(names.flywheel, text="J′")), flywheel.inertia)
        line = product(texts, own.name, own.value, "inertia", inertia, mean_speed(context, 2), shaft)
        context.work("other_shaft", line, rpm=texts.given(rpm, "rpm"), speed=stated(texts, shaft, "omega"))
        inertia = own
    _sizes(context, flywheel, inertia)


def _present_terms(context: DynamicsContext) -> list[Addend]:
    """The inertias that turn with the crank. With a motor, first writes the line for its speed."""
    texts, present, motor = context.texts, context.running.present, context.running.asked.motor

    def symbol(letter: str, key: str, measure: str) -> Words:
        index = texts.plain(f"note_dynamics.index_{key}")
        return context.term(Span(letter, index), f"{key}_{measure}", measure)

    parts = {"crank": present.crank, "gearing": present.stated}
    terms = [Addend((Factor(symbol("J", key, "inertia"), value),)) for key, value in parts.items() if value]
    if motor and present.motor:
        rotor = Factor(symbol("J", "motor", "inertia"), motor.inertia)
        speed = Factor(symbol("ω", "motor", "omega"), motor.rpm * PI.value / 30, 2)
        texts.spelling.take_as_typed(motor.inertia)
        texts.spelling.take_as_typed(motor.rpm)
        rpm = Factor(name("n", speed.name[0].span.sub), motor.rpm)
        line = product(texts, speed.name, speed.value, "omega", PI, rpm, constant(30, -1))
        context.work("motor_speed", line, rpm=stated(texts, rpm, "rpm"))
        terms.append(Addend((rotor, speed, mean_speed(context, -2))))
    return terms


def _sizes(context: DynamicsContext, flywheel: Flywheel, inertia: Factor) -> None:
    """Writes a disc's and a rim's sizes. The letters take the flywheel's index: a piston has d and ρ too."""
    note, texts, design = context.note, context.texts, context.running.asked.flywheel

    def own(letter: str, value: float = 0.0) -> Factor:
        return Factor(name(letter, context.names.flywheel.sub), value)

    density = own("ρ", design.density)
    width = Factor(name("k", "b"), design.width)
    inner = Factor(name("k", "d"), design.inner)
    context.work(
        "sizes",
        density=texts.equals_given(density.name, density.value, "density"),
        width_share=texts.equals_given(width.name, width.value, ""),
        inner_share=texts.equals_given(inner.name, inner.value, ""),
        outer=own("D").name,
        width=own("b").name,
        inner=own("d").name,
    )
    for wheel in (flywheel.disc, flywheel.rim):
        outer, thickness, hole = map(own, "Dbd", (wheel.diameter, wheel.width, wheel.inner_diameter))
        rows = [
            _diameter_line(texts, outer, inertia, (density, width), inner if hole.value else None),
            product(texts, thickness.name, wheel.width, "length", width, outer),
            *([product(texts, hole.name, hole.value, "length", inner, outer)] if hole.value else []),
        ]
        masses = [
            Addend((PI, density, thickness, size**2, constant(4, -1)), sense)
            for size, sense in ((outer, 1), (hole, -1))
            if size.value
        ]
        context.work(f"for_{wheel.shape}", *rows, worked(texts, own("m").name, wheel.mass, "mass", masses))
    wheel = flywheel.wheel(design.shape)
    sizes = {"diameter": texts.amount(wheel.diameter, "length"), "mass": texts.amount(wheel.mass, "mass")}
    context.work(f"chosen_{wheel.shape}", **sizes)
    note.findings.append(texts.say(f"note_dynamics.found_{wheel.shape}", **sizes))


def _diameter_line(
    texts: Sentences, diameter: Factor, inertia: Factor, divisors: tuple[Factor, ...], hollow: Factor | None
) -> Math:
    """The line D = (32·J/(π·ρ·k_b·(1 − k_d⁴)))^(1/5), in symbols and numbers. A disc has no `hollow` k_d."""

    def root(spell: Callable[[Factor], Words]) -> Math:
        rim = composed("·(1 − {})", raised(spell(hollow), "4")) if hollow else ()
        return raised(composed("(32·{}/(π·{}·{}{}))", spell(inertia), *map(spell, divisors), rim), "1/5")

    forms = root(lambda each: each.name), root(lambda each: texts.number(each.value))
    return equated(diameter.name, *forms, texts.amount(diameter.value, "length"))
