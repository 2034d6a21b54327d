"""A student's figure drawn over the right one: a plan, a force polygon, or the mechanism.

The right figure is thin and black. The student's is thick and red, and is drawn only where it differs; its
names carry a star, so that the two can be told apart in monochrome too. A plan is the student's own where
its points were given, and otherwise the construction rerun with the student's mistakes.
"""

import cmath
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import combinations

from planmaker.check.marking import Marking, Mistake
from planmaker.check.replay.construction_index import FORCE
from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.marks import Circle, Pen, Tag
from planmaker.drawing.canvas.sketch import Sketch, dot_mark
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.figures.forces.polygons import drawn_sides
from planmaker.drawing.figures.plans.rate_plans import shown_nodes
from planmaker.drawing.figures.vector_diagram import DOT_MM, EXACT_MM
from planmaker.drawing.layout.panels import span
from planmaker.frozen import frozen
from planmaker.geometry import unit
from planmaker.model import FRAME
from planmaker.plans.forces.polygon_order import in_order
from planmaker.plans.steps import Plan, Polygon, Side, Similarity
from planmaker.plans.symbols import POLE, Node, Symbol
from planmaker.wording import Phrase, Span, phrase

RIGHT, STUDENT = Tag("right"), Tag("student")
_APART_MM = 0.8
"""A student's point nearer than this to the right one is not drawn."""
_RING_MM = 3.2
_FARTHEST = 2.2
"""A student's point is cut off at so many times the right plan's reach."""

Numbered = Sequence[tuple[int, Mistake]]


@frozen
class _Stroke:
    ends: tuple[complex, complex]
    name: Span | None = None
    arrow: bool = True
    cut: bool = False


@dataclass
class Comparison:
    """A right figure and the student's, as lines, named points and rings, in SI units."""

    lines: dict[Tag, list[_Stroke]] = field(default_factory=lambda: {RIGHT: [], STUDENT: []})
    points: list[tuple[Span, complex, complex | None]] = field(default_factory=list)
    """A name, the right place, and the student's."""
    rings: dict[int, complex] = field(default_factory=dict)
    """By the number of the mistake."""

    @property
    def extent(self) -> complex:
        """The width and height of both figures together."""
        ends = [end for lines in self.lines.values() for line in lines for end in line.ends]
        return span([*ends, *(at for _, at, _ in self.points), *self.rings.values()])

    @property
    def differs(self) -> bool:
        """Whether any of the student's lines would be seen apart from the right ones."""
        return bool(self._departing(abs(self.extent) / 150))

    def figure(self, style: Style, layer: str, scale: float) -> Figure:
        """The two figures drawn as one `Figure` at a scale, with each mistake ringed."""
        sketch = Sketch(style, layer)
        rings = {number: at / scale for number, at in self.rings.items()}
        for tag, lines in ((RIGHT, self.lines[RIGHT]), (STUDENT, self._departing(scale))):
            for line in lines:
                _draw(sketch, line, tag, scale)
        for name, right, own in self.points:
            places = [(RIGHT, name, right / scale)]
            if own is not None and abs(own - right) > _APART_MM * scale:
                places.append((STUDENT, _starred(name), own / scale))
            for tag, words, at in places:
                ringed = any(abs(at - centre) < _APART_MM for centre in rings.values())
                sketch.add(dot_mark(at, DOT_MM, tag))
                sketch.label_point((words,), at, tag=tag, radius=_RING_MM + _APART_MM if ringed else DOT_MM)
        for number, centre in rings.items():
            sketch.add(Circle(centre, _RING_MM, "main", tag=STUDENT))
            rim = [centre + cmath.rect(_RING_MM, 0.5 + step * cmath.tau / 12) for step in range(12)]
            sketch.label_leader(style.say("cad.mistake", number=number), rim, tag=STUDENT)
        drawn = sketch.finish()
        return replace(drawn, marks=tuple(replace(mark, alert=mark.tag == STUDENT) for mark in drawn.marks))

    def _departing(self, scale: float) -> list[_Stroke]:
        """The student's lines that do not coincide with right ones at a scale."""

        def same(line: _Stroke, right: _Stroke) -> bool:
            near = all(abs(a - b) <= _APART_MM * scale for a, b in zip(line.ends, right.ends, strict=True))
            return near and line.name == right.name

        return [line for line in self.lines[STUDENT] if not any(same(line, r) for r in self.lines[RIGHT])]


def _starred(name: Span) -> Span:
    """A name with the star that marks it as the student's."""
    return replace(name, sup=name.sup + "*")


def _draw(sketch: Sketch, line: _Stroke, tag: Tag, scale: float) -> None:
    """Draws one line or arrow with its name, thick if it is the student's."""
    tail, tip = (end / scale for end in line.ends)
    if abs(tip - tail) < 0.05:
        return
    pen: Pen = "dashed" if line.cut else "main" if tag == STUDENT else "thin"
    (sketch.arrow if line.arrow else sketch.line)(tail, tip, pen, tag)
    if line.name and line.cut:
        sketch.label_point(sketch.style.say("sheets.toward", point=_starred(line.name)), tip, tag=tag)
    elif line.name:
        words: Phrase = phrase(_starred(line.name) if tag == STUDENT else line.name)
        sketch.label_line(words, tail, tip, tag=tag, height=LABEL_MM if abs(tip - tail) > 8 else SMALL_MM)


def compared_plan(style: Style, marking: Marking, plan: Plan, mistakes: Numbered) -> Comparison:
    """The right plan with the student's over it. A point that is far off is cut short."""
    right, scale = shown_nodes(plan), marking.scale(plan.kind)
    drawn = {i.nodes[-1]: i.given * scale for i in marking.items if i.form == "point" and i.plan == plan.kind}
    replayed = marking.replayed(plan.kind)
    if drawn:
        fixed = {node: at for node, at in right.items() if not at}
        own = fixed | drawn
    else:
        own = {node: at for node, at in replayed.nodes.items() if node in right}
    reach = _FARTHEST * max(map(abs, right.values()))
    near = {node: at for node, at in own.items() if abs(at) <= reach or not reach}
    cut = {node: unit(at) * reach * 0.6 for node, at in own.items() if node not in near}
    found = Comparison(
        {RIGHT: _plan_lines(plan, right), STUDENT: _plan_lines(plan if drawn else replayed, near)}
    )
    for node, at in right.items():
        name = style.speller.node(node, plan.kind)
        found.points.append((name, at, near.get(node) if node != POLE else None))
        if node in cut and node.role == "image":
            found.lines[STUDENT].append(_Stroke((0j, cut[node]), name, arrow=False, cut=True))
    places = right | near | {node: at for node, at in cut.items() if node.role == "image"}
    for number, mistake in mistakes:
        items = [item for item in marking.items if item.name in mistake.items]
        symbols = [item.symbol for item in items]
        nodes = [mistake.node, *(item.nodes[-1] for item in items if item.nodes)]
        nodes += [arrow.tip for arrow in plan.arrows if arrow.symbol in symbols]
        if known := [places[node] for node in nodes if node and node in places]:
            found.rings[number] = known[0]
    return found


def _plan_lines(plan: Plan, places: Mapping[Node, complex]) -> list[_Stroke]:
    """A plan's vectors and the sides of its similar figures, between those points that have places."""
    pairs = {(arrow.tail, arrow.tip): True for arrow in plan.arrows}
    for step in plan.steps:
        if isinstance(step, Similarity) and not step.in_line:
            pairs = {(corner.node, step.found.node): False for corner in (step.first, step.second)} | pairs
    strokes = (
        _Stroke((places[a], places[b]), arrow=arrow) for (a, b), arrow in pairs.items() if {a, b} <= {*places}
    )
    return list(dict.fromkeys(strokes))


def concerned_polygon(marking: Marking, mistake: Mistake) -> tuple[Polygon, Polygon, Symbol] | None:
    """The right and the student's polygon that show a mistake in the forces, and the force to ring."""
    items = [item.symbol for item in marking.items if item.name in mistake.items]
    symbols = [symbol for symbol in (mistake.symbol, *items) if symbol]
    stages = zip(marking.position.construction.forces, marking.replay.phase(FORCE).forces, strict=False)
    pairs = [
        pair
        for right, own in stages
        if right.group == mistake.group
        for pair in zip(right.polygons, own.polygons, strict=False)
    ]
    for symbol in symbols:
        for right, own in pairs:
            if any(_named(each, symbol) for each in (right, own)):
                return right, own, symbol
    for right, own in pairs:
        vectors = {side.force.symbol: side.force.vector for side in right.sides}
        for side in own.sides:
            if not cmath.isclose(
                side.force.vector, vectors.get(side.force.symbol, 0j), rel_tol=1e-3, abs_tol=EXACT_MM
            ):
                return right, own, side.force.symbol
    return None


def _named(polygon: Polygon, symbol: Symbol) -> list[Side]:
    """The sides of a polygon that show a force, with its indices in either order."""
    sides = (side for side, _ in drawn_sides(polygon))
    return [side for side in sides if side.force.symbol in (symbol, symbol.reversed) and side.force.vector]


def compared_polygon(style: Style, right: Polygon, own: Polygon, ringed: Mapping[int, Symbol]) -> Comparison:
    """The right force polygon with the student's over it.

    The two are laid together at the tail of the first known force. Of the full and the inner reactions,
    only a ringed one is drawn.
    """
    own = in_order(own, [side.force.symbol for side in right.sides])
    found = Comparison()
    for tag, polygon in ((RIGHT, right), (STUDENT, own)):
        start = next((side.tail for side in polygon.sides if side.known), 0j)
        named = {number: _named(polygon, symbol) for number, symbol in ringed.items()}
        for side in dict.fromkeys([*polygon.sides, *(side for sides in named.values() for side in sides)]):
            ends = side.tail - start, side.tail + side.force.vector - start
            found.lines[tag].append(_Stroke(ends, style.speller.symbol(side.force.symbol, bar=True)))
        for number, sides in named.items():
            if sides:
                found.rings[number] = sides[-1].tail + sides[-1].force.vector / 2 - start
    return found


def compared_mechanism(style: Style, marking: Marking, mistakes: Numbered) -> Comparison:
    """The assigned mechanism plan with the student's assembly or position over it."""
    found, links = Comparison(), style.mechanism.links
    right, own = marking.assigned.state.points, marking.replay.scene.state.points
    pairs = list(dict.fromkeys(_bars(style)))
    for tag, points in ((RIGHT, right), (STUDENT, own)):
        found.lines[tag] = [_Stroke((points[a].position, points[b].position), arrow=False) for a, b in pairs]
    moving = {name for number, link in links.items() if number != FRAME for name in link.points}
    found.points = [
        (style.speller.point(n), right[n].position, own[n].position) for n in right if n in moving
    ]
    for number, mistake in mistakes:
        farthest = max(own, key=lambda name: abs(own[name].position - right[name].position))
        found.rings[number] = own.get(mistake.subject, own[farthest]).position
    return found


def _bars(style: Style) -> Iterator[tuple[str, str]]:
    """Each moving link as lines between its points, and from a slotted link to the block on it."""
    links = style.mechanism.links
    for number, link in links.items():
        if number != FRAME:
            yield from combinations(link.points, 2)
        if link.slide and link.slide.on != FRAME:
            yield next(iter(links[link.slide.on].points)), link.slide.point
