"""The size of a sheet and its pencil, on blank papers that are ruled here."""

import cv2
import numpy as np
import pytest

from planmaker.check.photo.pencil import pencil_of
from planmaker.check.photo.picture_file import DecodedPicture
from planmaker.check.photo.straightening import straightened

PER_MM = 4


def paper(width, height, *rulings):
    """Each ruling is its step in mm and its grey."""
    pixels = np.full((height * PER_MM, width * PER_MM, 3), 245, np.uint8)
    for step, grey in rulings:
        pixels[:: step * PER_MM] = pixels[:, :: step * PER_MM] = grey
    return pixels


def long_side_on_a_desk(pixels):
    sheet = straightened(DecodedPicture(np.pad(pixels, ((300, 300), (400, 400), (0, 0)), constant_values=60)))
    assert sheet.is_measured
    return max(sheet.pixels.shape) / sheet.pixels_per_mm


def test_a_frame_gives_the_size_of_a_sheet_seen_from_afar():
    pixels = paper(420, 297)
    cv2.rectangle(pixels, (20 * PER_MM, 5 * PER_MM), (415 * PER_MM, 292 * PER_MM), (60, 60, 60), 3)
    assert long_side_on_a_desk(pixels) == pytest.approx(420, rel=0.02)


def test_the_heavier_lines_of_graph_paper_are_not_taken_for_its_squares():
    assert long_side_on_a_desk(paper(297, 210, (5, 215), (10, 140))) == pytest.approx(297, rel=0.02)


def test_faint_pencil_nearly_along_the_squares_is_kept():
    pixels = paper(170, 200, (5, 185))
    cv2.line(pixels, (100, 406), (580, 414), (185, 185, 185), 1, cv2.LINE_AA)
    dark, floor = pencil_of(pixels, PER_MM)
    # It is as faint as the ruling, and so is lost only where it crosses an upright line.
    assert (dark[404:417, 120:560].max(axis=0) > floor).mean() > 0.8
    assert not (dark[50:380, 50:600] > floor).any()
