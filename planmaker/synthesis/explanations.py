"""What the user is told about a synthesis: other solutions, and why there is none."""

import math
from collections.abc import Sequence

import numpy as np

from planmaker.model import METRES, Mechanism
from planmaker.motion.state import Numbers
from planmaker.synthesis.requirements import Requirement
from planmaker.synthesis.trials import Trial, Trials
from planmaker.wording import Fault, Message, messages_of

say = messages_of("synthesis")
_MOST_SHOWN = 3
_SAME_SIZE = 1e-6
_TAKES_PART = 0.02
"""An unknown with a smaller share of a free direction is fixed by the conditions."""


def other_solutions(trials: Trials, best: Trial, others: Sequence[Trial]) -> list[Fault]:
    """A notice that lists the other solutions, if any. Mirror images, differing in signs, are left out."""
    sizes = [np.abs(list(trials.values(root.point).values())) for root in (best, *others)]
    others = [
        other
        for index, other in enumerate(others, 1)
        if not any(np.allclose(sizes[index], earlier, rtol=_SAME_SIZE) for earlier in sizes[:index])
    ]
    if not others:
        return []
    listed = [say("bracketed", values=_values(trials, other)) for other in others[:_MOST_SHOWN]]
    return [_at_find(trials, "other_solutions", taken=_values(trials, best), others=listed)]


def crank_stops(trials: Trials, root: Trial) -> Fault:
    """The fault that the conditions are met only by a mechanism whose crank cannot go round."""
    return _at_find(trials, "crank_stops", values=_values(trials, root), link=trials.rough.drives[0].link)


def drive_rocks(trials: Trials) -> Fault:
    """The notice that the first drive of the mechanism found swings instead of going round."""
    return _at_find(trials, "drive_rocks", link=trials.rough.drives[0].link)


def undetermined(trials: Trials, free: Numbers) -> Fault:
    """The fault that names the unknowns that can move along `free` with all conditions still met."""
    names = [name for name, share in zip(trials.guesses, free, strict=True) if abs(share) > _TAKES_PART]
    return _at_find(trials, "undetermined", names=names)


def no_motion(trials: Trials, unmeasurable: Trial | None) -> Fault:
    """The fault that no trial closed, or that a condition is about what the mechanism does not have."""
    if unmeasurable is None:
        key = "never_turns" if trials.full_turn else "never_closes"
        return _at_find(trials, key, link=trials.rough.drives[0].link)
    lacking = next(each for each in unmeasurable.requirements if math.isnan(each.error))
    if lacking.key == "pressure_angle":
        key = "no_pressure_angle"
    else:
        key = "no_ratio" if lacking.key == "ratio" and not trials.full_turn else "goes_round"
    return _at_condition(trials, lacking, key, link=trials.rough.conditions[lacking.condition].link)


def unreachable(trials: Trials, nearest: Trial) -> Fault:
    """The fault that names the one requirement that `nearest` misses, and says how near it comes."""
    missed = max(nearest.requirements, key=lambda each: abs(each.error))
    key = "unreachable" if len(nearest.requirements) > 1 else "unreachable_alone"
    miss = _miss(trials.rough, missed)
    return _at_condition(trials, missed, key, miss=miss, values=_values(trials, nearest))


def incompatible(trials: Trials, nearest: Trial) -> Fault:
    """The fault that lists the worst misses, where no single requirement is to blame."""
    worst = sorted(nearest.requirements, key=lambda each: -abs(each.error))[:_MOST_SHOWN]
    listed = [say("bracketed", values=_miss(trials.rough, each)) for each in worst]
    return _at_condition(trials, worst[0], "incompatible", misses=listed, values=_values(trials, nearest))


def _miss(mechanism: Mechanism, requirement: Requirement) -> Message:
    """A message of what a requirement asks and what was obtained, in the file's units."""
    condition = mechanism.conditions[requirement.condition]

    def shown(value: float, is_length: bool) -> float | Message:
        if requirement.key == "ratio":
            return float(value)
        if is_length:
            return float(value / METRES[mechanism.units])
        return say("degrees", value=math.degrees(value))

    is_length = condition.point is not None and requirement.key != "pressure_angle"
    quantity = say(
        f"quantity_{requirement.key}",
        of=say("of_point", name=condition.point) if condition.point else say("of_link", link=condition.link),
        at=shown(requirement.at or 0.0, mechanism.drives[0].slides),
    )
    required, obtained = (shown(value, is_length) for value in (requirement.required, requirement.obtained))
    return say("miss", quantity=quantity, required=required, obtained=obtained)


def _values(trials: Trials, trial: Trial) -> list[Message]:
    """Each unknown with its value in a trial, for a message."""
    return [say("equals", name=name, value=value) for name, value in trials.values(trial.point).items()]


def _at_find(trials: Trials, key: str, **arguments: object) -> Fault:
    """A fault pointed at the file's `[find]`."""
    return trials.rough.source.fault("find", say(key, **arguments))


def _at_condition(trials: Trials, missed: Requirement, key: str, **arguments: object) -> Fault:
    """A fault pointed at the key that states a requirement."""
    return trials.rough.source.fault(f"condition.{missed.condition}.{missed.key}", say(key, **arguments))
