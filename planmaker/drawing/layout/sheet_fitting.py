"""How large the figures of one sheet are drawn."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import groupby, takewhile
from operator import itemgetter
from typing import NamedTuple

from planmaker.drawing.layout.measuring import Measurer, forms
from planmaker.drawing.layout.packing import Packer
from planmaker.drawing.layout.panels import LargePrint, Panel, ScaleRule
from planmaker.drawing.layout.size_choices import (
    FILL_BASE,
    FULL,
    LOWER_CHART,
    OTHER_FORM,
    SMALL_FORM,
    TIGHTEST,
    WITH_SCHEMES,
    Size,
    SizeChoice,
    SizeOption,
    Steps,
    best_steps,
    coarsest_scale,
    expected_fill,
    finest_scale,
    grown_steps,
    improved_steps,
    is_scheme,
    joint_rule,
    keeps_scale,
    scale_groups,
    scales_between,
    sizes_cost,
    smallness,
)
from planmaker.drawing.layout.slicing import padded_area

_USUAL_DENSITY = 0.85  # the share of a sheet that well packed boxes cover
_SERIES_WEIGHT = 1.5  # the smallness of a whole series counts as that of so many figures
_APART, _APART_LARGE = 0.2, 3.0
"""The cost of figures' that belong together not making one block; and on A2 and A1, where they may be far."""
_TINY_PRINT = 2.2  # the cost of writing at 2.5 mm on A2 or A1
_LARGE_PRINTS: tuple[LargePrint, ...] = ("all", "headings", "none")  # for A2 and A1, the preferred first
_CHART_FIRST = 1.0  # the cost of a chart's standing before the acceleration plan
_RAGGED = 0.7  # the cost of a series whose columns are not plumb
_TIGHT_FIGURE = 1.2  # and of one whose rows interlock, or of a chart only just high enough to be measured
_UNFIT = 1.0  # and of a figure that by its estimate fits no sheet
_ALIGNED_AREA = 0.005  # the share of a sheet that lining up a grid's columns takes for each figure
_CROWDED_SERIES = 0.7  # a series whose bare extents take more of a sheet seldom keeps its starting scale
_PAST_LIMIT = 1.6  # on a large sheet a polygon or a lever may pass its rule's limit by so much
_PAST_READABLE = 2.0  # these and schemes may be so much under what is readable, to keep a pair or the count
_PAST_TRACEABLE = 1.6  # and the superposed positions only so much
LONG_SERIES = 26  # one of more figures is parted wherever a sheet is full

Sizes = dict[Panel, Size]


class SizedSheet(NamedTuple):
    """The sizes of a sheet's figures, and the cost of their smallness and of the paper left empty."""

    panels: Sequence[Panel]
    """In the order of their places."""
    sizes: Sizes
    cost: float
    fill: float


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
        self._options: dict[tuple[tuple[Panel, ...], float, float, LargePrint], list[SizeOption]] = {}

    def least_scale(self, panel: Panel, exactly: bool = False) -> float | None:
        """The coarsest scale that a panel may have; None if it fits no sheet. `exactly` draws it to see."""
        rule = self._rules.get(panel)
        scale = coarsest_scale(rule, abs(panel.extent)) if rule else 1.0
        if panel.cell and self._series_areas[panel.rule] > _CROWDED_SERIES:
            self.measurer.figure(panel, scale)  # It will most likely stay at this scale.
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

        def cost(choices: Sequence[SizeChoice]) -> float:
            def fits(steps: Sequence[int]) -> bool:
                return sum(c.options[n].area for c, n in zip(choices, steps, strict=True)) <= _USUAL_DENSITY

            return sizes_cost(choices, grown_steps(choices, (0,) * len(choices), fits))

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
                        steps = best_steps(choices, holds)
                        tidy = in_blocks or self._holds(order, choices, True, steps)
                        untidy = moved + (0.0 if tidy else self._apart)
                        found.append(
                            (sizes_cost(choices, steps) + untidy, untidy, order, choices, steps, holds)
                        )
                        if tidy:
                            break
        if not found:
            return SizedSheet(panels, _sizes(choices, (0,) * len(choices)), _UNFIT, 1.0)
        _, untidy, order, choices, steps, holds = min(found, key=itemgetter(0))
        if self.room.large:
            steps = improved_steps(choices, holds, steps)
        return SizedSheet(
            order, _sizes(choices, steps), sizes_cost(choices, steps) + untidy, expected_fill(choices, steps)
        )

    def _holds(
        self, order: Sequence[Panel], choices: Sequence[SizeChoice], in_blocks: bool, steps: Steps
    ) -> bool:
        """Whether panels in this order fit a sheet with these options taken."""
        return self.packer.fits(order, _sizes(choices, steps), in_blocks)

    def _orders(self, panels: Sequence[Panel]) -> Iterator[tuple[Sequence[Panel], float]]:
        """The orders that a sheet's figures may stand in, with their costs. A tall chart may stand ahead of
        the tables that come before it; on A3, where only the left side is free of the title block, of the
        acceleration plan too."""
        yield panels, 0.0
        maker = self.measurer.maker
        if maker.narrow or maker.style.mechanism.sheet.contents:
            return
        for at, panel in enumerate(panels):
            tables = len(list(takewhile(lambda each: each.subject.kind == "turn-results", panels[:at][::-1])))
            first = 0 if all(each.writing for each in panels[:at]) else at - tables
            if panel.subject.kind == "motion" and first < at:
                yield [*panels[:first], panel, *panels[first:at], *panels[at + 1 :]], OTHER_FORM
                if first and not self.room.large and panels[0].subject.kind == "acceleration":
                    yield [panel, *panels[:at], *panels[at + 1 :]], _CHART_FIRST

    def _bounds(self, group: Sequence[Panel]) -> tuple[float, float]:
        """The coarsest and the finest scale for panels that share one."""
        if (key := tuple(group)) not in self._known_bounds:
            rules, largest = [self._rules[panel] for panel in group], max(group, key=lambda p: abs(p.extent))
            rule = replace(self._rules[largest], readable=min(rule.readable for rule in rules))
            if largest.subject.kind in WITH_SCHEMES or any(p.subject.kind == "group" for p in group):
                rule = replace(rule, leeway=rule.leeway * _PAST_READABLE)
            if is_scheme(largest) or largest.subject.kind in WITH_SCHEMES:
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
            elif largest.subject.kind in WITH_SCHEMES and self.room.large and not rule.given:
                finest /= _PAST_LIMIT
            coarsest = max(self.measurer.fitting_scale(panel, wanted) or wanted for panel in group)
            self._known_bounds[key] = coarsest, finest
        return self._known_bounds[key]

    def _choices(
        self, panels: Sequence[Panel], finest: Mapping[ScaleRule, float], large_print: LargePrint
    ) -> list[SizeChoice]:
        """What can be varied on a sheet: each shared scale; then any forms for a tight sheet."""
        choices, usual = [], Size(large_print=large_print)
        for group in scale_groups(panels):
            coarsest, bound = self._bounds(group)
            bound = max([bound, *_known_scales(finest, group)])
            key = tuple(group), coarsest, bound, large_print
            if key not in self._options:
                self._options[key] = list(self._scale_options(group, usual._replace(scale=coarsest), bound))
            choices.append(SizeChoice(group, self._options[key]))
        fixed = [panel for panel in panels if not (panel.rule or panel.small)]
        choices.append(SizeChoice(fixed, [self._option(fixed, usual, 0.0)]))
        alike: dict[str, list[Panel]] = {}
        for panel in panels:
            if panel.small or panel.cell:
                alike.setdefault(_gives_way_with(panel), []).append(panel)
        return choices + [SizeChoice(own, list(self._form_options(own, usual))) for own in alike.values()]

    def _form_options(self, panels: Sequence[Panel], usual: Size) -> Iterator[SizeOption]:
        """The options of panels that give way together, tightest first. A series gives up plumb columns."""
        tables, series = [panel for panel in panels if not panel.rule], panels[0].cell
        if tables:
            cost = _TINY_PRINT if self.room.large else SMALL_FORM * min(len(tables), 2)
        else:
            cost = _TIGHT_FIGURE if series or panels[0].subject.kind == "motion" else 2 * SMALL_FORM
        yield self._option(tables, usual._replace(squeeze=TIGHTEST), cost)
        if series or any(panel.small and panel.small.small for panel in panels):
            yield self._option(
                tables,
                usual._replace(squeeze=1),
                OTHER_FORM if tables else _RAGGED if series else LOWER_CHART,
            )
        full = self._option(tables, usual, 0.0)
        yield full._replace(area=_ALIGNED_AREA * len(panels)) if series else full

    def _scale_options(self, group: Sequence[Panel], least: Size, finest: float) -> Iterator[SizeOption]:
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

    def _option(self, panels: Sequence[Panel], size: Size, cost: float) -> SizeOption:
        """A size with its cost, and the shares of the sheet that the panels take and use at it."""
        if any(panel.whole_sheet for panel in panels):
            return SizeOption(size, cost, 1.0, FULL - FILL_BASE)
        area = used = 0.0
        for panel in panels:
            form = self.measurer.forms(panel, size)[0]
            area += padded_area(self.measurer.size(form, size.scale))
            used += self.measurer.used_area(form, size.scale)
        return SizeOption(size, cost, area / self.room.area, used / self.room.area)


def _gives_way_with(panel: Panel) -> str:
    """A name common to the panels that take their small forms together: like ones, or the forces' writing."""
    kind = panel.subject.kind
    return "forces" if panel.topic == "forces" and (panel.is_text or kind == "polygon") else kind


def _sizes(choices: Sequence[SizeChoice], steps: Sequence[int]) -> Sizes:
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
