"""The exact place of a flat extreme, such as that of a press's ram when its toggle straightens.

There the output's velocity vanishes as the cube of the crank's angle, or faster, so its change of sign is
lost in round-off over about 1e-6 rad. A position that far off gives the links that truly stand still a
small speed and a sense of rotation. So the extreme is found again, from something that has a simple root.
"""

from collections.abc import Callable

import numpy as np

from planmaker.motion.linkage import Linkage
from planmaker.motion.solvers.bodies import Moving
from planmaker.motion.state import Numbers

_FLAT = 1e-4
"""An extreme is flat if the second derivative there is below this share of the usual first derivative."""
_ROUND_OFF = 1e-12
"""The share of the usual first derivative below which it is zero."""
_REACH = 0.03
"""In radians: more than the error of the flattest extreme, that of three toggles in a row."""
_SAMPLE_SPAN = 4e-3
"""In radians: narrow enough for a polynomial to fit to round-off, and wide enough to stand above it."""
_NEWTON_STEPS = 4


def exact_extreme(linkage: Linkage, read: Callable[[Numbers], Moving], near: float, usual: float) -> float:
    """The first drive's position at the extreme found at `near`; `near` itself unless that is flat.

    `read` gives the output's coordinate with two derivatives, and `usual` is its greatest first derivative.
    """
    if not abs(read(np.array([near])).acceleration[0]) * linkage.chain.unit < _FLAT * usual:
        return near
    with np.errstate(all="ignore"):
        for place in (_link_reversal(linkage, near), _flattest(linkage, read, near)):
            close = abs(place - near) < _REACH * linkage.chain.unit
            if close and abs(read(np.array([place])).velocity[0]) < _ROUND_OFF * usual:
                return place
    return near


def _link_reversal(linkage: Linkage, position: float) -> float:
    """The drive's position close by where a link turns back most sharply, by Newton's method; or NaN."""
    size, reach = linkage.chain.size, _REACH * linkage.chain.unit
    for _ in range(_NEWTON_STEPS):
        stopping = []
        for body in linkage.path.pose(np.array([position])).bodies.values():
            rate = np.hstack([body.omega * size, body.point.velocity])
            acceleration = np.hstack([body.epsilon * size, body.point.acceleration])
            if np.linalg.norm(rate) < reach * (sharpness := np.linalg.norm(acceleration)):
                stopping.append((sharpness, np.vdot(acceleration, rate).real / sharpness**2))
        if not stopping:
            return np.nan
        position -= float(max(stopping)[1])
    return position


def _flattest(linkage: Linkage, read: Callable[[Numbers], Moving], near: float) -> float:
    """Where the output's third derivative changes sign, for a dwell in which no link turns back sharply."""
    offsets, span = np.linspace(-1, 1, 13), _SAMPLE_SPAN * linkage.chain.unit
    values = read(near + span * offsets).acceleration
    if not np.isfinite(values).all():
        return np.nan
    roots = np.polynomial.Polynomial.fit(offsets, values, 6).deriv().roots()
    return near + span * float(roots[np.abs(roots).argmin()].real) if len(roots) else np.nan
