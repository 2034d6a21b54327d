"""One student's work, from its file to its marking and its sheets, each against its own variant."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import field, replace
from functools import partial
from pathlib import Path
from typing import Any

from planmaker.check.answers.answers_file import Answers, answers_from_bytes
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.dxf.records import is_drawing
from planmaker.check.marking import Marker, Marking
from planmaker.check.mistakes.suspects import UNEXPLAINED
from planmaker.check.photo.found_plans import PhotoReading, photo_answers, photo_tolerances
from planmaker.check.photo.picture_file import is_picture, read_picture
from planmaker.check.report.verdict import is_partial, status
from planmaker.frozen import frozen
from planmaker.jobs.key import KEY
from planmaker.jobs.options import Options
from planmaker.jobs.sheets_job import Job
from planmaker.model import Mechanism, Scales
from planmaker.output.files import safe_name, write_all
from planmaker.plans.solution import Solution, solve
from planmaker.reading import limits
from planmaker.reading.faults import refusal, shown
from planmaker.reading.mechanism_file import load
from planmaker.reading.syntax.text_files import is_file, read_bytes
from planmaker.reading.variants import Variant, matching, read_variants, say
from planmaker.wording import Fault, Language, Message, Refusal

MARKED = "-marked.pdf"
_MOST_TABLES = 20
_KEPT_POSITIONS = 500
_FAR_OFF = 0.25
"""If at least this share of a work's answers miss its variant, another need only fit it far better."""
_MOST_COMPARED, _COMPARED_POSITIONS = 100, 3
"""Variants, and faulty positions of a work, that are compared at most; each variant has to be solved."""
OF_WHOLE_WORK = (
    *("cad.no_positions", "cad.no_polygons"),
    *("batch.better_variant", "batch.own_givens", "batch.table_used"),
    *("photo.factor_unchecked", "photo.factor_needs_size", "photo.other_paper", "photo.size_unknown"),
    *("photo.close_up", "photo.format_ignored", "photo.upside_down"),
)
"""The keys of the notices that are about a whole work, and not about one of its positions."""


@frozen
class Assignment:
    """What works are checked against."""

    mechanism: Mechanism
    """With the file's own givens."""
    angle: float | None
    position: str | None
    """For a work that does not name its own."""
    tolerances: Tolerances
    options: Options
    variants: Sequence[Variant] | None = None
    """With None, a table is looked for only if the work states its variant."""
    by_name: bool = False
    """Whether a work that states no variant must have one in its file's name."""
    factors: Scales = field(default_factory=Scales)
    """The scale factors that are written on a photographed sheet, if the user has typed them."""
    photographed: str | None = None
    """That sheet's format, if the user has stated it."""
    reader: Callable[[Mapping[str, str]], Mechanism] | None = None
    """Reads the mechanism with other givens. With None, its file is loaded again."""
    _last: dict[str, Marker] = field(default_factory=dict, init=False)
    _solved: dict[str, Solution] = field(default_factory=dict, init=False)

    def solution(self, variant: Variant | None) -> Solution:
        """The solution with a variant's givens. Results are kept, as far as memory allows."""
        given = variant.given if variant else {}
        if repr(given) not in self._solved:
            if sum(len(each.positions) for each in self._solved.values()) > _KEPT_POSITIONS:
                self._solved.clear()
            reader = self.reader or partial(load, self.mechanism.source.file)
            mechanism = reader(given) if given else self.mechanism
            self._solved[repr(given)] = solve(mechanism, self.angle)
        return self._solved[repr(given)]

    def marker(self, variant: Variant | None) -> Marker:
        """The checker for a variant. The last is kept with its replays, since a class often shares givens."""
        key = repr(variant.given if variant else {})
        if key not in self._last:
            self._last.clear()
            self._last[key] = Marker(self.solution(variant))
        return self._last[key]


@frozen
class Checked:
    """A marked work. Typed answers are of one position; a drawing may have several, the fullest first."""

    solution: Solution
    answers: Sequence[Answers]
    markings: Sequence[Marking]
    inputs: tuple[str, ...]
    better_variant: str | None = None
    """Another variant that the work fits better than its own."""
    photo: PhotoReading | None = None

    @property
    def has_mistakes(self) -> bool:
        return any(marking.mistakes for marking in self.markings)

    @property
    def notices(self) -> list[Fault]:
        """Among several positions, a notice about one of them names it."""
        return [
            notice if notice.message.key in OF_WHOLE_WORK else replace(notice, message=message)
            for marking in self.markings
            for notice in marking.notices
            for message in [self.in_position(marking, notice.message)]
        ]

    def in_position(self, marking: Marking, message: Message) -> Message:
        """A message with its position's name before it, if the work has several."""
        if not self.markings[1:]:
            return message
        return Message("cad.in_position", name=marking.assigned.name, message=message)

    def to_dict(self, language: Language) -> dict[str, Any]:
        """What `check --json` prints. Of several positions, each item and mistake names its own."""
        parts = [marking.to_dict(language) for marking in self.markings]
        whole = parts[0] | {
            "status": status(*self.markings),
            "partial": is_partial(*self.markings),
            "better_variant": self.better_variant,
        }
        if parts[1:]:
            whole["positions"] = [part["position"] for part in parts]
            for key in ("items", "mistakes"):
                whole[key] = [each | {"position": part["position"]} for part in parts for each in part[key]]
        return whole

    def marked_pdf(self, options: Options) -> bytes:
        """A PDF of the marked sheets: positions with mistakes, then those checked in part; else the first."""
        from planmaker.check.report.marked_photo import marked_photo_pdf
        from planmaker.check.report.marked_sheet import marked_sheets
        from planmaker.drawing.canvas.style import Style
        from planmaker.output.pdf import pdf_bytes

        mechanism, pairs = self.solution.mechanism, list(zip(self.answers, self.markings, strict=True))
        paper, language = options.paper or "A4", options.language_for(mechanism)
        faulty = [(answers, marking) for answers, marking in pairs if marking.mistakes or is_partial(marking)]
        faulty.sort(key=lambda pair: not pair[1].mistakes)
        if self.photo:
            # The photo's own page shows what was read of every position.
            faulty = [pair for pair in faulty if pair[1].mistakes]
        sets = (marked_sheets(self.solution, *pair, paper, language) for pair in faulty or pairs[:1])
        sheets = [sheet for sheets in sets for sheet in sheets]
        if self.photo:
            style = Style(mechanism, language)
            return marked_photo_pdf(self.photo.pages, self.answers, self.markings, style, sheets)
        return pdf_bytes(sheets, mechanism.title)

    def write(self, folder: Path, options: Options, marked: bool, overlay: bool) -> list[Path]:
        """Writes the marked sheet, the overlay or both, and gives their paths."""
        files, first = {}, self.answers[0]
        if marked and any(marking.items for marking in self.markings):
            files[safe_name(Path(first.file).stem) + MARKED] = self.marked_pdf(options)
        if overlay:
            files |= overlay_job(self.solution, first.position, options, first.scales).files
        return write_all(folder, files, inputs=self.inputs) if files else []


def overlay_job(
    solution: Solution, position: str | None, options: Options, scales: Scales | None = None
) -> Job:
    """The right plans at the work's scales, as a PDF to print and lay over a student's sheet."""
    from planmaker.check.report.overlay import overlay_sheets
    from planmaker.output.pdf import pdf_bytes

    mechanism = solution.mechanism
    language = options.language_for(mechanism)
    sheets = overlay_sheets(solution, scales or Scales(), language, options.paper or "A4", position)
    files = {f"{mechanism.name}-overlay.pdf": pdf_bytes(sheets, mechanism.title)}
    return Job(files, solution.notices, mechanism.source.inputs)


def variants_for(mechanism: Mechanism, folder: Path) -> list[Variant]:
    """The variants, from the only table beside the mechanism's file, or else from a batch's key."""
    if not mechanism.given:
        return []
    home = Path(mechanism.source.file).parent
    beside = sorted(path for suffix in ("csv", "xlsx", "CSV", "XLSX") for path in home.glob(f"*.{suffix}"))
    found: dict[Path, list[Variant]] = {}
    for path in [path for path in dict.fromkeys(beside) if path.name != KEY][:_MOST_TABLES]:
        with suppress(Refusal):
            found[path] = read_variants(path, mechanism)
    if len(found) > 1:
        raise refusal(say("which_table", names=[path.name for path in found]), mechanism.source.file)
    for path in (place / KEY for place in (folder, home, home / mechanism.name, Path(mechanism.name))):
        if not found and is_file(path):
            with suppress(Refusal):
                found[path] = read_variants(path, mechanism)
    return next(iter(found.values()), [])


def check_work(assignment: Assignment, path: str, data: bytes | None = None) -> Checked:
    """Reads and marks one work: answers, a drawing or a photo. With `data`, `path` is only its name."""
    if data is None:
        data = read_picture(path) if is_picture(b"", path) else read_bytes(path, limits.DXF_BYTES)
    is_photo, photo = is_picture(data, path), None
    typed = None if is_photo or is_drawing(data, path) else answers_from_bytes(data, path)
    variant, notices = _variant(assignment, path, typed)
    try:
        marker = assignment.marker(variant)
    except Refusal as error:
        if not variant:
            raise
        raise Refusal(*variant.about(error.faults)) from None
    if is_photo:
        from planmaker.check.photo.photo_reader import read_photo

        photo = read_photo(data, path, marker.solution, assignment.position, assignment.photographed)
        found = photo_answers(photo, marker.solution, assignment.position, path, assignment.factors)
    elif typed is None:
        from planmaker.check.dxf.student_plans import read_positions

        found = read_positions(data, path, marker.solution, assignment.position)
    else:
        found = [typed]
    answers = [
        replace(
            each,
            variant=variant.name if variant else each.variant,
            position=each.position or assignment.position,
        )
        for each in found
    ]
    answers[0] = replace(answers[0], notices=(*notices, *answers[0].notices))
    tolerances = photo_tolerances(assignment.tolerances) if is_photo else assignment.tolerances
    markings = [marker.mark(each, tolerances) for each in answers]
    wrong = [pair for pair in zip(answers, markings, strict=True) if pair[1].mistakes][:_COMPARED_POSITIONS]
    better = _better_variant(assignment, variant, path, wrong) if variant and wrong else None
    if variant and better:
        notice = Fault(say("better_variant", name=shown(better), own=shown(variant.name)), path)
        markings[0] = replace(markings[0], notices=(notice, *markings[0].notices))
    inputs = (*assignment.mechanism.source.inputs, path, *([variant.file] if variant else []))
    return Checked(marker.solution, answers, markings, inputs, better, photo)


def _better_variant(
    assignment: Assignment, own: Variant, path: str, works: Sequence[tuple[Answers, Marking]]
) -> str | None:
    """The name of a variant that the answers mostly fit, and miss far less than their own; or None.

    Variants may differ in one length, which puts few answers out. Then the other must fit every answer.
    """

    def misses(marker: Marker) -> int:
        """How many of the work's answers are off by this checker's variant."""
        return sum(marker.misses(answers, assignment.tolerances) for answers, _ in works)

    count, own_misses = sum(len(marking.items) for _, marking in works), misses(assignment.marker(own))
    is_far = own_misses >= _FAR_OFF * count
    is_unexplained = any(each.cause == UNEXPLAINED for _, marking in works for each in marking.mistakes)
    if own_misses < 2 or not (is_far or is_unexplained):
        return None
    variants, scores = assignment.variants or variants_for(assignment.mechanism, Path(path).parent), {}
    for variant in variants[:_MOST_COMPARED]:
        with suppress(Refusal):
            scores[variant.name] = misses(Marker(assignment.solution(variant)))
    best = min(scores, key=scores.__getitem__, default=None)
    return best if best and 2 * scores[best] <= (min(own_misses, count - 1) if is_far else 0) else None


def _variant(assignment: Assignment, path: str, typed: Answers | None) -> tuple[Variant | None, list[Fault]]:
    """The variant that a work states or that its file's name shows, if any, with notices of the choice."""
    stated, line = (typed.variant, typed.lines.get("variant")) if typed else (None, None)
    variants, notices = assignment.variants, []
    if variants is None and stated:
        variants = variants_for(assignment.mechanism, Path(path).parent)
        notices = table_notice(variants)
    if not (stated or assignment.by_name):
        return None, [Fault(say("own_givens"), path)] if variants else []
    if not variants:
        told = stated and assignment.mechanism.given
        return None, [Fault(say("no_table", name=shown(stated or "")), path, line)] if told else []
    name = stated or Path(path).stem
    found = matching(variants, name)
    if len(found) == 1:
        return found[0], notices
    key = "several_variants" if found else "no_such_variant" if stated else "no_variant_named"
    names = [shown(variant.name) for variant in found or variants][:40]
    raise refusal(say(key, name=shown(name), names=names), path, line)


def table_notice(variants: Sequence[Variant]) -> list[Fault]:
    """The notice that names a table of variants which was found, not given."""
    return [Fault(say("table_used"), variant.file) for variant in variants[:1]]
