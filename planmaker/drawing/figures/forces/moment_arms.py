"""Moment arms as dimensions, on a loaded group or on the lever."""

import math
from collections.abc import Iterable, Sequence

from planmaker.drawing.canvas.marks import Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.figures.elements.dimensions import Dimension, put_dimension
from planmaker.drawing.figures.elements.hidden_lines import Occluder
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.settings.forces import GROUP
from planmaker.plans.symbols import Symbol
from planmaker.wording import Phrase, joined


def put_arms(
    sketch: Sketch,
    occupied: OccupiedSpace,
    occluders: list[Occluder],
    arms: Iterable[tuple[Symbol, Dimension]],
    arrows: Sequence[tuple[complex, complex]],
) -> list[Phrase]:
    """Dimensions the arms, the shortest first, and returns the remark on those too short to be shown.

    Arms that the eye cannot tell apart share one dimension. The `arrows` are those of the forces.
    """
    spell, least = sketch.style.speller.symbol, GROUP.shortest_arm_mm
    shared: dict[Dimension, dict[Symbol, float]] = {}
    short = []
    for symbol, own in sorted(arms, key=lambda arm: abs(arm[1].end - arm[1].start)):
        if round(abs(own.end - own.start), 1) < least:  # as the lever's equation prints it
            short.append(spell(symbol))
        else:
            drawn = next((each for each in shared if _alike(each, own)), own)
            shared.setdefault(drawn, {})[symbol] = abs(own.end - own.start)
    for dimension, lengths in shared.items():
        are_equal = math.isclose(min(lengths.values()), max(lengths.values()))
        words = joined(" = " if are_equal else " ≈ ", [spell(symbol) for symbol in lengths])
        put_dimension(sketch, occupied, occluders, dimension, words, Tag(next(iter(lengths)).name), arrows)
    key = "forces.short_arms" if short[1:] else "forces.short_arm"
    return [sketch.style.say(key, arms=short, length=least)] if short else []


def _alike(first: Dimension, second: Dimension) -> bool:
    """Whether two arms look the same, and are about one point or lead to forces at one point."""
    if first.open or first.broken or second.open or second.broken:
        return False
    difference = (first.end - first.start) - (second.end - second.start)
    apart = min(abs(first.source - second.source), abs(first.start - second.start))
    return apart < GROUP.off_line_mm and abs(difference) < GROUP.like_arms_mm
