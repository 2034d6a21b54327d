"""The machine reduced to its crank: one moment that does the loads' work, one inertia that holds the energy.

Moments are positive where they drive the crank, and derivatives are by the angle that it has turned,
whichever way it turns.
"""

from collections.abc import Mapping

import numpy as np

from planmaker.frozen import frozen
from planmaker.model import FRAME
from planmaker.motion.cycle import reduced_load
from planmaker.motion.linkage import Linkage
from planmaker.motion.solvers.bodies import dots
from planmaker.motion.state import Motion, Numbers

_ROUND_OFF = 1e-10
"""A sum below this share of its terms' sizes is zero."""


@frozen
class Reduced:
    """Arrays with an entry for each of some positions of the crank."""

    loads: tuple[Numbers, ...]
    """The reduced moment of each of the file's loads."""
    weights: Numbers
    """That of all the links' weights, the crank's included."""
    links: Mapping[int, Numbers]
    """The reduced inertia of each link that has any, other than the crank."""
    inertia_slope: Numbers

    @property
    def moment(self) -> Numbers:
        """The reduced moment of all the loads and weights together."""
        return settled_sum(self.weights, *self.loads)

    @property
    def inertia(self) -> Numbers:
        """The reduced inertia of all the links but the crank."""
        return sum(self.links.values(), np.zeros_like(self.weights))


def settled_sum(*terms: Numbers) -> Numbers:
    """The sum of arrays, exactly zero where they cancel."""
    total: Numbers = np.sum(terms, axis=0)
    return np.where(np.abs(total) <= _ROUND_OFF * np.abs(terms).sum(axis=0), 0.0, total)


def reduced(linkage: Linkage, positions: Numbers) -> Reduced:
    """The reduced moments and inertias at some angles of the crank."""
    motion, crank = _unit_motion(linkage, positions), linkage.chain.drive.link
    loads = tuple(reduced_load(linkage, positions, [index]) for index in range(len(linkage.mechanism.loads)))
    links = {
        number: _link_inertia(linkage, motion, number)
        for number, link in linkage.mechanism.links.items()
        if number not in (FRAME, crank) and (link.mass or link.inertia)
    }
    slope = settled_sum(np.zeros(len(positions)), *(slope for _, slope in links.values()))
    return Reduced(loads, _weights(linkage, motion), {n: inertia for n, (inertia, _) in links.items()}, slope)


def reduced_moment(linkage: Linkage, positions: Numbers) -> Numbers:
    """The reduced moment of all loads and weights at some angles of the crank; quicker than `reduced`."""
    return reduced_load(linkage, positions) + _weights(linkage, _unit_motion(linkage, positions))


def crank_inertia(linkage: Linkage) -> float:
    """The crank's own moment of inertia about its pivot."""
    motion = _unit_motion(linkage, np.array([linkage.chain.drive.position]))
    return float(_link_inertia(linkage, motion, linkage.chain.drive.link)[0][0])


def _unit_motion(linkage: Linkage, positions: Numbers) -> Motion:
    """The motion with the crank at 1 rad/s its own way, whose velocities are derivatives by its angle."""
    return linkage.motion(positions, [(float(linkage.sense), 0.0)])


def _weights(linkage: Linkage, motion: Motion) -> Numbers:
    """The reduced moment of all the links' weights."""
    mechanism = linkage.mechanism
    powers = [
        -link.mass * mechanism.gravity * motion.points[link.centre].velocity.imag
        for link in mechanism.links.values()
        if link.centre
    ]
    return settled_sum(np.zeros(len(motion.positions)), *powers)


def _link_inertia(linkage: Linkage, motion: Motion, number: int) -> tuple[Numbers, Numbers]:
    """A link's reduced inertia, and the derivative of it."""
    link, body = linkage.mechanism.links[number], motion.links[number]
    inertia, slope = link.inertia * body.omega**2, 2 * link.inertia * body.omega * body.epsilon
    if link.centre:
        centre = motion.points[link.centre]
        inertia = inertia + link.mass * np.abs(centre.velocity) ** 2
        slope = slope + 2 * link.mass * dots(centre.velocity, centre.acceleration)
    return inertia, slope
