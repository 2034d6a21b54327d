"""The results of the dynamics for the workbook and the teacher's key. Counter-clockwise is positive."""

from collections.abc import Sequence

import numpy as np

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.dynamics_results import DynamicsSymbols, heading
from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.motion.state import Numbers
from planmaker.plans.export import dynamics_entry
from planmaker.wording import Language, Message, plain

_SUMMARY = ("moment", "power", "inertia", "flywheel", "omega_max", "omega_min", "delta")


def dynamics_summary(running: SteadyRunning, language: Language) -> dict[str, float]:
    """The values that hold for the whole cycle, by heading."""
    entry = dynamics_entry(running)
    values = {key: entry[key] for key in _SUMMARY}
    for wheel in (running.flywheel.disc, running.flywheel.rim) if running.flywheel else ():
        values |= {f"{wheel.shape}_diameter": wheel.diameter, f"{wheel.shape}_mass": wheel.mass}
    return {Message(f"dynamics.value_{key}").text(language): value for key, value in values.items()}


def dynamics_columns(
    style: Style, running: SteadyRunning, positions: Sequence[float] | Numbers
) -> dict[str, list[float]]:
    """The reduced moment and inertia, the energy, ω and ε at some positions of the crank, by heading."""
    names = DynamicsSymbols(style, running)
    values = running.at(np.array(positions))
    sense = running.cycle.sense
    omega, epsilon = (style.say("dynamics.true_value", symbol=each) for each in (names.omega, names.epsilon))
    columns = [
        (heading(names.moment, "moment", style.language), sense * values.reduced.moment),
        (heading(names.inertia, "inertia", style.language), values.reduced.inertia),
        (heading(names.energy, "work", style.language), values.work),
        (heading(omega, "omega", style.language), sense * values.omega),
        (heading(epsilon, "epsilon", style.language), sense * values.epsilon),
    ]
    return {plain(words): np.add(row, 0.0).tolist() for words, row in columns}
