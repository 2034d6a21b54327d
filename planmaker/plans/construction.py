"""Runs the whole method for one position."""

from planmaker.geometry import cross
from planmaker.model import Mechanism
from planmaker.motion.state import Equilibrium, Reaction, State
from planmaker.plans.forces.force_recipes import force_stages
from planmaker.plans.forces.group_equilibrium import ForceResults
from planmaker.plans.forces.ram_supports import support_stages
from planmaker.plans.hand import Hand
from planmaker.plans.rates.rate_recipes import draw_plan
from planmaker.plans.scene import Scene
from planmaker.plans.steps import Construction
from planmaker.structure.groups import Pair, Structure


def construct(
    mechanism: Mechanism,
    structure: Structure,
    state: State,
    equilibrium: Equilibrium | None,
    hand: Hand | None = None,
) -> Construction:
    """Constructs both plans and the forces, from only the positions, the drives' rates and the loads."""
    exact = hand is None
    scene, hand = Scene(mechanism, structure, state), hand or Hand()
    velocities = draw_plan(scene, hand)
    accelerations = draw_plan(scene, hand, velocities)
    plans = velocities.plan(), accelerations.plan()
    spots = {spot: scene.place(spot) for plan in plans for spot in plan.images}
    values = velocities.values | accelerations.values
    if equilibrium is None or equilibrium.folded:
        return Construction(*plans, (), values, spots)
    results = ForceResults(scene, hand, values)
    stages = force_stages(results, equilibrium.loads)
    reactions = tuple(pair_reaction(results, pair) for pair in structure.pairs)
    balancing = tuple(results.balancing[drive.link] for drive in state.drives)
    supports = support_stages(results, equilibrium.loads) if exact else ()
    return Construction(*plans, stages, results.values, spots, reactions, balancing, supports=supports)


def pair_reaction(results: ForceResults, pair: Pair) -> Reaction:
    """The reaction in a solved pair: its force, with the moment about the pair's point."""
    wrench = results.on(pair, pair.links[1])
    moment = cross(wrench.force.position - results.scene.places[pair.point], wrench.force.vector)
    return Reaction(pair, wrench.force.vector, moment + (wrench.couple.value if wrench.couple else 0.0))
