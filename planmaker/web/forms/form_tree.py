"""The left side of the page: the structure's tree, and the forms that hang on it."""

from planmaker.plans.symbols import Speller
from planmaker.reading.keys import KEYS
from planmaker.structure.assur import analyse
from planmaker.structure.groups import Group
from planmaker.web.edits.group_edits import GROUPS
from planmaker.web.forms.form_facts import FormFacts
from planmaker.web.forms.form_fields import Form
from planmaker.web.forms.link_forms import body_sections
from planmaker.web.forms.task_forms import task_sections, units_row
from planmaker.web.named_files import read
from planmaker.web.replies import Json
from planmaker.web.solved_text import solved_text
from planmaker.wording import Language, Refusal

_ONE_ASSEMBLY = (4, 5)
"""The kinds of dyad, PRP and RPP, that cannot be flipped."""


def outline(text: str, language: Language) -> Json:
    """The forms for any readable text, and the tree of groups if structural analysis succeeds."""
    try:
        facts = FormFacts(solved_text(text))
    except Refusal:
        facts = None
    form = Form(text, language, facts)
    blank = form.values.keys() <= {*KEYS["top"]} - {"link", "drive", "load"}
    structure = _structure(form, text)
    found = {name: each.value for name, each in read(text).found.items()} if structure else {}
    return {
        "blank": blank,
        "units": units_row(form),
        "title": form.typed(("title",)),
        "bodies": list(body_sections(form)),
        "task": [] if blank else list(task_sections(form, structure is not None, found)),
        "structure": structure,
    }


def _structure(form: Form, text: str) -> Json | None:
    """The structural formula and the groups for the tree; None if the text has no valid structure."""
    try:
        mechanism = read(text)
        structure = analyse(mechanism)
    except Refusal:
        return None
    speller = Speller(mechanism, form.language)
    bearing = {pair.links[0] for group in structure.groups for pair in group.outer}
    return {
        "formula": speller.group(structure.formula),
        "summary": form.say(
            "mobility", links=structure.moving_links, pairs=len(structure.pairs), mobility=structure.mobility
        ),
        "groups": [
            {
                "name": speller.group(group.name),
                "kind": _kind(form, group),
                "links": group.links,
                "flips": group.role == "assur" and group.kind not in _ONE_ASSEMBLY,
                "last": bearing.isdisjoint(group.links),
            }
            for group in structure.groups
        ],
    }


def _kind(form: Form, group: Group) -> str:
    """What a group is called in the tree: its pairs, such as RRP, or else its role."""
    if group.kind:
        return form.say(f"kind_{list(GROUPS)[group.kind - 1]}")
    return form.say(f"role_{group.role}")
