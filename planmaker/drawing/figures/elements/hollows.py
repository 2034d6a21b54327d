"""Sets a block of writing, or a small figure, into the empty side of a larger figure."""

from collections.abc import Iterable

import numpy as np

from planmaker.drawing.canvas.figure import Figure, merged
from planmaker.drawing.canvas.marks import Mark, Text
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.elements.occupied_space import trace
from planmaker.geometry import Box
from planmaker.motion.state import Vectors
from planmaker.wording import phrase

_PITCH_MM = 3.0  # between the points that stand for a line
_GAP_MM = 7.0  # between a block and the figure's ink
_LEVELS = 25  # the places tried along each side


def text_box(style: Style, text: Text) -> Box:
    """The box round a level text mark on paper."""
    return style.lettering.set(phrase(text.text), text.height).box.moved(text.at)


def ink_points(style: Style, marks: Iterable[Mark]) -> Vectors:
    """Points along all the lines and round all the texts, a few mm apart."""
    starts: list[complex] = []
    ends: list[complex] = []
    for mark in marks:
        if isinstance(mark, Text):
            corners = text_box(style, mark).corners
            starts += corners[::3]
            ends += corners[1:3]
        else:
            run = trace(mark)
            starts += run[:-1]
            ends += run[1:]
    runs = np.array(ends) - starts
    counts = np.ceil(np.abs(runs) / _PITCH_MM).astype(int)
    steps = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
    return np.append(
        np.repeat(starts, counts) + np.repeat(runs / np.maximum(counts, 1), counts) * steps, ends
    )


def tucked(
    style: Style,
    figure: Figure,
    block: Figure,
    near: complex | None = None,
    sides: Iterable[complex] = (1, -1, -1j),
) -> Figure:
    """A figure, unmoved, with a block slid up to it from one of the `sides`: right, left or below.

    The block goes where the two take the least paper, and of such places nearest to the point `near`, by
    default the figure's middle. The whole is never larger in area than the two side by side.
    """
    ink, box, own = ink_points(style, figure.marks), figure.box, block.size / 2
    places = []
    for side in sides:
        local, half = ink / side, own if side.real else complex(own.imag, own.real)
        low, high = local.imag.min() + half.imag, local.imag.max() - half.imag
        levels = np.linspace(low, high, _LEVELS)
        facing = np.abs(local.imag - levels[:, None]) < half.imag + _GAP_MM / 2
        edges = np.where(facing, local.real, local.real.min()).max(axis=1)
        places.append(side * (edges + _GAP_MM + half.real + 1j * levels))
    centres = np.concatenate(places)
    width, height = (
        np.maximum(part(centres + own), part(box.high)) - np.minimum(part(centres - own), part(box.low))
        for part in (np.real, np.imag)
    )
    # Each mm further off counts as a strip of paper as wide as the gap.
    costs = width * height + _GAP_MM * np.abs(centres - (box.centre if near is None else near))
    return merged([figure, block.moved(centres.item(costs.round(6).argmin()) - block.box.centre)])
