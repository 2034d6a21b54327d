"""Which links touch which, and so the pairs that a set of links adds to those already placed."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence

from planmaker.model import Mechanism
from planmaker.structure.groups import Pair

PlacedLinks = Mapping[int, int]
"""The links already placed, each with its place in the formula."""


class Contacts:
    def __init__(self, mechanism: Mechanism) -> None:
        self.links = mechanism.links
        self.drives = mechanism.drives
        self.holders: dict[str, list[int]] = defaultdict(list)
        self.slides: dict[int, list[tuple[str, int, int]]] = defaultdict(list)
        for number, link in self.links.items():
            for point in link.points:
                self.holders[point].append(number)
            if link.slide:
                for end, other in ((number, link.slide.on), (link.slide.on, number)):
                    self.slides[end].append((link.slide.point, other, number))
        self.neighbours = {
            number: sorted(
                {other for point in link.points for other in self.holders[point] if other != number}
                | {other for _, other, _ in self.slides[number]}
            )
            for number, link in self.links.items()
        }

    def pairs(self, links: Sequence[int], placed: PlacedLinks) -> tuple[list[Pair], list[Pair]]:
        """The outer and inner pairs of `links`, given in ascending order.

        The pin of a hinge belongs to the first link that holds it: a placed one if there is any.
        """
        outer: list[Pair] = []
        inner: list[Pair] = []
        for link in links:
            for point in self.links[link].points:
                holders = self.holders[point]
                if len(holders) == 1:
                    continue
                if earlier := [holder for holder in holders if holder in placed]:
                    outer.append(Pair(point, (min(earlier, key=placed.__getitem__), link)))
                elif (owner := next(holder for holder in holders if holder in links)) != link:
                    inner.append(Pair(point, (owner, link)))
            for point, other, slider in self.slides[link]:
                if other in placed:
                    outer.append(Pair(point, (other, link), slider))
                elif other < link and other in links:
                    inner.append(Pair(point, (other, link), slider))
        return outer, sorted(inner, key=lambda pair: pair.links)

    def driven(self, links: Collection[int], pairs: Collection[Pair]) -> tuple[int, ...]:
        """The driven links of the drives that a set takes up: an angle by its link, a travel by its pair."""
        return tuple(
            drive.link
            for drive in self.drives
            if (any(pair.slider == drive.link for pair in pairs) if drive.slides else drive.link in links)
        )

    def surplus(self, links: Sequence[int], placed: PlacedLinks) -> int:
        """The constraints on these links, drives included, less their freedoms."""
        outer, inner = self.pairs(links, placed)
        return self.surplus_of(links, outer + inner)

    def surplus_of(self, links: Sequence[int], pairs: Collection[Pair]) -> int:
        """The constraints of these pairs and their drives, less the links' freedoms."""
        return 2 * len(pairs) + len(self.driven(links, pairs)) - 3 * len(links)

    def is_straight(self, pair: Pair) -> bool:
        """Whether a pair slides along a straight guide, and so keeps its links from turning on each other."""
        slide = None if pair.slider is None else self.links[pair.slider].slide
        return slide is not None and slide.radius is None
