"""The form of an assignment's unknown dimensions and its conditions."""

from collections.abc import Mapping
from typing import Any

from planmaker.model import FRAME, METRES
from planmaker.web.edits.text_values import Place
from planmaker.web.edits.value_edits import REPEAT
from planmaker.web.forms.form_fields import Choice, Form
from planmaker.web.replies import Json
from planmaker.wording import number

_FOUND_DIGITS = 6
_FIRST_STROKE_METRES = 0.2
_FIRST_SWING = 60


def synthesis_section(form: Form, found: Mapping[str, float]) -> Json:
    """The form's section of `[find]` and the conditions. `found` is empty while there is no solution."""
    names, conditions = list(form.table("find")), form.tables("condition")
    rows, sliders = [form.named_numbers("find", _say(form, "guesses"))], _sliders(form)
    for index in range(len(conditions)):
        rows += _condition(form, ("condition", index), sliders)
    subject = next(reversed(sliders), None) or max(form.points, default=FRAME)
    more = (("condition", len(conditions)), _first_condition(form, subject))
    values = [f"{name} = {number(value, form.language, _FOUND_DIGITS)}" for name, value in found.items()]
    summary = "; ".join(values) or ", ".join(names)
    buttons = [form.button("synthesis.form_add_condition", more) | {"key": "add_condition"}] if names else []
    return form.section("find", _say(form, "title"), summary, rows, *buttons, note=_say(form, "note"))


def _say(form: Form, key: str, **arguments: object) -> str:
    """The words under `synthesis.form_KEY`, in the form's language."""
    return form.say(f"synthesis.form_{key}", **arguments)


def _sliders(form: Form) -> dict[str, int]:
    """The links on fixed straight guides, by their sliding points."""
    return {
        form.typed(("link", str(link), "slides", "point")): link
        for link in sorted(form.points)
        if isinstance(slides := form.at(("link", str(link), "slides")), dict)
        and slides.get("on", "0") == "0"
        and "around" not in slides
    }


def _first_condition(form: Form, subject: str | int) -> dict[str, Any]:
    """A new condition: a stroke for a slider's point, or a swing for a link's number."""
    if isinstance(subject, str):
        return {"of": subject, "stroke": round(_FIRST_STROKE_METRES / METRES[form.units], 1)}
    return {"of": subject, "swing": _FIRST_SWING}


def _condition(form: Form, place: Place, sliders: Mapping[str, int]) -> list[Json]:
    """The row of one `[[condition]]`, followed by a row for each pair that it must pass."""
    typed = form.typed((*place, "of"))
    slides = not typed.isdecimal() or int(typed) in sliders.values()
    measure, extent = ("length", "stroke") if slides else ("angle", "swing")
    turning = [link for link in form.links if link not in sliders.values()]
    options: list[Choice] = [
        (str(subject), label, [((*place, "of"), subject)])
        if isinstance(subject, str) == slides
        else (str(subject), label, [(place, _first_condition(form, subject))])
        for subject, label in form.subjects(sliders, turning)
    ]
    has_ends, passes = form.at((*place, "extremes")) is not None, form.at((*place, "passes"))
    ends = (*place, "extremes"), None if has_ends else [0, form.step if slides else _FIRST_SWING]
    ends_tick = form.tick((*place, "ends"), _say(form, "ends"), has_ends, ends, ((*place, extent), None))
    fields = [form.switch((*place, "of"), typed, options), ends_tick]
    if has_ends:
        fields += [form.number((*place, "extremes", n), _say(form, f"end_{n + 1}"), measure) for n in (0, 1)]
    else:
        fields.append(form.number((*place, extent)))
    passing = (*place, "passes"), None if passes else [[0, 0]]
    fields += [
        form.number((*place, "ratio")),
        form.number((*place, "pressure_angle")),
        form.tick((*place, "passing"), _say(form, "passing"), bool(passes), passing),
    ]
    pairs = passes if isinstance(passes, list) and all(isinstance(pair, list) for pair in passes) else []
    rows = [form.row(place, fields, _say(form, "condition", number=int(place[-1]) + 1), [(place, None)])]
    return rows + [_pair(form, (*place, "passes", n), measure, len(pairs)) for n in range(len(pairs))]


def _pair(form: Form, place: Place, measure: str, count: int) -> Json:
    """The form's row for one pair of `passes`. The last has a tick that adds another."""
    drive = "length" if form.at(("drive", 0, "s")) or form.at(("drive", 0, "v")) else "angle"
    fields = [
        form.number((*place, 0), _say(form, "drive_at"), drive),
        form.number((*place, 1), _say(form, "link_at"), measure),
    ]
    if place[-1] == count - 1:
        fields.append(form.tick((*place, "more"), _say(form, "one_more"), False, (place, REPEAT)))
    return form.row(place, fields, remove=[(place if count > 1 else place[:-1], None)])
