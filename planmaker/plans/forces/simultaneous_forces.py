"""Reactions of a group that has no recipe: all its links' equations of equilibrium as one linear system.

Each link's polygon is then drawn from the result, and must close. A redundant link has more unknowns
than equations, and gets the least reactions that hold it.
"""

from dataclasses import replace

import numpy as np

from planmaker.geometry import cross, unit
from planmaker.plans.forces.balancing_load import balancing_symbol, stated_balancing_force
from planmaker.plans.forces.group_equilibrium import GroupEquilibrium, Wrench
from planmaker.plans.group_patterns import reason_without_shape
from planmaker.plans.rates.simultaneous_rates import Vector, least_correction
from planmaker.plans.steps import Couple, Force, Load, Quantity, Together
from planmaker.plans.symbols import Spot, Symbol
from planmaker.structure.groups import Pair


def forces_together(statics: GroupEquilibrium) -> None:
    """Solves a group's reactions as one system, and adds each link's polygon as a check."""
    group, results = statics.group, statics.results
    unknowns = 2 * len(group.pairs) + len(group.driven)
    x = least_correction(lambda x: _residual(statics, x), np.zeros(unknowns), 1e-10)
    wrenches, drives = _trial(statics, x)
    drives = [_settled(statics, d) if isinstance(d, Couple) else statics.solved(d, d.vector) for d in drives]
    solved = {pair: statics.solved(wrench.force, wrench.force.vector) for pair, wrench in wrenches.items()}
    found = [Quantity(force.symbol, force.magnitude) for force in solved.values()]
    couples = {pair: _settled(statics, wrench.couple) for pair, wrench in wrenches.items() if wrench.couple}
    found += [Quantity(couple.symbol, couple.value) for couple in couples.values() if couple.value]
    for load in drives:
        statics.keep_balancing(load)
    pushes = {pair: statics.solved(w.drive, w.drive.vector) for pair, w in wrenches.items() if w.drive}
    for pair, push in pushes.items():
        statics.keep_push(pair, push)
    found += [results.balancing[link] for link in group.driven]
    statics.steps.append(Together(reason_without_shape(group), tuple(found)))
    statics.shown += (push for pair, push in pushes.items() if pair in group.outer)
    for pair, force in solved.items():
        statics.keep(pair, force, couples.get(pair), show=pair in group.outer)
        results.wrenches[pair] = replace(results.wrenches[pair], drive=pushes.get(pair))
    for link in group.links:
        loads = [*_from_pairs(results.wrenches, statics, link), *statics.loads_on([link]), *drives]
        sides = [load for load in loads if isinstance(load, Force) and load.link == link]
        statics.steps.append(statics.polygon((link,), sides))


def _settled(statics: GroupEquilibrium, couple: Couple) -> Couple:
    """The couple with its value recorded: zeroed if it is round-off, and passed through the Hand."""
    return replace(couple, value=statics.results.settle(couple.symbol, couple.value))


def _trial(statics: GroupEquilibrium, x: Vector) -> tuple[dict[Pair, Wrench], list[Load]]:
    """Turns trial values of the unknowns, all in newtons, into the pairs' wrenches and drives' loads."""
    scene, numbers = statics.scene, iter(map(float, x))
    wrenches = {}
    for pair in statics.group.pairs:
        link, pivot, couple, drive = pair.links[1], scene.pivot(pair), None, None
        if pivot:
            force = replace(
                statics.unknown(pair, link, pivot, 1j, None), vector=complex(next(numbers), next(numbers))
            )
        else:
            force = statics.guide_force(pair, link, Spot(pair.point))
            force = replace(force, vector=next(numbers) * force.direction)
            couple = Couple(Symbol("MR", force.symbol.index), next(numbers) * scene.size, link)
        if scene.is_driven(pair):
            along = scene.state.slides[scene.slider(pair)].direction
            symbol = balancing_symbol(scene, scene.slider(pair))
            drive = Force(symbol, next(numbers) * along, link, scene.places[pair.point], along, pair.point)
        wrenches[pair] = Wrench(force, couple, drive)
    drives: list[Load] = []
    for link in statics.group.driven:
        symbol = balancing_symbol(scene, link)
        if stated := stated_balancing_force(scene, link):
            point, along = stated
            vector = next(numbers) * along
            drives.append(Force(symbol, vector, link, scene.places[point], unit(vector), point))
        elif not scene.drives[link].slides:
            drives.append(Couple(symbol, next(numbers) * scene.size, link))
    return wrenches, drives


def _from_pairs(wrenches: dict[Pair, Wrench], statics: GroupEquilibrium, link: int) -> list[Load]:
    """All that the group's own pairs put on one of its links."""
    held = [wrenches[pair].on(link) for pair in statics.group.pairs if link in pair.links]
    return [load for wrench in held for load in (wrench.force, wrench.couple, wrench.drive) if load]


def _residual(statics: GroupEquilibrium, x: Vector) -> list[float]:
    """Each link's unbalanced force and moment, in newtons, at trial values of the unknowns."""
    wrenches, drives = _trial(statics, x)
    rows = []
    for link in statics.group.links:
        origin = statics.scene.state.links[link].origin.position
        known = sorted(statics.loads, key=lambda load: isinstance(load, Couple))
        given = [load for load in (*known, *drives) if load.link == link]
        loads = [*given, *_from_pairs(wrenches, statics, link)]
        total = sum((load.vector for load in loads if isinstance(load, Force)), 0j)
        moment = sum(
            cross(load.position - origin, load.vector) if isinstance(load, Force) else load.value
            for load in loads
        )
        rows += [total.real, total.imag, moment / statics.scene.size]
    return rows
