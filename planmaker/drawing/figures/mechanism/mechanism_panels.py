"""The panels of the mechanism: its plan, its superposed positions, and the vectors at its points."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

from planmaker.drawing.canvas.figure import Figure, attached
from planmaker.drawing.canvas.scale_factors import coarser, fitting, least, scale_phrase
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import SMALL_MM, Style
from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.drawing.figures.diagrams.load_panels import with_loads
from planmaker.drawing.figures.elements.fixed_supports import supports
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.mechanism.link_picture import LAYER, LinkPicture
from planmaker.drawing.figures.mechanism.mechanism_plan import (
    bare_figure,
    explanations,
    load_points,
    mechanism_extent,
    mechanism_figure,
    positions_extent,
    shared_guides,
    vectors_at_points_extent,
    vectors_at_points_figure,
)
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of
from planmaker.drawing.figures.mechanism.point_paths import second_pins
from planmaker.drawing.figures.mechanism.stated_dimensions import given_lines, with_writing
from planmaker.drawing.figures.mechanism.superposed import (
    lower_index_is_taken,
    position_order,
    positions_figure,
)
from planmaker.drawing.figures.result_tables import stroke_lines
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject, analysed, constant, span
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.model import FRAME
from planmaker.motion.turn import Turn
from planmaker.plans.solution import Position, Solution
from planmaker.plans.symbols import PlanKind
from planmaker.wording import Phrase, Refusal, decimals, joined, plain

_MOST_SUPERPOSED = 24
_MM_A_LINK = 20.0
"""The width and height together that the mechanism plan needs for each link and its labels."""
_MANY_LINKS = 11
_EXPLAINED_MM = 90.0  # the least width of the small print under a plan
_LEAST_CRANK_MM = 12.0  # a smaller circle is half hidden by its own support
_ROOMY_CRANK_MM = 14.5  # on A1 there is no reason for a shorter one
_CRANK_MM_A_ROD = (
    10.0  # and it should have this for itself and for each rod, whose positions fan out over it,
)
_QUARTER_OF_A1 = 400 + 260j  # as long as the figure is no larger than this
_CROSSED_CRANK_MM = 42.0  # where a second circle of hinges crosses the crank's
_NEAR_EXTREME = math.radians(3)  # the hinges of a position this near to an extreme would overlap its own
_PLAN_CRANK_MM = 8.5  # a shorter crank is lost in its own support
_USUAL_LINK_MM = 26.0  # among shorter links the arcs of ω and ε run into each other


def positions_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The panel of all the positions of a turn superposed, and those of the loads' diagrams."""
    if not solution.turn:
        return
    style, distinct = (
        maker.style,
        [each for each in solution.positions if each.name in solution.turn.distinct],
    )
    shown = replace(solution, positions=_thinned(distinct))
    stroke = stroke_lines(style, solution.turn)
    lines = [*given_lines(style, None), *filter(None, [joined(". ", stroke[:2])]), *stroke[2:]]
    if len(shown.positions) < len(distinct):
        lines.append(style.say("sheets.some_positions", shown=len(shown.positions), all=len(distinct)))
    numbering = "sheets.numbered_above" if lower_index_is_taken(solution.mechanism) else "sheets.numbered"
    rules = [style.say(numbering), *shared_guides(style, solution), *load_points(style)]
    repeats = [
        sorted((name, *same), key=position_order) for name, same in solution.turn.distinct.items() if same
    ]
    if repeats:
        first, later, *_ = min(repeats, key=lambda names: position_order(names[0]))
        rules.append(style.say("sheets.later_turns", first=first, later=later))
    if extremes := dict(_missing_extremes(style, shown, solution.turn)):
        rules += [style.say(f"linkage.{end}_rule", index=each.name) for end, each in extremes.items()]
        every = all(position.analysed for position in shown.positions)  # Then only the first is drawn bold.
        numbered = [replace(each, analysed=each.analysed and not every) for each in shown.positions]
        shown = replace(shown, positions=(*numbered, *extremes.values()))
    extent = maker.measured(partial(positions_extent, shown), shown.positions[0].state)
    size = PANELS.positions_size * _share(solution)
    rule = maker.scale_rule("length", extent, size, PANELS.most_enlarged, PANELS.positions_least)
    rule = replace(
        rule, priority=PANELS.positions_priority, readable=_readable_positions(maker, solution, extent)
    )
    title, draw = style.say("sheets.positions"), partial(positions_figure, style, shown)
    panel = Panel(Subject("positions"), title, draw, rule, extent, margin=PANELS.positions_margin)
    yield from with_loads(
        maker, solution, panel, lambda own, more: with_writing(maker, own, lines, [*rules, *more])
    )


def _missing_extremes(style: Style, solution: Solution, turn: Turn) -> Iterator[tuple[str, Position]]:
    """The ends of the stroke that are not among the positions: H and the angles are measured to them."""
    stroke = turn.stroke
    if not (stroke and stroke.period and stroke.ratio):
        return
    for key, end in (("begin", stroke.begin), ("end", stroke.end)):
        places = (position.state.drives[0].position for position in solution.positions)
        if all(abs(math.remainder(place - end, stroke.period)) > _NEAR_EXTREME for place in places):
            with suppress(Refusal):  # A chain may lie folded there.
                name, state = plain(style.say(f"linkage.{key}_index")), solution.linkage.state(end)
                yield key, replace(solution.positions[0], name=name, state=state, analysed=False)


def _readable_positions(maker: PanelMaker, solution: Solution, extent: complex) -> float:
    """The coarsest scale at which the positions round the crank can be told apart."""
    crank = _crank_length(solution) or math.inf
    pose, usual = pose_of(solution, solution.positions[0].state, 1.0), crank / _LEAST_CRANK_MM
    if maker.room.largest:
        rods = sum(not set(pose.crank_pins).isdisjoint(pose.hinges_of(link)) for link in pose.moving) - 1
        wanted = crank / (_CRANK_MM_A_ROD * (1 + max(rods, 1)))
        usual = min(crank / _ROOMY_CRANK_MM, max(wanted, coarser(least(extent, _QUARTER_OF_A1))))
    if not second_pins(solution, pose):
        return usual
    whole_sheet = least(extent, maker.room.clear - PANELS.mechanism_margins_mm)
    return min(usual, max(crank / _CROSSED_CRANK_MM, coarser(whole_sheet)))


def single_position_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The mechanism plan of a file that asks for no turn, and the loads' diagrams."""
    if not solution.turn:
        panel, lines = _mechanism_plan(maker, solution, solution.positions[0])
        yield from with_loads(maker, solution, panel, lambda own, more: with_writing(maker, own, lines, more))


def analysed_position_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The mechanism plan of each analysed position of a turn."""
    rule = None
    for position in analysed(solution) if solution.turn else ():
        panel, lines = _mechanism_plan(maker, solution, position)
        rule = rule or panel.rule
        panel = with_writing(maker, replace(panel, rule=rule), lines)
        yield replace(panel, cell=maker.cell("mechanism", position.name, panel.draw))


def vectors_at_points_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """For each analysed position, the mechanism with the vectors that the file asks for."""
    style = maker.style
    kinds: dict[str, PlanKind] = {"velocities": "velocity", "accelerations": "acceleration"}
    for position in analysed(solution):
        for extra in filter(kinds.__contains__, style.mechanism.sheet.extras):
            kind = kinds[extra]
            longest = max(abs(getattr(point, kind)) for point in position.state.points.values())
            scale = fitting(longest, PANELS.point_vectors_mm)
            box_at = partial(vectors_at_points_extent, solution, position, kind, vector_scale=scale)
            extent = maker.measured(box_at, position.state)
            factor = paragraphs(style, [scale_phrase(style, kind, scale)], maker.text_width)
            yield Panel(
                Subject(extra, position.name),
                maker.titled(f"sheets.{extra}", position.name),
                partial(vectors_at_points_figure, style, solution, position, kind, vector_scale=scale),
                maker.scale_rule("length", extent),
                extent,
                above=constant(factor),
            )


def _mechanism_plan(maker: PanelMaker, solution: Solution, position: Position) -> tuple[Panel, list[Phrase]]:
    """The panel of one position, no smaller than its lettering needs if a sheet can hold it; and its data."""
    extent = maker.measured(partial(mechanism_extent, solution, position), position.state)
    rule = maker.scale_rule("length", extent, _share(solution), PANELS.mechanism_most, PANELS.mechanism_least)
    needed = (extent.real + extent.imag) / (_MM_A_LINK * solution.structure.moving_links)
    whole_sheet = least(extent, maker.room.clear - PANELS.mechanism_margins_mm)
    if not rule.given and rule.coarsest > needed:
        start = min(rule.start, coarser(max(needed, whole_sheet)))
        rule = replace(rule, start=start, coarsest=max(start, needed), leeway=1.0)
    if not rule.given and solution.structure.moving_links <= _MANY_LINKS:
        crank = _crank_length(solution) or math.inf
        clear = min(_usual_link(solution) / _USUAL_LINK_MM, crank / _PLAN_CRANK_MM)
        rule = replace(rule, readable=max(clear, coarser(whole_sheet)))

    def draw(scale: float) -> Figure:
        """Where the arcs of ω and ε would find no room, their senses are left to the table; where not even
        letters would, those are left to the structural figure."""
        cramped = scale / needed if solution.structure.moving_links > _MANY_LINKS else 1.0
        if cramped > PANELS.too_cramped:
            picture = LinkPicture(pose_of(solution, position.state, scale))
            sketch = Sketch(maker.style, LAYER)
            picture.put(sketch)
            supports(picture, OccupiedSpace(picture.marks)).put(sketch)
            remark = paragraphs(maker.style, [maker.style.say("layout.unlettered")], maker.text_width)
            return attached(picture.finish(sketch), remark, -1j, PANELS.below_gap_mm)
        if cramped > PANELS.cramped:
            return bare_figure(maker.style, solution, position.state, scale)
        figure = mechanism_figure(maker.style, solution, position, scale)
        said = explanations(maker.style, solution, position, scale)
        notes = paragraphs(maker.style, said, max(figure.box.width, _EXPLAINED_MM), SMALL_MM, "centre")
        return attached(figure, notes, -1j, 2)

    panel = Panel(
        Subject("mechanism", position.name),
        maker.titled("sheets.mechanism", position.name),
        draw,
        replace(rule, priority=PANELS.repeated_priority if solution.turn else 1.0),
        extent,
        margin=PANELS.mechanism_margin,
    )
    return panel, [*given_lines(maker.style, position.state), *_turned(maker.style, solution, position)]


def _turned(style: Style, solution: Solution, position: Position) -> list[Phrase]:
    """The sentence, if any, on the crank's turn from the first position, as assignments give the angle."""
    first, drive = solution.positions[0], position.state.drives[0]
    if drive.slides or position is first or not solution.linkage.travel.full:
        return []
    angle = math.degrees(cycle_of(solution).turned(drive.position))
    degrees, link = decimals(angle, style.language, 2), style.speller.link(drive.link)
    return [style.say("linkage.turned", link=link, degrees=degrees, first=first.name)]


def _usual_link(solution: Solution) -> float:
    """The median length of the links that have any, in metres."""
    links = [link for link in solution.mechanism.links.values() if link.number != FRAME]
    lengths = sorted(abs(span(link.points.values())) for link in links if link.lengths)
    return lengths[len(lengths) // 2] if lengths else math.inf


def _crank_length(solution: Solution) -> float:
    """The distance in metres from the driving link's origin to its farthest point."""
    mechanism = solution.mechanism
    return max(map(abs, mechanism.links[mechanism.drives[0].link].points.values()))


def _share(solution: Solution) -> float:
    """The size of the mechanism's figure, in usual sizes. It grows with the number of links."""
    return min(
        math.sqrt(max(solution.structure.moving_links, 3) / PANELS.usual_links), PANELS.largest_mechanism
    )


def _thinned(positions: Sequence[Position]) -> tuple[Position, ...]:
    """As many of the positions as one figure can number. A few analysed ones stay."""
    step = math.ceil((len(positions) - 2) / _MOST_SUPERPOSED) or 1
    few = sum(each.analysed for each in positions) <= _MOST_SUPERPOSED // 4
    return tuple(each for index, each in enumerate(positions) if index % step == 0 or (few and each.analysed))
