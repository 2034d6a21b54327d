"""What a millimetre on the student's paper is worth: at the answers' scales, else at the sheets'."""

from collections.abc import Callable, Mapping
from functools import cache

from planmaker.check.answers.targets import Targets
from planmaker.check.replay.construction_index import FORCE, ConstructionIndex, StepPlace
from planmaker.drawing.canvas.scale_factors import fitting
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.model import Scales
from planmaker.plans.solution import Solution
from planmaker.plans.symbols import Symbol

_SMALL_PLAN_MM = 100
_AT_REST = 0.001
"""The scale of a plan that is a single point, for which the sheets state none."""

SheetScales = Callable[[str, int], float]
"""The scale of the sheets' figure for a measure and a stage. The sheets are composed on the first call."""


def sheet_scales(solution: Solution) -> Callable[[str, str, int], float]:
    """A function that gives the sheets' scale factor for a position's name, a measure and a stage."""

    @cache
    def composed() -> dict[tuple[str, str, int], float]:
        from planmaker.drawing.sheet_set import compose

        options = solution.mechanism.sheet
        scales = compose(solution, options.format or "A3", options.language or "ru").scales
        ordered = sorted(scales.items(), key=lambda item: item[1])
        return {(subject.kind, subject.position, subject.stage): scale for subject, scale in ordered}

    def scale(position: str, measure: str, stage: int) -> float:
        """A figure that is not drawn takes the largest scale of the others of its kind."""
        kind = {"length": "mechanism", "force": "polygon"}.get(measure, measure)
        others = [scale for key, scale in composed().items() if key[0] == kind]
        own = composed().get((kind, position, stage if measure == "force" else 0))
        return own or max(others, default=1.0)

    return scale


@frozen
class PaperScales:
    reference: ConstructionIndex
    stated: Scales
    sheets: SheetScales

    def scale(self, measure: str, stage: int = 0) -> float:
        """A measure's scale in SI per mm: as stated, else the sheets', which may differ by stage."""
        given = getattr(self.stated, measure) or getattr(self.reference.mechanism.scales, measure)
        if given:
            return float(given)
        is_plan = measure in ("velocity", "acceleration")
        if is_plan and not any(getattr(self.reference.construction, measure).nodes.values()):
            return _AT_REST
        return self.sheets(measure, stage)

    def of_arms(self, places: Mapping[str, complex]) -> float:
        """The scale at which moment arms are read: as stated, or that of a small plan of these points."""
        if self.stated.length:
            return self.stated.length
        box = Box.around(places.get(spot.point, at) for spot, at in self.reference.construction.spots.items())
        small = fitting(abs(box.high - box.low), _SMALL_PLAN_MM * (1 + 1j))
        return max(self.reference.mechanism.scales.length or 0.0, small)

    def millimetre(self, symbol: Symbol | None, place: StepPlace) -> float:
        """How much a quantity changes with one millimetre on the plan that it is read from."""
        reference, scale = self.reference, self.scale(place.plan, place.stage)
        if symbol is None or symbol.kind in ("V", "a", "da", "R", "G", "P", "Fb"):
            return scale
        link = symbol.index[-1] if symbol.index else None
        link = link if isinstance(link, int) and link and symbol.kind != "Mp" else place.group.links[0]
        if place.phase != FORCE:
            return scale / reference.span(link)
        body = reference.mechanism.links[link]
        if symbol.kind == "Fi":
            return max(scale, body.mass * self.scale("acceleration"))
        if symbol.kind == "Mi":
            return body.inertia * self.scale("acceleration") / reference.span(link) or scale
        return scale * Targets(reference).crank_length(link)
