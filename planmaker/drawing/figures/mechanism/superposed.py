"""All the positions of a turn on one frame, numbered at the joints, with the paths and the stroke."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from planmaker.drawing.canvas.figure import Figure, attached, merged
from planmaker.drawing.canvas.marks import Circle, Line, Mark, Tag
from planmaker.drawing.canvas.scale_factors import finer, scale_phrase
from planmaker.drawing.canvas.sketch import SAME_PLACE_MM, Sketch, dot_mark
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.elements.fixed_supports import supports
from planmaker.drawing.figures.elements.guide_axes import put_axes
from planmaker.drawing.figures.elements.hidden_lines import Occluder, edges, visible
from planmaker.drawing.figures.elements.hollows import tucked
from planmaker.drawing.figures.elements.link_shapes import LinkShape, Segment, nearest
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace, trace
from planmaker.drawing.figures.elements.pair_symbols import PIVOT_HEIGHT
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.elements.point_letters import letter_points, mark_radius, number_links
from planmaker.drawing.figures.mechanism.link_picture import LAYER, LinkPicture
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of, sweep_of
from planmaker.drawing.figures.mechanism.point_paths import (
    crank_paths,
    point_paths,
    second_pins,
    traced_points,
)
from planmaker.drawing.figures.mechanism.position_labels import path_track, put_label_rows
from planmaker.drawing.figures.mechanism.stroke_dimensions import CrankAngles, put_drive_sense, put_stroke
from planmaker.drawing.figures.vector_diagram import DETAIL_LAYER
from planmaker.drawing.settings.labels import LABELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box
from planmaker.model import FRAME, Mechanism
from planmaker.plans.solution import Solution
from planmaker.wording import Phrase, Span, phrase

_THIN_HINGE_MM = 1.0
_DEAREST_LEADER_MM = 95.0  # a longer leader looks like a link; the structural figure has the number
_DEAREST_NAME_MM = 16.0  # a hinge's name on a longer leader is left to the crank pin's, or it would be lost
_TRACED_LINK_MM = 60.0  # the path of a shorter link's centre would run into the names of its hinges
_ONE_LABEL_MM = 1.1  # places as near as this look like one, and share a label
_ONE_CIRCLE_MM = 5.0  # two circles of pins this near cannot both be lettered outside
_NAMES_MM = 10.0  # the band round a circle that its pins' names take
_BREAK_MM = 0.7  # the gap left in a thin line round a text
_LETTERED_CRANK_MM = 12.0  # a smaller circle is half hidden by its own support, so it gets a detail
_PITCH_MM, _TWO_PINS_PITCH_MM = 6.4, 11.5  # and so does one with less between positions, for their names
_MOST_NEEDED_MM = 25.0  # a longer crank has no detail, and its rods' centres have their paths drawn
_DETAIL_CRANK_MM = 20.0  # the shortest crank in a detail
_LEAST_ZOOM = 1.5  # a detail is at least so much larger
_DETAIL_RIM_MM = 5.0  # the circle that marks a detail stands this far outside the crank's
_DETAIL_NAME = "I"


def positions_figure(style: Style, solution: Solution, scale: float) -> Figure:
    """All positions superposed: the analysed ones in main lines, or the first if none or all are analysed.

    A crank that is too small for its numbers and angles is drawn again beside the mechanism, enlarged.
    """
    whole = _Overlay(solution, scale)
    pivot, crank = whole.pose.crank_pivot, abs(whole.pose.crank)
    pitch = _TWO_PINS_PITCH_MM if whole.pose.crank_pins[1:] else _PITCH_MM
    needed = max(_LETTERED_CRANK_MM, pitch * len(solution.positions) / math.tau)
    if pivot is None or not 0 < crank < min(needed, _MOST_NEEDED_MM) or len(whole.pictures[0].links) == 1:
        return whole.figure(Sketch(style, LAYER))
    sketch, rim = Sketch(style, LAYER), max(crank, PIVOT_HEIGHT) + _DETAIL_RIM_MM
    sketch.add(Circle(pivot, rim))
    sketch.label_leader(phrase(_DETAIL_NAME), trace(Circle(pivot, rim)))
    enlarged = finer(scale * crank / max(needed, _DETAIL_CRANK_MM, _LEAST_ZOOM * crank))
    detail = _Overlay(solution, enlarged, (solution.mechanism.drives[0].link,))
    title = [style.say("sheets.detail", name=_DETAIL_NAME), scale_phrase(style, "length", enlarged)]
    headed = attached(
        detail.figure(Sketch(style, DETAIL_LAYER)), paragraphs(style, title, np.inf, align="centre"), 1j, 2
    )
    return tucked(style, whole.figure(sketch, crank_apart=True), headed, pivot)


def position_order(name: str) -> tuple[float, str]:
    """The key that sorts the names of positions: 2, 2′, 10, and last an extreme that has no number."""
    return float(name.rstrip("′")) if name[0].isdigit() else np.inf, name


def _text_gaps(sketch: Sketch) -> list[Occluder]:
    """A box round each text written so far, in which lines are broken."""
    return [Occluder.polygon(box.grown(_BREAK_MM).corners) for box in sketch.texts]


def _length(mark: Mark) -> float:
    """The length in mm of the line that a mark runs along."""
    return sum(abs(end - start) for start, end in pairwise(trace(mark)))


class _Overlay:
    """The analysed positions in full, over the bare skeletons of the others; of all links or of `links`."""

    def __init__(self, solution: Solution, scale: float, links: tuple[int, ...] | None = None) -> None:
        self.solution, poses = solution, _poses(solution, scale)
        chosen = [index for index, position in enumerate(solution.positions) if position.analysed]
        chosen = chosen if 0 < len(chosen) < len(poses) else [0]
        self.pictures = [LinkPicture(pose, links) for pose in poses]
        self.bold = [self.pictures[index] for index in chosen]
        self.whole = links is None
        self.pose = first = self.bold[0].pose
        self.second_pins = second_pins(solution, first) if self.whole else []
        """Where there are any, two circles of hinges cross, and all that can be spared is left out."""
        bodies = self.bold[0].bodies.values()
        crowded = self.second_pins or 0 < abs(first.crank) < _MOST_NEEDED_MM
        spared = {body.link.centre for body in bodies if crowded or body.length < _TRACED_LINK_MM}
        shown = set(self.bold[0].radii) - spared.difference(first.hinges)
        self.traced = [name for name in traced_points(first) if name in shown]
        self.occluders: list[Occluder] = []
        self.marks: list[Mark] = []
        others = [picture for picture in self.pictures if picture not in self.bold]
        for picture in self.bold:
            fresh = {name: at for name in picture.radii if self._is_free(at := picture.pose.points[name])}
            self.marks += visible(
                [m for m in picture.point_marks if m.tag and m.tag.name in fresh], self.occluders
            )
            self.occluders += [each for each in picture.occluders if each.centre in fresh.values()]
        names = sorted(self.traced, key=lambda name: name not in poses[0].hinges)
        for name, pose in product(names, [picture.pose for picture in others]):
            at, tag = pose.points[name], Tag(name)
            if self._is_free(at):
                mark = Circle(at, _THIN_HINGE_MM, tag=tag) if name in pose.hinges else dot_mark(at, tag=tag)
                self.marks += visible([mark], self.occluders)
                self.occluders += [Occluder(at, mark.radius)]
        self.hiding = list(self.occluders)
        for picture in self.bold:
            self.marks += visible(picture.link_marks, self.hiding)
            self.hiding += picture.blocks.values()
        self.frame = supports(self.bold[0], OccupiedSpace(self.marks))
        omitted = Tag(link=solution.mechanism.drives[0].link) if self.second_pins else None
        skeletons = [mark for picture in others for mark in _skeleton(picture) if mark.tag != omitted]
        self.thin = visible(skeletons, [*self.occluders, *self.frame.grounds])

    def figure(self, sketch: Sketch, crank_apart: bool = False) -> Figure:
        """The finished figure of the superposed positions, with paths, numbers and dimensions.

        With `crank_apart`, the crank's numbers, ω and angles are left to a detail.
        Labels avoid the thin positions where they can, and elsewhere those lines are broken round them.
        """
        solution, first = self.solution, self.bold[0]
        frame = replace(self.frame, marks=visible(self.frame.marks, self.occluders))
        paths: list[Mark] = [*crank_paths(solution, first.pose)]
        paths += point_paths(solution, first.pose, self.traced)
        circles = [at - (self.pose.crank_pivot or 0j) for pin in self.second_pins for at in self._places(pin)]
        reach = max(map(abs, [self.pose.crank, *circles])) + _NAMES_MM
        angles = None if crank_apart else CrankAngles(solution, first.pose, reach)
        paths += angles.rays if angles else []
        faint = [*self.thin, *visible(paths, [*self.hiding, *frame.grounds])]
        sketch.spare(faint)
        sketch.add(*self.marks)
        frame.put(sketch)
        first.fill(sketch, [*self.occluders, *frame.grounds])  # Further hatching would cross the first.
        axes = put_axes(sketch, first, [*frame.grounds, *self.occluders])
        occupied = OccupiedSpace(
            [*self.marks, *frame.marks, *axes, *faint, *self._number(sketch, crank_apart)]
        )
        hiding = self.occluders + _text_gaps(sketch)
        if self.whole and solution.turn and (stroke := solution.turn.stroke):
            put_stroke(sketch, solution, first.pose, stroke, occupied, hiding)
        if angles:
            angles.put(sketch, occupied, hiding)
            put_drive_sense(sketch, first, occupied, angles.reach)
        if self.whole:
            number_links(sketch, first, frame, _DEAREST_LEADER_MM, self.occluders)
        figure, thin = first.finish(sketch, self.occluders), Sketch(sketch.style, sketch.layer)
        thin.add(*[line for line in visible(faint, _text_gaps(sketch)) if _length(line) > 1])
        return merged([figure, thin.finish()])

    def _is_free(self, at: complex) -> bool:
        """Whether a place has no mark on the paper yet."""
        return all(abs(at - occluder.centre) > SAME_PLACE_MM for occluder in self.occluders)

    def _number(self, sketch: Sketch, crank_apart: bool) -> list[Mark]:
        """Letters every position of every joint, and returns the marks of the names that stand in rows.

        A joint that goes to and fro on a fixed line or circle has its names in rows along it, a slider's
        last, as it has the most room. Any other joint has each name at its own place.
        """
        first, marks = self.bold[0], []
        pose, pins = first.pose, [*first.pose.crank_pins, *self.second_pins]
        centres = {body.link.centre for body in first.bodies.values()} - {*pose.hinges, *pins}
        joints = [name for name in self.traced if name not in centres]
        hidden = [name for name in first.radii if pose.hiding_hinge(name)]
        letter_points(sketch, first, [name for name in first.radii if name not in (*joints, *hidden)])
        sliding = pose.names(tuple(pose.riders(FRAME)))
        for name in sorted(joints, key=sliding.__contains__):
            names = self._names(sketch, name, only_bold=crank_apart and name in pins)
            track = None if name in pins else path_track(pose, name, self._places(name))
            hiding = self.occluders + _text_gaps(sketch)
            if track and (row := put_label_rows(sketch, track, names, hiding, Tag(name))):
                marks += row
            else:
                self._letter(sketch, name, names)
        return marks

    def _names(self, sketch: Sketch, joint: str, only_bold: bool) -> dict[complex, Phrase]:
        """A joint's name at each of its places; positions that look like one place share it."""
        numbers: dict[complex, list[str]] = {}
        pairs = zip(self.pictures, self.solution.positions, strict=True)
        for picture, position in sorted(pairs, key=lambda pair: pair[0] not in self.bold):
            if picture in self.bold or not only_bold:
                at = picture.pose.points[joint]
                known = next((place for place in numbers if abs(place - at) < _ONE_LABEL_MM), at)
                numbers.setdefault(known, []).append(position.name)
        point = sketch.style.speller.point(joint)
        indices = {at: ",".join(sorted(own, key=position_order)) for at, own in numbers.items()}
        if lower_index_is_taken(self.solution.mechanism):
            return {at: phrase(Span(point.text, point.sub, index)) for at, index in indices.items()}
        return {at: phrase(Span(point.text, index)) for at, index in indices.items()}

    def _places(self, joint: str) -> list[complex]:
        """Where a joint is in each position."""
        return [picture.pose.points[joint] for picture in self.pictures]

    def _letter(self, sketch: Sketch, joint: str, names: Mapping[complex, Phrase]) -> None:
        """Letters each place of a joint outside its path; or inside, if another pin is lettered there."""
        places, pins = self._places(joint), self.pose.crank_pins
        middle = Box.around(places).centre
        earlier = pins[: pins.index(joint)] if joint in pins else []
        taken = [at for pin in earlier for at in self._places(pin)]
        inward = any(abs(abs(at - middle) - abs(places[0] - middle)) < _ONE_CIRCLE_MM for at in taken)
        for at, words in names.items():
            bold = [each for each in self.bold if abs(each.pose.points[joint] - at) < _ONE_LABEL_MM]
            radius = mark_radius(bold[0], joint) if bold else _THIN_HINGE_MM + LABELS.spare_mm
            toward = middle - at if inward else at - middle
            dearest = np.inf if bold or joint in pins else _DEAREST_NAME_MM
            sketch.label_point(
                words, at, tag=Tag(joint), radius=radius, toward=toward, dearest=dearest, alone=True
            )


def _skeleton(picture: LinkPicture) -> Iterator[Mark]:
    """The thin outline of a position that is not analysed.

    Blocks are left out, and a ram is only its slots. A plate on two hinges is the line between them.
    """
    pose = picture.pose
    for number, body in picture.bodies.items():
        tag, slide = Tag(link=number), body.link.slide
        pins = [pose.points[pose.slides[rider].point] for rider in pose.riders(number)]
        if slide and slide.on == FRAME:
            segments = [_trimmed(body, bar, pins) for bar in body.bars if _on_bar(bar, pins)] + body.walls
        elif slide and pose.hinges_of(number) == [slide.point] and not (body.is_piston or pins):
            continue
        else:
            joints = [at for at in body.plate if at in map(pose.points.get, pose.hinges_of(number))]
            plate = [(joints[0], joints[1])] if len(joints) == 2 else edges(body.plate)
            segments = [*(_trimmed(body, bar, pins) for bar in body.bars), *body.walls, *plate]
            segments += edges(body.block if body.is_piston else ())
        yield from (Line(start, end, tag=tag) for start, end in segments)
        yield from (track.stretch(low, high, "thin", tag) for track, low, high in body.curves)


def _on_bar(bar: Segment, points: Sequence[complex]) -> list[complex]:
    """Those of the points that lie on a bar."""
    return [point for point in points if abs(nearest(bar, point) - point) < SAME_PLACE_MM]


def _trimmed(body: LinkShape, bar: Segment, pins: Sequence[complex]) -> Segment:
    """A guide's bar without its ends beyond the last of its link's points and of the blocks' `pins`."""
    if not _on_bar(bar, pins):
        return bar
    ends = [end for other in body.bars if other != bar for end in other]
    points = _on_bar(bar, [*pins, *ends, *(body.pose.points[name] for name in body.link.points)])
    points.sort(key=lambda point: abs(point - bar[0]))
    return (points[0], points[-1]) if points[1:] else bar


def _poses(solution: Solution, scale: float) -> list[PaperPose]:
    """A pose for each position, all with guides long enough for every position."""
    strokes = {}
    for slider, (low, high) in sweep_of(solution.linkage).strokes.items():
        tracks = [pose_of(solution, position.state, 1.0).tracks[slider] for position in solution.positions]
        strokes[slider] = min(low, *[t.low for t in tracks]), max(high, *[t.high for t in tracks])
    return [replace(pose_of(solution, each.state, scale), strokes=strokes) for each in solution.positions]


def lower_index_is_taken(mechanism: Mechanism) -> bool:
    """Whether A₃ would have another meaning: link 3's point under A, or a moving point's own name."""
    links = [link for link in mechanism.links.values() if link.number != FRAME]
    joints = {name for link in links for name in link.points if name != link.centre}
    joints -= set(mechanism.links[FRAME].points)
    indexed = {name[0] for link in mechanism.links.values() for name in link.points if name[1:]}
    slotted = any(link.slide and link.slide.on != FRAME for link in links)
    return slotted or any(name[0] in indexed for name in joints)
