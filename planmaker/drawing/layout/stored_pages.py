"""Holds the finished sheets of a long set compressed, since hundreds of them would not fit in memory."""

import pickle
import zlib
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar, overload

from planmaker.drawing.canvas.figure import NOTHING
from planmaker.drawing.layout.panel_layout import UNPACKED_SHEETS, Placed
from planmaker.drawing.layout.panels import Panel, constant

T = TypeVar("T")


class OnDemand(Sequence[T]):
    """A sequence whose items are made each time that they are asked for."""

    def __init__(self, length: int, make: Callable[[int], T]) -> None:
        self._indices, self._make = range(length), make

    def __len__(self) -> int:
        return len(self._indices)

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        if isinstance(index, slice):
            return [self._make(each) for each in self._indices[index]]
        return self._make(self._indices[index])


def stored(pages: Iterable[Sequence[Placed]]) -> tuple[list[Sequence[Placed]], Sequence[Sequence[Placed]]]:
    """The pages twice: to look up what is where, in which late ones have no marks; and whole."""
    index: list[Sequence[Placed]] = []
    packed: dict[int, bytes] = {}
    for number, page in enumerate(pages):
        if number >= UNPACKED_SHEETS:
            packed[number] = zlib.compress(pickle.dumps([each.figure for each in page]))
            page = [replace(each, panel=_emptied(each.panel), figure=NOTHING, body=NOTHING) for each in page]
        index.append(page)

    def whole(number: int) -> Sequence[Placed]:
        if number not in packed:
            return index[number]
        figures = pickle.loads(zlib.decompress(packed[number]))
        return [replace(each, figure=figure) for each, figure in zip(index[number], figures, strict=True)]

    return index, OnDemand(len(index), whole)


def _emptied(panel: Panel) -> Panel:
    """A panel without the means of drawing it, which hold its tables and writing."""
    return Panel(
        panel.subject,
        panel.title,
        constant(NOTHING),
        panel.rule,
        tie=panel.tie,
        topic=panel.topic,
        writing=panel.writing,
    )
