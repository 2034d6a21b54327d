"""The note's conclusion: the structure, the stroke, the worked positions, and the cycle's extremes."""

import math
from collections.abc import Sequence

import numpy as np

from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.motion.linkage import Linkage
from planmaker.motion.state import Numbers
from planmaker.motion.statics import equilibria
from planmaker.motion.stroke import Stroke
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, capitalised, equated, listed
from planmaker.note.sections.stroke_section import drive_at, stroke_words
from planmaker.note.sections.structure_section import mobility_words
from planmaker.note.steps.step_context import with_sense
from planmaker.plans.solution import Position
from planmaker.plans.symbols import Spot, Symbol
from planmaker.structure.classes import roman

_STEPS_A_TURN = 720
_REFINEMENTS, _FINER = 2, 41
"""Twice dividing the steps beside a peak into forty finds its angle to a thousandth of a degree."""


def write_conclusion(note: NoteBuilder, positions: Sequence[Position], stroke: Stroke | None) -> None:
    """Adds the conclusion: the structure, the stroke, the worked positions' results and the peaks."""
    texts, structure = note.texts, note.solution.structure
    note.heading(1, texts.plain("note.conclusions"), numbered=False)
    mobility, formula = mobility_words(texts, structure), texts.speller.formula(structure)
    said = [texts.say("note.found_structure", rank=roman(structure.rank), mobility=mobility, formula=formula)]
    if stroke:
        said.append(stroke_words(texts, stroke))
        if stroke.ratio:
            said.append(texts.say("note.found_ratio", ratio=texts.number(stroke.ratio)))
    note.paragraph(*said)
    for position in positions:
        note.paragraph(*_found_in(note, position, stroke))
    if note.lever_verdicts:
        note.tell("note.found_confirmed" if note.lever_verdicts == {"agrees"} else "note.found_unconfirmed")
    note.paragraph(*note.peaks)
    note.paragraph(*note.findings)


def _output(note: NoteBuilder, stroke: Stroke | None) -> tuple[Symbol, Symbol]:
    """The symbols of the output's velocity and acceleration: the stroke's point or link, or the last link."""
    link = stroke.gauge.link if stroke else note.solution.structure.groups[-1].links[-1]
    slide = note.mechanism.links[link].slide
    point = stroke.gauge.point if stroke and not stroke.angular else slide and slide.point
    if point and not (stroke and stroke.angular):
        return Symbol("V", (Spot(point),)), Symbol("a", (Spot(point),))
    return Symbol("omega", (link,)), Symbol("eps", (link,))


def _found_in(note: NoteBuilder, position: Position, stroke: Stroke | None) -> list[Words]:
    """Sentences on the output's motion, the greatest reaction and the balancing load in one position."""
    texts, built = note.texts, position.construction
    velocity, acceleration = (with_sense(texts, s, built.values.get(s, 0.0)) for s in _output(note, stroke))
    key = "note.found_motion_in" if note.solution.turn else "note.found_motion"
    said = [texts.say(key, name=position.name, velocity=velocity, acceleration=acceleration)]
    if built.forces:
        heaviest = max(built.reactions, key=lambda reaction: round(abs(reaction.force), 6))
        loads = texts.series([with_sense(texts, found.symbol, found.value) for found in built.balancing])
        if position.equilibrium and all(each.determinate for each in position.equilibrium.reactions):
            equal = [each for each in built.reactions if math.isclose(abs(each.force), abs(heaviest.force))]
            *others, last = (Symbol("R", each.pair.links) for each in equal)
            reaction = equated(*map(texts.symbol, others), texts.stated(last, heaviest.force))
            points = [texts.point(point) for point in dict.fromkeys(each.pair.point for each in equal)]
            key = "found_reactions" if points[1:] else "found_reactions_at" if others else "found_reaction"
            found = texts.say(f"note.{key}", point=texts.series(points), reaction=reaction)
            said.append(capitalised(texts.say("note.here") + found if note.solution.turn else found))
        said.append(texts.say("note.found_balancing", loads=loads))
    return said


def write_motion_peaks(note: NoteBuilder, stroke: Stroke | None) -> None:
    """Adds the output's greatest velocity and acceleration, and keeps them for the conclusion."""
    if any(drive.acceleration for drive in note.mechanism.drives):
        note.peaks.append(note.texts.say("cycle.rates_held"))
    else:
        _write_peaks(note, _output(note, stroke))


def write_force_peaks(note: NoteBuilder) -> None:
    """Adds the greatest balancing load and reaction, and keeps them for the conclusion."""
    if any(drive.acceleration for drive in note.mechanism.drives):
        return
    balancing = [load.symbol for each in note.solution.positions for load in each.construction.balancing]
    if note.mechanism.balancing or not note.solution.linkage.speed_law:  # Else the moment is constant.
        _write_peaks(note, balancing[:1])
    note.peaks.append(_greatest_reaction(note))
    note.paragraph(note.peaks[-1])


def _write_peaks(note: NoteBuilder, symbols: Sequence[Symbol]) -> None:
    """Adds sentences on the greatest values: among the numbered positions, and over the whole cycle."""
    texts, tabled, cycle = note.texts, [], []
    for symbol in symbols:
        sizes = {p.name: abs(p.construction.values.get(symbol, 0.0)) for p in note.solution.positions}
        name = max(sizes, key=lambda name: round(sizes[name], 9))
        tabled.append(texts.say("note.peak", value=texts.stated(symbol, sizes[name]), name=name))
        # A force of fixed direction has no bound where its arm vanishes, so its moment stands for it.
        of_cycle = Symbol("M") if symbol.kind == "Fb" and note.mechanism.balancing else symbol
        if note.solution.linkage.travel.full and (peak := _cycle_peak(note, of_cycle)):
            cycle.append(peak)
    among = texts.say("note.found_peaks", peaks=texts.series(tabled))
    note.paragraph(among, texts.say("note_cycle.cycle_peaks", peaks=texts.series(cycle)) if cycle else ())
    note.peaks.append(texts.say("note_cycle.found_in_cycle", peaks=texts.series(cycle)) if cycle else among)


def _greatest_reaction(note: NoteBuilder) -> Words:
    """The sentence on the pair that is loaded most in the cycle, or in the positions of a limited travel."""
    texts, solution = note.texts, note.solution
    solved = {
        p.name: p.equilibrium.reactions for p in solution.positions if p.equilibrium and p.construction.forces
    }
    if not solved or not all(each.determinate for reactions in solved.values() for each in reactions):
        return ()
    if solution.linkage.travel.full:
        cycle = cycle_of(solution)
        motion = solution.linkage.motion(cycle.positions(cycle.samples(_STEPS_A_TURN * cycle.turns)))
        curves = equilibria(solution.linkage, motion).reactions
        if all(np.all(each.determinate) and np.isfinite(each.force).all() for each in curves):
            sizes = {each.pair: float(abs(each.force).max()) for each in curves}
            pair, *equal = (each for each, size in sizes.items() if math.isclose(size, max(sizes.values())))
            peak = _cycle_peak(note, Symbol("R", pair.links))
            said = texts.say("note_cycle.cycle_reaction", point=texts.point(pair.point), peak=peak)
            others = texts.series([texts.symbol(Symbol("R", each.links)) for each in equal])
            return listed([said, texts.say("note_cycle.reached_too", others=others) if equal else ()], " ")
    found = ((name, each) for name, reactions in solved.items() for each in reactions)
    name, most = max(found, key=lambda pair: round(abs(pair[1].force), 6))
    peak = texts.say("note.peak", value=texts.stated(Symbol("R", most.pair.links), most.force), name=name)
    return texts.say("note_cycle.tabled_reaction", point=texts.point(most.pair.point), peak=peak)


def _cycle_peak(note: NoteBuilder, symbol: Symbol) -> Words:
    """The words for a quantity's greatest magnitude in the cycle and where it is; none if not finite."""
    cycle = cycle_of(note.solution)
    turned = cycle.samples(_STEPS_A_TURN * cycle.turns)
    best = (0.0, 0.0)
    for _ in range(_REFINEMENTS + 1):
        sizes = _values(cycle.linkage, symbol, cycle.positions(turned))
        if not np.isfinite(sizes).any():
            return ()
        top = int(np.nanargmax(sizes >= np.nanmax(sizes) * (1 - 1e-9)))
        best = max(best, (float(sizes[top]), float(turned[top])), key=lambda peak: round(peak[0], 9))
        turned = np.linspace(turned[max(top - 1, 0)], turned[min(top + 1, len(turned) - 1)], _FINER)
    if not math.isfinite(best[0]):
        return ()
    angle = math.radians(round(math.degrees(float(cycle.positions(np.array(best[1])))), 1))
    place = drive_at(note, angle, cycle.turns)
    key = "moment_of_force_at" if symbol.kind == "M" and note.mechanism.balancing else "peak_at"
    return note.texts.say(f"note_cycle.{key}", value=note.texts.stated(symbol, best[0]), place=place)


def _values(linkage: Linkage, symbol: Symbol, positions: Numbers) -> Numbers:
    """The magnitudes of a rate, a reaction or the balancing load, at some positions of the first drive."""
    motion = linkage.motion(positions)
    if symbol.spots:
        point = motion.points[symbol.spots[0].point]
        return np.abs(point.velocity if symbol.kind == "V" else point.acceleration)
    if symbol.kind in ("omega", "eps"):
        link = motion.links[int(str(symbol.index[0]))]
        return np.abs(link.omega if symbol.kind == "omega" else link.epsilon)
    found = equilibria(linkage, motion)
    if symbol.kind == "R":
        return np.abs(next(each.force for each in found.reactions if each.pair.links == symbol.index))
    return np.abs(found.balancing[linkage.mechanism.drives[0].link])
