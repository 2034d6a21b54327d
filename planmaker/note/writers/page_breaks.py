"""Distributes the line boxes of one section over pages.

A figure or a table that does not fit where it is mentioned waits while the text flows on, and takes the
first place between two sentences that holds it. It is not left to wait past a heading, or past the mention of
another, unless that would leave much of a page blank. A table never waits past a subsection's heading: it is
cut instead.
"""

from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Literal

from planmaker.frozen import frozen
from planmaker.note.document import Numbered
from planmaker.note.writers.line_boxes import LineBox

Page = list[tuple[float, LineBox]]
"""Each box with the depth of its baseline under the top of the text."""

_SPARE_MM = 6.0
"""Left free under a figure or a table, so that it still fits where Word sets the text a little longer."""
MOST_BLANK = 0.36
"""The share of a page that may be left blank so that a figure or a table stays in its subsection."""
_USUAL_BLANK = 0.25
"""The same, so that it stays near its mention."""


@frozen(eq=False)
class Passage:
    """Boxes that no figure or table may part: a sentence with its formulas, or a figure or table itself."""

    boxes: Sequence[LineBox]
    floats: Numbered | None = None
    """What it is, if it may be passed by text. Those of one kind keep their order."""
    opens: Literal["subsection", "topic"] | None = None
    """A topic is a lower heading, or the sentence that brings in another figure or table."""
    cut: "Passage | None" = None
    """A long table as it is if it may run on over a page's end."""

    @cached_property
    def runs(self) -> list[Sequence[LineBox]]:
        """The boxes in groups that must each stay on one page."""
        ends = {count for count, box in enumerate(self.boxes, 1) if not box.keep}
        return [self.boxes[start:end] for start, end in pairwise(sorted({0, *ends, len(self.boxes)}))]


class Pages:
    """The depths are the text area's height on the first page and on the others.

    Lines of running text stand `closer` than usual by so many mm.
    """

    def __init__(
        self, passages: Iterable[Passage], first_depth: float, depth: float, closer: float = 0.0
    ) -> None:
        self.pages: list[Page] = [[]]
        self.order: list[Passage] = []
        """The passages as they came to stand."""
        self.strays = 0
        """How many figures and tables stand in a later subsection than their own."""
        self._waiting: list[Passage] = []
        self._left, self._depth, self._closer = first_depth, depth, closer
        for passage in passages:
            if passage.floats:
                self._waiting.append(passage)
            else:
                self._make_way_for(passage)
                self._flow(passage)
            self._place_waiting()
        while self._waiting:
            self._cut_waiting_table()
            if self._waiting:
                self._new_page()
                self._place_waiting()

    def _make_way_for(self, passage: Passage) -> None:
        """Places what is waiting, if that had better come before a passage."""
        while self._waiting:
            if passage.opens == "subsection":
                self._cut_waiting_table()
            if not (self._waiting and self._gives_way(passage)):
                break
            self._new_page()
            self._place_waiting()
        if passage.opens == "subsection":
            self.strays += len(self._waiting)

    def _cut_waiting_table(self) -> None:
        """Begins a long table on this page, if too much of it would otherwise stay blank."""
        table = next((each for each in self._waiting if each.floats == "table"), None)
        if table and table.cut and self._left > MOST_BLANK * self._depth and self._holds(table.cut.runs[0]):
            self._waiting.remove(table)
            self._flow(table.cut)
            self._place_waiting()

    def _gives_way(self, passage: Passage) -> bool:
        """Whether this page had better end before a passage, so that what is waiting begins the next."""
        blank = MOST_BLANK if passage.opens == "subsection" else _USUAL_BLANK
        table_waits = any(each.floats == "table" for each in self._waiting)
        if (passage.opens or table_waits) and self._left < blank * self._depth:
            return True
        if self._holds(passage.boxes):
            return False
        counts = accumulate(map(len, passage.runs))
        staying = max((count for count in counts if self._holds(passage.boxes[:count])), default=0)
        overleaf = [*passage.boxes[staying:], *self._waiting[0].runs[0]]
        crowds_out = self._height(overleaf) + _SPARE_MM > self._depth
        return not staying or (crowds_out and self._left < _USUAL_BLANK * self._depth)

    def _place_waiting(self) -> None:
        """Places each waiting figure and table that this page still holds."""
        held_back = set()
        for passage in list(self._waiting):
            fits = not self.pages[-1] or self._holds(passage.runs[0], _SPARE_MM)
            if fits and passage.floats not in held_back:
                self._waiting.remove(passage)
                self._flow(passage)
            else:
                held_back.add(passage.floats)

    def _flow(self, passage: Passage) -> None:
        """Places a passage here, and on further pages if it must."""
        self.order.append(passage)
        for run in passage.runs:
            cramped = not self._holds(run)
            if cramped:
                self._new_page()
            for box in run:
                if cramped and not self._holds([box]):
                    self._new_page()
                for each in (box,) if self.pages[-1] else (*box.overleaf, box):
                    self._put(each)

    def _new_page(self) -> None:
        """Begins a new page, unless this one is still empty."""
        if self.pages[-1]:
            self.pages.append([])
            self._left = self._depth

    def _gap(self, box: LineBox) -> float:
        """The gap in mm between this page's last box and a further one; none at the top of a page."""
        return max(self.pages[-1][-1][1].after, box.before) if self.pages[-1] else 0.0

    def _height(self, boxes: Sequence[LineBox]) -> float:
        """The height in mm of some boxes, with the gaps between them."""
        height = after = 0.0
        for box in boxes:
            height += box.content.height + max(after, box.before) - (self._closer if box.running else 0.0)
            after = box.after
        return height - boxes[0].before

    def _holds(self, boxes: Sequence[LineBox], spare: float = 0.0) -> bool:
        """Whether what is left of this page holds some boxes, with `spare` mm over."""
        return self._gap(boxes[0]) + self._height(boxes) + spare <= self._left

    def _put(self, box: LineBox) -> None:
        """Puts a box at the end of this page, whether or not it fits."""
        page, taken = self.pages[-1], self._gap(box) + self._height([box])
        page.append((filled(page) + taken - box.content.drop, box))
        self._left -= taken


def filled(page: Page) -> float:
    """The depth to which a page is filled."""
    return page[-1][0] + page[-1][1].content.drop if page else 0.0
