"""A mechanism's text, solved once and kept for as long as the page goes on asking about it."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from planmaker.check.marking import Marker
from planmaker.drawing.figures.mechanism.motion_envelope import MotionEnvelope, sweep_of
from planmaker.drawing.figures.plans.rate_plans import shown_nodes
from planmaker.drawing.sheet_set import Drawing, compose
from planmaker.dynamics.machine import dynamics_notices, with_dynamics
from planmaker.geometry import Box
from planmaker.jobs.options import Options
from planmaker.model import METRES
from planmaker.motion.cycle import Cycle, whole_cycle
from planmaker.motion.linkage import Linkage
from planmaker.motion.output_stroke import load_notices, output_stroke
from planmaker.motion.period import cycle_turns
from planmaker.motion.state import Motion, State
from planmaker.motion.stroke import Stroke
from planmaker.motion.turn import NamedPosition, turn
from planmaker.plans.construction import construct
from planmaker.plans.solution import Solution, solve
from planmaker.plans.steps import Construction
from planmaker.structure.assur import analyse
from planmaker.web.named_files import NamedFiles, allowed, read
from planmaker.wording import Language, Refusal

_CLEAR_OF_ENDS = 0.005
"""The share of a limited travel that is left off at each end, where rates grow without bound."""
_SAMPLED_POSITIONS = 24


class SolvedText:
    """A mechanism with its results, each computed when first needed. Refuses one that does not assemble."""

    def __init__(self, text: str) -> None:
        self.text, self._stated = text, read(text)
        linkage, self.dynamics = with_dynamics(Linkage(self._stated, analyse(self._stated)))
        self.linkage, self.mechanism = linkage, (mechanism := linkage.mechanism)
        self._turn = whole = turn(linkage) if mechanism.positions else None
        notices = (*mechanism.source.notices, *linkage.notices, *load_notices(linkage))
        notices += (*(whole.notices if whole else ()), *dynamics_notices(self.dynamics))
        self.without_positions = Solution(mechanism, linkage.structure, linkage, None, (), notices)
        """A solution that lists no positions, which is all that drawing the linkage needs."""
        self.drive = mechanism.drives[0]
        self.drive_unit = METRES[mechanism.units] if self.drive.slides else math.radians(1)
        """What the page counts the first drive's position in: the file's unit of length, or a degree."""
        self._drawings: dict[tuple[str, Language], Drawing] = {}

    @cached_property
    def solution(self) -> Solution:
        """The full solution, at the positions that the file asks for."""
        return solve(self._stated)

    @cached_property
    def stroke(self) -> Stroke | None:
        """The output link's working stroke; None if no link goes to and fro."""
        return self._turn.stroke if self._turn else output_stroke(self.linkage)

    @property
    def numbered(self) -> tuple[NamedPosition, ...]:
        """The sheets' numbered positions; none if the file asks for one position."""
        return self._turn.positions if self._turn else ()

    @property
    def analysed(self) -> float | None:
        """The first drive's position in the sheets' first force analysis; None if it is the stated one."""
        return next((one.position for one in self.numbered if one.analysed), None)

    @cached_property
    def state(self) -> State:
        """The mechanism in the position of the sheets' first force analysis."""
        return self.linkage.state(self.analysed)

    @property
    def sweep(self) -> MotionEnvelope:
        """The points' paths through the whole motion."""
        return sweep_of(self.linkage)

    @cached_property
    def swept(self) -> Box:
        """The box that holds all those paths."""
        return Box.around(np.concatenate(list(self.sweep.paths.values())).tolist())

    @cached_property
    def cycle(self) -> Cycle:
        """The first drive's way in the order of time: from the first position, or over a limited travel."""
        if self.linkage.travel.full:
            cycle = whole_cycle(self.linkage)
        else:
            low, high = self.range
            cycle = Cycle(self.linkage, low if self.linkage.sense > 0 else high, high - low, closed=False)
        return replace(cycle, stops={one.name: cycle.turned(one.position) for one in self.numbered})

    @cached_property
    def marker(self) -> Marker:
        """The checker of students' work on this mechanism."""
        return Marker(self.solution)

    def drawing(self, options: Options) -> Drawing:
        """The sheets in the paper and language of the options, composed once for each."""
        key = options.paper_for(self.mechanism), options.language_for(self.mechanism)
        if key not in self._drawings:
            self._drawings[key] = compose(self.solution, *key)
        return self._drawings[key]

    @cached_property
    def range(self) -> tuple[float, float]:
        """The interval of the first drive's position that the page shows: a cycle, or a limited travel."""
        if self.linkage.travel.full:
            return 0.0, math.tau * cycle_turns(self.linkage)
        margin = _CLEAR_OF_ENDS * (self.sweep.high - self.sweep.low)
        shown = [self.drive.position, *(one.position for one in self.numbered)]
        return min(self.sweep.low + margin, *shown), max(self.sweep.high - margin, *shown)

    @cached_property
    def sampled_motion(self) -> Motion:
        """A few positions that stand for the whole motion; none is at an end of a limited travel."""
        edges = np.linspace(*self.range, _SAMPLED_POSITIONS + 1)
        return self.linkage.motion((edges[1:] + edges[:-1]) / 2)

    @cached_property
    def plan_bounds(self) -> dict[str, Box]:
        """For each kind of plan, the box that holds it through the motion, in SI units."""
        built, ends = list[Construction](), 0 if self.linkage.travel.full else 2
        for state in map(self.sampled_motion.at, range(ends, _SAMPLED_POSITIONS - ends)):
            with suppress(Refusal):
                built.append(construct(self.mechanism, self.linkage.structure, state, None))
        return {
            kind: Box.around(value for each in built for value in shown_nodes(getattr(each, kind)).values())
            for kind in ("velocity", "acceleration")
        }


def solved_text(text: str) -> SolvedText:
    """The solved mechanism of a text; the last few are remembered."""
    return _solved_text(text, allowed())


@lru_cache(maxsize=4)
def _solved_text(text: str, _files: NamedFiles) -> SolvedText:
    """A text's solved mechanism, cached. `_files` only keeps apart servers that allow different files."""
    return SolvedText(text)
