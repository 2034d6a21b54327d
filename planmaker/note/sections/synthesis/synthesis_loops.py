"""The general account of a synthesis: the loops' equations, the conditions, and their solution."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, equated, name, text
from planmaker.note.sections.synthesis.typeset_formula import typeset
from planmaker.note.sentences import Sentences
from planmaker.plans.symbols import Spot, Symbol
from planmaker.synthesis.loop_equations import Loops
from planmaker.synthesis.outcome import SynthesisOutcome, inside_travel, shown_positions

_OF_EXTREMES = {"stroke", "swing", "extremes", "ratio"}


def write_loops(note: NoteBuilder, outcome: SynthesisOutcome, partly_derived: bool) -> None:
    """Adds the loops' equations, what each condition adds to them, and the table of their solution."""
    texts, mechanism, linkage = note.texts, note.mechanism, note.solution.linkage
    loops = Loops(mechanism, note.solution.structure, [each.link for each in mechanism.conditions])
    if not loops.equations:
        return
    symbol = partial(_symbol, texts)
    slides = any(variable[0] == "s" for variable in loops.variables)
    letters = texts.say("synthesis_note.angles_and_travels" if slides else "synthesis_note.angles_alone")
    note.tell(f"synthesis_note.{'loops_for_the_rest' if partly_derived else 'loops'}", letters=letters)
    rows = (equated(*(typeset(texts, side, symbol) for side in equation)) for equation in loops.equations)
    number = note.formula(*rows, system=True)
    indices = range(len(mechanism.conditions))
    said = [words for index in indices for words in _equations(note, outcome, index, number)]
    note.paragraph(*said, texts.say("synthesis_note.by_newton"))
    units = {"s": texts.plain("units.length"), "p": texts.plain("synthesis_note.degrees")}
    head = [(*symbol(variable), *text(f", {units[variable[0]]}")) for variable in loops.variables]
    table = [[texts.say("synthesis_note.position"), *head]]
    for label, position in _positions(note, outcome):
        values = loops.variables_at(linkage.state(position)).items()
        cells = [texts.number(round(x, 9), "quantity" if v[0] == "s" else "angle") for v, x in values]
        table.append([label, *cells])
    note.table("synthesis_note.solution_table", table, prose=(0,))


def coordinate_symbol(texts: Sentences, link: int, slides: bool) -> Words:
    """The symbol of a link's position: s₃ if it slides, else φ₃."""
    return name("s" if slides else "φ", texts.link(link))


def length_symbol(texts: Sentences, *points: str) -> Words:
    """The symbol of the distance between two points, such as l_AB."""
    return texts.symbol(Symbol("l", tuple(map(Spot, points))))


def _symbol(texts: Sentences, quantity: str) -> Words:
    """The note's symbol for a quantity of the loops' equations, such as `l_A_B`."""
    letter, *indices = quantity.split("_")
    if letter == "l":
        return length_symbol(texts, *indices)
    if letter in ("x", "y"):
        return name(letter, indices[0])
    return coordinate_symbol(texts, int(indices[0]), letter == "s")


def _equations(note: NoteBuilder, outcome: SynthesisOutcome, index: int, formula: Words) -> Iterator[Words]:
    """Sentences that say at which positions the loops are written for one condition, and what is added."""
    texts, condition, first = note.texts, note.mechanism.conditions[index], note.mechanism.drives[0]
    own = coordinate_symbol(texts, condition.link, condition.point is not None)
    drive = coordinate_symbol(texts, first.link, first.slides)
    arguments = {"link": text(texts.link(condition.link)), "own": own, "drive": drive, "formula": formula}
    for role, mark in (("first", "′"), ("second", "″")):
        arguments |= {role: _primed(own, mark), f"drive_{role}": _primed(drive, mark)}
    keys: list[str] = [*dict.fromkeys(each.key for each in outcome.requirements if each.condition == index)]
    if _OF_EXTREMES.intersection(keys):
        keys.insert(0, "ends" if note.solution.linkage.travel.full else "ends_of_travel")
    return (texts.say(f"synthesis_note.equation_{key}", **arguments) for key in keys)


def _primed(symbol: Words, mark: str) -> Words:
    """A symbol with a prime or a double prime after its letter."""
    return name(replace(symbol[0].span, text=symbol[0].span.text + mark))


def _positions(note: NoteBuilder, outcome: SynthesisOutcome) -> Iterator[tuple[Words, float]]:
    """Each position that a condition is about, with its name."""
    texts, linkage = note.texts, note.solution.linkage
    for shown in shown_positions(linkage, outcome):
        key = "synthesis_note.extreme_position" if shown.extreme else "synthesis_note.passed_position"
        for mark, position in zip(shown.marks, shown.positions, strict=True):
            yield texts.say(key, mark=mark, link=texts.link(shown.links[0])), position
    for each in outcome.requirements:
        if each.key == "pressure_angle" and each.at is not None:
            link = texts.link(note.mechanism.conditions[each.condition].link)
            yield texts.say("synthesis_note.pressure_position", link=link), inside_travel(linkage, each.at)
