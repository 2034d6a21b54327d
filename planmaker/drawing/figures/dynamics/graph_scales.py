"""The scale factors of the sheet of dynamics, and the sizes on paper that follow from them."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, product
from operator import truediv
from typing import NamedTuple

import numpy as np

from planmaker.drawing.canvas.scale_factors import coarser, fitting
from planmaker.drawing.figures.diagrams.cycle_samples import value_range
from planmaker.drawing.figures.diagrams.graph_axes import round_step
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves
from planmaker.dynamics.energy_curve import Tangency
from planmaker.frozen import frozen

_FACTORS = 7  # so many coarser factors are tried for each curve: from its tallest to a few mm
_LEAST_POLE_MM = 17.5  # rays from a nearer pole could not be told apart
_LEAST_POLE = 0.155  # of the axis of φ, on large graphs
_TALLEST = 1.45  # even shares of the height that several curves have, for any one
_WEIGHTS = 1.2, 0.8, 1.7  # of the heights of M, A and ΔT: M has the most lines, and ΔT gives the result
_WIDTH_WEIGHTS = 0.7, 1.8, 1.8  # of J, and of the two axes of φ, each of which two graphs share
_TWO_LENGTHS = 1.05  # two factors of φ on one sheet must bring this much gain
_INTERCEPTS_ROOM = 1.6  # a and b are drawn if they make the curve at most so many times taller
_LEAST_SLOPE = math.tan(math.radians(3))  # a flatter tangent is hard to lay off
_TALLEST_INERTIA = 0.8  # of its length, for an upright graph of J
_LEAST_ROOM_MM = 15.0  # no room is made smaller
_LEAST_CUT_MM = 3.0
_HANDY_SLOPE = 0.25
_NARROWEST_MM = 50.0  # J is not drawn narrower than this to steepen the tangents


class GraphRooms(NamedTuple):
    """The room for the curves themselves, in mm, without their headings and numbers."""

    length: float
    """Of the axis of φ under M and A. The graphs of one sheet have the same length."""
    energy_length: float
    """Under ΔT, J and Mertsalov's graph."""
    speed_length: float
    """Under ω and ε."""
    pole: float
    """The greatest pole distance."""
    work_height: float
    """For M and A together, and for ΔT if it is `stacked` under them."""
    stacked: bool
    energy_height: float
    """For Wittenbauer's curve with its tangents, or for Mertsalov's graph."""
    inertia_height: float
    speed_height: float
    """For ω and ε together."""
    in_a_row: bool = False
    """Whether the pole and a turned J share a sheet's width, so that J gets what the pole leaves."""


@frozen
class GraphScales:
    """SI units per mm. Wittenbauer's curve and Mertsalov's graph have the factors of ΔT and J."""

    rooms: GraphRooms
    angle: float
    """Under M and A."""
    energy_angle: float
    """Under ΔT and J."""
    moment: float
    work: float
    energy: float
    inertia: float
    omega: float
    epsilon: float

    @property
    def pole(self) -> float:
        """The pole distance H in mm, from μ_A = μ_M·μ_φ·H."""
        return self.work / (self.moment * self.angle)

    def slope(self, tangent: Tangency) -> float:
        """tan ψ of a tangent to Wittenbauer's curve."""
        return self.inertia * tangent.omega**2 / (2 * self.energy)

    def segment(self, tangents: tuple[Tangency, Tangency]) -> float:
        """The length in mm of (ab), which the two tangents cut off on the axis of energy."""
        return (tangents[0].intercept - tangents[1].intercept) / self.energy


def meets_energy_axis(curves: CycleCurves, tangent: Tangency) -> bool:
    """Whether a tangent is drawn up to the axis of ΔT. If that is too far, it ends on the axis of J."""
    own = value_range(curves.energy)
    return not own or value_range(curves.energy, tangent.intercept) <= _INTERCEPTS_ROOM * own


def inertia_intercept(tangent: Tangency) -> float:
    """Where a tangent cuts the axis of J."""
    return -2 * tangent.intercept / tangent.omega**2


def _energy_extent(curves: CycleCurves) -> complex:
    """In SI units, the range of J + 1j × that of energy, with all that the file's method adds to them."""
    if curves.running.asked.method == "mertsalov":
        energies = curves.constant_energy, curves.energy, curves.links_energy
        return complex(value_range(curves.inertia), value_range(*energies))
    tangents = curves.running.wittenbauer
    near = [each.intercept for each in tangents if meets_energy_axis(curves, each)]
    far = [inertia_intercept(each) for each in tangents if not meets_energy_axis(curves, each)]
    return complex(value_range(curves.inertia, *far), value_range(curves.energy, *near))


def _fitting(size: float, room: float) -> float:
    """The finest standard factor at which a size fits so many mm."""
    return fitting(complex(size), complex(max(room, _LEAST_ROOM_MM), 1))


def _use(heights: Sequence[float], weights: Sequence[float]) -> float:
    """The worth of curves of these heights. A low one gains more from a millimetre than a high one does."""
    return -sum(weight / (own + _LEAST_ROOM_MM) for weight, own in zip(weights, heights, strict=True))


def _shared(
    ranges: Sequence[float],
    weights: Sequence[float],
    height: float,
    fault: Callable[[Sequence[float]], int] = lambda _: 0,
) -> tuple[float, ...]:
    """The standard factors with the least `fault` at which curves of these ranges best use a height."""

    def merit(scales: tuple[float, ...]) -> tuple[bool, int, float]:
        heights = list(map(truediv, ranges, scales))
        return sum(heights) <= height, -fault(scales), _use(heights, weights)

    finest = (_fitting(size, _TALLEST * height / len(ranges)) for size in ranges)
    choices = (
        accumulate(range(_FACTORS), lambda scale, _: coarser(scale), initial=first) for first in finest
    )
    return max(product(*choices), key=merit)


def _inertia_factor(curves: CycleCurves, size: float, room: float, energy: float) -> float:
    """μ_J: the best for its room, or coarser if Wittenbauer's tangents would be too flat to lay off."""
    scale, at_45_degrees = _fitting(size, room), 2 * energy / curves.running.omega**2
    if not size:  # Links without mass: any factor will do, so the tangents are given a handy slope.
        return round_step(_HANDY_SLOPE * at_45_degrees)
    if curves.running.asked.method == "wittenbauer":
        steep = _LEAST_SLOPE * at_45_degrees / (1 - curves.running.asked.delta / 2) ** 2
        while scale < steep and size / coarser(scale) >= _NARROWEST_MM:
            scale = coarser(scale)
    return scale


def graph_scales(curves: CycleCurves, rooms: GraphRooms) -> GraphScales:
    """The standard factors at which all the curves fit their rooms."""
    running, extent = curves.running, _energy_extent(curves)
    angle, mertsalov = running.cycle.length / rooms.length, running.asked.method == "mertsalov"
    ranges = [
        value_range(curves.moment, curves.weights, *curves.loads, running.moment, -running.moment),
        value_range(curves.variable_work),
    ]
    if rooms.stacked:
        ranges.append(value_range(curves.energy) if mertsalov else extent.imag)
    alone = _fitting(extent.imag, rooms.energy_height)

    def fault(scales: Sequence[float]) -> int:
        moment, work, energy, *_ = *scales, alone
        pole = work / (moment * angle)
        if pole > rooms.pole or extent.imag / energy > rooms.energy_height:
            return 2
        # ΔT is taken off the graph of A, so it is not drawn smaller than it is there.
        shrunk = all(ranges) and energy > work
        return 1 if shrunk or pole < max(_LEAST_POLE_MM, _LEAST_POLE * rooms.length) else 0

    moment, work, energy, *_ = *_shared(ranges, _WEIGHTS[: len(ranges)], rooms.work_height, fault), alone
    spare = rooms.energy_height - extent.imag / energy if mertsalov else 0.0
    spare += max(0.0, rooms.pole - work / (moment * angle)) if rooms.in_a_row else 0.0
    room = min(
        rooms.inertia_height + spare, _TALLEST_INERTIA * rooms.energy_length if mertsalov else math.inf
    )
    inertia = _inertia_factor(curves, extent.real, room, energy)
    omega, epsilon = _shared(
        [value_range(curves.omega_change), value_range(curves.epsilon)], (1, 1), rooms.speed_height
    )
    energy_angle = running.cycle.length / rooms.energy_length
    return GraphScales(rooms, angle, energy_angle, moment, work, energy, inertia, omega, epsilon)


def largeness(curves: CycleCurves, scales: GraphScales) -> float:
    """A measure of how large the graphs from M to J are, by which to choose among lengths of their axes."""
    rows = curves.moment, curves.variable_work, curves.energy, curves.inertia
    factors = scales.moment, scales.work, scales.energy, scales.inertia
    heights = [float(np.ptp(row)) / factor for row, factor in zip(rows, factors, strict=True)]
    lengths = scales.rooms.length, scales.rooms.energy_length
    use = _use([*heights, *lengths], (*_WEIGHTS, *_WIDTH_WEIGHTS))
    return _TWO_LENGTHS * use if scales.rooms.in_a_row and lengths[0] != lengths[1] else use


def refitted(curves: CycleCurves, scales: GraphScales, excess: Mapping[str, float]) -> GraphScales | None:
    """The next smaller graphs, if those drawn pass some of their rooms by an `excess` in mm.

    Leaders and wrapped headings take room that is known only once they are drawn.
    """
    rooms = scales.rooms
    while True:
        cut = {
            name: room
            for name, over in excess.items()
            if over > 0 and (room := getattr(rooms, name) - max(over, _LEAST_CUT_MM)) > _LEAST_ROOM_MM
        }
        if not cut:
            return None
        rooms = rooms._replace(**cut)
        smaller = graph_scales(curves, rooms)
        if replace(smaller, rooms=scales.rooms) != scales:
            return smaller


def slope_degrees(slope: float) -> float:
    """The angle in degrees whose tangent is `slope`."""
    return math.degrees(math.atan(slope))
