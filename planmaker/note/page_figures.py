"""The sheets' figures, without their headings, for a page of the note.

A figure whose millimetres the text quotes keeps its sheet's scale if a page holds it, upright or turned.
Otherwise it is drawn again at a coarser scale, which the text then works with. Any other figure is drawn at a
scale that suits the page. None is ever shrunk as a picture.
"""

import math
from collections.abc import Callable
from dataclasses import replace

from planmaker.drawing import contents
from planmaker.drawing.canvas.figure import Figure, attached
from planmaker.drawing.canvas.marks import Arc, Circle, Line, Mark, Text
from planmaker.drawing.canvas.scale_factors import coarser, fitting
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.diagrams.charts import asked_diagrams
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject
from planmaker.drawing.sheet_set import Drawing
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.note.document import FIGURE_HEIGHT_MM, FIGURE_OVERHANG_MM, TEXT_WIDTH_MM, TURNED_CAPTION_MM
from planmaker.plans.solution import Solution

_ROOM = complex(TEXT_WIDTH_MM - 1, FIGURE_HEIGHT_MM)
"""For a figure whose size is ours to choose: it can share a page with the sentence that brings it in."""
WHOLE_PAGE = complex(TEXT_WIDTH_MM + 2 * FIGURE_OVERHANG_MM - 1, 235)
"""All of a page but a caption of three lines."""
_BESIDE_CAPTION = complex(TEXT_WIDTH_MM - 1 - TURNED_CAPTION_MM, WHOLE_PAGE.imag)
_LEAST_TURNED_MM = 80.0  # a narrower figure would stand turned on a page that is all but empty
_LABELS_MM = 14 + 14j  # about what letters add to a figure's width and height
_USUAL_MM = 120 + 120j
_TRIES = 6
_BETWEEN = (1.5, 8)  # further factors in a decade, where the standard series doubles
_ABOVE_MM, _BELOW_MM = 3.5, 4.0  # from a figure to what is written over it and under it
_RETOLD = ("tables", "dynamics")
"""The entries of the contents whose panels the note does not use."""
_WRITTEN_IN_TEXT = ("polygon", "structure", "group", "leads", "lever", "positions", "mechanism", "synthesis")
"""The kinds of figure whose equations and sizes the note gives itself."""
_TURNED = ("positions", "motion", "analogues")
_NOT_QUOTED = ("hodograph", "velocities", "accelerations")
"""The kinds of figure that state a scale, but from which the text takes no lengths."""


@frozen
class Fitted:
    """A figure that a page holds."""

    figure: Figure
    scale: float
    turned: bool = False


class Figures:
    """Finds each figure's sheet, and makes the note's own copy of it when that is first asked for."""

    def __init__(self, style: Style, solution: Solution, drawing: Drawing) -> None:
        maker = PanelMaker(style, FreeArea(Box(0j, _ROOM), ()), solution.turn is not None, loads_apart=True)
        entries = [entry for group in contents.CONTENTS for entry in group if entry.name not in _RETOLD]
        self.listed = [(entry, panel) for entry in entries for panel in entry.panels(maker, solution)]
        self.panels = {panel.subject: panel for _, panel in self.listed}
        self.sheets_room = drawing.room
        self.sheet_count = len(drawing.pages)
        self._drawing = drawing
        self._by_chords = {
            Subject(diagram.show, stage=place)
            for place, diagram in enumerate(asked_diagrams(solution))
            if diagram.method == "chords"
        }
        """The text checks their ordinates as measured on the sheet, so they are never drawn again."""
        self._fitted: dict[Panel, Fitted | None] = {}

    def of_kind(self, kind: str) -> list[Panel]:
        """The panels whose subject is of a kind, such as `load` or `structure`."""
        return [panel for subject, panel in self.panels.items() if subject.kind == kind]

    def sheet(self, subject: Subject) -> int | None:
        """The number of the sheet that a figure is on."""
        place = self._drawing.places.get(subject)
        return place[0] + 1 if place else None

    def sheet_scale(self, subject: Subject) -> float | None:
        """The scale that a figure has on its sheet; None if the sheets give it none."""
        return self._drawing.scales.get(subject)

    def scale(self, subject: Subject, extent: complex = 0j) -> float:
        """The scale that the text works with: the note's own figure's, or else one that suits `extent`."""
        panel = self.panels.get(subject)
        if panel and panel.rule and (fitted := self.fitted(panel)):
            return fitted.scale
        return self.sheet_scale(subject) or fitting(extent, _USUAL_MM)

    def fitted(self, panel: Panel) -> Fitted | None:
        """A panel's figure and scale as a page of the note holds it; None if no page can."""
        if panel not in self._fitted:
            self._fitted[panel] = self._at_scale(panel, 1.0) if panel.rule is None else self._scaled(panel)
        return self._fitted[panel]

    def _scaled(self, panel: Panel) -> Fitted | None:
        """A figure at its sheet's scale if the text quotes it and a page holds it; else as large as suits."""
        assert panel.rule
        subject, scale, room = panel.subject, panel.rule.start, _ROOM
        step: Callable[[float], float] = coarser
        quoted = (panel.rule.stated and subject.kind not in _NOT_QUOTED) or subject.kind == "lever"
        wanted = self.sheet_scale(subject)
        if wanted and subject._replace(part=0) in self._by_chords:
            return self._at_scale(panel, wanted)
        if subject.kind == "mechanism" and Subject("positions") in self.panels:
            wanted = self.scale(Subject("positions"))  # So the section has one scale of lengths.
        if quoted and wanted:
            if found := self._at_scale(panel, wanted):
                return found
            scale, room, step = _next_scale(wanted), WHOLE_PAGE - _LABELS_MM, _next_scale
        while not _within(panel.extent / scale, room):
            scale = step(scale)
        for _ in range(_TRIES):
            figure = _whole(panel, scale, panel.draw(scale))
            if _within(figure.size, WHOLE_PAGE):
                return Fitted(figure, scale)
            scale = step(scale)
        return None

    def _at_scale(self, panel: Panel, scale: float) -> Fitted | None:
        """A panel's figure at this scale, upright or else turned; None if a page holds it neither way."""
        bare = panel.extent / scale
        if not (_within(bare, WHOLE_PAGE) or _within(complex(bare.imag, bare.real), _BESIDE_CAPTION)):
            return None
        figure = _whole(panel, scale, self._body(panel, scale))
        width, height = figure.size.real, figure.size.imag
        if _within(figure.size, WHOLE_PAGE):
            return Fitted(figure, scale)
        if _within(complex(height, width), _BESIDE_CAPTION) and (_may_turn(panel, height)):
            return Fitted(_turned(figure), scale, turned=True)
        return None

    def _body(self, panel: Panel, scale: float) -> Figure:
        """The sheet's own drawing, unless that is abridged for a series or has other things beside it."""
        for placed in (each for page in self._drawing.pages for each in page):
            same = (placed.panel.subject, placed.scale) == (panel.subject, scale)
            if same and placed.body.marks and not placed.panel.cell and placed.panel.below == panel.below:
                return placed.body
        return panel.draw(scale)


def _may_turn(panel: Panel, height: float) -> bool:
    """Whether a figure, `height` mm tall, may lie sideways. Of those to scale, only tall `_TURNED` may."""
    return not panel.rule or (height >= _LEAST_TURNED_MM and panel.subject.kind in _TURNED)


def _next_scale(scale: float) -> float:
    """The next standard factor, or one on the way to it, so that no figure shrinks to half its size."""
    standard = coarser(scale)
    between = (float(f"{step}e{math.floor(math.log10(scale))}") for step in _BETWEEN)
    return min([standard, *(each for each in between if each > scale * (1 + 1e-9))])


def _within(size: complex, room: complex) -> bool:
    """Whether a width and height fit in a room."""
    return size.real <= room.real and size.imag <= room.imag


def _whole(panel: Panel, scale: float, figure: Figure) -> Figure:
    """A figure with what the sheet writes over and under it."""
    if panel.subject.kind in _WRITTEN_IN_TEXT:
        return figure
    return attached(attached(figure, panel.above(scale), 1j, _ABOVE_MM), panel.below, -1j, _BELOW_MM)


def _turned(figure: Figure) -> Figure:
    """The figure turned 90° counter-clockwise: GOST 2.105 has the reader turn the page clockwise."""
    return Figure(tuple(map(_turned_mark, figure.marks)), Box.around(1j * at for at in figure.box.corners))


def _turned_mark(mark: Mark) -> Mark:
    """A mark turned 90° counter-clockwise about the origin."""
    quarter = math.pi / 2
    match mark:
        case Line():
            return replace(mark, start=1j * mark.start, end=1j * mark.end)
        case Circle():
            return replace(mark, centre=1j * mark.centre)
        case Arc():
            return replace(mark, centre=1j * mark.centre, start=mark.start + quarter, end=mark.end + quarter)
        case Text():
            return replace(mark, at=1j * mark.at, angle=mark.angle + quarter)
    return replace(mark, points=tuple(1j * point for point in mark.points))
