"""Finds the ways in which the chain can be put together at the stated position, and chooses one.

Group by group, the choice goes by:

1. the hints on the group's own points;
2. hints on later groups that are coordinates, or that decide nothing in their own group;
3. sliding points ahead on their guides (s > 0);
4. the rule, with a notice: an assembly in which every link moves; then one in which a link does not turn,
   as in a parallelogram; then the one whose first differing point is highest, or else furthest right.

A choice that no hint made is taken back if a later group cannot close on it. At a fold two assemblies
coincide, so they are distinct apart a little way off, and their points are carried back to be compared.
"""

import math
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from planmaker.frozen import frozen
from planmaker.geometry import dot
from planmaker.model import FRAME, SIDES, Side
from planmaker.motion.solvers.bodies import Bodies, Body, Values, dots, ground, joint_of
from planmaker.motion.solvers.chain import Chain

_SINGULAR = 1e-9
"""A group with a smaller margin is at a dead point or a fold."""
_MOST_VISITS = 400
"""Groups placed in one search beyond which no further alternatives are tried."""

Item = TypeVar("Item")


@frozen(eq=False)
class Option:
    """One assembly of one group."""

    seed: Values
    bodies: dict[int, Body]
    margin: float
    points: dict[str, complex]
    """The points that this group is the first to place."""


class Choice(NamedTuple):
    """The option taken for one group. A `route` is a choice for each group so far, in the formula's order."""

    taken: Option
    options: list[Option]
    open: tuple[Option, ...] = ()
    """The other options that meet the hints as well, and lose only by rule 4."""


class AssemblyFailure(NamedTuple):
    """The group after `route` cannot close, or is `singular`: at a dead point or a fold."""

    route: list[Choice]
    singular: bool = False


class Assembler:
    def __init__(self, chain: Chain, shift: float = 0.0) -> None:
        self.chain = chain
        self.shift = shift
        self.base = chain.drive.position + shift
        self.inputs = chain.inputs(np.float64(self.base))
        self.hints = chain.mechanism.assembly
        self.tolerance = chain.size * (1e-4 if shift else 1e-7)
        self._visits = 0
        self._depends_on: list[set[int]] = []
        for group in chain.groups:
            bases = {chain.group_index[pair.links[0]] for pair in group.outer if pair.links[0] != FRAME}
            self._depends_on.append(bases.union(*(self._depends_on[base] for base in bases)))
        self._hinted = {chain.group_index.get(chain.owners[point]) for point in self.hints}

    def choose(self) -> list[Choice] | AssemblyFailure:
        """The assembly that the module's rules select, or the group at which none can be made."""
        with np.errstate(all="ignore"):
            return self._complete([], ground())

    def routes(self, route: Sequence[Choice] = ()) -> Iterator[list[Choice]]:
        """Every assembly of the whole chain, whatever the hints say."""
        if len(route) == len(self.chain.groups):
            yield list(route)
            return
        with np.errstate(all="ignore"):
            options = self._options(len(route), bodies_of(route))
        for option in self._sorted_by_rule(len(route), bodies_of(route), options):
            if option.margin > _SINGULAR and self._visits < 10 * _MOST_VISITS:
                yield from self.routes([*route, Choice(option, options)])

    def cost(self, points: dict[str, complex]) -> float:
        """The sum of these points' errors against their `[assembly]` hints; the less, the better."""
        return sum(
            _hint_error(self.hints[name], point) for name, point in points.items() if name in self.hints
        )

    def closes_after(self, route: Sequence[Choice], option: Option) -> bool:
        """Whether the later groups close when the one after `route` takes this option."""
        index = len(route)
        if not any(index in bases for bases in self._depends_on):
            return True
        trial = [*route, Choice(option, [option])]
        with np.errstate(all="ignore"):
            return not isinstance(self._complete(trial, bodies_of(trial)), AssemblyFailure)

    def gap_after(self, route: Sequence[Choice]) -> float | None:
        """By what length the group after `route` fails to close, if a length can say it."""
        with np.errstate(all="ignore"):
            return self.chain.solvers[len(route)].gap(bodies_of(route), self.inputs)

    def _options(self, index: int, known: Bodies) -> list[Option]:
        """The ways in which the group with this index closes on the `known` links."""
        self._visits += 1
        solver, links = self.chain.solvers[index], self.chain.mechanism.links
        options = []
        for seed in solver.seeds(known, self.inputs):
            placed, margins = solver.place(known, self.inputs, seed)
            if (margin := _single(margins)) > -_SINGULAR / 10:
                bodies = {link: _single_body(body) for link, body in placed.items()}
                points = {
                    name: self._at_stated(body, local)
                    for link, body in bodies.items()
                    for name, local in links[link].points.items()
                    if self.chain.owners[name] == link
                }
                options.append(Option(seed, bodies, margin, points))
        return options

    def _at_stated(self, body: Body, local: complex) -> complex:
        """A point's place at the stated position, extrapolated if the chain is assembled beside it."""
        position, slope, curvature = body.at(local)
        if self.shift:
            position = position - self.shift * (slope - self.shift / 2 * curvature)
        return complex(position)

    def _complete(self, route: list[Choice], known: Bodies) -> list[Choice] | AssemblyFailure:
        """The route extended through all the remaining groups by the module's rules, or the failure."""
        index = len(route)
        if index == len(self.chain.groups):
            return route
        options = self._options(index, known)
        if options and all(option.margin <= _SINGULAR for option in options):
            return AssemblyFailure(route, singular=True)
        cheapest = self._cheapest(options, [self.cost(option.points) for option in options])
        wanted = self._sorted_by_rule(index, known, cheapest)
        looks_ahead = any(later is not None and index in self._depends_on[later] for later in self._hinted)
        failure: AssemblyFailure | None = None
        found: list[list[Choice]] = []
        for option in wanted:
            if option.margin <= _SINGULAR:
                return found[0] if found else AssemblyFailure(route, singular=True)
            outcome = self._complete([*route, Choice(option, options)], {**known, **option.bodies})
            if isinstance(outcome, AssemblyFailure):
                failure = failure or outcome
                if not found and (outcome.singular or index not in self._depends_on[len(outcome.route)]):
                    return outcome
                wanted = [other for other in wanted if other is not option]
            else:
                found.append(outcome)
            if self._visits > _MOST_VISITS or (found and not looks_ahead):
                break
        if not found:
            return failure or AssemblyFailure(route)
        tied = self._cheapest(found, [self._later_cost(index, outcome) for outcome in found])
        best, taken = tied[0], tied[0][index].taken
        beaten = {way[index].taken for way in found} - {way[index].taken for way in tied}
        behind = partial(self._sliders_behind, index, known)
        rivals = (option for option in wanted if option is not taken and option not in beaten)
        equally_good = tuple(option for option in rivals if behind(option) == behind(taken))
        return [*best[:index], Choice(taken, options, equally_good), *best[index + 1 :]]

    def _cheapest(self, items: list[Item], costs: list[float]) -> list[Item]:
        """The items whose cost is the least, within the tolerance."""
        return [item for item, cost in zip(items, costs, strict=True) if cost <= min(costs) + self.tolerance]

    def _later_cost(self, index: int, route: list[Choice]) -> float:
        """How badly a route meets those hints on later groups that count in this group's choice (rule 2)."""
        return sum(
            _hint_error(self.hints[name], point)
            for later, choice in enumerate(route)
            if index in self._depends_on[later]
            for name, point in choice.taken.points.items()
            if name in self.hints
            and (self.hints[name] not in SIDES or name not in self._differing_points(choice.options))
        )

    def _sliders_behind(self, index: int, known: Bodies, option: Option) -> int:
        """How many of the group's sliding points are not ahead on their guides."""
        bodies = {**known, **option.bodies}
        joints = [joint_of(self.chain.mechanism, pair) for pair in self.chain.groups[index].pairs]
        behind = 0
        for guide, slider, _, _ in (joint for joint in joints if joint.straight):
            origin, point = (bodies[end.link].at(end.point).position for end in (guide, slider))
            if dots(bodies[guide.link].axis * guide.direction, point - origin) <= self.chain.size * 1e-9:
                behind += 1
        return behind

    def _sorted_by_rule(self, index: int, known: Bodies, options: list[Option]) -> list[Option]:
        """A group's options sorted by the module's rules 3 and 4, the preferred first."""
        if len(options) < 2:
            return options
        names = self._differing_points(options)
        unit, size = self.chain.unit, self.chain.size

        def order(option: Option) -> tuple[float, ...]:
            steady = [
                body
                for body in option.bodies.values()
                if abs(body.omega) + abs(body.epsilon) * unit < 1e-6 / unit
            ]
            still = sum(
                abs(body.point.velocity) + abs(body.point.acceleration) * unit < 1e-6 * size / unit
                for body in steady
            )
            places = [
                -round(part / self.tolerance) if math.isfinite(part) else 0
                for name in names
                for part in (option.points[name].imag, option.points[name].real)
            ]
            return self._sliders_behind(index, known, option), still, -len(steady), *places

        return sorted(options, key=order)

    def _differing_points(self, options: Sequence[Option]) -> list[str]:
        """The names of the points that are not in one place in all the options."""
        return [
            name
            for name, point in (options[0].points.items() if options else ())
            if any(abs(option.points[name] - point) > self.tolerance for option in options)
        ]

    def route_lines(self, route: Sequence[Choice]) -> tuple[str, ...]:
        """The `[assembly]` lines that select a whole assembly.

        A group with no point to tell its options apart is selected by where the later groups' points are.
        """
        found: list[str] = []
        ambiguous: set[int] = set()
        for index, (taken, options, _) in enumerate(route):
            if ambiguous & self._depends_on[index]:
                found += [self._coordinates_line(*point, self.chain.size) for point in taken.points.items()]
                continue
            found += (lines := self.lines(taken, options))
            if not lines and self._sorted_by_rule(index, bodies_of(route), options)[0] is not taken:
                ambiguous.add(index)
        return tuple(found)

    def lines(self, option: Option, options: Sequence[Option]) -> list[str]:
        """The `[assembly]` lines that select one of a group's options; none if no point tells it apart."""
        others = [other for other in options if other is not option]
        pairs = {pair.point for pair in self.chain.structure.pairs}
        names = self._differing_points(options)
        names.sort(key=lambda name: (name not in self.hints, name not in pairs))
        for name in names:
            leads = {
                side: min(dot(way, option.points[name] - other.points[name]) for other in others)
                for side, way in SIDES.items()
            }
            side = max(leads, key=leads.__getitem__)
            if leads[side] > (self.tolerance if len(others) == 1 else 0.02 * self.chain.size):
                return [f'{name} = "{side}"']

        def apart(other: Option, name: str) -> float:
            return abs(other.points[name] - option.points[name])

        lines = []
        while names and others:
            name = max(names, key=lambda name: min(apart(other, name) for other in others))
            names.remove(name)
            if distinct := [gap for other in others if (gap := apart(other, name)) > self.tolerance]:
                lines.append(self._coordinates_line(name, option.points[name], min(distinct)))
            others = [other for other in others if apart(other, name) <= self.tolerance]
        return lines

    def _coordinates_line(self, name: str, point: complex, clearance: float) -> str:
        """A hint with just enough digits to tell a point from others that are `clearance` away."""
        step = self.chain.in_file_units(min(clearance / 10, self.chain.size / 100))
        places = max(0, -math.floor(math.log10(step)))
        x, y = (round(self.chain.in_file_units(part), places) + 0.0 for part in (point.real, point.imag))
        return f"{name} = [{x:.{places}f}, {y:.{places}f}]"


def bodies_of(route: Sequence[Choice]) -> dict[int, Body]:
    """The frame and all the links that a route has placed, by number."""
    return ground() | {link: body for choice in route for link, body in choice.taken.bodies.items()}


def _hint_error(hint: Side | complex, point: complex) -> float:
    """How badly a point meets a hint: its distance from given coordinates, or how far it is the wrong way."""
    return -dot(SIDES[hint], point) if isinstance(hint, str) else abs(point - hint)


def _single(values: Values) -> Values:
    """The one entry of an array, or a plain number as it is."""
    return values[0] if isinstance(values, np.ndarray) and values.ndim else values


def _single_body(body: Body) -> Body:
    """A body at one position, in plain numbers, which are quicker than arrays of one entry."""
    return body.mapped(_single) if isinstance(body.axis, np.ndarray) else body
