"""A hypothesis is a set of mistakes, with how well their replay fits a student's claims.

Its cost is minus the logarithm of its probability: that of its mistakes, plus the misfit of the claims. A
claim that it leaves failing is paid for as a slip of the pen. A mistake also changes how errors of drawing
carry through what follows it. That is slow to work out, so a hypothesis is first scored with its parent's
error sensitivities, and *refined*, that is scored with its own, if it is promising.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from planmaker.check.inference.fitted_suspects import SuspectFitter
from planmaker.check.inference.replay_score import Prediction, ReplayScore, ReplayScorer
from planmaker.check.mistakes.suspects import ASSEMBLY, MISTAKE_COST, UNEXPLAINED, Suspect
from planmaker.check.replay.construction_index import ConstructionIndex
from planmaker.check.replay.replayer import Perturbations
from planmaker.frozen import frozen
from planmaker.motion.state import Numbers, Vectors
from planmaker.plans.scene import Degenerate

Suspects = tuple[Suspect, ...]

_SCREEN_SHARE = 0.35
"""A replay that leaves only this share of a miss is scored too: a large mistake changes how errors carry."""


@frozen(eq=False)
class Hypothesis:
    suspects: Suspects
    predicted: Vectors
    score: ReplayScore
    slips: int = 0
    """So many of the first failures are taken as slips of the pen."""
    credit: float = 0.0
    """Taken off its cost, for accounting for a borderline claim."""
    refined: bool = False
    """It has been scored with its own error sensitivities, as far as the effort allowed."""

    @property
    def prior(self) -> float:
        """The cost of its mistakes, before the claims are looked at."""
        return sum(suspect.cost for suspect in self.suspects) - self.credit

    @property
    def causes(self) -> tuple[str, ...]:
        return tuple(sorted(suspect.cause for suspect in self.suspects))

    @property
    def is_complete(self) -> bool:
        """Whether known mistakes account for every claim."""
        return UNEXPLAINED not in self.causes and not self.score.failed

    @property
    def cost(self) -> float:
        """Minus the logarithm of its probability, given the claims, but for a constant."""
        return self.prior + float(self.score.costs.sum())

    @property
    def next_failure(self) -> int | None:
        """The first failing claim that is not taken as a slip of the pen."""
        return next(iter(self.score.failed[self.slips :]), None)

    def bound(self, best: "Hypothesis") -> float:
        """About the least that an extension of it can cost, if the rest then fits as well as in `best`."""
        index = self.next_failure
        rest = best.score.costs.copy()
        rest[list(best.score.failed)] = best.score.least[list(best.score.failed)] + 0.5  # A usual miss.
        return self.prior + float(self.score.costs[:index].sum() + rest[index:].sum()) + MISTAKE_COST


def perturbations_of(suspects: Sequence[Suspect]) -> Perturbations:
    """All the changes that some mistakes make to the construction, in order."""
    return tuple(each for suspect in suspects for each in suspect.perturbations)


class HypothesisTester:
    """Tries mistakes on one work."""

    def __init__(
        self, reference: ConstructionIndex, scorer: ReplayScorer, catalogue: Sequence[Suspect]
    ) -> None:
        self.reference, self.scorer, self.catalogue = reference, scorer, catalogue

    def test(self, suspects: Suspects, errors_of: Suspects | None = None) -> Hypothesis:
        """The scored hypothesis of some mistakes, with the sensitivities of `errors_of`, else its own."""
        prediction = self._prediction(suspects, suspects if errors_of is None else errors_of)
        return Hypothesis(
            suspects, prediction.predicted, self.scorer.score(prediction), refined=errors_of is None
        )

    def refined(self, hypothesis: Hypothesis) -> Hypothesis:
        """The hypothesis scored with its own error sensitivities."""
        if not hypothesis.refined:
            with suppress(Degenerate):
                score = self.test(hypothesis.suspects).score
                return replace(hypothesis, score=score, refined=True)
        return replace(hypothesis, refined=True)

    def _prediction(self, suspects: Suspects, errors_of: Suspects) -> Prediction:
        """The claims of a work with `suspects`, and their sensitivities in one with `errors_of`."""
        scorer, perturbations = self.scorer, perturbations_of(suspects)
        raw = scorer.read(perturbations)
        slopes = scorer.slopes(perturbations_of([each for each in errors_of if each.cause != UNEXPLAINED]))
        deviations = scorer.deviations(slopes.sources, perturbations)
        for suspect in suspects:
            for plan, ratio in suspect.true_scales.items():
                deviations[[source.measure == plan for source in slopes.sources]] *= ratio

        def rerun(more: Perturbations, indices: range) -> Vectors:
            again = raw.copy()
            again[indices.start : indices.stop] = scorer.read(
                (*perturbations, *more), indices.start, indices.stop
            )
            return self._written(suspects, again)

        effects = self._written(suspects, slopes.table * deviations)
        return Prediction(self._written(suspects, raw.copy()), slopes.sources, deviations, effects, rerun)

    def _written(self, suspects: Suspects, predicted: Vectors) -> Vectors:
        """`predicted`, changed in place for the claims that are written down scaled or swapped."""
        for suspect in suspects:
            indices, factor = suspect.scaled
            predicted[list(indices)] *= factor
            predicted[list(suspect.swap)] = predicted[list(suspect.swap[::-1])]
        return predicted

    def rough_cost(self, suspects: Suspects, spread: Numbers) -> float:
        """A quick stand-in for the cost of a set of mistakes, which takes the claims as independent."""
        predicted = self._written(suspects, self.scorer.read(perturbations_of(suspects)))
        return sum(suspect.cost for suspect in suspects) + float(self.scorer.misfit(predicted, spread))

    def fitter(self, parent: Hypothesis, index: int) -> SuspectFitter:
        """A `SuspectFitter` for one failing claim, in a work that has this hypothesis's mistakes."""
        prediction, score = self._prediction(parent.suspects, parent.suspects), parent.score
        spread, stray = self.scorer.spread(prediction.effects), (score.costs - score.least).item(index)
        return SuspectFitter(self.reference, self.scorer, prediction, spread, index, stray)

    def known(self, parent: Hypothesis, index: int) -> list[Suspect]:
        """The further known mistakes that come early enough to show in a claim.

        Another assembly of any group can move the Assur point that is chosen for an earlier one.
        """
        place = self.scorer.claims[index].target.place
        made = {(each.cause, each.subject) for each in parent.suspects}
        return [
            each
            for each in self.catalogue
            if (each.cause, each.subject) not in made
            and (each.place.rank <= place.rank or each.place.group is place.group or each.cause == ASSEMBLY)
            and each.place.phase <= place.phase
        ]

    def is_near(self, parent: Hypothesis, predicted: Vectors, spread: Numbers) -> NDArray[np.bool_]:
        """For each claim, whether a prediction is near enough that the claim might pass."""
        room = np.maximum(
            self.scorer.room(predicted, spread), _SCREEN_SHARE * self.scorer.misses(parent.predicted)
        )
        return self.scorer.misses(predicted) <= room

    def screened(self, parent: Hypothesis, added: Suspects, index: int, spread: Numbers) -> Vectors | None:
        """The prediction with suspects added, as far as the end of claim `index`'s phase.

        None if it cannot be built, or is far from a claim before `index` that passed.
        """
        scorer, suspects = self.scorer, (*parent.suspects, *added)
        perturbations, raw = perturbations_of(suspects), parent.predicted.copy()
        predicted, passing = raw, np.ones(len(raw), bool)
        passing[list(parent.score.failed)] = False
        for phase in range(scorer.phases[min(index, len(raw) - 1)] + 1):
            own = scorer.of_phase(phase)
            start, stop = own.start, own.stop
            try:
                raw[start:stop] = scorer.read(perturbations, start, stop)
            except Degenerate:
                return None
            predicted = self._written(suspects, raw.copy())
            predicted[stop:] = parent.predicted[stop:]
            earlier = slice(start, min(stop, index))
            if (passing[earlier] & ~self.is_near(parent, predicted, spread)[earlier]).any():
                return None
        return predicted
