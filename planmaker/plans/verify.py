"""Compares the construction with the analytic solution, so that a mismatch never reaches a sheet."""

from collections.abc import Iterator

from planmaker.geometry import cross, dot
from planmaker.model import Mechanism
from planmaker.motion.state import Equilibrium, State
from planmaker.plans.steps import Construction, Equations, Force, Lever, Plan, SpecialPoint
from planmaker.plans.symbols import POLE, Symbol
from planmaker.wording import Message, Refusal

TOLERANCE = 1e-6
"""Of the largest value of the same kind."""

Difference = tuple[str | Message, float, float]
"""What is compared, by how much it differs, and the largest value of its kind."""


def verify(mechanism: Mechanism, state: State, equilibrium: Equilibrium | None, built: Construction) -> None:
    """Raises Refusal, naming the quantity, if anything constructed differs from the analytic solution."""
    differences = [*_plan(state, built, built.velocity), *_plan(state, built, built.acceleration)]
    if equilibrium and built.forces:
        loads = [load for stage in built.forces for load in stage.loads]
        strongest = max(
            (f.magnitude / (1 if isinstance(f, Force) else state.size) for f in loads), default=0.0
        )
        differences += _forces(state, equilibrium, built, strongest)
        if built.lever:
            differences += _lever(state, equilibrium, built.lever, strongest)
    for name, difference, largest in differences:
        if not difference <= TOLERANCE * largest + 1e-12:
            raise Refusal(mechanism.source.fault("", Message("plans.mismatch", name=name)))


def _plan(state: State, built: Construction, plan: Plan) -> Iterator[Difference]:
    """The errors of a plan's points and rates against the analytic ones, and of terms against segments."""
    fast, size = plan.kind == "velocity", state.size
    turning = max(
        abs(link.omega) if fast else abs(link.epsilon) + link.omega**2 for link in state.links.values()
    )
    largest = max(*map(abs, plan.nodes.values()), turning * size)
    special = {step.name: step.links[0] for step in plan.steps if isinstance(step, SpecialPoint)}
    for spot, node in plan.images.items():
        link = spot.link if spot.link is not None else special.get(spot.point)
        exact = state.points[spot.point] if link is None else state.links[link].under(built.spots[spot])
        yield str(spot), abs(plan.nodes[node] - (exact.velocity if fast else exact.acceleration)), largest
    for link in filter(None, state.links):
        symbol, own = Symbol("omega" if fast else "eps", (link,)), state.links[link]
        yield symbol.name, abs(built.values[symbol] - (own.omega if fast else own.epsilon)) * size, largest
    for step in plan.steps:
        for route in step.routes if isinstance(step, Equations) else ():
            for term in route.terms:
                drawn = (plan.nodes[term.end] - plan.nodes[term.start]) * (-1 if term.subtracted else 1)
                yield term.symbol.name, abs(drawn - term.vector) + abs(cross(term.direction, drawn)), largest


def _forces(
    state: State, equilibrium: Equilibrium, built: Construction, largest: float
) -> Iterator[Difference]:
    """The errors of the reactions and balancing loads against the analytic ones, and of the power sum."""
    size = state.size
    for exact, found in zip(equilibrium.reactions, built.reactions, strict=True):
        if exact.determinate:
            difference = abs(exact.force - found.force) + abs(exact.moment - found.moment) / size
            yield Symbol("R", exact.pair.links).name, difference, largest
    for drive, quantity in zip(state.drives, built.balancing, strict=True):
        if drive is state.drives[0] and equilibrium.balancing_force is not None:
            difference = abs(built.values[quantity.symbol] - equilibrium.balancing_force)
        else:
            arm = 1 if drive.slides else size
            difference = abs(quantity.value - equilibrium.balancing[drive.link]) / arm
        yield quantity.symbol.name, difference, largest
    speed = max(abs(link.origin.velocity) + abs(link.omega) * size for link in state.links.values())
    yield "ΣP", abs(sum(powers(state, built))), largest * speed


def _lever(state: State, equilibrium: Equilibrium, lever: Lever, largest: float) -> Iterator[Difference]:
    """The errors of the lever's signed result (against the analytic and the groups') and its moments."""
    name = Message("plans.lever", load=lever.result.symbol.name)
    arm = state.size if lever.crank else 1.0
    if equilibrium.balancing_force is None:
        exact = equilibrium.balancing[state.drives[0].link]
    else:
        exact = abs(equilibrium.balancing_force)
        yield name, abs(lever.balancing.vector - equilibrium.balancing_force), largest
    yield name, max(abs(lever.result.value - exact), abs(lever.by_groups - exact)) / arm, largest
    fastest = max(map(abs, lever.nodes.values()))
    span = lever.balancing.position - lever.nodes[lever.opposite or POLE]
    errors = [load.moment - cross(load.position, load.vector) for load in lever.loads]
    errors.append(lever.balancing.moment - cross(span, lever.balancing.vector))
    errors.append(lever.balancing.moment + sum(load.moment for load in lever.loads))
    yield name, max(map(abs, errors)), largest * fastest


def powers(state: State, built: Construction) -> tuple[float, float]:
    """The power of the drives, and that of the loads with those of inertia; they should cancel."""
    balancing = {found.symbol for found in built.balancing}
    driven = zip(state.drives, built.balancing, strict=True)
    pushes = {found.symbol: found.value * drive.rate for drive, found in driven if drive.slides}
    loads = [load for stage in built.forces for load in stage.loads]
    driving, taken = sum(pushes.values()), 0.0
    for load in loads:
        if load.symbol.kind not in ("R", "MR") and load.symbol not in pushes:
            link = state.links[load.link]
            power = (
                dot(load.vector, link.under(load.position).velocity)
                if isinstance(load, Force)
                else load.value * link.omega
            )
            if load.symbol in balancing:
                driving += power
            else:
                taken += power
    return driving, taken
