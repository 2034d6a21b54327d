"""What the note says of each drive."""

from planmaker.model import Drive
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, equated, name
from planmaker.note.sections.given.given_numbers import bearing, typed_formula
from planmaker.note.sentences import Sentences
from planmaker.plans.symbols import Symbol


def drive_place(texts: Sentences, drive: Drive, turns: int = 1) -> Words:
    """The words for a drive's position: φ₁ = 140,9°, within a cycle of so many turns; or s₁ = 0,2 м."""
    symbol = name("s" if drive.slides else "φ", texts.link(drive.link))
    if drive.slides:
        return texts.equals_given(symbol, round(drive.position, 9), "length")
    return equated(symbol, bearing(texts, drive.position, turns))


def _coordinate(note: NoteBuilder, drive: Drive) -> Words:
    """The sentence that says from where, and to what, a drive's position is measured; or no words."""
    texts, link = note.texts, note.mechanism.links[drive.link]
    symbol = drive_place(texts, drive)[:1]
    if drive.slides and link.slide:
        points = {"point": texts.point(link.slide.point), "anchor": texts.point(*link.slide.anchors[:1])}
        straight = link.slide.anchors and not link.slide.radius
        return texts.say("note_given.travel_means", symbol=symbol, **points) if straight else ()
    if not link.lengths:
        return ()
    return texts.say("note_given.angle_means", symbol=symbol, line=texts.point(*link.lengths[0]))


def write_drive(note: NoteBuilder, drive: Drive) -> None:
    """Adds the paragraph that gives a drive's motion and says how its position is measured."""
    texts, link = note.texts, note.texts.link(drive.link)
    if drive.slides:
        rate = texts.equals_given(name("v", link), drive.rate, "velocity")
        gain = texts.equals_given(name("a", link), drive.acceleration, "acceleration")
        said = [texts.say("note.drive_slides", link=link, rate=rate, gain=gain)]
    else:
        symbol = Symbol("omega" if drive.rpm is None else "rpm", (drive.link,))
        rate = texts.equals_given(texts.symbol(symbol), abs(drive.rpm or drive.rate), symbol.measure)
        key = "still" if not drive.rate else "turns" if drive.rpm is None else "rpm"
        said = [texts.say(f"note.drive_{key}", link=link, rate=rate, sense=texts.sense(drive.rate))]
        if note.solution.linkage.speed_law and drive.link == note.mechanism.drives[0].link:
            said.append(texts.say("note_given.speed_is_mean"))
        if drive.acceleration:
            gain = texts.equals_given(
                texts.symbol(Symbol("eps", (drive.link,))), abs(drive.acceleration), "epsilon"
            )
            said.append(texts.say("note.drive_gain", gain=gain, sense=texts.sense(drive.acceleration)))
    if drive.law:
        unit = texts.say("units.length" if drive.slides else "units.angle")
        time = texts.equals_given(name("t"), note.mechanism.time, "time")
        said.append(texts.say("note.drive_law", law=typed_formula(texts, drive.law), unit=unit, time=time))
    said.append(_coordinate(note, drive))
    if not (note.solution.turn and drive.link == note.mechanism.drives[0].link):
        state = next(each for each in note.solution.positions[0].state.drives if each.link == drive.link)
        said.append(texts.say("note_given.stated_place", place=drive_place(texts, state)))
    note.paragraph(*said)
