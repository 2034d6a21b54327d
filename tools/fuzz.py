"""Feeds damaged input to one reader: `python -m tools.fuzz READER SECONDS [--seed N]`.

Each input must end in a result or a refusal, and soon. One that does not is saved in a temporary folder,
and the exit status is 1. To add a reader, put into READERS a function that makes an input from a random
generator, and one that reads it.
"""

import argparse
import random
import sys
import tempfile
import time
import traceback
from collections import Counter

from tests.support import damaged_answers, drawings, mutations

READERS = {
    "answers": (damaged_answers.damaged_answers, damaged_answers.check_answers),
    "dxf": (drawings.damaged_dxf, drawings.check_dxf),
    "mechanism": (mutations.damaged_mechanism, mutations.check_mechanism),
    "csv": (mutations.damaged_csv, mutations.check_table),
    "xlsx": (mutations.damaged_xlsx, mutations.check_table),
}
SLOW_SECONDS = 2.0
SLOW_MARKING_SECONDS = 10.0
"""Answers are also marked, and nonsense makes the search for its causes spend all that it may."""


def fuzz(reader: str, seconds: float, seed: int) -> bool:
    make, read = READERS[reader]
    rng, outcomes, slowest = random.Random(seed), Counter[str](), 0.0
    seen: set[str] = set()
    end = time.monotonic() + seconds
    while time.monotonic() < end:
        data, start = make(rng), time.process_time()
        try:
            outcome, problem = "read" if mutations.is_read(read, data) else "refused", ""
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            outcome, problem = "failed", f"{type(error).__name__} at {place.filename}:{place.lineno}"
        spent = time.process_time() - start
        if spent > (SLOW_MARKING_SECONDS if reader == "answers" else SLOW_SECONDS):
            outcome, problem = "failed", f"took {spent:.0f} s"
        outcomes[outcome] += 1
        slowest = max(slowest, spent)
        if problem and problem not in seen:
            seen.add(problem)
            with tempfile.NamedTemporaryFile(prefix=f"fuzz-{reader}-", delete=False) as file:
                file.write(data)
            print(f"{problem}: {file.name}", flush=True)
    counts = ", ".join(f"{outcomes[outcome]} {outcome}" for outcome in ("read", "refused", "failed"))
    print(f"{reader}, seed {seed}: {counts}; slowest {slowest:.2f} s")
    return not seen


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("reader", choices=READERS)
    parser.add_argument("seconds", type=float)
    parser.add_argument("--seed", type=int, default=0)
    sys.exit(0 if fuzz(**vars(parser.parse_args())) else 1)
