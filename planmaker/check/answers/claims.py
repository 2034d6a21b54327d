"""A student's answers given their meaning: what each is about, and its value in SI."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal

from planmaker.check.answers.answers_file import Answers, Typed
from planmaker.check.answers.entry_words import MEASURES, entry_faults, read_number, rounding_share, say
from planmaker.check.answers.scales import PaperScales
from planmaker.check.answers.targets import Target
from planmaker.check.answers.typed_names import Names
from planmaker.check.replay.construction_index import ACCELERATION, FORCE, VELOCITY
from planmaker.frozen import frozen
from planmaker.plans.steps import Product
from planmaker.reading.faults import placed, refusal, shown, together
from planmaker.reading.syntax.numbers import converted
from planmaker.wording import Fault, Refusal

Form = Literal["value", "segment", "point"]
_TURNING = ("omega", "epsilon", "moment")


@frozen(eq=False)
class Claim:
    typed: str
    form: Form
    target: Target
    given: complex
    """In SI: a magnitude, a signed value, or a point of a plan."""
    signed: bool
    millimetre: float
    """How much its value changes with one millimetre on the plan."""
    rounding: float = 0.0
    """Half a unit of a typed value's last digit, in SI."""
    has_fitted_scale: bool = False

    @property
    def drawn(self) -> bool:
        """Whether it is a point or a segment on the paper, and not a worked value."""
        return self.form != "value"

    @property
    def measure(self) -> str:
        """What it is a measure of, such as `omega`; for what is drawn, its plan."""
        symbol = self.target.symbol
        return symbol.measure if symbol and not self.drawn else self.target.place.plan

    @property
    def name(self) -> str:
        """Its name in reports: `V_CB`, `velocity.pc`, `acceleration.n2`, `force.R12`."""
        symbol, nodes = self.target.symbol, self.target.nodes
        own = "".join(node.name for node in nodes) if nodes or not symbol else symbol.name
        return f"{self.target.place.plan}.{own}" if self.drawn else own

    @property
    def squared(self) -> bool:
        """Whether it goes with a square of a measured value, or a product of two."""
        symbol, place = self.target.symbol, self.target.place
        if self.form == "point" or not (symbol and symbol.kind in ("a", "da") and symbol.part in ("n", "k")):
            return False
        return not (isinstance(place.step, Product) and place.group.role == "driving")


def claims_of(answers: Answers, names: Names, paper: PaperScales) -> tuple[list[Claim], list[Fault]]:
    """The claims in the order of the construction, and notices. Refuses all the faulty entries at once."""
    claims, notices, faults = [], list[Fault](), list[Fault]()
    for key, make in _entries(answers, names, paper):
        line = answers.lines.get(key)
        try:
            claim = make()
        except Refusal as error:
            (notices if key.startswith("points.") else faults).extend(placed(error, answers.file, line, key))
            continue
        if _is_determinate(claim, names):
            claims.append(claim)
        else:
            notices.append(Fault(say("indeterminate", name=claim.name), answers.file, line, key))
    if faults:
        raise together(faults)
    return sorted(claims, key=lambda claim: (claim.target.place.rank, claim.drawn)), notices


def _entries(answers: Answers, names: Names, paper: PaperScales) -> Iterator[tuple[str, Callable[[], Claim]]]:
    """Each answer's dotted key, with a function that makes its claim or refuses it."""
    hung = _hung(answers, names)
    for plan, points in answers.points.items():
        for name, at in points.items():
            yield f"points.{plan}.{name}", partial(_point, names, paper, answers, plan, name, at)
    for plan, segments in answers.segments.items():
        for name, typed in segments.items():
            yield f"{plan}.{name}", partial(_segment, names, paper, MEASURES.index(plan), hung, name, typed)
    for name, typed in answers.values.items():
        yield f"values.{name}", partial(_value, names, paper, hung, name, typed)


def _hung(answers: Answers, names: Names) -> dict[int, int]:
    """The links that a work hinges on a neighbour: {4: 2} if it gives R24 and both are on link 1's pin."""
    hung = {}
    order = [link for group in names.reference.structure.groups for link in group.links]
    for name in (*answers.values, *answers.segments.get("force", {})):
        symbol = target.symbol if (target := _attempt(partial(names.value, name))) else None
        if symbol and symbol.kind == "R" and not symbol.part:
            links = [link for link in order if link in symbol.index]
            if len(links) == 2 and names.targets.pin_owner(*links) is not None:
                hung[links[1]] = links[0]
    return hung


def _attempt(find: Callable[[], Target]) -> Target | None:
    """What `find` gives, or None if it refuses."""
    try:
        return find()
    except Refusal:
        return None


def _point(names: Names, paper: PaperScales, answers: Answers, plan: str, name: str, at: complex) -> Claim:
    """The claim of a plan's point, given in mm from the pole."""
    target, scale = names.point(MEASURES.index(plan), name), paper.scale(plan)
    return Claim(
        name, "point", target, at * scale, False, scale, has_fitted_scale=plan in answers.fitted_scales
    )


def _segment(
    names: Names, paper: PaperScales, phase: int, hung: dict[int, int], name: str, typed: Typed
) -> Claim:
    """The claim of a length in mm on a plan or a force polygon."""
    target = names.value(name, hung) if phase == FORCE else names.segment(phase, name)
    if phase == FORCE and not (target.symbol and target.symbol.measure == "force"):
        raise refusal(say("not_a_force", name=shown(name)))
    millimetres, _ = _number(name, typed, "length")
    scale = paper.scale(MEASURES[phase], target.place.stage)
    return Claim(name, "segment", target, abs(millimetres) * scale, False, scale)


def _value(names: Names, paper: PaperScales, hung: dict[int, int], name: str, typed: Typed) -> Claim:
    """The claim of a worked value; or of a segment, if the name can only be one."""
    try:
        target = names.value(name, hung)
    except Refusal:
        plans = [phase for phase in (VELOCITY, ACCELERATION) if _attempt(partial(names.segment, phase, name))]
        if not plans or not name.islower():
            raise
        if len(plans) > 1:
            raise refusal(say("which_plan", name=shown(name))) from None
        return _segment(names, paper, plans[0], hung, name, typed)
    assert target.symbol
    value, sense = _number(name, typed, target.symbol.measure)
    signed = target.symbol.turns and (sense != 0 or value < 0)
    given = abs(value) * ((sense or -1) if signed else 1)
    millimetre = paper.millimetre(target.symbol, target.place)
    return Claim(name, "value", target, given, signed, millimetre, abs(given) * rounding_share(typed))


def _number(name: str, typed: Typed, measure: str) -> tuple[float, int]:
    """A typed value in SI, but a length in mm; and the sense written after it: +1, −1 or 0 for none."""
    try:
        found, sense = read_number(typed)
        if sense and measure not in _TURNING:
            raise refusal(say("no_sense"))
        if sense > 0 > found.number:
            raise refusal(say("two_senses"))
        return converted(found, measure, "mm") * (1000 if measure == "length" else 1), sense
    except Refusal as error:
        raise Refusal(*entry_faults(name, error)) from None


def _is_determinate(claim: Claim, names: Names) -> bool:
    """Whether a claim has one right value: False only for a reaction that statics alone cannot give."""
    symbol, equilibrium = claim.target.own or claim.target.symbol, names.reference.position.equilibrium
    if not symbol or not equilibrium or symbol.kind not in ("R", "MR"):
        return True
    own = (each for each in equilibrium.reactions if set(each.pair.links) == set(symbol.index))
    return all(each.determinate for each in own)
