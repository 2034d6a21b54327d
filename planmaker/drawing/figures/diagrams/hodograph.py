"""A reaction over the cycle: the path of its vector's tip, with the positions numbered on it.

A reaction that keeps to one line, as a fixed guide's does, has no such path to read, and gets a graph.
"""

import cmath
import math
from dataclasses import replace

import numpy as np

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Tag
from planmaker.drawing.canvas.sketch import Sketch, dot_mark
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.diagrams.charts import Chart, Ordinate, usual_force
from planmaker.drawing.figures.diagrams.cycle_samples import sampled
from planmaker.drawing.figures.diagrams.graph_axes import (
    LAYER,
    OVERRUN_MM,
    Axis,
    caption,
    curve,
    write_beside,
)
from planmaker.drawing.settings.graphs import GRAPHS
from planmaker.geometry import Box
from planmaker.model import Diagram
from planmaker.motion.cycle import Cycle
from planmaker.motion.state import Numbers, Vectors
from planmaker.motion.statics import equilibria
from planmaker.plans.solution import Solution
from planmaker.plans.symbols import Symbol
from planmaker.wording import Message, Refusal, decimals, phrase

_FRAME_MM = 9.0  # between the curve and the graduated scales, for the positions' numbers
_MOST_NUMBERS = 24
_STRAIGHT = 1e-6


def reaction_charts(style: Style, solution: Solution, cycle: Cycle, diagram: Diagram) -> list[Chart]:
    """The chart of a diagram's reaction, as a list of one: its x and y, or one row if it keeps to a line.

    The list is empty where statics does not fix it at every position.
    """
    links = diagram.of
    assert isinstance(links, tuple)
    linkage, pairs, mechanism = solution.linkage, solution.structure.pairs, solution.mechanism
    index = next((index for index, pair in enumerate(pairs) if set(pair.links) == set(links)), None)
    if index is None:
        place = [each.of for each in mechanism.diagrams].index(links)
        near = [str(list(pair.links)) for pair in pairs if set(pair.links) & set(links)]
        message = Message("diagrams.no_pair", by=links[0], on=links[1], pairs=near)
        raise Refusal(mechanism.source.fault(f"diagram.{place}.of", message))
    sign, fixed = 1 if pairs[index].links == links else -1, []

    def measure(positions: Numbers) -> Numbers:
        found = equilibria(linkage, linkage.motion(positions))
        reaction = found.reactions[index]
        fixed.append(np.all(reaction.determinate) and not np.any(found.unbalanced))
        return sign * np.array([reaction.force.real, reaction.force.imag])

    samples = sampled(cycle, measure, np.full(2, usual_force(solution)))
    if not all(fixed) or any(branch.folds for branch in linkage.path.branches):
        return []
    symbol, newtons = style.speller.symbol(Symbol("R", links)), style.say("units.force")
    forces = samples.values[0] + 1j * samples.values[1]
    angle = round(cmath.phase(complex(forces[np.abs(forces).argmax()])), 9) % math.pi
    angle = angle if angle < math.pi - 1e-8 else 0.0
    turned = forces * cmath.rect(1, -angle)
    if np.abs(turned.imag).max() > _STRAIGHT * np.abs(forces).max():
        ordinates = tuple(Ordinate(replace(symbol, sup=axis), newtons) for axis in "xy")
        return [Chart(style.say("diagrams.hodograph", symbol=symbol), ordinates, samples)]
    remark = style.say("diagrams.one_line", angle=decimals(math.degrees(angle), style.language, 1))
    title, along = style.say("diagrams.reaction", symbol=symbol), replace(samples, values=turned.real[None])
    return [Chart(title, (Ordinate(symbol, newtons),), along, (remark,) if forces.any() else ())]


def hodograph_tips(chart: Chart) -> Vectors:
    """The reaction's vector in newtons at each sample of its chart."""
    return np.asarray(chart.samples.values[0] + 1j * chart.samples.values[1])


def hodograph_figure(style: Style, chart: Chart, scale: float) -> Figure:
    """A reaction's hodograph, its pole at 0, with graduated scales to the left and below, clear of it."""
    sketch, tips = Sketch(style, LAYER), hodograph_tips(chart) / scale
    box = Box.around([0j, *tips.tolist()]).grown(_FRAME_MM)
    for ordinate, along, side in zip(chart.ordinates, (1 + 0j, 1j), (-1j, -1 + 0j), strict=True):
        low, high = ((corner * along.conjugate()).real for corner in (box.low, box.high))
        axis = Axis(box.low - low * along, along, scale)
        end = axis.origin + along * (high + OVERRUN_MM)
        sketch.arrow(box.low, end)
        sketch.line(low * along, high * along, "axis")
        axis.graduate(sketch, axis.ticks(style, (low + 3) * scale, (high - 2) * scale), side)
        write_beside(sketch, caption(ordinate), end - 3 * along - GRAPHS.hodograph_caption_mm * side, -side)
    sketch.add(curve(tips, Tag("hodograph")), dot_mark(0j, GRAPHS.dot_mm))
    stops = chart.samples.stops
    every = math.ceil(len(stops) / _MOST_NUMBERS)
    for name, column in list(stops.items())[::every]:
        tip, tag = complex(tips[column]), Tag(name)
        sketch.arrow(0j, tip, tag=tag)
        sketch.add(dot_mark(tip, GRAPHS.dot_mm, tag))
        if len(stops) > 1:
            height = LABEL_MM if len(stops) <= _MOST_NUMBERS // 2 + 1 else SMALL_MM
            sketch.label_point(phrase(name), tip, tag=tag, radius=GRAPHS.dot_mm, toward=tip, height=height)
    return sketch.finish()
