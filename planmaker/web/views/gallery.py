"""The samples to start from, and the groups to add, each with a picture by the same pen as the sheets."""

import tomllib
from functools import cache

import tomlkit

from planmaker.drawing.canvas.marks import Polyline, Text
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.mechanism.mechanism_plan import bare_extent, bare_figure
from planmaker.drawing.layout.panels import span
from planmaker.resources import machine_names, sample_names, sample_paths, template
from planmaker.web.edits.group_edits import GROUPS, add_crank, add_group
from planmaker.web.replies import Json, picture, refusal
from planmaker.web.solved_text import SolvedText
from planmaker.wording import Language, Message

_SAMPLE_MM = 72 + 44j
_GROUP_MM = 42 + 26j
_SYMBOLS_MM = 18.0
_FIRST = (
    "four-bar", "slider-crank", "six-bar", "shaper", "slotting-machine", "press", "swinging-conveyor",
    "compressor", "v-engine", "rocking-cylinder", "scotch-yoke", "tangent", "six-bar-turn",
)  # fmt: skip
"""The usual assignments come before the rarer kinds."""
_FIRST_MACHINES = (
    "shaper-swinging-slot", "shaper-rotating-slot", "shaper-yoke", "slotter", "conveyor", "crank-press",
    "toggle-press", "jaw-crusher", "pump",
)  # fmt: skip
"""Machines of one kind stand together."""
_IN_PICTURE = ("title", "units", "time", "given", "frame", "link", "drive", "assembly")


def sample_text(name: str) -> str:
    """The text of a sample's file; refuses an unknown name."""
    if name not in sample_paths():
        raise refusal("no_sample")
    return sample_paths()[name].read_text(encoding="utf-8")


@cache
def _sample(name: str) -> tuple[SolvedText, Json]:
    """A sample solved at its guesses, and its small picture."""
    solved = SolvedText(_as_guessed(sample_text(name)))
    return solved, _thumbnail(solved, _SAMPLE_MM)


def _as_guessed(text: str) -> str:
    """A sample's text with its guesses as givens and no loads: as good a small picture, with no synthesis."""
    values = tomllib.loads(text)
    if "given" not in values:
        return text
    values["given"] |= values.get("find", {})
    return tomlkit.dumps({key: value for key, value in values.items() if key in _IN_PICTURE})


def samples(language: Language, part: str | None = None) -> list[Json]:
    """The gallery's cards, each with the heading of its section: the `machines`, the `examples`, or both."""
    machines = sorted(machine_names(), key=lambda name: (*_FIRST_MACHINES, name).index(name))
    examples = sorted(sample_names(), key=lambda name: (*_FIRST, name).index(name))
    parts = {"machines": machines, "examples": examples}
    return [
        _card(name, kind, language) for kind, names in parts.items() if part in (None, kind) for name in names
    ]


def _card(name: str, part: str, language: Language) -> Json:
    """A sample's card in the gallery. One with no name in the wording is shown under its own title."""
    solved, drawn = _sample(name)
    named = (
        template("wording/library").get(name)
        if part == "machines"
        else template("wording/web").get(f"sample_{name}")
    )
    return {
        "name": name,
        "title": named[language] if named else solved.mechanism.title,
        "section": Message(f"library.{part}").text(language),
        "formula": solved.linkage.structure.formula,
        "picture": drawn,
    }


@cache
def groups() -> list[Json]:
    """A picture of each kind of group, attached to a crank."""
    crank = add_crank("")
    texts = {kind: add_group(crank, kind, "B") for kind in GROUPS} | {"crank": crank}
    return [
        {"kind": kind, "picture": _thumbnail(SolvedText(text), _GROUP_MM)} for kind, text in texts.items()
    ]


def _thumbnail(solved: SolvedText, size: complex) -> Json:
    """A picture of the mechanism without lettering, scaled to about `size` mm."""
    state = solved.linkage.state()
    extent = span(point.position for point in state.points.values())
    scale = max(extent.real / size.real, extent.imag / size.imag)
    box = bare_extent(solved.without_positions, state, scale)
    scale *= max(box.width / (size.real + _SYMBOLS_MM), box.height / (size.imag + _SYMBOLS_MM))
    figure = bare_figure(
        Style(solved.mechanism, "ru"), solved.without_positions, state, scale, numbered=False
    )
    named = {mark.tag for mark in figure.marks if isinstance(mark, Text) and mark.tag and mark.tag.name}
    drawn = [
        m for m in figure.marks if not (isinstance(m, Text) or (isinstance(m, Polyline) and m.tag in named))
    ]
    return picture(drawn, figure.box)
