"""How large the figures of one sheet are drawn.

All start at their least. Then they are enlarged a step at a time, the step that gains most for its room
first, while they fit. A step gains by the figure's being nearer to its usual size, and by the paper that it
puts to use. A large step that small ones have crowded out is then tried ahead of them.
"""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby, takewhile
from operator import itemgetter
from typing import NamedTuple

from planmaker.drawing.canvas.figure import SIZE_UP
from planmaker.drawing.layout.measuring import FILL_BASE, Measurer, forms
from planmaker.drawing.layout.packing import Packer
from planmaker.drawing.layout.panels import LargePrint, Panel, ScaleRule
from planmaker.drawing.layout.size_choices import (
    LOWER_CHART,
    OTHER_FORM,
    SMALL_FORM,
    TIGHTEST,
    Size,
    coarsest_scale,
    finest_scale,
    is_scheme,
    joint_rule,
    keeps_scale,
    scale_groups,
    scales_between,
    smallness,
)
from planmaker.drawing.layout.slicing import padded_area

_FULL = 0.84  # the share of a well filled sheet that has ink within 15 mm
_EMPTY = 20.0  # the cost, in sheets, of the square of the share by which a sheet is less than that
SET_FILL, SHEET_FILL = 0.71, 0.53
"""The course's 70 % for a set and 50 % for any sheet, with a little to spare."""
_HALF_EMPTY = 20.0  # the further cost of the share by which a sheet is under the second
_USED_WORTH = 3.0  # about the slope of that cost, for choosing between steps
_USUAL_DENSITY = 0.85  # the share of a sheet that well packed boxes cover
_SERIES_WEIGHT = 1.5  # the smallness of a whole series counts as that of so many figures
_APART, _APART_LARGE = 0.2, 3.0
"""The cost of figures' that belong together not making one block; and on A2 and A1, where they may be far."""
_TINY_PRINT = 2.2  # the cost of writing at 2.5 mm on A2 or A1
_LARGE_PRINTS: tuple[LargePrint, ...] = ("all", "headings", "none")  # for A2 and A1, the preferred first
_FLAT_CHART = 1.2  # the cost of a chart that is only just high enough to be measured
_UNFIT = 1.0  # and of a figure that by its estimate fits no sheet
_ALIGNED_AREA = 0.005  # the share of a sheet that lining up a grid's columns takes for each figure
_CROWDED_SERIES = 0.7  # a series whose bare extents take more of a sheet seldom keeps its starting scale
_LEAST_AREA = 1e-3  # a step that takes no room is reckoned to take this share of a sheet
_RETRIED = 2  # so many steps that were crowded out are tried ahead of the others,
_WORTH_RETRYING = 0.04  # if they gain this much
_WITH_SCHEMES, _PAST_LIMIT = ("polygon", "lever"), 1.6
"""On a large sheet these may pass their rules' limits by so much, as long as some group is about as large."""
_PAST_READABLE = 2.0  # these and schemes may be so much under what is readable, to keep a pair or the count
_PAST_TRACEABLE = 1.4  # and the superposed positions only so much
_SKETCH = 1.1  # the structure is at least so many times smaller than the schemes
_OVER_GROUP = 1.25  # a polygon or a lever may be so much longer than the largest group
_MODEST_MM = 240.0  # a polygon or a lever with a shorter diagonal dwarfs nothing
LONG_SERIES = 26  # one of more figures is parted wherever a sheet is full

Sizes = dict[Panel, Size]
Steps = tuple[int, ...]
"""For each choice, the index of the option that is taken."""


class SizedSheet(NamedTuple):
    """The sizes of a sheet's figures, and the cost of their smallness and of the paper left empty."""

    panels: Sequence[Panel]
    """In the order of their places."""
    sizes: Sizes
    cost: float
    fill: float


class _Option(NamedTuple):
    size: Size
    cost: float
    area: float
    """Of the panels' boxes, in shares of the sheet."""
    used: float
    """The share of the sheet that they will put to use."""


class _Choice(NamedTuple):
    """Panels that change size together, and their options from the smallest up."""

    panels: Sequence[Panel]
    options: Sequence[_Option]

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


def sheet_topic(panel: Panel) -> str:
    """The topic of a panel's sheet: its own, but structure and synthesis go with the kinematics."""
    return "kinematics" if panel.topic in ("structure", "synthesis") else panel.topic


class Fitter:
    """Sizes any run of a set's panels for a sheet. `settled` has the scales that are on earlier sheets."""

    def __init__(self, measurer: Measurer, panels: Sequence[Panel], settled: Mapping[ScaleRule, float]):
        self.measurer, self.room, self.packer = measurer, measurer.maker.room, Packer(measurer)
        self._settled = settled
        self._apart = _APART_LARGE if self.room.large else _APART
        self._prints = _LARGE_PRINTS if self.room.large else _LARGE_PRINTS[-1:]
        self._series = Counter(panel.rule for panel in panels if panel.cell)
        self._series_areas: defaultdict[ScaleRule | None, float] = defaultdict(float)
        for panel in panels:
            if panel.cell and panel.rule:
                size = panel.extent / panel.rule.start
                self._series_areas[panel.rule] += size.real * size.imag / self.room.area
        self._rules: dict[Panel, ScaleRule] = {}
        self._weights: dict[Panel, float] = {}
        # The schemes of a topic are judged by one rule, or a crank would be drawn far larger than the rest.
        for _, run in groupby(panels, sheet_topic):
            for group in scale_groups(run):
                rule = joint_rule(group)
                for panel in group:
                    assert panel.rule
                    own = (
                        replace(rule, readable=panel.rule.readable, priority=panel.rule.priority)
                        if is_scheme(panel)
                        else panel.rule
                    )
                    self._rules[panel] = own
                    together = _SERIES_WEIGHT if panel.cell else math.sqrt(len(group))
                    self._weights[panel] = panel.rule.priority * together / len(group)
        self._known_bounds: dict[tuple[Panel, ...], tuple[float, float]] = {}
        self._options: dict[tuple[tuple[Panel, ...], float, float, LargePrint], list[_Option]] = {}

    def least_scale(self, panel: Panel, exactly: bool = False) -> float | None:
        """The coarsest scale that a panel may have; None if it fits no sheet. `exactly` draws it to see."""
        rule = self._rules.get(panel)
        scale = coarsest_scale(rule, abs(panel.extent)) if rule else 1.0
        if panel.cell and self._series_areas[panel.rule] > _CROWDED_SERIES:
            self.measurer.figure(
                panel, scale
            )  # It will most likely stay at this scale, so it is measured here.
        return self.measurer.fitting_scale(panel, scale, exactly)

    def measured_anew(self) -> None:
        """Forgets the sizes that were estimated, now that some figures have been drawn."""
        self.packer.measured_anew()
        self._options.clear()
        self._known_bounds.clear()

    def fits(self, panels: Sequence[Panel]) -> bool:
        """Whether a sheet holds the panels at their least."""
        sizes = dict.fromkeys(panels, Size(squeeze=TIGHTEST))
        for group in scale_groups(panels):
            sizes |= dict.fromkeys(group, Size(self._bounds(group)[0], TIGHTEST))
        return any(self.packer.fits(order, sizes) for order, _ in self._orders(panels))

    def may_part(self, block: Sequence[Panel]) -> bool:
        """Whether these are of a series that one sheet cannot hold at a scale that their rule likes."""
        first = block[0]
        if not (first.cell and first.rule and block[1:]):
            return False
        sizes = dict.fromkeys(block, Size(coarsest_scale(first.rule), TIGHTEST))
        whole = len(block) == self._series[first.rule] and len(block) <= LONG_SERIES
        return not (whole and self.packer.fits(block, sizes))

    def must_part(self, block: Sequence[Panel]) -> bool:
        """Whether these are of a series that one sheet cannot hold even at its least."""
        return self.may_part(block) and (len(block) > LONG_SERIES or not self.fits(block))

    def hoped(self, panels: Sequence[Panel]) -> float:
        """The cost of a sheet whose figures happen to pack well. It is quickly found."""

        def cost(choices: Sequence[_Choice]) -> float:
            def fits(steps: Sequence[int]) -> bool:
                return sum(c.options[n].area for c, n in zip(choices, steps, strict=True)) <= _USUAL_DENSITY

            return _cost(choices, _grown(choices, (0,) * len(choices), fits))

        return min(cost(self._choices(panels, {}, large_print)) for large_print in self._prints)

    def fitting(self, panels: Sequence[Panel], finest: Mapping[ScaleRule, float] | None = None) -> SizedSheet:
        """The best sizes for panels that fit a sheet, with some rules' scales no finer than `finest`."""
        found = []
        for large_print in self._prints:
            choices = self._choices(panels, finest or {}, large_print)
            for order, moved in self._orders(panels):
                # On large paper blocks come first; on small they are tried if they do not form anyway.
                for in_blocks in (self.room.large, not self.room.large):
                    holds = cache(partial(self._holds, order, choices, in_blocks))
                    if holds((0,) * len(choices)):
                        steps = _searched(choices, holds)
                        tidy = in_blocks or self._holds(order, choices, True, steps)
                        untidy = moved + (0.0 if tidy else self._apart)
                        found.append((_cost(choices, steps) + untidy, untidy, order, choices, steps, holds))
                        if tidy:
                            break
        if not found:
            return SizedSheet(panels, _sizes(choices, (0,) * len(choices)), _UNFIT, 1.0)
        _, untidy, order, choices, steps, holds = min(found, key=itemgetter(0))
        if self.room.large:
            steps = _improved(choices, holds, steps)
        return SizedSheet(
            order, _sizes(choices, steps), _cost(choices, steps) + untidy, _fill(choices, steps)
        )

    def _holds(
        self, order: Sequence[Panel], choices: Sequence[_Choice], in_blocks: bool, steps: Steps
    ) -> bool:
        """Whether panels in this order fit a sheet with these options taken."""
        return self.packer.fits(order, _sizes(choices, steps), in_blocks)

    def _orders(self, panels: Sequence[Panel]) -> Iterator[tuple[Sequence[Panel], float]]:
        """The orders that a sheet's figures may stand in, with their costs. A tall chart may stand ahead of
        the tables that come before it."""
        yield panels, 0.0
        maker = self.measurer.maker
        if maker.narrow or maker.style.mechanism.sheet.contents:
            return
        for at, panel in enumerate(panels):
            tables = len(list(takewhile(lambda each: each.subject.kind == "turn-results", panels[:at][::-1])))
            first = 0 if all(each.writing for each in panels[:at]) else at - tables
            if panel.subject.kind == "motion" and first < at:
                yield [*panels[:first], panel, *panels[first:at], *panels[at + 1 :]], OTHER_FORM

    def _bounds(self, group: Sequence[Panel]) -> tuple[float, float]:
        """The coarsest and the finest scale for panels that share one."""
        if (key := tuple(group)) not in self._known_bounds:
            rules, largest = [self._rules[panel] for panel in group], max(group, key=lambda p: abs(p.extent))
            rule = replace(self._rules[largest], readable=min(rule.readable for rule in rules))
            if largest.subject.kind in _WITH_SCHEMES or any(p.subject.kind == "group" for p in group):
                rule = replace(rule, leeway=rule.leeway * _PAST_READABLE)
            if is_scheme(largest) or largest.subject.kind in _WITH_SCHEMES:
                superposed = any(panel.subject.kind == "positions" for panel in group)
                rule = replace(
                    rule, readable=rule.readable * (_PAST_TRACEABLE if superposed else _PAST_READABLE)
                )
            wanted, finest = coarsest_scale(rule, abs(largest.extent)), max(map(finest_scale, rules))
            if is_scheme(largest) and largest.rule and largest.rule.strict:
                # A crank without its groups keeps to its own bound, and not to that of the topic.
                finest = max(finest, min(wanted, finest_scale(largest.rule)))
            if settled := _known_scales(self._settled, group):
                wanted, finest = max(settled), math.inf
            elif largest.cell and len(group) < self._series[largest.rule]:
                # The parts of a series must agree in scale, and it is not parted only to be drawn small.
                wanted, finest = coarsest_scale(rule), math.inf
            elif largest.subject.kind in _WITH_SCHEMES and self.room.large and not rule.given:
                finest /= _PAST_LIMIT
            coarsest = max(self.measurer.fitting_scale(panel, wanted) or wanted for panel in group)
            self._known_bounds[key] = coarsest, finest
        return self._known_bounds[key]

    def _choices(
        self, panels: Sequence[Panel], finest: Mapping[ScaleRule, float], large_print: LargePrint
    ) -> list[_Choice]:
        """What can be varied on a sheet: each shared scale; then any forms for a tight sheet."""
        choices, usual = [], Size(large_print=large_print)
        for group in scale_groups(panels):
            coarsest, bound = self._bounds(group)
            bound = max([bound, *_known_scales(finest, group)])
            key = tuple(group), coarsest, bound, large_print
            if key not in self._options:
                self._options[key] = list(self._scale_options(group, usual._replace(scale=coarsest), bound))
            choices.append(_Choice(group, self._options[key]))
        fixed = [panel for panel in panels if not (panel.rule or panel.small)]
        choices.append(_Choice(fixed, [self._option(fixed, usual, 0.0)]))
        alike: dict[str, list[Panel]] = {}
        for panel in panels:
            if panel.small or panel.cell:
                alike.setdefault(_gives_way_with(panel), []).append(panel)
        return choices + [_Choice(own, list(self._form_options(own, usual))) for own in alike.values()]

    def _form_options(self, panels: Sequence[Panel], usual: Size) -> Iterator[_Option]:
        """The options of panels that give way together, tightest first. A series gives up plumb columns."""
        tables, series = [panel for panel in panels if not panel.rule], panels[0].cell
        if tables:
            cost = _TINY_PRINT if self.room.large else SMALL_FORM * min(len(tables), 2)
        else:
            cost = _FLAT_CHART if panels[0].subject.kind == "motion" else 2 * SMALL_FORM
        yield self._option(tables, usual._replace(squeeze=TIGHTEST), cost)
        if series or any(panel.small and panel.small.small for panel in panels):
            yield self._option(tables, usual._replace(squeeze=1), OTHER_FORM if tables else LOWER_CHART)
        full = self._option(tables, usual, 0.0)
        yield full._replace(area=_ALIGNED_AREA * len(panels)) if series else full

    def _scale_options(self, group: Sequence[Panel], least: Size, finest: float) -> Iterator[_Option]:
        """An option for each standard scale of a group, coarsest first, until a panel outgrows the sheet."""
        room = self.room.box
        for scale in scales_between(least.scale, finest, self._rules[group[0]].series):
            cost = sum(self._weights[p] * smallness(self._rules[p], scale, self.room) for p in group)
            if scale < least.scale and not all(
                any(
                    size.real <= room.width and size.imag <= room.height + self.room.headroom
                    for size in (self.measurer.size(form, scale) for form in forms(panel, TIGHTEST))
                )
                for panel in group
            ):
                return
            yield self._option(group, least._replace(scale=scale), cost)

    def _option(self, panels: Sequence[Panel], size: Size, cost: float) -> _Option:
        """A size with its cost, and the shares of the sheet that the panels take and use at it."""
        if any(panel.whole_sheet for panel in panels):
            return _Option(size, cost, 1.0, _FULL - FILL_BASE)
        area = used = 0.0
        for panel in panels:
            form = self.measurer.forms(panel, size)[0]
            area += padded_area(self.measurer.size(form, size.scale))
            used += self.measurer.used_area(form, size.scale)
        return _Option(size, cost, area / self.room.area, used / self.room.area)


def _gives_way_with(panel: Panel) -> str:
    """A name common to the panels that take their small forms together: like ones, or the forces' writing."""
    kind = panel.subject.kind
    return "forces" if panel.topic == "forces" and (panel.is_text or kind == "polygon") else kind


def _sizes(choices: Sequence[_Choice], steps: Sequence[int]) -> Sizes:
    """Each panel's size with these options taken: its scale from one choice, its form from a later one."""
    found: Sizes = {}
    for choice, step in zip(choices, steps, strict=True):
        size = choice.options[step].size
        for panel in choice.panels:
            found[panel] = Size(found[panel].scale, *size[1:]) if panel in found else size
    return found


def _known_scales(scales: Mapping[ScaleRule, float], panels: Sequence[Panel]) -> list[float]:
    """Those of the scales from other sheets that bind these panels."""
    return [
        scales[panel.rule] for panel in panels if panel.rule and panel.rule in scales and keeps_scale(panel)
    ]


def _follows_schemes(panel: Panel) -> bool:
    """Whether its size is kept in proportion to the schemes'."""
    return panel.is_sketch or panel.subject.kind in _WITH_SCHEMES


def _fill(choices: Sequence[_Choice], steps: Sequence[int]) -> float:
    """The share of the sheet that will look used."""
    return FILL_BASE + sum(choice.options[step].used for choice, step in zip(choices, steps, strict=True))


def _cost(choices: Sequence[_Choice], steps: Sequence[int]) -> float:
    """The cost of a sheet with these options taken: for small figures, and for paper left empty."""
    small = sum(choice.options[step].cost for choice, step in zip(choices, steps, strict=True))
    fill = _fill(choices, steps)
    return small + _EMPTY * max(_FULL - fill, 0) ** 2 + _HALF_EMPTY * max(SHEET_FILL - fill, 0)


def _searched(choices: Sequence[_Choice], fits: Callable[[Steps], bool]) -> Steps:
    """The best options that are found by growing from the least, and again with each of a few blocked steps
    taken first."""
    least, cost = (0,) * len(choices), partial(_cost, choices)
    best = _grown(choices, least, fits)
    blocked = [
        (gain, index)
        for index, choice in enumerate(choices)
        if choice.steps_after(best[index]) and not _follows_schemes(choice.panels[0])
        if (gain := choice.gain(best[index])) > _WORTH_RETRYING
    ]
    for _, index in sorted(blocked, reverse=True)[:_RETRIED]:
        ahead = (_changed(least, index, step) for step in choices[index].steps_after(best[index]))
        if steps := next(filter(fits, ahead), None):
            best = min(best, _grown(choices, steps, fits), key=cost)
    return best


def _improved(choices: Sequence[_Choice], fits: Callable[[Steps], bool], best: Steps) -> Steps:
    """These options, or better ones that come of holding some figure a step back while the rest grow."""
    cost = partial(_cost, choices)
    for index in range(len(choices)):
        if best[index] and fits(steps := _changed(best, index, best[index] - 1)):
            best = min(best, _grown(choices, _grown(choices, steps, fits, held=index), fits), key=cost)
    return best


def _changed(steps: Steps, index: int, step: int) -> Steps:
    """These options, with another taken in one choice."""
    return (*steps[:index], step, *steps[index + 1 :])


def _grown(choices: Sequence[_Choice], steps: Steps, fits: Callable[[Steps], bool], held: int = -1) -> Steps:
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
        if choice.panels[0].subject.kind in _WITH_SCHEMES and next_scale(index) < rule.start:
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
