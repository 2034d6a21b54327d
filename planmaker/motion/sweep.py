"""Positions, velocities and accelerations over a whole turn of the crank, as numpy arrays."""

import math
import operator
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from planmaker.model import Mechanism
from planmaker.motion.linkage import Linkage
from planmaker.motion.refusals import no_full_turn
from planmaker.motion.state import Numbers
from planmaker.structure.assur import analyse
from planmaker.wording import Fault, Message, Refusal

_BLOCK = 4096
"""Positions computed at a time: few enough for the working arrays to stay in the processor's cache."""
_DENSE = 360
"""So many positions of a turn are enough to show by themselves that the crank goes round."""


@dataclass(frozen=True)
class Sweep:
    """In SI units. Each array has a row for each of the crank's `angles`."""

    angles: Numbers
    """In degrees, from the stated angle in the direction of rotation."""
    positions: Mapping[str, Numbers]
    """By point, with the columns x and y; so too the velocities and accelerations."""
    velocities: Mapping[str, Numbers]
    accelerations: Mapping[str, Numbers]
    omega: Mapping[int, Numbers]
    """By link, counter-clockwise positive; so too `epsilon`."""
    epsilon: Mapping[int, Numbers]


def sweep(mechanism: Mechanism, count: int) -> Sweep:
    """The motion at `count` even steps of one turn of the first drive, at the drives' stated rates.

    Raises `Refusal` if that drive cannot go round.
    """
    if operator.index(count) < 1:
        raise Refusal(Fault(Message("motion.sweep_count", count=count)))
    linkage = Linkage(mechanism, analyse(mechanism))
    drive = linkage.chain.drive
    clear = count >= _DENSE and not drive.slides and not drive.limits
    angles = drive.position + np.arange(count) * (linkage.sense * math.tau / count)
    owners, rates = linkage.chain.owners, linkage.rates
    # Fresh memory costs more than the arithmetic does. One allocation for the results, with working
    # arrays that are small beside it, lets the allocator use the same pages again.
    split = 6 * len(owners) * count
    memory = np.empty(split + 2 * len(mechanism.links) * count)
    points = memory[:split].view(complex).reshape(3, len(owners), count)
    turning = memory[split:].reshape(2, len(mechanism.links), count)

    def fill(block: slice) -> None:
        """Writes one block of angles into the results. Its working arrays are freed before the next block."""
        nonlocal clear
        bodies = linkage.bodies_clear_of_limits(angles[block], rates) if clear else None
        if bodies is None:
            clear = False
            if not linkage.travel.full:
                raise no_full_turn(linkage.path)
            bodies = linkage.bodies(angles[block], rates)
        for row, (name, link) in enumerate(owners.items()):
            bodies[link].write(mechanism.links[link].points[name], points[:, row, block])
        for row, link in enumerate(mechanism.links):
            turning[0, row, block], turning[1, row, block] = bodies[link].omega, bodies[link].epsilon

    size = min(_BLOCK, max(math.ceil(count / 2), _BLOCK // 4))
    for start in range(0, count, size):
        fill(slice(start, start + size))
    positions, velocities, accelerations = (
        dict(zip(owners, part, strict=True)) for part in points.view(float).reshape(3, len(owners), count, 2)
    )
    omega, epsilon = (dict(zip(mechanism.links, part, strict=True)) for part in turning)
    return Sweep(np.degrees(angles), positions, velocities, accelerations, omega, epsilon)
