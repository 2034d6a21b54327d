"""How the value of a varying load at one position follows from its table."""

import math
from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from planmaker.drawing.figures.diagrams.stroke_order import stroke_names
from planmaker.model import Profile, Rows
from planmaker.motion.load_values import joined_rows, load_stroke, stroke_numbers, stroke_rows, table_angles
from planmaker.motion.period import table_turns
from planmaker.motion.state import AppliedLoad
from planmaker.note.arithmetic import MILLION, PI, Factor, constant, interpolated, product
from planmaker.note.document import Block, Words, composed, equated, formulas, name
from planmaker.note.sentences import Sentences, prose, sentences
from planmaker.note.steps.step_context import StepContext
from planmaker.plans.forces.group_loads import load_symbols
from planmaker.wording import Span

MEGA = 1e6
"""Pressures are printed in megapascals, as on the indicator diagram."""
_AT_ROW = 1e-7


def peak_symbol(symbol: Words) -> Words:
    """The symbol, such as F_max, of the value of which a load's table gives shares."""
    return name(symbol[0].span.text, "max")


def load_blocks(context: StepContext, applied: AppliedLoad, tables: Mapping[Rows, Words]) -> list[Block]:
    """Blocks that work out a load's value here, and note it in `context`; none if constant or done before.

    `tables` has the number of the note's table of each rows.
    """
    texts, load = context.texts, context.mechanism.loads[applied.index]
    force, moment = map(texts.symbol, load_symbols(context.mechanism, applied.index))
    if load.opposes is not None or applied.index in context.worked_loads:
        return []
    context.worked_loads.add(applied.index)
    if load.only and not (applied.force or applied.moment):
        working = _place_in_stroke(context, applied.index)[1] % 2 == 0
        if working != (load.only == "working"):
            return [texts.tell(f"note_cycle.only_{load.only}", load=moment if load.force is None else force)]
    blocks: list[Block] = []
    pressure = name(texts.speller.pressure(load.link))
    if isinstance(load.force, Profile):
        symbol, measure = (pressure, "megapascal") if load.bore else (force, "force")
        blocks += _read(context, applied.index, load.force, force, symbol, measure, tables)
    if load.bore and applied.pressure and applied.force:
        bore = Factor(texts.term(Span("d"), "note_cycle.means_bore", "length"), load.bore, 2)
        factors = Factor(pressure, abs(applied.pressure) / MEGA), MILLION, PI, bore, constant(4, -1)
        line = product(texts, force, abs(applied.force), "force", *factors)
        blocks += [texts.tell("note_cycle.from_pressure", million=MILLION.name), formulas(line)]
    if isinstance(load.moment, Profile):
        blocks += _read(context, applied.index, load.moment, moment, moment, "moment", tables)
    return blocks


def _place_in_stroke(context: StepContext, index: int) -> tuple[float, int]:
    """The share of a load's stroke in this position, and which stroke of the cycle it is, from 0."""
    position = np.array([context.state.drives[0].position])
    share, number = stroke_numbers(context.linkage, index, position)
    return float(share[0]), int(np.ravel(number)[0])


def _read(
    context: StepContext,
    index: int,
    profile: Profile,
    load: Words,
    symbol: Words,
    measure: str,
    tables: Mapping[Rows, Words],
) -> list[Block]:
    """The blocks that find a load's table's argument at this position, and then its value there."""
    texts = context.texts
    find_argument = _over_stroke if profile.by_stroke else _over_angle
    blocks, typed, rows, argument = find_argument(context, index, profile, load)
    divisor = MEGA if measure == "megapascal" else 1.0
    if not profile.times:
        rows = tuple((x, y / divisor) for x, y in rows)
        return [*blocks, *_between_rows(texts, rows, argument, symbol, measure, tables[typed])[0]]
    peak = Factor(peak_symbol(symbol), abs(profile.times) / divisor)
    rows = tuple((x, y / profile.times) for x, y in rows)
    ratio = composed("{}/{}", symbol, peak.name)
    reading, share = _between_rows(texts, rows, argument, ratio, "", tables[typed])
    if share:
        factor = Factor(composed("({})", ratio), abs(share))
        line = product(texts, symbol, abs(share) * peak.value, measure, factor, peak)
        reading += [texts.tell("note_cycle.from_share"), formulas(line)]
    return [*blocks, *reading]


_Reading = tuple[list[Block], Rows, Rows, Factor]
"""How a table's argument is found; the table's rows as typed, and in the printed units; the argument."""


def _over_stroke(context: StepContext, index: int, profile: Profile, load: Words) -> _Reading:
    """The blocks that measure how far a load's link is along its stroke, its table's rows, and that place."""
    texts, stroke = context.texts, load_stroke(context.linkage, index)
    share, number = _place_in_stroke(context, index)
    typed = profile.strokes[number % len(profile.strokes)]
    rows = stroke_rows(profile, stroke)[number % len(profile.strokes)]
    during = texts.say("note_cycle.during_idle" if number % 2 else "note_cycle.during_working")
    if profile.second_turn:
        called = prose(stroke_names(texts.style, context.linkage, index)[number])
        during = texts.say("note_cycle.during_stroke", stroke=called)
    opening = texts.say("note_cycle.stroke_place", load=load, during=during)
    if stroke.angular:
        whole = Factor(name("Δψ", "max"), math.degrees(stroke.length), -1, kind="angle")
        part = Factor(name("Δψ"), share * whole.value, kind="angle")
        turned, swing = (equated(f.name, texts.amount(f.value, "degree")) for f in (part, whole))
        link = texts.link(stroke.gauge.link)
        said = texts.say("note_cycle.measure_swing", link=link, turned=turned, swing=swing)
        lines = []
    else:
        index_of = "".join(p.span.text + p.span.sub for p in texts.point(stroke.gauge.point or ""))
        whole = Factor(name("H", index_of), stroke.length, -1)
        part = Factor(name("s", index_of), share * stroke.length)
        point, length = texts.point(stroke.gauge.point or ""), texts.amount(stroke.length, "length")
        said = texts.say("note_cycle.measure_travel", point=point, stroke=equated(whole.name, length))
        lines = [context.on_plan(part.name, part.value)]
    argument = Factor(composed("{}/{}", part.name, whole.name), share)
    if profile.over == "travel":
        rows, argument = tuple((x * stroke.length, y) for x, y in rows), part
    elif share:
        lines.append(product(texts, (), share, "", part, whole)[1:])  # The ratio is its own name.
    if not lines:
        return [sentences(opening, texts.say("note_cycle.at_stroke_start"))], typed, rows, argument
    return [sentences(opening, said), formulas(*lines)], typed, rows, argument


def _over_angle(context: StepContext, index: int, profile: Profile, load: Words) -> _Reading:
    """The blocks that state the crank's angle within a load's table, that table's rows, and the angle."""
    texts, period = context.texts, 360 * table_turns(profile)
    angle = float(table_angles(context.linkage, profile, np.float64(context.state.drives[0].position)))
    rows = tuple((math.degrees(x), y) for x, y in joined_rows(profile))
    turned = rows[0][0] + round(math.degrees(angle) - rows[0][0], 9) % period
    stated = equated(name("φ"), texts.amount(turned, "degree"))
    said = texts.tell(f"note_cycle.place_{profile.over}", load=load, angle=stated)
    return [said], profile.rows, rows, Factor(name("φ"), turned, kind="angle")


def _between_rows(
    texts: Sentences, rows: Rows, argument: Factor, symbol: Words, measure: str, table: Words
) -> tuple[list[Block], float]:
    """The words that read a table at an argument, and the value read."""
    x = argument.value
    xs, ys = zip(*rows, strict=True)
    inside = xs[0] - _AT_ROW <= x <= xs[-1] + _AT_ROW
    value = float(np.interp(x, xs, ys)) if inside else 0.0
    span = next(((a, b) for a, b in pairwise(rows) if a[0] + _AT_ROW < x < b[0] - _AT_ROW), None)
    against = [texts.tell("note_cycle.negative_load")] if value < 0 and measure != "moment" else []
    if span and span[0][1] != span[1][1]:
        low, high = (texts.given(row[0]) for row in span)
        said = texts.tell("note_cycle.between_rows", number=table, argument=argument.name, low=low, high=high)
        return [said, formulas(interpolated(texts, symbol, value, measure, argument, *span)), *against], value
    key = "level_rows" if span else "at_row" if inside else "outside_rows"
    stated = equated(symbol, texts.given(value, measure))
    return [texts.tell(f"note_cycle.{key}", number=table, value=stated), *against], value
