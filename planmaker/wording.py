"""Everything said to the user, in Russian or English: phrases, numbers, messages and refusals.

The words live in templates/wording/AREA.toml, a table with `ru` and `en` for each key. Users' text
only ever enters as an argument, so it is never read as markup.
"""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from decimal import ROUND_HALF_UP, Decimal
from string import Formatter
from typing import Literal

from planmaker.frozen import frozen
from planmaker.resources import template

Language = Literal["ru", "en"]
LANGUAGES: tuple[Language, ...] = ("ru", "en")


@frozen
class Span:
    """A piece of text with its indices, and a bar over it if it is a vector."""

    text: str
    sub: str = ""
    sup: str = ""
    bar: bool = False

    @property
    def is_plain(self) -> bool:
        """Whether it is bare text, with no index or bar."""
        return not (self.sub or self.sup or self.bar)


Phrase = tuple[Span, ...]
_INDEXED_LETTER = re.compile(
    r"(.*?[A-ZΦ])((?:[a-zа-яё]{0,2}\d+(?:,\d+)?)(?:\(\d+\))?|\(\d+\))|(.+)", re.DOTALL
)


def index_parts(index: str) -> list[tuple[str, str]]:
    """A lower index as runs of text, each with its own second-level index, which may be empty.

    A number after a capital belongs to that letter: `A3O2` is A₃O₂, and `Fi2` is F with the index i2.
    """
    return [(letters or rest, own) for letters, own, rest in _INDEXED_LETTER.findall(index)]


def textbook_symbol(typed: str) -> Span | None:
    """`l1`, `p_max`, `pmax` and `lambda` as a textbook writes them; None for a longer word."""
    word, index = re.sub(r"[_\d].*", "", typed), re.sub(r"^[^_\d]*_?", "", typed)
    with suppress(KeyError):
        case, spelling = "CAPITAL" if word.istitle() else "SMALL", word.upper().replace("LAMBDA", "LAMDA")
        return Span(unicodedata.lookup(f"GREEK {case} LETTER {spelling}"), index)
    if (word and len(word + index) <= len("pmax")) or len(word) == 1:
        return Span(word[0], word[1:] + index)
    return None


def phrase(*parts: "str | Span | Phrase") -> Phrase:
    """Joins text, spans and phrases, merging neighbouring plain text."""
    spans: list[Span] = []
    text = ""
    for part in parts:
        if isinstance(part, str):
            text += part
            continue
        for span in part if isinstance(part, tuple) else (part,):
            if span.is_plain:
                text += span.text
            else:
                spans += (Span(text), span) if text else (span,)
                text = ""
    return (*spans, Span(text)) if text else tuple(spans)


def joined(separator: str, parts: Iterable["str | Span | Phrase"]) -> Phrase:
    """One phrase of these parts, with the separator between them."""
    return phrase(*[piece for part in parts for piece in (separator, part)][1:])


def plain(words: Phrase) -> str:
    """A phrase on one line of plain text, for a terminal."""
    return "".join(
        span.text + span.sup + ("_" if span.sub[:1].isalpha() else "") + span.sub for span in words
    )


def number(value: float, language: Language, digits: int = 4) -> str:
    """A number to `digits` significant figures, with no exponent, no trailing zeros and a true minus.

    Whole digits are never rounded away.
    """
    if not math.isfinite(value):
        return "∞"
    if value == 0:
        return "0"
    return decimals(value, language, max(0, digits - 1 - math.floor(math.log10(abs(value)))))


def decimals(value: float, language: Language, places: int) -> str:
    """A number to at most `places` decimals, halves rounded up as by hand."""
    exact = Decimal(f"{value:.12g}")
    text = f"{exact.scaleb(places).to_integral_value(ROUND_HALF_UP).scaleb(-places):f}"
    if "." in text:
        text = text.rstrip("0").rstrip(".")
    text = "0" if text == "-0" else text.replace("-", "−")
    return text.replace(".", ",") if language == "ru" else text


def padded(value: float, language: Language, places: int) -> str:
    """A number with exactly `places` decimals, trailing zeros included."""
    whole, _, fraction = decimals(value, "en", places).partition(".")
    point = "," if language == "ru" else "."
    return whole + point + fraction.ljust(places, "0") if places > 0 else whole


def row_of_numbers(values: Sequence[float], language: Language, digits: int = 4) -> list[str]:
    """Values of one quantity with the same decimals: the fewest that give the largest `digits` figures.

    An exact zero stays a bare 0.
    """
    largest = max(map(abs, values), default=0.0)
    most = max(0, digits - 1 - math.floor(math.log10(largest))) if largest else 0
    places = max((len(decimals(value, "en", most).partition(".")[2]) for value in values), default=0)
    return [padded(value, language, places) if value else "0" for value in values]


class Message:
    """Words that are chosen now and put into a language later: `Message("area.key", name=value)`.

    An argument may be text, a number, a Span, a Phrase, another Message, or a list of these.
    """

    def __init__(self, key: str, /, **arguments: object) -> None:
        self.key = key
        self.arguments = arguments

    def phrase(self, language: Language) -> Phrase:
        area, _, name = self.key.partition(".")
        parts: list[str | Phrase] = []
        for text, field, _, _ in Formatter().parse(template(f"wording/{area}")[name][language]):
            parts += [text, _spoken(self.arguments[field], language) if field else ()]
        return phrase(*parts)

    def text(self, language: Language) -> str:
        return plain(self.phrase(language))

    def __repr__(self) -> str:
        return f"Message({self.key!r}, {self.arguments!r})"


def messages_of(area: str) -> Callable[..., Message]:
    """The function that makes a message of wording/AREA.toml from its own key and its arguments."""
    return lambda key, /, **arguments: Message(f"{area}.{key}", **arguments)


def _spoken(value: object, language: Language) -> Phrase:
    """An argument of a message as a phrase in a language."""
    match value:
        case Message():
            return value.phrase(language)
        case Span():
            return (value,)
        case float():
            return phrase(number(value, language))
        case tuple() if all(isinstance(item, Span) for item in value):
            return value
        case list() | tuple() if type(value) in (list, tuple):  # A named tuple is one thing.
            return joined(", ", [_spoken(item, language) for item in value])
    return phrase(str(value))


@frozen(guarded=True)
class Fault:
    """A message about a place in the user's input: an error, or a notice that lets the work go on."""

    message: Message
    file: str = ""
    line: int | None = None
    place: str = ""
    """The dotted key that it concerns, such as `link.2.AB` or `drive.0.angle`."""

    def text(self, language: Language) -> str:
        where = [self.file] if self.file else []
        if self.line is not None:
            where.append(Message("common.line", line=self.line).text(language))
        return ", ".join(where) + (": " if where else "") + self.message.text(language)


class Refusal(Exception):
    """The input cannot be worked with. Each fault names its cause and its fix."""

    def __init__(self, *faults: Fault) -> None:
        super().__init__(*faults)
        self.faults = faults

    def text(self, language: Language) -> str:
        return "\n".join(fault.text(language) for fault in self.faults)

    def __str__(self) -> str:
        return self.text("en")
