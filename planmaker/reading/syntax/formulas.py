"""Arithmetic in a file: numbers, names, + − * / ^, brackets and a few functions.

The text is cut into tokens and respelt as Python, with every number and name replaced by a placeholder;
so decimal commas and a name such as `lambda` pass, and nothing else reaches the parser. The `ast` tree is
checked against a whitelist and evaluated in floating point only, so no power can take long. Each value
carries its first and second derivatives by time, which gives a law's rates exactly.
"""

import ast
import math
import re
from collections.abc import Callable, Collection, Mapping
from functools import lru_cache
from typing import NamedTuple

from planmaker.model import Given
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, shown
from planmaker.reading.syntax.number_signs import keyboard_form
from planmaker.reading.syntax.spelling import advice, folded, greek_spelt_out, latin, plain_signs
from planmaker.reading.syntax.units import DEGREE
from planmaker.wording import Refusal

Names = Mapping[str, Given | None]
"""Named numbers. None stands for one whose own fault has been reported."""

NAME = re.compile(r"[^\W\d]\w*")
DIGITS = r"(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eEеЕ][+-]?[0-9]+)?"

_TOKEN = re.compile(rf"(?P<number>{DIGITS})|(?P<name>{NAME.pattern})|(?P<sign>\*\*|[-+*/^()°√])|\S")
_CONSTANTS = {"pi": math.pi, "π": math.pi}
_CONVERTERS = ((math.pi, 0.002), (math.tau, 0.002), (DEGREE, 0.03), (1 / DEGREE, 0.006))
"""Factors with which people turn degrees into radians, and how roughly each is typed: 3.14, 0.017, 57."""

_Slopes = Callable[[float], tuple[float, float]]
_FUNCTIONS: Mapping[str, tuple[Callable[[float], float], _Slopes]] = {
    "sin": (math.sin, lambda x: (math.cos(x), -math.sin(x))),
    "cos": (math.cos, lambda x: (-math.sin(x), -math.cos(x))),
    "tan": (math.tan, lambda x: (math.cos(x) ** -2, 2 * math.tan(x) * math.cos(x) ** -2)),
    "asin": (math.asin, lambda x: (math.pow(1 - x * x, -0.5), x * math.pow(1 - x * x, -1.5))),
    "acos": (math.acos, lambda x: (-math.pow(1 - x * x, -0.5), -x * math.pow(1 - x * x, -1.5))),
    "atan": (math.atan, lambda x: (1 / (1 + x * x), -2 * x / (1 + x * x) ** 2)),
    "exp": (math.exp, lambda x: (math.exp(x), math.exp(x))),
    "ln": (math.log, lambda x: (1 / x, -1 / (x * x))),
    "sqrt": (math.sqrt, lambda x: (0.5 * math.pow(x, -0.5), -0.25 * math.pow(x, -1.5))),
}
_OTHER_NAMES = {
    "tg": "tan",
    "arcsin": "asin",
    "arccos": "acos",
    "arctan": "atan",
    "arctg": "atan",
    "√": "sqrt",
}
OF_ANGLES = ("sin", "cos", "tan")


class Operation(NamedTuple):
    """A node of a formula's tree. A leaf is a number or a name; `°` is the name of one degree in radians."""

    operator: str
    """One of `+ - * / ^`, or a function's name. A leading minus is a product with −1."""
    operands: "tuple[Expression, ...]"


Expression = float | str | Operation


class ParsedFormula(NamedTuple):
    tree: Expression
    has_degrees: bool
    """Whether `°` stands outside sin, cos and tan, as in `90° + 30°`, which puts the result in degrees."""


class Jet(NamedTuple):
    """A value and its derivatives by time."""

    value: float
    rate: float = 0.0
    acceleration: float = 0.0
    varies: bool = False


def find_name(name: str, known: Collection[str]) -> str | None:
    """The known name that is meant. Tried in turn: as written; ignoring look-alikes; case; `φ` for `phi`."""
    return name if name in known else _look_alike_name(name, tuple(known))


@lru_cache(256)
def _look_alike_name(name: str, known: tuple[str, ...]) -> str | None:
    """The one known name that this matches under the strictest rule that matches any."""
    for fold in (lambda text: latin(plain_signs(text)), folded, greek_spelt_out):
        wanted = fold(name)
        matches = [option for option in known if fold(option) == wanted]
        if matches:
            return matches[0] if len(matches) == 1 else None
    return None


def names_in(text: str) -> list[str]:
    """The words of a formula: its names, and those of its functions too."""
    return [token[0] for token in _TOKEN.finditer(keyboard_form(text)) if token["name"]]


def evaluate(text: str, names: Names, time: float | None = None) -> Jet:
    """A typed formula's value; with a `time`, a law's value and rates. Each way of failing is a refusal."""
    if len(text) > limits.FORMULA_CHARACTERS:
        raise refusal(say("long_formula", limit=limits.FORMULA_CHARACTERS))
    try:
        formula = parsed(keyboard_form(text, names))
        if formula.has_degrees and time is not None:
            raise SyntaxError
        jet = value_of(formula.tree, names, time)
        if all(abs(part) <= limits.LARGEST for part in jet):
            return jet
        cause = "too_large"
    except (SyntaxError, MemoryError, RecursionError):
        cause = "not_arithmetic"
    except OverflowError:
        cause = "too_large"
    except (ZeroDivisionError, ValueError):
        cause = "no_result" if time is None else "no_derivative"
    raise refusal(say(cause, text=shown(text), functions=list(_FUNCTIONS)))


def digits_value(digits: str) -> float:
    """The value of digits that may have a decimal comma and a Cyrillic exponent sign."""
    return float(latin(digits).replace(",", "."))


@lru_cache(1024)
def parsed(text: str) -> ParsedFormula:
    """The tree of a formula that is in keyboard form. Raises SyntaxError if it is not arithmetic."""
    tokens = list(_TOKEN.finditer(text))
    words: list[str] = []
    openers: list[str] = []
    leaves: dict[str, float | str] = {"degree": "°", "one": 1.0}
    has_degrees = False
    for token, following in zip(tokens, [*(token[0] for token in tokens[1:]), ""], strict=False):
        word = _OTHER_NAMES.get(folded(token[0]), folded(token[0]))
        if word in _FUNCTIONS and following == "(":
            words.append(word)
        elif token[0] == "°":
            is_argument = any(opener in OF_ANGLES for opener in openers)
            has_degrees |= not is_argument
            words += ["*", "degree" if is_argument else "one"]
        elif token["sign"]:
            if token[0] == "(":
                openers.append(words[-1] if words else "")
            elif token[0] == ")":
                openers = openers[:-1]
            words.append(token[0].replace("^", "**"))
        elif token.lastgroup:
            words.append(f"x{len(leaves)}")
            leaves[words[-1]] = digits_value(token[0]) if token["number"] else token[0]
        else:
            raise SyntaxError
    return ParsedFormula(_tree(ast.parse(" ".join(words), mode="eval").body, leaves, 0), has_degrees)


def value_of(node: Expression, names: Names, time: float | None = None) -> Jet:
    """Evaluates a tree; `t` is a name only where a `time` is given."""
    match node:
        case Operation(function, (argument,)):
            inner = in_radians(argument, names) if function in OF_ANGLES else argument
            return _chain(*_FUNCTIONS[function], value_of(inner, names, time))
        case Operation(operator, (left, right)):
            return _OPERATORS[operator](value_of(left, names, time), value_of(right, names, time))
        case str() if time is not None and is_time(node, names):
            return Jet(time, 1.0, varies=True)
        case str():
            return _named(node, names)
    assert isinstance(node, float)
    return Jet(node)


def is_time(name: str, names: Names) -> bool:
    """Whether a name in a law stands for time."""
    return name == "t" or (name == "T" and name not in names)


def in_radians(angle: Expression, names: Names) -> Expression:
    """The argument of sin, cos or tan, with `°` put after each part that is made of names in degrees.

    A part that is converted by hand, as in `f*pi/180` or `f°`, is left as it is.
    """
    if is_in_degrees(angle, names):
        return Operation("*", (angle, "°"))
    if isinstance(angle, Operation) and angle.operator in ("+", "-", "*", "/"):
        is_sum = angle.operator in ("+", "-")
        if is_sum or not any(_converts(factor, names) for factor in _factors(angle)):
            return Operation(angle.operator, tuple(in_radians(part, names) for part in angle.operands))
    return angle


def is_in_degrees(node: Expression, names: Names) -> bool:
    """Whether a formula only scales and adds names that are in degrees, and plain numbers: `90 - f/2`."""
    match node:
        case str():
            given = names.get(find_name(node, names) or "")
            return given is not None and given.measure == "angle"
        case Operation("+" | "-", parts):
            others = [part for part in parts if not is_in_degrees(part, names)]
            return not others or (len(others) == 1 and isinstance(others[0], float))
        case Operation("*" | "/" as operator, (left, right)):
            first, second = is_in_degrees(left, names), is_in_degrees(right, names)
            if first == second or (second and operator == "/"):
                return False
            return not any(_converts(factor, names) for factor in _factors(right if first else left))
    return False


def _factors(node: Expression) -> list[Expression]:
    """What a product or quotient is made of, whichever side of the stroke each stands on."""
    if isinstance(node, Operation) and node.operator in ("*", "/"):
        return [factor for part in node.operands for factor in _factors(part)]
    return [node]


def _converts(factor: Expression, names: Names) -> bool:
    """Whether a factor is one with which degrees are turned into radians by hand."""
    if isinstance(factor, Operation) or is_in_degrees(factor, names):
        return False
    try:
        value = value_of(factor, names).value
    except Refusal:
        return False
    return any(math.isclose(value, size, rel_tol=roughness) for size, roughness in _CONVERTERS)


def _tree(node: ast.expr, leaves: Mapping[str, float | str], depth: int) -> Expression:
    """Our tree for Python's. Any node that is not plain arithmetic is a SyntaxError."""
    if depth > limits.FORMULA_DEPTH:
        raise refusal(say("deep_formula", limit=limits.FORMULA_DEPTH))
    match node:
        case ast.Name(placeholder) if placeholder in leaves:
            return leaves[placeholder]
        case ast.UnaryOp(ast.USub() | ast.UAdd() as sign, argument):
            inner, factor = _tree(argument, leaves, depth + 1), -1.0 if isinstance(sign, ast.USub) else 1.0
            return factor * inner if isinstance(inner, float) else Operation("*", (factor, inner))
        case ast.BinOp(left, operator, right) if type(operator) in _SIGNS:
            operands = _tree(left, leaves, depth + 1), _tree(right, leaves, depth + 1)
            return Operation(_SIGNS[type(operator)], operands)
        case ast.Call(ast.Name(function), [argument], []) if function in _FUNCTIONS:
            return Operation(function, (_tree(argument, leaves, depth + 1),))
    raise SyntaxError


def _named(name: str, names: Names) -> Jet:
    """The value of a name, of π, or of the degree sign."""
    if name == "°":
        return Jet(DEGREE)
    found = name if name in names else find_name(name, {**_CONSTANTS, **names})
    if found is None:
        hint = advice(name, names) if names else say("no_given")
        raise refusal(say("unknown_name", name=shown(name), advice=hint))
    if found not in names:
        return Jet(_CONSTANTS[found])
    if (given := names[found]) is None:
        raise Refusal
    return Jet(given.value)


def _chain(function: Callable[[float], float], slopes: _Slopes, inner: Jet) -> Jet:
    """The value of a function of a jet, with derivatives by the chain rule. `slopes` gives its own two."""
    if not inner.varies:
        return Jet(function(inner.value))
    first, second = slopes(inner.value)
    acceleration = second * inner.rate**2 + first * inner.acceleration
    return Jet(function(inner.value), first * inner.rate, acceleration, True)


def _sum(a: Jet, b: Jet) -> Jet:
    """a + b, with its derivatives by time."""
    return Jet(a.value + b.value, a.rate + b.rate, a.acceleration + b.acceleration, a.varies or b.varies)


def _difference(a: Jet, b: Jet) -> Jet:
    """a − b, with its derivatives by time."""
    return _sum(a, _product(Jet(-1.0), b))


def _product(a: Jet, b: Jet) -> Jet:
    """a × b, with its derivatives by time."""
    acceleration = a.acceleration * b.value + 2 * a.rate * b.rate + a.value * b.acceleration
    return Jet(a.value * b.value, a.rate * b.value + a.value * b.rate, acceleration, a.varies or b.varies)


def _quotient(a: Jet, b: Jet) -> Jet:
    """a / b, with its derivatives by time."""
    value = a.value / b.value
    rate = (a.rate - value * b.rate) / b.value
    acceleration = (a.acceleration - 2 * rate * b.rate - value * b.acceleration) / b.value
    return Jet(value, rate, acceleration, a.varies or b.varies)


def _power(base: Jet, exponent: Jet) -> Jet:
    """The base raised to the exponent, with the derivatives by time."""
    if exponent.varies:
        return _chain(*_FUNCTIONS["exp"], _product(exponent, _chain(*_FUNCTIONS["ln"], base)))
    n = exponent.value

    def slopes(x: float) -> tuple[float, float]:
        """The two derivatives of xⁿ. One that vanishes is 0 outright, as the general form fails at 0."""
        first = 0.0 if n == 0 else n * math.pow(x, n - 1)
        return first, 0.0 if n in (0, 1) else n * (n - 1) * math.pow(x, n - 2)

    return _chain(lambda x: math.pow(x, n), slopes, base)


_SIGNS: Mapping[type[ast.AST], str] = {ast.Add: "+", ast.Sub: "-", ast.Mult: "*", ast.Div: "/", ast.Pow: "^"}
_OPERATORS = {"+": _sum, "-": _difference, "*": _product, "/": _quotient, "^": _power}
