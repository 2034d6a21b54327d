"""The part of a sheet that figures may take."""

from functools import cached_property

from planmaker.drawing.layout.paper import Paper
from planmaker.frozen import frozen
from planmaker.geometry import Box

_MARGIN_MM = 3.0  # between figures and the frame
_BLOCK_MARGIN_MM = 2.0  # and the title block
_CORNER_MARGIN_MM = 1.0  # and the corner box; a heading has a little room of its own above its letters
_EXACT_MM = 1e-6


@frozen
class FreeArea:
    """A box, less the title block that stands in it."""

    box: Box
    taken: tuple[Box, ...]
    headroom: float = 0.0
    """The height of the strip above the box, to the right of the corner box."""
    corner_box_width: float = 0.0
    """How far from the left that strip begins."""

    @staticmethod
    def of(paper: Paper) -> "FreeArea":
        """A paper's free area. It begins below any box in the upper half, so that headings line up."""
        field = paper.field
        upper = [box for box in paper.taken if box.low.imag > field.centre.imag]
        box = field.grown(-_MARGIN_MM)
        top = min([box.high.imag, *(corner.low.imag - _CORNER_MARGIN_MM for corner in upper)])
        taken = tuple(each.grown(_BLOCK_MARGIN_MM) for each in paper.taken if each not in upper)
        beside = max((corner.high.real + _CORNER_MARGIN_MM - box.low.real for corner in upper), default=0.0)
        return FreeArea(Box(box.low, complex(box.high.real, top)), taken, box.high.imag - top, beside)

    def floor(self, left: float, right: float) -> float:
        """The lowest level that a figure between two verticals may reach."""
        floor = self.box.low.imag
        for box in self.taken:
            if box.low.real < right - _EXACT_MM and left + _EXACT_MM < box.high.real:
                floor = max(floor, box.high.imag)
        return floor

    @cached_property
    def area(self) -> float:
        box = self.box
        return box.width * box.height - sum(
            (min(each.high.real, box.high.real) - max(each.low.real, box.low.real))
            * (each.high.imag - box.low.imag)
            for each in self.taken
        )

    @property
    def large(self) -> bool:
        """Whether it is A2 or A1, on which coursework gives each topic a sheet of its own."""
        return self.box.width > 500

    @property
    def largest(self) -> bool:
        """Whether it is A1."""
        return self.box.width > 750

    @cached_property
    def corner(self) -> complex:
        """The size of what the title block takes from the lower right corner."""
        left = min((box.low.real for box in self.taken), default=self.box.high.real)
        return complex(self.box.high.real - left, self.box.height - self.clear.imag)

    def holds(self, size: complex) -> bool:
        """Whether a figure of this size fits at the top left, clear of the title block."""
        left = self.box.low.real
        depth = self.box.high.imag - self.floor(left, left + size.real)
        return size.real <= self.box.width and size.imag <= depth

    @cached_property
    def clear(self) -> complex:
        """The size of the part above the title block."""
        return complex(self.box.width, self.box.high.imag - self.floor(self.box.low.real, self.box.high.real))
