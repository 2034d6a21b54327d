"""The panels of Zhukovsky's lever and of its equation."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from planmaker.drawing.canvas.figure import Figure, stacked
from planmaker.drawing.canvas.scale_factors import coarser, finer
from planmaker.drawing.canvas.style import SMALL_MM
from planmaker.drawing.figures.forces.lever_equation import LeverWords, lever_scale_phrase, lever_words
from planmaker.drawing.figures.forces.lever_figure import lever_extent, lever_figure
from planmaker.drawing.figures.forces.polygons import note_height
from planmaker.drawing.layout.panels import Panel, PanelMaker, ScaleRule, Subject
from planmaker.drawing.settings.forces import LEVER
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.drawing.text.ruled_tables import table_figures
from planmaker.plans.solution import Position, Solution
from planmaker.wording import joined, phrase


def lever_panels(maker: PanelMaker, solution: Solution, position: Position) -> Iterator[Panel]:
    """The panel of Zhukovsky's lever at a position, and that of its equation; none if it is not wanted."""
    style, built, options = maker.style, position.construction, solution.mechanism.sheet
    wanted = solution.turn or any("lever" in names for names in (options.extras, *options.contents))
    if found := wanted and built.lever:
        extent = lever_extent(found)
        rule = _rule(maker, extent, len(found.loads))
        yield Panel(
            Subject("lever", position.name),
            maker.titled("diagrams.lever", position.name),
            partial(lever_figure, style, found, note_mm=note_height(maker)),
            rule,
            extent,
            topic="forces",
            margin=PANELS.lever_margin,
            above=lambda scale: paragraphs(style, [lever_scale_phrase(style, scale)], maker.text_width),
        )
        words_at = cache(partial(lever_words, style, found))
        subject = Subject("lever-equation", position.name)
        widths = tuple(dict.fromkeys(min(width, maker.text_width) for width in LEVER.writing_mm))
        widths += (LEVER.beside_mm,) if maker.narrow else ()

        def lettered(height: float) -> Panel:
            share = height / maker.text_height
            draws = (partial(_writing, maker, words_at, share * width, height) for width in widths)
            first, *others = (Panel(subject, (), draw, rule, tie="note", topic="forces") for draw in draws)
            return replace(first, others=others)

        yield replace(lettered(maker.text_height), small=None if maker.narrow else lettered(SMALL_MM))


def _rule(maker: PanelMaker, extent: complex, forces: int) -> ScaleRule:
    """The lever's scale rule: large enough for its forces to stand apart, not outgrowing the mechanism."""
    usual, longest = LEVER.large_sheet_mm if maker.room.large else LEVER.small_sheet_mm
    readable = abs(extent) / (LEVER.readable_mm + LEVER.readable_mm_a_force * min(forces, LEVER.most_counted))
    readable /= LEVER.on_large if maker.room.large else 1
    start = min(coarser(abs(extent) / usual), finer(readable))
    finest = min(start, abs(extent) / longest)
    return ScaleRule(
        "velocity",
        start,
        finest,
        max(start, readable / LEVER.liked),
        stated=False,
        priority=LEVER.priority,
        leeway=LEVER.liked,
        readable=readable,
        strict=True,
    )


def _writing(
    maker: PanelMaker, words_at: Callable[[float], LeverWords], width: float, height: float, scale: float
) -> Figure:
    """The lever's equation, step by step. A large sheet ends it with a table of the two results."""
    style, words = maker.style, words_at(scale)
    opening = style.say("forces.lever_working")
    key = "forces.lever_couples" if words.couples[1:] else "forces.lever_couple"
    sentences = [style.say(key, couples=joined("; ", words.couples))] if words.couples else []
    sentences.append(style.say("forces.lever_arms", arms=words.arms))
    steps = (words.equation, words.force, words.moment, words.comparison)
    sentences += [phrase(step, ".") for step in steps if step]
    figures = [paragraphs(style, [each], width, height) for each in (opening, *words.remarks, *sentences)]
    if maker.room.large:
        figures += table_figures(style, words.comparison_table, maker.room.clear, height)
    return stacked(figures, LEVER.line_gap_mm, "left")
