"""The forms of the task: drives, given numbers, positions and the sheets."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

from planmaker.model import FRAME, SIDES
from planmaker.reading.fields import find_word
from planmaker.reading.keys import KEYS, SIDE_WORDS
from planmaker.web.edits.text_values import Place
from planmaker.web.edits.value_edits import Change
from planmaker.web.forms.dynamics_form import dynamics_section
from planmaker.web.forms.form_fields import Form
from planmaker.web.forms.load_forms import loads_section
from planmaker.web.forms.synthesis_forms import synthesis_section
from planmaker.web.replies import Json
from planmaker.wording import Span, phrase

_CONTENTS = ("sheet", "contents")
_NOTATIONS = ("p-pi", "k-scales", "f21-phi")
"""The presets besides the standard one. Each is offered by the letters that it changes."""


def task_sections(form: Form, sound: bool, found: Mapping[str, float]) -> Iterator[Json]:
    """The sections below the links. A `sound` structure has all its drives, so no more are offered."""
    yield _drives(form, sound)
    yield loads_section(form)
    yield _given(form)
    yield synthesis_section(form, found)
    for section in (_positions, _diagrams, dynamics_section, _title_block, _sheets):
        yield section(form)


def units_row(form: Form) -> Json:
    """The choice of the file's unit of length."""
    return form.row(("units",), [form.choice(("units",))])


def _drives(form: Form, sound: bool) -> Json:
    """The section of the drives, with the time if one of them follows a law."""
    drives, rows = form.tables("drive"), []
    for index, drive in enumerate(drives):
        place = ("drive", index)
        rows.append(form.row(place, _drive(form, place, drive), remove=[(place, None)] if drives[1:] else []))
    if any("law" in drive for drive in drives):
        rows.append(form.row(("time",), [form.number(("time",))]))
    driven = [str(drive.get("link")) for drive in drives]
    idle = [new for number, new in _new_drives(form).items() if number not in driven and not sound]
    buttons = [form.button("add_drive", (("drive", len(drives)), new)) for new in idle[:1]]
    summary = form.say("of_links" if driven[1:] else "of_link", links=driven) if driven else ""
    turning = not all(form.at(("link", link, "slides")) for link in driven)
    note = form.say("drive_note" if turning else "drive_note_sliding")
    return form.section("drive", form.say("drive"), summary, rows, *buttons, note=note)


def _new_drives(form: Form) -> dict[str, dict[str, object]]:
    """For each link, the table that a new drive of it starts with."""
    sliding, turning = {"s": 0, "v": 1}, {"angle": 0, "rpm": 100}
    tables = sorted(form.links.items())
    return {str(n): {"link": str(n), **(sliding if link.get("slides") else turning)} for n, link in tables}


def _drive(form: Form, place: Place, drive: dict[str, Any]) -> list[Json]:
    """One drive's fields: its link, its position, and its speed or law."""
    link = form.typed((*place, "link"))
    slides = bool(form.at(("link", link, "slides"))) and not {"angle", "omega", "rpm"} & drive.keys()
    links = [(number, number, [(place, new)]) for number, new in _new_drives(form).items()]
    usual = {"v": 1, "law": "t"} if slides else {"rpm": 100, "omega": 10, "law": "10*t"}
    way = next((key for key in usual if key in drive), next(iter(usual)))
    ways = []
    for key, value in usual.items():
        dropped = [*usual, *(("a", "epsilon", "sense") if key == "law" else ())]
        changes: list[Change] = [((*place, other), None) for other in dropped]
        if key != "law" and not slides and _sense(form, place) == "cw":
            changes.append(((*place, "sense"), "cw"))
        ways.append((key, form.say(f"by_{key}"), [*changes, ((*place, key), value)]))
    start, gain = ("s", "a") if slides else ("angle", "epsilon")
    fields = [
        form.switch((*place, "link"), link, links),
        form.number((*place, start)),
        form.switch((*place, "way"), way, ways, form.say("speed_by")),
    ]
    if way == "law":
        return [*fields, form.text((*place, "law"), form.say("law_metres" if slides else "law_radians"))]
    rates = [form.number((*place, key), phrase(Span(KEYS["drive"][key].symbol, link))) for key in (way, gain)]
    fields += [*rates, *filter(None, [sense_toggle(form, place)])]
    if place[-1] == 0:
        fields += form.declared(place, "sliding") if slides else [_extreme(form, (*place, "angle_from"))]
    return fields


def _sense(form: Form, drive: Place) -> str:
    """`cw` or `ccw`: as stated, or else as the speed's sign and the solved motion have it."""
    stated = find_word(form.typed((*drive, "sense")), KEYS["drive"]["sense"].word_spellings)
    speed, link = form.typed((*drive, "rpm")) or form.typed((*drive, "omega")), form.typed((*drive, "link"))
    backwards = speed.startswith(("-", "−")) or link in map(str, form.facts.clockwise)
    return stated or ("cw" if backwards else "ccw")


def sense_toggle(form: Form, drive: Place) -> Json | None:
    """Two buttons for the way a crank turns, which leave its speed a magnitude; None for other drives."""
    speeds = [(*drive, key) for key in ("rpm", "omega") if form.at((*drive, key)) is not None]
    if not speeds:
        return None
    unsigned: list[Change] = [
        (speed, form.typed(speed)[1:])
        for speed in speeds
        if re.fullmatch(r"[-−][\w., /]+", form.typed(speed))
    ]
    place = (*drive, "sense")
    options = [(way, form.say(f"turns_{way}"), [*unsigned, (place, way)]) for way in ("ccw", "cw")]
    return form.switch(place, _sense(form, drive), options) | {"kind": "toggle", "columns": 6}


def _extreme(form: Form, place: Place) -> Json:
    """A drop-down of the sliders' and the rockers' extreme positions, and of the one that the file names."""
    links = form.facts.extremes.values() if form.facts.goes_round else ()
    ends = [(point, side) for point, *sides in reversed(list(links)) for side in SIDES if side in sides]
    point, _, typed = form.typed(place).partition(" ")
    if stated := find_word(typed, SIDE_WORDS):
        ends.append((point, stated))
    options = {f"{point} {side}": form.say(f"furthest_{side}", point=point) for point, side in ends}
    field = form.choice(place, list(options.items()))
    return field | ({"value": f"{point} {stated}"} if stated else {})


def _positions(form: Form) -> Json:
    """The section that asks for a whole turn, and says which of its positions are analysed."""
    place, several = ("positions",), "positions" in form.values
    fields = [form.presence(place, "several", form.say("several"), {"count": 12})]
    if several:
        fields += [
            *form.declared(place, "positions"),
            form.word((*place, "analyse"), hint=form.say("analyse_hint")),
            form.word((*place, "velocities"), hint=form.say("velocities_hint")),
            _extreme(form, (*place, "start")),
            form.flag((*place, "other_extreme")),
            form.word((*place, "extra"), hint=form.say("extra_hint")) | {"columns": 3},
            form.flag((*place, "analyse_extra")),
        ]
    summary = form.typed((*place, "count")) if several else form.say("one_position")
    return form.section("positions", form.say("positions"), summary, [form.row(place, fields)])


def _diagrams(form: Form) -> Json:
    """The section with a row for each `[[diagram]]`."""
    diagrams, rows = form.tables("diagram"), []
    moving = (name for points in form.points.values() for name in points if name not in form.points[FRAME])
    subjects = [(str(each), label) for each, label in form.subjects(dict.fromkeys(moving), form.links)]
    show = KEYS["diagram"]["show"]
    starts = {
        kind: {"show": kind} | ({"of": [0, 1]} if word.of == "pair" else {})
        for kind, word in show.words.items()
    }
    for index in range(len(diagrams)):
        place = ("diagram", index)
        kinds = [(kind, label, [(place, starts[kind])]) for kind, label in form.words(show)]
        fields = [form.switch((*place, "show"), form.typed((*place, "show")), kinds)]
        chosen = show.words.get(fields[0]["value"])
        if isinstance(form.at((*place, "of")), list):
            fields += [
                form.number((*place, "of", end), form.say(key)) | {"columns": 1}
                for end, key in enumerate(("by_link", "on_link"))
            ]
        elif chosen is None or chosen.of:
            fields.append(form.choice((*place, "of"), subjects))
        if chosen and chosen.of == "subject":
            fields += _diagram_method(form, place)
        rows.append(form.row(place, fields, remove=[(place, None)]))
    more = form.button("add_diagram", (("diagram", len(diagrams)), {"show": "motion"}))
    return form.section("diagram", form.say("diagrams"), str(len(diagrams) or ""), rows, more)


def _diagram_method(form: Form, place: tuple[str, int]) -> list[Json]:
    """The choice of a diagram's method, and the field of intervals, which come and go with the chords."""
    method, intervals = (*place, "method"), (*place, "intervals")
    changes: dict[str, list[Change]] = {
        "exact": [(method, None), (intervals, None)],
        "chords": [(method, "chords")],
    }
    options = [(word, label, changes[word]) for word, label in form.words(KEYS["diagram"]["method"])]
    choice = form.switch(method, form.typed(method) or "exact", options)
    return [choice] if choice["value"] == "exact" else [choice, form.number(intervals)]


def _given(form: Form) -> Json:
    """The section of the unit of length and the named numbers."""
    names = list(form.table("given"))
    rows = [units_row(form), form.named_numbers("given", form.say("given_names"))]
    summary = ", ".join([form.say(f"unit_{form.units}"), *names])
    return form.section("given", form.say("given"), summary, rows, note=form.say("given_note"))


def _title_block(form: Form) -> Json:
    """The section of the texts of the title block and the title page."""
    fields = [*form.declared((), "title_block"), *form.declared(("sheet",), "title_block")]
    fields += form.declared(("sheet",), "title_page")
    summary = form.typed(("sheet", "student"))
    return form.section("title", form.say("title_block"), summary, [form.row(("title",), fields)])


def _sheets(form: Form) -> Json:
    """The section of paper, notation, scales, and what goes on each sheet."""
    presets = [(name, form.say(f"notation_{name}")) for name in _NOTATIONS]
    preset = form.choice(("notation", "preset"), presets) | {"columns": 6}
    rows = [
        form.row(("notation",), [*form.declared(("sheet",), "paper"), preset]),
        form.row(("scales",), form.declared(("scales",), "scales"), form.say("scales")),
        form.row(("sheet", "extras"), form.declared(("sheet",), "extras"), form.say("extras")),
        *_contents_rows(form),
    ]
    listed = _contents(form)
    usual = [["structure", "positions", "mechanism", "velocities", "accelerations", "tables", "diagrams"]]
    button = form.button(
        "add_sheet" if listed else "choose_contents", (_CONTENTS, [*(listed or usual), ["forces", "lever"]])
    )
    summary = form.typed(("sheet", "format")) or form.default(("sheet", "format")) or ""
    return form.section("sheet", form.say("sheets"), summary, rows, button)


def _contents(form: Form) -> list[list[str]]:
    """The names that `[sheet] contents` lists for each sheet."""
    typed = form.at(_CONTENTS) or []
    nested = isinstance(typed, list) and any(isinstance(item, list) for item in typed)
    sheets = [sheet if isinstance(sheet, list) else [sheet] for sheet in (typed if nested else [typed])]
    return [names for sheet in sheets if (names := [name for name in sheet if isinstance(name, str)])]


def _contents_rows(form: Form) -> Iterator[Json]:
    """A row for each sheet: a list for each of its figures, and a last one that adds another."""
    sheets, figures = _contents(form), form.words(KEYS["sheet"]["contents"])

    def changed(index: int, names: list[str]) -> list[Change]:
        """The change that gives one sheet these figures; empty names and sheets are dropped."""
        lists = [*sheets[:index], list(filter(None, names)), *sheets[index + 1 :]]
        return [(_CONTENTS, list(filter(None, lists)) or None)]

    for index, names in enumerate(sheets):
        fields = []
        for slot, name in enumerate([*names, ""]):
            options = [
                (other, label, changed(index, [*names[:slot], other, *names[slot + 1 :]]))
                for other, label in [("", "—"), *figures]
            ]
            caption = form.say("figure_number", number=slot + 1)
            fields.append(form.switch((*_CONTENTS, index, slot), name, options, caption))
        title = form.say("sheet_number", number=index + 1)
        yield form.row((*_CONTENTS, index), fields, title, changed(index, []))
