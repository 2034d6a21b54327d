"""Any group, by solving all its equations together, over many positions at once.

The unknowns are x, y and the angle of each link, with lengths in units of the mechanism's size. Every
joint and drive comes to equations of two sorts: one sets the distance between two points along a
direction, and the other the angle between two links. Damped Gauss-Newton steps solve them, also
where some repeat others. Velocities and accelerations are linear systems with the same matrix.
The assemblies are found by starting from a fixed, even spread of the links' angles.
"""

import cmath
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from planmaker.model import FRAME, Drive
from planmaker.motion.solvers.bodies import (
    Bodies,
    Body,
    End,
    Inputs,
    Joint,
    Moving,
    Placement,
    Solver,
    Values,
    crosses,
    dots,
    heading,
    vectors,
)
from planmaker.motion.state import Numbers

_CLOSED = 1e-11
"""The largest error of a group that closes: a little above round-off."""
_REDUNDANT_CLOSED = 1e-6
"""Redundant dimensions need to agree only as well as they can be typed."""
_SAME = 1e-5
"""Two solutions whose coordinates differ by less than this are one assembly."""
_STARTS_PER_FREEDOM = 48
_MOST_STARTS = 600
"""The search for assemblies starts from so many guesses for each free angle, up to this many in all."""
_LARGEST_TURN = 0.8
"""Radians in one iteration. A longer step would leave the range in which the linearisation holds."""


class _Equation(NamedTuple):
    first: End
    second: End
    joint: int
    direction_link: int = FRAME
    """The link in which `direction` is fixed."""
    direction: complex = 0j
    """Along which the distance is set; zero in an equation for an angle."""
    drive: int | None = None
    drive_factor: float = 1.0
    """Converts the drive's position to the angle: 1/radius for a travel on a circular guide."""


def _equations(joints: Sequence[Joint], drives: Sequence[Drive]) -> list[_Equation]:
    """Two equations for each joint, and one for each drive."""
    found, travels = [], [drive.link for drive in drives if drive.slides]
    for index, (first, second, straight, radius) in enumerate(joints):
        ends = first, second, index
        driven = second.link if second.link in travels and (straight or radius) else None
        if straight:
            found += [_Equation(*ends, first.link, 1j * first.direction), _Equation(*ends)]
        else:
            found += [_Equation(*ends, FRAME, 1 + 0j), _Equation(*ends, FRAME, 1j)]
        if driven is not None:
            along = 0j if radius else first.direction
            found.append(_Equation(first, second, -driven, first.link, along, driven, 1 / (radius or 1)))
    angles = [drive.link for drive in drives if not drive.slides]
    return found + [_Equation(End(FRAME, 0j), End(link, 0j), -link, drive=link) for link in angles]


class _Linearised(NamedTuple):
    """The equations' errors and Jacobian at some coordinates; each array is by position and equation."""

    errors: Values
    matrix: Values
    axes: Values
    first_arm: Values
    second_arm: Values
    apart: Values
    direction: Values


class Step(NamedTuple):
    """A group solved at some positions, with the coordinates and Jacobian that continuation needs."""

    placement: Placement
    coordinates: Moving
    matrix: Values


class Newton(Solver):
    def __init__(
        self, links: Sequence[int], joints: Sequence[Joint], drives: Sequence[Drive], size: float
    ) -> None:
        rows = self._rows = _equations(joints, drives)
        self.links = list(links)
        self.size = size
        self._others = sorted({FRAME, *(end.link for row in rows for end in row[:2])} - set(links))
        column = {link: index for index, link in enumerate(self.links + self._others)}
        self._first, self._second, self._direction_link = np.array(
            [(column[row.first.link], column[row.second.link], column[row.direction_link]) for row in rows]
        ).T
        self._first_point = np.array([row.first.point / size for row in rows])
        self._second_point = np.array([row.second.point / size for row in rows])
        self._direction = np.array([row.direction for row in rows])
        self._is_angle = self._direction == 0
        self._phase = np.array([cmath.phase(row.second.direction / row.first.direction) for row in rows])
        self._on_first, self._on_second, self._on_direction_link = (
            np.where(index[:, None] == np.arange(len(links)), 1.0, 0.0)
            for index in (self._first, self._second, self._direction_link)
        )
        self._closed = _REDUNDANT_CLOSED if len(rows) > 3 * len(links) else _CLOSED

    def seeds(self, known: Bodies, inputs: Inputs) -> list[Values]:
        """The coordinates of each distinct assembly that the search finds."""
        coordinates, errors = self._search(known, inputs)
        coordinates = coordinates[np.abs(errors).max(axis=1) < self._closed]
        found = []
        while len(coordinates):
            found.append(coordinates[:1])
            apart = coordinates - coordinates[0]
            apart[:, 2::3] = np.sin(apart[:, 2::3] / 2)
            coordinates = coordinates[np.abs(apart).max(axis=1) > _SAME]
        return found

    def gap(self, known: Bodies, inputs: Inputs) -> float | None:
        """The gap in the worst joint, were all the others closed. Least squares spreads it over them all."""
        squares = self._search(known, inputs)[1] ** 2
        best = squares[squares.sum(axis=1).argmin()]
        joints = np.array([row.joint for row in self._rows])
        worst = max(best[joints == joint].sum() for joint in joints)
        return float(self.size * best.sum() / np.sqrt(worst))

    def place(self, known: Bodies, inputs: Inputs, seed: Values) -> Placement:
        """The group's links in motion, solved by Newton's method from the coordinates `seed`."""
        return self.step(known, inputs, seed).placement

    def step(self, known: Bodies, inputs: Inputs, seed: Values, iterations: int = 30) -> Step:
        """Solves the group from the coordinates `seed`, a row for each position, and then finds its rates."""
        others, targets = self._known_terms(known, inputs, len(seed))
        coordinates = self._solve(seed, others, targets.position, iterations)
        system = self._linearised(coordinates, others, targets.position)
        left, singular_values, right = np.linalg.svd(system.matrix, full_matrices=False)
        inverse = (right.mT / np.maximum(singular_values, 1e-14)[:, None, :]) @ left.mT
        still = np.zeros_like(coordinates)
        errors = self._rate_errors(system, others, still)[0] - targets.velocity
        rates = -(inverse @ errors[..., None])[..., 0]
        errors = self._rate_errors(system, others, rates)[1] - targets.acceleration
        accelerations = -(inverse @ errors[..., None])[..., 0]
        solved = Moving(coordinates, rates, accelerations)
        bodies = {
            link: Body(
                0j,
                Moving(*(self.size * vectors(part[:, 3 * index], part[:, 3 * index + 1]) for part in solved)),
                system.axes[:, index],
                rates[:, 3 * index + 2],
                accelerations[:, 3 * index + 2],
            )
            for index, link in enumerate(self.links)
        }
        closes = np.abs(system.errors).max(axis=1) < self._closed * (1 + np.abs(coordinates).max(axis=1))
        margin = np.where(closes, (singular_values[:, -1] / singular_values[:, 0]) ** 2, -1.0)
        return Step(Placement(bodies, margin), solved, system.matrix)

    def _known_terms(self, known: Bodies, inputs: Inputs, count: int) -> tuple[Moving, Moving]:
        """The known links' coordinates and the equations' right-hand sides, with their rates."""
        others = np.zeros((3, count, 3 * len(self._others)))
        for index, link in enumerate(self._others):
            body = known[link]
            turning = np.angle(body.axis), body.omega, body.epsilon
            for part, point, angle in zip(others, body.at(0j), turning, strict=True):
                part[:, 3 * index] = point.real / self.size
                part[:, 3 * index + 1] = point.imag / self.size
                part[:, 3 * index + 2] = angle
        targets = np.zeros((3, count, len(self._rows)))
        for index, row in enumerate(self._rows):
            if row.drive is not None:
                for part, value in zip(targets, inputs[row.drive], strict=True):
                    part[:, index] = value * (1 / self.size if row.direction else row.drive_factor)
        return Moving(*np.nan_to_num(others, posinf=0, neginf=0)), Moving(*targets)

    def _linearised(self, coordinates: Numbers, others: Moving, targets: Numbers) -> _Linearised:
        """The equations' errors at some coordinates, and their derivatives by those."""
        origins, angles = _split(coordinates, others.position)
        axes = heading(angles)
        first_arm = axes[:, self._first] * self._first_point
        second_arm = axes[:, self._second] * self._second_point
        apart = origins[:, self._second] + second_arm - origins[:, self._first] - first_arm
        direction = axes[:, self._direction_link] * self._direction
        projected = direction.conjugate() * apart
        turned = angles[:, self._second] - angles[:, self._first] + self._phase - targets
        errors = np.where(
            self._is_angle, turned - 2 * np.pi * np.rint(turned / (2 * np.pi)), projected.real - targets
        )
        matrix = np.empty((*errors.shape, coordinates.shape[1]))
        between = self._on_second - self._on_first
        matrix[..., 0::3] = direction.real[..., None] * between
        matrix[..., 1::3] = direction.imag[..., None] * between
        matrix[..., 2::3] = (
            np.where(self._is_angle, 1.0, crosses(second_arm, direction))[..., None] * self._on_second
            - np.where(self._is_angle, 1.0, crosses(first_arm, direction))[..., None] * self._on_first
            + projected.imag[..., None] * self._on_direction_link
        )
        return _Linearised(errors, matrix, axes, first_arm, second_arm, apart, direction)

    def _rate_errors(self, system: _Linearised, others: Moving, rates: Numbers) -> tuple[Numbers, Numbers]:
        """The equations' two derivatives by time, were the group's own accelerations zero."""
        velocities, omegas = _split(rates, others.velocity)
        accelerations, epsilons = _split(np.zeros_like(rates), others.acceleration)
        velocity_factors, acceleration_factors = vectors(0.0, omegas), vectors(-(omegas**2), epsilons)

        def relative(origins: Values, factors: Values) -> Values:
            second = origins[:, self._second] + factors[:, self._second] * system.second_arm
            return second - origins[:, self._first] - factors[:, self._first] * system.first_arm

        velocity = relative(velocities, velocity_factors)
        acceleration = relative(accelerations, acceleration_factors)
        rate = velocity_factors[:, self._direction_link]
        change = acceleration_factors[:, self._direction_link]
        first = dots(system.direction, velocity - rate * system.apart)
        second = dots(
            system.direction, acceleration - 2 * rate * velocity + change.conjugate() * system.apart
        )
        return (
            np.where(self._is_angle, omegas[:, self._second] - omegas[:, self._first], first),
            np.where(self._is_angle, epsilons[:, self._second] - epsilons[:, self._first], second),
        )

    def _solve(self, start: Numbers, others: Moving, targets: Numbers, iterations: int) -> Numbers:
        """The coordinates that damped Newton steps reach; each row stops when its step is negligible."""
        coordinates = start.copy()
        active = np.arange(len(start))
        for _ in range(iterations):
            near = Moving(others.position[active], None, None)
            system = self._linearised(coordinates[active], near, targets[active])
            step = _damped_step(system.matrix, system.errors)
            step /= np.maximum(1, np.abs(step[:, 2::3]).max(axis=1, keepdims=True) / _LARGEST_TURN)
            coordinates[active] -= step
            active = active[np.abs(step).max(axis=1) > 1e-10]
            if not len(active):
                break
        return coordinates

    def _search(self, known: Bodies, inputs: Inputs) -> tuple[Numbers, Numbers]:
        """The coordinates that Newton's method reaches from many spread starts, and the errors left there."""
        freedoms = max(len(self.links) - int(self._is_angle.sum()), 0)
        count = min(_STARTS_PER_FREEDOM * freedoms, _MOST_STARTS) if len(self.links) > 1 else 0
        count = max(count, 8)
        others, targets = self._known_terms(known, inputs, count)
        start = np.zeros((count, 3 * len(self.links)))
        start[:, 2::3] = 2 * np.pi * even_fractions(count, len(self.links))
        system = self._linearised(start, others, targets.position)
        system.matrix[..., 2::3] = 0
        start -= _damped_step(system.matrix, system.errors, 0.0)
        coordinates = self._solve(start, others, targets.position, 50)
        return coordinates, self._linearised(coordinates, others, targets.position).errors


def _split(own: Numbers, others: Numbers) -> tuple[Values, Values]:
    """The linear and the angular parts of all the links' coordinates, the group's own first."""
    both = np.concatenate([own, others], axis=1)
    return vectors(both[:, 0::3], both[:, 1::3]), both[:, 2::3]


def _damped_step(matrix: Numbers, errors: Numbers, damping: float = 0.02) -> Values:
    """Newton's step near a solution, and a shorter one downhill far from it."""
    normal = matrix.mT @ matrix
    diagonal = np.einsum("nii->ni", normal)
    diagonal += 1e-15 * diagonal.max(axis=1, keepdims=True)
    diagonal += damping * np.minimum((errors**2).sum(axis=1, keepdims=True), 1)
    return np.linalg.solve(normal, matrix.mT @ errors[..., None])[..., 0]


def even_fractions(count: int, dimensions: int) -> Values:
    """Points that fill the unit cube evenly: multiples of the powers of a generalised golden ratio."""
    ratio = 2.0
    for _ in range(30):
        ratio = (1 + ratio) ** (1 / (dimensions + 1))
    return np.outer(np.arange(1, count + 1), ratio ** -np.arange(1.0, dimensions + 1)) % 1
