"""Lines and paragraphs of text as figures."""

from collections.abc import Iterable

from planmaker.drawing.canvas.figure import SHARE, Align, Figure, merged, stamped
from planmaker.drawing.canvas.style import LABEL_MM, Style
from planmaker.wording import Phrase, joined, phrase, plain

LAYER = "text"
_PITCH = 1.65  # between baselines, in heights of a capital
_LEADING_MM = 1.0
_SIGNS = ("=", "+", "−", "·", "×", "≈")


def lettered(
    style: Style, words: Phrase, at: complex = 0j, height: float = LABEL_MM, align: Align = "left"
) -> Figure:
    """The figure of one line of text, with its baseline through `at`."""
    block = style.lettering.set(words, height)
    at -= SHARE[align] * (block.box.low.real + block.box.high.real)
    return Figure(tuple(stamped(block.marks, at, LAYER, None)), block.box.moved(at))


def _lines(style: Style, words: Phrase, height: float, width: float) -> list[Phrase]:
    """A text wrapped to `width`. An equation that is broken at a sign repeats it on the new line."""
    lines = style.lettering.wrap(words, height, width)
    if not any(line[-1].text.endswith(_SIGNS) for line in lines[:-1]):
        return lines
    lines = style.lettering.wrap(words, height, width - style.lettering.set(phrase("+ "), height).advance)
    ends = ["", *(line[-1].text[-1:] for line in lines[:-1])]
    return [phrase(end, " ", line) if end in _SIGNS else line for end, line in zip(ends, lines, strict=True)]


def _evened(style: Style, words: Phrase, height: float, lines: list[Phrase]) -> list[Phrase]:
    """A wrapped text in as many lines, but without a stub for the last if a narrower width avoids it."""
    widths = [style.lettering.set(line, height).box.width for line in lines]
    if not widths[1:] or widths[-1] > max(widths) / 2:
        return lines
    mean = sum(widths) / len(widths)
    for width in ((2 * mean + max(widths)) / 3, (mean + 2 * max(widths)) / 3):
        even = _lines(style, words, height, width)
        if len(even) == len(lines) and plain(joined(" ", even)) == plain(joined(" ", lines)):
            return even
    return lines


def paragraphs(
    style: Style, texts: Iterable[Phrase], width: float, height: float = LABEL_MM, align: Align = "left"
) -> Figure:
    """The figure of some texts, each from a new line and wrapped to `width`."""
    lines: list[Figure] = []
    level = 0.0
    for words in texts:
        wrapped = _lines(style, words, height, width)
        for line in _evened(style, words, height, wrapped) if align == "centre" else wrapped:
            if lines:
                rise = style.lettering.set(line, height).box.high.imag
                level = min(level - _PITCH * height, lines[-1].box.low.imag - _LEADING_MM - rise)
            lines.append(lettered(style, line, 1j * level, height, align))
    return merged(lines)
