"""The note's section on synthesis: what is required, how the dimensions follow, and the checks."""

import cmath
import math
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache, partial
from itertools import combinations, groupby, permutations, product

from planmaker.geometry import dot
from planmaker.model import FRAME, METRES, Given, Mechanism
from planmaker.motion.linkage import Linkage
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import (
    Math,
    Words,
    capitalised,
    composed,
    equated,
    flat,
    in_brackets,
    listed,
    name,
    operator,
    text,
)
from planmaker.note.sections.given.given_numbers import bearing, degrees, typed_name
from planmaker.note.sections.synthesis.synthesis_loops import coordinate_symbol, length_symbol, write_loops
from planmaker.note.sections.synthesis.typeset_formula import WorkedSteps, settle_figures, typeset
from planmaker.note.sentences import Argument, Sentences
from planmaker.reading.syntax.formulas import names_in
from planmaker.synthesis.derivation import Derivation, derive
from planmaker.synthesis.outcome import SynthesisOutcome, outcome_of, shown_positions
from planmaker.synthesis.requirements import Requirement
from planmaker.synthesis.standard_schemes import Scheme, crank_inequality, scheme_of
from planmaker.synthesis.textbook_formulas import PREMISES
from planmaker.synthesis.trial_motion import needs_whole_travel
from planmaker.synthesis.worked_formula import computed, operands
from planmaker.wording import Span

_SYMBOLS = {
    "theta": Span("θ"),
    "psi": Span("ψ"),
    "psi1": Span("ψ′"),
    "psi2": Span("ψ″"),
    "s1": Span("s′"),
    "s2": Span("s″"),
    "alpha": Span("α", "max"),
    "delta": Span("γ"),
    "far": Span("ρ′"),
    "near": Span("ρ″"),
    "x": Span("Δx"),
    "y": Span("Δy"),
    "l_to_r": Span("λ"),
    "q": Span("u"),
}
"""The quantities of the textbook's formulas that are not written by their own names or by two points."""
_LETTERED = ("h", "b", "R", "f", "q", "delta", "l_to_r")
"""The auxiliary quantities, whose letters a file may have taken. A reason's wording may name them."""
_POINTS = {"centre": ("r", 0), "pin": ("r", 1), "joint": ("l", 1), "pivot": ("d", 1), "tip": ("L", 1)}
"""The points that the wording names, each as the first or the second end of a scheme's length."""
_PRESSURE_ANGLES = {
    "slider_crank": ("asin(r/l)", "asin((r + e)/l)"),
    "crank_rocker": tuple(f"asin(abs(l**2 + c**2 - (d {sign} r)**2)/(2*l*c))" for sign in "-+"),
}
"""By scheme, formulas of the greatest pressure angle. The one that gives the true angle is printed."""
_NO_ANGLE = 1e-6  # radians; a smaller pressure angle is zero
_EXPLAINED = ("e", "h", "x", "y", "delta")
"""The given quantities that have a wording `given_NAME`, since no condition or pair of points names them."""


@lru_cache(maxsize=1)
def _solved(linkage: Linkage) -> tuple[SynthesisOutcome, Derivation | None]:
    """The synthesis's outcome and its textbook derivation, if any. Kept: the given data need them too."""
    outcome = outcome_of(linkage)
    return outcome, derive(linkage, outcome)


def refer_to_synthesis(note: NoteBuilder) -> None:
    """States the dimensions that were found, for the given data. It settles their spelling beforehand."""
    if note.mechanism.conditions:
        if derivation := _solved(note.solution.linkage)[1]:
            settle_figures(note.texts, derivation)
        _tell(note, "in_given_data", required=_required(note), values=_found_words(note, explained=True))


def write_synthesis(note: NoteBuilder) -> None:
    """Adds the section on synthesis, if the file has conditions: the task, the solution and its check."""
    if not note.mechanism.conditions:
        return
    texts, linkage = note.texts, note.solution.linkage
    outcome, derivation = _solved(linkage)
    note.heading(1, texts.plain("synthesis_note.heading"))
    unknowns = [_identified(note, typed) + _role(note, typed) for typed in note.mechanism.found]
    _tell(note, "task", unknowns=texts.series(unknowns), required=_required(note))
    for panel in note.figures.of_kind("synthesis"):
        extreme = shown_positions(linkage, outcome)[panel.subject.part].extreme
        note.figure(panel.subject, f"synthesis_note.{'extremes' if extreme else 'passes'}_figure")
    if derivation:
        _derive(note, derivation)
    if not (derivation and derivation.complete):
        write_loops(note, outcome, partly_derived=derivation is not None)
    _tell(note, "found", values=_found_words(note))
    note.findings.append(_say(texts, "conclusion", values=_found_words(note, explained=True)))
    _verify(note, outcome)


def _found_words(note: NoteBuilder, explained: bool = False) -> Words:
    """Each unknown under the file's name for it, with its value and, if `explained`, its role."""
    parts = []
    for typed, found in note.mechanism.found.items():
        value = equated(_identified(note, typed), _found(note.texts, found))
        parts.append(value + _role(note, typed) if explained else value)
    return note.texts.series(parts)


def _say(texts: Sentences, key: str, /, **arguments: Argument) -> Words:
    """The words of the wording `synthesis_note.KEY`."""
    return texts.say(f"synthesis_note.{key}", **arguments)


def _tell(note: NoteBuilder, key: str, /, **arguments: Argument) -> None:
    """Adds the wording `synthesis_note.KEY` as a paragraph."""
    note.tell(f"synthesis_note.{key}", **arguments)


def _identified(note: NoteBuilder, typed: str) -> Words:
    """An unknown's name, equated to the length or the coordinate that it is, if any: r = l_OA."""
    mechanism, own = note.mechanism, typed_name(note.texts, typed)
    for number, link in mechanism.links.items():
        both = _points(mechanism, number)
        for start, end in combinations(link.points, 2):
            if _excess(mechanism, typed, [abs(at[end] - at[start]) for at in both]) == 0:
                symbol = length_symbol(note.texts, start, end)
                return own if symbol == own else equated(own, symbol)
    frames = _points(mechanism, FRAME)
    for point, (axis, along) in product(frames[0], (("x", 1), ("y", 1j))):
        if _excess(mechanism, typed, [dot(along, at[point]) for at in frames]) == 0:
            return equated(own, name(axis, point))
    return own


def _points(mechanism: Mechanism, link: int) -> list[Mapping[str, complex]]:
    """A link's points with the unknowns as found, and with them slightly varied."""
    return [each.links[link].points for each in (mechanism, mechanism.varied or mechanism)]


def _role(note: NoteBuilder, typed: str) -> Words:
    """In brackets, what an unknown is: a direction, a position of the drive, or else its comment."""
    texts, mechanism = note.texts, note.mechanism
    both = [mechanism, mechanism.varied or mechanism]
    comment = mechanism.found[typed].comment.strip()
    role = text(comment) if comment else ()
    frames = _points(mechanism, FRAME)
    for start, end in permutations(frames[0], 2):
        if _excess(mechanism, typed, [cmath.phase(at[end] - at[start]) for at in frames]) == 0:
            role = _say(texts, "direction_of", line=texts.point(start, end))
    for passes in zip(*([at for c in each.conditions for at, _ in c.passes] for each in both), strict=True):
        if not role and mechanism.varied and _excess(mechanism, typed, passes) == 0:
            role = _say(texts, "drive_place_of", link=texts.link(mechanism.drives[0].link))
    return in_brackets(role) if role else ()


def _excess(mechanism: Mechanism, typed: str, values: Sequence[float]) -> float | None:
    """By what constant a quantity exceeds an unknown, given its values as found and as varied."""
    unknowns = [each.found[typed] for each in (mechanism, mechanism.varied or mechanism)]
    own, other = (round(value - x.value * x.size, 9) for value, x in zip(values, unknowns, strict=True))
    return own if math.isclose(own, other, abs_tol=1e-8) else None


def _passed_at(note: NoteBuilder, requirement: Requirement) -> Words:
    """The first drive's position in a pair of `passes`: a number, or an unknown and a step, as in f + 30°."""
    texts, mechanism, slides = note.texts, note.mechanism, note.mechanism.drives[0].slides
    own, other = (
        [at for at, _ in each.conditions[requirement.condition].passes]
        for each in (mechanism, mechanism.varied or mechanism)
    )
    positions = next(pair for pair in zip(own, other, strict=True) if pair[0] == requirement.at)
    for typed in mechanism.found if mechanism.varied else ():
        if (step := _excess(mechanism, typed, positions)) is not None:
            own_name, more = typed_name(texts, typed), _coordinate(texts, abs(step), slides)
            return composed("{} + {}" if step > 0 else "{} − {}", own_name, more) if step else own_name
    return _coordinate(texts, positions[0], slides)


def _found(texts: Sentences, found: Given) -> Words:
    """An unknown's value, in metres or degrees if it has a measure."""
    if found.measure in ("length", "angle"):
        return _coordinate(texts, found.value * found.size, found.measure == "length")
    return texts.number(found.value)


def _coordinate(texts: Sentences, value: float, is_length: bool) -> Words:
    """The words for a travel in metres, or for an angle in degrees."""
    return texts.amount(round(value, 10), "length") if is_length else degrees(texts, value)


def _value(note: NoteBuilder, requirement: Requirement, value: float) -> Words:
    """A required or an obtained value, in the requirement's unit."""
    if requirement.key == "ratio":
        return note.texts.number(round(value, 8))
    slides = note.mechanism.conditions[requirement.condition].point is not None
    return _coordinate(note.texts, value, slides and requirement.key != "pressure_angle")


def _quantity(note: NoteBuilder, requirement: Requirement) -> Words:
    """The name of what a requirement is about."""
    texts, condition = note.texts, note.mechanism.conditions[requirement.condition]
    key: str = requirement.key
    if key in ("extremes", "passes"):
        key += "_of_slider" if condition.point else "_of_rocker"
    drive = note.mechanism.drives[0]
    symbol = coordinate_symbol(texts, drive.link, drive.slides)
    at = equated(symbol, _passed_at(note, requirement)) if requirement.key == "passes" else ()
    is_lower = condition.extremes and requirement.required == min(condition.extremes)
    which = _say(texts, "one_extreme" if is_lower else "other_extreme")
    return _say(texts, f"quantity_{key}", link=texts.link(condition.link), at=at, which=which)


def _scheme_symbol(texts: Sentences, scheme: Scheme, quantity: str) -> Words:
    """The note's symbol for a quantity of a standard scheme's formulas."""
    if quantity in scheme.ends:
        return length_symbol(texts, *scheme.ends[quantity])
    return name(_SYMBOLS.get(quantity, Span(quantity)))


def _required(note: NoteBuilder) -> Words:
    """The conditions in words."""
    said = (
        _say(note.texts, "required", what=_quantity(note, each), value=_value(note, each, each.required))
        for each in _solved(note.solution.linkage)[0].requirements
    )
    return listed(said, "; ")


def _name_of_length(mechanism: Mechanism, value: float) -> str | None:
    """The file's name for an unknown that comes to this length."""
    for typed, each in mechanism.found.items():
        if value and each.measure == "length" and math.isclose(each.value * each.size, value, rel_tol=1e-6):
            return typed
    return None


def _name_of_ratio(mechanism: Mechanism, value: float) -> str | None:
    """The assignment's own name for a ratio of two lengths, if it has one."""
    formulas = [use.formula for use in mechanism.source.formulas.values() if use.measure == "length"]
    formulas += [given.formula for given in (*mechanism.given_names.values(), *mechanism.found.values())]
    used = {typed for formula in formulas for typed in names_in(formula)}
    for typed, given in mechanism.given_names.items():
        if given.measure in (None, "share") and typed in used and math.isclose(given.value, value):
            return typed
    return None


def _derived_symbol(texts: Sentences, derivation: Derivation, quantity: str) -> Words:
    """The note's symbol for a quantity of a derivation: the file's own name for it, if it has one."""
    mechanism, value = texts.style.mechanism, derivation.values.get(quantity, math.nan)
    if "_to_" in quantity and (typed := _name_of_ratio(mechanism, value)):
        return typed_name(texts, typed)
    if quantity in ("e", "h") and (typed := _name_of_length(mechanism, value)):
        return typed_name(texts, typed)
    words = _scheme_symbol(texts, derivation.scheme, quantity)
    ratios = [each for each in derivation.given if "_to_" in each and each not in _SYMBOLS]
    if quantity in ratios:
        words = name("k", str(ratios.index(quantity) + 1) if ratios[1:] else "")
    # A letter that the file uses for something else gets an index.
    if quantity in (*ratios, *_LETTERED):
        named = (*mechanism.given_names.items(), *mechanism.found.items())
        other = {flat(typed_name(texts, typed)): each.value for typed, each in named}.get(flat(words))
        if other is not None and not any(
            math.isclose(value, other * u) for u in (1, METRES[mechanism.units])
        ):
            words = name(words[0].span.text, words[0].span.sub + "0")
    if quantity in ("e", "h") and quantity not in derivation.given:
        return texts.term(words, f"synthesis_note.meaning_{quantity}", "length")
    return words


def _derive(note: NoteBuilder, derivation: Derivation) -> None:
    """Writes the textbook's derivation: what is known, then each reason with its lines."""
    texts, scheme = note.texts, derivation.scheme
    symbol = cache(partial(_derived_symbol, texts, derivation))
    worked = WorkedSteps(texts, derivation, symbol)

    def stated(quantity: str) -> Words:
        ratio = [composed("{}/{}", *map(symbol, quantity.split("_to_")))] if "_to_" in quantity else []
        words = equated(symbol(quantity), *ratio, worked.amount(quantity))
        return _say(texts, f"given_{quantity}", value=words, **points) if quantity in _EXPLAINED else words

    ends = scheme.ends
    points = {role: texts.point(ends[size][end]) for role, (size, end) in _POINTS.items() if size in ends}
    known = texts.series([stated(quantity) for quantity in derivation.given])
    _tell(note, "start", scheme=_say(texts, f"scheme_{scheme.kind}"), given=known)
    if worked.has_spare_figures:
        _tell(note, "spare_figures")
    for reason, steps in groupby(derivation.steps, lambda step: step.reason):
        _tell(note, f"reason_{reason}", **points, **{each: symbol(each) for each in _LETTERED})
        if reason in PREMISES:
            sides = (side.split(" = ") for side in PREMISES[reason])
            note.formula(*(equated(*(typeset(texts, side, symbol) for side in pair)) for pair in sides))
            key = "larger_root" if reason == "offset_stroke_with_proportion" else "hence"
            _tell(note, key, q=symbol("q"))
        note.formula(*map(worked.line, steps))
        if reason == "pivot_direction":
            _pivot_bearing(note, derivation, symbol("delta"), points)


def _pivot_bearing(note: NoteBuilder, derivation: Derivation, delta: Words, points: dict[str, Words]) -> None:
    """Adds a sentence that turns the angle with the swing's bisector into the pivots' line's direction."""
    texts, values, frame = note.texts, derivation.values, note.mechanism.links[FRAME].points
    if not {"psi1", "psi2"} <= set(derivation.given):
        return
    bisector = sum(cmath.rect(1, math.radians(values[end])) for end in ("psi1", "psi2"))
    centre, pivot = (frame[point] for point in derivation.scheme.ends["d"])
    turn = cmath.phase((centre - pivot) * bisector.conjugate())
    if math.isclose(abs(turn), math.radians(values["delta"]), abs_tol=_NO_ANGLE):
        middle, line = (bearing(texts, cmath.phase(each)) for each in (bisector, centre - pivot))
        sense = texts.sense(turn)
        _tell(note, "pivot_bearing", bisector=middle, delta=delta, sense=sense, bearing=line, **points)


def _verify(note: NoteBuilder, outcome: SynthesisOutcome) -> None:
    """Tabulates what was required against what was obtained; then the crank and the pressure angles."""
    texts = note.texts
    rows = [[_say(texts, key) for key in ("column_quantity", "column_required", "column_obtained")]]
    for each in outcome.requirements:
        what = capitalised(_quantity(note, each))
        rows.append([what, _value(note, each, each.required), _value(note, each, each.obtained)])
    note.table("synthesis_note.check_table", rows, prose=(0,))
    _crank_exists(note)
    _pressure_angles(note, outcome)


def _pressure_angles(note: NoteBuilder, outcome: SynthesisOutcome) -> None:
    """Writes each constrained link's greatest pressure angle, where it is reached, and how it is found."""
    texts, drive = note.texts, note.mechanism.drives[0]
    peaks = {each.condition.link: each.pressure_angle for each in outcome.links if each.pressure_angle}
    whole = note.solution.linkage.travel.full or needs_whole_travel(note.mechanism)
    if peaks:
        _tell(note, "pressure_means")
    for link, peak in peaks.items():
        if peak.value <= _NO_ANGLE:
            _tell(note, "no_pressure", link=texts.link(link))
            continue
        position = _coordinate(texts, peak.at if drive.slides else peak.at % math.tau, drive.slides)
        at = equated(coordinate_symbol(texts, drive.link, drive.slides), position)
        names: dict[str, Argument] = {"link": texts.link(link), "at": at}
        if lines := _pressure_formula(note, link, peak.value):
            kind = "slider_crank" if note.mechanism.links[link].slide else "crank_rocker"
            note.work(f"synthesis_note.pressure_by_formula_{kind}", *lines, **names)
        else:
            key, angle = "pressure" if whole else "pressure_between", degrees(texts, peak.value)
            note.paragraph(_say(texts, "pressure_by_steps"), _say(texts, key, angle=angle, **names))
    limited = any(each.pressure_angle for each in note.mechanism.conditions)
    if not limited and any(peak.value > _NO_ANGLE for peak in peaks.values()):
        _tell(note, "pressure_is_free")


def _pressure_formula(note: NoteBuilder, link: int, angle: float) -> list[Math]:
    """The standard scheme's formula for a link's greatest pressure angle, if one gives that `angle`."""
    texts, scheme = note.texts, scheme_of(note.mechanism, note.solution.structure, link)
    if scheme is None:
        return []
    for formula in _PRESSURE_ANGLES.get(scheme.kind, ()):
        known = all(each in scheme.lengths for each in operands(formula))
        if known and math.isclose(computed(formula, scheme.lengths), math.degrees(angle), abs_tol=1e-3):
            symbols = typeset(texts, formula, partial(_scheme_symbol, texts, scheme))
            numbers = typeset(texts, formula, lambda each: texts.number(scheme.lengths[each]))
            return [equated(name(_SYMBOLS["alpha"]), symbols, numbers, degrees(texts, angle))]
    return []


def _distance_of_pivots(note: NoteBuilder, scheme: Scheme) -> None:
    """Writes the line for the distance between the fixed pivots, unless they are level or upright."""
    texts, frame = note.texts, note.mechanism.links[FRAME].points
    apart = frame[scheme.ends["d"][1]] - frame[scheme.ends["d"][0]] if "d" in scheme.ends else 0j
    if round(apart.real, 9) and round(apart.imag, 9):
        parts = {"x": abs(apart.real), "y": abs(apart.imag)}
        numbers = typeset(texts, "sqrt(x**2 + y**2)", lambda each: texts.number(parts[each]))
        line = equated(_scheme_symbol(texts, scheme, "d"), numbers, texts.amount(abs(apart), "length"))
        note.work("synthesis_note.pivots_apart", line)


def _crank_exists(note: NoteBuilder) -> None:
    """Writes whether the driving link turns fully, with the textbook's inequality for the first dyad."""
    texts, mechanism, linkage = note.texts, note.mechanism, note.solution.linkage
    drive = mechanism.drives[0]
    if drive.slides:
        return
    if not linkage.travel.full:
        low, high = (_coordinate(texts, end, False) for end in (linkage.travel.low, linkage.travel.high))
        _tell(note, "no_crank", link=texts.link(drive.link), low=low, high=high)
        return
    scheme = scheme_of(mechanism, note.solution.structure, mechanism.conditions[0].link)
    if scheme and (sides := crank_inequality(scheme)):
        _distance_of_pivots(note, scheme)
        _tell(note, f"crank_{scheme.kind}")
        rows = [
            (*typeset(texts, sides[0], spell), *operator("<"), *typeset(texts, sides[1], spell))
            for spell in (
                lambda q: _scheme_symbol(texts, scheme, q),
                lambda q: texts.amount(scheme.lengths[q], "length"),
            )
        ]
        sums = [texts.amount(computed(side, scheme.lengths), "length") for side in sides]
        note.formula(*rows, *([(*sums[0], *operator("<"), *sums[1])] if "+" in sides[0] else []))
    _tell(note, "crank_turns", link=texts.link(drive.link))
