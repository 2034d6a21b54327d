"""The pixels of a photo, a scan or a scanned PDF. A picture's size is looked at before it is decoded."""

import warnings
from collections.abc import Iterator
from io import BytesIO
from pathlib import Path, PurePath
from threading import Lock
from typing import Any

import numpy as np
from numpy.typing import NDArray

from planmaker.check.photo.found_plans import say
from planmaker.frozen import frozen
from planmaker.reading import limits
from planmaker.reading.faults import refusal
from planmaker.reading.syntax.text_files import is_file, read_bytes

Pixels = NDArray[Any]
"""Rows of a picture: grey, or red, green and blue."""

PICTURE_SUFFIXES = (".jpg", ".jpeg", ".jfif", ".png", ".webp", ".pdf", ".heic", ".tif", ".tiff", ".bmp")
_FORMATS = ("JPEG", "PNG", "WEBP", "TIFF", "BMP")
_SIGNATURES = (b"\xff\xd8\xff", b"\x89PNG", b"%PDF-", b"II*\0", b"MM\0*")
_LONGEST_SIDE = 4200
"""In pixels: a larger picture is reduced as it is read."""
_SHORTEST_SIDE = 200
_PDF_PIXELS_PER_MM = 8
_POINTS_PER_MM = 72 / 25.4
_SCANNER_DPI = 100
"""A lower resolution in a file's header is a default, and says nothing of the paper."""
_PDFIUM = Lock()
"""The PDF library must not be entered by two threads at once."""


@frozen
class DecodedPicture:
    pixels: Pixels
    pixels_per_mm: float | None = None
    """As the file states it. A camera's or an editor's figure is arbitrary."""


def is_picture(data: bytes, name: str = "") -> bool:
    """Whether a file is a picture or a PDF, by its first bytes or else by its name."""
    is_webp = data.startswith(b"RIFF") and data[8:12] == b"WEBP"
    return data.startswith(_SIGNATURES) or is_webp or PurePath(name).suffix.lower() in PICTURE_SUFFIXES


def read_picture(path: str) -> bytes:
    """The file's bytes. One past the limit is refused unread."""
    if is_file(Path(path)) and Path(path).stat().st_size > limits.PICTURE_BYTES:
        raise refusal(say("too_heavy", most=limits.PICTURE_BYTES // 2**20), path)
    return read_bytes(path, limits.PICTURE_BYTES)


def pictures_in(data: bytes, file: str) -> Iterator[DecodedPicture]:
    """The picture, or each page of a PDF."""
    if data.startswith(b"%PDF-"):
        yield from _pdf_pages(data, file)
    else:
        yield _decoded(data, file)


def _check_pixels(size: tuple[int, int], file: str) -> None:
    """Refuses a picture of this width and height if it is past the limit."""
    if size[0] * size[1] > limits.PICTURE_PIXELS:
        raise refusal(say("too_large", most=limits.PICTURE_PIXELS // 10**6), file)


def _decoded(data: bytes, file: str) -> DecodedPicture:
    """An image file's pixels: in colour, on white, turned as its tag says, and no larger than is of use."""
    from PIL import Image, ImageOps

    try:
        with warnings.catch_warnings(action="ignore"):
            image: Image.Image = Image.open(BytesIO(data), formats=_FORMATS)
            _check_pixels(image.size, file)
            longest, dpi = max(image.size), float(image.info.get("dpi", (0,))[0])
            image.draft(None, (image.width * _LONGEST_SIDE // longest or 1, 1))
            if image.mode.startswith("I"):
                image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
            elif image.mode in ("1", "P"):
                image = image.convert("L" if image.mode == "1" else "RGBA")
            image.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE), Image.Resampling.BOX, reducing_gap=None)
            ImageOps.exif_transpose(image, in_place=True)
            if image.has_transparency_data:
                image = Image.alpha_composite(Image.new("RGBA", image.size, "white"), image.convert("RGBA"))
            pixels = np.asarray(image if image.mode == "RGB" else image.convert("RGB"))
    except Image.DecompressionBombError:
        raise refusal(say("too_large", most=limits.PICTURE_PIXELS // 10**6), file) from None
    except (OSError, ValueError, SyntaxError, TypeError, EOFError):
        raise refusal(say("not_a_picture"), file) from None
    if min(image.size) < _SHORTEST_SIDE:
        raise refusal(say("too_small", least=_SHORTEST_SIDE), file)
    return DecodedPicture(pixels, dpi / 25.4 * max(image.size) / longest if dpi >= _SCANNER_DPI else None)


def _pdf_pages(data: bytes, file: str) -> Iterator[DecodedPicture]:
    """Each page in turn, so that only one is in memory."""
    import pypdfium2

    try:
        with _PDFIUM, pypdfium2.PdfDocument(data) as document:
            count = len(document)
        if count > limits.PICTURE_PAGES:
            raise refusal(say("too_many_pages", count=count, most=limits.PICTURE_PAGES), file)
        for number in range(count):
            with _PDFIUM, pypdfium2.PdfDocument(data) as document:
                picture = _rendered(document[number], file)
            yield picture
    except (pypdfium2.PdfiumError, ValueError):
        raise refusal(say("not_a_pdf"), file) from None


def _rendered(page: Any, file: str) -> DecodedPicture:
    """A page of a PDF as pixels, once its images are known to be within the limit."""
    import pypdfium2

    for image in page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE]):
        _check_pixels(image.get_px_size(), file)
    scale = min(_PDF_PIXELS_PER_MM / _POINTS_PER_MM, _LONGEST_SIDE / max(page.get_size()))
    if min(page.get_size()) * scale < _SHORTEST_SIDE:
        raise refusal(say("too_small", least=_SHORTEST_SIDE), file)
    pixels = np.asarray(page.render(scale=scale).to_pil().convert("RGB"))
    return DecodedPicture(pixels, scale * _POINTS_PER_MM)
