"""A perturbation is one change to the exact construction: a mistake, or a small error of drawing.

Most override one of the methods of `Hand`, which the construction calls as it goes.
"""

from collections.abc import Callable, Mapping
from dataclasses import field, replace
from typing import Literal

from planmaker.frozen import frozen
from planmaker.geometry import Ray, unit
from planmaker.motion.state import State
from planmaker.plans.hand import Acting, Hand, Value
from planmaker.plans.steps import Force
from planmaker.plans.symbols import Symbol

Seen = Mapping[Symbol, complex | float]


def _like(value: Value, changed: complex) -> Value:
    """`changed` in the type of `value`: a vector, or a real number."""
    return changed.real if isinstance(value, float) else type(value)(changed)


@frozen(eq=False)
class Perturbation(Hand):
    """Changes nothing by itself. Compared by identity, which makes it a quick key for the kept replays."""

    phase: int
    transient: bool = field(default=False, kw_only=True)
    """Its replay is seldom wanted twice, and is kept apart so as not to push out the others."""

    def changed(self, symbol: Symbol, value: Value, seen: Seen) -> Value:
        """The value to go on with, by default unchanged. `seen` has this phase's earlier quantities."""
        return value


@frozen(eq=False)
class StateChanged(Perturbation):
    """The work starts from another assembly, or from other rates of the drives."""

    pose: Callable[[State], State]


@frozen(eq=False)
class Changed(Perturbation):
    """Quantities are multiplied by `factor`, and then moved by `shift`."""

    symbols: tuple[Symbol, ...]
    factor: float = 1.0
    shift: complex = 0j
    drawn_only: bool = False
    """The change is only drawn, and the quantities are written down as before."""

    def changed(self, symbol: Symbol, value: Value, seen: Seen) -> Value:
        """The value times `factor` plus `shift` for one of `symbols`; any other unchanged."""
        if symbol not in self.symbols:
            return value
        return _like(value, value * self.factor + self.shift)


@frozen(eq=False)
class Shifted(Perturbation):
    """Many quantities are moved, each by the amount that `symbols` has for it."""

    symbols: Mapping[Symbol, complex]
    drawn_only: bool

    def changed(self, symbol: Symbol, value: Value, seen: Seen) -> Value:
        """The value plus its symbol's shift, if it has one."""
        shift = self.symbols.get(symbol)
        return _like(value, value + shift) if shift else value


@frozen(eq=False)
class MagnitudeCopied(Perturbation):
    """A quantity takes another's magnitude, over `length`. It keeps its own sense unless one is given."""

    symbol: Symbol
    source: Symbol
    length: float = 1.0
    sense: int = 0

    def changed(self, symbol: Symbol, value: Value, seen: Seen) -> Value:
        """For `symbol`, the source's magnitude over `length`, with a sense; any other value unchanged."""
        if symbol != self.symbol or self.source not in seen:
            return value
        return _like(value, (self.sense or unit(value)) * abs(seen[self.source]) / self.length)


@frozen(eq=False)
class LineTurned(Perturbation):
    """Lines of action are drawn at a right angle to the true ones."""

    symbols: tuple[Symbol, ...]

    def line(self, symbol: Symbol, line: Ray) -> Ray:
        """The line of action turned by 90° for one of `symbols`; any other unchanged."""
        return Ray(line.through, 1j * line.direction) if symbol in self.symbols else line


@frozen(eq=False)
class FromPole(Perturbation):
    """A relative vector's line is drawn through the pole."""

    symbol: Symbol

    def origin(self, symbol: Symbol, point: complex) -> complex:
        """The point that a vector's line is drawn through: the pole for `symbol`, else the given one."""
        return 0j if symbol == self.symbol else point


@frozen(eq=False)
class Mirrored(Perturbation):
    """A similar figure is flipped: over its base, end for end, or backward from its first point."""

    symbol: Symbol
    way: Literal["side", "end", "back"]

    def similar(self, symbol: Symbol, shape: complex) -> complex:
        """The ratio that places a similar figure's point: flipped for `symbol`, else unchanged."""
        if symbol != self.symbol:
            return shape
        return {"side": shape.conjugate(), "end": 1 - shape, "back": -shape}[self.way]


@frozen(eq=False)
class Recounted(Perturbation):
    """Loads on a link enter its polygons, or its scalar equations, some other number of times than once."""

    symbol: Symbol
    link: int
    polygon: int = 1
    moments: int = 1

    def in_polygon(self, links: tuple[int, ...], forces: list[Force]) -> list[Force]:
        """A polygon's forces, with this load repeated `polygon` times."""
        return self._repeated(forces, self.polygon)

    def in_moments(self, links: tuple[int, ...], loads: list[Acting]) -> list[Acting]:
        """A scalar equation's loads, with this load repeated `moments` times."""
        return self._repeated(loads, self.moments)

    def _repeated(self, loads: list[Acting], times: int) -> list[Acting]:
        """The loads, with this one so many times."""

        def count(load: Acting) -> int:
            return times if load.symbol == self.symbol and load.link == self.link and load.magnitude else 1

        return [load for load in loads for _ in range(count(load))]


@frozen(eq=False)
class SideChanged(Perturbation):
    """On these links' polygon one known side, or each of them, is multiplied and then moved."""

    links: tuple[int, ...]
    symbol: Symbol | None
    factor: float = 1.0
    shift: complex = 0j

    def in_polygon(self, links: tuple[int, ...], forces: list[Force]) -> list[Force]:
        """The forces with the side changed, if this is the polygon of `links`; else unchanged."""
        if links != self.links:
            return forces
        return [
            replace(force, vector=force.vector * self.factor + self.shift)
            if force.vector and self.symbol in (None, force.symbol)
            else force
            for force in forces
        ]


@frozen(eq=False)
class ReactionScaled(Perturbation):
    """A later group's reactions are multiplied as they are put on the earlier links."""

    symbols: tuple[Symbol, ...]
    factor: float

    def passed(self, force: Force) -> Force:
        """A reaction as it is put on the earlier link: times `factor` if it is one of `symbols`."""
        if force.symbol not in self.symbols:
            return force
        vector = force.vector * self.factor
        return replace(force, vector=vector, direction=unit(vector))
