"""Where a number is really stated: at its key, or under the name in `[given]` that it uses."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from planmaker.reading.syntax.formulas import NAME, find_name, names_in
from planmaker.reading.syntax.numbers import amount, split_unit
from planmaker.reading.syntax.units import find_unit, usual_size
from planmaker.web.edits.renaming import table_at
from planmaker.web.edits.value_edits import Change, Place, strings_in, units_in, value_at

_LONE_NAME = re.compile(rf"\s*([-−]?)\s*({NAME.pattern})\s*")
_ADDED_NUMBER = re.compile(r"(.*[\w)]) ([-+]) ([0-9]+(?:\.[0-9]+)?)")


class StatedNumber(NamedTuple):
    """The text `formula + number unit` at a place, in which only the number is to change."""

    place: Place
    formula: str
    number: float
    unit: str
    factor: float
    """By how much the number grows when the quantity grows by one of its usual unit."""

    def increased(self, step: float, places: int = 6) -> Change:
        """The change that makes the quantity greater by `step` of its usual unit."""
        number = round(self.number + self.factor * step, places)
        digits = f"{number + 0.0:.{places}f}".rstrip("0").rstrip(".")
        if self.formula:
            digits = f"{self.formula} {'-' if number < 0 else '+'} {digits.lstrip('-')}"
        return self.place, f"{digits} {self.unit}".replace(" °", "°").strip()


def stated_number(values: Mapping[str, Any], place: Place, measure: str) -> StatedNumber:
    """A quantity of a sound text split into formula, number and unit, so that a change keeps its names."""
    typed, given, factor = str(value_at(values, place) or "0"), table_at(values, "given"), 1.0
    lone = _LONE_NAME.fullmatch(typed)
    if lone and (name := find_name(lone[2], given)):
        place, typed, factor = ("given", name), str(given[name]), -1.0 if lone[1] else 1.0
    formula, unit = split_unit(typed)
    if known := find_unit(unit):
        factor *= usual_size(measure, units_in(values)) / known.size
    if not names_in(formula):
        return StatedNumber(place, "", amount(formula).number, unit, factor)
    if added := _ADDED_NUMBER.fullmatch(formula):
        return StatedNumber(place, added[1], float(added[2] + added[3]), unit, factor)
    return StatedNumber(place, formula, 0.0, unit, factor)


def names_used(values: Mapping[str, Any], value: Any) -> list[str]:
    """The names of `[given]` and `[find]` in a value, or anywhere within a list or a table."""
    known = [*table_at(values, "given"), *table_at(values, "find")]
    found = (
        find_name(name, known) for _, text in strings_in(value) for name in names_in(split_unit(text)[0])
    )
    return list(dict.fromkeys(name for name in found if name))
