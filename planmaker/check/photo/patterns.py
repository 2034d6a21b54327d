"""The shapes that a student's figure may have: the right ones, and those that known mistakes lead to.

A pattern only gives names to the points that were found in the ink. Whether they are right is for the marker
to say, so a plan with a mistake must be recognised as surely as one without.
"""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import field, replace
from functools import cached_property
from itertools import combinations

import numpy as np

from planmaker.check.answers.position_names import chosen_position
from planmaker.check.drawn_work import KINDS, crank_pin
from planmaker.check.mistakes.causes import catalogue
from planmaker.check.photo.picture_file import Pixels
from planmaker.check.replay.construction_index import ConstructionIndex
from planmaker.check.replay.perturbations import Changed
from planmaker.check.replay.replayer import Perturbations, Replayer
from planmaker.frozen import frozen
from planmaker.motion.state import State
from planmaker.plans.scene import Degenerate
from planmaker.plans.solution import Position, Solution, position
from planmaker.plans.steps import Plan, Similarity
from planmaker.plans.symbols import POLE
from planmaker.wording import Refusal

MECHANISM = "mechanism"
"""The mechanism's own figure is recognised too: it shows which way is up, and must not pass for a plan."""
_MISTAKE, _OTHER_ANGLE, _OTHER_NUMBER = 7.0, 7.0, 1.0
"""How much better a figure must fit such a pattern than the right one, in the units of `Match.score`."""
_MOVED_POINT = 11.0
"""That of a point moved for no known cause. It is more, since such a pattern is made to fit the figure."""
_ANGLE_STEP = 4
"""In degrees."""
_MOST_POSITIONS = 26
"""In a finer turn, mistakes are tried only in the analysed positions."""
_AT_REST = 1e-9


@frozen(eq=False)
class Origin:
    """How a pattern came about."""

    state: State
    numbered: Position | None
    """None at a crank angle that has no number."""
    cost: float = 0.0
    perturbations: Perturbations = ()

    @property
    def angle(self) -> float:
        """The crank's angle, in degrees."""
        return math.degrees(self.state.drives[0].position)

    @property
    def has_moved_point(self) -> bool:
        """Whether a point is moved for no known cause."""
        return any(isinstance(each, Changed) and each.shift for each in self.perturbations)

    @property
    def is_right(self) -> bool:
        """Whether it is a position of the assignment, with no mistake."""
        return self.numbered is not None and not self.perturbations


@frozen(eq=False)
class Pattern:
    kind: str
    names: tuple[str, ...]
    """The pole first, and then the crank's pin."""
    points: Pixels
    """With y down, the pole at 0 and the pin at a distance of 1."""
    edges: tuple[tuple[int, int], ...]
    """The tail and the tip of each vector."""
    pin_length: float
    """In SI."""
    origin: Origin
    bases: Mapping[int, tuple[int, int]] = field(default_factory=dict)
    """For a point that is found by similarity, the two that it is laid off from."""
    sides: tuple[tuple[int, int], ...] = ()
    """Of the similar triangles. Some students draw them, and some do not."""


class PatternMaker:
    def __init__(self, solution: Solution, wanted: str | None) -> None:
        self.solution, self.default = solution, chosen_position(solution, wanted)
        self._seen: set[object] = set()

    def right(self) -> list[Pattern]:
        """The patterns of the right plans and the mechanism in each position, the wanted one first."""
        found: list[Pattern] = []
        for each in sorted(self.solution.positions, key=lambda each: each is not self.default):
            origin = Origin(each.state, each, 0 if each is self.default else _OTHER_NUMBER)
            plans = each.construction.velocity, each.construction.acceleration
            found += self._of_plans(origin, plans[:1], plans, each.state)
            # An acceleration plan that the assignment does not ask for is no likelier than one at any angle.
            is_asked = each.analysed or each is self.default
            found += self._of_plans(
                origin if is_asked else replace(origin, cost=_OTHER_ANGLE), plans[1:], plans[1:], each.state
            )
        return found

    def with_mistakes(self, settled: Collection[str]) -> Iterator[Pattern]:
        """Yields each known mistake's patterns in each position, but for `settled` ones' velocity plans."""
        positions = self.solution.positions
        for each in positions:
            if each.analysed or each is self.default:
                yield from self.with_one_more(Origin(each.state, each))
            elif len(positions) <= _MOST_POSITIONS and each.name not in settled:
                yield from self.with_one_more(Origin(each.state, each, _OTHER_NUMBER), phases=1)

    def at_other_angles(self) -> Iterator[Pattern]:
        """Yields the patterns of the right figures all round the turn, at coarse steps."""
        start = math.degrees(self.default.state.drives[0].position)
        return self._at_angles([start + step for step in range(_ANGLE_STEP, 360, _ANGLE_STEP)])

    def at_angles_near(self, origin: Origin) -> Iterator[Pattern]:
        """Yields the patterns of the right figures 1° and 2° to each side of an origin's angle."""
        return self._at_angles([origin.angle + step for step in (-2, -1, 1, 2)])

    def with_one_more(self, origin: Origin, phases: int = len(KINDS)) -> Iterator[Pattern]:
        """The patterns of an origin with each known mistake added."""
        if reference := self._index(origin):
            replayer = Replayer(reference)
            for suspect in catalogue(reference):
                if suspect.place.phase < phases:
                    yield from self._replayed(
                        replayer, reference, origin, suspect.perturbations, _MISTAKE, phases
                    )

    def with_moved_point(self, pattern: Pattern, shifts: Iterable[tuple[int, complex]]) -> Iterator[Pattern]:
        """The patterns in which one point of this one is shifted, and the later ones follow from it."""
        if reference := self._index(pattern.origin):
            replayer, phase = Replayer(reference), KINDS.index(pattern.kind)
            symbols = {node.name: symbol for node, symbol in reference.node_symbols[phase].items()}
            for index, shift in shifts:
                if symbol := symbols.get(pattern.names[index]):
                    moved = Changed(phase, (symbol,), shift=complex(shift).conjugate() * pattern.pin_length)
                    yield from self._replayed(replayer, reference, pattern.origin, (moved,), _MOVED_POINT)

    def _index(self, origin: Origin) -> ConstructionIndex | None:
        """The index of the right construction at an origin's crank angle; None if it cannot be built."""
        solution = self.solution
        with suppress(Refusal, Degenerate):
            place = origin.numbered or position(solution.linkage, origin.state)
            return ConstructionIndex(solution.mechanism, solution.structure, place)
        return None

    def _replayed(
        self,
        replayer: Replayer,
        reference: ConstructionIndex,
        origin: Origin,
        added: Perturbations,
        cost: float,
        phases: int = len(KINDS),
    ) -> Iterator[Pattern]:
        """The patterns of an origin with more changes, at a further cost."""
        own = Origin(origin.state, origin.numbered, origin.cost + cost, (*origin.perturbations, *added))
        with suppress(Refusal, Degenerate):
            replay = replayer(*own.perturbations)
            plans = [replay.phase(phase).builder.plan() for phase in range(phases)]
            yield from self._of_plans(own, plans, reference.plans, replay.scene.state)

    @cached_property
    def _reference(self) -> ConstructionIndex:
        return ConstructionIndex(self.solution.mechanism, self.solution.structure, self.default)

    def _at_angles(self, angles: Sequence[float]) -> Iterator[Pattern]:
        """Yields the right figures' patterns at those angles, in degrees, that the crank can reach."""
        for degrees in () if self.default.state.drives[0].slides else angles:
            with suppress(Refusal, Degenerate):
                state = self.solution.linkage.state(math.radians(degrees % 360))
                replay = Replayer(self._reference, state)()
                plans = [replay.phase(phase).builder.plan() for phase in range(len(KINDS))]
                yield from self._of_plans(Origin(state, None, _OTHER_ANGLE), plans, plans, state)

    def _of_plans(
        self, origin: Origin, plans: Sequence[Plan], right: Sequence[Plan], state: State
    ) -> Iterator[Pattern]:
        """Yields the patterns of these plans and of the mechanism, but for those that were made before."""
        made = [_plan_pattern(origin, *pair) for pair in zip(plans, right, strict=False)]
        for pattern in (*made, self._mechanism_pattern(origin, state)):
            if pattern and (key := (pattern.kind, (pattern.points.round(3) + 0).tobytes())) not in self._seen:
                self._seen.add(key)
                yield pattern

    def _mechanism_pattern(self, origin: Origin, state: State) -> Pattern | None:
        """The pattern of the mechanism's joints and links in a state; None unless a crank drives them."""
        links = self.solution.mechanism.links
        crank = list(links[state.drives[0].link].points)
        pivots = [name for name in crank if name in links[0].points]
        if len(pivots) != 1 or len(crank) < 2:
            return None
        places = {name: point.position for name, point in state.points.items()}
        places = {name: at - places[pivots[0]] for name, at in places.items()}
        edges = [pair for link in links.values() if link.number for pair in combinations(link.points, 2)]
        return _pattern(MECHANISM, pivots[0], max(crank, key=lambda n: abs(places[n])), places, edges, origin)


def _plan_pattern(origin: Origin, plan: Plan, right: Plan) -> Pattern | None:
    """The pattern of a plan; None if the crank's vector vanishes.

    A point that rests at the pole, with a mistake and without, is the pole.
    """
    least = _AT_REST * max(map(abs, plan.nodes.values()))
    moving = {n: at for n, at in plan.nodes.items() if max(abs(at), abs(right.nodes.get(n, 0))) > least}
    pin = crank_pin(plan, moving)
    if pin is None:
        return None
    names = {node: node.name if node in moving else POLE.name for node in plan.nodes}
    edges = [(names[arrow.tail], names[arrow.tip]) for arrow in plan.arrows]
    places = {POLE.name: 0j} | {node.name: at for node, at in moving.items()}
    pattern = _pattern(plan.kind, POLE.name, pin.name, places, edges, origin)
    if pattern is None:
        return None
    index = {node: pattern.names.index(name) for node, name in names.items()}
    similar = [step for step in plan.steps if isinstance(step, Similarity)]
    bases = {index[s.found.node]: (index[s.first.node], index[s.second.node]) for s in similar}
    apexes = [index[step.found.node] for step in similar if not step.in_line]
    sides = tuple((base, apex) for apex in apexes for base in bases[apex])
    return replace(pattern, bases=bases, sides=sides)


def _pattern(
    kind: str,
    pole: str,
    pin: str,
    places: Mapping[str, complex],
    edges: Sequence[tuple[str, str]],
    origin: Origin,
) -> Pattern | None:
    """A pattern from places in SI with y up; None if the crank's vector vanishes or a place is not finite."""
    names = tuple(dict.fromkeys((pole, pin, *places)))
    points = np.array([places[name] for name in names]).conj()
    if not np.isfinite(points).all() or not points[1]:
        return None
    pairs = {frozenset(edge): (names.index(edge[0]), names.index(edge[1])) for edge in edges}
    lines = tuple(sorted(pair for pair in pairs.values() if pair[0] != pair[1]))
    return Pattern(kind, names, points / abs(points[1]), lines, abs(points[1]), origin)
