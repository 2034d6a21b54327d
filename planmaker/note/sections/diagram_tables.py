"""What leads up to a kinematic diagram in the note: the table of its points, and how its curves follow."""

import math

from planmaker.drawing.figures.diagrams.charts import Chart, asked_diagrams, motion_charts, shows_analogues
from planmaker.drawing.figures.diagrams.chord_method import chord_diagrams
from planmaker.drawing.figures.diagrams.cycle_samples import cycle_of
from planmaker.drawing.layout.panels import Panel
from planmaker.note.builder import NoteBuilder
from planmaker.note.document import Words, listed, name, text
from planmaker.note.sections.chord_diagrams import write_chord_method
from planmaker.note.sentences import prose
from planmaker.plans.symbols import Symbol

_ORIGINS = {"s": "travel", "ψ": "angle", "x": "coordinate", "y": "coordinate"}
"""By the letter of a chart's first ordinate, the wording that says how it is measured."""


def write_diagram_table(note: NoteBuilder, panel: Panel) -> None:
    """Adds a motion diagram's table of points and how its curves follow; nothing for any other panel."""
    texts, solution, subject = note.texts, note.solution, panel.subject
    if subject.kind not in ("motion", "analogues"):
        return
    diagram = asked_diagrams(solution)[subject.stage]
    chart = motion_charts(texts.style, solution, cycle_of(solution), diagram)[subject.part]
    first, *_, rate, gain = (name(ordinate.symbol) for ordinate in chart.ordinates)
    said = [texts.say(f"note_cycle.from_{_ORIGINS[chart.ordinates[0].symbol.text]}", symbol=first)]
    drive = note.mechanism.drives[0]
    magnitudes = len(chart.ordinates) > len((first, rate, gain))
    if shows_analogues(solution.linkage, diagram):
        omega = texts.symbol(Symbol("omega", (drive.link,)))
        speed = texts.say("note_cycle.slider_speed") if drive.slides else omega
        said.append(texts.say("note_cycle.analogues_follow", rate=rate, gain=gain, speed=speed))
    else:
        key = "note_cycle.magnitudes_follow" if magnitudes else "note_cycle.rates_follow"
        said.append(texts.say(key, rate=rate, gain=gain))
    if solution.turn:
        lead = listed(said, " ")
        note.table("note_cycle.diagram_table", _rows(note, chart), lead=lead, title=prose(chart.title))
    if diagram.method == "chords":
        chords = chord_diagrams(texts.style, solution, cycle_of(solution), diagram)[subject.part]
        write_chord_method(note, panel, chords)
    elif not (magnitudes or drive.acceleration or note.mechanism.drives[1:]):
        note.tell("note_cycle.curves_agree", symbol=first, rate=rate, gain=gain)


def _rows(note: NoteBuilder, chart: Chart) -> list[list[Words]]:
    """The rows of a chart's table: the positions, the drive's angle or travel, and each curve's values."""
    texts, samples, drive = note.texts, chart.samples, note.mechanism.drives[0]
    assert note.solution.turn
    stops = [label for label in samples.stops if label in note.solution.turn.distinct_plans]
    columns = [samples.stops[label] for label in stops]
    moved = samples.abscissae[columns].tolist()
    moved = moved if drive.slides else [round(math.degrees(angle), 2) for angle in moved]
    key, figures = ("note_cycle.moved", 4) if drive.slides else ("note_cycle.turned", 5)
    rows = [[texts.say("sheets.position"), *map(text, stops)], [texts.say(key), *texts.row(moved, figures)]]
    for ordinate, values in zip(chart.ordinates, samples.values, strict=True):
        head = listed([name(ordinate.symbol), prose(ordinate.unit)])
        rows.append([head, *texts.row(values[columns].tolist())])
    return rows
