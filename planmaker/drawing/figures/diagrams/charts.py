"""What each diagram over the cycle shows: its title, and its curves with their symbols and units."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.diagrams.cycle_samples import Samples, sampled, value_range
from planmaker.drawing.figures.result_tables import working_way
from planmaker.frozen import frozen
from planmaker.model import FRAME, Diagram
from planmaker.motion.cycle import Cycle
from planmaker.motion.linkage import Linkage
from planmaker.motion.output_stroke import output_stroke, working_stroke
from planmaker.motion.solvers.bodies import dots
from planmaker.motion.state import Motion, Numbers
from planmaker.motion.statics import equilibria
from planmaker.motion.stroke import Stroke, find_stroke, fixed_guide, gauge_of
from planmaker.plans.solution import Solution
from planmaker.plans.symbols import Spot, Symbol
from planmaker.wording import Phrase, Span, number, phrase

_LINEAR = "units.length", "units.velocity", "units.acceleration"
_ANGULAR = "diagrams.degrees", "units.omega", "units.epsilon"
_MEAN_FIGURES = 3
_NO_WORK = 1e-7
"""A cycle's net work below this share of all that is given and taken is the integral's round-off."""
_PRIMES = "", "′", "″"
_ANALOGUE_UNITS = {
    # By whether the drive slides, and whether the quantity is an angle.
    (False, False): ("units.length", "units.length"),
    (False, True): ("diagrams.ratio", "diagrams.ratio"),
    (True, False): ("diagrams.ratio", "diagrams.per_metre"),
    (True, True): ("diagrams.per_metre", "diagrams.per_square_metre"),
}


class Ordinate(NamedTuple):
    symbol: Span
    unit: Phrase
    """Empty for a ratio."""


@frozen
class Chart:
    """Curves over one abscissa: a row of the samples for each ordinate."""

    title: Phrase
    ordinates: tuple[Ordinate, ...]
    samples: Samples
    remarks: tuple[Phrase, ...] = ()

    @property
    def ranges(self) -> list[float]:
        """The height of each graph, with its axis, in its own unit."""
        return [value_range(row) for row in self.samples.values]


@frozen
class _Coordinate:
    """A coordinate with its two derivatives, as `read` takes them from a motion."""

    symbol: Span
    rates: tuple[Span, Span]
    read: Callable[[Motion], Sequence[Numbers]]
    remark: Phrase
    angular: bool = False


def asked_diagrams(solution: Solution) -> tuple[Diagram, ...]:
    """The file's diagrams; with none, for a turn, the output's motion and the balancing load."""
    mechanism = solution.mechanism
    if mechanism.diagrams or not solution.turn:
        return tuple(dict.fromkeys(mechanism.diagrams))
    motion = Diagram("motion" if mechanism.drives[0].rate else "analogues")
    # At the true speed the balancing moment is constant, and its graph would say nothing.
    varies = mechanism.loaded and not solution.linkage.speed_law
    return (motion, Diagram("balancing")) if varies else (motion,)


def motion_charts(style: Style, solution: Solution, cycle: Cycle, diagram: Diagram) -> list[Chart]:
    """The charts of a point's or link's displacement with its rates or analogues, as a diagram asks."""
    linkage = solution.linkage
    stroke = solution.turn.stroke if solution.turn else output_stroke(linkage)
    subject = _output(solution, stroke) if diagram.of is None else diagram.of
    assert not isinstance(subject, tuple)
    if isinstance(subject, int) and (guide := fixed_guide(linkage, subject)):
        subject = guide.point
    if isinstance(subject, int):
        name, coordinates = style.say("diagrams.of_link", link=subject), [_angle(style, subject)]
    else:
        name = style.say("diagrams.of_point", point=style.speller.point(subject))
        coordinates = _coordinates(style, linkage, subject, stroke)
    show = "analogues" if shows_analogues(linkage, diagram) else "motion"
    title = style.say(f"diagrams.{show}", subject=name)
    if show == "analogues":
        return [_analogues(style, linkage, cycle, title, coordinate) for coordinate in coordinates]
    if isinstance(subject, str) and len(coordinates) > 1:
        if diagram.method != "chords":
            return [_magnitudes(style, linkage, cycle, title, subject, coordinates)]
        coordinates = [_projection(each) for each in coordinates]
    return [_motion(style, linkage, cycle, title, coordinate) for coordinate in coordinates]


def runs_steadily(linkage: Linkage) -> bool:
    """Whether the first drive moves at a constant rate, so that the abscissa also measures time."""
    drive = linkage.mechanism.drives[0]
    return bool(drive.rate) and not (drive.acceleration or linkage.speed_law)


def shows_analogues(linkage: Linkage, diagram: Diagram) -> bool:
    """Whether a diagram plots analogues rather than true rates.

    Chords give derivatives by the abscissa. They are true rates only if one drive moves, and steadily.
    """
    others_move = any(drive.rate or drive.acceleration for drive in linkage.mechanism.drives[1:])
    timed = runs_steadily(linkage) and not others_move
    return diagram.show == "analogues" or (diagram.method == "chords" and not timed)


def _projection(axis: _Coordinate) -> _Coordinate:
    """A point's x or y, with its rates named as projections on that axis."""
    rate, gain = (replace(symbol, sub=symbol.sub + axis.symbol.text) for symbol in axis.rates)
    return replace(axis, rates=(rate, gain))


def _output(solution: Solution, stroke: Stroke | None) -> str | int:
    """The point's name or link's number to plot by default: the output, or else a link of the last group."""
    asked = solution.mechanism.positions
    if stroke:
        return stroke.gauge.link if stroke.angular or not stroke.gauge.point else stroke.gauge.point
    if asked and asked.output:
        return asked.output
    last = [group for group in solution.structure.groups if group.role != "redundant"][-1]
    grounded = [pair.other(FRAME) for pair in last.pairs if FRAME in pair.links]
    return (grounded or last.links)[-1]


def _angle(style: Style, link: int) -> _Coordinate:
    """A link's angle ψ as a coordinate to plot, with its rates ω and ε."""

    def read(motion: Motion) -> Sequence[Numbers]:
        body = motion.links[link]
        return np.angle(body.axis), body.omega, body.epsilon

    spell = style.speller.symbol
    rates = spell(Symbol("omega", (link,))), spell(Symbol("eps", (link,)))
    return _Coordinate(
        Span("ψ", style.speller.link(link)), rates, read, style.say("diagrams.from_first"), True
    )


def _coordinates(style: Style, linkage: Linkage, point: str, stroke: Stroke | None) -> list[_Coordinate]:
    """A point's coordinates to plot: its travel if a fixed guide keeps it on a line; else x and y."""
    index = style.speller.point(point)
    holders = [number for number, link in linkage.mechanism.links.items() if point in link.points]
    slider = next((number for number in holders if fixed_guide(linkage, number)), None)

    def along(letter: str, direction: complex, zero: float, remark: Phrase) -> _Coordinate:
        def read(motion: Motion) -> Sequence[Numbers]:
            moving = motion.points[point]
            parts = moving.position - zero * direction, moving.velocity, moving.acceleration
            return [dots(direction, part) for part in parts]

        fast, faster = (style.speller.symbol(Symbol(kind, (Spot(point),))) for kind in ("V", "a"))
        return _Coordinate(Span(letter, index.text + index.sub), (fast, faster), read, remark)

    if slider is None:
        return [along("x", 1, 0, ()), along("y", 1j, 0, ())]
    gauge = gauge_of(linkage, slider, point)
    assert gauge.direction
    own = stroke
    if not (own and own.gauge.link == slider):
        own = find_stroke(linkage, gauge)
        own = own and working_stroke(linkage, own)
    if own is None:
        return [along("s", gauge.direction, 0, style.say("diagrams.along_guide"))]
    begin, end = gauge.read(linkage, np.array([own.begin, own.end])).position.tolist()
    way = 1 if end > begin else -1
    return [
        along(
            "s",
            way * gauge.direction,
            way * begin,
            phrase(style.say("diagrams.from_extreme"), " ", working_way(style, own)),
        )
    ]


def _usual(linkage: Linkage, coordinate: _Coordinate, rate: float, gain: float) -> Numbers:
    """The typical sizes of a coordinate and its two derivatives, beside which round-off is told."""
    size = 1.0 if coordinate.angular else linkage.chain.size
    return np.array([size, size * rate, size * (rate**2 + gain)])


def _rates(linkage: Linkage) -> tuple[float, float]:
    """The drives' greatest rate and acceleration, in the chain's units."""
    drives, unit_of = linkage.mechanism.drives, linkage.chain.unit_of
    return (
        max(abs(drive.rate) / unit_of(drive) for drive in drives),
        max(abs(drive.acceleration) / unit_of(drive) for drive in drives),
    )


def _turned(samples: Samples, coordinate: _Coordinate) -> Samples:
    """The samples with an angle in degrees from its first value, without jumps of a whole turn."""
    if not coordinate.angular:
        return samples
    angles = np.unwrap(samples.values[0])
    turned = np.degrees(angles - angles[0]).round(9)
    return replace(samples, values=np.vstack([turned, samples.values[1:]]))


def _motion(style: Style, linkage: Linkage, cycle: Cycle, title: Phrase, coordinate: _Coordinate) -> Chart:
    """The chart of one coordinate, its velocity and its acceleration over the cycle."""
    samples = sampled(
        cycle,
        lambda positions: np.array(coordinate.read(linkage.motion(positions))),
        _usual(linkage, coordinate, *_rates(linkage)),
        loaded=False,
    )
    units = map(style.say, _ANGULAR if coordinate.angular else _LINEAR)
    ordinates = tuple(map(Ordinate, (coordinate.symbol, *coordinate.rates), units))
    return Chart(title, ordinates, _turned(samples, coordinate), (coordinate.remark, *_held(style)))


def _magnitudes(
    style: Style, linkage: Linkage, cycle: Cycle, title: Phrase, point: str, axes: Sequence[_Coordinate]
) -> Chart:
    """The chart of a point's x and y, and of the magnitudes of its velocity and acceleration."""

    def measure(positions: Numbers) -> Numbers:
        moving = linkage.motion(positions).points[point]
        place = moving.position
        return np.array([place.real, place.imag, np.abs(moving.velocity), np.abs(moving.acceleration)])

    symbols = axes[0].symbol, axes[1].symbol, *axes[0].rates
    ordinates = tuple(map(Ordinate, symbols, map(style.say, (_LINEAR[0], *_LINEAR))))
    samples = sampled(cycle, measure, _usual(linkage, axes[0], *_rates(linkage))[[0, 0, 1, 2]], loaded=False)
    remark = style.say("diagrams.magnitudes", velocity=symbols[2], acceleration=symbols[3])
    return Chart(title, ordinates, samples, (remark, *_held(style)))


def _analogues(style: Style, linkage: Linkage, cycle: Cycle, title: Phrase, coordinate: _Coordinate) -> Chart:
    """The chart of one coordinate and its two derivatives by the drive's angle or travel."""
    signs = np.array([[1], [cycle.sense], [1]])
    samples = sampled(
        cycle,
        lambda positions: signs * np.array(coordinate.read(linkage.analogues(positions))),
        _usual(linkage, coordinate, 1 / linkage.chain.unit, 0),
        loaded=False,
    )
    first = (_ANGULAR if coordinate.angular else _LINEAR)[0]
    units = map(style.say, (first, *_ANALOGUE_UNITS[cycle.slides, coordinate.angular]))
    symbols = [replace(coordinate.symbol, text=coordinate.symbol.text + prime) for prime in _PRIMES]
    meaning = style.say(
        "diagrams.derivatives", by=abscissa_ordinate(style).symbol, first=symbols[1], second=symbols[2]
    )
    ordinates = tuple(map(Ordinate, symbols, units))
    return Chart(title, ordinates, _turned(samples, coordinate), (coordinate.remark, meaning))


def abscissa_ordinate(style: Style) -> Ordinate:
    """The symbol and the unit of the abscissa: the first drive's angle or travel."""
    drive = style.mechanism.drives[0]
    if drive.slides:
        return Ordinate(Span("s", style.speller.link(drive.link)), style.say("units.length"))
    return Ordinate(Span("φ"), style.say("diagrams.degrees"))


def _held(style: Style) -> list[Phrase]:
    """Remarks on what is held constant, unless there is just one drive at a steady rate."""
    first, *others = style.mechanism.drives
    if style.mechanism.dynamics and style.mechanism.dynamics.true_speed:
        return [style.say("dynamics.at_true_speed")]
    applies = {"diagrams.rates_held": first.acceleration, "diagrams.others_held": others}
    return [style.say(key) for key, held in applies.items() if held]


def usual_force(solution: Solution) -> float:
    """The size of the largest reaction, in newtons: forces that are tiny beside it are round-off."""
    found = [p.equilibrium for p in solution.positions if p.equilibrium and not p.equilibrium.folded]
    return max((abs(reaction.force) for each in found for reaction in each.reactions), default=1.0)


def _mean_balancing(cycle: Cycle) -> float:
    """The constant moment that makes up the loads' work. Weights and inertia do none over a cycle."""
    work = cycle.work()
    return -cycle.sense * work.mean if abs(work.total) > _NO_WORK * work.gross else 0.0


def balancing_chart(style: Style, solution: Solution, cycle: Cycle) -> Chart:
    """The chart over the cycle of the first drive's balancing moment, or its force along its guide."""
    linkage, (drive, *others) = solution.linkage, solution.mechanism.drives

    def measure(positions: Numbers) -> Numbers:
        return np.array([equilibria(linkage, linkage.motion(positions)).balancing[drive.link]])

    symbol = Symbol("Fb" if drive.slides else "M", (drive.link,) if others else ())
    usual = usual_force(solution) * (1 if drive.slides else linkage.chain.size)
    samples, kind = sampled(cycle, measure, np.array([usual])), "force" if drive.slides else "moment"
    ordinate = Ordinate(style.speller.symbol(symbol), symbol.unit.phrase(style.language))
    remarks = [style.say(f"diagrams.{kind}_sign"), *_held(style)]
    if not drive.slides and drive.rate < 0:
        remarks.insert(1, style.say("diagrams.driving_is_negative"))
    if cycle.closed and not (others or drive.acceleration):
        mean = number(_mean_balancing(cycle), style.language, _MEAN_FIGURES)
        remarks.append(style.say("diagrams.mean", value=mean, unit=ordinate.unit))
    return Chart(style.say(f"diagrams.balancing_{kind}"), (ordinate,), samples, tuple(remarks))
