"""Talking to a terminal or a pipe, in the user's language and in whatever code page it has."""

import errno
import locale
import os
import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TextIO

from planmaker.frozen import frozen
from planmaker.jobs.failure import internal_fault
from planmaker.resources import template
from planmaker.wording import Fault, Language, Message, Refusal

REFUSED = 2
BROKEN = 3
INTERRUPTED = 130
PROGRESS_AFTER_SECONDS = 1.0

_RUSSIAN_READERS = ("ru", "be", "kk", "ky", "uk")


def system_language() -> Language:
    """`ru` if the system's locale is one whose users read Russian; otherwise `en`."""
    names = [os.environ.get(name) for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG")]
    if sys.platform == "win32":
        import ctypes

        names.append(locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage()))
    else:
        names.append(locale.getlocale()[0])
    name = next(filter(None, names), "")
    return "ru" if name.lower().startswith(_RUSSIAN_READERS) else "en"


def printable(text: str, stream: TextIO) -> str:
    """The text with what the stream's code page lacks spelt out, and control codes made spaces."""
    encoding = stream.encoding or "utf-8"
    return "".join(_printable(character, encoding) for character in text)


def _printable(character: str, encoding: str) -> str:
    """A character itself if the code page has it; else its spelling, such as `omega`, or `?`."""
    if character != "\n" and unicodedata.category(character) == "Cc":
        return " "
    try:
        character.encode(encoding)
    except UnicodeEncodeError:
        spellings: dict[str, str] = template("spellings")
        if character in spellings:
            return spellings[character]
        if character.lower() in spellings:
            return spellings[character.lower()].capitalize()
        return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or "?"
    return character


def _write_line(text: str, stream: TextIO) -> None:
    """Prints a line. Once a pipe's reader has gone it is dropped; the work and status stay the same."""
    try:
        print(text, file=stream, flush=True)
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # Windows reports a closed pipe as EINVAL.
            raise
        with open(os.devnull, "wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


@frozen
class Console:
    """Results go to standard output; notices, errors and progress to standard error."""

    language: Language
    chosen: Language | None
    """The language that --lang asked for, which sheets then take too."""

    def words(self, key: str, /, **arguments: object) -> str:
        """The wording under a key, in the console's language."""
        return Message(key, **arguments).text(self.language)

    def result(self, text: str = "") -> None:
        """Prints a line on standard output."""
        _write_line(printable(text, sys.stdout), sys.stdout)

    def json(self, data: object) -> None:
        """Prints JSON. On a stream that is not UTF-8 it uses escapes, so any reader gets the same text."""
        import json

        escaped = not (sys.stdout.encoding or "").lower().startswith("utf")
        _write_line(json.dumps(data, indent=1, ensure_ascii=escaped, allow_nan=False), sys.stdout)

    def remark(self, text: str) -> None:
        """Prints a line on standard error."""
        _write_line(printable(text, sys.stderr), sys.stderr)

    def notices(self, notices: Iterable[Fault]) -> None:
        """Prints each distinct notice on standard error."""
        for text in dict.fromkeys(notice.text(self.language) for notice in notices):
            self.remark(self.words("cli.notice", text=text))

    def errors(self, faults: Iterable[Fault]) -> None:
        """Prints each fault as an error on standard error."""
        for fault in faults:
            self.remark(self.words("cli.error", text=fault.text(self.language)))

    def exit_status(self, work: Callable[[], int]) -> int:
        """Runs the work and gives its exit status; a refusal, Ctrl-C or crash is printed and has its own."""
        try:
            return work()
        except Refusal as refused:
            self.errors(refused.faults)
            return REFUSED
        except KeyboardInterrupt:
            self.remark(self.words("cli.interrupted"))
            return INTERRUPTED
        except Exception as error:
            self.errors([internal_fault(error)])
            return BROKEN

    def table(self, title: str, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
        """Prints a table under its title on standard output."""
        from rich import box
        from rich.console import Console as Screen
        from rich.table import Table
        from rich.text import Text

        def cell(text: str) -> Text:
            return Text(printable(text, sys.stdout))

        table = Table(box=box.SIMPLE_HEAD, show_edge=False, show_header=any(header))
        for heading in header:
            table.add_column(cell(heading), overflow="fold")
        for row in rows:
            table.add_row(*map(cell, row))
        self.result("\n" + title if title else "")
        if sys.stdout.isatty():
            Screen().print(table)
            return
        screen = Screen(width=200)
        with screen.capture() as captured:  # Left to write to a closed pipe, rich would end the program.
            screen.print(table)
        _write_line(captured.get().removesuffix("\n"), sys.stdout)

    @contextmanager
    def progress(self, title: str) -> Iterator[Callable[[int, int], None]]:
        """Shows progress after a short delay: a bar on a terminal, and a line now and then elsewhere."""
        shown_at = time.monotonic()
        update: Callable[[int, int], None] | None = None

        def advance(done: int, total: int) -> None:
            """Takes the count done so far, and shows it once the delay has passed."""
            nonlocal shown_at, update
            if update:
                update(done, total)
            elif time.monotonic() - shown_at >= PROGRESS_AFTER_SECONDS and done < total:
                shown_at = time.monotonic() + PROGRESS_AFTER_SECONDS
                if sys.stderr.isatty():
                    update = stack.enter_context(_bar(printable(title, sys.stderr)))
                    update(done, total)
                else:
                    self.remark(f"{title}: {100 * done // total} %")

        with ExitStack() as stack:
            yield advance


@contextmanager
def _bar(title: str) -> Iterator[Callable[[int, int], None]]:
    """Shows a progress bar on standard error, and gives the function that moves it."""
    from rich.console import Console as Screen
    from rich.progress import Progress

    with Progress(console=Screen(stderr=True), transient=True) as bar:
        task = bar.add_task(title)
        yield lambda done, total: bar.update(task, completed=done, total=total)
