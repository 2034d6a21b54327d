"""The names of the construction's quantities and points, and how a department writes them.

The names are tuples because they are the keys of every table, and tuples hash several times as fast as
dataclasses. Their field `index` hides the tuple's method of that name.
"""

import re
from functools import cached_property
from typing import Literal, NamedTuple

from planmaker.frozen import frozen
from planmaker.model import FRAME, Mechanism
from planmaker.structure.groups import Structure
from planmaker.wording import Language, Message, Phrase, Span, phrase

Kind = Literal[
    "V", "a", "da", "omega", "eps", "rpm", "l", "rho", "m", "I", "g", "G", "Fi", "Mi",
    "P", "Mp", "R", "MR", "h", "M", "Fb", "FM",
]  # fmt: skip
"""`da` is the difference of two accelerations, `P` and `Mp` a given force and moment, `MR` the couple in
a guide, `h` an arm, `M` and `Fb` the balancing moment and force, `FM` a force of a couple."""

Part = Literal["", "n", "t", "k", "r", "′", "″"]
"""Normal, tangential, Coriolis, relative; the first and the second force of a couple."""

PlanKind = Literal["velocity", "acceleration"]

_UNITS: dict[Kind, str] = {
    "V": "velocity", "a": "acceleration", "da": "acceleration", "g": "acceleration", "omega": "omega",
    "eps": "epsilon", "rpm": "rpm", "l": "length", "rho": "length", "h": "length", "m": "mass",
    "I": "inertia", "G": "force", "Fi": "force", "P": "force", "R": "force", "Fb": "force",
    "Mi": "moment", "Mp": "moment", "MR": "moment", "FM": "force", "M": "moment",
}  # fmt: skip


class Spot(NamedTuple):
    """A point of the mechanism; with `link`, that link's own point under it."""

    point: str
    link: int | None = None

    def __str__(self) -> str:
        if self.link is None:
            return self.point
        return f"{self.point}({self.link})" if self.point[-1].isdigit() else f"{self.point}{self.link}"


class Symbol(NamedTuple):
    """A quantity. Its index holds points, link numbers (for `R`: by, on), or a load's own name.

    An arm's index holds its force's symbol, and the mark that tells it from that force's other arms.
    """

    kind: Kind
    index: tuple["Spot | int | str | Symbol", ...] = ()  # type: ignore[assignment]
    part: Part = ""

    @property
    def name(self) -> str:
        """The symbol's name as in an answers file: `V_CB`, `an_CB`, `omega2`, `Rt12`, `M`."""
        if self.kind in ("P", "Mp"):
            return str(self.index[0])
        joint = "_" if self.index and isinstance(self.index[0], Spot) else ""
        items = [item.name if isinstance(item, Symbol) else str(item) for item in self.index]
        return self.kind + self.part + joint + _indices(items)

    @property
    def spots(self) -> tuple[Spot, ...]:
        """The points in its index."""
        return tuple(item for item in self.index if isinstance(item, Spot))

    @property
    def reversed(self) -> "Symbol":
        """The symbol with its index reversed: R₂₁ for R₁₂, and V_BC for V_CB."""
        return Symbol(self.kind, self.index[::-1], self.part)

    @property
    def measure(self) -> str:
        """What it measures: `velocity`, `force`, … Each is a key of templates/wording/units.toml."""
        return _UNITS[self.kind]

    @property
    def turns(self) -> bool:
        """Whether its value is signed, counter-clockwise positive."""
        return self.measure in ("omega", "epsilon", "moment")

    @property
    def unit(self) -> Message:
        return Message(f"units.{self.measure}")


class Node(NamedTuple):
    """A point of a plan: the pole, a mechanism point's image, or a bend such as n₂ or k."""

    letter: str
    index: str = ""  # type: ignore[assignment]
    role: Literal["pole", "image", "bend"] = "image"

    @property
    def name(self) -> str:
        return self.letter + self.index


POLE = Node("p", role="pole")


@frozen
class Bearing:
    """How a direction is stated under a term: ⊥BC, ∥CD, C→B, or along or across a link's guide."""

    relation: Literal["across", "along", "toward"]
    points: tuple[Spot, ...] = ()
    guide: int | None = None
    """The sliding link, where the line meant is its guide and no two points name it."""


def _indices(items: list[str]) -> str:
    """Indices joined into one text, with commas if they are link numbers and some has two digits."""
    return ("," if all(map(str.isdigit, items)) and any(len(item) > 1 for item in items) else "").join(items)


@frozen
class Speller:
    """Writes symbols in a mechanism's notation and a language."""

    mechanism: Mechanism
    language: Language

    def link(self, number: int) -> str:
        """A link's number as written. Some departments number the frame last."""
        last = number == FRAME and self.mechanism.notation.frame == "last"
        return str(max(self.mechanism.links) + 1 if last else number)

    def group(self, name: str) -> str:
        """A group's name or the whole formula, with the frame under its number in this notation."""
        return re.sub(r"\b0\b", self.link(FRAME), name)

    def formula(self, structure: Structure) -> str:
        """The structural formula, with a plus between the drives that it starts from."""
        first, *others = (group for group in structure.groups if group.role != "redundant")
        text, starting = first.name, first.role == "driving"
        for group in others:
            starting = starting and group.role == "driving" and group.outer[0].links[0] == FRAME
            text += (" + " if starting else " → ") + group.name
        return self.group(text)

    def pressure(self, link: int) -> Span:
        """The symbol of the pressure on a piston. A bare p₅ is the number of lower pairs."""
        return Span("p", Message("sheets.gas_index").text(self.language) + self.link(link))

    def point(self, spot: Spot | str) -> Span:
        """A point's capital letter with its index."""
        text = self._spot(spot if isinstance(spot, Spot) else Spot(spot))
        return Span(text[0], text[1:])

    def node(self, node: Node, plan: PlanKind) -> Span:
        """A plan's point in lower case, or its pole."""
        if node != POLE:
            special = node.letter == "s" and self._is_special("S" + node.index.partition("(")[0])
            return Span(self._special_letter.lower() if special else node.letter, node.index)
        notation = self.mechanism.notation
        return _lettered(notation.velocity_pole if plan == "velocity" else notation.acceleration_pole)

    def symbol(self, symbol: Symbol, bar: bool = False) -> Span:
        """A quantity's letter with its indices; a vector has a `bar`."""
        notation = self.mechanism.notation
        if symbol.kind in ("P", "Mp"):
            return _named(str(symbol.index[0]), bar)
        if symbol.kind == "h" and isinstance(force := symbol.index[0], Symbol):
            own = self.symbol(force)
            return Span("h", own.text + own.sub, f"{own.sup}{symbol.index[1]}")
        balancing = Message("units.balancing_index").text(self.language)
        letters = {
            "V": notation.velocity, "da": "Δa", "omega": "ω", "eps": "ε", "rpm": "n", "rho": "ρ", "I": "J_S",
            "Fi": notation.inertia_force, "Mi": notation.inertia_moment, "R": notation.reaction, "MR": "M",
            "M": f"M_{balancing}", "Fb": f"F_{balancing}", "FM": "F",
        }  # fmt: skip
        base = _lettered(letters.get(symbol.kind, symbol.kind))
        items = [self._item(item) for item in symbol.index]
        if symbol.kind in ("R", "MR") and notation.reaction_order == "on-by":
            items.reverse()
        part = notation.tangential if symbol.part == "t" else symbol.part
        return Span(base.text, base.sub + _indices(items), part, bar)

    def scale(self, measure: str) -> Span:
        """The symbol of the scale factor of `length`, `velocity`, `acceleration` or `force`."""
        index = {"length": "l", "velocity": "v", "acceleration": "a", "force": "F"}[measure]
        return Span(self.mechanism.notation.scale, index)

    def bearing(self, bearing: Bearing) -> Phrase:
        """A direction as it stands under a term: ⊥BC, ∥x–x or C→B."""
        points = [self.point(spot) for spot in bearing.points]
        if bearing.relation == "toward":
            return phrase(points[0], "→", points[1])
        sign = "⊥" if bearing.relation == "across" else "∥"
        if bearing.guide is None:
            return phrase(sign, *points)
        return phrase(sign, self.guide(bearing.guide))

    def guide(self, slider: int) -> Phrase:
        """The name of a straight guide's axis, as the mechanism plan letters it: x–x."""
        return phrase(self.guide_letter(slider), "–", self.guide_letter(slider))

    def guide_letter(self, slider: int) -> Span:
        """The letter of a guide's axis; needed only if the guide does not run `along` two named points."""
        slides = {number: link.slide for number, link in self.mechanism.links.items() if link.slide}
        unnamed = [link for link, slide in slides.items() if slide.radius is None and len(slide.anchors) < 2]
        return Span("x", str(slider) if len(unnamed) > 1 else "")

    @cached_property
    def _points(self) -> set[str]:
        return {name for link in self.mechanism.links.values() for name in link.points}

    @cached_property
    def _special_letter(self) -> str:
        """The letter of a group's special point. Where links have centres of mass, S is left to them."""
        if not any(link.centre for link in self.mechanism.links.values()):
            return "S"
        return next((letter for letter in "ZUTY" if all(name[0] != letter for name in self._points)), "S")

    def _is_special(self, point: str) -> bool:
        """Whether a name is one that the construction gave. If the file has a point S, S₃ is link 3's."""
        return point[0] == "S" and self._points.isdisjoint((point, "S"))

    def _spot(self, spot: Spot) -> str:
        """A point's name as plain text: B, B4, or B(4) where B4 would be another point."""
        if self._is_special(spot.point):
            spot = spot._replace(point=self._special_letter + spot.point[1:])
        if spot.link is None:
            return spot.point
        short = spot.point + self.link(spot.link)
        taken = spot.point[-1].isdigit() or short in self._points
        return f"{spot.point}({self.link(spot.link)})" if taken else short

    def _item(self, item: Spot | int | str | Symbol) -> str:
        """One item of a symbol's index as plain text."""
        if isinstance(item, Spot):
            return self._spot(item)
        return self.link(item) if isinstance(item, int) else str(item)


def _lettered(text: str) -> Span:
    """A notation's `F_и` as a letter with its index."""
    letter, _, index = text.partition("_")
    return Span(letter, index)


def _named(name: str, bar: bool) -> Span:
    """Writes a load's name as a symbol: `P5`, `Mc` and `F_пс` get an index; a longer word stays whole."""
    short = re.fullmatch(r"([^\W\d_])(?:_(\w{1,6})|([^\W_]{1,3}))", name)
    return Span(short[1], short[2] or short[3], bar=bar) if short else Span(name, bar=bar)
