"""The panels of the structural figure, with Chebyshev's formula under the last."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from planmaker.drawing.canvas.figure import NOTHING
from planmaker.drawing.canvas.scale_factors import fitting
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.mechanism.structure_figure import StructureScheme
from planmaker.drawing.layout.panels import (
    Panel,
    PanelMaker,
    ScaleRule,
    Subject,
    analysed,
)
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.plans.solution import Solution
from planmaker.structure.groups import Structure
from planmaker.wording import Phrase, Span, number, phrase

_GROUP = 58 + 70j
"""The room, in mm, that is reckoned for a group of the structural figure."""
_SMALLEST_MM, _USUAL_MM, _LARGEST_MM = 40.0, 62.0, 150.0
"""The diagonal of the largest group, if it has two links. A smaller one is crowded by its symbols."""
_SERIES = (1.0, 1.25, 1.6, 2.0, 2.5, 3.2, 4.0, 5.0, 6.4, 8.0)  # its scale is not stated, so it may be any
_OTHER_WIDTHS_MM = (380.0, 195.0, 110.0)
"""The groups may also stand in rows as wide as A3, as the room beside its title block, or in a column."""


def structure_panels(maker: PanelMaker, solution: Solution) -> Iterator[Panel]:
    """The structural scheme's panel, or several. It states no scale, so the file's is not binding."""
    style, position = maker.style, (analysed(solution) or solution.positions)[0]
    structure, room, title = solution.structure, maker.room.clear, style.say("sheets.structure")
    count = len(structure.groups)
    width = room.real
    parts = math.ceil(count / max(width // _GROUP.real * ((room.imag - 50) // _GROUP.imag), 1))
    scheme = StructureScheme(solution, position)
    extent = complex(sum(size.real for size in scheme.sizes), max(size.imag for size in scheme.sizes))
    # A group of more links than two needs a greater area.
    size = scheme.largest / math.sqrt(max(2, *(len(group.links) for group in structure.groups)) / 2)
    scale = fitting(size, _USUAL_MM + 1j)
    # It must not dwarf the plan. On A4 a plan at the file's scale is on the next sheet.
    finest = max(size / _LARGEST_MM, 0 if maker.narrow else style.mechanism.scales.length or 0)
    rule = ScaleRule(
        "length",
        scale,
        min(scale, finest) if parts == 1 else scale,
        max(scale, size / _SMALLEST_MM),
        stated=False,
        priority=PANELS.structure_priority,
        strict=True,
        series=_SERIES,
    )
    mobility = paragraphs(style, mobility_lines(style, structure), maker.text_width, align="centre")

    def panel(part: int, width: float) -> Panel:
        shown = slice(count * part // parts, count * (part + 1) // parts)
        return Panel(
            Subject("structure", part=part),
            style.say("sheets.continued", title=title) if part else title,
            partial(scheme.figure, style, width=width, shown=shown),
            rule,
            complex(min(extent.real / parts, PANELS.structure_fill * width * scale), extent.imag),
            "group" if part else "none",
            "structure",
            below=mobility if part == parts - 1 else NOTHING,
            margin=0j if parts == 1 else None,
            outline=partial(scheme.outline, width=width) if parts == 1 else None,
        )

    if parts == 1:
        yield replace(panel(0, width), others=[panel(0, each) for each in _OTHER_WIDTHS_MM if each < width])
    else:
        yield from (panel(part, width) for part in range(parts))


def mobility_lines(style: Style, structure: Structure) -> list[Phrase]:
    """Chebyshev's formula with its numbers, and the true mobility where that differs."""
    found = number(structure.chebyshev, style.language)
    numbers = f" = 3·{structure.moving_links} − 2·{len(structure.pairs)} − 0 = {found}"
    lines = [phrase("W = 3n − 2", Span("p", "5"), " − ", Span("p", "4"), numbers)]
    if structure.redundant:
        lines.append(
            style.say("sheets.true_mobility", mobility=structure.mobility, redundant=structure.redundant)
        )
    return lines
