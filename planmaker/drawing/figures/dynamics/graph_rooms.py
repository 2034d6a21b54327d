"""How the paper is shared among the graphs of the dynamics."""

from planmaker.drawing.figures.dynamics.graph_scales import GraphRooms
from planmaker.drawing.layout.free_area import FreeArea

_LENGTHS_MM = (60, 90, 108, 120, 132, 144, 180, 216, 240, 288, 360)
"""Of the axis of φ: each parts evenly in twelve."""
_LARGE_WRITING_MM = 40.0  # over and under one graph: its heading, factors, arrowhead and numbers
_SMALL_WRITING_MM = 33.0  # the same on small paper, where the numbers are small
_BESIDE_MM = 30.0  # to both sides of a graph: its numbers, arrowhead and letter
_CAPTION_MM = 40.0  # to the right of Wittenbauer's curve, for the end of a tangent and the axis's caption
_SEGMENT_MM = 45.0  # to both sides of Mertsalov's graph, with the dimension (ab)
_POLE_ROOM_MM = 40.0  # the least that is kept for the pole distance
_LOWEST_GRAPH_MM = 25.0  # J keeps this much, however tall the curve of energy is
_PROJECTION_MM = 84.0  # over and under the turned graph of J: its heading, its axes' ends and a gap
_LENGTH_SHARE = 0.3  # of a large sheet's width, for the axis of φ in the first column and in the third
_POLE_SHARE = 0.1  # of a large sheet's width
_SPEEDS_MM = 60.0, 150.0  # the least height of ω and ε together for which the table is kept, and the most
_SIDE_BY_SIDE_MM = 300.0  # a wider small sheet holds two parts side by side
_GAP_MM = 8.0  # between those two


def _length(room: float) -> float:
    """The longest usual axis of φ that fits so many mm."""
    return float(max((length for length in _LENGTHS_MM if length <= room), default=_LENGTHS_MM[0]))


def block_width(room: FreeArea) -> float:
    """The width in mm from the left side of the title block to the right side of the room."""
    return max((room.box.high.real - block.low.real for block in room.taken), default=0.0)


def part_sizes(room: FreeArea) -> tuple[complex, complex]:
    """On small paper, the size of a tall part and of a low one."""
    if room.box.width < _SIDE_BY_SIDE_MM or not room.taken:
        return room.clear, room.clear
    block = block_width(room)
    return complex(room.box.width - block, room.box.height), complex(block - _GAP_MM, room.clear.imag)


def graph_rooms(room: FreeArea, mertsalov: bool, table_height: float) -> GraphRooms:
    """The room for each graph, on a sheet that also holds a table of this height."""
    return (_on_one_sheet if room.large else _in_parts)(room, mertsalov, table_height)


def speed_height(room: FreeArea, taken: float) -> float:
    """The height in mm for the graphs of ω and ε on a large sheet, if all under them has `taken` so much."""
    return max(room.clear.imag - taken - 2 * _LARGE_WRITING_MM, _SPEEDS_MM[0])


def _on_one_sheet(room: FreeArea, mertsalov: bool, table_height: float) -> GraphRooms:
    """The room for each graph on one large sheet.

    Three columns: M, A and ΔT; the table, J and the curve or graph of energy; ω, ε and the flywheel.
    """
    width, height = room.box.width, room.box.height
    beside = 2 * _BESIDE_MM + _SEGMENT_MM + 2 * _GAP_MM
    length = _length((width - beside - _POLE_ROOM_MM) / 3 if mertsalov else _LENGTH_SHARE * width)
    third = max(length + _BESIDE_MM, block_width(room))
    work_height, speeds = height - 3 * _LARGE_WRITING_MM, speed_height(room, height / 2)
    if mertsalov:
        pole = min(width - beside - 2 * length - (third - _BESIDE_MM), _POLE_SHARE * width)
        each = (height - 2 * _LARGE_WRITING_MM - table_height - _GAP_MM) / 2
        return GraphRooms(length, pole, work_height, work_height / 2, each, complex(length, each), speeds)
    pole = _POLE_SHARE * width
    energy_height = height - length - _PROJECTION_MM - table_height - _GAP_MM
    inertia_height = width - (pole + length + _BESIDE_MM) - third - _CAPTION_MM - _GAP_MM
    return GraphRooms(length, pole, work_height, energy_height, inertia_height, None, speeds)


def middle_width(room: FreeArea, mertsalov: bool) -> float:
    """The least width of a large sheet's middle column, for its table."""
    rooms = _on_one_sheet(room, mertsalov, 0.0)
    return rooms.length + _BESIDE_MM if mertsalov else rooms.inertia_height + _CAPTION_MM


def _in_parts(room: FreeArea, mertsalov: bool, table_height: float) -> GraphRooms:
    """The room for each graph on small paper, where the graphs go in separate parts.

    M, A and ΔT make a tall part, and so do ω and ε; J and the curve or graph of energy make a low one.
    """
    tall, low = part_sizes(room)
    beside = _SEGMENT_MM if mertsalov else _BESIDE_MM
    length = _length(min(tall.real - _BESIDE_MM - _POLE_ROOM_MM, low.real - beside))
    curves = low.imag - 2 * _SMALL_WRITING_MM
    speeds = tall.imag - 2 * _SMALL_WRITING_MM - _GAP_MM
    over_table = speeds - table_height - _GAP_MM
    return GraphRooms(
        length=length,
        pole=tall.real - _BESIDE_MM - length,
        work_height=tall.imag - 3 * _SMALL_WRITING_MM - _GAP_MM,
        energy_height=tall.imag / 3,
        inertia_height=_LOWEST_GRAPH_MM,
        energy_curve=complex(low.real - _CAPTION_MM - _GAP_MM, curves - _LOWEST_GRAPH_MM),
        speed_height=min(over_table if over_table >= _SPEEDS_MM[0] else speeds, _SPEEDS_MM[1]),
    )
