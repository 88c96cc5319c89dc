"""Answers a page's usual requests before they reach Flask, which would add a fifth to their time.

Only `torusflow serve` does this. A host of `app:server` may have added hooks that must see every request.
"""

import io
from collections.abc import Iterable
from typing import Any

import dash
import msgspec

from torusflow.model.limits import MAX_JSON_CONTAINERS
from torusflow.web import channels
from torusflow.web.server.channel_route import ROUTE, answer
from torusflow.web.server.guards import HEADERS, NO_CACHE


def with_shortcut(app: dash.Dash) -> Any:
    """The WSGI application. Whatever is large, unusual or wrong takes the long way, through the guards."""
    folders = {ROUTE, app.config.requests_pathname_prefix + ROUTE[1:]}

    def application(environ: dict[str, Any], start_response: Any) -> Iterable[bytes]:
        folder, _, name = environ["PATH_INFO"].rpartition("/")
        if f"{folder}/" in folders and name in channels.HANDLERS and _is_plain_post(environ):
            data = environ["wsgi.input"].read()
            environ["wsgi.input"] = io.BytesIO(data)
            if isinstance(message := _parsed(data), dict):
                reply, headers = answer(name, message, environ.get("HTTP_ACCEPT_ENCODING", ""))
                headers |= HEADERS | NO_CACHE | {"Content-Length": str(len(reply))}
                start_response("200 OK", list(headers.items()))
                return [reply]
        return app.server(environ, start_response)

    return application


def _is_plain_post(environ: dict[str, Any]) -> bool:
    """A body this short can't pass any limit on requests."""
    return (
        environ["REQUEST_METHOD"] == "POST"
        and environ.get("CONTENT_TYPE") == "application/json"
        and "HTTP_CONTENT_ENCODING" not in environ
        and 0 < int(environ.get("CONTENT_LENGTH") or 0) <= MAX_JSON_CONTAINERS
    )


def _parsed(data: bytes) -> Any:
    try:
        return msgspec.json.decode(data)
    except (msgspec.DecodeError, ValueError, RecursionError):
        return None
