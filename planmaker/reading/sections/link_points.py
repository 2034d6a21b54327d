"""A link's points in its own axes, from its lengths, triangles and laid-off points.

The first length fixes two points. Then, again and again, the first point in the file's order that can be
found from those already fixed is added: by its own `{ on = … }`, or from its distances to two fixed
points. That leaves two mirror images; a stated side or a third distance picks one. A centre of mass
with one distance lies on the link's line. At the end every length and side that the file states is checked
against the result, so none is silently ignored.
"""

import cmath
import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from itertools import combinations

from planmaker.frozen import frozen
from planmaker.geometry import cross, unit
from planmaker.model import METRES
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.keys import SIDE_WORDS
from planmaker.reading.syntax.spelling import plain_signs, point_names
from planmaker.wording import Message

_IN_LINE = 1e-9
"""Three lengths lie on one line when they miss it by less than this share of the longest."""
_AGREES = 1e-3
"""A length that repeats what the others fix may be off by this share, as rounding leaves it."""
_ODD_FRACTION = 10


@dataclass
class LinkGeometry:
    points: dict[str, complex] = field(default_factory=dict)
    lengths: tuple[tuple[str, str], ...] = ()
    bases: dict[str, tuple[str, ...]] = field(default_factory=dict)
    named: list[str] = field(default_factory=list)
    """All its points, also those that a fault has left without a place."""
    complete: bool = True
    """False if a fault may have hidden some of its points."""


@frozen
class _LaidOffPoint:
    """A point laid off from another or along a segment: `E = { on = … }`."""

    on: tuple[str, ...]
    at: float
    fraction: float
    angle: float
    offset: float


@frozen
class _ApexSide:
    """The side of its base on which a triangle's apex lies: `E = "left of BC"`. `sign` is 1 for the left."""

    on: tuple[str, ...]
    sign: int


def heading(angle: float) -> complex:
    """The unit vector at an angle, exactly along an axis where it should be."""
    vector = cmath.rect(1, angle)
    return complex(*(0.0 if abs(part) < limits.SMALLEST else part for part in (vector.real, vector.imag)))


class PointPlacer:
    def __init__(self, link: Section) -> None:
        self.link, self.number = link, link.whole.place.rpartition(".")[2]
        self.shape = LinkGeometry(complete=not link.damaged)
        self.lengths: dict[tuple[str, ...], float] = {}
        self.steps: dict[str, _LaidOffPoint] = {}
        self.sides: dict[str, _ApexSide] = {}

    def geometry(self, origin: str | None) -> LinkGeometry:
        """The link's points in its own axes. With no length they start at `origin`, its pivot or slider."""
        failures = self.link.reading.failures
        keys = [point_names(entry.key) for entry in self.link.free_fields()]
        pairs = [(names[0], names[1]) for names in keys if len(names) == 2]
        first = pairs[0] if pairs else (origin,) if origin else ()
        self.shape.lengths = tuple(pairs)
        self.shape.named = list(dict.fromkeys([*first, *(name for names in keys for name in names)]))
        if len(self.shape.named) > limits.POINTS:
            self.link.whole.fault(say("many_points", limit=limits.POINTS))
            return LinkGeometry(complete=False)
        self.shape.complete &= bool(first)
        for entry in self.link.free_fields():
            entry.attempt(self._length if len(point_names(entry.key)) == 2 else self._point)
        if first and self.link.reading.failures == failures:
            self.shape.points = {first[0]: 0j}
            if pairs:
                self.shape.points[pairs[0][1]] = complex(self.lengths[first])
            self._place_all()
        return self.shape

    def _length(self, entry: Field) -> None:
        """Records a length such as `AB = 0.2`."""
        pair = point_names(entry.key)
        if pair[0] == pair[1]:
            raise refusal(say("bad_points", text=entry.key))
        if pair[::-1] in self.lengths:
            other = self.link.fields["".join(pair[::-1])]
            raise refusal(say("twice", key=other.key, line=other.node.line))
        self.lengths[pair] = entry.positive("length")

    def _point(self, entry: Field) -> None:
        """Records how a point is given: by `{ on = … }`, or by its side of a base."""
        if isinstance(entry.node.value, dict):
            if step := self._step(entry.section("point")):
                self.steps[entry.key] = step
            return
        words = re.fullmatch(r"(\S+) (?:(?:of|от) )?(.+)", plain_signs(entry.typed), re.IGNORECASE)
        side = find_word(words[1], SIDE_WORDS) if words else None
        base = point_names(words[2]) if words else ()
        if side not in ("left", "right") or len({*base, entry.key}) != 3 or len(base) != 2:
            raise refusal(say("bad_point_form", point=entry.key, text=shown(entry.typed or "…")))
        self._check_known(base)
        self.sides[entry.key] = _ApexSide(base, 1 if side == "left" else -1)

    def _step(self, table: Section) -> _LaidOffPoint | None:
        """Reads `{ on = … }`; None if `on` is at fault."""
        on = table.need("on", lambda entry: self._check_known(entry.points(1, 2)))
        table.require(say("missing_point_at"), "at", "fraction", "offset")
        table.exclusive("at", "fraction")
        if on and len(on) == 1:
            table.forbid(say("fraction_of_point"), "fraction")
        fraction = table.number("fraction")
        if abs(fraction) >= _ODD_FRACTION:
            table.fields["fraction"].notice(say("slip_fraction"))
        at, offset = table.number("at"), table.number("offset")
        angle = table.number("angle")
        return _LaidOffPoint(on, at, fraction, angle, offset) if on else None

    def _check_known(self, names: tuple[str, ...]) -> tuple[str, ...]:
        """Returns the names unchanged; refuses one that is not a point of this link."""
        for name in names:
            if name not in self.shape.named and self.shape.complete:
                raise refusal(say("not_here", point=name, points=self.shape.named))
        return names

    def _place_all(self) -> None:
        """Places every point that remains, then checks all the stated lengths and sides."""
        points = self.shape.points
        for name in points.keys() & self.steps.keys():
            self.link.fields[name].fault(say("placed_twice", point=name))
        failures = self.link.reading.failures
        while waiting := [name for name in self.shape.named if name not in points]:
            if not any(map(self._place, waiting)) and not any(map(self._place_in_line, waiting)):
                self._report_unplaced(waiting)
            if self.link.reading.failures > failures:
                return
        for pair, length in self.lengths.items():
            actual = abs(points[pair[0]] - points[pair[1]])
            if abs(actual - length) > _AGREES * length:
                self.link.fields["".join(pair)].fault(say("length_disagrees", actual=self._typed(actual)))
        for name in self.sides:
            if not self._on_its_side(name, points):
                self.link.fields[name].fault(say("side_disagrees"))

    def _place(self, name: str) -> bool:
        """Places a point or reports why it cannot be placed. False if it must wait for other points."""
        points = self.shape.points
        if step := self.steps.get(name):
            if not points.keys() >= set(step.on):
                return False
            span = points[step.on[1]] - points[step.on[0]] if len(step.on) == 2 else 1 + 0j
            reach = (step.at + step.fraction * abs(span)) * heading(step.angle) + 1j * step.offset
            if abs(span) < limits.SHORTEST_METRES:
                self.link.fields[name].fault(say("no_direction", points=list(step.on)))
            elif abs(reach) > limits.LONGEST_METRES:
                self.link.fields[name].fault(say("too_long", limit=limits.LONGEST_METRES / 1000))
            points[name] = points[step.on[0]] + reach * unit(span)
            self.shape.bases[name] = step.on
            return True
        return any(self._place_by_sides(name, base) for base in self._bases(name))

    def _place_in_line(self, name: str) -> bool:
        """Places a centre of mass given only by its distance from a straight link's end; False for others.

        If `AS2` stands before `AB`, it is B that is placed so, on the line through the centre.
        """
        points = self.shape.points
        lengths = [pair for pair in self.lengths if name in pair]
        distances = self._distances(name)
        if len(lengths) != 1 or not distances or name in self.steps or name in self.sides:
            return False
        ((end, distance),) = distances.items()
        others = {other: place - points[end] for other, place in points.items() if other != end}
        farthest = max(others, key=lambda other: abs(others[other]))
        if not (self._is_centre(name) or (len(others) == 1 and self._is_centre(farthest))):
            return False
        direction = unit(others[farthest])
        if any(abs(span - abs(span) * direction) > _AGREES * abs(span) for span in others.values()):
            return False
        points[name] = points[end] + distance * direction
        self.shape.bases[name] = (end, farthest)
        return True

    def _is_centre(self, name: str) -> bool:
        """Whether a point is the link's centre of mass."""
        stated = self.link.fields.get("centre")
        return point_names(stated.typed) == (name,) if stated else name == f"S{self.number}"

    def _distances(self, name: str) -> dict[str, float]:
        """The stated distances from a point to those that are already placed."""
        ends = {(b if a == name else a): length for (a, b), length in self.lengths.items() if name in (a, b)}
        return {end: length for end, length in ends.items() if end in self.shape.points}

    def _bases(self, name: str) -> list[tuple[str, ...]]:
        """The pairs of placed points from which a point's distances are stated; its own base first."""
        points, distances = self.shape.points, self._distances(name)
        pairs: list[tuple[str, ...]] = list(combinations(list(distances)[:4], 2))
        if name in self.sides and distances.keys() >= set(self.sides[name].on):
            pairs.insert(0, self.sides[name].on)
        return [pair for pair in pairs if abs(points[pair[0]] - points[pair[1]]) >= limits.SHORTEST_METRES]

    def _place_by_sides(self, name: str, base: tuple[str, ...]) -> bool:
        """Places a triangle's apex over `base`, or reports it. False if both mirror images fit."""
        points, distances = self.shape.points, self._distances(name)
        start, span = points[base[0]], points[base[1]] - points[base[0]]
        near, far, across = distances[base[0]], distances[base[1]], abs(span)
        longest = max(near, far, across)
        slack = near + far + across - 2 * longest
        if slack < -_IN_LINE * longest:
            self.link.fields[self._key(base[0], name)].fault(self._impossible(name, base, across))
            return True
        along = (near**2 - far**2 + across**2) / (2 * across)
        height = math.sqrt(max(0.0, near**2 - along**2)) if slack > _IN_LINE * longest else 0.0
        spots = [start + complex(along, sign * height) * unit(span) for sign in ((1, -1) if height else (1,))]
        fitting = [spot for spot in spots if self._fits(name, spot, distances)]
        if len(fitting) > 1:
            return False
        points[name] = (fitting or spots)[0]
        self.shape.bases[name] = base
        return True

    def _fits(self, name: str, spot: complex, distances: Mapping[str, float]) -> bool:
        """Whether a point at `spot` would agree with its distances and with every stated side."""
        points = {**self.shape.points, name: spot}
        return all(
            abs(abs(spot - points[end]) - length) <= _AGREES * length for end, length in distances.items()
        ) and all(self._on_its_side(other, points) for other in self.sides)

    def _on_its_side(self, name: str, points: Mapping[str, complex]) -> bool:
        """Whether a point lies on its stated side; true while it or its base is unplaced."""
        side = self.sides[name]
        if not points.keys() >= {name, *side.on}:
            return True
        span, reach = (points[end] - points[side.on[0]] for end in (side.on[1], name))
        return side.sign * cross(span, reach) >= -_IN_LINE * abs(span) * abs(reach)

    def _report_unplaced(self, waiting: Iterable[str]) -> None:
        """Reports what is lacking for the waiting point that is nearest to being placed."""
        self.link.reading.failures += 1
        name = min(waiting, key=lambda name: (not self._bases(name), name in self.steps))
        if not self.shape.complete:
            return
        entry = next(entry for entry in self.link.free_fields() if name in point_names(entry.key))
        if name in self.steps:
            self.link.fields[name].fault(say("point_circle", point=name))
        elif bases := self._bases(name):
            entry.fault(say("which_side", point=name, base="".join(bases[0])))
        else:
            entry.fault(say("loose_point", point=name, base="".join(list(self.shape.points)[:2])))

    def _impossible(self, name: str, base: tuple[str, ...], across: float) -> Message:
        """The message about three lengths that make no triangle."""
        distances = self._distances(name)
        sides = {self._key(*base): across} | {self._key(end, name): distances[end] for end in base}
        lengths = [say("equals", name=key, value=self._typed(length)) for key, length in sides.items()]
        longest = max(sides, key=lambda key: sides[key])
        return say("impossible_triangle", link=self.number, lengths=lengths, longest=longest)

    def _key(self, *pair: str) -> str:
        """The key of the length between two points, in the order in which the file has it."""
        return "".join(pair[::-1] if pair[::-1] in self.lengths else pair)

    def _typed(self, metres: float) -> float:
        """A length in the file's unit."""
        return metres / METRES[self.link.reading.units]
