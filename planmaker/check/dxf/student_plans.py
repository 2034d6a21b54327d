"""A student's plans and force polygons, read from a DXF.

The points of a plan are found from the drawing alone: its lines, marks and letters. Of the solution only the
names are used, and which of them the method joins by a vector; never where a point ought to be.
"""

from functools import cache, partial
from statistics import median

from planmaker.check.answers.answers_file import Answers
from planmaker.check.answers.position_names import chosen_position
from planmaker.check.drawn_work import KINDS, DrawnPlan, ForceNames, PlanPoints, drawn_answers
from planmaker.check.dxf.factor_texts import factors_in, with_factors_joined
from planmaker.check.dxf.figure_sorting import FoundFigure, figures_in
from planmaker.check.dxf.ink import Ink
from planmaker.check.dxf.label_meanings import names_in, pole_of
from planmaker.check.dxf.line_graph import Label, LineGraph
from planmaker.check.dxf.plan_points import PlanReading
from planmaker.check.dxf.polygon_sides import force_names, polygons_in
from planmaker.check.dxf.records import say
from planmaker.check.dxf.text_runs import joined
from planmaker.check.dxf.visible_entities import read_spaces
from planmaker.drawing.canvas.style import LABEL_MM
from planmaker.plans.solution import Solution
from planmaker.plans.steps import Plan
from planmaker.reading.faults import placed, refusal
from planmaker.wording import Refusal

_LETTERS_MM = 1.2, 14.0
"""With labels outside these heights, the drawing's unit is not the millimetre of paper."""
_MOST_LABELS = 1500


def read_positions(data: bytes, name: str, solution: Solution, position: str | None = None) -> list[Answers]:
    """The answers of every position on a drawing, the fullest first; or of the named position alone."""
    try:
        spaces, unit_mm = read_spaces(data)
        reasons = []
        for ink in spaces:
            answers = _read_space(ink, unit_mm, solution, position, name)
            if answers:
                return answers
            reasons.append("no_points" if answers is not None else "no_pole" if ink.runs else "no_text")
        raise refusal(say(min(reasons)))
    except Refusal as error:
        raise Refusal(*placed(error, name, None)) from None
    except (ValueError, ArithmeticError):
        raise refusal(say("damaged"), name) from None


def _read_space(
    drawn: Ink, unit_mm: float, solution: Solution, wanted: str | None, file: str
) -> list[Answers] | None:
    """Each position's answers in the model or paper space; None if no pole or force is lettered."""
    notation, position = solution.mechanism.notation, chosen_position(solution, wanted)
    formulas, pieces = with_factors_joined(drawn.runs)
    drawn.runs = formulas + joined(pieces)
    is_force = cache(ForceNames(solution, position).is_force) if position.construction.forces else None
    poles = [run for run in drawn.runs if any(pole_of(n, notation) for n in names_in(run.text, notation))]
    forces = [run for run in drawn.runs if is_force and force_names(run.text, is_force)]
    if not (poles or forces):
        return None
    height, origin, ink = median(run.height for run in poles or forces), (poles or forces)[0].at, Ink()
    ink.add(drawn, lambda point: (point - origin) / height)
    labels, texts = [], []
    for run in ink.runs:
        if names := names_in(run.text, notation):
            labels.append(Label(names, run, any(pole_of(name, notation) for name in names)))
        else:
            texts.append(run)
    if max(len(labels), len(forces)) > _MOST_LABELS:
        raise refusal(say("too_dense"))
    paper = next((mm for mm in (height, height * unit_mm) if _LETTERS_MM[0] <= mm <= _LETTERS_MM[1]), None)
    factors = {run: found for run in texts if paper and (found := factors_in(run.text))}
    graph = LineGraph(ink, labels, texts)
    figures, lost = figures_in(graph, ink, texts, factors, notation)
    height_mm, known = paper or LABEL_MM, dict[tuple[FoundFigure, int], PlanPoints]()

    def points_of(figure: FoundFigure, plan: Plan) -> PlanPoints:
        """A figure's points named after a right plan, in mm from the pole."""
        if (figure, id(plan)) not in known:
            reading = PlanReading(graph, figure, plan, solution.mechanism)
            points = {node: (at - figure.pole) * height_mm for node, at in reading.points.items()}
            known[figure, id(plan)] = PlanPoints(points, list(reading.notices(lost)))
        return known[figure, id(plan)]

    plans = [
        DrawnPlan(kind, partial(points_of, figure), figure.scales, figure.position, figure.numbers)
        for figure in figures
        for kind in KINDS
        if figure.subject == kind
    ]
    if not is_force:
        return drawn_answers(plans, (), solution, wanted, file)
    named = {run: own for run in ink.runs if (own := force_names(run.text, is_force))}
    polygons, unread = polygons_in(graph, ink, named, factors, height_mm)
    notices = [say("no_polygons", count=unread)] if unread else []
    return drawn_answers(plans, polygons, solution, wanted, file, notices)
