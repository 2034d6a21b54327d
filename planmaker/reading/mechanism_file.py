"""A mechanism file, read into the model. docs/ru/file.md describes the format."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path, PureWindowsPath

from planmaker.model import Mechanism, Source
from planmaker.reading import limits
from planmaker.reading.faults import refusal, say, together
from planmaker.reading.fields import Field, Section, find_word
from planmaker.reading.formula_units import key_formulas
from planmaker.reading.keys import FORMAT, REPEATED
from planmaker.reading.number_fields import Reading
from planmaker.reading.sections.appearance import read_notation, read_scales, read_sheet
from planmaker.reading.sections.conditions import read_conditions
from planmaker.reading.sections.drives import read_assembly, read_drives
from planmaker.reading.sections.dynamics_table import read_dynamics
from planmaker.reading.sections.given import Overrides, assign_unknowns, read_given
from planmaker.reading.sections.links import read_links
from planmaker.reading.sections.loads import read_balancing, read_loads
from planmaker.reading.sections.positions import read_diagrams, read_positions
from planmaker.reading.slips import likely_slips, note_units
from planmaker.reading.syntax.file_names import without_extension
from planmaker.reading.syntax.spelling import nearest
from planmaker.reading.syntax.text_files import is_file, read_bytes
from planmaker.reading.syntax.toml_tree import TomlNode, read_document
from planmaker.reading.unknowns import Solved, solve_unknowns
from planmaker.resources import sample_paths
from planmaker.wording import Fault


def locate(path_or_sample: str | os.PathLike[str]) -> Path:
    """The file that is meant. A file wins over a sample of the same name, and a sample over a folder."""
    path, name = Path(path_or_sample), os.fspath(path_or_sample)
    if is_file(path) or not re.fullmatch(r"[\w-]+", name):
        return path
    if sample := find_word(name, list(sample_paths())):
        return sample_paths()[sample]
    if not is_file(Path(f"{name}.toml")) and (near := nearest(name, list(sample_paths()))):
        raise refusal(say("no_sample", name=near), name)
    return path


def load(path_or_sample: str | os.PathLike[str], given: Overrides | None = None) -> Mechanism:
    """The mechanism in a file, or a sample by its name. `given` replaces values of the file's `[given]`."""
    path = locate(path_or_sample)
    data = read_bytes(path, limits.TEXT_BYTES)
    mechanism = parse(data, file=str(path), find=path.parent.joinpath, given=given)
    source = mechanism.source
    notices, own = source.notices, Path(path.name)
    if path != Path(path_or_sample) and is_file(own) and not own.samefile(path):
        notices += (Fault(say("sample_not_file", sample=path.stem, name=path.name)),)
    inputs = str(path.resolve()), *source.inputs
    return replace(mechanism, source=replace(source, notices=notices, inputs=inputs))


def parse(
    text: str | bytes,
    *,
    file: str = "",
    find: Callable[[str], Path] | None = None,
    given: Overrides | None = None,
) -> Mechanism:
    """The mechanism in a text or bytes. `find` gives the path of a file that it names; else none opens."""
    document = read_document(text, file, REPEATED)
    if document.root == TomlNode({}):
        raise refusal(say("empty_file"), file)
    reading = Reading(file, find, faults=list(document.faults))
    _check_format(document.root, reading)
    top = Field(reading, "", "", document.root).section("top")
    solved = Solved()
    if "find" in top and not reading.faults:
        trial_top = Field(Reading(file, find), "", "", document.root).section("top")
        solved = solve_unknowns(trial_top, given or {})
        reading.notices += solved.notices
    mechanism = _mechanism(top, given or {}, solved)
    if reading.faults:
        raise together(reading.faults)
    source = Source(file, reading.lines, inputs=tuple(reading.inputs), formulas=key_formulas(reading))
    slips = [] if note_units(reading) else likely_slips(replace(mechanism, source=source))
    notices = sorted([*reading.notices, *slips], key=lambda notice: notice.line or 0)
    mechanism = replace(mechanism, source=replace(source, notices=tuple(notices[: limits.FAULTS])))
    if mechanism.drives[0].angle_from:
        from planmaker.motion.period import at_true_angle  # Most files are read without numpy.

        return at_true_angle(mechanism)
    return mechanism


def _check_format(root: TomlNode, reading: Reading) -> None:
    """Refuses a file of a newer format at once, since its other keys would give misleading messages."""
    for key, node in root.value.items() if isinstance(root.value, dict) else ():
        if find_word(key, ["format"]):
            entry = Field(reading, "format", "format", node)
            if re.fullmatch("[AaАа][0-9]", entry.typed):
                entry.fault(say("belongs_in", table="[sheet]"))
            elif (version := entry.attempt(lambda entry: entry.whole(1, 9999)) or FORMAT) > FORMAT:
                raise refusal(say("newer_format", found=version, known=FORMAT), reading.file, node.line)


def _mechanism(top: Section, overrides: Overrides, solved: Solved) -> Mechanism:
    """The mechanism from all the file's tables. Faults are collected in the reading, not raised."""
    reading = top.reading
    dependents = read_given(top, overrides)
    if found := solved.found:
        assign_unknowns(reading, {name: each.value for name, each in found.items()}, dependents)
    time = top.read("time") if "time" in top or top.mistyped("time") else 0.0
    gravity = Mechanism.gravity if (stated := top.read("gravity")) is None else stated
    known = read_links(top, gravity)
    failures = reading.failures
    drives = read_drives(top, known, time)
    return Mechanism(
        balancing=read_balancing(top, known, drives if reading.failures == failures else ()),
        links=known.links,
        drives=drives,
        loads=read_loads(top, known),
        assembly=read_assembly(top, known),
        gravity=gravity,
        time=time or 0.0,
        title=top.read("title") or "",
        purpose=top.read("purpose") or "",
        sources=top.read("sources", lambda entry: tuple(item.text() for item in entry.items())) or (),
        name=_stem(reading.file),
        units=reading.units,
        given_names={name: given for name, given in reading.names.items() if given and name not in found},
        found=found,
        varied=solved.varied,
        conditions=read_conditions(top, known, drives),
        scales=read_scales(top),
        positions=read_positions(top, known, drives),
        diagrams=read_diagrams(top, known),
        dynamics=read_dynamics(top),
        sheet=read_sheet(top),
        notation=read_notation(top),
    )


def _stem(file: str) -> str:
    """The name for a mechanism's output files: its file's, without folder and extension."""
    name = re.sub(r"(?<=\.toml)\.txt$", "", PureWindowsPath(file).name, flags=re.IGNORECASE)
    stem = without_extension(name)
    return stem if stem.strip(". ") else Mechanism.name
