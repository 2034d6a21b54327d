"""The known mistakes that a construction leaves room for, whatever the answers are.

A cause's chance is shared among the ways of making it.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import product

from planmaker.check.mistakes.suspects import ASSEMBLY, MISTAKE_COST, Suspect
from planmaker.check.replay.construction_index import ACCELERATION, FORCE, VELOCITY, ConstructionIndex
from planmaker.check.replay.perturbations import (
    Changed,
    FromPole,
    LineTurned,
    MagnitudeCopied,
    Mirrored,
    Perturbation,
    ReactionScaled,
    Recounted,
    StateChanged,
)
from planmaker.geometry import cross
from planmaker.motion.linkage import assemblies
from planmaker.motion.state import State
from planmaker.plans.steps import Couple, Equations, Force, ForceStage, Product, Similarity, Term
from planmaker.plans.symbols import Spot, Symbol
from planmaker.wording import Refusal

_SELDOM = {"measured-from-pole": 0.3, "similarity-order": 0.3, "weights-omitted": 0.5} | dict.fromkeys(
    ("normal-reversed-all", "inertia-reversed-all", "inertia-reversed-both", "inertia-moment-reversed-all"),
    0.5,
)
"""By wording, the ways that are taken to be less common than the others of their cause. It settles ties."""
_RARE = {"normal-omitted": 0.5, "moment-omitted": 0.5, "eps-from-total": 0.5, "force-twice": 0.7}
"""How common these causes are taken to be, beside the rest. Small honest errors often look like them."""
_MOST_ASSEMBLIES = 15
"""A long chain has two assemblies for each dyad, and too many in all to try."""
_SHALLOWEST = 0.01
"""The least sine of the angle between two lines that a student could still cross on the paper."""
_TOO_SHORT = 0.03
"""A vector shorter than this share of its plan is too short to show a sense of rotation."""
_CORIOLIS = {"coriolis-omitted": 0, "coriolis-reversed": -1, "coriolis-halved": 0.5}
"""What each mistake multiplies the Coriolis term by."""
_TURNS = ("omega", "eps")


def catalogue(reference: ConstructionIndex) -> list[Suspect]:
    """Every known mistake that can be made in this construction, each with its cost."""
    found = [each for kind in (_poses, _lines, _rates, _terms, _figures, _loads) for each in kind(reference)]
    weights, totals = {each: _SELDOM.get(each.wording, 1.0) for each in found}, defaultdict[str, float](float)
    for suspect, weight in weights.items():
        totals[suspect.cause] += weight / _RARE.get(suspect.cause, 1.0)
    return [replace(each, cost=MISTAKE_COST + math.log(totals[each.cause] / weights[each])) for each in found]


def _suspect(
    reference: ConstructionIndex,
    cause: str,
    subject: Symbol,
    *perturbations: Perturbation,
    wording: str = "",
    **arguments: object,
) -> Suspect:
    """A suspect at the step that finds `subject`."""
    return Suspect(cause, subject, reference.places[subject], perturbations, 0.0, wording or cause, arguments)


def _poses(reference: ConstructionIndex) -> Iterator[Suspect]:
    """Yields suspects for what the work starts from: rev/min as rad/s, the crank's sense, the assembly."""
    state = reference.position.state
    for index, drive in enumerate(state.drives):
        omega = Symbol("omega", (drive.link,))
        if drive.slides or not drive.rate:
            continue
        if drive.rpm:
            pose = StateChanged(VELOCITY, partial(_driven, index, 30 / math.pi, 1))
            yield _suspect(reference, "rpm-as-omega", omega, pose, rpm=abs(drive.rpm), omega=abs(drive.rate))
        wording = "crank-reversed-cw" if drive.rate < 0 else "crank-reversed-ccw"
        for gain in (1, -1) if drive.acceleration else (1,):
            pose = StateChanged(VELOCITY, partial(_driven, index, -1, gain))
            yield _suspect(reference, "crank-reversed", omega, pose, wording=wording, link=drive.link)
    yield from _assemblies(reference)


def _driven(index: int, rate: float, gain: float, state: State) -> State:
    """A state with one drive's rate and acceleration multiplied by `rate` and `gain`."""
    drives = list(state.drives)
    drive = drives[index]
    drives[index] = replace(drive, rate=drive.rate * rate, acceleration=drive.acceleration * gain)
    return replace(state, drives=tuple(drives))


def _assemblies(reference: ConstructionIndex) -> Iterator[Suspect]:
    """A suspect for each other assembly, those that move fewest points first."""
    state, groups = reference.position.state, reference.structure.groups
    try:
        others = assemblies(
            replace(reference.mechanism, drives=state.drives, assembly={}), reference.structure
        )
    except Refusal:
        return
    size = max(abs(point.position) for point in state.points.values())
    order = [
        name for group in groups for link in group.links for name in reference.mechanism.links[link].points
    ]
    found = []
    for other in others:
        points = other.state.points
        moved = [
            name for name in order if abs(points[name].position - state.points[name].position) > 1e-6 * size
        ]
        if moved:
            found.append((len(set(moved)), moved[0], other.state))
    for _, point, pose in sorted(found, key=lambda each: each[0])[:_MOST_ASSEMBLIES]:
        place = reference.places[Symbol("V", (Spot(point),))]
        first = next(each for each in reference.places.values() if each.group is place.group)
        perturbation = StateChanged(VELOCITY, partial(_assembled, pose))
        arguments = {"point": Spot(point), "group": place.group}
        yield Suspect(ASSEMBLY, point, first, (perturbation,), 0.0, ASSEMBLY, arguments)


def _assembled(pose: State, state: State) -> State:
    """Another assembly's positions, with the drives of `state`."""
    return replace(pose, drives=state.drives)


def _crossings(reference: ConstructionIndex) -> Iterator[tuple[int, Equations]]:
    """Each step that finds a point of a plan where two lines cross, with its phase."""
    for phase in (VELOCITY, ACCELERATION):
        for step in reference.steps(phase):
            if isinstance(step, Equations) and step.method == "cross":
                yield phase, step


def _rate_steps(reference: ConstructionIndex) -> dict[Symbol, tuple[Symbol, float]]:
    """For each relative vector that gives a link's ω or ε: that rate, and the length."""
    return {
        step.factors[0][0].symbol: (step.result.symbol, step.factors[1][0].value)
        for phase in (VELOCITY, ACCELERATION)
        for step in reference.steps(phase)
        if isinstance(step, Product) and step.result.symbol.kind in _TURNS and len(step.factors) == 2
    }


def _lines(reference: ConstructionIndex) -> Iterator[Suspect]:
    """Yields suspects that lines of action are turned by 90°, or drawn through the pole.

    After a turned line, ω or ε is still the whole segment over the link's length, with either sense.
    """
    rates = _rate_steps(reference)

    def turned(phase: int, terms: Sequence[Term], sense: int) -> Iterator[Perturbation]:
        yield LineTurned(phase, tuple(term.symbol for term in terms))
        for term in terms:
            if term.symbol in rates:
                rate, length = rates[term.symbol]
                yield MagnitudeCopied(phase, rate, term.symbol, length, sense)

    for phase, step in _crossings(reference):
        lasts = [route.terms[-1] for route in step.routes]
        across = [term for term in lasts if term.bearing and term.bearing.relation == "across"]
        for terms in [[term] for term in lasts if term.bearing] + ([across] if len(across) == 2 else []):
            lines = [term.direction * (1j if term in terms else 1) for term in lasts]
            if abs(cross(*lines)) < _SHALLOWEST:
                continue
            for sense in (1, -1) if any(term.symbol in rates for term in terms) else (1,):
                suspect = _suspect(
                    reference,
                    "parallel-for-perpendicular",
                    terms[0].symbol,
                    *turned(phase, terms, sense),
                    wording="line-turned",
                    symbols=[term.symbol for term in terms],
                    bearings=[term.bearing for term in terms],
                )
                yield replace(suspect, place=reference.places[step.symbol])
        for route in step.routes:
            if route.symbol and reference.plans[phase].nodes[route.start]:
                last = route.terms[-1].symbol
                start = reference.plans[phase].kind, route.start
                perturbation = FromPole(phase, last)
                suspect = _suspect(
                    reference, "relative-from-pole", route.terms[0].symbol, perturbation, start=start
                )
                yield replace(
                    suspect, place=min(suspect.place, reference.places[step.symbol], key=lambda p: p.rank)
                )


def _rates(reference: ConstructionIndex) -> Iterator[Suspect]:
    """Yields suspects that ω or ε is found from the wrong vector, or a relative velocity from the pole."""
    for vector, (rate, length) in _rate_steps(reference).items():
        phase = reference.places[rate].phase
        plan = reference.plans[phase]
        ends = () if any(map(reference.is_fixed, vector.spots)) else vector.spots
        absolute = [each for spot in ends if (each := Symbol(vector.kind, (spot,))) in reference.values]
        cause, sources = "omega-from-absolute", absolute
        if phase == ACCELERATION:
            whole = vector._replace(part="")
            cause, sources = "eps-from-total", [whole, *absolute] if whole in reference.values else absolute
        # A link that hardly turns leaves the student to guess the sense.
        plain = abs(reference.values[vector]) > _TOO_SHORT * max(map(abs, plan.nodes.values()))
        for source, sense in product(sources, (0,) if plain else (1, -1)):
            perturbation = MagnitudeCopied(phase, rate, source, length, sense)
            yield _suspect(reference, cause, rate, perturbation, used=source, needed=vector)
        if phase == VELOCITY and absolute and set(vector.spots) <= set(plan.images):
            perturbation = MagnitudeCopied(phase, vector, absolute[0])
            nodes = tuple(("velocity", plan.images[spot]) for spot in vector.spots[::-1])
            suspect = _suspect(reference, "relative-from-pole", vector, perturbation, ends=nodes)
            yield replace(suspect, wording="measured-from-pole")


def _terms(reference: ConstructionIndex) -> Iterator[Suspect]:
    """Yields suspects that a normal or Coriolis term is reversed, left out or halved, if only on the plan."""
    steps = [step for step in reference.steps(ACCELERATION) if isinstance(step, Equations)]
    terms = {t.symbol: t for s in steps for route in s.routes for t in route.terms if t.known and t.vector}

    def changed(cause: str, symbols: Sequence[Symbol], factor: float) -> Iterator[Suspect]:
        for drawn_only in (False,) if factor < 0 else (False, True):
            perturbation = Changed(ACCELERATION, tuple(symbols), factor, drawn_only=drawn_only)
            wording = f"{cause}-all" if len(symbols) > 1 else cause
            bearing = terms[symbols[0]].bearing
            yield _suspect(reference, cause, symbols[0], perturbation, wording=wording, bearing=bearing)

    normals = [symbol for symbol, term in terms.items() if symbol.part == "n" and term.bearing]
    for symbol in normals:
        yield from changed("normal-reversed", [symbol], -1)
        yield from changed("normal-omitted", [symbol], 0)
    driven = [symbol for symbol in normals if reference.places[symbol].group.role != "driving"]
    for symbols in dict.fromkeys(map(tuple, (normals, driven))):
        if len(symbols) > 1:
            yield from changed("normal-reversed", symbols, -1)
    for symbol, (cause, factor) in product(terms, _CORIOLIS.items()):
        if symbol.part == "k":
            yield from changed(cause, [symbol], factor)


def _figures(reference: ConstructionIndex) -> Iterator[Suspect]:
    """Yields suspects that a similar figure is mirrored, on one plan or on both."""
    steps = [step for step in reference.steps(VELOCITY) if isinstance(step, Similarity)]
    later = {step.found.spot: step for step in reference.steps(ACCELERATION) if isinstance(step, Similarity)}
    for step in steps:
        spot = step.found.spot
        present = [step, later[spot]] if spot in later else [step]
        for chosen in [[each] for each in present] + ([present] if len(present) == 2 else []):
            first = chosen[0]
            for way in ("end", "back") if first.in_line else ("side",):
                yield _suspect(
                    reference,
                    "similarity-mirrored",
                    first.symbol,
                    *(Mirrored(reference.places[each.symbol].phase, each.symbol, way) for each in chosen),
                    wording="similarity-order" if first.in_line else "similarity-mirrored",
                    point=spot,
                    points=(first.first.spot, first.second.spot, spot),
                    link=first.link,
                )


def _loads(reference: ConstructionIndex) -> Iterator[Suspect]:
    """Yields suspects for the force analysis: in each load alone, and in all the loads of a kind."""
    loads = [load for stage in reference.construction.forces for load in _given_loads(stage)]
    for load in loads:
        yield from _of_load(reference, load)
    for kinds, cause, factor, wording in (
        (("Fi",), "inertia-reversed", -1, "inertia-reversed-all"),
        (("Fi", "Mi"), "inertia-reversed", -1, "inertia-reversed-both"),
        (("Mi",), "inertia-moment-reversed", -1, "inertia-moment-reversed-all"),
        (("G",), "force-omitted", 0, "weights-omitted"),
    ):
        symbols = tuple(load.symbol for load in loads if load.symbol.kind in kinds)
        if len(symbols) > 1 and {symbol.kind for symbol in symbols} == set(kinds):
            perturbation = Changed(FORCE, symbols, factor, drawn_only=not factor)
            yield _suspect(reference, cause, symbols[0], perturbation, wording=wording)
    passed = tuple(load.symbol for load in loads if load.symbol.kind == "R")
    if len(passed) > 1:
        yield _unreversed(reference, next(load for load in loads if load.symbol in passed), passed)


def _given_loads(stage: ForceStage) -> list[Force | Couple]:
    """The loads on a group, and the later groups' reactions."""
    own = {frozenset(pair.links) for pair in stage.group.pairs}
    return [
        load
        for load in stage.loads
        if load.symbol.kind in ("G", "Fi", "Mi", "P", "Mp")
        or (load.symbol.kind == "R" and frozenset(load.symbol.index) not in own)
    ]


def _at_group(
    reference: ConstructionIndex, load: Force | Couple, cause: str, *perturbations: Perturbation
) -> Suspect:
    """A suspect that sits where the load's group begins."""
    place = next(p for p in reference.places.values() if p.phase == FORCE and load.link in p.group.links)
    arguments = {"group": place.group, "link": load.link, "opposite": load.symbol.reversed}
    return Suspect(
        cause, load.symbol, reference.places.get(load.symbol, place), perturbations, 0.0, cause, arguments
    )


def _unreversed(reference: ConstructionIndex, load: Force | Couple, symbols: tuple[Symbol, ...]) -> Suspect:
    """The suspect that these reactions are passed on unreversed, placed at the group that bears `load`."""
    return _at_group(reference, load, "reaction-not-reversed", ReactionScaled(FORCE, symbols, -1))


def _of_load(reference: ConstructionIndex, load: Force | Couple) -> Iterator[Suspect]:
    """Yields suspects that one load is reversed, left out or doubled, everywhere or in some equations."""
    symbol, suspect = load.symbol, partial(_at_group, reference, load)
    if symbol.kind in ("Fi", "Mi"):
        cause = "inertia-reversed" if symbol.kind == "Fi" else "inertia-moment-reversed"
        yield suspect(cause, Changed(FORCE, (symbol,), -1))
    if isinstance(load, Couple):
        yield suspect("moment-omitted", Changed(FORCE, (symbol,), 0, drawn_only=True))
        return
    if symbol.kind == "R":
        yield _unreversed(reference, load, (symbol,))
    for cause, times in (("force-omitted", 0), ("force-twice", 2)):
        if symbol.kind == "R":
            yield suspect(cause, ReactionScaled(FORCE, (symbol,), times))
        else:
            yield suspect(cause, Changed(FORCE, (symbol,), times, drawn_only=True))
        polygon = suspect(cause, Recounted(FORCE, symbol, load.link, polygon=times))
        yield replace(polygon, wording=f"{cause}-polygon")
        if not times:
            moments = suspect(cause, Recounted(FORCE, symbol, load.link, moments=0))
            yield replace(moments, wording="force-omitted-moments")
