"""How the note writes its numbers: each quantity one way, from its first appearance to its last.

A quantity has four significant figures, a segment tenths of a millimetre, and an angle hundredths of a
degree. A given value is written as it was typed. A worked line may settle on fewer figures for its result,
or on hundredths for a segment (see `arithmetic`). Every spelling is a correct rounding of the exact value.
"""

import math
from collections.abc import Hashable
from typing import Literal

from planmaker.wording import Language, decimals, number, padded

FIGURES = 4
TYPED_FIGURES = 5
"""A value that ends within so many figures was typed, or follows exactly from what was."""

NumberKind = Literal["quantity", "segment", "angle"]
_ANGLE_PLACES = 2


def places_for(value: float, figures: int) -> int:
    """The decimal places that leave so many significant figures; negative for tens and hundreds."""
    return figures - 1 - (math.floor(math.log10(abs(value))) if value else 0)


def rounded(value: float, places: int) -> float:
    """What a reader sees when a value is printed to so many decimal places."""
    return float(decimals(value, "en", places).replace("−", "-"))


def usual_places(value: float, kind: NumberKind) -> int:
    """The decimal places of a value that no worked line has changed."""
    if kind == "quantity":
        return max(0, places_for(value, FIGURES))
    if kind == "angle":
        return _ANGLE_PLACES
    return max(1, places_for(value, 2))  # A short segment keeps two figures.


class NumberSpelling:
    """Remembers the decimal places with which each value was first printed."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._places: dict[tuple[NumberKind, str], int] = {}
        self._preferred: dict[tuple[NumberKind, str], int] = {}
        self._of_symbol: dict[tuple[Hashable, NumberKind, str], int] = {}
        self._by_usual: dict[str, float] = {}

    def is_settled(self, value: float, kind: NumberKind) -> bool:
        """Whether a value's decimal places are fixed already."""
        return _key(value, kind) in self._places

    def places(self, value: float, kind: NumberKind) -> int:
        """The decimal places that a value was printed with, or else those that it would get."""
        key = _key(value, kind)
        return self._places.get(key, self._preferred.get(key, usual_places(value, kind)))

    def places_of(self, symbol: Hashable, value: float, kind: NumberKind) -> int:
        """The decimal places of a symbol's own worked line. Another's equal value may have had more."""
        return self._of_symbol.get((symbol, *_key(value, kind)), self.places(value, kind))

    def settle_result(self, symbol: Hashable, value: float, kind: NumberKind, places: int) -> None:
        """Fixes the decimal places of the result of a symbol's own worked line."""
        self._of_symbol[symbol, *_key(value, kind)] = places
        self.settle(value, kind, places)

    def prefer(self, value: float, kind: NumberKind, places: int) -> None:
        """Gives a value so many places when it is first printed, unless its worked line cannot."""
        self._preferred[_key(value, kind)] = places

    def seen(self, value: float, kind: NumberKind = "quantity") -> float:
        """The value as a reader sees it printed."""
        return rounded(value, self.places(value, kind))

    def settle(self, value: float, kind: NumberKind, places: int) -> None:
        """Fixes a value's decimal places, unless it has been printed already."""
        if self.is_settled(value, kind):
            return
        self._places[_key(value, kind)] = places
        if kind == "quantity":
            self._by_usual.setdefault(number(abs(value), self._language), abs(value))

    def respelled(self, printed: str) -> str:
        """A magnitude that the sheets print to four figures, as the note has already spelled it."""
        return self.spelled(self._by_usual[printed], "quantity") if printed in self._by_usual else printed

    def take_as_typed(self, value: float) -> None:
        """Keeps all the figures of a value that ends within a few."""
        if is_typed(value):
            self.settle(value, "quantity", max(0, places_for(value, TYPED_FIGURES)))

    def spelled(self, value: float, kind: NumberKind) -> str:
        """A value as it is printed, now and from now on."""
        places = self.places(value, kind)
        self.settle(value, kind, places)
        return self.written(value, kind, places)

    def written(self, value: float, kind: NumberKind, places: int) -> str:
        """A value as text, to so many places. Only a shortened one keeps zeros, to show its precision."""
        shortened = places < usual_places(value, kind) and not ends_within(value, places)
        return (padded if shortened else decimals)(value, self._language, places)


def ends_within(value: float, places: int) -> bool:
    """Whether a value has no figures beyond so many decimal places."""
    return math.isclose(rounded(value, places), value, rel_tol=1e-9)


def is_typed(value: float) -> bool:
    """Whether a value ends within `TYPED_FIGURES` figures, as one that the user typed does."""
    return ends_within(value, max(0, places_for(value, TYPED_FIGURES)))


def _key(value: float, kind: NumberKind) -> tuple[NumberKind, str]:
    """A value's key: its kind and six figures. The same quantity, reached in two ways, differs far less."""
    return kind, f"{abs(value):.6g}"
