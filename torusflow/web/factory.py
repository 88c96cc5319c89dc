"""Builds the Dash app."""

from functools import cache

import dash
import flask
from threadpoolctl import threadpool_limits

from torusflow import settings
from torusflow.web import bundle, given, manual, media_types, plotly_script, shell
from torusflow.web.folders import ASSETS, PAGES
from torusflow.web.jobs import on_server
from torusflow.web.server import guards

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
    settings.check()
    on_server.install()
    media_types.install()
    threadpool_limits(1)  # Requests run side by side, and idle BLAS threads spin.
    app = dash.Dash(
        "torusflow",
        title="torusflow",
        use_pages=True,
        meta_tags=given.meta_tags(),
        pages_folder=str(PAGES),
        assets_folder=str(ASSETS),
        include_assets_files=False,
        include_pages_meta=False,
        suppress_callback_exceptions=True,
        update_title=None,
        requests_pathname_prefix=settings.prefix(),
        routes_pathname_prefix="/",
        serve_locally=True,
        compress=False,  # guards.install does it, with a cache.
        shared_storage=None,
        health_endpoint="healthz",
        enable_mcp=False,
    )
    root = app.config.requests_pathname_prefix
    app.index_string = INDEX.replace("ROOT", root).replace("VERSION", bundle.version())
    app.layout = shell.layout()
    app.server.add_url_rule("/bundle/<name>", "bundle", _bundle)
    app.server.add_url_rule("/help/", "help", manual.serve)
    app.server.add_url_rule("/help/<path:name>", "help", manual.serve)
    app.server.add_url_rule("/given/<key>", "given", given.serve)
    guards.install(app)
    plotly_script.install(app)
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
