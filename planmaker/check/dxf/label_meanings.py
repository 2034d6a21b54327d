"""What a text on a plan says: names of points, a heading, or a position."""

import re
from typing import Literal

from planmaker.check.drawn_work import KINDS
from planmaker.frozen import frozen
from planmaker.model import Notation
from planmaker.plans.symbols import PlanKind
from planmaker.reading.syntax.spelling import latin, plain_signs

Subject = PlanKind | Literal["force", "other"]

_BY_SOUND = str.maketrans("вдпнмтДП`´ʹ", "bdnhmtDπ'''")
"""Cyrillic letters that look like Latin ones in sloped lettering, or are typed for them; and primes."""
_POINT = re.compile(r"([A-Za-zδ]'*)((?:\d{0,3}(?:\(\d\d?\))?)|(?<=[nk])(?:[A-Z]\d{0,2}){1,2})('*)")
_POLE = re.compile(r"(?:([pP])([vVυνaAαwW]?)|π[aAα]?)\(?(\d{0,3}'?)\)?")
_KINDS: dict[str, PlanKind] = {
    **dict.fromkeys("vVυν", "velocity"),
    **dict.fromkeys("aAαwW", "acceleration"),
}
_HEADINGS: dict[Subject, str] = {
    "other": r"жуковск|^рычаг\b|пов[её]рнут|годограф|zhukovsk|\blever\b|hodograph",
    "force": r"^(?!.*(?:точк|point))(?:(?:план|многоугольник)\w* ?сил|силов\w+ мног|force (?:polygon|plan))",
    "velocity": r"план\w* ?скорост|velocity (?:plan|diagram|polygon)",
    "acceleration": r"план\w* ?ускорен|acceleration (?:plan|diagram|polygon)",
}
_POSITION = re.compile(
    r"(?:пол(?:\.|ожени\w+)|pos(?:\.|ition))\s*(?:№|no\.?)?\s*(\d++\s*+'?+)(?!\s*[-,.]+\s*\d)|(\d+'?)(?:-?\w{1,3})?\s+пол(?:\.|ож)"
)
_NUMBERS = re.compile(r"(?:No ?)?\(?(\d{1,3}'?)[.)]?(?:[,;=( ]+(\d{1,3}'?)\)?)?")
_FORCE = re.compile(r"(?:[GRQΦФ]|[FP](?:[иiuy]|ин|ур|пс))\d{0,2}(?:\^.{1,2})?")


@frozen
class Pole:
    kind: PlanKind | None
    """None for a bare p, which some departments use on both plans."""
    position: str
    capital: bool


def names_in(text: str, notation: Notation) -> tuple[str, ...]:
    """The names in a label such as `pv, a, d` or `a1,2`; none if it holds anything else."""
    if len(text) > 80:
        return ()
    spelt = latin(plain_signs(text).translate(_BY_SOUND)).replace("_", "").replace('"', "''")
    spelt = re.sub(r"\^(?=')", "", spelt)
    spelt = re.sub(r"(?:(?<=[,; ])|^)\(([A-Za-z][^()]*)\)|(?<=\w)\(([A-Za-z][^()]*)\)", r",\1\2", spelt)
    names: list[str] = []
    for word in filter(None, re.split(r"[,;=≡\s]+", spelt)):
        if word.isdigit() and names and names[-1][1:].isdigit() and "=" not in spelt:
            word = names[-1][0] + word
        if pole_of(word, notation):
            names.append(word)
        elif found := _POINT.fullmatch(word):
            names.append(found[1] + found[3] + found[2])
        else:
            return ()
    return tuple(names)


def pole_of(name: str, notation: Notation) -> Pole | None:
    """What a name such as `pv`, `π` or `p5` says of its pole; None if it is not a pole's."""
    if notation.velocity_pole != notation.acceleration_pole and name != "p":
        for kind, spelling in zip(KINDS, (notation.velocity_pole, notation.acceleration_pole), strict=True):
            if name == latin(spelling).replace("_", ""):
                return Pole(kind, "", False)
    found = _POLE.fullmatch(name)
    if not found:
        return None
    return Pole(_KINDS.get(found[2]) if found[1] else "acceleration", found[3], found[1] == "P")


def heading_of(text: str) -> Subject | None:
    """The kind of figure that a text is the heading of, if any."""
    return next((subject for subject, words in _HEADINGS.items() if re.search(words, text.lower())), None)


def position_in(text: str) -> str:
    """The position's number in a text such as `пол. 5`; empty if it names none."""
    found = _POSITION.search(plain_signs(text.lower().replace("№", "")))
    return (found[1] or found[2]).replace(" ", "") if found else ""


def numbers_in(text: str) -> list[str]:
    """The numbers in a text that is only a position's number or two, such as `5`, `№ 4′` or `0 (12)`."""
    found = _NUMBERS.fullmatch(plain_signs(text).replace("^", ""))
    return [number for number in found.groups() if number] if found else []


def vector_of(text: str) -> Subject | None:
    """The kind of figure on which a label such as `VCB`, `aB` or `G2` stands."""
    if _FORCE.fullmatch(text):
        return "other"
    found = re.match(r"([vVυawW])[A-Z]", latin(text[:3]))
    return _KINDS[found[1]] if found else None
