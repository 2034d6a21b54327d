"""The page's files and questions. The browser keeps the work, and sends its text with every question."""

import secrets
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from pathlib import Path
from threading import Lock
from urllib.parse import quote

from flask import Flask, Response, abort, jsonify, request
from werkzeug.exceptions import HTTPException

from planmaker.output.svg import FONT_FILE
from planmaker.reading import limits
from planmaker.reading.syntax.text_files import check_size, decode
from planmaker.resources import template
from planmaker.web import replies
from planmaker.web.edits import assembly_edits, group_edits
from planmaker.web.edits.renaming import rename
from planmaker.web.forms.assignment_form import assignment_form
from planmaker.web.forms.form_tree import outline
from planmaker.web.guard import guard
from planmaker.web.launch_file import LaunchFile
from planmaker.web.manual import add_manual
from planmaker.web.replies import Json
from planmaker.web.request_fields import RequestFields
from planmaker.web.solved_text import solved_text
from planmaker.web.views import check_form, check_view, downloads, gallery, photo_view, teacher_view
from planmaker.web.views.graph_view import graphs
from planmaker.web.views.redraw import redraw
from planmaker.web.views.scheme_view import scheme
from planmaker.web.views.step_view import PARTS, steps
from planmaker.wording import LANGUAGES, Fault, Language, Message, Refusal

_STATIC = Path(__file__).parent / "static"
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
    ".ttf": "font/ttf",
}
"""Stated here, because Windows' registry may call a script plain text, and a browser then refuses it."""

_EDITS: Mapping[str, Callable[[RequestFields], str]] = {
    "set": lambda fields: group_edits.set_values(fields.text, fields.changes("changes")),
    "given": lambda fields: group_edits.add_given(fields.text, fields.string("name")),
    "find": lambda fields: group_edits.add_given(fields.text, fields.string("name"), "find"),
    "rename": lambda fields: rename(fields.text, fields.string("old"), fields.string("new")),
    "crank": lambda fields: group_edits.add_crank(fields.text),
    "group": lambda fields: group_edits.add_group(
        fields.text,
        fields.word("kind", group_edits.GROUPS),
        fields.string("point"),
        fields.optional("other"),
    ),
    "remove": lambda fields: group_edits.remove_links(fields.text, fields.wholes("links")),
    "flip": lambda fields: assembly_edits.flip(fields.text, int(fields.number("link"))),
    "position": lambda fields: assembly_edits.state_position(fields.text, fields.number("at")),
}


def _open(fields: RequestFields) -> Json:
    """The text of an uploaded mechanism file, whatever its encoding."""
    data, name = fields.data("data"), fields.string("name")
    check_size(data, limits.TEXT_BYTES, name)
    return {"text": decode(data, name)}


def _redraw(fields: RequestFields) -> Json:
    """Answers the request for the builder's live pictures."""
    at, held = (fields.number(key) if fields.has(key) else None for key in ("at", "held"))
    moving, typing, rooms = fields.flag("moving"), fields.flag("typing"), fields.pairs("rooms")
    return redraw(fields.text, fields.language, at, moving, rooms, typing, held and abs(held))


_QUESTIONS: Mapping[str, Callable[[RequestFields], Json]] = {
    "words": lambda fields: {key: words[fields.language] for key, words in template("wording/web").items()},
    "samples": lambda fields: {"samples": gallery.samples(fields.language, fields.optional("part"))},
    "sample": lambda fields: {"text": gallery.sample_text(fields.string("name"))},
    "groups": lambda fields: {"groups": gallery.groups()},
    "open": _open,
    "edit": lambda fields: {"text": _EDITS[fields.word("action", _EDITS)](fields)},
    "outline": lambda fields: outline(fields.text, fields.language),
    "assignment": lambda fields: assignment_form(fields.text, fields.language),
    "scheme": lambda fields: scheme(fields.text, fields.language, fields.pairs("rooms").get("scheme", 0j)),
    "redraw": _redraw,
    "steps": lambda fields: steps(
        solved_text(fields.text), fields.language, fields.optional("position"), fields.word("part", PARTS)
    ),
    "graphs": lambda fields: graphs(solved_text(fields.text), fields.language, fields.optional("subject")),
    "blanks": lambda fields: check_form.blanks(
        solved_text(fields.text), fields.language, fields.optional("position")
    ),
    "check": check_view.check,
    "photo": photo_view.found,
    "sheets": lambda fields: downloads.preview(solved_text(fields.text), fields.language),
}
_UNLOCKED = ("assignment", "sample", "teacher/")
"""How the questions begin that use no shared solution, and so neither wait for a picture nor hold one up."""


def create_app(
    launch: LaunchFile | None = None, language: Language = "ru", language_chosen: bool = False
) -> Flask:
    """The server. With `language_chosen` the user asked for `language`, so it overrides the browser's."""
    app = Flask(__name__, static_folder=None)
    app.json.sort_keys = False  # type: ignore[attr-defined]  # A form's keys go into the text in their order.
    guard(app, upload_paths=("/api/check", "/api/photo", "/api/teacher/"))
    add_manual(app)
    if launch:
        launch.named.allow_in(app)
    files = {p.relative_to(_STATIC).as_posix(): p for p in _STATIC.rglob("*") if p.suffix in _TYPES}
    files["lettering.ttf"] = FONT_FILE
    run, engine = secrets.token_hex(8), Lock()

    @app.get("/", defaults={"name": "index.html"})
    @app.get("/static/<path:name>")
    def page(name: str) -> Response:
        """Serves the page, or one of its static files."""
        path = files.get(name) or abort(404)
        return Response(path.read_bytes(), mimetype=_TYPES[path.suffix])

    @app.post("/api/start")
    def start() -> Json:
        """What the page needs on opening: this run's id, the language, and the file that was launched."""
        with engine:
            file = launch and launch.describe()
        return {"run": run, "language": language, "insists": language_chosen, "file": file}

    def save(fields: RequestFields) -> Json:
        """Writes the page's text back to the file that was launched; refuses if there is none."""
        if launch is None:
            raise replies.refusal("not_saved")
        launch.save(fields.text, fields.string("seen"))
        return {}

    @app.post("/api/download")
    def download() -> Response:
        """Sends a requested file. It is solved outside the lock, so a long report holds up no drawing."""
        name, content = downloads.download(_fields())
        disposition = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name, safe='')}"}
        return Response(content, mimetype="application/octet-stream", headers=disposition)

    works, drawn = teacher_view.ClassCheck(), teacher_view.VariantSheets()
    questions: dict[str, Callable[[RequestFields], Json]] = {
        **_QUESTIONS,
        "save": save,
        "teacher/key": teacher_view.key,
        "teacher/begin": works.begin,
        "teacher/work": works.work,
        "teacher/summary": works.summary,
        "teacher/sheets": drawn.sheets,
        "teacher/archive": drawn.archive,
    }

    @app.post("/api/<path:question>")
    def answer(question: str) -> Json:
        """Answers any other request of the page. Those that use a shared solution go one at a time."""
        reply, fields = questions.get(question) or abort(404), _fields()
        is_typing = question == "edit" and fields.optional("action") == "set"
        with nullcontext() if is_typing or question.startswith(_UNLOCKED) else engine:
            return reply(fields)

    app.register_error_handler(Exception, _error_reply)
    return app


def _error_reply(error: Exception) -> tuple[Response, int]:
    """The JSON of faults and the HTTP status for any exception, so that every failure reaches the page."""
    if isinstance(error, Refusal):
        found, status = error.faults, 422
    elif isinstance(error, HTTPException):
        status = error.code or 400
        found = (Fault(Message("web.too_large" if status == 413 else "web.bad_request")),)
    else:
        found, status = (Fault(Message("cli.broken", error=f"{type(error).__name__}: {error}")),), 500
    return jsonify(faults=replies.faults(found, _language())), status


def _fields() -> RequestFields:
    """The body of the request that is being handled."""
    return RequestFields(request.json, _language())


def _language() -> Language:
    """The language that the request's address asks for; by default Russian."""
    return next((each for each in LANGUAGES if each == request.args.get("language")), LANGUAGES[0])
