"""Measures the checker on simulated works: `python -m tools.measure_checker [--seed N] [--mechanisms N]`.

The mechanisms are the samples and random ones. For each, the students of tests/support/students.py hand in
correct works, a work for each cause that the mechanism leaves room for, and one with two mistakes; each
with the whole form filled in, and with a random third of it. The figures of docs/checking.md are printed.
"""

import argparse
import gc
import random
import statistics
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from planmaker import load
from planmaker.check.marking import Marker
from planmaker.plans.solution import Solution, solve
from planmaker.reading.mechanism import parse
from planmaker.resources import sample_names
from tests.support import students
from tests.support.random_mechanisms import DYADS, HIGHER, random_mechanism

SHARES = {"full": 1.0, "sparse": 1 / 3}
HONEST_WORKS = 10
HONEST, TWO = "no mistake", "two mistakes"
NAMED, GROSS = "all named causes", "all named causes, past three tolerances"


def mechanisms(seed: int, count: int, samples: list[str] | None) -> Iterator[tuple[str, Solution]]:
    for name in sample_names() if samples is None else samples:
        yield name, solve(load(name))
    for number in range(seed, seed + count):
        text = random_mechanism(number, pool=(*DYADS, *DYADS, *HIGHER))
        if number % 2:
            text = text.replace("omega = ", "rpm = 9.55*", 1)
            text = "\n".join(
                f'rpm = "{line[6:]}"' if line.startswith("rpm") else line for line in text.split("\n")
            )
        yield f"random {number}", solve(parse(text))


def trials(solution: Solution, chance: random.Random) -> Iterator[tuple[str, list[students.Blunder]]]:
    yield from [(HONEST, [])] * HONEST_WORKS
    possible = students.blunders(solution, chance)
    for cause, blunders in possible.items():
        yield cause, [chance.choice(blunders)]
    # A wrong assembly moves the places of the other mistakes, and a swap may hide one.
    causes = chance.sample(sorted(set(possible) - {"wrong-assembly", "unexplained", "values-swapped"}), 2)
    pair = [chance.choice(possible[cause]) for cause in causes]
    if pair[0].symbol != pair[1].symbol:
        yield TWO, pair


def moved_by(marking, ideal: dict[str, float], before: dict[str, float] | None = None) -> float:
    """In tolerances, the furthest that a steady hand's value is from the exact one, or from `before`."""
    exact = {item.name: item.expected.real for item in marking.items} | (before or {})
    misses = [
        abs(ideal[item.name] - exact[item.name]) / item.allowed
        for item in marking.items
        if item.name in ideal
    ]
    return max(misses, default=0.0)


def outcome(
    marker: Marker, seed: str, made: list[students.Blunder], share: float
) -> tuple[str, float, list[str]]:
    """How the work was marked, how many tolerances its least mistake moves a value by, and what was named."""
    answers, ideal = students.work(marker.solution, random.Random(seed), made, share)
    marking = marker.mark(answers)
    alone = [
        students.work(marker.solution, random.Random(seed), [only], share)[1] for only in made if made[1:]
    ]
    size = min(moved_by(marking, ideal, before) for before in (None, *alone))
    named, true = Counter(mistake.cause for mistake in marking.mistakes), Counter(each.cause for each in made)
    if named == true:
        result = "right"
    elif not named:
        result = "passed"
    else:
        result = "misnamed" if set(named) - set(true) - {"unexplained"} else "partly"
    return result, size, [f"{mistake.cause} {mistake.subject}" for mistake in marking.mistakes]


def measure(seed: int, count: int, samples: list[str] | None, verbose: bool) -> None:
    tally: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    seconds = []
    for name, solution in mechanisms(seed, count, samples):
        marker = Marker(solution)
        for number, (cause, made) in enumerate(trials(solution, random.Random(f"{seed} {name}"))):
            for form, share in SHARES.items():
                start = time.process_time()
                result, size, named = outcome(marker, f"{seed} {name} {number} {form}", made, share)
                seconds += [time.process_time() - start] * bool(made)
                if made and size <= 1:
                    continue
                is_named = cause not in (HONEST, TWO, "unexplained")
                for row in (cause, *[NAMED] * is_named, *[GROSS] * (is_named and size > 3)):
                    tally[row, form][result] += 1
                if verbose and result != "right":
                    blunders = [(each.cause, each.symbol and each.symbol.name, each.way) for each in made]
                    print(name, number, form, blunders, "→", result, named, flush=True)
    report(tally)
    print(f"\nSeconds for a mistaken work: median {statistics.median(seconds):.2f}, most {max(seconds):.2f}")


def report(tally: dict[tuple[str, str], Counter[str]]) -> None:
    print("| mistake |", *(f"{form}: right | passed | misnamed |" for form in SHARES))
    print("| --- " * (1 + 3 * len(SHARES)) + "|")
    for cause in sorted({cause for cause, _ in tally}, key=lambda cause: (" " in cause, cause)):
        cells = []
        for counts in (tally[cause, form] for form in SHARES):
            share = 100 * counts["right"] / max(counts.total(), 1)
            right = f"{counts['right']}/{counts.total()} ({share:.1f} %)"
            cells.append(f"{right} | {counts['passed']} | {counts['misnamed']} |")
        print(f"| {cause} |", *cells)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--mechanisms", type=int, default=20, dest="count", help="how many random ones")
    parser.add_argument("--samples", nargs="*", help="which ones; by default all")
    parser.add_argument("--verbose", action="store_true", help="list the works that were not marked rightly")
    gc.set_threshold(200_000)  # The kept replays are many small objects, and slow the collector.
    measure(**vars(parser.parse_args()))
