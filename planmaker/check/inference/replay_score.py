"""Holds a student's claims against one replay of the construction.

The claims are taken in the order of the construction. One passes if it is within the tolerance of the
replay, or of what follows from the student's own earlier claims that passed. For the second, the small errors
of the drawing are estimated from those claims, and the construction is rerun with them put in. What the
claims leave open of those errors widens the tolerance: where lines cross at a shallow angle, say, or where
the steps before were not stated.

That allowance is no wider than it need be. It is fewer standard deviations where fewer claims could fail by
chance, and the work is tried at several accuracies, so that an exact work gets no rough one's allowance.

The same sums give a cost, minus the logarithm of the likelihood, by which hypotheses are compared.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cache, cached_property
from statistics import NormalDist

import numpy as np

from planmaker.check.answers.claims import Claim
from planmaker.check.answers.margins import Margins
from planmaker.check.answers.scales import PaperScales
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.inference.phase_fit import ACCURACIES, USUAL, Fit, LinearModel, extended
from planmaker.check.inference.sensitivities import Sensitivities, Slopes
from planmaker.check.replay.construction_index import FORCE
from planmaker.check.replay.drawing_errors import DrawingError
from planmaker.check.replay.perturbations import Shifted
from planmaker.check.replay.replayer import Perturbations, Replayer, up_to
from planmaker.frozen import frozen
from planmaker.motion.state import Numbers, Vectors
from planmaker.plans.symbols import Symbol

_DEVIATIONS = 3.8
"""The most inherited error that is allowed, in standard deviations."""
_FALSE_ALARM = 0.004
"""The chance of failing an honest work, which is shared among the claims that could fail."""
_FEW = 5
"""Fewer claims than this show too little of a work to earn the whole allowance, and one alone earns none."""
_MOST_EFFORT = 100_000
"""The quantities that may be worked out for one work before the search stops going further."""
_OUT_OF_RUNNING = 6.0
"""An accuracy that costs so much more than the best is tried no further."""
_CHANGE_OF_ACCURACY = 3.0
"""The cost of going over to the usual accuracy between one plan and the next."""
_REFITS, _SETTLED = 2, 0.3
"""A plan is fitted again so many times, or until its rerun is within so many tolerances of the last."""


@frozen
class Prediction:
    """What the claims are if the work has some mistakes in it, and how errors of drawing move them."""

    predicted: Vectors
    sources: Sequence[DrawingError]
    deviations: Numbers
    effects: Vectors
    """Claims × sources: what one standard deviation of each error does to each claim."""
    rerun: Callable[[Perturbations, range], Vectors]
    """The claims, of which those in the range are read again with more perturbations put in."""


@frozen
class ReplayScore:
    failed: tuple[int, ...]
    borderline: tuple[int, ...]
    """Claims that are past the plain tolerance, and pass only on what they may have inherited."""
    costs: Numbers
    """For each claim."""
    least: Numbers
    """What each claim would cost if it were just as expected."""


class ReplayScorer(Margins):
    def __init__(
        self,
        claims: Sequence[Claim],
        tolerances: Tolerances,
        replayer: Replayer,
        sensitivities: Sensitivities,
        paper: PaperScales,
    ) -> None:
        super().__init__(claims, tolerances)
        self.replayer, self._sensitivities = replayer, sensitivities
        self._paper, self._mm = paper, tolerances.mm
        self._slopes: dict[Perturbations, Slopes] = {}
        self._fits: dict[object, list[Fit]] = {}
        self._runs: set[tuple[int, Perturbations]] = set()
        self._scale = cache(paper.scale)
        self.effort = 0
        """The quantities worked out for this work, as if none were kept from another."""

    def is_spent(self) -> bool:
        """Whether the effort for this work is used up."""
        return self.effort > _MOST_EFFORT

    def read(self, perturbations: Perturbations, start: int = 0, stop: int | None = None) -> Vectors:
        """What the claims from `start` to `stop` would be in a replay."""
        replay, claims = self.replayer(*perturbations), self.claims[start:stop]
        for phase in range(claims[-1].target.place.phase + 1 if claims else 0):
            if (run := (phase, up_to(phase, perturbations))) not in self._runs:
                self._runs.add(run)
                self.effort += self.replayer.reference.sizes[phase]
        return np.array([claim.target.read(replay) for claim in claims], complex)

    def slopes(self, perturbations: Perturbations) -> Slopes:
        """The error sensitivities with these perturbations, or with the first few if effort is short."""
        while perturbations and perturbations not in self._slopes and not self._can_afford(perturbations):
            perturbations = perturbations[:-1]
        if perturbations not in self._slopes:
            self.effort += self._sensitivities.effort(perturbations)
            self._slopes[perturbations] = self._sensitivities.slopes(perturbations, self.claims)
        return self._slopes[perturbations]

    def _can_afford(self, perturbations: Perturbations) -> bool:
        """Whether effort is left for a replay's own sensitivities. One such set is always afforded,
        and cheap ones are until twice the effort is spent."""
        effort = self._sensitivities.effort(perturbations)
        budget = _MOST_EFFORT * (2 if effort < _MOST_EFFORT / 8 else 1)
        return len(self._slopes) < 2 or self.effort + effort < budget

    def deviations(self, sources: Sequence[DrawingError], perturbations: Perturbations) -> Numbers:
        """Each error's standard deviation in SI, in a replay: a larger value has a larger rounding."""
        last = self.phases.item(-1)
        own = self._sensitivities.sources(perturbations, *range(last + 1))
        arms = self._paper.of_arms(self.replayer(*perturbations).scene.places)

        def deviation(source: DrawingError) -> float:
            size = own.get(source.key, source).size
            if not source.measure:
                return max(size * self.strictness, self._rounded_off.get(source.symbol, 0.0))
            scale = arms if source.measure == "length" else self._scale(source.measure, source.stage)
            return max(size * self._mm * scale, self._rounded_off.get(source.symbol, 0.0))

        return np.array([deviation(each) if each.phase <= last else 0.0 for each in sources])

    @cached_property
    def _rounded_off(self) -> dict[Symbol | None, float]:
        """What each rightly rounded value has lost. The student may have gone on from the rounded one."""
        lost = zip(self.claims, self.misses(self.read(())).tolist(), strict=True)
        return {claim.target.own: miss for claim, miss in lost if miss <= claim.rounding}

    @cached_property
    def width(self) -> float:
        """The inherited error that is allowed, in standard deviations."""
        slopes = self.slopes(())
        reach = _DEVIATIONS * self.spread(slopes.table * self.deviations(slopes.sources, ()))
        at_risk = max(int(np.count_nonzero(reach > self.allowed(self.read(())))), 1)
        width = min(NormalDist().inv_cdf(1 - _FALSE_ALARM / 2 / at_risk), _DEVIATIONS)
        return width * min((len(self.claims) - 1) / (_FEW - 1), 1.0)

    def score(self, prediction: Prediction) -> ReplayScore:
        """Which claims fail against a prediction and what each costs, at the likeliest accuracy."""
        plain = self.misses(prediction.predicted) / np.maximum(self.allowed(prediction.predicted), 1e-60)
        fits = [Fit(accuracy, prior=-math.log(accuracy.likelihood)) for accuracy in ACCURACIES]
        for phase in dict.fromkeys(self.phases.tolist()):
            indices, count = self.of_phase(phase), sum(each.phase <= phase for each in prediction.sources)
            predicted = prediction.predicted[: indices.stop]
            effects = prediction.effects[: indices.stop, :count]
            model = LinearModel(indices, plain, predicted, effects, prediction.sources[:count])
            # Hypotheses that differ only further on share their fits so far.
            key = phase, hash(predicted.tobytes()), hash(effects.tobytes())
            if key not in self._fits:
                self._fits[key] = self._advanced(fits, model, prediction)
            fits = self._fits[key]
        best = fits[0]
        costs, least = np.array([score[:2] for score in best.scores]).T
        failed = tuple(index for index, score in enumerate(best.scores) if score.failed)
        accuracy = best.prior - math.log(sum(math.exp(best.cost - each.cost) for each in fits))
        costs[0], least[0] = costs[0] + accuracy, least[0] + accuracy
        borderline = (index for index in np.flatnonzero(plain > 1).tolist() if index not in failed)
        return ReplayScore(failed, tuple(borderline), costs, least)

    def _advanced(self, fits: Sequence[Fit], model: LinearModel, prediction: Prediction) -> list[Fit]:
        """The fits with one more phase, the likeliest first."""
        first = fits[0]
        starts = [each for each in fits if each.cost < first.cost + _OUT_OF_RUNNING]
        if not any(
            each.accuracy is USUAL and each.cost < first.cost + _CHANGE_OF_ACCURACY for each in starts
        ):
            starts = [each for each in starts if each.accuracy is not USUAL]
            starts.append(replace(first, accuracy=USUAL, prior=first.prior + _CHANGE_OF_ACCURACY))
        if first.estimate:
            model = _rerun(model, prediction, first.estimate.errors)
        for _ in range(_REFITS + 1):
            self.effort += len(starts) * len(model.indices)
            found = sorted(
                (extended(each, model, self, self.width) for each in starts), key=lambda fit: fit.cost
            )
            if self.phases[model.indices.start] == FORCE or not found[0].estimate:
                break
            before, model = model, _rerun(model, prediction, found[0].estimate.errors)
            if all(abs(model.centre[i] - before.centre[i]) < _SETTLED * self.floor[i] for i in model.indices):
                break
        return found


def _rerun(model: LinearModel, prediction: Prediction, errors: Numbers) -> LinearModel:
    """The model centred on a rerun with the estimated errors, as a plan is not quite linear in them."""
    shifts = _as_shifts(model.sources[: len(errors)], errors * prediction.deviations[: len(errors)])
    rerun = prediction.rerun(shifts, model.indices)[: model.indices.stop]
    return replace(model, centre=rerun - model.effects[:, : len(errors)] @ errors)


def _as_shifts(sources: Sequence[DrawingError], errors: Numbers) -> Perturbations:
    """Estimated errors, in SI, as perturbations of the construction."""
    shifts = defaultdict[tuple[int, bool], dict[Symbol, complex]](dict)
    for source, error in zip(sources, errors.tolist(), strict=True):
        own = shifts[source.phase, source.drawn_only]
        own[source.symbol] = own.get(source.symbol, 0j) + error * source.direction
    return tuple(
        Shifted(phase, own, drawn_only, transient=True) for (phase, drawn_only), own in shifts.items()
    )
