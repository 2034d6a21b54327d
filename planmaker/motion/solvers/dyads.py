"""Closed forms for a driving link and for the five kinds of class II group, over many positions at once.

With an inner hinge (RRR, RRP, PRP), each link confines that hinge to a circle or to a line. The hinge is
where the two cross, and its rates come from the two vector equations of the method of plans. RPR finds
the slot's direction from the two outer hinges. In RPP the hinged link turns with the outer guide, and
then the other link lies on two known lines.
"""

from typing import NamedTuple

import numpy as np

from planmaker.model import Drive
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


class Driving(Solver):
    """One link whose drive sets its angle from +x, or its travel in its outer pair."""

    def __init__(self, link: int, joint: Joint, drive: Drive) -> None:
        self.own, self.other = joint.ends(link)
        self.joint = joint
        self.drive = drive

    def place(self, known: Bodies, inputs: Inputs, seed: Values) -> Placement:
        """The driven link's pose and rates, from its drive's angle or travel."""
        own, base = self.own, known[self.other.link]
        pivot = base.at(self.other.point)
        position, rate, acceleration = inputs[self.drive.link]
        if not self.drive.slides:
            return Placement({own.link: Body(own.point, pivot, heading(position), rate, acceleration)}, 1.0)
        factor = (1 if own.link == self.drive.link else -1) / (self.joint.radius or 1)
        position, rate, acceleration = factor * position, factor * rate, factor * acceleration
        if self.joint.straight:
            line = _Line(base, own, self.other, own.point)
            body = line.body(line.moved(line.under(position), rate, acceleration))
        else:
            axis = _axis(base, own, self.other) * heading(position)
            body = Body(own.point, pivot, axis, base.omega + rate, base.epsilon + acceleration)
        return Placement({own.link: body}, 1.0)


def _axis(base: Body, own: End, other: End) -> Values:
    """The axis of a link whose end is aligned with the other end, on `base`."""
    return base.axis * (other.direction * own.direction.conjugate())


def _signed_root(square: Values, sign: Values) -> Values:
    """The square root with this sign; zero where the square is negative."""
    return np.sqrt(np.maximum(square, 0.0)) * sign


def _square(vector: Values) -> Values:
    """The squared length of each vector."""
    return dots(vector, vector)


class _Line:
    """The line of a known link to which a straight joint confines the point `local` of the other link."""

    def __init__(self, base: Body, own: End, other: End, local: complex) -> None:
        self.base = base
        self.local = local
        self.axis = _axis(base, own, other)
        self.start = base.at(other.point + (local - own.point) * other.direction * own.direction.conjugate())
        self.direction = base.axis * other.direction

    def under(self, travel: Values) -> Moving:
        """The motion of the known link's own point at this distance along the line."""
        return self.base.beside(self.start, self.direction * travel)

    def transport_and_coriolis(self, under: Moving, rate: Values) -> Values:
        """The sliding point's transport and Coriolis accelerations together."""
        if not self.base.turns:
            return under.acceleration
        return under.acceleration + self.direction * vectors(0.0, 2 * self.base.omega * rate)

    def moved(self, under: Moving, rate: Values, acceleration: Values) -> Moving:
        """The point that slides along the line at these rates, over the known link's point `under`."""
        return Moving(
            under.position,
            under.velocity + self.direction * rate,
            self.transport_and_coriolis(under, rate) + self.direction * acceleration,
        )

    def body(self, point: Moving) -> Body:
        """The sliding link, given the motion of its point on the line."""
        return Body(self.local, point, self.axis, self.base.omega, self.base.epsilon)


def _crossing(first: _Line, second: _Line) -> tuple[Moving, Values]:
    """The motion of the point where two lines cross, and the squared sine of their angle as the margin."""
    sine = crosses(first.direction, second.direction)
    inverse = np.divide(1.0, sine)

    def split(vector: Values) -> tuple[Values, Values]:
        """The distances along each of the two lines that close a gap of `vector` between them."""
        return crosses(vector, second.direction) * inverse, crosses(vector, first.direction) * inverse

    travel, other_travel = split(second.start.position - first.start.position)
    under, other_under = first.under(travel), second.under(other_travel)
    rate, other_rate = split(other_under.velocity - under.velocity)
    acceleration, _ = split(
        second.transport_and_coriolis(other_under, other_rate) - first.transport_and_coriolis(under, rate)
    )
    return first.moved(under, rate, acceleration), sine * sine


class _DyadLink(NamedTuple):
    """A link of a dyad: its end of the outer joint, the other end, and its end of the inner joint."""

    own: End
    other: End
    inner: End

    @property
    def span(self) -> complex:
        """From the link's outer joint to its inner one, in its own axes."""
        return self.inner.point - self.own.point

    def pivot(self, known: Bodies) -> Moving:
        """The motion of the outer hinge, which is on a known link."""
        return known[self.other.link].at(self.other.point)

    def line(self, known: Bodies) -> _Line:
        """The line to which an outer sliding pair confines the inner joint."""
        return _Line(known[self.other.link], self.own, self.other, self.inner.point)

    def pivoted_body(self, pivot: Moving, tip: Moving, arm: Values, omega: Values, epsilon: Values) -> Body:
        """The link whose outer hinge is at `pivot`, and whose inner one is `arm` further, at `tip`."""
        body = Body(self.own.point, pivot, arm * np.divide(1.0, self.span), omega, epsilon)
        body.points[self.inner.point] = tip
        return body


class _Dyad(Solver):
    signs: tuple[float, ...] = (1.0, -1.0)

    def __init__(self, first: _DyadLink, second: _DyadLink, size: float) -> None:
        self.first = first
        self.second = second
        self.size = size

    def placed(self, first: Body, second: Body, margin: Values) -> Placement:
        """The dyad's two links under their numbers, with its margin."""
        return Placement({self.first.own.link: first, self.second.own.link: second}, margin)


class _RRR(_Dyad):
    def gap(self, known: Bodies, inputs: Inputs) -> float | None:
        """By what length the outer hinges are too far apart, or too near, for the two links."""
        apart = np.abs(self.second.pivot(known).position - self.first.pivot(known).position).item()
        near, far = abs(self.first.span), abs(self.second.span)
        return float(max(apart - near - far, abs(near - far) - apart))

    def place(self, known: Bodies, inputs: Inputs, seed: Values) -> Placement:
        """Places both links: the inner hinge is where two circles cross, on the side of the seed's sign."""
        start, end = self.first.pivot(known), self.second.pivot(known)
        near, far = _square(self.first.span), _square(self.second.span)
        base = end.position - start.position
        square = _square(base)
        along = 0.5 * (square + (near - far))
        area_squared = near * square - along * along
        area = _signed_root(area_squared, seed)
        inverse = np.divide(1.0, square)
        arm = base * vectors(along * inverse, area * inverse)
        other_arm = arm - base
        inverse = np.divide(1.0, area)
        mirrored, other_mirrored = arm.conjugate(), other_arm.conjugate()
        relative = end.velocity - start.velocity
        omega, other_omega = (other_mirrored * relative).real * inverse, (mirrored * relative).real * inverse
        carried = start.acceleration - arm * (omega * omega)
        relative = end.acceleration - other_arm * (other_omega * other_omega) - carried
        epsilon = (other_mirrored * relative).real * inverse
        other_epsilon = (mirrored * relative).real * inverse
        across = 1j * arm
        tip = Moving(start.position + arm, start.velocity + across * omega, carried + across * epsilon)
        return self.placed(
            self.first.pivoted_body(start, tip, arm, omega, epsilon),
            self.second.pivoted_body(end, tip, other_arm, other_omega, other_epsilon),
            area_squared * (1 / (near * far)) if near * far else 0.0,
        )


class _RRP(_Dyad):
    def gap(self, known: Bodies, inputs: Inputs) -> float | None:
        """By what length the rod is too short to reach the guide."""
        line = self.second.line(known)
        height = crosses(line.direction, self.first.pivot(known).position - line.start.position)
        return float(np.abs(height).item() - abs(self.first.span))

    def place(self, known: Bodies, inputs: Inputs, seed: Values) -> Placement:
        """Places both links where the rod's circle crosses the guide, ahead or behind by the seed's sign."""
        pivot, line = self.first.pivot(known), self.second.line(known)
        square = _square(self.first.span)
        to_guide = line.direction.conjugate()
        offset = to_guide * (line.start.position - pivot.position)
        height = offset.imag
        along_squared = square - height * height
        along = _signed_root(along_squared, seed)
        inverse = np.divide(1.0, along)
        under = line.under(along - offset.real)
        relative = to_guide * (under.velocity - pivot.velocity)
        omega = relative.imag * inverse
        rate = -(omega * height + relative.real)
        relative = to_guide * (line.transport_and_coriolis(under, rate) - pivot.acceleration)
        omega_squared = omega * omega
        epsilon = (relative.imag + omega_squared * height) * inverse
        tip = line.moved(under, rate, -(epsilon * height + omega_squared * along + relative.real))
        return self.placed(
            self.first.pivoted_body(pivot, tip, tip.position - pivot.position, omega, epsilon),
            line.body(tip),
            along_squared * (1 / square) if square else 0.0,
        )


class _RPR(_Dyad):
    @property
    def offset(self) -> float:
        """How far the second hinge is to the left of the first, looking along the slot."""
        first, second = (crosses(side.inner.direction, side.span) for side in (self.first, self.second))
        return float(first - second)

    def gap(self, known: Bodies, inputs: Inputs) -> float | None:
        """By what length the outer hinges are nearer together than the slot's offset."""
        apart = np.abs(self.second.pivot(known).position - self.first.pivot(known).position).item()
        return float(abs(self.offset) - apart)

    def place(self, known: Bodies, inputs: Inputs, seed: Values) -> Placement:
        """Places both links: the slot runs from one hinge past the other at their offset, the seed's way."""
        start, end = self.first.pivot(known), self.second.pivot(known)
        offset = self.offset
        base = end.position - start.position
        square = _square(base)
        along_squared = square - offset * offset
        along = _signed_root(along_squared, seed)
        inverse = np.divide(1.0, square)
        slot = base * vectors(along * inverse, -offset * inverse)
        to_slot, inverse = slot.conjugate(), np.divide(1.0, along)
        relative = to_slot * (end.velocity - start.velocity)
        omega = relative.imag * inverse
        rate = relative.real + omega * offset
        across = (to_slot * (end.acceleration - start.acceleration)).imag
        epsilon = (across + omega * (omega * offset - 2 * rate)) * inverse
        first, second = (
            Body(side.own.point, pivot, slot * side.inner.direction.conjugate(), omega, epsilon)
            for side, pivot in ((self.first, start), (self.second, end))
        )
        return self.placed(first, second, along_squared * self.size**-2)


class _PRP(_Dyad):
    signs = (1.0,)

    def place(self, known: Bodies, inputs: Inputs, seed: Values) -> Placement:
        """Places both links: the inner hinge is where the two guides cross."""
        first, second = self.first.line(known), self.second.line(known)
        hinge, margin = _crossing(first, second)
        return self.placed(first.body(hinge), second.body(hinge), margin)


class _RPP(_Dyad):
    signs = (1.0,)

    def place(self, known: Bodies, inputs: Inputs, seed: Values) -> Placement:
        """Places both links: the block turns with the outer guide, the yoke is where the guides cross."""
        block, yoke = self.first, self.second
        guide = yoke.line(known)
        axis = guide.axis * (yoke.inner.direction * block.inner.direction.conjugate())
        hinged = Body(block.own.point, block.pivot(known), axis, guide.base.omega, guide.base.epsilon)
        point, margin = _crossing(guide, _Line(hinged, yoke.inner, block.inner, yoke.inner.point))
        return self.placed(hinged, guide.body(point), margin)


_FORMS: dict[str, type[_Dyad]] = {"RRR": _RRR, "RRP": _RRP, "RPR": _RPR, "PRP": _PRP, "RPP": _RPP}


def dyad(outer: dict[int, Joint], inner: Joint, size: float) -> Solver:
    """The solver for two links, given each one's outer joint and the joint between them."""
    links = sorted(outer, key=lambda link: outer[link].straight)
    form = "".join("P" if joint.straight else "R" for joint in (outer[links[0]], inner, outer[links[1]]))
    first, second = (_DyadLink(*outer[link].ends(link), inner.ends(link)[0]) for link in links)
    return _FORMS[form](first, second, size)
