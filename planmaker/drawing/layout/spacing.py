"""Shares a sheet's spare room evenly between the figures of an arrangement in rows and columns."""

from collections.abc import Iterator
from typing import NamedTuple

from planmaker.drawing.layout.panels import Tie
from planmaker.geometry import Box

GAP = 7 + 4.5j
"""The least, in mm, between figures side by side and one above another."""
_LEVEL_MM = 45.0  # a figure keeps its heading level with its neighbours', unless its middle is so much lower


class Slot(NamedTuple):
    """Where a tile goes: at the top of this cell and in its middle, in the shape of this index."""

    cell: Box
    shape: int | None
    """None if it takes the whole sheet."""


class Arrangement(NamedTuple):
    """One tile, or two arrangements side by side or one under the other."""

    size: complex
    """The least that it takes, with a gap."""
    tie: Tie
    claim: complex
    """How many figures stand across it and down it: its claim on spare room. The title block has none."""
    parts: tuple["Arrangement", ...] = ()
    across: bool = False
    shape: int = 0


def joined(first: Arrangement, second: Arrangement, across: bool) -> Arrangement:
    """Two arrangements side by side if `across`, else one under the other."""

    def together(one: complex, other: complex) -> complex:
        if across:
            return complex(one.real + other.real, max(one.imag, other.imag))
        return complex(max(one.real, other.real), one.imag + other.imag)

    claim = first.claim if _is_note(second) else together(first.claim, second.claim)
    return Arrangement(together(first.size, second.size), first.tie, claim, (first, second), across)


def spread(whole: Arrangement, box: Box) -> list[Slot]:
    """The tiles' places in a box. Gaps are equal, and half as wide by the frame; the tops in a row stay
    level, and writing stays close to its figure."""
    corner, cell = box.corners[3] - GAP.real / 2, box.high - box.low + GAP
    lead = (cell.imag - whole.size.imag) / (2 * whole.claim.imag)
    return list(_spread(whole, corner - 1j * lead, cell - 1j * lead, lead, leading=True))


def _is_note(part: Arrangement) -> bool:
    """Whether it is just the writing of the figure before it."""
    return part.tie == "note" and not part.parts


def _spread(
    node: Arrangement, corner: complex, cell: complex, above: float, leading: bool = False
) -> Iterator[Slot]:
    """The places in a cell whose top left is `corner`, and over which there is a margin of `above` mm.

    The `leading` figure of a sheet keeps to the top, where the reader begins.
    """
    if not node.claim:
        return
    lower = (cell.imag - node.size.imag + above) / (2 * node.claim.imag) - above
    if lower > _LEVEL_MM and node.tie != "note" and not leading:
        corner, cell, above = corner - 1j * lower, cell - 1j * lower, above + lower
    spare = cell - node.size
    if not node.parts:
        low = corner + GAP.real / 2 - 1j * (cell - GAP).imag
        yield Slot(Box(low, low + cell - GAP), node.shape)
        return
    first, second = node.parts
    if node.across:
        if _is_note(second):
            corner, cell, spare = corner + spare.real / 2, cell - spare.real, 0j
        width = first.size.real + spare.real * first.claim.real / node.claim.real
        above = cell.imag if _is_note(second) else above  # Neither is lowered without the other.
        yield from _spread(first, corner, complex(width, cell.imag), above, leading)
        yield from _spread(second, corner + width, cell - width, above)
    else:
        half_gap = 0.0 if second.tie == "note" else spare.imag / (2 * node.claim.imag - 1)
        height = first.size.imag + half_gap * (2 * first.claim.imag - 1)
        yield from _spread(first, corner, complex(cell.real, height), above, leading)
        step = 1j * (height + half_gap)
        yield from _spread(second, corner - step, cell - step, half_gap)
