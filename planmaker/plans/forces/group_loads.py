"""What acts on a group before its own reactions are sought: weights, inertia, loads, and later groups."""

from planmaker.geometry import unit
from planmaker.model import Link, Mechanism
from planmaker.motion.state import AppliedLoad
from planmaker.plans.forces.group_equilibrium import ForceResults, GroupEquilibrium
from planmaker.plans.steps import Couple, Force, Product, Quantity
from planmaker.plans.symbols import Spot, Symbol
from planmaker.structure.groups import Group

_LONGEST_NAME = 10


def is_long(name: str) -> bool:
    """Whether a load's name is too long to stand on a figure, or in a formula."""
    return len(name) > _LONGEST_NAME


def load_symbols(mechanism: Mechanism, index: int) -> tuple[Symbol, Symbol]:
    """The names of a load's force and moment: the user's if short, else P and Mc with the link's number."""
    load = mechanism.loads[index]
    *earlier, name = ("" if is_long(each.name) else each.name for each in mechanism.loads[: index + 1])
    twins = [other for other, own in zip(mechanism.loads, earlier, strict=False) if own == name]
    primes = "′" * sum(bool(name) or other.link == load.link for other in twins)
    force = name or f"P{load.link}"
    moment = name if name and load.force is None else f"Mc{load.link}"
    return Symbol("P", (force + primes, index)), Symbol("Mp", (moment + primes, index))


def loaded_group(results: ForceResults, group: Group, loads: tuple[AppliedLoad, ...]) -> GroupEquilibrium:
    """A group with all its known loads on it, ready to be solved."""
    statics, scene = GroupEquilibrium(results, group), results.scene
    for number in group.links:
        for pair in scene.structure.pairs:
            if pair.links[0] == number and pair in results.wrenches:
                wrench = results.on(pair, number)
                statics.apply(results.hand.passed(wrench.force), wrench.couple, wrench.drive)
        _mass_loads(statics, scene.mechanism.links[number])
        for load in loads:
            if load.link == number:
                force, moment = load_symbols(scene.mechanism, load.index)
                if load.force is not None and load.at is not None:
                    statics.apply(_force(statics, force, load.force, number, load.at))
                if load.moment is not None:
                    statics.apply(Couple(moment, results.settle(moment, float(load.moment)), number))
    return statics


def _mass_loads(statics: GroupEquilibrium, link: Link) -> None:
    """Works out and applies a link's weight, inertia force and inertia moment."""
    values, index = statics.results.values, (link.number,)
    if link.mass and link.centre:
        mass = Quantity(Symbol("m", index), link.mass)
        gravity = Quantity(Symbol("g"), statics.scene.mechanism.gravity)
        centre = Symbol("a", (Spot(link.centre),))
        acceleration = complex(values.get(centre, 0j))
        causes = [(Symbol("G", index), gravity, -1j * gravity.value)] if gravity.value else []
        for symbol, factor, vector in (
            *causes,
            (Symbol("Fi", index), Quantity(centre, abs(acceleration)), -acceleration),
        ):
            force = _force(statics, symbol, link.mass * vector, link.number, link.centre)
            statics.steps.append(Product(Quantity(symbol, force.magnitude), ((mass, 1), (factor, 1))))
            statics.apply(force)
    if link.inertia and link.number not in statics.scene.translating:
        epsilon = Quantity(Symbol("eps", index), values[Symbol("eps", index)].real)
        symbol = Symbol("Mi", index)
        couple = Couple(symbol, statics.results.settle(symbol, -link.inertia * epsilon.value), link.number)
        inertia = Quantity(Symbol("I", index), link.inertia)
        statics.steps.append(Product(Quantity(symbol, couple.value), ((inertia, 1), (epsilon, 1))))
        statics.apply(couple)


def _force(statics: GroupEquilibrium, symbol: Symbol, vector: complex, link: int, point: str) -> Force:
    """Records and returns a known force at a named point."""
    vector = statics.results.settle(symbol, complex(vector))
    return Force(symbol, vector, link, statics.scene.places[point], unit(vector), point)
