"""The panels of the force analysis: each group, last first, with its equations and its polygons."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import combinations

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.canvas.scale_factors import coarser, finer
from planmaker.drawing.canvas.style import SMALL_MM
from planmaker.drawing.figures.forces.force_equations import link_list
from planmaker.drawing.figures.forces.loaded_group import (
    free_bodies,
    loaded_group_extent,
    loaded_group_figure,
    overlaid,
    short_rod,
)
from planmaker.drawing.figures.forces.polygon_panels import polygon_panels
from planmaker.drawing.figures.forces.polygons import note_height
from planmaker.drawing.figures.forces.stage_writing import (
    Writing,
    crank_speed_key,
    is_loaded,
    lead_writing,
    stage_writing,
    writing_figure,
)
from planmaker.drawing.figures.result_tables import force_tables
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule, Subject, constant, redrawn, span
from planmaker.drawing.settings.forces import GROUP, LEAST_ON_A1, LEAST_ON_A4
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.plans.scene import ROUND_OFF
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import ForceStage
from planmaker.plans.symbols import Symbol
from planmaker.wording import Phrase

_ROD_APART = 1.4  # a rod with its arms and caption takes so much more room than a slider drawn apart
_REMARK_MM = 110.0  # the width of a remark that stands alone, or under the results


def force_panels(maker: PanelMaker, solution: Solution, position: Position) -> Iterator[Panel]:
    """The panels of one position's force analysis: each group's scheme, writing and polygons; the results."""
    style, name, stages = maker.style, position.name, position.construction.forces
    if position.equilibrium and position.equilibrium.folded:
        said = paragraphs(style, [style.say("sheets.folded")], _REMARK_MM)
        title = maker.titled("sheets.forces", name)
        yield from maker.fixed(Subject("folded", name), title, [said], "forces", "none")
    if not stages:
        return
    extents = [_extent(maker, solution, position, stage) for stage in stages]
    rules = _scheme_rules(maker, position, extents)
    for number, (stage, extent, rule) in enumerate(zip(stages, extents, rules, strict=True)):
        side = overlaid(solution, position, stage)
        if 0 < short_rod(solution, position, stage)[1] / rule.start < GROUP.enlarged_rod_mm:
            side = _ROD_APART * (side or (1j if extent.real > extent.imag else 1))
        title = maker.titled(f"sheets.{stage.group.role}", name, links=link_list(style, stage.group.links))
        is_enlarged = rule.given and not solution.mechanism.scales.length
        scheme = Panel(
            Subject("group", name, number),
            style.say("forces.enlarged", title=title) if is_enlarged else title,
            partial(loaded_group_figure, style, solution, position, stage, note_mm=note_height(maker)),
            rule,
            extent,
            "series" if number else "none",
            "forces",
            margin=PANELS.group_margin + GROUP.second_body_mm * complex(abs(side.real), abs(side.imag)),
        )
        if _is_one_point(solution, position, stage):
            yield Panel(
                scheme.subject, title, constant(scheme.draw(rule.start)), tie=scheme.tie, topic="forces"
            )
        else:
            yield scheme
        yield from _lead_panels(maker, solution, position, scheme)
        key = crank_speed_key(solution, stage)
        epsilon = style.speller.symbol(Symbol("eps", stage.group.links[:1]))
        first, *under_polygons = stage_writing(style, stage, [style.say(key, epsilon=epsilon)] if key else [])
        yield from _writing_panels(maker, Subject("moments", name, number), first)
        # Working with a table in it is too deep to stand with a polygon, beyond its first sentence.
        kept = [own[:1] if any(isinstance(item, list) for item in own) else own for own in under_polygons]
        polygons = polygon_panels(maker, position, number, kept)
        for polygon, own, whole in zip(polygons, kept, under_polygons, strict=True):
            yield polygon
            if rest := whole[len(own) :]:
                subject = polygon.subject._replace(kind="projections")
                yield from _writing_panels(maker, subject, rest, maker.titled("forces.in_projections", name))
        for ram in position.construction.supports:
            if ram.group.name == stage.group.name and is_loaded(ram):
                yield from _support_panels(maker, solution, position, ram, scheme)
    yield from _result_panels(maker, position)


def _is_one_point(solution: Solution, position: Position, stage: ForceStage) -> bool:
    """Whether a group's scheme has no length on it, and so needs no scale factor: a bare slider."""
    names = [name for link in stage.group.links for name in solution.mechanism.links[link].points]
    places = [*(position.state.points[name].position for name in names), *(f.position for f in stage.forces)]
    return abs(span(places)) < ROUND_OFF * position.state.size


def _extent(maker: PanelMaker, solution: Solution, position: Position, stage: ForceStage) -> complex:
    """The width and height of a loaded group's figure, in metres."""
    return maker.measured(partial(loaded_group_extent, solution, position, stage), position.state)


def _scheme_rules(maker: PanelMaker, position: Position, extents: Sequence[complex]) -> list[ScaleRule]:
    """A scale rule for each group. The layout gives the schemes on one sheet one scale.

    A crank follows the largest group, so that on a sheet without it, it is not drawn far larger. One that is
    too short to be read at that scale keeps a finer one of its own, as a scale that the file gives does.
    """
    stages = position.construction.forces
    rules = [_scheme_rule(maker, position, *each) for each in zip(stages, extents, strict=True)]
    size, chief = max(zip(map(abs, extents), rules, strict=True), key=lambda each: each[0])
    for number, (stage, extent) in enumerate(zip(stages, extents, strict=True)):
        if stage.group.role != "driving" or chief.given or abs(extent) == size:
            continue
        pivot = position.state.points[stage.group.outer[0].point].position
        reach = max((abs(force.position - pivot) for force in stage.forces), default=0.0)
        finest = abs(extent) / GROUP.largest_crank_mm
        own = max(finer(reach / GROUP.enlarged_crank_mm), coarser(finest)) if reach else math.inf
        if reach / chief.start < GROUP.shortest_crank_mm and own < chief.start:
            rules[number] = ScaleRule("length", own, own, own, given=True)
        elif abs(extent) > GROUP.small_crank * size:
            finest = max(chief.start / GROUP.crank_growth, finest)
            start = max(chief.start, coarser(finest))
            rule = ScaleRule("length", start, finest, max(start, chief.coarsest), strict=True)
            rules[number] = replace(rule, priority=GROUP.plain_priority, leeway=chief.leeway)
    return rules


def _scheme_rule(maker: PanelMaker, position: Position, stage: ForceStage, extent: complex) -> ScaleRule:
    """The scale rule for one loaded group's figure.

    The more forces and arms a group has, the larger it starts, and the less it may be shrunk.
    """
    whole, *leads = free_bodies(stage)
    busy = len(whole.forces) + len(whole.arms)
    share = min(max(math.sqrt(busy) / GROUP.usual_root, GROUP.least_share), GROUP.largest_share)
    rule = maker.scale_rule("length", extent, share, GROUP.largest, GROUP.smallest)
    places = {position.state.points[pair.point].position for pair in stage.group.pairs}
    links = [abs(first - second) for first, second in combinations(places, 2)]
    if links and not rule.given:
        least_mm = busy * (GROUP.large_group_mm_a_load if leads else GROUP.dyad_mm_a_load)
        least_mm *= GROUP.on_own_sheet if maker.room.largest and maker.several else 1
        shortest_mm = GROUP.shortest_by_cylinder_mm if stage.group.driven else GROUP.shortest_link_mm
        readable = min(abs(extent) / least_mm, min(links) / shortest_mm)
        readable = max(readable, abs(extent) / GROUP.most_readable_mm)
        readable /= LEAST_ON_A1 if maker.room.largest else LEAST_ON_A4 if maker.narrow and not leads else 1
        start = min(rule.start, finer(readable))
        rule = replace(rule, start=start, finest=min(rule.finest, start), readable=readable)
    if busy < GROUP.busy:
        return replace(rule, priority=GROUP.plain_priority)
    return replace(rule, priority=GROUP.busy_priority, leeway=GROUP.busy_leeway)


def _lead_panels(maker: PanelMaker, solution: Solution, position: Position, scheme: Panel) -> Iterator[Panel]:
    """A panel for each lead that is drawn apart from the group of `scheme`, its working beside or below."""
    assert scheme.rule
    style, height, stage = maker.style, maker.text_height, position.construction.forces[scheme.subject.stage]
    for part, lead in enumerate(free_bodies(stage)[1:]):
        links, extent = lead.group.links, _extent(maker, solution, position, lead)
        readable = max(abs(extent) / GROUP.shortest_lead_mm, scheme.rule.start)
        writing = lead_writing(style, stage, links)
        wide, narrow = (writing_figure(maker, writing, n * height, height) for n in GROUP.writing_heights[:2])
        key = "sheets.leads" if links[1:] else "sheets.lead"
        bare = replace(
            scheme,
            subject=scheme.subject._replace(kind="leads", part=part),
            title=maker.titled(key, position.name, links=link_list(style, links)),
            draw=partial(loaded_group_figure, style, solution, position, lead, note_mm=note_height(maker)),
            extent=extent,
            margin=GROUP.lead_margin_mm,
            rule=replace(scheme.rule, finest=scheme.rule.start, readable=readable, strict=True),
            tie="pair",
        )
        others = [replace(bare, aside=constant(wide)), replace(bare, below=narrow)]
        yield replace(bare, aside=constant(narrow), others=others)


def _result_panels(maker: PanelMaker, position: Position) -> list[Panel]:
    """The panels of the tables of forces found, with remarks on any star or minus in them."""
    style, tables = maker.style, force_tables(maker.style, position)
    title = maker.titled("sheets.force_results", position.name)
    *panels, last = maker.tabled(Subject("force-results", position.name), title, tables, "forces", "sequel")
    assert position.equilibrium
    keys = ["sheets.indeterminate"] if any(not r.determinate for r in position.equilibrium.reactions) else []
    if any(load.symbol.kind == "Fb" and load.value < 0 for load in position.construction.balancing):
        keys.append("forces.backward_force")
    remarks = paragraphs(style, map(style.say, keys), _REMARK_MM, note_height(maker))
    return [*panels, _with_remark(last, remarks) if keys else last]


def _with_remark(panel: Panel, remark: Figure) -> Panel:
    """A panel with a remark under each of its forms."""
    small, others = panel.small and _with_remark(panel.small, remark), panel.others
    return replace(panel, below=remark, small=small, others=[_with_remark(each, remark) for each in others])


def _support_panels(
    maker: PanelMaker, solution: Solution, position: Position, ram: ForceStage, scheme: Panel
) -> list[Panel]:
    """The panels of a ram on two supports: its figure at the scale of `scheme`, and its moments."""
    (link,) = ram.group.links
    figure = replace(
        scheme,
        subject=Subject("supports", position.name, part=link),
        title=maker.titled("supports.title", position.name, link=maker.style.speller.link(link)),
        draw=partial(loaded_group_figure, maker.style, solution, position, ram, note_mm=note_height(maker)),
        extent=_extent(maker, solution, position, ram),
        tie="series",
        margin=PANELS.group_margin,
    )
    (writing,) = stage_writing(maker.style, ram)
    subject = Subject("moments", position.name, len(position.construction.forces) + link)
    return [figure, *_writing_panels(maker, subject, writing)]


def _writing_panels(
    maker: PanelMaker, subject: Subject, items: Sequence[Writing], title: Phrase = ()
) -> list[Panel]:
    """The panels of some writing: one in several widths; or, if no sheet holds it, several.

    Where room is short it is lettered small, as it always is on A4. Without a title it keeps to its figure.
    """

    def lettered(height: float) -> list[Panel]:
        shapes: dict[complex, Figure] = {}
        for heights in GROUP.writing_heights:
            shape = writing_figure(maker, items, heights * height, height)
            if maker.room.holds(shape.size):
                shapes.setdefault(shape.size, shape)
            if heights > GROUP.writing_heights[0] and shape.box.height < GROUP.deep_heights * height:
                break
        fitting = list(shapes.values())
        parts = fitting[:1] or [writing_figure(maker, [item], math.inf, height) for item in items]
        first, *more = maker.fixed(subject, title, parts, "forces", "group" if title else "note")
        return [replace(first, others=[redrawn(first, shape) for shape in fitting[1:]]), *more]

    panels = lettered(maker.text_height)
    if maker.narrow:
        return panels
    small = lettered(SMALL_MM)
    return small if panels[1:] else [replace(panels[0], small=small[0])]
