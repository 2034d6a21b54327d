"""The given data's geometry in words: where each link's further points lie, and its guides."""

import cmath
import math

from planmaker.model import FRAME, Link, Slide
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, text
from planmaker.note.number_spelling import ends_within
from planmaker.note.sections.given.given_numbers import bearing, degrees, right_angles
from planmaker.note.sentences import Sentences
from planmaker.note.steps.step_context import dimensions
from planmaker.plans.symbols import Symbol

_SHARE_PLACES = 3  # a share of a length that ends within so many decimals was typed


def write_shapes(note: NoteBuilder) -> None:
    """Adds paragraphs on where each moving link's points lie, and on the sliders' guides and supports."""
    links = [link for link in note.mechanism.links.values() if link.number != FRAME]
    note.paragraph(*(words for link in links for words in _shape(note, link)))
    sliders = [(link.number, link.slide) for link in links if link.slide]
    note.paragraph(*(words for each in sliders for words in (_guide(note, *each), _supports(note, *each))))


def _supports(note: NoteBuilder, link: int, slide: Slide) -> Words:
    """The sentence that names a slider's two supports, or says that its point is fixed; else no words."""
    texts = note.texts
    if slide.point in note.mechanism.links[FRAME].points:
        return texts.say("note_given.guide_moves", point=texts.point(slide.point), link=texts.link(link))
    points = [texts.point(point) for point in slide.supports]
    return texts.say("note_given.on_supports", points=texts.series(points)) if points else ()


def _shape(note: NoteBuilder, link: Link) -> list[Words]:
    """A sentence for each point that a listed length leads to, on the direction of that length."""
    texts, points = note.texts, link.points
    order, said = list(points), []
    pairs = [sorted(pair, key=order.index) for pair in dimensions(note.mechanism, link.number)]
    for place, point in enumerate(order):
        earlier = [first for first, second in pairs if second == point]
        twin = next((other for other in order[:place] if points[other] == points[point]), None)
        names = {"point": texts.point(point), "link": text(texts.link(link.number))}
        if twin:
            said.append(texts.say("note_given.coincides", other=texts.point(twin), **names))
        elif earlier:
            vertex = earlier[0]
            others = [*link.bases.get(point, ()), *earlier, *order[:place]]
            towards = next((other for other in others if points[other] != points[vertex]), None)
            said.append(_direction(texts, link, vertex, towards, point, names))
    return said


def _direction(
    texts: Sentences, link: Link, vertex: str, towards: str | None, point: str, names: dict[str, Words]
) -> Words:
    """The sentence on where a point lies from `vertex`: by the line to `towards`, else by the guide."""
    arm = link.points[point] - link.points[vertex]
    names = names | {"vertex": texts.point(vertex), "arm": texts.point(vertex, point)}
    if towards is None:
        if not link.slide:
            return ()
        angle = cmath.phase(arm) + link.slide.tilt
        quarter = right_angles(angle)
        key = "arm_to_guide" if quarter is None else "arm_across_guide" if quarter % 2 else "arm_along_guide"
        return texts.say(f"note_given.{key}", angle=bearing(texts, angle), **names)
    ratio = arm / (link.points[towards] - link.points[vertex])
    angle = cmath.phase(ratio)
    names |= {"line": texts.point(vertex, towards), "end": texts.point(towards)}
    if abs(math.sin(angle)) > 1e-7:
        corner = texts.point(towards, vertex, point)
        size, sense = degrees(texts, abs(angle)), texts.sense(angle)
        return texts.say("note_given.at_corner", corner=corner, angle=size, sense=sense, **names)
    if 0 < ratio.real < 1 and ends_within(ratio.real, _SHARE_PLACES):
        return texts.say("note_given.divides", share=texts.number(ratio.real), **names)
    key = "before" if ratio.real < 0 else "between" if ratio.real < 1 else "beyond"
    return texts.say(f"note_given.lies_{key}", **names)


def _guide(note: NoteBuilder, link: int, slide: Slide) -> Words:
    """The sentence that says what a link slides on."""
    texts, fixed = note.texts, slide.on == FRAME
    names = {
        "link": text(texts.link(link)),
        "point": texts.point(slide.point),
        "owner": texts.say("note.of_frame" if fixed else "note.of_link", link=texts.link(slide.on)),
        "anchor": texts.point(*slide.anchors),
    }
    if slide.radius:
        radius = texts.equals_given(texts.symbol(Symbol("rho", (link,))), slide.radius, "length")
        return texts.say("note.guide_arc", radius=radius, **names)
    names["angle"] = bearing(texts, cmath.phase(slide.direction))
    key = "along" if len(slide.anchors) == 2 else "fixed" if fixed else "through"
    if key == "fixed" and (quarter := right_angles(cmath.phase(slide.direction))) is not None:
        key = "upright" if quarter % 2 else "level"
    if key == "through":
        key, names["angle"], names["axis"] = _on_moving_link(note, slide)
    names["passing"] = texts.say("note_given.through", anchor=names["anchor"])
    if not slide.offset:
        return texts.say(f"note.guide_{key}", **names)
    offset = texts.given(abs(slide.offset), "length")
    side = texts.say("note.offset_left" if slide.offset > 0 else "note.offset_right")
    side = texts.heading(1j * slide.direction * slide.offset) if fixed else side
    if key == "along":
        return texts.say("note_given.guide_beside", offset=offset, side=side, **names)
    names["passing"] = texts.say("note_given.past", anchor=names["anchor"], offset=offset, side=side)
    return texts.say(f"note.guide_{key}", **names)


def _on_moving_link(note: NoteBuilder, slide: Slide) -> tuple[str, Words, Words]:
    """A guide's wording key, and the words for its angle to its link's first length and for that length."""
    texts, points = note.texts, note.mechanism.links[slide.on].points
    pairs = dimensions(note.mechanism, slide.on)
    if not pairs:
        return "lone", (), ()
    first, second = pairs[0]
    angle = cmath.phase(slide.direction / (points[second] - points[first]))
    quarter = right_angles(angle)
    key = "through" if quarter is None else "square" if quarter % 2 else "parallel"
    return key, bearing(texts, angle), texts.point(first, second)
