"""A drawing's text as it reads: formatting codes taken out, and pieces that stand together joined.

An index follows its letter with no sign (`s2`, `pv`), and a raised one with `^`. The drawing's fonts are
not at hand, so sizes are those of the standard lettering, which KOMPAS's fonts are close to.
"""

import cmath
import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from statistics import median

from ezdxf.entities.text import Text
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Vec2, Vec3
from ezdxf.tools.text import MTextContext, MTextParser, TokenType, plain_text

from planmaker.drawing.text.lettering import Lettering
from planmaker.frozen import frozen
from planmaker.geometry import Box, unit
from planmaker.wording import phrase

_LONGEST = 2000
"""Characters of one entity; the rest cannot be a label or a heading."""
_PITCH = 5 / 3
_STACKED, _LOWERED, _LIFTED = 0.7, -0.3, 0.6
"""The usual height of an index, and its two levels."""
_GREEK_FONT = re.compile("symbol|greek", re.IGNORECASE)
_GREEK = str.maketrans("pmtd", "πμτδ")
_SYMBOL_CODES = {0xF000 + code: chr(code).translate(_GREEK) for code in range(32, 127)}
_FARTHEST = 1e12
_STRETCHED, _MIDDLE = (3, 5), 4
_SHARES, _RISES = {1: 0.5, 2: 1.0, _MIDDLE: 0.5}, {1: -0.3, 2: 0.5, 3: 1.0}
"""By a TEXT's horizontal and vertical alignment: where on the text its anchor lies."""
_OPEN_END = re.compile(r"[,;=≡≈(·*×/→:]$|[=≈] ?-$|[а-яё]{3}\.?$", re.IGNORECASE)
_OPEN_START = re.compile(r"[,;=≡≈()·*×/→.:]|[а-яё]{3}|мм?\b", re.IGNORECASE)
_INDEXED = re.compile(r"(?<!\w)[pрπμµkк]$", re.IGNORECASE)
_OF_PLAN = re.compile(r"[vυνaаαw]\d*", re.IGNORECASE)
_RAISED = re.compile(r"[nпtτkкrc'′″*]{1,3}")
_POWER = re.compile(r"(?:10|\W[сcs])\^[-−–]?\d")
_VECTORS = ("V", "v", "a")
"""A small one of these beside a letter begins another label."""
_LETTER_BY_LETTER = re.compile(r".?[а-яё]\|[а-яё]|.?\d\|[\d'′]", re.IGNORECASE)
"""The end of a text and, after `|`, a single character that continues its Russian word or its number."""
_WORD = re.compile("[a-z]{2}", re.IGNORECASE)


@frozen
class TextRun:
    """A line of text. `ink` and `advance` are in units of `along`, from the left end of the baseline."""

    text: str
    at: complex
    along: complex
    """The direction of writing, as long as a capital is high."""
    ink: Box
    advance: float
    leader: tuple[complex, ...] = ()
    """The points of its own leader, from the one pointed at."""

    @property
    def height(self) -> float:
        return abs(self.along)

    @cached_property
    def box(self) -> Box:
        return Box.around(self.at + corner * self.along for corner in self.ink.corners)


def in_plane(point: Sequence[float] | Vec2 | Vec3) -> complex:
    """A DXF point as x + iy. Raises ValueError for coordinates that only a damaged file has."""
    at = complex(point[0], point[1])
    if not abs(at) < _FARTHEST:
        raise ValueError(at)
    return at


def _unescaped(text: str) -> str:
    """Decode characters that are given by number, and protect a plain `^`, which ezdxf would drop."""
    text = re.sub("%%([0-9]{3})", lambda code: chr(int(code[1])), decode_dxf_unicode(text[:_LONGEST]))
    text = re.sub(r"\\x([a-f][0-9a-f])", lambda code: chr(int(code[1], 16)), text)
    return re.sub(r"\^(?![ IJM])", "^ ", text).translate(_SYMBOL_CODES)


def _in_font(text: str, font: str) -> str:
    """A text as its font shows it: in the Symbol font, p is π."""
    return text.translate(_GREEK) if _GREEK_FONT.search(font) else text


@lru_cache(1024)
def _letter(character: str) -> tuple[Box, float]:
    """One character's bounding box and advance, at a height of 1."""
    block = Lettering().set(phrase(character), 10)
    return Box(block.box.low / 10, block.box.high / 10), block.advance / 10


def _measured(text: str, width: float = 1.0) -> tuple[Box, float]:
    """A text's bounding box and its advance (the width it takes in a line), at a height of 1."""
    inks, advances = zip(*map(_letter, text or " "), strict=True)
    advance = sum(advances)
    low = complex(inks[0].low.real * width, min(ink.low.imag for ink in inks))
    high = complex((advance - advances[-1] + inks[-1].high.real) * width, max(ink.high.imag for ink in inks))
    return Box(low, high), advance * width


def single_line(entity: Text, font: str) -> Iterator[TextRun]:
    """Yields the text run of a TEXT or an ATTRIB entity, placed by its alignment; nothing if it is blank."""
    text, dxf = _in_font(plain_text(_unescaped(entity.dxf.text)), font).rstrip(), entity.dxf
    if not text or dxf.height <= 0:
        return
    along, width = cmath.rect(dxf.height, math.radians(dxf.rotation)), abs(dxf.width) or 1
    ink, advance = _measured(text, width)
    at, second = in_plane(dxf.insert), in_plane(dxf.get("align_point", dxf.insert))
    if dxf.halign in _STRETCHED and second != at and advance:
        along = dxf.height * unit(second - at)
        ink, advance = _measured(text, width * abs(second - at) / dxf.height / advance)
    elif dxf.halign or dxf.valign:
        rise = 0.5 if dxf.halign == _MIDDLE else _RISES.get(dxf.valign, 0.0)
        at = second - along * complex(_SHARES.get(dxf.halign, 0.0) * advance, rise)
    yield TextRun(text.lstrip(), at, along, ink, advance)


def paragraph(
    content: str, font: str, at: complex, along: complex, attachment: int, width: float
) -> list[TextRun]:
    """The lines of an MTEXT. `attachment` counts from 1 at the top left to 9 at the bottom right."""
    lines = _lines(_unescaped(content), font, abs(along)) if along else []
    sizes = [max((size for text, size, _ in line if text.strip()), default=1.0) for line in lines]
    depth = sum(sizes[:1]) + _PITCH * sum(sizes[1:])
    row, column = divmod(min(max(attachment, 1), 9) - 1, 3)
    set_to = re.search(r"\\p[^;]{0,40}q([cr])", content[:_LONGEST])
    share = {"c": 0.5, "r": 1.0}[set_to[1]] if set_to and width else column / 2
    level, runs = depth * row / 2, []
    for number, (line, size) in enumerate(zip(lines, sizes, strict=True)):
        level -= size * (_PITCH if number else 1)
        corners, x = [], 0.0
        for text, own, rise in line:
            ink, advance = _measured(text.lstrip("^"))
            if text.strip():
                corners += [x + (corner * own + 1j * rise) / size for corner in (ink.low, ink.high)]
            x += advance * own / size
        if corners:
            start = at + along * complex((share - column / 2) * width / abs(along) - share * x * size, level)
            text = "".join(piece for piece, _, _ in line).strip()
            runs.append(TextRun(text, start, along * size, Box.around(corners), x))
    return runs


def _lines(content: str, font: str, height: float) -> list[list[tuple[str, float, float]]]:
    """Each line's pieces, with their heights and rises in heights of the entity."""
    lines: list[list[tuple[str, float, float]]] = [[]]
    start = MTextContext()
    start.cap_height = height
    for token in MTextParser(content, start):
        size, face = min(max(token.ctx.cap_height / height, 1e-3), 1e3), token.ctx.font_face.family or font
        if token.type == TokenType.STACK:
            upper, lower, sign = (_in_font(part, face).strip() for part in token.data)
            if sign == "^":
                pieces = ((lower, _LOWERED), (upper and f"^{upper}", _LIFTED))
                lines[-1] += [(text, min(size, _STACKED), rise) for text, rise in pieces if text]
            else:
                lines[-1].append((f"({upper})/({lower})", size / 2, 0))
        elif token.type in (TokenType.NEW_PARAGRAPH, TokenType.NEW_COLUMN):
            lines.append([])
        else:
            lines[-1].append((_in_font(token.data or " ", face), size, 0))
    return lines


@dataclass
class _JoinedText:
    """A line while it is being joined. `end` is where its last letter on the baseline ends."""

    run: TextRun
    end: float
    last: float
    """The width of that last piece, by which the error of `end` grows."""
    sub: str = ""
    sup: str = ""
    index_ends: dict[str, complex] = field(default_factory=dict)
    """For `sub` and `sup`, the right end of the baseline of the index so far."""

    @property
    def text(self) -> str:
        return self.run.text + self.sub + (self.sup and f"^{self.sup}")

    def fit(self, run: TextRun) -> tuple[float, str] | None:
        """How far off a piece stands, and what it continues: the `line`, a `word`, `sub` or `sup`."""
        own, place, size = self.run, (run.at - self.run.at) / self.run.along, run.height / self.run.height
        slack = 0.35 * self.last
        if abs(place.imag) < 0.15 and 0.9 < size < 1.1:
            level, gap = abs(place.imag) < 0.01, place.real - own.advance
            spelt = _LETTER_BY_LETTER.fullmatch(f"{self.text[-2:]}|{run.text}") and len(run.text) == 1
            if level and spelt and -0.3 < gap < 0.3:
                return abs(gap), "word"
            wordy = level and _WORD.search(self.text) and _WORD.search(run.text)
            joins = _OPEN_END.search(self.text) or _OPEN_START.match(run.text) or wordy
            if joins and -0.3 - slack < gap < 1.0 + min(slack, 0.5):
                return abs(gap) + 5 * abs(place.imag), "line"
        for how, end in self.index_ends.items():
            # More of the same index, or an index of the index.
            step = place - end
            same_level = abs(step.imag) < 0.02 and size < 0.9
            if -0.25 < step.real < 0.2 and (same_level or (abs(step.imag) < 0.3 and size < 0.62)):
                return abs(step.real), how
        expected = run.text.isdigit() or bool(_INDEXED.search(own.text) and _OF_PLAN.fullmatch(run.text))
        gap = place.real - self.end
        if self.sub and gap > 0:
            # A raised index may stand over the lowered one, or after it.
            gap = min(gap, abs(place.real - own.advance))
        if len(run.text) > 12 or not 0.4 < size < (1.05 if expected else 0.9):
            return None
        if not -0.3 - slack < gap < (0.6 if expected else 0.25) + min(0.2 * slack, 0.1):
            return None
        misfit = abs(gap) + 3 * abs(size - _STACKED)
        in_line = abs(place.imag) < 0.01 and gap < 0.3 and own.text[-1].isalpha()
        lowered = in_line or -0.8 < place.imag < (0.1 if size <= 0.9 else -0.15)
        if lowered and not self.sub and (expected or run.text not in _VECTORS):
            return misfit + abs(place.imag - _LOWERED), "sub"
        likely = _RAISED.fullmatch(run.text) or _POWER.fullmatch(f"{own.text[-2:]}^{run.text}")
        raised = likely and 0.25 < place.imag < 1.0
        return (misfit + abs(place.imag - _LIFTED), "sup") if raised and not self.sup else None

    def take(self, run: TextRun, how: str) -> None:
        """Joins a run on: as the next `word`, after a space (`line`), or as a `sub` or `sup` index."""
        own = self.run
        corners = [(run.at + corner * run.along - own.at) / own.along for corner in run.ink.corners]
        end = (run.at + run.advance * run.along - own.at) / own.along
        text = {"line": f"{self.text} {run.text}", "word": self.text + run.text}.get(how, own.text)
        ink = Box.around([*own.ink.corners, *corners])
        self.run = replace(own, text=text[:_LONGEST], ink=ink, advance=max(own.advance, end.real))
        if how in ("line", "word"):
            self.end, self.last, self.sub, self.sup, self.index_ends = end.real, run.advance, "", "", {}
            return
        self.index_ends[how] = complex(end.real, self.index_ends.get(how, end).imag)
        if how == "sub":
            self.sub += run.text
        else:
            self.sup += run.text


def joined(runs: Sequence[TextRun]) -> list[TextRun]:
    """The text runs merged: each letter with its separately placed indices, and each line's pieces as one."""
    if not runs:
        return []
    band = 2 * median(run.height for run in runs)
    phrases: list[_JoinedText] = []
    rows: defaultdict[tuple[int, int], list[_JoinedText]] = defaultdict(list)

    def upright(run: TextRun) -> tuple[int, complex]:
        """The run's angle in whole degrees, and its place in axes turned so that it reads level."""
        angle = round(math.degrees(cmath.phase(run.along))) % 360
        return angle, run.at * cmath.rect(1, -math.radians(angle))

    for run in sorted(runs, key=lambda run: upright(run)[1].real):
        angle, at = upright(run)
        row = math.floor(at.imag / band)
        near = [each for step in (-1, 0, 1) for each in rows[angle, row + step][-6:]]
        fits = [(fit, each) for each in near if (fit := each.fit(run))]
        if fits:
            (_, how), best = min(fits, key=lambda pair: pair[0])
            best.take(run, how)
        else:
            phrases.append(_JoinedText(run, run.advance, run.advance))
            rows[angle, row].append(phrases[-1])
    return [replace(each.run, text=each.text) for each in phrases]
