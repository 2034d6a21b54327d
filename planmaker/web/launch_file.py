"""The file named on the command line: the only one that the server ever writes."""

from contextlib import suppress

from planmaker.output.files import write_all
from planmaker.reading import limits
from planmaker.reading.mechanism_file import locate
from planmaker.reading.syntax.text_files import decode, is_file, read_bytes
from planmaker.resources import SAMPLES
from planmaker.web.named_files import NamedFiles
from planmaker.web.replies import Json, refusal
from planmaker.wording import Refusal


class LaunchFile:
    """The mechanism file that `serve` was given. One with faults still opens, to be fixed on the page."""

    def __init__(self, file: str) -> None:
        self.path = locate(file)
        self.writable = SAMPLES.resolve() not in self.path.resolve().parents
        self._text = self._read()
        self.named = NamedFiles(self._text, self.path.parent)

    def _read(self) -> str:
        """The file's text as it is on disk now."""
        return decode(read_bytes(self.path, limits.TEXT_BYTES), str(self.path))

    def describe(self) -> Json:
        """The file's name and text: as it is on disk, or as last read if it is now unreadable."""
        with suppress(Refusal):
            self._text = self._read()
        return {"name": self.path.name, "text": self._text, "writable": self.writable}

    def save(self, text: str, seen: str) -> None:
        """Writes the text to the file. Refuses unless the disk holds `seen`, the text the page last had."""
        if not self.writable:
            raise refusal("not_saved")
        if is_file(self.path) and self._read() != seen:
            raise refusal("changed_on_disk", name=self.path.name)
        target = self.path.resolve()
        write_all(target.parent, {target.name: text.encode("utf-8", "replace")})
        self._text = text
