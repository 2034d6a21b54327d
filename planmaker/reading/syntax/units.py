"""The units that a number may carry, in Russian and English, and the unit of a number that has none."""

import math
import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from planmaker.model import METRES
from planmaker.reading.syntax.number_signs import keyboard_form
from planmaker.reading.syntax.spelling import folded

RPM = math.pi / 30
DEGREE = math.pi / 180
LONGEST_UNIT = 20
"""In characters."""
_KGF = 9.80665

_UNITS: Mapping[str, Mapping[str, float]] = {
    "length": {"m м": 1, "mm мм": 1e-3, "cm см": 1e-2, "dm дм": 0.1, "in дюйм inch": METRES["in"]},
    "angle": {"° град deg degree degrees градус градуса градусов": DEGREE, "rad рад": 1},
    "omega": {
        "rad/s рад/с рад/сек 1/s 1/с 1/сек s^-1 с^-1 сек^-1 rad·s^-1 рад·с^-1": 1,
        "°/s °/с deg/s град/с": DEGREE,
    },
    "rpm": {"rpm об/мин rev/min 1/min 1/мин min^-1 мин^-1": RPM, "rev/s об/с об/сек": math.tau},
    "epsilon": {
        "rad/s² рад/с² рад/сек² 1/s² 1/с² 1/сек² s^-2 с^-2 сек^-2 rad·s^-2 рад·с^-2": 1,
        "°/s² °/с² град/с²": DEGREE,
    },
    "velocity": {
        "m/s м/с м/сек m·s^-1 м·с^-1": 1, "mm/s мм/с": 1e-3, "cm/s см/с": 1e-2, "m/min м/мин": 1 / 60,
    },
    "acceleration": {"m/s² м/с² м/сек² m·s^-2 м·с^-2": 1, "mm/s² мм/с²": 1e-3, "cm/s² см/с²": 1e-2},
    "mass": {"kg кг": 1, "g г": 1e-3, "t т": 1e3},
    "inertia": {
        "kg·m² кг·м² N·m·s² Н·м·с²": 1, "kg·cm² кг·см²": 1e-4, "kg·mm² кг·мм²": 1e-6, "g·cm² г·см²": 1e-7,
        "kgf·m·s² кгс·м·с²": _KGF,
    },
    "force": {"N Н": 1, "kN кН": 1e3, "kgf кгс": _KGF},
    "moment": {"N·m Н·м": 1, "kN·m кН·м": 1e3, "N·mm Н·мм": 1e-3, "N·cm Н·см": 1e-2, "kgf·m кгс·м": _KGF},
    "pressure": {
        "Pa Па N/m² Н/м²": 1, "kPa кПа": 1e3, "MPa МПа N/mm² Н/мм²": 1e6, "bar бар": 1e5, "atm атм": 101325,
        "N/cm² Н/см²": 1e4, "kgf/cm² кгс/см²": _KGF * 1e4,
    },
    "mass_per_length": {"kg/m кг/м": 1},
    "force_per_length": {"N/m Н/м": 1, "kN/m кН/м": 1e3},
    "density": {"kg/m³ кг/м³": 1, "g/cm³ г/см³ t/m³ т/м³": 1e3},
    "time": {"s с sec сек": 1, "ms мс": 1e-3, "min мин": 60},
    "share": {"%": 0.01},
    "length_scale": {"m/mm м/мм": 1, "cm/mm см/мм": 1e-2, "mm/mm мм/мм": 1e-3},
    "velocity_scale": {"(m/s)/mm (м/с)/мм m/(s·mm) м/(с·мм) м/(мм·с) m·s^-1/mm м·с^-1/мм": 1},
    "acceleration_scale": {"(m/s²)/mm (м/с²)/мм m/(s²·mm) м/(с²·мм) м/(мм·с²) m·s^-2/mm м·с^-2/мм": 1},
    "force_scale": {"N/mm Н/мм": 1, "kN/mm кН/мм": 1e3},
}  # fmt: skip
"""For each measure, the spellings of each unit and its size in SI."""


class Unit(NamedTuple):
    measure: str
    size: float
    """In SI, with angles in radians."""

    def suits(self, measure: str) -> bool:
        """Whether a quantity of this measure may be given in the unit; rad/s and rev/min serve for both."""
        return self.measure == measure or {self.measure, measure} == {"omega", "rpm"}


_AS_LISTED = {
    name: Unit(measure, size)
    for measure, units in _UNITS.items()
    for names, size in units.items()
    for name in names.split()
}


def find_unit(text: str) -> Unit | None:
    """The unit that a text names, however it is spelt; None if there is none."""
    if text in _AS_LISTED:  # The commonest case, which spares making the key of every spelling.
        return _AS_LISTED[text]
    return _by_spelling().get(_spelling_key(text)) if len(text) <= LONGEST_UNIT else None


def usual_size(measure: str, units: str) -> float:
    """The size in SI of the unit in which a bare number is read. `units` is the file's unit of length."""
    return {"length": METRES[units], "angle": DEGREE, "rpm": RPM}.get(measure, 1.0)


def unit_names(measure: str) -> list[str]:
    """The English and Russian name of each unit of a measure."""
    return [name for spellings in _UNITS[measure] for name in spellings.split()[:2]]


def _spelling_key(text: str) -> str:
    """A key for comparing units, with no product or power signs. The minus of `с⁻¹` is kept, as `~`."""
    text = re.sub("- ?(?=[12])", "~", keyboard_form(text))
    return "" if text.startswith(tuple("*^.-_")) else re.sub("[_*.^()]", "", folded(text))


@cache
def _by_spelling() -> dict[str, Unit]:
    """Every unit under the comparing key of each of its spellings."""
    return {_spelling_key(name): unit for name, unit in _AS_LISTED.items()}
