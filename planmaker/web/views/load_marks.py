"""Where the page draws the loads and the working stroke over the live mechanism.

They are sent as places and not as marks, so that their labels hold still while the mechanism moves.
"""

from functools import lru_cache

import numpy as np

from planmaker.drawing.canvas.style import Style
from planmaker.geometry import Box, dot, unit
from planmaker.model import Load
from planmaker.motion.load_values import load_direction, load_values
from planmaker.motion.state import State
from planmaker.motion.stroke import ends_of, far_point
from planmaker.web.replies import Json, spans, spot
from planmaker.web.solved_text import SolvedText
from planmaker.wording import Message, Span, number, phrase

_CLEAR_MM = 4.0
"""Between a force's arrow and its point, so that the arrow is clear of a slider."""
_ARROW_MM = 13.0
_COUPLE_MM = 7.0
"""The radius of a moment's arc."""
_HALF_LABEL_MM = 12 + 2.2j
"""Half the width and half the height of a label such as "F = 1400 N"."""
_BESIDE_MM = 4.3
"""From a force's line to the edge of its label, which so clears a guide and its hatching."""
_ASIDE_MM = 11.0
"""Between the path of the output's point and the arrow of its working stroke."""
_STROKE_ARROW_MM = 14.0, 36.0
"""The least and the greatest length of that arrow."""
_HEAD_MM = 1.2
"""Half the width of an arrowhead."""


class LoadMarks:
    """Places the arrows and labels of the `loads` and of the working `stroke` for one state, as JSON."""

    def __init__(self, solved: SolvedText, style: Style, state: State, scale: float) -> None:
        self._solved, self._style, self._state, self._scale = solved, style, state, scale
        self._stated = {name: point.position / scale for name, point in solved.sweep.stated.points.items()}
        self._centre = Box.around(self._stated.values()).centre
        self.covered: list[tuple[complex, ...]] = []
        """The polygons that the arrows and their labels cover."""
        self._labelled: list[complex] = []
        self._stroke_arrow, self._stroke_side = {}, 0j
        if placed := _stroke_place(solved, scale, self._centre):
            tail, tip, self._stroke_side = placed
            label = (tail + tip) / 2 + self._stroke_side * (_HALF_LABEL_MM.imag + _HEAD_MM)
            self._cover_label(label, unit(tip - tail))
            self._stroke_arrow = self._arrow(tail, tip) | {"at": spot(label)}
        self.loads: list[Json] = []
        for index, load in enumerate(solved.mechanism.loads):
            values = load_values(solved.linkage, state, index)
            if values.force is not None and load.at and load.opposes is None:
                self.loads.append(self._force(load, load.at, complex(values.force)))
            if values.moment is not None:
                self.loads.append(self._moment(load, float(values.moment)))

    def _arrow(self, tail: complex, tip: complex) -> Json:
        """An arrow's ends for the page. Its outline is added to `covered`."""
        aside = 1j * _HEAD_MM * unit(tip - tail)
        self.covered.append((tail - aside, tip - aside, tip + aside, tail + aside))
        return {"tail": spot(tail), "tip": spot(tip)}

    def _cover_label(self, at: complex, along: complex = 1) -> None:
        """Adds to `covered` a label centred `at`, whose text runs `along`."""
        corners = Box(-_HALF_LABEL_MM, _HALF_LABEL_MM).corners
        self.covered.append(tuple(at + along * corner for corner in corners))

    def _label(self, at: complex, name: str, size: float, measure: str) -> Json:
        """A load's name and size as a label, moved down past any label that is already there."""
        letter, _, index = name.partition("_")
        value = f" = {number(size, self._style.language)} "
        while any(abs(at - other) < _HALF_LABEL_MM.imag for other in self._labelled):
            at -= 2j * _HALF_LABEL_MM.imag  # Two loads at one point.
        self._labelled.append(at)
        self._cover_label(at)
        words = phrase(Span(letter, index), value, self._style.say(f"units.{measure}"))
        return {"at": spot(at), "label": spans(words), "acts": size > 0}

    def _force(self, load: Load, point: str, force: complex) -> Json:
        """A force's arrow and label for the page, on the side of its point away from the mechanism."""
        at = self._state.points[point].position / self._scale
        way = unit(force or complex(load_direction(load, self._state)) or 1)
        outward = way if dot(way, self._stated[point] - self._centre) > 0 else -way
        near, far = at + outward * _CLEAR_MM, at + outward * (_CLEAR_MM + _ARROW_MM)
        # The label is beside the line of action, along which a guide may run: below a level arrow,
        # and by a steep one on the side that the arrow of the working stroke leaves free.
        free = -self._stroke_side if self._stroke_side and abs(outward.imag) > abs(outward.real) else -1j
        side = max((1j * outward, -1j * outward), key=lambda side: dot(side, free))
        reach = abs(side.real) * _HALF_LABEL_MM.real + abs(side.imag) * _HALF_LABEL_MM.imag
        label = far + side * (_BESIDE_MM + reach)
        arrow = self._arrow(*((near, far) if outward == way else (far, near)))
        return arrow | self._label(label, load.name or "F", abs(force), "force")

    def _moment(self, load: Load, moment: float) -> Json:
        """A moment's arc round the middle of its link, with its label below."""
        points = self._solved.mechanism.links[load.link].points
        centre = sum(self._state.points[name].position for name in points) / len(points) / self._scale
        self.covered.append(tuple(Box(centre, centre).grown(_COUPLE_MM).corners))
        below = centre - 1j * (_COUPLE_MM + _HALF_LABEL_MM.imag + _HEAD_MM)
        arc = {"centre": spot(centre), "radius": _COUPLE_MM, "sense": -1 if moment < 0 else 1}
        return arc | self._label(below, load.name or "M", abs(moment), "moment")

    @property
    def stroke(self) -> Json | None:
        """The arrow of the working stroke, with whether the mechanism is on that stroke now."""
        if not (self._stroke_arrow and (stroke := self._solved.stroke)):
            return None
        working = stroke.progress(self._solved.linkage, np.array([self._state.drives[0].position]))[1]
        words = Message("web.working_way", way=stroke.way).text(self._style.language)
        return self._stroke_arrow | {"working": bool(working[0]), "words": words}


@lru_cache(maxsize=4)
def _stroke_place(solved: SolvedText, scale: float, centre: complex) -> tuple[complex, ...] | None:
    """The tail and the tip of an arrow along the working stroke, and the side of the path that it is on."""
    stroke, linkage = solved.stroke, solved.linkage
    if not (stroke and (point := stroke.gauge.point or far_point(linkage, stroke.gauge.link))):
        return None
    begin, end = (at / scale for at in ends_of(linkage, stroke, point))
    along, middle = unit(end - begin or 1), (begin + end) / 2
    aside = ((solved.sweep.paths[point] / scale - middle) / along).imag
    # Outside the arc of a rocker; beside a straight path, away from the mechanism's `centre`.
    leftward = aside.max() + aside.min() if stroke.angular else dot(1j * along, middle - centre)
    side = 1j * along if leftward > 0 else -1j * along
    middle += side * (float(np.abs(aside).max()) + _ASIDE_MM)
    half = along * float(np.clip(abs(end - begin), *_STROKE_ARROW_MM)) / 2
    return middle - half, middle + half, side
