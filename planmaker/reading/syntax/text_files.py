"""Files to bytes, and bytes to text, with a plain message for whatever goes wrong."""

import codecs
import errno
import os
import re
import stat
from pathlib import Path

from planmaker.reading.faults import refusal, say
from planmaker.reading.syntax.file_names import is_too_long
from planmaker.reading.syntax.spelling import nearest
from planmaker.wording import Message

ZIP_SIGNATURE = b"PK\x03\x04"
OLD_OFFICE_SIGNATURE = b"\xd0\xcf\x11\xe0"

_OTHER_FORMATS = {
    b"%PDF-": "is_pdf",
    ZIP_SIGNATURE: "is_office",
    OLD_OFFICE_SIGNATURE: "is_office",
    b"{\\rtf": "is_office",
    b"\x89PNG": "is_picture",
    b"\xff\xd8\xff": "is_picture",
}
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_LINE_END = re.compile("\r{0,2}\n|[\r\v\f]")
_RUSSIAN_TEXT = re.compile("[А-яЁёІіЇїЄєЎў«»“”„‘’–—…°·№§±µ•Ґґ\u00a0]")
_RUSSIAN_SHARE = 0.9
"""The least share of the non-ASCII bytes that must decode to Russian text for a code page to be accepted."""


def read_bytes(path: str | Path, limit: int) -> bytes:
    """The contents of an ordinary file of at most `limit` bytes."""
    path = Path(path)
    try:
        mode = path.stat().st_mode
        if not stat.S_ISREG(mode):
            raise refusal(say("is_folder" if stat.S_ISDIR(mode) else "not_a_file"), str(path))
        with path.open("rb") as stream:
            data = stream.read(limit + 1)
    except (OSError, ValueError) as error:
        raise refusal(_unreadable_message(path, error), str(path)) from None
    check_size(data, limit, str(path))
    return data


def check_size(data: bytes, limit: int, file: str = "") -> None:
    """Refuses data over `limit` bytes; as the wrong kind of file, if that is what it is."""
    if len(data) > limit:
        _refuse_other_formats(data, file)
        raise refusal(say("too_big", kilobytes=limit // 1024), file)


def is_file(path: Path) -> bool:
    """Whether a path is a file. Unlike `Path.is_file`, never raises on a name that the system rejects."""
    return os.path.isfile(path)


def decode(data: bytes, file: str = "") -> str:
    """The text of a file in UTF-8, UTF-16, UTF-32, cp1251 or cp866, with its lines ended by `\\n`."""
    _refuse_other_formats(data, file)
    encoding = _encoding(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise refusal(say("bad_encoding"), file, line) from None
    text = plain_lines(text)
    if "\0" in text:
        raise refusal(say("not_text"), file)
    return text


def plain_lines(text: str) -> str:
    """The text without a byte-order mark or an end-of-file mark, and with every line ended by `\\n`."""
    return _LINE_END.sub("\n", text).lstrip("\ufeff").rstrip("\x1a\0")


def _refuse_other_formats(data: bytes, file: str) -> None:
    """Refuses a PDF, a picture or an office document, saying which it is."""
    for signature, key in _OTHER_FORMATS.items():
        if data.startswith(signature):
            raise refusal(say(key), file)


def _encoding(data: bytes) -> str:
    """The likeliest encoding; `ascii`, which will then fail, if none fits."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[::2].count(0), data[1::2].count(0)
    if abs(even - odd) > len(data) / 10 and data.rstrip(b"\0").count(0):
        return "utf-16-le" if odd > even else "utf-16-be"
    # Text in a code page is valid UTF-8 only here and there; damaged UTF-8 is valid nearly throughout.
    attempt = data.decode("utf-8", "replace")
    wrong = attempt.count("\ufffd") - data.count("\ufffd".encode())
    if 4 * wrong <= len(attempt) - len(attempt.encode("ascii", "ignore")):
        return "utf-8"
    russian = {page: _RUSSIAN_TEXT.subn("", data.decode(page, "replace"))[1] for page in ("cp1251", "cp866")}
    best = max(russian, key=lambda page: russian[page])
    return best if russian[best] >= _RUSSIAN_SHARE * len(data.translate(None, bytes(range(128)))) else "ascii"


def _unreadable_message(path: Path, error: OSError | ValueError) -> Message:
    """Why a file could not be opened, in the user's terms."""
    if is_too_long(error):
        return say("name_too_long")
    # EINVAL is Windows' answer to a name with a character such as ? or *.
    if not isinstance(error, OSError) or error.errno in (errno.ENOENT, errno.ENOTDIR, errno.EINVAL):
        return _not_found_message(path)
    if isinstance(error, PermissionError):
        return say("no_permission")
    return say("unreadable", reason=error.strerror)


def _not_found_message(path: Path) -> Message:
    """The message that a file is missing, with the name of a neighbour that may have been meant."""
    if is_file(Path(f"{path}.txt")):
        return say("saved_as_txt", name=f"{path.name}.txt")
    try:
        neighbours = sorted(entry.name for entry in path.parent.iterdir())
    except (OSError, ValueError):
        neighbours = []
    longer = [name for name in neighbours if name.startswith(f"{path.name}.")]
    near = longer[0] if longer else nearest(path.name, neighbours)
    return say("no_file_but", name=near) if near else say("no_file")
