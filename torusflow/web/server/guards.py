"""What surrounds every HTTP request: the path prefix, size limits, headers and compression."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import unquote

import dash
import flask
from flask_compress import Compress
from werkzeug.exceptions import HTTPException

from torusflow.model.limits import MAX_REQUEST_BYTES
from torusflow.web import channels
from torusflow.web.server import channel_route, dash_adapter
from torusflow.web.server.request_size import excess, large_ones_in_turn

# The page may load nothing from elsewhere. Any site may frame it, since it holds no account to misuse.
POLICY = (
    "default-src 'self' data: blob:",
    # Dash starts from inline scripts and Plotly compiles WebGL code; handlers in markup never run.
    "script-src 'self' 'unsafe-inline' 'unsafe-eval'",
    "script-src-attr 'none'",
    "style-src 'self' 'unsafe-inline'",
    "object-src 'none'",
    "base-uri 'none'",
    "form-action 'self'",
)
HEADERS = {
    "Content-Security-Policy": "; ".join(POLICY),
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "no-referrer",
    "Permissions-Policy": "camera=(), microphone=(), geolocation=()",
}
NO_CACHE = {"Cache-Control": "no-cache"}
NOT_OURS = "This is no request that the page makes. Reload the page."


def install(app: dash.Dash) -> None:
    server = app.server
    server.config.update(
        MAX_CONTENT_LENGTH=MAX_REQUEST_BYTES,
        COMPRESS_CACHE_BACKEND=_CompressedFiles,
        COMPRESS_CACHE_KEY=_static_name,
    )
    Compress(server)
    server.before_request(lambda: _check_callback(app))
    server.add_url_rule(f"{channel_route.ROUTE}<name>", "channel", _channel, methods=["POST"])
    server.after_request(_with_headers)
    server.register_error_handler(HTTPException, _refusal)
    server.wsgi_app = _without_prefix(
        large_ones_in_turn(server.wsgi_app), app.config.requests_pathname_prefix
    )


def _without_prefix(inner: Any, prefix: str) -> Any:
    """Take the prefix off a path that has it, so that a proxy may keep it or strip it."""
    prefix = unquote(prefix, "latin-1")

    def application(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        path = environ.get("PATH_INFO", "")
        if f"{path}/".startswith(prefix):
            environ["PATH_INFO"] = "/" + path[len(prefix) :]
        return inner(environ, start_response)

    return application


def _checked_body() -> dict[str, Any]:
    """The JSON object of a POST, if it is within the limits."""
    request = flask.request
    if "Content-Encoding" in request.headers:
        flask.abort(415, "Send the request uncompressed.")
    if too_many := excess(request.get_data()):
        flask.abort(flask.Response(f"A request may hold {too_many}.", 413, mimetype="text/plain"))
    try:
        body = request.get_json()
    except RecursionError:
        body = None
    if not isinstance(body, dict):
        flask.abort(400, NOT_OURS)
    return body


def _channel(name: str) -> tuple[bytes, dict[str, str]]:
    message = _checked_body()
    if name not in channels.HANDLERS:
        flask.abort(404, NOT_OURS)
    return channel_route.answer(name, message, flask.request.headers.get("Accept-Encoding", ""))


def _check_callback(app: dash.Dash) -> None:
    """Refuse a malformed request to Dash's router, on which Dash would fail with a traceback."""
    is_callback = flask.request.path == dash_adapter.CALLBACKS and flask.request.method == "POST"
    if is_callback and not dash_adapter.is_well_formed(app, _checked_body()):
        flask.abort(400, NOT_OURS)


def _refusal(error: HTTPException) -> flask.Response:
    text = f"A request may hold {MAX_REQUEST_BYTES / 1e6:g} MB." if error.code == 413 else error.description
    return flask.Response(text, error.code, mimetype="text/plain")


def _with_headers(response: flask.Response) -> flask.Response:
    response.headers.update(HEADERS)
    if "Cache-Control" not in response.headers:
        response.headers.update(NO_CACHE)
    return response


def _static_name(request: flask.Request) -> str:
    """The name of a file that never changes while the server runs, else nothing."""
    return request.path if request.endpoint == "bundle" else dash_adapter.script_name(request.path)


class _CompressedFiles:
    """Flask-Compress's cache, for static files alone. Its keys are "algorithm;name"."""

    def __init__(self) -> None:
        self._files: dict[str, bytes] = {}

    def get(self, key: str) -> bytes | None:
        return self._files.get(key)

    def set(self, key: str, value: bytes) -> None:
        if key.partition(";")[2]:
            self._files[key] = value
