"""The numbered positions of `[positions]`, and the stroke of the output link."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from planmaker.frozen import frozen
from planmaker.model import Positions
from planmaker.motion.linkage import Linkage
from planmaker.motion.output_stroke import output_stroke, ratio_notices
from planmaker.motion.period import cycle_turns, first_position, load_turns, wrapped
from planmaker.motion.refusals import position_words, travel_words
from planmaker.motion.state import Travel
from planmaker.motion.stroke import AS_TYPED, Stroke, fastest_position
from planmaker.wording import Fault, Refusal

_COINCIDE = math.radians(0.5)
"""Positions nearer than this, in the chain's unit, are one: a crank drawn 50 mm long moves under 0.5 mm."""


@frozen
class NamedPosition:
    name: str
    """Its number; an extra extreme position takes the number before it and a prime, as in `4′`."""
    position: float
    """The first drive's position, in radians or metres."""
    analysed: bool = False
    extreme: bool = False
    """Whether the output is at an end of its stroke."""
    coincides_with: tuple[str, ...] = ()
    """The positions in the cycle's other turns in which the mechanism stands just as in this one."""
    asked_as: tuple[float | str, ...] = ()
    """The entries of `Positions.extra` that this position answers."""


@frozen
class Turn:
    positions: tuple[NamedPosition, ...]
    """In the order of the motion; none if the file has no `[positions]`."""
    travel: Travel
    """For a crank that goes round, one whole cycle from its stated angle."""
    stroke: Stroke | None
    notices: tuple[Fault, ...] = ()
    true_speed: bool = False
    """Whether the crank's speed differs from one position to another."""

    @property
    def turns(self) -> int:
        """The crank's turns in a cycle; 1 if it does not go round."""
        return round((self.travel.high - self.travel.low) / math.tau) if self.travel.full else 1

    @property
    def distinct(self) -> dict[str, tuple[str, ...]]:
        """The positions to draw, each with those that coincide with it and are not drawn.

        Of coinciding positions the analysed ones are drawn, or else the first.
        """
        analysed = {one.name for one in self.positions if one.analysed}
        drawn: dict[str, tuple[str, ...]] = {}
        for one in self.positions:
            if one.analysed or not any(name in analysed or name in drawn for name in one.coincides_with):
                drawn[one.name] = tuple(name for name in one.coincides_with if name not in analysed)
        return drawn

    @property
    def distinct_plans(self) -> dict[str, tuple[str, ...]]:
        """The positions whose velocity plans are drawn, as in `distinct`; at the true speed, all of them."""
        return {one.name: () for one in self.positions} if self.true_speed else self.distinct

    @property
    def output(self) -> str | None:
        """The point whose stroke is reported. A rocking block has a stroke but no such point."""
        return self.stroke.gauge.point if self.stroke else None


def turn(linkage: Linkage) -> Turn | None:
    """The file's numbered positions and its output's stroke; None if it has neither."""
    asked, travel = linkage.mechanism.positions, linkage.travel
    if travel.full:
        travel = replace(travel, high=travel.low + math.tau * cycle_turns(linkage))
    stroke = output_stroke(linkage)
    if asked is None:
        return Turn((), travel, stroke, tuple(ratio_notices(linkage, stroke))) if stroke else None
    places = _round_the_turn(linkage, asked.count) if travel.full else _within_range(linkage, asked.count)
    positions = [NamedPosition(str(asked.first + index), place) for index, place in enumerate(places)]
    if stroke:
        positions = _with_extremes(linkage, positions, stroke, asked.other_extreme)
    positions = _with_extras(linkage, positions, stroke, asked)
    if travel.full:
        cycle = travel.high - travel.low
        positions = [replace(one, position=wrapped(one.position, cycle)) for one in positions]
    if travel.full and numbered_turns(linkage) > 1:
        positions = [replace(one, coincides_with=_coinciding(linkage, one, positions)) for one in positions]
    analysed = {one.name for one in positions if one.asked_as and asked.analyse_extra}
    if asked.analyse is not None or not analysed:
        analysed |= _chosen(linkage, asked, positions)
    positions = [replace(one, analysed=one.name in analysed) for one in positions]
    notices = (*_notices(linkage, asked, stroke), *ratio_notices(linkage, stroke))
    return Turn(tuple(positions), travel, stroke, notices, linkage.speed_law is not None)


def numbered_turns(linkage: Linkage) -> int:
    """Over how many turns the positions are spread: one, or the whole cycle if a load's table is longer."""
    return cycle_turns(linkage) if load_turns(linkage.mechanism) > 1 else 1


def _round_the_turn(linkage: Linkage, count: int) -> list[float]:
    """The crank's angles at `count` even steps from the first position, the way that it turns."""
    start, step = first_position(linkage), linkage.sense * math.tau * numbered_turns(linkage) / count
    return [start + step * index for index in range(count)]


def _within_range(linkage: Linkage, count: int) -> list[float]:
    """Even positions over a limited travel, half a step clear of its ends, through the stated one if able.

    Between a cylinder's stated limits they run from one limit to the other.
    """
    stated, path = linkage.chain.drive.position, linkage.path
    if limits := linkage.chain.drive.limits:
        first, last = limits[:: linkage.sense]
        return [first + (last - first) * index / max(count - 1, 1) for index in range(count)]
    reach = linkage.chain.unit * (1 if linkage.chain.drive.slides else math.pi)
    low = stated - reach if path.low.group is None else path.low.position
    high = stated + reach if path.high.group is None else path.high.position
    step = (high - low) / (count + 1)
    nearest = round((stated - low) / step)
    anchor, number = (stated, nearest) if 1 <= nearest <= count else (low, 0)
    places = [anchor + step * (index - number) for index in range(1, count + 1)]
    return places[:: linkage.sense]


def _apart(linkage: Linkage, first: float, second: float, period: float | None) -> float:
    """The distance between two positions in the chain's unit, less any whole periods."""
    if period:
        return abs(math.remainder(first - second, period))
    return abs(first - second) / linkage.chain.unit


def _coinciding(linkage: Linkage, one: NamedPosition, positions: list[NamedPosition]) -> tuple[str, ...]:
    """The names of the other positions that are a whole number of the motion's periods away."""
    return tuple(
        other.name
        for other in positions
        if other is not one and _apart(linkage, one.position, other.position, linkage.path.period) < AS_TYPED
    )


def _with_extremes(
    linkage: Linkage, positions: list[NamedPosition], stroke: Stroke, add: bool
) -> list[NamedPosition]:
    """The positions with the stroke's ends marked as extreme, and if `add`, with the missing ends added."""
    travel, sense, start = linkage.travel, linkage.sense, positions[0].position
    ends, period, cycle = [stroke.begin, stroke.end], stroke.period, None
    marked = [
        replace(one, extreme=any(_apart(linkage, one.position, end, period) < _COINCIDE for end in ends))
        for one in positions
    ]
    if period:
        cycle = max(math.tau * numbered_turns(linkage), period)
        ends = [
            start + sense * (sense * (end - start) % period + period * repeat)
            for end in ends
            for repeat in range(round(cycle / period))
        ]
    else:
        ends = [end for end in ends if min(end - travel.low, travel.high - end) > 1e-3 * linkage.chain.unit]
    for end in sorted(ends, key=lambda end: sense * end) if add else ():
        if all(_apart(linkage, one.position, end, cycle) >= _COINCIDE for one in marked):
            marked.append(NamedPosition("", end, extreme=True))
    return _in_order(linkage, marked)


def _in_order(linkage: Linkage, positions: list[NamedPosition]) -> list[NamedPosition]:
    """The positions in the order of the motion, each unnumbered one named after that before it."""
    named: list[NamedPosition] = []
    last = positions[0].name
    for one in sorted(positions, key=lambda one: linkage.sense * one.position):
        last = one.name if one.name.isdigit() else last + "′"
        while any(other.name == last for other in named):
            last += "′"
        named.append(replace(one, name=last))
    return named


def _extra_place(linkage: Linkage, stroke: Stroke | None, extra: float | str) -> float:
    """The first drive's position for an entry of `extra`. Refuses one that it cannot reach."""
    drive, fault = linkage.chain.drive, linkage.chain.fault
    if isinstance(extra, str):
        if stroke is None or not (linkage.travel.full or drive.limits):
            raise Refusal(fault("positions.extra", "placing.no_fastest"))
        return fastest_position(linkage, stroke, working=extra == "fastest working")
    if drive.limits and not drive.limits[0] <= extra <= drive.limits[1]:
        raise Refusal(fault("positions.extra", "placing.extra_outside", s=extra))
    if not linkage.travel.full:
        return float(linkage.within_travel(np.array([extra]))[0])
    return extra if drive.turned is None else drive.position + linkage.sense * (extra - drive.turned)


def _with_extras(
    linkage: Linkage, positions: list[NamedPosition], stroke: Stroke | None, asked: Positions
) -> list[NamedPosition]:
    """The positions with those of `extra` added in the order of the motion, the unnumbered named anew."""
    if not asked.extra:
        return positions
    sense, start, found = linkage.sense, positions[0].position, list(positions)
    cycle = math.tau * numbered_turns(linkage) if linkage.travel.full else None
    for extra in asked.extra:
        place = _extra_place(linkage, stroke, extra)
        place = start + sense * (sense * (place - start) % cycle) if cycle else place
        nearest = min(found, key=lambda one: _apart(linkage, one.position, place, cycle))
        if _apart(linkage, nearest.position, place, cycle) < AS_TYPED:
            found[found.index(nearest)] = replace(nearest, asked_as=(*nearest.asked_as, extra))
        else:
            found.append(NamedPosition("", place, asked_as=(extra,)))
    return _in_order(linkage, found)


def _chosen(linkage: Linkage, asked: Positions, positions: list[NamedPosition]) -> set[str]:
    """The names of the positions in `analyse`; by default the stated one, or else the first non-extreme."""
    names = {one.name for one in positions}
    if asked.analyse == "all":
        return names
    if asked.analyse is not None:
        if unknown := [number for number in asked.analyse if str(number) not in names]:
            fault, first, last = linkage.chain.fault, asked.first, asked.first + asked.count - 1
            raise Refusal(
                fault("positions.analyse", "motion.no_such_position", numbers=unknown, first=first, last=last)
            )
        return set(map(str, asked.analyse))
    angle = linkage.chain.drive.position
    period = math.tau * numbered_turns(linkage) if linkage.travel.full else None
    stated = [one for one in positions if _apart(linkage, one.position, angle, period) < AS_TYPED]
    return {(stated or [one for one in positions if not one.extreme] or positions)[0].name}


def _notices(linkage: Linkage, asked: Positions, stroke: Stroke | None) -> Iterator[Fault]:
    """Notices of a limited travel, a long cycle, a near fold, and keys that had no effect."""
    chain, path = linkage.chain, linkage.path
    if not (chain.drive.limits or path.period):
        closed = "motion.slider_range" if chain.drive.slides else "motion.crank_range"
        key = closed if path.has_two_ends else "motion.open_range"
        yield chain.fault("positions", key, link=chain.drive.link, range=travel_words(path))
    if not linkage.travel.full and asked.start is not None:
        yield chain.fault("positions.start", "motion.start_unused")
    if linkage.travel.full and path.period and path.period > math.tau * numbered_turns(linkage):
        yield chain.fault("positions", "motion.long_cycle", turns=round(path.period / math.tau))
    for group, branch in zip(chain.groups, path.branches, strict=True):
        if near := [place for place in branch.near_folds if path.low.position < place < path.high.position]:
            at = position_words(chain, near[0])
            yield chain.fault(f"link.{group.links[0]}", "motion.near_fold", group=group.name, at=at)
    if stroke is None and (asked.output or asked.other_extreme):
        yield chain.fault("positions", "motion.no_stroke")
