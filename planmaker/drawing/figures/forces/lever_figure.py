"""Zhukovsky's lever as a figure: the velocity plan turned 90°, with each load at its point's image.

A force that is square to a segment of the lever has that segment for its arm, as have the two forces
of a couple. Only the other arms are dimensioned.
"""

from collections.abc import Container, Sequence
from dataclasses import replace

import numpy as np

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Circle, Line, Pen, Tag
from planmaker.drawing.canvas.sketch import SAME_PLACE_MM, Sketch, dot_mark
from planmaker.drawing.canvas.style import SMALL_MM, Style
from planmaker.drawing.figures.elements.dimensions import Dimension
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.elements.pair_symbols import HINGE_RADIUS, PIVOT_HEIGHT, pivot
from planmaker.drawing.figures.forces.lever_equation import moments
from planmaker.drawing.figures.forces.moment_arms import put_arms
from planmaker.drawing.figures.forces.polygons import with_notes
from planmaker.drawing.layout.panels import span
from planmaker.drawing.settings.forces import LEVER
from planmaker.geometry import Ray, unit
from planmaker.plans.steps import Lever, LeverLoad, Similarity, SpecialPoint
from planmaker.plans.symbols import POLE, Node, Symbol
from planmaker.wording import phrase

LAYER = "lever"
_ON_LINE_MM = 1e-4  # The detour through a point that lies on a segment is only round-off.


def lever_nodes(lever: Lever) -> dict[Node, complex]:
    """The lever's points in m/s, without the Assur points that served only to build the plan."""
    special = {step.name for step in lever.plan.steps if isinstance(step, SpecialPoint)}
    hidden = {node for spot, node in lever.plan.images.items() if spot.point in special}
    hidden -= {load.node for load in lever.loads}
    return {
        node: at
        for node, at in lever.nodes.items()
        if node not in hidden and (node.role != "bend" or node not in lever.plan.nodes)
    }


def lever_extent(lever: Lever) -> complex:
    """The width and height of the lever's points, in m/s."""
    return span(lever_nodes(lever).values())


def lever_figure(style: Style, lever: Lever, scale: float, note_mm: float = SMALL_MM) -> Figure:
    """Draws the lever with its pole at 0, and each point at its turned velocity / scale."""
    sketch = Sketch(style, LAYER)
    nodes = {node: at / scale for node, at in lever_nodes(lever).items()}
    bars = _bars(lever, nodes, {link.centre for link in style.mechanism.links.values()})
    hinge = [Occluder(0j, HINGE_RADIUS)]
    sketch.add(Circle(0j, HINGE_RADIUS, "main", tag=Tag(POLE.name)))
    occupied = OccupiedSpace(bars)
    for node, at in nodes.items():
        radius = HINGE_RADIUS + LEVER.hinge_margin_mm if abs(at) < SAME_PLACE_MM else LEVER.dot_mm
        if abs(at) >= SAME_PLACE_MM:
            sketch.add(dot_mark(at, LEVER.dot_mm, Tag(node.name)))
        letter = phrase(style.speller.node(node, "velocity"))
        sketch.label_point(letter, at, tag=Tag(node.name), radius=radius)
    taken, breaks, arrows = list(nodes.values()), [], []
    for load in _forces(lever):
        at, along, tag = load.position / scale, unit(load.vector), Tag(load.symbol.name)
        tail = at + along * HINGE_RADIUS if abs(at) < SAME_PLACE_MM else at
        tip = _clearest_tip(tail, along, occupied, taken, list(nodes.values()))
        sketch.arrow(tail, tip, "main", tag)
        occupied.reserve(tail, tip + along * 3)
        taken.append(tip)
        arrows.append((tail, tip))
        breaks.append(Occluder(tip, LEVER.head_gap_mm))
        words = phrase(style.speller.symbol(load.symbol, bar=True))
        trail = [tip - along * back for back in LEVER.label_back_mm]
        sketch.label_point(words, tip, tag=tag, toward=along, trail=trail)
    sketch.add(*visible(bars, hinge + breaks))
    occluders = hinge + _put_support(sketch, occupied, hinge)
    arms: dict[Symbol, Dimension] = {}
    for term in moments(lever):
        if term.name and term.load.vector:
            at, start = term.load.position / scale, lever.nodes[term.start] / scale
            arms[term.name] = Dimension(start, Ray(at, term.load.vector).foot(start), at)
    notes = put_arms(sketch, occupied, occluders, arms.items(), arrows)
    return with_notes(style, sketch.finish(), notes, height=note_mm)


def _clearest_tip(
    tail: complex,
    along: complex,
    occupied: OccupiedSpace,
    taken: Sequence[complex],
    points: Sequence[complex],
) -> complex:
    """The tip of a force's arrow, at the length that keeps its head clearest of points and lines.

    Every force starts at its point, so those on one line are told apart by their lengths.
    """
    lengths = np.array(LEVER.arrow_lengths)
    tips = tail + along * lengths
    nearest = np.abs(tips[:, None] - np.array(taken)).min(axis=1)
    costs = LEVER.length_cost * np.abs(lengths - lengths[0])
    costs += LEVER.hidden_head_cost * np.maximum(0, 1 - nearest / LEVER.head_apart_mm)
    ahead = (np.array(points) - tail) / along
    passed = ahead.real[(abs(ahead.imag) < HINGE_RADIUS) & (ahead.real > LEVER.head_reach)]
    costs += np.where(lengths > passed.min(initial=np.inf), LEVER.passed_point_cost, 0)
    return complex(
        tips[occupied.emptiest(tips[:, None] + along * np.array([-2, 0, 3]), LEVER.head_reach, costs)]
    )


def _put_support(sketch: Sketch, occupied: OccupiedSpace, hinge: list[Occluder]) -> list[Occluder]:
    """Draws the fulcrum on a clear side of the pole and returns what it hides; nothing if none is clear."""
    downs = np.array([-1j, 1j, -1, 1])
    samples = downs[:, None] * np.array(LEVER.fulcrum_spots)
    crowding = occupied.crowding(samples, LEVER.fulcrum_clear_mm).sum(axis=1)
    if crowding.all():
        return []
    down = complex(downs[crowding.argmin()])
    marks, triangle, ground = pivot(0j, down, PIVOT_HEIGHT, "main", Tag("fulcrum"))
    sketch.add(*visible(marks, hinge))
    occupied.add(marks[:3])
    for outline in (triangle, ground):
        sketch.block(outline)
    return [Occluder.polygon(triangle), Occluder.polygon(ground)]


def _bars(lever: Lever, nodes: dict[Node, complex], centres: Container[str | None]) -> list[Line]:
    """The images of the links in main lines; in thin ones, the other rays and the lines to `centres`."""
    images, plan = lever.plan.images, lever.plan
    sides = [(a.tail, a.tip) for a in plan.arrows if a.role != "absolute"]
    sides += [(POLE, a.tip) for a in plan.arrows if a.link in plan.stages[0].group.links]
    ties: list[tuple[Node, Node]] = []
    for step in plan.steps:
        if isinstance(step, Similarity):
            first, second, found = (images[corner.spot] for corner in (step.first, step.second, step.found))
            sides.append((first, second))
            (ties if step.found.spot.point in centres else sides).extend([(first, found), (second, found)])
    sides += [(one.node, other.node) for one, other in _pairs(lever.loads)]
    sides.append((lever.opposite or POLE, lever.balancing.node))
    on_links = {step.found.node for step in plan.steps if isinstance(step, Similarity)}
    rays = ties + [(POLE, node) for node in nodes if node not in on_links]
    lines: list[Line] = []
    kinds: tuple[tuple[Pen, list[tuple[Node, Node]]], ...] = (("main", sides), ("thin", rays))
    for pen, ends in kinds:
        segments = [(nodes[start], nodes[end]) for start, end in ends if start in nodes and end in nodes]
        for start, end in sorted(segments, key=lambda segment: -abs(segment[1] - segment[0])):
            if abs(end - start) > SAME_PLACE_MM and not any(_covers(line, start, end) for line in lines):
                lines.append(Line(start, end, pen))
    return lines


def _covers(line: Line, *points: complex) -> bool:
    """Whether all the points lie on a line, between its ends."""
    length = abs(line.end - line.start)
    return all(abs(point - line.start) + abs(line.end - point) - length < _ON_LINE_MM for point in points)


def _pairs(loads: Sequence[LeverLoad]) -> list[tuple[LeverLoad, LeverLoad]]:
    """The two forces that stand for each couple on the lever."""
    halves = [load for load in loads if load.couple]
    return list(zip(halves[::2], halves[1::2], strict=True))


def _forces(lever: Lever) -> list[LeverLoad]:
    """The forces to draw: none that vanishes, and at the pole only the halves of couples."""
    loads = [lever.balancing, *lever.loads]
    if node := lever.opposite:
        symbol, vector = loads[0].symbol._replace(part="′"), -loads[0].vector
        loads.append(replace(loads[0], symbol=symbol, vector=vector, node=node, position=lever.nodes[node]))
    least = 1e-9 * max(abs(load.vector) for load in loads)
    return [load for load in loads if abs(load.vector) > least and (load.position or load.couple)]
