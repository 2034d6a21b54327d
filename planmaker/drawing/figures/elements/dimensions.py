"""Dimensions after GOST 2.307: two extension lines, and between them a line with two arrowheads."""

import cmath
import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from planmaker.drawing.canvas.marks import Arc, Line, Mark, Polyline, Tag, Text
from planmaker.drawing.canvas.sketch import Sketch, arrowhead
from planmaker.drawing.canvas.style import LABEL_MM
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.elements.pair_symbols import rectangle
from planmaker.drawing.settings.placing import PLACING
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.frozen import frozen
from planmaker.geometry import cross, dot, unit
from planmaker.wording import Phrase, plain

OVERRUN_MM = 1.5  # of an extension line past the arrowhead
_OVER_LINE_MM = 0.8  # from a dimension line to the lowest ink of its text, which may be an index
_INSIDE_MM = 8.0
"""A shorter dimension has its arrowheads outside."""
_TAIL_MM = 5.5  # of the dimension line beyond an outside arrowhead
_SHELF_MM = 11.0  # and of the one that bears the words,
_ON_SHELF = 0.65  # which stand about this share of the way along it
_ON_LINE_MM = 1.2  # a nearer line merges with an arrow's head
_PAST_ARROW_MM = 1.5  # from an arrow's end to the extension line that goes on from it
_ALONG_ARROW_COST = 1.8  # of an extension line that goes on from an arrow: about that of 20 mm further off
_BESIDE_LINE_MM, _EXACTLY_ON = 2.0, 0.99  # a nearer line reads as a second copy; the crowding of one under it
_BESIDE_LINE_COST = 0.15  # for each step that an extension line runs so near another line
_LONG_MM, _LONG_STANDS_OFF = 50.0, 1.7  # a longer dimension keeps further off, or it doubles its link
_NEAR_START = 1.1  # other things being equal, an arm stands by the point that moments are taken about
_REACH_MM = 46.0  # the furthest that a dimension line stands from what it measures
_STEP_MM = 2.0


@frozen
class Dimension:
    """The distance from `start` to `end`, whose extension lines run square to it."""

    start: complex
    end: complex
    source: complex
    """Where the extension line through `end` comes from, such as a force's point."""
    open: bool = False
    """`start` stands for a point too far off to draw: that end has no arrowhead and no extension line."""
    broken: bool = False
    """It is drawn shorter than it is, and says so with a zigzag."""


def put_dimension(
    sketch: Sketch,
    occupied: OccupiedSpace,
    occluders: list[Occluder],
    dimension: Dimension,
    words: Phrase,
    tag: Tag,
    arrows: Sequence[tuple[complex, complex]] = (),
) -> None:
    """Draws a dimension with its words, on the clearest line parallel to what it measures.

    A short one has its words beyond an arrowhead. Extension lines keep off the `arrows` of forces; one that
    must go an arrow's way begins past its end.
    """
    along = unit(dimension.end - dimension.start)
    across = 1j * along
    shift = across * _shift(occupied, dimension, along, arrows)
    start, end = dimension.start + shift, dimension.end + shift
    ends = [(end, dimension.source, along), (start, dimension.start, -along)][: 1 if dimension.open else 2]
    inside = abs(end - start) >= _INSIDE_MM
    lines: list[Mark] = [Line(start, end, tag=tag)]
    if dimension.broken:
        middle = (start + end) / 2
        zigzag = [middle + along * step for step in SYMBOLS.zigzag]
        lines = [Polyline((start, *zigzag, end), tag=tag)]
    seats = [(tip, tip + outward * _SHELF_MM) for tip, _, outward in ends]
    beside = [[(a + b) / 2 + along * step for step in PLACING.dimension_text] + [b] for a, b in seats]
    seat = (start, end) if inside else seats[occupied.emptiest(beside, PLACING.dimension_reach)]
    extensions = []
    for tip, source, outward in ends:
        extension = Line(source, tip + unit(tip - source) * OVERRUN_MM, tag=replace(tag, name=""))
        passed = [_round_arrow(*arrow) for arrow in arrows if _lies_along(arrow, source, across)]
        extensions += visible([extension], passed)
        sketch.add(replace(arrowhead(tip, outward if inside else -outward), tag=tag))
        if not inside:
            lines.append(Line(*(seat if tip == seat[0] else (tip, tip + outward * _TAIL_MM)), tag=tag))
    sketch.add(*visible([*lines, *extensions], occluders))
    sketch.lane(start, end, *seat)
    sketch.label_line(
        words, *seat, at=0.5 if inside else _ON_SHELF, tag=tag, toward=PLACING.dimension_text_side
    )
    occupied.add([*lines, *extensions])
    for side in (across, -across):
        occupied.reserve(sum(seat) / 2, sum(seat) / 2 + side * 3)


def _lies_along(arrow: tuple[complex, complex], point: complex, direction: complex) -> bool:
    """Whether an arrow is on the line through a point in a direction, as near as the eye can tell."""
    return all(abs(cross(direction, end - point)) < _ON_LINE_MM for end in arrow)


def _round_arrow(near: complex, far: complex) -> Occluder:
    """The strip over a force's arrow, and a little past its far end, in which no extension line is drawn."""
    past = unit(far - near) * _PAST_ARROW_MM
    size = complex(abs(far + past - near), 2 * _ON_LINE_MM)
    return Occluder.polygon(rectangle((near + far + past) / 2, unit(past), size))


def put_angles(
    sketch: Sketch,
    occupied: OccupiedSpace,
    occluders: list[Occluder],
    swings: Mapping[Phrase, Arc],
    radius: float | None = None,
) -> None:
    """Dimensions the angles of some arcs of one circle, at `radius` or else on the clearest circle."""
    turns = np.exp(1j * np.array([np.linspace(swing.start, swing.end, 15) for swing in swings.values()]))
    centre, own = next((swing.centre, swing.radius) for swing in swings.values())
    if radius is None:
        radii = np.append(own + np.array(PLACING.angle_outside_mm), own * np.array(PLACING.angle_inside))
        radii = radii[radii > PLACING.least_angle_radius_mm]
        costs = PLACING.angle_distance_cost * np.abs(radii - own)
        circles = centre + radii[:, None] * turns.ravel()
        radius = float(radii[occupied.emptiest(circles, PLACING.dimension_reach, costs)])
    near, far = (own, radius + OVERRUN_MM) if radius > own else (0.0, own)
    sides: list[complex] = []
    for (words, swing), row in zip(swings.items(), turns, strict=True):
        first, middle, last = (complex(turn) for turn in row[::7])
        inward = 1 if radius * (swing.end - swing.start) >= _INSIDE_MM else -1
        marks: list[Mark] = [replace(swing, radius=radius)]
        for turn, sense in ((first, -1j), (last, 1j)):
            if not any(cmath.isclose(turn, side, abs_tol=1e-6) for side in sides):
                sides.append(turn)
                marks.append(Line(centre + turn * near, centre + turn * far))
            marks.append(replace(arrowhead(centre + turn * radius, turn * sense * inward), tag=swing.tag))
        sketch.add(*visible(marks, occluders))
        trail = [centre + radius * complex(row[step]) for step in (6, 8, 4, 10, 7)]
        sketch.label_point(words, centre + middle * radius, tag=swing.tag, toward=middle, trail=trail)


def _shift(
    occupied: OccupiedSpace, dimension: Dimension, along: complex, arrows: Sequence[tuple[complex, complex]]
) -> float:
    """How far to the left of itself the dimension line goes: clear of all else, on short extension lines."""
    start, end, across = dimension.start, dimension.end, 1j * along
    source = dot(across, dimension.source - end)
    origin = source if dimension.open else 0.0
    shifts = np.arange(min(origin, source) - _REACH_MM, max(origin, source) + _REACH_MM, _STEP_MM)
    length = abs(end - start)
    least = PLACING.shortest_extension_mm * (_LONG_STANDS_OFF if length > _LONG_MM else 1)
    shifts = shifts[(np.abs(shifts - origin) > least) & (np.abs(shifts - source) > least)]
    spare = 1.0 if length >= _INSIDE_MM else _TAIL_MM
    places = np.linspace(-spare, length + spare, 7)
    line = start + across * shifts[:, None] + along * places
    seats = [length / 2] if length >= _INSIDE_MM else [-_ON_SHELF * _SHELF_MM, length + _ON_SHELF * _SHELF_MM]
    label = start + across * shifts[:, None] + along * np.add.outer(seats, PLACING.dimension_text).ravel()
    near = occupied.crowding(np.hstack([line, label]), PLACING.dimension_reach)
    close = np.maximum(0, 1 - (1 - near) * 5 / 3)
    costs = 2 * (near[:, :7].sum(axis=1) + close[:, 0] + close[:, 6])
    costs += PLACING.dimension_text_cost * close[:, 7:].reshape(len(shifts), len(seats), -1).sum(axis=2).min(
        axis=1
    )
    for foot, point in ((start, start), (end, dimension.source)):
        costs += _BESIDE_LINE_COST * _steps_beside_lines(occupied, foot + across * shifts, point)
        for arrow in (each for each in arrows if _lies_along(each, foot, across)):
            middle = dot(across, sum(arrow) / 2 - foot)
            is_passed = (middle - dot(across, point - foot)) * (shifts - middle) > 0
            costs += np.where(is_passed, _ALONG_ARROW_COST, 0)
    costs += PLACING.dimension_crossing_cost * occupied.crossings(line[:, 0], along * (length + 2 * spare))
    costs += PLACING.extension_cost * (_NEAR_START * np.abs(shifts - origin) + np.abs(shifts - source))
    return float(shifts[np.argmin(costs.round(6))])


def _steps_beside_lines(
    occupied: OccupiedSpace, tips: NDArray[np.complex128], source: complex
) -> NDArray[np.intp]:
    """For each of some tips in a row, at how many of them the extension line from `source` to it all but
    touches another line. Lying exactly on one, such as another extension line, does no harm."""
    crowding = occupied.crowding(tips, _BESIDE_LINE_MM)
    counts = np.cumsum((crowding > 0) & (crowding < _EXACTLY_ON))
    return np.asarray(np.abs(counts - counts[np.abs(tips - source).argmin()]))


def put_size(
    sketch: Sketch, first: complex, second: complex, level: complex, words: Phrase, upright: bool = False
) -> None:
    """Dimensions the level or the `upright` distance between two points, on a line through `level`."""
    along = 1j if upright else 1
    start, end = (along * complex((point / along).real, (level / along).imag) for point in (first, second))
    tag, inside = Tag(plain(words)), abs(end - start) >= _INSIDE_MM
    sketch.line(start, end, tag=tag)
    for source, tip, outward in ((first, start, -along), (second, end, along)):
        sketch.line(source, tip + unit(tip - source) * OVERRUN_MM)
        sketch.add(arrowhead(tip, outward if inside else -outward))
        if not inside:
            sketch.line(tip, tip + outward * _TAIL_MM)
    block = sketch.style.lettering.set(words, LABEL_MM)
    lift = 1j * (_OVER_LINE_MM - block.box.low.imag)
    if block.advance + 2 < abs(end - start):
        at = (start + end) / 2 + along * (lift - block.advance / 2)
    else:
        at = start + along * (lift - block.advance - OVERRUN_MM)
        sketch.line(at - along * lift, start)
    texts = [mark for mark in block.marks if isinstance(mark, Text)]
    angle = math.pi / 2 if upright else 0.0
    sketch.add(*(replace(text, at=at + along * text.at, angle=angle, tag=tag) for text in texts))
