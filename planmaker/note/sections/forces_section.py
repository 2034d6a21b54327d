"""The note's section on forces: each group, Zhukovsky's lever, and the results."""

import math
from collections.abc import Sequence

from planmaker.drawing.figures.forces.loaded_group import free_bodies, has_one_scale
from planmaker.drawing.figures.forces.polygons import polygon_extent
from planmaker.drawing.figures.forces.stage_writing import crank_speed_key
from planmaker.drawing.figures.result_tables import force_tables, pair_moment
from planmaker.drawing.layout.panels import Subject
from planmaker.note.builder import NoteBuilder, without_repeats
from planmaker.note.document import ZERO, Table, Words, equated, flat, in_brackets, listed, text
from planmaker.note.sections.conclusion import write_force_peaks
from planmaker.note.sections.lever_section import write_lever
from planmaker.note.sections.structure_section import group_title
from planmaker.note.sentences import Sentences
from planmaker.note.steps.load_steps import load_blocks
from planmaker.note.steps.power_steps import power_blocks
from planmaker.note.steps.step_texts import stage_explanations
from planmaker.plans.solution import Position
from planmaker.plans.steps import Couple, Force, ForceStage, Polygon
from planmaker.plans.symbols import Symbol
from planmaker.structure.groups import Group


def write_statics(note: NoteBuilder, worked_through: Sequence[Position]) -> None:
    """Adds the section on forces: the method, each worked position, and the tables of results."""
    texts = note.texts
    note.heading(1, texts.plain("note.statics"))
    note.heading(2, texts.plain("note.statics_method"))
    rubs = any(load.force is not None and load.direction is None for load in note.mechanism.loads)
    note.paragraph(
        texts.say("note.dalembert", source=note.cite("sources.artobolevsky")),
        texts.say("note.given_friction" if rubs else "note.no_friction"),
        texts.say("note.last_group_first") if note.solution.structure.groups[1:] else (),
    )
    by, on = note.solution.structure.pairs[-1].links
    one, other = (texts.vector(Symbol("R", links)) for links in ((by, on), (on, by)))
    note.tell("note.reactions", reaction=one, opposite=other, by=texts.link(by), on=texts.link(on))
    for position in worked_through:
        _position(note, position, len(worked_through) > 1)
    _results(note, worked_through)


def _position(note: NoteBuilder, position: Position, several: bool) -> None:
    """Adds the force analysis of one position. If there are `several`, the headings name it."""
    texts, stages = note.texts, position.construction.forces
    when = note.when(position) if several else ""
    if not stages:
        note.tell("note.folded", when=note.when(position))
        return
    if note.solution.turn and not several:
        note.tell("note.statics_position", name=position.name)
    for number, stage in enumerate(stages):
        note.heading(2, group_title(texts, stage.group) + when)
        if any(load.magnitude for load in stage.loads):
            _stage(note, position, number, stage)
            _supports(note, position, stage.group)
        else:
            _applied_loads(note, position, stage)
            zeros = equated(*(texts.symbol(Symbol("R", pair.links)) for pair in stage.group.pairs), ZERO)
            note.work("note.unloaded", zeros)
    write_lever(note, position, when)
    note.heading(2, texts.plain("note_cycle.power") + when)
    note.add(*power_blocks(note.step_context(position), note.when(position)))


def _stage(note: NoteBuilder, position: Position, number: int, stage: ForceStage) -> None:
    """Adds one group's force analysis: its figure, its loads, its equations and its polygons."""
    figures, subject = note.figures, Subject("group", position.name, number)
    note.figure(subject, f"note.loaded_{stage.group.role}")
    note.paragraph(*_known_loads(note, stage), *_guides(note, stage))
    _applied_loads(note, position, stage)
    polygons = [Subject("polygon", position.name, number, part) for part in range(len(stage.polygons))]
    scales = list(map(figures.scale, polygons, map(polygon_extent, stage.polygons)))
    for part, links in enumerate(lead.group.links for lead in free_bodies(stage)[1:]):
        key = "sheets.leads_figure" if links[1:] else "sheets.lead_figure"
        note.figure(subject._replace(kind="leads", part=part), key, links=note.texts.links(links))
    # Arms that are on two figures may be at two scales, and are then stated in metres only.
    is_one = has_one_scale(note.solution, position, stage)
    arms_scale = figures.scale(subject, complex(position.state.size)) if is_one else None
    for told in stage_explanations(note.step_context(position), stage, scales, arms_scale):
        tables = [index for index, block in enumerate(told.blocks, 1) if isinstance(block, Table)]
        drawn_from = max(tables, default=len(told.blocks))
        note.add(*told.blocks[:drawn_from])
        if isinstance(told.step, Polygon):
            note.figure(polygons.pop(0), "note.polygon_figure")
        note.add(*told.blocks[drawn_from:])


def _supports(note: NoteBuilder, position: Position, group: Group) -> None:
    """Adds the working that shares a guide's reaction between the two supports of each slider in a group."""
    texts = note.texts
    for ram in position.construction.supports:
        if ram.group.name != group.name or not any(load.magnitude for load in ram.loads):
            continue
        (link,), (one, other) = ram.group.links, ram.forces[-2:]
        note.tell(
            "supports.method",
            link=texts.link(link),
            first=texts.point(one.point or ""),
            second=texts.point(other.point or ""),
            whole=texts.vector(one.symbol._replace(part="")),
            one=texts.vector(one.symbol),
            other=texts.vector(other.symbol),
        )
        subject = Subject("supports", position.name, part=link)
        note.figure(subject, "supports.figure")
        scale = note.figures.scale(subject, complex(position.state.size))
        for told in stage_explanations(note.step_context(position), ram, [], scale):
            note.add(*told.blocks)


def _known_loads(note: NoteBuilder, stage: ForceStage) -> list[Words]:
    """Sentences on a group's known loads: the reactions of groups already solved, and the applied ones."""
    texts = note.texts
    own = [set(pair.links) for pair in stage.group.pairs]
    said = []
    for force in stage.forces:
        symbol = force.symbol
        if symbol.kind == "R" and set(symbol.index) not in own:
            link, size = texts.link(force.link), texts.stated(symbol, force.magnitude)
            vector, opposite = texts.vector(symbol), texts.vector(symbol.reversed)
            said.append(texts.say("note.passed", link=link, force=vector, opposite=opposite, size=size))
    said += [
        texts.say("note.passed_couple", size=texts.stated(c.symbol, c.value), sense=texts.sense(c.value))
        for c in stage.couples
        if c.symbol.kind == "MR" and set(c.symbol.index) not in own
    ]
    running, crank = note.solution.dynamics, note.mechanism.drives[0].link
    if running and running.asked.true_speed and running.carried and crank in stage.group.links:
        inertia = texts.stated(Symbol("I", (crank,)), note.mechanism.links[crank].inertia)
        said.append(texts.say("note_dynamics.crank_carries", inertia=inertia))
    elif key := crank_speed_key(note.solution, stage):
        said.append(texts.say(key, epsilon=texts.symbol(Symbol("eps", (crank,)))))
    if stage.group.role == "redundant":
        said.append(texts.say("sheets.redundant_case"))
    return said


def _guides(note: NoteBuilder, stage: ForceStage) -> list[Words]:
    """A sentence on each unknown outer reaction that is square to a guide."""
    sliding = {Symbol("R", pair.links) for pair in stage.group.outer if pair.slider is not None}
    forces = [*stage.forces, *(side.force for polygon in stage.polygons for side in polygon.sides)]
    found = {force.symbol: force.bearing for force in forces if force.symbol in sliding and force.bearing}
    texts = note.texts
    return [
        texts.say("note.square_to_guide", force=texts.vector(symbol), way=texts.direction(bearing, "adverb"))
        for symbol, bearing in found.items()
    ]


def _applied_loads(note: NoteBuilder, position: Position, stage: ForceStage) -> None:
    """Adds how each varying load of a group follows from its diagram, and then all its given loads' sizes."""
    texts, links = note.texts, stage.group.links
    assert position.equilibrium
    for applied in position.equilibrium.loads:
        if applied.link in links:
            note.add(*load_blocks(note.step_context(position), applied, note.load_tables))
    loads = [load for load in stage.loads if load.symbol.kind in ("P", "Mp") and load.link in links]
    if sizes := [_with_direction(texts, load) for load in loads if load.magnitude]:
        note.tell("note.applied_several" if sizes[1:] else "note.applied", loads=listed(sizes, "; "))


def _with_direction(texts: Sentences, load: Force | Couple) -> Words:
    """The words for a load's magnitude, with its direction or sense in brackets."""
    way = texts.heading(load.vector) if isinstance(load, Force) else texts.sense(load.value)
    return (*texts.stated(load.symbol, load.magnitude), *in_brackets(way))


def _results(note: NoteBuilder, worked_through: Sequence[Position]) -> None:
    """Adds the subsection that tabulates the loads and the reactions."""
    texts = note.texts
    solved = [position for position in note.solution.positions if position.construction.forces]
    if not solved:
        return
    note.heading(2, texts.plain("sheets.force_results"))
    for position in worked_through:
        if position.construction.forces:
            loads, reactions, _ = force_tables(texts.style, position)
            columns = [each for each in zip(*note.sheet_table(loads), strict=True) if _has_values(each[1:])]
            if len(loads) > 1 and columns[1:]:
                note.table("note.loads_table", list(zip(*columns, strict=True)), when=note.when(position))
            if not note.solution.turn:
                note.table("note.reactions_table", note.sheet_table(reactions), when="")
    if note.solution.turn:
        drive = note.mechanism.drives[0]
        kind = "magnitude" if note.mechanism.balancing else "force" if drive.slides else "moment"
        rows = without_repeats(_by_position(note, solved))
        note.table("note.turn_forces", rows, signs=texts.say(f"note.signs_of_{kind}"))
        if note.mechanism.balancing:
            moment, force = (texts.symbol(Symbol(each)) for each in ("M", "Fb"))
            note.tell("note.moment_of_force", moment=moment, force=force, link=texts.link(drive.link))
        write_force_peaks(note)
    running = note.solution.dynamics
    moments = [abs(each.construction.balancing[0].value) for each in solved]
    if running and all(math.isclose(each, abs(running.moment), rel_tol=1e-4) for each in moments):
        note.tell("note_dynamics.moments_agree", moment=texts.amount(abs(running.moment), "moment"))
    if not all(r.determinate for p in solved if p.equilibrium for r in p.equilibrium.reactions):
        note.tell("sheets.indeterminate")


def _has_values(cells: Sequence[Words]) -> bool:
    """Whether any cell holds more than a zero or a dash."""
    return any(flat(cell) not in ("0", "–") for cell in cells)


def _by_position(note: NoteBuilder, positions: Sequence[Position]) -> list[list[Words]]:
    """Table rows of the reactions and balancing loads by position. Indeterminate reactions are starred."""
    texts, first = note.texts, positions[0].construction

    def row(symbol: Symbol, values: list[float]) -> list[Words]:
        return [listed([texts.symbol(symbol), texts.say(symbol.unit.key)]), *texts.row(values)]

    rows = [[texts.say("sheets.position"), *(text(position.name) for position in positions)]]
    for index, reaction in enumerate(first.reactions):
        sizes = [abs(position.construction.reactions[index].force) for position in positions]
        head, *cells = row(Symbol("R", reaction.pair.links), sizes)
        for column, balance in enumerate(position.equilibrium for position in positions):
            if not (balance and balance.reactions[index].determinate):
                cells[column] += text("*")
        rows.append([head, *cells])
    for symbol in (Symbol("R", each.pair.links) for each in first.reactions):
        moments = [pair_moment(position.construction, symbol) or 0.0 for position in positions]
        rows += [row(symbol._replace(kind="MR"), moments)] if any(moments) else []
    for index, load in enumerate(first.balancing):
        rows.append(row(load.symbol, [each.construction.balancing[index].value for each in positions]))
    return rows
