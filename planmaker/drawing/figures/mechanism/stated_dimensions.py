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
from planmaker.geometry import Box, cross
from planmaker.model import FRAME, Link, Mechanism
from planmaker.motion.period import load_turns
from planmaker.motion.state import State
from planmaker.plans.symbols import Spot, Symbol
from planmaker.wording import Phrase, Span, decimals, joined, number, phrase

_WRITING_MM = 125.0  # the width of what is written under a plan
_WRITING_MM_A_LINK = 12.0  # a long chain's is wider, or it would be taller than the plan
_WIDE_MM = 200.0  # and under a long one, in fewer lines
_COLUMN_MM = 39.0  # of the same writing beside the plan, on A4
_REMARKS_GAP_MM = 2.0  # between the data and the small print under them
_EQUALS = "\u00a0=\u00a0"
_PLACES = 9  # of a metre; what is less is round-off
_MOST_EQUAL = 2  # so many equal lengths are written as one equation; more would not fit a column


def given_lines(style: Style, state: State | None) -> list[Phrase]:
    """Lines of text from which the mechanism can be drawn: each drive's position in `state`, the links'
    lengths and points, the fixed pivots, and the guides."""
    speller, mechanism = style.speller, style.mechanism
    items, cycle = [], 360 * load_turns(mechanism)
    for drive in state.drives if state else ():
        link, slide = speller.link(drive.link), mechanism.links[drive.link].slide
        if drive.slides and slide and slide.radius is None and slide.anchors:
            since = style.say("linkage.measured_from", point=speller.point(slide.anchors[0]))
            items.append(phrase(_stated(style, [Span("s", link)], drive.position), " ", since))
        elif drive.slides:
            items.append(_stated(style, [Span("s", link)], drive.position))
        else:
            angle = decimals(round(math.degrees(drive.position), 2) % cycle, style.language, 2)
            items.append(phrase(Span("φ", link), _EQUALS, angle, "°"))
    equal: dict[float, list[Span]] = {}
    for ends, length in _lengths(mechanism).items():
        symbol = speller.symbol(Symbol("l", tuple(map(Spot, ends))))
        equal.setdefault(round(length, _PLACES), []).append(symbol)
    for slider in mechanism.links.values():
        if slider.slide and (radius := slider.slide.radius):
            equal.setdefault(radius, []).append(speller.symbol(Symbol("rho", (slider.number,))))
    for length, symbols in equal.items():
        starts = range(0, len(symbols), _MOST_EQUAL)
        items += [_stated(style, symbols[k : k + _MOST_EQUAL], length) for k in starts]
    lines, pivots = [joined("; ", items)] if items else [], _pivots(mechanism)
    coordinates = [
        _stated(style, [replace(speller.symbol(Symbol("l", (Spot(name),))), text=axis)], value)
        for axis, name, value in (_coordinates(mechanism, pivots) if pivots else ())
    ]
    if coordinates:
        origin = speller.point(pivots[0])
        lines.append(style.say("linkage.from_point", point=origin, coordinates=joined("; ", coordinates)))
    lines += _slanted_guides(style, pivots[0]) if pivots else ()
    return [*lines, *_slots(style), *_points_beside_guides(style)]


def _stated(style: Style, symbols: Sequence[Span], length: float) -> Phrase:
    """The equation of some symbols to a length in metres, which is never broken between lines."""
    value = number(round(length, _PLACES), style.language)
    return phrase(joined(_EQUALS, symbols), _EQUALS, value, "\u00a0", style.say("units.length"))


def _line_angle(style: Style, direction: complex) -> str:
    """The angle of a line from the x axis as text, from 0 up to 180 degrees."""
    return decimals(round(math.degrees(cmath.phase(direction)), 2) % 180, style.language, 2)


def _guide_direction(mechanism: Mechanism, link: Link) -> complex | None:
    """In the axes of a link with no length of its own, the direction of the straight guide that it slides on
    or carries; its points are placed from that."""
    if link.lengths or link.number == FRAME:
        return None
    if link.slide and link.slide.radius is None:
        return cmath.rect(1, -link.slide.tilt)
    slides = (other.slide for other in mechanism.links.values() if other.slide)
    return next((each.direction for each in slides if each.on == link.number and each.radius is None), None)


def _slots(style: Style) -> Iterator[Phrase]:
    """Sentences for the straight guides: their angles to the links' lines, and the offset of a moving one."""
    links, speller = style.mechanism.links, style.speller
    for slider in links.values():
        if slider.slide and slider.lengths and round(math.sin(slider.slide.tilt), _PLACES):
            degrees = _line_angle(style, cmath.rect(1, slider.slide.tilt))
            line = phrase(*map(speller.point, slider.lengths[0]))
            yield style.say("linkage.tilted", line=line, degrees=degrees)
    for slide in (link.slide for link in links.values()):
        if not slide or slide.on == FRAME or slide.radius is not None:
            continue
        owner, link = links[slide.on], speller.link(slide.on)
        turned = slide.direction / (_guide_direction(style.mechanism, owner) or 1)
        if round(turned.imag, _PLACES) and len(slide.anchors) < 2:
            degrees = _line_angle(style, turned)
            if owner.lengths:
                line = phrase(*map(speller.point, owner.lengths[0]))
                yield style.say("linkage.slot_to_line", link=link, degrees=degrees, line=line)
            else:
                yield style.say("linkage.slot_to_guide", link=link, degrees=degrees)
        name, at = next(iter(owner.points.items()))
        if distance := round(abs(cross(slide.direction, slide.origin - at)), _PLACES):
            yield style.say("linkage.slot_offset", link=link, point=speller.point(name), distance=distance)


def _beside_guide(mechanism: Mechanism, link: Link) -> dict[str, complex]:
    """The points off the guide's line through such a link's first point, as along + 1j × across."""
    along, first = _guide_direction(mechanism, link), next(iter(link.points.values()), 0j)
    runs = {name: (at - first) / along for name, at in link.points.items()} if along else {}
    return {name: run for name, run in runs.items() if round(run.imag, _PLACES)}


def _points_beside_guides(style: Style) -> Iterator[Phrase]:
    """A sentence for each point that one length does not place, such as the tool under a ram."""
    for link in style.mechanism.links.values():
        for name, run in _beside_guide(style.mechanism, link).items():
            yield style.say(
                "linkage.beside_guide",
                point=style.speller.point(name),
                origin=style.speller.point(next(iter(link.points))),
                along=round(abs(run.real), _PLACES),
                across=round(abs(run.imag), _PLACES),
            )


def _slanted_guides(style: Style, pivot: str) -> Iterator[Phrase]:
    """A sentence for each straight fixed guide that is neither level nor upright: its angle and place."""
    mechanism, point = style.mechanism, style.speller.point
    for slide in (link.slide for link in mechanism.links.values()):
        if slide and slide.on == FRAME and slide.radius is None and round((slide.direction**2).imag, _PLACES):
            distance = round(
                abs(cross(slide.direction, slide.origin - mechanism.links[FRAME].points[pivot])), _PLACES
            )
            degrees = _line_angle(style, slide.direction)
            key = "linkage.slanted_guide" if distance else "linkage.slanted_through"
            yield style.say(
                key, point=point(slide.point), origin=point(pivot), degrees=degrees, distance=distance
            )


def _lengths(mechanism: Mechanism) -> dict[tuple[str, str], float]:
    """The moving links' stated lengths, and those that place their further points: one for a point on the
    line from which it is laid off, and two for a point off it."""
    lengths: dict[tuple[str, str], float] = {}
    for link in (link for link in mechanism.links.values() if link.number != FRAME):
        pairs, at, beside = list(link.lengths), link.points, _beside_guide(mechanism, link)
        for name, bases in link.bases.items():
            ends = bases if bases[1:] else (*bases, *(link.lengths[0] if link.lengths else ()))
            ends = tuple(dict.fromkeys(ends))[:2]
            off_line = round(cross(at[ends[-1]] - at[ends[0]], at[name] - at[ends[0]]), _PLACES)
            pairs += [(end, name) for end in ends[: 2 if off_line else 1] if name not in beside]
        for first, second in pairs:
            if (length := abs(at[second] - at[first])) and (second, first) not in lengths:
                lengths[first, second] = length
    return lengths


def _pivots(mechanism: Mechanism) -> list[str]:
    """The fixed pivots, the first drive's first."""
    moving = [link for link in mechanism.links.values() if link.number != FRAME]
    pivots = [name for name in mechanism.links[FRAME].points if any(name in link.points for link in moving)]
    return sorted(pivots, key=lambda name: name not in mechanism.links[mechanism.drives[0].link].points)


def _coordinates(mechanism: Mechanism, pivots: Sequence[str]) -> Iterator[tuple[str, str, float]]:
    """The axis, the point and the value of each coordinate that is not zero, from the first of the pivots.

    A level or upright guide has the one coordinate of its sliding point that does not change. A ram's
    supports, and the point from which a driven slider's travel is measured, have the other.
    """
    frame = mechanism.links[FRAME].points
    places = {name: (frame[name], "xy") for name in pivots[1:]}
    driven = {drive.link for drive in mechanism.drives}
    for link in mechanism.links.values():
        if not (slide := link.slide) or slide.on != FRAME:
            continue
        if slide.radius is not None:
            places.setdefault(slide.anchors[0], (slide.origin, "xy"))
            continue
        level, upright = (not round(part, _PLACES) for part in (slide.direction.imag, slide.direction.real))
        places.setdefault(slide.point, (slide.origin, "y" if level else "x" if upright else ""))
        for name in (*slide.supports, *(slide.anchors[:1] if link.number in driven else ())):
            places.setdefault(name, (frame[name], "x" if level else "y" if upright else "xy"))
    for name, (place, axes) in places.items():
        run = place - frame[pivots[0]]
        for axis, value in (("x", run.real), ("y", run.imag)):
            if axis in axes and round(value, _PLACES):
                yield axis, name, value


def with_writing(
    maker: PanelMaker, panel: Panel, lines: Sequence[Phrase], remarks: Sequence[Phrase] = ()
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

    wanted = max(_WRITING_MM, _WRITING_MM_A_LINK * (len(style.mechanism.links) - 1))
    below = writing(min(wanted, maker.room.box.width), "centre")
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
