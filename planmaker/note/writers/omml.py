"""Words and formulas as Word's XML. Equations are OMML, which Word's own editor opens."""

import re
from collections.abc import Sequence
from functools import lru_cache
from html import escape

from planmaker.note.document import Atom, Fraction, Marked, Math, Words, runs, slanted, spaced
from planmaker.note.radicals import Radical, with_radicals
from planmaker.wording import index_parts

FIELD_END = '<w:r><w:fldChar w:fldCharType="end"/></w:r>'
_SIZE_PLACE = re.compile("(?:<w:vertAlign [^>]*>)?</w:rPr>")
_GREEK = frozenset("δεμπρτφψω")
_MATH_FONT = '<w:rPr><w:rFonts w:ascii="Cambria Math" w:hAnsi="Cambria Math"/></w:rPr>'


def words_xml(words: Words) -> str:
    """Running text as Word's runs. Only a symbol with a bar or with two indices becomes an equation."""
    return "".join(map(_in_text, words))


@lru_cache(maxsize=4096)
def _in_text(piece: Atom) -> str:
    """Word's XML for an atom of running text: plain runs, or an equation if it has a bar or two indices."""
    span, (before, after) = piece.span, spaced(piece)
    if span.bar or (span.sub and span.sup) or any(own for _, own in index_parts(span.sub)):
        return f"<m:oMath>{_atom(piece)}</m:oMath>"
    parts = [run_xml(before + run + after, "<w:i/>" if italic else "") for run, italic in runs(piece)]
    for index, level in ((span.sub, "subscript"), (span.sup, "superscript")):
        raised = f'<w:vertAlign w:val="{level}"/>'
        parts += [run_xml(run, f"<w:i/>{raised}" if italic else raised) for run, italic in slanted(index)]
    return "".join(parts)


def run_xml(characters: str, properties: str = "") -> str:
    """Word's XML for a run of text with these properties."""
    return f'<w:r><w:rPr>{properties}</w:rPr><w:t xml:space="preserve">{escape(characters)}</w:t></w:r>'


def restyled(xml: str, size: str) -> str:
    """The XML of text or an equation, with the properties of a `size` put in their place in each run."""
    return _SIZE_PLACE.sub(size + r"\g<0>", xml)


def field_start(code: str, properties: str = "") -> str:
    """Word's XML that opens a field with this code. Its result and `FIELD_END` must follow."""
    instruction = f'<w:instrText xml:space="preserve"> {code} </w:instrText>'
    pieces = ('<w:fldChar w:fldCharType="begin"/>', instruction, '<w:fldChar w:fldCharType="separate"/>')
    return "".join(f"<w:r><w:rPr>{properties}</w:rPr>{piece}</w:r>" for piece in pieces)


def field_xml(code: str, result: str, properties: str = "") -> str:
    """Word's XML for a field, with its result already in it."""
    return field_start(code, properties) + result + FIELD_END


def line_xml(math: Math) -> str:
    """Word's XML for one line of a formula, as a displayed equation."""
    return _displayed(_math(math))


def system_xml(lines: Sequence[Math]) -> str:
    """Word's XML for a displayed system of equations under one brace."""
    rows = "".join(f"<m:e>{_math(row)}</m:e>" for row in lines)
    brace = '<m:dPr><m:begChr m:val="{"/><m:endChr m:val=""/></m:dPr>'
    return _displayed(f"<m:d>{brace}<m:e><m:eqArr>{rows}</m:eqArr></m:e></m:d>")


def _displayed(xml: str) -> str:
    """OMML wrapped as an equation on a line of its own."""
    return f"<m:oMathPara><m:oMath>{xml}</m:oMath></m:oMathPara>"


def _math(math: Math) -> str:
    """A formula's pieces as OMML."""
    parts, pieces = [], with_radicals(math)
    for index, piece in enumerate(pieces):
        match piece:
            case Radical():
                no_degree = '<m:radPr><m:degHide m:val="1"/></m:radPr><m:deg/>'
                parts.append(f"<m:rad>{no_degree}<m:e>{_math(piece.under)}</m:e></m:rad>")
            case Fraction():
                top, bottom = _math(piece.top), _math(piece.bottom)
                parts.append(f"<m:f><m:num>{top}</m:num><m:den>{bottom}</m:den></m:f>")
            case Marked():
                parts.append(_marked(piece))
            case Atom("operator", span) if 0 < index < len(pieces) - 1:
                parts.append(_run(span.text, literal=False))
            case Atom():
                parts.append(_atom(piece))
    return "".join(parts)


def _marked(piece: Marked) -> str:
    """The OMML of a term of a vector equation, with its underlines and its direction beneath."""
    term = _atom(piece.name)
    for _ in range(piece.underlines):
        term = f'<m:bar><m:barPr><m:pos m:val="bot"/></m:barPr><m:e>{term}</m:e></m:bar>'
    if not piece.beneath:
        return term
    # Without these invisible brackets LibreOffice underlines the direction too.
    term = f'<m:d><m:dPr><m:begChr m:val=""/><m:endChr m:val=""/></m:dPr><m:e>{term}</m:e></m:d>'
    return f"<m:limLow><m:e>{term}</m:e><m:lim>{_math(piece.beneath)}</m:lim></m:limLow>"


def _run(characters: str, literal: bool) -> str:
    """The OMML of a run of characters. A `literal` one is upright, unspaced, and may be a lone bracket."""
    style = "<m:rPr><m:nor/></m:rPr><w:rPr></w:rPr>" if literal else _MATH_FONT
    if literal and characters in _GREEK:
        # As literal text, LibreOffice would push it to the left of a fraction.
        style = f'<m:rPr><m:sty m:val="p"/></m:rPr>{_MATH_FONT}'
    return f'<m:r>{style}<m:t xml:space="preserve">{escape(characters)}</m:t></m:r>'


def _letters(parts: list[tuple[str, bool]]) -> str:
    """Runs of italic and upright characters as OMML."""
    return "".join(
        "".join(_run(letter, literal=False) for letter in run) if italic else _run(run, literal=True)
        for run, italic in parts
    )


def _index(index: str) -> str:
    """A symbol's index as OMML, with any index of its own."""
    parts = []
    for letters, own in index_parts(index):
        base, second = _letters(slanted(letters)), _letters(slanted(own))
        parts.append(f"<m:sSub><m:e>{base}</m:e><m:sub>{second}</m:sub></m:sSub>" if own else base)
    return "".join(parts)


@lru_cache(maxsize=4096)
def _atom(piece: Atom) -> str:
    """A symbol, sign or number as OMML, with its bar and its indices."""
    span, (before, after) = piece.span, spaced(piece)
    base = _letters([(before + run + after, italic) for run, italic in runs(piece)])
    if piece.kind == "number":
        base = _run(span.text, literal=False)
    if span.bar:
        base = f'<m:bar><m:barPr><m:pos m:val="top"/></m:barPr><m:e>{base}</m:e></m:bar>'
    levels = (("sub", span.sub), ("sup", span.sup))
    indices = "".join(f"<m:{tag}>{_index(index)}</m:{tag}>" for tag, index in levels if index)
    tag = "m:sSubSup" if span.sub and span.sup else "m:sSub" if span.sub else "m:sSup"
    return f"<{tag}><m:e>{base}</m:e>{indices}</{tag}>" if indices else base
