"""What is written with a loaded group: its loads, its arms, its equations of moments, and remarks.

It follows the order of solution, so what a polygon gives, and what is found from that, stands under the
polygon. Each equation has its numbers put in. A calculator then gives the printed result, to a unit of its
last figure.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from planmaker.drawing.canvas.figure import Figure, stacked
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.forces.force_equations import (
    EQUALS,
    FIGURES,
    NO_BREAK,
    balance_name,
    link_list,
    links_caption,
    rounded,
    signed_sum,
    stated,
    sum_sentences,
)
from planmaker.drawing.figures.forces.loaded_group import lead_links
from planmaker.drawing.figures.forces.polygons import drawn_sides, has_figure, polygon_extent, two_forces
from planmaker.drawing.figures.mechanism.assur_points import special_points
from planmaker.drawing.figures.plans.rate_plans import together_notes
from planmaker.drawing.layout.panels import LINE_GAP_MM, PanelMaker
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.drawing.text.ruled_tables import TableEntry, table_figures
from planmaker.plans.forces.group_loads import is_long, load_symbols
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.solution import Solution
from planmaker.plans.steps import Balance, Force, ForceStage, Load, Polygon, Product, Share
from planmaker.plans.symbols import Bearing, Symbol
from planmaker.wording import Phrase, decimals, joined, number, phrase, row_of_numbers

Writing = Phrase | list[list[TableEntry]]
"""A paragraph, or a table."""

_LONGEST_NAME = 400
_OPERAND_FIGURES = range(4, 10)  # operands get more than four only where large moments cancel
_USUAL_OPERAND = 5  # more would be false precision, so the result is given roughly if that can be done


def stage_writing(style: Style, stage: ForceStage, remarks: Sequence[Phrase] = ()) -> list[list[Writing]]:
    """A group's writing in parts: the first goes with its scheme, and one more under each drawn polygon.

    The `remarks` follow the heading.
    """
    key = "forces.working_group" if stage.group.links[1:] else "forces.working_link"
    opening: list[Writing] = [phrase(style.say(key, links=link_list(style, stage.group.links)), ".")]
    opening += [*remarks, *_given_loads(style, stage), *_long_names(style, stage)]
    is_redundant = stage.group.role == "redundant"
    opening += [style.say("sheets.redundant_case")] if is_redundant else []
    if not is_loaded(stage):
        return [[*opening, style.say("sheets.no_load")]]
    leads = lead_links(stage)
    apart, others = _lead_balances(stage, leads), [link for link in stage.group.links if link not in leads]
    opening += [*_passed_reactions(style, stage), *_mass_loads(style, stage, others)]
    opening += _curved_guides(style, stage)
    if leads:
        key = "forces.leads_apart" if leads[1:] else "forces.lead_apart"
        found = _sizes(style, [step.unknown.load for step in apart])
        opening.append(style.say(key, links=link_list(style, leads), results=found))
    opening += [*_special_points(style, stage), *(() if is_redundant else together_notes(style, stage))]
    parts, stated_arms = [opening], set[Symbol]()
    for step in stage.steps:
        if isinstance(step, Balance) and step not in apart:
            parts[-1] += balance_lines(style, stage, step, stated_arms)
        elif isinstance(step, Polygon):
            polygon = summed(step)
            parts += [[]] if has_figure(polygon) else []
            parts[-1] += [*_inner_drives(style, stage, polygon), *_polygon_results(style, polygon)]
    return parts


def lead_writing(style: Style, stage: ForceStage, links: Sequence[int]) -> list[Writing]:
    """The loads and the equations of a lead that is drawn apart, which stand with its figure."""
    stated_arms: set[Symbol] = set()
    equations = [balance_lines(style, stage, step, stated_arms) for step in _lead_balances(stage, links)]
    return [*_mass_loads(style, stage, links), *(line for own in equations for line in own)]


def _lead_balances(stage: ForceStage, links: Sequence[int]) -> list[Balance]:
    """The equations of some leads alone, which give their tangential reactions before any polygon."""
    steps = takewhile(lambda step: not isinstance(step, Polygon), stage.steps)
    return [step for step in steps if isinstance(step, Balance) and set(step.links) <= set(links)]


def _sizes(style: Style, loads: Sequence[Load]) -> Phrase:
    """The magnitudes of some loads, as a list: P = 250 Н; M = 25 Н·м."""
    return joined("; ", [stated(style, load.symbol, load.magnitude) for load in loads])


def writing_figure(maker: PanelMaker, items: Sequence[Writing], width: float, height: float) -> Figure:
    """Paragraphs and tables one under another. A table may be wider than the text."""
    style, room = maker.style, complex(maker.text_width, maker.room.clear.imag)
    figures: list[Figure] = []
    for item in items:
        if isinstance(item, list):
            figures += table_figures(style, item, room, height)
        else:
            figures.append(paragraphs(style, [item], min(width, maker.text_width), height))
    return stacked(figures, LINE_GAP_MM, "left")


def crank_speed_key(solution: Solution, stage: ForceStage) -> str | None:
    """The wording that says how the forces on a machine's crank stand to its dynamics; else None."""
    running, drive = solution.dynamics, solution.mechanism.drives[0]
    if not running or drive.link not in stage.group.links:
        return None
    if running.asked.true_speed or drive.acceleration:
        return "forces.crank_accelerates"
    return "forces.even_crank_flywheel" if running.flywheel else "forces.even_crank"


def is_loaded(stage: ForceStage) -> bool:
    """Whether any of a stage's loads is not zero."""
    return any(load.magnitude for load in stage.loads)


def _long_names(style: Style, stage: ForceStage) -> Iterator[Phrase]:
    """The legend for loads whose names are too long for a figure, and are drawn as P or Mc."""
    for index, load in enumerate(style.mechanism.loads):
        if load.link in stage.group.links and is_long(load.name):
            symbol = style.speller.symbol(load_symbols(style.mechanism, index)[load.force is None])
            yield style.say("sheets.long_name", symbol=symbol, name=load.name[:_LONGEST_NAME])


def _given_loads(style: Style, stage: ForceStage) -> Iterator[Phrase]:
    """The sentence that states the given forces and moments on a group, if there are any."""
    if given := [load for load in stage.loads if load.symbol.kind in ("P", "Mp") and load.magnitude]:
        yield style.say(
            "forces.given_loads" if given[1:] else "forces.given_load", loads=_sizes(style, given)
        )


def _passed_reactions(style: Style, stage: ForceStage) -> Iterator[Phrase]:
    """The sentence that states the reactions which come from the groups already solved, if there are any."""
    own, spell = [set(pair.links) for pair in stage.group.pairs], style.speller.symbol
    loads = [load for load in stage.loads if load.symbol.kind in ("R", "MR") and load.magnitude]
    passed = [load for load in loads if set(load.symbol.index) not in own]
    if sizes := [stated(style, p.symbol, p.magnitude, phrase(spell(p.symbol.reversed))) for p in passed]:
        yield style.say("forces.passed", loads=joined("; ", sizes))


def _curved_guides(style: Style, stage: ForceStage) -> Iterator[Phrase]:
    """Says why the reaction of each circular guide on the scheme is drawn off the body."""
    for slider, link in style.mechanism.links.items():
        if link.slide and link.slide.radius is not None:
            links, centre = {slider, link.slide.on}, style.speller.point(link.slide.anchors[0])
            reactions = (f.symbol for f in stage.forces if f.symbol.kind == "R" and f.vector)
            if own := next((each._replace(part="") for each in reactions if set(each.index) == links), None):
                yield style.say(
                    "forces.through_centre", force=style.speller.symbol(own, bar=True), point=centre
                )


def _mass_loads(style: Style, stage: ForceStage, links: Sequence[int]) -> Iterator[Phrase]:
    """A line for each of some links that works out its weight and inertia loads."""
    products = [step for step in stage.steps if isinstance(step, Product) and step.result.symbol.kind != "h"]
    for link in links:
        own = [step for step in products if step.result.symbol.index == (link,) and step.result.value]
        if own:
            yield phrase(joined("; ", [_product(style, step) for step in own]), ".")


def _product(style: Style, step: Product) -> Phrase:
    """The phrase that works out a product, such as G₄ = m₄·g = 27·9,81 = 264,9 Н."""
    factors, size = [factor for factor, _ in step.factors], abs(step.result.value)
    figures = _figures_for(size, lambda n: math.prod(rounded(abs(factor.value), n) for factor in factors))
    symbols = joined("·", [style.speller.symbol(factor.symbol) for factor in factors])
    numbers = "·".join(number(abs(factor.value), style.language, figures) for factor in factors)
    return stated(style, step.result.symbol, size, symbols, phrase(numbers))


def _figures_for(result: float, calculated: Callable[[int], float]) -> int:
    """The fewest figures in the operands from which a result comes out within a unit of its fourth."""
    slack = 1.5 * 10.0 ** (math.floor(math.log10(result)) - 3)  # It is yet to be rounded.
    return next(
        (n for n in _OPERAND_FIGURES if abs(calculated(n) - rounded(result, 4)) < slack), _OPERAND_FIGURES[-1]
    )


def _special_points(style: Style, stage: ForceStage) -> Iterator[Phrase]:
    """Says where a large group's special point is."""
    for special in special_points(stage.steps):
        first, second = (_line_name(style, bearing) for _, bearing in special.lines)
        point = style.speller.point(special.name)
        yield style.say("forces.special_point", point=point, first=first, second=second)


def _line_name(style: Style, bearing: Bearing) -> Phrase:
    """The name of a line in a sentence: BE for that through two points, and ⊥x–x for a normal."""
    sign, *rest = style.speller.bearing(bearing)
    return phrase(sign.text.removeprefix("∥"), *rest)


def balance_lines(
    style: Style, stage: ForceStage, balance: Balance, stated_arms: set[Symbol]
) -> list[Phrase]:
    """An equation's new arms, which join `stated_arms`; the equation; and its unknown, worked out.

    Counter-clockwise is positive. A guide's couple is written as its reaction times an arm if the scheme
    shows that arm.
    """
    if not balance.known:
        return [_unloaded_sentence(style, balance)]
    spell, own, lines = style.speller.symbol, balance.unknown, []
    symbol, size, divisor = own.load.symbol, own.load.magnitude, own.lever if own.arm else None
    terms = [(share.sign, _term(style, share)) for share in (own, *balance.known)]
    moment: Phrase = ()
    if shift := _shift_of(stage, symbol):
        reaction = shift.factors[1][0].symbol
        moment = phrase(spell(reaction), "·", spell(shift.result.symbol))
        terms[0] = own.sign, moment
        lines.append(style.say("forces.acts_at", force=spell(reaction, bar=True)))
    elif symbol.kind == "MR" and balance.about:
        force, point = spell(symbol._replace(kind="R"), bar=True), style.speller.point(balance.about)
        lines.append(style.say("forces.reduced_to", point=point, force=force, couple=spell(symbol)))
    arms = {s.arm.symbol: s.arm.length for s in (own, *balance.known) if s.arm}
    if fresh := [stated(style, *arm) for arm in arms.items() if arm[0] not in stated_arms]:
        lines.append(style.say("sheets.arms" if fresh[1:] else "sheets.arm", arms=joined("; ", fresh)))
    stated_arms.update(arms)
    equation = phrase(balance_name(style, balance), EQUALS, signed_sum(terms), EQUALS, "0,")
    if balance.along and balance.about is None:
        sign, *line = style.speller.bearing(balance.along)
        axis = "across" if balance.along.relation == "across" else "along"
        equation = style.say(f"sheets.projected_{axis}", line=phrase(sign.text[1:], *line), equation=equation)
    numbers, figures = _numbers(style, balance, size, divisor) if size else ((), FIGURES)
    results = stated(style, symbol, size, moment, numbers, figures=figures)
    if shift:
        arm, quotient = shift.result, phrase(spell(symbol), "/", spell(reaction))
        results = phrase(results, "; ", stated(style, arm.symbol, arm.value, quotient, figures=figures))
    whence = style.say("forces.whence", result=results)
    return [*lines, equation, whence] if numbers else [*lines, phrase(equation, " ", whence)]


def _shift_of(stage: ForceStage, couple: Symbol) -> Product | None:
    """The step that moves a guide's reaction in place of its couple, if the scheme shows it so moved."""
    drawn = {arm.symbol for arm in stage.arms}
    shifts = (step for step in stage.steps if isinstance(step, Product) and step.result.symbol in drawn)
    return next((step for step in shifts if step.factors[0][0].symbol == couple), None)


def _term(style: Style, share: Share) -> Phrase:
    """An addend in symbols, without its sign: G₄·h₁, M_i4, or a force times the cosine that projects it."""
    load = style.speller.symbol(share.load.symbol)
    if share.arm is not None:
        return phrase(load, "·", style.speller.symbol(share.arm.symbol))
    angle = decimals(math.degrees(math.acos(min(share.lever, 1.0))), style.language, 2)
    return phrase(load) if angle == "0" else phrase(load, f"·cos{NO_BREAK}{angle}°")


def _numbers(style: Style, balance: Balance, result: float, divisor: float | None) -> tuple[Phrase, int]:
    """The right side of an equation solved for its unknown, such as (264,9·0,4478 − 2,222)/0,9028, and the
    figures to give of the result: fewer than usual where large moments all but cancel."""
    terms = [
        (-balance.unknown.sign * s.sign, [s.load.magnitude, *([s.lever] if s.arm or s.lever != 1 else [])])
        for s in balance.known
    ]
    terms.sort(key=lambda term: -term[0])

    def calculated(figures: int) -> float:
        total = sum(sign * math.prod(rounded(each, figures) for each in factors) for sign, factors in terms)
        return total / rounded(divisor or 1.0, figures)

    figures, language, kept = _figures_for(result, calculated), style.language, FIGURES
    rough = calculated(_USUAL_OPERAND)
    sure = [n for n in range(1, FIGURES) if rounded(rough, n) == rounded(result, n)]
    if figures > _USUAL_OPERAND and sure:
        figures, kept = _USUAL_OPERAND, max(sure)
    total = signed_sum(
        [(sign, phrase("·".join(number(each, language, figures) for each in own))) for sign, own in terms]
    )
    if divisor is None:
        return total if terms[1:] or terms[0][1][1:] else (), kept
    return phrase(
        phrase("(", total, ")") if terms[1:] else total, "/", number(divisor, language, figures)
    ), kept


def _unloaded_sentence(style: Style, balance: Balance) -> Phrase:
    """The sentence for an equation whose only term is its unknown: it is 0, or where the reaction lies."""
    load, name = balance.unknown.load, balance_name(style, balance)
    if not (isinstance(load, Force) and load.symbol.part == "t" and load.bearing):
        return style.say("sheets.no_moments", sum=name, result=stated(style, load.symbol, 0))
    square = replace(load.bearing, relation="along" if load.bearing.relation == "across" else "across")
    return style.say(
        "forces.square_to_guide" if balance.about is None else "forces.along_link",
        sum=name,
        link=link_list(style, balance.links),
        force=style.speller.symbol(load.symbol._replace(part=""), bar=True),
        line=style.speller.bearing(square),
    )


def _inner_drives(style: Style, stage: ForceStage, polygon: Polygon) -> Iterator[Phrase]:
    """Says where a cylinder's balancing force acts: it is on a polygon, but not on the group's scheme."""
    drawn = {force.symbol for force in stage.forces}
    for force in (side.force for side in polygon.sides if not side.known):
        if force.symbol.kind == "Fb" and force.symbol not in drawn:
            symbol = style.speller.symbol(force.symbol, bar=True)
            yield style.say("forces.inner_drive", force=symbol, link=style.speller.link(force.link))


def _polygon_results(style: Style, polygon: Polygon) -> Iterator[Writing]:
    """The forces that are read off a polygon; or, if it has no figure, their working in words or a table."""
    found = _sizes(style, [side.force for side, _ in drawn_sides(polygon) if not side.known])
    if not polygon_extent(polygon):
        yield style.say("sheets.no_forces", links=link_list(style, polygon.links))
    elif not has_figure(polygon):
        yield from sum_sentences(style, polygon)
        if not two_forces(polygon):
            yield from (*_projections(style, polygon), style.say("forces.flat_results", results=found))
    elif found:  # A polygon that is only a check gives nothing.
        yield style.say("forces.read_off", results=found)
    yield from (two_forces_sentence(style, own) for own in (polygon, *polygon.inner) if two_forces(own))


def two_forces_sentence(style: Style, polygon: Polygon) -> Phrase:
    """Says that the only two forces on some links are equal and opposite, and how large they are."""
    given, found = (side.force for side in sorted(two_forces(polygon), key=lambda side: not side.known))
    vectors = [style.speller.symbol(force.symbol, bar=True) for force in (found, given)]
    size = stated(style, given.symbol, given.magnitude)
    results = [phrase(style.speller.symbol(found.symbol), EQUALS, size)]
    results += [stated(style, side.force.symbol, 0) for side in polygon.sides if not side.force.vector]
    return style.say(
        "sheets.two_forces_group" if polygon.links[1:] else "sheets.two_forces_link",
        links=link_list(style, polygon.links),
        equation=joined(f"{EQUALS}−", vectors),
        result=joined("; ", results),
    )


def _projections(style: Style, polygon: Polygon) -> Iterator[Writing]:
    """A flat polygon's equation, and a table of its forces' projections."""
    forces = [side.force for side in polygon.sides]
    vectors = [style.speller.symbol(force.symbol, bar=True) for force in forces]
    yield style.say(
        "forces.flat",
        whose=links_caption(style, polygon.links),
        equation=phrase(joined(" + ", vectors), EQUALS, "0"),
    )
    parts = row_of_numbers(
        [part for f in forces for part in (f.vector.real, f.vector.imag)], style.language, 5
    )
    rows = [
        [style.say("forces.projection"), *(phrase(vector) for vector in vectors)],
        [style.say("forces.across"), *map(phrase, parts[::2])],
        [style.say("forces.up"), *map(phrase, parts[1::2])],
    ]
    yield [[TableEntry(words) for words in row] for row in rows]
