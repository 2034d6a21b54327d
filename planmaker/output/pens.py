"""What the writers share: units, how a line is broken into dashes, and arcs as cubic curves."""

import math
from itertools import pairwise

from planmaker.drawing.canvas.marks import DASHES_MM, Arc, Circle, Line, Polyline

Stroked = Line | Polyline | Circle | Arc

MM_PER_INCH = 25.4
POINTS_PER_MM = 72 / MM_PER_INCH
RED = (0.85, 0.0, 0.0)


def dashes(mark: Stroked) -> tuple[float, ...]:
    """The lengths of ink and gap in turn; none for a full line.

    The pen's pattern is stretched so that an open line starts and ends on a dash and a closed one holds
    a whole number of them. Under an arrowhead there is one long gap, so the path keeps its exact ends.
    """
    pattern = DASHES_MM[mark.pen]
    head = mark.head_mm if isinstance(mark, Line) else 0.0
    if not pattern and not head:
        return ()
    length, closed = _length(mark)
    inked = max(length - head, 0.0)
    if pattern:
        last = 0 if closed else pattern[0]
        count = round((inked - last) / sum(pattern))
        stretch = inked / (count * sum(pattern) + last) if count > 0 else 0
        pattern = tuple(piece * stretch for piece in pattern) if count > 0 else ()
        if not head:
            return pattern
        if pattern:
            return (*pattern * count, pattern[0], length + 1)
    return (inked, length + 1)


def _length(mark: Stroked) -> tuple[float, bool]:
    """A mark's length along its path, and whether that path is closed."""
    match mark:
        case Line():
            return abs(mark.end - mark.start), False
        case Polyline():
            points = (*mark.points, mark.points[0]) if mark.closed else mark.points
            return sum(abs(end - start) for start, end in pairwise(points)), mark.closed
    return (mark.end - mark.start) * mark.radius, isinstance(mark, Circle)


def curves(mark: Circle | Arc) -> list[complex]:
    """The start of an arc, then the two control points and the end of each cubic curve along it."""
    start, sweep = mark.start, mark.end - mark.start
    # Long radii take shorter pieces, which keeps the curve within a micron of the circle.
    count = max(1, math.ceil(sweep / (math.pi / (2 if mark.radius < 3 else 6)) - 1e-9))
    handle = 4j / 3 * math.tan(sweep / count / 4)
    angles = [start + sweep * step / count for step in range(count + 1)]
    radii = [mark.radius * complex(math.cos(angle), math.sin(angle)) for angle in angles]
    points = radii[:1]
    for first, second in pairwise(radii):
        points += [first * (1 + handle), second * (1 - handle), second]
    return [mark.centre + point for point in points]
