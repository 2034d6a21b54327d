"""Writes a set of files whole or not at all.

Everything is first written into a hidden folder beside its place. Then each old file is renamed into that
folder and the new one renamed into its place. Any failure, Ctrl-C included, undoes the renames. What to
undo is read from the disk, so it does not matter between which two steps the work was stopped.
"""

import errno
import os
import re
import shutil
import threading
import unicodedata
from collections.abc import Iterable, Mapping
from contextlib import suppress
from itertools import count, takewhile
from pathlib import Path
from typing import NamedTuple

from planmaker.output.interrupts import interrupt_held
from planmaker.reading.syntax.file_names import is_too_long
from planmaker.wording import Fault, Message, Refusal

LONGEST_NAME = 60
_RESERVED = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[0-9¹²³]) *(\..*)?", re.IGNORECASE)
_CAUSES = {
    errno.ENOSPC: "disk_full", errno.EDQUOT: "disk_full", errno.EFBIG: "disk_full",
    errno.EACCES: "forbidden", errno.EPERM: "forbidden", errno.EROFS: "forbidden",
    errno.ENOTDIR: "not_a_folder", errno.EEXIST: "not_a_folder",
    errno.EINVAL: "bad_name", errno.EILSEQ: "bad_name",
}  # fmt: skip


class _Swap(NamedTuple):
    target: Path
    new: Path | None
    """None for a stale file, which is only taken away."""
    old: Path


def write_all(
    folder: Path | str,
    files: Mapping[str, bytes],
    *,
    inputs: Iterable[Path | str] = (),
    stale: re.Pattern[str] | None = None,
) -> list[Path]:
    """Writes the files, whose names may have subfolders (`3/a.pdf`), and gives their paths.

    None of `inputs` is ever replaced or removed. Other files directly in the folder whose whole name
    matches `stale` are removed in the same step.
    """
    folder = Path(folder)
    targets = [folder / name for name in files]
    if any(Path(name).anchor or ".." in Path(name).parts for name in files):
        raise ValueError(f"Names must stay inside the folder: {list(files)}")
    created: list[Path] = []
    swaps: list[_Swap] = []
    stage = None
    at = folder
    try:
        kept = {_identity(Path(path)) for path in inputs} - {None}
        for at in targets:
            if _identity(at) in kept:
                raise _refusal("is_input", at)
            if at.is_dir():
                raise _refusal("is_folder", at)
        for at in (folder, *(target.parent for target in targets)):
            _make_folder(at, created)
        at = folder
        stage = _new_stage(folder, created)
        for number, (at, content) in enumerate(zip(targets, files.values(), strict=True)):
            (new := stage / f"new-{number}").write_bytes(content)
            swaps.append(_Swap(at, new, stage / f"{number}-{at.name[-LONGEST_NAME:]}"))
        kept |= {_identity(target) for target in targets}
        for at in sorted(folder.iterdir()) if stale else []:
            if stale and stale.fullmatch(at.name) and at.is_file() and _identity(at) not in kept:
                swaps.append(_Swap(at, None, stage / f"{len(swaps)}-{at.name[-LONGEST_NAME:]}"))
        for swap in swaps:
            at = swap.target
            _swap_in(swap)
    except BaseException as error:
        with interrupt_held():
            _undo(swaps, stage, created)
        if isinstance(error, OSError | UnicodeError):
            raise _refusal(_cause(error, at), at, reason=getattr(error, "strerror", None) or error) from error
        raise
    with interrupt_held():
        shutil.rmtree(stage, ignore_errors=True)
    return targets


def numbered_sheets(stem: str, after: int = 0) -> re.Pattern[str]:
    """The names `STEM-N.dxf`, `.svg` and `.png` with N past `after`, for `write_all`'s `stale`."""
    kept = "|".join(map(str, range(after + 1)))
    return re.compile(rf"{re.escape(stem)}-(?!({kept})\.)[1-9][0-9]{{0,2}}\.(dxf|svg|png)")


def safe_name(text: str) -> str:
    """A name that Windows, macOS and Linux all take for a file or folder, as near to the text as can be."""
    spaced = " ".join(unicodedata.normalize("NFC", text).split())
    name = "".join(c if c.isprintable() and c not in '<>:"/\\|?*' else "_" for c in spaced)
    name = name[:LONGEST_NAME].encode()[: 3 * LONGEST_NAME].decode(errors="ignore").strip(". ") or "_"
    return ("_" + name)[:LONGEST_NAME].rstrip(". ") if _RESERVED.fullmatch(name) else name


def _cause(error: OSError | UnicodeError, path: Path) -> str:
    """The key of the message for a failure to write at `path`."""
    if is_too_long(error):
        return "too_long"
    # Windows takes a device's name for the device, and drops the space that ends a folder's name.
    if os.name == "nt" and any(_RESERVED.fullmatch(part) or part.endswith(" ") for part in path.parts):
        return "bad_name"
    return _CAUSES.get(getattr(error, "errno", errno.EILSEQ), "failed")


def _identity(path: Path) -> object:
    """What two names of one file share, whatever their letter case or links; None if there is no file."""
    try:
        status = path.stat()
    except OSError:
        return None
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(path.resolve())


def _make_folder(folder: Path, created: list[Path]) -> None:
    """Makes a folder with its parents, and adds those that were missing to `created`."""
    missing = takewhile(lambda path: not os.path.lexists(path), (folder, *folder.parents))
    created += reversed(list(missing))
    folder.mkdir(parents=True, exist_ok=True)


def _new_stage(folder: Path, created: list[Path]) -> Path:
    """Makes and returns the hidden folder in which new files wait and old ones are kept."""
    # Not tempfile.mkdtemp: on Windows, files would keep its owner-only access after they are moved out.
    names = (folder / f".planmaker-{os.getpid()}-{threading.get_ident()}-{number}" for number in count())
    stage = next(name for name in names if not name.exists())
    _make_folder(stage, created)
    return stage


def _swap_in(swap: _Swap) -> None:
    """Moves the old file aside, and the new one into its place."""
    if os.path.lexists(swap.target):
        try:
            os.replace(swap.target, swap.old)
        except PermissionError as error:
            raise _refusal("locked", swap.target) from error
    if swap.new:
        os.replace(swap.new, swap.target)


def _undo(swaps: list[_Swap], stage: Path | None, created: list[Path]) -> None:
    """Puts the old files back. If even that fails they stay in the stage, and the user is told where."""
    stuck = False
    for swap in reversed(swaps):
        try:
            if os.path.lexists(swap.old):
                os.replace(swap.old, swap.target)
            elif swap.new and not swap.new.exists():
                swap.target.unlink(missing_ok=True)
        except OSError:
            stuck = True
    if stage:
        if stuck:
            raise _refusal("not_restored", stage)
        shutil.rmtree(stage, ignore_errors=True)
    for path in reversed(created):
        with suppress(OSError, ValueError):
            path.rmdir()


def _refusal(key: str, path: Path, **arguments: object) -> Refusal:
    """A refusal about a path, in the words under `output.KEY`."""
    return Refusal(Fault(Message(f"output.{key}", **arguments), str(path)))
