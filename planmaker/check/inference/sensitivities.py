"""How each small error of an honest drawing carries through the construction.

A replay with one such error put in gives its effect on all that follows. The plans reach the forces only
through the inertia loads, so the two halves are replayed apart and joined by the chain rule.
"""

from collections.abc import Mapping, Sequence
from dataclasses import field
from functools import lru_cache, partial

import numpy as np

from planmaker.check.answers.claims import Claim
from planmaker.check.answers.targets import Probe
from planmaker.check.replay.construction_index import ACCELERATION, FORCE, VELOCITY, ConstructionIndex
from planmaker.check.replay.drawing_errors import DrawingError, sources_of
from planmaker.check.replay.perturbations import Perturbation, ReactionScaled, SideChanged, StateChanged
from planmaker.check.replay.replayer import Perturbations, Replay, Replayer, up_to
from planmaker.frozen import frozen
from planmaker.geometry import dot
from planmaker.motion.state import Vectors
from planmaker.plans.scene import ROUND_OFF
from planmaker.plans.symbols import Spot, Symbol

_NUDGE = 1e-6
"""The step of a finite difference, as a share of the largest quantity of its kind."""
_JUMP = 0.05
"""A nudge that moves a claim by this share may have met a discontinuity, and is tried at twice the size."""
_KEPT_LISTS = 100


@frozen
class Slopes:
    sources: Sequence[DrawingError]
    """In the order of the construction."""
    table: Vectors
    """Claims × sources: how each claim changes with each error."""


@frozen
class _Block:
    """Errors whose effects are found together."""

    sources: Sequence[DrawingError]
    nudges: Sequence[tuple[Perturbation, float]]
    """For each, a very small error and its size."""
    first: bool = False
    """They are applied before the mistakes, not after."""
    exact: dict[object, Vectors] = field(default_factory=dict)
    """The slopes that have been found on the exact construction."""


def _relevant(perturbations: Perturbations) -> tuple[Perturbations, Perturbations, Perturbations]:
    """Three subsets of perturbations: those that alter slopes of the plans, by inertia loads, of forces.

    The forces are linear in the loads, so a wrong load leaves the other errors' effects as they were.
    """
    statics = tuple(each for each in perturbations if each.phase == FORCE or isinstance(each, StateChanged))
    linking = tuple(each for each in statics if isinstance(each, StateChanged | ReactionScaled | SideChanged))
    return up_to(ACCELERATION, perturbations), statics, linking


class Sensitivities:
    def __init__(self, reference: ConstructionIndex, replayer: Replayer) -> None:
        self.reference, self._replayer = reference, replayer
        self._listed = lru_cache(_KEPT_LISTS)(sources_of)
        self._largest: dict[str, float] = {}
        for symbol, value in reference.values.items():
            self._largest[symbol.measure] = max(self._largest.get(symbol.measure, 0.0), abs(value))
        loads = [
            DrawingError(symbol, FORCE, 0, axis, "", 0.0)
            for symbol in reference.values
            for axis in {"Fi": (1, 1j), "Mi": (1,)}.get(symbol.kind, ())
        ]
        self._inertia: dict[object, Probe] = {
            (each.symbol, each.direction): partial(self._load, each) for each in loads
        }
        self._of_loads = self._block(loads, first=True)
        self._of_plans = self._block_of((), VELOCITY, ACCELERATION)
        self._of_forces = self._block_of((), FORCE)

    def sources(self, perturbations: Perturbations, *phases: int) -> dict[object, DrawingError]:
        """The errors that can be made in these phases of a replay, whose steps may not be the exact ones."""
        replay, found = self._replayer(*perturbations), dict[object, DrawingError]()
        for phase in phases:
            found.update(self._listed(replay.phase(phase), phase))
        return found

    def _block(self, sources: Sequence[DrawingError], first: bool = False) -> _Block:
        """A `_Block` of these errors, each with a nudge that is very small for a quantity of its kind."""
        steps = [_NUDGE * (self._largest.get(source.symbol.measure) or 1.0) for source in sources]
        pairs = zip(sources, steps, strict=True)
        return _Block(
            sources, [(each.perturbation(step * each.direction), step) for each, step in pairs], first
        )

    def _block_of(self, perturbations: Perturbations, *phases: int) -> _Block:
        """A `_Block` of all the drawing errors that can be made in some phases of a replay."""
        return self._block(list(self.sources(perturbations, *phases).values()))

    def _load(self, load: DrawingError, replay: Replay) -> complex:
        """An inertia moment, or one coordinate of an inertia force, as the acceleration plan gives it."""
        link = self.reference.mechanism.links[int(str(load.symbol.index[0]))]
        values = replay.phase(ACCELERATION).builder.values
        if load.symbol.kind == "Mi":
            return -link.inertia * values.get(Symbol("eps", load.symbol.index), 0.0)
        return -link.mass * dot(values.get(Symbol("a", (Spot(link.centre or ""),)), 0j), load.direction)

    def slopes(self, perturbations: Perturbations, claims: Sequence[Claim]) -> Slopes:
        """How each claim changes with each error of drawing, in a replay with these perturbations."""
        plans: dict[object, Probe] = {}
        forces: dict[object, Probe] = {}
        keys = [(claim.name, claim.target.own, claim.target.place.rank) for claim in claims]
        for key, claim in zip(keys, claims, strict=True):
            (forces if claim.target.place.phase == FORCE else plans)[key] = claim.target.read
        inertia = self._inertia if forces else {}
        on_plans, on_loads, on_forces = _relevant(perturbations)
        of_plans = self._block_of(on_plans, VELOCITY, ACCELERATION) if on_plans else self._of_plans
        of_forces = self._block_of(perturbations, FORCE) if forces and on_forces else self._of_forces
        found = self._rows(on_plans, of_plans, {**plans, **inertia})
        loads = np.array([found[key].real for key in inertia]).reshape(len(inertia), len(of_plans.nudges))
        by_loads = self._rows(on_loads, self._of_loads, forces)
        for name, row in self._rows(on_forces, of_forces, forces).items():
            found[name] = np.r_[by_loads[name] @ loads, row]
        sources = [*of_plans.sources, *(of_forces.sources if forces else ())]
        table = np.zeros((len(claims), len(sources)), complex)
        for index, key in enumerate(keys):
            table[index, : len(found[key])] = found[key]
        return Slopes(sources, table)

    def effort(self, perturbations: Perturbations) -> int:
        """About how many quantities `slopes` works out anew."""
        sizes, (on_plans, *others) = self.reference.sizes, _relevant(perturbations)
        first = min((each.phase for each in on_plans), default=FORCE if perturbations else 0)
        total = sum(sum(sizes[max(nudge.phase, first) : FORCE]) for nudge, _ in self._of_plans.nudges)
        for block, relevant in zip((self._of_loads, self._of_forces), others, strict=True):
            if relevant or not perturbations:
                total += sizes[FORCE] * len(block.nudges)
        return total

    def _rows(
        self, perturbations: Perturbations, block: _Block, probes: Mapping[object, Probe]
    ) -> dict[object, Vectors]:
        """For each probe, its slopes by a block's errors, from finite differences."""
        known, nudges = {} if perturbations else block.exact, block.nudges
        missing = {key: probe for key, probe in probes.items() if key not in known}

        def read(*made: Perturbation) -> Vectors:
            replay = self._replayer(*made)
            return np.array([probe(replay) for probe in missing.values()], complex)

        def shifted(nudge: Perturbation) -> Vectors:
            return read(nudge, *perturbations) if block.first else read(*perturbations, nudge)

        if missing:
            base = read(*perturbations)
            sizeable = np.abs(base) > ROUND_OFF * np.abs(base).max()
            slopes = np.zeros((len(missing), len(nudges)), complex)
            for column, (source, (nudge, step)) in enumerate(zip(block.sources, nudges, strict=True)):
                moved = shifted(nudge) - base
                # A nudge that changes the construction's form, or turns a sense over, has no slope.
                if ((np.abs(moved) > _JUMP * np.abs(base)) & sizeable).any():
                    twice = shifted(source.perturbation(2 * step * source.direction)) - base
                    moved = np.where(np.abs(twice - 2 * moved) > 0.5 * np.abs(moved), 0, moved)
                slopes[:, column] = moved / step
            known |= zip(missing, slopes, strict=True)
        return {key: known[key] for key in probes}
