"""`[dynamics]`: how evenly the crank must turn, and what turns with it."""

from planmaker.model import Dynamics, FlywheelDesign, Motor
from planmaker.reading.faults import refusal, shown
from planmaker.reading.fields import Field, Section
from planmaker.wording import Message

_DELTAS = 1e-6, 2.0
"""The bounds of δ: no flywheel makes the speed quite even, and at δ = 2 the crank stops."""


def read_dynamics(top: Section) -> Dynamics | None:
    """The `[dynamics]` table with its motor and flywheel; None if the file has none."""
    table = top.read("dynamics")
    if table is None:
        return None
    values = table.values(delta=_delta)
    if "motor" in values:
        values["motor"] = Motor(**{"rpm": 0.0, "inertia": 0.0, **values["motor"].values()})
    if "flywheel" in values:
        values["flywheel"] = FlywheelDesign(**values["flywheel"].values(inner=_inner))
    return Dynamics(**{"delta": 1.0, **values})


def _delta(entry: Field) -> float:
    """The coefficient of speed fluctuation, within what a flywheel can give."""
    delta = entry.number("share")
    if delta < _DELTAS[0]:
        raise refusal(Message("dynamics.delta_too_small", text=shown(entry.typed)))
    if delta >= _DELTAS[1]:
        raise refusal(Message("dynamics.delta_too_great", delta=delta))
    return delta


def _inner(entry: Field) -> float:
    """The rim's inner diameter as a share of its outer one."""
    share = entry.not_negative("share")
    if share >= 1:
        raise refusal(Message("dynamics.inner_too_great"))
    return share
