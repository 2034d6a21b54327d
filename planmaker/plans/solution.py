"""A mechanism solved analytically and by plans at each position, with the two checked to agree."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from planmaker.dynamics.machine import dynamics_notices, with_dynamics
from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.model import Mechanism
from planmaker.motion.linkage import Linkage
from planmaker.motion.output_stroke import load_notices
from planmaker.motion.state import Equilibrium, State
from planmaker.motion.statics import equilibrium
from planmaker.motion.turn import Turn, turn
from planmaker.plans import export
from planmaker.plans.construction import construct
from planmaker.plans.forces.lever import lever
from planmaker.plans.forces.polygon_order import untangled
from planmaker.plans.steps import Construction
from planmaker.plans.verify import verify
from planmaker.structure.assur import analyse
from planmaker.structure.groups import Structure
from planmaker.wording import Fault, Message, Refusal

Progress = Callable[[int, int], None]
"""Told how much is done, and out of how much."""


def share(progress: Progress | None, low: int, high: int) -> Progress | None:
    """A progress callback for a part that takes the whole job from `low` to `high` per cent."""
    return progress and (lambda done, total: progress(low + (high - low) * done // total, 100))


@dataclass(frozen=True)
class Position:
    name: str
    state: State
    equilibrium: Equilibrium | None
    """None where the mechanism has no mass and no load."""
    construction: Construction
    analysed: bool
    """Whether its acceleration and force plans go on the sheets."""


@dataclass(frozen=True)
class Solution:
    mechanism: Mechanism
    structure: Structure
    linkage: Linkage
    turn: Turn | None
    """None for a single position."""
    positions: tuple[Position, ...]
    notices: tuple[Fault, ...]
    dynamics: SteadyRunning | None = None
    """With it, the crank of `mechanism` carries the whole constant inertia, the flywheel's included."""

    def to_dict(self) -> dict[str, Any]:
        """What `planmaker solve --json` prints."""
        data: dict[str, Any] = {
            "format": export.FORMAT,
            "structure": export.structure_entry(self.structure),
            "positions": [export.position_entry(p.name, p.state, p.equilibrium) for p in self.positions],
        }
        if self.mechanism.found:
            data["found"] = {name: each.value for name, each in self.mechanism.found.items()}
        if self.dynamics:
            data["dynamics"] = export.dynamics_entry(self.dynamics)
            added = export.reduced_entries(self.dynamics, [p.state for p in self.positions])
            data["positions"] = [entry | more for entry, more in zip(data["positions"], added, strict=True)]
        if self.turn:
            data["turn"] = export.turn_entry(self.turn, self.mechanism.drives[0].slides)
        return data


def solve(
    mechanism: Mechanism, angle_degrees: float | None = None, progress: Progress | None = None
) -> Solution:
    """Solves the positions that the file asks for; or only the one at `angle_degrees`, if given."""
    linkage, angle = Linkage(mechanism, analyse(mechanism)), _radians(mechanism, angle_degrees)
    linkage, running = with_dynamics(linkage, angle)
    mechanism = linkage.mechanism
    notices = (
        *mechanism.source.notices,
        *linkage.notices,
        *load_notices(linkage),
        *dynamics_notices(running),
    )
    whole = turn(linkage) if mechanism.positions and angle_degrees is None else None
    if whole is None:
        positions = [position(linkage, linkage.state(angle))]
    else:
        motion, positions = linkage.motion(np.array([stop.position for stop in whole.positions])), []
        notices += tuple(whole.notices)
        for index, stop in enumerate(whole.positions):
            positions.append(position(linkage, motion.at(index), stop.name, stop.analysed))
            if progress:
                progress(len(positions), len(whole.positions))
    return Solution(mechanism, linkage.structure, linkage, whole, tuple(positions), notices, running)


def position(linkage: Linkage, state: State, name: str = "0", analysed: bool = True) -> Position:
    """One solved position with its plans, forces and lever. Refuses them if they are not exact."""
    mechanism = linkage.mechanism
    balance = equilibrium(linkage, state) if mechanism.loaded else None
    built = construct(mechanism, linkage.structure, state, balance)
    if analysed:
        built = replace(built, forces=tuple(map(untangled, built.forces)))
    built = replace(built, lever=lever(mechanism, linkage.structure, state, built))
    verify(mechanism, state, balance, built)
    return Position(name, state, balance, built, analysed)


def _radians(mechanism: Mechanism, degrees: float | None) -> float | None:
    """The crank's angle that the user asked for. Refused if the drive slides or it is no number."""
    if degrees is None:
        return None
    drive = mechanism.drives[0]
    if drive.slides:
        raise Refusal(mechanism.source.fault("drive.0", Message("plans.angle_of_slider", link=drive.link)))
    if not math.isfinite(degrees):
        raise Refusal(Fault(Message("plans.angle_not_finite")))
    return math.radians(degrees)
