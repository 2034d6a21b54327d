"""What a drawing shows, reduced to straight lines, arrowheads, circles and text."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

from planmaker.check.dxf.text_runs import TextRun
from planmaker.geometry import Box

Segment = tuple[complex, complex]

_SLIM, _EQUAL_SIDES = 0.8, 0.9
"""In shares of an arrowhead's longer side: its base at most, and its other side at least."""
_ROUND = 0.2
"""A dot's height differs from its width by less than this share."""


@dataclass
class Ink:
    """The visible marks of a drawing or of a block."""

    segments: list[Segment] = field(default_factory=list)
    heads: list[Segment] = field(default_factory=list)
    """Arrowheads, from the middle of the base to the tip."""
    circles: list[tuple[complex, float]] = field(default_factory=list)
    """A point entity has no radius."""
    runs: list[TextRun] = field(default_factory=list)

    def add(self, other: "Ink", move: Callable[[complex], complex]) -> None:
        """Copy another's marks through an affine map. Mirrored text is turned to read forward."""
        size = abs(move(1) - move(0))
        self.segments += [(move(start), move(end)) for start, end in other.segments]
        self.heads += [(move(base), move(tip)) for base, tip in other.heads]
        self.circles += [(move(centre), radius * size) for centre, radius in other.circles]
        for run in other.runs:
            at, along = move(run.at), move(run.at + run.along) - move(run.at)
            if ((move(run.at + 1j * run.along) - at) * along.conjugate()).imag < 0:
                at, along = at + along * run.advance, -along
            if abs(along) > 1e-9:
                self.runs.append(replace(run, at=at, along=along, leader=tuple(map(move, run.leader))))

    def add_leader(self, points: Sequence[complex]) -> None:
        """Adds a broken line with an arrowhead at its first point."""
        self.segments += pairwise(points)
        if points[1:]:
            self.heads.append((points[0] + 1e-3 * (points[1] - points[0]), points[0]))

    def add_filled(self, corners: Sequence[complex]) -> None:
        """Adds a filled figure: as an arrowhead, even a notched one, if it is sharp; as a dot if round."""
        corners = list(dict.fromkeys(corners))
        if len(corners) in (3, 4):
            for tip in corners:
                left, right = sorted(corners, key=lambda corner: abs(corner - tip))[-2:]
                side = abs(right - tip)
                if abs(left - right) < _SLIM * side and abs(left - tip) > _EQUAL_SIDES * side:
                    self.heads.append(((left + right) / 2, tip))
                    return
        box = Box.around(corners)
        if len(corners) > 3 and abs(box.width - box.height) < _ROUND * box.width:
            self.circles.append((box.centre, box.width / 2))
