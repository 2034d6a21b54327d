"""Marks a student's work: a verdict for each answer, and the mistakes behind the wrong ones."""

import gc
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from planmaker.check.answers.answers_file import Answers
from planmaker.check.answers.claims import Claim, Form
from planmaker.check.answers.dynamics_answers import DynamicsAnswer, measure_of, parted_answers, symbol_of
from planmaker.check.answers.entry_words import MEASURES, say
from planmaker.check.answers.position_names import chosen_position
from planmaker.check.answers.scales import PaperScales, sheet_scales
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.dynamics_values import DynamicsJudge, explanation, plan_rates
from planmaker.check.inference.assessment import Assessment, PositionCache
from planmaker.check.inference.findings import Finding
from planmaker.check.inference.hypotheses import perturbations_of
from planmaker.check.inference.other_position import (
    OTHER_POSITION,
    PositionFinder,
    crank_angle,
    degrees_apart,
)
from planmaker.check.messages import label, mistake_message, position_message, title
from planmaker.check.mistakes.suspects import ASSEMBLY
from planmaker.check.replay.construction_index import ConstructionIndex
from planmaker.check.replay.replayer import Replay
from planmaker.frozen import frozen
from planmaker.plans.solution import Position, Solution
from planmaker.plans.steps import Plan
from planmaker.plans.symbols import Node, Speller, Symbol
from planmaker.reading.faults import shown
from planmaker.structure.groups import Group
from planmaker.wording import LANGUAGES, Fault, Language, Message, Phrase, Refusal, plain

Verdict = Literal["right", "wrong", "carried"]

_DRAWN_ANGLE = 1.0
"""In degrees: a crank that is drawn no further from its angle is an error of drawing, and no mistake."""
_KEPT_POSITIONS = 16
_MOST_LISTED = 30
_MOST_REREAD = 8  # each entry that is tried in its other reading costs a whole marking
_STEPS_BEFORE = 4
"""A wrong step is certain if the work gives one of so many quantities before it."""


@frozen
class Item:
    name: str
    """`V_CB`; for what is measured on a plan, `velocity.pc`, `acceleration.n2` or `force.R12`."""
    typed: str
    form: Form
    plan: str
    given: complex
    """A real number in SI, or in mm for a segment; for a point, mm from the pole."""
    expected: complex
    """Signed only where the student gave a sense."""
    allowed: float
    """The tolerance, before any honest error that it inherits from the steps before."""
    verdict: Verdict
    unit: Message
    labels: Mapping[Language, Phrase]
    symbol: Symbol | None
    nodes: tuple[Node, ...]
    """The two ends of a segment, or a point."""

    def to_dict(self) -> dict[str, Any]:
        """The item as `check --json` prints it."""

        def number(value: complex) -> float | list[float]:
            return [value.real, value.imag] if self.form == "point" else value.real

        numbers = {"given": number(self.given), "expected": number(self.expected)}
        return {
            "name": self.name,
            **numbers,
            "verdict": self.verdict,
            "typed": self.typed,
            "unit": self.unit.text("en"),
        }


@frozen
class Mistake:
    cause: str
    subject: str
    title: Message
    """The cause in a few words."""
    messages: Mapping[Language, Phrase]
    items: tuple[str, ...]
    """The names of the items in which it first shows."""
    plan: str
    """`velocity`, `acceleration` or `force`; `mechanism` for a wrong assembly or another position."""
    group: Group
    symbol: Symbol | None
    node: Node | None
    """The point of the velocity or acceleration plan at which it sits."""

    def to_dict(self, language: Language) -> dict[str, Any]:
        """The mistake as `check --json` prints it."""
        return {
            "cause": self.cause,
            "subject": self.subject,
            "message": plain(self.messages[language]),
            "items": list(self.items),
            "plan": self.plan,
            "point": self.node and self.node.name,
        }


@frozen
class Marking:
    items: tuple[Item, ...]
    """In the order of the construction, as are the mistakes."""
    mistakes: tuple[Mistake, ...]
    notices: tuple[Fault, ...]
    position: Position
    """The one that the work is judged at. One that has no number is named by its angle, as `75°`."""
    assigned: Position
    """The one that the work was to be checked at."""
    assumed: Message
    """Names the position that the work is judged at, with its crank angle."""
    paper: PaperScales
    replay: Replay
    """The student's construction: the right one with the mistakes put in."""

    def scale(self, measure: str, stage: int = 0) -> float:
        """The student's scale for `length`, `velocity`, `acceleration` or `force`; else the sheets'."""
        return self.paper.scale(measure, stage)

    def replayed(self, plan: str) -> Plan:
        """The student's velocity or acceleration plan, in SI."""
        return self.replay.phase(MEASURES.index(plan)).builder.plan()

    def to_dict(self, language: Language = "en") -> dict[str, Any]:
        """The part of `check --json` that is about one position."""
        return {
            "position": self.position.name,
            "angle": None if self.position.state.drives[0].slides else round(crank_angle(self.position), 9),
            "items": [item.to_dict() for item in self.items],
            "mistakes": [mistake.to_dict(language) for mistake in self.mistakes],
        }


class Marker:
    """Marks works on one mechanism. It keeps its replays, so each work after the first is marked sooner."""

    def __init__(self, solution: Solution) -> None:
        self.solution = solution
        self._sheets = sheet_scales(solution)
        self._spellers = {language: Speller(solution.mechanism, language) for language in LANGUAGES}
        self._shared: dict[str, PositionCache] = {}
        self._finder: PositionFinder | None = None

    def mark(self, answers: Answers, tolerances: Tolerances | None = None) -> Marking:
        """Judges the work at the position that it names, or at another if it plainly was done for that.

        An entry that has two readings gets the one that leaves fewer answers wrong.
        """
        marking = self._marked(answers, tolerances)
        for key in list(answers.literal)[:_MOST_REREAD]:
            if not _not_right(marking):
                break
            other = answers.read_literally(key)
            with suppress(Refusal):
                if _not_right(again := self._marked(other, tolerances)) < _not_right(marking):
                    answers, marking = other, again
        return marking

    def _marked(self, answers: Answers, tolerances: Tolerances | None) -> Marking:
        """The marking of one reading of the answers, at the position that they fit best."""
        with np.errstate(all="ignore"), _without_gc():
            work = self.assess(answers, tolerances)
            assigned = work.reference.position
            self._finder = self._finder or PositionFinder(self.solution, work.reference)
            work = self._finder.better(work, lambda other: self.assess(answers, tolerances, other))
            marking = self._marking(work, answers, assigned)
        own = parted_answers(self.solution, answers)[1]
        return self._with_dynamics(marking, answers, own, tolerances or Tolerances()) if own else marking

    def misses(self, answers: Answers, tolerances: Tolerances | None = None) -> int:
        """How many answers are past the plain tolerance. It is quick, since no cause is looked for."""
        return int(self.assess(answers, tolerances).outside.sum())

    def assess(
        self, answers: Answers, tolerances: Tolerances | None = None, other: Position | None = None
    ) -> Assessment:
        """The work held against the position that it names, or against `other`."""
        solution, answers = self.solution, parted_answers(self.solution, answers)[0]
        assigned = chosen_position(solution, answers.position, _position_ignored(answers))
        position = other or assigned
        shared = self._shared.pop(position.name, None) or PositionCache(
            ConstructionIndex(solution.mechanism, solution.structure, position)
        )
        self._shared[position.name] = shared
        if len(self._shared) > _KEPT_POSITIONS:
            del self._shared[next(iter(self._shared))]
        on_sheets = position if self._is_numbered(position) else assigned
        return Assessment(shared, answers, tolerances or Tolerances(), partial(self._sheets, on_sheets.name))

    def _is_numbered(self, position: Position) -> bool:
        """Whether a position is one of the solution's own, and not an angle that was fitted."""
        return any(position is each for each in self.solution.positions)

    def _marking(self, work: Assessment, answers: Answers, assigned: Position) -> Marking:
        """The verdicts, mistakes and notices of a work, at the position that it is assessed at."""
        position, found = work.reference.position, work.findings
        notices = list(answers.notices)
        if answers.position is not None and self.solution.turn is None:
            notices.append(_position_ignored(answers))
        notices += [*work.notices, *_claim_notices(answers, work.claims, work.paper)]
        off = {index for finding in found for index in finding.affected}
        if work.outside.any():
            score = work.faultless.score
            off.update(score.failed)
            if names := [shown(work.claims[index].typed) for index in score.borderline if index not in off]:
                notices.append(Fault(say("inherited", names=names[:_MOST_LISTED]), answers.file))
        verdicts: dict[int, Verdict] = dict.fromkeys(off, "carried")
        verdicts.update((index, "wrong") for finding in found for index in finding.wrong)
        items = [self._item(work, index, verdicts.get(index, "right")) for index in range(len(work.claims))]
        mistakes = [self._mistake(work, finding) for finding in found]
        if position is not assigned:
            if self._is_numbered(position):
                allowed = answers.position is None and position.analysed
            else:
                allowed = degrees_apart(crank_angle(position), crank_angle(assigned)) <= _DRAWN_ANGLE
            if allowed:
                notices.append(Fault(say("position_found", found=self._named(position)), answers.file))
            else:
                mistakes.insert(0, self._other_position(position, assigned))
        assumed = say("position_assumed", position=self._named(position))
        replay = work.shared.replayer(*perturbations_of(work.hypotheses[0].suspects if found else ()))
        return Marking(
            tuple(items), tuple(mistakes), tuple(notices), position, assigned, assumed, work.paper, replay
        )

    def _with_dynamics(
        self, marking: Marking, answers: Answers, own: list[DynamicsAnswer], tolerances: Tolerances
    ) -> Marking:
        """The marking with the answers on the dynamics, which are judged apart from the construction."""
        rates = None
        if any(mistake.plan in ("mechanism", "velocity") for mistake in marking.mistakes):
            rates = plan_rates(marking.replayed("velocity"), marking.replay.phase(0).builder.rates)
        items, mistakes, group = [*marking.items], [*marking.mistakes], self.solution.structure.groups[0]
        judge = DynamicsJudge(self.solution, marking.position, tolerances, rates)
        for found in judge.judgements(own, answers):
            name, typed, _ = found.answer
            symbols = {language: symbol_of(self.solution, name, language) for language in LANGUAGES}
            labels: dict[Language, Phrase] = {language: (symbol,) for language, symbol in symbols.items()}
            numbers, unit = (found.given, found.expected, found.allowed), Message(f"units.{measure_of(name)}")
            items.append(
                Item(name, typed, "value", "dynamics", *numbers, found.verdict, unit, labels, None, ())
            )
            if found.verdict == "wrong":
                words = {each: explanation(found, symbol).phrase(each) for each, symbol in symbols.items()}
                heading = Message("dynamics.check_title")
                mistakes.append(
                    Mistake(found.cause, name, heading, words, (name,), "dynamics", group, None, None)
                )
        notices = tuple(each for each in marking.notices if each.message.key != "check.nothing_to_check")
        return replace(marking, items=tuple(items), mistakes=tuple(mistakes), notices=notices)

    def _named(self, position: Position) -> Message:
        """The message that names a position: by its drive's angle or travel, and its number if any."""
        return position_message(position, self.solution.turn is not None and self._is_numbered(position))

    def _other_position(self, found: Position, assigned: Position) -> Mistake:
        """The mistake of having worked at `found` in place of `assigned`."""
        positions, group = self.solution.positions, self.solution.structure.groups[0]
        places = {"found": self._named(found), "assigned": self._named(assigned)}
        if self._is_numbered(found):
            message = say("cause_other-number", first=self._named(positions[0]), **places)
        else:
            message = say("cause_other-position", **places)
        messages = {language: message.phrase(language) for language in LANGUAGES}
        heading = say(f"title_{OTHER_POSITION}")
        return Mistake(OTHER_POSITION, found.name, heading, messages, (), "mechanism", group, None, None)

    def _item(self, work: Assessment, index: int, verdict: Verdict) -> Item:
        """The `Item` of one claim: its verdict, and its given and right values, in mm if it is drawn."""
        claim, exact, allowed = work.claims[index], work.exact.item(index), work.allowed.item(index)
        target, scale = claim.target, claim.millimetre if claim.drawn else 1.0
        given, expected = claim.given / scale, exact / scale
        if claim.form != "point":
            given, expected = float(f"{given.real:.12g}"), expected.real if claim.signed else abs(expected)
        unit = Message(f"units.{'mm' if claim.drawn else claim.measure}")
        labels = {language: label(speller, claim) for language, speller in self._spellers.items()}
        plan = target.place.plan
        return Item(
            claim.name,
            claim.typed,
            claim.form,
            plan,
            given,
            expected,
            allowed / scale,
            verdict,
            unit,
            labels,
            target.symbol,
            target.nodes,
        )

    def _mistake(self, work: Assessment, finding: Finding) -> Mistake:
        """The `Mistake` of a finding: its message in each language, and the point of the plan to ring."""
        claims = work.claims
        suspect, first = finding.suspect, claims[finding.wrong[0]].target
        symbol = suspect.subject if isinstance(suspect.subject, Symbol) else None
        node = (work.reference.node_of(symbol) or work.reference.node_of(symbol.reversed)) if symbol else None
        if node is None and first.nodes and suspect.place.phase == first.place.phase:
            node = first.nodes[-1]
        rank = first.place.rank
        followed = rank < 2 or any(rank - _STEPS_BEFORE <= each.target.place.rank < rank for each in claims)
        return Mistake(
            suspect.cause,
            symbol.name if symbol else str(suspect.subject),
            title(suspect),
            {
                language: mistake_message(speller, finding, claims, followed)
                for language, speller in self._spellers.items()
            },
            tuple(claims[index].name for index in finding.wrong),
            "mechanism" if suspect.cause == ASSEMBLY else suspect.place.plan,
            suspect.place.group,
            symbol,
            node,
        )


def _not_right(marking: Marking) -> int:
    """How many items are wrong or carried."""
    return sum(item.verdict != "right" for item in marking.items)


@contextmanager
def _without_gc() -> Iterator[None]:
    """Pauses the garbage collector, which would search the many kept replays over and over."""
    collecting = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if collecting:
            gc.enable()


def _position_ignored(answers: Answers) -> Fault:
    """The notice for a work that names a position, where the mechanism has only one."""
    return Fault(say("position_ignored"), answers.file, answers.lines.get("position"), "position")


def _claim_notices(answers: Answers, claims: Sequence[Claim], paper: PaperScales) -> list[Fault]:
    """Notices that there is nothing to check, or that a plan's scale had to be assumed."""
    if not claims:
        return [Fault(say("nothing_to_check"), answers.file)]
    notices = []
    for plan in MEASURES:
        if not getattr(answers.scales, plan) and any(each.drawn and each.measure == plan for each in claims):
            on, unit = say(f"on_{plan}"), Message(f"units.{plan}_scale")
            message = say("scale_assumed", on=on, scale=paper.scale(plan), unit=unit, key=plan)
            notices.append(Fault(message, answers.file))
    return notices
