"""The letters of points and the numbers of links."""

import math
from collections.abc import Iterable, Sequence

from planmaker.drawing.canvas.marks import Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.figures.elements.fixed_supports import Supports
from planmaker.drawing.figures.elements.hidden_lines import Occluder, edges
from planmaker.drawing.figures.elements.link_shapes import LinkShape, nearest
from planmaker.drawing.figures.mechanism.link_picture import LinkPicture
from planmaker.drawing.settings.labels import LABELS
from planmaker.model import FRAME
from planmaker.wording import phrase

_SHARES = (0.35, 0.65, 0.5, 0.22, 0.78)  # places along a bar for its number, best first
_ANCHORS = 6


def letter_points(sketch: Sketch, picture: LinkPicture, names: Iterable[str] | None = None) -> None:
    """Letters the named points, or all. One inside a block is lettered just outside the block."""
    for name in picture.radii if names is None else names:
        at = picture.pose.points[name]
        words = phrase(sketch.style.speller.point(name))
        sketch.label_point(words, at, tag=Tag(name), radius=mark_radius(picture, name))


def mark_radius(picture: LinkPicture, name: str) -> float:
    """How far a point's letter must stand from it, to clear its mark and any block round it."""
    at = picture.pose.points[name]
    halves = [
        picture.fittings[number].size.imag / 2 for number, block in picture.blocks.items() if block.holds(at)
    ]
    return max([picture.radii[name], *halves]) + LABELS.mark_pen_mm


def number_links(
    sketch: Sketch,
    picture: LinkPicture,
    frame: Supports | None = None,
    dearest: float = math.inf,
    others: Sequence[Occluder] = (),
) -> None:
    """Numbers the links, and the frame if given; but none that needs a worse leader than `dearest` mm.

    The leaders start clear of the hinges of `others` positions too.
    """
    places = {
        number: _anchors(picture, body, [*picture.occluders, *others])
        for number, body in picture.bodies.items()
    }
    if frame and frame.anchors:
        places[FRAME] = frame.anchors
    for number, anchors in places.items():
        sketch.label_leader(
            phrase(sketch.style.speller.link(number)),
            anchors,
            tag=Tag(link=number),
            dearest=dearest,
        )


def _anchors(picture: LinkPicture, body: LinkShape, marks: Sequence[Occluder]) -> list[complex]:
    """Where a link's number may have its leader: places on its outline, clear of joints and other links."""
    segments = [*body.bars, *body.walls, *edges(body.plate)]
    segments = sorted(segments, key=lambda segment: -round(abs(segment[1] - segment[0]), 6))[:3]
    segments = [
        (a, b)
        for a, b in segments
        if abs(b - a) > LABELS.long_bar_share * abs(segments[0][1] - segments[0][0])
    ]
    places = [a + (b - a) * share for share in _SHARES for a, b in segments]
    places += [track.at(low + (high - low) * share) for track, low, high in body.curves for share in _SHARES]
    if body.block and not body.is_piston:
        places = [*body.block, *places[:2]]
    others = [block for number, block in picture.blocks.items() if number != body.link.number]
    others += [tube for other in picture.bodies.values() if other is not body for tube in other.tubes]
    clear = [
        place
        for place in places
        if all(abs(place - occluder.centre) > occluder.radius + 2 for occluder in marks)
        and not any(
            occluder.holds(place + (occluder.centre - place) * LABELS.block_margin) for occluder in others
        )
    ]
    bars = [bar for other in picture.bodies.values() if other is not body for bar in other.bars]
    alone = [place for place in clear if all(abs(nearest(bar, place) - place) > 1 for bar in bars)]
    return (
        alone[:_ANCHORS]
        or clear[:_ANCHORS]
        or places[:_ANCHORS]
        or [picture.pose.points[next(iter(body.link.points))]]
    )
