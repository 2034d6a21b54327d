"""Reads templates/paper.toml, with the user's own template laid over it, and checks every value."""

import tomllib
from collections.abc import Sequence
from dataclasses import fields
from functools import cache
from typing import Any

from planmaker.drawing.canvas.marks import Line, Pen
from planmaker.frozen import frozen
from planmaker.geometry import Box
from planmaker.model import SheetOptions
from planmaker.reading import limits
from planmaker.reading.syntax.text_files import read_bytes
from planmaker.resources import template
from planmaker.wording import Fault, Message, Refusal

_SHEET_TEXTS = [each.name for each in fields(SheetOptions) if each.default == ""]
FIELDS = ("title", *_SHEET_TEXTS, "sheet", "sheets", "scale")
_LONGEST_LIST = 500
_LONGEST_MM = 5000
_LEAST_CELL_MM = 3
_SOURCES = ("field", "caption", "text")
_PENS: dict[str, Pen] = {"thick": "main", "thin": "thin"}


@frozen
class Cell:
    box: Box
    source: str
    """`field`, `caption` or `text`: how to read `content`."""
    content: str
    height: float
    left: bool
    turned: bool


@frozen
class RuledBox:
    """A ruled box, from its own lower left corner."""

    size: complex
    lines: tuple[Line, ...]
    cells: tuple[Cell, ...]


@frozen
class Template:
    formats: dict[str, complex]
    low_margin: complex
    high_margin: complex
    check_line: complex
    corner: RuledBox
    forms: dict[str, RuledBox]


def paper_template(path: str | None) -> Template:
    """The formats, frame and title blocks of a user's template file; with None, the standard ones."""
    return _TemplateReader(path).read(_contents(path)) if path else _standard()


@cache
def _standard() -> Template:
    return _TemplateReader("").read({})


def _contents(path: str) -> dict[str, Any]:
    """The tables of a template's TOML file."""
    from planmaker.reading.syntax.toml_tree import tidy  # Slow to import, and few files have a template.

    return tomllib.loads(tidy(read_bytes(path, limits.TEXT_BYTES), path))


class _TemplateReader:
    """Notes each fault and goes on with a harmless value, so that all are reported at once."""

    def __init__(self, file: str) -> None:
        self.file = file
        self.faults: list[Fault] = []

    def read(self, own: dict[str, Any]) -> Template:
        """The standard template with the user's `own` keys in place; or a refusal with all the faults."""
        standard = template("paper")
        self.table(own, "", list(standard))
        formats, frame, check, forms = (
            standard[key] | self.table(own.get(key, {}), key, list(standard[key]))
            for key in ("formats", "frame", "check_line", "form")
        )
        margins = {side: self.number(value, f"frame.{side}", 0, 100) for side, value in frame.items()}
        result = Template(
            {name: self.point(size, f"formats.{name}", 100) for name, size in formats.items()},
            complex(margins["left"], margins["bottom"]),
            complex(margins["right"], margins["top"]),
            self.point(check["at"], "check_line.at", 0),
            self.form(own.get("corner", standard["corner"]), "corner"),
            {name: self.form(form, f"form.{name}") for name, form in forms.items()},
        )
        if self.faults:
            raise Refusal(*self.faults)
        return result

    def form(self, value: object, place: str) -> RuledBox:
        """The ruled box, with its lines and cells, that a table of the template states."""
        table = self.table(value, place, ["size", *_PENS, "cells"])
        count = len(self.faults)
        size = self.point(table.get("size"), f"{place}.size", 0)
        bounds = Box(0, size if len(self.faults) == count else complex(2 * _LONGEST_MM, 2 * _LONGEST_MM))
        lines = []
        for key, pen in _PENS.items():
            for where, item in self.items(table.get(key, []), f"{place}.{key}"):
                x1, y1, x2, y2 = self.numbers(item, where, "[x1, y1, x2, y2]", 0)
                lines.append(Line(complex(x1, y1), complex(x2, y2), pen))
                self.within(complex(max(x1, x2), max(y1, y2)), bounds, where)
        cells = [
            self.cell(item, where, bounds)
            for where, item in self.items(table.get("cells", []), f"{place}.cells")
        ]
        return RuledBox(size, tuple(lines), tuple(cells))

    def cell(self, value: object, place: str, bounds: Box) -> Cell:
        """The cell that a table of the template states. It must lie within `bounds`."""
        table = self.table(value, place, ["box", *_SOURCES, "height", "align", "turned"])
        count = len(self.faults)
        x, y, width, height = self.numbers(table.get("box"), f"{place}.box", "[x, y, width, height]", 0)
        if len(self.faults) == count and min(width, height) < _LEAST_CELL_MM:
            self.fault("small_cell", place, least=_LEAST_CELL_MM)
        box = Box(complex(x, y), complex(x + width, y + height))
        self.within(box.high, bounds, place)
        source, *others = [key for key in _SOURCES if key in table] or ["text"]
        content = table.get(source)
        if others or not isinstance(content, str):
            self.fault("content", place)
        elif source != "text":
            captions = [key[8:] for key in template("wording/paper") if key.startswith("caption_")]
            self.choice(content, f"{place}.{source}", FIELDS if source == "field" else captions)
        return Cell(
            box,
            source,
            str(content),
            self.number(table.get("height", 2.5), f"{place}.height", 1, 40),
            self.choice(table.get("align", "centre"), f"{place}.align", ["left", "centre", "center"])
            == "left",
            self.choice(table.get("turned", False), f"{place}.turned", [True, False]) is True,
        )

    def table(self, value: object, place: str, known: list[str]) -> dict[str, Any]:
        """A table's `known` keys with their values. Any other key, or no table, is a fault."""
        if not isinstance(value, dict):
            self.fault("table", place, known=known)
            return {}
        for key in value:
            if key not in known:
                self.fault("key", f"{place}.{key}".lstrip("."), known=known)
        return {key: item for key, item in value.items() if key in known}

    def items(self, value: object, place: str) -> list[tuple[str, object]]:
        """A list's items, each after the name of its place; none, with a fault, if it is no short list."""
        if isinstance(value, list) and len(value) <= _LONGEST_LIST:
            return [(f"{place}[{number}]", item) for number, item in enumerate(value, 1)]
        self.fault("list", place, limit=_LONGEST_LIST)
        return []

    def number(self, value: Any, place: str, low: int, high: int) -> float:
        """The value, if it is a number within the bounds; else `low`, with a fault."""
        if _is_between(value, low, high):
            return float(value)
        self.fault("number", place, low=low, high=high)
        return low

    def numbers(self, value: object, place: str, shape: str, low: int) -> list[float]:
        """A list of numbers as long as `shape`, such as `[x, y]`; else `low` for each, with a fault."""
        count = shape.count(",") + 1
        if (
            isinstance(value, list)
            and len(value) == count
            and all(_is_between(item, low, _LONGEST_MM) for item in value)
        ):
            return [float(item) for item in value]
        self.fault("numbers", place, shape=shape, low=low, high=_LONGEST_MM)
        return [low] * count

    def point(self, value: object, place: str, low: int) -> complex:
        """The point that a list `[x, y]` states."""
        x, y = self.numbers(value, place, "[x, y]", low)
        return complex(x, y)

    def choice(self, value: object, place: str, known: Sequence[object]) -> object:
        """The value as it is. A fault is noted if it is not one of the `known`."""
        if value not in known:
            self.fault("choice", place, known=[str(item).lower() for item in known])
        return value

    def within(self, point: complex, bounds: Box, place: str) -> None:
        """Notes a fault if a point is outside `bounds`."""
        if not bounds.grown(1e-6).holds(point):
            self.fault("outside", place, width=bounds.width, height=bounds.height)

    def fault(self, key: str, place: str, **arguments: object) -> None:
        """Notes a fault at a place in the template, by the key of its wording."""
        self.faults.append(
            Fault(Message(f"paper.template_{key}", place=place, **arguments), self.file, place=place)
        )


def _is_between(value: Any, low: float, high: float) -> bool:
    return type(value) in (int, float) and low <= value <= high
