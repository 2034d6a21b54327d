"""The Word file's pages. A frame and its title block are lines and text boxes in the page's header."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from planmaker.drawing.canvas.marks import WIDTHS_MM, Line, Mark, Polyline, Text
from planmaker.drawing.layout.paper_template import Cell
from planmaker.geometry import Box
from planmaker.note.writers.note_layout import NoteLayout
from planmaker.note.writers.omml import field_xml, run_xml
from planmaker.note.writers.page_frames import PAGE_NUMBER_MM, form_of
from planmaker.note.writers.typeset import lettered
from planmaker.note.writers.word_package import WordPackage
from planmaker.note.writers.word_styles import LEFT, gap, paragraph, size_xml, spacing, twips
from planmaker.output.pens import POINTS_PER_MM

_FIELDS = {"sheet": "PAGE", "sheets": "NUMPAGES"}
_CAPITAL = 0.8  # the lettering's height, in sizes of the Times that stands in for it
_LINE_PITCH = 1.1  # in sizes of type
_INSET_MM = 0.7  # from a cell's sides to its text
_ANCHOR_MM = 1.0  # the height of the paragraph that the shapes hang from
_LEEWAY_MM = 2.0
"""The text may go this much lower than in the PDF, so that a line which just fits there fits here too."""
_ON_PAGE = "position:absolute;mso-position-horizontal-relative:page;mso-position-vertical-relative:page"


def sections_xml(layout: NoteLayout, package: WordPackage) -> tuple[str, str]:
    """The XML of two sections' properties: the title page's, and the rest's, whose first page has form 2."""
    frames = layout.frames

    def furniture(page: int, kind: str) -> str:
        shapes = "".join(f"<w:r><w:pict>{shape}</w:pict></w:r>" for shape in _shapes(layout, page))
        header = paragraph("Normal", shapes, spacing(line=_ANCHOR_MM, rule="exact"))
        # A tall footer keeps the text off the taller title block of the first page.
        footer = gap(frames.text_area("2").low.imag - PAGE_NUMBER_MM if page == 2 else _ANCHOR_MM)
        if page > 1 and not frames.framed:
            footer = paragraph("footer", field_xml("PAGE", run_xml(str(page))))
        return "".join(
            f'<w:{part}Reference w:type="{kind}" r:id="{package.add_part(part, content)}"/>'
            for part, content in (("header", header), ("footer", footer))
        )

    def section(parts: str, area: Box, ending: str = "") -> str:
        low, rest = area.low, frames.size - area.high
        margins = {"top": rest.imag, "right": rest.real, "bottom": low.imag - _LEEWAY_MM, "left": low.real}
        margins |= {"header": _ANCHOR_MM, "footer": min(PAGE_NUMBER_MM, low.imag / 2), "gutter": 0}
        sides = " ".join(f'w:{side}="{twips(mm)}"' for side, mm in margins.items())
        size = f'<w:pgSz w:w="{twips(frames.size.real)}" w:h="{twips(frames.size.imag)}"/>'
        return f"<w:sectPr>{parts}{size}<w:pgMar {sides}/>{ending}</w:sectPr>"

    return (
        section(furniture(1, "default"), frames.text_area("none")),
        section(furniture(2, "first") + furniture(3, "default"), frames.text_area("2a"), "<w:titlePg/>"),
    )


def _shapes(layout: NoteLayout, page: int) -> Iterator[str]:
    """A page's frame and title block as VML lines and text boxes."""
    frames = layout.frames
    marks, top = frames.marks(page, len(layout.pages)), frames.size.imag

    def place(point: complex) -> tuple[str, str]:
        return f"{point.real * POINTS_PER_MM:.2f}pt", f"{(top - point.imag) * POINTS_PER_MM:.2f}pt"

    for index, line in enumerate(_lines(marks)):
        ends = sorted((line.start, line.end), key=lambda at: (at.real, -at.imag))  # Left, or else top, first.
        start, end = (",".join(place(point)) for point in ends)
        yield (
            f'<v:line id="line{page}_{index}" style="{_ON_PAGE};z-index:-1" from="{start}" to="{end}" '
            f'strokeweight="{WIDTHS_MM[line.pen] * POINTS_PER_MM:.2f}pt"><v:stroke endcap="square"/></v:line>'
        )
    for index, (box, cell) in enumerate(frames.cells(form_of(page))):
        texts = [mark for mark in marks if isinstance(mark, Text) and box.holds(mark.at)]
        left, upper = place(box.corners[3])
        size = f"width:{box.width * POINTS_PER_MM:.2f}pt;height:{box.height * POINTS_PER_MM:.2f}pt"
        yield (
            f'<v:rect id="cell{page}_{index}" style="{_ON_PAGE};margin-left:{left};margin-top:{upper};{size};'
            'z-index:-1" filled="f" stroked="f"><v:textbox inset="0,0,0,0">'
            f"<w:txbxContent>{_cell(box, cell, texts)}</w:txbxContent></v:textbox></v:rect>"
        )


def _lines(marks: Sequence[Mark]) -> Iterator[Line]:
    """Yields the straight lines among some marks, and each side of their polylines, taken as closed."""
    for mark in marks:
        if isinstance(mark, Line):
            yield mark
        elif isinstance(mark, Polyline):
            yield from (Line(*ends, mark.pen) for ends in pairwise((*mark.points, mark.points[0])))


def _cell(box: Box, cell: Cell, texts: Sequence[Text]) -> str:
    """The XML of a title block's cell, with the PDF's lines. An empty one gets a blank line to type in."""
    lines = [(text.text, text.height / _CAPITAL) for text in texts] or [("", cell.height / _CAPITAL)]
    before = max(0.0, box.height - _LINE_PITCH * sum(size for _, size in lines)) / 2
    paragraphs: list[str] = []
    for words, size in lines:
        natural = lettered(words, size, "italic").width if words else 0.0
        room = box.width - 2 * _INSET_MM
        letters = (f'<w:w w:val="{int(100 * room / natural)}"/>' if natural > room else "") + size_xml(size)
        content = run_xml(words, letters)
        if cell.source == "field" and cell.content in _FIELDS:
            content = field_xml(_FIELDS[cell.content], content, letters)
        placing = spacing(0.0 if paragraphs else before, 0.0, _LINE_PITCH * size, "exact")
        placing += f'<w:ind w:left="{twips(_INSET_MM)}"/>{LEFT}' if cell.left else ""
        paragraphs.append(paragraph("Title Block", content, f"{placing}<w:rPr>{letters}</w:rPr>"))
    return "".join(paragraphs)
