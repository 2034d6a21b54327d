"""Settles the panels' scales and deals them out onto sheets.

1. The sheets are cut by the figures' estimated sizes.
2. On each sheet in turn the figures are sized, arranged and drawn.
3. If they prove larger than was estimated, step 2 is taken again with the true sizes; if they then fit
   badly or not at all, step 1.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from planmaker.drawing.canvas.figure import NOTHING, Figure
from planmaker.drawing.canvas.scale_factors import scale_phrase
from planmaker.drawing.layout.measuring import Measurer, forms
from planmaker.drawing.layout.packing import blocks
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule
from planmaker.drawing.layout.sheet_breaks import NO_LIMIT, SheetLimit, paginate, sheet_cost
from planmaker.drawing.layout.sheet_fitting import Fitter, SizedSheet, Sizes
from planmaker.drawing.layout.size_choices import SET_FILL, SHEET_FILL, TIGHTEST, Size, keeps_scale
from planmaker.drawing.layout.spacing import Slot
from planmaker.frozen import frozen
from planmaker.plans.solution import Progress
from planmaker.wording import Fault, Message, plain

_MUCH_WORSE = 1.5  # in sheets: if true sizes cost so much more than their estimates, the set is cut anew
_MOST_SIZINGS, _MOST_RECUTS = 8, 3
"""Estimates can keep promising a fit that the drawn figures deny. So a sheet is sized only so often before
it is cut anew, and cut anew only so often before its last figure is simply put off."""
UNPACKED_SHEETS = 24
"""So many sheets' figures are held as they are, which is every course project."""
_RECUT_SHEETS = 5  # so many sheets are cut anew when one proves too full


@frozen
class Placed:
    panel: Panel
    figure: Figure
    """With its heading, in the figure's own coordinates."""
    scale: float | None
    shift: complex
    """From the figure's coordinates to the sheet's."""
    body: Figure = NOTHING
    """The figure alone, without its heading and writing. It is not kept on the late sheets of a long set."""


class Layout:
    """The sheets of a run of panels. They are planned at once, and drawn when they are asked for."""

    def __init__(
        self,
        maker: PanelMaker,
        panels: Sequence[Panel],
        limit: SheetLimit = NO_LIMIT,
        measurer: Measurer | None = None,
        settled: Mapping[ScaleRule, float] | None = None,
    ) -> None:
        self.maker = maker
        self.notices: list[Fault] = []
        self.settled = dict(settled or {})
        """The scales of the rules that are already on some sheet."""
        panels = list(_in_series(panels))
        self._measurer = measurer or Measurer(maker)
        self._fitter = Fitter(self._measurer, panels, self.settled)
        self._recuts: Counter[Panel] = Counter()
        """How often the sheet that begins with a panel has been cut anew."""
        panels = list(filter(self._admitted, panels))
        if not maker.room.largest and any(map(self._fitter.must_part, blocks(panels))):
            limit = limit._replace(
                most=limit.most + 1
            )  # The rest is not squeezed for a series' second sheet.
        self._limit = limit
        self.drawn_cost = 0.0
        """The cost of the sheets that have been drawn, by their true sizes."""
        self._pages, self.cost = paginate(self._fitter, panels, limit)

    @cached_property
    def _estimates(self) -> list[SizedSheet]:
        """The planned sheets' sizes."""
        return [self._fitter.fitting(page) for page in self._pages]

    @property
    def most_sheets(self) -> float:
        """How many sheets there should be at most, with one more if a series needs two."""
        return self._limit.most

    @property
    def planned(self) -> int:
        """The number of sheets, by the estimated sizes."""
        return len(self._pages)

    @property
    def as_planned(self) -> bool:
        """Whether the sheets that have been drawn held the figures that were planned for them."""
        return not self._recuts

    @property
    def readable(self) -> bool:
        """Whether, by the estimated sizes, no group is smaller than its rule finds readable."""
        sizes = (each for sheet in self._estimates for each in sheet.sizes.items())
        return all(size.scale <= p.rule.readable for p, size in sizes if p.rule and p.subject.kind == "group")

    @property
    def fill(self) -> float:
        """The mean share of the sheets that will look used, by the estimated sizes."""
        return sum(sheet.fill for sheet in self._estimates) / max(self.planned, 1)

    @property
    def half_empty(self) -> bool:
        """Whether, by the estimated sizes, some sheet is emptier than the course allows."""
        return any(sheet.fill < SHEET_FILL for sheet in self._estimates)

    @property
    def satisfactory(self) -> bool:
        """Whether, by the estimated sizes, the set is as short and as full as the course asks."""
        parted = any(page[0].tie in ("pair", "note") for page in self._pages)
        return self.fill >= SET_FILL and not (self.half_empty or parted) and self.planned <= self.most_sheets

    def sheets(self, progress: Progress | None = None) -> list[list[Placed]]:
        """Each sheet's figures, drawn and in their places."""
        return list(self.each_sheet(progress))

    def each_sheet(self, progress: Progress | None = None) -> Iterator[list[Placed]]:
        """Draws and yields each sheet's placed figures. One that proves too full is divided anew."""
        pages, done = self._pages, 0
        while pages:
            page, *later = pages
            if placed := self._drawn(page, later[:_RECUT_SHEETS]):
                if self.planned > UNPACKED_SHEETS:
                    again = {panel.draw for each in later[:_RECUT_SHEETS] for panel in each}
                    self._measurer.forget(panel for panel in page if panel.draw not in again)
                pages, done = later, done + 1
                self.drawn_cost += sheet_cost(page, done, self._limit)
                yield placed
            elif page[1:] and self._recuts[page[0]] >= _MOST_RECUTS:
                pages = [page[:-1], page[-1:], *later]
            elif page[1:]:
                self._recuts[page[0]] += 1
                near, far = pages[:_RECUT_SHEETS], pages[_RECUT_SHEETS:]
                panels = [panel for each in near for panel in each]
                limit = self._limit._replace(most=self._limit.most - done - len(far))
                pages = paginate(self._fitter, panels, limit)[0] + far
            else:
                pages, done = later, done + 1
                yield from filter(None, [self._alone(page[0])])
            if progress:
                progress(done, done + len(pages))

    def _admitted(self, panel: Panel, exactly: bool = False) -> bool:
        """Whether a sheet can hold the panel. If not, it is left out with a notice."""
        if self._fitter.least_scale(panel, exactly):
            return True
        title = plain(panel.title) or panel.subject.kind
        self._notice("sheet.format", Message("sheets.left_out", title=title))
        return False

    def _drawn(self, page: Sequence[Panel], later: Sequence[Sequence[Panel]]) -> list[Placed]:
        """The figures in their places; nothing if they do not fit, or only far smaller than planned."""
        fitter, packer = self._fitter, self._fitter.packer
        planned = math.inf
        for _ in range(_MOST_SIZINGS):
            fitter.measured_anew()
            if not fitter.fits(page):
                break
            order, sizes, cost, _ = fitter.fitting(page, self._finest_shared(page, later))
            planned = min(planned, cost)
            if cost > planned + _MUCH_WORSE and not self._recuts[page[0]]:
                break
            while packer.fits(order, sizes):
                before, slots = packer.tiles(order, sizes), packer.slots(order, sizes)
                placed = {
                    block[0]: list(self._placed(block, slot, sizes[block[0]]))
                    for block, slot in zip(blocks(order), slots, strict=True)
                }
                fitter.measured_anew()
                if before == packer.tiles(order, sizes):
                    self._settle(sizes)
                    self.drawn_cost += cost
                    fitter.measured_anew()
                    return [each for panel in page for each in placed.get(panel, ())]
        return []

    def _alone(self, panel: Panel) -> list[Placed]:
        """A panel placed on a sheet of its own; nothing, with a notice, if no sheet holds it.

        A figure that proved too large for a sheet gives up its series and whatever scale it shared.
        """
        alone = replace(panel, cell=None)
        fitter = Fitter(self._measurer, [alone], {})
        scale = fitter.least_scale(alone, exactly=True)
        if scale is None:
            self._admitted(panel, exactly=True)
            return []
        sizes = {alone: Size(scale)}
        self._settle(sizes)
        room = self.maker.room
        form = next(
            each for each in forms(alone, TIGHTEST) if room.holds(self._measurer.figure(each, scale).size)
        )
        width = self._measurer.figure(form, scale).box.width
        return [self._at(alone, form, scale, room.box.corners[3] + width / 2)]

    def _finest_shared(
        self, page: Sequence[Panel], later: Sequence[Sequence[Panel]]
    ) -> dict[ScaleRule, float]:
        """For the rules that later sheets also have, the scales that suit those sheets."""
        rules = {panel.rule for panel in page if keeps_scale(panel)} - self.settled.keys()
        finest: dict[ScaleRule, float] = {}
        for other in later:
            if shared := [panel for panel in other if panel.rule and panel.rule in rules]:
                sizes = self._fitter.fitting(other).sizes
                for panel in shared:
                    assert panel.rule
                    finest[panel.rule] = max(finest.get(panel.rule, 0.0), sizes[panel].scale)
        return finest

    def _placed(self, block: Sequence[Panel], slot: Slot, size: Size) -> Iterator[Placed]:
        """A panel, or a series with its heading, drawn at the top of its slot."""
        (cell, shape), scale, first = slot, size.scale, block[0]
        own = self._measurer.forms(first, size)
        top = complex(cell.centre.real, cell.high.imag)
        if not first.cell:
            yield self._at(first, own[shape or 0], scale, top)
            return
        for panel in block:
            self._measurer.figure(panel, scale)
        grid = self._fitter.packer.grid(block, size)
        if shape is None:
            top, tops = complex(top.real, grid.sheet_box.high.imag), grid.sheet_tops()
        else:
            tops = grid.tops(grid.shapes[shape], cell)
        title = self.maker.series_heading(own[0], continued=first.rule in self.settled)
        heading = self.maker.heading(title, scale, self.maker.room.box.width)
        yield Placed(title, heading, scale, top - _top(heading))
        # There are no tops if the true sizes do not fit, and then this placing is not used.
        yield from (self._at(panel, panel, scale, top) for panel, top in zip(block, tops, strict=False))

    def _at(self, panel: Panel, form: Panel, scale: float, top: complex) -> Placed:
        """A panel drawn in one of its forms, and placed with the middle of its top edge at `top`."""
        figure = self._measurer.figure(form, scale)
        shift = 0j if panel.whole_sheet else top - _top(figure)
        return Placed(panel, figure, scale if panel.rule else None, shift, self._measurer.body(form, scale))

    def _settle(self, sizes: Sizes) -> None:
        """Keeps the scales for later sheets, and leaves a notice of any that is not the given one."""
        for panel, (scale, *_) in sizes.items():
            if (rule := panel.rule) and rule not in self.settled:
                self.settled[rule] = scale
                if rule.given and scale != rule.start:
                    given, used = (
                        scale_phrase(self.maker.style, rule.measure, s) for s in (rule.start, scale)
                    )
                    title = plain(panel.cell.series if panel.cell else panel.title)
                    message = Message("sheets.scale_changed", title=title, given=given, used=used)
                    self._notice(f"scales.{rule.measure}", message)

    def _notice(self, place: str, message: Message) -> None:
        self.notices.append(self.maker.style.mechanism.source.fault(place, message))


def _in_series(panels: Sequence[Panel]) -> Iterator[Panel]:
    """The panels, with those of a series as they stand in a grid. One alone keeps its own heading."""
    for series, run in groupby(panels, lambda panel: panel.cell and panel.cell.series):
        own = list(run)
        for panel in own:
            if series and panel.cell and own[1:]:
                yield replace(panel, draw=panel.cell.draw, margin=None, others=(), small=None)
            else:
                yield replace(panel, cell=None) if series else panel


def _top(figure: Figure) -> complex:
    """The middle of a figure's top edge."""
    return complex(figure.box.centre.real, figure.box.high.imag)
