"""Which heading, scale factor and position number go with which figure. Lengths are in heights of a label."""

from collections.abc import Mapping, Sequence
from typing import TypeVar

from planmaker.check.dxf.factor_texts import WrittenFactor
from planmaker.check.dxf.label_meanings import heading_of
from planmaker.check.dxf.line_graph import gap
from planmaker.check.dxf.text_runs import TextRun
from planmaker.geometry import Box

CAPTION_REACH = 14.0
"""How far from its figure a caption may stand."""
_WITH_HEADING = 6.0
"""A factor within this of a heading's middle line belongs to that heading."""
_MOST_CAPTIONS = 400

Factors = Mapping[TextRun, Sequence[WrittenFactor]]
_Figure = TypeVar("_Figure")


def caption_distance(box: Box, run: TextRun) -> float:
    """How far a text is from a figure's box. One under or beside it counts as farther than one over it."""
    own = run.box
    aside = max(own.low.real - box.high.real, box.low.real - own.high.real, 0)
    off_centre = 0.1 * abs(own.centre.real - box.centre.real)
    over, under = own.low.imag - box.high.imag, box.low.imag - own.high.imag
    return aside + off_centre + (over if over > 0 else 5 + 1.5 * max(under, 0))


def paired(
    boxes: Mapping[_Figure, Box], runs: Sequence[TextRun], farthest: float = CAPTION_REACH
) -> dict[_Figure, TextRun]:
    """The caption of each figure that has one near it. Each serves one figure, the nearest pairs first."""
    pairs = [(caption_distance(box, r), f, r) for f, box in boxes.items() for r in runs[:_MOST_CAPTIONS]]
    found: dict[_Figure, TextRun] = {}
    for cost, figure, run in sorted(pairs, key=lambda pair: pair[0]):
        if cost < farthest and figure not in found and run not in found.values():
            found[figure] = run
    return found


def stated_scales(
    boxes: Mapping[_Figure, Box], measure: str, factors: Factors, texts: Sequence[TextRun]
) -> dict[_Figure, list[float | None]]:
    """For the figures of one measure, the scales that may be meant, likeliest first; None for an unread one.

    Where each figure has a factor beside it, that alone counts. Otherwise some share one, as a series does,
    and a factor under a heading of this measure comes before one that may belong to a diagram.
    """
    values = {
        run: [value for factor in own for value in factor.values or (None,)]
        for run, found in list(factors.items())[:_MOST_CAPTIONS]
        if (own := [factor for factor in found if factor.measure == measure])
    }
    beside = paired(boxes, list(values))
    if len(beside) == len(boxes):
        return {figure: values[run] for figure, run in beside.items()}
    headings = [run.box for run in texts if heading_of(run.text) == measure][:_MOST_CAPTIONS]
    headed = {run for run in values if any(gap(box, run.box.centre) < _WITH_HEADING for box in headings)}
    scales = {}
    for figure, box in boxes.items():
        ranks = {run: (run not in headed, caption_distance(box, run)) for run in values}
        scales[figure] = [value for run in sorted(ranks, key=ranks.__getitem__) for value in values[run]]
    return scales
