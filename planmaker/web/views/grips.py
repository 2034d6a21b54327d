"""The places at which the fixed pivots and the guides can be dragged, and what dragging writes."""

import math

import numpy as np

from planmaker.geometry import dot
from planmaker.model import FRAME, METRES, Slide
from planmaker.motion.state import SlideState, State
from planmaker.web.edits.stated_numbers import stated_number
from planmaker.web.edits.text_values import Place, TextValues
from planmaker.web.replies import Json, spot
from planmaker.web.solved_text import SolvedText

_CLEAR_MM = 8.0
"""A guide's grip stands this far along it from a slider or a pivot."""


def grips(solved: SolvedText, state: State, scale: float) -> list[Json]:
    """The JSON of the handles by which pivots and guides are dragged.

    Each grip has the numbers that follow it: `gain` is their change for a mm right and a mm down.
    """
    values, links = TextValues(solved.text), solved.mechanism.links
    millimetre = scale / METRES[solved.mechanism.units]

    def following(place: Place, way: complex) -> Json:
        """The stated length at a place, with its change for each mm that the pointer moves along `way`."""
        stated = stated_number(values, place, "length")
        gain = stated.factor * millimetre
        places = -math.floor(math.log10(abs(gain)))
        return stated._asdict() | {"gain": [gain * way.real, -gain * way.imag], "places": places}

    def coordinates(point: str, across: complex | None = None) -> list[Json]:
        """A frame point's x and y, set to follow the pointer freely or only in the direction `across`."""
        ways = [axis if across is None else across * dot(across, axis) for axis in (1 + 0j, 1j)]
        return [following(("frame", point, axis), way) for axis, way in enumerate(ways)]

    slides = {number: link.slide for number, link in links.items() if link.slide}
    supports = {point for slide in slides.values() for point in slide.supports}
    found: list[Json] = [
        {"name": name, "kind": "pivot", "at": spot(at / scale), "numbers": coordinates(name)}
        for name, at in links[FRAME].points.items()
        if isinstance(values.at(("frame", name)), list) and name not in supports
    ]
    for number, slide in slides.items():
        now, guide = state.slides[number], ("link", str(number), "slides")
        at, ahead = _on_guide(solved, slide, now, state.points[slide.point].position)
        if slide.supports:  # They are points of the frame, and the guide must stay on them.
            numbers = [each for point in slide.supports for each in coordinates(point, 1j * now.direction)]
        elif slide.radius:
            numbers = [following((*guide, "radius"), -1j * now.direction)]
        else:
            numbers = [following((*guide, "offset"), 1j * now.direction)]
        place = spot(at / scale + ahead * _CLEAR_MM)
        found.append({"name": str(number), "kind": "guide", "at": place, "numbers": numbers})
    return found


def _on_guide(solved: SolvedText, slide: Slide, now: SlideState, slider: complex) -> tuple[complex, complex]:
    """The point of a guide beside which its grip stands, and the direction from it to the grip.

    A fixed straight guide is held beyond the end of the stroke. A moving one is held near its origin,
    since at the slider it cannot move: its link turns instead.
    """
    if slide.radius:
        return slider, now.direction
    if slide.on != FRAME:
        return slider - now.s * now.direction, now.direction * math.copysign(1, now.s)
    path = solved.sweep.paths[slide.point]
    ahead = slide.direction * math.copysign(1, dot(slide.direction, complex(path.mean()) - slide.origin))
    return complex(path[np.argmax((path / ahead).real)]), ahead
