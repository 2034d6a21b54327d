"""The equation of Zhukovsky's lever in symbols and numbers, for the sheets and the note alike.

Arms are in mm of the lever as drawn. Every result is worked from the numbers printed before it, so a
calculator gives the same; those are as short as `_ROUNDINGS` allows.
"""

import math
from collections.abc import Iterator
from typing import Literal

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.forces.force_equations import EQUALS, NO_BREAK, rounded, signed_sum
from planmaker.drawing.figures.result_tables import caption_entry, value_entry
from planmaker.drawing.text.ruled_tables import TableEntry
from planmaker.frozen import frozen
from planmaker.geometry import cross, unit
from planmaker.plans.steps import Lever, LeverLoad
from planmaker.plans.symbols import POLE, Node, Symbol
from planmaker.wording import Language, Phrase, Span, decimals, joined, number, phrase

_NEGLIGIBLE = 1e-9
_AGREEMENT = 5e-4  # Half a unit of the fourth figure, at worst.
_ON_LEVER = "*"  # tells a force's arm on the lever from its arm on the group
_FIGURES = range(4, 10)
_ROUNDINGS = (
    (4, 1, _AGREEMENT),
    (4, 2, 2e-3),
    *((figures, figures - 3, _AGREEMENT) for figures in _FIGURES[1:]),
)
"""In the order tried: the forces' figures, the arms' decimals, and the share by which the result may miss.

Arms go beyond hundredths of a millimetre only where large moments cancel.
"""

Verdict = Literal["agrees", "differs", "opposed"]


@frozen
class Moment:
    """One addend: a force, or a pair of forces, times an arm in m/s."""

    load: LeverLoad
    sign: int
    arm: float
    start: Node
    """The pole, or where the pair's other force acts."""
    name: Symbol | None = None
    """Of an arm that needs a dimension. Any other is the lever's own segment from `start` to the load."""

    @property
    def symbol(self) -> Symbol:
        return Symbol(self.load.symbol.kind, self.load.symbol.index)

    @property
    def force(self) -> float:
        return abs(self.load.vector)


@frozen
class LeverWords:
    couples: tuple[Phrase, ...]
    """The size of the forces that stand for each couple."""
    equation: Phrase
    """In symbols, counter-clockwise moments positive."""
    arms: Phrase
    """Their lengths in mm."""
    force: Phrase
    """The balancing force: numbers and result."""
    moment: Phrase
    """The balancing moment from that force; empty where the force itself is the result."""
    comparison: Phrase
    """The groups' result, which the lever is to check, and the difference between the two in per cent."""
    verdict: Verdict
    remarks: tuple[Phrase, ...]
    comparison_table: list[list[TableEntry]]
    """The two results side by side."""


def moments(lever: Lever) -> list[Moment]:
    """The terms of the lever's equation: the balancing force first, then each load that has a moment."""
    acting = [(lever.balancing, lever.opposite or POLE)]
    for before, load in zip((None, *lever.loads), lever.loads, strict=False):
        if load.couple is None:
            acting.append((load, POLE))
        elif before and load.symbol.part == "″":
            acting.append((load, before.node))
    strongest = max(abs(load.vector) for load, _ in acting)
    size = max(map(abs, lever.nodes.values()))
    found: list[Moment] = []
    for load, start in acting:
        run = load.position - lever.nodes[start]
        if load is lever.balancing:
            reach = load.sign * load.arm
        else:
            reach = cross(run, unit(load.vector))
            if abs(reach) <= _NEGLIGIBLE * size or abs(load.vector) <= _NEGLIGIBLE * strongest:
                continue
        name = None
        if abs(abs(run) - abs(reach)) > _NEGLIGIBLE * size:
            name = Symbol("h", (load.symbol._replace(part=""), _ON_LEVER))
        found.append(Moment(load, 1 if reach > 0 else -1, abs(reach), start, name))
    return found


def lever_scale_phrase(style: Style, scale: float) -> Phrase:
    """The phrase of the lever's scale factor, its own so that it can outgrow the velocity plan."""
    symbol = Span(style.mechanism.notation.scale, style.say("diagrams.lever_index")[0].text)
    return phrase(symbol, f" = {number(scale, style.language, 9)} ", style.say("units.velocity_scale"))


def lever_words(style: Style, lever: Lever, scale: float) -> LeverWords:
    """All that is written with Zhukovsky's lever: its equation, arms in mm, result and comparison."""
    unknown, *known = terms = moments(lever)
    spell, language = style.speller.symbol, style.language
    least = _NEGLIGIBLE * max((abs(load.vector) for load in lever.loads), default=0.0)
    exact = unknown.force if known and unknown.force > least else 0.0
    for figures, places, allowed in _ROUNDINGS:
        sizes = [(_printed_force(m, figures), _millimetres(m.arm / scale, places)) for m in terms]
        shares = [(-unknown.sign * m.sign, *size) for m, size in zip(known, sizes[1:], strict=True)]
        force = sum(sign * load * arm for sign, load, arm in shares) / sizes[0][1] if exact else 0.0
        if abs(force - exact) <= allowed * exact:
            break

    def text(value: float) -> str:
        return number(value, language, _FIGURES.stop + 2)

    products = [(m.sign, phrase(spell(m.symbol), "·", _arm(style, m))) for m in terms]
    pole = style.speller.node(POLE, "velocity")
    arms = {_arm(style, m): text(arm) for m, (_, arm) in zip(terms, sizes, strict=True)}
    total = signed_sum([(sign, phrase(f"{text(load)}·{text(arm)}")) for sign, load, arm in shares])
    quotient = phrase("(", total, f")/{text(sizes[0][1])}") if exact else ()
    result = force = rounded(force, 4)
    moment: Phrase = ()
    if lever.crank:
        crank = rounded(lever.crank.value, 4)
        result = rounded(force * crank, 4)
        formula = phrase(spell(unknown.symbol), "·", spell(lever.crank.symbol))
        numbers = phrase(f"{number(force, language)}·{number(crank, language)}")
        moment = _worked(style, lever.result.symbol, result, formula, numbers)
        if result:
            moment = phrase(moment, ", ", style.say(f"common.{'ccw' if lever.result.value > 0 else 'cw'}"))
    verdict = _verdict(lever, least * lever.crank.value if lever.crank else least)
    theirs = rounded(abs(lever.by_groups), 4) if exact or verdict != "agrees" else 0.0
    by_groups = _worked(style, lever.result.symbol, theirs, equals=EQUALS)
    if verdict == "opposed":
        by_groups = style.say("plans.opposite_sense", value=by_groups)
    gap = _gap(language, abs(result), theirs, verdict)
    return LeverWords(
        tuple(_couple(style, m, figures) for m in known if m.load.couple),
        phrase("Σ", Span("M", pole.text), " = ", signed_sum(products), EQUALS, "0"),
        joined(
            "; ", [phrase(name, EQUALS, mm, NO_BREAK, style.say("units.mm")) for name, mm in arms.items()]
        ),
        _worked(style, unknown.symbol, force, quotient),
        moment,
        style.say("diagrams.lever_comparison", value=by_groups, gap=gap),
        verdict,
        tuple(_remarks(style, lever, terms)),
        _comparison_table(style, lever, abs(result), theirs, verdict),
    )


def _millimetres(length: float, places: int) -> float:
    """An arm as it is printed; one too short for so many decimals keeps two figures."""
    return float(decimals(length, "en", places)) or rounded(length, 2)


def _arm(style: Style, moment: Moment) -> Phrase:
    """An arm as the equation names it: its symbol h, or else the lever's own segment, such as (pb)."""
    if moment.name:
        return phrase(style.speller.symbol(moment.name))
    return phrase("(", *(style.speller.node(n, "velocity") for n in (moment.start, moment.load.node)), ")")


def _worked(
    style: Style, symbol: Symbol, value: float, *steps: Phrase, figures: int = 4, equals: str = " = "
) -> Phrase:
    """The phrase of a symbol, each of the `steps`, and the value with its unit, joined by `equals`."""
    amount = phrase(number(value, style.language, figures), NO_BREAK, symbol.unit.phrase(style.language))
    return joined(equals, filter(None, (phrase(style.speller.symbol(symbol)), *steps, amount)))


def _printed_force(moment: Moment, figures: int) -> float:
    """A force to so many figures. That of a couple is worked from the moment and the length as printed."""
    if moment.load.couple is None:
        return rounded(moment.force, figures)
    couple, length = (rounded(abs(part.value), figures) for part in moment.load.couple)
    return rounded(couple / length, figures)


def _couple(style: Style, moment: Moment, figures: int) -> Phrase:
    """The phrase that works out a couple's forces, such as F_M2 = M_i2/l_AB = 6,113/0,7763 = 7,875 Н."""
    assert moment.load.couple
    formula = joined("/", [style.speller.symbol(part.symbol) for part in moment.load.couple])
    numbers = joined("/", [number(abs(part.value), style.language, figures) for part in moment.load.couple])
    force = _printed_force(moment, figures)
    return _worked(style, moment.symbol, force, formula, numbers, figures=figures, equals=EQUALS)


def _verdict(lever: Lever, least: float) -> Verdict:
    """Whether the lever's result `agrees` with the groups', `differs` in size, or is `opposed` in sense.

    Compares the lever's result with the groups', signs included. A difference under `least` is none.
    """
    ours, theirs = lever.result.value, lever.by_groups
    if abs(ours - theirs) <= max(_AGREEMENT * abs(theirs), least):
        return "agrees"
    return "opposed" if ours * theirs < 0 else "differs"


def _gap(language: Language, result: float, by_groups: float, verdict: Verdict) -> Phrase:
    """The phrase that works out Δ, the per cent between two printed magnitudes. Opposite senses are added."""
    if not (result or by_groups):
        return phrase("Δ", EQUALS, "0")
    ours, theirs, base = (number(value, language) for value in (result, by_groups, by_groups or result))
    sign, share = "+" if verdict == "opposed" else "−", _per_cent(language, result, by_groups, verdict)
    return phrase(f"Δ = |{ours} {sign} {theirs}|/{base}·100 % = {share} %".replace(" ", NO_BREAK))


def _per_cent(language: Language, result: float, by_groups: float, verdict: Verdict) -> str:
    """The text of the difference Δ in per cent: to hundredths, or to its first figure if it is less."""
    gap = result + by_groups if verdict == "opposed" else abs(result - by_groups)
    share = 100 * gap / (by_groups or result) if gap else 0.0
    text = decimals(share, language, 2)
    return number(share, language, 1) if text == "0" else text


def _comparison_table(
    style: Style, lever: Lever, result: float, by_groups: float, verdict: Verdict
) -> list[list[TableEntry]]:
    """The table of the balancing load by the polygons and by the lever, and their difference."""
    symbol, heads = lever.result.symbol, ("method", "by_polygons", "by_lever", "gap")
    values = math.copysign(by_groups, lever.by_groups), math.copysign(result, lever.result.value)
    gap = TableEntry(phrase(_per_cent(style.language, result, by_groups, verdict)))
    row = [caption_entry(style, symbol), *(value_entry(style, symbol, value) for value in values), gap]
    return [[TableEntry(style.say(f"forces.{key}")) for key in heads], row]


def _remarks(style: Style, lever: Lever, terms: list[Moment]) -> Iterator[Phrase]:
    """Sentences on the lever: that it is turned, any assumed rate, and which loads have no moment."""
    drive, *others = style.mechanism.drives
    yield style.say("diagrams.lever_turned")
    if lever.possible:
        rate = phrase("1", NO_BREAK, style.say("units.velocity" if drive.slides else "units.omega"))
        key = "diagrams.lever_possible_alone" if others else "diagrams.lever_possible"
        yield style.say(key, link=style.speller.link(drive.link), rate=rate)
    used = {moment.symbol for moment in terms}
    symbols = [Symbol(load.symbol.kind, load.symbol.index) for load in lever.loads if load.vector]
    if idle := [style.speller.symbol(symbol) for symbol in dict.fromkeys(symbols) if symbol not in used]:
        yield style.say("diagrams.lever_idle_several" if idle[1:] else "diagrams.lever_idle", loads=idle)
