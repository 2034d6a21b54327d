"""Each step of the construction in the note's words, for the note itself and for the page."""

from collections.abc import Sequence

from planmaker.drawing.canvas.style import Style
from planmaker.frozen import frozen
from planmaker.note.document import Block
from planmaker.note.sentences import Sentences
from planmaker.note.steps.force_steps import ForceSteps
from planmaker.note.steps.formula_steps import (
    coriolis_blocks,
    product_blocks,
    special_point_blocks,
    total_blocks,
)
from planmaker.note.steps.step_context import StepContext
from planmaker.note.steps.vector_steps import VectorSteps
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import (
    CoriolisRule,
    Equations,
    ForceStage,
    Plan,
    Product,
    Similarity,
    SpecialPoint,
    Step,
    Together,
    Total,
)
from planmaker.plans.symbols import PlanKind
from planmaker.structure.groups import Group
from planmaker.wording import Language


@frozen
class Explanation:
    step: Step
    group: Group
    blocks: tuple[Block, ...]
    """Paragraphs, formulas and tables without captions."""


def explain(
    solution: Solution, position: Position, plan_kind: PlanKind, scale: float, language: Language
) -> list[Explanation]:
    """An explanation for each of `Plan.steps`, with the segments at `scale`, in SI units per mm."""
    context = StepContext(Sentences(Style(solution.mechanism, language)), solution, position)
    return plan_explanations(context, getattr(position.construction, plan_kind), scale)


def explain_stage(
    solution: Solution, position: Position, stage: ForceStage, scales: Sequence[float], language: Language
) -> list[Explanation]:
    """An explanation for each step of a force stage. `scales` has the N per mm of each polygon."""
    context = StepContext(Sentences(Style(solution.mechanism, language)), solution, position)
    return stage_explanations(context, stage, scales, None)


def plan_explanations(
    context: StepContext, plan: Plan, scale: float, abridged: bool = False
) -> list[Explanation]:
    """An explanation for each step of a plan. If `abridged`, points that move alike are told at the first."""
    drawn = VectorSteps(context, plan, scale, abridged)

    def blocks(step: Step, index: int) -> list[Block]:
        match step:
            case Product():
                return product_blocks(context, step)
            case Total():
                return total_blocks(context, step)
            case Equations():
                return drawn.equations(step, index)
            case Similarity():
                return drawn.similarity(step, index)
            case SpecialPoint():
                return special_point_blocks(context, step, plan.kind)
            case CoriolisRule():
                return coriolis_blocks(context, step)
        assert isinstance(step, Together)
        return context.together(step, f"note_plans.together_{plan.kind}")

    steps = [(step, stage.group) for stage in plan.stages for step in stage.steps]
    return [Explanation(step, group, tuple(blocks(step, index))) for index, (step, group) in enumerate(steps)]


def stage_explanations(
    context: StepContext, stage: ForceStage, scales: Sequence[float], length_scale: float | None
) -> list[Explanation]:
    """An explanation for each step of a group's force analysis. `scales` has each polygon's N per mm."""
    told, remaining = ForceSteps(context, stage, length_scale), iter(scales)
    return [Explanation(step, stage.group, tuple(told.blocks(step, remaining))) for step in stage.steps]
