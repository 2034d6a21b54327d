"""`planmaker check FILE photo` from end to end, on four pictures from a generator that is not ours."""

import json
import shutil
import struct
import zlib
from io import BytesIO
from pathlib import Path

import pypdfium2
import pytest
from PIL import Image, ImageOps

from planmaker.cli.main import run
from planmaker.reading import limits

PHOTOS = Path(__file__).parents[2] / "data" / "photos"
SQUARED, REVERSED = PHOTOS / "slot-2.none.squared.jpg", PHOTOS / "slot-3.coriolis-reversed.a4.jpg"


def mechanism_of(photo):
    return str(PHOTOS / (photo.name.split(".")[0] + ".toml"))


@pytest.fixture
def check(capsys):
    def checked(photo, *options, file=None):
        status = run(["check", mechanism_of(photo), str(file or photo), "--json", "--lang", "en", *options])
        printed = capsys.readouterr()
        return status, json.loads(printed.out or "null"), " ".join(printed.err.split())

    return checked


def causes(result):
    return [mistake["cause"] for mistake in result["mistakes"]]


@pytest.mark.parametrize("photo", sorted(PHOTOS.glob("*.jpg")), ids=lambda photo: photo.name)
def test_each_picture_is_read_whole_and_its_mistake_named(check, photo):
    status, result, notices = check(photo)
    cause = photo.name.split(".")[1]
    assert (status, causes(result)) == ((0, []) if cause == "none" else (1, [cause]))
    assert len(result["items"]) == 8
    assert not result["partial"] and "The scale factor itself" in notices


def test_typed_factors_are_checked_and_an_exercise_book_is_not_taken_for_a4(check):
    status, result, notices = check(SQUARED, "--mu-v", "0,025", "--mu-a", "0.15", "--paper", "A4")
    assert (status, result["partial"]) == (0, False)
    assert "The stated format is not used" in notices
    assert causes(check(SQUARED, "--mu-v", "0.025", "--mu-a", "0.3")[1]) == ["wrong-scale"]


def test_the_marked_sheet_is_the_photo_with_a_red_ring_round_the_mistake(check, tmp_path):
    check(REVERSED, "-o", str(tmp_path))
    page = pypdfium2.PdfDocument(tmp_path / (REVERSED.stem + "-marked.pdf"))[0]
    (photo,) = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    left, bottom, right, top = photo.get_bounds()
    crop = left, bottom, page.get_width() - right, page.get_height() - top
    picture = page.render(scale=2, crop=crop).to_pil().convert("RGB")
    pixels = picture.load()
    red = [
        complex(x / picture.width, y / picture.height)
        for x in range(picture.width)
        for y in range(0, picture.height, 2)
        if pixels[x, y][0] > 180 and pixels[x, y][1] < 50
    ]
    # The point k is 79 mm from the left of the A4 sheet, and 195 mm from its top.
    assert len(red) > 50 and max(abs(at - complex(79 / 210, 195 / 297)) for at in red) < 0.07


def test_a_folder_takes_png_and_pdf_under_russian_names_and_lists_what_cannot_be_read(check, tmp_path):
    folder = tmp_path / "группа МТ-21"
    folder.mkdir()
    upright = ImageOps.exif_transpose(Image.open(REVERSED)).reduce(2)
    upright.rotate(90, expand=True).save(folder / "Иванов.png", compress_level=1)
    upright.save(folder / "Петров.pdf", resolution=120)
    Image.new("RGB", (600, 800), "white").save(folder / "пусто.jpg")
    status, result, _ = check(REVERSED, file=folder)
    found = {work["file"]: (work["status"], causes(work)) for work in result["works"]}
    wrong = ("wrong", ["coriolis-reversed"])
    assert (status, found) == (1, {"Иванов.png": wrong, "Петров.pdf": wrong, "пусто.jpg": ("unchecked", [])})


def test_the_plans_of_another_mechanism_are_not_marked(check):
    status, _, errors = check(REVERSED, file=PHOTOS / "four-bar-1.none.a3.jpg")
    assert status == 2 and "No velocity or acceleration plan" in errors


def png_header(side):
    """A PNG that claims a size and has no pixels, so that decoding it would fail otherwise."""
    chunks = (b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 2, 0, 0, 0), b"IDAT")
    packed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(packed)


def encoded(format, side=300, pages=1):
    stream, image = BytesIO(), Image.new("L", (side, side), 255)
    image.save(
        stream, format, **({"save_all": True, "append_images": [image] * (pages - 1)} if pages > 1 else {})
    )
    return stream.getvalue()


@pytest.mark.parametrize(
    ("name", "data", "words"),
    [
        ("large.png", png_header(8000), "over 52 megapixels"),
        ("huge.png", png_header(60000), "over 52 megapixels"),
        ("cut.jpg", REVERSED.read_bytes()[:3000], "could not be opened"),
        ("empty.jpg", b"", "could not be opened"),
        ("phone.heic", b"\0\0\0\x18ftypheic", "such as HEIC"),
        ("icon.png", encoded("PNG", 40), "under 200 pixels"),
        ("cut.pdf", b"%PDF-1.4\n1 0 obj", "damaged or has a password"),
        ("book.pdf", encoded("PDF", pages=11), "has 11 pages"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_picture_is_refused_with_its_cause(check, tmp_path, name, data, words):
    (tmp_path / name).write_bytes(data)
    status, _, errors = check(REVERSED, file=tmp_path / name)
    assert status == 2 and words in errors


def test_the_limits_hold_for_a_files_size_and_for_an_image_in_a_pdf(check, tmp_path, monkeypatch):
    (tmp_path / "scan.pdf").write_bytes(encoded("PDF", 1500))
    monkeypatch.setattr(limits, "PICTURE_PIXELS", 2_000_000)
    assert "over 2 megapixels" in check(REVERSED, file=tmp_path / "scan.pdf")[2]
    monkeypatch.setattr(limits, "PICTURE_BYTES", 1000)
    assert "Save the picture as JPEG" in check(REVERSED, file=shutil.copy(REVERSED, tmp_path))[2]
