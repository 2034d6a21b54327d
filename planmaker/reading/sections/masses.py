"""A link's mass, centre and inertia, from whichever data the assignment gives."""

from collections.abc import Callable
from dataclasses import replace

from planmaker.model import Link, MassData, Mechanism, StatedMass
from planmaker.reading import limits
from planmaker.reading.faults import say
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.sections.link_points import LinkGeometry
from planmaker.wording import Message

MASS_KEYS = ("mass", "weight", "mass_per_metre", "weight_per_metre")
ROD_WORDS = {"rod": ("стержень",)}
_ADDED_KEYS = ("added_mass", "added_weight")


def with_mass(
    link: Link, section: Section, shape: LinkGeometry, point: Callable[[Field], str], gravity: float
) -> Link:
    """The link with its masses. `point` reads one of its points. A new common centre is added to `shape`."""
    ends = [shape.points.get(name) for name in shape.lengths[0]] if shape.lengths else [0j, 0j]
    length = abs((ends[1] or 0j) - (ends[0] or 0j))
    stated, added = _stated(section, MASS_KEYS), _stated(section, _ADDED_KEYS)
    mass = _kilograms(stated, gravity) * (length if stated.per_metre else 1.0)
    section.exclusive("inertia", "gyration")
    rod = "inertia" in section and find_word(section.fields["inertia"].typed, ROD_WORDS) is not None
    gyration = section.read("gyration")
    if rod:
        inertia = mass * length**2 / 12
    elif gyration is not None:
        inertia = mass * gyration**2
    else:
        inertia = section.get("inertia", lambda entry: entry.not_negative("inertia")) or 0.0
    if not shape.lengths and shape.complete:
        section.forbid(
            Message("masses.no_length", link=link.number), *MASS_KEYS[2:], *(["inertia"] if rod else [])
        )
    if rod or gyration:
        section.require(Message("masses.no_mass"), *MASS_KEYS)
    centre = _centre(link.number, section, shape, point, mass)
    link = replace(link, mass=mass, inertia=inertia, centre=centre)
    data = MassData(stated, mass, inertia, centre, rod, gyration)
    if "added_at" in section:
        section.require(Message("masses.no_added_mass"), *_ADDED_KEYS)
    if any(key in section for key in _ADDED_KEYS):
        section.require(Message("masses.no_added_point"), "added_at")
    if (at := section.get("added_at", point)) and added.value:
        data = replace(data, added=added, added_mass=_kilograms(added, gravity), added_at=at)
        return _with_added_mass(link, data, shape)
    worked_out = stated.weight or stated.per_metre or rod or gyration
    return replace(link, mass_data=data) if worked_out else link


def _stated(section: Section, keys: tuple[str, ...]) -> StatedMass:
    """The mass under whichever of these keys the link has; zero if it has none."""
    section.exclusive(*keys)
    values = {key: section.number(key) for key in keys if key in section}
    key = next(iter(values), keys[0])
    return StatedMass(values.get(key, 0.0), "weight" in key, key.endswith("per_metre"))


def _kilograms(stated: StatedMass, gravity: float) -> float:
    """A stated mass or weight as a mass; the usual gravity serves where the file's is zero."""
    return stated.value / (abs(gravity) or Mechanism.gravity) if stated.weight else stated.value


def _centre(
    number: int, section: Section, shape: LinkGeometry, point: Callable[[Field], str], mass: float
) -> str | None:
    """The name of a link's centre of mass: as stated, else SN, else the origin of one with no length."""
    centre = section.get("centre", point)
    if centre is None and f"S{number}" in shape.named:
        return f"S{number}"
    if centre is None and not shape.lengths:
        return next(iter(shape.named), None)
    if centre is None and mass:
        section.require(say("no_centre", link=number, pair="".join(shape.lengths[0])), "centre")
    return centre


def _with_added_mass(link: Link, data: MassData, shape: LinkGeometry) -> Link:
    """The link with its point mass added: the centre moved toward it, the inertia by Steiner's theorem."""
    own = data.centre if data.centre and data.mass else data.added_at
    if not shape.points.keys() >= {own, data.added_at}:
        return link
    mass, centre = data.mass + data.added_mass, own
    reach = shape.points[data.added_at] - shape.points[own]
    if abs(reach) >= limits.SHORTEST_METRES:
        names = (f"{letter}{link.number}{'0' * zeros}" for zeros in range(limits.POINTS) for letter in "SZ")
        centre = next(name for name in names if name not in shape.named)
        shape.points[centre] = shape.points[own] + reach * data.added_mass / mass
        shape.bases[centre] = (own, data.added_at)
        shape.named.append(centre)
    inertia = data.inertia + data.mass * data.added_mass / mass * abs(reach) ** 2
    return replace(link, mass=mass, inertia=inertia, centre=centre, mass_data=data)
