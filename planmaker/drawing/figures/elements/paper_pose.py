"""A mechanism in one position at one scale: where metres become millimetres of paper."""

import cmath
import math
from collections import Counter
from collections.abc import Mapping
from dataclasses import field
from functools import cached_property

from planmaker.drawing.canvas.marks import Arc, Line, Pen, Tag
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.frozen import frozen
from planmaker.geometry import Box, Ray, unit
from planmaker.model import FRAME, Mechanism, Slide
from planmaker.motion.state import State

SHORTENED_MM = 24.0
"""How long a line is drawn whose other end is too far off."""

Strokes = Mapping[int, tuple[float, float]]
"""By sliding link, the least and greatest s that its guide has to cover, in metres."""


@frozen
class GuideLine:
    """A guide's centre line. A place on it is s + 1j × the distance to its left."""

    origin: complex
    """Where s = 0; or a circle's centre."""
    direction: complex
    """The unit vector along it; or from a circle's centre to s = 0."""
    radius: float | None
    now: float
    """Where the sliding point is."""
    low: float
    high: float

    def at(self, s: float, left: float = 0.0) -> complex:
        """The point on paper at the place s, so far to the left of the line."""
        if self.radius is None:
            return self.origin + self.direction * complex(s, left)
        return self.origin + self.direction * cmath.rect(self.radius - left, s / self.radius)

    def tangent(self, s: float) -> complex:
        """The unit vector along the guide at the place s."""
        if self.radius is None:
            return self.direction
        return self.direction * 1j * cmath.rect(1, s / self.radius)

    def place(self, point: complex) -> complex:
        """A point's place: s + 1j × its distance to the left. On a circle, s is the nearest to mid-stroke."""
        local = (point - self.origin) / self.direction
        if self.radius is None:
            return local
        middle = (self.low + self.high) / 2
        turned = cmath.phase(local * cmath.rect(1, -middle / self.radius))
        return complex(middle + turned * self.radius, self.radius - abs(local))

    def stretch(self, low: float, high: float, pen: Pen, tag: Tag, left: float = 0.0) -> Line | Arc:
        """The part between two places as a mark, so far to the left of the line."""
        if self.radius is None:
            return Line(self.at(low, left), self.at(high, left), pen, tag=tag)
        start = cmath.phase(self.direction) + low / self.radius
        sweep = min(math.tau, (high - low) / self.radius)
        return Arc(self.origin, self.radius - left, start, start + sweep, pen, tag=tag)

    @property
    def ray(self) -> Ray:
        """The line of a straight guide."""
        return Ray(self.origin, self.direction)


@frozen
class PaperPose:
    mechanism: Mechanism
    state: State
    scale: float
    strokes: Strokes = field(default_factory=dict)
    rail_sides: Mapping[int, int] = field(default_factory=dict)
    """By slider on a straight fixed guide: 1 if its rail is to the left of the guide, -1 if to the right."""
    flat_rods: Mapping[int, complex] = field(default_factory=dict)
    """By ram whose rod lies along its stem: the rod's reach along the guide + 1j × across it, in metres."""
    unabridged: Mechanism | None = None
    """If `mechanism` lacks some points, that with all of them, from which the bushes take their places."""

    @cached_property
    def points(self) -> dict[str, complex]:
        """Each named point's place on paper."""
        return {name: point.position / self.scale for name, point in self.state.points.items()}

    @cached_property
    def hinges(self) -> tuple[str, ...]:
        """The points that two or more links share."""
        counts = Counter(name for link in self.mechanism.links.values() for name in link.points)
        return tuple(name for name, count in counts.items() if count > 1)

    @cached_property
    def pivots(self) -> tuple[str, ...]:
        """The hinges with the frame."""
        return tuple(name for name in self.mechanism.links[FRAME].points if name in self.hinges)

    @cached_property
    def slides(self) -> dict[int, Slide]:
        """The sliding pairs, by sliding link."""
        return {number: link.slide for number, link in self.mechanism.links.items() if link.slide}

    @cached_property
    def curve_centres(self) -> set[str]:
        """The points that are mere centres of curved guides, with no hinge, mass or load there."""
        links, loads = self.mechanism.links.values(), self.mechanism.loads
        material = {*self.hinges, *[load.at for load in loads], *[link.centre for link in links if link.mass]}
        material |= {slide.point for slide in self.slides.values()}
        return {
            slide.anchors[0]
            for slide in self.slides.values()
            if slide.radius and slide.anchors[0] not in material
        }

    @cached_property
    def tracks(self) -> dict[int, GuideLine]:
        """The guides' centre lines on paper, by sliding link."""
        return {number: self._track(number, slide) for number, slide in self.slides.items()}

    def riders(self, link: int) -> list[int]:
        """The links that slide on this one."""
        return [number for number, slide in self.slides.items() if slide.on == link]

    def hinges_of(self, link: int) -> list[str]:
        """The names of a link's points that are hinges."""
        return [name for name in self.mechanism.links[link].points if name in self.hinges]

    def pivot_of(self, link: int) -> complex | None:
        """Where a link is hinged to the frame, if it is."""
        return next((self.points[name] for name in self.hinges_of(link) if name in self.pivots), None)

    @cached_property
    def crank_pivot(self) -> complex | None:
        """The fixed pivot of the first drive's link."""
        return self.pivot_of(self.state.drives[0].link)

    @cached_property
    def crank_pins(self) -> list[str]:
        """The moving hinges of the first drive's link, if that turns on a fixed pivot; or its free end."""
        drive, pivot = self.state.drives[0], self.crank_pivot
        if drive.slides or pivot is None:
            return []
        pins = [name for name in self.hinges_of(drive.link) if name not in self.pivots]
        end = max(self.names((drive.link,)), key=lambda name: abs(self.points[name] - pivot))
        return pins if pins or self.riders(drive.link) or self.points[end] == pivot else [end]

    @cached_property
    def crank(self) -> complex:
        """The vector from the crank's pivot to its farthest pin; 0 if it has none."""
        return max(
            (self.points[pin] - (self.crank_pivot or 0j) for pin in self.crank_pins), key=abs, default=0j
        )

    def hiding_hinge(self, name: str) -> str | None:
        """The hinge whose circle hides the mark of a point that is no hinge itself, if there is one."""
        hinges = () if name in self.hinges else self.hinges
        return next(
            (each for each in hinges if abs(self.points[each] - self.points[name]) < SYMBOLS.hidden), None
        )

    def names(self, links: tuple[int, ...]) -> list[str]:
        """The names of the points of some links, each once."""
        return list(dict.fromkeys(name for link in links for name in self.mechanism.links[link].points))

    @property
    def moving(self) -> tuple[int, ...]:
        """The numbers of the moving links."""
        return tuple(number for number in self.mechanism.links if number != FRAME)

    @cached_property
    def vicinity(self) -> Box:
        """The box round the moving links, with a margin. What is outside it is too far off to draw."""
        box = Box.around(
            self.points[name] for name in self.names(self.moving) if name not in self.curve_centres
        )
        return box.grown(SYMBOLS.vicinity * max(box.width, box.height))

    def centre_of(self, slider: int) -> tuple[complex, bool]:
        """Where a curved guide's centre is drawn, and whether that is short of where it is."""
        track = self.tracks[slider]
        at = track.at(track.now)
        if abs(track.origin - at) < max(
            SYMBOLS.longest_radius * max(self.vicinity.width, self.vicinity.height), SHORTENED_MM
        ):
            return track.origin, False
        return at + unit(track.origin - at) * SHORTENED_MM, True

    def _track(self, slider: int, slide: Slide) -> GuideLine:
        """The centre line on paper of a slider's guide, with its present place and the stroke's ends."""
        owner, now = self.state.links[slide.on], self.state.slides[slider].s
        low, high = self.strokes.get(slider, (now, now))
        direction, radius = owner.axis * slide.direction, None
        if slide.radius is not None:
            direction, radius, lap = owner.axis, slide.radius / self.scale, math.tau * slide.radius
            now -= lap * round((now - (low + high) / 2) / lap)
        ends = (now / self.scale, min(low, now) / self.scale, max(high, now) / self.scale)
        return GuideLine(owner.place(slide.origin) / self.scale, direction, radius, *ends)
