"""The writing on the sheet: the formulas that lead from (ab) to the constant inertia, and the results."""

from collections.abc import Sequence

from planmaker.drawing.canvas.figure import Figure, stacked
from planmaker.drawing.canvas.style import LABEL_MM
from planmaker.drawing.figures.dynamics.dynamics_results import wheel_line
from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.figures.dynamics.graph_scales import (
    inertia_intercept,
    meets_energy_axis,
    slope_degrees,
)
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.wording import Phrase, Span, decimals, joined, number, phrase

_REMARKS_GAP_MM = 3.0
_LEG_MM = 100
_LEAST_RISE_MM = 9.0  # over that leg: an angle under about 5° is laid off by its legs, not by a protractor


def construction_lines(graphs: DynamicsGraphs) -> list[Phrase]:
    """The formulas, with numbers, that lead from the graphs' scales through (ab) to the needed inertia."""
    style, running, scales, names = graphs.style, graphs.curves.running, graphs.scales, graphs.names

    def mu(index: str) -> Span:
        return Span(style.mechanism.notation.scale, index)

    def figures(value: float) -> str:
        return number(value, style.language)

    def squared(symbol: Span) -> Span:
        return Span(symbol.text, symbol.sub, "2")

    factors = joined("·", map(phrase, (mu("M"), mu("φ"), Span("H", "P"))))
    lines = [phrase(mu("A"), " = ", factors, f";  δ = {figures(running.asked.delta)}")]
    segment = figures(scales.segment(running.tangents))
    working: Phrase = ()
    if running.asked.method == "wittenbauer":
        terms, angles, tan = [], [], style.say("dynamics.tan")
        for tangent, speed, letters in zip(
            running.wittenbauer, (names.omega_max, names.omega_min), ("ac", "bd"), strict=True
        ):
            psi, slope = Span("ψ", speed.sub), scales.slope(tangent)
            formula = phrase(tan, " ", psi, " = ", mu("J"), "·", squared(speed), "/(2", mu("T"), ")")
            angle = decimals(slope_degrees(slope), style.language, 2)
            numbers = f"{figures(scales.inertia)}·{figures(tangent.omega)}²/(2·{figures(scales.energy)})"
            lines.append(phrase(formula, f" = {numbers} = {figures(slope)}"))
            angles.append(phrase(psi, f" = {angle}°"))
            if meets_energy_axis(graphs.curves, tangent):
                terms.append(phrase(f"O{letters[0]} = {figures(tangent.intercept / scales.energy)}"))
            else:
                cut = figures(inertia_intercept(tangent) / scales.inertia)
                result = figures(tangent.intercept / scales.energy)
                product = f" = −{cut}·{figures(slope)} = {result}"
                terms.append(phrase(f"O{letters[0]} = −O{letters[1]}·", tan, " ", psi, product))
        lines.append(joined(";  ", angles))
        rises = [_LEG_MM * scales.slope(tangent) for tangent in running.wittenbauer]
        if min(rises) < _LEAST_RISE_MM:
            upper, lower = (decimals(rise, style.language, 1) for rise in rises)
            lines.append(style.say("dynamics.by_legs", leg=str(_LEG_MM), upper=upper, lower=lower))
        if not all(meets_energy_axis(graphs.curves, tangent) for tangent in running.wittenbauer):
            lines += [phrase(term, " ", style.say("units.mm")) for term in terms]
            working = phrase("Oa − Ob = ")
    lines.append(phrase("ab = ", working, f"{segment} ", style.say("units.mm")))
    if running.needed:
        formula = phrase(" = ab·", mu("T"), "/(δ·", squared(names.mean_omega), ")")
        divisor = f"{figures(running.asked.delta)}·{figures(running.omega)}²"
        result = f" = {segment}·{figures(scales.energy)}/({divisor}) = {figures(running.needed)}\u00a0"
        lines.append(phrase(names.constant_inertia, formula, result, style.say("units.inertia")))
    return lines


def _result_lines(graphs: DynamicsGraphs) -> list[Phrase]:
    """The results, each short enough for one line: the flywheel, the speeds and the constant moment."""
    style, running, names = graphs.style, graphs.curves.running, graphs.names
    (fastest, slowest), present, lines = running.extremes, sum(running.present), []
    if present:
        lines.append(style.say("dynamics.sheet_present", symbol=names.present, inertia=present))
    if flywheel := running.flywheel:
        formula = phrase(
            names.flywheel, " = ", names.constant_inertia, *((" − ", names.present) if present else ())
        )
        lines.append(style.say("dynamics.sheet_flywheel", formula=formula, inertia=running.flywheel_inertia))
        if rpm := running.asked.flywheel.rpm:
            lines.append(style.say("dynamics.on_shaft", rpm=rpm, inertia=flywheel.inertia))
        lines.append(wheel_line(style, flywheel.wheel(running.asked.flywheel.shape)))
    else:
        lines.append(style.say("dynamics.not_needed", delta=running.delta, allowed=running.asked.delta))
    speeds = {"fastest": fastest.omega, "slowest": slowest.omega, "delta": running.delta}
    moment = {"symbol": names.constant_moment, "moment": abs(running.moment), "power": running.power}
    return [
        *lines,
        style.say("dynamics.sheet_speeds", most=names.omega_max, least=names.omega_min, **speeds),
        style.say("dynamics.sheet_motor" if running.moment >= 0 else "dynamics.sheet_engine", **moment),
    ]


def results_figure(graphs: DynamicsGraphs, formulas: Sequence[Phrase], width: float, height: float) -> Figure:
    """Some `formulas` and the results, lettered `height` high, over remarks on what the sheet assumes."""
    style, running = graphs.style, graphs.curves.running
    remarks = [style.say("dynamics.signs")]
    if not running.asked.true_speed:
        remarks.append(style.say("dynamics.plans_at_mean"))
    if running.flywheel:
        remarks.append(style.say("dynamics.hub_conventional"))
    small = min(height, LABEL_MM)
    results = paragraphs(style, [*formulas, *_result_lines(graphs)], width, height)
    return stacked(
        [results, paragraphs(style, [joined(" ", remarks)], width, small)], _REMARKS_GAP_MM, "left"
    )
