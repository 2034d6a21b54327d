"""The analytic solution at one position, in SI units and the world's axes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.model import Drive
from planmaker.structure.groups import Pair

Numbers = NDArray[np.float64]
Vectors = NDArray[np.complex128]
_Array = NDArray[Any]


def ascending(*parts: ArrayLike) -> Numbers:
    """The numbers of all the parts in order, each once. `np.unique` would import numpy.ma, which is slow."""
    numbers = np.sort(np.concatenate(parts, axis=None))
    return numbers[np.diff(numbers, prepend=-np.inf) > 0]


@frozen
class PointState:
    position: complex
    velocity: complex
    acceleration: complex


@frozen
class LinkState:
    origin: PointState
    axis: complex
    """A unit vector."""
    omega: float
    epsilon: float

    def place(self, local: complex) -> complex:
        """Where a point given in the link's own axes is."""
        return self.origin.position + self.axis * local

    def under(self, position: complex) -> PointState:
        """The position, velocity and acceleration of the link's own point that is now at `position`."""
        arm = position - self.origin.position
        return PointState(
            position,
            self.origin.velocity + 1j * self.omega * arm,
            self.origin.acceleration + (1j * self.epsilon - self.omega**2) * arm,
        )


@frozen
class SlideState:
    """The sliding point's motion along its guide, relative to the guide."""

    s: float
    v: float
    a: float
    coriolis: complex
    direction: complex
    """The guide's unit tangent at the sliding point."""
    centre: complex | None = None
    """The centre of a circular guide."""


@frozen
class State:
    points: Mapping[str, PointState]
    links: Mapping[int, LinkState]
    """By number, with the frame."""
    slides: Mapping[int, SlideState]
    """By sliding link."""
    drives: tuple[Drive, ...]
    """The mechanism's drives, the first moved to this position."""

    @property
    def size(self) -> float:
        """The diagonal of the box round the points, against which small lengths on this plan are judged."""
        box = Box.around(point.position for point in self.points.values())
        return abs(box.high - box.low) or 1.0


@frozen
class AppliedLoad:
    """What one of the file's loads comes to at a position."""

    index: int
    """Its place in `Mechanism.loads`."""
    link: int
    at: str | None
    force: complex | None
    moment: float | None
    pressure: float | None = None


@frozen
class Reaction:
    """The force of `pair.links[0]` on `pair.links[1]` at `pair.point`, with the moment about that point."""

    pair: Pair
    force: complex
    moment: float
    determinate: bool = True
    """False where statics cannot decide it, so that the numbers mean nothing."""
    supports: tuple[tuple[str, complex], ...] = ()
    """For a ram on two supports, each point with the part of the force that acts there."""


@frozen
class Equilibrium:
    loads: tuple[AppliedLoad, ...]
    reactions: tuple[Reaction, ...]
    """In the order of `Structure.pairs`. With `Mechanism.balancing`, the crank's pivot bears that force."""
    balancing: Mapping[int, float]
    """By driven link: the moment, or the force along its guide, that the drive applies."""
    balancing_force: complex | None = None
    """The force that stands in for the first drive's moment, where `Mechanism.balancing` asks for one."""
    folded: bool = False
    """The chain lies folded, as a parallelogram in line: it moves on, but no finite reactions are fixed."""


@frozen
class PointMotion:
    position: Vectors
    velocity: Vectors
    acceleration: Vectors

    def at(self, index: int) -> PointState:
        """The point's position, velocity and acceleration at the drive's position with this index."""
        return PointState(self.position.item(index), self.velocity.item(index), self.acceleration.item(index))


@frozen
class LinkMotion:
    origin: PointMotion
    axis: Vectors
    omega: Numbers
    epsilon: Numbers

    def at(self, index: int) -> LinkState:
        """The link's state at the drive's position with this index."""
        return LinkState(
            self.origin.at(index), self.axis.item(index), self.omega.item(index), self.epsilon.item(index)
        )


@frozen
class SlideMotion:
    s: Numbers
    v: Numbers
    a: Numbers
    coriolis: Vectors
    direction: Vectors
    centre: Vectors | None = None

    def at(self, index: int) -> SlideState:
        """The slide's state (travel, rates, direction) at the drive's position with this index."""
        return SlideState(
            self.s.item(index),
            self.v.item(index),
            self.a.item(index),
            self.coriolis.item(index),
            self.direction.item(index),
            None if self.centre is None else self.centre.item(index),
        )


@frozen
class Motion:
    """The fields of `State` as arrays, with one entry for each of the first drive's `positions`."""

    positions: Numbers
    points: Mapping[str, PointMotion]
    links: Mapping[int, LinkMotion]
    slides: Mapping[int, SlideMotion]
    drives: tuple[Drive, ...]
    """At their stated positions."""
    first_rates: tuple[Numbers, Numbers] | None = None
    """The first drive's rate and acceleration at each position, if they are not the stated ones."""

    def at(self, index: int) -> State:
        """The state at the position with this index."""
        first = replace(self.drives[0], position=self.positions.item(index))
        if self.first_rates:
            rate, acceleration = (values.item(index) for values in self.first_rates)
            first = replace(first, rate=rate, acceleration=acceleration, rpm=None, law=None)
        return State(
            {name: point.at(index) for name, point in self.points.items()},
            {number: link.at(index) for number, link in self.links.items()},
            {number: slide.at(index) for number, slide in self.slides.items()},
            (first, *self.drives[1:]),
        )

    def driven_at(self, rate: Numbers, acceleration: Numbers) -> "Motion":
        """The motion at these rates of the only drive, from this one, which must be at its unit rate."""

        def rates(first: _Array, second: _Array) -> tuple[_Array, _Array]:
            """A velocity and an acceleration, from the two derivatives by the drive's position."""
            return first * rate, second * rate**2 + first * acceleration

        def point(unit: PointMotion) -> PointMotion:
            return PointMotion(unit.position, *rates(unit.velocity, unit.acceleration))

        links = {
            number: LinkMotion(point(link.origin), link.axis, *rates(link.omega, link.epsilon))
            for number, link in self.links.items()
        }
        slides = {
            number: SlideMotion(
                slide.s, *rates(slide.v, slide.a), slide.coriolis * rate**2, slide.direction, slide.centre
            )
            for number, slide in self.slides.items()
        }
        points = {name: point(unit) for name, unit in self.points.items()}
        return Motion(self.positions, points, links, slides, self.drives, (rate, acceleration))


@frozen
class Travel:
    """The first drive's range. For a crank that goes round, from its stated angle until all repeats."""

    full: bool
    low: float
    high: float
