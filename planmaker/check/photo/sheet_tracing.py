"""Traces all the plans of a sheet with one hand's marks, and weighs each against what else it may be."""

from collections import Counter
from collections.abc import Callable, Sequence

import numpy as np

from planmaker.check.photo.ink_patches import ARROWHEADS, RADII_MM, PointMarks
from planmaker.check.photo.matching import Match, PlanPlaces
from planmaker.check.photo.patterns import Pattern
from planmaker.check.photo.tracing import Tracing

_PLANS_FOR_MARKS, _RIVALS_TRACED = 4, 2
"""The plans of a sheet that its marks are learnt from; and the rivals of a plan that are traced."""
_SOMEWHAT_BETTER, _CLEARLY_BETTER = 1.5, 4.0
"""In mm² of misfit: about an arrowhead, and a short vector with its head."""
_SERIES, _SERIES_SLACK = 3, 0.2
"""More plans than this are a series; one whose junctions give its scale within that share has it."""


def traced(matches: Sequence[Match], rivals: Callable[[Match], Sequence[Pattern]]) -> dict[Match, PlanPlaces]:
    """The points that are read on each plan of a sheet. A rival that suits the ink better replaces it."""
    if not matches:
        return {}
    width = min(match.figure.pen.width for match in matches)
    poles = Counter((match.figure, match.junctions[0]) for match in matches)
    tracings = [
        Tracing(match, width, _in_series(match, matches), poles[match.figure, match.junctions[0]] > 1)
        for match in matches
    ]
    for tracing in tracings:
        tracing.settle(PointMarks(), tracing.read)
    marks, found = _marks_of(tracings), {}
    for tracing in tracings:
        tracing.settle_in_rounds(marks, tracing.own)
        best = _best_of(tracing, rivals(tracing.match), marks)
        best.heed_spare_marks(marks)
        found[best.match] = best.points()
    return found


def _in_series(match: Match, matches: Sequence[Match]) -> complex | None:
    """The similarity of a plan that is drawn to the usual scale of a series; None if it is of none."""
    alike = [each for each in matches if each.pattern.kind == match.pattern.kind]
    ratios = np.array([each.similarity / each.pattern.pin_length for each in alike])
    ratios /= match.similarity / match.pattern.pin_length
    usual = float(np.median(np.abs(ratios)))
    return match.similarity * usual if len(alike) > _SERIES and abs(usual - 1) < _SERIES_SLACK else None


def _best_of(tracing: Tracing, rivals: Sequence[Pattern], marks: PointMarks) -> Tracing:
    """A tracing, or that of a rival which suits the ink better where this one has no sure point.

    A rival that accuses must be clearly better, with a sure point on unbroken lines. If it is only somewhat
    better, those points are unread.
    """
    others = [other for other in map(tracing.redrawn_as, rivals) if other.moved - tracing.sure]
    rough = {other: other.misfit(marks) for other in others}
    best, misfit = tracing, tracing.misfit(marks) if others else 0
    least = misfit - _SOMEWHAT_BETTER
    for other in sorted(others, key=rough.__getitem__)[:_RIVALS_TRACED]:
        if rough[other] > misfit + _SOMEWHAT_BETTER:
            break
        other.settle_in_rounds(marks, other.own - other.read)
        its, moved = other.misfit(marks), other.moved - tracing.sure
        if other.match.pattern.origin.cost <= tracing.match.pattern.origin.cost:
            best, least = (other, its) if its < least else (best, least)
        elif its < least and other.is_unbroken(moved & other.sure):
            best, least = (other, its) if its < misfit - _CLEARLY_BETTER else (best, least)
            tracing.doubted |= moved
    return best


def _marks_of(tracings: Sequence[Tracing]) -> PointMarks:
    """The marks that gain most. The plainer kind is found first, lest the other be made of its ink."""
    marks = PointMarks()
    for _ in range(2):
        tables = zip(*(tracing.gains_of_marks(marks) for tracing in tracings[:_PLANS_FOR_MARKS]), strict=True)
        heads, rings = (np.sum(each, axis=0) for each in tables)
        if not marks.head and heads.max() > (0 if marks.radius else max(rings.max(), 0)):
            marks = marks._replace(head=ARROWHEADS[heads.argmax()])
        elif not marks.radius and rings.max() > 0:
            marks = marks._replace(radius=RADII_MM[rings.argmax()])
        else:
            break
    return marks
