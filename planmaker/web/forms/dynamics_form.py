"""The form of `[dynamics]`."""

from planmaker.reading.keys import TABLES
from planmaker.web.forms.form_fields import Form
from planmaker.web.replies import Json
from planmaker.wording import Message

_PLACE, _MOTOR, _FLYWHEEL = ("dynamics",), ("dynamics", "motor"), ("dynamics", "flywheel")


def dynamics_section(form: Form) -> Json:
    language, asked, has_motor = form.language, "dynamics" in form.values, form.at(_MOTOR) is not None
    toggle = (_PLACE, None if asked else {"delta": 0.05})
    fields = [form.tick((*_PLACE, "asked"), Message("dynamics.form_asked").text(language), asked, toggle)]
    rows, summary = [form.row(_PLACE, fields)], ""
    if asked:
        fields += [form.number((*_PLACE, "delta")), *form.declared(_PLACE, "dynamics")]
        toggle_motor = (_MOTOR, None if has_motor else {"rpm": 1450, "inertia": 0.01})
        motor = [form.tick(_MOTOR, Message("dynamics.form_motor").text(language), has_motor, toggle_motor)]
        motor += form.declared(_MOTOR, "motor") if has_motor else []
        flywheel = [*form.declared(_FLYWHEEL, "flywheel"), form.number((*_FLYWHEEL, "inner"))]
        rows = [
            form.row(_PLACE, fields),
            form.row(_MOTOR, motor),
            form.row(_FLYWHEEL, flywheel, TABLES["flywheel"].label[language]),
        ]
        delta = form.shown((*_PLACE, "delta"))
        summary = "δ = " + (form.shown(("given", delta)) or delta)
    return form.section("dynamics", TABLES["dynamics"].label[language], summary, rows)
