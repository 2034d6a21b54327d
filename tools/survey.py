"""Draws many mechanisms and looks for what a supervisor would circle.

    python -m tools.survey [--formats A3,A1] [--angles 12] [--random 50] [--pdf | --quick] [SAMPLE ...]

Every sample and machine is drawn in every format; and, if asked, at even crank angles where it assembles, and
then random mechanisms. A fault is text that touches a line or other text; a figure that leaves the frame,
enters the title block or overlaps another; one left out, out of reading order, or needlessly parted from its
pair; or two scales of length on a sheet. A miss is a set that is longer or emptier than the course likes,
that has a sheet of nothing but writing, or whose crank's vector is not 50 to 100 mm long. Where another rule
forbids the figure, the miss is called a conflict and comes with its arithmetic. Faults fail the survey;
misses and conflicts are listed and counted. Touching is found on a picture of the marks; `--pdf` finds
it in the PDF itself with tools/legibility.py, which is slower.
"""

import argparse
import math
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from planmaker.drawing.canvas.marks import Sheet, Text
from planmaker.drawing.canvas.scale_factors import coarser, finer
from planmaker.drawing.figures.plans.plan_panels import crank_vector
from planmaker.drawing.figures.plans.rate_plans import plan_extent, plan_spacing
from planmaker.drawing.layout.free_area import FreeArea
from planmaker.drawing.layout.panel_layout import Placed
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.layout.paper import Paper
from planmaker.drawing.layout.series_grid import SeriesGrid
from planmaker.drawing.layout.slicing import padded_area
from planmaker.drawing.sheet_set import Drawing, compose
from planmaker.geometry import Box
from planmaker.model import Scales
from planmaker.output.pdf import pdf_bytes
from planmaker.output.png import figure_image
from planmaker.plans.solution import Solution, solve
from planmaker.plans.steps import Plan
from planmaker.reading.mechanism_file import load, parse
from planmaker.resources import sample_paths
from planmaker.wording import Refusal
from tests.support.random_mechanisms import DRIVEN, DYADS, HIGHER, random_mechanism
from tests.support.readback import pdf_touches

PER_MM = 10
SET_FILL, SHEET_FILL = 0.7, 0.5
CRANK_MM = (50, 100)
_FILL_PER_MM, _REACH_MM = 2, 15
_APART_MM = 3  # the least gap between the ink of two figures
_ROOMY = 0.8  # the share of a sheet that boxes can be counted on to cover
_LONGEST_MM = 260  # of a plan, a polygon or a lever: a longer one cannot be measured with one ruler
_LETTERED_MM = 5  # points that are usually nearer than this cannot be lettered
_MATES = {
    "polygon": "group",
    "moments": "group",
    "coriolis": "acceleration",
    "lever-equation": "lever",
}
_ORDER = ("structure", "synthesis", "kinematics", "dynamics", "forces")
_KINEMATICS = ("positions", "velocity", "acceleration", "motion")


def _ink(marks: list, box: Box, font: str | None) -> np.ndarray:
    """Bottom row first."""
    return np.asarray(figure_image(marks, box, PER_MM * 25.4, font).getchannel(1))[::-1] < 128


@lru_cache(maxsize=20000)
def _text_ink(text: Text, font: str | None) -> tuple[np.ndarray, np.ndarray]:
    """The rows and columns of a text that stands at 0."""
    far = round(text.height * (len(text.text) + 1))
    box = Box(-far * (1 + 1j), far * (1 + 1j)) if text.angle else Box(-4 - 4j, complex(far + 2, 11))
    rows, columns = (index.astype(np.int16) for index in np.nonzero(_ink([text], box, font)))
    return rows + round(box.low.imag * PER_MM), columns + round(box.low.real * PER_MM)


def touching(sheet: Sheet) -> list[complex]:
    """Where the texts are that touch a line or an earlier text."""
    page = Box(0j, complex(sheet.width, sheet.height))
    ink = _ink([mark for mark in sheet.marks if not isinstance(mark, Text)], page, sheet.font)
    places = []
    for text in (mark for mark in sheet.marks if isinstance(mark, Text)):
        rows, columns = _text_ink(Text(0j, text.text, text.height, text.angle, text.squeeze), sheet.font)
        pixels = rows + round(text.at.imag * PER_MM), columns + round(text.at.real * PER_MM)
        if ink[pixels].any():
            places.append(text.at)
        ink[pixels] = True
    return places


def _box(placed: Placed) -> Box:
    return placed.figure.box.moved(placed.shift)


def _marks(placed: Placed) -> list:
    return list(placed.figure.moved(placed.shift).marks)


def _ink_near(marks: list, other: Box, font: str | None) -> np.ndarray:
    """Where, in and round a box, there is ink within half the least gap between figures."""
    image = figure_image(marks, other.grown(_APART_MM), _FILL_PER_MM * 25.4, font)
    ink, reach = np.asarray(image.getchannel(1)) < 230, _APART_MM * _FILL_PER_MM // 2
    return _within_reach(_within_reach(ink, reach).T, reach)


def _common(first: Box, second: Box) -> Box:
    low = complex(max(first.low.real, second.low.real), max(first.low.imag, second.low.imag))
    return Box(low, complex(min(first.high.real, second.high.real), min(first.high.imag, second.high.imag)))


def misplaced(drawing: Drawing, paper: Paper) -> Iterator[str]:
    """Figures outside the field, and those whose ink comes near another's. Their boxes may overlap."""
    for page, sheet in zip(drawing.pages, drawing.sheets, strict=False):
        for each in page:
            blocks = [box for box in paper.taken if _box(each).overlaps(box)]
            in_block = any(_ink(_marks(each), box, sheet.font).any() for box in blocks)
            if in_block or not all(map(paper.field.holds, _box(each).corners)):
                yield f"{each.panel.subject} is outside the field"
        for first, second in combinations(page, 2):
            if _box(first).overlaps(_box(second)):
                common = _common(_box(first), _box(second))
                if np.logical_and(*(_ink_near(_marks(e), common, sheet.font) for e in (first, second))).any():
                    yield f"{first.panel.subject} overlaps {second.panel.subject}"


def parted(drawing: Drawing) -> Iterator[Subject]:
    """The figures that are not on the sheet of the one they belong with. Of several, the first counts."""
    for name, (sheet, _) in drawing.places.items():
        mate = Subject(_MATES.get(name.kind, ""), name.position, name.stage)
        first = not any(name._replace(part=part) in drawing.places for part in range(name.part))
        if first and mate in drawing.places and drawing.places[mate][0] != sheet:
            yield name


def needlessly_parted(drawing: Drawing, paper: Paper) -> Iterator[Subject]:
    """The parted figures that, as drawn, would take less than a sheet with their mates."""
    for name in parted(drawing):
        own = [other for other in drawing.figures if other[1:3] == name[1:3] and not other.part]
        kinds = {_MATES[name.kind], *(kind for kind, mate in _MATES.items() if mate == _MATES[name.kind])}
        area = sum(padded_area(drawing.figures[other].size) for other in own if other.kind in kinds)
        if area < _ROOMY * FreeArea.of(paper).area:
            yield name


def _opens_a3(drawing: Drawing, page: Sequence[Placed]) -> bool:
    """Whether a sheet is smaller than A2 and begins with the acceleration plan."""
    return not drawing.room.large and page[0].panel.subject.kind == "acceleration"


def disordered(drawing: Drawing) -> Iterator[str]:
    """Figures out of the course's order, or that begin neither lower than an earlier one nor to its right."""
    for page in drawing.pages:
        for first, second in combinations(page, 2):
            before, after, kind = _box(first), _box(second), second.panel.subject.kind
            if kind == "motion" and (first.panel.writing or _opens_a3(drawing, page)):
                continue  # A tall chart may take the side that is free of the title block.
            if first.panel.cell and not second.panel.cell:
                continue  # What follows a series is placed by the series' heading.
            if after.high.imag >= before.high.imag and after.centre.real <= before.centre.real:
                yield f"{second.panel.subject} stands before {first.panel.subject}"
    panels = [each.panel for page in drawing.pages for each in page]
    topics = [_ORDER.index(panel.topic) for panel in panels]
    kinds = [p.subject.kind for p in panels if p.topic == "kinematics" and p.subject.kind in _KINEMATICS]
    if topics != sorted(topics) or kinds != sorted(kinds, key=_KINEMATICS.index):
        yield "the figures are not in the course's order"


def mixed_scales(drawing: Drawing) -> Iterator[str]:
    for number, page in enumerate(drawing.pages, 1):
        schemes = [each for each in page if (rule := each.panel.rule) and rule.stated and not rule.given]
        if len({each.scale for each in schemes if each.panel.rule.measure == "length"}) > 1:
            yield f"sheet {number} has two scales of length"


def fill(sheet: Sheet) -> float:
    """The share of the field, less the title block and the corner box, that has ink within 15 mm each way."""
    page, k = Box(0j, complex(sheet.width, sheet.height)), _FILL_PER_MM
    image = figure_image(list(sheet.marks), page, k * 25.4, sheet.font)
    ink = (np.asarray(image.getchannel(1)) < 230)[7 * k : -7 * k, 22 * k : -7 * k]
    field = np.ones_like(ink)
    field[-55 * k :, -185 * k :] = field[: 14 * k, : 70 * k] = False
    reach = _REACH_MM * k
    return float(_within_reach(_within_reach(ink & field, reach).T, reach).T[field].mean())


def _within_reach(ink: np.ndarray, reach: int) -> np.ndarray:
    """Whether there is ink within so many rows up or down."""
    sums = np.pad(ink, ((reach + 1, reach), (0, 0))).cumsum(axis=0, dtype=np.int16)
    return sums[2 * reach + 1 :] > sums[: -2 * reach - 1]


def most_sheets(solution: Solution, drawing: Drawing, format: str) -> float:
    """The course's limit, where it sets one."""
    topics = {each.panel.topic for page in drawing.pages for each in page}
    if format == "A1" and solution.turn:
        return len(topics - {"structure", "synthesis"})
    if (
        format == "A3"
        and solution.structure.moving_links <= 5
        and topics.isdisjoint({"dynamics", "synthesis"})
    ):
        return 6 if solution.turn else 3
    return math.inf


class Miss(NamedTuple):
    """A figure of the course that a set does not reach."""

    measure: str
    words: str
    conflict: str = ""
    """The arithmetic by which another of the course's rules forbids it; empty if none does."""

    def __str__(self) -> str:
        return f"conflict: {self.words}; {self.conflict}" if self.conflict else f"miss: {self.words}"


def misses(solution: Solution, drawing: Drawing, format: str, shares: Sequence[float]) -> Iterator[Miss]:
    """How the set falls short. The file's own scales excuse an empty sheet."""
    if len(shares) > most_sheets(solution, drawing, format):
        grids = sum(each.panel.subject.kind == "velocity-series" for page in drawing.pages for each in page)
        parted_series = grids > 1 and len(shares) - 1 <= most_sheets(solution, drawing, format)
        conflict = f"with a crank's vector of 50 mm the series runs over {grids}" if parted_series else ""
        yield Miss("count", f"{len(shares)} sheets", conflict)
    if solution.mechanism.scales == Scales():
        for measure, share, bar in (("set", np.mean(shares), SET_FILL), ("sheet", min(shares), SHEET_FILL)):
            if share < bar:
                told = any(each.message.key == "layout.too_roomy" for each in drawing.notices)
                conflict = "the figures are too few for the format, as a notice says" if told else ""
                yield Miss(f"{measure} fill", f"a {measure} is {share:.1%} full", conflict)
    if writing := [n for n, page in enumerate(drawing.pages, 1) if all(each.panel.is_text for each in page)]:
        least = min(shares[number - 1] for number in writing)
        conflict = f"the tables alone fill {least:.0%} of it" if least >= SET_FILL else ""
        yield Miss("writing", f"sheet {writing[0]} has only writing", conflict)
    for kind in ("velocity", "acceleration"):
        if not getattr(solution.mechanism.scales, kind):
            yield from _crank_misses(solution, drawing, kind)


def _plans(solution: Solution, drawing: Drawing, kind: str) -> list[Plan]:
    drawn = [each for each in solution.positions if Subject(kind, each.name) in drawing.scales]
    return [getattr(position.construction, kind) for position in drawn]


def _crank_misses(solution: Solution, drawing: Drawing, kind: str) -> Iterator[Miss]:
    plans = _plans(solution, drawing, kind)
    if not (pin := max(map(crank_vector, plans), default=0.0)):
        return
    page = next(page for page in drawing.pages if any(each.panel.subject.kind == kind for each in page))
    own = [each for each in page if each.panel.subject.kind == kind]
    scale = wanted = own[0].scale
    while round(pin / wanted) < CRANK_MM[0]:
        wanted = finer(wanted)
    while round(pin / wanted) > CRANK_MM[1]:
        wanted = coarser(wanted)
    if wanted == scale:
        return
    largest = max((plan_extent(plan) / wanted for plan in plans), key=abs)
    margin = sum(each.figure.size - each.panel.extent / scale for each in own) / len(own)
    cells = [plan_extent(plan) / wanted + margin for plan in plans]
    grid = SeriesGrid(tuple(cells), drawing.room, squeeze=2)
    grids = list(map(grid.size, grid.shapes)) if cells[1:] else cells
    area = min(map(padded_area, filter(drawing.room.holds, grids)), default=math.inf) / drawing.room.area
    if math.isinf(area) and cells[1:] and grid.sheet_tops():
        area = 1.0
    # On A1 the topic has one sheet, so the plans must share it with the rest.
    rest = sum(padded_area(each.figure.size) for each in page if each not in own) / drawing.room.area
    conflict = ""
    if wanted > scale:
        spacing = min(map(plan_spacing, plans)) / wanted
        conflict = f"its points would be {spacing:.1f} mm apart" if spacing < _LETTERED_MM else ""
    elif abs(largest) > _LONGEST_MM or not drawing.room.holds(largest):
        conflict = f"a plan would be {largest.real:.0f} by {largest.imag:.0f} mm"
    elif math.isinf(area):
        least = min(grids, key=abs)
        conflict = f"the series would not be one grid, which takes {least.real:.0f} by {least.imag:.0f} mm"
    elif drawing.room.largest and area + rest > _ROOMY:
        conflict = f"the plans would take {area:.0%} of the sheet, and the other figures' boxes {rest:.0%}"
    words = f"the crank's {kind} is {pin / scale:.0f} mm"
    yield Miss(f"crank's {kind}", words, conflict and f"at {pin / wanted:.0f} mm {conflict}")


def layout_faults(drawing: Drawing, format: str) -> list[str]:
    """All faults but touching text."""
    found = [*misplaced(drawing, Paper(format)), *disordered(drawing), *mixed_scales(drawing)]
    found += [f"{name} is parted from its pair" for name in needlessly_parted(drawing, Paper(format))]
    return found + [each.text("en") for each in drawing.notices if each.message.key == "sheets.left_out"]


def faults(drawing: Drawing, format: str, in_pdf: bool = False) -> list[str]:
    found = layout_faults(drawing, format)
    for number, sheet in enumerate(drawing.sheets, 1):
        places = pdf_touches(pdf_bytes([sheet])) if in_pdf else touching(sheet)
        found += [f"sheet {number}: text touches at ({at.real:.0f}, {at.imag:.0f}) mm" for at in places]
    return found


def cases(samples: list[str], angles: int, randoms: int) -> Iterator[tuple[str, Solution]]:
    for name in samples:
        mechanism = load(name)
        yield name, solve(mechanism)
        for angle in (360 * step / angles for step in range(angles)):
            try:
                solution = solve(mechanism, angle)
            except Refusal:
                continue
            yield f"{name} at {angle:g}°", solution
    for seed in range(randoms):
        yield f"random {seed}", solve(parse(random_mechanism(seed, pool=(*DYADS, *DYADS, *HIGHER, *DRIVEN))))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("samples", nargs="*", default=list(sample_paths()))
    parser.add_argument("--formats", default="A4,A3,A2,A1")
    parser.add_argument("--angles", type=int, default=0)
    parser.add_argument("--random", type=int, default=0)
    parser.add_argument("--pdf", action="store_true")
    parser.add_argument("--quick", action="store_true", help="do not look for touching text")
    asked = parser.parse_args()
    count = 0
    tallies: dict[str, Counter[str]] = {}
    means: dict[str, list[float]] = {}
    for name, solution in cases(asked.samples, asked.angles, asked.random):
        for format in asked.formats.split(","):
            drawing = compose(solution, format, "ru")
            shares = [fill(sheet) for sheet in drawing.sheets]
            missed = list(misses(solution, drawing, format, shares))
            found = layout_faults(drawing, format) if asked.quick else faults(drawing, format, asked.pdf)
            means.setdefault(format, []).append(float(np.mean(shares)))
            tallies.setdefault(format, Counter()).update(each.measure for each in missed)
            count += len(found)
            for words in (*found, *missed):
                print(f"{name}, {format}: {words}", flush=True)
    for format, own in means.items():
        missed_sets = ", ".join(f"{measure} {sets}" for measure, sets in sorted(tallies[format].items()))
        print(f"{format}: {len(own)} sets, {np.mean(own):.0%} full; sets that miss: {missed_sets or 'none'}")
    print(f"{count} faults")
    return int(count > 0)


if __name__ == "__main__":
    sys.exit(main())
