"""The curl of a sheet, against a pinhole camera that is worked out here."""

import cv2
import numpy as np
import pytest

from planmaker.check.photo.sheet_outline import curled_sheet, mapped, onto_rectangle

SIZE = 1300 + 975j


def photographed(places, rise):
    """Where a slanted camera sees places of an A4 sheet, given in shares of its sides."""
    paper = np.array([297 * (places.real - 0.5), 210 * (places.imag - 0.5), -rise * places.real**3])
    x, y, depth = cv2.Rodrigues(np.array([0.35, -0.2, 0.1]))[0] @ paper + [[0], [0], [330]]
    return SIZE / 2 + 1100 * (x + 1j * y) / depth


@pytest.mark.parametrize(("rise", "least_without"), [(0, 0), (15, 2.5)])
def test_the_bow_of_the_edges_gives_the_places_inside(rise, least_without):
    shares, square = np.linspace(0, 1, 300), np.array([0, 1, 1 + 1j, 1j])
    outline = photographed(np.r_[shares, shares + 1j, 1j * shares, 1 + 1j * shares], rise)
    corners, curl = curled_sheet(photographed(square, rise) + 2, outline, SIZE)
    inside = (np.linspace(0.1, 0.9, 5) + 1j * np.linspace(0.1, 0.9, 5)[:, None]).ravel()
    seen = mapped(onto_rectangle(corners, 1, 1), photographed(inside, rise))
    assert 297 * np.abs(seen - inside).max() >= least_without
    assert 297 * np.abs(seen - curl.seen_at(inside)).max() < 0.5
