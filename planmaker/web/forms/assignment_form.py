"""The assignment's table, and the few other fields that a student fills in before downloading."""

import re
import tomllib
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from planmaker.reading.keys import REPEATED
from planmaker.reading.syntax.formulas import NAME
from planmaker.reading.syntax.numbers import amount, split_unit
from planmaker.reading.syntax.toml_tree import read_document
from planmaker.reading.syntax.units import find_unit
from planmaker.resources import machine_names, sample_paths
from planmaker.web.edits.text_values import spellings
from planmaker.web.forms.form_fields import Form, as_options
from planmaker.web.forms.task_forms import sense_toggle
from planmaker.web.replies import Json
from planmaker.wording import Language, Phrase, Refusal, Span, phrase, textbook_symbol

_MEASURES_WITH_CHOICE = ("length", "force", "pressure", "moment", "rpm", "share")
_USUAL_METRES = 0.1
"""What a length is compared with where the library has no example."""
_LEEWAY_FROM_EXAMPLE, _LEEWAY_FROM_USUAL = 8, 30
"""The factor past which a number is queried: 8 catches a stray zero, and 30 lets 3 mm to 3 m pass."""
_USUAL_COUNTS = (6, 8, 12, 16, 24)
_SIGNED_BY = ("student", "group", "assignment", "variant", "supervisor")


def assignment_form(text: str, language: Language) -> Json:
    """The JSON of the assignment's form: title, given values, motion and signatures.

    Needs no solution, so it is there at once, and for a text that does not assemble.
    """
    form = Form(text, language)
    comments, examples = _comments(text), _library().get(form.typed(("title",)), {})
    motion = []
    if form.tables("drive") and (toggle := sense_toggle(form, ("drive", 0))):
        motion.append(toggle)
    if "positions" in form.values:
        count = form.choice(("positions", "count"), as_options(_USUAL_COUNTS), form.say("count"))
        motion.append(count | {"kind": "toggle"})
    motion.append(form.choice(("sheet", "work")) | {"kind": "toggle"})
    names = form.table("given")
    signed = [form.text(("sheet", key), form.say(f"signed_{key}")) for key in _SIGNED_BY]
    return {
        "title": form.typed(("title",)),
        "purpose": form.typed(("purpose",)),
        "given": [_given(form, name, comments.get(name, ""), examples.get(name)) for name in names],
        "motion": form.row(("motion",), motion),
        "signed": form.row(("sheet",), [*signed, form.choice(("sheet", "format")) | {"kind": "toggle"}]),
    }


def lettered(formula: str, language: Language) -> Phrase:
    """A name or a formula as a textbook prints it: `lambda*l3` is λ·l₃."""
    formula = formula.replace("*", "·").replace("-", "−")
    formula = re.sub(r"(?<=\d)\.(?=\d)", ",", formula) if language == "ru" else formula
    parts = re.split(rf"({NAME.pattern}(?![\w(]))", formula)
    return phrase(*((textbook_symbol(part) or Span(part)) if n % 2 else part for n, part in enumerate(parts)))


def _comments(text: str) -> dict[str, str]:
    """The comment at the end of the line of each name of `[given]`."""
    tables: Any = read_document(text, "", REPEATED).root.value
    key = spellings((), tables).get("given")
    entries = tables[key].value if key else None
    return {name: node.comment for name, node in entries.items()} if isinstance(entries, dict) else {}


@cache
def _library() -> Mapping[str, Mapping[str, str]]:
    """The example's values of each machine of the library, by the machine's title."""
    files = (tomllib.loads(sample_paths()[name].read_text("utf-8")) for name in machine_names())
    return {file["title"]: {name: str(value) for name, value in file["given"].items()} for file in files}


def _given(form: Form, name: str, comment: str, example: str | None) -> Json:
    """The field of one name of `[given]`. Number and unit are apart, so only the number need be typed."""
    typed = form.typed(("given", name))
    number, unit = split_unit(typed)
    size = None
    with suppress(Refusal):
        size = amount(number).number
    return form.number(("given", name), lettered(name, form.language)) | {
        "name": name,
        "value": form.decimal(number),
        "number": size,
        "about": comment,
        "unit": unit,
        "units": _unit_choices(form, unit, example),
        "leeway": _LEEWAY_FROM_EXAMPLE if example else _LEEWAY_FROM_USUAL,
        "untouched": typed == example,
    }


def _unit_choices(form: Form, unit: str, example: str | None) -> list[Json]:
    """The units that a row offers, each with the number that would be `usual` in it, if that is known.

    The page compares what is typed with those numbers, to tell metres from millimetres.
    """
    stated = amount(example) if example else None
    known = find_unit(unit) or (stated and stated.unit)
    if not known:
        return [{"value": "", "label": "", "usual": stated.number}] if stated else []
    measure = "rpm" if known.suits("rpm") else known.measure
    usual = _USUAL_METRES if measure == "length" else None
    if stated and stated.unit and stated.unit.suits(measure) and measure != "angle":
        usual = stated.number * stated.unit.size
    names = form.say(f"units_of_{measure}").split() if measure in _MEASURES_WITH_CHOICE else []
    names = [unit if find_unit(name) == find_unit(unit) else name for name in names]
    sizes = {name: found.size for name in (*names, unit) if (found := find_unit(name))}
    if measure == "share":
        sizes[""] = 1.0
    return [
        {"value": name, "label": name or form.say("unit_share"), "usual": usual and usual / size}
        for name, size in sizes.items()
    ]
