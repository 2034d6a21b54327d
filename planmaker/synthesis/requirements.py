"""The conditions as equations: what each requires, and what a trial mechanism gives."""

import cmath
import math
from collections.abc import Iterator
from itertools import product
from typing import Literal, NamedTuple

import numpy as np

from planmaker.model import Condition
from planmaker.motion.solvers.bodies import dots
from planmaker.motion.state import Numbers
from planmaker.motion.stroke import WIDEST_SWING
from planmaker.synthesis.pressure_angle import pressure_angles
from planmaker.synthesis.trial_motion import TrialMotion

_MOST_EQUAL = 4  # extremes of one value that are looked for: two toggles in a row give four
_NEIGHBOURS = np.arange(-3, 4)
_TO_POLYNOMIAL = np.linalg.inv(np.vander(_NEIGHBOURS))
"""Gives the polynomial through a sample and its neighbours, on which an extreme is then found."""

RequirementKey = Literal["stroke", "swing", "extremes", "ratio", "passes", "pressure_angle"]


class Requirement(NamedTuple):
    """One equation, in metres and radians. `obtained` is NaN where the motion has no such quantity."""

    condition: int
    key: RequirementKey
    required: float
    obtained: float
    error: float
    """Their difference, scaled so that equations of all kinds weigh alike."""
    at: float | None = None
    """The first drive's position, for an extreme or a position that is passed."""


class Peak(NamedTuple):
    """An extreme value, and the first drive's position there."""

    value: float
    at: float


def requirements(motion: TrialMotion, size: float) -> list[Requirement]:
    """Every equation of the conditions, with its error. `size` is the length that weighs as one radian."""
    found: list[Requirement] = []
    passed = motion.count
    for index, condition in enumerate(motion.chain.mechanism.conditions):
        values = coordinates(motion, condition)
        unit = size if condition.point else 1.0
        found += _of_range(motion, index, condition, values, unit)
        for at, wanted in condition.passes:
            value = values[passed] if condition.point else _turned_to(wanted, values[passed])
            found.append(Requirement(index, "passes", wanted, float(value), (value - wanted) / unit, at))
            passed += 1
        if (wanted_angle := condition.pressure_angle) is not None:
            value, at = greatest_pressure_angle(motion, condition.link) or (math.nan, math.nan)
            found.append(Requirement(index, "pressure_angle", wanted_angle, value, value - wanted_angle, at))
    return found


def coordinates(motion: TrialMotion, condition: Condition) -> Numbers:
    """The travel of the condition's point along its guide, or the angle of its link's axis."""
    link, body = motion.chain.mechanism.links[condition.link], motion.bodies[condition.link]
    if condition.point and link.slide:
        place = body.at(link.points[condition.point]).position
        values = dots(link.slide.direction, place - link.slide.origin)
    else:
        values = np.angle(body.axis)
    return np.broadcast_to(values, motion.positions.shape)


def extremes(motion: TrialMotion, condition: Condition, values: Numbers) -> tuple[Peak, Peak] | None:
    """The least and the greatest of a condition's `coordinates`; None if its link goes round."""
    values = values[: motion.count]
    if not condition.point:
        steps = np.diff(values)
        values = values[0] + np.concatenate([[0.0], np.cumsum(steps - math.tau * np.rint(steps / math.tau))])
        if np.ptp(values) > WIDEST_SWING:
            return None
    lowest = _peak(motion, -values)
    return Peak(-lowest.value, lowest.at), _peak(motion, values)


def greatest_pressure_angle(motion: TrialMotion, link: int) -> Peak | None:
    """The link's greatest pressure angle and where it occurs; None if it has no such angle."""
    angles = pressure_angles(motion, link)
    if angles is None:
        return None
    peak = _peak(motion, angles[: motion.count])
    index = motion.chain.group_index[link]
    # Where the link's own rod ends a limited travel, it stands square to the pin's path.
    jams = not motion.periodic and motion.margins[index] == 0 and motion.chain.groups[index].kind in (1, 2)
    return Peak(math.pi / 2 if jams else min(peak.value, math.pi / 2), peak.at)


def overlap_angle(ratio: float) -> float:
    """θ: by how much the crank's angle in the slower stroke exceeds a half turn."""
    return math.pi * (ratio - 1) / (ratio + 1)


def _of_range(
    motion: TrialMotion, index: int, condition: Condition, values: Numbers, unit: float
) -> Iterator[Requirement]:
    """The equations of a condition's stroke or swing, its extremes and its K."""
    if (condition.stroke, condition.swing, condition.extremes, condition.ratio) == (None,) * 4:
        return
    low, high = extremes(motion, condition, values) or (Peak(math.nan, math.nan),) * 2
    extent = high.value - low.value
    if (wanted := condition.stroke or condition.swing) is not None:
        key: RequirementKey = "stroke" if condition.point else "swing"
        yield Requirement(index, key, wanted, extent, extent / wanted - 1)
    if condition.extremes:
        for end, peak in _matched(condition, low, high):
            yield Requirement(index, "extremes", end, peak.value, (peak.value - end) / unit, peak.at)
    if condition.ratio is not None:
        # Past a toggle an extreme is reached twice. Round-off must not choose which of them gives K.
        aim = overlap_angle(condition.ratio)
        lows, highs = (_equal_peaks(motion, condition, values, *end) for end in ((low, -1), (high, 1)))
        overlaps = (_overlap(motion, values, *pair) for pair in product(lows, highs))
        overlap = min(overlaps, key=lambda each: abs(abs(each) - aim))
        # The sign is kept for K = 1, where the magnitude would have a corner at the root.
        error = overlap if condition.ratio == 1 else abs(overlap) - aim
        ratio = (math.pi + abs(overlap)) / max(math.pi - abs(overlap), math.ulp(1))
        yield Requirement(index, "ratio", condition.ratio, ratio, error)


def _equal_peaks(
    motion: TrialMotion, condition: Condition, values: Numbers, peak: Peak, sign: int
) -> list[Peak]:
    """The greatest (`sign` 1) or least extreme, and the others that the samples show to equal it."""
    if not motion.periodic or math.isnan(peak.value):
        return [peak]
    signed = sign * (values[: motion.count] if condition.point else np.unwrap(values[: motion.count]))
    tops = np.flatnonzero((signed > np.roll(signed, 1)) & (signed >= np.roll(signed, -1)))
    if len(tops) < 2:
        return [peak]
    least = sign * peak.value - np.ptp(signed) / motion.count**2
    others = (_peak(motion, signed, top) for top in tops[np.argsort(-signed[tops])[1:_MOST_EQUAL]].tolist())
    return [peak, *(other._replace(value=peak.value) for other in others if other.value > least)]


def _matched(condition: Condition, low: Peak, high: Peak) -> list[tuple[float, Peak]]:
    """Each required end with the extreme that is to meet it. Angles may differ by whole turns."""
    first, second = sorted(condition.extremes or ())
    if condition.point or math.isnan(low.value):
        return [(first, low), (second, high)]
    # Ends over half a turn apart, as in [350, 30], may also mean the short way from one to the other.
    extent = high.value - low.value
    the_other_way = second - first > math.pi > extent
    middle = (first + second) / 2 + (math.pi if the_other_way else 0.0)
    shift = _turned_to(middle, low.value + extent / 2) - (low.value + extent / 2)
    low, high = low._replace(value=low.value + shift), high._replace(value=high.value + shift)
    if the_other_way:
        return [(first, high._replace(value=high.value - math.tau)), (second, low)]
    return [(first, low), (second, high)]


def _overlap(motion: TrialMotion, values: Numbers, low: Peak, high: Peak) -> float:
    """θ, positive where the crank turns further counter-clockwise from `low` to `high` than back."""
    if not motion.periodic:
        return math.nan
    period = float(motion.count * (motion.positions[1] - motion.positions[0]))
    samples = values[: motion.count]
    # A link may repeat sooner than the chain, if the group that takes two turns does not drive it.
    while round(period / math.tau) % 2 == 0 and np.allclose(samples, np.roll(samples, len(samples) // 2)):
        period, samples = period / 2, np.split(samples, 2)[0]
    return math.tau * ((high.at - low.at) / period % 1) - math.pi


def _turned_to(wanted: float, angle: float) -> float:
    """The same direction as `angle`, within half a turn of `wanted`."""
    return wanted + cmath.phase(cmath.rect(1, angle - wanted))


def _peak(motion: TrialMotion, values: Numbers, top: int | None = None) -> Peak:
    """The greatest value, or that near the sample `top`, interpolated between the even samples."""
    best, count = int(values.argmax()) if top is None else top, len(values)
    if not motion.periodic and best in (0, count - 1):
        return Peak(float(values[best]), float(motion.positions[best]))
    centre = best if motion.periodic else min(max(best, 3), count - 4)
    coefficients = (_TO_POLYNOMIAL @ (values[(centre + _NEIGHBOURS) % count] - values[best])).tolist()
    offset = start = float(best - centre)
    for _ in range(12):
        value = slope = half_curvature = 0.0
        for coefficient in coefficients:
            half_curvature = half_curvature * offset + slope
            slope = slope * offset + value
            value = value * offset + coefficient
        step = -slope / (2 * half_curvature) if half_curvature < 0 else 0.0
        if abs(step) < 1e-12:
            break
        offset = min(max(offset + step, start - 1), start + 1)
    spacing = motion.positions[1] - motion.positions[0]
    return Peak(float(values[best] + value), float(motion.positions[centre] + offset * spacing))
