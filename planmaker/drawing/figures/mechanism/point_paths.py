"""The paths of points, in dash-dot lines."""

import cmath
from collections.abc import Iterable, Iterator

import numpy as np

from planmaker.drawing.canvas.marks import Arc, Circle, Polyline, Tag
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.mechanism.motion_envelope import sweep_of
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.model import FRAME
from planmaker.motion.stroke import WIDEST_SWING
from planmaker.plans.solution import Solution

_SMALLEST_MM = 3.0  # a smaller path would be hidden by its own hinge


def crank_paths(solution: Solution, pose: PaperPose) -> Iterator[Circle | Arc]:
    """The circles of the crank's pins, or arcs if it does not go round."""
    drive, sweep = pose.state.drives[0], sweep_of(solution.linkage)
    centre, pins = pose.crank_pivot or 0j, pose.crank_pins
    if solution.linkage.travel.full:  # One circle drawn twice would fill the gaps between its own dashes.
        pins = list({round(abs(pose.points[name] - centre), 2): name for name in pins[::-1]}.values())
    for name in pins:
        radius, now = cmath.polar(pose.points[name] - centre)
        tag, lead = Tag(name, FRAME), now - drive.position
        if radius > _SMALLEST_MM and solution.linkage.travel.full:
            yield Circle(centre, radius, "axis", tag=tag)
        elif radius > _SMALLEST_MM and sweep.high > sweep.low:
            yield Arc(centre, radius, lead + sweep.low, lead + sweep.high, "axis", tag=tag)


def second_pins(solution: Solution, pose: PaperPose) -> list[str]:
    """The hinges that go round a pivot inside the crank's circle, as on a rotating slot or a drag link."""
    pivot, pins, paths = pose.crank_pivot, pose.crank_pins, sweep_of(solution.linkage).paths
    if pivot is None or not (pins and solution.linkage.travel.full):
        return []
    found = []
    for link in pose.moving:
        if (centre := pose.pivot_of(link)) is not None and 0 < abs(centre - pivot) < abs(pose.crank):
            for name in (each for each in pose.hinges_of(link) if each not in (*pose.pivots, *pins)):
                swing = np.ptp(np.unwrap(np.angle(paths[name] / pose.scale - centre)))
                found += [name] if swing > WIDEST_SWING else []
    return found


def traced_points(pose: PaperPose) -> list[str]:
    """The moving hinges, a crank's end, each slider's own point on a fixed guide, and the points of links
    that neither turn on a pivot nor slide."""
    floating = tuple(link for link in pose.moving if link not in pose.slides and pose.pivot_of(link) is None)
    joints = [name for name in pose.names(pose.moving) if name in pose.hinges and name not in pose.pivots]
    joints += [pose.slides[slider].point for slider in pose.riders(FRAME)]
    return list(dict.fromkeys([*joints, *pose.crank_pins, *pose.names(floating)]))


def point_paths(solution: Solution, pose: PaperPose, names: Iterable[str]) -> Iterator[Polyline]:
    """Some points' paths, except those that the crank's circle or a fixed guide's axis shows."""
    sweep = sweep_of(solution.linkage)
    shown = {*pose.crank_pins, *[pose.slides[slider].point for slider in pose.riders(FRAME)]}
    for name in names:
        points = sweep.paths[name] / pose.scale
        if name in shown or np.abs(points - points[0]).max() < _SMALLEST_MM:
            continue
        tag, steps = Tag(name, FRAME), np.diff(points)
        whole = Polyline(
            tuple((points[:-1] if sweep.closed else points).tolist()), "axis", sweep.closed, tag=tag
        )
        # A path that is run there and back is drawn one way, or its dashes would fill each other's gaps.
        turns = np.flatnonzero((steps * np.roll(steps, 1).conj()).real < 0)
        ways = [np.roll(points[:-1], -turn) for turn in turns[:4]] if sweep.closed else []
        halves = [way[: int(np.abs(way - way[0]).argmax()) + 1] for way in ways]
        lines = [Polyline(tuple(half.tolist()), "axis", tag=tag) for half in halves if len(half) > 1]
        yield next(
            (
                line
                for line in lines
                if OccupiedSpace([line]).crowding(points, SYMBOLS.retraced).min() > SYMBOLS.coincident
            ),
            whole,
        )
