"""Holds a student's claims against one replay of the construction.

The claims are taken in the order of the construction. One passes if it is within the tolerance of the
replay, or of what follows from the student's own earlier claims that passed. The second is a Kalman filter
over the construction, linearised in the errors of an honest drawing: its mean is the construction rerun
from those values, and its variance is the honest error that they leave open. That widens the tolerance
where lines cross at a shallow angle, or where the steps before were not stated.

That allowance is no wider than it need be. It is fewer standard deviations where fewer claims could fail by
chance, and it shrinks where the other claims show a steadier hand than the tolerance provides for.

The same sums give a cost, minus the logarithm of the likelihood, by which explanations are compared.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from planmaker.check.claims import Claim
from planmaker.check.entries import MEASURES
from planmaker.check.noise import DRAWN, READ, ROUNDED, Noise, Source
from planmaker.check.replay import Departures, Replayer, up_to
from planmaker.check.rulers import Rulers
from planmaker.check.tolerances import Tolerances
from planmaker.motion.state import Numbers, Vectors

_DEVIATIONS = 3.5
"""The most inherited honest error that is allowed, in standard deviations."""
_FALSE_ALARM = 0.008
"""The chance of failing an honest work, which is shared among the claims that could fail."""
_STEADIEST = 0.1
"""The least share of the usual drawing error that any hand is taken to have."""
POINT_TOLERANCES = 3.0
"""However far from the pole a point is, its share of that distance stops at so many tolerances in mm."""
_UNLEARNT = 0.01
"""The share of a claim's variance that no other claim can account for, since the filter is only linear."""
_MOST_SHAPES = 7
"""The most replays of one work whose honest errors are worked out; the rest borrow from an earlier one."""
MOST_EFFORT = 20_000
"""The quantities that may be worked out for one work before the search stops going further."""
_WORST_PASS = 5.0
_STRAY = 4.0
"""The cost of there being a mistake of no known kind, before where it is and how large."""


@dataclass(frozen=True)
class Judged:
    failed: tuple[int, ...]
    doubted: tuple[int, ...]
    """Claims that are past the plain tolerance, and pass only on what they may have inherited."""
    costs: Numbers
    """For each claim; one that fails costs as much as a stray slip of the pen."""


class Judge:
    def __init__(
        self,
        claims: Sequence[Claim],
        tolerances: Tolerances,
        replayer: Replayer,
        noise: Noise,
        rulers: Rulers,
    ) -> None:
        self.claims, self.tolerances = claims, tolerances
        self.replayer, self.noise, self._rulers = replayer, noise, rulers
        self.given = np.array([claim.given for claim in claims], complex)
        self.points = np.array([claim.form == "point" for claim in claims], bool)
        self.unsigned = ~self.points & ~np.array([claim.signed for claim in claims], bool)
        turning = [bool(c.target.symbol and c.target.symbol.kind in ("omega", "eps", "Mi")) for c in claims]
        self._of_length = self.unsigned | (~self.points & np.array(turning, bool))
        """Magnitudes, and the signed values that are worked from a segment's length."""
        self.floor = tolerances.mm * np.array([claim.millimetre for claim in claims])
        self._share = tolerances.percent / 100 * np.array([1 + claim.squared for claim in claims])
        self._cap = np.where(self.points, POINT_TOLERANCES * self.floor, np.inf)
        self.phases = np.array([claim.target.place.phase for claim in claims], int)
        self._rows = np.repeat(np.arange(len(claims)), 1 + self.points)
        self._upright = np.r_[False, self._rows[1:] == self._rows[:-1]][: len(self._rows)]
        self._effects: dict[Departures, Vectors] = {}
        self._runs: set[tuple[int, Departures]] = set()
        self.effort = 0
        """The quantities worked out for this work, as if none were kept from another."""

    def read(self, departures: Departures, start: int = 0, stop: int | None = None) -> Vectors:
        replay, claims = self.replayer(*departures), self.claims[start:stop]
        for phase in range(claims[-1].target.place.phase + 1 if claims else 0):
            if (run := (phase, up_to(phase, departures))) not in self._runs:
                self._runs.add(run)
                self.effort += self.replayer.outline.sizes[phase]
        return np.array([claim.target.read(replay) for claim in claims], complex)

    def misses(self, predicted: Vectors, where: slice | NDArray[np.intp] = slice(None)) -> Numbers:
        """How far each claim is from a prediction; the last axis runs over the claims."""
        found: Numbers = np.abs(
            self.given[where] - np.where(self.unsigned[where], np.abs(predicted), predicted)
        )
        return found

    def allowed(self, predicted: Vectors) -> Numbers:
        """The plain tolerance, with nothing inherited."""
        found: Numbers = np.maximum(np.minimum(self._share * np.abs(predicted), self._cap), self.floor)
        return found

    def effects(self, departures: Departures) -> Vectors:
        """Claims × sources: what one standard deviation of each honest error does to each claim."""
        while departures and departures not in self._effects and not self._can_shape(departures):
            departures = departures[:-1]
        if departures not in self._effects:
            self.effort += self.noise.effort(departures)
            self._effects[departures] = self.noise.slopes(departures, self.claims) * self.deviations
        return self._effects[departures]

    def _can_shape(self, departures: Departures) -> bool:
        """One replay besides the exact one is always worth it, and so is one that takes little."""
        effort = self.noise.effort(departures)
        affordable = effort < MOST_EFFORT / 8 or self.effort + effort < MOST_EFFORT
        return len(self._effects) < (_MOST_SHAPES if affordable else 2)

    @cached_property
    def deviations(self) -> Numbers:
        """Of each source of honest error, for this student's hand."""
        found: Numbers = self._usual * self._shakiness[[each.place.phase for each in self.noise.sources]]
        return found

    @cached_property
    def _usual(self) -> Numbers:
        return np.array(
            [
                self._deviation(each) if each.place.phase <= self.phases[-1] else 0.0
                for each in self.noise.sources
            ]
        )

    def _deviation(self, source: Source) -> float:
        if not source.measure:
            return source.size * min(self.tolerances.percent / Tolerances.percent, 1.0)
        return source.size * self.tolerances.mm * self._rulers.drawn_at(source.measure, source.place.stage)

    @cached_property
    def _shakiness(self) -> Numbers:
        """For each phase, the most of the usual drawing error that this work can be thought to have.

        It goes by the upper quartile of the misses, so that one wrong value does not excuse itself, and the
        fewer they are the less it trusts them.
        """
        spread = self.spread(self.noise.slopes((), self.claims) * self._usual)
        misses, drawn = self.misses(self.read(())) / spread, spread**2 > 2 * self._written()
        found = np.ones(len(MEASURES))
        for phase in range(len(MEASURES)):
            own, so_far = misses[drawn & (self.phases == phase)], misses[drawn & (self.phases <= phase)]
            if len(own) >= 3 and len(so_far) >= 6:
                quartile = max(np.quantile(each, 0.75, method="lower") for each in (own, so_far))
                found[phase] = np.clip(quartile * (3 + 40 / len(so_far)), _STEADIEST, 1)
        return found

    @cached_property
    def _width(self) -> float:
        """The inherited error that is allowed, in standard deviations."""
        reach = _DEVIATIONS * self.spread(self.effects(()))
        at_risk = max(int(np.count_nonzero(reach > self.allowed(self.read(())))), 1)
        return min(NormalDist().inv_cdf(1 - _FALSE_ALARM / 2 / at_risk), _DEVIATIONS)

    def spread(self, effects: Vectors) -> Numbers:
        """The standard deviation of each claim in an honest work, whatever the other claims are."""
        found: Numbers = np.sqrt((np.abs(effects) ** 2).sum(axis=1) + self._written())
        return found

    def _written(self) -> Numbers:
        """The variance of reading a claim off and writing it down."""
        rounding = np.where(self.points, 0, 1.5 * ROUNDED * np.abs(self.given))
        found: Numbers = (READ * self.floor) ** 2 + rounding**2 + 1e-60
        return found

    def judge(self, predicted: Vectors, effects: Vectors) -> Judged:
        rows, size = self._rows, np.abs(predicted)
        self.effort += len(rows)
        total = (np.abs(effects) ** 2).sum(axis=1)
        # A magnitude is taken along its vector, or along the largest error where the vector is lost in it.
        angle = np.where(size**2 > 0.01 * total, np.angle(predicted), np.angle((effects**2).sum(axis=1)) / 2)
        along = np.where(self.unsigned, np.exp(1j * angle), 1)
        axes = np.where(self._upright, -1j, along[rows].conj())
        slopes = (axes[:, None] * effects[rows]).real
        exact = (axes * predicted[rows]).real
        given = np.where(self.unsigned[rows], self.given[rows].real, (axes * self.given[rows]).real)
        # A magnitude is not linear in the errors where they are as large as the vector itself.
        curved = np.where(self._of_length, 2 * total * total / (size**2 + total + 1e-60), 0)
        covariance = slopes @ slopes.T + np.diag((_UNLEARNT * total)[rows])
        blurred = curved.tolist()
        mean, written = exact.copy(), self._written().tolist()
        plain = (self.misses(predicted) / np.maximum(self.allowed(predicted), 1e-60)).tolist()
        # A steady hand is held to a closer fit before a cause is named.
        leniency = np.maximum(self._shakiness[self.phases], 0.5).tolist()
        failed, costs, row = [], np.zeros(len(self.claims)), 0
        for index, claim in enumerate(self.claims):
            own = range(row, row + 1 + (claim.form == "point"))
            row = own.stop
            variance = max(max(covariance.item(each, each) for each in own), 0.0) + blurred[index] / 4
            if self.unsigned[index] and mean.item(own[0]) < 0:
                given[own[0]] *= -1
            miss = math.hypot(*(given.item(each) - mean.item(each) for each in own))
            expected = math.hypot(*(mean.item(each) for each in own))
            deviation = math.sqrt(variance + written[index])
            if plain[index] > 1 and miss > self._band(index, expected, variance):
                failed.append(index)
                reach = max(abs(claim.given), size.item(index), 20 * deviation) / (2.5 * deviation)
                costs[index] = _STRAY + math.log(len(self.claims)) + len(own) * math.log(reach)
                continue
            most = min(1.5 + 3 * plain[index] ** 2, _WORST_PASS) / leniency[index]
            costs[index] = min((miss / deviation) ** 2 / 2, most)
            if self.unsigned[index] and expected**2 < 2 * variance:
                continue  # The magnitude does not tell which way the vector has gone.
            for each in own:
                error = given.item(each) - mean.item(each)
                excess = error**2 - 4 * (covariance.item(each, each) + written[index])
                if excess > 0:
                    response = self._response(claim, slopes, each)
                    covariance[each:, each:] += 2 * excess * np.outer(response, response)
                column = covariance[each:, each]
                gain = column / (max(column.item(0), 0.0) + written[index] + blurred[index])
                mean[each:] += gain * error
                covariance[each:, each:] -= gain[:, None] * column
        doubted = (index for index, miss in enumerate(plain) if miss > 1 and index not in failed)
        return Judged(tuple(failed), tuple(doubted), costs)

    def _band(self, index: int, expected: float, variance: float) -> float:
        floor = self.floor.item(index)
        inherited = max(variance - (DRAWN * floor) ** 2, 0.0)
        share = min(self._share.item(index) * expected, self._cap.item(index))
        return max(share, math.sqrt(floor**2 + self._width**2 * inherited))

    def _response(self, claim: Claim, slopes: Numbers, row: int) -> Numbers:
        """What a unit change in this claim's own quantity does to it and to the later claims."""
        columns = [
            column
            for column, source in enumerate(self.noise.sources)
            if source.symbol == claim.target.own and not source.polygon
        ]
        own = slopes[row, columns]
        if own @ own > 1e-12 * (slopes[row] @ slopes[row]):
            found: Numbers = slopes[row:, columns] @ own / (own @ own)
            return found
        return np.eye(1, len(slopes) - row).ravel()
