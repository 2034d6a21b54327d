"""A linkage with `[dynamics]` applied to it: refused if it cannot run steadily, else solved and checked."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planmaker.dynamics.steady_running import SteadyRunning, place_of, steady_running
from planmaker.model import FRAME
from planmaker.motion.cycle import whole_cycle
from planmaker.motion.linkage import Linkage
from planmaker.motion.refusals import range_words
from planmaker.motion.statics import equilibria
from planmaker.wording import Fault, Message, Refusal

_CHECKS_A_TURN = 25
_TOLERANCE = 1e-6
"""Of the largest moment in the equation of motion."""
_NO_INERTIA = 1e-6
"""The machine has no inertia where it has less than this share of its greatest."""
_SAFE_RIM_SPEED = 100.0
"""In m/s: the usual limit for a steel flywheel. Cast iron bears about 40."""
_UNUSUAL_DELTA = 1 / 3
"""The handbooks' roughest machines, crushers and pumps, have 1/5."""


def with_dynamics(linkage: Linkage, start: float | None = None) -> tuple[Linkage, SteadyRunning | None]:
    """The linkage with the constant inertia on its crank, and its steady running (None if not asked for).

    If the file asks, the crank also moves at its true speed.
    The cycle begins at the crank's angle `start`, by default the file's first position.
    """
    mechanism = linkage.mechanism
    if mechanism.dynamics is None:
        return linkage, None
    _refuse_unsuitable(linkage)
    running = steady_running(whole_cycle(linkage, start), mechanism.dynamics)
    greatest = running.carried + max(tangent.inertia for tangent in running.extremes)
    if running.delta and running.carried + running.curve.least_inertia <= _NO_INERTIA * greatest:
        raise Refusal(mechanism.source.fault("dynamics", Message("dynamics.no_inertia")))
    crank = mechanism.links[linkage.chain.drive.link]
    crank = replace(crank, inertia=crank.inertia + running.carried - running.present.crank)
    mechanism = replace(mechanism, links={**mechanism.links, crank.number: crank})
    true = linkage.changed(mechanism, running.true_rates)
    _verify(true, running)
    return true if running.asked.true_speed else linkage.changed(mechanism, None), running


def _refuse_unsuitable(linkage: Linkage) -> None:
    """Refuses all but a loaded machine with one crank that turns fully on the frame."""
    mechanism, drive = linkage.mechanism, linkage.chain.drive
    driving = [group for group in linkage.structure.groups if group.role == "driving"]
    if len(mechanism.drives) > 1:
        place, message = "dynamics", Message("dynamics.several_drives", count=len(mechanism.drives))
    elif drive.slides or not driving or FRAME not in driving[0].pairs[0].links:
        place, message = "dynamics", Message("dynamics.no_crank", link=drive.link)
    elif not drive.rate:
        place, message = "drive.0", Message("dynamics.no_speed", link=drive.link)
    elif not linkage.travel.full:
        travel = range_words(linkage.chain, linkage.travel.low, linkage.travel.high)
        place, message = "dynamics", Message("dynamics.no_full_turn", link=drive.link, range=travel)
    elif not mechanism.loaded:
        place, message = "dynamics", Message("dynamics.not_loaded")
    else:
        return
    raise Refusal(mechanism.source.fault(place, message))


def _verify(linkage: Linkage, running: SteadyRunning) -> None:
    """Refuses unless, at the true speed, equilibrium needs just the constant moment all round the cycle."""
    cycle, (fastest, slowest) = running.cycle, running.extremes
    count = _CHECKS_A_TURN * cycle.turns
    turned = np.append((np.arange(count) + 0.5) * cycle.length / count, [fastest.turned, slowest.turned])
    positions = cycle.positions(turned)
    values = running.at(positions)
    balancing = (
        cycle.sense * equilibria(linkage, linkage.motion(positions)).balancing[linkage.chain.drive.link]
    )
    terms = (
        *values.reduced.loads,
        values.reduced.weights,
        (running.carried + values.reduced.inertia) * running.omega**2,
    )
    speed_error = np.abs([values.omega.max() - fastest.omega, values.omega.min() - slowest.omega]).max()
    if not (
        np.abs(balancing - running.moment).max() <= _TOLERANCE * np.abs(terms).max()
        and speed_error <= _TOLERANCE * running.omega
    ):
        message = Message("plans.mismatch", name=Message("dynamics.constant_moment"))
        raise Refusal(linkage.mechanism.source.fault("dynamics", message))


def dynamics_notices(running: SteadyRunning | None) -> Iterator[Fault]:
    """Notices of an unusual δ, an ε that goes unused, a needless flywheel or too fast a rim."""
    if running is None:
        return
    mechanism, asked, flywheel = running.cycle.linkage.mechanism, running.asked, running.flywheel
    fault = mechanism.source.fault
    if asked.delta > _UNUSUAL_DELTA:
        yield fault(place_of("delta"), Message("dynamics.unusual_delta", delta=asked.delta))
    if asked.true_speed and mechanism.drives[0].acceleration:
        yield fault("drive.0.epsilon", Message("dynamics.epsilon_unused"))
    if flywheel is None:
        yield fault("dynamics", Message("dynamics.not_needed", delta=running.delta, allowed=asked.delta))
    elif (speed := flywheel.omega * flywheel.wheel(asked.flywheel.shape).diameter / 2) > _SAFE_RIM_SPEED:
        yield fault(place_of("flywheel"), Message("dynamics.fast_rim", speed=speed, limit=_SAFE_RIM_SPEED))
