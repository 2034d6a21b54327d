"""The note's steps from the curve of energy to the flywheel and its size."""

from collections.abc import Callable
from dataclasses import replace

from planmaker.drawing.figures.dynamics.graph_scales import (
    inertia_intercept,
    meets_energy_axis,
    slope_degrees,
)
from planmaker.dynamics.flywheel import Flywheel
from planmaker.note.arithmetic import PI, Addend, Factor, constant, product, segment, stated, worked
from planmaker.note.document import EQUALS, Math, Words, atom, equated, name, operator, raised, sign
from planmaker.note.sections.dynamics.dynamics_reduction import DynamicsContext
from planmaker.note.sentences import Sentences
from planmaker.wording import Span


def mean_speed(context: DynamicsContext, power: int = 1) -> Factor:
    symbol = context.texts.term(context.names.mean_omega, "note_dynamics.is_mean", "omega")
    return Factor(symbol, context.running.omega, power)


def _segment_name(letters: str) -> Words:
    return (*sign("("), *name(letters), *sign(")"))


def _signed(factor: Factor, sense: int = 1) -> Addend:
    """A term that adds a value of either sign, written with its magnitude."""
    return Addend((replace(factor, value=abs(factor.value)),), sense if factor.value >= 0 else -sense)


def constant_inertia_step(context: DynamicsContext) -> None:
    note, texts, running, scales = context.note, context.texts, context.running, context.graphs.scales
    energy = context.scale("T", scales.curve_energy)
    delta = Factor(texts.term(Span("δ"), "note_dynamics.is_delta"), running.asked.delta, -1)
    ab = segment(_segment_name("ab"), scales.segment(running.tangents))
    if running.asked.method == "mertsalov":
        _mertsalov(context, energy)
    else:
        _wittenbauer(context, energy)
    if not running.needed:
        note.tell("note_dynamics.links_suffice")
        return
    inertia = texts.term(context.names.constant_inertia, "note_dynamics.is_constant_inertia", "inertia")
    line = product(texts, inertia, running.needed, "inertia", ab, energy, delta, mean_speed(context, -2))
    note.tell("note_dynamics.segment_is", segment=(*ab.name, *EQUALS, *texts.amount(ab.value, "mm")))
    note.formula(line)


def _mertsalov(context: DynamicsContext, energy: Factor) -> None:
    note, texts, names = context.note, context.texts, context.names
    work, inertia = context.here.work.item(), context.here.reduced.inertia.item()
    links = Factor(name(names.links_energy), inertia * context.running.omega**2 / 2)
    note.tell("note_dynamics.mertsalov", when=note.when(context.position), links=links.name)
    factors = Factor(name(names.inertia), inertia), mean_speed(context, 2), constant(2, -1)
    first = texts.term(names.constant_energy, "note_dynamics.is_constant_energy", "work")
    terms = [_signed(Factor(_magnitude(name(names.energy), work), work)), _signed(links, -1)]
    note.formula(
        product(texts, links.name, links.value, "work", *factors),
        worked(texts, first, work - links.value, "work", terms),
    )
    values = context.values
    energies = values.reduced.inertia * context.running.omega**2 / 2
    context.table(
        "energies",
        [(names.links_energy, "work", energies), (names.constant_energy, "work", values.work - energies)],
    )
    note.tell(
        "note_dynamics.mertsalov_graph", symbol=first, scale=stated_scale(context, energy, "work_scale")
    )


def _magnitude(words: Words, value: float) -> Words:
    """A symbol, between bars if its value is negative."""
    return (*sign("|"), *words, *sign("|")) if value < 0 else words


def stated_scale(context: DynamicsContext, scale: Factor, measure: str) -> Words:
    return (*scale.name, *EQUALS, *context.texts.amount(scale.value, measure))


def _wittenbauer(context: DynamicsContext, energy: Factor) -> None:
    note, texts, names, scales = context.note, context.texts, context.names, context.graphs.scales
    running, inertia = context.running, context.scale("J", scales.curve_inertia)
    note.tell(
        "note_dynamics.wittenbauer",
        energy=name(names.energy),
        inertia=name(names.inertia),
        energy_scale=stated_scale(context, energy, "work_scale"),
        inertia_scale=stated_scale(context, inertia, "inertia_scale"),
    )
    mean, delta, two = mean_speed(context), Factor(name("δ"), running.asked.delta), constant(2, -1)
    speeds, slopes, angles, ordinates = [], [], [], []
    for tangent, symbol, sense, letters in zip(
        running.wittenbauer, (names.omega_max, names.omega_min), (1, -1), ("ac", "bd"), strict=True
    ):
        terms = [Addend((mean,)), Addend((delta, mean, two), sense)]
        speeds.append(worked(texts, name(symbol), tangent.omega, "omega", terms))
        psi = name(Span("ψ", symbol.sub))
        slope = Factor((*sign(texts.plain("dynamics.tan") + "\u00a0"), *psi), scales.slope(tangent))
        factors = inertia, Factor(name(symbol), tangent.omega, 2), two, replace(energy, power=-1)
        slopes.append(product(texts, slope.name, slope.value, "", *factors))
        angles.append((*psi, *EQUALS, *texts.amount(slope_degrees(slope.value), "degree")))
        if not meets_energy_axis(context.graphs.curves, tangent):
            cut = segment(_segment_name(f"O{letters[1]}"), inertia_intercept(tangent) / inertia.value)
            depth = tangent.intercept / energy.value
            ordinates.append(
                worked(texts, name(Span("y", letters[0])), depth, "mm", [Addend((cut, slope), -1)])
            )
    note.formula(*speeds)
    note.tell("note_dynamics.slopes")
    note.formula(*slopes)
    note.tell("note_dynamics.tangents", upper=angles[0], lower=angles[1], energy=name(names.energy))
    if ordinates:
        note.tell("note_dynamics.far_intercepts", inertia=name(names.inertia))
        note.formula(*ordinates)


def flywheel_step(context: DynamicsContext) -> None:
    note, texts, running, names = context.note, context.texts, context.running, context.names
    present = Factor(texts.term(names.present, "note_dynamics.is_present", "inertia"), sum(running.present))
    if present.value:
        terms = _present_terms(context)
        note.tell("note_dynamics.present")
        note.formula(worked(texts, present.name, present.value, "inertia", terms))
    flywheel = running.flywheel
    if flywheel is None:
        said = texts.say(
            "note_dynamics.not_needed",
            delta=texts.number(running.delta),
            allowed=texts.given(running.asked.delta),
        )
        note.tell("note_dynamics.enough", verdict=said)
        note.findings.append(said)
        return
    inertia = Factor(
        texts.term(names.flywheel, "note_dynamics.is_flywheel", "inertia"), running.flywheel_inertia
    )
    terms = [Addend((Factor(name(names.constant_inertia), running.needed),)), Addend((present,), -1)]
    note.tell(
        "note_dynamics.flywheel_adds" if present.value else "note_dynamics.flywheel_is_all",
        inertia=inertia.name,
    )
    note.formula(worked(texts, inertia.name, inertia.value, "inertia", terms if present.value else terms[:1]))
    note.findings.append(
        texts.say(
            "note_dynamics.found_flywheel",
            inertia=stated(texts, inertia, "inertia"),
            delta=texts.given(running.asked.delta),
        )
    )
    if rpm := running.asked.flywheel.rpm:
        shaft = Factor(name(Span("ω", names.flywheel.sub)), flywheel.omega, -2)
        speed = (*shaft.name, *EQUALS, *texts.amount(shaft.value, "omega"))
        note.tell("note_dynamics.other_shaft", rpm=texts.given(rpm, "rpm"), speed=speed)
        own = Factor(name(replace(names.flywheel, text="J′")), flywheel.inertia)
        note.formula(product(texts, own.name, own.value, "inertia", inertia, mean_speed(context, 2), shaft))
        inertia = own
    _sizes(context, flywheel, inertia)


def _present_terms(context: DynamicsContext) -> list[Addend]:
    """The inertias that turn with the crank. With a motor, first writes the line for its speed."""
    texts, present, motor = context.texts, context.running.present, context.running.asked.motor

    def symbol(letter: str, key: str, measure: str) -> Words:
        index = texts.plain(f"note_dynamics.index_{key}")
        return texts.term(Span(letter, index), f"note_dynamics.is_{key}_{measure}", measure)

    terms = [
        Addend((Factor(symbol("J", key, "inertia"), value),))
        for key, value in (("crank", present.crank), ("gearing", present.stated))
        if value
    ]
    if motor and present.motor:
        rotor = Factor(symbol("J", "motor", "inertia"), motor.inertia)
        speed = Factor(symbol("ω", "motor", "omega"), motor.rpm * PI.value / 30, 2)
        texts.spelling.take_as_typed(motor.inertia)
        rpm = Factor(name(Span("n", speed.name[0].span.sub)), motor.rpm)
        context.note.tell(
            "note_dynamics.motor_speed", rpm=(*rpm.name, *EQUALS, *texts.given(motor.rpm, "rpm"))
        )
        context.note.formula(product(texts, speed.name, speed.value, "omega", PI, rpm, constant(30, -1)))
        terms.append(Addend((rotor, speed, mean_speed(context, -2))))
    return terms


def _sizes(context: DynamicsContext, flywheel: Flywheel, inertia: Factor) -> None:
    """Sizes a disc and a rim. Their letters take the flywheel's index, since a piston has a d and a ρ too."""
    note, texts, design = context.note, context.texts, context.running.asked.flywheel

    def own(letter: str, value: float = 0.0) -> Factor:
        return Factor(name(Span(letter, context.names.flywheel.sub)), value)

    density, width, inner = (
        own("ρ", design.density),
        Factor(name(Span("k", "b")), design.width),
        Factor(name(Span("k", "d")), design.inner),
    )
    for each in (density, width, inner):
        texts.spelling.take_as_typed(each.value)
    note.tell(
        "note_dynamics.sizes",
        density=stated(texts, density, "density"),
        width_share=stated(texts, width, ""),
        inner_share=stated(texts, inner, ""),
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
            Addend((PI, density, thickness, replace(size, power=2), constant(4, -1)), sense)
            for size, sense in ((outer, 1), (hole, -1))
            if size.value
        ]
        note.tell(f"note_dynamics.for_{wheel.shape}")
        note.formula(*rows, worked(texts, own("m").name, wheel.mass, "mass", masses))
    wheel = flywheel.wheel(design.shape)
    sizes = {"diameter": texts.amount(wheel.diameter, "length"), "mass": texts.amount(wheel.mass, "mass")}
    note.findings.append(texts.say(f"note_dynamics.found_{wheel.shape}", **sizes))


def _diameter_line(
    texts: Sentences, diameter: Factor, inertia: Factor, divisors: tuple[Factor, ...], hollow: Factor | None
) -> Math:
    """D = (32·J/(π·ρ·k_b·(1 − k_d⁴)))^(1/5), in symbols and in numbers. A disc has no `hollow` share k_d."""

    def root(spell: Callable[[Factor], Words]) -> Math:
        under = [PI.name, *map(spell, divisors)]
        if hollow:
            under.append(
                (*sign("("), atom("number", "1"), *operator("−"), *raised(spell(hollow), "4"), *sign(")"))
            )
        bottom = tuple(piece for part in under for piece in (*sign("·"), *part))[1:]
        top = (*sign("("), atom("number", "32"), *sign("·"), *spell(inertia), *sign("/("))
        return (*top, *bottom, *sign(")"), *raised(sign(")"), "1/5"))

    forms = root(lambda each: each.name), root(lambda each: texts.number(each.value))
    return equated([diameter.name, *forms, texts.amount(diameter.value, "length")])
