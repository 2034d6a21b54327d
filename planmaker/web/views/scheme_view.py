"""The scheme beside the assignment's table, with each dimension lettered as the file states it.

A mark's tag lists the names that it stands for, so that the page can light it from the table's row.
"""

import cmath
import math
import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from planmaker.drawing.canvas.marks import Arc, Line, Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch, arrowhead
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.elements.dimensions import Dimension, put_angles, put_dimension
from planmaker.drawing.figures.elements.fixed_supports import supports
from planmaker.drawing.figures.elements.guide_axes import put_axes
from planmaker.drawing.figures.elements.hidden_lines import visible
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.elements.point_letters import letter_points, number_links
from planmaker.drawing.figures.elements.rotation_arrows import put_turn
from planmaker.drawing.figures.mechanism.link_picture import LAYER, LinkPicture
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of
from planmaker.drawing.figures.mechanism.point_paths import crank_paths
from planmaker.geometry import Box, dot, unit
from planmaker.motion.load_values import load_direction
from planmaker.motion.stroke import ends_of, far_point, find_stroke, fixed_guide, gauge_of
from planmaker.reading.syntax.formulas import evaluate
from planmaker.reading.syntax.spelling import point_names
from planmaker.web import replies
from planmaker.web.edits.text_values import TextValues, lengths_in
from planmaker.web.forms.assignment_form import lettered
from planmaker.web.replies import Json
from planmaker.web.solved_text import SolvedText, solved_text
from planmaker.wording import Language, Message, Phrase, decimals, joined, number, phrase

_MARGINS_MM = 50 + 40j
"""About what the dimensions and letters add to the width and the height of the links' paths."""
_LEAST_ROOM_MM = 40.0
_MOST_EXCESS = 1.15
"""A picture that is more times its pane, as with a long ram, is drawn again, lest its letters shrink."""
_LONGEST_FORMULA = len("lambda*H/2")
"""A longer one is the file's own arithmetic, which no assignment's scheme shows."""
_LEAST_MM = 1.0
_ARROW_MM = 16.0
_GUIDE_ANGLE_MM = 40.0
"""The radius near which a guide's angle is dimensioned."""
_CRANK_ANGLE_MM = 12.0
"""The least radius of the arc of the crank's angle, which keeps it clear of the support."""
_LENGTH_LABEL_AT = 0.68
"""The share of a link's length at which it is lettered: off the middle, where its centre of mass is."""
_FOUND_DIGITS = 5
_POLAR = re.compile(r"-?(\w+)\*cos\((\w+)\)")
_FROM_DIRECTION = re.compile(r"(-?[0-9]+) *[-+] *(.+)")
"""An angle that is measured from some fixed direction, as in `90 - beta`."""


def scheme(text: str, language: Language, room: complex) -> Json:
    """The picture, the dimensions that the synthesis found, and the notices. `room` is the pane in mm."""
    solved = solved_text(text)
    style, values = Style(solved.mechanism, language), TextValues(text)
    scale = _times_larger(solved.swept.width, solved.swept.height, room - _MARGINS_MM)
    scale = scale or solved.linkage.chain.size / _LEAST_ROOM_MM
    picture = _Lettering(solved, style, values, scale).picture()
    excess = _times_larger(picture["view"][2], picture["view"][3], room)
    if excess > _MOST_EXCESS:
        picture = _Lettering(solved, style, values, scale * excess).picture()
    units = {"length": f"web.unit_{solved.mechanism.units}", "angle": "web.unit_degree"}
    return {
        "picture": picture,
        "way": solved.stroke and Message("web.working_way", way=solved.stroke.way).text(language),
        "found": [
            {
                "name": name,
                "label": replies.spans(lettered(name, language)),
                "about": found.comment.strip(),
                "value": number(found.value, language, _FOUND_DIGITS),
                "unit": replies.spans(style.say(units[found.measure]) if found.measure in units else ""),
            }
            for name, found in solved.mechanism.found.items()
        ],
        "angle": _angle_from_x(solved, style),
        "notices": replies.faults(solved.without_positions.notices, language),
    }


def _times_larger(width: float, height: float, room: complex) -> float:
    """How many times a width and a height must be reduced to fit the room."""
    return max(width / max(room.real, _LEAST_ROOM_MM), height / max(room.imag, _LEAST_ROOM_MM))


def _angle_from_x(solved: SolvedText, style: Style) -> str | None:
    """A line on the crank's angle as the sheets give it, if the file counts it from an extreme position."""
    if solved.drive.turned is None:
        return None
    degrees = decimals(math.degrees(solved.drive.position), style.language, 1)
    return Message("web.angle_from_x", degrees=degrees).text(style.language)


class _Lettering:
    """Draws the mechanism, and letters whatever its text states by a name."""

    def __init__(self, solved: SolvedText, style: Style, values: TextValues, scale: float) -> None:
        self.solved, self.linkage, self.values, self.scale = solved, solved.linkage, values, scale
        self.state = solved.state
        self.pose = pose_of(solved.without_positions, self.state, scale)
        self.links, self.sketch = LinkPicture(self.pose), Sketch(style, LAYER)
        self.occupied, self.points = OccupiedSpace(self.links.marks), self.pose.points
        self._dimensioned: set[object] = set()
        self.names = {**solved.mechanism.given_names, **solved.mechanism.found}

    def picture(self) -> Json:
        """Draws the whole scheme, and returns it as the page's picture."""
        sketch, links = self.sketch, self.links
        frame = supports(links, self.occupied)
        links.put(sketch, frame.grounds)
        frame.put(sketch)
        letter_points(sketch, links)
        paths = visible(crank_paths(self.solved.without_positions, self.pose), links.hiding)
        sketch.add(*paths)
        self.occupied.add([*frame.marks, *paths, *put_axes(sketch, links, frame.grounds)])
        self._loads()
        self._drive()
        for link, stated in self.values.links.items():
            self._link(link, stated)
            self._guide(link, self.values.table("link", str(link), "slides"))
        self._strokes()
        self._frame()
        number_links(sketch, links, frame)
        figure = links.finish(sketch)
        return replies.picture(figure.marks, figure.box.grown(3))

    def _pivots_of(self, link: int) -> list[complex]:
        """Where a link is hinged to the frame, in mm."""
        return [self.points[name] for name in self.pose.hinges_of(link) if name in self.pose.pivots]

    def _label(self, typed: object) -> tuple[Phrase, Tag] | None:
        """A typed formula as lettering, with a tag of the names in it; None if it has none or is long."""
        formula, names = str(typed).strip().lstrip("-− "), self.values.names_used(typed)
        if not (names and isinstance(typed, str)) or len(formula) > _LONGEST_FORMULA:
            return None
        return lettered(formula, self.sketch.style.language), Tag(" ".join(["=", *names]))

    def _length(
        self, typed: object, start: complex, end: complex, source: complex | None = None, of: str = ""
    ) -> None:
        """Draws a dimension given by a name, unless a twin link has it; with `of`, as that one's share."""
        label, twin = self._label(typed), (typed, round(abs(end - start), 6))
        if label and abs(end - start) > _LEAST_MM and twin not in self._dimensioned:
            self._dimensioned.add(twin)
            dimension = Dimension(start, end, end if source is None else source)
            words = phrase(label[0], of and f"·{of}")
            put_dimension(self.sketch, self.occupied, self.links.discs, dimension, words, label[1])

    def _arc(self, typed: object, centre: complex, radius: float, start: float, turn: float) -> None:
        """Dimensions the angle `turn`, from the direction `start`, if a name states it."""
        if (label := self._label(typed)) and abs(turn) * radius > _LEAST_MM:
            low = start + min(turn, 0)
            arc = Arc(centre, radius, low, low + abs(turn), tag=label[1])
            put_angles(self.sketch, self.occupied, self.links.discs, {label[0]: arc})

    def _angle(self, typed: object, centre: complex, radius: float, direction: complex) -> None:
        """Draws an angle that a name states: from +x, or from the direction that its formula begins with."""
        measured = _FROM_DIRECTION.fullmatch(str(typed))
        start = math.radians(int(measured[1])) if measured else 0.0
        term = measured[2] if measured else typed
        if self._label(term):
            for way in (cmath.rect(1, start), unit(direction)):
                self.sketch.add(*visible([Line(centre, centre + radius * way)], self.links.hiding))
            self._arc(term, centre, radius, start, cmath.phase(direction / cmath.rect(1, start)))

    def _link(self, link: int, stated: Mapping[str, Any]) -> None:
        """Letters a link's lengths, and the distances of its further points."""
        for key in lengths_in(stated):
            if label := self._label(stated[key]):
                first, second = (self.points[name] for name in point_names(key))
                self.sketch.label_line(label[0], first, second, tag=label[1], at=_LENGTH_LABEL_AT, early=True)
        axis = self.state.links[link].axis
        for name, base in self.solved.mechanism.links[link].bases.items():
            step = self.values.table("link", str(link), name)
            start, end = self.points[base[0]], self.points[name]
            along = unit(self.points[base[1]] - start) if base[1:] else axis
            foot = end if "angle" in step else start + along * dot(along, end - start)
            self._length(step.get("offset"), foot, end)
            self._length(step.get("fraction"), start, foot, end, of="".join(base))
            if base[1:] and step.get("at") not in [f"-{stated[key]}" for key in lengths_in(stated)]:
                self._length(step.get("at"), start, foot, end)

    def _guide(self, link: int, stated: Mapping[str, Any]) -> None:
        """Letters the offset and the angle of a link's fixed guide."""
        if not (guide := fixed_guide(self.linkage, link)):
            return
        anchor, origin = self.points[guide.anchors[0]], guide.origin / self.scale
        self._length(stated.get("offset"), anchor, origin, self.points[guide.point])
        self._angle(stated.get("angle"), origin, _GUIDE_ANGLE_MM, guide.direction)

    def _frame(self) -> None:
        """Dimensions the pivots' coordinates, from the pivot at the origin."""
        for name, stated in self.values.table("frame").items():
            if name in self.pose.pivots and isinstance(stated, list):
                at = self.points[name]
                for typed, foot in zip(stated, (complex(at.real), 1j * at.imag), strict=True):
                    self._length(typed, 0j, foot, at)
                if polar := _POLAR.fullmatch(str(stated[0])):
                    self._slope(name, *polar.groups())

    def _slope(self, pivot: str, length: str, angle: str) -> None:
        """Dimensions the angle to the horizontal of the link of that length, by which its pivot is placed."""
        for stated in self.values.links.values():
            for ends in (point_names(key) for key in lengths_in(stated) if stated[key] == length):
                if pivot in ends and (slope := self.names.get(angle)):
                    run = sum(self.points[name] - self.points[pivot] for name in ends)
                    turn = math.copysign(slope.value * slope.size, run.imag * run.real)
                    self._arc(angle, self.points[pivot], abs(run) / 2, 0.0 if run.real > 0 else math.pi, turn)

    def _strokes(self) -> None:
        """Dimensions the conditions' strokes and swings; without them, a name that equals the stroke."""
        conditions = zip(self.solved.mechanism.conditions, self.values.tables("condition"), strict=True)
        asked = [(condition.link, stated) for condition, stated in conditions]
        output = self.solved.stroke
        if output and not output.angular and not any("stroke" in stated for _, stated in asked):
            equal = [
                name
                for name, each in self.names.items()
                if each.measure == "length"
                and math.isclose(each.value * each.size, output.length, rel_tol=1e-6)
            ]
            asked += [(output.gauge.link, {"stroke": name}) for name in equal[:1]]
        for link, stated in asked:
            stroke = find_stroke(self.linkage, gauge_of(self.linkage, link, None))
            point = stroke and (stroke.gauge.point or far_point(self.linkage, link))
            if not (stroke and point):
                continue
            begin, end = (at / self.scale for at in ends_of(self.linkage, stroke, point))
            self._length(stated.get("stroke"), begin, end)
            for pivot in self._pivots_of(link):
                arm = begin - pivot
                self._arc(stated.get("swing"), pivot, abs(arm), cmath.phase(arm), stroke.rise)
                for typed in stated.get("extremes", ()):
                    if self._label(re.sub(r"^-?[0-9]+ *[-+]", "", typed)):
                        angle = math.radians(evaluate(typed, self.names).value)
                        self._angle(typed, pivot, abs(arm), cmath.rect(1, angle))

    def _drive(self) -> None:
        """Draws the crank's sense with its speed's name, and the angle for which the forces are found."""
        drive, stated = self.solved.drive, self.values.tables("drive")[0]
        if drive.slides or not (pins := self.pose.crank_pins):
            return
        pivot = self._pivots_of(drive.link)[0]
        arm = self.points[pins[0]] - pivot
        if math.isclose(math.cos(self.state.drives[0].position - drive.position), 1):
            turn = drive.position if drive.turned is None else self.linkage.sense * drive.turned
            turn = math.fmod(turn, math.tau)
            self._crank_angle(stated.get("angle"), pivot, arm, turn)
        words, tag = self._label(stated.get("rpm") or stated.get("omega")) or (phrase("ω"), Tag())
        tag = Tag(tag.name, drive.link)
        put_turn(self.sketch, self.links, self.occupied, words, self.linkage.sense, "thin", tag)

    def _crank_angle(self, typed: object, pivot: complex, arm: complex, turn: float) -> None:
        """Draws the crank's angle as an arrow just outside its circle, from where the angle is measured."""
        if not (label := self._label(typed)) or not turn:
            return
        words, tag = label
        radius, end = max(abs(arm) + _ARROW_MM / 3, _CRANK_ANGLE_MM), cmath.phase(arm)
        first, middle, last = (cmath.rect(1, end - share * turn) for share in (1, 0.5, 0))
        low = end - max(turn, 0)
        marks: list[Mark] = [Arc(pivot, radius, low, low + abs(turn), tag=tag)]
        marks += [Line(pivot, pivot + way * (radius + _LEAST_MM)) for way in (first, last)]
        head = arrowhead(pivot + radius * last, 1j * last * turn)
        self.sketch.add(*visible(marks, self.links.hiding), replace(head, tag=tag))
        self.occupied.add(marks)
        self.sketch.label_point(words, pivot + radius * middle, tag=tag, toward=middle)

    def _loads(self) -> None:
        """Draws an arrow for each force that names give, on the side of its point away from the mechanism."""
        centre, language = Box.around(self.points.values()).centre, self.sketch.style.language
        for load, stated in zip(self.solved.mechanism.loads, self.values.tables("load"), strict=False):
            size = stated.get("force") or stated.get("pressure")
            if isinstance(size, dict):
                rows = (*size.get("rows", ()), *size.get("back", ()))
                size = size.get("times") or [row[1] for row in rows if isinstance(row, list)]
            names = self.values.names_used(size)
            if not (names and load.at and (way := complex(load_direction(load, self.state)))):
                continue
            at, tag = self.points[load.at], Tag(" ".join(["=", *names]))
            outward = way if dot(way, at - centre) > 0 else -way
            near = at + outward * max(self.links.radii.get(load.at, 0.0), _LEAST_MM)
            far = near + outward * _ARROW_MM
            self.sketch.arrow(*((near, far) if outward == way else (far, near)), "main", tag)
            words = joined(", ", [lettered(name, language) for name in names])
            self.sketch.label_point(words, far, tag=tag, toward=outward)
            self.occupied.reserve(near, far)
            if bore := self._label(stated.get("bore")):
                rim = [at + 3j * outward, at - 3j * outward]
                self.sketch.label_leader(phrase("Ø", bore[0]), rim, tag=bore[1])
