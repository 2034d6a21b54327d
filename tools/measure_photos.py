"""Measures the check of photos on generated pictures: `python -m tools.measure_photos FIRST_SEED COUNT`.

Even seeds are correct works, and odd ones have one mistake that moves a point by two tolerances or more.
Each work has its own crank angle. One work in twelve is a sheet of twelve velocity plans. The other mistaken
works take in turn every cause that a photo can show.
With `--misplaced` every work has one point slid along its vector, to see whether it is taken for right.
"""

import argparse
import random
import time
from collections import Counter, defaultdict
from contextlib import suppress
from itertools import count

from planmaker import load
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.marking import Marker
from planmaker.check.photo.found_plans import photo_answers, photo_tolerances
from planmaker.check.photo.photo_reader import read_photo
from planmaker.plans.scene import Degenerate
from planmaker.plans.solution import solve
from planmaker.wording import Refusal
from tests.support.pictures.photographed_works import (
    CAUSES,
    collapses,
    misplaced_point,
    photographed,
    photographed_series,
    some_blunder,
    twelve_positions,
)

SAMPLES = (
    "four-bar",
    "slider-crank",
    "shaper",
    "six-bar",
    "offset-slot",
    "rocking-cylinder",
    "tangent",
    "press",
)
SERIES = "six-bar-turn"
_VISIBLE = 2
_SHORTEST_CRANK_MM = 15
_ANGLES_TRIED = 6
"""After so many, another sample is taken: this one may leave no room for the cause."""


def generated(seed, is_misplaced=False):
    """The sample's name, its solution, the mistakes made, and the work."""
    chance = random.Random(seed)
    is_series = seed % 24 < 2 and not is_misplaced
    cause = None if is_series else CAUSES[seed // 2 % len(CAUSES)]
    name = SERIES if is_series else chance.choice(SAMPLES)
    for attempt in count(1):
        if attempt % _ANGLES_TRIED == 0 and not is_series:
            name = chance.choice(SAMPLES)
        with suppress(Refusal, Degenerate):
            solution = twelve_positions(name) if is_series else solve(load(name), chance.randrange(360))
            made = [some_blunder(solution, chance, cause)] if seed % 2 else []
            made = [misplaced_point(solution, chance)] if is_misplaced else made
            if None in made:
                continue
            if made and (collapses(solution, made) or (is_series and made[0].way == "position")):
                continue
            work = (photographed_series if is_series else photographed)(
                solution, chance.getrandbits(32), made
            )
            cranks = [next((abs(at) for at in points.values() if at), 0) for points in work.points.values()]
            if (not made or work.shift >= _VISIBLE) and min(cranks) >= _SHORTEST_CRANK_MM:
                return name, solution, made, work


def outcome(solution, work):
    """The causes named, and the points that were drawn but not read."""
    reading = read_photo(work.data, "", solution)
    plans = {(plan.kind, plan.position): plan for plan in reading.pages[0].plans}
    unread = [
        f"{kind[0]}{position}.{name}"
        for (kind, position) in work.points
        for name in (plans[kind, position].unread if (kind, position) in plans else ["*"])
    ]
    try:
        found, marker = photo_answers(reading, solution, None, ""), Marker(solution)
    except Refusal:
        return [], unread
    markings = [marker.mark(each, photo_tolerances(Tolerances())) for each in found]
    return [mistake.cause for marking in markings for mistake in marking.mistakes], unread


def measure(seeds, is_misplaced):
    """Prints each work that is not read whole or not marked rightly, and then the counts."""
    counts, slowest = defaultdict(Counter), 0.0
    for seed in seeds:
        name, solution, made, work = generated(seed, is_misplaced)
        start = time.process_time()
        causes, unread = outcome(solution, work)
        slowest = max(slowest, time.process_time() - start)
        expected = [blunder.cause for blunder in made]
        found = {"works": True, "whole": not unread}
        if made:
            found |= {"mistaken": True, "named": expected[0] in causes, "named alone": causes == expected}
            found["passed"] = not causes and not unread
        else:
            found |= {"correct": True, "accused": bool(causes)}
        for group in ("all", "twelve plans" if name == SERIES else "one position", *expected):
            counts[group].update({key: int(value) for key, value in found.items()})
        if unread or causes != expected:
            print(
                seed, name, work.description, f"| made {expected} named {causes} unread {unread}", flush=True
            )
    for group in sorted(counts):
        print(group, dict(counts[group]))
    print(f"slowest {slowest:.1f} s of CPU")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("first", type=int)
    parser.add_argument("count", type=int)
    parser.add_argument("--misplaced", action="store_true")
    arguments = parser.parse_args()
    measure(range(arguments.first, arguments.first + arguments.count), arguments.misplaced)
