"""A suspect is one mistake that a student may have made, ready to be put into a replay."""

from collections.abc import Mapping
from dataclasses import field

from planmaker.check.replay.construction_index import StepPlace
from planmaker.check.replay.replayer import Perturbations
from planmaker.frozen import frozen
from planmaker.plans.symbols import Symbol

UNEXPLAINED = "unexplained"
ASSEMBLY = "wrong-assembly"
MISTAKE_COST = 4.0
"""Minus the logarithm of the chance that a work has a mistake of one given cause, wherever it is."""


@frozen(eq=False)
class Suspect:
    cause: str
    subject: Symbol | str
    """A quantity; or a point, a plan or a claim by its name."""
    place: StepPlace
    perturbations: Perturbations = ()
    cost: float = 0.0
    """Minus the logarithm of how likely it is, before the answers are looked at."""
    wording: str = ""
    """The key of its message, after `check.cause_`."""
    arguments: Mapping[str, object] = field(default_factory=dict)
    scaled: tuple[tuple[int, ...], float] = ((), 1.0)
    """Claims that are written down at a multiple of their value, and that multiple."""
    true_scales: Mapping[str, float] = field(default_factory=dict)
    """By plan, the scale that it is drawn to over the stated one. Its errors of drawing grow with that."""
    swap: tuple[int, ...] = ()
    """Two claims that are written in each other's place."""
