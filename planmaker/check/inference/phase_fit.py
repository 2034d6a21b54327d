"""Takes one phase's claims in order, and holds each against what follows from those before it.

A claim that passes is learnt from. Its cost is minus the logarithm of its likelihood, so a close fit counts
for more where little error was to be expected. One that fails costs as much as a stray slip of the pen.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from planmaker.check.answers.claims import Claim
from planmaker.check.answers.margins import Margins
from planmaker.check.inference.kalman import ErrorEstimate
from planmaker.check.inference.vector_likelihood import Residual, UncertainVector
from planmaker.check.mistakes.suspects import MISTAKE_COST
from planmaker.check.replay.drawing_errors import DRAWN, READ, ROUNDED, DrawingError
from planmaker.frozen import frozen
from planmaker.motion.state import Numbers, Vectors

_STRAY_DEVIATIONS = 20
"""A stray value may lie anywhere within its own size, or within so many standard deviations."""
_NONLINEAR = 0.03
"""The share of a claim's deviation that no other claim can account for, since the filter is only linear."""
_OUTLIER = 2.5
"""In standard deviations: a claim that passes, but is further off, has an error of its own."""
_WRONG_DIRECTION = 1.0
"""The cost of a guess at a vector's direction having been wrong."""
_IN_TOLERANCE = 3.5
"""The cost of a claim's being anywhere within its tolerance, whatever the drawing was."""


@frozen
class Accuracy:
    """How accurately a student works."""

    drawn: float
    """The share of the usual error in each point, side and arm."""
    read: float
    """The deviation of a length as it is read off, in tolerances."""
    rounded: float
    """The deviation of a number as it is written down, as a share of it."""
    likelihood: float

    def variances(self, sources: Sequence[DrawingError]) -> Numbers:
        """The variances of these errors, as shares of the usual ones."""
        return np.square([self.drawn if each.measure else 1.0 for each in sources])


USUAL = Accuracy(1.0, READ, ROUNDED, 0.55)
ACCURACIES = (
    USUAL,
    Accuracy(1.0, DRAWN, 0.012, 0.15),
    Accuracy(0.1, READ, ROUNDED, 0.15),
    Accuracy(0.1, DRAWN, 0.012, 0.15),
)
"""On paper or in CAD; read closely and kept to three figures, or roughly and to two."""


class ClaimScore(NamedTuple):
    """How one claim fares."""

    cost: float
    least: float
    """What it would cost if it were just as expected."""
    failed: bool


@frozen
class Fit:
    """The claims so far, as the work of a student with this accuracy."""

    accuracy: Accuracy
    prior: float
    estimate: ErrorEstimate | None = None
    scores: tuple[ClaimScore, ...] = ()

    @cached_property
    def cost(self) -> float:
        return self.prior + sum(score.cost for score in self.scores)


@frozen
class LinearModel:
    """A replay's claims as far as the end of one phase, as linear functions of the drawing errors."""

    indices: range
    """The claims of that phase."""
    plain: Numbers
    """How far each claim is from the replay itself, in plain tolerances."""
    centre: Vectors
    effects: Vectors
    sources: Sequence[DrawingError]


def extended(fit: Fit, model: LinearModel, margins: Margins, width: float) -> Fit:
    """The fit with one more phase. `width` is the inherited error that is allowed, in standard deviations.

    The length of a vector that is no longer than its errors can lead the estimate the wrong way. So if a
    claim fits badly after such a length, the phase is fitted again with those lengths left to the end.
    """
    first, misled = _fitted(fit, model, margins, width, defer=False)
    if not misled:
        return first
    second, _ = _fitted(fit, model, margins, width, defer=True)
    if second.cost <= first.cost:
        return second
    scores = (
        other._replace(cost=other.cost + _WRONG_DIRECTION)
        if not other.failed and (own.failed or own.cost > other.cost + _WRONG_DIRECTION)
        else own
        for own, other in zip(first.scores, second.scores, strict=True)
    )
    return replace(first, scores=tuple(scores))


def _fitted(fit: Fit, model: LinearModel, margins: Margins, width: float, defer: bool) -> tuple[Fit, bool]:
    """The fit after a pass over a phase's claims, and whether one fitted badly after an ambiguous length."""
    estimate = ErrorEstimate(fit.estimate, fit.accuracy.variances(model.sources), len(model.indices))
    written, usual = margins.written(fit.accuracy.read, fit.accuracy.rounded), np.sqrt(margins.written())
    scores, guessed, misled = dict[int, ClaimScore](), False, False
    effects = model.effects[model.indices.start : model.indices.stop]
    nonlinear = _NONLINEAR**2 * (estimate.variances(effects.real) + estimate.variances(effects.imag))
    stacked = np.stack([effects.real, effects.imag], axis=1)
    queue = list(zip(model.indices, stacked, nonlinear.tolist(), strict=True))
    for index, slopes, blur in queue:
        mean = model.centre.item(index) + complex(*slopes.dot(estimate.errors).tolist())
        (xx, xy), (_, yy) = estimate.covariances(slopes).dot(slopes.T).tolist()
        vector = UncertainVector(mean, max(xx, 0.0) + blur, xy, max(yy, 0.0) + blur)
        given = margins.given.item(index)
        if margins.points.item(index):
            residual = vector.point(given, written.item(index))
        else:
            compare = vector.length if margins.unsigned.item(index) else vector.number
            residual = compare(given.real, written.item(index))
        band = margins.band(index, residual.expected, residual.variance, width)
        failed = model.plain.item(index) > 1 and residual.miss > band
        deferred = defer and residual.ambiguous and not failed
        if deferred and index not in scores:
            queue.append((index, slopes, blur))
        scores[index] = _score(margins, index, residual, usual.item(index), band, failed)
        misled |= guessed and (failed or residual.penalty >= _IN_TOLERANCE)
        if not failed and not deferred:
            guessed |= residual.ambiguous
            excess = max(residual.miss**2 - _OUTLIER**2 * (residual.variance + written.item(index)), 0.0)
            if excess:
                # What follows from an outlier must not be held against the work a second time.
                for axis, _, _ in residual.readings:
                    estimate.widen(np.dot((axis.real, axis.imag), slopes), excess)
                _allow_slip(estimate, model.sources, margins.claims[index], slopes, excess / 2)
            _learn(estimate, slopes, residual, blur + excess / 4)
    return replace(fit, estimate=estimate, scores=(*fit.scores, *scores.values())), misled


def _score(
    margins: Margins, index: int, residual: Residual, usual: float, band: float, failed: bool
) -> ClaimScore:
    """A claim's cost. Densities are in units of `usual`, the usual deviation of reading it off."""
    freedoms = 2 if margins.points.item(index) else 1
    least = freedoms * math.log(residual.deviation / usual)
    if failed:
        reach = max(abs(margins.given.item(index)), residual.expected, _STRAY_DEVIATIONS * residual.deviation)
        where = math.log(len(margins.claims)) + freedoms * math.log(reach / usual / math.sqrt(math.tau))
        return ClaimScore(MISTAKE_COST + where, least, True)
    anywhere = _IN_TOLERANCE + freedoms * math.log(max(band, residual.deviation) / usual)
    return ClaimScore(min(least + residual.penalty, anywhere), least, False)


def _allow_slip(
    estimate: ErrorEstimate, sources: Sequence[DrawingError], claim: Claim, slopes: Numbers, variance: float
) -> None:
    """Adds variance to the errors made in a claim's own quantity: a small slip there is used further on."""
    powers = np.square(slopes).sum(axis=0)
    own = [
        column for column, each in enumerate(sources) if each.symbol == claim.target.own and not each.polygon
    ]
    # An error that hardly moves the claim would have to be absurdly large.
    least = max(powers[own].max(initial=0.0) / 4, 1e-4 * powers.sum())
    for column in own:
        if powers[column] > least:
            estimate.priors[column] += variance / powers[column]


def _learn(estimate: ErrorEstimate, slopes: Numbers, residual: Residual, variance: float) -> None:
    """Takes a claim's measurements into the estimate, each with so much more variance than its own."""
    before = estimate.errors
    for axis, shift, read_variance in residual.readings:
        row = np.dot((axis.real, axis.imag), slopes)
        learnt = 0.0 if estimate.errors is before else row.dot(estimate.errors - before)
        estimate.learn(row, shift - learnt, read_variance + variance)
