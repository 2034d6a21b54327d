"""A worked line: the formula, then its numbers, then the result with its unit.

The result is always the construction's exact value, rounded, and the operands keep the spelling that they
had before. The line is redone from them as printed, and mended until it gives its result:

1. A segment that is read off here gets hundredths of a millimetre, if tenths do not give the result.
2. The result loses the figures that its operands cannot support. A new one is spelled so from then on.
3. Failing that, as where large moments cancel, operands get spare figures in this line alone.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

from planmaker.frozen import frozen
from planmaker.note.document import (
    Atom,
    Fraction,
    Math,
    Words,
    atom,
    composed,
    equated,
    name,
    numeral,
    raised,
    sign,
    signed_sum,
)
from planmaker.note.number_spelling import (
    FIGURES,
    NumberKind,
    NumberSpelling,
    ends_within,
    places_for,
    rounded,
    usual_places,
)
from planmaker.note.sentences import Sentences, kind_of
from planmaker.plans.steps import Quantity
from planmaker.wording import Span, decimals

_MOST_FIGURES = 11
_FINEST_SEGMENT = 2  # Decimal places of a millimetre.
_EXACT = 0.51  # A miss, in units of the result's last place, that rounds away.
_CLOSE = 1.4  # One that changes the last figure by no more than one.
_LONGEST_NUMERATOR = 46
"""In characters. A longer sum is bracketed and divided with a slash, so that it can be broken."""


@frozen
class Factor:
    name: Words
    value: float
    power: int = 1
    constant: bool = False
    """Whether it is a constant such as π, 2 or 30, which is written alike in the formula and its numbers."""
    kind: NumberKind = "quantity"

    def __pow__(self, power: int) -> "Factor":
        return replace(self, power=power)


@frozen
class Addend:
    factors: tuple[Factor, ...]
    sign: int = 1


def factor(texts: Sentences, quantity: Quantity, power: int = 1) -> Factor:
    """A quantity of the construction as a formula's factor: its symbol and its magnitude."""
    return Factor(texts.symbol(quantity.symbol), abs(quantity.value), power)


def scale_factor(texts: Sentences, measure: str, scale: float, power: int = 1) -> Factor:
    """The scale μ of a measure, such as `length`, as a formula's factor, printed with all its figures."""
    texts.spelling.take_as_typed(scale)
    symbol = texts.term(texts.speller.scale(measure), f"note_plans.means_{measure}", f"{measure}_scale")
    return Factor(symbol, scale, power)


def segment(name: Words, mm: float, power: int = 1) -> Factor:
    """A length on paper, in mm, as a formula's factor."""
    return Factor(name, mm, power, kind="segment")


def segment_of(*ends: Words, brackets: str = "()") -> Words:
    """The letters of a segment's ends in brackets, which make them its length in mm."""
    return (*sign(brackets[0]), *(piece for end in ends for piece in end), *sign(brackets[1]))


def stated(texts: Sentences, one: Factor, measure: str) -> Words:
    """The words `name = value unit` for a factor."""
    return texts.equals(one.name, one.value, measure)


def as_printed(texts: Sentences, one: Factor) -> float:
    """A factor's value as a reader sees it."""
    return rounded(one.value, texts.spelling.places_of(one.name, one.value, one.kind))


def keep_readable(texts: Sentences, mm: float, scale: float) -> None:
    """Gives a new segment hundredths, if a value is to be read off it later and tenths would spoil that."""
    places = max(0, places_for(mm * scale, FIGURES))
    if abs(rounded(mm, 1) * scale - rounded(mm * scale, places)) * 10.0**places > _EXACT and mm > 0.1:
        texts.spelling.prefer(mm, "segment", _FINEST_SEGMENT)


def constant(value: int, power: int = 1) -> Factor:
    """A factor that is a whole number of the formula itself, such as the 2 in mV²/2."""
    return Factor(numeral(str(value)), value, power, constant=True)


MILLION = Factor((atom("number", Span("10", sup="6")),), 1e6, constant=True)
PI = Factor(name("π"), math.pi, constant=True)


def signed(words: Words, value: float, *more: Factor, sense: int = 1) -> Addend:
    """A term whose value has either sign: it is written by its magnitude, with the sign in front.

    Of `more` factors, the first stands before it.
    """
    shown = composed("|{}|", words) if value < 0 else words
    return Addend((*more[:1], Factor(shown, abs(value)), *more[1:]), -sense if value < 0 else sense)


def product(texts: Sentences, result: Words, value: float, measure: str, *factors: Factor) -> Math:
    """The line `result = formula = numbers = value unit` for a result that is one product or quotient."""
    return worked(texts, result, value, measure, [Addend(factors)])


def worked(
    texts: Sentences,
    result: Words,
    value: float,
    measure: str,
    addends: Sequence[Addend],
    over: Factor | None = None,
) -> Math:
    """The line `result = formula = numbers = value unit`, whose formula is (the addends' sum) / over.

    `measure` names the unit; a bare ratio has none. With `over`, no addend has a divisor of its own.
    """
    addends = sorted(addends, key=lambda addend: addend.sign < 0)
    spelling, kind = texts.spelling, kind_of(measure)
    operands, places = _LineRounding(spelling, Factor(result, value, kind=kind), addends, over).settle()
    spelling.settle_result(result, value, kind, places)

    def in_numbers(one: Factor) -> Words:
        if one.constant:
            return one.name
        usual = spelling.places_of(one.name, one.value, one.kind)
        spelling.settle(one.value, one.kind, usual)
        digits = spelling.written(one.value, one.kind, operands[one])
        return (Atom("number", Span(digits), spare=digits != spelling.written(one.value, one.kind, usual)),)

    numbers = [replace(a, factors=tuple(replace(f, name=in_numbers(f)) for f in a.factors)) for a in addends]
    long = sum(len(p.span.text) + 1 for a in numbers for f in a.factors for p in f.name) > _LONGEST_NUMERATOR
    parts = [result, _written(addends, over, long)]
    if over or len(addends) > 1 or len(addends[0].factors) > 1:
        parts.append(_written(numbers, over and replace(over, name=in_numbers(over)), long))
    unit = texts.amount(value, measure)[1:]
    return equated(*parts, numeral(spelling.written(value, kind, places)) + unit)


def interpolated(
    texts: Sentences,
    result: Words,
    value: float,
    measure: str,
    x: Factor,
    first: tuple[float, float],
    second: tuple[float, float],
) -> Math:
    """The line result = y₁ + (y₂ − y₁)·(x − x₁)/(x₂ − x₁) in numbers, between two rows (x, y) of a table."""
    spelling = texts.spelling
    for typed in (*first, *second):
        spelling.take_as_typed(typed)
    x1, y1, x2, y2 = (rounded(each, spelling.places(each, "quantity")) for each in (*first, *second))
    shown, places = spelling.places(x.value, x.kind), spelling.places(value, "quantity")
    fewest = places if spelling.is_settled(value, "quantity") else _fewest_places(value)
    while shown < _MOST_FIGURES:
        redone = y1 + (y2 - y1) * (rounded(x.value, shown) - x1) / (x2 - x1)
        if abs(redone - rounded(value, places)) * 10.0**places <= _CLOSE:
            break
        shown, places = (shown, places - 1) if places > fewest else (shown + 1, places)
    spelling.settle(value, "quantity", places)

    def less(minuend: Words, subtrahend: float) -> Words:
        return composed("{} + {}" if subtrahend < 0 else "{} − {}", minuend, texts.number(abs(subtrahend)))

    rise = composed("{} + ({})·", texts.number(first[1]), less(texts.number(second[1]), first[1]))
    argument = numeral(decimals(x.value, texts.language, shown))
    run = Fraction(less(argument, first[0]), less(texts.number(second[0]), first[0]))
    return equated(result, (*rise, run), texts.amount(value, measure))


def _fewest_places(value: float) -> int:
    """The fewest decimal places for a result: two figures, but whole digits are kept up to the third."""
    return max(places_for(value, 2), min(0, places_for(value, 3)))


class _LineRounding:
    """Chooses the decimal places of one line's numbers, by the steps of this module's description."""

    def __init__(
        self, spelling: NumberSpelling, result: Factor, addends: Sequence[Addend], over: Factor | None
    ) -> None:
        self._spelling, self._value, self._kind = spelling, result.value, result.kind
        self._addends, self._over = addends, over
        sizes = sorted(len(addend.factors) for addend in addends)
        self._is_plain_sum = not over and len(sizes) > 1 and (sizes[-1] == 1 or sizes == [1, 2])
        factors = [one for addend in addends for one in addend.factors] + ([over] if over else [])
        self._places = {f: spelling.places_of(f.name, f.value, f.kind) for f in factors if not f.constant}

    def settle(self) -> tuple[dict[Factor, int], int]:
        """The decimal places of the operands and the result. Fixes those of the segments read off here."""
        spelling, value, kind = self._spelling, self._value, self._kind
        usual = spelling.places(value, kind)
        fresh = [f for f in self._places if f.kind == "segment" and not spelling.is_settled(f.value, f.kind)]
        read_to = min(usual, usual_places(value, kind))  # A typed value may have more.
        for one, places in self._refined(dict.fromkeys(fresh, _FINEST_SEGMENT), read_to, _EXACT).items():
            spelling.settle(one.value, one.kind, places)
        self._places = {f: spelling.places_of(f.name, f.value, f.kind) for f in self._places}
        fewest = _fewest_places(value) if value and kind == "quantity" else usual_places(value, kind)
        cancels = any(abs(one.value) > 10 * abs(value) for one in self._places)
        if self._is_plain_sum and kind == "quantity" and not cancels:
            fewest = max(fewest, places_for(value, FIGURES - 1))  # Spare figures are better than only two.
        shorter = range(usual, min(usual, fewest) - 1, -1)
        places = next(filter(self._is_right, shorter), shorter[-1])
        exact = (self._is_plain_sum and kind == "quantity") or self._is_coarse(places)
        allowed = _EXACT if exact else _CLOSE
        limits = {one: places_for(one.value, _MOST_FIGURES) for one in self._places}
        readable = limits | {one: _FINEST_SEGMENT for one in limits if one.kind == "segment"}
        spare = self._refined(readable, places, allowed)
        if self._miss(spare, places) > allowed:
            spare = self._refined(limits, places, allowed)
        return spare, places

    def _is_right(self, places: int) -> bool:
        """Whether the line gives its result to so many places.

        What a reader checks by eye must come out exactly: a plain sum, or a round product such as 7,12·0,1.
        """
        is_round = ends_within(self._redone(self._places), places - 1)
        exact = self._is_plain_sum or is_round or self._is_coarse(places)
        return self._miss(self._places, places) <= (_EXACT if exact else _CLOSE)

    def _is_coarse(self, places: int) -> bool:
        """Whether a computed result keeps only two figures, so that a miss of one is several per cent."""
        measured = self._kind != "quantity" or any(one.kind == "segment" for one in self._places)
        return bool(self._value) and not measured and places <= places_for(self._value, 2)

    def _miss(self, trial: dict[Factor, int], places: int) -> float:
        """How far the printed operands come from the printed result, in units of its last place."""
        return abs(self._redone(trial) - rounded(self._value, places)) * 10.0**places

    def _redone(self, trial: dict[Factor, int]) -> float:
        """What the line comes to with its operands rounded to the `trial` places."""

        def shown(one: Factor) -> float:
            return (rounded(one.value, trial[one]) if one in trial else 0.0) or one.value

        total = sum(a.sign * math.prod(shown(f) ** f.power for f in a.factors) for a in self._addends)
        return total / shown(self._over) if self._over else total

    def _refined(self, limits: dict[Factor, int], places: int, allowed: float) -> dict[Factor, int]:
        """The operands' places, raised within `limits` where rounding matters most, until it is right."""
        trial = dict(self._places)
        while self._miss(trial, places) > allowed:
            short = [one for one, limit in limits.items() if trial[one] < limit]
            if not short:
                break
            trial[max(short, key=lambda one: self._miss({one: trial[one]}, places + _MOST_FIGURES))] += 1
        return trial


def _written(addends: Sequence[Addend], over: Factor | None, long: bool) -> Math:
    """The addends as one sum, over a divisor if there is one. A `long` sum is divided with a slash."""
    total = signed_sum((addend.sign, _ratio(addend.factors)) for addend in addends)
    if over is None:
        return total
    if long:
        return (*sign("("), *total, *sign(")"), *sign("/"), *over.name)
    return (Fraction(tuple(piece for piece in total if isinstance(piece, Atom)), over.name),)


def _ratio(factors: Sequence[Factor]) -> Math:
    """The factors as a product, or as a fraction if some have negative powers."""
    top, bottom = (multiplied([f for f in factors if f.power * side > 0]) for side in (1, -1))
    return (Fraction(top, bottom),) if bottom else top


def multiplied(factors: Sequence[Factor]) -> Words:
    """The factors' names with dots between them and the magnitudes of their powers."""
    atoms: Words = ()
    for one in factors:
        atoms += (*sign("·"), *(raised(one.name, str(abs(one.power))) if abs(one.power) > 1 else one.name))
    return atoms[1:]
