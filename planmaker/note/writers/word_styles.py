"""The Word file's styles, and paragraphs in them. Their sizes and gaps are the PDF's."""

from planmaker.note.document import FIGURE_OVERHANG_MM, TEXT_WIDTH_MM
from planmaker.note.writers.front_pages import CONTENTS_INDENT_MM, CONTENTS_PITCH
from planmaker.note.writers.line_boxes import (
    FIGURE_GAPS_MM,
    HEADINGS,
    INDENT_MM,
    LEGEND_INDENT_MM,
    PITCH,
    SIZE_MM,
)
from planmaker.note.writers.table_boxes import CAPTION_GAPS_MM
from planmaker.output.pens import POINTS_PER_MM
from planmaker.wording import Language

CENTRE = '<w:jc w:val="center"/>'
LEFT = '<w:jc w:val="left"/>'
KEEP = "<w:keepNext/>"
TOGETHER = f"{KEEP}<w:keepLines/>"
_NEW_PAGE = "<w:pageBreakBefore/>"


def twips(mm: float) -> int:
    """A length in Word's unit, a twentieth of a point."""
    return round(20 * POINTS_PER_MM * mm)


def size_xml(mm: float) -> str:
    """The XML that sets a size of type, given in mm."""
    halves = round(2 * POINTS_PER_MM * mm)
    return f'<w:sz w:val="{halves}"/><w:szCs w:val="{halves}"/>'


def spacing(before: float = 0.0, after: float = 0.0, line: float = 0.0, rule: str = "atLeast") -> str:
    """The XML of a paragraph's gaps and line height, given in mm. Lines are single if no height is given."""
    pitch = f'w:line="{twips(line)}" w:lineRule="{rule}"' if line else 'w:line="240" w:lineRule="auto"'
    return f'<w:spacing w:before="{twips(before)}" w:after="{twips(after)}" {pitch}/>'


def paragraph(style: str, content: str, properties: str = "") -> str:
    """The XML of a paragraph in a named style."""
    return f'<w:p><w:pPr><w:pStyle w:val="{_identifier(style)}"/>{properties}</w:pPr>{content}</w:p>'


def gap(mm: float, properties: str = "") -> str:
    """The XML of an empty paragraph of a given height."""
    return paragraph("Normal", "", spacing(line=mm, rule="exact") + properties)


def _identifier(style: str) -> str:
    """A style's id in Word, from its name: `BodyText` for `Body Text`."""
    return style.title().replace(" ", "")


def _heading(level: int, placing: str, outline: bool = True) -> tuple[str, str]:
    """The XML of a heading style's properties: those of the paragraph, and those of its letters."""
    size, before, after = HEADINGS[level]
    flow = TOGETHER + (_NEW_PAGE if level == 1 and outline else "") + spacing(before, after, PITCH * size)
    listed = f'<w:outlineLvl w:val="{level - 1}"/>' if outline else ""
    return flow + placing + listed, "<w:b/>" + size_xml(size)


def _contents(level: int) -> tuple[str, str]:
    """The XML of a contents style's properties: those of the paragraph, and none for its letters."""
    leader = f'<w:tabs><w:tab w:val="right" w:leader="dot" w:pos="{twips(TEXT_WIDTH_MM)}"/></w:tabs>'
    lines = spacing(line=CONTENTS_PITCH * SIZE_MM)
    return f'{leader}{lines}<w:ind w:left="{twips(CONTENTS_INDENT_MM * (level - 1))}"/>', ""


_LINES = spacing(line=PITCH * SIZE_MM)
"""One and a half lines. As a multiple, it would also multiply the height of an equation in the text."""
_INDENT = f'<w:ind w:firstLine="{twips(INDENT_MM)}"/>'
_OVERHANG = f'<w:ind w:left="{-twips(FIGURE_OVERHANG_MM)}" w:right="{-twips(FIGURE_OVERHANG_MM)}"/>'
_STYLES: dict[str, tuple[str, str]] = {
    "Normal": ("<w:widowControl/>", ""),
    "Body Text": (f'{_LINES}{_INDENT}<w:jc w:val="both"/>', ""),
    **{f"heading {level}": _heading(level, _INDENT) for level in HEADINGS},
    "TOC Heading": _heading(1, CENTRE, outline=False),
    "toc 1": _contents(1),
    "toc 2": _contents(2),
    "Title Page": (CENTRE, ""),
    "Formula": (_LINES + CENTRE, ""),
    "Formula Number": ('<w:jc w:val="right"/>', ""),
    "Formula Legend": (f'{_LINES}<w:ind w:left="{twips(LEGEND_INDENT_MM)}"/>', ""),
    "Figure": (KEEP + spacing(FIGURE_GAPS_MM[0]) + _OVERHANG + CENTRE, ""),
    "caption": ("<w:keepLines/>" + spacing(*FIGURE_GAPS_MM[1:]) + CENTRE, ""),
    "Table Caption": (TOGETHER + spacing(*CAPTION_GAPS_MM), ""),
    "Table Text": (CENTRE, size_xml(12 / POINTS_PER_MM)),
    "Title Block": (CENTRE, "<w:i/>" + size_xml(10 / POINTS_PER_MM)),
    "footer": (CENTRE, ""),
}
"""By name, the properties of the paragraph and of its letters. Word knows its own styles by these names."""


def styles_xml(language: Language) -> str:
    """The XML of the defaults and of all the styles, for the Word file's styles part."""
    faces = " ".join(f'w:{script}="Times New Roman"' for script in ("ascii", "hAnsi", "eastAsia", "cs"))
    locale = "ru-RU" if language == "ru" else "en-GB"
    usual = f'<w:rPr><w:rFonts {faces}/>{size_xml(SIZE_MM)}<w:lang w:val="{locale}"/></w:rPr>'
    parts = [f"<w:docDefaults><w:rPrDefault>{usual}</w:rPrDefault></w:docDefaults>"]
    for name, (block, letters) in _STYLES.items():
        default, base = (' w:default="1"', "") if name == "Normal" else ("", '<w:basedOn w:val="Normal"/>')
        following = '<w:next w:val="BodyText"/>' if name.startswith(("heading", "caption")) else ""
        parts.append(
            f'<w:style w:type="paragraph"{default} w:styleId="{_identifier(name)}"><w:name w:val="{name}"/>'
            f"{base}{following}<w:qFormat/><w:pPr>{block}</w:pPr><w:rPr>{letters}</w:rPr></w:style>"
        )
    sides = ("top", "left", "bottom", "right", "insideH", "insideV")
    borders = "".join(f'<w:{side} w:val="single" w:sz="4" w:space="0" w:color="auto"/>' for side in sides)
    parts.append(
        '<w:style w:type="table" w:styleId="TableGrid"><w:name w:val="Table Grid"/>'
        f"<w:tblPr><w:tblBorders>{borders}</w:tblBorders></w:tblPr></w:style>"
    )
    return "".join(parts)
