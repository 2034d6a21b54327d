"""The paths of points, in dash-dot lines."""

import cmath
from collections.abc import Iterator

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


def crank_pins(pose: PaperPose) -> list[str]:
    """The moving hinges of the first drive's link, if that turns on a fixed pivot; or its free end."""
    drive = pose.state.drives[0]
    hinges = pose.hinges_of(drive.link)
    pins = [name for name in hinges if name not in pose.pivots]
    if drive.slides or len(pins) == len(hinges):
        return []
    if pins or pose.riders(drive.link):
        return pins
    reach = {name: abs(pose.points[name] - pose.points[hinges[0]]) for name in pose.names((drive.link,))}
    return [name for name in [max(reach, key=reach.__getitem__)] if reach[name]]


def crank_pivot(pose: PaperPose) -> complex | None:
    """Where the first drive's link is hinged to the frame, if it is."""
    hinges = pose.hinges_of(pose.state.drives[0].link)
    return next((pose.points[name] for name in hinges if name in pose.pivots), None)


def crank_paths(solution: Solution, pose: PaperPose) -> Iterator[Circle | Arc]:
    """The circles of the crank's pins, or arcs if it does not go round."""
    drive, sweep = pose.state.drives[0], sweep_of(solution.linkage)
    centre = crank_pivot(pose) or 0j
    pins = crank_pins(pose)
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
    pivot, pins, paths = crank_pivot(pose), crank_pins(pose), sweep_of(solution.linkage).paths
    if pivot is None or not (pins and solution.linkage.travel.full):
        return []
    crank, found = max(abs(pose.points[pin] - pivot) for pin in pins), []
    for hinges in map(pose.hinges_of, pose.moving):
        for centre in (pose.points[name] for name in hinges if name in pose.pivots):
            for name in (each for each in hinges if each not in (*pose.pivots, *pins)):
                swing = np.ptp(np.unwrap(np.angle(paths[name] / pose.scale - centre)))
                found += [name] if 0 < abs(centre - pivot) < crank and swing > WIDEST_SWING else []
    return found


def traced_points(pose: PaperPose) -> list[str]:
    """The moving hinges, a crank's end, each slider's own point on a fixed guide, and the points of links
    that neither turn on a pivot nor slide."""
    floating = tuple(
        link
        for link in pose.moving
        if link not in pose.slides and not set(pose.hinges_of(link)).intersection(pose.pivots)
    )
    joints = [name for name in pose.names(pose.moving) if name in pose.hinges and name not in pose.pivots]
    joints += [pose.slides[slider].point for slider in pose.riders(FRAME)]
    return list(dict.fromkeys([*joints, *crank_pins(pose), *pose.names(floating)]))


def point_paths(solution: Solution, pose: PaperPose) -> Iterator[Polyline]:
    """The traced points' paths, except those that the crank's circle or a fixed guide's axis shows."""
    sweep = sweep_of(solution.linkage)
    shown = {*crank_pins(pose), *[pose.slides[slider].point for slider in pose.riders(FRAME)]}
    for name in traced_points(pose):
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
