"""The first drive's positions at which a load jumps or has a corner.

These are the rows of its tables, the ends of its stroke, and for a force against the motion the
positions at which its point turns back. Between them every load is smooth.
"""

import math
from collections.abc import Callable
from functools import lru_cache, partial

import numpy as np

from planmaker.model import Profile
from planmaker.motion.linkage import Linkage
from planmaker.motion.load_values import follows_stroke, load_stroke, stroke_rows
from planmaker.motion.period import first_position, table_turns
from planmaker.motion.solvers.bodies import dots
from planmaker.motion.state import Numbers, ascending

_SCAN_STEP = math.radians(0.5)
"""In the chain's unit. Two reversals of one point within a step are taken for none."""
_PARTS, _NARROWINGS = 16, 7
"""Cutting a step into so many parts so many times narrows it to 3e-11. Halving would take more calls."""
_SLOW = 0.2
"""Only a dip of a point's speed below this share of its greatest may be a reversal."""


@lru_cache(maxsize=2)
def load_breakpoints(linkage: Linkage, low: float, high: float) -> Numbers:
    """The first drive's positions, ascending within a range, at which some load jumps or has a corner.

    They are kept, since every diagram of the sheets, the note and the workbook asks for the same ones.
    """
    steps = math.ceil((high - low) / (_SCAN_STEP * linkage.chain.unit))
    grid = np.linspace(low, high, steps + 1)
    found: list[Numbers] = [np.empty(0)]
    for index, load in enumerate(linkage.mechanism.loads):
        found += [_angle_rows(linkage, table, low, high) for table in load.tables if not table.by_stroke]
        if follows_stroke(load):
            found += _stroke_rows(linkage, index, grid)
        if load.force is not None and load.at and load.direction is None:
            found.append(_reversals(linkage, load.link, load.at, grid))
    positions = ascending(*found)
    between: Numbers = positions[(low < positions) & (positions < high)]
    between.flags.writeable = False
    return between


def _angle_rows(linkage: Linkage, table: Profile, low: float, high: float) -> Numbers:
    """The crank's angles at a table's rows, in each of its repetitions that meets the range."""
    angles, period = np.array([x for x, _ in table.rows]), math.tau * table_turns(table)
    if table.over == "turned":
        angles = np.sort(first_position(linkage) + linkage.sense * angles)
    repeats = np.arange(math.floor((low - angles[-1]) / period), math.ceil((high - angles[0]) / period) + 1)
    repeated: Numbers = angles + period * repeats[:, None]
    return repeated.ravel()


def _stroke_rows(linkage: Linkage, index: int, grid: Numbers) -> list[Numbers]:
    """The drive's positions where a load's link turns back, and where it passes the load's table rows."""
    stroke, load = load_stroke(linkage, index), linkage.mechanism.loads[index]
    read = partial(stroke.gauge.read, linkage)
    reversals = _crossings(lambda positions: read(positions).velocity, grid, np.zeros(1))
    tables = (stroke_rows(table, stroke) for table in load.tables if table.by_stroke)
    shares = {x for strokes in tables for rows in strokes for x, _ in rows}
    begin, end = stroke.values
    levels = begin + (end - begin) * np.array(sorted(shares - {0, 1}))
    # With the reversals in the grid, a row that is passed twice within a step of one is not missed.
    passes = _crossings(lambda positions: read(positions).position, ascending(grid, reversals), levels)
    return [reversals, passes]


def _reversals(linkage: Linkage, link: int, point: str, grid: Numbers) -> Numbers:
    """The first drive's positions at which a point's speed has a minimum at or near zero."""
    moving = partial(linkage.path.point, link, point)
    fastest = np.abs(moving(grid).velocity).max()

    def speeding_up(positions: Numbers) -> Numbers:
        """A number for each position, negative only where the point is slow and slowing."""
        _, velocity, acceleration = moving(positions)
        return np.where(np.abs(velocity) < _SLOW * fastest, dots(velocity, acceleration), 1.0)

    slowing = speeding_up(grid) < 0
    steps = np.flatnonzero(slowing[:-1] & ~slowing[1:])
    return _narrowed(speeding_up, grid[steps], grid[steps + 1], np.zeros(len(steps)))


def _crossings(function: Callable[[Numbers], Numbers], grid: Numbers, levels: Numbers) -> Numbers:
    """Every position at which a function passes one of the levels."""
    below = function(grid) < levels[:, None]
    rows, steps = np.nonzero(below[:, :-1] != below[:, 1:])
    rising = below[rows, steps]
    under, over = grid[np.where(rising, steps, steps + 1)], grid[np.where(rising, steps + 1, steps)]
    return _narrowed(function, under, over, levels[rows])


def _narrowed(
    function: Callable[[Numbers], Numbers], under: Numbers, over: Numbers, levels: Numbers
) -> Numbers:
    """The position where a function meets each level, searched between one `under` it and one `over`."""
    for _ in range(_NARROWINGS if len(levels) else 0):
        step = (over - under) / _PARTS
        inner = under + step * np.arange(1, _PARTS)[:, None]
        below = function(inner.ravel()).reshape(inner.shape) < levels
        under = under + step * below.cumprod(axis=0).sum(axis=0)
        over = under + step
    return (under + over) / 2
