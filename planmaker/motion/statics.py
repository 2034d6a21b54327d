"""Reactions and balancing loads from the equilibrium of every link, as a linear system.

Each link gives three equations, with its weight, its inertia force and couple and the given loads on the
right. Each pair has two unknowns and each drive one. The groups are solved from last to first; those up
to the last redundant one are solved together, and a reaction that their equations leave free is marked.
Nothing here uses the graphical method, so that the two can check each other.
"""

import cmath
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planmaker.frozen import frozen
from planmaker.geometry import dot
from planmaker.model import FRAME, Balancing, Drive
from planmaker.motion.linkage import Linkage
from planmaker.motion.load_values import LoadValues, load_values, positions_of
from planmaker.motion.refusals import position_words
from planmaker.motion.solvers.bodies import Values, crosses, dots
from planmaker.motion.state import AppliedLoad, Equilibrium, Motion, Numbers, Reaction, State, Vectors
from planmaker.structure.groups import Group, Pair
from planmaker.wording import Refusal

_SINGULAR = 1e-9
"""A singular value below this share of the greatest is zero."""
_NOISE = 1e-12
"""So is a reaction below this share of the greatest load."""


class _Wrench(NamedTuple):
    """A force at a point with a couple, on link `on`; link `by` bears the opposite."""

    on: int
    at: Values
    force: Values
    couple: Values
    by: int = FRAME


@frozen
class ReactionCurve:
    """The fields of `Reaction` as arrays over positions."""

    pair: Pair
    force: Vectors
    moment: Numbers
    determinate: Values


@frozen
class Equilibria:
    """The fields of `Equilibrium` as arrays over positions."""

    loads: tuple[LoadValues, ...]
    reactions: tuple[ReactionCurve, ...]
    balancing: Mapping[int, Numbers]
    balancing_force: Vectors | None
    folded: Values
    unbalanced: Values
    """Where the line of the balancing force passes through the pivot, so that no force will do."""


def equilibrium(linkage: Linkage, state: State) -> Equilibrium:
    """The loads, reactions and balancing loads at one position."""
    found, mechanism = equilibria(linkage, state), linkage.mechanism
    if found.unbalanced and mechanism.balancing:
        point, at = mechanism.balancing.at, position_words(linkage.chain, state.drives[0].position)
        raise Refusal(linkage.chain.fault("balancing", "motion.balancing_through_pivot", point=point, at=at))
    loads = []
    for index, (load, parts) in enumerate(zip(mechanism.loads, found.loads, strict=True)):
        values = (None if part is None else np.asarray(part).item() for part in parts)
        loads.append(AppliedLoad(index, load.link, load.at, *values))
    reactions = tuple(_reaction(linkage, state, curve) for curve in found.reactions)
    balancing = {link: float(value) for link, value in found.balancing.items()}
    force = None if found.balancing_force is None else complex(found.balancing_force)
    return Equilibrium(tuple(loads), reactions, balancing, force, bool(found.folded))


def _reaction(linkage: Linkage, state: State, curve: ReactionCurve) -> Reaction:
    """A reaction at one position, shared between the two supports of its ram if it has them."""
    reaction = Reaction(curve.pair, complex(curve.force), float(curve.moment), bool(curve.determinate))
    slider = curve.pair.slider
    slide = linkage.mechanism.links[slider].slide if slider else None
    if not (slide and slide.supports):
        return reaction
    normal, origin = 1j * slide.direction, state.points[reaction.pair.point].position
    near, far = (dot(slide.direction, state.points[name].position - origin) for name in slide.supports)
    second = normal * (reaction.moment - near * dot(normal, reaction.force)) / (far - near)
    shares = zip(slide.supports, (reaction.force - second, second), strict=True)
    return replace(reaction, supports=tuple(shares))


def equilibria(linkage: Linkage, motion: State | Motion) -> Equilibria:
    """The loads, reactions and balancing loads at all the positions of a motion at once."""
    mechanism, pairs = linkage.mechanism, linkage.structure.pairs
    loads = tuple(load_values(linkage, motion, index) for index in range(len(mechanism.loads)))
    applied = _applied(linkage, motion, loads)
    unknowns = [_pair_unknowns(linkage, motion, pair) for pair in pairs]
    drives = {drive.link: _drive_unknown(linkage, motion, drive) for drive in mechanism.drives}
    solved = _solve(linkage, motion, applied, unknowns, drives)
    folded, balancing = solved.singular, solved.drives
    for index, link in enumerate(drives if folded.any() else ()):
        balancing[link] = np.where(folded, _by_virtual_work(linkage, motion, applied, index), balancing[link])
    force, unbalanced = None, np.zeros_like(folded)
    if mechanism.balancing:
        first = mechanism.drives[0].link
        unit_force = _unit_balancing_force(linkage, motion, mechanism.balancing)
        solved = _solve(linkage, motion, applied, unknowns, drives | {first: unit_force})
        analogues = linkage.analogues(np.atleast_1d(positions_of(motion)))
        power = _power(analogues, unit_force).reshape(folded.shape)
        unbalanced = np.abs(power) * linkage.chain.unit < 1e-7 * linkage.chain.size
        size = np.where(unbalanced, 0.0, balancing[first] / np.where(unbalanced, 1.0, power))
        force = size * unit_force.force
        for link in drives.keys() - {first}:
            balancing[link] = np.where(solved.singular, balancing[link], solved.drives[link])
    reactions = []
    for pair, (one, two), (first_size, second_size, free) in zip(pairs, unknowns, solved.pairs, strict=True):
        total = one.force * first_size + two.force * second_size + 0j
        moment = two.couple * second_size + crosses(one.at - motion.points[pair.point].position, total) + 0.0
        reactions.append(ReactionCurve(pair, total, moment, ~(free | solved.singular)))
    return Equilibria(loads, tuple(reactions), balancing, force, folded, unbalanced)


def _applied(linkage: Linkage, motion: State | Motion, loads: Sequence[LoadValues]) -> list[_Wrench]:
    """All the known loads: each link's weight with its inertia force, its inertia couple, and the file's."""
    mechanism, found = linkage.mechanism, []
    for number, link in mechanism.links.items():
        if link.mass and link.centre:
            centre = motion.points[link.centre]
            force = -link.mass * (centre.acceleration + 1j * mechanism.gravity)
            found.append(_Wrench(number, centre.position, force, 0.0))
        if link.inertia:
            found.append(_Wrench(number, 0j, 0j, -link.inertia * motion.links[number].epsilon))
    for load, values in zip(mechanism.loads, loads, strict=True):
        if values.force is not None and load.at:
            found.append(_Wrench(load.link, motion.points[load.at].position, values.force, 0.0))
        if values.moment is not None:
            found.append(_Wrench(load.link, 0j, 0j, values.moment))
    return found


def _power(motion: State | Motion, wrench: _Wrench) -> Values:
    """The power of a force and couple on the link that bears them."""
    link = motion.links[wrench.on]
    moment = crosses(wrench.at - link.origin.position, wrench.force) + wrench.couple
    return dots(wrench.force, link.origin.velocity) + moment * link.omega


def _by_virtual_work(
    linkage: Linkage, motion: State | Motion, applied: Sequence[_Wrench], index: int
) -> Values:
    """A drive's balancing load by virtual work, which stays finite where the chain is folded."""
    positions = positions_of(motion)
    try:
        virtual = linkage.motion(np.atleast_1d(positions), linkage.chain.unit_rates(index))
    except Refusal:
        return 0.0  # This drive cannot move the folded chain, so no value balances it.
    powers = [_power(virtual, wrench) for wrench in applied]
    return -sum(powers, np.zeros(positions.size)).reshape(positions.shape)


def _pair_unknowns(linkage: Linkage, motion: State | Motion, pair: Pair) -> tuple[_Wrench, _Wrench]:
    """The two unit loads of which a reaction is made. A circular guide's acts through its centre."""
    by, on = pair.links
    at: Values = motion.points[pair.point].position
    if pair.slider is not None:
        slide = motion.slides[pair.slider]
        if slide.centre is None:
            return _Wrench(on, at, 1j * slide.direction, 0.0, by), _Wrench(on, at, 0j, linkage.chain.size, by)
        at = slide.centre
    return _Wrench(on, at, 1 + 0j, 0.0, by), _Wrench(on, at, 1j, 0.0, by)


def _drive_unknown(linkage: Linkage, motion: State | Motion, drive: Drive) -> _Wrench:
    """The unit load of a drive: a force along its guide, or a couple of the mechanism's size."""
    slide = linkage.mechanism.links[drive.link].slide
    if drive.slides and slide:
        at = motion.points[slide.point].position
        return _Wrench(drive.link, at, motion.slides[drive.link].direction, 0.0, slide.on)
    return _Wrench(drive.link, 0j, 0j, linkage.chain.size)


def _unit_balancing_force(linkage: Linkage, motion: State | Motion, balancing: Balancing) -> _Wrench:
    """A unit force on the first driven link where the file wants the balancing force."""
    drive = linkage.chain.drive
    at: Values = motion.points[balancing.at].position
    if balancing.direction is not None:
        return _Wrench(drive.link, at, cmath.rect(1, balancing.direction), 0.0)
    pivot = next(pair for pair in linkage.structure.pairs if drive.link in pair.links)
    arm = at - motion.points[pivot.point].position
    return _Wrench(drive.link, at, 1j * arm / np.maximum(np.abs(arm), 1e-300), 0.0)


class _Solved(NamedTuple):
    pairs: list[tuple[Values, Values, Values]]
    """For each pair, the sizes of its two unit loads, and where statics leaves them free."""
    drives: dict[int, Values]
    singular: Values


def _blocks(groups: Sequence[Group]) -> list[Sequence[Group]]:
    """The groups that are solved together: all up to the last redundant one, and then each alone."""
    joined = max((index + 1 for index, group in enumerate(groups) if group.role == "redundant"), default=1)
    return [groups[:joined], *([group] for group in groups[joined:])]


def _solve(
    linkage: Linkage,
    motion: State | Motion,
    applied: Sequence[_Wrench],
    unknowns: Sequence[tuple[_Wrench, _Wrench]],
    drives: Mapping[int, _Wrench],
) -> _Solved:
    """The sizes of the unit loads `unknowns` and `drives` that balance the `applied` ones."""
    size, shape = linkage.chain.size, positions_of(motion).shape

    def parts(wrench: _Wrench, link: int) -> tuple[Values, Values]:
        """The force on a link, and the moment about its origin over the mechanism's size."""
        force, sign = wrench.force, 1 if link == wrench.on else -1
        moment = crosses(wrench.at - motion.links[link].origin.position, force) + wrench.couple
        return sign * force, moment * (sign / size)

    def put(target: Values, row: int, force: Values, moment: Values) -> None:
        """Writes a force's x and y and a moment into three entries of `target`, from `row` on."""
        target[..., row], target[..., row + 1], target[..., row + 2] = force.real, force.imag, moment

    link_loads: dict[int, list[tuple[Values, Values]]] = {link: [] for link in motion.links}
    for wrench in applied:
        link_loads[wrench.on].append(parts(wrench, wrench.on))
    solved = _Solved([], {}, np.zeros(shape, bool))
    left = len(unknowns)
    for block in reversed(_blocks(linkage.structure.groups)):
        rows = {link: 3 * index for index, link in enumerate(link for group in block for link in group.links)}
        count = sum(len(group.pairs) for group in block)
        driven = [link for group in block for link in group.driven]
        columns = [wrench for both in unknowns[left - count : left] for wrench in both]
        columns += [drives[link] for link in driven]
        left -= count
        matrix, loads = np.zeros((*shape, len(columns), 3 * len(rows))), np.zeros((*shape, 3 * len(rows)))
        for column, wrench in enumerate(columns):
            for link in {wrench.on, wrench.by} & rows.keys():
                put(matrix[..., column, :], rows[link], *parts(wrench, link))
        for link, row in rows.items():
            forces, moments = (sum(load[part] for load in link_loads[link]) for part in (0, 1))
            put(loads, row, forces, moments)
        sizes, free, singular = _least_squares(matrix, -loads)
        for wrench, amount in zip(columns, sizes, strict=True):
            for link in {wrench.on, wrench.by} - rows.keys() - {FRAME}:
                force, moment = parts(wrench, link)
                link_loads[link].append((force * amount, moment * amount))
        solved.pairs[:0] = [(sizes[i], sizes[i + 1], free[i] | free[i + 1]) for i in range(0, 2 * count, 2)]
        for link, amount in zip(driven, sizes[2 * count :], strict=True):
            solved.drives[link] = amount * (drives[link].couple or 1.0)
        solved.singular[...] |= singular
    return solved._replace(drives={link: solved.drives[link] for link in drives})


def _least_squares(transposed: Numbers, loads: Numbers) -> tuple[Values, Values, Values]:
    """Solves by SVD. Returns the unknowns, which of them are indeterminate, and where it is singular."""
    unknown, singular_values, equation = np.linalg.svd(transposed)
    count = singular_values.shape[-1]
    weak = singular_values < _SINGULAR * singular_values[..., :1]
    along = (equation @ loads[..., None])[..., 0] / np.where(weak, np.inf, singular_values)
    sizes = (unknown[..., :count] @ along[..., None])[..., 0]
    sizes[np.abs(sizes) <= _NOISE * np.abs(loads).max(axis=-1, keepdims=True)] = 0.0
    free = (np.abs(unknown[..., count:]) > 1e-6).any(axis=-1)
    return sizes.T, free.T, weak[..., -1]
