"""Draws many mechanisms and looks for what a supervisor would circle.

    python -m tools.survey [--formats A4,A3] [--angles 12] [--random 50] [--pdf] [SAMPLE ...]

Every sample is drawn in every format, as stated and at even crank angles where it assembles; then the
random mechanisms. A fault is text that touches a line or other text, a figure that leaves the frame,
enters the title block or overlaps another, or a figure left out. Touching is found on a picture of the
marks; `--pdf` finds it in the PDF itself with tools/legibility.py, which is about ten times slower.
"""

import argparse
import sys
from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations, product

import numpy as np

from planmaker.drawing.marks import Sheet, Text
from planmaker.drawing.paper import Paper
from planmaker.drawing.sheets import Drawing, compose
from planmaker.geometry import Box
from planmaker.output.pdf import pdf_bytes
from planmaker.output.png import figure_image
from planmaker.plans.solution import Solution, solve
from planmaker.reading.mechanism import load, parse
from planmaker.resources import sample_names
from planmaker.wording import Refusal
from tests.support.random_mechanisms import DRIVEN, DYADS, HIGHER, random_mechanism
from tests.support.readback import pdf_touches

PER_MM = 10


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


def misplaced(drawing: Drawing, paper: Paper) -> Iterator[str]:
    boxes = {name: figure.box.moved(drawing.places[name][1]) for name, figure in drawing.figures.items()}
    for name, box in boxes.items():
        if not all(map(paper.field.holds, box.corners)) or any(map(box.overlaps, paper.taken)):
            yield f"{name} is outside the field"
    for first, second in combinations(boxes, 2):
        if drawing.places[first][0] == drawing.places[second][0] and boxes[first].overlaps(boxes[second]):
            yield f"{first} overlaps {second}"


def faults(solution: Solution, format: str, in_pdf: bool = False) -> list[str]:
    drawing = compose(solution, format, "ru")
    found = list(misplaced(drawing, Paper(format)))
    found += [notice.text("en") for notice in drawing.notices if notice.message.key == "sheets.left_out"]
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
    parser.add_argument("samples", nargs="*", default=sample_names())
    parser.add_argument("--formats", default="A4,A3")
    parser.add_argument("--angles", type=int, default=12)
    parser.add_argument("--random", type=int, default=50)
    parser.add_argument("--pdf", action="store_true")
    asked = parser.parse_args()
    drawings = count = 0
    for (name, solution), format in product(
        cases(asked.samples, asked.angles, asked.random), asked.formats.split(",")
    ):
        drawings += 1
        for fault in faults(solution, format, asked.pdf):
            count += 1
            print(f"{name}, {format}: {fault}", flush=True)
    print(f"{drawings} drawings, {count} faults")
    return int(count > 0)


if __name__ == "__main__":
    sys.exit(main())
