"""The equations of the force analysis in words and symbols, for the sheets and the note alike."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, pairwise

from planmaker.drawing.canvas.figure import Figure, merged, stacked
from planmaker.drawing.canvas.marks import Line
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.forces.polygons import segment_name
from planmaker.drawing.settings.forces import EQUATION
from planmaker.drawing.text.paragraphs import LAYER, lettered
from planmaker.frozen import frozen
from planmaker.geometry import Box, cross, dot
from planmaker.plans.scene import ROUND_OFF
from planmaker.plans.steps import Balance, Force, Polygon
from planmaker.plans.symbols import Symbol
from planmaker.wording import Phrase, Span, decimals, joined, number, phrase

NO_BREAK = "\u00a0"
_ONE_LINE_LOADS = 3  # a sum of so many fits any line unbroken
EQUALS, _NEARLY = f"{NO_BREAK}={NO_BREAK}", f"{NO_BREAK}≈{NO_BREAK}"
FIGURES = 4  # of a printed result


@frozen
class VectorAddend:
    """A term of a written vector equation."""

    symbol: Span
    underlines: int
    """Two for a vector known in full, one for a known direction, none for a vector that is all unknown."""
    direction: Phrase = ()


def stated(style: Style, symbol: Symbol, value: float, *steps: Phrase, figures: int = FIGURES) -> Phrase:
    """The phrase R₁₂ = 637,5 Н, or with `steps` G₂ = m₂·g = 2·9,81 = 19,62 Н. No line breaks at a sign =.

    A value with fewer `figures` than usual follows the sign ≈.
    """
    left = joined(EQUALS, filter(None, (phrase(style.speller.symbol(symbol)), *steps)))
    return phrase(left, _NEARLY if figures < FIGURES else EQUALS, _amount(style, symbol, value, figures))


def _amount(style: Style, symbol: Symbol, value: float, figures: int = FIGURES) -> Phrase:
    """A number with its unit; zero has none."""
    text = number(value, style.language, figures)
    return phrase(text) if text == "0" else phrase(text, NO_BREAK, symbol.unit.phrase(style.language))


def rounded(value: float, figures: int) -> float:
    """The value that a reader sees when it is printed to so many significant figures."""
    return float(number(value, "en", figures).replace("−", "-"))


def link_list(style: Style, links: Sequence[int]) -> str:
    """The links' numbers as text, with commas between them."""
    return ", ".join(style.speller.link(link) for link in links)


def links_caption(style: Style, links: Sequence[int]) -> Phrase:
    """The caption «Звено 4:», which stands before what is written of some links."""
    return style.say("forces.of_links" if links[1:] else "forces.of_link", links=link_list(style, links))


def polygon_addends(style: Style, polygon: Polygon) -> list[VectorAddend]:
    """The terms of a polygon's vector equation, each with its underlines and its direction."""
    unknowns = sum(not side.known for side in polygon.sides)
    addends = []
    for side in polygon.sides:
        underlines = 2 if side.known else 1 if unknowns > 1 else 0
        bearing = side.force.bearing if underlines == 1 or side.force.symbol.part else None
        direction = style.speller.bearing(bearing) if bearing else ()
        addends.append(VectorAddend(style.speller.symbol(side.force.symbol, bar=True), underlines, direction))
    return addends


def balance_name(style: Style, balance: Balance) -> Phrase:
    """An equation's name: ΣM_F(4) for moments about a point, or ΣF(2) for projections on an axis."""
    links = f"({link_list(style, balance.links)})".replace(" ", NO_BREAK)
    if balance.about is not None:
        point = style.speller.point(balance.about)
        return phrase("Σ", Span("M", point.text + point.sub), links)
    return phrase("ΣF", links)


def signed_sum(addends: Sequence[tuple[int, Phrase]]) -> Phrase:
    """The phrase a − b + c, from terms that are each given with a sign."""
    parts: list[str | Phrase] = []
    for sign, words in addends:
        parts += [(" − " if sign < 0 else " + ") if parts else "−" if sign < 0 else "", words]
    return phrase(*parts)


def signed_loads(total: Force, loads: Sequence[Force]) -> list[tuple[int, Force]]:
    """The loads that a side sums: with a plus those that point its way, and then with a minus the rest."""
    terms = [(1 if dot(total.direction, load.direction) > 0 else -1, load) for load in loads]
    return sorted(terms, key=lambda term: -term[0])


def is_collinear(loads: Sequence[Force]) -> bool:
    """Whether all the forces are parallel to the first, either way round."""
    return all(abs(cross(loads[0].direction, load.direction)) < ROUND_OFF for load in loads)


def sum_sentences(style: Style, polygon: Polygon) -> Iterator[Phrase]:
    """For each side that is a sum of loads, says of which, and works out its size."""
    for total, loads in polygon.sums:
        terms, exact = signed_loads(total, loads), is_collinear(loads)
        symbols = signed_sum([(sign, phrase(style.speller.symbol(load.symbol))) for sign, load in terms])
        numbers = signed_sum([(sign, phrase(number(load.magnitude, style.language))) for sign, load in terms])
        if len(loads) <= _ONE_LINE_LOADS:
            symbols, numbers = (
                tuple(replace(s, text=s.text.replace(" ", NO_BREAK)) for s in each)
                for each in (symbols, numbers)
            )
        name = style.speller.symbol(total.symbol)
        amount = _amount(style, total.symbol, total.magnitude)
        equals = EQUALS if exact else _NEARLY
        size = phrase(name, equals, symbols, " = ", numbers, equals, amount)
        forces = [style.speller.symbol(load.symbol, bar=True) for load in loads]
        yield style.say("forces.summed" if exact else "forces.nearly_summed", forces=forces, sum=size)


def equation_figure(
    style: Style, polygon: Polygon, drawn_on: Polygon, scale: float, width: float, height: float = SMALL_MM
) -> Figure:
    """A polygon's equation, underlined, over its magnitudes in N and its segments on `drawn_on` in mm.

    Those are lettered `height` high. A single link's equation on its group's figure is headed by the link.
    """
    addends = polygon_addends(style, polygon)
    columns = [
        (
            addend,
            phrase(number(side.force.magnitude, style.language)),
            segment_name(drawn_on, side),
            _millimetres(style, side.force.magnitude / scale),
        )
        for addend, side in zip(addends, polygon.sides, strict=True)
    ]
    widths = [_column_width(style, height, *column) for column in columns]
    plus = EQUATION.sign_mm
    ending = style.lettering.set(phrase("= 0"), LABEL_MM).advance + 2
    fewest = 1 + int(sum(widths, plus * len(widths)) // (width - ending - max(widths) / 2))
    for lines in count(fewest):
        runs = [slice(*cuts) for cuts in pairwise(-(-len(columns) * n // lines) for n in range(lines + 1))]
        needed = [sum(w + plus for w in widths[run]) + ending + (plus if run.start else 0) for run in runs]
        if lines >= len(columns) or max(needed) <= width:
            break
    written = [_equation_line(style, columns[r], widths[r], height, not r.start, r is runs[-1]) for r in runs]
    figure = stacked(written, EQUATION.line_gap_mm, "left")
    if polygon is drawn_on:
        return figure
    whose = lettered(style, links_caption(style, polygon.links), height=height)
    if whose.box.width + EQUATION.ending_gap_mm + figure.box.width > width:
        return stacked([whose, figure], EQUATION.numbers_gap_mm, "left")
    return merged([figure, whose.moved(figure.box.low.real - whose.box.high.real - EQUATION.ending_gap_mm)])


def _millimetres(style: Style, length: float) -> Phrase:
    """A segment's length to a tenth. One too short for that is not called zero."""
    text = decimals(length, style.language, 1)
    return phrase(number(length, style.language, 1) if text == "0" else text)


def _column_width(style: Style, height: float, addend: VectorAddend, *numbers: Phrase) -> float:
    """The width in mm of one term of a vector equation, with the direction and numbers under it."""
    spare = EQUATION.sign_mm - height  # Numbers may reach under the signs, but stay a letter's height apart.
    small = [style.lettering.set(words, height).box.width - spare for words in (addend.direction, *numbers)]
    return max(style.lettering.set((addend.symbol,), LABEL_MM).box.width, *small)


def _equation_line(
    style: Style,
    columns: Sequence[tuple[VectorAddend, Phrase, Phrase, Phrase]],
    widths: Sequence[float],
    height: float,
    first: bool,
    last: bool,
) -> Figure:
    """One line of a vector equation: underlined terms over their directions, sizes and segments."""
    lowest = min(style.lettering.set((addend.symbol,), LABEL_MM).box.low.imag for addend, *_ in columns)
    drop, plus = lowest - EQUATION.underline_gap_mm, EQUATION.sign_mm
    row, numbers_row = height + EQUATION.row_gap_mm, height + EQUATION.numbers_gap_mm
    directions = drop - row
    newtons = directions - row if any(addend.direction for addend, *_ in columns) else directions
    segments, lengths = newtons - numbers_row, newtons - 2 * numbers_row
    parts = [] if first else [lettered(style, phrase("+"), -plus / 2, LABEL_MM, "centre")]
    x = 0.0
    for index, ((addend, *numbers), width) in enumerate(zip(columns, widths, strict=True)):
        middle = x + width / 2
        symbol = lettered(style, (addend.symbol,), middle, LABEL_MM, "centre")
        left, right = symbol.box.low.real, symbol.box.high.real
        levels = [drop - EQUATION.underline_pitch_mm * under for under in range(addend.underlines)]
        rules = tuple(Line(complex(left, y), complex(right, y), layer=LAYER) for y in levels)
        parts += [symbol, Figure(rules, Box(complex(left, drop - 1), complex(right, drop)))]
        rows = zip((addend.direction, *numbers), (directions, newtons, segments, lengths), strict=True)
        parts += [lettered(style, words, complex(middle, level), height, "centre") for words, level in rows]
        x += width + plus
        if not last or index + 1 < len(columns):
            parts.append(lettered(style, phrase("+"), x - plus / 2, LABEL_MM, "centre"))
    if last:
        parts.append(lettered(style, phrase("= 0"), x - plus + EQUATION.ending_gap_mm))
    for key, level in (("units.force", newtons), ("units.mm", lengths)):
        parts.append(lettered(style, style.say(key), complex(x - 1, level), height))
    return merged(parts)
