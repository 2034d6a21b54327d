"""`[positions]` and `[[diagram]]`: what is asked of a whole turn."""

from collections.abc import Mapping, Sequence
from typing import Literal

from planmaker.model import FRAME, Diagram, Drive, Extreme, Link, Positions
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.keys import KEYS, SIDE_WORDS
from planmaker.reading.sections.links import KnownLinks, point_key
from planmaker.reading.syntax.formulas import find_name
from planmaker.reading.syntax.spelling import plain_signs
from planmaker.wording import Message, Refusal

_FASTEST: Mapping[Literal["fastest", "fastest working"], tuple[str, ...]] = {
    "fastest": ("наибольшая скорость",),
    "fastest working": ("наибольшая скорость рабочего хода",),
}


def read_positions(top: Section, known: KnownLinks, drives: Sequence[Drive]) -> Positions | None:
    """`[positions]`; None if the file asks for one position only."""
    measure = "length" if drives and drives[0].slides else "angle"
    table = top.read("positions")
    if table is None:
        return None
    values = table.values(
        start=lambda entry: _start(entry, known),
        analyse=lambda entry: None,  # Read below, when the positions' numbers are known.
        velocities=lambda entry: None,
        extra=lambda entry: _extra(entry, measure),
        output=lambda entry: _moving_point(entry.point(), known),
    )
    numbered = "count" in values and ("first" in values or not ("first" in table or table.mistyped("first")))
    first = values.get("first", 0)
    low, high = (first, first + values["count"] - 1) if numbered else (0, 2 * limits.POSITIONS)
    for key in ("analyse", "velocities"):
        values[key] = table.get(key, lambda entry: _numbers(entry, low, high))
    return Positions(**{"count": 1, **values})


def _moving_point(name: str, known: KnownLinks) -> str:
    """Returns the name unchanged; refuses an unknown point, or one of the frame."""
    if known.known_point(name) in known.shapes[FRAME].named:
        raise refusal(say("fixed_point", point=name))
    return name


def _extra(entry: Field, measure: str) -> tuple[float | Literal["fastest", "fastest working"], ...]:
    """The further positions: each the drive's coordinate, or a word for the fastest one."""
    return tuple(find_word(x.typed, _FASTEST) or x.number(measure) for x in entry.items(limits.POSITIONS))


def read_extreme(entry: Field, known: KnownLinks) -> Extreme:
    """An extreme position, given as a point and a side: `F right`."""
    name, _, word = plain_signs(entry.typed).partition(" ")
    point, side = point_key(name), find_word(word, SIDE_WORDS)
    if not (point and side):
        raise refusal(Message("placing.bad_extreme", text=shown(entry.typed or "…"), names=list(SIDE_WORDS)))
    return Extreme(_moving_point(point, known), side)


def _start(entry: Field, known: KnownLinks) -> float | Extreme:
    """The first position: an extreme one, or the crank's angle in radians."""
    name, _, word = plain_signs(entry.typed).partition(" ")
    if point_key(name) and find_word(word, SIDE_WORDS):
        return read_extreme(entry, known)
    if (point_key(name) or find_word(name, SIDE_WORDS)) and not find_name(name, entry.reading.names):
        raise refusal(say("bad_start", text=shown(entry.typed), names=list(SIDE_WORDS)))
    return entry.number("angle")


def _numbers(entry: Field, low: int, high: int) -> tuple[int, ...] | Literal["all"]:
    """The distinct numbers of some positions, or `all`."""
    if all(find_word(item.typed, {"all": ("все",)}) for item in entry.items()) and entry.items():
        return "all"
    return tuple(dict.fromkeys(item.whole(low, high) for item in entry.items()))


def read_diagrams(top: Section, known: KnownLinks) -> tuple[Diagram, ...]:
    return tuple(_diagram(table, known) for table in top.tables("diagram", limits.DIAGRAMS))


def _diagram(table: Section, known: KnownLinks) -> Diagram:
    """One `[[diagram]]`, with the keys that its kind takes."""
    show = table.read("show")
    if show is None:
        return Diagram("")
    subject = KEYS["diagram"]["show"].words[show].of
    if subject != "subject":
        table.forbid(say("not_with", other=f'show = "{show}"'), "method", "intervals")
    match subject:
        case "pair":
            return Diagram(show, table.need("of", lambda entry: _pair(entry, known)))
        case "subject":
            method: Literal["exact", "chords"] = table.read("method") or "exact"
            if method != "chords" and not table.mistyped("method"):
                table.forbid(Message("chords.intervals_alone"), "intervals")
            of = table.get("of", lambda entry: _subject(entry, known))
            return Diagram(show, of, method, table.read("intervals"))
    table.forbid(say("not_with", other=f'show = "{show}"'), "of")
    return Diagram(show)


def _subject(entry: Field, known: KnownLinks) -> str | int:
    """What a diagram plots: a moving point's name, or a moving link's number."""
    point = point_key(entry.typed)
    return _moving_point(point, known) if point else known.moving_link(entry)


def _pair(entry: Field, known: KnownLinks) -> tuple[int, int]:
    """The numbers of two links that form a kinematic pair."""
    if not isinstance(entry.node.value, list) or len(entry.items()) != 2:
        raise refusal(say("missing_diagram_of"))
    by, on = (known.link(item) for item in entry.items())
    if by == on or not (known.links.keys() >= {by, on} and _joined(known.links[by], known.links[on])):
        raise Refusal if by != on and entry.reading.failures else refusal(say("not_joined", by=by, on=on))
    return by, on


def _joined(first: Link, second: Link) -> bool:
    """Whether two links share a hinge, or one slides on the other."""
    slide = any(a.slide and a.slide.on == b.number for a, b in ((first, second), (second, first)))
    return slide or not first.points.keys().isdisjoint(second.points)
