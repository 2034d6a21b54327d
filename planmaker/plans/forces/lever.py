"""Zhukovsky's lever: the balancing load from the velocity plan alone, as a check on the groups.

On the plan turned 90°, a force's moment about the pole is its power, so the moments sum to zero.
With several drives, or a drive at rest, the plan is that of the first drive alone at a unit rate.
"""

from dataclasses import replace
from itertools import combinations

from planmaker.geometry import cross, dot, unit
from planmaker.model import Mechanism
from planmaker.motion.state import State
from planmaker.plans.forces.balancing_load import stated_balancing_force
from planmaker.plans.hand import Hand
from planmaker.plans.rates.plan_builder import PlanBuilder
from planmaker.plans.rates.rate_recipes import draw_plan
from planmaker.plans.rates.relations import known_spots
from planmaker.plans.scene import ROUND_OFF, Scene
from planmaker.plans.steps import Construction, Couple, Force, Lever, LeverLoad, Quantity, Together
from planmaker.plans.symbols import POLE, Node, Spot, Symbol
from planmaker.structure.groups import Structure

_SHORTEST_COUPLE_ARM = 0.02
"""In sizes of the mechanism. Two points nearer than this would turn a couple into huge forces."""


def lever(mechanism: Mechanism, structure: Structure, state: State, built: Construction) -> Lever | None:
    """Zhukovsky's lever for the first drive's balancing load. None without forces, or at a fold."""
    if not built.forces:
        return None
    first, *others = state.drives
    possible = not first.rate or any(drive.rate for drive in others)
    if possible:
        state = replace(
            state, drives=(replace(first, rate=1.0, rpm=None), *(replace(d, rate=0.0) for d in others))
        )
    builder = draw_plan(Scene(mechanism, structure, state), Hand())
    if possible and any(isinstance(step, Together) and step.reason == "folded" for step in builder.steps):
        return None
    turned = _TurnedPlan(builder)
    loads = []
    for stage in reversed(built.forces):
        loads += [turned.force(force) for force in stage.forces if force.symbol.kind in ("G", "Fi", "P")]
        for couple in stage.couples:
            if couple.symbol.kind in ("Mi", "Mp") and couple.link not in builder.scene.translating:
                loads += turned.couple(couple)
    moment = sum(load.moment for load in loads)
    if abs(moment) <= ROUND_OFF * turned.size * max((abs(load.vector) for load in loads), default=0.0):
        moment = 0.0
    tip, tail, direction, crank = turned.balancing_line()
    reach = cross(turned.nodes[tip] - turned.nodes[tail], direction)
    force, found = -moment / reach, built.balancing[0]
    vector, sign = force * direction, -1 if moment > 0 else 1
    balancing = LeverLoad(found.symbol._replace(kind="Fb"), vector, tip, turned.nodes[tip], abs(reach), sign)
    value, by_groups = force * crank.value if crank else force, found.value
    if not (crank or first.slides):
        # A force at a stated point is given by its magnitude, so only the vectors tell the senses apart.
        value = abs(force)
        by_groups = -by_groups if dot(vector, complex(built.values[found.symbol])) < 0 else by_groups
    opposite = tail if turned.nodes[tail] else None
    result, plan = Quantity(found.symbol, value), builder.plan()
    return Lever(plan, possible, turned.nodes, tuple(loads), balancing, opposite, result, crank, by_groups)


class _TurnedPlan:
    def __init__(self, builder: PlanBuilder) -> None:
        self.builder = builder
        self.scene = builder.scene
        self.nodes = {node: 1j * value for node, value in builder.nodes.items()}
        self.size = max(map(abs, self.nodes.values()))

    def force(self, force: Force) -> LeverLoad:
        """A force moved to its point's image."""
        assert force.point
        return self._load(force.symbol, force.vector, self.builder.images[Spot(force.point)])

    def couple(self, couple: Couple) -> list[LeverLoad]:
        """The two lever forces that replace a couple, square to the line between two points of its link."""
        start, end, arm, length = self._span(couple.link)
        vector = 1j * unit(arm) * couple.value / abs(arm)
        name = f"M{couple.link}" if couple.symbol.kind == "Mi" else couple.symbol.name
        cause = Quantity(couple.symbol, couple.value), length
        return [
            replace(self._load(Symbol("FM", (name,), "′"), -vector, start), couple=cause),
            replace(self._load(Symbol("FM", (name,), "″"), vector, end), couple=cause),
        ]

    def balancing_line(self) -> tuple[Node, Node, complex, Quantity | None]:
        """Where the balancing force and its opposite act, its line, and the crank that makes it a moment."""
        scene, images, drive = self.scene, self.builder.images, self.scene.state.drives[0]
        if stated := stated_balancing_force(scene, drive.link):
            return images[Spot(stated[0])], POLE, stated[1], None
        if not drive.slides:
            start, end, arm, length = self._span(drive.link)
            return end, start, 1j * unit(arm), length
        pair = next(pair for pair in scene.structure.pairs if pair.slider == drive.link)
        along = scene.state.slides[drive.link].direction
        tip, guide = images[Spot(pair.point)], pair.other(drive.link)
        spot = scene.own(pair.point, guide)
        under = images.get(spot) or self.builder.put(
            spot, self.builder.nodes[tip] - drive.rate * along, guide
        )
        self.nodes[under] = 1j * self.builder.nodes[under]
        return tip, under, along, None

    def _load(self, symbol: Symbol, vector: complex, node: Node) -> LeverLoad:
        """A force at a point of the lever, with its arm and its sense about the pole."""
        position = self.nodes[node]
        reach = cross(position, unit(vector))
        arm = abs(reach) if abs(reach) > ROUND_OFF * abs(position) else 0.0
        return LeverLoad(symbol, vector, node, position, arm, 1 if reach >= 0 else -1)

    def _span(self, link: int) -> tuple[Node, Node, complex, Quantity]:
        """Two images of a link's points, the vector between the points and its length.

        A block borrows those of its guide's link.
        """
        scene = self.scene
        partners = [p.other(link) for p in scene.structure.pairs if link in p.links and scene.is_straight(p)]
        for owner in (link, *partners):
            for first, second in combinations(known_spots(self.builder, owner), 2):
                arm = scene.place(second) - scene.place(first)
                if abs(arm) > _SHORTEST_COUPLE_ARM * scene.size:
                    length = Quantity(scene.length(first, second), abs(arm))
                    return self.builder.images[first], self.builder.images[second], arm, length
        start = self.builder.images[known_spots(self.builder, link)[0]]
        end, arm = Node("u", str(link), "bend"), complex(scene.size / 4)
        self.nodes[end] = self.nodes[start] - self.builder.rates[link] * arm
        return start, end, arm, Quantity(Symbol("l", (link,)), abs(arm))
