"""The checker's verdict as the page shows it, on typed values, a file, or a photo's points."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import PureWindowsPath

from planmaker.check.answers.answers_file import Answers, answers_from_bytes
from planmaker.check.answers.tolerances import Tolerances
from planmaker.check.drawn_work import KINDS
from planmaker.check.dxf.records import is_drawing
from planmaker.check.marking import Item, Marking
from planmaker.check.photo.found_plans import photo_answers, photo_tolerances
from planmaker.check.report.item_texts import item_text
from planmaker.check.report.marked_sheet import marked_sheets
from planmaker.check.report.verdict import caveats, is_partial
from planmaker.drawing.canvas.marks import Mark, Tag
from planmaker.drawing.canvas.sketch import Sketch
from planmaker.drawing.canvas.style import Style
from planmaker.drawing.figures.plans.rate_plans import shown_nodes
from planmaker.jobs.check_job import MARKED, OF_WHOLE_WORK, Checked
from planmaker.jobs.options import Options
from planmaker.output.files import safe_name
from planmaker.output.svg import svg_elements
from planmaker.plans.steps import Plan
from planmaker.web import replies
from planmaker.web.replies import Json, spans
from planmaker.web.request_fields import RequestFields
from planmaker.web.solved_text import SolvedText, solved_text
from planmaker.web.views import photo_view
from planmaker.web.views.check_form import typed_answers
from planmaker.web.views.downloads import packed
from planmaker.wording import Fault, Language, Message, Refusal, phrase

_FOR_PAGE = {
    "photo.factor_unchecked": "web.factor_unchecked",
    "photo.factor_needs_size": "web.factor_needs_size",
    "batch.no_table": "web.no_table",
}
"""The page's own words for the notices that name an option of the command."""
_FOR_FORM = _FOR_PAGE | {"check.scale_assumed": "web.scale_assumed"}
_FOR_MARKS = {"photo.no_plans": "web.no_plans", "cad.no_scale": "web.no_crank"}


def check(fields: RequestFields) -> Json:
    """The JSON of the verdict on the request's work; or, with `pdf`, the marked sheets as a file."""
    solved, language = solved_text(fields.text), fields.language
    work = _checked(solved, fields)
    if fields.flag("pdf"):
        options = Options(language=solved.mechanism.sheet.language or language)
        name = safe_name(PureWindowsPath(work.answers[0].file).stem) + MARKED
        return packed(fields, name, work.marked_pdf(options))
    reply = _verdict(work, language, _FOR_PAGE if fields.has("file") else _FOR_FORM)
    style, first = Style(solved.mechanism, language), work.markings[0]
    return reply | {
        "sheets": _sheets(work, language) if fields.has("file") else [],
        "marks": photo_view.marks(work),
        "overlays": {
            kind: {"svg": svg_elements(_right_plan(style, first, kind))}
            for kind in work.answers[0].points
            if fields.has("points")
        },
    }


def _checked(solved: SolvedText, fields: RequestFields) -> Checked:
    """The marked work that the request carries: a file, a photo's points, or typed values."""
    position, tolerances, photo = fields.optional("position"), Tolerances(), None
    if fields.has("file"):
        file = fields.part("file")
        found = _file_answers(solved, file.data("data"), file.string("name"), position)
    elif fields.has("photo"):
        photo, tolerances = photo_view.corrected(fields.part("photo")), photo_tolerances(tolerances)
        name, factors = fields.part("photo").string("name"), typed_answers(fields.strings("typed"), {}).scales
        try:
            found = photo_answers(photo, solved.solution, position, name, factors)
        except Refusal as error:
            raise Refusal(*for_page(error.faults, _FOR_MARKS)) from None
    else:
        marked = fields.part("points")
        points = {str(kind): marked.pairs(kind) for kind in KINDS if marked.has(kind)}
        found = [typed_answers(fields.strings("typed"), points)]
    answers = [replace(each, position=each.position or position) for each in found]
    markings = [solved.marker.mark(each, tolerances) for each in answers]
    return Checked(solved.solution, answers, markings, (), photo=photo)


def _file_answers(solved: SolvedText, data: bytes, name: str, position: str | None) -> list[Answers]:
    """The answers in a drawing, one set for each position on it, or in a file of answers."""
    if is_drawing(data, name):
        from planmaker.check.dxf.student_plans import read_positions

        return read_positions(data, name, solved.solution, position)
    return [answers_from_bytes(data, name)]


def for_page(faults: Iterable[Fault], wording: dict[str, str] = _FOR_PAGE) -> list[Fault]:
    """Faults in the page's words. Only one with a line names its file, which the page shows anyway."""
    return [
        replace(
            fault,
            message=Message(wording.get(fault.message.key, fault.message.key), **fault.message.arguments),
            file=fault.file if fault.line else "",
        )
        for fault in faults
    ]


def _verdict(work: Checked, language: Language, wording: dict[str, str]) -> Json:
    """The JSON of a work's verdict: a part for each position, the fullest one's keys also at the top."""
    order = {position.name: index for index, position in enumerate(work.solution.positions)}
    notices = [notice for marking in work.markings for notice in marking.notices]
    whole = [notice for notice in notices if notice.message.key in OF_WHOLE_WORK or not work.markings[1:]]

    def said(found: Iterable[Fault]) -> list[Json]:
        """Faults as JSON, in the page's words."""
        return replies.faults(for_page(found, wording), language)

    parts: list[Json] = [
        _part(marking, index, language) | {"notices": said(n for n in marking.notices if n not in whole)}
        for index, marking in enumerate(work.markings)
    ]
    return parts[0] | {
        "parts": sorted(parts, key=lambda part: order.get(part["name"], 0)),
        "notices": said(whole),
        "caveats": [each.text(language) for each in caveats(*work.markings)],
    }


def _part(marking: Marking, index: int, language: Language) -> Json:
    """The JSON of the verdict on one position: its status, answers and mistakes."""
    return {
        "index": index,
        "name": marking.assigned.name,
        "status": "wrong" if marking.mistakes else "partial" if is_partial(marking) else "right",
        "position": marking.assumed.text(language),
        "items": [_item(marking, item, language) for item in marking.items],
        "mistakes": [
            {"cause": each.cause, "title": each.title.text(language), "words": spans(each.messages[language])}
            for each in marking.mistakes
        ],
    }


def _sheets(work: Checked, language: Language) -> Sequence[Json]:
    """The marked sheets of each position that has mistakes; else of the fullest one."""
    faulty = [index for index, marking in enumerate(work.markings) if marking.mistakes]
    return [
        replies.sheet_picture(sheet) | {"part": index}
        for index in faulty or [0]
        if work.markings[index].items
        for sheet in marked_sheets(work.solution, work.answers[index], work.markings[index], "A3", language)
    ]


def _right_plan(style: Style, marking: Marking, kind: str) -> tuple[Mark, ...]:
    """The marks of the correct plan, in thin lines and letters only, so the student's shows through."""
    plan: Plan = getattr(marking.position.construction, kind)
    places = {node: value / marking.scale(kind) for node, value in shown_nodes(plan).items()}
    sketch = Sketch(style, kind)
    for arrow in plan.arrows:
        if arrow.tail in places and arrow.tip in places:
            sketch.arrow(places[arrow.tail], places[arrow.tip], tag=Tag(arrow.symbol.name))
    for node, place in places.items():
        sketch.label_point(phrase(style.speller.node(node, plan.kind)), place, radius=2)
    return sketch.finish().marks


def _item(marking: Marking, item: Item, language: Language) -> Json:
    """One answer as a row of the verdict's table."""
    text = item_text(marking, item, language)
    return {
        "key": f"{'values' if item.form == 'value' else item.plan}.{item.typed}",
        "plan": item.plan,
        "point": item.form == "point",
        "label": spans(text.label),
        "unit": item.unit.text(language),
        "given": text.given,
        "expected": text.expected,
        "difference": text.difference,
        "verdict": item.verdict,
    }
