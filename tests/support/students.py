"""Simulated students, who draw with a shaky hand and may make mistakes.

They run the product's construction, but through a hand of their own that shares nothing with the checker's.
Each point, vector and moment arm is out by up to half a millimetre, lengths are read to the nearest half
millimetre, worked values keep three figures, and every later step goes on from those.
"""

import math
import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from itertools import takewhile

from planmaker.check.answers.answers_file import Answers
from planmaker.check.answers.blank_form import form_lines
from planmaker.check.answers.position_names import chosen_position
from planmaker.drawing.canvas.scale_factors import fitting
from planmaker.geometry import Ray, dot, unit
from planmaker.model import Scales
from planmaker.motion.linkage import assemblies
from planmaker.plans.construction import construct
from planmaker.plans.hand import Hand
from planmaker.plans.solution import Position, Solution, position
from planmaker.plans.steps import Balance, Construction, Equations, Product, Similarity, Total
from planmaker.plans.symbols import Symbol
from planmaker.wording import Refusal

PLANS = ("velocity", "acceleration")


@dataclass(frozen=True)
class Blunder:
    cause: str
    symbol: Symbol | None = None
    way: str = ""
    """Which of the hand's habits it is."""
    amount: object = None


@dataclass
class Student(Hand):
    exact: Construction
    """The same work by a steady hand."""
    blunders: Sequence[Blunder]
    scales: Scales | None = None
    """None for a steady hand."""
    chance: random.Random = field(default_factory=random.Random)
    written: dict = field(default_factory=dict)

    def __post_init__(self):
        steps = list(self.exact.steps())
        self.worked = {step.result.symbol for step in steps if isinstance(step, Product | Total)}
        equations = [step for step in steps if isinstance(step, Equations)]
        self.laid = {step.symbol for step in equations} | {
            term.symbol for step in equations for route in step.routes for term in route.terms[:-1]
        }
        self.balances = {step.unknown.load.symbol: step for step in steps if isinstance(step, Balance)}

    def _has(self, way, symbol):
        return next((each for each in self.blunders if (each.way, each.symbol) == (way, symbol)), None)

    def _shake(self, measure):
        scale = getattr(self.scales, measure) if self.scales else 0
        return complex(self.chance.uniform(-0.5, 0.5), self.chance.uniform(-0.5, 0.5)) * scale

    def read(self, value, measure):
        if not self.scales:
            return value
        half = getattr(self.scales, measure) / 2
        return unit(value) * round(abs(value) / half) * half

    def found(self, symbol, value):
        if blunder := self._has("times", symbol):
            value *= blunder.amount
        if blunder := self._has("moved", symbol):
            value += blunder.amount
        for blunder in self.blunders:
            if blunder.way in ("divided", "turned") and blunder.amount and blunder.amount[0] == symbol:
                _, source, length, sense = blunder.amount
                value = math.copysign(abs(self.written.get(source, 0)) / length, sense or value)
        self.written[symbol] = value
        if self.scales and value:
            value = self._drawn(symbol, value)
        blunder = self._has("laid", symbol)
        return value * blunder.amount if blunder else value

    def _drawn(self, symbol, value):
        measure = symbol.measure
        if (step := self.balances.get(symbol)) and step.about and step.unknown.lever:
            slips = [share.load.magnitude * self._shake("length").real for share in step.known if share.arm]
            value += unit(value) * sum(slips) / step.unknown.lever
        if symbol in self.worked or measure not in (*PLANS, "force") or step:
            value = self.written[symbol] = unit(value) * float(f"{abs(value):.3g}")
            return value + self._shake(measure) if symbol in self.laid else value
        if len(symbol.index) == 1 and not symbol.part and measure in PLANS:
            value += self._shake(measure)
            self.written[symbol] = self.read(value, measure)
            return value
        self.written[symbol] = self.read(value, measure)
        return self.written[symbol]

    def origin(self, symbol, point):
        return 0j if self._has("from pole", symbol) else point

    def line(self, symbol, line):
        return Ray(line.through, line.direction * 1j) if self._has("turned", symbol) else line

    def similar(self, symbol, shape):
        return shape.conjugate() if self._has("mirrored", symbol) else shape

    def passed(self, force):
        if self._has("unreversed", force.symbol):
            return replace(force, vector=-force.vector, direction=-force.direction)
        return force

    def in_polygon(self, links, forces):
        sides = []
        for force in forces:
            blunder = self._has("sides", force.symbol)
            for _ in range(blunder.amount if blunder else 1):
                sides.append(
                    replace(force, vector=force.vector + self._shake("force")) if force.vector else force
                )
        return sides


def blunders(solution: Solution, chance: random.Random) -> dict[str, list[Blunder]]:
    """By cause, the mistakes that this mechanism leaves room for."""
    found = defaultdict(list)
    for blunder in (
        *_of_the_pose(solution, chance),
        *_of_the_plans(solution, chance),
        *_of_the_forces(solution),
    ):
        found[blunder.cause].append(blunder)
    return found


def _of_the_pose(solution, chance) -> Iterator[Blunder]:
    state = chosen_position(solution).state
    if state.drives[0].rpm:
        yield Blunder("rpm-as-omega", way="rate", amount=30 / math.pi)
    if not state.drives[0].slides:
        yield Blunder("crank-reversed", way="rate", amount=-1)
    for other in assemblies(
        replace(solution.mechanism, drives=state.drives, assembly={}), solution.structure
    ):
        if any(
            abs(at.position - state.points[name].position) > 1e-6 for name, at in other.state.points.items()
        ):
            yield Blunder("wrong-assembly", way="assembly", amount=other.state)
    yield from _at_other_positions(solution, chance)
    yield Blunder("values-swapped", way="swap")
    for plan in PLANS:
        for factor in (0.4, 0.5, 2, 10):
            yield Blunder("wrong-scale", way="scale", amount=(plan, factor))


def _at_other_positions(solution, chance) -> Iterator[Blunder]:
    """The position before, as when they are numbered from 1; a round angle; and any angle."""
    own = chosen_position(solution)
    if solution.turn:
        yield Blunder(
            "other-position", way="position", amount=solution.positions[solution.positions.index(own) - 1]
        )
    if not own.state.drives[0].slides:
        stated = math.degrees(own.state.drives[0].position)
        for degrees in (15 * round(stated / 15 + chance.uniform(1, 23)), stated + chance.uniform(5, 355)):
            with suppress(Refusal):
                other = position(solution.linkage, solution.linkage.state(math.radians(degrees)))
                yield Blunder("other-position", way="position", amount=other)


def _of_the_plans(solution, chance) -> Iterator[Blunder]:
    built = chosen_position(solution).construction
    for plan in (built.velocity, built.acceleration):
        rates = {
            step.factors[0][0].symbol: (step.result.symbol, step.factors[1][0].value)
            for step in plan.steps
            if isinstance(step, Product)
            and step.result.symbol.kind in ("omega", "eps")
            and len(step.factors) > 1
        }
        for vector, (rate, length) in rates.items():
            absolute = Symbol("V", vector.index[:1])
            if (
                rate.kind == "omega"
                and absolute in built.values
                and Symbol("V", vector.index[1:]) in built.values
            ):
                yield Blunder("omega-from-absolute", rate, "divided", (rate, absolute, length, 0))
            wholes = [vector._replace(part=""), Symbol("a", vector.index[:1])]
            earlier = list(takewhile(rate.__ne__, built.values))
            whole = next((each for each in wholes if each in earlier), None)
            if rate.kind == "eps" and whole:
                yield Blunder("eps-from-total", rate, "divided", (rate, whole, length, 0))
            yield Blunder("sense-reversed", rate, "sense")
        for step in plan.steps:
            if isinstance(step, Similarity) and not step.in_line:
                yield Blunder("similarity-mirrored", step.symbol, "mirrored")
            if isinstance(step, Equations) and step.method == "cross":
                size = chance.uniform(0.2, 0.6) * max(map(abs, plan.nodes.values()))
                yield Blunder("unexplained", step.symbol, "moved", size * 1j ** chance.uniform(0, 4))
                # With one line turned, lines that were nearly square would not meet on the paper.
                cosine = dot(*(route.terms[-1].direction for route in step.routes))
                for route in step.routes:
                    yield from _of_the_route(route, plan, rates if abs(cosine) > 0.15 else {}, chance)


def _of_the_route(route, plan, rates, chance) -> Iterator[Blunder]:
    last = route.terms[-1]
    if last.symbol in rates:
        rate, length = rates[last.symbol]
        amount = rate, last.symbol, length, chance.choice([-1, 1])
        yield Blunder("parallel-for-perpendicular", last.symbol, "turned", amount)
    if plan.nodes[route.start]:
        yield Blunder("relative-from-pole", last.symbol, "from pole")
    for term in route.terms[:-1]:
        if term.symbol.part == "n" and term.vector:
            yield Blunder("normal-reversed", term.symbol, "times", -1)
            yield Blunder("normal-omitted", term.symbol, chance.choice(["times", "laid"]), 0)
        if term.symbol.part == "k" and term.vector:
            yield Blunder("coriolis-omitted", term.symbol, chance.choice(["times", "laid"]), 0)
            yield Blunder("coriolis-reversed", term.symbol, "times", -1)
            yield Blunder("coriolis-halved", term.symbol, "times", 0.5)


def _of_the_forces(solution) -> Iterator[Blunder]:
    for stage in chosen_position(solution).construction.forces:
        for load in (*stage.forces, *stage.couples):
            symbol = load.symbol
            if symbol.kind in ("Fi", "Mi"):
                cause = "inertia-reversed" if symbol.kind == "Fi" else "inertia-moment-reversed"
                yield Blunder(cause, symbol, "times", -1)
            if symbol.kind in ("Mi", "Mp"):
                yield Blunder("moment-omitted", symbol, "laid", 0)
            if symbol.kind in ("Fi", "G", "P"):
                yield Blunder("force-omitted", symbol, "laid", 0)
                yield Blunder("force-omitted", symbol, "sides", 0)
                yield Blunder("force-twice", symbol, "sides", 2)
            if symbol.kind == "R" and not any(
                set(pair.links) == set(symbol.index) for pair in stage.group.pairs
            ):
                yield Blunder("reaction-not-reversed", symbol, "unreversed")


def _worked_position(solution: Solution, made: Sequence[Blunder]) -> Position:
    return next((each.amount for each in made if each.way == "position"), chosen_position(solution))


def _constructed(solution: Solution, student: Student) -> Construction:
    worked = _worked_position(solution, student.blunders)
    state, balance = worked.state, worked.equilibrium
    posed = sorted(
        (each for each in student.blunders if each.way in ("assembly", "rate")), key=lambda b: b.way
    )
    for blunder in posed:
        first, *rest = state.drives
        if blunder.way == "assembly":
            state = blunder.amount
        else:
            state = replace(state, drives=(replace(first, rate=first.rate * blunder.amount), *rest))
    if posed and balance:
        plan = construct(solution.mechanism, solution.structure, state, None).velocity
        speeds = {spot.point: plan.nodes[node] for spot, node in plan.images.items() if spot.link is None}
        loads = [
            replace(load, force=-abs(load.force) * unit(speeds[load.at]))
            if load.force and solution.mechanism.loads[load.index].direction is None
            else load
            for load in balance.loads
        ]
        balance = replace(balance, loads=tuple(loads))
    return construct(solution.mechanism, solution.structure, state, balance, student)


def _scales(built: Construction, chance: random.Random) -> Scales:
    """Standard scales for figures 50 to 200 mm across; or more, for a crank's vector of 20 mm."""

    def scale(points):
        size = max(abs(first - second) for first in points for second in points)
        return fitting(size, chance.uniform(100, 200) * (1 + 1j))

    corners = [side.tail for stage in built.forces for polygon in stage.polygons for side in polygon.sides]
    plans = []
    for plan in (built.velocity, built.acceleration):
        first = next((abs(at) for at in plan.nodes.values() if at), 0)
        plans.append(min(scale(list(plan.nodes.values())), fitting(first, 40 + 40j)))
    return Scales(scale(list(built.spots.values())), *plans, scale([0, *corners]))


def work(
    solution: Solution,
    chance: random.Random,
    made: Sequence[Blunder] = (),
    share: float = 1.0,
    apart: bool = False,
) -> tuple[Answers, dict[str, float]]:
    """A share of the blank form, filled in; and by item name, what a steady hand would have written.

    Half of the students give the senses of ω, ε and moments. With `apart`, no error carries forward: each
    segment is out by up to 0.5 mm, and each value by up to 3 %, whatever the others are.
    """
    exact = _worked_position(solution, made).construction
    steady = Student(exact, made)
    clean = _constructed(solution, steady)
    scales = _scales(clean, chance)
    student = Student(clean, made, scales, chance)
    senses = chance.random() < 0.5 or any(blunder.way == "sense" for blunder in made)
    drawn = _results(student, _constructed(solution, student), scales, senses)
    ideal = _results(steady, clean, scales, senses)
    names = [f"{line.section}.{line.name}".removeprefix("values.") for line in form_lines(solution, "en")]
    names = [name for name in names if name in drawn and name in ideal and chance.random() < share]
    if apart:
        drawn = {name: _shaken(name, ideal[name], chance) for name in names}
    for blunder in made:
        if blunder.way == "scale":
            plan, factor = blunder.amount
            scales = replace(scales, **{plan: getattr(scales, plan) * factor})
        if blunder.way == "swap":
            _swap(names, exact, chance, drawn, ideal)
        if blunder.way == "sense" and blunder.symbol.name in names:
            for table in (drawn, ideal):
                table[blunder.symbol.name] *= -1
    segments = {
        plan: {n.partition(".")[2]: drawn[n] for n in names if n.startswith(f"{plan}.")} for plan in PLANS
    }
    turning = {symbol.name for symbol in exact.values if symbol.measure in ("omega", "epsilon", "moment")}
    values = {
        name: f"{drawn[name]} ccw" if senses and name in turning and drawn[name] > 0 else drawn[name]
        for name in names
        if "." not in name
    }
    number = chosen_position(solution).name if solution.turn else None
    answers = Answers(replace(scales, length=None), segments, values=values, position=number)
    return answers, {name: ideal[name] for name in names}


def _shaken(name: str, value: float, chance: random.Random) -> float:
    return abs(value + chance.uniform(-0.5, 0.5)) if "." in name else value * chance.uniform(0.97, 1.03)


def _results(student: Student, built: Construction, scales: Scales, senses: bool) -> dict[str, float]:
    results = {}
    for symbol, value in built.values.items():
        value = student.written.get(symbol, value)
        results[symbol.name] = float(f"{value if senses and isinstance(value, float) else abs(value):.4g}")
    for plan in (built.velocity, built.acceleration):
        for first, start in plan.nodes.items():
            for second, end in plan.nodes.items():
                length = abs(student.read(end - start, plan.kind)) / getattr(scales, plan.kind)
                results[f"{plan.kind}.{first.name}{second.name}"] = length
    return results


def _swap(names, exact, chance, *tables) -> None:
    symbols = [symbol for symbol in exact.values if symbol.name in names]
    pairs = [
        (a.name, b.name) for a in symbols for b in symbols if a != b and (a.kind, a.part) == (b.kind, b.part)
    ]
    if pairs:
        first, second = chance.choice(pairs)
        for table in tables:
            table[first], table[second] = table[second], table[first]
