"""A dimensioned sketch of the flywheel: its section, and its view along the shaft."""

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Circle, Polyline
from planmaker.drawing.canvas.scale_factors import fitting
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.cycle_graph import LAYER
from planmaker.drawing.figures.dynamics.dynamics_results import millimetres
from planmaker.drawing.figures.elements.dimensions import put_size
from planmaker.dynamics.flywheel import Wheel
from planmaker.wording import phrase

_BORE = 0.1  # these three are shares of the outer diameter; they are drawn but not counted
_HUB = 0.2  # its outer diameter
_WEB = 0.25  # of the rim's width
_STEP_MM = 9.0  # between an outline and a dimension line, and between two of those
_BETWEEN_VIEWS_MM = 12.0  # clear of both centre lines
_AXIS_OVERRUN_MM = 3.0  # of a centre line past the outline
_MARGINS_MM = complex(2 * _STEP_MM + _BETWEEN_VIEWS_MM + 10, _STEP_MM + 10)


def flywheel_scale(wheel: Wheel, room: complex) -> float:
    """The finest standard factor at which both views and their dimensions fit a room."""
    return fitting(complex(wheel.diameter + wheel.width, wheel.diameter), room - _MARGINS_MM)


def flywheel_figure(style: Style, wheel: Wheel, scale: float) -> Figure:
    """The flywheel in section and from the front, with its diameters and width dimensioned."""
    sketch = Sketch(style, LAYER)
    outer, inner, half = (size / scale / 2 for size in (wheel.diameter, wheel.inner_diameter, wheel.width))
    bore, hub, web = _BORE * outer, _HUB * outer, _WEB * half
    side, radii = [complex(half, bore), complex(half, outer)], [bore, outer]
    if inner > hub:
        side[1:1] = [complex(half, hub), complex(web, hub), complex(web, inner), complex(half, inner)]
        radii += [hub, inner]
    section = [*side, *(-point.conjugate() for point in reversed(side))]
    for outline in (section, [point.conjugate() for point in section]):
        sketch.add(Polyline(tuple(outline), "main", closed=True))
        sketch.hatch(outline)
    for x in (-half, half):
        sketch.line(complex(x, -outer), complex(x, outer), "main")
    centre, reach = complex(half + _BETWEEN_VIEWS_MM + outer), outer + _AXIS_OVERRUN_MM
    sketch.add(*(Circle(centre, radius, "main") for radius in radii))
    sketch.line(-half - _AXIS_OVERRUN_MM, half + _AXIS_OVERRUN_MM, "axis")
    for way in (1, 1j):
        sketch.line(centre - way * reach, centre + way * reach, "axis")
    diameters = [size for size in (wheel.inner_diameter, wheel.diameter) if size]
    for place, diameter in enumerate(diameters, 1):
        top, words = complex(-half, diameter / scale / 2), phrase("⌀", millimetres(diameter, style.language))
        put_size(sketch, top.conjugate(), top, -half - place * _STEP_MM, words, upright=True)
    corner, words = complex(half, -outer), phrase(millimetres(wheel.width, style.language))
    put_size(sketch, -corner.conjugate(), corner, corner - 1j * _STEP_MM, words)
    return sketch.finish()
