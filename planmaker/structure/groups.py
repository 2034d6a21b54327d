"""What structural analysis finds: the pairs, and the groups in their order of attachment."""

from typing import Literal

from planmaker.frozen import frozen


@frozen
class Pair:
    """A lower pair. `links` is (earlier, later) in the formula's order; within a group, by number.

    At a compound hinge every pair has the pin's owner as its first link.
    """

    point: str
    links: tuple[int, int]
    slider: int | None = None
    """For a sliding pair, the link whose `slides` makes it; None for a hinge."""

    def other(self, link: int) -> int:
        """The pair's link that is not `link`."""
        return self.links[1] if link == self.links[0] else self.links[0]


@frozen
class Group:
    """Links whose motion is fixed once all the earlier groups' is.

    `driving` is a class I mechanism: one driven link on one outer pair. `assur` has no freedom of
    its own; it may hold a drive, such as a cylinder between two of its links. `redundant` has more
    constraints than freedoms, and moves only because they repeat what is already fixed.
    """

    role: Literal["driving", "assur", "redundant"]
    links: tuple[int, ...]
    outer: tuple[Pair, ...]
    """Pairs with earlier links, sorted by this group's link, which is each pair's second."""
    inner: tuple[Pair, ...]
    driven: tuple[int, ...]
    """The links, as drives name them, whose drives this group takes up."""
    rank: int
    """The class: 1, 2, 3, 4, … Two links joined by a driven slide count as one. 0 if redundant."""
    kind: int | None
    """For class II: 1 RRR, 2 RRP, 3 RPR, 4 PRP, 5 RPP."""
    name: str
    """As in the formula: `I(0,1)`, `II(2,3)`, `II(2+3,4)`."""

    @property
    def order(self) -> int:
        """The number of outer pairs."""
        return len(self.outer)

    @property
    def pairs(self) -> tuple[Pair, ...]:
        return self.outer + self.inner


@frozen
class Structure:
    groups: tuple[Group, ...]
    moving_links: int
    mobility: int
    """The true one, redundant constraints left out."""

    @property
    def pairs(self) -> tuple[Pair, ...]:
        return tuple(pair for group in self.groups for pair in group.pairs)

    @property
    def chebyshev(self) -> int:
        """W = 3n − 2p₅, which is less than the true mobility where constraints are redundant."""
        return 3 * self.moving_links - 2 * len(self.pairs)

    @property
    def redundant(self) -> int:
        """Redundant constraints in the plane."""
        return self.mobility - self.chebyshev

    @property
    def malyshev(self) -> int:
        """Redundant constraints in space, by Somov and Malyshev."""
        return self.mobility - 6 * self.moving_links + 5 * len(self.pairs)

    @property
    def rank(self) -> int:
        """The mechanism's class: that of its highest group."""
        return max(group.rank for group in self.groups)

    @property
    def formula(self) -> str:
        """The structural formula, such as `I(0,1) → II(2,3)`, without the redundant links."""
        return " → ".join(group.name for group in self.groups if group.role != "redundant")
