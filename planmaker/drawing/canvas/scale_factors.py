"""Scale factors, in SI units per mm of paper, from the series {1, 2, 2.5, 4, 5} × 10ⁿ."""

import math
from functools import lru_cache

from planmaker.drawing.canvas.style import Style
from planmaker.wording import Phrase, number, phrase

SERIES = (1.0, 2.0, 2.5, 4.0, 5.0)  # the factors that the course accepts
_SLACK = 1e-9


@lru_cache(maxsize=1024)
def _around(value: float) -> tuple[float, ...]:
    """The standard factors of a value's own decade, and of the decades on each side."""
    power = math.floor(math.log10(value))
    return tuple(float(f"{step}e{power + shift}") for shift in (-1, 0, 1) for step in SERIES)


def coarser(scale: float) -> float:
    """The next standard factor that draws things smaller."""
    return min(step for step in _around(scale) if step > scale * (1 + _SLACK))


def finer(scale: float) -> float:
    """The next standard factor that draws things larger."""
    return max(step for step in _around(scale) if step < scale * (1 - _SLACK))


def least(extent: complex, room: complex) -> float:
    """The factor, standard or not, at which a width and height in SI just fit a room in mm."""
    return max(extent.real / room.real, extent.imag / room.imag)


def fitting(extent: complex, room: complex) -> float:
    """The finest standard factor at which a width and height in SI fit a room in mm; 1 for no size."""
    return coarser(least(extent, room) * (1 - 2 * _SLACK)) if extent else 1.0


def scale_phrase(style: Style, measure: str, scale: float) -> Phrase:
    """The phrase μ_v = 0,04 (м/с)/мм, for the `measure` length, velocity, acceleration or force."""
    value = number(scale, style.language, 9)
    return phrase(style.speller.scale(measure), f" = {value} ", style.say(f"units.{measure}_scale"))
