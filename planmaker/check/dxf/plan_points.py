"""A figure's letters as the points of a plan.

Where the letters leave a doubt, the lines settle it: the method says which points a vector joins, and the
reading under which more of those vectors are on the drawing wins.
"""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from planmaker.check.drawn_work import as_typed
from planmaker.check.dxf.figure_sorting import FoundFigure
from planmaker.check.dxf.label_meanings import pole_of
from planmaker.check.dxf.line_graph import SNAP, Label, LineGraph, distance, gap
from planmaker.check.dxf.records import say
from planmaker.drawing.figures.plans.rate_plans import shown_nodes
from planmaker.model import Mechanism
from planmaker.plans.steps import Equations, Plan
from planmaker.plans.symbols import POLE, Node, Speller
from planmaker.wording import Message

_PASSES = 3
_DRIFT = 3.2
"""How far from its lines' end a point's letter may have been left, in heights of a label."""


@dataclass
class PlanReading:
    """A figure's letters matched to the points of a plan, with those that were doubtful or not matched."""

    graph: LineGraph
    figure: FoundFigure
    plan: Plan
    mechanism: Mechanism
    points: dict[Node, complex] = field(default_factory=dict)
    unknown: list[str] = field(default_factory=list)
    twice: list[Node] = field(default_factory=list)
    drifted: list[Node] = field(default_factory=list)
    unlettered: list[Node] = field(default_factory=list)

    def __post_init__(self) -> None:
        names, places = self._names(), dict[Node, list[tuple[bool, complex]]]()
        images = {name for name, node in names.items() if node.role == "image"}
        bends = [(name, at) for name, at in self.figure.points if name[0] == "n" and name not in images]
        renumbered = any(name not in names for name, _ in bends)
        choices: dict[Node, Sequence[complex]] = {}
        for name, at in self.figure.points:
            small = name[0].lower() + name[1:]
            node = names.get(small) or names.get(small.removesuffix(self.figure.position))
            if renumbered and (name, at) in bends:
                continue
            if node:
                places.setdefault(node, []).append((name[0].isupper(), at))
                choices[node] = self.figure.choices[name]
            elif name[0].islower() and not pole_of(name, self.mechanism.notation):
                self.unknown.append(name)
        for node, options in places.items():
            first, *others = [at for capital, at in options if capital == min(c for c, _ in options)]
            if all(abs(other - first) < 3 * SNAP for other in others):
                self.points[node] = first
            else:
                self.twice.append(node)
        self._resolve_ambiguous_letters(choices)
        for name, at in bends if renumbered else ():
            self._place_bend(name, at)
        self._follow_lines()
        self._find_unlettered()

    def _names(self) -> dict[str, Node]:
        """Each point under all its usual names: b also as b₂, and n₂ also as n with its vector's index."""
        names: dict[str, Node] = {}
        for spot, node in self.plan.images.items():
            for number, link in self.mechanism.links.items():
                if spot.link is None and spot.point in link.points:
                    names[f"{node.name}{number}"] = node
        for arrow in self.plan.arrows:
            if arrow.tip.role == "bend":
                names[arrow.tip.letter[0] + "".join(map(str, arrow.symbol.spots))] = arrow.tip
        speller = Speller(self.mechanism, "ru")
        for node in self.plan.nodes:
            if node != POLE:
                lettered = speller.node(node, self.plan.kind)
                names.setdefault(as_typed(lettered.text + lettered.sub), node)
        return names | {as_typed(node.name): node for node in self.plan.nodes if node != POLE}

    def _neighbours(self, node: Node) -> list[complex]:
        """Where the points are that the method joins to this one by a vector."""
        known = {POLE: self.figure.pole, **self.points}
        pairs = [way for a in self.plan.arrows for way in ((a.tail, a.tip), (a.tip, a.tail))]
        others = dict.fromkeys(other for own, other in pairs if own == node and other in known)
        neighbours = [known[other] for other in others]
        return [joined for index, joined in enumerate(neighbours) if not _among(joined, neighbours[:index])]

    def _far_ends(self, point: complex) -> list[complex]:
        """The other ends of the lines that end at a point."""
        return list(self.graph.lines.leaving(point).values())

    def _vectors_drawn(self, node: Node) -> int:
        """How many of a point's vectors are on the drawing."""
        ends = self._far_ends(self.points[node])
        return sum(_among(joined, ends) for joined in self._neighbours(node))

    def _resolve_ambiguous_letters(self, choices: Mapping[Node, Sequence[complex]]) -> None:
        """Move a letter to another point near it, or swap two, if more of their vectors are then drawn."""
        points = self.points
        unrelated = [at for _, at in self.figure.points if at not in points.values()]
        doubtful = [(node, at) for node in points for at in choices[node]]
        for node, place in doubtful * _PASSES:
            old = points[node]
            there = [other for other, at in points.items() if abs(at - place) < SNAP]
            if node in there or abs(place - self.figure.pole) < SNAP:
                continue
            taken = not there and _among(place, unrelated)
            others = [other for other in there if _among(old, choices[other])]
            if taken or others != there:
                continue
            beside = [other for other, at in points.items() if abs(at - old) < SNAP]
            same_label = [other for other in beside if choices[other] is choices[node]]
            before = sum(map(self._vectors_drawn, same_label + others))
            if before and same_label != beside and not there:
                before -= 1  # A letter that leaves another's point for a free one wins a tie.
            kept = dict(points)
            points.update(dict.fromkeys(same_label, place) | dict.fromkeys(others, old))
            if sum(map(self._vectors_drawn, same_label + others)) <= before:
                points.update(kept)

    def _place_bend(self, name: str, at: complex) -> None:
        """Matches a point n that is not numbered by its link to a bend, by its lines; else notes it."""
        lines = self.graph.lines
        through = [lines.all[index] for index in lines.through(at)]
        best = []
        for node in self.plan.nodes:
            if node.role == "bend" and node.letter[0] == "n" and node not in self.points:
                joins = [any(distance(to, line) < SNAP for line in through) for to in self._neighbours(node)]
                best += [node] if sum(joins) > 1 else []
        if len(best) == 1:
            self.points[best[0]] = at
        else:
            self.unknown.append(name)

    def _follow_lines(self) -> None:
        """Moves each point to where its vectors end, if that is beside its letter and dot, not on them."""
        crossed = {s.target for s in self.plan.steps if isinstance(s, Equations) and s.method == "cross"}
        named = [self.figure.pole, *self.points.values()]
        named += [at for name, at in self.figure.points if name in self.unknown]
        for node, at in list(self.points.items()):
            if abs(at - self.figure.pole) < SNAP:
                continue
            rays = {
                joined: [end for end in self._far_ends(joined) if abs(end - joined) > SNAP]
                for joined in self._neighbours(node)
            }
            # Lines from a neighbour at this same place are no evidence alone: they may merely overshoot.
            ends = [end for joined, own in rays.items() if abs(joined - at) > SNAP for end in own]
            ends = [end for end in ends if abs(end - at) < _DRIFT and not _among(end, named)]
            sources = {end: [joined for joined in rays if _among(end, rays[joined])] for end in (at, *ends)}
            best = max(ends, key=lambda end: (len(sources[end]), -abs(end - at)), default=at)
            support = len(sources[best])
            lone = support == 1 and (node in crossed or node.role == "bend")
            overshoot = lone and distance(at, (sources[best][0], best)) < SNAP < abs(sources[best][0] - at)
            shared = support > 1 and sum(abs(at - other) < SNAP for other in named) > 1
            if support + shared > len(sources[at]) and best != at and not overshoot:
                self.points[node] = best
                self.drifted.append(node)

    def _find_unlettered(self) -> None:
        """Adds each point whose letter is lost where all its vectors meet, if that is just one place."""
        claimed: dict[Node, complex] = {}
        named = [self.figure.pole, *self.points.values(), *(at for _, at in self.figure.points)]
        for node in self._missing():
            neighbours = self._neighbours(node)
            first, *others = list(map(self._far_ends, neighbours)) or [[]]
            ends = [at for at in first if all(_among(at, own) for own in others) and not _among(at, named)]
            if node.role == "bend":
                # Unlike a corner of a similar figure, a bend is joined to nothing else.
                unrelated = [at for at in named if not _among(at, neighbours)]
                ends = [end for end in ends if not any(_among(at, unrelated) for at in self._far_ends(end))]
            if others and ends and all(abs(end - ends[0]) < SNAP for end in ends):
                claimed[node] = ends[0]
        for node, at in claimed.items():
            if sum(abs(at - other) < SNAP for other in claimed.values()) == 1:
                self.points[node] = at
                self.unlettered.append(node)

    def _missing(self) -> list[Node]:
        """The points that a complete plan shows and this one lacks."""
        drawn = [node for node in shown_nodes(self.plan) if self.plan.nodes[node] and node not in self.twice]
        placed_there = [self.plan.nodes[node] for node in self.points]
        return [
            node
            for node in drawn
            if node not in self.points and (node.role == "image" or self.plan.nodes[node] not in placed_there)
        ]

    def notices(self, lost: Sequence[Label]) -> Iterator[Message]:
        """A notice for each kind of doubt, naming the points. `lost` are the labels that stand by none."""
        near = [label for label in lost if gap(self.figure.box, label.run.box.centre) < 2]
        lists = {
            "missing": [node.name for node in self._missing()],
            "twice": [node.name for node in self.twice],
            "drifted": [node.name for node in self.drifted],
            "unlettered": [node.name for node in self.unlettered],
            "unknown": self.unknown,
            "adrift": [name for label in near for name in label.names if name[0].islower()],
        }
        for key, names in lists.items():
            if names:
                yield say(
                    key, plan=Message(f"check.plan_{self.plan.kind}"), names=list(dict.fromkeys(names))[:30]
                )


def _among(place: complex, places: Iterable[complex]) -> bool:
    """Whether a place coincides with one of some others."""
    return any(abs(place - other) < SNAP for other in places)
