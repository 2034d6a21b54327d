"""Plans for a group that has no construction by two lines at a time.

The equations of all its pairs are solved as one linear system for the links' ω (or ε) and the
sliding rates. With those known, every term is laid off in the usual way, and the last pair of each
loop closes on a point that is already on the plan.

The system is solved for a correction to the analytic rates. That changes nothing where it is
regular; where it is not, as in a folded parallelogram, it keeps the branch that the motion follows.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from planmaker.geometry import unit
from planmaker.model import FRAME
from planmaker.plans.group_patterns import reason_without_shape
from planmaker.plans.rates.plan_builder import PlanBuilder
from planmaker.plans.rates.relations import complete, entering, known_spots, locate, sliding_symbol, turning
from planmaker.plans.scene import SHALLOW_SINE
from planmaker.plans.steps import Quantity, Together
from planmaker.plans.symbols import Spot
from planmaker.structure.groups import Group, Pair

Vector = NDArray[np.float64]

_FOLD_ROUND_OFF = 1e-7
"""At a fold the system is singular, and leaves up to this share of the largest rate in one that is zero."""


def least_correction(residual: Callable[[Vector], list[float]], start: Vector, cutoff: float) -> Vector:
    """The root nearest to `start` of a residual that is linear in its unknowns."""
    at_start = np.array(residual(start))
    step = max(np.abs(start).max(), np.abs(at_start).max()) or 1.0
    matrix = np.array([residual(start + step * row) - at_start for row in np.eye(len(start))]).T / step
    root: Vector = start - np.linalg.lstsq(matrix, at_start, rcond=cutoff)[0]
    return root


def rates_together(builder: PlanBuilder, group: Group) -> None:
    """Solves a group's rates as one system, and then lays its vectors off on the plan."""
    scene = builder.scene
    for pair in group.outer:
        if pair.slider is None or pair.links[0] != FRAME:
            locate(builder, pair.links[0], scene.own(pair.point, pair.links[0]))
    slides = [pair for pair in group.pairs if pair.slider is not None]
    rates, sliding = _solve(builder, group, slides)
    found = [builder.settle_rate(link, rates[link]) for link in group.links if link not in scene.translating]
    for pair in slides:
        if not scene.is_driven(pair):
            builder.sliding[scene.slider(pair)] = sliding[pair]
            found.append(Quantity(sliding_symbol(builder, pair), abs(sliding[pair])))
    builder.steps.append(Together(reason_without_shape(group), tuple(found)))
    _lay_off(builder, group, slides)


def _solve(
    builder: PlanBuilder, group: Group, slides: list[Pair]
) -> tuple[dict[int, float], dict[Pair, float]]:
    """Solves the group's linear system. Returns each link's ω (or ε) and each slide's rate."""
    scene, velocities, size = builder.scene, builder.velocities, builder.scene.size
    column = {link: 3 * index for index, link in enumerate(group.links)}
    slide_column = {pair: 3 * len(group.links) + index for index, pair in enumerate(slides)}

    def rate(x: Vector, link: int) -> float:
        """A link's ω or ε: from the unknowns `x` if it is in the group, else as already found."""
        return float(x[column[link] + 2]) / size if link in column else builder.rates[link]

    def motion(x: Vector, link: int, point: str) -> complex:
        """The velocity or acceleration of a link's point, at the unknowns `x`."""
        if link not in column:
            return 0j if link == FRAME else builder.at(scene.own(point, link))
        arm = scene.places[point] - scene.state.links[link].origin.position
        inward = velocities.rates[link] ** 2 if velocities else 0.0
        return complex(x[column[link]], x[column[link] + 1]) + (1j * rate(x, link) - inward) * arm

    def residual(x: Vector) -> list[float]:
        """The errors of the pairs' and the drives' equations at the unknowns `x`."""
        rows = []
        for pair in group.pairs:
            moving = pair.links[1] if pair.slider is None else pair.slider
            carrier = pair.other(moving)
            gap = motion(x, moving, pair.point) - motion(x, carrier, pair.point)
            if pair.slider is not None:
                along, state = float(x[slide_column[pair]]), scene.state.slides[moving]
                curvature = 1 / (scene.slide(pair).radius or np.inf)
                gap -= along * state.direction
                if velocities:
                    speed = velocities.sliding[moving]
                    gap -= 2j * velocities.rates[carrier] * speed * state.direction
                    if state.centre is not None:
                        gap -= speed**2 * curvature * unit(state.centre - scene.places[pair.point])
                rows.append((rate(x, moving) - rate(x, carrier) - along * curvature) * size)
            rows += [gap.real, gap.imag]
        for link in group.driven:
            drive = scene.drives[link]
            given = drive.acceleration if velocities else drive.rate
            if drive.slides:
                rows.append(next(x[slide_column[pair]] for pair in slides if pair.slider == link) - given)
            else:
                rows.append((rate(x, link) - given) * size)
        return rows

    start = []
    for link in group.links:
        state = scene.state.links[link]
        vector = state.origin.acceleration if velocities else state.origin.velocity
        start += [vector.real, vector.imag, (state.epsilon if velocities else state.omega) * size]
    for pair in slides:
        slide = scene.state.slides[scene.slider(pair)]
        start.append(slide.a if velocities else slide.v)
    x = least_correction(residual, np.array(start), SHALLOW_SINE / 10)
    x[(np.array(start) == 0) & (np.abs(x) < _FOLD_ROUND_OFF * np.abs(x).max())] = 0
    return {link: rate(x, link) for link in column}, {pair: float(x[at]) for pair, at in slide_column.items()}


def _lay_off(builder: PlanBuilder, group: Group, slides: list[Pair]) -> None:
    """Draws a group whose rates are known, link by link outward from the solved ones."""
    scene = builder.scene
    waiting, unused = list(group.links), list(slides)
    while waiting:
        link, pair = next(
            (link, pair)
            for pair in sorted(group.pairs, key=lambda pair: (pair in group.inner, pair.slider is not None))
            for link in pair.links
            if link in waiting and pair.other(link) not in waiting
        )
        waiting.remove(link)
        entry = scene.own(pair.point, link)
        if pair.slider is not None:
            unused.remove(pair)
            _across(builder, pair, link)
        for other in known_spots(builder, link):
            if other != entry:
                builder.close(other, turning(builder, link, entry, other))
        complete(builder, link)
    for pair in unused:
        locate(builder, scene.slider(pair), Spot(pair.point))
        _across(builder, pair, scene.slider(pair))


def _across(builder: PlanBuilder, pair: Pair, link: int) -> None:
    """Draws a sliding pair's terms to `link`'s point, closing on it if it is already on the plan."""
    target, path = builder.scene.own(pair.point, link), entering(builder, pair, link, pair.point)
    if target in builder.images:
        builder.close(target, path)
    else:
        builder.lay(target, link, path)
