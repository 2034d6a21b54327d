"""The note's check of the balancing load by Zhukovsky's lever.

As on the sheet, the lever is worked from the numbers that are printed, so it may miss the groups' result a
little. Each force and length keeps the spelling that the text gave it.
"""

from collections.abc import Callable, Sequence
from math import inf, isclose, prod

from planmaker.drawing.figures.forces.lever_equation import (
    Moment,
    Verdict,
    lever_scale_phrase,
    lever_words,
    moments,
)
from planmaker.drawing.figures.forces.lever_figure import lever_extent
from planmaker.drawing.layout.panels import Subject
from planmaker.note.arithmetic import Addend, Factor, as_printed, factor, product, segment, segment_of, worked
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import (
    ZERO,
    Fraction,
    Math,
    Words,
    atom,
    composed,
    equated,
    in_brackets,
    listed,
    name,
    numeral,
    raised,
    signed_sum,
)
from planmaker.note.number_spelling import places_for, usual_places
from planmaker.note.sentences import Sentences, prose
from planmaker.plans.solution import Position
from planmaker.plans.steps import Lever
from planmaker.plans.symbols import POLE
from planmaker.wording import decimals

_ARM_PLACES = ((1, 5e-4), (2, 2e-3))
"""Tried in turn, as on the sheet: the arms' decimals, and the share by which their result may miss."""
_NO_FORCE = 1e-9  # a share of the greatest load that is round-off
_ALL_PLACES = 11  # enough for any number that is already rounded
_PER_CENT = atom("unit", "%")


def write_lever(note: NoteBuilder, position: Position, when: str) -> None:
    """Adds the subsection on Zhukovsky's lever, its heading ended by `when`; none if there is no lever."""
    texts, lever, subject = note.texts, position.construction.lever, Subject("lever", position.name)
    if lever is None:
        return

    def stated(scale: float) -> Words:
        return texts.equals_given(name(lever_scale_phrase(texts.style, scale)[0]), scale, "velocity_scale")

    scale = note.figures.scale(subject, lever_extent(lever))
    words, terms = lever_words(texts.style, lever, scale), moments(lever)
    note.heading(2, texts.plain("note.lever") + when)
    pole = name(texts.speller.node(POLE, "velocity"))
    note.tell("note.lever_method", pole=pole, scale=stated(scale), source=note.cite("sources.artobolevsky"))
    note.figure(subject, "note.lever_figure", factor=stated)
    _couples(note, terms)
    turned = texts.style.say("diagrams.lever_turned")
    remarks = [prose(remark) for remark in words.remarks if remark != turned]
    if lever.crank:
        force = texts.vector(lever.balancing.symbol)
        crank = texts.stated(lever.crank.symbol, lever.crank.value)
        remarks.append(texts.say("note.lever_handle", force=force, crank=crank))
    arms = [_arm(texts, lever, term, scale) for term in terms]
    products = (
        (term.sign, composed("{}·{}", texts.symbol(term.symbol), arm.name))
        for term, arm in zip(terms, arms, strict=True)
    )
    note.paragraph(*remarks, texts.say("note.lever_equation"))
    note.formula(equated(composed("Σ{}", name("M", pole[0].span.text)), signed_sum(products), ZERO))
    result = _lever_force(note, lever, terms, arms)
    if lever.crank:
        arm, symbol = factor(texts, lever.crank), raised(texts.symbol(lever.result.symbol), "*")
        moment = _as_precise(texts, lever, result.value * as_printed(texts, arm))
        sense = in_brackets(texts.sense(lever.result.value)) if moment else ()
        note.work("note.lever_moment", product(texts, symbol, moment, "moment", result, arm), sense=sense)
        result = Factor(symbol, as_printed(texts, Factor(symbol, moment)))
    _compare(note, lever, result, words.verdict)
    note.tell(f"note.lever_{words.verdict}")
    note.lever_verdicts.add(words.verdict)


def _couples(note: NoteBuilder, terms: Sequence[Moment]) -> None:
    """Adds the lines that give the size of the two forces that stand for each couple on the lever."""
    texts = note.texts
    lines = []
    for term in terms[1:]:
        if term.load.couple:
            couple, length = (factor(texts, each) for each in term.load.couple)
            lines.append(product(texts, texts.symbol(term.symbol), term.force, "force", couple, length**-1))
    if lines:
        note.work("note.lever_couples" if lines[1:] else "note.lever_couple", *lines)
    spun = [term.load.couple[0].symbol for term in terms[1:] if term.load.couple]
    links = [each.index[0] for each in spun if each.kind == "Mi" and isinstance(each.index[0], int)]
    if any(len(note.mechanism.links[link].points) < 2 for link in links):
        note.tell("note.lever_borrowed_points")


def _arm(texts: Sentences, lever: Lever, term: Moment, scale: float) -> Factor:
    """A term's arm on the lever, in mm."""
    if term.name:
        return segment(name(texts.speller.symbol(term.name)), term.arm / scale)
    start = term.start if lever.nodes[term.start] else POLE  # A fixed point's image is the pole.
    ends = (name(texts.speller.node(node, "velocity")) for node in (start, term.load.node))
    return segment(segment_of(*ends), term.arm / scale)


def _as_precise(texts: Sentences, lever: Lever, result: float) -> float:
    """The lever's result, to no more figures than the groups gave, so that rounding makes no false gap."""
    theirs = Factor(texts.symbol(lever.result.symbol), abs(lever.by_groups))
    places = texts.spelling.places_of(theirs.name, theirs.value, "quantity")
    shortened = places < usual_places(theirs.value, "quantity")
    agrees = isclose(abs(lever.result.value), theirs.value, rel_tol=_ARM_PLACES[0][1])
    return as_printed(texts, theirs) if result and shortened and agrees else result


def _lever_force(note: NoteBuilder, lever: Lever, terms: Sequence[Moment], arms: Sequence[Factor]) -> Factor:
    """Writes the arms and the line that gives the balancing force, and returns that force as printed."""
    texts, spelling, (unknown, *known) = note.texts, note.texts.spelling, terms
    handle, *levers = arms
    addends = [
        Addend((Factor(texts.symbol(term.symbol), term.force), arm), -unknown.sign * term.sign)
        for term, arm in zip(known, levers, strict=True)
    ]
    symbol = texts.symbol(unknown.symbol) if lever.crank else raised(texts.symbol(unknown.symbol), "*")
    greatest = max((term.force for term in known), default=inf)
    force = unknown.force if unknown.force > _NO_FORCE * greatest else 0.0
    line: Math = texts.equals(symbol, 0)
    if force:
        for places, allowed in _ARM_PLACES:
            for arm in arms:
                spelling.prefer(arm.value, "segment", max(places, usual_places(arm.value, "segment")))
            products = (a.sign * prod(as_printed(texts, each) for each in a.factors) for a in addends)
            redone = sum(products) / spelling.seen(handle.value, "segment")
            if abs(redone - force) <= allowed * force:
                force = redone
                break
        for arm in arms:
            texts.number(arm.value, "segment")  # So the line may add no places of its own to them.
        force = force if lever.crank else _as_precise(texts, lever, force)
        line = worked(texts, symbol, force, "force", addends, handle)
    stated = dict.fromkeys(texts.equals(arm.name, arm.value, "mm") for arm in arms)
    key = "note.lever_arms_starred" if any(term.name for term in terms) else "note.lever_arms"
    note.work(key, line, arms=listed(stated, "; "))
    return Factor(symbol, as_printed(texts, Factor(symbol, force)))


def _compare(note: NoteBuilder, lever: Lever, result: Factor, verdict: Verdict) -> None:
    """Writes the relative difference of the lever's result and the groups'. Opposite senses are added."""
    texts, symbol = note.texts, lever.result.symbol
    theirs = abs(lever.by_groups) if result.value or verdict != "agrees" else 0.0
    value = texts.stated(symbol, theirs)
    if verdict == "opposed":
        value = texts.say("plans.opposite_sense", value=value)
    note.tell("note.lever_gap", value=value, own=result.name)
    other = Factor(texts.symbol(symbol), as_printed(texts, Factor(texts.symbol(symbol), theirs)))
    base, between = other if other.value else result, "+" if verdict == "opposed" else "−"
    if not base.value:
        note.formula(composed("Δ = 0"))
        return

    def share(spell: Callable[[Factor], Words]) -> Math:
        gap = composed(f"|{{}} {between} {{}}|", spell(result), spell(other))
        return (Fraction(gap, spell(base)), *composed("·100"), _PER_CENT)

    gap = 100 * abs(result.value + (other.value if verdict == "opposed" else -other.value)) / base.value
    digits = decimals(gap, texts.language, max(2, places_for(gap, 1)))
    in_numbers = share(lambda each: numeral(decimals(each.value, texts.language, _ALL_PLACES)))
    note.formula(
        equated(name("Δ"), share(lambda each: each.name), in_numbers, (atom("number", digits), _PER_CENT))
    )
