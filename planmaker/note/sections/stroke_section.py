"""The note's subsection on the output's extreme positions: how they are constructed, the stroke, and K."""

import cmath
import math
from dataclasses import replace

from planmaker.drawing.figures.result_tables import working_way
from planmaker.geometry import cross, dot, unit
from planmaker.model import FRAME
from planmaker.motion.state import State
from planmaker.motion.stroke import Stroke
from planmaker.note.arithmetic import Addend, Factor, as_printed, product, worked
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Atom, Math, Words, composed, equated, listed, name, numeral
from planmaker.note.number_spelling import rounded, usual_places
from planmaker.note.sections.given.given_drives import drive_place
from planmaker.note.sections.given.given_numbers import bearing, degrees
from planmaker.note.sections.synthesis.synthesis_loops import length_symbol
from planmaker.note.sections.synthesis.typeset_formula import typeset
from planmaker.note.sentences import Sentences, prose
from planmaker.note.steps.step_context import StepContext
from planmaker.plans.symbols import Spot
from planmaker.structure.groups import Group, Pair
from planmaker.synthesis.loop_equations import groups_moving
from planmaker.synthesis.worked_formula import computed
from planmaker.wording import decimals

_IN_LINE = 1e-4
"""The sine of an angle that is taken for none. An extreme position is found far more closely."""


def drive_at(note: NoteBuilder, position: float, turns: int) -> Words:
    """`φ₁ = 140°` for a position of the first drive, within a cycle of so many turns."""
    return drive_place(note.texts, replace(note.mechanism.drives[0], position=position), turns)


def stroke_words(texts: Sentences, stroke: Stroke) -> Words:
    """The sentences that give the stroke or the swing, and which way the working stroke runs."""
    if stroke.angular:
        angle = texts.amount(math.degrees(stroke.length), "degree")
        size = texts.say("note.swing", link=texts.link(stroke.gauge.link), angle=angle)
    else:
        point = texts.point(stroke.gauge.point or "")
        size = texts.say("note.stroke_length", point=point, length=texts.amount(stroke.length, "length"))
    return listed([size, prose(working_way(texts.style, stroke))], " ")


def write_stroke(note: NoteBuilder, stroke: Stroke) -> None:
    """Adds the subsection on the output's extreme positions, its stroke and the time ratio K."""
    texts, crank = note.texts, note.texts.link(note.mechanism.drives[0].link)
    note.heading(2, texts.plain("note.stroke"))
    period = stroke.period or math.tau
    turns, output = round(period / math.tau), texts.link(stroke.gauge.link)
    note.paragraph(
        texts.say("note_cycle.extreme_means", link=output),
        () if texts.style.names_working_stroke else texts.say("note_cycle.strokes_by_convention"),
        prose(working_way(texts.style, stroke)),
        () if note.solution.turn else texts.say("note_cycle.extremes_not_drawn"),
        texts.say("cycle.long_motion", link=crank, angle=degrees(texts, period)) if turns > 1 else (),
    )
    for key, position in (("begin", stroke.begin), ("end", stroke.end)):
        _extreme(note, stroke, position, texts.say(f"note_cycle.extreme_{key}"), turns)
    if stroke.angular:
        note.paragraph(*_swing(note, stroke))
    else:
        _stroke_length(note, stroke)
    if stroke.working_angle and stroke.ratio and math.isclose(stroke.ratio, 1, rel_tol=1e-5):
        note.tell("note_cycle.equal_strokes", link=crank, angle=degrees(texts, period / 2))
    elif stroke.working_angle and stroke.idle_angle and stroke.ratio:
        _ratio(note, stroke, turns)


def _stroke_length(note: NoteBuilder, stroke: Stroke) -> None:
    """Writes the stroke H: measured on the superposed plans if they give all its figures, else stated."""
    texts, scale, point = note.texts, note.length_scale, note.texts.point(stroke.gauge.point or "")
    places = usual_places(stroke.length, "quantity")
    measured = rounded(rounded(stroke.length / scale, 2) * scale, places)
    line: Math = texts.equals(name("H"), stroke.length, "length")
    if note.solution.turn and measured == rounded(stroke.length, places):
        context = StepContext(texts, note.solution, note.solution.positions[0], scale)
        line = context.on_plan(name("H"), stroke.length)
    note.work("note_cycle.stroke_is", line, point=point)


def _swing(note: NoteBuilder, stroke: Stroke) -> list[Words]:
    """Sentences on the angles of the swing's ends, and on the swing.

    A limited travel may end in a dead point, with no state, so its ends are left out.
    """
    texts, linkage, link = note.texts, note.solution.linkage, stroke.gauge.link
    angle = texts.amount(math.degrees(stroke.length), "degree")
    swing = texts.say("note_cycle.swing_is", link=texts.link(link), angle=angle)
    if not linkage.travel.full:
        return [swing]
    begin, end = (
        bearing(texts, cmath.phase(linkage.state(at).links[link].axis)) for at in (stroke.begin, stroke.end)
    )
    return [texts.say("note_cycle.swing_ends", begin=begin, end=end), swing]


def _ratio(note: NoteBuilder, stroke: Stroke, turns: int) -> None:
    """Writes the lines that give the crank's angles over both strokes, and the time ratio K."""
    texts, whole = note.texts, 360 * turns
    assert stroke.working_angle and stroke.idle_angle and stroke.ratio
    working, idle = (
        Factor(name("φ", texts.plain(f"sheets.{key}_index")), math.degrees(angle), kind="angle")
        for key, angle in (("working", stroke.working_angle), ("idle", stroke.idle_angle))
    )

    def angle(value: float) -> Words:
        return texts.amount(value, "degree")

    ends = [round(math.degrees(end), 2) % whole for end in (stroke.begin, stroke.end)]
    low, high = ends if note.solution.linkage.sense > 0 else ends[::-1]
    if not math.isclose((high - low) % whole, rounded(working.value, 2)):
        for each in (working, idle):  # The ends' hundredths do not give theirs.
            texts.spelling.settle(each.value, "angle", 1)
    turned = composed("{} − {} + {}" if high < low else "{} − {}", angle(high), angle(low), angle(whole))
    rests = (composed("{} − {}", angle(whole), part) for part in (working.name, angle(working.value)))
    lines = (
        equated(working.name, turned, angle(working.value)),
        equated(idle.name, *rests, angle(idle.value)),
    )
    note.work("note_cycle.working_angle", *lines, link=texts.link(note.mechanism.drives[0].link))
    note.work("note.ratio", product(texts, name("K"), stroke.ratio, "", working, idle**-1))


def _extreme(note: NoteBuilder, stroke: Stroke, position: float, which: Words, turns: int) -> None:
    """Says how one extreme position is constructed, and where the drive is then."""
    texts, linkage = note.texts, note.solution.linkage
    place, travel = drive_at(note, position, turns), linkage.travel
    from_end = min(position - travel.low, travel.high - position)
    if not travel.full and from_end < 1e-3 * (travel.high - travel.low):
        key = "extreme_at_stop" if note.mechanism.drives[0].limits else "extreme_at_limit"
        note.tell(f"note_cycle.{key}", which=which, place=place)
        return
    state = linkage.state(position)
    for group in groups_moving(note.solution.structure, [stroke.gauge.link]):
        for pair in group.outer if group.role == "assur" and len(group.links) == 2 else ():
            said, radius = _construction(note, state, group, pair)
            if not said:
                continue
            if radius:
                note.work("note_cycle.extreme_when", radius, which=which, condition=said)
                note.tell("note_cycle.extreme_by_arc", point=texts.point(group.inner[0].point), place=place)
            else:
                opening = texts.say("note_cycle.extreme_when", which=which, condition=said)
                drawn = texts.say("note_cycle.extreme_by_tangent", pin=texts.point(pair.point), place=place)
                note.paragraph(opening, drawn)
            _angle_at_pivot(note, state, group, pair, radius[:3])
            return
    note.tell("note_cycle.extreme_by_search", which=which, place=place)


def _angle_at_pivot(note: NoteBuilder, state: State, group: Group, pair: Pair, radius: Math) -> None:
    """Writes a check of an extreme position by the triangle on the two fixed pivots, if there is one.

    Its third corner is the crank's pin, with a right angle; or the joint at the distance named `radius`.
    """
    texts, frame, crank = note.texts, note.mechanism.links[FRAME].points, note.mechanism.drives[0].link
    others = [each.point for each in group.outer if each is not pair and each.slider is None]
    if pair.links[0] != crank or not others:
        return
    centre = next(point for point in note.mechanism.links[crank].points if point in frame)
    corner = group.inner[0].point if radius else pair.point
    at, pivot, far = (state.points[point].position for point in (centre, others[0], corner))
    square = abs(dot(unit(far - at), unit(pivot - far))) < _IN_LINE if far != pivot else False
    if not (abs(pivot - at) and (radius or square)):
        return
    ends = {"a": (centre, corner), "d": (centre, others[0]), "c": (others[0], corner)}
    sizes = {"a": abs(far - at), "d": abs(pivot - at), "c": abs(far - pivot)}
    symbols = {key: length_symbol(texts, *points) for key, points in ends.items()}
    symbols["a"] = tuple(each for each in radius if isinstance(each, Atom)) or symbols["a"]
    formula = "acos((a**2 + d**2 - c**2)/(2*a*d))" if radius else "acos(a/d)"
    turn = cmath.phase((far - at) / (pivot - at))
    shown = {key: as_printed(texts, Factor(symbols[key], size)) for key, size in sizes.items()}
    angle = round(math.degrees(abs(turn)), 2)
    if not math.isclose(computed(formula, shown), angle, abs_tol=0.015):
        angle = round(angle, 1)  # The rounded lengths give no hundredths.
    numbers = typeset(texts, formula, lambda key: numeral(decimals(shown[key], texts.language, 9)))
    corner_name = composed("∠{}", texts.point(others[0], centre, corner))
    note.work(
        "note_cycle.angle_at_pivot",
        equated(
            corner_name, typeset(texts, formula, symbols.__getitem__), numbers, texts.amount(angle, "degree")
        ),
        line=texts.point(centre, others[0]),
        length=texts.equals(symbols["d"], sizes["d"], "length"),
        bearing=bearing(texts, cmath.phase(pivot - at)),
        arm=texts.point(centre, corner),
        sense=texts.sense(turn),
    )
    if dot(state.points[pair.point].position - at, far - at) < 0:
        note.tell("note_cycle.crank_opposite")


def _construction(note: NoteBuilder, state: State, group: Group, pair: Pair) -> tuple[Words, Math]:
    """Words on why a group stops while its driver at `pair` turns on, and a radius's formula; or nothing.

    Either that link and the coupler are in line, which gives a radius to strike, or it is square to a slot.
    """
    texts, links, inner = note.texts, note.mechanism.links, group.inner[0]
    pivots = [point for point in links[pair.links[0]].points if point in links[FRAME].points]
    held = all(other is pair or other.links[0] == FRAME for other in group.outer)
    if pair.slider is not None or pair.links[0] == FRAME or not (pivots and held):
        return (), ()
    pivot, pin, far = (state.points[point].position for point in (pivots[0], pair.point, inner.point))
    arm = texts.point(pivots[0], pair.point)
    if inner.slider is not None:
        square = abs(dot(unit(pin - pivot), state.slides[inner.slider].direction)) < _IN_LINE
        slotted = texts.link(inner.other(inner.slider))
        return (texts.say("note_cycle.square_to_slot", arm=arm, link=slotted) if square else ()), ()
    if abs(cross(unit(pin - pivot), unit(far - pin))) > _IN_LINE or not abs(far - pivot):
        return (), ()

    def length(first: str, second: str) -> Factor:
        size = abs(state.points[second].position - state.points[first].position)
        return Factor(texts.symbol(note.scene.length(Spot(first), Spot(second))), size)

    stretched = dot(pin - pivot, far - pin) > 0
    both = length(pivots[0], pair.point), length(pair.point, inner.point)
    shorter, longer = sorted(both, key=lambda each: each.value)
    addends = [Addend((longer,)), Addend((shorter,), 1 if stretched else -1)]
    radius = composed("{}′" if stretched else "{}″", texts.point(pivots[0], inner.point))
    size = abs(far - pivot)
    if note.mechanism.conditions and texts.spelling.is_settled(size, "quantity"):
        # The synthesis found the lengths from this distance, so their rounded sum must not respell it.
        total = composed("{} + {}" if stretched else "{} − {}", longer.name, shorter.name)
        line: Math = equated(radius, total, texts.amount(size, "length"))
    else:
        line = worked(texts, radius, size, "length", addends)
    key = "note_cycle.stretched" if stretched else "note_cycle.overlapping"
    rod, centre = texts.point(pair.point, inner.point), texts.point(pivots[0])
    return texts.say(key, arm=arm, rod=rod, centre=centre, point=texts.point(inner.point)), line
