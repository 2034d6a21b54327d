"""The frames of an animation: the mechanism and its two plans, side by side, through one cycle.

Each of the three keeps one scale and one origin, chosen from all the frames, so that only what moves moves.
The plans show their vectors and points; the vectors' names would not be read in motion.
"""

import math
from collections.abc import Sequence

import numpy as np

from planmaker.drawing.canvas.figure import Figure, merged
from planmaker.drawing.canvas.marks import Pen, Tag
from planmaker.drawing.canvas.scale_factors import least
from planmaker.drawing.canvas.sketch import SAME_PLACE_MM, Sketch, dot_mark
from planmaker.drawing.canvas.style import HEADING_MM, Style
from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.drawing.figures.diagrams.graph_axes import round_step
from planmaker.drawing.figures.mechanism.mechanism_plan import bare_figure
from planmaker.drawing.layout.panels import span
from planmaker.drawing.settings.plans import PLANS
from planmaker.drawing.text.paragraphs import lettered
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.model import FRAME
from planmaker.motion.state import State
from planmaker.plans.construction import construct
from planmaker.plans.solution import Progress, Solution
from planmaker.plans.steps import Arrow, Plan, Similarity, SpecialPoint
from planmaker.plans.symbols import POLE, Node, Spot
from planmaker.wording import Phrase, Span, decimals, number, phrase

_ROOM_MM = 115 + 125j  # for each of the three figures, so that they fill a screen side by side
_GAP_MM = 6.0  # between them
_BAR_MM = 12.0  # the shortest scale bar


@frozen
class Animation:
    still: Figure
    """What every frame has: the headings and scale bars."""
    frames: tuple[Figure, ...]
    box: Box


def animation_states(solution: Solution, count: int) -> list[State]:
    """The frames' states: even steps until the motion repeats, or there and back at a reversed rate."""
    linkage, cycle = solution.linkage, cycle_of(solution)
    shares, length = np.arange(count) / count, linkage.path.period or cycle.length
    (rate, gain), *others = linkage.rates
    legs = (
        [(shares, 1)]
        if cycle.closed
        else [(2 * shares[shares < 0.5], 1), (2 - 2 * shares[shares >= 0.5], -1)]
    )
    states = []
    for along, way in legs:
        rates = None if way > 0 else [(-rate, gain), *others]
        motion = linkage.motion(cycle.positions(along * length), rates)
        states += [motion.at(index) for index in range(len(along))]
    return states


def animation(style: Style, solution: Solution, count: int, progress: Progress | None = None) -> Animation:
    """`count` frames of the mechanism beside its velocity and acceleration plans, at constant scales."""
    states = animation_states(solution, count)
    built = [construct(solution.mechanism, solution.structure, state, None) for state in states]
    plans = [[each.velocity for each in built], [each.acceleration for each in built]]
    places = [[point.position for state in states for point in state.points.values()]]
    places += [[at for plan in kind for at in _shown(plan).values()] for kind in plans]
    scales = [least(size, _ROOM_MM) if abs(size) > 1e-12 else 1.0 for size in map(span, places)]
    columns: list[list[Figure]] = [[], [], []]
    for index, state in enumerate(states):
        columns[0].append(bare_figure(style, solution, state, scales[0], numbered=False))
        for column, kind, scale in zip(columns[1:], plans, scales[1:], strict=True):
            column.append(_plan(style, kind[index], scale))
        if progress:
            progress(index + 1, count)
    return _arranged(style, columns, scales, [_where(style, state) for state in states])


def _arranged(
    style: Style, columns: Sequence[Sequence[Figure]], scales: Sequence[float], captions: Sequence[Phrase]
) -> Animation:
    """The animation with its three figures side by side under their headings, and each frame's caption."""
    boxes = [Box.around(corner for figure in column for corner in figure.box.corners) for column in columns]
    height = max(box.height for box in boxes)
    headings, shifts, left = [], [], 0.0
    for name, box, scale in zip(("length", "velocity", "acceleration"), boxes, scales, strict=True):
        words = style.say("sheets.mechanism" if name == "length" else f"sheets.{name}")
        title = lettered(style, words, PLANS.title_at, HEADING_MM, "centre")
        heading = merged([title, _scale_bar(style, name, scale)])
        width = max(box.width, heading.box.width)
        headings.append(heading.moved(left + width / 2))
        shifts.append(complex(left + width / 2, -height / 2) - box.centre)
        left += width + _GAP_MM
    foot = complex(headings[0].box.centre.real - 10, -height - 6)
    frames = [
        merged(
            [
                *(figure.moved(by) for figure, by in zip(row, shifts, strict=True)),
                lettered(style, words, foot),
            ]
        )
        for *row, words in zip(*columns, captions, strict=True)
    ]
    still = merged(headings)
    corners = [corner for figure in (still, *frames) for corner in figure.box.corners]
    return Animation(still, tuple(frames), Box.around(corners).grown(4))


def _scale_bar(style: Style, measure: str, scale: float) -> Figure:
    """A bar with its value. It replaces the scale factor, since a screen has no millimetres."""
    sketch, value = Sketch(style, measure), round_step(_BAR_MM * scale)
    sketch.line(-value / scale, 0j, "main")
    for end in (-value / scale, 0j):
        sketch.line(end - 1j, end + 1j)
    sketch.write(phrase(number(value, style.language), " ", style.say(f"units.{measure}")), PLANS.bar_text_at)
    bar = sketch.finish()
    return bar.moved(PLANS.bar_at - bar.box.centre)


def _where(style: Style, state: State) -> Phrase:
    """A frame's caption: the first drive's angle or travel."""
    drive = state.drives[0]
    link = style.speller.link(drive.link)
    if drive.slides:
        travel = decimals(drive.position, style.language, 3)
        return phrase(Span("s", link), f" = {travel} ", style.say("units.length"))
    return phrase(Span("φ", link), f" = {round(math.degrees(drive.position)) % 360}°")


def _shown(plan: Plan) -> dict[Node, complex]:
    """The points of a plan that a frame shows, in SI units: the pole and the arrows' ends."""
    return {node: plan.nodes[node] for arrow in _own_arrows(plan) for node in (arrow.tail, arrow.tip)} | {
        POLE: 0j
    }


def _plan(style: Style, plan: Plan, scale: float) -> Figure:
    """The figure of a plan in one frame: arrows and lettered points only."""
    sketch = Sketch(style, plan.kind)
    nodes = {node: at / scale for node, at in _shown(plan).items()}
    for arrow in _own_arrows(plan):
        pen: Pen = "main" if arrow.role == "absolute" else "thin"
        if abs(nodes[arrow.tip] - nodes[arrow.tail]) > SAME_PLACE_MM:
            sketch.arrow(nodes[arrow.tail], nodes[arrow.tip], pen, Tag(arrow.symbol.name))
    for step in plan.steps:
        if isinstance(step, Similarity) and step.found.node in nodes:
            for corner in (step.first, step.second):
                if corner.node in nodes:
                    sketch.line(nodes[corner.node], nodes[step.found.node])
    fixed = {plan.images.get(Spot(name)) for name in style.mechanism.links[FRAME].points} - {POLE}
    for node, at in nodes.items():
        sketch.add(dot_mark(at, tag=Tag(node.name)))
        if node.role != "bend" and node not in fixed:
            sketch.label_point(phrase(style.speller.node(node, plan.kind)), at, toward=at)
    return sketch.finish()


def _own_arrows(plan: Plan) -> list[Arrow]:
    """The plan's arrows without those of Assur's points, which run off to infinity during a turn."""
    special = {step.name for step in plan.steps if isinstance(step, SpecialPoint)}
    return [arrow for arrow in plan.arrows if not any(spot.point in special for spot in arrow.symbol.spots)]
