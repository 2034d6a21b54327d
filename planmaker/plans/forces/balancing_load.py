"""The balancing load: of a crank from moments about its pivot, and of a driven slide from its polygon."""

from cmath import rect
from dataclasses import replace

from planmaker.geometry import unit
from planmaker.plans.forces.group_equilibrium import GroupEquilibrium
from planmaker.plans.scene import Degenerate, Scene
from planmaker.plans.steps import Force
from planmaker.plans.symbols import Spot, Symbol
from planmaker.structure.groups import Pair


def balancing_symbol(scene: Scene, link: int) -> Symbol:
    """The symbol of a drive's balancing load; with several drives it carries the link's number."""
    is_force = scene.drives[link].slides or stated_balancing_force(scene, link) is not None
    return Symbol("Fb" if is_force else "M", (link,) if len(scene.drives) > 1 else ())


def stated_balancing_force(scene: Scene, link: int) -> tuple[str, complex] | None:
    """The point and direction of the force that the file wants in place of a crank's moment."""
    wanted, drive = scene.mechanism.balancing, scene.state.drives[0]
    if wanted is None or drive.link != link or drive.slides:
        return None
    if wanted.direction is not None:
        return wanted.at, rect(1.0, wanted.direction)
    pivot = next(pair.point for pair in scene.structure.pairs if link in pair.links and pair.slider is None)
    return wanted.at, 1j * unit(scene.places[wanted.at] - scene.places[pivot])


def balance_crank(statics: GroupEquilibrium, pair: Pair) -> None:
    """Finds a crank's balancing moment or force, and then its pivot's reaction."""
    scene, link, pivot = statics.scene, pair.links[1], Spot(pair.point)
    symbol, sides = balancing_symbol(scene, link), statics.loads_on([link])
    if stated := stated_balancing_force(scene, link):
        point, direction = stated
        wanted = Force(symbol, 0j, link, scene.places[point], direction, point)
        sides.append(statics.force_by_moments((link,), pivot, wanted))
    load = sides[-1] if stated else statics.couple_by_moments((link,), pivot, symbol, link)
    statics.keep_balancing(load)
    unknown = statics.unknown(pair, link, pivot, 1j, None)
    polygon = statics.polygon((link,), [*sides, unknown], unknown)
    statics.steps.append(polygon)
    statics.keep(pair, polygon.sides[-1].force, show=True)


def balance_slide(statics: GroupEquilibrium, pair: Pair) -> None:
    """Finds the balancing force of a driven slider, or of a cylinder whose hinges' reactions are known."""
    scene, results = statics.scene, statics.results
    if not scene.is_driven(pair) or not scene.is_straight(pair):
        raise Degenerate
    outer = pair in statics.group.outer
    slider, at = scene.slider(pair), Spot(pair.point)
    link = pair.links[1] if outer else slider
    held = [results.on(other, link) for other in statics.group.pairs if other != pair and link in other.links]
    along, bearing = scene.sliding_line(pair, pair.point)
    drive = Force(balancing_symbol(scene, slider), 0j, link, scene.place(at), along, at.point, bearing)
    guide = statics.guide_force(pair, link, at)
    forces = [wrench.force for wrench in held]
    polygon = statics.polygon((link,), [guide, *forces, *statics.loads_on([link]), drive], guide, drive)
    statics.steps.append(polygon)
    guide, drive = polygon.sides[0].force, polygon.sides[-1].force
    couple = statics.guide_couple(
        (link,), guide, [*forces, *(wrench.couple for wrench in held if wrench.couple)]
    )
    statics.keep(pair, guide, couple, show=outer)
    results.wrenches[pair] = replace(results.wrenches[pair], drive=drive)
    statics.keep_push(pair, drive)
    if outer:
        statics.shown.append(drive)
