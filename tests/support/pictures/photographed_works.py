"""A simulated student's plans, drawn on a sheet and photographed, with the truth about them."""

import random
from dataclasses import dataclass, replace

from planmaker import load
from planmaker.check.answers.position_names import chosen_position
from planmaker.model import Scales
from planmaker.plans.solution import solve
from planmaker.plans.steps import Similarity
from tests.support.pictures.camera import saved, shot
from tests.support.pictures.pencil_sheets import PENS, SIZES, PencilSheet, fitted
from tests.support.students import PLANS, Blunder, Student, _constructed, _worked_position, blunders

CAUSES = (
    *("other-position", "wrong-assembly", "crank-reversed", "normal-reversed", "normal-omitted"),
    *("coriolis-omitted", "coriolis-reversed", "coriolis-halved", "similarity-mirrored"),
    *("parallel-for-perpendicular", "relative-from-pole", "omega-from-absolute", "unexplained"),
)
"""Those that show in the lines of a plan."""


@dataclass(frozen=True)
class PhotographedWork:
    data: bytes
    scales: Scales
    points: dict
    """By the plan's kind and its position's name (empty if there is one): mm from the pole, y up."""
    shift: float
    """How far the mistake moves a point, at most, in plain tolerances of a photo."""
    description: str


def some_blunder(solution, chance, cause=None):
    """A mistake of this cause, or of any; None if the mechanism leaves no room for it."""
    options = {name: found for name, found in blunders(solution, chance).items() if name in CAUSES}
    return chance.choice(options.get(cause or chance.choice(sorted(options)), [None]))


def misplaced_point(solution, chance):
    """A point that is found by similarity slides along its vector, where it is hardest to see."""
    built = chosen_position(solution).construction
    steps = [step for kind in PLANS for step in getattr(built, kind).steps if isinstance(step, Similarity)]
    step = chance.choice(steps)
    return Blunder("unexplained", step.symbol, "moved", -chance.uniform(0.15, 0.35) * step.found.value)


def collapses(solution, made):
    """Whether a mistake brings a moving point into the pole. Nobody would go on drawing from there."""
    right, own = _worked_position(solution, made).construction, _steady(solution, made)
    pairs = ((getattr(right, kind).nodes, getattr(own, kind).nodes) for kind in PLANS)
    return any(
        node.role == "image" and abs(nodes.get(node, at)) < 1e-6 < abs(at)
        for exact, nodes in pairs
        for node, at in exact.items()
    )


def _steady(solution, made):
    return _constructed(solution, Student(_worked_position(solution, made).construction, made))


def _shaky(solution, made, scales, chance):
    return _constructed(solution, Student(_steady(solution, made), made, scales, chance))


def _places(plan):
    return [at.conjugate() for at in plan.nodes.values()]


def _shift(solution, made, scales):
    """In the mistaken plans taken at the right crank's length, as a photo's are."""
    shifts, right = [0.0], chosen_position(solution).construction
    for kind in PLANS:
        own, exact, scale = (
            getattr(_steady(solution, made), kind),
            getattr(right, kind),
            getattr(scales, kind),
        )
        shifts += [
            abs(own.nodes.get(node, at) - at) / max(0.05 * abs(at), 1.5 * scale)
            for node, at in exact.nodes.items()
        ]
    return max(shifts)


def _drawn(sheet, plan, scale, pole):
    if sheet.chance.random() < 0.35:
        sheet.rub_out([pole + at / scale for at in _places(plan)])
    return {name: (at - pole).conjugate() for name, at in sheet.plan(plan, scale, pole).items()}


def _taken(sheet, view, chance, longest):
    view = view or chance.choices(["photo", "close-up", "scan"], [3, 1, 1])[0]
    turns, tagged = chance.choice([0, 0, 1, 2, 3]), chance.random() < 0.6
    data = saved(shot(sheet, view, chance, longest), "JPEG", turns, tagged, quality=chance.randint(65, 92))
    return data, f"{sheet.paper}, {sheet.pen}, {sheet.heads} heads, {view}"


def photographed(solution, seed, made=(), paper=None, view=None, longest=2400, kinds=PLANS):
    """Both plans of one position, most often with the mechanism and something else beside them."""
    chance = random.Random(seed)
    sheet = PencilSheet(paper or chance.choice(list(SIZES)), chance.choice(list(PENS)), chance)
    low, size = sheet.room[0], sheet.room[1] - sheet.room[0]

    def cell(left, top, width, height):
        corner = low + complex(left * size.real, top * size.imag)
        return corner + 9 + 10j, complex(width * size.real, height * size.imag) - 18 - 17j

    if size.real > size.imag:
        cells = (
            cell(0, 0, 0.42, 0.62),
            cell(0.42, 0, 0.58, 0.72),
            cell(0, 0.62, 0.42, 0.38),
            cell(0.5, 0.72, 0.5, 0.28),
        )
    else:
        cells = (
            cell(0.4, 0, 0.6, 0.45),
            cell(0, 0.45, 1, 0.55),
            cell(0, 0, 0.42, 0.27),
            cell(0, 0.22, 0.42, 0.26),
        )
    steady = _steady(solution, made)
    fits = [fitted(_places(getattr(steady, kind)), *box) for kind, box in zip(PLANS, cells, strict=False)]
    scales = Scales(1, *(scale * chance.uniform(1, 1.25) for scale, _ in fits), 1e-9)
    built, points = _shaky(solution, made, scales, chance), {}
    for kind, (_, pole), (corner, _) in zip(PLANS, fits, cells, strict=False):
        if kind in kinds:
            points[kind, ""] = _drawn(sheet, getattr(built, kind), getattr(scales, kind), pole)
            sheet.text(f"m{kind[0]} = {getattr(scales, kind):.2g}", corner + 10 - 5j)
    if chance.random() < 0.7:
        state = next(
            (each.amount for each in made if each.way == "assembly"), _worked_position(solution, made).state
        )
        sheet.mechanism(solution.mechanism, state, *cells[2])
    if chance.random() < 0.7:
        sheet.clutter(*cells[3])
    data, description = _taken(sheet, view, chance, longest)
    return PhotographedWork(
        data, replace(scales, length=None, force=None), points, _shift(solution, made, scales), description
    )


def twelve_positions(name="six-bar-turn"):
    mechanism = load(name)
    return solve(replace(mechanism, positions=replace(mechanism.positions, count=12)))


def photographed_series(solution, seed, made=(), view="photo", longest=3200, one_pole=False):
    """The velocity plans of twelve positions on one A3 sheet. The mistake is in the analysed position."""
    chance = random.Random(seed)
    sheet = PencilSheet("framed A3", chance.choice(list(PENS)), chance)
    low, size = sheet.room[0], sheet.room[1] - sheet.room[0]
    cell, own = complex(size.real / 4, size.imag / 3), chosen_position(solution)
    works = {
        each.name: [Blunder("", way="position", amount=each), *(made if each is own else ())]
        for each in solution.positions[:12]
    }
    plans = [_places(_steady(solution, work).velocity) for work in works.values()]
    scale = max(fitted(places, 0j, cell - 20 - 20j)[0] for places in plans)
    if one_pole:
        scale, common = fitted([at for places in plans for at in places], low + 10 + 10j, size - 20 - 20j)
    scales, points = Scales(1, scale, 1e-9, 1e-9), {}
    for index, ((name, work), places) in enumerate(zip(works.items(), plans, strict=True)):
        corner = low + complex(index % 4 * cell.real, index // 4 * cell.imag)
        filling, origin = fitted(places, -cell / 2, cell)
        pole = common if one_pole else corner + cell / 2 + origin * filling / scale
        points["velocity", name] = _drawn(sheet, _shaky(solution, work, scales, chance).velocity, scale, pole)
        sheet.text(name, corner + 3 + 6j)
    data, description = _taken(sheet, view, chance, longest)
    shift = _shift(solution, made, replace(scales, acceleration=1e9))
    return PhotographedWork(data, Scales(velocity=scale), points, shift, f"twelve plans, {description}")
