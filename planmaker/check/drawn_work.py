"""From the plans and force polygons found on a sheet to the answers of each position drawn on it.

A reader of drawings gives each figure as a `DrawnPlan` or a `DrawnPolygon`. Here each gets its position and
its scale, and whatever cannot be checked gets a notice.
"""

import cmath
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property, partial

from planmaker.check.answers.answers_file import Answers
from planmaker.check.answers.position_names import chosen_position
from planmaker.check.answers.typed_names import Names
from planmaker.check.replay.construction_index import ConstructionIndex
from planmaker.frozen import frozen
from planmaker.model import Scales
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Plan
from planmaker.plans.symbols import Node, PlanKind, Symbol
from planmaker.reading.faults import refusal
from planmaker.wording import Fault, Message, Refusal

KINDS: tuple[PlanKind, ...] = ("velocity", "acceleration")
_SAME_ANGLE = 0.06
"""In radians: a crank's vector this close to a position's is drawn for that position."""
_SAME_SIZE = 0.03
"""A share: two scales, or a drawn plan and a right one, that differ by less are the same."""
_SAME_PLACE_MM = 0.3


@frozen
class PlanPoints:
    points: Mapping[Node, complex]
    """In mm from the pole, x right and y up."""
    notices: Sequence[Message] = ()


@frozen(eq=False)
class DrawnPlan:
    kind: PlanKind
    read: Callable[[Plan], PlanPoints]
    """Names its points after those of a right plan."""
    scales: Sequence[float | None] = ()
    """The stated factors that may be its own, the likeliest first; None for one that was not read."""
    position: str = ""
    """As its caption names it."""
    numbers: Sequence[str] = ()
    """Bare numbers near it. One counts as its position's only if the crank's vector agrees."""


class ForceNames:
    """The right forces of one position, by any spelling of their names."""

    def __init__(self, solution: Solution, position: Position) -> None:
        self._reference = ConstructionIndex(solution.mechanism, solution.structure, position)
        self._target = cache(Names(self._reference).value)

    @cached_property
    def vectors(self) -> dict[Symbol, complex]:
        """Every force that may be a side of a polygon."""
        values, sums = self._reference.values, self._reference.sums
        forces = {symbol: complex(value) for symbol, value in values.items() if symbol.measure == "force"}
        return forces | {total: sum(load.vector for load in loads) for total, loads in sums.items()}

    def is_force(self, name: str) -> bool:
        """Whether a label names a force of this mechanism."""
        with suppress(Refusal):
            symbol = self._target(name).symbol
            return symbol is not None and symbol.measure == "force"
        return False

    def vector(self, name: str) -> complex | None:
        """The right vector of the force that a label names; None if the construction has no such force."""
        symbol = (self._target(name).own or self._target(name).symbol) if self.is_force(name) else None
        return self.vectors.get(symbol) if symbol else None


@frozen
class PolygonSides:
    lengths: Mapping[str, float]
    """In mm, by the force's name as it is written."""
    agreeing: int
    """How many of them agree with the right forces at `likely_scale`."""
    likely_scale: float | None
    unread: Sequence[str] = ()
    strays: Sequence[float] = ()
    """The lengths in mm of the arrows that have no name and are none of the right forces."""
    cut: Sequence[str] = ()
    """The forces that an enlarged detail names but does not show whole."""


@frozen(eq=False)
class DrawnPolygon:
    read: Callable[[ForceNames], PolygonSides]
    scales: Sequence[float | None] = ()
    position: str = ""


@dataclass
class _PositionWork:
    """The figures that are checked together."""

    position: Position
    claimed: Position
    """The position that the student gave them out for, if that is another."""
    plans: list[DrawnPlan] = field(default_factory=list)
    polygons: list[tuple[DrawnPolygon, PolygonSides]] = field(default_factory=list)


def as_typed(name: str) -> str:
    """A position's name with its primes as apostrophes."""
    return name.replace("′", "'").replace("″", "''")


def crank_pin(plan: Plan, found: Mapping[Node, complex]) -> Node | None:
    """The point of a driving link that is drawn farthest from the pole."""
    driven = {link for stage in plan.stages if stage.group.role == "driving" for link in stage.group.links}
    tips = [a.tip for a in plan.arrows if a.link in driven and plan.nodes[a.tip] and found.get(a.tip)]
    return max(tips, key=lambda node: (node.role == "image", abs(found[node])), default=None)


def drawn_answers(
    plans: Sequence[DrawnPlan],
    polygons: Sequence[DrawnPolygon],
    solution: Solution,
    wanted: str | None,
    file: str,
    notices: Sequence[Message] = (),
) -> list[Answers]:
    """The answers of each position on the sheet, or of the wanted one; none if nothing can be checked.

    The position with the most kinds of figure comes first, and bears the notices about the whole sheet.
    """
    default, notices = chosen_position(solution, wanted), list(notices)
    plans = [
        plan for plan in plans if any(abs(at) > _SAME_PLACE_MM for at in _points(plan, default).values())
    ]
    works = _by_position(plans, solution, default)
    for polygon in polygons:
        position, sides = _polygon_position(polygon, solution, [default, *(work.position for work in works)])
        if all(work.position is not position for work in works):
            works.append(_PositionWork(position, position))
        next(work for work in works if work.position is position).polygons.append((polygon, sides))
    if wanted is not None and solution.turn:
        if others := [work.claimed.name for work in works if work.claimed is not default]:
            notices.append(Message("cad.other_positions", name=default.name, names=others))
        works = [work for work in works if work.claimed is default]
    elif solution.turn and (absent := _absent(solution, works)):
        notices.append(Message("cad.no_positions", names=absent))
    works.sort(key=lambda work: solution.positions.index(work.position))
    works.sort(
        key=lambda w: (-len({plan.kind for plan in w.plans}) - bool(w.polygons), w.claimed is not default)
    )
    answers = [_answers(work, solution, file, () if n else notices) for n, work in enumerate(works)]
    return answers if any(each.points or each.segments or each.values for each in answers) else []


def _polygon_position(
    polygon: DrawnPolygon, solution: Solution, drawn: Sequence[Position]
) -> tuple[Position, PolygonSides]:
    """A polygon's position, and its sides as read there.

    That is the position that it names; else the drawn or analysed one that it agrees with most.
    """
    named = [position for position in solution.positions if as_typed(position.name) == polygon.position]
    analysed = [position for position in solution.positions if position.analysed]
    options = {position.name: position for position in named or (*drawn, *analysed)}.values()
    readings = ((position, polygon.read(ForceNames(solution, position))) for position in options)
    return max(readings, key=lambda pair: pair[1].agreeing)


def _absent(solution: Solution, works: Sequence[_PositionWork]) -> list[str]:
    """The positions that the assignment asks plans of, and the sheet lacks. Coinciding ones count as one."""
    drawn = {position.name for work in works for position in (work.position, work.claimed)}
    stops = solution.turn.positions if solution.turn else ()
    drawn |= {name for stop in stops if stop.name in drawn for name in stop.coincides_with}
    asked = [p for p in solution.positions if any(_is_asked(solution, p, kind) for kind in KINDS)]
    return [position.name for position in asked if position.name not in drawn]


def _is_asked(solution: Solution, position: Position, kind: PlanKind) -> bool:
    """Whether the assignment asks for a plan of this kind in a position."""
    if kind == "acceleration":
        return position.analysed
    positions = solution.mechanism.positions
    chosen = positions.velocities if solution.turn and positions else None
    return not isinstance(chosen, tuple) or position.name in map(str, chosen)


def _right_plan(position: Position, kind: PlanKind) -> Plan:
    """A position's correct velocity or acceleration plan."""
    return position.construction.velocity if kind == "velocity" else position.construction.acceleration


def _points(plan: DrawnPlan, position: Position) -> Mapping[Node, complex]:
    """A drawn plan's points, named after those of the right plan in a position."""
    return plan.read(_right_plan(position, plan.kind)).points


def _misfit(plan: DrawnPlan, points: Mapping[Node, complex], position: Position) -> tuple[bool, float]:
    """Whether the crank's vector points otherwise than in a position; and the whole plan's relative error."""
    right = _right_plan(position, plan.kind)
    pin = crank_pin(right, points)
    if pin is None:
        return True, 1.0
    scale = right.nodes[pin] / points[pin]
    common = [node for node in points if node in right.nodes]
    error = max(abs(points[node] * abs(scale) - right.nodes[node]) for node in common)
    return abs(cmath.phase(scale)) > _SAME_ANGLE, error / max(abs(right.nodes[node]) for node in common)


@frozen
class _Placing:
    plan: DrawnPlan
    claimed: Position
    """The position that the plan is given out for."""
    nearest: Position
    """The one that its crank's vector points to; `claimed` if that will do, or if none does."""
    is_of_nearest: bool
    """Whether the whole plan is right for `nearest`, and that is not the claimed one."""


def _by_position(plans: Sequence[DrawnPlan], solution: Solution, default: Position) -> list[_PositionWork]:
    """The drawn plans gathered into one `_PositionWork` for each position.

    A series that is numbered otherwise throughout is taken as it fits, but for one position: marking that
    one under its own number reports the fault once.
    """
    series = solution.turn is not None and len(plans) > len({plan.kind for plan in plans})
    placings: list[_Placing] = []
    for plan in plans:
        placings.append(_placing(plan, plans, placings, solution, default, series))
    misnumbered = [placing for placing in placings if series and placing.is_of_nearest]
    throughout = len({placing.nearest.name for placing in misnumbered}) > 1
    works: dict[tuple[str, str], _PositionWork] = {}
    for placing in placings:
        actual = placing.nearest if throughout or (series and placing.is_of_nearest) else placing.claimed
        claimed = placing.claimed
        if throughout:
            claimed = misnumbered[0].claimed if actual is misnumbered[0].nearest else actual
        work = works.setdefault((claimed.name, actual.name), _PositionWork(actual, claimed))
        work.plans.append(placing.plan)
    return list(works.values())


def _placing(
    plan: DrawnPlan,
    plans: Sequence[DrawnPlan],
    earlier: Sequence[_Placing],
    solution: Solution,
    default: Position,
    series: bool,
) -> _Placing:
    """The position that a drawn plan is given out for, and the one that its crank's vector points to.

    A plan is of the position that it names. An unnamed one is of the position that it fits, if it is one
    of a series or that position is analysed; else of the other plan's position, or of the default one.
    """
    by_name = {as_typed(position.name): position for position in solution.positions}
    points = _points(plan, default)
    misfits = {name: _misfit(plan, points, position) for name, position in by_name.items()}
    used = {as_typed(other.claimed.name) for other in earlier if other.plan.kind == plan.kind}
    ranked = sorted(misfits, key=lambda name: (misfits[name][0], round(misfits[name][1], 2), name in used))
    fitting = [name for name in ranked if not misfits[name][0]]
    likely = [name for name in fitting if name in plan.numbers] or [plan.position]
    if series and (plan.position or sum(other.kind == plan.kind for other in plans) > 1):
        likely.append(ranked[0])
    likely += [name for name in fitting if by_name[name] is default]
    likely += [name for name in fitting if by_name[name].analysed]
    likely += [] if series else [other.position for other in plans]
    claimed = next((name for name in likely if name in by_name), as_typed(default.name))
    nearest = fitting[0] if fitting and claimed not in fitting else claimed
    is_of_nearest = nearest != claimed and misfits[nearest][1] < _SAME_SIZE
    return _Placing(plan, by_name[claimed], by_name[nearest], is_of_nearest)


def _chosen_scale(stated: Sequence[float | None], likely: float | None) -> float | None:
    """Of the factors that a figure may have, the one that it is drawn to; else the likeliest."""
    fitting = (scale for scale in stated if scale and likely and abs(scale / likely - 1) < _SAME_SIZE)
    return next(fitting, stated[0] if stated else None)


def _answers(work: _PositionWork, solution: Solution, file: str, about_sheet: Sequence[Message]) -> Answers:
    """One position's figures as answers, with a notice for each part that cannot be checked."""
    points: dict[str, dict[str, complex]] = {}
    scales, notices = {}, list[Message]()
    for kind in KINDS:
        own, title = [plan for plan in work.plans if plan.kind == kind], Message(f"check.plan_{kind}")
        right = _right_plan(work.position, kind)
        if not own:
            if _is_asked(solution, work.position, kind) and any(right.nodes.values()):
                notices.append(Message("cad.no_plan", plan=title))
            continue
        readings = {plan: plan.read(right) for plan in own}
        plan = min(own, key=partial(_rank, readings, work.position))
        found, pin = readings[plan].points, crank_pin(right, readings[plan].points)
        by_crank = abs(right.nodes[pin] / found[pin]) if pin else None
        if stated := _chosen_scale(plan.scales, by_crank):
            scales[kind] = stated
        elif pin and by_crank:
            scales[kind] = by_crank
            notices.append(Message("cad.scale_from_crank", plan=title, point=pin.name, scale=by_crank))
        else:
            raise refusal(Message("cad.no_scale", plan=title))
        points[kind] = {node.name: at for node, at in found.items()}
        notices += readings[plan].notices
        others = (pair for reading in readings.values() for pair in reading.points.items())
        if any(abs(at - found.get(node, at)) > _SAME_PLACE_MM for node, at in others):
            notices.append(Message("cad.other_plans", plan=title, count=len(own)))
    lengths, newtons, force_scale = _forces(work, notices)
    return Answers(
        Scales(**scales, force=force_scale),
        {"force": lengths} if lengths else {},
        points,
        newtons,
        position=work.claimed.name if solution.turn else None,
        notices=tuple(Fault(notice, file) for notice in (*notices, *about_sheet)),
        file=file,
    )


def _rank(readings: Mapping[DrawnPlan, PlanPoints], position: Position, plan: DrawnPlan) -> tuple[float, ...]:
    """A sort key for plans of one position; the lowest is checked: whole, named, with the right crank."""
    points, most = readings[plan].points, max(len(reading.points) for reading in readings.values())
    return 2 * len(points) < most, not plan.position, *_misfit(plan, points, position)


def _forces(
    work: _PositionWork, notices: list[Message]
) -> tuple[dict[str, float], dict[str, float], float | None]:
    """The sides in mm at the coarsest polygon's scale, those at other scales in newtons, and that scale.

    A force that stands on two polygons is taken from the one that agrees less with the right forces.
    """
    sides: dict[str, tuple[float, float]] = {}
    for polygon, read in sorted(work.polygons, key=lambda pair: pair[1].agreeing - len(pair[1].lengths)):
        scale, unread = _chosen_scale(polygon.scales, read.likely_scale), list(read.unread)
        unread += [name for name in read.cut if not any(name in each.lengths for _, each in work.polygons)]
        if scale is None and read.agreeing > 1:
            scale = read.likely_scale
            notices.append(Message("cad.scale_from_forces", names=list(read.lengths), scale=scale))
        if scale is None:
            unread += read.lengths
        else:
            sides = {name: (length, scale) for name, length in read.lengths.items()} | sides
        if unread:
            notices.append(Message("cad.no_sides", names=unread))
        if read.strays:
            notices.append(Message("cad.stray_sides", lengths=[round(each) for each in read.strays]))
    coarsest = max((scale for _, scale in sides.values()), default=None)
    lengths = {name: length for name, (length, scale) in sides.items() if scale == coarsest}
    return lengths, {name: mm * scale for name, (mm, scale) in sides.items() if name not in lengths}, coarsest
