"""The reactions of a ram's two supports, from the ram's moments about each of them.

The groups' analysis finds the guide's whole reaction. No later step needs its two parts, so they are
found afterwards, for the ram alone under all that acts on it.
"""

from dataclasses import replace

from planmaker.motion.state import AppliedLoad
from planmaker.plans.forces.group_equilibrium import ForceResults
from planmaker.plans.forces.group_loads import loaded_group
from planmaker.plans.steps import ForceStage
from planmaker.plans.symbols import Part, Spot
from planmaker.structure.groups import Group, Pair

SUPPORT_PARTS: tuple[Part, Part] = ("′", "″")


def support_stages(results: ForceResults, loads: tuple[AppliedLoad, ...]) -> tuple[ForceStage, ...]:
    """A stage for each link that has `supports`, with that link as its whole group."""
    links = results.scene.mechanism.links
    return tuple(
        _stage(results, replace(group, links=(pair.slider,)), pair, slide.supports, loads)
        for group in reversed(results.scene.structure.groups)
        for pair in group.outer
        if pair.slider and (slide := links[pair.slider].slide) and slide.supports
    )


def _stage(
    results: ForceResults, ram: Group, guide: Pair, supports: tuple[str, ...], loads: tuple[AppliedLoad, ...]
) -> ForceStage:
    """The force stage of a ram alone, with each support's reaction from its moments about the other."""
    statics, (link,) = loaded_group(replace(results, values=dict(results.values)), ram, loads), ram.links
    statics.steps.clear()  # The weight and the inertia force have been worked out with the group.
    for pair in ram.pairs:
        if pair.links[1] == link:
            wrench = results.on(pair, link)
            statics.apply(wrench.drive, *(() if pair == guide else (wrench.force, wrench.couple)))
    for part, at, about in zip(SUPPORT_PARTS, supports, supports[::-1], strict=True):
        unknown = statics.guide_force(guide, link, Spot(at))
        unknown = replace(unknown, symbol=unknown.symbol._replace(part=part))
        statics.shown.append(statics.force_by_moments(ram.links, Spot(about), unknown))
    return statics.stage()
