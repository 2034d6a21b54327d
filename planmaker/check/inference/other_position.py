"""Finds the position that a work was done for, where it does not fit the one that it is checked at.

The exact construction is run round the turn, and the angle at which it comes closest to the claims is
refined. The work is then assessed there in full. That position is taken only if it explains the work better,
by more than a free choice of angle could buy by chance.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from planmaker.check.inference.assessment import Assessment
from planmaker.check.replay.construction_index import FORCE, ConstructionIndex
from planmaker.check.replay.replayer import Replay, Replayer
from planmaker.motion.state import AppliedLoad, State, Vectors
from planmaker.motion.statics import equilibrium
from planmaker.plans.scene import Degenerate
from planmaker.plans.solution import Position, Solution, position
from planmaker.wording import Refusal

OTHER_POSITION = "other-position"

_STEPS = (6, 3, 1.5, 0.75, 0.25)
"""In degrees: the step round the turn, and the steps by which an angle is then refined."""
_ROUND_THE_TURN = range(0, 360, _STEPS[0])
_DIPS, _REFINED = 8, 3
"""Magnitudes can be alike at several angles: so many are held against all the claims, and then refined."""
_ENOUGH_CLAIMS = 6
"""With so many claims on the two plans, the slower force analysis is left out of the pass round the turn."""
_SNAP, _ROUND_ANGLE = 2.5, 5
"""In degrees: an angle is first tried as a numbered position this near, or else as a multiple of this."""
_FIT_ERROR = 1.0
"""In degrees: how far the errors of an honest drawing may pull the fitted angle."""
_KEPT_ANGLES = 200


class _Prior(NamedTuple):
    cost: float
    """Minus the logarithm of its probability."""
    quantities: int
    """How many wrong quantities the position must put right."""


_NUMBERED, _ROUND, _ANY = _Prior(7.0, 2), _Prior(13.0, 3), _Prior(15.0, 3)
"""Some angle fits any one wrong value, so an unnumbered angle costs more than a slip in one value does."""


class PositionFinder:
    def __init__(self, solution: Solution, reference: ConstructionIndex) -> None:
        """`reference` is the construction at any of the solution's positions."""
        self._solution, self._reference = solution, reference
        self._at_angle = lru_cache(_KEPT_ANGLES)(self._replay_at)

    def better(self, work: Assessment, assess: Callable[[Position], Assessment]) -> Assessment:
        """The work assessed at the position that it fits best, which may be the one that it is at."""
        if work.outside.sum() < _NUMBERED.quantities or not work.faultless.score.failed:
            return work
        first = work.search.first_step()
        # One known mistake is enough, unless most of the misses are left to the inherited error.
        if (
            first.is_complete
            and len(first.suspects) == 1
            and 2 * len(first.score.borderline) < work.outside.sum()
        ):
            return work
        other, prior, least = work, 0.0, math.inf
        for candidate, (cost, quantities) in self._candidates(work):
            with suppress(Refusal, Degenerate):
                tried = assess(candidate)
                if _mends(work, tried, quantities) and cost + tried.faultless.cost < least:
                    other, prior, least = tried, cost, cost + tried.faultless.cost
            if least < first.cost and not other.faultless.score.failed and not other.findings:
                return other
        # A full search is slow where most claims fail, so it is run at both positions only if need be.
        if other is work or (least > first.cost and work.hypotheses[0].is_complete):
            return work
        there = other.search.first_step()
        if there.is_complete and there.cost + prior < first.cost and first.score.failed:
            return other
        return other if other.hypotheses[0].cost + prior < work.hypotheses[0].cost else work

    def _candidates(self, work: Assessment) -> Iterator[tuple[Position, _Prior]]:
        """Yields the other positions that the work may have been done for, each with its prior cost.

        A numbered position or a round angle first; then the fitted angle, and two beside it.
        """
        own, linkage = work.reference.position, self._solution.linkage
        numbered = [each for each in self._solution.positions if each is not own]
        angle = None if own.state.drives[0].slides else self._fitted_angle(work)
        if angle is not None:
            numbered = [each for each in numbered if degrees_apart(crank_angle(each), angle) <= _SNAP]
        if numbered:
            yield min(numbered, key=lambda each: _misfit(work, self._replay_of(each))), _NUMBERED
        if angle is None:
            return
        rounded = _ROUND_ANGLE * round(angle / _ROUND_ANGLE)
        angles: dict[float, _Prior] = {} if numbered else {rounded: _ROUND}
        for step in (0, -_FIT_ERROR, _FIT_ERROR):
            angles.setdefault(angle + step, _ANY)
        for degrees, prior in angles.items():
            if degrees_apart(degrees, crank_angle(own)) >= _STEPS[-1]:
                with suppress(Refusal):
                    state = linkage.state(math.radians(degrees % 360))
                    yield position(linkage, state, f"{degrees % 360:g}°"), prior

    def _fitted_angle(self, work: Assessment) -> float:
        """The crank angle, in degrees, at which the exact construction is closest to the claims."""
        on_plans = work.scorer.of_phase(FORCE).start
        count = on_plans if on_plans >= _ENOUGH_CLAIMS else None
        angles = _ROUND_THE_TURN
        misfits = np.array([_misfit(work, self._at_angle(angle), count) for angle in angles])
        dips = np.flatnonzero((misfits <= np.roll(misfits, 1)) & (misfits <= np.roll(misfits, -1)))

        @lru_cache
        def misfit(angle: float) -> float:
            return _misfit(work, self._at_angle(angle % 360))

        def refined(angle: float) -> float:
            for step in _STEPS[1:]:
                angle = min((angle, angle - step, angle + step), key=misfit)
            return angle

        deepest = [angles[index] for index in sorted(dips.tolist(), key=misfits.item)[:_DIPS]]
        return min(map(refined, sorted(deepest, key=misfit)[:_REFINED]), key=misfit)

    @cached_property
    def _states_round_the_turn(self) -> dict[float, State]:
        """The states by crank angle in degrees, solved in one pass; none if some angle is out of reach."""
        try:
            motion = self._solution.linkage.motion(np.radians(_ROUND_THE_TURN))
        except Refusal:
            return {}
        return {degrees: motion.at(index) for index, degrees in enumerate(_ROUND_THE_TURN)}

    def _replay_at(self, degrees: float) -> Replay | None:
        """The exact construction at a crank angle; None where the mechanism cannot be assembled."""
        linkage = self._solution.linkage
        try:
            state = self._states_round_the_turn.get(degrees) or linkage.state(math.radians(degrees))
        except Refusal:
            return None
        return Replayer(self._reference, state, lambda: equilibrium(linkage, state).loads)()

    def _replay_of(self, numbered: Position) -> Replay:
        """The exact construction at a numbered position."""
        loads: tuple[AppliedLoad, ...] = numbered.equilibrium.loads if numbered.equilibrium else ()
        return Replayer(self._reference, numbered.state, lambda: loads)()


def _misfit(work: Assessment, replay: Replay | None, count: int | None = None) -> float:
    """How badly a replay fits the first `count` claims, or all; infinite where it cannot be built."""
    predicted: Vectors = work.exact.copy()
    if replay is None:
        return math.inf
    try:
        predicted[:count] = [claim.target.read(replay) for claim in work.claims[:count]]
    except (Refusal, Degenerate):
        return math.inf
    spread = work.scorer.allowed(work.scorer.given) / 2
    return float(np.nan_to_num(work.scorer.misfit(predicted, spread), nan=math.inf))


def _mends(work: Assessment, other: Assessment, quantities: int) -> bool:
    """Whether fewer claims are past the tolerance in `other`, and so many quantities are put right."""
    before, after = (
        {claim.target.own or claim.name for claim, out in zip(each.claims, each.outside, strict=True) if out}
        for each in (work, other)
    )
    return len(before - after) >= quantities and len(after) < len(before)


def crank_angle(place: Position) -> float:
    """The angle of the first driving link in a position, in degrees."""
    return math.degrees(place.state.drives[0].position)


def degrees_apart(first: float, second: float) -> float:
    """The smaller angle between two directions."""
    return abs((first - second + 180) % 360 - 180)
