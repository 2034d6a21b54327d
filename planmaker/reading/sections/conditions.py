"""`[[condition]]`: what the motion must do, one equation for each unknown of `[find]`."""

import math

from planmaker.model import Condition, Drive
from planmaker.reading import limits
from planmaker.reading.faults import refusal
from planmaker.reading.fields import Field, Section
from planmaker.reading.sections.links import KnownLinks, is_slider, point_key
from planmaker.wording import Refusal, messages_of

say = messages_of("synthesis")
_REQUIREMENTS = ("stroke", "swing", "extremes", "ratio", "passes", "pressure_angle")


def read_conditions(top: Section, known: KnownLinks, drives: tuple[Drive, ...]) -> tuple[Condition, ...]:
    """The conditions. Reports a file that has more or fewer equations than unknowns."""
    reading = top.reading
    failures = reading.failures
    found = [_condition(table, known, drives) for table in top.tables("condition", limits.UNKNOWNS)]
    conditions = tuple(condition for condition in found if condition)
    equations, names = sum(map(_equations, conditions)), list(reading.guesses)
    is_sound = reading.failures == failures and not (reading.names_lost or top.mistyped("find", "condition"))
    if is_sound and equations != len(names):
        key = "too_few" if equations < len(names) else "too_many" if names else "nothing_to_find"
        entry = top.fields.get("find") or top.fields["condition"]
        entry.key = ""
        entry.fault(say(key, names=names, unknowns=len(names), equations=equations))
    return conditions


def _equations(condition: Condition) -> int:
    """How many equations a condition gives."""
    single = (condition.stroke, condition.swing, condition.ratio, condition.pressure_angle)
    return len(single) - single.count(None) + len(condition.extremes or ()) + len(condition.passes)


def _condition(table: Section, known: KnownLinks, drives: tuple[Drive, ...]) -> Condition | None:
    """One `[[condition]]`; None if its subject or the drives are at fault."""
    table.require(say("no_subject"), "of")
    table.require(say("no_requirement", keys=list(_REQUIREMENTS)), *_REQUIREMENTS)
    subject = table.get("of", lambda entry: _subject(entry, known))
    if subject is None or not drives:
        table.reading.failures += 1
        return None
    link, point = subject
    measure = "length" if point else "angle"
    table.forbid(say("slides_not_swings" if point else "swings_not_slides"), "swing" if point else "stroke")
    table.exclusive("stroke" if point else "swing", "extremes")
    values = table.values(
        of=lambda entry: None,
        extremes=lambda entry: _extremes(entry, measure),
        ratio=_ratio,
        passes=lambda entry: _passes(entry, "length" if drives[0].slides else "angle", measure),
        pressure_angle=_pressure_angle,
    )
    return Condition(link, point, **values)


def _subject(entry: Field, known: KnownLinks) -> tuple[int, str | None]:
    """The number of the link that `of` names, and its point if it slides on a fixed straight guide."""
    if point := point_key(entry.typed):
        known.known_point(point)
        sliders = (link for link in known.links.values() if is_slider(link) and point in link.points)
        if slider := next(sliders, None):
            return slider.number, point
        raise Refusal if entry.reading.failures else refusal(say("not_a_slider", point=point))
    link = known.links.get(known.moving_link(entry))
    if link is None or (link.number in known.sliding and link.slide is None):
        raise Refusal
    return link.number, link.slide.point if link.slide and is_slider(link) else None


def _extremes(entry: Field, measure: str) -> tuple[float, float]:
    """The two different ends of a stroke or a swing."""
    first, second = (end.number(measure) for end in entry.pair())
    if first == second:
        raise refusal(say("same_extremes"))
    return first, second


def _ratio(entry: Field) -> float:
    """K, the slower stroke's time over the faster's; so at least 1."""
    ratio = entry.positive("share")
    if ratio < 1:
        raise refusal(say("ratio_under_one", inverse=1 / ratio))
    return ratio


def _passes(entry: Field, drive_measure: str, measure: str) -> tuple[tuple[float, float], ...]:
    """Pairs of the drive's coordinate and the subject's. One pair needs no outer brackets."""
    rows = entry.items()
    if len(rows) == 2 and not any(isinstance(row.node.value, list) for row in rows):
        rows = [entry]
    if not rows or not all(isinstance(row.node.value, list) for row in rows):
        raise refusal(say("bad_passes"))
    return tuple((at.number(drive_measure), value.number(measure)) for at, value in map(Field.pair, rows))


def _pressure_angle(entry: Field) -> float:
    """An angle between 0 and 90°, in radians."""
    angle = entry.positive("angle")
    if angle >= math.pi / 2:
        raise refusal(say("bad_pressure_angle"))
    return angle
