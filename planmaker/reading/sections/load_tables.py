"""A load's table of values, written in the load itself or named once in a `[[table]]`."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from itertools import pairwise

from planmaker.model import Load, Profile, Rows
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.keys import KEYS
from planmaker.wording import Message, Refusal

NamedTables = Mapping[str, Section]

_STROKES = 4
_ABSCISSAS = {"stroke": "share", "travel": "length", "angle": "angle", "turned": "angle"}


def read_named_tables(top: Section) -> NamedTables:
    """The `[[table]]`s by name. Their rows are read by each load that uses them, in that load's measure."""
    named: dict[str, Section] = {}
    for table in top.tables("table", limits.LOADS):
        table.require(Message("loads.no_table_name"), "name")
        name = table.read("name")
        if name is not None and find_word(name, list(named)):
            table.fields["name"].fault(Message("loads.table_twice", name=shown(name)))
        elif name is not None:
            named[name] = table
    return named


def check_unused_tables(named: NamedTables, loads: Iterable[Load]) -> None:
    """A table that no load names gets a notice, and its rows are checked in whatever unit they have."""
    used = {profile.table for load in loads for profile in load.tables}
    for name, table in named.items():
        if name not in used:
            table.fields["name"].notice(Message("loads.table_unused", name=shown(name)))
            _profile(table, None, None)


def read_size(named: NamedTables, entry: Field) -> float | Profile | None:
    """A load's `force`, `pressure` or `moment`: a number in SI or a table; None if it is at fault."""
    measure = KEYS["load"][entry.key].measure
    if isinstance(entry.node.value, list):
        raise refusal(say("list_for_size"))
    if not isinstance(entry.node.value, dict):
        return entry.number(measure)
    own = entry.section("profile")
    name = own.get("table", lambda entry: _table_name(entry, named))
    times = own.get("times", lambda entry: entry.number(measure))
    if "table" in own:
        own.forbid(say("not_with", other="table"), "over", "rows", "back", "strokes")
    if ("table" in own and name is None) or ("times" in own and times is None):
        return None
    faults = own.reading.faults
    told = len(faults)
    profile = _profile(own if name is None else named[name], measure, times)
    # A fault of a named table is met again by each load that uses it.
    faults[told:] = [fault for fault in faults[told:] if fault not in faults[:told]]
    if profile is None:
        return None
    if profile.second_turn is None:
        own.forbid(Message("loads.first_of_two_strokes"), "first_stroke")
    return replace(profile, first_stroke=own.read("first_stroke"), table=name or "")


def _table_name(entry: Field, named: NamedTables) -> str:
    """The name of the `[[table]]` that a value refers to."""
    name = find_word(entry.text(), list(named))
    if name is None:
        key = "loads.other_tables" if named else "loads.no_tables"
        raise refusal(Message(key, name=shown(entry.typed), names=[shown(each) for each in named]))
    return name


def _profile(table: Section, measure: str | None, times: float | None) -> Profile | None:
    """A table's rows in `measure`, or as shares multiplied by `times`; None if they are at fault."""
    table.require(say("missing_profile_over"), "over")
    over = table.read("over")
    if over is None:
        return None

    def rows(entry: Field) -> Rows:
        """The rows of one stroke or cycle, multiplied by `times` if that is given."""
        found = _rows(entry, over, measure if times is None else "share")
        return found if times is None else tuple((x, share * times) for x, share in found)

    def strokes(entry: Field) -> list[Rows]:
        """The rows of each of the four strokes; any other count is refused."""
        if len(entry.items()) != _STROKES:
            raise refusal(Message("loads.four_strokes"))
        found = [each for item in entry.items() if (each := item.attempt(rows))]
        if len(found) < _STROKES:
            raise Refusal
        return found

    if over in ("angle", "turned"):
        has_back = table.forbid(say("back_over_angle"), "back")
        if table.forbid(Message("loads.strokes_over_angle"), "strokes") or has_back:
            table.get("rows", rows)
            return None
    elif "strokes" in table:
        table.forbid(say("not_with", other="strokes"), "rows", "back")
        four = table.get("strokes", strokes)
        return Profile(over, four[0], four[1], (four[2], four[3]), times=times) if four else None
    table.require(say("missing_profile_rows"), "rows")
    forth, back = table.get("rows", rows), table.get("back", rows)
    return Profile(over, forth, back, times=times) if forth else None


def _rows(entry: Field, over: str, measure: str | None) -> Rows:
    """Pairs of the argument and the value, in rising order. With no `measure` the values stay bare."""

    def row(item: Field) -> tuple[float, float]:
        x, value = item.pair()
        return x.number(_ABSCISSAS[over]), value.number(measure) if measure else value.amount().number

    items = entry.items(limits.PROFILE_ROWS)
    if len(items) < 2 or not all(isinstance(item.node.value, list | str) for item in items):
        raise refusal(say("bad_rows"))
    rows = [found for item in items if (found := item.attempt(row))]
    if len(rows) < len(items):
        raise Refusal
    if rows[0][0] > rows[-1][0]:
        rows.reverse()
    xs = [x for x, _ in rows]
    if xs[0] == xs[-1] or any(a > b for a, b in pairwise(xs)):
        raise refusal(say("rows_unsorted"))
    if over == "stroke" and (xs[0] < 0 or xs[-1] > 1):
        raise refusal(say("rows_past_stroke"))
    if over == "travel" and xs[0] < 0:
        raise refusal(Message("loads.negative_travel"))
    return tuple(rows)
