"""The names of a joint's positions, in one row along its path: a guide, a rocker's arc or a crank's circle.

Positions crowd towards the ends of a stroke. The names keep their order and are spread just enough to fit;
one that stands off its place is tied to it by a line. Rows on either side, at several distances and in each
form of the names, are tried, and the clearest is drawn. Costs are in mm of the row's distance from the path.
"""

import cmath
import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, product
from typing import NamedTuple

import numpy as np

from planmaker.drawing.canvas.clearance import Obstacles, PaddedSegment, PaddedSegments, distance
from planmaker.drawing.canvas.label_placer import CLEARANCE_MM, NEARER_MM
from planmaker.drawing.canvas.marks import Line, Mark, Polyline, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.figures.elements.pair_symbols import DOT_RADIUS
from planmaker.drawing.figures.elements.paper_pose import GuideLine, PaperPose
from planmaker.geometry import Box
from planmaker.model import FRAME
from planmaker.motion.state import Vectors
from planmaker.wording import Phrase

_DISTANCES_MM = (1.4, 6.5, 10.0, 15.0)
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
_WORTH_TRYING = 4.0  # few rows are clean, so one is tried only if it could be better by this much
_INSIDE_COST = 4.0  # for the inner side of an arc, where the link's own positions fan out
_HIDING_COST = 7.0  # for each thin line that a name hides
_CROSSING_COST = 1.5  # for each line that a name's own line crosses; half for a thin one


class RowForm(NamedTuple):
    """One way of writing the names of all the places."""

    names: Sequence[Phrase]
    height: float
    cost: float


class LabelRow(NamedTuple):
    form: RowForm
    marks: list[Mark]
    """Its lines, and the outlines of its names."""


class _RowLabel(NamedTuple):
    point: complex
    end: complex
    """Of the line from the point; the point itself if the name needs no line."""
    box: Box


def path_track(pose: PaperPose, name: str, places: Sequence[complex]) -> GuideLine | None:
    """The fixed line or circle on which a joint has these places, if there is one.

    Distances along a circle are measured from opposite the widest gap between the places.
    """
    for slider in pose.riders(FRAME):
        if pose.slides[slider].point == name:
            return pose.tracks[slider]
    links = [link for link in pose.moving if name in pose.mechanism.links[link].points]
    for pivot in (pose.points[p] for link in links for p in pose.hinges_of(link) if p in pose.pivots):
        if radius := abs(places[0] - pivot):
            angles = sorted(cmath.phase(place - pivot) for place in places)
            gaps = pairwise([*angles, angles[0] + math.tau])
            widest = max(gaps, key=lambda gap: round(gap[1] - gap[0], 6))
            return GuideLine(pivot, -cmath.rect(1, sum(widest) / 2), radius, 0, 0, 0)
    return None


def put_label_row(
    sketch: Sketch,
    track: GuideLine,
    points: Sequence[complex],
    forms: Sequence[RowForm],
    occluders: Sequence[Occluder],
    tag: Tag,
    dearest: float,
    enough: float = 0.0,
) -> LabelRow | None:
    """Draws and returns the best row of names; None if all are worse than a clean one `dearest` mm off.

    The search ends at the first row that costs less than `enough`.
    """
    order = sorted(range(len(points)), key=lambda index: track.place(points[index]).real)
    points, lettering, extent = [points[index] for index in order], sketch.style.lettering, Box.around(points)
    reach = extent.high - extent.centre + _SEARCH_MM * (1 + 1j)
    ink, faint = (each.near(extent.centre, reach) for each in sketch.obstacles())
    hinges = np.array(
        [*points, *(each.centre for each in occluders if not each.corners and each.radius > DOT_RADIUS)]
    )
    least, best = dearest, None
    for form, away, side in sorted(
        product(forms, _DISTANCES_MM, (-1, 1)), key=lambda way: way[0].cost + way[1]
    ):
        cost = form.cost + away + (_INSIDE_COST if track.radius and side > 0 else 0)
        if least < enough or cost + _WORTH_TRYING >= least or side * away > (track.radius or math.inf) / 4:
            continue
        boxes = [lettering.set(form.names[index], form.height).box for index in order]
        row = _row(track, points, [box.high - box.low for box in boxes], side * away, ink, hinges)
        if row and (cost := cost + _cost(row, away, ink, faint) + _raggedness(track, row)) < least:
            least, best = cost, (row, boxes, form)
    if best is None:
        return None
    row, boxes, form = best
    for label, box, index in zip(row, boxes, order, strict=True):
        sketch.write(form.names[index], label.box.low - box.low, form.height, tag=tag)
    lines = visible(
        [Line(each.point, each.end, tag=tag) for each in row if each.end != each.point], occluders
    )
    sketch.add(*lines)
    return LabelRow(form, [*lines, *[Polyline(label.box.corners, closed=True) for label in row]])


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
    track: GuideLine, wanted: Sequence[float], sizes: Sequence[complex], left: float
) -> Sequence[float]:
    """The places along a track at which upright boxes, so far to its left, stand clear of one another."""
    places, stretch = wanted, 1 - left / track.radius if track.radius else 1.0
    for _ in range(2 if track.radius else 1):  # On a circle the room that a box takes depends on its place.
        pitches = []
        for (s, first), (t, second) in pairwise(zip(places, sizes, strict=True)):
            along = track.tangent((s + t) / 2)
            wide = (first + second).real / 2 + abs((first - second).real * along.imag) + _BETWEEN_MM.real
            high = max(first.imag, second.imag) + _BETWEEN_MM.imag
            pitches.append(1 / max(abs(along.real) / wide, abs(along.imag) / high) / stretch)
        places = spread(wanted, pitches)
    return places


def _row(
    track: GuideLine,
    points: Sequence[complex],
    sizes: Sequence[complex],
    left: float,
    ink: Obstacles,
    hinges: Vectors,
) -> list[_RowLabel]:
    """A row of labels of these sizes, so far to the left of the track; empty unless all are near and clear.

    One that has no line to its point is nearer to that point than to any other of the `hinges`.
    """
    wanted = [track.place(point).real for point in points]
    places = _spread_along(track, wanted, sizes, left)
    shifts = np.abs(np.subtract(places, wanted))
    if shifts.max() > _FLATTEST * max(abs(left), _UNTIED_MM):
        return []
    outward = np.array([1j * track.tangent(s) for s in places]) * math.copysign(1, left)
    ends = np.array([track.at(s, left) for s in places])
    ends += outward * np.where(shifts > _UNTIED_MM / 2, max(_UNTIED_MM - abs(left), 0), 0)
    halves = np.array(sizes) / 2
    x, y = (np.clip(_SNAP * part, -1, 1) for part in (outward.real, outward.imag))
    centres = ends + x * (halves.real + _TEXT_GAP_MM) + 1j * y * (halves.imag + _TEXT_GAP_MM)
    steps = outward[:, None] * _STEPS_MM
    clear = ink.room(centres, halves) >= CLEARANCE_MM
    row: list[_RowLabel] = []
    for index, point in enumerate(points):
        centre, half, end = centres.item(index), halves.item(index), ends.item(index)
        neighbours = [label.box for label in (*row[-2:], *row[:1])]
        rivals = [at for at in hinges[np.abs(hinges - centre) < _RIVALS_MM].tolist() if abs(at - point) > 1]
        for step in _clear_steps(ink, centre, half, steps[index], clear[index]):
            tied, own = abs(end + step - point) >= _UNTIED_MM, distance(point - centre - step, half)
            plain = tied or all(distance(at - centre - step, half) > own + NEARER_MM for at in rivals)
            if plain and _apart(centre + step, half, neighbours):
                row.append(
                    _RowLabel(point, end + step if tied else point, Box(-half, half).moved(centre + step))
                )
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
    edges = [min(abs(track.place(corner).imag) for corner in label.box.corners) for label in row]
    return _RAGGED_COST * (max(edges) - min(edges))


def _cost(row: Sequence[_RowLabel], away: float, ink: Obstacles, faint: Obstacles) -> float:
    """A row's cost per name, for long lines, crossings and hidden lines. Infinite if a name is touched."""
    starts, ends, centres, corners = np.array([(p, end, box.centre, box.high) for p, end, box in row]).T
    runs, halves = ends - starts, corners - centres
    tied = runs != 0
    lines = [PaddedSegment(start + run / 2, run / 2, 0j) for start, run in zip(starts, runs, strict=True)]
    boxes = [PaddedSegment(centre, 0j, half) for centre, half in zip(centres, halves, strict=True)]
    gaps = PaddedSegments(boxes + lines).gaps(centres, halves)
    np.fill_diagonal(gaps, np.inf)
    if gaps.min() < CLEARANCE_MM:
        return math.inf
    cost = _HIDING_COST * (faint.gaps(centres, halves) < CLEARANCE_MM).sum()
    if tied.any():
        starts, runs = starts[tied], runs[tied]
        cost += _STRAY_COST * (np.abs(runs) - away).sum()
        cost += _CROSSING_COST * (ink.crossings(starts, runs) + faint.crossings(starts, runs) / 2).sum()
    return float(cost) / len(row)
