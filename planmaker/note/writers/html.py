"""Paragraphs, formulas and tables as HTML with MathML, for the page. All text is escaped."""

import re
from collections.abc import Iterable
from html import escape

from planmaker.note.document import (
    Atom,
    Block,
    Formula,
    Fraction,
    Marked,
    Math,
    Paragraph,
    Table,
    Words,
    runs,
    slanted,
    spaced,
)
from planmaker.note.radicals import Radical, with_radicals
from planmaker.wording import index_parts


def blocks_html(blocks: Iterable[Block]) -> str:
    """The HTML of paragraphs, formulas and tables; other blocks are left out.

    A line of a formula is a `div.formula` of several `math` elements, so that it wraps between them.
    """
    parts = []
    for block in blocks:
        match block:
            case Paragraph():
                parts.append(f"<p>{_words(block.words)}</p>")
            case Formula():
                parts += [f'<div class="formula">{_row(row)}</div>' for row in block.rows]
            case Table():
                rows = (
                    "".join(f"<{tag}>{_words(cell)}</{tag}>" for cell in row)
                    for index, row in enumerate(block.rows)
                    for tag in ["td" if index else "th"]
                )
                parts.append("<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>")
    return "\n".join(parts)


def _words(words: Words) -> str:
    """Running text as HTML, with its symbols in MathML."""
    parts = (
        f"<math>{_atom(each)}</math>" if each.kind == "name" else escape(each.span.text) for each in words
    )
    return "".join(part.join(spaced(each)) for part, each in zip(parts, words, strict=True))


def _row(row: Math) -> str:
    """A formula's line as several `math` elements, cut after each operator so that it can wrap."""
    pieces = [""]
    for piece in row:
        pieces[-1] += _math((piece,))
        if isinstance(piece, Atom) and piece.kind == "operator":
            pieces.append("")
    return "<wbr>".join(f'<math displaystyle="true">{piece}</math>' for piece in pieces)


def _math(math: Math) -> str:
    """A formula's pieces as MathML."""
    parts = []
    for piece in with_radicals(math):
        match piece:
            case Radical():
                parts.append(f"<msqrt>{_math(piece.under)}</msqrt>")
            case Fraction():
                top, bottom = _math(piece.top), _math(piece.bottom)
                parts.append(f"<mfrac><mrow>{top}</mrow><mrow>{bottom}</mrow></mfrac>")
            case Marked():
                term = _atom(piece.name)
                for _ in range(piece.underlines):
                    term = f'<munder accentunder="true">{term}<mo stretchy="true">_</mo></munder>'
                parts.append(f"<munder>{term}<mrow>{_math(piece.beneath)}</mrow></munder>")
            case Atom():
                parts.append(_atom(piece))
    return "".join(parts)


def _letters(parts: list[tuple[str, bool]]) -> str:
    """Runs of italic and upright characters as a MathML row."""
    tagged = (
        re.sub(".", r"<mi>\g<0></mi>", run) if italic else f"<mtext>{escape(run)}</mtext>"
        for run, italic in parts
    )
    return f"<mrow>{''.join(tagged)}</mrow>"


def _index(index: str) -> str:
    """A symbol's index as MathML, with any index of its own."""
    parts = []
    for letters, own in index_parts(index):
        base = _letters(slanted(letters))
        parts.append(f"<msub>{base}{_letters(slanted(own))}</msub>" if own else base)
    return parts[0] if len(parts) == 1 else f"<mrow>{''.join(parts)}</mrow>"


def _atom(piece: Atom) -> str:
    """A symbol, sign or number as MathML, with its bar and its indices."""
    span = piece.span
    if piece.kind == "operator":
        return f'<mo form="infix">{escape(span.text)}</mo>'
    base = (f"<mtext>{spaced(piece)[0]}</mtext>" if piece.kind == "unit" else "") + _letters(runs(piece))
    if span.bar:
        base = f'<mover accent="true">{base}<mo>‾</mo></mover>'
    indices = "".join(_index(index) for index in (span.sub, span.sup) if index)
    tag = "msubsup" if span.sub and span.sup else "msub" if span.sub else "msup"
    return f"<{tag}>{base}{indices}</{tag}>" if indices else base
