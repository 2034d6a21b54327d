"""The note as plain data. The PDF, Word and HTML writers only read it."""

import re
from collections.abc import Iterable
from dataclasses import field, replace
from functools import lru_cache
from typing import Literal, TypeVar, cast

from planmaker.drawing.canvas.figure import Figure
from planmaker.frozen import frozen
from planmaker.wording import Language, Span

TEXT_WIDTH_MM = 172.0
FIGURE_HEIGHT_MM = 205.0
FIGURE_OVERHANG_MM = 2.0  # by which a figure may stand out of the text on each side
TURNED_CAPTION_MM = 14.0  # the room beside a turned figure for a caption of two lines

AtomKind = Literal["text", "name", "number", "operator", "sign", "unit"]
"""Prose; a symbol; a number; a spaced =, + or −, at which a formula may be broken; any other sign; a unit."""

Numbered = Literal["table", "figure", "formula", "source"]


@frozen
class Atom:
    kind: AtomKind
    span: Span
    refers: Numbered | None = None
    """What it is the number of, if it is one: in a reference, or in that thing's own caption."""
    spare: bool = False
    """Whether it is an operand with more figures than it has elsewhere."""


Words = tuple[Atom, ...]


@frozen
class Fraction:
    top: Words
    bottom: Words


@frozen
class Marked:
    """A term of a vector equation, underlined, with its direction beneath."""

    name: Atom
    underlines: int
    beneath: Words


Math = tuple[Atom | Fraction | Marked, ...]
_Piece = TypeVar("_Piece", bound=Atom | Fraction | Marked)


@frozen
class Heading:
    level: int
    number: str
    text: str

    @property
    def title(self) -> str:
        return f"{self.number} {self.text}".strip()


@frozen
class Paragraph:
    words: Words


@frozen
class Formula:
    """Displayed lines. A `system` stands under one brace."""

    rows: tuple[Math, ...]
    system: bool = False
    number: str = ""
    """Stands in brackets at the right margin, once for the whole block."""


@frozen
class Legend:
    """What a formula's new symbols mean, one to a line. The first line opens with “where”, unindented."""

    lines: tuple[Words, ...]


@frozen
class Table:
    """The first row is the head. Only the page's tables have no caption."""

    caption: Words
    rows: tuple[tuple[Words, ...], ...]
    continued: Words = ()
    """What stands over its part on a later page."""
    prose: tuple[int, ...] = ()
    """The columns that are set flush left."""


@frozen
class Picture:
    """A figure, always printed at its true size."""

    figure: Figure = field(repr=False)
    caption: Words
    turned: bool = False
    """Whether it lies a quarter turn counter-clockwise, as its caption then does."""


Block = Heading | Paragraph | Formula | Legend | Table | Picture


@frozen
class TitlePage:
    """The lines of the title page, from the top down."""

    organisation: str
    kind: str
    subject: str
    title: str
    variant: str
    designation: str
    signatures: tuple[tuple[str, str], ...]
    """Each role with its name, which may be blank."""
    imprint: str
    """The city and the year, at the foot of the page."""


@frozen
class Document:
    language: Language
    cover: TitlePage
    contents: str
    """The heading of the table of contents."""
    blocks: tuple[Block, ...]

    @property
    def headings(self) -> list[Heading]:
        """The headings that the table of contents lists: those of the first two levels."""
        return [block for block in self.blocks if isinstance(block, Heading) and block.level <= 2]

    @property
    def figures(self) -> list[Figure]:
        return [block.figure for block in self.blocks if isinstance(block, Picture)]


_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(words: str) -> str:
    """Text with a space for each character that no document can hold."""
    return _UNPRINTABLE.sub(" ", words)


@lru_cache(maxsize=4096)
def atom(kind: AtomKind, content: str | Span) -> Atom:
    """An atom with nothing unprintable in it. A note repeats a few hundred of them many times."""
    span = Span(content) if isinstance(content, str) else content
    return Atom(kind, Span(printable(span.text), printable(span.sub), span.sup, span.bar))


def text(words: str) -> Words:
    """A string as the note's words: one atom of prose."""
    return (atom("text", words),)


def reference(what: Numbered, number: str) -> Words:
    """The number of a table, figure, formula or source, which Word makes a field."""
    return (Atom("text", Span(number), what),)


def formula_reference(number: str) -> Words:
    """The words `(7)` that refer to a formula by its number."""
    return (*text("("), *reference("formula", number), *text(")"))


def name(letter: str | Span, index: str = "") -> Words:
    """A symbol, whose Latin letters are set in italics."""
    return (atom("name", Span(letter, index) if isinstance(letter, str) else letter),)


def numeral(digits: str) -> Words:
    """A number that is already spelled, as the note's words."""
    return (atom("number", digits),)


def sign(character: str) -> Words:
    """An unspaced sign, such as a bracket or a dot, as the note's words."""
    return (atom("sign", character),)


def operator(character: str) -> Words:
    """A spaced sign such as = or +, at which a formula may be broken, as the note's words."""
    return (atom("operator", character),)


def raised(words: Words, power: str) -> Words:
    """The words with a power or other upper index on their last piece."""
    return (*words[:-1], replace(words[-1], span=replace(words[-1].span, sup=power)))


EQUALS = operator("=")
ZERO = numeral("0")


_PATTERN = re.compile(
    r"\{\}| (?P<operator>[=+−]) |(?P<number>\d+)|(?P<name>[A-Za-zα-ωΔ](?![a-z]))|(?P<sign>[a-z]+\u00a0|.)"
)


def composed(pattern: str, *parts: Words) -> Words:
    """A formula from its pattern, in which each `{}` stands for the next part: `2·({} + {})`."""
    words: Words = ()
    waiting = iter(parts)
    for found in _PATTERN.finditer(pattern):
        words += (atom(cast(AtomKind, kind), found[kind]),) if (kind := found.lastgroup) else next(waiting)
    return words


def listed(parts: Iterable[Words], separator: str = ", ") -> Words:
    """Those parts that are not empty, with a separator between them."""
    return tuple(piece for part in parts if part for piece in (*text(separator), *part))[1:]


def capitalised(words: Words) -> Words:
    """The words with a capital first letter; unchanged if they begin with a symbol or a number."""
    first = words[0].span.text
    return (*text(first[:1].upper() + first[1:]), *words[1:]) if words[0].kind == "text" else words


def in_brackets(words: Words) -> Words:
    """An aside in running text, after a space."""
    return (*text(" ("), *words, *text(")"))


def equated(*parts: tuple[_Piece, ...]) -> tuple[Atom | _Piece, ...]:
    """Joins expressions with equals signs."""
    return tuple(piece for part in parts for piece in EQUALS + part)[1:]


def minus_if(negative: bool) -> Words:
    """A minus sign if `negative`; else no words."""
    return sign("−") if negative else ()


def signed_sum(addends: Iterable[tuple[int, Math]]) -> Math:
    """The formula of a sum of terms, each given after its sign, +1 or −1; `0` if there are none."""
    total: Math = ()
    for sense, addend in addends:
        lead = operator("−" if sense < 0 else "+") if total else minus_if(sense < 0)
        total += (*lead, *addend)
    return total or ZERO


def formulas(*rows: Math, system: bool = False) -> Formula:
    """A block of displayed formulas, each ended by a semicolon and the last by a full stop."""
    ends = ";" * (len(rows) - 1) + "."
    return Formula(tuple((*row, *sign(stop)) for row, stop in zip(rows, ends, strict=True)), system)


def slanted(characters: str) -> list[tuple[str, bool]]:
    """A symbol's runs: Latin letters are italic; digits, Greek and Cyrillic upright."""
    return [(run, index % 2 == 1) for index, run in enumerate(re.split("([A-Za-z]+)", characters)) if run]


def runs(piece: Atom) -> list[tuple[str, bool]]:
    """An atom's own characters, without its indices, as upright and italic runs."""
    return slanted(piece.span.text) if piece.kind == "name" else [(piece.span.text, False)]


def spaced(piece: Atom) -> tuple[str, str]:
    """The unbreakable spaces before and after an atom in running text."""
    before = piece.kind == "operator" or (piece.kind == "unit" and piece.span.text != "°")
    return "\u00a0" if before else "", "\u00a0" if piece.kind == "operator" else ""


def flat(math: Math) -> str:
    """A formula as one line of plain text: `V_{CB}`, `ω_{2}^{2}`, `(a)/(b)`."""
    parts = []
    for piece in math:
        match piece:
            case Fraction():
                parts.append(f"({flat(piece.top)})/({flat(piece.bottom)})")
            case Marked():
                parts.append(flat((piece.name,)))
            case Atom(_, span):
                indices = "".join(f"{mark}{{{i}}}" for mark, i in (("_", span.sub), ("^", span.sup)) if i)
                parts.append((span.text + indices).join(spaced(piece)))
    return "".join(parts).replace("\u00a0", " ")
