"""The textbook's formulas for each standard scheme, in the order in which they are preferred.

Besides the dimensions that `standard_schemes` names, they use H, K, theta and psi; the greatest pressure
angle alpha; the rocker's extreme angles psi1 and psi2, and the slider's extreme travels s1 and s2; and the
distances `far` and `near` from the crank's pivot to the rod's far end in the extreme positions.
Each formula's `reason` is a sentence of templates/wording/synthesis_note.toml.
"""

from collections.abc import Mapping
from typing import NamedTuple

from planmaker.synthesis.standard_schemes import SchemeKind


class TextbookFormula(NamedTuple):
    result: str
    formula: str
    reason: str


def _listed(*rows: tuple[str, str, str]) -> tuple[TextbookFormula, ...]:
    """Textbook formulas, from rows of a result, its formula and its reason."""
    return tuple(TextbookFormula(*row) for row in rows)


_THETA = _listed(("theta", "deg(180)*((K - 1)/(K + 1))", "theta"))
_FOLDED_AND_STRETCHED = _listed(
    ("r", "(far - near)/2", "sum_and_difference"),
    ("l", "(far + near)/2", "sum_and_difference"),
)
_SWING = _listed(("psi", "abs(psi1 - psi2)", "swing_from_extremes"))
_SLIDER = _listed(
    ("r", "H/2", "central"),
    ("r", "H/2*sqrt(1 - 2*e/H*tan(theta/2))", "offset"),
    ("l", "H/2*sqrt(1 + 2*e/H*cot(theta/2))", "offset"),
    ("r", "H/sqrt(2*(l_to_r**2 + 1) - 2*(l_to_r**2 - 1)*cos(theta))", "offset_with_proportion"),
    ("l", "sqrt((H**2 - 4*r**2*cos(theta/2)**2))/(2*sin(theta/2))", "offset_with_crank"),
    ("r", "sqrt((H**2 - 4*l**2*sin(theta/2)**2))/(2*cos(theta/2))", "offset_with_rod"),
    ("e", "(l**2 - r**2)*sin(theta)/H", "offset_from_area"),
    ("r", "H/2*sqrt(1 - 4*e**2/(4*l**2 - H**2))", "offset_stroke"),
    ("l", "H/2*sqrt(1 + 4*e**2/(H**2 - 4*r**2))", "offset_stroke"),
    ("r", "H/(sqrt((l_to_r + 1)**2 - e_to_r**2) - sqrt((l_to_r - 1)**2 - e_to_r**2))", "offset_stroke"),
    ("q", "l_to_r**2 + 1", "offset_stroke_with_proportion"),
    (
        "r",
        "H/(2*l_to_r)*sqrt((q + sqrt(q**2 - 4*l_to_r**2*(1 + 4*e**2/H**2)))/2)",
        "offset_stroke_with_proportion",
    ),
    ("l", "r/sin(alpha)", "central_pressure"),
    ("l", "(r + e)/sin(alpha)", "offset_pressure"),
    ("far", "sqrt(s1**2 + e**2)", "slider_extremes"),
    ("near", "sqrt(s2**2 + e**2)", "slider_extremes"),
)
_ROCKED_RAM = _listed(
    ("L", "H/(2*sin(psi/2))", "chord"),
    ("psi", "2*asin(H/(2*L))", "chord"),
    ("h", "H/(2*tan(psi/2))", "tangent_ram"),
    ("h", "L*(1 + cos(psi/2))/2", "guide_in_sagitta"),
    ("m", "L*(1 - cos(psi/2))/(2*sin(alpha))", "rod_in_sagitta"),
    ("m", "(h - L*cos(psi/2))/sin(alpha)", "rod_at_extremes"),
    ("m", "(L - h)/sin(alpha)", "rod_at_middle"),
)
_SWINGING_SLOT = _listed(
    ("psi", "theta", "slot_swing"),
    ("r", "d*sin(psi/2)", "slot_triangle"),
    ("d", "r/sin(psi/2)", "slot_triangle"),
)
_ROTATING_SLOT = _listed(
    ("L", "H/2", "rotating_arm"),
    ("d", "r*sin(theta/2)", "rotating_triangle"),
    ("r", "d/sin(theta/2)", "rotating_triangle"),
    ("m", "L/sin(alpha)", "rotating_pressure"),
)
_ROCKER = _listed(
    ("far", "sqrt((x + c*cos(psi1))**2 + (y + c*sin(psi1))**2)", "rocker_extremes"),
    ("near", "sqrt((x + c*cos(psi2))**2 + (y + c*sin(psi2))**2)", "rocker_extremes"),
    ("r", "c*sin(psi/2)", "even_rocker"),
    ("l", "sqrt(d**2 - (c*cos(psi/2))**2)", "even_rocker"),
    ("b", "2*c*sin(psi/2)", "rocker_chord"),
    ("R", "b/(2*sin(theta))", "locus"),
    ("f", "c*cos(psi/2) - R*cos(theta)", "locus_centre"),
    ("f", "c*cos(psi/2) + R*cos(theta)", "locus_centre"),
    ("delta", "acos((d**2 + f**2 - R**2)/(2*d*f))", "pivot_direction"),
    ("d", "f*cos(delta) + sqrt(R**2 - (f*sin(delta))**2)", "pivot_distance"),
    ("d", "f*cos(delta) - sqrt(R**2 - (f*sin(delta))**2)", "pivot_distance"),
    ("far", "sqrt(d**2 + c**2 - 2*d*c*cos(delta + psi/2))", "rocker_triangles"),
    ("near", "sqrt(d**2 + c**2 - 2*d*c*cos(delta - psi/2))", "rocker_triangles"),
)

FORMULAS: Mapping[SchemeKind, tuple[TextbookFormula, ...]] = {
    "slider_crank": _THETA + _SLIDER + _FOLDED_AND_STRETCHED,
    "yoke": _listed(("r", "H/2", "yoke")),
    "swinging_slot": _THETA + _SWING + _SWINGING_SLOT + _ROCKED_RAM,
    "rotating_slot": _THETA + _ROTATING_SLOT,
    "crank_rocker": _THETA + _SWING + _ROCKER + _FOLDED_AND_STRETCHED + _ROCKED_RAM,
}

_COSINE_RULE = "H**2 = (l + r)**2 + (l - r)**2 - 2*(l**2 - r**2)*cos(theta)"
_AREA = "H*e = (l**2 - r**2)*sin(theta)"
_PROJECTIONS = "H = sqrt((l + r)**2 - e**2) - sqrt((l - r)**2 - e**2)"
_BIQUADRATIC = "4*l_to_r**2*r**4/H**2 + H**2/4 + e**2 = (l_to_r**2 + 1)*r**2"
PREMISES: Mapping[str, tuple[str, ...]] = {
    "offset": (_COSINE_RULE, _AREA),
    "offset_with_proportion": (_COSINE_RULE,),
    "offset_with_crank": (_COSINE_RULE,),
    "offset_with_rod": (_COSINE_RULE,),
    "offset_stroke": (_PROJECTIONS,),
    "offset_stroke_with_proportion": (_PROJECTIONS, _BIQUADRATIC),
}
"""By reason, the equations from which its formulas follow, where that is not seen at once."""
