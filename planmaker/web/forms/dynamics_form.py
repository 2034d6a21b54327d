"""The form of `[dynamics]`."""

from planmaker.reading.keys import TABLES
from planmaker.web.forms.form_fields import Form
from planmaker.web.replies import Json

_PLACE, _MOTOR, _FLYWHEEL = ("dynamics",), ("dynamics", "motor"), ("dynamics", "flywheel")


def dynamics_section(form: Form) -> Json:
    """The form's section for the flywheel: a tick that asks for it, and rows of δ, the motor and the rim."""
    fields = [form.presence(_PLACE, "asked", form.say("dynamics.form_asked"), {"delta": 0.05})]
    title = TABLES["dynamics"].label[form.language]
    if form.at(_PLACE) is None:
        return form.section("dynamics", title, "", [form.row(_PLACE, fields)])
    initial = None if form.at(_MOTOR) is not None else {"rpm": 1450, "inertia": 0.01}
    motor = form.tick(_MOTOR, form.say("dynamics.form_motor"), not initial, (_MOTOR, initial))
    flywheel = [*form.declared(_FLYWHEEL, "flywheel"), form.number((*_FLYWHEEL, "inner"))]
    rows = [
        form.row(_PLACE, [*fields, form.number((*_PLACE, "delta")), *form.declared(_PLACE, "dynamics")]),
        form.row(_MOTOR, [motor] if initial else [motor, *form.declared(_MOTOR, "motor")]),
        form.row(_FLYWHEEL, flywheel, TABLES["flywheel"].label[form.language]),
    ]
    delta = form.shown((*_PLACE, "delta"))
    return form.section("dynamics", title, "δ = " + (form.shown(("given", delta)) or delta), rows)
