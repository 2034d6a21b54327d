"""Judges a student's reduced moment, reduced inertia and flywheel.

These are no steps of the construction, so each is simply held against every value that correct work may
give: courses differ in the sign of the moment, in what the inertia includes, and in the flywheel's method.
"""

import math
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from planmaker.check.answers.answers_file import Answers
from planmaker.check.answers.dynamics_answers import DynamicsAnswer, measure_of
from planmaker.check.answers.entry_words import entry_faults, read_number, rounding_share
from planmaker.check.answers.tolerances import Tolerances
from planmaker.drawing.figures.dynamics.dynamics_results import stations, values_at
from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.frozen import frozen
from planmaker.geometry import dot, unit
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Plan
from planmaker.plans.symbols import Spot
from planmaker.reading.faults import together
from planmaker.reading.syntax.numbers import converted
from planmaker.wording import Message, Refusal, Span

_FLOOR = 0.002
"""Of the greatest value in the cycle: less than can be read from its graph."""


class Rates(NamedTuple):
    """What a velocity plan gives: the points' velocities and the links' angular velocities."""

    velocities: Mapping[str, complex]
    omegas: Mapping[int, float]


@frozen
class Judgement:
    answer: DynamicsAnswer
    given: float
    expected: float
    allowed: float
    verdict: Literal["right", "wrong", "carried"]
    cause: str = "unexplained"
    slip: str = "unexplained"
    """With `check_` before it, the wording that explains a wrong value."""


def plan_rates(plan: Plan, omegas: Mapping[int, float]) -> Rates:
    """The velocities of the mechanism's own points on a plan, with the links' angular velocities."""
    points = {spot.point: plan.nodes[node] for spot, node in plan.images.items() if spot == Spot(spot.point)}
    return Rates(points, omegas)


class DynamicsJudge:
    def __init__(
        self, solution: Solution, position: Position, tolerances: Tolerances, own: Rates | None
    ) -> None:
        """`own` is the student's velocity plan, if it has mistakes."""
        assert solution.dynamics
        self._running: SteadyRunning = solution.dynamics
        self._mechanism, self._position, self._own = solution.mechanism, position, own
        self._share = tolerances.percent / 100
        self._places = stations(solution, self._running)
        self._values = values_at(self._running, self._places)
        state = position.state
        self._crank = state.drives[0].link
        self._true = Rates(
            {name: point.velocity for name, point in state.points.items()},
            {number: link.omega for number, link in state.links.items()},
        )

    def judgements(self, own: list[DynamicsAnswer], answers: Answers) -> list[Judgement]:
        """A judgement for each answer on the dynamics. Refuses all the unreadable entries at once."""
        found: list[Judgement] = []
        faults = []
        for answer in own:
            try:
                found.append(self._judged(answer, found))
            except Refusal as error:
                key = f"values.{answer.typed}"
                faults += entry_faults(answer.typed, error, answers.file, answers.lines.get(key), key)
        if faults:
            raise together(faults)
        return found

    def _judged(self, answer: DynamicsAnswer, earlier: list[Judgement]) -> Judgement:
        """The judgement of one answer. A flywheel may be carried from an `earlier` one."""
        number, sense = read_number(answer.value)
        given = converted(number, measure_of(answer.name))
        rounding = abs(given) * rounding_share(answer.value)
        if answer.name == "M_red":
            return self._moment(answer, given, sense, rounding)
        if answer.name == "J_red":
            return self._inertia(answer, given, rounding)
        return self._flywheel(answer, given, rounding, earlier)

    def _moments(self, rates: Rates) -> tuple[list[float], list[float]]:
        """The reduced moment of each load and of each weight, counter-clockwise positive."""
        mechanism, balance, loads = self._mechanism, self._position.equilibrium, []
        assert balance
        for load in balance.loads:
            velocity, force = rates.velocities.get(load.at or "", 0j), load.force or 0j
            if force and mechanism.loads[load.index].direction is None and rates is not self._true:
                force = -abs(force) * unit(velocity)
            loads.append(dot(force, velocity) + (load.moment or 0.0) * rates.omegas.get(load.link, 0.0))
        weights = [
            -link.mass * mechanism.gravity * rates.velocities.get(link.centre or "", 0j).imag
            for link in mechanism.links.values()
        ]
        omega = rates.omegas[self._crank]
        return [power / omega for power in loads], [power / omega for power in weights]

    def _moment(self, answer: DynamicsAnswer, given: float, sense: int, rounding: float) -> Judgement:
        """The judgement of a reduced moment. A bare sign is convention and not judged; a worded sense is."""
        loads, weights = self._moments(self._true)
        exact = sum(loads + weights)
        floor = _FLOOR * float(np.abs(self._values.reduced.moment).max())
        allowed = max(self._share * sum(map(abs, loads + weights)), floor, rounding)

        def as_given(value: float) -> float:
            return value if sense else math.copysign(value, given)

        given = sense * abs(given) if sense else given
        result = Judgement(answer, given, as_given(exact), allowed, "wrong")
        if abs(given - result.expected) <= allowed:
            return replace(result, verdict="right")
        if self._own and abs(given - as_given(sum(map(sum, self._moments(self._own))))) <= allowed:
            return replace(result, verdict="carried")
        for slip, terms in (("no_weights", [sum(weights)]), ("no_load", loads)):
            if any(abs(given - as_given(exact - term)) <= allowed for term in terms):
                return replace(result, cause="force-omitted", slip=slip)
        return replace(result, slip="sense") if abs(given + exact) <= allowed else result

    def _link_inertias(self, rates: Rates) -> list[float]:
        """The terms of the reduced inertia: each link's of translation and of turning, but the crank's."""
        return [
            size * (speed / rates.omegas[self._crank]) ** 2
            for number, link in self._mechanism.links.items()
            if number != self._crank
            for size, speed in (
                (link.mass, abs(rates.velocities.get(link.centre or "", 0j))),
                (link.inertia, rates.omegas.get(number, 0.0)),
            )
        ]

    def _inertia(self, answer: DynamicsAnswer, given: float, rounding: float) -> Judgement:
        """The judgement of a reduced inertia, which may count in the crank, or all that turns with it."""
        running, terms = self._running, self._link_inertias(self._true)
        constants = (0.0, running.present.crank, sum(running.present), running.carried)
        floor = _FLOOR * float(self._values.reduced.inertia.max())
        allowed = max(2 * self._share * sum(terms), floor, rounding)
        added = min(constants, key=lambda constant: abs(given - sum(terms) - constant))
        if abs(given - sum(terms) - added) <= allowed + _FLOOR * added:
            return Judgement(answer, given, sum(terms) + added, allowed, "right")
        result = Judgement(answer, given, sum(terms), allowed, "wrong")
        if self._own and _near(given - sum(self._link_inertias(self._own)), constants, allowed):
            return replace(result, verdict="carried")
        omitted = any(_near(given - sum(terms) + term, constants, allowed) for term in terms)
        return replace(result, slip="no_term") if omitted else result

    def _by_hand(self) -> Iterator[float]:
        """The inertia needed, from the numbered positions alone, by trapezoids and both methods."""
        running, found = self._running, self._values.reduced
        turned = np.append(
            [running.cycle.turned(place) for place in self._places.values()], running.cycle.length
        )
        moment, inertia = np.append(found.moment, found.moment[0]), np.append(found.inertia, found.inertia[0])
        work = np.append(0.0, np.cumsum(np.diff(turned) * (moment[1:] + moment[:-1]) / 2))
        work -= work[-1] * turned / turned[-1]
        for upper, lower in (running.wittenbauer, running.mertsalov):
            spread = (work - inertia * upper.omega**2 / 2).max() - (work - inertia * lower.omega**2 / 2).min()
            yield max(0.0, float(spread) / (running.asked.delta * running.omega**2))

    def _flywheel(
        self, answer: DynamicsAnswer, given: float, rounding: float, earlier: list[Judgement]
    ) -> Judgement:
        """The judgement of a flywheel's inertia, or of the whole constant inertia J_I.

        Anything between the exact inertia and that from the numbered positions is right.
        """
        running, whole = self._running, answer.name == "J_I"
        exact = [running.inertia_by(tangents) for tangents in (running.wittenbauer, running.mertsalov)]
        needed, slack = [*exact, *self._by_hand()], self._share * running.needed
        present = 0.0 if whole else sum(running.present)
        low, high = min(needed) - slack - present, max(max(needed) + slack - present, 0.0)
        expected = running.needed if whole else running.flywheel_inertia
        shafts = [1.0]
        if running.flywheel and not whole:
            shafts.append((running.omega / running.flywheel.omega) ** 2)
        for ratio in sorted(shafts, key=lambda ratio: abs(given - ratio * expected)):
            if ratio * low - rounding <= given <= ratio * high + rounding and (given > 0 or low <= 0):
                return Judgement(answer, given, ratio * expected, ratio * max(slack, rounding), "right")
        result = Judgement(answer, given, expected, max(slack, rounding), "wrong")
        own = [
            each.given - present for each in earlier if each.answer.name == "J_I" and each.verdict == "wrong"
        ]
        if any(_near(given / ratio, own, slack + rounding) for ratio in shafts):
            return replace(result, verdict="carried")
        return (
            replace(result, slip="not_subtracted") if present and low <= given - present <= high else result
        )


def _near(value: float, candidates: tuple[float, ...] | list[float], allowed: float) -> bool:
    """Whether a value is within `allowed` of any of the candidates."""
    return any(abs(value - candidate) <= allowed for candidate in candidates)


def explanation(judgement: Judgement, symbol: Span) -> Message:
    """The message that says why a value of the dynamics is wrong."""
    name = judgement.answer.name
    advice = {"M_red": "moment", "J_red": "inertia"}.get(name, "flywheel")
    slip = Message(f"dynamics.check_{advice if judgement.slip == 'unexplained' else judgement.slip}")
    numbers = {"given": judgement.given, "expected": judgement.expected}
    return Message(
        "dynamics.check_wrong", symbol=symbol, unit=Message(f"units.{measure_of(name)}"), slip=slip, **numbers
    )
