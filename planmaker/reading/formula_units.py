"""Follows units through a file's formulas, and gives a notice where a result is off by a factor.

A formula works on bare numbers, so `q*l2` in a millimetre file is a thousand times too large for a mass.
A name's unit is the one it was given with, or that of a key where it stands alone. Each formula is
multiplied out into monomials. One is in order if its units already are the key's, or if its plain factors
convert them, as in `q*l2/1000`. No value is ever changed here.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from itertools import combinations

from planmaker.frozen import frozen
from planmaker.model import Given, KeyFormula
from planmaker.reading.faults import say, shown
from planmaker.reading.number_fields import FormulaUse, Reading
from planmaker.reading.syntax.formulas import (
    OF_ANGLES,
    Expression,
    Operation,
    find_name,
    in_radians,
    is_time,
    names_in,
    parsed,
    value_of,
)
from planmaker.reading.syntax.numbers import lone_name
from planmaker.reading.syntax.units import DEGREE, RPM, find_unit
from planmaker.wording import Message

_Powers = tuple[float, ...]
"""The exponents of length, mass, time and angle."""

_NO_POWERS = (0, 0, 0, 0)
_POWERS: Mapping[str, _Powers] = {
    "length": (1, 0, 0, 0), "mass": (0, 1, 0, 0), "time": (0, 0, 1, 0), "angle": (0, 0, 0, 1),
    "omega": (0, 0, -1, 1), "rpm": (0, 0, -1, 1), "epsilon": (0, 0, -2, 1),
    "velocity": (1, 0, -1, 0), "acceleration": (1, 0, -2, 0), "inertia": (2, 1, 0, 0),
    "force": (1, 1, -2, 0), "moment": (2, 1, -2, 0), "pressure": (-1, 1, -2, 0), "share": _NO_POWERS,
    "mass_per_length": (-1, 1, 0, 0), "force_per_length": (0, 1, -2, 0), "density": (-3, 1, 0, 0),
}  # fmt: skip

_MOST_PARTS = 12
"""Monomials of a formula, and factors of a monomial, that are looked at. Real ones have a few."""
_ROUGHLY = 0.05
"""How exactly a conversion factor is typed: 0.1 will do for π/30."""
_COEFFICIENTS = (0.11, 9.5)
"""A factor between these is no conversion. The nearest that are, π/30 and 30/π, lie just outside."""
_LEFT_OVER = 5
"""How far a conversion may fall short, by being merged with a coefficient, before it counts as missing."""
_TELLING_CONVERSION = 50
"""A factor of 10 is as likely a ratio of lengths as centimetres converted again; 57.3 and 1000 are not."""
_MOST_MEGAPASCALS = 1000
"""A bare pressure below this that multiplies square millimetres is taken to be in MPa, which is right."""


@frozen
class _Monomial:
    """A product of quantities whose units are known, and of plain factors."""

    powers: _Powers = _NO_POWERS
    size: float = 1.0
    """In SI, of the unit that the quantities' product is in."""
    factors: tuple[float, ...] = ()
    """The magnitudes of the numbers and of the names without a unit; a divisor is there as its inverse."""
    has_units: bool = False
    pi_power: float = 0
    converted: float = 1.0
    """What the names were multiplied by when read: 1000 for `1,5 кН`."""

    def times(self, other: "_Monomial") -> "_Monomial":
        """The product of this monomial and another."""
        return _Monomial(
            tuple(a + b for a, b in zip(self.powers, other.powers, strict=True)),
            self.size * other.size,
            (*self.factors, *other.factors)[:_MOST_PARTS],
            self.has_units or other.has_units,
            self.pi_power + other.pi_power,
            self.converted * other.converted,
        )

    def to_power(self, n: float) -> "_Monomial":
        powers, factors = tuple(n * each for each in self.powers), tuple(each**n for each in self.factors)
        return _Monomial(powers, self.size**n, factors, self.has_units, n * self.pi_power, self.converted**n)

    def has_factor(self, wanted: float) -> bool:
        """Whether up to three of the plain factors make up `wanted`."""
        choices = (choice for count in (1, 2, 3) for choice in combinations(self.factors, count))
        return any(math.isclose(math.prod(choice), wanted, rel_tol=_ROUGHLY) for choice in choices)


def note_formula_units(reading: Reading) -> None:
    """Adds at most one notice for each formula that the reading has met."""
    follower = _UnitFollower(reading)
    told: set[tuple[int | None, str]] = set()
    for use in reading.formulas:
        try:
            message = follower.notice(use)
        except (ArithmeticError, ValueError):
            continue  # Powers so large that the units overflow; such a formula is not a dimension's.
        if message and (use.entry.node.line, use.formula) not in told:
            told.add((use.entry.node.line, use.formula))
            use.entry.notice(message)


def key_formulas(reading: Reading) -> dict[str, KeyFormula]:
    """The keys whose values use names, with what they come to."""
    names, found = reading.names, {}
    for use in reading.formulas:
        if use.measure and any(find_name(typed, names) for typed in names_in(use.formula)):
            value = value_of(parsed(use.formula).tree, names).value * use.size
            found[use.entry.place] = KeyFormula(
                use.formula, use.measure, value, lone_name(use.formula, names)
            )
    return found


class _UnitFollower:
    """Takes a file's formulas in the order in which they were read, so each name comes before its uses."""

    def __init__(self, reading: Reading) -> None:
        self._names = reading.names
        self._defined: dict[str, list[_Monomial]] = {}
        """Each name that has no unit and is given by a formula, multiplied out."""
        self._used_as: dict[str, _Monomial] = {}
        """Each name's unit at the first key where it stands alone."""
        for use in reading.formulas:
            if use.measure and use.measure in _POWERS and (name := lone_name(use.formula, self._names)):
                self._used_as.setdefault(name, _Monomial(_POWERS[use.measure], use.size, has_units=True))

    def notice(self, use: FormulaUse) -> Message | None:
        """The notice that a formula's units call for, if any."""
        tree, name = parsed(use.formula).tree, lone_name(use.formula, self._names)
        parts = self._defined.get(name, []) if name else self._expanded(tree, use.time)
        if use.measure is None and use.time is None:
            self._defined[use.entry.key] = self._named(name) if name else parts
        if any(self._seems_degrees(angle, use.time) for angle in _trigonometric_arguments(tree)):
            return say("slip_radians")
        text = shown(use.entry.typed or use.formula)
        for part in parts:
            if use.measure == "angle" and use.size == DEGREE and _is_radians(part):
                return say("slip_degrees", text=text, degrees=value_of(tree, self._names).value)
            powers = part.powers if use.time is not None else _POWERS.get(use.measure or "")
            if powers is None or not part.has_units:
                continue
            needed = part.size / use.size
            if math.isclose(needed, 1):
                if _converts_needlessly(part, powers):
                    return Message("numbers.converted_twice", text=text)
            elif _lacks_conversion(part, powers, needed):
                key = "too_small" if needed > 1 else "too_large"
                return Message(f"numbers.{key}", text=text, factor=max(needed, 1 / needed))
        return None

    def _seems_degrees(self, argument: Expression, time: float | None) -> bool:
        """Whether the argument of sin, cos or tan is probably not in radians."""
        angle = in_radians(argument, self._names)
        parts = self._expanded(angle, time)
        if any(part.has_units or part.pi_power for part in parts):
            return any(
                part.powers == _POWERS["angle"]
                and not math.isclose(part.size, 1)
                and _lacks_conversion(part, part.powers, part.size)
                for part in parts
            )
        value = abs(value_of(angle, self._names, time).value)
        return value > math.tau or (value > 1 and value.is_integer())

    def _expanded(self, node: Expression, time: float | None) -> list[_Monomial]:
        """The monomials of a formula. A sum's terms without a unit are taken to share the others' unit."""
        if isinstance(node, str):
            if time is not None and is_time(node, self._names):
                return [_Monomial(_POWERS["time"], has_units=True)]
            return self._named(node)
        if isinstance(node, float):
            return [_plain(node)]
        if node.operator in ("asin", "acos", "atan"):
            return [_Monomial(_POWERS["angle"], has_units=True)]
        if node.operator in (*OF_ANGLES, "exp", "ln"):
            return [_Monomial()]
        left = self._expanded(node.operands[0], time)
        if node.operator == "sqrt":
            return [left[0].to_power(0.5)]
        if node.operator == "^":
            return [left[0].to_power(value_of(node.operands[1], self._names, time).value)]
        right = self._expanded(node.operands[1], time)
        if node.operator == "*":
            return [a.times(b) for a in left for b in right][:_MOST_PARTS]
        if node.operator == "/":
            return [a.times(right[0].to_power(-1)) for a in left]
        telling = [part for part in left + right if part.has_units or part.pi_power]
        return telling[:_MOST_PARTS] or [_plain(value_of(node, self._names, time).value)]

    def _named(self, typed: str) -> list[_Monomial]:
        """The monomials that a name stands for: by its own unit, by its use, or by its formula."""
        if typed == "°":
            return [replace(_plain(DEGREE), pi_power=1)]
        name = find_name(typed, self._names) or ""
        given = self._names.get(name)
        if given is None:
            return [_plain(value_of(typed, self._names).value)]
        if given.measure:
            return [_quantity(given)]
        return (
            [self._used_as[name]] if name in self._used_as else self._defined.get(name, [_plain(given.value)])
        )


def _plain(number: float) -> _Monomial:
    """The monomial of a number that has no unit."""
    is_pi = any(math.isclose(abs(number), each, rel_tol=0.001) for each in (math.pi, math.tau))
    return _Monomial(factors=(abs(number),) if abs(number) not in (0, 1) else (), pi_power=1 if is_pi else 0)


def _quantity(given: Given) -> _Monomial:
    """The monomial of a name that was given with a unit."""
    if given.measure == "force_scale":  # In a formula, N/mm is a spring's stiffness.
        return _Monomial(_POWERS["force_per_length"], 1000, has_units=True)
    if given.measure is None or given.measure not in _POWERS:
        return _plain(given.value)
    typed = find_unit(given.unit)
    converted = typed.size / given.size if typed and given.measure != "share" else 1.0
    return _Monomial(_POWERS[given.measure], given.size, has_units=True, converted=converted)


def _trigonometric_arguments(node: Expression) -> Iterator[Expression]:
    """The argument of every sin, cos and tan in a formula."""
    if isinstance(node, Operation):
        if node.operator in OF_ANGLES:
            yield node.operands[0]
        for operand in node.operands:
            yield from _trigonometric_arguments(operand)


def _is_radians(part: _Monomial) -> bool:
    """Whether it is a multiple of π, or an angle in radians, with nothing that turns it into degrees."""
    if part.has_factor(1 / DEGREE) or part.has_factor(180):
        return False
    if part.has_units:
        return part.powers == _POWERS["angle"] and (math.isclose(part.size, 1) or part.has_factor(DEGREE))
    return part.pi_power == 1


def _converts_needlessly(part: _Monomial, wanted: _Powers) -> bool:
    """Whether a monomial that is already in the key's unit has a conversion among its plain factors."""
    if max(part.converted, 1 / part.converted) > _TELLING_CONVERSION and part.has_factor(part.converted):
        return True
    if part.powers == wanted == _POWERS["omega"]:
        return bool(part.pi_power) and (part.has_factor(RPM) or part.has_factor(1 / RPM))
    from_millimetres = 1e-3 ** part.powers[0]
    is_mass_property = part.powers[0] > 0 and wanted in (_POWERS["mass"], _POWERS["inertia"])
    return is_mass_property and any(math.isclose(factor, from_millimetres) for factor in part.factors)


def _lacks_conversion(part: _Monomial, wanted: _Powers, needed: float) -> bool:
    """Whether a monomial that must be multiplied by `needed`, to be in the key's unit, clearly is not."""
    if part.has_factor(needed):
        return False
    if part.powers == wanted and any(math.isclose(max(needed, 1 / needed), 1 / x) for x in (RPM, DEGREE)):
        return not part.pi_power
    if part.powers[:3] == wanted[:3] and (wanted != _POWERS["angle"] or part.powers == wanted):
        low, high = _COEFFICIENTS
        short = needed / math.prod(factor for factor in part.factors if not low < factor < high)
        return (short if needed > 1 else 1 / short) > _LEFT_OVER
    # Some plain factor has a dimension, as kg/m has in q*l. It is taken to be in SI, unless the factors
    # together go a third of the way to the conversion, in orders of magnitude: q may be 0.01 kg/mm.
    if not part.powers[0] or wanted in (_POWERS["length"], _POWERS["angle"], _NO_POWERS):
        return False
    coefficient = math.prod(part.factors)
    is_pressure = part.powers == (2, 0, 0, 0) and wanted == _POWERS["force"]
    if is_pressure and math.isclose(needed, 1e-6) and coefficient < _MOST_MEGAPASCALS:
        return False
    return math.log(coefficient) / math.log(needed) < 1 / 3
