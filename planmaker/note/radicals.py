"""Square roots. A formula spells one as √(…), and each writer sets that under a bar, without the brackets."""

from planmaker.frozen import frozen
from planmaker.note.document import Atom, Fraction, Marked, Math, sign

_OPENING, _CLOSING = sign("("), sign(")")


@frozen
class Radical:
    under: Math


def root_spans(math: Math) -> list[range]:
    """Where each outermost root stands, from its sign to its closing bracket. One cut short is left out."""
    spans: list[range] = []
    start, depth = None, 0
    for index, piece in enumerate(math):
        if start is None:
            start = index if math[index : index + 2] == (*sign("√"), *_OPENING) else None
        elif isinstance(piece, Atom):
            depth += piece.span.text.count("(") - piece.span.text.count(")")
            if not depth:
                spans += [range(start, index + 1)] if (piece,) == _CLOSING else []
                start = None
    return spans


def with_radicals(math: Math) -> list[Atom | Fraction | Marked | Radical]:
    """The same formula with each outermost √(…) as one piece."""
    pieces: list[Atom | Fraction | Marked | Radical] = list(math)
    for span in reversed(root_spans(math)):
        pieces[span.start : span.stop] = [Radical(math[span.start + 2 : span.stop - 1])]
    return pieces
