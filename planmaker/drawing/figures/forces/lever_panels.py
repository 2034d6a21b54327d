"""The panels of Zhukovsky's lever and of its equation."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

from planmaker.drawing.canvas.figure import Figure
from planmaker.drawing.figures.forces.lever_equation import LeverWords, lever_scale_phrase, lever_words
from planmaker.drawing.figures.forces.lever_figure import lever_extent, lever_figure
from planmaker.drawing.figures.forces.polygon_panels import bounded_rule, with_small_form
from planmaker.drawing.figures.forces.polygons import note_height
from planmaker.drawing.figures.forces.stage_writing import writing_figure
from planmaker.drawing.layout.panels import Panel, PanelMaker, Subject
from planmaker.drawing.settings.forces import LEVER
from planmaker.drawing.settings.panel_sizes import PANELS
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.plans.solution import Position, Solution
from planmaker.wording import joined, phrase


def lever_panels(maker: PanelMaker, solution: Solution, position: Position) -> Iterator[Panel]:
    """The panel of Zhukovsky's lever at a position, and that of its equation; none if it is not wanted."""
    style, built, options = maker.style, position.construction, solution.mechanism.sheet
    wanted = solution.turn or any("lever" in names for names in (options.extras, *options.contents))
    if found := wanted and built.lever:
        extent = lever_extent(found)
        least_mm = LEVER.readable_mm + LEVER.readable_mm_a_force * min(len(found.loads), LEVER.most_counted)
        diagonals = (
            (least_mm * LEVER.on_large, *LEVER.large_sheet_mm)
            if maker.room.large
            else (least_mm, *LEVER.small_sheet_mm)
        )
        rule = replace(bounded_rule("velocity", abs(extent), diagonals, LEVER.priority), stated=False)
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

        yield with_small_form(maker, lettered)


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
    table = [words.comparison_table] if maker.room.large else []
    return writing_figure(maker, [opening, *words.remarks, *sentences, *table], width, height)
