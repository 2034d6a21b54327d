"""Installs the libraries that a checkout needs, for the launcher.

The checkout's own code runs where it lies, so a change to it needs no installing. The libraries go into a
folder named after the list of dependencies and the Python, so a change to either installs them anew.
"""

import hashlib
import shutil
import subprocess
import sys
import sysconfig
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

from planmaker.cli.console import Console
from planmaker.wording import Fault, Message, Refusal

_PIP_OPTIONS = (
    "--only-binary=:all:",  # Users have no compiler.
    "--no-user",  # The Microsoft Store's Python sets --user, which cannot be combined with --target.
    "--no-compile",
    "--no-input",
    "--no-warn-conflicts",
    "--disable-pip-version-check",
)


def libraries_folder(home: Path, requirements: list[str]) -> Path:
    """Where these requirements are installed for this Python."""
    identity = repr((sorted(requirements), sysconfig.get_platform(), EXTENSION_SUFFIXES))
    return home / f"libraries-{hashlib.sha256(identity.encode()).hexdigest()[:12]}"


def install(console: Console, folder: Path, requirements: list[str]) -> None:
    """Installs into `folder` if that is not yet done. The caller keeps other installers out."""
    # A mark, and not a renamed folder: an antivirus that is reading the new files would block the renaming.
    finished = folder / "finished"
    if finished.exists():
        return
    console.result(console.words("launcher.installing", folder=str(folder.parent)))
    if folder.exists():
        shutil.rmtree(folder)
    pip = [sys.executable, "-E", "-P", "-m", "pip", "install", *_PIP_OPTIONS]
    if subprocess.run([*pip, "--target", folder, *requirements]).returncode:
        version = sysconfig.get_python_version()
        raise Refusal(Fault(Message("launcher.not_installed", version=version)))
    finished.touch()
    for earlier in set(folder.parent.glob("libraries-*")) - {folder}:
        # Windows refuses to rename a folder that is in use, so a running page keeps its libraries.
        with suppress(OSError):
            shutil.rmtree(earlier.rename(f"{earlier}-old"))
