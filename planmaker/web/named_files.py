"""Reads a request's text, in which only the paths that the command line's FILE named at start-up work.

Any other font, template or notation is refused before the disk is touched.
"""

from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from flask import Flask, current_app

from planmaker.model import Mechanism
from planmaker.reading.mechanism_file import parse
from planmaker.reading.sections.given import Overrides
from planmaker.web.replies import refusal
from planmaker.wording import Fault, Refusal


class NamedFiles:
    """The fonts, templates and notations that the start-up file names: all that the page may open."""

    def __init__(self, text: str = "", folder: Path | None = None) -> None:
        self._paths: dict[str, Path] = {}
        self._folder = folder
        with suppress(Refusal):
            self.parse(text)
        self._folder = None

    def _find(self, name: str) -> Path:
        """The path for a name in the text. Only the start-up file may bring a new name."""
        if self._folder:
            self._paths[name] = (self._folder / name).absolute()
        if name not in self._paths:
            raise refusal("no_paths")
        return self._paths[name]

    def parse(self, text: str, given: Overrides | None = None) -> Mechanism:
        """The mechanism in a text, which may use these files and no others."""
        return parse(text, find=self._find, given=given)

    def allow_in(self, app: Flask) -> None:
        """Makes these the files that a server's requests may use."""
        app.extensions[__name__] = self


_NONE = NamedFiles()


def allowed() -> NamedFiles:
    """The named files of the server that is handling this request; outside a request, none."""
    return current_app.extensions.get(__name__, _NONE) if current_app else _NONE


def read(text: str) -> Mechanism:
    """The mechanism that a text describes. Cached, since several requests in a row send the same text."""
    found = _read(text, allowed())
    if isinstance(found, tuple):
        raise Refusal(*found)
    return found


@lru_cache(maxsize=4)
def _read(text: str, files: NamedFiles) -> Mechanism | tuple[Fault, ...]:
    """A text's mechanism, or its faults: these are cached too, since a failing synthesis takes longest."""
    try:
        return files.parse(text)
    except Refusal as error:
        return error.faults
