"""The panels of the force analysis: each group, last first, with its equations and its polygons."""

import math
from collections.abc import Iterator
from functools import partial

from planmaker.drawing.equations import balance_phrase, balance_result, equation_figure, link_list, stated
from planmaker.drawing.figure import Figure, abreast, stacked
from planmaker.drawing.linkage.loaded import loaded_group_extent, loaded_group_figure
from planmaker.drawing.panels import Desk, Panel, Subject, span
from planmaker.drawing.polygons import polygon_extent, polygon_figure
from planmaker.drawing.rates import together_notes
from planmaker.drawing.results import force_tables
from planmaker.drawing.style import LABEL_MM, SMALL_MM, Style
from planmaker.drawing.writing import paragraphs
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Balance, ForceStage, Polygon, Product
from planmaker.plans.symbols import Symbol
from planmaker.wording import Phrase, joined, phrase

_BUSY = 14
"""A group with so many forces and arms is hardly squeezed."""
_WRITING = 31.0
"""The width of written equations, in heights of their letters."""


def force_panels(desk: Desk, solution: Solution, position: Position) -> Iterator[Panel]:
    style, name = desk.style, position.name
    if position.equilibrium and position.equilibrium.folded:
        said = paragraphs(style, [style.say("sheets.folded")], _WRITING * LABEL_MM)
        title = desk.titled("sheets.forces", name)
        yield from desk.fixed(Subject("folded", name), title, [said], "forces", "none")
    for number, stage in enumerate(position.construction.forces):
        yield from _stage_panels(desk, solution, position, number, stage)
    if position.construction.forces:
        figures = desk.tables(force_tables(style, position))
        if position.equilibrium and not all(
            reaction.determinate for reaction in position.equilibrium.reactions
        ):
            figures.append(
                paragraphs(style, [style.say("sheets.indeterminate")], _WRITING * LABEL_MM, SMALL_MM)
            )
        title = desk.titled("sheets.force_results", name)
        yield from desk.fixed(Subject("force-results", name), title, figures, "forces", "none")


def _stage_panels(
    desk: Desk, solution: Solution, position: Position, number: int, stage: ForceStage
) -> Iterator[Panel]:
    style, name, group = desk.style, position.name, stage.group
    height = desk.text_height
    width = min(_WRITING * height, desk.text_width)
    lines = [paragraphs(style, [words], width, height) for words in _moment_lines(style, stage)]
    lines += [paragraphs(style, [words], width, height) for words in _remarks(style, stage)]
    busy = len(stage.forces) + len(stage.arms)
    box_at = partial(loaded_group_extent, solution, position, stage)
    extent = desk.measured(box_at, _group_extent(style, position, stage))
    yield Panel(
        Subject("group", name, number),
        desk.titled(f"sheets.{group.role}", name, links=link_list(style, group.links)),
        partial(loaded_group_figure, style, solution, position, stage),
        desk.ruler("length", extent, _share(busy), 1.55, 0.48 if busy < _BUSY else 0.7),
        extent,
        topic="forces",
    )
    yield from desk.fixed(Subject("moments", name, number), (), lines, "forces", "note")
    steps = [(index, step) for index, step in enumerate(stage.steps) if isinstance(step, Polygon)]
    first = True
    for part, (index, polygon) in enumerate(steps):
        if extent := polygon_extent(polygon):
            whose = "link" if len(polygon.links) == 1 else "group"
            yield Panel(
                Subject("polygon", name, number, part),
                desk.titled(f"sheets.polygon_{whose}", name, links=link_list(style, polygon.links)),
                partial(polygon_figure, style, polygon, step=index, widest=desk.room.box.width),
                desk.ruler("force", extent, _share(len(polygon.sides) + 2 * len(polygon.inner)), 1.7),
                extent,
                "pair" if first else "group",
                "forces",
                partial(_equations, style, polygon, desk.text_width),
            )
            first = False


def _share(count: int) -> float:
    """The share of a plan's usual size that a figure of so many forces and arms starts from."""
    return min(max(math.sqrt(count) / 3.1, 0.5), 1.9)


def _equations(style: Style, polygon: Polygon, width: float, scale: float) -> Figure:
    wide = polygon_extent(polygon).real / scale + 40
    written = [each for each in (polygon, *polygon.inner) if polygon_extent(each)]
    return stacked(
        abreast((equation_figure(style, each, scale, width) for each in written), 9.0, min(width, wide)), 3.0
    )


def _group_extent(style: Style, position: Position, stage: ForceStage) -> complex:
    names = {name for link in stage.group.links for name in style.mechanism.links[link].points}
    points = [position.state.points[name].position for name in names]
    points += [force.position for force in stage.forces]
    points += [end for arm in stage.arms for end in (arm.about, arm.foot)]
    least = 0.15 * abs(span(point.position for point in position.state.points.values()))
    return span(points) if abs(span(points)) > least else least * (1 + 1j)


def _is_loaded(stage: ForceStage) -> bool:
    return any(force.vector for force in stage.forces) or any(couple.value for couple in stage.couples)


def _moment_lines(style: Style, stage: ForceStage) -> Iterator[Phrase]:
    """Each equation of moments or projections with what it gives, and then the arms."""
    if not _is_loaded(stage):
        return
    arms: dict[Symbol, float] = {}
    for step in stage.steps:
        if isinstance(step, Balance):
            yield phrase(balance_phrase(style, step), "; ", balance_result(style, step))
            used = [share.arm for share in (step.unknown, *step.known) if share.arm]
            arms |= {arm.symbol: arm.length for arm in used if arm.symbol.kind == "h"}
        elif isinstance(step, Product) and step.result.symbol.kind == "h":
            ratio = joined("/", [style.speller.symbol(factor.symbol) for factor, _ in step.factors])
            yield stated(style, step.result.symbol, step.result.value, ratio)
    if arms:
        yield joined("; ", [stated(style, symbol, length) for symbol, length in arms.items()])


def _remarks(style: Style, stage: ForceStage) -> Iterator[Phrase]:
    redundant = stage.group.role == "redundant"
    if redundant:
        yield style.say("sheets.redundant_case")
    if not _is_loaded(stage):
        yield style.say("sheets.no_load")
        return
    if not redundant:
        yield from together_notes(style, stage)
    for polygon in stage.polygons:
        if not polygon_extent(polygon):
            yield style.say("sheets.no_forces", links=link_list(style, polygon.links))
