"""What Word, a PDF and a Russian keyboard do to a number.

`keyboard_form` respells the forms that have one meaning. `doubts` describes those that can be read as they
stand but probably lost something on the way, such as `2·10-2`; they keep their literal value.
"""

import re
from collections.abc import Collection
from functools import lru_cache

from planmaker.reading.faults import shown
from planmaker.reading.syntax.spelling import SOFT_HYPHEN, latin, plain_signs
from planmaker.wording import Message

_START = r"(?<![\w.,])"
"""Where a number may begin: not inside a name or another number."""
_DECIMAL = r"[0-9]+(?:[.,][0-9]+)?"
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_RAISE = str.maketrans("0123456789+-−–", f"{_RAISED}⁺⁻⁻⁻")
_LOWER = str.maketrans(_RAISED, "0123456789")

_STACKED_FRACTION = re.compile(f"([{_RAISED}]+)[⁄/]([₀-₉]+)")
_HALF_RAISED_POWER = re.compile(f"(?<=\\w) ?(?:[-−–‐‑¯ˉ‾]([{_RAISED}]+)|⁻([0-9]+))")
_RAISED_ZERO = re.compile(f"(?<![{_RAISED}⁺⁻])⁰(?![{_RAISED}])")
_BASE_OF_POWER = re.compile(r"(?:[*xXхХ] ?10|\bt)$")
_LETTER_AS_DEGREE = re.compile(rf"({_START}{_DECIMAL}) ?\^?[oо](?=$|[ )]|[0-9]{{1,2}} ?')")
_LETTER_AS_TIMES = re.compile(rf"({_START}{_DECIMAL}|\)) ?([xXхХ](?= ?[0-9(])\w*)")
_MINUTES = re.compile(
    rf"{_START}(?:([0-9]+) ?(?:°|град\.?) ?)?({_DECIMAL}) ?(?:'(?!')|(?<=[0-9 ])мин\b\.?)"
    rf"""(?: ?({_DECIMAL}) ?(?:"|''|сек\b\.?|с\b))?"""
)
_RESPELLINGS = [
    (re.compile(pattern), plain)
    for pattern, plain in (
        (r"(?<=[\w)]) [xXхХ] (?=[\w(])", "*"),  # 2 х l1
        (r"(?<![^\W\d])[пП]и\b", "pi"),
        (r"(?<=[0-9])°([.,][0-9]+)", r"\1°"),  # 22°,5
        (r"(?<=[0-9]°) ?([0-5][0-9])$", r"\1'"),  # 22°30
        (r"(?<=[.,][0-9]{3})((?: [0-9]{3})*) ([0-9]{1,3})(?![\w/.,])", lambda m: m[0].replace(" ", "")),
        (rf"{_START}[1-9][0-9]{{0,2}}(?: [0-9]{{3}})+(?![0-9])", lambda m: m[0].replace(" ", "")),
        (rf"{_START}([0-9]+)(?: ?\(([1-9]/[0-9]{{1,2}})\)| ([1-9]/[0-9]{{1,2}})\b)", r"(\1+\2\3)"),  # 1½
        (rf"√ ?({_DECIMAL}|[^\W\d]\w*\b(?! ?\())", r"√(\1)"),
        # 2π and 2√3, but not 1/2π, which may be either of two numbers.
        (rf"{_START}(?<![/^])(?<![/^] )({_DECIMAL}) ?(?=(?:π|pi)\b|√)", r"\1*"),
    )
]

_LOST_EXPONENT = re.compile(
    r"(?:^[-+]?|[*/(] ?)10 ?([-+]) ?0?([1-9][0-9]?)(?![0-9.,^])|[*/] ?10([1-9]|1[0-2])(?![0-9.,^])"
)
_SUBTRACTION = re.compile(r"(?:^|[*/(] ?)10(?: [-+] |[-+][0-9]+\*)")
"""As a formula is typed by hand, `l*10 - 2` or `l*10-2*a`; no exponent is pasted so."""
_DOUBTS = {
    "point_as_product": re.compile(rf"{_START}[0-9]+\.10(?:\^|-[0-9])"),
    "zero_power": re.compile(r"[0-9](?<!\*10)\^0(?![0-9.,])"),
    "decimal_sign": re.compile(r"^[-+]?0 ?[-*/] ?[0-9]+(?: |$)"),
    "over_sixty": re.compile(r"""[°'] ?(?:[6-9][0-9]|[0-9]{3,})(?:[.,][0-9]+)? ?['"]"""),
    "letter_as_degree": _LETTER_AS_DEGREE,
}
_RANGE = re.compile(rf"({_DECIMAL}) ?[-/] ?({_DECIMAL})(?: ?[^\d\s*/^+(-].*)?")
_HIDDEN_SIGN = re.compile(rf"(?:^\s*|10|[0-9][eEеЕ]){SOFT_HYPHEN}[0-9]|(?<!\w)[0-9]+[₀-₉①-⑨]")


def keyboard_form(typed: str, names: Collection[str] = ()) -> str:
    """A number or formula in a keyboard's signs: `2х10⁻²` is `2*10^-2`, and `22⁰30′` is `22.5°`.

    `names` are those of `[given]`; where `x1` is one, `2x1` is not taken for 2 × 1.
    """
    return _keyboard_form(typed, frozenset(latin(name).lower() for name in names if name[0] in "xXхХ"))


@lru_cache(1024)
def _keyboard_form(typed: str, x_names: frozenset[str]) -> str:
    """The text in a keyboard's signs, cached. `x_names` are given names in x, which are then no ×."""

    def product(found: re.Match[str]) -> str:
        """A letter x between factors respelt as `*`, unless it begins a given name."""
        is_name = latin(found[2]).lower() in x_names and found[2][1:]
        return found[0] if is_name else f"{found[1]}*{found[2][1:]}"

    text = _LETTER_AS_DEGREE.sub(r"\1°", _plain(typed))
    while (respelt := _LETTER_AS_TIMES.sub(product, text)) != text:
        text = respelt
    for pattern, plain in _RESPELLINGS:
        text = pattern.sub(plain, text)
    return _MINUTES.sub(_decimal_degrees, text)


def raised(text: str) -> str:
    """Digits and their sign as a superscript."""
    return text.translate(_RAISE)


def doubts(typed: str) -> list[Message]:
    """A notice for each way in which the text may not say what was meant."""
    text, quoted = _plain(typed), shown(typed)
    keys = [key for key, pattern in _DOUBTS.items() if pattern.search(text)]
    if _HIDDEN_SIGN.search(typed):
        keys.append("hidden_sign")
    if power := _lost_exponent(typed):
        return [Message("numbers.lost_exponent", text=quoted, exponent=_exponent(power))]
    if not keys and _is_range(typed, text):
        keys.append("range")
    return [Message(f"numbers.{key}", text=quoted) for key in keys]


def as_power(typed: str) -> str | None:
    """The text with a lost exponent restored, as `3,2*10^-1` for `3,2·10-1`; None if none seems lost."""
    power = _lost_exponent(typed)
    if power is None:
        return None
    text = power.string
    return f"{text[: text.index('10', power.start())]}10^{_exponent(power)}{text[power.end() :]}"


def _lost_exponent(typed: str) -> re.Match[str] | None:
    """Finds a power of ten whose exponent has dropped to the line, as in `2·10-2`."""
    if _SUBTRACTION.search(typed):
        return None
    return _LOST_EXPONENT.search(re.sub("[xXхХ](?= ?10)", "*", _plain(typed)))


def _exponent(power: re.Match[str]) -> str:
    """The signed exponent in what `_lost_exponent` found."""
    return power[3] or power[1].strip("+") + power[2]


@lru_cache(1024)
def _plain(typed: str) -> str:
    """The text in plain signs, once superscripts that are no powers, or only half raised, are put right."""

    def degree(zero: re.Match[str]) -> str:
        """A degree sign for a raised zero, unless that is the exponent of a power."""
        return zero[0] if _BASE_OF_POWER.search(plain_signs(zero.string[: zero.start()])) else "°"

    text = _STACKED_FRACTION.sub(lambda found: f"({found[1].translate(_LOWER)}/{found[2]})", typed)
    text = _HALF_RAISED_POWER.sub(lambda found: raised(f"-{found[1] or found[2]}"), text)
    return re.sub("[´`ʹʼ‘]", "'", plain_signs(_RAISED_ZERO.sub(degree, text).replace("´", "'")))


def _decimal_degrees(found: re.Match[str]) -> str:
    """Degrees, minutes and seconds as decimal degrees."""
    if found[1] is None and "'" not in found[0]:
        return found[0]  # Minutes of time.
    parts = [float((part or "0").replace(",", ".")) for part in found.groups()]
    return f"{parts[0] + parts[1] / 60 + parts[2] / 3600!r}°"


def _is_range(typed: str, text: str) -> bool:
    """Whether two rising numbers have a dash or ÷ between them, as textbooks print a range."""
    ends = _RANGE.fullmatch(text)
    if not ends or not re.search(r"[0-9](?:-| ?[–—÷] ?)[0-9]", typed):
        return False
    return float(ends[1].replace(",", ".")) < float(ends[2].replace(",", "."))
