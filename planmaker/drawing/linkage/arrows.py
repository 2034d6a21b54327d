"""Forces on a loaded group. An arrow has a conventional length, and shows only place and direction.

It may start from its point or end at it. Where both ways lie along a link or another force, it moves
out along its line of action, or steps a little aside, tied to its point by a thin line.
"""

import numpy as np

from planmaker.drawing.linkage.clutter import Clutter
from planmaker.drawing.linkage.covers import uncovered, visible
from planmaker.drawing.linkage.picture import Picture
from planmaker.drawing.marks import Line, Pen, Tag
from planmaker.drawing.sketch import Sketch
from planmaker.geometry import unit
from planmaker.plans.steps import Force
from planmaker.wording import phrase

ARROW_MM = 15.0
_ASIDE_MM = 2.4
_WAYS = [
    (side, aside, out, cost + (0.35 if side < 0 else 0))
    for aside, out, cost in (
        (0, 0, 0),
        (0, ARROW_MM + 6, 3.0),
        (1, 0, 3.6),
        (-1, 0, 3.6),
        (2, 0, 6),
        (-2, 0, 6),
    )
    for side in (1, -1)
]
"""From the point (1) or to it (−1); steps aside; how far out; and how poor a way that is."""


def put_force(sketch: Sketch, picture: Picture, clutter: Clutter, force: Force, at: complex) -> None:
    along, tag = unit(force.vector), Tag(force.symbol.name, force.link)
    rim = max((cover.radius + 0.1 for cover in picture.covers if abs(cover.centre - at) < 0.5), default=0.0)
    length = ARROW_MM + 3 * any(block.holds(at) for block in picture.blocks.values())
    nears = np.array(
        [at + along * (side * (rim + out) + 1j * aside * _ASIDE_MM) for side, aside, out, _ in _WAYS]
    )
    outward = np.array([way[0] for way in _WAYS]) * along
    rows = nears[:, None] + outward[:, None] * np.linspace(2.5, length + 4, 14)
    way = clutter.emptiest(rows, 2.2, [way[3] for way in _WAYS])
    near, far = complex(nears[way]), complex(nears[way] + outward[way] * length)
    side, aside, out, _ = _WAYS[way]
    pen: Pen = "thin" if force.symbol.part else "main"
    # An arrow that would run through another hinge keeps only its longest stretch.
    near, far = max(uncovered(near, far, picture.discs), key=lambda part: abs(part[1] - part[0]))
    tail, tip = (near, far)[::side]
    sketch.arrow(tail, tip, pen, tag)
    if aside or out:
        sketch.add(*visible([Line(at, near, tag=tag)], picture.covers))
    words = phrase(sketch.style.speller.symbol(force.symbol, bar=True))
    sketch.label_line(words, near, far, at=0.9, tag=tag)
    clutter.add([Line(near, far + complex(outward[way]) * 2)])
