"""After how many turns of the crank everything repeats, and from which angle the turns are counted."""

import math
from dataclasses import replace
from weakref import WeakKeyDictionary

from planmaker.model import Extreme, Mechanism, Profile
from planmaker.motion.linkage import Linkage
from planmaker.motion.stroke import extreme_position
from planmaker.structure.assur import analyse
from planmaker.wording import Refusal

MOST_TURNS = 24
"""A longer cycle could not be drawn, and only a mistyped angle would ask for it."""
_ROUND_OFF = 1e-9
"""Radians."""
_SETTLED = 1e-7
"""Radians. Two searches for one extreme agree within this."""
_ASSEMBLY_ROUNDS = 4
"""One to find the extreme, one to confirm it, and as many again if the hints then choose otherwise."""
_EXTREME_STARTS: WeakKeyDictionary[Linkage, float] = WeakKeyDictionary()


def table_turns(table: Profile) -> int:
    """After how many turns a table repeats: two for four strokes or rows over 360°, and so on."""
    if table.by_stroke:
        return 2 if table.second_turn else 1
    return max(1, math.ceil((table.rows[-1][0] - table.rows[0][0] - _ROUND_OFF) / math.tau))


def load_turns(mechanism: Mechanism) -> int:
    """After how many turns all the loads' tables repeat together."""
    return math.lcm(*(table_turns(table) for load in mechanism.loads for table in load.tables))


def cycle_turns(linkage: Linkage) -> int:
    """After how many turns both the motion and the loads repeat, for a crank that goes round.

    The motion alone takes two turns in a kite or a change-point chain.
    """
    turns = math.lcm(load_turns(linkage.mechanism), round((linkage.path.period or math.tau) / math.tau))
    if turns > MOST_TURNS:
        raise Refusal(linkage.chain.fault("load.0", "cycle.too_long", turns=turns, most=MOST_TURNS))
    return turns


def wrapped(angle: float, period: float) -> float:
    """The same angle from 0 up to the period. Within round-off of either end it is 0."""
    angle %= period
    return angle if _ROUND_OFF < angle < period - _ROUND_OFF else 0.0


def first_position(linkage: Linkage) -> float:
    """The crank's angle at which the cycle begins: `start` of `[positions]`, or else the stated one.

    An extreme position that recurs in each turn is taken in the tables' first turn, from 0° to 360°.
    """
    asked = linkage.mechanism.positions
    if asked is None or asked.start is None:
        return linkage.chain.drive.position
    if not isinstance(asked.start, Extreme):
        return asked.start
    if linkage not in _EXTREME_STARTS:
        _EXTREME_STARTS[linkage] = _extreme_angle(linkage, asked.start, "positions.start")
    return _EXTREME_STARTS[linkage]


def _extreme_angle(linkage: Linkage, extreme: Extreme, place: str) -> float:
    """The crank's angle at an extreme, within the motion's first period. `place` is its key in the file."""
    angle = extreme_position(linkage, extreme)
    if angle is None:
        raise Refusal(linkage.chain.fault(place, "motion.level_ends", point=extreme.point, side=extreme.side))
    return wrapped(angle, linkage.path.period or math.tau)


def at_true_angle(mechanism: Mechanism) -> Mechanism:
    """The mechanism with its crank's angle from +x, if the file measures that angle from an extreme.

    The extreme depends on the assembly, and the hints choose the assembly at the true angle. So the angle
    is found again from each new assembly, until it stays.
    """
    drive = mechanism.drives[0]
    if drive.angle_from is None or drive.turned is None:
        return mechanism
    place, position, structure = "drive.0.angle_from", drive.position, analyse(mechanism)
    for _ in range(_ASSEMBLY_ROUNDS):
        drives = (replace(drive, position=position), *mechanism.drives[1:])
        linkage = Linkage(replace(mechanism, drives=drives), structure)
        if not linkage.path.period:
            raise Refusal(linkage.chain.fault(place, "placing.no_whole_turn"))
        found = _extreme_angle(linkage, drive.angle_from, place) + linkage.sense * drive.turned
        cycle = math.tau * cycle_turns(linkage)
        if abs(math.remainder(found - position, cycle)) < _SETTLED:
            return linkage.mechanism
        position = wrapped(found, cycle)
    raise Refusal(linkage.chain.fault(place, "placing.hints_change"))
