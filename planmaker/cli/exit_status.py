"""Turns every way of ending into a message and an exit status."""

from collections.abc import Callable

from planmaker.cli.console import Console
from planmaker.jobs.failure import internal_fault
from planmaker.wording import Refusal

REFUSED = 2
BROKEN = 3
INTERRUPTED = 130


def exit_status(console: Console, work: Callable[[], int]) -> int:
    """Runs the work and gives its exit status; a refusal, Ctrl-C or crash is printed and has its own."""
    try:
        return work()
    except Refusal as refused:
        console.errors(refused.faults)
        return REFUSED
    except KeyboardInterrupt:
        console.remark(console.words("cli.interrupted"))
        return INTERRUPTED
    except Exception as error:
        console.errors([internal_fault(error)])
        return BROKEN
