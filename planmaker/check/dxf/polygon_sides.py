"""Force polygons on a drawing, and the side that each force's label names. Lengths are in heights of a label.

A polygon is a set of joined lines with forces' names along them, told from a loaded group or a lever by
its caption and by its closed outline. The letters at its vertices play no part. Sides often overlap, so a
label near several takes the one that agrees with the right force, if there is one; else the nearest.
A wrong side cannot hide behind a right one: an arrow that is left over, and is no right force, is reported.
"""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from itertools import combinations, islice
from statistics import median

from planmaker.check.drawn_work import DrawnPolygon, ForceNames, PolygonSides
from planmaker.check.dxf.captions import CAPTION_REACH, Factors, paired, stated_scales
from planmaker.check.dxf.ink import Ink, Segment
from planmaker.check.dxf.label_meanings import heading_of, position_in
from planmaker.check.dxf.line_graph import DOT, REACH, SNAP, LineGraph, contact, distance, gap
from planmaker.check.dxf.text_runs import TextRun
from planmaker.frozen import frozen
from planmaker.geometry import Box, cross, unit
from planmaker.reading.syntax.spelling import plain_signs

_PARALLEL = 0.06
"""The sine of the largest angle between a side and the force that it agrees with."""
_SAME_SHARE, _SAME_LENGTH = 0.02, 0.15
"""A side agrees with a force if their lengths differ by less than this share plus this length."""
_SHORTEST = 0.6
"""A force that would be shorter may be named without being drawn."""
_OFF_MIDDLE = 0.1
"""What a label's distance from the middle of a side adds to its distance from the side."""
_STRAY_SHARE = 0.05
"""An arrow that is further than this share from every right force must be accounted for."""
_MOST_TIPS, _MOST_SCALES, _LONGEST_LABEL = 6, 200, 60
"""Limits on the work: arrowheads on one line, scales that are tried, and signs in a label."""


@frozen(eq=False)
class _ForceLabel:
    name: str
    run: TextRun
    with_value: bool
    """Such as `R12 = 640 Н`, which may be a note under the figure."""
    sides: Sequence[Segment]
    """Those near it, the nearest first."""


@dataclass(eq=False)
class _Outline:
    """Joined lines that may be a polygon."""

    lines: Sequence[Segment]
    labels: list[_ForceLabel] = field(default_factory=list)

    @property
    def box(self) -> Box:
        return Box.around(end for line in self.lines for end in line)


def force_names(text: str, is_force: Callable[[str], bool]) -> list[str]:
    """The forces named in a label such as `R12^n`, `G2 (ab), G3` or `R34 ≈ -R43`; not points."""
    words = re.split(r"[=≈;]|,(?!\d)|\([a-z]\w+\)", plain_signs(text)) if len(text) < _LONGEST_LABEL else []
    names = (word.strip(" -") for word in words)
    return [name for name in names if name[:1].isupper() and is_force(name)]


def polygons_in(
    graph: LineGraph,
    ink: Ink,
    named: Mapping[TextRun, Sequence[str]],
    factors: Factors,
    unit_mm: float,
) -> tuple[list[DrawnPolygon], int]:
    """The polygons, and how many more headings of polygons there are. `named` has the forces' labels."""
    outlines = [outline for outline in _outlines(graph, named) if len(outline.labels) > 1]
    boxes = {outline: outline.box for outline in outlines if _closed_share(graph, outline) >= 0.5}
    titles = [run for run in ink.runs if heading_of(run.text)]
    # The sheet's frame is closed too, and working that is written close to it names forces.
    boxes = {each: box for each, box in boxes.items() if sum(box.holds(t.box.centre) for t in titles) < 2}
    own = [run for run in titles if heading_of(run.text) == "force"]
    rings = [(centre, radius) for centre, radius in ink.circles if radius > DOT]
    graph.lines.spend(len(rings) * len(boxes))
    details = {outline for outline in boxes if any(_is_within(outline, *ring) for ring in rings)}
    # Several equations may stand between a polygon and its heading, and its enlarged detail may be nearer.
    whole = {outline: box for outline, box in boxes.items() if outline not in details}
    headings = paired(whole, own, 4 * CAPTION_REACH)
    scaled = paired(boxes, [run for run in factors if any(f.measure == "force" for f in factors[run])])
    for outline, box in list(boxes.items()):
        over = [run for run in titles if run.box.centre.imag > box.centre.imag]
        title = paired({outline: box}, over).get(outline)
        is_other = title is not None and title not in own
        if is_other or not (outline in headings or outline in scaled or _is_chain(outline)):
            del boxes[outline]
    scales, polygons = stated_scales(boxes, "force", factors, titles), []
    for outline in boxes:
        read = partial(_read, graph, outline, outline in details, unit_mm)
        position = position_in(headings[outline].text) if outline in headings else ""
        polygons.append(DrawnPolygon(read, scales[outline], position))
    return polygons, max(len(own) - len(polygons), 0)


def _is_within(outline: _Outline, centre: complex, radius: float) -> bool:
    """Whether all the lines of an outline lie inside a circle."""
    return all(abs(end - centre) < radius + SNAP for line in outline.lines for end in line)


def _outlines(graph: LineGraph, named: Mapping[TextRun, Sequence[str]]) -> list[_Outline]:
    """The sets of joined lines that bear forces' labels; a label goes to that of its nearest likely side."""
    lines, outline_of = graph.lines, dict[int, _Outline]()
    for run, names in named.items():
        near = _lines_near(graph, run)
        if not near:
            continue
        if near[0] not in outline_of:
            joined = _joined_to(graph, near[0])
            outline_of |= dict.fromkeys(joined, _Outline([lines.all[index] for index in joined]))
        outline = outline_of[near[0]]
        sides = [lines.all[index] for index in near if outline_of.get(index) is outline]
        with_value = bool(re.search(r"[=≈]\s*\d", run.text))
        outline.labels += [_ForceLabel(name, run, with_value, sides) for name in names]
    return list(dict.fromkeys(outline_of.values()))


def _lines_near(graph: LineGraph, run: TextRun) -> list[int]:
    """The indices of the lines a label may name, nearest first. The arrow over its own letter is not one."""
    lines, target = graph.lines, graph.leader_targets.get(run)
    box = run.box if target is None else Box(target, target)
    costs = {}
    for index in lines.within(box.grown(REACH)):
        ends = lines.all[index]
        away = min(distance(at, ends) for at in (box.centre, *box.corners))
        touching = [len(lines.through(end)) > 1 for end in ends]
        is_side = all(touching) or (any(touching) and _has_arrowhead(graph, ends))
        if is_side and away < REACH and not (target is None and all(gap(box, end) < 0.7 for end in ends)):
            off_middle = abs((ends[0] + ends[1]) / 2 - box.centre) if target is None else 0
            costs[index] = distance(box.centre, ends) + _OFF_MIDDLE * off_middle
    return sorted(costs, key=costs.__getitem__)


def _has_arrowhead(graph: LineGraph, side: Segment) -> bool:
    """Whether an arrow's tip lies at either end of a line."""
    return any(graph.tips.through(end) for end in side)


def _joined_to(graph: LineGraph, first: int) -> list[int]:
    """The indices of all the lines that can be reached from one, end to end or end to middle."""
    lines, found = graph.lines, [first]
    seen = {first}
    for index in found:
        own = lines.all[index]
        for other in set(lines.within(Box.around(own).grown(SNAP))) - seen:
            lines.spend(6)
            if contact(own, lines.all[other]) in ("corner", "tee"):
                seen.add(other)
                found.append(other)
    return found


def _closed_share(graph: LineGraph, outline: _Outline) -> float:
    """The share of the labelled lines that have no free end. Forces on a loaded group have one."""
    nearest = [label.sides[0] for label in outline.labels]
    return sum(all(len(graph.lines.leaving(end)) > 1 for end in side) for side in nearest) / len(nearest)


def _is_chain(outline: _Outline) -> bool:
    """Whether three or more labelled lines each meet another of them at both ends."""
    sides = {side for label in outline.labels for side in label.sides[:2]}
    ends = [end for side in sides for end in side]
    nearest = {label.sides[0] for label in outline.labels}
    meetings = (sum(abs(end - other) < SNAP for other in ends) for side in nearest for end in side)
    return len(nearest) > 2 and all(count > 1 for count in meetings)


def _stops(graph: LineGraph, side: Segment) -> list[complex]:
    """A line's ends and the arrowheads on it, in order: forces in one line may be drawn as one."""
    tips = (graph.tips.all[index][0] for index in graph.tips.within(Box.around(side).grown(SNAP)))
    inner = (tip for tip in tips if distance(tip, side) < SNAP < min(abs(tip - end) for end in side))
    return sorted([*side, *islice(inner, _MOST_TIPS)], key=lambda stop: abs(stop - side[0]))


def _agrees(side: complex, force: complex, share: float = _SAME_SHARE) -> bool:
    """Whether a side is a force, either way round. The force is in the side's units."""
    return min(abs(side - force), abs(side + force)) < share * abs(force) + _SAME_LENGTH


def _is_along(side: Segment, force: complex | None) -> bool:
    """Whether a side is parallel to a force."""
    return bool(force and abs(cross(unit(force), unit(side[1] - side[0]))) < _PARALLEL)


def _read(
    graph: LineGraph, outline: _Outline, enlarged: bool, unit_mm: float, right: ForceNames
) -> PolygonSides:
    """The lengths of a polygon's named sides; in a detail, which cuts long sides, those that agree."""
    forces = {label: right.vector(label.name) for label in outline.labels}
    stops, scale = {side: _stops(graph, side) for side in outline.lines}, _likely_scale(forces)
    pieces = {side: [end - start for start, end in combinations(own, 2)] for side, own in stops.items()}
    arrows = [side for side in outline.lines if _has_arrowhead(graph, side)]
    known = [force / scale for force in right.vectors.values()] if scale and not enlarged else []
    strays = [side for side in arrows if known and not _is_made_of(stops[side], known)]
    lengths, unread, others = dict[str, float](), list[str](), list[_ForceLabel]()
    taken = defaultdict[Segment, dict[_ForceLabel, float]](dict)
    for label, force in forces.items():
        drawn = force / scale if force is not None and scale else None
        if drawn is not None and abs(drawn) < _SHORTEST:
            continue
        fits = {
            side: min((abs(abs(piece) - abs(drawn)), abs(piece)) for piece in own if _agrees(piece, drawn))
            for side, own in pieces.items()
            if drawn is not None and any(_agrees(piece, drawn) for piece in own)
        }
        if side := min((side for side in label.sides if side in fits), key=strays.__contains__, default=None):
            taken[side][label], lengths[label.name] = fits[side]
        elif label.with_value:
            continue
        elif enlarged or (fits and not any(s in strays and _is_along(s, force) for s in label.sides)):
            unread.append(label.name)
        else:
            others.append(label)
    agreeing = len(lengths)
    for label in sorted(others, key=lambda label: distance(label.run.box.centre, label.sides[0])):
        if side := next((s for s in label.sides if s not in taken and (s in arrows or not arrows)), None):
            taken[side][label], lengths[label.name] = 0.0, abs(side[1] - side[0])
            strays = [each for each in strays if each != side]
        else:
            unread.append(label.name)
    # Of several forces that have taken one side, the one that fits it worst may be a stray arrow along it.
    for side, misses in taken.items():
        label = max(misses, key=misses.__getitem__)
        along = (each for each in label.sides if each in strays and _is_along(each, forces[label]))
        twin = next((each for each in along if any(abs(a - b) < _SHORTEST for a in each for b in side)), None)
        if twin and twin != side and len(misses) > 1:
            lengths[label.name] = abs(twin[1] - twin[0])
            strays.remove(twin)
    left = [abs(end - start) * unit_mm for start, end in strays if abs(end - start) > REACH]
    lengths = {name: length * unit_mm for name, length in lengths.items()}
    unread, cut = ([], unread) if enlarged else (unread, [])
    return PolygonSides(lengths, agreeing, scale and scale / unit_mm, unread, left, cut)


def _is_made_of(stops: Sequence[complex], forces: Sequence[complex]) -> bool:
    """Whether a line, from stop to stop, is a chain of the right forces and of parts too short to judge."""
    reached = [stops[0]]
    for stop in stops[1:]:
        parts = [stop - start for start in reached]
        if any(abs(p) < _SHORTEST or any(_agrees(p, force, _STRAY_SHARE) for force in forces) for p in parts):
            reached.append(stop)
    return reached[-1] == stops[-1]


def _likely_scale(forces: Mapping[_ForceLabel, complex | None]) -> float | None:
    """The scale at which most of the labels have a side near them that agrees with their force."""
    options = [
        (label, force, side[1] - side[0])
        for label, force in forces.items()
        for side in label.sides
        if force and _is_along(side, force)
    ][:_MOST_SCALES]

    def agreeing(scale: float) -> dict[_ForceLabel, tuple[float, float]]:
        return {
            label: (abs(force / side), abs(side))
            for label, force, side in options
            if abs(force / scale) > _SHORTEST and _agrees(side, force / scale)
        }

    votes = [agreeing(abs(force / side)) for _, force, side in options]
    best = max(votes, key=lambda own: (len(own), sum(length for _, length in own.values())), default={})
    return median(scale for scale, _ in best.values()) if best else None
