"""The thin geometry of guides: their axes with the letters that equations use, and radii of curvature."""

from collections.abc import Container, Sequence
from dataclasses import replace

from planmaker.drawing.canvas.marks import Line, Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch, arrowhead
from planmaker.drawing.figures.elements import pair_symbols
from planmaker.drawing.figures.elements.hidden_lines import Occluder, visible
from planmaker.drawing.figures.elements.link_shapes import Segment
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.geometry import unit
from planmaker.model import FRAME
from planmaker.plans.symbols import Symbol
from planmaker.wording import phrase

_OVERHANG_MM = 5.0  # of an axis past the end of its guide
_PAST_PIVOT_MM = 10.0  # and past a hinge, to clear its support
_PAST_ARROW_MM = 12.0  # and past a force along it, to clear its label
_BUSH_MM = 3.2  # from the middle of a bush to beyond its hatching
_BESIDE_MM = 3.0  # a force nearer than this to an axis counts as along it


def landmarks(picture: LinkPicture) -> list[str]:
    """The frame's points that the text names: those of a guide's name, a drive's origin, supports."""
    pose = picture.pose
    driven = {drive.link for drive in pose.state.drives}
    slides = {slider: pose.slides[slider] for slider in pose.riders(FRAME) if slider in picture.links}
    names = [
        name
        for slider, slide in slides.items()
        if slide.radius is None
        for name in slide.anchors
        if name not in pose.hinges
        and (len(slide.anchors) > 1 or (slider in driven and pose.vicinity.holds(pose.points[name])))
    ]
    return list(dict.fromkeys([*names, *(name for slide in slides.values() for name in slide.supports)]))


def axis_span(picture: LinkPicture, slider: int, apart: bool = False) -> tuple[float, float]:
    """The ends of a guide's axis. A fixed one reaches its locating points, unless drawn `apart`."""
    pose, fitting = picture.pose, picture.fittings[slider]
    slide, track = pose.slides[slider], pose.tracks[slider]
    if slide.on in picture.bodies:
        places = list(picture.bodies[slide.on].spans[slider])
    elif slide.on == FRAME and not apart:
        places = [fitting.low, fitting.high]
    else:
        places = [fitting.seat - 13, fitting.seat + 13]
    if slider in picture.bodies:
        along = [track.place(end) for bar in picture.bodies[slider].bars for end in bar]
        places += [track.now, *[place.real for place in along if abs(place.imag) < SYMBOLS.on_axis]]
    if track.radius is not None:
        return min(places), max(places)
    if slide.on == FRAME and not apart:
        shown = [*landmarks(picture), *pose.pivots]
        shown += [name for name in slide.anchors if pose.vicinity.holds(pose.points[name])]
        places += [track.place(pose.points[name]).real for name in slide.anchors if name in shown]
    hinges = [track.place(pose.points[name]) for name in pose.names(picture.links) if name in pose.hinges]
    low, high = (
        _PAST_PIVOT_MM if any(abs(hinge - end) < 3 for hinge in hinges) else _OVERHANG_MM
        for end in (min(places), max(places))
    )
    return min(places) - low, max(places) + high


def put_axes(
    sketch: Sketch,
    picture: LinkPicture,
    grounds: Sequence[Occluder] = (),
    *,
    apart: bool = False,
    lettered: Container[int] = (),
    arrows: Sequence[Segment] = (),
) -> list[Mark]:
    """Draws the axes, radii and locating points of a picture's guides, and returns their marks.

    The guides of the `lettered` sliders get their letters, beyond any of the `arrows` that lie along them.
    """
    pose, speller = picture.pose, sketch.style.speller
    marks: list[Mark] = []
    for slider, slide in pose.slides.items():
        if slider not in picture.links and slide.on not in picture.links:
            continue
        track, tag = pose.tracks[slider], Tag(link=slide.on)
        low, high = axis_span(picture, slider, apart)
        unnamed = slider in lettered and track.radius is None and len(slide.anchors) < 2
        for near, place in [map(track.place, arrow) for arrow in arrows] if unnamed else ():
            if max(abs(near.imag), abs(place.imag)) < _BESIDE_MM:
                low, high = min(low, place.real - _PAST_ARROW_MM), max(high, place.real + _PAST_ARROW_MM)
        if slide.on not in picture.bodies or unnamed:
            axis = track.stretch(low, high, "axis", tag)
            taken = [(mark.start, mark.end) for mark in marks if isinstance(mark, Line)]
            taken += arrows
            taken += [
                bar for link in {slider, slide.on} & {*picture.links} for bar in picture.bodies[link].bars
            ]
            marks += visible([axis], [*picture.blocks.values(), *map(_strip_over, taken)])
        if unnamed:
            if slide.on == FRAME and pose.riders(FRAME)[1:] and not apart:
                # Axes meet at the crank, and a letter beyond it would be on the other cylinder's side.
                rail, hinges = picture.fittings[slider], [track.place(pose.points[p]) for p in pose.pivots]
                on_axis = [place.real for place in hinges if abs(place.imag) < _BESIDE_MM]
                low = rail.low - _OVERHANG_MM if any(low < s < rail.low for s in on_axis) else low
                high = rail.high + _OVERHANG_MM if any(rail.high < s < high for s in on_axis) else high
            for s, outward in ((low, -track.direction), (high, track.direction)):
                sketch.label_point(phrase(speller.guide_letter(slider)), track.at(s), toward=outward, tag=tag)
        if track.radius is not None:
            marks += _radius(sketch, picture, slider)
    marks = visible(marks, [*picture.occluders, *grounds])
    bushes = {name for slide in pose.slides.values() for name in slide.supports}
    for name in [] if apart else landmarks(picture):
        marks += visible([pair_symbols.spot(pose.points[name], Tag(name, FRAME))], picture.discs)
        radius = _BUSH_MM if name in bushes else pair_symbols.DOT_RADIUS
        sketch.label_point(
            phrase(speller.point(name)), pose.points[name], tag=Tag(name, FRAME), radius=radius
        )
    sketch.add(*marks)
    return marks


def _strip_over(segment: Segment) -> Occluder:
    """A narrow occluder on a bar or an earlier axis, so that no axis is drawn along it again."""
    a, b = segment
    return Occluder.polygon(
        pair_symbols.rectangle((a + b) / 2, unit(b - a), complex(abs(b - a), SYMBOLS.coincident))
    )


def _radius(sketch: Sketch, picture: LinkPicture, slider: int) -> list[Mark]:
    """Labels a curved guide's radius and returns its marks; it is an arrow if the centre is far off."""
    pose, style = picture.pose, sketch.style
    slide, track, symbol = pose.slides[slider], pose.tracks[slider], Symbol("rho", (slider,))
    tag, end, (centre, short) = Tag(symbol.name, slide.on), track.at(track.now), pose.centre_of(slider)
    name, own = style.speller.point(slide.anchors[0]), Tag(slide.anchors[0], slide.on)
    sketch.label_line(phrase(style.speller.symbol(symbol)), centre, end, tag=tag)
    marks: list[Mark] = [Line(centre, end, tag=tag)]
    if short:
        sketch.label_point(style.say("linkage.toward", point=name), centre, tag=own, toward=centre - end)
        marks.append(replace(arrowhead(centre, centre - end), tag=tag))
    elif slide.anchors[0] not in picture.radii:
        sketch.label_point(phrase(name), centre, tag=own, radius=1.0)
        marks += pair_symbols.small_cross(centre, own)
    return marks
