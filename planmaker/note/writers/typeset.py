"""Sets words and formulas, in mm.

Everything becomes a `Typeset`: letters and rules about a baseline, with the room that they take. They are
put side by side, stacked into fractions, and broken into lines. The type is STIX, a Times as wide
as Word's, which ships with matplotlib; what it lacks comes from DejaVu.
"""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from functools import cache, lru_cache
from itertools import groupby
from typing import Any, NamedTuple

from reportlab.pdfbase.pdfmetrics import getFont

from planmaker.drawing.text.typeface import matplotlib_font
from planmaker.frozen import frozen
from planmaker.note.document import Atom, Fraction, Marked, Math, Words, runs, slanted, spaced
from planmaker.note.radicals import Radical, root_spans, with_radicals
from planmaker.output.pdf import font_name
from planmaker.wording import index_parts

_FILES = {"upright": "STIXGeneral", "italic": "STIXGeneralItalic", "bold": "STIXGeneralBol"}
_FALLBACKS = ("STIXGeneral", "DejaVuSerif", "DejaVuSans")
_INDEX = 0.7
_SECOND_INDEX, _SECOND_LEVEL = 0.78, -0.2  # the size and baseline of an index's own index, in its size
_SPACE = 0.25
_AXIS = 0.26
"""The height of a fraction's rule, in ems, as are the other small numbers here."""
_LEANING = {"f": (0.15, 0.15), "j": (0.13, 0.02), "p": (0.08, 0.0), "A": (0.05, 0.0), "V": (0.0, 0.09)}
"""How far an italic letter's ink stands out to the left and the right of its width."""


class Letters(NamedTuple):
    at: complex
    text: str
    font: str
    size: float


class Rule(NamedTuple):
    points: tuple[complex, ...]
    width: float = 0.18


@frozen
class Typeset:
    """Letters, rules and smaller pieces about a baseline, with the room that they take."""

    width: float = 0.0
    rise: float = 0.0
    drop: float = 0.0
    own_letters: tuple[Letters, ...] = ()
    own_rules: tuple[Rule, ...] = ()
    parts: Sequence[tuple[complex, "Typeset"]] = ()
    """Each with its place. They are moved there only for the PDF; paging needs just the sizes."""

    @property
    def height(self) -> float:
        return self.rise + self.drop

    def pieces(self, at: complex = 0j) -> list[tuple[complex, "Typeset"]]:
        """This piece and all within it, in reading order, each with its place."""
        found, waiting = [], [(at, self)]
        while waiting:
            found.append(waiting.pop())
            origin, piece = found[-1]
            if piece.parts:
                waiting += [(origin + own, part) for own, part in reversed(piece.parts)]
        return found

    @property
    def letters(self) -> list[Letters]:
        """All the runs of letters in this piece and its parts, each in its place."""
        return [run._replace(at=run.at + at) for at, piece in self.pieces() for run in piece.own_letters]

    @property
    def rules(self) -> list[Rule]:
        """All the ruled lines in this piece and its parts, each in its place."""
        moved = ((at, rule) for at, piece in self.pieces() for rule in piece.own_rules)
        return [Rule(tuple(point + at for point in rule.points), rule.width) for at, rule in moved]


def overlaid(width: float, parts: Sequence[tuple[complex, Typeset]], rules: Iterable[Rule] = ()) -> Typeset:
    """Combines typeset pieces, each moved to its place, into one."""
    rise = max([part.rise + at.imag for at, part in parts], default=0.0)
    drop = max([part.drop - at.imag for at, part in parts], default=0.0)
    return Typeset(width, rise, drop, (), tuple(rules), parts)


def beside(parts: Iterable[Typeset]) -> Typeset:
    """Pieces one after another on a baseline."""
    placed, x = [], 0.0
    for part in parts:
        placed.append((complex(x), part))
        x += part.width
    return placed[0][1] if len(placed) == 1 else overlaid(x, placed)


@cache
def _font(file: str) -> tuple[str, Any]:
    """The PDF's name for a font that ships with matplotlib, and its face with the glyphs' widths."""
    name = font_name(matplotlib_font(file))
    return name, getFont(name).face


def main_font() -> str:
    """The PDF's name for the note's upright font."""
    return _font(_FILES["upright"])[0]


@cache
def _glyph(character: str, shape: str) -> tuple[str, str, float]:
    """The font that has a character, the character or its stand-in, and its width in ems."""
    shown = " " if character.isspace() else character.replace("|", "∣")
    for file in (_FILES[shape], *_FALLBACKS):
        name, face = _font(file)
        if ord(shown) <= 0xFFFF and face.charToGlyph.get(ord(shown)):
            return name, shown, face.charWidths[ord(shown)] / 1000
    return _glyph("?", shape)


@lru_cache(maxsize=8192)
def lettered(characters: str, size: float, shape: str = "upright") -> Typeset:
    """Some characters typeset in one size and shape of type."""
    before, after = (0.0, 0.0)
    if shape == "italic":
        before = _LEANING.get(characters[0], (0.02, 0.0))[0]
        after = _LEANING.get(characters[-1], (0.0, 0.06 if characters[-1].isupper() else 0.02))[1]
    letters, x = [], before * size
    glyphs = (_glyph(character, shape) for character in unicodedata.normalize("NFC", characters))
    for font, group in groupby(glyphs, lambda glyph: glyph[0]):
        run = list(group)
        letters.append(Letters(complex(x), "".join(glyph[1] for glyph in run), font, size))
        x += size * sum(glyph[2] for glyph in run)
    return Typeset(x + after * size, 0.72 * size, 0.22 * size, tuple(letters))


def _mixed(parts: Iterable[tuple[str, bool]], size: float, plain: str = "upright") -> Typeset:
    """Runs of characters side by side, each italic or not."""
    return beside(lettered(run, size, "italic" if italic else plain) for run, italic in parts)


def _index(index: str, size: float) -> Typeset:
    """A symbol's index typeset, with any index of its own smaller and lower."""
    parts = []
    for letters, own in index_parts(index):
        parts.append(_mixed(slanted(letters), size))
        if own:
            second = _mixed(slanted(own), _SECOND_INDEX * size)
            parts.append(overlaid(second.width, [(1j * _SECOND_LEVEL * size, second)], []))
    return beside(parts)


@lru_cache(maxsize=4096)
def _atom(piece: Atom, size: float, shape: str = "upright") -> Typeset:
    """A symbol, sign or number with its bar, its indices and the spaces round it."""
    span, base = piece.span, _mixed(runs(piece), size, shape)
    before, after = (_SPACE * size * len(space) for space in spaced(piece))
    if span.text == "·":
        before = after = 0.12 * size
    parts, rules, reach = [(complex(before), base)], [], 0.0
    if span.bar:
        level = size * (0.58 if span.text in "aceuvx" else 0.79)
        start, end = before + 0.1 * size, before + base.width - 0.03 * size
        rules.append(Rule((complex(start, level), complex(end, level))))
        parts.append((1j * level, Typeset(rise=0.08 * size)))
    primes = span.sup in ("′", "″")
    for index, level in ((span.sub, -0.25 if span.sup else -0.18), (span.sup, 0.0 if primes else 0.4)):
        if index:
            small = _index(index, size * (1 if primes and level == 0 else _INDEX))
            tuck = 0.2 * size if level < 0 and span.text in "VPFT" and piece.kind == "name" else 0.0
            parts.append((complex(before + base.width + 0.02 * size - tuck, level * size), small))
            reach = max(reach, small.width + 0.05 * size - tuck)
    return overlaid(before + base.width + reach + after, parts, rules)


def _fraction(piece: Fraction, size: float) -> Typeset:
    """A fraction typeset: its numerator and denominator centred on a rule."""
    top, bottom = set_math(piece.top, size), set_math(piece.bottom, size)
    width, axis = max(top.width, bottom.width) + 0.4 * size, _AXIS * size
    parts = [
        (complex((width - top.width) / 2, axis + 0.14 * size + top.drop), top),
        (complex((width - bottom.width) / 2, axis - 0.18 * size - bottom.rise), bottom),
    ]
    return overlaid(width, parts, [Rule((complex(0.08 * size, axis), complex(width - 0.08 * size, axis)))])


def _marked(piece: Marked, size: float) -> Typeset:
    """A term of a vector equation typeset, with its underlines and its direction beneath."""
    symbol, beneath = _atom(piece.name, size), set_math(piece.beneath, 0.72 * size)
    width = max(symbol.width, beneath.width)
    left = (width - symbol.width) / 2
    levels = [-size * (0.52 + 0.14 * count) for count in range(piece.underlines)]
    parts = [(complex(left), symbol), (0j, Typeset(drop=0.7 * size))]
    if piece.beneath:
        parts.append((complex((width - beneath.width) / 2, -1.38 * size), beneath))
    return overlaid(width, parts, [Rule((complex(left, y), complex(left + symbol.width, y))) for y in levels])


def _radical(piece: Radical, size: float) -> Typeset:
    """A square root typeset, with its sign and its bar."""
    under, left = set_math(piece.under, size), 0.62 * size
    top, foot, width = under.rise + 0.16 * size, -under.drop, left + under.width + 0.15 * size
    hook = complex(0.18 * size, foot + 0.55 * size)
    stroke = (hook - (0.12 + 0.08j) * size, hook, complex(0.34 * size, foot), complex(0.56 * size, top))
    parts = [(complex(left), under), (1j * top, Typeset(rise=0.08 * size))]
    return overlaid(width, parts, [Rule((*stroke, complex(width - 0.05 * size, top)))])


def _piece(piece: Atom | Fraction | Marked | Radical, size: float) -> Typeset:
    """Any one piece of a formula typeset: a root, a fraction, an underlined term or an atom."""
    match piece:
        case Radical():
            return _radical(piece, size)
        case Fraction():
            return _fraction(piece, size)
        case Marked():
            return _marked(piece, size)
    return _atom(piece, size)


def set_math(math: Math, size: float) -> Typeset:
    """A formula typeset on one line."""
    return beside(_piece(piece, size) for piece in with_radicals(math))


def broken(math: Math, size: float, width: float) -> list[Math]:
    """A formula cut into lines that fit: at = where that will do, else at + or −. The sign is repeated."""
    widths = [_piece(piece, size).width for piece in math]
    signs = {i: p.span.text for i, p in enumerate(math) if isinstance(p, Atom) and p.kind == "operator"}
    for span in root_spans(math):
        # Only a root that no line can hold is broken, and then it keeps its brackets.
        if sum(widths[span.start : span.stop]) < width - 2 * size:
            signs = {index: text for index, text in signs.items() if index not in span}
    lines, start = [], 0
    while sum(widths[start:]) > width:
        later = [index for index in signs if index > start]
        fitting = [index for index in later if sum(widths[start : index + 1]) <= width]
        equals = [i for i in fitting if signs[i] == "=" and sum(widths[start:i]) > width / 4]
        if equals and equals[-1] == later[-1]:
            # The result is not left alone on a line.
            equals, fitting = equals[:-1], fitting[:-1] or fitting
        if not later:
            break
        cut = (equals or fitting or later[:1])[-1]
        lines.append(math[start : cut + 1])
        start = cut
    return [*lines, math[start:]]


def typeset_words(words: Words, size: float, shape: str = "upright") -> list[list[Typeset]]:
    """The pieces between which a line may be broken, each in its parts between unbreakable spaces."""
    groups: list[list[list[Typeset]]] = [[[]]]
    for piece in words:
        if piece.kind != "text":
            groups[-1][-1].append(_atom(piece, size, shape))
            continue
        for part in re.split("([ \u00a0])", piece.span.text):
            if part == " ":
                groups.append([[]])
            elif part == "\u00a0":
                groups[-1].append([])
            elif part:
                groups[-1][-1].append(lettered(part, size, shape))
    return [[beside(part) for part in group if part] for group in groups if any(group)]


def natural_width(parts: Sequence[Typeset], size: float) -> float:
    """The width in mm of typeset words with plain spaces between them."""
    return sum(part.width for part in parts) + _SPACE * size * (len(parts) - 1)


def _cut(word: Typeset, width: float) -> list[Typeset]:
    """A word that is wider than any line, such as a user's title without spaces, in pieces."""
    if word.width <= width:
        return [word]
    pieces: list[list[Typeset]] = [[]]
    used = 0.0
    for run in word.letters:
        for character in run.text:
            advance = getFont(run.font).stringWidth(character, run.size)
            if used + advance > width and pieces[-1]:
                pieces, used = [*pieces, []], 0.0
            letter = Letters(1j * run.at.imag, character, run.font, run.size)
            pieces[-1].append(Typeset(advance, word.rise, word.drop, (letter,)))
            used += advance
    return [beside(piece) for piece in pieces]


def text_lines(
    words: Words,
    size: float,
    width: float,
    indent: float = 0.0,
    shape: str = "upright",
    justify: bool = False,
) -> list[Typeset]:
    """Words in lines, of which the first is `indent` shorter."""
    rows: list[list[Typeset]] = []
    left = 0.0
    for group in typeset_words(words, size, shape):
        tied = natural_width(group, size) <= width - indent
        for parts in [group] if tied else [[cut] for part in group for cut in _cut(part, width - indent)]:
            needed = natural_width(parts, size)
            if not rows or needed > left:
                left = width if rows else width - indent
                rows.append([])
            rows[-1] += parts
            left -= needed + _SPACE * size
    return [
        _line(row, size, width - (indent if row is rows[0] else 0) if justify and row is not rows[-1] else 0)
        for row in rows
    ]


def _line(row: Sequence[Typeset], size: float, width: float) -> Typeset:
    """A row of words, justified to `width` unless that is 0. Spaces are real characters, for searching."""
    spare = (width - sum(word.width for word in row)) / max(1, len(row) - 1)
    space = lettered(" ", size)
    gap = Typeset(spare if space.width < spare < 1.6 * size else space.width, own_letters=space.own_letters)
    return beside([piece for word in row for piece in (gap, word)][1:])
