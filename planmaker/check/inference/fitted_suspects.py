"""Suspects that are made to measure for one failed claim: a wrong scale, a swap, a value of no known origin.

The last kind names no cause. It lets the construction be rerun from the student's own value, so that
what rightly follows from it is told from further mistakes.
"""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from planmaker.check.answers.claims import Claim
from planmaker.check.inference.replay_score import Prediction, ReplayScorer
from planmaker.check.mistakes.suspects import MISTAKE_COST, UNEXPLAINED, Suspect
from planmaker.check.replay.construction_index import FORCE, ConstructionIndex
from planmaker.check.replay.perturbations import Changed, Perturbation, SideChanged
from planmaker.frozen import frozen
from planmaker.geometry import unit
from planmaker.motion.state import Numbers, Vectors
from planmaker.plans.scene import Degenerate
from planmaker.plans.steps import Equations, Polygon, Product

_ROUND_FACTORS = (1.25, 1.6, 2.0, 2.5, 4.0, 5.0, 8.0, 10.0, 20.0, 25.0, 40.0, 50.0, 100.0, 1000.0)
"""What one standard scale is to another."""
_DIRECTIONS = np.exp(1j * np.linspace(0, math.pi, 180, endpoint=False))
_POINTS_TRIED = 2
"""How many points are tried as the misplaced one."""
_ITERATIONS = 6
"""Of the reweighted least squares that place a point."""
_HALF_WEIGHT = 4.0
"""The miss, in standard deviations, at which a claim has half its weight in a fit."""
_SAME_RATIO = 0.12
"""Claims whose ratios to the truth differ by less than this share are taken to be at one wrong scale."""
_LARGEST_RATIO = 1e6
"""A claim that is further from the truth is a zero, or stands for one, and shows no scale."""
_ROUND_WITHIN = 0.05
"""A factor that is within this share of a round one is taken to be that."""
_MOMENT_SENSE = MISTAKE_COST + 1.0
"""The cost of a moment's sense being wrong by itself: a mistake that turns it over is named first."""

# These costs are added to that of a slip of the pen in the same claim.
_STRAY_USED = math.log(2)
"""The work goes on from the stray value, which is so in every other case."""
_MOVED_UNSEEN = 4.2
"""A point is misplaced, and is known only by a length, so that its direction is a second free choice."""
_WRONG_SCALE, _ROUND_CREDIT = 2.0, 3.5
"""A plan is at a wrong scale; and what is taken off if that is a standard scale too."""
_WHOLE_PLAN_CREDIT = 2.5
"""Taken off too if three or more lengths are out by one factor, and it is only the stated scale that errs."""


@frozen
class SuspectFitter:
    reference: ConstructionIndex
    scorer: ReplayScorer
    prediction: Prediction
    spread: Numbers
    index: int
    """The claim that fails."""
    stray: float
    """What it costs as a mere slip of the pen."""

    @property
    def predicted(self) -> Vectors:
        return self.prediction.predicted

    def suspects(self) -> Iterator[Suspect]:
        """Yields every suspect that can be made to fit the failing claim."""
        for drawn_only in (True, False) if self._claim.drawn else (False,):
            if taken := self._taken(self.index, drawn_only):
                yield self._suspect(UNEXPLAINED, self.stray + _STRAY_USED, taken)
        yield from self.reversed_sense() or self._decimal_point()
        yield from self.swaps()
        yield from self._scales()
        yield from self._moved()

    @property
    def _claim(self) -> Claim:
        return self.scorer.claims[self.index]

    def _suspect(self, cause: str, cost: float, *perturbations: Perturbation) -> Suspect:
        """A suspect whose subject and place are the claim's."""
        target = self._claim.target
        return Suspect(cause, target.symbol or self._claim.name, target.place, perturbations, cost, cause)

    def _ratio(self, index: int) -> float:
        """A claim's size over the predicted one."""
        size = abs(self.predicted[index])
        return float(abs(self.scorer.given[index]) / size) if size else math.inf

    def _taken(self, index: int, drawn_only: bool = False) -> Perturbation | None:
        """A perturbation that gives a claim's quantity the student's own value."""
        claim, predicted = self.scorer.claims[index], complex(self.predicted[index])
        own = claim.target.own
        if own is None:
            return None
        phase = claim.target.place.phase
        if claim.form == "point" or claim.signed:
            return Changed(phase, (own,), shift=claim.given - predicted, drawn_only=drawn_only)
        if math.isfinite(ratio := self._ratio(index)):
            return Changed(phase, (own,), ratio, drawn_only=drawn_only)
        return Changed(
            phase, (own,), shift=claim.given * unit(self.reference.values[own]), drawn_only=drawn_only
        )

    def reversed_sense(self) -> list[Suspect]:
        """The suspects that the claim's sense is wrong: only as written, and as used further on too."""
        claim = self._claim
        if not claim.signed or (claim.given * self.predicted[self.index]).real >= 0:
            return []
        cost = _MOMENT_SENSE if claim.target.place.phase == FORCE else MISTAKE_COST
        cost += math.log(2 * sum(each.signed for each in self.scorer.claims))
        written, *used = self._multiplied(self._suspect("sense-reversed", cost), -1.0)
        # An inertia moment or a crank's ω that is used with the wrong sense is a known mistake of its own.
        kind, role = claim.target.own and claim.target.own.kind, claim.target.place.group.role
        return [written] if kind == "Mi" or (kind, role) == ("omega", "driving") else [written, *used]

    def _decimal_point(self) -> list[Suspect]:
        """The suspects that the claim is out by a power of ten; none for a point, or if it is nearer."""
        ratio = self._ratio(self.index)
        power = round(math.log10(ratio)) if 0 < ratio < math.inf else 0
        if not power or self._claim.form == "point":
            return []
        suspect = self._suspect("wrong-scale", MISTAKE_COST + math.log(2 * len(self.scorer.claims)))
        suspect = replace(suspect, wording="decimal-point", arguments={"factor": 10.0 ** abs(power)})
        return list(self._multiplied(suspect, 10.0**power))

    def _multiplied(self, suspect: Suspect, factor: float) -> Iterator[Suspect]:
        """The suspect with the claim written at a multiple of its value; and then with it used so too."""
        yield replace(suspect, scaled=((self.index,), factor))
        if own := self._claim.target.own:
            yield replace(suspect, perturbations=(Changed(suspect.place.phase, (own,), factor),))

    def swaps(self) -> Iterator[Suspect]:
        """Yields suspects that the claim and another are written in each other's place, or used so too."""
        scorer, first, claim, predicted = self.scorer, self.index, self._claim, self.predicted
        room = scorer.room(predicted, self.spread)
        like = [
            index
            for index, other in enumerate(scorer.claims)
            if index != first and (other.measure, other.form) == (claim.measure, claim.form)
        ]
        pairs = len(scorer.claims) * len(like) / 2
        suspect = self._suspect("values-swapped", MISTAKE_COST + math.log(pairs + 1))
        for second in like:
            pair = np.array([first, second])
            most = np.minimum(room[pair[::-1]], scorer.misses(predicted[pair], pair))
            if np.all(scorer.misses(predicted[pair[::-1]], pair) < most):
                swapped = replace(suspect, arguments={"claims": (claim, scorer.claims[second])})
                yield replace(swapped, swap=(first, second))
                used = tuple(each for index in (first, second) if (each := self._taken(index)))
                if len(used) == 2:
                    yield replace(swapped, perturbations=used, cost=suspect.cost + _STRAY_USED)

    def _scales(self) -> Iterator[Suspect]:
        """Yields suspects that a plan is drawn at one scale, and stated or read at another."""
        claim, claims, rough = self._claim, self.scorer.claims, self._ratio(self.index)
        place = claim.target.place
        is_read_off = claim.drawn or claim.measure in (place.plan, "omega", "epsilon")
        if claim.has_fitted_scale or not is_read_off or not 1 / _LARGEST_RATIO < rough < _LARGEST_RATIO:
            return
        same = self.scorer.of_phase(place.phase)
        alike = [index for index in same if abs(self._ratio(index) / rough - 1) < _SAME_RATIO]
        factor, is_round = self._common_factor(alike)
        if len(alike) < 2 and not (claim.form == "segment" and is_round):
            return
        drawn = tuple(index for index in same if claims[index].drawn)
        read = tuple(index for index in same if index not in drawn and claims[index].measure == place.plan)
        cost = self.stray + _WRONG_SCALE - (_ROUND_CREDIT if is_round else 0.0)
        arguments = {"plan": place.plan, "factor": factor}
        suspect = Suspect("wrong-scale", place.plan, place, (), cost, "scale-read", arguments)
        if claim.drawn:
            cost -= _WHOLE_PLAN_CREDIT if len(alike) > 2 else 0.0
            stated = replace(suspect, wording="scale-stated", cost=cost, scaled=(drawn, factor))
            yield replace(stated, true_scales={place.plan: 1 / factor})
        else:
            yield replace(suspect, scaled=(read, factor))
        # A point that is laid off from worked terms alone, as a crank's pin is, may be worked out too.
        steps = self.reference.steps(place.phase) if place.phase else ()
        laid = {step.symbol for step in steps if isinstance(step, Equations) and step.method == "lay"}
        worked = tuple(index for index in read if claims[index].target.own in laid and index not in alike)
        for perturbation in self._enlarged(factor):
            enlarged = replace(suspect, perturbations=(perturbation,), scaled=(worked, 1 / factor))
            yield replace(enlarged, wording="scale-drawn") if claim.drawn else enlarged
            if drawn and not claim.drawn:
                yield replace(enlarged, scaled=(drawn + worked, 1 / factor))

    def _common_factor(self, alike: list[int]) -> tuple[float, bool]:
        """The mean ratio of these claims to the truth, or a round factor near it; and whether it is round."""
        weights = (np.abs(self.predicted) / self.spread)[alike] ** 2
        factor = float(np.average([self._ratio(index) for index in alike], weights=weights))
        standard = min(_ROUND_FACTORS, key=lambda each: abs(abs(math.log(factor)) - math.log(each)))
        standard = standard if factor > 1 else 1 / standard
        return (standard, True) if abs(math.log(factor / standard)) < _ROUND_WITHIN else (factor, False)

    def _enlarged(self, factor: float) -> Iterator[Perturbation]:
        """Perturbations that lay off every known vector of the claim's plan at a multiple of its length."""
        place = self._claim.target.place
        if place.phase == FORCE:
            if isinstance(place.step, Polygon):
                yield SideChanged(FORCE, place.step.links, None, factor)
            return
        steps = list(self.reference.steps(place.phase))
        worked = [
            step.result.symbol for step in steps if isinstance(step, Product) and step.result.symbol.spots
        ]
        yield Changed(place.phase, tuple(worked), factor)
        yield Changed(place.phase, tuple(worked), factor, drawn_only=True)

    def _moved(self) -> Iterator[Suspect]:
        """Yields suspects that move a point or side behind the claim, to fit it and most of the others.

        The moves that fit the claim exactly lie on a curve, which is searched direction by direction.
        A move has two freedoms, so its fitting just two lengths would prove nothing, and is not tried.
        """
        prediction, found = self.prediction, []
        sources = prediction.sources
        for column, (source, partner) in enumerate(pairwise(sources)):
            effects, deviation = prediction.effects[:, column : column + 2], prediction.deviations[column]
            moved = np.abs(effects).max(axis=1) > 0
            matters = moved[self.index] and (moved.sum() != 2 or self.scorer.points[moved].any())
            if deviation and matters and (source.direction, partner.direction) == (1, 1j):
                found.append((*self._fitted(effects / deviation), column))
        for _, shift, column in sorted(found, key=lambda each: each[0])[:_POINTS_TRIED]:
            source = sources[column]
            with suppress(Degenerate, np.linalg.LinAlgError):
                shift = self._refined(column, self._refined(column, shift))
                cost = _STRAY_USED if self.scorer.points[self.index] else _MOVED_UNSEEN
                yield self._suspect(UNEXPLAINED, self.stray + cost, source.perturbation(shift))

    def _refined(self, column: int, shift: complex) -> complex:
        """A point's shift improved by least squares, in which claims that are far out weigh little."""
        source, step = self.prediction.sources[column], 1e-3 * self.prediction.deviations.item(column)
        start, *nudged = (
            self.prediction.rerun((source.perturbation(shift + step * way),), range(len(self.predicted)))
            for way in (0, 1, 1j)
        )
        slopes, scorer, move = (np.array(nudged) - start).T / step, self.scorer, np.zeros(2)
        for _ in range(_ITERATIONS):
            at = start + slopes @ move
            along = np.where(scorer.unsigned, np.exp(1j * np.angle(at)), 1)
            errors = (scorer.given - at / along) / self.spread
            rows = slopes / (along * self.spread)[:, None]
            rows = np.where(scorer.unsigned[:, None], rows.real, rows)
            weighted = rows.conj().T / (1 + np.abs(errors) ** 2 / _HALF_WEIGHT**2)
            move += np.linalg.lstsq((weighted @ rows).real, (weighted @ errors).real, rcond=1e-6)[0]
        return shift + complex(*move)

    def _fitted(self, slopes: Vectors) -> tuple[float, complex]:
        """The misfit and the shift of a point that fits the claim exactly and suits the rest best."""
        scorer, index, predicted = self.scorer, self.index, self.predicted
        start, given = predicted[index], scorer.given[index]
        steps = slopes[index, 0] * _DIRECTIONS.real + slopes[index, 1] * _DIRECTIONS.imag
        power = np.abs(steps) ** 2 + 1e-9 * np.abs(steps).max() ** 2 + 1e-60
        if scorer.unsigned[index]:
            middle = -(start.conjugate() * steps).real / power
            half = np.sqrt(np.maximum(middle**2 - (abs(start) ** 2 - abs(given) ** 2) / power, 0))
            shifts = np.concatenate([(middle + half) * _DIRECTIONS, (middle - half) * _DIRECTIONS])
        else:
            shifts = ((given - start).conjugate() * steps).real / power * _DIRECTIONS
        moved = predicted + np.outer(shifts.real, slopes[:, 0]) + np.outer(shifts.imag, slopes[:, 1])
        misfits = scorer.misfit(moved, self.spread)
        best = int(np.argmin(misfits))
        return float(misfits[best]), complex(shifts[best])
