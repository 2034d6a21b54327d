"""The dynamics on small paper: two sheets of A3, or four of A4.

The graphs that lead to the flywheel come first: M and A, then ΔT, J and the curve or graph of energy. The
table, the flywheel, ω and ε follow. A wide sheet holds two such parts side by side.
"""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

from planmaker.drawing.canvas.figure import Figure, merged, stacked
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.figures.dynamics.graph_scales import (
    GraphRooms,
    GraphScales,
    graph_scales,
    largeness,
    refitted,
)
from planmaker.drawing.figures.dynamics.sheet_columns import (
    BESIDE_MM,
    GAP_MM,
    LENGTHS_MM,
    MOST_DRAWINGS,
    SEGMENT_MM,
    WRITING_MM,
    axis_length,
    column,
    headed_flywheel,
    hung,
    value_table,
)
from planmaker.drawing.figures.dynamics.sheet_formulas import construction_lines, results_figure
from planmaker.drawing.figures.dynamics.wittenbauer_figure import BESIDE_CURVE_MM, projected_figure
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box
from planmaker.wording import Phrase

_WIDE_MM = 300.0  # a wider sheet holds two parts side by side
_POLE_ROOM_MM = 36.0, 55.0  # the least and the most that is kept for the pole distance
_POLE_SHARE = 0.3  # of the axis of φ, at least: a nearer pole would make M low
_CURVE_WRITING_MM = complex(BESIDE_CURVE_MM[-1j] + 35, 52)
"""Round ΔT, the curve and the turned J together: headings, scales, captions and gaps."""
_LEAST_CURVE_MM = 55.0  # the least room for Wittenbauer's curve, each way
_HEAD_GAP_MM = 2.5  # between the corner box and a heading under it, if there is room
_TABLE_SHARE = 0.3  # of the height over the title block, for a table in full lettering
_LEAST_WHEEL_MM = 65.0  # the results are lettered small if they would leave the flywheel less


class Parts(NamedTuple):
    """The graphs for small paper, in three figures that each fit a sheet."""

    graphs: DynamicsGraphs
    works: Figure
    energies: Figure
    speeds: Figure
    corner: Box
    """What Wittenbauer's construction leaves free within `energies`; empty for Mertsalov's."""


def _heights(room: FreeArea) -> tuple[float, float]:
    """The heights in mm for M and A, and for the graphs of energy: on a wide sheet, left and right."""
    wide = room.box.width >= _WIDE_MM
    return (room.box.height, room.clear.imag + room.headroom) if wide else (room.clear.imag, room.clear.imag)


def _rooms(room: FreeArea, mertsalov: bool, speeds: Box, length: float, energy_length: float) -> GraphRooms:
    """The room for each graph, with axes of these lengths under M and under ΔT."""
    width, wide, (left, right) = room.box.width, room.box.width >= _WIDE_MM, _heights(room)
    pole = min(width - (room.corner.real if wide else 0.0) - BESIDE_MM - length, _POLE_ROOM_MM[1])
    spare = width - energy_length - (SEGMENT_MM if mertsalov else _CURVE_WRITING_MM.real)
    if wide:
        spare -= BESIDE_MM + length + GAP_MM
        pole = min(pole, spare - (0.0 if mertsalov else _LEAST_CURVE_MM))
    under_works = wide and mertsalov
    if mertsalov:
        inertia = energy = right / (2 if under_works else 3) - WRITING_MM
    else:
        inertia, energy = spare - (pole if wide else 0.0), right - energy_length - _CURVE_WRITING_MM.imag
    return GraphRooms(
        length=length,
        energy_length=energy_length,
        speed_length=axis_length(speeds.width - BESIDE_MM) if wide else length,
        pole=pole,
        work_height=left - (3 if under_works else 2) * WRITING_MM,
        stacked=under_works,
        energy_height=energy,
        inertia_height=inertia,
        speed_height=speeds.height - 2 * WRITING_MM,
        in_a_row=wide and not mertsalov,
    )


def _choices(curves: CycleCurves, room: FreeArea, speeds: Box) -> list[GraphScales]:
    """The scales for several lengths of the axes: standard factors are far apart, so one may suit best."""
    mertsalov = curves.running.asked.method == "mertsalov"
    pairs = [(one, other) for one, other in product(LENGTHS_MM, repeat=2) if one >= other]
    every = [_rooms(room, mertsalov, speeds, *pair) for pair in pairs if pair[0] == pair[1] or not mertsalov]
    least = 0.0 if mertsalov else _LEAST_CURVE_MM
    fit = [
        each
        for each in every
        if each.pole >= max(_POLE_ROOM_MM[0], _POLE_SHARE * each.length)
        and min(each.energy_height, each.inertia_height) >= least
    ]
    # The shortest axis is only for where no other has room.
    tried = [each for each in fit if each.energy_length > LENGTHS_MM[0]] or fit or every[:1]
    return [graph_scales(curves, rooms) for rooms in tried]


def graph_parts(style: Style, curves: CycleCurves, room: FreeArea, speed_box: Box) -> Parts:
    """The graphs at the largest scales that fit. Those of ω and ε must fit their own box."""
    mertsalov, wide = curves.running.asked.method == "mertsalov", room.box.width >= _WIDE_MM
    left, right = _heights(room)
    choices = _choices(curves, room, speed_box)
    for _ in range(MOST_DRAWINGS):
        scales = max(choices, key=partial(largeness, curves))
        graphs, corner = DynamicsGraphs(style, curves, scales), Box(0j, 0j)
        energy = [graphs.energy()] if mertsalov else []
        works = column([graphs.moments(), graphs.works(), *(energy if scales.rooms.stacked else [])], left)
        if mertsalov:
            energies = column(
                [*([] if scales.rooms.stacked else energy), graphs.inertia(), graphs.mertsalov()], right
            )
        else:
            energies, inner = projected_figure(graphs, -1j)
            corner = Box(complex(energies.box.low.real, energies.box.high.imag - right), inner)
        speeds = column([graphs.omega(), graphs.epsilon()], speed_box.height)
        excess = {
            "work_height": works.box.height - left,
            "energy_height": energies.box.height - right,
            "inertia_height": energies.box.width + (works.box.width if wide else 0.0) - room.box.width,
            "speed_height": speeds.box.height - speed_box.height,
        }
        if not (smaller := refitted(curves, scales, excess)):
            break
        choices[choices.index(scales)] = smaller
    return Parts(graphs, works, energies, speeds, corner)


def small_sheets(style: Style, curves: CycleCurves, room: FreeArea) -> tuple[DynamicsGraphs, list[Figure]]:
    """The graphs, and each sheet as one figure in the sheet's coordinates."""
    box, clear = room.box, Box(room.box.high - room.clear, room.box.high)
    table, speed_box, wheel_box = _places(style, curves, room)
    graphs, works, energies, speeds, corner = graph_parts(style, curves, room, speed_box)
    formulas = construction_lines(graphs)
    for height in (LABEL_MM, SMALL_MM) if corner.width else ():
        text = paragraphs(style, formulas, corner.width - GAP_MM, height)
        if text.box.width <= corner.width and text.box.height <= corner.height:
            text = text.moved(corner.centre - text.box.centre - GAP_MM / 2)
            energies, formulas = merged([energies, text]), []
            break
    conclusion = _conclusion(graphs, formulas, wheel_box.high - wheel_box.low)
    conclusion = conclusion.moved(wheel_box.centre - conclusion.box.centre)
    if box.width < _WIDE_MM:
        sheets = hung(works, clear), hung(energies, clear), merged([table, conclusion]), hung(speeds, clear)
        return graphs, list(sheets)
    margin = (box.width - works.box.width - energies.box.width) / 3
    indent = min(margin, box.width - room.corner.real - works.box.width)
    works = works.moved(
        box.corners[3] + indent - 1j * min(_HEAD_GAP_MM, box.height - works.box.height) - works.box.corners[3]
    )
    rise = min(room.headroom, max(0.0, energies.box.height - clear.height))
    energies = energies.moved(box.high + complex(-margin, rise) - energies.box.high)
    return graphs, [merged([works, energies]), merged([table, hung(speeds, speed_box), conclusion])]


def _places(style: Style, curves: CycleCurves, room: FreeArea) -> tuple[Figure, Box, Box]:
    """The table of values in its place, the room for ω and ε, and that for the flywheel with the results.

    The table stands across the top. A long one is lettered small, and a very long one is left out.
    """
    box, clear = room.box, Box(room.box.high - room.clear, room.box.high)
    wide, block = box.width >= _WIDE_MM, box.high.real - (room.corner.real or box.width / 2)
    table = value_table(style, curves, box.width, LABEL_MM)
    if table.box.height > _TABLE_SHARE * clear.height:
        table = value_table(style, curves, box.width, SMALL_MM)
    table = hung(table, box)
    if table.box.height > 2 * _TABLE_SHARE * clear.height:
        table = Figure((), Box(box.high, box.high))
    elif table.box.low.real > box.low.real + room.corner_box_width:
        table = table.moved(1j * room.headroom)
    under = complex(box.high.real, table.box.low.imag - GAP_MM)
    if not wide:
        return table, clear, Box(clear.low, under)
    speeds = Box(box.low, complex(block, under.imag))
    return table, speeds, Box(complex(block + GAP_MM, clear.low.imag), under)


def _conclusion(graphs: DynamicsGraphs, formulas: Sequence[Phrase], room: complex) -> Figure:
    """The flywheel's sketch over some formulas and the results, in a room."""
    text = results_figure(graphs, formulas, room.real, LABEL_MM)
    if text.box.height + _LEAST_WHEEL_MM > room.imag:
        text = results_figure(graphs, formulas, room.real, SMALL_MM)
    return stacked([headed_flywheel(graphs, room - 1j * (text.box.height + GAP_MM)), text], GAP_MM)
