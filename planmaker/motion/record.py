"""Turns the solvers' bodies into a `Motion`: every named point, link and slide, cleared of round-off."""

from collections.abc import Sequence

import numpy as np

from planmaker.model import Slide
from planmaker.motion.solvers.bodies import Bodies, Values, dots
from planmaker.motion.solvers.chain import Chain, Rates
from planmaker.motion.state import LinkMotion, Motion, Numbers, PointMotion, SlideMotion

_NOISE = np.array([1e-13, 1e-10, 2e-9])
"""Below these shares of the mechanism's size and the drives' rates, a place or rate is zero."""


def record(chain: Chain, positions: Numbers, rates: Rates, bodies: Bodies) -> Motion:
    """Builds the `Motion` of all points, links and slides from bodies placed at these positions and rates."""
    mechanism, count = chain.mechanism, len(positions)
    units = [chain.unit_of(drive) for drive in mechanism.drives]
    speed = max(abs(rate) / unit for (rate, _), unit in zip(rates, units, strict=True))
    gain = max(abs(acceleration) / unit for (_, acceleration), unit in zip(rates, units, strict=True))
    angular = _NOISE * [1, speed, speed**2 + gain]
    linear = angular * chain.size

    names = {name: chain.owners[name] for link in mechanism.links.values() for name in link.points}
    moving = [bodies[link].at(mechanism.links[link].points[name]) for name, link in names.items()]
    moving += [bodies[link].at(0j) for link in mechanism.links]
    points = [PointMotion(*point) for point in _cleaned(moving, count, linear)]
    turning = [(bodies[link].axis, bodies[link].omega, bodies[link].epsilon) for link in mechanism.links]
    links = {
        link: LinkMotion(origin, axis, omega.real, epsilon.real)
        for link, origin, (axis, omega, epsilon) in zip(
            mechanism.links, points[len(names) :], _cleaned(turning, count, angular), strict=True
        )
    }
    named = dict(zip(names, points, strict=False))
    slides = {
        number: _slide(link.slide, links[number], links[link.slide.on], named[link.slide.point], linear)
        for number, link in mechanism.links.items()
        if link.slide
    }
    return Motion(positions, named, links, slides, mechanism.drives)


def _cleaned(triples: Sequence[Sequence[Values]], count: int, noise: Numbers) -> Values:
    """The values as one array by item, derivative and position, with round-off set to zero."""
    table = np.empty((len(triples), 3, count), complex)
    for row, triple in zip(table, triples, strict=True):
        row[0], row[1], row[2] = triple
    parts = table.view(float)
    parts[np.abs(parts) <= noise[:, None]] = 0.0
    return table


def _slide(
    slide: Slide, slider: LinkMotion, guide: LinkMotion, point: PointMotion, noise: Numbers
) -> SlideMotion:
    """The sliding point's travel and rates along its guide, relative to the guide."""
    origin = guide.origin.position + guide.axis * slide.origin
    if slide.radius is None:
        direction = guide.axis * slide.direction
        arm = point.position - guide.origin.position
        s = dots(direction, point.position - origin)
        v = dots(direction, point.velocity - guide.origin.velocity - 1j * guide.omega * arm)
        carried = guide.origin.acceleration + (1j * guide.epsilon - guide.omega**2) * arm
        a = dots(direction, point.acceleration - carried)
    else:
        direction = 1j * (point.position - origin) / slide.radius
        s = slide.radius * np.angle((point.position - origin) * guide.axis.conjugate())
        v = slide.radius * (slider.omega - guide.omega)
        a = slide.radius * (slider.epsilon - guide.epsilon)
    s, v, a = (
        np.where(np.abs(part) <= least, 0.0, part) for part, least in zip((s, v, a), noise, strict=True)
    )
    coriolis = 2j * guide.omega * v * direction + 0j
    return SlideMotion(s, v, a, coriolis, direction, None if slide.radius is None else origin)
