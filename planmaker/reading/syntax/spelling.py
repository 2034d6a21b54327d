"""Names as people type them: Cyrillic look-alikes, any letter case, Word's signs, and near misses."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from planmaker.reading.faults import say
from planmaker.wording import Message

SOFT_HYPHEN = "\u00ad"
"""Invisible, but some PDFs give it for a minus."""
INVISIBLE = f"{SOFT_HYPHEN}\u200b\u200c\u200d\u200e\u200f\u202a\u202b\u202c\u2060\u2061\ufeff"

_LOOK_ALIKES = str.maketrans(
    "АВЕКМНОРСТУХІаекорсухі" + "ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο",
    "ABEKMHOPCTYXIaekopcyxi" + "ABEZHIKMNOPTYXo",
)
_SYMBOL_FONT = {chr(0xF000 + ord(sign)): sign for sign in " ()+,-./0123456789"} | dict(
    zip("\uf070\uf0a2\uf0b0\uf0b2\uf0b4\uf0b8\uf0d6\uf0d7", "π'°\"*/√*", strict=True)
)
"""Word and PDFs give the signs of the Symbol font as private-use characters."""
_SIGNS = str.maketrans(
    dict.fromkeys("‐‑‒–—―−˗⁃➖─", "-")
    | dict.fromkeys("·⋅∙•×∗⸱・･✕✖⨯\u2062", "*")
    | dict.fromkeys("⁄∕÷", "/")
    | dict.fromkeys("º˚ᵒ∘◦\u030a", "°")
    | dict.fromkeys("′’", "'")
    | dict.fromkeys("″”“ʺ", '"')
    | dict.fromkeys(INVISIBLE, "")
    | _SYMBOL_FONT
)
_RAISED = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_VULGAR_FRACTION = re.compile("[¼-¾⅐-⅞]")
_POINT = re.compile("[A-Z][0-9]{0,3}")
_NEAR = 0.7
"""The least similarity, by `difflib`, at which a name is offered as the one that was meant."""


@lru_cache(1024)
def latin(text: str) -> str:
    """The text with Latin letters for the Cyrillic and Greek ones that look like them, in the same case."""
    return text.translate(_LOOK_ALIKES)


@lru_cache(1024)
def plain_signs(text: str) -> str:
    """The text with a keyboard's minus signs, dots, spaces and indices: `−2·t²` is `-2*t^2`."""
    text = _RAISED.sub(r"^\g<0>", _VULGAR_FRACTION.sub(r"(\g<0>)", text.translate(_SIGNS)))
    return " ".join(unicodedata.normalize("NFKC", text).translate(_SIGNS).split())


@lru_cache(1024)
def folded(text: str) -> str:
    """A key for comparing words, in small Latin letters: `Other extreme` gives `other_extreme`."""
    return re.sub("[ _-]+", "_", latin(plain_signs(text).upper()).lower())


def greek_spelt_out(text: str) -> str:
    """The text with the Latin name of each small Greek letter: `λ1` is `lambda1`."""
    text = plain_signs(text).replace("λ", "lambda")  # Unicode spells it "lamda".
    return re.sub("[α-ω]", lambda letter: unicodedata.name(letter[0]).split()[-1].lower(), text)


def point_names(text: str) -> tuple[str, ...]:
    """The points that a text names, such as O1 and A in `о₁А`; none if it holds anything else."""
    letters = folded(text).replace("_", "").upper()
    names = tuple(_POINT.findall(letters))
    return names if "".join(names) == letters else ()


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that this one is most likely a slip for."""
    from difflib import get_close_matches

    spellings = {folded(option): option for option in known}
    close = get_close_matches(folded(name[:100]), spellings, n=1, cutoff=_NEAR)
    return spellings[close[0]] if close else None


def advice(name: str, known: Iterable[str]) -> Message:
    """The sentence after "unknown name": the near one if there is one, else all that are allowed."""
    options = list(known)
    near = nearest(name, options)
    return say("did_you_mean", name=near) if near else say("allowed", names=options)
