"""How much of a sheet will look used, told before its figures are drawn.

Paper counts as used if it has ink within 15 mm. The numbers are a least-squares fit over 200 sheets of the
samples in all formats, with a standard error of 0.04 of a sheet.
"""

from planmaker.drawing.layout.panels import Panel
from planmaker.drawing.layout.slicing import padded_area

FILL_BASE = 0.13
"""The share of a sheet that is added to what its figures use."""
_WRITING, _CHART = (0.9, 8.0), (0.75, 8.0)
"""The share of a figure's box that counts, and the mm that count along its width and height."""
_SCHEME, _BUSY_SCHEME, _SERIES_PLAN = (0.27, 27.0), (0.37, 27.0), (0.0, 27.0)
"""The same for figures that are a few lines in a large box."""
_BY_EXTENT = (-0.23, 12.0)
"""The same for the lines of a scheme or a plan: it uses paper by their length, and hardly by their box."""


def used_area(panel: Panel, size: complex, scale: float) -> float:
    """The area in mm² that a panel is expected to put to use, if it has this size with its heading."""
    kind, lines = panel.subject.kind, panel.extent / scale
    if kind == "structure":
        (share, reach), lines = _BUSY_SCHEME, 0j
    elif (
        kind == "hodograph" or panel.topic == "dynamics" or (panel.rule and panel.rule.measure == "abscissa")
    ):
        (share, reach), lines = _CHART, 0j
    elif not lines:
        share, reach = _WRITING
    else:
        share, reach = _SERIES_PLAN if panel.cell else _BUSY_SCHEME if kind == "positions" else _SCHEME
    by_lines = _BY_EXTENT[0] * lines.real * lines.imag + _BY_EXTENT[1] * (lines.real + lines.imag)
    return share * padded_area(size) + reach * (size.real + size.imag) + by_lines
