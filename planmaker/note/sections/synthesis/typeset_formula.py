"""Sets a formula of `synthesis.worked_formula` as the note's mathematics, in symbols or in numbers."""

import ast
from collections.abc import Callable, Sequence

from planmaker.note.document import (
    Atom,
    Fraction,
    Math,
    Words,
    composed,
    equated,
    numeral,
    operator,
    raised,
    sign,
)
from planmaker.note.number_spelling import NumberKind, is_typed, rounded, usual_places
from planmaker.note.sentences import Sentences, kind_of
from planmaker.synthesis.derivation import ANGLES, RATIOS, Derivation
from planmaker.synthesis.textbook_formulas import TextbookFormula
from planmaker.synthesis.worked_formula import computed, operands, tree_of
from planmaker.wording import decimals

SpellName = Callable[[str], Words]
_SUM, _PRODUCT, _WHOLE = range(3)
"""How tightly an expression binds. One that binds less tightly than its place needs is bracketed."""
_MOST_ADDED_FIGURES = 12
_CONSTANT_PLACES = 5  # of a length in metres or an angle in degrees that a formula has as a number
_LAST_PLACES = 1.4
"""By how many units of its last place a line that is redone from its printed numbers may miss its result."""


def settle_figures(texts: Sentences, derivation: Derivation) -> dict[str, int]:
    """Gives each value the decimal places that the lines which use it need, and returns them."""
    values, spelling = derivation.values, texts.spelling
    for name in derivation.given:
        spelling.take_as_typed(values[name])
    used = {name for step in derivation.steps for name in (step.result, *operands(step.formula))}
    places = {name: spelling.places(values[name], _kind(name)) for name in sorted({*used, *derivation.given})}
    for step in reversed(derivation.steps):
        _widen(step, values, places)
    for name, own in places.items():
        spelling.settle(values[name], _kind(name), own)
    return places


def _widen(step: TextbookFormula, values: dict[str, float], places: dict[str, int]) -> None:
    """Adds places to the operand that helps most, until the printed numbers give the printed result."""
    names, value = operands(step.formula), values[step.result]
    # A round result, such as 0.15, is good to the usual figures, however many places it may have.
    printed = rounded(value, places[step.result])
    shortest = min(n for n in range(places[step.result] + 1) if rounded(value, n) == printed)
    last = max(shortest, usual_places(value, _kind(step.result)))
    wanted = rounded(value, last)

    def miss(rough: Sequence[str]) -> float:
        shown = {**values, **{name: rounded(values[name], places[name]) for name in rough}}
        return abs(computed(step.formula, shown) - wanted)

    for _ in range(_MOST_ADDED_FIGURES):
        if miss(names) <= _LAST_PLACES * 10.0**-last:
            return
        places[max(names, key=lambda name: abs(miss([name]) - miss([])))] += 1


class WorkedSteps:
    """The lines of a derivation: result = formula = its numbers = value."""

    def __init__(self, texts: Sentences, derivation: Derivation, symbol: SpellName) -> None:
        self.texts, self.values, self.symbol = texts, derivation.values, symbol
        self._places = settle_figures(texts, derivation)
        self.has_spare_figures = any(
            places > usual_places(self.values[name], _kind(name)) and not is_typed(self.values[name])
            for name, places in self._places.items()
        )

    def line(self, step: TextbookFormula) -> Math:
        """One step's line: result = formula = its numbers = value."""
        parts = [self.symbol(step.result), typeset(self.texts, step.formula, self.symbol)]
        if not step.formula.isidentifier():
            parts.append(typeset(self.texts, step.formula, self._operand))
        return equated(*parts, self.amount(step.result))

    def amount(self, name: str) -> Words:
        """The words for a named quantity's value and unit, to its settled decimal places."""
        digits = decimals(self.values[name], self.texts.language, self._places[name])
        return numeral(digits) + (self.texts.unit(measure_of(name)) if measure_of(name) else ())

    def _operand(self, name: str) -> Words:
        """A quantity's number as it stands in a formula: bracketed if negative, with no unit but degrees."""
        words = self.amount(name) if measure_of(name) == "degree" else self.amount(name)[:1]
        return composed("({})", words) if words[0].span.text.startswith("−") else words


def _kind(name: str) -> NumberKind:
    """How a quantity of the textbook's formulas is rounded: as an `angle`, or as a plain `quantity`."""
    return kind_of(measure_of(name))


def measure_of(name: str) -> str:
    """What a quantity of the textbook's formulas measures: `degree`, `length`, or empty for a ratio."""
    return "degree" if name in ANGLES else "" if name in RATIOS or "_to_" in name else "length"


def typeset(texts: Sentences, formula: str, spell: SpellName) -> Math:
    """A formula in Python's syntax as the note's mathematics, with each name spelt by `spell`.

    A quotient outside all brackets gets a bar, and any other a slash.
    """
    return _Setter(texts, spell).set(tree_of(formula), _SUM, bars=True)


class _Setter:
    def __init__(self, texts: Sentences, spell: SpellName) -> None:
        self.texts, self.spell = texts, spell

    def set(self, node: ast.expr, needed: int, bars: bool = False) -> Math:
        """An expression, in brackets if it binds less tightly than `needed`. With `bars`, no slashes."""
        if _binding(node, bars) < needed:
            return self._bracketed(node)
        match node:
            case ast.Name(name):
                return self.spell(name)
            case ast.Constant(int(value) | float(value)):
                return numeral(decimals(value, self.texts.language, _CONSTANT_PLACES))
            case ast.UnaryOp(_, operand):
                return (*sign("−"), *self.set(operand, _PRODUCT, bars))
            case ast.Call(ast.Name(function), [argument]):
                return self._call(function, argument)
            case ast.BinOp(left, ast.Add() | ast.Sub() as kind, right):
                between = operator("+" if isinstance(kind, ast.Add) else "−")
                return (*self.set(left, _SUM, bars), *between, *self.set(right, _PRODUCT, bars))
            case ast.BinOp(left, ast.Mult(), right):
                one, other = (
                    self.set(x, _WHOLE if _is_quotient(x) else _PRODUCT, bars) for x in (left, right)
                )
                return (*one, *sign("·"), *other)
            case ast.BinOp(left, ast.Div(), right) if bars:
                return (Fraction(self._inline(left, _SUM), self._inline(right, _SUM)),)
            case ast.BinOp(left, ast.Div(), right):
                return (*self.set(left, _PRODUCT), *sign("/"), *self.set(right, _WHOLE))
            case ast.BinOp(base, ast.Pow(), ast.Constant(power)):
                words = self._inline(base, _WHOLE)
                end = 1 if isinstance(base, ast.Call) else len(words)  # cos²(x)
                return (*raised(words[:end], str(power)), *words[end:])
        raise TypeError(ast.dump(node))

    def _inline(self, node: ast.expr, needed: int) -> Words:
        """An expression as words on one line, with slashes for its quotients."""
        return tuple(piece for piece in self.set(node, needed) if isinstance(piece, Atom))

    def _bracketed(self, node: ast.expr) -> Words:
        """An expression as words on one line, in round brackets."""
        return composed("({})", self._inline(node, _SUM))

    def _call(self, function: str, argument: ast.expr) -> Math:
        """A function of an argument as a textbook writes it: 30°, |x|, √(x), sin α."""
        if function == "deg":
            return (*self._inline(argument, _WHOLE), *self.texts.unit("degree"))
        if function == "abs":
            return composed("|{}|", self._inline(argument, _SUM))
        word = "√" if function == "sqrt" else self.texts.plain(f"synthesis_note.function_{function}")
        if isinstance(argument, ast.Name) and function != "sqrt":
            return (*sign(word), *sign("\u00a0"), *self.spell(argument.id))
        return (*sign(word), *self._bracketed(argument))


def _is_quotient(node: ast.expr) -> bool:
    return isinstance(node, ast.BinOp) and isinstance(node.op, ast.Div)


def _binding(node: ast.expr, bars: bool) -> int:
    """How tightly an expression binds. A quotient under a bar needs no brackets."""
    match node:
        case ast.UnaryOp() | ast.BinOp(op=ast.Add() | ast.Sub()):
            return _SUM
        case ast.BinOp(op=ast.Mult()):
            return _PRODUCT
        case ast.BinOp(op=ast.Div()) if not bars:
            return _PRODUCT
    return _WHOLE
