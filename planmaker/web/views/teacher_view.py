"""The teacher's screen: the key to a table of variants, and the summary of a class's works.

A class's photos are too large for one request, so the works come one by one; and so are the variants' sheets
drawn, which would take minutes. The server keeps nothing else between requests.
"""

import secrets
from base64 import b64encode
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path, PureWindowsPath
from threading import Lock

from planmaker.check.answers.tolerances import Tolerances
from planmaker.jobs.batch_job import distinct_names
from planmaker.jobs.check_job import Assignment
from planmaker.jobs.failure import internal_fault
from planmaker.jobs.key import KEY, KeyRow, failed_row, key_bytes, solved_row, turn_warning
from planmaker.jobs.options import Options
from planmaker.jobs.sheets_job import sheets_job
from planmaker.jobs.summary import SUMMARY, ClassRow, Summary, class_row, listed_names
from planmaker.model import Given, Mechanism
from planmaker.plans.solution import solve
from planmaker.reading import limits
from planmaker.reading.faults import refusal
from planmaker.reading.variants import Variant, parse_variants
from planmaker.web import replies
from planmaker.web.download_names import MARKS, VARIANTS, is_own, worded
from planmaker.web.form_wording import in_form_words, in_greek
from planmaker.web.named_files import allowed, read
from planmaker.web.replies import Json, spans
from planmaker.web.request_fields import RequestFields
from planmaker.web.views.check_view import for_page
from planmaker.web.views.downloads import as_asked, packed, zipped
from planmaker.wording import Fault, Language, Message, Refusal


def _variants(fields: RequestFields) -> list[Variant]:
    """The variants of the table that the request carries."""
    table = fields.part("table")
    return parse_variants(table.data("data"), table.string("name"), read(fields.text))


def key(fields: RequestFields) -> Json:
    """The answer key to a table of variants: its XLSX file, and its first columns as the table gives them."""
    language, mechanism, variants = fields.language, read(fields.text), _variants(fields)
    solved = [_key_row(variant, partial(allowed().parse, fields.text), language) for variant in variants]
    names = [name for name in mechanism.given if any(name in variant.given for variant in variants)]
    notices = [*variants[0].table_notices, *(notice for _, _, own in solved for notice in own)]
    stated = {name: each for name, each in mechanism.given_names.items() if name not in names}
    if kept := [in_greek(f"{name} = {_as_typed(each, language)}") for name, each in stated.items()]:
        notices.append(Fault(Message("web.kept_givens", values="; ".join(kept))))
    cells = [[v.name, *v.remarks.values(), *(v.given.get(name, "") for name in names)] for v in variants]
    return {
        "columns": [Message("batch.column_variant").text(language), *variants[0].remarks, *names],
        "rows": [
            {"cells": own, "outcome": row.outcome, "status": status}
            for own, (row, status, _) in zip(cells, solved, strict=True)
        ],
        "notices": replies.faults(for_page(notices[: limits.FAULTS]), language),
        "file": packed(
            fields, KEY, key_bytes([row for row, _, _ in solved], list(mechanism.given), language)
        ),
    }


def _as_typed(given: Given, language: Language) -> str:
    """A given value with its unit, as the assignment's table shows it."""
    formula = given.formula.replace(".", ",") if language == "ru" else given.formula
    return f"{formula} {given.unit}".replace(" °", "°").strip()


def _key_row(
    variant: Variant, reader: Callable[[Mapping[str, str]], Mechanism], language: Language
) -> tuple[KeyRow, str, list[Fault]]:
    """A variant's row of the key, its status word, and the notices that the file alone does not give."""
    try:
        solution = solve(reader(variant.given))
    except Refusal as error:
        reasons = (Fault(in_form_words(each.message, each.place, language)) for each in error.faults)
        return failed_row(variant, Refusal(*reasons), reader, language), "wrong", []
    own = solution.mechanism.source.notices
    common = {notice.text("en") for notice in reader({}).source.notices} if own else set()
    notices = [
        Fault(Message("batch.about", name=variant.name, message=notice.message))
        for notice in own
        if notice.text("en") not in common
    ]
    row = solved_row(variant, solution, Message("batch.solved"), language)
    return row, "partial" if turn_warning(solution) else "right", notices


class VariantSheets:
    """Draws the variants of a table, one a request, and keeps the last series of them for an archive."""

    def __init__(self) -> None:
        self._series: dict[str, dict[str, bytes]] = {}

    def sheets(self, fields: RequestFields) -> Json:
        """The PDF of the variant at `index`; or nothing, if it is to be kept in the `series` of that name."""
        variants, index = _variants(fields), int(fields.number("index"))
        if index not in range(len(variants)):
            raise replies.refusal("bad_request")
        mechanism = allowed().parse(fields.text, variants[index].given)
        options = Options(language=mechanism.sheet.language or fields.language, to=("pdf",))
        titles = [Message("batch.variant_named", name=each.name).text(fields.language) for each in variants]
        sheet = replace(mechanism.sheet, designation=mechanism.sheet.designation or titles[index])
        (pdf,) = sheets_job(solve(replace(mechanism, sheet=sheet)), options).files.values()
        stem = distinct_names(titles)[index]
        name = worded(f"{stem}.pdf", fields.language, stem)
        if not (series := fields.optional("series")):
            return {"name": name, "data": b64encode(pdf).decode()}
        self._series = {series: {**self._series.get(series, {}), name: pdf}}
        return {}

    def archive(self, fields: RequestFields) -> Json:
        """A ZIP archive of a series' sheets, packed into the reply. The series is then forgotten."""
        if not (files := self._series.pop(fields.string("series"), None)):
            raise replies.refusal("bad_request")
        return packed(fields, VARIANTS, zipped(files))


@dataclass
class _CheckedClass:
    token: str
    assignment: Assignment
    rows: list[ClassRow] = field(default_factory=list)


class ClassCheck:
    """The class whose works are being checked. Each public method answers the request of its name."""

    def __init__(self) -> None:
        self._group: _CheckedClass | None = None
        self._lock = Lock()

    def begin(self, fields: RequestFields) -> Json:
        """Starts checking a class. Returns its token and the names of the files to send, in summary order."""
        mechanism, variants = read(fields.text), _variants(fields) if fields.has("table") else []
        names = listed_names(name for name in fields.names("names", limits.TABLE_ROWS) if not is_own(name))
        if not names:
            raise refusal(Message("batch.no_works"))
        options = Options(language=mechanism.sheet.language or fields.language)
        reader = partial(allowed().parse, fields.text)
        assignment = Assignment(
            mechanism, None, None, Tolerances(), options, variants, bool(variants), reader=reader
        )
        if not variants:
            assignment.solution(None)  # A mechanism that is refused is so once, not for each work.
        group = self._group = _CheckedClass(secrets.token_hex(8), assignment)
        return {"token": group.token, "names": names}

    def work(self, fields: RequestFields) -> Json:
        """Checks one work and returns its row. A file the browser could not send has a `reason` for data."""
        group, file, language = self._current(fields), fields.part("file"), fields.language
        name = PureWindowsPath(file.string("name")).name
        with self._lock:
            try:
                if not file.has("data"):
                    raise refusal(Message("web.not_sent", reason=file.string("reason")))
                row = class_row(group.assignment, language, True, Path(name), file.data("data"))
            except Refusal as error:
                row = ClassRow(name, faults=for_page(error.faults, {"photo.no_plans": "web.unrecognised"}))
            except (ArithmeticError, LookupError, ValueError) as error:
                row = ClassRow(name, faults=[internal_fault(error)])
            row = replace(row, notices=for_page(row.notices))
            group.rows.append(row)
        header, cells = Summary([row], [], language, []).table(language)
        return {
            "index": len(group.rows) - 1,
            "columns": header,
            "cells": cells,
            "status": row.status,
            "mistakes": [{"title": t.text(language), "words": spans(w[language])} for t, w in row.mistakes],
            "notices": replies.faults(row.notices, language),
            "hasSheet": row.sheet is not None,
            "totals": Message("batch.totals", **Summary(group.rows, [], language, []).totals).text(language),
        }

    def summary(self, fields: RequestFields) -> Json:
        """The summary alone; with `sheets`, an archive with the marked sheets too; or one `work`'s sheet."""
        rows = self._current(fields).rows
        if fields.has("work"):
            rows = rows[int(fields.number("work")) :][:1]
        files = Summary(rows, [], fields.language, []).files(fields.language)
        if fields.flag("sheets"):
            return packed(
                fields, MARKS, zipped({as_asked(fields, name): data for name, data in files.items()})
            )
        name = next(iter(files)) if fields.has("work") else SUMMARY
        return packed(fields, name, files[name])

    def _current(self, fields: RequestFields) -> _CheckedClass:
        """The class that the request's token names. Refuses if another has been begun since."""
        group = self._group
        if group is None or group.token != fields.string("token"):
            raise refusal(Message("web.class_gone"))
        return group
