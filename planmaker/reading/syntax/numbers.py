"""Numbers as people write them: with decimal commas, with units in either language, or as arithmetic."""

import math
import re
from typing import NamedTuple

from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.syntax.formulas import DIGITS, NAME, Names, digits_value, evaluate, find_name, parsed
from planmaker.reading.syntax.number_signs import doubts, keyboard_form
from planmaker.reading.syntax.units import DEGREE, LONGEST_UNIT, RPM, Unit, find_unit, unit_names, usual_size
from planmaker.wording import Message

_GROUPED = r"[1-9][0-9]{0,2}(?:(?:,[0-9]{3})+\.[0-9]+|(?:\.[0-9]{3})+,[0-9]+)"
_NUMBER = re.compile(rf"([+-]?) ?(?:({_GROUPED})(?![0-9])|({DIGITS}))")
_LONE_NAME = re.compile(rf"[-+( ]*({NAME.pattern})[ )]*")
_LETTER_FOR_DIGIT = re.compile(r"[-+]?(?:[0-9][0-9.,]*[OoОоЗз]|[OoОоЗз][.,]\w)[0-9.,OoОоЗз]*(?: .*)?")
_DATE = re.compile(r"(?:\d{4}-\d\d-\d\d|\d\d?([./])\d\d?\1\d{4}|\d\d?\.\d\d\.\d\d)(?:[ T].*)?|\d\d\.[а-я]{3}")


class Amount(NamedTuple):
    """A number and its unit: the one written after it, or that of a name that stands alone."""

    number: float
    unit: Unit | None = None
    formula: str = ""
    """The arithmetic that gave the number; empty for a plain number."""
    doubts: tuple[Message, ...] = ()
    """Notices for the user, where the text may not say what was meant."""


def amount(value: str | float, names: Names | None = None) -> Amount:
    """Reads a number, or arithmetic over `names`, with or without a unit."""
    found = _amount(value, names or {}) if isinstance(value, str) else Amount(value)
    if not abs(found.number) <= limits.LARGEST:
        raise refusal(say("not_finite"))
    return found._replace(number=_round_off(float(found.number)))


def converted(found: Amount, measure: str, units: str = "m") -> float:
    """The value in SI, with angles in radians; only `rpm` stays in rev/min.

    `measure` is `length`, `force`, `velocity_scale`, …. A bare number is in its usual unit: degrees for
    an angle, `units` for a length, and otherwise that of the result.
    """
    if found.unit and not found.unit.suits(measure):
        raise refusal(say("wrong_unit", units=unit_names(measure)))
    size = found.unit.size if found.unit else usual_size(measure, units)
    value = _round_off(found.number * (size / RPM if measure == "rpm" else size))
    if abs(value) > limits.LARGEST:
        raise refusal(say("not_finite"))
    return value


def bare(found: Amount, units: str) -> float:
    """The number in the usual unit of its measure: `1,4 кН` gives 1400."""
    if found.unit is None:
        return found.number
    return _round_off(found.number * found.unit.size / usual_size(found.unit.measure, units))


def split_unit(typed: str) -> tuple[str, str]:
    """The number or formula and the unit after it, each letter for letter. The unit may be empty."""
    typed = typed[: limits.FORMULA_CHARACTERS].strip()
    body, unit = _split(keyboard_form(typed))
    for cut in range(max(0, len(typed) - LONGEST_UNIT), len(typed)) if unit else ():
        if keyboard_form(typed[:cut]) == body.strip() and typed[cut:].strip():
            return typed[:cut].strip(), typed[cut:].strip()
    return typed, ""


def with_unit(cell: str, unit: str) -> str:
    """A table's cell with the unit of its heading, unless it has one of its own."""
    has_own = _split(keyboard_form(cell[: limits.FORMULA_CHARACTERS]))[1]
    return cell if has_own or not unit else f"{cell} {unit}"


def lone_name(formula: str, names: Names) -> str | None:
    """The name of `[given]` that a formula consists of, but for a sign and brackets."""
    found = _LONE_NAME.fullmatch(formula)
    return find_name(found[1], names) if found else None


def _split(text: str) -> tuple[str, Unit | None]:
    """The number or formula, and its unit or None.

    A unit may touch a digit or a bracket, but a space must part it from a name.
    """
    number = _NUMBER.match(text)
    gaps = [gap.start() for gap in re.finditer(r"(?<=[\w)°]) |(?<=[\w)])[°%]$", text)]
    gaps += [digits.end() for digits in re.finditer(r"(?<![\w.,])[0-9.,]++(?=[^\W\d])|\)(?=[^\W\d])", text)]
    for cut in [number.end(), *gaps] if number else gaps:
        if unit := find_unit(text[cut:]):
            return text[:cut], unit
    return text, None


def _amount(typed: str, names: Names) -> Amount:
    """Reads a text as a plain number or else as a formula, either with or without a unit."""
    if len(typed) > limits.FORMULA_CHARACTERS:
        raise refusal(say("long_formula", limit=limits.FORMULA_CHARACTERS))
    text = keyboard_form(typed, names)
    if not text:
        raise refusal(say("no_number"))
    if _DATE.fullmatch(text):
        raise refusal(say("is_date", text=shown(typed)))
    if _LETTER_FOR_DIGIT.fullmatch(text):
        raise refusal(Message("numbers.letter_for_digit", text=shown(typed)))
    body, unit = _split(text)
    if text[len(body) :] in names:
        raise refusal(say("unit_or_name", number=body, name=text[len(body) :]))
    number = _NUMBER.match(body)
    if number and number[0] == body:
        return Amount(_signed(number), unit, doubts=tuple(doubts(typed)))
    word = NAME.match(body[number.end() :].strip()) if number else None
    if word and not find_name(word[0], [*names, "pi", "π"]):
        raise refusal(say("unknown_unit", text=shown(typed), unit=shown(word.string)))
    value = evaluate(body if unit else typed, names).value
    if parsed(body).has_degrees:
        if unit and unit != Unit("angle", DEGREE):
            raise refusal(say("wrong_unit", units=["°"]))
        unit = Unit("angle", DEGREE)
    return _with_own_unit(Amount(value, unit, body, tuple(doubts(typed))), typed, names)


def _with_own_unit(found: Amount, typed: str, names: Names) -> Amount:
    """The amount in the unit of the name that stands alone in it, even against one written after it."""
    name = lone_name(found.formula, names)
    given = names[name] if name else None
    if given is None or given.measure is None or (found.unit and not found.unit.suits(given.measure)):
        return found
    own = Unit(given.measure, given.size)
    if found.unit and not math.isclose(found.unit.size, own.size):
        notice = Message("numbers.unit_twice", name=name, text=shown(typed))
        return found._replace(unit=own, doubts=(*found.doubts, notice))
    return found._replace(unit=own)


def _signed(found: re.Match[str]) -> float:
    """The value of a matched number, with its sign and without its thousands signs."""
    digits = found[3] or found[2]
    if "," in digits and "." in digits:
        digits = digits.replace(min(",.", key=digits.index), "")
    return -digits_value(digits) if found[1] == "-" else digits_value(digits)


def _round_off(value: float) -> float:
    """The value less its last bits' error where a short decimal is meant, so that 7 cm equals 70 mm."""
    if abs(value) < limits.SMALLEST:
        return 0.0
    short = float(f"{value:.10g}")
    return short if abs(short - value) <= 4 * math.ulp(value) else value
