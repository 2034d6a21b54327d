"""How the links' masses, centres and inertias follow from the assignment's data."""

from planmaker.model import Link, MassData, Mechanism, StatedMass
from planmaker.note.arithmetic import Addend, Factor, constant, product, worked
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import EQUALS, Words, formulas, name
from planmaker.plans.symbols import Spot, Symbol
from planmaker.wording import Span


def write_mass_workings(note: NoteBuilder) -> None:
    running = note.solution.dynamics
    for link in (running.cycle.linkage.mechanism if running else note.mechanism).links.values():
        if data := link.mass_data:
            mass, inertia = _own_mass_and_inertia(note, link, data)
            if data.added:
                _added_mass(note, link, data, data.added, mass, inertia)


def _length(note: NoteBuilder, link: Link, first: str, second: str, power: int = 1) -> Factor:
    symbol = note.texts.symbol(note.scene.length(Spot(first), Spot(second)))
    return Factor(symbol, abs(link.points[second] - link.points[first]), power)


def _over_gravity(note: NoteBuilder) -> Factor:
    return Factor(note.texts.symbol(Symbol("g")), abs(note.mechanism.gravity) or Mechanism.gravity, -1)


def _own_mass_and_inertia(note: NoteBuilder, link: Link, data: MassData) -> tuple[Factor, Factor]:
    """Works out those of the link alone. Beside an added mass their symbols get an index of their own."""
    texts, stated, number = note.texts, data.stated, note.texts.link(link.number)

    def own(symbol: Symbol) -> Words:
        span = texts.symbol(symbol)[0].span
        return name(Span(span.text, span.sub + (texts.plain("masses.own_index") if data.added else "")))

    mass = Factor(own(Symbol("m", (link.number,))), data.mass)
    inertia = Factor(own(Symbol("I", (link.number,))), data.inertia)
    if data.mass and (stated.per_metre or stated.weight):
        factors, key = [Factor(own(Symbol("G", (link.number,))), stated.value)], "masses.from_weight"
        if stated.per_metre:
            factors = [Factor(name("q"), stated.value), _length(note, link, *link.lengths[0])]
            key = "masses.from_weight_metre" if stated.weight else "masses.from_metre"
        factors += [_over_gravity(note)] if stated.weight else []
        note.tell(key, link=number)
        note.add(formulas(product(texts, mass.name, data.mass, "mass", *factors)))
    if data.inertia and data.rod:
        note.tell("masses.rod", link=number)
        factors = [mass, _length(note, link, *link.lengths[0], 2), constant(12, -1)]
        note.add(formulas(product(texts, inertia.name, data.inertia, "inertia", *factors)))
    elif data.inertia and data.gyration:
        radius = Factor(name(Span("ρ", f"S{number}")), data.gyration, 2)
        note.tell("masses.gyration", link=number, radius=radius.name)
        note.add(formulas(product(texts, inertia.name, data.inertia, "inertia", mass, radius)))
    return mass, inertia


def _added_mass(
    note: NoteBuilder, link: Link, data: MassData, stated: StatedMass, mass: Factor, inertia: Factor
) -> None:
    texts, number = note.texts, note.texts.link(link.number)
    index = number + texts.plain("masses.added_index")
    added = Factor(name(Span("m", index)), data.added_mass)
    if stated.weight:
        note.tell("masses.added_weight", link=number)
        weight = Factor(name(Span("G", index)), stated.value)
        note.add(formulas(product(texts, added.name, added.value, "mass", weight, _over_gravity(note))))
    size = (*added.name, *EQUALS, *texts.amount(added.value, "mass"))
    note.tell("masses.added_mass", link=number, point=texts.point(data.added_at), mass=size)
    whole = texts.symbol(Symbol("m", (link.number,)))
    parts = [Addend((each,)) for each in (mass, added) if each.value]
    note.add(formulas(worked(texts, whole, link.mass, "mass", parts)))
    own, centre = data.centre, link.centre
    if not (own and centre) or centre in (own, data.added_at):
        return
    note.tell(
        "masses.common_centre",
        centre=texts.point(centre),
        line=texts.point(own, data.added_at),
        own=texts.point(own),
    )
    shift, reach = _length(note, link, own, centre), _length(note, link, own, data.added_at)
    note.add(
        formulas(
            product(texts, shift.name, shift.value, "length", added, reach, Factor(whole, link.mass, -1))
        )
    )
    note.tell("masses.steiner")
    parts = [Addend((inertia,))] if inertia.value else []
    parts += [
        Addend((each, _length(note, link, at, centre, 2)))
        for each, at in ((mass, own), (added, data.added_at))
    ]
    note.add(
        formulas(worked(texts, texts.symbol(Symbol("I", (link.number,))), link.inertia, "inertia", parts))
    )
