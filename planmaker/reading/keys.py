"""The vocabulary of a mechanism file: the keys of each table, and the words that values may be."""

from collections.abc import Mapping

from planmaker.model import Side

FORMAT = 1
TOP_VALUES = ("format", "title", "units", "gravity", "time")
REPEATED = ("drive", "load", "diagram")

KEYS: Mapping[str, tuple[str, ...]] = {
    "top": (
        *TOP_VALUES, "given", "frame", "link", "assembly", "scales", "positions", "balancing", "sheet",
        "notation", *REPEATED,
    ),
    "link": ("mass", "inertia", "centre", "slides", "pivot"),
    "point": ("on", "at", "fraction", "angle", "offset"),
    "slides": ("point", "on", "through", "along", "around", "angle", "offset", "radius", "tilt"),
    "drive": ("link", "angle", "omega", "rpm", "epsilon", "s", "v", "a", "law"),
    "load": (
        "link", "name", "at", "force", "direction", "moment", "pressure", "bore", "only", "working_from",
    ),
    "profile": ("over", "rows", "back"),
    "positions": ("count", "start", "first", "analyse", "other_extreme", "output"),
    "balancing": ("at", "direction"),
    "diagram": ("show", "of"),
    "scales": ("length", "velocity", "acceleration", "force"),
    "sheet": (
        "format", "language", "designation", "student", "supervisor", "group", "organisation", "font",
        "template", "extras",
    ),
    "notation": (
        "preset", "velocity_pole", "acceleration_pole", "velocity", "tangential", "reaction",
        "reaction_order", "inertia_force", "inertia_moment", "scale", "frame",
    ),
}  # fmt: skip

HOMES: Mapping[str, str] = {
    "link": "[link.N]", "slides": "slides = { … }", "drive": "[[drive]]", "load": "[[load]]",
    "positions": "[positions]", "scales": "[scales]", "sheet": "[sheet]", "notation": "[notation]",
}  # fmt: skip
"""How to name the table in which a stray key belongs."""

SPELLINGS: Mapping[str, str] = {
    "center": "centre", "analyze": "analyse", "organization": "organisation", "ω": "omega", "ε": "epsilon",
}  # fmt: skip
"""Other spellings of keys, which are accepted."""

GUESSES: Mapping[str, tuple[str, ...]] = {
    "title": ("name", "название"), "units": ("единицы",), "gravity": ("g",), "time": ("t",),
    "given": ("дано",), "frame": ("ground", "стойка"), "link": ("звено",), "drive": ("привод",),
    "load": ("нагрузка", "force"), "assembly": ("сборка",), "mass": ("m", "weight", "масса"),
    "inertia": ("I", "J", "Is", "Js"), "angle": ("phi", "fi", "φ", "угол"), "omega": ("w", "speed"),
    "rpm": ("n",), "epsilon": ("e", "eps"), "v": ("velocity",), "a": ("acceleration",),
    "force": ("F", "P", "сила"), "moment": ("M", "torque", "момент"), "at": ("point",),
    "direction": ("angle",), "bore": ("d", "diameter"), "language": ("lang",),
}  # fmt: skip
"""What people write for a key that is not a slip of the pen. These are only suggested, never accepted."""

SIDE_WORDS: Mapping[Side, tuple[str, ...]] = {
    "above": ("up", "top", "выше", "сверху", "вверху", "вверх"),
    "below": ("down", "bottom", "ниже", "снизу", "внизу", "вниз"),
    "left": ("слева", "левее", "влево"),
    "right": ("справа", "правее", "вправо"),
}
