"""What the page calls the files that it hands over: words of its language, where a command has suffixes."""

import re

from planmaker.jobs.check_job import MARKED
from planmaker.jobs.key import KEY
from planmaker.jobs.summary import SUMMARY
from planmaker.wording import LANGUAGES, Language, Message

MARKS = "marks.zip"
VARIANTS = "variants.zip"
_WHOLE_NAMES = {KEY: "key", SUMMARY: "summary", MARKS: "marks", VARIANTS: "variants"}
_SUFFIXES = {
    r"\.pdf": "sheets",
    r"-(?P<number>[0-9]+)\.(?P<kind>\w+)": "sheet",
    r"-note\.(?P<kind>\w+)": "note_of",
    r"\.xlsx": "tables",
    r"-report\.zip": "project",
    r"-(?P<kind>\w+)\.zip": "sheet_set",
}
"""What a command puts after a mechanism's name, and the end of the key of the page's wording for it."""


def worded(name: str, language: Language, stem: str = "") -> str:
    """The page's name for a file that a command calls `name`. `stem` is the name of its mechanism."""
    if not stem:
        key = _WHOLE_NAMES.get(name, "marked")
        return Message(f"web.file_{key}", stem=name.removesuffix(MARKED)).text(language)
    for suffix, key in _SUFFIXES.items():
        if parts := re.fullmatch(suffix, name.removeprefix(stem)):
            return Message(f"web.file_{key}", stem=stem, **parts.groupdict()).text(language)
    return name


def is_own(name: str) -> bool:
    """Whether a file in a class's folder is one that the page has made, and so no student's work."""
    return any(
        name.endswith(worded(each, language)) for each in (*_WHOLE_NAMES, MARKED) for language in LANGUAGES
    )
