"""The scale factors of the sheet of dynamics, and the sizes on paper that follow from them."""

import math
from collections.abc import Callable, Sequence
from itertools import accumulate, product
from operator import truediv
from typing import NamedTuple

import numpy as np

from planmaker.drawing.canvas.scale_factors import coarser, fitting
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves
from planmaker.dynamics.energy_curve import Tangency
from planmaker.frozen import frozen
from planmaker.motion.state import Numbers

_LEAST_POLE_MM = 18.0  # rays from a nearer pole could not be told apart
_TALLEST = 0.67  # of the height that several curves share, for any one
_TALLEST_MM = 230.0  # a taller one would dwarf its neighbours
_FACTORS = 8  # so many coarser factors are tried for each curve: from its tallest to a few mm
_WEIGHTS = 1.7, 1.0, 0.9  # of the heights of M, A and ΔT: M has the most lines
_PROJECTED_WEIGHTS = 1.1, 1.0, 1.7  # where ΔT also sets the height of Wittenbauer's curve
_INTERCEPTS_ROOM = 1.8  # a and b are drawn if they make the curve at most so many times taller


class GraphRooms(NamedTuple):
    """The room for the curves themselves, in mm, without their headings and numbers."""

    length: float
    """Of the axis of φ, which is the same under every graph."""
    pole: float
    """The greatest pole distance."""
    work_height: float
    """For M, A and ΔT together."""
    energy_height: float
    """The most of that which ΔT may take."""
    inertia_height: float
    """J also gets what a curve of energy leaves of its own room; a turned J, what the pole leaves."""
    energy_curve: complex | None
    """For Wittenbauer's curve or Mertsalov's graph; None for a curve that is projected from ΔT and J."""
    speed_height: float
    """For ω and ε together."""


@frozen
class GraphScales:
    """SI units per mm."""

    rooms: GraphRooms
    angle: float
    moment: float
    work: float
    energy: float
    inertia: float
    curve_energy: float
    """Along the axis of energy in Wittenbauer's curve or Mertsalov's graph."""
    curve_inertia: float
    omega: float
    epsilon: float

    @property
    def pole(self) -> float:
        """The pole distance H in mm, from μ_A = μ_M·μ_φ·H."""
        return self.work / (self.moment * self.angle)

    def slope(self, tangent: Tangency) -> float:
        """tan ψ of a tangent to Wittenbauer's curve."""
        return self.curve_inertia * tangent.omega**2 / (2 * self.curve_energy)

    def segment(self, tangents: tuple[Tangency, Tangency]) -> float:
        """The length in mm of (ab), which the two tangents cut off on the axis of energy."""
        return (tangents[0].intercept - tangents[1].intercept) / self.curve_energy


def bounds(*rows: Numbers | float) -> tuple[float, float]:
    """The least and the greatest of some values, and of zero."""
    values = np.hstack([0.0, *rows])
    return float(values.min()), float(values.max())


def _range(*rows: Numbers | float) -> float:
    """The height of a graph of these values, with its axis, in their own unit."""
    low, high = bounds(*rows)
    return high - low


def meets_energy_axis(curves: CycleCurves, tangent: Tangency) -> bool:
    """Whether a tangent is drawn up to the axis of ΔT. If that is too far, it ends on the axis of J."""
    own = _range(curves.energy)
    return not own or _range(curves.energy, tangent.intercept) <= _INTERCEPTS_ROOM * own


def inertia_intercept(tangent: Tangency) -> float:
    """Where a tangent cuts the axis of J."""
    return -2 * tangent.intercept / tangent.omega**2


def _curve_extent(curves: CycleCurves) -> complex:
    """The width and the height, in SI units, of Wittenbauer's curve with the ends of its tangents."""
    tangents = curves.running.wittenbauer
    near = [each.intercept for each in tangents if meets_energy_axis(curves, each)]
    far = [inertia_intercept(each) for each in tangents if not meets_energy_axis(curves, each)]
    return complex(_range(curves.inertia, *far), _range(curves.energy, *near))


def _fitting(size: float, room: float) -> float:
    """The finest standard factor at which a size fits so many mm."""
    return fitting(complex(size), complex(room, 1))


def _shared(
    ranges: Sequence[float],
    weights: Sequence[float],
    height: float,
    allowed: Callable[[Sequence[float]], bool] = lambda _: True,
) -> tuple[float, ...]:
    """The `allowed` standard factors at which curves of these ranges make the best use of a height."""

    def merit(scales: tuple[float, ...]) -> tuple[bool, bool, float]:
        heights = list(map(truediv, ranges, scales))
        # By the root, a low curve gains more from a millimetre than a high one does.
        use = sum(weight * math.sqrt(own) for weight, own in zip(weights, heights, strict=True))
        return sum(heights) <= height, allowed(scales), use

    finest = (_fitting(size, min(_TALLEST * height, _TALLEST_MM)) for size in ranges)
    choices = (
        accumulate(range(_FACTORS), lambda scale, _: coarser(scale), initial=first) for first in finest
    )
    return max(product(*choices), key=merit)


def graph_scales(curves: CycleCurves, rooms: GraphRooms) -> GraphScales:
    """The standard factors at which all the curves fit their rooms."""
    running, extent, place = curves.running, _curve_extent(curves), rooms.energy_curve
    angle = running.cycle.length / rooms.length
    moments = _range(curves.moment, curves.weights, *curves.loads, running.moment, -running.moment)
    works, energies = _range(curves.variable_work), _range(curves.energy) if place else extent.imag

    def allowed(scales: Sequence[float]) -> bool:
        pole = scales[1] / (scales[0] * angle)
        return _LEAST_POLE_MM <= pole <= rooms.pole and energies / scales[2] <= rooms.energy_height

    weights = _WEIGHTS if place else _PROJECTED_WEIGHTS
    moment, work, energy = _shared([moments, works, energies], weights, rooms.work_height, allowed)
    if place is None:
        inertia = _fitting(extent.real, rooms.inertia_height + rooms.pole - work / (moment * angle))
        curve_energy, curve_inertia = energy, inertia
    else:
        mertsalov = running.asked.method == "mertsalov"
        height = (
            _range(curves.constant_energy, curves.energy, curves.links_energy) if mertsalov else extent.imag
        )
        curve_energy, curve_inertia = _fitting(height, place.imag), _fitting(extent.real, place.real)
        spare = place.imag - height / curve_energy
        inertia = _fitting(_range(curves.inertia), min(rooms.inertia_height + spare, rooms.length))
    omega, epsilon = _shared(
        [_range(curves.omega_change), _range(curves.epsilon)], (1, 1), rooms.speed_height
    )
    return GraphScales(
        rooms, angle, moment, work, energy, inertia, curve_energy, curve_inertia, omega, epsilon
    )


def slope_degrees(slope: float) -> float:
    """The angle in degrees whose tangent is `slope`."""
    return math.degrees(math.atan(slope))
