"""The signs of a kinematic diagram, after GOST 2.770. Their sizes are mm of paper at any scale."""

import cmath
import math

from planmaker.drawing.canvas.marks import Arc, Circle, Line, Mark, Pen, Polyline, Solid, Tag
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.geometry import unit

HINGE_RADIUS = 1.4  # the course draws hinges 2 to 3 across
RING_RADIUS = 2.6  # of the half ring: a clear gap round the hinge
CENTRE_RADIUS = 1.1  # smaller than a hinge, so that the two are not confused
DOT_RADIUS = 0.75  # wide enough to show on a main line
BLOCK = 10 + 5j
"""Length + width."""
PIVOT_HEIGHT = 6.0  # from the hinge to the ground
GROUND_DEPTH = 1.8  # of the hatching under a fixed line
_GROUND_PITCH = 1.6  # between its strokes
_WELD = 1.7  # the legs of a filled corner
_GUSSET = 4.2  # the legs of one at a hinge, which must reach past the ring


def rectangle(centre: complex, along: complex, size: complex) -> tuple[complex, ...]:
    """A rectangle's corners, counter-clockwise; `size` is its length along the unit vector + 1j × width."""
    half = size / 2
    return tuple(centre + along * corner for corner in (-half, half.conjugate(), half, -half.conjugate()))


def hatch_stroke(at: complex, outward: complex, tag: Tag) -> Line:
    """One stroke of the hatching that marks a line as fixed."""
    return Line(at, at + outward * GROUND_DEPTH * (1 - 1j), tag=tag)


def hatch_places(low: float, high: float, leftward: bool) -> list[float]:
    """Where along a line the strokes start, so that their slope does not carry them past its end."""
    count = max(1, math.floor((high - low - GROUND_DEPTH) / _GROUND_PITCH))
    pitch = (high - low - GROUND_DEPTH) / count
    return [low + (0 if leftward else GROUND_DEPTH) + pitch * k for k in range(count + 1)]


def pivot(
    centre: complex, down: complex, height: float, pen: Pen, tag: Tag
) -> tuple[list[Mark], tuple[complex, ...], tuple[complex, ...]]:
    """A fixed pivot's marks (a triangle on hatched ground), the triangle's corners, and the hatching's."""
    foot, along = centre + down * height, down * 1j
    spread = SYMBOLS.pivot_half_base + SYMBOLS.pivot_flare * height
    half = spread + 2
    triangle = (centre, foot - along * spread, foot + along * spread)
    ground = rectangle(foot + down * GROUND_DEPTH / 2, -along, complex(2 * half, GROUND_DEPTH))
    lines = [(centre, triangle[1]), (centre, triangle[2]), (ground[0], ground[1])]
    marks: list[Mark] = [Line(start, end, pen, tag=tag) for start, end in lines]
    marks += [hatch_stroke(foot + along * s, down, tag) for s in hatch_places(-half, half, leftward=False)]
    return marks, triangle, ground


def centre_of_mass(centre: complex, tag: Tag) -> list[Mark]:
    """The symbol of a centre of mass: a small circle with two opposite quarters filled."""
    rim = [cmath.rect(CENTRE_RADIUS, math.pi * k / 8) for k in range(5)]
    quarters = [Solid((centre, *[centre + side * point for point in rim]), tag=tag) for side in (1, -1)]
    return [Circle(centre, CENTRE_RADIUS, tag=tag), *quarters]


def spot(centre: complex, tag: Tag) -> Solid:
    """The filled dot of a named point that is no joint."""
    return Solid(tuple(centre + cmath.rect(DOT_RADIUS, math.tau * k / 16) for k in range(16)), tag=tag)


def small_cross(centre: complex, tag: Tag) -> list[Mark]:
    """The cross that marks a point of geometry rather than of a body, such as a centre of curvature."""
    return [Line(centre - arm, centre + arm, tag=tag) for arm in SYMBOLS.cross_arms]


def weld(corner: complex, first: complex, second: complex, tag: Tag) -> Solid:
    """The filled triangle between two arms, given as vectors, which shows that they are one body."""
    leg = min(_WELD, abs(first), abs(second))
    return Solid((corner, corner + unit(first) * leg, corner + unit(second) * leg), tag=tag)


def ring(hinge: complex, first: complex, second: complex, pen: Pen, tag: Tag) -> Arc:
    """The arc that joins two arms round their hinge, counter-clockwise from `first`."""
    start = cmath.phase(first)
    return Arc(hinge, RING_RADIUS, start, start + cmath.phase(second / first) % math.tau, pen, tag=tag)


def gusset(hinge: complex, first: complex, second: complex, tag: Tag) -> Mark:
    """A weld that leaves the hinge open; or a ring, where the angle is too wide or an arm too short."""
    angle = cmath.phase(second / first) % math.tau
    if angle > math.radians(105) or min(abs(first), abs(second)) < _GUSSET:
        return ring(hinge, first, second, "main", tag)
    near = (HINGE_RADIUS + SYMBOLS.coincident) / math.cos(angle / 2)
    a, b = unit(first), unit(second)
    return Solid((hinge + a * near, hinge + a * _GUSSET, hinge + b * _GUSSET, hinge + b * near), tag=tag)


def outline(corners: tuple[complex, ...], pen: Pen, tag: Tag) -> Polyline:
    """The closed polyline through some corners."""
    return Polyline(corners, pen, closed=True, tag=tag)
