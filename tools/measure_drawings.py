"""Measures the DXF reader: `python -m tools.measure_drawings A3|A4 [SAMPLE|NUMBER …] [--shifts N]`.

Our own sheets lose their layers and have their figures moved; by default, those of every sample and of
the random mechanisms 0 to 7.
Each plan must then pass with every point found, and fail at a point that is shifted by 5 mm. Every miss is
printed, and then the counts. Each sheet of force polygons must pass too, and fail when a long side is made
a fifth longer.
"""

import argparse
import cmath
import random
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain

from planmaker.check.answers.answers_file import Answers
from planmaker.check.answers.position_names import chosen_position
from planmaker.check.marking import Marker
from planmaker.drawing.canvas.marks import Line
from planmaker.drawing.figures.plans.rate_plans import shown_nodes
from planmaker.drawing.layout.panels import Subject
from planmaker.drawing.sheet_set import compose
from planmaker.plans.solution import solve
from planmaker.reading.mechanism_file import load, parse
from planmaker.resources import sample_names
from planmaker.wording import Refusal
from tests.support.drawings import KINDS, disguised, read_dxf, with_point_moved
from tests.support.random_mechanisms import random_mechanism

TRIALS = ("untouched", "point shifted", "only its lines shifted")
POLYGON_TRIALS = ("polygons untouched", "polygons read whole", "side lengthened: marked", "marked or partial")


def failing(marker: Marker, answers: Answers, wanted: set[str] | None = None) -> set[str]:
    """The items that are not right. The slow search for causes is skipped if a wanted one fails outright."""
    work = marker.assess(answers)
    off = {work.claims[index].name for index in work.faultless.score.failed} if work.outside.any() else set()
    if off & (wanted or off):
        return off
    return {item.name for item in marker.mark(answers).items if item.verdict != "right"}


def trials(drawing, marker: Marker, shifts: int, rng: random.Random) -> Iterator[tuple[str, str]]:
    """Each trial's name, and what went wrong in it."""
    solution = marker.solution
    position = chosen_position(solution)
    for kind in KINDS:
        own, plan = Subject(kind, position.name), getattr(position.construction, kind)
        scale = drawing.scales.get(own, float("inf"))
        points = {node.name: at / scale for node, at in shown_nodes(plan).items() if abs(at / scale) > 1}
        for trial in (TRIALS[0], *TRIALS[1:] * shifts) if points else ():
            name, shift = rng.choice(list(points)), cmath.rect(5, rng.uniform(0, cmath.tau))
            move = name, points[name], shift, trial == TRIALS[1]

            def spoil(subject, marks, move=move, own=own):
                return with_point_moved(marks, *move) if subject == own else marks

            data = disguised(drawing, drawing.places[own][0], rng, spoil if trial != TRIALS[0] else None)
            try:
                answers = read_dxf(data, "", solution, position.name)
            except Refusal as refusal:
                yield trial, str(refusal)
                continue
            found = answers.points.get(kind, {})
            if trial == TRIALS[0]:
                off = {item.name for item in marker.mark(answers).items if item.verdict != "right"}
                missing = [f"{kind}.{each} missing" for each in points if each not in found]
                yield trial, ", ".join([*sorted(off), *missing])
            else:
                there = {f"{kind}.{each}" for each, at in points.items() if abs(at - points[name]) < 0.3}
                read = f"{abs(found[name] - points[name]):.1f} mm off" if name in found else "not found"
                yield (
                    trial,
                    "" if there & failing(marker, answers, there) else f"{kind}.{name} not marked: {read}",
                )


def polygon_trials(drawing, marker: Marker, rng: random.Random) -> Iterator[tuple[str, str]]:
    """As `trials`, for each sheet with force polygons."""
    solution = marker.solution
    polygons = {subject: place[0] for subject, place in drawing.places.items() if subject.kind == "polygon"}
    for sheet in sorted(set(polygons.values())):
        own = rng.choice([subject for subject in polygons if polygons[subject] == sheet])
        sides = [each for each in drawing.figures[own].marks if isinstance(each, Line) and each.pen == "main"]
        side = max(sides, key=lambda line: abs(line.end - line.start), default=None)

        def spoil(subject, marks, own=own, side=side):
            for line in [each for each in marks if isinstance(each, Line) and each.tag == side.tag]:
                if subject == own and abs(line.end - line.start - side.end + side.start) < 0.01:
                    marks = with_point_moved(marks, "", line.end, 0.2 * (side.end - side.start), True)
            return marks

        def read(spoil, sheet=sheet, own=own):
            with suppress(Refusal):
                return read_dxf(disguised(drawing, sheet, rng, spoil), "", solution, own.position)

        if not (answers := read(None)):
            yield POLYGON_TRIALS[1], "refused"
            continue
        yield POLYGON_TRIALS[0], ", ".join(sorted(failing(marker, answers)))
        yield POLYGON_TRIALS[1], gaps(answers) if "force" in answers.segments else "no force read"
        if side and (spoiled := read(spoil)):
            fault = "" if failing(marker, spoiled) else f"{side.tag.name} not marked"
            yield POLYGON_TRIALS[2], fault
            yield POLYGON_TRIALS[3], "" if gaps(spoiled) else fault


def gaps(answers: Answers) -> str:
    """The notices that make the check of the polygons partial."""
    notices = [each for each in answers.notices if re.search("sides|polygons|forces", each.message.key)]
    return " ".join(notice.text("en")[:100] for notice in notices)


def measure(paper: str, sources: list[str], shifts: int) -> None:
    totals, misses = Counter[str](), Counter[str]()
    for source in sources:
        solution = solve(parse(random_mechanism(int(source))) if source.isdigit() else load(source))
        rng = random.Random(f"{source} {paper}")
        drawing, marker = compose(solution, paper, rng.choice(["ru", "en"])), Marker(solution)
        for trial, fault in chain(trials(drawing, marker, shifts, rng), polygon_trials(drawing, marker, rng)):
            totals[trial] += 1
            if fault:
                misses[trial] += 1
                print(f"{source}, {trial}: {fault}", flush=True)
    for trial in (*TRIALS, *POLYGON_TRIALS):
        print(f"{trial}: {totals[trial] - misses[trial]} of {totals[trial]}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paper", choices=("A3", "A4"))
    parser.add_argument("sources", nargs="*", default=[*sample_names(), *map(str, range(8))])
    parser.add_argument("--shifts", type=int, default=1, help="of each kind, on each plan")
    measure(**vars(parser.parse_args()))
