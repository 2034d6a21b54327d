"""Some links of a pose as marks, with hidden lines removed and no lettering yet."""

import cmath
import math
from collections.abc import Iterable, Sequence
from functools import cached_property

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.hatching import light_spacing
from planmaker.drawing.canvas.marks import Circle, Line, Mark, Pen, Polyline, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.figures.elements import pair_symbols
from planmaker.drawing.figures.elements.hidden_lines import Occluder, edges, visible
from planmaker.drawing.figures.elements.link_shapes import LinkShape
from planmaker.drawing.figures.elements.occupied_space import trace
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.elements.sliding_pairs import fitting, in_front
from planmaker.drawing.figures.elements.welds import welds
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.geometry import Box, cross, unit

LAYER = "mechanism"
_PITCHES_MM = 2.2, 4.5
"""Of the hatching of the smallest and the largest plates."""


def _hatch_angle(plate: tuple[complex, ...]) -> float:
    """The angle of a plate's hatching: 45°, unless that runs along an edge; then 30° or 60°."""
    sides = [unit(b - a) for a, b in edges(plate)]
    angles = map(math.radians, (45, 135, 60, 30, 120, 150))
    return max(
        angles,
        key=lambda angle: min(
            SYMBOLS.hatch_slant, *[abs(cross(cmath.rect(1, angle), side)) for side in sides]
        ),
    )


class LinkPicture:
    def __init__(self, pose: PaperPose, links: tuple[int, ...] | None = None, pen: Pen = "main") -> None:
        self.pose, self.links, self.pen = pose, links or pose.moving, pen
        self.fittings = {slider: fitting(pose, slider) for slider in pose.slides}
        self.bodies = {number: LinkShape(pose, number, self.fittings) for number in self.links}
        self.blocks = {
            number: Occluder.polygon(body.block) for number, body in self.bodies.items() if body.block
        }
        self.radii: dict[str, float] = {}
        """The radius of the mark at each point."""
        self.point_marks = [mark for name in pose.names(self.links) for mark in self._point(name)]
        self.discs = [
            Occluder(pose.points[name], radius) for name, radius in self.radii.items() if name in pose.hinges
        ]
        """Nothing is drawn inside these."""
        self.occluders = [
            Occluder(pose.points[name], radius)
            for name, radius in self.radii.items()
            if radius > pair_symbols.DOT_RADIUS
        ]
        """The hinges, and the marks of the centres of mass."""

    @cached_property
    def link_marks(self) -> list[Mark]:
        """The outlines of all the links, less what hinges and blocks hide."""
        return [mark for body in self.bodies.values() for mark in self._link(body)]

    @property
    def marks(self) -> list[Mark]:
        return self.link_marks + self.point_marks

    @cached_property
    def extent(self) -> Box:
        """The box round the links, with no frame and no lettering."""
        points = [self.pose.points[name] for name in self.radii]
        for body in self.bodies.values():
            points += [*body.block, *[end for segment in body.bars + body.walls for end in segment]]
            points += [
                track.at(low + (high - low) * k / 12) for track, low, high in body.curves for k in range(13)
            ]
        return Box.around(points)

    @property
    def hiding(self) -> list[Occluder]:
        """The hinges, centres of mass and blocks: all that hides a path or hatching."""
        return [*self.occluders, *self.blocks.values()]

    def put(self, sketch: Sketch, grounds: Iterable[Occluder] = ()) -> None:
        """Draws the links and their points, with the plates hatched round the supports' `grounds`."""
        sketch.add(*self.marks)
        self.fill(sketch, grounds)

    def finish(self, sketch: Sketch, discs: Sequence[Occluder] = ()) -> Figure:
        """The sketch's finished figure, with leaders cut away where they cross a hinge or one of `discs`."""
        figure, occluders = sketch.finish(), [*self.discs, *discs]
        marks = [
            part
            for mark in figure.marks
            for part in (
                visible([mark], occluders) if type(mark) is Polyline and mark.pen == "thin" else (mark,)
            )
        ]
        return Figure(tuple(marks), figure.box)

    def fill(self, sketch: Sketch, occluders: Iterable[Occluder] = ()) -> None:
        """Hatches the plates round some further `occluders`, and keeps labels out of the blocks and tubes."""
        for body in self.bodies.values():
            if body.plate:
                holes = [
                    occluder.corners or trace(Circle(occluder.centre, occluder.radius + SYMBOLS.hatch_gap))
                    for occluder in [*self.hiding, *occluders]
                ]
                sketch.hatch(
                    body.plate,
                    angle=_hatch_angle(body.plate),
                    spacing=light_spacing(body.plate, *_PITCHES_MM),
                    holes=holes,
                    tag=Tag(link=body.link.number),
                )
            for outline in [body.block, *[tube.corners for tube in body.tubes]]:
                if outline:
                    sketch.block(outline)

    def over_guides(self, owner: int) -> list[Occluder]:
        """The blocks that hide a link's guides."""
        sliders = [
            number for rider in self.pose.riders(owner) for number in (rider, *in_front(self.pose, rider))
        ]
        return [self.blocks[number] for number in sliders if number in self.blocks]

    def _link(self, body: LinkShape) -> list[Mark]:
        """One link's outline, less what hinges and blocks hide."""
        number, pen = body.link.number, self.pen
        tag = Tag(link=number)
        marks: list[Mark] = [Line(a, b, pen, tag=tag) for a, b in body.bars + body.walls]
        marks += [track.stretch(low, high, pen, tag) for track, low, high in body.curves]
        marks += [pair_symbols.outline(corners, pen, tag) for corners in (body.plate, body.block) if corners]
        if pen == "main":
            marks += [Line(a, b, tag=tag) for a, b in body.ties]
        marks += welds(body, self.bodies.values(), pen)
        front = in_front(self.pose, number) if body.link.slide else []
        blocks = [self.blocks[other] for other in front if other in self.blocks]
        return visible(marks, [*self.occluders, *self.over_guides(number), *blocks])

    def _point(self, name: str) -> list[Mark]:
        """The marks of one point: a hinge, a centre or a dot. It also records their radius."""
        pose, at = self.pose, self.pose.points[name]
        if name in pose.hinges:
            self.radii[name] = pair_symbols.HINGE_RADIUS
            return [Circle(at, pair_symbols.HINGE_RADIUS, self.pen, tag=Tag(name))]
        body = next(body for body in self.bodies.values() if name in body.link.points)
        tag = Tag(name, body.link.number)
        if name in body.far:
            return []
        self.radii[name] = pair_symbols.DOT_RADIUS
        hinges = [pose.points[own] for own in pose.names(self.links) if own in pose.hinges]
        if any(abs(at - hinge) < pair_symbols.HINGE_RADIUS + 0.5 for hinge in hinges):
            return []
        if name in pose.curve_centres:
            return pair_symbols.small_cross(at, tag)
        if name == body.link.centre and self.pen == "main" and (body.link.mass or name[0] == "S"):
            self.radii[name] = pair_symbols.CENTRE_RADIUS
            return pair_symbols.centre_of_mass(at, tag)
        return [pair_symbols.spot(at, tag)]
