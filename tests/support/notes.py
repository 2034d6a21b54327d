"""Notes for tests, and a reader with a calculator who knows only what is printed."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from unittest.mock import patch

from planmaker.drawing.sheet_set import Drawing
from planmaker.note.compose import compose_note
from planmaker.note.document import Block, Document, Formula, Heading, Legend, Paragraph, Picture, Table, flat
from planmaker.plans.solution import Solution
from planmaker.wording import Language

_NUMBER = r"\d+(?:\.\d+)?"
_RESULT = re.compile(rf"(−?{_NUMBER})(?:°| [^\d\s].*)?[;.,]?")
_ARITHMETIC = re.compile(r"[\d.()+−·/π°| ]+(?:\^\{2\}[\d.()+−·/π ]*)*(?: ?%)?")
_NAME = r"(?:Δ?[^\W\d_π])(?:_\{[^}]*\})?(?:\^\{[^}2]*\})?"
_OPERAND = re.compile(
    rf"cos {_NUMBER}°|\[(?:{_NAME}){{1,2}}\]|\((?:[a-zδπ]′*(?:_\{{[^}}]*\}})?){{2}}\)|{_NAME}|{_NUMBER}|π"
)


def text_note(solution: Solution, language: Language = "ru") -> Document:
    """A note without sheets or figures, which take most of the time."""
    with patch("planmaker.drawing.contents.CONTENTS", ()):
        return compose_note(solution, Drawing((), (), {}, {}, {}), language)


def lines_of(blocks: Iterable[Block]) -> Iterator[str]:
    for block in blocks:
        match block:
            case Heading():
                yield block.title
            case Paragraph():
                yield flat(block.words)
            case Formula():
                yield from map(flat, block.rows)
            case Legend():
                yield from map(flat, block.lines)
            case Table():
                yield flat(block.caption)
                yield from (" | ".join(map(flat, row)) for row in block.rows)
            case Picture():
                yield flat(block.caption)


@dataclass(frozen=True)
class Sum:
    """A printed line `name = formula = numbers = result`."""

    line: str
    name: str
    formula: str
    numbers: str
    printed: str

    @property
    def result(self) -> float:
        return float(self.printed.replace("−", "-"))

    @property
    def redone(self) -> float:
        code = (
            re.sub(r"(?<=\d)π", "·π", self.numbers)
            .replace("−", "-")
            .replace("·", "*")
            .replace("^{2}", "**2")
            .replace("π", repr(math.pi))
        )
        return float(
            eval(re.sub(r"\|(.*?)\|", r"abs(\1)", re.sub("[°%]", "", code)), {"__builtins__": {"abs": abs}})
        )

    @property
    def recomputes(self) -> bool:
        """As the introduction promises: to the last figure but for one unit."""
        return abs(self.redone - self.result) <= 1.5 * self.last_place

    @property
    def last_place(self) -> float:
        """Of the result as printed, but at most of its second figure, or its third if it is whole."""
        if "%" in self.line:
            return 0.01
        if not self.result:
            return 1e-3
        leading = 10.0 ** math.floor(math.log10(abs(self.result)))
        if self.line.rstrip(";,.").endswith(("мм", "mm")) and self.name[0] in "([":
            return 0.1
        if "." in self.printed:
            return min(leading / 10, 10.0 ** -len(self.printed.partition(".")[2]))
        zeros = len(self.printed) - len(self.printed.rstrip("0"))
        return min(leading / 10, 1.0) if leading < 1000 else min(leading / 100, 10.0**zeros)

    @property
    def operands(self) -> list[tuple[str, float]]:
        """Each symbol of the formula with the number that stands in its place."""
        names = _OPERAND.findall(self.formula.replace("^{2}", ""))
        numbers = re.findall(rf"{_NUMBER}|π", self.numbers.replace("^{2}", ""))
        if len(names) != len(numbers):
            return []
        return [
            (n, float(v)) for n, v in zip(names, numbers, strict=True) if not re.fullmatch(rf"{_NUMBER}|π", n)
        ]


def sum_in(line: str) -> Sum | None:
    parts = re.sub(r"(?<=\d),(?=\d)", ".", line).replace("10^{6}", "1000000").split(" = ")
    result = _RESULT.fullmatch(parts[-1])
    if len(parts) < 3 or not result or not _ARITHMETIC.fullmatch(parts[-2]):
        return None
    return Sum(line, parts[0], parts[-3] if len(parts) > 3 else "", parts[-2], result[1])


def sums_of(blocks: Iterable[Block]) -> list[Sum]:
    return list(filter(None, map(sum_in, lines_of(block for block in blocks if isinstance(block, Formula)))))
