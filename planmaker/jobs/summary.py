"""A folder of answers marked as one class: a row for each work. One that cannot be read stops no other."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import field, replace
from functools import partial
from pathlib import Path
from typing import Any

from planmaker.check.photo.picture_file import PICTURE_SUFFIXES
from planmaker.check.report.verdict import STATUSES, VERDICTS, named
from planmaker.frozen import frozen
from planmaker.jobs.batch_job import distinct_names
from planmaker.jobs.check_job import MARKED, Assignment, check_work, table_notice, variants_for
from planmaker.jobs.key import KEY
from planmaker.jobs.workers import in_parallel
from planmaker.output.files import write_all
from planmaker.output.spreadsheet import Cell, Page, xlsx_bytes
from planmaker.plans.symbols import Speller
from planmaker.reading.faults import refusal, shown
from planmaker.reading.variants import matching, say
from planmaker.wording import LANGUAGES, Fault, Language, Message, Phrase, Refusal, plain

SUMMARY = "summary.xlsx"
_SUFFIXES = (
    ".toml",
    ".txt",
    ".csv",
    ".tsv",
    ".xlsx",
    ".xls",
    ".dxf",
    ".dwg",
    ".cdw",
    ".frw",
    *PICTURE_SUFFIXES,
)
_OF_WINDOWS = ("desktop.ini", "thumbs.db")


@frozen
class ClassRow:
    name: str
    variant: str | None = None
    marking: Mapping[str, Any] = field(
        default_factory=lambda: {"items": [], "mistakes": [], "partial": False, "better_variant": None}
    )
    """As `check --json` prints it."""
    mistakes: Sequence[tuple[Message, Mapping[Language, Phrase]]] = ()
    """Each one's title and explanation."""
    names: Mapping[Language, Sequence[Message]] = field(default_factory=dict)
    """Each mistake's title with its subject."""
    notices: Sequence[Fault] = ()
    faults: Sequence[Fault] = ()
    sheet: bytes | None = None
    is_work: bool = True
    """False for a file of a kind that `check` does not read."""

    @property
    def status(self) -> str:
        """One of `STATUSES`. A work is `right` only if all of it was checked."""
        return str(self.marking.get("status", "unchecked"))

    @property
    def partial(self) -> bool:
        """Whether only a part of the work could be checked."""
        return bool(self.marking["partial"])

    def remarks(self, language: Language) -> str:
        """The mistakes by name, after any variant that fits better; or why nothing was checked."""
        if self.status == "unchecked":
            return " ".join(fault.message.text(language) for fault in (self.faults or self.notices)[:1])
        better = self.marking["better_variant"]
        variant = [say("fits_variant", name=shown(better))] if better else []
        return "; ".join(name.text(language) for name in (*variant, *self.names[language]))


@frozen
class Summary:
    works: Sequence[ClassRow]
    notices: Sequence[Fault]
    language: Language
    """Of the messages in the JSON."""
    inputs: Sequence[str]

    @property
    def totals(self) -> dict[str, int]:
        """How many works have each status."""
        return {status: sum(work.status == status for work in self.works) for status in STATUSES}

    @property
    def has_failures(self) -> bool:
        """Whether any work has a mistake or could not be read."""
        return any(work.is_work and work.status in ("wrong", "unchecked") for work in self.works)

    def to_dict(self) -> dict[str, Any]:
        """What `check --json` prints for a folder: each work's marking, and the totals."""
        works = [
            {
                "file": work.name,
                "variant": work.variant,
                "status": work.status,
                **work.marking,
                "notices": [notice.text(self.language) for notice in work.notices],
                "errors": [fault.text(self.language) for fault in work.faults],
            }
            for work in self.works
        ]
        return {"works": works, "totals": self.totals}

    def table(self, language: Language) -> list[list[Cell]]:
        """A header, then a row for each work: its status, counts of verdicts, and mistakes."""
        rows: list[list[Cell]] = [_header(language, "file", "variant", "status", *VERDICTS, "mistakes")]
        for work in self.works:
            verdicts = [item["verdict"] for item in work.marking["items"]]
            counts = [verdicts.count(verdict) if verdicts else None for verdict in VERDICTS]
            status = say(f"status_{work.status}")
            status = say("status_wrong_in_part") if work.partial and work.mistakes else status
            rows.append([work.name, work.variant, status.text(language), *counts, work.remarks(language)])
        return rows

    def files(self, language: Language) -> dict[str, bytes]:
        """The marked sheets and the summary, by their files' names."""
        sheets = {name: work.sheet for name, work in self._by_sheet_name().items() if work.sheet}
        pages = {"summary": self.table(language), "remarks": list(self._remarks(language))}
        pages["answers"] = list(self._answers(language))
        book = xlsx_bytes([Page(say(f"page_{name}").text(language), rows) for name, rows in pages.items()])
        return {**sheets, SUMMARY: book}

    def write(self, folder: Path, language: Language) -> list[Path]:
        """Writes the files, and removes the old sheet of a work now unchecked."""
        stale = re.compile("|".join(map(re.escape, self._by_sheet_name())))
        return write_all(folder, self.files(language), inputs=self.inputs, stale=stale)

    def _by_sheet_name(self) -> dict[str, ClassRow]:
        """The works by the file names of their marked sheets."""
        works = [work for work in self.works if work.is_work]
        names = distinct_names(Path(work.name).stem for work in works)
        return {name + MARKED: work for name, work in zip(names, works, strict=True)}

    def _remarks(self, language: Language) -> Iterator[list[Cell]]:
        """A header, then a row for each mistake, error and notice of each work."""
        yield _header(language, "file", "variant", "mistake", "explanation")
        for work in self.works:
            for title, words in work.mistakes:
                yield [work.name, work.variant, title.text(language), plain(words[language])]
            for fault in (*work.faults, *work.notices):
                yield [work.name, work.variant, None, fault.message.text(language)]

    def _answers(self, language: Language) -> Iterator[list[Cell]]:
        """The summary's rows for single answers. A point of a plan is given by its distance from the pole."""
        columns = (
            Message(f"check.column_{key}").text(language) for key in ("name", "given", "expected", "verdict")
        )
        yield [*_header(language, "file", "variant"), *columns]
        for work in self.works:
            for item in work.marking["items"]:
                numbers = (item["given"], item["expected"])
                values = [abs(complex(*value)) if isinstance(value, list) else value for value in numbers]
                verdict = Message(f"check.verdict_{item['verdict']}").text(language)
                name = f"{item['name']} ({item['position']})" if "position" in item else item["name"]
                yield [work.name, work.variant, name, *values, verdict]


def _header(language: Language, *keys: str) -> list[Cell]:
    """The column headings with these keys, in a language."""
    return [say(f"column_{key}").text(language) for key in keys]


def listed_names(names: Iterable[str]) -> list[str]:
    """A class's file names, less the system's files and the program's own, sorted with 2 before 10."""
    names = (name for name in names if not (name.startswith((".", "~$")) or name.endswith(MARKED)))
    names = (name for name in names if name not in (KEY, SUMMARY) and name.lower() not in _OF_WINDOWS)
    return sorted(names, key=lambda name: re.sub("[0-9]+", lambda n: n[0].zfill(12), name.casefold()))


def _files_in(folder: Path, inputs: Sequence[str]) -> tuple[list[Path], list[Fault]]:
    """A class's files, but for the inputs, and a notice of any subfolders. Refused if none is a work."""
    try:
        entries = list(folder.iterdir())
    except OSError as error:
        raise refusal(Message("reading.unreadable", reason=error.strerror), str(folder)) from None
    own = {Path(path).resolve() for path in inputs}
    entries = [folder / name for name in listed_names(path.name for path in entries)]
    entries = [path for path in entries if path.resolve() not in own]
    files = [path for path in entries if not path.is_dir()]
    if not any(map(_is_work, files)):
        raise refusal(say("no_works"), str(folder))
    folders = [path.name for path in entries if path.is_dir()]
    return files, [Fault(say("skipped", names=folders[:30]), str(folder))] if folders else []


def _is_work(path: Path) -> bool:
    """Whether a file's extension is one that `check` reads."""
    return path.suffix.lower() in _SUFFIXES


def check_folder(
    assignment: Assignment,
    folder: Path,
    language: Language,
    sheets: bool,
    progress: Callable[[int, int], None],
) -> Summary:
    """Marks each work in a folder. With a table that was only found, file names count only if some fit it."""
    mechanism = assignment.mechanism
    variants = assignment.variants or variants_for(mechanism, folder)
    inputs = [*mechanism.source.inputs, *(variant.file for variant in variants[:1])]
    paths, notices = _files_in(folder, inputs)
    notices = [*mechanism.source.notices, *([] if assignment.variants else table_notice(variants)), *notices]
    notices += variants[0].table_notices if variants else ()
    by_name = assignment.by_name or any(matching(variants, path.stem) for path in paths if _is_work(path))
    assignment = replace(assignment, variants=variants, by_name=by_name)
    works: dict[int, ClassRow] = {}
    with closing(in_parallel(partial(class_row, assignment, language, sheets), paths)) as outcomes:
        for index, work in outcomes:
            if isinstance(work, Refusal):
                faults = [replace(fault, file=fault.file or str(paths[index])) for fault in work.faults]
                work = ClassRow(paths[index].name, faults=faults)
            works[index] = work
            progress(len(works), len(paths))
    ordered = [works[index] for index in range(len(paths))]
    return Summary(ordered, notices, language, [*inputs, *map(str, paths)])


def class_row(
    assignment: Assignment, language: Language, sheet: bool, path: Path, data: bytes | None = None
) -> ClassRow:
    """Checks one file and returns its row; with `sheet`, its marked sheet too. With `data`, opens no file."""
    if not _is_work(path):
        return ClassRow(path.name, notices=[Fault(say("not_a_work"), str(path))], is_work=False)
    checked = check_work(assignment, str(path), data)
    spellers = [Speller(checked.solution.mechanism, each) for each in LANGUAGES]
    found = [(marking, mistake) for marking in checked.markings for mistake in marking.mistakes]
    marked = sheet and any(marking.items for marking in checked.markings)
    return ClassRow(
        path.name,
        checked.answers[0].variant,
        checked.to_dict(language),
        [(checked.in_position(marking, mistake.title), dict(mistake.messages)) for marking, mistake in found],
        {
            s.language: [checked.in_position(m, named(m, mistake, s)) for m, mistake in found]
            for s in spellers
        },
        checked.notices,
        sheet=checked.marked_pdf(assignment.options) if marked else None,
    )
