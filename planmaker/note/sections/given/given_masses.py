"""The links' masses, centres and inertias, and how they follow from the assignment's data."""

from planmaker.model import Link, MassData, Mechanism, StatedMass
from planmaker.note.arithmetic import Addend, Factor, constant, product, worked
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, listed, name, text
from planmaker.plans.symbols import Spot, Symbol


def write_masses(note: NoteBuilder) -> None:
    """Adds the working of the links' masses and inertias, and their table."""
    texts, running = note.texts, note.solution.dynamics
    # The solved crank carries the flywheel, which is no given.
    mechanism = running.cycle.linkage.mechanism if running else note.mechanism
    for link in mechanism.links.values():
        if data := link.mass_data:
            mass, inertia = _own_mass_and_inertia(note, link, data)
            if data.added:
                _added_mass(note, link, data, data.added, mass, inertia)
    rows = [
        (
            text(texts.link(number)),
            texts.given(link.mass),
            texts.point(link.centre) if link.centre else text("–"),
            texts.given(link.inertia) if link.inertia else text("–"),
        )
        for number, link in mechanism.links.items()
        if link.mass or link.inertia
    ]
    if not rows:
        if mechanism.loaded:
            note.tell("note.massless")
        return
    head = [texts.say(key) for key in ("sheets.link", "note.mass", "note.centre", "note.inertia")]
    gravity = texts.equals_given(texts.symbol(Symbol("g")), mechanism.gravity, "acceleration")
    remarks = [texts.say("note.gravity" if mechanism.gravity else "note.no_gravity", gravity=gravity)]
    remarks += [texts.say("note.others_massless")] if len(rows) < len(mechanism.links) - 1 else []
    note.table("note.masses", [head, *rows], remarks=listed(remarks, " "))


def _length(note: NoteBuilder, link: Link, first: str, second: str, power: int = 1) -> Factor:
    """The distance between two points of a link, as a formula's factor."""
    symbol = note.texts.symbol(note.scene.length(Spot(first), Spot(second)))
    return Factor(symbol, abs(link.points[second] - link.points[first]), power)


def _over_gravity(note: NoteBuilder) -> Factor:
    """The factor 1/g, which turns a weight into a mass."""
    return Factor(note.texts.symbol(Symbol("g")), abs(note.mechanism.gravity) or Mechanism.gravity, -1)


def _own_mass_and_inertia(note: NoteBuilder, link: Link, data: MassData) -> tuple[Factor, Factor]:
    """Writes how a link's own mass and inertia are worked out, and returns them as factors.

    Beside an added mass their symbols get an index of their own.
    """
    texts, stated, number = note.texts, data.stated, note.texts.link(link.number)

    def own(symbol: Symbol) -> Words:
        span = texts.symbol(symbol)[0].span
        return name(span.text, span.sub + (texts.plain("masses.own_index") if data.added else ""))

    mass = Factor(own(Symbol("m", (link.number,))), data.mass)
    inertia = Factor(own(Symbol("I", (link.number,))), data.inertia)
    if data.mass and (stated.per_metre or stated.weight):
        factors, key = [Factor(own(Symbol("G", (link.number,))), stated.value)], "masses.from_weight"
        if stated.per_metre:
            factors = [Factor(name("q"), stated.value), _length(note, link, *link.lengths[0])]
            key = "masses.from_weight_metre" if stated.weight else "masses.from_metre"
        factors += [_over_gravity(note)] if stated.weight else []
        note.work(key, product(texts, mass.name, data.mass, "mass", *factors), link=number)
    if data.inertia and data.rod:
        factors = [mass, _length(note, link, *link.lengths[0], 2), constant(12, -1)]
        note.work("masses.rod", product(texts, inertia.name, data.inertia, "inertia", *factors), link=number)
    elif data.inertia and data.gyration:
        radius = Factor(name("ρ", f"S{number}"), data.gyration, 2)
        line = product(texts, inertia.name, data.inertia, "inertia", mass, radius)
        note.work("masses.gyration", line, link=number, radius=radius.name)
    return mass, inertia


def _added_mass(
    note: NoteBuilder, link: Link, data: MassData, stated: StatedMass, mass: Factor, inertia: Factor
) -> None:
    """Works out the mass, the centre and the inertia of a link together with what it carries."""
    texts, number = note.texts, note.texts.link(link.number)
    index = number + texts.plain("masses.added_index")
    added = Factor(name("m", index), data.added_mass)
    if stated.weight:
        weight = Factor(name("G", index), stated.value)
        line = product(texts, added.name, added.value, "mass", weight, _over_gravity(note))
        note.work("masses.added_weight", line, link=number)
    whole, size = texts.symbol(Symbol("m", (link.number,))), texts.equals(added.name, added.value, "mass")
    line = worked(texts, whole, link.mass, "mass", [Addend((each,)) for each in (mass, added) if each.value])
    note.work("masses.added_mass", line, link=number, point=texts.point(data.added_at), mass=size)
    own, centre = data.centre, link.centre
    if not (own and centre) or centre in (own, data.added_at):
        return
    shift, reach = _length(note, link, own, centre), _length(note, link, own, data.added_at)
    line = product(texts, shift.name, shift.value, "length", added, reach, Factor(whole, link.mass, -1))
    points = {"centre": texts.point(centre), "line": texts.point(own, data.added_at), "own": texts.point(own)}
    note.work("masses.common_centre", line, **points)
    parts = [Addend((inertia,))] if inertia.value else []
    for each, at in ((mass, own), (added, data.added_at)):
        parts.append(Addend((each, _length(note, link, at, centre, 2))))
    symbol = texts.symbol(Symbol("I", (link.number,)))
    note.work("masses.steiner", worked(texts, symbol, link.inertia, "inertia", parts))
