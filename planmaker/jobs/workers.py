"""Shares tasks among all the cores.

Workers are always spawned, as they must be on Windows, so every system runs the same code. Each has a pipe
of its own and only computes: the caller writes the files. So a worker can be ended at any moment, which is
what Ctrl-C does, and one that dies costs only its own task.
"""

import gc
import multiprocessing
import os
import signal
import sys
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import wait
from typing import Any, TypeVar, cast

from planmaker.jobs.failure import internal_fault
from planmaker.jobs.second_process import cores
from planmaker.output.interrupts import interrupt_held
from planmaker.wording import Fault, Message, Refusal

Task = TypeVar("Task")
Result = TypeVar("Result")

_MOST_WORKERS = 32
_ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")


def in_parallel(
    work: Callable[[Task], Result], tasks: Sequence[Task]
) -> Generator[tuple[int, Result | Refusal], None, None]:
    """Each task's index with its result or refusal, as they are finished. Closing it ends the workers."""
    count = min(cores(), _MOST_WORKERS, len(tasks))
    if count < 2:
        yield from enumerate(_attempt(work, task) for task in tasks)
        return
    context = multiprocessing.get_context("spawn")
    waiting = list(enumerate(tasks))[::-1]
    busy: dict[Any, int] = {}
    workers = []

    def start() -> Any:
        """Starts a worker process, and returns our end of its pipe."""
        ours, theirs = context.Pipe()
        with interrupt_held(), _shielded_children(), _one_blas_thread(), theirs:
            worker = context.Process(target=_serve, args=(work, theirs), daemon=True)
            worker.start()
            workers.append((worker, ours))
        return ours

    def hand_out(pipe: Any) -> None:
        """Sends the next waiting task to the worker on this pipe."""
        busy[pipe], task = waiting.pop()
        with suppress(OSError):
            pipe.send(task)

    try:
        for pipe in [start() for _ in range(count)]:
            hand_out(pipe)
        while busy:
            pipe = cast(Any, wait(list(busy))[0])
            index = busy.pop(pipe)
            try:
                result = pipe.recv()
            except (EOFError, OSError):
                result, pipe = Refusal(Fault(Message("batch.worker_died"))), start() if waiting else None
            if waiting:
                hand_out(pipe)
            yield index, result
    finally:
        for worker, _ in workers:
            worker.terminate()
        for worker, pipe in workers:
            worker.join()
            pipe.close()


def _attempt(work: Callable[[Task], Result], task: Task) -> Result | Refusal:
    """A task's result; or, in place of any exception, a refusal to send back."""
    try:
        return work(task)
    except Refusal as refusal:
        return refusal
    except Exception as error:
        return Refusal(internal_fault(error))


def _serve(work: Callable[[Any], Any], pipe: Any) -> None:
    """A worker's loop. Garbage is collected between tasks only, and imported modules are not rescanned."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    gc.disable()
    with suppress(EOFError, OSError):
        while True:
            pipe.send(_attempt(work, pipe.recv()))
            gc.collect()
            gc.freeze()


@contextmanager
def _one_blas_thread() -> Iterator[None]:
    """Processes started inside the block do their linear algebra on one thread, unless the user chose."""
    added = {name: value for name, value in _ONE_THREAD.items() if name not in os.environ}
    try:
        os.environ.update(added)
        yield
    finally:
        for name in added:
            os.environ.pop(name, None)


@contextmanager
def _shielded_children() -> Iterator[None]:
    """Processes started inside the block never get Ctrl-C, while this one still does.

    A worker that got it while it was still importing would print a traceback.
    """
    if sys.platform == "win32":
        import _winapi

        # multiprocessing has no way to pass creation flags, which are CreateProcess's sixth argument.
        create: Any = _winapi.CreateProcess
        flag = _winapi.CREATE_NEW_PROCESS_GROUP
        vars(_winapi)["CreateProcess"] = lambda *given: create(*given[:5], given[5] | flag, *given[6:])
        try:
            yield
        finally:
            _winapi.CreateProcess = create
    else:
        # The tracker would start with the first worker, and starting it unblocks the signal.
        resource_tracker.ensure_running()
        before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
