"""What is written by a mechanism, its position and its dimensions, and where that writing stands."""

import cmath
import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from planmaker.drawing.canvas.figure import Align, Figure, stacked
from planmaker.drawing.canvas.style import SMALL_MM, Style
from planmaker.drawing.figures.elements.hollows import tucked
from planmaker.drawing.layout.panels import Panel, PanelMaker
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box, cross, unit
from planmaker.model import FRAME, Link, Mechanism
from planmaker.motion.period import load_turns
from planmaker.motion.state import State
from planmaker.plans.symbols import Spot, Symbol
from planmaker.wording import Phrase, Span, decimals, joined, number, phrase

WRITING_MM = 125.0  # the width of what is written under a plan
_WIDE_MM = 200.0  # and under a long one, in fewer lines
_COLUMN_MM = 39.0  # of the same writing beside the plan, on A4
_REMARKS_GAP_MM = 2.0  # between the data and the small print under them
_EQUALS = "\u00a0=\u00a0"
_PLACES = 9  # of a metre; what is less is round-off
_MOST_EQUAL = 2  # so many equal lengths are written as one equation; more would not fit a column


def given_lines(style: Style, state: State | None) -> list[Phrase]:
    """Lines of text: each drive's position in `state`, the links' lengths, the fixed pivots and guides."""
    speller, metres = style.speller, phrase("\u00a0", style.say("units.length"))

    def stated(symbols: Sequence[Span], length: float) -> Phrase:
        return phrase(
            joined(_EQUALS, symbols), _EQUALS, number(round(length, _PLACES), style.language), metres
        )

    items, cycle = [], 360 * load_turns(style.mechanism)
    for drive in state.drives if state else ():
        link = speller.link(drive.link)
        if drive.slides:
            items.append(stated([Span("s", link)], drive.position))
        else:
            angle = decimals(round(math.degrees(drive.position), 2) % cycle, style.language, 2)
            items.append(phrase(Span("φ", link), _EQUALS, angle, "°"))
    equal: dict[float, list[Span]] = {}
    for ends, length in _lengths(style.mechanism).items():
        equal.setdefault(round(length, _PLACES), []).append(
            speller.symbol(Symbol("l", tuple(map(Spot, ends))))
        )
    for length, symbols in equal.items():
        items += [stated(symbols[k : k + _MOST_EQUAL], length) for k in range(0, len(symbols), _MOST_EQUAL)]
    lines, pivots = [joined("; ", items)] if items else [], _pivots(style.mechanism)
    coordinates = [
        stated([replace(speller.symbol(Symbol("l", (Spot(name),))), text=axis)], value)
        for axis, name, value in (_coordinates(style.mechanism, pivots) if pivots else ())
    ]
    if coordinates:
        origin = speller.point(pivots[0])
        lines.append(style.say("linkage.from_point", point=origin, coordinates=joined("; ", coordinates)))
    return [*lines, *(_slanted_guides(style, pivots[0]) if pivots else ()), *_offset_slots(style)]


def _offset_slots(style: Style) -> Iterator[Phrase]:
    """A sentence for each straight moving guide that misses its link's first point: by how far."""
    links, speller = style.mechanism.links, style.speller
    for slide in (link.slide for link in links.values()):
        if slide and slide.on != FRAME and slide.radius is None:
            name, at = next(iter(links[slide.on].points.items()))
            if distance := round(abs(cross(slide.direction, slide.origin - at)), _PLACES):
                link, point = speller.link(slide.on), speller.point(name)
                yield style.say("linkage.slot_offset", link=link, point=point, distance=distance)


def _slanted_guides(style: Style, pivot: str) -> Iterator[Phrase]:
    """A sentence for each straight fixed guide that is neither level nor upright: its angle and place."""
    mechanism, point = style.mechanism, style.speller.point
    for slide in (link.slide for link in mechanism.links.values()):
        if slide and slide.on == FRAME and slide.radius is None and round((slide.direction**2).imag, _PLACES):
            distance = round(
                abs(cross(slide.direction, slide.origin - mechanism.links[FRAME].points[pivot])), _PLACES
            )
            degrees = decimals(math.degrees(cmath.phase(slide.direction)) % 180, style.language, 2)
            key = "linkage.slanted_guide" if distance else "linkage.slanted_through"
            yield style.say(
                key, point=point(slide.point), origin=point(pivot), degrees=degrees, distance=distance
            )


def _lengths(mechanism: Mechanism) -> dict[tuple[str, str], float]:
    """The moving links' stated lengths, and those that place their further points."""
    lengths: dict[tuple[str, str], float] = {}
    for link in mechanism.links.values():
        pairs = [*link.lengths, *((bases[0], name) for name, bases in link.bases.items() if bases)]
        pairs += _third_sides(link)
        for first, second in pairs if link.number != FRAME else ():
            length = abs(link.points[second] - link.points[first])
            if length and (second, first) not in lengths:
                lengths[first, second] = length
    return lengths


def _third_sides(link: Link) -> list[tuple[str, str]]:
    """For each point off the line of a link's first length, the pairs with both ends of that length."""
    if not link.lengths:
        return []
    first, second = link.lengths[0]
    start, along = link.points[first], unit(link.points[second] - link.points[first])
    off_line = [name for name, at in link.points.items() if round(cross(along, at - start), _PLACES)]
    known = {name: sum(name in pair for pair in link.lengths) for name in off_line}
    return [
        (end, name) for name in off_line if known[name] < 2 and name != link.centre for end in (first, second)
    ]


def _pivots(mechanism: Mechanism) -> list[str]:
    """The fixed pivots, the first drive's first."""
    moving = [link for link in mechanism.links.values() if link.number != FRAME]
    pivots = [name for name in mechanism.links[FRAME].points if any(name in link.points for link in moving)]
    return sorted(pivots, key=lambda name: name not in mechanism.links[mechanism.drives[0].link].points)


def _coordinates(mechanism: Mechanism, pivots: Sequence[str]) -> Iterator[tuple[str, str, float]]:
    """The axis, the point and the value of each coordinate that is not zero, from the first of the pivots.

    A level or upright guide has the one coordinate of its sliding point that does not change.
    """
    frame = mechanism.links[FRAME].points
    places = {name: (frame[name], "xy") for name in pivots[1:]}
    for slide in (link.slide for link in mechanism.links.values()):
        if slide and slide.on == FRAME and slide.radius is None:
            level, upright = (
                not round(part, _PLACES) for part in (slide.direction.imag, slide.direction.real)
            )
            places.setdefault(slide.point, (slide.origin, "y" if level else "x" if upright else ""))
    for name, (place, axes) in places.items():
        run = place - frame[pivots[0]]
        for axis, value in (("x", run.real), ("y", run.imag)):
            if axis in axes and round(value, _PLACES):
                yield axis, name, value


def with_writing(
    maker: PanelMaker,
    panel: Panel,
    lines: Sequence[Phrase],
    remarks: Sequence[Phrase] = (),
    width: float = WRITING_MM,
) -> Panel:
    """A panel with some lines and small print under its figure.

    In its other shapes they are a column set close against the figure, or fewer and longer lines.
    """
    style, draw = maker.style, cache(panel.draw)
    lines = [tuple(replace(span, text=span.text.replace(" = ", _EQUALS)) for span in line) for line in lines]

    def writing(width: float, align: Align) -> Figure:
        heights = ((lines, maker.text_height), (remarks, SMALL_MM))
        parts = [paragraphs(style, texts, width, height, align) for texts, height in heights]
        return stacked(parts, _REMARKS_GAP_MM, align)

    below = writing(width, "centre")
    column = writing(_COLUMN_MM if maker.narrow else PANELS.writing_column_mm, "left")
    if not below.marks:
        return panel

    def outline(scale: float) -> Box:
        size = panel.extent / scale + (panel.margin or 0j)
        return Box(0j, complex(size.real + column.box.width, max(size.imag, column.box.height)))

    others = [
        replace(panel, draw=lambda scale: tucked(style, draw(scale), column), outline=outline, margin=0j)
    ]
    if remarks and not maker.narrow:
        others.append(replace(panel, draw=draw, below=writing(_WIDE_MM, "centre")))
    return replace(panel, draw=draw, below=below, others=others)
