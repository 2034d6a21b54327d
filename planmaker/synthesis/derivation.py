"""Derives a standard scheme's unknown dimensions from its given ones, by the textbook's formulas.

A quantity is given if a condition states it, or if it stays the same when the unknowns are varied. From
those, each formula whose operands are known is tried. It is kept only if it gives the value that the
mechanism really has, so a formula is never printed for a case that it does not cover.
"""

import cmath
import math
from itertools import permutations

from planmaker.frozen import frozen
from planmaker.geometry import cross, dot
from planmaker.model import FRAME, Mechanism
from planmaker.motion.linkage import Linkage
from planmaker.synthesis.outcome import SynthesisOutcome
from planmaker.synthesis.requirements import overlap_angle
from planmaker.synthesis.standard_schemes import Scheme, scheme_of
from planmaker.synthesis.textbook_formulas import FORMULAS, TextbookFormula
from planmaker.synthesis.worked_formula import computed, operands

RATIOS = ("K", "q")
"""Quantities with no unit, besides those named as `l_to_r`. q is a shorthand within one formula."""
ANGLES = ("theta", "psi", "psi1", "psi2", "alpha", "delta")
_AGREES = 1e-7
_PROPORTIONAL = ("r", "l", "c", "d", "L", "m", "e", "h")
"""The lengths that an assignment may give as a share of another."""


@frozen
class Derivation:
    scheme: Scheme
    values: dict[str, float]
    """In metres and degrees. `l_to_r` is the ratio of two lengths."""
    given: tuple[str, ...]
    """The quantities from which the steps start."""
    steps: tuple[TextbookFormula, ...]
    complete: bool
    """Whether the steps use every equation of the conditions."""


def derive(linkage: Linkage, outcome: SynthesisOutcome) -> Derivation | None:
    """The textbook steps that give the unknown lengths; None without a standard scheme and a formula."""
    mechanism, structure = linkage.mechanism, linkage.structure
    subject = mechanism.conditions[0].link
    scheme = scheme_of(mechanism, structure, subject)
    varied = mechanism.varied and scheme_of(mechanism.varied, structure, subject)
    if not (scheme and varied and mechanism.varied and linkage.travel.full):
        return None
    lengths, others = _with_proportions(scheme), _with_proportions(varied)
    values = lengths | _at_extremes(linkage, scheme)
    fixed = [name for name, value in lengths.items() if _same(value, others.get(name, math.nan), 1e-12)]
    stated = _stated(mechanism, scheme, values)
    values |= stated
    if "K" in stated:
        values["theta"] = math.degrees(overlap_angle(stated["K"]))
    known = [*stated, *fixed]
    if "psi1" in stated and "delta" in values and _same(_bearing(scheme), _bearing(varied), 1e-12):
        known.append("delta")
    ratios = [name for name in fixed if "_to_" in name]
    # A ratio of a few figures was surely typed, and is the shortest way to a length. Others come last.
    typed = [name for name in ratios if _same(values[name], float(f"{values[name]:.3g}"))]
    chain = _chained(_proportions(typed) + FORMULAS[scheme.kind] + _proportions(ratios), values, known)
    steps = _leading_to(chain, {name for name in _PROPORTIONAL if name in lengths and name not in fixed})
    used = {name for step in steps for name in operands(step.formula)}
    if used.isdisjoint(stated):
        return None
    # A formula such as r = H/2 with K = 1 holds only because of a condition that it does not name.
    used |= {"K"} if stated.get("K") == 1 and scheme.kind == "crank_rocker" else set()
    complete = len(used.intersection(stated)) == len(outcome.requirements)
    return Derivation(scheme, values, tuple(name for name in known if name in used), steps, complete)


def _same(first: float, second: float, share: float = _AGREES) -> bool:
    return math.isclose(first, second, rel_tol=share, abs_tol=share / 100)


def _bearing(scheme: Scheme) -> float:
    """The direction from the crank's pivot to the rocker's, in radians."""
    return math.atan2(scheme.lengths["y"], scheme.lengths["x"])


def _with_proportions(scheme: Scheme) -> dict[str, float]:
    """A scheme's lengths, and the ratio of each two under a name such as `l_to_r`."""
    lengths = scheme.lengths
    names = [name for name in _PROPORTIONAL if lengths.get(name)]
    return lengths | {f"{a}_to_{b}": lengths[a] / lengths[b] for a, b in permutations(names, 2)}


def _proportions(ratios: list[str]) -> tuple[TextbookFormula, ...]:
    """For each named ratio, the formulas that give either length from the other."""
    pairs = [name.split("_to_") for name in ratios]
    products = [TextbookFormula(a, f"{a}_to_{b}*{b}", "proportion") for a, b in pairs]
    return (*products, *(TextbookFormula(b, f"{a}/{a}_to_{b}", "proportion") for a, b in pairs))


def _at_extremes(linkage: Linkage, scheme: Scheme) -> dict[str, float]:
    """The named lengths and angles of the extreme positions, in the mechanism as it was found."""
    lengths = scheme.lengths
    r = lengths["r"]
    if scheme.kind == "swinging_slot":
        return {"psi": 2 * math.degrees(math.asin(r / lengths["d"]))}
    if "l" not in lengths:
        return {}
    values = {"far": lengths["l"] + r, "near": lengths["l"] - r}
    if scheme.kind != "crank_rocker":
        return values | {"q": (lengths["l"] / r) ** 2 + 1}
    c, d, frame = lengths["c"], lengths["d"], linkage.mechanism.links[FRAME].points
    cosines = [(c * c + d * d - values[end] ** 2) / (2 * c * d) for end in ("far", "near")]
    if max(map(abs, cosines)) >= 1 or values["near"] <= 0:
        return values
    far, near = map(math.acos, cosines)
    # The rocker's pivot is the origin here, and the crank's lies on the real axis.
    middle, ends = cmath.rect(1, (far + near) / 2), [cmath.rect(c, angle) for angle in (far, near)]
    values |= {"psi": math.degrees(far - near), "delta": math.degrees(far + near) / 2}
    values["b"] = abs(ends[0] - ends[1])
    if abs(skew := dot(middle, d - ends[0])) > _AGREES * d:
        centre = (d * d - c * c) / (2 * skew)
        values |= {"f": centre, "R": abs(centre * middle - d)}
    (pivot, pin), bearing = scheme.ends["c"], _bearing(scheme) + math.pi
    arm = linkage.state().points[pin].position - frame[pivot]
    side = math.copysign(1, cross(cmath.rect(1, bearing), arm))
    psi1, psi2 = (math.degrees(bearing + side * angle) % 360 for angle in (far, near))
    return values | {"psi1": psi1, "psi2": psi2}


def _stated(mechanism: Mechanism, scheme: Scheme, values: dict[str, float]) -> dict[str, float]:
    """The values (H, ψ, K, α, extremes) that the conditions require, unless they depend on the unknowns."""
    assert mechanism.varied
    stated: dict[str, float] = {}
    last = scheme.ram or scheme.link
    for own, other in zip(mechanism.conditions, mechanism.varied.conditions, strict=True):
        if own.link not in (scheme.link, scheme.ram):
            continue
        for key, name in (("stroke", "H"), ("swing", "psi"), ("ratio", "K"), ("pressure_angle", "alpha")):
            value = getattr(own, key)
            if value is not None and value == getattr(other, key) and (name != "alpha" or own.link == last):
                stated[name] = math.degrees(value) if name in ANGLES else value
        if own.extremes and own.extremes == other.extremes and own.link == scheme.link:
            stated |= _stated_extremes(own.extremes, scheme, values)
    return stated


def _stated_extremes(ends: tuple[float, float], scheme: Scheme, values: dict[str, float]) -> dict[str, float]:
    """The two required extremes by name, first that in which the crank and the rod are stretched out."""
    if scheme.kind == "slider_crank":
        return dict(zip(("s1", "s2"), sorted(ends, key=abs, reverse=True), strict=True))
    stretched = values.get("psi1", 0)
    psi1, psi2 = sorted(map(math.degrees, ends), key=lambda end: -math.cos(math.radians(end - stretched)))
    return {"psi1": psi1, "psi2": psi2}


def _chained(
    formulas: tuple[TextbookFormula, ...], values: dict[str, float], given: list[str]
) -> list[TextbookFormula]:
    """The formulas that apply one after another, starting from the `given` quantities."""
    known, steps = set(given), []
    while step := next((each for each in formulas if _applies(each, values, known)), None):
        known.add(step.result)
        steps.append(step)
    return steps


def _applies(step: TextbookFormula, values: dict[str, float], known: set[str]) -> bool:
    """Whether a formula gives a new quantity from known ones, and gives its true value."""
    if step.result in known or step.result not in values or not known.issuperset(operands(step.formula)):
        return False
    return _same(computed(step.formula, values), values[step.result])


def _leading_to(steps: list[TextbookFormula], wanted: set[str]) -> tuple[TextbookFormula, ...]:
    """The steps without which some wanted quantity would not be found."""
    needed, kept = set(wanted), []
    for step in reversed(steps):
        if step.result in needed:
            needed.update(operands(step.formula))
            kept.append(step)
    return tuple(reversed(kept))
