"""The sheets to look at, and the files to take away. Several files come as one ZIP archive."""

import re
from base64 import b64encode
from collections.abc import Mapping
from dataclasses import replace
from io import BytesIO
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from planmaker.jobs.options import KINDS, Options
from planmaker.jobs.sheets_job import sheets_job
from planmaker.model import Mechanism
from planmaker.output.files import safe_name
from planmaker.plans.solution import solve
from planmaker.web import replies
from planmaker.web.download_names import worded
from planmaker.web.named_files import read
from planmaker.web.replies import Json
from planmaker.web.request_fields import RequestFields
from planmaker.web.solved_text import SolvedText
from planmaker.wording import Language

_WHOLE = "report"


def preview(solved: SolvedText, language: Language) -> Json:
    """The sheets as SVG, in the file's language if it names one, else in the page's."""
    options = Options(language=solved.mechanism.sheet.language or language)
    drawing = solved.drawing(options)
    return {
        "sheets": [replies.sheet_picture(sheet) for sheet in drawing.sheets],
        "format": options.paper_for(solved.mechanism),
        "language": options.language,
        "notices": replies.faults(drawing.notices, language),
    }


def download(fields: RequestFields) -> tuple[str, bytes]:
    """A file's name and contents. Files are named as by the commands, unless the request says `worded`."""
    text, kind, stem = fields.text, fields.word("kind", (*KINDS, _WHOLE)), stem_of(fields.string("name"))
    mechanism = replace(read(text), name=stem)
    options = Options(None, mechanism.sheet.language or fields.language, strokes=fields.flag("strokes"))
    files: Mapping[str, bytes]
    if kind == _WHOLE:
        from planmaker.jobs.report_job import report_job

        files = {**report_job(solve(mechanism), options).files, f"{stem}.toml": text.encode()}
    else:
        files = sheets_job(solve(mechanism), replace(options, to=(kind,))).files
    archive = f"{stem}-{kind}.zip"
    if fields.flag("worded"):
        files = {worded(name, fields.language, stem): content for name, content in files.items()}
        archive = worded(archive, fields.language, stem)
    return next(iter(files.items())) if len(files) == 1 else (archive, zipped(files))


def stem_of(name: str) -> str:
    """A mechanism file's name without its extension, made legal for a file."""
    return safe_name(re.sub(r"(\.toml)?(\.txt)?$", "", name, flags=re.IGNORECASE) or Mechanism.name)


def packed(fields: RequestFields, name: str, content: bytes) -> Json:
    """A file inside the reply to a request; `name` is the one that a command gives it."""
    return {"name": as_asked(fields, name), "data": b64encode(content).decode()}


def as_asked(fields: RequestFields, name: str) -> str:
    """The name of a teacher's file or a marked sheet: in the page's words if the request says `worded`."""
    return worded(name, fields.language) if fields.flag("worded") else name


def zipped(files: Mapping[str, bytes]) -> bytes:
    """A ZIP archive of the files."""
    stream = BytesIO()
    with ZipFile(stream, "w") as archive:
        for name, content in files.items():
            archive.writestr(ZipInfo(name), content, ZIP_DEFLATED)
    return stream.getvalue()
