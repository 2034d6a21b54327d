"""Names as students write them: Vb, V_BC, ω2, Mур, Rτ12, aᵏ_A3A2 and the segments pc, πn₂.

A name is folded to lower-case Latin and cut into a head (the letter, and perhaps a part such as n or τ) and
an index, in every way that gives a quantity of this mechanism. Where several do, as in `anb`, the cut that
the typing shows, by an underscore or a capital letter, wins; otherwise the name is refused as ambiguous.
"""

import re
from collections.abc import Iterator, Mapping
from functools import cached_property

from planmaker.check.answers.entry_words import say
from planmaker.check.answers.targets import Target, Targets
from planmaker.check.replay.construction_index import FORCE, ConstructionIndex
from planmaker.model import FRAME
from planmaker.plans.forces.ram_supports import SUPPORT_PARTS
from planmaker.plans.symbols import POLE, Kind, Node, Part, Speller, Spot, Symbol
from planmaker.reading.faults import refusal, shown
from planmaker.reading.faults import say as reading
from planmaker.reading.syntax.spelling import folded, nearest, plain_signs
from planmaker.wording import Refusal

_HEADS: Mapping[Kind, tuple[str, ...]] = {
    "V": ("V", "υ", "ϑ"),
    "a": ("a", "W"),
    "da": ("da", "Δa"),
    "omega": ("omega", "ω", "w", "om", "омега"),
    "eps": ("eps", "ε", "e", "epsilon", "эпсилон"),
    "G": ("G",),
    "Fi": ("Fi", "Fи", "Fu", "Fин", "Fin", "Pi", "Pи", "Pu", "Pин", "Φ", "Ф"),
    "Mi": ("Mi", "Mи", "Mu", "Mин", "Min", "MΦ", "MФ"),
    "R": ("R", "F", "N", "P"),
    "MR": ("MR",),
    "M": ("M", "Mур", "Mу", "Mb", "Mbal", "Mur", "Mд", "Mдв"),
    "Fb": ("Fb", "Fур", "Fу", "Fur", "Fbal", "Pур", "Pу", "Pb"),
}
_PARTS: Mapping[Part, tuple[str, ...]] = {
    "": ("",),
    "n": ("n", "п"),
    "t": ("t", "tau"),
    "k": ("k", "c", "cor", "кор", "kor"),
    "r": ("r", "rel", "отн"),
    "′": ("′",),
    "″": ("″", "′′"),
}
_POLES = ("p", "pv", "pa", "π", "pi", "pw")
_LONGEST = 40
_SEPARATORS = re.compile(r"[_^{}().,;\\]")


def squeezed(text: str) -> str:
    """A name in lower-case Latin without separators, which is the same for all its spellings."""
    return _SEPARATORS.sub("", folded(text)).replace("ς", "σ")


def _natural_cuts(typed: str) -> set[int]:
    """How many letters stand before each separator, and before each capital that follows a small letter."""
    text = plain_signs(typed)
    cuts = re.finditer(r"[_^{( -]|(?<=[a-zа-яτ])(?=[A-ZА-Я])", text)
    return {len(squeezed(text[: cut.start()])) for cut in cuts}


class Names:
    def __init__(self, reference: ConstructionIndex) -> None:
        self.reference, self.targets = reference, Targets(reference)
        mechanism = reference.mechanism
        self._speller = Speller(mechanism, "ru")
        self._links = {str(link): link for link in mechanism.links} | {self._speller.link(FRAME): FRAME}
        notation = mechanism.notation
        own: dict[Kind, str] = {
            "V": notation.velocity,
            "R": notation.reaction,
            "Fi": notation.inertia_force,
            "Mi": notation.inertia_moment,
        }
        heads = [(head, kind) for kind in _HEADS for head in (*_HEADS[kind], own.get(kind)) if head]
        self._heads = list(dict.fromkeys((squeezed(head), kind) for head, kind in heads))
        parts = {**_PARTS, "t": (*_PARTS["t"], notation.tangential)}
        self._parts = list(dict.fromkeys((squeezed(word), part) for part in _PARTS for word in parts[part]))
        self._loads = {
            squeezed(symbol.name): symbol for symbol in reference.values if symbol.kind in ("P", "Mp")
        }

    def value(self, typed: str, hung: Mapping[int, int] | None = None) -> Target:
        """The quantity that a typed name means. Refuses an unknown or ambiguous name, with advice."""
        text = squeezed(typed[: _LONGEST + 1])
        if text in self._loads:
            return self.targets.own(self._loads[text])
        for symbol in self.reference.sums if "Σ" in typed else ():
            if squeezed(symbol.name) == text:
                return self.targets.total(symbol)
        cuts = _natural_cuts(typed[: _LONGEST + 1])
        ranked: dict[tuple[bool, int, bool], dict[Symbol | None, Target]] = {}
        for kind, part, index, cut, trailing in self._cuts(text if len(text) <= _LONGEST else ""):
            for target in self._meanings(kind, part, index, hung or {}):
                natural = cut in cuts
                rank = natural, cut if natural else 0, not trailing
                ranked.setdefault(rank, {}).setdefault(target.own or target.symbol, target)
        if not ranked:
            raise self._unknown_value(typed)
        best = list(ranked[max(ranked)].values())
        best = [each for each in best if each.symbol and each.symbol.name == typed] or best
        if len(best) > 1:
            names = [target.symbol.name for target in best if target.symbol]
            raise refusal(say("ambiguous", name=shown(typed), names=names))
        return best[0]

    def _cuts(self, text: str) -> Iterator[tuple[Kind, Part, str, int, bool]]:
        """Each split of a name: kind, part and index, where the index begins, and if the part is last."""
        for head, kind in self._heads:
            if text.startswith(head):
                rest = text[len(head) :]
                for word, part in self._parts:
                    if rest.startswith(word):
                        yield kind, part, rest[len(word) :], len(head + word), False
                    if word and rest.endswith(word) and rest != word:
                        yield kind, part, rest[: -len(word)], len(head), True

    def _meanings(self, kind: Kind, part: Part, index: str, hung: Mapping[int, int]) -> list[Target]:
        """The quantities of a kind and part that an index, such as `cb` or `12`, could name."""
        targets, links, found = self.targets, self._links, list[Target | None]()
        halves = [(index[:cut], index[cut:]) for cut in range(1, len(index))]
        if kind in ("V", "a", "da") and part not in SUPPORT_PARTS:
            spots = self._spots
            if index in spots or not index:
                found.append(targets.vector(kind, part, (spots[index],) if index else ()))
            if not any(found):
                pairs = [(spots[a], spots[b]) for a, b in halves if a in spots and b in spots]
                found += [targets.vector(kind, part, pair) for pair in pairs]
        elif kind in ("R", "MR"):
            if part not in ("k", "r") and (kind == "R" or not part):
                ends = [(links[a], links[b]) for a, b in halves if a in links and b in links]
                found += [targets.reaction(Symbol(kind, pair, part), hung) for pair in ends]
        elif not part and kind in ("M", "Fb") and (index in links or not index):
            found.append(targets.balancing(kind, links.get(index)))
        elif not part and index in links:
            found.append(targets.of_link(kind, links[index]))
        return [target for target in found if target]

    @cached_property
    def _spots(self) -> dict[str, Spot]:
        """The mechanism's points by each spelling. A file's own A3 comes before link 3's point under A.

        S3 is link 3's centre of mass, whatever the file calls it.
        """
        reference, links = self.reference, self.reference.mechanism.links
        under = [Spot(name, number) for number, link in links.items() for name in link.points]
        sliding = [pair for pair in reference.structure.pairs if pair.slider is not None]
        under += [Spot(pair.point, link) for pair in sliding for link in pair.links]
        drawn = sorted(reference.construction.spots, key=lambda spot: spot.link is None)
        named = [Spot(name) for name in reference.position.state.points]
        spots = {}
        for spot in (*under, *drawn, *named):
            spots[squeezed(str(spot))] = spot
            if spot.link is not None:
                spots[squeezed(spot.point + self._speller.link(spot.link))] = spot
        for spot in drawn:  # The sheets may write a special point with another letter than S.
            written = self._speller.point(spot)
            spots.setdefault(squeezed(written.text + written.sub), spot)
        for number, link in links.items():
            if link.centre:
                spots.setdefault(squeezed(f"S{self._speller.link(number)}"), Spot(link.centre))
        return spots

    def _unknown_value(self, typed: str) -> Refusal:
        """The refusal of a name that is no quantity of this mechanism."""
        reference = self.reference
        if not reference.stages[FORCE] and re.match("[rfmg]", squeezed(typed[:_LONGEST])):
            return refusal(say("no_forces", name=shown(typed)))
        known = [symbol.name for symbol in reference.values if symbol.kind != "h"]
        return _unknown("unknown_value", typed, known)

    def segment(self, phase: int, typed: str) -> Target:
        """The segment that is named by its two ends, or by the vector that it shows."""
        text, nodes = squeezed(typed[: _LONGEST + 1]), self._nodes[phase]
        found = [
            self.targets.segment(phase, first, second)
            for cut in range(1, len(text))
            for first in nodes.get(text[:cut], ())
            for second in nodes.get(text[cut:], ())
            if first != second or text[:cut] != text[cut:]
        ]
        if found:
            return min(found, key=lambda target: (len(set(target.nodes)) < 2, target.symbol is None))
        arrows = self.reference.plans[phase].arrows
        try:
            own = self.value(typed).own
        except Refusal:
            own = None
        for arrow in arrows:
            if arrow.symbol == own:
                return self.targets.segment(phase, arrow.tail, arrow.tip)
        raise _unknown("unknown_segment", typed, [arrow.tail.name + arrow.tip.name for arrow in arrows])

    def point(self, phase: int, typed: str) -> Target:
        """The target for the point of a plan that a typed letter means. Refuses an unknown letter."""
        nodes = [node for node in self.reference.plans[phase].nodes if node != POLE]
        exact = [node for node in nodes if node.name == typed]
        for node in exact or self._nodes[phase].get(squeezed(typed[: _LONGEST + 1]), []):
            return self.targets.point(phase, node)
        raise _unknown("unknown_point", typed, [node.name for node in nodes])

    @cached_property
    def _nodes(self) -> tuple[dict[str, list[Node]], ...]:
        """For each plan, what each spelling may mean, the likeliest first."""
        reference, notation, tables = self.reference, self.reference.mechanism.notation, []
        for phase, plan in enumerate(reference.plans):
            poles = (*_POLES, (notation.velocity_pole, notation.acceleration_pole)[phase])
            spellings = [(pole, POLE) for pole in poles] + [(node.name, node) for node in plan.nodes]
            images = {
                name: plan.images.get(spot) or plan.images.get(reference.plain(spot))
                for name, spot in self._spots.items()
            }
            spellings += [(name, node) for name, node in images.items() if node]
            spellings += [(name, POLE) for name, spot in self._spots.items() if reference.is_fixed(spot)]
            for node, maker in reference.node_symbols[phase].items():
                if node.role == "bend":
                    letter, spots = node.letter.rstrip("′"), "".join(map(str, maker.spots))
                    spellings += [(letter + node.index, node), (letter + spots, node)]
                    if sum(other.role == "bend" and other.letter[0] == letter for other in plan.nodes) == 1:
                        spellings.append((letter, node))
            table: dict[str, list[Node]] = {}
            for name, node in spellings:
                meanings = table.setdefault(squeezed(name), [])
                meanings += [] if node in meanings else [node]
            tables.append({"o": [POLE]} | table)
        return tuple(tables)


def _unknown(key: str, typed: str, known: list[str]) -> Refusal:
    """A refusal that offers the nearest known name, or else some of the same kind."""
    spelt = {squeezed(name): name for name in known}
    text = squeezed(typed[:_LONGEST])
    for short, full in (("ω", "omega"), ("w", "omega"), ("e", "eps")):
        text = re.sub(rf"^{short}(?=\d)", full, text)
    near = nearest(text, spelt)
    kin = [name for spelling, name in spelt.items() if spelling[:1] == text[:1]]
    mend = reading("did_you_mean", name=spelt[near]) if near else say("such_as", names=(kin or known)[:12])
    return refusal(say(key, name=shown(typed), advice=mend))
