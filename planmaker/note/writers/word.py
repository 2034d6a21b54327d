"""The note as a Word document: styles for everything, real tables, fields and equations that can be edited.

It is written as XML in the schema's order: python-docx knows no equations, fields or text boxes.
"""

from collections.abc import Iterator, Mapping, Sequence
from html import escape
from itertools import count, groupby, pairwise

from planmaker.note.document import (
    TEXT_WIDTH_MM,
    TURNED_CAPTION_MM,
    Atom,
    Formula,
    Heading,
    Legend,
    Numbered,
    Paragraph,
    Picture,
    Table,
    Words,
    flat,
    formula_reference,
)
from planmaker.note.writers.front_pages import COVER_MARGIN_MM, SIGNATURE_MM
from planmaker.note.writers.line_boxes import (
    FIGURE_GAPS_MM,
    LEGEND_INDENT_MM,
    NUMBER_MM,
    PITCH,
    SIZE_MM,
    turned_height,
)
from planmaker.note.writers.note_layout import NoteLayout, SetBlock
from planmaker.note.writers.omml import (
    FIELD_END,
    field_start,
    field_xml,
    line_xml,
    restyled,
    run_xml,
    system_xml,
    words_xml,
)
from planmaker.note.writers.table_boxes import CELL_PITCH, TABLE_GAP_MM, Band
from planmaker.note.writers.word_frames import sections_xml
from planmaker.note.writers.word_package import PICTURE_URI, WordPackage
from planmaker.note.writers.word_pictures import MARGIN_MM, figure_pngs
from planmaker.note.writers.word_styles import (
    CENTRE,
    KEEP,
    LEFT,
    TOGETHER,
    gap,
    paragraph,
    size_xml,
    spacing,
    styles_xml,
    twips,
)
from planmaker.plans.solution import Progress
from planmaker.wording import Language

_SEQUENCES: dict[Language, dict[Numbered, str]] = {
    "ru": {"table": "Таблица", "figure": "Рисунок", "formula": "Формула", "source": "Источник"},
    "en": {"table": "Table", "figure": "Figure", "formula": "Equation", "source": "Source"},
}
"""The names under which Word's own Insert Caption counts these things."""
_SETTINGS = (
    '<w:updateFields w:val="true"/><w:compat><w:compatSetting w:name="compatibilityMode" '
    'w:uri="http://schemas.microsoft.com/office/word" w:val="15"/></w:compat>'
    '<m:mathPr><m:mathFont m:val="Cambria Math"/><m:brkBin m:val="repeat"/><m:dispDef/></m:mathPr>'
)
"""Word offers to check the contents' page numbers on opening, and repeats a sign at a line's break."""
_TAB = "<w:r><w:tab/></w:r>"
_FORMULA_COLUMNS = (TEXT_WIDTH_MM - NUMBER_MM, NUMBER_MM)
_EMU_PER_MM = 36000
_CELL_MARGIN_MM = 0.6  # less than the PDF's, so that no cell wraps sooner
_LOWER_MM = 1.5  # Word sets text at the foot of its line, so a formula is lowered to stand midway
_BORDER_MM = 0.18  # what Word adds to the height of a ruled row


def note_docx(layout: NoteLayout, progress: Progress | None = None, pngs: Sequence[bytes] = ()) -> bytes:
    """The contents of the note's Word file. `pngs` are its figures, in order, if they are drawn already."""
    document, package = layout.document, WordPackage()
    pngs = pngs or figure_pngs(document.figures, layout.font)
    package.add_part("styles", styles_xml(document.language))
    package.add_part("settings", _SETTINGS)
    cover_section, text_section = sections_xml(layout, package)
    writer = _Writer(layout, package, dict(zip(map(id, document.figures), pngs, strict=True)))
    body = [*writer.cover(), gap(1.0, cover_section), *writer.contents()]
    for done, part in enumerate(layout.blocks, 1):
        body += writer.block(part)
        if progress:
            progress(done, len(layout.blocks))
    title = f"{document.cover.title}. {document.cover.kind}"
    return package.saved("".join([*body, text_section]), title, document.language)


class _Writer:
    def __init__(self, layout: NoteLayout, package: WordPackage, pngs: Mapping[int, bytes]) -> None:
        """`pngs` has each figure's picture under the figure's identity."""
        self._layout, self._package, self._pngs = layout, package, pngs
        self._anchors = {heading: f"_Toc{n}" for n, heading in enumerate(layout.document.headings, 1)}
        self._identifiers = count(1)
        self._counted: set[Atom] = set()

    def cover(self) -> Iterator[str]:
        """Yields the XML of each paragraph of the title page."""
        start, end, named = map(twips, SIGNATURE_MM)
        stops = (
            f'<w:tab w:val="left" w:pos="{start}"/><w:tab w:val="left" w:leader="underscore" w:pos="{end}"/>'
        )
        stops = f'<w:tabs>{stops}<w:tab w:val="left" w:pos="{named}"/></w:tabs>'
        margin, bottom = twips(COVER_MARGIN_MM), 0.0
        for line in self._layout.cover:
            before, bottom = spacing(max(0.0, line.top - bottom)), line.top + line.content.height
            content = run_xml(line.words, ("<w:b/>" if line.bold else "") + size_xml(line.size))
            placing = f'{before}<w:ind w:left="{margin}" w:right="{margin}"/>'
            if line.signer is not None:
                content += 3 * _TAB + run_xml(line.signer)
                placing = f'{stops}{before}<w:ind w:left="{named}" w:hanging="{named - margin}"/>{LEFT}'
            yield paragraph("Title Page", content, placing)

    def contents(self) -> Iterator[str]:
        """Yields the XML of the table of contents: its heading, and a linked paragraph for each entry."""
        yield paragraph("TOC Heading", run_xml(self._layout.document.contents))
        for index, (heading, anchor) in enumerate(self._anchors.items(), 1):
            page = field_xml(f"PAGEREF {anchor} \\h", run_xml(str(self._layout.heading_pages[heading])))
            content = f'<w:hyperlink w:anchor="{anchor}">{run_xml(heading.title)}{_TAB}{page}</w:hyperlink>'
            opening = field_start('TOC \\o "1-2" \\h \\z') if index == 1 else ""
            closing = FIELD_END if index == len(self._anchors) else ""
            yield paragraph(f"toc {heading.level}", opening + content + closing)

    def block(self, part: SetBlock) -> Iterator[str]:
        """Yields the XML of one block: a heading, paragraph, formula, legend, table or picture."""
        block, keep = part.block, TOGETHER if part.boxes[-1].keep else ""
        match block:
            case Heading():
                content = run_xml(block.title)
                if anchor := self._anchors.get(block):
                    content = self._bookmark(anchor, content)
                centred = "" if block.number else f'<w:ind w:firstLine="0"/>{CENTRE}'
                yield paragraph(f"heading {block.level}", content, centred)
            case Paragraph():
                content = self._words(block.words, "source" if block.words[0].refers == "source" else None)
                yield paragraph("Body Text", content, keep + _pitch(content, part))
            case Formula():
                yield self._formula(block, part)
            case Legend():
                hanging = f'<w:ind w:hanging="{twips(LEGEND_INDENT_MM)}"/>'
                for index, line in enumerate(block.lines):
                    content = self._words(line)
                    placing = keep + _pitch(content, part) + ("" if index else hanging)
                    yield paragraph("Formula Legend", content, placing)
            case Table():
                for band in part.bands:
                    yield from self._band(block, band)
            case Picture(turned=True):
                yield self._turned_picture(block)
            case Picture():
                yield paragraph("Figure", self._picture(block))
                yield paragraph("caption", self._words(block.caption, "figure"))

    def _bookmark(self, name: str, content: str) -> str:
        """Some XML enclosed in a bookmark of this name."""
        number = next(self._identifiers)
        return f'<w:bookmarkStart w:id="{number}" w:name="{name}"/>{content}<w:bookmarkEnd w:id="{number}"/>'

    def _words(self, words: Words, counts: Numbered | None = None) -> str:
        """The XML of words. A number is a SEQ field in the caption that `counts` its kind, else a REF."""
        parts = []
        for refers, group in groupby(words, lambda piece: piece.refers):
            if not refers:
                parts.append(words_xml(tuple(group)))
                continue
            for piece in group:
                name, number = f"_Ref{refers.title()}{piece.span.text}", run_xml(piece.span.text)
                if refers == counts and piece not in self._counted:
                    self._counted.add(piece)
                    sequence = _SEQUENCES[self._layout.document.language][refers]
                    parts.append(self._bookmark(name, field_xml(f"SEQ {sequence} \\* ARABIC", number)))
                else:
                    parts.append(field_xml(f"REF {name} \\h", number))
                counts = None
        return "".join(parts)

    def _formula(self, formula: Formula, part: SetBlock) -> str:
        """The XML of a block of formulas.

        A number stands in a table with no rules: in the equation's line, it would shrink fractions.
        """
        parts = []
        for row, box in zip(part.rows, part.boxes, strict=True):
            kept = KEEP if box.keep else ""
            # Long lines are broken here, because LibreOffice does not break an equation.
            lines = [system_xml(row.lines)] if formula.system else [line_xml(line) for line in row.lines]
            if row.size < SIZE_MM:
                lines = [restyled(line, size_xml(row.size)) for line in lines]
            height = row.box.content.height
            if not formula.number:
                placing = spacing(line=height / len(lines))
                parts += [
                    paragraph("Formula", x, (kept if x is lines[-1] else KEEP) + placing) for x in lines
                ]
                continue
            placing = spacing(line=height / len(lines)) if lines[1:] else spacing(_LOWER_MM)
            placing = f'{kept}{placing}<w:ind w:left="{twips(row.indent)}"/>'
            number = formula_reference(row.number) if row.number else ()
            cells = [
                "".join(paragraph("Formula", line, placing) for line in lines),
                paragraph("Formula Number", self._words(number, "formula"), kept + spacing(_LOWER_MM)),
            ]
            parts.append(_row_xml(cells, _FORMULA_COLUMNS, height))
        return _table_xml(parts, _FORMULA_COLUMNS, 0.0) if formula.number else "".join(parts)

    def _picture(self, picture: Picture) -> str:
        """Adds a figure to the package as a PNG, and returns the XML that shows it at its true size."""
        box, number = picture.figure.box.grown(MARGIN_MM), next(self._identifiers)
        image = self._package.add_png(self._pngs[id(picture.figure)])
        size = f'cx="{round(box.width * _EMU_PER_MM)}" cy="{round(box.height * _EMU_PER_MM)}"'
        names = f'id="{number}" name="Picture {number}"'
        return (
            f'<w:r><w:drawing><wp:inline distT="0" distB="0" distL="0" distR="0"><wp:extent {size}/>'
            f'<wp:docPr {names} descr="{escape(flat(picture.caption))}"/>'
            f'<a:graphic><a:graphicData uri="{PICTURE_URI}"><pic:pic>'
            f"<pic:nvPicPr><pic:cNvPr {names}/><pic:cNvPicPr/></pic:nvPicPr>"
            f'<pic:blipFill><a:blip r:embed="{image}"/><a:stretch><a:fillRect/></a:stretch></pic:blipFill>'
            f'<pic:spPr><a:xfrm><a:off x="0" y="0"/><a:ext {size}/></a:xfrm><a:prstGeom prst="rect"/>'
            "</pic:spPr></pic:pic></a:graphicData></a:graphic></wp:inline></w:drawing></w:r>"
        )

    def _turned_picture(self, picture: Picture) -> str:
        """The XML of a turned figure and its caption, as a table's row: Word turns text only in a cell."""
        widths = (picture.figure.box.width + 2 * MARGIN_MM, TURNED_CAPTION_MM)
        cells = [
            paragraph("Figure", self._picture(picture), spacing() + '<w:ind w:left="0" w:right="0"/>'),
            paragraph("caption", self._words(picture.caption, "figure"), spacing()),
        ]
        before, middle, last = _row_xml(cells, widths, turned_height(picture)).rpartition("<w:vAlign")
        row = f'{before}<w:textDirection w:val="btLr"/>{middle}{last}'
        return gap(FIGURE_GAPS_MM[0]) + _table_xml([row], widths, 0.0) + gap(FIGURE_GAPS_MM[2])

    def _band(self, table: Table, band: Band) -> Iterator[str]:
        """Yields the XML of a table's band. Where the PDF cuts it, it is cut too, and its head repeated."""
        boxes = band.boxes[-len(band.rows) :]
        cuts = [index for index, box in enumerate(boxes) if id(box) in self._layout.continued]
        size, pitch = size_xml(band.size), spacing(line=CELL_PITCH * band.size, rule="exact")
        for start, end in pairwise([1, *cuts, len(boxes)]):
            caption = band.caption if start == 1 else table.continued
            yield paragraph("Table Caption", self._words(caption, "table"))
            rows = []
            for index in (0, *range(start, end)):
                # A later part stays whole, and so goes overleaf by itself.
                keep = KEEP if index < end - 1 and (start > 1 or boxes[index].keep) else ""
                cells = []
                for column, cell in enumerate(band.rows[index]):
                    left = LEFT if column in table.prose and index else ""
                    placing = f"{keep}{pitch}{left}<w:rPr>{size}</w:rPr>"
                    cells.append(paragraph("Table Text", restyled(self._words(cell), size), placing))
                height = boxes[index].content.height - _BORDER_MM
                rows.append(_row_xml(cells, band.widths, height, head=not index))
            yield _table_xml(rows, band.widths, _CELL_MARGIN_MM, '<w:tblStyle w:val="TableGrid"/>')
        yield gap(TABLE_GAP_MM)


def _pitch(content: str, part: SetBlock) -> str:
    """The XML of a paragraph's line spacing; empty where its style's will do.

    Exact only where an equation would push the lines apart, since that would also cut a pasted picture.
    """
    line = PITCH * SIZE_MM - part.closer
    if "<m:oMath>" in content:
        return spacing(line=line, rule="exact")
    return spacing(line=line) if part.closer else ""


def _row_xml(cells: Sequence[str], widths: Sequence[float], height: float, head: bool = False) -> str:
    """The XML of a table's row that no page break may cut. A `head` is repeated on each page."""
    properties = f'<w:cantSplit/><w:trHeight w:val="{twips(height)}"/>' + ("<w:tblHeader/>" if head else "")
    content = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{twips(width)}" w:type="dxa"/><w:vAlign w:val="center"/></w:tcPr>'
        f"{cell}</w:tc>"
        for cell, width in zip(cells, widths, strict=True)
    )
    return f"<w:tr><w:trPr>{properties}</w:trPr>{content}</w:tr>"


def _table_xml(rows: Sequence[str], widths: Sequence[float], margin: float, style: str = "") -> str:
    """The XML of a centred table with fixed columns, from its rows' XML."""
    margins = "".join(f'<w:{side} w:w="{twips(margin)}" w:type="dxa"/>' for side in ("left", "right"))
    properties = (
        f'{style}<w:tblW w:w="{sum(map(twips, widths))}" w:type="dxa"/>{CENTRE}'
        f'<w:tblLayout w:type="fixed"/><w:tblCellMar>{margins}</w:tblCellMar>'
    )
    grid = "".join(f'<w:gridCol w:w="{twips(width)}"/>' for width in widths)
    return f"<w:tbl><w:tblPr>{properties}</w:tblPr><w:tblGrid>{grid}</w:tblGrid>{''.join(rows)}</w:tbl>"
