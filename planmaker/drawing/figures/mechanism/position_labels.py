"""The names of a joint's positions, in a row along its path: a guide or a rocker's arc.

Positions crowd towards the ends of a stroke. The names keep their order and are spread just enough to fit;
one that stands off its place is tied to it by a line. Rows on either side and at several distances are tried,
and the clearest is drawn; if one row is too crowded, every other name goes across the path, or to a second
tier. Costs are in mm of the row's distance from the path.
"""

import cmath
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np

from planmaker.drawing.canvas.clearance import Obstacles, PaddedSegment, PaddedSegments, distance, segment
from planmaker.drawing.canvas.label_placer import CLEARANCE_MM, NEARER_MM
from planmaker.drawing.canvas.marks import Line, Mark, Polyline, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import LABEL_MM
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.figures.elements.pair_symbols import DOT_RADIUS
from planmaker.drawing.figures.elements.paper_pose import GuideLine, PaperPose
from planmaker.geometry import Box
from planmaker.model import FRAME
from planmaker.motion.state import Vectors
from planmaker.wording import Phrase

_DISTANCES_MM = (1.4, 6.5, 10.0, 15.0, 21.0)
"""At the first, the names stand at their points with no lines."""
_STEPS_MM = np.array(sorted((complex(x, y) for x in range(0, 13, 2) for y in (0, -2, 2, -4, 4)), key=abs))
"""How one name may step, out of the row + along it, to clear a link or its neighbour."""
_UNTIED_MM = 4.0  # a name further from its point needs a line to it
_SEARCH_MM = 40.0  # no name stands further than this from the path
_RIVALS_MM = 12.0  # a hinge further from a name cannot be taken for its own
_BETWEEN_MM = 3.0 + 1.2j  # between names side by side + one above another, so that they do not read as one
_TEXT_GAP_MM = 0.8  # from the end of a name's line to its text
_SNAP = 1.6  # a name stands squarely beside its line's end unless the line is well aslant
_FLATTEST = 1.4
"""The most that a line may run along the row for each mm towards it."""
_STRAY_COST = 2.0  # for each mm by which a name stands further from its point than the row does
_RAGGED_COST = 5.0  # for each mm by which a straight row is out of level
_DEAREST = 60.0  # of a worse row, each name is better left to find its own place
_WORTH_TRYING = 4.0  # few rows are clean, so one is tried only if it could be better by this much
_SPLIT_COST = 8.0  # for two rows in place of one
_TIERS_COST = 10.0  # and for two tiers
_TIER_MM = 5.8  # from the first tier to the second
_PAST_NAME_MM = 1.5  # a line to the second tier passes this far from a name of the first
_STRAYED_COST = 24.0  # for a name that could be taken for another hinge's
_CLOSE_MM = 7.5  # from a hinge to the middle of a name that seems to be its own, whatever its line says
_AMONG_LINKS_COST = 1.2  # for each mm of a name's line among thin links, which it looks like
_AMONG_MM = 2.0  # a line this near to a thin link is among them
_OFF_HINGE_MM = 3.0  # a name on a line keeps this far from the other hinges, or it would seem to be theirs
_INSIDE_COST = 4.0  # for the inner side of an arc, where the link's own positions fan out
_HIDING_COST = 4.5  # for each thin line that a name hides
_CROSSING_COST = 1.5  # for each line that a name's own line crosses; half for a thin one


class _RowLabel(NamedTuple):
    point: complex
    end: complex
    """Of the line from the point; the point itself if the name needs no line."""
    box: Box
    riser: complex = 0j
    """How the line goes on from there to a name of the second tier."""


def path_track(pose: PaperPose, name: str, places: Sequence[complex]) -> GuideLine | None:
    """The fixed line or circle on which a joint has these places, if there is one.

    Distances along a circle are measured from opposite the widest gap between the places.
    """
    for slider in pose.riders(FRAME):
        track = pose.tracks[slider]
        if pose.slides[slider].point == name:
            return track
        if track.radius is None and name in pose.mechanism.links[slider].points:
            return replace(track, origin=places[0])
    links = [link for link in pose.moving if name in pose.mechanism.links[link].points]
    for pivot in map(pose.pivot_of, links):
        if pivot is not None and (radius := abs(places[0] - pivot)):
            angles = sorted(cmath.phase(place - pivot) for place in places)
            gaps = pairwise([*angles, angles[0] + math.tau])
            widest = max(gaps, key=lambda gap: round(gap[1] - gap[0], 6))
            return GuideLine(pivot, -cmath.rect(1, sum(widest) / 2), radius, 0, 0, 0)
    return None


def put_label_rows(
    sketch: Sketch, track: GuideLine, names: Mapping[complex, Phrase], occluders: Sequence[Occluder], tag: Tag
) -> list[Mark]:
    """Draws the names of some places in the best row or two, and returns their lines and outlines.

    Nothing is drawn if no row is good enough.
    """
    points, extent = sorted(names, key=lambda point: track.place(point).real), Box.around(names)
    boxes = {point: sketch.style.lettering.set(names[point], LABEL_MM).box for point in points}
    reach = extent.high - extent.centre + _SEARCH_MM * (1 + 1j)
    ink, faint = (each.near(extent.centre, reach) for each in sketch.obstacles())
    discs = [each.centre for each in occluders if not each.corners and each.radius > DOT_RADIUS]
    foreign = [at for at in discs if min(abs(at - point) for point in points) > 1]
    hinges = np.array([*points, *foreign])

    def best_row(own: Sequence[complex], sides: Sequence[int], least: float) -> tuple[float, list[_RowLabel]]:
        """The cost and the labels of the best row for these places that costs less than `least`."""
        best: list[_RowLabel] = []
        sizes = [boxes[point].high - boxes[point].low for point in own]
        for away, tiers, side in product(_DISTANCES_MM, (False, True)[: 1 + (own is points)], sides):
            cost = away + (_INSIDE_COST if track.radius and side > 0 else 0) + (_TIERS_COST if tiers else 0)
            if cost + _WORTH_TRYING >= least or side * away > (track.radius or math.inf) / 4:
                continue
            row = _row(track, own, sizes, side * away, tiers, ink, hinges)
            if row and not _crosses(row, sketch.texts):
                cost += _cost(row, away, ink, faint) + _raggedness(track, row)
                cost += _strayed(row, hinges, len(points))
                least, best = (cost, row) if cost < least else (least, best)
        return least if best else math.inf, best

    least, row = best_row(points, (-1, 1), _DEAREST)
    for side in (-1, 1) if points[1:] else ():
        both = 2 * (min(least, _DEAREST) - _SPLIT_COST)
        cost, first = best_row(points[::2], (side,), both)
        more, second = best_row(points[1::2], (-side,), both - cost)
        if first and second:
            least, row = (cost + more) / 2 + _SPLIT_COST, first + second
    for label in row:
        sketch.write(names[label.point], label.box.low - boxes[label.point].low, tag=tag)
    ties = [run for each in row for run in pairwise((each.point, each.end, each.end + each.riser))]
    lines = visible([Line(start, end, tag=tag) for start, end in ties if start != end], occluders)
    sketch.add(*lines)
    return [*lines, *[Polyline(label.box.corners, closed=True) for label in row]]


def spread(wanted: Sequence[float], pitches: Sequence[float]) -> list[float]:
    """The places nearest to those `wanted`, in order, with at least its pitch between each and the next."""
    offsets = [0.0, *accumulate(pitches)]
    runs: list[list[float]] = []
    for place, offset in zip(wanted, offsets, strict=True):
        runs.append([place - offset])
        while len(runs) > 1 and sum(runs[-2]) / len(runs[-2]) > sum(runs[-1]) / len(runs[-1]):
            runs[-2:] = [runs[-2] + runs[-1]]
    levels = [sum(run) / len(run) for run in runs for _ in run]
    return [level + offset for level, offset in zip(levels, offsets, strict=True)]


def _spread_along(
    track: GuideLine, wanted: Sequence[float], sizes: Sequence[complex], left: float, tiers: bool
) -> Sequence[float]:
    """The places along a track at which upright boxes, so far to its left, stand clear of one another."""
    places, stretch = wanted, 1 - left / track.radius if track.radius else 1.0
    for _ in range(2 if track.radius else 1):  # On a circle the room that a box takes depends on its place.
        pitches = []
        for (s, first), (t, second) in pairwise(zip(places, sizes, strict=True)):
            along = track.tangent((s + t) / 2)
            wide = (first + second).real / 2 + abs((first - second).real * along.imag) + _BETWEEN_MM.real
            high = max(first.imag, second.imag) + _BETWEEN_MM.imag
            if tiers:  # Half of the name in the first tier, and room for the other's line.
                wide = max(first.real, second.real) / 2 + _PAST_NAME_MM
            pitches.append(1 / max(abs(along.real) / wide, abs(along.imag) / high) / stretch)
        places = spread(wanted, pitches)
    return places


def _row(
    track: GuideLine,
    points: Sequence[complex],
    sizes: Sequence[complex],
    left: float,
    tiers: bool,
    ink: Obstacles,
    hinges: Vectors,
) -> list[_RowLabel]:
    """A row of labels of these sizes, so far to the left of the track; empty unless all are near and clear.

    One that has no line to its point is nearer to that point than to any other of the `hinges`.
    """
    wanted = [track.place(point).real for point in points]
    places = _spread_along(track, wanted, sizes, left, tiers)
    shifts = np.abs(np.subtract(places, wanted))
    if shifts.max() > _FLATTEST * max(abs(left), _UNTIED_MM):
        return []
    outward = np.array([1j * track.tangent(s) for s in places]) * math.copysign(1, left)
    ends = np.array([track.at(s, left) for s in places])
    ends += outward * np.where(shifts > _UNTIED_MM / 2, max(_UNTIED_MM - abs(left), 0), 0)
    halves = np.array(sizes) / 2
    x, y = (np.clip(_SNAP * part, -1, 1) for part in (outward.real, outward.imag))
    centres = ends + x * (halves.real + _TEXT_GAP_MM) + 1j * y * (halves.imag + _TEXT_GAP_MM)
    risers = outward * np.where(np.arange(len(points)) % 2, _TIER_MM if tiers else 0, 0)
    centres += risers
    steps = outward[:, None] * _STEPS_MM
    clear = ink.room(centres, halves) >= CLEARANCE_MM
    row: list[_RowLabel] = []
    for index, point in enumerate(points):
        centre, half, end, riser = (each.item(index) for each in (centres, halves, ends, risers))
        neighbours = [label.box for label in (*row[-2:], *row[:1])]
        rivals = [at for at in hinges[np.abs(hinges - centre) < _RIVALS_MM].tolist() if abs(at - point) > 1]
        for step in _clear_steps(ink, centre, half, steps[index], clear[index]):
            tied, own = abs(end + riser + step - point) >= _UNTIED_MM, distance(point - centre - step, half)
            room = min(own + NEARER_MM, _OFF_HINGE_MM if tied else math.inf)
            plain = all(distance(at - centre - step, half) > room for at in rivals)
            if plain and _apart(centre + step, half, neighbours):
                box = Box(-half, half).moved(centre + step)
                row.append(_RowLabel(point, end + step, box, riser) if tied else _RowLabel(point, point, box))
                break
        else:
            return []
    return row


def _clear_steps(
    ink: Obstacles, centre: complex, half: complex, steps: Vectors, clear: bool
) -> Iterator[complex]:
    """The steps that take a box clear of the ink. They are measured only if staying put will not do."""
    if clear:
        yield 0j
    yield from steps[ink.room(centre + steps, half) >= CLEARANCE_MM].tolist()


def _apart(centre: complex, half: complex, boxes: Sequence[Box]) -> bool:
    """Whether a name has at least half the usual gap from each of some others."""
    reach = half + _BETWEEN_MM / 2
    return not any(map(Box(centre - reach, centre + reach).overlaps, boxes))


def _raggedness(track: GuideLine, row: Sequence[_RowLabel]) -> float:
    """The cost of a row along a straight track for not being level."""
    if track.radius:
        return 0.0
    edges = [min(abs(track.place(corner - each.riser).imag) for corner in each.box.corners) for each in row]
    return _RAGGED_COST * (max(edges) - min(edges))


def _ties(row: Sequence[_RowLabel]) -> list[PaddedSegment]:
    """The names' lines: first each one's from its point, then each one's on to the second tier."""
    first = [segment(each.point, each.end, 0.0) for each in row]
    return first + [segment(each.end, each.end + each.riser, 0.0) for each in row]


def _crosses(row: Sequence[_RowLabel], texts: Sequence[Box]) -> bool:
    """Whether a line of a row runs through one of these texts."""
    if not texts:
        return False
    centres, corners = np.array([(box.centre, box.high) for box in texts]).T
    return bool(PaddedSegments(_ties(row)).gaps(centres, corners - centres).min() < CLEARANCE_MM)


def _strayed(row: Sequence[_RowLabel], hinges: Vectors, own: int) -> float:
    """A row's cost per name for standing by a wrong hinge. The first `own` hinges are its joint's."""
    points, centres = np.array([(label.point, label.box.centre) for label in row]).T
    distances = np.abs(centres[:, None] - hinges)
    nearest, least = distances.argmin(axis=1), distances.min(axis=1)
    wrong = (least < _CLOSE_MM) & (least < np.abs(centres - points) - NEARER_MM)
    return _STRAYED_COST * float((wrong | (nearest >= own)).mean())


def _cost(row: Sequence[_RowLabel], away: float, ink: Obstacles, faint: Obstacles) -> float:
    """A row's cost per name, for long lines, crossings and hidden lines. Infinite if a name is touched."""
    starts, ends, centres, corners, risers = np.array([(p, e, b.centre, b.high, r) for p, e, b, r in row]).T
    runs, halves = ends - starts, corners - centres
    tied = runs != 0
    boxes = [PaddedSegment(centre, 0j, half) for centre, half in zip(centres, halves, strict=True)]
    gaps = PaddedSegments(boxes + _ties(row)).gaps(centres, halves)
    if gaps[~np.tile(np.eye(len(row), dtype=bool), (3, 1))].min(initial=np.inf) < CLEARANCE_MM:
        return math.inf
    cost = _HIDING_COST * (faint.gaps(centres, halves) < CLEARANCE_MM).sum()
    if tied.any():
        starts, runs, risen = starts[tied], runs[tied], (runs + risers)[tied]
        cost += _STRAY_COST * (np.abs(runs) - away).sum()
        cost += _CROSSING_COST * (ink.crossings(starts, risen) + faint.crossings(starts, risen) / 2).sum()
        cost += _AMONG_LINKS_COST * np.abs(risen)[faint.room(starts + 2 * risen / 3) < _AMONG_MM].sum()
    return float(cost) / len(row)
