"""The panels of a group's force polygons, each with its equations."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from planmaker.drawing.canvas.figure import NOTHING, Figure, abreast, stacked
from planmaker.drawing.canvas.scale_factors import coarser, finer
from planmaker.drawing.canvas.style import LABEL_MM, SMALL_MM
from planmaker.drawing.figures.forces.force_equations import equation_figure, link_list, sum_sentences
from planmaker.drawing.figures.forces.polygons import (
    detail_side,
    drawn_sides,
    has_figure,
    knot_of,
    polygon_extent,
    polygon_figure,
    two_forces,
)
from planmaker.drawing.layout.panels import ASIDE_MM, Panel, PanelMaker, ScaleRule, Subject, constant
from planmaker.drawing.settings.forces import EQUATION, KNOT, LEAST_ON_A4, LEAST_ON_LARGE, POLYGON
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box
from planmaker.plans.forces.polygon_order import summed
from planmaker.plans.solution import Position
from planmaker.plans.steps import Polygon


def polygon_panels(maker: PanelMaker, position: Position, number: int) -> Iterator[Panel]:
    """One panel for each polygon of the force stage `number` that has a figure."""
    style, name = maker.style, position.name
    steps = enumerate(position.construction.forces[number].steps)
    polygons = [(index, summed(step)) for index, step in steps if isinstance(step, Polygon)]
    drawn = [(part, index, each) for part, (index, each) in enumerate(polygons) if has_figure(each)]
    height = LABEL_MM if maker.room.large else SMALL_MM
    below = 0j if maker.narrow else 1j * EQUATION.clear_mm
    for part, index, polygon in drawn:
        extent, rule = polygon_extent(polygon), _rule(maker, polygon)
        whose = "link" if len(polygon.links) == 1 else "group"
        equations = partial(_equations, maker, polygon, height)
        figure = partial(polygon_figure, style, polygon, step=index, widest=maker.room.box.width)
        panel = Panel(
            Subject("polygon", name, number, part),
            maker.titled(f"sheets.polygon_{whose}", name, links=link_list(style, polygon.links)),
            figure,
            rule,
            extent,
            "pair" if part == drawn[0][0] else "group",
            "forces",
            partial(_set_off, partial(equations, maker.text_width), below),
            margin=PANELS.polygon_margin,
        )
        narrow = EQUATION.one_line_mm * height / SMALL_MM
        spare = maker.room.box.width - (extent / rule.start + PANELS.polygon_margin).real - ASIDE_MM
        spare -= 2 * EQUATION.margin_mm  # Once for the margin, and once for labels wider than expected.
        aside = partial(
            _set_off, partial(equations, min(max(spare, EQUATION.narrowest_mm), narrow)), EQUATION.margin_mm
        )
        others = (
            replace(panel, above=partial(_set_off, partial(equations, narrow), below)),
            replace(panel, above=constant(NOTHING), aside=aside),
        )
        plain = replace(panel, others=others)
        if knot := knot_of(polygon):
            yield _with_knot(plain, partial(figure, knot=knot), detail_side(polygon))
        else:
            yield plain


def _with_knot(plain: Panel, draw: Callable[[float], Figure], side: complex) -> Panel:
    """The panel with an enlarged detail on one side. A tight sheet gives that up at little cost."""
    margin = PANELS.polygon_margin + (KNOT.room_mm.real if side.real else 1j * KNOT.room_mm.imag)
    first, *others = (replace(form, draw=draw, margin=margin) for form in (plain, *plain.others))
    return replace(first, others=others, small=replace(plain, small=plain))


def _rule(maker: PanelMaker, polygon: Polygon) -> ScaleRule:
    """A polygon's scale rule: the more forces, the larger it is. None outgrows the schemes on its sheet."""
    extent = polygon_extent(polygon)
    rule = maker.scale_rule("force", extent)
    if rule.given:
        return rule
    size = abs(extent)
    seen = [side for side, _ in drawn_sides(polygon) if side.force.magnitude > POLYGON.seen_share * size]
    least_mm = POLYGON.readable_mm + POLYGON.readable_mm_a_side * min(len(seen), POLYGON.most_counted)
    usual, longest = POLYGON.large_sheet_mm if maker.room.large else POLYGON.small_sheet_mm
    readable = size / least_mm / (LEAST_ON_LARGE if maker.room.large else LEAST_ON_A4 if maker.narrow else 1)
    start = min(coarser(size / usual), finer(readable))
    return ScaleRule(
        "force",
        start,
        min(start, size / longest),
        max(start, readable / POLYGON.liked),
        priority=PANELS.polygon_priority,
        leeway=POLYGON.liked,
        readable=readable,
        strict=True,
    )


def _set_off(draw: Callable[[float], Figure], margin: complex, scale: float) -> Figure:
    """Equations with a margin to the left or below, or the polygon's nearest label would read as theirs."""
    figure = draw(scale)
    return replace(figure, box=Box(figure.box.low - margin, figure.box.high))


def _equations(maker: PanelMaker, polygon: Polygon, height: float, width: float, scale: float) -> Figure:
    """The group's equation and those of single links, under the sentences on any loads that are summed."""
    style = maker.style
    written = [each for each in (polygon, *polygon.inner) if polygon_extent(each) and not two_forces(each)]
    figures = [equation_figure(style, each, polygon, scale, width, height) for each in written]
    equations = stacked(abreast(figures, EQUATION.beside_mm, width), EQUATION.under_mm)
    wide = min(max(equations.box.width, EQUATION.one_line_mm), width)
    return stacked(
        [paragraphs(style, sum_sentences(style, polygon), wide, height), equations], EQUATION.under_mm
    )
