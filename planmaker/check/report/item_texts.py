"""An answer beside the right one, as a table shows it. A point is a vector's length and direction."""

import cmath
import math
from typing import NamedTuple

from planmaker.check.answers.entry_words import say
from planmaker.check.marking import Item, Marking
from planmaker.plans.steps import Plan
from planmaker.plans.symbols import POLE
from planmaker.wording import Language, Message, Phrase, decimals, number, phrase

_SHORTEST_MM = 1.0
"""A shorter vector has no direction that could be drawn."""
_LEAST_MM, _LEAST_DEGREES = 0.5, 1.0
"""Smaller differences are within a pencil's line, and go unsaid."""
_REVERSED_DEGREES = 170.0


class ItemText(NamedTuple):
    label: Phrase
    given: str
    expected: str
    difference: str
    """In words for a point, and in per cent for a number."""


def item_text(marking: Marking, item: Item, language: Language) -> ItemText:
    """The cells of one answer. The end of a component is given as a vector from its own tail."""
    if item.form != "point":
        share = 100 * ((item.given - item.expected) / item.expected).real if item.expected else None
        off = "" if share is None else f"{'+' if share >= 0.05 else ''}{decimals(share, language, 1)} %"
        numbers = (number(value.real, language) for value in (item.given, item.expected))
        return ItemText(item.labels[language], next(numbers), next(numbers), off)
    tail = _tail(marking, item)
    given, expected = item.given - (tail.given if tail else 0), item.expected - (tail.expected if tail else 0)
    return ItemText(
        phrase(tail.labels[language] if tail else POLE.name, item.labels[language]),
        _vector_text(given, language),
        _vector_text(expected, language),
        ", ".join(words.text(language) for words in _differences(given, expected, language)),
    )


def _tail(marking: Marking, item: Item) -> Item | None:
    """The point that a component such as bn₂ is laid off from. None means the pole, as for every image."""
    node = item.nodes[-1]
    plan: Plan = getattr(marking.position.construction, item.plan)
    drawn = {
        each.nodes[-1]: each for each in marking.items if each.form == "point" and each.plan == item.plan
    }
    tails = (arrow.tail for arrow in plan.arrows if arrow.tip == node and node.role == "bend")
    return drawn.get(next(tails, POLE))


def _vector_text(vector: complex, language: Language) -> str:
    """A vector as `31,4 (157°)`."""
    length = decimals(abs(vector), language, 1)
    if abs(vector) < _SHORTEST_MM:
        return length
    return f"{length} ({round(math.degrees(cmath.phase(vector))) % 360}°)"


def _differences(given: complex, expected: complex, language: Language) -> list[Message]:
    """How a vector is out, in words: longer or shorter, turned or reversed."""
    found, longer = [], abs(given) - abs(expected)
    if abs(longer) >= _LEAST_MM:
        found.append(say("longer" if longer > 0 else "shorter", mm=decimals(abs(longer), language, 1)))
    if min(abs(given), abs(expected)) >= _SHORTEST_MM:
        turn = math.degrees(cmath.phase(given / expected))
        if abs(turn) >= _REVERSED_DEGREES:
            found.append(say("points_backwards"))
        elif abs(turn) >= _LEAST_DEGREES:
            found.append(say("turned_by", degrees=round(abs(turn))))
    return found
