"""The note's A4 pages: their frames and title blocks, if they have any, and where the text stands."""

from typing import Literal

from planmaker.drawing.canvas.marks import Mark
from planmaker.drawing.layout.paper import Paper, TitleBlock
from planmaker.drawing.layout.paper_template import Cell, paper_template
from planmaker.drawing.text.lettering import Lettering
from planmaker.geometry import Box
from planmaker.model import SheetOptions
from planmaker.note.document import FIGURE_OVERHANG_MM, TEXT_WIDTH_MM, Document

Form = Literal["none", "2", "2a"]
"""The title block of the title page, of the first page of the contents, and of every other page."""

_FORMS: tuple[Form, ...] = ("none", "2", "2a")
_ABOVE_MM, _BELOW_MM = 8.0, 6.0  # from the text's lines to the frame, and to the title block
_LEAST_TEXT = complex(TEXT_WIDTH_MM + 2 * FIGURE_OVERHANG_MM, 255)
"""The room that a user's frame must leave: the width and the height of the largest figure."""
_UNFRAMED_TEXT = Box(complex(200 - TEXT_WIDTH_MM, 20), 200 + 277j)
"""On a page with no frame: margins of 20 mm above and below, and 10 on the right."""
PAGE_NUMBER_MM = 10.0  # from the foot of a page with no frame to its number


def form_of(page: int) -> Form:
    """The form of the title block on a page, counted from 1: `none`, then `2`, then `2a`."""
    return _FORMS[min(page, len(_FORMS)) - 1]


class PageFrames:
    """A user's frame that is too small for the text gives way to the standard one."""

    def __init__(self, document: Document, options: SheetOptions) -> None:
        self._document, self._options = document, options
        self._lettering = Lettering(options.font)
        self.framed = options.note_frame
        self._template = options.template if self.framed and _roomy(options.template) else None
        self._papers = {form: Paper("A4", self._template, form) for form in _FORMS}
        self.size = complex(self._papers["none"].width, self._papers["none"].height)

    def text_area(self, form: Form) -> Box:
        """The box that the text may fill on a page with this form of title block."""
        return _text_area(self._papers[form]) if self.framed else _UNFRAMED_TEXT

    def marks(self, page: int, count: int) -> tuple[Mark, ...]:
        """The frame and the filled title block of one of `count` pages."""
        if not self.framed:
            return ()
        cover = self._document.cover
        titles = TitleBlock(
            title=cover.title,
            subtitle=cover.kind,
            designation=cover.designation,
            options=self._options,
            sheet=page,
            sheets=count,
        )
        return self._papers[form_of(page)].marks(self._lettering, self._document.language, titles)

    def cells(self, form: Form) -> list[tuple[Box, Cell]]:
        """The cells of a title block, each with its box on the page."""
        blocks = self._papers[form].taken if self.framed else ()
        return [
            (cell.box.moved(block.low), cell)
            for block in blocks
            for cell in paper_template(self._template).forms[form].cells
        ]


def _roomy(template: str | None) -> bool:
    """Whether a frame leaves room for the text and the largest figure."""
    wide = Paper("A4", template, "none").field.width >= _LEAST_TEXT.real
    return wide and _text_area(Paper("A4", template, "2a")).height >= _LEAST_TEXT.imag


def _text_area(paper: Paper) -> Box:
    """The box for the text on a framed page: centred in the frame, and above the title block."""
    floor = max([paper.field.low.imag, *(box.high.imag for box in paper.taken)])
    left = paper.field.centre.real - TEXT_WIDTH_MM / 2
    return Box(
        complex(left, floor + _BELOW_MM), complex(left + TEXT_WIDTH_MM, paper.field.high.imag - _ABOVE_MM)
    )
