"""Sets a phrase as marks: runs of text, their indices, and the bars over vectors.

Every run leans alike, so the setting is worked upright: an x here is measured along the slope, down to
the baseline. A run starts where the one before it ends, or further right if their ink would come nearer
than a gap. Only the ink at an index's own level pushes it, which tucks it under the arm of a V or an F.
"""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate
from operator import add
from typing import NamedTuple

from planmaker.drawing.canvas.marks import WIDTHS_MM, Line, Mark, Text
from planmaker.drawing.text.typeface import Typeface, typeface
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.wording import Phrase, Span, index_parts, joined, phrase

INDEX = 2 / 3
"""An index's height. This and the proportions below are in heights of a capital."""
_LOWERED = -0.3  # a subscript's baseline
_SECOND_INDEX = 0.5  # the height of an index's own index
_SECOND_LOWERED = -0.48  # and its baseline
_RAISED = 0.58  # a superscript's baseline
_GAP = 0.13  # between the ink of neighbouring runs
_LEAST_GAP_MM = 0.28  # so that small lettering does not run together in print
_LEAST_BAR = 0.45  # a narrow letter's bar is widened to this

_TUCK = 0.2  # how far an index may go in under its letter
_BAR_GAPS = 1.3  # a vector's bar stands this many gaps above its letter
_USUAL_ADVANCE = 0.66  # of a character in running text

_OPERATORS = ("=", "+", "−", "·", "×", "≈", "—")


@frozen
class Block:
    """A phrase set with the left end of its baseline at 0."""

    marks: tuple[Mark, ...]
    box: Box
    """Round the ink."""
    advance: float
    """Where the next phrase on the line would start."""


class _Run(NamedTuple):
    """A text's measures at a height of 1; `left` and `right` are along the slope."""

    text: str
    advance: float
    box: Box
    left: float
    right: float


class Lettering:
    """Our own lettering, or that of the user's TrueType file."""

    def __init__(self, font: str | None = None) -> None:
        self.typeface = typeface(font)

    def set(self, words: Phrase, height: float) -> Block:
        """The marks, box and advance of a phrase set on one line, with capitals `height` mm high."""
        return _set(self.typeface, words, height)

    def wrap(self, words: Phrase, height: float, width: float) -> list[Phrase]:
        """Lines no wider than `width`, broken at spaces, and within a word only if it is wider still.

        A no-break space holds, and a sign of an equation stays at the end of its line.
        """
        lines: list[Phrase] = []
        left = _words(words)
        while left:
            if count := self._words_that_fit(left, height, width):
                lines.append(joined(" ", left[:count]))
                left = left[count:]
            else:
                *whole, end = self._cut(left[0], height, width)
                lines += whole if self._fits(end, height, width) else [*whole, end]
                left = [end, *left[1:]] if self._fits(end, height, width) else left[1:]
        return lines

    def _words_that_fit(self, words: Sequence[Phrase], height: float, width: float) -> int:
        """How many of the first words go on one line. Setting is slow, so it starts from a guess."""
        letters = accumulate(
            1 + sum(len(span.text) + INDEX * len(span.sub) for span in word) for word in words
        )
        count = sum(each * _USUAL_ADVANCE * height <= width for each in letters)
        while count and not self._fits(joined(" ", words[:count]), height, width):
            count -= 1
        while count < len(words) and self._fits(joined(" ", words[: count + 1]), height, width):
            count += 1
        return count

    def _fits(self, words: Phrase, height: float, width: float) -> bool:
        """Whether a phrase set on one line is no wider than `width`."""
        box = self.set(words, height).box
        return box.high.real - min(box.low.real, 0) <= width

    def _cut(self, word: Phrase, height: float, width: float) -> list[Phrase]:
        """A word that is wider than a line, in pieces that fit."""
        lines: list[Phrase] = []
        for span in word:
            for piece in map(Span, span.text) if span.is_plain else [span]:
                if lines and self._fits(longer := phrase(lines[-1], piece), height, width):
                    lines[-1] = longer
                else:
                    lines.append((piece,))
        return lines


def _words(words: Phrase) -> list[Phrase]:
    """The phrase split at its spaces, with each sign of an equation kept on the word before it."""
    found: list[Phrase] = [()]
    for span in words:
        if not span.is_plain:
            found[-1] += (span,)
            continue
        first, *others = re.split(r"[ \t\r\n]+", span.text)
        found[-1] = phrase(found[-1], first)
        found += [phrase(other) for other in others]
    kept: list[Phrase] = []
    for word in filter(None, found):
        if kept and len(word) == 1 and word[0].text in _OPERATORS:
            kept[-1] = phrase(kept[-1], " ", word)
        else:
            kept.append(word)
    return kept


@lru_cache(maxsize=8192)
def _set(face: Typeface, words: Phrase, height: float) -> Block:
    """The marks, box and advance of a phrase set on one line in a font; cached."""
    line = _LineSetter(face, height)
    for span in words:
        line.add(span)
    return Block(tuple(line.marks), Box.around(line.corners), line.x)


class _LineSetter:
    """A phrase while it is being set."""

    def __init__(self, face: Typeface, height: float) -> None:
        self.face = face
        self.height = height
        self.slant = face.main.slant
        self.gap = max(_GAP * height, _LEAST_GAP_MM)
        self.marks: list[Mark] = []
        self.corners: list[complex] = []
        self.x = 0.0
        self.reach = -math.inf
        """The right end of all the ink so far."""

    def add(self, span: Span) -> None:
        """Sets a span after those before it: its text, its bar, then its indices."""
        base = _measured(self.face, span.text)
        height, small, before = self.height, self.height * INDEX, self.reach
        start = max(self.x, before + self.gap - base.left * height)
        self._put(base, start, 0, height)
        if span.is_plain:
            return
        (first, own), *others = index_parts(span.sub) or [("", "")]
        sub, sup = _measured(self.face, first), _measured(self.face, span.sup)
        bar_end = self._bar(base, start, before) if span.bar and base.text.strip() else -math.inf

        def put_index(run: _Run, level: float, clear_of: float) -> None:
            low = (level + run.box.low.imag * small - self.gap) / height
            high = (level + run.box.high.imag * small + self.gap) / height
            ink = start + _right_end(self.face, base.text, round(low, 2), round(high, 2)) * height
            tucked = start + (base.right - _TUCK) * height if base.text.strip() else start
            edge = max(ink, tucked, clear_of) + self.gap
            self._put(run, edge - run.left * small, level, small)

        if sub.text.strip():
            put_index(sub, _LOWERED * height, before)
            self._append(own, _SECOND_LOWERED, _SECOND_INDEX)
        for letters, second in others:
            self._append(letters, _LOWERED, INDEX)
            self._append(second, _SECOND_LOWERED, _SECOND_INDEX)
        if sup.text.strip():
            over_sub = _LOWERED * height + (sub.box.high.imag - sup.box.low.imag) * small + self.gap
            put_index(sup, max(_RAISED * height, over_sub), max(before, bar_end))

    def _append(self, text: str, level: float, share: float) -> None:
        """Sets more of a lower index after all the ink so far."""
        if text.strip():
            run, size = _measured(self.face, text), share * self.height
            self._put(run, self.reach + self.gap - run.left * size, level * self.height, size)

    def _put(self, run: _Run, x: float, level: float, size: float) -> None:
        """Sets a run at `x` with its baseline at `level`, and notes how far the line now reaches."""
        self.x = max(self.x, x + run.advance * size)
        if run.text.strip():
            at = complex(x + self.slant * level, level)
            self.marks.append(Text(at, run.text, size))
            self.corners += [at + run.box.low * size, at + run.box.high * size]
            self.reach = max(self.reach, x + run.right * size)

    def _bar(self, run: _Run, start: float, before: float) -> float:
        """Draws the vector bar over a run of text, and returns the x of its right end."""
        radius = WIDTHS_MM["thin"] / 2
        level = run.box.high.imag * self.height + _BAR_GAPS * self.gap + radius
        spare = max(0, _LEAST_BAR - (run.right - run.left)) / 2
        left = max(start + (run.left - spare) * self.height, before + self.gap) + radius
        right = max(left + radius, start + (run.right + spare) * self.height - radius)
        ends = [complex(x + self.slant * level, level) for x in (left, right)]
        self.marks.append(Line(ends[0], ends[1]))
        self.corners += Box.around(ends).grown(radius).corners
        self.reach = max(self.reach, right + radius)
        return right + radius


@lru_cache(maxsize=8192)
def _measured(face: Typeface, text: str) -> _Run:
    """A text's measures at a height of 1."""
    text = face.readable(text)
    if not text:
        return _Run(text, 0.0, Box(0j, 0j), math.inf, -math.inf)
    advances, lefts, rights, wests, easts, lows, highs = zip(*map(face.ink, text), strict=True)
    starts: list[float] = []
    for run in face.runs(text):
        starts += accumulate(advances[len(starts) : len(starts) + len(run.text) - 1], initial=run.start)
    left, west = min(map(add, starts, lefts)), min(map(add, starts, wests))
    right, east = max(map(add, starts, rights)), max(map(add, starts, easts))
    box = Box(complex(west, min(lows)), complex(east, max(highs))) if left < right else Box(0j, 0j)
    return _Run(text, face.advance(text), box, left, right)


@lru_cache(maxsize=8192)
def _right_end(face: Typeface, text: str, low: float, high: float) -> float:
    """How far along the slope a text's ink reaches between two levels."""
    end = -math.inf
    for (x, glyph), character in zip(reversed(list(face.placed(text))), reversed(text), strict=True):
        if x + face.ink(character)[2] > end:
            end = max(end, x + glyph.extent(face.main.slant, low, high)[1])
    return end
