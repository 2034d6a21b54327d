"""What a caller may choose about the sheets, over what the mechanism file says."""

from collections.abc import Sequence
from typing import TypeVar, get_args

from planmaker.frozen import frozen
from planmaker.model import Format, Mechanism
from planmaker.wording import Fault, Language, Message, Refusal

FORMATS: tuple[Format, ...] = get_args(Format)
KINDS = ("pdf", "dxf", "svg", "png")

Word = TypeVar("Word", bound=str)


@frozen
class Options:
    paper: Format | None = None
    language: Language | None = None
    to: tuple[str, ...] = ("pdf", "dxf")
    strokes: bool = False
    """Whether the DXF's text is drawn as lines."""

    def paper_for(self, mechanism: Mechanism) -> Format:
        """The paper format: as asked, else as the file says, else A3."""
        return self.paper or mechanism.sheet.format or "A3"

    def language_for(self, mechanism: Mechanism) -> Language:
        """The documents' language: as asked, else as the file says, else Russian."""
        return self.language or mechanism.sheet.language or "ru"


def one_of(option: str, typed: str, words: Sequence[Word]) -> Word:
    """The word of a list that was typed, in any case or with the Cyrillic А of «А4»; refuses others."""
    for word in words:
        if word.lower() == typed.strip().lower().replace("а", "a"):
            return word
    raise Refusal(Fault(Message("cli.not_one_of", option=option, value=typed, words=list(words))))


def several_of(option: str, typed: str | Sequence[str], words: Sequence[Word]) -> tuple[Word, ...]:
    """The distinct words of a typed comma-separated list, each matched as `one_of` does."""
    items = typed.replace(",", " ").split() if isinstance(typed, str) else typed
    return tuple(dict.fromkeys(one_of(option, item, words) for item in items or [""]))
