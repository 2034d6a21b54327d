"""Reads a file's moving parts again and again, at trial values of `[find]`, for the synthesis."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from planmaker.model import Given, Mechanism, Source
from planmaker.reading.faults import together
from planmaker.reading.fields import Section
from planmaker.reading.number_fields import KeptValues
from planmaker.reading.sections.conditions import read_conditions
from planmaker.reading.sections.drives import read_assembly, read_drives
from planmaker.reading.sections.given import Overrides, assign_unknowns, read_given
from planmaker.reading.sections.links import read_links
from planmaker.reading.syntax.formulas import find_name, names_in
from planmaker.reading.unknown_measures import measured_guesses
from planmaker.wording import Fault, Message

_RESCUE_FACTORS = 40
"""Sets of other values that are tried when the guesses themselves give no shapes, such as no triangle."""


_VARIATION = 0.001
"""About the share by which each unknown is moved off its value, to see which dimensions follow it."""


class Solved(NamedTuple):
    """The result of a synthesis: `found` and `varied` as `Mechanism` keeps them, and its notices."""

    found: Mapping[str, Given] = {}
    varied: Mechanism | None = None
    notices: tuple[Fault, ...] = ()


def solve_unknowns(top: Section, overrides: Overrides) -> Solved:
    """The values of `[find]` that meet the conditions; empty if the file has faults that will be reported."""
    # Imported here, since a file without unknowns is read without numpy.
    from planmaker.motion.solvers.newton import even_fractions
    from planmaker.synthesis.root_search import synthesise

    reading = top.reading
    dependents = read_given(top, overrides)
    if reading.faults or not reading.guesses:
        return Solved()
    given_formulas = list(reading.formulas)
    reading.kept = KeptValues({*reading.guesses, *dependents})

    def build(values: Mapping[str, float]) -> Mechanism | None:
        """The mechanism's moving parts at these values of the unknowns; None if the values make a fault."""
        reading.faults, reading.notices, reading.bare_lengths, reading.failures = [], [], [], 0
        reading.formulas = list(given_formulas)
        assign_unknowns(reading, values, dependents)
        mechanism = _moving_parts(top)
        return None if reading.failures else mechanism

    typed = {name: guess.value for name, guess in reading.guesses.items() if guess}
    tries = (
        {name: value * 4 ** (2 * x - 1) for (name, value), x in zip(typed.items(), shares, strict=True)}
        for shares in [[0.5] * len(typed), *even_fractions(_RESCUE_FACTORS, len(typed)).tolist()]
    )
    if not (rough := next(filter(None, map(build, tries)), None)):
        return Solved()
    guesses = measured_guesses(reading)
    used = {find_name(name, reading.names) for use in reading.formulas for name in names_in(use.formula)}
    if unused := [name for name in guesses if name not in used]:
        raise together(
            rough.source.fault(f"find.{name}", Message("synthesis.unused", name=name)) for name in unused
        )
    found, notices = synthesise(guesses, build, rough)
    moves = (_VARIATION * even_fractions(1, len(found))[0]).tolist()
    moved = {name: x + move * (x or 1) for (name, x), move in zip(found.items(), moves, strict=True)}
    named, others = (
        {name: replace(guess, value=x[name]) for name, guess in guesses.items()} for x in (found, moved)
    )
    varied = build(moved)
    return Solved(named, varied and replace(varied, found=others), tuple(notices))


def _moving_parts(top: Section) -> Mechanism:
    """A mechanism of only what the motion and the conditions need: links, drives, hints, conditions."""
    reading = top.reading
    known = read_links(top, Mechanism.gravity)
    drives = read_drives(top, known, top.read("time") or 0.0)
    return Mechanism(
        links=known.links,
        drives=drives,
        assembly=read_assembly(top, known),
        conditions=read_conditions(top, known, drives),
        units=reading.units,
        source=Source(reading.file, reading.lines),
    )
