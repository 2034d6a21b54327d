"""What the explanations of one position share, and the steps that plans and forces have in common."""

from collections.abc import Iterable

from planmaker.model import Mechanism
from planmaker.note.document import Block, Words, formulas, text
from planmaker.note.voice import Voice, sentences
from planmaker.plans.scene import Scene
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Quantity, Together

TURNING = ("omega", "epsilon", "moment")
"""The measures of the quantities that have a sense."""


def dimensions(mechanism: Mechanism, link: int) -> list[tuple[str, str]]:
    """The pairs of a link's points whose distances the note lists among the given data."""
    own = mechanism.links[link]
    pairs = [*own.lengths, *((bases[0], point) for point, bases in own.bases.items() if bases)]
    distinct = {frozenset(pair): pair for pair in reversed(pairs)}
    return [
        (a, b) for a, b in pairs if distinct.pop(frozenset((a, b)), None) and own.points[a] != own.points[b]
    ]


class Telling:
    def __init__(self, voice: Voice, solution: Solution, position: Position) -> None:
        self.voice = voice
        self.mechanism = solution.mechanism
        self.construction = position.construction
        self.scene = Scene(solution.mechanism, solution.structure, position.state)
        self._lengths = {
            frozenset(pair) for link in self.mechanism.links for pair in dimensions(self.mechanism, link)
        }

    def measured(self, quantities: Iterable[Quantity]) -> Words:
        """Says where a distance comes from that is not among the given data, the first time it is used."""
        fresh = []
        for quantity in quantities:
            ends = frozenset(spot.point for spot in quantity.symbol.spots)
            if quantity.symbol.kind == "l" and ends and ends not in self._lengths:
                self._lengths.add(ends)
                fresh.append(self.voice.stated(quantity.symbol, quantity.value))
        return self.voice.say("note_plans.measured", lengths=self.voice.series(fresh)) if fresh else ()

    def together(self, step: Together, key: str) -> list[Block]:
        """Why a group's equations were solved as one system, and what came of it."""
        voice = self.voice
        area = "note_plans" if step.reason == "redundant" else "sheets"
        opening = voice.say(key, reason=voice.say(f"{area}.because_{step.reason}"))
        if not step.found:
            return [sentences(opening)]
        rows = []
        for found in step.found:
            turns = found.value and found.symbol.measure in TURNING
            sense = (*text(" ("), *voice.sense(found.value), *text(")")) if turns else ()
            rows.append((*voice.stated(found.symbol, found.value), *sense))
        return [sentences(opening, voice.say("note_plans.system_gives")), formulas(*rows)]
