"""The panels of a group's force polygons, each with its equations."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from planmaker.drawing.canvas.figure import Figure, abreast, stacked
from planmaker.drawing.canvas.scale_factors import coarser, finer
from planmaker.drawing.canvas.style import SMALL_MM, Style
from planmaker.drawing.figures.forces.force_equations import equation_figure, link_list, sum_sentences
from planmaker.drawing.figures.forces.polygons import (
    detail_side,
    drawn_sides,
    enlargement,
    has_figure,
    note_height,
    polygon_extent,
    polygon_figure,
    two_forces,
)
from planmaker.drawing.figures.forces.stage_writing import Writing, writing_figure
from planmaker.drawing.layout.panels import ASIDE_MM, Panel, PanelMaker, ScaleRule, Subject
from planmaker.drawing.settings.forces import EQUATION, KNOT, LEAST_ON_A1, LEAST_ON_A4, LIKED, POLYGON
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box
from planmaker.plans.forces.polygon_order import summed, thickness
from planmaker.plans.solution import Position
from planmaker.plans.steps import Polygon


def polygon_panels(
    maker: PanelMaker, position: Position, number: int, results: Sequence[Sequence[Writing]]
) -> Iterator[Panel]:
    """A panel for each polygon of the force stage `number` that has a figure, with its `results`."""
    style, name = maker.style, position.name
    steps = enumerate(position.construction.forces[number].steps)
    polygons = [(index, summed(step)) for index, step in steps if isinstance(step, Polygon)]
    drawn = [(part, index, each) for part, (index, each) in enumerate(polygons) if has_figure(each)]
    for (part, index, polygon), writing in zip(drawn, results, strict=True):
        whose, rule = "link" if len(polygon.links) == 1 else "group", _rule(maker, polygon)
        if maker.room.large and not rule.given and _outsizes_groups(position, polygon):
            scale = coarser(abs(polygon_extent(polygon)) / POLYGON.crank_mm)
            rule = ScaleRule("force", scale, scale, scale, given=True)
        detail_mm = KNOT.large_detail_mm if maker.room.large else KNOT.detail_mm
        side = detail_side(polygon) if enlargement(polygon, rule.start, detail_mm)[0] else 0j
        panel = Panel(
            Subject("polygon", name, number, part),
            maker.titled(f"sheets.polygon_{whose}", name, links=link_list(style, polygon.links)),
            partial(
                polygon_figure,
                style,
                polygon,
                step=index,
                widest=maker.room.box.width,
                detail_mm=detail_mm,
                note_mm=note_height(maker),
            ),
            rule,
            polygon_extent(polygon),
            "pair" if part == drawn[0][0] else "group",
            "forces",
            margin=PANELS.polygon_margin + detail_mm * complex(abs(side.real), abs(side.imag)),
        )
        yield with_small_form(maker, partial(_with_writing, maker, panel, polygon, writing))


def _outsizes_groups(position: Position, polygon: Polygon) -> bool:
    """Whether it is a crank's, and so large that sharing its scale would keep the groups' polygons small."""
    stages, size = position.construction.forces, abs(polygon_extent(polygon))
    others = [each for stage in stages if stage.group.role != "driving" for each in stage.polygons]
    sizes = [abs(polygon_extent(summed(each))) for each in others if each.links != polygon.links]
    return len(sizes) == len(others) > 0 and POLYGON.outsizing * max(sizes) < size


def with_small_form(maker: PanelMaker, lettered: Callable[[float], Panel]) -> Panel:
    """A panel in the sheet's lettering, with a small form for a tight sheet. A4 has only the small."""
    return replace(lettered(maker.text_height), small=None if maker.narrow else lettered(SMALL_MM))


def _with_writing(
    maker: PanelMaker, panel: Panel, polygon: Polygon, results: Sequence[Writing], height: float
) -> Panel:
    """A polygon's panel with its equations above it (wide, or narrow) and results below; or both beside."""
    assert panel.rule and panel.margin is not None
    numbers = height if maker.room.large else SMALL_MM  # The lettering of the rows under an equation.
    equations = partial(_equations, maker.style, polygon, height, numbers)
    gap = 0j if maker.narrow else 1j * EQUATION.clear_mm
    narrow = EQUATION.one_line_mm * numbers / SMALL_MM
    spare = maker.room.box.width - (panel.extent / panel.rule.start + panel.margin).real - ASIDE_MM
    spare -= 2 * EQUATION.margin_mm  # Once for the margin, and once for labels wider than expected.
    beside = min(max(spare, EQUATION.narrowest_mm), narrow)

    def aside(scale: float) -> Figure:
        written = writing_figure(maker, results, beside, height)
        return stacked([equations(beside, scale), written], EQUATION.under_mm, "left")

    def over_and_under(width: float, heights: float) -> Panel:
        below = writing_figure(maker, results, heights * height, height)
        return replace(panel, above=partial(_set_off, partial(equations, width), gap), below=below)

    wide, tall = map(over_and_under, (maker.text_width, narrow), EQUATION.results_heights)
    return replace(wide, others=(tall, replace(panel, aside=partial(_set_off, aside, EQUATION.margin_mm))))


def _rule(maker: PanelMaker, polygon: Polygon) -> ScaleRule:
    """A polygon's scale rule: the more forces, the larger it is. None outgrows the schemes on its sheet."""
    extent = polygon_extent(polygon)
    rule = maker.scale_rule("force", extent)
    if rule.given:
        return rule
    size = abs(extent)
    seen = [side for side, _ in drawn_sides(polygon) if side.force.magnitude > POLYGON.seen_share * size]
    least_mm = POLYGON.readable_mm + POLYGON.readable_mm_a_side * min(len(seen), POLYGON.most_counted)
    if maker.room.large and thickness(polygon) < POLYGON.needle:
        least_mm = max(least_mm, POLYGON.needle_mm)
    least_mm *= LEAST_ON_A1 if maker.room.largest else LEAST_ON_A4 if maker.narrow else 1
    diagonals = POLYGON.large_sheet_mm if maker.room.large else POLYGON.small_sheet_mm
    return bounded_rule("force", size, (least_mm, *diagonals), PANELS.polygon_priority)


def bounded_rule(
    measure: str, size: float, diagonals: tuple[float, float, float], priority: float
) -> ScaleRule:
    """The scale rule of a polygon or a lever, from its least, its usual and its greatest diagonal in mm."""
    readable, usual, finest = (size / each for each in diagonals)
    start = min(coarser(usual), finer(readable))
    bounds = min(start, finest), max(start, readable / LIKED)
    return ScaleRule(measure, start, *bounds, priority=priority, leeway=LIKED, readable=readable, strict=True)


def _set_off(draw: Callable[[float], Figure], margin: complex, scale: float) -> Figure:
    """Equations with a margin to the left or below, or the polygon's nearest label would read as theirs."""
    figure = draw(scale)
    return replace(figure, box=Box(figure.box.low - margin, figure.box.high))


def _equations(
    style: Style, polygon: Polygon, height: float, numbers: float, width: float, scale: float
) -> Figure:
    """The group's equation and those of single links, under the sentences on any loads that are summed."""
    written = [each for each in (polygon, *polygon.inner) if polygon_extent(each) and not two_forces(each)]
    figures = [equation_figure(style, each, polygon, scale, width, numbers) for each in written]
    equations = stacked(abreast(figures, EQUATION.beside_mm, width), EQUATION.under_mm)
    sums = paragraphs(
        style,
        sum_sentences(style, polygon),
        min(max(equations.box.width, EQUATION.one_line_mm), width),
        height,
    )
    return stacked([sums, equations], EQUATION.under_mm)
