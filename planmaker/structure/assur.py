"""Splits a mechanism into its driving links and Assur groups, from the links and pairs alone.

Starting from the frame, take again and again the smallest set of links that those already placed hold
fixed: one link, else two, else a larger group. Then put the sets in the formula's order. A set with more
constraints than freedoms is redundant; whether the dimensions let it move is for the kinematics to find.
"""

from planmaker.model import FRAME, Mechanism
from planmaker.structure.classes import describe
from planmaker.structure.contacts import Contacts, PlacedLinks
from planmaker.structure.groups import Group, Structure
from planmaker.structure.rigidity import smallest_fixed
from planmaker.wording import Message, Refusal

Links = tuple[int, ...]


def analyse(mechanism: Mechanism) -> Structure:
    """The structure: the groups in order of attachment. Refuses a chain that its drives do not determine."""
    contacts = Contacts(mechanism)
    groups = _in_order(contacts, _split(mechanism, contacts))
    for group in groups:
        if group.role == "redundant" and group.driven and len(group.links) == 1:
            raise _refusal(mechanism, contacts, "structure.held", list(group.links))
    return Structure(groups, len(mechanism.links) - 1, len(mechanism.drives))


def _split(mechanism: Mechanism, contacts: Contacts) -> list[Links]:
    """The sets of links that become fixed one after another, starting from the frame."""
    placed = {FRAME: 0}
    touching = set(contacts.neighbours[FRAME])
    found = []
    while len(placed) < len(mechanism.links):
        links = _small_group(contacts, sorted(touching), placed)
        if not links:
            rest = [link for link in mechanism.links if link not in placed]
            links = tuple(smallest_fixed(contacts, rest, placed))
            if not links:
                raise _refusal(mechanism, contacts, "structure.loose", rest)
        found.append(links)
        for link in links:
            placed[link] = len(placed)
            touching.update(contacts.neighbours[link])
        touching.difference_update(placed)
    return found


def _small_group(contacts: Contacts, touching: list[int], placed: PlacedLinks) -> Links:
    """A link that is fixed alone, else two that each have an outer pair and are joined by a third."""
    for link in touching:
        if contacts.surplus((link,), placed) >= 0 and _holds_alone(contacts, link, placed):
            return (link,)
    for first in touching:
        for second in contacts.neighbours[first]:
            if second > first and second in touching:
                outer, inner = contacts.pairs((first, second), placed)
                if inner and not all(map(contacts.is_straight, outer + inner)):
                    return first, second
    return ()


def _holds_alone(contacts: Contacts, link: int, placed: PlacedLinks) -> bool:
    """Whether a link's own pairs and drive fix it. An angle drive on one straight guide does not."""
    outer, _ = contacts.pairs((link,), placed)
    travels = any(drive.slides and drive.link == outer[0].slider for drive in contacts.drives)
    return len(outer) > 1 or travels or not contacts.is_straight(outer[0])


def _in_order(contacts: Contacts, sets: list[Links]) -> tuple[Group, ...]:
    """The groups in the formula's order: single links as soon as fixed, then the lowest-numbered group."""
    placed = {FRAME: 0}
    waiting = sorted(sets, key=lambda links: (len(links) > 1, links))
    found_at = {link: index for index, links in enumerate(sets) for link in links}

    def is_fixed(links: Links) -> bool:
        """Whether the placed links hold a set as firmly as those did that `_split` had placed before it."""
        near = {other for link in links for other in contacts.neighbours[link]}
        before = {other: 0 for other in near if other == FRAME or found_at[other] < found_at[links[0]]}
        return before.keys() <= placed.keys() or (
            not near.isdisjoint(placed) and contacts.surplus(links, placed) >= contacts.surplus(links, before)
        )

    groups = []
    while waiting:
        links = next(filter(is_fixed, waiting))
        waiting.remove(links)
        groups.append(describe(contacts, links, placed))
        for link in links:
            placed[link] = len(placed)
    return tuple(groups)


def _refusal(mechanism: Mechanism, contacts: Contacts, key: str, links: list[int]) -> Refusal:
    """The refusal that some links are held or loose, with the count of freedoms and any unjoined points."""
    moving = [link for link in mechanism.links if link != FRAME]
    pairs = sum(map(len, contacts.pairs(moving, {FRAME: 0})))
    count = mobility_count(len(moving), pairs, len(mechanism.drives))
    faults = [mechanism.source.fault(f"link.{links[0]}", Message(key, count=count, links=links))]
    if key == "structure.loose" and (ends := _loose_ends(mechanism, contacts, links)):
        keys = {
            link: "structure.frame_point" if link == FRAME else "structure.link_point" for link, _ in ends
        }
        named = [Message(keys[link], point=point, link=link) for link, point in ends]
        place = f"link.{max(ends[0][0], links[0])}"
        faults.append(mechanism.source.fault(place, Message("structure.unjoined", points=named)))
    return Refusal(*faults)


def mobility_count(links: int, pairs: int, drives: int) -> Message:
    """A message with Chebyshev's formula and its numbers, set against the number of drives."""
    mobility = float(3 * links - 2 * pairs)
    return Message("structure.count", links=links, pairs=pairs, mobility=mobility, drives=drives)


def _loose_ends(mechanism: Mechanism, contacts: Contacts, links: list[int]) -> list[tuple[int, str]]:
    """The points of these links and of the frame that are in no pair and serve nothing else."""
    slides = [link.slide for link in mechanism.links.values() if link.slide]
    used = {point for slide in slides for point in (slide.point, *slide.anchors)}
    used |= {link.centre for link in mechanism.links.values() if link.centre}
    used |= {load.at for load in mechanism.loads if load.at}
    return [
        (link, point)
        for link in (*links, FRAME)
        for point in mechanism.links[link].points
        if len(contacts.holders[point]) == 1 and point not in used and point != f"S{link}"
    ]
