"""What the file's loads come to at each position.

A load's stroke is that of its point, or of its link's angle for a moment. Its working stroke begins at
`working_from`; else at the start of `[positions]`, if that is an extreme of a point of this link; else it
is the stroke on which a load of fixed direction resists the motion; else the slower one.
"""

import cmath
import math
from collections.abc import Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from planmaker.geometry import dot
from planmaker.model import Extreme, Load, Profile, Rows
from planmaker.motion.linkage import Linkage
from planmaker.motion.period import first_position, table_turns
from planmaker.motion.solvers.bodies import Values
from planmaker.motion.state import Motion, Numbers, State
from planmaker.motion.stroke import Gauge, Stroke, beginning_at, ends_of, far_point, find_stroke, gauge_of
from planmaker.wording import Refusal

ROUNDED_STROKE = 0.01
"""A table over the travel that ends within this share of the stroke's end is taken to end there."""
_WELL_BEGUN = math.radians(0.1)
"""The stroke of the first position is read this far after it, so that one that begins there counts."""
_STROKES: WeakKeyDictionary[Linkage, dict[int, Stroke]] = WeakKeyDictionary()


class LoadValues(NamedTuple):
    """One load at one position, or as arrays at many; None for a part that it does not have."""

    force: Values
    moment: Values
    pressure: Values


def follows_stroke(load: Load) -> bool:
    """Whether a load depends on where its link is in its stroke."""
    return load.only is not None or any(table.by_stroke for table in load.tables)


def load_gauge(linkage: Linkage, load: Load, point: str | None) -> Gauge:
    """The gauge that measures a load's stroke; for a force along a moving guide, the travel along it."""
    slide = linkage.mechanism.links[load.link].slide
    if load.turning and slide:
        return Gauge(load.link, slide.point, slide.direction, on=slide.on)
    along = None if load.direction is None else cmath.rect(1, load.direction)
    return gauge_of(linkage, load.link, point, along)


def load_stroke(linkage: Linkage, index: int) -> Stroke:
    """The stroke of `Mechanism.loads[index]`. Refuses a load whose link has none."""
    known = _STROKES.setdefault(linkage, {})
    if index not in known:
        load = linkage.mechanism.loads[index]
        stroke = find_stroke(linkage, load_gauge(linkage, load, None if load.force is None else load.at))
        if stroke is None:
            raise Refusal(linkage.chain.fault(f"load.{index}", "motion.load_no_stroke", link=load.link))
        directed = as_stated(linkage, stroke, [index]) or from_start(linkage, stroke)
        known[index] = directed or _against(linkage, load, stroke)
    return known[index]


def as_stated(linkage: Linkage, stroke: Stroke, loads: Sequence[int]) -> Stroke | None:
    """The stroke, directed to begin at `working_from` of the first of these loads with that key, or None."""
    mechanism, link = linkage.mechanism, stroke.gauge.link
    for index in loads:
        if side := mechanism.loads[index].working_from:
            point = stroke.gauge.point or far_point(linkage, link) or next(iter(mechanism.links[link].points))
            if begun := beginning_at(linkage, stroke, point, side):
                return begun
            place = f"load.{index}.working_from"
            raise Refusal(linkage.chain.fault(place, "motion.level_ends", point=point, side=side))
    return None


def from_start(linkage: Linkage, stroke: Stroke) -> Stroke | None:
    """The stroke, directed to begin at `[positions]` `start`; None unless that is its link's extreme."""
    mechanism = linkage.mechanism
    start = mechanism.positions.start if mechanism.positions else None
    if isinstance(start, Extreme) and start.point in mechanism.links[stroke.gauge.link].points:
        return beginning_at(linkage, stroke, start.point, start.side)
    return None


def _against(linkage: Linkage, load: Load, stroke: Stroke) -> Stroke:
    """The stroke, reversed if the load would drive it: its force, or its moment if it has no force."""
    by_force, by_moment = unit_work(linkage, load, stroke)
    size, work = (load.moment, by_moment) if load.force is None else (load.force, by_force)
    usual = max((y for _, y in size.rows), key=abs) if isinstance(size, Profile) else size or 0.0
    return stroke.reversed() if usual * work > 0 else stroke


def unit_work(linkage: Linkage, load: Load, stroke: Stroke) -> tuple[float, float]:
    """The work of 1 N along a load's direction, and of 1 N·m on its link, over a working stroke.

    The first is 0 for a force against the motion, and the second unless the link has a swing.
    """
    by_force = by_moment = 0.0
    slide = linkage.mechanism.links[load.link].slide
    if load.turning and slide and load.direction is not None:
        ends = load_gauge(linkage, load, None).read(linkage, stroke.ends).position
        by_force = math.cos(load.direction + slide.tilt) * float(ends[1] - ends[0])
    elif load.force is not None and load.at and load.direction is not None:
        begin, end = ends_of(linkage, stroke, load.at)
        by_force = dot(cmath.rect(1, load.direction), end - begin)
    if load.moment is not None:
        own = stroke.angular and stroke.gauge.link == load.link
        gauge = stroke.gauge if own else gauge_of(linkage, load.link, None)
        if own or find_stroke(linkage, gauge):
            first, last = gauge.read(linkage, stroke.ends).position.tolist()
            by_moment = last - first if gauge.direction is None else 0.0
    return _unless_round_off(by_force, linkage.chain.size), _unless_round_off(by_moment, 1.0)


def _unless_round_off(value: float, usual: float) -> float:
    """The value, or exactly 0 if it is negligible beside the `usual` size."""
    return value if abs(value) > 1e-9 * usual else 0.0


def stroke_rows(table: Profile, stroke: Stroke) -> tuple[Rows, ...]:
    """The rows of each stroke of a table's cycle, with x as a share of the stroke."""
    if table.over == "stroke":
        return table.strokes

    def share(distance: float, last: float) -> float:
        """A row's distance as a share of the stroke; a `last` row within rounding of the stroke is 1."""
        if abs(last / stroke.length - 1) > ROUNDED_STROKE:
            return distance / stroke.length
        return 1.0 if distance == last else min(distance / stroke.length, 1.0)

    return tuple(tuple((share(x, rows[-1][0]), y) for x, y in rows) for rows in table.strokes)


def stroke_numbers(linkage: Linkage, index: int, positions: Numbers) -> tuple[Numbers, Values]:
    """For each position, the share of a load's stroke, and which stroke of its cycle that is, from 0.

    The even strokes run the working way. Only a load with four strokes has numbers above 1.
    """
    stroke = load_stroke(linkage, index)
    share, working = stroke.progress(linkage, positions)
    number = np.where(working, 0, 1)
    table = next((table for table in linkage.mechanism.loads[index].tables if table.second_turn), None)
    if table is None:
        return share, number
    fault, place, link = linkage.chain.fault, f"load.{index}", stroke.gauge.link
    if stroke.period is None or not math.isclose(stroke.period, math.tau):
        raise Refusal(fault(place, "loads.strokes_need_crank"))
    first = first_position(linkage)
    turns = stroke.turns_since(linkage, first, positions)
    if table.first_stroke:
        begun = np.array([first + linkage.sense * _WELL_BEGUN])
        outward = bool(stroke.progress(linkage, begun)[1][0])
        if outward != (table.first_stroke % 2 == 1):
            way, one, other = (stroke.way, 1, 3) if outward else (stroke.reversed().way, 2, 4)
            raise Refusal(fault(place, "loads.other_stroke", link=link, way=way, one=one, other=other))
        turns += (table.first_stroke - 1) // 2 - stroke.turns_since(linkage, first, begun)
    return share, number + 2 * (turns.astype(int) % 2)


def over_stroke(load: Load, value: float | Profile, stroke: Stroke, share: Values, number: Values) -> Values:
    """A load's `force` or `moment`, in the file's terms, at a share of the stroke with this number."""
    if isinstance(value, Profile):
        branches = [_between(rows, share) for rows in stroke_rows(value, stroke)]
        return _only(load, np.choose(number % len(branches), branches), number)
    return _only(load, value + 0 * share, number)


def _only(load: Load, value: Values, number: Values) -> Values:
    """A load's value on the strokes with these numbers; zero on those that its key `only` leaves out."""
    if load.only is None:
        return value
    return np.where(np.equal(number % 2 == 0, load.only == "working"), value, 0.0)


def joined_rows(table: Profile) -> Rows:
    """A table's rows over an angle. Three or more that stop within a step of its period rejoin the first."""
    rows = table.rows
    end = rows[0][0] + math.tau * table_turns(table)
    is_closed = len(rows) > 2 and end - rows[-1][0] <= np.diff([x for x, _ in rows]).max() + 1e-9
    return (*rows, (end, rows[0][1])) if is_closed else rows


def over_angle(table: Profile, angles: Values) -> Values:
    """A table's values at these angles of the crank. It repeats every turn, or every several if longer."""
    first, period = table.rows[0][0], math.tau * table_turns(table)
    return _between(joined_rows(table), first + (angles - first + 1e-12) % period - 1e-12)


def table_angles(linkage: Linkage, table: Profile, positions: Values) -> Values:
    """The x of a table over an angle, at the first drive's positions."""
    return linkage.sense * (positions - first_position(linkage)) if table.over == "turned" else positions


def _between(rows: Rows, x: Values) -> Values:
    """A table's values at `x`: interpolated linearly between the rows, and zero outside them."""
    xs, ys = zip(*rows, strict=True)
    return np.where((x < xs[0] - 1e-9) | (x > xs[-1] + 1e-9), 0.0, np.interp(x, xs, ys))


def positions_of(motion: State | Motion) -> Values:
    """The first drive's positions in a motion, or its one position in a state."""
    return motion.positions if isinstance(motion, Motion) else np.float64(motion.drives[0].position)


def load_direction(load: Load, motion: State | Motion) -> Values:
    """The unit vector along which a positive force acts; zero against the motion of a point at rest."""
    if load.direction is None:
        velocity = motion.points[load.at or ""].velocity
        speed = np.abs(velocity)
        return -velocity / np.where(speed > 0, speed, 1.0)
    direction = complex(round(math.cos(load.direction), 15), round(math.sin(load.direction), 15))
    return direction * motion.links[load.link].axis if load.turning else direction


def load_values(linkage: Linkage, motion: State | Motion, index: int) -> LoadValues:
    """The force, moment and pressure of `Mechanism.loads[index]` in a state, or all through a motion."""
    load, positions = linkage.mechanism.loads[index], positions_of(motion)
    if load.opposes is not None:
        return LoadValues(-load_values(linkage, motion, load.opposes).force, None, None)
    share: Values = np.zeros_like(positions)
    number: Values = 0
    if follows_stroke(load):
        flat: Numbers = np.atleast_1d(positions)
        share, number = (part.reshape(positions.shape) for part in stroke_numbers(linkage, index, flat))

    def size(value: float | Profile) -> Values:
        """The value of the load's `force` or `moment` at the positions, in the file's terms."""
        if isinstance(value, Profile) and not value.by_stroke:
            return _only(load, over_angle(value, table_angles(linkage, value, positions)), number)
        if isinstance(value, Profile):
            return over_stroke(load, value, load_stroke(linkage, index), share, number)
        return _only(load, value + 0 * share, number)

    moment = None if load.moment is None else size(load.moment)
    if load.force is None or load.at is None:
        return LoadValues(None, moment, None)
    amount, direction = size(load.force), load_direction(load, motion)
    pressure = None if load.bore is None else amount
    return LoadValues(amount * force_factor(load) * direction + 0j, moment, pressure)


def force_factor(load: Load) -> float:
    """What turns a load's `force` into newtons: its piston's area if it is a pressure, or else 1."""
    return 1.0 if load.bore is None else math.pi * load.bore**2 / 4
