"""The words of an answers file: its sections, the names of scale factors, and senses of rotation."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from planmaker.check.replay.construction_index import PHASE_NAMES
from planmaker.reading.faults import say as reading
from planmaker.reading.faults import shown
from planmaker.reading.fields import find_word
from planmaker.reading.syntax.number_signs import keyboard_form
from planmaker.reading.syntax.numbers import Amount, amount, split_unit
from planmaker.reading.syntax.spelling import folded
from planmaker.wording import Fault, Message, Refusal, messages_of

say = messages_of("check")
MEASURES = PHASE_NAMES
"""The three kinds of plan, in the order in which they are drawn."""

SECTIONS: Mapping[str, tuple[str, ...]] = {
    "scales": ("scale", "масштабы", "масштаб", "масштабные коэффициенты"),
    "velocity": ("velocities", "velocity plan", "скорости", "скорость", "план скоростей"),
    "acceleration": ("accelerations", "acceleration plan", "ускорения", "ускорение", "план ускорений"),
    "force": ("forces", "force plan", "силы", "сила", "план сил"),
    "values": ("value", "results", "значения", "величины", "результаты"),
}
HEADINGS: Mapping[str, tuple[str, ...]] = {"variant": ("вариант",), "position": ("положение",)}
"""The keys that stand above all sections."""

_SCALED = {"length": ("длина", "длины"), **{measure: SECTIONS[measure] for measure in MEASURES}}
_SCALE_INDICES = {"length": "ls", "velocity": "v", "acceleration": "a", "force": "fp"}
_SENSES = {
    1: r"ccw|(?:counter|anti)[- ]?clockwise|против(?: хода)?(?: час(?:\.|овой)?(?: стр(?:\.|елки)?)?)?|[↺⟲]",
    -1: r"cw|clockwise|по(?: ходу)? час(?:\.|овой)?(?: стр(?:\.|елк[еи])?)?|[↻⟳]",
}
_DECIMAL = re.compile(r"[-+]?(\d{1,20}[.,]?\d{0,20}|[.,]\d{1,20})(?:(?:[eE]|\*10\^)\(?[-+]?\d+\)?)?")


class Entry(NamedTuple):
    section: str
    """One of SECTIONS; empty for one of HEADINGS."""
    name: str
    text: str
    line: int


def scale_measure(name: str, bare: bool = False) -> str | None:
    """What a scale factor such as μv, mu_a or Kl measures; with `bare`, also the measure's own name."""
    lettered = re.fullmatch("(?:m|mu|k|mю)_?([lsvafp])", folded(name))
    # MF and MP would be moments, so outside [scales] the letter must not be a capital M.
    if lettered and (bare or not name.startswith(("M", "М"))):
        return next(measure for measure, indices in _SCALE_INDICES.items() if lettered[1] in indices)
    return find_word(name, _SCALED) if bare else None


def split_sense(text: str) -> tuple[str, int]:
    """Parts a number from the words after it: +1 is counter-clockwise, −1 clockwise, 0 not said."""
    for sense, words in _SENSES.items():
        if found := re.search(rf"(?<![a-zа-я])\(?(?:{words})\)?\s*$", text[:200], re.IGNORECASE):
            return text[: found.start()].rstrip(" ,"), sense
    return text, 0


def read_number(typed: float | str) -> tuple[Amount, int]:
    """A number with its unit, and the sense of rotation that is written after it."""
    text, sense = split_sense(typed) if isinstance(typed, str) else (typed, 0)
    return amount(text), sense


def rounding_share(typed: float | str) -> float:
    """Half a unit of a number's last digit, as a share of the number: 1/6 for 0,3. A formula has none."""
    text = keyboard_form(split_unit(split_sense(typed)[0])[0]) if isinstance(typed, str) else repr(typed)
    found = _DECIMAL.fullmatch(text.replace(" ", ""))
    digits = int(re.sub("[.,]", "", found[1])) if found else 0
    return 0.5 / digits if digits else 0.0


def about(name: str, message: Message) -> Message:
    """A message with the name of the entry that it concerns before it."""
    return reading("about", key=shown(name), message=message)


def entry_faults(
    name: str, error: Refusal, file: str = "", line: int | None = None, key: str = ""
) -> list[Fault]:
    """A refusal's faults, as those of one entry of a file."""
    return [Fault(about(name, fault.message), file, line, key) for fault in error.faults]
