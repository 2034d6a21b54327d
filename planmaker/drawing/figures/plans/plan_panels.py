"""The panels of the velocity and acceleration plans, and the choice of their scales."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial

from planmaker.drawing.canvas.scale_factors import coarser, finer, fitting
from planmaker.drawing.figures.plans.rate_plans import (
    coriolis_figure,
    coriolis_rules,
    plan_extent,
    plan_figure,
    plan_spacing,
)
from planmaker.drawing.figures.vector_diagram import WIDEST_MM
from planmaker.drawing.layout.panels import (
    Panel,
    PanelMaker,
    ScaleRule,
    Subject,
    Tie,
    analysed,
    constant,
)
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Plan

_SPACING_MM, _LEAST_SPACING_MM = 8.0, 5.0
"""A crowded plan is enlarged until its points stand about so far apart; closer, their letters do not fit."""
_SHORTEST_PIN_MM, _LONGEST_PIN_MM = 49.5, 100.5
"""The course's 50 to 100 for the crank pin's vector, as a ruler reads."""
_MEASURABLE_PIN_MM = 35.0  # a series takes a further sheet rather than have it shorter
_SINGLE_LEEWAY = 1.26  # one plan may give one small step of the scales, which leaves the vector 40 mm
_MANY_POINTS = 18  # a plan with more may have a longer one, to make room for their letters
_LARGEST_MM = 240 + 200j  # a plan is not made larger than this for its crank's sake
_LARGEST_CROWDED_MM = 240 + 225j  # nor than this for its letters'
_FEWEST_TO_A_SHEET = 6  # nor a series so large that a sheet has the area of fewer plans
_WRITING_MM = 30 + 40j  # kept on a sheet for a plan's labels and heading
_SKETCH_MM = 45j  # and on A4 for the sketches of the Coriolis rule, which must go under it
_MOST_SKETCHES = 3
"""So many sketches of the Coriolis rule are sure to stay with their plan."""


def velocity_positions(solution: Solution) -> set[str]:
    """The positions whose velocity plans go on the sheets. Unless they are named, a second turn has none:
    at the true speed its plans differ from the first turn's, but only in size and by a few per cent."""
    asked = solution.mechanism.positions and solution.mechanism.positions.velocities
    distinct = _distinct(solution)
    if not (solution.turn and isinstance(asked, tuple)):
        return set(solution.turn.distinct if solution.turn else distinct)
    names = set(map(str, asked))
    return {name for name, others in distinct.items() if not names.isdisjoint((name, *others))}


def velocity_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """A panel for each velocity plan. Positions that coincide share one, headed by all their numbers."""
    distinct, shown = _distinct(solution), velocity_positions(solution)
    positions = [position for position in solution.positions if position.name in distinct]
    sized = [position for position in positions if position.name in shown] or positions
    rule = _plan_rule(maker, [position.construction.velocity for position in sized])
    for position in positions:
        numbers = ", ".join((position.name, *distinct[position.name]))
        yield _plan(maker, position, position.construction.velocity, rule, numbers)


def acceleration_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panels of the acceleration plans, and then of the sketches of the Coriolis rule."""
    style, positions = maker.style, analysed(solution)
    if not positions:
        return
    rule = _plan_rule(maker, [position.construction.acceleration for position in positions])
    for position in positions:
        yield _plan(maker, position, position.construction.acceleration, rule, position.name)
    for position in positions:
        for part, (step, term) in enumerate(coriolis_rules(position.construction.acceleration)):
            title = style.say("sheets.coriolis", symbol=style.speller.symbol(term.symbol, bar=True))
            if positions[1:]:
                title = style.say("sheets.in_position", title=title, name=position.name)
            figure = maker.captioned(coriolis_figure(style, term, step), title)
            tie: Tie = "pair" if part < _MOST_SKETCHES and not positions[1:] else "group"
            yield Panel(Subject("coriolis", position.name, part=part), (), constant(figure), tie=tie)


def _distinct(solution: Solution) -> Mapping[str, tuple[str, ...]]:
    """By name, each position with a velocity plan of its own, and the others that share that plan."""
    return solution.turn.distinct_plans if solution.turn else {solution.positions[0].name: ()}


def _plan(maker: PanelMaker, position: Position, plan: Plan, rule: ScaleRule, numbers: str) -> Panel:
    """The panel of one velocity or acceleration plan, headed by the positions' `numbers`."""
    draw = partial(plan_figure, maker.style, plan, widest=maker.room.box.width)
    panel = Panel(
        Subject(plan.kind, position.name),
        maker.titled(f"sheets.{plan.kind}", numbers),
        draw,
        rule,
        plan_extent(plan),
        "near" if maker.several else "sequel",
        cell=maker.cell(plan.kind, numbers, partial(draw, series=True)),
    )
    if maker.narrow or maker.several or len(plan.nodes) <= _MANY_POINTS:
        return panel
    # Where room is short, a crowded plan's enlarged details are only as large as they would be on A4.
    draw = partial(plan_figure, maker.style, plan, widest=WIDEST_MM)
    return replace(panel, small=replace(panel, draw=draw, cell=None))


def _plan_rule(maker: PanelMaker, plans: Sequence[Plan]) -> ScaleRule:
    """One scale for plans of one kind, at which the crank pin's vector is of the course's length."""
    extents = [plan_extent(plan) for plan in plans]
    extent = complex(max(size.real for size in extents), max(size.imag for size in extents))
    rule = maker.scale_rule(plans[0].kind, extent, most=PANELS.most_enlarged)
    pin = max(map(crank_vector, plans))
    if rule.given or not pin:
        return replace(rule, stated=rule.given or bool(extent))
    points = len(plans[0].nodes)
    largest = fitting(extent, _LARGEST_CROWDED_MM if points > _MANY_POINTS else _LARGEST_MM)
    writing = _WRITING_MM + (_SKETCH_MM if maker.narrow and any(coriolis_rules(plans[0])) else 0j)
    while not maker.room.holds(extent / largest + writing) and abs(extent) / largest > _SHORTEST_PIN_MM:
        largest = coarser(largest)
    area = sum(size.real * size.imag for size in extents) / len(plans)
    while plans[1:] and _FEWEST_TO_A_SHEET * area / largest**2 > maker.room.area:
        largest = coarser(largest)
    finest = fitting(pin, _LONGEST_PIN_MM * (1 + 1j))
    coarsest = max(pin / _SHORTEST_PIN_MM, largest)
    start = finer(coarser(coarsest)) if plans[1:] else max(finest, largest)
    if points > _MANY_POINTS and not plans[1:]:
        spacing = plan_spacing(plans[0])
        while start > largest and spacing / start < _SPACING_MM:
            start = finer(start)
        coarsest = max(start, min(coarsest, spacing / _LEAST_SPACING_MM))
    readable = max(pin / _MEASURABLE_PIN_MM, largest) if plans[1:] else _SINGLE_LEEWAY * coarsest
    return replace(
        rule,
        start=start,
        coarsest=coarsest,
        finest=min(finest, start),
        leeway=_SHORTEST_PIN_MM / _MEASURABLE_PIN_MM if plans[1:] else _SINGLE_LEEWAY,
        readable=readable,
        priority=PANELS.plan_priority,
        strict=True,
    )


def crank_vector(plan: Plan) -> float:
    """The greatest velocity or acceleration of a point of a driving link."""
    groups = [stage.group for stage in plan.stages]
    first = {
        link for group in groups if group is groups[0] or group.role == "driving" for link in group.links
    }
    return max((abs(plan.nodes[arrow.tip]) for arrow in plan.arrows if arrow.link in first), default=0.0)
