"""The places in a figure where a plan's point may be, and which of them a line joins.

They are found from the ink alone: where strokes meet, where one ends, and where one bears an arrowhead or a
dot. No right answer is known here, so none can draw a point towards itself.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from planmaker.check.photo.pencil import box
from planmaker.check.photo.picture_file import Pixels
from planmaker.check.photo.strokes import InkedArea, PencilStroke, StudentPen, pen_of
from planmaker.frozen import frozen

SAME_PLACE_MM = 1.1
"""Two points that are closer make one blot."""
_ON_STROKE_MM, _ON_LINE_MM = 0.8, 1.2
"""How far a junction may be from its stroke, and a stroke from the line between two junctions."""
_SAMPLE_STEP_MM = 2.5
_FIRM = 0.8
"""A line of less than this share of the usual darkness is faint."""
_SHALLOWEST = math.sin(math.radians(9))
"""Lines that meet at a smaller angle do not show where."""
_MOST_JUNCTIONS = 160
_INKED_SHARE = 0.9
_HEAD_REACH_MM, _STEP_MM = 1.8, 0.1
"""How far to each side of a stroke an arrowhead is looked for, and how finely."""
_PLAIN_STEPS = 45
"""A stroke's plain width is the median over so many steps to each side."""
_HEAD_LENGTHS_MM, _HEAD_ASIDE_MM = (1.3, 7), 0.3
_HEAD_LEAN = 0.06
"""An arrowhead's ink lies this share of its length off its middle, which tells it from a dot."""
_HEAD_MIDDLE_MM = 2.2
"""From an arrowhead's tip back to its blot, which is no dot."""
_DOT_BLUR_MM, _DOT_SHARPNESS = 0.55, 0.28
"""The size of a dot; and how fast its darkness falls, beside that across a line."""
_CORNER, _TEE, _HEAD, _DOT, _END, _CROSSING = 1.0, 0.85, 0.75, 0.55, 0.5, 0.4
"""How strongly each kind of place suggests a point."""


class _Hint(NamedTuple):
    """A place where the ink suggests a point. Precision is a weight among those that lie together."""

    at: complex
    strength: float
    precision: float


@frozen(eq=False)
class PencilFigure:
    area: InkedArea
    pen: StudentPen
    points: Pixels
    """The junctions, in mm."""
    strengths: Pixels
    joined: Pixels
    """For each pair of junctions, whether a straight line of ink runs between them."""
    lines: Pixels
    """How many strokes pass through each junction."""
    samples: Pixels
    """Places at even steps along the strokes."""
    owners: Pixels
    """The stroke of each sample."""
    inks: Pixels
    """The length in mm that each sample stands for; less on a faint line, which may be rubbed out."""

    def has_lines(self, tails: Pixels, tips: Pixels, slack: float) -> Pixels:
        """For each of these lines, whether nearly all of it is within so many mm of the figure's ink."""
        along = tails[..., None] + (tips - tails)[..., None] * np.linspace(0.1, 0.9, 9)
        return np.asarray((self.area.to_ink(along) > slack).sum(axis=-1) <= 1)

    def explained(self, tails: Pixels, tips: Pixels) -> tuple[float, float]:
        """The share of the ink that these lines account for: of the figure, and of the strokes they touch."""
        spans = (tips - tails)[:, None]
        offsets = self.samples - tails[:, None]
        shares = np.clip((offsets * spans.conj()).real / np.maximum(np.abs(spans) ** 2, 1e-9), 0, 1)
        gaps = np.abs(offsets - shares * spans).min(axis=0, initial=np.inf)
        covered = float(self.inks[gaps < _ON_LINE_MM].sum())
        touched = np.bincount(self.owners, gaps < 2 * _ON_LINE_MM)[self.owners] > 0
        return covered / self.inks.sum(), covered / max(self.inks[touched].sum(), 1)


def pencil_figure(area: InkedArea, strokes: Sequence[PencilStroke]) -> PencilFigure:
    """The junctions of a group of strokes, and the lines between them."""
    starts, ends = np.array(strokes).T
    lengths = np.abs(ends - starts)
    alongs = (ends - starts) / lengths
    meetings = list(_meetings(starts, alongs, lengths))
    heads = [(tip, back) for stroke in strokes for tip, back in _arrowheads(area, stroke)]
    marks = [_Hint(tip, _HEAD, 0.02) for tip, _ in heads]
    for dot in _dots(area, starts, alongs, lengths):
        if all(abs(dot - tip - _HEAD_MIDDLE_MM * back) > SAME_PLACE_MM for tip, back in heads):
            marks.append(_Hint(dot, _DOT, 0.03))
    loose = [_Hint(end, _END, 0.05) for stroke in strokes for end in stroke]
    points, strengths = _merged(meetings, [*loose, *marks])
    local = (points[None, :] - starts[:, None]) * np.conj(alongs)[:, None]
    on = (np.abs(local.imag) < _ON_STROKE_MM) & (
        np.abs(local.real - lengths[:, None] / 2) < lengths[:, None] / 2 + SAME_PLACE_MM
    )
    joined = (on.T.astype(np.float32) @ on.astype(np.float32) > 0) | _inked_between(area, points)
    np.fill_diagonal(joined, False)
    pen, counts = pen_of(area, strokes), np.ceil(lengths / _SAMPLE_STEP_MM).astype(int)
    samples = np.concatenate([np.linspace(*stroke, n) for stroke, n in zip(strokes, counts, strict=True)])
    owners = np.repeat(np.arange(len(counts)), counts)
    pressures = np.bincount(owners, area.darkness_at(samples[None])[0]) / counts / pen.level
    inks = (lengths / counts * np.minimum(pressures / _FIRM, 1) ** 2)[owners]
    return PencilFigure(area, pen, points, strengths, joined, on.sum(axis=0), samples, owners, inks)


def _meetings(starts: Pixels, alongs: Pixels, lengths: Pixels) -> Iterator[_Hint]:
    """Yields a hint where two strokes cross or meet. Each is given by its start, unit vector and length."""
    first, second = np.triu_indices(len(starts), 1)
    sines = (np.conj(alongs[first]) * alongs[second]).imag
    steep = np.abs(sines) > _SHALLOWEST
    first, second, sines = first[steep], second[steep], sines[steep]
    between = np.conj(starts[second] - starts[first])
    on_first, on_second = (between * alongs[second]).imag / sines, (between * alongs[first]).imag / sines
    inside = np.array([np.minimum(on, lengths[n] - on) for on, n in ((on_first, first), (on_second, second))])
    for index in np.flatnonzero(inside.min(axis=0) > -SAME_PLACE_MM):
        ending = int((inside[:, index] < 1.5 * SAME_PLACE_MM).sum())
        shorter = min(lengths[first[index]], lengths[second[index]], 20) / 20
        at = starts[first[index]] + alongs[first[index]] * on_first[index]
        yield _Hint(at, (_CROSSING, _TEE, _CORNER)[ending], (sines[index] * shorter) ** 2)


def _dots(area: InkedArea, starts: Pixels, alongs: Pixels, lengths: Pixels) -> Pixels:
    """The places in mm of dots, small rings and ticks on the strokes: where darkness falls away all round."""
    blur = _DOT_BLUR_MM * area.pixels_per_mm
    rows, columns = (index + 2 for index in np.nonzero(area.distance[2:-2, 2:-2] < _DOT_BLUR_MM))
    _, laplacian, squared = area.derivatives(rows, columns, blur, 2)
    peaked = np.zeros(area.dark.shape, np.float32)
    peaked[rows, columns] = -(laplacian + np.abs(squared)) / 2
    across_line = np.percentile((np.abs(squared) - laplacian) / 2, 80)
    is_peak = (peaked >= cv2.dilate(peaked, box(4 * blur))) & (peaked > _DOT_SHARPNESS * across_line)
    rows, columns = np.nonzero(is_peak)
    dots = (columns + 1j * rows + area.corner) / area.pixels_per_mm
    local = (dots[:, None] - starts) * np.conj(alongs)
    on_stroke = (np.abs(local.imag) < SAME_PLACE_MM) & (np.abs(local.real - lengths / 2) < lengths / 2)
    return np.asarray(dots[on_stroke.any(axis=1)])


def _arrowheads(area: InkedArea, stroke: PencilStroke) -> Iterator[tuple[complex, complex]]:
    """Yields each arrowhead tip on a stroke, and the unit vector back. Its ink tapers on both sides."""
    along = (stroke.end - stroke.start) / stroke.length
    steps, aside = np.arange(0, stroke.length, 2 * _STEP_MM), np.arange(0, _HEAD_REACH_MM, _STEP_MM)
    middle = (stroke.start + along * steps)[:, None]
    left, right = (area.darkness_at(middle + side * along * aside) for side in (1j, -1j))
    level = 0.45 * np.median(np.maximum(left, right)[:, :3].max(axis=1))
    reach = np.array([np.where(side > level, aside, 0).max(axis=1) for side in (left, right)])
    # Vectors that are drawn over each other make a stroke wider in a part of its length.
    padded = np.pad(reach, ((0, 0), (_PLAIN_STEPS, _PLAIN_STEPS)), "reflect")
    extra = reach - np.median(sliding_window_view(padded, 2 * _PLAIN_STEPS + 1, axis=1), axis=2)
    # A head may sit a little aside, but ink on one side alone is a letter or another line.
    widths = np.minimum(extra.mean(axis=0), extra.min(axis=0) + _HEAD_ASIDE_MM)
    edges = np.flatnonzero(np.diff(np.r_[0, widths > _STEP_MM * 1.2, 0]))
    for first, last in edges.reshape(-1, 2):
        run, wide = steps[first:last], widths[first:last]
        if not _HEAD_LENGTHS_MM[0] < run[-1] - run[0] < _HEAD_LENGTHS_MM[1] or wide.max() < _HEAD_ASIDE_MM:
            continue
        lean = (np.average(run, weights=wide**3) - run.mean()) / (run[-1] - run[0])
        if abs(lean) > _HEAD_LEAN and extra[:, first:last].max(axis=1).min() > _STEP_MM * 1.5:
            tip = run[0] - _HEAD_ASIDE_MM if lean > 0 else run[-1] + _HEAD_ASIDE_MM
            yield stroke.start + along * tip, along if lean > 0 else -along


def _merged(meetings: Sequence[_Hint], others: Sequence[_Hint]) -> tuple[Pixels, Pixels]:
    """The junctions' places and strengths: one for hints that lie together, at their mean by precision."""
    places = sorted((*meetings, *others), key=lambda place: -place.precision)
    at, strength, precision = (np.array(column) for column in zip(*places, strict=True))
    free, found = np.ones(len(at), bool), []
    # A rough place may be further from the junction that it belongs to.
    reach = SAME_PLACE_MM * np.where(precision < 0.1, 1.35, 1)
    for index in range(len(at)):
        if free[index]:
            near = free & (np.abs(at - at[index]) < reach)
            free &= ~near
            support = min(1.0, strength[near].max() + 0.08 * (near.sum() - 1))
            found.append((np.average(at[near], weights=precision[near] ** 2), support))
    found.sort(key=lambda each: -each[1])
    points, strengths = zip(*found[:_MOST_JUNCTIONS], strict=True)
    return np.array(points), np.array(strengths)


def _inked_between(area: InkedArea, points: Pixels) -> Pixels:
    """A table of whether a line of ink runs between each two points.

    A long line may bow a little, by the hand or by the curl of the paper.
    """
    first, second = np.triu_indices(len(points), 1)
    shares, spans = np.linspace(0.03, 0.97, 30), (points[second] - points[first])[:, None]
    slack = 0.25 + 0.005 * np.abs(spans) * np.sin(math.pi * shares)
    on_ink = area.to_ink(points[first, None] + spans * shares) < slack
    inked = np.zeros((len(points), len(points)), bool)
    inked[first, second] = on_ink.mean(axis=1) >= _INKED_SHARE
    return inked | inked.T
