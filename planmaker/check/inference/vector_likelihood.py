"""What an answer tells about a vector whose end is known only roughly.

A point or a signed number is linear in the vector. A length is nearly so while the vector is long beside its
errors. Otherwise it puts the end anywhere on a circle, and the circle is weighed point by point.
"""

import cmath
import math
from typing import NamedTuple

import numpy as np

from planmaker.frozen import frozen

_CIRCLE = np.exp(1j * np.linspace(0, math.tau, 240, endpoint=False))
_GRAIN = 0.6 * math.tau / len(_CIRCLE)
"""The finest detail that the circle's points resolve, as a share of its radius."""
_STRAIGHT = 0.15
"""An error across a vector of less than this share of it bends its length too little to matter."""
_ONE_WAY = 5.0
"""A squared length of more than so many variances along the vector leaves no doubt which way it points."""
_MOST_LEFT = 0.8
"""A length is taken to leave at most this share of the variance in any direction."""


class Measurement(NamedTuple):
    """An answer as a measurement of one coordinate."""

    axis: complex
    shift: float
    """From the expected value."""
    read_variance: float


@frozen
class Residual:
    """How far an answer is from what was expected, and how likely that is."""

    miss: float
    expected: float
    variance: float
    """Of the expected value, in the direction of the miss."""
    deviation: float
    """Of the answer; for a point, the mean over directions."""
    penalty: float
    """Minus the logarithm of its likelihood, less that of a perfect hit."""
    readings: tuple[Measurement, ...]
    ambiguous: bool = False
    """A length that leaves its vector's direction open."""


@frozen
class UncertainVector:
    """The mean of a vector, and the covariance of its coordinates."""

    mean: complex
    xx: float
    xy: float
    yy: float

    def along(self, axis: complex) -> float:
        """The variance in the direction of a unit vector."""
        x, y = axis.real, axis.imag
        return max(x * x * self.xx + 2 * x * y * self.xy + y * y * self.yy, 0.0)

    @property
    def widest(self) -> complex:
        """The direction in which the variance is greatest."""
        return cmath.rect(1, math.atan2(2 * self.xy, self.xx - self.yy) / 2)

    def number(self, given: float, read_variance: float) -> Residual:
        """The residual of an answer that is a signed number: the first coordinate."""
        return _straight(1, given - self.mean.real, abs(self.mean), self.along(1), 0.0, read_variance)

    def point(self, given: complex, read_variance: float) -> Residual:
        """The residual of an answer that gives both coordinates."""
        miss, axis = given - self.mean, self.widest
        wide = self.along(axis) + read_variance
        narrow = self.along(1j * axis) + read_variance
        turned = miss / axis
        square = turned.real**2 / wide + turned.imag**2 / narrow
        variance = abs(miss) ** 2 / square - read_variance if square else 0.0
        readings = (
            Measurement(axis, turned.real, read_variance),
            Measurement(1j * axis, turned.imag, read_variance),
        )
        return Residual(abs(miss), abs(self.mean), variance, (wide * narrow) ** 0.25, square / 2, readings)

    def length(self, given: float, read_variance: float) -> Residual:
        """The residual of an answer that gives only the length."""
        size = abs(self.mean)
        axis = self.mean / size if size else self.widest
        along, across = self.along(axis), self.along(1j * axis)
        expected = math.sqrt(size**2 + across)
        curved = across**2 / expected**2 if expected else 0.0
        straight = _straight(axis, given - expected, expected, along, curved, read_variance)
        one_way = given * size > _ONE_WAY * (along + read_variance)
        if (
            one_way and across < _STRAIGHT**2 * size * min(size, given)
        ) or along + across < read_variance / 4:
            return straight
        return self._on_circle(given, read_variance, straight)

    def _on_circle(self, given: float, read_variance: float, straight: Residual) -> Residual:
        """The residual of a length whose vector may point many ways, summed round its circle."""
        axis, read_variance = self.widest, read_variance + (_GRAIN * given) ** 2
        radius, mean = math.sqrt(given**2 + read_variance / 4), self.mean / axis
        wide = math.sqrt(self.along(axis) + read_variance)
        narrow = math.sqrt(self.along(1j * axis) + read_variance)
        ends = radius * _CIRCLE - mean
        scaled = np.array([ends.real / wide, ends.imag / narrow])
        squares = np.square(scaled).sum(axis=0)
        nearest = int(squares.argmin())
        least = squares.item(nearest)
        weights = np.exp((least - squares) / 2)
        total = weights.sum().item()
        deviation = wide * narrow * len(_CIRCLE) / (math.sqrt(math.tau) * radius * total)
        centre = scaled @ weights / total
        apart = scaled - centre[:, None]
        (xx, xy), (_, yy) = (apart * weights @ apart.T / total).tolist()
        left = UncertainVector(complex(*centre), xx, xy, yy)
        readings = []
        for way in (left.widest, 1j * left.widest):
            # The measurement that would leave this mean and this share of the variance.
            share = min(left.along(way), _MOST_LEFT)
            stretched = complex(way.real / wide, way.imag / narrow)
            scale = abs(stretched)
            shift, vague = (left.mean / way).real / (1 - share), share / (1 - share)
            readings.append(
                Measurement(axis * stretched / scale, shift / scale, read_variance + vague / scale**2)
            )
        miss = abs(ends.item(nearest))
        variance = max(miss**2 / least - read_variance, 0.0) if least else straight.variance
        return Residual(miss, abs(mean), variance, deviation, least / 2, tuple(readings), ambiguous=True)


def _straight(
    axis: complex, miss: float, expected: float, along: float, curved: float, read_variance: float
) -> Residual:
    """The residual of an answer that measures one coordinate. `curved` is variance that it adds itself."""
    total = along + curved + read_variance
    reading = Measurement(axis, miss, read_variance + curved)
    return Residual(abs(miss), expected, along + curved, math.sqrt(total), miss**2 / total / 2, (reading,))
