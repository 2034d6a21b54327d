"""Reads a finished figure as a person would, from the places of its marks: words, tables, underlines, arrows.

Nothing here knows how a figure is laid out. Symbols come back in the note's flat form, such as `R_{12}^{n}`.
"""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

from planmaker.drawing.canvas.marks import Arc, Line, Mark, Polyline, Solid, Text
from planmaker.drawing.text.lettering import INDEX
from planmaker.drawing.text.typeface import typeface
from planmaker.geometry import cross

NUMBER = r"−?\d+(?:[,.]\d+)?"
SYMBOL = r"[^\W\d_](?:_\{[^}]*\})?(?:\^\{[^}]*\})?"
CLOCKWISE, COUNTER_CLOCKWISE = "↻", "↺"
_LETTER_GAP = 0.3
"""Marks further apart than this, in heights of their letters, are separate labels."""
_INDEX_SHIFT = 0.75
"""An index is raised or lowered less than this. A scale factor under a large heading is further off."""


@dataclass
class Label:
    """Text that stands together on one baseline."""

    text: str
    left: float
    right: float
    level: float
    height: float

    @property
    def middle(self) -> float:
        return (self.left + self.right) / 2


def labels(marks: Iterable[Mark]) -> list[Label]:
    found: list[Label] = []
    for mark in marks:
        if not isinstance(mark, Text):
            continue
        text, left, level = mark.text.replace("\u00a0", " "), mark.at.real, mark.at.imag
        right = left + typeface().advance(mark.text) * mark.height * mark.squeeze
        last = found[-1] if found else None
        near = last and last.left <= left <= last.right + _LETTER_GAP * last.height
        on_line = near and abs(level - last.level) < _INDEX_SHIFT * last.height
        index = on_line and mark.height < 1.01 * INDEX * last.height
        if index and level < last.level and re.search(r"_\{[^}]*\}$", last.text):
            last.text = f"{last.text[:-1]}{text}}}"  # A second-level index, or more of the first after it.
        elif index:
            last.text += f"{'_' if level < last.level else '^'}{{{text}}}"
        elif near and math.isclose(level, last.level, abs_tol=1e-6) and mark.height == last.height:
            last.text += text
        else:
            found.append(last := Label(text, left, right, level, mark.height))
        last.right = max(last.right, right)
    return found


def text_in(marks: Iterable[Mark]) -> str:
    """All the words on one line. A sign that is repeated after a line break stands once."""
    return re.sub(r"([=+−·]) \1 ", r"\1 ", " ".join(" ".join(each.text for each in labels(marks)).split()))


def value_of(printed: str) -> float:
    return float(printed.replace(",", ".").replace("−", "-"))


def shows(printed: str, value: float, places: int | None = None) -> bool:
    """Whether a printed number is `value` to `places` decimals, or else to four significant figures."""
    shown = value_of(printed)
    if places is None:
        places = max(0, 3 - math.floor(math.log10(abs(shown)))) if shown else 9
    return abs(shown - value) <= 0.5001 * 10.0**-places


def rounds(printed: str, value: float) -> bool:
    """Whether a printed number is `value` rounded at its own last figure. A whole one may end in tens."""
    whole, _, fraction = printed.lstrip("−").replace(",", ".").partition(".")
    zeros = min(len(whole) - len(whole.rstrip("0")), max(0, len(whole) - 3))
    return shows(printed, value, len(fraction) or -zeros)


def arrow_sense(arc: Arc, head: Solid) -> int:
    """1 if the head points counter-clockwise round the arc's centre, else -1."""
    middle = sum(head.points) / len(head.points)
    tip = max(head.points, key=lambda point: abs(point - middle))
    return 1 if cross(middle - arc.centre, tip - middle) > 0 else -1


def tables(marks: Iterable[Mark]) -> Iterator[list[list[str]]]:
    """The cells of each ruled table. A cell with a curved arrow ends in ↻ or ↺."""
    marks = list(marks)
    words, ruled = labels(marks), [mark for mark in marks if mark.layer == "tables"]
    for frame in (mark for mark in ruled if isinstance(mark, Polyline) and mark.closed):
        xs, ys = ({round(getattr(p, axis), 4) for p in frame.points} for axis in ("real", "imag"))
        whole = (min(xs), max(xs), min(ys), max(ys))
        for rule in (m for m in ruled if isinstance(m, Line) and _within(whole, (m.start + m.end) / 2)):
            if math.isclose(rule.start.real, rule.end.real):
                xs.add(round(rule.start.real, 4))
            else:
                ys.add(round(rule.start.imag, 4))
        yield [
            [_cell((*across, *up), words, ruled) for across in pairwise(sorted(xs))]
            for up in reversed(list(pairwise(sorted(ys))))
        ]


def _within(box: tuple[float, ...], point: complex) -> bool:
    return box[0] < point.real < box[1] and box[2] < point.imag < box[3]


def _cell(box: tuple[float, ...], words: list[Label], ruled: list[Mark]) -> str:
    text = " ".join(each.text for each in words if _within(box, complex(each.middle, each.level)))
    for arc in (mark for mark in ruled if isinstance(mark, Arc) and _within(box, mark.centre)):
        head = next(mark for mark in ruled if isinstance(mark, Solid) and _within(box, mark.points[0]))
        text += COUNTER_CLOCKWISE if arrow_sense(arc, head) > 0 else CLOCKWISE
    return text


@dataclass(frozen=True)
class EquationColumn:
    """A term of a polygon's equation, with all that stands under it."""

    symbol: str
    underlines: int
    direction: str
    newtons: str
    segment: str
    millimetres: str


def equation_columns(marks: Iterable[Mark]) -> Iterator[EquationColumn]:
    """Each symbol under which are centred a number, the letters of a segment, and another number."""
    marks = list(marks)
    words = labels(marks)
    rules = [m for m in marks if isinstance(m, Line) and math.isclose(m.start.imag, m.end.imag)]
    for symbol in (each for each in words if re.fullmatch(SYMBOL, each.text)):
        under = sorted(
            (
                each
                for each in words
                if abs(each.middle - symbol.middle) < symbol.height / 2
                and 0 < symbol.level - each.level < 7.5 * symbol.height
            ),
            key=lambda each: -each.level,
        )
        texts = [each.text for each in under]
        direction = texts.pop(0) if texts and texts[0][0] in "∥⊥" else ""
        if texts[1:] and re.fullmatch(NUMBER, texts[1]):
            texts.insert(1, "")  # A force of zero has no segment.
        if len(texts) >= 3 and all(re.fullmatch(NUMBER, text) for text in (texts[0], texts[2])):
            underlines = sum(
                rule.start.real < symbol.middle < rule.end.real
                and under[0].level + under[0].height < rule.start.imag < symbol.level
                for rule in rules
            )
            yield EquationColumn(symbol.text, underlines, direction, *texts[:3])
