"""Named points joined by vectors, drawn to scale: a plan of velocities or accelerations.

Vectors that coincide are drawn once and share a label. Those that vanish are stated under the figure.
Where many points and short vectors fall within a few mm, that corner is ringed and drawn again beside
the figure at a larger scale, and only there lettered in full. A vector that could be labelled only by a
long or doubtful leader goes unnamed, since its two points name it. On a plan of a series, or of very many
points, only the points are lettered; on the latter, those that find no room are listed by their coordinates.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import combinations, pairwise

from planmaker.drawing.canvas.figure import Figure, attached
from planmaker.drawing.canvas.hatching import light_spacing
from planmaker.drawing.canvas.marks import Circle, Mark, Pen, Tag
from planmaker.drawing.canvas.scale_factors import fitting, scale_phrase
from planmaker.drawing.canvas.sketch import SAME_PLACE_MM, Sketch, dot_mark
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.elements.hollows import tucked
from planmaker.drawing.settings.plans import PLANS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.frozen import frozen
from planmaker.geometry import Box, dot, unit
from planmaker.wording import Phrase, decimals, joined, phrase

DETAIL_LAYER = "detail"
EXACT_MM = 1e-6
DOT_MM = 0.42  # the radius of a point: visible on a main line, yet smaller than an arrowhead
_NOTHING_MM = 0.02  # a shorter vector is stated as ≈ 0 instead of being labelled
_CROWDS = ((11.0, 14), (7.5, 10), (4.5, 5), (2.5, 5))
"""Among points so close (mm), so many labels call for a detail."""
_RIM = 1.15  # a detail's ring is this much wider than its points
_WIDEST_RIM_MM = 1.2  # but by no more than this
_WIDE_KNOT_MM = (
    12.0  # a wider one could hardly be enlarged, so its ring leaves out points of the construction
)
_DETAIL_MM = 36.0  # the least diameter of a detail
_DETAIL_MM_A_LABEL = 3.5  # what it grows by for each label
_LARGEST_DETAIL_MM = 140.0  # so that it fits beside a plan on A3
_LEAST_ZOOM, _GOOD_ZOOM = 2.0, 4.0
_ROOMY_MM, _CRAMPED_MM = 19.0, 14.0
"""With less than a square of the first side for each vector, the points are all lettered before the vectors;
with less than the second, the vectors' labels are set small."""
_LETTERED_RING_MM = 6.0  # in a smaller ring the points are lettered in the detail only
_DEAREST = {"absolute": 10.0, "relative": 14.0, "component": 50.0}
"""The worst leader a vector is given before it goes unnamed. An absolute one is plain from its tip."""
_DEAREST_POINT = 25.0  # the same for a point of a dense plan, before it is listed instead
_DEAREST_RINGED = 24.0  # and for one that a detail letters anyway
_CROSSING_MM = 1.0  # a line that runs further than this inside a similar figure crosses it
_SHORT_MM = 9.0
"""A shorter component is named before the points, unless the plan is so cramped that they need the room."""
_MOST_VERTICES = 36
"""With more points than this, the vectors' labels would bury the plan."""
_PITCHES_MM = 3.0, 6.0  # of the hatching of the smallest and the largest similar figures
_DETAIL_NAMES = ("I", "II")
WIDEST_MM = 175.0  # the free width of A4
_TALLEST_MM = 190.0  # what A4 holds under a heading
_NOTE_MM = 70.0  # the least width to which notes are wrapped


@frozen
class Vertex:
    """A named point, in mm."""

    words: Phrase
    at: complex
    tag: Tag
    minor: bool = False
    """A point of the construction only, such as n₂."""


@frozen
class Vector:
    words: Phrase
    tail: complex
    tip: complex
    pen: Pen
    tag: Tag
    at: float = 0.5
    """The share of its length at which its label stands best."""
    role: str = "absolute"

    @property
    def length(self) -> float:
        return abs(self.tip - self.tail)


@frozen
class ConstructionLine:
    """A thin line of the construction, perhaps with words at its end."""

    start: complex
    end: complex
    tag: Tag
    pen: Pen = "thin"
    words: Phrase = ()


@dataclass
class VectorDiagram:
    """In mm at the figure's scale. Of vectors that coincide, the first gives the line its tag."""

    vertices: list[Vertex] = field(default_factory=list)
    vectors: list[Vector] = field(default_factory=list)
    strokes: list[ConstructionLine] = field(default_factory=list)
    hatches: list[tuple[Sequence[complex], float, Tag]] = field(default_factory=list)
    """Triangles, each with the angle of its hatching. One that a line crosses is left blank."""
    notes: list[Phrase] = field(default_factory=list)
    series: bool = False
    """It is one of a series, and is lettered at its points only."""

    @property
    def names_vectors(self) -> bool:
        return not (self.series or self.dense)

    @property
    def dense(self) -> bool:
        return len(self.vertices) > _MOST_VERTICES


@frozen
class _Ring:
    centre: complex
    radius: float
    labels: int = 0
    size: float = 0.0
    """The diameter in mm that its detail may have."""
    step: int | None = None
    """The step of the construction that first puts a point in it, other than the pole."""

    def holds(self, *points: complex) -> bool:
        return all(abs(point - self.centre) <= self.radius for point in points)

    def chord(self, start: complex, end: complex) -> tuple[complex, complex] | None:
        """The part of a segment that lies inside."""
        along = unit(end - start)
        nearest = dot(along, self.centre - start)
        half = math.sqrt(max(0, self.radius**2 - abs(start + along * nearest - self.centre) ** 2))
        low, high = max(0, nearest - half), min(abs(end - start), nearest + half)
        return (start + along * low, start + along * high) if high > low else None


def vector_figure(style: Style, diagram: VectorDiagram, kind: str, scale: float, widest: float) -> Figure:
    """The diagram in its own coordinates, with notes beneath, and details beside it if `widest` allows.

    Its `kind` is both what it measures and its layer.
    """
    bundles = _bundles([vector for vector in diagram.vectors if vector.length > EXACT_MM])
    rings = _crowded(diagram.vertices, bundles) if diagram.names_vectors else []
    while True:
        figure, beneath = _figure(style, diagram, bundles, rings, kind, scale, widest)
        if not beneath or figure.box.height <= max(_TALLEST_MM, widest / 2):
            return figure
        # The details must not push the figure off a sheet: they are made smaller, and then left out.
        largest = max(rings, key=lambda ring: ring.size)
        rings = [ring for ring in rings if ring is not largest]
        least = max(2 * _LEAST_ZOOM * largest.radius + 1, _DETAIL_MM)
        if largest.size > least:
            rings.append(replace(largest, size=max(PLANS.detail_shrink * largest.size, least)))


def _figure(
    style: Style,
    diagram: VectorDiagram,
    bundles: Sequence[Sequence[Vector]],
    rings: Sequence[_Ring],
    kind: str,
    scale: float,
    widest: float,
) -> tuple[Figure, bool]:
    """The figure with these details, and whether a detail had to go beneath it."""
    sketch, beneath = Sketch(style, kind), False
    unseen = _draw_whole(sketch, diagram, bundles, rings)
    figure, given_up = sketch.finish(), sketch.given_up
    for name, ring in zip(_DETAIL_NAMES, rings, strict=False):
        finer = fitting(2 * ring.radius * scale * (1 + 1j), ring.size * (1 + 1j))
        sketch = Sketch(style, DETAIL_LAYER)
        unseen += _draw_detail(sketch, diagram, bundles, ring, scale / finer)
        title = [style.say("sheets.detail", name=name), scale_phrase(style, kind, finer)]
        detail = attached(sketch.finish(), paragraphs(style, title, _NOTE_MM, LABEL_MM, "centre"), 1j, 2)
        detail = replace(detail, marks=tuple(_not_before(ring.step, mark) for mark in detail.marks))
        close = tucked(style, figure, detail, ring.centre, (1,))
        beside = close.box.width <= widest and figure.box.width < 2 * figure.box.height + 40
        figure = close if beside else attached(figure, detail, -1j, 6)
        beneath = beneath or not beside
    width = min(max(figure.box.width, _NOTE_MM), WIDEST_MM)
    vanished = [vector for vector in diagram.vectors if vector.length <= EXACT_MM and diagram.names_vectors]
    zeros = [_all_equal(vectors, sign) for vectors, sign in ((vanished, "="), (unseen, "≈")) if vectors]
    figure = attached(figure, paragraphs(style, zeros, width, LABEL_MM, "centre"), -1j, 3)
    notes = [*diagram.notes, *_unhatched(style, diagram)]
    if diagram.dense:
        notes, width = _unlettered(style, diagram, given_up) + diagram.notes, min(widest, WIDEST_MM)
    return attached(figure, paragraphs(style, notes, width, SMALL_MM, "centre"), -1j, 3), beneath


def _is_crossed(diagram: VectorDiagram, corners: Sequence[complex]) -> bool:
    """Whether a vector or a line of the construction runs through a similar figure."""
    lines = [(each.tail, each.tip) for each in diagram.vectors]
    lines += [(each.start, each.end) for each in diagram.strokes]
    return any(length_inside(corners, *line) >= _CROSSING_MM for line in lines)


def _unhatched(style: Style, diagram: VectorDiagram) -> list[Phrase]:
    """The note, if any, that names each link's first similar figure where it is left blank."""
    firsts = {tag.link: corners for corners, _, tag in diagram.hatches[::-1] if diagram.names_vectors}
    names = {vertex.at: vertex.words for vertex in diagram.vertices[::-1] if not vertex.minor}
    figures = [
        phrase(*(names[corner] for corner in corners))
        for corners in reversed(firsts.values())
        if _is_crossed(diagram, corners) and all(corner in names for corner in corners)
    ]
    return [style.say("linkage.unhatched", figures=joined(", ", figures))] if figures else []


def _not_before(step: int | None, mark: Mark) -> Mark:
    """The mark, tagged to be drawn at that step of the construction or later."""
    tag = mark.tag or Tag()
    return mark if step is None else replace(mark, tag=replace(tag, step=max(step, tag.step or 0)))


def _unlettered(style: Style, diagram: VectorDiagram, given_up: Sequence[Tag | None]) -> list[Phrase]:
    """Notes that list what a dense plan leaves unlettered. Its first point is the pole."""

    def located(vertex: Vertex) -> Phrase:
        x, y = (decimals(part, style.language, 1) for part in (vertex.at.real, vertex.at.imag))
        return phrase(vertex.words, f"\u00a0({x};\u00a0{y})")

    lists = {
        "at_pole": [vertex.words for vertex in diagram.vertices[1:] if abs(vertex.at) <= EXACT_MM],
        "unlettered": [located(vertex) for vertex in diagram.vertices if vertex.tag in given_up],
    }
    notes = [
        style.say(f"sheets.{key}", points=joined("; ", points)) for key, points in lists.items() if points
    ]
    return [style.say("sheets.only_points"), *notes]


def _all_equal(vectors: Iterable[Vector], sign: str) -> Phrase:
    """The phrase that these vectors are zero, or nearly: their names and 0, joined by `sign`."""
    return phrase(
        joined(f" {sign} ", dict.fromkeys(vector.words for vector in vectors)), f"\u00a0{sign}\u00a00"
    )


def _bundles(vectors: Iterable[Vector]) -> list[list[Vector]]:
    """The vectors, with those that coincide together."""
    bundles: list[list[Vector]] = []
    for vector in vectors:
        for bundle in bundles:
            if abs(bundle[0].tail - vector.tail) + abs(bundle[0].tip - vector.tip) < EXACT_MM:
                bundle.append(vector)
                break
        else:
            bundles.append([vector])
    return bundles


def _crowded(vertices: Sequence[Vertex], bundles: Sequence[Sequence[Vector]]) -> list[_Ring]:
    """Rings round the corners where too many labels would be needed."""
    places: list[complex] = []
    for point in [vertex.at for vertex in vertices] + [end for b in bundles for end in (b[0].tail, b[0].tip)]:
        if all(abs(point - place) >= EXACT_MM for place in places):
            places.append(point)
    size = max((abs(first - second) for first, second in combinations(places, 2)), default=0.0)
    rings: list[_Ring] = []
    for close, crowd in _CROWDS:
        for cluster in _clusters(places, close):
            if len(cluster) < 3:
                continue
            centre, spread = _circle_round(cluster)
            held = [place for place in places if abs(place - centre) <= _RIM**2 * spread]  # or near the rim
            centre, spread = _circle_round(held)
            if spread > _WIDE_KNOT_MM:
                own = [vertex.at for vertex in vertices if not vertex.minor and vertex.at in held]
                centre, spread = _circle_round(own if own[2:] else held)
            added = [k.tag for k in vertices if abs(k.at - centre) <= _RIM * spread and abs(k.at) > EXACT_MM]
            first = min((tag.step for tag in added if tag.step is not None), default=None)
            ring = _Ring(centre, min(_RIM * spread, spread + _WIDEST_RIM_MM), step=first)
            named = {(round(k.at.real, 4), round(k.at.imag, 4)) for k in vertices if ring.holds(k.at)}
            inside = sum(ring.holds(bundle[0].tail, bundle[0].tip) for bundle in bundles)
            labels = len(named) + inside
            usual = min(_DETAIL_MM + _DETAIL_MM_A_LABEL * labels, _LARGEST_DETAIL_MM)
            wanted = max(usual, min(2 * _GOOD_ZOOM * ring.radius + 1, _LARGEST_DETAIL_MM))
            ring = replace(ring, labels=labels, size=wanted)
            apart = all(abs(other.centre - centre) > other.radius + ring.radius + 3 for other in rings)
            corner = SAME_PLACE_MM < spread < min(usual / (2 * _RIM * _LEAST_ZOOM), max(4, size / 4))
            if apart and corner and ring.labels >= crowd and len(_clusters(cluster, spread / 12)) > 2:
                rings.append(ring)
    return sorted(rings, key=lambda ring: -ring.labels)[: len(_DETAIL_NAMES)]


def _circle_round(points: Sequence[complex]) -> tuple[complex, float]:
    """The centre and the radius of nearly the least circle that holds some points (Bădoiu and Clarkson)."""
    centre = Box.around(points).centre
    for step in range(4, 24):
        centre += (max(points, key=lambda point: round(abs(point - centre), 6)) - centre) / step
    return centre, max(abs(point - centre) for point in points)


def _clusters(places: Sequence[complex], close: float) -> list[tuple[complex, ...]]:
    """The sets of points that are joined by steps shorter than `close`."""
    clusters: dict[complex, tuple[complex, ...]] = {place: (place,) for place in places}
    for first, second in combinations(places, 2):
        if abs(first - second) < close and clusters[first] is not clusters[second]:
            union = clusters[first] + clusters[second]
            clusters.update(dict.fromkeys(union, union))
    return list(dict.fromkeys(clusters.values()))


def _draw_whole(
    sketch: Sketch, diagram: VectorDiagram, bundles: Sequence[Sequence[Vector]], rings: Sequence[_Ring]
) -> list[Vector]:
    """Draws the diagram itself, and returns the vectors that are too short to be seen or labelled."""

    def detailed(*points: complex) -> bool:
        return any(ring.holds(*points) for ring in rings)

    unseen: list[Vector] = []
    for stroke in diagram.strokes:
        sketch.line(stroke.start, stroke.end, stroke.pen, stroke.tag)
        if stroke.words:
            sketch.label_point(
                stroke.words, stroke.end, tag=stroke.tag, toward=stroke.end - stroke.start, height=SMALL_MM
            )
    box = Box.around(end for bundle in bundles for end in (bundle[0].tail, bundle[0].tip))
    named = sum(not detailed(bundle[0].tail, bundle[0].tip) for bundle in bundles)
    room = math.sqrt((box.width + 15) * (box.height + 15) / max(named, 1))
    height = LABEL_MM if room >= _CRAMPED_MM else SMALL_MM
    for corners, angle, tag in diagram.hatches:
        if not _is_crossed(diagram, corners):
            sketch.hatch(corners, angle=angle, spacing=light_spacing(corners, *_PITCHES_MM), tag=tag)
    for bundle in bundles:
        tail, tip = bundle[0].tail, bundle[0].tip
        sketch.arrow(tail, tip, _pen(bundle), bundle[0].tag)
        if diagram.names_vectors and not detailed(tail, tip):
            unseen += _label(sketch, bundle, tail, tip, height, early=room >= _ROOMY_MM)
    for vertex in diagram.vertices:
        sketch.add(dot_mark(vertex.at, DOT_MM, vertex.tag))
        ring = next((ring for ring in rings if ring.holds(vertex.at)), None)
        letter = partial(sketch.label_point, vertex.words, vertex.at, tag=vertex.tag, radius=DOT_MM)
        if diagram.dense and vertex is not diagram.vertices[0]:
            if abs(vertex.at) > EXACT_MM:
                letter(height=SMALL_MM, dearest=_DEAREST_POINT)
        elif ring is None or vertex is diagram.vertices[0]:
            letter()
        elif abs(vertex.at) < EXACT_MM:
            continue  # The detail lists the points at the pole.
        elif vertex.minor or ring.radius < _LETTERED_RING_MM:
            sketch.rival(vertex.at, vertex.at)
        else:
            letter(dearest=_DEAREST_RINGED)
    for name, ring in zip(_DETAIL_NAMES, rings, strict=False):
        radius = max(ring.radius, ring.radius / _RIM + PLANS.ring_margin_mm)
        sketch.add(Circle(ring.centre, radius, tag=Tag(step=ring.step)))
        rim = [ring.centre + radius * 1j ** (step / 3 + 0.5) for step in range(12)]
        sketch.label_leader(phrase(name), rim, tag=Tag(step=ring.step))
    return unseen


def _draw_detail(
    sketch: Sketch, diagram: VectorDiagram, bundles: Sequence[Sequence[Vector]], ring: _Ring, zoom: float
) -> list[Vector]:
    """Draws what lies in a ring, `zoom` times larger, and returns the vectors too short to be labelled."""
    unseen: list[Vector] = []
    sketch.add(Circle(ring.centre * zoom, ring.radius * zoom))
    for stroke in diagram.strokes:
        if part := ring.chord(stroke.start, stroke.end):
            sketch.line(part[0] * zoom, part[1] * zoom, stroke.pen, stroke.tag)
    for bundle in bundles:
        first = bundle[0]
        reaches = ring.holds(first.tail) or ring.holds(first.tip)  # One that only passes would be noise.
        if reaches and (part := ring.chord(first.tail, first.tip)):
            tail, tip = part[0] * zoom, part[1] * zoom
            if ring.holds(first.tip):
                sketch.arrow(tail, tip, _pen(bundle), first.tag)
            else:  # It is measured on the plan itself, and must not outweigh those that are measured here.
                sketch.line(tail, tip, "thin", first.tag)
            if ring.holds(first.tail, first.tip):
                unseen += _label(sketch, bundle, tail, tip, LABEL_MM, PLANS.detail_leader_factor)
            else:
                sketch.rival(tail, tip)
    for vertex in diagram.vertices:
        if ring.holds(vertex.at):
            sketch.add(dot_mark(vertex.at * zoom, DOT_MM, vertex.tag))
            sketch.label_point(vertex.words, vertex.at * zoom, tag=vertex.tag, radius=DOT_MM)
    return unseen


def length_inside(corners: Sequence[complex], start: complex, end: complex) -> float:
    """How much of a segment lies inside a convex polygon, and not along its outline."""
    low, high, middle = 0.0, 1.0, sum(corners) / len(corners)
    for first, second in pairwise([*corners, corners[0]]):
        inward = 1j * unit(second - first)
        inward *= math.copysign(1, dot(inward, middle - first))
        before, after = (dot(inward, point - first) - PLANS.on_line_mm for point in (start, end))
        if max(before, after) <= 0:
            return 0.0
        if before < 0:
            low = max(low, before / (before - after))
        elif after < 0:
            high = min(high, before / (before - after))
    return max(0.0, high - low) * abs(end - start)


def _pen(bundle: Sequence[Vector]) -> Pen:
    """The pen for vectors that coincide: the main one if any has it, else the first's."""
    return "main" if any(vector.pen == "main" for vector in bundle) else bundle[0].pen


def _label(
    sketch: Sketch,
    bundle: Sequence[Vector],
    tail: complex,
    tip: complex,
    height: float,
    leader_factor: float = 1.0,
    early: bool = True,
) -> Sequence[Vector]:
    """Labels coincident vectors as equal, or gives them back if they are next to nothing."""
    if abs(tip - tail) < _NOTHING_MM:
        return bundle
    for vector in bundle:
        dearest = leader_factor * _DEAREST[vector.role]
        joint = ", " if vector is bundle[0] else "="
        sketch.label_line(
            vector.words,
            tail,
            tip,
            tag=vector.tag,
            at=vector.at,
            joint=joint,
            height=height,
            dearest=dearest,
            early=early and vector.role == "component" and abs(tip - tail) < _SHORT_MM,
        )
    return ()
