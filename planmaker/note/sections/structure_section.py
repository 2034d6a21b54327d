"""The note's section on structure: links, pairs, mobility, groups and redundant constraints."""

import math
from itertools import pairwise

import numpy as np

from planmaker.model import FRAME
from planmaker.motion.stroke import Gauge
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, equated, listed, name, operator, sign, text
from planmaker.note.sentences import Sentences, symbolic
from planmaker.plans.scene import Scene
from planmaker.plans.solution import Solution
from planmaker.structure.classes import roman
from planmaker.structure.groups import Group, Structure
from planmaker.wording import Span, number, phrase

_OFF_DEAD_POINT = 1e-4  # the share of a travel by which samples keep away from its ends
_WHOLE_TURN = 1.98 * math.pi
_HALF_TURN = math.radians(160)  # in one stroke of a driving slider; an offset guide takes a little off 180°


def mobility_symbol(texts: Sentences, structure: Structure) -> Span:
    """The symbol W of the true mobility, with an index if Chebyshev's formula gives another value."""
    return Span("W", texts.plain("note.true_index") if structure.redundant else "")


def mobility_words(texts: Sentences, structure: Structure) -> Words:
    """The words `W = 1` for the true mobility."""
    return equated(name(mobility_symbol(texts, structure)), texts.number(structure.mobility))


def group_title(texts: Sentences, group: Group) -> str:
    """The heading of a group's subsection, which names its role and its links."""
    plural = "_links" if group.role == "redundant" and len(group.links) > 1 else ""
    return texts.plain(f"note.title_{group.role}{plural}", links=texts.links(group.links))


def write_structure(note: NoteBuilder) -> None:
    """Adds the section on structure: links, pairs, mobility, groups and redundant constraints."""
    texts, structure = note.texts, note.solution.structure
    note.heading(1, texts.plain("note.structure"))
    _links_and_pairs(note)
    links, pairs, mobility = structure.moving_links, len(structure.pairs), structure.mobility
    lower, higher = Span("p", "5"), Span("p", "4")
    note.tell("note.chebyshev", links=str(links), pairs=str(pairs), source=note.cite("sources.artobolevsky"))
    numbers = f" = 3·{links} − 2·{pairs} − 0 = {number(structure.chebyshev, texts.language)}"
    note.formula(symbolic(phrase("W = 3n − 2", lower, " − ", higher, numbers)))
    drives = texts.links(drive.link for drive in note.mechanism.drives)
    said = [texts.say("note.one_drive" if mobility == 1 else "note.drives", links=drives)]
    if structure.redundant:
        true = mobility_words(texts, structure)
        said.insert(0, texts.say("note.true_mobility", mobility=true, count=str(structure.redundant)))
    note.paragraph(*said)
    keys = ("part", "part_links", "outer", "inner", "class", "order", "kind")
    rows = [[texts.say(f"note.{key}") for key in keys], *(_group_row(texts, g) for g in structure.groups)]
    assur = [group for group in structure.groups if group.role == "assur"]
    how = texts.say("note.by_detaching" if assur[1:] else "note.few_groups")
    note.table("note.groups", rows, (0,), how=how)
    for pair in filter(note.scene.is_driven, (pair for group in structure.groups for pair in group.inner)):
        note.tell("note.cylinder", links=texts.links(pair.links))
    for panel in note.figures.of_kind("structure"):
        note.figure(panel.subject, "note.structure_figure")
    note.work("note.formula", _formula(texts.speller.formula(structure)))
    for before, group in pairwise(assur):
        if not any(pair.links[0] in before.links for pair in group.outer):
            note.tell("note.side_by_side", first=texts.links(before.links), second=texts.links(group.links))
    order = texts.say("note.order_of_groups") if assur[1:] else ()
    note.paragraph(texts.say("note.mechanism_class", rank=roman(structure.rank)), order)
    masses = [link.mass_data for link in note.mechanism.links.values() if link.mass_data]
    per_metre = any(each.stated.per_metre for each in masses)  # Then the letter q is taken.
    redundant = Span("q", texts.plain("note.redundant_index") if per_metre else "")
    numbers = f" = {mobility} − 6·{links} + 5·{pairs} = {number(structure.malyshev, texts.language)}"
    line = symbolic(phrase(redundant, " = ", mobility_symbol(texts, structure), " − 6n + 5", lower, numbers))
    note.work("note.malyshev", line, symbol=redundant)
    note.tell("note.overconstrained" if structure.malyshev > 0 else "note.not_overconstrained")


def _formula(formula: str) -> Words:
    """The structural formula as the note's words, which may be broken at its arrows."""
    return tuple(piece for group in formula.split(" → ") for piece in (*operator("→"), *sign(group)))[1:]


def _links_and_pairs(note: NoteBuilder) -> None:
    """Adds the tables of the links and of the pairs, and a sentence on each compound hinge."""
    texts, solution = note.texts, note.solution
    rows = [[texts.say(key) for key in ("sheets.link", "note.link_name", "note.link_motion")]]
    for link in note.mechanism.links:
        kind, motion = _kind_of_link(solution, note.scene, link)
        called, moves = texts.say(f"note.link_{kind}"), texts.say(f"note.motion_{motion}")
        rows.append([text(texts.link(link)), called, moves])
    note.table("note.links", rows)
    keys = ("pair_number", "point", "pair_links", "pair_kind", "class")
    rows = [[texts.say(f"note.{key}") for key in keys]]
    for index, pair in enumerate(solution.structure.pairs, 1):
        kind = "hinge" if pair.slider is None else "slide" if note.scene.is_straight(pair) else "arc"
        joined, called = text("–".join(map(texts.link, sorted(pair.links)))), texts.say(f"note.pair_{kind}")
        rows.append([text(str(index)), texts.point(pair.point), joined, called, text("5")])
    note.table("note.pairs", rows)
    hinges = [pair for pair in solution.structure.pairs if pair.slider is None]
    for point in dict.fromkeys(pair.point for pair in hinges):
        joined_here = sorted({link for pair in hinges if pair.point == point for link in pair.links})
        if len(joined_here) > 2:
            note.tell("note.compound_hinge", point=texts.point(point), links=texts.links(joined_here))


def _kind_of_link(solution: Solution, scene: Scene, link: int) -> tuple[str, str]:
    """Two wording keys: what the course calls a link, such as `crank`, and how it moves."""
    if link == FRAME:
        return "frame", "none"
    pairs = [pair for pair in solution.structure.pairs if link in pair.links]
    links = solution.mechanism.links
    pivoted = bool(set(links[link].points) & set(links[FRAME].points))
    motion = "translation" if link in scene.translating else "rotation" if pivoted else "planar"
    other_drive = link in scene.drives and link != solution.mechanism.drives[0].link
    if motion == "rotation" and not (other_drive or _goes_round(solution, link)):
        motion = "rocking"
    slide = links[link].slide
    on_frame = slide is not None and slide.on == FRAME
    if motion == "translation" and on_frame and solution.linkage.travel.full and not other_drive:
        motion = "reciprocating"
    if any(scene.is_driven(pair) and FRAME not in pair.links for pair in pairs):
        return ("rod" if links[link].slide else "cylinder"), motion
    if any(pair.slider not in (None, link) for pair in pairs):
        return "slotted_slider" if on_frame else "slotted", motion
    if slide:
        return ("slider" if on_frame else "rocking_block" if pivoted else "block"), motion
    if not pivoted:
        inner = (pair for group in solution.structure.groups if group.rank == 3 for pair in group.inner)
        return "base" if sum(link in pair.links for pair in inner) > 2 else "coupler", motion
    if other_drive:
        return "driving", motion
    return ("crank" if motion == "rotation" else "rocker"), motion


def _goes_round(solution: Solution, link: int) -> bool:
    """Whether a link makes a full turn: in the cycle, or over both strokes of a slider that drives it."""
    travel, drive = solution.linkage.travel, solution.mechanism.drives[0]
    if not (travel.full or (drive.slides and not drive.limits)):
        return False
    inside = 0.0 if travel.full else _OFF_DEAD_POINT * (travel.high - travel.low)
    positions = np.linspace(travel.low + inside, travel.high - inside, 181)
    angles, *_ = Gauge(link).read(solution.linkage, positions)
    return bool(np.ptp(np.unwrap(angles)) > (_WHOLE_TURN if travel.full else _HALF_TURN))


def _group_row(texts: Sentences, group: Group) -> list[Words]:
    """A group's table cells: role, links, outer and inner pairs, class, order and kind."""
    blank, assur = text("–"), group.role == "assur"
    with_frame = group.role == "driving" and group.outer[0].links[0] == FRAME
    return [
        texts.say(f"note.role_{group.role}"),
        listed(text(texts.link(link)) for link in ((FRAME, *group.links) if with_frame else group.links)),
        listed(texts.point(pair.point) for pair in group.outer) or blank,
        listed(texts.point(pair.point) for pair in group.inner) or blank,
        text(roman(group.rank)) if group.rank else blank,
        text(str(group.order)) if assur else blank,
        texts.say(f"note.kind{group.kind}") if group.kind else blank,
    ]
