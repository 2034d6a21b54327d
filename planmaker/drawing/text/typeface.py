"""Which font draws each character, and where its ink lies. Lengths are in heights of a capital."""

import cmath
import math
import unicodedata
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import accumulate, chain, groupby
from pathlib import Path
from typing import NamedTuple

from planmaker.drawing.canvas.marks import Text
from planmaker.drawing.text.glyphs import Glyph, Trace, TrueTypeFace
from planmaker.drawing.text.stroke_font import StrokeFace

Face = StrokeFace | TrueTypeFace
"""One font. Either kind has a TrueType file at `path`, and a `family`, an `em` and a `slant`."""

_OWN = StrokeFace()
_FALLBACKS = ("DejaVuSans-Oblique", "DejaVuSans")
_BETWEEN_FONTS = 0.13  # the gap where the font changes, in heights of a capital
_FAR = complex(math.inf, math.inf)


class FontRun(NamedTuple):
    face: Face
    text: str
    start: float
    end: float


class Typeface:
    """The user's font if there is one, then our lettering, then DejaVu: the first that has a character."""

    def __init__(self, font: str | None) -> None:
        self.main: Face = TrueTypeFace(Path(font)) if font else _OWN
        self._stand_in = cache(self._replacement)
        self._face = cache(self._first_face)
        self.glyph = cache(self._glyph)
        self.ink = cache(self._ink)
        self.runs = lru_cache(maxsize=8192)(self._runs)

    def readable(self, text: str) -> str:
        """The text on one line, in characters that all have a glyph."""
        return "".join(map(self._stand_in, unicodedata.normalize("NFC", text)))

    def _runs(self, text: str) -> tuple[FontRun, ...]:
        """The readable text, cut where the font changes. Fonts lean differently, so a cut may widen."""
        runs = []
        x, reach = 0.0, -math.inf
        pieces = [(face, "".join(run)) for face, run in groupby(self.readable(text), self._face) if face]
        for face, run in pieces:
            glyphs = list(map(self.glyph, run))
            *starts, advance = accumulate([glyph.advance for glyph in glyphs], initial=0.0)
            if len(pieces) > 1:
                ends = [
                    (start, glyph.extent(self.main.slant))
                    for start, glyph in zip(starts, glyphs, strict=True)
                ]
                x = max(x, reach + _BETWEEN_FONTS - min(start + left for start, (left, _) in ends))
                reach = max(reach, x + max(start + right for start, (_, right) in ends))
            runs.append(FontRun(face, run, x, x + advance))
            x += advance
        return tuple(runs)

    def placed(self, text: str) -> Iterator[tuple[float, Glyph]]:
        """Each glyph with its distance from the start of the text."""
        for _, run, x, _ in self.runs(text):
            for glyph in map(self.glyph, run):
                yield x, glyph
                x += glyph.advance

    def advance(self, text: str) -> float:
        """The distance from the start of a text to where the next would start, at a height of 1."""
        runs = self.runs(text)
        return runs[-1].end if runs else 0.0

    def geometry(self, mark: Text) -> Iterator[tuple[float, list[Trace]]]:
        """A text on the paper, glyph by glyph: the pen's width in mm and its paths, or 0 and outlines."""
        turn = cmath.rect(mark.height, mark.angle)
        along, up = turn * mark.squeeze, turn * 1j
        for x, glyph in self.placed(mark.text):
            at = mark.at + x * along
            traces = [tuple([at + p.real * along + p.imag * up for p in trace]) for trace in glyph.traces]
            yield glyph.pen * mark.height * min(mark.squeeze, 1), traces

    def _glyph(self, character: str) -> Glyph:
        """A readable character's glyph in the first font that has it."""
        return (self._face(character) or _OWN).glyph(character)

    def _ink(self, character: str) -> tuple[float, ...]:
        """A character's advance, its two ends along the slope, and its box's left, right, foot and top.

        A character with no ink has them at infinity, inside out.
        """
        glyph = self.glyph(character)
        low, high = (glyph.box.low, glyph.box.high) if glyph.traces else (_FAR, -_FAR)
        return glyph.advance, *glyph.extent(self.main.slant), low.real, high.real, low.imag, high.imag

    def _first_face(self, character: str) -> Face | None:
        """The first font that has a character."""
        faces = chain((self.main, _OWN), map(_fallback, _FALLBACKS))
        return next((face for face in faces if face.has(character)), None)

    def _replacement(self, character: str) -> str:
        """What is drawn for a character: itself, a space, nothing, its plainer form, or a question mark."""
        kind = unicodedata.category(character)
        if kind == "Cc" or kind[0] == "Z":
            return " "
        if kind == "Cf" or kind[0] == "M":
            return ""
        # PDF text and DXF escapes both stop at four hexadecimal digits.
        if ord(character) <= 0xFFFF and self._face(character):
            return character
        simpler = unicodedata.normalize("NFKD", character)
        return "".join(map(self._stand_in, simpler)) if simpler != character else "?"


@cache
def typeface(font: str | None = None) -> Typeface:
    """The typeface for the path of a user's font; with None, for our own lettering."""
    return Typeface(font)


def matplotlib_font(name: str) -> Path:
    """The file of a TrueType font that ships with matplotlib.

    Its font manager is not asked: that scans the system's fonts, and may prefer another version of this one.
    The package is slow to import, so it is asked only if a distribution has moved its data.
    """
    file, package = Path("fonts", "ttf", f"{name}.ttf"), find_spec("matplotlib")
    if package and package.origin and (usual := Path(package.origin).with_name("mpl-data") / file).is_file():
        return usual
    from matplotlib import get_data_path

    return get_data_path() / file


@cache
def _fallback(name: str) -> Face:
    """One of matplotlib's fonts, loaded once, for characters that the others lack."""
    return TrueTypeFace(matplotlib_font(name))
