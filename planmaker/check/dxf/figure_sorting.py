"""Sorts a drawing's lettered points into figures, one for each pole, with the words that go with each.

A figure is all that can be reached from a pole along lines; where two figures touch, a line goes to the
pole that it is more closely tied to. The points of an enlarged detail are carried back into its ring.
"""

import heapq
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from planmaker.check.drawn_work import KINDS
from planmaker.check.dxf.captions import CAPTION_REACH, Factors, caption_distance, paired, stated_scales
from planmaker.check.dxf.factor_texts import WrittenFactor
from planmaker.check.dxf.ink import Ink
from planmaker.check.dxf.label_meanings import (
    Pole,
    Subject,
    heading_of,
    numbers_in,
    pole_of,
    position_in,
    vector_of,
)
from planmaker.check.dxf.line_graph import DOT, SNAP, Label, LineGraph, contact, distance, gap
from planmaker.check.dxf.text_runs import TextRun
from planmaker.geometry import Box
from planmaker.model import Notation

_STEPS = {"corner": 1, "tee": 2, "crossing": 5}
"""The cost of passing from one line to the next. Separate figures may cross, but seldom share a corner."""
_MOST_CIRCLES = 60


@dataclass(eq=False)
class FoundFigure:
    """A pole with the lettered points that are joined to it. Lengths are in heights of a label."""

    pole: complex
    sign: Pole
    points: list[tuple[str, complex]] = field(default_factory=list)
    choices: dict[str, Sequence[complex]] = field(default_factory=dict)
    """By name, all the places that its label stands close to."""
    box: Box = field(init=False)
    subject: Subject | None = None
    position: str = ""
    numbers: Sequence[str] = ()
    scales: Sequence[float | None] = ()


def figures_in(
    graph: LineGraph, ink: Ink, texts: Sequence[TextRun], stated: Factors, notation: Notation
) -> tuple[list[FoundFigure], list[Label]]:
    """The figures that have points besides the pole, and the labels that name no place."""
    choices = graph.anchors()
    anchors = {label: places[0] for label, places in choices.items()}
    lost = [label for label in graph.labels if label not in anchors]
    factors = dict(stated)
    _map_details_back(graph, ink, anchors, factors)
    figures = _poles(graph, anchors, notation)
    graph.lines.spend(len(figures) * (len(texts) + 1000) * 10)
    owners = _owners_of_lines(graph, figures)
    for figure in figures:
        ends = [end for index, owner in owners.items() if owner is figure for end in graph.lines.all[index]]
        figure.box = Box.around([figure.pole, *ends])
    for label, at in anchors.items():
        owned = [index for index in graph.lines.through(at, 2.0) if index in owners]
        if owned:
            figure = owners[min(owned, key=lambda index: distance(at, graph.lines.all[index]))]
            on_pole = label.pole and abs(at - figure.pole) < SNAP
            signs = [name for name in label.names if on_pole and pole_of(name, notation) == figure.sign]
            figure.points += [(name, at) for name in label.names if name not in signs]
            figure.choices |= dict.fromkeys(label.names, choices[label] if at == choices[label][0] else [])
    figures = [f for f in figures if any(abs(at - f.pole) > SNAP for _, at in f.points)]
    _read_subjects(figures, texts, ink.runs, factors)
    for kind in KINDS:
        boxes = {figure: figure.box for figure in figures if figure.subject == kind}
        for figure, scales in stated_scales(boxes, kind, factors, texts).items():
            figure.scales = scales
        _read_numbers([figure for figure in boxes if not figure.position], texts)
    return figures, lost


def _poles(graph: LineGraph, anchors: Mapping[Label, complex], notation: Notation) -> list[FoundFigure]:
    """An empty figure for each pole. A p that is joined to a pole with an index is the image of a point P."""
    names = ((at, name) for label, at in anchors.items() for name in label.names)
    signs = [(at, sign) for at, name in names if (sign := pole_of(name, notation))]
    figures: list[FoundFigure] = []
    signs.sort(key=lambda pair: (pair[1].kind is None, pair[1].capital, -len(graph.lines.leaving(pair[0]))))
    if signs and not signs[0][1].capital:
        # Among small poles, P3 is a force.
        signs = [(at, sign) for at, sign in signs if sign.kind or not (sign.capital and sign.position)]
    for at, sign in signs:
        rays = graph.lines.leaving(at).values()
        on_other = any(abs(end - figure.pole) < SNAP for figure in figures for end in (at, *rays))
        if not on_other:
            figures.append(FoundFigure(at, sign))
    return figures


def _owners_of_lines(graph: LineGraph, figures: Sequence[FoundFigure]) -> dict[int, FoundFigure]:
    """For each line that is connected to a pole, the figure of the pole that it is most firmly joined to."""
    lines = graph.lines
    owners: dict[int, FoundFigure] = {}
    queue = sorted((0, n, index) for n, figure in enumerate(figures) for index in lines.through(figure.pole))
    while queue:
        cost, number, index = heapq.heappop(queue)
        if index in owners:
            continue
        owners[index], own = figures[number], lines.all[index]
        for other in lines.within(Box.around(own).grown(SNAP)):
            if other not in owners and (how := contact(own, lines.all[other])):
                heapq.heappush(queue, (cost + _STEPS[how], number, other))
            lines.spend(6)
    return owners


def _map_details_back(
    graph: LineGraph, ink: Ink, anchors: dict[Label, complex], factors: dict[TextRun, Sequence[WrittenFactor]]
) -> None:
    """Move the labels of each enlarged detail onto the plan, and drop the detail's own scale factor.

    A circle is a detail of a smaller one if its lettered points, scaled down, fall on points in that.
    """
    circles = sorted({circle for circle in ink.circles if circle[1] > DOT}, key=lambda circle: -circle[1])
    for centre, radius in circles[:_MOST_CIRCLES]:
        inside = {label: at - centre for label, at in anchors.items() if abs(at - centre) < radius}
        if len(inside) < 2:
            continue
        box = Box(centre, centre).grown(radius)
        graph.lines.spend(5 * len(factors))
        values = {run: own[0].values[0] for run, own in factors.items() if own[0].values}
        caption = min(values, key=lambda run: caption_distance(box, run), default=None)
        stated = values[caption] if caption and caption_distance(box, caption) < CAPTION_REACH else 0.0
        best: dict[Label, complex] = {}
        score = max(len(inside) / 2, 1.5)
        for ring, size in circles[:_MOST_CIRCLES]:
            if size > radius / 1.4 or abs(ring - centre) < radius:
                continue
            graph.lines.spend(len(factors))
            spots = [at for at, _ in graph.places(Box(ring, ring), size)]
            for share in sorted({size / radius, *(stated / value for value in values.values())}):
                if not 0.05 * size < share * radius < 1.01 * size:
                    continue
                moved = {label: ring + share * offset for label, offset in inside.items()}
                graph.lines.spend(len(moved) * len(spots))
                slack = share * SNAP + 1e-4
                hits = sum(any(abs(at - spot) < slack for spot in spots) for at in moved.values())
                if hits > score:
                    best, score = moved, hits
        anchors.update(best)
        if best and caption and stated:
            del factors[caption]


def _read_numbers(figures: Sequence[FoundFigure], texts: Sequence[TextRun]) -> None:
    """Sets each figure's `numbers` and `position` from the bare numbers that stand near it.

    Bare numbers may be anything, so they name positions only where each plan of a series has one.
    """
    runs = [run for run in texts if numbers_in(run.text)]
    near = {f: [run for run in runs if caption_distance(f.box, run) < CAPTION_REACH] for f in figures}
    candidates = list(dict.fromkeys(run for each in near.values() for run in each))
    own = paired({figure: figure.box for figure in figures}, candidates)
    numbered = len({run.text for run in own.values()}) == len(figures) > 1
    for figure in figures:
        figure.numbers = [number for run in near[figure] for number in numbers_in(run.text)]
        figure.position = numbers_in(own[figure].text)[0] if numbered else ""


def _read_subjects(
    figures: Sequence[FoundFigure], texts: Sequence[TextRun], everything: Sequence[TextRun], stated: Factors
) -> None:
    """Sets each figure's position and kind: by its pole, else its heading or scale, else its labels."""
    boxes = {figure: figure.box for figure in figures}
    headings = paired(boxes, [run for run in texts if heading_of(run.text)], 2 * CAPTION_REACH)
    factors = paired(boxes, list(stated))
    positions = paired(boxes, [run for run in texts if position_in(run.text) and _of_a_plan(run)])
    for figure in figures:
        near = figure in headings and caption_distance(figure.box, headings[figure]) < CAPTION_REACH
        heading = heading_of(headings[figure].text) if near else None
        measure = stated[factors[figure]][0].measure if figure in factors else None
        labels = Counter(vector_of(run.text) for run in everything if gap(figure.box, run.box.centre) < 2)
        bends = any(name[0] == "n" and name[1:] for name, _ in figure.points)
        lower = any(name[0].islower() for name, _ in figure.points)
        if heading in ("force", "other") or (labels["other"] > 1 and not heading):
            figure.subject = "other"
        elif figure.sign.kind:
            figure.subject = figure.sign.kind
        elif figure.sign.capital and not heading and (labels["other"] or not lower):
            figure.subject = "other"
        elif heading:
            figure.subject = heading
        elif bends or labels["acceleration"] != labels["velocity"]:
            figure.subject = "velocity" if labels["velocity"] > labels["acceleration"] else "acceleration"
        else:
            figure.subject = (
                "other" if measure == "force" else "acceleration" if measure == "acceleration" else "velocity"
            )
        figure.position = position_in(positions[figure].text) if figure in positions else figure.sign.position


def _of_a_plan(run: TextRun) -> bool:
    """Whether a text that names a position may be a plan's caption."""
    return heading_of(run.text) is not None or len(run.text) < 20
