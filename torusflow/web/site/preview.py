"""Serving a site's folder on this machine, to try it."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from torusflow.model.errors import InputError
from torusflow.web import media_types


def preview_server(folder: Path, port: int) -> ThreadingHTTPServer:
    media_types.install()
    try:
        return ThreadingHTTPServer(
            ("127.0.0.1", port), partial(SimpleHTTPRequestHandler, directory=str(folder))
        )
    except (OSError, OverflowError) as error:
        raise InputError(f"Can't listen on port {port}: {error}. Give --preview another port.") from None


def preview(folder: Path, port: int, tell: Callable[[str], None]) -> None:
    with preview_server(folder, port) as server, suppress(KeyboardInterrupt):
        tell(f"The site is at http://127.0.0.1:{server.server_port}/ (Ctrl+C stops it)")
        server.serve_forever()
