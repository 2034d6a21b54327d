"""One measure of progress for a job of several parts."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from planmaker.plans.solution import Progress


def share(progress: Progress | None, low: int, high: int) -> Progress | None:
    """A progress callback for a part that takes the whole job from `low` to `high` per cent."""
    return progress and (lambda done, total: progress(low + (high - low) * done // total, 100))
