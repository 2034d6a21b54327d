"""A group's class, kind and name."""

from collections import Counter

from planmaker.structure.contacts import Contacts, PlacedLinks
from planmaker.structure.groups import Group

_NUMERALS = {"C": 100, "XC": 90, "L": 50, "XL": 40, "X": 10, "IX": 9, "V": 5, "IV": 4, "I": 1}
_KINDS = {(0, 0): 1, (1, 0): 2, (0, 1): 3, (2, 0): 4, (1, 1): 5}
"""By the number of sliding pairs among the outer and the inner ones."""


def roman(number: int) -> str:
    """A number in Roman numerals."""
    text = ""
    for letters, value in _NUMERALS.items():
        count, number = divmod(number, value)
        text += letters * count
    return text


def describe(contacts: Contacts, links: tuple[int, ...], placed: PlacedLinks) -> Group:
    """The group that `links` make when they are attached to the placed ones."""
    outer, inner = map(tuple, contacts.pairs(links, placed))
    driven = contacts.driven(links, outer + inner)
    if contacts.surplus_of(links, outer + inner) > 0:
        return Group("redundant", links, outer, inner, driven, 0, None, ",".join(map(str, links)))
    if len(links) == 1:
        return Group("driving", links, outer, inner, driven, 1, None, f"I({outer[0].links[0]},{links[0]})")
    body = {link: link for link in links}
    for pair in inner:
        if pair.slider in driven:
            kept, joined = sorted(body[link] for link in pair.links)
            body = {link: kept if owner == joined else owner for link, owner in body.items()}
    free = [pair for pair in inner if pair.slider not in driven]
    rank = _group_class([(body[pair.links[0]], body[pair.links[1]]) for pair in free])
    bodies = sorted(set(body.values()))
    is_dyad = len(bodies) == 2 and len(free) == 1 and len(outer) == 2
    outer_slides, inner_slides = (len([p for p in own if p.slider is not None]) for own in (outer, free))
    kind = _KINDS.get((outer_slides, inner_slides)) if is_dyad else None
    members = ",".join("+".join(str(link) for link in links if body[link] == owner) for owner in bodies)
    return Group("assur", links, outer, inner, driven, rank, kind, f"{roman(rank)}({members})")


def _group_class(edges: list[tuple[int, int]]) -> int:
    """The class of a group: the most inner pairs on one link, or in one closed loop of links."""
    on_link = Counter(end for edge in edges for end in edge)
    loops = [_shortest_loop(edge, edges[:index] + edges[index + 1 :]) for index, edge in enumerate(edges)]
    return max([2, *on_link.values(), *loops])


def _shortest_loop(edge: tuple[int, int], others: list[tuple[int, int]]) -> int:
    """The length of the shortest loop through an edge, or 0."""
    reached, length = {edge[0]}, 1
    while edge[1] not in reached:
        further = {end for ends in others if reached.intersection(ends) for end in ends}
        if further <= reached:
            return 0
        reached, length = reached | further, length + 1
    return length
