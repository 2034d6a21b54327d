"""What can be chosen about the size of a sheet's figures, and what each option costs.

Figures that share a scale make one choice: those with the same rule, the schemes on a sheet, and force
polygons of like size. Small lettering in the tables is another. Costs are in sheets: an option that costs 1
is as bad as one more sheet in the set.
"""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from planmaker.drawing.canvas.scale_factors import coarser, finer
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import LargePrint, Panel, ScaleRule
from planmaker.drawing.settings.panel_sizes import PANELS

_UNDER_USUAL, _UNDER_USUAL_LARGE = 0.2, 0.6
"""The cost of a figure's being half its usual size; and on A2 and A1, lest it yield to large print."""
_PAST_LEAST, _UNDER_LEAST = 0.3, 1.3  # of its being under the least that its rule likes, and half that
_SHORT_CRANK = 0.9  # the first of these for a plan, whose crank's vector is then shorter than the course's
_UNREADABLE, _UNMEASURABLE, _UNTRACEABLE = 3.3, 6.0, 20.0
"""Of being too small to read: for a scheme; for a polygon or a lever; and for the superposed positions."""
_LOST = 0.4  # on A1 the least sizes are larger, so a smaller polygon looks lost but can still be read
_WHOLLY_UNREADABLE = 1.4  # those costs are for a figure so many times too small, and grow with its smallness
_OVER_USUAL = 0.1  # the gain from its being twice its usual size
TIGHTEST = 2  # no panel has more forms for a tight sheet
OTHER_FORM, LOWER_CHART = 0.03, 0.3  # the cost of the first: a table turned, a chart of only its usual height
SMALL_FORM = 0.4  # the cost of the last: a table in small lettering or a ragged grid; twice for a drawing

_LIKE_FORCES = 2.2
"""A polygon up to so many times smaller than the largest can still be read at that one's scale."""
_READABLE_MM = 45.0  # leeway does not take a figure's diagonal below this
_PAST_FINEST = 2.6  # where room is left, figures grow up to so many times past their rules' finest scales


class Size(NamedTuple):
    """How large a panel is drawn."""

    scale: float = 1.0
    squeeze: int = 0
    """How many times it gives way to its form for a tight sheet: see `Panel.small`."""
    large_print: LargePrint = "none"


def is_scheme(panel: Panel) -> bool:
    """Whether a panel is a figure of the linkage that shares its sheet's scale of length."""
    rule = panel.rule
    return bool(rule and rule.measure == "length" and rule.stated and not rule.given and panel.extent)


def keeps_scale(panel: Panel) -> bool:
    """Whether it has its rule's scale on every sheet. A scheme takes that of the sheet that it is on."""
    return bool(panel.rule and (panel.cell or not is_scheme(panel)))


def scale_groups(panels: Iterable[Panel]) -> list[list[Panel]]:
    """The figures of one sheet that have a scale, with those together that must have the same."""
    by_rule: dict[ScaleRule, list[Panel]] = {}
    for panel in panels:
        if panel.rule:
            by_rule.setdefault(panel.rule, []).append(panel)
    sizes = {rule: max(abs(panel.extent) for panel in own) for rule, own in by_rule.items()}
    groups: dict[Hashable, list[Panel]] = {}
    largest = math.inf
    for rule in sorted(by_rule, key=lambda rule: -sizes[rule]):
        key: Hashable = rule
        first = by_rule[rule][0]
        if is_scheme(first):
            key = "length"
        elif first.subject.kind == "polygon" and not rule.given and sizes[rule]:
            key = largest = sizes[rule] if sizes[rule] * _LIKE_FORCES < largest else largest
        groups.setdefault(key, []).extend(by_rule[rule])
    return list(groups.values())


def joint_rule(panels: Sequence[Panel]) -> ScaleRule:
    """One rule for figures that share a scale: the geometric mean of theirs, weighted by their sizes."""
    sizes = {panel.rule: abs(panel.extent) for panel in panels if panel.rule}
    first, *others = sizes
    if not others:
        return first
    total = sum(sizes.values())

    def mean(bound: str) -> float:
        return math.exp(sum(size * math.log(getattr(rule, bound)) for rule, size in sizes.items()) / total)

    wanted = mean("start")
    start = min(coarser(wanted), finer(coarser(wanted)), key=lambda scale: abs(math.log(scale / wanted)))
    return replace(
        first,
        start=start,
        finest=max(rule.finest for rule in sizes) if first.strict else mean("finest"),
        coarsest=max(start, mean("coarsest")),
        leeway=mean("leeway"),
    )


def coarsest_scale(rule: ScaleRule, extent: float = 0.0) -> float:
    """The coarsest standard scale that a rule likes; given the figure's diagonal, with its leeway too."""
    scale, bound = rule.start, max(rule.coarsest, min(rule.coarsest * rule.leeway, extent / _READABLE_MM))
    if rule.given:
        return scale
    while coarser(scale) <= bound:
        scale = coarser(scale)
    while scale > rule.readable:
        scale = finer(scale)
    return scale


def finest_scale(rule: ScaleRule) -> float:
    """The bound past which a figure is not enlarged, however much room there is."""
    if rule.given:
        return rule.start
    further = rule.stated and not rule.strict
    return min(rule.start, rule.finest / _PAST_FINEST if further else rule.finest)


def scales_between(coarsest: float, finest: float, series: Sequence[float]) -> list[float]:
    """The first, and the finer scales of a series up to a bound."""
    if finest >= coarsest:
        return [coarsest]
    powers = range(math.floor(math.log10(coarsest)), math.floor(math.log10(finest)) - 1, -1)
    scales = (float(f"{step}e{power}") for power in powers for step in reversed(series))
    return [coarsest, *(scale for scale in scales if finest <= scale < coarsest)]


def smallness(rule: ScaleRule, scale: float, room: FreeArea) -> float:
    """The cost of a scale, before it is weighted by priority. It is negative for one larger than usual."""
    halvings = math.log2(scale / rule.start)
    plan = rule.stated and rule.measure in ("velocity", "acceleration")
    if halvings <= 0:  # A plan that is long enough is enlarged only to use the paper.
        return 0.0 if plan else _OVER_USUAL * rule.priority * halvings
    past = math.log2(scale / max(rule.coarsest, rule.start))
    step = _SHORT_CRANK if plan else _PAST_LEAST
    if rule.measure != "length":
        too_small = _UNMEASURABLE * (_LOST if room.largest else 1) / rule.priority
    else:
        too_small = (
            _UNREADABLE if rule.priority < PANELS.positions_priority else _UNTRACEABLE
        ) / rule.priority
    crowded = too_small * math.log(scale / rule.readable, _WHOLLY_UNREADABLE) if scale > rule.readable else 0
    under = (_UNDER_USUAL_LARGE if room.large else _UNDER_USUAL) * rule.priority * halvings
    return crowded + under + (step + _UNDER_LEAST * past if past > 0 else 0.0)
