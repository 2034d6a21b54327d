"""A sheet as a DXF that KOMPAS should read: R2000, cp1251, mm of paper, and only the plainest entities.

The header, tables and objects are ezdxf's, built once by tools/build_dxf_skeleton.py, because importing
ezdxf takes as long as drawing all the sheets. The skeleton has a blank `@name@` for each of a sheet's own
values, and `@@` sets off its two repeated parts: a layer's record, and an entity's handle and owner.
"""

import cmath
import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from pathlib import Path

import numpy as np

from planmaker.drawing.canvas.marks import Arc, Circle, Line, Mark, Pen, Polyline, Sheet, Solid, Text
from planmaker.drawing.text.typeface import Typeface, typeface
from planmaker.geometry import Box
from planmaker.output.pens import curves
from planmaker.resources import TEMPLATES

SKELETON = TEMPLATES / "skeleton.dxf"
FIRST_HANDLE = 0x100
"""The handle of a sheet's first record: greater than every handle in the skeleton."""

LINE_TYPES: dict[Pen, tuple[str, int]] = {
    "main": ("K5LT_BASIC", 60),
    "thin": ("K5LT_THIN", 18),
    "axis": ("K5LT_AXLED", 18),
    "dashed": ("K5LT_DASHED", 18),
}
"""KOMPAS's names for its line styles, and their weights in hundredths of a mm."""

# LibreCAD picks a font by the style's name, other programs by the style's file. This pair suits both.
STYLE = "lc_opengost-br"
_KOMPAS_FONT = "gost_bu.ttf"

CODE_PAGE = "cp1251"
_WEIGHTS = (5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 53, 60, 70, 80, 90, 100, 106, 120, 140, 158, 200, 211)
"""The only line weights that DXF allows."""
_TEXT_LAYER = "text"
_RED = 1
_LONGEST_TEXT = 250
_SHORTEST_FITTED = 4
_ARROWS = "←↑→↓↺↻"
"""CAD fonts tend to lack these, so they are always drawn as strokes."""
_REPLACED = {"^": "^ ", "−": "-", "–": "-", "—": "-"}
"""A caret is DXF's own escape, and KOMPAS is reported not to show dashes."""
_BREAKS = re.compile(rf"(?<=%)(?=[%<])|(?<=[\\{_ARROWS}])|(?=[{_ARROWS}])")
"""Readers disagree on how to escape `%%d`, `\\P` and the like, so a text is cut in two inside them."""

_Entity = tuple[str, str, int, str]
"""Its type, line type, line weight, and own group codes."""


def dxf_bytes(sheet: Sheet, strokes: bool = False) -> bytes:
    """A sheet as the bytes of a DXF file. With `strokes`, text is drawn as polylines that need no font."""
    letters = typeface(sheet.font)
    placed = [
        (_TEXT_LAYER if isinstance(mark, Text) else mark.layer or "0", mark.alert, entity)
        for mark in sheet.marks
        for entity in _entities(mark, letters, strokes)
    ]
    layers = sorted({layer for layer, _, _ in placed} - {"0"})
    head, layer_record, middle, identity, tail = _skeleton()
    before, _, after = identity.partition("@handle@")
    red = f" 62\n{_RED}\n"
    entities = [
        f"  0\n{kind}\n{before}{handle:X}{after}100\nAcDbEntity\n  8\n{layer}\n"
        f"  6\n{line_type}\n{red if alert else ''}370\n{weight}\n{codes}"
        for handle, (layer, alert, (kind, line_type, weight, codes)) in enumerate(
            placed, FIRST_HANDLE + len(layers)
        )
    ]
    records = [
        _filled(layer_record, {"handle": f"{handle:X}", "layer": layer})
        for handle, layer in enumerate(layers, FIRST_HANDLE)
    ]
    box = _extents(sheet.marks, letters)
    values = {
        "left": box.low.real, "bottom": box.low.imag, "right": box.high.real, "top": box.high.imag,
        "width": sheet.width, "height": sheet.height,
        "view": 1.05 * sheet.height, "middle_x": sheet.width / 2, "middle_y": sheet.height / 2,
        "font": _escaped(Path(sheet.font).name) if sheet.font else _KOMPAS_FONT, "oblique": _oblique(letters),
        "layer_count": len(layers) + 2, "seed": f"{FIRST_HANDLE + len(layers) + len(placed):X}",
    }  # fmt: skip
    text = "".join(
        [_filled(head, values), *records, _filled(middle, values), *entities, _filled(tail, values)]
    )
    return text.replace("\n", "\r\n").encode(CODE_PAGE)


@cache
def _skeleton() -> list[str]:
    """The parts of an empty DXF: head, a layer's record, middle, an entity's identity, and tail."""
    return SKELETON.read_text("ascii").split("@@")


def _filled(text: str, values: Mapping[str, object]) -> str:
    """A part of the skeleton with its `@name@` blanks filled in."""
    return re.sub(r"@(\w+)@", lambda blank: str(values[blank[1]]), text)


def _extents(marks: Sequence[Mark], letters: Typeface) -> Box:
    """The box that holds all the marks."""
    points: list[complex] = []
    for mark in marks:
        if isinstance(mark, Text):
            up = cmath.rect(mark.height, mark.angle) * 1j
            end = mark.at - 1j * up * letters.advance(mark.text) * mark.squeeze
            points += mark.at, end, mark.at + up, end + up
        elif isinstance(mark, Line):
            points += mark.start, mark.end
        else:
            points += curves(mark) if isinstance(mark, Circle | Arc) else mark.points
    array = np.array(points or [0j])
    return Box(complex(array.real.min(), array.imag.min()), complex(array.real.max(), array.imag.max()))


def _entities(mark: Mark, letters: Typeface, strokes: bool) -> Iterator[_Entity]:
    """The DXF entities that draw a mark. With `strokes`, a text becomes polylines."""
    match mark:
        case Line():
            ends = _point(0, mark.start) + _point(1, mark.end)
            yield "LINE", *LINE_TYPES[mark.pen], f"100\nAcDbLine\n{ends}"
        case Polyline() if len(mark.points) > 1:
            yield "LWPOLYLINE", *LINE_TYPES[mark.pen], _polyline(mark.points, mark.closed)
        case Circle() | Arc() if mark.end - mark.start > math.tau - 1e-7:
            yield "CIRCLE", *LINE_TYPES[mark.pen], _circle(mark)
        case Arc():
            start, end = math.degrees(mark.start) % 360, math.degrees(mark.end) % 360
            angles = f"100\nAcDbArc\n 50\n{start:.6f}\n 51\n{end:.6f}\n"
            yield "ARC", *LINE_TYPES[mark.pen], _circle(mark) + angles
        case Solid():
            for i in range(1, len(mark.points) - 1):
                corners = [mark.points[k] for k in (0, i, i + 1, i + 1)]
                codes = "".join(_point(k, corner) for k, corner in enumerate(corners))
                yield "SOLID", *LINE_TYPES["thin"], "100\nAcDbTrace\n" + codes
        case Text():
            yield from _strokes(mark, letters) if strokes else _texts(mark, letters)


def _point(index: int, point: complex) -> str:
    """The group codes of an entity's point number `index`."""
    return f" 1{index}\n{point.real:.6f}\n 2{index}\n{point.imag:.6f}\n 3{index}\n0.0\n"


def _circle(mark: Circle | Arc) -> str:
    """The group codes of a centre and a radius."""
    return f"100\nAcDbCircle\n{_point(0, mark.centre)} 40\n{mark.radius:.6f}\n"


def _polyline(points: Sequence[complex], closed: bool) -> str:
    """The group codes of a polyline's vertices."""
    vertices = "".join([f" 10\n{point.real:.4f}\n 20\n{point.imag:.4f}\n" for point in points])
    # 128 runs the dashes on through the vertices; a curve of short pieces would otherwise look solid.
    return f"100\nAcDbPolyline\n 90\n{len(points)}\n 70\n{128 + closed}\n{vertices}"


def _strokes(mark: Text, letters: Typeface) -> Iterator[_Entity]:
    """A text as polylines, each with the line weight nearest to its pen's."""
    line_type, thin = LINE_TYPES["thin"]
    for pen, traces in letters.geometry(mark):
        weight = min(_WEIGHTS, key=lambda weight: abs(weight - 100 * pen)) if pen else thin
        for trace in traces:
            yield "LWPOLYLINE", line_type, weight, _polyline(trace, False)


def _texts(mark: Text, letters: Typeface) -> Iterator[_Entity]:
    """The DXF entities that set a text.

    Words are fitted between their two ends, so that they keep their width in any font. A label of a few
    characters is not: fitting would distort it more than another font does.
    """
    along = cmath.rect(mark.height * mark.squeeze, mark.angle)
    for text, offset, width, codes in _text_codes(letters, mark.text, mark.height, mark.angle, mark.squeeze):
        start = mark.at + along * offset
        if text in _ARROWS:
            yield from _strokes(replace(mark, at=start, text=text), letters)
        else:
            fit = f" 72\n5\n{_point(1, start + along * width)}" if len(text) >= _SHORTEST_FITTED else ""
            yield "TEXT", *LINE_TYPES["thin"], f"100\nAcDbText\n{_point(0, start)}{codes}{fit}100\nAcDbText\n"


@lru_cache(maxsize=4096)
def _text_codes(
    letters: Typeface, whole: str, height: float, angle: float, squeeze: float
) -> list[tuple[str, float, float, str]]:
    """A text's pieces, each with its offset and width in heights, and the codes that hold at any place."""
    found, offset = [], 0.0
    for piece in _pieces(letters.readable(whole)):
        if text := piece.strip():
            indent = letters.advance(piece[: len(piece) - len(piece.lstrip())])
            codes = (
                f" 40\n{height:.4f}\n  1\n{_escaped(text)}\n 50\n{math.degrees(angle) % 360:.4f}\n"
                f" 41\n{squeeze:.4f}\n 51\n{_oblique(letters)}\n  7\n{STYLE}\n"
            )
            found.append((text, offset + indent, letters.advance(text), codes))
        offset += letters.advance(piece)
    return found


def _pieces(text: str) -> Iterator[str]:
    """A text cut where a reader would see an escape, and into lengths that DXF allows."""
    for piece in _BREAKS.split(text):
        while piece:
            count = min(len(piece), _LONGEST_TEXT)
            while len(_escaped(piece[:count])) > _LONGEST_TEXT:
                count -= 1
            yield piece[:count]
            piece = piece[count:]


def _escaped(text: str) -> str:
    """A text as DXF stores it: a character that cp1251 lacks becomes a Unicode escape."""
    return "".join(map(_escaped_character, text))


@cache
def _escaped_character(character: str) -> str:
    """A character as DXF stores it: itself, its replacement, or a Unicode escape."""
    if character.encode(CODE_PAGE, "ignore") or character in _REPLACED:
        return _REPLACED.get(character, character)
    return f"\\U+{ord(character):04X}"


def _oblique(letters: Typeface) -> int:
    """The slant to give text: KOMPAS's font is upright and needs one; the user's own font gets none."""
    return 15 if letters.main is typeface().main else 0
