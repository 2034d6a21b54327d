"""Everything that the sheet of dynamics plots, sampled once over the cycle."""

from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from planmaker.drawing.figures.diagrams.cycle_samples import sampled
from planmaker.drawing.figures.dynamics.dynamics_results import Stations
from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.frozen import frozen
from planmaker.motion.state import Numbers


@frozen(eq=False)
class CycleCurves:
    """Arrays with an entry for each angle in `turned`."""

    running: SteadyRunning
    places: Stations
    turned: Numbers
    stops: Mapping[str, int]
    """The entries of the numbered positions."""
    moment: Numbers
    energy: Numbers
    inertia: Numbers
    omega_change: Numbers
    """The speed less the mean speed."""
    epsilon: Numbers
    weights: Numbers
    loads: tuple[Numbers, ...]
    links: Mapping[int, Numbers]

    @property
    def variable_work(self) -> Numbers:
        """The work of the loads and the weights from the start of the cycle, at each angle."""
        return self.energy - self.running.moment * self.turned

    @property
    def links_energy(self) -> Numbers:
        """The kinetic energy of the links other than the crank, taken at the mean speed."""
        return self.inertia * self.running.omega**2 / 2

    @property
    def constant_energy(self) -> Numbers:
        """Mertsalov's ΔT₁: the change of the energy of all that turns with the crank."""
        return self.energy - self.links_energy


def cycle_curves(running: SteadyRunning, places: Stations) -> CycleCurves:
    """The quantities of the dynamics, sampled over the cycle and at the numbered positions `places`."""
    return _sampled_curves(running, tuple(places.items()))


@lru_cache(maxsize=2)
def _sampled_curves(running: SteadyRunning, places: tuple[tuple[str, float], ...]) -> CycleCurves:
    """The cached work of `cycle_curves`, with the positions as pairs of a name and a place."""

    def measure(positions: Numbers) -> Numbers:
        found, work, omega, epsilon = running.at(positions)
        totals = found.moment, work, found.inertia, omega - running.omega, epsilon
        return np.array([*totals, found.weights, *found.loads, *found.links.values()])

    cycle = running.cycle
    cycle = replace(cycle, stops={name: cycle.turned(place) for name, place in places})
    first = running.at(np.array([cycle.start])).reduced
    # Zeros are exact at their source, so that no row needs a floor.
    samples = sampled(cycle, measure, np.zeros(1))
    moment, energy, inertia, omega_change, epsilon, weights, *parts = samples.values
    loads, links = parts[: len(first.loads)], parts[len(first.loads) :]
    return CycleCurves(
        running,
        dict(places),
        samples.abscissae,
        samples.stops,
        moment,
        energy,
        inertia,
        omega_change,
        epsilon,
        weights,
        tuple(loads),
        dict(zip(first.links, links, strict=True)),
    )
