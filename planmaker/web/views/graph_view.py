"""A point's or a link's motion over the first drive's whole travel, and the forces over it."""

import math
from collections.abc import Iterator

import numpy as np

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.dynamics.dynamics_results import DynamicsSymbols
from planmaker.dynamics.steady_running import SteadyRunning
from planmaker.frozen import frozen
from planmaker.model import FRAME
from planmaker.motion.output_stroke import working_stroke
from planmaker.motion.state import Motion, Numbers
from planmaker.motion.statics import equilibria
from planmaker.motion.stroke import find_stroke, fixed_guide, gauge_of
from planmaker.plans.symbols import Spot, Symbol
from planmaker.web.replies import Json, spans
from planmaker.web.solved_text import SolvedText
from planmaker.web.views.redraw import drive_axis, stops_of
from planmaker.wording import Language, Message, Span, number

_STEPS = 360
"""In a turn, or in a limited travel."""
_NOISE = 1e-9
_FORCES, _DYNAMICS = "forces", "dynamics"


@frozen
class _Graph:
    title: str
    unit: str
    """Both are keys of the wording."""
    curves: dict[Span, Numbers]


def graphs(solved: SolvedText, language: Language, subject: str | None) -> Json:
    """The JSON of a `subject`'s graphs: a point, a link, `forces` or `dynamics`; by default the output.

    As on the sheets, the abscissa is how far the drive has moved from the first position. `even` lists the
    samples at even steps, and `stops` those of the numbered positions.
    """
    style = Style(solved.mechanism, language)
    subjects = _subjects(solved, style)
    if subject not in subjects:
        joints = [pair.point for pair in solved.linkage.structure.pairs if pair.point in subjects]
        output = solved.stroke and (solved.stroke.gauge.point or str(solved.stroke.gauge.link))
        subject = output if output and output in subjects else (joints or list(subjects))[-1]
    cycle, stops = solved.cycle, stops_of(solved)
    even = np.linspace(0, cycle.length, _STEPS * cycle.turns + 1)
    jumps = cycle.near_breakpoints(even[1]) if subject in (_FORCES, _DYNAMICS) else even[:0]
    between = [stop for stop in cycle.stops.values() if np.abs(even - stop).min() > _NOISE]
    turned = np.unique(np.concatenate([even, jumps, between]))
    positions = cycle.positions(turned)
    motion = solved.linkage.motion(positions)
    if subject == _FORCES:
        charts = _forces(solved, style, motion)
    elif subject == _DYNAMICS and solved.dynamics:
        charts = _dynamics(solved.dynamics, style, positions)
    elif subject.isdigit():
        charts = _link(solved, style, motion, int(subject))
    else:
        charts = _point(solved, style, motion, subject)
    axis = drive_axis(solved, style) | {"symbol": spans("Δs" if solved.drive.slides else "φ")}
    return {
        "subject": subject,
        "subjects": [{"value": value, "label": label} for value, label in subjects.items()],
        "axis": axis | _column(style, turned / solved.drive_unit),
        "even": np.searchsorted(turned, even).tolist(),
        "stops": [
            stop | {"index": int(np.abs(turned - cycle.stops[stop["name"]]).argmin())} for stop in stops
        ],
        "stated": cycle.turned(solved.drive.position if solved.analysed is None else solved.analysed)
        / solved.drive_unit,
        "full": solved.linkage.travel.full,
        "charts": [
            {
                "title": spans(style.say(chart.title)),
                "unit": spans(style.say(chart.unit)),
                "curves": [{"symbol": spans(name), **_column(style, v)} for name, v in chart.curves.items()],
            }
            for chart in charts
        ],
    }


def _subjects(solved: SolvedText, style: Style) -> dict[str, str]:
    """All that can be plotted for this mechanism, with the label of each."""
    links, language = solved.mechanism.links, style.language
    points = [name for link in links.values() for name in link.points if name not in links[FRAME].points]
    words = {name: Message("web.point_named", name=name) for name in points}
    words |= {str(link): Message("web.link", number=link) for link in links if link != FRAME}
    words |= {_FORCES: Message("web.graph_forces")} if solved.mechanism.loaded else {}
    words |= {_DYNAMICS: Message("dynamics.title")} if solved.dynamics else {}
    return {value: message.text(language) for value, message in words.items()}


def _column(style: Style, values: Numbers) -> Json:
    """Values and their texts, with round-off set to zero, and None where a value is not finite."""
    finite = np.isfinite(values)
    values = np.where(np.abs(values) <= _NOISE * np.abs(values[finite]).max(initial=1e-3), 0.0, values)
    listed = [value if sound else None for value, sound in zip(values.tolist(), finite, strict=True)]
    return {"values": listed, "texts": ["—" if v is None else number(v, style.language) for v in listed]}


def _travel(solved: SolvedText, style: Style, motion: Motion, link: int, point: str) -> Iterator[_Graph]:
    """Graphs of s, V, a on a fixed guide, as on the sheets: from the extreme, positive the working way."""
    linkage, stroke, slide = solved.linkage, solved.stroke, motion.slides[link]
    if not (stroke and stroke.gauge.link == link):
        stroke = find_stroke(linkage, gauge_of(linkage, link, None))
        stroke = stroke and working_stroke(linkage, stroke)
    way = math.copysign(1, stroke.rise) if stroke else 1.0
    travel = stroke.gauge.read(linkage, motion.positions).position - stroke.values[0] if stroke else slide.s
    speed, gain = (style.speller.symbol(Symbol(kind, (Spot(point),))) for kind in ("V", "a"))
    title = "web.graph_from_extreme" if stroke else "web.graph_travel"
    yield _Graph(title, "units.length", {Span("s", point): way * travel})
    yield _Graph("web.graph_velocity", "units.velocity", {speed: way * slide.v})
    yield _Graph("web.graph_acceleration", "units.acceleration", {gain: way * slide.a})


def _point(solved: SolvedText, style: Style, motion: Motion, name: str) -> Iterator[_Graph]:
    """A point's graphs: its travel if it is on a fixed guide, else its coordinates and their rates."""
    for link in solved.mechanism.links.values():
        if name in link.points and fixed_guide(solved.linkage, link.number):
            yield from _travel(solved, style, motion, link.number, name)
            return
    point = motion.points[name]
    places = {Span("x", name): point.position.real, Span("y", name): point.position.imag}
    yield _Graph("web.graph_coordinates", "units.length", places)
    at = (Spot(name),)
    for symbol, values in ((Symbol("V", at), point.velocity), (Symbol("a", at), point.acceleration)):
        whole = style.speller.symbol(symbol)
        parts = {Span(whole.text, name + "x"): values.real, Span(whole.text, name + "y"): values.imag}
        yield _Graph(
            f"web.graph_{symbol.measure}", f"units.{symbol.measure}", {whole: np.abs(values), **parts}
        )


def _link(solved: SolvedText, style: Style, motion: Motion, link: int) -> Iterator[_Graph]:
    """A link's graphs: its sliding if it slides, and its turning if it turns."""
    index, turning = str(link), motion.links[link]
    if fixed := fixed_guide(solved.linkage, link):
        yield from _travel(solved, style, motion, link, fixed.point)
        return
    if slide := motion.slides.get(link):
        guide = solved.mechanism.links[link].slide
        travel = np.unwrap(slide.s, period=2 * np.pi * guide.radius) if guide and guide.radius else slide.s
        speed = style.mechanism.notation.velocity
        yield _Graph("web.graph_travel", "units.length", {Span("s", index): travel})
        yield _Graph("web.graph_sliding", "units.velocity", {Span(speed, index): slide.v})
        yield _Graph("web.graph_sliding_gain", "units.acceleration", {Span("a", index): slide.a})
    if not slide or turning.omega.any() or turning.epsilon.any():
        angles = np.degrees(np.unwrap(np.angle(turning.axis)))
        yield _Graph("web.graph_angle", "web.unit_degree", {Span("φ", index): angles})
        yield _Graph("web.graph_omega", "units.omega", {Span("ω", index): turning.omega})
        yield _Graph("web.graph_epsilon", "units.epsilon", {Span("ε", index): turning.epsilon})


def _dynamics(running: SteadyRunning, style: Style, positions: Numbers) -> Iterator[_Graph]:
    """Graphs of the reduced moment, energy, inertia, ω and ε; counter-clockwise positive like the others."""
    names, values, sense = DynamicsSymbols(style, running), running.at(positions), running.cycle.sense
    moments = {
        names.moment: values.reduced.moment,
        names.constant_moment: np.full(len(positions), running.moment),
    }
    yield _Graph("dynamics.moments", "units.moment", {name: sense * row for name, row in moments.items()})
    yield _Graph("dynamics.energy", "units.work", {names.energy: values.work})
    yield _Graph("dynamics.inertias", "units.inertia", {names.inertia: values.reduced.inertia})
    yield _Graph("dynamics.omega", "units.omega", {names.omega: sense * values.omega})
    yield _Graph("dynamics.epsilon", "units.epsilon", {names.epsilon: sense * values.epsilon})


def _forces(solved: SolvedText, style: Style, motion: Motion) -> Iterator[_Graph]:
    """The graph of each drive's balancing load, and one of the reactions in each group."""
    found = equilibria(solved.linkage, motion)
    for drive in solved.mechanism.drives:
        indices = (drive.link,) if len(solved.mechanism.drives) > 1 else ()
        symbol = Symbol("Fb" if drive.slides else "M", indices)
        values = np.where(found.folded, np.nan, found.balancing[drive.link])
        title = f"web.graph_balancing_{symbol.measure}"
        yield _Graph(title, f"units.{symbol.measure}", {style.speller.symbol(symbol): values})
    for group in solved.linkage.structure.groups:
        curves = {
            style.speller.symbol(Symbol("R", reaction.pair.links)): np.where(
                np.logical_and(reaction.determinate, ~found.folded), np.abs(reaction.force), np.nan
            )
            for reaction in found.reactions
            if reaction.pair in group.pairs
        }
        yield _Graph("web.graph_reactions", "units.force", curves)
