"""`[given]` and `[find]`: named numbers that may use each other in any order.

A variant may replace those of `[given]`. Those of `[find]` are guesses, which the synthesis replaces.
"""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from graphlib import CycleError, TopologicalSorter

from planmaker.model import Given
from planmaker.reading import limits
from planmaker.reading.faults import say, shown
from planmaker.reading.fields import Field, Section
from planmaker.reading.number_fields import FormulaUse, Reading
from planmaker.reading.syntax.formulas import NAME, find_name, is_in_degrees, names_in, parsed
from planmaker.reading.syntax.numbers import amount, bare, split_unit
from planmaker.reading.syntax.spelling import advice, plain_signs
from planmaker.reading.syntax.units import usual_size
from planmaker.wording import Message, Refusal

Overrides = Mapping[str, float | str]


def read_given(top: Section, overrides: Overrides) -> dict[str, Field]:
    """Sets the reading's unit of length and its names, each stored in the usual unit of its kind.

    Returns the names of `[given]` that depend on unknowns, each after those that it uses.
    """
    reading = top.reading
    reading.units = top.read("units") or "m"
    own = _named_entries(top, "given", limits.GIVEN_NAMES)
    fields = dict(own)
    _override(top, fields, overrides)
    unknowns = _named_entries(top, "find", limits.UNKNOWNS)
    for name in unknowns.keys() & own.keys():
        unknowns[name].fault(Message("synthesis.name_twice"))
    fields |= unknowns
    own |= unknowns
    reading.names.update(dict.fromkeys(fields))
    varying = dict(unknowns)
    for name in _in_order(fields):
        if unknowns and any(used in varying for used in _needs(fields[name], fields)):
            varying[name] = fields[name]
        reading.names[name] = given = fields[name].attempt(_given)
        if given and fields[name] is not own[name]:
            reading.names[name] = _with_measure_of(own[name].typed, given, fields[name])
    reading.guesses = {name: reading.names[name] for name in unknowns}
    return {name: entry for name, entry in varying.items() if name not in unknowns}


def assign_unknowns(reading: Reading, values: Mapping[str, float], dependents: Mapping[str, Field]) -> None:
    """Gives the unknowns these values, and works out again the names that depend on them."""
    for name, value in values.items():
        reading.names[name] = (guess := reading.guesses[name]) and replace(guess, value=value)
    for name, entry in dependents.items():
        reading.names[name] = entry.attempt(_given)


def _named_entries(top: Section, key: str, limit: int) -> dict[str, Field]:
    """The entries of `[given]` or `[find]`, at most `limit`. Notes in the reading if some may be lost."""
    section = top.get(key, lambda entry: entry.section(key, _name))
    if section and len(section.fields) > limit:
        top.fields[key].fault(say("too_many", limit=limit))
        section = None
    top.reading.names_lost |= section.damaged if section else key in top or top.mistyped(key)
    return dict(section.fields) if section else {}


def _given(entry: Field) -> Given:
    """One named value, with its unit, formula and comment."""
    reading, found = entry.reading, entry.amount()
    measure = found.unit.measure if found.unit else None
    if found.formula:
        size = found.unit.size if found.unit else 1
        reading.formulas.append(FormulaUse(entry, found.formula, measure, size))
        if measure is None and is_in_degrees(parsed(found.formula).tree, reading.names):
            measure = "angle"
    formula, unit = split_unit(entry.typed)
    size = usual_size(measure, reading.units) if measure else 1.0
    return Given(bare(found, reading.units), formula, unit, entry.node.comment, measure, size)


def _with_measure_of(replaced: str, given: Given, entry: Field) -> Given:
    """A variant's bare number measures what the file's own value does, in the usual unit of that measure.

    It gets a notice if it looks like a number in the file's other unit: 2 in place of `1,5 кН`.
    """
    with suppress(Refusal):
        old, units = amount(replaced), entry.reading.units
        if old.unit and not given.measure and not names_in(given.formula):
            typed, usual, new = abs(old.number), abs(bare(old, units)), abs(given.value)
            if typed and usual and new and abs(math.log(new / typed)) < abs(math.log(new / usual)):
                unit = split_unit(replaced)[1]
                entry.notice(Message("numbers.variant_without_unit", number=given.value, unit=unit))
            return replace(given, measure=old.unit.measure, size=usual_size(old.unit.measure, units))
    return given


def _name(typed: str) -> str | None:
    """A key as a name for formulas; None if it cannot be one."""
    name = plain_signs(typed)
    return name if NAME.fullmatch(name) and len(name) <= limits.GIVEN_NAME_CHARACTERS else None


def _override(top: Section, fields: dict[str, Field], overrides: Overrides) -> None:
    """Puts a variant's values into `fields`, and reports names that are unknown or repeated."""
    done: dict[str, str] = {}
    for typed, value in overrides.items():
        name = find_name(typed.strip(), fields)
        whole = top.fields.get("given", top.whole)
        if name in done:
            whole.fault(say("override_twice", first=shown(done[name]), second=shown(typed)))
        elif name is not None:
            done[name] = typed
            node = replace(fields[name].node, value=str(value), text=str(value))
            fields[name] = Field(top.reading, fields[name].place, name, node)
        elif not top.reading.names_lost:
            hint = advice(typed, fields) if fields else say("no_given")
            whole.fault(say("unknown_name", name=shown(typed), advice=hint))


def _needs(entry: Field, fields: Mapping[str, Field]) -> list[str]:
    """The names that an entry's formula uses."""
    return [found for used in names_in(split_unit(entry.typed)[0]) if (found := find_name(used, fields))]


def _in_order(fields: Mapping[str, Field]) -> list[str]:
    """Each name after those that it uses. Names on a circle are reported and left out."""
    needs = {name: _needs(entry, fields) for name, entry in fields.items()}
    circular: set[str] = set()
    while True:
        try:
            return [name for name in TopologicalSorter(needs).static_order() if name not in circular]
        except CycleError as error:
            circle = error.args[1][::-1]
            fields[circle[0]].fault(say("circular", names=" → ".join(circle)))
            circular.update(circle)
            needs.update({name: [] for name in circle})
