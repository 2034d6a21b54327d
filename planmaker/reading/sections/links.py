"""`[frame]` and `[link.N]`: the bodies, their masses and their sliding pairs."""

import re
from dataclasses import dataclass, replace

from planmaker.geometry import unit
from planmaker.model import FRAME, Link, Slide
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.sections.link_points import LinkGeometry, PointPlacer, heading
from planmaker.reading.sections.masses import with_mass
from planmaker.reading.syntax.spelling import point_names
from planmaker.wording import Message, Refusal

GUIDES = ("through", "along", "around")
_ON_GUIDE = 1e-3
"""A support may miss its guide by this share of the span, as rounding leaves it."""


@dataclass
class KnownLinks:
    """Checks the links and points that other tables name.

    A name is not reported as unknown if an earlier fault may have hidden its definition.
    """

    shapes: dict[int, LinkGeometry]
    complete: bool
    links: dict[int, Link]
    sliding: set[int]

    def link(self, entry: Field) -> int:
        """The number of the link that a value names; the frame is 0."""
        is_frame = find_word(entry.typed, {"frame": ("стойка",)})
        number = FRAME if is_frame else entry.whole(0, limits.LINK_NUMBER)
        if number in self.shapes:
            return number
        raise refusal(say("no_link", link=number, links=sorted(self.shapes))) if self.complete else Refusal

    def moving_link(self, entry: Field) -> int:
        """The number of the link that a value names; refuses the frame."""
        number = self.link(entry)
        if number == FRAME:
            raise refusal(say("not_the_frame"))
        return number

    def points_of(self, number: int | None, entry: Field, count: int) -> tuple[str, ...]:
        """The `count` points that a value names, which must all be on the link `number`."""
        names = entry.points(count)
        if number is None:
            raise Refusal
        shape = self.shapes[number]
        for name in names:
            if name not in shape.named:
                message = say("not_on_link", point=name, link=number, points=shape.named)
                raise refusal(message) if shape.complete else Refusal
        return names

    def point_of(self, number: int | None, entry: Field) -> str:
        """The one point that a value names, which must be on the link `number`."""
        return self.points_of(number, entry, 1)[0]

    def known_point(self, name: str) -> str:
        """Returns the name unchanged; refuses it unless it is a point of some link."""
        names = sorted({name for shape in self.shapes.values() for name in shape.named})
        if name in names:
            return name
        certain = self.complete and all(shape.complete for shape in self.shapes.values())
        raise refusal(say("no_point", point=name, points=names)) if certain else Refusal


def is_slider(link: Link) -> bool:
    """Whether a link slides on a straight guide of the frame."""
    return link.slide is not None and link.slide.on == FRAME and link.slide.radius is None


def point_key(typed: str) -> str | None:
    """The point that a text names, in capital Latin letters; None if it is not one point."""
    names = point_names(typed)
    return names[0] if len(names) == 1 else None


def read_links(top: Section, gravity: float) -> KnownLinks:
    """The frame and every link. All shapes are read first, since a guide may lie on a later link."""
    frame = top.need("frame", _frame) or LinkGeometry(complete=False)
    table = top.need("link", _numbered)
    known = KnownLinks({FRAME: frame}, table is not None, {FRAME: Link(FRAME, frame.points)}, set())
    if table is None:
        return known
    known.complete = not table.damaged and not top.mistyped("link")
    sections: dict[int, tuple[Section, Section | None]] = {}
    for number in sorted(map(int, table.fields)):
        entry = table.fields[str(number)]
        entry.key = f"[link.{number}]"
        section = entry.attempt(lambda entry: entry.section("link"))
        known.shapes[number] = LinkGeometry(complete=False)
        if section:
            slides = section.read("slides")
            sections[number] = section, slides
            known.shapes[number] = _shape(section, slides)
    for number, (section, slides) in sections.items():
        known.links[number] = _link(number, section, slides, known, gravity)
    return known


def _frame(entry: Field) -> LinkGeometry:
    """The points of `[frame]`."""
    entry.key = "[frame]"
    table = entry.section("frame", point_key)
    if len(table.fields) > limits.POINTS:
        raise refusal(say("many_points", limit=limits.POINTS))
    if not table.fields and not table.damaged:
        raise refusal(say("missing_top_frame"))
    places = {name: table.get(name, Field.position) for name in table.fields}
    points = {name: place for name, place in places.items() if place is not None}
    return LinkGeometry(points, named=list(places), complete=not table.damaged)


def _numbered(entry: Field) -> Section:
    """The table that holds the `[link.N]`, keyed by their numbers."""
    if not isinstance(entry.node.value, dict) or not entry.node.value:
        raise refusal(say("keys_of_links"))
    if len(entry.node.value) > limits.LINKS:
        raise refusal(say("too_many", limit=limits.LINKS))
    return entry.section("links", _link_key)


def _link_key(typed: str) -> str | None:
    """A link's number without leading zeros; None if the text is no such number."""
    number = int(typed) if re.fullmatch("[0-9]{1,9}", typed) else 0
    return str(number) if 0 < number <= limits.LINK_NUMBER else None


def _shape(section: Section, slides: Section | None) -> LinkGeometry:
    """A link's points in its own axes. One with no length needs a pivot or a sliding point."""
    if not any(len(point_names(entry.key)) == 2 for entry in section.free_fields()):
        section.require(say("no_shape"), "slides", "pivot")
    origin = section.fields.get("pivot") or (slides.fields.get("point") if slides else None)
    return PointPlacer(section).geometry(point_key(origin.typed) if origin else None)


def _link(number: int, section: Section, slides: Section | None, known: KnownLinks, gravity: float) -> Link:
    """A link with its sliding pair and its mass; its shape has been read already."""
    shape = known.shapes[number]
    section.get("pivot", lambda entry: known.point_of(number, entry))
    if "slides" in section or section.mistyped("slides"):
        known.sliding.add(number)
    slide = _slide(number, slides, known) if slides else None
    link = Link(number, shape.points, slide=slide, lengths=shape.lengths, bases=shape.bases)
    return with_mass(link, section, shape, lambda entry: known.point_of(number, entry), gravity)


def _slide(number: int, table: Section, known: KnownLinks) -> Slide | None:
    """A link's `slides`; None if its point or its guide is at fault."""
    point = table.need("point", lambda entry: known.point_of(number, entry))
    on = table.get("on", known.link) if "on" in table or table.mistyped("on") else FRAME
    if on == number:
        table.fields["on"].fault(say("slides_on_itself"))
        on = None
    table.require(say("no_guide"), *GUIDES)
    table.exclusive(*GUIDES)
    form = next((key for key in table.fields if key in GUIDES), "")
    anchors = table.get(form, lambda entry: known.points_of(on, entry, 2 if form == "along" else 1))
    radius = None
    if form == "around":
        radius = table.need("radius", lambda entry: entry.positive("length"))
        table.forbid(say("not_with", other=form), "angle", "offset")
    elif form:
        table.forbid(say("not_with", other=form), "radius", *(["angle"] if form == "along" else []))
    direction = heading(table.number("angle"))
    offset, tilt = table.number("offset"), table.number("tilt")
    if point is None or on is None or anchors is None or not known.shapes[on].points.keys() >= set(anchors):
        return None
    places = [known.shapes[on].points[name] for name in anchors]
    if form == "along":
        direction = unit(places[1] - places[0])
        if abs(places[1] - places[0]) < limits.SHORTEST_METRES:
            table.fields[form].fault(say("no_direction", points=list(anchors)))
    slide = Slide(point, on, places[0] + 1j * direction * offset, direction, radius, tilt, anchors, offset)
    return replace(slide, supports=table.get("supports", lambda entry: _supports(entry, slide, known)) or ())


def _supports(entry: Field, slide: Slide, known: KnownLinks) -> tuple[str, ...]:
    """The two points of the frame that carry a long ram; they must lie apart on its guide."""
    if slide.on != FRAME or slide.radius is not None:
        raise refusal(Message("supports.of_frame"))
    names, frame = known.points_of(FRAME, entry, 2), known.shapes[FRAME].points
    if not frame.keys() >= set(names):
        raise Refusal
    first, second = places = [(frame[name] - slide.origin) / slide.direction for name in names]
    if abs(first.real - second.real) < limits.SHORTEST_METRES:
        raise refusal(Message("supports.together", points=list(names)))
    for name, place in zip(names, places, strict=True):
        if abs(place.imag) > _ON_GUIDE * abs(first - second):
            raise refusal(Message("supports.off_guide", point=name, distance=abs(place.imag)))
    return names
