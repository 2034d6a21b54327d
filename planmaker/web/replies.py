"""Figures, phrases and faults as the page receives them. Places on a figure are SVG's: mm, with y down."""

from collections.abc import Iterable
from typing import Any

from planmaker.drawing.canvas.marks import Mark, Sheet
from planmaker.drawing.canvas.style import Style
from planmaker.geometry import Box
from planmaker.output.svg import svg_elements
from planmaker.plans.symbols import Symbol
from planmaker.web.form_wording import in_form_words
from planmaker.wording import Fault, Language, Message, Phrase, Refusal, Span, number, phrase

Json = dict[str, Any]

_ROUND_OFF = 1e-9
_OF_WHOLE_MECHANISM = (
    "motion.", "synthesis.", "placing.no_whole_turn", "placing.hints_change", "dynamics.no_full_turn",
)  # fmt: skip
"""How the keys begin of the messages that are about the whole mechanism, and not one of its values."""


def refusal(key: str, /, **arguments: object) -> Refusal:
    """A refusal in the words of wording/web.toml."""
    return Refusal(Fault(Message(f"web.{key}", **arguments)))


def spans(*parts: str | Span | Phrase) -> list[list[str | bool]]:
    """A phrase as the page draws it: for each piece its text, lower index, upper index and bar."""
    return [[span.text, span.sub, span.sup, span.bar] for span in phrase(*parts)]


def spot(point: complex) -> list[float]:
    """A point of a drawing as SVG's x and y."""
    return [round(point.real, 3), round(-point.imag, 3)]


def picture(marks: Iterable[Mark], view: Box) -> Json:
    """Marks, and the part of the plane to show: left, top, width, height."""
    return {"svg": svg_elements(marks), "view": [*spot(view.corners[3]), view.width, view.height]}


def sheet_picture(sheet: Sheet) -> Json:
    """A whole sheet as a picture."""
    return picture(sheet.marks, Box(0, complex(sheet.width, sheet.height)))


def faults(found: Iterable[Fault], language: Language) -> list[Json]:
    """Faults as JSON. One from another file names that file, and has no line in the page's text.

    `text` is in the forms' words and `file_text` in the file's. A fault of the `whole` mechanism, such as
    a group that does not close, is no more about its `place` than about any other dimension.
    """
    return [
        {
            "text": (each if each.file else in_form_words(each.message, each.place, language)).text(language),
            "file_text": (each if each.file else each.message).text(language),
            "line": None if each.file else each.line,
            "place": each.place,
            "whole": each.message.key.startswith(_OF_WHOLE_MECHANISM),
        }
        for each in found
    ]


def readings(style: Style, values: Iterable[tuple[Symbol, complex | float]]) -> Json:
    """The tooltip of each quantity, keyed by the name that tags its marks in a figure."""
    return {symbol.name: spans(_reading(style, symbol, value)) for symbol, value in values}


def _reading(style: Style, symbol: Symbol, value: complex | float) -> Phrase:
    """A quantity as `symbol = magnitude unit`, with an arrow for the sense of one that turns."""
    size = abs(value) if abs(value) > _ROUND_OFF else 0.0
    sense = "" if not size or not symbol.turns else " ↺" if value.real > 0 else " ↻"
    unit = symbol.unit.phrase(style.language)
    return phrase(style.speller.symbol(symbol), f" = {number(size, style.language)} ", unit, sense)
