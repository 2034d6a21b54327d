"""The right plans at a student's own scales, to be printed at 100 % and held against the drawing."""

from collections.abc import Iterator, Sequence
from functools import partial

from planmaker.check.answers.position_names import chosen_position
from planmaker.check.answers.scales import PaperScales, sheet_scales
from planmaker.check.dxf.records import say
from planmaker.check.replay.construction_index import ConstructionIndex
from planmaker.drawing.canvas.marks import Sheet
from planmaker.drawing.canvas.scale_factors import scale_phrase
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.forces.force_equations import link_list
from planmaker.drawing.figures.forces.polygons import polygon_extent, polygon_figure
from planmaker.drawing.figures.mechanism.mechanism_plan import mechanism_figure
from planmaker.drawing.figures.plans.rate_plans import plan_extent, plan_figure
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panel_layout import Layout, Placed
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule, Subject, span
from planmaker.drawing.layout.paper import Paper, TitleBlock
from planmaker.drawing.layout.paper_template import paper_template
from planmaker.model import Scales
from planmaker.plans.solution import Solution
from planmaker.plans.steps import Polygon
from planmaker.reading.faults import refusal
from planmaker.wording import Language, Phrase, plain

Page = tuple[Paper, Sequence[Placed]]


def overlay_sheets(
    solution: Solution, scales: Scales, language: Language, format: str = "A4", position: str | None = None
) -> tuple[Sheet, ...]:
    """Sheets of the right plans at the student's scales, to be printed and held against the drawing.

    A scale that is not given is the sheets'. A figure too large for `format` takes a larger one.
    """
    style = Style(solution.mechanism, language)
    reference = ConstructionIndex(solution.mechanism, solution.structure, chosen_position(solution, position))
    paper_scales = PaperScales(reference, scales, partial(sheet_scales(solution), reference.position.name))
    sizes = paper_template(None).formats
    pages: list[Page] = []
    done: set[Subject] = set()
    large_enough = [name for name in sizes if abs(sizes[name]) >= abs(sizes[format])]
    for name in sorted(large_enough, key=lambda name: abs(sizes[name])):
        paper = Paper(name)
        maker = PanelMaker(style, FreeArea.of(paper), solution.turn is not None)
        left = [panel for panel in _panels(maker, solution, paper_scales) if panel.subject not in done]
        fitting = [panel for panel in left if _fits(maker, panel)]
        pages += [(paper, page) for page in Layout(maker, fitting).sheets()] if fitting else []
        done.update(panel.subject for panel in fitting)
        if len(fitting) == len(left):
            return framed(style, pages, plain(style.say("cad.overlay")))
    panel = next(panel for panel in left if panel.subject not in done)
    assert panel.rule
    factor = scale_phrase(style, panel.rule.measure, panel.rule.start)
    raise refusal(say("overlay_too_large", title=panel.title, scale=factor, format=name))


def framed(style: Style, pages: Sequence[Page], subtitle: str, designation: str = "") -> tuple[Sheet, ...]:
    """Pages of placed figures as numbered sheets, each with its frame and title block."""
    sheets = []
    for number, (paper, page) in enumerate(pages, 1):
        titles = TitleBlock(
            title=style.mechanism.title or plain(style.say("sheets.untitled")),
            subtitle=subtitle,
            designation=designation,
            sheet=number,
            sheets=len(pages),
        )
        drawn = [mark for each in page for mark in each.figure.moved(each.shift).marks]
        marks = (*paper.marks(style.lettering, style.language, titles), *drawn)
        sheets.append(Sheet(paper.width, paper.height, marks, style.mechanism.sheet.font))
    return tuple(sheets)


def polygon_title(maker: PanelMaker, polygon: Polygon, position: str) -> Phrase:
    """The heading of a link's or a group's force polygon."""
    whose = "link" if len(polygon.links) == 1 else "group"
    return maker.titled(f"sheets.polygon_{whose}", position, links=link_list(maker.style, polygon.links))


def _fits(maker: PanelMaker, panel: Panel) -> bool:
    """Whether a panel, with its heading, fits the sheet at its own scale."""
    assert panel.rule
    scale, holds = panel.rule.start, maker.room.holds
    return holds(panel.extent / scale) and holds(maker.headed(panel, panel.draw(scale), scale).size)


def _panels(maker: PanelMaker, solution: Solution, paper_scales: PaperScales) -> Iterator[Panel]:
    """Yields panels of the right plans, mechanism plan and force polygons, each at the student's scale."""
    style, position, widest = maker.style, paper_scales.reference.position, maker.room.box.width
    name, built = position.name, position.construction

    def scale_rule(measure: str, stage: int = 0) -> ScaleRule:
        scale = paper_scales.scale(measure, stage)
        return ScaleRule(measure, scale, scale, scale, given=True)

    for plan in (built.velocity, built.acceleration):
        if extent := plan_extent(plan):
            title = maker.titled(f"sheets.{plan.kind}", name)
            draw = partial(plan_figure, style, plan, widest=widest)
            yield Panel(Subject(plan.kind), title, draw, scale_rule(plan.kind), extent)
    title, draw = maker.titled("sheets.mechanism", name), partial(mechanism_figure, style, solution, position)
    extent = span(point.position for point in position.state.points.values())
    yield Panel(Subject("mechanism"), title, draw, scale_rule("length"), extent)
    for number, stage in enumerate(built.forces):
        for part, polygon in enumerate(stage.polygons):
            if extent := polygon_extent(polygon):
                subject, title = Subject("polygon", name, number, part), polygon_title(maker, polygon, name)
                draw = partial(polygon_figure, style, polygon, widest=widest)
                yield Panel(subject, title, draw, scale_rule("force", number), extent)
