"""Shorthand for the reader's refusals.

A function that reads one value knows nothing of files, so its `Refusal` has no place; the caller adds
one with `placed`. A `Refusal` with no faults means that the cause has been reported already.
"""

from collections.abc import Iterable
from dataclasses import replace

from planmaker.reading import limits
from planmaker.wording import Fault, Message, Refusal, messages_of

say = messages_of("reading")
_SHOWN_CHARACTERS = 60


def refusal(message: Message, file: str = "", line: int | None = None) -> Refusal:
    """A refusal with one fault."""
    return Refusal(Fault(message, file, line))


def placed(error: Refusal, file: str, line: int | None, place: str = "") -> list[Fault]:
    """A refusal's faults, moved to this file, line and key."""
    return [replace(fault, file=file, line=line, place=place) for fault in error.faults]


def together(faults: Iterable[Fault]) -> Refusal:
    """One refusal for a file: its faults in the order of the lines, and no more than can be read."""
    ordered = sorted(faults, key=lambda fault: (fault.line is None, fault.line or 0))
    if len(ordered) > limits.FAULTS:
        ordered[limits.FAULTS :] = [Fault(say("more_faults"), ordered[0].file)]
    return Refusal(*ordered)


def shown(text: str) -> str:
    """The user's text as a message may quote it: short, on one line, with nothing that drives a terminal."""
    short = text if len(text) <= _SHOWN_CHARACTERS else text[:_SHOWN_CHARACTERS] + "…"
    return "".join(letter if letter.isprintable() else " " for letter in short)
