"""The note's section on kinematics: the mechanism plan, both plans and the tables."""

import math
from collections.abc import Sequence
from itertools import compress

from planmaker.drawing.figures.plans.rate_plans import coriolis_figure, coriolis_rules, plan_extent
from planmaker.drawing.figures.result_tables import kinematic_tables, turn_tables
from planmaker.drawing.layout.panels import Subject
from planmaker.model import FRAME, Drive, Extreme
from planmaker.motion.period import cycle_turns
from planmaker.motion.stroke import Stroke
from planmaker.motion.turn import numbered_turns
from planmaker.note.arithmetic import Factor, product, scale_factor, segment, segment_of, stated
from planmaker.note.builder import NoteBuilder, rows_of, without_repeats
from planmaker.note.document import Formula, Words, formula_reference, name, text
from planmaker.note.sections.conclusion import write_motion_peaks
from planmaker.note.sections.given.given_data import link_lengths
from planmaker.note.sections.given.given_drives import drive_place
from planmaker.note.sections.given.given_numbers import degrees
from planmaker.note.sections.stroke_section import write_stroke
from planmaker.note.sections.structure_section import group_title
from planmaker.note.steps.step_texts import plan_explanations
from planmaker.plans.implied_rates import turning_radii
from planmaker.plans.solution import Position
from planmaker.plans.steps import Plan
from planmaker.plans.symbols import POLE


def write_kinematics(note: NoteBuilder, worked_through: Sequence[Position], stroke: Stroke | None) -> None:
    """Adds the section on kinematics: the mechanism plan, the stroke, both plans and the tables."""
    texts, solution = note.texts, note.solution
    note.heading(1, texts.plain("note.kinematics"))
    if solution.linkage.speed_law:
        note.tell("note_dynamics.true_speed_ahead")
    elif solution.dynamics:
        note.tell("note_dynamics.mean_speed_ahead")
    _mechanism_plan(note, worked_through)
    if stroke:
        write_stroke(note, stroke)
    equations: dict[str, list[Words]] = {}
    for position in worked_through:
        for plan in (position.construction.velocity, position.construction.acceleration):
            equations[plan.kind] = _plan(note, position, plan)
    note.heading(2, texts.plain("note.kinematic_results"))
    for position in worked_through:
        tables = kinematic_tables(texts.style, position.construction)
        keys = ("absolute", "relative", "links") if len(tables) > 2 else ("points", "links")
        for key, table in zip(keys, tables, strict=True):
            if len(table) > 1 and len(table[0]) > 1:
                rows = note.sheet_table(table, turned=key != "links")
                pivoted = position is worked_through[0] and _has_pivoted_points(note, position)
                parts = texts.say("note.parts_about_pivots") if pivoted and key == keys[0] else ()
                note.table(f"note.{key}_table", rows, when=note.when(position), parts=parts)
        for extra in ("velocities", "accelerations"):
            note.figure(Subject(extra, position.name), f"note.{extra}_at_points")
    if solution.turn:
        _other_positions(note, equations)
        write_motion_peaks(note, stroke)


def _has_pivoted_points(note: NoteBuilder, position: Position) -> bool:
    """Whether the table resolves some point's acceleration along and across its radius from a pivot."""
    built = position.construction
    points = [each.spots for each in built.values if each.kind == "a" and len(each.spots) == 1]
    return any(turning_radii(note.mechanism, built, points).values())


def _other_positions(note: NoteBuilder, equations: dict[str, list[Words]]) -> None:
    """Adds the tables of all positions, and says which `equations` of each plan their values come from."""
    solution = note.solution
    drawn = all(note.figures.sheet(Subject("velocity", position.name)) for position in solution.positions)
    keys = {
        "velocity": "note.turn_velocities" if drawn else "note.turn_velocities_computed",
        "acceleration": "note.turn_accelerations",
    }
    assert solution.turn
    distinct = solution.turn.distinct_plans
    columns = [True, *(position.name in distinct for position in solution.positions)]
    for (kind, key), table in zip(keys.items(), turn_tables(note.texts.style, solution), strict=True):
        if len(table) > 1:
            numbers = equations[kind] or [note.last_formula]
            rows = [list(compress(row, columns)) for row in rows_of(table)]
            note.table(key, without_repeats(rows), first=numbers[0], last=numbers[-1])
    if not all(columns):
        note.tell("note_cycle.tables_repeat")
    if drawn:
        note.tell("note.plans_on_sheets")


def _mechanism_plan(note: NoteBuilder, worked_through: Sequence[Position]) -> None:
    """Adds the subsection on the scale of lengths and on how the positions are constructed."""
    texts, turn, structure = note.texts, note.solution.turn, note.solution.structure
    note.heading(2, texts.plain("sheets.positions" if turn else "sheets.mechanism"))
    _length_scale(note)
    groups = sum(group.role == "assur" for group in structure.groups)
    key = "by_closure" if structure.rank > 2 else "by_arcs" if groups > 1 else "by_arc"
    method = texts.say(f"note.{key}") if groups else ()
    _angle_from_extreme(note)
    if turn:
        note.paragraph(*_positions(note), method)
        note.figure(note.plan_subject, "note.positions_figure")
    else:
        places = texts.series([_place(note, drive) for drive in worked_through[0].state.drives])
        guided = any(pair.slider is not None and FRAME in pair.links for pair in structure.pairs)
        note.paragraph(texts.say("note.placed" if guided else "note.placed_unguided", places=places), method)
    for position in worked_through:
        place = _place(note, position.state.drives[0])
        key = "note.worked_position" if turn else "note.mechanism_figure"
        note.figure(Subject("mechanism", position.name), key, name=position.name, place=place)


def _length_scale(note: NoteBuilder) -> None:
    """Derives μ_l from the crank, or else from the longest size, and tabulates the sizes on paper."""
    texts, scale, lengths = note.texts, note.length_scale, link_lengths(note)
    if not lengths:
        note.tell("note.plain_scale", scale=texts.scale("length", scale))
        return
    driving = note.scene.structure.groups[0]
    _, symbol, size = next(
        (each for each in lengths if driving.role == "driving" and each[0] in driving.links),
        max(lengths, key=lambda each: each[2]),
    )
    drawn = segment(segment_of(texts.point(*symbol.spots)), size / scale, -1)
    factor = scale_factor(texts, "length", scale).name
    # The line settles the segment's decimals, so it is made before the sentence that quotes them.
    line = product(texts, factor, scale, "length_scale", Factor(texts.symbol(symbol), size), drawn)
    note.work("note.length_scale", line, length=texts.symbol(symbol), segment=stated(texts, drawn, "mm"))
    scales = [(texts.say("note.on_paper"), scale)]
    if (other := note.figures.sheet_scale(note.plan_subject)) and other != scale:
        on_sheet = texts.say("note.on_sheet_mm", sheet=str(note.figures.sheet(note.plan_subject)))
        scales = [(texts.say("note.in_figure_mm"), scale), (on_sheet, other)]
    rows = [[head, *(texts.number(size / each, "segment") for *_, size in lengths)] for head, each in scales]
    symbols = [texts.say("note.dimension"), *(texts.symbol(symbol) for _, symbol, _ in lengths)]
    note.table("note.drawn_lengths", [symbols, *rows])


def _place(note: NoteBuilder, drive: Drive) -> Words:
    """The words for a drive's position; the first one's within the cycle, which may have several turns."""
    linkage = note.solution.linkage
    goes_round = drive.link == linkage.chain.drive.link and linkage.travel.full
    return drive_place(note.texts, drive, cycle_turns(linkage) if goes_round else 1)


def _angle_from_extreme(note: NoteBuilder) -> None:
    """Adds a sentence that converts the crank's angle, if the file counts it from an extreme position."""
    texts, drive = note.texts, note.mechanism.drives[0]
    if drive.angle_from and drive.turned is not None:
        point, side = texts.point(drive.angle_from.point), texts.say(f"note.extreme_{drive.angle_from.side}")
        angle = degrees(texts, drive.turned)
        note.tell("placing.from_extreme", angle=angle, point=point, side=side, place=_place(note, drive))


def _positions(note: NoteBuilder) -> list[Words]:
    """Sentences on how the numbered positions were chosen."""
    texts, turn, asked = note.texts, note.solution.turn, note.mechanism.positions
    assert turn and asked
    first = note.solution.positions[0]
    drive = first.state.drives[0]
    names = {"name": text(first.name), "place": _place(note, drive), "link": text(texts.link(drive.link))}
    if not turn.travel.full:
        ends, path = (turn.travel.low, turn.travel.high), note.solution.linkage.path
        low, high = (texts.amount(end, "length") if drive.slides else degrees(texts, end) for end in ends)
        key = "note.open_range" if None in (path.low.group, path.high.group) else "note.limited_range"
        key = "placing.between_limits" if drive.limits else key
        count = texts.counted("positions", asked.count)
        return [texts.say(key, low=low, high=high, count=count, **names), *_extra_positions(note)]
    said = [texts.say("note.start_at", **names)]
    if isinstance(asked.start, Extreme):
        side = texts.say(f"note.extreme_{asked.start.side}")
        said = [texts.say("note.start_extreme", point=texts.point(asked.start.point), side=side, **names)]
    turns = numbered_turns(note.solution.linkage)
    key = "note.even_steps" if turns == 1 else "cycle.even_steps"
    parts, whole = texts.counted("parts", asked.count), degrees(texts, turns * math.tau)
    said.append(texts.say(key, count=parts, angle=whole, **names))
    if turn.turns > 1 and not drive.slides:
        said.append(texts.say("note_cycle.long_angle", angle=degrees(texts, turn.turns * math.tau)))
    if len(turn.distinct_plans) < len(turn.positions):
        said.append(texts.say("cycle.shared_plans"))
    elif turns > 1 and math.isclose(turn.travel.high - turn.travel.low, math.tau):
        said.append(texts.say("note_cycle.shared_places"))
    return [*said, *_extra_positions(note)]


def _extra_positions(note: NoteBuilder) -> list[Words]:
    """Sentences on why each unnumbered position is there, and which answer the file's `extra`."""
    texts, turn, said = note.texts, note.solution.turn, []
    assert turn
    for one, position in zip(turn.positions, note.solution.positions, strict=True):
        if one.extreme and "′" in one.name:
            said.append(texts.say("note.extra_position", name=one.name))
        for asked in one.asked_as:
            key = asked.replace(" ", "_") if isinstance(asked, str) else "stated_position"
            place = _place(note, position.state.drives[0])
            said.append(texts.say(f"placing.{key}", name=one.name, place=place))
    return said


def _plan(note: NoteBuilder, position: Position, plan: Plan) -> list[Words]:
    """Writes one plan's construction, and returns references to its formulas."""
    texts, subject = note.texts, Subject(plan.kind, position.name)
    scale = note.figures.scale(subject, plan_extent(plan))
    note.heading(2, texts.plain(f"sheets.{plan.kind}") + note.when(position))
    pole, tangential = texts.speller.node(POLE, plan.kind), name(note.mechanism.notation.tangential)
    source = note.cite("sources.artobolevsky")
    note.tell(f"note.{plan.kind}_method", pole=pole, source=source, tangential=tangential)
    note.figure(subject, f"note.{plan.kind}_figure")
    start = len(note.blocks)
    rules = dict(coriolis_rules(plan))
    group = None
    for index, told in enumerate(plan_explanations(note.step_context(position), plan, scale, abridged=True)):
        if told.group != group:
            group = told.group
            note.heading(3, group_title(texts, group))
        note.add(*told.blocks)
        if index in rules:
            figure = coriolis_figure(texts.style, rules[index], index)
            note.picture(figure, "note.coriolis_figure", vector=texts.vector(rules[index].symbol))
    return [formula_reference(b.number) for b in note.blocks[start:] if isinstance(b, Formula) and b.number]
