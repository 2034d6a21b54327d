"""A formula that the note prints, kept as text so that what is printed is also what is computed.

It is Python's arithmetic over names, with angles in degrees.
"""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from functools import cache

FUNCTIONS: Mapping[str, Callable[[float], float]] = {
    "sqrt": math.sqrt,
    "abs": abs,
    "sin": lambda x: math.sin(math.radians(x)),
    "cos": lambda x: math.cos(math.radians(x)),
    "tan": lambda x: math.tan(math.radians(x)),
    "cot": lambda x: 1 / math.tan(math.radians(x)),
    "asin": lambda x: math.degrees(math.asin(x)),
    "acos": lambda x: math.degrees(math.acos(x)),
    "deg": lambda x: x,
}
"""`deg(180)` is printed as 180°."""
_OPERATORS: Mapping[type[ast.AST], Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
}


@cache
def tree_of(formula: str) -> ast.expr:
    """A formula, parsed."""
    return ast.parse(formula, mode="eval").body


def operands(formula: str) -> list[str]:
    """The names of the quantities in a formula, each once."""
    names = (node.id for node in ast.walk(tree_of(formula)) if isinstance(node, ast.Name))
    return [name for name in dict.fromkeys(names) if name not in FUNCTIONS]


def computed(formula: str, values: Mapping[str, float]) -> float:
    """A formula's value, given those of its quantities; NaN where it has none."""
    try:
        return _value(tree_of(formula), values)
    except (ValueError, ZeroDivisionError):
        return math.nan


def _value(node: ast.expr, values: Mapping[str, float]) -> float:
    """The number that a node of a parsed formula comes to."""
    match node:
        case ast.Name(name):
            return values[name]
        case ast.Constant(int(number) | float(number)):
            return number
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand, values)
        case ast.BinOp(left, sign, right):
            return _OPERATORS[type(sign)](_value(left, values), _value(right, values))
        case ast.Call(ast.Name(function), [argument]):
            return FUNCTIONS[function](_value(argument, values))
    raise TypeError(ast.dump(node))
