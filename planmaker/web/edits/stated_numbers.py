"""Where a number is really stated: at its key, or under the name in `[given]` that it uses."""

import re
from typing import NamedTuple

from planmaker.reading.syntax.formulas import NAME, find_name, names_in
from planmaker.reading.syntax.numbers import amount, split_unit
from planmaker.reading.syntax.units import find_unit, usual_size
from planmaker.web.edits.text_values import Place, TextValues
from planmaker.web.edits.value_edits import Change

_PLACES = 6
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

    def increased(self, step: float) -> Change:
        """The change that makes the quantity greater by `step` of its usual unit."""
        number = round(self.number + self.factor * step, _PLACES)
        digits = f"{number + 0.0:.{_PLACES}f}".rstrip("0").rstrip(".")
        if self.formula:
            digits = f"{self.formula} {'-' if number < 0 else '+'} {digits.lstrip('-')}"
        return self.place, f"{digits} {self.unit}".replace(" °", "°").strip()


def stated_number(values: TextValues, place: Place, measure: str) -> StatedNumber:
    """A quantity of a sound text split into formula, number and unit, so that a change keeps its names."""
    typed, given, factor = str(values.at(place) or "0"), values.table("given"), 1.0
    lone = _LONE_NAME.fullmatch(typed)
    if lone and (name := find_name(lone[2], given)):
        place, typed, factor = ("given", name), str(given[name]), -1.0 if lone[1] else 1.0
    formula, unit = split_unit(typed)
    if known := find_unit(unit):
        factor *= usual_size(measure, values.units) / known.size
    if not names_in(formula):
        return StatedNumber(place, "", amount(formula).number, unit, factor)
    if added := _ADDED_NUMBER.fullmatch(formula):
        return StatedNumber(place, added[1], float(added[2] + added[3]), unit, factor)
    return StatedNumber(place, formula, 0.0, unit, factor)
