"""The user's manual under /manual/: the Markdown of docs/ru/ as web pages, with its pictures and files.

A chapter keeps its name, `file.md`, so the same links work here and wherever Markdown is shown.
"""

import re
from html import escape
from pathlib import Path

from flask import Flask, Response, abort

from planmaker.resources import MANUAL

CONTENTS = "README.md"
"""The first page. Its numbered list of links gives the chapters and their order."""

_TYPES = {".png": "image/png", ".pdf": "application/pdf", ".dxf": "application/octet-stream"}
_PAGE = """<!doctype html>
<html lang="ru">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} — planmaker</title>
<link rel="icon" href="/static/icon.svg">
<link rel="stylesheet" href="/static/styles/manual.css">
</head>
<body>
<nav>{contents}</nav>
<main>{text}</main>
</body>
</html>
"""


def add_manual(app: Flask) -> None:
    """Serves the files that the manual holds now. A request only chooses among them, and names no path."""
    files = {
        path.relative_to(MANUAL).as_posix(): path
        for path in MANUAL.rglob("*")
        if path.suffix in (".md", *_TYPES)
    }

    @app.get("/manual/", defaults={"name": ""})
    @app.get("/manual/<path:name>")
    def manual(name: str) -> Response:
        """Serves a chapter as HTML, or one of the manual's other files; with no name, the contents."""
        path = files.get(name or CONTENTS) or abort(404)
        if path.suffix == ".md":
            return Response(_page(path), mimetype="text/html")
        return Response(path.read_bytes(), mimetype=_TYPES[path.suffix])


def chapters() -> dict[str, str]:
    """Each chapter's title by the name of its file, in reading order."""
    listed = re.findall(r"^\d+\. \[(.+?)\]\((.+?)\)", (MANUAL / CONTENTS).read_text("utf-8"), re.MULTILINE)
    return {name: title for title, name in listed}


def _page(path: Path) -> str:
    """A chapter as a whole HTML page, with the list of chapters beside it."""
    from markdown_it import MarkdownIt

    markdown = MarkdownIt("commonmark").enable("table")
    tokens = markdown.parse(path.read_text("utf-8"))
    headings = []
    for number, token in enumerate(tokens):
        if token.type == "heading_open":
            words = "".join(piece.content for piece in tokens[number + 1].children or ())
            token.attrSet("id", _anchor(words))
            headings.append((token.tag, words))
    return _PAGE.format(
        title=escape(headings[0][1]),
        contents=_contents(path.name, [words for tag, words in headings if tag == "h2"]),
        text=markdown.renderer.render(tokens, markdown.options, {}),
    )


def _anchor(heading: str) -> str:
    """The name by which a link points at a heading, made as Markdown viewers make it."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


def _contents(current: str, sections: list[str]) -> str:
    """The HTML of the list of chapters, with the sections of the current one."""
    inner = "".join(f'<li><a href="#{_anchor(words)}">{escape(words)}</a></li>' for words in sections)
    items = [
        f'<li><a href="{name}" aria-current="page">{escape(title)}</a><ul>{inner}</ul></li>'
        if name == current
        else f'<li><a href="{name}">{escape(title)}</a></li>'
        for name, title in chapters().items()
    ]
    return f'<a href="{CONTENTS}"><img src="/static/icon.svg" alt="">planmaker</a><ol>{"".join(items)}</ol>'
