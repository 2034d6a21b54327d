"""Assur points, and the point S of a class IV group, with the lines that find them."""

from collections.abc import Iterable

from planmaker.drawing.canvas.marks import Line, Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.figures.elements.hidden_lines import uncovered, visible
from planmaker.drawing.figures.elements.pair_symbols import DOT_RADIUS, spot
from planmaker.drawing.figures.elements.paper_pose import SHORTENED_MM
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.settings.symbol_sizes import SYMBOLS
from planmaker.geometry import cross, dot, unit
from planmaker.plans.steps import SpecialPoint, Step
from planmaker.plans.symbols import Bearing
from planmaker.wording import phrase


def special_points(steps: Iterable[Step]) -> list[SpecialPoint]:
    """The Assur points among some steps, each once."""
    return list({step.name: step for step in steps if isinstance(step, SpecialPoint)}.values())


def special_lines(picture: LinkPicture, special: SpecialPoint) -> list[tuple[complex, complex]]:
    """The lines that find an Assur point, each from the last joint on it; cut short if it is far off."""
    pose = picture.pose
    target = special.position / pose.scale
    lines = []
    for origin, _ in special.lines:
        start = origin / pose.scale
        along = unit(target - start)
        runs = [pose.points[name] - start for name in picture.radii]
        reached = [dot(along, run) for run in runs if abs(cross(along, run)) < SYMBOLS.coincident]
        start += along * max([0, *[far for far in reached if far < abs(target - start)]])
        lines.append((start, target if pose.vicinity.holds(target) else start + along * SHORTENED_MM))
    return lines


def put_special(
    sketch: Sketch, picture: LinkPicture, special: SpecialPoint, bearings: Iterable[Bearing]
) -> list[Mark]:
    """Draws an Assur point, its lines, and those to it that `bearings` name. Returns the lines."""
    pose, style = picture.pose, sketch.style
    target, tag = special.position / pose.scale, Tag(special.name)
    name = style.speller.point(special.name)
    lines = special_lines(picture, special)
    if not pose.vicinity.holds(target):
        for start, end in lines:
            sketch.arrow(uncovered(start, end, picture.occluders)[-1][0], end, "thin", tag)
            sketch.label_point(style.say("linkage.toward", point=name), end, tag=tag, toward=end - start)
        return [Line(start, end) for start, end in lines]
    for bearing in bearings:
        names = [spot.point for spot in bearing.points]
        for other in names if special.name in names else ():
            run = pose.points[other] - target if other in picture.radii else 0
            if run and all(abs(cross(unit(a - b), run)) > SYMBOLS.coincident for a, b in lines):
                lines.append((target + run, target))
    marks = visible([Line(start, end, "dashed", tag=tag) for start, end in lines], picture.occluders)
    sketch.add(*marks, *visible([spot(target, tag)], picture.discs))
    sketch.label_point(phrase(name), target, tag=tag, radius=DOT_RADIUS)
    return marks
