"""Settles the panels' scales and deals them out onto sheets.

Every panel is drawn once at its starting scale, and the sheets are cut by those true sizes. Then each
sheet's figures are enlarged a step at a time, the smallest first, for as long as their predicted sizes
fit; only the outcome is drawn again, and a step that proves too bold is taken back.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from planmaker.drawing.figure import Figure
from planmaker.drawing.packing import GAP_MM, Item, paginate, spread, untidiness
from planmaker.drawing.panels import Desk, Panel, Ruler
from planmaker.drawing.scales import coarser, finer, fitting, scale_phrase
from planmaker.plans.solution import Progress
from planmaker.wording import Fault, Message, plain

_SMALLEST_MM = 8.0
"""A figure that is this small and still too large for a sheet is all lettering, and cannot shrink."""


@dataclass(frozen=True)
class Placed:
    panel: Panel
    figure: Figure
    """With its heading, in the figure's own coordinates."""
    scale: float | None
    shift: complex
    """From those to the sheet's."""


class Layout:
    def __init__(self, desk: Desk, panels: Sequence[Panel]) -> None:
        self.desk = desk
        self.panels = panels
        self.notices: list[Fault] = []
        self._scales = {panel.ruler: panel.ruler.start for panel in panels if panel.ruler}
        self._drawn: dict[tuple[Panel, float], tuple[Figure, complex]] = {}

    def sheets(self, progress: Progress | None = None) -> list[list[Placed]]:
        for done, panel in enumerate(self.panels, 1):
            self._shrink(panel)
            if progress:
                progress(done, len(self.panels))
        panels = [panel for panel in self.panels if self._admit(panel)]
        runs = self._runs(panels)
        homes: dict[Ruler | None, set[int]] = {}
        for number, run in enumerate(runs):
            for panel in run:
                homes.setdefault(panel.ruler, set()).add(number)
        for number, run in enumerate(runs):
            self._enlarge(run, [ruler for ruler, home in homes.items() if ruler and home == {number}])
        return [self._place(run) for run in runs]

    def _runs(self, panels: Sequence[Panel]) -> list[list[Panel]]:
        """Each sheet's panels. Those that float leave their place rather than take a sheet alone."""
        room = self.desk.room
        runs = [[panels[index] for index in run] for run in paginate(self._items(panels), room)]
        lonely = [run for run in runs if all(panel.floats for panel in run)]
        for run in lonely:
            place = runs.index(run)
            others = sorted(
                (other for other in runs if other not in lonely), key=lambda o: abs(runs.index(o) - place)
            )
            host = next((other for other in others if untidiness(self._items(other + run), room) < 2), None)
            if host:
                host += run
                runs.remove(run)
        return runs

    def _scale(self, panel: Panel) -> float:
        return self._scales[panel.ruler] if panel.ruler else 1.0

    def _draw(self, panel: Panel, scale: float) -> tuple[Figure, complex]:
        """The headed figure, and the size of the bare one."""
        if (panel, scale) not in self._drawn:
            body = panel.draw(scale)
            self._drawn[panel, scale] = self.desk.headed(panel, body, scale), body.size
        return self._drawn[panel, scale]

    def _figure(self, panel: Panel) -> Figure:
        return self._draw(panel, self._scale(panel))[0]

    def _items(self, panels: Sequence[Panel]) -> list[Item]:
        return [Item(self._figure(panel).size, panel.tie) for panel in panels]

    def _shrink(self, panel: Panel) -> None:
        """Takes the next standard scales until the figure fits a sheet."""
        room, ruler = self.desk.room, panel.ruler
        if ruler and not room.holds(panel.extent / self._scale(panel)):
            self._scales[ruler] = max(
                coarser(self._scale(panel)), fitting(panel.extent, room.box.high - room.box.low)
            )
        while not room.holds(self._figure(panel).size):
            if ruler is None or abs(panel.extent) / self._scale(panel) < _SMALLEST_MM:
                return
            self._scales[ruler] = coarser(self._scales[ruler])

    def _admit(self, panel: Panel) -> bool:
        """Tells the user of a scale that could not be kept, and of a figure that fits at none."""
        style, ruler, title = self.desk.style, panel.ruler, plain(panel.title) or panel.subject.kind
        source = style.mechanism.source
        if not self.desk.room.holds(self._figure(panel).size):
            self.notices.append(source.fault("sheet.format", Message("sheets.left_out", title=title)))
            return False
        if ruler and ruler.given and self._scale(panel) != ruler.start:
            given, used = (scale_phrase(style, ruler.measure, s) for s in (ruler.start, self._scale(panel)))
            message = Message("sheets.scale_changed", title=title, given=given, used=used)
            self.notices.append(source.fault(f"scales.{ruler.measure}", message))
        return True

    def _enlarge(self, panels: Sequence[Panel], rulers: Sequence[Ruler]) -> None:
        base = {ruler: self._scales[ruler] for ruler in rulers}
        growing = [ruler for ruler in rulers if base[ruler] == ruler.start]
        taken: list[Ruler] = []
        room = self.desk.room
        worst = (
            untidiness(self._items(panels), room) + 0.55 if any(r.finest < r.start for r in growing) else 0
        )
        while growing := [ruler for ruler in growing if finer(self._scales[ruler]) >= ruler.finest]:
            ruler = max(growing, key=lambda ruler: self._scales[ruler] / ruler.finest)
            before = self._scales[ruler]
            self._scales[ruler] = finer(before)
            if untidiness([self._predicted(panel, base) for panel in panels], room, GAP_MM + 3) < worst:
                taken.append(ruler)
            else:
                self._scales[ruler] = before
                growing.remove(ruler)
        while taken and untidiness(self._items(panels), room) >= worst + 0.3:
            ruler = taken.pop()
            self._scales[ruler] = coarser(self._scales[ruler])

    def _predicted(self, panel: Panel, base: Mapping[Ruler, float]) -> Item:
        known = base.get(panel.ruler, self._scale(panel)) if panel.ruler else 1.0
        figure, body = self._draw(panel, known)
        growth = panel.extent * (1 / self._scale(panel) - 1 / known)
        return Item(
            complex(max(figure.box.width, (body + growth).real), (figure.size + growth).imag), panel.tie
        )

    def _place(self, panels: Sequence[Panel]) -> list[Placed]:
        corners = spread(self._items(panels), self.desk.room)
        figures = [self._figure(panel) for panel in panels]
        return [
            Placed(panel, figure, self._scale(panel) if panel.ruler else None, corner - figure.box.low)
            for panel, figure, corner in zip(panels, figures, corners, strict=True)
        ]
