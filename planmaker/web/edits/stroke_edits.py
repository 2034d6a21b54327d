"""Keeps the loads on their strokes when the numbering of the positions changes.

A load with no `working_from` takes its working stroke from the first position. So another first position
would exchange the forces of the two strokes, which no one means by it.
"""

from planmaker.geometry import dot
from planmaker.model import SIDES, Side
from planmaker.motion.linkage import Linkage
from planmaker.motion.load_values import follows_stroke, load_stroke
from planmaker.motion.stroke import Stroke, ends_of, far_point
from planmaker.structure.assur import analyse
from planmaker.web.edits.value_edits import edit
from planmaker.web.named_files import read
from planmaker.wording import Refusal


def with_strokes_kept(before: str, after: str) -> str:
    """The text `after`, with `working_from` for each load whose working stroke was another `before`."""
    try:
        old, new = _working_sides(before), _working_sides(after)
    except Refusal:
        return after
    changed = [index for index, side in new.items() if old.get(index, side) != side]
    return edit(after, [(("load", index, "working_from"), old[index]) for index in changed])


def starting_side(linkage: Linkage, stroke: Stroke) -> Side:
    """The side from which a stroke begins, along the axis that is nearer to it."""
    link = stroke.gauge.link
    point = stroke.gauge.point or far_point(linkage, link) or next(iter(linkage.mechanism.links[link].points))
    begin, end = ends_of(linkage, stroke, point)
    return max(SIDES, key=lambda side: round(dot(SIDES[side], begin - end) / linkage.chain.size, 9))


def _working_sides(text: str) -> dict[int, Side]:
    """By its index, the side where the working stroke begins for each load that does not state it."""
    mechanism = read(text)
    linkage = Linkage(mechanism, analyse(mechanism))
    return {
        index: starting_side(linkage, load_stroke(linkage, index))
        for index, load in enumerate(mechanism.loads)
        if follows_stroke(load) and load.opposes is None and not load.working_from
    }
