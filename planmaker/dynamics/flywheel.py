"""The size and mass of a flywheel of a given moment of inertia."""

import math

from planmaker.frozen import frozen
from planmaker.model import FlywheelDesign, WheelShape


@frozen
class Wheel:
    """A solid disc, or a rim whose hub and web are left out of the count. Lengths are in metres."""

    shape: WheelShape
    diameter: float
    inner_diameter: float
    width: float
    mass: float


@frozen
class Flywheel:
    inertia: float
    """On its own shaft."""
    omega: float
    """That shaft's mean speed."""
    disc: Wheel
    rim: Wheel

    def wheel(self, shape: WheelShape) -> Wheel:
        """The disc or the rim, whichever `shape` names."""
        return self.disc if shape == "disc" else self.rim


def sized_flywheel(reduced_inertia: float, crank_omega: float, design: FlywheelDesign) -> Flywheel:
    """The flywheel for a reduced inertia, sized both as a disc and as a rim.

    A flywheel on a faster shaft holds the same energy, so its inertia is less by the ratio squared.
    """
    omega = crank_omega if design.rpm is None else design.rpm * math.pi / 30
    inertia = reduced_inertia * (crank_omega / omega) ** 2
    return Flywheel(inertia, omega, _wheel("disc", inertia, design), _wheel("rim", inertia, design))


def _wheel(shape: WheelShape, inertia: float, design: FlywheelDesign) -> Wheel:
    """A disc or rim of this inertia, sized from J = π·ρ·b·(D⁴ − d⁴)/32 with b and d as shares of D."""
    inner = design.inner if shape == "rim" else 0.0
    diameter = (32 * inertia / (math.pi * design.density * design.width * (1 - inner**4))) ** (1 / 5)
    mass = design.density * math.pi / 4 * design.width * diameter**3 * (1 - inner**2)
    return Wheel(shape, diameter, inner * diameter, design.width * diameter, mass)
