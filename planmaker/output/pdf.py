"""Sheets as a vector PDF with real, embedded text.

reportlab keeps the document and the fonts. Paths are written as PDF operators here, in mm, because its
drawing calls take several times as long.
"""

import cmath
from collections.abc import Callable, Iterable, Sequence
from contextlib import nullcontext
from functools import cache, partial
from hashlib import sha256
from io import BytesIO
from pathlib import Path
from threading import Lock

from reportlab import rl_config
from reportlab.pdfbase.pdfdoc import PDFArray, PDFDictionary, PDFName, PDFStream, PDFZCompress
from reportlab.pdfbase.pdfmetrics import getFont, registerFont
from reportlab.pdfbase.ttfonts import TTFont
from reportlab.pdfgen.canvas import Canvas

from planmaker.drawing.canvas.marks import WIDTHS_MM, Line, Mark, Polyline, Sheet, Solid, Text
from planmaker.drawing.text.glyphs import refusing
from planmaker.drawing.text.typeface import Face, typeface
from planmaker.output.pens import POINTS_PER_MM, RED, Stroked, curves, dashes

# ASCII85 makes the file a quarter larger, and reportlab encodes it in slow pure Python.
rl_config.useA85 = 0

_SAVING = Lock()
"""Held while a canvas is saved: all documents cut their subsets through one reader of the font."""


def pdf_bytes(sheets: Sequence[Sheet], title: str = "") -> bytes:
    """The sheets as one PDF, a page for each at its true size."""
    font = sheets[0].font if sheets else None
    canvas = new_canvas(title, font_name(typeface(font).main.path))
    for sheet in sheets:
        canvas.setPageSize((sheet.width * POINTS_PER_MM, sheet.height * POINTS_PER_MM))
        draw_marks(canvas, sheet.marks, sheet.font)
        _finish_page(canvas)
    return canvas_bytes(canvas, font)


def _finish_page(canvas: Canvas) -> None:
    """Ends a page and compresses it at once. reportlab would hold every page as text until the save."""
    canvas.showPage()
    page = canvas._doc.Pages.pages[-1]
    filters = PDFDictionary({"Filter": PDFArray([PDFName(PDFZCompress.pdfname)])})
    page.Contents = PDFStream(filters, PDFZCompress.encode(page.stream))
    page.stream = None


def new_canvas(title: str, first_font: str, language: str | None = None) -> Canvas:
    """A canvas for an undated PDF that prints at true size. `first_font` is a name from `font_name`."""
    canvas = Canvas(
        BytesIO(), invariant=True, pageCompression=True, initialFontName=first_font, lang=language
    )
    canvas.setTitle(" ".join(title.encode(errors="replace").decode().split()))
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator("planmaker")
    canvas.setViewerPreference("PrintScaling", "None")
    return canvas


def canvas_bytes(canvas: Canvas, font: str | None) -> bytes:
    """The finished PDF's bytes. `font` is the user's own, which is refused if it cannot be embedded."""
    with _SAVING, refusing("font_not_embeddable", typeface(font).main.path) if font else nullcontext():
        return bytes(canvas.getpdfdata())


def draw_marks(canvas: Canvas, marks: Iterable[Mark], font: str | None = None) -> None:
    """Draws marks, in mm, on a canvas in points, from its origin. `font` is the path of the user's font."""
    code = [f"q {POINTS_PER_MM:.9f} 0 0 {POINTS_PER_MM:.9f} 0 0 cm 1 J 1 j 0 G 0 g"]
    alert, pen = False, ""
    shown = cache(partial(_shown, canvas))  # Most labels and indices come many times.
    for mark in marks:
        if mark.alert != alert:
            alert = mark.alert
            code.append("{0} {1} {2} RG {0} {1} {2} rg".format(*RED) if alert else "0 G 0 g")
        if isinstance(mark, Text):
            code.append(_text(shown, mark, font))
        elif isinstance(mark, Solid):
            code.append(_polygon(mark.points) + " f" if mark.points else "")
        else:
            wanted = f"{WIDTHS_MM[mark.pen]} w [{' '.join(f'{piece:.4f}' for piece in dashes(mark))}] 0 d"
            if wanted != pen:
                code.append(pen := wanted)
            code.append(_stroke(mark))
    canvas.addLiteral("\n".join([*code, "Q"]))


@cache
def font_name(path: Path) -> str:
    """Registers a font with reportlab, and gives the name that it goes by there."""
    with refusing("font_not_embeddable", path):
        content = path.read_bytes()
        name = sha256(content).hexdigest()[:16]
        font = TTFont(name, BytesIO(content))
    # reportlab takes two files with one PostScript name for the same font.
    font.face.name += b"-" + name[:6].encode()
    registerFont(font)
    return name


def _xy(point: complex) -> str:
    """A point as the two numbers of a PDF operator."""
    return f"{point.real:.4f} {point.imag:.4f}"


def _polygon(points: Sequence[complex]) -> str:
    """The operators of a path through these points."""
    return _xy(points[0]) + " m" + "".join([f" {_xy(point)} l" for point in points[1:]])


def _stroke(mark: Stroked) -> str:
    """The operators that draw a line, polyline, circle or arc with the current pen."""
    match mark:
        case Line():
            return f"{_xy(mark.start)} m {_xy(mark.end)} l S"
        case Polyline():
            return _polygon(mark.points) + (" s" if mark.closed else " S") if mark.points else ""
    start, *rest = map(_xy, curves(mark))
    return f"{start} m " + "".join(f"{' '.join(rest[i : i + 3])} c " for i in range(0, len(rest), 3)) + "S"


def _shown(canvas: Canvas, face: Face, height: float, characters: str) -> str:
    """The operators that choose a font and show these characters. reportlab notes them for its subsets."""
    font = getFont(font_name(face.path))
    return " ".join(
        f"{font.getSubsetInternalName(subset, canvas._doc)} {height * face.em:.7g} Tf <{codes.hex()}> Tj"
        for subset, codes in font.splitString(characters, canvas._doc)
    )


def _text(shown: Callable[..., str], mark: Text, font: str | None) -> str:
    """The operators that set a text at its place, in as many fonts as it needs."""
    along = cmath.rect(1, mark.angle)
    level = not mark.angle and mark.squeeze == 1
    axes = "1 0 0 1" if level else f"{_xy(along * mark.squeeze)} {_xy(along * 1j)}"
    code = []
    for run in typeface(font).runs(mark.text):
        at = mark.at + along * run.start * mark.height * mark.squeeze
        code.append(f"BT {axes} {_xy(at)} Tm {shown(run.face, mark.height, run.text)} ET")
    return " ".join(code)
