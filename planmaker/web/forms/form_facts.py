"""What the forms take from the solved mechanism, to word a field or to offer only what exists."""

from planmaker.model import FRAME, Side
from planmaker.motion.stroke import far_point, find_stroke, fixed_guide, gauge_of, pivots_on_frame
from planmaker.web.edits.stroke_edits import starting_side
from planmaker.web.solved_text import SolvedText


class FormFacts:
    """The extremes, guides and senses of a solved mechanism; none for a text that does not assemble."""

    def __init__(self, solved: SolvedText | None = None) -> None:
        self.goes_round = solved is None or solved.linkage.travel.full
        self.extremes: dict[int, tuple[str, Side, Side]] = {}
        """For each slider and rocker on the frame, its point and the sides of its two extreme positions."""
        self.guides: dict[int, complex] = {}
        """The direction of each link's fixed straight guide."""
        self.axes: dict[int, complex] = {}
        """The axis of each link on such a guide."""
        self.clockwise: set[int] = set()
        """The links that turn clockwise in the position shown."""
        if solved is None:
            return
        linkage, states = solved.linkage, solved.state.links
        for link in sorted(solved.mechanism.links.keys() - {FRAME}):
            if states[link].omega < 0:
                self.clockwise.add(link)
            if guide := fixed_guide(linkage, link):
                self.guides[link], self.axes[link] = guide.direction, states[link].axis
            point = guide.point if guide else pivots_on_frame(linkage, link) and far_point(linkage, link)
            if point and (stroke := find_stroke(linkage, gauge_of(linkage, link, None))):
                first, last = (starting_side(linkage, way) for way in (stroke, stroke.reversed()))
                self.extremes[link] = point, first, last
