"""`[[drive]]` and `[assembly]`: what moves the mechanism, and how it is put together."""

import math
from dataclasses import replace

from planmaker.model import FRAME, Drive, Link, Side
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.keys import SIDE_WORDS
from planmaker.reading.sections.links import KnownLinks, is_slider, point_key
from planmaker.reading.sections.positions import read_extreme
from planmaker.reading.syntax import formulas
from planmaker.wording import Message

_TURNING = ("angle", "omega", "rpm", "epsilon", "sense", "angle_from")
_SLIDING = ("s", "v", "a", "s_min", "s_max")
_SAME_SPEED = 0.01
"""An assignment may give both n and a rounded ω. They count as one speed within this share."""


def read_drives(top: Section, known: KnownLinks, time: float | None) -> tuple[Drive, ...]:
    """The `[[drive]]` tables. `time` is when their laws are read; None if the file's `time` is faulty."""
    if top.require(say("missing_top_drive"), "drive") and top.fields["drive"].node.value == []:
        top.whole.fault(say("missing_top_drive"))
    drives: dict[int, Drive] = {}
    tables = top.tables("drive", limits.LINKS)
    for table in tables:
        number = table.need("link", known.moving_link)
        if number in drives:
            table.fields["link"].fault(say("driven_twice", link=number))
        drive = _drive(table, number, known, time)
        if table is not tables[0]:
            table.forbid(Message("placing.first_drive_only"), "angle_from", "s_min", "s_max")
        drive = _with_limits(table, drive) if drive.slides else _from_extreme(table, drive, known)
        if number is not None:
            drives[number] = drive
    laws = [table.fields["law"] for table in tables if "law" in table]
    if laws and "time" not in top:
        laws[0].notice(say("slip_no_time"))
    return tuple(drives.values())


def _drive(table: Section, number: int | None, known: KnownLinks, time: float | None) -> Drive:
    """One drive's position, rate and acceleration: as stated, or by its law at `time`."""
    slides = _slides(table, number, known)
    start = "s" if slides else "angle"
    speeds, gain = (("v",), "a") if slides else (("omega", "rpm"), "epsilon")
    mixed = table.forbid(
        say("drive_slides" if slides else "drive_turns"), *(_TURNING if slides else _SLIDING)
    )
    position = table.number(start)
    if "law" in table:
        table.forbid(say("not_with", other="law"), *speeds, gain, "sense")
        jet = table.get("law", lambda entry: _law(entry, time)) or formulas.Jet(0.0)
        law = table.fields["law"].typed
        drive = Drive(number or 0, slides, position + jet.value, jet.rate, jet.acceleration, law=law)
    else:
        if not mixed:
            table.require(say("no_velocity" if slides else "no_omega"), *speeds, "law")
        if start not in table:
            table.whole.notice(say("slip_no_position", key=start))
        rate, rpm = (table.number("v"), None) if slides else _speed(table)
        drive = Drive(number or 0, slides, position, rate, table.number(gain), rpm)
        if "sense" in table and drive.rate < 0 < drive.acceleration:
            table.fields[gain].notice(say("slip_slowing"))
    if not slides and number in known.links:
        _check_axis(table, known.links[number], known.links[FRAME], drive.position)
    if abs(drive.rate) > limits.FASTEST or abs(drive.position) > limits.LONGEST_METRES:
        table.whole.fault(say("absurd_drive"))
    return drive


def _with_limits(table: Section, drive: Drive) -> Drive:
    """A sliding drive with its `s_min` and `s_max`, which must hold its position."""
    low, high = table.read("s_min"), table.read("s_max")
    if "s_min" in table or "s_max" in table:
        for key in ("s_min", "s_max"):
            table.require(Message("placing.one_limit"), key)
    if low is None or high is None:
        return drive
    if high - low < limits.SHORTEST_METRES:
        table.fields["s_max"].fault(Message("placing.limits_reversed"))
    elif not low - limits.SMALLEST <= drive.position <= high + limits.SMALLEST:
        message = Message("placing.outside_limits", s=drive.position, low=low, high=high)
        table.fields.get("s", table.whole).fault(message)
    return replace(drive, limits=(low, high))


def _from_extreme(table: Section, drive: Drive, known: KnownLinks) -> Drive:
    """A turning drive with the extreme that its angle is counted from, if it names one."""
    extreme = table.get("angle_from", lambda entry: read_extreme(entry, known))
    if extreme is None:
        return drive
    table.forbid(say("not_with", other="angle_from"), "law")
    return replace(drive, angle_from=extreme, turned=drive.position)


def _check_axis(table: Section, crank: Link, frame: Link, angle: float) -> None:
    """Gives a notice if the crank's first length runs from its pin to its pivot, which turns it by 180°."""
    for pin, pivot in crank.lengths[:1]:
        if pivot in frame.points and pin not in frame.points:
            degrees = (math.degrees(angle) + 180) % 360
            table.fields.get("angle", table.whole).notice(
                say("slip_from_pin", pin=pin, pivot=pivot, degrees=degrees)
            )


def _slides(table: Section, number: int | None, known: KnownLinks) -> bool:
    """Whether the drive gives the link's travel. A block that can turn may be given its angle instead."""
    link = known.links.get(number) if number is not None else None
    if link and number not in known.sliding:
        return False
    if link and is_slider(link):
        return True
    keys = [key for key in table.fields if key in _TURNING + _SLIDING]
    return keys[0] in _SLIDING if keys else link is not None


def _law(entry: Field, time: float | None) -> formulas.Jet | None:
    """A law's value and rates at `time`; None if the file's time is at fault."""
    text = entry.text()
    return None if time is None else entry.law(text, time)


def _speed(table: Section) -> tuple[float, float | None]:
    """The signed angular velocity, and the speed in rev/min if it was given so."""
    omega, rpm = table.read("omega"), table.read("rpm")
    if sense := table.read("sense"):
        if sense == "ccw" and min(omega or 0, rpm or 0) < 0:
            table.fields["sense"].notice(say("slip_sense"))
        sign = 1 if sense == "ccw" else -1
        omega, rpm = (None if speed is None else sign * abs(speed) for speed in (omega, rpm))
    if rpm is None:
        return omega or 0.0, None
    rate = rpm * math.pi / 30
    if omega is not None and abs(omega - rate) > _SAME_SPEED * abs(rate):
        table.fields["omega"].fault(say("two_speeds", omega=omega, rpm=rpm, rate=rate))
    return rate, rpm


def read_assembly(top: Section, known: KnownLinks) -> dict[str, Side | complex]:
    """The hints of `[assembly]` by point: a side, or a place in metres."""

    def hint(entry: Field) -> Side | complex:
        """One entry of `[assembly]`: a side, or a place in metres."""
        if known.known_point(entry.key) in known.shapes[FRAME].named:
            entry.notice(say("slip_fixed_hint"))
        if side := find_word(entry.typed, SIDE_WORDS):
            return side
        if isinstance(entry.node.value, list) or ";" in entry.typed or "," in entry.typed:
            return entry.position()
        raise refusal(say("bad_hint", names=list(SIDE_WORDS)))

    table = top.get("assembly", lambda entry: entry.section("assembly", point_key))
    hints = {name: table.get(name, hint) for name in table.fields} if table else {}
    return {name: value for name, value in hints.items() if value is not None}
