"""Which of the textbook's forms a sliding pair is drawn in, and the sizes of its two elements."""

import math
from dataclasses import replace
from typing import Literal

from planmaker.drawing.figures.elements.pair_symbols import BLOCK
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.frozen import frozen
from planmaker.geometry import dot
from planmaker.model import FRAME

OVERRUN = 2.5
"""By how much a guide outlasts its block at each end of the stroke."""
PISTON = 4 + 5j  # length + width: as wide as a block, but short
SLEEVE = 9 + 2.4j  # the length of a fixed bush + the gap between its halves
_BACK_BLOCK = 14 + 7.5j  # of two blocks on one pin the rear is larger, so that it shows
_YOKE_CLEARANCE = 9.0  # between a yoke at the end of its stroke and its bush
_BRIDGE_CLEARANCE = 6.0  # between a ram's bridge and the rod under it
_SHORTEST_CYLINDER = 16.0  # a shorter one has no room for a barrel, a piston and a rod


@frozen
class Fitting:
    """Lengths along the guide are its own s, in mm.

    `rail`: a block on a fixed guide. `bar`: a block threaded on a moving one. `tube`: a piston in a slot
    or a cylinder, where the slider's own rod lies along the guide. `sleeve`: a yoke's stem in a fixed bush.
    """

    form: Literal["rail", "bar", "tube", "sleeve"]
    low: float
    high: float
    """The ends of the guide."""
    seat: float
    """The middle of the block or piston; or the far end of a stem."""
    size: complex
    """Of the block or piston."""
    exits: tuple[int, ...] = ()
    """The ends of a tube, −1 and 1, through which the rod leaves it."""
    tail: float | None = None
    """The other end of a ram's stem, which runs through a bush at each end of the guide."""
    bridge: complex = 0j
    """Where a rod would lie along such a stem, the stem goes round it: so far on from the hinge + 1j × so far
    to the left of the guide's line."""

    @property
    def stretches(self) -> list[tuple[float, float]]:
        """The parts of the guide that are drawn."""
        if self.tail is None:
            return [(self.low, self.high)]
        return [(self.low, self.low + SLEEVE.real), (self.high - SLEEVE.real, self.high)]


def fitting(pose: PaperPose, slider: int) -> Fitting:
    """The form and the sizes in which a link's sliding pair is drawn."""
    slide, track = pose.slides[slider], pose.tracks[slider]
    straight, pinned = track.radius is None, slide.point in pose.hinges
    if slide.supports:
        return _two_bushes(pose, slider)
    if slide.on == FRAME and straight and not pinned and pose.riders(slider):
        return _sleeve(replace(pose, mechanism=pose.unabridged or pose.mechanism), slider)
    size = _BACK_BLOCK if in_front(pose, slider) else BLOCK
    if slide.on != FRAME and straight:
        rod = [
            run.real
            for run in _runs(pose, slider)
            if abs(run.imag) < SYMBOLS.rod_offset and abs(run.real) > 5
        ]
        if (pinned or not rod) and (cylinder := _cylinder(pose, slider)):
            return cylinder
        if rod:
            return _tube(pose, slider, rod, size if pinned else PISTON)
    margin = size.real / 2 + (OVERRUN if track.high - track.low > 10 else 2 * OVERRUN)
    low, high = track.low - margin, track.high + margin
    if slide.on == FRAME:
        return Fitting("rail", low, high, track.now, size)
    # A bar ends at its link's own point if that is past the stroke, rather than a little beyond it.
    places = [track.place(pose.points[name]) for name in pose.names((slide.on,))]
    stops = [
        p.real
        for p in places
        if abs(p.imag) < SYMBOLS.coincident and abs(p.real - track.now) > size.real / 2 + 1
    ]
    low = min([stop for stop in stops if low < stop <= track.low], default=low)
    high = max([stop for stop in stops if track.high <= stop < high], default=high)
    return Fitting("bar", low, high, track.now, size)


def in_front(pose: PaperPose, slider: int) -> list[int]:
    """The other blocks on this one's pin that are drawn over it. A block on the frame is at the back."""
    mates = [number for number, slide in pose.slides.items() if slide.point == pose.slides[slider].point]
    mates.sort(key=lambda number: pose.slides[number].on == FRAME)
    return mates[: mates.index(slider)]


def _runs(pose: PaperPose, slider: int) -> list[complex]:
    """The vectors from a slider's sliding point to each of its points, as along + 1j × across the guide."""
    track = pose.tracks[slider]
    return [track.place(pose.points[name]) - track.now for name in pose.names((slider,))]


def _tube(pose: PaperPose, slider: int, rod: list[float], size: complex) -> Fitting:
    """A tube that covers the piston's stroke, but stops short of the rod's end."""
    track, margin = pose.tracks[slider], size.real / 2 + OVERRUN
    low, high = track.low - margin, track.high + margin
    if max(rod) > 0:
        high = max(track.now + margin, min(high, track.now + max(rod) - 4))
    if min(rod) < 0:
        low = min(track.now - margin, max(low, track.now + min(rod) + 4))
    return Fitting("tube", low, high, track.now, size, tuple({1 if run > 0 else -1 for run in rod}))


def _cylinder(pose: PaperPose, slider: int) -> Fitting | None:
    """A hydraulic cylinder for a driven slider whose only point is its rod's eye; None if it has no room.

    The barrel and the rod get their lengths from the drive's stated position, and give way only where
    the piston would otherwise leave the barrel.
    """
    track, owner = pose.tracks[slider], pose.slides[slider].on
    stated = [drive.position / pose.scale for drive in pose.mechanism.drives if drive.link == slider]
    places = [track.place(pose.points[name]).real for name in pose.names((owner,))]
    if not stated or min(places) - 6 < stated[0] < max(places) + 6:
        return None
    sense = 1 if stated[0] > places[0] else -1
    base = sense * min(sense * place for place in places)
    usual, reach = sense * (stated[0] - base), sense * (track.now - base)
    if min(usual, reach) < _SHORTEST_CYLINDER:
        return None
    bottom = min(SYMBOLS.barrel_start * usual, SYMBOLS.longest_lug, reach - 12)
    mouth = min(max(SYMBOLS.barrel_end * usual, reach - SYMBOLS.rod_length * usual + 4), reach - 4)
    seat = min(max(reach - SYMBOLS.rod_length * usual, bottom + 3), mouth - 3)
    low, high = sorted((base + sense * bottom, base + sense * mouth))
    return Fitting("tube", low, high, base + sense * seat, PISTON, (sense,))


def _slot_roots(pose: PaperPose, yoke: int) -> list[complex]:
    """The points of a yoke's guides that come nearest to its sliding point."""
    tracks = [pose.tracks[rider] for rider in pose.riders(yoke)]
    return [track.at(track.place(pose.points[pose.slides[yoke].point]).real) for track in tracks]


def _two_bushes(pose: PaperPose, slider: int) -> Fitting:
    """The fitting of a ram on two supports: a bush at each, and a stem that stays in both all the stroke.

    A stem would hide a rod that lies along it, so it bridges such a rod, on the side away from the pivots.
    """
    track = pose.tracks[slider]
    near, far = sorted(track.place(pose.points[name]).real for name in pose.slides[slider].supports)
    low, high = near - SLEEVE.real / 2, far + SLEEVE.real / 2
    seat, tail = track.now + high - track.low + OVERRUN, track.now + low - track.high - OVERRUN
    bridge = 0j
    if rod := pose.flat_rods.get(slider):
        pivots = sum(track.place(pose.points[name]).imag for name in pose.pivots)
        bridge = complex(
            rod.real / pose.scale + math.copysign(_BRIDGE_CLEARANCE, rod.real),
            (rod.imag / pose.scale + _BRIDGE_CLEARANCE) * (-1 if pivots > 1 else 1),
        )
    return Fitting("sleeve", low, high, seat, 0j, tail=tail, bridge=bridge)


def _sleeve(pose: PaperPose, slider: int) -> Fitting:
    """A fixed bush for a yoke's stem. It stands beyond the stroke, where the yoke's arms do not reach.

    With a free choice, that is on the side of the yoke's own points, or else away from the pivots.
    """
    track = pose.tracks[slider]
    middle = track.at((track.low + track.high) / 2)
    runs = _runs(pose, slider)
    own = sum(run.real for run in runs)
    away = sum(dot(track.direction, middle - pose.points[name]) for name in pose.pivots)
    wanted = -1 if (own if abs(own) > 1 else away) < -1 else 1
    names = pose.names((slider,))
    stops = [
        run.real for name, run in zip(names, runs, strict=True) if abs(run.imag) > 1 or name in pose.hinges
    ]
    stops += [track.place(meeting).real - track.now for meeting in _slot_roots(pose, slider)]
    blocked = {sense: max([0.0, *[sense * stop for stop in stops]]) for sense in (wanted, -wanted)}
    sense = min(blocked, key=lambda sense: round(blocked[sense], 6))
    near, far = (track.low, track.high)[::sense]
    first = far + sense * (blocked[sense] + _YOKE_CLEARANCE)
    last = first + sense * SLEEVE.real
    return Fitting(
        "sleeve", min(first, last), max(first, last), track.now + last - near + sense * OVERRUN, 0j
    )
