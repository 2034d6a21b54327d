"""Adds a crank, a class II group, a mass or a given name to a mechanism's text, and takes a group away.

A new group is sized from the path of the point that it hangs on: its pivot or guide stands clear of that
path and its links reach all of it, so it assembles at once and does not stop the crank. The one
exception is in the nature of the group: PRP on a link that goes round has its guides parallel twice a turn.
"""

import cmath
import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from string import ascii_uppercase
from typing import Any

import numpy as np

from planmaker.geometry import Box
from planmaker.model import FRAME, METRES
from planmaker.reading.sections.links import GUIDES
from planmaker.reading.syntax.formulas import NAME
from planmaker.reading.syntax.spelling import point_names
from planmaker.web.edits.assembly_edits import state_assembly
from planmaker.web.edits.stroke_edits import with_strokes_kept
from planmaker.web.edits.text_values import TextValues, lengths_in
from planmaker.web.edits.value_edits import Change, edit
from planmaker.web.replies import refusal
from planmaker.web.solved_text import SolvedText

_CRANK_METRES = 0.1
_RESERVED = "IOPS"
"""Letters that the course gives to other things than hinges."""


def free_names(taken: Collection[str]) -> Iterator[str]:
    """Names for new points, in the order A, B, …, A1, B1, …"""
    names = (f"{letter}{index or ''}" for index in range(20) for letter in ascii_uppercase)
    return (name for name in names if name[0] not in _RESERVED and name not in taken)


def set_values(text: str, changes: Sequence[Change]) -> str:
    """The text with the changes made. A link that gets a mass and has no centre gets one at its middle."""
    before, text = text, edit(text, changes)
    if any(place in (("positions",), ("positions", "start")) for place, _ in changes):
        text = with_strokes_kept(before, text)
    masses = (("link", "mass"), ("link", "weight"))
    weighed = [place[1] for place, value in changes if value and place[::2] in masses]
    for number, link in TextValues(text).links.items() if weighed else ():
        if str(number) in weighed and not {"centre", f"S{number}"} & link.keys():
            text = edit(text, middle_centre(number, lengths_in(link)))
    return text


def middle_centre(number: int, lengths: Sequence[str]) -> list[Change]:
    """The change that adds a centre of mass midway along the first length, if the link needs one."""
    if not lengths or any(f"S{number}" in point_names(key) for key in lengths):
        return []
    return [(("link", str(number), f"S{number}"), {"on": lengths[0], "fraction": 0.5})]


def add_given(text: str, typed: str, table: str = "given") -> str:
    """The text with a new name in `[given]`, or a new unknown in `[find]`."""
    name = typed.strip()
    if not NAME.fullmatch(name):
        raise refusal("bad_given_name")
    if any(name in TextValues(text).table(each) for each in ("given", "find")):
        raise refusal("given_taken", name=name)
    return edit(text, [((table, name), 1)])


def add_crank(text: str) -> str:
    """The text with a driven crank added: the first at the origin, a later one to the mechanism's right."""
    values = TextValues(text)
    metres, place, number, taken, drives = METRES[values.units], 0j, 1, [], 0
    if values.links:
        layout = _GroupPlacement(SolvedText(text))
        number, taken = layout.first, list(layout.paths)
        place = layout.rounded(complex(layout.swept.high.real + 2 * _CRANK_METRES / metres, 0))
        drives = len(values.tables("drive"))
    names = free_names([*taken, *values.table("frame")])
    pivot, pin = next(names), next(names)
    changes: list[Change] = [
        (("frame", pivot), [place.real, place.imag]),
        (("link", str(number)), {pivot + pin: float(f"{_CRANK_METRES / metres:.2g}")}),
        (("drive", drives), {"link": number, "angle": 60, "rpm": 100}),
    ]
    return edit(text, changes)


def add_group(text: str, kind: str, point: str, other: str | None = None) -> str:
    """The text with a class II group at `point`. `other` is an existing point for its second outer hinge."""
    layout = _GroupPlacement(SolvedText(text))
    if point in layout.fixed or other == point or not layout.paths.keys() >= {point, other or point}:
        raise refusal("pick_moving_point")
    layout.attach_to(point)
    grown = edit(text, GROUPS[kind](layout, other))
    added = [name for name in SolvedText(grown).linkage.state().points if name not in layout.paths]
    return state_assembly(grown, added)


class _GroupPlacement:
    """Chooses sizes and places for a new group from the paths of the points, in the file's unit."""

    def __init__(self, solved: SolvedText) -> None:
        self.solved, self.metres = solved, METRES[solved.mechanism.units]
        self.paths = {name: path / self.metres for name, path in solved.sweep.paths.items()}
        self.fixed = {name: at / self.metres for name, at in solved.mechanism.links[FRAME].points.items()}
        self.swept = Box.around(place for path in self.paths.values() for place in path.tolist())
        self.names = free_names(self.paths)
        self.first = max(solved.mechanism.links) + 1
        self.size = abs(self.swept.high - self.swept.low) or _CRANK_METRES / self.metres
        self.grid = 10.0 ** math.floor(math.log10(self.size / 10))

    def attach_to(self, point: str) -> None:
        """Chooses the point that the group hangs on, and finds the circle that holds its path."""
        self.point, self.path = point, self.paths[point]
        self.centre = Box.around(self.path.tolist()).centre
        self.radius = max(float(np.abs(self.path - self.centre).max()), self.size / 6)

    def rounded(self, place: complex) -> complex:
        """The nearest place with round coordinates."""
        return complex(round(place.real / self.grid), round(place.imag / self.grid)) * self.grid

    def length(self, least: float) -> float:
        """The shortest round length that is at least `least`."""
        return math.ceil(least / self.grid - 1e-6) * self.grid

    def pivot(self, other: str | None, *ways: complex) -> tuple[str, list[Change], float, float]:
        """The second outer hinge's name, the changes that add it, and its least and most gap to the first."""
        if other:
            name, changes, gaps = other, list[Change](), np.abs(self.path - self.paths[other])
        else:
            places = [self.rounded(self.centre + 3 * self.radius * way) for way in ways]
            place = max(places, key=lambda place: min(self._clearance(place), 1.2 * self.radius))
            name, gaps = next(self.names), np.abs(self.path - place)
            changes = [(("frame", name), [place.real, place.imag])]
        if gaps.min() < 1e-3 * self.size:
            raise refusal("points_meet", first=self.point, second=name)
        return name, changes, float(gaps.min()), float(gaps.max())

    def _clearance(self, place: complex) -> float:
        """The distance from a place to the nearest path of any point."""
        return min(float(np.abs(path - place).min()) for path in self.paths.values())

    def guide(self, point: str, through: complex, degrees: int = 0) -> dict[str, Any]:
        """The keys of `slides` for a guide on the frame that passes near a place."""
        along = cmath.rect(1, math.radians(degrees))
        offsets = {name: ((through - at) / along).imag for name, at in self.fixed.items()}
        anchor = min(offsets, key=lambda name: abs(offsets[name]))
        guide: dict[str, Any] = {"point": point, "on": FRAME, "through": anchor, "angle": degrees}
        offset = self.rounded(offsets[anchor]).real
        return guide | ({"offset": offset} if abs(offset) > self.radius / 4 else {})

    def links(self, first: Mapping[str, Any], second: Mapping[str, Any]) -> list[Change]:
        """The changes that add the group's two links, given the keys of each."""
        return [(("link", str(self.first)), first), (("link", str(self.first + 1)), second)]


def _rrr(layout: _GroupPlacement, other: str | None) -> list[Change]:
    """The changes that add a connecting rod and a rocker."""
    hinge = next(layout.names)
    pivot, changes, near, far = layout.pivot(other, 1, -1, 1j, -1j)
    spare = near / 8
    rod, rocker = layout.length(0.62 * far + spare), layout.length(0.62 * far - spare)
    if rod - rocker > near / 2:
        rocker = rod
    return changes + layout.links({layout.point + hinge: rod}, {pivot + hinge: rocker})


def _rrp(layout: _GroupPlacement, _: str | None) -> list[Change]:
    """The changes that add a connecting rod and a slider on a level guide."""
    hinge = next(layout.names)
    slides = layout.guide(hinge, layout.centre)
    return layout.links({layout.point + hinge: layout.length(3 * layout.radius)}, {"slides": slides})


def _rpr(layout: _GroupPlacement, other: str | None) -> list[Change]:
    """The changes that add a block and the slotted link that it slides on."""
    pivot, changes, _, far = layout.pivot(other, -1j, 1j, 1, -1)
    slot = pivot + next(layout.names)
    block = {"slides": {"point": layout.point, "on": layout.first + 1, "along": slot}}
    return changes + layout.links(block, {slot: layout.length(1.3 * far)})


def _prp(layout: _GroupPlacement, _: str | None) -> list[Change]:
    """The changes that add two blocks hinged together.

    The first block slides on the link that carries the point; the fixed guide crosses that link.
    """
    solved, hinge = layout.solved, next(layout.names)
    carriers = [link for link in solved.mechanism.links.values() if layout.point in link.points]
    link = max(carriers, key=lambda link: (len(link.points) > 1, link.number))
    state = solved.sweep.stated
    start = next((name for name in link.points if name != layout.point), None)
    local = link.points[layout.point] - link.points[start] if start else 1 + 0j
    ways = solved.sampled_motion.links[link.number].axis * local / abs(local)
    now = state.links[link.number].axis * local / abs(local)

    def steepness(degrees: int) -> tuple[float, float]:
        """A score of how squarely a guide at this angle crosses the link: all through the turn, then now."""
        sines = (np.append(ways, now) / cmath.rect(1, math.radians(degrees))).imag
        never_parallel = sines.min() * sines.max() > 0
        throughout = min(float(np.abs(sines).min()), 0.5) if never_parallel else 0.0
        return throughout, min(abs(float(sines[-1])), 0.45)

    degrees = max((0, 90, 45, 135, 30, 60, 120, 150), key=steepness)
    through = state.points[layout.point].position / layout.metres
    through -= 0.35 * now * abs(local) / layout.metres if start else -now * layout.radius
    along = {"along": start + layout.point} if start else {"through": layout.point}
    block = {"slides": {"point": hinge, "on": link.number, **along}}
    return layout.links(block, {"slides": layout.guide(hinge, through, degrees)})


def _rpp(layout: _GroupPlacement, _: str | None) -> list[Change]:
    """The changes that add a block and a yoke, guided through the point's path, or beside a flat one."""
    mark, flat = next(layout.names), np.ptp(layout.path.imag) < layout.radius
    block = {"slides": {"point": layout.point, "on": layout.first + 1, "through": mark, "angle": 90}}
    through = layout.centre - 1.6j * layout.radius if flat else layout.centre
    return layout.links(block, {"slides": layout.guide(mark, through)})


GROUPS: Mapping[str, Callable[[_GroupPlacement, str | None], list[Change]]] = {
    "RRR": _rrr,
    "RRP": _rrp,
    "RPR": _rpr,
    "PRP": _prp,
    "RPP": _rpp,
}
"""For each kind of dyad, the function that gives the changes to add it; in the order of `Group.kind`."""


def remove_links(text: str, numbers: Collection[int]) -> str:
    """The text without these links, their drives, loads and hints, and the pivots that only they used."""
    values = TextValues(text)
    used, freed = set[str](), set[str]()
    for number in values.links:
        guide = values.table("link", str(number), "slides")
        anchors = [name for key in GUIDES for name in point_names(str(guide.get(key, "")))]
        (freed if number in numbers else used).update(values.points[number], anchors)
    gone = {*map(str, numbers), *(freed - used)}
    changes: list[Change] = [(("link", str(number)), None) for number in numbers]
    changes += [((table, name), None) for table in ("frame", "assembly") for name in sorted(freed - used)]
    for table, key in (("drive", "link"), ("load", "link"), ("diagram", "of"), ("condition", "of")):
        rows = reversed(list(enumerate(values.tables(table))))
        changes += [((table, index), None) for index, row in rows if _mentions(row.get(key), gone)]
    for key in ("start", "output"):
        if str(values.table("positions").get(key)).partition(" ")[0] in freed - used:
            changes.append((("positions", key), None))
    if _mentions(values.table("balancing").get("at"), gone):
        changes.append((("balancing",), None))
    return edit(text, changes)


def _mentions(value: object, names: Collection[str]) -> bool:
    """Whether a value, or an item of it if it is a list, is one of the names."""
    return any(str(item) in names for item in (value if isinstance(value, list) else [value]))
