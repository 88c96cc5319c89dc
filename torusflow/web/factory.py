"""Builds the Dash app."""

from functools import cache

import dash
import flask

from torusflow.web import bundle, channels, shell
from torusflow.web.folders import ASSETS, PAGES

INDEX = """<!DOCTYPE html>
<html lang="en" data-theme="light" data-root="ROOT">
<head>
{%metas%}
<title>{%title%}</title>
<link rel="icon" href="ROOTassets/icon.svg">
{%css%}
<link rel="stylesheet" href="ROOTbundle/app.css?v=VERSION">
</head>
<body>
<noscript>torusflow needs JavaScript.</noscript>
{%app_entry%}
<footer>
{%config%}
<script src="ROOTbundle/app.js?v=VERSION"></script>
{%scripts%}
{%renderer%}
</footer>
</body>
</html>
"""


@cache
def create_app() -> dash.Dash:
    """The app. There is one in a process, because Dash keeps its pages in a global registry."""
    app = dash.Dash(
        "torusflow",
        title="torusflow",
        use_pages=True,
        pages_folder=str(PAGES),
        assets_folder=str(ASSETS),
        include_assets_files=False,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        update_title=None,
        compress=True,
        health_endpoint="healthz",
        enable_mcp=False,
    )
    root = app.config.requests_pathname_prefix
    app.index_string = INDEX.replace("ROOT", root).replace("VERSION", bundle.version())
    app.layout = shell.layout(channels.wire(app))
    app.server.add_url_rule(f"{app.config.routes_pathname_prefix}bundle/<name>", view_func=_bundle)
    return app


def _bundle(name: str) -> flask.Response:
    sources = {
        "app.js": (bundle.script, "text/javascript"),
        "app.css": (bundle.stylesheet, "text/css"),
    }
    if name not in sources:
        flask.abort(404)
    source, kind = sources[name]
    return flask.Response(source(), mimetype=kind, headers={"Cache-Control": "public, max-age=31536000"})
