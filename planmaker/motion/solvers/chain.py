"""A mechanism's groups, each with its solver, and the drives as the solvers take them."""

import math
from collections.abc import Sequence

from planmaker.model import FRAME, METRES, Drive, Mechanism
from planmaker.motion.solvers.bodies import Inputs, Moving, Solver, Values, joint_of, size_of
from planmaker.motion.solvers.dyads import Driving, dyad
from planmaker.motion.solvers.newton import Newton
from planmaker.structure.groups import Group, Structure
from planmaker.wording import Fault, Message

Rates = Sequence[tuple[float, float]]
"""A rate and an acceleration for each drive."""


class Chain:
    def __init__(self, mechanism: Mechanism, structure: Structure) -> None:
        self.mechanism = mechanism
        self.structure = structure
        self.groups = structure.groups
        self.drive = mechanism.drives[0]
        self.size = size_of(mechanism)
        self.unit = self.unit_of(self.drive)
        self.solvers = [self._solver(group) for group in self.groups]
        self.has_closed_form = not any(isinstance(solver, Newton) for solver in self.solvers)
        self.group_index = {link: index for index, group in enumerate(self.groups) for link in group.links}
        self.owners: dict[str, int] = {}
        """Each point's link: the first in the formula that holds it."""
        for link in (FRAME, *self.group_index):
            for point in mechanism.links[link].points:
                self.owners.setdefault(point, link)

    def unit_of(self, drive: Drive) -> float:
        """The change of a drive's position that moves the mechanism about as much as one radian does."""
        return self.size if drive.slides else 1.0

    def unit_rates(self, index: int = 0) -> Rates:
        """The drives' rates with one at 1 and the others at rest, which makes all rates derivatives by it."""
        return [(float(other == index), 0.0) for other in range(len(self.mechanism.drives))]

    def inputs(self, positions: Values, rates: Rates | None = None) -> Inputs:
        """Each drive's position and rates, by link: the first at `positions`; by default at `unit_rates`."""
        return {
            drive.link: Moving(positions if drive is self.drive else drive.position, *rate)
            for drive, rate in zip(self.mechanism.drives, rates or self.unit_rates(), strict=True)
        }

    def in_file_units(self, length: float) -> float:
        """A length in metres, converted to the unit in which the file is written."""
        return length / METRES[self.mechanism.units]

    def as_typed(self, position: float) -> float:
        """Converts a position of the first drive to degrees, or in the file's unit of length."""
        return self.in_file_units(position) if self.drive.slides else math.degrees(position)

    def fault(self, place: str, key: str, /, **arguments: object) -> Fault:
        """A fault with the message under `key`, pointed at a dotted key of the mechanism's file."""
        return self.mechanism.source.fault(place, Message(key, **arguments))

    def _solver(self, group: Group) -> Solver:
        """A group's solver: a closed form for a driving link or an undriven dyad, else Newton's method."""
        joints = [joint_of(self.mechanism, pair) for pair in group.pairs]
        drives = [drive for drive in self.mechanism.drives if drive.link in group.driven]
        if group.role == "driving":
            return Driving(group.links[0], joints[0], drives[0])
        if group.kind and not drives:
            outer = {pair.links[1]: joint for pair, joint in zip(group.outer, joints, strict=False)}
            return dyad(outer, joints[-1], self.size)
        return Newton(group.links, joints, drives, self.size)
