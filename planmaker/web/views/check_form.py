"""The page's form of answers: its fields, which of them come first, and what is typed into them."""

import json
from collections.abc import Mapping
from dataclasses import replace
from itertools import zip_longest

from planmaker.check.answers.answers_file import Answers, answers_from_bytes
from planmaker.check.answers.blank_form import form_lines
from planmaker.check.answers.position_names import chosen_position
from planmaker.check.drawn_work import KINDS
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.plans.rate_plans import shown_nodes
from planmaker.drawing.layout.paper import Paper
from planmaker.jobs.options import FORMATS
from planmaker.plans.solution import Solution
from planmaker.plans.steps import Construction, Plan
from planmaker.plans.symbols import POLE, Symbol
from planmaker.web.replies import Json, spans
from planmaker.web.solved_text import SolvedText
from planmaker.wording import Fault, Language, Message, Refusal, phrase, plain

_MAIN_ANSWERS = 12
_MAIN_KINDS = ("V", "a", "omega", "eps", "R", "M")


def blanks(solved: SolvedText, language: Language, name: str | None) -> Json:
    """The checker's own blank form, the points of each plan, and the sizes of paper."""
    solution, style = solved.solution, Style(solved.mechanism, language)
    names = [position.name for position in solution.positions] if solution.turn else []
    position = chosen_position(solution, name if name in names else None)
    built, speller = position.construction, style.speller
    symbols = [*built.values, *(arrow.symbol for kind in KINDS for arrow in getattr(built, kind).arrows)]
    letters = [*map(speller.symbol, symbols), *map(speller.scale, (*KINDS, "force"))]
    spelt = {plain(phrase(span)): span for span in letters}
    main = _main_answers(solution, built)
    return {
        "positions": names,
        "position": position.name,
        "lines": [
            {
                "key": f"{line.section}.{line.name}",
                "section": line.section,
                "name": line.name,
                "symbol": spans(spelt.get(line.remark, line.remark)),
                "unit": line.unit,
                "main": line.section == "values" and line.name in main,
            }
            for line in form_lines(solution, language, position.name)
            if line.section
        ],
        "points": {kind: _points(style, getattr(built, kind)) for kind in KINDS},
        "papers": {format: _paper(Paper(format)) for format in FORMATS},
        "format": solved.mechanism.sheet.format or "A3",
    }


def _main_answers(solution: Solution, built: Construction) -> set[str]:
    """The names of the dozen results that a work is judged by: rates, reactions, the balancing moment.

    The kinds take turns. Each gives its first and its last value before those between, since these two show
    whether a mistake is in the data or further on.
    """
    mechanism, pairs = solution.mechanism, solution.structure.pairs
    centres = {link.centre for link in mechanism.links.values()} - {pair.point for pair in pairs}
    # A drive's rate is given, and a block turns with its guide.
    known = {drive.link for drive in mechanism.drives} | {pair.slider for pair in pairs}

    def is_result(symbol: Symbol) -> bool:
        """Whether a quantity may be a main answer: whole, not zero, not given, and of no centre of mass."""
        if symbol.part or not built.values[symbol]:
            return False
        if symbol.kind in ("V", "a"):
            return len(symbol.index) == 1 and symbol.spots[0].point not in centres
        return symbol.kind not in ("omega", "eps") or symbol.index[0] not in known

    kinds = [[s.name for s in built.values if s.kind == kind and is_result(s)] for kind in _MAIN_KINDS]
    ranked = zip_longest(*(dict.fromkeys([*names[:1], *names[-1:], *names]) for names in kinds))
    return set([name for names in ranked for name in names if name][:_MAIN_ANSWERS])


def _points(style: Style, plan: Plan) -> list[Json]:
    """The points of a plan that a student draws: the pole, then those that do not lie in it."""
    reached = {POLE, *(arrow.tip for arrow in plan.arrows)}
    reached |= {arrow.tail for arrow in plan.arrows if arrow.tail.role == "bend"}
    nodes = [node for node, at in shown_nodes(plan).items() if node in reached and (at or node == POLE)]
    return [{"name": node.name, "label": spans(style.speller.node(node, plan.kind))} for node in nodes]


def _paper(paper: Paper) -> Json:
    """A format's sides, and the total margins between the paper and its frame, in mm."""
    margins = [paper.width - paper.field.width, paper.height - paper.field.height]
    return {"sides": sorted([paper.width, paper.height]), "margins": margins}


def typed_answers(typed: Mapping[str, str], points: Mapping[str, Mapping[str, complex]]) -> Answers:
    """The answers from the form's typed values, read as an answers file; faults point at their fields."""
    lines, keys, section = ["[values]"], dict[int | None, str](), "values"
    for key in sorted(typed, key=lambda key: (not key.startswith("values."), key)):
        table, _, name = key.partition(".")
        if table != section:
            section = table
            lines.append(f"[{json.dumps(table)}]")
        lines.append(f"{json.dumps(name, ensure_ascii=False)} = {json.dumps(typed[key], ensure_ascii=False)}")
        keys[len(lines)] = key
    try:
        answers = answers_from_bytes("\n".join(lines).encode())
    except Refusal as error:
        raise Refusal(*(_at_field(fault, keys.get(fault.line, "")) for fault in error.faults)) from None
    return replace(answers, points=points, lines={})


def _at_field(fault: Fault, key: str) -> Fault:
    """The fault moved to its form field, without advice about `[given]`, which the form lacks."""
    advised = "[given]" in fault.message.text("en")
    message = Message("web.not_a_number", name=key.partition(".")[2]) if advised else fault.message
    return replace(fault, message=message, line=None, place=key)
