"""Notices about values that can be worked with, but are probably not what the user meant."""

from planmaker.model import FRAME, METRES, Mechanism
from planmaker.reading.faults import say
from planmaker.reading.formula_units import note_formula_units
from planmaker.reading.number_fields import Reading
from planmaker.wording import Fault

_LARGE_METRES = 10.0
_SMALL_METRES = 0.003
_ODD_RATIO = 100
"""A length this many times above or below the median of all gets a notice."""
_ODD_GIVEN_RATIO = 250
"""A given length this many times below the largest dimension is probably metres typed as millimetres."""
_ODD_GYRATION = 20
"""A radius of gyration this many times the longest link gets a notice."""
_FAST_OMEGA = 700
"""In rad/s; a larger `omega` is probably in rev/min."""
_SMALL_PLAN_MM = 5
"""A scale at which the longest link is shorter than this on paper gets a notice."""


def note_units(reading: Reading) -> bool:
    """Adds notices about formulas that are off by a factor, and lengths that seem to be in another unit.

    True if all the lengths seem so, which would explain the file's other oddities too.
    """
    note_formula_units(reading)
    lengths = [(entry, metres) for entry, metres in reading.bare_lengths if metres]
    if not lengths:
        return False
    sizes = sorted(metres for _, metres in lengths)
    usual, (longest, largest) = sizes[len(sizes) // 2], max(lengths, key=lambda pair: pair[1])
    if reading.units == "m" and usual >= _LARGE_METRES:
        longest.notice(say("slip_millimetres", metres=largest))
        return True
    if reading.units != "m" and largest < _SMALL_METRES:
        longest.notice(say("slip_metres", value=largest / METRES[reading.units], units=reading.units))
        return True
    for entry, metres in lengths:
        is_link = entry.place.startswith("link.") and entry.key.isupper()
        if metres > _ODD_RATIO * usual or (is_link and metres < usual / _ODD_RATIO):
            entry.notice(say("slip_odd_length", units=reading.units))
    return False


def likely_slips(mechanism: Mechanism) -> list[Fault]:
    """Notices about an inertia, a speed, a length, gravity or a scale that seems to be in another unit."""
    fault = mechanism.source.fault
    moving = [link for link in mechanism.links.values() if link.number != FRAME]
    size = max(abs(point) for link in moving for point in link.points.values())
    driven = {drive.link for drive in mechanism.drives}
    notices = [
        fault(f"link.{link.number}.inertia", say("slip_inertia", link=link.number))
        for link in moving
        if link.number not in driven and 0 < link.mass * (_ODD_GYRATION * size) ** 2 < link.inertia
    ]
    notices += [
        fault(f"drive.{index}.omega", say("slip_omega", omega=drive.rate))
        for index, drive in enumerate(mechanism.drives)
        if not drive.slides and drive.rpm is None and drive.law is None and abs(drive.rate) > _FAST_OMEGA
    ]
    whole = max(abs(point) for link in mechanism.links.values() for point in link.points.values())
    notices += [
        fault(f"given.{name}", say("slip_small_given", name=name, mm=given.value * given.size / METRES["mm"]))
        for name, given in mechanism.given_names.items()
        if given.measure == "length" and 0 < abs(given.value * given.size) < whole / _ODD_GIVEN_RATIO
    ]
    if mechanism.gravity < 0:
        notices.append(fault("gravity", say("slip_gravity")))
    scale = mechanism.scales.length
    if scale and 0 < size / scale < _SMALL_PLAN_MM:
        notices.append(fault("scales.length", say("slip_scale", millimetres=size / scale)))
    return notices
