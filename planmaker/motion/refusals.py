"""Says why a chain cannot be at a position, and where it can be."""

import math
from collections.abc import Sequence

import numpy as np

from planmaker.motion.assembly import Assembler, Choice
from planmaker.motion.solvers.assembly_path import AssemblyPath, Limit
from planmaker.motion.solvers.chain import Chain
from planmaker.motion.solvers.newton import Newton
from planmaker.structure.assur import mobility_count
from planmaker.wording import Message, Refusal

_CLEAR = 1e-7
"""A group closes where its margin is above this."""
_PROBES = 36
"""How many positions are searched for the assemblies of a group that has no closed form."""


def position_words(chain: Chain, position: float) -> Message:
    """A position of the first drive for a message, in the units in which it is typed."""
    key = "motion.at_travel" if chain.drive.slides else "motion.at_angle"
    return Message(key, value=round(chain.as_typed(position), 5), link=chain.drive.link, unit=_unit(chain))


def range_words(chain: Chain, low: float, high: float) -> Message:
    """A range of the first drive, rounded inward, so that both ends can be typed into the file."""
    key = "motion.travels" if chain.drive.slides else "motion.angles"
    if not chain.drive.slides:
        low, high = _within_turn(low, high)
    low, high = chain.as_typed(low), chain.as_typed(high)
    step = 10.0 ** (math.floor(math.log10(max(abs(low), abs(high), 1e-9))) - 3)
    step = step if chain.drive.slides else 0.1
    low, high = math.ceil(low / step - 1e-3) * step, math.floor(high / step + 1e-3) * step
    return Message(key, low=low, high=high, unit=_unit(chain))


def travel_words(path: AssemblyPath) -> Message:
    """The range over which a path can be followed, for a message."""
    return range_words(path.chain, path.low.position, path.high.position)


def _unit(chain: Chain) -> Message:
    """The name of the file's unit of length."""
    return Message(f"motion.unit_{chain.mechanism.units}")


def _refusal(chain: Chain, key: str, index: int, position: float, **arguments: object) -> Refusal:
    """A refusal about the group with this index at a position, pointed at the drive's line."""
    group, place = chain.groups[index], "drive.0.s" if chain.drive.slides else "drive.0.angle"
    name = f"({group.name})" if group.role == "redundant" else group.name
    return Refusal(chain.fault(place, key, group=name, at=position_words(chain, position), **arguments))


def dead_point(chain: Chain, index: int, position: float, path: AssemblyPath | None = None) -> Refusal:
    """The refusal for a group at a dead point; with a `path` that has ends, it also names their range."""
    if path is None or path.period:
        return _refusal(chain, "motion.dead_point", index, position)
    return _refusal(chain, "motion.dead_point_of_range", index, position, range=travel_words(path))


def out_of_reach(path: AssemblyPath, position: float, nearer: Limit) -> Refusal:
    """The refusal for a position beyond the path's `nearer` end."""
    key = "motion.too_far" if nearer.group is None else "motion.out_of_reach"
    return _refusal(path.chain, key, nearer.group or 0, position, range=travel_words(path))


def no_full_turn(path: AssemblyPath) -> Refusal:
    """The refusal for a job that needs the first drive to go round."""
    link = path.chain.drive.link
    return Refusal(path.chain.fault("drive.0", "motion.no_full_turn", link=link, range=travel_words(path)))


def locked(chain: Chain, index: int, gap: float | None = None) -> Refusal:
    """The refusal for a redundant link that does not fit: by `gap` now, or as soon as a drive moves."""
    structure, links = chain.structure, list(chain.groups[index].links)
    count = mobility_count(structure.moving_links, len(structure.pairs), structure.mobility)
    key = "motion.locked" if gap is None else "motion.misfit"
    message = Message(key, count=count, links=links, gap=chain.in_file_units(gap or 0.0), unit=_unit(chain))
    return Refusal(chain.mechanism.source.fault(f"link.{links[0]}", message))


def cannot_close(assembler: Assembler, route: Sequence[Choice]) -> Refusal:
    """The refusal for the group after `route`: its gap, where it does close, and any other assembly."""
    chain, index = assembler.chain, len(route)
    gap = assembler.gap_after(route)
    if chain.groups[index].role == "redundant":
        return locked(chain, index, gap)
    with np.errstate(all="ignore"):
        ranges = _closing_ranges(AssemblyPath(chain, assembler.base, [choice.taken.seed for choice in route]))
    where = [range_words(chain, low, high) for low, high in ranges]
    mend = Message("motion.closes_within", ranges=where) if where else Message("motion.closes_nowhere")
    details = {"gap": chain.in_file_units(gap or 0.0), "unit": _unit(chain), "mend": mend}
    refusal = _refusal(chain, "motion.cannot_close", index, chain.drive.position, **details)
    other = next(assembler.routes(), None)
    if other is None:
        return refusal
    lines = "; ".join(assembler.route_lines(other))
    return Refusal(*refusal.faults, chain.fault("assembly", "motion.other_closes", lines=lines))


def _closing_ranges(earlier: AssemblyPath) -> list[tuple[float, float]]:
    """The first drive's ranges in which the group after those of `earlier` closes, found by probes."""
    chain, index = earlier.chain, len(earlier.branches)
    solver = chain.solvers[index]
    low, high = earlier.low.position, earlier.high.position
    if earlier.period:
        low, high = earlier.base - math.pi, earlier.base + math.pi
    searched = isinstance(solver, Newton)
    probes = np.linspace(low, high, (_PROBES if searched else 7200) + 2)[1:-1]
    known = earlier.pose(probes).bodies
    if not searched:
        margins = solver.place(known, chain.inputs(probes), 1.0).margin
        probes = probes[np.broadcast_to(margins > _CLEAR, probes.shape)]
    ranges: list[tuple[float, float]] = []
    for probe in probes.tolist():
        if any(_within(chain, probe, *known_range) for known_range in ranges):
            continue
        here, inputs = earlier.pose(np.array([probe])).bodies, chain.inputs(probe)
        seeds = [branch.seed_at(np.array([probe]), earlier.base) for branch in earlier.branches]
        seeds = [seed if np.ndim(seed) != 1 else float(seed[0]) for seed in seeds]
        for seed in solver.seeds(here, inputs) if searched else [1.0]:
            if np.all(solver.place(here, inputs, seed).margin > _CLEAR):
                path = AssemblyPath(chain, probe, [*seeds, seed])
                ranges.append((path.low.position, path.high.position))
    return _merged(ranges) if chain.drive.slides else _merged_angles(ranges)


def _within(chain: Chain, position: float, low: float, high: float) -> bool:
    """Whether a position is in a range; for a crank, less any whole turns."""
    return low <= position <= high if chain.drive.slides else (position - low) % math.tau <= high - low


def _within_turn(low: float, high: float) -> tuple[float, float]:
    """The same angles, beginning between -180° and 180°."""
    turns = math.tau * math.floor((low + math.pi) / math.tau)
    return low - turns, high - turns


def _merged_angles(ranges: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """Ranges of angles in order, with those that overlap, even a turn apart, made one."""
    merged = _merged([_within_turn(*ends) for ends in ranges])
    while len(merged) > 1 and merged[0][0] + math.tau <= merged[-1][1]:
        high = merged.pop(0)[1] + math.tau
        merged[-1] = merged[-1][0], max(merged[-1][1], high)
    return merged


def _merged(ranges: list[tuple[float, float]]) -> list[tuple[float, float]]:
    """The ranges in order, with those that overlap made one."""
    merged: list[tuple[float, float]] = []
    for low, high in sorted(ranges):
        if merged and low <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(merged[-1][1], high)
        else:
            merged.append((low, high))
    return merged
