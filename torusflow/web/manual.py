"""The manual as the app's Help: plain files that need no script, server or network."""

import mimetypes
import re
from collections import Counter
from functools import cache
from html import escape

import flask
from markdown_it import MarkdownIt

from torusflow.manual.contents import REFERENCE, Contents, contents
from torusflow.manual.reference import anchor, reference
from torusflow.web.folders import DOCS

_PAGE = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title} · torusflow</title>
<link rel="icon" href="{up}../assets/icon.svg">
<link rel="stylesheet" href="{up}help.css">
</head>
<body>
<header><a href="{up}index.html"><b>torusflow</b> manual</a> <a href="{up}../">Open the app</a></header>
<main>{body}</main>
<nav aria-label="Contents">{menu}</nav>
</body>
</html>
"""


def serve(name: str = "index.html") -> flask.Response:
    if name not in files():
        flask.abort(404, "The manual has no such page.")
    return flask.Response(files()[name], mimetype=mimetypes.guess_type(name)[0] or "application/octet-stream")


@cache
def files() -> dict[str, bytes]:
    """Each file by its path. They belong in a folder beside the app's `assets`."""
    paths = [path for path in sorted(DOCS.rglob("*.*")) if path.suffix != ".pyc" and path.is_file()]
    sources = {path.relative_to(DOCS).as_posix(): path.read_bytes() for path in paths}
    sources[REFERENCE] = reference().encode()
    order = contents(DOCS)
    pages = {
        _as_page(name): _page(name, data.decode(), order).encode()
        for name, data in sources.items()
        if name.endswith(".md")
    }
    return pages | {name: data for name, data in sources.items() if not name.endswith(".md")}


def _as_page(link: str) -> str:
    return link if "://" in link else re.sub(r"\.md(?=#|$)", ".html", link)


def _page(name: str, source: str, order: Contents) -> str:
    markdown = MarkdownIt("commonmark").enable("table")
    tokens, seen, title = markdown.parse(source), Counter[str](), ""
    for token, following in zip(tokens, [*tokens[1:], None], strict=True):
        if token.type == "heading_open" and following:
            words = "".join(child.content for child in following.children or ())
            title, key = title or words, anchor(words)
            token.attrSet("id", f"{key}-{seen[key]}" if seen[key] else key)
            seen[key] += 1
        for link in (child for child in token.children or () if child.type == "link_open"):
            link.attrSet("href", _as_page(str(link.attrs["href"])))
    body = markdown.renderer.render(tokens, markdown.options, {})
    # Whatever may scroll sideways must be within the keyboard's reach.
    body = re.sub(r"<(pre|table)>", r'<\1 tabindex="0">', body)
    up = "../" * name.count("/")
    return _PAGE.format(title=escape(title), up=up, body=body, menu=_menu(order, name, up))


def _menu(order: Contents, current: str, up: str) -> str:
    def link(title: str, path: str) -> str:
        mark = ' aria-current="page"' if path == current else ""
        return f'<li><a href="{up}{_as_page(path)}"{mark}>{escape(title)}</a></li>'

    return "".join(
        f"<h2>{escape(heading)}</h2><ul>{''.join(link(*page) for page in pages)}</ul>"
        for heading, pages in order.items()
    )
