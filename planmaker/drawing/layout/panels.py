"""A panel is a figure with its heading, before its scale is settled. A `PanelMaker` sizes it for a sheet."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from planmaker.drawing.canvas.figure import NOTHING, SIZE_UP, Figure, abreast, attached, one_size_up, stacked
from planmaker.drawing.canvas.scale_factors import SERIES, fitting, least, scale_phrase
from planmaker.drawing.canvas.style import HEADING_MM, LABEL_MM, SMALL_MM, Style
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.drawing.text.ruled_tables import Table, aligned_figures, table_figures
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.motion.state import State
from planmaker.plans.solution import Position, Solution
from planmaker.wording import Phrase

Topic = Literal["structure", "synthesis", "kinematics", "dynamics", "forces", "assemblies"]
Tie = Literal["sheet", "none", "near", "series", "sequel", "group", "pair", "note"]
"""How a panel holds to the one before it: it opens a sheet; not at all; better on one sheet; as the next of
like figures; as the next step of one construction; as more of one block; as the second half of a pair that
is read together; or as the writing that goes with it."""
LargePrint = Literal["none", "headings", "all"]
"""What is lettered one size up, as suits a roomy A2 or A1."""
BESIDE_BLOCK_MM = 200.0
"""The width that is free to the left of the title block on A3."""
LINE_GAP_MM = 2.2  # between written equations
_TABLE_GAP_MM = 3.0  # between the parts of a table
_HEADING_ROOM_MM = 20.0  # kept over a table for a heading of two lines
_READABLE_USUAL_MM = 80.0
"""What is large enough on A3 is large enough on any sheet, if room is short."""
ASIDE_MM = 4.0  # between a figure and equations at its side
_ASCENT = 1.2
"""From a heading's baseline to the top of its box, in its heights: so level tops are level baselines."""


class Subject(NamedTuple):
    """A figure's name: `Subject("velocity", "5")`, or `Subject("polygon", "5", stage=0, part=1)`."""

    kind: str
    position: str = ""
    """The position's name."""
    stage: int = 0
    """An index into `Construction.forces`."""
    part: int = 0
    """An index into the stage's polygons, or a count of like figures."""


@frozen(eq=False)
class ScaleRule:
    """How a scale is to be chosen: from `start` and within two bounds. Panels may share one."""

    measure: str
    start: float
    finest: float
    coarsest: float
    given: bool = False
    stated: bool = True
    """Whether the scale factor is written under the heading."""
    priority: float = 1.0
    """Figures of a higher priority, such as crowded plans, are enlarged sooner. 1 is usual."""
    leeway: float = 1.0
    """How many times coarser than the bound it may be, to save a sheet or keep a pair on one."""
    readable: float = math.inf
    """Coarser than this the figure is hard to read. It is passed only to keep a pair or the count."""
    strict: bool = False
    """Whether `finest` holds even where the sheet would be left half empty."""
    series: tuple[float, ...] = SERIES
    """The factors of a decade that it steps through. Only where none is stated may they be other ones."""


class SeriesCell(NamedTuple):
    """How a panel stands in a grid with others of its rule, under one heading and one scale factor."""

    series: Phrase
    """The grid's heading."""
    label: Phrase
    draw: Callable[[float], Figure]


@frozen(eq=False)
class Panel:
    subject: Subject
    title: Phrase
    draw: Callable[[float], Figure]
    """The figure at a scale; without a rule it is given 1."""
    rule: ScaleRule | None = None
    extent: complex = 0j
    """The width and height, in SI units, of what grows with the scale."""
    tie: Tie = "none"
    topic: Topic = "kinematics"
    above: Callable[[float], Figure] = lambda _: NOTHING
    """What stands between the heading and the figure."""
    below: Figure = NOTHING
    aside: Callable[[float], Figure] = lambda _: NOTHING
    """What stands to the right of the figure."""
    outline: Callable[[float], Box] | None = None
    """About its box at a scale, for a figure that does not simply grow with its extent."""
    margin: complex | None = None
    """About what labels and arrows add to the extent or the outline, in mm. Without it the figure is first
    drawn at its starting scale, to measure this."""
    others: Sequence["Panel"] = ()
    """The same in other shapes, which may suit a sheet better. Only the one that is chosen is drawn."""
    small: "Panel | None" = None
    """The same for where room is short: a table in small lettering, a lower chart, smaller details.
    It may have a `small` of its own. Panels of one kind on a sheet give way together."""
    writing: bool = False
    """Whether it is only text or tables, which should not have a sheet to themselves."""
    cell: SeriesCell | None = None
    """Panels in a row that have cells of one series make a grid."""
    whole_sheet: bool = False
    """Whether the figure takes a whole sheet, has its own headings, and is in the sheet's coordinates."""
    large_print: LargePrint = "none"

    @property
    def is_text(self) -> bool:
        """Whether it is a table or text, or the writing that goes with a figure."""
        return self.writing or self.tie == "note"

    @property
    def is_sketch(self) -> bool:
        """Whether it is a figure of the linkage on which nothing is measured."""
        return bool(self.rule and self.rule.measure == "length" and not self.rule.stated)

    @property
    def all_enlarged(self) -> bool:
        """Whether the figure itself is one size up, and not only what is written round it."""
        return self.large_print == "all" and (self.is_text or self.is_sketch)

    def lettered(self, writing: Figure) -> Figure:
        """Some of its writing, in the size that the panel is lettered in."""
        return one_size_up(writing) if self.large_print == "all" else writing


@frozen
class PanelMaker:
    """The style and the free area of a sheet, with the sizes, headings and tables that suit them."""

    style: Style
    room: FreeArea
    several: bool = False
    """Whether the drawing is of several positions."""
    loads_apart: bool = False
    """Whether a load's diagram is never set beside its stroke, as in the note."""

    @property
    def text_width(self) -> float:
        return min(self.room.box.width, PANELS.widest_text_mm)

    @property
    def narrow(self) -> bool:
        """Whether the sheet is as narrow as A4."""
        return self.room.box.width < 250

    @property
    def text_height(self) -> float:
        """The lettering of tables and written equations: small on a narrow sheet."""
        return SMALL_MM if self.narrow else LABEL_MM

    @property
    def usual(self) -> float:
        """The height from which a plan starts: about 65 mm on A4 and 125 on A1."""
        return float(8 * (self.room.clear.real * self.room.clear.imag) ** PANELS.usual_growth)

    def scale_rule(
        self,
        measure: str,
        extent: complex,
        share: float = 1.0,
        most: float = 2.0,
        fewest: float = PANELS.least_size,
    ) -> ScaleRule:
        """A scale rule: the file's; else for `share` of the usual size, and `fewest` to `most` times that."""
        given = getattr(self.style.mechanism.scales, measure, None)
        if given:
            return ScaleRule(measure, given, given, given, given=True)
        tall = (
            min(max(math.sqrt(extent.imag / extent.real), PANELS.flattest), PANELS.tallest)
            if extent.real
            else PANELS.tallest
        )
        size = self.usual * share * complex(PANELS.place_width / tall, PANELS.place_height * tall)
        return ScaleRule(
            measure,
            fitting(extent, PANELS.start_margin * size),
            least(extent, most * size) or 1.0,
            least(extent, fewest * size * min(1, _READABLE_USUAL_MM / self.usual)),
            leeway=2.0,
        )

    def measured(self, box_at: Callable[[float], Box], state: State) -> complex:
        """The extent in metres of a figure of the linkage, from its box at a scale so fine that its
        symbols hardly count."""
        scale = (abs(span(point.position for point in state.points.values())) or 1.0) / 1000
        return span(box_at(scale).corners) * scale

    def titled(self, key: str, position: str, **arguments: object) -> Phrase:
        """A heading, which names the position if the drawing has several."""
        title = self.style.say(key, **arguments)
        return self.style.say("sheets.in_position", title=title, name=position) if self.several else title

    def headed(self, panel: Panel, body: Figure, scale: float) -> Figure:
        """The panel's figure, in its own coordinates still, with all that is written round it."""
        if panel.whole_sheet:
            return body
        if panel.cell:
            return self.captioned(body, panel.cell.label, PANELS.factor_gap_mm)
        body = one_size_up(body) if panel.all_enlarged else body
        above, below, aside = map(panel.lettered, (panel.above(scale), panel.below, panel.aside(scale)))
        body = attached(body, aside, 1, ASIDE_MM)
        usual = PANELS.narrow_heading_mm if self.narrow else PANELS.heading_mm
        usual *= 1 if panel.large_print == "none" else SIZE_UP
        heading = self.heading(panel, scale, max(body.box.width, above.box.width, usual))
        figure = attached(attached(body, above, 1j, PANELS.above_gap_mm), heading, 1j, PANELS.heading_gap_mm)
        return attached(figure, below, -1j, PANELS.below_gap_mm)

    def heading(self, panel: Panel, scale: float, width: float) -> Figure:
        """The panel's title over its scale factor."""
        large = panel.large_print != "none"
        width = min(width, self.room.box.width) / (SIZE_UP if large else 1)
        title = _levelled(paragraphs(self.style, [panel.title], width, HEADING_MM, "centre"), HEADING_MM)
        title = one_size_up(title) if large else title
        if not (panel.rule and panel.rule.stated):
            return title
        factor = paragraphs(
            self.style, [scale_phrase(self.style, panel.rule.measure, scale)], width, LABEL_MM
        )
        return attached(title, panel.lettered(factor), -1j, PANELS.factor_gap_mm)

    def series_heading(self, first: Panel, continued: bool) -> Panel:
        """The panel of the heading over the grid that begins with the panel `first`."""
        assert first.cell
        title = (
            self.style.say("sheets.continued", title=first.cell.series) if continued else first.cell.series
        )
        subject = Subject(f"{first.subject.kind}-series", first.subject.position)
        return Panel(
            subject,
            title,
            constant(NOTHING),
            first.rule,
            tie="sheet" if continued else first.tie,
            topic=first.topic,
            large_print=first.large_print,
        )

    def cell(self, kind: str, position: str, draw: Callable[[float], Figure]) -> SeriesCell:
        """A figure's cell in the grid of its kind: the grid's heading, its position's label, its drawer."""
        say = self.style.say
        return SeriesCell(say(f"layout.{kind}_series"), say("layout.position", name=position), draw)

    def captioned(self, figure: Figure, caption: Phrase, gap: float = PANELS.caption_gap_mm) -> Figure:
        """A sketch under a one-line caption, where a heading would dwarf it."""
        return attached(
            figure, _levelled(paragraphs(self.style, [caption], self.text_width), LABEL_MM), 1j, gap
        )

    def fixed(
        self, subject: Subject, title: Phrase, figures: Sequence[Figure], topic: Topic, tie: Tie
    ) -> list[Panel]:
        """As few panels as hold some figures with no scale, such as parts of tables, one under another."""
        runs: list[list[Figure]] = []
        for figure in figures:
            depth = sum(part.box.height + _TABLE_GAP_MM for part in runs[-1]) if runs else 0.0
            if not runs or depth + figure.box.height > self._longest:
                runs.append([])
            runs[-1].append(figure)
        continued = self.style.say("sheets.continued", title=title) if title else ()
        return [
            Panel(
                subject._replace(part=subject.part + part),
                continued if part else title,
                constant(stacked(run, _TABLE_GAP_MM) if title else stacked(run, LINE_GAP_MM, "left")),
                tie="group" if part else tie,
                topic=topic,
                writing=True,
            )
            for part, run in enumerate(runs)
        ]

    def tables(self, tables: Sequence[Table], height: float | None = None) -> list[list[Figure]]:
        """Each table drawn in parts, all of one width. It is cut only where a sheet is too small for it."""
        room = self.room.clear - 1j * _HEADING_ROOM_MM
        return aligned_figures(self.style, tables, room, height or self.text_height)

    def tabled(
        self, subject: Subject, title: Phrase, tables: Sequence[Table], topic: Topic, tie: Tie
    ) -> list[Panel]:
        """The panels that hold some tables under one title.

        Tables one under another, in full lettering unless that would cut them. Where room is short they
        are lettered small, and on a narrow sheet may stand in one row, with a short last table upright."""
        room = complex(BESIDE_BLOCK_MM, self.room.clear.imag)
        full = [part for own in self.tables(tables, LABEL_MM) for part in own]
        small = [
            part
            for own in (
                self.tables(tables) if self.narrow else aligned_figures(self.style, tables, room, SMALL_MM)
            )
            for part in own
        ]
        cut = self.narrow and len(full) > len(small)
        first, *rest = self.fixed(subject, title, small if cut else full, topic, tie)
        if rest:
            return [first, *rest]
        tight = redrawn(first, stacked(small, _TABLE_GAP_MM))
        if self.narrow and len(tables) == 2 and len(tables[1][0]) <= len(tables[0]) + 2:
            pair = (tables[0], list(zip(*tables[1], strict=True)))
            upright = [part for table in pair for part in table_figures(self.style, table, room, SMALL_MM)]
            row, *more = abreast(upright, _TABLE_GAP_MM, self.room.box.width)
            tight = tight if more else replace(tight, others=[redrawn(first, row)])
        return [tight if cut else replace(first, small=tight)]

    @property
    def _longest(self) -> float:
        """The greatest height in mm of one panel of tables or writing."""
        return min(self.room.clear.imag - 25, max(PANELS.long_table_mm, self.room.clear.imag / 2))


def _levelled(words: Figure, height: float) -> Figure:
    """A text's figure with its box's top set by the letters' height alone, so that headings line up."""
    return replace(words, box=Box(words.box.low, complex(words.box.high.real, _ASCENT * height)))


def constant(figure: Figure) -> Callable[[float], Figure]:
    """A drawing function that gives this figure at any scale."""
    return lambda _: figure


def redrawn(panel: Panel, figure: Figure) -> Panel:
    """A panel without a scale, with another figure in place of its own."""
    return replace(panel, draw=constant(figure))


def span(points: Iterable[complex]) -> complex:
    """The width and height of a set of points."""
    box = Box.around(points)
    return box.high - box.low


def analysed(solution: Solution) -> list[Position]:
    """The solution's positions that are analysed in full."""
    return [position for position in solution.positions if position.analysed]
