"""Edits that rewrite `[assembly]`: flipping a group, and stating a new position of the first drive."""

import math
import tomllib
from collections.abc import Iterable, Mapping
from dataclasses import replace

from planmaker.model import METRES, Mechanism
from planmaker.motion.linkage import Assembly, assemblies
from planmaker.motion.state import State
from planmaker.structure.assur import analyse
from planmaker.web.edits.stated_numbers import StatedNumber, stated_number
from planmaker.web.edits.text_values import TextValues
from planmaker.web.edits.value_edits import Change, edit
from planmaker.web.named_files import read
from planmaker.web.replies import refusal
from planmaker.web.solved_text import SolvedText

_DIGITS = 7
_AS_SHOWN = 2e-4
"""The share of the cycle within which the page shows a position as a numbered one."""


def flip(text: str, link: int) -> str:
    """The text with the next assembly of the group that has this link. Earlier groups stay as they are."""
    mechanism = read(text)
    structure = analyse(mechanism)
    found = assemblies(mechanism, structure)
    chosen = next((each for each in found if each.chosen), None)
    if chosen is None:
        return _with_hints(text, found[0])
    index = next((i for i, group in enumerate(structure.groups) if link in group.links), 0)
    earlier = [number for group in structure.groups[:index] for number in group.links]
    links, ways = structure.groups[index].links, dict[tuple[float, ...], Assembly]()
    for each in sorted(found, key=lambda each: len(set(each.lines) & set(chosen.lines))):
        if _pose(mechanism, each.state, earlier) == _pose(mechanism, chosen.state, earlier):
            ways[_pose(mechanism, each.state, links)] = each
    if len(ways) < 2:
        raise refusal("no_other_assembly")
    order = sorted(ways)
    following = order[(order.index(_pose(mechanism, chosen.state, links)) + 1) % len(order)]
    return _with_hints(text, ways[following])


def state_position(text: str, at: float) -> str:
    """The text edited to analyse the first drive's position `at`, in the same assembly and numbering."""
    solved, values = SolvedText(text), TextValues(text)
    if not solved.numbered:
        return _with_drive_at(text, solved, at)
    asked, turned = values.table("positions"), solved.cycle.turned(at * solved.drive_unit)
    stated = values.tables("drive")[0].get("s" if solved.drive.slides else "angle")
    extra = asked.get("extra", [])
    extra = extra if isinstance(extra, list) else [extra]
    changes: list[Change] = [(("positions", "analyse"), None), (("positions", "analyse_extra"), None)]
    if stated in extra and "start" in asked and values.names_used(stated):
        # An assignment's angle for the forces: one name places both the drive and the extra position.
        return _with_drive_at(edit(text, changes), solved, at)
    near = _AS_SHOWN * solved.cycle.length
    for name, stop in solved.cycle.stops.items():
        if name.isdecimal() and abs(stop - turned) < near:
            return edit(text, [*changes, (("positions", "analyse"), [int(name)])])
    changes += [(("positions", "extra"), [_as_stated(solved, at)]), (("positions", "analyse_extra"), True)]
    return edit(text, changes)


def _as_stated(solved: SolvedText, at: float) -> float:
    """A position as the file counts it: from the x axis, or from an extreme position."""
    if solved.drive.turned is None:
        return round(at, 6)
    turned = solved.drive.turned + solved.linkage.sense * (math.radians(at) - solved.drive.position)
    return round(math.degrees(turned % solved.range[1]), 1)


def _with_drive_at(text: str, solved: SolvedText, at: float) -> str:
    """The text with `at` as the first drive's position, and `[assembly]` set to keep the same assembly."""
    wanted = solved.linkage.state(at * solved.drive_unit)
    values, place = TextValues(text), ("drive", 0, "s" if solved.drive.slides else "angle")
    if "law" in values.tables("drive")[0]:
        at -= read(edit(text, [(place, 0)])).drives[0].position / solved.drive_unit
    number = stated_number(values, place, "length" if solved.drive.slides else "angle")
    zero = StatedNumber(place, "", 0.0, "", 1.0) if number.formula else number._replace(number=0.0)
    moved = edit(text, [zero.increased(_as_stated(solved, at))])
    # Not read again: at the new position the old hints might make `[find]` take another solution.
    drives = (replace(solved.drive, position=wanted.drives[0].position), *solved.mechanism.drives[1:])
    mechanism = replace(solved.mechanism, drives=drives)
    nearest = min(assemblies(mechanism, analyse(mechanism)), key=lambda each: _gap(each.state, wanted))
    return moved if nearest.chosen else _with_hints(moved, nearest)


def state_assembly(text: str, names: Iterable[str]) -> str:
    """The text with these points' present assembly in `[assembly]`, so that no notice asks for it."""
    mechanism = read(text)
    chosen = [each for each in assemblies(mechanism, analyse(mechanism)) if each.chosen]
    hints = _hints(chosen[0]) if chosen else {}
    return edit(text, [(("assembly", name), hints[name]) for name in names if name in hints])


def _gap(first: State, second: State) -> float:
    """The sum of the distances between each point's places in two states."""
    return sum(abs(point.position - second.points[name].position) for name, point in first.points.items())


def _pose(mechanism: Mechanism, state: State, links: Iterable[int]) -> tuple[float, ...]:
    """The rounded coordinates of these links' points, by which two assemblies are compared."""
    places = [state.points[name].position for link in links for name in mechanism.links[link].points]
    unit = METRES[mechanism.units]
    return tuple(round(part / unit, _DIGITS) for place in places for part in (place.real, place.imag))


def _hints(assembly: Assembly) -> Mapping[str, object]:
    """The entries of `[assembly]` that choose this assembly."""
    return tomllib.loads("\n".join(assembly.lines))


def _with_hints(text: str, assembly: Assembly) -> str:
    """The text with its `[assembly]` replaced by the entries that choose this assembly."""
    hints = _hints(assembly)
    names = dict.fromkeys([*hints, *TextValues(text).table("assembly")])
    return edit(text, [(("assembly", name), hints.get(name)) for name in names])
