"""The frame: fixed pivots and hatched guides, each turned to where the links are not."""

import cmath
import math
from collections.abc import Iterable
from itertools import product

import numpy as np

from planmaker.drawing.canvas.marks import Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.figures.elements import pair_symbols
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.elements.sliding_pairs import SLEEVE
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.settings.placing import PLACING
from planmaker.frozen import frozen
from planmaker.model import FRAME

_TAG = Tag(link=FRAME)
_DOWNS = -1j * np.exp(1j * np.radians([0, 180, 90, -90, 45, -45, 135, -135]))
_DOWN_COSTS = np.array([0, 0.5, 0.8, 0.8, 3.4, 3.4, 3.6, 3.6])  # upright, hanging, sideways, aslant
_FOOTPRINT = np.array(
    [0.6, 0.7 + 0.3j, 0.7 - 0.3j, *[x + 1j * y for x in (1, 1.3) for y in (-0.8, -0.4, 0, 0.4, 0.8)]]
)
"""Points over a pivot's triangle and ground, in units of its height, with +1 pointing down."""


@frozen
class Supports:
    marks: list[Mark]
    grounds: list[Occluder]
    """The pivots' triangles and hatching, where no label or axis goes."""
    anchors: list[complex]
    """For the leader of the frame's number."""

    def put(self, sketch: Sketch) -> None:
        """Draws the supports on a sketch, and keeps labels out of their triangles and hatching."""
        sketch.add(*self.marks)
        for ground in self.grounds:
            sketch.block(ground.corners)


def supports(picture: LinkPicture, occupied: OccupiedSpace, pivots: Iterable[str] | None = None) -> Supports:
    """The symbols of the fixed guides and pivots of a picture's links; only these `pivots`, if given."""
    pose = picture.pose
    guides: list[Mark] = []
    marks: list[Mark] = []
    grounds, anchors, guide_anchors = [], [], []
    for slider in pose.riders(FRAME):
        if slider in picture.links:
            drawn, places = _guide(picture, slider, occupied)
            guides += drawn
            occupied.add(drawn[::4])
            guide_anchors += places
    shown = pose.names(picture.links)
    for name in pose.pivots if pivots is None else pivots:
        if name not in shown:
            continue
        at = pose.points[name]
        in_block = any(slide.point == name for slide in pose.slides.values()) or any(
            tube.holds(at) for body in picture.bodies.values() for tube in body.tubes
        )
        height = pair_symbols.PIVOT_HEIGHT + (PLACING.past_block_mm if in_block else 0)
        down = complex(
            _DOWNS[
                occupied.emptiest(
                    at + _DOWNS[:, None] * _FOOTPRINT * height, PLACING.ground_reach, _DOWN_COSTS
                )
            ]
        )
        drawn, triangle, ground = pair_symbols.pivot(at, down, height, picture.pen, _TAG)
        marks += drawn
        occupied.add(drawn[:3])
        grounds += [Occluder.polygon(triangle), Occluder.polygon(ground)]
        anchors += [ground[0], ground[1]]
    rails = visible(guides, [*grounds, *picture.over_guides(FRAME)])
    return Supports(visible(rails + marks, picture.occluders), grounds, anchors + guide_anchors)


def _guide(picture: LinkPicture, slider: int, occupied: OccupiedSpace) -> tuple[list[Mark], list[complex]]:
    """A fixed guide's marks (a rail by the block, or a bush's halves), and points on them for a leader."""
    track, fitting = picture.pose.tracks[slider], picture.fittings[slider]
    low, high, half = fitting.low, fitting.high, fitting.size.imag / 2
    if fitting.form == "sleeve":
        lefts = [SLEEVE.imag / 2, -SLEEVE.imag / 2]
    elif slider in picture.pose.rail_sides:
        lefts = [half * picture.pose.rail_sides[slider]]
    else:
        lefts = [-half, half]
        if track.radius is not None:
            outer = track.radius - abs(complex(track.radius + half, fitting.size.real / 2))
            lefts = [outer, half] if track.radius > 2 * half + pair_symbols.GROUND_DEPTH else [outer]
            high = min(high, low + math.tau * track.radius)
        rows = [
            [track.at(s, left * PLACING.rail_probe) for s in np.linspace(low, high, 16)] for left in lefts
        ]
        upward = [
            (track.tangent((low + high) / 2) * 1j * left * cmath.rect(1, PLACING.rail_tilt)).imag > 0
            for left in lefts
        ]
        lefts = [
            lefts[occupied.emptiest(rows, PLACING.ground_reach, np.where(upward, PLACING.rail_above_cost, 0))]
        ]
    marks: list[Mark] = []
    stretches = fitting.stretches if fitting.form == "sleeve" else [(low, high)]
    for left, (start, end) in product(lefts, stretches):
        marks.append(track.stretch(start, end, picture.pen, _TAG, left))
        marks += [
            pair_symbols.hatch_stroke(track.at(s, left), track.tangent(s) * math.copysign(1, left) * 1j, _TAG)
            for s in pair_symbols.hatch_places(start, end, leftward=left > 0)
        ]
    return marks, [track.at(s, left) for left in lefts for s in (low, high)]
