"""Given values, angles, names and formulas in the note."""

import math
import re

from planmaker.note.document import Atom, Words, name, text
from planmaker.note.sentences import Sentences
from planmaker.resources import template
from planmaker.wording import Span, textbook_symbol

_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def degrees(texts: Sentences, angle: float) -> Words:
    """An angle in radians, printed in degrees."""
    return texts.amount(round(math.degrees(angle), 9), "degree")


def bearing(texts: Sentences, angle: float, turns: int = 1) -> Words:
    """The words for an angle in radians, printed in degrees within one turn, or within several."""
    return degrees(texts, math.radians(round(math.degrees(angle), 2) % (360 * turns)))


def right_angles(angle: float) -> int | None:
    """The number of right angles in an angle, if it is whole."""
    quarters = angle / (math.pi / 2)
    return round(quarters) if abs(quarters - round(quarters)) < 1e-9 else None


def typed_name(texts: Sentences, typed: str) -> Words:
    """A name of the file as a symbol. It gets the index 0 if the note has its letter for something else."""
    symbol, mechanism = textbook_symbol(typed), texts.style.mechanism
    own = {
        Span("g"): mechanism.gravity if mechanism.loaded else None,
        Span("δ"): mechanism.dynamics and mechanism.dynamics.delta,
    }
    value = {**mechanism.given_names, **mechanism.found}.get(typed)
    if symbol and value and (taken := own.get(symbol)) and not math.isclose(taken, value.value):
        symbol = Span(symbol.text, "0")
    return name(symbol) if symbol else text(typed)


def _function(texts: Sentences, word: str) -> str:
    """A function's name as a textbook has it. Any other word is left as it is."""
    key = f"function_{word}"
    if key in template("wording/synthesis_note"):
        return texts.plain(f"synthesis_note.{key}")
    return word.replace("sqrt", "√")


def typed_formula(texts: Sentences, typed: str) -> Words:
    """A formula of the file with a textbook's signs, raised powers, and its names as symbols."""
    typed = typed.replace("**", "^").replace("*", "·").replace("-", "−")
    typed = typed if "pi" in texts.style.mechanism.given_names else re.sub(r"\bpi\b", "π", typed)
    typed = re.sub(r"(?<=\d)\.(?=\d)", ",", typed) if texts.language == "ru" else typed
    names, words = {*texts.style.mechanism.given_names, *texts.style.mechanism.found, "t"}, list[Atom]()
    for part in filter(None, re.split(r"([^\W\d]\w*|\^\d(?![\d.,]))", typed)):
        if re.fullmatch(r"\^\d", part):
            words += text(part[1].translate(_RAISED))
        else:
            words += typed_name(texts, part) if part in names else text(_function(texts, part))
    return tuple(words)
