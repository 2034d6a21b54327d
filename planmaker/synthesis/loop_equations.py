"""The closure equations of a mechanism's loops, as formulas that the note prints.

Each link is reached from the frame along a tree of pairs. Every other pair closes a loop: its point has two
expressions, and they are equated along x and along y. Names are `phi_2` for the angle of link 2, `s_3` for
the travel of link 3, `l_A_B` for a length, and `x_O`, `y_O` for a fixed point.
"""

import cmath
import math
from collections.abc import Collection
from typing import NamedTuple

from planmaker.model import FRAME, Mechanism
from planmaker.motion.solvers.bodies import End, Joint, joint_of
from planmaker.motion.state import State
from planmaker.structure.groups import Group, Structure

_NEGLIGIBLE = 1e-9
"""Metres or degrees: a smaller step or turn is left out of a formula."""


class _Leg(NamedTuple):
    """A vector of a loop: its length's formula, and its angle from the axis of a link."""

    length: str
    link: int
    angle: float


class _Route(NamedTuple):
    """From a point of the frame to a point of a link, which is in that link's axes."""

    start: str
    legs: tuple[_Leg, ...]
    end: complex


def _by_link(variable: str) -> int:
    """The number of the link in a variable's name, such as `phi_2`."""
    return int(variable.partition("_")[2])


def groups_moving(structure: Structure, links: Collection[int]) -> list[Group]:
    """The groups that hold these links or carry them, in the order of the formula."""
    wanted, groups = set(links), list[Group]()
    for group in reversed(structure.groups):
        if wanted.intersection(group.links):
            wanted.update(pair.links[0] for pair in group.outer)
            groups.insert(0, group)
    return groups


class Loops:
    """The vector loop equations of the groups on which some links' motion depends."""

    def __init__(self, mechanism: Mechanism, structure: Structure, links: Collection[int]) -> None:
        self.mechanism = mechanism
        self.equations: list[tuple[str, str]] = []
        """The two sides of each."""
        self.constants: dict[str, float] = {}
        self._variables: set[str] = set()
        self._routes: dict[int, _Route] = {}
        self._axes: dict[int, tuple[int, float]] = {}
        """For a link that keeps its angle to another, as a slider does: that link, and the angle."""
        for group in groups_moving(structure, links):
            self._add(group)
        self.variables = sorted(self._variables, key=_by_link)

    def variables_at(self, state: State) -> dict[str, float]:
        """Each variable's value in one position, in metres and degrees."""
        return {
            name: state.slides[_by_link(name)].s
            if name.startswith("s_")
            else math.degrees(cmath.phase(state.links[_by_link(name)].axis)) % 360
            for name in self.variables
        }

    def _add(self, group: Group) -> None:
        """Reaches a group's links through its pairs, and writes the equations of each loop that closes."""
        joints = [joint_of(self.mechanism, pair) for pair in group.pairs]
        for joint in joints:
            if joint.straight:
                self._tie_axes(joint)
        while joints:
            joint = next(each for each in joints if any(map(self._is_reached, each[:2])))
            joints.remove(joint)
            near, far = joint[:2] if self._is_reached(joint.first) else joint[1::-1]
            route = self._across(joint, near)
            if self._is_reached(far):
                self._close(route, self._to(far))
            else:
                self._routes[far.link] = route._replace(end=far.point)

    def _is_reached(self, end: End) -> bool:
        """Whether there is a route from the frame to the link of this end."""
        return end.link == FRAME or end.link in self._routes

    def _axis(self, link: int) -> tuple[int, float]:
        """The link whose angle is the variable for this one, and the constant angle between the two."""
        angle = 0.0
        while link in self._axes:
            link, step = self._axes[link]
            angle += step
        return link, angle

    def _tie_axes(self, joint: Joint) -> None:
        """Notes that the links of a straight sliding pair turn together."""
        (guide, guide_angle), (slider, slider_angle) = (self._axis(end.link) for end in joint[:2])
        turn = guide_angle - slider_angle + cmath.phase(joint.first.direction / joint.second.direction)
        if slider != guide and (slider == FRAME or slider in self._routes):
            self._axes[guide] = slider, -turn
        elif slider != guide:
            self._axes[slider] = guide, turn

    def _across(self, joint: Joint, near: End) -> _Route:
        """The route to a pair's point on its other link."""
        route = self._to(near)
        if not joint.straight:
            return route
        travel = f"s_{joint.second.link}"
        self._variables.add(travel)
        way = joint.first.direction if near is joint.first else -joint.first.direction
        return route._replace(legs=(*route.legs, _Leg(travel, joint.first.link, cmath.phase(way))))

    def _to(self, end: End) -> _Route:
        """The route from the frame to a joint's end, whose link has been reached."""
        points = self.mechanism.links[end.link].points
        if end.link == FRAME:
            start = min(points, key=lambda name: abs(points[name] - end.point))
            route = _Route(start, (), points[start])
        else:
            route = self._routes[end.link]
        step = end.point - route.end
        if abs(step) < _NEGLIGIBLE:
            return route
        names = [next((name for name in points if points[name] == at), None) for at in (route.end, end.point)]
        length = f"l_{names[0]}_{names[1]}" if all(names) else f"{abs(step):.7g}"
        if all(names):
            self.constants[length] = abs(step)
        return _Route(route.start, (*route.legs, _Leg(length, end.link, cmath.phase(step))), end.point)

    def _close(self, first: _Route, second: _Route) -> None:
        """Adds two equations, along x and along y, that equate two routes to one point."""
        for axis, function in (("x", "cos"), ("y", "sin")):
            left, right = (self._projection(route, axis, function) for route in (first, second))
            self.equations.append((left, right) if len(left) >= len(right) else (right, left))

    def _projection(self, route: _Route, axis: str, function: str) -> str:
        """The formula of a route's end along one axis, whose `function` is cos or sin."""
        start = self.mechanism.links[FRAME].points[route.start]
        terms = []
        if abs(coordinate := start.real if axis == "x" else start.imag) > _NEGLIGIBLE:
            self.constants[f"{axis}_{route.start}"] = coordinate
            terms.append(f"+ {axis}_{route.start}")
        terms += filter(None, (self._term(leg, function) for leg in route.legs))
        return " ".join(terms).removeprefix("+ ") or "0"

    def _term(self, leg: _Leg, function: str) -> str:
        """The formula of one leg's projection, with its sign; empty if that is always zero."""
        link, angle = self._axis(leg.link)
        # A half turn becomes a minus sign, which leaves an angle within a quarter turn of the axis.
        halves, degrees = divmod(round(math.degrees(angle + leg.angle), 6) + 90, 180)
        term, degrees = f"{'-' if halves % 2 else '+'} {leg.length}", degrees - 90
        if link != FRAME:
            self._variables.add(f"phi_{link}")
            turn = f" {'-' if degrees < 0 else '+'} deg({abs(degrees):.7g})" if degrees else ""
            return f"{term}*{function}(phi_{link}{turn})"
        if degrees == 0:
            return term if function == "cos" else ""
        if degrees == -90:
            return "" if function == "cos" else f"{'+' if halves % 2 else '-'} {leg.length}"
        return f"{term}*{function}({'-' if degrees < 0 else ''}deg({abs(degrees):.7g}))"
