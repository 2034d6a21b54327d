"""A panel is a figure with its heading, before its scale is settled; the desk is what panels are made on."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Literal, NamedTuple

from planmaker.drawing.figure import NOTHING, Figure, abreast, attached, stacked
from planmaker.drawing.packing import Room, Tie
from planmaker.drawing.scales import fitting, least, scale_phrase
from planmaker.drawing.style import HEADING_MM, LABEL_MM, SMALL_MM, Style
from planmaker.drawing.tables import Table, table_figures
from planmaker.drawing.writing import paragraphs
from planmaker.geometry import Box
from planmaker.wording import Phrase

Topic = Literal["kinematics", "structure", "forces", "assemblies"]
_TABLE_GAP_MM = 3.0


class Subject(NamedTuple):
    """A figure's name: `Subject("velocity", "5")`, or `Subject("polygon", "5", stage=0, part=1)`."""

    kind: str
    position: str = ""
    """The position's name."""
    stage: int = 0
    """An index into `Construction.forces`."""
    part: int = 0
    """An index into the stage's polygons, or a count of like figures."""


@dataclass(frozen=True, eq=False)
class Ruler:
    """A scale still to be chosen, from `start` and within two bounds. Panels may share one."""

    measure: str
    start: float
    finest: float
    coarsest: float
    given: bool = False
    stated: bool = True
    """Whether the scale factor is written under the heading."""


@dataclass(frozen=True, eq=False)
class Panel:
    subject: Subject
    title: Phrase
    draw: Callable[[float], Figure]
    """The figure at a scale; without a ruler it is given 1."""
    ruler: Ruler | None = None
    extent: complex = 0j
    """The width and height, in SI units, of what grows with the scale."""
    tie: Tie = "none"
    topic: Topic = "kinematics"
    above: Callable[[float], Figure] = lambda _: NOTHING
    """What stands between the heading and the figure."""
    below: Figure = NOTHING
    floats: bool = False
    """Whether it may go on any sheet that has room."""


@dataclass(frozen=True)
class Desk:
    style: Style
    room: Room
    several: bool = False
    """Whether the drawing is of several positions."""

    @property
    def text_width(self) -> float:
        return min(self.room.box.width, 178.0)

    @property
    def text_height(self) -> float:
        """Of tables and written equations: small on a narrow sheet."""
        return LABEL_MM if self.room.box.width > 250 else SMALL_MM

    @property
    def usual(self) -> float:
        """The height from which a plan starts: about 65 mm on A4 and 125 on A1."""
        return float(8 * (self.room.clear.real * self.room.clear.imag) ** 0.2)

    def ruler(
        self, measure: str, extent: complex, share: float = 1.0, most: float = 2.0, fewest: float = 0.48
    ) -> Ruler:
        """The file's scale; or else for `share` of a plan's usual size, and `fewest` to `most` times that."""
        given = getattr(self.style.mechanism.scales, measure, None)
        if given:
            return Ruler(measure, given, given, given, given=True)
        tall = min(max(math.sqrt(extent.imag / extent.real), 0.65), 1.5) if extent.real else 1.5
        size = self.usual * share * complex(1.4 / tall, 1.3 * tall)
        return Ruler(
            measure,
            fitting(extent, 1.12 * size),
            least(extent, most * size) or 1.0,
            least(extent, fewest * size),
        )

    def measured(self, box_at: Callable[[float], Box], rough: complex) -> complex:
        """The extent in metres of a figure of the linkage, from its box at a scale so fine that its
        symbols hardly count. Where the file fixes the scale, the `rough` extent is enough."""
        if self.style.mechanism.scales.length or not rough:
            return rough
        scale = abs(rough) / 400
        return span([0j, rough, span(box_at(scale).corners) * scale])

    def titled(self, key: str, position: str, **arguments: object) -> Phrase:
        """A heading, which names the position if the drawing has several."""
        title = self.style.say(key, **arguments)
        return self.style.say("sheets.in_position", title=title, name=position) if self.several else title

    def headed(self, panel: Panel, body: Figure, scale: float) -> Figure:
        """The panel's figure, in its own coordinates still, with all that is written round it."""
        top = panel.above(scale)
        width = min(self.room.box.width, max(body.box.width, top.box.width, 108.0))
        heading = paragraphs(self.style, [panel.title], width, HEADING_MM, "centre")
        if panel.ruler and panel.ruler.stated:
            factor = scale_phrase(self.style, panel.ruler.measure, scale)
            heading = attached(heading, paragraphs(self.style, [factor], width, LABEL_MM, "centre"), -1j, 1.5)
        figure = attached(attached(body, top, 1j, 3.5), heading, 1j, 2.5)
        return attached(figure, panel.below, -1j, 4.0)

    def captioned(self, figure: Figure, caption: Phrase) -> Figure:
        """For a sketch too small for a heading."""
        return attached(figure, paragraphs(self.style, [caption], self.text_width), 1j, 3.0)

    def fixed(
        self, subject: Subject, title: Phrase, figures: Sequence[Figure], topic: Topic, tie: Tie
    ) -> list[Panel]:
        """Figures with no scale, such as the parts of tables, one under another in as few panels as fit."""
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
                constant(stacked(run, _TABLE_GAP_MM, "centre" if title else "left")),
                tie="group" if part and tie == "note" else "near" if part else tie,
                topic=topic,
            )
            for part, run in enumerate(runs)
        ]

    def tables(self, tables: Sequence[Table]) -> list[Figure]:
        """Rows of tables, with short ones side by side."""
        room = complex(min(self.room.box.width, max(0.5 * self.room.box.width, 200)), self._longest)
        parts = [table_figures(self.style, table, room, self.text_height) for table in tables if table[1:]]
        return abreast(chain.from_iterable(parts), _TABLE_GAP_MM, room.real)

    @property
    def _longest(self) -> float:
        return min(self.room.clear.imag - 25, max(120.0, self.room.clear.imag / 2))


def constant(figure: Figure) -> Callable[[float], Figure]:
    return lambda _: figure


def span(points: Iterable[complex]) -> complex:
    """The width and height of a set of points."""
    box = Box.around(points)
    return box.high - box.low
