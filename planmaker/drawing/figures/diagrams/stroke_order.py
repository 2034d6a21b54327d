"""The table of a four-stroke cycle: which stroke each cylinder is on, by the crank's angle."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject
from planmaker.drawing.text.ruled_tables import Table, TableEntry
from planmaker.motion.cycle import whole_cycle
from planmaker.motion.linkage import Linkage
from planmaker.motion.load_values import load_stroke, stroke_numbers, stroke_rows, unit_work
from planmaker.plans.solution import Solution
from planmaker.wording import Phrase, number, phrase

_FROM_EXPANSION = ("expansion", "exhaust", "intake", "compression")


def stroke_names(style: Style, linkage: Linkage, index: int) -> list[Phrase]:
    """The names of a load's four strokes, in the file's order.

    In an engine, expansion is the stroke of the greatest work, and compression before it takes work.
    The strokes of any other load are only numbered.
    """
    load, stroke = linkage.mechanism.loads[index], load_stroke(linkage, index)
    if load.force in (tables := [table for table in load.tables if table.second_turn]):
        outward = unit_work(linkage, load, stroke)[0]
        works = [
            (-outward if count % 2 else outward) * np.trapezoid([y for _, y in rows], [x for x, _ in rows])
            for count, rows in enumerate(stroke_rows(tables[0], stroke))
        ]
        expansion = int(np.argmax(works))
        if sum(works) > 0 > works[expansion - 1]:
            return [style.say(f"loads.{_FROM_EXPANSION[(count - expansion) % 4]}") for count in range(4)]
    return [style.say("loads.numbered_stroke", number=count + 1) for count in range(4)]


def stroke_table(style: Style, solution: Solution) -> Table:
    """The table of which stroke each four-stroke load is in, by the angle turned; empty with no such load."""
    linkage, loads = solution.linkage, solution.mechanism.loads
    cylinders = [index for index, load in enumerate(loads) if any(each.second_turn for each in load.tables)]
    if not cylinders:
        return []
    cycle = whole_cycle(linkage)
    strokes = [load_stroke(linkage, index) for index in cylinders]
    ends = {
        round(math.degrees(cycle.turned(end + math.tau * turn)), 1)
        for stroke in strokes
        for end in (stroke.begin, stroke.end)
        for turn in range(cycle.turns)
    }
    spans = list(pairwise(sorted(ends | {0.0, 360.0 * cycle.turns})))
    middles = cycle.positions(np.radians(np.mean(spans, axis=1)))
    columns = [
        [style.say("loads.over_turned")]
        + [phrase(number(low, style.language), "–", number(high, style.language)) for low, high in spans]
    ]
    for index in cylinders:
        names = stroke_names(style, linkage, index)
        head = style.say("loads.piston", link=style.speller.link(loads[index].link))
        columns.append([head, *(names[each] for each in stroke_numbers(linkage, index, middles)[1])])
    return [[TableEntry(words) for words in row] for row in zip(*columns, strict=True)]


def stroke_order_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panels of the table of the cylinders' strokes, if any load has four."""
    if table := stroke_table(maker.style, solution):
        title = maker.style.say("loads.stroke_order_caption")
        yield from maker.tabled(Subject("stroke-order"), title, [table], "kinematics", "near")
