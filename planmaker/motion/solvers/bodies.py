"""Links in motion and the joints between them: what every group's solver works with."""

import cmath
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from planmaker.model import FRAME, Mechanism
from planmaker.structure.groups import Pair

Values: TypeAlias = Any
"""An array with an entry for each position, or one number where all would be the same."""

DEAD = 1e-12
"""The margin under which a group is at a dead point or folded."""


def dots(first: Values, second: Values) -> Values:
    """The dot products of plane vectors."""
    return (first.conjugate() * second).real


def crosses(first: Values, second: Values) -> Values:
    """The cross products of plane vectors."""
    return (first.conjugate() * second).imag


def vectors(x: Values, y: Values) -> Values:
    """The complex numbers x + iy, made without the arithmetic that would be a sweep's slowest step."""
    like = x if isinstance(x, np.ndarray) else y
    if not isinstance(like, np.ndarray):
        return complex(x, y)
    result = np.empty(like.shape, complex)
    result.real = x
    result.imag = y
    return result


def heading(angle: Values) -> Values:
    """The unit vector at an angle from +x."""
    return vectors(np.cos(angle), np.sin(angle))


class Moving(NamedTuple):
    """A point, or a drive's coordinate, with its two derivatives by time."""

    position: Values
    velocity: Values
    acceleration: Values


class Body:
    """A link in motion, known by one of its points, `anchor`, which is given in its own axes."""

    def __init__(self, anchor: complex, point: Moving, axis: Values, omega: Values, epsilon: Values) -> None:
        self.anchor = anchor
        self.point = point
        self.axis = axis
        self.omega = omega
        self.epsilon = epsilon
        self.turns = (
            isinstance(omega, np.ndarray) or isinstance(epsilon, np.ndarray) or bool(omega or epsilon)
        )
        self.points = {anchor: point}
        self._factors: tuple[Values, Values] | None = None

    def at(self, local: complex) -> Moving:
        """The motion of the point with these coordinates in the link's own axes."""
        if local not in self.points:
            self.points[local] = self.beside(self.point, self.axis * (local - self.anchor))
        return self.points[local]

    def mapped(self, change: Callable[[Values], Values]) -> "Body":
        """The link with one change made to all its arrays, such as taking some of the positions."""
        point = Moving(*map(change, self.point))
        return Body(self.anchor, point, change(self.axis), change(self.omega), change(self.epsilon))

    def beside(self, point: Moving, arm: Values) -> Moving:
        """The motion of the link's point at the end of `arm` from another of its points."""
        if not self.turns:
            return Moving(point.position + arm, point.velocity, point.acceleration)
        first, second = self._arm_factors()
        return Moving(point.position + arm, point.velocity + first * arm, point.acceleration + second * arm)

    def write(self, local: complex, rows: Values) -> None:
        """Puts what `at` gives into the three rows of an array, with no working arrays on the way."""
        if local in self.points or not self.turns:
            rows[0], rows[1], rows[2] = self.at(local)
            return
        position, velocity, acceleration = rows
        np.multiply(self.axis, local - self.anchor, out=position)
        for factor, row in zip(self._arm_factors(), (velocity, acceleration), strict=True):
            np.multiply(factor, position, out=row)
        for own, row in zip(self.point, (position, velocity, acceleration), strict=True):
            row += own

    def _arm_factors(self) -> tuple[Values, Values]:
        """iω and iε − ω²: an arm times these is its end's relative velocity and acceleration."""
        if self._factors is None:
            self._factors = vectors(0.0, self.omega), vectors(-self.omega * self.omega, self.epsilon)
        return self._factors


Bodies = Mapping[int, Body]
Inputs = Mapping[int, Moving]
"""The drives' coordinates, by driven link."""


def ground() -> dict[int, Body]:
    """The known links before any group is placed: the frame alone."""
    return {FRAME: Body(0j, Moving(0j, 0j, 0j), 1 + 0j, 0.0, 0.0)}


class End(NamedTuple):
    """One link's half of a joint, in that link's axes."""

    link: int
    point: complex
    direction: complex = 1 + 0j


class Joint(NamedTuple):
    """A pair as a constraint. A hinge makes its ends' points coincide; a `straight` joint, their lines.

    For a sliding pair `first` is the guide. A circular guide is a hinge at its centre, where the ends'
    directions agree at s = 0.
    """

    first: End
    second: End
    straight: bool = False
    radius: float | None = None

    def ends(self, link: int) -> tuple[End, End]:
        """This link's end, then the other one."""
        return (self.first, self.second) if link == self.first.link else (self.second, self.first)


def joint_of(mechanism: Mechanism, pair: Pair) -> Joint:
    """The constraint that a pair puts on its two links."""
    slide = None if pair.slider is None else mechanism.links[pair.slider].slide
    if pair.slider is None or slide is None:
        first, second = (End(link, mechanism.links[link].points[pair.point]) for link in pair.links)
        return Joint(first, second)
    slider, point = pair.slider, mechanism.links[pair.slider].points[slide.point]
    tangent = cmath.rect(1, -slide.tilt)
    if slide.radius is None:
        return Joint(End(slide.on, slide.origin, slide.direction), End(slider, point, tangent), straight=True)
    centre = point + 1j * tangent * slide.radius
    return Joint(End(slide.on, slide.origin, 1j), End(slider, centre, tangent), radius=slide.radius)


def size_of(mechanism: Mechanism) -> float:
    """The longest dimension of a link. Unlike `State.size`, it is known before the chain is assembled."""
    lengths = [0.0]
    for link in mechanism.links.values():
        first = next(iter(link.points.values()), 0j)
        lengths += [abs(point - first) for point in link.points.values()]
        if link.slide:
            lengths += [abs(link.slide.offset), link.slide.radius or 0.0]
    return (
        max(lengths)
        or max((abs(drive.position) for drive in mechanism.drives if drive.slides), default=0)
        or 1
    )


class Placement(NamedTuple):
    """A group's links in motion.

    `margin` is like the squared sine of a transmission angle: positive where the group closes, zero at a
    dead point or a fold, and negative where it cannot close, so that the bodies mean nothing.
    """

    bodies: dict[int, Body]
    margin: Values


class Solver(ABC):
    """Places one group. A `seed` tells its assemblies apart: a sign, or coordinates to start from."""

    signs: tuple[float, ...] = (1.0,)

    def seeds(self, known: Bodies, inputs: Inputs) -> list[Values]:
        """A seed for each assembly that there may be at a single position; by default the `signs`."""
        return list(self.signs)

    @abstractmethod
    def place(self, known: Bodies, inputs: Inputs, seed: Values) -> Placement:
        """The group's links in the assembly of `seed`, on the `known` links and at the drives' `inputs`."""

    def gap(self, known: Bodies, inputs: Inputs) -> float | None:
        """By what length the group fails to close at one position. By default None: no length says it."""
        return None
