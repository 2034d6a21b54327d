"""Cuts a run of figures into sheets: the cheapest path through the places where a sheet may end.

What a sheet will really look like is known only when its figures are sized, which is slow. So every possible
sheet starts with a hopeful guess at its cost, and only those on the cheapest path are judged properly, until
that path has no guesses left.
"""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from planmaker.drawing.layout.packing import blocks
from planmaker.drawing.layout.panels import Panel, Tie
from planmaker.drawing.layout.sheet_fitting import LONG_SERIES, Fitter, sheet_topic

# Costs, in sheets.
_BREAK: dict[Tie, float] = {"near": 0.1, "series": 0.05, "sequel": 0.4, "group": 0.4, "pair": 30, "note": 60}
"""Of a new sheet before a figure with each tie."""
_IN_SERIES = 3.5  # and within a series
_WITH_MECHANISM, _IN_MODEL = ("velocity", "acceleration", "results"), 3.0
"""And before these at given scales, which the course chooses so that one position takes one sheet."""
_MIXED = 0.6  # two topics on a sheet
_ONLY_WRITING = 3.0  # a sheet of nothing but tables and text
_STRAY = 0.7  # a sheet of one figure

_MOST_JUDGED = 40  # sheets; beyond this the guesses stand
_ENDS_TRIED = 8  # a sheet ends at one of the last so many places that it can reach, or between subjects
_FEWEST_CELLS = 4  # fewer would not be read as part of a series
_LONGEST_ROW = 6  # a grid that does not fit is not tried with more than so many further cells

Cut = tuple[int, int]
"""One sheet: the indices of its first panel and of the next sheet's."""


class SheetLimit(NamedTuple):
    """How many sheets there should be, even if figures must be small for it."""

    most: float
    excess_cost: float = 12.0
    """Of each further sheet. By default it outweighs any smallness of the figures."""


NO_LIMIT = SheetLimit(math.inf)


def paginate(fitter: Fitter, panels: Sequence[Panel], limit: SheetLimit) -> tuple[list[list[Panel]], float]:
    """The panels of each sheet, and the cost of the set. A panel that fits no sheet gets one of its own."""
    fixed: dict[Cut, float] = {}
    reached = {0}
    for start in range(len(panels)):
        for end in _ends(fitter, panels, start) if start in reached else ():
            fixed[start, end] = 1 + _break_cost(panels, end) + _blemishes(panels[start:end])
            reached.add(end)
    looks = {(start, end): fitter.hoped(panels[start:end]) for start, end in fixed}
    judged: set[Cut] = set()
    while True:
        cost, path = _cheapest({cut: fixed[cut] + looks[cut] for cut in fixed}, len(panels), limit)
        guessed = [cut for cut in path if cut not in judged]
        if not 0 < len(guessed) <= _MOST_JUDGED - len(judged):
            return [list(panels[start:end]) for start, end in path], cost
        looks |= {(start, end): fitter.fitting(panels[start:end]).cost for start, end in guessed}
        judged.update(guessed)


def sheet_cost(page: Sequence[Panel], number: int, limit: SheetLimit) -> float:
    """The cost of having a sheet of these panels as the `number`-th, apart from their sizes."""
    return (
        1 + _BREAK.get(page[0].tie, 0) + _blemishes(page) + (limit.excess_cost if number > limit.most else 0)
    )


def _ends(fitter: Fitter, panels: Sequence[Panel], start: int) -> list[int]:
    """The indices of the panels before which a sheet that begins at `start` may end."""
    return (
        _reached(fitter, panels, start, _BREAK["pair"])
        or _reached(fitter, panels, start, math.inf)
        or [start + 1]
    )


def _reached(fitter: Fitter, panels: Sequence[Panel], start: int, dearest: float) -> list[int]:
    """The indices before which a sheet from `start` may end: it fits, and the break costs under `dearest`."""
    ends: list[int] = []
    end = start
    for block in blocks(panels[start:]):
        first, end = end, end + len(block)
        if _break_cost(panels, end) >= dearest:
            continue
        fits = len(block) <= LONG_SERIES and fitter.fits(panels[start:end])
        inside = _ends_in_series(fitter, panels, start, first, end) if fitter.may_part(block) else []
        ends += sorted({*inside, end}) if fits else inside
        if end not in ends or (end < len(panels) and panels[end].tie == "sheet"):
            break
    return [end for end in ends if end in ends[-_ENDS_TRIED:] or not _break_cost(panels, end)]


def _ends_in_series(fitter: Fitter, panels: Sequence[Panel], start: int, first: int, last: int) -> list[int]:
    """The indices at which a sheet from `start` may end within the series from `first` to `last`."""
    ends: list[int] = []
    for end in range(first + 1, last + 1):
        if end > (ends[-1] if ends else first) + _LONGEST_ROW:
            break
        if fitter.fits(panels[start:end]):
            ends.append(end)
    usual = [end for end in ends if end - first >= _FEWEST_CELLS or end == last]
    ends = usual if usual or start < first else ends
    return ends[-1:] if last - first > LONG_SERIES else ends


def _break_cost(panels: Sequence[Panel], end: int) -> float:
    """The cost of ending a sheet before the panel with the index `end`."""
    if end == len(panels):
        return 0.0
    rule = panels[end - 1].rule
    if rule and rule.given and not panels[end].cell and panels[end].subject.kind in _WITH_MECHANISM:
        return _IN_MODEL
    before, after = panels[end - 1].cell, panels[end].cell
    return (
        _IN_SERIES if before and after and before.series == after.series else _BREAK.get(panels[end].tie, 0)
    )


def _cheapest(costs: Mapping[Cut, float], count: int, limit: SheetLimit) -> tuple[float, list[Cut]]:
    """The best sheets for so many panels, and their cost. `costs` is in the order of the sheets' starts."""
    # For each place and each number of sheets before it, the cheapest way there.
    ways: dict[int, dict[int, tuple[float, list[Cut]]]] = {0: {0: (0.0, [])}}
    for (start, end), cost in costs.items():
        known = ways.setdefault(end, {})
        for total, path in ways[start].values():
            sheets = min(len(path) + 1, int(limit.most)) if math.isfinite(limit.most) else 0
            total += cost + (limit.excess_cost if len(path) >= limit.most else 0.0)
            if sheets not in known or total < known[sheets][0]:
                known[sheets] = total, [*path, (start, end)]
    return min(ways[count].values())


def _blemishes(panels: Sequence[Panel]) -> float:
    """The cost of a sheet's having no drawing, a stray one, or several topics."""
    drawings = sum(_is_drawing(panel) for panel in panels)
    cost = _ONLY_WRITING if not drawings else 0.0
    if drawings == len(panels) == 1 and not panels[0].whole_sheet:
        cost += _STRAY
    if panels[0].cell and len(next(blocks(panels))) < _FEWEST_CELLS:
        cost += _STRAY
    return cost + _MIXED * sum(sheet_topic(one) != sheet_topic(other) for one, other in pairwise(panels))


def _is_drawing(panel: Panel) -> bool:
    """Whether a panel is a drawing: no table, writing or small sketch. The dynamics have their own titles."""
    return not panel.writing and (bool(panel.title) or panel.topic == "dynamics")
