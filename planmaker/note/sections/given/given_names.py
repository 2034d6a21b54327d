"""The table of the assignment's quantities: each name of `[given]` with its value, unit and meaning."""

import math
import re
from itertools import permutations

from planmaker.model import METRES, Given, Mechanism
from planmaker.motion.stroke import Stroke
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, text
from planmaker.note.sections.given.given_numbers import typed_formula, typed_name
from planmaker.note.sections.given.worked_sizes import meaning_of
from planmaker.reading.syntax.formulas import OF_ANGLES, Expression, find_name, parsed
from planmaker.reading.syntax.number_signs import keyboard_form
from planmaker.resources import template

_Dimension = complex
"""The exponent of length, plus i times the exponent of time."""
_DIMENSIONS: dict[str, _Dimension] = {"length": 1, "velocity": 1 - 1j, "share": 0, "omega": -1j, "rpm": -1j}
_RADIANS = "radian"
_PASSES = 3  # over all formulas: one name's dimension may be needed to find another's


def write_assignment(note: NoteBuilder, stroke: Stroke | None) -> None:
    """Adds the table of the names in `[given]`, with their values and meanings, if there are any."""
    texts, names = note.texts, note.mechanism.given_names
    if not names:
        return
    measures = _Measures(note.mechanism).found
    rows = [[texts.say(f"note_given.column_{key}") for key in ("symbol", "value", "meaning")]]
    for typed, given in names.items():
        measure = measures.get(typed, "")
        meaning = text(given.comment.strip()) if given.comment.strip() else meaning_of(note, typed)
        meaning = meaning or _meaning_by_measure(note, typed, given, measure, stroke)
        rows.append([typed_name(texts, typed), _value(note, given, measure), meaning])
    note.table("note_given.assignment", rows, (2,))


def _value(note: NoteBuilder, given: Given, measure: str) -> Words:
    """A number as it was typed, with its unit; a formula is followed by its value."""
    texts, unit = note.texts, given.unit.strip()
    if not unit and measure in ("length", "angle"):
        unit = "°" if measure == "angle" else texts.plain(f"note_given.unit_{note.mechanism.units}")
    elif not unit and measure in (_RADIANS, *template("wording/units")):
        unit = texts.plain(f"units.{'angle' if measure == _RADIANS else measure}")
    shown = text(unit if unit == "°" else f"\u00a0{unit}") if unit else ()
    typed = typed_formula(texts, given.formula)
    if given.unit or re.fullmatch(r"[-−+]?[\d., ]+", given.formula):
        return (*typed, *shown)
    value = (*texts.given(given.value), *shown)
    return (*typed, *text(" = "), *value) if typed else value


def _meaning_by_measure(
    note: NoteBuilder, typed: str, given: Given, measure: str, stroke: Stroke | None
) -> Words:
    """Words for a name that only formulas use: the distance or the stroke that it equals, or its kind."""
    texts, size = note.texts, given.value * METRES[note.mechanism.units]
    if measure == "length":
        for link in note.mechanism.links.values():
            for (first, start), (second, end) in permutations(link.points.items(), 2):
                if typed.endswith(first + second) and math.isclose(abs(end - start), size):
                    return texts.say("note_plans.means_l", first=texts.point(first), last=texts.point(second))
        if stroke and not stroke.angular and math.isclose(stroke.length, size, rel_tol=1e-6):
            return texts.say("note_given.size_stroke", link=texts.link(stroke.gauge.link))
    key = f"kind_{'angle' if measure == _RADIANS else measure}"
    return texts.say(f"note_given.{key if key in template('wording/note_given') else 'kind_unknown'}")


class _Measures:
    """Finds what the names measure, from their units, the keys at which they stand, and their formulas."""

    def __init__(self, mechanism: Mechanism) -> None:
        self._names = {**mechanism.given_names, **mechanism.found}
        self._in_metres = mechanism.units == "m"
        self.found = {typed: given.measure for typed, given in self._names.items() if given.measure}
        uses = mechanism.source.formulas.values()
        for use in uses:
            if use.name:
                self.found.setdefault(use.name, use.measure)
        for _ in range(_PASSES):
            for use in uses:
                self._follow(parsed(use.formula).tree, _DIMENSIONS.get(use.measure))
            for typed, given in mechanism.given_names.items():
                tree = self._tree(given)
                if isinstance(tree, tuple) and tree.operator in ("asin", "acos", "atan"):
                    self.found.setdefault(typed, _RADIANS)
                self._follow(tree, self._dimension(typed))

    def _tree(self, given: Given) -> Expression:
        """A name's own formula, or its bare value if what was typed is more than arithmetic."""
        try:
            return parsed(keyboard_form(given.formula, self._names)).tree
        except SyntaxError:
            return given.value

    def _dimension(self, node: Expression) -> _Dimension | None:
        """An expression's exponent of length plus i times that of time; None if it is not known."""
        if isinstance(node, str):
            name = find_name(node, self._names)
            return _DIMENSIONS.get(self.found.get(name, "")) if name else 0
        if isinstance(node, float) or node.operator not in ("+", "-", "*", "/", "^", "sqrt"):
            return 0
        first, *others = map(self._dimension, node.operands)
        if node.operator in ("^", "sqrt") or first is None or others[0] is None:
            return None
        return {"*": first + others[0], "/": first - others[0]}.get(node.operator, first or others[0])

    def _follow(self, node: Expression, dimension: _Dimension | None) -> None:
        """Gives a measure to each name in a formula that the formula's `dimension` leaves no choice for."""
        if isinstance(node, str):
            kinds = ("length", "share", *(("velocity",) if self._in_metres else ()))
            measure = next((kind for kind in kinds if _DIMENSIONS[kind] == dimension), None)
            if measure and (name := find_name(node, self._names)):
                self.found.setdefault(name, measure)
        elif isinstance(node, float):
            return
        elif node.operator in ("*", "/"):
            left, right = map(self._dimension, node.operands)
            sense = 1 if node.operator == "*" else -1
            of_left = None if dimension is None or right is None else dimension - sense * right
            of_right = None if dimension is None or left is None else sense * (dimension - left)
            self._follow(node.operands[0], of_left)
            self._follow(node.operands[1], of_right)
        elif node.operator in OF_ANGLES and isinstance(node.operands[0], str):
            self.found.setdefault(find_name(node.operands[0], self._names) or "", _RADIANS)
        else:
            inner = dimension if node.operator in ("+", "-") else 0 if node.operator.startswith("a") else None
            for operand in node.operands:
                self._follow(operand, inner)
