"""Makes the note's sentences and symbols from the wording, in a mechanism's notation and a language.

A key `note.x` may have the variants `x_2`, `x_3`, … The first use of a key says it in full, and later
uses take the variants in turn. In a template, `*p_5*` is a symbol.
"""

import cmath
import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import count, cycle, takewhile
from string import Formatter

from planmaker.drawing.canvas.style import Style
from planmaker.note.document import (
    ZERO,
    Atom,
    AtomKind,
    Marked,
    Paragraph,
    Words,
    atom,
    equated,
    listed,
    name,
    numeral,
    text,
)
from planmaker.note.number_spelling import FIGURES, NumberKind, NumberSpelling
from planmaker.plans.symbols import Bearing, Spot, Symbol
from planmaker.resources import template
from planmaker.wording import Language, Phrase, Span, row_of_numbers

_COMPASS = ("right", "up_right", "up", "up_left", "left", "down_left", "down", "down_right")
_FORMULA = re.compile(
    r"((?<![A-Za-z])[A-Za-z]{1,3}(?![A-Za-z]))|\s([=+−])\s|(\d+(?:[.,]\d+)?)|(?<=\d)\u00a0([^\s,;]+)"
)
_PROSE = re.compile(r"(^[A-Za-z](?=,)|^[A-Z]{1,2}$|(?<=\s)[B-MO-Z](?![\w·/]))")
"""Patterns that find the symbols in plain text; the first also finds operators, numbers and units."""

Argument = Words | Span | str


class Sentences:
    def __init__(self, style: Style) -> None:
        self.style = style
        self.speller = style.speller
        self.language = style.language
        self.spelling = NumberSpelling(style.language)
        self.meanings: dict[Span, list[tuple[Words, str, Words]]] = {}
        """By its first letter: a symbol, the wording key of its meaning, and that meaning with its unit."""
        self._terms: set[Words] = set()
        self._said: Counter[str] = Counter()

    def say(self, key: str, /, **arguments: Argument) -> Words:
        """The wording under a full key. Arguments are never read as markup."""
        words: list[Atom] = []
        for piece in _template(self._variant(self.style.wording_key(key)), self.language):
            value = arguments[piece] if isinstance(piece, str) else piece
            words += (
                text(value) if isinstance(value, str) else name(value) if isinstance(value, Span) else value
            )
        return tuple(words)

    def plain(self, key: str, /, **arguments: Argument) -> str:
        """The wording under a full key as a plain string, with indices run into the line."""
        return "".join(piece.span.text + piece.span.sub for piece in self.say(key, **arguments))

    def tell(self, key: str, /, **arguments: Argument) -> Paragraph:
        """The wording under a full key, as a paragraph."""
        return Paragraph(self.say(key, **arguments))

    def _variant(self, key: str) -> str:
        """The key itself the first time, and then its variants in turn."""
        later = _later_variants(key)
        self._said[key] += 1
        turn = self._said[key] - 2
        return later[turn % len(later)] if later and turn >= 0 else key

    def symbol(self, symbol: Symbol, bar: bool = False) -> Words:
        """A quantity's symbol. Its meaning is noted for the legend of its first formula."""
        words = name(self.speller.symbol(symbol, bar))
        if words not in self._terms and (key := _meaning(symbol, bar)):
            points = [self.point(spot) for spot in symbol.spots] or [()]
            link = next((self.link(item) for item in symbol.index if isinstance(item, int)), "")
            measure = "" if bar else symbol.measure
            self.term(words, f"note_plans.means_{key}", measure, first=points[0], last=points[-1], link=link)
        return words

    def term(self, symbol: Span | Words, key: str, measure: str = "", /, **arguments: Argument) -> Words:
        """A symbol whose meaning is the wording `key`; the first formula that has it will explain it.

        Of several symbols with one key, only the first to appear is explained.
        """
        words = name(symbol) if isinstance(symbol, Span) else symbol
        if words not in self._terms:
            self._terms.add(words)
            unit = text(f", {self.plain(f'units.{measure}')}") if measure else ()
            meaning = (*self.say(key, **arguments), *unit)
            self.meanings.setdefault(words[0].span, []).append((words, key, meaning))
        return words

    def vector(self, symbol: Symbol) -> Words:
        """A quantity's symbol with a vector's bar over it."""
        return self.symbol(symbol, bar=True)

    def marked(self, symbol: Symbol, underlines: int, beneath: Words = ()) -> Marked:
        """A vector as a term of an equation."""
        return Marked(self.vector(symbol)[0], underlines, beneath)

    def point(self, *spots: Spot | str) -> Words:
        """The letters of one or more points run together, such as B or AB."""
        return tuple(atom("name", self.speller.point(spot)) for spot in spots)

    def link(self, link: int) -> str:
        """A link's number as the mechanism's notation writes it."""
        return self.speller.link(link)

    def series(self, parts: Sequence[Words]) -> Words:
        """Joins items with commas, and the last two with “and”."""
        if len(parts) < 2:
            return listed(parts)
        return self.say("note.and", first=listed(parts[:-1]), last=parts[-1])

    def counted(self, noun: str, count: int) -> Words:
        """A number with its noun, in the Russian form that it takes: `note.NOUN_one`, `_few` or `_many`."""
        last = 0 if 11 <= count % 100 <= 14 else count % 10
        form = "one" if last == 1 else "few" if 2 <= last <= 4 else "many"
        return self.say(f"note.{noun}_{form}", count=str(count))

    def links(self, links: Iterable[int]) -> Words:
        """The words for some links' numbers: `2, 3 and 4`."""
        return self.series([text(self.link(link)) for link in links])

    def number(self, value: float, kind: NumberKind = "quantity") -> Words:
        """The words for a value, with the decimal places that it has throughout the note."""
        return numeral(self.spelling.spelled(value, kind))

    def row(self, values: Sequence[float], figures: int = FIGURES) -> list[Words]:
        """A table's row of one quantity, with the same decimals throughout."""
        return [numeral(each) for each in row_of_numbers(values, self.language, figures)]

    def unit(self, measure: str) -> Words:
        """The unit of a measure, as words."""
        if measure == "degree":
            return (atom("unit", "°"),)
        key = "diagrams.megapascals" if measure == "megapascal" else f"units.{measure}"
        return (atom("unit", self.plain(key)),)

    def amount(self, value: float, measure: str) -> Words:
        """A value with its unit. The measure `mm` is for a segment on paper, and `degree` for an angle."""
        if not value and measure != "degree":
            return ZERO
        return (*self.number(value, kind_of(measure)), *(self.unit(measure) if measure else ()))

    def given(self, value: float, measure: str = "") -> Words:
        """A value from the file, or a chosen one: with all its figures, unless they do not end."""
        self.spelling.take_as_typed(value)
        return self.amount(value, measure)

    def equals(self, symbol: Words, value: float, measure: str = "") -> Words:
        """The words `symbol = value unit`, with the figures of that symbol's own worked line."""
        kind, (_, *unit) = kind_of(measure), self.amount(value, measure)
        digits = self.spelling.written(value, kind, self.spelling.places_of(symbol, value, kind))
        return equated(symbol, (*numeral(digits), *unit))

    def equals_given(self, symbol: Words, value: float, measure: str) -> Words:
        """The words `symbol = value unit`, with all the figures that were typed."""
        return equated(symbol, self.given(value, measure))

    def stated(self, symbol: Symbol, value: complex) -> Words:
        """A symbol with its magnitude and unit: R₁₂ = 637,5 Н."""
        return self.equals(self.symbol(symbol), abs(value), symbol.measure)

    def scale(self, measure: str, scale: float) -> Words:
        """A scale factor with its symbol and unit: μ_v = 0,04 (м/с)/мм."""
        return self.equals_given(name(self.speller.scale(measure)), scale, f"{measure}_scale")

    def sense(self, value: float) -> Words:
        """`clockwise` or `counter-clockwise`, by the sign of a value."""
        return self.say("common.ccw" if value > 0 else "common.cw")

    def heading(self, vector: complex) -> Words:
        """Which way a vector points on the paper: `left`, or `up and to the right`."""
        quarters = cmath.phase(vector) / (math.pi / 2)
        square = abs(quarters - round(quarters)) < 0.02
        index = 2 * round(quarters) if square else 2 * math.floor(quarters) + 1
        return self.say(f"note.{_COMPASS[index % 8]}")

    def direction(self, bearing: Bearing, form: str) -> Words:
        """A bearing in words; `form` is `adverb`, or `line` for what follows “draw a line”."""
        if bearing.relation == "toward":
            start, end = map(self.point, bearing.points)
            return self.say("note.toward", start=start, end=end)
        line = self.point(*bearing.points)
        if bearing.guide is not None:
            line = self.say("note.to_guide", guide=symbolic(self.speller.guide(bearing.guide)))
        return self.say(f"note.{bearing.relation}_{form}", line=line)


@cache
def _template(key: str, language: Language) -> list[Words | str]:
    """A wording in pieces: its words and symbols, and between them the names of its arguments."""
    area, _, entry = key.partition(".")
    pieces: list[Words | str] = []
    for words, argument, *_rest in Formatter().parse(template(f"wording/{area}")[entry][language]):
        for index, part in enumerate(re.split(r"\*([^*\s]+)\*", words)):
            letter, _, sub = part.partition("_")
            pieces.append(name(letter, sub) if index % 2 else text(part) if part else ())
        pieces += [argument] if argument else []
    return pieces


@cache
def _later_variants(key: str) -> list[str]:
    """The keys `KEY_2`, `KEY_3`, … of the other ways in which the wording says the same."""
    area, _, entry = key.partition(".")
    names = takewhile(template(f"wording/{area}").__contains__, (f"{entry}_{n}" for n in count(2)))
    return [f"{area}.{each}" for each in names]


def _meaning(symbol: Symbol, bar: bool) -> str:
    """Names the wording that explains a symbol; empty for one that its own sentence always introduces."""
    if symbol.kind in ("m", "I", "g", "rpm", "rho", "h") or (symbol.kind == "l" and symbol.spots):
        return symbol.kind
    if bar and symbol.kind == "Fb":
        return symbol.kind
    if not bar or symbol.kind not in ("V", "a"):
        return ""
    if symbol.part:
        return f"a{symbol.part}" if symbol.kind == "a" and symbol.spots[1:] and symbol.part in "tr" else ""
    if symbol.kind == "V" and symbol.spots[1:]:
        return "sliding" if symbol.spots[0].point == symbol.spots[1].point else "turning"
    return ""


def kind_of(measure: str) -> NumberKind:
    """How values of a measure are rounded: as a `segment`, an `angle` or a plain `quantity`."""
    return "segment" if measure == "mm" else "angle" if measure == "degree" else "quantity"


def symbolic(words: Phrase) -> Words:
    """The note's words for a formula that the sheets write as a phrase, such as ⊥BC or F = M/l = 15 Н."""
    return _parsed(words, _FORMULA, "sign")


def prose(words: Phrase) -> Words:
    """The note's words for a sheet's phrase that is mostly text: a heading, a remark, or a table's entry."""
    return _parsed(words, _PROSE, "text")


def _parsed(words: Phrase, pattern: re.Pattern[str], rest: AtomKind) -> Words:
    """Cuts a phrase into atoms by a pattern's groups. What matches none is of the kind `rest`."""
    atoms: list[Atom] = []
    for span in words:
        if span.sub or span.sup or span.bar:
            atoms += name(span)
            continue
        kinds: list[AtomKind] = [rest, "name", "operator", "number", "unit"]
        for kind, part in zip(cycle(kinds[: pattern.groups + 1]), pattern.split(span.text), strict=False):
            pieces = re.split("([()/Δ ])", part) if part and kind == "sign" else [part]
            atoms += [atom("text" if piece == " " else kind, piece) for piece in pieces if piece]
    return tuple(atoms)


def sentences(*parts: Words) -> Paragraph:
    """One paragraph of those parts that are not empty."""
    return Paragraph(listed(parts, " "))
