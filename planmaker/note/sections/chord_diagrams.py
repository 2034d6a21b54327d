"""Graphical differentiation in the note: the construction, its scale factors, and its check by the plans."""

import math

from planmaker.drawing.figures.diagrams.chart_figure import abscissa_length
from planmaker.drawing.figures.diagrams.charts import Ordinate, abscissa_ordinate
from planmaker.drawing.figures.diagrams.chord_figure import pole_names
from planmaker.drawing.figures.diagrams.chord_method import CLOSE_PER_CENT, NEAR_ZERO, ChordDiagrams
from planmaker.drawing.figures.diagrams.graph_axes import factor_name, factor_unit
from planmaker.drawing.layout.panels import Panel
from planmaker.note.arithmetic import PI, Factor, constant, product, segment, stated
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Math, Words, atom, equated, name, numeral, text
from planmaker.note.sentences import Argument, Sentences, prose
from planmaker.plans.symbols import Symbol
from planmaker.wording import Span, padded, plain


def write_chord_method(note: NoteBuilder, panel: Panel, chords: ChordDiagrams) -> None:
    """Adds the construction by chords, its scale factors, and its comparison with the plans."""
    texts, scale, sheet = note.texts, note.figures.scale(panel.subject), note.figures.sheet(panel.subject)
    scales = chords.scales(scale)
    first, rate, gain = (ordinate.symbol for ordinate in chords.chart.ordinates)
    poles: dict[str, Argument] = {}
    for prefix, row, size in zip(("", "next_"), (1, 2), scales.poles, strict=True):
        pole, distance = pole_names(row)
        poles |= {f"{prefix}pole": pole, f"{prefix}distance": texts.equals(name(distance), size, "mm")}
    if chords.rate is None and panel.subject.kind == "motion":
        note.tell("chords.not_steady")
    note.tell("chords.construction", first=first, rate=rate, gain=gain, count=str(chords.intervals), **poles)
    _write_factors(note, chords, scale, sheet)
    for row in (1, 2):
        _write_comparison(note, chords, row, scales.ordinates[row])


def _factor(texts: Sentences, ordinate: Ordinate, value: float, whole: bool = False) -> Factor:
    """The scale factor of one axis of a diagram."""
    return Factor(name(factor_name(texts.style, ordinate, whole)), value)


def _factor_line(texts: Sentences, ordinate: Ordinate, result: Factor, *factors: Factor) -> Math:
    """The worked line that gives an axis's scale factor as a product of factors, with its unit."""
    return (*product(texts, result.name, result.value, "", *factors), *_unit(texts, ordinate))


def _unit(texts: Sentences, ordinate: Ordinate) -> Words:
    """The unit of an axis's scale factor, as words."""
    return (atom("unit", plain(factor_unit(texts.style, ordinate))),)


def _write_factors(note: NoteBuilder, chords: ChordDiagrams, scale: float, sheet: int | None) -> None:
    """Derives the scale factors of the abscissa, of time, and of the two derivatives."""
    texts, cycle, ordinates, scales = note.texts, chords.cycle, chords.chart.ordinates, chords.scales(scale)
    factors = [_factor(texts, *pair) for pair in zip(ordinates, scales.ordinates, strict=True)]
    length, abscissa = segment(name("L"), abscissa_length(cycle) / scale), abscissa_ordinate(texts.style)
    if cycle.slides:
        over = [Factor(texts.term(Span("S"), "chords.means_travel", "length"), cycle.length)]
    else:
        abscissa = abscissa._replace(unit=texts.style.say("units.angle"))
        turned = texts.term(Span("Φ"), "chords.means_turned")
        over = [PI, Factor(turned, math.degrees(cycle.length), kind="angle"), constant(180, -1)]
    step = _factor(texts, abscissa, cycle.length / length.value, whole=True)
    note.tell(
        "chords.abscissa",
        where=texts.say("note.on_sheet", sheet=str(sheet)) if sheet else texts.say("chords.in_figure"),
        symbol=name(ordinates[0].symbol),
        factor=equated(factors[0].name, texts.given(factors[0].value) + _unit(texts, ordinates[0])),
        length=stated(texts, length, "mm"),
    )
    note.formula(_factor_line(texts, abscissa, step, *over, length**-1))
    if chords.rate:
        time, link = Ordinate(Span("t"), texts.style.say("units.time")), note.mechanism.drives[0].link
        speed = name("V", texts.link(link)) if cycle.slides else texts.symbol(Symbol("omega", (link,)))
        by_time = _factor(texts, time, step.value / chords.rate)
        note.work("chords.time", _factor_line(texts, time, by_time, step, Factor(speed, chords.rate, -1)))
        step = by_time
    lines = []
    for row, pole in enumerate(scales.poles, 1):
        before = [PI, factors[0], constant(180, -1)] if chords.angular and row == 1 else [factors[row - 1]]
        distance = segment(name(pole_names(row)[1]), pole, -1)
        lines.append(_factor_line(texts, ordinates[row], factors[row], *before, step**-1, distance))
    note.work("chords.derived_from_degrees" if chords.angular else "chords.derived", *lines)


def _write_comparison(note: NoteBuilder, chords: ChordDiagrams, row: int, scale: float) -> None:
    """Tabulates the first or the second derivative against the plans, and says how they agree.

    Each cell follows from the printed cells before it, so a reader's calculator gives the same.
    """

    def printed(words: Words) -> float:
        return float(words[0].span.text.replace(",", ".").replace("−", "-"))

    texts, ordinate = note.texts, chords.chart.ordinates[row]
    stops, exact = chords.chart.samples.stops, chords.exact.samples.values[row]
    columns = list(stops.values())
    heights = (chords.chart.samples.values[row, columns] / scale).round(2).tolist()
    drawn = [height * printed(texts.number(scale)) for height in heights]
    cells = texts.row([*drawn, *exact[columns].tolist()])
    pairs = list(zip(cells[: len(columns)], cells[len(columns) :], strict=True))
    # A lone position has no row of others to give the greatest value.
    greatest = max(abs(printed(plan)) for _, plan in pairs) if columns[1:] else float(abs(exact).max())
    symbol, unit = name(ordinate.symbol), (*text(", "), *prose(ordinate.unit)) if ordinate.unit else ()
    keys = ("ordinate", "by_diagram", "by_plans", "difference")
    head = [texts.say("sheets.position"), *(texts.say(f"chords.{k}", symbol=symbol, unit=unit) for k in keys)]
    rows, differences, starred = [head], {}, False
    for stop, height, (diagram, plan) in zip(stops, heights, pairs, strict=True):
        gap, size = abs(printed(diagram) - printed(plan)), abs(printed(plan))
        is_small = gap > 0 and size < NEAR_ZERO * greatest
        base = greatest if is_small else size or float(abs(exact).max())
        differences[stop] = round(100 * gap / base, 1) if gap and base else 0.0
        share = padded(differences[stop], texts.language, 1) + ("*" if is_small else "")
        measured = padded(height, texts.language, 2) if height else "0"
        rows.append([text(stop), numeral(measured), diagram, plan, numeral(share)])
        starred |= is_small
    note.table("chords.compared", rows, symbol=symbol, factor=factor_name(texts.style, ordinate))
    worst = max(differences, key=differences.__getitem__)
    key = "chords.close" if differences[worst] <= CLOSE_PER_CENT else "chords.apart"
    verdict = texts.say(key, worst=padded(differences[worst], texts.language, 1), name=worst)
    note.tell("chords.starred" if starred else "chords.verdict", verdict=verdict, symbol=symbol)
