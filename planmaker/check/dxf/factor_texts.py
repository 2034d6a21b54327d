"""Scale factors as they are written on drawings: put together from separate texts, and read.

A factor is read whole or not at all, since a misread one would fail every point of a correct plan.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from planmaker.check.dxf.text_runs import TextRun
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.reading.syntax.spelling import latin, plain_signs

_MEASURE_OF_INDEX = {
    **dict.fromkeys("vVυνϑ", "velocity"),
    **dict.fromkeys("aAαwW", "acceleration"),
    **dict.fromkeys("fFpPRQ", "force"),
}
_LETTER = r"(?:^|(?<=[\s,;:(]))(?:mu|[μµmkKкК])_?\s?([^\s=_:]?)\d{0,2}\s*"
_HEAD = re.compile(_LETTER + "[=≈:]")
_OPENING = re.compile(_LETTER + "(?:[=≈:]|$)")
_ONE_MILLIMETRE = re.compile(r"(?<![\d.,])1 ?([мсmc][мm]) ?[=:≙-]([^;]*)")
_TIMES = r"(?:[*xXхХЧґ´∘\ue000-\uf8ff]|\.(?= ))"
"""Ч and ґ are the Symbol font's dot and cross in cp1251; KOMPAS has signs of its own in the private range."""
_EXPONENT = r"(?:\^|\*\*)? ?[({]? ?([-+]? ?\d\d?)(?: ?[)}])?"
_NUMBER = re.compile(
    rf"[ (]*(?:10(?=\^|\*\*|-){_EXPONENT}"
    rf"|(\d{{1,3}}(?: \d{{3}}){{1,2}}|\d{{0,9}}[.,]\d{{1,12}}|\d{{1,9}})"
    rf"(?:[eEеЕ]([-+]?\d\d?)| ?{_TIMES} ?10{_EXPONENT})?)\)?"
)
_UNIT = re.compile(r"[][ ()*/]*(?:(?:per|na|в) )?(mm|cm(?!m)|kn|m|n|c(?:e[ck])?)\.?\)?(?:\^?\(?-?([12])\)?)?")
_UNIT_LETTERS = str.maketrans("мсsнhкеа", "mccnnkea")
_IN_SI = {"m": 1.0, "cm": 0.01, "mm": 0.001, "n": 1.0, "kn": 1000.0}
_IN_MM = {"mm": 1.0, "cm": 10.0}

_LOWEST, _HIGHEST = -1.3, 1.45
"""In heights of the letter μ: the baselines of a denominator, and of an exponent in a numerator."""
_OFF_LINE = 0.15
_WIDEST_GAP, _SPACE = 1.5, 0.5
"""In the same heights: a gap that ends the formula, and one that separates two numbers."""
_MOST_PIECES = 80


@frozen
class WrittenFactor:
    measure: str
    """`velocity`, `acceleration` or `force`."""
    values: tuple[float, ...]
    """In SI units per mm; none if it was not read. With no units written, the inverse may be meant too."""


def factors_in(text: str) -> list[WrittenFactor]:
    """The factors in a text such as `μv = 2·10⁻² (м/с)/мм`, `Ka = aB/πb = 0,4` or `1 мм = 5 Н`."""
    text = _ONE_MILLIMETRE.sub(r" μ=\2/\1", plain_signs(text[:300]))
    parts, factors = _HEAD.split(text)[1:], []
    for index, body in zip(parts[::2], parts[1::2], strict=True):
        value, rest = _value(re.split("[=≈]", body.partition(";")[0])[-1])
        measure, values = _in_units(value, rest)
        if index or not values:
            measure = _MEASURE_OF_INDEX.get(latin(index), "")
        if measure:
            factors.append(WrittenFactor(measure, values))
    return factors


def _value(text: str) -> tuple[float, str]:
    """The number or the fraction that a text begins with, or 0; and the rest of the text."""

    def number(found: re.Match[str]) -> float:
        exponent = (found[1] or found[3] or found[4] or "0").replace(" ", "")
        return float(f"{(found[2] or '1').replace(' ', '').replace(',', '.')}e{exponent}")

    if not (upper := _NUMBER.match(text)):
        return 0.0, text
    rest = text[upper.end() :].lstrip()
    if rest.startswith(("/", ":")) and (lower := _NUMBER.match(rest, 1)):
        return number(lower) and number(upper) / number(lower), rest[lower.end() :]
    return number(upper), rest


def _in_units(value: float, text: str) -> tuple[str, tuple[float, ...]]:
    """The measure that the units tell, and the value in SI per mm. Only words may follow the units."""
    text, end, units, measure = text.lower().translate(_UNIT_LETTERS), 0, [], ""
    while (found := _UNIT.match(text, end)) and not re.match(r"[^\W\dmcn]", text[found.end() :]):
        end = found.end()
        units.append(found[1] if found[1] in _IN_SI else "s")
        if units[-1] == "s":
            measure = "acceleration" if found[2] == "2" or measure else "velocity"
    sizes = [unit for unit in units if unit != "s"]
    measure = "force" if {"n", "kn"} & set(sizes) else measure
    words_follow = re.match(r"[])\s]*(?:$|[.,](?!\d)|\(?[^\W\d]{3})", text[end:])
    if not (value and words_follow) or len(sizes) > 2 or (units and not measure):
        return measure, ()
    if not sizes:
        return measure, (value, 1 / value)
    first, second = (*sizes, "mm")[:2]
    if first in _IN_MM and sizes[1:] and (second not in _IN_MM or units[1] != "s"):
        return measure, (_IN_SI[second] / value / _IN_MM[first],)
    return measure, (value * _IN_SI[first] / _IN_MM[second],) if second in _IN_MM else ()


def with_factors_joined(runs: Sequence[TextRun]) -> tuple[list[TextRun], list[TextRun]]:
    """Each scale factor's pieces as one text, with `^` for exponents and `/` for fractions; and the rest."""
    places = np.array([run.at for run in runs], complex)
    formulas, used = [], set[int]()
    for index in sorted(range(len(runs)), key=lambda index: (runs[index].at / runs[index].along).real):
        first = runs[index]
        if index in used or not _OPENING.search(first.text):
            continue
        local = (places - first.at) / first.along
        row = np.flatnonzero((local.real > 0) & (local.imag > _LOWEST) & (local.imag < _HIGHEST))
        row = row[local.real[row].argsort()][:_MOST_PIECES]
        pieces = []
        for i in row.tolist():
            at, size = local.item(i), runs[i].along / first.along
            if i not in used and abs(size.imag) < 0.02 < size.real < 1.3:
                pieces.append(_Piece(i, runs[i].text, at, size.real, at.real + size.real * runs[i].advance))
        text, taken = _formula(first, pieces)
        if factors_in(text):
            own = [index, *(piece.index for piece in taken)]
            ink = Box.around((at - first.at) / first.along for i in own for at in runs[i].box.corners)
            formulas.append(replace(first, text=text, ink=ink, advance=ink.high.real))
            used.update(own)
    return formulas, [run for index, run in enumerate(runs) if index not in used]


@frozen
class _Piece:
    """A text to the right of a factor's letter, in that letter's coordinates."""

    index: int
    text: str
    at: complex
    size: float
    end: float


def _formula(first: TextRun, pieces: Sequence[_Piece]) -> tuple[str, list[_Piece]]:
    """The text that a first piece begins, and the other pieces in it."""
    text, end, width, taken = first.text, first.advance, first.advance, list[_Piece]()
    for group in _groups(pieces):
        # The drawing's font may be wider than ours, and the more so the longer the piece before.
        gap = group[0].at.real - end - 0.2 * width
        if gap > _WIDEST_GAP or ("=" in text and group[0].text[0] in "μµ"):
            break
        upper, lower = ([p for p in group if side * p.at.imag > _OFF_LINE] for side in (1, -1))
        if "=" in text and upper and lower and max(piece.size for piece in group) > 0.6:
            text += f" ({_in_line(upper, upper[0].at.imag)})/({_in_line(lower, lower[0].at.imag)})"
        elif group := [piece for piece in group if -0.7 < piece.at.imag < 1 and piece.at.real < end + 3]:
            apart = gap > _SPACE and text[-1].isdigit() and group[0].text[0].isdigit()
            text += (" " if apart else "") + _in_line(group, 0)
        if group:
            end = max(piece.end for piece in group)
            width = end - group[0].at.real
            taken += group
    return text, taken


def _groups(pieces: Sequence[_Piece]) -> list[list[_Piece]]:
    """Pieces of text in groups: each on the baseline alone, and neighbours off it together."""
    groups: list[list[_Piece]] = []
    for piece in pieces:
        both_off_line = groups and all(abs(each.at.imag) > _OFF_LINE for each in (piece, groups[-1][-1]))
        if both_off_line and piece.at.real <= max(each.end for each in groups[-1]) + _WIDEST_GAP:
            groups[-1].append(piece)
        else:
            groups.append([piece])
    return groups


def _in_line(pieces: Sequence[_Piece], baseline: float) -> str:
    """Pieces of text as one string, with `^` before each raised run."""
    text, was_raised = "", False
    for piece in pieces:
        raised = piece.at.imag > baseline + _OFF_LINE
        text += f"^{piece.text}" if raised and not was_raised else piece.text
        was_raised = raised
    return text
