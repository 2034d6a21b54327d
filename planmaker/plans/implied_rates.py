"""Velocities and accelerations that exist in a position although its plans have no step for them.

In a folded or dead position the plans are built another way and skip some vectors, such as V_CD of a
parallelogram in line. A table has a cell for them all the same.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from planmaker.geometry import dot, unit
from planmaker.model import FRAME, Mechanism
from planmaker.motion.state import PointState, State
from planmaker.plans.solution import Position
from planmaker.plans.steps import Construction, Plan
from planmaker.plans.symbols import Kind, Spot, Symbol

_ROUND_OFF = 1e-7
"""A difference below this share of its terms is zero. Rates at a fold are good to about 1e-10."""


def with_implied_rates(
    construction: Construction, indices: Iterable[tuple[Spot, ...]], state: State | None = None
) -> dict[Symbol, complex | float]:
    """The construction's values, completed for these points and pairs of points.

    `state` supplies the points that are not on this position's plans at all.
    """
    values = dict(construction.values)
    plans: dict[Kind, Plan] = {"V": construction.velocity, "a": construction.acceleration}
    for spots in indices:
        slides = len(spots) == 2 and spots[0].point == spots[1].point
        for kind, plan in plans.items():
            found = [vector for spot in spots if (vector := _absolute(plan, spot, state)) is not None]
            # The acceleration in a sliding pair is only ever given as its parts.
            if len(found) == len(spots) and not (slides and kind == "a"):
                values.setdefault(Symbol(kind, spots), _difference(*found))
        whole, normal = values.get(Symbol("a", spots)), values.get(Symbol("a", spots, "n"))
        if whole is not None and normal is not None and not slides:
            values.setdefault(Symbol("a", spots, "t"), _difference(whole, normal))
    return values


def with_every_rate(positions: Sequence[Position]) -> list[Position]:
    """The positions, each with a value for every velocity and acceleration that any of their plans show."""
    shown = dict.fromkeys(s for each in positions for s in each.construction.values if s.kind in ("V", "a"))
    indices = dict.fromkeys(symbol.spots for symbol in shown)
    completed = []
    for each in positions:
        built, implied = each.construction, with_implied_rates(each.construction, indices, each.state)
        values = {**built.values, **{symbol: implied[symbol] for symbol in shown if symbol in implied}}
        completed.append(replace(each, construction=replace(built, values=values)))
    return completed


def with_parts(
    values: Mapping[Symbol, complex | float], radii: Mapping[tuple[Spot, ...], complex]
) -> dict[Symbol, complex | float]:
    """The values, with aⁿ and aτ for each acceleration that is of a turning at one of these radii."""
    completed = dict(values)
    for spots, radius in radii.items():
        whole = values.get(Symbol("a", spots))
        if whole is not None and radius:
            normal = dot(whole, unit(radius)) * unit(radius)
            across = _difference(whole, normal) if abs(normal) > _ROUND_OFF * abs(whole) else whole
            completed.setdefault(Symbol("a", spots, "n"), _difference(whole, across))
            completed.setdefault(Symbol("a", spots, "t"), across)
    return completed


def turning_radii(
    mechanism: Mechanism, construction: Construction, indices: Iterable[tuple[Spot, ...]]
) -> dict[tuple[Spot, ...], complex]:
    """The radius of each point that turns about another of its link, or about a fixed pivot."""
    fixed, places, radii = mechanism.links[FRAME].points, construction.spots, {}
    for spots in indices:
        first, last = spots[0], spots[-1]
        if first.point != last.point and first in places and last in places:
            radii[spots] = places[first] - places[last]
        elif first == last and first in places:
            own = [
                link
                for number, link in mechanism.links.items()
                if number != FRAME
                and (first.point in link.points if first.link is None else number == first.link)
            ]
            pivot = next((name for link in own for name in link.points if name in fixed), None)
            radii |= {spots: places[first] - fixed[pivot]} if pivot else {}
    return radii


def _absolute(plan: Plan, spot: Spot, state: State | None) -> complex | None:
    """A point's vector from the pole of a plan."""
    if spot in plan.images:
        return plan.nodes[plan.images[spot]]
    if state is None or spot.point not in state.points:
        return None
    point: PointState = state.points[spot.point]
    if spot.link is not None:
        point = state.links[spot.link].under(point.position)
    return point.velocity if plan.kind == "velocity" else point.acceleration


def _difference(first: complex, second: complex = 0j) -> complex:
    """One vector less another, and exactly zero where only round-off is left."""
    return first - second if abs(first - second) > _ROUND_OFF * abs(second) else 0j
