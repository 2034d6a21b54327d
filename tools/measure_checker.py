"""Measures the checker on simulated works: `python -m tools.measure_checker [--seed N] [--mechanisms N]`.

The mechanisms are the samples and random ones. For each, the students of tests/support/students.py hand in
correct works, a work for each cause that the mechanism leaves room for, and one with two mistakes; each
with the whole form filled in, and with a random third of it. The figures of docs/checking.md are printed.
With `--textbook`, the works are those of tests/support/textbook.py instead.
"""

import argparse
import gc
import random
import time
from collections import Counter, defaultdict
from collections.abc import Iterator

from planmaker import load
from planmaker.check.answers import Answers
from planmaker.check.marking import Marker
from planmaker.check.tolerances import Tolerances
from planmaker.plans.solution import Solution, solve
from planmaker.reading.mechanism import parse
from planmaker.resources import sample_names
from tests.support import students, textbook
from tests.support.random_mechanisms import DYADS, HIGHER, random_mechanism

Tally = dict[tuple[str, str], Counter[str]]
SHARES = {"full": 1.0, "sparse": 1 / 3}
HONEST_WORKS = 10
HONEST, TWO = "no mistake", "two mistakes"
BOTH = "two mistakes, each past the tolerance"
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


def trials(solution: Solution, chance: random.Random) -> Iterator[list[students.Blunder]]:
    yield from [[]] * HONEST_WORKS
    possible = students.blunders(solution, chance)
    for blunders in possible.values():
        yield [chance.choice(blunders)]
    # A wrong assembly moves the places of the other mistakes, and a swap may hide one.
    causes = chance.sample(sorted(set(possible) - {"wrong-assembly", "unexplained", "values-swapped"}), 2)
    pair = [chance.choice(possible[cause]) for cause in causes]
    if pair[0].symbol != pair[1].symbol:
        yield pair


def moved_by(marking, ideal: dict[str, float], before: dict[str, float] | None = None) -> float:
    """In tolerances, the furthest that a steady hand's value is from the exact one, or from `before`.

    Segments are not compared with `before`, whose scales may differ. Its own size sets the percentage.
    """
    share, misses = Tolerances.percent / 100, []
    for item in (item for item in marking.items if item.name in ideal):
        if before is None:
            misses.append(abs(ideal[item.name] - item.expected.real) / item.allowed)
        elif item.form == "value" and item.name in before:
            allowed = max(item.allowed, share * abs(before[item.name]))
            misses.append(abs(ideal[item.name] - before[item.name]) / allowed)
    return max(misses, default=0.0)


def result_of(marking, causes: list[str]) -> str:
    named, true = Counter(mistake.cause for mistake in marking.mistakes), Counter(causes)
    if named == true:
        return "right"
    if not named:
        return "passed"
    return "misnamed" if set(named) - set(true) - {"unexplained"} else "partly"


def rows_of(marking, solution: Solution, seed: str, made: list[students.Blunder], ideal) -> list[str]:
    """The rows of the table in which a work counts."""
    if not made:
        return [HONEST]
    size = moved_by(marking, ideal)
    if size <= 1:
        return []
    if made[1:]:
        alone = [students.work(solution, random.Random(seed), [only])[1] for only in made]
        return [TWO, *[BOTH] * all(moved_by(marking, ideal, before) > 1 for before in alone)]
    cause = made[0].cause
    return [cause] if cause == "unexplained" else [cause, NAMED, *[GROSS] * (size > 3)]


def timed(marker: Marker, answers: Answers):
    start = time.process_time()
    return marker.mark(answers), time.process_time() - start


def measure(seed: int, count: int, samples: list[str] | None, verbose: bool) -> None:
    tally: Tally = defaultdict(Counter)
    times = []
    for name, solution in mechanisms(seed, count, samples):
        marker = Marker(solution)
        for number, made in enumerate(trials(solution, random.Random(f"{seed} {name}"))):
            for form, share in SHARES.items():
                own_seed = f"{seed} {name} {number} {form}"
                answers, ideal = students.work(solution, random.Random(own_seed), made, share)
                marking, seconds = timed(marker, answers)
                times += [(seconds, solution, answers)] * bool(made)
                result = result_of(marking, [each.cause for each in made])
                rows = rows_of(marking, solution, own_seed, made, ideal)
                for row in rows:
                    tally[row, form][result] += 1
                if verbose and rows and result != "right":
                    blunders = [(each.cause, each.symbol and each.symbol.name, each.way) for each in made]
                    named = [f"{mistake.cause} {mistake.subject}" for mistake in marking.mistakes]
                    print(name, number, form, rows[-1], blunders, "→", result, named, flush=True)
    report(tally)
    times.sort(key=lambda each: each[0])
    most = max(timed(Marker(solution), answers)[1] for _, solution, answers in times[-3:])
    print(f"\nSeconds for a mistaken work: median {times[len(times) // 2][0]:.2f}; ", end="")
    print(f"most {most:.2f}, for the three slowest marked again with no replays kept")


def measure_textbook(seed: int) -> None:
    tally: Tally = defaultdict(Counter)
    chance = random.Random(seed)
    for name in textbook.SAMPLES:
        marker = Marker(solve(load(name)))
        right = textbook.Work(marker.solution, name)
        for error in [None] * HONEST_WORKS + right.room:
            work = textbook.Work(marker.solution, name, error)
            for form, answers in work.forms(chance).items():
                marking, exact = marker.mark(answers), work.forms(chance, 0)[form]
                ideal = {item.name: item.given.real for item in marker.mark(exact).items}
                if not error or moved_by(marking, ideal) > 1:
                    result = result_of(marking, [error[0]] if error else [])
                    tally[NAMED if error else HONEST, form][result] += 1
    report(tally)


def report(tally: Tally) -> None:
    forms = list(dict.fromkeys(form for _, form in tally))
    print("| mistake |", *(f"{form}: right | passed | misnamed |" for form in forms))
    print("| --- " * (1 + 3 * len(forms)) + "|")
    for cause in sorted({cause for cause, _ in tally}, key=lambda cause: (" " in cause, cause)):
        cells = []
        for counts in (tally[cause, form] for form in forms):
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
    parser.add_argument("--textbook", action="store_true", help="works by formulas, with independent errors")
    gc.set_threshold(200_000)  # The kept replays are many small objects, and slow the collector.
    options = vars(parser.parse_args())
    if options.pop("textbook"):
        measure_textbook(options["seed"])
    else:
        measure(**options)
