"""A network's results as one HTML file that needs no server and no network."""

import base64
import html
import re
from importlib import resources
from typing import Any, TypedDict

from torusflow.handlers.request import Request
from torusflow.handlers.standalone import exported
from torusflow.web import bundle
from torusflow.web.folders import ASSETS
from torusflow.web.replies import to_json

FOLDERS = ("controls", "views", "standalone")
POLICY = (
    "default-src 'none'; script-src 'unsafe-inline' 'unsafe-eval'; script-src-attr 'none'; "
    "style-src 'unsafe-inline'; img-src data: blob:; font-src data:"
)


class ExportedPage(TypedDict):
    page: str
    remark: str


def export_page(request: Request) -> ExportedPage:
    """The handler that makes the file. It is here because it reads the app's own scripts and styles."""
    found = exported(request)
    return {"page": page(found["data"]), "remark": found["remark"]}


def page(data: dict[str, Any]) -> str:
    """The file, round the data that `exported` gives."""
    title = html.escape(data["network"]["name"] or "Untitled network")
    # Inside a script element only "<" can end the data early.
    safe_data = to_json(data).replace("<", "\\u003c")
    licence = (ASSETS / "fonts" / "Inter-LICENSE.txt").read_text(encoding="utf-8")
    plotly = resources.files("plotly").joinpath("package_data/plotly.min.js").read_text(encoding="utf-8")
    return f"""<!DOCTYPE html>
<html lang="en" data-theme="{data["theme"]}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<title>{title} · torusflow</title>
<link rel="icon" href="data:image/svg+xml;base64,{_encoded("icon.svg")}">
<style>/* The font: {licence} */
{_stylesheet()}</style>
</head>
<body>
<noscript>This page needs JavaScript.</noscript>
<script type="application/json" id="results">{safe_data}</script>
<script>{_inlined(plotly)}</script>
<script>{_inlined(bundle.script(FOLDERS))}</script>
</body>
</html>
"""


def _encoded(asset: str) -> str:
    return base64.b64encode((ASSETS / asset).read_bytes()).decode()


def _stylesheet() -> str:
    font = re.compile(r'url\("\.\./assets/(fonts/[\w.-]+)"\)')
    return font.sub(lambda found: f'url("data:font/woff2;base64,{_encoded(found[1])}")', bundle.stylesheet())


def _inlined(script: str) -> str:
    return re.sub(r"<(?=/script|!--)", r"\\x3c", script, flags=re.IGNORECASE)
