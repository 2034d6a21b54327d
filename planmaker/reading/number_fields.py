"""One key's value read as a number, and what is collected while a file is read."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple, Self, TypeVar

from planmaker.model import Given, Units
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.syntax import formulas
from planmaker.reading.syntax.number_signs import doubts, keyboard_form
from planmaker.reading.syntax.numbers import Amount, amount, converted, lone_name, split_unit
from planmaker.reading.syntax.toml_tree import TomlNode
from planmaker.reading.syntax.units import usual_size
from planmaker.wording import Fault, Message, Refusal

T = TypeVar("T")

_ANGLES_WITHIN_A_TURN = ("angle", "direction", "tilt")


class FormulaUse(NamedTuple):
    """A formula that was read, kept so that its units can be checked once the whole file is known."""

    entry: "NumberField"
    formula: str
    measure: str | None
    """What the result is taken for; None for a law, and for a name of `[given]` that has no unit."""
    size: float = 1.0
    """The size in SI of the unit in which the result is taken."""
    time: float | None = None
    """Of a law: the moment at which it is read."""


@dataclass
class KeptValues:
    """What need not be read twice while the synthesis reads a file again and again."""

    varying: Collection[str]
    """The unknowns, and the names that depend on them."""
    sections: dict[str, Any] = field(default_factory=dict)
    """The sound tables, by place."""
    numbers: dict[tuple[str, str, str], float | None] = field(default_factory=dict)
    """By place, text and measure; None for one that uses a varying name."""


@dataclass
class Reading:
    """The state of reading one mechanism file: its units and names, and the faults and notices so far."""

    file: str
    find: Callable[[str], Path] | None = None
    units: Units = "m"
    names: dict[str, Given | None] = field(default_factory=dict)
    """None for a name whose own fault has been reported."""
    guesses: dict[str, Given | None] = field(default_factory=dict)
    """The names of `[find]`, at the values that the file gives."""
    kept: KeptValues | None = None
    names_lost: bool = False
    """Part of `[given]` could not be read, so an unknown name is no fault of its own."""
    faults: list[Fault] = field(default_factory=list)
    notices: list[Fault] = field(default_factory=list)
    lines: dict[str, int] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    failures: int = 0
    """How many values could not be read, including those whose cause was reported elsewhere."""
    bare_lengths: list[tuple["NumberField", float]] = field(default_factory=list)
    """The lengths, in metres, that were read in `units`."""
    formulas: list[FormulaUse] = field(default_factory=list)
    unknown_names: set[object] = field(default_factory=set)

    def should_report(self, message: Message) -> bool:
        """Whether to report a fault. A name that `[given]` lacks is reported only where it is first used."""
        if message.key != "reading.unknown_name":
            return True
        told = self.names_lost or message.arguments["name"] in self.unknown_names
        self.unknown_names.add(message.arguments["name"])
        return not told


class NumberField:
    """One key's value, read as a number. The readers raise `Refusal`, which `attempt` records as a fault."""

    def __init__(self, reading: Reading, place: str, key: str, node: TomlNode) -> None:
        self.reading, self.place, self.key, self.node = reading, place, key, node
        if node.line:
            reading.lines.setdefault(place, node.line)

    def attempt(self, read: Callable[[Self], T]) -> T | None:
        """The value by `read`; or None, with the refusal recorded as a fault at this key."""
        try:
            if self.node.value is None or len(self.reading.faults) > limits.FAULTS:
                raise Refusal
            if len(self.typed) > limits.NAME_CHARACTERS:
                raise refusal(say("long_text", limit=limits.NAME_CHARACTERS))
            return read(self)
        except Refusal as error:
            self.reading.failures += 1
            for fault in error.faults:
                if self.reading.should_report(fault.message):
                    self.fault(fault.message)
            return None

    def fault(self, message: Message) -> None:
        """Records an error at this key."""
        self.reading.failures += 1
        self.reading.faults.append(self._placed(message))

    def notice(self, message: Message) -> None:
        """Records a warning at this key."""
        self.reading.notices.append(self._placed(message))

    def _placed(self, message: Message) -> Fault:
        """A message as a fault with this key's name, line and place."""
        words = say("about", key=shown(self.key), message=message) if self.key else message
        return Fault(words, self.reading.file, self.node.line, self.place)

    @property
    def typed(self) -> str:
        """A single value's text; empty for a list or a table."""
        return self.node.text

    def amount(self) -> Amount:
        """The number and its unit, before any conversion. Doubts about its spelling become notices."""
        value = self.node.value
        if isinstance(value, bool) or not isinstance(value, str | int | float):
            raise refusal(say("no_number"))
        found = amount(value, self.reading.names)
        for doubt in found.doubts:
            self.notice(doubt)
        return found

    def number(self, measure: str) -> float:
        """The value in SI, with angles in radians; only `rpm` stays in rev/min."""
        kept, key = self.reading.kept, (self.place, self.typed, measure)
        if kept is None:
            return self._number(measure)
        if key not in kept.numbers:
            used = (formulas.find_name(name, self.reading.names) for name in formulas.names_in(self.typed))
            kept.numbers[key] = None if any(name in kept.varying for name in used) else self._number(measure)
        value = kept.numbers[key]
        return self._number(measure) if value is None else value

    def _number(self, measure: str) -> float:
        """The value in SI, read afresh. It also records what the later checks of units need."""
        found, units = self.amount(), self.reading.units
        name = lone_name(found.formula, self.reading.names)
        written = split_unit(self.typed)[1] if found.unit else ""
        if name and found.unit and not written and not found.unit.suits(measure):
            self.notice(Message("numbers.other_measure", name=name, number=found.number))
            found = Amount(found.number)
        value = converted(found, measure, units)
        if measure == "length" and abs(value) > limits.LONGEST_METRES:
            raise refusal(say("too_long", limit=limits.LONGEST_METRES / 1000))
        if measure == "length" and not written:
            self.reading.bare_lengths.append((self, abs(value)))
        if found.formula:
            size = found.unit.size if found.unit else usual_size(measure, units)
            self.reading.formulas.append(FormulaUse(self, found.formula, measure, size))
        given = self.reading.names[name] if name else None
        digits = given.formula if given else self.typed
        if measure == "angle" and self.key in _ANGLES_WITHIN_A_TURN and _ends_in_lost_degree(digits):
            self.notice(Message("numbers.zero_as_degree", number=found.number, degrees=found.number / 10))
        if measure == "rpm" and _is_per_second(given.unit if given and given.unit else written):
            self.notice(Message("numbers.per_second", rpm=value))
        return value

    def law(self, text: str, time: float) -> formulas.Jet:
        """The value and derivatives at `time` of the law that this key gives as `text`."""
        names = self.reading.names
        jet = formulas.evaluate(text, names, time)
        for doubt in doubts(text):
            self.notice(doubt)
        self.reading.formulas.append(FormulaUse(self, keyboard_form(text, names), None, time=time))
        return jet

    def positive(self, measure: str) -> float:
        """The value in SI; refuses zero, a negative value and a vanishing length."""
        value = self.number(measure)
        if value <= 0:
            raise refusal(say("not_positive", text=shown(self.typed)))
        if measure == "length" and value < limits.SHORTEST_METRES:
            raise refusal(say("too_short", limit=limits.SHORTEST_METRES * 1000))
        return value

    def not_negative(self, measure: str) -> float:
        """The value in SI; refuses a negative one."""
        value = self.number(measure)
        if value < 0:
            raise refusal(say("negative", text=shown(self.typed)))
        return value

    def whole(self, low: int, high: int) -> int:
        """A whole number from `low` to `high`, with no unit."""
        found = self.amount()
        if found.unit or not found.number.is_integer() or not low <= found.number <= high:
            raise refusal(say("not_whole", text=shown(self.typed), low=low, high=high))
        return int(found.number)


def _ends_in_lost_degree(digits: str) -> bool:
    """Whether a bare angle is over a turn and ends in 0, as 45⁰ does once it is pasted as plain text."""
    return bool(re.fullmatch("-?[0-9]{2,3}0", plain := keyboard_form(digits))) and abs(int(plain)) > 360


def _is_per_second(unit: str) -> bool:
    """Whether a unit is s⁻¹, which textbooks use both for rad/s and for revolutions a second."""
    return bool(re.fullmatch(r"1/[sсc](?:ек)?|[sсc](?:ек)? ?\^?- ?1", keyboard_form(unit)))
