"""The order of a force polygon's terms, chosen so that the figure does not run back over itself.

Only the known loads of one link change places, and only among themselves. So the unknowns stay at the ends
of the equation, and the full and the inner reactions stay where they are on the figure. Opposed loads on
one line that no order can part are drawn as their sum.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, combinations, groupby, permutations

from planmaker.geometry import cross, dot, unit
from planmaker.plans.steps import Force, ForceStage, Polygon, Side
from planmaker.plans.symbols import Symbol

_ONE_LINE = 0.015
"""Sides nearer than this share of the longest force merge in print: a millimetre on a small figure."""
_CLOSE = 0.045  # a side that returns nearer than this share to another still looks like a second copy of it
_FLAT_LINK, _FLAT_GROUP = 0.025, 0.012
"""A polygon thinner than this share of its length reads as one line. A group's is kept longer: the course
asks for it, and it is drawn larger."""
_IN_LINE = 0.03  # the sine of the widest angle between loads whose sizes may simply be subtracted
_CROSSING = 0.03  # a crossing is as bad as an overlap of this share of the longest force
_MOST_PERMUTED = 4  # of a longer run of loads, one is moved at a time


def tip_to_tail(sides: Sequence[Side], start: complex) -> tuple[Side, ...]:
    """The sides, each moved to the tip of the one before."""
    tails = accumulate((side.force.vector for side in sides), initial=start)
    return tuple(Side(side.force, tail, side.known) for side, tail in zip(sides, tails, strict=False))


def untangled(stage: ForceStage) -> ForceStage:
    """The stage with each polygon in the order that overlaps and crosses itself least."""
    steps = tuple(_best_order(step) if isinstance(step, Polygon) else step for step in stage.steps)
    return replace(stage, steps=steps)


def in_order(polygon: Polygon, symbols: Sequence[Symbol]) -> Polygon:
    """A polygon with each link's loads in the order of `symbols`; any others come after them."""
    rank = {symbol: place for place, symbol in enumerate(symbols)}
    forces = [side.force for side in polygon.sides]
    for run in _runs(polygon):
        forces[run] = sorted(forces[run], key=lambda force: rank.get(force.symbol, len(rank)))
    return _relaid(polygon, forces)


def summed(polygon: Polygon) -> Polygon:
    """The polygon as it is drawn: where a link's loads still run back along one line, their sum stands for
    them. The equations of moments, the results and the checker keep to the loads themselves."""
    drawn = polygon
    for run in reversed(list(_runs(polygon))):
        in_line = _opposed([side.force for side in polygon.sides[run]])
        loads = max(in_line, key=lambda loads: _doubled(polygon, loads), default=())
        others = [side for side in drawn.sides if side.force.vector and side.force not in loads]
        if others[1:] and _doubled(polygon, loads) > _ONE_LINE:
            drawn = _with_sum(drawn, loads)
    return drawn


def thickness(polygon: Polygon) -> float:
    """A polygon's width across its longest diagonal, as a share of that; 0 for a point."""
    vertices = [side.tail for side in polygon.sides]
    length = max((first - second for first, second in combinations(vertices, 2)), key=abs, default=0j)
    offsets = [cross(unit(length), vertex) for vertex in vertices]
    return (max(offsets) - min(offsets)) / abs(length) if length else 0.0


def is_flat(polygon: Polygon) -> bool:
    """Whether a polygon is so thin that its sides cannot be told apart. A check is drawn even so."""
    thinnest = _FLAT_GROUP if polygon.links[1:] else _FLAT_LINK
    return polygon.misclosure is None and thickness(polygon) < thinnest


def _opposed(loads: list[Force]) -> Iterator[tuple[Force, ...]]:
    """Each set of loads that lie on one line and do not all point one way, the largest load first."""
    loads = sorted(loads, key=lambda load: -load.magnitude)
    while loads:
        first = loads[0]
        in_line = tuple(load for load in loads if abs(cross(first.direction, load.direction)) < _IN_LINE)
        loads = [load for load in loads if load not in in_line]
        if any(dot(first.direction, load.direction) < 0 for load in in_line):
            yield in_line


def _with_sum(polygon: Polygon, loads: tuple[Force, ...]) -> Polygon:
    """The polygon with one side in place of some loads of one link."""
    vector, first = sum(load.vector for load in loads), loads[0]
    symbol = Symbol("P", (f"F_Σ{first.link}",))
    total = Force(symbol, vector, first.link, first.position, unit(vector))

    def replaced(sides: tuple[Side, ...]) -> tuple[Side, ...]:
        kept = [replace(s, force=total) if s.force == first else s for s in sides if s.force not in loads[1:]]
        return tip_to_tail(kept, sides[0].tail)

    inner = tuple(replace(each, sides=replaced(each.sides)) for each in polygon.inner)
    sums = ((total, loads), *polygon.sums)
    return _best_order(replace(polygon, sides=replaced(polygon.sides), inner=inner, sums=sums))


def _doubled(polygon: Polygon, loads: tuple[Force, ...]) -> float:
    """How far some loads run back close along each other, as a share of their polygon's longest side."""
    longest = max(side.force.magnitude for side in polygon.sides)
    sides = [(s.tail / longest, s.force.vector / longest) for s in polygon.sides if s.force in loads]
    return sum(_overlap(*one, *other, _CLOSE) for one, other in combinations(sides, 2))


def tangle(vectors: Sequence[complex]) -> float:
    """How far a chain of vectors lies on itself, as a share of the longest, plus a charge for crossings."""
    longest = max(map(abs, vectors), default=0.0) or 1.0
    runs = [vector / longest for vector in vectors]
    sides = zip(accumulate(runs, initial=0j), runs, strict=False)
    pairs = [(*a, *b) for a, b in combinations((side for side in sides if abs(side[1]) > _ONE_LINE), 2)]
    overlaps = sum(_overlap(*pair, _ONE_LINE) for pair in pairs)
    return round(overlaps + sum(_CROSSING for pair in pairs if _crosses(*pair)), 2)


def _overlap(tail: complex, run: complex, other_tail: complex, other_run: complex, near: float) -> float:
    """The length over which the shorter of two sides lies along the other, and no further off than `near`."""
    if abs(run) < abs(other_run):
        return _overlap(other_tail, other_run, tail, run, near)
    along = run / abs(run)
    start, end = (other_tail - tail) / along, (other_tail + other_run - tail) / along
    if max(abs(start.imag), abs(end.imag)) > near:
        return 0.0
    low, high = sorted((start.real, end.real))
    return max(0.0, min(high, abs(run)) - max(low, 0.0))


def _crosses(tail: complex, run: complex, other_tail: complex, other_run: complex) -> bool:
    """Whether two sides cross, visibly far from the ends of both."""
    slant, between = cross(run, other_run), other_tail - tail
    if not slant:
        return False
    places = (cross(between, other_run) / slant, run), (cross(between, run) / slant, other_run)
    return all(min(share, 1 - share) * abs(side) > _ONE_LINE for share, side in places)


def _runs(polygon: Polygon) -> Iterator[slice]:
    """The slices of a polygon's sides within which the order may change: one link's known loads."""
    start = 0
    for link, sides in groupby(
        polygon.sides, lambda side: side.force.link if side.known and not side.force.symbol.part else None
    ):
        count = len(list(sides))
        if link is not None and count > 1:
            yield slice(start, start + count)
        start += count


def _orders(forces: list[Force]) -> Iterator[Sequence[Force]]:
    """Orders to try, the given one first."""
    if len(forces) <= _MOST_PERMUTED:
        yield from permutations(forces)
        return
    yield forces
    for place, force in enumerate(forces):
        others = forces[:place] + forces[place + 1 :]
        yield from ([force, *others], [*others, force])


def _best_order(polygon: Polygon) -> Polygon:
    """The polygon with each link's loads in turn put in their least tangled order."""
    forces = [side.force for side in polygon.sides]
    for run in _runs(polygon):
        if not tangle([force.vector for force in forces]):
            break
        trials = ([*forces[: run.start], *order, *forces[run.stop :]] for order in _orders(forces[run]))
        forces = min(trials, key=lambda trial: tangle([force.vector for force in trial]))
    return _relaid(polygon, forces)


def _relaid(polygon: Polygon, forces: Sequence[Force]) -> Polygon:
    """The polygon and its inner equations, with the sides in the order of `forces`."""
    sides = list(polygon.sides)
    for run in _runs(polygon):
        sides[run] = tip_to_tail([Side(force, 0j) for force in forces[run]], sides[run.start].tail)
    symbols = [force.symbol for force in forces]
    moved = {side.force.symbol: side for side in sides}
    inner = []
    for each in polygon.inner:
        # A full reaction stands in an inner equation for its parts, and keeps its place.
        own = iter(sorted((s.force.symbol for s in each.sides if s.force.symbol in moved), key=symbols.index))
        placed = [replace(moved[next(own)], known=True) if s.force.symbol in moved else s for s in each.sides]
        inner.append(replace(each, sides=tuple(placed)))
    return replace(polygon, sides=tuple(sides), inner=tuple(inner))
