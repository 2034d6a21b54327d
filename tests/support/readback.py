"""Reads written sheets back with other people's readers. Points are in mm from the lower left corner."""

import csv
import ctypes
import shutil
import subprocess
from io import BytesIO, StringIO
from pathlib import Path

import ezdxf
import numpy as np
import pypdfium2 as pdfium
import pypdfium2.raw as raw
import pytest
from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode
from PIL import Image

from planmaker.geometry import Box
from tools.legibility import touches

MM_PER_POINT = 25.4 / 72

Segment = tuple[complex, complex]


def pdf_segments(content: bytes, page: int = 0) -> list[Segment]:
    """The straight pieces of every stroked path."""
    found = []
    document = pdfium.PdfDocument(content)
    for item in document[page].get_objects(filter=[raw.FPDF_PAGEOBJ_PATH]):
        fill, stroke = ctypes.c_int(), ctypes.c_int()
        raw.FPDFPath_GetDrawMode(item.raw, fill, stroke)
        matrix, last = item.get_matrix(), 0j
        for index in range(raw.FPDFPath_CountSegments(item.raw) if stroke.value else 0):
            segment = raw.FPDFPath_GetPathSegment(item.raw, index)
            x, y = ctypes.c_float(), ctypes.c_float()
            raw.FPDFPathSegment_GetPoint(segment, x, y)
            point = complex(*matrix.on_point(x.value, y.value)) * MM_PER_POINT
            if raw.FPDFPathSegment_GetType(segment) == raw.FPDF_SEGMENT_LINETO:
                found.append((last, point))
            last = point
    return found


def pdf_text(content: bytes, page: int = 0) -> str:
    return pdfium.PdfDocument(content)[page].get_textpage().get_text_range()


def pdf_pixels(content: bytes, per_mm: float, page: int = 0) -> np.ndarray:
    """The page as rows of RGB, top row first."""
    picture = pdfium.PdfDocument(content)[page].render(scale=per_mm * MM_PER_POINT).to_pil()
    return np.array(picture.convert("RGB"))


def png_pixels(content: bytes) -> np.ndarray:
    return np.array(Image.open(BytesIO(content)).convert("RGB"))


def pdf_touches(content: bytes) -> list[complex]:
    """Where text touches a line or other text, on any page."""
    return [place for page in pdfium.PdfDocument(content) for place in touches(page) or []]


def ink_box(pixels: np.ndarray, per_mm: float) -> Box:
    rows, columns = np.nonzero(pixels.min(axis=2) < 128)
    low = complex(columns.min(), len(pixels) - rows.max() - 1)
    return Box(low / per_mm, complex(columns.max() + 1, len(pixels) - rows.min()) / per_mm)


def dxf_document(content: bytes) -> Drawing:
    return ezdxf.read(StringIO(content.decode("cp1251"), newline=None))


def dxf_segments(content: bytes) -> list[Segment]:
    """Every LINE."""
    lines = dxf_document(content).modelspace().query("LINE")
    return [(complex(*line.dxf.start.vec2), complex(*line.dxf.end.vec2)) for line in lines]


def dxf_texts(content: bytes) -> list[str]:
    """Every TEXT as a CAD program would show it, with escapes and control codes applied."""
    texts = dxf_document(content).modelspace().query("TEXT")
    for text in texts:
        text.dxf.text = decode_dxf_unicode(text.dxf.text)
    return [text.plain_text() for text in texts]


def gdal_entities(path: Path) -> list[dict[str, str]]:
    """A DXF file's entities as GDAL reads them: Layer, Linetype, Text and WKT. Skips without GDAL."""
    if not shutil.which("ogr2ogr"):
        pytest.skip("ogr2ogr (Debian's gdal-bin) is not installed")
    command = ["ogr2ogr", "-f", "CSV", "/vsistdout/", str(path), "-lco", "GEOMETRY=AS_WKT"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=True)
    assert "ERROR" not in done.stderr
    # GDAL leaves the escapes of a TEXT as they are.
    return [row | {"Text": decode_dxf_unicode(row["Text"])} for row in csv.DictReader(StringIO(done.stdout))]


def has_segment(segments: list[Segment], start: complex, end: complex, within: float = 0.01) -> bool:
    return any(abs(a - start) <= within and abs(b - end) <= within for a, b in segments)
