"""Settles the panels' scales and deals them out onto sheets.

Every panel is drawn once at its starting scale, and the sheets are cut by those true sizes. A group and
its polygon are squeezed a step if that keeps them together, and so is a sheet that could take in a sparse
one. Then each sheet's figures are enlarged a step at a time, the smallest first, for as long as their
predicted sizes fit; only the outcome is drawn again, and a step that proves too bold is taken back.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise

from planmaker.drawing.figure import Figure
from planmaker.drawing.packing import BLOCK, GAP_MM, Item, paginate, spread, untidiness
from planmaker.drawing.panels import Desk, Panel, Ruler
from planmaker.drawing.scales import coarser, finer, fitting, scale_phrase
from planmaker.plans.solution import Progress
from planmaker.wording import Fault, Message, plain

_SPARSE = 0.3
_UNTIDIEST = 1.6
_LICENCE = 0.55
"""The untidiness that larger figures are worth."""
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
        self._users = Counter(panel.ruler for panel in panels)
        self._drawn: dict[tuple[Panel, float], tuple[Figure, complex]] = {}

    def sheets(self, progress: Progress | None = None) -> list[list[Placed]]:
        for done, panel in enumerate(self.panels, 1):
            self._shrink(panel)
            if progress:
                progress(done, len(self.panels))
        panels = [panel for panel in self.panels if self._admit(panel)]
        for ties in (("note", "pair"), ("note", "pair", "near")):
            starts = [index for index, panel in enumerate(panels) if panel.tie not in ties]
            for start, end in pairwise([*starts, len(panels)]):
                if panels[start].tie != "series" and end > start + 1:
                    self._squeeze(panels[start:end])
        runs = [[panels[index] for index in run] for run in paginate(self._items(panels), self.desk.room)]
        self._absorb_sparse(runs)
        for run in runs:
            self._enlarge(run)
        return [self._place(run) for run in runs]

    def _absorb_sparse(self, runs: list[list[Panel]]) -> None:
        """A sparse sheet joins the one before if a little squeezing allows; one that floats joins any."""
        for run in runs[::-1]:
            place = runs.index(run)
            hosts = runs[place - 1 : place]
            if all(panel.floats for panel in run):
                ends = [
                    host for host, after in pairwise([*runs, []]) if not after or after[0].tie not in BLOCK
                ]
                hosts = [host for host in ends if host is not run]
                hosts.sort(key=lambda host: abs(runs.index(host) - place + 0.1))
                hosts.sort(key=lambda host: self._untidiness(host + run, {}) > _UNTIDIEST)
            elif sum(self.desk.room.share(item.size) for item in self._items(run)) > _SPARSE:
                continue
            if host := next((host for host in hosts if self._squeeze(host + run)), None):
                host += run
                runs.remove(run)

    def _own_rulers(self, panels: Sequence[Panel]) -> list[Ruler]:
        """The rulers that no panel but these has."""
        counts = Counter(panel.ruler for panel in panels)
        return [ruler for ruler, count in counts.items() if ruler and count == self._users[ruler]]

    def _untidiness(self, panels: Sequence[Panel], base: Mapping[Ruler, float], gap: float = GAP_MM) -> float:
        """On one sheet. The sizes are predicted from those at the `base` scales; with none they are true."""
        return untidiness([self._predicted(panel, base) for panel in panels], self.desk.room, gap)

    def _squeeze(self, panels: Sequence[Panel]) -> bool:
        """Makes panels fit one sheet by coarser scales, the largest figure first; or changes nothing."""
        base = {ruler: self._scales[ruler] for ruler in self._own_rulers(panels)}
        while self._untidiness(panels, base) > _UNTIDIEST or self._untidiness(panels, {}) > _UNTIDIEST:
            able = [ruler for ruler in base if coarser(self._scales[ruler]) <= ruler.coarsest]
            if not able:
                self._scales |= base
                return False
            ruler = min(able, key=lambda ruler: self._scales[ruler] / ruler.coarsest)
            self._scales[ruler] = coarser(self._scales[ruler])
        return True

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

    def _enlarge(self, panels: Sequence[Panel]) -> None:
        base = {ruler: self._scales[ruler] for ruler in self._own_rulers(panels)}
        growing = [ruler for ruler in base if not ruler.given]
        taken: list[Ruler] = []
        worst = self._untidiness(panels, {}) + _LICENCE if growing else 0.0
        while growing := [ruler for ruler in growing if finer(self._scales[ruler]) >= ruler.finest]:
            ruler = max(growing, key=lambda ruler: self._scales[ruler] / ruler.finest)
            before = self._scales[ruler]
            self._scales[ruler] = finer(before)
            if self._untidiness(panels, base, GAP_MM + 3) < worst:
                taken.append(ruler)
            else:
                self._scales[ruler] = before
                growing.remove(ruler)
        while taken and self._untidiness(panels, {}) >= worst + _LICENCE:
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
