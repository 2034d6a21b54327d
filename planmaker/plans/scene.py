"""The mechanism plan as the construction reads it: where points and guides are, and what to call them."""

from collections.abc import Iterable
from functools import cached_property

from planmaker.geometry import Ray, cross, crossing, unit
from planmaker.model import FRAME, Mechanism, Slide
from planmaker.motion.state import State
from planmaker.plans.symbols import Bearing, Spot, Symbol
from planmaker.structure.groups import Group, Pair, Structure

ROUND_OFF = 1e-10
"""The share of the largest value of a kind below which a value is zero."""

SHALLOW_SINE = 1e-4
"""Lines that meet at less than this fix no point, on paper or in floating point."""


class Degenerate(Exception):
    """The usual construction does not exist for this group in this position."""


def meeting(first: Ray, second: Ray) -> complex:
    """The point where two lines of action meet. Raises Degenerate if they are nearly parallel."""
    point = crossing(first, second)
    if point is None or abs(cross(unit(first.direction), unit(second.direction))) < SHALLOW_SINE:
        raise Degenerate
    return point


class Scene:
    def __init__(self, mechanism: Mechanism, structure: Structure, state: State) -> None:
        self.mechanism = mechanism
        self.structure = structure
        self.state = state
        self.size = state.size
        self.drives = {drive.link: drive for drive in state.drives}
        self.places = {name: point.position for name, point in state.points.items()}
        """The named points, and the special points as they are found."""
        self.special: dict[Group, str] = {}
        self._lengths: dict[tuple[str, str], Symbol] = {}

    @cached_property
    def translating(self) -> set[int]:
        """The frame, and the links that straight guides keep parallel to it."""
        found = {FRAME}
        straight = [pair.links for pair in self.structure.pairs if self.is_straight(pair)]
        for _ in straight:
            found.update(link for links in straight if found.intersection(links) for link in links)
        return found

    def place(self, spot: Spot) -> complex:
        """The coordinates of a point on the mechanism."""
        return self.places[spot.point]

    def apart(self, first: complex, second: complex) -> bool:
        """Whether two places are distinct at the mechanism's size."""
        return abs(first - second) > 1e-7 * self.size

    def own(self, point: str, link: int) -> Spot:
        """A link's point at a named place: the named point itself, or the one under it."""
        return Spot(point) if point in self.mechanism.links[link].points else Spot(point, link)

    def name_special(self, group: Group, position: complex, names: Iterable[str]) -> str:
        """The name of a group's special point; on first asking, it takes the first free one of `names`."""
        if group not in self.special:
            self.special[group] = next(name for name in names if name not in self.places)
            self.places[self.special[group]] = position
        return self.special[group]

    def length(self, first: Spot, second: Spot) -> Symbol:
        """The symbol of the distance between two points, named in the file's order whichever is first."""
        ends = first.point, second.point
        if ends not in self._lengths:
            rank = {name: index for index, name in enumerate(self.state.points)}
            earlier, later = sorted(ends, key=lambda name: rank.get(name, len(rank)))
            names = earlier, later
            if any(names[::-1] in link.lengths for link in self.mechanism.links.values()):
                names = names[::-1]
            self._lengths[ends] = Symbol("l", tuple(map(Spot, names)))
        return self._lengths[ends]

    def slide(self, pair: Pair) -> Slide:
        """The guide of a sliding pair, as the file describes it."""
        slide = self.mechanism.links[self.slider(pair)].slide
        assert slide is not None
        return slide

    def slider(self, pair: Pair) -> int:
        """The link that slides in a sliding pair."""
        assert pair.slider is not None
        return pair.slider

    def is_straight(self, pair: Pair) -> bool:
        """Whether a pair slides along a straight guide."""
        return pair.slider is not None and self.state.slides[pair.slider].centre is None

    def is_driven(self, pair: Pair) -> bool:
        """Whether a pair's sliding is a drive, as in a cylinder."""
        return pair.slider in self.drives and self.drives[pair.slider].slides

    def pivot(self, pair: Pair) -> Spot | None:
        """The point that a pair's links turn about: a hinge or an arc's centre; None on a straight guide."""
        if pair.slider is None:
            return Spot(pair.point)
        return None if self.is_straight(pair) else Spot(self.slide(pair).anchors[0])

    def sliding_line(self, pair: Pair, point: str) -> tuple[complex, Bearing]:
        """The unit vector and the bearing along which the slider's point at `point` moves as s grows."""
        centre = self.pivot(pair)
        if centre is None:
            return self.state.slides[self.slider(pair)].direction, self.guide_bearing(pair)
        if not self.apart(self.places[point], self.place(centre)):
            raise Degenerate
        return 1j * unit(self.places[point] - self.place(centre)), Bearing("across", (centre, Spot(point)))

    def guide_bearing(self, pair: Pair, across: bool = False) -> Bearing:
        """How a direction along or `across` a straight guide is stated: by two points, or as x–x."""
        anchors = self.slide(pair).anchors
        points, guide = (tuple(map(Spot, anchors)), None) if len(anchors) == 2 else ((), pair.slider)
        return Bearing("across" if across else "along", points, guide)
