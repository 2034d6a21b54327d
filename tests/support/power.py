"""The balance of power, worked out apart from both of the product's solutions."""

from planmaker.geometry import dot
from planmaker.motion.linkage import Linkage
from planmaker.motion.state import Equilibrium, State


def power_residual(linkage: Linkage, state: State, found: Equilibrium) -> float:
    """The sum of the powers of all loads, inertia and drives, as a share of the sum of their sizes."""
    mechanism, powers = linkage.mechanism, []
    for number, link in mechanism.links.items():
        if link.centre:
            centre = state.points[link.centre]
            powers.append(-link.mass * dot(centre.acceleration + 1j * mechanism.gravity, centre.velocity))
        powers.append(-link.inertia * state.links[number].epsilon * state.links[number].omega)
    for load in found.loads:
        if load.force is not None:
            powers.append(dot(load.force, state.points[load.at].velocity))
        powers.append((load.moment or 0.0) * state.links[load.link].omega)
    for drive in state.drives:
        if found.balancing_force is not None and mechanism.balancing and drive is state.drives[0]:
            powers.append(dot(found.balancing_force, state.points[mechanism.balancing.at].velocity))
        else:
            powers.append(found.balancing[drive.link] * drive.rate)
    speed = max(abs(point.velocity) for point in state.points.values())
    floor = 1e-3 * speed * max(abs(reaction.force) for reaction in found.reactions)
    scale = sum(map(abs, powers)) + floor
    return abs(sum(powers)) / scale if scale else 0.0
