"""Moment arms as dimensions, on a loaded group or on the lever."""

from collections.abc import Iterable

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
) -> list[Phrase]:
    """Dimensions the arms, the shortest first, and returns the remark on those too short to be shown.

    Arms that the eye cannot tell apart share one dimension.
    """
    spell, least = sketch.style.speller.symbol, GROUP.shortest_arm_mm
    names: dict[Dimension, list[Symbol]] = {}
    short = []
    for symbol, own in sorted(arms, key=lambda arm: abs(arm[1].end - arm[1].start)):
        if abs(own.end - own.start) < least:
            short.append(spell(symbol))
        else:
            names.setdefault(next((each for each in names if _alike(each, own)), own), []).append(symbol)
    for dimension, symbols in names.items():
        words = joined(" ≈ ", [spell(symbol) for symbol in symbols])
        put_dimension(sketch, occupied, occluders, dimension, words, Tag(symbols[0].name))
    key = "forces.short_arms" if short[1:] else "forces.short_arm"
    return [sketch.style.say(key, arms=short, length=least)] if short else []


def _alike(first: Dimension, second: Dimension) -> bool:
    """Whether two arms are about one point, and their forces act on what looks like one line."""
    if first.open or first.broken or second.open or second.broken:
        return False
    apart = abs(first.start - second.start) + abs(first.source - second.source)
    return apart < GROUP.off_line_mm and abs(first.end - second.end) < GROUP.like_arms_mm
