"""What the forms take from the solved mechanism, to word a field or to offer only what exists."""

from collections.abc import Mapping
from dataclasses import field

from planmaker.frozen import frozen
from planmaker.model import FRAME, Side
from planmaker.motion.stroke import far_point, find_stroke, fixed_guide, gauge_of, pivots_on_frame
from planmaker.web.edits.stroke_edits import starting_side
from planmaker.web.solved_text import SolvedText


@frozen
class FormFacts:
    """All are empty for a text that does not assemble."""

    extremes: Mapping[int, tuple[str, Side, Side]] = field(default_factory=dict)
    """For each slider and rocker on the frame, its point and the sides of its two extreme positions."""
    goes_round: bool = True
    guides: Mapping[int, complex] = field(default_factory=dict)
    """The direction of each link's fixed straight guide."""
    axes: Mapping[int, complex] = field(default_factory=dict)
    """The axis of each link on such a guide."""
    clockwise: frozenset[int] = frozenset()
    """The links that turn clockwise in the position shown."""


def form_facts(solved: SolvedText) -> FormFacts:
    """Gathers the extremes, guides and senses of a solved mechanism."""
    linkage, state = solved.linkage, solved.linkage.state(solved.analysed)
    links = [link for link in solved.mechanism.links if link != FRAME]
    guides = {link: guide for link in links if (guide := fixed_guide(linkage, link))}
    extremes = {}
    for link in links:
        if link in guides or pivots_on_frame(linkage, link):
            point = guides[link].point if link in guides else far_point(linkage, link)
            if point and (stroke := find_stroke(linkage, gauge_of(linkage, link, None))):
                first, last = (starting_side(linkage, way) for way in (stroke, stroke.reversed()))
                extremes[link] = point, first, last
    return FormFacts(
        extremes,
        linkage.travel.full,
        {link: guide.direction for link, guide in guides.items()},
        {link: state.links[link].axis for link in guides},
        frozenset(link for link in links if state.links[link].omega < 0),
    )
