"""Plans of planar linkages for the Theory of Machines and Mechanisms.

The public interface is the names in `__all__`, as docs/python.md describes them. Every submodule is
private, and may change in any release. Nothing heavy is imported until it is needed.
"""

from __future__ import annotations

from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from planmaker.wording import LANGUAGES, Refusal

if TYPE_CHECKING:
    from collections.abc import Sequence

    from planmaker.model import Mechanism
    from planmaker.motion.sweep import Sweep
    from planmaker.plans.solution import Solution

__all__ = ["Refusal", "draw", "load", "solve", "sweep"]


def load(path: str | PathLike[str]) -> Mechanism:
    """Reads a mechanism file, or a sample by its name."""
    from planmaker.reading import mechanism_file

    return mechanism_file.load(Path(path))


def solve(mechanism: Mechanism, *, angle: float | None = None) -> Solution:
    """Solves it at the file's positions, or with the first drive at `angle` degrees.

    The result's `to_dict()` is what `planmaker solve --json` prints.
    """
    from planmaker.plans import solution

    return solution.solve(mechanism, angle)


def draw(
    mechanism: Mechanism,
    folder: str | PathLike[str],
    *,
    format: str | None = None,
    to: str | Sequence[str] = ("pdf", "dxf"),
    angle: float | None = None,
    lang: str | None = None,
) -> list[Path]:
    """Writes the sheets into a folder, as `planmaker draw` does, and returns the files' paths."""
    from planmaker.jobs import sheets_job
    from planmaker.jobs.options import FORMATS, KINDS, Options, one_of, several_of

    paper = one_of("format", format, FORMATS) if format else None
    options = Options(paper, one_of("lang", lang, LANGUAGES) if lang else None, several_of("to", to, KINDS))
    return sheets_job.sheets_job(solve(mechanism, angle=angle), options).write(Path(folder))


def sweep(mechanism: Mechanism, count: int) -> Sweep:
    """Positions, velocities and accelerations at `count` even steps of one crank turn, as numpy arrays."""
    from planmaker.motion import sweep

    return sweep.sweep(mechanism, count)
