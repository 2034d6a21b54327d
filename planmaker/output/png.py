"""A sheet or a bare figure as a picture, drawn by matplotlib's Agg. Text is drawn as its glyphs' geometry."""

from collections.abc import Iterable, Iterator, Sequence
from io import BytesIO
from typing import Any

from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.path import Path
from matplotlib.transforms import Affine2D
from PIL import Image

from planmaker.drawing.canvas.marks import WIDTHS_MM, Line, Mark, Polyline, Sheet, Solid, Text
from planmaker.drawing.text.typeface import Typeface, typeface
from planmaker.geometry import Box
from planmaker.output.pens import MM_PER_INCH, POINTS_PER_MM, RED, Stroked, curves, dashes


def png_bytes(sheet: Sheet, dpi: float = 200) -> bytes:
    """A sheet as a PNG that records its resolution, and so prints at true size."""
    image = figure_image(sheet.marks, Box(0, complex(sheet.width, sheet.height)), dpi, sheet.font)
    stream = BytesIO()
    coloured = any(mark.alert for mark in sheet.marks)
    (image if coloured else image.convert("L")).save(stream, "PNG", dpi=(dpi, dpi))
    return stream.getvalue()


def figure_image(marks: Iterable[Mark], box: Box, dpi: float = 200, font: str | None = None) -> Image.Image:
    """The marks within a box as an RGB image on white."""
    scale = dpi / MM_PER_INCH
    size = max(1, round(box.width * scale)), max(1, round(box.height * scale))
    renderer: Any = RendererAgg(*size, dpi)  # type: ignore[no-untyped-call]
    transform = Affine2D().translate(-box.low.real, -box.low.imag).scale(scale)
    pen = renderer.new_gc()
    pen.set_capstyle("round")
    pen.set_joinstyle("round")
    pen.set_snap(False)
    letters = typeface(font)
    for mark in marks:
        colour = (*RED, 1.0) if mark.alert else (0.0, 0.0, 0.0, 1.0)
        pen.set_foreground(colour)
        for path, width, pattern in _paths(mark, letters):
            pen.set_linewidth(width * POINTS_PER_MM)
            pen.set_dashes(0, [piece * POINTS_PER_MM for piece in pattern] or None)
            renderer.draw_path(pen, path, transform, None if width else colour)
    ink = Image.frombuffer("RGBA", size, renderer.buffer_rgba(), "raw", "RGBA", 0, 1)
    image = Image.new("RGB", size, "white")
    image.paste(ink, mask=ink)
    return image


def _paths(mark: Mark, letters: Typeface) -> Iterator[tuple[Path, float, tuple[float, ...]]]:
    """Paths, each with its pen's width (0 for a fill) and dashes."""
    if isinstance(mark, Text):
        yield from ((_polylines(traces), pen, ()) for pen, traces in letters.geometry(mark) if traces)
    elif isinstance(mark, Solid):
        yield _polylines([mark.points]), 0, ()
    else:
        yield _outline(mark), WIDTHS_MM[mark.pen], dashes(mark)


def _outline(mark: Stroked) -> Path:
    """The path along which the pen draws a mark."""
    match mark:
        case Line():
            return _polylines([(mark.start, mark.end)])
        case Polyline():
            return _polylines([(*mark.points, mark.points[0]) if mark.closed else mark.points])
    points = curves(mark)
    return Path(
        [(point.real, point.imag) for point in points], [Path.MOVETO] + [Path.CURVE4] * (len(points) - 1)
    )


def _polylines(lines: Sequence[Sequence[complex]]) -> Path:
    """One matplotlib path made of these polylines."""
    vertices = [(point.real, point.imag) for line in lines for point in line]
    codes = [Path.LINETO if i else Path.MOVETO for line in lines for i in range(len(line))]
    return Path(vertices, codes) if vertices else Path([(0, 0)])
