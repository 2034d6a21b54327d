"""The sizes of the signs of a kinematic diagram, in mm of paper at any scale."""

from planmaker.frozen import frozen


@frozen
class SymbolSettings:
    # Pairs
    pivot_half_base: float = 1.2  # half the base of a pivot's triangle, before it grows with the height
    pivot_flare: float = 0.3  # what that gains for each mm of height
    cross_arms: tuple[complex, ...] = (1.5, 1.5j)  # of a small cross: about as large as a hinge
    coincident: float = 0.01  # lines or points nearer than this are one on paper
    hidden: float = 1.9  # a point nearer than this to a hinge's centre has no room for its own mark
    rod_offset: float = 3.5  # a rod nearer than this to its guide would merge with it, so it gets a tube

    # A hydraulic cylinder, in shares of its length at the stated position
    barrel_start: float = 0.15  # from the pivot to the barrel's bottom
    longest_lug: float = 7.0  # the same at most, in mm
    barrel_end: float = 0.72  # from the pivot to the barrel's mouth
    rod_length: float = 0.58  # so that the piston stands near the middle of the barrel

    # Links
    arc_extension: float = 0.8  # radians by which a curved guide may be lengthened to meet its link
    lug_slope: float = 0.35  # a hinge that leaves a bar at a smaller sine gets a lug, not an arm
    far_along: float = 1e3  # a place on a guide so far off that only a parallel bar points at it
    same_angle: float = 0.01  # radians within which two arms lie in one line
    ring_bias: complex = -0.01j  # a half ring goes on top, unless a neighbouring link decides otherwise
    hatch_slant: float = 0.25  # the sine beyond which hatching is clearly not along a plate's edge
    hatch_gap: float = 0.25  # hatching stops this far from a hinge, at the edge of its line

    # What is too far off to draw, in sizes of the mechanism
    vicinity: float = 0.45  # a point further outside the links would leave the figure mostly empty
    longest_radius: float = 0.6  # of a curved guide whose centre is still drawn in its place

    # Axes, paths and dimensions
    on_axis: float = 0.1  # a bar's end this near to an axis lengthens it
    retraced: float = 0.4  # a path that comes back this near to itself is drawn one way only
    zigzag: tuple[complex, ...] = (-1.2, -0.5 + 1.4j, 0.5 - 1.4j, 1.2)
    """The break in a shortened dimension, along + across."""


SYMBOLS = SymbolSettings()
