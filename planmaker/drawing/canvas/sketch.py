"""A figure while it is drawn. Lines are added at once; labels and hatching are placed by `finish`."""

import cmath
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from planmaker.drawing.canvas.clearance import Obstacles, PaddedSegment, PaddedSegments, gap, segment
from planmaker.drawing.canvas.figure import Figure, stamped
from planmaker.drawing.canvas.hatching import hatch_lines
from planmaker.drawing.canvas.label_placer import CLEARANCE_MM, place
from planmaker.drawing.canvas.label_requests import LabelPlace, LabelScene, Request
from planmaker.drawing.canvas.marks import (
    WIDTHS_MM,
    Arc,
    Circle,
    Line,
    Mark,
    Pen,
    Polyline,
    Solid,
    Tag,
    Text,
    path_of,
)
from planmaker.drawing.canvas.style import LABEL_MM, Style
from planmaker.drawing.settings.labels import LABELS
from planmaker.frozen import frozen
from planmaker.geometry import Box, unit
from planmaker.wording import Phrase, phrase

HEADS_MM: dict[Pen, complex] = {"main": 3.6 + 0.62j, "thin": 2.8 + 0.42j}
"""An arrowhead's length, and half its width as the imaginary part."""
SMALLEST_HEAD_MM = 1.2  # a shorter arrowhead would print as a blot
_LANE_MM = 1.1  # half the width of the strip that is kept free of hatching
SAME_PLACE_MM = 0.2
"""Closer than this, two points are one on paper."""


def arrowhead(tip: complex, direction: complex, pen: Pen = "thin", room: float = math.inf) -> Solid:
    """A slim filled head with its tip on the point, shortened to `room` if need be."""
    head, along = HEADS_MM.get(pen, HEADS_MM["thin"]), unit(direction)
    share = min(1.0, room / head.real)
    head = complex(head.real * share, head.imag * math.sqrt(share))
    return Solid((tip, tip - head * along, tip - head.conjugate() * along))


def dot_mark(centre: complex, radius: float = 0.5, tag: Tag | None = None) -> Circle:
    """A filled dot of up to 0.6 mm radius: a circle that its own pen fills."""
    return Circle(centre, radius - WIDTHS_MM["main"] / 2, "main", tag=tag)


@dataclass
class _Label:
    request: Request
    height: float
    parts: list[tuple[Phrase, Tag | None]]


@frozen
class _Hatch:
    polygon: Sequence[complex]
    angle: float
    spacing: float
    holes: Sequence[Sequence[complex]]
    tag: Tag | None


class Sketch:
    """Coordinates are mm. Every mark is put on `layer`, unless it names its own."""

    def __init__(self, style: Style, layer: str) -> None:
        self.style = style
        self.layer = layer
        self.places: list[LabelPlace] = []
        """Once it is finished: where the labels went."""
        self.given_up: list[Tag | None] = []
        """Once it is finished: the tags of the labels that found no place good enough."""
        self.texts: list[Box] = []
        """The box of each text written so far."""
        self._marks: list[Mark] = []
        self._lines: list[PaddedSegment] = []
        self._rivals: list[PaddedSegment] = []
        self._blocks: list[Sequence[complex]] = []
        self._hatches: list[_Hatch] = []
        self._faint: list[PaddedSegment] = []
        self._lanes: list[tuple[complex, complex]] = []
        self._labels: list[_Label] = []

    def add(self, *marks: Mark) -> None:
        """Adds marks to the sketch; labels will keep clear of them."""
        for mark in marks:
            self._marks += (mark,) if mark.layer else stamped((mark,), 0j, self.layer, mark.tag)
            if isinstance(mark, Text):
                self.texts.append(self._text_box(mark))
            else:
                self._lines += _shapes(mark)

    def line(self, start: complex, end: complex, pen: Pen = "thin", tag: Tag | None = None) -> None:
        self.add(Line(start, end, pen, layer=self.layer, tag=tag))

    def arrow(self, tail: complex, tip: complex, pen: Pen = "thin", tag: Tag | None = None) -> None:
        """Draws a vector: one Line from the exact tail to the exact tip, and a head if there is room."""
        room = LABELS.head_room * abs(tip - tail)
        if room < SMALLEST_HEAD_MM:
            self.line(tail, tip, pen, tag)
            return
        corners = arrowhead(tip, tip - tail, pen, room).points
        covered = LABELS.shaft_cut * abs((corners[1] + corners[2]) / 2 - tip)
        self.add(
            Line(tail, tip, pen, covered, layer=self.layer, tag=tag),
            Solid(corners, layer=self.layer, tag=tag),
        )

    def write(self, words: Phrase, at: complex, height: float = LABEL_MM, tag: Tag | None = None) -> Box:
        """Writes text from `at` and returns its box. Labels and hatching keep clear of it; lines do not."""
        block = self.style.lettering.set(words, height)
        self._marks += stamped(block.marks, at, self.layer, tag)
        self.texts.append(block.box.moved(at))
        return self.texts[-1]

    def hatch(
        self,
        polygon: Sequence[complex],
        *,
        angle: float = math.pi / 4,
        spacing: float = 2.0,
        holes: Sequence[Sequence[complex]] = (),
        tag: Tag | None = None,
    ) -> None:
        """Queues hatching across a polygon, broken round labels and left out of the polygons `holes`."""
        self._hatches.append(_Hatch(polygon, angle, spacing, holes, tag))

    def block(self, polygon: Sequence[complex]) -> None:
        """Keeps labels out of a polygon, which is not drawn."""
        self._blocks.append(polygon)
        self._lines += [segment(start, end, 0.0) for start, end in pairwise([*polygon, polygon[0]])]

    def lane(self, *points: complex) -> None:
        """Keeps hatching off a line through these points, so that it stands out."""
        self._lanes += pairwise(points)

    def spare(self, marks: Iterable[Mark]) -> None:
        """Makes labels avoid these lines if they can. The caller draws them, with gaps at `texts`."""
        self._faint += [shape for mark in marks if not isinstance(mark, Text) for shape in _shapes(mark)]

    def obstacles(self) -> tuple[Obstacles, Obstacles]:
        """Two sets of obstacles: all that is drawn or written so far, and the lines to `spare`."""
        texts = [PaddedSegment(box.centre, 0j, box.high - box.centre) for box in self.texts]
        return PaddedSegments(self._lines + texts), PaddedSegments(self._faint)

    def rival(self, start: complex, end: complex) -> None:
        """Keeps labels away from an unlabelled line, or point, that they could be taken to name."""
        self._rivals.append(segment(start, end, WIDTHS_MM["main"] / 2))

    def label_point(
        self,
        words: Phrase,
        point: complex,
        *,
        tag: Tag | None = None,
        radius: float = 0.5,
        toward: complex = 0j,
        height: float = LABEL_MM,
        trail: Sequence[complex] = (),
        dearest: float = math.inf,
        alone: bool = False,
    ) -> None:
        """Names a point whose mark has this `radius`, if possible on the side `toward` (a direction).

        Points that coincide share one label, in which each name keeps its own tag, unless it is to stand
        `alone`. For the tip of an arrow, `trail` is points back to its tail, where the label goes if the tip
        has no room. `dearest` is as for a line.
        """
        wanted = 2 * unit(toward) if toward else 0j
        request = Request("point", 0j, (point,), radius, wanted, dearest=dearest, trail=tuple(trail))
        if alone:
            self._labels.append(_Label(request, height, [(words, tag)]))
        else:
            self._queue(request, words, tag, height, ", ")

    def label_line(
        self,
        words: Phrase,
        start: complex,
        end: complex,
        *,
        tag: Tag | None = None,
        at: float = 0.5,
        toward: complex = 0j,
        height: float = LABEL_MM,
        joint: str = ", ",
        dearest: float = math.inf,
        early: bool = False,
    ) -> None:
        """Names a line or vector, if possible at the share `at` of its length and on the side `toward`.

        Lines with the same start and end share one label, with `joint` between the names. With
        `dearest` the label is given up if it would need a worse leader than a clean one of so many mm.
        An `early` one is placed even before the points'.
        """
        wanted = 2 * unit(toward) if toward else 0j
        request = Request("line", 0j, (start, end), WIDTHS_MM["main"] / 2, wanted, at, dearest, early)
        self._queue(request, words, tag, height, joint)

    def label_leader(
        self,
        words: Phrase,
        anchors: Iterable[complex],
        *,
        tag: Tag | None = None,
        toward: complex = 0j,
        height: float = LABEL_MM,
        dearest: float = math.inf,
    ) -> None:
        """Queues a label on the shelf of a leader from one of `anchors`, the earlier the better.

        `dearest` is as for a line.
        """
        request = Request(
            "leader", 0j, tuple(anchors), toward=unit(toward) if toward else 0j, dearest=dearest
        )
        self._labels.append(_Label(request, height, [(words, tag)]))

    def finish(self) -> Figure:
        """Places the labels, hatches round them and returns the whole figure. Called once."""
        inks = [self._ink(label) for label in self._labels]
        requests = [
            label.request._replace(size=ink.high - ink.low)
            for label, ink in zip(self._labels, inks, strict=True)
        ]
        hatched = [hatch.polygon for hatch in self._hatches]
        scene = LabelScene(self._lines, self._rivals, self.texts, self._blocks, hatched, self._faint)
        places = place(requests, scene) if requests else []
        for label, ink, found in zip(self._labels, inks, places, strict=True):
            if found:
                self._letter(label, found.box.low - ink.low, found)
            else:
                self.given_up += [tag for _, tag in label.parts]
        corners = [corner for box in self.texts for corner in (box.low, box.high)]
        for hatch in self._hatches:
            self._draw_hatch(hatch)
            corners += hatch.polygon
        for middle, half, padding in self._lines:
            reach = complex(abs(half.real), abs(half.imag)) + padding
            corners += (middle - reach, middle + reach)
        return Figure(tuple(self._marks), Box.around(corners))

    def _queue(self, request: Request, words: Phrase, tag: Tag | None, height: float, joint: str) -> None:
        """Queues a label, or adds its words after `joint` to a queued label of the same point or line."""
        for label in self._labels:
            other = label.request
            if (
                other.kind == request.kind
                and abs(other.subject[0] - request.subject[0]) < SAME_PLACE_MM
                and abs(other.subject[-1] - request.subject[-1]) < SAME_PLACE_MM
            ):
                if all(words != known for known, _ in label.parts):
                    label.parts += [(phrase(joint), tag), (words, tag)]
                label.request = other._replace(
                    radius=max(other.radius, request.radius),
                    dearest=max(other.dearest, request.dearest),
                    early=other.early or request.early,
                )
                return
        self._labels.append(_Label(request, height, [(words, tag)]))

    def _ink(self, label: _Label) -> Box:
        """The box round a label's lettering, with its baseline starting at 0."""
        if len(label.parts) == 1:
            return self.style.lettering.set(label.parts[0][0], label.height).box
        corners, x = [], 0.0
        for words, _ in label.parts:
            block = self.style.lettering.set(words, label.height)
            corners += [block.box.low + x, block.box.high + x]
            x += block.advance
        return Box.around(corners)

    def _letter(self, label: _Label, at: complex, found: LabelPlace) -> None:
        """Draws a label, with its leader, at the place found for it."""
        for words, tag in label.parts:
            block = self.style.lettering.set(words, label.height)
            self._marks += stamped(block.marks, at, self.layer, tag)
            at += block.advance
        self.places.append(found)
        self.texts.append(found.box)
        if found.leader:
            self.add(Polyline(found.leader, layer=self.layer, tag=label.parts[0][1]))

    def _text_box(self, text: Text) -> Box:
        """The upright box round a text mark, as it is turned and squeezed."""
        box = self.style.lettering.set(phrase(text.text), text.height).box
        turn = cmath.rect(1, text.angle)
        return Box.around(text.at + complex(c.real * text.squeeze, c.imag) * turn for c in box.corners)

    def _draw_hatch(self, hatch: _Hatch) -> None:
        """Adds one polygon's hatching lines, broken round texts and along the lines given to `lane`."""
        extent = Box.around(hatch.polygon).grown(1)
        clear = [
            box.grown(CLEARANCE_MM + LABELS.hatch_spare_mm).corners
            for box in self.texts
            if box.overlaps(extent)
        ]
        for start, end in self._lanes:
            if gap((start + end) / 2 - extent.centre, (end - start) / 2, extent.high - extent.centre) < 0:
                side = 1j * _LANE_MM * unit(end - start)
                clear.append((start - side, end - side, end + side, start + side))
        for start, end in hatch_lines(hatch.polygon, hatch.angle, hatch.spacing, [*hatch.holes, *clear]):
            self._marks.append(Line(start, end, layer=self.layer, tag=hatch.tag))


def _shapes(mark: Line | Polyline | Solid | Circle | Arc) -> list[PaddedSegment]:
    """A mark as padded segments that cover its ink."""
    radius = 0.0 if isinstance(mark, Solid) else WIDTHS_MM[mark.pen] / 2
    match mark:
        case Line():
            return [segment(mark.start, mark.end, radius)]
        case Circle() if mark.radius <= 2:
            return [segment(mark.centre, mark.centre, mark.radius + radius)]
        case Circle() | Arc():
            radius += LABELS.arc_sag_mm
    points = path_of(mark, lambda angle, r: math.ceil(angle * math.sqrt(r / (8 * LABELS.arc_sag_mm))) + 1)
    return [segment(a, b, radius) for a, b in pairwise(points)]
