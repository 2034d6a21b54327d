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
from planmaker.structure.contacts import Contacts, PlacedLinks

_ZERO = 1e-9


def fixed_links(contacts: Contacts, links: Sequence[int], placed: PlacedLinks) -> list[int]:
    """The largest subset of `links` that is fixed by its own pairs, with no help from the other `links`."""
    still = _motionless(contacts, links, placed)
    return still if len(still) in (0, len(links)) else fixed_links(contacts, still, placed)


def _motionless(contacts: Contacts, links: Sequence[int], placed: PlacedLinks) -> list[int]:
    """Those of `links` that cannot move while the placed links and the drives stand still."""
    outer, inner = contacts.pairs(links, placed)
    if not outer:
        return []
    generator = random.Random(0)
    places = {point: complex(generator.random(), generator.random()) for point in contacts.holders}
    columns = {link: 3 * index for index, link in enumerate(links)}
    driven = contacts.driven(links, outer + inner)
    rows = []

    def constrain(ends: Sequence[int], along: complex, turn: float) -> None:
        """Adds a row that forbids one relative motion of two links, or one motion of a single link."""
        row = np.zeros(3 * len(links))
        for sign, link in zip((1, -1), ends, strict=False):
            if link in columns:
                row[columns[link] : columns[link] + 3] = sign * along.real, sign * along.imag, sign * turn
        rows.append(row)

    for pair in outer + inner:
        place = places[pair.point] if pair.slider is None else complex(generator.random(), generator.random())
        normal = complex(generator.random(), generator.random())
        constrain(pair.links, normal, cross(place, normal))
        if contacts.is_straight(pair) or pair.slider in driven:
            constrain(pair.links, 0, 1)
        if not contacts.is_straight(pair) or pair.slider in driven:
            constrain(pair.links, 1j * normal, cross(place, 1j * normal))
    for drive in contacts.drives:
        if not drive.slides and drive.link in columns:
            constrain([drive.link], 0, 1)
    _, singular_values, directions = np.linalg.svd(np.array(rows))
    motions = np.abs(directions[np.count_nonzero(singular_values > _ZERO) :])
    return [link for link, column in columns.items() if not (motions[:, column : column + 3] > _ZERO).any()]


def smallest_fixed(contacts: Contacts, links: Sequence[int], placed: PlacedLinks) -> list[int]:
    """The links of one least fixed group among `links`; empty if they are all free.

    The links that bring motion are tried last: where a redundant link leaves a choice, the group without
    them would be one that stands still.
    """

    def dispensable_first(link: int) -> tuple[bool, int]:
        """A sort key that puts last the links that bring motion, and otherwise the higher numbers first."""
        moved = any(other in placed and other != FRAME for other in contacts.neighbours[link])
        return moved or any(drive.link == link for drive in contacts.drives), -link

    group = fixed_links(contacts, links, placed)
    for link in sorted(group, key=dispensable_first):
        if link in group:
            group = fixed_links(contacts, [other for other in group if other != link], placed) or group
    return group
