"""Finds the groups that are larger than two links, in polynomial time.

The pairs are given arbitrary places and directions, so that only the chain's connections count. A link
is fixed if it stands still in every motion that the linearised constraints allow. A group is a set of
fixed links from which none can be taken away without setting all the rest free.
"""

import random
from collections.abc import Sequence

import numpy as np

from planmaker.geometry import cross
from planmaker.model import FRAME
from planmaker.structure.contacts import Contacts, Placed

_ZERO = 1e-9


def fixed_links(contacts: Contacts, links: Sequence[int], placed: Placed) -> list[int]:
    """The most of `links` that are fixed with no help from the rest, such as an angle passed by a guide."""
    still = _still(contacts, links, placed)
    return still if len(still) in (0, len(links)) else fixed_links(contacts, still, placed)


def _still(contacts: Contacts, links: Sequence[int], placed: Placed) -> list[int]:
    """Those of `links` that cannot move while the placed links and the drives stand still."""
    outer, inner = contacts.pairs(links, placed)
    if not outer:
        return []
    chance = random.Random(0)
    spots = {point: complex(chance.random(), chance.random()) for point in contacts.holders}
    columns = {link: 3 * index for index, link in enumerate(links)}
    driven = contacts.driven(links, outer + inner)
    rows = []

    def forbid(ends: Sequence[int], along: complex, turn: float) -> None:
        row = np.zeros(3 * len(links))
        for sign, link in zip((1, -1), ends, strict=False):
            if link in columns:
                row[columns[link] : columns[link] + 3] = sign * along.real, sign * along.imag, sign * turn
        rows.append(row)

    for pair in outer + inner:
        spot = spots[pair.point] if pair.slider is None else complex(chance.random(), chance.random())
        normal = complex(chance.random(), chance.random())
        forbid(pair.links, normal, cross(spot, normal))
        if contacts.is_straight(pair) or pair.slider in driven:
            forbid(pair.links, 0, 1)
        if not contacts.is_straight(pair) or pair.slider in driven:
            forbid(pair.links, 1j * normal, cross(spot, 1j * normal))
    for drive in contacts.drives:
        if not drive.slides and drive.link in columns:
            forbid([drive.link], 0, 1)
    _, strengths, directions = np.linalg.svd(np.array(rows))
    motions = np.abs(directions[np.count_nonzero(strengths > _ZERO) :])
    return [link for link, column in columns.items() if not (motions[:, column : column + 3] > _ZERO).any()]


def smallest_fixed(contacts: Contacts, links: Sequence[int], placed: Placed) -> list[int]:
    """One group among `links`, or nothing if they are all free.

    The links that bring motion are tried last: where a redundant link leaves a choice, the group without
    them would be one that stands still.
    """

    def dispensable_first(link: int) -> tuple[bool, int]:
        moved = any(other in placed and other != FRAME for other in contacts.neighbours[link])
        return moved or any(drive.link == link for drive in contacts.drives), -link

    group = fixed_links(contacts, links, placed)
    for link in sorted(group, key=dispensable_first):
        if link in group:
            group = fixed_links(contacts, [other for other in group if other != link], placed) or group
    return group
