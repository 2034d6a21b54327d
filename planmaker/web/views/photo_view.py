"""A photo's plans for the page: the points as found, as the user left them, and as marked.

Places are pixels of the straightened picture, with y down.
"""

from base64 import b64encode

from flask import abort

from planmaker.check.drawn_work import KINDS
from planmaker.check.photo.found_plans import PhotoPage, PhotoPlan, PhotoReading
from planmaker.jobs.check_job import Checked
from planmaker.jobs.options import FORMATS
from planmaker.plans.symbols import POLE
from planmaker.reading import limits
from planmaker.resources import template
from planmaker.web.replies import Json
from planmaker.web.request_fields import RequestFields
from planmaker.web.solved_text import solved_text
from planmaker.wording import Message

_MOST_PLANS = 2 * limits.POSITIONS
_MOST_NAMES = limits.LINKS * limits.POINTS


def found(fields: RequestFields) -> Json:
    """The JSON of an uploaded photo: each page straightened, with the plans found on it."""
    from planmaker.check.photo.photo_reader import read_photo

    file, solution = fields.part("file"), solved_text(fields.text).solution
    paper = fields.word("paper", FORMATS) if fields.has("paper") else None
    reading = read_photo(file.data("data"), file.string("name"), solution, fields.optional("position"), paper)
    return {
        "pages": [
            {
                "jpeg": b64encode(page.jpeg).decode(),
                "width": page.width,
                "height": page.height,
                "pixelsPerMm": page.pixels_per_mm,
                "isMeasured": page.is_measured,
                "plans": [_plan_json(plan) for plan in page.plans],
            }
            for page in reading.pages
        ],
        "notices": [notice.key.removeprefix("photo.") for notice in reading.notices],
    }


def _pixel(at: complex) -> list[float]:
    """A place on the picture as `[x, y]`."""
    return [round(at.real, 2), round(at.imag, 2)]


def _plan_json(plan: PhotoPlan) -> Json:
    points = {name: _pixel(at) for name, at in plan.points.items()}
    return {"kind": plan.kind, "position": plan.position, "points": points, "unread": list(plan.unread)}


def corrected(photo: RequestFields) -> PhotoReading:
    """The photo's reading as the page sends it back. The pictures come only when a PDF is wanted."""
    notices = photo.names("notices", limits.FAULTS)
    if any(name not in template("wording/photo") for name in notices):
        abort(400)
    pages = [_page(page) for page in photo.parts("pages", limits.PICTURE_PAGES)]
    return PhotoReading(pages, [Message(f"photo.{name}") for name in notices])


def _page(page: RequestFields) -> PhotoPage:
    """One page of a photo as the browser sends it back. Every plan must have its pole."""
    plans = [
        PhotoPlan(
            plan.word("kind", KINDS),
            plan.string("position"),
            plan.pairs("points"),
            plan.names("unread", _MOST_NAMES),
        )
        for plan in page.parts("plans", _MOST_PLANS)
    ]
    width, height, density = (page.number(key) for key in ("width", "height", "pixelsPerMm"))
    if min(width, height) < 1 or density < limits.SMALLEST or any(POLE.name not in p.points for p in plans):
        abort(400)
    jpeg = page.data("jpeg") if page.has("jpeg") else b""
    return PhotoPage(jpeg, int(width), int(height), density, page.flag("isMeasured"), plans)


def marks(work: Checked) -> list[Json]:
    """For each checked plan: the right plan's lines, its points' verdicts, and the mistakes' rings."""
    if work.photo is None:
        return []
    from planmaker.check.report.marked_photo import photo_marks

    return [
        {
            "page": number,
            "plan": page.plans.index(each.plan),
            "part": next(index for index, marking in enumerate(work.markings) if marking is each.marking),
            "lines": [[*_pixel(start), *_pixel(end)] for start, end in each.lines],
            "verdicts": each.verdicts,
            "rings": [{"number": count, "at": _pixel(at)} for count, at in each.rings],
        }
        for number, page in enumerate(work.photo.pages)
        for each in photo_marks(page, work.answers, work.markings)
    ]
