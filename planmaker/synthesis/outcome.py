"""A finished synthesis, as the figure and the note report it."""

import math
from collections.abc import Mapping
from dataclasses import field, replace
from functools import lru_cache

from planmaker.frozen import frozen
from planmaker.model import Condition
from planmaker.motion.linkage import Linkage
from planmaker.motion.stroke import fixed_guide
from planmaker.synthesis.requirements import (
    Peak,
    Requirement,
    coordinates,
    extremes,
    greatest_pressure_angle,
    requirements,
)
from planmaker.synthesis.trial_motion import exact_motion

_SAME_POSITION = 1e-5
"""In the chain's unit. Also how far short of a dead point the end of a limited travel is shown."""


@frozen
class LinkOutcome:
    """What a link that a condition is about does."""

    condition: Condition
    ends: tuple[Peak, Peak] | None
    """Its least and greatest coordinate; None if it goes round, or the first drive's travel is not whole."""
    pressure_angle: Peak | None


@frozen
class SynthesisOutcome:
    requirements: tuple[Requirement, ...]
    links: tuple[LinkOutcome, ...]
    """One for each condition."""
    rams: Mapping[int, tuple[Peak, Peak]]
    """The extremes of the other links that slide on the frame."""


@frozen
class ShownPositions:
    """Positions of the first drive that one figure shows: two extremes, or those that a link must pass."""

    links: tuple[int, ...]
    positions: tuple[float, ...]
    marks: tuple[str, ...]
    """What tells each position's points apart: a prime, or a number."""
    extreme: bool = False
    ranges: Mapping[int, float] = field(default_factory=dict)
    """By link, the change of its coordinate from the first extreme to the second."""
    overlap: float | None = None
    """θ, if the crank goes round once between the extremes and back."""


@lru_cache(maxsize=2)
def outcome_of(linkage: Linkage) -> SynthesisOutcome:
    """What the mechanism found really does: each requirement's value, and its links' extremes."""
    motion = exact_motion(linkage)
    links = []
    for condition in linkage.mechanism.conditions:
        has_ends = motion.periodic or any((condition.stroke, condition.swing, condition.extremes))
        ends = extremes(motion, condition, coordinates(motion, condition)) if has_ends else None
        links.append(LinkOutcome(condition, ends, greatest_pressure_angle(motion, condition.link)))
    rams = {}
    for number in linkage.mechanism.links.keys() - {each.condition.link for each in links}:
        if motion.periodic and (guide := fixed_guide(linkage, number)):
            ram = Condition(number, guide.point)
            if ends := extremes(motion, ram, coordinates(motion, ram)):
                rams[number] = ends
    return SynthesisOutcome(tuple(requirements(motion, linkage.chain.size)), tuple(links), rams)


def shown_positions(linkage: Linkage, outcome: SynthesisOutcome) -> list[ShownPositions]:
    """The positions of each synthesis figure: the extremes, once if links share them; then those passed."""
    extreme: list[ShownPositions] = []
    passed: list[ShownPositions] = []
    for each in outcome.links:
        condition, count = each.condition, sum(len(shown.positions) for shown in passed)
        if condition.passes:
            positions = tuple(at for at, _ in condition.passes)
            marks = tuple(str(count + n + 1) for n in range(len(positions)))
            passed.append(ShownPositions((condition.link,), positions, marks))
        if each.ends and replace(condition, passes=()) != Condition(condition.link, condition.point):
            _add_extremes(linkage, extreme, condition.link, each.ends)
    count = len(extreme)
    for link, ends in outcome.rams.items():
        _add_extremes(linkage, extreme, link, ends)  # A ram is dimensioned only if it shares these extremes.
    return extreme[:count] + passed


def _add_extremes(linkage: Linkage, known: list[ShownPositions], link: int, ends: tuple[Peak, Peak]) -> None:
    """Adds a link's extremes to the `known` figure with the same positions, or else as a new figure."""
    travel, near = linkage.travel, _SAME_POSITION * linkage.chain.unit
    period = travel.high - travel.low

    def is_at(peak: Peak, position: float) -> bool:
        apart = peak.at - position
        return abs(math.remainder(apart, period) if travel.full else apart) < 2 * near

    for index, shown in enumerate(known):
        for first, second in (ends, ends[::-1]):
            if is_at(first, shown.positions[0]) and is_at(second, shown.positions[1]):
                ranges = {**shown.ranges, link: second.value - first.value}
                known[index] = replace(shown, links=tuple(ranges), ranges=ranges)
                return
    first, second = sorted(ends, key=lambda end: -_reach(linkage, link, end.at))
    positions = tuple(inside_travel(linkage, end.at) for end in (first, second))
    one_turn = travel.full and math.isclose(period, math.tau)
    overlap = abs((second.at - first.at) % math.tau - math.pi) if one_turn else None
    ranges = {link: second.value - first.value}
    known.append(ShownPositions((link,), positions, ("′", "″"), True, ranges, overlap))


def inside_travel(linkage: Linkage, position: float) -> float:
    """The same position, or one just clear of the dead point at which a limited travel ends."""
    travel, margin = linkage.travel, _SAME_POSITION * linkage.chain.unit
    return position if travel.full else min(max(position, travel.low + margin), travel.high - margin)


def _reach(linkage: Linkage, link: int, position: float) -> float:
    """How far a link's joints are from the first drive's. The first extreme is the one stretched out."""
    state, links = linkage.state(inside_travel(linkage, position)), linkage.mechanism.links
    origin = state.points[next(iter(links[linkage.chain.drive.link].points))].position
    joints = [pair.point for pair in linkage.structure.pairs if link in pair.links]
    return round(sum(abs(state.points[name].position - origin) for name in joints), 9)
