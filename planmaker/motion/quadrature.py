"""The integral of a function that is smooth between known points, by adaptive Gauss-Legendre quadrature."""

from collections.abc import Callable

import numpy as np

from planmaker.motion.state import Numbers

Integrand = Callable[[Numbers], Numbers]
"""A value for each of many arguments."""

_SIDES = np.array([-1, -1, 0, 1, 1])
_OUTER = np.array([1, -1, 0, -1, 1])
_NODES = _SIDES * np.sqrt(5 + 2 * _OUTER * np.sqrt(10 / 7)) / 3
_WEIGHTS = np.where(_SIDES, (322 - 13 * _OUTER * np.sqrt(70)) / 900, 128 / 225)
"""The five-point rule in closed form, since numpy's polynomials are slow to import."""
_TOLERANCE = 1e-10
"""An interval is halved until that changes the integral by less than this share of the integral of |f|."""
_MOST_HALVINGS = 20
_MOST_HALVED = 2000
"""More unsettled intervals than this mean that the function is round-off, which no halving would settle."""


class Integral:
    """A function's integral from the first of the ascending `edges` to the last.

    The function may jump or have a corner at an edge, and is never evaluated there.
    """

    def __init__(self, function: Integrand, edges: Numbers) -> None:
        self._function = function
        lows, highs = edges[:-1], edges[1:]
        areas = self._areas(lows, highs)
        self.gross = float(np.abs(areas).sum())
        """About the integral of |f|: the size against which a total can be told from zero."""
        settled_lows, settled_areas = [], []
        for _ in range(_MOST_HALVINGS):
            middles = (lows + highs) / 2
            lows, highs = np.append(lows, middles), np.append(middles, highs)
            wholes, areas = areas, self._areas(lows, highs)
            changes = np.abs(areas.reshape(2, -1).sum(axis=0) - wholes)
            rough = np.tile(changes > _TOLERANCE * self.gross, 2)
            settled_lows.append(lows[~rough])
            settled_areas.append(areas[~rough])
            lows, highs, areas = lows[rough], highs[rough], areas[rough]
            if not 0 < len(lows) <= _MOST_HALVED:
                break
        lows, areas = np.concatenate([*settled_lows, lows]), np.concatenate([*settled_areas, areas])
        order = np.argsort(lows)
        self._edges = np.append(lows[order], edges[-1])
        self._sums = np.append(0.0, np.cumsum(areas[order]))

    @property
    def total(self) -> float:
        """The integral over the whole range."""
        return float(self._sums[-1])

    @property
    def mean(self) -> float:
        """The function's mean over the whole range."""
        return self.total / float(self._edges[-1] - self._edges[0])

    def up_to(self, limits: Numbers) -> Numbers:
        """The integral from the first edge to each of these points of the range, as exact as the total."""
        before = np.clip(np.searchsorted(self._edges, limits, "right") - 1, 0, len(self._edges) - 2)
        sums: Numbers = self._sums[before] + self._areas(self._edges[before], limits)
        return sums

    def _areas(self, lows: Numbers, highs: Numbers) -> Numbers:
        """The integral over each interval, by one Gauss-Legendre rule."""
        halves = (highs - lows) / 2
        nodes = (lows + halves)[:, None] + halves[:, None] * _NODES
        areas: Numbers = halves * (self._function(nodes.ravel()).reshape(nodes.shape) @ _WEIGHTS)
        return areas
