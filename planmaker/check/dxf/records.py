"""A DXF file, text or binary, as a stream of records, which ezdxf splits and turns into entities.

No ezdxf document is built. On a file of 190 000 lines its recovering reader takes 30 s and 236 MB before
any plan is looked for, and it can be held to no limit meanwhile. It also reads no binary files, takes the
number `1,5` for 1, and believes the header's code page.
"""

import io
import re
from collections.abc import Iterator
from typing import TYPE_CHECKING

from planmaker.reading import limits
from planmaker.reading.faults import refusal
from planmaker.reading.syntax.text_files import check_size
from planmaker.wording import messages_of

say = messages_of("cad")

if TYPE_CHECKING:
    from ezdxf.lldxf.types import DXFTag

_BINARY = b"AutoCAD Binary DXF\r\n\x1a\x00"
_TEXT = re.compile(rb"(?:\xef\xbb\xbf)?\s*((?:999[ \t]*\r?\n.*\n){0,50}[ \t]*0[ \t]*\r?\n[ \t]*SECTION)")
_DWG = re.compile(rb"AC10\d\d")
_RECORD_START = re.compile(rb"\n *0\r?\n[A-Z]")
_TABLE_RECORDS = 20_000
"""Allowed beside the entities, for layers, styles and the like."""
_MOST_TAGS = 3 * limits.DXF_ENTITIES
"""In one record: enough for a polyline with as many vertices as a drawing may have lines."""


def is_drawing(data: bytes, name: str = "") -> bool:
    """Whether a file is meant as a CAD drawing, even one in a format that will be refused."""
    named = name.lower().endswith((".dxf", ".dwg", ".cdw", ".frw"))
    return named or data.startswith(_BINARY) or bool(_TEXT.match(data[:20_000]) or _DWG.match(data))


def records(data: bytes) -> Iterator[list["DXFTag"]]:
    """The tags of each entity, table entry or section start, beginning with the tag that names its type."""
    from ezdxf.lldxf.tagger import ascii_tags_loader, binary_tags_loader

    check_size(data, limits.DXF_BYTES)
    if data.startswith(_BINARY):
        tags = binary_tags_loader(data.replace(b"ANSI_1252", b"ANSI_1251", 1), "replace")
    elif start := _TEXT.match(data[:20_000]):
        if sum(1 for _ in _RECORD_START.finditer(data)) > limits.DXF_ENTITIES + _TABLE_RECORDS:
            raise refusal(say("too_many", limit=limits.DXF_ENTITIES))
        stream = io.BytesIO(data)
        stream.seek(start.start(1))
        tags = ascii_tags_loader(io.TextIOWrapper(stream, _encoding(data), "replace"))
    else:
        raise refusal(say("not_dxf"))
    record: list[DXFTag] = []
    for tag in tags:
        if tag.code == 0 and record:
            yield record
            record = []
        record.append(tag)
        if len(record) > _MOST_TAGS:
            raise refusal(say("too_many", limit=limits.DXF_ENTITIES))
    yield record


def _encoding(data: bytes) -> str:
    """UTF-8 if most bytes fit it. A Western code page in the header is ignored: Russian files claim it."""
    letters = data.translate(None, bytes(range(128))).decode("utf-8", "replace")
    if 2 * letters.count("\ufffd") <= len(letters):
        return "utf-8"
    head = data[:4000].upper()
    return "cp1253" if b"ANSI_1253" in head else "cp866" if b"DOS866" in head else "cp1251"
