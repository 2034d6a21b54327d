"""Recognises the course's standard schemes, and names their dimensions as the textbook formulas do.

A scheme is a crank and one dyad on the frame, perhaps with a second dyad that drives a ram.

| name | what it is |
| --- | --- |
| r, l, c, d | The crank, the connecting rod, the rocker, and the distance between the pivots. |
| e | The offset of the slider's guide from the crank's pivot. |
| x, y | The rocker's pivot from the crank's. |
| L, m, h | The arm that drives the ram, the ram's rod, and the guide's distance from the arm's pivot. |
"""

from dataclasses import dataclass, field
from typing import Literal

from planmaker.geometry import cross
from planmaker.model import FRAME, Mechanism
from planmaker.structure.groups import Group, Pair, Structure
from planmaker.synthesis.worked_formula import computed

SchemeKind = Literal["slider_crank", "yoke", "swinging_slot", "rotating_slot", "crank_rocker"]


@dataclass
class Scheme:
    kind: SchemeKind
    link: int
    """The first dyad's link on the frame: the slider, the slotted link or the rocker."""
    ram: int | None = None
    lengths: dict[str, float] = field(default_factory=dict)
    ends: dict[str, tuple[str, str]] = field(default_factory=dict)
    """The points between which a length is measured. The first of r, d, c and L is on the frame."""


def scheme_of(mechanism: Mechanism, structure: Structure, link: int) -> Scheme | None:
    """The standard scheme in which `link` is the slider, slotted link, rocker or ram; None if none."""
    drive, group = mechanism.drives[0], _group_of(structure, link)
    held = _held_by(group)
    if drive.slides or held is None:
        return None
    # The first dyad's link on the frame is this one, or else that which drives it.
    base = link if held[0].links[0] == drive.link else held[0].links[0]
    on = _held_by(first := _group_of(structure, base))
    if on is None or (on[0].links[0], on[1].links[1]) != (drive.link, base):
        return None
    scheme = _first_dyad(mechanism, structure, first)
    rams = (other for other in structure.groups if (pairs := _held_by(other)) and pairs[0].links[0] == link)
    if scheme and (ram := next(rams, None) if base == link else group):
        _add_ram(mechanism, structure, scheme, ram)
    return scheme if scheme and link in (scheme.link, scheme.ram) else None


def _group_of(structure: Structure, link: int) -> Group:
    return next(group for group in structure.groups if link in group.links)


def _held_by(group: Group) -> tuple[Pair, Pair] | None:
    """A dyad's pair with a moving link, and its pair with the frame; None for any other group."""
    if not group.kind or group.driven:
        return None
    moving, fixed = sorted(group.outer, key=lambda pair: pair.links[0] == FRAME)
    return (moving, fixed) if fixed.links[0] == FRAME != moving.links[0] else None


def _pivot(structure: Structure, link: int) -> str | None:
    """The name of a link's hinge on the frame, if it has one."""
    pairs = (pair for pair in structure.pairs if pair.links == (FRAME, link) and pair.slider is None)
    return next((pair.point for pair in pairs), None)


def _measure(mechanism: Mechanism, scheme: Scheme, name: str, link: int, start: str, end: str) -> None:
    """Records the distance between two points of a link as the scheme's length `name`."""
    points = mechanism.links[link].points
    scheme.lengths[name], scheme.ends[name] = abs(points[end] - points[start]), (start, end)


def _guide_distance(mechanism: Mechanism, slider: int, point: str | None, pivot: str) -> float | None:
    """The distance from a pivot to the line of a slider's point; None unless the guide is straight."""
    link = mechanism.links[slider]
    slide = link.slide
    if slide is None or slide.on != FRAME or slide.radius is not None:
        return None
    aside = link.points[point or slide.point] - link.points[slide.point]
    if slide.tilt and aside:
        return None
    return abs(cross(slide.direction, slide.origin - mechanism.links[FRAME].points[pivot]) + aside.imag)


def _first_dyad(mechanism: Mechanism, structure: Structure, group: Group) -> Scheme | None:
    """The scheme that a dyad makes with the crank, if it is a standard one."""
    held, (inner, *_) = _held_by(group), group.inner
    assert held
    (crank, rod), link, pin = held[0].links, held[1].links[1], held[0].point
    centre, pivot = _pivot(structure, crank), _pivot(structure, link)
    slides = [mechanism.links[pair.slider].slide for pair in group.pairs if pair.slider]
    if centre is None or held[0].slider or any(slide and slide.radius for slide in slides):
        return None
    scheme = Scheme("yoke" if inner.slider else "slider_crank", link)
    _measure(mechanism, scheme, "r", crank, centre, pin)
    if inner.slider is None:
        _measure(mechanism, scheme, "l", rod, pin, inner.point)
    if pivot is None:
        offset = _guide_distance(mechanism, link, None if inner.slider else inner.point, centre)
        scheme.lengths["e"] = offset or 0.0
        return None if offset is None else scheme
    _measure(mechanism, scheme, "d", FRAME, centre, pivot)
    if inner.slider:
        scheme.kind = "swinging_slot" if scheme.lengths["r"] < scheme.lengths["d"] else "rotating_slot"
        return scheme if _slot_is_central(mechanism, inner.slider, {rod: pin, link: pivot}) else None
    scheme.kind = "crank_rocker"
    _measure(mechanism, scheme, "c", link, pivot, inner.point)
    apart = mechanism.links[FRAME].points[pivot] - mechanism.links[FRAME].points[centre]
    scheme.lengths |= {"x": apart.real, "y": apart.imag}
    return scheme


def _slot_is_central(mechanism: Mechanism, slider: int, hinges: dict[int, str]) -> bool:
    """Whether the slot's line passes through the hinges of both its links."""
    block = mechanism.links[slider]
    slide = block.slide
    assert slide
    off_guide = cross(slide.direction, mechanism.links[slide.on].points[hinges[slide.on]] - slide.origin)
    aside = block.points[hinges[slider]] - block.points[slide.point]
    return abs(off_guide) + abs(aside if slide.tilt else aside.imag) < 1e-9


def _add_ram(mechanism: Mechanism, structure: Structure, scheme: Scheme, group: Group) -> None:
    """Adds a second dyad's slider and lengths to a scheme, if that slider runs on a straight fixed guide."""
    held, (inner, *_) = _held_by(group), group.inner
    assert held
    pivot, ram = _pivot(structure, scheme.link), held[1].links[1]
    height = _guide_distance(mechanism, ram, None if inner.slider else inner.point, pivot) if pivot else None
    if pivot is None or height is None:
        return
    scheme.ram = ram
    if inner.slider is None:
        scheme.lengths["h"] = height
    if held[0].slider is None:
        _measure(mechanism, scheme, "L", scheme.link, pivot, held[0].point)
        if inner.slider is None:
            _measure(mechanism, scheme, "m", held[0].links[1], held[0].point, inner.point)


def crank_inequality(scheme: Scheme) -> tuple[str, str] | None:
    """The lesser and the greater formula of the scheme's crank condition; None unless it holds strictly."""
    lengths = scheme.lengths
    match scheme.kind:
        case "slider_crank":
            sides = ("r + e" if lengths["e"] > 1e-9 else "r"), "l"
        case "swinging_slot":
            sides = "r", "d"
        case "rotating_slot":
            sides = "d", "r"
        case "crank_rocker":
            shortest, second, third, longest = sorted("rlcd", key=lengths.__getitem__)
            sides = f"{shortest} + {longest}", f"{second} + {third}"
        case "yoke":
            return None
    return sides if computed(sides[0], lengths) < computed(sides[1], lengths) else None
