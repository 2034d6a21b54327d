"""What the explanations of one position share, and the steps that plans and forces have in common."""

from collections.abc import Callable, Iterable, Sequence

from planmaker.geometry import cross, unit
from planmaker.model import Mechanism
from planmaker.note.arithmetic import product, scale_factor, segment, segment_of
from planmaker.note.document import Block, Math, Table, Words, formulas, in_brackets
from planmaker.note.sentences import Argument, Sentences, sentences
from planmaker.plans.scene import Scene
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Quantity, Together
from planmaker.plans.symbols import Symbol


def with_sense(texts: Sentences, symbol: Symbol, value: complex) -> Words:
    """The words `symbol = magnitude unit`, and in brackets the sense of a thing that turns."""
    turns = value and symbol.turns
    return (*texts.stated(symbol, value), *(in_brackets(texts.sense(value.real)) if turns else ()))


def dimensions(mechanism: Mechanism, link: int) -> list[tuple[str, str]]:
    """The pairs of a link's points whose distances the note lists among the given data."""
    own = mechanism.links[link]
    pairs = list(own.lengths)
    for point, bases in own.bases.items():
        arms = [own.points[base] - own.points[point] for base in bases]
        in_line = len(arms) < 2 or abs(cross(*map(unit, arms))) < 1e-7 or not all(arms)
        pairs += [(base, point) for base in bases[: 1 if in_line else 2]]
    distinct: dict[frozenset[str], tuple[str, str]] = {}
    for first, second in pairs:
        if own.points[first] != own.points[second]:
            distinct.setdefault(frozenset((first, second)), (first, second))
    return list(distinct.values())


Tabulator = Callable[..., list[Block]]
"""Takes a wording key, rows, and the wording's arguments; gives a sentence and its table."""


class StepContext:
    def __init__(
        self,
        texts: Sentences,
        solution: Solution,
        position: Position,
        length_scale: float | None = None,
        tabulate: Tabulator | None = None,
    ) -> None:
        """The page, unlike the note, has no one scale of lengths and does not number its tables."""
        self.texts = texts
        self.mechanism = solution.mechanism
        self.linkage = solution.linkage
        self.state = position.state
        self.construction = position.construction
        self.scene = Scene(solution.mechanism, solution.structure, position.state)
        self.tabulate: Tabulator = tabulate or self._plain_table
        self.worked_loads: set[int] = set()
        """The indices of the loads whose values here have been read off their diagrams."""
        self._length_scale = length_scale
        self._lengths = {
            frozenset(pair) for link in self.mechanism.links for pair in dimensions(self.mechanism, link)
        }

    def _plain_table(self, key: str, rows: Sequence[Sequence[Words]], **arguments: Argument) -> list[Block]:
        """The sentence `KEY_plain` and a table with no number or caption, as the page shows them."""
        return [self.texts.tell(f"{key}_plain", **arguments), Table((), tuple(map(tuple, rows)), prose=(0,))]

    def on_plan(self, symbol: Words, length: float, drawn: Words = ()) -> Math:
        """The line that gives a length from its segment on the mechanism plan, `drawn` or `[symbol]`."""
        texts, scale = self.texts, self._length_scale
        if not (scale and length):
            return texts.equals(symbol, length, "length")
        drawn = drawn or texts.term(segment_of(symbol, brackets="[]"), "note_plans.means_drawn", "mm")
        factors = segment(drawn, length / scale), scale_factor(texts, "length", scale)
        return product(texts, symbol, length, "length", *factors)

    def measured(self, quantities: Iterable[Quantity]) -> list[Block]:
        """The blocks that measure on the plan each distance that is neither given nor measured before."""
        texts, lines = self.texts, []
        for quantity in quantities:
            spots = quantity.symbol.spots
            ends = frozenset(spot.point for spot in spots)
            if quantity.symbol.kind == "l" and ends and ends not in self._lengths:
                self._lengths.add(ends)
                drawn = segment_of(texts.point(*spots))
                lines.append(self.on_plan(texts.symbol(quantity.symbol), abs(quantity.value), drawn))
        if not lines:
            return []
        key = "note_plans.measured_several" if lines[1:] else "note_plans.measured"
        return [texts.tell(key), formulas(*lines)]

    def together(self, step: Together, key: str) -> list[Block]:
        """The blocks that say why a group's equations were solved as one system, and what came of it."""
        texts = self.texts
        area = "note_plans" if step.reason == "redundant" else "sheets"
        opening = texts.say(key, reason=texts.say(f"{area}.because_{step.reason}"))
        if not step.found:
            return [sentences(opening)]
        rows = [with_sense(texts, found.symbol, found.value) for found in step.found]
        return [sentences(opening, texts.say("note_plans.system_gives")), formulas(*rows)]
