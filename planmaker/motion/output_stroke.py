"""The output's stroke, which half of it is the working one, and the notices about that.

The first of these rules that decides is taken:

1. `working_from` of a load on the output link;
2. the working stroke of a load that depends on its stroke, so that the sheets agree with the forces;
3. the half on which the loads resist the motion, those on the output link first;
4. the slower half;
5. the half that begins at `start` of `[positions]`.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from planmaker.model import SIDES, Extreme, Load, Profile
from planmaker.motion.cycle import whole_cycle
from planmaker.motion.linkage import Linkage
from planmaker.motion.load_values import (
    ROUNDED_STROKE,
    as_stated,
    follows_stroke,
    force_factor,
    from_start,
    load_gauge,
    load_stroke,
    unit_work,
)
from planmaker.motion.stroke import Stroke, far_point, find_stroke, fixed_guide, gauge_of, pivots_on_frame
from planmaker.wording import Fault, Refusal

_EQUAL = 1e-6
"""Two angles or two works that differ by less than this share decide nothing."""
_LEAST_RATIO = 0.9995
"""A K below this is printed as less than 1."""


def output_stroke(linkage: Linkage) -> Stroke | None:
    """The stroke of `output`, else of the point of `start`, else of the last slider or rocker with one."""
    asked = linkage.mechanism.positions
    start = asked.start if asked and isinstance(asked.start, Extreme) else None
    point = (asked and asked.output) or (start and start.point)
    if point:
        along = complex(SIDES[start.side]) if start and start.point == point else None
        stroke = find_stroke(linkage, gauge_of(linkage, linkage.chain.owners[point], point, along))
    else:
        stroke = _last_stroke(linkage)
    return stroke and working_stroke(linkage, stroke)


def _last_stroke(linkage: Linkage) -> Stroke | None:
    """The stroke of the last group's slider or rocker on the frame; failing that, of an earlier group's."""
    for group in reversed(linkage.structure.groups):
        links = group.links[::-1] if group.role == "assur" else ()
        gauges = [gauge_of(linkage, link, None) for link in links if fixed_guide(linkage, link)]
        gauges += [
            replace(gauge_of(linkage, link, None), point=far_point(linkage, link))
            for link in links
            if pivots_on_frame(linkage, link)
        ]
        for gauge in gauges:
            if stroke := find_stroke(linkage, gauge):
                return stroke
    return None


def working_stroke(linkage: Linkage, stroke: Stroke) -> Stroke:
    """A stroke from `find_stroke`, directed so that its working half is the one the module's rules pick."""
    loads, driven = linkage.mechanism.loads, linkage.chain.drive.link
    own = [index for index, load in enumerate(loads) if load.link == stroke.gauge.link]
    others = [index for index, load in enumerate(loads) if index not in own and load.link != driven]
    is_slower = (stroke.working_angle or 0) > (1 + _EQUAL) * (stroke.idle_angle or 0)
    return (
        as_stated(linkage, stroke, own)
        or _with_loads_stroke(linkage, stroke, own + others)
        or _resisted(linkage, stroke, own)
        or _resisted(linkage, stroke, others)
        or (stroke if is_slower else from_start(linkage, stroke))
        or stroke
    )


def _with_loads_stroke(linkage: Linkage, stroke: Stroke, loads: Sequence[int]) -> Stroke | None:
    """The output's stroke, directed as it moves in the first load's working stroke; None if none tells."""
    for index in loads:
        if follows_stroke(linkage.mechanism.loads[index]):
            theirs = load_stroke(linkage, index)
            begin, end = stroke.gauge.read(linkage, theirs.ends).position
            if abs(end - begin) > _EQUAL * stroke.length:
                return stroke if (end - begin) * stroke.rise > 0 else stroke.reversed()
    return None


def _resisted(linkage: Linkage, stroke: Stroke, loads: Sequence[int]) -> Stroke | None:
    """The stroke whose working half is that on which these loads take more work, or else give more.

    None if they do the same on both, as friction does.
    """
    stated = {index: linkage.mechanism.loads[index] for index in loads}
    constant = [load for load in stated.values() if not load.tables and not follows_stroke(load)]
    works = np.array([1.0, -1.0]) * sum(_constant_work(linkage, load, stroke) for load in constant)
    tabulated = [index for index, load in stated.items() if load.tables and not follows_stroke(load)]
    if tabulated and stroke.working_angle and stroke.period:
        cycle = whole_cycle(linkage, stroke.begin)
        begins = stroke.period * np.arange(round(cycle.length / stroke.period))
        ends = np.column_stack([begins + stroke.working_angle, begins + stroke.period]).ravel()
        works += np.diff(cycle.work(tabulated).up_to(ends), prepend=0.0).reshape(-1, 2).sum(axis=0)
    least = _EQUAL * np.abs(works).max()
    if abs(works[0] - works[1]) <= least:
        return None
    working = works.argmin() if works.min() < -least else works.argmax()
    return stroke.reversed() if working else stroke


def _constant_work(linkage: Linkage, load: Load, stroke: Stroke) -> float:
    """A constant load's work over the working stroke. A moment counts only on a link that swings."""
    by_force, by_moment = unit_work(linkage, load, stroke)
    force, moment = (size if isinstance(size, int | float) else 0.0 for size in (load.force, load.moment))
    return force * force_factor(load) * by_force + moment * by_moment


def ratio_notices(linkage: Linkage, stroke: Stroke | None) -> Iterator[Fault]:
    """A notice that the working stroke is the faster one: the crank may turn the wrong way.

    Or that there is no K to tell by.
    """
    fault = linkage.chain.fault
    if stroke and stroke.reaches_end_twice:
        yield fault("drive.0", "cycle.no_ratio")
    if stroke and (ratio := stroke.ratio) and ratio < _LEAST_RATIO:
        yield fault("drive.0", "cycle.fast_working_stroke", way=stroke.way, ratio=ratio, inverse=1 / ratio)


def load_notices(linkage: Linkage) -> Iterator[Fault]:
    """Notices about loads that act where the user may not expect them to."""
    fault = linkage.chain.fault
    for index, load in enumerate(linkage.mechanism.loads):
        if _drives_idle_stroke(linkage, index):
            yield fault(f"load.{index}.working_from", "cycle.drives_idle_stroke")
        for table in load.tables:
            first, last = (math.degrees(table.rows[end][0]) for end in (0, -1))
            if table.over == "angle" and round(first, 6) >= 360 and round(last - first, 6) <= 360:
                yield fault(f"load.{index}", "cycle.rows_in_every_turn", first=first, last=last)
            if table.over == "travel":
                yield from _travel_notices(linkage, index, table)


def _travel_notices(linkage: Linkage, index: int, table: Profile) -> Iterator[Fault]:
    """A notice that rows in units of length run past the stroke. Refuses them for a link that swings."""
    stroke, place = load_stroke(linkage, index), f"load.{index}"
    if stroke.angular:
        raise Refusal(linkage.chain.fault(place, "loads.travel_of_rocker", link=stroke.gauge.link))
    last = max(rows[-1][0] for rows in table.strokes)
    if last > stroke.length * (1 + ROUNDED_STROKE):
        yield linkage.chain.fault(place, "loads.rows_past_travel", last=last, stroke=stroke.length)


def _drives_idle_stroke(linkage: Linkage, index: int) -> bool:
    """Whether a load with `working_from` resists the working stroke, and acts unchanged on the way back."""
    load = linkage.mechanism.loads[index]
    if load.only or not load.working_from:
        return False
    stroke = find_stroke(linkage, load_gauge(linkage, load, load.at))
    if not (stroke and (stroke := as_stated(linkage, stroke, [index]))):
        return False
    by_force, by_moment = unit_work(linkage, load, stroke)
    return _mean_both_ways(load.force) * by_force < 0 or _mean_both_ways(load.moment) * by_moment < 0


def _mean_both_ways(size: float | Profile | None) -> float:
    """The mean over the stroke of a size that is the same on both strokes; 0 for any other."""
    if not isinstance(size, Profile):
        return size or 0.0
    if not size.by_stroke or size.back:
        return 0.0
    shares, values = zip(*size.rows, strict=True)
    return float(np.trapezoid(values, shares))
