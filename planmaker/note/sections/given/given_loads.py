"""The given loads in the note: each in words, with its tables, and the strokes of the cylinders."""

import cmath
import math
from collections.abc import Sequence

from planmaker.drawing.figures.diagrams.load_diagrams import varying_loads
from planmaker.drawing.figures.diagrams.stroke_order import stroke_names, stroke_table
from planmaker.drawing.figures.result_tables import working_way
from planmaker.model import Load, Profile
from planmaker.motion.load_values import follows_stroke, load_stroke
from planmaker.note.builder import NoteBuilder, rows_of
from planmaker.note.document import Words, capitalised, name, sign, text
from planmaker.note.number_spelling import FIGURES, TYPED_FIGURES, is_typed
from planmaker.note.sections.given.given_numbers import bearing, right_angles
from planmaker.note.sentences import Sentences, prose
from planmaker.note.steps.load_steps import MEGA, peak_symbol
from planmaker.plans.forces.group_loads import is_long, load_symbols

_DASH = text("–")


def write_loads(note: NoteBuilder) -> None:
    """Adds each given load in words, with its tables and diagrams, and the cylinders' order of strokes."""
    texts, shown = note.texts, set[object]()
    if note.mechanism.loaded and not note.mechanism.loads:
        note.tell("note_given.no_loads")
    for index, load in enumerate(note.mechanism.loads):
        if load.opposes is None:
            _load(note, index, load)
            _diagrams(note, load, shown)
        else:
            # The pressure on a piston pushes its cylinder too.
            force, other = (texts.symbol(load_symbols(note.mechanism, i)[0]) for i in (index, load.opposes))
            point = texts.point(load.at or "")
            note.tell("loads.on_cylinder", link=texts.link(load.link), point=point, force=force, other=other)
    if table := stroke_table(texts.style, note.solution):
        note.table("loads.stroke_order", rows_of(table))


def _load(note: NoteBuilder, index: int, load: Load) -> None:
    """Describes a load, and tabulates it if it varies."""
    texts = note.texts
    force, moment = (texts.symbol(symbol) for symbol in load_symbols(note.mechanism, index))
    link, said, pressure = texts.link(load.link), [], name(texts.speller.pressure(load.link))
    if load.force is not None and load.at:
        way = texts.say("note.against_motion")
        slide = note.mechanism.links[load.link].slide
        if load.turning and slide and load.direction is not None:
            forward = math.cos(load.direction + slide.tilt) > 0
            way = texts.say("loads.way_forward" if forward else "loads.way_back", link=texts.link(slide.on))
        elif load.direction is not None and right_angles(load.direction) is not None:
            way = texts.heading(cmath.rect(1, load.direction))
        elif load.direction is not None:
            way = texts.say("note.at_angle", angle=bearing(texts, load.direction))
        plain = not (load.bore or isinstance(load.force, Profile))
        size = (
            texts.equals_given(force, load.force, "force")
            if plain and isinstance(load.force, float)
            else force
        )
        said.append(texts.say("note.load_force", link=link, point=texts.point(load.at), force=size, way=way))
        if load.bore:
            bore = texts.equals_given(name("d"), load.bore, "length")
            said.append(texts.say("note.load_bore", pressure=pressure, bore=bore))
            if not isinstance(load.force, Profile):
                steady = texts.equals_given(pressure, load.force / MEGA, "megapascal")
                said.append(texts.say("note.load_pressure", pressure=steady))
    if isinstance(load.moment, Profile):
        said.append(texts.say("note.load_varying_moment", link=link, moment=moment))
    elif load.moment is not None:
        size = texts.equals_given(moment, abs(load.moment), "moment")
        said.append(texts.say("note.load_moment", link=link, moment=size, sense=texts.sense(load.moment)))
    if load.only:
        said.append(texts.say(f"note.load_{load.only}"))
    if follows_stroke(load):
        said.append(prose(working_way(texts.style, load_stroke(note.solution.linkage, index))))
    if is_long(load.name):
        symbol = moment if load.force is None else force
        said.append(texts.say("sheets.long_name", symbol=symbol, name=load.name))
    note.paragraph(*said)
    if isinstance(load.force, Profile):
        symbol, measure = (pressure, "megapascal") if load.bore else (force, "force")
        _profile(note, index, load.force, force, symbol, measure)
    if isinstance(load.moment, Profile):
        _profile(note, index, load.moment, moment, moment, "moment")


def _profile(
    note: NoteBuilder, index: int, profile: Profile, load: Words, symbol: Words, measure: str
) -> None:
    """Adds a varying load's table, or a reference to that of an earlier load that has the same."""
    texts = note.texts
    divisor = MEGA if measure == "megapascal" else 1.0
    unit = (*text(", "), *text(texts.unit(measure)[0].span.text))
    if profile.times is not None:
        peak = peak_symbol(symbol)
        note.tell(
            "loads.as_shares", load=load, peak=texts.equals_given(peak, profile.times / divisor, measure)
        )
        unit = (*sign("/"), *peak) if profile.times else unit
    if earlier := _same_before(note, index, profile):
        other, number = earlier
        note.load_tables.update(dict.fromkeys(profile.strokes, number))
        note.tell("note_given.same_table", load=load, other=other, numbers=number)
        return
    over = texts.say(f"{'note' if profile.over in ('stroke', 'angle') else 'loads'}.over_{profile.over}")
    strokes_rows = profile.strokes if profile.back or profile.second_turn else [profile.rows]
    step, size = 1.0 if profile.by_stroke else math.degrees(1), profile.times or divisor
    tables = [[(round(x * step, 9), y / size) for x, y in rows] for rows in strokes_rows]
    if tables[1:]:
        strokes = [texts.say(f"note_cycle.during_{each}") for each in ("working", "idle")]
        if profile.second_turn:
            strokes = list(map(prose, stroke_names(texts.style, note.solution.linkage, index)))
        heads = [over, *map(capitalised, strokes)]
        key = "note_given.four_strokes" if profile.second_turn else "note_given.two_strokes"
    else:
        heads = [over, (*symbol, *unit)]
        key = "note_given.profile_steady" if len({y for _, y in profile.rows}) == 1 else "note.profile"
    rows = _joined_tables(texts, tables)
    gaps = texts.say("note_given.dashes") if any(_DASH in row for row in rows) else ()
    table = [[head, *row] for head, row in zip(heads, rows, strict=True)]
    number = note.table(key, table, load=load, values=(*symbol, *unit), gaps=gaps)
    note.load_tables.update(dict.fromkeys(profile.strokes, number))
    if measure != "moment" and any(y < 0 for rows in tables for _, y in rows):
        note.tell("note_given.negative_values")
    if not tables[1:] and profile.by_stroke and not _spans_stroke(note, index, profile):
        note.tell("note_given.zero_outside")


def _spans_stroke(note: NoteBuilder, index: int, profile: Profile) -> bool:
    """Whether a load's table covers its stroke from start to end."""
    length = load_stroke(note.solution.linkage, index).length if profile.over == "travel" else 1.0
    return profile.rows[0][0] <= 0 and round(profile.rows[-1][0] / length, 6) >= 1


def _joined_tables(texts: Sentences, tables: Sequence[Sequence[tuple[float, float]]]) -> list[list[Words]]:
    """A row of all the tables' arguments, then a row of each one's values, with dashes in the gaps."""

    def cells(values: list[float]) -> list[Words]:
        return texts.row(values, TYPED_FIGURES if all(map(is_typed, values)) else FIGURES)

    # A step has two values at one argument, and so two columns.
    columns = [
        [(x, [each for each, _ in rows[:place]].count(x)) for place, (x, _) in enumerate(rows)]
        for rows in tables
    ]
    arguments = sorted({column for own in columns for column in own})
    values = iter(cells([y for rows in tables for _, y in rows]))
    filled = [{column: next(values) for column in own} for own in columns]
    rows = [[row.get(each, _DASH) for each in arguments] for row in filled]
    return [cells([x for x, _ in arguments]), *rows]


def _same_before(note: NoteBuilder, index: int, profile: Profile) -> tuple[Words, Words] | None:
    """The symbol and the table's number of the first earlier load whose table prints as this one does."""
    own = note.mechanism.loads[index]
    for earlier, load in enumerate(note.mechanism.loads[:index]):
        symbols = load_symbols(note.mechanism, earlier)
        size, symbol = (load.force, symbols[0]) if profile is own.force else (load.moment, symbols[1])
        alike = bool(load.bore) == bool(own.bore)
        if alike and isinstance(size, Profile) and size.rows in note.load_tables and _same_law(size, profile):
            return note.texts.symbol(symbol), note.load_tables[size.rows]
    return None


def _same_law(one: Profile, other: Profile) -> bool:
    """Whether two loads' tables are the same. A four-stroke cycle may begin with either of its turns."""
    if one.table and one.table == other.table:
        return bool(one.times) == bool(other.times)
    orders = other.strokes, other.strokes[2:] + other.strokes[:2]
    return (one.over, one.times) == (other.over, other.times) and one.strokes in orders


def _diagrams(note: NoteBuilder, load: Load, shown: set[object]) -> None:
    """Adds a varying load's diagrams, unless an earlier load has `shown` the same curve."""
    varying = list(varying_loads(note.texts.style))
    for panel in note.figures.of_kind("load"):
        one = varying[panel.subject.part]
        size = (one.size.over, frozenset(one.size.strokes)) if isinstance(one.size, Profile) else one.size
        curve = size, one.load.only, one.ordinate.unit
        if one.load is load and curve not in shown:
            shown.add(curve)
            note.figure(panel.subject, "note.load_diagram", title=prose(panel.title))
