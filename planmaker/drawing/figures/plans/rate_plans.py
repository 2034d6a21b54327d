"""The velocity and acceleration plans, and the sketch of the rule for a Coriolis acceleration."""

import cmath
import math
from collections.abc import Iterator, Mapping
from itertools import combinations

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Arc, Solid, Tag
from planmaker.drawing.canvas.sketch import Sketch, arrowhead, dot_mark
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.vector_diagram import (
    EXACT_MM,
    WIDEST_MM,
    ConstructionLine,
    Vector,
    VectorDiagram,
    Vertex,
    vector_figure,
)
from planmaker.drawing.settings.plans import PLANS
from planmaker.geometry import Box, cross, dot, unit
from planmaker.plans.steps import (
    Arrow,
    CoriolisRule,
    Equations,
    Plan,
    Similarity,
    SpecialPoint,
    Stage,
    Step,
    Together,
)
from planmaker.plans.symbols import POLE, Node, Spot, Symbol
from planmaker.wording import Message, Phrase, decimals, joined, phrase

_OVERSHOOT_MM = 3.0  # of a line of action past the crossing, as on a hand-drawn plan
_REACH = 0.6
"""How far outside the plan an Assur point may lie and still be drawn, as a share of the plan's size."""
_POINTER_MM = 10.0  # how far outside the plan the line toward a far point ends
_NEGLIGIBLE = 1e-12
_ROLES = ("absolute", "component", "relative")


def shown_nodes(plan: Plan) -> dict[Node, complex]:
    """The plan's points, without those of an Assur point's construction that lie far outside it."""
    special = {step.name for step in plan.steps if isinstance(step, SpecialPoint)}
    needed = {POLE}
    for arrow in plan.arrows:
        if arrow.symbol.kind != "da" and not any(spot.point in special for spot in arrow.symbol.spots):
            needed |= {arrow.tail, arrow.tip}
    core = Box.around(plan.nodes[node] for node in needed)
    window = core.grown(_REACH * max(core.width, core.height) + _NEGLIGIBLE)
    return {node: value for node, value in plan.nodes.items() if window.holds(value)}


def plan_extent(plan: Plan) -> complex:
    """The plan's width and height in SI units; 0 where nothing moves."""
    box = Box.around(shown_nodes(plan).values())
    size = box.high - box.low
    return size if abs(size) > _NEGLIGIBLE else 0j


def plan_spacing(plan: Plan) -> float:
    """The usual distance from a point of the plan to its nearest neighbour, in SI units."""
    least = 1e-6 * abs(plan_extent(plan)) + _NEGLIGIBLE
    values = list(shown_nodes(plan).values())
    places = [
        value for index, value in enumerate(values) if all(abs(value - v) > least for v in values[:index])
    ]
    nearest = [
        min(abs(place - other) for other in places if other != place) for place in places if places[1:]
    ]
    return sorted(nearest)[len(nearest) // 2] if nearest else 0.0


def plan_figure(
    style: Style, plan: Plan, scale: float, widest: float = WIDEST_MM, series: bool = False
) -> Figure:
    """The plan with its pole at 0 and each point at value / scale. Tags hold name, link and step.

    One of a `series` has its arrows and its points' letters, but no vectors' names and no enlarged details.
    """
    shown = {node: value / scale for node, value in shown_nodes(plan).items()}
    diagram, moving = VectorDiagram(series=series), any(abs(at) > EXACT_MM for at in shown.values())
    if not moving:
        diagram.notes.append(style.say(f"sheets.no_{plan.kind}"))
    tags = _node_tags(plan)
    for node, at in shown.items():
        diagram.vertices.append(
            Vertex((style.speller.node(node, plan.kind),), at, tags[node], node.role == "bend")
        )
    for arrow in sorted(plan.arrows, key=lambda arrow: (arrow.step, _ROLES.index(arrow.role))):
        if arrow.tail in shown and arrow.tip in shown:
            diagram.vectors.append(_vector(style, arrow, shown))
    _point_to_far_nodes(style, plan, scale, shown, diagram)
    for index, step in enumerate(plan.steps):
        if isinstance(step, Similarity):
            _add_similar_figure(plan, step, index, shown, diagram)
    for index, step in enumerate(plan.steps):
        if isinstance(step, Equations) and step.method == "cross" and step.target in shown and moving:
            _add_overshoots(step, index, shown[step.target], diagram)
    for stage in () if series else plan.stages:
        diagram.notes += [*together_notes(style, stage), *_difference_notes(style, plan, stage)]
    return vector_figure(style, diagram, plan.kind, scale, widest)


def _vector(style: Style, arrow: Arrow, shown: Mapping[Node, complex]) -> Vector:
    """A plan's arrow as a vector on paper: in a main line if it is absolute, else in a thin one."""
    whole = arrow.role == "absolute"
    return Vector(
        (style.speller.symbol(arrow.symbol, bar=True),),
        shown[arrow.tail],
        shown[arrow.tip],
        "main" if whole else "thin",
        Tag(arrow.symbol.name, arrow.link, arrow.step),
        PLANS.absolute_label_at if whole else 0.5,
        role=arrow.role,
    )


def together_notes(style: Style, stage: Stage) -> list[Phrase]:
    """The sentence that says a group was solved as one system, and why."""
    reasons = dict.fromkeys(step.reason for step in stage.steps if isinstance(step, Together))
    name = style.speller.group(stage.group.name)
    return [
        style.say("sheets.follows", group=name)
        if reason == "redundant"
        else style.say("sheets.together", group=name, reason=Message(f"sheets.because_{reason}"))
        for reason in reasons
    ]


def _difference_notes(style: Style, plan: Plan, stage: Stage) -> Iterator[Phrase]:
    """The sentence that says what Δa is, on the acceleration plan of a class IV group."""
    speller, drawn = style.speller, {arrow.symbol for arrow in plan.arrows}
    for step in stage.steps:
        if isinstance(step, SpecialPoint) and (difference := Symbol("da", (Spot(step.name),))) in drawn:
            first, second = (Spot(step.name, link) for link in step.links)
            yield style.say(
                "linkage.difference",
                difference=speller.symbol(difference, bar=True),
                first=speller.symbol(Symbol("a", (first,)), bar=True),
                second=speller.symbol(Symbol("a", (second,)), bar=True),
                first_point=speller.point(first),
                second_point=speller.point(second),
                point=speller.point(step.name),
            )


def _node_tags(plan: Plan) -> dict[Node, Tag]:
    """Each point belongs to the step that first reaches it; the pole and fixed points to none."""
    tags: dict[Node, Tag] = {}
    for index, step in enumerate(plan.steps):
        link = next((arrow.link for arrow in plan.arrows if arrow.step == index), None)
        for node, own in _reached(step, link):
            tags.setdefault(node, Tag(node.name, own, index))
    for arrow in plan.arrows:
        tags.setdefault(arrow.tip, Tag(arrow.tip.name, arrow.link, arrow.step))
    return {node: tags[node] if node in tags and node != POLE else Tag(node.name) for node in plan.nodes}


def _reached(step: Step, link: int | None) -> Iterator[tuple[Node, int | None]]:
    """The plan's points that a step reaches, each with its link."""
    if isinstance(step, Similarity):
        yield step.found.node, step.link
    elif isinstance(step, Equations):
        yield from ((term.end, term.link) for route in step.routes for term in route.terms)
        yield step.target, link


def _point_to_far_nodes(
    style: Style, plan: Plan, scale: float, shown: Mapping[Node, complex], diagram: VectorDiagram
) -> None:
    """For each vector with one end off the plan, adds a dashed line that names the far point."""
    begun: list[tuple[complex, complex]] = []
    frame = Box.around(shown.values()).grown(_POINTER_MM)
    for arrow in sorted(plan.arrows, key=lambda arrow: _ROLES.index(arrow.role)):
        near, far = (arrow.tail, arrow.tip) if arrow.tail in shown else (arrow.tip, arrow.tail)
        if near not in shown or far in shown:
            continue
        start, along = shown[near], unit(plan.nodes[far] / scale - shown[near])
        if any(abs(start - other) + abs(along - direction) < PLANS.same_ray for other, direction in begun):
            continue
        begun.append((start, along))
        name = style.speller.node(far, plan.kind)
        end = start + along * _way_out(frame, start, along)
        words = style.say("sheets.toward", point=name)
        diagram.strokes.append(
            ConstructionLine(start, end, Tag(far.name, arrow.link, arrow.step), "dashed", words)
        )
    lengths = [
        phrase(
            style.speller.node(node, plan.kind), f"\u00a0({decimals(abs(value) / scale, style.language, 1)})"
        )
        for node, value in plan.nodes.items()
        if node not in shown
    ]
    if lengths:
        diagram.notes.append(style.say("sheets.far_points", points=joined("; ", lengths)))


def _way_out(box: Box, start: complex, along: complex) -> float:
    """How far a ray from inside a box runs before it leaves."""
    low, high = box.low - start, box.high - start
    ways = ((low.real, high.real, along.real), (low.imag, high.imag, along.imag))
    return min(max(back / rate, ahead / rate) for back, ahead, rate in ways if rate)


def _is_drawn(diagram: VectorDiagram, start: complex, end: complex) -> bool:
    """Whether a line already there covers a segment."""
    lines = [(vector.tail, vector.tip) for vector in diagram.vectors] + [
        (s.start, s.end) for s in diagram.strokes
    ]
    return any(
        abs(start - tail) + abs(tip - start)
        < abs(tip - tail) + PLANS.on_line_mm
        > abs(end - tail) + abs(tip - end)
        for tail, tip in lines
    )


def _add_similar_figure(
    plan: Plan, step: Similarity, index: int, shown: Mapping[Node, complex], diagram: VectorDiagram
) -> None:
    """Adds to the diagram the sides and hatching of the triangle that a step of similarity builds."""
    corners = (step.first, step.second, step.found)
    if not all(corner.node in shown for corner in corners):
        return
    points = [shown[corner.node] for corner in corners]
    tag = Tag(link=step.link, step=index)
    sides = sorted(combinations(points, 2), key=lambda side: abs(side[1] - side[0]))
    for start, end in sides[:2] if step.in_line else sides:
        if abs(end - start) > EXACT_MM and not _is_drawn(diagram, start, end):
            diagram.strokes.append(ConstructionLine(start, end, tag))
    special = {other.name for other in plan.steps if isinstance(other, SpecialPoint)}
    if not step.in_line and not any(corner.spot.point in special for corner in corners):
        same_link = [angle for _, angle, other in diagram.hatches if other.link == step.link]
        angles = [math.radians(degrees) for degrees in (45, 135, 30, 150, 60, 120)]

        def steepness(angle: float) -> float:
            return min(
                PLANS.hatch_slant,
                *(abs(cross(cmath.rect(1, angle), unit(end - start))) for start, end in sides),
            )

        diagram.hatches.append((points, max(same_link or angles, key=steepness), tag))


def _add_overshoots(step: Equations, index: int, target: complex, diagram: VectorDiagram) -> None:
    """Extends each line of action a little past the crossing."""
    for route in step.routes:
        if not route.terms:
            continue
        term = route.terms[-1]
        ahead = dot(term.direction, term.vector) * (-1 if term.subtracted else 1) >= 0
        end = target + term.direction * (_OVERSHOOT_MM if ahead else -_OVERSHOOT_MM)
        if not _is_drawn(diagram, target, end):
            diagram.strokes.append(ConstructionLine(target, end, Tag(link=term.link, step=index)))


def coriolis_rules(plan: Plan) -> list[tuple[int, CoriolisRule]]:
    """The rules, each with the index of its step, for the Coriolis accelerations that do not vanish."""
    least = 1e-7 * abs(plan_extent(plan)) + _NEGLIGIBLE
    steps = enumerate(plan.steps)
    return [
        (index, step) for index, step in steps if isinstance(step, CoriolisRule) and abs(step.vector) > least
    ]


def coriolis_figure(style: Style, rule: CoriolisRule, step: int) -> Figure:
    """The sketch of Coriolis's rule, with no scale: the relative velocity turned 90° the way of ω."""
    length, radius = PLANS.coriolis_arrow_mm, PLANS.coriolis_arc_mm
    sketch = Sketch(style, "acceleration")
    tag = Tag(step=step)
    velocity, turned = unit(rule.velocity), unit(rule.vector)
    sketch.add(dot_mark(0j, tag=tag))
    for symbol, along, other in ((rule.velocity_symbol, velocity, turned), (rule.symbol, turned, velocity)):
        sketch.arrow(0j, length * along, "main", tag)
        words = phrase(style.speller.symbol(symbol, bar=True))
        sketch.label_line(words, 0j, length * along, tag=tag, at=PLANS.coriolis_label_at, toward=-other)
    start = cmath.phase(velocity if cross(velocity, turned) > 0 else turned)
    sketch.add(Arc(0j, radius, start, start + math.pi / 2, tag=tag))
    head = arrowhead(radius * turned, -velocity + PLANS.coriolis_head_turn * turned)
    sketch.add(Solid(head.points, tag=tag))
    between = unit(velocity + turned)
    sketch.label_point(
        phrase(style.speller.symbol(rule.omega.symbol)), radius * between, tag=tag, toward=between
    )
    return sketch.finish()
