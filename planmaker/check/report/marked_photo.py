"""The student's own photo, with the right plans laid over it and each mistake ringed."""

from collections.abc import Sequence
from io import BytesIO
from pathlib import PureWindowsPath
from typing import Any

from planmaker.check.answers.answers_file import Answers
from planmaker.check.marking import Marking
from planmaker.check.photo.found_plans import PhotoPage, PhotoPlan, plan_points, say
from planmaker.check.report.marked_sheet import explained
from planmaker.check.report.verdict import caveats, tally
from planmaker.drawing.canvas.figure import Figure, stacked
from planmaker.drawing.canvas.marks import Sheet
from planmaker.drawing.canvas.style import SMALL_MM, Style
from planmaker.drawing.text.paragraphs import paragraphs
from planmaker.frozen import frozen
from planmaker.output.pens import POINTS_PER_MM
from planmaker.plans.steps import Plan
from planmaker.plans.symbols import POLE
from planmaker.wording import Message, phrase

_PAGE_MM, _MARGIN_MM = 210 + 297j, 12.0
_MOST_WORDS_MM = 110.0
"""The height under the photo. Mistakes that do not fit are explained on the sheets that follow."""
_GREEN, _RED, _AMBER = (0.0, 0.55, 0.25), (0.85, 0.0, 0.0), (0.9, 0.55, 0.0)
_COLOURS = {"right": _GREEN, "wrong": _RED, "carried": _AMBER}
_RING_MM, _DOT_MM, _NUMBER_MM, _NAME_MM = 4.5, 0.7, 5.0, 3.5
_LINE_MM, _RING_LINE_MM = 0.25, 0.6


@frozen
class PhotoMarks:
    """What is drawn over one plan, in pixels of its page."""

    plan: PhotoPlan
    right: dict[str, complex]
    """The right plan's points, from the student's pole and at the student's scale."""
    lines: Sequence[tuple[complex, complex]]
    """Its vectors."""
    verdicts: dict[str, str]
    """For the student's points, by name."""
    rings: Sequence[tuple[int, complex]]
    """Each mistake's number in its marking, from 1, and its place."""
    marking: Marking


def photo_marks(page: PhotoPage, answers: Sequence[Answers], markings: Sequence[Marking]) -> list[PhotoMarks]:
    """The marks of each plan on a page that was checked."""
    found = []
    for each, marking in zip(answers, markings, strict=True):
        for plan in page.plans:
            read = plan_points(plan, page, getattr(marking.assigned.construction, plan.kind)).points
            if {node.name: at for node, at in read.items()} == each.points.get(plan.kind):
                found.append(_marks(plan, page, marking))
    return found


def _marks(plan: PhotoPlan, page: PhotoPage, marking: Marking) -> PhotoMarks:
    """What to draw over one plan of a photo: the right plan, each point's verdict and the mistakes' rings."""
    right: Plan = getattr(marking.position.construction, plan.kind)
    pole, factor = plan.points[POLE.name], page.pixels_per_mm / marking.scale(plan.kind)
    places = {node.name: pole + at.conjugate() * factor for node, at in right.nodes.items()}
    lines = {(places[arrow.tail.name], places[arrow.tip.name]) for arrow in right.arrows}
    items = [item for item in marking.items if item.plan == plan.kind and item.nodes[-1].name in plan.points]
    verdicts: dict[str, str] = {item.nodes[-1].name: item.verdict for item in items}
    rings = []
    for number, mistake in enumerate(marking.mistakes, 1):
        names = [item.nodes[-1].name for item in items if item.name in mistake.items]
        if mistake.plan == plan.kind:
            names = [mistake.node.name, *names] if mistake.node and mistake.node.name in verdicts else names
        elif mistake.plan != "mechanism":
            continue
        elif not mistake.items:
            # The whole work is for another position, which the crank's vector shows.
            names = list(verdicts)
        rings += [(number, plan.points[name]) for name in names if name in plan.points][:1]
    return PhotoMarks(plan, places, sorted(lines, key=repr), verdicts, rings, marking)


def marked_photo_pdf(
    pages: Sequence[PhotoPage],
    answers: Sequence[Answers],
    markings: Sequence[Marking],
    style: Style,
    sheets: Sequence[Sheet],
) -> bytes:
    """The bytes of a PDF: a page for each picture with checked plans, and then the usual marked sheets."""
    from planmaker.drawing.text.typeface import typeface
    from planmaker.output.pdf import canvas_bytes, draw_marks, font_name, new_canvas

    font = style.mechanism.sheet.font
    canvas = new_canvas(style.mechanism.title, font_name(typeface(font).main.path))
    for page in pages:
        if marks := photo_marks(page, answers, markings):
            room = _PAGE_MM - 2 * _MARGIN_MM * (1 + 1j)
            words = _words(style, answers[0].file, marks, markings, room.real)
            scale = min(room.real / page.width, (room.imag - words.box.height - _MARGIN_MM / 2) / page.height)
            canvas.setPageSize((_PAGE_MM.real * POINTS_PER_MM, _PAGE_MM.imag * POINTS_PER_MM))
            corner = complex((_PAGE_MM.real - scale * page.width) / 2, _PAGE_MM.imag - _MARGIN_MM)
            _draw_photo(canvas, page, marks, corner, scale)
            top = corner.imag - scale * page.height - _MARGIN_MM / 2
            shift = complex(_MARGIN_MM - words.box.low.real, top - words.box.high.imag)
            draw_marks(canvas, words.moved(shift).marks, font)
            canvas.showPage()
    for sheet in sheets:
        canvas.setPageSize((sheet.width * POINTS_PER_MM, sheet.height * POINTS_PER_MM))
        draw_marks(canvas, sheet.marks, sheet.font)
        canvas.showPage()
    return canvas_bytes(canvas, font)


def _words(
    style: Style, file: str, marks: Sequence[PhotoMarks], markings: Sequence[Marking], width: float
) -> Figure:
    """The figure of text under a photo: the file's name, the verdict, the legend, the mistakes that fit."""
    said = [*([] if markings[1:] else [markings[0].assumed]), tally(*markings), *caveats(*markings)]
    lines = [phrase(PureWindowsPath(file).name), *(message.phrase(style.language) for message in said)]
    legend = paragraphs(style, [say("legend").phrase(style.language)], width, SMALL_MM)
    words = stacked([paragraphs(style, lines, width), legend], 3.0, "left")
    for marking in {id(each.marking): each.marking for each in marks if each.marking.mistakes}.values():
        parts = explained(style, list(enumerate(marking.mistakes, 1)))
        if markings[1:]:
            heading = Message("cad.in_position", name=marking.assigned.name, message="")
            parts[0] = stacked(
                [paragraphs(style, [heading.phrase(style.language)], width), parts[0]], 2.0, "left"
            )
        for part in parts:
            if words.box.height + part.box.height < _MOST_WORDS_MM:
                words = stacked([words, part], 4.0, "left")
    return words


def _draw_photo(
    canvas: Any, page: PhotoPage, marks: Sequence[PhotoMarks], corner: complex, scale: float
) -> None:
    """Draws a photo on a PDF page, with the right plans, the verdicts and the rings over it.

    `corner` is the photo's upper left one, and `scale` the millimetres in its pixel.
    """
    from reportlab.lib.utils import ImageReader

    def on_page(pixel: complex) -> tuple[float, float]:
        return corner.real + scale * pixel.real, corner.imag - scale * pixel.imag

    canvas.saveState()
    canvas.scale(POINTS_PER_MM, POINTS_PER_MM)
    place = (*on_page(1j * page.height), scale * page.width, scale * page.height)
    canvas.drawImage(ImageReader(BytesIO(page.jpeg)), *place)
    clip = canvas.beginPath()
    clip.rect(*place)
    canvas.clipPath(clip, stroke=0)
    for each in marks:
        canvas.setStrokeColorRGB(*_GREEN)
        canvas.setLineWidth(_LINE_MM)
        canvas.lines([(*on_page(start), *on_page(end)) for start, end in each.lines])
        for name in each.plan.unread:
            if name in each.right and name not in each.plan.points:
                canvas.circle(*on_page(each.right[name]), 2 * _DOT_MM)
        canvas.setFillColorRGB(*_GREEN)
        canvas.setFontSize(_NAME_MM)
        for name, verdict in each.verdicts.items():
            if verdict != "right":
                x, y = on_page(each.right[name])
                canvas.drawString(x + _DOT_MM, y + _DOT_MM, name)
        for name, verdict in each.verdicts.items():
            canvas.setFillColorRGB(*_COLOURS[verdict])
            canvas.circle(*on_page(each.plan.points[name]), _DOT_MM, stroke=0, fill=1)
        canvas.setStrokeColorRGB(*_RED)
        canvas.setFillColorRGB(*_RED)
        canvas.setLineWidth(_RING_LINE_MM)
        canvas.setFontSize(_NUMBER_MM)
        for number, at in each.rings:
            x, y = on_page(at)
            canvas.circle(x, y, _RING_MM)
            canvas.drawString(x + _RING_MM, y + _RING_MM / 2, str(number))
    canvas.restoreState()
