"""A student's answers, from TOML, CSV or XLSX. Their names get a meaning later, from the mechanism."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import field, replace

from planmaker.check.answers.entry_finder import table_entries, toml_entries
from planmaker.check.answers.entry_words import (
    MEASURES,
    Entry,
    about,
    entry_faults,
    read_number,
    say,
    scale_measure,
)
from planmaker.frozen import frozen
from planmaker.model import Scales
from planmaker.reading import limits
from planmaker.reading.faults import refusal, shown, together
from planmaker.reading.faults import say as reading
from planmaker.reading.syntax.number_signs import as_power
from planmaker.reading.syntax.numbers import amount, converted
from planmaker.reading.syntax.spelling import advice
from planmaker.reading.syntax.text_files import OLD_OFFICE_SIGNATURE, ZIP_SIGNATURE, check_size, decode
from planmaker.wording import Fault, Message, Refusal

MOST_ANSWERS = 500

Typed = float | str
"""A number, or text as it was typed: with a decimal comma, a unit, or a sense of rotation."""


@frozen
class Answers:
    scales: Scales = field(default_factory=Scales)
    segments: Mapping[str, Mapping[str, Typed]] = field(default_factory=dict)
    """Lengths in mm on the `velocity` and `acceleration` plans, and on the `force` polygons."""
    points: Mapping[str, Mapping[str, complex]] = field(default_factory=dict)
    """For each plan, its lettered points in mm from the pole, x right and y up."""
    values: Mapping[str, Typed] = field(default_factory=dict)
    variant: str | None = None
    position: str | None = None
    notices: tuple[Fault, ...] = ()
    file: str = ""
    lines: Mapping[str, int] = field(default_factory=dict)
    """By dotted key: `values.V_B`, `velocity.pc`, `position`."""
    literal: Mapping[str, Typed] = field(default_factory=dict)
    """By dotted key, the other reading of an entry such as `3,2·10-1`, which is held as a power of ten."""
    fitted_scales: frozenset[str] = frozenset()
    """The plans whose scale was taken from the drawing itself, so that it cannot be wrong."""

    def read_literally(self, key: str) -> "Answers":
        """A copy of the answers with one entry read as it was typed, and not as a power of ten."""
        (section, _, name), typed = key.partition("."), self.literal[key]
        if section == "scales":
            return replace(self, scales=replace(self.scales, **{name: float(typed)}))
        if section == "values":
            return replace(self, values={**self.values, name: typed})
        return replace(self, segments={**self.segments, section: {**self.segments[section], name: typed}})


def answers_from_bytes(data: bytes, name: str = "") -> Answers:
    """Reads a file of answers. Its format is told from its contents, not from its name."""
    faults: list[Fault] = []
    if not data.startswith((ZIP_SIGNATURE, OLD_OFFICE_SIGNATURE)):
        check_size(data, limits.TEXT_BYTES, name)
        text = decode(data, name)
        if _is_toml(text):
            return _gathered(toml_entries(text, name, faults), name, faults)
    return _gathered(table_entries(data, name), name, faults)


def _is_toml(text: str) -> bool:
    """Whether a text is `name = value` lines and headings, and not a table with separators."""
    lines = [line.strip() for line in text.split("\n")]
    filled = [line for line in lines if line and not line.startswith("#")]
    keyed = sum(bool(re.match(r"(?!sep=)[^;,\t=]+\t*=|\[[^;,\t]*\]\s*(#|$)", line)) for line in filled)
    return 2 * keyed >= len(filled) or (keyed > 0 and not re.search("[;\t,]", text))


def _gathered(entries: Iterable[Entry], file: str, faults: list[Fault]) -> Answers:
    """The entries sorted into `Answers`. Refuses all the faulty ones at once, with `faults`."""
    tables: dict[str, dict[str, str]] = {name: {} for name in ("", "values", *MEASURES)}
    scales: dict[str, float] = {}
    lines: dict[str, int] = {}
    notices: list[Fault] = []
    literal: dict[str, Typed] = {}
    for section, name, text, line in entries:
        if not text.strip():
            continue
        if len(lines) >= MOST_ANSWERS:
            raise refusal(say("too_many", limit=MOST_ANSWERS), file, line)
        try:
            if section == "scales":
                name = _scale_name(name)
            place = f"{section}.{name}".lstrip(".")
            if place in lines:
                raise refusal(reading("twice", key=shown(name), line=lines[place]))
            lines[place] = line
            doubts = read_number(text)[0].doubts if section else ()
            if section and (power := _readable_power(text)):
                with suppress(Refusal):  # Read literally, a scale factor may be negative.
                    literal[place] = _scale(text, name) if section == "scales" else text.strip()
                doubts, text = (Message("numbers.either_reading", text=shown(text), power=power),), power
            notices += [Fault(about(name, doubt), file, line, place) for doubt in doubts]
            if section == "scales":
                scales[name] = _scale(text, name)
            else:
                tables[section][name] = text.strip()
        except Refusal as error:
            faults += entry_faults(name, error, file, line)
    if faults:
        raise together(faults)
    top, values = tables.pop(""), tables.pop("values")
    segments = {plan: table for plan, table in tables.items() if table}
    variant, position = top.get("variant"), top.get("position")
    return Answers(
        Scales(**scales), segments, {}, values, variant, position, tuple(notices), file, lines, literal
    )


def _readable_power(text: str) -> str | None:
    """A number such as `3,2·10-1` respelt with its lost exponent, if that can be read."""
    if power := as_power(text):
        with suppress(Refusal):
            read_number(power)
            return power
    return None


def _scale_name(typed: str) -> str:
    """The measure that a scale factor's name means: `velocity` for `μv`."""
    measure = scale_measure(typed, bare=True)
    if measure is None:
        raise refusal(say("unknown_scale", advice=advice(typed, ("length", *MEASURES))))
    return measure


def _scale(text: str, measure: str) -> float:
    """A typed scale factor in SI per mm."""
    value = converted(amount(text), f"{measure}_scale")
    if value <= 0:
        raise refusal(reading("not_positive", text=shown(text)))
    return value
