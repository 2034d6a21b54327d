"""The steps that put a point on a plan: vector equations and similar figures.

Each is told in the order of the work: why the equation holds, the equation, the segments to lay off,
how to draw them, and what is then read off the plan.
"""

from dataclasses import replace
from itertools import takewhile

from planmaker.geometry import cross
from planmaker.model import FRAME
from planmaker.note.arithmetic import (
    Factor,
    factor,
    keep_readable,
    product,
    scale_factor,
    segment,
    segment_of,
)
from planmaker.note.document import (
    ZERO,
    Block,
    Fraction,
    Marked,
    Math,
    Words,
    equated,
    formulas,
    in_brackets,
    listed,
    name,
    signed_sum,
)
from planmaker.note.sentences import Argument, sentences, symbolic
from planmaker.note.steps.step_context import StepContext
from planmaker.plans.steps import (
    Corner,
    Equations,
    Plan,
    Quantity,
    Route,
    Similarity,
    SpecialPoint,
    Step,
    Term,
)
from planmaker.plans.symbols import POLE, Node, Symbol

_UNSEEN_MM = 0.3
"""Two points of a plan that are nearer than this cannot be told apart."""


class VectorSteps:
    def __init__(self, context: StepContext, plan: Plan, scale: float, abridged: bool) -> None:
        self.context = context
        self.texts = context.texts
        self.plan = plan
        self.scale = scale
        self._laid: set[Symbol] = set()
        self._has_scale = False
        self._abridged = abridged
        self._assur = {s.name for s in plan.steps if isinstance(s, SpecialPoint) and len(s.links) == 1}

    def equations(self, step: Equations, index: int) -> list[Block]:
        """Explains the step at `index` of the plan, which finds a point from vector equations."""
        if not any(route.terms for route in step.routes):
            return self._coincidence(step, index)
        texts = self.texts
        written = self._written(step)
        blocks: list[Block] = []
        if written:
            form = "system" if len(written) > 1 else "equation" if step.method == "cross" else step.method
            reasons = [self._reason(step, route) for route in step.routes]
            blocks += [
                sentences(self._aim(step), *reasons, texts.say(f"note_plans.so_{form}")),
                formulas(*written, system=len(written) > 1),
            ]
        known = [term for route in step.routes for term in route.terms if term.known]
        blocks += self._segments([t for t in known if t.vector and t.symbol not in self._laid])
        self._laid.update(term.symbol for term in known)
        drawing = [words for route in step.routes for words in self._drawing(step, route)]
        if step.method == "cross":
            drawing.append(texts.say("note_plans.crossing", node=self._node(step.target)))
        elif step.method == "close" and step.routes[0].terms[-1].known:
            drawing.append(texts.say("note_plans.closes", node=self._node(step.target)))
        return [*blocks, *self._read_off(index, drawing, {term.symbol for term in known})]

    def similarity(self, step: Similarity, index: int) -> list[Block]:
        """Explains the step at `index` of the plan, which finds a point by a similar figure."""
        texts, found = self.texts, step.found
        first, second = (replace(each, node=self._origin(each.node)) for each in (step.first, step.second))
        names: dict[str, Argument] = {
            "link": texts.link(step.link),
            "point": texts.point(found.spot),
            "node": self._node(found.node),
            "line": texts.point(first.spot, second.spot),
            "first": self._node(first.node),
            "second": self._node(second.node),
        }
        base = self._measure(first.node, second.node)
        if not base.value:
            return self._read_off(index, [texts.say("note_plans.similar_point", **names)], set())
        corners = [first] if step.in_line else [first, second]
        whole, *parts = lengths = [self._length(first, second), *(self._length(c, found) for c in corners)]
        measured = self.context.measured(lengths)
        sides = [self._measure(corner.node, found.node) for corner in corners]
        from_pole = [side for side, corner in zip(sides, corners, strict=True) if not corner.value]
        for side in from_pole:
            keep_readable(texts, side.value, self.scale)
        ratios = zip([*sides, base], [*parts, whole], strict=True)
        proportion = equated(
            *((Fraction(side.name, texts.symbol(length.symbol)),) for side, length in ratios)
        )
        divisor = factor(texts, whole, -1)
        lines = [
            product(texts, side.name, side.value, "mm", base, factor(texts, length), divisor)
            for side, length in zip(sides, parts, strict=True)
        ]
        shape = (found.position - first.position) / (second.position - first.position)
        if step.in_line:
            where = "before" if shape.real < 0 else "between" if shape.real <= 1 else "beyond"
            opening, drawing = "similar_line", texts.say(f"note_plans.similar_{where}", **names)
        else:
            names["image"] = tuple(p for corner in (first, second, found) for p in self._node(corner.node))
            names["figure"] = texts.point(first.spot, second.spot, found.spot)
            sense = texts.sense(cross(1, shape))
            opening, drawing = "similar_triangle", texts.say("note_plans.similar_arcs", sense=sense, **names)
        return [
            *measured,
            texts.tell(f"note_plans.{opening}", **names),
            formulas(proportion, *lines),
            *self._read_off(index, [drawing], set(), computed=bool(from_pole)),
        ]

    def _node(self, node: Node) -> Words:
        """The letter of a point of the plan, as words."""
        return name(self.texts.speller.node(node, self.plan.kind))

    def _measure(self, start: Node, end: Node) -> Factor:
        """The segment between two points of the plan as a formula's factor: its name and length in mm."""
        length = abs(self.plan.nodes[end] - self.plan.nodes[start]) / self.scale
        return segment(segment_of(self._node(start), self._node(end)), length if length > 1e-7 else 0.0)

    def _length(self, first: Corner, second: Corner) -> Quantity:
        """The true distance between two corners of a link's figure, with its symbol."""
        symbol = self.context.scene.length(first.spot, second.spot)
        return Quantity(symbol, abs(second.position - first.position))

    def _translates_with(self, step: Step) -> Symbol | None:
        """The known vector that a step only copies to another point of a translating link."""
        if not isinstance(step, Equations) or any(route.terms for route in step.routes):
            return None
        known, spots = step.routes[0].symbol, self.context.construction.spots
        assert known
        return known if self.context.scene.apart(spots[step.symbol.spots[0]], spots[known.spots[0]]) else None

    def _coincidence(self, step: Equations, index: int) -> list[Block]:
        """Explains a point whose image falls on a known one."""
        texts, route, steps = self.texts, step.routes[0], list(self.plan.steps)
        assert route.symbol
        run, known = [step], self._translates_with(step)
        if self._abridged and known:
            if index and self._translates_with(steps[index - 1]) == known:
                return []
            alike = takewhile(lambda each: self._translates_with(each) == known, steps[index:])
            run = [each for each in alike if isinstance(each, Equations)]
        said = texts.tell(
            f"note_plans.{'translate_all' if run[1:] else 'translates' if known else 'same_place'}",
            point=texts.series([texts.point(each.symbol.spots[0]) for each in run]),
            other=texts.point(route.symbol.spots[0]),
            node=texts.series([self._node(each.target) for each in run]),
            start=self._node(route.start),
        )
        names = [texts.symbol(each.symbol) for each in run]
        return [said, formulas(equated(*names, texts.stated(route.symbol, step.value)))]

    def _aim(self, step: Equations) -> Words:
        """The opening sentence that says which point or vector a step finds."""
        if step.symbol.kind == "da":
            return self.texts.say("note_plans.aim_difference", vector=self.texts.vector(step.symbol))
        key = "aim_close" if step.method == "close" else f"aim_{self.plan.kind}"
        return self.texts.say(f"note_plans.{key}", point=self.texts.point(*step.symbol.spots))

    def _reason(self, step: Equations, route: Route) -> Words:
        """The sentence that says why a vector equation holds: rotation, sliding, and so on."""
        texts, last = self.texts, route.terms[-1]
        if step.symbol.kind == "da":
            return ()
        if last.symbol.kind == "da":
            return texts.say("note_plans.by_difference", vector=texts.vector(last.symbol))
        spots, link, frame = last.symbol.spots, last.link, self.context.mechanism.links[FRAME].points
        names: dict[str, Argument] = {"link": texts.link(link), "point": texts.point(spots[0])}
        names["base"] = texts.point(*spots[1:])
        pronoun = route is step.routes[0]
        names["it"] = texts.say("note_plans.it" if pronoun else "note_plans.the_point", point=names["point"])
        if step.symbol.spots[0].point in self._assur:
            assert last.bearing
            names["direction"] = texts.direction(last.bearing, "adverb")
            return texts.say(f"note_plans.by_lead_{'extended' if route.symbol else 'on_guide'}", **names)
        if len(spots) == 1:
            slide = self.context.mechanism.links[link].slide
            key = "by_fixed_arc" if slide and slide.radius else "by_fixed_guide"
        elif spots[0].point == spots[1].point:
            names["carrier"] = texts.link(spots[1].link or FRAME)
            key = "by_sliding"
            twin = Symbol(step.symbol.kind, spots[1:])
            same = route.symbol and route.symbol != twin and not last.subtracted
            equal = equated(texts.vector(twin), texts.vector(route.symbol or twin))
            if route.symbol and self._origin(route.start) == POLE and route.symbol.spots[0].point in frame:
                equal = equated(equal, ZERO)
            names["same"] = in_brackets(equal) if same else ()
        elif any(len({spot.point for spot in term.symbol.spots}) == 1 for term in route.terms):
            key = "by_difference_too" if any(t.symbol.kind == "da" for t in route.terms) else "by_cylinder"
        else:
            fixed = spots[1].link is None and spots[1].point in frame
            key = "by_pivot" if fixed else "by_turning"
            names["zero"] = texts.stated(Symbol(step.symbol.kind, spots[1:]), 0)
        return texts.say(f"note_plans.{key}", **names)

    def _marked(self, term: Term) -> Marked:
        """A term, underlined twice if it is known and once if only its direction is."""
        beneath = symbolic(self.texts.speller.bearing(term.bearing)) if term.bearing else ()
        return self.texts.marked(term.symbol, 1 + term.known, beneath)

    def _written(self, step: Equations) -> list[Math]:
        """A step's vector equations. A route that only gives the point's direction becomes the left side."""
        left: Math = self.texts.vector(step.symbol)
        if step.method == "close":
            left = (self.texts.marked(step.symbol, 2),)
        rights = []
        for route in step.routes:
            if route.symbol is None and [term.symbol for term in route.terms] == [step.symbol]:
                left = (self._marked(route.terms[0]),)
                continue
            start = [self.texts.marked(route.symbol, 2)] if route.symbol else []
            terms = [(-1 if term.subtracted else 1, (self._marked(term),)) for term in route.terms]
            rights.append(signed_sum([*((1, (known,)) for known in start), *terms]))
        return [equated(left, right) for right in rights]

    def _segments(self, terms: list[Term]) -> list[Block]:
        """The blocks that give known vectors' lengths on the plan. Its first vector sets its scale."""
        texts, blocks = self.texts, list[Block]()
        if terms and not self._has_scale:
            self._has_scale = True
            first = max(terms, key=lambda term: abs(term.vector))
            terms = [term for term in terms if term is not first]
            blocks += self._scale_from(first)
        if terms:
            key = "segments" if len(terms) > 1 else "segment"
            said = texts.tell(f"note_plans.{key}", vector=texts.vector(terms[0].symbol))
            blocks += [said, formulas(*map(self._laid_off, terms))]
        return blocks

    def _scale_from(self, term: Term) -> list[Block]:
        """The sentence and formula that derive the plan's scale factor from its first vector."""
        texts, kind = self.texts, self.plan.kind
        drawn = self._measure(self._origin(term.start), term.end) ** -1
        keep_readable(texts, drawn.value, self.scale)
        size = factor(texts, Quantity(term.symbol, abs(term.vector)))
        symbol = scale_factor(texts, kind, self.scale).name
        line = product(texts, symbol, self.scale, f"{kind}_scale", size, drawn)
        chosen = equated(drawn.name, texts.amount(drawn.value, "mm"))
        said = texts.tell(f"note_plans.{kind}_scale", vector=texts.vector(term.symbol), segment=chosen)
        return [said, formulas(line)]

    def _laid_off(self, term: Term) -> Math:
        """The line that gives a known vector's length on the plan."""
        drawn = self._measure(self._origin(term.start), term.end)
        size = factor(self.texts, Quantity(term.symbol, abs(term.vector)))
        divisor = scale_factor(self.texts, self.plan.kind, self.scale, -1)
        return product(self.texts, drawn.name, size.value / self.scale, "mm", size, divisor)

    def _origin(self, node: Node) -> Node:
        """The node by which to name a segment's start: the pole for a fixed point's image."""
        fixed = self.context.mechanism.links[FRAME].points
        at_pole = any(
            image == node and spot.point in fixed and spot.link in (None, FRAME)
            for spot, image in self.plan.images.items()
        )
        return POLE if at_pole else node

    def _from(self, node: Node, form: str) -> Words:
        """The words `From the point b`, or `Through the pole`, as `form` says."""
        node = self._origin(node)
        return self.texts.say(
            f"note_plans.{form}_{'pole' if node == POLE else 'node'}", node=self._node(node)
        )

    def _drawing(self, step: Equations, route: Route) -> list[Words]:
        """Sentences that say how each term of one equation is drawn."""
        texts, said = self.texts, []
        for term in route.terms:
            ends = {"first": self._node(term.start), "second": self._node(term.end)}
            vector, drawn = texts.vector(term.symbol), self._measure(self._origin(term.start), term.end)
            if not term.known and step.method == "close":
                said.append(texts.say("note_plans.join", vector=vector, **ends))
            elif not term.known:
                assert term.bearing
                line, through = texts.direction(term.bearing, "line"), self._from(term.start, "through")
                said.append(texts.say("note_plans.draw_line", through=through, line=line))
            elif drawn.value < _UNSEEN_MM:
                key = "too_short" if term.vector else "vanishes"
                said.append(texts.say(f"note_plans.{key}", vector=vector, **ends))
            else:
                start, way = self._from(term.start, "from"), self._way(term)
                said.append(texts.say("note_plans.lay_off", start=start, segment=drawn.name, way=way))
        return said

    def _way(self, term: Term) -> Words:
        """The words for the direction in which a known vector is laid off."""
        texts, bearing = self.texts, term.bearing
        if term.subtracted or bearing is None:
            key, way = ("way_against", -term.vector) if term.subtracted else ("way_of", term.vector)
            return texts.say(
                f"note_plans.{key}", vector=texts.vector(term.symbol), heading=texts.heading(way)
            )
        direction = texts.direction(bearing, "adverb")
        if bearing.relation == "toward":
            return direction
        spots = term.symbol.spots
        slides = self.context.mechanism.links[term.link].slide and len({s.point for s in spots}) == 1
        if bearing.relation == "across" and not slides:
            rate = texts.symbol(Symbol("omega" if self.plan.kind == "velocity" else "eps", (term.link,)))
            return texts.say("note_plans.way_turning", direction=direction, rate=rate)
        return listed([direction, texts.heading(term.vector)])

    def _read_off(
        self, index: int, drawing: list[Words], known: set[Symbol], computed: bool = False
    ) -> list[Block]:
        """The blocks with a step's `drawing` and its vectors' values; those on one segment share a line.

        A `computed` segment's length is known from a proportion, and is not measured.
        """
        texts, nodes = self.texts, self.plan.nodes
        arrows = [arrow for arrow in self.plan.arrows if arrow.step == index]
        segments: dict[tuple[complex, Node], list[Symbol]] = {}
        tails: dict[tuple[complex, Node], Node] = {}
        for arrow in sorted(arrows, key=lambda arrow: arrow.symbol in known):
            key = nodes[arrow.tail], arrow.tip
            tails.setdefault(key, arrow.tail)
            if key in segments or arrow.symbol not in known:
                segments.setdefault(key, []).append(arrow.symbol)
        lines: list[Math] = []
        measured = 0
        for key, symbols in segments.items():
            symbols = list(dict.fromkeys(symbols))
            names = equated(*map(texts.symbol, symbols))
            drawn = self._measure(tails[key], key[1])
            value = drawn.value * self.scale
            if not value:
                lines.append(equated(names, ZERO))
            elif not known.intersection(symbols):
                measured += 1
                scale = scale_factor(texts, self.plan.kind, self.scale)
                lines.append(product(texts, names, value, self.plan.kind, drawn, scale))
            elif len(symbols) > 1:
                lines.append(equated(names, texts.amount(value, self.plan.kind)))
        if not lines:
            return [sentences(*drawing)]
        lead = ("therefore", "from_segment" if computed else "read_one", "read_off")[min(measured, 2)]
        return [sentences(*drawing, texts.say(f"note_plans.{lead}")), formulas(*lines)]
