"""The balance of power at one position: each load's power in a table, and their sum."""

import cmath
import math
from typing import NamedTuple

from planmaker.note.document import (
    ZERO,
    Block,
    Words,
    composed,
    equated,
    formulas,
    listed,
    minus_if,
    numeral,
    signed_sum,
)
from planmaker.note.number_spelling import FIGURES, NumberSpelling, places_for, rounded
from planmaker.note.steps.step_context import StepContext
from planmaker.plans.steps import Couple
from planmaker.plans.symbols import Symbol
from planmaker.wording import Span, padded

_NO_POWER = 1e-9
"""A share of the largest power that is round-off."""
_BALANCED = 1e-5
"""The share within which the exact powers must cancel."""


class _Power(NamedTuple):
    symbol: Symbol
    size: float
    speed: float
    """Of a force's point, or of a couple's link."""
    angle: float
    """In degrees, between the load and the motion."""

    @property
    def watts(self) -> float:
        return self.size * self.speed * math.cos(math.radians(self.angle))

    def as_printed(self, spelling: NumberSpelling) -> "_Power":
        """The same with its numbers rounded as in the table, from which a reader will work it."""
        seen = spelling.seen
        return _Power(self.symbol, seen(self.size), seen(self.speed), seen(self.angle, "angle"))


def _powers(context: StepContext) -> list[_Power]:
    """Each load's power, the balancing ones first. Reactions do no work; a cylinder's two pushes are one."""
    state, built = context.state, context.construction
    found = {
        push.symbol: _Power(push.symbol, abs(push.value), abs(drive.rate), _opposed(push.value, drive.rate))
        for drive, push in zip(state.drives, built.balancing, strict=True)
        if drive.slides
    }
    powers = list(found.values())
    for load in (load for stage in built.forces for load in stage.loads):
        if load.symbol.kind in ("R", "MR") or load.symbol in found or not load.magnitude:
            continue
        link = state.links[load.link]
        if isinstance(load, Couple):
            speed, angle = abs(link.omega), _opposed(load.value, link.omega)
        else:
            velocity = link.under(load.position).velocity
            speed, angle = abs(velocity), abs(math.degrees(cmath.phase(velocity / load.vector)))
        powers.append(_Power(load.symbol, load.magnitude, speed, angle))
    return sorted(powers, key=lambda power: (power.symbol.kind not in ("M", "Fb"), power.symbol.turns))


def _opposed(load: float, rate: float) -> float:
    """The angle in degrees between a load and a rate along one line."""
    return 180.0 if load * rate < 0 else 0.0


def power_blocks(context: StepContext, when: str) -> list[Block]:
    """The blocks for the balance of power: its formula, the table of its terms, their sum and the verdict."""
    texts, powers = context.texts, _powers(context)
    usual = max((power.size * power.speed for power in powers), default=0.0)
    working = [power for power in powers if abs(power.watts) > _NO_POWER * usual]
    if not working:
        return [texts.tell("note_cycle.no_power")]
    places = max(0, places_for(max(abs(power.watts) for power in working), FIGURES))
    printed = {power: rounded(power.as_printed(texts.spelling).watts, places) for power in working}
    working = [power for power in working if printed[power]]

    def watts(value: float) -> Words:
        return (*minus_if(value < 0), *numeral(padded(abs(value), texts.language, places)))

    rows = [[texts.say(f"note_cycle.power_{key}") for key in ("load", "size", "speed", "angle", "watts")]]
    for power in working:
        speed = "omega" if power.symbol.turns else "velocity"
        amounts = zip(power[1:], (power.symbol.measure, speed, "degree"), strict=True)
        cells = [texts.amount(*each) for each in amounts]
        rows.append([texts.symbol(power.symbol), *cells, watts(printed[power])])
    idle = [texts.symbol(power.symbol) for power in powers if power not in working]
    remark = texts.say("note_cycle.idle_loads", loads=listed(idle)) if idle else ()
    left = round(sum(printed.values()), places)
    numbers = signed_sum((1 if power.watts > 0 else -1, watts(abs(printed[power]))) for power in working)
    result = watts(left) + texts.unit("power") if left else ZERO
    balanced = abs(sum(power.watts for power in powers)) <= _BALANCED * usual
    verdict = "power_fails" if not balanced else "power_rounded" if left else "power_exact"
    return [
        texts.tell("note_cycle.power_method"),
        formulas(composed("ΣN = {} = 0", _general_sum(context))),
        *context.tabulate("note_cycle.power_table", rows, when=when, remark=remark),
        texts.tell("note_cycle.power_sum"),
        formulas(equated(composed("ΣN"), numbers, result)),
        texts.tell(f"note_cycle.{verdict}"),
    ]


def _general_sum(context: StepContext) -> Words:
    """The words of the general sum of powers, ΣF·V·cos α + ΣM·ω·cos α."""
    texts, letter = context.texts, context.mechanism.notation.velocity[0]
    force = texts.term(Span("F", "k"), "note_cycle.means_force", "force")
    speed = texts.term(Span(letter, "k"), "note_cycle.means_speed", "velocity")
    moment = texts.term(Span("M", "k"), "note_cycle.means_moment", "moment")
    omega = texts.term(Span("ω", "k"), "note_cycle.means_turning", "omega")
    angle = texts.term(Span("α", "k"), "note_cycle.means_angle")
    return composed("Σ{}·{}·cos\u00a0{} + Σ{}·{}·cos\u00a0{}", force, speed, angle, moment, omega, angle)
