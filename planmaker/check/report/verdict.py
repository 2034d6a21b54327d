"""A marking in words, alike in a terminal, in a class's summary and on the marked sheet."""

from planmaker.check.answers.entry_words import MEASURES, say
from planmaker.check.marking import Marking, Mistake
from planmaker.plans.symbols import Speller
from planmaker.wording import Message

VERDICTS = ("right", "wrong", "carried")
STATUSES = ("right", "partial", "wrong", "unchecked")
_GAPS = (
    *(f"cad.{key}" for key in ("no_plan", "no_positions", "other_plans", "missing", "twice", "no_polygons")),
    *(f"cad.{key}" for key in ("scale_from_crank", "scale_from_forces", "no_sides", "stray_sides")),
    *(f"photo.{key}" for key in ("unread", "factor_needs_size", "other_paper", "upside_down")),
    "check.unknown_point",
)
"""The notices that say that a part of a drawing was not checked."""


def is_partial(*markings: Marking) -> bool:
    """Whether a part of a work, which may have a marking for each of several positions, went unchecked."""
    return any(notice.message.key in _GAPS for marking in markings for notice in marking.notices)


def status(*markings: Marking) -> str:
    """A work in one word, of `STATUSES`. Only `right` is a pass."""
    if any(marking.mistakes for marking in markings):
        return "wrong"
    if not any(marking.items for marking in markings):
        return "unchecked"
    return "partial" if is_partial(*markings) else "right"


def tally(*markings: Marking) -> Message:
    """The message with the verdicts' counts. A work checked only in part is not said to have no mistakes."""
    verdicts: list[str] = [item.verdict for marking in markings for item in marking.items]
    counts = {verdict: verdicts.count(verdict) for verdict in VERDICTS}
    if any(marking.mistakes for marking in markings):
        return say("counts", **counts)
    return Message("cad.right_so_far" if is_partial(*markings) else "check.all_right", **counts)


def caveats(*markings: Marking) -> list[Message]:
    """The warnings that follow a verdict: a partial check, unchecked factors, or a doubtful variant."""
    notices = [notice.message for marking in markings for notice in marking.notices]
    partial = [Message("cad.partial")] if is_partial(*markings) else []
    if any(message.key == "photo.factor_unchecked" for message in notices):
        partial.append(Message("photo.factor_caveat"))
    return partial + [message for message in notices if message.key == "batch.better_variant"]


def named(marking: Marking, mistake: Mistake, speller: Speller) -> Message:
    """A short message that names a mistake: its cause, and what it concerns as the sheets write it."""
    subject: object = mistake.subject
    if mistake.symbol:
        subject = speller.symbol(mistake.symbol)
    elif mistake.subject in MEASURES:
        subject = say(f"plan_{mistake.subject}")
    elif items := [item for item in marking.items if item.name == mistake.subject]:
        subject = items[0].labels[speller.language]
    return say("rival", cause=mistake.title, subject=subject)
