"""The forms of the frame and the links: points, lengths, guides and masses."""

import cmath
import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations, permutations
from typing import Any

from planmaker.geometry import dot
from planmaker.model import FRAME, SIDES
from planmaker.reading.fields import find_word
from planmaker.reading.keys import KEYS
from planmaker.reading.sections.links import GUIDES
from planmaker.reading.sections.masses import MASS_KEYS, ROD_WORDS
from planmaker.reading.syntax.spelling import point_names
from planmaker.web.edits.group_edits import free_names, middle_centre
from planmaker.web.edits.text_values import Place, lengths_in
from planmaker.web.edits.value_edits import Change
from planmaker.web.forms.form_fields import Choice, Form, Option, as_options
from planmaker.web.replies import Json

_NEARLY_ALONG = math.cos(math.radians(46))
"""A shift within this angle of an axis is named by it; one at 45° by the vertical."""
_MOST_POINTS_IN_PAIRS = 8
"""Only a link's first points are offered as pairs, since the list grows as the square of their number."""


def body_sections(form: Form) -> Iterator[Json]:
    """The frame's section, and then one for each link."""
    if form.points[FRAME]:
        yield _frame(form)
    for number, link in sorted(form.links.items()):
        yield _link(form, number, link)


def _new_name(form: Form) -> str:
    """The first name that no point has."""
    return next(free_names({name for names in form.points.values() for name in names}))


def _frame(form: Form) -> Json:
    """The frame's section: a row of coordinates for each of its points."""
    rows, names = [], form.points[FRAME]
    for name in names:
        place = ("frame", name)
        if isinstance(form.at(place), list):
            fields = [form.number((*place, index), axis, "length") for index, axis in enumerate("xy")]
        else:
            fields = [form.number(place, "x; y", "length")]
        spare = len(names) > 1 and sum(name in points for points in form.points.values()) == 1
        fields.insert(0, form.name(("frame",), name))
        rows.append(form.row(place, fields, remove=[(place, None)] if spare else []))
    more = form.button("add_frame_point", (("frame", _new_name(form)), [0, 0]))
    return form.section("frame", form.say("frame"), ", ".join(names), rows, more, note=form.say("frame_note"))


def _link(form: Form, number: int, link: dict[str, Any]) -> Json:
    """A link's section: its lengths, further points, guide and mass."""
    place, points = ("link", str(number)), form.points[number]
    lengths = lengths_in(link)
    further = [key for key in link if key not in KEYS["link"] and len(point_names(key)) == 1]
    own = [form.name(place, name) for name in points if name not in further]
    sizes = [form.number((*place, key), form.say("length_of", name=key), "length") for key in lengths]
    rows = [form.row((*place, "shape"), own + sizes)]
    centre = f"S{number}"
    rows += [_point(form, number, name, lengths) for name in further if name != centre]
    if isinstance(link.get("slides"), dict):
        rows.append(_guide(form, number))
    rows.append(_mass(form, number, lengths))
    if centre in further:  # It appears as the mass is typed, so it stands below that field.
        rows.append(_point(form, number, centre, lengths))
    new, base = _new_name(form), lengths[0] if lengths else "".join(points[:1])
    laid = {"on": base, "at": form.step}
    buttons = [form.button("add_point", ((*place, new), laid))] if base else []
    if lengths:
        sides: list[Change] = [((*place, end + new), link[base]) for end in point_names(base)]
        buttons.append(form.button("add_corner", *sides, ((*place, new), f"left of {base}")))
    summary = _summary(form, place, lengths)
    return form.section(f"link.{number}", form.say("link", number=number), summary, rows, *buttons)


def _summary(form: Form, place: Place, lengths: list[str]) -> str:
    """What a link's folded section shows: its lengths, or else its sliding point or pivot."""
    if lengths:
        unit = " " + form.say(f"unit_{form.units}")
        return "; ".join(f"{key} = {form.shown((*place, key), unit)}" for key in lengths[:2])
    if point := form.typed((*place, "slides", "point")):
        on_frame = form.typed((*place, "slides", "on")) in ("", str(FRAME))
        driven = any(drive.get("link") == place[1] for drive in form.tables("drive"))
        return form.say("slider_at" if on_frame else "rod_at" if driven else "block_at", point=point)
    pivot = form.typed((*place, "pivot"))
    return pivot and form.say("pivot_at", point=pivot)


def _pairs(points: list[str]) -> list[Option]:
    """Every directed segment between the points, as options."""
    return [(a + b, f"{a} → {b}") for a, b in permutations(points[:_MOST_POINTS_IN_PAIRS], 2)]


def _point(form: Form, number: int, name: str, lengths: list[str]) -> Json:
    """The row of a link's further point, which is laid off along a line or is a triangle's apex."""
    link: Place = ("link", str(number))
    place, fields = (*link, name), [form.name(link, name)]
    others = [point for point in form.points[number] if point != name]
    if isinstance(step := form.at(place), dict):
        singles = [(point, form.say("along_axis", point=point)) for point in others if "fraction" not in step]
        fields.append(form.choice((*place, "on"), _pairs(others) + singles))
        given = "fraction" if "fraction" in step else "at"
        ways = [
            (key, form.say(f"by_{key}"), [((*place, given), None), ((*place, key), value)])
            for key, value in (("at", form.step), ("fraction", 0.5))
            if key == "at" or len(point_names(form.typed((*place, "on")))) == 2
        ]
        axis = None if lengths or "angle" in step else form.facts.axes.get(number)
        fields += [
            form.switch((*place, "way"), given, ways, form.say("given_by")),
            form.number((*place, given)),
            *form.declared(place, "point"),
            _offset(form, (*place, "offset"), axis),
        ]
    else:
        base = form.typed(place).rpartition(" ")[2]
        sides = [(f"{side} of {base}", form.say(f"{side}_of", base=base)) for side in ("left", "right")]
        fields.append(form.choice(place, sides, form.say("lies")) | {"columns": 3})
    remove: list[Change] = [((*link, key), None) for key in (name, *lengths[1:]) if name in point_names(key)]
    if form.typed((*link, "centre")) == name:
        remove.append(((*link, "centre"), None))
    title = form.say("centre_point" if name == f"S{number}" else "further_point")
    return form.row(place, fields, title, remove)


def _guide(form: Form, number: int) -> Json:
    """The row of a link's sliding pair: the link that carries the guide, and how the guide runs."""
    place: Place = ("link", str(number), "slides")
    guide, on = form.at(place), form.typed((*place, "on")) or str(FRAME)
    points = form.points_of(on)
    way = next((key for key in GUIDES if key in guide), GUIDES[0])
    point = form.typed((*place, "point"))

    def anew(link: str, **keys: object) -> list[Change]:
        """The change that replaces the link's `slides` by one on this link with these keys."""
        return [(place, {"point": point, "on": link, **keys})]

    names = {link: form.say("link", number=link) for link in form.links} | {FRAME: form.say("frame")}
    carriers = [
        (str(link), names[link], anew(str(link), through=own[0]))
        for link, own in form.points.items()
        if link != number and own
    ]
    starts: list[dict[str, object]] = [{"through": name, "angle": 0} for name in points[:1]]
    starts += [{"along": pair} for pair, _ in _pairs(points)[:1]]
    starts += [{"around": name, "radius": 4 * form.step} for name in points[:1]]
    ways = [(key, form.say(f"guide_{key}"), anew(on, **keys)) for keys in starts for key in list(keys)[:1]]
    fields = [
        form.switch((*place, "on"), on, carriers),
        form.switch((*place, "way"), way, ways, form.say("guide_is")),
        _anchor(form, (*place, way), _pairs(points) if way == "along" else as_options(points)),
    ]
    if way != "along":
        fields.append(form.number((*place, "angle" if way == "through" else "radius")))
    if way != "around":
        along = form.facts.guides.get(number) or _typed_direction(form, place)
        fields.append(_offset(form, (*place, "offset"), along))
    if len(form.points[number]) > 1 or "tilt" in guide:
        fields.append(form.number((*place, "tilt")))
    if on == str(FRAME) and way != "around" and (len(points) > 2 or "supports" in guide):
        pairs = [(a + b, f"{a}, {b}") for a, b in combinations(points[:_MOST_POINTS_IN_PAIRS], 2)]
        fields.append(form.choice((*place, "supports"), [("", "—"), *pairs]))
    return form.row(place, fields, form.say("guide"))


def _typed_direction(form: Form, guide: Place) -> complex | None:
    """The direction of a guide on the frame, if its angle is a plain number."""
    if form.typed((*guide, "on")) in ("", str(FRAME)) and form.typed((*guide, "through")):
        with suppress(ValueError):
            return cmath.rect(1, math.radians(float(form.typed((*guide, "angle")) or 0)))
    return None


def _offset(form: Form, place: Place, along: complex | None) -> Json:
    """The field for a shift to the left of a line, named by its side on screen if the line is fixed."""
    sides = [side for side, way in SIDES.items() if along and dot(way, 1j * along) > _NEARLY_ALONG]
    about = {} if sides else {"about": form.say("offset_note")}
    return form.number(place, form.say(f"offset_{sides[0] if sides else 'aside'}")) | about


def _anchor(form: Form, place: Place, anchors: list[Option]) -> Json:
    """The drop-down of the points that a guide runs through. Choosing them takes its offset away."""
    offset, chosen = (*place[:-1], "offset"), form.typed(place)
    options: list[Choice] = [(value, label, [(place, value), (offset, None)]) for value, label in anchors]
    if form.typed(offset) not in ("", "0"):
        options.insert(0, ("offset", form.say("anchor_offset", point=chosen), []))
        chosen = "offset"
    return form.switch(place, chosen, options)


def _mass(form: Form, number: int, lengths: list[str]) -> Json:
    """The row of a link's mass, centre of mass, inertia and added mass."""
    place, usual, points = ("link", str(number)), f"S{number}", form.points[number]
    default = usual if usual in points else "" if lengths else "".join(points[:1])
    options: list[Choice] = [
        (name, name, [((*place, "centre"), None if name == default else name)]) for name in points
    ]
    if not default and (middle := middle_centre(number, lengths)):
        options.append((usual, form.say("in_middle", point=usual), [*middle, ((*place, "centre"), None)]))
    centre = form.switch((*place, "centre"), form.typed((*place, "centre")) or default, options)
    keys = [key for key in MASS_KEYS if lengths or "metre" not in key or form.at((*place, key))]
    fields = [*_one_of(form, place, keys, "mass_as"), centre, *_inertia(form, place, bool(lengths))]
    return form.row((*place, "masses"), [*fields, *_added_mass(form, place, points)], form.say("masses"))


def _one_of(form: Form, place: Place, keys: Sequence[str], name: str) -> list[Json]:
    """A choice among keys that exclude one another, and the chosen one's field. The number is kept."""
    chosen = next((key for key in keys if form.at((*place, key)) is not None), keys[0])
    value = form.typed((*place, chosen)) or 0
    options = [
        (key, KEYS["link"][key].label[form.language], [((*place, chosen), None), ((*place, key), value)])
        for key in keys
    ]
    return [
        form.switch((*place, name), chosen, options, form.say("masses.stated_as")),
        form.number((*place, chosen)),
    ]


def _inertia(form: Form, place: Place, has_length: bool) -> list[Json]:
    """The choice of how a link's inertia is given, and the field for its number if it needs one."""
    inertia, gyration = (*place, "inertia"), (*place, "gyration")
    stated = find_word(form.typed(inertia), ROD_WORDS) or "number"
    way = stated if form.at(gyration) is None else "gyration"
    changes: dict[str, list[Change]] = {
        "number": [(gyration, None), (inertia, None)],
        "rod": [(gyration, None), (inertia, "rod")],
        "gyration": [(inertia, None), (gyration, form.step)],
    }
    has_mass = any(form.at((*place, key)) is not None for key in MASS_KEYS)
    offered = {"number": True, "rod": has_mass and has_length, "gyration": has_mass}
    options = [
        (key, form.say(f"masses.as_{key}"), made)
        for key, made in changes.items()
        if offered[key] or key == way
    ]
    switch = form.switch((*place, "inertia_as"), way, options, form.say("masses.inertia_as")) | {"columns": 4}
    return [switch] if way == "rod" else [switch, form.number(gyration if way == "gyration" else inertia)]


def _added_mass(form: Form, place: Place, points: list[str]) -> list[Json]:
    """The choice of a point that carries a further mass, and the fields of that mass."""
    keys, at = ("added_mass", "added_weight"), (*place, "added_at")
    stated = any(form.at((*place, key)) is not None for key in keys)
    first: list[Change] = [] if stated else [((*place, keys[0]), 1)]
    options: list[Choice] = [
        ("", form.say("masses.nothing_added"), [(at, None), *(((*place, key), None) for key in keys)]),
        *((name, name, [(at, name), *first]) for name in points),
    ]
    switch = form.switch(at, form.typed(at), options, form.say("masses.added"))
    return [switch, *_one_of(form, place, keys, "added_as")] if stated else [switch]
