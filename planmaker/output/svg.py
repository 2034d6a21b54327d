"""A sheet or bare marks as SVG, in mm, with real text. A mark's tag becomes its data- attributes."""

import math
from base64 import b64encode
from collections import defaultdict
from collections.abc import Iterable, Sequence
from html import escape
from io import BytesIO

from planmaker.drawing.canvas.marks import WIDTHS_MM, Circle, Line, Mark, Polyline, Sheet, Solid, Text
from planmaker.drawing.text.glyphs import refusing
from planmaker.drawing.text.stroke_font import StrokeFace
from planmaker.drawing.text.typeface import Face, Typeface, typeface
from planmaker.output.pens import RED, Stroked, curves, dashes

FONT_FILE = StrokeFace.path
"""The font that a page must serve to show `svg_elements`."""

_RED = "#" + "".join(f"{round(255 * part):02x}" for part in RED)
_TEXT_STYLE = "font-kerning:none;font-variant-ligatures:none;text-rendering:geometricPrecision"


def svg_text(sheet: Sheet) -> str:
    """A whole SVG document, on white and with its fonts embedded. A mark's (x, y) is (x, −y) in it."""
    letters = typeface(sheet.font)
    used: dict[Face, set[str]] = defaultdict(set)
    elements = [_element(mark, letters, used) for mark in sheet.marks]
    left, top, width, height = (f"{n:.3f}" for n in (0, -sheet.height, sheet.width, sheet.height))
    head = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="{left} {top} {width} {height}" stroke-linecap="round" stroke-linejoin="round" '
        f'font-family="{_family(letters.main)},sans-serif" style="{_TEXT_STYLE}">',
        f"<style>{''.join(_font_face(face, text) for face, text in used.items())}</style>",
        f'<rect x="{left}" y="{top}" width="{width}" height="{height}" fill="#fff"/>',
    ]
    return "\n".join([*head, *elements, "</svg>\n"])


def svg_elements(marks: Iterable[Mark]) -> str:
    """The marks alone as SVG elements, in our lettering, for a page with its own `svg` and styles."""
    letters = typeface(None)
    used: dict[Face, set[str]] = defaultdict(set)
    return "".join([_element(mark, letters, used) for mark in marks])


def _element(mark: Mark, letters: Typeface, used: dict[Face, set[str]]) -> str:
    """The SVG element of a mark. The characters that it sets are added to `used`."""
    colour = _RED if mark.alert else "#000"
    if isinstance(mark, Text):
        return f'<text{_data(mark)} fill="{colour}" {_text(mark, letters, used)}</text>'
    if isinstance(mark, Solid):
        return f'<polygon{_data(mark)} points="{_points(mark.points)}" fill="{colour}"/>'
    pattern = " ".join([f"{piece:.3f}" for piece in dashes(mark)])
    dashed = f' stroke-dasharray="{pattern}"' if pattern else ""
    pen = f'fill="none" stroke="{colour}" stroke-width="{WIDTHS_MM[mark.pen]}"{dashed}'
    return f"<{_shape(mark)}{_data(mark)} {pen}/>"


def _shape(mark: Stroked) -> str:
    """An element's name and the attributes of its geometry."""
    match mark:
        case Line(start=a, end=b):
            return f'line x1="{a.real:.3f}" y1="{-a.imag:.3f}" x2="{b.real:.3f}" y2="{-b.imag:.3f}"'
        case Polyline():
            return f'{"polygon" if mark.closed else "polyline"} points="{_points(mark.points)}"'
        case Circle():
            return f'circle cx="{mark.centre.real:.3f}" cy="{-mark.centre.imag:.3f}" r="{mark.radius:.3f}"'
    points = curves(mark)
    return f'path d="M{_points(points[:1])}C{_points(points[1:])}"'


def _points(points: Sequence[complex]) -> str:
    """Points as SVG's list of `x,y`, with y pointing down."""
    return " ".join([f"{point.real:.3f},{-point.imag:.3f}" for point in points])


def _data(mark: Mark) -> str:
    """The `data-` attributes by which the page finds a mark: its layer and its tag."""
    found = f' data-layer="{escape(mark.layer)}"' if mark.layer else ""
    if tag := mark.tag:
        name = "".join(filter(str.isprintable, tag.name))
        found += f' data-name="{escape(name)}"' if name else ""
        found += "" if tag.link is None else f' data-link="{tag.link}"'
        found += "" if tag.step is None else f' data-step="{tag.step}"'
    return found


def _text(mark: Text, letters: Typeface, used: dict[Face, set[str]]) -> str:
    """The rest of a `text` element after its opening: its position, attributes and characters."""
    place = f'x="{mark.at.real:.3f}" y="{-mark.at.imag:.3f}"'
    if mark.angle or mark.squeeze != 1:
        turn = f"rotate({-math.degrees(mark.angle):.3f}) scale({mark.squeeze:.4f} 1)"
        place = f'transform="translate({_points([mark.at])}) {turn}"'
    content, reached = "", 0.0
    for face, run, start, end in letters.runs(mark.text):
        used[face].update(run)
        if face is letters.main and start == reached:
            content += escape(run)
        else:
            size = f'font-size="{mark.height * face.em:.3f}" dx="{mark.height * (start - reached):.3f}"'
            content += f'<tspan font-family="{_family(face)},sans-serif" {size}>{escape(run)}</tspan>'
        reached = end
    return f'{place} font-size="{mark.height * letters.main.em:.3f}" xml:space="preserve">{content}'


def _family(face: Face) -> str:
    """A font's family name in quotes, safe for CSS."""
    return "'" + "".join(c for c in face.family if c.isalnum() or c == " ") + "'"


def _font_face(face: Face, characters: set[str]) -> str:
    """The CSS that embeds a font: ours whole, and another, which may be megabytes, only as far as used."""
    content = FONT_FILE.read_bytes() if face.path == FONT_FILE else _subset(face, characters)
    source = f"url(data:font/ttf;base64,{b64encode(content).decode()})"
    return f"@font-face{{font-family:{_family(face)};src:{source}}}"


def _subset(face: Face, characters: set[str]) -> bytes:
    """A font's file cut down to these characters."""
    from fontTools.subset import Options, Subsetter
    from fontTools.ttLib import TTFont

    stream = BytesIO()
    with refusing("font_unreadable", face.path):
        font = TTFont(BytesIO(face.path.read_bytes()), fontNumber=0, recalcTimestamp=False)
        kept = ("cmap", "glyf", "head", "hhea", "hmtx", "loca", "maxp", "name", "OS/2", "post")
        subsetter = Subsetter(
            Options(hinting=False, drop_tables=[tag for tag in font.reader.tables if tag not in kept])
        )
        subsetter.populate(unicodes=sorted(map(ord, characters)))
        subsetter.subset(font)
        font.save(stream)
    return stream.getvalue()
