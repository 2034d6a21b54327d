"""Force polygons, with the full reactions and the inner one drawn on them.

Each force is drawn once, on its true place, between lettered vertices. One that is too short to bear a
label is named in a line under the figure. Two equal and opposite forces are told in words, and not drawn;
nor is a polygon that would be one line.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, count, groupby

from planmaker.drawing.canvas.figure import Figure, attached, stacked
from planmaker.drawing.canvas.marks import Circle, Pen, Tag
from planmaker.drawing.canvas.scale_factors import coarser, fitting, scale_phrase
from planmaker.drawing.canvas.sketch import Sketch, dot_mark
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.elements.hidden_lines import Occluder
from planmaker.drawing.figures.vector_diagram import DETAIL_LAYER, DOT_MM, EXACT_MM, WIDEST_MM
from planmaker.drawing.layout.panels import PanelMaker
from planmaker.drawing.settings.forces import KNOT, POLYGON
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box, cross, dot, unit
from planmaker.plans.forces.polygon_order import is_flat
from planmaker.plans.steps import Polygon, Side
from planmaker.wording import Phrase, Span, decimals, joined, phrase

LAYER = "forces"
_NEGLIGIBLE_N = 1e-10
_LETTERS = "abcdefghklmnqrstuvwz"
"""Without the pole's letter, those of the axes, and those that look like digits."""


def two_forces(polygon: Polygon) -> list[Side]:
    """The sides of a polygon that is only two equal and opposite forces; otherwise none."""
    sides = [side for side in polygon.sides if side.force.vector]
    return sides if len(sides) == 2 else []


def has_figure(polygon: Polygon) -> bool:
    """Whether there is a polygon to see, and not a point or a line."""
    return bool(polygon_extent(polygon)) and not two_forces(polygon) and not is_flat(polygon)


def vertex_letters(polygon: Polygon) -> dict[complex, Span]:
    """A letter for each vertex (in newtons), in the order of drawing: from the first known force on."""
    first = next((place for place, side in enumerate(polygon.sides) if side.known), 0)
    sides = polygon.sides[first:] + polygon.sides[:first]
    letters = (Span(letter, str(lap) if lap else "") for lap in count() for letter in _LETTERS)
    return {side.tail: next(letters) for side in sides if side.force.vector}


def segment_name(polygon: Polygon, side: Side) -> Phrase:
    """The letters of the two vertices between which a force lies on a polygon's figure."""
    letters = vertex_letters(polygon)
    ends = (side.tail, side.tail + side.force.vector) if side.force.vector else ()
    return phrase(*(letters[min(letters, key=lambda vertex: abs(vertex - end))] for end in ends))


def drawn_sides(polygon: Polygon) -> Iterator[tuple[Side, Pen]]:
    """Each side on a polygon's figure, with its pen: thin for a component, dashed for a link's closing side.

    A closing side that only reverses another force is left to a sentence.
    """
    for side in (*polygon.sides, *(side for side, _ in polygon.resultants)):
        yield side, "thin" if side.force.symbol.part else "main"
    for inner in polygon.inner:
        if not two_forces(inner):
            yield inner.sides[-1], "dashed"


def polygon_extent(polygon: Polygon) -> complex:
    """A polygon's width and height in newtons; 0 where there is no load."""
    box = Box.around(
        end for side, _ in drawn_sides(polygon) for end in (side.tail, side.tail + side.force.vector)
    )
    size = box.high - box.low
    return size if abs(size) > _NEGLIGIBLE_N else 0j


def _from_longest(polygon: Polygon) -> list[Side]:
    """The sides that are not zero, in their order round the polygon, from the one after the longest."""
    sides = [side for side in polygon.sides if side.force.vector]
    after = 1 + max(range(len(sides)), key=lambda place: sides[place].force.magnitude)
    return sides[after:] + sides[:after]


def knot_of(polygon: Polygon) -> Occluder | None:
    """A circle, in newtons, round the longest run of forces that are too short to be read on the polygon."""
    size = abs(polygon_extent(polygon))
    split = (parts for whole, parts in polygon.resultants if whole.force.magnitude < KNOT.short_split * size)
    short = {
        *chain(*split),
        *(side.force for side in polygon.sides if side.force.magnitude < KNOT.short * size),
    }
    around = groupby(_from_longest(polygon), lambda side: side.force in short)
    run = max((list(own) for is_short, own in around if is_short), key=len, default=[])
    ends = [end for side in run for end in (side.tail, side.tail + side.force.vector)]
    centre = Box.around(ends).centre
    radius = KNOT.rim * max((abs(end - centre) for end in ends), default=0.0)
    seen = [side for side in run if side.force.magnitude > KNOT.seen * radius]
    return Occluder(centre, radius) if seen[1:] and KNOT.least * size < radius < KNOT.most * size else None


def polygon_figure(
    style: Style,
    polygon: Polygon,
    scale: float,
    step: int | None = None,
    widest: float = WIDEST_MM,
    detail_mm: float = 0.0,
    note_mm: float = SMALL_MM,
) -> Figure:
    """Draws a force polygon. Each side starts at tail / scale, tagged with its name, link and `step`.

    Given `detail_mm`, a knot is ringed, and is lettered only on a copy beside the polygon, up to so wide.
    """
    sketch = Sketch(style, LAYER)
    knot, finer = enlargement(polygon, scale, detail_mm)
    middle = sum(side.tail for side in polygon.sides) / (scale * len(polygon.sides))
    sides = [(side, pen) for side, pen in drawn_sides(polygon) if side.force.vector]
    lines = [(side.tail / scale, (side.tail + side.force.vector) / scale) for side, _ in sides]
    enlarged = [side for side, _ in sides if knot and _is_inside(side, knot)]
    small = [side for side, _ in sides if _is_small(side, finer if side in enlarged else scale)]
    drawn: list[tuple[complex, complex]] = []
    labelled: list[tuple[complex, complex]] = []
    for side, pen in sorted(sides, key=lambda each: each[1] != "main"):
        force = side.force
        tail, tip = side.tail / scale, (side.tail + force.vector) / scale
        symbol, tag = style.speller.symbol(force.symbol, bar=True), Tag(force.symbol.name, force.link, step)
        if all(abs(tail - start) + abs(tip - end) > EXACT_MM for start, end in drawn):
            sketch.arrow(tail, tip, pen, tag)
        if side in small or side in enlarged:
            continue
        start, end = next((line for line in labelled if _lies_on(line, tail, tip)), (tail, tip))
        drawn.append((tail, tip))
        labelled.append((start, end))
        outward = _roomier_side(start, end, lines, middle)
        if _looks_one((start, end), tail, tip):
            words, joint = phrase("−" if dot(end - start, tip - tail) < 0 else "", symbol), " ≈ "
        else:
            words, joint = phrase(symbol, " (", segment_name(polygon, side), ")"), "; "
        sketch.label_line(words, start, end, tag=tag, toward=outward, joint=joint)
    _point_out(sketch, [side for side in small if side not in enlarged], scale, Tag(step=step))
    letters = {at: letter for at, letter in vertex_letters(polygon).items() if not (knot and knot.holds(at))}
    _letter_vertices(sketch, letters, scale, middle, Tag(step=step))
    figure, notes = _with_detail(sketch, polygon, knot, scale, finer) if knot else sketch.finish(), []
    if names := [style.speller.symbol(side.force.symbol, bar=True) for side in small]:
        key = "sheets.small_forces" if small[1:] else "sheets.small_force"
        notes.append(style.say(key, forces=names, length=POLYGON.small_mm))
    if polygon.misclosure is not None:
        notes.append(_misclosure(style, polygon, polygon.misclosure))
    return with_notes(style, figure, notes, widest, note_mm)


def _is_small(side: Side, scale: float) -> bool:
    """Whether a force's length, as it is printed, leaves no room for an arrowhead and a label beside it."""
    return round(side.force.magnitude / scale, 1) < POLYGON.small_mm


def _point_out(sketch: Sketch, small: Sequence[Side], scale: float, tag: Tag) -> None:
    """Names small forces on leaders, one for those that stand together, wherever a clean leader will do."""
    places: dict[complex, list[Span]] = {}
    for side in small:
        own = (side.tail + side.force.vector / 2) / scale
        at = next((place for place in places if abs(place - own) < POLYGON.beside_mm), own)
        places.setdefault(at, []).append(sketch.style.speller.symbol(side.force.symbol, bar=True))
    for at, names in places.items():
        sketch.label_leader(joined(", ", names), [at], tag=tag, dearest=POLYGON.leader_mm)


def enlargement(polygon: Polygon, scale: float, detail_mm: float) -> tuple[Occluder | None, float]:
    """The circle that is drawn again, up to `detail_mm` wide, and its scale; no circle if none is needed."""
    knot = knot_of(polygon) if detail_mm else None
    if knot is None:
        return None, scale
    reach = knot.radius / KNOT.rim
    finer = fitting(reach * (1 + 1j), (detail_mm / 2 - KNOT.letters_mm) * (1 + 1j))
    inside = [side.force for side in polygon.sides if side.force.vector and _is_inside(side, knot)]
    sizes = [force.magnitude for force in inside]
    # Of two plain loads the shorter can bear a leader; a component has its resultant close by.
    is_plain = len(inside) == 2 and not any(force.symbol.part for force in inside)
    shortest = min(size for size in sizes if size > KNOT.seen * knot.radius)
    finer = max(finer, coarser(min(shortest / KNOT.shortest_mm, scale / KNOT.usual_zoom)))
    if finer * KNOT.least_zoom > scale or (max if is_plain else min)(sizes) / scale > KNOT.readable_mm:
        return None, scale
    return Occluder(knot.centre, reach + KNOT.letters_mm * finer), finer


def _roomier_side(
    start: complex, end: complex, lines: Sequence[tuple[complex, complex]], middle: complex
) -> complex:
    """The side of a force for its label: where no other line is near, and if both are free, outward."""
    centre, left = (start + end) / 2, 1j * unit(end - start)
    outward = left * math.copysign(1, dot(left, start - middle))

    def room(side: complex) -> float:
        ends = [((tail - centre) / side, (tip - centre) / side) for tail, tip in lines]
        cuts = [cross(a, b) / (b - a).imag for a, b in ends if a.imag * b.imag < 0]
        return min([POLYGON.label_room_mm, *(cut for cut in cuts if cut > EXACT_MM)])

    return max((outward, -outward), key=room)


def _is_inside(side: Side, knot: Occluder) -> bool:
    """Whether both ends of a polygon's side are in the circle that is drawn again enlarged."""
    return knot.holds(side.tail) and knot.holds(side.tail + side.force.vector)


def _with_detail(whole: Sketch, polygon: Polygon, knot: Occluder, scale: float, finer: float) -> Figure:
    """The finished polygon with the circle `knot` ringed, and beside it that part at the scale `finer`.

    The ring and the detail are named after the vertices in them.
    """
    style, centre, radius = whole.style, knot.centre / scale, max(knot.radius / scale, KNOT.ring_mm)
    letters = {at: letter for at, letter in vertex_letters(polygon).items() if knot.holds(at)}
    in_turn = [letters[side.tail] for side in _from_longest(polygon) if side.tail in letters]
    name = phrase(in_turn[0], "…", in_turn[-1])
    whole.add(Circle(centre, radius))
    whole.label_leader(name, [centre + radius * 1j ** (turn / 3) for turn in range(12)])
    sketch, small = Sketch(style, DETAIL_LAYER), []
    sketch.add(Circle(knot.centre / finer, knot.radius / finer))
    for side, pen in drawn_sides(polygon):
        if shares := knot.hides(side.tail, side.tail + side.force.vector):
            tail, tip = ((side.tail + share * side.force.vector) / finer for share in shares)
            tag, words = (
                Tag(side.force.symbol.name, side.force.link),
                style.speller.symbol(side.force.symbol, bar=True),
            )
            (sketch.arrow if knot.holds(tip * finer) else sketch.line)(tail, tip, pen, tag)
            if _is_small(side, finer):
                small.append(side)
            else:  # A long force has its label on the polygon, and here only if there is room beside it.
                dearest = math.inf if _is_inside(side, knot) else 0.0
                sketch.label_line(phrase(words), tail, tip, tag=tag, dearest=dearest)
    _point_out(sketch, small, finer, Tag())
    _letter_vertices(sketch, letters, finer, knot.centre / finer, Tag())
    title = [style.say("forces.detail", name=name), scale_phrase(style, "force", finer)]
    detail = attached(sketch.finish(), paragraphs(style, title, POLYGON.notes_mm, align="centre"), 1j, 2)
    return attached(whole.finish(), detail, detail_side(polygon), KNOT.gap_mm)


def detail_side(polygon: Polygon) -> complex:
    """The side on which an enlarged detail stands: under a wide polygon (−1j), else to the right (1)."""
    extent = polygon_extent(polygon)
    return -1j if extent.real > 2 * extent.imag else 1


def note_height(maker: PanelMaker) -> float:
    """The lettering of the remarks under a figure: small, but for a large sheet."""
    return LABEL_MM if maker.room.large else SMALL_MM


def with_notes(
    style: Style, figure: Figure, notes: Sequence[Phrase], widest: float = WIDEST_MM, height: float = SMALL_MM
) -> Figure:
    """A figure with remarks under it, lettered `height` high. A remark of two lines has them about even."""
    width, lines = min(max(figure.box.width, POLYGON.notes_mm * height / SMALL_MM), widest, WIDEST_MM), []
    for note in notes:
        length = style.lettering.set(note, height).box.width
        own = min(width, length / 2 + POLYGON.word_mm) if width < length < 2 * width else width
        lines.append(paragraphs(style, [note], own, height, "centre"))
    return attached(figure, stacked(lines, height / 2), -1j, 3)


def _lies_on(line: Sequence[complex], tail: complex, tip: complex) -> bool:
    """Whether a force lies along most of a line, so that a label beside it could be either's."""
    start, end = line
    ends = [(point - start) / unit(end - start) for point in (tail, tip)]
    low, high = sorted(each.real for each in ends)
    shared = min(high, abs(end - start)) - max(low, 0.0)
    is_near = max(abs(each.imag) for each in ends) < min(POLYGON.beside_mm, POLYGON.seen_share * (high - low))
    is_most = shared > POLYGON.most_share * max(high - low, abs(end - start))
    return (is_near and is_most) or _looks_one(line, tail, tip)


def _looks_one(line: Sequence[complex], tail: complex, tip: complex) -> bool:
    """Whether a force and a line, either way round, have the same ends to the eye."""
    return any(
        max(abs(tail - start), abs(tip - end)) < POLYGON.one_line_mm for start, end in (line, line[::-1])
    )


def _letter_vertices(
    sketch: Sketch, letters: Mapping[complex, Span], scale: float, middle: complex, tag: Tag
) -> None:
    """Dots and letters the vertices. Those with no labelled force between them share a dot and label."""
    dots: dict[complex, list[complex]] = {}
    for vertex, letter in letters.items():
        own = vertex / scale
        near = (
            at for at, shared in dots.items() if max(abs(own - each) for each in shared) < POLYGON.small_mm
        )
        if (at := next(near, own)) not in dots:
            sketch.add(dot_mark(at, DOT_MM, tag))
        dots.setdefault(at, []).append(own)
        sketch.label_point((letter,), at, tag=tag, radius=DOT_MM, toward=at - middle)


def _misclosure(style: Style, polygon: Polygon, gap: complex) -> Phrase:
    """The sentence on how far, in size and direction, the last force is from closing the polygon."""
    last = next(
        (side.force.vector for side in reversed(polygon.sides) if abs(side.force.vector) > _NEGLIGIBLE_N), 0j
    )
    closing = last - gap
    size = 100 * abs(abs(closing) - abs(last)) / abs(last) if last else 0.0
    angle = abs(math.degrees(math.atan2(cross(last, closing), dot(last, closing))))
    gap_text, size_text, angle_text = (
        decimals(value, style.language, 2) for value in (abs(gap), size, angle)
    )
    return style.say("sheets.misclosure", gap=gap_text, size=size_text, angle=angle_text)
