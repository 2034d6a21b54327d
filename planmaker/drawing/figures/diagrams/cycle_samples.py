"""Quantities over the cycle of the first drive, sampled closely enough to be drawn.

The abscissa is how far the drive has moved, in its own sense, from the first position. It is sampled
evenly and at every breakpoint of the loads, and then ever more finely wherever a curve bends, so that
peaks, corners and steps are all true.
"""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from planmaker.drawing.figures.mechanism.motion_envelope import sweep_of
from planmaker.frozen import frozen
from planmaker.motion.cycle import BESIDE, Cycle
from planmaker.motion.period import cycle_turns
from planmaker.motion.state import Numbers, ascending
from planmaker.plans.solution import Solution

_STEPS = 240
_ROUNDS = 7
_MOST_ADDED = 3800
_SAME = 1e-8
"""A sample within this share of the cycle from a numbered position gives way to it."""
_BEND = 6e-4
"""How far a sample may lie from the chord of its neighbours, as a share of its curve's range."""
_NOISE = 1e-7
_CLEAR_OF_ENDS = 1 / 13
"""The share left out at each end of a limited range, where the links' rates grow without bound."""


@frozen
class Samples:
    """A row of `values` for each quantity, with a column for each of the `abscissae`."""

    abscissae: Numbers
    values: Numbers
    stops: Mapping[str, int]
    """The columns of the solution's positions."""


def cycle_of(solution: Solution) -> Cycle:
    """The first drive's cycle, from the solution's first position, with its positions as the stops."""
    linkage = solution.linkage
    places = {position.name: position.state.drives[0].position for position in solution.positions}
    if linkage.travel.full:
        cycle = Cycle(linkage, next(iter(places.values())), math.tau * cycle_turns(linkage), closed=True)
        return replace(cycle, stops={name: cycle.turned(place) for name, place in places.items()})
    inside = linkage.within_travel(np.array(list(places.values()))).tolist()
    ends = list(inside)
    if len(ends) < 3:
        sweep = sweep_of(linkage)
        margin = _CLEAR_OF_ENDS * (sweep.high - sweep.low)
        ends += [sweep.low + margin, sweep.high - margin]
    start = min(ends) if linkage.sense > 0 else max(ends)
    stops = {name: abs(place - start) for name, place in zip(places, inside, strict=True)}
    return Cycle(linkage, start, max(ends) - min(ends), closed=False, stops=stops)


def sampled(
    cycle: Cycle, measure: Callable[[Numbers], Numbers], usual: Numbers, loaded: bool = True
) -> Samples:
    """Some quantities sampled over the cycle, more densely where their curves bend.

    `measure` gives the rows at the drive's positions. Values far below a row's `usual` size are zero.
    Rows that do not depend on the loads are not `loaded`, and need no samples at the breakpoints.
    """
    stops, steps_in_all = np.array(list(cycle.stops.values())), _STEPS * cycle.turns
    even = cycle.samples(steps_in_all) if loaded else np.linspace(0, cycle.length, steps_in_all + 1)
    apart = np.abs(even[:, None] - stops).min(axis=1) > _SAME * cycle.length
    narrowest, most = 4 * BESIDE * cycle.linkage.chain.unit, len(even) + _MOST_ADDED
    abscissae = ascending(even[apart], stops)
    floors = _NOISE * usual[:, None]
    values = measure(cycle.positions(abscissae))
    for _ in range(_ROUNDS):
        steps = np.diff(abscissae)
        chords = values[:, :-2] + (values[:, 2:] - values[:, :-2]) * steps[:-1] / (steps[:-1] + steps[1:])
        slack = _BEND * np.ptp(values, axis=1, keepdims=True) + floors
        bent = (np.abs(values[:, 1:-1] - chords) > slack).any(axis=0)
        # The jump or corner at a breakpoint is exact already.
        wide = steps > narrowest
        bent &= wide[:-1] & wide[1:]
        split = np.flatnonzero(np.append(bent, False) | np.append(False, bent))
        if not 0 < 3 * len(split) <= most - len(abscissae):
            break
        more = (abscissae[split, None] + steps[split, None] * np.array([0.25, 0.5, 0.75])).ravel()
        order = np.argsort(np.concatenate([abscissae, more]), kind="stable")
        abscissae = np.concatenate([abscissae, more])[order]
        values = np.concatenate([values, measure(cycle.positions(more))], axis=1)[:, order]
    columns = {name: int(np.searchsorted(abscissae, stop)) for name, stop in cycle.stops.items()}
    return Samples(abscissae, np.where(np.abs(values) <= floors, 0.0, values), columns)


def bounds(*rows: Numbers | float) -> tuple[float, float]:
    """The least and the greatest of some values, and of zero."""
    values = np.hstack([0.0, *rows])
    return float(values.min()), float(values.max())


def value_range(*rows: Numbers | float) -> float:
    """The height of a graph of these values, with its axis, in their own unit."""
    low, high = bounds(*rows)
    return high - low
