"""The dynamics on one sheet of A1 or A2.

It has three columns: M, A and ΔT; the table, J and the curve or graph of energy; ω, ε and the flywheel.
"""

from dataclasses import replace

from planmaker.drawing.canvas.figure import NOTHING, Figure, merged, stacked
from planmaker.drawing.canvas.style import HEADING_MM, LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.dynamics.cycle_curves import CycleCurves
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.figures.dynamics.graph_scales import GraphRooms, graph_scales, refitted
from planmaker.drawing.figures.dynamics.sheet_columns import (
    BESIDE_MM,
    GAP_MM,
    MOST_DRAWINGS,
    SEGMENT_MM,
    WRITING_MM,
    axis_length,
    centred,
    column,
    headed_flywheel,
    hung,
    value_table,
)
from planmaker.drawing.figures.dynamics.sheet_formulas import construction_lines, results_figure
from planmaker.drawing.figures.dynamics.wittenbauer_figure import BESIDE_CURVE_MM, projected_figure
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.geometry import Box

_LENGTH_SHARE = 0.3  # of the sheet's width, for the axis of φ
_POLE_SHARE = 0.12  # of the sheet's width, at most
_LEAST_POLE_ROOM_MM = 40.0
_POLE_PLAY_MM = 0.1
_USUAL_TABLE_MM = 115.0  # the height of a table in two parts
_POLE_NAME_MM = 6.0
_CURVE_SHARE = 0.18  # of the sheet's height: the table gives way if it would leave the curve of energy less
_PROJECTION_MM = 31.0  # between the curve and the turned J, and under the curve
_SIDE_HEADING = 11.0  # in its own heights: to the right of the curve, for its heading
_CAPTION_MM = 20.0  # to the right of the graph of J
_LARGE_LETTERING_MM = 7.0, 5.0
_CONCLUSION_SHARE = 0.28  # of the sheet's width
_WHEEL_SHARE = 0.31  # of the third column's height, at most

Excess = dict[str, float]
"""By how many mm the figures pass each room of `GraphRooms`."""


def large_sheet(style: Style, curves: CycleCurves, room: FreeArea) -> tuple[DynamicsGraphs, list[Figure]]:
    """The graphs, and the sheet as one figure in its own coordinates."""
    mertsalov = curves.running.asked.method == "mertsalov"
    table, rooms = _tabled(style, curves, room, _rooms(room, mertsalov))
    graphs = DynamicsGraphs(style, curves, graph_scales(curves, rooms), _lettering(room))
    height = room.clear.imag - _conclusion(graphs, room).box.height - 2 * GAP_MM
    scales = graph_scales(curves, rooms._replace(speed_height=height - 2 * _writing(room)))
    columns = _mertsalov_columns if mertsalov else _wittenbauer_columns
    for _ in range(MOST_DRAWINGS):
        graphs = replace(graphs, scales=scales)
        speeds, conclusion = column([graphs.omega(), graphs.epsilon()], height), _conclusion(graphs, room)
        speeds = speeds.moved(room.box.high - speeds.box.high)
        others, excess = columns(graphs, room, table, speeds.box)
        excess["speed_height"] = speeds.box.height + conclusion.box.height + GAP_MM - room.clear.imag
        if not (smaller := refitted(curves, scales, excess)):
            break
        scales = smaller
    inset = complex((_conclusion_width(room) + conclusion.box.width) / 2, room.clear.imag - GAP_MM / 2)
    return graphs, [merged([others, speeds, conclusion.moved(room.box.high - inset - conclusion.box.low)])]


def _lettering(room: FreeArea) -> tuple[float, float]:
    """The heights of headings and of writing: a size up on A1."""
    return _LARGE_LETTERING_MM if room.largest else (HEADING_MM, LABEL_MM)


def _writing(room: FreeArea) -> float:
    """The height in mm of all that is written over and under one graph."""
    return WRITING_MM + 2 * (sum(_lettering(room)) - HEADING_MM - LABEL_MM)


def _conclusion_width(room: FreeArea) -> float:
    """The width in mm of the flywheel's sketch and the results: at least that of the title block."""
    return max(room.corner.real, _CONCLUSION_SHARE * room.box.width)


def _rooms(room: FreeArea, mertsalov: bool) -> GraphRooms:
    """The room for each graph, if there were no table. That of ω and ε is settled later."""
    width, height, block = room.box.width, room.box.height, _conclusion_width(room)
    pole, work_height = _POLE_SHARE * width, height - 3 * _writing(room)
    if mertsalov:
        width -= 2 * BESIDE_MM + SEGMENT_MM + 2 * GAP_MM
        axes, third = width - _LEAST_POLE_ROOM_MM, block - BESIDE_MM
        length = axis_length(min(axes / 3, (axes - third) / 2))
        pole = min(pole, width - 2 * length - max(length, third))
        energy = inertia = height / 2 - _writing(room)
    else:
        length = axis_length(_LENGTH_SHARE * width)
        third = max(length + BESIDE_MM + _CAPTION_MM, block + _SIDE_HEADING * _lettering(room)[0])
        inertia = width - (_POLE_NAME_MM + pole + length + BESIDE_CURVE_MM[1j]) - third
        energy = height + room.headroom - length - _PROJECTION_MM - _writing(room)
    return GraphRooms(length, length, length, pole, work_height, True, energy, inertia, height, not mertsalov)


def _tabled(
    style: Style, curves: CycleCurves, room: FreeArea, rooms: GraphRooms
) -> tuple[Figure, GraphRooms]:
    """The table of values, which stands over J, and the rooms that it leaves.

    One that would squeeze the curve of energy takes room from the pole, is lettered small, or is left out.
    """
    shared = room.box.width - 2 * (rooms.length + BESIDE_MM + GAP_MM)  # by the pole and the table
    likely = graph_scales(curves, rooms._replace(energy_height=rooms.energy_height - _USUAL_TABLE_MM))
    for height, pole in ((LABEL_MM, likely.pole), (LABEL_MM, _LEAST_POLE_ROOM_MM), (SMALL_MM, likely.pole)):
        width = shared - pole if rooms.in_a_row else rooms.length + SEGMENT_MM
        table = value_table(style, curves, width, height, heading=_lettering(room)[0])
        left = rooms.energy_height - (table.box.height + GAP_MM) / (1 if rooms.in_a_row else 2)
        if left < _CURVE_SHARE * room.box.height:
            continue
        if not rooms.in_a_row:
            return table, rooms._replace(energy_height=left, inertia_height=left)
        pole = min(rooms.pole, shared - table.box.width + _POLE_PLAY_MM)
        return table, rooms._replace(
            pole=pole, energy_height=left, inertia_height=rooms.inertia_height + rooms.pole - pole
        )
    return NOTHING, rooms


def _conclusion(graphs: DynamicsGraphs, room: FreeArea) -> Figure:
    """The foot of the third column: the flywheel, over the lines that lead to it from (ab)."""
    width = _conclusion_width(room) - GAP_MM
    wheel = headed_flywheel(graphs, complex(width, _WHEEL_SHARE * room.clear.imag))
    return stacked(
        [wheel, results_figure(graphs, construction_lines(graphs), width, graphs.lettering[1])], GAP_MM
    )


def _mertsalov_columns(
    graphs: DynamicsGraphs, room: FreeArea, table: Figure, speeds: Box
) -> tuple[Figure, Excess]:
    """The first two columns for Mertsalov's method."""
    box = room.box
    first = column([graphs.moments(), graphs.works(), graphs.energy()], box.height)
    first = first.moved(box.corners[3] - first.box.corners[3])
    own = [graphs.inertia(), graphs.mertsalov()]
    second = column([centred(table, merged(own).box.centre.real), *own], box.height)
    right = min(speeds.low.real, box.high.real - _conclusion_width(room))
    second = hung(second, Box(first.box.corners[1], complex(right, box.high.imag)))
    excess = {"work_height": first.box.height - box.height, "inertia_height": second.box.height - box.height}
    return merged([first, second]), excess


def _wittenbauer_columns(
    graphs: DynamicsGraphs, room: FreeArea, table: Figure, speeds: Box
) -> tuple[Figure, Excess]:
    """The first two columns for Wittenbauer's method, joined at the foot by the lines of projection."""
    box, upper = room.box, [graphs.moments(), graphs.works()]
    projected, corner = projected_figure(graphs, 1j)
    left, right = merged([*upper, projected]).box.low.real, projected.box.high.real
    # The curve's heading may stand under ω and ε, if it is lower than they are.
    under = corner.imag - projected.box.low.imag + _writing(room) < speeds.low.imag - box.low.imag
    limit = speeds.low.real + (
        _SIDE_HEADING * graphs.lettering[0] - _CAPTION_MM - GAP_MM if under else -GAP_MM
    )
    slack = min(limit, box.high.real - _conclusion_width(room) - GAP_MM) - box.low.real - (right - left)
    beside_table = speeds.low.real - box.low.real - table.box.width - (merged(upper).box.high.real - left)
    indent = max(0.0, min(slack / 2, beside_table - 2 * GAP_MM))
    shift = complex(box.low.real + indent - left, box.low.imag - projected.box.low.imag)
    projected, depth = projected.moved(shift), box.high.imag - shift.imag - corner.imag - GAP_MM
    first = column(upper, depth).moved(complex(shift.real, box.high.imag))
    top = complex(speeds.low.real, box.high.imag + room.headroom)
    over = Box(complex(first.box.high.real, projected.box.high.imag), top)
    excess = {
        "work_height": first.box.height - depth,
        "energy_height": table.box.height + GAP_MM / 2 - over.height,
        "inertia_height": -slack,
    }
    return merged([first, projected, table.moved(over.centre - table.box.centre)]), excess
