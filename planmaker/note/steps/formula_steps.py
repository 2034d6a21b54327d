"""The steps of a velocity or an acceleration plan that are worked by a formula, or told in words."""

from planmaker.note.arithmetic import PI, Addend, constant, factor, product, worked
from planmaker.note.document import Block, Words, composed, formulas
from planmaker.note.sentences import Argument, sentences
from planmaker.note.steps.step_context import StepContext, with_sense
from planmaker.plans.steps import CoriolisRule, Product, Quantity, SpecialPoint, Total
from planmaker.plans.symbols import PlanKind, Spot, Symbol


def product_blocks(context: StepContext, step: Product) -> list[Block]:
    """The blocks that state a given rate, or work one out from a product, with its sense if angular."""
    texts, result = context.texts, step.result
    angular = result.symbol.kind in ("omega", "eps")
    if not step.factors:
        return [sentences(_given_rate(context, result) if angular else _given_slide(context, result))]
    factors = [factor(texts, quantity, power) for quantity, power in step.factors]
    if step.factors[0][0].symbol.kind == "rpm":
        factors = [PI, *factors, constant(30, -1)]
    elif step.coefficient != 1:
        factors.insert(0, constant(round(step.coefficient)))
    measured = context.measured(quantity for quantity, _ in step.factors)
    line = product(texts, texts.symbol(result.symbol), abs(result.value), result.symbol.measure, *factors)
    blocks: list[Block] = [*measured, sentences(_opening(context, step)), formulas(line)]
    return [*blocks, sentences(*_sense(context, step))] if angular else blocks


def _link_of(symbol: Symbol) -> int:
    """The number of the first link in a symbol's index."""
    return next(item for item in symbol.index if isinstance(item, int))


def _given_rate(context: StepContext, rate: Quantity) -> Words:
    """The sentence that states a link's given ω or ε, with its sense."""
    texts, link = context.texts, _link_of(rate.symbol)
    if context.linkage.speed_law and link == context.mechanism.drives[0].link:
        value = with_sense(texts, rate.symbol, rate.value)
        return texts.say(f"note_plans.true_{rate.symbol.kind}", link=texts.link(link), value=value)
    steady = any(drive.link == link and drive.rate and not drive.law for drive in context.mechanism.drives)
    if rate.symbol.kind == "eps" and steady and not rate.value:
        omega, value = texts.symbol(Symbol("omega", (link,))), texts.stated(rate.symbol, 0)
        return texts.say("note_plans.steady", link=texts.link(link), omega=omega, value=value)
    key, value = f"note_plans.given_{rate.symbol.kind}", texts.stated(rate.symbol, rate.value)
    sense = texts.sense(rate.value)
    return texts.say(key if rate.value else f"{key}_zero", link=texts.link(link), value=value, sense=sense)


def _given_slide(context: StepContext, rate: Quantity) -> Words:
    """The sentence that states a driven slider's given velocity or acceleration."""
    texts = context.texts
    point, value = texts.point(rate.symbol.spots[0].point), texts.stated(rate.symbol, rate.value)
    return texts.say(f"note_plans.given_{rate.symbol.measure}", point=point, value=value)


def _opening(context: StepContext, step: Product) -> Words:
    """The sentence that leads to a product's formula."""
    texts, symbol, cause = context.texts, step.result.symbol, step.factors[0][0].symbol
    if symbol.kind in ("omega", "eps"):
        source = "from_rpm" if cause.kind == "rpm" else symbol.kind
        return texts.say(f"note_plans.{source}", link=texts.link(_link_of(symbol)))
    point = texts.point(symbol.spots[0])
    if cause.kind == "V":
        return texts.say("note_plans.normal_on_arc", point=point)
    link = texts.link(_link_of(cause))
    if symbol.part == "k":
        return texts.say("note_plans.coriolis", link=link)
    ends = [spot for spot in step.factors[1][0].symbol.spots if spot.point != symbol.spots[0].point]
    key = {"": "turning_velocity", "n": "normal", "t": "tangential"}[symbol.part]
    return texts.say(f"note_plans.{key}", point=point, link=link, base=texts.point(*symbol.spots[1:] or ends))


def _sense(context: StepContext, step: Product) -> list[Words]:
    """Sentences that give the sense of ω or ε, with its reason."""
    texts, rate, cause = context.texts, step.result, step.factors[0][0].symbol
    link = _link_of(rate.symbol)
    names: dict[str, Argument] = {"link": texts.link(link), "rate": texts.symbol(rate.symbol)}
    if not rate.value:
        return [texts.say(f"note_plans.{rate.symbol.kind}_zero", **names)]
    sense = texts.sense(rate.value)
    if cause.kind == "rpm":
        return [texts.say("note_plans.turns", sense=sense, **names)]
    point, base = (texts.point(spot.point) for spot in cause.spots)
    key, vector = f"note_plans.{rate.symbol.kind}_sense", texts.vector(cause)
    said = [texts.say(key, vector=vector, point=point, base=base, sense=sense, **names)]
    omega = Symbol("omega", (link,))
    if rate.symbol.kind == "eps" and (turning := context.construction.values[omega].real):
        key = "speeds_up" if turning * rate.value > 0 else "slows_down"
        said.append(texts.say(f"note_plans.{key}", omega=texts.symbol(omega), **names))
    return said


def total_blocks(context: StepContext, step: Total) -> list[Block]:
    """The blocks that work out a sum of angular rates, or of accelerations along one line."""
    texts, result = context.texts, step.result
    sense = -1 if result.value < 0 else 1
    addends = [
        Addend(
            (factor(texts, top), *([factor(texts, bottom, -1)] if bottom else [])),
            -1 if top.value * sense < 0 else 1,
        )
        for top, bottom in step.addends
    ]
    symbol = texts.symbol(result.symbol)
    line = formulas(worked(texts, symbol, abs(result.value), result.symbol.measure, addends))
    if result.symbol.kind not in ("omega", "eps"):
        key = "projection_of_difference" if result.symbol.kind == "da" else "summed_normals"
        return [texts.tell(f"note_plans.{key}", line=texts.point(*result.symbol.spots[::-1])), line]
    kind, link = result.symbol.kind, texts.link(_link_of(result.symbol))
    last, radius = step.addends[-1]
    if radius is None:
        other = texts.link(_link_of(last.symbol))
        return [texts.tell(f"note_plans.shared_{kind}", link=link, other=other), line]
    key = f"note_plans.{'arc' if len(addends) > 1 else 'fixed_arc'}_{kind}"
    blocks: list[Block] = [texts.tell(key, link=link), line]
    if result.value:
        blocks.append(
            texts.tell(f"note_plans.arc_sense_{kind}", rate=symbol, sense=texts.sense(result.value))
        )
    return blocks


def special_point_blocks(context: StepContext, step: SpecialPoint, kind: PlanKind) -> list[Block]:
    """The paragraph that introduces a special point by the two lines that locate it."""
    texts = context.texts
    lines = []
    for through, bearing in step.lines:
        if bearing.relation == "along":
            lines.append(texts.say("note_plans.line_of_lead", line=texts.point(*bearing.points)))
        else:
            places = context.scene.places
            point = texts.point(min(places, key=lambda name: abs(places[name] - through)))
            lines.append(texts.say("note_plans.normal_of_guide", point=point))
    near, far = (Spot(step.name, link) for link in (step.links[0], step.links[-1]))
    difference = texts.vector(Symbol("da", (Spot(step.name),)))
    own = [texts.vector(Symbol("a", (spot,))) for spot in (far, near)]
    return [
        texts.tell(
            f"note_plans.{'assur_point' if len(step.links) == 1 else 'rods_point'}_{kind}",
            point=texts.point(step.name),
            first=lines[0],
            second=lines[1],
            links=texts.links(step.links),
            twins=texts.series([texts.point(near), texts.point(far)]),
            difference=composed("{} = {} − {}", difference, *own),
        )
    ]


def coriolis_blocks(context: StepContext, step: CoriolisRule) -> list[Block]:
    """The paragraph that finds the Coriolis acceleration's direction by turning the sliding velocity."""
    texts = context.texts
    return [
        texts.tell(
            "note_plans.coriolis_rule",
            velocity=texts.vector(step.velocity_symbol),
            before=texts.heading(step.velocity),
            omega=texts.symbol(step.omega.symbol),
            sense=texts.sense(step.omega.value),
            vector=texts.vector(step.symbol),
            after=texts.heading(step.vector),
        )
    ]
