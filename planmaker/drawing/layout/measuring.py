"""The size of a panel at any scale, and the paper that it will put to use, without drawing it at each.

Paper counts as used if it has ink within 15 mm. The numbers for that are a least-squares fit over 143 sheets
of the samples in all formats, with a standard error of 0.04 of a sheet.
"""

import math
from collections.abc import Callable, Iterable
from dataclasses import replace

from planmaker.drawing.canvas.figure import NOTHING, SIZE_UP, Figure
from planmaker.drawing.canvas.marks import Line
from planmaker.drawing.canvas.scale_factors import coarser, fitting
from planmaker.drawing.layout.panels import ASIDE_MM, LargePrint, Panel, PanelMaker, constant, span
from planmaker.drawing.layout.size_choices import TIGHTEST, Size
from planmaker.geometry import Box

_TEXT, _CHART, _STRUCTURE, _POSITIONS, _LINES = (0.85, 17), (0.6, 27), (0.11, 45), (0.07, 61), (0.17, 32)
"""For each kind of figure, the share of its box that counts, and the mm that count along its width and
height. A figure of a few lines uses paper by their length, and hardly by its box."""
_WRITING_SHARE, _WRITING_REACH_MM = 0.75, 24.0  # of the box of its heading and writing, made so much wider
_SMALLEST_MM = 8.0
"""A figure that is this small and still too large for a sheet is all lettering, and cannot shrink."""
_POINT = Figure((Line(0j, 0j),), Box(0j, 0j))
"""Stands in for a figure, to measure what is written round it."""


class Measurer:
    """A size is exact once the figure is drawn at that scale. Until then it is the extent at that scale, with
    the margin that the figure had at the nearest other scale, or else the one that its panel expects."""

    def __init__(self, maker: PanelMaker) -> None:
        self.maker = maker
        self._bodies: dict[Callable[[float], Figure], dict[float, Figure]] = {}
        self._body_sizes: dict[Callable[[float], Figure], dict[float, complex]] = {}
        self._headed: dict[Panel, dict[float, Figure]] = {}
        self._sizes: dict[tuple[Panel, float], complex] = {}
        self._estimates: dict[tuple[Panel, float, int], complex] = {}
        """By panel, scale, and the number of scales at which it was drawn by then."""
        self._writing: dict[Panel, tuple[complex, complex]] = {}
        self._lettered: dict[Panel, dict[LargePrint, Panel]] = {}

    def forms(self, panel: Panel, size: Size) -> list[Panel]:
        """The shapes that a panel may take at a size, the preferred first."""
        found = []
        for form in forms(panel, size.squeeze):
            known = self._lettered.setdefault(form, {"none": form})
            if size.large_print not in known:
                known[size.large_print] = replace(form, large_print=size.large_print)
            found.append(known[size.large_print])
        return found

    def size(self, panel: Panel, scale: float) -> complex:
        """A headed panel's width and height in mm at a scale: exact if it is drawn, else estimated."""
        if (panel, scale) not in self._sizes:
            if panel.rule and panel.rule.given and self.maker.room.holds(panel.extent / scale):
                self.figure(panel, scale)
            elif panel.rule and panel.margin is None and panel.draw not in self._body_sizes:
                self.figure(panel, panel.rule.start)
            if panel.rule and scale not in (drawn := self._body_sizes.get(panel.draw, ())):
                if (key := (panel, scale, len(drawn))) not in self._estimates:
                    self._estimates[key] = self._estimated(panel, scale)
                return self._estimates[key]
            self.figure(panel, scale)
        return self._sizes[panel, scale]

    def used_area(self, panel: Panel, scale: float) -> float:
        """The area in mm² that a panel is expected to put to use."""
        writing, kind = self._written_round(panel, scale)[0], panel.subject.kind
        body = self.size(panel, scale) - 1j * writing.imag
        if panel.is_text:
            share, reach = _TEXT
        elif kind == "hodograph" or (panel.rule and panel.rule.measure == "abscissa"):
            share, reach = _CHART
        else:
            share, reach = {"structure": _STRUCTURE, "positions": _POSITIONS}.get(kind, _LINES)
        written = _WRITING_SHARE * (writing.real + _WRITING_REACH_MM) * writing.imag
        return written + share * body.real * body.imag + reach * (body.real + body.imag)

    def is_drawn(self, panel: Panel, scale: float) -> bool:
        return scale in self._bodies.get(panel.draw, ())

    def figure(self, panel: Panel, scale: float) -> Figure:
        """The panel drawn and headed."""
        headed = self._headed.setdefault(panel, {})
        if scale not in headed:
            headed[scale] = self.maker.headed(panel, self.body(panel, scale), scale)
            self._sizes[panel, scale] = headed[scale].size
        return headed[scale]

    def body(self, panel: Panel, scale: float) -> Figure:
        """The panel's figure at a scale, without its heading and writing; drawn only once."""
        bodies = self._bodies.setdefault(panel.draw, {})
        if scale not in bodies:
            bodies[scale] = panel.draw(scale)
            self._body_sizes.setdefault(panel.draw, {})[scale] = bodies[scale].size
        return bodies[scale]

    def forget(self, panels: Iterable[Panel]) -> None:
        """Lets go of the figures of panels that have been placed. Their sizes stay."""
        for panel in panels:
            for form in (each for squeeze in range(TIGHTEST + 1) for each in forms(panel, squeeze)):
                for each in (form, *self._lettered.get(form, {}).values()):
                    self._headed.pop(each, None)
                self._bodies.pop(form.draw, None)

    def fitting_scale(self, panel: Panel, scale: float, exactly: bool = False) -> float | None:
        """This scale, or the next standard one at which the panel fits a sheet; None if there is none."""
        room = self.maker.room
        if panel.whole_sheet:
            return scale
        if panel.rule and not panel.outline and not room.holds(panel.extent / scale):
            scale = max(coarser(scale), fitting(panel.extent, room.box.high - room.box.low))
        while True:
            for form in forms(panel, TIGHTEST):
                if room.holds(self.figure(form, scale).size if exactly else self.size(form, scale)):
                    return scale
            last = panel.rule is None or abs(panel.extent) / scale < _SMALLEST_MM
            if not exactly and (last or (panel.rule and panel.rule.given)):
                exactly = (
                    True  # An estimate is no ground for leaving a figure out, or for changing a given scale.
                )
            elif last:
                return None
            else:
                scale = coarser(scale)

    def _estimated(self, panel: Panel, scale: float) -> complex:
        """About the width and height of a headed panel, without drawing it at this scale."""

        def bare(scale: float) -> complex:
            return span(panel.outline(scale).corners) if panel.outline else panel.extent / scale

        if sizes := self._body_sizes.get(panel.draw):
            nearest = min(sizes, key=lambda known: abs(math.log(known / scale)))
            body = bare(scale) + sizes[nearest] - bare(nearest)
        else:
            body = bare(scale) + (panel.margin or 0j)
        body *= SIZE_UP if panel.all_enlarged else 1
        writing, beside = self._written_round(panel, scale)
        return complex(max(body.real + beside.real, writing.real), max(body.imag, beside.imag) + writing.imag)

    def _written_round(self, panel: Panel, scale: float) -> tuple[complex, complex]:
        """The size of what is written over and under a figure, and of what is beside it; at any scale."""
        if panel not in self._writing:
            aside = panel.lettered(panel.aside(scale))
            writing = self.maker.headed(replace(panel, aside=constant(NOTHING)), _POINT, scale).size
            self._writing[panel] = writing, aside.size + ASIDE_MM if aside.marks else 0j
        return self._writing[panel]


def forms(panel: Panel, squeeze: int = 0) -> list[Panel]:
    """The shapes that a panel may take after giving way so many times, the preferred first."""
    for _ in range(squeeze):
        panel = panel.small or panel
    return [panel, *panel.others]
