"""The structural figure: the driving links and the groups apart, in the order of the formula."""

from collections import Counter
from dataclasses import replace

from planmaker.drawing.canvas.figure import Figure, merged, stacked
from planmaker.drawing.canvas.marks import Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import LABEL_MM, Style
from planmaker.drawing.figures.elements import pair_symbols
from planmaker.drawing.figures.elements.fixed_supports import supports
from planmaker.drawing.figures.elements.hidden_lines import visible
from planmaker.drawing.figures.elements.occupied_space import OccupiedSpace
from planmaker.drawing.figures.elements.paper_pose import PaperPose
from planmaker.drawing.figures.elements.point_letters import letter_points, number_links
from planmaker.drawing.figures.mechanism.link_picture import LAYER, LinkPicture
from planmaker.drawing.figures.mechanism.motion_envelope import pose_of
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.geometry import Box
from planmaker.model import FRAME, Link, Mechanism
from planmaker.plans.solution import Position, Solution
from planmaker.structure.groups import Group
from planmaker.wording import Message, Phrase, phrase

_GAP_MM = 10.0  # between groups, so that they read as apart
_CAPTION_GAP_MM = 4.0  # from a group to its name
_WIDTH_MM = 175.0  # the free width of A4
_MARGIN_MM = 16 + 14j  # what supports, blocks and labels add to a group
_FORMULA_MM = 8.0  # the formula and the class under the groups
_FINE_MM = 1000.0  # the size at which a mechanism is measured
_LEAST_GROUP_MM, _LEAST_CRANK_MM = 25.0, 16.0  # a smaller one is crowded by its symbols, and is enlarged
_ALL_SYMBOLS = 0.03  # a smaller share, such as that of two blocks on a pin, is no size at all
_CAPTION = 42 + 16j
"""About the room that a group's name and class take."""


class StructureScheme:
    """The groups in one position. A scheme states no scale, so the smaller groups are drawn enlarged.

    A scale that is given to its methods is that of the largest group.
    """

    def __init__(self, solution: Solution, position: Position) -> None:
        self.structure = solution.structure
        points = Box.around(p.position for p in position.state.points.values())
        self._pose = pose = _pose(solution, position, (abs(points.high - points.low) or 1.0) / _FINE_MM)
        boxes = [LinkPicture(pose, group.links).extent for group in self.structure.groups]
        sizes = [(box.high - box.low) * pose.scale for box in boxes]
        self.largest = max(map(abs, sizes)) or 1.0
        """The diagonal of the largest group, in metres."""
        self.sizes = sizes
        """Each group's width and height, in metres."""

    def _scales(self, scale: float) -> list[float]:
        """Each group's own scale, given that of the largest."""
        return [
            min(scale, max(abs(size), _ALL_SYMBOLS * self.largest) / least)
            for group, size in zip(self.structure.groups, self.sizes, strict=True)
            for least in [_LEAST_CRANK_MM if len(group.links) == 1 else _LEAST_GROUP_MM]
        ]

    def figure(
        self, style: Style, scale: float, width: float = _WIDTH_MM, shown: slice = slice(None)
    ) -> Figure:
        """The groups in rows no wider than `width`, if each alone is not, with the formula under the last."""
        groups = self.structure.groups[shown]
        drawings = [
            _group(style, replace(self._pose, scale=own), group)
            for group, own in zip(groups, self._scales(scale)[shown], strict=True)
        ]
        captions = [paragraphs(style, _caption(style, group), width, align="centre") for group in groups]
        widths = [max(a.box.width, b.box.width) for a, b in zip(drawings, captions, strict=True)]
        rows = []
        for row in _rows(widths, width):
            parts, left = [], 0.0
            for index in row:
                drawing, caption, middle = drawings[index], captions[index], left + widths[index] / 2
                top = complex(caption.box.centre.real, 0)
                parts.append(drawing.moved(complex(middle, drawing.box.height / 2) - drawing.box.centre))
                parts.append(caption.moved(complex(middle, -_CAPTION_GAP_MM - LABEL_MM) - top))
                left += widths[index] + _GAP_MM
            rows.append(merged(parts))
        if groups[-1] is self.structure.groups[-1]:
            highest = max(self.structure.groups, key=lambda group: group.rank)
            lines = [
                style.say("linkage.formula", formula=style.speller.formula(self.structure)),
                style.say("linkage.mechanism_class", rank=_roman_class(highest)),
            ]
            rows.append(paragraphs(style, lines, width, align="centre"))
        return stacked(rows, _GAP_MM - 3)

    def outline(self, scale: float, width: float = _WIDTH_MM) -> Box:
        """About the size that the figure will have, without drawing it."""
        sizes = [size / own + _MARGIN_MM for size, own in zip(self.sizes, self._scales(scale), strict=True)]
        widths = [max(size.real, _CAPTION.real) for size in sizes]
        rows = _rows(widths, width)
        across = max(sum(widths[index] + _GAP_MM for index in row) - _GAP_MM for row in rows)
        down = sum(max(sizes[index].imag for index in row) + _CAPTION.imag + _GAP_MM for row in rows)
        return Box(0j, complex(across, down + _FORMULA_MM))


def _roman_class(group: Group) -> str:
    """A group's class as a Roman numeral."""
    return group.name.partition("(")[0]


def bare_mechanism(mechanism: Mechanism) -> Mechanism:
    """The mechanism without its masses, loads and their points, on which the motion does not depend."""
    links = mechanism.links.values()
    uses = Counter(name for link in links for name in link.points)
    kept = {name for name, count in uses.items() if count > 1}
    kept |= {name for link in links for name in (link.lengths[0] if link.lengths else list(link.points)[:1])}
    kept |= {name for link in links if link.slide for name in (link.slide.point, *link.slide.anchors)}
    kept |= {*mechanism.links[FRAME].points, *(each.point for each in mechanism.conditions if each.point)}

    def bare(link: Link) -> Link:
        return replace(
            link,
            points={name: at for name, at in link.points.items() if name in kept},
            lengths=tuple(pair for pair in link.lengths if kept.issuperset(pair)),
            bases={name: base for name, base in link.bases.items() if kept.issuperset((name, *base))},
            mass=0.0,
            centre=None,
        )

    return replace(mechanism, links={link.number: bare(link) for link in links}, loads=())


def _pose(solution: Solution, position: Position, scale: float) -> PaperPose:
    """The pose for a structural scheme: of the bare mechanism, with one short guide for each slider."""
    mechanism, pose = bare_mechanism(solution.mechanism), pose_of(solution, position.state, scale)
    links, moving_guides = dict(mechanism.links), {}
    for number, link in mechanism.links.items():
        if link.slide and link.slide.on == FRAME:
            links[number] = replace(link, slide=replace(link.slide, supports=()))
        elif link.slide:
            moving_guides[number] = pose.strokes[number]
    return replace(
        pose, mechanism=replace(mechanism, links=links), strokes=moving_guides, unabridged=pose.mechanism
    )


def _rows(widths: list[float], width: float) -> list[list[int]]:
    """The indices of items of these widths, in as few rows as their order allows."""
    rows: list[list[int]] = []
    for index, own in enumerate(widths):
        if not rows or sum(widths[other] + _GAP_MM for other in rows[-1]) + own > width:
            rows.append([])
        rows[-1].append(index)
    return rows


def _group(style: Style, pose: PaperPose, group: Group) -> Figure:
    """The figure of one group on its own. The other half of an outer sliding pair is dashed, if it moves."""
    picture, sketch = LinkPicture(pose, group.links), Sketch(style, LAYER)
    mates = [mark for pair in group.outer for mark in _mate(picture, pair.slider, pair.links[0])]
    frame = supports(
        picture, OccupiedSpace([*picture.marks, *mates]), None if group.role == "driving" else ()
    )
    picture.put(sketch)
    frame.put(sketch)
    sketch.add(*visible(mates, picture.occluders))
    letter_points(sketch, picture)
    number_links(sketch, picture, frame if group.role == "driving" else None)
    return picture.finish(sketch)


def _mate(picture: LinkPicture, slider: int | None, link: int) -> list[Mark]:
    """The dashed other half of a group's outer sliding pair with a moving link; else nothing."""
    if slider is None or FRAME in (link, picture.pose.slides[slider].on):
        return []
    track, fitting, tag = picture.pose.tracks[slider], picture.fittings[slider], Tag(link=link)
    if slider == link:
        block = pair_symbols.rectangle(track.at(fitting.seat), track.tangent(fitting.seat), fitting.size)
        return [pair_symbols.outline(block, "dashed", tag)]
    guide = track.stretch(fitting.seat - 15, fitting.seat + 15, "dashed", tag)
    return visible([guide], list(picture.blocks.values()))


def _caption(style: Style, group: Group) -> list[Phrase]:
    """The lines under a group: its name, class, order and kind."""
    if group.role == "redundant":
        links = style.say("linkage.links" if group.links[1:] else "linkage.link", links=list(group.links))
        return [links, style.say("linkage.redundant")]
    lines = [phrase(style.speller.group(group.name))]
    if group.role == "driving":
        return [*lines, style.say("linkage.driving")]
    lines.append(style.say("linkage.assur", rank=_roman_class(group), order=group.order))
    if group.kind:
        lines.append(style.say("linkage.kind", kind=group.kind, pairs=Message(f"linkage.pairs_{group.kind}")))
    return lines
