"""The marks that show a point of a plan: arrowheads, and dots or rings. One hand draws them all alike."""

import cmath
import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planmaker.check.photo.picture_file import Pixels

_BARB_SHARES = np.linspace(0.3, 0.95, 5)
_RING_TURNS = np.exp(2j * math.pi * np.arange(11) / 10)
_CLEARANCE = 1.2
"""In widths of the pen: how far outside a mark the paper should be blank. Round a letter it is not."""


class MarkSamples(NamedTuple):
    """Places about a point at 0, in mm. An arrowhead's shaft runs along the positive axis."""

    inked: Pixels
    blank: Pixels
    """One beside each inked place."""
    areas: Pixels
    """In mm²: the ink that each inked place stands for."""


class Arrowhead(NamedTuple):
    length: float
    """In mm."""
    angle: float
    """In radians, from the shaft to a barb."""

    def barbs(self) -> Pixels:
        """The far ends of the two barbs, for a tip at 0 and a shaft along the positive axis."""
        return np.array([cmath.rect(self.length, side * self.angle) for side in (-1, 1)])


class PointMarks(NamedTuple):
    head: Arrowhead | None = None
    radius: float = 0.0
    """In mm, of the ring round a point; a dot is a small ring. Zero for none."""


ARROWHEADS = [
    Arrowhead(length, math.radians(degrees))
    for length in (1.6, 2.1, 2.6, 3.2, 3.9, 4.7, 5.7)
    for degrees in (8, 11, 14, 17, 21, 26, 32)
    if length > 2 or degrees < 20
]
RADII_MM = (0.25, 0.35, 0.45, 0.6, 0.75, 0.95, 1.2)


@lru_cache(maxsize=256)
def head_samples(head: Arrowhead, width: float) -> MarkSamples:
    """The places at which to sample an arrowhead that is drawn with a pen of this width.

    Near the tip a barb overlaps the shaft, and adds less ink.
    """
    places = (head.barbs()[:, None] * _BARB_SHARES).ravel()
    step = head.length * (_BARB_SHARES[1] - _BARB_SHARES[0])
    beside = places + 1j * np.sign(places.imag) * _CLEARANCE * width
    return MarkSamples(places, beside, np.minimum(np.abs(places.imag), width) * step)


def ring(radius: float) -> Pixels:
    """The points of a closed polyline that stands for a circle about 0."""
    return radius * _RING_TURNS


def ring_samples(radius: float, width: float) -> MarkSamples:
    """The places at which to sample a ring that is drawn with a pen of this width."""
    places = ring(radius)[1:]
    areas = np.full(len(places), 2 * math.pi * radius * min(width, radius) / len(places))
    return MarkSamples(places, ring(radius + _CLEARANCE * width)[1:], areas)
