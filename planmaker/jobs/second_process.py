"""Gives parts of one job to another process, which imports what they need while this one is busy.

The other process only saves time. If it cannot start, dies, or meets an error, the part is done here
instead, so results and messages are the same with it and without. It is a fresh interpreter on every
system, as it must be on Windows.
"""

import gc
import os
import pickle
import subprocess
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from threading import Thread
from typing import TypeVar

Result = TypeVar("Result")

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    "from planmaker.jobs.second_process import serve; serve()"
)


def cores() -> int:
    """How many cores this process may use."""
    allowed = getattr(os, "sched_getaffinity", None)
    return len(allowed(0)) if allowed else os.cpu_count() or 1


class SecondProcess:
    """With no `process`, every part is done here, when its result is asked for."""

    def __init__(self, process: "subprocess.Popen[bytes] | None" = None) -> None:
        self._process = process
        self._latest: Thread | None = None

    def start(self, part: Callable[[], Result]) -> Callable[[], Result]:
        """Queues a part; the function returned waits for its result. An unpicklable part is done here."""
        if self._process is None:
            return part
        try:
            request = pickle.dumps(part)
        except (pickle.PicklingError, AttributeError, TypeError, RecursionError):
            return part
        pipes, earlier = self._process, self._latest
        results: list[Result] = []

        def exchange() -> None:
            """Sends the part to the other process once the earlier one is done, and keeps its result."""
            assert pipes.stdin and pipes.stdout
            if earlier:
                earlier.join()
            with suppress(OSError, ValueError, EOFError, pickle.UnpicklingError):
                pipes.stdin.write(request)
                pipes.stdin.flush()
                results.append(pickle.load(pipes.stdout))

        def result() -> Result:
            """Waits for the part's result; if the other process failed, works it out here."""
            thread.join()
            return results[0] if results else part()

        thread = self._latest = Thread(target=exchange, daemon=True)
        thread.start()
        return result

    def close(self) -> None:
        """Ends the other process, whatever it is doing."""
        if self._process:
            self._process.kill()
            if self._latest:
                self._latest.join()
            with suppress(OSError), self._process:  # Leaving it closes the pipes and waits.
                pass


ALONE = SecondProcess()


@contextmanager
def second_process() -> Iterator[SecondProcess]:
    """Starts the other process, if there is a core for it."""
    process = None
    with suppress(OSError):
        if cores() > 1:
            command = [sys.executable, "-P", "-c", _START]
            process = subprocess.Popen(
                command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
            )
            assert process.stdin
            pickle.dump(sys.path, process.stdin)
            process.stdin.flush()
    other = SecondProcess(process)
    try:
        yield other
    finally:
        other.close()


def serve() -> None:
    """The other process's loop: reads a part, does it, and writes its result. Any error ends it."""
    gc.disable()  # It lives for a second or two.
    requests, replies, sys.stdout = sys.stdin.buffer, sys.stdout.buffer, sys.stderr
    while True:
        pickle.dump(pickle.load(requests)(), replies)
        replies.flush()
