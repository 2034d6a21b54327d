"""The form of the loads: forces, pressures and moments, constant or by a table, and what balances them."""

from collections.abc import Iterator
from itertools import count
from typing import Any

from planmaker.model import FRAME, SIDES
from planmaker.reading.fields import find_word
from planmaker.reading.keys import KEYS, SIDE_WORDS
from planmaker.reading.sections.loads import DIRECTION_WORDS
from planmaker.web.edits.text_values import Place
from planmaker.web.edits.value_edits import REPEAT, Change
from planmaker.web.forms.form_fields import Choice, Form, as_options
from planmaker.web.replies import Json, spans
from planmaker.wording import Message

_AGAINST = "against motion"
_SIZES = ("force", "pressure", "moment")
_ALONG = {"along guide": "along", "back along guide": "back"}
_ABSCISSAS = {"stroke": "", "travel": "length", "angle": "angle", "turned": "angle"}
_BY_STROKE = ("stroke", "travel")


def loads_section(form: Form) -> Json:
    """The rows of every load and named table, then gravity and the balancing load."""
    loads = form.tables("load")
    rows = [row for index, load in enumerate(loads) for row in _load(form, ("load", index), load)]
    for index in range(len(form.tables("table"))):
        rows += _named_table(form, ("table", index))
    rows.append(form.row(("balancing",), [form.number(("gravity",)), *_balancing(form)]))
    names = [str(load.get("name", "")) for load in loads]
    summary = ", ".join(filter(None, names)).replace("_", "")
    buttons = _add_buttons(form, names)
    return form.section("load", form.say("loads"), summary, rows, *buttons, note=form.say("load_note"))


def _add_buttons(form: Form, names: list[str]) -> list[Json]:
    """Buttons that add a force or a pressure on the last link, a moment on the last to turn, or a table."""
    last, place = max(form.points), ("load", len(names))
    if last == FRAME or not form.points[last]:
        return []

    def load(letter: str, link: int, **keys: object) -> Change:
        """The change that adds a load on a link, under the first free name with this letter."""
        name = next(each for each in (f"{letter}{n or ''}" for n in count()) if each not in names)
        return place, {"name": name, "link": link, **keys}

    turning = max(n for n in form.points if not form.at(("link", str(n), "slides"))) or last
    at, tables = form.points[last][-1], _table_names(form)
    name = next(each for each in (f"T{n}" for n in count(1)) if each not in tables)
    changes = {
        "add_force": load("P", last, at=at, force=100, direction=_AGAINST),
        "add_moment": load("Mc", turning, moment=10 if turning in form.facts.clockwise else -10),
        "add_pressure": load("P", last, at=at, pressure=100_000, bore=form.step, direction=_AGAINST),
        "loads.add_table": (("table", len(tables)), {"name": name, **_level_table(form, "stroke", "1")}),
    }
    return [form.button(key, change) for key, change in changes.items()]


def _table_names(form: Form) -> list[str]:
    """The names of the `[[table]]`s, in their order."""
    return [form.typed(("table", index, "name")) for index in range(len(form.tables("table")))]


def _level_table(form: Form, over: str, value: str) -> dict[str, object]:
    """A table of two rows that holds one value throughout."""
    end = {"stroke": 1, "travel": form.step}.get(over, 360)
    return {"over": over, "rows": [[0, value], [end, value]]}


def _named_table(form: Form, place: Place) -> Iterator[Json]:
    """The rows of one `[[table]]`: its name, its argument and its values."""
    name = form.typed((*place, "name"))
    options = [
        (over, label, [(place, {"name": name, **_level_table(form, over, "1")})])
        for over, label in form.words(KEYS["table"]["over"])
    ]
    fields = [form.word((*place, "name")), form.switch((*place, "over"), _over(form, place), options)]
    yield form.row(place, fields, form.say("loads.named_table"), remove=[(place, None)])
    yield from _profile(form, place, "")


def _load(form: Form, place: Place, load: dict[str, Any]) -> Iterator[Json]:
    """The row of one load, followed by the rows of its own tables."""
    link, pushes = form.typed((*place, "link")), "force" in load or "pressure" in load
    links: list[Choice] = []
    for n in sorted(form.links):
        moved = [((*place, "at"), at) for at in form.points[n][-1:] if pushes]
        links.append((str(n), str(n), [((*place, "link"), n), *moved]))
    fields = [form.word((*place, "name")), form.switch((*place, "link"), link, links)]
    if pushes:
        fields.append(form.choice((*place, "at"), as_options(form.points_of(link))))
    sizes = [key for key in _SIZES if key in load] or ["moment"]
    tables = [key for key in sizes if isinstance(load.get(key), dict)]
    for key in sizes:
        fields.append(_variation(form, (*place, key)))
        fields += _table_use(form, (*place, key)) if key in tables else [form.number((*place, key))]
    if "pressure" in load:
        fields.append(form.number((*place, "bore")))
    fields += _direction(form, place) if pushes else []
    fields += form.declared(place, "load")
    if {"only", "working_from"} & load.keys() or any(_over(form, (*place, k)) in _BY_STROKE for k in tables):
        fields.append(_working_from(form, (*place, "working_from"), link))
    yield form.row(place, fields, remove=[(place, None)])
    for key in tables:
        if "table" not in load[key]:
            yield from _profile(form, (*place, key), "" if "times" in load[key] else key)


def _working_from(form: Form, place: Place, link: str) -> Json:
    """The drop-down for `working_from`: only the two ends of the link's own stroke, where it has one."""
    ends = next((ends[1:] for number, ends in form.facts.extremes.items() if str(number) == link), SIDES)
    words = form.words(KEYS["load"]["working_from"])
    return form.choice(place, [(side, label) for side, label in words if side in (*ends, form.typed(place))])


def _table_use(form: Form, size: Place) -> list[Json]:
    """The fields that suit a table to one load: what its values are shares of, and its first stroke."""
    measure = KEYS["load"][str(size[-1])].measure
    times = form.number((*size, "times"))
    times["label"] += spans(", ", Message(f"units.{measure}").phrase(form.language))
    times["columns"] = 3
    four = form.at((*_rows_place(form, size), "strokes")) is not None
    return [times, form.number((*size, "first_stroke"))] if four else [times]


def _rows_place(form: Form, size: Place) -> Place:
    """Where the rows of a load's table are: in the named table that it uses, or in itself."""
    names = _table_names(form)
    name = find_word(typed, names) if (typed := form.typed((*size, "table"))) else None
    return size if name is None else ("table", names.index(name))


def _direction(form: Form, place: Place) -> list[Json]:
    """The choice of a force's direction, and a field for the angle if it is given by one."""
    typed = form.typed((*place, "direction"))
    chosen = find_word(typed, DIRECTION_WORDS) or find_word(typed, SIDE_WORDS) or "angle"
    labels = {"angle": form.say("directed_angle"), _AGAINST: form.say("directed_against")}
    labels |= {side: form.say(f"directed_{side}") for side in SIDES}
    if form.at(("link", form.typed((*place, "link")), "slides")):
        labels |= {word: form.say(f"loads.directed_{key}") for word, key in _ALONG.items()}
    ways = [
        (way, label, [((*place, "direction"), 180 if way == "angle" else way)])
        for way, label in labels.items()
    ]
    switch = form.switch((*place, "way"), chosen, ways, form.say("directed"))
    if chosen != "angle":
        return [switch | {"columns": 3}]
    return [switch, form.number((*place, "direction"), form.say("angle"))]


def _over(form: Form, size: Place) -> str:
    """What a load varies with: `stroke`, `angle` and so on, or `nothing`."""
    if not isinstance(form.at(size), dict):
        return "nothing"
    typed = form.typed((*_rows_place(form, size), "over"))
    return find_word(typed, KEYS["profile"]["over"].word_spellings) or "stroke"


def _variation(form: Form, size: Place) -> Json:
    """The switch between a constant load and a table. It carries over the first non-zero value."""
    rows = form.at((*size, "rows"))
    values = [form.typed((*size, "rows", index, 1)) for index in range(len(rows or ()))]
    known = form.typed((*size, "times")), *values, form.typed(size)
    value = next((each for each in known if each not in ("", "0")), "0")
    options: list[Choice] = [("nothing", form.say("over_nothing"), [(size, value)])]
    options += [
        (over, label, [(size, _level_table(form, over, value))])
        for over, label in form.words(KEYS["profile"]["over"])
    ]
    options += [
        (f"table {name}", form.say("loads.by_table", name=name), [(size, {"table": name, "times": value})])
        for name in _table_names(form)
    ]
    named = form.typed((*size, "table"))
    chosen = f"table {named}" if named else _over(form, size)
    return form.switch((*size, "over"), chosen, options) | {"columns": 3}


def _profile(form: Form, size: Place, measure: str) -> Iterator[Json]:
    """The form's rows for a load's table. With no `measure` its values are shares, or in its user's unit."""
    over, back, strokes = _over(form, size), (*size, "back"), (*size, "strokes")
    four = form.at(strokes)
    rows = form.at((*size, "rows")) or (four[0] if isinstance(four, list) and four else [[0, 0], [1, 0]])
    yield from _table(form, (*size, "rows"), over, measure)
    if over not in _BY_STROKE:
        return
    labels = {key: KEYS["profile"][key].label[form.language] for key in ("back", "strokes")}
    changes: list[Change] = [(strokes, None), ((*size, "first_stroke"), None), ((*size, "rows"), rows)]
    ticks = []
    if four is None:
        changes = [((*size, "rows"), None), (back, None), (strokes, [rows, form.at(back) or rows] * 2)]
        ticks.append(form.presence(back, "own", labels["back"], _level_table(form, over, "0")["rows"]))
    ticks.append(form.tick((*strokes, "four"), labels["strokes"], four is not None, *changes))
    yield form.row(back, ticks) | {"look": "joined"}
    yield from _table(form, back, over, measure)
    for index in range(len(four) if isinstance(four, list) else 0):
        title = form.say("loads.numbered_stroke", number=index + 1)
        yield form.row((*strokes, index), [], title) | {"look": "joined"}
        yield from _table(form, (*strokes, index), over, measure)


def _table(form: Form, place: Place, over: str, measure: str) -> Iterator[Json]:
    """A form row for each row of a load's table, with a button that duplicates it."""
    rows = form.at(place)
    label = KEYS["load"][measure].label[form.language] if measure else form.say("loads.column_value")
    column = form.say(f"column_{over}") if over in ("stroke", "angle") else form.say(f"loads.column_{over}")
    for index, row in enumerate(rows if isinstance(rows, list) else ()):
        line = (*place, index)
        if isinstance(row, list):
            fields = [
                form.number((*line, 0), column, _ABSCISSAS[over]),
                form.number((*line, 1), label, measure),
            ]
        else:
            fields = [form.word(line, label) | {"columns": 3}]
        look = "joined line headless" if index else "joined line"
        more = {"look": look, "buttons": [form.button("add_line", (line, REPEAT))]}
        yield form.row(line, fields, remove=[(line, None)] if len(rows) > 2 else []) | more


def _balancing(form: Form) -> list[Json]:
    """The choice between a balancing moment and a force; none for a sliding drive, which takes a force."""
    place, link = ("balancing",), form.typed(("drive", 0, "link"))
    if form.at(("link", link, "slides")) and "balancing" not in form.values:
        return []
    options: list[Choice] = [("", form.say("by_moment"), [(place, None)])]
    options += [
        (name, form.say("by_force_at", point=name), [((*place, "at"), name)])
        for name in form.points_of(link)
        if name not in form.points[FRAME]
    ]
    at = form.typed((*place, "at"))
    switch = form.switch((*place, "at"), at, options)
    return [switch, form.number((*place, "direction"))] if at else [switch]
