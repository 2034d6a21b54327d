"""`[[load]]` and `[balancing]`: the given forces and moments, constant or tabulated."""

import cmath
import math
from collections.abc import Iterator, Sequence
from functools import partial

from planmaker.model import FRAME, SIDES, Balancing, Drive, Load
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.keys import SIDE_WORDS
from planmaker.reading.sections.links import KnownLinks
from planmaker.reading.sections.load_tables import (
    NamedTables,
    check_unused_tables,
    read_named_tables,
    read_size,
)
from planmaker.wording import Message, Refusal

_AGAINST = {"against motion": ("against", "против движения")}
_ALONG = {"along guide": ("вдоль направляющей",), "back along guide": ("против направляющей",)}
DIRECTION_WORDS = {**_AGAINST, **_ALONG}
"""The directions that are no angle."""


def read_loads(top: Section, known: KnownLinks) -> tuple[Load, ...]:
    """The file's loads in their order, then the pushes on the moving cylinders."""
    named, tables = read_named_tables(top), top.tables("load", limits.LOADS)
    failures = top.reading.failures
    loads = [_load(table, known, named) for table in tables]
    if top.reading.failures == failures:  # A load that could not be read may have meant any table.
        check_unused_tables(named, loads)
    return (*loads, *_cylinder_loads(tables, loads, known))


def _cylinder_loads(tables: Sequence[Section], loads: Sequence[Load], known: KnownLinks) -> Iterator[Load]:
    """A pressure on a piston acts back on its cylinder, along the same line. A fixed one is the frame."""
    for index, (table, load) in enumerate(zip(tables, loads, strict=True)):
        piston = known.links.get(load.link)
        is_pressure = load.turning and load.bore
        if not (is_pressure and piston and piston.slide and load.at and load.at in piston.points):
            continue
        slide = piston.slide
        arm = (piston.points[load.at] - piston.points[slide.point]) * cmath.rect(1, slide.tilt)
        on_line = [
            name
            for name, place in known.links[slide.on].points.items()
            if abs(((place - slide.origin) / slide.direction - arm).imag) < limits.SHORTEST_METRES
        ]
        if not on_line:
            table.whole.fault(Message("loads.no_cylinder_point", link=slide.on))
            continue
        yield Load(slide.on, at=on_line[0], force=0.0, direction=0.0, opposes=index)


def _load(table: Section, known: KnownLinks, named: NamedTables) -> Load:
    """One `[[load]]`. A pressure is kept as its force, beside the bore."""
    number = table.read("link", known.moving_link)
    table.exclusive("force", "pressure")
    if table.require(say("no_load"), "force", "pressure", "moment"):
        if "force" in table or "pressure" in table:
            table.require(say("missing_load_at"), "at")
            table.require(say("missing_load_direction"), "direction")
        elif not table.mistyped("force", "pressure"):
            table.forbid(say("direction_of_moment"), "direction")
        if "pressure" in table and "force" not in table:
            table.require(say("missing_load_bore"), "bore")
        elif "pressure" not in table and not table.mistyped("pressure"):
            table.forbid(say("bore_alone"), "bore")
    values = table.values(
        link=lambda entry: number,
        at=lambda entry: known.point_of(number, entry),
        direction=lambda entry: _load_direction(entry, known, number),
        **dict.fromkeys(("force", "pressure", "moment"), partial(read_size, named)),
    )
    if "pressure" in values:
        values["force"] = values.pop("pressure")
    if "direction" in values and find_word(table.fields["direction"].typed, _ALONG):
        slide = known.links[number].slide
        values["turning"] = slide is not None and slide.on != FRAME
    return Load(**{"link": 0, **values})


def _along_guide(known: KnownLinks, number: int | None) -> float:
    """The direction of a link's guide: from +x if the guide is fixed, else from the link's own axis."""
    link = known.links.get(number or FRAME)
    if not (number and link) or (number in known.sliding and link.slide is None):
        raise Refusal
    if link.slide is None or link.slide.radius is not None:
        raise refusal(Message("loads.no_straight_guide", link=number))
    return cmath.phase(link.slide.direction) if link.slide.on == FRAME else -link.slide.tilt


def _load_direction(entry: Field, known: KnownLinks, number: int | None) -> float | None:
    """A force's direction in radians; None if it acts against the motion."""
    if find_word(entry.typed, _AGAINST):
        return None
    if way := find_word(entry.typed, _ALONG):
        return (_along_guide(known, number) + (0 if way == "along guide" else math.pi)) % math.tau
    try:
        return _direction(entry)
    except Refusal as error:
        worded = error.faults and not any(letter.isdigit() for letter in entry.typed)
        raise refusal(say("bad_direction", text=shown(entry.typed or "…"))) if worded else error from None


def _direction(entry: Field) -> float:
    """A direction in radians, given as an angle or as a side such as `left`."""
    side = find_word(entry.typed, SIDE_WORDS)
    return cmath.phase(SIDES[side]) % math.tau if side else entry.number("angle")


def read_balancing(top: Section, known: KnownLinks, drives: Sequence[Drive]) -> Balancing | None:
    """The `[balancing]` table. `drives` is empty if they have faults, which skips the checks against them."""
    table = top.read("balancing")
    if table is None:
        return None
    if drives and drives[0].slides:
        table.whole.fault(say("balancing_of_slider"))
    at = table.need("at", lambda entry: known.point_of(drives[0].link if drives else None, entry))
    return Balancing(at or "", table.get("direction", _direction))
