"""The small errors that an honest drawing has, listed from the steps of a construction.

Every point that is marked and every side that is laid off may be out by half the tolerance in millimetres,
along and across; so may a moment's arm. A length is read off to a quarter of it, and a worked value is
rounded to three figures.
"""

import math
from collections.abc import Iterator, Mapping

from planmaker.check.replay.construction_index import FORCE, PHASE_NAMES
from planmaker.check.replay.perturbations import Changed, Perturbation, SideChanged
from planmaker.check.replay.replayer import Phase
from planmaker.frozen import frozen
from planmaker.geometry import unit
from planmaker.plans.steps import Balance, Equations, Force, Polygon, Product, Similarity, Step
from planmaker.plans.symbols import Symbol

DRAWN = 0.5 / math.sqrt(3)
"""The standard deviation of a drawn point's coordinate, in tolerances."""
READ = DRAWN / 2
"""That of a length as it is read off."""
ROUNDED = 0.0017
"""That of a value rounded to three figures, as a share of it."""


@frozen(eq=False)
class DrawingError:
    """One independent small error, such as that in x of marking one point."""

    symbol: Symbol
    phase: int
    stage: int
    direction: complex
    measure: str
    """The scale at which it is made; empty for a rounding."""
    size: float
    """The deviation, to be multiplied by the scale and the tolerance; a rounding's is in SI."""
    drawn_only: bool = False
    polygon: tuple[int, ...] | None = None
    """The links of the force polygon, for an error in laying off one of its sides."""
    lengthwise: bool = False
    """It is made along the quantity itself, and so turns with it."""

    @property
    def key(self) -> object:
        """What identifies this error in any replay."""
        return self.symbol, self.measure, self.polygon, self.lengthwise or self.direction

    def perturbation(self, shift: complex) -> Perturbation:
        """The change to the construction if this error has the value `shift`, in SI."""
        if self.polygon:
            return SideChanged(FORCE, self.polygon, self.symbol, shift=shift, transient=True)
        return Changed(self.phase, (self.symbol,), shift=shift, drawn_only=self.drawn_only, transient=True)


def sources_of(run: Phase, phase: int) -> Mapping[object, DrawingError]:
    """The errors that can be made in one phase, by their keys, in the order of the construction."""
    found: dict[object, DrawingError] = {}
    for index, stage in enumerate(run.forces if phase == FORCE else run.builder.stages):
        errors = _StepErrors(run, phase, index)
        for step in stage.steps:
            for source in errors.of_step(step):
                found.setdefault(source.key, source)
    return found


@frozen
class _StepErrors:
    run: Phase
    phase: int
    stage: int

    def of_step(self, step: Step) -> Iterator[DrawingError]:
        """The errors that can be made in one step."""
        match step:
            case Product(result, factors) if factors and result.value and result.symbol.kind != "h":
                value = self.run.values[result.symbol]
                yield self._along(result.symbol, unit(value), "", ROUNDED * abs(value))
            case Similarity():
                yield from self._placed(step.symbol)
            case Equations():
                yield from self._of_equations(step)
            case Balance(unknown=unknown) if step.about and unknown.lever:
                direction = unknown.load.direction if isinstance(unknown.load, Force) else 1
                if loads := math.hypot(*(share.load.magnitude for share in step.known if share.arm)):
                    yield self._along(unknown.load.symbol, direction, "length", DRAWN * loads / unknown.lever)
            case Polygon() if step.misclosure is None:
                yield from self._of_polygon(step)

    def _along(self, symbol: Symbol, direction: complex, measure: str, size: float) -> DrawingError:
        """An error in a quantity's size alone."""
        return DrawingError(symbol, self.phase, self.stage, direction, measure, size, lengthwise=True)

    def _placed(
        self,
        symbol: Symbol,
        size: float = DRAWN,
        drawn_only: bool = False,
        polygon: tuple[int, ...] | None = None,
    ) -> Iterator[DrawingError]:
        """The two errors, in x and in y, of marking a vector's end."""
        if polygon or symbol in self.run.values:
            for axis in (1, 1j):
                yield DrawingError(
                    symbol, self.phase, self.stage, axis, PHASE_NAMES[self.phase], size, drawn_only, polygon
                )

    def _of_equations(self, step: Equations) -> Iterator[DrawingError]:
        """The errors of laying off known terms, marking the point, and reading unknown terms off."""
        terms = [term for route in step.routes for term in route.terms]
        for term in terms:
            if term.known and term.end != step.target:
                yield from self._placed(term.symbol, drawn_only=True)
        if terms and step.method != "close":
            # A point that is one worked vector from the pole has that value, however it is drawn.
            worked = step.method == "lay" and len(terms) == 1 and not self.run.builder.nodes[terms[0].start]
            yield from self._placed(step.symbol, drawn_only=worked)
        for term in terms:
            if not term.known and term.symbol != step.symbol:
                yield self._along(
                    term.symbol, unit(term.vector or term.direction), PHASE_NAMES[self.phase], READ
                )

    def _of_polygon(self, polygon: Polygon) -> Iterator[DrawingError]:
        """Yields a force polygon's errors: known sides in being laid off, unknown ones in being read."""
        for side in polygon.sides:
            if side.known:
                yield from self._placed(side.force.symbol, polygon=polygon.links)
        sought = [side for each in (polygon, *polygon.inner) for side in each.sides if not side.known]
        for side in (*sought, *(side for side, _ in polygon.resultants)):
            if not side.force.symbol.part:
                yield from self._placed(side.force.symbol, READ)
