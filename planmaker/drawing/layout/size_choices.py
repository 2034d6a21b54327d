"""What can be chosen about the size of a sheet's figures, and what each option costs.

Figures that share a scale make one choice: those with the same rule, the schemes on a sheet, and force
polygons of like size. Small lettering in the tables is another. Costs are in sheets: an option that costs 1
is as bad as one more sheet in the set.

All start at their least. Then they are enlarged a step at a time, the step that gains most for its room
first, while they fit. A step gains by the figure's being nearer to its usual size, and by the paper that it
puts to use. A large step that small ones have crowded out is then tried ahead of them.
"""

import math
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from planmaker.drawing.canvas.figure import SIZE_UP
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

FILL_BASE = 0.125  # the share of a sheet that looks used besides what its figures are expected to use
WITH_SCHEMES = ("polygon", "lever")  # these are kept in proportion to the groups
FULL = 0.84  # the share of a well filled sheet that has ink within 15 mm
_EMPTY = 20.0  # the cost, in sheets, of the square of the share by which a sheet is less than that
SET_FILL, SHEET_FILL = 0.71, 0.53
"""The course's 70 % for a set and 50 % for any sheet, with a little to spare."""
_HALF_EMPTY = 20.0  # the further cost of the share by which a sheet is under the second
_USED_WORTH = 3.0  # about the slope of that cost, for choosing between steps
_LEAST_AREA = 1e-3  # a step that takes no room is reckoned to take this share of a sheet
_RETRIED = 2  # so many steps that were crowded out are tried ahead of the others,
_WORTH_RETRYING = 0.04  # if they gain this much
_SKETCH = 1.1  # the structure is at least so many times smaller than the schemes
_OVER_GROUP = 1.25  # a polygon or a lever may be so much longer than the largest group
_MODEST_MM = 240.0  # a polygon or a lever with a shorter diagonal dwarfs nothing

Steps = tuple[int, ...]
"""For each choice, the index of the option that is taken."""


class Size(NamedTuple):
    """How large a panel is drawn."""

    scale: float = 1.0
    squeeze: int = 0
    """How many times it gives way to its form for a tight sheet: see `Panel.small`."""
    large_print: LargePrint = "none"


class SizeOption(NamedTuple):
    size: Size
    cost: float
    area: float
    """Of the panels' boxes, in shares of the sheet."""
    used: float
    """The share of the sheet that they will put to use."""


class SizeChoice(NamedTuple):
    """Panels that change size together, and their options from the smallest up."""

    panels: Sequence[Panel]
    options: Sequence[SizeOption]

    @property
    def extent(self) -> float:
        """The diagonal of the largest figure, in SI units."""
        return max(abs(panel.extent) for panel in self.panels)

    def steps_after(self, step: int) -> range:
        """The options to try next. Past a scale that does not fit none will, but past a form one may."""
        count = len(self.options)
        return range(step + 1, count if self.options[0].size.squeeze else min(step + 2, count))

    def gain(self, step: int) -> float:
        """What is gained, in less cost and more paper used, by going from this option to the next."""
        now, then = self.options[step : step + 2]
        return now.cost - then.cost + _USED_WORTH * (then.used - now.used)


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


def _follows_schemes(panel: Panel) -> bool:
    """Whether its size is kept in proportion to the schemes'."""
    return panel.is_sketch or panel.subject.kind in WITH_SCHEMES


def expected_fill(choices: Sequence[SizeChoice], steps: Sequence[int]) -> float:
    """The share of the sheet that will look used."""
    return FILL_BASE + sum(choice.options[step].used for choice, step in zip(choices, steps, strict=True))


def sizes_cost(choices: Sequence[SizeChoice], steps: Sequence[int]) -> float:
    """The cost of a sheet with these options taken: for small figures, and for paper left empty."""
    small = sum(choice.options[step].cost for choice, step in zip(choices, steps, strict=True))
    fill = expected_fill(choices, steps)
    return small + _EMPTY * max(FULL - fill, 0) ** 2 + _HALF_EMPTY * max(SHEET_FILL - fill, 0)


def best_steps(choices: Sequence[SizeChoice], fits: Callable[[Steps], bool]) -> Steps:
    """The best options that are found by growing from the least, and again with each of a few blocked steps
    taken first."""
    least, cost = (0,) * len(choices), partial(sizes_cost, choices)
    best = grown_steps(choices, least, fits)
    blocked = [
        (gain, index)
        for index, choice in enumerate(choices)
        if choice.steps_after(best[index]) and not _follows_schemes(choice.panels[0])
        if (gain := choice.gain(best[index])) > _WORTH_RETRYING
    ]
    for _, index in sorted(blocked, reverse=True)[:_RETRIED]:
        ahead = (_changed(least, index, step) for step in choices[index].steps_after(best[index]))
        if steps := next(filter(fits, ahead), None):
            best = min(best, grown_steps(choices, steps, fits), key=cost)
    return best


def improved_steps(choices: Sequence[SizeChoice], fits: Callable[[Steps], bool], best: Steps) -> Steps:
    """These options, or better ones that come of holding some figure a step back while the rest grow."""
    cost = partial(sizes_cost, choices)
    for index in range(len(choices)):
        if best[index] and fits(steps := _changed(best, index, best[index] - 1)):
            best = min(
                best, grown_steps(choices, grown_steps(choices, steps, fits, held=index), fits), key=cost
            )
    return best


def _changed(steps: Steps, index: int, step: int) -> Steps:
    """These options, with another taken in one choice."""
    return (*steps[:index], step, *steps[index + 1 :])


def grown_steps(
    choices: Sequence[SizeChoice], steps: Steps, fits: Callable[[Steps], bool], held: int = -1
) -> Steps:
    """The options that are reached from these by taking the best step that fits, again and again."""

    def worth(index: int) -> float:
        now, then = choices[index].options[steps[index] : steps[index] + 2]
        return choices[index].gain(steps[index]) / max(then.area - now.area, _LEAST_AREA)

    def next_scale(index: int) -> float:
        return choices[index].options[steps[index] + 1].size.scale

    def in_proportion(index: int) -> bool:
        """Whether the next step keeps the structure, a polygon or the lever from dwarfing the schemes."""
        choice = choices[index]
        if schemes is None or choice.options[0].size.squeeze or not (rule := choice.panels[0].rule):
            return True
        scale = choices[schemes].options[steps[schemes]].size.scale
        if choice.panels[0].is_sketch and any(p.subject.kind != "synthesis" for p in choices[schemes].panels):
            return next_scale(index) >= scale * (
                SIZE_UP if choice.options[0].size.large_print == "all" else _SKETCH
            )
        if choice.panels[0].subject.kind in WITH_SCHEMES and next_scale(index) < rule.start:
            groups = [abs(p.extent) for p in choices[schemes].panels if p.subject.kind == "group"]
            return choice.extent / next_scale(index) <= max(
                _MODEST_MM, _OVER_GROUP * max(groups, default=0.0) / scale
            )
        return True

    scaled = (n for n, choice in enumerate(choices) if not choice.options[0].size.squeeze)
    schemes = next((n for n in scaled if any(map(is_scheme, choices[n].panels[:1]))), None)
    growing = {n: worth(n) for n, choice in enumerate(choices) if choice.steps_after(steps[n]) and n != held}
    while ready := list(filter(in_proportion, growing)):
        index = max(ready, key=growing.__getitem__)
        del growing[index]
        for step in choices[index].steps_after(steps[index]):
            if fits(taken := _changed(steps, index, step)):
                steps = taken
                if choices[index].steps_after(step):
                    growing[index] = worth(index)
                break
    return steps
