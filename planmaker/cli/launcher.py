"""What a double click on start-planmaker.bat does, once that has found a Python.

It installs the libraries if need be, and opens the page, with the file that was dropped on it. So nothing
outside the standard library may be imported before that.
"""

import hashlib
import os
import sys
import time
import tomllib
import webbrowser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from planmaker.cli import libraries
from planmaker.cli.console import Console, system_language
from planmaker.wording import Fault, Message, Refusal

PROJECT = Path(__file__).parents[2] / "pyproject.toml"
"""Exists in a checkout. The portable zip has none, and brings its libraries with it."""
_POLL_SECONDS = 0.2


def main() -> None:
    """The launcher's entry point: opens the page with any dropped file, and exits with the status."""
    console = Console(system_language(), None)
    sys.exit(console.exit_status(lambda: launch(console, sys.argv[1:])))


def launch(console: Console, dropped: list[str]) -> int:
    """Serves the page, or shows it again if another window already serves it with the same file.

    A second server would take another port, and the browser keeps unsaved work by port.
    """
    if len(dropped) > 1:
        raise Refusal(Fault(Message("launcher.one_file")))
    file = os.path.abspath(dropped[0]) if dropped else None
    with _refusing_disk_errors():
        home = _home()
        page = hashlib.sha256(ascii((__file__, file)).encode()).hexdigest()[:12]
        address_file = home / f"page-{page}.txt"
        lock = address_file.with_suffix(".lock").open("ab")
    with lock:
        for _ in _waiting_for(lock, console):
            with suppress(OSError):
                if address := address_file.read_text("ascii"):
                    console.result(console.words("launcher.already_open", address=address))
                    webbrowser.open(address)
                    return 0
        with _refusing_disk_errors():
            address_file.write_bytes(b"")  # A window closed by its cross leaves its address behind.
            if PROJECT.is_file():
                sys.path.insert(1, str(_installed_libraries(console, home)))
        from planmaker.cli.serve import serve

        serve(console, file, None, False, lambda address: address_file.write_text(address, "ascii"))
    return 0


def _home() -> Path:
    """The launcher's own folder: short, writable and not synchronised, wherever the checkout lies."""
    home = Path(os.environ.get("LOCALAPPDATA") or Path.home() / ".cache") / "planmaker"
    home.mkdir(parents=True, exist_ok=True)
    return home.resolve()  # The Microsoft Store's Python is given another folder under this name.


def _installed_libraries(console: Console, home: Path) -> Path:
    """The folder of the project's libraries, which are first installed if they are missing."""
    requirements = tomllib.loads(PROJECT.read_text("utf-8"))["project"]["dependencies"]
    folder = libraries.libraries_folder(home, requirements)
    with (home / "install.lock").open("ab") as lock:
        for _ in _waiting_for(lock, console):
            pass
        libraries.install(console, folder, requirements)
    return folder


def _waiting_for(lock: BinaryIO, console: Console) -> Iterator[None]:
    """Yields now and then until it has locked the file. The system unlocks it, however the process ends."""
    told = False
    while not _try_to_lock(lock):
        yield
        if not told:
            console.result(console.words("launcher.waiting"))
            told = True
        time.sleep(_POLL_SECONDS)


def _try_to_lock(file: BinaryIO) -> bool:
    """Locks the file without waiting, and says whether that worked."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except (BlockingIOError, PermissionError):
        return False
    return True


@contextmanager
def _refusing_disk_errors() -> Iterator[None]:
    """Turns a failure to write the launcher's own files into a refusal."""
    try:
        yield
    except OSError as error:
        message = Message("launcher.cannot_write", reason=error.strerror)
        raise Refusal(Fault(message, str(error.filename or ""))) from error
