"""The dimensions, speeds and conditions that the file works out from the assignment's quantities."""

import math
import re

from planmaker.model import FRAME, KeyFormula
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, text
from planmaker.note.sections.given.given_numbers import degrees, typed_formula
from planmaker.reading.syntax.formulas import names_in

_OF_LINK = ("gyration", "mass", "inertia")
_OF_POINT = ("at", "offset", "fraction")
_OF_CONDITION = ("stroke", "swing", "ratio", "pressure_angle")
_MILLIMETRES = 1000
_DECIMAL = re.compile(r"\d[.,]\d")


def meaning_of(note: NoteBuilder, typed: str) -> Words:
    """What a name is, by the first key at which it stands alone; nothing if that key has no wording."""
    places = (place for place, use in note.mechanism.source.formulas.items() if use.name == typed)
    if meaning := next(filter(None, (_described(note, place) for place in places)), ()):
        return meaning
    for place, use in note.mechanism.source.formulas.items():
        table, index, *keys = [*place.split("."), ""]
        is_load = table == "load" and use.measure in ("force", "pressure", "moment")
        if is_load and typed in names_in(use.formula):
            link = note.texts.link(note.mechanism.loads[int(index)].link)
            return note.texts.say(f"note_given.load_{'peak' if 'times' in keys else 'value'}", link=link)
    return ()


def write_worked_sizes(note: NoteBuilder) -> None:
    """Adds the table of the values that the file works out by formulas, if there are any."""
    texts, uses = note.texts, note.mechanism.source.formulas
    worked = {place: use for place, use in uses.items() if _is_worked(place, use) and _described(note, place)}
    if not worked:
        return
    rows = [
        [_described(note, place), typed_formula(texts, use.formula), _amount(note, use)]
        for place, use in worked.items()
    ]
    head = [texts.say(f"note_given.column_{key}") for key in ("meaning", "formula", "value")]
    has_factors = any(_DECIMAL.search(use.formula) for use in worked.values())
    remark = texts.say("note_given.proportions") if has_factors else ()
    note.table("note_given.worked_sizes", [head, *rows], (0,), remark=remark)


def _is_worked(place: str, use: KeyFormula) -> bool:
    """Whether a key is more than a name. A minus that the text puts into words does not count."""
    negated = use.formula.lstrip().startswith(("-", "−")) and not place.endswith((".omega", ".rpm", ".at"))
    return use.name is None or negated


def _amount(note: NoteBuilder, use: KeyFormula) -> Words:
    """The words for a formula's value and unit.

    A length is in millimetres if the file's are, unless the assignment states them all in metres.
    """
    texts = note.texts
    units = {given.unit for given in note.mechanism.given_names.values() if given.measure == "length"}
    if use.measure == "angle":
        return degrees(texts, use.value)
    if use.measure == "rpm":
        return texts.given(round(use.value * 30 / math.pi, 9), "rpm")
    if use.measure == "length" and note.mechanism.units == "mm" and units not in ({"м"}, {"m"}):
        return (*texts.given(round(use.value * _MILLIMETRES, 9)), *texts.unit("mm"))
    return texts.given(round(use.value, 12), "" if use.measure == "share" else use.measure)


def _described(note: NoteBuilder, place: str) -> Words:
    """What the dotted key `place` is, in words; nothing for a key that the table leaves out."""
    texts, links = note.texts, note.mechanism.links
    match place.split("."):
        case ["frame", point, "0" | "1" as axis] if point in links[FRAME].points:
            return texts.say(f"note_given.size_{'xy'[int(axis)]}", point=texts.point(point))
        case ["link", number, *keys] if number.isdigit() and int(number) in links:
            return _of_link(note, int(number), keys)
        case ["drive", index, "omega" | "rpm" as key] if index.isdigit():
            link = texts.link(note.mechanism.drives[int(index)].link)
            return texts.say(f"note_given.size_{key}", link=link)
        case ["condition", index, key, *rest] if index.isdigit():
            condition = note.mechanism.conditions[int(index)]
            link = texts.link(condition.link)
            if key == "extremes":
                kind = "travel" if condition.point else "angle"
                is_lower = note.mechanism.source.formulas[place].value == min(condition.extremes or (0,))
                which = texts.say(f"synthesis_note.{'one' if is_lower else 'other'}_extreme")
                return texts.say(f"note_given.size_extreme_{kind}", link=link, which=which)
            if key in _OF_CONDITION and not rest:
                return texts.say(f"note_given.size_{key}", link=link)
    return ()


def _of_link(note: NoteBuilder, number: int, keys: list[str]) -> Words:
    """What a key of a link's table is, in words; nothing for a key that has no wording."""
    texts, link = note.texts, note.mechanism.links[number]
    named = text(texts.link(number))
    match keys:
        case [key] if key in _OF_LINK:
            return texts.say(f"note_given.size_{key}", link=named)
        case [key] if ends := next((pair for pair in link.lengths if "".join(pair) == key), None):
            return texts.say("note_given.size_length", ends=texts.point(*ends), link=named)
        case ["slides", "offset"]:
            return texts.say("note_given.size_guide", link=named)
        case ["slides", "angle"]:
            return texts.say("note_given.size_guide_angle", link=named)
        case [point, key] if key in _OF_POINT and link.bases.get(point):
            base, own = texts.point(*link.bases[point]), texts.point(point)
            return texts.say(f"note_given.size_{key}", point=own, start=base[:1], base=base, link=named)
    return ()
