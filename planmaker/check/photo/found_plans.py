"""What is read off a photo, as plain data that a user may correct, and the answers that it comes to."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from functools import partial

from planmaker.check.answers.answers_file import Answers
from planmaker.check.answers.position_names import chosen_position
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.drawn_work import DrawnPlan, PlanPoints, crank_pin, drawn_answers
from planmaker.frozen import frozen
from planmaker.model import Scales
from planmaker.plans.solution import Solution
from planmaker.plans.steps import Plan
from planmaker.plans.symbols import POLE, PlanKind
from planmaker.reading.faults import refusal
from planmaker.wording import Fault, Message, messages_of

say = messages_of("photo")
_READING_ERROR_MM = 1.0
"""How far a point that is read off a photo may be from where the pencil put it."""
_SAME_RATIO, _MOST_PAPER_RATIO = 0.04, 3
"""Two ratios of lengths within this share are the same; and no sheet is mistaken by more than A4 for A1."""


@frozen
class PhotoPlan:
    kind: PlanKind
    position: str
    """The name of its position if it is one of a series; else empty."""
    points: Mapping[str, complex]
    """By name, in pixels of the straightened picture: x right and y down. The pole is `p`."""
    unread: Sequence[str] = ()


@frozen
class PhotoPage:
    jpeg: bytes = field(repr=False)
    """The picture, straightened and upright."""
    width: int
    height: int
    pixels_per_mm: float
    is_measured: bool
    """Whether the paper's size is known. If not, its millimetres are a guess."""
    plans: Sequence[PhotoPlan]


@frozen
class PhotoReading:
    pages: Sequence[PhotoPage]
    """One, but for a PDF of several."""
    notices: Sequence[Message] = ()


def photo_tolerances(tolerances: Tolerances) -> Tolerances:
    """The teacher's tolerances, with the error of reading added."""
    return replace(tolerances, mm=tolerances.mm + _READING_ERROR_MM)


def plan_points(plan: PhotoPlan, page: PhotoPage, right: Plan) -> PlanPoints:
    """The plan's points in mm from its pole, y up; and a notice of those of `right` that it lacks."""
    pole = plan.points[POLE.name]
    points = {
        node: (plan.points[node.name] - pole).conjugate() / page.pixels_per_mm
        for node in right.nodes
        if node.name in plan.points and node != POLE
    }
    unread = [name for name in plan.unread if name not in plan.points]
    notice = say("unread", plan=Message(f"check.plan_{plan.kind}"), names=unread)
    return PlanPoints(points, [notice] if unread else [])


def photo_answers(
    reading: PhotoReading, solution: Solution, wanted: str | None, file: str, factors: Scales | None = None
) -> list[Answers]:
    """The answers of each position. `factors` are the scale factors as the user typed them, if any."""
    plans, notices = [], list(reading.notices)
    for page in reading.pages:
        for plan in page.plans:
            typed = getattr(factors, plan.kind, None)
            if typed and not page.is_measured and say("factor_needs_size") not in notices:
                notices.append(say("factor_needs_size"))
            scales = [typed] if typed and page.is_measured else []
            plans.append(DrawnPlan(plan.kind, partial(plan_points, plan, page), scales, plan.position))
    if any(page.plans and not page.is_measured for page in reading.pages):
        notices.append(say("size_unknown"))
    found = drawn_answers(plans, [], solution, wanted, file, notices)
    if not found:
        raise refusal(say("no_plans"), file)
    if factors and _shows_other_paper(found[0], solution, factors):
        doubted = replace(reading, notices=[*reading.notices, say("other_paper")])
        return photo_answers(doubted, solution, wanted, file)
    found = [_with_fitted_scales(each, solution, factors) for each in found]
    return [replace(each, notices=_reworded(each.notices, not index)) for index, each in enumerate(found)]


def _shows_other_paper(answers: Answers, solution: Solution, factors: Scales) -> bool:
    """Whether the plans miss their typed factors as they would on a sheet of another size than was taken.

    That is if both miss by one ratio, or a lone one by the ratio of two neighbouring formats.
    """
    built, ratios = chosen_position(solution, answers.position).construction, []
    for kind, points in answers.points.items():
        right, scale = getattr(built, kind), getattr(answers.scales, kind)
        drawn = {node: points[node.name] for node in right.nodes if points.get(node.name)}
        if scale == getattr(factors, kind) and (pin := crank_pin(right, drawn)):
            ratios.append(math.log(abs(right.nodes[pin] / drawn[pin]) / scale))
    if len(ratios) == 1:
        return abs(abs(ratios[0]) - math.log(2) / 2) < _SAME_RATIO
    is_common = bool(ratios) and abs(ratios[0] - ratios[1]) < _SAME_RATIO
    return is_common and _SAME_RATIO < abs(ratios[0]) < math.log(_MOST_PAPER_RATIO)


def _with_fitted_scales(answers: Answers, solution: Solution, factors: Scales | None) -> Answers:
    """The answers with each rough scale from the crank's vector refined by the points that agree with it.

    Of the crank's long vectors the first is taken, since the others are found from it and may be misplaced.
    """
    built, scales = chosen_position(solution, answers.position).construction, {}
    for kind, points in answers.points.items():
        right, scale = getattr(built, kind), getattr(answers.scales, kind)
        drawn = {node: points[node.name] for node in right.nodes if points.get(node.name)}
        if scale != getattr(factors, kind, None) and (pin := crank_pin(right, drawn)):
            long = (n for n, at in drawn.items() if n.role == pin.role and abs(at) > abs(drawn[pin]) / 2)
            pin = next(node for node in long if crank_pin(right, {node: drawn[node]}))
            scale, slack = abs(right.nodes[pin] / drawn[pin]), _READING_ERROR_MM / abs(drawn[pin])
            ratios = {node: right.nodes[node] / at / scale for node, at in drawn.items()}
            weights = {n: abs(drawn[n]) ** 2 for n in drawn if n == pin or abs(ratios[n] - 1) < 1.5 * slack}
            mean = sum(abs(ratios[node]) * weight for node, weight in weights.items()) / sum(weights.values())
            scales[kind] = scale * min(max(mean, 1 - slack), 1 + slack)
    return replace(answers, scales=replace(answers.scales, **scales), fitted_scales=frozenset(scales))


def _reworded(notices: Sequence[Fault], is_first: bool) -> tuple[Fault, ...]:
    """The notices, with those on guessed scales made one for the whole work, as handwriting is never read."""
    guessed = [notice for notice in notices if notice.message.key == "cad.scale_from_crank"]
    once = [replace(notice, message=say("factor_unchecked")) for notice in guessed[:1] if is_first]
    return (*(notice for notice in notices if notice not in guessed), *once)
