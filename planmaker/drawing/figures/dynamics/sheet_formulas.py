"""The lines on the sheet that lead from the segment (ab) to the constant inertia."""

from planmaker.drawing.figures.dynamics.graph_figures import DynamicsGraphs
from planmaker.drawing.figures.dynamics.graph_scales import (
    inertia_intercept,
    meets_energy_axis,
    slope_degrees,
)
from planmaker.wording import Phrase, Span, decimals, number, phrase


def construction_lines(graphs: DynamicsGraphs) -> list[Phrase]:
    """The formulas, with numbers, that lead from the graphs' scales through (ab) to the needed inertia."""
    style, running, scales, names = graphs.style, graphs.curves.running, graphs.scales, graphs.names

    def mu(index: str) -> Span:
        return Span(style.mechanism.notation.scale, index)

    def figures(value: float) -> str:
        return number(value, style.language)

    def squared(symbol: Span) -> Span:
        return Span(symbol.text, symbol.sub, "2")

    lines = [
        phrase(
            mu("A"),
            " = ",
            mu("M"),
            "·",
            mu("φ"),
            "·",
            Span("H", "P"),
            ";  δ = ",
            figures(running.asked.delta),
        )
    ]
    segment = figures(scales.segment(running.tangents))
    working: Phrase = ()
    if running.asked.method == "wittenbauer":
        terms, tan = [], style.say("dynamics.tan")
        for tangent, speed, letters in zip(
            running.wittenbauer, (names.omega_max, names.omega_min), ("ac", "bd"), strict=True
        ):
            psi, slope = Span("ψ", speed.sub), scales.slope(tangent)
            formula = phrase(tan, " ", psi, " = ", mu("J"), "·", squared(speed), "/(2", mu("T"), ")")
            angle = decimals(slope_degrees(slope), style.language, 2)
            lines.append(phrase(formula, f" = {figures(slope)};  ", psi, f" = {angle}°"))
            if meets_energy_axis(graphs.curves, tangent):
                terms.append(phrase(f"O{letters[0]} = {figures(tangent.intercept / scales.curve_energy)}"))
            else:
                cut = figures(inertia_intercept(tangent) / scales.curve_inertia)
                result = figures(tangent.intercept / scales.curve_energy)
                product = f" = −{cut}·{figures(slope)} = {result}"
                terms.append(phrase(f"O{letters[0]} = −O{letters[1]}·", tan, " ", psi, product))
        if not all(meets_energy_axis(graphs.curves, tangent) for tangent in running.wittenbauer):
            lines += [phrase(term, " ", style.say("units.mm")) for term in terms]
            working = phrase("Oa − Ob = ")
    lines.append(phrase("ab = ", working, f"{segment} ", style.say("units.mm")))
    if running.needed:
        formula = phrase(" = ab·", mu("T"), "/(δ·", squared(names.mean_omega), ")")
        result = f" = {figures(running.needed)} "
        lines.append(phrase(names.constant_inertia, formula, result, style.say("units.inertia")))
    return lines
