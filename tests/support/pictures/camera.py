"""A sheet as a telephone or a scanner sees it: slanted, curled, shadowed, blurred, noisy and compressed."""

import math
from io import BytesIO

import cv2
import numpy as np
from PIL import Image

from tests.support.pictures.pencil_sheets import PIXELS_PER_MM

VIEWS = ("photo", "close-up", "scan")
_DESKS = ((110, 80, 52), (45, 45, 50), (175, 140, 100), (70, 100, 80), (200, 198, 192))
_ORIENTATION = 0x0112


def shot(sheet, view, chance, longest=2400):
    """The picture's pixels. `longest` is its longer side."""
    pixels, size = sheet.pixels(), sheet.size
    shape = (longest, longest * 3 // 4) if size.real > size.imag else (longest * 3 // 4, longest)
    if view == "scan":
        zoom = longest / max(pixels.shape)
        matrix = cv2.getRotationMatrix2D((0, 0), chance.uniform(-1.2, 1.2), zoom)
        shape, middle = (
            np.rint(np.array(pixels.shape[1::-1]) * zoom).astype(int),
            np.array(pixels.shape[1::-1]) / 2,
        )
        matrix[:, 2] = shape / 2 - matrix[:, :2] @ middle
        picture = cv2.warpAffine(pixels, matrix, tuple(shape), borderValue=(250, 250, 250))
        if chance.random() < 0.5:
            picture = cv2.cvtColor(cv2.cvtColor(picture, cv2.COLOR_RGB2GRAY), cv2.COLOR_GRAY2RGB)
        return _sensed(picture, chance, 0.5)
    if view == "close-up":
        # More of the same paper stands in for a sheet whose edges are out of view.
        low, high = (np.array([at.real, at.imag]) * PIXELS_PER_MM for at in sheet.room)
        low, high = (low // 30 * 30 + 30).astype(int), (high // 30 * 30).astype(int)
        blank = type(sheet)("plain A4" if "framed" in sheet.paper else sheet.paper, sheet.pen, chance)
        blank.ink = np.pad(sheet.ink[low[1] - 24 : high[1], low[0] - 24 : high[0]], 600)
        pixels, size = blank.pixels(), complex(*(high - low + 24)) / PIXELS_PER_MM
        shape = (longest, longest * 3 // 4) if size.real > size.imag else (longest * 3 // 4, longest)
    picture = _seen(pixels, size, shape, view == "close-up", chance)
    return _sensed(_lit(picture, chance), chance, 1.0)


def _seen(pixels, size, shape, is_close, chance):
    """Each pixel's ray is followed to the paper, whose one side rises from the desk."""
    tilt, roll = math.radians(12 if is_close else 28), math.radians(8)
    turn = cv2.Rodrigues(
        np.array(
            [chance.uniform(-tilt, tilt), chance.uniform(-tilt, tilt) * 0.6, chance.uniform(-roll, roll)]
        )
    )[0]
    focus, eye = max(shape) * chance.uniform(0.7, 1.1), -turn[2] * max(size.real, size.imag)
    corners = np.array([[x * size.real, y * size.imag, 0] for x in (-0.5, 0.5) for y in (-0.5, 0.5)])
    fill = 1.0 if is_close else chance.uniform(0.7, 0.96)
    for _ in range(6):
        local = (corners - eye) @ turn.T
        eye = (
            eye
            * (np.abs(focus * local[:, :2] / local[:, 2:]) / (np.array(shape) / 2)).max() ** 0.8
            / fill**0.8
        )
    xs, ys = np.meshgrid(*((np.arange(side // 8) + 0.5) * side / (side // 8) - side / 2 for side in shape))
    rays = np.dstack([xs, ys, np.full_like(xs, focus)]) @ turn
    rise, side, height = chance.choice([0, 1, 2, 4]), chance.choice([-1, 1]), 0
    for _ in range(3):
        hits = eye[:2] + rays[..., :2] * ((-height - eye[2]) / rays[..., 2])[..., None]
        height = rise * np.clip(2 * side * hits[..., 0] / size.real, 0, 1.2) ** 3
    places = cv2.resize((hits * PIXELS_PER_MM + np.array(pixels.shape[1::-1]) / 2).astype(np.float32), shape)
    desk = np.empty((*shape[::-1], 3), np.uint8)
    desk[:] = chance.choice(_DESKS)
    for _ in range(chance.randint(0, 3)):
        ends = [tuple(chance.randrange(side) for side in shape) for _ in range(2)]
        cv2.line(
            desk, *ends, [chance.randrange(200) for _ in range(3)], max(shape) // chance.randint(40, 300)
        )
    soft = cv2.GaussianBlur(pixels, (0, 0), 0.5)
    return cv2.remap(soft, places, None, cv2.INTER_LINEAR, desk, cv2.BORDER_TRANSPARENT)


def _lit(picture, chance):
    ys, xs = np.mgrid[-1:1:200j, -1:1:200j]
    light = chance.uniform(0.75, 1) * (1 - chance.uniform(0, 0.15) * (xs**2 + ys**2))
    if chance.random() < 0.65:
        angle = chance.uniform(0, 7)
        beyond = (
            xs * math.cos(angle) + ys * math.sin(angle) + 0.1 * np.sin(4 * xs) - chance.uniform(-0.2, 0.7)
        )
        light *= 1 - chance.uniform(0.2, 0.5) * (1 + np.tanh(beyond / chance.uniform(0.015, 0.2))) / 2
    tint = np.array([1, chance.uniform(0.93, 1), chance.uniform(0.82, 1)])
    lamp = cv2.resize((255 * light[..., None] * tint).astype(np.uint8), picture.shape[1::-1])
    return cv2.multiply(picture, lamp, scale=1 / 255)


def _sensed(picture, chance, roughness):
    picture = cv2.GaussianBlur(picture, (0, 0), chance.uniform(0.4, 0.5 + 0.5 * roughness))
    noise = np.random.default_rng(chance.getrandbits(32)).standard_normal(picture.shape[:2], np.float32)
    noise = (noise * roughness * chance.uniform(1.5, 5)).astype(np.int8)
    return cv2.add(picture, cv2.merge([noise] * 3), dtype=cv2.CV_8U)


def saved(pixels, format="JPEG", quarter_turns=0, tagged=False, **options):
    """The file's bytes. A turned picture may say so in its EXIF tag, as a telephone's does."""
    image, stream = Image.fromarray(np.rot90(pixels, quarter_turns)), BytesIO()
    if tagged:
        options["exif"] = Image.Exif()
        options["exif"][_ORIENTATION] = (1, 6, 3, 8)[quarter_turns]
    image.save(stream, format, **options)
    return stream.getvalue()
