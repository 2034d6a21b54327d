"""The names under which a student gives the reduced moment, the reduced inertia and the flywheel."""

from dataclasses import replace
from typing import NamedTuple

from planmaker.check.answers.answers_file import Answers, Typed
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.dynamics_results import DynamicsSymbols
from planmaker.plans.solution import Solution
from planmaker.reading.syntax.spelling import folded
from planmaker.wording import Language, Span

_SPELLINGS = {
    "M_red": ("Mпр", "Mп", "Mpr", "Mred", "reducedmoment"),
    "J_red": ("Jпр", "Iпр", "Jп", "Iп", "Jpr", "Ipr", "Jred", "Ired", "JII", "reducedinertia"),
    "J_I": ("JI",),
    "J_f": ("Jм", "Iм", "Jмах", "Iмах", "Jмх", "Jf", "If", "flywheel", "маховик"),
}
NAMES = tuple(_SPELLINGS)
_BY_SPELLING = {folded(each): name for name, spellings in _SPELLINGS.items() for each in spellings}


class DynamicsAnswer(NamedTuple):
    name: str
    typed: str
    value: Typed


def measure_of(name: str) -> str:
    """The measure of one of `NAMES`, which sets its unit."""
    return "moment" if name == "M_red" else "inertia"


def symbol_of(solution: Solution, name: str, language: Language) -> Span:
    """One of `NAMES` as the sheets write it."""
    assert solution.dynamics
    names = DynamicsSymbols(Style(solution.mechanism, language), solution.dynamics)
    return (names.moment, names.inertia, names.constant_inertia, names.flywheel)[NAMES.index(name)]


def parted_answers(solution: Solution, answers: Answers) -> tuple[Answers, list[DynamicsAnswer]]:
    """The answers that concern the construction, and those that concern the dynamics."""
    loads = {folded(load.name) for load in solution.mechanism.loads}
    own = [
        DynamicsAnswer(name, typed, value)
        for typed, value in answers.values.items()
        if (name := _BY_SPELLING.get(folded(typed).replace("_", ""))) and folded(typed) not in loads
    ]
    if not (solution.dynamics and own):
        return answers, []
    values = {typed: value for typed, value in answers.values.items() if all(typed != o.typed for o in own)}
    return replace(answers, values=values), sorted(own, key=lambda answer: NAMES.index(answer.name))
