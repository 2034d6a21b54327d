"""The steps of a group's force analysis: its loads, its equations of moments, and its polygons."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from planmaker.drawing.figures.forces.force_equations import (
    balance_name,
    is_collinear,
    polygon_addends,
    signed_loads,
)
from planmaker.drawing.figures.forces.polygons import has_figure, polygon_extent, segment_name, two_forces
from planmaker.geometry import unit
from planmaker.note.arithmetic import (
    Addend,
    Factor,
    factor,
    multiplied,
    product,
    scale_factor,
    segment,
    segment_of,
    worked,
)
from planmaker.note.document import (
    ZERO,
    Block,
    Marked,
    Math,
    Words,
    composed,
    equated,
    formulas,
    name,
    numeral,
    signed_sum,
    text,
)
from planmaker.note.number_spelling import rounded
from planmaker.note.sentences import Argument, sentences, symbolic
from planmaker.note.steps.step_context import StepContext
from planmaker.plans.forces.group_equilibrium import FURTHEST_SHIFT
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.steps import (
    Balance,
    Couple,
    Force,
    ForceStage,
    Polygon,
    Product,
    Quantity,
    Share,
    Side,
    SpecialPoint,
    Step,
    Together,
)
from planmaker.plans.symbols import Spot, Symbol
from planmaker.structure.groups import Pair
from planmaker.wording import decimals, padded

_CLOSED = 5e-4
"""A polygon closes if its gap is under this share of its longest side, and so lost in four figures."""


def _closing_sides(polygon: Polygon) -> list[Side]:
    """The sides that are read off a polygon: its unknown ones, and their resultants."""
    return [*(side for side in polygon.sides if not side.known), *(side for side, _ in polygon.resultants)]


class ForceSteps:
    def __init__(self, context: StepContext, stage: ForceStage, length_scale: float | None) -> None:
        """Given the scale of the group's figure, moment arms are stated in its millimetres too."""
        self.context = context
        self.texts = context.texts
        self.stage = stage
        self.length_scale = length_scale
        self._arms: set[Symbol] = set()

    def blocks(self, step: Step, scales: Iterator[float]) -> list[Block]:
        """The blocks that explain one step. A polygon takes the next of the `scales`, in N per mm."""
        match step:
            case Product():
                return self._product(step)
            case Balance():
                return self._balance(step)
            case Polygon():
                return self._polygon(step, next(scales))
            case SpecialPoint():
                key = "assur_point" if len(step.links) == 1 else "rods_point"
                return [self.texts.tell(f"note_forces.{key}", point=self.texts.point(step.name))]
        assert isinstance(step, Together)
        return self.context.together(step, "note_forces.together")

    def _product(self, step: Product) -> list[Block]:
        """The sentence and formula that work out a weight, an inertia load, or a guide reaction's shift."""
        texts, result = self.texts, step.result
        factors = [factor(texts, quantity, power) for quantity, power in step.factors]
        size = abs(result.value)
        line = formulas(product(texts, texts.symbol(result.symbol), size, result.symbol.measure, *factors))
        if result.symbol.kind == "h":
            return self._shift(step, line)
        link, cause = result.symbol.index[0], step.factors[1][0]
        assert isinstance(link, int)
        names: dict[str, Argument] = {
            "link": texts.link(link),
            "centre": texts.point(self.context.mechanism.links[link].centre or "S"),
            "cause": texts.symbol(cause.symbol, bar=cause.symbol.kind == "a"),
            "sense": texts.sense(result.value),
            "heading": texts.heading(complex(self.context.construction.values[result.symbol])),
        }
        data = self.context.mechanism.links[link].mass_data
        is_given = data and data.stated.weight and not (data.stated.per_metre or data.added)
        if result.symbol.kind == "G" and is_given:
            return [texts.tell("note_forces.given_weight", weight=texts.stated(result.symbol, size), **names)]
        if not size:
            zero = texts.stated(result.symbol, 0)
            return [texts.tell(f"note_forces.{result.symbol.kind}_zero", zero=zero, **names)]
        return [texts.tell(f"note_forces.{result.symbol.kind}", **names), line]

    def _shift(self, step: Product, line: Block) -> list[Block]:
        """The blocks that explain how far, and which way, a guide's couple shifts its reaction."""
        texts, ((couple, _), (force, _)) = self.texts, step.factors
        balances = [each for each in self.stage.steps if isinstance(each, Balance)]
        about = [each.about for each in balances if each.unknown.load.symbol == couple.symbol]
        pair = self._pair(force.symbol)
        assert pair
        point = texts.point(about[0] if about and about[0] else Spot(pair.point))
        values = self.context.construction.values
        vector = values[force.symbol] if force.symbol in values else -values[force.symbol.reversed]
        far = step.result.value > FURTHEST_SHIFT * self.context.scene.size
        names = {"force": texts.vector(force.symbol), "couple": texts.symbol(couple.symbol), "point": point}
        heading = texts.heading(-1j * couple.value * unit(complex(vector)))
        blocks = [texts.tell("note_forces.shift", heading=heading, **names), line]
        return [*blocks, texts.tell("note_forces.shift_far", **names)] if far else blocks

    def _magnitude(self, load: Force | Couple) -> Factor:
        """A load's magnitude, as a formula's factor."""
        return Factor(self.texts.symbol(load.symbol), load.magnitude)

    def _vectors(self, forces: Iterable[Force]) -> Words:
        """The words that list some forces' symbols, each with its vector's bar."""
        return self.texts.series([self.texts.vector(force.symbol) for force in forces])

    def _pair(self, reaction: Symbol) -> Pair | None:
        """The pair of this group in which a reaction acts; None if it is another group's."""
        return next((pair for pair in self.stage.group.pairs if set(pair.links) == set(reaction.index)), None)

    def _whom(self, links: Sequence[int]) -> Words:
        """`link 2`, `links 2 and 3` or `the whole group`, as what forces act on."""
        whole = len(links) > 1 and set(links) == set(self.stage.group.links)
        return self.texts.say("note_forces.on_group") if whole else self._named(links)

    def _named(self, links: Sequence[int]) -> Words:
        """The words `link 2` or `links 2 and 3`, as what forces act on."""
        return self.texts.say(f"note_forces.on_link{'s' if links[1:] else ''}", links=self.texts.links(links))

    def _balance(self, step: Balance) -> list[Block]:
        """The blocks for an equation of moments or of projections, its arms, and the unknown it gives."""
        texts, load = self.texts, step.unknown.load
        names = {"whom": self._whom(step.links), "unknown": texts.symbol(load.symbol)}
        if step.along:
            names["axis"] = texts.direction(step.along, "line")
        if step.about:
            names["point"] = texts.point(step.about)
        kind = "moments" if step.about else "projections"
        opening = self._components(step)
        if not step.known:
            key = "no_balancing" if load.symbol.kind in ("M", "Fb") else f"no_{kind}"
            said = texts.say(f"note_forces.{key}", zero=texts.stated(load.symbol, 0), **names)
            return [sentences(opening, said)]
        levers = self._levers(step)
        if load.symbol.kind in ("M", "Fb", "MR"):
            kind = load.symbol.kind
            names["force"] = texts.vector(Symbol("R", load.symbol.index))
        own, *known = (self._addend(share) for share in (step.unknown, *step.known))
        total = signed_sum((addend.sign, multiplied(addend.factors)) for addend in (own, *known))
        equation = equated(symbolic(balance_name(texts.style, step)), total, ZERO)
        moved = [Addend(addend.factors, -addend.sign * own.sign) for addend in known]
        lever = own.factors[1] if len(own.factors) > 1 else None
        line = worked(texts, texts.symbol(load.symbol), load.magnitude, load.symbol.measure, moved, lever)
        blocks = [sentences(opening, texts.say(f"note_forces.{kind}", **names)), formulas(equation), *levers]
        blocks.append(formulas(line))
        if load.magnitude and isinstance(load, Force):
            heading = texts.heading(load.vector)
            blocks.append(texts.tell("note_forces.points", force=texts.vector(load.symbol), heading=heading))
        elif load.magnitude:
            sense = texts.sense(step.unknown.sign)
            blocks.append(texts.tell("note_forces.turns", couple=texts.symbol(load.symbol), sense=sense))
        return blocks

    def _components(self, step: Balance) -> Words:
        """The sentence on what n and τ mean, if the unknown is a reaction's tangential part; else none."""
        texts, load = self.texts, step.unknown.load
        if not (isinstance(load, Force) and load.symbol.part == "t" and load.bearing):
            return ()
        whole, normal = (texts.vector(load.symbol._replace(part=part)) for part in ("", "n"))
        return texts.say(
            "note_forces.split_on_block" if step.along else "note_forces.split",
            force=whole,
            normal=normal,
            tangential=texts.vector(load.symbol),
            across=texts.direction(load.bearing, "adverb"),
            along=texts.direction(replace(load.bearing, relation="along"), "adverb"),
        )

    def _addend(self, share: Share) -> Addend:
        """A load's term in an equation of moments or projections: its magnitude times its arm or cosine."""
        factors = [self._magnitude(share.load)]
        if share.arm:
            factors.append(Factor(self.texts.symbol(share.arm.symbol), share.lever))
        elif share.lever < 1 - 1e-9:
            angle = decimals(math.degrees(math.acos(share.lever)), self.texts.language, 2)
            factors.append(Factor(composed("cos\u00a0{}°", numeral(angle)), share.lever))
        return Addend(tuple(factors), share.sign)

    def _levers(self, step: Balance) -> list[Block]:
        """The blocks that give the arms which are new in an equation, and lead on to its result."""
        texts, scale = self.texts, self.length_scale
        arms = {s.arm.symbol: s.lever for s in (step.unknown, *step.known) if s.arm}
        blocks = self.context.measured(Quantity(*arm) for arm in arms.items())
        if fresh := [symbol for symbol in arms if symbol.kind == "h" and symbol not in self._arms]:
            self._arms.update(fresh)
            lines = [self._arm(symbol, arms[symbol]) for symbol in fresh]
            at_scale = texts.say("note_forces.at_scale", scale=texts.scale("length", scale)) if scale else ()
            key = "note_forces.arms" if fresh[1:] else "note_forces.arm"
            blocks += [texts.tell(key, at_scale=at_scale), formulas(*lines)]
        return [*blocks, texts.tell("note_forces.hence")]

    def _arm(self, symbol: Symbol, length: float) -> Math:
        """The line that gives an arm from its segment `[h]` on the group's figure, if that has a scale."""
        texts, scale = self.texts, self.length_scale
        if not scale:
            return texts.stated(symbol, length)
        ruler, arm = scale_factor(texts, "length", scale), texts.symbol(symbol)
        drawn = texts.term(segment_of(arm, brackets="[]"), "note_plans.means_drawn", "mm")
        return product(texts, arm, length, "length", segment(drawn, length / scale), ruler)

    def _letters(self, polygon: Polygon, side: Side) -> Words:
        """The name of a force's segment on a polygon's figure."""
        return tuple(name(letter)[0] for letter in segment_name(polygon, side))

    def _drawn(self, polygon: Polygon, side: Side) -> Words:
        """The symbol `[ab]` for the length of a force's segment on a polygon."""
        letters = composed("[{}]", self._letters(polygon, side))
        return self.texts.term(letters, "note_forces.means_segment", "mm")

    def _polygon(self, step: Polygon, scale: float) -> list[Block]:
        """The blocks that explain a polygon as drawn: first any opposed loads replaced by their sum."""
        drawn = summed(step)
        blocks = [block for each in drawn.sums for block in self._sum(*each)]
        if not polygon_extent(drawn):
            return [*blocks, self.texts.tell("note_forces.no_forces", whom=self._whom(drawn.links))]
        blocks += self._solved(drawn, scale)
        if has_figure(drawn) and all(side.known for side in drawn.sides):
            return blocks  # It only checks forces that are known.
        blocks += [block for inner in drawn.inner for block in self._inner(drawn, inner, scale)]
        return [*blocks, *self._unshifted(drawn)]

    def _sum(self, total: Force, loads: Sequence[Force]) -> list[Block]:
        """The blocks that replace loads along one line by their sum, and say which way it points."""
        texts, exact = self.texts, is_collinear(loads)
        names = {"forces": self._vectors(loads), "sum": texts.vector(total.symbol)}
        said = texts.tell("forces.note_summed" if exact else "forces.note_nearly_summed", **names)
        line: Math
        if exact:
            terms = [Addend((self._magnitude(load),), sense) for sense, load in signed_loads(total, loads)]
            line = worked(texts, texts.symbol(total.symbol), total.magnitude, "force", terms)
        else:
            line = texts.stated(total.symbol, total.magnitude)
        heading = texts.heading(total.vector or 1)
        return [said, formulas(line), texts.tell("note_forces.points", force=names["sum"], heading=heading)]

    def _projections(self, polygon: Polygon, key: str) -> list[Block]:
        """The table of an equation's projections, and the magnitudes that they give."""
        texts, forces = self.texts, [side.force for side in polygon.sides]
        parts = texts.row([part for force in forces for part in (force.vector.real, force.vector.imag)], 5)
        rows = [
            [texts.say("forces.projection"), *(texts.vector(force.symbol) for force in forces)],
            [texts.say("forces.across"), *parts[::2]],
            [texts.say("forces.up"), *parts[1::2]],
        ]
        found = [side.force for side in _closing_sides(polygon)]
        return [
            *self.context.tabulate(key, rows, whom=self._named(polygon.links)),
            texts.tell("note_forces.from_projections"),
            formulas(*(texts.stated(force.symbol, force.magnitude) for force in found)),
        ]

    def _solved(self, step: Polygon, scale: float) -> list[Block]:
        """The blocks for a polygon's equation, how it is drawn, and what is read off it."""
        texts, whom = self.texts, self._whom(step.links)
        unknown = [side.force for side in step.sides if not side.known]
        known = [side.force for side in step.sides if side.known]
        first, last = (texts.vector(known[end].symbol) for end in (0, -1))
        names = {"whom": whom, "unknown": self._vectors(unknown), "first": first, "last": last}
        kind = ("check", "one", "two")[len(unknown)]
        if not has_figure(step):
            opening = texts.tell(f"note_forces.polygon_{'plain' if unknown else 'check'}", **names)
            return [opening, formulas(self._equation(step)), *self._without_figure(step)]
        blocks: list[Block] = [
            texts.tell(f"note_forces.polygon_{kind}", **names),
            formulas(self._equation(step)),
            *self._segments(step, scale),
        ]
        said = [texts.say("note_forces.chain" if len(known) > 1 else "note_forces.chain_of_one", **names)]
        if not unknown:
            gap = abs(sum(force.vector for force in known))
            key = "closes" if gap <= _CLOSED * max(force.magnitude for force in known) else "stays_open"
            misclosure = texts.amount(abs(step.misclosure or 0) if key == "closes" else gap, "force")
            return [*blocks, sentences(*said, texts.say(f"note_forces.{key}", gap=misclosure))]
        for which, force in zip(("one", "other"), unknown, strict=False):
            names[which] = texts.vector(force.symbol)
            names[f"{which}_line"] = texts.direction(force.bearing, "line") if force.bearing else ()
        said.append(texts.say(f"note_forces.close_{kind}", **names))
        if step.resultants:
            full = self._vectors(side.force for side, _ in step.resultants)
            said.append(texts.say(f"note_forces.resultant{'s' if step.resultants[1:] else ''}", full=full))
        sides = _closing_sides(step)
        lead = texts.say("note_plans.read_off" if sides[1:] else "note_plans.read_one")
        return [*blocks, sentences(*said, lead), self._read_off(step, sides, scale)]

    def _equation(self, polygon: Polygon) -> Math:
        """A polygon's vector equation: its forces, underlined and with their directions, summed to zero."""
        terms = [
            Marked(name(addend.symbol)[0], addend.underlines, symbolic(addend.direction))
            for addend in polygon_addends(self.texts.style, polygon)
        ]
        return equated(signed_sum((1, (term,)) for term in terms), ZERO)

    def _segments(self, polygon: Polygon, scale: float) -> list[Block]:
        """The blocks that give the scale and the known forces' lengths at it: in a table, if several."""
        texts, (first, *others) = self.texts, (side for side in polygon.sides if side.known)
        if not others:
            size, divisor = self._magnitude(first.force), scale_factor(texts, "force", scale, -1)
            line = product(texts, self._drawn(polygon, first), size.value / scale, "mm", size, divisor)
            return [texts.tell("note_forces.scale_of_one", scale=texts.scale("force", scale)), formulas(line)]
        head = [texts.say(f"note_forces.{key}") for key in ("force", "magnitude", "segment", "length")]
        columns = [
            (
                texts.symbol(side.force.symbol),
                texts.number(side.force.magnitude),
                self._letters(polygon, side) or text("–"),
                self._tenths(side.force.magnitude / scale),
            )
            for side in (first, *others)
        ]
        rows = list(zip(head, *columns, strict=True))
        names = {"scale": texts.scale("force", scale), "whom": self._named(polygon.links)}
        return self.context.tabulate("note_forces.polygon_scale", rows, **names)

    def _tenths(self, mm: float) -> Words:
        """A length in a table's row; one too short to lay off is said to be so."""
        if mm and not rounded(mm, 1):
            return (*text("<\u00a0"), *self._tenths(0.1))
        return numeral(padded(mm, self.texts.language, 1) if mm else "0")

    def _read_off(self, polygon: Polygon, sides: Sequence[Side], scale: float) -> Block:
        """The lines that give forces from their segments on a polygon."""
        texts, ruler = self.texts, scale_factor(self.texts, "force", scale)
        lines: list[Math] = []
        for side in sides:
            symbol, size = side.force.symbol, side.force.magnitude
            length = segment(self._drawn(polygon, side), size / scale)
            line = product(texts, texts.symbol(symbol), size, "force", length, ruler) if size else None
            lines.append(line or texts.stated(symbol, 0))
        return formulas(*lines)

    def _inner(self, polygon: Polygon, inner: Polygon, scale: float) -> list[Block]:
        """The blocks for one link's equation, solved in the same way as its group's `polygon`."""
        texts, force = self.texts, inner.sides[-1].force
        names = {"whom": self._whom(inner.links), "force": texts.vector(force.symbol)}
        if not force.vector:
            return [texts.tell("note_forces.inner_zero", zero=texts.stated(force.symbol, 0), **names)]
        first, last = (texts.vector(inner.sides[index].force.symbol) for index in (0, -2))
        blocks: list[Block] = [texts.tell("note_forces.inner", **names), formulas(self._equation(inner))]
        if two_forces(inner) or (two_forces(polygon) and not has_figure(polygon)):
            return [*blocks, *self._opposite(inner)]
        if not has_figure(polygon):
            return [*blocks, *self._projections(inner, "note_forces.inner_flat")]
        closing = texts.tell("note_forces.inner_closing", first=first, last=last)
        return [*blocks, closing, self._read_off(polygon, inner.sides[-1:], scale)]

    def _without_figure(self, polygon: Polygon) -> list[Block]:
        """The blocks that solve a polygon that is not drawn: two opposite forces, or else by projections."""
        texts = self.texts
        if not two_forces(polygon):
            return self._projections(polygon, "forces.note_flat")
        blocks = self._opposite(polygon)
        if whole := [texts.stated(side.force.symbol, side.force.vector) for side, _ in polygon.resultants]:
            blocks += [texts.tell("note_forces.whole_reactions"), formulas(*whole)]
        return blocks

    def _opposite(self, polygon: Polygon) -> list[Block]:
        """The sentence and formula that find a force which balances only one other."""
        texts = self.texts
        sides = sorted((side for side in polygon.sides if side.force.vector), key=lambda side: side.known)
        found, known = sides[0].force, sides[-1].force
        line = equated(texts.symbol(found.symbol), texts.stated(known.symbol, known.magnitude))
        zeros = [texts.stated(s.force.symbol, 0) for s in polygon.sides if not (s.known or s.force.vector)]
        key = "opposite_with_zero" if len(polygon.sides) > 2 else "opposite"
        return [texts.tell(f"note_forces.{key}"), formulas(line, *zeros)]

    def _unshifted(self, polygon: Polygon) -> list[Block]:
        """A paragraph for each guide's reaction with no couple: that it passes through the slider's point."""
        texts, values = self.texts, self.context.construction.values
        stated = {step.unknown.load.symbol for step in self.stage.steps if isinstance(step, Balance)}
        blocks: list[Block] = []
        for side in (*_closing_sides(polygon), *(inner.sides[-1] for inner in polygon.inner)):
            force = side.force
            pair, couple = self._pair(force.symbol), Symbol("MR", force.symbol.index)
            shifted = any(values.get(symbol) or symbol in stated for symbol in (couple, couple.reversed))
            if pair and self.context.scene.is_straight(pair) and force.vector and force.point and not shifted:
                link = pair.slider if pair.slider in self.stage.group.links else force.link
                names = {"force": texts.vector(force.symbol), "point": texts.point(force.point)}
                blocks.append(texts.tell("note_forces.unshifted", link=texts.link(link), **names))
        return blocks
